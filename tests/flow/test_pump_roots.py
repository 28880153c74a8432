"""Each implicit solve on 100,000 seeded inputs, down to a millionth of a millionth of the head from shut-off."""

import jax
import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

from jaxflow import flow
from jaxflow.flow import PumpCurve

COUNT = 100_000
ROUNDING = 1e-14


def decades(random, low, high, shape=COUNT):
    return 10 ** random.uniform(low, high, shape)


def pumps(random, least_slope, most_slope, shape=COUNT):
    """Curves with their run-out flows. The slope at shut-off is in units of shut-off head over run-out flow."""
    shutoff, run_out = decades(random, 0, 3, shape), decades(random, -4, 1, shape)
    slope = random.uniform(least_slope, most_slope, shape) * (random.random(shape) < 0.8)
    return PumpCurve(shutoff, slope * shutoff / run_out, -(1 + slope) * shutoff / run_out**2), run_out


def change(curve, q):
    return q * (curve.linear + curve.quadratic * q)


def size(curve, q):
    """That of the terms in `change`, which sets its rounding error."""
    return q * (abs(curve.linear) + abs(curve.quadratic) * q)


def test_a_pump_on_a_colebrook_line_runs_exactly_when_it_can_start():
    random = np.random.default_rng(3)
    head, run_out = pumps(random, -1.9, 0.8)
    static = head.constant * (1 - random.choice([1, 1, 1, -1], COUNT) * decades(random, -12, 0.7))
    bore = np.sqrt(run_out) * decades(random, -0.5, 0.5)
    line = {"diameter": bore, "length": decades(random, 0, 4), "viscosity": decades(random, -4, 0)}
    line |= {"roughness": bore * decades(random, -6, -1.3), "loss_coefficient": random.uniform(0, 20, COUNT)}

    @jax.jit
    def solve(head, static, line):
        def loss(q):
            return flow.pipe_pressure_drop(flow=q, density=1000.0, **line) / 9806.65

        q = flow.pump_operating_flow(head, static_head=static, head_loss=loss, branch="from rest")
        return q, loss(q), loss(run_out)

    q, lost, most = map(np.asarray, solve(head, static, line))
    surplus = head.constant - static
    exists = (surplus > 0) & (static + most > 0)
    assert 0.5 < exists.mean() < 0.75
    assert (np.isfinite(q) == exists).all()
    assert (abs(surplus + change(head, q) - lost) <= ROUNDING * (surplus + size(head, q) + lost))[exists].all()


@pytest.mark.parametrize("implicit", [False, True])
def test_a_drooping_curve_gives_the_branch_that_is_named(implicit):
    random = np.random.default_rng(4)
    head, run_out = pumps(random, 0.05, 1)
    k = head.constant / run_out**2 * decades(random, -3, 2)
    net = PumpCurve(0.0, head.linear, head.quadratic - k)
    hump, top = -(net.linear**2) / (4 * net.quadratic), -net.linear / (2 * net.quadratic)
    # The static head is just either side of the shut-off head, or of that at which the two curves only touch.
    near = random.choice([1, -1], COUNT) * decades(random, -12, 0)
    static = head.constant + np.where(random.random(COUNT) < 0.5, hump * (1 + near), near * head.constant)
    over = static - head.constant
    clear = (abs(over - hump) > 1e-13 * hump) & (over != 0)

    @jax.jit
    def solve(head, static, k):
        line = {"head_loss": lambda q: k * q**2} if implicit else {"system_coefficient": k}
        return [flow.pump_operating_flow(head, static_head=static, **line, branch=b) for b in ("stable", "unstable")]

    stable, unstable = map(np.asarray, solve(head, static, k))
    for q, exists, side in [(stable, over < hump, 1), (unstable, (over > 0) & (over < hump), -1)]:
        assert (np.isfinite(q) == exists)[clear].all()
        assert (abs(change(net, q) - over) <= ROUNDING * (abs(over) + size(net, q)))[exists & clear].all()
        assert (side * (q - top) > 0)[exists & clear].all()


def test_unlike_pumps_share_a_line_as_each_cuts_in():
    random = np.random.default_rng(5)
    head, _ = pumps(random, -0.9, 0, (COUNT, 3))
    shutoff = head.constant[:, :1] * np.where(random.random((COUNT, 3)) < 0.3, 1, random.uniform(0.5, 1, (COUNT, 3)))
    head = PumpCurve(shutoff, *(term * shutoff / head.constant for term in head[1:]))
    # The common head is just either side of one pump's shut-off head. The line is made to pass through that point.
    level = shutoff[:, 1] * (1 - random.choice([1, 1, -1], COUNT) * decades(random, -12, -0.01))
    depth = np.maximum(shutoff - level[:, None], 1e-300)
    total = (2 * depth / (np.sqrt(head.linear**2 - 4 * head.quadratic * depth) - head.linear)).sum(axis=1)
    exists = level < shutoff.max(axis=1)
    loss = np.where(exists, level * decades(random, -4, 0.3), 0)
    k, static = loss / np.maximum(total, 1e-100) ** 2, level - loss

    @jax.jit
    def solve(head, static, k):
        return flow.parallel_pump_flows(
            head, static_head=static, system_coefficient=k / 2, head_loss=lambda q: k / 2 * q**2
        )

    flows, common = map(np.asarray, solve(head, static, k))
    assert (np.isfinite(common) == exists).all()
    assert (np.isfinite(flows) == exists[:, None]).all()
    rounding = ROUNDING * shutoff.max(axis=1)
    assert (abs(static + k * flows.sum(axis=1) ** 2 - common) <= 2 * rounding)[exists].all()
    missed = shutoff + change(head, flows) - common[:, None]
    assert (np.where(flows > 0, abs(missed), missed) <= rounding[:, None])[exists].all()
    assert (flows[exists] >= 0).all()


def test_a_drooping_pump_that_would_shut_its_own_valve_has_no_steady_share():
    head = PumpCurve(np.array([40.0, 30.0]), np.array([0.0, 50.0]), -1000.0)
    found = jax.jit(flow.parallel_pump_flows)(head, static_head=np.array([29.0, 27.0, 21.96]), system_coefficient=200.0)
    assert_allclose(found.flow[0], [np.sqrt(11 / 1200), 0])
    assert np.isnan(found.flow[1]).all()
    assert (found.flow[2] > np.array([0.1, 0.05])).all()


def test_the_speed_for_a_duty_puts_the_curve_through_it():
    random = np.random.default_rng(6)
    head, run_out = pumps(random, -1.9, 0.8)
    speed, rated = decades(random, -1, 0.5), run_out * decades(random, -12, -0.001)
    needed = speed**2 * (head.constant + change(head, rated))
    assert_allclose(
        jax.jit(flow.pump_speed_ratio_from_head)(head, flow=speed * rated, head=needed), speed, rtol=ROUNDING
    )


def test_cavitation_begins_where_the_npsh_runs_out():
    random = np.random.default_rng(7)
    least, largest = decades(random, -0.5, 1), decades(random, -4, 1)
    linear, quadratic, k = (least * decades(random, -2, 1) / largest**power for power in (1, 2, 1.852))
    required = PumpCurve(least, linear, quadratic)
    static = least * (1 + random.choice([1, 1, -1], COUNT) * decades(random, -12, 1.5))

    @jax.jit
    def solve(required, static, k):
        return flow.cavitation_flow(required, static_npsh=static, max_flow=largest, head_loss=lambda q: k * q**1.852)

    q, surplus = np.asarray(solve(required, static, k)), static - least
    exists = (surplus > 0) & (surplus < change(required, largest) + k * largest**1.852)
    assert (np.isfinite(q) == exists).all()
    assert (abs(surplus - change(required, q) - k * q**1.852) <= ROUNDING * surplus)[exists].all()


def stable(static, k):
    return flow.pump_operating_flow(
        PumpCurve(40.0, 60.0, -1e3), static_head=static, head_loss=lambda q: k * q**1.852, branch="stable"
    )


def unstable(static, k):
    return flow.pump_operating_flow(
        PumpCurve(40.0, 60.0, -1e3), static_head=static, head_loss=lambda q: k * q**1.852, branch="unstable"
    )


def weaker(static, k):
    head = PumpCurve(np.array([40.0, 30.0, 10.0]), 0.0, -1e3)
    return flow.parallel_pump_flows(head, static_head=static, system_coefficient=k).flow[1]


def cavitating(static, k):
    required = PumpCurve(2.0, 5.0, 300.0)
    return flow.cavitation_flow(required, static_npsh=static, max_flow=1.0, head_loss=lambda q: k * q**1.852)


def surplus(q, static, k):
    return 40 + 60 * q - 1000 * q**2 - static - k * q**1.852


@pytest.mark.parametrize(
    ("solve", "equation", "statics"),
    [
        (stable, surplus, [15, 39.999, 40.3]),
        (unstable, surplus, [40.001, 40.3]),
        (weaker, lambda q, static, k: 30 - 1000 * q**2 - static - k * (q + mpmath.sqrt(q**2 + 0.01)) ** 2, [15, 25.99]),
        (cavitating, lambda q, static, k: static - 2 - 5 * q - 300 * q**2 - k * q**1.852, [7, 2.001]),
    ],
)
def test_first_and_second_derivatives_match_high_precision(solve, equation, statics):
    def slopes(x):
        value, gradient = jax.value_and_grad(lambda x: solve(*x))(x)
        return gradient, (value, gradient)

    points = np.array([[static, 400.0] for static in statics])
    hessians, (values, gradients) = jax.device_get(jax.jit(jax.vmap(jax.jacfwd(slopes, has_aux=True)))(points))
    with mpmath.workdps(30):
        for point, value, gradient, hessian in zip(points.tolist(), values, gradients, hessians, strict=True):

            def root(static, k, near=float(value)):
                return mpmath.findroot(lambda q: equation(q, static, k), (near, near * (1 + 1e-6)))

            orders = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (1, 1), (0, 2)]
            expected = [float(mpmath.diff(root, point, order)) for order in orders]
            assert_allclose([value, *gradient, *hessian.ravel()], expected, rtol=1e-9)
