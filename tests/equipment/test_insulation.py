import math

import ht
import jax
import numpy as np
import pytest
from CoolProp import PT_INPUTS, AbstractState
from numpy.testing import assert_allclose
from scipy.constants import g, sigma
from scipy.optimize import brentq, minimize_scalar

import jaxflow as jf
from jaxflow import Choice, Free, InputError, Limit, Status, properties
from jaxflow.equipment import Insulation
from tests.commands import jaxflow, write
from tests.function_check import assert_lowers_for_cuda
from tests.peers import CHARGE

AIR = AbstractState("HEOS", "Air")
FIT = 2e-3  # how far the fitted properties of air may move a result
STEAM = {
    "pipe_diameter": 0.1143,
    "length": 10.0,
    "process_temperature": 453.15,
    "wind_speed": 0.0,
    "conductivity": 0.04,
    "temperature_coefficient": 0.004,
    "emissivity": 0.9,
    "heat_price": 0.02 / 3.6e6,
}


def peer_flux(surface, outer, emissivity, case):
    film = (surface + 293.15) / 2
    AIR.update(PT_INPUTS, 101325, film)
    k, nu, prandtl = AIR.conductivity(), AIR.viscosity() / AIR.rhomass(), AIR.Prandtl()
    height = case.get("wall_height", case["length"] if "orientation" in case else outer)
    law = ht.Nu_horizontal_cylinder_Churchill_Chu if height == outer else ht.Nu_vertical_plate_Churchill
    natural = law(prandtl, g * abs(surface - 293.15) / film * height**3 / nu**2) * k / height
    if outer is None:
        reynolds = case["wind_speed"] * case["length"] / nu
        laws = ht.Nu_horizontal_plate_laminar_Baehr, ht.Nu_horizontal_plate_turbulent_Kreith
        forced = math.hypot(*(law(reynolds, prandtl) for law in laws)) * k / case["length"]
    else:
        forced = ht.Nu_cylinder_Churchill_Bernstein(case["wind_speed"] * outer / nu, prandtl) * k / outer
    return (natural**3 + forced**3) ** (1 / 3) * (surface - 293.15) + emissivity * sigma * (surface**4 - 293.15**4)


def peer(thickness, case):
    """The model again from ht, CoolProp and SciPy, in air at 20 °C and at the default prices."""
    inner, pipe, length = case["process_temperature"], case.get("pipe_diameter"), case["length"]
    if pipe is None:
        outer, area = None, case["wall_height"] * length
        depth, volume = thickness, area * thickness
    else:
        outer = pipe + 2 * thickness
        area, volume = math.pi * outer * length, math.pi / 4 * (outer**2 - pipe**2) * length
        depth = outer / 2 * math.log(outer / pipe)

    def imbalance(surface):
        k = case["conductivity"] * (1 + case["temperature_coefficient"] * ((inner + surface) / 2 - 293.15))
        return k * (inner - surface) / depth - peer_flux(surface, outer, case["emissivity"], case)

    surface = brentq(imbalance, 293.15, inner) if thickness else inner
    loss = area * abs(peer_flux(surface, outer, case["emissivity"] if thickness else 0.8, case))
    capital = 600 * volume + 40 * area * (thickness > 0)
    cost = CHARGE * capital + loss * case["heat_price"] * 3600 * 8000
    return {"surface_temperature": surface, "heat_loss": loss, "capital_cost": capital, "annual_cost": cost}


def peer_optimum(case):
    return minimize_scalar(
        lambda x: peer(x, case)["annual_cost"], bounds=(1e-3, 0.5), method="bounded", options={"xatol": 1e-8}
    ).x


CHILLED = {"process_temperature": 253.15, "emissivity": 0.1}
CASES = {
    "steam": {},
    "breeze": {"wind_speed": 0.2, "emissivity": 0.1},
    "gale": {"wind_speed": 15.0},
    "flue": {"pipe_diameter": 1.0, "process_temperature": 900.0},
    "brine": CHILLED | {"heat_price": 0.05 / 3.6e6},
    "touch": {"process_temperature": 700.0, "emissivity": 0.1, "heat_price": 0.002 / 3.6e6, "max": 333.15},
    "dew": CHILLED | {"min": 291.15},
    "lukewarm": {"process_temperature": 298.15},
    "ambient": {"process_temperature": 293.15},
    "nitrogen": {"process_temperature": 77.0, "temperature_coefficient": 0.002},
    "wire": {"pipe_diameter": 0.004, "conductivity": 0.3, "max": 420.0},
    "constant": {"process_temperature": 773.15, "temperature_coefficient": 0.0},
    "foil": {"emissivity": 0.1, "thickest": 5e-4},
    "per joule": {"heat_price": 0.02},
    "too cool": {"max": 290.0},
    "bad fit": {"temperature_coefficient": -0.01},
    "bad input": {"emissivity": 1.5},
}


@pytest.fixture(scope="module")
def designs():
    usual = STEAM | {"min": -np.inf, "max": np.inf, "thickest": 0.5}
    columns = {name: np.array([case.get(name, value) for case in CASES.values()]) for name, value in usual.items()}
    limits = {"surface_temperature": Limit(min=columns.pop("min"), max=columns.pop("max"))}
    thickness = Free(0, columns.pop("thickest"))
    best = jf.solve(Insulation(**columns, thickness=thickness), minimize="annual_cost", limits=limits)
    return dict(zip(CASES, best.cases(), strict=True))


@pytest.mark.parametrize("name", ["steam", "breeze", "gale", "flue", "brine"])
def test_economic_thickness_matches_scipy_over_ht_and_coolprop(designs, name):
    case, found = STEAM | CASES[name], designs[name]
    thickness = peer_optimum(case)
    expected, bare = peer(thickness, case), peer(0, case)
    assert (found.status, list(found.warnings)) == (Status.OPTIMAL, [])
    assert found.values["surface_temperature"] == pytest.approx(expected.pop("surface_temperature"), abs=0.02)
    saving = bare["annual_cost"] - expected["annual_cost"]
    expected |= {"thickness": thickness, "bare_heat_loss": bare["heat_loss"], "annual_saving": saving}
    expected["payback_years"] = 1 / (saving / expected["capital_cost"] + CHARGE - 0.02)
    assert {name: found.values[name] for name in expected} == pytest.approx(expected, rel=FIT)


@pytest.mark.parametrize(("name", "side"), [("touch", "max"), ("dew", "min")])
def test_a_limit_on_the_surface_asks_for_more_than_the_economic_thickness(designs, name, side):
    case = STEAM | CASES[name]
    needed = brentq(lambda x: peer(x, case)["surface_temperature"] - case[side], peer_optimum(case), 0.5)
    assert designs[name].values["thickness"] == pytest.approx(needed, rel=FIT)
    assert list(designs[name].active_limits).count(f"surface_temperature.{side}") == 1


@pytest.mark.parametrize("name", ["lukewarm", "ambient"])
def test_a_line_that_loses_little_is_left_bare(designs, name):
    found = designs[name].values
    assert designs[name].status == Status.OPTIMAL
    assert [found[name] for name in ("thickness", "capital_cost", "payback_years")] == [0, 0, 0]
    assert found["heat_loss"] == pytest.approx(peer(0, STEAM | CASES[name])["heat_loss"], rel=FIT)
    assert found["annual_saving"] == pytest.approx(0, abs=1e-9)


def test_a_cryogenic_line_is_sized_with_a_warning_about_its_bare_loss(designs):
    assert designs["nitrogen"].values["thickness"] == pytest.approx(peer_optimum(STEAM | CASES["nitrogen"]), rel=FIT)
    assert "bare_heat_loss and the saving are rough" in " ".join(designs["nitrogen"].warnings)


def test_a_thin_coat_on_a_wire_is_worse_than_none(designs):
    words = " ".join(designs["wire"].warnings)
    assert "below the critical diameter" in words
    assert "More heat passes" in words
    assert designs["wire"].values["payback_years"] == math.inf


@pytest.mark.parametrize(
    ("name", "phrase"),
    [("constant", "give temperature_coefficient"), ("foil", "the cladding alone"), ("per joule", "taken per joule")],
)
def test_a_doubtful_answer_warns(designs, name, phrase):
    assert phrase in " ".join(designs[name].warnings)


def test_what_cannot_be_built_says_why(designs):
    failed = [designs[name] for name in ("too cool", "bad fit", "bad input")]
    assert [case.status for case in failed] == [Status.INFEASIBLE, Status.INFEASIBLE, Status.INVALID]
    for case, cause in zip(failed, ["surface_temperature", "conductivity below zero", "emissivity"], strict=True):
        assert cause in case.message


@pytest.mark.parametrize("shape", [{"wall_height": 3.0}, {"pipe_diameter": 0.2, "orientation": "vertical"}])
@pytest.mark.thorough
def test_upright_surfaces_match_the_peer_bare_or_lagged_in_any_wind_even_in_float32(shape):
    case = {name: value for name, value in STEAM.items() if name != "pipe_diameter"} | shape
    thickness, wind = np.array([0, 0, 0.05, 0.05, 0.05]), np.array([0, 5, 0, 0.3, 5])
    named = case | {"emissivity": None, "surface": "wood", "conductivity": None, "material": "rock wool"}
    rate = jax.jit(lambda x, wind: Insulation(**named | {"wind_speed": wind}, thickness=x)())
    single = thickness.astype(np.float32), wind.astype(np.float32)
    found = rate(*single)
    assert found["annual_cost"].dtype == np.float32
    assert_lowers_for_cuda(rate.trace(*single))
    expected = [peer(x, case | {"wind_speed": speed}) for x, speed in zip(thickness, wind, strict=True)]
    for name in ("heat_loss", "annual_cost"):
        assert_allclose(found[name], [row[name] for row in expected], rtol=FIT)
    assert_allclose(found["surface_temperature"], [row["surface_temperature"] for row in expected], atol=0.02)


@pytest.mark.thorough
def test_a_wall_with_a_constant_coefficient_has_the_closed_form_optimum_and_its_slope():
    def thickness(price):
        wall = {"wall_height": 2.0, "process_temperature": 493.15, "conductivity": 0.05, "outer_coefficient": 10.0}
        return jf.solve(Insulation(**wall, heat_price=price, thickness=Free(0.01, 1)), minimize="annual_cost")[
            "thickness"
        ]

    total = math.sqrt(0.05 * 200 * 5e-9 * 3600 * 8000 / (600 * CHARGE))
    assert_allclose(jax.jit(jax.value_and_grad(thickness))(5e-9), [total - 0.005, total / 2 / 5e-9], rtol=1e-7)


@pytest.mark.thorough
def test_the_template_picks_the_cheapest_standard_thickness(tmp_path):
    result = jaxflow("solve", write(tmp_path / "line.toml", jaxflow("new", "insulation").out), "--json").json
    case = STEAM | {"length": 100, "process_temperature": 523.15, "emissivity": 0.15}
    case |= {"conductivity": 0.04 * 0.88, "temperature_coefficient": 0.004 / 0.88}  # the same line, from 20 °C
    cost, size = min((peer(size / 1000, case)["annual_cost"], size) for size in (40, 50, 60, 70, 80, 100, 120))
    assert (result["status"], result["choices"]) == ("optimal", {"thickness": f"{size} mm"})
    assert result["values"]["annual_cost"] == pytest.approx(cost, rel=FIT)


def test_a_named_insulant_far_from_room_temperature_warns():
    pipe = Insulation(
        pipe_diameter=0.1,
        thickness=0.05,
        process_temperature=np.array([320.0, 420.0]),
        material="Cork",
        outer_coefficient=10,
    )
    warm, hot = jf.solve(pipe).cases()
    assert warm.values["mean_conductivity"] == pytest.approx(properties.solid_conductivity("cork"))
    assert not warm.warnings
    assert "room temperature" in hot.warnings[0]


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"pipe_diameter": None}, "pipe_diameter is missing; give it, or wall_height"),
        ({"emissivity": None}, "emissivity is missing"),
        ({"wall_height": 2.0}, "give only one"),
        ({"emissivity": None, "outer_coefficient": 10.0}, "wind_speed and outer_coefficient"),
        ({"pipe_diameter": None, "wall_height": 2.0, "orientation": "horizontal"}, "for a roof"),
        ({"thickness": "-5 mm"}, "thickness: must be at least 0"),
        ({"thickness": Choice("metrik")}, "did you mean 'metric'"),
        ({"conductivity": None, "material": "corck"}, "did you mean 'cork'"),
        ({"emissivity": None, "surface": "grass"}, "surface: the emissivity of grass is not listed"),
    ],
)
def test_unusable_input_is_refused(change, complaint):
    with pytest.raises(InputError, match=complaint):
        Insulation(**STEAM | {"thickness": 0.05} | change)
