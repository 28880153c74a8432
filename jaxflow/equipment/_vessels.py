"""What the kinds built round a cylindrical vessel share: its shell, and the cost of it and of its pump or blower."""

from typing import Any

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.costs import scaled_cost
from jaxflow.design import Output, input_field
from jaxflow.numerics._arrays import floats

_HEAD = 1.084  # the surface of a 2:1 ellipsoidal head, over the square of its diameter

COST_OUTPUTS = {
    "capital_cost": Output("money", "installed"),
    "annual_capital_cost": Output("money/yr", "repayment and maintenance"),
    "operating_cost": Output("money/yr", "energy, and whatever else is used up"),
    "annual_cost": Output("money/yr", "the sum of the last two"),
}
SHELL_AREA = Output("m^2", "of the wall and both heads, by which the vessel is priced")


def vessel_cost(default: float = 120000.0) -> Any:
    return input_field("money", "installed, of a vessel with a shell of reference_area", default=default, at_least=0)


def reference_area() -> Any:
    return input_field("m^2", "the shell_area that vessel_cost is for", default="30 m^2", above=0)


def cost_exponent() -> Any:
    return input_field("", "how the vessel's cost grows with shell_area", default=0.85, at_least=0)


def machine_cost(machine: str = "pump or blower") -> Any:
    return input_field("money/W", f"of the {machine}, installed, per unit of power drawn", default=0.0, at_least=0)


def machine_efficiency(machine: str = "pump or blower") -> Any:
    return input_field("", f"of the {machine} and its motor together", default=0.7, above=0, at_most=1)


def shell_area(diameter: ArrayLike, height: ArrayLike) -> Array:
    """Of a cylinder of this straight height, with two dished heads."""
    diameter, height = floats(diameter, height)
    return diameter * (jnp.pi * height + 2 * _HEAD * diameter)


def shell_cost(model: Any, area: ArrayLike) -> Array:
    """The installed cost of one vessel, for a model that has the first three inputs above."""
    law = {"reference_size": model.reference_area, "cost_exponent": model.cost_exponent}
    return scaled_cost(reference_cost=model.vessel_cost, size=area, **law)
