"""Finding the table in a file. It is surveyed once, and then read again as a stream whenever its rows are wanted."""

import bisect
import functools
import logging
import os
import re
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from jaxflow._errors import InputError, located
from jaxflow._files import GARBLED, NOT_TEXT, Scratch, note_read, opened, sheet_of
from jaxflow.io._cells import is_unit
from jaxflow.io._delimited import Block, Delimited
from jaxflow.io._headers import ROWS_SEARCHED, Heading, find_heading
from jaxflow.io._notes import NOTE, Sieve
from jaxflow.io._parquet import Parquet
from jaxflow.io._survey import Evidence
from jaxflow.io._table import Column, Row, Rows, Table, check_size
from jaxflow.io._workbook import SAVE_AS, Sheet

_LARGEST = 64 << 30
_LINES_NAMED, _LAST_ROWS = 5, 50
_REFUSED = {
    b"\xd0\xcf\x11\xe0": f"is an old .xls workbook, or one with a password, and neither is read; {SAVE_AS}",
    b"\x1f\x8b": "is compressed; unpack it first, or pipe it in as /dev/stdin",
}


def surveyed(column: Column, cells: Sequence[str]) -> Column:
    """The column with what its cells show. Their decimals take a point."""
    evidence = Evidence()
    evidence.add(cells, range(1, len(cells) + 1))
    return evidence.described(column, (), points_usual=True)


def _spooled(path: Path) -> Scratch:
    """A copy of what can be read only once."""
    scratch = Scratch()
    with opened(path) as source, scratch.path.open("wb") as copy:
        while (data := source.read(1 << 20)) and copy.tell() <= _LARGEST:
            if not copy.tell() and not data.strip(b"\0"):
                raise InputError(NOT_TEXT)
            copy.write(data)
    return scratch


def _by_column(blocks: Iterable[Block], heading: Heading, delimiter: str) -> Iterator[Rows]:
    """The rows below the headers, each with a cell for every column."""
    width = len(heading.columns)
    headed = max(place for place, column in enumerate(heading.columns) if column.header) + 1
    for lines, rows in blocks:
        start, faults = bisect.bisect_right(lines, heading.last_line), {}
        lines, rows = lines[start:], rows[start:]
        if set(map(len, rows)) != {width}:
            for place, cells in enumerate(rows):
                if len(cells) > width and "".join(cells[headed:]).strip():
                    count = f"the row has {len(cells)} cells for {width} headers"
                    faults[place] = f"{count}; quote any text that holds {delimiter!r}"
                rows[place] = cells[:width] + [""] * (width - len(cells))
        if rows:
            yield Rows(lines, list(zip(*rows, strict=True)), faults)


def _regrouped(runs: Iterable[Rows], length: int, first: int, size: int, kept: Sequence[int]) -> Iterator[Rows]:
    """The rows from the place `first` up to `size`, in runs of `length`, with only the columns `kept`."""
    passed, lines, cells, faults = 0, list[int](), [list[str]() for _ in kept], dict[int, str]()
    for rows in runs:
        start, stop = max(first - passed, 0), min(len(rows.lines), size - passed)
        passed += len(rows.lines)
        while start < stop:
            piece = rows.between(start, min(stop, start + length - len(lines)))
            faults |= {place + len(lines): fault for place, fault in piece.faults.items()}
            start += len(piece.lines)
            lines += piece.lines
            for column, place in zip(cells, kept, strict=True):
                column += piece.cells[place]
            if len(lines) == length:
                yield Rows(lines, list(cells), faults)
                lines, cells, faults = [], [[] for _ in kept], {}
    if lines:
        yield Rows(lines, list(cells), faults)


@dataclass
class _Survey:
    """What one pass over the rows finds. `guessed` is the code page of their text, if it is only a guess."""

    columns: list[Column]
    guessed: str | None = None
    size: int = 0
    left_out: int = 0
    warnings: list[str] = field(default_factory=list)
    last: deque[Rows] = field(default_factory=lambda: deque(maxlen=2))

    def __post_init__(self) -> None:
        self.evidence = [Evidence() for _ in self.columns]

    def check_text(self, cells: Sequence[str], lines: Sequence[int], header: str) -> None:
        if self.guessed and not (text := "\n".join(cells)).isascii() and GARBLED.search(text):
            place = next(place for place, cell in enumerate(cells) if GARBLED.search(cell))
            self.warnings.append(
                f"Line {lines[place]}, {header}: {cells[place][:40]!r} seems not to be {self.guessed} text; "
                "save the file as UTF-8, or name its code page, as in --encoding cp1251."
            )
            self.guessed = None

    def add(self, rows: Rows) -> None:
        self.size += len(rows.lines)
        check_size(rows=self.size)
        sound = rows.without(rows.faults)
        for column, evidence, cells in zip(self.columns, self.evidence, sound.cells, strict=True):
            evidence.add(cells, sound.lines)
            self.check_text(cells, sound.lines, column.header)
        self.last += [rows] * bool(rows.lines)

    def leave_out(self, row: Row, what: str) -> None:
        self.left_out += 1
        if self.left_out <= _LINES_NAMED:
            text = next(filter(None, map(str.strip, row.cells)))[:40]
            remedy = "give it a value" if what == NOTE and sum(map(bool, row.cells)) == 1 else "rename it"
            self.warnings.append(f"Line {row.line} is left out: {text!r} looks like {what}; if it is not, {remedy}.")

    def drop_footer(self, sieve: Sieve, first_line: int) -> None:
        """Lone cells that an empty row sets apart from the end of the table are notes, whatever they say."""
        rows = [row for x in self.last for row in x.between(max(len(x.lines) - _LAST_ROWS, 0), len(x.lines))]
        footer: list[Row] = []
        for place in range(len(rows) - 1, 0, -1):
            if not sieve.is_lone(rows[place]):
                break
            above = self.size - (len(rows) - place)
            spaced = rows[place - 1].line - first_line >= 2 * above  # as every row is, in some files
            footer = rows[place:] if rows[place].line > rows[place - 1].line + 1 and not spaced else footer
        self.size -= len(footer)
        for row in footer:
            self.leave_out(row, NOTE)

    def marks(self, ignored: Collection[int] = ()) -> set[str]:
        """The decimal marks of the table's quantities. An item such as 1.1, or a note such as 1,2, shows nothing."""
        pairs = (
            pair for place, pair in enumerate(zip(self.columns, self.evidence, strict=True)) if place not in ignored
        )
        return {mark for x, seen in pairs if is_unit(x.unit) or any(map(is_unit, seen.units)) for mark in seen.marks}

    def table(self, path: Path, columns: list[Column], again: Callable[[], Iterable[Rows]]) -> Table:
        if not self.size:
            problem = "has no rows; it needs a line of headers and at least one line of values"
            raise InputError(". ".join([problem, *self.warnings[:1]]).removesuffix("."))
        if self.left_out > _LINES_NAMED:
            self.warnings.append(f"In all, {self.left_out:,} lines are left out as notes or totals.")
        size, kept = self.size, [i for i, x in enumerate(columns) if x.header or self.evidence[i].filled]

        def runs(length: int, first: int) -> Iterator[Rows]:
            with located(path):
                yield from _regrouped(again(), length, first, size, kept)

        return Table([columns[place] for place in kept], size, runs, tuple(self.warnings))


def _read_laid_out(path: Path, source: Delimited | Sheet, scratch: Scratch | None) -> Table:
    """A table that people have arranged, with its titles, units and notes."""
    records = (x for lines, rows in source.blocks() for x in zip(lines, rows, strict=True) if "".join(x[1]).strip())
    heading = find_heading(list(islice(records, ROWS_SEARCHED)))
    records.close()
    sieve, delimiter = Sieve(heading), source.delimiter if isinstance(source, Delimited) else ""
    survey = _Survey(heading.columns, source.guessed if isinstance(source, Delimited) else None)
    survey.warnings += [*(source.warnings if isinstance(source, Sheet) else ()), *heading.warnings]
    for column in heading.columns:
        survey.check_text([column.header], heading.records[0][:1], "a header")
    for rows in _by_column(source.blocks(), heading, delimiter):
        survey.add(sieve.sift(rows, survey.leave_out))
    survey.drop_footer(sieve, heading.last_line)
    marks, points_usual = survey.marks(), delimiter in ",|" or len(heading.columns) == 1
    columns = [
        x.described(column, source.marks if isinstance(source, Sheet) else x.marks or marks, points_usual=points_usual)
        for column, x in zip(heading.columns, survey.evidence, strict=True)
    ]

    def again(_held: Scratch | None = scratch) -> Iterator[Rows]:
        return map(sieve.sift, _by_column(source.blocks(), heading, delimiter))

    return survey.table(path, columns, again)


def _read_parquet(path: Path, source: Parquet, scratch: Scratch | None) -> Table:
    survey = _Survey(list(map(Column.parse, source.headers)))
    for rows in source.runs():
        survey.add(rows)
    marks = survey.marks(ignored=source.typed)
    columns = [
        x.described(column, "." if place in source.typed else x.marks or marks, points_usual=True)
        for place, (column, x) in enumerate(zip(survey.columns, survey.evidence, strict=True))
    ]

    def again(_held: Scratch | None = scratch) -> Iterator[Rows]:
        return source.runs()

    return survey.table(path, columns, again)


def read_table(path: Path, *, sheet: str | None = None, encoding: str | None = None) -> Table:
    """The table in a text file, a workbook or a Parquet file, which its contents tell apart.

    `sheet` is a name or a number from 1; it may also follow the file's name, as in book.xlsx#Pumps.
    """
    path, named = sheet_of(path)
    if named is not None and sheet not in (None, named):
        raise InputError("names a sheet, and so does --sheet; keep one")
    sheet = sheet if named is None else named
    note_read(path)
    # The table holds on to a copy, which is deleted along with it.
    scratch = None if os.path.isfile(path) and not re.match("/dev/(stdin|fd/)", str(path)) else _spooled(path)
    stored = scratch.path if scratch else path
    with opened(stored) as file:
        start = file.read(4)
        if stored.stat().st_size > _LARGEST:
            raise InputError(f"is larger than {_LARGEST >> 30} GiB, the most that is read; split it")
    for mark, refusal in _REFUSED.items():
        if start.startswith(mark):
            raise InputError(refusal)
    is_workbook, is_parquet = start == b"PK\3\4", start == b"PAR1"
    if sheet is not None and not is_workbook:
        raise InputError(f"is not a workbook, so it has no sheet {sheet!r}; leave that out")
    if encoding is not None and (is_workbook or is_parquet):
        raise InputError("is not a text file, so it needs no --encoding; leave that out")
    if is_parquet:
        return _read_parquet(path, Parquet(stored), scratch)
    return _read_laid_out(path, Sheet(stored, sheet) if is_workbook else Delimited(stored, encoding), scratch)


@functools.lru_cache(maxsize=256)
def _warn_once(path: Path, warning: str) -> None:
    logging.getLogger("jaxflow").warning("jaxflow: warning: %s: %s", path, warning)


def read_named_table(path: Path) -> Table:
    """A table that a design file or a cell names. It has no results to carry its warnings, so they are logged."""
    table = read_table(path)
    for warning in table.warnings:
        _warn_once(path, warning)
    return table
