"""Sweeps and trade-offs of a design file, as tables of cases."""

import itertools
import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from jaxflow._errors import InputError, located, look_up
from jaxflow.analysis import tradeoff
from jaxflow.equipment._kinds import KINDS
from jaxflow.io._cases import Cases, put_defaults, put_values
from jaxflow.io._columns import match_columns
from jaxflow.io._design import Design
from jaxflow.io._json import case_text
from jaxflow.io._part import USED, VALUE, Draft
from jaxflow.io._reading import surveyed
from jaxflow.io._run import Curve, Run, solve_design
from jaxflow.io._table import Column, Rows, Table
from jaxflow.io._tally import Tally

_MOST_POINTS = 50_000_000
_MOST_PLOTTED = 100_000
_NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*"
_RANGE = re.compile(rf"{_NUMBER}:{_NUMBER}:\s*(\d{{1,18}})\s*(log)?\s*")
_EXAMPLE = (
    "write 'flow [m^3/h] = 20:100:9' (first, last, count, and 'log' for equal ratios) or 'flow [m^3/h] = 20, 50, 80'"
)


@dataclass(frozen=True)
class _Axis:
    """The values of one `--vary`: a list of `cells`, or else `size` numbers between two `ends`."""

    column: Column
    size: int
    cells: Sequence[str] = ()
    ends: tuple[float, float] = (0.0, 0.0)
    logarithmic: bool = False

    def at(self, places: np.ndarray) -> list[str]:
        distinct, which = np.unique(places, return_inverse=True)
        if self.cells:
            texts = [self.cells[place] for place in distinct]
        else:
            (first, last), rising = self.ends, distinct / (self.size - 1)
            if self.logarithmic:
                numbers = math.copysign(1, first) * abs(first) ** (1 - rising) * abs(last) ** rising
            else:
                numbers = (first * (self.size - 1 - distinct) + last * distinct) / (self.size - 1)
            texts = [f"{number:.12g}" for number in numbers.tolist()]
        return np.array(texts, object)[which].tolist()

    def phrase(self, place: int) -> str:
        (cell,) = self.at(np.array([place]))
        short = f"{float(cell):.6g}" if re.fullmatch(_NUMBER, cell) else cell
        return f"{short} {self.column.unit}".strip()


def _axis(text: str) -> _Axis:
    header, _, values = text.partition("=")
    column = Column.parse(header.strip())
    if not values.strip():
        raise InputError(f"has no values; {_EXAMPLE}")
    if match := _RANGE.fullmatch(values):
        first, last, count = float(match[1]), float(match[2]), int(match[3])
        finite = math.isfinite(count * (abs(first) + abs(last)))
        if not 2 <= count <= _MOST_POINTS or not finite or (match[4] and first * last <= 0):
            raise InputError(f"a range takes 2 to {_MOST_POINTS:,} values between finite ends, of one sign for 'log'")
        return _Axis(replace(column, bare=True), count, ends=(first, last), logarithmic=bool(match[4]))
    cells = [cell.strip() for cell in values.split(",")]
    if not all(cells) or re.search(r"\d[^:]*:[^:]", values.replace("::", "")):
        raise InputError(f"cannot be read; {_EXAMPLE}")
    return _Axis(surveyed(column, cells), len(cells), cells)


@dataclass(frozen=True)
class Grid:
    """Every combination of the values of a sweep, the last axis fastest."""

    axes: list[_Axis]

    @classmethod
    def of(cls, design: Design, texts: Sequence[str]) -> "Grid":
        axes = []
        for text in texts:
            with located(f"--vary {text[:60]!r}"):
                axes.append(_axis(text))
                # A column that matches nothing is refused here, though a table of cases would copy it.
                match_columns([axes[-1].column], KINDS[design.kind])
        if (size := math.prod(axis.size for axis in axes)) > _MOST_POINTS:
            raise InputError(f"the grid has {size:,} points, and at most {_MOST_POINTS:,} are solved; make it coarser")
        return cls(axes)

    def table(self) -> Table:
        shape = [axis.size for axis in self.axes]
        size = math.prod(shape)

        def runs(length: int, first: int) -> Iterator[Rows]:
            for start in range(first, size, length):
                lines = range(start + 1, min(start + length, size) + 1)
                places = np.unravel_index(np.arange(start, start + len(lines)), shape)
                yield Rows(lines, list(map(_Axis.at, self.axes, places)))

        def name_of(line: int) -> str:
            return ", ".join(map(_Axis.phrase, self.axes, map(int, np.unravel_index(line - 1, shape))))

        return Table([axis.column for axis in self.axes], size, runs, name_of=name_of)

    def curve(self, cases: Cases) -> Curve | None:
        """The objective against the last axis, if that is numbers and there are not too many."""
        design, last = cases.design, cases.targets[-1]
        if last is None or last.unit is None or cases.table.size > _MOST_PLOTTED:
            return None
        headline = reversed(KINDS[design.kind].headline)
        shown = design.minimize or design.maximize or next(name for name in headline if name != last.key)
        phrases = [[f"{x.column.name} = {x.phrase(place)}" for place in range(x.size)] for x in self.axes[:-1]]
        labels = list(map(", ".join, itertools.product(*phrases)))
        return Curve((last.key, shown), (f"{USED}{len(self.axes) - 1}", VALUE + shown), labels)


def trade_design(design: Design, first: str, second: str, maximize: Collection[str], points: int) -> Run:
    """The designs along a trade-off, each distinct one once."""
    base = solve_design(design)
    assert base.result is not None
    front = tradeoff(base.result, first, second, maximize=maximize, points=points)
    first, second = (look_up("output", name, {name: name for name in front}) for name in (first, second))
    cases, rows, draft = list(front.cases(units=design.units)), np.arange(points), Draft(range(points))
    put_values(draft, rows, front._answers(design.units), base.display)
    put_defaults(draft, rows, base.defaults, [])
    draft.put("json", rows, np.array([case_text(design.kind, case, base.defaults, []) for case in cases], object))

    places = {(f"{x.values[first]:.7g}", f"{x.values[second]:.7g}"): place for place, x in enumerate(cases)}
    draft.columns = {name: column[list(places.values())] for name, column in draft.columns.items()}
    draft.columns["line"] = np.arange(len(places)) + 1
    curve = Curve((first, second), (VALUE + first, VALUE + second), [""])
    tally = Tally(len(places), {column: [] for column in curve.columns})
    tally.add(part := draft.finish())
    table = Table([], len(places), lambda *_: iter(()), name_of=str)
    return replace(base, case=None, result=None, table=table, parts=[part], tally=tally, curve=curve)
