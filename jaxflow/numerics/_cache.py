"""Compiled programs kept in the user's cache folder, so that a later process neither traces nor compiles them.

JAX's own cache is looked up by the traced program, and so saves only the compiling. Nothing that goes wrong here is
an error: the program is then compiled as if there were no cache.
"""

import hashlib
import os
import pickle
import sys
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import jax
import numpy as np
from jax.experimental import serialize_executable

from jaxflow._files import replacing
from jaxflow.numerics._compile import Options, known
from jaxflow.numerics._fingerprint import fingerprint, machine

_Value = TypeVar("_Value")
_VARIABLE = "JAXFLOW_CACHE_DIR"
_MOST_BYTES = 1 << 30
_DIGEST_BYTES = 32
_QUICKEST_KEPT = "jax_persistent_cache_min_compile_time_secs"


def _usual_folder() -> Path:
    if base := os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA"):
        return Path(base) / "jaxflow"
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "jaxflow"


def _folder() -> Path | None:
    """That for this kind of processor. What is in it will be run, so it must be one that only the user can write to."""
    chosen = os.environ.get(_VARIABLE)
    if chosen is not None and chosen.lower() in ("", "off"):
        return None
    with suppress(OSError, RuntimeError):
        folder = (Path(chosen) if chosen else _usual_folder()) / f"programs-{machine()}"
        folder.mkdir(0o700, parents=True, exist_ok=True)
        status = folder.stat()
        if not hasattr(os, "getuid") or (status.st_uid == os.getuid() and not status.st_mode & 0o022):
            return folder
    return None


def _path(key: Any) -> Path | None:
    folder = _folder()
    name = fingerprint(key) if folder else None
    return folder / name if folder and name else None


def _load(path: Path) -> Any:
    data = path.read_bytes()
    if hashlib.sha256(data[_DIGEST_BYTES:]).digest() != data[:_DIGEST_BYTES]:
        raise ValueError("damaged")
    with suppress(OSError):
        path.touch()
    return pickle.loads(zlib.decompress(data[_DIGEST_BYTES:]))


def _prune(folder: Path) -> None:
    """Drop what has gone unused for longest, once the folder is full."""
    room = _MOST_BYTES
    for status, path in sorted(((x.stat(), x) for x in folder.iterdir()), key=lambda pair: -pair[0].st_mtime):
        room -= status.st_size
        if room < 0:
            path.unlink()


def _store(path: Path, value: Any) -> None:
    data = zlib.compress(pickle.dumps(value), 1)
    with replacing(path) as scratch:
        scratch.write_bytes(hashlib.sha256(data).digest() + data)
    _prune(path.parent)


def remembered(key: Any, make: Callable[[], _Value]) -> _Value:
    """What `make` returns, or returned for this key in an earlier process."""
    if (path := _path(key)) is None:
        return make()
    with suppress(Exception):
        return _load(path)
    value = make()
    with suppress(Exception):
        _store(path, value)
    return value


@contextmanager
def _unseen_by_jax() -> Iterator[None]:
    """A program that came out of JAX's cache may not be saved again, so keep it from going in."""
    earlier = jax.config.values[_QUICKEST_KEPT]
    jax.config.update(_QUICKEST_KEPT, float("inf"))
    try:
        yield
    finally:
        jax.config.update(_QUICKEST_KEPT, earlier)


def compiled_once(
    key: Any, lower: Callable[[], tuple[Any, _Value]], options: Options, devices: tuple[Any, ...]
) -> tuple[Any, _Value]:
    """The compiled form of what `lower` returns, and what it found out on the way."""
    if (path := _path((key, options))) is None:
        lowered, found = lower()
        return lowered.compile(known(options)), found
    with suppress(Exception):
        (code, inputs, outputs), found = _load(path)
        if b"lapack_" in code:  # JAX links LAPACK while lowering, and a call to it before that would crash
            jax.jit(jax.numpy.linalg.cholesky).lower(np.eye(2))
        return serialize_executable.deserialize_and_load(code, inputs, outputs, devices[0].client, devices), found
    lowered, found = lower()
    with _unseen_by_jax():
        compiled = lowered.compile(known(options))
    with suppress(Exception):
        _store(path, (serialize_executable.serialize(compiled), found))
    return compiled, found


def cache_every_program() -> None:
    """Turn on JAX's own cache for all else that this process compiles, unless the user has set one up."""
    folder = _folder()
    if folder and os.access(folder, os.W_OK) and jax.config.values["jax_compilation_cache_dir"] is None:
        warnings.filterwarnings("ignore", "Error (reading|writing) persistent compilation cache")
        jax.config.update("jax_compilation_cache_dir", str(folder))
        jax.config.update(_QUICKEST_KEPT, 0.1)
