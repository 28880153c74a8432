"""A batch of cases as one traced function."""

import math
from collections.abc import Mapping
from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from jaxflow._errors import InputError
from jaxflow.design._case import Outcome, searches_at_once, solve_case
from jaxflow.design._evaluate import Discovered
from jaxflow.design._problem import Problem
from jaxflow.design._result import Result
from jaxflow.numerics._chunks import map_in_chunks


def batch_shape(problem: Problem, numbers: Mapping[str, Array]) -> tuple[dict[str, tuple[int, ...]], tuple[int, ...]]:
    """The axes of each number that run over cases, and what they broadcast to."""
    shapes = {key: x.shape[: max(x.ndim - problem.own_axes(key), 0)] if x.ndim else () for key, x in numbers.items()}
    try:
        return shapes, np.broadcast_shapes(*set(shapes.values()))
    except ValueError:
        listed = ", ".join(f"{key} {shape}" for key, shape in shapes.items() if shape)
        raise InputError(f"arrays hold one value a case, so their shapes must broadcast: {listed}") from None


def as_given(problem: Problem, numbers: Mapping[str, Array]) -> dict[str, Array]:
    """The inputs as a result holds them: a shared number gets every axis, so that an outer `vmap` lines up."""
    shapes, batch = batch_shape(problem, numbers)
    given = {key: x.reshape((1,) * (len(batch) - len(shapes[key])) + x.shape) for key, x in numbers.items()}
    whole: dict = {name: np.full((1,) * len(batch), x, problem.dtype) for name, x in problem.whole_numbers.items()}
    return given | whole


@partial(jax.jit, static_argnums=0)
def solve_batch(problem: Problem, numbers: dict[str, Array], tables: dict[str, Array]) -> Result:
    if problem.many:
        raise InputError(
            f"{problem.many.name} has too many sizes to choose anew for each of these cases; hold it fixed"
        )
    shapes, batch = batch_shape(problem, numbers)
    own = {key: x.shape[len(shapes[key]) :] for key, x in numbers.items()}
    discovered = Discovered()

    def one(row: dict[str, Array]) -> Outcome:
        return solve_case(problem, numbers | row, tables, discovered)

    if batch:
        rows = {
            key: jnp.broadcast_to(x, batch + own[key]).reshape(math.prod(batch), *own[key])
            for key, x in numbers.items()
            if shapes[key]
        }
        outcome = map_in_chunks(one, rows, max(searches_at_once(problem) // problem.combinations, 1))
        outcome = jax.tree.map(lambda x: x.reshape(batch + x.shape[1:]), outcome)
    else:
        outcome = one({})
    return Result(outcome, as_given(problem, numbers), tables, problem, discovered)
