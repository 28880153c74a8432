"""A pipeline in which a liquid carries solids that would settle."""

from collections.abc import Mapping
from typing import Any, ClassVar

import jax
import jax.numpy as jnp
from jax import Array

from jaxflow import flow as hydraulics
from jaxflow import solids
from jaxflow._constants import ATMOSPHERE
from jaxflow._errors import InputError
from jaxflow.design import Model, Output, input_field
from jaxflow.equipment import _carrying, _economics, _fluids, _gases, _medium, _piping
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._powers import joined
from jaxflow.solids._slurry import HETEROGENEOUS_MULTIPLIER, held_weight

# The fitted Durand factor vanishes with the solids fraction, which a search would use to excuse a slow, thin slurry.
_THINNEST_FITTED = 0.05
_THICKEST = 0.45
_FRACTIONS = ("solids_fraction", "solids_mass_fraction")
_FASTER = "use a smaller bore or a thinner slurry"

_COARSE = (
    "Schiller and Herbich's durand_factor of {durand_factor} is for sand, and may be too low: particle_diameter is "
    "{particle_diameter}, above 1 mm. Give a durand_factor (Durand found 1.34 for uniform coarse solids)."
)
_UNIFORM = (
    "Schiller and Herbich's durand_factor of {durand_factor} is for graded sand, and too low for solids whose top size "
    "is under twice the median; give largest_particle_diameter if they are graded, or else a durand_factor."
)
_FINE = (
    "Durand's deposit velocity is extrapolated: particle_diameter is {particle_diameter}, below 0.075 mm. So fine a "
    "slurry may have a yield stress; measure it, and use the kind pipe."
)
_THIN = (
    "Schiller and Herbich's durand_factor is held at its value for a solids_fraction of 0.05, as this one is "
    "{solids_fraction}."
)
_THICK = (
    "The friction uses the clear liquid's viscosity, which is too low at a solids_fraction of {solids_fraction}, "
    "above 0.35."
)


class SlurryLine(Model):
    """A pipeline for a given rate of settling solids, and what its pipe, pumping and liquid cost a year.

    The slurry must run above Durand's deposit velocity. Its friction is the greater of Perry's rough guide and Durand
    and Condolios's correlation, unless a `friction_multiplier` is given: 1.25 is Perry's alone. Wear is not priced.
    The default prices are illustrative, not market data. `jaxflow kinds slurry-line` lists inputs and outputs.

    >>> sand = dict(solids_mass_flow="100 t/h", particle_diameter="0.2 mm", particle_density=2650.0)
    >>> line = SlurryLine(**sand, density=998.0, viscosity=1e-3, solids_fraction=0.2, length=1000.0, diameter=0.15)
    >>> print(f"{line()['deposit_ratio']:.2f}")
    1.69
    """

    fluid: Any = _fluids.fluid_field("the liquid's name, such as water, or a CSV table of its properties")
    temperature: Any = _medium.temperature()
    pressure: Any = _medium.pressure()
    density: Any = _medium.density()
    viscosity: Any = _medium.viscosity()
    solids_mass_flow: Any = _carrying.solids_mass_flow()
    particle_diameter: Any = _carrying.particle_diameter()
    largest_particle_diameter: Any = _carrying.largest_particle_diameter()
    particle_density: Any = _carrying.particle_density()
    solids_fraction: Any = input_field("", "share of the slurry's volume flow", default=None, above=0, at_most=0.99)
    solids_mass_fraction: Any = input_field(
        "", "in place of solids_fraction: share of its mass flow", default=None, above=0, at_most=0.99
    )
    durand_factor: Any = input_field("", "F_L; Schiller and Herbich's unless given", default=None, above=0)
    friction_multiplier: Any = input_field(
        "", "friction over that of a fluid as dense as the slurry: from tests, or Perry's 1.25", default=None, above=0
    )
    diameter: Any = _piping.diameter()
    nominal_diameter: Any = _piping.nominal_diameter()
    length: Any = _carrying.length()
    rise: Any = input_field("m", "outlet above inlet; negative downhill", default=0.0)
    roughness: Any = _piping.roughness()
    material: str | None = _piping.material()
    loss_coefficient: Any = _piping.loss_coefficient()
    fittings: Any = _piping.fittings()
    fitting_method: str | None = _piping.fitting_method()
    pump_efficiency: Any = _economics.pump_efficiency()
    pump_cost: Any = input_field("money/W", "installed, per unit of power drawn", default=0.0, at_least=0)
    electricity_price: Any = _economics.electricity_price()
    liquid_price: Any = input_field("money/m^3", "to supply or recover the liquid", default="0.2 /m^3", at_least=0)
    operating_hours: Any = _economics.operating_hours()
    pipe_cost: Any = _piping.pipe_cost()
    reference_diameter: Any = _piping.reference_diameter()
    cost_exponent: Any = _piping.cost_exponent()
    interest_rate: Any = _economics.interest_rate()
    lifetime_years: Any = _economics.lifetime_years()
    maintenance_rate: Any = _economics.maintenance_rate()

    required: ClassVar = (*_medium.EITHER, _FRACTIONS)
    exclusive: ClassVar = (*required, ("roughness", "material"))
    _names: ClassVar = _piping.NAMES
    headline: ClassVar = ("diameter", "solids_fraction", "velocity", "deposit_ratio", "pressure_drop", "annual_cost")
    outputs: ClassVar = {
        **_medium.OUTPUTS,
        "solids_fraction": Output("", "by volume"),
        "solids_mass_fraction": Output("", "by mass"),
        "slurry_density": Output("kg/m^3"),
        "flow": Output("m^3/s", "of slurry"),
        "liquid_flow": Output("m^3/s"),
        "velocity": Output("m/s", "mean, of the slurry"),
        "durand_factor": Output("", "F_L"),
        "deposit_velocity": Output("m/s", "below which a bed forms"),
        "deposit_ratio": Output("", "velocity over deposit_velocity"),
        "transport_velocity": _carrying.OUTPUTS["transport_velocity"],
        "reynolds": Output("", "with the slurry's density and the liquid's viscosity"),
        "friction_multiplier": Output("", "friction over that of a fluid as dense as the slurry"),
        "pressure_gradient": Output("Pa/m", "by friction in straight pipe"),
        "pressure_drop": Output("delta_Pa", "inlet less outlet"),
        "power": Output("W", "drawn by the pumps"),
        "energy_per_mass": _carrying.OUTPUTS["energy_per_mass"],
        "capital_cost": Output("money", "pipe and pumps, installed"),
        "annual_capital_cost": Output("money/yr", "repayment and maintenance"),
        "supply_cost": Output("money/yr", "of the liquid; part of operating_cost"),
        "operating_cost": Output("money/yr", "electricity and liquid"),
        "annual_cost": Output("money/yr", "annual_capital_cost plus operating_cost"),
    }

    @property
    def reasons(self) -> Mapping[str, str]:  # type: ignore[override]
        return {
            "above_deposition": "the solids would settle: the velocity of {velocity} is below the deposit velocity of "
            f"{{deposit_velocity}} ({_FASTER})",
            "not_packed": f"a solids_fraction of {{solids_fraction}} is above {_THICKEST}, where the grains crowd into "
            "a paste (add liquid, or give its measured rheology to the kind pipe)",
            "runs_full": "the line falls by more than its friction, so it would run part full and scour (use a smaller "
            "bore, or add chokes as loss_coefficient)",
            **_carrying.reasons(self, velocity="velocity", faster=_FASTER),
            **_medium.reasons(self),
        }

    def __post_init__(self) -> None:
        _piping.fill_defaults(self)
        super().__post_init__()
        _medium.check(self)
        if self.fluid is not None and self.fluid.phase != "liquid":
            raise InputError(f"fluid: {self.fluid} is a gas; name a liquid, or use the kind conveying-line")

    def _fractions(self, phases: Mapping[str, Array]) -> tuple[Array, dict[str, Array]]:
        """The share by volume, and the output for whichever share was not given."""
        if self.solids_fraction is None:
            fraction = solids.solids_fraction_from_mass_fraction(mass_fraction=self.solids_mass_fraction, **phases)
            return fraction, {"solids_fraction": fraction}
        (fraction,) = floats(self.solids_fraction)
        return fraction, {"solids_mass_fraction": solids.solids_mass_fraction(solids_fraction=fraction, **phases)}

    def __call__(self) -> dict[str, Array]:
        """The outputs, in SI. Inputs may be arrays. The pressure drop holds only where `deposit_ratio` is above 1."""
        density, viscosity, derived = _medium.properties(self)
        density, _ = floats(density, self.diameter)  # what is derived from the density then has the bore's precision
        phases = {"particle_density": self.particle_density, "density": density}
        fraction, shares = self._fractions(phases)
        derived |= shares
        slurry_density = solids.suspension_density(solids_fraction=fraction, **phases)
        flow = self.solids_mass_flow / (self.particle_density * fraction)
        velocity = hydraulics.pipe_velocity(flow=flow, diameter=self.diameter)
        roughness = _piping.wall_roughness(self)
        if self.roughness is None:
            derived["roughness"] = roughness

        grain = {"particle_diameter": self.particle_diameter}
        settling = solids.terminal_velocity(**grain, **phases, viscosity=viscosity)
        factor = self.durand_factor
        if factor is None:
            fitted = solids.durand_factor(solids_fraction=jnp.maximum(fraction, _THINNEST_FITTED), **grain)
            factor = derived["durand_factor"] = fitted
        deposit = solids.deposit_velocity(diameter=self.diameter, durand_factor=factor, **phases)

        reynolds = hydraulics.reynolds_number(
            velocity=velocity, diameter=self.diameter, density=slurry_density, viscosity=viscosity
        )
        head = hydraulics.dynamic_pressure(velocity=velocity, density=slurry_density)
        multiplier = self.friction_multiplier
        if multiplier is not None:
            even = hydraulics.darcy_friction_factor(reynolds, roughness / self.diameter)
        else:
            lighter = density / slurry_density
            both = jnp.stack([reynolds, reynolds * lighter])  # one call, as each takes long to compile
            even, clear = jax.vmap(hydraulics.darcy_friction_factor, (0, None))(both, roughness / self.diameter)
            durand = (lighter * clear / even) * solids.durand_friction_ratio(
                velocity=velocity,
                diameter=self.diameter,
                solids_fraction=fraction,
                terminal_velocity=settling,
                **grain,
                **phases,
            )
            # The greater of the two, with no corner at which a search could stall.
            laws = [jnp.asarray(HETEROGENEOUS_MULTIPLIER), durand]
            multiplier = derived["friction_multiplier"] = joined(durand, laws, [HETEROGENEOUS_MULTIPLIER], 1.05)
        gradient = multiplier * even * head / self.diameter
        weight = held_weight(self.rise, velocity, fraction, settling, **phases)
        drop = gradient * self.length + _piping.loss_coefficients(self)[0] * head + weight
        power = hydraulics.pumping_power(flow=flow, pressure_rise=drop, efficiency=self.pump_efficiency)
        outputs = {
            "slurry_density": slurry_density,
            "flow": flow,
            "liquid_flow": flow * (1 - fraction),
            "velocity": velocity,
            "deposit_velocity": deposit,
            "deposit_ratio": velocity / deposit,
            "transport_velocity": solids.vertical_transport_velocity(
                particle_diameter=_carrying.largest(self), **phases, viscosity=viscosity
            ),
            "reynolds": reynolds,
            "pressure_gradient": gradient,
            "pressure_drop": drop,
            "power": power,
            "energy_per_mass": power / self.solids_mass_flow,
            **self._costs(power, flow * (1 - fraction)),
            **derived,
        }
        possible = _medium.possible(self)
        return {name: nan_unless(possible, value) for name, value in outputs.items()}

    def _costs(self, power: Array, liquid_flow: Array) -> dict[str, Array]:
        capital = _piping.installed_cost(self) + self.pump_cost * power
        costs = _economics.annual_costs(self, capital_cost=capital, power=power, price=self.electricity_price)
        liquid = _economics.annual_worth(self, rate=liquid_flow, price=self.liquid_price)
        totals = {name: costs.pop(name) + liquid for name in ("operating_cost", "annual_cost")}
        return costs | {"supply_cost": liquid} | totals

    def margins(self, values: Mapping[str, Array]) -> dict[str, Array]:
        margins = _carrying.margins(self, values, velocity=values["velocity"], density=_medium.properties(self)[0])
        margins["above_deposition"] = jnp.where(margins["solids_sink"] > 0, jnp.log(values["deposit_ratio"]), 1.0)
        margins["not_packed"] = jnp.log(_THICKEST / values["solids_fraction"])
        # Downhill, the search would otherwise settle on the corner where the pump's power reaches zero.
        pumped = jnp.arcsinh(values["pressure_drop"] / (values["pressure_gradient"] * self.length))
        margins["runs_full"] = jnp.where((self.rise < 0) & (margins["solids_sink"] > 0), pumped, 1.0)
        pressure = ATMOSPHERE if self.pressure is None else self.pressure
        return _gases.with_state_margins(self, margins, self.temperature, pressure)

    def warnings(self, values: Mapping[str, Array]) -> dict[str, Array]:
        size, fraction = values["particle_diameter"], values["solids_fraction"]
        warnings = {_THICK: fraction > 0.35 + 1e-6}
        if self.durand_factor is None:
            warnings[_COARSE] = size > 1e-3
            warnings[_UNIFORM] = (size <= 1e-3) & (_carrying.largest(self) < 2 * size)
            warnings[_FINE] = size < 75e-6
            warnings[_THIN] = fraction < _THINNEST_FITTED * (1 - 1e-6)
        warnings |= _carrying.friction_warnings(self, values) | _fluids.unused_temperature_warning(self)
        return warnings | _economics.price_warnings(self)
