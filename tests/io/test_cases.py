import csv
import json
import math
import os

import openpyxl
import polars
import pytest

from jaxflow.io import read_design
from jaxflow.io._cases import Cases
from jaxflow.io._reading import read_table
from tests import peers
from tests.commands import STUDIES, edited, jaxflow, write

DESIGN = STUDIES / "pipe.toml"
CLEAN = "tag,flow [m^3/h],length [m]\nA°1,50.5,200\nB-2,80,150\n"


def solve(folder, table, *options, design=DESIGN, encoding="utf-8"):
    return jaxflow("solve", design, "--cases", write(folder / "cases.csv", table, encoding), *options)


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_line_list_comes_back_in_order_with_its_own_columns(tmp_path):
    run = jaxflow("solve", DESIGN, "--cases", STUDIES / "line-list.csv", "--out", tmp_path / "sized.csv")
    rows = rows_of(tmp_path / "sized.csv")
    assert (run.code, run.err) == (0, "")
    assert [row["tag"] for row in rows] == ["CW-101", "CW-102", "FO-210", "GL-305", "CA-412"]
    assert rows[3]["service"] == "Glycol loop, 30 %"
    assert {row["status"] for row in rows} == {"optimal"}
    assert [float(row["rise [m]"]) for row in rows] == [6, 12, 4, 0, 8]
    assert [float(row["velocity.max [m/s]"]) for row in rows] == [3, 3, 3, 1.5, 1.2]
    assert all(float(row["velocity [m/s]"]) <= float(row["velocity.max [m/s]"]) for row in rows)


def test_rows_match_scipy_over_fluids(tmp_path):
    answers = solve(tmp_path, "flow [L/s],viscosity [cP],velocity.max [m/s]\n5,1,1\n40,900,\n", "--json").json
    expected = [peers.economic_diameter(*row, 0.02, 0.5, 1e-10) for row in [(0.005, 1e-3, 1), (0.04, 0.9, 3)]]
    assert [answer["active_limits"] for answer in answers] == [["velocity.max"], []]
    assert [answer["values"]["diameter"] for answer in answers] == pytest.approx(expected, rel=1e-6)


def test_empty_bounds_and_limits_keep_the_files_values_within_one_batch(tmp_path):
    table = write(tmp_path / "cases.csv", "tag,velocity.max [m/s],diameter.max [mm]\na,1,\nb,,100\nc,,\n")
    assert len(list(Cases.of(read_design(DESIGN), read_table(table), tmp_path, json=False).models())) == 1
    diameters = [case["values"]["diameter"] for case in jaxflow("solve", DESIGN, "--cases", table, "--json").json]
    assert diameters == pytest.approx([(4 * 50 / 3600 / math.pi) ** 0.5, 0.1, 0.10599], rel=1e-4)


def test_bad_rows_get_a_status_and_the_rest_are_written(tmp_path):
    table = "tag,flow [m^3/h],length [m]\nword,lots,5\nminus,50,-5\nunit,5 kg,5\nhuge,1e6,5\nlong,1,2,3\nfine,50,200\n"
    run = solve(tmp_path, table, "--out", tmp_path / "out.csv")
    rows = {row["tag"]: row for row in rows_of(tmp_path / "out.csv")}
    assert run.code == 1
    assert [row["status"] for row in rows.values()] == ["invalid"] * 3 + ["infeasible", "invalid", "optimal"]
    assert rows["word"]["message"].startswith("flow [m^3/h]: 'lots' is not a number")
    assert rows["minus"]["message"] == "length must be at least 0, but it is -5 m."
    assert [row["diameter [mm]"][:7] for row in rows.values()] == [""] * 5 + ["105.985"]
    assert "huge: No design meets velocity.max" in run.words


def test_rows_may_differ_in_structure(tmp_path):
    table = (
        "tag,diameter [mm],diameter.catalogue,material,mass_flow [t/h],fittings.elbow 90,preset\n"
        "rated,100,,,36,2,\nbought,,PE SDR 11,polyethylene,,,cooling water\n"
        "bought,,PE SDR 11,polyethylene,,,cooling water\n"
        "typo,,,stell,,,\n"
    )
    rated, bought, again, typo = solve(tmp_path, table, "--json").json
    assert (rated["status"], rated["values"]["fittings.elbow 90"]) == ("solved", 2)
    assert rated["values"]["flow"] == pytest.approx(10 / 998.2)
    assert (bought["choices"]["diameter"][:3], bought["values"]["roughness"]) == ("OD ", 5e-6)
    assert again == bought
    assert (typo["status"], typo["columns"]) == ("invalid", {"tag": "typo"})


def test_the_table_may_supply_what_the_file_leaves_out(tmp_path):
    design = edited(tmp_path, 'length = "200 m"', "")
    given, empty = solve(tmp_path, "tag,length [ft],diameter.max [mm]\na,100,90\nb,,\n", "--json", design=design).json
    assert (given["values"]["diameter"], given["active_limits"]) == (0.09, ["diameter.max"])
    assert empty["message"].startswith("length is missing")


@pytest.mark.parametrize(
    ("table", "encoding"),
    [
        (CLEAN, "utf-8-sig"),
        (CLEAN, "utf-16"),
        (CLEAN.replace("\n", "\r\n"), "cp1252"),
        (CLEAN.replace(",", ";").replace(".", ","), "utf-8"),
        (CLEAN.replace(",", "\t") + "\t\t\n\n", "utf-8"),
        ("Line list\n\ntag,Flow rate,Length\n-,m3/h,m\nA°1,50.5,200\nB-2,80,150\n", "utf-16-le"),
        ("tag, Flow (m³/hr), LENGTH\nA°1, 50.5, 200 m\nB-2, 80, 0.15 km\n", "utf-8"),
    ],
)
def test_other_ways_of_saving_give_the_same_result(tmp_path, table, encoding):
    assert solve(tmp_path, table, "--json", encoding=encoding).json == solve(tmp_path, CLEAN, "--json").json


def test_a_mark_that_may_be_thousands_is_not_guessed(tmp_path):
    first, second = solve(tmp_path, "tag;length [m]\na;1.200\nb;1,200\n", "--json").json
    assert first["status"] == second["status"] == "invalid"
    assert "thousands" in first["message"]


@pytest.mark.parametrize(
    ("header", "hint"),
    [
        ("lenght [m]", "did you mean 'length'"),
        ("depth [m]", "has a unit"),
        ("elbow 90", "'fittings.elbow 90'"),
        ("velocity [m/s]", "'velocity.max'"),
        ("K", "'loss_coefficient'"),
    ],
)
def test_a_column_that_looks_like_an_input_draws_a_warning(tmp_path, header, hint):
    run = solve(tmp_path, f"flow [m^3/h],length [m],{header}\n50,9,1\n60,9,1\n", "--json")
    assert hint in run.err
    assert hint in run.json[0]["warnings"][0]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("flow\n50\n", "column 'flow': has no unit"),
        ("flow [kg]\n50\n", "column 'flow [kg]': 'kg' is the unit of a mass"),
        ("velocity.mx [m/s]\n2\n", "did you mean 'velocity.max'"),
        ("flow [gpm],Flow [L/s]\n1,2\n", "already has a column"),
        ("tag,colour\na,red\n", "no column names an input"),
        ("flow [gpm]\n", "has no rows"),
        ('tag,flow [gpm]\n"a,1\nb,2\n', "quotation marks"),
        ("pipe_cost [USD/m],electricity_price [EUR/kWh]\n1,1\n", "one currency"),
        ("PK\x03\x04\x00\x00", "not a text file"),
    ],
)
def test_an_unusable_table_leaves_earlier_results_alone(tmp_path, table, message):
    earlier = write(tmp_path / "out.csv", "earlier")
    run = solve(tmp_path, table, "--out", earlier)
    assert (run.code, earlier.read_text()) == (2, "earlier")
    assert "cases.csv: " in run.err
    assert message in run.err


def test_a_column_with_no_header_gets_one_and_a_limit_shows_only_where_it_applied(tmp_path):
    table = ",column_0,velocity.max [m/s],velocity.equals [m/s]\nx,a,,\ny,b,,2\nz,c,fast,\n"
    solve(tmp_path, table, "--out", tmp_path / "out.csv")
    rows = rows_of(tmp_path / "out.csv")
    assert [(row["column 1"], row["velocity.max [m/s]"]) for row in rows] == [("x", "3.0"), ("y", ""), ("z", "")]


def test_every_format_holds_the_same_results_and_text_stays_text(tmp_path):
    table = "tag,flow [m^3/h],length [m]\n=A1,50,200\n007,50,-1\n"
    for suffix in ("csv", "xlsx", "parquet", "json"):
        assert solve(tmp_path, table, "--out", tmp_path / f"out.{suffix}").code == 1
    frame = polars.read_parquet(tmp_path / "out.parquet")
    header, *cells = openpyxl.load_workbook(tmp_path / "out.xlsx").active.iter_rows()
    assert [cell.value for cell in header] == frame.columns == list(rows_of(tmp_path / "out.csv")[0])
    assert [(row[0].value, row[0].data_type) for row in cells] == [("=A1", "s"), ("007", "s")]
    assert [row["tag"] for row in rows_of(tmp_path / "out.csv")] == ["'=A1", "007"]
    place = frame.columns.index("diameter [mm]")
    assert [row[place].value for row in cells] == frame["diameter [mm]"].to_list() == [pytest.approx(105.9855), None]
    assert [case["status"] for case in json.loads((tmp_path / "out.json").read_text())] == ["optimal", "invalid"]


@pytest.mark.parametrize(
    ("name", "message"), [("cases.csv", "is an input"), ("no/out.csv", "folder"), ("a.xls", "format")]
)
def test_results_do_not_go_where_they_must_not(tmp_path, name, message):
    run = solve(tmp_path, CLEAN, "--out", tmp_path / name)
    assert run.code == 2
    assert message in run.err
    assert (tmp_path / "cases.csv").read_text(encoding="utf-8") == CLEAN


def test_a_full_disk_leaves_the_earlier_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    earlier = write(tmp_path / "out.csv", "earlier")
    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in solve(tmp_path, CLEAN, "--out", earlier).err
    assert earlier.read_text() == "earlier"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["cases.csv", "out.csv"]
