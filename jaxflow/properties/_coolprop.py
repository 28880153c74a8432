"""Any fluid of CoolProp's, fitted once."""

import functools
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from jaxflow._constants import ATMOSPHERE, ROOM_TEMPERATURE
from jaxflow._errors import InputError, located, look_up, unknown
from jaxflow.properties._fitting import (
    LOWEST_PRESSURE,
    Fit,
    coolprop,
    fit_incompressible,
    fit_pure,
    freezing_point,
)
from jaxflow.properties._fluid import Fluid
from jaxflow.units import to_si

Range = tuple[float, float]

PREFIX = re.compile(r"\s*(?:coolprop|heos)\s*::", re.IGNORECASE)
_PHASES = {"liquid": "liquid", "gas": "gas", "gaseous": "gas", "vapour": "gas", "vapor": "gas"}
_INCOMPRESSIBLE = re.compile(r"incomp::(\w+)(?:\[(\d*\.?\d+)\]|-(\d*\.?\d+)%)?", re.IGNORECASE)
_TOLERANCE = 4e-3
_LARGEST_ERROR = 8e-3  # on the samples, which leaves room below 1 % between them


def _squeezed(name: str) -> str:
    return re.sub(r"[\s_-]", "", name.casefold())


@functools.cache
def coolprop_names() -> dict[str, str]:
    """CoolProp's pure fluids, by their names and aliases in lower case and without spacing."""
    library = coolprop()
    names = library.get_global_param_string("FluidsList").split(",")
    aliases = {alias: name for name in names for alias in library.get_aliases(name)}
    return {_squeezed(alias): name for alias, name in (aliases | {name: name for name in names}).items()}


def without_phase(name: str) -> tuple[str, str | None]:
    """A name without a word such as "liquid" or "vapour", and the phase which that names."""
    words = name.replace(",", " ,").replace("(liquid)", "liquid").replace("(gas)", "gas").split()
    for place in (0, -1):
        if len(words) > 1 and words[place].casefold() in _PHASES:
            phase = _PHASES[words.pop(place).casefold()]
            return " ".join(words).replace(" ,", ",").strip(","), phase
    return name.strip(), None


def _default_ranges(state: Any, phase: str) -> Iterator[tuple[Range, Range]]:
    """Ever narrower ranges, each further from the critical point."""
    critical, pressure = state.T_critical(), state.p_critical()
    low = max(state.Tmin(), state.Ttriple(), min(0.4 * critical, 250.0))
    if phase == "liquid":
        for share, top in ((0.9, 100e5), (0.85, 50e5), (0.75, 25e5), (0.65, 10e5)):
            top, coldest = min(top, state.pmax()), low
            with suppress(ValueError):
                if state.has_melting_line():
                    coldest = max(low, state.melting_line(coolprop().iT, coolprop().iP, top))
            yield (coldest, min(share * critical, state.Tmax())), (LOWEST_PRESSURE, top)
        return
    high = min(state.Tmax(), 1300.0)
    if critical < 160:
        yield (max(1.5 * critical, 50.0), high), (LOWEST_PRESSURE, min(100e5, state.pmax()))
    for share, coldest in ((0.55, 0.5), (0.4, 0.55), (0.25, 0.6), (0.1, 0.65)):
        yield (max(low, coldest * critical), high), (LOWEST_PRESSURE, share * pressure)


def _usual_phase(state: Any) -> str:
    if state.T_critical() <= ROOM_TEMPERATURE:
        return "gas"
    state.update(coolprop().QT_INPUTS, 0, max(ROOM_TEMPERATURE, state.Tmin()))
    return "gas" if state.p() > ATMOSPHERE else "liquid"


def _check_within(temperatures: Range, low: float, high: float) -> None:
    if temperatures[0] < low - 0.02 or temperatures[1] > high + 0.02:
        raise InputError(f"CoolProp's data run from {low:.5g} to {high:.5g} K; keep temperature_range within that")


def _verified(fit: Fit) -> Fit:
    if not fit.error <= _LARGEST_ERROR:
        raise ValueError(f"the best fit is off by {fit.error:.1%}")
    return fit


@functools.lru_cache(maxsize=256)
def _pure(name: str, phase: str, temperatures: Range | None, pressures: Range | None) -> Fluid:
    state = coolprop().AbstractState("HEOS", name)
    if temperatures:
        _check_within(temperatures, state.Tmin(), state.Tmax())
    problem = ""
    for ranges in dict.fromkeys((temperatures or t, pressures or p) for t, p in _default_ranges(state, phase)):
        try:
            return _verified(fit_pure(name, phase, *ranges, _TOLERANCE)).fluid(f"CoolProp::{name} {phase}")
        except ValueError as error:
            problem = str(error)
            if "not available" in problem:
                raise InputError("CoolProp lacks its viscosity or conductivity; give a table of your own") from None
    raise InputError(
        f"cannot be fitted within 1 % as a {phase} ({problem[:120]}); give coolprop_fluid a narrower "
        "temperature_range and pressure_range, away from the critical point, or give a table of your own"
    )


@functools.lru_cache(maxsize=256)
def _incompressible(name: str, share: float | None, temperatures: Range | None, pressures: Range | None) -> Fluid:
    library = coolprop()
    pure, mixed = (library.get_global_param_string(f"incompressible_list_{k}").split(",") for k in ("pure", "solution"))
    name = look_up("incompressible fluid", name, {known: known for known in sorted(pure + mixed)})
    if (share is None) == (name in mixed):
        raise InputError(f"is a solution; write 'INCOMP::{name}-30%'" if share is None else "is pure; give no share")
    state = library.AbstractState("INCOMP", name)
    try:
        if share is not None:
            (state.set_volu_fractions if state.using_volu_fractions() else state.set_mass_fractions)([share])
        known = max(state.Tmin(), freezing_point(state) + 1e-6), state.Tmax()
        _check_within(temperatures or known, *known)
        fit = _verified(fit_incompressible(state, temperatures or known, pressures[1] if pressures else 40e5, 1e-3))
    except InputError:
        raise
    except ValueError as error:
        raise InputError(
            f"cannot be fitted ({str(error)[:120]}); check its share, or give a table of your own"
        ) from None
    return fit.fluid(f"CoolProp::INCOMP::{name}" + ("" if share is None else f"-{100 * share:g}%"))


def read_range(ends: Any, unit: str) -> Range:
    if not isinstance(ends, tuple | list) or len(ends) != 2:
        raise InputError("give two values, the lowest and the highest")
    low, high = (float(to_si(end, unit)) for end in ends)
    if not 0 < low < high < float("inf"):
        raise InputError(f"must rise from above 0 {unit}, but it is {low:g} to {high:g} {unit}")
    return low, high


def coolprop_fluid(
    name: str,
    *,
    phase: str | None = None,
    temperature_range: tuple[float | str, float | str] | None = None,
    pressure_range: tuple[float | str, float | str] | None = None,
) -> Fluid:
    """A pure or "INCOMP::" fluid of CoolProp's, fitted once, in about a second, and then evaluated in pure JAX.

    `phase` is "liquid" or "gas"; it may be a word of the name instead, and is otherwise that at 20 °C and 1 atm.
    A range that is not given is narrowed until every property is within 1 % of CoolProp on states that the fit has
    not seen. Any range is cut at the saturation line, and short of the critical point. Raises `InputError` if there
    is no such fit, or without the extra `jaxflow[coolprop]`.

    >>> print(f"{coolprop_fluid('methanol').density(293.15):.0f}")
    791
    """
    with located("temperature_range"):
        temperatures = None if temperature_range is None else read_range(temperature_range, "K")
    with located("pressure_range"):
        pressures = None if pressure_range is None else read_range(pressure_range, "Pa")
    bare, named = without_phase(PREFIX.sub("", name[:200]))
    phase = named if phase is None else look_up("phase", phase, _PHASES)
    if named not in (None, phase):
        raise InputError(f"{name!r} is a {named}, but phase is {phase!r}; give only one of them")
    if match := _INCOMPRESSIBLE.fullmatch(bare):
        share = float(match[2]) if match[2] else float(match[3]) / 100 if match[3] else None
        with located(bare):
            if phase == "gas":
                raise InputError("is known only as a liquid")
            return _incompressible(match[1], share, temperatures, pressures)
    if (known := coolprop_names().get(_squeezed(bare))) is None:
        raise unknown("CoolProp fluid", bare, sorted(set(coolprop_names().values())))
    with located(known):
        return _pure(known, phase or _usual_phase(coolprop().AbstractState("HEOS", known)), temperatures, pressures)


def is_coolprop_name(name: str) -> bool:
    bare = without_phase(name)[0]
    return bool(_INCOMPRESSIBLE.fullmatch(bare)) or _squeezed(bare) in coolprop_names()
