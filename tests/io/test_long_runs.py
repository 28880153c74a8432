"""Tables that are solved in several parts: order, interruption, checkpoints, progress and hardware."""

import csv
import io
import math
import os
import shutil
import sys
from pathlib import Path

import jax
import polars
import pytest

from jaxflow.cli._tables import _progress
from jaxflow.io import _checkpoint
from jaxflow.io._cases import Cases
from tests import peers
from tests.commands import STUDIES, jaxflow, write

DESIGN = STUDIES / "pipe.toml"
STORED = Path(__file__).parent / "stored"
ROWS = 30


def table_text(rows=ROWS):
    """A few rows have no answer, and the first that has a catalogue, and so a column of labels, comes late."""
    odd = {4: "lots,", 9: "1e7,", 25: "50,sizes.csv"}
    lines = (f"L{row},{odd.get(row, f'{10 + row},')}" for row in range(rows))
    return "\n".join(["tag,flow [m^3/h],diameter.catalogue", *lines])


@pytest.fixture
def solve(tmp_path, monkeypatch):
    """Solves the table in parts of 7 rows, and is interrupted after `parts` of them."""
    write(tmp_path / "cases.csv", table_text())
    write(tmp_path / "sizes.csv", "label,diameter [mm]\nsmall,80\nmiddle,110\nlarge,200\n")
    shutil.copy(DESIGN, tmp_path / "line.toml")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Cases, "rows_at_a_time", lambda _: 7)
    original = Cases.solve

    def run(*arguments, parts=math.inf, command=("solve", "line.toml", "--cases", "cases.csv")):
        run.solved = []

        def counted(self, rows):
            if len(run.solved) >= parts:
                raise KeyboardInterrupt
            run.solved.append(rows.lines[0])
            return original(self, rows)

        monkeypatch.setattr(Cases, "solve", counted)
        return jaxflow(*command, *arguments)

    return run


def test_parts_come_back_in_order_under_the_columns_of_them_all(solve):
    run = solve("--out", "out.csv")
    with open("out.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert (run.code, len(solve.solved)) == (1, 5)
    assert "30 cases, 28 optimal, 1 infeasible, 1 invalid" in run.words
    assert [row["tag"] for row in rows] == [f"L{row}" for row in range(ROWS)]
    assert [row["diameter.choice"] for row in rows] == [""] * 25 + ["middle"] + [""] * 4
    expected = peers.economic_diameter(39 / 3600, 1.002e-3, 3, 0.02, 0.5, 1e-10)
    assert float(rows[-1]["diameter [mm]"]) == pytest.approx(1000 * expected, rel=1e-4)
    assert sorted(os.listdir()) == ["cases.csv", "line.toml", "out.csv", "sizes.csv"]


@pytest.mark.parametrize("name", ["out.csv", "out.parquet", "out.json"])
def test_a_resumed_run_gives_the_file_and_the_summary_of_an_unbroken_one(solve, name):
    whole, out = solve("--out", name), Path(name)
    expected = out.read_bytes()
    out.write_text("earlier")
    broken = solve("--out", name, parts=2)
    assert (broken.code, out.read_text()) == (130, "earlier")
    assert "14 of 30 cases are saved; add --resume" in broken.err
    solve("--out", name, "--resume", parts=1)
    resumed = solve("--out", name, "--resume")
    assert solve.solved == [23, 30]
    assert (resumed.code, resumed.out, out.read_bytes()) == (whole.code, whole.out, expected)
    assert not Path(f"{name}.partial").exists()


@pytest.mark.parametrize("damage", [lambda data: data[:-50], lambda data: data[:-50] + b"?" * 50])
def test_a_part_that_a_kill_left_unfinished_is_solved_again(solve, damage):
    solve("--out", "whole.csv")
    solve("--out", "out.csv", parts=3)
    Path("out.csv.partial").write_bytes(damage(Path("out.csv.partial").read_bytes()))
    solve("--out", "out.csv", "--resume")
    assert solve.solved == [16, 23, 30]
    assert Path("out.csv").read_bytes() == Path("whole.csv").read_bytes()


@pytest.mark.parametrize(
    ("changed", "old", "new"),
    [("cases.csv", "L1,11", "L1,12"), ("line.toml", "200 m", "201 m"), ("sizes.csv", "110", "111"), ("--seed", "", "")],
)
def test_resuming_notices_a_changed_input(solve, changed, old, new):
    solve("--out", "out.csv", parts=4)
    saved = Path("out.csv.partial").read_bytes()
    if old:
        Path(changed).write_text(Path(changed).read_text().replace(old, new))
    run = solve("--out", "out.csv", "--resume", *["--seed", 1] * (not old))
    assert (run.code, Path("out.csv").exists(), Path("out.csv.partial").read_bytes()) == (2, False, saved)
    assert f"{changed} has changed" in run.err
    assert "starting again" in solve("--out", "out.csv").err
    assert len(solve.solved) == 5


def test_a_file_that_cells_name_may_neither_appear_nor_change_along_the_way(solve, monkeypatch):
    write(Path("cases.csv"), table_text().replace("L2,12,", "L2,12,sizes.csv"))
    os.rename("sizes.csv", "away.csv")
    solve("--out", "out.csv", parts=1)
    os.rename("away.csv", "sizes.csv")
    assert "sizes.csv has changed" in solve("--out", "out.csv", "--resume").err

    add = _checkpoint.Checkpoint.add

    def add_and_edit(checkpoint, record):
        add(checkpoint, record)
        write(Path("sizes.csv"), Path("sizes.csv").read_text() + "\n")

    monkeypatch.setattr(_checkpoint.Checkpoint, "add", add_and_edit)
    assert "sizes.csv: changed during this run" in solve("--out", "out.csv").err


def test_a_run_begun_with_json_can_end_with_it_after_a_stretch_without(solve):
    solve("--out", "out.csv", "--json", parts=1)
    solve("--out", "out.csv", "--resume", parts=1)
    assert len(solve("--out", "out.csv", "--resume", "--json").json) == ROWS


def test_resume_needs_a_results_file_but_no_earlier_run(solve):
    assert "give the same --out" in solve("--resume").err
    assert "starts from the first case" in solve("--out", "out.csv", "--resume").err
    assert len(polars.read_csv("out.csv")) == ROWS


@pytest.mark.parametrize("when", ["solving", "writing"])
def test_a_full_disk_leaves_the_earlier_file_and_a_run_to_resume(solve, monkeypatch, when):
    solve("--out", "whole.csv")
    Path("out.csv").write_text("earlier")
    calls = []

    def fills_up(_):
        calls.append(None)
        if when == "writing" or len(calls) > 4:
            raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fills_up)
        patch.setattr(_checkpoint, "_SECONDS_BETWEEN_SYNCS", -1 if when == "solving" else math.inf)
        run = solve("--out", "out.csv")
    assert (run.code, Path("out.csv").read_text()) == (2, "earlier")
    assert "No space left on device" in run.err
    assert "add --resume" in run.err
    solve("--out", "out.csv", "--resume")
    assert len(solve.solved) == (2 if when == "solving" else 0)
    assert Path("out.csv").read_bytes() == Path("whole.csv").read_bytes()
    assert not [name for name in os.listdir() if name.startswith(".")]


def test_two_runs_cannot_write_the_same_results(solve):
    with _checkpoint.checkpoint_for(Path("out.csv")):
        assert "another run is writing" in solve("--out", "out.csv").err


@pytest.mark.parametrize(("text", "maker"), [("my notes", "another program"), ("jaxflow checkpoint 9\n", "later")])
def test_a_file_that_is_no_checkpoint_of_ours_is_left_alone(solve, text, maker):
    write(Path("out.csv.partial"), text)
    assert maker in solve("--out", "out.csv").err
    assert Path("out.csv.partial").read_text() == text


def test_a_checkpoint_of_format_1_resumes(solve, tmp_path):
    """The files in stored/ stand for what users have kept. Never write them anew."""
    shutil.copytree(STORED / "checkpoint-1", tmp_path, dirs_exist_ok=True)
    assert "resuming after 28 of 30" in solve("--out", "out.csv", "--resume").err
    solve("--out", "whole.csv")
    resumed, whole = (polars.read_csv(name) for name in ("out.csv", "whole.csv"))
    assert resumed["status"].to_list() == whole["status"].to_list()
    assert resumed["annual_cost [/yr]"].to_list() == pytest.approx(whole["annual_cost [/yr]"].to_list())


def test_an_input_left_at_its_default_in_some_rows_does_not_split_the_batch(tmp_path):
    table = write(tmp_path / "cases.csv", "tag,pump_cost [/kW]\na,\nb,0\nc,900\n")
    empty, zero, dear = jaxflow("solve", DESIGN, "--cases", table, "--json").json
    assert ["pump_cost" in case["defaults"] for case in (empty, zero, dear)] == [True, False, False]
    assert empty["values"] == zero["values"]
    assert dear["values"]["diameter"] > zero["values"]["diameter"]


def test_a_sweep_resumes_in_the_middle_of_its_grid(solve):
    sweep = ["sweep", "line.toml", "--vary", "flow [m^3/h] = 10:50:5", "--vary", "length [m] = 1:1000:4 log"]
    assert solve("--out", "out.csv", parts=1, command=sweep).code == 130
    assert "--vary has changed" in solve("--out", "out.csv", "--resume", command=sweep[:4]).err
    assert solve("--out", "out.csv", "--resume", command=sweep).code == 0
    assert polars.read_csv("out.csv")[:, :2].rows() == [(x, 10**y) for x in range(10, 51, 10) for y in range(4)]


def test_more_cases_than_a_sheet_holds_are_refused_before_any_is_solved(solve):
    run = solve("--out", "out.xlsx", command=["sweep", "line.toml", "--vary", "flow [m^3/h] = 1:2:2000000"])
    assert "a sheet holds at most 1,048,575" in run.err
    assert solve.solved == []


def test_progress_shows_on_a_terminal_only(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    for terminal in (True, False):
        monkeypatch.setattr(sys, "stderr", stream := io.StringIO())
        stream.isatty = lambda terminal=terminal: terminal
        with _progress(0, 2000) as advance:
            advance(1500)
        assert ("1,500 of 2,000 cases" in stream.getvalue()) == terminal == bool(stream.getvalue())


def test_the_device_and_the_precision_are_shown_and_then_put_back():
    assert "Computed in float64 on the CPU." in jaxflow("solve", DESIGN, "--device", "cpu").out
    assert jax.config.jax_default_device is None
    assert jaxflow("solve", DESIGN, "--precision", 16).code == 2


@pytest.mark.skipif(jax.default_backend() == "gpu", reason="there is one")
def test_asking_for_a_gpu_that_is_not_there_says_what_to_install():
    run = jaxflow("solve", DESIGN, "--device", "gpu")
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
    assert "JAX finds no GPU" in run.err
    assert "[cuda]" in run.err
