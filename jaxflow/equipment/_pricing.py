"""What an exchanger costs: by the user's own scaling law, or by a published curve."""

from collections.abc import Mapping
from typing import Any

import jax.numpy as jnp
from jax import Array

from jaxflow import costs
from jaxflow._constants import ATMOSPHERE, BAR
from jaxflow._errors import InputError
from jaxflow.costs import CostCurve
from jaxflow.design import Output
from jaxflow.design._model import measures, typed_units
from jaxflow.equipment import _economics
from jaxflow.equipment._defaults import fill
from jaxflow.units._convert import single_currency

AREA_CURVES = tuple(name for name in costs.COST_CURVES if costs.cost_curve(name).size_unit == "m^2")
_OWN_LAW = {"exchanger_cost": 60000.0, "reference_area": "50 m^2", "cost_exponent": 0.8}
_CURVE_TERMS = ("cost_index", "material_factor", "exchange_rate")
_INDEX_YEAR = 2024


def area_curve(name: str | CostCurve) -> CostCurve:
    curve = costs.cost_curve(name)
    if curve.name not in AREA_CURVES:
        raise InputError(f"{curve.name!r} does not price an area; choose from {', '.join(map(repr, AREA_CURVES))}")
    return curve


OUTPUTS = {
    "capital_cost": Output("money", "installed"),
    "annual_capital_cost": Output("money/yr", "repayment and maintenance"),
    "operating_cost": Output("money/yr", "priced streams, and any pumping"),
    "annual_cost": Output("money/yr", "the sum of the last two"),
    "annual_saving": Output("money/yr", "the duty at heat_price, less annual_cost; only if there is such a price"),
}


def choose_law(model: Any, usual_curve: str | None, material: str | None) -> None:
    """Fill in the defaults of the one law that applies, while the model's inputs are still as typed."""
    own = [name for name in _OWN_LAW if getattr(model, name) is not None]
    published = [name for name in ("cost_curve", *_CURVE_TERMS) if getattr(model, name) is not None]
    if own and published:
        raise InputError(f"{own[0]} is for a cost law of your own and {published[0]} for a published curve; keep one")
    if own or not (model.cost_curve or usual_curve):
        if published:
            raise InputError(f"{published[0]} adjusts a published curve, so give cost_curve as well")
        fill(model, _OWN_LAW)
        return
    model.cost_curve = curve = area_curve(model.cost_curve or str(usual_curve))
    if model.exchange_rate is None:
        prices = [name for name, measure in measures(type(model)).items() if "money" in measure.unit]
        typed = [(name, unit) for name in prices for unit in typed_units(getattr(model, name, None))]
        single_currency(typed)
        try:
            single_currency([*typed, (f"the cost curve {curve.name!r}", curve.currency)])
        except InputError as error:
            raise InputError(f"{error}, or give exchange_rate, or your own exchanger_cost") from None
    fill(model, {"material_factor": dict(curve.material_factors).get(material or "", 1.0), "exchange_rate": 1.0})
    if curve.index is not None:
        fill(model, {"cost_index": float(costs.CEPCI[_INDEX_YEAR])})
    elif model.cost_index is not None:
        raise InputError(f"the year of {curve.name!r} is not known, so cost_index cannot move it; use exchange_rate")


def _highest_pressure(model: Any) -> Array:
    return jnp.maximum(*(ATMOSPHERE if p is None else p for p in (model.hot_pressure, model.cold_pressure)))


def _capital(model: Any, area: Array, units: Any) -> Array:
    curve: CostCurve | None = model.cost_curve
    if curve is None:
        law = {"reference_size": model.reference_area, "cost_exponent": model.cost_exponent}
        return units * costs.scaled_cost(reference_cost=model.exchanger_cost, size=area / units, **law)
    pressure = curve.pressure_factor(_highest_pressure(model))
    cost = curve.installed(area / units, material_factor=model.material_factor, pressure_factor=pressure)
    if curve.index is not None:
        cost = costs.escalated_cost(cost=cost, from_index=curve.index, to_index=model.cost_index)
    return units * model.exchange_rate * cost


def annual_costs(model: Any, values: Mapping[str, Array], units: Any, pumping: Any = 0.0) -> dict[str, Array]:
    """`OUTPUTS`, for an area that is bought as `units` equal items. `pumping` is its cost a year."""
    capital = _capital(model, values["area"], units)
    charge = _economics.annual_charge(model, capital)

    def a_year(rate: Any, price: Any) -> Array:
        return costs.annual_energy_cost(power=rate, price=price, operating_hours=model.operating_hours)

    running = pumping + a_year(values["hot_mass_flow"], model.hot_stream_price)
    running += a_year(values["cold_mass_flow"], model.cold_stream_price)
    total = charge + running
    saving = {} if model.heat_price is None else {"annual_saving": a_year(values["duty"], model.heat_price) - total}
    parts = {"capital_cost": capital, "annual_capital_cost": charge, "operating_cost": running}
    return parts | {"annual_cost": total} | saving


def range_warnings(model: Any, area: Array, units: Any) -> dict[str, Array]:
    curve: CostCurve | None = model.cost_curve
    warnings = _economics.price_warnings(model)
    if curve is None:
        return warnings
    lead, (low, high) = f"The cost curve {curve.name!r} is extrapolated: its range is", curve.size_range
    warnings[f"{lead} {low:g} to {high:g} m^2 a unit, and the area is {{area}}."] = ~curve.covers(area / units)
    if (metal := getattr(model, "tube_material", None)) not in (None, "carbon steel"):
        unpriced = f"Tubes of {metal} are priced as carbon steel; give material_factor."
        warnings[unpriced] = jnp.asarray(model.material_factor == 1)
    if curve.pressure_range:
        top = curve.pressure_range[1]
        warnings[f"{lead} up to {(top - ATMOSPHERE) / BAR:g} barg."] = _highest_pressure(model) > top
    return warnings
