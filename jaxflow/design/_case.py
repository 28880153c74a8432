"""One case from start to finish: every combination of options, the best of them, and its status."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from jaxflow.design import _continuous
from jaxflow.design._derivative import answer
from jaxflow.design._evaluate import Discovered, Evaluation, evaluate_once, join, split
from jaxflow.design._problem import Problem
from jaxflow.design._program import FEASIBLE, INFEASIBLE, Found, Program, Rank, best_of, either
from jaxflow.design._space import Space
from jaxflow.design._status import Status
from jaxflow.design._validity import checks, first_failure
from jaxflow.numerics._chunks import map_in_chunks
from jaxflow.numerics._compile import stored
from jaxflow.numerics._implicit import attach
from jaxflow.numerics._trace import Traced, hoist

_SEARCHES_AT_ONCE = 32_768
_MATRIX_SEARCHES_AT_ONCE = 2048


def searches_at_once(problem: Problem) -> int:
    """Enough to outweigh the cost of launching each kernel, yet few enough to stay in the cache."""
    most = _SEARCHES_AT_ONCE if problem.dimensions < 2 else _MATRIX_SEARCHES_AT_ONCE
    points = problem.conditions.points if problem.conditions else 1
    return max(most // (problem.settings.width(problem.dimensions) * points), 1)


class Neighbours(NamedTuple):
    """The options before and after the chosen one, each with its own best free variables."""

    values: dict[str, Array]
    feasible: Array
    broken: Array


class Outcome(NamedTuple):
    status: Array
    values: dict[str, Array]  # where the search ended, whatever the status; blanked on reading, to save a copy
    objective: Array
    quoted: dict[str, Array]
    picks: dict[str, Array]
    sides: dict[str, Array]
    binding: Array
    measured: tuple[tuple[Array, Array], ...]
    flags: tuple[Array, ...]
    failed_check: Array
    unproven_options: Array
    neighbours: dict[str, Neighbours]


def _strides(problem: Problem) -> dict[str, int]:
    sizes = [catalogue.size for catalogue in problem.catalogues]
    return {catalogue.name: math.prod(sizes[i + 1 :]) for i, catalogue in enumerate(problem.catalogues)}


def _picks(problem: Problem, combination: Array) -> dict[str, Array]:
    strides = _strides(problem)
    return {c.name: combination // strides[c.name] % c.size for c in problem.catalogues}


def _picked(problem: Problem, tables: Mapping[str, Array], combination: Array) -> dict[str, Array]:
    picks = _picks(problem, combination)
    return {name: tables[name][picks[c.name]] for c in problem.catalogues for name in (c.name, *c.sets)}


def _fewest_faults(every: Found, margins: tuple[bool, ...]) -> Rank:
    """The ranks, keeping of the infeasible combinations only those that break fewest limits, and margins least of all.

    The nearest miss then shows what one limit would have to be, not a compromise that breaks many a little.
    """
    weights = jnp.array([len(margins) if margin else 1 for margin in margins], jnp.int32)
    infeasible = every.rank.tier == INFEASIBLE
    faults = jnp.where(infeasible & every.settled, jnp.sum(every.binding * weights, axis=-1), jnp.sum(weights) + 1)
    return Rank(every.rank.tier, jnp.where(infeasible & (faults > jnp.min(faults)), jnp.inf, every.rank.key))


def _choose(every: Found, margins: tuple[bool, ...]) -> tuple[Array, Found, Array, Array]:
    """The best combination, what was found for it, whether any was left in doubt, and the governing limits."""
    best = best_of(_fewest_faults(every, margins)).astype(jnp.int32)
    found = jax.tree.map(lambda part: part[best], every)
    feasible = found.rank.tier == FEASIBLE
    # The limits that govern a choice are those that rule out the nearest of the better combinations.
    tempting = feasible & (every.rank.tier == INFEASIBLE) & (every.objective < found.objective)
    nearest = jnp.argmin(jnp.where(tempting, every.rank.key, jnp.inf))
    binding = every.binding[nearest] & jnp.any(tempting)
    doubt = jnp.any(~every.settled)
    found = found._replace(settled=found.settled & (feasible | ~doubt))
    return best, found, doubt, binding


def _with_neighbours(
    problem: Problem, best: Array, every: Found, evaluate_at: Callable[[Array, Array], Evaluation]
) -> tuple[Evaluation, dict[str, Neighbours]]:
    """The best combination and those beside it, evaluated together so that the model is compiled once."""
    strides = _strides(problem)
    offsets = [0, *(way * stride for stride in strides.values() for way in (-1, 1))]
    # At the end of a list this is some other combination, which the reader of the result ignores.
    points = (best + jnp.array(offsets, best.dtype)) % problem.combinations
    evaluations = jax.vmap(evaluate_at)(every.u[points], points)
    feasible = every.rank.tier[points] == FEASIBLE
    beside = Neighbours(
        evaluations.values, feasible & every.settled[points], every.binding[points] & ~feasible[:, None]
    )
    pairs = {name: jax.tree.map(lambda x, i=i: x[2 * i + 1 : 2 * i + 3], beside) for i, name in enumerate(strides)}
    return jax.tree.map(lambda x: x[0], evaluations), pairs


def _status(problem: Problem, found: Found, valid: Array, complete: Array) -> Array:
    chooses = problem.dimensions > 0 or problem.combinations > 1
    success = Status.OPTIMAL if problem.objective is not None and (chooses or problem.catalogues) else Status.SOLVED
    meets = (found.rank.tier == FEASIBLE) & (complete | chooses)
    status = jnp.where(found.settled, jnp.where(meets, int(success), int(Status.INFEASIBLE)), int(Status.NOT_CONVERGED))
    return jnp.where(valid, status, int(Status.INVALID)).astype(jnp.int32)


def _tracking(program: Callable[[Any], Program], parameters: Any, found: Found) -> tuple[Callable[[Any], Array], Array]:
    """The optimum as a differentiable function of the parameters near these, and whether it is one."""
    size = found.u.size
    if size == 0:
        return lambda _: found.u, jnp.asarray(True)
    unknowns, equations, differentiable = _continuous.conditions(program(parameters), found)

    def residual(unknowns: Array, moving: Any) -> Array:
        moved = program(moving)
        return equations(unknowns, moved.rows, moved.space)

    pure, constants = hoist(residual, unknowns, parameters)

    def position(moving: Any) -> Array:
        return attach(lambda x, given: pure(x, *given), unknowns.size == 1, unknowns, (moving, constants))[:size]

    return position, differentiable


def solve_case(
    problem: Problem, numbers: Mapping[str, Array], tables: Mapping[str, Array], found_out: Discovered
) -> Outcome:
    """Solve one case. The model is traced once; `found_out` receives what that reveals."""
    first = jnp.zeros((), jnp.int32)

    def model(u: Array, combination: Array) -> Evaluation:
        there, found = evaluate_once(problem, dict(numbers), _picked(problem, tables, combination), u)
        vars(found_out).update(vars(found))
        return there

    pure, parameters = hoist(model, jnp.zeros(problem.dimensions, problem.dtype), first)
    frozen, still = jax.lax.stop_gradient((parameters, dict(numbers)))
    low, high = join(problem, still, "min"), join(problem, still, "max")
    space = Space.between(low, high)
    start = space.encode(join(problem, still, "start")) if any(v.has_start for v in problem.variables) else None

    margins = tuple(constraint.side == "margin" for constraint in found_out.constraints)
    shared, known = pure.ahead(2, frozen)
    found_out.movable = list(shared.varies().rows.constraints)

    def program(model: Traced, combination: Array, parameters: Any) -> Program:
        frame = model.only(lambda whole: (whole.space, whole.relative))
        bounds, relative = frame(jnp.zeros(problem.dimensions, problem.dtype), combination, parameters)
        return Program(
            model.only(lambda whole: whole.rows).of_first(combination, parameters),
            bounds,
            relative,
            tuple(constraint.side == "equals" for constraint in found_out.constraints),
            margins,
            problem.objective is not None,
        )

    def search(combination: Array) -> Found:
        return _continuous.search(program(shared, combination, known), start, problem.settings)

    def evaluate_at(u: Array, combination: Array) -> Evaluation:
        there: Evaluation = shared(u, combination, known)
        return there._replace(values=stored(there.values))

    if problem.catalogues:
        every = map_in_chunks(search, jnp.arange(problem.combinations, dtype=jnp.int32), searches_at_once(problem))
        best, found, doubt, governing = _choose(every, margins)
        end, neighbours = _with_neighbours(problem, best, every, evaluate_at)
    else:
        best, found = first, search(first)
        end, neighbours = evaluate_at(found.u, first), {}
        doubt, governing = jnp.asarray(False), jnp.zeros_like(found.binding)

    side = space.side(found.u)
    # exp(ln(max)) may miss the bound by a rounding.
    exact = jnp.where(side > 0, high, jnp.where(side < 0, low, space.decode(found.u)))
    reached = end.values | {name: x for name, x in split(problem, exact).items() if name not in found_out.outputs}
    tests = list(checks(problem, still))
    found_out.checks = [check for check, _ in tests]
    failed_check = stored(first_failure([passed for _, passed in tests]))
    complete = ~either(jnp.any(jnp.isnan(x)) for name, x in reached.items() if name not in found_out.optional)
    status = stored(_status(problem, found, failed_check < 0, complete))
    sign = -1 if problem.maximize else 1

    def follow(parameters: Any, state: tuple[Array, Found]) -> tuple[Callable[[Any], Any], Array]:
        combination, found = state
        position, differentiable = _tracking(partial(program, pure, combination), parameters, found)

        def values_at(moving: Any) -> tuple[dict[str, Array], Array]:
            there: Evaluation = pure(position(moving), combination, moving)
            return there.values, sign * there.rows.objective

        return values_at, differentiable

    ok = status <= int(Status.SOLVED)
    values, objective = answer(follow, (reached, sign * end.rows.objective), ok, parameters, (best, found))
    return Outcome(
        status,
        values,
        objective,
        end.quoted,
        _picks(problem, best),
        split(problem, side),
        found.binding | governing,
        end.measured,
        end.flags,
        failed_check,
        doubt,
        neighbours,
    )
