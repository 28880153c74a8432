"""Sizing, analysing and fitting networks. Their hydraulics are compared with EPANET in tests/network."""

import base64
import csv
import itertools
import re
import shutil

import equinox as eqx
import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

import jaxflow as jf
from jaxflow import Choice, Free, InputError, Limit, Status
from jaxflow.equipment import Network
from jaxflow.io import write_inp
from jaxflow.report import write_report
from tests.commands import STUDIES, jaxflow, write
from tests.network import epanet

BORES, PRICES = np.array([0, 0.1, 0.15, 0.2, 0.25]), np.array([0, 95, 130, 175, 230])
CHAIN = {
    "reservoirs": [{"id": "R", "head": "60 m"}],
    "junctions": [{"id": name, "elevation": "10 m", "demand": "20 L/s"} for name in "ABC"],
    "pipes": [{"id": a + b, "from": a, "to": b, "length": "800 m"} for a, b in ("RA", "AB", "BC")],
    "hazen_williams": 130,
}
FLOWS = np.array([0.06, 0.04, 0.02])


def chain_losses(bores, multiplier=1.0):
    return 10.6668 * 800 * (multiplier * FLOWS / 130) ** 1.852 / np.asarray(bores) ** 4.871


def town(folder, old="", new="", study="network.toml"):
    """A copy of a study, beside the files that it names."""
    for name in ("town.inp", "town-sizes.csv"):
        shutil.copy(STUDIES / name, folder)
    text = (STUDIES / study).read_text("utf-8")
    assert old in text
    return write(folder / "town.toml", text.replace(old, new, 1))


@pytest.fixture(scope="module")
def sized(tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    options = ["--out", folder / "sized.inp", "--report", folder / "town.html", "--starts", 16, "--json"]
    return jaxflow("solve", STUDIES / "network.toml", *options).json, folder


def test_study_is_the_cheapest_of_all_designs(sized):
    answer, _ = sized
    plan = {"sized": ["N1..N5"], "groups": {"north": ["N2", "N5"], "south": ["N3", "N4"]}, "parallel": ["1", "2"]}
    given = {"file": STUDIES / "town.inp", "hazen_williams": {"parallel": 140}, **plan}

    def rate(bores, hours, fire):
        outputs = Network(**given, diameter=bores, time=3600 * hours, extra_demand={"K": fire})()
        return outputs["pressure_head"], outputs["greatest_velocity"], outputs["power"]

    picks = np.array(list(itertools.product(*[range(1, 5)] * 3, *[range(5)] * 2)))
    cases = np.array([13.0, 19.0, 13.0]), np.array([0, 0, 0.025])
    pressure, velocity, power = jax.jit(jax.vmap(jax.vmap(rate, (None, 0, 0)), (0, None, None)))(BORES[picks], *cases)
    usual = [20 if name == "F" else 25 for name in "WABCDEFGHJK"]
    allowed = np.all(pressure >= np.array([usual, usual, [14] * 11]), axis=(1, 2)) & np.all(
        velocity <= np.array([2, 2, 3]), 1
    )
    capital, annuity = PRICES[picks] @ [600, 800, 800, 900, 550], (1 - 1.08**-15) / 0.08
    cost = np.where(allowed, capital + annuity * (0.02 * capital + power @ np.array([6570, 2190, 0]) * 0.12e-3), np.inf)

    assert (answer["status"], answer["warnings"]) == ("optimal", [])
    assert "best found" in answer["message"]
    assert 0 < allowed.mean() < 0.5
    assert answer["values"]["life_cycle_cost"] == pytest.approx(cost.min(), rel=1e-9)
    assert answer["values"]["diameter"] == dict(
        zip(["N1", "north", "south", "1_p", "2_p"], BORES[picks[cost.argmin()]], strict=True)
    )
    assert answer["choices"]["diameter.N1"] == f"DN {1000 * answer['values']['diameter']['N1']:.0f}"


def test_epanet_finds_the_same_pressures_in_the_file_written(sized):
    answer, folder = sized
    expected = epanet.steady(folder / "sized.inp", time=19 * 3600).pressure_head
    found = answer["values"]["evening.pressure_head"]
    assert found == pytest.approx({name: expected[name] for name in found}, abs=1e-4)
    before, after = (path.read_text("utf-8").splitlines() for path in (STUDIES / "town.inp", folder / "sized.inp"))
    assert [line.split()[0] for line in before if line not in after] == ["N1", "N2", "N3", "N4", "N5"]


def test_report_has_a_map_with_the_sizes_and_every_junction(sized):
    page = (sized[1] / "town.html").read_text("utf-8")
    drawing = base64.b64decode(re.search(r'alt="Map[^"]*" src="[^,]*,([^"]*)"', page)[1]).decode()
    assert all(f"<!-- {text} -->" in drawing for text in ("K", "works", "not sized", "pressure_head [m]"))
    assert "fire.extra_demand.K" in base64.b64decode(re.findall(r'base64,([^"]*)"', page)[-1]).decode()


def test_a_batch_sizes_each_case_and_explains_those_with_no_design(tmp_path):
    multiplier = np.array([0.5, 1.0, 9.0, -1.0])
    network = Network(**CHAIN, diameter=Choice(BORES[1:]), demand_multiplier=multiplier)
    best = jf.solve(network, minimize="capital_cost", limits={"pressure_head": Limit(min="30 m")}, starts=4)
    assert best.status.tolist() == [Status.OPTIMAL, Status.OPTIMAL, Status.INFEASIBLE, Status.INVALID]
    for case in range(2):
        every = itertools.product(BORES[1:], repeat=3)
        allowed = [bores for bores in every if chain_losses(bores, multiplier[case]).sum() <= 20]
        assert_allclose(best["diameter"][case], min(allowed, key=lambda bores: np.sum(np.array(bores) ** 1.3)))
    assert best.active_limits[1] == ["pressure_head.min"]
    assert best.choices["diameter.RA"].tolist()[1:3] == [f"{1000 * best['diameter'][1, 0]:.0f} mm", ""]
    assert "3 of its 3 sizes at the largest" in best.message[2]
    assert "at junction C but must be at least 30 m" in best.message[2]
    assert np.isnan(best.by_id("head")["C"][2:]).all()

    slopes = jf.sensitivity(best, case=1).derivatives["least_pressure_head"]
    bores = np.asarray(best["diameter"][1])
    assert_allclose(
        [slopes[f"diameter.{name}"] for name in ("RA", "AB", "BC")], 4.871 * chain_losses(bores) / bores, 1e-4
    )
    assert slopes["demand_multiplier"] == pytest.approx(-1.852 * chain_losses(bores).sum(), rel=1e-4)
    write_inp(tmp_path / "chain.inp", best, case=1)
    assert epanet.steady(tmp_path / "chain.inp").head["C"] == pytest.approx(float(best.by_id("head")["C"][1]), abs=1e-5)
    with pytest.raises(InputError, match="no design"):
        write_inp(tmp_path / "none.inp", best, case=2)


@pytest.mark.thorough
def test_fit_finds_the_roughness_of_two_kinds_of_main():
    found = jaxflow("fit", STUDIES / "network-fit.toml", "--data", STUDIES / "town-readings.csv", "--json").json
    assert (found["status"], found["warnings"]) == ("optimal", [])
    assert found["values"] == pytest.approx({"hazen_williams.iron": 82, "hazen_williams.lined": 121}, rel=3e-3)


def test_a_rating_lists_every_part_and_takes_limits_from_a_file(tmp_path):
    rated = 'kind = "network"\n[inputs]\nfile = "town.inp"\ndiameter = { "N1..N5" = "150 mm" }\n'
    design = write(town(tmp_path), rated + '[limits]\npressure_head = { min = "least.csv" }\n')
    write(tmp_path / "least.csv", "node,least [ft]\nH,100\nF,90\n")
    run = jaxflow("solve", design, "--out", tmp_path / "parts.csv")
    with (tmp_path / "parts.csv").open(encoding="utf-8") as file:
        rows = {(row["part"], row["id"]): row for row in csv.DictReader(file)}
    assert (run.code, len(rows)) == (0, 11 + 1 + 13 + 1)
    assert float(rows["pump", "P"]["pump_flow [L/s]"]) == pytest.approx(69 / 2)
    assert "N1 150 9 " in run.words

    write(tmp_path / "least.csv", "node,least [ft]\nH,200\n")
    run = jaxflow("solve", design, "--out", tmp_path / "none.inp")
    assert (run.code, (tmp_path / "none.inp").exists()) == (1, False)
    assert "at junction H but must be at least 60.96 m" in run.words


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"N1..N5"', '"N1..N9"', "sized: there is no pipe, group or tag 'N1..N9'"),
        ('["N3", "N4"]', '["N3", "N2"]', "pipe N2 is in both north and south"),
        ('sized = ["N1..N5"]', "", "junctions G, H, J, K: there is no path to a source"),
        ('F = "20 m"', 'Z = "20 m"', "unknown junction 'Z'"),
        ('F = "20 m"', "F = 20", "unit"),
        ('{ K = "25', '{ Q = "25', "extra_demand: there is no junction 'Q'"),
        ("hazen_williams = { parallel = 140 }", 'roughness = "1 mm"', "uses Hazen-Williams; give hazen_williams"),
        ("{ parallel = 140 }", "{ min = 90, max = 140 }", "cannot be chosen together with diameter"),
        ('file = "town.inp"', 'file = "city.inp"', "city.inp: cannot be read"),
        ('file = "town.inp"', "", "file is missing; give it, or pipes"),
        ("[inputs]", '[inputs]\ntanks = [{ id = "T", elevation = 5, level = "1 m" }]', "tank T: elevation"),
        ("[inputs]", '[inputs]\ntanks = [{ id = "T", elevation = "5 m", level = "1 m" }]', "cannot be added to a file"),
    ],
)
def test_a_faulty_design_is_refused_with_its_place(tmp_path, old, new, words):
    run = jaxflow("solve", town(tmp_path, old, new))
    assert (run.code, run.out) == (2, "")
    assert words in run.err


def test_an_epanet_file_is_only_for_one_network(tmp_path):
    assert "one design of the kind network" in jaxflow("solve", STUDIES / "pipe.toml", "--out", tmp_path / "a.inp").err


def test_what_cannot_be_done_from_python_says_so():
    network = Network(**CHAIN, diameter=Choice(BORES[1:]))
    with pytest.raises(InputError, match="cannot run inside jit or vmap"):
        jax.jit(lambda model: jf.solve(model, minimize="capital_cost")["capital_cost"])(network)
    with pytest.raises(InputError, match="diameter is not one case"):
        network()
    with pytest.raises(InputError, match="2 values for 3 sizes"):
        Network(**CHAIN, diameter=[0.1, 0.2])
    with pytest.raises(InputError, match="pipe RA: hazen_williams is missing"):
        Network(**CHAIN | {"hazen_williams": None}, diameter=0.1)


@pytest.mark.thorough
def test_continuous_bores_in_series_match_lagrange():
    network = Network(**CHAIN, diameter=Free(0.05, 0.5))
    best = jf.solve(network, minimize="capital_cost", limits={"pressure_head": Limit(min=30.0)})
    shape = FLOWS ** (1.852 / (1.3 + 4.871))
    assert_allclose(best["diameter"], shape * (chain_losses(shape).sum() / 20) ** (1 / 4.871), rtol=1e-5)


@pytest.mark.thorough
def test_the_fire_flow_that_is_available_and_its_uncertainty(tmp_path):
    network = Network(**CHAIN, diameter=0.25, extra_demand={"C": Free(0.0, 1.0)})
    best = jf.solve(network, maximize="extra_demand.C", limits={"pressure_head": Limit(min=14.0)})
    expected = brentq(lambda q: np.sum(chain_losses([0.25] * 3) * (1 + q / FLOWS) ** 1.852) - 36, 0, 1)
    assert best["extra_demand.C"] == pytest.approx(expected, rel=1e-4)
    rated = jf.solve(Network(**CHAIN, diameter=0.25))
    spread = jf.uncertainty(rated, {"demand_multiplier": jf.Uniform(1.0, 2.0)}, samples=1000)
    median = 50 - chain_losses([0.25] * 3, 1.5).sum()
    assert spread.percentiles("least_pressure_head", [50])[0] == pytest.approx(median, rel=1e-3)
    write_report(tmp_path / "page.html", rated, spread)
    assert "Map of pipe sizes" in (tmp_path / "page.html").read_text("utf-8")


@pytest.mark.thorough
def test_gradients_hold_the_sizes_and_float32_chooses_the_same():
    network, limits = Network(**CHAIN, diameter=Choice(BORES[1:])), {"pressure_head": Limit(min=30.0)}

    def size(multiplier):
        model = eqx.tree_at(lambda x: x.demand_multiplier, network, multiplier)
        best = jf.solve(model, minimize="capital_cost", limits=limits, starts=4)
        return best["least_pressure_head"], best["diameter"]

    slope, bores = jax.grad(size, has_aux=True)(1.0)
    assert slope == pytest.approx(-1.852 * chain_losses(bores).sum(), rel=1e-4)
    single = size(jnp.float32(1))[1]
    assert single.dtype == np.float32
    assert_allclose(single, bores, rtol=1e-6)


@pytest.mark.thorough
def test_a_sweep_sizes_again_at_each_point(tmp_path):
    design = write(tmp_path / "new.toml", jaxflow("new", "network").out)
    vary = ["--vary", "extra_demand.E [L/s] = 0, 20", "--vary", "pressure_head.min [m] = 20, 25"]
    run = jaxflow("sweep", design, *vary, "--out", tmp_path / "grid.csv", "--report", tmp_path / "grid.html")
    with (tmp_path / "grid.csv").open(encoding="utf-8") as file:
        cost = np.array([float(row["capital_cost"]) for row in csv.DictReader(file)]).reshape(2, 2)
    assert run.code == 0
    assert (np.diff(cost, axis=0) > 0).all()
    assert (np.diff(cost, axis=1) > 0).all()
    assert "diameter.1" in jaxflow("sensitivity", design).out


@pytest.mark.thorough
def test_no_single_change_improves_net3_sized_from_scratch(tmp_path):
    bores = 0.0254 * np.array([6, 8, 12, 16, 20, 24, 30, 36])
    network = Network(file=epanet.EXAMPLES / "Net3.inp", diameter=Choice(bores))
    least = {"default": 25.0, **dict.fromkeys(["10", "20", "40", "50"], -5.0)}  # those beside the lake and the tanks
    best = jf.solve(network, minimize="capital_cost", limits={"pressure_head": Limit(min=least)}, starts=32)
    write_inp(tmp_path / "sized.inp", best)
    pressure = epanet.steady(tmp_path / "sized.inp").pressure_head
    needed = np.array([least.get(name, 25.0) for name in network.ids("head")])
    assert best.status == Status.OPTIMAL
    assert np.all([pressure[name] for name in network.ids("head")] >= needed - 1e-4)

    place = np.searchsorted(bores, best["diameter"])
    smaller = bores[(place - np.eye(place.size, dtype=int))[place > 0]]
    rated = jax.vmap(lambda x: Network(file=epanet.EXAMPLES / "Net3.inp", diameter=x)()["pressure_head"])(smaller)
    assert np.all(np.any(rated < needed, axis=1))
