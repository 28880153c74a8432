"""Numbers shown in the units that their reader typed."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from jaxflow.units._convert import conversion
from jaxflow.units._parse import with_reference_state, without_reference
from jaxflow.units._spelling import respell
from jaxflow.units._table import ANY_CURRENCY

_CUSTOMARY = re.compile(
    r"\b(in|inch|inches|k?ft|foot|feet|yd|(us|i|k)?(gp[mhd]|gal|gallon|mgd)|psi[agd]?|psf|k?lbm?|pound|k?pph|pcf|ppg"
    r"|Btu|(deg)?F|bbl|barrel|k?b[sow]?ps?[dh]|a?cf[smh]|fp[sm]|(in|ft)(H2O|Hg))s?\d?\b|[\"']|scf",
    re.I,
)
# The units typed for these decide between metric and US customary for the rest.
_MAIN = ("m", "m^3/s", "kg/s", "mol/s", "kg/m^3", "m/s", "Pa", "delta_Pa", "K")
# What a quantity is shown in when nothing of its kind was typed: (metric, US customary).
_USUAL = {
    "m": ("m", "ft"),
    "m/s": ("m/s", "ft/s"),
    "m^3/s": ("m^3/h", "gpm"),
    "kg/s": ("kg/s", "lb/h"),
    "kg/m^3": ("kg/m^3", "lb/ft^3"),
    "Pa*s": ("cP", "cP"),
    "m^2/s": ("cSt", "cSt"),
    "Pa": ("kPa", "psia"),
    "delta_Pa": ("kPa", "psi"),
    "Pa/m": ("kPa/100 m", "psi/100 ft"),
    "K": ("degC", "degF"),
    "delta_K": ("K", "degF"),
    "W": ("kW", "hp"),
    "m^2": ("m^2", "ft^2"),
    "m^3": ("m^3", "ft^3"),
    "kg": ("kg", "lb"),
    "kg/mol": ("g/mol", "lb/lbmol"),
    "kg/(m^2*s)": ("kg/(m^2*s)", "lb/(h*ft^2)"),
    "J/kg": ("kJ/kg", "Btu/lb"),
    "J/(kg*K)": ("kJ/(kg*K)", "Btu/(lb*degF)"),
    "W/m": ("W/m", "Btu/(h*ft)"),
    "W/m^2": ("W/m^2", "Btu/(h*ft^2)"),
    "W/K": ("kW/K", "Btu/(h*degF)"),
    "W/(m*K)": ("W/(m*K)", "Btu/(h*ft*degF)"),
    "W/(m^2*K)": ("W/(m^2*K)", "Btu/(h*ft^2*degF)"),
    "m^2*K/W": ("m^2*K/W", "h*ft^2*degF/Btu"),
    "money/m^2": ("money/m^2", "money/ft^2"),
    "money/m^3": ("money/m^3", "money/ft^3"),
    "money/kg": ("money/kg", "money/lb"),
    "money/m": ("money/m", "money/ft"),
    "money/J": ("money/kWh", "money/kWh"),
    "money/W": ("money/kW", "money/hp"),
}


@dataclass(frozen=True)
class Measure:
    """The unit in which a model holds a quantity, and the metric and US units that suit it, if unusual."""

    unit: str
    shown: tuple[str, str] | None = None


def format_number(value: float, digits: int = 5) -> str:
    """A number to `digits` figures, with no exponent in the everyday range."""
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "infinite"
    if 10 ** (digits - 1) <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value + 0.0:,.{digits}g}"


@dataclass(frozen=True)
class Display:
    """Chooses a unit for each named quantity: the one typed for it, or for its like, or a usual one."""

    measures: Mapping[str, Measure]
    typed: Mapping[str, str] = field(default_factory=dict)
    currency: str = ""
    # A million sentences may ask for the same few names.
    _units: dict[str, str] = field(default_factory=dict, init=False, repr=False, compare=False)
    _scales: dict[str, tuple[float, float]] = field(default_factory=dict, init=False, repr=False, compare=False)

    def unit(self, name: str) -> str:
        """The unit for `name`; empty for a plain number."""
        if name not in self._units:
            self._units[name] = with_reference_state(self._unit(name)).replace(ANY_CURRENCY, self.currency)
        return self._units[name]

    def _known_as(self, name: str) -> str:
        """A limit such as "velocity.max", or a scenario's "peak.velocity", is shown as the quantity itself."""
        parts = name.removeprefix("limit ").split(".")
        spans = (".".join(parts[start:end]) for end in range(len(parts), 0, -1) for start in range(end))
        return next((span for span in spans if span in self.measures), name)

    def _unit(self, name: str) -> str:
        name = self._known_as(name)
        measure = self.measures.get(name)
        if measure is None:
            return ""
        typed = {key: unit for key, unit in self.typed.items() if unit and key in self.measures}
        if name in typed:
            no_currency = ANY_CURRENCY in measure.unit and typed[name].startswith(("/", "1/"))
            return ANY_CURRENCY + typed[name].removeprefix("1") if no_currency else typed[name]
        if measure.unit not in _USUAL and measure.shown is None:
            return "" if measure.unit == "1/yr" else measure.unit
        for key, unit in typed.items():
            if self.measures[key] == measure:
                return self._unit(key)
            if measure.unit == "delta_Pa" and self.measures[key] == Measure("Pa", measure.shown):
                return without_reference(unit)
        customary = [bool(_CUSTOMARY.search(respell(u))) for k, u in typed.items() if self.measures[k].unit in _MAIN]
        return (measure.shown or _USUAL[measure.unit])[2 * sum(customary) > len(customary)]

    def number(self, name: str, value: Any) -> Any:
        """A number or array of the quantity `name`, in its unit."""
        if name not in self._scales:
            if (known := self._known_as(name)) not in self.measures:
                return value
            self._scales[name] = conversion(self._unit(known), self.measures[known].unit)
        factor, offset = self._scales[name]
        return (value - offset) / factor

    def change(self, name: str, value: Any) -> Any:
        """A difference between two values of `name`, in its unit."""
        return self.number(name, value) - self.number(name, 0.0)

    def text(self, name: str, value: float, digits: int = 5) -> str:
        """The value with its unit."""
        number = format_number(self.number(name, value), digits)
        return f"{number} {self.unit(name)}".strip() if math.isfinite(value) else number
