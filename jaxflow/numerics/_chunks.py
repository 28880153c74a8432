"""Mapping over many rows, a cache-sized chunk at a time."""

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp

# XLA shares a long loop between threads, and does not vectorise it unless the shares are equal: five times as slow.
_EVENLY = 16
_FEWEST_SHARED = 1024


def map_in_chunks(function: Callable[[Any], Any], rows: Any, largest: int) -> Any:
    """`jax.vmap(function)(rows)`. Unlike `lax.map`, it pads the last chunk rather than compiling it apart."""
    count = jax.tree.leaves(rows)[0].shape[0]
    chunks = -(-count // largest) or 1
    size = -(-count // chunks)
    size += -size % _EVENLY * (size > _FEWEST_SHARED)
    if size == count:
        return jax.vmap(function)(rows)

    def cut(column: Any) -> Any:
        padding = [(0, chunks * size - count)] + [(0, 0)] * (column.ndim - 1)
        return jnp.pad(column, padding, mode="edge").reshape(chunks, size, *column.shape[1:])

    results = jax.lax.map(jax.vmap(function), jax.tree.map(cut, rows))
    return jax.tree.map(lambda result: result.reshape(chunks * size, *result.shape[2:])[:count], results)
