import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from jaxflow.flow import colebrook
from jaxflow.numerics._lanes import map_in_lanes
from jaxflow.numerics._matrices import symmetric_eigen


def assorted(x, matrix, scale):
    """Operations with a rule of their own, a loop whose length differs between cases, and some left to `vmap`."""
    y = jnp.concatenate([matrix @ x, x[:1] * scale]).reshape(2, 2)
    halvings = jax.lax.while_loop(lambda c: jnp.max(jnp.abs(c[0])) > 0.1, lambda c: (c[0] / 2, c[1] + 1), (y, 0))
    return (
        y.T @ y,
        jnp.sum(y, axis=1),
        jnp.any(y > 1),
        halvings,
        jnp.sort(x)[jnp.argmax(x)],
        colebrook(1e5 + x[0], 1e-4),
        matrix,
    )


@pytest.mark.parametrize(("outer", "inner"), [(2, 3), (40, 4), (2, 130)])
def test_lanes_give_what_vmap_gives(outer, inner):
    rng = np.random.default_rng(0)
    rows, matrix, scales = rng.normal(size=(inner, 3)), rng.normal(size=(3, 3)), rng.normal(size=outer)

    def both(scale):
        return [
            mapper(lambda x: assorted(x, matrix, scale), jnp.asarray(rows))
            for mapper in (map_in_lanes, lambda f, x: jax.vmap(f)(x))
        ]

    for found, expected in zip(*map(jax.tree.leaves, jax.jit(jax.vmap(both))(scales)), strict=True):
        assert_allclose(found, expected, rtol=1e-12, atol=1e-14, strict=True)


@pytest.mark.parametrize("size", [1, 2, 4])
def test_jacobi_rotations_match_lapack(size):
    roots = np.random.default_rng(size).normal(size=(50, size, size))
    matrices = np.concatenate([roots + roots.transpose(0, 2, 1), np.zeros((1, size, size)), np.ones((1, size, size))])
    values, vectors = jax.jit(jax.vmap(symmetric_eigen))(matrices)
    assert_allclose(np.sort(values), np.linalg.eigvalsh(matrices), atol=1e-13)
    assert_allclose(vectors * values[:, None] @ vectors.transpose(0, 2, 1), matrices, atol=1e-13)


def test_the_last_lanes_of_a_loop_finish_apart_and_stopped_lanes_hold_up_no_inner_loop():
    def stir(x):
        for _ in range(40):  # long enough to be given a narrow form
            x = 0.99 * x + 0.01 * jnp.abs(x)
        return x / 2

    def halvings(x):
        return jax.lax.while_loop(lambda c: c[0] > 1, lambda c: (stir(c[0]), c[1] + 1), (x, 0))[1]

    def function(row):
        # Where the outer loop is done, the inner one would never end.
        def advance(carry):
            turn, total = carry
            return turn + 1, total + halvings(jnp.where(turn < row[1], row[0], jnp.inf))

        return jax.lax.while_loop(lambda carry: carry[0] < row[1], advance, (0, 0))[1]

    rng = np.random.default_rng(0)
    counts, turns = rng.integers(0, 30, 520), rng.integers(0, 4, 520)
    rows = jnp.stack([0.75 * 2.0**counts, turns], axis=1)
    assert jax.jit(lambda rows: map_in_lanes(function, rows))(rows).tolist() == (counts * turns).tolist()
