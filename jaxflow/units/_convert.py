"""Conversion, with a check that the unit suits the quantity."""

import functools
import math
from collections.abc import Iterable
from typing import Any

from jaxflow._errors import InputError
from jaxflow.units._names import pint_unit
from jaxflow.units._parse import parse_unit, split_quantity
from jaxflow.units._table import ANY_CURRENCY, RATE, Unit

# A quantity in one of these has no dimension, or its name gives the unit, so a bare number is unambiguous.
_IMPLIED = ("", "m/m", "money", "money/yr", "1/yr", "h/yr", "yr")
_SHARED_SIGNS = {"$": ("USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN"), "¥": ("JPY", "CNY")}
_KINDS = {
    "": ("a plain number", ""),
    "m": ("a length", "m, mm, ft or in"),
    "m^2": ("an area", "m^2 or ft^2"),
    "m^3": ("a volume", "m^3, L or gal"),
    "kg": ("a mass", "kg or lb"),
    "s": ("a time", "s, h or yr"),
    "K": ("a temperature", "degC, degF or K"),
    "m/s": ("a velocity", "m/s or ft/s"),
    "m^3/s": ("a volume flow", "m^3/h, L/s or gpm"),
    "kg/s": ("a mass flow", "kg/s, t/h or lb/h"),
    "mol/s": ("a standard or molar flow", "Nm^3/h, scfm or kmol/h"),
    "kg/m^3": ("a density", "kg/m^3 or lb/ft^3"),
    "Pa": ("a pressure", "kPa, bar or psi"),
    "Pa/m": ("a pressure gradient", "Pa/m or bar/100 m"),
    "Pa*s": ("a dynamic viscosity", "cP or Pa*s"),
    "m^2/s": ("a kinematic viscosity", "cSt or m^2/s"),
    "W": ("a power", "kW or hp"),
    "J": ("an energy", "kJ or kWh"),
    "1/m": ("a price per length", "/m or /ft"),
    "1/J": ("a price of energy", "/kWh"),
    "1/W": ("a price per power", "/kW"),
}
_PLAIN = "write it with no unit, and if it is a ratio, divide by the reference value first"
_NOT_AN_ANGLE = (
    "give one length over the other: a fall of 2° is tan 2° = 0.035, "
    "and a bank at 30° to the horizontal has a side slope of 1/tan 30° = 1.73"
)
_MIX_UPS = {
    ("mol/s", "m^3/s"): "give the flow at line conditions, or give this as molar_flow where there is such an input",
    ("mol/s", "kg/s"): "use kg/s, t/h or lb/h, or give this as molar_flow where there is such an input",
    ("m^3/s", "mol/s"): "use Nm^3/h or scfm, or add the state, as in 'm^3/h at 20 degC and 1 bar'",
    ("Pa", "m"): "give a head in m or ft of the liquid that flows",
    ("m", "Pa"): "use kPa, bar or psi, or name the liquid of the column, as in mH2O or mmHg",
}


def _kind(unit: Unit) -> tuple[str, str] | None:
    return next((kind for name, kind in _KINDS.items() if parse_unit(name).dimension == unit.dimension), None)


def unit_is_implied(unit: str) -> bool:
    return unit in _IMPLIED


def missing_unit(shown: str, unit: str) -> InputError:
    kind = _kind(parse_unit(unit))
    return InputError(f"{shown} has no unit; add one such as {kind[1] if kind else unit}")


def _scale(source: Unit, typed: str, unit: str | None) -> tuple[float, float]:
    """The factor and offset that turn a number in `source` into one in `unit`."""
    if unit is None:
        return source.factor, source.offset
    target = parse_unit(unit)
    if source.dimension != target.dimension and unit.endswith("/yr"):  # "per year" may go without saying
        shorter = parse_unit(unit.removesuffix("/yr"))
        target = shorter if shorter.dimension == source.dimension else target
    if source.dimension != target.dimension or (source.currency and not target.currency):
        found, needed = _kind(source), _kind(target)
        what = "money" if source.currency and not target.currency else found and found[0]
        problem = f"{typed!r} is the unit of {what}" if what else f"{typed!r} has the wrong dimension"
        if needed is None or unit.endswith("/yr") or unit.startswith("Pa*m"):  # a throughput is no power
            raise InputError(f"{problem}; use a unit such as {unit}")
        special = (
            remedy for (given, wanted), remedy in _MIX_UPS.items() if (found, needed) == (_KINDS[given], _KINDS[wanted])
        )
        remedy = next(special, f"use {needed[1]}" if needed[1] else _PLAIN)
        raise InputError(f"{problem}, but this is {needed[0]}; {remedy}")
    if source.angle and unit == "m/m":
        raise InputError(f"{typed!r} is the unit of an angle, but this is a slope; {_NOT_AN_ANGLE}")
    if source.difference and not target.difference:
        raise InputError(f"{typed!r} is a difference, but this is a level; use a unit such as degC, bara or psig")
    if source.water_column and unit == "Pa":
        raise InputError(f"{typed!r} is ambiguous, since a water column is often a gauge pressure; add (g) or (a)")
    if source.dimension == RATE and source.angle != target.angle:
        raise InputError(f"{typed!r} is ambiguous, since turns and radians differ by 2π; give the number in {unit}")
    offset = 0.0 if target.difference else source.offset - target.offset
    return source.factor / target.factor, offset / target.factor


@functools.lru_cache(maxsize=1024)
def conversion(typed: str, unit: str | None) -> tuple[float, float]:
    """The factor and offset from the unit `typed` to `unit`."""
    if not typed and unit is not None and unit_is_implied(unit):
        return 1.0, 0.0
    return _scale(parse_unit(typed), typed, unit)


def to_si(value: Any, unit: str | None = None) -> Any:
    """The SI value of text or a pint quantity. Numbers and arrays are taken to be SI already.

    `unit` is the SI unit expected, and anything of another dimension is refused. Write "delta_K" or
    "delta_Pa" for a difference, which ignores the zero of °C, °F and gauge pressures. Write "m/m" for a slope,
    which refuses an angle.
    Gauge pressures count from 101,325 Pa; a pressure with no mark is absolute. A standard flow such as Nm^3/h or scfm
    becomes mol/s, never m³/s. Raises `InputError`.

    >>> to_si("36 m3/h"), to_si("2 barg", "Pa"), to_si("18 degF", "delta_K")
    (0.01, 301325.0, 10.0)
    """
    if isinstance(value, str):
        number, typed = split_quantity(value)
        if not typed and unit is not None and not unit_is_implied(unit):
            raise missing_unit(repr(value), unit)
        factor, offset = conversion(typed, unit)
        if not math.isfinite(converted := number * factor + offset):
            raise InputError(f"{value!r} is not a finite number in SI; check the exponent")
        return converted
    if is_pint(value):
        factor, offset = _scale(pint_unit(value), str(value.units), unit)
        return value.magnitude * factor + offset
    return value


def from_si(value: Any, unit: str, *, difference: bool = False) -> Any:
    """An SI number or array expressed in `unit`. A `difference` ignores the zero of °C, °F and gauge units.

    >>> print(f"{from_si(300.0, 'degC'):.2f} {from_si(10.0, 'degF', difference=True):.0f}")
    26.85 18
    """
    parsed = parse_unit(unit)
    return (value - (0.0 if difference else parsed.offset)) / parsed.factor


def is_pint(value: Any) -> bool:
    return hasattr(value, "magnitude") and hasattr(value, "dimensionality")


def single_currency(units: Iterable[tuple[str, str]]) -> str:
    """The one currency, if any, among pairs of a name and the unit typed for it."""
    users = {parse_unit(unit).currency: name for name, unit in units}
    named = [currency for currency in users if currency not in ("", ANY_CURRENCY)]
    for sign, codes in _SHARED_SIGNS.items():
        if sign in named and set(named) & set(codes):
            named.remove(sign)
    if len(named) > 1:
        first, second = named[:2]
        raise InputError(
            f"{users[first]} is in {first} but {users[second]} is in {second}; give every price in one currency"
        )
    return named[0] if named else ""
