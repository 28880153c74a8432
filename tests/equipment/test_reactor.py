import math

import jax
import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from pytest import approx  # noqa: PT013
from scipy.optimize import minimize, minimize_scalar

import jaxflow as jf
from jaxflow import Choice, Free, InputError, Status
from jaxflow.equipment import Reactor
from jaxflow.report import plot_cost
from tests.commands import STUDIES, jaxflow, write
from tests.peers import CHARGE

DUTY = {"flow": 1e-3, "inlet_concentration": 5.0}
FIRST = DUTY | {"rate_constant": 1e-3}
ENZYME = DUTY | {"max_rate": 1e-3, "half_saturation": 0.5}


def outputs(**inputs):
    return jax.device_get(jax.jit(lambda: Reactor(**inputs)())())


def tank_cost(volume):
    """A year's, of one stirred tank at the default prices."""
    diameter = (4 * volume / (1.2 * math.pi)) ** (1 / 3)
    area = (1.5 * math.pi + 2.168) * diameter**2
    return CHARGE * (120000 * (area / 30) ** 0.85 + 30000) + 0.2 * volume * 8000 * 0.12


def profit(volume, temperature, tanks, price):
    """That of the study, in hours."""
    k1, k2 = (k * math.exp(e / 8.314462618 * (1 / 333.15 - 1 / temperature)) for k, e in ((2, 5e4), (0.5, 8e4)))
    a, product, time = 50.0, 0.0, volume / 2 / tanks
    for _ in range(tanks):
        a /= 1 + k1 * time
        product = (product + k1 * time * a) / (1 + k2 * time)
    return price * product * 2 * 8000 - tanks * tank_cost(volume / tanks)


def test_most_profitable_intermediate_matches_scipy(tmp_path):
    cases = write(tmp_path / "cases.csv", "tanks,product_price [1/kg]\n3,0.6\n1,0.3\n2,100000\n")
    three, one, dear = (
        row["values"] for row in jaxflow("solve", STUDIES / "reactor.toml", "--cases", cases, "--json").json
    )
    for found, tanks, price in ((three, 3, 0.6), (one, 1, 0.3)):
        best = minimize(
            lambda x, *case: -profit(math.exp(x[0]), 100 * x[1], *case) / 1e5,
            [2.0, 3.2],
            (tanks, price),
            "Nelder-Mead",
            options={"xatol": 1e-8, "fatol": 1e-14},
        )
        assert (found["volume"], found["temperature"]) == approx((math.exp(best.x[0]), 100 * best.x[1]), rel=1e-5)
        assert found["annual_profit"] == approx(-1e5 * best.fun, rel=1e-8)
    assert dear["temperature"] == approx(293.15)


@pytest.mark.thorough
def test_batch_of_greatest_output_and_a_vessel_that_only_turns_round():
    batch = Reactor(
        **DUTY, reactor_type="batch", rate_constant=1e-4, turnaround_time=5400.0, volume=Free(1e-3, [1e5, 5.0])
    )
    best = jf.solve(batch, maximize="productivity")
    assert best.status.tolist() == [Status.OPTIMAL, Status.INFEASIBLE]
    assert (best["reaction_time"][0], best["conversion"][0]) == approx((8864.14761, 0.587869306), rel=1e-6)
    assert "no time is left to react" in best.message[1]


def test_smallest_enzyme_cascade_lists_its_tanks_from_the_feed():
    out = outputs(**ENZYME, conversion=0.99, tanks=np.array([3.0, 1.0, 2.5, 7.0]), split="least total")
    c = np.geomspace(5, 0.05, 4)
    volumes = -np.diff(c) * (0.5 + c[1:]) / c[1:]
    assert_allclose([out[f"tank_{n}_volume"][0] for n in range(1, 7)], [*volumes, 0, 0, 0])
    assert_allclose(out["volume"], [10.4123833, 4.95 * 11, np.nan, np.nan])
    assert out["annual_cost"][0] == approx(sum(map(tank_cost, volumes)))


def test_molar_second_order_constant_holds_at_any_feed():
    """Liu and Li, example 5.6, and the same tanks with twice the feed."""
    law = {"order": 2, "rate_constant": "1 /s", "molar_reference_concentration": "1 mol/L"}
    out = outputs(**law, flow=1.0, volume=1.0, tanks=2, molar_inlet_concentration=["1 mol/L", "2 mol/L"])
    assert_allclose(out["conversion"], [0.430254283, 1 - (math.sqrt(2 * math.sqrt(5) - 1) - 1) / 2])


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        (FIRST | {"order": 2}, "reference_concentration is missing"),
        (FIRST | {"order": 2, "molar_reference_concentration": 1.0}, "give reference_concentration instead"),
        (FIRST | {"rate_constant": "2 L/(mol*s)"}, "wrong dimension"),
        (FIRST | {"reference_concentration": 1.0}, "goes with order"),
        (FIRST | {"half_saturation": 1.0}, "goes with max_rate"),
        (DUTY | {"max_rate": 1.0}, "half_saturation is missing"),
        (ENZYME | {"second_rate_constant": 1.0}, "goes with rate_constant"),
        (FIRST | {"temperature": 300.0}, "reference_temperature is missing"),
        (FIRST | {"reactor_type": "batch"}, "turnaround_time is missing"),
        (FIRST | {"reactor_type": "plug flow", "tanks": 2}, "tanks goes with"),
        (FIRST | {"tanks": Free(1, 4)}, "whole number"),
        (FIRST | {"tanks": 2.5}, "whole number"),
        (FIRST | {"tanks": Choice(range(1, 9)), "split": "least total"}, "at most 6"),
    ],
)
def test_contradictory_inputs_are_refused(inputs, message):
    with pytest.raises(InputError, match=message):
        Reactor(**inputs, conversion=0.9)


@pytest.mark.thorough
def test_cheapest_number_of_tanks_and_complete_conversion():
    best = jf.solve(Reactor(**FIRST, conversion=[0.999, 1.0], tanks=Choice(range(1, 21))), minimize="annual_cost")
    costs = [n * tank_cost(1000 ** (1 / n) - 1) for n in range(1, 21)]
    assert best.status.tolist() == [Status.OPTIMAL, Status.INFEASIBLE]
    assert (best["tanks"][0], best["annual_cost"][0]) == approx((np.argmin(costs) + 1, min(costs)))
    assert "leaves no reactant" in best.message[1]


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("way", "time", "share"), [("plug flow", 924.196241, 0.629960525), ("stirred tank", 1000, 4 / 9)]
)
def test_greatest_yield_of_an_intermediate(way, time, share):
    steps = {"rate_constant": 2e-3, "second_rate_constant": 5e-4}
    best = jf.solve(Reactor(**DUTY, **steps, reactor_type=way, volume=Free(1e-6, 1e6)), maximize="product_yield")
    assert best.status == Status.OPTIMAL
    assert (best["reaction_time"], best["product_yield"]) == approx((time, share), rel=1e-6)


@pytest.mark.thorough
def test_most_profitable_conversion_in_graded_tanks():
    def loss(x):
        c = np.geomspace(5, 5 * (1 - x), 3)
        return sum(map(tank_cost, -np.diff(c) * (0.5 + c[1:]) / c[1:])) - 2 * 5e-3 * x * 3600 * 8000

    graded = Reactor(**ENZYME, tanks=2, split="least total", conversion=Free(0.01, 1.0), product_price=2.0)
    best, peer = (
        jf.solve(graded, maximize="annual_profit"),
        minimize_scalar(loss, bounds=(0.5, 1 - 1e-9), options={"xatol": 1e-10}),
    )
    assert best.status == Status.OPTIMAL
    assert best["conversion"] == approx(peer.x, rel=1e-6)


@pytest.mark.thorough
def test_warnings_of_a_spent_reactant_and_a_far_temperature():
    law = {"order": 0, "reference_concentration": 1.0, "activation_energy": 1e4, "reference_temperature": 300.0}
    text = str(jf.solve(Reactor(**FIRST, **law, temperature=360.0, volume=10.0, tanks=2)))
    assert "No reactant is left" in text
    assert "Arrhenius law is extrapolated" in text


def test_cost_is_plotted_between_whole_numbers_of_tanks():
    cascade = Reactor(**FIRST, conversion=0.9, tanks=Choice(range(1, 4)))
    axes = plot_cost(jf.solve(cascade, minimize="volume"), axes=Figure().add_subplot())
    volumes = [n * (10 ** (1 / n) - 1) for n in (1, 2, 3)]
    assert_allclose(axes.lines[0].get_ydata(), np.interp(axes.lines[0].get_xdata(), [1, 2, 3], volumes))
    assert not axes.collections
