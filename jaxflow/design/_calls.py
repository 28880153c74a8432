"""Which models a model calls. It may couple them, so the inputs that they were held with say too little."""

import functools
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from jax.extend.core import get_opaque_trace_state

Calls = dict[int, tuple[Any, Mapping[str, Any]]]  # by the identity of each model: itself and its outputs
_WATCH: ContextVar[tuple[Any, Calls] | None] = ContextVar("calls", default=None)


def noting(call: Callable[..., Any]) -> Callable[..., Any]:
    """A `__call__` that `watching` sees, unless it is inside a loop or transformation that its values cannot leave."""

    @functools.wraps(call)
    def noted(model: Any, *args: Any, **kwargs: Any) -> Any:
        outputs = call(model, *args, **kwargs)
        if (watch := _WATCH.get()) and watch[0] == get_opaque_trace_state() and isinstance(outputs, Mapping):
            watch[1][id(model)] = model, dict(outputs)
        return outputs

    return noted


@contextmanager
def watching() -> Iterator[Calls]:
    calls: Calls = {}
    token = _WATCH.set((get_opaque_trace_state(), calls))
    try:
        yield calls
    finally:
        _WATCH.reset(token)
