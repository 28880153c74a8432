"""A canal, drain or sewer in uniform flow."""

from collections.abc import Mapping
from typing import Any, ClassVar

import jax.numpy as jnp
from jax import Array

from jaxflow import costs, standards
from jaxflow import flow as hydraulics
from jaxflow._errors import InputError, look_up
from jaxflow.design import Choice, Limit, Model, Output, input_field, option_field
from jaxflow.design._model import inputs_possible
from jaxflow.equipment import _channel_tables, _defaults
from jaxflow.equipment._piping import BORE
from jaxflow.numerics._arrays import epsilon, floats, nan_unless
from jaxflow.standards._channels import lining_name

_SIZE = ("m", "ft")
_WATER = {"density": 998.2, "viscosity": 1.0e-3}
_SIZES = {
    "rectangle": ("bottom_width",),
    "trapezoid": ("bottom_width", "side_slope"),
    "triangle": ("side_slope",),
    "circle": ("diameter",),
}
_SHAPES = {shape: shape for shape in _SIZES} | {
    "rectangular": "rectangle",
    "trapezoidal": "trapezoid",
    "triangular": "triangle",
    "circular": "circle",
}
# What is filled in when there is a length to price.
_OPEN_PRICES = {"excavation_cost": 15.0, "lining_cost": 60.0, "land_cost": 0.0}
_SEWER_PRICES = {
    "excavation_cost": 40.0,
    "pipe_cost": 100.0,
    "reference_diameter": 0.3,
    "cost_exponent": 1.3,
    "cover": 1.0,
    "trench_clearance": 0.3,
}
_OPEN_ONLY = ("bottom_width", "side_slope", "freeboard", "lining_cost", "land_cost")
_SEWER_ONLY = (
    *("diameter", "nominal_diameter", "roughness", "ground_slope"),
    *(name for name in _SEWER_PRICES if name not in _OPEN_PRICES),
)

_TWO_DEPTHS = (
    "The flow is above the full-bore flow of {full_bore_flow}, so it could also run at a second depth of "
    "{second_depth}. The lower is reported; a wave that touches the crown may make the pipe run full and back up."
)
_NEAR_CRITICAL = "The flow is nearly critical (the Froude number is {froude}), so its surface is wavy and uncertain."
_STEEP = "Manning's formula and the critical depth are extrapolated: the slope is {slope}, above 0.174 (10°)."
_NOT_TURBULENT = (
    "Manning's formula is extrapolated: at {velocity} and a hydraulic radius of {hydraulic_radius}, "
    "water has a Reynolds number below 4000."
)
_UNUSUAL_N = "Manning's n is {manning_n}, outside the 0.009 to 0.07 of the tabulated surfaces."
_UNUSED_ROUGHNESS = "The roughness of {roughness} is not used, since Manning's n is given."
_SHALLOW = (
    "The ground falls faster than the pipe, so the cover shrinks from {cover} to {outlet_cover} at the outlet; "
    "to keep it, limit outlet_cover."
)
_SURCHARGED = "It would run full and back up. Use a larger bore, a steeper slope or a smoother pipe."


def _shape_name(name: str) -> str:
    return look_up("shape", name, _SHAPES)


class Channel(Model):
    """A canal, drain or part-full sewer in uniform flow, and what it costs to build.

        flow = area hydraulic_radius^(2/3) √slope/manning_n,  solved for depth
        open:   capital_cost = length (excavation_cost excavated_area + lining_cost lined_perimeter
                                       + land_cost top_width)
        circle: capital_cost = length (excavation_cost excavated_area
                                       + pipe_cost (diameter/reference_diameter)^cost_exponent)

    Valid for water in a long reach of one section and slope. Costs are worked out only if there is a `length`.
    The default prices are illustrative, not market data. `jaxflow kinds channel` lists inputs and outputs.

    >>> sewer = Channel(shape="circle", diameter="1 m", flow="790 L/s", slope="0.1 %", lining="clay pipe")
    >>> print(f"{sewer()['depth']:.4f}")
    0.8635
    """

    shape: str = option_field(_shape_name, "rectangle, trapezoid, triangle or circle")
    flow: Any = input_field("m^3/s", "the design flow", above=0)
    low_flow: Any = input_field("m^3/s", "a lesser flow at which to check for silting", default=None, above=0)
    slope: Any = input_field("m/m", "fall per length of bed: 0.002, 0.2 % or 1/500", above=0, at_most=1)
    manning_n: Any = input_field("", "the same figure in SI and US units", default=None, above=0, at_most=0.5)
    lining: str | None = option_field(lining_name, "in place of manning_n", default=None)
    bottom_width: Any = input_field("m", "of a rectangle or trapezoid", default=None, at_least=0, shown=_SIZE)
    side_slope: Any = input_field("m/m", "horizontal per vertical; trapezoid or triangle", default=None, at_least=0)
    freeboard: Any = input_field("m", "bank above the water; 0 unless given", default=None, at_least=0, shown=_SIZE)
    diameter: Any = input_field(
        "m", "bore of a circle", default=None, above=0, shown=BORE, catalogue=_channel_tables.bore_choice
    )
    nominal_diameter: Any = input_field("m", "from a pipe catalogue; not used", default=None, above=0, shown=BORE)
    roughness: Any = input_field(
        "m", "gives a circle its n, if nothing else does", default=None, at_least=0, shown=BORE
    )
    length: Any = input_field("m", "needed for costs", default=None, above=0)
    excavation_cost: Any = input_field("money/m^3", "15, or 40 for a trench, unless given", default=None, at_least=0)
    lining_cost: Any = input_field("money/m^2", "of an open channel; 60 unless given", default=None, at_least=0)
    land_cost: Any = input_field("money/m^2", "under top_width; 0 unless given", default=None, at_least=0)
    pipe_cost: Any = input_field("money/m", "laid, without the trench; 100 unless given", default=None, at_least=0)
    reference_diameter: Any = input_field(
        "m", "the bore that pipe_cost is for; 300 mm unless given", default=None, above=0, shown=BORE
    )
    cost_exponent: Any = input_field("", "how pipe cost grows with bore; 1.3 unless given", default=None, at_least=0)
    cover: Any = input_field(
        "m", "over the crown at the inlet; 1 m unless given", default=None, at_least=0, shown=_SIZE
    )
    trench_clearance: Any = input_field(
        "m", "each side of the bore; 0.3 m unless given", default=None, at_least=0, shown=_SIZE
    )
    ground_slope: Any = input_field(
        "m/m", "fall of the ground over a pipe; the pipe's own unless given", default=None, at_least=-1, at_most=1
    )

    exclusive: ClassVar = (("manning_n", "lining"),)
    _names: ClassVar = {
        "Linings": standards.LININGS,
        "Catalogues": (*standards.SEWER_DIAMETERS, *standards.PIPE_CATALOGUES),
        "Presets of limits": _channel_tables.PRESETS,
    }
    headline: ClassVar = ("depth", "filling", "velocity", "froude", "capital_cost")
    outputs: ClassVar = {
        "manning_n": Output("", "if it comes from lining or roughness"),
        "depth": Output("m", "normal depth; the lower, if a pipe has two", shown=_SIZE),
        "filling": Output("", "depth over bore; only for a circle"),
        "velocity": Output("m/s", "mean speed"),
        "low_flow_velocity": Output("m/s", "only if low_flow is given"),
        "area": Output("m^2", "of the water"),
        "wetted_perimeter": Output("m", "the lining under water, per length", shown=_SIZE),
        "hydraulic_radius": Output("m", "area over wetted_perimeter", shown=_SIZE),
        "surface_width": Output("m", "of the water", shown=_SIZE),
        "froude": Output("", "Froude number; subcritical below 1"),
        "critical_depth": Output("m", "at which the Froude number would be 1", shown=_SIZE),
        "critical_slope": Output("m/m", "on which it would be"),
        "specific_energy": Output("m", "depth and velocity head", shown=_SIZE),
        "full_bore_flow": Output("m^3/s", "when just full; only for a circle"),
        "full_bore_velocity": Output("m/s", "when just full; only for a circle"),
        "flow_ratio": Output("", "flow over full_bore_flow; only for a circle"),
        "greatest_flow": Output("m^3/s", "with a free surface; only for a circle"),
        "second_depth": Output("m", "only for a circle above its full_bore_flow", shown=_SIZE, optional=True),
        "top_width": Output("m", "between the tops of the banks; not for a circle", shown=_SIZE),
        "lined_perimeter": Output("m", "to the tops of the banks; not for a circle", shown=_SIZE),
        "excavated_area": Output("m^2", "to the tops of the banks; of a trench, the mean, if length is given"),
        "outlet_cover": Output("m", "over the crown; only for a circle, if length is given", shown=_SIZE),
        "capital_cost": Output("money", "only if length is given"),
    }
    reasons: ClassVar = {
        "free_surface": "the flow of {flow} is more than the sewer can carry with a free surface, "
        "which is at most {greatest_flow}",
        "buried": "the pipe would come out of the ground, with an outlet_cover of {outlet_cover} "
        "(lay it steeper or give it more cover)",
        "low_flow_below_flow": "low_flow is {low_flow}, above the flow of {flow} (swap or correct them)",
    }

    def __post_init__(self) -> None:
        shape = _defaults.read_or(self, "shape", None)
        sewer = shape == "circle"
        self._check_inputs_suit(shape)
        bore = _defaults.read_or(self, "diameter", 1.0)
        listed = bore.sets if isinstance(bore, Choice) else {}
        if all(x is None for x in (self.manning_n, self.lining, self.roughness)) and "roughness" not in listed:
            raise InputError("manning_n is missing; give it, or lining" + ", or roughness" * sewer)
        prices = _SEWER_PRICES if sewer else _OPEN_PRICES
        if self.length is not None:
            _defaults.fill(self, prices)
        elif idle := [name for name in (*prices, "ground_slope") if getattr(self, name) is not None]:
            raise InputError(f"{idle[0]} is used only for the cost of a reach, so give length as well")
        if not sewer:
            _defaults.fill(self, {"freeboard": 0.0})
        super().__post_init__()
        if not sewer and all(isinstance(x, float) and x == 0 for x in (getattr(self, n) for n in _SIZES[shape])):
            raise InputError(f"a {shape} needs a {' or a '.join(_SIZES[shape])} above 0")

    def _check_inputs_suit(self, shape: str) -> None:
        sizes = _SIZES[shape]
        foreign = _OPEN_ONLY if shape == "circle" else ("bottom_width", "side_slope", *_SEWER_ONLY)
        for name in foreign:
            if name not in sizes and getattr(self, name) is not None:
                raise InputError(f"{name} does not apply to a {shape}; remove it or change the shape")
        for name in sizes:
            if getattr(self, name) is None:
                raise InputError(f"{name} is missing; a {shape} needs {' and '.join(sizes)}")

    @classmethod
    def preset_limits(cls, name: str) -> dict[str, Limit]:
        """Customary limits, such as those of a "foul sewer", a "storm sewer" or a "clay channel"."""
        return dict(look_up("preset", name, _channel_tables.PRESETS))

    def _section(self) -> hydraulics.ChannelSection:
        if self.shape == "circle":
            return hydraulics.CircularSection(self.diameter)
        return hydraulics.TrapezoidalSection(**{name: getattr(self, name) for name in _SIZES[self.shape]})

    def _manning_n(self) -> Any:
        if self.manning_n is not None:
            return self.manning_n
        if self.lining is not None:
            return standards.lining_manning_n(self.lining)
        # The n with which Manning's full-bore flow is that of Colebrook.
        fall = hydraulics.hydrostatic_pressure(height=self.slope, density=_WATER["density"])
        full = hydraulics.flow_from_pressure_drop(
            pressure_drop=fall, diameter=self.diameter, length=1.0, roughness=self.roughness, **_WATER
        )
        return hydraulics.sewer_full_bore_flow(diameter=self.diameter, slope=self.slope, manning_n=1.0) / full

    def _uniform_flow(self, flow: Any, n: Any) -> dict[str, Array]:
        section = self._section()
        depth = hydraulics.normal_depth(section, flow=flow, slope=self.slope, manning_n=n)
        area, perimeter = section.area(depth), section.wetted_perimeter(depth)
        critical = hydraulics.critical_depth(section, flow=flow)
        outputs = {
            "depth": depth,
            **({"filling": depth / self.diameter} if self.shape == "circle" else {}),
            "velocity": flow / area,
            "area": area,
            "wetted_perimeter": perimeter,
            "hydraulic_radius": area / perimeter,
            "surface_width": section.surface_width(depth),
            "froude": hydraulics.channel_froude_number(section, flow=flow, depth=depth),
            "critical_depth": critical,
            "critical_slope": hydraulics.manning_slope(section, flow=flow, depth=critical, manning_n=n),
            "specific_energy": hydraulics.specific_energy(section, flow=flow, depth=depth),
        }
        if self.low_flow is not None:
            low = hydraulics.normal_depth(section, flow=self.low_flow, slope=self.slope, manning_n=n)
            outputs["low_flow_velocity"] = self.low_flow / section.area(low)
        return outputs

    def _capacity(self, n: Any) -> dict[str, Array]:
        """Of a sewer. These stay finite when it is surcharged."""
        diameter, slope, n = floats(self.diameter, self.slope, n)
        greatest = hydraulics.sewer_greatest_flow(diameter=diameter, slope=slope, manning_n=n)
        full = hydraulics.sewer_full_bore_flow(diameter=diameter, slope=slope, manning_n=n)
        two = (self.flow > full) & (self.flow < greatest)
        second = hydraulics.normal_depth(
            self._section(), flow=jnp.where(two, self.flow, 1.04 * full), slope=slope, manning_n=n, branch="upper"
        )
        return {
            "full_bore_flow": full,
            "full_bore_velocity": hydraulics.pipe_velocity(flow=full, diameter=diameter),
            "flow_ratio": self.flow / full,
            "greatest_flow": greatest,
            "second_depth": jnp.where(two, second, jnp.nan),  # selected, so that it spoils no other gradient
        }

    def _banks(self, depth: Array) -> dict[str, Array]:
        section, height = self._section(), depth + self.freeboard
        width, perimeter, area = section.surface_width(height), section.wetted_perimeter(height), section.area(height)
        outputs = {"top_width": width, "lined_perimeter": perimeter, "excavated_area": area}
        if self.length is not None:
            per_length = self.excavation_cost * area + self.lining_cost * perimeter + self.land_cost * width
            outputs["capital_cost"] = per_length * self.length
        return outputs

    def _trench(self) -> dict[str, Array]:
        diameter, cover = floats(self.diameter, self.cover)
        outlet = cover if self.ground_slope is None else cover + (self.slope - self.ground_slope) * self.length
        area = (diameter + 2 * self.trench_clearance) * (diameter + (cover + outlet) / 2)
        pipe = costs.scaled_cost(
            reference_cost=self.pipe_cost,
            size=diameter,
            reference_size=self.reference_diameter,
            cost_exponent=self.cost_exponent,
        )
        capital = (pipe + self.excavation_cost * area) * self.length
        return {"excavated_area": area, "outlet_cover": outlet, "capital_cost": capital}

    def __call__(self) -> dict[str, Array]:
        """The outputs, in SI. Inputs may be arrays. A surcharged sewer has NaN for its depth and what follows."""
        n = self._manning_n()
        outputs = {"manning_n": floats(n, self.flow)[0]} if self.manning_n is None else {}
        if self.shape == "circle":
            capacity = self._capacity(n)
            # Solving for a lesser flow there keeps NaN out of the slopes of the margin and the cost.
            carried = self.flow <= capacity["greatest_flow"]
            running = self._uniform_flow(jnp.where(carried, self.flow, capacity["full_bore_flow"]), n)
            outputs |= {name: nan_unless(carried, value) for name, value in running.items()} | capacity
            outputs |= {} if self.length is None else self._trench()
        else:
            outputs |= self._uniform_flow(self.flow, n)
            outputs |= self._banks(outputs["depth"])
        possible = inputs_possible(self)
        return {name: nan_unless(possible, outputs[name]) for name in self.outputs if name in outputs}

    def margins(self, values: Mapping[str, Array]) -> dict[str, Array]:
        margins = {}
        if self.shape == "circle":
            # Just short of the peak, where the slope of the depth is infinite and a rounding more has no depth.
            greatest = values["greatest_flow"]
            margins["free_surface"] = jnp.log(greatest / self.flow) - epsilon(greatest) ** 0.5
        if self.ground_slope is not None:
            margins["buried"] = values["outlet_cover"] / self.diameter
        if self.low_flow is not None:
            margins["low_flow_below_flow"] = 1 - self.low_flow / self.flow
        return margins

    def warnings(self, values: Mapping[str, Array]) -> dict[str, Array]:
        reynolds = hydraulics.reynolds_number(
            velocity=values["velocity"], diameter=4 * values["hydraulic_radius"], **_WATER
        )
        warnings = {
            _NEAR_CRITICAL: jnp.abs(values["froude"] - 1) < 0.1 - 1e-6,
            _STEEP: values["slope"] > 0.174,
            _NOT_TURBULENT: reynolds < 4000,
            _UNUSUAL_N: (values["manning_n"] < 0.009) | (values["manning_n"] > 0.07),
        }
        if self.shape == "circle":
            warnings[_TWO_DEPTHS] = (values["flow_ratio"] > 1 + 1e-6) & ~jnp.isnan(values["second_depth"])
        if self.ground_slope is not None:
            warnings[_SHALLOW] = values["outlet_cover"] < self.cover - 1e-3
        if self.roughness is not None and (self.manning_n is not None or self.lining is not None):
            warnings[_UNUSED_ROUGHNESS] = jnp.asarray(True)
        return warnings

    def _advice(self, values: Mapping[str, Array], limits: Mapping[str, Array]) -> dict[str, Array]:
        if self.shape != "circle":
            return {}
        return {_SURCHARGED: self.margins(values)["free_surface"] < 0}
