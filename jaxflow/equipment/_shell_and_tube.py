"""A baffled shell with plain tubes, and one phase on each side."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import equinox as eqx
import jax.numpy as jnp
from jax import Array

from jaxflow import flow, heat, standards
from jaxflow._errors import InputError, look_up
from jaxflow.design import Choice, Free, Limit, Output, input_field, option_field
from jaxflow.equipment import _exchange, _tubular
from jaxflow.equipment import _exchanger_sizes as sizes
from jaxflow.equipment._defaults import fill, read_or
from jaxflow.equipment._tubular import SMALL, Bulk, Film, Tubular, size_field
from jaxflow.heat._bundle import PASS_COUNTS, tube_layout, unbounded_tube_count
from jaxflow.numerics._arrays import select
from jaxflow.standards._exchangers import HEADS, head_name

_METHODS = ("Bell-Delaware", "Kern")
_CURVES = {"fixed tubesheet": "turton fixed tubesheet", "U-tube": "turton u-tube"}
_NOZZLE_HEADS = 1.5  # in and out together
_BELL_DELAWARE_ONLY = (
    "baffle_cut",
    "sealing_strip_pairs",
    "pass_lane_width",
    "baffle_clearance",
    "tube_hole_clearance",
)
_IN_SERIES = (
    "With more than one tube pass, F is below 0.75 or the duty is out of reach. Put more shells in series (give shells "
    "a min, a max and integer = true), or else relax the limit."
)
_CUSTOMARY = {
    "tube_pressure_drop": Limit(max=70e3),
    "shell_pressure_drop": Limit(max=70e3),
    "correction_factor": Limit(min=_exchange.LEAST_CUSTOMARY_F),
    "aspect_ratio": Limit(min=3.0, max=15.0),
    "baffle_spacing_ratio": Limit(min=0.2, max=1.0),
    "baffle_spacing": Limit(min=0.05),
    "span_ratio": Limit(max=1.0),
}
_PRESETS = {"customary": _CUSTOMARY, "liquid in tubes": _CUSTOMARY | {"tube_velocity": Limit(min=0.5, max=3.0)}}


def _method_name(name: str) -> str:
    return look_up("method", name, {method: method for method in _METHODS})


def _outside(value: Array, low: float, high: float) -> Array:
    return (value < low * (1 - 1e-6)) | (value > high * (1 + 1e-6))


class ShellAndTube(Tubular):
    """A shell-and-tube exchanger with segmental baffles: the cheapest that can be ordered, or a given one rated.

    Tubes, length, shell, passes and baffles that are not given are chosen from the standard sizes, every combination
    being tried. The shell side is by Bell-Delaware or Kern, and the wall temperatures are solved for.
    Valid for a TEMA E shell with plain tubes and no change of phase. It checks neither strength nor vibration.

    >>> import jax
    >>> oil = dict(hot_density=850.0, hot_viscosity="2 cP", hot_heat_capacity=2100.0, hot_conductivity=0.13)
    >>> water = dict(cold_density=995.0, cold_viscosity="0.8 cP", cold_heat_capacity=4180.0, cold_conductivity=0.61)
    >>> hot = dict(hot_mass_flow=10.0, hot_inlet_temperature="120 degC", **oil)
    >>> cold = dict(cold_mass_flow=20.0, cold_inlet_temperature="25 degC", **water)
    >>> tubes = dict(tube_diameter="0.75 in", tube_length="12 ft", tube_passes=2)
    >>> cooler = ShellAndTube(**hot, **cold, **tubes, shell_diameter="15.25 in", baffle_count=20)
    >>> print(f"{jax.jit(lambda model: model()['tube_count'])(cooler):.0f}")
    174
    """

    method: str = option_field(_method_name, "for the shell side: Bell-Delaware or Kern", default=_METHODS[0])
    layout: str = option_field(lambda name: tube_layout(name).name, "or square, rotated square", default="triangular")
    rear_head: str = option_field(head_name, "sets the gap round the bundle, and the cost", default="fixed tubesheet")
    shells: Any = input_field("", "equal shells in series", default=1.0, at_least=1)
    shell_diameter: Any = size_field("bore; from standard shells unless given", catalogue=sizes.shells)
    tube_diameter: Any = size_field("outside; from common tubes unless given", catalogue=sizes.tubes)
    tube_wall_thickness: Any = size_field("from the catalogue, or else 2.108 mm (BWG 14)")
    tube_length: Any = size_field("from standard lengths unless given", shown=("m", "ft"), catalogue=sizes.tube_lengths)
    tube_passes: Any = input_field("", "the best of 1, 2, 4, 6 and 8 unless given", default=None, at_least=1)
    tube_count: Any = input_field("", "in a shell; as many as fit unless given", default=None, at_least=1)
    pitch_ratio: Any = input_field("", "pitch over tube_diameter", default=1.25, above=1)
    baffle_count: Any = input_field("", "in a shell; the best of 2 to 100 unless given", default=None, at_least=2)
    baffle_spacing: Any = size_field("between the inner baffles; even unless given")
    baffle_cut: Any = input_field("", "share of the bore; 0.25", default=None, above=0, at_most=0.499)
    sealing_strip_pairs: Any = input_field("", "against bypass; none unless given", default=None, at_least=0)
    pass_lane_width: Any = size_field("all lanes along the crossflow together; none", above=None, at_least=0)
    bundle_clearance: Any = size_field("bore less outer tube limit; by rear_head unless given")
    baffle_clearance: Any = size_field("diametral, to the shell; TEMA's unless given")
    tube_hole_clearance: Any = size_field("diametral, in a baffle; TEMA's unless given")
    roughness: Any = input_field("m", "inside the tubes", default="0.0015 mm", at_least=0, shown=SMALL)
    return_loss_coefficient: Any = input_field("", "velocity heads lost in a pass", default=4.0, at_least=0)
    tube_nozzle_diameter: Any = size_field("if given, the nozzles' loss is counted")
    shell_nozzle_diameter: Any = size_field("likewise")
    _free: tuple[str, ...] = eqx.field(static=True, init=False, default=(), repr=False)

    headline: ClassVar = ("area", "duty", "spare_area", "tube_pressure_drop", "shell_pressure_drop", "annual_cost")
    outputs: ClassVar = {
        "tube_count": Output("", "if not given; a whole number in each pass"),
        "baffle_count": Output("", "if not given"),
        "baffle_spacing": Output("m", "if not given", shown=SMALL),
        "end_spacing": Output("m", "from a tubesheet to the nearest baffle", shown=SMALL),
        "bundle_diameter": Output("m", "outer tube limit", shown=SMALL),
        "aspect_ratio": Output("", "tube_length over shell_diameter"),
        "baffle_spacing_ratio": Output("", "baffle_spacing over shell_diameter"),
        "tube_span": Output("m", "the longest unsupported, in the baffle windows", shown=SMALL),
        "span_ratio": Output("", "tube_span over the longest that TEMA allows in steel"),
        **Tubular.outputs,
        **_tubular.side_outputs("shell"),
    }
    _outside: ClassVar = "shell"
    _sheet: ClassVar = (
        "method", "rear_head", "shells", "shell_diameter", "bundle_diameter", "tube_diameter", "tube_wall_thickness",
        "tube_material", "tube_length", "tube_count", "tube_passes", "layout", "pitch_ratio", "baffle_count",
        "baffle_spacing", "end_spacing", "baffle_cut", "sealing_strip_pairs",
    )  # fmt: skip
    _names: ClassVar = {
        "Catalogues": ("standard shells", "common tubes", "standard tubes", "standard lengths"),
        "Standard tubes": [tube.label for tube in standards.EXCHANGER_TUBES],
        "Rear heads": HEADS,
        "Presets of limits": _PRESETS,
        **_tubular.NAMES,
    }

    def __post_init__(self) -> None:
        self.rear_head, self.method = head_name(self.rear_head), _method_name(self.method)
        if self.tube_count is not None and self.shell_diameter is None:
            raise InputError("tube_count belongs to a shell, so give shell_diameter as well, or leave both out")
        self.tube_diameter = read_or(self, "tube_diameter", Choice("common tubes"))
        standard: dict[str, Any] = {
            "shell_diameter": Choice("standard shells"),
            "tube_length": Choice("standard lengths"),
            "tube_passes": Choice([n for n in PASS_COUNTS if n > 1 or self.rear_head != "U-tube"]),
        }
        if "tube_wall_thickness" not in getattr(self.tube_diameter, "sets", ()):
            standard["tube_wall_thickness"] = "0.083 in"
        elif self.tube_wall_thickness is not None:
            raise InputError("tube_wall_thickness comes with a standard tube; give tube_diameter too, or leave it out")
        if self.baffle_spacing is None:
            standard["baffle_count"] = Choice(sizes.BAFFLE_COUNTS)
        fill(self, standard)
        super().__post_init__()
        self._free = tuple(name for name, value in vars(self).items() if isinstance(value, Free))
        if self.method == "Kern":
            for name in _BELL_DELAWARE_ONLY:
                if getattr(self, name) is not None:
                    raise InputError(f"Kern's method takes no account of {name}; leave it out, or use Bell-Delaware")
            return
        # TEMA's clearances jump with size, which a continuous search cannot cross.
        spans = self._frees("tube_length", "baffle_spacing", "baffle_count", "tube_diameter")
        fill(self, {"baffle_cut": 0.25, "sealing_strip_pairs": 0.0, "pass_lane_width": 0.0})
        fill(self, {"baffle_clearance": 4.8e-3} if self._frees("shell_diameter") else {})
        fill(self, {"tube_hole_clearance": 0.8e-3} if spans else {})

    @classmethod
    def preset_limits(cls, name: str) -> dict[str, Limit]:
        """Either "customary", on both drops, F, aspect_ratio, spacing and span, or "liquid in tubes"."""
        return dict(look_up("preset", name, _PRESETS))

    def _frees(self, *names: str) -> bool:
        return not set(names).isdisjoint(self._free)

    def _usual_curve(self) -> str:
        return _CURVES.get(self.rear_head, "turton floating head")

    def _units(self) -> Any:
        return self.shells

    def _bundle(self) -> Array:
        gap = self.bundle_clearance
        gap = standards.bundle_clearance(self.rear_head, shell_diameter=self.shell_diameter) if gap is None else gap
        return jnp.asarray(self.shell_diameter - gap)

    def _room(self, passes: Any) -> Array:
        pitch = self.pitch_ratio * self.tube_diameter
        return unbounded_tube_count(self.layout, self._bundle(), self.tube_diameter, pitch, passes + 0 * self._bundle())

    def _geometry(self) -> dict[str, Array]:
        length, count, baffles, spacing = self.tube_length, self.tube_count, self.baffle_count, self.baffle_spacing
        if count is None:
            count = self._room(self.tube_passes)
            if not self._frees("shell_diameter", "tube_diameter", "pitch_ratio", "bundle_clearance"):
                count = jnp.floor(count / self.tube_passes) * self.tube_passes
        if spacing is None:
            spacing = length / (baffles + 1)
        elif baffles is None:  # as many as leave the ends no narrower than the rest
            baffles = length / spacing - 1
            baffles = baffles if self._frees("tube_length", "baffle_spacing") else jnp.floor(baffles + 1e-4)
        end = (length - (baffles - 1) * spacing) / 2
        span = spacing + (
            end if self.baffle_count is None or self.baffle_spacing is None else jnp.maximum(end, spacing)
        )
        area = heat.bundle_area(tube_diameter=self.tube_diameter, tube_length=length, tube_count=count)
        geometry = {
            "tube_diameter": self.tube_diameter,
            "tube_bore": self.tube_diameter - 2 * self.tube_wall_thickness,
            "tube_count": count,
            "baffle_count": baffles,
            "baffle_spacing": spacing,
            "end_spacing": end,
            "bundle_diameter": self._bundle(),
            "aspect_ratio": length / self.shell_diameter,
            "baffle_spacing_ratio": spacing / self.shell_diameter,
            "tube_span": span,
            "span_ratio": span / standards.longest_tube_span(tube_diameter=self.tube_diameter),
            "area": self.shells * area,
        }
        return {name: jnp.asarray(value) for name, value in geometry.items()}

    def _whole_drop(self, film: Film | heat.ShellSide, bulk: Bulk, nozzle: Any) -> Film:
        """The film, with the drop of every shell and its nozzles."""
        drop = film.pressure_drop
        if nozzle is not None:
            speed = flow.pipe_velocity(flow=bulk.mass_flow / bulk.density, diameter=nozzle)
            drop += _NOZZLE_HEADS * flow.dynamic_pressure(velocity=speed, density=bulk.density)
        return Film(film.film_coefficient, self.shells * drop, film.velocity, film.reynolds)

    def _inside_film(self, geometry: Mapping[str, Array], bulk: Bulk) -> Film:
        film = _tubular.tube_film(
            bulk,
            bore=geometry["tube_bore"],
            length=self.tube_length,
            count=geometry["tube_count"],
            passes=self.tube_passes,
            roughness=self.roughness,
            return_loss=self.return_loss_coefficient,
        )
        return self._whole_drop(film, bulk, self.tube_nozzle_diameter)

    def _outside_film(self, geometry: Mapping[str, Array], bulk: Bulk) -> Film:
        tube, bore = self.tube_diameter, self.shell_diameter
        sizes = {"shell_diameter": bore, "tube_diameter": tube, "pitch": self.pitch_ratio * tube}
        sizes["baffle_spacing"] = geometry["baffle_spacing"]
        if self.method == "Kern":
            crossed = (geometry["baffle_count"] + 1) * geometry["baffle_spacing"]
            film = heat.kern_shell_side(self.layout, **bulk._asdict(), **sizes, tube_length=crossed)
            return self._whole_drop(film, bulk, self.shell_nozzle_diameter)
        baffle_gap, hole_gap = self.baffle_clearance, self.tube_hole_clearance
        if hole_gap is None:
            hole_gap = standards.tube_hole_clearance(tube_diameter=tube, unsupported_span=geometry["tube_span"])
        shell = heat.baffled_shell(
            self.layout,
            **sizes,
            **{name: geometry[name] for name in ("bundle_diameter", "tube_count", "baffle_count")},
            inlet_spacing=geometry["end_spacing"],
            outlet_spacing=geometry["end_spacing"],
            baffle_cut=self.baffle_cut,
            baffle_clearance=standards.baffle_clearance(shell_diameter=bore) if baffle_gap is None else baffle_gap,
            tube_hole_clearance=hole_gap,
            sealing_strip_pairs=self.sealing_strip_pairs,
            pass_lane_width=self.pass_lane_width,
        )
        film = heat.bell_delaware_shell_side(self.layout, shell, **bulk._asdict())
        return self._whole_drop(film, bulk, self.shell_nozzle_diameter)

    def _arranged(self, function: Callable[[str, Any], Any]) -> Any:
        return select(self.tube_passes == 1, function("counterflow", 1), function("shell-and-tube", self.shells))

    def _mean_difference(self, values: Mapping[str, Array]) -> Array:
        # With one pass, a duty beyond two passes must not reach the gradient as a NaN: give those no change to make.
        ends, single = _exchange.terminal_temperatures(values), self.tube_passes == 1
        for side in ("hot", "cold"):
            inlet, outlet = f"{side}_inlet_temperature", f"{side}_outlet_temperature"
            ends[outlet] = jnp.where(single, ends[inlet], ends[outlet])
        folded = heat.mean_temperature_difference("shell-and-tube", **ends, shells=self.shells)
        return jnp.where(single, super()._mean_difference(values), folded)

    def margins(self, values: Mapping[str, Array]) -> dict[str, Array]:
        passes, margins = self.tube_passes, super().margins(values)
        buildable = (passes % 2 == 0) | ((passes == 1) & (self.rear_head != "U-tube"))
        if self.tube_count is None:
            buildable &= passes <= PASS_COUNTS[-1]
            margins["tubes_fit"] = self._room(passes) / passes - 1
        else:
            # The estimate is cautious, so only a count well beyond the whole circle is refused.
            margins["tubes_fit"] = 1 - self.tube_count / (1.25 * jnp.abs(self._room(1)) + 7)
            buildable &= passes <= self.tube_count
        margins["even_passes"] = jnp.where(buildable, 1.0, -1.0)
        if self.baffle_spacing is not None:
            fits = 2 - (0 if self.baffle_count is None else 3 - self.baffle_count)
            margins["baffles_fit"] = 1 - fits * self.baffle_spacing / self.tube_length
        return margins

    @property
    def reasons(self) -> Mapping[str, str]:  # type: ignore[override]
        return {
            **super().reasons,
            "tubes_fit": "the tubes of {tube_diameter} do not fit in a shell of {shell_diameter}",
            "even_passes": "{tube_passes} tube passes cannot be built (use 2, 4, 6 or 8, or 1 unless they are U-tubes)",
            "baffles_fit": "baffles {baffle_spacing} apart do not fit in a length of {tube_length}",
        }

    def warnings(self, values: Mapping[str, Array]) -> dict[str, Array]:
        warnings = super().warnings(values) | _exchange.low_correction_factor(values)
        lead, reynolds = f"The {self.method} method is extrapolated:", values["shell_reynolds"]
        if self.method == "Kern":
            warnings[f"{lead} the shell's Reynolds number is {{shell_reynolds}}, outside 2000 to 1e6."] = _outside(
                reynolds, 2e3, 1e6
            )
        else:
            warnings |= {
                f"{lead} the shell's Reynolds number is {{shell_reynolds}}, outside 1 to 1e5.": _outside(
                    reynolds, 1, 1e5
                ),
                f"{lead} baffle_cut is {{baffle_cut}}, outside 0.15 to 0.45.": _outside(
                    values["baffle_cut"], 0.15, 0.45
                ),
                f"{lead} pitch_ratio is {{pitch_ratio}}, outside 1.25 to 1.5.": _outside(
                    values["pitch_ratio"], 1.25, 1.5
                ),
            }
        for name in ("aspect_ratio", "baffle_spacing_ratio"):
            low, high = _CUSTOMARY[name].min, _CUSTOMARY[name].max
            warnings[f"{name} is {{{name}}}, outside the customary {low:g} to {high:g}."] = _outside(
                values[name], low, high
            )
        sagging = "The tubes span {tube_span} between supports, {span_ratio} times what TEMA allows in steel."
        warnings[sagging] = _outside(values["span_ratio"], 0, 1)
        narrow = "The end spaces are only {end_spacing}, under half the baffle spacing; use fewer baffles."
        warnings[narrow] = values["end_spacing"] < values["baffle_spacing"] / 2
        if self.tube_count is not None:
            crowded = "{tube_count} tubes in {tube_passes} passes are over a tenth more than usually fit in this shell."
            warnings[crowded] = self.tube_count > 1.1 * self._room(self.tube_passes)
        return warnings | _tubular.fraction_warnings(values, "tube_count", "baffle_count", "shells")

    def _advice(self, values: Mapping[str, Array], limits: Mapping[str, Array]) -> dict[str, Array]:
        advice = super()._advice(values, limits)
        if self._fixing_duty():  # a search may end on one pass, which hides that more shells are what it lacks
            duty = {"effectiveness": values["effectiveness"], "capacity_ratio": values["capacity_ratio"]}
            sound = heat.correction_factor("shell-and-tube", **duty, shells=self.shells) >= _exchange.LEAST_CUSTOMARY_F
            advice[_IN_SERIES] = ~sound & (values["effectiveness"] < values["greatest_effectiveness"])
        return advice
