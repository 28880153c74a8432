"""The entry point of the engine."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from jax import Array

from jaxflow._errors import InputError
from jaxflow.design._blocks import solve_in_blocks
from jaxflow.design._chance import pose_chances
from jaxflow.design._continuous import Settings
from jaxflow.design._distributions import Distribution
from jaxflow.design._model import Model, with_entries
from jaxflow.design._problem import Extras, Problem, Survey, pose
from jaxflow.design._result import Result
from jaxflow.design._scenarios import Scenario, entry_by_entry, pose_scenarios
from jaxflow.design._variables import Limit

Objective = str | Callable[[Mapping[str, Array]], Any]


def solve_posed(problem: Problem, numbers: dict[str, Array], tables: dict[str, Array]) -> Result:
    if problem.many:
        from jaxflow.design._many import solve_many  # it is slow to import

        return solve_many(problem, numbers, tables)
    return solve_in_blocks(problem, numbers, tables)


def solve(
    model: Any,
    *,
    minimize: Objective | None = None,
    maximize: Objective | None = None,
    limits: Mapping[str, Limit | Mapping[str, Any]] | None = None,
    scenarios: Mapping[str, Scenario] | None = None,
    uncertain: Mapping[str, Distribution] | None = None,
    probability: float | Mapping[str, float] | None = None,
    optimizer: Any = None,
    starts: int | None = None,
    max_steps: int | None = None,
    seed: int = 0,
) -> Result:
    """Choose the `Free` and `Choice` inputs of `model` for the best objective within `limits`.

    The objective is the name of an output or input, or a function of the dict of them. With no objective, the
    limits alone are solved for; with nothing to choose, the model is rated. Arrays in the model, its bounds or
    the limits broadcast to a batch of independent cases, each with its own status.

    It compiles once for each structure, whatever the number of cases, and shares them between all local cores and
    devices. It also works inside `jit`, `vmap` and `grad`, where derivatives are
    those of the re-optimised design with any `Choice` held fixed.

    With `scenarios`, one design serves them all: the limits hold in each, an output is the mean weighted by hours,
    and "peak.velocity" is that of one. With `uncertain` inputs, outputs and objective are expected values, and each
    limit holds with the `probability` (0.95); a dict gives it by limit, and for the rest under "default".

    `optimizer` is any optax optimiser, in place of the default Newton steps. `starts` is the number of points
    that the search sets out from (16, or 8 with an `optimizer`), and `max_steps` limits each descent.
    A network's sizes are too many to try in turn, so they are searched for from random starts, which `seed` sets; that
    search is steered from the host, and cannot run inside `jit` or `vmap`.
    Raises `InputError` for a fault in the call itself; a fault in one case only sets its status.

    >>> import equinox as eqx, jax.numpy as jnp
    >>> from jaxflow import Free
    >>> class Can(eqx.Module):
    ...     radius: float
    ...     height: float
    ...
    ...     def __call__(self):
    ...         lid = jnp.pi * self.radius**2
    ...         return {"volume": lid * self.height, "area": 2 * lid + 2 * jnp.pi * self.radius * self.height}
    >>> best = solve(Can(Free(0.01, 1), Free(0.01, 1)), minimize="area", limits={"volume": Limit(min=1e-3)})
    >>> print(best.status, f"{best['height'] / best['radius']:.6f}")
    optimal 2.000000
    """
    settings = Settings(optimizer, starts, max_steps, seed)
    return solve_posed(*pose_call(model, minimize, maximize, limits, scenarios, uncertain, probability, settings))


def pose_call(
    model: Any,
    minimize: Objective | None,
    maximize: Objective | None,
    limits: Mapping[str, Any] | None,
    scenarios: Mapping[str, Scenario] | None,
    uncertain: Mapping[str, Distribution] | None,
    probability: float | Mapping[str, float] | None,
    settings: Settings,
) -> tuple[Problem, dict[str, Any], dict[str, Any]]:
    """Check the arguments of `solve`, and pose its problem."""
    optimizer, starts, max_steps, seed = settings
    if minimize is not None and maximize is not None:
        raise InputError("give minimize or maximize, not both")
    if optimizer is not None and not (hasattr(optimizer, "init") and hasattr(optimizer, "update")):
        raise InputError("optimizer must be an optax optimiser such as optax.adam(0.05) or optax.lbfgs()")
    for name, count in {"starts": starts, "max_steps": max_steps}.items():
        if count is not None and (not isinstance(count, int) or count < 1):
            raise InputError(f"{name} must be a whole number of at least 1")
    if not isinstance(seed, int) or not 0 <= seed < 2**32:
        raise InputError("seed must be a whole number from 0 to 4,294,967,295")
    if scenarios is not None and uncertain is not None:
        raise InputError("give scenarios or uncertain inputs, not both; a scenario can stand for an unlucky draw")
    if probability is not None and uncertain is None:
        raise InputError("a probability needs uncertain inputs")
    if isinstance(model, Model):
        scenarios = None if scenarios is None else {name: entry_by_entry(x, model) for name, x in scenarios.items()}
        varied = (key for scenario in (scenarios or {}).values() for key in getattr(scenario, "inputs", ()))
        model = with_entries(model, [*varied, *(uncertain or ())])
    extend: Callable[[Survey], Extras] | None = None if scenarios is None else partial(pose_scenarios, scenarios)
    extend = (
        extend if uncertain is None else partial(pose_chances, uncertain, {} if probability is None else probability)
    )
    objective = minimize if maximize is None else maximize
    return pose(model, objective, maximize is not None, limits or {}, settings, extend)
