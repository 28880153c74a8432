"""Capital and running costs, in any one currency. Costs that recur are per year."""

from jaxflow.costs._annual import annual_capital_cost, annual_energy_cost, capital_recovery_factor
from jaxflow.costs._curves import COST_CURVES, CostCurve, cost_curve, tower_pressure_factor
from jaxflow.costs._scaling import scaled_cost
from jaxflow.costs._worth import CEPCI, escalated_cost, payback_years, present_value

__all__ = [
    "CEPCI",
    "COST_CURVES",
    "CostCurve",
    "annual_capital_cost",
    "annual_energy_cost",
    "capital_recovery_factor",
    "cost_curve",
    "escalated_cost",
    "payback_years",
    "present_value",
    "scaled_cost",
    "tower_pressure_factor",
]
