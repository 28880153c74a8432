"""Telling the rows of a table from the empty rows, notes, totals and repeated headers among them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from jaxflow._errors import InputError, plain
from jaxflow.io._cells import is_given, is_unit, is_value
from jaxflow.io._headers import SQUARE_UNIT, Heading, holds_numbers
from jaxflow.io._table import Column, Row, Rows

_TOTAL = r"(?:grand |sub-? ?)?totals?|totale|totaal|sum|summe|suma|gesamt"
_CAPTION = (
    r"notes?|n\.?b\.?|remarks?|comments?|sources?|legend|(?:prepared|checked|approved|issued|printed|exported"
    r"|generated)(?: by| on)?|rev\.?|revision|date|page|draft|confidential|end of \w+"
)
_SUMMARY = re.compile(rf"(?:{_TOTAL})(?: ?\(.*\))? ?:?|(?:{_TOTAL}) ?:.*", re.IGNORECASE)
_CAPTIONED = re.compile(rf"(?:{_CAPTION})(?: \d+)? ?:", re.IGNORECASE)
_REMARK = re.compile(
    rf"#(?!\d+$)|//|[*†]|\(?\d\d?[.)] [^\W\d]{{2}}|(?:{_CAPTION}|{_TOTAL})(?:$|[ :])|.*:$", re.IGNORECASE
)
_SUSPECT = re.compile(rf"\0 *+(?:{_TOTAL}|{_CAPTION}|\d\d?[.)] )")
_NO_NUMBER = re.compile(r"\0(?!\d| *+[-+$€£]?[.,]?\d)")
_BASE_CASE = re.compile(r"(?:base|baseline|default|design|normal|nominal|reference)(?: case)?")
_WORDS_OF_PROSE = 4
_FIRST_COLUMNS = 3
EMPTY, NOTE, TOTAL = "empty", "a note", "a total"


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _places(pattern: re.Pattern[str], cells: Sequence[str]) -> Iterator[int]:
    """Those of the cells whose start, in lower case, fits the pattern."""
    text, place, passed = "\0" + "\0".join(cells).lower(), 0, 0
    for match in pattern.finditer(text):
        place, passed = place + text.count("\0", passed, match.start()), match.start()
        yield place


class Sieve:
    """Judges each row by itself, against the headers and the first rows, so that every reading agrees."""

    def __init__(self, heading: Heading) -> None:
        self._headings = [self._filled(cells) for _, cells in heading.records]
        columns = heading.columns
        self._numeric = [i for i, x in enumerate(columns) if holds_numbers(x, [row[i] for row in heading.sample])]
        self._names = {plain(columns[place].name) for place in self._numeric} - {""}
        self._headed = [place for place, column in enumerate(columns) if column.header]
        full = [row for row in map(self._filled, heading.sample) if len(row) > 1]
        self._first = min([*self._headed, *(place for row in full for place in row)])
        tags = [row[self._first] for row in full if self._first in row and any(map(is_value, row.values()))]
        self._tags = tags or [row[self._first] for row in full if self._first in row]
        self._digits = set(map(_has_digit, self._tags))
        self._most_words = max((len(tag.split()) for tag in self._tags), default=0)

    @staticmethod
    def _filled(cells: Sequence[str]) -> dict[int, str]:
        return {place: text for place, text in enumerate(map(str.strip, cells)) if text}

    def is_lone(self, row: Row) -> bool:
        """Whether it has a tag and nothing else."""
        cells = self._filled(row.cells)
        return len(self._headed) > 1 and list(cells) == [self._first] and self._first not in self._numeric

    def _lone_is_note(self, place: int, text: str) -> bool:
        """A tag alone is a case with the design file's values, if it is like the other tags."""
        words = len(text.split())
        if place in self._numeric:
            return words > 1 and not _has_digit(text[0])
        if len(self._headed) == 1 or _BASE_CASE.fullmatch(plain(text)):
            return False
        if place != self._first or not self._tags:
            return words >= _WORDS_OF_PROSE
        return words > self._most_words or _has_digit(text) not in self._digits or (words > 2 and text.endswith("."))

    def _starts_a_table(self, cells: dict[int, str]) -> bool:
        """Whether a row with no numbers has other headers or other units, which the rows below would go by."""
        texts = [cells[place][:100] for place in self._numeric if place in cells]
        if len(cells) > 1 and any(map(SQUARE_UNIT.match, texts)):
            return True
        if any(plain(Column.parse(text).name) in self._names for text in texts):
            return True
        units = [text for text in texts if is_unit(text.strip("[]()"))]
        return len(units) > 1 or (
            len(units) == len(cells) and (self._first not in cells or cells[self._first][0] in "[(")
        )

    def _verdict(self, row: Row) -> str | None:
        """Why a row is left out; None for one that stays."""
        cells = self._filled(row.cells)
        if not any(map(is_given, cells.values())):
            return None if row.fault else EMPTY
        place, first = next(iter(cells.items()))
        if _SUMMARY.fullmatch(first):
            return TOTAL
        if _CAPTIONED.match(first):
            return NOTE
        if any(is_value(cells.get(place, "")) for place in self._numeric):
            return None
        if cells in self._headings:  # as at the top of each printed page
            return EMPTY
        if _REMARK.match(first):
            return NOTE
        if self._starts_a_table(cells):
            raise InputError(f"line {row.line} starts a second table; give each table a file or a sheet of its own")
        if len(cells) == 1:
            return NOTE if self._lone_is_note(place, first) else None
        # A sentence that was not quoted is cut at its commas, which leaves a space before each piece.
        is_cut = place == self._first and row.cells[place + 1].startswith(" ")
        return NOTE if is_cut and len(first.split()) >= max(_WORDS_OF_PROSE, self._most_words + 1) else None

    def _suspects(self, rows: Rows) -> Iterable[int]:
        """The places of all rows that may have to go: few, and found with no step in Python for the others."""
        if not self._numeric:
            return range(len(rows.lines))
        places = set(_places(_NO_NUMBER, rows.cells[self._numeric[0]]))
        for place in self._numeric[1:]:
            places = places and places.intersection(_places(_NO_NUMBER, rows.cells[place]))
        for cells in rows.cells[self._first : self._first + _FIRST_COLUMNS]:
            places.update(_places(_SUSPECT, cells))
            if "" not in cells:
                break
        return sorted(places)

    def sift(self, rows: Rows, left_out: Callable[[Row, str], None] | None = None) -> Rows:
        """The rows that stay. `left_out` is told of each note and total."""
        gone = set()
        for place in self._suspects(rows):
            if verdict := self._verdict(row := rows.at(place)):
                gone.add(place)
                if left_out and verdict != EMPTY:
                    left_out(row, verdict)
        return rows.without(gone)
