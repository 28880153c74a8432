"""A pair of packed beds that take turns to cool one gas and to heat another."""

from collections.abc import Mapping
from typing import Any, ClassVar

import jax.numpy as jnp
from jax import Array

from jaxflow import costs, heat, solids
from jaxflow._constants import ATMOSPHERE
from jaxflow._errors import InputError, look_up
from jaxflow.design import Model, Output, input_field, option_field
from jaxflow.design._model import inputs_possible
from jaxflow.equipment import _beds, _economics, _fluids, _medium, _vessels
from jaxflow.flow import reynolds_number
from jaxflow.heat._regenerators import GREATEST_SPREAD
from jaxflow.numerics._arrays import floats, nan_unless

_PROPERTIES = ("density", "viscosity", "heat_capacity", "conductivity")
_EITHER = tuple((name, "fluid") for name in _PROPERTIES)
_SWITCHING = ("switching_time", "switch_ratio")
_ARRANGEMENTS = {"counterflow": "counterflow", "parallel": "parallel"}
_ARRANGEMENTS |= {"countercurrent": "counterflow", "cocurrent": "parallel"}
_MOST_SPREAD = {"counterflow": 1.0, "parallel": GREATEST_SPREAD}
_ENDS = ("hot_inlet_", "cold_inlet_")
_TIME = ("min", "min")
_DUTY = ("kW", "Btu/h")

_COMPRESSIBLE = (
    "Ergun's equation is used at one density, but the pressure_drop of {pressure_drop} is over 10 % of the pressure; "
    "pressure_drop and power are rough."
)
_NARROW = (
    "The bed is under 10 particles wide ({diameter} against {particle_diameter}), so gas slips along the wall; "
    "the efficiency and Ergun's pressure_drop are overstated."
)
_SHALLOW = (
    "The aspect_ratio is {aspect_ratio}, below 0.2: gas is hard to spread evenly over so shallow a bed, and the "
    "efficiency assumes that it is. Put a min on aspect_ratio."
)
_SLOW_GAS = (
    "The Reynolds number is {reynolds}, below 100, where the packed-bed film coefficient follows a rough law for fine "
    "particles; the efficiency is uncertain."
)
_CARRY_OVER = (
    "Each switch passes the gas in the voids, a carry_over of {carry_over} of a blow, to the other stream. Above 0.02 "
    "that is not negligible, and it is not in the efficiency; put a min on switching_time."
)
_SHORT = (
    "The spread is {spread}, above 0.4, so the bed is short: the efficiency counts dispersion and conduction in the "
    "particles as a film, which is rough here."
)
_BEYOND_FIT = (
    "The counterflow efficiency is extrapolated: it is fitted for a spread from 0.02, and the spread is {spread}."
)


def _arrangement(name: str) -> str:
    return look_up("arrangement", name, _ARRANGEMENTS)


class Regenerator(Model):
    """Two equal beds of spheres, through which a hot and a cold gas of equal capacity rate are switched in turn.

        spread² = (dispersion + film + conduction in the particles)/length
        efficiency = `counterflow_regenerator_efficiency`, or `parallel_regenerator_efficiency`
        operating_cost = (heat_price unrecovered_heat + electricity_price power) operating_hours

    Valid for a spread up to 0.4 (roughly to 1 in counterflow), even flow, and no wall loss or conduction along the bed.
    The default prices are illustrative, not market data. `jaxflow kinds regenerator` lists inputs and outputs.

    >>> gas = dict(density=1.2, viscosity=1.8e-5, heat_capacity=1013, conductivity=0.026, mass_flow=4.8)
    >>> glass = dict(particle_density=2500, particle_heat_capacity=714, particle_conductivity=1.066)
    >>> beds = dict(arrangement="parallel", length=54.5, diameter=1.128, particle_diameter="50 mm")
    >>> pair = Regenerator(**gas, **glass, **beds, hot_inlet_temperature=700, cold_inlet_temperature=300)
    >>> print(f"{pair()['efficiency']:.3f}")
    0.844
    """

    arrangement: str = option_field(
        _arrangement, "counterflow, or parallel (cocurrent): both gases enter at one end", default="counterflow"
    )
    mass_flow: Any = input_field("kg/s", "of each gas; the two are equal", above=0)
    hot_inlet_temperature: Any = input_field("K", "of the gas that gives heat", above=0)
    cold_inlet_temperature: Any = input_field("K", "of the gas that takes it", above=0)
    fluid: Any = _fluids.fluid_field("both gases, such as air; or give the four properties")
    pressure: Any = _medium.pressure("in the beds; 1 atm unless given")
    density: Any = _medium.density()
    viscosity: Any = _medium.viscosity()
    heat_capacity: Any = input_field("J/(kg*K)", "of the fluid", default=None, above=0)
    conductivity: Any = input_field("W/(m*K)", "of the fluid", default=None, above=0)
    length: Any = input_field("m", "of each bed, along the flow", above=0)
    diameter: Any = input_field("m", "of each bed", above=0, shown=("m", "ft"))
    particle_diameter: Any = input_field("m", "6 volume/surface, if not spheres", above=0, shown=("mm", "in"))
    voidage: Any = input_field("", "of the bed", default=0.4, above=0, at_most=0.99)
    particle_density: Any = input_field("kg/m^3", "of one particle, not in bulk", above=0)
    particle_heat_capacity: Any = input_field("J/(kg*K)", "at the mean temperature", above=0)
    particle_conductivity: Any = input_field("W/(m*K)", "at the mean temperature", above=0)
    switching_time: Any = input_field("s", "one blow, half a cycle; counterflow", default=None, above=0, shown=_TIME)
    switch_ratio: Any = input_field("", "switching_time/front_time, in its place", default=None, above=0)
    heat_price: Any = _economics.heat_price()
    electricity_price: Any = _economics.electricity_price()
    operating_hours: Any = _economics.operating_hours()
    blower_efficiency: Any = _vessels.machine_efficiency("blower")
    blower_cost: Any = _vessels.machine_cost("blowers")
    packing_cost: Any = input_field("money/m^3", "installed, per volume of bed", default="2500 /m^3", at_least=0)
    vessel_cost: Any = _vessels.vessel_cost()
    reference_area: Any = _vessels.reference_area()
    cost_exponent: Any = _vessels.cost_exponent()
    interest_rate: Any = _economics.interest_rate()
    lifetime_years: Any = _economics.lifetime_years()
    maintenance_rate: Any = _economics.maintenance_rate()

    required: ClassVar = _EITHER
    exclusive: ClassVar = (*_EITHER, _SWITCHING)
    headline: ClassVar = (
        "length", "diameter", "particle_diameter", "switching_time", "efficiency", "pressure_drop", "annual_cost",
    )  # fmt: skip
    outputs: ClassVar = {
        "efficiency": Output("", "mean change in either gas's temperature, over the difference of the inlets"),
        "duty": Output("W", "heat recovered", shown=_DUTY),
        "unrecovered_heat": Output("W", "what an efficiency of 1 would add", shown=_DUTY),
        "hot_outlet_temperature": Output("K", "mean over a blow"),
        "cold_outlet_temperature": Output("K", "mean over a blow"),
        "front_time": Output("s", "for a sharp front to cross a bed", shown=_TIME),
        "switching_time": Output("s", "one blow; in parallel flow it is the front_time", shown=_TIME),
        "switch_ratio": Output("", "switching_time/front_time"),
        "spread": Output("", "standard deviation of the front's arrival, over front_time"),
        "film_coefficient": Output("W/(m^2*K)", "between gas and particles"),
        "reynolds": Output("", "on particle_diameter and superficial_velocity"),
        "superficial_velocity": Output("m/s", "at the mean of the inlet temperatures"),
        "fluidization_ratio": Output("", "velocity at the hot end, over that which would lift the bed"),
        "carry_over": Output("", "the gas in the voids, over that of one blow; at most 1"),
        "pressure_drop": Output("delta_Pa", "over each bed", shown=_beds.DROP),
        "power": Output("W", "drawn by both blowers"),
        "aspect_ratio": Output("", "length/diameter"),
        "cross_section": Output("m^2", "of each bed"),
        "volume": Output("m^3", "of each bed"),
        "solids_mass": Output("kg", "in each bed"),
        "shell_area": _vessels.SHELL_AREA,
        **_medium.OUTPUTS,
        "heat_capacity": Output("J/(kg*K)", "of a named fluid"),
        "conductivity": Output("W/(m*K)", "of a named fluid"),
        **_vessels.COST_OUTPUTS,
        "operating_cost": Output("money/yr", "unrecovered_heat and power"),
    }

    @property
    def reasons(self) -> Mapping[str, str]:  # type: ignore[override]
        reasons = {
            "hot_above_cold": "the hot_inlet_temperature of {hot_inlet_temperature} is below the "
            "cold_inlet_temperature of {cold_inlet_temperature} (swap them)",
            "long_bed": f"the front's spread is {{spread}}, above {_MOST_SPREAD[self.arrangement]:g}, so the bed is "
            "too short to hold a front and its efficiency is not known (allow a longer or wider bed, or "
            "smaller particles)",
            "bed_at_rest": "the gas would lift the bed, at {fluidization_ratio} times the velocity that fluidises "
            "it (allow a wider bed, or larger or denser particles)",
            "particles_fit": "particles of {particle_diameter} do not pack in a bed {diameter} wide, which must be at "
            "least twice that (allow a wider bed or smaller particles)",
            "pressure_left": "the pressure_drop of {pressure_drop} is more than the pressure in the beds (allow a "
            "wider or shorter bed or larger particles, or give a higher pressure)",
            "gas_passes": "the voids hold {carry_over} times the gas of one blow, so that none gets through before "
            "the switch (allow a longer switching_time, or use a packing that holds more heat)",
        }
        pressure = None if self.pressure is None else "pressure"
        for end in _ENDS:
            reasons |= _fluids.state_reasons(end, f"{end}temperature", pressure, fluid=self.fluid)
        return reasons

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.fluid is not None and self.fluid.phase != "gas":
            raise InputError(f"fluid must be a gas, and {self.fluid} is a liquid; for liquids use kind exchanger")
        given = [name for name in _SWITCHING if getattr(self, name) is not None]
        if self.arrangement == "parallel" and given:
            raise InputError(
                f"{given[0]} is for counterflow; parallel flow is switched at the front time, so leave it out "
                "and put a limit on switching_time"
            )
        if self.arrangement == "counterflow" and not given:
            raise InputError("switching_time is missing; counterflow needs it, or switch_ratio")

    def _pressure(self) -> Any:
        return ATMOSPHERE if self.pressure is None else self.pressure

    def _gas(self, temperature: Array, *names: str) -> dict[str, Array]:
        if self.fluid is None:
            return {name: floats(getattr(self, name))[0] for name in names}
        state = _fluids.nearest_valid(self.fluid, temperature, self._pressure())
        return {name: getattr(self.fluid, name)(*state) for name in names}

    def _gases_possible(self) -> Array:
        hot, cold = floats(self.hot_inlet_temperature, self.cold_inlet_temperature)
        possible = hot >= cold
        for temperature in () if self.fluid is None else (hot, cold):
            possible &= _fluids.state_possible(self.fluid, temperature, self._pressure())
        return possible

    def _bed(self) -> dict[str, Array]:
        length, diameter = floats(self.length, self.diameter)
        section = jnp.pi / 4 * diameter**2
        return {
            "aspect_ratio": length / diameter,
            "cross_section": section,
            "volume": section * length,
            "solids_mass": section * length * (1 - self.voidage) * self.particle_density,
            "shell_area": _vessels.shell_area(diameter, length),
        }

    def _recovery(self, gas: Mapping[str, Array], flux: Array, mass: Array) -> dict[str, Array]:
        density, viscosity, capacity, conductivity = (gas[name] for name in _PROPERTIES)
        size = self.particle_diameter
        reynolds = reynolds_number(velocity=flux / density, diameter=size, density=density, viscosity=viscosity)
        prandtl = heat.prandtl_number(heat_capacity=capacity, viscosity=viscosity, conductivity=conductivity)
        nusselt = heat.packed_bed_nusselt("gas", reynolds=reynolds, prandtl=prandtl)
        film = heat.film_coefficient(nusselt=nusselt, conductivity=conductivity, length=size)
        spread = heat.thermal_front_spread(
            length=self.length,
            particle_diameter=size,
            voidage=self.voidage,
            mass_flux=flux,
            heat_capacity=capacity,
            film_coefficient=film,
            particle_conductivity=self.particle_conductivity,
        ).spread
        front = heat.thermal_front_time(
            solids_mass=mass,
            particle_heat_capacity=self.particle_heat_capacity,
            mass_flow=self.mass_flow,
            heat_capacity=capacity,
        )
        if self.arrangement == "parallel":
            ratio, efficiency = jnp.ones_like(front), heat.parallel_regenerator_efficiency(spread=spread)
        else:
            ratio = self.switch_ratio if self.switching_time is None else self.switching_time / front
            efficiency = heat.counterflow_regenerator_efficiency(spread=spread, switch_ratio=ratio)
        return {
            "efficiency": efficiency,
            "front_time": front,
            "switching_time": ratio * front,
            "switch_ratio": ratio,
            "spread": spread,
            "film_coefficient": film,
            "reynolds": reynolds,
        }

    def _hydraulics(self, gas: Mapping[str, Array], flux: Array, hot: Array) -> dict[str, Array]:
        packing = {"particle_diameter": self.particle_diameter, "voidage": self.voidage}
        velocity, hottest = flux / gas["density"], self._gas(hot, "density", "viscosity")
        lifting = solids.minimum_fluidizing_velocity(
            particle_diameter=self.particle_diameter,
            particle_density=self.particle_density,
            voidage=self.voidage,
            **hottest,
        )
        drop = solids.ergun_pressure_drop(
            superficial_velocity=velocity,
            length=self.length,
            density=gas["density"],
            viscosity=gas["viscosity"],
            **packing,
        )
        return {
            "superficial_velocity": velocity,
            "fluidization_ratio": flux / (hottest["density"] * lifting),
            "pressure_drop": drop,
        }

    def _costs(self, found: Mapping[str, Array]) -> dict[str, Array]:
        bed = self.packing_cost * found["volume"] + _vessels.shell_cost(self, found["shell_area"])
        capital = 2 * bed + self.blower_cost * found["power"]
        yearly = _economics.annual_costs(self, capital_cost=capital, power=found["power"], price=self.electricity_price)
        lost = costs.annual_energy_cost(
            power=found["unrecovered_heat"], price=self.heat_price, operating_hours=self.operating_hours
        )
        return yearly | {name: yearly[name] + lost for name in ("operating_cost", "annual_cost")}

    def __call__(self) -> dict[str, Array]:
        """The outputs, in SI. Inputs may be arrays; where one is out of range, or the fluid is, the outputs are NaN."""
        flow, hot, cold = floats(self.mass_flow, self.hot_inlet_temperature, self.cold_inlet_temperature)
        gas, bed = self._gas((hot + cold) / 2, *_PROPERTIES), self._bed()
        flux = flow / bed["cross_section"]
        found = self._recovery(gas, flux, bed["solids_mass"]) | self._hydraulics(gas, flux, hot) | bed
        efficiency, available = found["efficiency"], flow * gas["heat_capacity"] * (hot - cold)
        cooled, heated = (
            heat.regenerator_outlet_temperature(efficiency=efficiency, inlet_temperature=a, other_inlet_temperature=b)
            for a, b in ((hot, cold), (cold, hot))
        )
        # Both blowers are at the cold end: one pushes the cold gas in, and the other draws the cooled gas out.
        blown = sum(flow / self._gas(temperature, "density")["density"] for temperature in (cold, cooled))
        found |= {
            "duty": efficiency * available,
            "unrecovered_heat": (1 - efficiency) * available,
            "hot_outlet_temperature": cooled,
            "cold_outlet_temperature": heated,
            "carry_over": self.voidage * self.length / (found["superficial_velocity"] * found["switching_time"]),
            "power": blown * found["pressure_drop"] / self.blower_efficiency,
        }
        found |= self._costs(found) | gas
        possible = inputs_possible(self) & self._gases_possible()
        derived = (name for name in found if getattr(self, name, None) is None)
        return {name: nan_unless(possible, found[name]) for name in derived}

    def margins(self, values: Mapping[str, Array]) -> dict[str, Array]:
        # As logarithms, these are nearly straight in those of the sizes, from however far away a search starts.
        sizes = {
            "long_bed": jnp.log(_MOST_SPREAD[self.arrangement] / values["spread"]),
            "bed_at_rest": -jnp.log(values["fluidization_ratio"]),
            "particles_fit": jnp.log(self.diameter / (2 * self.particle_diameter)),
            "pressure_left": jnp.log(self._pressure() / values["pressure_drop"]),
            "gas_passes": -jnp.log(values["carry_over"]),
        }
        margins = {name: jnp.where(self._gases_possible(), margin, 1.0) for name, margin in sizes.items()}
        margins["hot_above_cold"] = jnp.log(self.hot_inlet_temperature / self.cold_inlet_temperature)
        for end in () if self.fluid is None else _ENDS:
            margins |= _fluids.state_margins(self.fluid, getattr(self, f"{end}temperature"), self._pressure(), end)
        return margins

    def warnings(self, values: Mapping[str, Array]) -> dict[str, Array]:
        warnings = {
            _COMPRESSIBLE: values["pressure_drop"] > 0.1 * self._pressure(),
            _NARROW: values["diameter"] < 9.999 * values["particle_diameter"],
            _SHALLOW: values["aspect_ratio"] < 0.1999,
            _SLOW_GAS: values["reynolds"] < 99.99,
            _CARRY_OVER: values["carry_over"] > 0.02001,
        }
        if self.arrangement == "counterflow":
            warnings[_SHORT] = values["spread"] > 1.0001 * GREATEST_SPREAD
            warnings[_BEYOND_FIT] = values["spread"] < 0.02
        return warnings | _economics.price_warnings(self)
