import subprocess
import sys

import numpy as np
import pint
import pytest
from numpy.testing import assert_allclose

from jaxflow import InputError
from jaxflow.units import from_si, to_si
from jaxflow.units._display import Display, Measure
from jaxflow.units._table import UNITS

REGISTRY = pint.UnitRegistry()
IN_PINT = {
    '"': "inch", "″": "inch", "'": "foot", "′": "foot", "mil": "thou", "°": "degree", "%": "percent",
    "bbl": "oil_barrel", "barrel": "oil_barrel", "barrels": "oil_barrel", "lbm": "lb", "C": "degC", "F": "degF",
    "fpm": "ft/min", "gpm": "gal/min", "usgpm": "gal/min", "gph": "gal/h", "igpm": "imperial_gallon/min",
    "MGD": "Mgal/day", "mgd": "Mgal/day", "MLD": "ML/day", "mld": "ML/day", "bpd": "oil_barrel/day",
    "cfs": "ft^3/s", "cfm": "ft^3/min", "acfm": "ft^3/min",
    "lps": "L/s", "lpm": "L/min", "mPas": "mPa*s", "mH2O": "meter_H2O",
    "mmH2O": "mm_H2O", "Btu": "Btu_it", "MMBtu": "MBtu_it", "kcal": "kcal_it", "lbmol": "mol*lb/g",
    "mTorr": "millitorr", "micronHg": "micrometer_Hg",
    "pct": "percent", "ppb": "ppm*mm/m", "rev": "turn", "mtr": "m", "acre": "mile^2/640", "cbm": "m^3", "gm": "g",
    "ltr": "L", "lit": "L", "lt": "L", "cf": "ft^3", "acf": "ft^3", "usgal": "gal", "usg": "gal", "MMgal": "Mgal",
    "igal": "imperial_gallon", "kbbl": "kilooil_barrel", "MMbbl": "megaoil_barrel", "te": "t", "kt": "Gg",
    "MMlb": "Mlb", "wk": "week", "annum": "year", "R": "degR", "kmph": "km/h", "usgph": "gal/h", "gpd": "gal/day",
    "usgpd": "gal/day", "usmgd": "Mgal/day", "igph": "imperial_gallon/h", "igpd": "imperial_gallon/day",
    "imgd": "megaimperial_gallon/day", "migd": "megaimperial_gallon/day", "bph": "oil_barrel/h",
    "bpsd": "oil_barrel/day", "bopd": "oil_barrel/day", "bwpd": "oil_barrel/day", "kbpd": "kilooil_barrel/day",
    "cusec": "ft^3/s", "cfh": "ft^3/h", "acfh": "ft^3/h", "lph": "L/h", "cumec": "m^3/s", "cmh": "m^3/h",
    "cmd": "m^3/day", "kld": "kL/day", "pph": "lb/h", "kpph": "klb/h", "pcf": "lb/ft^3", "ppg": "lb/gal",
    "ksc": "kgf/cm^2", "psf": "lbf/ft^2", "Pas": "Pa*s", "cps": "cP", "stoke": "St", "cs": "cSt", "cks": "cSt",
    "centistoke": "cSt", "Whr": "Wh", "kWhr": "kWh", "MWhr": "MWh", "kBtu": "kBtu_it", "therm": "1e5*Btu_it",
    "Dth": "MBtu_it", "cal": "cal_it", "calorie": "cal_it", "kilocalorie": "kcal_it", "Mcal": "Mcal_it",
    "Gcal": "Gcal_it", "MMkcal": "Gcal_it", "kWe": "kW", "kWth": "kW", "MWe": "MW", "MWth": "MW",
    "PS": "metric_horsepower", "Btuh": "Btu_it/h", "MBH": "kBtu_it/h", "MMBtuh": "MBtu_it/h", "MMBH": "MBtu_it/h",
    "TR": "12000*Btu_it/h", "RT": "12000*Btu_it/h",
}  # fmt: skip


@pytest.mark.parametrize("name", UNITS)
def test_every_built_in_unit_agrees_with_pint(name):
    meaning = IN_PINT.get(name, name)
    scaled = name in ("acre", "therm", "TR", "RT")  # pint defines these a few millionths differently
    expected = (7 * REGISTRY(meaning) if scaled else REGISTRY.Quantity(7.0, meaning)).to_base_units()
    assert to_si(f"7 {name}") == pytest.approx(expected.magnitude, rel=1e-13, abs=0)
    assert to_si(expected, name) == pytest.approx(7)


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("1 barg", "Pa", 201_325), ("1 bar(g)", "Pa", 201_325), ("1 bar g", "Pa", 201_325), ("1 bara", "Pa", 1e5),
        ("10 psig", "Pa", 170_272.57), ("10 PSIA", "Pa", 68_947.57), ("-0.5 barg", "Pa", 51_325),
        ("100 kPag", "Pa", 201_325), ("2 kg/cm2", "Pa", 196_133), ("2 kg/cm2(g)", "Pa", 297_458),
        ("1 barg", "delta_Pa", 1e5), ("20 degC", "K", 293.15), ("68 °F", "K", 293.15), ("68 deg F", "K", 293.15),
        ("10 degC", "delta_K", 10), ("18 degF", "delta_K", 10), ("10 delta_degC", "delta_K", 10),
        ("4.19 kJ/(kg*degC)", "J/(kg*K)", 4190), ("4.19 kJ/kg K", "J/(kg*K)", 4190), ("5 W/m2.K", "W/m^2/K", 5),
        ("1 Btu/(lb °F)", "J/(kg*K)", 4186.8), ("100 gpm", "m^3/s", 0.00630902), ("100 GPM", "m^3/s", 0.00630902),
        ("36 m3/h", "m^3/s", 0.01), ("36 m³/hr", "m^3/s", 0.01), ("36 m**3 h^-1", "m^3/s", 0.01),
        ("3 cP", "Pa*s", 0.003), ("3 mPa·s", "Pa*s", 0.003), ("3 mPa.s", "Pa*s", 0.003), ("45 µm", "m", 45e-6),
        ('4"', "m", 0.1016), ("1-1/2 in", "m", 0.0381), ("3/4 in", "m", 0.01905), ("1.5e3mm", "m", 1.5),
        ("0.5 bar/100 m", "Pa/m", 500), ("0.36 /kWh", "money/J", 1e-7), ("0.36 1/kWh", "money/J", 1e-7),
        ("0.36 EUR/kWh", "money/J", 1e-7), ("€0.36/kWh", "money/J", 1e-7), ("120/m", "money/m", 120),
        ("70 %", "", 0.7), ("8 %", "1/yr", 0.08), ("8000 h", "h/yr", 8000), ("8000", "h/yr", 8000),
        ("5000 USD/yr", "money/yr", 5000), ("2 furlong", "m", 402.3368),
    ],
)  # fmt: skip
def test_text_as_engineers_type_it(text, unit, expected):
    assert to_si(text, unit) == pytest.approx(expected, rel=1e-6, abs=0)


def test_gauge_pressures_give_the_absolute_compression_ratio():
    ratio = to_si("5 barg", "Pa") / to_si("1 barg", "Pa")
    assert ratio == pytest.approx(2.986837, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "unit", "message"),
    [
        ("200", "m", "has no unit"),
        ("200 kg", "m", "unit of a mass, but this is a length"),
        ("3 cSt", "Pa*s", "kinematic viscosity, but this is a dynamic"),
        ("50 gmp", "m^3/s", "did you mean 'gpm'"),
        ("1,200 m", "m", "thousands separator"),
        ("1 200 m", "m", "thousands separator"),
        ("10**10**10 m", "m", "cannot read"),
        ("5 m^999999", "m", "cannot read"),
        ("1e999 m", "m", "not a finite"),
        ("__import__('os')", "m", "not a number"),
        ("5 ton/h", "kg/s", "ambiguous"),
        ("5 Nm3/h", "m^3/s", "line conditions"),
        ("5 EUR", "", "money"),
        ("1450 rpm", "", "divide by the reference value"),
        ("1:200", "m/m", "either way round"),
        ("1 in 200", "m/m", "either way round"),
        ("30°", "m/m", "an angle, but this is a slope"),
        ("30 degrees", "m/m", "an angle, but this is a slope"),
        ("10 delta_degC", "K", "is a difference"),
    ],
)
def test_unusable_text_is_explained(text, unit, message):
    with pytest.raises(InputError, match=message):
        to_si(text, unit)


def test_pint_quantities_from_any_registry():
    cgs = pint.UnitRegistry(system="cgs")
    assert_allclose(to_si(cgs.Quantity(np.array([36.0, 72.0]), "m^3/h"), "m^3/s"), [0.01, 0.02])
    assert to_si(cgs.Quantity(68, "degF"), "K") == pytest.approx(293.15, rel=1e-14)
    assert to_si(cgs.Quantity(18, "degF"), "delta_K") == pytest.approx(10, rel=1e-12)
    assert to_si(cgs.Quantity(30, "rpm"), "rad/s") == pytest.approx(np.pi)
    with pytest.raises(InputError, match="a length"):
        to_si(cgs.Quantity(1, "kg"), "m")


@pytest.mark.parametrize("text", ["0.005", "1/200", "0.5 %", "5 ‰", "5 mm/m", "0.5 ft/100 ft"])
def test_a_slope_is_any_ratio_of_lengths(text):
    assert to_si(text, "m/m") == pytest.approx(0.005)


def test_back_from_si():
    assert from_si(301_325.0, "barg") == pytest.approx(2)
    assert from_si(1e5, "barg", difference=True) == pytest.approx(1)


def test_results_follow_the_units_typed():
    measures = {"p": Measure("Pa"), "out": Measure("Pa"), "drop": Measure("delta_Pa"), "v": Measure("m/s")}
    display = Display(measures, {"p": "psig"})
    assert [display.unit(name) for name in measures] == ["psig", "psig", "psi", "ft/s"]
    assert display.text("out", 101_325.0) == "0 psig"
    assert display.text("drop", 6894.757293) == "1 psi"


def test_common_units_load_no_heavy_library():
    heavy = {"pint", "optax", "polars", "diffrax"}
    code = f"import sys, jaxflow.cli; jaxflow.units.to_si('5 gpm'); print({heavy} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
