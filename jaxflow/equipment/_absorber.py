"""A countercurrent packed tower that absorbs a solute from a gas, or strips one from a liquid."""

from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

import jax.numpy as jnp
from jax import Array

from jaxflow import flow, mass
from jaxflow._constants import FOOT
from jaxflow._errors import InputError, look_up
from jaxflow.design import Model, input_field, option_field
from jaxflow.equipment import _absorber_text as text
from jaxflow.equipment import _defaults, _economics, _fluids, _gases, _medium, _solutes, _vessels
from jaxflow.mass import _straight
from jaxflow.mass._hydraulics import LEAST_WETTING_RATE, past_turning_point, robbins_liquid_load
from jaxflow.numerics._arrays import floats, nan_unless

_FLUX = "kg/(m^2*s)"
_LIQUID_INLET = ("liquid_inlet_fraction", "liquid_inlet_concentration")
_LIQUID_OUTLET = ("liquid_outlet_fraction", "liquid_outlet_concentration")
_ONLY_FOR = {"absorption": ("gas_outlet_fraction", "liquid_price"), "stripping": (*_LIQUID_OUTLET, "gas_price")}
_SCALING = (("gas_exponent", "reference_gas_mass_flux"), ("liquid_exponent", "reference_liquid_mass_flux"))


def _process(name: str) -> str:
    return look_up("process", name, {process: process for process in _ONLY_FOR})


def _fraction(doc: str) -> Any:
    return input_field("", doc, default=None, at_least=0, at_most=0.99, shown=text.TRACE)


def _concentration(doc: str) -> Any:
    return input_field("kg/m^3", doc, default=None, at_least=0, shown=text.CONCENTRATION)


class _Phase(NamedTuple):
    """A stream as it enters."""

    flow: Array
    density: Array
    molar_density: Array
    inlet: Array  # the solute's mole ratio

    @property
    def carrier(self) -> Array:
        """The molar flow without the solute."""
        return self.flow * self.molar_density / (1 + self.inlet)


class _Tower(NamedTuple):
    gas: _Phase
    liquid: _Phase
    viscosity: Array
    slope: Array
    absorbs: bool

    @property
    def feed_and_agent(self) -> tuple[_Phase, _Phase]:
        """The stream that gives up the solute, and the one that takes it."""
        return (self.gas, self.liquid) if self.absorbs else (self.liquid, self.gas)

    @property
    def streams(self) -> _straight.Streams:
        roles = _straight.absorbing if self.absorbs else _straight.stripping
        return roles(self.gas.inlet, self.liquid.inlet, self.slope)


class Absorber(Model):
    """A packed tower that absorbs a solute from a gas, or strips one from a liquid.

        packed_height = transfer_units transfer_unit_height
        annual_cost = (capital recovery factor + maintenance_rate) (shell + packing + machines) + power + solvent or gas

    Give a recovery or an outlet, and the height follows; or give `packed_height`, and the outlets do.
    Valid for one dilute solute at one temperature, and a solvent that does not evaporate.
    The default prices are illustrative, not market data. `jaxflow kinds absorber` lists inputs and outputs.

    >>> streams = dict(gas_flow="1 m^3/s", gas_inlet_fraction="1 %", liquid_flow="9 m^3/h", temperature="20 degC")
    >>> water = dict(liquid_density=998.0, liquid_viscosity=1e-3, liquid_molar_mass=0.018, equilibrium_slope=2.0)
    >>> rings = dict(specific_surface=190.0, voidage=0.78, dry_packing_factor=490.0, transfer_unit_height=0.6)
    >>> print(f"{Absorber(**streams, **water, **rings, diameter=1.1, recovery=0.95)()['packed_height']:.2f}")
    3.20
    """

    process: str = option_field(_process, "absorption from the gas, or stripping from the liquid", default="absorption")
    temperature: Any = input_field("K", "of both streams", above=0)
    pressure: Any = input_field("Pa", "in the tower", default="1 atm", above=0)
    gas_flow: Any = input_field("m^3/s", "at temperature and pressure", default=None, above=0, shown=text.GAS_FLOW)
    gas_molar_flow: Any = input_field("mol/s", "or a standard flow", default=None, above=0, shown=_gases.STANDARD_FLOW)
    gas_molar_mass: Any = input_field("kg/mol", "of the entering gas", default="28.965 g/mol", above=0, at_most=1)
    liquid_flow: Any = input_field("m^3/s", "as it enters", above=0)
    fluid: Any = _fluids.fluid_field("the liquid's name or a CSV table, in place of the next three")
    liquid_density: Any = input_field("kg/m^3", default=None, above=0)
    liquid_viscosity: Any = input_field("Pa*s", "dynamic", default=None, above=0)
    liquid_molar_mass: Any = input_field("kg/mol", default=None, above=0, at_most=1)
    solute: str | None = _solutes.solute()
    henry_volatility: Any = _solutes.henry_volatility()
    henry_solubility: Any = _solutes.henry_solubility()
    partition_coefficient: Any = _solutes.partition_coefficient()
    equilibrium_slope: Any = _solutes.equilibrium_slope()
    solute_molar_mass: Any = input_field("kg/mol", "needed with a concentration", default=None, above=0, at_most=1)
    gas_inlet_fraction: Any = _fraction("mole fraction of solute; a stripping gas is clean unless given")
    liquid_inlet_fraction: Any = _fraction("mole fraction of solute; a solvent is clean unless given")
    liquid_inlet_concentration: Any = _concentration("the same, as mass per volume")
    recovery: Any = input_field("", "share of the solute to remove", default=None, above=0, at_most=1, shown=text.SHARE)
    gas_outlet_fraction: Any = _fraction("the target of absorption, in place of recovery")
    liquid_outlet_fraction: Any = _fraction("the target of stripping, in place of recovery")
    liquid_outlet_concentration: Any = _concentration("the same, as mass per volume")
    packed_height: Any = input_field("m", "to rate a tower, in place of a target", default=None, above=0)
    diameter: Any = input_field("m", "inside the shell", above=0)
    specific_surface: Any = input_field(
        "m^2/m^3", "of the dry packing, per volume", above=0, shown=("m^2/m^3", "ft^2/ft^3")
    )
    voidage: Any = input_field("", "of the dry packing", above=0, at_most=0.999)
    flooding_constant: Any = input_field(
        "", "Bain-Hougen: 0.022 for Raschig rings, 0.26 for Berl saddles", default=0.022, at_least=-1, at_most=1
    )
    dry_packing_factor: Any = input_field("1/m", "Robbins's, for the pressure drop", above=0, shown=("1/m", "1/ft"))
    overall_gas_coefficient: Any = input_field("mol/(m^3*s*Pa)", "K_G a; or one of the next two", default=None, above=0)
    overall_liquid_coefficient: Any = input_field("1/s", "K_L a", default=None, above=0)
    transfer_unit_height: Any = input_field("m", "H_OG, or H_OL for stripping; at any flows", default=None, above=0)
    gas_exponent: Any = input_field("", "of the gas's flux in K a, if it varies", default=None, at_least=0, at_most=2)
    reference_gas_mass_flux: Any = input_field(_FLUX, "at which K a is given", default=None, above=0)
    liquid_exponent: Any = input_field("", "the same for the liquid", default=None, at_least=0, at_most=2)
    reference_liquid_mass_flux: Any = input_field(_FLUX, "at which K a is given", default=None, above=0)
    extra_height: Any = input_field("m", "of shell for the sump, distributor and demister", default="3 m", at_least=0)
    extra_pressure_drop: Any = input_field(
        "delta_Pa", "of ducts and internals", default="500 Pa", at_least=0, shown=text.DRAUGHT
    )
    liquid_price: Any = input_field("money/m^3", "to supply and treat; 0.2 unless given", default=None, at_least=0)
    gas_price: Any = input_field("money/m^3", "of stripping gas, per gas_flow; or free", default=None, at_least=0)
    packing_cost: Any = input_field("money/m^3", "installed", default="1500 /m^3", at_least=0)
    vessel_cost: Any = _vessels.vessel_cost()
    reference_area: Any = _vessels.reference_area()
    cost_exponent: Any = _vessels.cost_exponent()
    machine_cost: Any = _vessels.machine_cost("pump and fan")
    pump_efficiency: Any = _economics.pump_efficiency()
    fan_efficiency: Any = _vessels.machine_efficiency("fan")
    electricity_price: Any = _economics.electricity_price()
    operating_hours: Any = _economics.operating_hours()
    interest_rate: Any = _economics.interest_rate()
    lifetime_years: Any = _economics.lifetime_years()
    maintenance_rate: Any = _economics.maintenance_rate()

    required: ClassVar = (
        ("gas_flow", "gas_molar_flow"),
        ("liquid_density", "fluid"),
        ("liquid_viscosity", "fluid"),
        _solutes.ONE_CONSTANT,
        ("recovery", "gas_outlet_fraction", *_LIQUID_OUTLET, "packed_height"),
        ("overall_gas_coefficient", "overall_liquid_coefficient", "transfer_unit_height"),
    )
    exclusive: ClassVar = (*required, _LIQUID_INLET, ("solute_molar_mass", "solute"))
    _names: ClassVar = _solutes.NAMES
    headline: ClassVar = ("diameter", "packed_height", "recovery", "ratio_to_minimum", "annual_cost")
    outputs: ClassVar = text.OUTPUTS

    @property
    def reasons(self) -> Mapping[str, str]:  # type: ignore[override]
        return {**text.REASONS[self.process], **_solutes.reasons(self), **_medium.reasons(self)}

    def _given(self, *names: str) -> list[str]:
        return [name for name in names if getattr(self, name) is not None]

    def _settle_duty(self) -> None:
        process = _process(self.process)
        for other in _ONLY_FOR.keys() - {process}:
            for name in self._given(*_ONLY_FOR[other]):
                raise InputError(f'{name} belongs to process = "{other}"; set that, or leave it out')
        rich = ("gas_inlet_fraction",) if process == "absorption" else _LIQUID_INLET
        if not self._given(*rich):
            raise InputError(f"{' or '.join(rich)} is missing; {process} needs the solute that enters")
        if self.liquid_inlet_concentration is None:
            _defaults.fill(self, {"liquid_inlet_fraction": 0.0})
        price = {"liquid_price": "0.2 /m^3"} if process == "absorption" else {"gas_price": 0.0}
        _defaults.fill(self, {"gas_inlet_fraction": 0.0, **price})

    def __post_init__(self) -> None:
        self._settle_duty()
        super().__post_init__()
        _solutes.check(self)
        if self.fluid is not None and self.fluid.phase != "liquid":
            raise InputError(f"fluid is the liquid, and {self.fluid} is a gas; describe the gas by gas_molar_mass")
        if self._solvent_molar_mass is None:
            raise InputError("liquid_molar_mass is missing; the balances are in moles")
        for name in self._given("liquid_inlet_concentration", "liquid_outlet_concentration"):
            if _solutes.molar_mass(self) is None:
                raise InputError(f"solute_molar_mass is missing; {name} needs it")
        for pair in _SCALING:
            if (given := self._given(*pair)) and self.transfer_unit_height is not None:
                raise InputError(f"{given[0]} scales a coefficient; give one in place of transfer_unit_height")
            if len(given) == 1:
                raise InputError(f"{' and '.join(pair)} go together; give both, or neither for a constant K a")

    @property
    def _solvent_molar_mass(self) -> Any:
        named = None if self.fluid is None else self.fluid.molar_mass
        return named if self.liquid_molar_mass is None else self.liquid_molar_mass

    def _liquid_ratio(self, fraction: Any, concentration: Any, molar_density: Array) -> Array:
        moles = fraction if concentration is None else concentration / (_solutes.molar_mass(self) * molar_density)
        return mass.mole_ratio_from_fraction(moles)

    def _tower(self) -> _Tower:
        if self.fluid is None:
            density, viscosity = floats(self.liquid_density, self.liquid_viscosity)
        else:
            density, viscosity, _ = _medium.properties(self)
        in_gas = mass.gas_molar_density(pressure=self.pressure, temperature=self.temperature)
        in_liquid = density / self._solvent_molar_mass
        volume = self.gas_molar_flow / in_gas if self.gas_flow is None else self.gas_flow
        gas_flow, liquid_flow = floats(volume, self.liquid_flow)
        y = mass.mole_ratio_from_fraction(self.gas_inlet_fraction)
        x = self._liquid_ratio(self.liquid_inlet_fraction, self.liquid_inlet_concentration, in_liquid)
        gas = _Phase(gas_flow, in_gas * self.gas_molar_mass, in_gas, y)
        slope = _solutes.slope(self, density, self._solvent_molar_mass)
        return _Tower(gas, _Phase(liquid_flow, density, in_liquid, x), viscosity, slope, self.process == "absorption")

    def _mass_flux(self, phase: _Phase) -> Array:
        return phase.density * flow.pipe_velocity(flow=phase.flow, diameter=self.diameter)

    def _target(self, tower: _Tower) -> Array:
        """The mole ratio with which the feed is to leave."""
        if self.recovery is not None:
            return (1 - self.recovery) * tower.streams.feed
        if tower.absorbs:
            return mass.mole_ratio_from_fraction(self.gas_outlet_fraction)
        outlet = self.liquid_outlet_fraction, self.liquid_outlet_concentration
        return self._liquid_ratio(*outlet, tower.liquid.molar_density)

    def _unit_height(self, tower: _Tower) -> Array:
        if self.transfer_unit_height is not None:
            return floats(self.transfer_unit_height)[0]
        if self.overall_liquid_coefficient is None:
            on_gas = mass.gas_mole_basis_coefficient(coefficient=self.overall_gas_coefficient, pressure=self.pressure)
        else:
            basis = {"coefficient": self.overall_liquid_coefficient, "molar_density": tower.liquid.molar_density}
            on_gas = mass.liquid_mole_basis_coefficient(**basis) / tower.slope
        by_gas, by_liquid = self.gas_exponent is not None, self.liquid_exponent is not None
        coefficient = mass.scaled_volumetric_coefficient(
            reference_coefficient=on_gas if tower.absorbs else on_gas * tower.slope,
            gas_flux_ratio=self._mass_flux(tower.gas) / self.reference_gas_mass_flux if by_gas else 1,
            liquid_flux_ratio=self._mass_flux(tower.liquid) / self.reference_liquid_mass_flux if by_liquid else 1,
            gas_exponent=self.gas_exponent if by_gas else 0,
            liquid_exponent=self.liquid_exponent if by_liquid else 0,
        )
        feed, _ = tower.feed_and_agent
        return mass.transfer_unit_height(
            molar_flow=feed.carrier, volumetric_coefficient=coefficient, diameter=self.diameter
        )

    def _separation(self, tower: _Tower) -> dict[str, Array]:
        (feed, agent), streams, each = tower.feed_and_agent, tower.streams, self._unit_height(tower)
        ratio = agent.carrier / feed.carrier
        if self.packed_height is None:
            outlet = self._target(tower)
            units = _straight.transfer_units(streams, outlet, ratio)
            least = _straight.least_ratio(streams, outlet)
        else:
            units = self.packed_height / each
            outlet, _ = _straight.packed_outlets(streams, ratio, units)
            least = _straight.least_ratio(streams, jnp.maximum(outlet, streams.floor))  # below it only by rounding
        taken = agent.inlet + (feed.inlet - outlet) / ratio
        y, x = (mass.mole_fraction_from_ratio(end) for end in ((outlet, taken) if tower.absorbs else (taken, outlet)))
        outputs = {
            "packed_height": mass.packed_height(transfer_units=units, transfer_unit_height=each),
            "recovery": mass.solute_recovery(inlet=feed.inlet, outlet=outlet),
            "gas_outlet_fraction": y,
            "liquid_outlet_fraction": x,
            "minimum_liquid_flow" if tower.absorbs else "minimum_gas_flow": agent.flow * least / ratio,
            "ratio_to_minimum": ratio / least,
            "absorption_factor" if tower.absorbs else "stripping_factor": 1 / _straight.slope_ratio(streams, ratio),
            "transfer_units": units,
            "transfer_unit_height": each,
        }
        if (molar_mass := _solutes.molar_mass(self)) is not None:
            outputs["liquid_outlet_concentration"] = x * tower.liquid.molar_density * molar_mass
        return outputs

    def _hydraulics(self, tower: _Tower, height: Array) -> dict[str, Array]:
        gas, liquid = self._mass_flux(tower.gas), self._mass_flux(tower.liquid)
        fluids = {
            "gas_density": tower.gas.density,
            "liquid_density": tower.liquid.density,
            "liquid_viscosity": tower.viscosity,
        }
        packing = {name: getattr(self, name) for name in ("specific_surface", "voidage", "flooding_constant")}
        flooding = mass.packing_flooding_velocity(liquid_to_gas_mass_ratio=liquid / gas, **fluids, **packing)
        bed = {"dry_packing_factor": self.dry_packing_factor, "height": height}
        drop = mass.robbins_pressure_drop(gas_mass_flux=gas, liquid_mass_flux=liquid, **fluids, **bed)
        velocity = gas / tower.gas.density
        return {
            "gas_superficial_velocity": velocity,
            "flooding_velocity": flooding,
            "flooding_fraction": velocity / flooding,
            "wetting_rate": liquid / tower.liquid.density,
            "liquid_to_gas_mass_ratio": liquid / gas,
            "pressure_drop": drop,
        }

    def _costs(self, tower: _Tower, packed: Array, drop: Array) -> dict[str, Array]:
        height = packed + self.extra_height
        lift = flow.hydrostatic_pressure(height=height, density=tower.liquid.density)
        push = drop + self.extra_pressure_drop
        pump = flow.pumping_power(flow=tower.liquid.flow, pressure_rise=lift, efficiency=self.pump_efficiency)
        fan = flow.pumping_power(flow=tower.gas.flow, pressure_rise=push, efficiency=self.fan_efficiency)
        area, volume = _vessels.shell_area(self.diameter, height), jnp.pi / 4 * self.diameter**2 * packed
        capital = _vessels.shell_cost(self, area) + self.packing_cost * volume + self.machine_cost * (pump + fan)
        costs = _economics.annual_costs(self, capital_cost=capital, power=pump + fan, price=self.electricity_price)
        price = self.liquid_price if tower.absorbs else self.gas_price
        supply = _economics.annual_worth(self, rate=tower.feed_and_agent[1].flow, price=price)
        costs |= {name: costs[name] + supply for name in ("operating_cost", "annual_cost")}
        sizes = {"tower_height": height, "pump_power": pump, "fan_power": fan, "shell_area": area}
        return sizes | {"supply_cost": supply} | costs

    def __call__(self) -> dict[str, Array]:
        """The outputs, in SI. Inputs may be arrays; where one is out of its range, the outputs are NaN.

        Past a pinch the height and the costs are NaN. So is all that a flooded tower would achieve or cost;
        its `flooding_fraction`, above 1, tells why.
        """
        tower = self._tower()
        outputs = self._separation(tower)
        outputs |= self._hydraulics(tower, outputs["packed_height"])
        costs = self._costs(tower, outputs["packed_height"], outputs["pressure_drop"])
        outputs |= costs
        lost = (*costs, *text.OF_A_WORKING_BED, *(() if self.packed_height is None else text.RATED))
        drains = outputs["flooding_fraction"] <= 1
        outputs |= {name: nan_unless(drains, outputs[name]) for name in lost if name in outputs}
        outputs |= {
            "gas_flow": tower.gas.flow,
            "gas_molar_flow": tower.gas.flow * tower.gas.molar_density,
            "equilibrium_slope": tower.slope,
            "liquid_density": tower.liquid.density,
            "liquid_viscosity": tower.viscosity,
        }
        possible = _medium.possible(self)
        for margin in _solutes.margins(self).values():
            possible &= margin >= 0
        return {name: nan_unless(possible, x) for name, x in outputs.items() if getattr(self, name, None) is None}

    def margins(self, values: Mapping[str, Array]) -> dict[str, Array]:
        """Each counts only while those before it are met, so that one cause is reported and not its consequences."""
        tower = self._tower()
        (feed, agent), streams = tower.feed_and_agent, tower.streams
        driven = _clearance(streams.feed, streams.floor)
        margins = {"solute_absorbs" if tower.absorbs else "solute_strips": driven}
        if self.packed_height is None:
            outlet = self._target(tower)
            removes = jnp.where(driven >= 0, _clearance(streams.feed, outlet), 1.0)
            pure = jnp.where(driven >= 0, _clearance(outlet, streams.floor), 1.0)
            posed = (driven >= 0) & (removes >= 0) & (pure >= 0)
            stand_in = _straight.Streams(
                jnp.where(posed, feed.inlet, 1), jnp.where(posed, agent.inlet, 0), streams.slope
            )
            least = _straight.least_ratio(stand_in, jnp.where(posed, outlet, 0))
            excess = jnp.where(posed, jnp.log(agent.carrier / feed.carrier / least), 1.0)
            margins["target_below_inlet"] = removes
            margins["solvent_pure_enough" if tower.absorbs else "gas_pure_enough"] = pure
            margins["above_minimum_flow"] = _gases.strictly(excess)
        fraction = self._hydraulics(tower, jnp.zeros_like(tower.slope))["flooding_fraction"]
        margins["below_flooding"] = _gases.strictly(-jnp.log(fraction))
        state = _medium.margins(self) | _solutes.margins(self)
        known = jnp.asarray(True)
        for margin in state.values():
            known &= margin >= 0
        return {name: jnp.where(known, margin, 1.0) for name, margin in margins.items()} | state

    def warnings(self, values: Mapping[str, Array]) -> dict[str, Array]:
        tower = self._tower()
        x = jnp.maximum(tower.liquid.inlet, values["liquid_outlet_fraction"])
        y = jnp.maximum(tower.gas.inlet, values["gas_outlet_fraction"])
        densities = tower.gas.density, tower.liquid.density
        (factor,) = floats(self.dry_packing_factor)
        load = robbins_liquid_load(self._mass_flux(tower.liquid), tower.liquid.density, tower.viscosity, factor)
        known = self.fluid is not None and self.fluid.has_saturation
        vapour = self.fluid.vapour_pressure(self.temperature) if known else 0.0
        return {
            text.NOT_DILUTE: (jnp.maximum(x, y) > 0.1) | (jnp.abs(1 - tower.slope) * x > 0.05),
            text.POORLY_WETTED: values["wetting_rate"] < 0.999 * LEAST_WETTING_RATE,
            text.NEAR_FLOODING: values["flooding_fraction"] > 0.801,
            text.BEYOND_BAIN_HOUGEN: past_turning_point(values["liquid_to_gas_mass_ratio"], *densities),
            text.BEYOND_ROBBINS: jnp.asarray(self.pressure) > 3e5,
            text.HEAVY_LIQUID_LOAD: load > 20000,
            text.UNUSUAL_PACKING: (factor * FOOT < 14.99) | (factor * FOOT > 200.01),
            text.EVAPORATES: jnp.asarray(vapour > 0.1 * self.pressure),
            text.LARGE_DROP: values["pressure_drop"] > 0.1 * self.pressure,
            **_economics.price_warnings(self),
        }


def _clearance(high: Array, low: Array) -> Array:
    """A margin for one composition being above another, either of which may be zero."""
    total = high + low
    return _gases.strictly(jnp.where(total == 0, -1, (high - low) / jnp.where(total == 0, 1, total)))
