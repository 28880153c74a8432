"""Many small results as a few arrays, since each array that leaves a compiled program costs microseconds."""

import math
from dataclasses import dataclass
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array


@dataclass(frozen=True)
class Packing:
    """The leaves of a tree in one array for each type, with a row for each element and a column for each case."""

    structure: Any
    leaves: tuple[tuple[str, tuple[int, ...]], ...]  # the type of each, and its shape for one case

    @classmethod
    def of(cls, tree: Any, batch_axes: int) -> "Packing":
        leaves, structure = jax.tree.flatten(tree)
        return cls(structure, tuple((x.dtype.name, x.shape[batch_axes:]) for x in leaves))

    def _heights(self) -> dict[str, int]:
        heights: dict[str, int] = {}
        for dtype, shape in self.leaves:
            heights[dtype] = heights.get(dtype, 0) + math.prod(shape)
        return {dtype: height for dtype, height in heights.items() if height}

    def pack(self, tree: Any) -> list[Array]:
        rows: dict[str, list[Array]] = {dtype: [] for dtype in self._heights()}
        for x, (dtype, shape) in zip(jax.tree.leaves(tree), self.leaves, strict=True):
            if math.prod(shape):
                rows[dtype].append(x.reshape(-1, math.prod(shape)).T)
        return [jnp.concatenate(parts) for parts in rows.values()]

    def empty(self, cases: int) -> list[np.ndarray]:
        return [np.empty((height, cases), dtype) for dtype, height in self._heights().items()]

    def unpack(self, packed: list[np.ndarray], batch: tuple[int, ...]) -> Any:
        """The tree, as views of the packed arrays."""
        rest, leaves = dict(zip(self._heights(), packed, strict=True)), []
        for dtype, shape in self.leaves:
            if height := math.prod(shape):
                leaves.append(rest[dtype][:height].T.reshape(batch + shape))
                rest[dtype] = rest[dtype][height:]
            else:
                leaves.append(np.empty(batch + shape, dtype))
        return jax.tree.unflatten(self.structure, leaves)
