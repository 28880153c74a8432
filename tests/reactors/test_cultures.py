"""Microbial growth. Examples are those of Liu and Li."""

import math

import jax
import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx  # noqa: PT013
from scipy.integrate import solve_ivp

from jaxflow import reactors as r

AEROBACTER = {"max_growth_rate": 0.85 / 3600, "half_saturation": 0.0123}
ANTIBIOTIC = {"feed_substrate": 30.0, "max_growth_rate": 5e-5, "half_saturation": 1.0}
HALDANE = {"max_growth_rate": 0.5 / 3600, "half_saturation": 0.05, "inhibition_constant": 0.4}
INOCULUM = {"initial_substrate": 50.0, "initial_cells": 0.1}


def settled(mu, feed, dilution, cell_yield, removal, decay=0.0, maintenance=0.0):
    """Substrate and cells from the balances, integrated until they are steady."""

    def change(_, y):
        s, x = y
        return [dilution * (feed - s) - (mu(s) / cell_yield + maintenance) * x, (mu(s) - removal - decay) * x]

    return solve_ivp(change, (0, 200 / removal), [0.01, 1.0], "LSODA", rtol=1e-10, atol=1e-14).y[:, -1]


def test_inhibited_growth_matches_the_reciprocal_forms():
    """Eqs. 5.57 and 5.58: a competitor steepens the double-reciprocal line, and the other sort lifts all of it."""
    law = {"max_growth_rate": 2.0, "half_saturation": 0.3, "inhibition_constant": 5.0}
    assert 2 / r.noncompetitive_growth_rate(0.7, inhibitor=3.0, **law) == approx((1 + 0.3 / 0.7) * (1 + 3 / 5))
    assert 2 / r.competitive_growth_rate(0.7, inhibitor=3.0, **law) == approx(1 + 0.3 / 0.7 * (1 + 3 / 5))


def test_maintenance_lowers_the_yield_that_a_chemostat_shows():
    s, x = settled(lambda s: s / (0.1 + s), 2.0, 0.2, 0.5, 0.2, maintenance=0.07)
    assert r.apparent_cell_yield(growth_rate=0.2, cell_yield=0.5, maintenance_uptake=0.07) == approx(x / (2 - s))


def test_maintenance_from_scattered_uptakes_matches_numpy():
    growth, uptake = 1e-4 * np.array([[0.5, 1.0, 1.5, 2.5], [1.4, 2.6, 3.4, 5.6]])
    slope, level = np.polyfit(growth, uptake, 1)
    assert r.fit_maintenance(growth_rate=growth, uptake_rate=uptake) == approx((1 / slope, level))


def test_batch_culture_after_six_hours_and_long_after_the_substrate_has_gone():
    """Example 5.9."""
    states = [r.monod_batch(time=t, **INOCULUM, **AEROBACTER, cell_yield=0.53)[:2] for t in (21600.0, 0.0, 1e6)]
    assert_allclose(states, [(19.28701, 16.3778847), (50, 0.1), (0, 26.6)], rtol=1e-6)


def test_exponential_growth_is_a_little_too_quick():
    """Example 5.10."""
    law = {"max_growth_rate": 2.59722222e-4, "half_saturation": 0.71, "cell_yield": 0.6}
    assert r.monod_batch_time(substrate=10.0, **INOCULUM, **law) == approx(21504.5149)
    assert r.monod_batch(time=21504.5149, **INOCULUM, **law).cells == approx(24.1)
    assert r.generation_count(cells=24.1, initial_cells=0.1) * r.doubling_time(2.59722222e-4) == approx(21117.9347)
    assert r.exponential_growth(time=21117.9347, initial_cells=0.1, growth_rate=2.59722222e-4) == approx(24.1)


def test_culture_dynamics_pass_exhaustion_and_reach_the_chemostat():
    def mu(s, _=None):
        return 0.85 / 3600 * s / (0.0123 + s)

    cases = {
        "time": np.array([21600.0, 1e5, 1e5, 3e6, 3e6]),
        "maintenance_uptake": np.array([0, 0, 2e-5, 2e-5, 0]),
        "dilution_rate": np.array([0, 0, 0, 1e-4, 3e-4]),
    }
    s, x, p = jax.device_get(
        r.culture_dynamics(mu, **cases, **INOCULUM, feed_substrate=50.0, cell_yield=0.53, product_yield=0.1)
    )
    steady = settled(mu, 50.0, 1e-4, 0.53, 1e-4, maintenance=2e-5)
    assert_allclose(s, [19.28701, 0, 0, steady[0], 50], rtol=1e-6, atol=1e-12)
    assert_allclose(x[[0, 1, 3, 4]], [16.3778847, 26.6, steady[1], 0], rtol=1e-6, atol=1e-12)
    assert x[2] == approx(0.1 + 50 / (1 / 0.53 + 2e-5 * 3600 / 0.85), rel=1e-3)  # while μ is near μ_max
    assert_allclose(p[:3], (x[:3] - 0.1) * 0.1 / 0.53, rtol=1e-8)
    tank = r.chemostat(
        dilution_rate=1e-4,
        feed_substrate=50.0,
        **AEROBACTER,
        cell_yield=0.53,
        product_yield=0.1,
        maintenance_uptake=2e-5,
    )
    assert tank == approx((*steady, p[3]))


def test_chemostat_of_greatest_output():
    """Example 5.11. The book's substrate of 5.0 comes from rounding the dilution rate."""
    best = float(r.best_dilution_rate(**ANTIBIOTIC))
    assert (best, r.washout_dilution_rate(**ANTIBIOTIC)) == approx((4.10197349e-5, 4.83870968e-5))
    culture = r.chemostat(dilution_rate=best, **ANTIBIOTIC, cell_yield=0.45, product_yield=0.1)
    assert culture == approx((4.56776436, 11.444506, 2.54322356))


def test_beyond_washout_and_at_the_pole_there_are_no_cells_and_no_slope():
    def state(dilution):
        return r.chemostat(dilution_rate=dilution, **ANTIBIOTIC, cell_yield=0.45)

    both = jax.jit(jax.vmap(lambda d: (state(d), jax.jacrev(state)(d))))(np.array([4.9e-5, 5e-5, 1.0]))
    assert_allclose(both, [[[30] * 3, [0] * 3, [0] * 3], np.zeros((3, 3))])


def test_cell_return_keeps_a_culture_that_is_fed_faster_than_it_grows():
    settler = {"dilution_rate": 0.6 / 3600, "thickening": 2.2}
    age = float(r.cell_return_age(**settler, recycle_ratio=0.5))
    law = {"max_growth_rate": 0.4 / 3600, "half_saturation": 0.1, "cell_yield": 0.5}
    culture = r.chemostat(dilution_rate=0.6 / 3600, feed_substrate=2.0, sludge_age=age, **law)
    assert culture[:2] == approx((0.15, 2.3125))
    leaving = 0.6 * (1 + 0.5) - 0.6 * 0.5 * 2.2
    assert culture[:2] == approx(settled(lambda s: 0.4 * s / (0.1 + s), 2.0, 0.6, 0.5, leaving))
    assert r.cell_return_ratio(**settler, sludge_age=age) == approx(0.5)


def test_activated_sludge_at_a_sludge_age_of_eight_days():
    law = {"max_growth_rate": 3 / 86400, "half_saturation": 0.06, "decay_rate": 0.06 / 86400}
    plant = {"feed_substrate": 0.25, "cell_yield": 0.6, "sludge_age": 691200.0}
    s, x, _ = map(float, r.chemostat(dilution_rate=1 / 21600, **plant, **law))
    assert (s, x) == approx((3.94316163e-3, 3.19208871))
    assert (s, x) == approx(settled(lambda s: 3 * s / (0.06 + s), 0.25, 4.0, 0.6, 1 / 8, decay=0.06))
    assert r.required_sludge_age(substrate=s, **law) == approx(691200.0)
    assert r.activated_sludge_volume(flow=1.0, substrate=s, cells=x, **plant, decay_rate=law["decay_rate"]) == approx(
        21600
    )
    assert math.isnan(r.required_sludge_age(substrate=0.99 * 0.06 * 0.06 / 2.94, **law))


def test_inhibited_chemostat_has_a_stable_and_an_unstable_state():
    dilution = 0.2 / 3600
    assert r.monod_substrate(dilution, **HALDANE) == approx(0.0354248689)
    assert r.inhibiting_substrate(dilution, **HALDANE) == approx(0.564575131)
    assert r.peak_growth(**HALDANE).growth_rate == approx(8.13592274e-5)
    assert r.washout_dilution_rate(feed_substrate=2.0, **HALDANE) == approx(8.13592274e-5)
    states = [
        r.chemostat(dilution_rate=d, feed_substrate=2.0, cell_yield=0.5, **HALDANE)[0] for d in (dilution, 8.2e-5)
    ]
    assert states == approx([0.0354248689, 2.0])


@pytest.mark.parametrize(
    "change", [{"dilution_rate": -1e-5}, {"cell_yield": 0.0}, {"feed_substrate": -1.0}, {"sludge_age": 10.0}]
)
def test_impossible_chemostat_is_nan(change):
    assert np.isnan(r.chemostat(**ANTIBIOTIC | {"dilution_rate": 1e-5, "cell_yield": 0.45} | change)).all()


@pytest.mark.thorough
@pytest.mark.parametrize(("dtype", "rtol"), [(np.float64, 1e-8), (np.float32, 1e-3)])
def test_keen_culture_turns_all_of_its_substrate_into_cells(dtype, rtol):
    def cells(half, time):
        start = {"initial_substrate": 10.0, "initial_cells": 0.1, "cell_yield": 0.5}
        return r.culture_dynamics(lambda s, _: s / (half + s), time=time, **start).cells

    half, time = (x.ravel().astype(dtype) for x in np.meshgrid(np.geomspace(1e-14, 0.1, 14), [6, 40, 700]))
    assert_allclose(jax.jit(jax.vmap(cells))(half, time), 5.1, rtol=rtol)
