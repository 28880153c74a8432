"""How a design fares when its inputs are uncertain, by seeded quasi-random draws."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import jax
import numpy as np
from jax import Array

from jaxflow._errors import InputError, look_up
from jaxflow.analysis._posed import Index, Posed, Tabulated, rate
from jaxflow.design import Distribution, Result
from jaxflow.design._batch import solve_batch
from jaxflow.design._chance import Chances, Spread, read_spreads
from jaxflow.design._evaluate import PLACEHOLDER
from jaxflow.design._problem import Problem, cast_all
from jaxflow.design._program import either
from jaxflow.design._tables import Block
from jaxflow.numerics._chunks import map_in_chunks
from jaxflow.numerics._compile import stored, tuned_jit
from jaxflow.numerics._lattice import lattice, prime_from, shifted
from jaxflow.units._display import Display, format_number

# The draws are this many independent shifts of one lattice. Their scatter gives the confidence intervals.
_SHIFTS = 16
_STUDENT_T = 2.131  # 95 %, two-sided, 15 degrees of freedom
_MOST_NUMBERS = 400_000_000
_AT_ONCE = 65_536
_PERCENTS = (5, 50, 95)


class Estimate(NamedTuple):
    """A value with its 95 % confidence interval."""

    value: float
    low: float
    high: float


def _estimate(replicates: np.ndarray) -> Estimate:
    mean, half = float(np.mean(replicates)), _STUDENT_T * float(np.std(replicates, ddof=1)) / math.sqrt(_SHIFTS)
    return Estimate(mean, mean - half, mean + half)


class _Draws(NamedTuple):
    values: dict[str, Any]
    valid: Any  # whether every drawn input is in its range
    broken: dict[str, Any]  # whether each draw breaks each limit
    warned: dict[str, Any]


@dataclass(frozen=True)
class _Plan:
    problem: Problem
    spreads: tuple[Spread, ...]
    outputs: tuple[str, ...]


@partial(tuned_jit, static_argnums=0)
def _run(plan: _Plan, numbers: dict[str, Array], tables: Any, points: Any, shifts: Any) -> _Draws:
    """`points` has a row for each input, and `shifts` a row for each replicate."""
    problem = plan.problem

    def pick(values: Mapping[str, Array], objective: Array) -> dict[str, Array]:
        return {name: values.get(name, objective) for name in plan.outputs}

    def draw(point: Array, shift: Array) -> tuple[dict[str, Array], Array]:
        drawn = stored({s.name: s.draw(shifted(point[i], shift[i]), numbers) for i, s in enumerate(plan.spreads)})
        return drawn, ~either(~spread.declared.allows(drawn[spread.name]) for spread in plan.spreads)

    def rated(point: Array, shift: Array) -> _Draws:
        drawn, valid = draw(point, shift)
        there = rate(problem, numbers | drawn)
        broken = there.broken | {"any": either(there.broken.values())}
        return _Draws(pick(numbers | drawn | there.values, there.objective), valid, broken, there.warned)

    def designed(shift: Array) -> _Draws:
        drawn, valid = draw(points, shift)
        result = solve_batch(problem, numbers | drawn, tables)
        flags = zip(result._discovered.warnings, result._outcome.flags, strict=False)
        warned = {sentence: flag & result.ok for sentence, flag in flags}
        return _Draws(pick(result.values, result.objective), valid, {"any": ~result.ok}, warned)

    def replicate(shift: Array) -> _Draws:
        if problem.variables or problem.catalogues:
            return designed(shift)
        at_once = _AT_ONCE // (problem.conditions.points if problem.conditions else 1)
        return map_in_chunks(partial(rated, shift=shift), tuple(points), at_once)

    return jax.lax.map(replicate, shifts)


class _Study(NamedTuple):
    posed: Posed
    plan: _Plan
    points: int  # in a replicate
    rng: np.random.Generator

    def run(self, points: np.ndarray, shifts: np.ndarray) -> _Draws:
        dtype = self.plan.problem.dtype
        draws = _run(
            self.plan, self.posed.numbers, self.posed.tables, points.astype(dtype, copy=False), shifts.astype(dtype)
        )
        return jax.device_get(draws)


def _quantiles(posed: Posed) -> set[str]:
    """The outputs that only a design for uncertain inputs has, and a single draw does not."""
    uncertain = isinstance(posed.problem.conditions, Chances)
    return {name for name in posed.case.values if uncertain and name.endswith((".high", ".low"))}


def _prepare(
    result: Result,
    case: Index,
    uncertain: Mapping[str, Any],
    outputs: Sequence[str],
    fixed: bool,
    samples: int,
    seed: int,
) -> _Study:
    posed = Posed.of(result, case).answered()
    quantiles = _quantiles(posed)
    if isinstance(posed.problem.conditions, Chances):
        posed = replace(posed, problem=replace(posed.problem, conditions=None))
    posed = posed.holding(variables=True) if fixed else posed
    for name in uncertain.keys() & posed.chosen.keys() if not fixed else ():
        raise InputError(f"{name} is chosen anew for each draw, so it cannot be uncertain; hold the design fixed")
    posed.refuse_unused(uncertain)
    spreads, parameters = read_spreads(uncertain, posed.survey())
    for name, (value, _) in parameters.items():
        if np.ndim(value):
            raise InputError(f"{name} must be one number, since one case is examined")
    numbers = posed.numbers | cast_all({name: value for name, (value, _) in parameters.items()}, posed.problem.dtype)
    known = {
        name: name
        for name in ["objective", *posed.case.values]
        if name not in {*quantiles, *posed.problem.whole_numbers}
    }
    names = tuple(dict.fromkeys(look_up("output", name, known) for name in outputs))
    for name in names:
        if np.ndim(posed.case.values.get(name, 0)):
            raise InputError(f"{name} is a list; only outputs that are single numbers are followed")
    most = _MOST_NUMBERS // (len(names) + len(spreads) + 8)
    if not isinstance(samples, int) or not 100 <= samples <= most:
        raise InputError(f"samples must be a whole number from 100 to {most:,}, with so many outputs and inputs")
    if not isinstance(seed, int) or seed < 0:
        raise InputError("seed must be a whole number, 0 or more")
    plan = _Plan(posed.problem, spreads, names)
    return _Study(
        replace(posed, numbers=numbers), plan, prime_from(-(-samples // _SHIFTS)), np.random.default_rng(seed)
    )


def _usual_outputs(result: Result, case: Index, fixed: bool) -> list[str]:
    """Those of interest and those with a limit, less any that a held design keeps constant."""
    posed = Posed.of(result, case).answered()
    names = [*posed.of_interest(), *(bound.name for bound in posed.problem.bounds), *posed.headline()]
    computed = {"objective", *result._outcome.values} - _quantiles(posed) - (posed.chosen.keys() if fixed else set())
    return [n for n in dict.fromkeys(names) if n in computed and np.ndim(posed.case.values.get(n, 0)) == 0]


def _percent(share: float) -> str:
    return f"{100 * share:.3g} %"


@dataclass(frozen=True, repr=False)
class Uncertainty(Tabulated):
    """What `uncertainty` found, in SI. It prints as tables.

    `samples[name]` holds an output in every draw, NaN where there is no number. `chance_of_breaking` is the share of
    draws that break each limit or physical margin, or for which it has no number; "any" is for all of them together.
    """

    samples: dict[str, np.ndarray]
    chance_of_breaking: dict[str, float]
    warnings: list[str]
    fixed: bool
    _posed: Posed = field(repr=False)

    def percentiles(self, name: str, percents: Any = _PERCENTS) -> np.ndarray:
        """Of one output, over the draws in which it has a number."""
        draws = look_up("output", name, self.samples)
        draws = draws[~np.isnan(draws)]
        return np.percentile(draws, percents) if draws.size else np.full(np.shape(percents), np.nan)

    def _blocks(self, display: Display) -> list[Block]:
        rows = [["", "as designed", *(f"{percent} %" for percent in _PERCENTS), ""]]
        for name in self.samples:
            numbers = [self._posed.case.values.get(name, self._posed.objective), *self.percentiles(name)]
            rows.append([name, *(format_number(display.number(name, x), 4) for x in numbers), display.unit(name)])
        count, how = (
            len(next(iter(self.samples.values()), ())),
            "the design held fixed" if self.fixed else "each designed anew",
        )
        listed = (name for name, x in self.chance_of_breaking.items() if x or name.endswith((".min", ".max", "any")))
        chances = [[name, _percent(self.chance_of_breaking[name])] for name in sorted(listed, key="any".__eq__)]
        return [
            Block(f"Percentiles of {count:,} draws, {how}", rows, range(1, 5), 1),
            Block("Chance of breaking", chances, [1]),
            Block(notes=[f"Warning: {text}" for text in self.warnings]),
        ]


def _left_out(valid: np.ndarray, values: Mapping[str, np.ndarray]) -> list[str]:
    if not valid.any():
        raise InputError("no draw has every input within its range; check the distributions")
    warnings = []
    if not valid.all():
        warnings.append(
            f"{_percent(1 - valid.mean())} of the draws put an input outside its range, and are left out; "
            "a lognormal or bounded distribution avoids that."
        )
    missing = {
        name: share
        for name, x in values.items()
        if (share := np.count_nonzero(np.isnan(x) & valid) / np.count_nonzero(valid))
    }
    if missing:
        warnings.append(
            f"Up to {_percent(max(missing.values()))} of the draws give no number for {', '.join(missing)}; "
            "the figures describe the others only."
        )
    return warnings


def uncertainty(
    result: Result,
    uncertain: Mapping[str, Distribution],
    *,
    outputs: Sequence[str] | None = None,
    samples: int = 16_384,
    seed: int = 0,
    fixed: bool = True,
    case: Index = (),
) -> Uncertainty:
    """Percentiles of a solved design's outputs, and the chance of breaking each limit, when some inputs are uncertain.

    The design is held `fixed`, as it would be once built; otherwise each draw is designed anew. `outputs` are by
    default the objective, those with limits and the kind's main ones. At least `samples` draws are made, the same
    for the same `seed`, and the inputs are independent. `case` picks one of a batch. Raises `InputError` if that has
    no answer.
    """
    study = _prepare(result, case, uncertain, outputs or _usual_outputs(result, case, fixed), fixed, samples, seed)
    dimensions = len(study.plan.spreads)
    draws = study.run(lattice(study.points, dimensions), study.rng.random((_SHIFTS, dimensions)))
    valid = np.asarray(draws.valid)
    warnings, count = _left_out(valid, draws.values), np.count_nonzero(valid)
    chances, doubts = ({n: float(np.count_nonzero(x & valid) / count) for n, x in part.items()} for part in draws[2:])
    warnings += [
        f"In {_percent(share)} of the draws: {PLACEHOLDER.sub('…', text)}" for text, share in doubts.items() if share
    ]
    kept = {
        name: draws.values[name].ravel() if valid.all() else draws.values[name][valid] for name in study.plan.outputs
    }
    return Uncertainty(kept, chances, warnings, fixed, study.posed)


@dataclass(frozen=True, repr=False)
class SobolIndices(Tabulated):
    """What `sobol_indices` found: each an `Estimate`, as `first_order[output][input]`. It prints as tables.

    The first-order index is the share of an output's variance that an input causes alone; the total one includes its
    interactions. An output that does not vary is left out.
    """

    first_order: dict[str, dict[str, Estimate]]
    total: dict[str, dict[str, Estimate]]
    warnings: list[str]
    _posed: Posed = field(repr=False)

    def _blocks(self, display: Display) -> list[Block]:
        def shown(estimate: Estimate) -> str:
            return f"{round(estimate.value, 3) + 0.0:.3f} ± {estimate.high - estimate.value:.3f}"

        rows = [["output", "input", "first order", "total"]]
        for output, totals in self.total.items():
            for place, name in enumerate(sorted(totals, key=lambda name: -totals[name].value)):
                rows.append([output * (place == 0), name, shown(self.first_order[output][name]), shown(totals[name])])
        return [Block("Sobol indices, with 95 % intervals", rows, [2, 3], 1, [f"Warning: {x}" for x in self.warnings])]


def _varies(draws: np.ndarray) -> bool:
    """By more than rounding, or the tolerance of a search."""
    draws = draws[np.isfinite(draws)]
    return bool(draws.size and np.ptp(draws) > np.finfo(draws.dtype).eps ** 0.6 * np.max(np.abs(draws)))


def sobol_indices(
    result: Result,
    uncertain: Mapping[str, Distribution],
    *,
    outputs: Sequence[str] | None = None,
    samples: int = 16_384,
    seed: int = 0,
    fixed: bool = True,
    case: Index = (),
) -> SobolIndices:
    """Which uncertain inputs cause the variance of each output. The arguments are those of `uncertainty`.

    It takes `samples` × (inputs + 2) ratings, with Saltelli's estimator for the first order and Jansen's for the total.
    """
    study = _prepare(result, case, uncertain, outputs or _usual_outputs(result, case, fixed), fixed, samples, seed)
    size = len(study.plan.spreads)
    points, shifts = lattice(study.points, 2 * size), study.rng.random((_SHIFTS, 2 * size))

    def run(from_second: Any) -> _Draws:
        rows = np.arange(size) + size * np.asarray(from_second)
        return study.run(points[rows], shifts[:, rows])

    first, second = run(0), run(1)
    valid = np.asarray(first.valid & second.valid)
    _left_out(valid, {})
    whole = valid.all() and all(np.isfinite(x).all() for x in first.values.values())
    warnings = ["Draws with no number are left out, so the indices are approximate."] * (not whole)
    varying = [name for name in study.plan.outputs if _varies(first.values[name][valid])]
    orders: dict[str, dict[str, Estimate]] = {name: {} for name in varying}
    totals: dict[str, dict[str, Estimate]] = {name: {} for name in varying}
    for spread, swapped in zip(study.plan.spreads, np.eye(size, dtype=int), strict=True):
        mixed = run(swapped)
        for name in varying:
            three = np.array([draws.values[name] for draws in (first, second, mixed)], float)
            usable = valid & np.isfinite(three).all(axis=0)
            a, b, c = np.where(usable, three - three[:2, usable].mean(), 0)
            variance = np.sum(a * a + b * b, axis=1) / 2 + np.finfo(float).tiny
            orders[name][spread.name] = _estimate(np.sum(b * (c - a), axis=1) / variance)
            totals[name][spread.name] = _estimate(np.sum((c - a) ** 2, axis=1) / 2 / variance)
    return SobolIndices(orders, totals, warnings, study.posed)
