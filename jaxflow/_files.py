"""Reading text as other programs save it, and replacing a file without ever damaging it."""

import codecs
import hashlib
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from jaxflow._errors import InputError

TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_READ: ContextVar[list[Path] | None] = ContextVar("files read", default=None)


@contextmanager
def recording_reads() -> Iterator[list[Path]]:
    """The files read inside, wherever they were named, so that results never overwrite one."""
    paths: list[Path] = []
    token = _READ.set(paths)
    try:
        yield paths
    finally:
        _READ.reset(token)


def note_read(path: Path) -> None:
    if (paths := _READ.get()) is not None:
        paths.append(path)


def digest_of(path: Path) -> str:
    """A name for a file's contents; empty if it cannot be read again, as a pipe cannot."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return ""


def read_saved(path: Path, largest: int) -> tuple[str, str]:
    """The text of a file in UTF-8, marked UTF-16 or Windows-1252, and the encoding to write it back in."""
    try:
        with path.open("rb") as file:
            data = file.read(largest + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read ({getattr(error, 'strerror', error)}); check the path") from None
    note_read(path)
    if len(data) > largest:
        raise InputError(f"is larger than {largest >> 20} MiB, the most that is read; split it")
    marked = [encoding for mark, encoding in _MARKS.items() if data.startswith(mark)]
    for encoding in marked[:1] or ["utf-8", "cp1252"]:
        with suppress(UnicodeDecodeError):
            if "\0" not in (text := data.decode(encoding)):
                return text, encoding
    raise InputError("is not a text file in a known encoding; save it as UTF-8 text (a table as CSV)")


def read_text(path: Path, largest: int) -> str:
    """The same text with plain line ends."""
    return read_saved(path, largest)[0].replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def check_place(path: Path) -> None:
    """Refuse, before any work is done, a place where a file cannot go."""
    if not os.path.isdir(path.parent):
        raise InputError(f"{path}: the folder {path.parent} does not exist; create it first")
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError(f"{path}: is not a file; choose another name")


@contextmanager
def replacing(path: Path, mark: str | None = None) -> Iterator[Path]:
    """A scratch file that takes the place of `path` only once it is complete.

    A caller that holds a lock on the name may fix the scratch file's `mark`, and so replace one left by a kill.
    """
    target = path.resolve()
    scratch = target.with_name(f".{target.stem[:100]}.{mark or secrets.token_hex(4)}{target.suffix}")
    try:
        yield scratch
        with scratch.open("r+b") as file:
            os.fsync(file.fileno())
        if target.exists():
            scratch.chmod(target.stat().st_mode)
        scratch.replace(target)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror or error}); close it in other programs, or write elsewhere"
        ) from None
    finally:
        with suppress(OSError):
            scratch.unlink()
