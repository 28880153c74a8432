"""The lines of an EPANET file as words, numbers and times, and its options."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from jaxflow._constants import FOOT
from jaxflow._errors import InputError, unknown
from jaxflow._network.layout import (
    DARCY_WEISBACH,
    FLOW_UNITS,
    HAZEN_WILLIAMS,
    MANNING,
    WATER_VISCOSITY,
    FlowUnit,
)

FORMULAS = {"H-W": HAZEN_WILLIAMS, "D-W": DARCY_WEISBACH, "C-M": MANNING}
MOST_LINES, _LONGEST_LINE = 2_000_000, 10_000
SPACE = r"\s\x1a\u200b\u200e\u200f\u2060\ufeff"  # with the mark that ends a DOS file, and those that cannot be seen
WORD = re.compile(rf'"([^"]*)"?|([^{SPACE}]+)')
_PADDING = re.compile(f"[{SPACE}]+")
FREE_TEXT = "TITLE", "LABELS", "BACKDROP"
_SECTIONS = (
    "TITLE JUNCTIONS RESERVOIRS TANKS PIPES PUMPS VALVES CONTROLS RULES DEMANDS SOURCES EMITTERS LEAKAGE PATTERNS "
    "CURVES QUALITY STATUS ROUGHNESS ENERGY REACTIONS MIXING REPORT TIMES OPTIONS COORDINATES VERTICES LABELS "
    "BACKDROP TAGS END"
)
_BY_STEM = {name[:4]: name for name in _SECTIONS.split()}
# These concern water quality, EPANET's own iteration, or features that are refused where they are switched on.
_IDLE_OPTIONS = (
    "TRIAL ACCU UNBA QUAL DIFF TOLE MAP VERI CHECKFREQ MAXCHECK DAMPLIMIT HEADERROR FLOWCHANGE EMIT BACK MINI REQ "
    "HYDR SEGM HTOL QTOL RQTOL PREC"
)
_IDLE_TIMES = "DURA", "HYDR", "QUAL", "RULE", "MINI", "REPO", "STAT"
_SECONDS = {"SEC": 1.0, "MIN": 60.0, "HOU": 3600.0, "DAY": 86400.0}
_PSI_PER_FOOT, _KILOPASCALS_PER_PSI = 0.4333, 6.895


class Line(NamedTuple):
    number: int
    words: tuple[str, ...]

    def word(self, place: int, what: str = "") -> str:
        """One of the words; empty if there is none, unless it is named as `what`, and so needed."""
        if what and place >= len(self.words):
            raise InputError(f"the {what} is missing; add it")
        return self.words[place] if place < len(self.words) else ""

    def starts(self, place: int, *stems: str) -> bool:
        """EPANET knows a keyword by its first letters, in any case."""
        return self.word(place).upper().startswith(stems)

    def value(self, place: int, what: str, default: float | None = None, *, least: float = -math.inf) -> float:
        if default is not None and place >= len(self.words):
            return default
        word = self.word(place, what)
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        if not abs(value) < 1e30 or "_" in word or not word.isascii():
            raise InputError(f"the {what} must be a number, with a decimal point if any, not {word[:30]!r}")
        if value < least:
            raise InputError(f"the {what} must be at least {least:g}, not {word[:30]}")
        return value

    def positive(self, place: int, what: str) -> float:
        if (value := self.value(place, what)) <= 0:
            raise InputError(f"the {what} must be above 0, not {self.words[place]}")
        return value

    def seconds(self, place: int) -> float:
        """A time such as 1.5, 1:30, 90 MIN or 1:30 PM."""
        parts = Line(self.number, tuple(self.word(place, "time").split(":")))
        if len(parts.words) > 3:
            raise InputError(f"the time {self.words[place][:30]!r} has too many parts; write it as 1:30 or 1:30:00")
        amount = sum(parts.value(i, "time", least=0) / 60**i for i in range(len(parts.words)))
        if self.starts(place + 1, "AM", "PM"):
            if amount >= 13:
                raise InputError(f"{self.words[place]} is on the 24-hour clock; remove {self.words[place + 1][:30]}")
            return round(3600 * (amount % 12 + 12 * self.starts(place + 1, "PM")))
        unit = self.word(place + 1).upper()[:3] or "HOU"
        if unit not in _SECONDS:
            raise unknown("unit of time", self.word(place + 1), ["SECONDS", "MINUTES", "HOURS", "DAYS", "AM", "PM"])
        if unit != "HOU" and len(parts.words) > 1:
            raise InputError(f"{self.words[place]} is in hours and minutes; remove {self.words[place + 1][:30]}")
        return round(amount * _SECONDS[unit])

    def last_seconds(self) -> float:
        """The time that ends the line, however many words name it."""
        numeric = (place for place, word in enumerate(self.words) if re.match(r"[-+.\d]", word))
        return self.seconds(next(numeric, 2))


def split_lines(text: str) -> list[str]:
    """With their ends, which a file that is written back keeps."""
    return re.findall(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", text)


def _words(data: str) -> tuple[str, ...]:
    if '"' in data and any(word[0].count('"') == 1 and word[1] is not None for word in WORD.finditer(data)):
        raise InputError("a quote is not closed; close it before any ; or remove it")
    return tuple(quoted or bare for quoted, bare in WORD.findall(data))


def heading(line: str) -> str:
    """The section that a line starts, if any."""
    data = _PADDING.sub(" ", line.partition(";")[0]).strip()
    if not data.startswith("["):
        if data.endswith("]") and data[:-1].upper() in _BY_STEM.values():
            raise InputError(f"the heading {data} lacks its opening bracket; add it")
        return ""
    typed, _, rest = data[1:].partition("]")
    name = typed.replace(" ", "").upper()
    section = _BY_STEM.get(name[:4], "")
    if not section or not section.startswith(name):
        raise unknown("section", name, _BY_STEM.values())
    if rest and section not in ("TITLE", "END"):
        raise InputError(f"{rest.strip()[:30]!r} follows the heading; give it its own line, or start a comment with ;")
    return section


class Sections:
    """A file's lines by section. Messages give line numbers if it is `numbered`, and so something that the user has."""

    def __init__(self, text: str, *, numbered: bool = True) -> None:
        self.numbered, self.lines = numbered, defaultdict[str, list[Line]](list)
        if text.count("\n") + text.count("\r") - text.count("\r\n") > MOST_LINES:
            raise InputError(
                f"has more than {MOST_LINES:,} lines, the most that are read; remove [VERTICES], or split it"
            )
        section = ""
        for number, line in enumerate(split_lines(text), 1):
            data = line.partition(";")[0]
            try:
                if len(data) > _LONGEST_LINE:
                    raise InputError(f"is longer than {_LONGEST_LINE:,} characters; check that this is an EPANET file")
                if ("[" in data or "]" in data) and (started := heading(data)):
                    section = started
                elif section not in FREE_TEXT and (words := _words(data)):
                    if not section:
                        raise InputError(
                            f"{words[0][:30]!r} comes before any heading such as [JUNCTIONS]; check that this "
                            "is an EPANET .inp file, and start a comment with ;"
                        )
                    self.lines[section].append(Line(number, words))
            except InputError as error:
                raise InputError(f"line {number}: {error}") from None
            if section == "END":
                break

    def __getitem__(self, section: str) -> Iterable[Line]:
        return self.lines.get(section, ())

    @contextmanager
    def reading(self, line: Line, what: str = "") -> Iterator[None]:
        try:
            yield
        except InputError as error:
            place = f"line {line.number}: " * self.numbered + f"{what} {line.words[0][:40]}: " * bool(what)
            raise InputError(f"{place}{error}") from None


@dataclass
class Options:
    unit: FlowUnit = FLOW_UNITS["GPM"]
    formula: str = HAZEN_WILLIAMS
    specific_gravity: float = 1.0
    viscosity: float = 1.0
    pattern: str = "1"
    multiplier: float = 1.0
    pressure_unit: str = ""
    pattern_step: float = 3600.0
    pattern_start: float = 0.0
    clock: float = 0.0

    @property
    def kinematic_viscosity(self) -> float:
        """A number above 0.001 is relative to water."""
        return self.viscosity * (WATER_VISCOSITY if self.viscosity > 1e-3 else self.unit.length**2)

    def head(self, pressure: float) -> float:
        """The head of a pressure in the file's unit."""
        psi = FOOT / _PSI_PER_FOOT
        units = {"PSI": psi} if self.unit.customary else {"MET": 1.0, "KPA": psi / _KILOPASCALS_PER_PSI}
        if self.pressure_unit and self.pressure_unit[:3] not in units:
            raise InputError(
                f"versions of EPANET differ over PRESSURE {self.pressure_unit} with these flow units; "
                f"remove that option, and give the setting in {'psi' if self.unit.customary else 'metres'}"
            )
        return pressure * units[self.pressure_unit[:3] or next(iter(units))] / self.specific_gravity


def _read_option(options: Options, line: Line) -> None:
    value = line.word(1).upper()
    if line.starts(0, "UNIT"):
        if value not in (*FLOW_UNITS, "SI"):
            raise unknown("flow unit", value, FLOW_UNITS)
        options.unit = FLOW_UNITS.get(value, FLOW_UNITS["LPS"])
    elif line.starts(0, "HEADL"):
        if value not in FORMULAS:
            raise unknown("head-loss formula", value, FORMULAS)
        options.formula = FORMULAS[value]
    elif line.starts(0, "SPEC"):
        options.specific_gravity = line.positive(2, "specific gravity")
    elif line.starts(0, "VISC"):
        options.viscosity = line.positive(1, "viscosity")
    elif line.starts(0, "PATT"):
        options.pattern = line.word(1) or options.pattern
    elif line.starts(0, "DEMA") and line.starts(1, "MODEL"):
        if not line.starts(2, "DDA"):
            raise InputError("pressure-driven demand (DEMAND MODEL PDA) is not modelled; use DDA, or remove the line")
    elif line.starts(0, "MULT"):
        options.multiplier = line.value(1, "demand multiplier", least=0)
    elif line.starts(0, "HYDR") and line.starts(1, "USE"):
        raise InputError("HYDRAULICS USE makes EPANET show saved flows in place of this network's; remove the line")
    elif line.starts(0, "DEMA"):
        options.multiplier = line.value(2, "demand multiplier", least=0)
    elif line.starts(0, "PRES"):
        options.pressure_unit = options.pressure_unit if line.starts(1, "EXP") else value
    elif not line.starts(0, *_IDLE_OPTIONS.split()):
        raise InputError(f"the option {line.words[0][:30]} is not known, and may change the answer; remove it")


def read_options(sections: Sections) -> Options:
    options = Options()
    multipliers = [line for line in sections["DEMANDS"] if line.starts(0, "MULT")]
    for line in sorted([*sections["OPTIONS"], *multipliers]):  # the last in the file counts
        with sections.reading(line):
            _read_option(options, line)
    for line in sections["TIMES"]:
        with sections.reading(line):
            if line.starts(0, "PATT") and line.starts(1, "TIME"):
                options.pattern_step = line.last_seconds() or 3600.0
            elif line.starts(0, "PATT") and line.starts(1, "STAR"):
                options.pattern_start = line.last_seconds()
            elif line.starts(0, "STAR"):
                options.clock = line.last_seconds()
            elif not line.starts(0, *_IDLE_TIMES):
                known = "Duration", "Hydraulic Timestep", "Pattern Timestep", "Pattern Start", "Start ClockTime"
                raise unknown("entry of [TIMES]", " ".join(line.words[:2]), known)
    return options
