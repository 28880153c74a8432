"""Trains, bayonets, losses, run-around loops and heat pipes, against the balances that they solve."""

import functools

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

from jaxflow import heat

NTU, RATIO = np.array([1.4, 2.0, 0.7]), np.array([0.6, 1.0, 2.5])
COILS = {"hot_conductance": 3e3, "cold_conductance": 5e3, "hot_capacity_rate": 1e3, "cold_capacity_rate": 1.7e3}


def counterflow_train(each, ratio):
    """P of units in overall counterflow, marching from where stream 1 enters at 0 and stream 2 leaves at 1."""
    first, second = 0.0, 1.0
    for p in each:
        rise = p * (second - first) / (1 - ratio * p)
        first, second = first + rise, second + ratio * rise
    return first / second


def test_two_crossflow_passes_match_reference_figures():
    @functools.partial(jax.jit, static_argnums=0)
    def passes(between):
        p = heat.effectiveness("crossflow-second-mixed", ntu=NTU / 2, capacity_ratio=RATIO)
        whole = heat.series_effectiveness(between, effectiveness=jnp.stack([p, p], -1), capacity_ratio=RATIO)
        return whole, heat.unit_effectiveness(between, effectiveness=whole, capacity_ratio=RATIO, units=2) / p

    assert_allclose(passes("counterflow"), [[0.63935488, 0.63809981, 0.29745118], [1, 1, 1]], rtol=1e-7)
    assert_allclose(passes("parallel"), [[0.5669336, 0.49802008, 0.26502288], [1, 1, 1]], rtol=1e-7)


def test_unequal_units_obey_the_balances_between_them():
    each, ratios = np.array([0.1, 0.35, 0.2]), np.array([0.0, 1.0, 2.5, 3.0])
    whole = jax.jit(functools.partial(heat.series_effectiveness, "counterflow"))(
        effectiveness=each, capacity_ratio=ratios
    )
    assert_allclose(whole, [*(counterflow_train(each, r) for r in ratios[:3]), np.nan], rtol=1e-13)


def bayonet_by_its_balances(direction, ntu, ratio, inner):
    """In by the inner tube at 0 and back by the annulus; the outer fluid, at 1, enters at the base or at the tip."""
    slopes = [[-inner, inner, 0], [-inner, 1 + inner, -1], [0, direction * ratio, -direction * ratio]]
    tip = expm(ntu * np.array(slopes))
    return np.linalg.solve([[1, 0, 0], tip[0] - tip[1], [0, 0, 1] if direction > 0 else tip[2]], [0, 0, 1])[1]


@pytest.mark.parametrize(
    ("arrangement", "direction", "expected"),
    [("counterflow", 1, [0.53503006, 0.51391589, 0.28709385]), ("parallel", -1, [0.47930263, 0.42476717, 0.2510452])],
)
def test_bayonet_solves_its_three_balances(arrangement, direction, expected):
    rows = np.array([*zip(NTU, RATIO, [0.8] * 3, strict=True), (2, 1, 0), (2, 1.01, 1e-4), (1, 0, 2), (0.01, 0.5, 1)])

    @jax.jit
    @jax.vmap
    def evaluate(row):
        def forward(row):
            return heat.bayonet_effectiveness(arrangement, ntu=row[0], capacity_ratio=row[1], conductance_ratio=row[2])

        p, slopes = jax.value_and_grad(forward)(row)
        tube = {"capacity_ratio": row[1], "conductance_ratio": row[2]}
        greatest = heat.bayonet_greatest_effectiveness(arrangement, **tube)
        ntu = heat.bayonet_ntu(arrangement, effectiveness=jnp.array([p, greatest * 1.001]), **tube)
        return p, slopes, ntu, greatest - forward(row.at[0].set(1e12))

    p, slopes, ntu, beyond_endless = jax.device_get(evaluate(rows))
    exact = functools.partial(bayonet_by_its_balances, direction)
    differences = [[(exact(*row + h) - exact(*row - h)) / 2e-5 for h in 1e-5 * np.eye(3)] for row in rows]
    assert_allclose(p[:3], expected, rtol=1e-7)
    assert_allclose(p, [exact(*row) for row in rows], rtol=1e-12)
    assert_allclose(slopes, differences, atol=1e-8)
    assert_allclose(ntu[:, 0], rows[:, 0], rtol=1e-12)
    assert np.isnan(ntu[:, 1]).all()
    assert_allclose(beyond_endless, 0, atol=1e-11)


@pytest.mark.parametrize(("arrangement", "sign"), [("counterflow", -1), ("parallel", 1)])
def test_double_pipe_with_a_loss_solves_its_two_balances(arrangement, sign):
    def exact(conductance, loss, inner_rate):
        a, b = conductance / 1e3, sign * conductance / inner_rate
        far = expm(np.array([[-a - loss / 1e3, a], [b, -b]]))
        near = np.linalg.solve([[1, 0], far[1] if sign < 0 else [0, 1]], [110, 10])
        outer, inner = far[0] @ near, near[1] if sign < 0 else far[1] @ near
        return outer + 290, inner + 290, inner_rate * (inner - 10), 1e3 * (110 - outer) - inner_rate * (inner - 10)

    rows = [(2e3, 100, 1e3), (2e3, 0, 1e3), (2e3, 0.2, 1e3), (2e3, 900, 400), (0, 300, 2e3), (5, 1, 2e3)]
    conductance, loss, inner_rate = np.array([*rows, (1e7, 0, 500), (2e3, -1, 1e3)]).T
    rating = jax.jit(functools.partial(heat.rate_exchanger_with_loss, arrangement))(
        conductance=conductance,
        loss_conductance=loss,
        outer_capacity_rate=1e3,
        inner_capacity_rate=inner_rate,
        outer_inlet_temperature=400.0,
        inner_inlet_temperature=300.0,
        ambient_temperature=290.0,
    )
    rating = np.array(rating).T
    assert_allclose(rating[:-2], [exact(*row) for row in rows], rtol=1e-11, atol=1e-8)
    assert_allclose(rating[-2, :2], [350, 400] if sign < 0 else [1100 / 3] * 2, rtol=1e-11)
    assert np.isnan(rating[-1]).all()


def test_best_run_around_loop_acts_as_one_counterflow_exchanger():
    best = heat.best_loop_capacity_rate(**COILS)
    evaluate = jax.value_and_grad(lambda loop: heat.run_around_conductance(**COILS, loop_capacity_rate=loop))
    (per_kelvin, slope), single = jax.jit(lambda loop: (evaluate(loop), heat.heat_pipe_conductance(**COILS)))(best)
    assert_allclose([best, 100 * per_kelvin, 100 * single], [1346.5346, 73872.501, 73872.501], rtol=1e-7)
    assert abs(slope) < 1e-13


@pytest.mark.parametrize(("branch", "loop"), [("low", 800.0), ("high", 4000.0)])
def test_a_duty_below_the_best_has_a_loop_flow_on_each_side(branch, loop):
    def resistance(conductance, a, b):
        k = np.exp(-conductance * (1 / a - 1 / b))
        return (1 / a - k / b) / (1 - k)

    wanted = 1 / (resistance(3e3, 1e3, loop) + resistance(5e3, 1.7e3, loop) - 1 / loop)
    found = jax.jit(functools.partial(heat.required_loop_capacity_rate, branch=branch))(
        effective_conductance=np.array([wanted, 740.0]), **COILS
    )
    assert_allclose(found, [loop, np.nan], rtol=1e-11)


def test_rows_of_heat_pipes_tend_to_counterflow():
    def exact(rows, hot):
        row = 1 / (-1 / (hot * np.expm1(-3e3 / rows / hot)) - 1 / (1.7e3 * np.expm1(-5e3 / rows / 1.7e3)))
        return 1.7e3 * counterflow_train([row / 1.7e3] * rows, 1.7e3 / hot)

    rows, hot = np.array([(1, 1e3), (4, 1.7e3), (4, np.inf), (1e5, 1e3), (0.5, 1e3)]).T
    found = jax.device_get(jax.jit(heat.heat_pipe_conductance)(**COILS | {"hot_capacity_rate": hot}, rows=rows))
    assert_allclose(found[:3], [exact(1, 1e3), exact(4, 1.7e3), exact(4, 1e20)], rtol=1e-12)
    assert_allclose(found[3:], [738.72501, np.nan], rtol=1e-7)


def test_unknown_direction_or_branch_is_refused():
    with pytest.raises(ValueError, match="'counterflow' or 'parallel'"):
        heat.bayonet_effectiveness("shell-and-tube", ntu=1.0, capacity_ratio=1.0, conductance_ratio=1.0)
    with pytest.raises(ValueError, match="'low' or 'high'"):
        heat.required_loop_capacity_rate(branch="best", effective_conductance=1.0, **COILS)
