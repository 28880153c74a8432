"""Run every benchmark, or those whose names hold one of the words given."""

import os
import platform
import sys

import jax

from tests.benchmarks import channels, commands, exchangers, friction, gas, reading, sizing, uncertainty
from tests.benchmarks.timing import Figure, duration

BENCHMARKS = [
    friction.colebrook_against_clamond,
    sizing.sizing_against_scipy,
    exchangers.exchangers_against_slsqp_and_ipopt,
    commands.one_pipe_against_importing_jax,
    commands.million_rows_against_a_tenth,
    exchangers.standard_design_from_the_command_line,
    gas.fanno_mach_against_brent_and_newton,
    channels.normal_depth_against_brentq_and_numba,
    uncertainty.monte_carlo_against_fluids,
    friction.elementary_functions_against_xla,
    reading.first_quantity_against_pint,
]


os.environ["JAXFLOW_CACHE_DIR"] = "off"  # so that a first call compiles
os.environ["XLA_PYTHON_CLIENT_PREALLOCATE"] = "false"  # on a GPU, leave room for the processes that are timed
devices = jax.local_devices()
hardware = f"{os.cpu_count()} cores, {platform.machine()}, {len(devices)} × {devices[0].device_kind}"
print(f"{hardware}, jax {jax.__version__}, float64\n")
print("| work | peer | jaxflow, each | peer, each | ratio | first call | largest difference |")
print("|---|---|--:|--:|--:|--:|--:|")
figures = []
for benchmark in BENCHMARKS:
    if sys.argv[1:] and not any(word in benchmark.__name__ for word in sys.argv[1:]):
        continue
    for row in benchmark():
        if isinstance(row, Figure):
            figures.append(f"| {row.work} | {row.found} |")
            continue
        cells = [row.work, row.peer, duration(row.ours), duration(row.theirs), f"{row.theirs / row.ours:,.1f}×"]
        print(f"| {' | '.join([*cells, duration(row.first_call), f'{row.difference:.0e}'])} |", flush=True)
print("", "| work | found |", "|---|---|", *figures, sep="\n")
