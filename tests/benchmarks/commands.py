"""Whole processes: one pipe from the command line, and long tables."""

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import polars

from tests.benchmarks.timing import Figure, duration

STUDIES = Path(__file__).parents[2] / "optimize"
ROUNDS = 5


def process(folder, *arguments, cache="cache"):
    """The seconds and the peak bytes of a Python process. It may keep bytecode, as an installed package does."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    environment |= {"JAXFLOW_CACHE_DIR": f"{folder}/{cache}", "PYTHONPYCACHEPREFIX": f"{folder}/bytecode"}
    # A child's peak starts from its parent's size, so a small process in between measures it.
    measure = (
        "import resource, subprocess, sys, time; start = time.perf_counter(); "
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True); "
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [sys.executable, "-c", measure, sys.executable, *map(str, arguments)]
    seconds, peak = map(float, subprocess.check_output(command, env=environment).split())
    return seconds, peak * (1 if sys.platform == "darwin" else 1024)


def one_pipe_against_importing_jax():
    with tempfile.TemporaryDirectory() as folder:
        for study, what in (("pipe.toml", "any bore"), ("pipe-catalogue.toml", "a catalogue")):
            solve = ("-m", "jaxflow", "solve", STUDIES / study)
            process(folder, *solve)
            turns = [
                (
                    process(folder, "-c", "import jax"),
                    process(folder, *solve),
                    process(folder, *solve, cache=study + str(i)),
                )
                for i in range(ROUNDS)
            ]
            bare, again, first = (statistics.median(turn[i][0] for turn in turns) for i in range(3))
            for when, ours in (("repeated", again), ("first run ever", first)):
                found = f'{duration(ours)}: {ours / bare:.2f}× `python -c "import jax"`, which takes {duration(bare)}'
                yield Figure(f"`jaxflow solve` on one pipe of {what}, {when}", found)


def line_list(rows):
    rng = np.random.default_rng(0)
    ranges = {
        "flow [m^3/h]": (5, 500),
        "length [m]": (10, 900),
        "viscosity [cP]": (0.5, 50),
        "velocity.max [m/s]": (1, 3),
    }
    numbers = {header: rng.uniform(*ends, rows).round(2) for header, ends in ranges.items()}
    return polars.DataFrame({"tag": [f"L-{row}" for row in range(rows)], **numbers})


def million_rows_against_a_tenth():
    with tempfile.TemporaryDirectory() as folder:
        for suffix, name in (("csv", "CSV"), ("parquet", "Parquet")):
            runs = []
            for rows in (10, 10**5, 10**6):  # the first fills the cache
                getattr(line_list(rows), f"write_{suffix}")(table := f"{folder}/in.{suffix}")
                out = f"{folder}/out.{suffix}"
                runs.append(
                    process(folder, "-m", "jaxflow", "solve", STUDIES / "pipe.toml", "--cases", table, "--out", out)
                )
                assert getattr(polars, f"scan_{suffix}")(out).select(polars.len()).collect().item() == rows
            _, (tenth, least), (whole, peak) = runs
            found = (
                f"{duration(whole)} and {peak / 2**20:.0f} MiB: "
                f"{whole / tenth:.1f}× the time and {peak / least:.2f}× the memory of 10⁵ rows"
            )
            yield Figure(f"10⁶ rows of {name} in and out", found)
