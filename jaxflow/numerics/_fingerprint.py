"""Names for programs that are the same from one process to the next."""

import dataclasses
import enum
import functools
import hashlib
import os
import platform
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from types import FunctionType
from typing import Any

import jax
import numpy as np

_PACKAGE = __name__.partition(".")[0]
_TRACED_LIBRARIES = ("jax", "jaxlib", "equinox", "optax", "diffrax", "numpy")
_IMPORTED = time.time()
_PLAIN = (type(None), bool, int, float, str, bytes, range)


class _Foreign(Exception):
    """Code from outside this package may change, or read a global, with nothing here to show it."""


def _own(code: Any) -> str:
    if code.__module__.partition(".")[0] != _PACKAGE:
        raise _Foreign
    return f"{code.__module__}.{code.__qualname__}"


def _words(thing: Any) -> Iterator[str]:
    """All that distinguishes a thing, as text."""
    parts: Any
    if type(thing) in _PLAIN or isinstance(thing, np.dtype):
        name, parts = repr(thing), ()
    elif isinstance(thing, np.ndarray | np.generic) and thing.dtype != object:
        name, parts = f"{thing.dtype}{thing.shape}{hashlib.sha256(thing.tobytes()).hexdigest()}", ()
    elif isinstance(thing, enum.Enum):
        name, parts = _own(type(thing)), (thing.name,)
    elif isinstance(thing, jax.Device):
        name, parts = "device", (thing.id, thing.device_kind, thing.client.platform_version)
    elif isinstance(thing, jax.tree_util.PyTreeDef):
        name, parts = "tree", (thing.node_data(), thing.children())
    elif isinstance(thing, type):
        name, parts = thing.__name__ if thing.__module__ == "builtins" else _own(thing), ()
    elif isinstance(thing, FunctionType):
        cells = [cell.cell_contents for cell in thing.__closure__ or ()]
        name, parts = _own(thing), (thing.__code__.co_firstlineno, thing.__defaults__, thing.__kwdefaults__, cells)
    elif isinstance(thing, functools.partial):
        name, parts = "partial", (thing.func, thing.args, thing.keywords)
    elif isinstance(thing, tuple | list):
        name, parts = type(thing).__name__ if type(thing) in (tuple, list) else _own(type(thing)), thing
    elif isinstance(thing, frozenset):
        name, parts = "set", sorted(" ".join(_words(member)) for member in thing)
    elif isinstance(thing, Mapping):
        name, parts = "mapping", thing.items()
    elif dataclasses.is_dataclass(thing):
        name, parts = _own(type(thing)), [getattr(thing, field.name) for field in dataclasses.fields(thing)]
    elif type(thing).__module__.startswith("equinox.") and type(thing).__name__ == "_Missing":
        name, parts = "missing", ()
    else:
        raise _Foreign
    yield f"{name}("
    for part in parts:
        yield from _words(part)
    yield ")"


@functools.cache
def machine() -> str:
    """A name for the processor, since a home folder may be shared by hosts that cannot run each other's code."""
    described = [platform.machine(), platform.system(), platform.node()]
    with suppress(OSError), open("/proc/cpuinfo", encoding="ascii", errors="replace") as file:
        lines = file.read(20_000).partition("\n\n")[0].splitlines()
        described[2:] = [x for x in lines if x.startswith(("model", "flags", "Features", "CPU part"))] or described[2:]
    return hashlib.sha256(repr(described).encode()).hexdigest()[:12]


def _sources() -> list[Path]:
    return sorted(Path(__file__).parent.parent.rglob("*.py"))


@functools.cache
def _software() -> bytes:
    loaded = [sys.version, jax.__version__, np.__version__]
    digest = hashlib.sha256(repr([*loaded, *map(metadata.version, _TRACED_LIBRARIES)]).encode())
    for path in _sources():
        digest.update(path.read_bytes())
    return digest.digest()


def fingerprint(thing: Any) -> str | None:
    """A name that changes with the thing, the source code, the libraries and JAX's settings; None if there is none."""
    settings = {name: str(value) for name, value in jax.config.values.items() if "cache" not in name}
    try:
        # After an upgrade under a running process, the source on disk is not the code that would be traced.
        if any(max(status.st_mtime, status.st_ctime) > _IMPORTED for status in map(os.stat, _sources())):
            return None
        words = " ".join(_words((thing, settings, os.environ.get("XLA_FLAGS"))))
        return hashlib.sha256(_software() + words.encode(errors="backslashreplace")).hexdigest()[:40]
    except (_Foreign, RecursionError, OSError, metadata.PackageNotFoundError):
        return None
