import math

import jax
import numpy as np
import pytest
from fluids.packed_tower import Robbins
from scipy.constants import R, g
from scipy.optimize import minimize

import jaxflow as jf
from jaxflow import Free, InputError, Limit, Status
from jaxflow.equipment import Absorber
from jaxflow.equipment._absorber_text import EVAPORATES
from tests.commands import STUDIES, jaxflow, write
from tests.peers import CHARGE

WATER = {"liquid_density": 998.0, "liquid_viscosity": 1e-3, "liquid_molar_mass": 0.018}
PACKING = {"specific_surface": 100.0, "voidage": 0.92, "dry_packing_factor": 24 / 0.3048}
MOLES = 101325 / (R * 293.15)
YEAR = 8000 * 3600


def tower(gas_flow, liquid_flow, diameter, height, liquid, temperature, vessel_cost, packing_cost):
    """The flooding fraction and the yearly cost without solvent, from fluids and the equations as published."""
    (density, viscosity), area = liquid, math.pi / 4 * diameter**2
    air = 101325 * 0.028965 / (R * temperature)
    gas_flux, liquid_flux = air * gas_flow / area, density * liquid_flow / area
    capacity = 10 ** (0.022 - 1.75 * (liquid_flux / gas_flux) ** 0.25 * (air / density) ** 0.125)
    flooding = math.sqrt(capacity * g * 0.92**3 * density / (100 * air * (1e3 * viscosity) ** 0.2))
    drop = Robbins(L=liquid_flux, G=gas_flux, rhol=density, rhog=air, mul=viscosity, H=height, Fpd=24.0)
    power = (liquid_flow * density * g * (height + 3) + gas_flow * (drop + 500)) / 0.7
    shell = math.pi * diameter * (height + 3) + 2 * 1.084 * diameter**2
    capital = vessel_cost * (shell / 30) ** 0.85 + packing_cost * area * height
    return gas_flow / area / flooding, CHARGE * capital + 0.96 * power


def colburn(factor, reduction):
    return math.log((1 - 1 / factor) * reduction + 1 / factor) / (1 - 1 / factor)


def cheapest(design, start, bounds):
    """`design` gives the flooding fraction, which may be 0.7, and the cost."""
    limit = {"type": "ineq", "fun": lambda x: 0.7 - design(*x)[0]}
    best = minimize(
        lambda x: math.log(design(*x)[1]), start, bounds=bounds, constraints=limit, method="SLSQP", tol=1e-14
    )
    return *best.x, math.exp(best.fun)


SCRUBBER = {
    "gas_flow": 1.0,
    "gas_inlet_fraction": 0.01,
    "liquid_inlet_fraction": 1e-5,
    "equilibrium_slope": 3.0,
    "recovery": 0.98,
    "pressure": 101325.0,
    "overall_gas_coefficient": 5e-4,
    "gas_exponent": 0.7,
    "liquid_price": 0.2,
    "electricity_price": 0.12 / 3.6e6,
    "vessel_cost": 120000.0,
}
# With only packing and solvent to pay for, in the narrowest tower allowed, the cost is in proportion to N_OG + 8 A.
UNIT_COST = CHARGE * 1500 * 0.99 * MOLES / (5e-4 * 101325 * (MOLES * 0.028965 / (math.pi * 0.6**2) / 1.5) ** 0.7)
BARE = {"liquid_inlet_fraction": 0.0, "electricity_price": 0.0, "vessel_cost": 0.0}
BARE |= {"liquid_price": 8 * UNIT_COST / (3 * 0.99 * MOLES * 0.018 / 998 * YEAR), "narrowest": 1.2}
CASES = {
    "scrubber": {},
    "wide bounds": {"least": 1e-8, "most": 100.0, "narrowest": 0.005, "widest": 200.0},
    "packing and solvent": BARE,
    "dear power": {"electricity_price": 3 / 3.6e6},
    "dear solvent": {"liquid_price": 100.0},
    "no flooding limit": {"flooding": np.inf, "electricity_price": 0.0},
    "very soluble": {"equilibrium_slope": 0.05},
    "rich": {"gas_inlet_fraction": 0.3},
    "pressurised": {"pressure": 1e6},
    "barely soluble": {"equilibrium_slope": 1400.0, "liquid_inlet_fraction": 0.0, "most": 10.0, "widest": 20.0},
    "open packing": {"dry_packing_factor": 30.0},
    "pinch": {"most": 1e-3},
    "impure": {"liquid_inlet_fraction": 1e-4},
    "complete": {"liquid_inlet_fraction": 0.0, "recovery": 1.0},
    "saturated": {"liquid_inlet_fraction": 0.01},
    "flooded": {"least": 0.003, "widest": 0.4, "flooding": np.inf},
    "bad input": {"recovery": 1.5},
}


@pytest.fixture(scope="module")
def designs():
    usual = SCRUBBER | PACKING | {"least": 1e-4, "most": 0.1, "narrowest": 0.2, "widest": 5.0, "flooding": 0.7}
    columns = {name: np.array([case.get(name, value) for case in CASES.values()]) for name, value in usual.items()}
    limits = {"flooding_fraction": Limit(max=columns.pop("flooding"))}
    liquid_flow = Free(columns.pop("least"), columns.pop("most"))
    diameter = Free(columns.pop("narrowest"), columns.pop("widest"))
    fixed = WATER | {"temperature": 293.15, "reference_gas_mass_flux": 1.5}
    model = Absorber(**fixed, **columns, liquid_flow=liquid_flow, diameter=diameter)
    return dict(zip(CASES, jf.solve(model, minimize="annual_cost", limits=limits).cases(), strict=True))


@pytest.mark.parametrize("name", ["scrubber", "wide bounds"])
def test_cheapest_scrubber_matches_scipy(designs, name):
    gas, y, floor = 0.99 * MOLES, 1 / 99, 3e-5 / (1 - 1e-5)
    least = 3 * gas * 0.018 / 998 / (1 - 1e-5)  # the flow at which A is 1

    def design(factor, diameter):
        area = math.pi / 4 * diameter**2
        each = gas / (5e-4 * 101325 * (MOLES * 0.028965 / area / 1.5) ** 0.7 * area)
        height = each * colburn(factor, (y - floor) / (0.02 * y - floor))
        fraction, cost = tower(1.0, factor * least, diameter, height, (998.0, 1e-3), 293.15, 120000, 1500)
        return fraction, cost + 0.2 * factor * least * YEAR

    factor, diameter, cost = cheapest(design, [1.5, 1.0], [(1.05, 5), (0.5, 3)])
    found = designs[name]
    assert (found.status, list(found.warnings)) == (Status.OPTIMAL, [])
    assert found.values["annual_cost"] == pytest.approx(cost, rel=1e-6)
    assert [found.values["absorption_factor"], found.values["diameter"]] == pytest.approx([factor, diameter], rel=1e-4)


def test_packing_against_solvent_is_cheapest_at_half_as_much_again_as_the_least(designs):
    found = designs["packing and solvent"]
    assert found.status == Status.OPTIMAL
    values = (
        found.values["absorption_factor"],
        found.values["annual_cost"] / UNIT_COST,
        found.values["ratio_to_minimum"],
    )
    assert values == pytest.approx((1.48659249, 20.5554615, 1.51693111), rel=1e-5)


def test_prices_move_the_design_towards_its_traps_but_not_into_them(designs):
    names = "dear power", "dear solvent", "no flooding limit"
    assert [designs[name].status for name in names] == [Status.OPTIMAL] * 3
    assert designs["dear power"].values["flooding_fraction"] < 0.65
    assert 1 < designs["dear solvent"].values["ratio_to_minimum"] < 1.05
    assert 0.8 < designs["no flooding limit"].values["flooding_fraction"] < 1 + 1e-6


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("no flooding limit", "usually kept below 0.8"),
        ("very soluble", "may stay dry"),
        ("rich", "not dilute"),
        ("pressurised", "Robbins's equation for pressure drop is extrapolated: the pressure"),
        ("barely soluble", "Bain-Hougen equation for flooding does not hold"),
        ("barely soluble", "liquid loading factor is above 20,000"),
        ("open packing", "outside 49 to 656 /m"),
    ],
)
def test_leaving_a_range_warns(designs, name, warning):
    assert designs[name].status == Status.OPTIMAL
    assert warning in " ".join(designs[name].warnings)


REASONS = {
    "pinch": "the tower pinches",
    "impure": "the solvent is too impure",
    "complete": "the solvent is too impure",
    "saturated": "nothing is absorbed",
    "flooded": "the tower floods",
}


@pytest.mark.parametrize("name", REASONS)
def test_trap_is_infeasible_for_its_own_reason_alone(designs, name):
    assert designs[name].status == Status.INFEASIBLE
    assert {reason for reason in REASONS.values() if reason in designs[name].message} == {REASONS[name]}
    assert "undefined" not in designs[name].message


def test_bad_row_fails_alone(designs):
    assert designs["bad input"].status == Status.INVALID


@pytest.mark.thorough
def test_air_stripper_matches_scipy_and_reports_its_traps(tmp_path):
    rows = "gas_inlet_fraction [ppm],liquid_outlet_concentration [g/m^3]\n0,0.005\n1,0.005\n0,0.6\n100,0.005\n"
    cases = write(tmp_path / "wells.csv", rows)
    best, *hopeless = jaxflow("solve", STUDIES / "stripper.toml", "--cases", cases, "--json").json
    values, flow = best["values"], 100 / 3600
    liquid = values["liquid_density"], values["liquid_viscosity"]

    def design(factor, diameter):
        velocity = flow / (math.pi / 4 * diameter**2)
        height = velocity / (0.016 * (liquid[0] * velocity / 20) ** 0.72) * colburn(factor, 100)
        return tower(factor * flow / 0.21, flow, diameter, height, liquid, 283.15, 60000, 800)

    factor, diameter, cost = cheapest(design, [3.0, 1.3], [(1.1, 20), (math.sqrt(100 / 85 / (math.pi / 4)), 3)])
    assert (best["status"], best["warnings"]) == ("optimal", [])
    assert values["annual_cost"] == pytest.approx(cost, rel=1e-6)
    assert [values["stripping_factor"], values["diameter"]] == pytest.approx([factor, diameter], rel=1e-4)
    for case, reason in zip(hopeless, ["too impure", "no less solute", "nothing is stripped"], strict=True):
        assert case["status"] == "infeasible"
        assert reason in case["message"]


GIVEN = WATER | PACKING | {"temperature": 293.15, "gas_flow": 1.0, "liquid_flow": 0.004, "diameter": 1.0}
ABSORBS = GIVEN | {"gas_inlet_fraction": 0.01, "equilibrium_slope": 3.0, "overall_gas_coefficient": 5e-4}


def without(inputs, *names):
    return {name: value for name, value in inputs.items() if name not in names}


@pytest.mark.parametrize("process", ["absorption", "stripping"])
def test_rating_the_designed_height_gives_back_the_recovery(process):
    inputs = ABSORBS | {"liquid_inlet_fraction": 1e-5}
    if process == "stripping":
        inputs |= {
            "process": process,
            "gas_inlet_fraction": 1e-5,
            "liquid_inlet_fraction": 1e-3,
            "equilibrium_slope": 9.0,
        }
    designed = Absorber(**inputs, recovery=0.95)()
    rated = Absorber(**inputs, packed_height=designed.pop("packed_height"))()
    assert rated.pop("recovery") == pytest.approx(0.95, rel=1e-12)
    assert jax.tree.map(float, rated) == pytest.approx(jax.tree.map(float, designed), rel=1e-10)


@pytest.mark.parametrize(
    ("given", "found"), [({"recovery": 0.95}, "packed_height"), ({"packed_height": 5.0}, "recovery")], ids=str
)
def test_flooded_tower_called_directly_has_no_answer(given, found):
    flooded = Absorber(**ABSORBS | given | {"diameter": 0.6})()
    assert 1 < flooded["flooding_fraction"] < 2
    lost = found, "transfer_unit_height", "pressure_drop", "fan_power", "capital_cost", "annual_cost"
    assert np.isnan([flooded[name] for name in lost]).all()
    assert np.isnan(flooded["gas_outlet_fraction"]) == (found == "recovery")  # a target stays a target


def test_every_convention_describes_the_same_tower():
    volatility, liquid = 3 * 101325, 998 / 0.018
    common = without(ABSORBS, "equilibrium_slope", "overall_gas_coefficient", "gas_flow")
    gas, each = 0.99 * MOLES, 0.99 * MOLES / (5e-4 * 101325 * math.pi / 4)
    height = each * colburn(0.004 * liquid / (3 * gas), 20)
    for inputs in (
        {"henry_volatility": "3 atm", "overall_gas_coefficient": "1.8 kmol/(m^3*h*kPa)", "recovery": "95 %"},
        {"henry_solubility": liquid / volatility, "transfer_unit_height": each, "gas_outlet_fraction": 1 / 1981},
        {
            "partition_coefficient": 3 * MOLES / liquid,
            "overall_liquid_coefficient": 5e-4 * volatility / liquid,
            "recovery": 0.95,
        },
    ):
        assert Absorber(**common, **inputs, gas_molar_flow=MOLES)()["packed_height"] == pytest.approx(height, rel=1e-9)


def test_named_solute_has_its_listed_constant_and_a_margin_beyond_it():
    inputs = without(ABSORBS, *WATER, "equilibrium_slope") | {"fluid": "water", "solute": "SO2", "packed_height": 5.0}

    @jax.jit
    def at(temperature):
        model = Absorber(**inputs | {"temperature": temperature})
        outputs = model()
        return (
            outputs["equilibrium_slope"],
            model.margins(outputs)["solute_listed"],
            model.warnings(outputs)[EVAPORATES],
        )

    assert at(353.15)[:2] == pytest.approx((16.8e6 / 101325, 0), abs=1e-6)
    assert [at(temperature)[2] for temperature in (318.15, 320.15)] == [False, True]  # water has 0.1 atm at 46 °C
    slope, margin, _ = at(360.0)
    assert np.isnan(slope)
    assert margin < 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"packed_height": 5.0}, "recovery and packed_height say the same thing"),
        ({"recovery": None}, "recovery is missing"),
        ({"gas_inlet_fraction": None}, "gas_inlet_fraction is missing"),
        ({"process": "stripping"}, "liquid_inlet_fraction or liquid_inlet_concentration is missing"),
        ({"process": "striping"}, "did you mean 'stripping'"),
        ({"gas_price": 0.1}, 'gas_price belongs to process = "stripping"'),
        ({"liquid_inlet_concentration": 0.01}, "solute_molar_mass is missing"),
        ({"liquid_molar_mass": None}, "liquid_molar_mass is missing"),
        ({"solute": "SO2", "equilibrium_slope": None}, 'is for fluid = "water"'),
        ({"fluid": "air", "liquid_density": None, "liquid_viscosity": None}, "air is a gas"),
        ({"gas_exponent": 0.7}, "gas_exponent and reference_gas_mass_flux go together"),
        ({"gas_exponent": 0.7, "transfer_unit_height": 0.5, "overall_gas_coefficient": None}, "scales a coefficient"),
    ],
)
def test_contradictory_or_missing_input_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        Absorber(**ABSORBS | {"recovery": 0.9} | change)


@pytest.mark.thorough
def test_uprated_tower_ends_on_both_its_limits():
    free = {"gas_flow": Free(0.01, 20.0), "liquid_flow": Free(1e-4, 0.1), "packed_height": 5.0}
    limits = {"recovery": Limit(min=0.95), "flooding_fraction": Limit(max=0.8)}
    best = jf.solve(Absorber(**ABSORBS | free), maximize="gas_flow", limits=limits)
    assert best.status == Status.OPTIMAL
    assert [best["recovery"], best["flooding_fraction"]] == pytest.approx([0.95, 0.8], rel=1e-6)
