"""The economic inputs and outputs that every kind shares. The defaults are illustrative."""

from typing import Any

from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import HOUR
from jaxflow.costs import annual_capital_cost, annual_energy_cost
from jaxflow.design import input_field
from jaxflow.design._model import Input, declarations

_DEAREST_ENERGY = 1e4 / 3.6e6  # 10,000 per kWh: dear in any currency, yet below a bare 0.003


def pump_efficiency() -> Any:
    return input_field("", "pump and motor together", default=0.7, above=0, at_most=1)


def electricity_price() -> Any:
    return input_field("money/J", "of energy drawn", default="0.12 /kWh", at_least=0)


def heat_price(default: str | None = "0.02 /kWh") -> Any:
    return input_field("money/J", "what a unit of heat is worth", default=default, at_least=0)


def operating_hours() -> Any:
    return input_field("h/yr", "running time", default=8000.0, at_least=0, at_most=8784)


def interest_rate() -> Any:
    return input_field("1/yr", "0.08 is 8 % a year", default=0.08, above=-1, at_most=1)


def lifetime_years() -> Any:
    return input_field("yr", "over which capital is repaid", default=15.0, above=0)


def maintenance_rate() -> Any:
    return input_field("1/yr", "share of the capital cost", default=0.02, at_least=0, at_most=1)


def annual_charge(model: Any, capital_cost: ArrayLike) -> Array:
    """Repayment and maintenance, on the terms of a model that has the last three inputs."""
    return annual_capital_cost(
        capital_cost=capital_cost,
        interest_rate=model.interest_rate,
        lifetime_years=model.lifetime_years,
        maintenance_rate=model.maintenance_rate,
    )


def annual_worth(model: Any, *, rate: Any, price: Any) -> Array:
    """What a rate of anything per second comes to at its price, during the model's `operating_hours`."""
    return rate * price * model.operating_hours * HOUR


def annual_costs(model: Any, *, capital_cost: Array, power: ArrayLike, price: ArrayLike) -> dict[str, Array]:
    """The four outputs of cost, for plant that uses `power` at `price` during the model's `operating_hours`."""
    charge = annual_charge(model, capital_cost)
    energy = annual_energy_cost(power=power, price=price, operating_hours=model.operating_hours)
    return {
        "capital_cost": capital_cost,
        "annual_capital_cost": charge,
        "operating_cost": energy,
        "annual_cost": charge + energy,
    }


def price_warnings(model: Any) -> dict[str, Array]:
    """For each price of energy that is so high that it must have been meant per kWh."""
    return {
        f"{name} is {{{name}}}; a bare number is taken per joule, so give its unit.": price > _DEAREST_ENERGY
        for name, declared in declarations(type(model)).items()
        if isinstance(declared, Input) and declared.unit == "money/J" and (price := getattr(model, name)) is not None
    }
