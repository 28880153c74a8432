"""Finding the table in a file."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from jaxflow._errors import InputError
from jaxflow._files import read_text
from jaxflow.io._table import MAYBE_THOUSANDS, ONLY_NUMBERS, Column, Rows, Table
from jaxflow.units._parse import split_quantity

_LARGEST = 512 << 20
_SUMMARY = re.compile(r"(grand )?totals?:?|sum:?", re.IGNORECASE)
_ONE_DECIMAL_MARK = re.compile(r"[-+]?\d*(?P<mark>[.,])\d+(?:[eE][-+]?\d+)?")


def surveyed(column: Column, cells: Sequence[str]) -> Column:
    """The column with what its cells show."""
    if ONLY_NUMBERS.fullmatch("".join(cells)):
        return replace(column, bare=any(cells))
    units: dict[str, None] = {}
    for cell in dict.fromkeys(cells):
        with suppress(InputError):
            units[split_quantity(cell)[1]] = None
    bare = any(map(str.strip, cells)) and not any(cell.strip().strip("0123456789.,+-eE") for cell in cells)
    return replace(column, cell_units=tuple(filter(None, units))[:50], bare=bare)


def read_table(path: Path, *, sheet: str | None = None, encoding: str | None = None) -> Table:
    """A table whose first row that is not empty holds the headers. Commas, semicolons or tabs part the cells."""
    text = read_text(path, _LARGEST)
    first = re.sub(r'"[^"]*"', "", text.lstrip("\n ")[:100_000]).partition("\n")[0]
    delimiter = max(",;\t", key=first.count)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        lines = [(reader.line_num, cells) for cells in reader if any(cell.strip() for cell in cells)]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}; check the quotation marks") from None
    if len(lines) < 2:
        raise InputError("has no rows; it needs a line of headers and at least one line of values")
    (_, headers), *body = lines
    faults = {
        place: f"the row has {len(cells)} cells for {len(headers)} headers; quote any text that holds {delimiter!r}"
        for place, (_, cells) in enumerate(body)
        if any(cell.strip() for cell in cells[len(headers) :])
    }
    if _SUMMARY.fullmatch(name := body[-1][1][0].strip()):
        faults[len(body) - 1] = f"a last row called {name!r} is not a case; delete it"
    columns = list(zip(*((cells + [""] * len(headers))[: len(headers)] for _, cells in body), strict=True))

    def runs(length: int, first: int) -> Iterator[Rows]:
        for start in range(first, len(body), length):
            taken = slice(start, start + length)
            own = {place - start: fault for place, fault in faults.items() if start <= place < start + length}
            yield Rows([line for line, _ in body[taken]], [column[taken] for column in columns], own)

    cells = (cell.strip() for column in columns for cell in column if not MAYBE_THOUSANDS.fullmatch(cell.strip()))
    marks = "." if delimiter == "," else [x["mark"] for x in map(_ONE_DECIMAL_MARK.fullmatch, cells) if x]
    described = [surveyed(Column.parse(header), column) for header, column in zip(headers, columns, strict=True)]
    return Table(described, len(body), runs, frozenset(marks))
