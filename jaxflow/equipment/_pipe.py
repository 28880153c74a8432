"""A line of one bore that carries a fluid of constant density."""

from collections.abc import Mapping
from typing import Any, ClassVar

import jax.numpy as jnp
from jax import Array

from jaxflow import flow as hydraulics
from jaxflow import properties, standards
from jaxflow._constants import ATMOSPHERE, DENSEST_GAS
from jaxflow._errors import InputError
from jaxflow.design import Limit, Model, Output, input_field
from jaxflow.design._model import inputs_possible
from jaxflow.equipment import _economics, _fluids, _non_newtonian, _piping
from jaxflow.numerics._arrays import floats, nan_unless

_HEAD = ("m", "ft")
_AIR_PRESSURE_PER_DENSITY = 84e3  # Pa per kg/m³ at 20 °C

_EROSION = "The velocity of {velocity} is {erosional_velocity_ratio} times the erosional velocity of API RP 14E."
_COMPRESSIBLE = (
    "The density is that of a gas, and the pressure drop of {pressure_drop} is over about a tenth of its pressure, "
    'so treating it as incompressible understates the drop. Use kind = "gas-line".'
)
_GRAVITY = (
    "The line runs by gravity (pressure_drop is {pressure_drop}); "
    "unless it is throttled, it will carry more or run part full."
)
_GAS_AT_ONE_ATMOSPHERE = "No pressure is given, so the gas is taken at 1 atm, where its density is {density}."

_REASONS = _piping.REASONS | {
    "inlet_above_vapour_pressure": "the liquid would boil at the inlet pressure of {pressure} (raise it)",
    "outlet_above_vacuum": "the outlet pressure would be {outlet_pressure}, below a perfect vacuum "
    "(raise the inlet pressure or use a larger bore)",
    "outlet_above_vapour_pressure": "the outlet pressure would be {outlet_pressure}, so the liquid would boil "
    "(raise the inlet pressure or use a larger bore)",
}
_GAS_RUNS_OUT = (
    "with no pressure given the gas enters at 1 atm, and cannot lose {pressure_drop} "
    '(give the inlet pressure, use a larger bore, or use kind = "gas-line")'
)


class Pipe(Model):
    """A pumped or gravity line of one bore, with fittings, and what it costs a year.

        pressure_drop = (f length/diameter + K) density velocity²/2 + density g rise
        power = max(flow pressure_drop, 0)/pump_efficiency
        capital_cost = pipe_cost (diameter/reference_diameter)^cost_exponent length + pump_cost power
        annual_cost = (capital recovery factor + maintenance_rate) capital_cost + operating_cost

    Valid for a liquid that fills the pipe, or a gas that loses less than a tenth of its pressure. The liquid is
    Newtonian unless it has a `yield_stress`, or a `consistency` and a `flow_index`.
    A named `fluid` has throughout the properties that it has at `temperature` and the inlet `pressure`, or 1 atm.
    The default prices are illustrative, not market data. `jaxflow kinds pipe` lists inputs and outputs.

    >>> line = Pipe(density=998.2, viscosity="1 cP", flow="50 m^3/h", length="200 m", diameter="100 mm")
    >>> print(f"{line()['velocity']:.3f}")
    1.768
    """

    fluid: Any = _fluids.fluid_field("a name or a CSV table, in place of density and viscosity")
    temperature: Any = input_field("K", "of the fluid; needed with fluid", default=None, above=0)
    density: Any = input_field("kg/m^3", "of the fluid", default=None, above=0)
    viscosity: Any = input_field("Pa*s", "dynamic; with yield_stress, the plastic viscosity", default=None, above=0)
    kinematic_viscosity: Any = input_field("m^2/s", "in place of viscosity", default=None, above=0)
    consistency: Any = _non_newtonian.consistency()
    flow_index: Any = _non_newtonian.flow_index()
    yield_stress: Any = _non_newtonian.yield_stress()
    restart_yield_stress: Any = _non_newtonian.restart_yield_stress()
    flow: Any = input_field("m^3/s", "volume flow; negative from outlet to inlet", default=None)
    mass_flow: Any = input_field("kg/s", "in place of flow", default=None)
    diameter: Any = _piping.diameter()
    nominal_diameter: Any = _piping.nominal_diameter()
    length: Any = input_field("m", "of straight pipe", at_least=0)
    rise: Any = input_field("m", "outlet above inlet; negative downhill", default=0.0, shown=_HEAD)
    roughness: Any = _piping.roughness()
    material: str | None = _piping.material()
    loss_coefficient: Any = _piping.loss_coefficient()
    fittings: Any = _piping.fittings()
    fitting_method: str | None = _piping.fitting_method()
    pressure: Any = input_field("Pa", "at the inlet; if given, the outlet is checked", default=None, above=0)
    vapour_pressure: Any = input_field(
        "Pa", "the outlet must stay above it; that of fluid unless given", default=None, at_least=0
    )
    erosion_constant: Any = input_field("", "C of API RP 14E in SI: 122 is 100 in US units", default=122.0, above=0)
    pump_efficiency: Any = _economics.pump_efficiency()
    electricity_price: Any = _economics.electricity_price()
    operating_hours: Any = _economics.operating_hours()
    pipe_cost: Any = _piping.pipe_cost()
    reference_diameter: Any = _piping.reference_diameter()
    cost_exponent: Any = _piping.cost_exponent()
    pump_cost: Any = input_field("money/W", "installed, per unit of power drawn", default=0.0, at_least=0)
    interest_rate: Any = _economics.interest_rate()
    lifetime_years: Any = _economics.lifetime_years()
    maintenance_rate: Any = _economics.maintenance_rate()

    required: ClassVar = (
        ("density", "fluid"),
        ("flow", "mass_flow"),
        ("viscosity", "kinematic_viscosity", "fluid", "consistency"),
    )
    exclusive: ClassVar = (
        *required,
        ("viscosity", "kinematic_viscosity", "fluid", "flow_index"),  # so that flow_index leaves with consistency
        ("roughness", "material"),
    )
    _names: ClassVar = {"Fluids": properties.FLUIDS, **_piping.NAMES, "Presets of limits": standards.SERVICES}
    headline: ClassVar = ("diameter", "velocity", "pressure_drop", "power", "annual_cost")
    outputs: ClassVar = {
        "velocity": Output("m/s", "mean speed, whichever way the flow runs"),
        "reynolds": Output("", "Reynolds number; Metzner and Reed's if non-Newtonian"),
        "friction_factor": Output("", "Darcy's"),
        "pressure_drop": Output("delta_Pa", "inlet less outlet: the sum of the next three"),
        "friction_pressure_drop": Output("delta_Pa", "along the straight pipe"),
        "fittings_pressure_drop": Output("delta_Pa", "in fittings and loss_coefficient"),
        "static_pressure_drop": Output("delta_Pa", "due to the rise"),
        "pressure_gradient": Output("Pa/m", "friction per length of straight pipe"),
        "head_loss": Output("m", "friction and fittings, as a height of the fluid", shown=_HEAD),
        "outlet_pressure": Output("Pa", "only if pressure is given"),
        "pressure_drop_ratio": Output("", "pressure_drop over pressure; only if that is given"),
        "momentum_flux": Output("delta_Pa", "density times velocity squared", shown=("Pa", "psi")),
        "erosional_velocity_ratio": Output("", "velocity over the limit of API RP 14E"),
        **_non_newtonian.OUTPUTS,
        "density": Output("kg/m^3", "of a named fluid"),
        "viscosity": Output("Pa*s", "of a named fluid, or from kinematic_viscosity"),
        "vapour_pressure": Output("Pa", "of a named liquid; only if pressure is given"),
        "temperature_limit": Output("K", "where a named liquid boils or a gas condenses, or else its data end"),
        "power": Output("W", "drawn by the pump"),
        "capital_cost": Output("money", "pipe and pump, installed"),
        "annual_capital_cost": Output("money/yr", "repayment and maintenance"),
        "operating_cost": Output("money/yr", "electricity"),
        "annual_cost": Output("money/yr", "the sum of the last two"),
    }

    @property
    def reasons(self) -> Mapping[str, str]:  # type: ignore[override]
        pressure = None if self.pressure is None else "pressure"
        state = _fluids.state_reasons("", "temperature", pressure, fluid=self.fluid, limit_name="temperature_limit")
        return _REASONS | state | ({} if pressure else {"outlet_above_vacuum": _GAS_RUNS_OUT})

    def __post_init__(self) -> None:
        if self.fluid is not None and self.temperature is None and self.density is None:
            raise InputError('temperature is missing; the properties of a fluid need it, as in "20 degC"')
        if self.vapour_pressure is not None and self.pressure is None:
            raise InputError("vapour_pressure is checked against the outlet pressure, so give pressure as well")
        _non_newtonian.check(self)
        _piping.fill_defaults(self)
        super().__post_init__()

    @classmethod
    def preset_limits(cls, name: str) -> dict[str, Limit]:
        """The customary limits of one of `jaxflow.standards.SERVICES`, such as "pump discharge"."""
        return _piping.service_preset(name)

    def _inlet_pressure(self) -> Any:
        return ATMOSPHERE if self.pressure is None else self.pressure

    def _fluid_properties(self) -> dict[str, Array]:
        """Those of the nearest valid state, so that no NaN reaches the slopes of the margins."""
        fluid = self.fluid
        temperature, pressure = _fluids.nearest_valid(fluid, self.temperature, self._inlet_pressure())
        found = {"density": fluid.density(temperature, pressure), "viscosity": fluid.viscosity(temperature, pressure)}
        if self.pressure is not None and self.vapour_pressure is None and fluid.phase == "liquid":
            found |= {"vapour_pressure": fluid.vapour_pressure(temperature)} if fluid.has_saturation else {}
        return found

    def _implied_inputs(self) -> dict[str, Any]:
        """The inputs that were given in another form."""
        implied: dict[str, Any] = {} if self.fluid is None else self._fluid_properties()
        density = implied.get("density", self.density)
        implied |= {"flow": self.mass_flow / density} if self.flow is None else {"mass_flow": self.flow * density}
        if self.kinematic_viscosity is not None:
            implied["viscosity"] = self.kinematic_viscosity * density
        if self.roughness is None:
            implied["roughness"] = _piping.wall_roughness(self)
        return implied

    def _newtonian_losses(self, flow: Array, density: Array, viscosity: Array, roughness: Array) -> dict[str, Array]:
        diameter, density = floats(self.diameter, density)
        k, k1 = _piping.loss_coefficients(self)
        fittings = {"loss_coefficient": k, "laminar_loss_coefficient": k1}
        line = {"flow": flow, "diameter": diameter, "density": density, "viscosity": viscosity, "roughness": roughness}
        velocity = hydraulics.pipe_velocity(flow=flow, diameter=diameter)
        reynolds = hydraulics.reynolds_number(
            velocity=velocity, diameter=diameter, density=density, viscosity=viscosity
        )
        # At rest f is infinite, and its slope must not reach the other outputs.
        moving = hydraulics.darcy_friction_factor(jnp.where(reynolds == 0, 1, reynolds), roughness / diameter)
        return {
            "pressure_drop": hydraulics.pipe_pressure_drop(**line, length=self.length, rise=self.rise, **fittings),
            "gradient": hydraulics.pipe_pressure_drop(**line, length=1.0),
            "fittings": hydraulics.pipe_pressure_drop(**line, length=0.0, **fittings),
            "reynolds": reynolds,
            "friction_factor": jnp.where(reynolds == 0, jnp.inf, moving),
        }

    def _hydraulics(self, flow: Array, density: Array, viscosity: Array, roughness: Array) -> dict[str, Array]:
        diameter, density = floats(self.diameter, density)
        if _non_newtonian.applies(self):
            losses = _non_newtonian.losses(self, flow, density, viscosity, roughness)
        else:
            losses = self._newtonian_losses(flow, density, viscosity, roughness)
        drop, gradient, fittings = losses["pressure_drop"], losses["gradient"], losses["fittings"]
        speed = jnp.abs(hydraulics.pipe_velocity(flow=flow, diameter=diameter))
        outlet = (
            {}
            if self.pressure is None
            else {"outlet_pressure": self.pressure - drop, "pressure_drop_ratio": drop / self.pressure}
        )
        return {
            "velocity": speed,
            "reynolds": losses["reynolds"],
            "friction_factor": losses["friction_factor"],
            "pressure_drop": drop,
            "friction_pressure_drop": gradient * self.length,
            "fittings_pressure_drop": fittings,
            "static_pressure_drop": hydraulics.hydrostatic_pressure(height=self.rise, density=density),
            "pressure_gradient": jnp.abs(gradient),
            "head_loss": hydraulics.pressure_head(pressure=jnp.abs(gradient * self.length + fittings), density=density),
            **outlet,
            "momentum_flux": 2 * hydraulics.dynamic_pressure(velocity=speed, density=density),
            "erosional_velocity_ratio": speed
            / hydraulics.erosional_velocity(density=density, erosion_constant=self.erosion_constant),
            **{name: losses[name] for name in _non_newtonian.OUTPUTS if name in losses},
            "power": hydraulics.pumping_power(flow=flow, pressure_rise=drop, efficiency=self.pump_efficiency),
        }

    def _costs(self, power: Array) -> dict[str, Array]:
        capital = _piping.installed_cost(self) + self.pump_cost * power
        return _economics.annual_costs(self, capital_cost=capital, power=power, price=self.electricity_price)

    def __call__(self) -> dict[str, Array]:
        """The outputs, in SI. Inputs may be arrays; where one is out of range, or the fluid is, the outputs are NaN."""
        possible, implied = inputs_possible(self), self._implied_inputs()
        outputs = self._hydraulics(
            *(implied.get(name, getattr(self, name)) for name in ("flow", "density", "viscosity", "roughness"))
        )
        outputs |= self._costs(outputs["power"]) | implied
        limit = {}
        if self.fluid is not None:
            pressure = self._inlet_pressure()
            limit = {"temperature_limit": nan_unless(possible, _fluids.temperature_limit(self.fluid, pressure))}
            possible &= _fluids.state_possible(self.fluid, self.temperature, pressure)
        return {name: nan_unless(possible, value) for name, value in outputs.items()} | limit

    def margins(self, values: Mapping[str, Array]) -> dict[str, Array]:
        margins = _piping.margins(self)
        vapour_pressure = values.get("vapour_pressure", self.vapour_pressure)
        if vapour_pressure is not None:
            margins["outlet_above_vapour_pressure"] = (values["outlet_pressure"] - vapour_pressure) / self.pressure
        elif self.pressure is not None:
            margins["outlet_above_vacuum"] = values["outlet_pressure"] / self.pressure
        elif self.fluid is not None and self.fluid.phase == "gas":
            margins["outlet_above_vacuum"] = 1 - values["pressure_drop"] / ATMOSPHERE
        if self.vapour_pressure is not None:
            margins["inlet_above_vapour_pressure"] = 1 - self.vapour_pressure / self.pressure
        if self.fluid is None:
            return margins
        # Where the inlet state is impossible there is no outlet to speak of.
        state = self.fluid, self.temperature, self._inlet_pressure()
        possible = _fluids.state_possible(*state)
        return {name: jnp.where(possible, x, 1.0) for name, x in margins.items()} | _fluids.state_margins(*state)

    def warnings(self, values: Mapping[str, Array]) -> dict[str, Array]:
        drop = values["pressure_drop"]
        if self.fluid is None:
            gas = self.density < DENSEST_GAS
            pressure = self.density * _AIR_PRESSURE_PER_DENSITY if self.pressure is None else self.pressure
        else:
            gas, pressure = self.fluid.phase == "gas", self._inlet_pressure()
        downhill = drop * jnp.sign(values["flow"]) < -1e-4 * jnp.abs(values["static_pressure_drop"])
        warnings = _piping.friction_warnings(self, values) | {
            _EROSION: values["erosional_velocity_ratio"] > 1 + 1e-6,
            _COMPRESSIBLE: gas & (jnp.abs(drop) > pressure / 10),
            _GRAVITY: downhill,
        }
        warnings |= _economics.price_warnings(self) | _fluids.unused_temperature_warning(self)
        if self.fluid is not None and self.pressure is None and gas:
            warnings[_GAS_AT_ONE_ATMOSPHERE] = jnp.asarray(True)
        if _non_newtonian.applies(self):
            warnings |= _non_newtonian.warnings(self, values)
        return warnings
