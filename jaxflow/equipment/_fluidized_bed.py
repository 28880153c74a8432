"""A round vessel with a bed of particles held up by a flow, and the blower or pump that supplies it."""

from collections.abc import Mapping
from typing import Any, ClassVar

import jax.numpy as jnp
from jax import Array

from jaxflow import flow, solids
from jaxflow._constants import DENSEST_GAS, ROOM_TEMPERATURE
from jaxflow._errors import InputError
from jaxflow.design import Model, Output, input_field
from jaxflow.equipment import _beds, _defaults, _economics, _fluids, _gases, _medium, _vessels
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.solids._drag import HIGHEST_NONSPHERICAL_REYNOLDS

_GAS_DEFAULTS = {"suction_temperature": ROOM_TEMPERATURE, "expanded_voidage": 0.6}
_RATES = ("flow", "mass_flow", "molar_flow", "superficial_velocity", "fluidization_ratio")
_NO_FINES = (
    "The carry-over is that of the mean particle, and smaller ones leave sooner; give the smallest size that must "
    "stay as fines_diameter."
)
_COHESIVE = (
    "Ergun's equation does not give the onset for a powder as fine as {particle_diameter}: below about 0.03 mm, "
    "particles in a gas cling together and channel."
)
_SLUGGING = "A gas bed with an aspect_ratio of {aspect_ratio}, above 2, may slug rather than bubble; limit it."
_BUBBLING = (
    "The bed is taken to expand evenly, as in a liquid, but a fluid of {density} looks like a gas, which bubbles; give "
    "expanded_voidage, or fluid, or molar_mass in place of density."
)
_DILUTE = (
    "Richardson and Zaki's expansion gives no dependable depth at an expanded_voidage of {expanded_voidage}, above "
    "0.95; limit it, or carry_over_fraction."
)
_BEYOND_DRAG = (
    "Haider and Levenspiel's drag is extrapolated: falling at {terminal_velocity}, the fines have a Reynolds number "
    "above 25,000."
)


class FluidizedBed(Model):
    """A fluidised bed in a round vessel, between the onset of fluidisation and the carry-over of its fines.

        pressure_drop = the buoyant weight of the solids/area
        total_pressure_drop = (1 + distributor_drop_ratio + cyclone_drop_ratio) pressure_drop
        annual_cost = yearly charge on the vessel and the machine + the energy that the machine draws

    The fluid takes the bed's temperature as it enters. Unless `expanded_voidage` is given, it is 0.6 in a gas, and
    in a liquid follows Richardson and Zaki's u = u_t εⁿ through the onset. It sets only the height of the vessel.
    The default prices are illustrative. `jaxflow kinds fluidized-bed` lists inputs and outputs.

    >>> sand = dict(particle_diameter="0.5 mm", particle_density=2650, voidage=0.42, solids_mass="500 kg")
    >>> bed = FluidizedBed(density=1000, viscosity=1e-3, flow="30 m^3/h", diameter="1 m", **sand)
    >>> print(f"{bed()['fluidization_ratio']:.2f}")
    3.18
    """

    fluid: Any = _fluids.fluid_field()
    temperature: Any = input_field("K", "of the bed; needed with fluid or molar_mass", default=None, above=0)
    pressure: Any = input_field("Pa", "above the bed, beyond any cyclone", default="1 atm", above=0)
    density: Any = _medium.density()
    viscosity: Any = _medium.viscosity()
    molar_mass: Any = _beds.molar_mass()
    heat_capacity_ratio: Any = _gases.heat_capacity_ratio()
    compressibility_factor: Any = _gases.compressibility_factor()
    flow: Any = input_field("m^3/s", "actual, at the foot of the bed", default=None, above=0)
    mass_flow: Any = input_field("kg/s", "in place of flow", default=None, above=0)
    molar_flow: Any = _beds.molar_flow()
    superficial_velocity: Any = input_field("m/s", "at the foot of the bed, in place of flow", default=None, above=0)
    fluidization_ratio: Any = input_field("", "that over its minimum, in place of flow", default=None, above=0)
    diameter: Any = input_field("m", "inside the vessel", above=0)
    solids_mass: Any = input_field("kg", "the inventory", default=None, above=0)
    settled_length: Any = input_field("m", "depth at rest, in place of solids_mass", default=None, above=0)
    settled_voidage: Any = _beds.voidage("at rest; needed with settled_length", default=None)
    particle_diameter: Any = _beds.particle_diameter()
    fines_diameter: Any = input_field(
        "m", "the smallest that must stay; particle_diameter unless given", default=None, above=0, shown=_beds.SIZE
    )
    sphericity: Any = _beds.sphericity()
    particle_density: Any = input_field("kg/m^3", "with the pores and what fills them", above=0)
    voidage: Any = _beds.voidage("at the onset of fluidisation")
    expanded_voidage: Any = _beds.voidage("in operation; 0.6 in a gas, or from a liquid's velocity", default=None)
    freeboard: Any = input_field("m", "straight shell besides that of the expanded bed", default="3 m", at_least=0)
    distributor_drop_ratio: Any = input_field("", "its drop over the bed's", default=0.3, at_least=0)
    cyclone_drop_ratio: Any = input_field("", "the drop after the bed over the bed's", default=0.0, at_least=0)
    suction_pressure: Any = input_field("Pa", "of a gas's blower; pressure unless given", default=None, above=0)
    suction_temperature: Any = input_field("K", "of a gas's blower; 20 degC unless given", default=None, above=0)
    vessel_cost: Any = _vessels.vessel_cost()
    reference_area: Any = _vessels.reference_area()
    cost_exponent: Any = _vessels.cost_exponent()
    machine_cost: Any = _vessels.machine_cost()
    machine_efficiency: Any = _vessels.machine_efficiency()
    electricity_price: Any = _economics.electricity_price()
    operating_hours: Any = _economics.operating_hours()
    interest_rate: Any = _economics.interest_rate()
    lifetime_years: Any = _economics.lifetime_years()
    maintenance_rate: Any = _economics.maintenance_rate()

    required: ClassVar = (*_beds.REQUIRED, _RATES, ("solids_mass", "settled_length"))
    exclusive: ClassVar = (*_beds.EXCLUSIVE, *required[2:])
    headline: ClassVar = ("diameter", "length", "fluidization_ratio", "carry_over_fraction", "power", "annual_cost")
    outputs: ClassVar = {
        "length": Output("m", "depth of the expanded bed"),
        "expanded_voidage": Output("", "of a liquid's bed, by Richardson and Zaki"),
        "solids_mass": Output("kg", "the inventory"),
        "settled_length": Output("m", "depth at rest; only if settled_voidage is given"),
        "pressure_drop": Output("delta_Pa", "over the bed, without a liquid's static head", shown=_beds.DROP),
        "total_pressure_drop": Output("delta_Pa", "with the distributor and the cyclone", shown=_beds.DROP),
        "discharge_pressure": Output("Pa", "of a gas's blower"),
        "flow": Output("m^3/s", "actual, at the foot of the bed"),
        "superficial_velocity": Output("m/s", "at the foot of the bed"),
        "minimum_fluidizing_velocity": Output("m/s", "at the bed's mean pressure"),
        "fluidization_ratio": Output("", "superficial_velocity over that; the bed is fixed below 1"),
        "terminal_velocity": Output("m/s", "of the fines, at the top of the bed"),
        "carry_over_fraction": Output("", "the velocity at the top over that; the fines leave at 1"),
        "aspect_ratio": Output("", "length/diameter"),
        **_beds.OUTPUTS,
    }

    @property
    def reasons(self) -> Mapping[str, str]:  # type: ignore[override]
        faster, slower = "use a narrower vessel or more flow", "use a wider vessel or less flow"
        if self.superficial_velocity is not None or self.fluidization_ratio is not None:
            rate = "superficial_velocity" if self.fluidization_ratio is None else "fluidization_ratio"
            faster, slower = f"raise {rate}", f"lower {rate}"
        suction = "pressure" if self.suction_pressure is None else "suction_pressure"
        return {
            "fluidized": "the bed stays fixed: {superficial_velocity} is below the {minimum_fluidizing_velocity} that "
            f"fluidises it ({faster}, or use smaller particles)",
            "fines_stay": "the fines are carried over: they fall at {terminal_velocity}, and the flow enters at "
            f"{{superficial_velocity}} ({slower}, or use coarser solids)",
            "particles_sink": "particles of {particle_density} float in this fluid (use denser solids)",
            "bed_expands": "an expanded_voidage of {expanded_voidage} is below the voidage at onset, {voidage} "
            "(raise it)",
            "fines_are_finer": "a fines_diameter of {fines_diameter} is above the mean, {particle_diameter} (lower it)",
            **_beds.REASONS,
            **_medium.reasons(self),
            **_fluids.state_reasons("suction_", "suction_temperature", suction, fluid=self.fluid),
        }

    def __post_init__(self) -> None:
        super().__post_init__()
        _beds.check(self, "suction_pressure", "suction_temperature")
        if self.settled_length is not None and self.settled_voidage is None:
            raise InputError("settled_voidage is missing; settled_length needs it to tell the mass of the solids")
        if _beds.is_gas(self):
            _defaults.fill(self, _GAS_DEFAULTS)

    @property
    def _suction(self) -> tuple[Any, Any]:
        return self.suction_temperature, self.pressure if self.suction_pressure is None else self.suction_pressure

    @property
    def _fines(self) -> Any:
        return self.particle_diameter if self.fines_diameter is None else self.fines_diameter

    def _inventory(self, area: Array) -> dict[str, Array]:
        """The mass of the solids, and as `length` their depth at onset."""
        bed, mass = {"area": area, "particle_density": self.particle_density}, self.solids_mass
        if mass is None:
            mass = solids.bed_solids_mass(length=self.settled_length, voidage=self.settled_voidage, **bed)
        states = {"length": self.voidage, "settled_length": self.settled_voidage}
        return {"solids_mass": mass} | {
            name: solids.bed_length_from_mass(solids_mass=mass, voidage=voidage, **bed)
            for name, voidage in states.items()
            if voidage is not None
        }

    def _weight(self, fluid: _beds.Medium, length: Array) -> tuple[Array, list[Array]]:
        """The drop over the bed, and the fluid's density at its top, middle and foot, from the depth at onset."""
        drop = solids.fluidized_bed_pressure_drop(
            length=length, voidage=self.voidage, particle_density=self.particle_density, density=fluid.density
        )
        if fluid.gas is None:
            return drop, [fluid.density] * 3
        # The drop compresses the gas, which then buoys the solids a little more. Both effects are linear.
        buoyancy = flow.hydrostatic_pressure(height=length * (1 - self.voidage), density=fluid.density)
        drop /= 1 + (self.cyclone_drop_ratio + 0.5) * buoyancy / self.pressure
        return drop, [fluid.density * (1 + (self.cyclone_drop_ratio + x) * drop / self.pressure) for x in (0, 0.5, 1)]

    def _even_expansion(self, velocity: Array, onset: Array, terminal: Array) -> Array:
        """The voidage in a liquid. The exponent is the one that gives `voidage` at onset, so it allows for shape."""
        exponent = jnp.log(onset / terminal) / jnp.log(self.voidage)
        return 1 - solids.hindered_solids_fraction(velocity=velocity, terminal_velocity=terminal, exponent=exponent)

    def _hydraulics(self, fluid: _beds.Medium) -> dict[str, Array]:
        area = jnp.pi / 4 * floats(self.diameter)[0] ** 2
        outputs = self._inventory(area)
        drop, (top, middle, foot) = self._weight(fluid, outputs["length"])
        both = {"particle_density": self.particle_density, "sphericity": self.sphericity, "viscosity": fluid.viscosity}
        onset = solids.minimum_fluidizing_velocity(
            particle_diameter=self.particle_diameter, voidage=self.voidage, density=middle, **both
        )
        fines, _ = floats(self._fines, area)
        terminal = solids.terminal_velocity(particle_diameter=fines, density=top, **both)
        given = self.superficial_velocity if self.fluidization_ratio is None else self.fluidization_ratio * onset
        outputs |= _beds.flows(self, fluid, foot, self.flow if given is None else given * area)
        velocity = outputs["flow"] / area
        expanded = self.expanded_voidage
        if expanded is None:
            mean, _ = floats(self.particle_diameter, area)
            falling = solids.terminal_velocity(particle_diameter=mean, density=top, **both)
            outputs["expanded_voidage"] = expanded = self._even_expansion(velocity, onset, falling)
        length = solids.expanded_bed_length(length=outputs["length"], voidage=self.voidage, expanded_voidage=expanded)
        return outputs | {
            "length": length,
            "pressure_drop": drop,
            "total_pressure_drop": (1 + self.distributor_drop_ratio + self.cyclone_drop_ratio) * drop,
            "superficial_velocity": velocity,
            "minimum_fluidizing_velocity": onset,
            "fluidization_ratio": velocity / onset,
            "terminal_velocity": terminal,
            "carry_over_fraction": velocity * foot / top / terminal,
        }

    def _consistency(self, fluid: _beds.Medium) -> dict[str, Array]:
        """The margins that compare one input with another."""
        margins = {}
        if self.expanded_voidage is not None:
            margins["bed_expands"] = jnp.subtract(self.expanded_voidage, self.voidage)
        if self.fines_diameter is not None:
            margins["fines_are_finer"] = jnp.log(self.particle_diameter / self.fines_diameter)
        return margins | _beds.sinking(self, fluid)

    def __call__(self) -> dict[str, Array]:
        """The outputs, in SI. Inputs may be arrays; where one is out of range or at odds with another, they are NaN."""
        fluid = _beds.medium(self)
        possible = _beds.possible(self, self._consistency(fluid))
        outputs = self._hydraulics(fluid)
        rise = outputs["total_pressure_drop"]
        if fluid.gas is None:
            power = flow.pumping_power(flow=outputs["flow"], pressure_rise=rise, efficiency=self.machine_efficiency)
        else:
            temperature, suction = self._suction
            outputs["discharge_pressure"] = discharge = self.pressure + rise
            gas, _ = _gases.gas_of(self, temperature, suction)
            power = _beds.blower_power(self, gas, outputs["mass_flow"], temperature, discharge / suction)
            if self.fluid is not None:
                possible &= _fluids.state_possible(self.fluid, temperature, suction)
        outputs |= {
            "wall_ratio": jnp.divide(self.diameter, self.particle_diameter),
            "aspect_ratio": outputs["length"] / self.diameter,
            **_beds.costs(self, outputs["length"] + self.freeboard, power),
            **fluid.outputs,
        }
        return {name: nan_unless(possible, value) for name, value in _beds.not_given(self, outputs).items()}

    def margins(self, values: Mapping[str, Array]) -> dict[str, Array]:
        fluid = _beds.medium(self)
        window = {
            "fluidized": jnp.log(values["fluidization_ratio"]),
            "fines_stay": _gases.strictly(-jnp.log(values["carry_over_fraction"])),
        }
        # Where these have no value, another margin says why.
        margins = {name: jnp.where(jnp.isfinite(x), x, 1.0) for name, x in window.items()} | self._consistency(fluid)
        if fluid.gas is not None and self.fluid is not None:
            margins |= _fluids.state_margins(self.fluid, *self._suction, prefix="suction_")
        return _beds.margins(self, self._inventory(jnp.pi / 4 * self.diameter**2)["length"], margins)

    def warnings(self, values: Mapping[str, Array]) -> dict[str, Array]:
        warnings = _beds.warnings(self, values, values["pressure_drop"] / self.pressure)
        falling = flow.reynolds_number(
            velocity=values["terminal_velocity"],
            diameter=self._fines,
            density=values["density"],
            viscosity=values["viscosity"],
        )
        warnings[_BEYOND_DRAG] = falling > HIGHEST_NONSPHERICAL_REYNOLDS
        if self.fines_diameter is None:
            warnings[_NO_FINES] = values["carry_over_fraction"] > 0.25
        in_gas = _beds.is_gas(self) | (jnp.asarray(values["density"]) < DENSEST_GAS)
        warnings[_COHESIVE] = in_gas & (self.particle_diameter < 30e-6)
        warnings[_SLUGGING] = in_gas & (values["aspect_ratio"] > 2.0001)
        if self.expanded_voidage is None:
            warnings |= {_BUBBLING: in_gas, _DILUTE: values["expanded_voidage"] > 0.9501}
        if _beds.is_gas(self):
            warnings[_beds.ONE_STAGE] = values["discharge_pressure"] > _beds.HIGHEST_STAGE_RATIO * self._suction[1]
        return warnings
