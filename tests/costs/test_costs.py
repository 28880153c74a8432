import jax
import jax.numpy as jnp
import mpmath
import pytest

from jaxflow.costs import annual_capital_cost, annual_energy_cost, capital_recovery_factor, scaled_cost


def recovery(rate, years):
    return capital_recovery_factor(interest_rate=rate, lifetime_years=years)


@jax.jit
def value_and_two_slopes(rate, years):
    return jnp.array([f(rate, years) for f in (recovery, jax.grad(recovery), jax.hessian(recovery))])


@pytest.mark.parametrize("years", [2, 15, 100])
@pytest.mark.parametrize("rate", [-0.3, -1e-9, 0.0, 1e-12, 1e-4, 0.0168, 0.0169, 0.08, 0.284, 0.285, 2.0])
def test_discounted_payments_add_up_to_the_sum_borrowed(rate, years):
    with mpmath.workdps(40):
        exact = mpmath.diffs(lambda i: 1 / sum((1 + i) ** -k for k in range(1, years + 1)), rate, 2)
        expected = [float(x) for x in exact]
    value, *slopes = value_and_two_slopes(rate, float(years)).tolist()
    assert value == pytest.approx(expected[0], rel=1e-13, abs=0)
    assert slopes == pytest.approx(expected[1:], rel=1e-10)


def test_zero_interest_spreads_the_sum_evenly():
    assert recovery(0, 20) == 1 / 20


def test_costs_of_a_pumped_line_match_plain_arithmetic():
    capital = scaled_cost(reference_cost=120 * 200, size=0.1059855, reference_size=0.1, cost_exponent=1.3)
    charge = annual_capital_cost(capital_cost=capital, interest_rate=0.08, lifetime_years=15, maintenance_rate=0.02)
    energy = annual_energy_cost(power=3311.216, price=0.12 / 3.6e6, operating_hours=8000)
    assert float(capital) == pytest.approx(24000 * 1.059855**1.3, rel=1e-14)
    assert float(charge) == pytest.approx((0.08 / (1 - 1.08**-15) + 0.02) * float(capital), rel=1e-14)
    assert float(energy) == pytest.approx(3.311216 * 8000 * 0.12, rel=1e-14)


CHARGE = {"capital_cost": 1e4, "interest_rate": 0.08, "lifetime_years": 15.0, "maintenance_rate": 0.02}
SCALING = {"reference_cost": 120.0, "size": 0.2, "reference_size": 0.1, "cost_exponent": 1.3}
ENERGY = {"power": 1e3, "price": 3e-8, "operating_hours": 8784.0}


@pytest.mark.parametrize(
    ("function", "usual", "name", "impossible"),
    [
        (annual_capital_cost, CHARGE, "interest_rate", -1.0),
        (annual_capital_cost, CHARGE, "lifetime_years", 0.0),
        (annual_capital_cost, CHARGE, "lifetime_years", -5.0),
        (annual_capital_cost, CHARGE, "capital_cost", -1.0),
        (annual_capital_cost, CHARGE, "maintenance_rate", -0.01),
        (scaled_cost, SCALING, "size", 0.0),
        (scaled_cost, SCALING, "reference_size", -0.1),
        (scaled_cost, SCALING, "reference_cost", -1.0),
        (annual_energy_cost, ENERGY, "power", -1.0),
        (annual_energy_cost, ENERGY, "price", -1e-8),
        (annual_energy_cost, ENERGY, "operating_hours", -1.0),
        (annual_energy_cost, ENERGY, "operating_hours", 9000.0),
    ],
)
def test_impossible_input_spoils_only_its_own_case(function, usual, name, impossible):
    evaluate = jax.jit(jax.vmap(jax.value_and_grad(lambda x: function(**{**usual, name: x}))))
    values, slopes = evaluate(jnp.array([usual[name], impossible]))
    assert jnp.isnan(values).tolist() == jnp.isnan(slopes).tolist() == [False, True]
