import subprocess
import sys

from tests.benchmarks.timing import Comparison


def _run(setup, expression):
    code = f"import time; {setup}; t = time.perf_counter(); x = {expression}; print(time.perf_counter() - t, x)"
    runs = [subprocess.check_output([sys.executable, "-c", code], text=True).split() for _ in range(3)]
    return sorted(tuple(map(float, run)) for run in runs)[1]


def first_quantity_against_pint():
    ours, value = _run("from jaxflow.units import to_si", "to_si('50 m^3/h')")
    theirs, expected = _run("import jax", "__import__('pint').Quantity('50 m^3/h').m_as('m^3/s')")
    yield Comparison("first quantity read in a process", "loading pint", ours, theirs, ours, abs(value / expected - 1))
