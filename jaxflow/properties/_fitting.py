"""Sampling CoolProp over a range, fitting surfaces to it, and measuring their error on other samples."""

import functools
import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from jaxflow._constants import ROOM_TEMPERATURE
from jaxflow._errors import InputError
from jaxflow.properties._fluid import Fluid, GasDensity, Property, Saturation
from jaxflow.properties._regression import Form, fit_surface
from jaxflow.properties._surface import Enthalpy, Surface

LOWEST_PRESSURE = 1.0
LINE_END = 0.964  # of the critical temperature; a polynomial cannot follow the line much further
_HOTTEST_BOILING_SOLUTION = 423.15
_SMALL_EXPANSION = 2e-4  # 1/K, that of water at 20 °C; errors in a smaller one count relative to this
_PROPERTIES = ("density", "viscosity", "heat_capacity", "conductivity", "thermal_expansion")
_OF_GAS = ("compressibility_factor", *_PROPERTIES[1:], "heat_capacity_ratio")

Samples = dict[str, np.ndarray]


@dataclass(frozen=True)
class Fit:
    """What is kept of a fit. `error` is the worst relative error of any surface on samples that it has not seen."""

    phase: str
    molar_mass: float | None
    temperatures: tuple[float, float]
    pressures: tuple[float, float]
    surfaces: Mapping[str, Surface]
    enthalpy_offset: tuple[float, ...] | None  # None: zero at 20 °C, or at the nearer end of the range
    saturation: Saturation | None
    freezes: bool
    error: float

    def fluid(self, name: str) -> Fluid:
        properties: dict[str, Property] = dict(self.surfaces)
        enthalpy = Enthalpy(self.surfaces["heat_capacity"])
        offset = self.enthalpy_offset or (-float(enthalpy(np.clip(ROOM_TEMPERATURE, *self.temperatures), 0.0, np)),)
        properties["enthalpy"] = replace(enthalpy, offset=offset)
        if self.phase == "gas" and self.molar_mass:
            properties["density"] = GasDensity(properties["compressibility_factor"], self.molar_mass)
        low, high = self.pressures
        if self.phase == "liquid" and self.saturation:
            low = max(low, float(self.saturation.pressure(self.temperatures[0], 0.0, np)))
        known = tuple(properties.items())
        return Fluid(
            name, self.phase, self.molar_mass, (low, high), self.temperatures, known, self.saturation, self.freezes
        )


def coolprop() -> Any:
    """CoolProp's low-level module."""
    try:
        from CoolProp import CoolProp
    except ImportError:
        raise InputError("CoolProp is not installed; install jaxflow with its extra, jaxflow[coolprop]") from None
    return CoolProp


def _spread(low: float, high: float, count: int) -> np.ndarray:
    """Chebyshev's points, which crowd towards the ends, where a polynomial strays."""
    return low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, count))) / 2


def _forms(name: str, phase: str) -> list[Form]:
    if phase == "gas":
        links = ("linear",) if name == "heat_capacity" else ("log", "reciprocal")
        return [("log", link, decay) for link in links for decay in (2, 4, 6, 0)]
    if name == "heat_capacity":
        return [("linear", "linear", 0)]
    links = {"viscosity": ("log",), "thermal_expansion": ("linear",)}.get(name, ("linear", "reciprocal"))
    return [(variable, link, 0) for link in links for variable in ("linear", "reciprocal", "log")]


def _sample(read: Callable[[float, float], dict[str, float]], states: list[tuple[float, float]]) -> Samples:
    """CoolProp's solvers fail at scattered states, which are left out. Raises ValueError if many do."""
    found, problem = [], "it gives no number"
    for first, second in states:
        try:
            values = read(first, second)
        except ValueError as error:
            problem = str(error)
            continue
        if all(math.isfinite(x) and (x > 0 or n in ("enthalpy", "thermal_expansion")) for n, x in values.items()):
            found.append(values | {"first": first, "second": second})
    if len(found) < 0.97 * len(states):
        raise ValueError(problem)
    return {name: np.array([values[name] for values in found]) for name in found[0]}


def _fit_all(fitted: Samples, unseen: Samples, phase: str, tolerance: float) -> tuple[dict[str, Surface], float]:
    surfaces, worst = {}, 0.0
    for name in _OF_GAS if phase == "gas" else _PROPERTIES:
        floor = _SMALL_EXPANSION if name == "thermal_expansion" and phase == "liquid" else 0.0
        # Density costs few terms, and its error is the one that people notice.
        wanted = tolerance / 5 if name in ("density", "compressibility_factor") else tolerance
        surfaces[name] = fit_surface(
            fitted["first"], fitted["second"], fitted[name], _forms(name, phase), wanted, floor
        )
        for samples in (fitted, unseen):
            error = surfaces[name](samples["first"], samples["second"], np) - samples[name]
            worst = max(worst, float(np.max(np.abs(error) / np.maximum(np.abs(samples[name]), floor))))
    return surfaces, worst


def _fit_line(temperatures: np.ndarray, pressures: np.ndarray, latent: np.ndarray | None, low: float) -> Saturation:
    """Below the samples, down to `low`, the line continues as Clausius and Clapeyron's."""
    high = float(temperatures[-1])
    if low < temperatures[0] - 0.1:
        colder = np.linspace(low, temperatures[0], 20)[:-1]
        slope = np.log(pressures[1] / pressures[0]) / (1 / temperatures[1] - 1 / temperatures[0])
        pressures = np.concatenate([pressures[0] * np.exp(slope * (1 / colder - 1 / temperatures[0])), pressures])
        if latent is not None:
            slope = (latent[1] - latent[0]) / (temperatures[1] - temperatures[0])
            latent = np.concatenate([latent[0] + slope * (colder - temperatures[0]), latent])
        temperatures = np.concatenate([colder, temperatures])
        tolerance = 1e-3
    else:
        tolerance = 5e-5
    forward = fit_surface(temperatures, 0.0, pressures, [("reciprocal", "log", 0), ("log", "log", 0)], tolerance)
    dense = _spread(low, high, 200)
    along = forward(dense, 0.0, np)
    inverse = fit_surface(along, 0.0, dense, [("log", "reciprocal", 0), ("log", "log", 0)], 3e-6)
    heat = None if latent is None else fit_surface(temperatures, 0.0, latent, [("linear", "linear", 0)], 3e-4)
    return Saturation((low, high), (float(along[0]), float(along[-1])), forward, inverse, heat)


def pure_line(name: str, phase: str, low: float, high: float | None = None) -> Saturation:
    """The bubble line of a liquid or the dew line of a gas; they differ only for a blend."""
    library = coolprop()
    state = library.AbstractState("HEOS", name)

    def read(temperature: float, _: float) -> dict[str, float]:
        ends = []
        for quality in (0, 1):
            state.update(library.QT_INPUTS, quality, temperature)
            ends.append((state.p(), state.hmass()))
        return {"pressure": ends[phase == "gas"][0], "latent": ends[1][1] - ends[0][1]}

    temperatures = _spread(max(low, state.Tmin()), high or LINE_END * state.T_critical(), 80)
    samples = _sample(read, [(temperature, 0.0) for temperature in temperatures])
    return _fit_line(samples["first"], samples["pressure"], samples["latent"], low)


def fit_pure(
    name: str, phase: str, temperatures: tuple[float, float], pressures: tuple[float, float], tolerance: float
) -> Fit:
    """One phase of a fluid with an equation of state. The range is cut at the saturation line."""
    library = coolprop()
    state = library.AbstractState("HEOS", name)
    critical = state.T_critical()
    line = pure_line(name, phase, temperatures[0]) if temperatures[0] < 0.95 * critical else None
    if phase == "gas" and temperatures[0] < critical:
        top = line.pressures[1] if line else 0.7 * state.p_critical()
        pressures = pressures[0], min(pressures[1], top)
    if phase == "liquid":
        if line is None:
            raise ValueError("it is not a liquid there, or is too near its critical point")
        temperatures = temperatures[0], min(temperatures[1], line.temperatures[1])
    imposed = library.iphase_gas if phase == "gas" else library.iphase_liquid

    def read(temperature: float, pressure: float) -> dict[str, float]:
        state.specify_phase(imposed if temperature < critical else library.iphase_not_imposed)
        state.update(library.PT_INPUTS, pressure, temperature)
        return {
            "density": state.rhomass(),
            "viscosity": state.viscosity(),
            "heat_capacity": state.cpmass(),
            "conductivity": state.conductivity(),
            "thermal_expansion": state.isobaric_expansion_coefficient(),
            "enthalpy": state.hmass(),
            "compressibility_factor": state.compressibility_factor(),
            "heat_capacity_ratio": state.cpmass() / state.cvmass(),
        }

    def states(levels: int, count: int) -> list[tuple[float, float]]:
        least = max(pressures[0], line.pressures[0] if line and phase == "liquid" else 0.0)
        chosen = [*_spread(least, pressures[1], levels), *np.geomspace(max(least, 300.0), pressures[1], levels)[1:-1]]
        if line:  # the corners, where the line meets the ends of the range
            corners = line.pressure(np.clip(temperatures, *line.temperatures), 0.0, np)
            chosen += [corner for corner in corners if least < corner < pressures[1]]
        found = []
        for pressure in chosen:
            low, high = max(temperatures[0], state.Tmin()), temperatures[1]
            if line:
                saturated = float(line.temperature(np.clip(pressure, *line.pressures), 0.0, np))
                low, high = (max(low, saturated), high) if phase == "gas" else (low, min(high, saturated))
            if low < high:
                found += [(t, pressure) for t in np.exp(_spread(math.log(low), math.log(high), count)).clip(low, high)]
        if len(found) < 8 * count:
            raise ValueError(f"it is not a {phase} there")
        return found

    fitted, unseen = _sample(read, states(14, 32)), _sample(read, states(17, 37))
    surfaces, error = _fit_all(fitted, unseen, phase, tolerance)
    slope = surfaces["heat_capacity"]
    rest = fitted["enthalpy"] - Enthalpy(slope)(fitted["first"], fitted["second"], np)
    scaled = np.polynomial.Polynomial.fit(fitted["second"] * slope.scale, rest, 2).convert()
    freezes = phase == "liquid" and abs(temperatures[0] - state.Ttriple()) < 0.1
    offset = tuple(np.asarray(scaled.coef, float).tolist())
    return Fit(phase, state.molar_mass(), temperatures, pressures, surfaces, offset, line, freezes, error)


def _read_incompressible(state: Any, temperature: float, share: float) -> dict[str, float]:
    library = coolprop()
    if share:
        state.set_mass_fractions([share])
    state.update(library.PT_INPUTS, 1e7, temperature)
    return {
        "density": state.rhomass(),
        "viscosity": state.viscosity(),
        "heat_capacity": state.cpmass(),
        "conductivity": state.conductivity(),
        "thermal_expansion": -state.first_partial_deriv(library.iDmass, library.iT, library.iP) / state.rhomass(),
    }


def freezing_point(state: Any) -> float:
    """That of an incompressible solution, or 0 where CoolProp has none."""
    with suppress(ValueError):
        if math.isfinite(point := state.keyed_output(coolprop().iT_freeze)):
            return float(point)
    return 0.0


def fit_incompressible(state: Any, temperatures: tuple[float, float], highest: float, tolerance: float) -> Fit:
    """A liquid of fixed make-up whose properties do not depend on pressure, which may be up to `highest`."""
    read = functools.partial(_read_incompressible, state)
    fitted, unseen = (_sample(read, [(t, 0.0) for t in _spread(*temperatures, count)]) for count in (60, 101))
    surfaces, error = _fit_all(fitted, unseen, "liquid", tolerance)
    known, line = {}, None
    for temperature in np.linspace(*temperatures, 120):
        with suppress(ValueError):
            state.update(coolprop().QT_INPUTS, 0, temperature)
            known[temperature] = state.p()
    if len(known) > 20 and temperatures[1] in known and min(known.values()) > 0:
        line = _fit_line(np.array(list(known)), np.array(list(known.values())), None, temperatures[0])
    freezes = abs(temperatures[0] - freezing_point(state)) < 0.1
    return Fit("liquid", None, temperatures, (LOWEST_PRESSURE, highest), surfaces, None, line, freezes, error)


def fit_solution(name: str, highest: float, tolerance: float) -> tuple[Fit, Surface, float]:
    """A solution in water, as surfaces of temperature and share by mass; its lowest temperature; its largest share."""
    library = coolprop()
    state = library.AbstractState("INCOMP", name)
    most = state.keyed_output(library.ifraction_max)

    def lowest(share: float) -> float:
        state.set_mass_fractions([share])
        return max(state.Tmin(), freezing_point(state))

    def samples(levels: int, count: int) -> Samples:
        shares = _spread(1e-9, most, levels)
        states = [(t, share) for share in shares for t in _spread(lowest(share) + 1e-6, state.Tmax(), count)]
        return _sample(functools.partial(_read_incompressible, state), states)

    surfaces, error = _fit_all(samples(14, 20), samples(19, 27), "liquid", tolerance)
    shares = _spread(0.0, most, 40)
    coldest = np.array([lowest(share) for share in shares])
    limit = fit_surface(shares, 0.0, coldest, [("linear", "linear", 0)], 1e-6)
    temperatures = float(coldest.min()), state.Tmax()
    line = pure_line("Water", "liquid", temperatures[0] - 0.01, _HOTTEST_BOILING_SOLUTION)
    freezes = bool(np.ptp(coldest))
    fit = Fit("liquid", None, temperatures, (LOWEST_PRESSURE, highest), surfaces, None, line, freezes, error)
    return fit, limit, most
