"""Compilation of the hot paths."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import jax
import jax.numpy as jnp
from jax.extend.core import get_opaque_trace_state

Options = tuple[tuple[str, Any], ...]
_Tree = TypeVar("_Tree")
_Function = TypeVar("_Function", bound=Callable[..., Any])

# XLA stops at 256-bit vectors unless asked. Processors without wider ones, and GPUs, ignore the option.
_RUN_FAST = ("xla_cpu_prefer_vector_width", 512)
# The older code generator compiles in half the time, and its loops run a third slower.
_COMPILE_FAST = ("xla_cpu_use_fusion_emitters", False)
# Blocks run side by side, so sharing each loop between threads only costs: XLA then often fails to vectorise it.
_ONE_THREAD = ("xla_disable_hlo_passes", "cpu-parallel-task-assigner")
_FEW = 2000

with jax.core.eval_context():
    _UNTRACED = get_opaque_trace_state()


def untraced() -> bool:
    """Whether this runs outside every transformation, which is the only place where JAX accepts compiler options."""
    return get_opaque_trace_state() == _UNTRACED


@jax.tree_util.register_static
class _Era:
    pass


_new_era = jax.jit(lambda: _Era())


def era() -> object:
    """The same object for as long as JAX would reuse a trace: until its caches are cleared, or a setting changes."""
    return _new_era.eval_shape()


@functools.cache
def _is_known(name: str, value: Any) -> bool:
    """XLA's options come and go, and it refuses one that it does not know."""
    try:
        jax.jit(lambda: None, compiler_options={name: value}).lower().compile()
    except jax.errors.JaxRuntimeError:
        return False
    return True


def known(options: Options) -> dict[str, Any]:
    return {name: value for name, value in options if _is_known(name, value)}


def options_for(size: int, *, block: bool = False) -> Options:
    """The compiler options for work on so many elements, or for one `block` of many."""
    return (_RUN_FAST, _ONE_THREAD) if block else (_COMPILE_FAST if size < _FEW else _RUN_FAST,)


def _longest(*args: Any, **kwargs: Any) -> int:
    return max((getattr(leaf, "size", 1) for leaf in jax.tree.leaves((args, kwargs))), default=1)


def tuned_jit(function: _Function, *, size: Callable[..., int] = _longest, **options: Any) -> _Function:
    """`jax.jit` with compiler options that suit the `size` of the work, judged from the arguments."""

    @functools.cache
    def compiled(chosen: Options) -> Callable[..., Any]:
        return jax.jit(function, compiler_options=known(chosen) or None, **options)

    @functools.wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        return compiled(options_for(size(*args, **kwargs)) if untraced() else ())(*args, **kwargs)

    return cast(_Function, call)


def stored(values: _Tree) -> _Tree:
    """The same floats, flags or small integers, computed once.

    On a CPU, XLA repeats a chain of cheap operations, however long, inside every loop that uses its result,
    and it drops `optimization_barrier` before deciding. That is slow, and the copies may round differently, so
    that two decisions about one residual disagree. XLA does not repeat a division, so this divides by one.
    """

    def store(x: jax.Array) -> jax.Array:
        if not jnp.issubdtype(x.dtype, jnp.floating):
            return store(x.astype(jnp.float32)).astype(x.dtype)
        return x / jnp.where(x == x, 1, x)

    return jax.tree.map(store, values)
