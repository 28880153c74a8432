"""The models inside a model, whose margins and warnings apply as well."""

import itertools
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from jaxflow.design._calls import Calls
from jaxflow.design._model import Model
from jaxflow.design._problem import path_name


class Part(NamedTuple):
    """`prefix` goes before its names. `outputs` are None if it was held but never seen to be called."""

    prefix: str
    model: Model
    outputs: Mapping[str, Any] | None

    def values(self, dtype: Any) -> dict[str, Array]:
        """Its numeric inputs and its outputs."""
        leaves = jax.tree_util.tree_leaves_with_path(self.model)
        inputs = {path_name(path): x for path, x in leaves if isinstance(x, int | float) or hasattr(x, "dtype")}
        outputs = self.model() if self.outputs is None else self.outputs  # type: ignore[operator]
        return {name: jnp.asarray(value, dtype) for name, value in {**inputs, **outputs}.items()}


def _held(node: Any, prefix: str = "") -> Iterator[tuple[str, Model]]:
    flat, _ = jax.tree_util.tree_flatten_with_path(node, is_leaf=lambda x: x is not node and isinstance(x, Model))
    for path, leaf in flat:
        if isinstance(leaf, Model):
            yield f"{prefix}{path_name(path)}.", leaf
            yield from _held(leaf, f"{prefix}{path_name(path)}.")


def _shared(first: Model, second: Model) -> int:
    return len({id(x) for x in jax.tree.leaves(first)} & {id(x) for x in jax.tree.leaves(second)})


def parts_of(model: Any, calls: Calls) -> list[Part]:
    """Each model that was called, and each that is held, unless a changed copy was called in its place.

    A copy takes the name of the model of its class that it shares most inputs with, or of one that is not used
    otherwise. Any other takes the name of its class.
    """
    held = dict(_held(model))
    parts = {prefix: Part(prefix, *calls[id(x)]) for prefix, x in held.items() if id(x) in calls}
    known = {id(model), *map(id, held.values())}
    for called, outputs in (call for key, call in calls.items() if key not in known):
        likeness = {key: (_shared(x, called), key not in parts) for key, x in held.items() if type(x) is type(called)}
        likeness = {key: signs for key, signs in likeness.items() if any(signs)}
        name = max(likeness, key=likeness.__getitem__)[:-1] if likeness else type(called).__name__.lower()
        numbered = (f"{name} {count}." for count in itertools.count(2))
        prefix = next(prefix for prefix in itertools.chain([f"{name}."], numbered) if prefix not in parts)
        parts[prefix] = Part(prefix, called, outputs)
    return list(({prefix: Part(prefix, x, None) for prefix, x in held.items()} | parts).values())
