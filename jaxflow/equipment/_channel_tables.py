"""The tables of `standards` as the inputs and limits of a channel."""

from collections.abc import Mapping
from dataclasses import dataclass

from jax import Array

from jaxflow import standards
from jaxflow._errors import InputError, look_up, plain
from jaxflow.design import Choice, Limit
from jaxflow.equipment import _piping
from jaxflow.standards import _channels


def bore_choice(name: str) -> Choice:
    """The bores of a series of sewers, or of a pipe catalogue."""
    if name.lower().endswith(".csv"):
        return _piping.size_choice(name)
    if "sewer" not in plain(name):
        try:
            return _piping.size_choice(name)
        except InputError as error:
            raise InputError(f"{error} (for sewers: {', '.join(map(repr, standards.SEWER_DIAMETERS))})") from None
    bores = look_up("sewer catalogue", name, standards.SEWER_DIAMETERS)
    return Choice(list(bores.values()), list(bores), notes=[""] * len(bores))


def _filling_bound(values: Mapping[str, Array]) -> Array:
    return standards.sewer_filling_limit(values["diameter"])


@dataclass(frozen=True)
class _ScourBound:
    """Being comparable, it does not make `solve` compile again."""

    bed: str

    def __call__(self, values: Mapping[str, Array]) -> Array:
        return standards.scour_velocity(self.bed, depth=values["depth"])


def _sewer_presets(prefix: str, fastest: float) -> dict[str, dict[str, Limit]]:
    return {
        f"{prefix}foul sewer": {
            "filling": Limit(max=_filling_bound),
            "velocity": Limit(min=_channels.SELF_CLEANSING_VELOCITY, max=fastest),
        },
        f"{prefix}storm sewer": {
            "flow_ratio": Limit(max=1.0),
            "full_bore_velocity": Limit(min=_channels.FULL_BORE_SELF_CLEANSING_VELOCITY),
            "velocity": Limit(max=fastest),
        },
    }


PRESETS = {
    **_sewer_presets("", _channels.SEWER_VELOCITY),
    **_sewer_presets("metal ", _channels.METAL_SEWER_VELOCITY),
    **{
        f"{bed} channel": {"velocity": Limit(min=_channels.SILTING_VELOCITY, max=_ScourBound(bed))}
        for bed in standards.SCOUR_VELOCITIES
    },
}
