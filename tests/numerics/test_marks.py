import jax
import numpy as np
import pytest

from jaxflow.numerics._marks import Marks


@pytest.mark.parametrize("size", [3, 32, 33, 70])
def test_marks_behave_as_an_array_of_flags(size):
    flags = np.random.default_rng(size).random((200, size)) < np.linspace(0, 1, 200)[:, None]

    @jax.jit
    @jax.vmap
    def examine(flags):
        marks = jax.lax.fori_loop(0, size, lambda k, marks: marks.marking(k, flags[k]), Marks.none(size))
        ends = marks.ends_of_runs()
        return (
            marks.any(),
            marks.first(),
            jax.vmap(ends.has)(np.arange(size)),
            marks.marking(marks.first(), False).first(),
        )

    some, first, ends, second = map(np.asarray, examine(flags))
    assert (some == flags.any(axis=1)).all()
    assert (ends == flags & ~np.pad(flags[:, 1:], [(0, 0), (0, 1)])).all()
    for row, found in zip(flags, np.minimum([first, second], size).T, strict=True):
        assert found.tolist() == [*np.flatnonzero(row), size, size][:2]
