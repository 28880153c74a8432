"""A table: its headers with their units, and its cells as typed. It is read a run of rows at a time."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from jaxflow._errors import InputError
from jaxflow.units import to_si
from jaxflow.units._convert import conversion
from jaxflow.units._parse import split_quantity

MOST_ROWS_HELD = 1_000_000
_HEADER = re.compile(r"(?P<name>[^\[(]*?)\s*(?:\[(?P<square>.*)\]|\((?P<round>.*)\))", re.DOTALL)
_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+(?![\d.,])")
MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}(?![\d.,eE])")
ONLY_NUMBERS = re.compile(r"[-+0-9.eE]*")


@dataclass(frozen=True)
class Column:
    """`cell_units` are the first few that its cells were typed in. It is `bare` if it holds plain numbers alone."""

    header: str
    name: str
    unit: str
    cell_units: tuple[str, ...] = ()
    bare: bool = False

    @classmethod
    def parse(cls, header: str) -> "Column":
        match = _HEADER.fullmatch(header.strip()[:1000])
        if match is None:
            return cls(header, header.strip(), "")
        return cls(header, match["name"], (match["square"] or match["round"] or "").strip())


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
        for place, line in enumerate(self.lines):
            yield Row(line, [column[place] for column in self.cells], self.faults.get(place, ""))


@dataclass(frozen=True)
class Table:
    """`runs(length, first)` reads the `size` rows anew, from the place `first` on, in runs of that length.

    `decimal_marks` are those that its numbers are seen to use. `warnings` say what was left out or guessed.
    `name_of` gives the name of a generated row from its line.
    """

    columns: list[Column]
    size: int
    runs: Callable[[int, int], Iterator[Rows]]
    decimal_marks: frozenset[str] = frozenset(".")
    warnings: tuple[str, ...] = ()
    name_of: Callable[[int], str] | None = None

    @cached_property
    def rows(self) -> list[Row]:
        """All at once, for a table that is needed whole."""
        if self.size > MOST_ROWS_HELD:
            raise InputError(f"has {self.size:,} rows, and at most {MOST_ROWS_HELD:,} are read for this; shorten it")
        return [row for rows in self.runs(MOST_ROWS_HELD, 0) for row in rows]

    def quantity(self, cell: str, column: Column, unit: str | None) -> float:
        """A cell as a number of `unit`. A unit in the cell takes the place of the header's."""
        text = cell.strip()
        if (match := MAYBE_THOUSANDS.match(text)) and self.decimal_marks != {match["mark"]}:
            raise InputError(
                f"in {text!r} the {match['mark']!r} may mark thousands or decimals; leave out thousands separators"
            )
        if "," in self.decimal_marks and _DECIMAL_COMMA.match(text):
            text = text.replace(",", ".", 1)
        number, typed = split_quantity(text)
        if typed or not column.unit:
            return to_si(text, unit)
        factor, offset = conversion(column.unit, unit)
        return number * factor + offset

    def quantities(self, cells: Sequence[str], column: Column, unit: str) -> tuple[np.ndarray, dict[int, str]]:
        """`quantity` of many cells: NaN where one is empty or cannot be read, and for each of the latter, why."""
        if self.decimal_marks == {"."} and ONLY_NUMBERS.fullmatch("".join(cells)):
            with suppress(ValueError):
                numbers = np.array([cell or "nan" for cell in cells] if "" in cells else cells, float)
                factor, offset = conversion(column.unit, unit)
                if not np.isinf(numbers).any():
                    return numbers * factor + offset, {}
        read, faults = dict.fromkeys(cells, np.nan), {}
        for cell in filter(str.strip, read):
            try:
                read[cell] = self.quantity(cell, column, unit)
            except InputError as error:
                faults[cell] = str(error)
        return np.array([read[cell] for cell in cells]), {i: faults[x] for i, x in enumerate(cells) if x in faults}
