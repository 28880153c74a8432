"""Continuous shell-and-tube designs: three variables and five limits, on one model for all three solvers."""

import functools
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import casadi
import equinox as eqx
import numpy as np
from scipy.optimize import minimize

import jaxflow as jf
from jaxflow.io import read_design
from jaxflow.numerics._elementary import power
from tests.benchmarks.timing import Comparison, Figure, duration, medians, seconds

DESIGNS = 10_000
PEER_DESIGNS = 100
LOW, START, HIGH = np.array([0.2, 0.012, 0.05]), np.array([0.7, 0.02, 0.3]), np.array([2.0, 0.04, 1.0])


def kern(shell, tube, spacing, flow, viscosity, price, allowed, power=pow):
    """Present cost, and five ratios to keep at or below 1, of a two-pass water cooler just long enough for its duty."""
    duty, water = flow * 2500 * 55, flow * 2500 * 55 / (4200 * 15)
    bore, count = 0.8 * tube, 0.249 * power(shell / tube, 2.207)
    speed = 2 * water / (995 * math.pi / 4 * bore**2 * count)
    tube_reynolds = 995 * speed * bore / 8e-4
    inside = 0.027 * 0.59 / bore * power(tube_reynolds, 0.8) * 5.7 ** (1 / 3)
    flux, equivalent = flow / (0.2 * shell * spacing), 0.723 * tube
    shell_reynolds = flux * equivalent / viscosity
    outside = 0.36 * 0.15 / equivalent * power(shell_reynolds, 0.55) * power(2500 * viscosity / 0.15, 1 / 3)
    area = duty / (0.812 * 30.8) * (1 / outside + 3.3e-4 + 1.25 * (2e-4 + 1 / inside))
    length = area / (math.pi * tube * count)
    tube_drop = 2 * (0.184 * power(tube_reynolds, -0.2) * length / bore + 2.5) * 995 * speed**2 / 2
    shell_drop = 1.779 * power(shell_reynolds, -0.19) * flux**2 / (2 * 780) * shell / equivalent * length / spacing
    pumping = (water * tube_drop / 995 + flow * shell_drop / 780) / 0.7
    cost = 8000 + 259.2 * power(area, 0.91) + 6.145 * 7 * price * pumping
    return cost, [tube_drop / allowed, shell_drop / allowed, 1 / speed, length / shell / 12, spacing / shell]


class Cooler(eqx.Module):
    shell: Any
    tube: Any
    spacing: Any
    case: tuple

    def __call__(self):
        cost, ratios = kern(self.shell, self.tube, self.spacing, *self.case, power=power)
        return {"cost": cost} | {f"ratio {i}": ratio for i, ratio in enumerate(ratios)}


def draw(seed, count=DESIGNS):
    rng = np.random.default_rng(seed)
    ranges = [(8, 60), (3e-4, 2e-3), (0.06, 0.25), (2e4, 7e4)]
    return tuple(np.exp(rng.uniform(*np.log(ends), count)) for ends in ranges)


def with_jaxflow(cases):
    variables = [
        jf.Free(float(low), float(high), start=float(x)) for low, x, high in zip(LOW, START, HIGH, strict=True)
    ]
    limits = {f"ratio {i}": jf.Limit(max=1.0) for i in range(5)}
    return jf.solve(Cooler(*variables, cases), minimize="cost", limits=limits, starts=1)["cost"]


def with_slsqp(case):
    """In logarithms, where SLSQP is fastest and surest; objective and limits share each evaluation."""

    @functools.lru_cache(maxsize=16)
    def logs(u):
        cost, ratios = kern(*map(math.exp, u), *case)
        return math.log(cost), [-math.log(ratio) for ratio in ratios]

    found = minimize(
        lambda u: logs(tuple(u.tolist()))[0],
        np.log(START),
        method="SLSQP",
        bounds=np.log([LOW, HIGH]).T,
        constraints={"type": "ineq", "fun": lambda u: logs(tuple(u.tolist()))[1]},
        options={"ftol": 1e-10},
    )
    return math.exp(found.fun) if found.success else math.nan


def ipopt():
    u, case = casadi.SX.sym("u", 3), casadi.SX.sym("case", 4)
    cost, ratios = kern(*casadi.vertsplit(casadi.exp(u)), *casadi.vertsplit(case))
    problem = {"x": u, "p": case, "f": casadi.log(cost), "g": casadi.log(casadi.vertcat(*ratios))}
    solver = casadi.nlpsol("cooler", "ipopt", problem, {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes"}})
    return lambda case: math.exp(float(solver(x0=np.log(START), p=case, lbx=np.log(LOW), ubx=np.log(HIGH), ubg=0)["f"]))


def exchangers_against_slsqp_and_ipopt():
    first = seconds(lambda: with_jaxflow(draw(0)))
    cases = draw(1)
    rows = np.transpose(cases).tolist()
    found = np.asarray(with_jaxflow(cases))
    expected = np.array([with_slsqp(row) for row in rows])
    same = np.isclose(found, expected, rtol=1e-6, equal_nan=True)
    work = f"`solve`, 10,000 shell-and-tube designs ({same.mean():.2%} at SLSQP's optimum)"
    for name, peer in {"SciPy SLSQP": with_slsqp, "CasADi with IPOPT": ipopt()}.items():
        some = rows[:PEER_DESIGNS]
        ours, theirs = medians(lambda: with_jaxflow(cases), lambda peer=peer, some=some: list(map(peer, some)), 3)
        difference = np.nanmax(np.abs(found[:PEER_DESIGNS] / list(map(peer, some)) - 1))
        yield Comparison(work, name, ours / DESIGNS, theirs / PEER_DESIGNS, first, difference)


def standard_design_from_the_command_line():
    """The template, with two named fluids, in a process of its own: so with importing and compiling."""
    with tempfile.TemporaryDirectory() as folder:
        design, command = Path(folder) / "design.toml", [sys.executable, "-m", "jaxflow"]
        design.write_bytes(subprocess.check_output([*command, "new", "shell-and-tube"]))
        whole = seconds(lambda: subprocess.check_output([*command, "solve", design]))
        solve = read_design(design).solve
    solve()
    again = min(seconds(solve) for _ in range(5))
    yield Figure(
        "one standard shell-and-tube, 88,500 combinations",
        f"{duration(whole)} for a first `jaxflow solve`, and {duration(again)} for each design once compiled",
    )
