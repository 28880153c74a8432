"""Results files: CSV, XLSX, Parquet and JSON, and EPANET's for a network."""

import csv
import io
import itertools
import os
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from jaxflow._errors import InputError
from jaxflow._files import check_place, replacing
from jaxflow.io._cases import put_defaults, put_values
from jaxflow.io._json import as_json
from jaxflow.io._networks import element_columns, write_inp
from jaxflow.io._part import BETWEEN_WARNINGS, Draft
from jaxflow.io._results import as_frames, rounded
from jaxflow.io._run import Run
from jaxflow.io._tally import Tally

if TYPE_CHECKING:
    from polars import DataFrame, Series

_FORMULA = r"^(\s*[-+=@]|[\t\r])"
_SIGNED_NUMBER = r"^ *[-+]\s*[\d.,]*([eE][-+]?\d+)?\s*$"
_MOST_SHEET_ROWS = 1_048_575
_EPANET = ".inp"


def _inert(text: "Series") -> "Series":
    """A spreadsheet would run such text as a formula."""
    risky = text.str.contains(_FORMULA)
    return ("'" + text).zip_with(risky & ~text.str.contains(_SIGNED_NUMBER), text) if risky.any() else text


def _write_csv(frames: Iterator["DataFrame"], file: IO[bytes]) -> None:
    import polars

    for place, frame in enumerate(frames):
        buffer = io.BytesIO()  # polars would turn a full disk into an error of its own
        if not place:
            csv.writer(header := io.StringIO()).writerow(_inert(polars.Series(frame.columns)))
            buffer.write(header.getvalue().encode())
        cells = [_inert(x).replace("", None) if x.dtype == polars.String else x for x in frame.iter_columns()]
        polars.DataFrame(cells).write_csv(buffer, include_header=False, line_terminator="\r\n")
        file.write(buffer.getbuffer())


def _write_xlsx(frames: Iterator["DataFrame"], file: IO[bytes]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.utils import get_column_letter

    book, first = Workbook(write_only=True), next(frames)
    sheet = book.create_sheet("results")
    sheet.freeze_panes = "B2"
    for place, header in enumerate(first.columns, start=1):
        sheet.column_dimensions[get_column_letter(place)].width = max(len(header) + 2, 12)

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
        text.data_type = "s"
        return text if value else None

    rows = (row for frame in itertools.chain([first], frames) for row in frame.iter_rows())
    for row in itertools.chain([first.columns], rows):
        sheet.append([cell(value) for value in row])
    book.save(file)


def _write_parquet(frames: Iterator["DataFrame"], file: IO[bytes]) -> None:
    import polars
    from polars.io.plugins import register_io_source

    first = next(frames)
    source = register_io_source(lambda *_: itertools.chain([first], frames), schema=first.schema)
    try:
        source.sink_parquet(file, row_group_size=32_768)
    except polars.exceptions.PolarsError as error:
        code = re.search(r"os error (\d+)", str(error))
        raise OSError(int(code[1]), os.strerror(int(code[1]))) if code else OSError(str(error)) from None


_WRITERS: dict[str, Callable[[Iterator["DataFrame"], IO[bytes]], None]] = {
    ".csv": _write_csv,
    ".xlsx": _write_xlsx,
    ".parquet": _write_parquet,
}
_SUFFIXES = (*_WRITERS, ".json")


def _frames(run: Run) -> Iterator["DataFrame"]:
    """One design is a table of one row, unless it has parts with IDs, which then get a row each."""
    import polars

    if run.case is None or run.result is None:
        return as_frames(run)
    if run.case.ids:
        columns = element_columns(next(iter(run.models)), run.case, run.display)
        series = (polars.Series(n, rounded(x) if isinstance(x, np.ndarray) else x) for n, x in columns.items())
        return iter([polars.DataFrame(list(series)).fill_nan(None)])
    draft, tally, row = Draft([1]), Tally(), np.arange(1)
    put_values(draft, row, run.result._answers(run.design.units), run.display)
    put_defaults(draft, row, run.defaults, [])
    draft.put("warnings", row, BETWEEN_WARNINGS.join(run.case.warnings))
    tally.add(part := draft.finish())
    return as_frames(replace(run, parts=[part], tally=tally))


def check_destination(path: Path, *, one_network: bool = False, rows: int = 1) -> None:
    """Refuse, before any work is done, a place where results cannot go."""
    if path.suffix.lower() == _EPANET and not one_network:
        raise InputError(f"{path}: an EPANET file holds one design of the kind network; write .csv instead")
    if path.suffix.lower() not in (*_SUFFIXES, _EPANET):
        known = ", ".join([*_SUFFIXES, *[_EPANET] * one_network])
        raise InputError(f"{path}: unknown format; end the name with {known}")
    if path.suffix.lower() == ".xlsx" and rows > _MOST_SHEET_ROWS:
        raise InputError(f"{path}: a sheet holds at most {_MOST_SHEET_ROWS:,} cases; write .csv or .parquet")
    check_place(path)


def check_not_read(path: Path, sources: Iterable[Path]) -> None:
    if os.path.exists(path) and any(os.path.exists(source) and path.samefile(source) for source in sources):
        raise InputError(f"{path}: is an input of this run, and would be overwritten; choose another name")


def write_results(run: Run, path: Path, *, mark: str | None = None) -> bool:
    """Whether there was something to write. `mark` is as for `replacing`."""
    suffix = path.suffix.lower()
    if suffix != _EPANET:
        with replacing(path, mark) as scratch, scratch.open("wb") as file:
            if suffix in _WRITERS:
                _WRITERS[suffix](_frames(run), file)
            else:
                file.writelines(piece.encode() for piece in as_json(run))
    elif run.result is not None and run.result.ok:
        write_inp(path, run.result)
    else:
        return False
    return True
