"""A vacuum pump and the line through which it evacuates a vessel."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, ClassVar

import jax.numpy as jnp
from jax import Array

from jaxflow import costs, flow, standards
from jaxflow._errors import InputError, look_up
from jaxflow.design import Choice, Model, Output, input_field, option_field
from jaxflow.design._model import inputs_possible
from jaxflow.equipment import _defaults, _economics, _fluids, _gases, _piping
from jaxflow.flow._conductance import END_LOSS_COEFFICIENT
from jaxflow.flow._rarefied import MOLECULAR_KNUDSEN, VISCOUS_KNUDSEN, isothermal_sound_speed
from jaxflow.numerics._arrays import floats, nan_unless

_PRESSURE = ("mbar", "torr")
_THROUGHPUT = ("mbar*L/s", "torr*L/s")
_SPEED = ("m^3/h", "cfm")
_CATALOGUE = "ISO vacuum"
_SLIP_MODELS = {"additive": "additive", "Knudsen": "Knudsen"}
_DILUTE = 1.0  # Pa; below this the viscosity of a gas no longer changes
_ROUGH_VACUUM = 100.0  # Pa; below this, leaks and the pump's own limit are seldom negligible
# The time grows only as the logarithm of the gap, so a search would otherwise close the gap to rounding error.
_CLOSEST_APPROACH = 0.999

_REASONS = {
    "below_initial_pressure": "the final pressure of {final_pressure} is above the initial pressure of "
    "{initial_pressure} (both are absolute; lower final_pressure)",
    "above_pump_ultimate_pressure": "the pump itself reaches only {pump_ultimate_pressure} "
    "(choose a pump with a lower pump_ultimate_pressure)",
    "above_ultimate_pressure": "the vessel never reaches {final_pressure}, since its ultimate pressure is "
    "{ultimate_pressure} with a gas load of {gas_load} (raise final_pressure, cut the leak and the outgassing, "
    "or use a faster pump on a wider line)",
}
_LINE_LIMITS = "The line, not the pump, sets the speed at the final pressure: widen or shorten it, or allow more time."
_NEAR_ULTIMATE = (
    "The ultimate pressure of {ultimate_pressure} is over half the final pressure, "
    "so a slightly larger leak would lengthen the pump-down greatly, or stop it short."
)
_CHOKED = (
    "The line is choked, or nearly so, with the pump drawing at an isothermal Mach number of {mach}: "
    "a faster pump gains little or nothing while the flow is viscous, so widen the line."
)
_NO_LIMIT = (
    "Nothing limits the vacuum, so the time to reach {final_pressure} is understated. "
    "Give pump_ultimate_pressure, and any leak and outgassing_rate."
)
_SLIP = (
    "The additive conductance is up to 15 % above Knudsen's at the final Knudsen number of {knudsen}, between 0.01 "
    'and 1. Set slip_model = "Knudsen" for the safer figure.'
)
_SHORT_OF_VOLUME = (
    "The line holds over a fifth of the {total_volume} to be emptied, so its flow is not quasi-steady "
    "and the time is overstated."
)


def _bore_choice(name: str) -> Choice:
    if name.lower().endswith(".csv"):
        return _piping.size_choice(name)
    bores = look_up("vacuum catalogue", name, {_CATALOGUE: standards.VACUUM_DIAMETERS})
    return Choice(list(bores.values()), list(bores))


def _slip_model_name(name: str) -> str:
    return look_up("slip model", name, _SLIP_MODELS)


class VacuumLine(Model):
    """A vacuum pump and its line: the time to evacuate a vessel, in viscous, slip and molecular flow, and the cost.

        pump_down_time = total_volume ∫ dp/(throughput(p) - gas_load)
        throughput = conductance (p - pump_pressure) = pump_speed (pump_pressure - pump_ultimate_pressure)
        capital_cost = vacuum_pump_cost (pump_speed/reference_speed)^pump_cost_exponent + the line's cost, as for `Pipe`

    Valid for one ideal gas at constant temperature, with a steady leak and outgassing and nothing that evaporates.
    The default prices are illustrative, not market data. `jaxflow kinds vacuum-line` lists inputs and outputs.

    >>> import jax
    >>> line = VacuumLine(volume="1 m^3", final_pressure="1 mbar", pump_speed="36 m^3/h", diameter=0.1, length=1.0)
    >>> print(f"{jax.jit(VacuumLine.__call__)(line)['pump_down_time']:.0f}")
    698
    """

    fluid: Any = _fluids.fluid_field("a gas; air unless given")
    temperature: Any = input_field("K", "of the gas", default="20 degC", above=0)
    molar_mass: Any = _gases.molar_mass()
    viscosity: Any = input_field("Pa*s", "with molar_mass, in place of fluid", default=None, above=0)
    volume: Any = input_field("m^3", "of the vessel", above=0)
    initial_pressure: Any = input_field("Pa", "in the vessel", default="1013.25 mbar", above=0, shown=_PRESSURE)
    final_pressure: Any = input_field("Pa", "to be reached in the vessel", above=0, shown=_PRESSURE)
    leak: Any = input_field("Pa*m^3/s", "steady inflow of gas", default=0.0, at_least=0, shown=_THROUGHPUT)
    outgassing_rate: Any = input_field(
        "Pa*m/s",
        "throughput per area of wall, at the end of the pump-down",
        default=None,
        at_least=0,
        shown=("mbar*L/(s*cm^2)", "torr*L/(s*cm^2)"),
    )
    surface_area: Any = input_field("m^2", "inside the vessel; needed with outgassing_rate", default=None, at_least=0)
    pump_speed: Any = input_field("m^3/s", "at the pump's inlet, far above its ultimate", above=0, shown=_SPEED)
    pump_ultimate_pressure: Any = input_field("Pa", "with the inlet blanked", default=0.0, at_least=0, shown=_PRESSURE)
    diameter: Any = input_field("m", "inside diameter", above=0, shown=_piping.BORE, catalogue=_bore_choice)
    length: Any = input_field("m", "along the centre line, through bends and open valves", above=0)
    loss_coefficient: Any = input_field("", "sum of K in viscous flow, besides the ends", default=0.0, at_least=0)
    slip_model: str = option_field(_slip_model_name, "additive, or Knudsen", default="additive")
    vacuum_pump_cost: Any = input_field("money", "installed, at reference_speed", default=8000.0, at_least=0)
    reference_power: Any = input_field("W", "drawn at reference_speed, and in proportion", default="2.5 kW", at_least=0)
    reference_speed: Any = input_field(
        "m^3/s", "that vacuum_pump_cost and reference_power are for", default="100 m^3/h", above=0, shown=_SPEED
    )
    pump_cost_exponent: Any = input_field("", "how the pump's price grows with speed", default=0.6, at_least=0)
    pipe_cost: Any = input_field("money/m", "installed, at reference_diameter", default="600 /m", at_least=0)
    reference_diameter: Any = _piping.reference_diameter()
    cost_exponent: Any = _piping.cost_exponent()
    electricity_price: Any = _economics.electricity_price()
    operating_hours: Any = _economics.operating_hours()
    interest_rate: Any = _economics.interest_rate()
    lifetime_years: Any = _economics.lifetime_years()
    maintenance_rate: Any = _economics.maintenance_rate()

    exclusive: ClassVar = (("molar_mass", "fluid"), ("viscosity", "fluid"))
    _names: ClassVar = {"Catalogues": (_CATALOGUE,), "Bores": standards.VACUUM_DIAMETERS, "Slip models": _SLIP_MODELS}
    headline: ClassVar = ("pump_speed", "diameter", "pump_down_time", "ultimate_pressure", "annual_cost")
    outputs: ClassVar = {
        "pump_down_time": Output("s", "from the initial to the final pressure", shown=("min", "min")),
        "ultimate_pressure": Output("Pa", "that the vessel tends to", shown=_PRESSURE),
        "gas_load": Output("Pa*m^3/s", "leak, and outgassing of vessel and line", shown=_THROUGHPUT),
        "total_volume": Output("m^3", "of vessel and line"),
        "vessel_speed": Output("m^3/s", "at the vessel, at the final pressure", shown=_SPEED),
        "conductance": Output("m^3/s", "of the line, at the final pressure", shown=_SPEED),
        "line_share": Output("", "the line's share of the resistance, at the final pressure"),
        "pump_pressure": Output("Pa", "at the pump's inlet, at the final pressure", shown=_PRESSURE),
        "knudsen": Output("", "in the line at the final pressure: viscous below 0.01, molecular above 1"),
        "reynolds": Output("", "in the line at the initial pressure"),
        "mach": Output("", "pump_speed over the bore's area and the isothermal speed of sound"),
        "power": Output("W", "drawn by the pump"),
        "capital_cost": Output("money", "pump and line, installed"),
        "annual_capital_cost": Output("money/yr", "repayment and maintenance"),
        "operating_cost": Output("money/yr", "electricity"),
        "annual_cost": Output("money/yr", "the sum of the last two"),
    }

    @property
    def reasons(self) -> Mapping[str, str]:  # type: ignore[override]
        return _REASONS | _fluids.state_reasons("", "temperature", "initial_pressure", fluid=self.fluid)

    def __post_init__(self) -> None:
        if self.molar_mass is None and self.viscosity is None:
            _defaults.fill(self, {"fluid": "air"})
        super().__post_init__()
        if self.fluid is None and (self.molar_mass is None or self.viscosity is None):
            raise InputError('give both molar_mass and viscosity, or else a fluid such as "nitrogen"')
        if self.fluid is not None:
            _gases.check_gas(self)
        if (self.outgassing_rate is None) != (self.surface_area is None):
            raise InputError("outgassing is outgassing_rate times surface_area, so give both or neither")

    def _gas(self) -> dict[str, Any]:
        if self.fluid is None:
            return {"temperature": self.temperature, "molar_mass": self.molar_mass, "viscosity": self.viscosity}
        viscosity = self.fluid.viscosity(*_fluids.nearest_valid(self.fluid, self.temperature, _DILUTE))
        return {"temperature": self.temperature, "molar_mass": self.fluid.molar_mass, "viscosity": viscosity}

    def _initial_state(self) -> tuple[Any, Any, Array]:
        return self.fluid, self.temperature, jnp.maximum(self.initial_pressure, self.fluid.pressure_range[0])

    def _evacuation(self, gas: Mapping[str, Any], shape: tuple[int, ...]) -> dict[str, Array]:
        diameter, initial, final, load = floats(self.diameter, self.initial_pressure, self.final_pressure, self.leak)
        if self.outgassing_rate is not None:
            load += self.outgassing_rate * (self.surface_area + jnp.pi * diameter * self.length)
        section = jnp.pi / 4 * diameter**2
        volume = self.volume + section * self.length
        line: Callable[[Array, Array], Array] = partial(
            flow.vacuum_line_conductance,
            diameter=diameter,
            length=self.length,
            loss_coefficient=END_LOSS_COEFFICIENT + self.loss_coefficient,
            knudsen_correction=self.slip_model == "Knudsen",
            **gas,
        )

        def speed(pressure: Array) -> Array:
            pump = {"pump_speed": self.pump_speed, "pump_ultimate_pressure": self.pump_ultimate_pressure}
            return flow.vessel_speed(line, pressure=pressure, **pump)

        def at_pump(throughput: Array) -> Array:
            return self.pump_ultimate_pressure + throughput / self.pump_speed

        ultimate = flow.vessel_pressure(line, throughput=load, pump_pressure=at_pump(load))
        first, last = speed(jnp.stack([jnp.broadcast_to(end, shape) for end in (initial, final)]))
        pump_pressure = at_pump(last * final)
        mean = (final + pump_pressure) / 2
        conductance = line(mean, last * final)
        return {
            "pump_down_time": flow.variable_pump_down_time(
                speed,
                volume=volume,
                initial_pressure=initial,
                final_pressure=final,
                leak=load,
                ultimate_pressure=ultimate,
            ),
            "ultimate_pressure": ultimate,
            "gas_load": load,
            "total_volume": volume,
            "vessel_speed": last,
            "conductance": conductance,
            "line_share": flow.series_conductance(conductance, self.pump_speed) / conductance,
            "pump_pressure": pump_pressure,
            "knudsen": flow.knudsen_number(diameter=diameter, pressure=mean, **gas),
            "reynolds": flow.reynolds_from_throughput(throughput=first * initial, diameter=diameter, **gas),
            "mach": self.pump_speed / (section * isothermal_sound_speed(gas["temperature"], gas["molar_mass"])),
        }

    def _costs(self) -> dict[str, Array]:
        pump = costs.scaled_cost(
            reference_cost=self.vacuum_pump_cost,
            size=self.pump_speed,
            reference_size=self.reference_speed,
            cost_exponent=self.pump_cost_exponent,
        )
        power = self.reference_power * self.pump_speed / self.reference_speed
        capital = pump + _piping.installed_cost(self)
        annual = _economics.annual_costs(self, capital_cost=capital, power=power, price=self.electricity_price)
        return {"power": power, **annual}

    def __call__(self) -> dict[str, Array]:
        """The outputs, in SI. Inputs may be arrays; where one is out of range, or the gas is, the outputs are NaN."""
        possible, gas = inputs_possible(self), self._gas()
        outputs = self._evacuation(gas, possible.shape) | self._costs()
        if self.fluid is not None:
            outputs |= dict(zip(("molar_mass", "viscosity"), floats(gas["molar_mass"], gas["viscosity"]), strict=True))
            possible &= _fluids.state_possible(*self._initial_state())
        return {name: nan_unless(possible, value) for name, value in outputs.items()}

    def margins(self, values: Mapping[str, Array]) -> dict[str, Array]:
        initial, final, pump = floats(self.initial_pressure, self.final_pressure, self.pump_ultimate_pressure)
        reachable = _CLOSEST_APPROACH - values["ultimate_pressure"] / final
        pump_reaches = _CLOSEST_APPROACH - pump / final
        # Where the pump or the gas is the cause, the gas load is not to blame.
        blamed, state = pump_reaches >= 0, {}
        if self.fluid is not None:
            blamed &= _fluids.state_possible(*self._initial_state())
            state = _fluids.state_margins(*self._initial_state())
        return {
            "below_initial_pressure": 1 - final / initial,
            "above_pump_ultimate_pressure": pump_reaches,
            "above_ultimate_pressure": jnp.where(blamed, reachable, 1.0),
            **state,
        }

    def warnings(self, values: Mapping[str, Array]) -> dict[str, Array]:
        knudsen, final = values["knudsen"], values["final_pressure"]
        gas = {name: values[name] for name in ("temperature", "molar_mass", "viscosity")}
        at_start = flow.knudsen_number(diameter=values["diameter"], pressure=values["initial_pressure"], **gas)
        warnings = {
            _NEAR_ULTIMATE: (values["ultimate_pressure"] > final / 2) & (values["ultimate_pressure"] < final),
            _NO_LIMIT: (values["ultimate_pressure"] == 0) & (final < _ROUGH_VACUUM),
            _CHOKED: (values["mach"] > 1) & (at_start < VISCOUS_KNUDSEN),
            _SHORT_OF_VOLUME: (values["volume"] < 0.8 * values["total_volume"]) & (values["line_share"] > 0.1),
        }
        if self.slip_model == "additive":
            slipping = (knudsen > VISCOUS_KNUDSEN) & (knudsen < MOLECULAR_KNUDSEN)
            warnings[_SLIP] = slipping & (values["line_share"] > 0.1)
        return warnings | _economics.price_warnings(self)

    def _advice(self, values: Mapping[str, Array], limits: Mapping[str, Array]) -> dict[str, Array]:
        if "pump_down_time.max" not in limits:
            return {}
        late = values["pump_down_time"] > limits["pump_down_time.max"]
        return {_LINE_LIMITS: late & ((values["line_share"] > 0.9) | (values["mach"] > 1))}
