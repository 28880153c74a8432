import math
import os
import subprocess
import sys
import tempfile

import jax.monitoring
import numpy as np
from scipy.optimize import minimize_scalar

import jaxflow as jf
from jaxflow.equipment import Pipe
from tests import peers
from tests.benchmarks.timing import Comparison, Figure, medians, seconds

LINES = 20_000
PEER_LINES = 2_000
BOUNDS = (0.005, 3.0)


def draw(seed):
    rng = np.random.default_rng(seed)
    return (
        10 ** rng.uniform(-4, np.log10(5), LINES),
        10 ** rng.uniform(np.log10(2e-4), np.log10(5), LINES),
        rng.uniform(1, 3, LINES),
    )


def size(flow, viscosity, fastest):
    line = Pipe(**peers.LINE, flow=flow, viscosity=viscosity, diameter=jf.Free(*BOUNDS))
    best = jf.solve(line, minimize="annual_cost", limits={"velocity": jf.Limit(max=fastest)})
    assert (best.status == jf.Status.OPTIMAL).all()
    return best["diameter"], best["reynolds"]


def plain_economic_diameter(flow, viscosity, fastest):
    """As most would write it, with the tolerance at which it too finds a bore of 10 mm to 1e-5."""
    bounds = max(BOUNDS[0], math.sqrt(4 * flow / (math.pi * fastest))), BOUNDS[1]
    return minimize_scalar(peers.annual_cost, bounds=bounds, args=(flow, viscosity), options={"xatol": 1e-7}).x


def first_solve(cache):
    """The seconds that a new process takes over its first batch, once it has imported jaxflow."""
    code = "from tests.benchmarks.sizing import *; lines = draw(0); print(seconds(lambda: size(*lines)))"
    return float(subprocess.check_output([sys.executable, "-c", code], env=os.environ | {"JAXFLOW_CACHE_DIR": cache}))


def sizing_against_scipy():
    first = seconds(lambda: size(*draw(0)))
    lines = draw(1)
    some = np.transpose(lines)[:PEER_LINES].tolist()

    def peer(tolerance=1e-5):  # SciPy's default
        return np.array([peers.economic_diameter(*line, *BOUNDS, tolerance) for line in some])

    compilations = []
    jax.monitoring.register_event_duration_secs_listener(lambda event, *_, **__: compilations.append(event))
    ours, theirs = medians(lambda: size(*lines), peer, 7)
    assert not [event for event in compilations if "compile" in event], "new numbers were compiled again"

    diameter, reynolds = (np.asarray(x[:PEER_LINES]) for x in size(*lines))
    expected = peer(1e-10)
    both = np.stack([reynolds, reynolds * diameter / expected])
    clear = ((both < 2030) | (both > 4000)).all(axis=0)
    difference = np.max(np.abs(diameter / expected - 1)[clear])
    work = "`solve`, 20,000 lines with a velocity limit"
    yield Comparison(work, "`minimize_scalar` over fluids", ours / LINES, theirs / PEER_LINES, first, difference)

    def plain():
        return [plain_economic_diameter(*line) for line in some]

    again, slower = medians(lambda: size(*lines), plain, 3)
    difference = np.max(np.abs(diameter / plain() - 1)[clear])
    yield Comparison(
        "the same", "the same, in D rather than ln D", again / LINES, slower / PEER_LINES, first, difference
    )

    with tempfile.TemporaryDirectory() as cache:
        starts = {"compiling included": first_solve(cache), "with the program in the cache": first_solve(cache)}
    for how, start in starts.items():
        count = (start - ours) / (theirs / PEER_LINES - ours / LINES)
        yield Figure(f"lines at which a new process overtakes SciPy, {how}", f"{round(count, -2):,.0f}")
