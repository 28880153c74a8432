"""An EPANET input file as a `Layout`. What would change the answer and is not modelled is refused by name."""

import functools
import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

from jaxflow._constants import FOOT
from jaxflow._errors import InputError, located, unknown
from jaxflow._files import read_saved
from jaxflow._network.layout import (
    DARCY_WEISBACH,
    DAY,
    ROUGHEST,
    THINNEST,
    Control,
    Curve,
    Junction,
    Layout,
    Mode,
    Pipe,
    Pump,
    Source,
    State,
    Valve,
)
from jaxflow._network.lines import Line, Sections, read_options

_Entry = TypeVar("_Entry")
_LARGEST = 64 << 20
_MOST_FACTORS, _STEEPEST = 39, 20  # that EPANET reads from a line; the exponent of a pump's curve
_LEVEL_TOLERANCE = 0.0005 * FOOT
_FLOW_HEAD_OF_HORSEPOWER, _KILOWATTS_PER_HORSEPOWER = 8.814 * FOOT**4, 0.7457
_UNMODELLED_VALVES = {
    "PSV": "pressure-sustaining",
    "FCV": "flow-control",
    "PBV": "pressure-breaker",
    "GPV": "general-purpose",
    "PCV": "positional control",
}


def _find(what: str, name: str, table: Mapping[str, _Entry]) -> _Entry:
    if name not in table:
        _refuse_other_case(what, name, table)
        raise InputError(f"there is no {what} {name[:40]!r}; add it, or correct the name")
    return table[name]


def _refuse_other_case(what: str, name: str, known: Iterable[str]) -> None:
    if meant := next((key for key in known if key.casefold() == name.casefold()), None):
        raise InputError(f"there is no {what} {name[:40]!r}, and case matters in an ID; did you mean {meant!r}?")


class _Reader:
    def __init__(self, sections: Sections) -> None:
        self.sections, self.options = sections, read_options(sections)
        self.unit = self.options.unit
        self.patterns: dict[str, list[float]] = {}
        self.curves: dict[str, list[tuple[float, float]]] = {}
        self.nodes: dict[str, Any] = {}
        self.links: dict[str, Any] = {}
        self.valves: dict[str, tuple[Line, State]] = {}  # as [VALVES] has them
        self.levels: dict[str, float] = {}  # of the tanks that can fill and empty
        self.categorised: set[str] = set()
        self.controls: list[Control] = []
        self.efficiency, self.price, self.has_tariff = 0.75, 0.0, False
        self.points: dict[str, list[tuple[str, float, float]]] = defaultdict(list)

    def steps(self) -> Iterator[tuple[str, str, Callable[[Line], None]]]:
        """Each section, what its lines are about, and their reader; in an order that puts a name before its use."""
        yield "PATTERNS", "pattern", self.pattern
        yield "OPTIONS", "", self.usual_pattern
        yield "CURVES", "curve", self.curve
        yield "JUNCTIONS", "junction", self.junction
        yield "RESERVOIRS", "reservoir", self.source
        yield "TANKS", "tank", self.source
        yield "DEMANDS", "demand of", self.demand
        yield "PIPES", "pipe", self.pipe
        yield "PUMPS", "pump", self.pump
        yield "VALVES", "valve", self.valve
        yield "STATUS", "status of", self.status
        yield "CONTROLS", "", self.control
        yield "ENERGY", "", self.energy
        yield "TAGS", "", self.tag
        yield "RULES", "", self.rule
        yield "EMITTERS", "junction", functools.partial(self.outflow, "emitters")
        yield "LEAKAGE", "pipe", functools.partial(self.outflow, "leakage")
        yield "COORDINATES", "node", functools.partial(self.point, "nodes")
        yield "VERTICES", "link", functools.partial(self.point, "links")

    def pattern(self, line: Line) -> None:
        if len(line.words) > 1 + _MOST_FACTORS:
            raise InputError(f"EPANET drops all but {_MOST_FACTORS} factors of a line; split it, repeating the ID")
        self.patterns.setdefault(line.words[0], []).extend(line.value(i, "factor") for i in range(1, len(line.words)))

    def usual_pattern(self, line: Line) -> None:
        """EPANET's files name one even if there is none, so only a near miss is a fault."""
        if line.starts(0, "PATT") and line.word(1) == self.options.pattern and line.word(1) not in self.patterns:
            _refuse_other_case("pattern", line.word(1), self.patterns)

    def curve(self, line: Line) -> None:
        if line.word(3)[:1].isdigit():
            raise InputError("EPANET reads one point from a line; give each its own, with no space inside a number")
        self.curves.setdefault(line.words[0], []).append((line.value(1, "first value"), line.value(2, "second value")))

    def named_pattern(self, name: str) -> str:
        return name if name and _find("pattern", name, self.patterns) else ""

    def one_demand(self, line: Line, place: int) -> tuple[float, str]:
        usual = self.options.pattern * (self.options.pattern in self.patterns)
        flow = line.value(place, "demand", 0.0) * self.unit.size * self.options.multiplier
        return flow, self.named_pattern(line.word(place + 1) or usual)

    @staticmethod
    def add(table: dict[str, Any], entry: Any) -> None:
        if entry.id in table:
            raise InputError("this ID is used twice; rename one")
        table[entry.id] = entry

    def junction(self, line: Line) -> None:
        elevation = line.value(1, "elevation", 0.0) * self.unit.length
        self.add(self.nodes, Junction(line.words[0], elevation, (self.one_demand(line, 2),)))

    def source(self, line: Line) -> None:
        """The length of the line tells a reservoir from a tank, in either section."""
        self.add(self.nodes, self.reservoir(line) if len(line.words) <= 3 else self.tank(line))

    def reservoir(self, line: Line) -> Source:
        return Source(line.words[0], line.value(1, "head") * self.unit.length, self.named_pattern(line.word(2)))

    def tank(self, line: Line) -> Source:
        if len(line.words) < 6:
            raise InputError("give a head and perhaps a pattern, or a tank's elevation, three levels and diameter")
        names = ("elevation", "initial level", "least level", "greatest level", "diameter")
        bottom, level, low, high, width = (line.value(i, name) * self.unit.length for i, name in enumerate(names, 1))
        if not low <= level <= high:
            raise InputError("the initial level must lie between the least and the greatest")
        if width < 0:
            raise InputError(f"the diameter must be at least 0, not {line.words[5][:30]}")
        if line.word(8) and not line.starts(8, "YES", "NO"):
            raise unknown("choice of overflow", line.word(8), ["YES", "NO"])
        if not width:  # EPANET takes it for a reservoir, even if it has a volume curve
            return Source(line.words[0], bottom + level, "", level)
        self.levels[line.words[0]] = level
        empty, full = level <= low + _LEVEL_TOLERANCE, level >= high - _LEVEL_TOLERANCE and not line.starts(8, "YES")
        return Source(line.words[0], bottom + level, "", level, empty, full)

    def demand(self, line: Line) -> None:
        if line.starts(0, "MULT"):  # it was read with the options
            if line.words[0] in self.nodes:
                raise InputError("EPANET takes this ID for the keyword MULTIPLY; rename the junction")
            return
        line.word(1, "demand")
        node = _find("node", line.words[0], self.nodes)
        if isinstance(node, Junction):  # the first category takes the place of the junction's own demand
            kept = node.demands * (node.id in self.categorised)
            self.nodes[node.id] = node._replace(demands=(*kept, self.one_demand(line, 1)))
            self.categorised.add(node.id)

    def ends(self, line: Line) -> tuple[str, str, str]:
        start, end = (_find("node", line.word(i, "node at each end"), self.nodes).id for i in (1, 2))
        if start == end:
            raise InputError("it starts and ends at one node; correct one of them")
        return line.words[0], start, end

    def pipe(self, line: Line) -> None:
        place = 6 if line.starts(6, "CV", "OPEN", "CLOSED") else 7
        if line.word(place) and not line.starts(place, "CV", "OPEN", "CLOSED"):
            raise unknown("status", line.word(place), ["OPEN", "CLOSED", "CV"])
        if extra := line.word(place + 1):
            raise InputError(f"{extra[:30]!r} follows the status; remove it, or start a comment with ;")
        formula = self.options.formula
        roughness = line.value(5, "roughness", least=0) if formula == DARCY_WEISBACH else line.positive(5, "roughness")
        pipe = Pipe(
            *self.ends(line),
            State(Mode.CLOSED if line.starts(place, "CLOSED") else Mode.OPEN),
            line.positive(3, "length") * self.unit.length,
            line.value(4, "diameter", least=0) * self.unit.bore,
            roughness * self.unit.roughness(formula),
            0.0 if place == 6 else line.value(6, "minor loss", 0.0, least=0),
            line.starts(place, "CV"),
        )
        too_rough = formula == DARCY_WEISBACH and THINNEST <= pipe.diameter <= pipe.roughness / ROUGHEST
        if too_rough and self.sections.numbered:  # a listed pipe may be waiting for its roughness
            raise InputError(
                f"a roughness of {line.words[5][:30]} {'thousandths of a foot' if self.unit.customary else 'mm'} "
                "fills the bore; correct it, or the HEADLOSS formula under [OPTIONS]"
            )
        self.add(self.links, pipe)

    def head_curve(self, name: str) -> Curve:
        curve = tuple((q * self.unit.size, h * self.unit.length) for q, h in _find("curve", name, self.curves))
        falls = all(a[0] < b[0] and a[1] > b[1] for a, b in itertools.pairwise(curve))
        if not falls or curve[0][0] < 0 or curve[0][1] <= 0 or curve[-1][0] <= 0:
            raise InputError("along its curve the flow must rise and the head must fall; correct the points")
        if len(curve) == 3 and curve[0][0] == 0:
            (_, top), (q1, h1), (q2, h2) = curve
            if not 0 < math.log((top - h2) / (top - h1)) <= _STEEPEST * math.log(q2 / q1):
                raise InputError("no power law fits the three points of its curve; correct them, or add a fourth")
        return curve

    def pump(self, line: Line) -> None:
        curve: Curve = ()
        flow_head, speed, pattern = 0.0, 1.0, ""
        if line.word(3)[:1].isdigit():
            raise InputError("bare numbers, as in EPANET 1, are not read; give HEAD and a curve, or POWER and a value")
        for place in range(3, len(line.words), 2):
            if line.starts(place, "HEAD"):
                curve = self.head_curve(line.word(place + 1, "curve"))
            elif line.starts(place, "POWE"):
                horsepower = line.positive(place + 1, "power") / (self.unit.customary or _KILOWATTS_PER_HORSEPOWER)
                flow_head = horsepower * _FLOW_HEAD_OF_HORSEPOWER / self.unit.rounding
            elif line.starts(place, "SPEE"):
                speed = line.value(place + 1, "speed", least=0)
            elif line.starts(place, "PATT"):
                pattern = self.named_pattern(line.word(place + 1, "pattern"))
            else:
                raise unknown("keyword", line.words[place], ["HEAD", "POWER", "SPEED", "PATTERN"])
        if bool(curve) == bool(flow_head):
            raise InputError("give it either a HEAD curve or a POWER")
        self.add(self.links, Pump(*self.ends(line), State(Mode(speed > 0), speed), curve, flow_head, pattern))

    def valve(self, line: Line) -> None:
        name, kind = line.words[0], line.word(4, "type").upper()
        if kind not in ("PRV", "TCV", *_UNMODELLED_VALVES):
            raise unknown("type", kind, ["PRV", "TCV", *_UNMODELLED_VALVES])
        diameter, loss = line.positive(3, "diameter") * self.unit.bore, line.value(6, "minor loss", 0.0, least=0)
        valve = Valve(*self.ends(line), State(Mode.ACTIVE), diameter, loss, kind == "PRV")
        if valve.reduces and not isinstance(self.nodes[valve.end], Junction):
            raise InputError("a reducing valve cannot hold the pressure of a tank or reservoir; put a pipe between")
        state = valve.state if kind in ("GPV", "PCV") else self.setting(valve, line, 5)
        self.add(self.links, valve._replace(state=state))
        self.valves[name] = line, state

    def setting(self, valve: Valve, line: Line, place: int) -> State:
        if valve.reduces:
            return State(Mode.ACTIVE, self.options.head(line.value(place, "setting")))
        return State(Mode.ACTIVE, line.value(place, "setting", least=0))

    def state(self, link: Any, line: Line, place: int) -> State:
        """What a status or setting means for this link."""
        if isinstance(link, Pipe) and link.check_valve:
            raise InputError(f"pipe {link.id} has a check valve, which cannot be set; remove this line")
        if line.starts(place, "OPEN", "CLOSED"):
            return State(Mode.OPEN, float(isinstance(link, Pump))) if line.starts(place, "OPEN") else State(Mode.CLOSED)
        if not isinstance(link, Valve):
            setting = line.value(place, "status or setting", least=0)
            return State(Mode(setting > 0), setting)
        return self.valves[link.id][1] if line.starts(place, "ACTIVE") else self.setting(link, line, place)

    def status(self, line: Line) -> None:
        if len(line.words) > 2:
            raise InputError("a range of links is not read; give each link a line of its own")
        link = _find("link", line.words[0], self.links)
        state = self.state(link, line, 1)
        if not isinstance(link, Pipe) or line.starts(1, "OPEN", "CLOSED"):  # a number sets a pipe only in a control
            self.links[link.id] = link._replace(state=state)

    def control(self, line: Line) -> None:
        if line.starts(len(line.words) - 1, "DISABLED"):
            return
        link = _find("link", line.word(1, "link"), self.links)
        if line.starts(2, "ACTIVE"):
            raise InputError(f"a control cannot make link {link.id} ACTIVE; give its setting as a number")
        state = self.state(link, line, 2)
        if line.starts(4, "TIME"):
            self.controls.append(Control(link.id, state, line.seconds(5)))
        elif line.starts(4, "CLOCK"):
            self.controls.append(Control(link.id, state, (line.seconds(5) - self.options.clock) % DAY, daily=True))
        else:
            node = _find("node", line.word(5, "node"), self.nodes)
            if node.id not in self.levels:
                raise InputError(
                    f"a control on the pressure at node {node.id} is not modelled, only those on a time or a tank's "
                    f"level; remove it from [CONTROLS], and give link {link.id} its state under [STATUS]"
                )
            if not line.starts(6, "ABOVE", "BELOW"):
                raise unknown("condition", line.word(6), ["ABOVE", "BELOW"])
            excess = self.levels[node.id] - line.value(7, "level") * self.unit.length
            self.controls += [Control(link.id, state)] * (excess >= 0 if line.starts(6, "ABOVE") else excess <= 0)

    def energy(self, line: Line) -> None:
        if line.starts(0, "GLOB") and line.starts(1, "EFFI"):
            self.efficiency = min(line.positive(2, "efficiency"), 100) / 100
        elif line.starts(0, "GLOB") and line.starts(1, "PRIC"):
            self.price = line.value(2, "price", least=0) / 3.6e6
        elif line.starts(0, "PUMP") and line.starts(2, "EFFI"):
            if not isinstance(pump := _find("pump", line.words[1], self.links), Pump):
                raise InputError(f"link {pump.id} is not a pump; correct the name")
            points = sorted(_find("curve", line.word(3, "curve"), self.curves))
            curve = tuple((q * self.unit.size, min(max(percent, 1), 100) / 100) for q, percent in points)
            self.links[pump.id] = pump._replace(efficiency=curve)
        else:
            self.has_tariff |= line.starts(1, "PATT") or line.starts(2, "PATT") or bool(line.words[-1].strip("0."))

    def tag(self, line: Line) -> None:
        if line.starts(0, "LINK") and isinstance(link := self.links.get(line.word(1)), Pipe):
            self.links[link.id] = link._replace(tag=line.word(2))
        elif line.starts(0, "LINK") and link is None:  # a tag may outlive its link, but a near miss would go unsized
            _refuse_other_case("link", line.word(1), [self.spellings.get(line.word(1).casefold(), "")])

    @functools.cached_property
    def spellings(self) -> dict[str, str]:
        return {name.casefold(): name for name in self.links}

    def rule(self, line: Line) -> None:
        raise InputError(
            "rule-based controls ([RULES]) are not modelled; remove them, and give the links that they set "
            "their states under [STATUS]"
        )

    def outflow(self, what: str, line: Line) -> None:
        if any(line.value(i, "coefficient") for i in range(1, len(line.words))):
            raise InputError(f"[{what.upper()}] is not modelled; remove the {what}, or give that flow as a demand")

    def point(self, what: str, line: Line) -> None:
        if line.words[0] in getattr(self, what):
            self.points[what].append((line.words[0], line.value(1, "x"), line.value(2, "y")))

    def refuse_unmodelled_valves(self) -> None:
        """One that is held open or closed is only a fitting."""
        states = [(link.id, link.state) for link in self.links.values()] + [(c.link, c.state) for c in self.controls]
        for name, state in states:
            line = self.valves[name][0] if name in self.valves else Line(0, ())
            kind = line.word(4).upper()
            if kind in _UNMODELLED_VALVES and state.mode >= (Mode.OPEN if kind == "GPV" else Mode.ACTIVE):
                with self.sections.reading(line, "valve"):
                    raise InputError(
                        f"a {_UNMODELLED_VALVES[kind]} valve ({kind}) is not modelled; replace it with a PRV, a TCV "
                        f"or a pipe, or set it {'CLOSED' if kind == 'GPV' else 'OPEN or CLOSED'} under [STATUS]"
                    )


@functools.lru_cache(maxsize=8)
def parse(text: str, encoding: str = "utf-8", *, numbered: bool = True) -> Layout:
    reader = _Reader(Sections(text, numbered=numbered))
    for section, what, read in reader.steps():
        for line in reader.sections[section]:
            with reader.sections.reading(line, what):
                read(line)
    reader.refuse_unmodelled_valves()

    def every(kind: type) -> tuple:
        return tuple(part for part in (*reader.nodes.values(), *reader.links.values()) if isinstance(part, kind))

    for kind, what in ((Junction, "junction"), (Source, "reservoir or tank"), (Pipe, "pipe")):
        if not every(kind):
            raise InputError(f"the network has no {what}; it needs at least one")
    options = reader.options
    return Layout(
        formula=options.formula,
        unit=options.unit,
        specific_gravity=options.specific_gravity,
        viscosity=options.kinematic_viscosity,
        junctions=every(Junction),
        sources=every(Source),
        pipes=every(Pipe),
        valves=every(Valve),
        pumps=every(Pump),
        controls=tuple(reader.controls),
        patterns=tuple((name, tuple(factors)) for name, factors in reader.patterns.items() if factors),
        pattern_step=options.pattern_step,
        pattern_start=options.pattern_start,
        efficiency=reader.efficiency,
        price=reader.price,
        has_tariff=reader.has_tariff,
        coordinates=tuple(reader.points["nodes"]),
        vertices=tuple(reader.points["links"]),
        text=text,
        encoding=encoding,
    )


def read_layout(path: Path) -> Layout:
    with located(path):
        text, encoding = read_saved(path, _LARGEST)
        # EPANET reads bytes, and so neither a byte-order mark nor UTF-16.
        return parse(text, "utf-8" if encoding.startswith("utf") else encoding)
