"""A table: its headers with their units, and its cells as typed. It is read a run of rows at a time."""

import functools
import math
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from jaxflow._errors import InputError
from jaxflow.io._cells import GAPS, check_not_spoilt, is_given, is_unit, parts, with_point
from jaxflow.units._convert import conversion, missing_unit, single_currency, unit_is_implied
from jaxflow.units._parse import split_quantity
from jaxflow.units._table import CURRENCY_SIGNS

MOST_ROWS = 100_000_000
MOST_ROWS_HELD = 1_000_000
MOST_COLUMNS = 16_384
_LONGEST_HEADER = 200
_SQUARE = re.compile(r"(?P<name>[^\[]*?) ?\[(?P<unit>.*)\]")
_ROUND = re.compile(r"(?P<name>.*?) ?\((?P<unit>(?:[^()]|\([^()]*\))*)\)")
_PARTED = re.compile(r"(?P<name>[^(,]+?)(?: ?, ?| / | in )(?P<unit>[^(].*)")
# With only a space before it, a word must be one that could be nothing but a unit: not A, t or min.
_TRAILING = re.compile(
    r"(?P<name>[^(]+?)[ _](?P<unit>[^\s_(]*[/°%][^\s_]*"
    r"|[kcm]?m|ft|gpm|cP|cSt|deg ?[CF]|kW|(?:m?bar|psi|[kM]?Pa)\(?[ga]?\)?)"
)
_SIDE = re.compile(r"(?:max|min)(?:imum|\.)?|equals", re.IGNORECASE)
_ONLY_NUMBERS = re.compile(r"[-+0-9.eE\n]*")


def check_size(rows: int = 0, columns: int = 0) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"has more than {MOST_ROWS:,} rows, the most that are read; split it")
    if columns > MOST_COLUMNS:
        raise InputError(f"has more than {MOST_COLUMNS:,} columns, the most that are read; give each case a row")


@dataclass(frozen=True)
class Column:
    """`cell_units` are the first few that its cells were typed in. It is `bare` if it holds plain numbers alone.

    In a number such as 1,200 the mark is known to be for decimals if it is `decimal`, and for thousands if it is
    `grouping`. `first_dash` is the line of the first cell that holds only a dash.
    """

    header: str
    name: str
    unit: str
    cell_units: tuple[str, ...] = ()
    bare: bool = False
    decimal: str = "."
    grouping: str = ""
    first_dash: int | None = None

    @classmethod
    def parse(cls, header: str) -> "Column":
        header = " ".join(header.split())
        text = header[:_LONGEST_HEADER].removeprefix("# ").rstrip(":* ")
        for form in (_SQUARE, _PARTED, _TRAILING, _ROUND):
            match = form.fullmatch(text)
            if match and (form is _SQUARE or not _SIDE.fullmatch(match["unit"])):
                unit = match["unit"].strip()
                if form in (_SQUARE, _ROUND) or is_unit(unit):
                    return cls(header, match["name"].rstrip(" ,:"), unit if is_given(unit) else "")
        return cls(header, text, "")

    def unit_for(self, typed: str) -> str:
        """A unit in a cell takes the place of the header's, but the $ of a currency format only joins its /m."""
        _, bar, per = self.unit.partition("/")
        if bar and typed in CURRENCY_SIGNS:
            single_currency([("the cell", typed), ("its header", self.unit)])
            return f"{typed}/{per}"
        return typed or self.unit

    def read(self, cell: str) -> tuple[float, str]:
        """The number in a cell, and its unit."""
        check_not_spoilt(cell)
        number, typed = split_quantity(with_point(cell, self.decimal, self.grouping))
        return number, self.unit_for(typed)


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]
    fault: str = ""


@dataclass(frozen=True)
class Rows:
    """Rows that follow each other, with their `cells` column by column. `faults` are by place among these rows."""

    lines: Sequence[int]
    cells: list[Sequence[str]]
    faults: dict[int, str] = field(default_factory=dict)

    def __iter__(self) -> Iterator[Row]:
        return map(self.at, range(len(self.lines)))

    def at(self, place: int) -> Row:
        return Row(self.lines[place], [column[place] for column in self.cells], self.faults.get(place, ""))

    def between(self, start: int, stop: int) -> "Rows":
        faults = {place - start: fault for place, fault in self.faults.items() if start <= place < stop}
        return Rows(self.lines[start:stop], [column[start:stop] for column in self.cells], faults)

    def without(self, gone: Collection[int]) -> "Rows":
        if not gone:
            return self
        stays = [place not in gone for place in range(len(self.lines))]
        places = enumerate(compress(range(len(stays)), stays)) if self.faults else ()
        faults = {new: self.faults[old] for new, old in places if old in self.faults}
        return Rows(list(compress(self.lines, stays)), [list(compress(x, stays)) for x in self.cells], faults)


@functools.cache
def _well_formed(decimal: str, grouping: str) -> re.Pattern[str]:
    """Lines that are each empty or one number."""
    grouped = r"[1-9]\d{0,2}+(?:" + "|".join(rf"(?>(?:[{mark}]\d{{3}})+)" for mark in grouping + GAPS) + ")(?![eE])"
    return re.compile(rf"(?> *+[-+]?+(?:{grouped}|\d*+)(?:[{decimal}]\d++)?(?:[eE][-+]?\d++)? *+\n)*", re.ASCII)


def _at_once(cells: Sequence[str], column: Column, unit: str) -> np.ndarray | None:
    """The numbers of cells that are all spelt alike and in one unit, with no step in Python for each."""
    text, typed = "\n".join(cells) + "\n", ""
    if column.decimal != "." or not _ONLY_NUMBERS.fullmatch(text):
        first = next(filter(None, cells), "")
        suffix = re.sub(r"^[eE][-+]?\d+", "", (parts(first) or ("", "", ""))[2])
        if suffix:
            if text.count(f"{suffix}\n") != len(cells) - cells.count(""):
                return None
            text, typed = text.replace(f"{suffix}\n", "\n"), suffix.strip()
            if split_quantity(f"1{suffix}") != (1, typed) or f"\n{suffix}\n" in "\n".join(["", *cells, ""]):
                return None
        if not _well_formed(column.decimal or "\0", column.grouping).fullmatch(text):
            return None
        for mark in column.grouping + GAPS:
            text = text.replace(mark, "")
        count, cells = len(cells), text.replace(",", ".").split("\n")[:-1]
        if len(cells) != count:
            return None
    numbers = np.array([cell or "nan" for cell in cells] if "" in cells else cells, float)
    factor, offset = conversion(column.unit_for(typed), unit)
    with np.errstate(over="ignore"):
        numbers = numbers * factor + offset
    return None if np.isinf(numbers).any() else numbers


@dataclass(frozen=True)
class Table:
    """`runs(length, first)` reads the `size` rows anew, from the place `first` on, in runs of that length.

    `warnings` say what was left out or guessed. `name_of` gives the name of a generated row from its line.
    """

    columns: list[Column]
    size: int
    runs: Callable[[int, int], Iterator[Rows]]
    warnings: tuple[str, ...] = ()
    name_of: Callable[[int], str] | None = None

    @functools.cached_property
    def rows(self) -> list[Row]:
        """All at once, for a table that is needed whole."""
        if self.size > MOST_ROWS_HELD:
            raise InputError(f"has {self.size:,} rows, and at most {MOST_ROWS_HELD:,} are read for this; shorten it")
        return [row for rows in self.runs(MOST_ROWS_HELD, 0) for row in rows]

    def quantity(self, cell: str, column: Column, unit: str | None) -> float:
        """A cell as a number of `unit`."""
        number, typed = column.read(cell)
        if not typed and unit is not None and not unit_is_implied(unit):
            raise missing_unit(repr(cell.strip()), unit)
        factor, offset = conversion(typed, unit)
        if not math.isfinite(number := number * factor + offset):
            raise InputError(f"{cell.strip()!r} is too large a number")
        return number

    def quantities(self, cells: Sequence[str], column: Column, unit: str) -> tuple[np.ndarray, dict[int, str]]:
        """`quantity` of many cells: NaN where one says nothing or cannot be read, and for each of the latter, why."""
        with suppress(ValueError):
            if (numbers := _at_once(cells, column, unit)) is not None:
                return numbers, {}
        read, faults = dict.fromkeys(cells, np.nan), {}
        for cell in filter(is_given, read):
            try:
                read[cell] = self.quantity(cell, column, unit)
            except InputError as error:
                faults[cell] = str(error)
        return np.array([read[cell] for cell in cells]), {i: faults[x] for i, x in enumerate(cells) if x in faults}
