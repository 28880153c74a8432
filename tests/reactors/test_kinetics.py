"""Rate laws, their closed forms and their fits. Examples are those of Liu and Li."""

import math

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx  # noqa: PT013
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from scipy.optimize import curve_fit
from scipy.special import wrightomega

from jaxflow import reactors as r

ENZYME = {"max_rate": 1e-3, "half_saturation": 0.5}
BOTH_WAYS = {
    "initial_concentration": 100.0,
    "initial_product": 20.0,
    "rate_constant": 3e-3,
    "reverse_rate_constant": 1e-3,
}
MIXTURE = {"initial_concentrations": np.array([100.0, 80.0, 5.0]), "stoichiometry": np.array([-3.0, -1.0, 2.0])}
TIMES = np.array([2.0, 10.0, 30.0, 60.0])


def test_limiting_reactant_runs_out_at_the_greatest_extent():
    extent = r.greatest_extent(**MIXTURE)
    assert_allclose(r.concentrations_at_extent(extent=extent, **MIXTURE), [0, 140 / 3, 215 / 3], atol=1e-13)
    assert np.isnan(r.concentrations_at_extent(extent=34.0, **MIXTURE)).all()


def test_extent_conversion_and_yield_of_one_mixture():
    """2 A → R and A → S have turned 100 of A into 20 of A, 30 of R and 20 of S."""
    assert r.reaction_extent(concentration=40.0, initial_concentration=100.0, stoichiometry=-2.0) == 30
    assert r.reaction_extent(concentration=35.0, initial_concentration=5.0, stoichiometry=1.0) == 30
    conversion = r.fractional_conversion(concentration=20.0, initial_concentration=100.0)
    selectivity = r.overall_selectivity(product_formed=30.0, reactant_used=80.0, reactant_per_product=2.0)
    assert r.overall_yield(selectivity=selectivity, conversion=conversion) == approx(2 * 30 / 100)


def test_enzyme_constants_give_the_rate_of_the_three_steps():
    def binding(_, bound):
        return 90 * (0.01 - bound) * 0.3 - (4 + 9) * bound

    bound = solve_ivp(binding, (0, 2), [0.0], rtol=1e-10, atol=1e-14).y[0, -1]
    law = r.enzyme_kinetics(enzyme_concentration=0.01, binding_constant=90.0, release_constant=4.0, turnover_number=9.0)
    assert r.michaelis_menten_rate(0.3, **law._asdict()) == approx(9 * bound)


def test_parallel_reactions_match_the_matrix_exponential():
    exact = expm(50 * np.array([[-0.04, 0, 0], [0.03, 0, 0], [0.01, 0, 0]])) @ [10, 1, 2]
    start = {"initial_concentration": 10.0, "initial_product": 1.0, "initial_by_product": 2.0}
    assert r.parallel_concentrations(time=50.0, **start, rate_constant=0.03, side_rate_constant=0.01) == approx(exact)


def test_orders_from_scattered_rates_match_numpy():
    a, b, rate = np.array([[1.0, 2.0, 1.0, 3.0], [1.0, 1.0, 4.0, 2.0], [3.1, 11.6, 6.2, 39.0]])
    level, *orders = np.linalg.lstsq(np.log([np.full(4, math.e), a, b]).T, np.log(rate), rcond=None)[0]
    k, found = jax.device_get(r.fit_rate_orders(concentrations=[a, b], rate=rate))
    assert (k, *found) == approx((math.exp(level), *orders))


def test_cooling_by_100_kelvin_slows_a_reaction_that_doubles_every_10_by_1024():
    ratio = r.temperature_correction(temperature=290.0, reference_temperature=390.0, factor=2.0, interval=10.0)
    assert 600 / ratio == approx(614400.0)


def test_activation_energy_of_nitrogen_pentoxide():
    """Example 5.2, from two points and from all six."""
    t = np.array([338.0, 328.0, 318.0, 308.0, 298.0, 273.0])
    k = np.array([4.87e-3, 1.5e-3, 4.98e-4, 1.35e-4, 3.46e-5, 7.87e-7])
    two, six = (
        r.fit_arrhenius(temperature=t[[0, 4]], rate_constant=k[[0, 4]]),
        r.fit_arrhenius(temperature=t, rate_constant=k),
    )
    assert (two.activation_energy, math.log(two.pre_exponential_factor)) == approx((103573.506, 31.5304554))
    assert (six.activation_energy, math.log(six.pre_exponential_factor)) == approx((102897.859, 31.2728972))
    law = {"activation_energy": float(two.activation_energy)}
    assert r.arrhenius_rate_constant(temperature=298.0, pre_exponential_factor=float(two[1]), **law) == approx(k[4])
    assert r.arrhenius_ratio(temperature=338.0, reference_temperature=298.0, **law) == approx(k[0] / k[4])
    assert r.arrhenius_temperature(ratio=float(k[0] / k[4]), reference_temperature=298.0, **law) == approx(338.0)
    assert two.rate_constant == approx(math.sqrt(k[0] * k[4]))


def test_order_from_two_half_lives():
    """Example 5.1."""
    k, n = map(float, r.fit_half_lives(initial_concentration=np.array([475.0, 166.0]), half_life=np.array([4.8, 12.9])))
    assert n == approx(1.94034623)
    assert (2 ** (n - 1) - 1) / ((n - 1) * k * 475 ** (n - 1)) == approx(4.8)


@pytest.mark.parametrize(
    ("order", "left"), [(0.0, 49.64), (1.0, 50 * math.exp(-0.36)), (1.5, 9.67944689), (2.0, 1 / (0.02 + 0.36))]
)
def test_power_law_decay_and_its_inverse(order, left):
    law = {"initial_concentration": 50.0, "rate_constant": 2e-4, "order": order}
    assert r.nth_order_concentration(time=1800.0, **law) == approx(left, rel=1e-8)
    assert r.nth_order_time(concentration=left, **law) == approx(1800.0, rel=1e-8)


def test_half_life_at_a_fractional_order():
    assert r.half_life(initial_concentration=50.0, rate_constant=2e-4, order=1.5) == approx(585.786438)


def test_below_first_order_the_reactant_runs_out():
    law = {"initial_concentration": 4.0, "rate_constant": 1.0, "order": 0.5}
    assert r.nth_order_time(concentration=0.0, **law) == approx(4.0)
    assert r.nth_order_concentration(time=5.0, **law) == 0


def test_unequal_reactants_in_either_order():
    def left(a, b, time=2000.0):
        return r.bimolecular_concentration(
            time=time, initial_concentration=a, other_concentration=b, rate_constant=1e-5
        )

    assert (left(100.0, 150.0), left(150.0, 100.0)) == approx((16.2473616, 66.2473616))
    assert (left(100.0, 150.0, 1e9), left(150.0, 100.0, 1e9)) == approx((0, 50))
    time = r.bimolecular_time(
        concentration=66.2473616, initial_concentration=150.0, other_concentration=100.0, rate_constant=1e-5
    )
    assert time == approx(2000.0)


def test_reversible_reaction_stops_short_of_equilibrium():
    assert r.reversible_concentration(time=400.0, **BOTH_WAYS) == approx(44.1327563)
    assert r.reversible_time(concentration=44.1327563, **BOTH_WAYS) == approx(400.0)
    assert np.isnan([r.reversible_time(concentration=c, **BOTH_WAYS) for c in (29.0, 101.0)]).all()


@pytest.mark.parametrize(
    ("start", "time"), [(5.0, 5000.0), (5.0, 0.0), (5e4, 5e7), (5e4, 1e4), (1e-6, 900.0), (5.0, 1e12)]
)
def test_enzyme_batch_matches_the_omega_function(start, time):
    exact = 0.5 * wrightomega(math.log(start / 0.5) + (start - 1e-3 * time) / 0.5)
    assert r.michaelis_menten_concentration(time=time, initial_concentration=start, **ENZYME) == approx(exact, rel=1e-9)


def test_enzyme_batch_time():
    assert r.michaelis_menten_time(concentration=0.872764001, initial_concentration=5.0, **ENZYME) == approx(5000.0)


def test_consecutive_reactions_peak_higher_in_plug_flow():
    steps = {"rate_constant": 2e-3, "second_rate_constant": 5e-4}
    assert r.best_consecutive_time(**steps) == approx((924.196241, 0.629960525))
    assert r.best_consecutive_tank_time(**steps) == approx((1000.0, 4 / 9))
    assert r.consecutive_concentrations(time=924.196241, initial_concentration=1.0, **steps).product == approx(
        0.629960525
    )


def test_equal_consecutive_constants():
    steps = {"rate_constant": 1e-3, "second_rate_constant": 1e-3}
    assert r.consecutive_concentrations(time=1500.0, initial_concentration=100.0, **steps).product == approx(33.469524)
    assert r.best_consecutive_time(**steps) == approx((1000.0, 1 / math.e))


@pytest.mark.parametrize("second", [0.0, 0.5, 2.0, 70.0])
def test_consecutive_reactions_in_tanks_match_the_balances(second):
    a, product = 10.0, 0.0
    for _ in range(3):
        a /= 1 + 2 * 0.4
        product = (product + 2 * 0.4 * a) / (1 + second * 0.4)
    steps = {"rate_constant": 2.0, "second_rate_constant": second}
    mixture = r.consecutive_tank_concentrations(residence_time=0.4, inlet_concentration=10.0, tanks=3.0, **steps)
    assert mixture == approx((a, product, 10 - a - product))


def test_slopes_hold_where_the_textbook_forms_are_zero_over_zero():
    def limits(x):
        one = {"time": 2.0, "initial_concentration": 1.0, "rate_constant": 1.0}
        return jnp.stack(
            [
                r.nth_order_concentration(**one, order=x),
                r.bimolecular_concentration(**one, other_concentration=x),
                r.consecutive_concentrations(**one, second_rate_constant=x).product,
                r.tank_volume_efficiency(conversion=x - 1, order=1.0),
                r.power_law_rate(x - 1, rate_constant=3.0, order=1.0),
            ]
        )

    assert_allclose(
        jax.jit(jax.jacfwd(limits))(1.0), [2 * math.exp(-2), -4 / 9, -2 * math.exp(-2), -0.5, 3], rtol=1e-12
    )


def test_wanted_reaction_asks_for_much_a_and_little_b():
    """Example 5.8: the exponents are 0.5 and -1.5."""
    laws = {
        "rate_constant": 1.0,
        "orders": np.array([1, 0.3]),
        "side_rate_constant": 1.0,
        "side_orders": np.array([0.5, 1.8]),
    }
    assert_allclose(np.log(r.parallel_rate_ratio(concentrations=np.exp(np.eye(2)), **laws)), [0.5, -1.5])


def test_saturation_constants_by_the_reciprocal_line_and_by_least_squares():
    readings = {"concentration": np.array([0.1, 0.2, 0.5, 1, 2, 5]), "rate": 1e-5 * np.array([19, 27, 52, 65, 81, 90])}
    assert r.fit_lineweaver_burk(**readings) == approx((9.038384e-4, 0.393228877))
    assert r.fit_michaelis_menten(**readings) == approx((9.89611093e-4, 0.480703735), rel=1e-5)
    c = readings["concentration"]
    for never_bends in (c, c**2, c**0):
        assert np.isnan(r.fit_michaelis_menten(concentration=c, rate=never_bends)).all()


@pytest.mark.parametrize(("order", "k"), [(0.0, 1.2), (0.5, 0.2), (1.0, 0.04), (2.0, 1e-3), (3.0, 2e-5)])
def test_fits_recover_the_law_behind_exact_readings(order, k):
    c = 100 * np.exp(-k * TIMES) if order == 1 else (100 ** (1 - order) + (order - 1) * k * TIMES) ** (1 / (1 - order))
    assert r.fit_nth_order(time=TIMES, concentration=c)[:3] == approx((k, order, 100.0), rel=1e-7, abs=1e-9)
    orders = np.array([0, 0.5, 1, 2, 3])
    lines = jax.device_get(r.fit_integrated_line(time=TIMES, concentration=c, order=orders))
    best = lines.rms_error.argmin()
    assert (lines.rate_constant[best], orders[best], lines.initial_concentration[best]) == approx((k, order, 100.0))


def test_reading_of_nothing_left_counts_in_a_fit():
    c = np.maximum(10 - 0.2 * TIMES, 0) ** 2
    assert r.fit_nth_order(time=TIMES, concentration=c)[:3] == approx((0.4, 0.5, 100.0))


@pytest.mark.thorough
@pytest.mark.parametrize("fit", [r.fit_nth_order, r.fit_integrated_line])
def test_slower_clock_gives_a_smaller_rate_constant(fit):
    def constant(stretch):
        return fit(time=stretch * TIMES, concentration=np.array([90.0, 52.0, 22.0, 14.0]), order=1.5).rate_constant

    k, slope = jax.jit(jax.value_and_grad(constant))(1.0)
    assert float(slope) == approx(-float(k))


@pytest.mark.thorough
@pytest.mark.parametrize("order", [0.0, 2.0])
def test_fit_of_a_given_order_matches_scipy(order):
    def law(t, k, c0):
        return (c0 ** (1 - order) + (order - 1) * k * t) ** (1 / (1 - order))

    c = np.array([90.0, 72.0, 42.0, 14.0])
    expected, _ = curve_fit(law, TIMES, c, (100 ** (1 - order) / 100, 100), xtol=1e-14, ftol=1e-14)
    fit = r.fit_nth_order(time=TIMES, concentration=c, order=order)
    assert (fit.rate_constant, fit.initial_concentration) == approx(expected)
    assert fit.rms_error == approx(np.sqrt(np.mean((law(TIMES, *expected) - c) ** 2)))


def test_impossible_inputs_are_nan():
    power = {"initial_concentration": 50.0, "rate_constant": 2e-4}
    results = [
        r.fractional_conversion(concentration=2.0, initial_concentration=1.0),
        r.overall_selectivity(product_formed=2.0, reactant_used=1.0),
        r.power_law_rate(-1.0, rate_constant=1.0, order=2.0),
        r.nth_order_concentration(time=-1.0, **power, order=1.0),
        r.nth_order_time(concentration=60.0, **power, order=1.0),
        r.nth_order_time(concentration=0.0, **power, order=1.0),
        r.bimolecular_time(concentration=10.0, other_concentration=30.0, **power),
        r.michaelis_menten_concentration(time=-1.0, initial_concentration=5.0, **ENZYME),
        r.arrhenius_temperature(ratio=1e12, reference_temperature=300.0, activation_energy=5e4),
        r.fit_arrhenius(temperature=np.array([300.0, 300.0]), rate_constant=np.array([1.0, 2.0]))[0],
        r.fit_nth_order(time=TIMES, concentration=TIMES).rate_constant,
    ]
    assert np.isnan(results).all()
