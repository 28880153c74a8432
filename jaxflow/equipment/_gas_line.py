"""A line of one bore that carries a gas whose density changes along it."""

from collections.abc import Mapping
from typing import Any, ClassVar

import equinox as eqx
import jax.numpy as jnp
from jax import Array

from jaxflow import flow as gases
from jaxflow._errors import InputError
from jaxflow.design import Choice, Free, Limit, Model, Output, input_field, option_field
from jaxflow.design._model import inputs_possible
from jaxflow.equipment import _economics, _fluids, _gases, _piping
from jaxflow.flow._gas_friction import exponent
from jaxflow.numerics._arrays import epsilon, floats, nan_unless

_ACTUAL_FLOW = ("m^3/h", "acfm")
_DUTIES = ("mass_flow", "molar_flow", "flow", "back_pressure")
_CHOKED = "The line is choked: the gas leaves at {outlet_pressure}, and a lower back pressure would draw no more."
_TOO_FAST_FOR_HEAT = (
    "The outlet Mach number is {outlet_mach}, and above about 0.3 a gas cannot take in heat fast enough to stay "
    "isothermal; try the adiabatic process."
)
_VARYING_Z = (
    "The compressibility factor is held at the inlet's {compressibility_factor}, but is "
    "{outlet_compressibility_factor} at the outlet; give their mean as compressibility_factor."
)
_FREE_PRESSURE = (
    "inlet_pressure is chosen, but only the pressure lost is charged, so a higher one costs nothing; "
    "give suction_pressure to pay for the whole compression."
)
_FROM_VACUUM = "No compressor draws from a back_pressure of 0, so power starts from {outlet_pressure} instead."


class GasLine(Model):
    """A level gas line with fittings, adiabatic or isothermal, and what it and its compression cost a year.

    Give a flow to find the outlet pressure, or `back_pressure` to find the flow. The inlet state is static, inside
    the pipe. The gas is perfect, with a constant Z; a named `fluid` has throughout the constants of its inlet state.
    The compressor reaches `inlet_pressure` from `suction_pressure`, or else from the pressure beyond the outlet.
    The default prices are illustrative, not market data. `jaxflow kinds gas-line` lists inputs and outputs.

    >>> inlet = dict(fluid="air", inlet_pressure="7 barg", inlet_temperature="25 degC")
    >>> line = GasLine(**inlet, molar_flow="3000 Nm^3/h", length="150 m", diameter="80 mm")
    >>> print(f"{line()['pressure_drop'] / 1e5:.2f}")
    0.86
    """

    process: Any = option_field(_gases.process_name, "adiabatic, or isothermal", default="adiabatic")
    fluid: Any = _gases.fluid()
    molar_mass: Any = _gases.molar_mass()
    heat_capacity_ratio: Any = _gases.heat_capacity_ratio()
    viscosity: Any = _gases.viscosity()
    compressibility_factor: Any = _gases.compressibility_factor()
    inlet_pressure: Any = input_field("Pa", "static, inside the pipe", above=0)
    inlet_temperature: Any = input_field("K", "static, inside the pipe", above=0)
    mass_flow: Any = input_field("kg/s", "of gas", default=None, above=0)
    molar_flow: Any = input_field(
        "mol/s",
        "in place of mass_flow: a standard flow, as in Nm^3/h",
        default=None,
        above=0,
        shown=_gases.STANDARD_FLOW,
    )
    flow: Any = input_field(
        "m^3/s", "in place of mass_flow: the actual volume flow at the inlet", default=None, above=0, shown=_ACTUAL_FLOW
    )
    back_pressure: Any = input_field("Pa", "beyond the outlet; give it to find the flow", default=None, at_least=0)
    diameter: Any = _piping.diameter()
    nominal_diameter: Any = _piping.nominal_diameter()
    length: Any = input_field("m", "of straight pipe", above=0)
    roughness: Any = _piping.roughness()
    material: str | None = _piping.material()
    loss_coefficient: Any = _piping.loss_coefficient()
    fittings: Any = _piping.fittings()
    fitting_method: str | None = _piping.fitting_method()
    suction_pressure: Any = input_field(
        "Pa", "of the compressor; without it only the pressure lost is charged", default=None, above=0
    )
    compressor_efficiency: Any = input_field("", "isentropic, with the motor", default=0.7, above=0, at_most=1)
    compressor_stages: Any = input_field("", "how many; each starts at inlet_temperature", default=1.0, at_least=1)
    compressor_cost: Any = input_field("money/W", "installed, per unit of power drawn", default=0.0, at_least=0)
    electricity_price: Any = _economics.electricity_price()
    operating_hours: Any = _economics.operating_hours()
    pipe_cost: Any = _piping.pipe_cost()
    reference_diameter: Any = _piping.reference_diameter()
    cost_exponent: Any = _piping.cost_exponent()
    interest_rate: Any = _economics.interest_rate()
    lifetime_years: Any = _economics.lifetime_years()
    maintenance_rate: Any = _economics.maintenance_rate()
    _chooses_pressure: bool = eqx.field(default=False, init=False, static=True, repr=False)

    required: ClassVar = (*_gases.REQUIRED, ("viscosity", "fluid"), _DUTIES)
    exclusive: ClassVar = (*_gases.EXCLUSIVE, _DUTIES)
    _names: ClassVar = _gases.NAMES | _piping.NAMES
    headline: ClassVar = ("diameter", "mass_flow", "outlet_pressure", "outlet_mach", "annual_cost")
    outputs: ClassVar = {
        "mass_flow": Output("kg/s"),
        "molar_flow": Output("mol/s", "the standard flow", shown=_gases.STANDARD_FLOW),
        "flow": Output("m^3/s", "actual volume flow at the inlet", shown=_ACTUAL_FLOW),
        "choking_mass_flow": Output("kg/s", "the most that the line can pass from this inlet state"),
        "choking_molar_flow": Output("mol/s", "the same as a standard flow", shown=_gases.STANDARD_FLOW),
        "inlet_density": Output("kg/m^3"),
        "inlet_velocity": Output("m/s"),
        "inlet_mach": Output(""),
        **_gases.OUTPUTS,
        "pressure_drop": Output("delta_Pa", "inlet less outlet"),
        "pressure_drop_ratio": Output("", "pressure_drop over inlet_pressure"),
        "pressure_gradient": Output("Pa/m", "the straight pipe's share of pressure_drop, over its length"),
        "momentum_flux": Output("delta_Pa", "density times velocity squared, at the outlet", shown=("Pa", "psi")),
        "power": Output("W", "drawn by the compressor"),
        "capital_cost": Output("money", "pipe and compressor, installed"),
        "annual_capital_cost": Output("money/yr", "repayment and maintenance"),
        "operating_cost": Output("money/yr", "electricity"),
        "annual_cost": Output("money/yr", "the sum of the last two"),
    }

    @property
    def reasons(self) -> Mapping[str, str]:  # type: ignore[override]
        duty = "mass_flow" if self.molar_flow is None else "molar_flow"
        return {
            "below_choking": f"the line would choke: it can pass at most {{choking_{duty}}}, not {{{duty}}} "
            "(use a larger bore, a higher inlet_pressure or less flow)",
            "forward_flow": "the back_pressure of {back_pressure} is not below the inlet_pressure of {inlet_pressure}, "
            "so nothing flows forward",
            "whole_stages": "compressor_stages is {compressor_stages}, not a whole number",
            **_piping.REASONS,
            **_fluids.state_reasons("", "inlet_temperature", "inlet_pressure", fluid=self.fluid),
        }

    def __post_init__(self) -> None:
        _piping.fill_defaults(self)
        super().__post_init__()
        _gases.check_gas(self)
        stages = self.compressor_stages
        if isinstance(stages, Free) or (isinstance(stages, float) and stages % 1):
            raise InputError("compressor_stages: must be a whole number; for a range, add integer = true")
        self._chooses_pressure = isinstance(self.inlet_pressure, Free | Choice)

    @classmethod
    def preset_limits(cls, name: str) -> dict[str, Limit]:
        """The customary limits of one of `jaxflow.standards.SERVICES`, such as "gas". The outlet's velocity counts."""
        return _piping.service_preset(name, velocity="outlet_velocity", pressure="inlet_pressure")

    def _flow(self, gas: gases.PerfectGas, pipe: gases.PipeResistance) -> tuple[dict[str, Any], gases.GasState]:
        """The flow in each of its forms, with the inlet state; and the outlet state."""
        state = {"pressure": self.inlet_pressure, "temperature": self.inlet_temperature}
        line: dict[str, Any] = {f"inlet_{name}": x for name, x in state.items()}
        line |= {"process": self.process, "resistance": pipe}
        area = jnp.pi / 4 * floats(self.diameter)[0] ** 2
        density = gases.gas_state(gas, mass_flux=0.0, **state).density
        per_mass = {"mass_flow": 1.0, "molar_flow": 1 / jnp.asarray(gas.molar_mass), "flow": 1 / density}
        most = gases.gas_line_flow(gas, back_pressure=0.0, **line).mass_flux
        if self.back_pressure is None:
            (flux,) = (
                getattr(self, name) / (x * area) for name, x in per_mass.items() if getattr(self, name) is not None
            )
            outlet = gases.gas_line_outlet(gas, mass_flux=flux, **line)
            choked = flux > most * (1 - epsilon(most) ** 0.4)
        else:
            flux, _, outlet, choked = gases.gas_line_flow(gas, back_pressure=self.back_pressure, **line)
        inlet = gases.gas_state(gas, mass_flux=flux, **state)
        return {
            **{name: flux * area * x for name, x in per_mass.items() if getattr(self, name) is None},
            "choking_mass_flow": most * area,
            "choking_molar_flow": most * area * per_mass["molar_flow"],
            "mass_flux": flux,
            "choked": jnp.where(choked, 1.0, 0.0),
            "inlet_density": density,
            "inlet_velocity": inlet.velocity,
            "inlet_mach": inlet.mach,
        }, outlet

    def _suction(self, outlet_pressure: Array) -> tuple[Any, gases.PerfectGas]:
        """The pressure and the gas that the compressor draws."""
        pressure = outlet_pressure if self.suction_pressure is None else self.suction_pressure
        if self.suction_pressure is None and self.back_pressure is not None:
            pressure = jnp.where(self.back_pressure > 0, self.back_pressure, outlet_pressure)
        if self.fluid is None:  # Z - 1 is nearly proportional to the pressure
            k = self.heat_capacity_ratio
            z = 1 + (self.compressibility_factor - 1) * jnp.minimum(pressure / self.inlet_pressure, 1)
        else:
            named = _gases.named_gas(self.fluid, self.inlet_temperature, pressure)
            k, z = named["isentropic_exponent"], named["compressibility_factor"]
        molar_mass = self.molar_mass if self.fluid is None else self.fluid.molar_mass
        return pressure, gases.PerfectGas(molar_mass=molar_mass, heat_capacity_ratio=k, compressibility_factor=z)

    def _costs(self, mass_flow: Array, outlet_pressure: Array) -> dict[str, Array]:
        suction, gas = self._suction(outlet_pressure)
        ratio = jnp.maximum(self.inlet_pressure / suction, 1)  # a supply above the line's pressure is let down for free
        work = gases.isentropic_compression_work(
            gas, inlet_temperature=self.inlet_temperature, pressure_ratio=ratio, stages=self.compressor_stages
        )
        power = nan_unless(outlet_pressure > 0, mass_flow * work / self.compressor_efficiency)
        capital = _piping.installed_cost(self) + self.compressor_cost * power
        annual = _economics.annual_costs(self, capital_cost=capital, power=power, price=self.electricity_price)
        return {"power": power} | annual

    def __call__(self) -> dict[str, Array]:
        """The outputs, in SI. Inputs may be arrays. For a flow that would choke, the outlet and the costs are NaN."""
        gas, derived = _gases.gas_of(self, self.inlet_temperature, self.inlet_pressure)
        pipe = _gases.pipe_of(self, derived)
        outputs, outlet = self._flow(gas, pipe)
        friction = _gases.friction_outputs(self, pipe, outputs["mass_flux"])
        drop = self.inlet_pressure - outlet.pressure
        outputs |= _gases.outlet_outputs(outlet) | {
            "pressure_drop": drop,
            "pressure_drop_ratio": drop / self.inlet_pressure,
            "pressure_gradient": drop * friction["friction_factor"] / (self.diameter * friction["resistance"]),
            "momentum_flux": outputs["mass_flux"] * outlet.velocity,
        }
        if "compressibility_factor" in derived:
            at_outlet = _fluids.nearest_valid(self.fluid, self.inlet_temperature, outlet.pressure)
            derived["outlet_compressibility_factor"] = self.fluid.compressibility_factor(*at_outlet)
        outputs |= friction | self._costs(outputs.get("mass_flow", self.mass_flow), outlet.pressure) | derived
        possible = inputs_possible(self)
        if self.fluid is not None:
            possible &= _fluids.state_possible(self.fluid, self.inlet_temperature, self.inlet_pressure)
        return {name: nan_unless(possible, value) for name, value in outputs.items()}

    def margins(self, values: Mapping[str, Array]) -> dict[str, Array]:
        if self.back_pressure is None:
            # The inlet Mach number that this flow's own resistance allows: explicit, and 0 at `choking_mass_flow`.
            (k,) = floats(values.get("isentropic_exponent", self.heat_capacity_ratio))
            n = exponent(self.process, k)
            most = gases.fanno_mach(resistance=values["resistance"], heat_capacity_ratio=n, branch="subsonic")
            margins = {"below_choking": _gases.strictly(jnp.log(most * jnp.sqrt(n / k) / values["inlet_mach"]))}
        else:
            margins = {"forward_flow": _gases.strictly(1 - self.back_pressure / self.inlet_pressure)}
        bore = _piping.margins(self)
        margins = {name: jnp.where(bore["open_bore"] < 0, 1.0, x) for name, x in margins.items()} | bore
        margins["whole_stages"] = jnp.where(self.compressor_stages % 1 == 0, 1.0, -1.0)
        return _gases.with_state_margins(self, margins, self.inlet_temperature, self.inlet_pressure)

    def warnings(self, values: Mapping[str, Array]) -> dict[str, Array]:
        warnings = {_CHOKED: values["choked"] == 1} | _piping.friction_warnings(self, values)
        if self.process == "isothermal":
            warnings[_TOO_FAST_FOR_HEAT] = values["outlet_mach"] > 0.3 + 1e-6
        else:
            warnings[_gases.REAL_GAS] = _gases.far_from_ideal(values) & (values["pressure_drop_ratio"] > 0.1)
        if "outlet_compressibility_factor" in values:
            change = values["outlet_compressibility_factor"] / values["compressibility_factor"] - 1
            warnings[_VARYING_Z] = jnp.abs(change) > 0.02
        if self.suction_pressure is None and self._chooses_pressure:
            warnings[_FREE_PRESSURE] = jnp.asarray(True)
        if self.suction_pressure is None and self.back_pressure is not None:
            warnings[_FROM_VACUUM] = self.back_pressure == 0
        return warnings | _gases.condensation_warning(self, values) | _economics.price_warnings(self)

    def _advice(self, values: Mapping[str, Array], limits: Mapping[str, Array]) -> dict[str, Array]:
        return {} if self.back_pressure is None else _gases.choking_advice(values, limits)
