import re

import openpyxl
import pytest
from numpy.testing import assert_allclose

from jaxflow import InputError
from jaxflow.equipment._kinds import template
from jaxflow.io import read_design, read_pump_curve
from tests.commands import write

# The points of the template, out of order and as a maker lists them.
CURVE = "Pump 80-200, 2900 rpm\nQ;H;Power;Eff.;NPSHr\nm³/h;m;kW;%;m\n0;42;5;-;\n80;35,5;10;74;2,5\n40;40,5;8;50;1,8\n"
CURVE += "100;31,5;11;76;3,2\n130;24,5;12;69;4,8\n"


def design_with(folder, line):
    text = re.sub(r"(curve_.*\n)+", f"{line}\n", template("pump-system"), count=1)
    return read_design(write(folder / "pump.toml", text))


def test_points_come_in_si_and_in_rising_flow(tmp_path):
    points = read_pump_curve(write(tmp_path / "curve.csv", CURVE, "cp1252"))
    assert_allclose(points["curve_flow"] * 3600, [0, 40, 80, 100, 130])
    assert_allclose(
        [points["curve_head"], points["curve_efficiency"]], [[42, 40.5, 35.5, 31.5, 24.5], [0, 0.5, 0.74, 0.76, 0.69]]
    )
    assert_allclose(
        [points["curve_npsh_flow"] * 3600, points["curve_npsh"]], [[40, 80, 100, 130], [1.8, 2.5, 3.2, 4.8]]
    )


def test_a_sheet_gives_the_design_that_lists_give(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("P-101")
    for line in CURVE.splitlines():
        sheet.append(line.split(";"))
    book.save(tmp_path / "pumps.xlsx")
    read, listed = (
        design_with(tmp_path, 'Pump_Curve = "pumps.xlsx#P-101"'),
        read_design(write(tmp_path / "t.toml", template("pump-system"))),
    )
    for name in ("flow", "head", "efficiency", "npsh", "npsh_flow"):
        assert_allclose(getattr(read.model(), f"curve_{name}"), getattr(listed.model(), f"curve_{name}"))
    assert read.units["curve_flow"] == "m³/h"


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("flow [gpm],power [kW]\n1,2\n", "no column of head"),
        ("flow [gpm],head [bar]\n1,2\n", "the unit of a pressure"),
        ("flow [gpm],head [m],effciency [%]\n1,2,3\n", "did you mean 'efficiency'"),
        ("flow [gpm],head [m],efficiency\n1,2,74\n", r"line 2, efficiency: .*'efficiency \[%\]'"),
        ("flow [gpm],head [m]\n1,2\n2,-\n", r"line 3, head \[m\]: is empty"),
        ("flow [gpm],head [m],H [ft]\n1,2,3\n", "says the same as"),
    ],
)
def test_a_faulty_curve_is_explained(tmp_path, table, message):
    with pytest.raises(InputError, match=r"curve\.csv: .*" + message):
        read_pump_curve(write(tmp_path / "curve.csv", table))


def test_a_list_is_not_given_twice(tmp_path):
    write(tmp_path / "curve.csv", CURVE)
    with pytest.raises(InputError, match="pump_curve: the table takes the place of curve_head"):
        design_with(tmp_path, 'pump_curve = "curve.csv"\ncurve_head = ["1 m"]')
