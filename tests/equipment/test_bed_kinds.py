import csv
import math

import fluids
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.constants import R, g
from scipy.optimize import brentq, minimize_scalar

import jaxflow as jf
from jaxflow import Free, InputError, Limit, Status
from jaxflow.equipment import FluidizedBed, PackedBed
from tests.commands import STUDIES, jaxflow, write
from tests.peers import CHARGE

WATER = {"density": 1000.0, "viscosity": 1e-3}
AIR = {"molar_mass": 0.029, "heat_capacity_ratio": 1.4, "viscosity": 1.85e-5, "temperature": 300.0}
FILTER = {"particle_diameter": 1e-3, "voidage": 0.4, "diameter": 1.0, "length": 2.0}
SAND = {"particle_diameter": 5e-4, "particle_density": 2650.0, "voidage": 0.42, "diameter": 1.0, "solids_mass": 500.0}


def solve_rows(study, rows, folder):
    """Each row over the first, which repeats the study's bounds and limits: an empty one would compile apart."""
    rows = {name: rows["study"] | row for name, row in rows.items()}
    columns = list(dict.fromkeys(name for row in rows.values() for name in row))
    lines = [["case", *columns], *([name, *(row.get(column, "") for column in columns)] for name, row in rows.items())]
    table = write(folder / "cases.csv", "\n".join(",".join(map(str, line)) for line in lines))
    return dict(zip(rows, jaxflow("solve", study, "--cases", table, "--json").json, strict=True))


def yearly_cost(diameter, height, power, vessel_cost):
    shell = math.pi * diameter * height + 2 * 1.084 * diameter**2
    return CHARGE * (vessel_cost * (shell / 30) ** 0.85 + 1.5 * power) + 0.12e-3 * 8000 * power


def peer_onset(size, voidage, particle_density, density, viscosity):
    weight = (1 - voidage) * (particle_density - density) * g
    return brentq(lambda u: fluids.Ergun(size, voidage, u, density, viscosity) - weight, 1e-9, 100, xtol=1e-14)


def least(cost, *bounds):
    return minimize_scalar(cost, bounds=bounds, options={"xatol": 1e-9}).x


def peer_packed(diameter):
    """The study with pellets of 3 mm, by Ergun's equation at the mean density."""
    area, per_pascal = math.pi / 4 * diameter**2, 0.029 / (R * 600)

    def imbalance(outlet):
        density = per_pascal * (5e5 + outlet) / 2
        return 5e5 - outlet - fluids.Ergun(0.003, 0.4, 1.5 / area / density, density, 3e-5, 12 / area)

    outlet = brentq(imbalance, 0, 5e5)
    power = 1.5 / 0.029 * fluids.isentropic_work_compression(T1=600, k=1.35, P1=outlet, P2=5e5, eta=0.7)
    top = per_pascal * outlet
    return {
        "diameter": diameter,
        "particle_diameter": 0.003,
        "outlet_pressure": outlet,
        "pressure_drop_ratio": 1 - outlet / 5e5,
        "fluidization_ratio": 1.5 / area / top / peer_onset(0.003, 0.4, 2400, top, 3e-5),
        "power": power,
        "annual_cost": yearly_cost(diameter, 12 / area + 1, power, 6e5),
    }


NO_LIMITS = {"fluidization_ratio.max": 1e9, "pressure_drop_ratio.max": 1, "wall_ratio.min": 0}
FINE = NO_LIMITS | {"specific_surface.min [1/m]": 0, "particle_diameter.max [mm]": 3}
PACKED_ROWS = {
    "study": {
        "diameter.max [m]": 50,
        "particle_diameter.min [mm]": 0.01,
        "particle_diameter.max [mm]": 100,
        "specific_surface.min [1/m]": 1200,
        "pressure_drop_ratio.max": 0.3,
        "wall_ratio.min": 10,
        "fluidization_ratio.max": 0.75,
    },
    "capped": {"pressure_drop_ratio.max": 0.002},
    "cautious": {"fluidization_ratio.max": 0.1},
    "lifts": FINE | {"diameter.max [m]": 1, "particle_density [kg/m^3]": 1000},
    "runs out": FINE | {"diameter.max [m]": 0.6, "particle_density [kg/m^3]": 1e9},
    "floats": {"particle_density [kg/m^3]": 1},
    "boulders": NO_LIMITS | {"particle_diameter.min [mm]": 90, "specific_surface.min [1/m]": 0, "volume [m^3]": 1e-3},
    "narrow": NO_LIMITS | {"specific_surface.min [1/m]": 0, "diameter.max [m]": 0.9},
    "thin": NO_LIMITS | {"volume [m^3]": 0.005, "particle_diameter.min [mm]": 3},
    "solid": {"voidage": 0},
}


@pytest.fixture(scope="module")
def packed(tmp_path_factory):
    return solve_rows(STUDIES / "packed-bed.toml", PACKED_ROWS, tmp_path_factory.mktemp("packed"))


def assert_design(found, expected):
    assert (found["status"], found["warnings"]) == ("optimal", [])
    assert {name: found["values"][name] for name in expected} == pytest.approx(expected, rel=1e-6)


def test_the_economic_packed_bed_matches_scipy_over_fluids(packed):
    assert_design(packed["study"], peer_packed(least(lambda d: peer_packed(d)["annual_cost"], 1.5, 6)))
    assert packed["study"]["active_limits"] == ["specific_surface.min"]


@pytest.mark.parametrize(
    ("name", "output", "most"), [("capped", "pressure_drop_ratio", 0.002), ("cautious", "fluidization_ratio", 0.1)]
)
def test_a_limit_on_drop_or_lifting_widens_the_vessel(packed, name, output, most):
    assert_design(packed[name], peer_packed(brentq(lambda d: peer_packed(d)[output] - most, 1.5, 6)))


def test_coarse_packing_in_a_narrow_vessel_warns_of_both_ranges(packed):
    words = " ".join(packed["narrow"]["warnings"])
    assert "wall_ratio is 9, below 10" in words
    assert "above 2300" in words


def test_a_bed_a_few_particles_deep_warns(packed):
    assert "under 10 particles" in " ".join(packed["thin"]["warnings"])


@pytest.mark.parametrize(
    ("name", "status", "cause"),
    [
        ("lifts", "infeasible", "would lift the bed"),
        ("runs out", "infeasible", "pressure would run out"),
        ("boulders", "infeasible", "smaller particles"),
        ("floats", "infeasible", "float in this fluid"),
        ("solid", "invalid", "voidage"),
    ],
)
def test_a_packed_bed_that_cannot_work_says_why(packed, name, status, cause):
    assert packed[name]["status"] == status
    assert cause in packed[name]["message"]


@pytest.mark.parametrize(("direction", "rise"), [("down", -2), ("level", 0), ("up", 2)])
def test_static_head_moves_a_liquids_pressure_but_not_the_power(direction, rise):
    drop = fluids.Ergun(1e-3, 0.4, 0.04 / math.pi, 1000, 1e-3, 2)
    bed = WATER | FILTER | {"flow": 0.01, "direction": direction, "restraint": "screen", "pressure": 2e5}
    forward, backward = PackedBed(**bed)(), PackedBed(**bed, pressure_at="outlet")()
    assert forward["outlet_pressure"] == pytest.approx(2e5 - drop - 1000 * g * rise)
    assert backward["inlet_pressure"] == pytest.approx(2e5 + drop + 1000 * g * rise)
    assert (forward["pressure_drop"], forward["power"]) == pytest.approx((drop, 0.01 * drop / 0.7))


@pytest.mark.parametrize(("viscosity", "power"), [(1e6, 4), (1e-12, 6)])
def test_at_a_set_volume_the_drop_falls_with_the_fourth_to_sixth_power_of_diameter(viscosity, power):
    bed = FILTER | {"length": None, "volume": 2.0, "flow": 0.01, "density": 1000.0, "viscosity": viscosity}
    narrow, wide = (PackedBed(**bed | {"diameter": d})()["pressure_drop"] for d in (1.0, 2.0))
    assert narrow / wide == pytest.approx(2**power)


def test_a_gas_bed_is_the_same_from_either_end_and_has_no_outlet_beyond_its_pressure():
    bed = AIR | FILTER | {"molar_flow": 50.0}
    there = PackedBed(**bed, pressure=2.5e5)()
    back = PackedBed(**bed, pressure=float(there["outlet_pressure"]), pressure_at="outlet")()
    assert there["pressure_drop_ratio"] > 0.2
    for name in ("inlet_pressure", "superficial_velocity", "reynolds", "power"):
        assert back[name] == pytest.approx(float(there[name]))
    starved = PackedBed(**bed, pressure=1e5)
    assert np.isnan([starved()[name] for name in ("outlet_pressure", "pressure_drop", "annual_cost")]).all()
    assert -np.inf < starved.margins({})["pressure_left"] < 0


def peer_fluidized(diameter):
    """The study at its least flow of 80 mol/s."""
    column, per_pascal = 6333.45 / 2500 / (math.pi / 4 * diameter**2), 0.0289 / (R * 1123)
    drop = brentq(lambda x: x - column * g * (2500 - per_pascal * (101325 + x / 2)), 0, 1e8)
    velocity = 80 * 0.0289 / (per_pascal * (101325 + drop)) / (math.pi / 4 * diameter**2)
    power = 80 * fluids.isentropic_work_compression(T1=293, k=1.4, P1=101325, P2=101325 + drop, eta=0.7)
    onset = peer_onset(503e-6 * 0.875, 0.44, 2500, per_pascal * (101325 + drop / 2), 4.5e-5)
    return {
        "diameter": diameter,
        "pressure_drop": drop,
        "fluidization_ratio": velocity / onset,
        "power": power,
        "annual_cost": yearly_cost(diameter, column / 0.46 + 3, power, 3e5),
    }


FLUIDIZED_ROWS = {
    "study": {
        "diameter.min [m]": 0.05,
        "diameter.max [m]": 50,
        "fluidization_ratio.min": 0.1,
        "fluidization_ratio.max": 1000,
        "molar_flow.min [mol/s]": 80,
        "carry_over_fraction.max": 0.8,
        "suction_pressure [bar]": 1.01325,
    },
    "book": {"diameter.min [m]": 3, "diameter.max [m]": 3, "fluidization_ratio.min": 10, "fluidization_ratio.max": 10},
    "dusty": {"fines_diameter [mm]": 0.15},
    "idle": {"molar_flow.min [mol/s]": 0},
    "dust": {"fines_diameter [mm]": 0.02, "carry_over_fraction.max": 1e9},
    "timid": {"fluidization_ratio.max": 0.9, "molar_flow.min [mol/s]": 0},
    "shrinks": {"expanded_voidage": 0.4},
    "coarse fines": {"fines_diameter [mm]": 1},
    "floats": {"particle_density [kg/m^3]": 0.2, "molar_flow.min [mol/s]": 0, "carry_over_fraction.max": 1e9},
    "vacuum": {"suction_pressure [bar]": 0.2},
    "deep": {"diameter.max [m]": 1, "molar_flow.min [mol/s]": 0},
}


@pytest.fixture(scope="module")
def fluidized(tmp_path_factory):
    return solve_rows(STUDIES / "fluidized-bed.toml", FLUIDIZED_ROWS, tmp_path_factory.mktemp("fluidized"))


def test_the_economic_fluidized_bed_matches_scipy_over_fluids(fluidized):
    assert_design(fluidized["study"], peer_fluidized(least(lambda d: peer_fluidized(d)["annual_cost"], 1, 6)))


def test_the_incinerator_of_levenspiels_example_7_1(fluidized):
    expected = {"pressure_drop": 8785.6083, "minimum_fluidizing_velocity": 0.10625668}
    expected |= {"molar_flow": 88.573506, "power": 25938.842}
    assert {name: fluidized["book"]["values"][name] for name in expected} == pytest.approx(expected)


def test_fines_that_must_stay_widen_the_vessel(fluidized):
    found = fluidized["dusty"]["values"]
    top = 101325 * 0.0289 / (R * 1123)
    assert 80 * 0.0289 / top / (math.pi / 4 * found["diameter"] ** 2) == pytest.approx(0.8 * found["terminal_velocity"])
    assert found["terminal_velocity"] == pytest.approx(fluids.v_terminal(150e-6, 2500, top, 4.5e-5), rel=0.1)
    assert found["diameter"] > fluidized["study"]["values"]["diameter"]


def test_with_no_flow_asked_for_the_bed_is_only_just_fluidised(fluidized):
    assert fluidized["idle"]["status"] == "optimal"
    assert fluidized["idle"]["values"]["fluidization_ratio"] == pytest.approx(1)


@pytest.mark.parametrize(("name", "words"), [("deep", "may slug"), ("vacuum", "one uncooled stage")])
def test_a_gas_bed_warns_of_slugging_and_of_too_much_for_one_stage(fluidized, name, words):
    assert words in " ".join(fluidized[name]["warnings"])


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("dust", "carried over"),
        ("timid", "stays fixed"),
        ("shrinks", "expanded_voidage"),
        ("coarse fines", "above the mean"),
        ("floats", "float"),
    ],
)
def test_a_fluidized_bed_that_cannot_work_says_why(fluidized, name, cause):
    assert fluidized[name]["status"] == "infeasible"
    assert cause in fluidized[name]["message"]


def test_a_liquid_bed_is_the_same_by_any_measure_of_flow_and_of_inventory():
    area = math.pi / 4
    ratio = 0.01 / area / peer_onset(5e-4, 0.42, 2650, 1000, 1e-3)
    power = 0.01 * 1.3 * 500 * (1 - 1000 / 2650) * g / area / 0.7
    settled = {"solids_mass": None, "settled_length": 500 / (2650 * area * 0.62), "settled_voidage": 0.38}
    for change in ({"flow": 0.01}, {"mass_flow": 10.0}, {"superficial_velocity": 0.01 / area} | settled):
        found = FluidizedBed(**WATER | SAND | change)()
        assert (found["fluidization_ratio"], found["power"]) == pytest.approx((ratio, power))


def test_a_liquid_bed_expands_with_velocity_as_richardson_and_zaki_found():
    """Their exponent for spheres in creeping flow is 4.65."""
    beads = WATER | SAND | {"particle_diameter": 2e-5, "voidage": 0.4}
    at_onset = 500 / (2650 * math.pi / 4 * 0.6)
    assert FluidizedBed(**beads, fluidization_ratio=1.0)()["length"] == pytest.approx(at_onset)
    stokes = g * 2e-5**2 * 1650 / 18e-3
    found = FluidizedBed(**beads, superficial_velocity=0.5 * stokes)()
    assert found["expanded_voidage"] == pytest.approx(0.5 ** (1 / 4.65), rel=0.005)
    assert found["length"] * (1 - found["expanded_voidage"]) == pytest.approx(0.6 * at_onset)
    measured = FluidizedBed(**beads, superficial_velocity=0.5 * stokes, expanded_voidage=0.8)()
    assert measured["length"] == pytest.approx(3 * at_onset)
    assert np.isnan(FluidizedBed(**beads, superficial_velocity=1.1 * stokes)()["length"])


@pytest.mark.thorough
def test_a_gas_given_by_its_density_and_a_bed_nearly_washed_out_warn():
    inputs = SAND | {"density": np.array([1.2, 1000]), "viscosity": np.array([1.8e-5, 1e-3]), "solids_mass": 3000.0}
    gas, liquid = jf.solve(FluidizedBed(**inputs, superficial_velocity=np.array([1.0, 0.075]))).cases()
    assert all(words in " ".join(gas.warnings) for words in ("looks like a gas, which bubbles", "may slug"))
    assert "no dependable depth" in " ".join(liquid.warnings)
    assert "slug" not in " ".join(liquid.warnings)


@pytest.mark.parametrize(
    ("kind", "inputs", "complaint"),
    [
        (PackedBed, WATER | {"flow": 0.01, "direction": "up"}, "particle_density is missing"),
        (PackedBed, WATER | {"flow": 0.01, "direction": "upp"}, "did you mean 'up'"),
        (PackedBed, WATER | {"flow": 0.01, "volume": 1.0}, "volume and length say the same"),
        (PackedBed, WATER | {"flow": 0.01, "pressure_at": "outlet"}, "give pressure too"),
        (PackedBed, WATER | {"molar_flow": 1.0}, "molar_flow is for a gas"),
        (PackedBed, AIR | {"flow": 0.01}, "pressure is missing"),
        (PackedBed, {"fluid": "water", "flow": 0.01}, "temperature is missing"),
        (FluidizedBed, WATER, "flow is missing"),
        (FluidizedBed, WATER | {"flow": 0.01, "fluidization_ratio": 3.0}, "give only one"),
        (FluidizedBed, WATER | {"flow": 0.01, "suction_pressure": 1e5}, "suction_pressure is for a gas"),
        (FluidizedBed, WATER | {"flow": 0.01, "solids_mass": None, "settled_length": 1.0}, "settled_voidage is"),
        (FluidizedBed, AIR | {"flow": 0.01, "heat_capacity_ratio": None}, "heat_capacity_ratio is missing"),
    ],
)
def test_unusable_input_is_refused(kind, inputs, complaint):
    with pytest.raises(InputError, match=complaint):
        kind(**(FILTER if kind is PackedBed else SAND) | inputs)


@pytest.mark.thorough
def test_the_command_fits_the_sphericity_to_measured_drops():
    readings = STUDIES / "packed-bed-readings.csv"
    _, *rows = csv.reader(readings.read_text("utf-8").splitlines())

    def squares(phi):
        drops = (fluids.Ergun(phi * 1.41e-3, 0.43, float(q) / 150 / math.pi, 998, 1e-3, 0.6) for _, q, _ in rows)
        return sum((drop / 1e3 / float(row[2]) - 1) ** 2 for drop, row in zip(drops, rows, strict=True))

    result = jaxflow("fit", STUDIES / "packed-bed-fit.toml", "--data", readings, "--relative")
    assert result.code == 0
    assert f"sphericity {least(squares, 0.3, 1):.5g}" in result.words


@pytest.mark.thorough
@pytest.mark.parametrize("kind", ["packed-bed", "fluidized-bed"])
def test_the_templates_solve_without_a_warning(kind, tmp_path):
    result = jaxflow("solve", write(tmp_path / "bed.toml", jaxflow("new", kind).out), "--json").json
    assert (result["status"], result["warnings"]) == ("optimal", [])


@pytest.mark.thorough
def test_the_most_hot_water_that_a_bed_passes_leaves_it_just_boiling():
    temperature = np.array([360.0, 380.0])
    bed = PackedBed(**FILTER, fluid="water", temperature=temperature, pressure=1e5, flow=Free(1e-6, 100))
    warm, boiling = jf.solve(bed, maximize="flow").cases()
    assert warm.values["outlet_pressure"] == pytest.approx(PropsSI("P", "T", 360, "Q", 0, "water"), rel=2e-3)
    assert boiling.status == Status.INFEASIBLE
    assert "would boil" in boiling.message


@pytest.mark.thorough
def test_named_gases_are_checked_at_the_other_end_and_at_the_blower():
    steam = {"fluid": "steam", "temperature": 400.0, "pressure": 1e5}
    bed = PackedBed(**FILTER, **steam, pressure_at="outlet", mass_flow=np.array([0.1, 3.0]))
    gentle, hard = jf.solve(bed).cases()
    assert (gentle.status, hard.status) == (Status.SOLVED, Status.INFEASIBLE)
    assert "would condense between" in hard.message
    bed = FluidizedBed(**SAND, **steam, fluidization_ratio=3.0, suction_temperature=np.array([400.0, 300.0]))
    hot, cold = jf.solve(bed).cases()
    assert (hot.status, cold.status) == (Status.SOLVED, Status.INFEASIBLE)
    assert "(suction_temperature) would condense" in cold.message


@pytest.mark.thorough
def test_a_set_flow_of_liquid_finds_its_window_from_wide_bounds_or_says_that_there_is_none():
    inputs = WATER | SAND | {"diameter": Free(1e-3, 1e3), "flow": 0.01, "fines_diameter": np.array([4e-4, 2e-5])}
    limits = {"fluidization_ratio": Limit(min=2)}
    wide, none = jf.solve(FluidizedBed(**inputs), maximize="diameter", limits=limits).cases()
    assert math.pi / 4 * wide.values["diameter"] ** 2 == pytest.approx(0.005 / peer_onset(5e-4, 0.42, 2650, 1000, 1e-3))
    assert none.status == Status.INFEASIBLE


@pytest.mark.thorough
def test_the_most_gas_that_a_bed_passes_chokes_in_its_pores_with_a_warning():
    free = {"mass_flow": Free(1e-3, 1e3), "diameter": Free(0.1, 1), "particle_diameter": Free(1e-4, 1e-2)}
    bed, limits = PackedBed(**AIR, **FILTER | free, pressure=5e5), {"specific_surface": Limit(min=3600)}
    (found,) = jf.solve(bed, maximize="mass_flow", limits=limits).cases()
    assert found.status == Status.OPTIMAL
    assert found.values["superficial_velocity"] / 0.4 == pytest.approx(math.sqrt(R * 300 / 0.029), rel=1e-3)
    assert all(words in " ".join(found.warnings) for words in ("acceleration", "one uncooled stage"))
