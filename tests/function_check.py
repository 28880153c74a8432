"""The check that every public function passes: jit, vmap, derivatives, float32 and lowering to CUDA."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import jax
import jax.numpy as jnp
import numpy as np
from numpy.testing import assert_allclose

STEP = 1e-5


@dataclass(frozen=True)
class Sample:
    """One ordinary call. Its floats and float arrays are varied; everything else is held fixed."""

    subject: Callable
    function: Callable
    args: tuple = ()
    kwargs: dict = field(default_factory=dict)

    def of(self, subject):
        """The same call, counted as the check of `subject`, which `function` wraps."""
        return replace(self, subject=subject)


def sample(function, *args, **kwargs):
    return Sample(function, function, args, kwargs)


def assert_lowers_for_cuda(traced):
    text = traced.lower(lowering_platforms=("cuda",)).as_text()
    targets = set(re.findall(r"custom_call @(\S+?)\(", text))
    assert not [target for target in targets if "callback" in target or "lapack" in target]


def check(sample, further=False):
    """`further` adds forward mode, the gradient in float32 and the lowering of gradients, which are slow."""
    leaves, structure = jax.tree.flatten((sample.args, sample.kwargs))
    varied = {i: np.asarray(leaf, float) for i, leaf in enumerate(leaves) if np.asarray(leaf).dtype.kind == "f"}
    start = np.concatenate([leaf.ravel() for leaf in varied.values()])
    ends = np.cumsum([leaf.size for leaf in varied.values()])

    @jax.jit  # so that the function is traced once for each float type
    def flat(x):
        parts = zip(varied.items(), jnp.split(x, ends[:-1]), strict=True)
        given = {i: part.reshape(leaf.shape) for (i, leaf), part in parts}
        args, kwargs = structure.unflatten(given.get(i, leaf) for i, leaf in enumerate(leaves))
        return jnp.concatenate([jnp.ravel(leaf) for leaf in jax.tree.leaves(sample.function(*args, **kwargs))])

    def with_gradient(x):
        slopes, value = jax.jacrev(lambda x: (flat(x),) * 2, has_aux=True)(x)
        return value, slopes

    direct = np.concatenate([np.ravel(x) for x in jax.tree.leaves(sample.function(*sample.args, **sample.kwargs))])
    assert np.isfinite(direct).all()

    # One batch holds the sample and a step either way in each argument.
    scale = np.where(start == 0, 1.0, np.abs(start))
    steps = np.diag(STEP * scale)
    batch = np.concatenate([start[None], start + steps, start - steps])
    # Reverse mode is forward mode transposed, so the two can only part at a loop or a rule for one mode alone.
    both_modes = further and re.search(r"\b(while|scan|custom_vjp_call)\[", str(flat.trace(start).jaxpr))

    def everything(batch, single):
        forward = jax.jacfwd(flat)(batch[0]) if both_modes else None
        return jax.vmap(with_gradient)(batch), with_gradient(single) if further else (flat(single), None), forward

    arguments = batch, start.astype(np.float32)
    traced = jax.jit(everything).trace(*arguments)
    (values, reverse), (single, slopes), forward = jax.device_get(traced.lower().compile()(*arguments))
    assert_allclose(values[0], direct, rtol=1e-11, err_msg="jit and vmap change the value")

    size = np.where(direct == 0, 1.0, np.abs(direct))[:, None]
    above, below = np.split(values[1:], 2)
    elasticity = reverse[0] * scale / size
    assert np.isfinite(elasticity).all()
    assert_allclose(elasticity, (above - below).T / (2 * STEP) / size, rtol=1e-6, atol=1e-8, err_msg="gradient")
    if both_modes:
        assert_allclose(forward * scale / size, elasticity, rtol=1e-9, atol=1e-12, err_msg="forward mode")

    assert single.dtype == np.float32
    assert_allclose(single, direct, rtol=1e-4, err_msg="float32 value")
    if further:
        assert_allclose(slopes * scale / size, elasticity, rtol=5e-3, atol=1e-3, err_msg="float32 gradient")

    assert_lowers_for_cuda(traced if further else flat.trace(start))
