"""What packed and fluidised beds share: a fluid that may be a gas, its flow, and the cost of vessel and machine."""

import functools
from collections.abc import Mapping
from typing import Any, NamedTuple

import jax.numpy as jnp
from jax import Array

from jaxflow import flow
from jaxflow._constants import DENSEST_GAS
from jaxflow._errors import InputError
from jaxflow.design import Output, input_field
from jaxflow.equipment import _economics, _fluids, _gases, _medium, _vessels
from jaxflow.numerics._arrays import floats

SIZE = ("mm", "in")
DROP = ("kPa", "psi")
REQUIRED = (("density", "molar_mass", "fluid"), ("viscosity", "fluid"))
EXCLUSIVE = (*REQUIRED, ("heat_capacity_ratio", "fluid"))
OUTPUTS = {
    "density": Output("kg/m^3", "of a gas or a named fluid, at pressure"),
    "viscosity": _medium.OUTPUTS["viscosity"],
    "compressibility_factor": Output("", "Z of a named gas at pressure"),
    "mass_flow": Output("kg/s"),
    "molar_flow": Output("mol/s", "of a gas, as a standard flow", shown=_gases.STANDARD_FLOW),
    "wall_ratio": Output("", "diameter/particle_diameter"),
    "shell_area": _vessels.SHELL_AREA,
    "power": Output("W", "drawn by the pump or blower"),
    **_vessels.COST_OUTPUTS,
}
REASONS = {
    "particles_fit": "particles of {particle_diameter} make no bed in a vessel of {diameter} "
    "(use smaller particles or a wider vessel)",
    "bed_covered": "particles of {particle_diameter} lie under two layers deep in a vessel of {diameter} "
    "(use more solids, smaller particles or a narrower vessel)",
}
_NARROW = (
    "Ergun's equation leaves out the wall, which matters here: wall_ratio is {wall_ratio}, below 10. "
    "Limit it, or fit the constants to a bed as narrow."
)
_SHALLOW = (
    "A depth of {length} is under 10 particles of {particle_diameter}, too few for Ergun's equation or an even flow; "
    "set a least aspect_ratio."
)
ONE_STAGE = (
    "The power of {power} is that of one uncooled stage, but the pressure ratio is above 4; a real machine would have "
    "several, and draw less."
)
HIGHEST_STAGE_RATIO = 4.0
_INCOMPRESSIBLE = (
    "A fluid of {density} is taken as incompressible, but it looks like a gas, and its pressure changes by over a "
    "tenth; give fluid, or molar_mass in place of density."
)


class Medium(NamedTuple):
    """The fluid at the model's temperature and pressure. `gas` is None for one of constant density."""

    density: Array
    viscosity: Array
    gas: flow.PerfectGas | None
    outputs: dict[str, Array]


def molar_mass() -> Any:
    return input_field("kg/mol", "of a gas, in place of density", default=None, above=0, at_most=1)


def molar_flow() -> Any:
    return input_field("mol/s", "of a gas, as a standard flow", default=None, above=0, shown=_gases.STANDARD_FLOW)


def particle_diameter() -> Any:
    return input_field("m", "of the sphere of equal volume; the surface mean of a mixture", above=0, shown=SIZE)


def sphericity() -> Any:
    return input_field("", "that sphere's surface over the particle's", default=1.0, above=0, at_most=1)


def voidage(doc: str, **default: Any) -> Any:
    return input_field("", doc, above=0, at_most=0.99, **default)


def is_gas(model: Any) -> bool:
    return model.molar_mass is not None or (model.fluid is not None and model.fluid.phase == "gas")


def check(model: Any, *only_for_gas: str) -> None:
    """For `__post_init__`, once the inputs are read."""
    _medium.check(model)
    if not is_gas(model):
        for name in ("molar_flow", "heat_capacity_ratio", "compressibility_factor", *only_for_gas):
            if getattr(model, name) is not None:
                raise InputError(f"{name} is for a gas; leave it out, or name a gas as fluid, or give molar_mass")
        return
    for name in ("temperature", "pressure", *(["heat_capacity_ratio"] if model.fluid is None else [])):
        if getattr(model, name) is None:
            raise InputError(f"{name} is missing; a gas needs it")
    _gases.check_gas(model)


def medium(model: Any) -> Medium:
    if not is_gas(model):
        density, viscosity, outputs = _medium.properties(model)
        return Medium(density, viscosity, None, outputs)
    gas, derived = _gases.gas_of(model, model.temperature, model.pressure)
    density = flow.gas_density(
        pressure=model.pressure,
        temperature=model.temperature,
        molar_mass=gas.molar_mass,
        compressibility_factor=gas.compressibility_factor,
    )
    outputs = {"density": density} | {name: value for name, value in derived.items() if name in OUTPUTS}
    return Medium(density, derived.get("viscosity", model.viscosity), gas, outputs)


def flows(model: Any, fluid: Medium, density: Array, volume_flow: Any) -> dict[str, Array]:
    """The flow in each of its measures, from the model's mass or molar flow or else from a volume flow."""
    molar_mass = None if fluid.gas is None else fluid.gas.molar_mass
    if volume_flow is not None:
        mass = density * volume_flow
    else:
        (mass,) = floats(model.mass_flow if model.molar_flow is None else model.molar_flow * molar_mass)
    return {"mass_flow": mass, "flow": mass / density} | (
        {} if molar_mass is None else {"molar_flow": mass / molar_mass}
    )


def blower_power(model: Any, gas: flow.PerfectGas, mass_flow: Array, temperature: Any, ratio: Array) -> Array:
    """A supply above the pressure that is needed is let down for free."""
    work = flow.isentropic_compression_work(
        gas, inlet_temperature=temperature, pressure_ratio=jnp.where(ratio < 1, 1, ratio)
    )
    return mass_flow * work / model.machine_efficiency


def costs(model: Any, height: Array, power: Array) -> dict[str, Array]:
    area = _vessels.shell_area(model.diameter, height)
    capital = _vessels.shell_cost(model, area) + model.machine_cost * power
    yearly = _economics.annual_costs(model, capital_cost=capital, power=power, price=model.electricity_price)
    return {"shell_area": area, "power": power, **yearly}


def sinking(model: Any, fluid: Medium) -> dict[str, Array]:
    return {"particles_sink": _gases.strictly(jnp.log(model.particle_density / fluid.density))}


def possible(model: Any, margins: Mapping[str, Array]) -> Array:
    """Whether the inputs are in range and these margins hold, to more than the rounding that a search leaves."""
    return functools.reduce(jnp.logical_and, (x > -1e-6 for x in margins.values()), _medium.possible(model))


def not_given(model: Any, outputs: Mapping[str, Array]) -> dict[str, Array]:
    return {name: value for name, value in outputs.items() if getattr(model, name, None) is None}


def margins(model: Any, length: Array, own: Mapping[str, Array]) -> dict[str, Array]:
    """A kind's own margins, those of any bed and those of a named fluid; if that cannot exist, they alone count."""
    fit = {"particles_fit": model.diameter, "bed_covered": length}
    found = {name: jnp.log(size / (2 * model.particle_diameter)) for name, size in fit.items()} | dict(own)
    of_fluid = _medium.margins(model)
    exists = jnp.all(jnp.array([margin >= 0 for margin in of_fluid.values()]), axis=0)
    return {name: jnp.where(exists, margin, 1.0) for name, margin in found.items()} | of_fluid


def warnings(model: Any, values: Mapping[str, Array], pressure_drop_ratio: Array) -> dict[str, Array]:
    found = {_NARROW: values["wall_ratio"] < 9.999, _SHALLOW: values["length"] < 9.999 * model.particle_diameter}
    found |= _economics.price_warnings(model)
    if is_gas(model):
        return found
    thin = (values["density"] < DENSEST_GAS) & (pressure_drop_ratio > 0.1)
    return found | {_INCOMPRESSIBLE: thin} | _fluids.unused_temperature_warning(model)
