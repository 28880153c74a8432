"""Solving a problem with a choice for each of many things: search on the host, then rate what was chosen."""

from dataclasses import replace

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from jaxflow._errors import InputError
from jaxflow.design._batch import batch_shape
from jaxflow.design._blocks import solve_in_blocks
from jaxflow.design._chance import Chances
from jaxflow.design._discrete import choose
from jaxflow.design._problem import Problem
from jaxflow.design._relaxation import Relaxation
from jaxflow.design._result import Result
from jaxflow.design._status import Status
from jaxflow.design._validity import checks

_MOST_CHOICES = 2000


def _refuse_unsuitable(problem: Problem) -> None:
    many = problem.many
    assert many
    for other in [v.name for v in problem.variables] + [c.name for c in problem.catalogues if c is not many]:
        raise InputError(f"{other} cannot be chosen together with {many.name}; give it a value, or sweep it")
    if isinstance(problem.conditions, Chances):
        raise InputError(f"{many.name} cannot be chosen for a probability; let scenarios stand for the unlucky cases")
    if problem.settings.optimizer is not None:
        raise InputError(f"{many.name} has a search of its own, which takes no optimizer; leave it out")
    if len(many.names) > _MOST_CHOICES:
        raise InputError(
            f"{many.name}: {len(many.names):,} separate sizes are too many to choose (at most {_MOST_CHOICES:,}); "
            "put them in groups, or size fewer"
        )


def solve_many(problem: Problem, numbers: dict[str, Array], tables: dict[str, Array]) -> Result:
    _refuse_unsuitable(problem)
    many, settings = problem.many, problem.settings
    assert many
    shapes, batch = batch_shape(problem, numbers)
    try:
        known, columns = jax.tree.map(np.asarray, jax.lax.stop_gradient((numbers, tables)))
    except jax.errors.TracerArrayConversionError:
        raise InputError(
            f"the search for {many.name} is steered from the host, so it cannot run inside jit or vmap; pass arrays"
        ) from None

    # The seed is left out, so that another one does not compile again.
    plain = replace(problem, settings=settings._replace(starts=None, max_steps=None, seed=0))
    picks, governing = np.full((*batch, len(many.names)), many.size - 1), {}
    for index in np.ndindex(batch):
        case: dict = {key: np.broadcast_to(x, batch + x.shape[len(shapes[key]) :])[index] for key, x in known.items()}
        if all(passed for _, passed in checks(problem, case)):
            relaxation = Relaxation(replace(plain, every_element=True), case, columns, 64)
            effort = {"starts": settings.starts, "max_steps": settings.max_steps}
            picks[index], governing[index] = choose(relaxation, seed=settings.seed, **effort)

    chosen = {name: column[picks] for name, column in tables.items()}
    rated = solve_in_blocks(replace(plain, fixed=(*problem.fixed, *many.held()), catalogues=()), numbers | chosen, {})
    outcome, found = rated._outcome, rated._discovered
    blocking = np.zeros(outcome.binding.shape, bool)
    for index, limits in governing.items():
        own = limits & np.array([constraint.side != "margin" for constraint in found.constraints], bool)
        blocking[index] = own if own.any() else limits
    best = (outcome.status == int(Status.SOLVED)) & (problem.objective is not None)
    outcome = outcome._replace(
        status=jnp.where(best, int(Status.OPTIMAL), outcome.status),
        values=outcome.values | {name: jnp.asarray(x) for name, x in chosen.items()},
        picks={many.name: jnp.asarray(picks)},
        binding=jnp.where(best[..., None], blocking, outcome.binding),
    )
    given = {key: x for key, x in rated._given.items() if key not in chosen}
    return Result(outcome, given, tables, problem, replace(found, movable=[True] * len(found.constraints)))
