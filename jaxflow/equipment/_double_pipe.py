"""Hairpins of one pipe inside another."""

from collections.abc import Mapping
from typing import Any, ClassVar

import jax.numpy as jnp
from jax import Array

from jaxflow import flow, heat
from jaxflow._errors import InputError, look_up
from jaxflow.design import Choice, Limit, Output, input_field
from jaxflow.equipment import _exchanger_sizes as sizes
from jaxflow.equipment import _tubular
from jaxflow.equipment._defaults import fill, read_or
from jaxflow.equipment._tubular import SMALL, Bulk, Film, Tubular, size_field

_HEADS_A_HAIRPIN = 1.0
_CUSTOMARY = {"tube_pressure_drop": Limit(max=70e3), "annulus_pressure_drop": Limit(max=70e3)}
_PRESETS = {
    "customary": _CUSTOMARY,
    "liquids": _CUSTOMARY | {"tube_velocity": Limit(max=3.0), "annulus_velocity": Limit(max=3.0)},
}


class DoublePipe(Tubular):
    """A double-pipe exchanger in counterflow: the cheapest stack of standard hairpins, or a given one rated.

        area = π tube_diameter 2 leg_length hairpins branches

    Pipe sizes, leg length and counts that are not given are chosen from the usual ones, every combination being tried.
    Valid for plain pipes and no change of phase.

    >>> import jax
    >>> oil = dict(hot_density=850.0, hot_viscosity="2 cP", hot_heat_capacity=2100.0, hot_conductivity=0.13)
    >>> water = dict(cold_density=995.0, cold_viscosity="0.8 cP", cold_heat_capacity=4180.0, cold_conductivity=0.61)
    >>> flows = dict(hot_mass_flow=1.0, hot_inlet_temperature=390.0, cold_mass_flow=1.5, cold_inlet_temperature=298.0)
    >>> pipes = dict(outer_pipe_inner_diameter="52.5 mm", tube_diameter="42.2 mm", tube_wall_thickness="3.56 mm")
    >>> cooler = DoublePipe(**oil, **water, **flows, **pipes, leg_length=6.0, hairpins=3, branches=1)
    >>> print(f"{jax.jit(lambda model: model()['area'])(cooler):.2f}")
    4.77
    """

    outer_pipe_inner_diameter: Any = size_field("from standard hairpins unless given", catalogue=sizes.hairpins)
    tube_diameter: Any = size_field("outside of the inner pipe; from the catalogue")
    tube_wall_thickness: Any = size_field("of the inner pipe; from the catalogue")
    leg_length: Any = size_field("from standard legs unless given", shown=("m", "ft"), catalogue=sizes.leg_lengths)
    hairpins: Any = input_field("", "in series; the best of 1 to 24 unless given", default=None, above=0)
    branches: Any = input_field("", "in parallel; the best of 1 to 8 unless given", default=None, at_least=1)
    roughness: Any = input_field("m", "of both pipes", default="0.045 mm", at_least=0, shown=SMALL)

    headline: ClassVar = ("area", "duty", "spare_area", "tube_pressure_drop", "annulus_pressure_drop", "annual_cost")
    outputs: ClassVar = {
        "length": Output("m", "of one branch"),
        **Tubular.outputs,
        **_tubular.side_outputs("annulus"),
    }
    _outside: ClassVar = "annulus"
    _sheet: ClassVar = (
        "outer_pipe_inner_diameter", "tube_diameter", "tube_wall_thickness", "tube_material", "leg_length", "hairpins",
        "branches",
    )  # fmt: skip
    _names: ClassVar = {
        "Catalogues": ("standard hairpins", "standard legs"),
        "Presets of limits": _PRESETS,
        **_tubular.NAMES,
    }

    def __post_init__(self) -> None:
        if self.outer_pipe_inner_diameter is None and self.tube_diameter is not None:
            raise InputError(
                "outer_pipe_inner_diameter is missing; give it, or leave out tube_diameter to get a standard pair"
            )
        self.outer_pipe_inner_diameter = read_or(self, "outer_pipe_inner_diameter", Choice("standard hairpins"))
        for name in ("tube_diameter", "tube_wall_thickness"):
            if getattr(self, name) is None and name not in getattr(self.outer_pipe_inner_diameter, "sets", ()):
                raise InputError(
                    f"{name} is missing; give it, or leave out outer_pipe_inner_diameter to get a standard pair"
                )
        counts = {"hairpins": Choice(range(1, 25)), "branches": Choice(range(1, 9))}
        fill(self, {"leg_length": Choice("standard legs"), **counts})
        super().__post_init__()

    @classmethod
    def preset_limits(cls, name: str) -> dict[str, Limit]:
        """Either "customary", which limits both pressure drops, or "liquids", which adds their velocities."""
        return dict(look_up("preset", name, _PRESETS))

    def _usual_curve(self) -> str:
        return "towler double pipe"

    def _geometry(self) -> dict[str, Array]:
        length = jnp.asarray(2 * self.leg_length * self.hairpins)
        return {
            "tube_diameter": jnp.asarray(self.tube_diameter),
            "tube_bore": jnp.asarray(self.tube_diameter - 2 * self.tube_wall_thickness),
            "length": length,
            "area": heat.bundle_area(tube_diameter=self.tube_diameter, tube_length=length, tube_count=self.branches),
        }

    def _inside_film(self, geometry: Mapping[str, Array], bulk: Bulk) -> Film:
        # A return bend is not counted on to mix the stream, which is the cautious side in laminar flow.
        return _tubular.tube_film(
            bulk,
            bore=geometry["tube_bore"],
            length=geometry["length"],
            count=self.branches,
            passes=1,
            roughness=self.roughness,
            return_loss=_HEADS_A_HAIRPIN * self.hairpins,
        )

    def _outside_film(self, geometry: Mapping[str, Array], bulk: Bulk) -> Film:
        ring = {"outer_diameter": self.outer_pipe_inner_diameter, "inner_diameter": self.tube_diameter}
        gap, length = flow.annulus_hydraulic_diameter(**ring), geometry["length"]
        volume = bulk.mass_flow / (bulk.density * self.branches)
        velocity = flow.duct_velocity(flow=volume, area=flow.annulus_area(**ring))
        reynolds = flow.reynolds_number(velocity=velocity, diameter=gap, density=bulk.density, viscosity=bulk.viscosity)
        ratio = {"viscosity_ratio": bulk.viscosity_ratio}
        nusselt = heat.annulus_nusselt(
            reynolds=reynolds, prandtl=_tubular.prandtl(bulk), length=length, **ring, **ratio
        )
        friction = flow.annulus_friction_factor(reynolds=reynolds, roughness=self.roughness, **ring)
        drop = heat.tube_side_pressure_drop(
            friction_factor=friction * heat.sieder_tate_friction_ratio(reynolds=reynolds, **ratio),
            velocity=velocity,
            density=bulk.density,
            inner_diameter=gap,
            tube_length=length,
            return_loss_coefficient=_HEADS_A_HAIRPIN * self.hairpins,
        )
        return Film(
            heat.film_coefficient(nusselt=nusselt, conductivity=bulk.conductivity, length=gap), drop, velocity, reynolds
        )

    def margins(self, values: Mapping[str, Array]) -> dict[str, Array]:
        gap = 0.999 - (self.tube_diameter + 2 * self.roughness) / self.outer_pipe_inner_diameter
        return super().margins(values) | {"open_annulus": gap}

    @property
    def reasons(self) -> Mapping[str, str]:  # type: ignore[override]
        return {
            **super().reasons,
            "open_annulus": "a pipe of {tube_diameter} does not fit in a bore of {outer_pipe_inner_diameter}",
        }

    def warnings(self, values: Mapping[str, Array]) -> dict[str, Array]:
        own = _tubular.channel_warnings("annulus", values) | _tubular.fraction_warnings(values, "hairpins", "branches")
        return super().warnings(values) | own
