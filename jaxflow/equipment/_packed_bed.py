"""A round vessel with a fixed bed of particles, and the pump or blower that makes up its friction."""

from collections.abc import Mapping
from typing import Any, ClassVar

import jax.numpy as jnp
from jax import Array

from jaxflow import flow, solids
from jaxflow._constants import ATMOSPHERE
from jaxflow._errors import InputError, look_up
from jaxflow.design import Model, Output, input_field, option_field
from jaxflow.equipment import _beds, _defaults, _economics, _fluids, _gases, _medium, _vessels
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.solids._packed import INERTIAL_CONSTANT, VISCOUS_CONSTANT

_RISES = {"down": -1, "up": 1, "level": 0}
_FAST = (
    "Ergun's equation is extrapolated, and overstates the drop: at a Reynolds number of {reynolds}, "
    "Re/(1 - voidage) is above 2300."
)
_ACCELERATING = (
    "Ergun's equation leaves out the gas's acceleration, and so understates the drop: at {outlet_pressure} it leaves "
    "the pores at over 0.3 of its isothermal speed of sound."
)
_VARYING_GAS = (
    "The compressibility factor is held at {compressibility_factor}, but is over 5 % from that at the other end of "
    "the bed; give the mean as compressibility_factor."
)


def _one_of(what: str, *names: str) -> Any:
    return lambda name: look_up(what, name, {known: known for known in names})


class PackedBed(Model):
    """A fixed bed in a round vessel: its pressure drop by Ergun's equation, whether it lifts, and its cost a year.

        liquid:  pressure_drop = length (A u + B u²)
        gas:     inlet_pressure² - outlet_pressure² = 2 pressure length (A u + B u²),  with u and B at pressure
        annual_cost = yearly charge on the vessel and the machine + the energy that makes up pressure_drop

    The fluid is isothermal and of one phase. The default prices are illustrative, not market data.
    `jaxflow kinds packed-bed` lists inputs and outputs.

    >>> sand = dict(particle_diameter="0.6 mm", sphericity=0.8, voidage=0.42, diameter="2 m", length="1 m")
    >>> print(f"{PackedBed(density=1000, viscosity=1e-3, flow='30 m^3/h', **sand)()['pressure_drop']:.0f}")
    8042
    """

    fluid: Any = _fluids.fluid_field()
    temperature: Any = _medium.temperature()
    pressure: Any = _medium.pressure("at one end of the bed; a gas needs it, and a liquid's is checked if it is given")
    pressure_at: Any = option_field(_one_of("end", "inlet", "outlet"), "inlet unless outlet", default=None)
    density: Any = _medium.density()
    viscosity: Any = _medium.viscosity()
    molar_mass: Any = _beds.molar_mass()
    heat_capacity_ratio: Any = _gases.heat_capacity_ratio()
    compressibility_factor: Any = _gases.compressibility_factor()
    flow: Any = input_field("m^3/s", "actual, at pressure", default=None, above=0)
    mass_flow: Any = input_field("kg/s", "in place of flow", default=None, above=0)
    molar_flow: Any = _beds.molar_flow()
    direction: Any = option_field(_one_of("direction", *_RISES), "of the flow: down, up or level", default="down")
    restraint: Any = option_field(
        _one_of("restraint", "none", "screen"), "none, or a screen that holds the bed down", default="none"
    )
    diameter: Any = input_field("m", "inside the vessel", above=0)
    volume: Any = input_field("m^3", "of the bed, with its voids", default=None, above=0)
    length: Any = input_field("m", "depth of the bed, in place of volume", default=None, above=0)
    particle_diameter: Any = _beds.particle_diameter()
    sphericity: Any = _beds.sphericity()
    voidage: Any = _beds.voidage("between the particles; measure it, for the drop is very sensitive to it")
    particle_density: Any = input_field(
        "kg/m^3", "with the pores and what fills them; needed if the bed can lift", default=None, above=0
    )
    viscous_constant: Any = input_field("", "Ergun's; Macdonald's is 180", default=VISCOUS_CONSTANT, above=0)
    inertial_constant: Any = input_field("", "Ergun's; Macdonald's is 1.8 to 4", default=INERTIAL_CONSTANT, at_least=0)
    extra_height: Any = input_field("m", "of straight shell, besides the bed's", default="1 m", at_least=0)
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

    required: ClassVar = (*_beds.REQUIRED, ("flow", "mass_flow", "molar_flow"), ("volume", "length"))
    exclusive: ClassVar = (*_beds.EXCLUSIVE, *required[2:])
    headline: ClassVar = ("diameter", "length", "particle_diameter", "pressure_drop", "power", "annual_cost")
    outputs: ClassVar = {
        "length": Output("m", "depth of the bed"),
        "volume": Output("m^3", "of the bed"),
        "pressure_drop": Output("delta_Pa", "by friction alone, without a liquid's static head", shown=_beds.DROP),
        "inlet_pressure": Output("Pa", "only if pressure is given"),
        "outlet_pressure": Output("Pa", "with a liquid's static head; only if pressure is given"),
        "pressure_drop_ratio": Output("", "pressure_drop/inlet_pressure"),
        "flow": Output("m^3/s", "actual, at pressure"),
        "superficial_velocity": Output("m/s", "at the outlet, where a gas is fastest"),
        "reynolds": Output("", "on the superficial velocity and sphericity times particle_diameter"),
        "minimum_fluidizing_velocity": Output("m/s", "at the top; only for a bed that can lift"),
        "fluidization_ratio": Output("", "superficial_velocity over that; the bed lifts at 1"),
        "contact_time": Output("s", "volume/flow, as if the bed were empty"),
        "specific_surface": Output("m^2/m^3", "of the particles, per volume of bed", shown=("m^2/m^3", "ft^2/ft^3")),
        "solids_mass": Output("kg", "only if particle_density is given"),
        "aspect_ratio": Output("", "length/diameter"),
        **_beds.OUTPUTS,
    }

    @property
    def reasons(self) -> Mapping[str, str]:  # type: ignore[override]
        easier = "use a wider vessel, larger particles or less flow"
        change = "condense" if _beds.is_gas(self) else "boil"
        return {
            "pressure_left": f"the bed cannot pass this flow with {{pressure}} at its {self.pressure_at}: the pressure "
            f"would run out (raise pressure, or {easier})",
            "one_phase": f"the fluid would {change} between {{inlet_pressure}} at the inlet and {{outlet_pressure}} at "
            f"the outlet ({easier})",
            "bed_at_rest": "the flow would lift the bed, which fluidises at {minimum_fluidizing_velocity} "
            f'({easier}, or send the flow down, or set restraint = "screen")',
            "particles_sink": 'particles of {particle_density} float in this fluid (set restraint = "screen")',
            **_beds.REASONS,
            **_medium.reasons(self),
        }

    @property
    def _can_lift(self) -> bool:
        return self.direction == "up" and self.restraint == "none"

    def __post_init__(self) -> None:
        if self.pressure is not None:
            _defaults.fill(self, {"pressure_at": "inlet"})
        elif self.pressure_at is not None:
            raise InputError("pressure_at says where pressure is taken; give pressure too")
        super().__post_init__()
        _beds.check(self)
        if self._can_lift and self.particle_density is None:
            raise InputError('particle_density is missing; upflow can lift the bed, unless restraint = "screen"')

    def _ends(self, fluid: _beds.Medium, friction: Array, flux: Array, length: Array) -> tuple[Array, ...]:
        """Inlet and outlet pressure, frictional drop and the margin of pressure, from the friction at `pressure`.

        All are finite even where the pressure runs out, so that the other margins are too.
        """
        known, friction = floats(self.pressure, friction)
        forward = self.pressure_at == "inlet"
        if fluid.gas is None:
            fall = friction + flow.hydrostatic_pressure(height=_RISES[self.direction] * length, density=fluid.density)
            other = known - fall if forward else known + fall
            inlet, outlet = (known, other) if forward else (other, known)
            return inlet, outlet, friction, jnp.arcsinh(other / known)
        # The density times Ergun's gradient is the same all along the bed. The gas chokes in the pores at √(p/ρ).
        squares, choking = 2 * known * friction, (flux / self.voidage) ** 2 * known / fluid.density
        if forward:
            inlet, outlet, least = known, jnp.sqrt(jnp.maximum(known**2 - squares, choking)), squares + choking
        else:
            inlet, outlet, least = jnp.sqrt(known**2 + squares), known, choking
        return inlet, outlet, squares / (inlet + outlet), jnp.log(known**2 / least)

    def _hydraulics(self, fluid: _beds.Medium) -> tuple[dict[str, Array], dict[str, Array]]:
        """The outputs of flow, and their margins."""
        area = jnp.pi / 4 * floats(self.diameter)[0] ** 2
        length = self.volume / area if self.length is None else floats(self.length, area)[0]
        outputs = _beds.flows(self, fluid, fluid.density, self.flow) | {"length": length, "volume": area * length}
        flux, density, margins = outputs["mass_flow"] / area, fluid.density, {}
        ergun = {"viscosity": fluid.viscosity} | {
            name: getattr(self, name)
            for name in ("particle_diameter", "sphericity", "voidage", "viscous_constant", "inertial_constant")
        }
        drop = solids.ergun_pressure_drop(superficial_velocity=flux / density, length=length, density=density, **ergun)
        if self.pressure is not None:
            inlet, outlet, drop, margins["pressure_left"] = self._ends(fluid, drop, flux, length)
            outputs |= {"inlet_pressure": inlet, "outlet_pressure": outlet, "pressure_drop_ratio": drop / inlet}
            density = density if fluid.gas is None else density * outlet / self.pressure
        outputs |= {"pressure_drop": drop, "superficial_velocity": flux / density}
        if self._can_lift:
            onset = solids.minimum_fluidizing_velocity(particle_density=self.particle_density, density=density, **ergun)
            outputs |= {"minimum_fluidizing_velocity": onset, "fluidization_ratio": flux / density / onset}
            margins["bed_at_rest"] = -jnp.log(outputs["fluidization_ratio"])
        return outputs, margins

    def _sinking(self, fluid: _beds.Medium) -> dict[str, Array]:
        return _beds.sinking(self, fluid) if self.particle_density is not None and self.restraint == "none" else {}

    def _power(self, fluid: _beds.Medium, found: Mapping[str, Array]) -> Array:
        if fluid.gas is None:
            rise = found["pressure_drop"]
            return flow.pumping_power(flow=found["flow"], pressure_rise=rise, efficiency=self.machine_efficiency)
        ratio = 1 + found["pressure_drop"] / found["outlet_pressure"]
        return _beds.blower_power(self, fluid.gas, found["mass_flow"], self.temperature, ratio)

    def __call__(self) -> dict[str, Array]:
        """The outputs, in SI. Inputs may be arrays; where one is out of its range, the outputs are NaN.

        Where the pressure runs out, so are those that depend on it.
        """
        fluid = _beds.medium(self)
        outputs, margins = self._hydraulics(fluid)
        if self.pressure is not None:
            lost = ["inlet_pressure", "outlet_pressure", "pressure_drop_ratio"]
            lost += [] if fluid.gas is None else ["pressure_drop", "superficial_velocity", "fluidization_ratio"]
            outputs |= {
                name: nan_unless(margins["pressure_left"] > 0, x) for name, x in outputs.items() if name in lost
            }
        length, packing = outputs["length"], {"particle_diameter": self.particle_diameter, "voidage": self.voidage}
        area = outputs["volume"] / length
        outputs |= {
            "reynolds": flow.reynolds_number(
                velocity=outputs["flow"] / area,
                diameter=self.sphericity * self.particle_diameter,
                density=fluid.density,
                viscosity=fluid.viscosity,
            ),
            "contact_time": outputs["volume"] / outputs["flow"],
            "specific_surface": solids.bed_specific_surface(sphericity=self.sphericity, **packing),
            "wall_ratio": jnp.divide(self.diameter, self.particle_diameter),
            "aspect_ratio": length / self.diameter,
            **_beds.costs(self, length + self.extra_height, self._power(fluid, outputs)),
            **fluid.outputs,
        }
        if self.particle_density is not None:
            outputs["solids_mass"] = solids.bed_solids_mass(
                area=area, length=length, voidage=self.voidage, particle_density=self.particle_density
            )
        possible = _beds.possible(self, self._sinking(fluid))
        return {name: nan_unless(possible, value) for name, value in _beds.not_given(self, outputs).items()}

    def _other_pressure(self, values: Mapping[str, Array]) -> Array:
        return values["outlet_pressure" if self.pressure_at == "inlet" else "inlet_pressure"]

    def margins(self, values: Mapping[str, Array]) -> dict[str, Array]:
        fluid = _beds.medium(self)
        found, margins = self._hydraulics(fluid)
        if self.pressure is not None:
            margins["pressure_left"] = _gases.strictly(margins["pressure_left"])
        if self.pressure is not None and self.fluid is not None and self.fluid.has_saturation:
            side = "above_dew_point" if _beds.is_gas(self) else "below_boiling_point"
            phase = _fluids.state_margins(self.fluid, self.temperature, self._other_pressure(found))[side]
            # Beyond the end of the pressure this margin is level, and would only repeat that cause.
            margins["one_phase"] = jnp.where(margins["pressure_left"] < 0, 1.0, phase)
        if sinking := self._sinking(fluid):
            margins = {name: jnp.where(sinking["particles_sink"] < 0, 1.0, x) for name, x in margins.items()} | sinking
        return _beds.margins(self, found["length"], margins)

    def warnings(self, values: Mapping[str, Array]) -> dict[str, Array]:
        warnings = _beds.warnings(self, values, values.get("pressure_drop_ratio", values["pressure_drop"] / ATMOSPHERE))
        warnings[_FAST] = values["reynolds"] > 2300 * (1 - self.voidage)
        if _beds.is_gas(self):
            speed = solids.interstitial_velocity(
                superficial_velocity=values["superficial_velocity"], voidage=self.voidage
            )
            warnings[_ACCELERATING] = speed**2 > 0.3**2 * self.pressure / values["density"]
            ratio = values["inlet_pressure"] / values["outlet_pressure"]
            warnings[_beds.ONE_STAGE] = ratio > _beds.HIGHEST_STAGE_RATIO
            if self.compressibility_factor is None:
                state = _fluids.nearest_valid(self.fluid, self.temperature, self._other_pressure(values))
                change = self.fluid.compressibility_factor(*state) / values["compressibility_factor"] - 1
                warnings[_VARYING_GAS] = jnp.abs(change) > 0.05
        return warnings
