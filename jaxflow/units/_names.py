"""What one word of a unit stands for, and why some words are refused."""

import functools
import re
from typing import Any

from jaxflow._errors import InputError, closest
from jaxflow.units._table import (
    ANY_CURRENCY,
    BASE_UNITS,
    CURRENCIES,
    CURRENCY_SIGNS,
    NONE,
    RATE,
    STANDARD_VOLUMES,
    UNITS,
    Unit,
    molar_density,
)

_PINT_DIMENSIONS = ("[length]", "[mass]", "[time]", "[temperature]", "[substance]")
_ANY_CASE = {name.casefold(): name for name in UNITS} | {"mpa": "MPa", "mw": "MW", "ml": "mL", "mn": "mN"}
# Case is forgiven except in a leading m, where it separates milli from mega.
_MILLI_OR_MEGA = re.compile(r"m(?i:pa|w|whr?|we|wth|j|n|cal)|M(?i:n|g)|Mmol")
_PLURAL = re.compile(r"(?:[a-z]{3,}|lb|kg|gm|hr|yr|wk|yd|lt|km|mm)s")
_PREFIXES = {"kilo": 1e3, "mega": 1e6, "giga": 1e9, "centi": 1e-2, "milli": 1e-3, "micro": 1e-6}
_PREFIXED = re.compile(rf"({'|'.join(_PREFIXES)})([a-z]{{3,}})")
_TONS = "write t for 1000 kg, as in t/h, or short_ton or long_ton"
_REFUSED = {
    r"[km]?(?:ilo|ega)?tons?|tp[hday]|[km]+tp[hday]": f"is ambiguous, since tons differ; {_TONS}",
    r"mts?": "is ambiguous: a metric ton, a million of them, or a metre; write t or m",
    r"m(?:btuh?|lbs?|pph|gal|gpd|bbls?|bp?d|kcal)": (
        "is ambiguous, since M may be a thousand or a million; write k or MM in its place"
    ),
    r"m+cf[hd]?": "is ambiguous: standard or actual cubic feet; write Mscf for a thousand standard ones, or ft^3",
    r"nm": "is ambiguous; write 'Nm^3' for a normal cubic metre, or 'N*m' for a torque",
    r"sl|slp?m|sccm": "is ambiguous, since makers differ over the standard state; write Nl/min for 0 degC and 1 atm",
    r"at[aeguü]?": "is ambiguous: a technical or a standard atmosphere; write kg/cm2 or atm, with (g) for gauge",
    r"bhp": "is ambiguous: brake or boiler horsepower; write hp or boiler_horsepower",
    r"cents?|ct|pence": "is a part of a currency; give the price in whole units of it",
    r"sg|api|b[eé]|baum[eé]|brix": "is a relative scale; give the density, such as '998 kg/m^3'",
    r"ssu|sus|ssf|engler|redwood": "is a time of efflux; give the viscosity in cSt or cP",
    r"nb|dn|nps|sch": "marks a nominal size, which is not the bore; give the bore, or a size from a catalogue",
    r"vac|vacuum|hgv": "counts down from the atmosphere; give the absolute pressure, or a gauge pressure below zero",
}


def listed_unit(name: str) -> Unit | None:
    """The built-in unit of that name, in any case that leaves no doubt, or in the plural."""
    if name in UNITS:
        return UNITS[name]
    if _MILLI_OR_MEGA.fullmatch(name):
        raise InputError(
            f"the unit {name!r} is ambiguous, since m is milli and M is mega; mind the case, as in MPa, mPa*s, MW or mg"
        )
    folded = name.casefold()
    for pattern, reason in _REFUSED.items():
        if re.fullmatch(pattern, folded):
            raise InputError(f"the unit {name!r} {reason}")
    if folded in _ANY_CASE:
        return UNITS[_ANY_CASE[folded]]
    if standard := STANDARD_VOLUMES.get(folded):
        return Unit(standard.volume * molar_density(standard.temperature), standard.dimension)
    if _PLURAL.fullmatch(folded) and folded[:-1] in _ANY_CASE:
        return listed_unit(name[:-1])
    if (match := _PREFIXED.fullmatch(folded)) and (unit := listed_unit(match[2])) and not unit.offset:
        return unit._replace(factor=_PREFIXES[match[1]] * unit.factor)
    return None


def named_unit(name: str) -> Unit:
    """The unit that one word stands for."""
    if name in CURRENCY_SIGNS or name == ANY_CURRENCY or name.upper() in CURRENCIES.split():
        return Unit(1.0, NONE, currency=name if name == ANY_CURRENCY else CURRENCY_SIGNS.get(name, name.upper()))
    if name.startswith(("delta_", "Δ")):
        return named_unit(name.removeprefix("delta_").removeprefix("Δ"))._replace(offset=0.0, difference=True)
    if unit := listed_unit(name) or _spelt_out(name):
        return unit
    match = closest(name, UNITS, cutoff=0.7) or closest(name, ("gpm", "bar", "psi", "degC", "degF"))
    hint = f"did you mean {match!r}?" if match else "write units such as m^3/h, mm, bar, cP or degC"
    raise InputError(f"unknown unit {name!r}; {hint}")


def _spelt_out(name: str) -> Unit | None:
    """A rare unit, by its full name in pint. Its symbols are a trap: there, 'am' is an attometre."""
    if not re.fullmatch(r"[A-Za-z_]{5,}|pint|knot|dram|reyn", name):
        return None
    for spelling in (name, name.lower()):
        for prefix, base, _ in _registry().parse_unit_name(spelling):
            if (
                spelling.startswith(prefix)
                and len(spelling) > len(prefix) + 3
                and not re.match("barrel|decibel|decade|octave|neper", base)
            ):
                try:
                    unit = pint_unit(_registry().Quantity(1.0, prefix + base))
                except (ArithmeticError, AttributeError, TypeError, ValueError):  # pint's errors derive from these
                    return None
                return unit if unit.dimension != NONE else None  # not constants and counts
    return None


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def pint_unit(quantity: Any) -> Unit:
    """The unit of a pint quantity from any registry."""
    powers = dict(quantity.dimensionality)
    if not powers.keys() <= set(_PINT_DIMENSIONS):
        raise InputError(f"the unit '{quantity.units}' is not a mechanical or thermal one")
    dimension = tuple(powers.get(name, 0) for name in _PINT_DIMENSIONS)
    base = " * ".join(f"{unit} ** {power}" for unit, power in zip(BASE_UNITS, dimension, strict=True) if power)
    zero, large = (type(quantity)(number, quantity.units).to(base).magnitude for number in (0.0, 2.0**40))
    angle = dimension in (NONE, RATE) and "rad" in str(type(quantity)(1.0, quantity.units).to_root_units().units)
    difference = str(quantity.units).startswith("delta_")
    return Unit((large - zero) / 2.0**40, dimension, zero, difference=difference, angle=angle)
