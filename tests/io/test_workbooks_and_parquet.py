import datetime
import io
import math
import re
import zipfile

import numpy as np
import openpyxl
import polars
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jaxflow import InputError
from jaxflow.io import _parquet
from jaxflow.io._reading import read_table

ROWS = [["tag", "length [m]"], ["a", 1.234], ["b", 80]]


def workbook(path, sheets, change=lambda sheet: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book.worksheets[0])
    book.save(path)
    return path


def rewritten(path, *replacements):
    """As another program would have stored it."""
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            data = old.read(name)
            for pattern, replacement in replacements:
                data = re.sub(pattern, replacement, data)
            new.writestr(name, data)
    return path


def column(table, place, unit="m"):
    cells = [cell for rows in table.runs(1000, 0) for cell in rows.cells[place]]
    if unit is None:
        return cells
    values, faults = table.quantities(cells, table.columns[place], unit)
    return [faults.get(row, None if math.isnan(value) else value) for row, value in enumerate(values.tolist())]


def test_a_sheet_is_chosen_by_name_by_number_or_with_a_warning(tmp_path):
    sheets = {"Lists": [["x"], ["y"]], "Empty": [], "Summer": ROWS, "Winter #2": ROWS[:2]}
    path = workbook(tmp_path / "b.xlsx", sheets, lambda sheet: setattr(sheet, "sheet_state", "hidden"))
    first = read_table(path)
    assert column(first, 1) == [1.234, 80]
    assert first.warnings[0].startswith("The sheet 'Summer' is read, and not 'Winter #2', 'Lists'")
    chosen = [
        read_table(path, sheet=" WINTER #2"),
        read_table(path, sheet="4"),
        read_table(tmp_path / "b.xlsx#Winter #2"),
    ]
    assert [(table.size, table.warnings) for table in chosen] == [(1, ())] * 3
    with pytest.raises(InputError, match="unknown sheet 'Sumer'; did you mean 'Summer'"):
        read_table(path, sheet="Sumer")


def test_cells_read_as_they_are_shown_with_every_figure(tmp_path):
    def formatted(sheet):
        sheet["A2"].number_format, sheet["B2"].number_format = "000", "0%"
        sheet["C2"].number_format, sheet["C3"].number_format = "#,##0.0", '0.0" km"'

    rows = [["tag", "efficiency [%]", "length [m]"], [7, 0.725, 1234.56789], ["1E5", 70, 1.5]]
    table = read_table(workbook(tmp_path / "b.xlsx", {"S": rows}, formatted))
    assert column(table, 0, None) == ["007", "1E5"]
    assert column(table, 1, "") == pytest.approx([0.725, 0.7])
    assert column(table, 2) == [1234.56789, 1500]


def test_stored_numbers_are_no_evidence_about_text(tmp_path):
    german = read_table(workbook(tmp_path / "b.xlsx", {"S": [*ROWS, ["c", "2,5"], ["d", "1.200"]]}))
    assert column(german, 1) == [1.234, 80, 2.5, 1200]
    unknown = read_table(workbook(tmp_path / "b.xlsx", {"S": [ROWS[0], ["c", 2.5], ["d", "1,125"]]}))
    assert "may mark thousands" in column(unknown, 1)[1]


def test_dates_errors_and_formulas_without_values_spoil_only_their_rows(tmp_path):
    rows = [*ROWS, ["c", datetime.date(2024, 1, 2)], ["d", "#REF!"], ["e", "=B2*2"], ["f", "=B3*2"], ["g", '=""']]
    path = rewritten(
        workbook(tmp_path / "b.xlsx", {"S": rows}),
        (rb"<f>B3\*2</f><v ?/?>(</v>)?", b"<f>B3*2</f><v>160</v>"),
        (rb'<c r="B8"', b'<c r="B8" t="str"'),
    )
    _, _, date, error, bare, worked, blank = column(read_table(path), 1)
    assert "'2024-01-02' is a date" in date
    assert "spreadsheet's error" in error
    assert "formula with no stored value" in bare
    assert (worked, blank) == (160, None)
    assert "no stored value" in column(read_table(rewritten(path, (b"<v>160<", b"<v>0<"))), 1)[5]


def test_merged_cells_and_a_wrong_extent(tmp_path):
    def merged(sheet):
        for cells in ("B1:C2", "B4:B5", "C6:C7"):
            sheet.merge_cells(cells)

    rows = [[None, "Line list"], [], [], [None, "tag", "length"], [None, None, "ft"], [None, "a", 10], [None, "b"]]
    path = workbook(tmp_path / "b.xlsx", {"S": [*rows, [], [None, "Checked by JS"]]}, merged)
    table = read_table(rewritten(path, (rb'<dimension ref="[^"]*"', b'<dimension ref="A1:A1"')))
    assert (column(table, 0, None), column(table, 1)) == (["a", "b"], pytest.approx([3.048, 3.048]))
    assert [warning[:7] for warning in table.warnings] == ["Line 9 "]


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"content.xml": b""}, r"\.ods .* save it as \.xlsx or CSV"),
        ({"cases.csv": b""}, "unpack it first"),
        ({"[Content_Types].xml": b"<a"}, "nor a workbook that can be opened"),
        ({"[Content_Types].xml": b"", "xl/worksheets/sheet1.xml": b" " * (17 << 20)}, "unpacks to more"),
    ],
    ids=["ods", "archive", "damaged", "bomb"],
)
def test_other_archives_are_refused(tmp_path, members, message):
    with zipfile.ZipFile(tmp_path / "b.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    with pytest.raises(InputError, match=message):
        read_table(tmp_path / "b.xlsx")


def test_parquet_gives_back_every_float_across_slices(tmp_path, monkeypatch):
    monkeypatch.setattr(_parquet, "_CELLS_IN_A_SLICE", 3000)
    rng = np.random.default_rng(0)
    floats = [1.234, 5e-324, *(rng.normal(size=2000) * 10.0 ** rng.integers(-300, 300, 2000)).tolist()]
    path = tmp_path / "[1].parquet"
    polars.DataFrame({"length [m]": floats, "rise [m]": "2,5"}).write_parquet(path)
    table = read_table(path)
    assert (column(table, 0), set(column(table, 1))) == (floats, {2.5})
    polars.DataFrame({"length [m]": [1.0]}).write_parquet(path)
    with pytest.raises(InputError, match="has changed"):
        column(table, 0)


def test_parquet_nulls_are_empty_and_other_non_numbers_are_faults(tmp_path):
    cells = {"tag": ["007", "b", None, "c", "d"], "length [m]": [1.0, None, None, math.nan, math.inf]}
    polars.DataFrame(cells | {"list": [[1], None, None, None, None]}).write_parquet(tmp_path / "t.parquet")
    table = read_table(tmp_path / "t.parquet")
    assert [(row.line, row.cells[0]) for row in table.rows] == [(1, "007"), (2, "b"), (4, "c"), (5, "d")]
    assert column(table, 1) == [1, None, "'NaN' is not a number with a unit", "'inf' is not a number with a unit"]


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    return workbook(tmp_path_factory.mktemp("books") / "b.xlsx", {"S": ROWS})


@given(st.integers(0, 10_000), st.binary(max_size=4))
def test_a_damaged_workbook_gives_its_table_or_a_message(sound, place, noise):
    data, path = sound.read_bytes(), sound.with_name("damaged.xlsx")
    place %= len(data)
    path.write_bytes(data[:place] + noise + data[place + len(noise) :])
    try:
        found = column(read_table(path), 1)
    except InputError:
        found = None
    assert found in (None, [1.234, 80])
