"""The solute of a tower: a gas from the table, or Henry's constant in any of its conventions."""

from typing import Any

import jax.numpy as jnp
from jax import Array

from jaxflow import mass, properties
from jaxflow._constants import ICE_POINT
from jaxflow._errors import InputError
from jaxflow.design import input_field, option_field
from jaxflow.mass._henry_table import GAS_BY_NAME
from jaxflow.numerics._arrays import floats

# For a model's `required` and its `exclusive` alike.
ONE_CONSTANT = ("solute", "henry_volatility", "henry_solubility", "partition_coefficient", "equilibrium_slope")
NAMES = {"Solutes in water": tuple(mass.HENRY_GASES)}
_SLACK = 1e-5  # K, so that the end of a row meets its margin


def solute() -> Any:
    return option_field(lambda name: GAS_BY_NAME[name].name, "a gas in water; or one of the next four", default=None)


def henry_volatility() -> Any:
    return input_field("delta_Pa", "Henry's constant as p/x", default=None, above=0, shown=("MPa", "atm"))


def henry_solubility() -> Any:
    return input_field("mol/(m^3*Pa)", "Henry's constant as c/p", default=None, above=0)


def partition_coefficient() -> Any:
    return input_field("", "Henry's constant as c_gas/c_liquid", default=None, above=0)


def equilibrium_slope() -> Any:
    return input_field("", "Henry's constant as y/x, at this pressure", default=None, above=0)


def check(model: Any) -> None:
    if model.solute is not None and model.fluid != properties.fluid("water"):
        raise InputError('the constant of a named solute is for fluid = "water"; name that, or give henry_volatility')


def molar_mass(model: Any) -> Any:
    """None if it is not known."""
    return model.solute_molar_mass if model.solute is None else mass.HENRY_GASES[model.solute].molar_mass


def _range(model: Any) -> tuple[float, float]:
    temperatures = mass.HENRY_GASES[model.solute].temperatures
    return temperatures[0], temperatures[-1]


def slope(model: Any, solvent_density: Array, solvent_molar_mass: Any) -> Array:
    """y*/x; for a named solute, at the nearest temperature that is listed."""
    if model.equilibrium_slope is not None:
        return floats(model.equilibrium_slope)[0]
    volatility, solubility = model.henry_volatility, model.henry_solubility
    if model.solute is not None:
        coldest, hottest = _range(model)
        nearest = jnp.clip(model.temperature, coldest - 2 * _SLACK, hottest + 2 * _SLACK)
        volatility = mass.henry_volatility_in_water(model.solute, temperature=nearest)
    if model.partition_coefficient is not None:
        solubility = mass.henry_solubility_from_partition(
            partition_coefficient=model.partition_coefficient, temperature=model.temperature
        )
    if solubility is not None:
        volatility = mass.henry_volatility_from_solubility(
            henry_solubility=solubility, solvent_density=solvent_density, solvent_molar_mass=solvent_molar_mass
        )
    return mass.equilibrium_slope_from_volatility(henry_volatility=volatility, pressure=model.pressure)


def margins(model: Any) -> dict[str, Array]:
    if model.solute is None:
        return {}
    (coldest, hottest), (temperature,) = _range(model), floats(model.temperature)
    return {"solute_listed": (jnp.minimum(temperature - coldest, hottest - temperature) + _SLACK) / hottest}


def reasons(model: Any) -> dict[str, str]:
    if model.solute is None:
        return {}
    coldest, hottest = (round(end - ICE_POINT) for end in _range(model))
    return {
        "solute_listed": f"Henry's constant of {model.solute} is listed from {coldest} to {hottest} °C, and not at "
        "{temperature} (give henry_volatility instead of solute)"
    }
