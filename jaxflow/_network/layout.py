"""The parts of a network, in SI. Everything here is hashable, since it is part of a compiled program's structure."""

import enum
import functools
from dataclasses import dataclass, field, fields
from typing import NamedTuple

from jaxflow._constants import FOOT, INCH, US_GALLON

HAZEN_WILLIAMS, DARCY_WEISBACH, MANNING = "Hazen-Williams", "Darcy-Weisbach", "Chezy-Manning"
# The input of `Network`, and the key of a listed pipe, that holds the roughness for each formula.
ROUGHNESS = {HAZEN_WILLIAMS: "hazen_williams", DARCY_WEISBACH: "roughness", MANNING: "manning_n"}
WATER_VISCOSITY = 1.1e-5 * FOOT**2
THINNEST = 5e-4  # m; a pipe below this is a placeholder, and passes nothing
ROUGHEST = 0.9  # of the bore; a search that tries a thinner pipe finds the friction factor level off
DAY = 86400.0


class FlowUnit(NamedTuple):
    """Its size in m³/s, and the rounded number of it that EPANET takes for 1 ft³/s."""

    size: float
    per_cubic_foot: float
    customary: bool
    shown: str

    @property
    def length(self) -> float:
        return FOOT if self.customary else 1.0

    @property
    def bore(self) -> float:
        return INCH if self.customary else 1e-3

    @property
    def rounding(self) -> float:
        """The flow that EPANET's head loss is for, over the true one. Leaving it out moves heads by a millimetre."""
        return FOOT**3 / self.size / self.per_cubic_foot

    def roughness(self, formula: str) -> float:
        return self.length / 1000 if formula == DARCY_WEISBACH else 1.0


FLOW_UNITS = {
    "CFS": FlowUnit(FOOT**3, 1.0, True, "cfs"),
    "GPM": FlowUnit(US_GALLON / 60, 448.831, True, "gpm"),
    "MGD": FlowUnit(1e6 * US_GALLON / DAY, 0.64632, True, "MGD"),
    "IMGD": FlowUnit(4546.09 / DAY, 0.5382, True, "igpm"),
    "AFD": FlowUnit(43560 * FOOT**3 / DAY, 1.9837, True, "cfs"),
    "LPS": FlowUnit(1e-3, 28.317, False, "L/s"),
    "LPM": FlowUnit(1e-3 / 60, 1699.0, False, "L/min"),
    "MLD": FlowUnit(1e3 / DAY, 2.4466, False, "MLD"),
    "CMH": FlowUnit(1 / 3600, 101.94, False, "m^3/h"),
    "CMD": FlowUnit(1 / DAY, 2446.6, False, "m^3/d"),
    "CMS": FlowUnit(1.0, 0.028317, False, "m^3/s"),
}


class Mode(enum.IntEnum):
    CLOSED = 0
    OPEN = 1
    ACTIVE = 2  # a valve that follows its setting


class State(NamedTuple):
    """The `setting` is a pump's relative speed, a reducing valve's pressure head, or a throttle's loss coefficient."""

    mode: Mode
    setting: float = 0.0


class Junction(NamedTuple):
    id: str
    elevation: float
    demands: tuple[tuple[float, str], ...]  # each with its pattern, or ""


class Source(NamedTuple):
    """A reservoir, or a tank at its initial level."""

    id: str
    head: float
    pattern: str = ""
    level: float | None = None  # of a tank
    empty: bool = False
    full: bool = False


class Pipe(NamedTuple):
    id: str
    start: str
    end: str
    state: State
    length: float
    diameter: float
    roughness: float
    loss_coefficient: float
    check_valve: bool = False
    tag: str = ""


class Valve(NamedTuple):
    id: str
    start: str
    end: str
    state: State
    diameter: float
    loss_coefficient: float
    reduces: bool  # a pressure-reducing valve; otherwise a throttle


Curve = tuple[tuple[float, float], ...]


class Pump(NamedTuple):
    """It has a `curve` of flow and head, or else gives a constant product of the two, `flow_head`."""

    id: str
    start: str
    end: str
    state: State
    curve: Curve
    flow_head: float
    pattern: str = ""
    efficiency: Curve = ()


class Control(NamedTuple):
    """A link takes this state at a `time`, perhaps `daily`; with no time, because of a tank's initial level."""

    link: str
    state: State
    time: float | None = None
    daily: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Layout:
    """A whole network. `text` is its EPANET file, and `encoding` that in which to write it."""

    formula: str
    unit: FlowUnit
    specific_gravity: float
    viscosity: float
    junctions: tuple[Junction, ...]
    sources: tuple[Source, ...]
    pipes: tuple[Pipe, ...]
    valves: tuple[Valve, ...]
    pumps: tuple[Pump, ...]
    controls: tuple[Control, ...]
    patterns: tuple[tuple[str, tuple[float, ...]], ...]
    pattern_step: float
    pattern_start: float
    efficiency: float
    price: float  # per joule; 0 if the file gives none
    has_tariff: bool  # prices that vary with the pump, the hour or the peak
    coordinates: tuple[tuple[str, float, float], ...]
    vertices: tuple[tuple[str, float, float], ...]
    text: str = field(default="")
    encoding: str = "utf-8"

    @property
    def nodes(self) -> tuple[Junction | Source, ...]:
        return (*self.junctions, *self.sources)

    @property
    def links(self) -> tuple[Pipe | Valve | Pump, ...]:
        return (*self.pipes, *self.valves, *self.pumps)

    @functools.cached_property
    def _key(self) -> tuple[int, tuple]:
        parts = tuple(getattr(self, part.name) for part in fields(self))
        return hash(parts), parts

    def __hash__(self) -> int:
        return self._key[0]

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Layout) and self._key == other._key)

    def __repr__(self) -> str:
        return f"<network of {len(self.junctions)} junctions and {len(self.pipes)} pipes>"
