"""The rows of one sheet of a workbook, as text."""

import datetime
import functools
import pickle
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, closing
from decimal import Decimal
from itertools import islice, repeat
from pathlib import Path
from typing import IO, Any

from jaxflow._errors import InputError, plain, unknown
from jaxflow._files import Scratch, opened
from jaxflow.io._cells import is_unit, is_value, possible_marks
from jaxflow.io._delimited import Block

SAVE_AS = "open it in a spreadsheet and save it as .xlsx or CSV"
_LARGEST_UNPACKED, _LARGEST_HELD = 4 << 30, 512 << 20
# Sheets shrink some ten or twenty times.
_MOST_SHRUNK, _SMALL = 200, 16 << 20
_MOST_ROWS = 1_048_576
_CELLS_AT_ONCE = 20_000
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}(?![\de])")


def _check_archive(file: IO[bytes]) -> bool:
    """Refuse what is no workbook or too large. True if its formulas were never worked out."""
    with zipfile.ZipFile(file) as archive:
        names, members = archive.namelist(), archive.infolist()
        if "content.xml" in names or "xl/workbook.bin" in names:
            raise InputError(f"is an .ods or .xlsb workbook, which is not read; {SAVE_AS}")
        if "[Content_Types].xml" not in names:
            raise InputError("is an archive, not a table; unpack it first")
        held = sum(x.file_size for x in members if "/worksheets/" not in x.filename and "/media/" not in x.filename)
        swollen = any(x.file_size > max(_SMALL, _MOST_SHRUNK * x.compress_size) for x in members)
        if swollen or held > _LARGEST_HELD or sum(x.file_size for x in members) > _LARGEST_UNPACKED:
            raise InputError("unpacks to more than is read of a workbook; save the sheet as CSV")
        return "xl/workbook.xml" in names and b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs store a wrong extent, which would cut the table short
    with closing(sheet.iter_rows()) as rows:
        yield from islice(rows, _MOST_ROWS)


def _choose(book: Any, wanted: str | None) -> tuple[Any, tuple[str, ...]]:
    sheets = book.worksheets
    if wanted is not None:
        named = [x for x in sheets if x.title == wanted] or [x for x in sheets if plain(x.title) == plain(wanted)]
        numbered = [x for number, x in enumerate(sheets, start=1) if str(number) == wanted.strip()]
        if not named + numbered:
            raise unknown("sheet", wanted, [sheet.title for sheet in sheets])
        return (named + numbered)[0], ()
    filled = [x for x in sheets if any(cell.value is not None for row in _rows(x) for cell in row)]
    first, *others = sorted(filled, key=lambda sheet: sheet.sheet_state != "visible") or sheets[:1]
    names = ", ".join(repr(sheet.title) for sheet in others)
    choose = "choose with --sheet, or by #NAME after the file's name"
    return first, (f"The sheet {first.title!r} is read, and not {names}; {choose}.",) * bool(others)


def _scan(sheet: Any) -> tuple[bool, dict[int, dict[int, int]]]:
    """Whether it has formulas, and by row and column the last row of each cell that is merged downwards.

    A sheet that openpyxl streams tells neither.
    """
    from openpyxl.utils import range_boundaries

    has_formulas, merged, text = False, defaultdict[int, dict[int, int]](dict), b""
    with sheet._get_source() as source:
        while data := source.read(1 << 20):
            text = text[-50:] + data
            has_formulas = has_formulas or bool(_FORMULA.search(text))
            for left, top, _, bottom in (range_boundaries(x.decode()) for x in _MERGED.findall(text)):
                merged[top][left - 1] = bottom
    return has_formulas, merged


@functools.lru_cache(maxsize=256)
def _shown_as(number_format: str) -> tuple[int, str]:
    """The digits that a format pads a whole number to, and the unit that it writes after a number."""
    positive = number_format.partition(";")[0]
    if "%" in re.sub(r'"[^"]*"|[\\_*].', "", positive):
        return 0, "%"
    if match := re.fullmatch(r'[#0,.]*[#0](?:\\? )?(?:"([^"]+)"|\\(%))', positive):
        unit = (match[1] or match[2]).strip()
        return 0, f" {unit}" * is_unit(unit)
    return len(positive) if re.fullmatch("00+", positive) else 0, ""


def _text(cell: Any) -> str:
    """As the sheet shows it, but with every figure."""
    value = cell.value
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.date):
        return str(value).removesuffix(" 00:00:00")
    if not isinstance(value, int | float):
        return str(value)
    digits, unit = _shown_as(cell.number_format)
    if unit == "%":
        return f"{Decimal(repr(value)).scaleb(2):f}%"
    text = repr(value).removesuffix(".0")
    return (text.zfill(digits) if text.isdigit() else text) + unit


class Sheet:
    """It is unpacked once, into a scratch file. `marks` are the decimal marks of numbers that were typed as text."""

    def __init__(self, path: Path, wanted: str | None) -> None:
        self.marks: set[str] = set()
        self._scratch, self._width = Scratch(), 0
        with opened(path) as file, ExitStack() as stack, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that openpyxl does not know
            try:
                self._unpack(file, wanted, stack)
            except (InputError, MemoryError):
                raise
            except Exception as error:  # a damaged workbook fails in too many ways to list
                raise InputError(
                    f"is not a text file, nor a workbook that can be opened ({str(error)[:80]}); {SAVE_AS}"
                ) from None

    def _unpack(self, file: IO[bytes], wanted: str | None, stack: ExitStack) -> None:
        from openpyxl import load_workbook

        def load(*, values: bool) -> Any:
            return stack.enter_context(closing(load_workbook(file, read_only=True, data_only=values, keep_links=False)))

        stale = _check_archive(file)
        sheet, self.warnings = _choose(load(values=False), wanted)
        has_formulas, merged = _scan(sheet)
        results = _rows(load(values=True)[sheet.title]) if has_formulas else repeat(())
        lines, rows, exact, held = list[int](), list[list[str]](), list[tuple[int, int]](), 0
        reaching: dict[int, tuple[int, Any]] = {}
        with self._scratch.path.open("wb") as scratch:
            for line, (typed, worked) in enumerate(zip(_rows(sheet), results, strict=False), start=1):
                cells = {place: x for place, x in enumerate(typed) if x.value is not None}
                for place in [place for place, x in cells.items() if x.data_type == "f"]:
                    result = worked[place]
                    # A program that cannot calculate stores nothing, or else a zero.
                    if result.data_type == "str" or not (result.value is None or (stale and result.value == 0)):
                        cells[place] = result
                reaching = {place: x for place, x in reaching.items() if x[0] >= line}
                reaching |= {
                    place: (last, cells[place]) for place, last in merged.get(line, {}).items() if place in cells
                }
                if not cells:
                    continue
                cells |= {place: cell for place, (_, cell) in reaching.items()}
                row = [""] * (max(cells) + 1)
                for place, cell in cells.items():
                    row[place] = text = _text(cell) if cell.data_type != "f" or isinstance(cell.value, str) else "={}"
                    if not isinstance(cell.value, str):
                        exact += [(len(rows), place)] * bool(_LIKE_THOUSANDS.match(text))
                    elif len(marks := possible_marks(text)) == 1 and is_value(text):
                        self.marks.add(marks)
                lines.append(line)
                rows.append(row)
                self._width = max(self._width, len(row))
                if (held := held + self._width) > _CELLS_AT_ONCE:
                    pickle.dump((lines, rows, exact), scratch)
                    lines, rows, exact, held = [], [], [], 0
            pickle.dump((lines, rows, exact), scratch)

    def blocks(self) -> Iterator[Block]:
        with opened(self._scratch.path) as file:
            while file.tell() < self._scratch.path.stat().st_size:
                lines, rows, exact = pickle.load(file)
                for row, place in exact if "," in self.marks else ():  # so that a stored 1.234 is not taken for 1234
                    rows[row][place] = _LIKE_THOUSANDS.sub(r"\g<0>0", rows[row][place], count=1)
                yield lines, [row + [""] * (self._width - len(row)) for row in rows]
