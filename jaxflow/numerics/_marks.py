"""A set of places along a scan, as bits. Under `vmap`, an array of flags would be copied at every step."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array, lax
from jax.typing import ArrayLike

_BITS = 32


class Marks(NamedTuple):
    """Place k is bit k % 32 of word k // 32. For up to 32 places the words are a single number, with no axis."""

    words: Array

    @classmethod
    def none(cls, places: int) -> "Marks":
        return cls(jnp.zeros(() if places <= _BITS else -(-places // _BITS), jnp.uint32))

    def _starts(self) -> Array:
        return _BITS * jnp.arange(self.words.size, dtype=jnp.int32).reshape(self.words.shape)

    def _bit(self, place: ArrayLike) -> Array:
        # XLA defines a shift beyond the width, as a negative one becomes, to give 0.
        return lax.shift_left(jnp.ones_like(self.words), (place - self._starts()).astype(jnp.uint32))

    def has(self, place: ArrayLike) -> Array:
        return Marks(self.words & self._bit(place)).any()

    def any(self) -> Array:
        return jnp.any(self.words != 0)

    def first(self) -> Array:
        """The lowest place marked; one beyond them all if there is none."""
        below = lax.population_count(~self.words & (self.words - 1)).astype(jnp.int32)
        return jnp.min(jnp.where(self.words == 0, _BITS * self.words.size, self._starts() + below))

    def marking(self, place: ArrayLike, marked: ArrayLike) -> "Marks":
        return Marks(jnp.where(marked, self.words | self._bit(place), self.words & ~self._bit(place)))

    def only_if(self, kept: Array) -> "Marks":
        return Marks(jnp.where(kept, self.words, 0))

    def ends_of_runs(self) -> "Marks":
        """The places that are marked while the next is not."""
        following = self.words >> 1
        if self.words.ndim:
            following |= jnp.pad(self.words[1:], (0, 1)) << (_BITS - 1)
        return Marks(self.words & ~following)
