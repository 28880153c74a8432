"""Scenarios, sweeps and trade-offs."""

from typing import Any

import equinox as eqx
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar

import jaxflow as jf
from jaxflow.equipment import Pipe
from jaxflow.io import read_design
from tests import peers
from tests.commands import STUDIES, edited, jaxflow


def test_one_line_for_three_flows_weights_energy_by_hours_and_keeps_every_limit():
    flows, hours = {"low": 0.005, "normal": 0.014, "peak": 0.03}, np.array([3000, 4500, 500])
    scenarios = {
        name: jf.Scenario({"flow": x}, hours=float(h)) for (name, x), h in zip(flows.items(), hours, strict=True)
    }
    line = Pipe(**peers.LINE, viscosity=1e-3, flow=0.01, diameter=jf.Free(0.02, 0.5))
    # The peak would cost more than this if it ran all year, but the limit is on the year as it is.
    limits = {"velocity": jf.Limit(max=np.array([9.0, 2.0, 0.1])), "annual_cost": jf.Limit(max=[9e3, 9e3, 1e6])}
    slack, binding, impossible = jf.solve(line, minimize="annual_cost", limits=limits, scenarios=scenarios).cases()

    def cost(bore):
        return hours @ [peers.annual_cost(bore, flow, 1e-3) for flow in flows.values()] / 8000

    expected = minimize_scalar(cost, bounds=(0.05, 0.3), options={"xatol": 1e-10})
    assert_allclose([slack.values["diameter"], slack.values["annual_cost"]], [expected.x, expected.fun], rtol=1e-6)
    assert binding.values["peak.annual_cost"] > 9e3
    assert binding.active_limits == ["peak.velocity.max"]
    assert binding.values["diameter"] == pytest.approx(np.sqrt(4 * 0.03 / np.pi / 2))
    assert "peak.velocity is 0.1528 m/s but must be at most 0.1 m/s" in impossible.message


class Pump(eqx.Module):
    size: Any
    speed: Any
    need: Any

    def __call__(self):
        capital, running = self.size + 0.5 * self.need, self.speed**2
        return {
            "share": self.size * self.speed / self.need,
            "annual_capital_cost": capital,
            "annual_cost": capital + running,
        }


@pytest.mark.thorough
def test_a_setting_is_free_in_each_scenario_and_capital_is_that_of_the_hardest():
    scenarios = {
        name: jf.Scenario({"need": need, "speed": jf.Free(0.1, 10.0)}, hours=hours)
        for name, need, hours in [("day", 4.0, 1000.0), ("night", 2.0, 3000.0)]
    }
    model = Pump(jf.Free(0.1, 10.0), 1.0, 1.0)
    best = jf.solve(model, minimize="annual_cost", limits={"share": jf.Limit(min=1.0)}, scenarios=scenarios, starts=2)
    size = 14 ** (1 / 3)  # the least of s + (16/4 + 3 × 4/4)/s²
    assert_allclose([best[name] for name in ("size", "day.speed", "night.speed")], [size, 4 / size, 2 / size], 1e-6)
    assert best["annual_cost"] == pytest.approx(size + 2 + 7 / size**2)


@pytest.mark.thorough
def test_scenario_study_prints_its_cases_side_by_side():
    words = jaxflow("solve", STUDIES / "pipe-scenarios.toml").words
    assert "minimum normal maximum hours 3,000 4,500 500 h/yr flow 25 50 110 m^3/h" in words
    assert "velocity 0.68182 1.3636 3 m/s" in words
    assert "Governing limit: maximum.velocity.max" in words


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("hours = 3000", "hours = 6000", "add up to 11000"),
        ("hours = 3000", 'hours = 3000\ndiameter = "4 in"', "diameter is chosen once"),
        ("hours = 3000", 'hours = 3000\nfitting_method = "2-K"', "only numbers can differ"),
        ('flow = "25 m^3/h"', 'flw = "25 m^3/h"', "[scenarios.minimum]: unknown input 'flw'; did you mean 'flow'"),
        ('flow = "25 m^3/h"', "", "flow is missing"),
        (
            "[limits]",
            '[uncertainty]\nflow = { distribution = "lognormal", factor = 2 }\n[limits]\nprobability = 0.9',
            "not both",
        ),
        ("[inputs]", "[inputs]\noperating_hours = 8000", "sum of the scenarios' hours"),
        ("scenarios.minimum", "scenarios.power", "unlike any input or output"),
    ],
)
def test_faulty_scenario_is_refused_with_a_remedy(tmp_path, old, new, words):
    run = jaxflow("solve", edited(tmp_path, old, new, "pipe-scenarios.toml"))
    assert (run.code, run.out) == (2, "")
    assert words in run.err


def test_sweep_optimises_at_every_point_of_its_grid():
    axes = ["--vary", "velocity.max = 1 m/s, 3 m/s", "--vary", "flow [L/s] = 5:80:3 log"]
    cases = jaxflow("sweep", STUDIES / "pipe.toml", *axes, "--json").json
    expected = [peers.economic_diameter(q, 1.002e-3, v, 0.02, 0.5, 1e-10) for v in (1, 3) for q in (0.005, 0.02, 0.08)]
    assert_allclose([case["values"]["diameter"] for case in cases], expected, rtol=1e-6)


@pytest.mark.parametrize(
    ("axis", "words"),
    [
        ("flow", "has no values"),
        ("flow [m^3/h] = 1:2", "cannot be read"),
        ("flow = 1:2:3", "has no unit"),
        ("flw [m^3/h] = 1:2:3", "did you mean 'flow'"),
        ("flow [m^3/h] = 0:2:3 log", "of one sign"),
        ("flow [m^3/h] = 1:2:99999999", "2 to 50,000,000 values"),
    ],
)
def test_faulty_sweep_is_refused_with_a_remedy(axis, words):
    run = jaxflow("sweep", STUDIES / "pipe.toml", "--vary", "length [m] = 1, 2", "--vary", axis)
    assert (run.code, run.out) == (2, "")
    assert words in run.err


def test_trade_off_runs_from_the_cheapest_line_to_the_thriftiest():
    front = jf.tradeoff(read_design(STUDIES / "pipe.toml").solve(), "capital_cost", "operating_cost", points=5)
    bores = np.geomspace(np.sqrt(4 * 50 / 3600 / np.pi / 3), 0.5, 5)
    assert_allclose(front["diameter"], bores, rtol=1e-5)
    assert_allclose(front["annual_cost"], [peers.annual_cost(bore, 50 / 3600, 1.002e-3) for bore in bores], rtol=1e-5)
    rows = jaxflow("tradeoff", STUDIES / "pipe.toml", "capital_cost", "operating_cost", "--points", 5, "--json").json
    assert_allclose([row["values"]["diameter"] for row in rows], bores, rtol=1e-5)
