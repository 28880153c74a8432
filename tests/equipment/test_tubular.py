"""The shell-and-tube and double-pipe kinds."""

import csv
import itertools

import fluids
import ht
import jax
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose
from scipy.optimize import fsolve

import jaxflow as jf
from jaxflow.equipment import ShellAndTube
from tests.commands import STUDIES, edited, jaxflow
from tests.samples.exchanger_kinds import INLETS, OIL, WATER


def water(name, temperature, pressure=101325.0):
    return PropsSI(name, "T", temperature, "P", pressure, "water")


def gnielinski(reynolds, prandtl, shortness):
    return ht.turbulent_Gnielinski(reynolds, prandtl, (1.82 * np.log10(reynolds) - 1.64) ** -2) * (
        1 + shortness ** (2 / 3)
    )


def test_shell_side_is_that_of_shah_and_sekulics_oil_cooler():
    oil = {"hot_density": 849.0, "hot_viscosity": 0.0646, "hot_heat_capacity": 2094.0, "hot_conductivity": 0.14}
    sizes = {"shell_diameter": 0.336, "bundle_clearance": 0.015, "tube_diameter": 0.019, "pitch_ratio": 25 / 19}
    baffles = {"baffle_count": 14, "baffle_spacing": 0.279, "tube_length": 4.263, "baffle_cut": 0.0867 / 0.336}
    gaps = {
        "baffle_clearance": 0.002946,
        "tube_hole_clearance": 0.000794,
        "sealing_strip_pairs": 1,
        "pass_lane_width": 0.038,
    }
    flows = {"hot_mass_flow": 36.3, "cold_mass_flow": 18.1, "tube_count": 102, "tube_passes": 2}
    model = ShellAndTube(**oil, **WATER, **INLETS, **sizes, **baffles, **gaps, **flows, layout="45")
    found = jax.jit(lambda: [model()[name] for name in ("shell_film_coefficient", "shell_pressure_drop")])()
    assert_allclose(found, [730.935879, 105938.169], rtol=1e-6)


def test_rating_with_implicit_walls_matches_scipy_over_coolprop_and_ht():
    """Two shells of four passes by Kern's method, with hot water in the tubes."""
    bore, area, flux = 0.0157, 2 * np.pi * 0.019 * 4 * 200, 25 / (0.45 * 0.2 * 0.2)
    equivalent = 4 * (0.02375**2 - np.pi * 0.019**2 / 4) / (np.pi * 0.019)

    def rated(hot_out, cold_out, hot_wall, cold_wall):
        hot, cold = (360 + hot_out) / 2, (290 + cold_out) / 2
        reynolds, speed = (
            4 * 12 / (np.pi * bore * 50 * water("V", hot)),
            12 / (water("D", hot) * 50 * np.pi / 4 * bore**2),
        )
        tube_wall, shell_wall = (
            (water("V", a) / water("V", b)) ** 0.14 for a, b in [(hot, hot_wall), (cold, cold_wall)]
        )
        inside = gnielinski(reynolds, water("Prandtl", hot), bore / 4) * tube_wall * water("L", hot) / bore
        outside = 0.36 * (flux * equivalent / water("V", cold)) ** 0.55 * water("Prandtl", cold) ** (1 / 3)
        outside *= shell_wall * water("L", cold) / equivalent
        total = 0.019 / bore * (1 / inside + 1e-4) + 0.019 * np.log(0.019 / bore) / 90 + 2e-4 + 1 / outside
        hot_rate = 12 * (water("H", 360) - water("H", hot_out)) / (360 - hot_out)
        cold_rate = 25 * (water("H", cold_out) - water("H", 290)) / (cold_out - 290)
        duty = ht.effectiveness_from_NTU(area / total / hot_rate, hot_rate / cold_rate, "S&T", 2) * hot_rate * 70
        heads = fluids.friction_factor(reynolds, 1.5e-6 / bore) / tube_wall * 4 / bore + 4
        walls = hot - (hot - cold) * 0.019 / bore / inside / total, cold + (hot - cold) / outside / total
        return (
            360 - duty / hot_rate,
            290 + duty / cold_rate,
            *walls,
            1 / total,
            8 * heads * water("D", hot) * speed**2 / 2,
        )

    expected = rated(*fsolve(lambda x: rated(*x)[:4] - x, [320.0, 310.0, 330.0, 310.0]))
    model = ShellAndTube(
        **{"hot_fluid": "water", "hot_mass_flow": 12.0, "hot_inlet_temperature": 360.0, "hot_fouling": 1e-4},
        **{"cold_fluid": "water", "cold_mass_flow": 25.0, "cold_inlet_temperature": 290.0, "cold_fouling": 2e-4},
        **{"tube_diameter": 0.019, "tube_wall_thickness": 0.00165, "tube_length": 4.0, "tube_count": 200},
        **{"tube_passes": 4, "shells": 2, "shell_diameter": 0.45, "baffle_spacing": 0.2, "layout": "square"},
        method="Kern",
        tube_side="hot",
    )
    names = ["hot_outlet_temperature", "cold_outlet_temperature", "tube_wall_temperature", "shell_wall_temperature"]
    found = jax.jit(lambda model: model())(model)
    assert_allclose([found[name] for name in names], expected[:4], atol=0.02)
    assert_allclose([found["overall_coefficient"], found["tube_pressure_drop"]], expected[4:], rtol=1e-3)
    assert sum(x for name, x in found.items() if name.endswith("resistance")) == pytest.approx(
        1 / expected[4], rel=1e-3
    )


@pytest.mark.thorough
def test_standard_search_equals_exhaustive_enumeration():
    options = {
        "shell_diameter": [0.254, 0.3048, 0.3874, 0.489],
        "tube_diameter": [0.01905, 0.0254],
        "tube_length": [2.438, 3.658, 4.877],
        "tube_passes": [1.0, 2.0, 4.0],
        "baffle_count": [6.0, 10.0, 16.0, 24.0],
    }
    duties = np.array([3e5, 6e5, 9e5, 1.2e6, 1.9e6])
    given = OIL | WATER | INLETS | {"hot_mass_flow": 10.0, "cold_mass_flow": 20.0}
    limits = ShellAndTube.preset_limits("liquid in tubes")
    model = ShellAndTube(**given, duty=duties, **{name: jf.Choice(values) for name, values in options.items()})
    best = jf.solve(model, minimize="annual_cost", limits=limits)

    grid = dict(zip(options, np.array(list(itertools.product(*options.values()))).T, strict=True))
    every = jax.jit(lambda model: model())(ShellAndTube(**given, duty=duties[:, None], **grid))
    meets = every["spare_area"] >= 0
    for name, limit in limits.items():
        meets &= (every[name] >= (limit.min or 0)) & (every[name] <= (limit.max or np.inf))
    cheapest = np.argmin(np.where(meets, every["annual_cost"], np.inf), axis=1)[:4]
    assert best.ok.tolist() == meets.any(axis=1).tolist() == [True] * 4 + [False]
    assert len(set(cheapest)) == 4
    assert "is short of" in best.message[4]
    for name in options:
        assert_allclose(best[name][:4], grid[name][cheapest])


def test_table_of_coolers_ends_on_sizes_that_can_be_ordered(tmp_path):
    study, table = STUDIES / "shell-and-tube.toml", STUDIES / "coolers.csv"
    assert jaxflow("solve", study, "--cases", table, "--out", tmp_path / "out.csv").code == 1
    with open(tmp_path / "out.csv", encoding="utf-8-sig") as file:
        *rows, impossible = ({name.split(" [")[0]: x for name, x in row.items()} for row in csv.DictReader(file))
    assert impossible["status"] == "infeasible"
    assert "No exchanger is enough" in impossible["message"]
    for row in rows:
        count, passes = float(row["tube_count"]), int(float(row["tube_passes"]))
        bundle, tube = (float(row[name]) / 1000 for name in ("bundle_diameter", "tube_diameter"))
        assert row["status"] == "optimal"
        assert row["tube_length.choice"].endswith(" ft")
        assert count % passes == float(row["baffle_count"]) % 1 == 0
        assert count <= ht.Ntubes_Phadkeb(bundle, tube, 1.25 * tube, passes)
        assert float(row["spare_area"]) >= 0.1


def test_double_pipe_study_matches_a_rating_by_hand_and_prints_a_data_sheet():
    values = jaxflow("solve", STUDIES / "double-pipe.toml", "--json").json["values"]
    mean, gap, ring = (363.15 + values["hot_outlet_temperature"]) / 2, 0.0103, np.pi / 4 * (0.0525**2 - 0.0422**2)
    wall = (water("V", mean) / water("V", values["tube_wall_temperature"])) ** 0.14
    reynolds = 4 * 0.9 / (np.pi * 0.03508 * water("V", mean))
    inside = gnielinski(reynolds, water("Prandtl", mean), 0.03508 / 24) * wall * water("L", mean) / 0.03508
    reynolds = 1.4 / ring * gap / 7.5e-4
    outside = gnielinski(reynolds, 4180 * 7.5e-4 / 0.62, gap / 24) * 0.62 / gap * (0.0422 / 0.0947) ** 0.2
    total = 0.0422 / 0.03508 / inside + 0.0422 * np.log(0.0422 / 0.03508) / 90 + 0.21e-3 + 1 / outside
    rate = 0.9 * water("C", mean)
    duty = ht.effectiveness_from_NTU(np.pi * 0.0422 * 24 / total / rate, rate / (1.4 * 4180)) * rate * 75
    drop = (fluids.friction_factor(reynolds, 45e-6 / gap) * 24 / gap + 2) * (1.4 / ring) ** 2 / (2 * 995)
    assert_allclose([values["duty"], values["annulus_pressure_drop"]], [duty, drop], rtol=1e-3)

    sheet = jaxflow("solve", STUDIES / "double-pipe.toml").words
    for words in ("Streams tube side (hot) annulus side (cold) fluid water", "Construction", "Performance", "Costs"):
        assert words in sheet
    assert "inlet_temperature 90 15 degC" in sheet


@pytest.mark.parametrize(
    ("study", "old", "new", "words"),
    [
        ("shell-and-tube", "tube_side", "tube_count = 300\ntube_side", "give shell_diameter as well"),
        ("shell-and-tube", "tube_side", 'method = "kern"\nbaffle_cut = 0.3\ntube_side', "no account of baffle_cut"),
        ("shell-and-tube", "tube_side", "baffle_cut = 25\ntube_side", "at most 0.499"),
        ("shell-and-tube", "tube_side", 'layout = "triangle"\ntube_side', "did you mean 'triangular'"),
        ("shell-and-tube", "tube_side", 'cold_mass_flow = "69 kg/s"\ntube_side', "the duty is fixed twice"),
        ("shell-and-tube", 'hot_viscosity = "0.34 cP"', "", "hot_viscosity"),
        ("shell-and-tube", "organic liquid", "organic liqid", "did you mean 'organic liquid'"),
        ("double-pipe", 'tube_wall_thickness = "3.56 mm"', "", "tube_wall_thickness is missing"),
        ("double-pipe", 'outer_pipe_inner_diameter = "52.5 mm"', "", "outer_pipe_inner_diameter is missing"),
    ],
)
def test_faulty_design_is_refused_with_a_remedy(tmp_path, study, old, new, words):
    run = jaxflow("solve", edited(tmp_path, old, new, f"{study}.toml"))
    assert (run.code, run.out) == (2, "")
    assert words in run.err
