"""Exchangers in watts and kelvins: the log mean, rating, sizing and plant data."""

import functools

import ht
import jax
import jax.numpy as jnp
import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from jaxflow import heat

RATING = ("conductance", "hot_capacity_rate", "cold_capacity_rate", "hot_inlet_temperature", "cold_inlet_temperature")
TERMINALS = ("hot_inlet_temperature", "hot_outlet_temperature", "cold_inlet_temperature", "cold_outlet_temperature")


def rate(arrangement, *values):
    return heat.rate_exchanger(arrangement, **dict(zip(RATING, values, strict=True)))


def mean(arrangement, *temperatures, shells=1):
    given = dict(zip(TERMINALS, temperatures, strict=True))
    return heat.mean_temperature_difference(arrangement, **given, shells=shells)


def test_log_mean_and_two_derivatives_are_exact_through_equal_ends():
    ends = [1e-6, 16.3, 16.4, 20 - 1e-9, 20.0, 90.3 - 70.3, 20.05, 24.4, 24.5, 500.0]
    function = heat.log_mean_temperature_difference
    orders = jax.vmap(lambda a: [f(a, 20.0) for f in (function, jax.grad(function), jax.hessian(function))])
    result = np.array(jax.jit(orders)(np.array([*ends, 0.0, -5.0]))).T
    with mpmath.workdps(120):
        hair = mpmath.mpf(10) ** -30
        expected = [list(mpmath.diffs(lambda a: (a - 20) / mpmath.log(a / 20), end + hair, 2)) for end in ends]
    assert_allclose(result[:-2], np.array(expected, float), rtol=1e-11)
    assert result[-3, 0] == pytest.approx(ht.LMTD(520.0, 30.0, 10.0, 20.0), rel=1e-14)
    assert np.isnan(result[-2:, :2]).all()


def test_ends_that_differ_by_rounding_share_the_slope():
    evaluate = jax.jit(jax.value_and_grad(heat.log_mean_temperature_difference, (0, 1)))
    value, slopes = evaluate(90.3 - 70.3, 50.3 - 30.3)
    assert_allclose([value, *slopes], [20, 0.5, 0.5], rtol=1e-14)


def test_counterflow_rating_matches_worked_examples_and_limits():
    rows = [
        (500 * 4.87, 2000, 1.026 * 4200, 423.15, 298.15),  # Levenspiel, example 13.1
        (2500, 20e3, 20e3, 363.15, 273.15),
        (2000, np.inf, 1000, 400, 300),
        (2000, 1000, np.inf, 400, 300),
        (2000, np.inf, np.inf, 400, 300),
        (0, 1000, 1000, 400, 300),
        (-1, 1000, 1000, 400, 300),
        (2000, 0, 1000, 400, 300),
        (2000, 1000, 1000, 400, -5),
    ]

    def duty(row):
        rating = rate("counterflow", *row)
        return rating.duty, rating

    slopes, rating = jax.device_get(jax.jit(jax.vmap(jax.grad(duty, has_aux=True)))(np.array(rows)))
    assert_allclose(np.array(rating)[:, 0], [157993.12, 344.15344, 334.81414], rtol=1e-7)
    condensing = -1e5 * np.expm1(-2)
    assert_allclose(rating.duty[1:], [200e3, condensing, condensing, 200e3, 0, np.nan, np.nan, np.nan], rtol=1e-14)
    assert rating.hot_outlet_temperature[2] == 400
    # Balanced, q = ΔT UA C/(UA + C), and the two streams share its slope in C.
    assert_allclose(slopes[1, :3], [90 * (8 / 9) ** 2, 45 / 81, 45 / 81], rtol=1e-13)
    assert_allclose(slopes[2:6, 0], [100 * np.exp(-2), 100 * np.exp(-2), 100, 100], rtol=1e-13)
    assert np.isfinite(slopes[:6]).all()


def test_the_mixed_stream_stays_the_hot_one_whichever_is_larger():
    name, hot = "crossflow-first-mixed", np.array([500.0, 1000.0, 3000.0])

    @jax.jit
    def there_and_back(hot):
        duty, hot_outlet, cold_outlet = rate(name, 1500.0, hot, 1000.0, 400.0, 300.0)
        wanted = {"effective_conductance": duty / 100}
        return (
            duty,
            duty / mean(name, 400.0, hot_outlet, 300.0, cold_outlet),
            heat.required_conductance(name, **wanted, hot_capacity_rate=hot, cold_capacity_rate=1000.0),
            heat.required_capacity_rate(name, "cold", **wanted, conductance=1500.0, other_capacity_rate=hot),
        )

    duty, *recovered = there_and_back(hot)
    peer = [ht.P_NTU_method(c, 1e3, 1, 1, UA=1500, T1i=400, T2i=300, subtype="crossflow, mixed 1")["Q"] for c in hot]
    assert_allclose(duty, peer, rtol=1e-13)
    assert_allclose(np.array(recovered).T, [[1500, 1500, 1000]] * 3, rtol=1e-11)


def test_mean_differences_match_reference_figures():
    kinds = [
        ("counterflow", 1),
        ("shell-and-tube", 1),
        ("shell-and-tube", 2),
        ("crossflow-unmixed", 1),
        ("parallel", 1),
    ]
    rows = [
        (400, 350, 300, 340),
        (400, 400, 300, 300),
        (400, 400, 300, 350),
        (400, 410, 300, 340),
        (400, 350, 300, 401),
    ]
    means = np.array(jax.jit(lambda t: [mean(name, *t, shells=n) for name, n in kinds])(np.array(rows, float).T)).T
    assert_allclose(means[0], 54.848149 * np.array([1, 0.87692585, 0.97164462, 0.92399117, 0.71263121]), rtol=1e-7)
    assert_allclose(means[1], 100, rtol=1e-13)
    assert_allclose(means[2], 50 / np.log(2), rtol=1e-13)
    assert np.isnan(means[3:]).all()
    assert heat.greatest_effectiveness("shell-and-tube", capacity_ratio=1.25) == pytest.approx(0.51937515, rel=1e-7)


@pytest.mark.parametrize(
    ("arrangement", "expected"), [("counterflow", [0.5, 0.5, -0.5, -0.5]), ("second-stirred", [0.5, 0.5, 0, -1])]
)
def test_mean_difference_keeps_its_slopes_when_neither_stream_changes(arrangement, expected):
    slopes = jax.jit(jax.grad(lambda t: mean(arrangement, *t)))(np.array([400.0, 400.0, 300.0, 300.0]))
    assert_allclose(slopes, expected, atol=1e-14)


def test_double_pipe_is_longer_in_parallel_flow():
    """Liu and Li, example 3.9."""

    @jax.jit
    def design():
        duty = heat.stream_duty(mass_flow=13.89, heat_capacity=4195.0, temperature_change=40.0)
        water = heat.mass_flow_from_duty(duty=duty, heat_capacity=4174.0, temperature_change=20.0)
        means = jnp.array([mean(name, 373.15, 333.15, 293.15, 313.15) for name in ("counterflow", "parallel")])
        area = heat.exchanger_area(duty=duty, overall_coefficient=3000.0, mean_temperature_difference=means)
        return water, *means, *area / (np.pi * 0.31)

    assert_allclose(design(), [27.919765, 49.326069, 43.280851, 16.172787, 18.431708], rtol=1e-7)


def test_tube_in_surroundings_at_one_temperature():
    """Liu and Li, example 3.10, whose U is 725.68816 W/(m² K) on the outer area."""
    driving_force = float(heat.log_mean_temperature_difference(393.15 - 303.15, 393.15 - 368.15))
    assert [driving_force, 725.68816 * np.pi * 0.045 * driving_force] == pytest.approx([50.744229, 5205.939], rel=1e-7)


def test_condensate_gives_up_latent_and_sensible_heat():
    steam = {"heat_capacity": 4200.0, "latent_heat": 2.2e6}
    assert heat.stream_duty(mass_flow=0.5, temperature_change=20.0, **steam) == 1.142e6
    assert heat.mass_flow_from_duty(duty=1.142e6, temperature_change=20.0, **steam) == 0.5
    assert heat.temperature_change_from_duty(duty=1.142e6, mass_flow=0.5, **steam) == 20
    assert np.isnan(heat.temperature_change_from_duty(duty=1e6, mass_flow=0.5, **steam))
    assert np.isnan(heat.mass_flow_from_duty(duty=1e6, heat_capacity=4200.0, temperature_change=0.0))
    assert np.isnan(heat.stream_duty(mass_flow=-0.5, temperature_change=20.0, **steam))


def test_area_with_a_linear_coefficient_is_the_integral_along_the_duty():
    area = jax.jit(heat.linear_coefficient_area)(
        duty=1e5,
        hot_end=np.array([60.0, 50.0, -60.0]),
        cold_end=np.array([20.0, 30.0, -20.0]),
        hot_end_coefficient=500.0,
        cold_end_coefficient=300.0,
    )
    crossed_products_equal = mpmath.quad(lambda x: 1e5 / ((300 + 200 * x) * (30 + 20 * x)), [0, 1])
    assert_allclose(area, [7.3473333, float(crossed_products_equal), np.nan], rtol=1e-7)


def test_plant_data_give_the_coefficient_and_the_fouling():
    duty, driving_force = np.array([1.02e5, 1.47e5, 2.05e5]), np.array([20.0, 30.0, 40.0])
    runs = {"duty": duty, "area": 10.0, "mean_temperature_difference": driving_force}
    (best,), *_ = np.linalg.lstsq(10 * driving_force[:, None], duty, rcond=None)
    assert_allclose(jax.jit(heat.measured_overall_coefficient)(**runs), [510, 490, 512.5], rtol=1e-14)
    assert_allclose(jax.jit(heat.fit_overall_coefficient)(**runs), best, rtol=1e-14)
    assert heat.fouling_from_coefficients(clean_coefficient=625.0, fouled_coefficient=500.0) == pytest.approx(4e-4)
    assert np.isnan(heat.fouling_from_coefficients(clean_coefficient=625.0, fouled_coefficient=0.0))
    assert np.isnan(heat.measured_overall_coefficient(duty=1e5, area=10.0, mean_temperature_difference=-1.0))
    assert np.isnan(heat.exchanger_area(duty=1e5, overall_coefficient=500.0, mean_temperature_difference=0.0))


def stationary(function, low, high):
    """Where the slope of the first result is zero, and all the results there."""
    evaluate = jax.jit(jax.value_and_grad(function, has_aux=True))
    best = brentq(lambda x: float(evaluate(x)[1]), low, high)
    (value, others), _ = evaluate(best)
    return [best, value, *others]


def test_best_recovery_area_lies_on_the_balanced_limit():
    def saving(area):
        return 0.2 * rate("counterflow", 400 * area, 5000.0, 5000.0, 380.0, 300.0).duty - 60 * area, ()

    closed_form = 5000 / 400 * (np.sqrt(0.2 * 400 * 80 / 60) - 1)
    assert closed_form == pytest.approx(116.59944, rel=1e-7)
    assert_allclose(stationary(saving, 10.0, 500.0), [closed_form, 65258.067], rtol=1e-8)


def test_cooler_trades_area_against_cooling_water():
    def cost(outlet):
        true, ideal = (mean(name, 390.0, 330.0, 295.0, outlet) for name in ("shell-and-tube", "counterflow"))
        area = heat.exchanger_area(duty=6e5, overall_coefficient=600.0, mean_temperature_difference=true)
        water = heat.mass_flow_from_duty(duty=6e5, heat_capacity=4184.0, temperature_change=outlet - 295)
        return 300 * area**0.8 + 800 * water, (area, water, true / ideal)

    assert_allclose(stationary(cost, 300.0, 340.0), [331.66914, 7429.586, 27.89713, 3.9107395, 0.78477712], rtol=1e-6)


def test_flow_through_a_coil_exists_only_for_a_duty_below_its_conductance():
    flow = functools.partial(heat.required_capacity_rate, "counterflow", conductance=2500.0, other_capacity_rate=np.inf)
    wanted = np.array([-3000 * np.expm1(-2500 / 3000), 10.0, 2600.0, -1.0])
    rates = jax.jit(lambda wanted: flow("hot", effective_conductance=wanted))(wanted)
    assert_allclose(rates, [3000, 10, np.nan, np.nan], rtol=1e-12)
    with pytest.raises(ValueError, match="'hot' or 'cold'"):
        flow("tube", effective_conductance=1.0)
