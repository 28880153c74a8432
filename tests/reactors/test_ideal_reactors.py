"""Reactors for any rate law, against closed forms and SciPy. Examples are those of Liu and Li."""

import functools
import math

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx  # noqa: PT013
from scipy.integrate import solve_bvp

from jaxflow import reactors as r

K, FLOW = 6.41666667e-5, 0.0021875
TABLE = np.arange(400.0, 1001.0, 50.0)


def power_law(k, order):
    return functools.partial(r.power_law_rate, rate_constant=np.asarray(k), order=np.asarray(order))


def test_one_duty_in_a_batch_in_plug_flow_and_in_a_tank():
    """Examples 5.3 to 5.5."""
    time = float(r.batch_reaction_time(lambda c: K * c, concentration=0.1, initial_concentration=1.0))
    volume = float(r.batch_volume(flow=FLOW, time=time, turnaround_time=14400.0))
    assert (time, volume) == approx((35884.443, 109.997219))
    assert r.vessel_size(working_volume=volume, depth_ratio=8.0, freeboard=0.3) == approx(
        (2.59657345, 21.0725876, 111.585811)
    )
    assert r.plug_flow_size(flow=FLOW, residence_time=time, diameter=1.0).volume == approx(78.4972191)
    tank = r.stirred_tank_time(lambda c: K * c, concentration=0.1, inlet_concentration=1.0)
    assert (tank, FLOW * tank) == approx((140259.74, 306.818182))
    assert r.tank_volume_efficiency(conversion=0.9, order=1.0) == approx(0.255842788)


def test_volume_efficiency_falls_with_the_order_and_rises_with_the_tanks():
    assert [r.tank_volume_efficiency(conversion=0.9, order=n) for n in (0.0, 2.0)] == approx([1, 0.1])
    assert [r.cascade_volume_efficiency(conversion=0.9, tanks=n) for n in (1.0, 1e9)] == approx([0.255842788, 1])


def test_batch_time_over_many_decades_and_near_equilibrium():
    order, end = np.array([0, 0.5, 2, 3, 1, 1, 1]), np.array([1e-9, 1e-9, 1e-9, 1e-4, 0.30003, 0.29, 1.1])
    equilibrium = np.array([0, 0, 0, 0, 0.3, 0.3, 0])
    time = r.batch_reaction_time(lambda c: c**order - equilibrium, concentration=end, initial_concentration=1.0)
    assert_allclose(time[:4], (end[:4] ** (1 - order[:4]) - 1) / (order[:4] - 1), rtol=1e-10)
    assert_allclose(time[4:], [math.log(0.7 / 3e-5), np.nan, np.nan], rtol=1e-6)


def test_batch_runs_out_or_settles_at_equilibrium():
    order, time = np.array([0, 0, 0.5, 2, 5, 1, 1, 1, 1, 1]), np.array([0.9, 1.1, 2.5, 1e6, 20, 0, 2, 12, 1e4, -1])
    equilibrium = np.array([0, 0, 0, 0, 0, 0, 0.3, 0.3, 0.3, 0])
    left = r.batch_concentration(lambda c: c**order - equilibrium, time=time, initial_concentration=1.0)
    expected = [0.1, 0, 0, 1 / (1 + 1e6), 1 / 3, 1, 0.3 + 0.7 * math.exp(-2), 0.3 + 0.7 * math.exp(-12), 0.3, np.nan]
    assert_allclose(left, expected, rtol=1e-9)


@pytest.mark.thorough
@pytest.mark.parametrize(("dtype", "rtol"), [(np.float64, 1e-8), (np.float32, 3e-4)])
def test_batch_and_its_slope_at_every_distance_from_equilibrium(dtype, rtol):
    """The equilibrium must not pass for the answer. In float32 a root is good to 7e-5 of ln(c₀/c), here up to 4."""

    def left(end, time):
        return r.batch_concentration(lambda c: c - end, time=time, initial_concentration=1.0)

    end, time = (x.ravel().astype(dtype) for x in np.meshgrid(np.linspace(0.02, 0.98, 25), np.geomspace(1e-2, 1e4, 60)))
    value, slope = jax.jit(jax.vmap(jax.value_and_grad(left)))(end, time)
    assert_allclose(value, end + (1 - end) * np.exp(-time), rtol=rtol)
    assert_allclose(slope, -np.expm1(-time), rtol=100 * rtol)


def test_expanding_second_order_batch():
    time = r.expanding_batch_time(lambda c: 0.1 * c**2, conversion=0.8, initial_concentration=2.0, expansion=-0.5)
    assert 0.2 * time == approx(0.5 * 0.8 / 0.2 - 0.5 * math.log(0.2))


def test_batch_of_greatest_output():
    best = r.best_batch(power_law(1e-4, [1.0, 2.0, 0.0]), initial_concentration=1.0, turnaround_time=5400.0)
    assert_allclose(best.time, [8864.14761, math.sqrt(5400 / 1e-4), 1e4], rtol=1e-8)
    assert_allclose(np.asarray(best.product_yield)[[0, 2]], [0.587869306, 1], rtol=1e-8)


def test_tank_outlets_at_each_order():
    rate = power_law([2e-4, 2e-4, 2e-4, 2e-4, 0.03, 2e-4], [1.5, 0, 1, 2, 0, 1])
    outlet = r.stirred_tank_outlet(rate, residence_time=1800.0, inlet_concentration=np.array([50, 50, 50, 50, 50, 0.0]))
    assert_allclose(outlet, [19.3522269, 49.64, 50 / 1.36, 100 / (1 + math.sqrt(73)), 0, 0], rtol=1e-8)


def test_enzyme_tank_outlet():
    rate = functools.partial(r.michaelis_menten_rate, max_rate=1e-3, half_saturation=0.5)
    assert r.stirred_tank_outlet(rate, residence_time=5000.0, inlet_concentration=5.0) == approx(1.35078106)


@pytest.mark.parametrize(("high_conversion", "root"), [(False, 2), (True, 0)])
def test_inhibited_tank_has_two_stable_states(high_conversion, root):
    roots = np.sort(np.roots(np.polysub(np.polymul([-1, 20], [1, 1, 1]), [80, 0])))
    tank = {"residence_time": 80.0, "inlet_concentration": 20.0, "high_conversion": high_conversion}
    assert r.stirred_tank_outlet(lambda c: c / (1 + c + c**2), **tank) == approx(roots[root])


def test_two_tanks_from_a_rate_law_and_from_a_table():
    """Examples 5.6 and 5.7. The rate is not known below the table, so a third tank has no answer."""
    table = functools.partial(r.tabulated_rate, concentration_points=TABLE, rate_points=1e-3 * TABLE**2)
    outlets = r.cascade_outlets(
        lambda c: jnp.where(np.array([True, False]), 1e-3 * c**2, table(c)),
        residence_times=np.array([0.5, 0.25, 5.0]),
        rate_factors=np.array([1.0, 2.0, 1.0]),
        inlet_concentration=1000.0,
    )
    conversions = 1 - np.asarray(outlets) / 1000
    assert_allclose(conversions[:, :2], [[0.267949192, 0.430254283], [0.267950611, 0.430253085]], rtol=1e-7)
    assert np.isnan(conversions[:, 2]).tolist() == [False, True]


@pytest.mark.thorough
def test_negative_time_is_nan_even_in_a_tank_where_nothing_reacts():
    tanks = {"residence_times": np.array([-1.0, 1.0]), "rate_factors": np.array([0.0, 1.0])}
    assert np.isnan(r.cascade_outlets(lambda c: c, **tanks, inlet_concentration=1.0)).all()


def test_equal_tanks_meet_every_balance():
    order = np.array([[0.0], [0.5], [1.0], [2.0], [3.0]])
    times, c = jax.device_get(
        r.equal_cascade(power_law(1.0, order[:, 0]), concentration=1e-3, inlet_concentration=2.0, tanks=12)
    )
    assert_allclose(-np.diff(c, prepend=2.0), times * c**order, rtol=1e-10)
    assert_allclose(times[2], 2000 ** (1 / 12) - 1, rtol=1e-12)
    assert np.ptp(times, axis=1).max() == 0


def test_smallest_enzyme_cascade_has_geometric_concentrations():
    rate = functools.partial(r.michaelis_menten_rate, max_rate=1e-3, half_saturation=0.5)
    times, c = jax.device_get(r.smallest_cascade(rate, concentration=0.05, inlet_concentration=5.0, tanks=3))
    assert (times.sum(), *c) == approx((10412.3833, 1.07721735, 0.232079442, 0.05))


def test_smallest_pair_of_tanks_by_order():
    rate = power_law(1.0, [2.0, 1.0, 0.0, -0.5])
    times, c = jax.device_get(r.smallest_cascade(rate, concentration=0.1, inlet_concentration=1.0, tanks=2))
    assert c[0, 0] ** 3 == approx(0.1**2 * (2 - c[0, 0]))
    assert_allclose(times[1:], [[10**0.5 - 1] * 2, [0.45] * 2, [np.nan] * 2])


def test_tank_count_is_exact_at_first_order_and_rounds_up():
    ends = {"concentration": np.array([0.1, 0.125, 1.0, 1e-70]), "inlet_concentration": 1.0}
    count = r.cascade_tank_count(lambda c: c, **ends, residence_time=1.0)
    assert_allclose(count, [[math.log2(10), 3, 0, np.nan], [4, 3, 0, np.nan]])


def test_dispersed_tube_lies_between_a_tank_and_plug_flow():
    def ends(inlet, outlet):
        return [inlet[0] - inlet[1] / 8 - 1, outlet[1]]

    tube = solve_bvp(lambda _, y: [y[1], 8 * (y[1] + 2.5 * y[0])], ends, np.linspace(0, 1), np.ones((2, 50)), tol=1e-7)
    left = [r.dispersion_outlet_fraction(damkohler=2.5, peclet=peclet) for peclet in (8.0, 1e-12, 1e12)]
    assert left == approx([0.129921904, 1 / 3.5, math.exp(-2.5)])
    assert left[0] == approx(tube.y[0, -1])
    assert [r.dispersion_damkohler(outlet_fraction=x, peclet=8.0) for x in (0.129921904, 1.0)] == approx([2.5, 0])


def test_plug_flow_favours_the_reaction_of_higher_order():
    duty = {"rate": lambda c: 1e-4 * c**2, "side_rate": lambda c: 2e-3 * c, "inlet_concentration": 100.0}
    assert r.plug_flow_selectivity(**duty, concentration=10.0) == approx(0.691934586)
    tanks = r.cascade_selectivity(**duty, concentrations=np.array([[10.0, 10.0], [40.0, 10.0], [5.0, 10.0]]))
    assert_allclose(tanks, [1 / 3, (60 * 2 / 3 + 30 / 3) / 90, np.nan])


def test_batch_that_just_fits_is_counted():
    plan = {"production": 6.0, "product_concentration": 1.0, "time": 0.1, "turnaround_time": 0.0}
    assert r.batch_schedule(**plan, available_time=0.3).batches == 3
    assert np.isnan(r.batch_schedule(**plan, available_time=0.09)).all()


def test_stiff_network_matches_the_closed_forms():
    """A → R → S with constants a million apart, beside B → C at order 1/2 and D → E at order 0, which run out."""
    stoichiometry = (np.eye(7, k=1) - np.eye(7))[[0, 1, 3, 5]]
    t = np.array([0.0, 1.0, 3.0, 6.0, -1.0])
    c = r.network_concentrations(
        lambda c: jnp.stack([c[0], 1e6 * c[1], jnp.sqrt(c[3]), jnp.where(c[5] > 0, 1.0, 0)]),
        stoichiometry=stoichiometry,
        initial_concentrations=np.array([1.0, 0, 0, 4, 0, 1.3, 0]),
        time=t,
    )
    t = t[:-1]
    a, middle, b = np.exp(-t), (np.exp(-t) - np.exp(-1e6 * t)) / (1e6 - 1), np.maximum(2 - t / 2, 0) ** 2
    d = np.maximum(1.3 - t, 0)
    assert_allclose(c[:-1], np.transpose([a, middle, 1 - a - middle, b, 4 - b, d, 1.3 - d]), rtol=1e-7, atol=1e-13)
    assert np.isnan(c[-1]).all()


def test_autocatalysis_lights_from_a_trace_in_a_tank():
    """A + B → 2 B. Newton's method from the feed would find the unstable state, with B below zero."""
    feed = np.array([[1.0, 1e-9], [1.0, 0.0]])
    tank = {"stoichiometry": np.array([[-1, 1]]), "inlet_concentrations": feed, "residence_time": 4.0}
    assert_allclose(r.network_tank_outlet(lambda c: c[:1] * c[1:], **tank), [[0.25, 0.75], [1, 0]], rtol=1e-8)


def made_and_slope(function, order, time, **feed):
    """What A → B makes at r = k cⁿ, and its slope in k at 1."""

    def made(k, order, time):
        def rates(c):
            return r.power_law_rate(c[:1], rate_constant=k, order=order)

        return function(rates, stoichiometry=np.array([[-1, 1]], time.dtype), time=time, **feed)[1]

    return jax.jit(jax.vmap(jax.value_and_grad(made), (None, 0, 0)))(np.ones((), time.dtype), order, time)


@pytest.mark.thorough
@pytest.mark.parametrize(("dtype", "error"), [(np.float64, 1e-7), (np.float32, 2e-3)])
def test_network_and_its_slope_pass_exhaustion_at_any_order(dtype, error):
    n, t = (x.ravel() for x in np.meshgrid([0, 0.03, 0.1, 0.5, 0.9, 2], np.geomspace(0.13, 1e3, 12)))
    left = np.maximum(1 + (n - 1) * t, 0) ** (1 / (1 - n))
    feed = np.array([1, 0], dtype)
    found = made_and_slope(r.network_concentrations, n.astype(dtype), t.astype(dtype), initial_concentrations=feed)
    assert_allclose(found, [1 - left, np.where(left > 0, t * left**n, 0)], atol=error)


@pytest.mark.thorough
def test_tank_at_order_zero_makes_no_more_than_it_is_fed():
    def tank(rates, time, **more):
        return r.network_tank_outlet(rates, residence_time=time, **more)

    found = made_and_slope(tank, np.zeros(3), np.array([0.4, 1.5, 300.0]), inlet_concentrations=np.array([1.0, 0]))
    assert_allclose(found, [[0.4, 1, 1], [0.4, 0, 0]], atol=1e-9)


@pytest.mark.thorough
def test_intermediate_that_is_used_at_order_zero_as_fast_as_it_forms():
    """It gathers until A forms it more slowly than it is used, and has gone by t = 2."""
    c = r.network_concentrations(
        lambda c: jnp.stack([c[0], jnp.where(c[1] > 0, 0.5, 0)]),
        stoichiometry=np.array([[-1, 1, 0], [0, -1, 1]]),
        initial_concentrations=np.array([1.0, 0, 0]),
        time=np.array([1.0, 3.0]),
    )
    early, late = math.exp(-1), math.exp(-3)
    assert_allclose(c, [[early, 0.5 - early, 0.5], [late, 0, 1 - late]], atol=1e-9)
