import csv

import fluids
import jax
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose
from scipy.optimize import brentq, minimize

import jaxflow as jf
from jaxflow import Choice, Free, InputError, Status
from jaxflow.equipment import PumpSystem
from jaxflow.io import read_design
from tests.commands import STUDIES, edited, jaxflow, write
from tests.flow.test_pumps import CATALOGUE

G = 9.80665
RECOVERY = 0.08 / (1 - 1.08**-15)
STUDY = STUDIES / "pump-system.toml"


def head_loss(flow, diameter, length, k, roughness, density=998.2, viscosity=1e-3):
    speed = flow / (np.pi / 4 * diameter**2)
    friction = fluids.friction_factor(Re=density * speed * diameter / viscosity, eD=roughness / diameter)
    return (friction * length / diameter + k) * speed**2 / (2 * G)


def sewage_main(diameter, speed, rise, length, pump=6):
    """The study's flow [m³/h], velocity and life-cycle cost, from NumPy, SciPy and fluids."""
    flows, heads, _, percent = CATALOGUE[pump]
    head, efficiency = (np.poly1d(np.polyfit(flows, y, 2)) for y in (heads, percent / 100))
    flow = brentq(
        lambda q: speed**2 * head(q / speed) - rise - head_loss(q / 3600, diameter, length, 8, 15e-5),
        10,
        800,
        xtol=1e-13,
    )
    power = 998.2 * G * flow / 3600 * speed**2 * head(flow / speed) / efficiency(flow / speed) / 0.9
    capital = 120 * (diameter / 0.1) ** 1.3 * length
    return flow, flow / 3600 / (np.pi / 4 * diameter**2), capital + (0.02 * capital + 0.96 * power) / RECOVERY


MAIN = {"viscosity": 1e-3, "loss_coefficient": 8.0, "curve_efficiency": [0.6, 0.61, 0.6]}
MAINS = [(15, 1200), (5, 300), (22, 3000), (27, 500), (45, 1200), (10, 500)]
RIVALS = [0, 5]  # other pumps of the catalogue, on the last main
SYRUP = {"viscosity": 0.3, "loss_coefficient": 0.0, "curve_efficiency": [0.7, 0.7, 0.7]}


@pytest.fixture(scope="module")
def mains():
    rivals = [MAIN | {"curve_efficiency": CATALOGUE[pump, 3] / 100} for pump in RIVALS]
    columns = {name: np.array([row[name] for row in [MAIN] * 5 + [SYRUP] + rivals], float) for name in MAIN}
    pumps = CATALOGUE[[6] * len(MAINS) + RIVALS]
    columns |= {"curve_flow": pumps[:, 0] / 3600, "curve_head": pumps[:, 1]}
    rise, length = np.array(MAINS + [MAINS[-1]] * len(RIVALS), float).T
    return list(read_design(STUDY).solve(rise=rise, length=length, **columns).cases())


@pytest.mark.parametrize("row", range(4))
def test_bore_and_speed_of_least_cost_match_scipy(mains, row):
    def model(x):
        return np.array(sewage_main(*x, *MAINS[row])) / [330, 0.9, 1e6]

    limits = {"type": "ineq", "fun": lambda x: model(x)[:2] - 1}
    bounds = [(0.15, 0.4), (np.sqrt((MAINS[row][0] + 2) / 33), 1.1)]
    best = minimize(lambda x: model(x)[2], [0.3, 1.05], bounds=bounds, constraints=limits, tol=1e-13, method="SLSQP")
    found = mains[row]
    assert found.status == Status.OPTIMAL
    assert found.values["life_cycle_cost"] == pytest.approx(1e6 * best.fun, rel=1e-9)
    assert_allclose([found.values["diameter"], found.values["speed_ratio"]], best.x, rtol=1e-5)


def test_a_batch_compares_the_pumps_of_a_catalogue(mains):
    small, large = mains[len(MAINS) :]
    assert (small.status, large.status) == (Status.INFEASIBLE, Status.OPTIMAL)
    expected = sewage_main(large.values["diameter"], large.values["speed_ratio"], *MAINS[-1], pump=5)
    assert_allclose([large.values["flow"] * 3600, large.values["life_cycle_cost"]], [expected[0], expected[2]], 1e-8)


def test_a_lift_that_no_speed_reaches_is_infeasible_with_its_cause(mains):
    found = mains[4]
    assert found.status == Status.INFEASIBLE
    assert "static head of 45 m is not below the shut-off head of 40.08 m" in found.message
    assert "put pumps in series" in found.message


def test_a_slowed_pump_of_constant_efficiency_wants_the_economic_diameter(mains):
    # In laminar flow the cost is  A D^1.3 + B/D⁴  and a constant.
    pipe = (RECOVERY + 0.02) * 120 / 0.1**1.3
    friction = 0.96 / (0.7 * 0.9) * 128 * 0.3 * (330 / 3600) ** 2 / np.pi
    assert mains[5].values["diameter"] == pytest.approx((4 * friction / (1.3 * pipe)) ** (1 / 5.3), rel=1e-6)
    assert "over 10 cSt" in " ".join(mains[5].warnings)


@pytest.mark.thorough
def test_the_template_slows_the_pump_rather_than_throttle_it(tmp_path):
    design = write(tmp_path / "new.toml", jaxflow("new", "pump-system").out)
    answer = jaxflow("solve", design, "--json", "--out", tmp_path / "out.csv").json
    found, head = answer["values"], np.poly1d(np.polyfit([0, 40, 80, 100, 130], [42, 40.5, 35.5, 31.5, 24.5], 2))
    assert found["speed_ratio"] == pytest.approx(brentq(lambda s: s**2 * head(90 / s) - found["system_head"], 0.6, 1))
    assert (answer["choices"], found["throttle_head"]) == ({"diameter": "NPS 6"}, 0)
    assert "enough_head" in answer["alternatives"]["diameter"][0]["broken_limits"]

    (row,) = csv.DictReader((tmp_path / "out.csv").read_text("utf-8").splitlines())
    assert (found["curve_npsh"], row["curve_npsh_flow [m^3/h]"]) == ([1.8, 2.5, 3.2, 4.8], "40.0; 80.0; 100.0; 130.0")


POINTS = {
    "curve_flow": [0.0, 0.04, 0.08, 0.12],
    "curve_head": [40.0, 38.4, 33.6, 25.6],  # 40 - 1000 Q²
    "curve_efficiency": [0.0, 0.6, 0.8, 0.6],  # 20 Q - 125 Q²
    "curve_npsh": [2.0, 2.32, 3.28, 4.88],  # 2 + 200 Q²
}
LINE = {"diameter": 0.2, "length": 600.0, "roughness": 45e-6, "loss_coefficient": 5.0, "rise": 18.0}
SUCTION = {"suction_lift": 2.0, "suction_diameter": 0.25, "suction_length": 10.0, "suction_loss_coefficient": 2.0}
USUAL = POINTS | LINE | SUCTION | {"temperature": 313.15, "altitude": 0.0, "cost_per_pump": 5000.0}
USUAL |= dict.fromkeys(("speed_ratio", "trim_ratio", "pumps_in_series", "pumps_in_parallel"), 1.0)
SOUND = {
    "usual": {},
    "slowed and trimmed": {"speed_ratio": 0.95, "trim_ratio": 0.9, "altitude": 1000.0},
    "two trains of two": {"pumps_in_series": 2.0, "pumps_in_parallel": 2.0, "diameter": 0.22},
}
WARNED = {
    "fits curve_head poorly": {"curve_head": [40.0, 35.0, 35.0, 25.6]},
    "fits curve_efficiency poorly": {"curve_efficiency": [0.0, 0.7, 0.7, 0.6]},
    "fits curve_npsh poorly": {"curve_npsh": [2.0, 3.0, 2.5, 4.88]},
    "curves are extrapolated": {"rise": 0.0, "suction_lift": -5.0, "length": 250.0},
    "flow of best efficiency": {"rise": 36.0},
    "no peak": {"curve_efficiency": [0.0, 0.32, 0.56, 0.72]},
    "may surge": {"curve_head": [36.0, 40.0, 37.6, 28.8], "rise": 35.5},
    "affinity laws": {"speed_ratio": 0.75, "rise": 10.0},
    "trimmed impeller": {"trim_ratio": 0.75, "rise": 10.0},
    "NPSH margin is only": {"suction_lift": 5.7},
}
IMPOSSIBLE = {
    "not below the shut-off head of 40 m": {"rise": 41.0},
    "where the pump's curve ends": {"rise": -150.0},
    "would cavitate": {"suction_lift": 7.0},
    "would boil": {"temperature": 380.0},
    "whole numbers": {"pumps_in_parallel": 1.5},
    "is not a pump's curve": {"curve_head": [20.0, 21.0, 23.0, 26.0]},
    "fitted efficiency": {"rise": -60.0, "suction_lift": -10.0},
    "fill the bore of the suction line": {"suction_diameter": 1e-5},
}
FROM_MID_CURVE = {"curve_flow": [0.06, 0.08, 0.1, 0.12], "curve_head": [36.4, 33.6, 30, 25.6]}
CHANGES = SOUND | WARNED | IMPOSSIBLE
CHANGES["nearly shut"] = FROM_MID_CURVE | {"curve_efficiency": [0.69, 0.7, 0.69, 0.66], "rise": 39.999}
# 40 - 20000 (Q - 0.05)², which would have no head at shut-off; and an NPSH that would be negative there.
STEEP = {
    "curve_flow": [0.06, 0.07, 0.08, 0.09],
    "curve_head": [38.0, 32.0, 22.0, 8.0],
    "curve_npsh": [2.0, 3.0, 4.0, 5.0],
}
STEEP |= {"curve_efficiency": [0.69, 0.7, 0.69, 0.66]}
CHANGES |= {"steep": STEEP, "below the points": STEEP | {"rise": 39.0}}
CHANGES["boiling below the points"] = STEEP | {"rise": 39.0, "suction_lift": 10.0}


@pytest.fixture(scope="module")
def rated():
    columns = {name: np.array([(USUAL | change)[name] for change in CHANGES.values()]) for name in USUAL}
    return dict(zip(CHANGES, jf.solve(PumpSystem(fluid="water", **columns)).cases(), strict=True))


@pytest.mark.parametrize("name", SOUND)
def test_the_operating_point_matches_scipy_over_fluids(rated, name):
    given, found = USUAL | SOUND[name], rated[name].values
    speed, series, parallel = given["speed_ratio"], given["pumps_in_series"], given["pumps_in_parallel"]
    tip, density, liquid = speed * given["trim_ratio"], found["density"], (found["density"], found["viscosity"])

    def suction(q):
        return head_loss(q, 0.25, 10, 2, 45e-6, *liquid)

    def head(q):
        return series * (40 * tip**2 - 1000 * (q / parallel) ** 2)

    flow = brentq(
        lambda q: head(q) - 18 - suction(q) - head_loss(q, given["diameter"], 600, 5, 45e-6, *liquid), 0.01, 1
    )
    each = flow / parallel
    air, vapour = fluids.ATMOSPHERE_1976(given["altitude"]).P, PropsSI("P", "T", 313.15, "Q", 0, "water")
    power = density * G * flow * head(flow) / (20 * each / tip - 125 * (each / tip) ** 2) / 0.9
    capital = 120 * (600 * (given["diameter"] / 0.1) ** 1.3 + 10 * 2.5**1.3) + 5000 * series * parallel
    expected = {
        "flow": flow,
        "system_head": head(flow),
        "power": power,
        "best_efficiency_ratio": each / tip / 0.08,
        "npsh_required": 2 * speed**2 + 200 * each**2,
        "annual_cost": (RECOVERY + 0.02) * capital + 0.96 * power,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-9)
    assert found["npsh_available"] == pytest.approx((air - vapour) / (density * G) - 2 - suction(flow), abs=1e-3)
    assert (rated[name].status, rated[name].warnings) == (Status.SOLVED, [])


@pytest.mark.parametrize("phrase", WARNED)
def test_doubtful_use_of_the_curves_warns(rated, phrase):
    assert phrase in " ".join(rated[phrase].warnings)


@pytest.mark.parametrize("phrase", IMPOSSIBLE)
def test_what_cannot_run_is_infeasible_for_its_own_reason(rated, phrase):
    assert (rated[phrase].status, len(rated[phrase].active_limits)) == (Status.INFEASIBLE, 1)
    assert phrase in rated[phrase].message


@pytest.mark.parametrize(("name", "rise"), [("steep", 18), ("below the points", 39)])
def test_a_droop_that_no_point_shows_does_not_stop_the_pump(rated, name, rise):
    found = rated[name].values

    def surplus(q):
        liquid = found["density"], found["viscosity"]
        loss = head_loss(q, 0.25, 10, 2, 45e-6, *liquid) + head_loss(q, 0.2, 600, 5, 45e-6, *liquid)
        return 40 - 20000 * max(q - 0.05, 0) ** 2 - rise - loss

    assert (found["flow"], found["shutoff_head"]) == pytest.approx((brentq(surplus, 0.005, 0.1), 40))
    assert "shut-off head is unknown" in " ".join(rated[name].warnings)


def test_below_its_points_a_pump_needs_the_npsh_of_the_first(rated):
    assert rated["below the points"].values["npsh_required"] == pytest.approx(2)
    assert "inlet_above_vapour_pressure" in rated["boiling below the points"].active_limits


def test_a_suction_preset_limits_the_suction_line(rated):
    limits, found = PumpSystem.preset_limits("pump suction"), rated["usual"].values
    assert set(limits) == {"suction_velocity", "suction_pressure_gradient"}
    assert limits["suction_velocity"].max(found) == pytest.approx(0.9 + 0.9 * (0.25 / 0.0254 - 2) / 18)
    loss = head_loss(found["flow"], 0.25, 1, 0, 45e-6, found["density"], found["viscosity"])
    assert found["suction_pressure_gradient"] == pytest.approx(found["density"] * G * loss)
    assert set(PumpSystem.preset_limits("pump discharge")) == {"velocity", "pressure_gradient"}


def test_a_given_pressure_is_not_moved_by_altitude_and_says_so(rated):
    @jax.jit
    def flags(altitude):
        system = PumpSystem(fluid="water", **USUAL | {"altitude": altitude}, source_pressure="0 barg")
        return [x for words, x in system.warnings(rated["usual"].values).items() if "altitude" in words]

    assert flags(np.array([0.0, 2500.0]))[0].tolist() == [False, True]


def test_a_pump_near_shut_off_still_draws_power(rated):
    # The parabola of the points would give 54 % at no flow. The curve joined to it starts with a slope of 22 s/m³.
    found = rated["nearly shut"].values
    assert found["shaft_power"] == pytest.approx(found["density"] * G * 40 / 22, rel=0.01)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"curve_efficiency": 0.7}, "curve_efficiency: give a list of three or more"),
        ({"curve_flow": [0.0, 0.1]}, "curve_flow: give a list of three or more"),
        ({"curve_head": [40, 30, 20]}, "curve_head: has 3 points but curve_flow has 4"),
        ({"curve_npsh": [2, 3, 4]}, "or give curve_npsh_flow"),
        ({"curve_efficiency": [0, 60, 80, 60]}, 'at most 1; write 0.72 or "72 %"'),
        ({"curve_flow": [0.0, 0.08, 0.04, 0.12]}, "flows must rise"),
        ({"curve_head": [25, 33, 38, 40]}, "head must fall"),
        ({"suction_lift": None}, "suction_lift is missing"),
        ({"fluid": None, "density": 1e3, "viscosity": 1e-3}, "vapour_pressure is missing"),
        ({"fluid": "air"}, "a pump needs a liquid"),
        ({"pumps_in_series": Free(1, 3)}, "whole number"),
        ({"suction_diameter": Choice([0.2, 0.3], sets={"pipe_cost": [1, 2]})}, "may hold only bores"),
    ],
)
def test_bad_input_is_explained(changes, message):
    with pytest.raises(InputError, match=message):
        PumpSystem(**{"fluid": "water"} | USUAL | changes)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"27 m"', "27", "curve_head: 27 has no unit"),
        ('"27 m"', '"27 bar"', "curve_head: 'bar' is the unit of a pressure"),
        ('"27 m"', '["27 m"]', "a list is not a value"),
        ('"15 m"', '["15 m", "20 m"]', "rise: a list is not a value"),
        ("[limits]", '[limits]\ncurve_head = { min = "1 m" }', "unknown name 'curve_head'"),
    ],
)
def test_a_bad_list_in_a_file_is_explained(tmp_path, old, new, message):
    run = jaxflow("solve", edited(tmp_path, old, new, STUDY.name))
    assert (run.code, message in run.err) == (2, True)


def test_a_column_cannot_stand_for_a_list(tmp_path):
    run = jaxflow("solve", STUDY, "--cases", write(tmp_path / "rows.csv", "curve_head [m]\n31\n28\n24\n"))
    assert (run.code, "curve_head is a list" in run.err) == (2, True)


@pytest.mark.thorough
def test_a_scenario_may_have_a_curve_of_its_own(tmp_path):
    scenarios = "[scenarios.new]\nhours = 4000\n[scenarios.worn]\nhours = 4000\n"
    scenarios += 'curve_head = ["40 m", "38 m", "33 m", "29 m", "22 m"]'
    text = jaxflow("new", "pump-system").out.replace("operating_hours", "# operating_hours")
    run = jaxflow("solve", write(tmp_path / "worn.toml", f"{text}\n{scenarios}"), "--out", tmp_path / "out.csv")
    assert "Scenarios" in run.out
    (row,) = csv.DictReader((tmp_path / "out.csv").read_text("utf-8").splitlines())
    assert row["worn.curve_head [m]"] == "40.0; 38.0; 33.0; 29.0; 22.0"
