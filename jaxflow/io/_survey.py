"""What the cells of a column show about it: their units, and which mark their decimals take."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice

from jaxflow._errors import InputError
from jaxflow.io._cells import DASH, is_given, is_value, parts, possible_marks, with_point
from jaxflow.io._table import Column
from jaxflow.units._parse import split_quantity

_ONES = bytes.maketrans(b"023456789", b"111111111")
_MOST_UNITS, _MOST_FORMS, _FORMS_OF_TEXT = 50, 10_000, 100
_PLAIN_NUMBER = re.compile(r"\.?(?:[eE][-+]?\d+)?")


def _one_of_each_form(cells: Sequence[str]) -> dict[bytes, str]:
    """Cells that differ only in their digits say the same, apart from a zero at either end."""
    text = ("\0" + "\0".join(cells) + "\0").encode(errors="replace")
    for zero, mark in ((b"\x000", b"\0\1"), (b"-0", b"-\1"), (b" 0", b" \1"), (b"0\0", b"\1\0")):
        text = text.replace(zero, mark)
    return dict(zip(text.translate(_ONES).split(b"\0")[1:], cells, strict=False))


@dataclass
class Evidence:
    """Gathered over the runs of rows. `marks` are the decimal marks that some cell could not be read without."""

    filled: bool = False
    has_numbers: bool = False
    has_other: bool = False
    marks: set[str] = field(default_factory=set)
    units: dict[str, None] = field(default_factory=dict)
    first_dash: int | None = None
    _whole_lengths: set[int] = field(default_factory=set)
    _ends_in_zero: bool = False
    _forms: set[bytes] = field(default_factory=set)

    def add(self, cells: Sequence[str], lines: Sequence[int]) -> None:
        forms = _one_of_each_form(cells)
        # Free text has as many forms as cells, and a few of them show that it is text.
        sample = filter(is_given, islice(forms.values(), 0, None, len(forms) // 10 + 1))
        is_text = len(forms) > _FORMS_OF_TEXT and not all(map(is_value, sample))
        fresh = (form for form in forms if form not in self._forms)
        for form in islice(fresh, _FORMS_OF_TEXT if is_text else None):
            self._note(forms[form])
            if self.first_dash is None and DASH.fullmatch(forms[form]):
                self.first_dash = lines[cells.index(forms[form])]
            if len(self._forms) < _MOST_FORMS and len(form) < 100:
                self._forms.add(form)

    def _note(self, cell: str) -> None:
        self.filled |= bool(cell.strip())
        if not is_given(cell):
            return
        found, marks = parts(cell), possible_marks(cell)
        plain = bool(found and marks and _PLAIN_NUMBER.fullmatch(found[2]) and not found[0].strip("-+−– "))
        self.has_numbers |= plain
        self.has_other |= not plain
        if found is None or not is_value(cell):
            return
        if len(marks) == 1:
            self.marks.add(marks)
        elif found[1].isdigit():
            self._whole_lengths.add(len(found[1]))
        elif "," in found[1]:
            self._ends_in_zero |= found[1].endswith("0")
        if not plain and len(self.units) < _MOST_UNITS:
            with suppress(InputError):
                self.units[split_quantity(with_point(cell, ".", ","))[1]] = None

    def _commas_group(self) -> bool:
        """Beside 850, a 1,200 is no decimal: that would be written 1,2, or else its neighbour 850,000."""
        return 3 in self._whole_lengths or (self._ends_in_zero and 2 in self._whole_lengths)

    def described(self, column: Column, marks: Collection[str], *, points_usual: bool) -> Column:
        """The column, given the decimal `marks` that bear on it. With `points_usual`, 1.200 needs no evidence."""
        if len(marks) == 1:
            decimal, grouping = (".", ",") if "." in marks else (",", ".")
            if decimal == "," and not self.marks and self._commas_group():  # the column and the file disagree
                decimal = ""
        else:
            decimal = "." if points_usual and not marks else ""
            grouping = "," if decimal and self._commas_group() else ""
        return replace(
            column,
            cell_units=tuple(filter(None, self.units)),
            bare=self.has_numbers and not self.has_other,
            decimal=decimal,
            grouping=grouping,
            first_dash=self.first_dash,
        )
