"""Centrifugal pumps and the line through which they move a liquid from one vessel to another."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any, ClassVar

import jax
import jax.numpy as jnp
from jax import Array

from jaxflow import costs, properties, standards
from jaxflow import flow as hydraulics
from jaxflow._errors import InputError
from jaxflow.design import Choice, Free, Limit, Model, Output, input_field
from jaxflow.design._model import inputs_possible
from jaxflow.equipment import _defaults, _economics, _fluids, _piping
from jaxflow.equipment._pump_points import Curves, check_points, curve_warnings, npsh_required
from jaxflow.flow._suction import HIGHEST_ALTITUDE, LOWEST_ALTITUDE
from jaxflow.numerics._arrays import epsilon, floats, nan_unless

_HEAD = ("m", "ft")
_SUCTION = ("suction_lift", "suction_length", "suction_diameter", "suction_fittings", "suction_loss_coefficient")
_COUNTS = ("pumps_in_parallel", "pumps_in_series")

_VISCOUS = (
    "The viscosity of {viscosity} is over 10 cSt. Curves measured with water overstate head and efficiency, "
    "so give points that the maker has corrected for this liquid."
)
_ALTITUDE = (
    "The altitude of {altitude} does not act on a vessel whose pressure is given, since a gauge pressure counts from "
    "101,325 Pa; give the absolute pressure, or leave it out for an open vessel."
)

_REASONS = _piping.REASONS | {
    "open_suction_bore": "the roughness of {roughness} would fill the bore of the suction line",
    "whole_pumps": "pumps_in_parallel and pumps_in_series are not both whole numbers",
    "falling_head_curve": "the parabola through curve_head is not a pump's curve, which starts above zero and "
    "ends falling (check the points)",
    "static_head_below_shutoff": "the static head of {static_head} is not below the shut-off head of {shutoff_head}, "
    "so nothing flows (raise the speed, put pumps in series, or choose a pump of more head)",
    "within_run_out": "the flow would pass {run_out_flow}, where the pump's curve ends "
    "(throttle it to a lower flow, add a pump in parallel, or choose a larger pump)",
    "enough_head": "the pump gives {head} at {flow} but the line needs {system_head} "
    "(raise the speed, use a larger bore, add a pump, or lower the flow)",
    "possible_efficiency": "the fitted efficiency is not between 0 and 1 at {equivalent_flow} on the maker's curve "
    "(give points that reach this flow, or choose another pump)",
    "no_cavitation": "the pump would cavitate, with {npsh_available} of NPSH where it needs {npsh_required} "
    "(lower the pump, widen the suction line, or cool the liquid)",
    "inlet_above_vapour_pressure": "the liquid would boil before the pump, where the NPSH is {npsh_available} "
    "(lower the pump, widen the suction line, or cool the liquid)",
    "source_above_vapour_pressure": "the liquid would boil at the source_pressure of {source_pressure} (raise it)",
}


def _suction_sizes(name: str) -> Choice:
    sizes = _piping.size_choice(name)
    return Choice(sizes.values, sizes.labels, notes=sizes.notes)


def _difference(head: Array, needed: Array) -> Array:
    """Exactly zero if the two agree as closely as a search makes them, and with its slope even then."""
    excess = head - needed
    return excess - jax.lax.stop_gradient(jnp.where(jnp.abs(excess) < epsilon(head) ** 0.7 * head, excess, 0))


class PumpSystem(Model):
    """Centrifugal pumps, from the maker's points, on a line between two vessels, and what they cost over their life.

        head = pumps_in_series s² H(flow/(s pumps_in_parallel)),  s = speed_ratio trim_ratio
        system_head = rise + (delivery_pressure - source_pressure)/(density g) + head_loss
        power = density g flow head/(efficiency motor_efficiency)

    Without `flow`, the pumps run where the two heads are equal. With it, a valve takes up the difference.
    Valid for a Newtonian liquid that fills the line, within the maker's points, and where the affinity laws hold.
    The default prices are illustrative, not market data. `jaxflow kinds pump-system` lists inputs and outputs.

    >>> pump = dict(curve_flow=[0, 0.05, 0.1], curve_head=[40, 37.5, 30], curve_efficiency=[0, 0.7, 0.7])
    >>> line = dict(density=1000, viscosity="1 cP", rise="15 m", length="500 m", diameter="200 mm")
    >>> import equinox as eqx
    >>> print(f"{eqx.filter_jit(PumpSystem.__call__)(PumpSystem(**pump, **line))['flow']:.4f}")
    0.0913
    """

    fluid: Any = _fluids.fluid_field("a name or a CSV table, in place of density and viscosity")
    temperature: Any = input_field("K", "of the liquid; needed with fluid", default=None, above=0)
    density: Any = input_field("kg/m^3", "of the liquid", default=None, above=0)
    viscosity: Any = input_field("Pa*s", "dynamic viscosity", default=None, above=0)
    kinematic_viscosity: Any = input_field("m^2/s", "in place of viscosity", default=None, above=0)
    vapour_pressure: Any = input_field("Pa", "for the NPSH; that of fluid unless given", default=None, at_least=0)
    flow: Any = input_field("m^3/s", "held by a valve; leave out for the operating point", default=None, above=0)
    curve_flow: Any = input_field("m^3/s", "a list of three or more rising flows of one pump", at_least=0, ndim=1)
    curve_head: Any = input_field("m", "a list: the head at each curve_flow", at_least=0, shown=_HEAD, ndim=1)
    curve_efficiency: Any = input_field(
        "", "a list: that at each curve_flow, less motor", at_least=0, at_most=1, ndim=1
    )
    curve_npsh: Any = input_field("m", "a list: the NPSH required", default=None, above=0, shown=_HEAD, ndim=1)
    curve_npsh_flow: Any = input_field(
        "m^3/s", "a list: its flows, if not curve_flow", default=None, at_least=0, ndim=1
    )
    speed_ratio: Any = input_field("", "speed over that of the maker's points", default=1.0, above=0)
    trim_ratio: Any = input_field("", "impeller diameter over that of the maker's points", default=1.0, above=0)
    pumps_in_parallel: Any = input_field("", "like pumps, or trains of them, side by side", default=1.0, at_least=1)
    pumps_in_series: Any = input_field("", "like pumps in each train", default=1.0, at_least=1)
    rise: Any = input_field("m", "surface at delivery above that at the source", default=0.0, shown=_HEAD)
    source_pressure: Any = input_field("Pa", "over the source; else atmospheric", default=None, above=0)
    delivery_pressure: Any = input_field("Pa", "at delivery; else atmospheric", default=None, above=0)
    altitude: Any = input_field(
        "m", "sets the atmospheric pressure", default=0.0, at_least=LOWEST_ALTITUDE, at_most=HIGHEST_ALTITUDE
    )
    diameter: Any = _piping.diameter("inside diameter after the pump")
    nominal_diameter: Any = _piping.nominal_diameter()
    length: Any = input_field("m", "of straight pipe after the pump", at_least=0)
    roughness: Any = _piping.roughness()
    material: str | None = _piping.material()
    loss_coefficient: Any = _piping.loss_coefficient()
    fittings: Any = _piping.fittings()
    fitting_method: str | None = _piping.fitting_method()
    suction_lift: Any = input_field("m", "pump inlet above the source; negative if flooded", default=None, shown=_HEAD)
    suction_diameter: Any = input_field(
        "m", "bore before the pump; else diameter", default=None, above=0, shown=_piping.BORE, catalogue=_suction_sizes
    )
    suction_length: Any = input_field("m", "of straight pipe before the pump", default=None, at_least=0)
    suction_loss_coefficient: Any = input_field("", "sum of K before the pump", default=None, at_least=0)
    suction_fittings: Any = input_field("", "as fittings", default=None, at_least=0, keys=_piping.fitting_name)
    motor_efficiency: Any = input_field("", "motor and drive together", default=0.9, above=0, at_most=1)
    electricity_price: Any = _economics.electricity_price()
    operating_hours: Any = _economics.operating_hours()
    pipe_cost: Any = _piping.pipe_cost()
    reference_diameter: Any = _piping.reference_diameter()
    cost_exponent: Any = _piping.cost_exponent()
    cost_per_pump: Any = input_field("money", "of each pump, installed", default=0.0, at_least=0)
    interest_rate: Any = _economics.interest_rate()
    lifetime_years: Any = _economics.lifetime_years()
    maintenance_rate: Any = _economics.maintenance_rate()

    required: ClassVar = (("density", "fluid"), ("viscosity", "kinematic_viscosity", "fluid"))
    exclusive: ClassVar = (*required, ("roughness", "material"))
    _names: ClassVar = {"Fluids": properties.FLUIDS, **_piping.NAMES}
    headline: ClassVar = ("diameter", "speed_ratio", "flow", "head", "power", "life_cycle_cost")
    outputs: ClassVar = {
        "flow": Output("m^3/s", "of all the pumps; the operating point, unless given"),
        "head": Output("m", "of all the pumps", shown=_HEAD),
        "system_head": Output("m", "that the line needs: the sum of the next two", shown=_HEAD),
        "static_head": Output("m", "of the rise and the two pressures", shown=_HEAD),
        "head_loss": Output("m", "friction and fittings, on both sides of the pump", shown=_HEAD),
        "throttle_head": Output("m", "head less system_head, lost in a valve; only if flow is given", shown=_HEAD),
        "shutoff_head": Output("m", "of all the pumps, at no flow; a guess unless a point is there", shown=_HEAD),
        "run_out_flow": Output("m^3/s", "where their head reaches zero or stops falling"),
        "equivalent_flow": Output("m^3/s", "where each pump runs on the maker's curve"),
        "efficiency": Output("", "of the pumps, less motors"),
        "best_efficiency_flow": Output("m^3/s", "of all the pumps, at this speed and trim"),
        "best_efficiency_ratio": Output("", "flow over best_efficiency_flow"),
        "velocity": Output("m/s", "after the pump"),
        "reynolds": Output("", "Reynolds number after the pump"),
        "pressure_gradient": Output("Pa/m", "friction per length of straight pipe after the pump"),
        "suction_velocity": Output("m/s", "only with a suction line"),
        "suction_pressure_gradient": Output("Pa/m", "only with a suction line"),
        "suction_head_loss": Output("m", "the part of head_loss before the pump", shown=_HEAD),
        "npsh_available": Output("m", "only if suction_lift is given", shown=_HEAD),
        "npsh_required": Output("m", "only if curve_npsh is given", shown=_HEAD),
        "npsh_margin": Output("m", "available less required; only if curve_npsh is given", shown=_HEAD),
        "temperature_limit": Output("K", "where a named liquid boils at the source, or else its data end"),
        "head_fit_error": Output("m", "the most by which the curve misses a point", shown=_HEAD),
        "efficiency_fit_error": Output("", "likewise"),
        "npsh_fit_error": Output("m", "likewise; only if curve_npsh is given", shown=_HEAD),
        "shaft_power": Output("W", "of all the pumps"),
        "power": Output("W", "drawn by all the motors"),
        "energy_per_volume": Output("J/m^3", "drawn per volume pumped", shown=("kWh/m^3", "kWh/1000 gal")),
        "capital_cost": Output("money", "pipe and pumps, installed"),
        "annual_capital_cost": Output("money/yr", "repayment and maintenance"),
        "operating_cost": Output("money/yr", "electricity"),
        "annual_cost": Output("money/yr", "the sum of the last two"),
        "life_cycle_cost": Output("money", "capital, and the present value of maintenance and electricity"),
    }

    @property
    def reasons(self) -> Mapping[str, str]:  # type: ignore[override]
        state = _fluids.state_reasons(pressure_name="source_pressure", fluid=self.fluid, limit_name="temperature_limit")
        return _REASONS | state

    def __post_init__(self) -> None:
        if self.fluid is not None and self.temperature is None and self.density is None:
            raise InputError('temperature is missing; the properties of a fluid need it, as in "20 degC"')
        if self.curve_npsh is not None and self.suction_lift is None:
            raise InputError("suction_lift is missing; curve_npsh is checked against the height of the pump's inlet")
        _piping.fill_defaults(self)
        if any(getattr(self, name) is not None for name in _SUCTION):
            _defaults.fill(self, {"suction_length": 0.0, "suction_loss_coefficient": 0.0})
        if self.suction_fittings:
            _defaults.fill(self, {"fitting_method": "3-K"})
        super().__post_init__()
        check_points(self)
        if self.fluid is not None and self.fluid.phase != "liquid":
            raise InputError(f"fluid: {self.fluid} is a gas here, and a pump needs a liquid")
        if self.suction_lift is not None and self.vapour_pressure is None and not self._knows_vapour_pressure():
            raise InputError("vapour_pressure is missing; the NPSH at suction_lift needs it")
        if isinstance(self.suction_diameter, Choice) and self.suction_diameter.sets:
            raise InputError("suction_diameter: its catalogue may hold only bores; prices and walls follow diameter")
        for name in _COUNTS:
            if isinstance(getattr(self, name), Free):
                raise InputError(f"{name}: must be a whole number; add integer = true, or use Choice(range(...))")

    @classmethod
    def preset_limits(cls, name: str) -> dict[str, Limit]:
        """The customary limits of a service: "pump suction" for the line before the pump, others for that after it."""
        before = standards.service_limits(name).name.startswith("pump suction")
        renamed = {own: f"suction_{own}" for own in ("diameter", "velocity", "pressure_gradient") if before}
        return _piping.service_preset(name, **renamed)

    def _knows_vapour_pressure(self) -> bool:
        return self.fluid is not None and self.fluid.has_saturation

    def _implied_inputs(self) -> dict[str, Any]:
        """The inputs that were left out or given in another form. A fluid is taken at its nearest valid state."""
        air = hydraulics.atmospheric_pressure(self.altitude)
        implied = {name: air for name in ("source_pressure", "delivery_pressure") if getattr(self, name) is None}
        if self.fluid is not None:
            source = implied.get("source_pressure", self.source_pressure)
            state = _fluids.nearest_valid(self.fluid, self.temperature, source)
            implied |= {"density": self.fluid.density(*state), "viscosity": self.fluid.viscosity(*state)}
            if self.suction_lift is not None and self.vapour_pressure is None:
                implied["vapour_pressure"] = self.fluid.vapour_pressure(state[0])
        if self.kinematic_viscosity is not None:
            implied["viscosity"] = self.kinematic_viscosity * self.density
        if self.suction_length is not None and self.suction_diameter is None:
            implied["suction_diameter"] = self.diameter
        return implied | ({"roughness": _piping.wall_roughness(self)} if self.roughness is None else {})

    def _lines(self) -> dict[str, Any]:
        """The pipes after and before the pump, by the prefix of their outputs, each with the inputs of a line."""
        if self.suction_length is None:
            return {"": self}
        own = {name: getattr(self, f"suction_{name}") for name in ("length", "loss_coefficient", "fittings")}
        own |= {} if self.suction_diameter is None else {"diameter": self.suction_diameter, "nominal_diameter": None}
        return {"": self, "suction_": SimpleNamespace(**vars(self) | own)}

    def _losses(self, flow: Array, given: Mapping[str, Any]) -> dict[str, Array]:
        """The head lost in each of `_lines`."""
        liquid = {name: given[name] for name in ("density", "viscosity", "roughness")}
        losses = {}
        for prefix, line in self._lines().items():
            k, k1 = _piping.loss_coefficients(line)
            pipe = {"diameter": line.diameter, "length": line.length, **liquid}
            drop = hydraulics.pipe_pressure_drop(flow=flow, loss_coefficient=k, laminar_loss_coefficient=k1, **pipe)
            losses[prefix] = hydraulics.pressure_head(pressure=drop, density=given["density"])
        return losses

    def _duty(self, curves: Curves, given: Mapping[str, Any]) -> dict[str, Array]:
        pumps, density = curves.head_of_all(self), given["density"]
        pressure_rise = given["delivery_pressure"] - given["source_pressure"]
        static = hydraulics.system_head(flow=0.0, rise=self.rise, density=density, pressure_rise=pressure_rise)
        flow = self.flow
        if flow is None:
            flow = pumps.operating_flow(static, lambda flow: sum(self._losses(flow, given).values()))
        losses = self._losses(flow, given)
        flow, shutoff, loss = floats(flow, pumps.shutoff_head, sum(losses.values()))
        ratios = hydraulics.pump_affinity(speed_ratio=self.speed_ratio, trim_ratio=self.trim_ratio)
        scale, head = ratios.flow * self.pumps_in_parallel, pumps(flow)
        efficiency = curves.efficiency_at(flow / scale)
        drawn = {"flow": flow, "head": head, "density": density, "efficiency": efficiency}
        power = hydraulics.pump_power(**drawn, motor_efficiency=self.motor_efficiency)
        return {
            **({"flow": flow} if self.flow is None else {}),
            "head": head,
            "system_head": static + loss,
            "static_head": static,
            "head_loss": loss,
            **({} if self.flow is None else {"throttle_head": _difference(head, static + loss)}),
            "shutoff_head": shutoff,
            "run_out_flow": pumps.run_out_flow,
            "equivalent_flow": flow / scale,
            "efficiency": efficiency,
            "best_efficiency_flow": curves.best_flow * scale,
            "best_efficiency_ratio": flow / (curves.best_flow * scale),
            **self._pipe_flow(flow, self.diameter, given),
            **(self._suction(flow, losses["suction_"], curves, given) if "suction_" in losses else {}),
            **curves.errors,
            "shaft_power": hydraulics.pump_power(**drawn),
            "power": power,
            "energy_per_volume": power / flow,
        }

    def _pipe_flow(self, flow: Array, diameter: Any, given: Mapping[str, Any]) -> dict[str, Array]:
        pipe = {"diameter": diameter, "density": given["density"], "viscosity": given["viscosity"]}
        velocity = hydraulics.pipe_velocity(flow=flow, diameter=diameter)
        gradient = hydraulics.pipe_pressure_drop(flow=flow, length=1.0, roughness=given["roughness"], **pipe)
        reynolds = hydraulics.reynolds_number(velocity=velocity, **pipe)
        return {"velocity": velocity, "reynolds": reynolds, "pressure_gradient": gradient}

    def _suction(self, flow: Array, loss: Array, curves: Curves, given: Mapping[str, Any]) -> dict[str, Array]:
        pipe = self._pipe_flow(flow, given["suction_diameter"], given)
        found = {f"suction_{name}": pipe[name] for name in ("velocity", "pressure_gradient")}
        found["suction_head_loss"] = loss
        if self.suction_lift is not None:
            liquid = {name: given[name] for name in ("vapour_pressure", "density", "suction_lift")}
            found["npsh_available"] = hydraulics.npsh_available(
                pressure=given["source_pressure"], head_loss=loss, **liquid
            )
        if curves.npsh is not None:
            required = npsh_required(self, curves.npsh, flow)
            found |= {"npsh_required": required, "npsh_margin": found["npsh_available"] - required}
        return found

    def _costs(self, power: Array) -> dict[str, Array]:
        pumps = self.cost_per_pump * self.pumps_in_parallel * self.pumps_in_series
        capital = sum(map(_piping.installed_cost, self._lines().values())) + pumps
        annual = _economics.annual_costs(self, capital_cost=capital, power=power, price=self.electricity_price)
        recovery = costs.capital_recovery_factor(interest_rate=self.interest_rate, lifetime_years=self.lifetime_years)
        return annual | {"life_cycle_cost": annual["annual_cost"] / recovery}

    def __call__(self) -> dict[str, Array]:
        """The outputs, in SI; NaN where an input is out of range, and those of the flow where there is none.

        A `flow` that the pumps cannot reach has a negative `throttle_head`, which `solve` calls infeasible.
        """
        possible, implied = inputs_possible(self), self._implied_inputs()
        given = vars(self) | implied
        outputs = self._duty(Curves.of(self), given)
        outputs |= self._costs(outputs["power"]) | implied
        quoted = {"source_pressure": outputs.pop("source_pressure")} if self.source_pressure is None else {}
        known = possible
        if self.fluid is not None:
            quoted["temperature_limit"] = _fluids.temperature_limit(self.fluid, given["source_pressure"])
            known &= _fluids.state_possible(self.fluid, self.temperature, given["source_pressure"])
        return {name: nan_unless(known, x) for name, x in outputs.items()} | {
            name: nan_unless(possible, x) for name, x in quoted.items()
        }

    def margins(self, values: Mapping[str, Array]) -> dict[str, Array]:
        static, shutoff, run_out = (values[name] for name in ("static_head", "shutoff_head", "run_out_flow"))
        curves, efficiency = Curves.of(self), values["efficiency"]
        # At the shut-off head itself nothing flows, so the margin ends just short of it.
        margins = {"static_head_below_shutoff": 1 - 1e-6 - static / shutoff}
        if self.flow is None:
            needed = static + sum(self._losses(run_out, values).values())
            margins["within_run_out"] = (needed - curves.head_of_all(self)(run_out)) / shutoff
        else:
            margins["within_run_out"] = 1 - self.flow / run_out
            margins["enough_head"] = (values["head"] - values["system_head"]) / shutoff
        margins["possible_efficiency"] = 4 * efficiency * (1 - efficiency)
        if self.curve_npsh is not None:
            margins["no_cavitation"] = values["npsh_margin"] / jnp.max(self.curve_npsh)
        if self.suction_lift is not None:
            margins["inlet_above_vapour_pressure"] = values["npsh_available"] / shutoff
        # These have no value only where another margin is broken, and names the cause.
        margins = {name: jnp.where(jnp.isnan(margin), 1.0, margin) for name, margin in margins.items()}

        whole = (values["pumps_in_parallel"] % 1 == 0) & (values["pumps_in_series"] % 1 == 0)
        margins["whole_pumps"] = jnp.where(whole, 1.0, -1.0)
        margins["falling_head_curve"] = jnp.where(curves.head.run_out_flow > 0, 1.0, -1.0)
        margins |= _piping.margins(self)
        if self.suction_diameter is not None:
            margins["open_suction_bore"] = _piping.margins(self._lines()["suction_"])["open_bore"]
        if self.vapour_pressure is not None:  # a vessel at its boiling point is usual, and must not count as a limit
            margins["source_above_vapour_pressure"] = 1.001 - self.vapour_pressure / values["source_pressure"]
        if self.fluid is not None:
            margins |= _fluids.state_margins(self.fluid, self.temperature, values["source_pressure"])
        return margins

    def warnings(self, values: Mapping[str, Array]) -> dict[str, Array]:
        warnings = curve_warnings(self, values) | _piping.friction_warnings(self, values)
        warnings[_VISCOUS] = values["viscosity"] > 1e-5 * values["density"]
        if self.source_pressure is not None or self.delivery_pressure is not None:
            warnings[_ALTITUDE] = self.altitude != 0
        return warnings | _economics.price_warnings(self) | _fluids.unused_temperature_warning(self)
