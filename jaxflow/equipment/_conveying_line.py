"""A line in which a gas carries solids in dilute phase, blown or sucked."""

import functools
import math
from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import jax
import jax.numpy as jnp
from jax import Array

from jaxflow import flow, solids
from jaxflow._errors import look_up
from jaxflow.design import Model, Output, input_field, option_field
from jaxflow.design._model import inputs_possible
from jaxflow.equipment import _carrying, _economics, _fluids, _gases, _piping
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._logarithmic_root import root_near

_HIGHEST_RATIO = 3.0
_DUTIES = ("inlet_velocity", "gas_mass_flow", "gas_molar_flow")
_FASTER = "use more gas or a smaller bore"
# These stay finite beyond the highest pressure ratio, as the values at that ratio, since the margins are made of them.
_FINITE = (
    "inlet_velocity",
    "reynolds",
    "saltation_velocity",
    "saltation_ratio",
    "transport_velocity",
    "pressure_limit_fraction",
)

_DENSE = "The correlations for dilute flow are extrapolated: the loading is {loading}, above 15."
_SIZE = (
    "The correlations for dilute flow are extrapolated: particle_diameter is {particle_diameter}, outside 0.1 to 5 mm. "
    "Conveying trials should set the velocity and solids_friction_factor."
)
_POWDER = (
    "Konno and Saito's friction may be several times too low for a powder: particle_diameter is {particle_diameter}, "
    "below 0.5 mm. Give a solids_friction_factor from trials."
)
_SLOW = (
    "Rizk's saltation velocity may be too low: the inlet_velocity is {inlet_velocity}, and dilute lines are seldom "
    "run below 15 m/s."
)
_HEAVY = (
    "Rizk's saltation velocity ignores the particles' density and may be too low: the inlet_velocity of "
    "{inlet_velocity} is below the terminal velocity of the largest."
)
_FAST = "The gas is taken to stay at one temperature, which is doubtful at an outlet_velocity of {outlet_velocity}."


def _system_name(name: str) -> str:
    return look_up("system", name, {"pressure": "pressure", "vacuum": "vacuum"})


def _friction(reynolds: Array, relative_roughness: Array, *, compressed: bool) -> Callable[[Array], Array]:
    """The gas's Darcy factor at any pressure ratio, which multiplies the Reynolds number if the feed is `compressed`.

    Colebrook's equation inside the search for the ratio would double the time to compile. A parabola in logarithms
    through three of its values is within 0.03 % of it.
    """
    if not compressed:
        factor = flow.darcy_friction_factor(reynolds, relative_roughness)
        return lambda _: factor
    ratios = jnp.array([1, math.sqrt(_HIGHEST_RATIO), _HIGHEST_RATIO], reynolds.dtype)
    a, b, c = jnp.log(jax.vmap(lambda r: flow.darcy_friction_factor(r * reynolds, relative_roughness))(ratios))

    def at(ratio: Array) -> Array:
        t = jnp.log(ratio) * (2 / math.log(_HIGHEST_RATIO))
        return jnp.exp(a + t * (b - a + (t - 1) * (a - 2 * b + c) / 2))

    return at


class ConveyingLine(Model):
    """Dilute pneumatic conveying of a given rate of solids, and what the pipe and the blower cost a year.

    The solids enter at rest, where the gas is slowest; there it must be above Rizk's saltation velocity. The gas
    expands at one temperature, and the solids' friction is Konno and Saito's unless it is known from trials.
    The default prices are illustrative, not market data. `jaxflow kinds conveying-line` lists inputs and outputs.

    >>> pellets = dict(solids_mass_flow="5 t/h", particle_diameter="3 mm", particle_density=920.0)
    >>> air = dict(molar_mass=0.029, heat_capacity_ratio=1.4, viscosity=1.8e-5, temperature=293.15)
    >>> line = ConveyingLine(**pellets, **air, inlet_velocity=24.0, diameter=0.1, length=80.0, rise=15.0, bends=4)
    >>> print(f"{line()['pressure_drop'] / 1e5:.2f}")
    0.27
    """

    system: Any = option_field(_system_name, "pressure, with the blower before the feed; or vacuum", default="pressure")
    fluid: Any = _gases.fluid()
    molar_mass: Any = _gases.molar_mass()
    heat_capacity_ratio: Any = _gases.heat_capacity_ratio()
    viscosity: Any = _gases.viscosity()
    compressibility_factor: Any = _gases.compressibility_factor()
    temperature: Any = input_field("K", "of the gas, all along the line and into the blower", above=0)
    ambient_pressure: Any = input_field(
        "Pa", "from which the gas comes, and to which it goes", default="1 atm", above=0
    )
    solids_mass_flow: Any = _carrying.solids_mass_flow()
    particle_diameter: Any = _carrying.particle_diameter()
    largest_particle_diameter: Any = _carrying.largest_particle_diameter()
    particle_density: Any = _carrying.particle_density()
    solids_friction_factor: Any = input_field(
        "", "from trials: what each unit of loading adds to the Darcy factor", default=None, at_least=0
    )
    inlet_velocity: Any = input_field("m/s", "of the gas at the feed: the pick-up velocity", default=None, above=0)
    gas_mass_flow: Any = input_field("kg/s", "in place of inlet_velocity", default=None, above=0)
    gas_molar_flow: Any = input_field(
        "mol/s", "in place of inlet_velocity: a standard flow", default=None, above=0, shown=_gases.STANDARD_FLOW
    )
    diameter: Any = _piping.diameter()
    nominal_diameter: Any = input_field("m", "set by a catalogue; not used", default=None, above=0, shown=_piping.BORE)
    length: Any = _carrying.length()
    rise: Any = input_field("m", "the sum of the upward runs", default=0.0, at_least=0)
    bends: Any = input_field("", "how many right-angle bends", default=0.0, at_least=0)
    bend_loss_coefficient: Any = input_field(
        "", "of each: 0.5 if its radius is six bores or more, 1.5 if two", default=0.5, at_least=0
    )
    roughness: Any = _piping.roughness()
    material: str | None = _piping.material()
    separator_pressure_drop: Any = input_field(
        "delta_Pa", "of the cyclone and filter after the line", default=0.0, at_least=0
    )
    blower_efficiency: Any = input_field("", "isentropic, with the motor", default=0.6, above=0, at_most=1)
    blower_cost: Any = input_field("money/W", "installed, per unit of power drawn", default=0.0, at_least=0)
    electricity_price: Any = _economics.electricity_price()
    operating_hours: Any = _economics.operating_hours()
    pipe_cost: Any = _piping.pipe_cost()
    reference_diameter: Any = _piping.reference_diameter()
    cost_exponent: Any = _piping.cost_exponent()
    interest_rate: Any = _economics.interest_rate()
    lifetime_years: Any = _economics.lifetime_years()
    maintenance_rate: Any = _economics.maintenance_rate()

    required: ClassVar = (*_gases.REQUIRED, ("viscosity", "fluid"), _DUTIES)
    exclusive: ClassVar = (*_gases.EXCLUSIVE, _DUTIES)
    _names: ClassVar = _gases.NAMES | {name: _piping.NAMES[name] for name in ("Catalogues", "Materials")}
    headline: ClassVar = ("diameter", "inlet_velocity", "loading", "saltation_ratio", "pressure_drop", "annual_cost")
    outputs: ClassVar = {
        "inlet_velocity": Output("m/s", "of the gas at the feed"),
        "outlet_velocity": Output("m/s", "of the gas"),
        "gas_mass_flow": Output("kg/s"),
        "gas_molar_flow": Output("mol/s", "the standard flow", shown=_gases.STANDARD_FLOW),
        "loading": Output("", "mass of solids per mass of gas"),
        "saltation_velocity": Output("m/s", "at the feed; below it the solids drop out of a level pipe"),
        "saltation_ratio": Output("", "inlet_velocity over saltation_velocity"),
        "transport_velocity": _carrying.OUTPUTS["transport_velocity"],
        **{name: _gases.OUTPUTS[name] for name in ("compressibility_factor", "isentropic_exponent", "reynolds")},
        "friction_factor": Output("", "Darcy's, of the gas alone"),
        "solids_friction_factor": Output("", "what each unit of loading adds to it"),
        "inlet_pressure": Output("Pa", "before the feed"),
        "outlet_pressure": Output("Pa", "before the separator"),
        "acceleration_pressure_drop": Output("delta_Pa", "to bring gas and solids from rest to the outlet's speed"),
        "gas_pressure_drop": Output("delta_Pa", "by friction in straight pipe"),
        "solids_pressure_drop": Output("delta_Pa", "by friction in straight pipe"),
        "bend_pressure_drop": Output("delta_Pa"),
        "lift_pressure_drop": Output("delta_Pa", "to bear the solids in the risers"),
        "pressure_drop": Output("delta_Pa", "of the line: the sum of the last five"),
        "pressure_ratio": Output("", "across the blower, which overcomes the separator too"),
        "pressure_limit_fraction": Output("", "pressure needed over pressure supplied, were the ratio 3; at most 1"),
        "power": Output("W", "drawn by the blower"),
        "energy_per_mass": _carrying.OUTPUTS["energy_per_mass"],
        "capital_cost": Output("money", "pipe and blower, installed"),
        "annual_capital_cost": Output("money/yr", "repayment and maintenance"),
        "operating_cost": Output("money/yr", "electricity"),
        "annual_cost": Output("money/yr", "the sum of the last two"),
    }

    @property
    def reasons(self) -> Mapping[str, str]:  # type: ignore[override]
        return {
            "above_saltation": "the solids would drop out: the inlet_velocity of {inlet_velocity} is below the "
            f"saltation velocity of {{saltation_velocity}} ({_FASTER})",
            "within_pressure_ratio": f"the line would choke, or need a pressure ratio above {_HIGHEST_RATIO:g}, which "
            "is beyond dilute conveying in one bore (use a larger bore, or a shorter line)",
            "below_choking": "gas and solids would choke at the outlet (use less gas or a larger bore)",
            **_carrying.reasons(self, velocity="inlet_velocity", faster=_FASTER),
            **_fluids.state_reasons("", "temperature", "ambient_pressure", fluid=self.fluid),
        }

    def __post_init__(self) -> None:
        _piping.fill_defaults(self)
        super().__post_init__()
        _gases.check_gas(self)

    def _gas(self) -> tuple[flow.PerfectGas, Array, Array, dict[str, Any]]:
        """The gas, its ambient density, its viscosity, and those of its constants that were derived."""
        gas, derived = _gases.gas_of(self, self.temperature, self.ambient_pressure)
        pressure, _ = floats(self.ambient_pressure, self.diameter)  # so that all has the bore's precision
        state = flow.gas_state(gas, mass_flux=0.0, pressure=pressure, temperature=self.temperature)
        return gas, state.density, derived.get("viscosity", self.viscosity), derived

    def _line(self) -> Callable[[Array], dict[str, Array]]:
        """The state of the line, and the pressure that it would use, for any pressure ratio across the blower."""
        gas, ambient_density, viscosity, _ = self._gas()
        ambient, diameter = floats(self.ambient_pressure, self.diameter)
        area = jnp.pi / 4 * diameter**2
        settling = solids.terminal_velocity(
            particle_diameter=self.particle_diameter,
            particle_density=self.particle_density,
            density=ambient_density,
            viscosity=viscosity,
        )

        if self.inlet_velocity is not None:
            plain_flux = ambient_density * self.inlet_velocity
        elif self.gas_mass_flow is not None:
            plain_flux = self.gas_mass_flow / area
        else:
            plain_flux = self.gas_molar_flow * gas.molar_mass / area
        # A given velocity at a compressed feed is more gas, the higher the ratio.
        compressed = self.inlet_velocity is not None and self.system == "pressure"
        reynolds = flow.reynolds_number(velocity=plain_flux, density=1.0, diameter=diameter, viscosity=viscosity)
        friction = _friction(reynolds, _piping.wall_roughness(self) / diameter, compressed=compressed)

        # Hinkle's terms are taken once, at the ambient pressure with no slip and f = 1, and scaled to each state.
        plain_velocity, plain_loading = plain_flux / ambient_density, self.solids_mass_flow / (plain_flux * area)
        of_solids = self.solids_friction_factor
        if of_solids is None:
            of_solids = solids.konno_saito_particle_friction_factor(particle_velocity=plain_velocity, diameter=diameter)
        plain = solids.conveying_pressure_drop(
            velocity=plain_velocity,
            particle_velocity=plain_velocity,
            loading=plain_loading,
            density=ambient_density,
            diameter=diameter,
            length=self.length,
            rise=jnp.minimum(self.rise, self.length),  # so that a margin can name a rise that is too great
            friction_factor=1.0,
            particle_friction_factor=of_solids,
            bend_loss_coefficient=self.bends * self.bend_loss_coefficient,
        )
        solids_flux, bend_share = plain_flux * plain_loading, plain.bends / (1 + plain_loading)

        def slipping(velocity: Array) -> Array:
            return jnp.maximum(velocity - settling, velocity / 2)

        def at(ratio: Array) -> dict[str, Array]:
            if self.system == "pressure":
                inlet, outlet = ambient * ratio, ambient + self.separator_pressure_drop
            else:
                inlet, outlet = ambient, ambient / ratio + self.separator_pressure_drop
            more = ratio if compressed else 1.0
            flux, factor = plain_flux * more, friction(ratio)
            # The mean pressure gives the gas's friction exactly, since that varies as 1/p along the line.
            faster = more * 2 * ambient / (inlet + outlet)
            first, last = (plain_velocity * more * ambient / p for p in (inlet, outlet))
            # Konno and Saito's gradient is the same at any velocity; that of a fixed factor rises with it.
            rubbing = 1.0 if self.solids_friction_factor is None else faster
            parts = {
                # The gas reaches the feed by Bernoulli's law; from there on, momentum is balanced between the ends.
                "acceleration_pressure_drop": flux * (last - first / 2) + solids_flux * slipping(last),
                "gas_pressure_drop": plain.gas_friction * factor * more * faster,
                "solids_pressure_drop": plain.solids_friction * rubbing,
                "bend_pressure_drop": bend_share * (more + plain_loading) * faster,
                "lift_pressure_drop": plain.lift * plain_velocity / slipping(plain_velocity * faster),
            }
            return parts | {
                "pressure_drop": functools.reduce(jnp.add, parts.values()),
                "inlet_pressure": inlet,
                "outlet_pressure": outlet,
                "inlet_velocity": first,
                "outlet_velocity": last,
                "gas_mass_flow": flux * area,
                "gas_molar_flow": flux * area / gas.molar_mass,
                "loading": plain_loading / more,
                "reynolds": reynolds * more,
                "friction_factor": factor,
                "solids_friction_factor": of_solids * rubbing / faster,
            }

        return at

    def _balance(self, state: Mapping[str, Array]) -> tuple[Array, Array]:
        """The pressure that the blower supplies in a state of the line, and what the line and the separator use."""
        supplied = state["inlet_pressure"] - state["outlet_pressure"]
        return supplied + self.separator_pressure_drop, state["pressure_drop"] + self.separator_pressure_drop

    def _possible(self) -> Array:
        known = self.fluid is None or _fluids.state_possible(self.fluid, self.temperature, self.ambient_pressure)
        return inputs_possible(self) & known

    def __call__(self) -> dict[str, Array]:
        """The outputs, in SI. Inputs may be arrays. The pressures hold only where `saltation_ratio` is above 1.

        Where the line needs a pressure ratio above 3, the pressures, flows and costs are NaN.
        """
        gas, ambient_density, viscosity, derived = self._gas()
        at = self._line()
        supplied, used = self._balance(at(jnp.asarray(_HIGHEST_RATIO)))
        share = used / supplied  # if it is at most 1, some lower ratio balances them
        wanted = 1 / jnp.maximum(share, 1)

        def surplus(ratio: Array) -> Array:
            supplied, used = self._balance(at(ratio))
            return supplied - wanted * used

        # The surplus is concave, so steps from a ratio of 1 reach its first root; beyond a second the line is choked.
        ratio = root_near(surplus, jnp.ones_like(wanted))
        outputs = at(ratio)

        density = ambient_density * outputs["inlet_pressure"] / self.ambient_pressure
        saltation = solids.saltation_velocity(
            solids_mass_flow=self.solids_mass_flow,
            diameter=self.diameter,
            particle_diameter=self.particle_diameter,
            density=density,
        )
        work = flow.isentropic_compression_work(gas, inlet_temperature=self.temperature, pressure_ratio=ratio)
        power = outputs["gas_mass_flow"] * work / self.blower_efficiency
        capital = _piping.installed_cost(self) + self.blower_cost * power
        outputs |= {
            "saltation_velocity": saltation,
            "saltation_ratio": outputs["inlet_velocity"] / saltation,
            "transport_velocity": solids.vertical_transport_velocity(
                particle_diameter=_carrying.largest(self),
                particle_density=self.particle_density,
                density=density,
                viscosity=viscosity,
            ),
            "pressure_ratio": ratio,
            "pressure_limit_fraction": share,
            "power": power,
            "energy_per_mass": power / self.solids_mass_flow,
            **_economics.annual_costs(self, capital_cost=capital, power=power, price=self.electricity_price),
        }
        possible = self._possible()
        balanced = possible & (share <= 1) & (self.rise <= self.length)
        derived |= {"roughness": _piping.wall_roughness(self)} if self.roughness is None else {}
        return {
            name: nan_unless(possible if name in (*_FINITE, *derived) else balanced, value)
            for name, value in (outputs | derived).items()
            if getattr(self, name, None) is None
        }

    def margins(self, values: Mapping[str, Array]) -> dict[str, Array]:
        gas, density, *_ = self._gas()
        margins = _carrying.margins(self, values, velocity=values["inlet_velocity"], density=density)
        margins["above_saltation"] = jnp.log(values["saltation_ratio"])
        margins["within_pressure_ratio"] = -jnp.log(values["pressure_limit_fraction"])
        if self.system == "pressure" and self.inlet_velocity is None:
            # Here the outlet is the same at any ratio, so the balance has a root even beyond the speed of sound.
            mass_flow = self.gas_molar_flow * gas.molar_mass if self.gas_mass_flow is None else self.gas_mass_flow
            force = (self.ambient_pressure + self.separator_pressure_drop) * jnp.pi / 4 * self.diameter**2
            velocity = mass_flow * self.ambient_pressure / (density * force)
            margins["below_choking"] = jnp.log(force / ((mass_flow + self.solids_mass_flow) * velocity))
        return _gases.with_state_margins(self, margins, self.temperature, self.ambient_pressure)

    def warnings(self, values: Mapping[str, Array]) -> dict[str, Array]:
        size, velocity = values["particle_diameter"], values["inlet_velocity"]
        warnings = {
            _DENSE: values["loading"] > 15 + 1e-5,
            _SIZE: (size < 1e-4 * (1 - 1e-6)) | (size > 5e-3 * (1 + 1e-6)),
            _SLOW: velocity < 15 - 1e-5,
            _HEAVY: velocity < values["transport_velocity"] / 2,
            _FAST: values["outlet_velocity"] > 100,
        }
        if self.solids_friction_factor is None:
            warnings[_POWDER] = size < 5e-4 * (1 - 1e-6)
        return warnings | _carrying.friction_warnings(self, values) | _economics.price_warnings(self)
