"""A pipe whose fluid is named or tabulated."""

import csv

import fluids
import jax
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import jaxflow as jf
from jaxflow.equipment import Pipe
from tests.commands import jaxflow, write

LINE = {"mass_flow": 10.0, "diameter": 0.08, "length": 100.0, "roughness": 4.5e-5}
DESIGN = """kind = "pipe"
[inputs]
fluid = "data/oil.csv"
temperature = "40 degC"
mass_flow = "10 kg/s"
diameter = "80 mm"
length = "100 m"
roughness = "0.045 mm"
"""
OIL = "temperature [degC],density [kg/m^3],viscosity [cP]\n20,880,300\n40,868,100\n100,830,10\n"
CASES = """tag,fluid,temperature [degC],pressure [bar],density [kg/m^3],viscosity [cP]
oil,,,,,
hot oil,data/oil.csv,130,,,
cold,water,20,,,
boils,water,120,,,
freezes,water,-5,,,
pressed,water,120,5,,
flashes,water,120,2.1,,
boils at inlet,water,120,1.5,,
typo,watter,20,,,
both,water,20,,1000,
numbers,,,,868,100
"""


def drop(density, viscosity):
    return fluids.one_phase_dP(m=10.0, rho=density, mu=viscosity, D=0.08, roughness=4.5e-5, L=100.0)


def water_drop(temperature, pressure):
    return drop(*(PropsSI(key, "T", temperature, "P", pressure, "Water") for key in "DV"))


@pytest.fixture(scope="module")
def rows(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fluids")
    (folder / "data").mkdir()
    write(folder / "data" / "oil.csv", OIL)
    design, cases = write(folder / "line.toml", DESIGN), write(folder / "cases.csv", CASES)
    assert jaxflow("solve", design, "--cases", cases, "--out", folder / "out.csv").code == 1
    with (folder / "out.csv").open(encoding="utf-8") as file:
        return {row["tag"]: row for row in csv.DictReader(file)}


def test_pressure_drop_is_that_of_fluids_with_the_properties_of_coolprop(rows):
    expected = {
        "oil": drop(868, 0.1),
        "numbers": drop(868, 0.1),
        "cold": water_drop(293.15, 101325),
        "pressed": water_drop(393.15, 5e5),
    }
    assert {tag: 1e5 * float(rows[tag]["pressure_drop [bar]"]) for tag in expected} == pytest.approx(expected, rel=3e-4)
    assert "temperature is not used" in rows["numbers"]["warnings"]


@pytest.mark.parametrize(
    ("tag", "status", "words"),
    [
        ("boils", "infeasible", ["water at 120 degC would boil", "1 atm", "99.97 degC", "give the pressure"]),
        ("boils at inlet", "infeasible", ["would boil", "111.3 degC", "raise pressure"]),
        ("flashes", "infeasible", ["outlet pressure", "would boil"]),
        ("freezes", "infeasible", ["would freeze", "0 °C"]),
        ("hot oil", "infeasible", ["oil at 130 degC", "highest temperature", "100 °C"]),
        ("typo", "invalid", ["fluid", "did you mean 'water'"]),
        ("both", "invalid", ["density and fluid"]),
    ],
)
def test_a_wrong_state_is_named(rows, tag, status, words):
    assert rows[tag]["status"] == status
    assert [word for word in words if word not in rows[tag]["message"]] == []
    assert "undefined" not in rows[tag]["message"]


def test_called_directly_boiling_water_gives_no_number():
    def rate(temperature):
        return Pipe(**LINE, fluid="water", temperature=temperature)()["pressure_drop"]

    assert np.isnan(jax.jit(rate)(np.array([370.0, 393.15]))).tolist() == [False, True]


@pytest.mark.thorough
def test_the_hottest_water_that_a_line_can_carry_just_boils_at_the_outlet():
    line = Pipe(**LINE, fluid="water", pressure="5 bar", temperature=jf.Free("5 degC", "250 degC"))
    best = jf.solve(line, maximize="temperature")
    assert best.status == jf.Status.OPTIMAL
    hottest = float(best["temperature"])
    assert hottest == pytest.approx(PropsSI("T", "P", 5e5 - water_drop(hottest, 5e5), "Q", 0, "Water"), abs=0.01)


def test_a_named_gas_cannot_lose_more_than_the_atmosphere_that_it_is_taken_at():
    line = Pipe(**LINE, fluid="air", temperature=293.15)
    margins = line.margins({"pressure_drop": np.array([5e4, 2e5])})
    assert (margins["outlet_above_vacuum"] > 0).tolist() == [True, False]
    assert "gas-line" in line.reasons["outlet_above_vacuum"]


def test_a_fluid_needs_its_temperature():
    with pytest.raises(jf.InputError, match="temperature is missing"):
        Pipe(**LINE, fluid="water")
