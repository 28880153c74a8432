from typing import Any

import equinox as eqx
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from SALib.analyze import sobol as salib_analysis
from SALib.sample import sobol as salib_sample
from scipy import stats

import jaxflow as jf
from jaxflow.io import read_design
from tests import peers
from tests.commands import STUDIES, edited, jaxflow


class Ishigami(eqx.Module):
    x: Any
    y: Any
    z: Any

    def __call__(self):
        return {"f": jnp.sin(self.x) * (1 + 0.1 * self.z**4) + 7 * jnp.sin(self.y) ** 2}


@pytest.fixture(scope="module")
def ishigami():
    return jf.solve(Ishigami(1.0, 2.0, 3.0))


@pytest.fixture(scope="module")
def line():
    return read_design(STUDIES / "pipe.toml").solve()


def test_sobol_intervals_hold_the_indices_of_the_ishigami_function(ishigami):
    first, second, both = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * np.pi**8 * 8 / 225
    exact = np.array([first, second, 0, first + both, second, both]) / (first + second + both)
    uncertain = dict.fromkeys("xyz", jf.Uniform(-np.pi, np.pi))
    runs = [jf.sobol_indices(ishigami, uncertain, seed=seed) for seed in range(30)]
    value, low, high = np.array([[*run.first_order["f"].values(), *run.total["f"].values()] for run in runs]).T
    inside = (low <= exact[:, None]) & (exact[:, None] <= high)
    assert inside.mean() > 0.92  # they are 95 % intervals, so now and then one must miss
    assert np.abs(value - exact[:, None]).max() < 0.005


def test_each_distribution_has_its_percentiles_and_a_seed_repeats_them(ishigami):
    uncertain = {"x": jf.Normal(relative_std=0.1), "y": jf.LogNormal(factor=2.0), "z": jf.Triangular(1.0, 7.0)}
    exact = {"x": stats.norm(1, 0.1), "y": stats.lognorm(np.log(2), scale=2), "z": stats.triang(1 / 3, 1, 6)}
    found, again, other = (jf.uncertainty(ishigami, uncertain, outputs="xyz", seed=seed) for seed in (0, 0, 1))
    for name, distribution in exact.items():
        assert_allclose(found.percentiles(name), distribution.ppf([0.05, 0.5, 0.95]), rtol=2e-3)
    assert (found.samples["x"] == again.samples["x"]).all()
    assert (found.samples["x"] != other.samples["x"]).all()


def test_sobol_indices_of_a_pipe_agree_with_salib(line):
    bounds = {"flow": (0.011, 0.017), "viscosity": (5e-4, 0.02)}
    problem = {"num_vars": 2, "names": list(bounds), "bounds": list(bounds.values())}
    costs = [peers.annual_cost(float(line["diameter"]), *x) for x in salib_sample.sample(problem, 2048, seed=1)]
    expected = salib_analysis.analyze(problem, np.array(costs), num_resamples=2, seed=1)
    found = jf.sobol_indices(line, {name: jf.Uniform(*ends) for name, ends in bounds.items()}, outputs=["annual_cost"])
    for ours, theirs in ((found.first_order, "S1"), (found.total, "ST")):
        assert_allclose([x.value for x in ours["annual_cost"].values()], expected[theirs], atol=2e-3)


def test_chance_of_breaking_a_limit_leaves_out_impossible_draws(line):
    found = jf.uncertainty(line, {"flow": jf.Normal(std="30 m^3/h"), "roughness": jf.Normal(std="0.03 mm")})
    most = 3 * np.pi / 4 * float(line["diameter"]) ** 2 * 3600
    assert found.chance_of_breaking["velocity.max"] == pytest.approx(stats.norm(50, 30).sf(most), rel=0.02)
    assert float(found.warnings[0].partition(" % of the draws")[0]) == pytest.approx(
        100 * stats.norm.cdf(-1.5), abs=0.03
    )
    assert not np.isnan(found.samples["annual_cost"]).any()


@pytest.mark.thorough
def test_each_draw_can_be_designed_anew(line):
    found = jf.uncertainty(line, {"flow": jf.Uniform(0.01, 0.03)}, outputs=["diameter"], fixed=False, samples=2000)
    expected = [peers.economic_diameter(flow, 1.002e-3, 3, 0.02, 0.5, 1e-9) for flow in (0.011, 0.02, 0.029)]
    assert_allclose(found.percentiles("diameter"), expected, rtol=2e-3)


def test_design_for_a_probability_keeps_to_its_limit_that_often():
    design = read_design(STUDIES / "pipe-uncertain.toml")
    best = design.solve(diameter=jf.Free(0.05, 0.3), flow=np.array([80, 20]) / 3600, pipe_cost=1e4)
    flows = stats.norm([80, 20], 12).ppf(0.9) / 3600
    assert_allclose(best["diameter"], np.sqrt(4 * flows / np.pi / 1.8), rtol=2e-4)
    assert_allclose(best["velocity.high"], 1.8)


@pytest.mark.thorough
def test_uncertain_study_buys_the_size_of_least_expected_cost():
    found = jaxflow("uncertainty", STUDIES / "pipe-uncertain.toml", "--json").json
    assert (found["choices"], found["active_limits"]) == ({"diameter": "NPS 6"}, ["velocity.max"])
    # Price is independent of power, so the expected bill is the product of their means.
    assert found["values"]["operating_cost"] == pytest.approx(found["values"]["power"] * 8 * 0.15, rel=2e-3)
    area = np.pi / 4 * found["values"]["diameter"] ** 2 * 3600
    assert found["percentiles"]["velocity"]["95"] == pytest.approx(stats.norm(80, 12).ppf(0.95) / area, rel=1e-3)
    assert found["sobol_indices"]["total"]["velocity"]["flow"]["value"] == pytest.approx(1, abs=5e-3)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('std = "12 m^3/h"', "std = 12", "flow: std: 12 has no unit"),
        ('std = "12 m^3/h"', 'sd = "12 m^3/h"', "did you mean 'std'"),
        ('std = "12 m^3/h"', 'std = "-1 m^3/h"', "must be at least 0"),
        ('"normal"', '"gauss"', "unknown distribution"),
        (", factor = 2", "", "factor is missing"),
        ('min = "0.08 /kWh"', 'min = "0.2 /kWh"', "must be in rising order"),
        ('min = "0.08 /kWh"', 'min = "0.08 EUR/kWh", mode = "0.1 USD/kWh"', "one currency"),
        ("probability = 0.9", "probability = 90", "probability must be from 0.5"),
        ("roughness = { d", "diameter = { d", "diameter is chosen once for the design"),
        ("roughness = { d", "pressure = { d", "pressure has no number to vary"),
    ],
)
def test_faulty_distribution_is_refused_with_a_remedy(tmp_path, old, new, words):
    run = jaxflow("uncertainty", edited(tmp_path, old, new, "pipe-uncertain.toml"))
    assert (run.code, run.out) == (2, "")
    assert words in run.err
