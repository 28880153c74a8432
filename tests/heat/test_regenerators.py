"""Contactors of gas and solids, and regenerators."""

import math

import jax
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm, toeplitz
from scipy.optimize import brentq
from scipy.stats import norm

from jaxflow import InputError, heat

INF = math.inf
INLETS = {"gas_inlet_temperature": 293.15, "solids_inlet_temperature": 1093.15}


def test_three_beds_in_counterflow_cool_the_solids():
    """Levenspiel, example 14.1."""
    assert heat.counterflow_beds_required(solids_efficiency=0.75, capacity_ratio=1.0) == (pytest.approx(3), 3)
    assert heat.counterflow_beds_required(solids_efficiency=0.7501, capacity_ratio=1.0).whole_beds == 4
    assert_allclose(heat.counterflow_beds_temperatures(capacity_ratio=1.0, beds=3, **INLETS), [893.15, 693.15, 493.15])


def test_no_number_of_beds_in_crossflow_does_the_same():
    """Levenspiel, example 14.2."""
    gas = [heat.crossflow_beds_efficiency(capacity_ratio=1.0, beds=n).gas for n in (1.0, 3.0, 9.0, 99.0, INF)]
    assert_allclose(1 / (1 - np.array(gas)), [2, 2.3703704, 2.5811748, 2.704679, 2.7182818], rtol=1e-7)
    assert gas[-1] == pytest.approx(0.63212056)
    assert np.isnan(heat.crossflow_beds_required(solids_efficiency=0.75, capacity_ratio=1.0)).all()


def test_contactors_rank_from_one_bed_to_a_moving_bed():
    found = [
        heat.counterflow_beds_efficiency(capacity_ratio=1.3, beds=1.0).solids,
        heat.crossflow_beds_efficiency(capacity_ratio=1.3, beds=4.0).solids,
        heat.crossflow_beds_efficiency(capacity_ratio=1.3, beds=INF).solids,
        heat.counterflow_beds_efficiency(capacity_ratio=1.3, beds=4.0).solids,
        heat.counterflow_beds_efficiency(capacity_ratio=1.3, beds=INF).solids,
    ]
    assert_allclose(found, [0.56521739, 0.67555844, 0.72746821, 0.88941845, 1], rtol=1e-7)


def test_a_moving_bed_is_limited_only_by_the_weaker_stream():
    found = [heat.counterflow_beds_efficiency(capacity_ratio=ratio, beds=INF) for ratio in (0.5, 1.0, 2.0)]
    assert_allclose(found, [(1, 0.5), (1, 1), (0.5, 1)])
    assert heat.counterflow_beds_capacity_ratio(solids_efficiency=0.6, beds=INF) == pytest.approx(0.6)


@pytest.mark.parametrize(("ratio", "beds"), [(0.01, 2.0), (0.7, 2.5), (1.3, 4.0), (30.0, 1.0), (1.01, 500.0)])
def test_beds_and_gas_flow_for_a_duty(ratio, beds):
    against, across = ratio * (1 - ratio**beds) / (1 - ratio ** (beds + 1)), 1 - (1 + ratio / beds) ** -beds
    assert heat.counterflow_beds_required(solids_efficiency=against, capacity_ratio=ratio) == (
        pytest.approx(beds),
        math.ceil(beds),
    )
    assert heat.crossflow_beds_required(solids_efficiency=across, capacity_ratio=ratio) == (
        pytest.approx(beds),
        math.ceil(beds),
    )
    assert heat.counterflow_beds_capacity_ratio(solids_efficiency=against, beds=beds) == pytest.approx(ratio)
    assert heat.crossflow_beds_capacity_ratio(solids_efficiency=across, beds=beds) == pytest.approx(ratio)


@pytest.mark.parametrize("ratio", [0.0, 0.6, 2.0, 1e200])
def test_every_bed_in_counterflow_is_in_balance(ratio):
    t = np.array(
        [1093.15, *heat.counterflow_beds_temperatures(capacity_ratio=ratio, beds=3, **INLETS).tolist(), 293.15]
    )
    assert_allclose(t[1:-1], (t[:-2] + ratio * t[2:]) / (1 + ratio))


def test_an_equal_split_of_gas_cools_most():
    def outlet(ratios):
        return heat.crossflow_beds_temperatures(capacity_ratios=np.array(ratios), **INLETS)[-1]

    assert_allclose([outlet([1.0, 1.0]), outlet([0.5, 1.5])], [293.15 + 800 / 4, 293.15 + 800 / 3.75])


def test_slopes_at_the_removable_points():
    def values(one):
        return [
            heat.counterflow_beds_efficiency(capacity_ratio=one, beds=3.0).gas,
            heat.counterflow_beds_efficiency(capacity_ratio=one - 1, beds=1.0).gas,
            heat.crossflow_beds_efficiency(capacity_ratio=one - 1, beds=4.0).gas,
            heat.fluidized_blow_efficiency(switch_ratio=one - 1),
            heat.fluidized_regenerator_efficiency(switch_ratio=one - 1),
        ]

    found = jax.jit(lambda one: jax.jvp(values, (one,), (one,)))(1.0)
    assert_allclose(found, [[0.75, 1, 1, 1, 0.5], [-3 / 8, -1, -5 / 8, -1 / 2, 0]], atol=1e-12)


def test_one_bed_balances_its_streams_wall_and_source():
    streams = INLETS | {"gas_capacity_rate": 3e3, "solids_capacity_rate": 1e3, "heat_source": 2e5}
    wall = {"wall_temperature": 343.15, "conductance": 4e3}
    assert heat.mixed_bed_temperature(**streams, **wall) == pytest.approx(443.15)
    assert heat.mixed_bed_conductance(temperature=443.15, wall_temperature=343.15, **streams) == pytest.approx(4e3)
    assert np.isnan(heat.mixed_bed_conductance(temperature=300.0, wall_temperature=343.15, **streams))
    solids = {"other_capacity_rate": 1e3, "other_inlet_temperature": 1093.15, "heat_source": 2e5}
    assert heat.mixed_bed_capacity_rate(
        temperature=443.15, inlet_temperature=293.15, **solids, **wall
    ) == pytest.approx(3e3)
    with pytest.raises(InputError, match="wall_temperature"):
        heat.mixed_bed_temperature(**streams, conductance=4e3)


def test_gas_approaches_the_solids_within_a_few_particles():
    """Levenspiel, section 14.1: L/d = 0.5 Re Pr/(Nu (1 - ε)), with ln 20 rounded to 3."""
    bed = {"film_coefficient": 300.0, "particle_diameter": 1e-3, "voidage": 0.5}
    depth = heat.gas_approach_depth(mass_flux=1.0, heat_capacity=1000.0, **bed)
    assert depth / 1e-3 == pytest.approx(0.5 * (1000 / 300) / 0.5 * math.log(20) / 3)


def test_paperweight_regenerators():
    """Levenspiel, example 15.1."""
    length = 499619 * math.pi / 6 * 0.05**3 / 0.6
    nusselt = heat.packed_bed_nusselt("gas", reynolds=4.8 * 0.05 / 1.8e-5, prandtl=1013 * 1.8e-5 / 0.026)
    film = heat.film_coefficient(nusselt=nusselt, conductivity=0.026, length=0.05)
    blow = {"particle_heat_capacity": 714.0, "mass_flow": 4.8, "heat_capacity": 1013.0}
    front = heat.thermal_front_time(solids_mass=1500 * length, **blow)
    bed = {"length": length, "particle_diameter": 0.05, "voidage": 0.4, "particle_conductivity": 1.066}
    parts = heat.thermal_front_spread(**bed, mass_flux=4.8, heat_capacity=1013.0, film_coefficient=film)
    expected = [54.499978, 97.064359, 12004.252, 0.19512585, 0.00091743156, 0.025532425, 0.011624242]
    assert_allclose([length, film, front, *parts], expected, rtol=1e-7)
    efficiencies = [
        heat.single_blow_efficiency(spread=parts.spread),
        heat.parallel_regenerator_efficiency(spread=parts.spread),
        *(heat.levenspiel_counterflow_efficiency(spread=parts.spread, switch_ratio=tau) for tau in (1.0, 0.75)),
    ]
    assert_allclose(efficiencies, [0.92215605, 0.84431209, 0.84431209, 0.93983555], rtol=1e-7)
    assert heat.thermal_front_mass(front_time=12004.252, **blow) == pytest.approx(1500 * length)
    assert heat.wheel_switch_ratio(rotation_time=12004.252, solids_mass=3000 * length, **blow) == pytest.approx(0.5)
    spread = heat.parallel_regenerator_spread(efficiency=0.9)
    needed = heat.thermal_front_length(spread=spread, reference_spread=parts.spread, reference_length=length)
    assert needed == pytest.approx(2 * 0.19512585**2 * length / (math.pi * 0.1**2))


@pytest.mark.parametrize(("shape", "lag"), [("slab", 1 / 3), ("cylinder", 1 / 8), ("sphere", 1 / 15)])
def test_conduction_spreads_the_front_by_twice_a_particles_lag(shape, lag):
    """The mean temperature of a particle lags its surface by this many R²/α."""
    bed = {"length": 2.0, "particle_diameter": 0.02, "voidage": 0.4, "particle_conductivity": 0.5}
    parts = heat.thermal_front_spread(shape, **bed, mass_flux=1.0, heat_capacity=1e3, film_coefficient=50.0)
    assert parts.conduction == pytest.approx(2 * lag * 0.01**2 / 0.5 / (0.6 * 2 / 1e3))


def test_breakthrough_is_a_normal_distribution():
    front = {"front_time": 1000.0, "spread": 0.2}
    assert heat.thermal_breakthrough(time=500.0, **front) == pytest.approx(norm.cdf(-2.5))
    assert heat.thermal_breakthrough_time(breakthrough=norm.cdf(-2.5).item(), **front) == pytest.approx(500)
    assert np.isnan(heat.thermal_breakthrough_time(breakthrough=1e-9, **front))
    store = {
        "time": 3000.0,
        "breakthrough": norm.cdf(-2.5).item(),
        "reference_length": 1.0,
        "reference_front_time": 1e3,
    }
    assert heat.thermal_breakthrough_length(reference_spread=0.2, **store) == pytest.approx(4)
    assert heat.thermal_breakthrough_length(reference_spread=0.0, **store) == pytest.approx(3)


@pytest.mark.parametrize(
    ("ratio", "expected"), [(0.8, [0.75, 1, 0.68833879, 0.4749362]), (1.6, [0.625, 0.625, 0.49881468, 0.41502298])]
)
def test_flat_fronts_and_fluidized_beds(ratio, expected):
    found = [heat.flat_front_efficiency(way, switch_ratio=ratio) for way in ("parallel", "counterflow")]
    found += [f(switch_ratio=ratio) for f in (heat.fluidized_blow_efficiency, heat.fluidized_regenerator_efficiency)]
    assert_allclose(found, expected, rtol=1e-7)


@pytest.mark.parametrize("ratio", [0.23, 1 / 3, 0.5, 0.6])
def test_a_bed_in_parallel_flow_only_delays_the_inlet(ratio):
    times = (np.arange(10000) + 0.5) / 10000 * ratio
    from_the_other_gas = np.mean(np.floor((times - 1) / ratio) % 2)
    assert heat.flat_front_efficiency("parallel", switch_ratio=ratio) == pytest.approx(from_the_other_gas, abs=1e-4)


def hausen(spread, ratio, count):
    """The periodic counterflow solution for gas and solid: Chebyshev collocation in length, exact in time."""
    length, k, unit = 2 / spread**2, np.arange(count + 1), np.eye(count + 1)
    x, signs = (1 - np.cos(np.pi * k / count)) / 2, np.where(k % count, 1, 2) * (-1.0) ** k
    slope = np.outer(signs, 1 / signs) / (x[:, None] - x + unit)
    gas = (slope - np.diag(slope.sum(axis=1))) / length + unit
    gas[0] = unit[0]
    blow = expm((np.linalg.solve(gas, np.diag(np.sign(k))) - unit) * ratio * length)
    start = np.linalg.solve(unit + blow[::-1], np.ones(count + 1))
    weights = np.linalg.solve(np.cos(np.outer(k, k) * np.pi / count), [0 if j % 2 else 1 / (1 - j * j) for j in k])
    return weights @ (start - blow @ start) / ratio


@pytest.mark.parametrize(
    ("spreads", "ratios"),
    [
        ([0.05, 0.1952, 0.4], [0.05, 0.3, 0.75, 1.0, 2.0]),
        pytest.param(
            np.geomspace(0.02, 0.4, 12).tolist(),
            [0.01, *np.arange(0.05, 1.3, 0.05).tolist(), 0.98, 1.02, 1.5, 2.0, 5.0],
            marks=pytest.mark.thorough,
        ),
    ],
    ids=["few", "many"],
)
def test_counterflow_loss_is_within_four_percent_of_hausens_equations(spreads, ratios):
    for spread in spreads:
        for ratio in ratios:
            found = float(heat.counterflow_regenerator_efficiency(spread=spread, switch_ratio=ratio))
            assert 1 - found == pytest.approx(1 - hausen(spread, ratio, 90 if spread < 0.06 else 40), rel=0.04)
            assert found < min(1 / ratio, 1 / (1 + spread**2))
            assert heat.counterflow_regenerator_spread(efficiency=found, switch_ratio=ratio) == pytest.approx(spread)


@pytest.mark.parametrize(("ntu", "tolerance"), [(3.0, 0.003), (6.0, 0.003), (10.0, 0.01)])
def test_counterflow_agrees_with_kays_and_londons_correction_for_a_wheel(ntu, tolerance):
    """Their matrix capacity ratio is 1/τ. The correction does not depend on NTU, and so fails for longer beds."""
    for matrix in (1.0, 1.5, 2.0, 5.0):
        found = heat.counterflow_regenerator_efficiency(spread=ntu**-0.5, switch_ratio=1 / matrix)
        assert found == pytest.approx(ntu / (1 + ntu) * (1 - 1 / (9 * matrix**1.93)), abs=tolerance)


def cells(spread, ratio, count, *, conduction=0.0, parallel=False):
    """The periodic efficiency by finite volumes, extrapolated from `count` cells and twice as many.

    `conduction` is the share of M² that arises inside spheres. Their surface leads their mean by a sum of decaying
    modes, whose lags add up to R²/(15 α); the last one here stands for all the faster ones.
    """
    rates, gains = np.zeros(1), np.ones(1)
    if conduction:
        roots = [brentq(lambda z: math.sin(z) - z * math.cos(z), j * math.pi, (j + 0.5) * math.pi) for j in range(1, 6)]
        squares, fast = np.square(roots), 1000.0
        rates = np.r_[0, squares, fast] / (7.5 * conduction * spread**2)
        gains = np.r_[1, np.full(5, 2 / 3), fast * (1 / 15 - np.sum(2 / 3 / squares))]

    def efficiency(n):
        taken = 1 / (n * (1 - conduction) * spread**2 / 2 + 0.5)  # of the gas's excess, by one cell
        column = n * np.r_[-taken, taken**2 * (1 - taken) ** np.arange(n - 1)]
        exchange, modes = toeplitz(column, column * np.eye(n)[0]), np.eye(rates.size)
        blow = expm(ratio * (np.kron(exchange, np.outer(gains, np.ones_like(gains))) - np.diag(np.tile(rates, n))))
        turn, means = np.kron(np.eye(n)[:: 1 if parallel else -1], modes), np.tile(modes[0], n)
        start = np.linalg.solve(np.eye(means.size) + turn @ blow, means)
        return means @ (start - blow @ start) / (n * ratio)

    return (4 * efficiency(2 * count) - efficiency(count)) / 3


@pytest.mark.parametrize(("spread", "tolerance"), [(0.2, 0.001), (0.4, 0.01)])
def test_parallel_flow_agrees_with_hausens_equations(spread, tolerance):
    expected = cells(spread, 1.0, 25, parallel=True)
    assert heat.parallel_regenerator_efficiency(spread=spread) == pytest.approx(expected, abs=tolerance)


@pytest.mark.thorough
@pytest.mark.parametrize(("spread", "count"), [(0.02, 250), (0.1, 60), (0.3, 25), (0.6, 25), (1.0, 25)])
def test_counterflow_loss_agrees_with_a_second_method(spread, count):
    for ratio in (0.1, 0.5, 0.9, 1.0, 1.5, 2.0, 2.5, 3.0):
        found = heat.counterflow_regenerator_efficiency(spread=spread, switch_ratio=ratio)
        assert 1 - found == pytest.approx(1 - cells(spread, ratio, count), rel=0.04 if spread <= 0.4 else 0.06)


@pytest.mark.thorough
@pytest.mark.parametrize(("ratio", "expected"), [(1.0, 1.0), (0.3, 0.95), (0.1, 0.84), (0.03, 0.63)])
def test_counting_conduction_as_a_film_overstates_the_loss_of_short_blows(ratio, expected):
    loss = 1 - cells(0.3, ratio, 25, conduction=0.7)
    assert loss / (1 - hausen(0.3, ratio, 40)) == pytest.approx(expected, abs=0.006)


def test_a_very_sharp_front_gives_the_flat_front_efficiency():
    for ratio in (1.3, 1.7, 3.0, 49.0, 1e3):
        assert heat.counterflow_regenerator_efficiency(spread=1e-10, switch_ratio=ratio) == pytest.approx(1 / ratio)


def test_fast_switching_is_a_balanced_counterflow_exchanger():
    assert heat.fast_switching_efficiency(spread=0.2) == pytest.approx(hausen(0.2, 1e-4, 40))
    assert heat.counterflow_regenerator_efficiency(spread=0.2, switch_ratio=1e-9) == pytest.approx(25 / 26)


def test_outlet_temperature_and_efficiency_are_inverses():
    inlets = {"inlet_temperature": 700.0, "other_inlet_temperature": 300.0}
    assert heat.regenerator_outlet_temperature(efficiency=0.9, **inlets) == pytest.approx(340)
    assert heat.measured_regenerator_efficiency(outlet_temperature=340.0, **inlets) == pytest.approx(0.9)
    assert np.isnan(heat.measured_regenerator_efficiency(outlet_temperature=290.0, **inlets))


def test_impossible_duties_are_nan():
    found = [
        *heat.counterflow_beds_efficiency(capacity_ratio=-0.1, beds=2.0),
        *heat.counterflow_beds_required(solids_efficiency=0.6, capacity_ratio=0.5),
        *heat.crossflow_beds_efficiency(capacity_ratio=1.0, beds=0.0),
        heat.counterflow_beds_capacity_ratio(solids_efficiency=1.0, beds=3.0),
        heat.crossflow_beds_capacity_ratio(solids_efficiency=-0.1, beds=3.0),
        heat.parallel_regenerator_efficiency(spread=2.0),
        heat.counterflow_regenerator_efficiency(spread=-0.1, switch_ratio=0.5),
        heat.counterflow_regenerator_efficiency(spread=0.1, switch_ratio=-0.5),
        heat.counterflow_regenerator_spread(efficiency=0.6, switch_ratio=2.0),
        heat.fluidized_regenerator_efficiency(switch_ratio=-1.0),
    ]
    assert np.isnan(found).all()
    with pytest.raises(InputError, match="whole number"):
        heat.counterflow_beds_temperatures(capacity_ratio=1.0, beds=2.5, **INLETS)
