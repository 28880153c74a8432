from jaxflow import costs
from tests.function_check import sample

EXCHANGER = costs.cost_curve("turton u-tube")


def installed_exchanger(area, pressure, material_factor):
    return EXCHANGER.installed(
        area, material_factor=material_factor, pressure_factor=EXCHANGER.pressure_factor(pressure)
    )


SAMPLES = [
    sample(costs.capital_recovery_factor, interest_rate=0.08, lifetime_years=15.0),
    sample(costs.capital_recovery_factor, interest_rate=0.0, lifetime_years=15.0),
    sample(
        costs.annual_capital_cost,
        capital_cost=2e4,
        interest_rate=0.08,
        lifetime_years=15.0,
        maintenance_rate=0.02,
    ),
    sample(costs.scaled_cost, reference_cost=120.0, size=0.15, reference_size=0.1, cost_exponent=1.3),
    sample(costs.annual_energy_cost, power=3e3, price=3e-8, operating_hours=8000.0),
    sample(costs.present_value, annual_amount=1e3, interest_rate=0.05, lifetime_years=15.0, growth_rate=0.05),
    sample(costs.payback_years, capital_cost=3e3, annual_saving=1e3, interest_rate=0.08),
    sample(costs.escalated_cost, cost=1e3, from_index=397.0, to_index=800.0),
    sample(costs.tower_pressure_factor, pressure=2e6, diameter=2.0),
    sample(installed_exchanger, 100.0, 3e6, 2.73).of(costs.CostCurve),
]

HOST_ONLY = {costs.cost_curve: "looks a name up in a table"}
