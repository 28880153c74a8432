"""Finding the headers among the first rows of a file, below any titles, and the row of units under them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from jaxflow._errors import InputError, plain
from jaxflow.io._cells import is_given, is_unit, is_value
from jaxflow.io._table import Column, check_size
from jaxflow.units._parse import parse_unit

ROWS_SEARCHED = 200
Record = tuple[int, Sequence[str]]  # a line's number and its cells

# Such a column names its row, though its cells may look like numbers.
_LABEL = re.compile(r"(?:tag|id|name|label|item|case|line|test|run|no|number|rev|revision|date|#)(?: no| number)?\.?|")
_USUAL_WORDS = re.compile(
    r"(?<![a-z])(?:tag|id|name|label|service|junction|node|flow|length|diameter|bore|size|wall|rise|head|pressure"
    r"|temperature|density|viscosity|velocity|roughness|material|fluid|preset|catalogue|fittings|price|cost|efficiency"
    r"|power|duty|area|max|min)(?![a-z])",
    re.IGNORECASE,
)
SQUARE_UNIT = re.compile(r"[^\W\d].*\[[^\]]*\]\s*$", re.DOTALL)
_OTHER_UNIT = re.compile(r"\(.*\)\s*$|\w, ?[^\s\d]\S{0,9}\s*$", re.DOTALL)
# Many rows are scored, and looking each word up as a unit would be slow.
_LIKE_A_UNIT = re.compile(
    r"[^\s\[(_]{0,4}[/%°]\S{0,6}|[kcm]?m|ft|in|gpm|k?W|[kM]?Pa|(?:bar|psi)[ga]?|cP|cSt|K|deg ?[CF]"
)
_BRACKETED = re.compile(r"\[(.*)\]|\((.*)\)", re.DOTALL)
_NO_UNIT = re.compile(r"units?:?|uom|text|none|no\.?|#", re.IGNORECASE)
_LONGEST_HEADER, _CELLS_SCORED = 100, 100
_LIKELY = 2  # the likeness of a usual name, or of any with a unit


@dataclass(frozen=True)
class Heading:
    """`records` are the row of headers and any row of units, and `sample` the first few rows below them."""

    columns: list[Column]
    records: list[Record]
    sample: list[Sequence[str]]
    warnings: tuple[str, ...] = ()

    @property
    def last_line(self) -> int:
        return self.records[-1][0]


def is_label(column: Column) -> bool:
    return not column.unit and bool(_LABEL.fullmatch(plain(column.name)))


def holds_numbers(column: Column, cells: Sequence[str]) -> bool:
    """Whether a column is one of numbers, to judge by its header and its first cells."""
    given = list(filter(is_given, cells))
    if column.unit and "[" in column.header:
        return True
    return bool(given) and not is_label(column) and 2 * sum(map(is_value, given)) >= len(given)


def _likeness(cell: str) -> float:
    """How much a cell looks like a header."""
    text = cell.strip()
    if not is_given(text) or len(text) > _LONGEST_HEADER or _BRACKETED.fullmatch(text):
        return 0
    if is_value(text):
        return -1
    if _LIKE_A_UNIT.fullmatch(text):
        return 0.25
    if re.search(r"[;\t]|\],|,.*,", text):  # several cells, parted by another delimiter
        return 0.5
    unit = 2 if SQUARE_UNIT.match(text) else 1.25 if _OTHER_UNIT.search(text) else 0
    return 1 + unit + bool(_USUAL_WORDS.search(text)) - 0.75 * (len(text.split()) > 4 or text.endswith(":"))


def likeliest(records: Sequence[Record]) -> tuple[int, float]:
    """The place of the row that looks most like headers, the first among equals, and how much it does."""
    rows = [{place: x for place, x in enumerate(cells[:_CELLS_SCORED]) if x.strip()} for _, cells in records]
    usual = {place for place, count in Counter(place for row in rows for place in row).items() if 2 * count > len(rows)}
    scores = [
        sum(map(_likeness, row.values()))
        - len(usual - row.keys())
        + 0.5 * any(is_value(below[place]) for place in below.keys() & row.keys())
        for row, below in zip(rows, [*rows[1:], {}], strict=True)
    ]
    # Headers that are repeated on each page count from the first.
    return rows.index(rows[scores.index(max(scores))]), max(scores)


def _unit_in(cell: str, column: Column) -> str:
    text = " ".join(cell.split())
    if match := _BRACKETED.fullmatch(text):
        text = (match[1] or match[2] or "").strip()
    return text if is_given(text) and text not in ("1", column.header) and not _NO_UNIT.fullmatch(text) else ""


def _units_row(columns: list[Column], rows: list[list[str]]) -> list[str] | None:
    """The unit of each column, if the first of the rows holds units."""
    first = [cell.strip() for cell in rows[0]]
    if any(is_value(cell) and not re.match(r"1 ?/ ?[^\W\d]", cell) for cell in first):
        return None
    units = list(map(_unit_in, first, columns))
    numeric = [holds_numbers(column, [row[place] for row in rows[1:]]) for place, column in enumerate(columns)]
    over_numbers = [unit for unit, holds in zip(units, numeric, strict=True) if unit and holds]
    known = sum(map(is_unit, over_numbers))
    named = any(unit and not holds for unit, holds in zip(units, numeric, strict=True))
    marked = all(_BRACKETED.fullmatch(cell) or not unit for cell, unit in zip(first, units, strict=True))
    if marked and (over_numbers or (not named and any(map(_BRACKETED.fullmatch, first)))):
        return units
    # One word such as "s" beside a tag is more likely a slip in a case, if the header has its unit already.
    wanted = any(unit and holds and not x.unit for unit, holds, x in zip(units, numeric, columns, strict=True))
    if not known or 2 * known < len(over_numbers) or (named and known < 2 and not wanted):
        return None
    return [
        unit if holds or (not is_label(x) and is_unit(unit)) else ""
        for unit, holds, x in zip(units, numeric, columns, strict=True)
    ]


def _with_unit(column: Column, unit: str, line: int) -> Column:
    if not unit or unit == column.unit or not column.header:
        return column
    if is_unit(column.unit):
        if is_unit(unit) and parse_unit(unit) == parse_unit(column.unit):
            return column
        raise InputError(f"line {line}: the unit {unit!r} is under the header {column.header!r}; keep one of the two")
    return replace(Column.parse(f"{column.header} [{unit}]"), unit=unit)


def _table_above(records: Sequence[Record]) -> tuple[str, ...]:
    for place, (line, cells) in enumerate(records):
        headed = {i for i, cell in enumerate(cells[:_CELLS_SCORED]) if _likeness(cell) >= _LIKELY}
        if any(is_value(below[i]) for _, below in records[place + 1 :] for i in headed if i < len(below)):
            return (f"Lines {line} to {records[-1][0]} look like another table, and are left out.",)
    return ()


def find_heading(records: Sequence[Record]) -> Heading:
    """From the first rows that are not empty."""
    if len(records) < 2:
        raise InputError("has no rows; it needs a line of headers and at least one line of values")
    place = likeliest(records)[0]
    (line, headers), below = records[place], records[place + 1 :]
    check_size(columns=len(headers))
    filled = list(filter(str.strip, headers))
    if 2 * sum(map(is_value, filled)) >= len(filled) and not any(map(_USUAL_WORDS.search, filled)):
        raise InputError(f"has no headers; put a line such as 'tag,flow [m^3/h]' above line {records[0][0]}")
    columns = list(map(Column.parse, headers))
    rows = [[*cells[: len(columns)], *[""] * (len(columns) - len(cells))] for _, cells in below]
    units = _units_row(columns, rows) if rows else None
    if units is not None:
        columns = [_with_unit(column, unit, below[0][0]) for column, unit in zip(columns, units, strict=True)]
    taken = units is not None
    return Heading(columns, [(line, headers), *below[:taken]], list(rows[taken:]), _table_above(records[:place]))
