"""The devices of this process, and keeping them and its cores busy."""

import collections
import functools
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import jax

_Value = TypeVar("_Value")


def local_devices() -> tuple[Any, ...]:
    """All of the default platform, unless `jax.default_device` names one device."""
    chosen = jax.config.jax_default_device  # type: ignore[attr-defined]
    return tuple(jax.local_devices(backend=chosen)) if chosen is None or isinstance(chosen, str) else (chosen,)


def precision() -> int:
    """The bits of a float."""
    return 8 * jax.dtypes.canonicalize_dtype(float).itemsize


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_parallel(work: Callable[[int], None], items: range, devices: tuple[Any, ...]) -> None:
    """Call `work`, which runs a program on the devices and waits for it, once for each item.

    A CPU device runs as many programs at once as there are threads to start them. On any other, a second thread
    moves data while the first computes.
    """
    threads = min(max(cores() // len(devices), 1) if devices[0].platform == "cpu" else 2, len(items))
    waiting = iter(items)
    x64 = precision() == 64

    def take() -> None:
        try:
            with jax.enable_x64(x64):  # the caller's setting may hold for its own thread only
                for item in waiting:
                    work(item)
        finally:
            collections.deque(waiting, 0)  # after an error or an interrupt, leave the others nothing to take

    with ThreadPoolExecutor(threads) as pool:
        others = [pool.submit(take) for _ in range(threads - 1)]
        take()
    for other in others:
        other.result()


def cached_by_precision(function: Callable[..., _Value]) -> Callable[..., _Value]:
    """A cache of the last few results. JAX remembers the type that it gave a NumPy array, even once that is wrong."""
    cached = functools.lru_cache(maxsize=8)(lambda _, *arguments: function(*arguments))
    return functools.wraps(function)(lambda *arguments: cached(precision(), *arguments))
