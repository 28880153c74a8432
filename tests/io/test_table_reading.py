"""Tables as people and programs save them read as the clean table does."""

import csv
import io
import math
import os
import threading
import tracemalloc

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from jaxflow import InputError
from jaxflow._files import recording_reads
from jaxflow.equipment._kinds import KINDS
from jaxflow.io import _delimited, _table
from jaxflow.io._columns import match_columns
from jaxflow.io._reading import read_table
from jaxflow.io._table import Column, Table
from tests.commands import write

HEADERS = "tag,flow [m^3/h],length [m]\n"
BODY = "P-1,50.5,1200\nP-2,80,150\n"
CLEAN = HEADERS + BODY


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("tables") / "t.csv"


def cells_of(table):
    return next(table.runs(table.size, 0)).cells


def numbers(table, place, unit):
    values, faults = table.quantities(cells_of(table)[place], table.columns[place], unit)
    return [faults.get(row, None if math.isnan(x) else pytest.approx(x, rel=1e-14)) for row, x in enumerate(values)]


def assert_is_clean(table):
    assert [column.name.lower() for column in table.columns] == ["tag", "flow", "length"]
    assert cells_of(table)[0] == ["P-1", "P-2"]
    assert (numbers(table, 1, "m^3/h"), numbers(table, 2, "m")) == ([50.5, 80], [1200, 150])


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r") + "\x1a",
        CLEAN.replace("\n", "\r\r\n"),
        CLEAN.replace(",", "|"),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        "Line list, rev. B\n\nProject:,1234\nDate,2024-03-01,checked,JS\n" + CLEAN,
        "Flow cases [draft]\n,Process,Geometry\n" + CLEAN,
        "# exported by a script, with commas; and more\n" + CLEAN,
        "Plant A, unit 2, area 5, rev 1\ntag;flow, m3/h;length, m\nP-1;50,5;1.200\nP-2;80;150\n",
        "Tag,Flow,Length\n-,m3/h,m\n" + BODY,
        "Tag,Flow,Length\n[-],[m³/hr],(m)\n" + BODY,
        "Tag,Flow,Length\nUnits,m3/h,m\n\n" + BODY,
        HEADERS + ",m3/h,m\n" + BODY,
        'TAG,"Flow\n(m3/h)","  Length  [ m ] "\n' + BODY,
        "tag,flow m3/h,length_m\n" + BODY,
        "tag,flow / m3/h,length in m\n" + BODY,
        ",,,,\n,tag,,flow [m^3/h],length [m],\n,,,,,\n,P-1,,50.5,1200,\n\n,P-2,,80,150\n, , ,,\n",
        'tag, "flow, m3/h" , length [m]\n"P-1" , 50.5, "1,200"\nP-2, 80, 150\n',
        HEADERS + "P-1,50.5,1200\n" + HEADERS + "P-2,80,150\n",
        HEADERS + "-,m3/h,m\nP-1,50.5,1200\n" + HEADERS + "P-2,80,150\n",
        "tag,flow,length\nP-1,50.5 m3/h,1.2 km\nP-2,80m³/h,150 m\n",
        HEADERS + 'P-1,"50,5",1 200\nP-2,8E1,+150\n',
    ],
)
def test_layouts_read_as_the_clean_table_without_a_warning(path, text):
    table = read_table(write(path, text))
    assert_is_clean(table)
    assert table.warnings == ()


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "cp437", "mac_roman"]
)
def test_encodings_are_told_apart(path, encoding):
    area = "m2" if encoding == "mac_roman" else "m²"
    table = read_table(write(path, f"tag,t [°C],area [{area}]\nKühler,20,3\n", encoding))
    assert ([x.unit for x in table.columns], cells_of(table)[0], table.warnings) == (["", "°C", area], ["Kühler"], ())


@pytest.mark.parametrize(("tag", "encoding"), [("冷却ポンプ", "cp932"), ("냉각수", "cp949"), ("冷却水", "gbk")])
def test_asian_code_pages_are_pointed_out(path, tag, encoding):
    assert "--encoding" in read_table(write(path, f"{CLEAN}{tag},1,2\n", encoding)).warnings[0]


def test_western_text_is_not_doubted(path):
    tags = ["Größe ½”", "jäähdytys", "conexões", "à côté – 5 m³/h ±2 °C", "«Süd»"]
    table = read_table(write(path, HEADERS + "".join(f"{tag},1,2\n" for tag in tags), "cp1252"))
    assert (cells_of(table)[0], table.warnings) == (tags, ())


def test_a_currency_format_keeps_the_unit_of_its_header(path):
    table = read_table(write(path, 'price [USD/ft],tag\n"$1,219.20",a\n3.048 $,b\n€5,c\n'))
    *prices, other = numbers(table, 0, "money/m")
    assert prices == [4000, 10]
    assert "one currency" in other


def test_another_code_page_is_pointed_out_and_can_be_named(path):
    write(path, CLEAN + "Насос,1,2\n", "cp1251")
    (warning,) = read_table(path).warnings
    assert warning.startswith("Line 4, tag: ")
    assert "--encoding" in warning
    assert cells_of(read_table(path, encoding="cp1251"))[0][2] == "Насос"
    with pytest.raises(InputError, match="line 4 is not utf-8 text"):
        read_table(path, encoding="utf-8")
    with pytest.raises(InputError, match="unknown encoding 'rot13'"):
        read_table(path, encoding="rot13")


@pytest.mark.parametrize(
    "row",
    [
        "Total,130.5,1350",
        ",TOTAL:,1350",
        "Notes: flows are for summer",
        "All flows are design values, not normal ones",
        "Prepared by:,JS,",
        "Revision:,3,",
        "* see the drawing,,",
        "1) Flows are nominal",
        "Preliminary,,",
        "\nRev-2,,",
        ",see the drawing,",
    ],
)
def test_a_note_or_a_total_is_left_out_with_a_warning(path, row):
    table = read_table(write(path, f"{CLEAN}{row}\n"))
    assert_is_clean(table)
    (warning,) = table.warnings
    assert warning.startswith(f"Line {4 + row.count(chr(10))} ")


def test_a_smaller_table_above_is_pointed_out(path):
    table = read_table(write(path, "density (kg/m3)\n998\n\n" + CLEAN))
    assert_is_clean(table)
    assert table.warnings == ("Lines 1 to 2 look like another table, and are left out.",)


def test_a_row_of_names_alone_is_a_case(path):
    table = read_table(write(path, "tag,flow [gpm],material\nP-1,5,\nThe same line in plastic,,PVC\n,,cast iron\n"))
    assert (table.size, table.warnings) == (3, ())


def test_a_heading_between_rows_is_no_case(path):
    table = read_table(write(path, HEADERS + "Cooling water,,\n" + BODY))
    assert_is_clean(table)
    assert "Line 2 is left out: 'Cooling water' looks like a note" in table.warnings[0]


@pytest.mark.parametrize(
    "row", ["P-3,,", "(P-3),,", "base,,", "Average,65,", "Source,1,2", "#3,1,2", "P-3,lots,", "Total flow,9,"]
)
def test_a_case_is_not_taken_for_a_note(path, row):
    for text in (f"{CLEAN}{row}\n", f"{HEADERS}{row}\n{BODY}", f"{CLEAN}{row}\n".replace("\n", "\n\n")):
        table = read_table(write(path, text))
        assert (table.size, table.warnings) == (3, ())


def test_tags_come_back_as_typed(path):
    tags = ["007", "1E5", "  indented", "=A1", "1.10", "-", "two\nlines", 'a 4" line']
    csv.writer(text := io.StringIO()).writerows([["flow [gpm]", "tag"], *([1, tag] for tag in tags)])
    table = read_table(write(path, text.getvalue()))
    assert cells_of(table)[1] == tags
    assert [row.line for row in table.rows] == [2, 3, 4, 5, 6, 7, 8, 10]


@pytest.mark.parametrize(
    ("delimiter", "cells", "other", "expected"),
    [
        (";", ["1.200", "2,5"], "1", [1200, 2.5]),
        (";", ["1.200", "2.5"], "1,5", [1.2, 2.5]),
        (";", ["1.200", "1,200"], "0,125", [1200, 1.2]),
        ("\t", ["1.200", "1,200"], "2.5", [1.2, 1200]),
        (";", ["1.200,5", "1.200"], "1", [1200.5, 1200]),
        (";", ["1 200,5", "1\u202f200\u202f000", "1'200"], "1", [1200.5, 1.2e6, 1200]),
        (";", ["1,200E+03", "-,5", "−2"], "1", [1200, -0.5, -2]),
        (",", ["1,200.5", "1,200", "12,34,567"], "1", [1200.5, 1200, 1234567]),
        (",", ["1,200", "80"], "1", [1200, 80]),
        (",", ["1.200", "80"], "1", [1.2, 80]),
        (",", ["1,125", "80"], "0,5", [1.125, 80]),
        (";", ["1,5 km", "", "1.200 km"], "1", [1500, None, 1.2e6]),
        (",", ["1 1/2 in", '4"', "1-1/2 in"], "1", [0.0381, 0.1016, 0.0381]),
        (",", ["-", "n/a", "—", " N/A ", "2"], "1", [None, None, None, None, 2]),
    ],
)
def test_marks_are_judged_by_the_column_and_then_the_file(path, delimiter, cells, other, expected):
    rows = [["length [m]", "rise [m]"], *([cell, other] for cell in cells)]
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
    assert numbers(read_table(write(path, text.getvalue())), 0, "m") == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("length [m];item\n1.200;1.1\n", "in '1.200' the '.' may mark thousands or decimals"),
        ('length [m],tag\n"1,125",a\n2,b\n', "write 1125 or 1,1250"),
        ("length [m];rise [m]\n1,200;1\n1,5;1\n1.5;1\n", "may mark thousands"),
        ("length [m];rise [m]\n1.2.3;1\n", "cannot read the number"),
        ("length [m];rise [m]\n12 34;1\n", "cannot read the number"),
        ("length [m],rise [m]\n2-Jan,1\n", "is a date"),
        ("length [m],rise [m]\n#DIV/0!,1\n", "a spreadsheet's error"),
        ("length [km],rise [m]\n1e308,1\n", "too large"),
        ("length [m],rise [m]\nnan,1\n", "not a number"),
        ("length,rise [m]\nm,1\n", "not a number"),
    ],
)
def test_a_doubtful_cell_is_refused(path, text, message):
    assert message in numbers(read_table(write(path, text)), 0, "m")[0]


def test_one_column_may_have_a_title_and_decimal_commas(path):
    assert numbers(read_table(write(path, "Summer\nlength [m]\n50,5\n80\n")), 0, "m") == [50.5, 80]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "has no rows"),
        (b"A,20\nB,30\n", "has no headers"),
        (b"tag,flow [gpm]\n-,L/s\na,1\n", "line 2: the unit 'L/s' is under the header 'flow \\[gpm\\]'"),
        (CLEAN.encode() + b"\ntag,rise [m],flow [gpm]\na,1,2\n", "line 5 starts a second table"),
        (CLEAN.encode() + b"a,1,2\n" * 5000 + b'"b,1,2\nc,1,2\n', "line 5004: .* quotation marks"),
        (CLEAN.encode() + b'a,",2\nb,",3\n', 'line 4: a lone "'),
        (b"\xef\xbb\xbf" + CLEAN.encode() + b"\xb0,1,2\n", "line 4 is not utf-8 text"),
        (CLEAN.encode() + b"x" * 200_000, "line 4: a cell is longer than 131,072"),
        (b"flow [gpm]" + b",a" * 17_000 + b"\n1\n", "more than 16,384 columns"),
        (b"1," * (3 << 20), "a line longer than 4 MiB"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", r"old \.xls workbook.*save it as \.xlsx"),
        (b"<html><table>", "not a table"),
        (b"\x89PNG\0\0\1", "not a text file"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_an_unusable_file_is_refused_before_any_row_is_used(path, data, message):
    path.write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_table(path)


def test_too_many_rows_are_refused(path, monkeypatch):
    monkeypatch.setattr(_table, "MOST_ROWS", 1)
    with pytest.raises(InputError, match="more than 1 rows"):
        read_table(write(path, CLEAN))


def test_runs_start_anywhere_and_keep_their_lines_and_faults(path):
    rows = [f"P-{i},{i},1" + ",9" * (i % 700 == 0) + "\n" * (1 + (i % 900 == 0)) for i in range(1, 3001)]
    table = read_table(write(path, HEADERS + "".join(rows)))
    runs = list(table.runs(1000, 650))
    assert [len(run.lines) for run in runs] == [1000, 1000, 350]
    assert [row.cells[1] for run in runs for row in run] == list(map(str, range(651, 3001)))
    assert [(row.cells[1], row.line) for run in runs for row in run if row.fault] == [
        ("700", 701),
        ("1400", 1402),
        ("2100", 2103),
        ("2800", 2804),
    ]


def test_memory_does_not_grow_with_the_file(path, monkeypatch):
    monkeypatch.setattr(_delimited, "_CELLS_AT_ONCE", 1000)
    monkeypatch.setattr(_delimited, "_CHUNK", 4096)

    def peak(count):
        write(path, HEADERS + "".join(f"{'long tag ' * 10}{i},{i}.5,12\n" for i in range(count)))
        tracemalloc.start()
        try:
            assert sum(len(rows.lines) for rows in read_table(path).runs(100, 0)) == count
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(3000) * 1.2 > peak(12_000)


@pytest.mark.parametrize("changed", [CLEAN.replace("80", "90"), CLEAN + "P-3,1,2\n", HEADERS])
def test_a_file_that_changes_is_refused(path, changed):
    table = read_table(write(path, CLEAN))
    write(path, changed)
    with pytest.raises(InputError, match=r"t\.csv: has changed"):
        cells_of(table)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_can_be_read_again_and_again(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_text, args=(CLEAN,), daemon=True).start()
    with recording_reads() as read:
        assert_is_clean(read_table(pipe))
    assert read == [pipe]


@pytest.mark.parametrize(
    ("header", "key", "unit"),
    [
        ("Flow Rate (gpm)", "flow", "gpm"),
        ("MassFlow, lb/hr", "mass_flow", "lb/hr"),
        ("Pressure bar(g)", "pressure", "bar(g)"),
        ("pressure (bar(g))", "pressure", "bar(g)"),
        ("Temperature °C", "temperature", "°C"),
        ("Velocity (max) [ft/s]", "velocity.max", "ft/s"),
        ("Maximum velocity, m/s", "velocity.max", "m/s"),
        ("velocity, min", "velocity.min", ""),
        ("Diameter, in", "diameter", "in"),
        ("# length [m]*", "length", "m"),
    ],
)
def test_headers_name_inputs_in_any_spelling(header, key, unit):
    column = Column.parse(header)
    assert (match_columns([column], KINDS["pipe"])[0][0].key, column.unit) == (key, unit)


def test_a_line_list_draws_warnings_only_where_an_input_may_be_meant(path):
    quiet = {"Line No.": '4"-CW-101', "From": "P-1", "To": "E-2", "P&ID": "100-01", "Class": "A1", "Rev": "1A"}
    quiet |= {"Service": "CW", "Remarks": "none", "Date": "2024-01-01", "Insulation (Y/N)": "N", "flow [gpm]": "5"}
    loud = {"Size": "4", "SG": "0.9", "Temp": "20", "Design Pressure (barg)": "9", "Lenght": "5", "Depth": "3 m"}
    text = "\n".join("\t".join(x) for x in zip(*(quiet | loud | {"rise [m]": "-"}).items(), strict=True))
    *doubts, dash = match_columns(read_table(write(path, text)).columns, KINDS["pipe"])[1]
    assert [doubt.split("'")[1] for doubt in doubts] == list(loud)
    assert dash.startswith("Line 2, rise [m]: a dash is read as an empty cell")


STYLES = [(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", " "), (",", "\xa0")]


@settings(max_examples=150)
@given(
    rows=st.lists(st.tuples(st.integers(-(10**9), 10**9), st.none() | st.integers(0, 10**6)), min_size=1, max_size=6),
    delimiter=st.sampled_from(",;\t"),
    style=st.sampled_from(STYLES),
    units=st.sampled_from(["square", "round", "comma", "row", "bracketed row", "cell"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850"]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    above=st.lists(st.sampled_from([[], ["Line list"], ["Project:", "12"], ["Flow; summer, 2024"]]), max_size=3),
    below=st.lists(st.sampled_from([[], ["Note: for tender"], ["Total", "1", "2"]]), max_size=2),
    margin=st.integers(0, 2),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    case=st.sampled_from([str.lower, str.upper, str.title]),
)
def test_any_rendering_reads_as_the_clean_table(
    path, rows, delimiter, style, units, encoding, end, above, below, margin, quoting, case
):
    def shown(hundredths, unit):
        if hundredths is None:
            return ""
        text = f"{hundredths / 100:,.2f}".translate({ord("."): style[0], ord(","): style[1]})
        return f"{text} {unit}" if units == "cell" else text

    form = {"square": "{} [{}]", "round": "{}\n({})", "comma": "{}, {}"}.get(units, "{}")
    head = [[case("tag"), form.format(case("temperature"), "°C"), form.format(case("flow"), "m³/h")]]
    head += {"row": [["-", "°C", "m³/h"]], "bracketed row": [["", "[°C]", "[m³/h]"]]}.get(units, [])
    body = [[f"{place:03}", shown(x, "°C"), shown(y, "m³/h")] for place, (x, y) in enumerate([(25, 25), *rows])]
    writer = csv.writer(text := io.StringIO(), delimiter=delimiter, lineterminator="\n", quoting=quoting)
    writer.writerows([""] * margin + row for row in above + head + body + below)
    table = read_table(write(path, text.getvalue().replace("\n", end), encoding))
    assert cells_of(table)[0] == [row[0] for row in body]
    assert numbers(table, 1, "degC")[1:] == [pytest.approx(x / 100, abs=1e-9) for x, _ in rows]
    assert numbers(table, 2, "m^3/h")[1:] == [None if y is None else y / 100 for _, y in rows]
    assert len(table.warnings) == sum(map(bool, below))


PIECES = [
    *',;\t\n\r"[]()-.# ',
    "1",
    "200",
    "e5",
    "m",
    "flow",
    "tag",
    "Total",
    "sep=",
    "°",
    "\0",
    "\ufeff",
    "n/a",
    "[m]",
]


@settings(max_examples=300)
@given(
    st.binary(max_size=60)
    | st.builds(bytes.__add__, st.sampled_from([b"PAR1", b"PK\3\4", b"\xff\xfe", CLEAN.encode()]), st.binary())
    | st.lists(st.sampled_from(PIECES), max_size=40).map(lambda pieces: "".join(pieces).encode())
)
@example(b"-\n-\n")
def test_any_bytes_give_a_table_or_a_message(path, data):
    path.write_bytes(data)
    try:
        table = read_table(path)
    except InputError as error:
        message = str(error)
    else:
        message = "read"
        assert len(table.rows) == table.size
        assert [len(numbers(table, place, "m")) for place in range(len(table.columns))] == [table.size] * len(
            table.columns
        )
    assert 0 < len(message) < 500


FIGURES = st.lists(st.sampled_from(["1", "0", "200", ",", ".", " ", "'", "-", "e", "/"]), max_size=6).map("".join)


@settings(max_examples=300)
@given(
    st.lists(FIGURES, min_size=1, max_size=3),
    st.sampled_from(["", " km", "m", '"', " 1/m"]),
    st.sampled_from([(".", ""), (".", ","), (",", "."), ("", "")]),
)
def test_many_cells_read_as_each_does_alone(figures, suffix, marks):
    table, column = Table([], 0, None), Column("x [ft]", "x", "ft", decimal=marks[0], grouping=marks[1])
    cells = [text + suffix for text in figures]
    together, faults = table.quantities(cells, column, "m")
    apart, more_faults = table.quantities([*cells, "no number"], column, "m")
    np.testing.assert_allclose(together, apart[:-1], rtol=1e-15)
    assert [*faults, len(cells)] == list(more_faults)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('length [m],notes\n850,"1,2"\n"1,200",\n', [850, 1200]),
        ('length [m],notes\n1.250,"1,2"\n', [1.25]),
        ("length [m];rise [m]\n850;0,5\n1.200;1\n", [850, 1200]),
    ],
)
def test_only_a_quantity_settles_the_mark_of_another_column(path, text, expected):
    assert numbers(read_table(write(path, text)), 0, "m") == expected


@pytest.mark.parametrize("text", ["length [m];P&ID\n1.200;4.1\n", "length [m];rise [m]\n1,200;0,5\n850;1\n"])
def test_a_mark_with_no_sound_evidence_is_refused(path, text):
    assert "may mark thousands" in numbers(read_table(write(path, text)), 0, "m")[0]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("tag,flow (m3/h),length (m)", "tag,flow (gpm),length (ft)"),
        ("tag,flow (m3/h),length (m)", "tag,length,flow"),
        ("tag,flow,length\n,m3/h,m", "tag,flow,length\n,gpm,ft"),
        ("tag,flow,length\n,m3/h,m", "tag,flow,length\n,[gpm],"),
    ],
)
def test_a_second_table_is_never_read_in_the_units_of_the_first(path, first, second):
    with pytest.raises(InputError, match="starts a second table"):
        read_table(write(path, f"{first}\n{BODY}\n{second}\nP-3,100,50\n"))


@pytest.mark.parametrize("first", [f"tag,flow,length\n,m3/h,m\n{BODY}", "tag,flow,length\nP-1,5 m3/h,50 m\n"])
def test_a_table_above_the_one_that_is_read_draws_a_warning(path, first):
    (warning,) = read_table(write(path, f"{first}\n{HEADERS}P-3,100,50\n")).warnings
    assert "look like another table" in warning
