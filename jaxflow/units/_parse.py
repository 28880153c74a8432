"""The grammar of units: names with powers, bars and brackets. Nothing is evaluated as code."""

import functools
import math
import re

from jaxflow._constants import ATMOSPHERE
from jaxflow._errors import InputError
from jaxflow.units._names import listed_unit, named_unit
from jaxflow.units._number import LONGEST, split_quantity
from jaxflow.units._spelling import SIGNS, plain_signs, respell
from jaxflow.units._table import (
    MOLAR_FLOW,
    NONE,
    PRESSURE,
    STANDARD_VOLUMES,
    TEMPERATURE,
    VOLUME_FLOW,
    StandardVolume,
    Unit,
    molar_density,
)

__all__ = ["parse_unit", "split_quantity", "with_reference_state", "without_reference"]

_POWER = r"(?: ?\^ ?\(-?\d(?:\.\d+)?\)| ?\^ ?-?\d(?:\.\d+)?|-?\d)(?!\d)"
_TOKEN = re.compile(
    rf"[\s.]*+(?:(?P<name>[a-z]+H2O|(?:[^\W\d]|°)+|[%‰\"'{SIGNS}]|\))(?P<power>{_POWER})?|(?P<other>[*/(]|\d+))"
)
_REFERENCED = re.compile(
    r"(?P<unit>[a-z]+?(?:H2O|Hg)?|(?P<stress>\(?(?:kgf|lbf|[km]?n)/(?:[cm]?m|in)\^?2\)?))[ _.,-]*+\(?"
    r"(?:(?P<gauge>g|ga|gauge|gage|ü|\(e(?=\)))|a|abs|absolute|(?P<difference>d|diff|differential))\.?\)?",
    re.IGNORECASE,
)
_AT_STATE = re.compile(r"(?P<unit>.+?)(?: at |@)(?P<state>.*)", re.IGNORECASE)
# Symbols that are run together inside a compound unit, as in W/mK, kcal/m2h°C and kgm-3.
_SYMBOL = r"(k?g|k?mol|lbm?|cm|ft|hr|sec|k?[WJ]|u?Pa|°?[CFK]|[NLmhs])"
_RUN_TOGETHER = re.compile(f"{_SYMBOL}{_SYMBOL}{_SYMBOL}?", re.IGNORECASE)


def _reference(spelt: str) -> re.Match[str] | None:
    """The parts of a pressure unit that is marked as gauge, absolute or a difference."""
    match = _REFERENCED.fullmatch(spelt)
    if match is None or match["stress"]:
        return match
    unit = None if listed_unit(spelt) else listed_unit(match["unit"])
    return match if unit and unit.dimension == PRESSURE else None


def without_reference(text: str) -> str:
    """A pressure unit without its mark for gauge or absolute; any other unit as it is."""
    match = _reference(respell(text))
    return match["unit"] if match else text


def _standard_volume(text: str) -> StandardVolume | None:
    words = re.findall(r"[a-z]+", respell(text).casefold())
    return next((STANDARD_VOLUMES[word] for word in words if word in STANDARD_VOLUMES), None)


def with_reference_state(text: str) -> str:
    """A unit of standard flow with the state that it stands for; any other unit as it is."""
    standard = _standard_volume(text)
    if standard is None or _AT_STATE.fullmatch(plain_signs(text)) or parse_unit(text).dimension != MOLAR_FLOW:
        return text
    return f"{text} at {standard.reference} and 1 atm"


def _at_state(flow: str, state: str) -> Unit:
    """The molar flow of a volume flow of ideal gas at a state such as "20 degC and 1 bar"."""
    quantities = [split_quantity(part) for part in re.split(r",| and | & ", state, flags=re.IGNORECASE)]
    units = [(number, parse_unit(typed)) for number, typed in quantities]
    levels = {unit.dimension: number * unit.factor + unit.offset for number, unit in units}
    unit, standard = parse_unit(flow.strip()), _standard_volume(flow)
    if unit.dimension != (MOLAR_FLOW if standard else VOLUME_FLOW):
        raise InputError(f"{flow.strip()!r} takes no reference state; only a flow of gas by volume does")
    if len(units) != 2 or levels.keys() != {TEMPERATURE, PRESSURE} or min(levels.values()) <= 0:
        raise InputError(f"give the reference temperature and pressure, as in '{flow.strip()} at 20 degC and 1 bar'")
    volume = unit.factor / molar_density(standard.temperature) if standard else unit.factor
    return Unit(volume * molar_density(levels[TEMPERATURE], levels[PRESSURE]), MOLAR_FLOW)


def parse_unit(text: str) -> Unit:
    """The unit that `text` spells. In a compound unit, degrees are differences."""
    if len(text) > LONGEST:
        raise InputError(f"{text[:40]!r}... is too long for a unit")
    unit = _unit_or_fault(text)
    if isinstance(unit, str):
        raise InputError(unit)
    return unit


@functools.lru_cache(maxsize=1024)
def _unit_or_fault(text: str) -> Unit | str:
    """Faults are kept too, since a table may repeat one in a million cells."""
    try:
        unit = _unit(text)
        if not 0 < unit.factor < math.inf:
            raise SyntaxError
    except (SyntaxError, ArithmeticError):
        return f"cannot read the unit {text!r}; write it like m^3/h or W/(m^2*K)"
    except InputError as error:
        return str(error)
    return unit


def _unit(text: str) -> Unit:
    signs = plain_signs(text)
    if len(signs) > 2 * LONGEST:  # one character may stand for many
        raise SyntaxError
    if match := _AT_STATE.fullmatch(signs):
        return _at_state(match["unit"], match["state"])
    spelt = respell(text)
    if match := _reference(spelt):
        if match["gauge"] and match["unit"] == "mPa":
            raise InputError(f"the unit {text!r} is ambiguous, since m is milli and M is mega; write MPa(g)")
        offset = ATMOSPHERE if match["gauge"] else 0.0
        return parse_unit(match["unit"])._replace(
            offset=offset, difference=bool(match["difference"]), water_column=False
        )
    tokens = _tokens(spelt)
    unit = _product(tokens)
    if tokens:
        raise SyntaxError
    return unit


def _tokens(text: str) -> list[tuple[str, float]]:
    """Each word or sign with its power, last first."""
    tokens: list[tuple[str, float]] = []
    position = 0
    while position < len(text):
        match = _TOKEN.match(text, position)
        if match is None:
            raise SyntaxError
        word, power = match["name"] or match["other"], float(re.sub(r"[ ^()]", "", match["power"] or "1"))
        compound = "/" in text or power < 0
        joined = _RUN_TOGETHER.fullmatch(word) if compound else None
        if joined and (word.casefold() == "ms" or not listed_unit(word)):
            *first, word = filter(None, joined.groups())
            tokens += [(symbol, 1.0) for symbol in first]
        tokens.append((word, power))
        position = match.end()
    return tokens[::-1]


def _product(tokens: list[tuple[str, float]]) -> Unit:
    """Consume tokens up to a closing bracket. All that follows a bar stays under it: kJ/kg K is kJ/(kg K)."""
    factors: list[tuple[Unit, float]] = []
    side, previous = 1, ""
    while tokens and tokens[-1][0] != ")":
        word, power = tokens.pop()
        if word in ("*", "/"):
            if previous in ("*", "/") or (word == "*" and not previous):
                raise SyntaxError
            side = side if word == "*" else -1
        elif word == "(":
            inner = _product(tokens)
            if not tokens:
                raise SyntaxError
            factors.append((inner, side * tokens.pop()[1]))
        elif word.isdecimal():
            if previous != "/" or not tokens:  # only as in bar/100 m
                raise SyntaxError
            factors.append((Unit(float(word), NONE), side))
        else:
            factors.append((named_unit(word), side * power))
        previous = word
    if previous in ("*", "/"):
        raise SyntaxError
    if len(factors) == 1 and factors[0][1] == 1:
        return factors[0][0]
    if any(unit.angle for unit, _ in factors) and any(unit.dimension == TEMPERATURE for unit, _ in factors):
        raise SyntaxError  # a degree of temperature, in a spelling that is not known
    currencies = [(unit.currency, power) for unit, power in factors if unit.currency]
    if len(currencies) > 1 or any(power != 1 for _, power in currencies):
        raise SyntaxError
    return Unit(
        factor=math.prod((unit.factor**power for unit, power in factors), start=1.0),
        dimension=tuple(sum(unit.dimension[i] * power for unit, power in factors) for i in range(len(NONE))),
        currency=currencies[0][0] if currencies else "",
        angle=any(unit.angle for unit, _ in factors),
    )
