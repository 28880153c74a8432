"""A function traced once, so that parts of it can be reused without running its Python again."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import jax
from jax.extend.core import Jaxpr, Var, jaxprs_in_params

_TURNS = 10  # guessed for a loop of unknown length


@dataclass(frozen=True)
class Traced:
    """A pure function. The arrays that the original closed over are its last argument."""

    jaxpr: Jaxpr
    structure: Any

    def __call__(self, *arguments: Any) -> Any:
        flat = jax.core.eval_jaxpr(self.jaxpr, arguments[-1], *jax.tree.leaves(arguments[:-1]))
        return jax.tree.unflatten(self.structure, flat)

    def only(self, pick: Callable[[Any], Any]) -> "Traced":
        """The function that computes just what `pick` takes from the result."""
        places, structure = jax.tree.flatten(pick(jax.tree.unflatten(self.structure, range(len(self.jaxpr.outvars)))))
        return Traced(_computing(self.jaxpr, [self.jaxpr.outvars[place] for place in places]), structure)

    def ahead(self, count: int, *others: Any) -> tuple["Traced", list[Any]]:
        """The function of its first `count` arrays, and its parameters: all that is independent of those, done now.

        XLA would otherwise repeat that work on every turn of a loop, and compile it for every use.
        """
        jaxpr, varying, later = self.jaxpr, set(self.jaxpr.invars[:count]), []
        for equation in jaxpr.eqns:
            if any(isinstance(source, Var) and source in varying for source in equation.invars):
                varying.update(equation.outvars)
                later.append(equation)
        used = [source for equation in later for source in equation.invars] + list(jaxpr.outvars)
        carried = list(dict.fromkeys(source for source in used if isinstance(source, Var) and source not in varying))
        early = _computing(jaxpr, carried).replace(invars=jaxpr.invars[count:])
        known = jax.core.eval_jaxpr(early, others[-1], *jax.tree.leaves(others[:-1]))
        return replace(self, jaxpr=jaxpr.replace(constvars=carried, invars=jaxpr.invars[:count], eqns=later)), known

    def varies(self) -> Any:
        """For each result of a function that was done `ahead`, whether it depends on the arguments."""
        fixed = set(self.jaxpr.constvars)
        return jax.tree.unflatten(self.structure, [isinstance(x, Var) and x not in fixed for x in self.jaxpr.outvars])

    def of_first(self, *others: Any) -> Callable[[Any], Any]:
        """The function of its first argument alone, with the rest done `ahead`."""
        rest, known = self.ahead(len(self.jaxpr.invars) - len(jax.tree.leaves(others[:-1])), *others)
        return lambda first: rest(first, known)


def _computing(jaxpr: Jaxpr, results: list[Any]) -> Jaxpr:
    """`jaxpr` with other results, and only the equations that they need."""
    needed, kept = {result for result in results if isinstance(result, Var)}, []
    for equation in reversed(jaxpr.eqns):
        if not needed.isdisjoint(equation.outvars):
            needed.update(source for source in equation.invars if isinstance(source, Var))
            kept.append(equation)
    return jaxpr.replace(outvars=results, eqns=kept[::-1])


def hoist(function: Callable[..., Any], *examples: Any) -> tuple[Traced, list[Any]]:
    """Split `function` into a pure function and the arrays that it closed over.

    A custom derivative rule sees only explicit arguments, so this is what lets gradients reach a value captured
    by a closure.
    """
    closed, shapes = jax.make_jaxpr(function, return_shape=True)(*examples)
    return Traced(closed.jaxpr, jax.tree.structure(shapes)), list(closed.consts)


def operations(jaxpr: Jaxpr) -> int:
    """About how many operations on single numbers it takes to run."""
    total = 0
    for equation in _computing(jaxpr, list(jaxpr.outvars)).eqns:
        turns = _TURNS if equation.primitive.name == "while" else equation.params.get("length", 1)
        inner = turns * sum(map(operations, jaxprs_in_params(equation.params)))
        total += inner or sum(math.prod(getattr(result.aval, "shape", ())) for result in equation.outvars)
    return total
