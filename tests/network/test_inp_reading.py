"""What the reader makes of EPANET's spellings, and what it refuses."""

import random
import re

import numpy as np
import pytest

from jaxflow._errors import InputError
from jaxflow._network.graph import graph_of
from jaxflow._network.laws import pump_laws
from jaxflow._network.layout import FLOW_UNITS, Mode
from jaxflow._network.reading import parse, read_layout
from tests.network.epanet import EXAMPLES, steady
from tests.network.town import SMALL, TOWN, saved


def meaning(text):
    return {name: value for name, value in vars(parse(text)).items() if name not in ("text", "_key")}


@pytest.mark.parametrize("unit", list(FLOW_UNITS)[:10])
def test_units_give_the_loss_that_epanet_finds(tmp_path, unit):
    size, bore = FLOW_UNITS[unit].size, FLOW_UNITS[unit].bore
    text = f"[JUNCTIONS]\nA 7 {0.1 / size}\n[RESERVOIRS]\nR 900\n[PIPES]\n1 R A 3000 {0.2 / bore} 100\n"
    path = saved(tmp_path, f"{text}[OPTIONS]\nUnits {unit}\n")
    layout, reference = read_layout(path), steady(path)
    (pipe,), (junction,), (source,) = layout.pipes, layout.junctions, layout.sources
    flow = junction.demands[0][0]
    loss = 10.666829 * pipe.length * (flow * layout.unit.rounding / 100) ** 1.852 / pipe.diameter**4.871
    assert flow == pytest.approx(reference.flow["1"], rel=1e-7)
    assert source.head - loss - junction.elevation == pytest.approx(reference.pressure_head["A"], abs=5e-5)


@pytest.mark.parametrize(
    ("options", "head"),
    [("", 30), ("Pressure kPa", 3.0606), ("Specific Gravity 1.5", 20), ("Units GPM", 21.1032)],
)
def test_a_valve_setting_is_a_pressure(options, head):
    assert parse(SMALL + options).valves[0].state.setting == pytest.approx(head, abs=1e-4)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("[DEMANDS]\nMULTIPLY 2", "Demand Multiplier 2"),
        ("[DEMANDS]\nMULTIPLY 3\n[OPTIONS]\nDemand Multiplier 2", "Demand Multiplier 2"),
        ("[DEMANDS]\nA 5\nR 4", ""),
        ("[STATUS]\n2 0", ""),
        ("[STATUS]\nV Closed\nV Active", ""),
        ("[TIMES]\nStart Clock Time 12:30 am\nPattern Start 90 min", "[TIMES]\nSTART CLOCKTIME 0.5\npatt start 1:30"),
        ("[RESERVOIRS]\nX 60 5 1 9 20 0", "[RESERVOIRS]\nX 60 5 1 9 20 0 * NO"),
        ("[PIPE]\n5 A C 9 90 90 cv", "[pipes] ; more\n5\tA\tC\t9.\t+90\t9e1\t0\tCV"),
        ("Pattern missing\nDemand Model DDA\nPressure Exponent 0.5\n[EMITTERS]\nA 0\n[RULES]\n[END]\nnotes", ""),
        ("[CONTROLS]\nLINK 2 CLOSED AT TIME 0 DISABLED\nLINK 2 CLOSED IF NODE T ABOVE 6", ""),
    ],
)
def test_spellings_of_one_network(one, other):
    assert meaning(SMALL + one) == meaning(SMALL + other)


def test_a_valve_that_is_held_open_is_a_fitting():
    assert parse(SMALL + "[VALVES]\nX A C 90 PSV 5\n[STATUS]\nX Open").valves[1].state.mode == Mode.OPEN


@pytest.mark.parametrize("name", ["Net1", "Net2", "Net3", "ky4"])
def test_examples_are_read(name):
    layout = read_layout(EXAMPLES / f"{name}.inp")
    assert {link.id for link in layout.links} == set(steady(EXAMPLES / f"{name}.inp").flow)


@pytest.mark.parametrize(
    ("added", "message"),
    [
        *((f"[VALVES]\nX A C 90 {kind} 5", rf"\({kind}\) is not modelled") for kind in ("PSV", "FCV", "PBV", "GPV")),
        ("[VALVES]\nX A C 90 PRV Active", "must be a number"),
        ("[VALVES]\nX A T 90 PRV 5", "put a pipe between"),
        ("[RULES]\nRULE 1", "RULES"),
        ("[EMITTERS]\nA 0.5", "EMITTERS"),
        ("[LEAKAGE]\n1 0 0.5", "LEAKAGE"),
        ("Demand Model PDA", "pressure-driven"),
        ("Hydraulics Use old.hyd", "HYDRAULICS USE"),
        ("Units LPH", "flow unit"),
        ("Gravity 9", "not known"),
        ("[CONTROLS]\nLINK 2 CLOSED IF NODE A ABOVE 6", "pressure at node A"),
        ("[TANKS]\nX 60 5 1 9 0\n[CONTROLS]\nLINK 2 CLOSED IF NODE X ABOVE 6", "node X"),
        ("[CONTROLS]\nLINK V ACTIVE AT TIME 1", "as a number"),
        ("[CONTROLS]\nLINK 2 OPEN AT CLOCKTIME 14 AM", "24-hour"),
        ("[TIMES]\nPattern Start 1:30 MIN", "hours and minutes"),
        ("[TIMES]\nPatern Start 1", "Pattern Start"),
        ("[PATTERNS]\nlong" + " 1" * 40, "split it"),
        ("[PIPES]\n5 A C 1 000 90 90 0 Open", "status"),
        ("[PIPES]\n5 A C 9 90 90 0 Closed 1998", "follows the status"),
        ("[PIPES]\n5 A C 9,5 90 90", "decimal point"),
        ("[PIPES]\n5 A Z 9 90 90", "no node 'Z'"),
        ("[PIPES]\n1 A C 9 90 90", "used twice"),
        ("[PUMPS]\nX R A 50", "EPANET 1"),
        ("[CURVES]\nX 0 50\nX 10 49.999\nX 10.01 0\n[PUMPS]\nX R A HEAD X", "no power law"),
        ("[TANKS]\nX 60 5 1 9 -20", "diameter"),
        ("[RESERVOIRS]\nX 60 day 3", "perhaps a pattern"),
        ("[DEMANDS]\nA", "demand is missing"),
        ("[STATUS]\n1 3 Closed", "range"),
        ("[REPORT]\nSTATUS]", "opening bracket"),
        ("[PIEPS]", "did you mean 'PIPES'"),
        ("[DEMAND PATTERNS]", "unknown section"),
        ("[PIPES] 5 A C 9 90 90", "follows the heading"),
        ('[JUNCTIONS]\n"X 10 5', "quote is not closed"),
        ("[PIPES]\n5 a C 9 90 90", "case matters in an ID; did you mean 'A'"),
        ("Pattern DAY", "did you mean 'day'"),
        ("[TAGS]\nLINK u old", "did you mean 'U'"),
        ("[CURVES]\nX 0 76 90 68", "one point from a line"),
        ("[ENERGY]\nPUMP 1 EFFIC K", "not a pump"),
        ("[PIPES]\n5 A C ９ 90 90", "must be a number"),
        pytest.param("[PIPES]\n" + "5 " * 6000, "longer than 10,000", id="long line"),
    ],
)
def test_refusals_name_the_line_and_the_cause(added, message):
    text = SMALL + added
    with pytest.raises(InputError, match=rf"^line {len(text.splitlines())}: .*{message}"):
        parse(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no junction"),
        ("id,length\n1,200", "line 1: .* before any heading"),
        (SMALL.replace("300 150", "300 100") + "Headloss D-W", "pipe 3: .* fills the bore"),
        (SMALL + "Pressure psi", "versions of EPANET differ"),
        (SMALL + "[JUNCTIONS]\nX 0 0", "junction X: there is no path"),
        (SMALL + "[STATUS]\nV Closed", "junction D: there is no path"),
        (SMALL.replace("V B D", "V D B"), "junction D: there is no path"),
    ],
    ids=["empty", "table", "formula", "psi", "apart", "closed", "turned"],
)
def test_unusable_networks_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        graph_of(parse(text), frozenset(), frozenset())


@pytest.mark.parametrize("count", [200, pytest.param(4000, marks=pytest.mark.thorough)])
def test_damaged_files_are_read_or_refused(count):
    choose, parts = random.Random(0), re.split(r"(\s)", TOWN)
    odd = ["", "0", "-1", "1e29", "1e-300", "nan", "inf", '"', '""', ";", "\n", "[", "1:", "*", "x" * 300, "1 2"]
    for _ in range(count):
        damaged = list(parts)
        for _ in range(choose.randint(1, 2)):
            damaged[choose.randrange(len(parts))] = choose.choice(choose.choice([odd, parts]))
        try:
            layout = parse("".join(damaged))
            graph_of(layout, frozenset(), frozenset())
        except InputError:
            continue
        if layout.pumps != parse(TOWN).pumps:
            assert all(np.isfinite(column).all() for column in pump_laws(layout.pumps, np.ones(len(layout.pumps))))
