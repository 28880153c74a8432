import jax.numpy as jnp
import numpy as np
import optax
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

import jaxflow as jf
from jaxflow import Free, Limit, Model, Status, input_field
from tests.design.hock_schittkowski import PROBLEMS
from tests.design.models import solve


@pytest.mark.parametrize(
    "number", [pytest.param(n, marks=[pytest.mark.thorough] * (place % 5 != 0)) for place, n in enumerate(PROBLEMS)]
)
def test_hock_schittkowski_from_the_bounds_alone(number):
    function, low, high, _, least = PROBLEMS[number]
    best = solve(function, low, high)
    assert best.status == Status.OPTIMAL
    assert best["f"] == pytest.approx(least, rel=1e-8, abs=1e-10)
    assert np.min(best["g"], initial=0) > -1e-8
    assert np.max(np.abs(best["h"]), initial=0) < 1e-8


@pytest.mark.parametrize(
    ("function", "low", "high", "answer"),
    [
        pytest.param(lambda x, y: (x + y, [x * y - 1, x * y - 1, 2 * x * y - 2], []), 0.1, 10, [1, 1], id="repeated"),
        pytest.param(lambda x, y: (x + y, [x - 1, y - 1, x + y - 2], []), -5, 5, [1, 1], id="three at a corner"),
        pytest.param(lambda x, y: (x**2 + y**2, [x + y - 2, 2 - x - y], []), -5, 5, [1, 1], id="no interior"),
        pytest.param(lambda x, y: ((x - 1) ** 2 + (y - 2) ** 2, [x - 1], []), -5, 5, [1, 2], id="zero multiplier"),
        pytest.param(lambda x, y: (1e-14 * (x + 4 * y), [1e12 * (x * y - 4)], []), 0.01, 99, [4, 1], id="odd units"),
        pytest.param(
            lambda x, y: (x, [jnp.exp(1 - (x - 3) ** 2 - (y - 2) ** 2) - 1], []), -20, 20, [2, 2], id="plateau"
        ),
        pytest.param(lambda x, y: (1e9 + (x - 1) ** 2 + (x - y) ** 2, [], []), -5, 5, [1, 1], id="large offset"),
        pytest.param(lambda x, y: ((x - 1) ** 2 + 1e10 * (y - 2) ** 2, [], []), -1e6, 1e6, [1, 2], id="wide box"),
        pytest.param(lambda x, y: (x * 1e7 + y / 1e7, [], [x * y - 1]), 1e-12, 1e12, [1e-7, 1e7], id="decades"),
        pytest.param(lambda x, y: (x + y - 2 * jnp.sqrt(x - 4) - jnp.log(y), [], []), -5, 9, [5, 1], id="mostly NaN"),
    ],
)
def test_degenerate_and_badly_scaled_problems(function, low, high, answer):
    best = solve(function, [low, low], high)
    assert best.status == Status.OPTIMAL
    assert_allclose(best["x"], answer, rtol=1e-7)


@pytest.mark.parametrize(
    "function",
    [
        lambda x, y: (x + y, [1 - x**2 - y**2, x + y - 3], []),
        lambda x, y: (x, [], [x**2 + y**2 + 1]),
        lambda x, y: (1e8 * x * y, [], [x + y - 1, x + y - 1.001]),
        lambda x, y: (x**2, [x + y - 11], []),
    ],
)
def test_impossible_limits_are_infeasible(function):
    best = solve(function, [-5, -5], 5)
    assert best.status == Status.INFEASIBLE
    assert np.isnan(best["x"]).all()
    assert "nearest miss" in best.message


@pytest.mark.parametrize(
    ("function", "start", "least"),
    [
        pytest.param(lambda x, y: (x**2 - y**2, [], []), [0, 0], -1, id="saddle"),
        pytest.param(lambda x, y: (x**3 + y**2, [], []), [0.5, 0.5], -1, id="inflection"),
        pytest.param(lambda x, y: (x**2 - y**4, [], []), [0, 0], -1, id="flat saddle"),
        pytest.param(lambda x, y: (y, [], [x**2 + y**2 - 0.25]), [0, 0.5], -0.5, id="top of a circle"),
        pytest.param(lambda x, y: (jnp.abs(x - y) + (x + y - 1) ** 2 / 9, [], []), [-0.5, 0], 0, id="kinked valley"),
    ],
)
def test_a_point_that_only_looks_stationary_is_not_called_optimal(function, start, least):
    best = solve(function, [-1, -1], 1, start=start, starts=1)
    assert best.status == Status.NOT_CONVERGED or (best.status == Status.OPTIMAL and abs(best["f"] - least) < 1e-9)


def test_running_out_of_steps_is_not_converged():
    best = solve(*PROBLEMS[1][:3], max_steps=3)
    assert best.status == Status.NOT_CONVERGED
    assert np.isnan(best["f"])
    assert "without proof" in best.message


def test_several_starts_find_the_lower_of_two_minima():
    def wells(x, y):
        return (x**2 - 1) ** 2 + (y - x) ** 2 + 0.1 * x, [], []

    assert solve(wells, [-3, -3], 3, start=[1, 1], starts=1)["x"][0] > 0
    assert solve(wells, [-3, -3], 3, start=[1, 1])["x"][0] < 0


def posynomial(a, b, c, *p, exp=jnp.exp):
    """A random geometric program, like most sizing problems; its one local optimum is global."""
    terms = [exp(p[k]) * a ** p[k + 1] * b ** p[k + 2] * c ** p[k + 3] for k in range(0, 32, 4)]
    return sum(terms[:4]), [1 - terms[4] - terms[5], 1 - terms[6], 1 - terms[7]], []


def test_random_designs_match_slsqp():
    parameters = np.random.default_rng(7).uniform(-2, 2, (32, 300))
    best = solve(posynomial, [0.1] * 3, 10, *parameters)
    compared = 0
    for case, p in enumerate(parameters.T):

        def at(u, p=p):
            return posynomial(*np.exp(u), *p, exp=np.exp)

        peer = minimize(
            lambda u: np.log(at(u)[0]),
            np.zeros(3),
            method="SLSQP",
            bounds=[(np.log(0.1), np.log(10))] * 3,
            constraints={"type": "ineq", "fun": lambda u: -np.log(1 - np.array(at(u)[1]))},
            options={"ftol": 1e-13, "maxiter": 300},
        )
        if min(at(peer.x)[1]) > -1e-7:
            compared += 1
            assert best.status[case] == Status.OPTIMAL
            assert best["f"][case] == pytest.approx(np.exp(peer.fun), rel=1e-6)
        else:
            assert best.status[case] == Status.INFEASIBLE
    assert 150 < compared < 300


@pytest.mark.parametrize("optimizer", [optax.adam(0.02), optax.lbfgs()], ids=["adam", "lbfgs"])
@pytest.mark.thorough
def test_any_optax_optimiser_meets_constraints(optimizer):
    function, low, high, _, least = PROBLEMS[71]
    best = solve(function, low, high, optimizer=optimizer)
    assert best.status == Status.OPTIMAL
    assert best["f"] == pytest.approx(least, rel=1e-8)


@pytest.mark.thorough
def test_an_optimiser_that_goes_nowhere_gets_no_credit():
    assert solve(*PROBLEMS[65][:3], optimizer=optax.sgd(1e-12), max_steps=5).status == Status.NOT_CONVERGED


@pytest.mark.thorough
def test_forty_pipes_in_series_match_lagrange():
    flows = np.linspace(0.06, 0.01, 40)

    def main(*diameters):
        diameters = jnp.stack(diameters)
        return jnp.sum(diameters**1.3), [1 - jnp.sum(flows**2 / diameters**5) / 500], []

    shape = flows ** (2 / 6.3)
    expected = shape * (np.sum(flows**2 / shape**5) / 500) ** 0.2
    assert_allclose(solve(main, [0.02] * 40, 1.0, starts=2)["x"], expected, rtol=1e-8)


class Cliff(Model):
    """Past x y = 3 its cost is NaN unless `beyond` is set. Its `spare` margin is out of reach of both variables."""

    x: float = input_field("m")
    y: float = input_field("m")
    spare: float = input_field("")
    beyond: float = input_field("")

    def __call__(self):
        cost = (1 / self.x + 4 / self.y) * jnp.where((self.x * self.y > 3) & (self.beyond == 0), jnp.nan, 1)
        return {"cost": cost, "ratio": self.x / self.y, "size": (self.x * self.y) ** 5}

    def margins(self, values):
        return {"spare": self.spare, "edge": 1 - self.x * self.y / 3}


def test_margins_hold_an_optimum_at_the_edge_of_nan_and_prove_what_cannot_be_done():
    ratio = np.geomspace(0.02, 20, 16)
    spare, beyond, size = np.array([(1, 0, 1), (-0.5, 0, 1), (-1e-4, 1, 1), (1, 0, 250), (1, 1, 250)]).T[..., None]
    cliff = Cliff(x=Free(0.05, 10), y=Free(0.01, 50), spare=spare, beyond=beyond)
    best = jf.solve(cliff, minimize="cost", limits={"ratio": Limit(min=ratio), "size": Limit(min=size)})
    assert (best.status[0] == Status.OPTIMAL).all()
    assert_allclose(best["x"][0], np.sqrt(3 * np.maximum(ratio, 1 / 4)), rtol=1e-8)
    assert (best.status[1:] == Status.INFEASIBLE).all()
    assert all("size.min" in case.message for case in list(best.cases())[3 * ratio.size :])
