"""The units that engineers type, and their sizes."""

import math
from typing import NamedTuple

from jaxflow._constants import ATMOSPHERE, FOOT, GRAVITY, INCH, MOLAR_GAS_CONSTANT, POUND, PSI, US_GALLON

Dimension = tuple[float, ...]  # powers of BASE_UNITS
BASE_UNITS = ("m", "kg", "s", "K", "mol")

NONE: Dimension = (0, 0, 0, 0, 0)
LENGTH: Dimension = (1, 0, 0, 0, 0)
RATE: Dimension = (0, 0, -1, 0, 0)
TEMPERATURE: Dimension = (0, 0, 0, 1, 0)
PRESSURE: Dimension = (-1, 1, -2, 0, 0)
AMOUNT: Dimension = (0, 0, 0, 0, 1)
VOLUME_FLOW: Dimension = (3, 0, -1, 0, 0)
MOLAR_FLOW: Dimension = (0, 0, -1, 0, 1)

_DAY = 86400.0
_BARREL = 42 * US_GALLON
_IMPERIAL_GALLON = 4.54609e-3
_BTU = 1055.05585262
_CALORIE = 4.1868  # the international one of engineers; pint's is the thermochemical one
_WATER, _MERCURY = 1e3 * GRAVITY, 13595.1 * GRAVITY  # Pa for each metre of a conventional column


class Unit(NamedTuple):
    """SI value = factor × number + offset."""

    factor: float
    dimension: Dimension
    offset: float = 0.0
    difference: bool = False  # of two temperatures or pressures
    currency: str = ""
    angle: bool = False
    water_column: bool = False  # with no mark for gauge or absolute


_FACTORS: dict[Dimension, dict[str, float]] = {
    NONE: {
        "% percent pct": 0.01,
        "‰ permille": 1e-3,
        "ppm": 1e-6,
        "ppb": 1e-9,
        "rad radian radians": 1,
        "deg ° degree degrees": math.pi / 180,
        "rev": 2 * math.pi,
    },
    LENGTH: {
        "m metre meter mtr": 1,
        "km": 1e3,
        "dm": 0.1,
        "cm": 1e-2,
        "mm": 1e-3,
        "um micron": 1e-6,
        "nm": 1e-9,
        'in inch inches "': INCH,
        "ft foot feet '": FOOT,
        "kft": 1e3 * FOOT,
        "yd yard": 3 * FOOT,
        "mil thou": INCH / 1e3,
        "uin": INCH / 1e6,
        "mi mile": 5280 * FOOT,
    },
    (2, 0, 0, 0, 0): {"ha": 1e4, "acre": 43560 * FOOT**2},
    (3, 0, 0, 0, 0): {
        "L litre liter ltr lit lt": 1e-3,
        "mL ml cc": 1e-6,
        "hL": 0.1,
        "kL cbm": 1,
        "ML Ml": 1e3,
        "cf acf": FOOT**3,
        "gal gallon usgal usg": US_GALLON,
        "kgal": 1e3 * US_GALLON,
        "MMgal": 1e6 * US_GALLON,
        "igal": _IMPERIAL_GALLON,
        "bbl barrel": _BARREL,
        "kbbl": 1e3 * _BARREL,
        "MMbbl": 1e6 * _BARREL,
    },
    (0, 1, 0, 0, 0): {
        "kg": 1,
        "g gm gram": 1e-3,
        "mg": 1e-6,
        "ug": 1e-9,
        "t te tonne": 1e3,
        "kt": 1e6,
        "lb lbm pound": POUND,
        "klb": 1e3 * POUND,
        "MMlb": 1e6 * POUND,
        "oz": POUND / 16,
        "short_ton": 2000 * POUND,
        "long_ton": 2240 * POUND,
        "slug": POUND * GRAVITY / FOOT,
    },
    (0, 0, 1, 0, 0): {
        "s sec second": 1,
        "ms": 1e-3,
        "min minute": 60,
        "h hr hour": 3600,
        "d day": _DAY,
        "wk week": 7 * _DAY,
        "month": 365.25 * _DAY / 12,
        "yr year annum": 365.25 * _DAY,
    },
    RATE: {"Hz": 1, "rpm": math.pi / 30},
    TEMPERATURE: {"K degK °K kelvin degC °C C": 1, "degR °R R degF °F F": 5 / 9},
    AMOUNT: {"mol mole": 1, "mmol": 1e-3, "kmol kmole": 1e3, "lbmol": 1e3 * POUND},
    (1, 0, -1, 0, 0): {"mps": 1, "kph kmph": 1 / 3.6, "fps": FOOT, "fpm": FOOT / 60, "mph": 5280 * FOOT / 3600},
    VOLUME_FLOW: {
        "gpm usgpm": US_GALLON / 60,
        "gph usgph": US_GALLON / 3600,
        "gpd usgpd": US_GALLON / _DAY,
        "MGD mgd usmgd": 1e6 * US_GALLON / _DAY,
        "igpm": _IMPERIAL_GALLON / 60,
        "igph": _IMPERIAL_GALLON / 3600,
        "igpd": _IMPERIAL_GALLON / _DAY,
        "imgd migd": 1e6 * _IMPERIAL_GALLON / _DAY,
        "bph": _BARREL / 3600,
        "bpd bpsd bopd bwpd": _BARREL / _DAY,
        "kbpd": 1e3 * _BARREL / _DAY,
        "cfs cusec": FOOT**3,
        "cfm acfm": FOOT**3 / 60,
        "cfh acfh": FOOT**3 / 3600,
        "lps": 1e-3,
        "lpm": 1e-3 / 60,
        "lph": 1e-3 / 3600,
        "cumec": 1,
        "cmh": 1 / 3600,
        "cmd kld": 1 / _DAY,
        "MLD mld": 1e3 / _DAY,
    },
    (0, 1, -1, 0, 0): {"pph": POUND / 3600, "kpph": POUND / 3.6},
    (-3, 1, 0, 0, 0): {"pcf": POUND / FOOT**3, "ppg": POUND / US_GALLON},
    (1, 1, -2, 0, 0): {
        "N": 1,
        "mN": 1e-3,
        "daN": 10,
        "kN": 1e3,
        "MN": 1e6,
        "dyn dyne": 1e-5,
        "lbf": POUND * GRAVITY,
        "kip": 1e3 * POUND * GRAVITY,
        "kgf": GRAVITY,
    },
    PRESSURE: {
        "Pa pascal": 1,
        "uPa": 1e-6,
        "mPa": 1e-3,
        "dPa": 0.1,
        "daPa": 10,
        "hPa mbar millibar": 1e2,
        "kPa": 1e3,
        "MPa": 1e6,
        "GPa": 1e9,
        "ubar": 0.1,
        "bar": 1e5,
        "atm": ATMOSPHERE,
        "ksc": 1e4 * GRAVITY,
        "psi": PSI,
        "ksi": 1e3 * PSI,
        "psf": PSI / 144,
        "torr": ATMOSPHERE / 760,
        "mTorr": ATMOSPHERE / 760e3,
        "umHg micronHg": _MERCURY / 1e6,
        "mmHg": _MERCURY / 1e3,
        "cmHg": _MERCURY / 100,
        "inHg": _MERCURY * INCH,
        "mH2O": _WATER,
        "cmH2O": _WATER / 100,
        "mmH2O": _WATER / 1e3,
        "inH2O": _WATER * INCH,
        "ftH2O": _WATER * FOOT,
    },
    (-1, 1, -1, 0, 0): {"Pas": 1, "P poise": 0.1, "cP cps centipoise mPas": 1e-3, "uP": 1e-7},
    (2, 0, -1, 0, 0): {"St stoke": 1e-4, "cSt cs cks centistoke": 1e-6},
    (2, 1, -2, 0, 0): {
        "J joule": 1,
        "kJ": 1e3,
        "MJ": 1e6,
        "GJ": 1e9,
        "TJ": 1e12,
        "Wh Whr": 3600,
        "kWh kWhr": 3.6e6,
        "MWh MWhr": 3.6e9,
        "GWh": 3.6e12,
        "Btu": _BTU,
        "kBtu": 1e3 * _BTU,
        "therm": 1e5 * _BTU,
        "MMBtu Dth": 1e6 * _BTU,
        "cal calorie": _CALORIE,
        "kcal kilocalorie": 1e3 * _CALORIE,
        "Mcal": 1e6 * _CALORIE,
        "Gcal MMkcal": 1e9 * _CALORIE,
    },
    (2, 1, -3, 0, 0): {
        "W watt": 1,
        "mW": 1e-3,
        "kW kWe kWth": 1e3,
        "MW MWe MWth": 1e6,
        "GW": 1e9,
        "hp horsepower": 550 * FOOT * POUND * GRAVITY,
        "PS": 75 * GRAVITY,
        "Btuh": _BTU / 3600,
        "MBH": _BTU / 3.6,
        "MMBtuh MMBH": 1e3 * _BTU / 3.6,
        "TR RT": 12e3 * _BTU / 3600,
    },
}
_OFFSETS = dict.fromkeys(("degC", "°C", "C"), 273.15) | dict.fromkeys(("degF", "°F", "F"), 459.67 * 5 / 9)
_ANGLES = "rad", "deg", "°", "degree", "degrees", "radian", "radians", "rev", "rpm"

UNITS = {
    name: Unit(factor, dimension, _OFFSETS.get(name, 0.0), angle=name in _ANGLES, water_column=name.endswith("H2O"))
    for dimension, factors in _FACTORS.items()
    for names, factor in factors.items()
    for name in names.split()
}


class StandardVolume(NamedTuple):
    """A volume or volume flow of ideal gas at 1 atm and a reference temperature. It measures moles, not space."""

    volume: float
    dimension: Dimension
    temperature: float
    reference: str


def molar_density(temperature: float, pressure: float = ATMOSPHERE) -> float:
    return pressure / (MOLAR_GAS_CONSTANT * temperature)


_PERIODS = {"": 1.0, "m": 60.0, "h": 3600.0, "d": _DAY}
# In lower case. `respell` writes m³ as cm here. As is usual for gas, the M of Mscf is a thousand.
STANDARD_VOLUMES = {
    f"{prefix}{stem}{period}": StandardVolume(size * volume / seconds, MOLAR_FLOW if period else AMOUNT, *state)
    for stem, volume, prefixes, state in (
        ("ncm", 1.0, {"": 1, "k": 1e3}, (273.15, "0 degC")),
        ("scm", 1.0, {"": 1, "k": 1e3, "mm": 1e6}, (288.15, "15 degC")),
        ("scf", FOOT**3, {"": 1, "m": 1e3, "mm": 1e6}, (519.67 * 5 / 9, "60 degF")),
    )
    for prefix, size in prefixes.items()
    for period, seconds in _PERIODS.items()
} | {"nl": StandardVolume(1e-3, AMOUNT, 273.15, "0 degC")}

ANY_CURRENCY = "money"
CURRENCY_SIGNS = {"€": "EUR", "£": "GBP", "₹": "INR", "$": "$", "¥": "¥"}
CURRENCIES = (
    "AED ARS AUD BDT BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HUF IDR ILS INR JPY KES KRW KWD MXN MYR "
    "NGN NOK NZD PEN PHP PKR PLN QAR RON RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR"
)
