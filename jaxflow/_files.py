"""Reading text as other programs save it, and replacing a file without ever damaging it."""

import codecs
import errno
import hashlib
import io
import os
import re
import secrets
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import BinaryIO

from jaxflow._errors import InputError

# The last three are not read, but the reader of tables says what to do with them.
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".parquet", ".xls", ".xlsb", ".ods")
NOT_TEXT = "is not a text file in a known encoding; save it as UTF-8 text (a table as CSV)"
_WITH_SHEET = re.compile(r"(?P<file>.*?\.(?:xls[xmb]?|ods)) *#(?P<sheet>[^/\\]+)", re.IGNORECASE)
# Windows, DOS (whose pages 850 and 437 agree on these signs) and the old Macintosh. Units tell them apart.
_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
_SIGNS_OF_UNITS = re.compile(r"(?<![^\W\d_])(?:(?:[cdkmNS]?m|ft|in)[²³]|° ?[CF]|µ(?:m|Pa))(?![^\W\d_])")
# What another alphabet, or UTF-8, looks like in those pages.
_ODD = "‚ƒ„†‡ˆ‰Š‹ŒŽ˜›Ÿ¡-¬¯³¶¸¹»-¿"
GARBLED = re.compile(
    rf"[À-ÿ]{{4}}|\b[À-ÿ]{{3}}\b|[ÂÃ][\xa0-¿]|[a-z][{_ODD}”±][a-z]{{2}}|[{_ODD}][{_ODD}À-ÿ]{{2}}|ƒ.ƒ|[─-▓]"
)
_CHUNK, _BYTES_JUDGED = 1 << 18, 1 << 16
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


def names_table(text: object) -> bool:
    """Whether a value is the name of a table's file, with or without a sheet."""
    return isinstance(text, str) and (
        text.strip().lower().endswith(TABLE_SUFFIXES) or bool(_WITH_SHEET.fullmatch(text))
    )


def sheet_of(path: Path) -> tuple[Path, str | None]:
    """The file and the sheet of a name such as book.xlsx#Pumps."""
    match = None if os.path.exists(path) else _WITH_SHEET.fullmatch(path.name)
    return (path.with_name(match["file"]), match["sheet"].strip()) if match else (path, None)


def path_in(folder: Path, typed: str) -> Path:
    """The file that a design file or a cell names. One written on Windows may have backslashes, and any case."""
    if os.path.exists(sheet_of(folder / typed)[0]):
        return folder / typed
    if os.name != "nt" and re.match(r"[A-Za-z]:[\\/]|\\\\", typed.strip()):
        raise InputError(f"{typed.strip()} is a place on a Windows machine; give the path from the folder {folder}")
    wanted, sheet = sheet_of(Path(typed.strip().replace("\\", "/")))
    path = folder
    for part in wanted.parts:
        alike = []
        with suppress(OSError, ValueError):
            alike = [] if (path / part).exists() else [x for x in os.listdir(path) if x.casefold() == part.casefold()]
        path /= alike[0] if len(alike) == 1 else part
    return path if sheet is None else path.with_name(f"{path.name}#{sheet}")


@contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    """The bytes of a file, with any failure to get them as an `InputError`."""
    if "\0" in str(path):
        raise InputError("cannot be read (its name holds a null character); check the path")
    try:
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror or error}); check the path") from None


def _delete(name: str) -> None:
    with suppress(OSError):
        os.unlink(name)


class Scratch:
    """A temporary file that lasts as long as this object."""

    def __init__(self) -> None:
        try:
            handle, name = tempfile.mkstemp(prefix="jaxflow-")
        except OSError as error:
            raise InputError(f"needs a temporary file ({error.strerror}); set TMPDIR to a folder with room") from None
        os.close(handle)
        self.path = Path(name)
        weakref.finalize(self, _delete, name)


def _wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32 with no mark, in which the zero bytes of Latin letters and digits fall in step."""
    zeros = [2 * start[place::4].count(0) > len(start[place::4]) for place in range(4)]
    steps = {"-000": "utf-32-le", "000-": "utf-32-be", "-0-0": "utf-16-le", "0-0-": "utf-16-be"}
    return steps.get("".join("0" if zero else "-" for zero in zeros))


def _code_page(file: BinaryIO) -> str:
    """The likeliest, of those in which every byte is a character."""
    file.seek(0)
    sample, pages = b"", list(_CODE_PAGES)
    while data := file.read(_CHUNK):
        if not data.isascii():
            if len(sample) < _BYTES_JUDGED:
                sample += b"\n".join(line for line in data.splitlines() if not line.isascii()) + b"\n"
            pages = [page for page in pages if "\ufffd" not in data.decode(page, "replace")]
    texts = {page: sample.decode(page) for page in pages}
    return max(pages, key=lambda page: len(_SIGNS_OF_UNITS.findall(texts[page])))


def encoding_of(file: BinaryIO, given: str | None = None) -> tuple[str, bool]:
    """The encoding of a file, and whether it is a guess at a code page. A byte-order mark outranks what is `given`."""
    try:
        "a".encode(given or "utf-8")
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {given!r}; give one such as utf-8, cp1251 or shift_jis") from None
    file.seek(0)
    start = file.read(4096)
    marked = next((encoding for mark, encoding in _MARKS.items() if start.startswith(mark)), None)
    wide = _wide_encoding(start)
    if given and wide and codecs.lookup(given).name in ("utf-16", "utf-32"):
        given = wide  # which has the order of the bytes
    if known := marked or given or wide:
        return known, False
    file.seek(0)
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        while data := file.read(_CHUNK):
            decoder.decode(data)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return _code_page(file), True
    return "utf-8", False


def read_saved(path: Path, largest: int) -> tuple[str, str]:
    """The text of a file in UTF-8, UTF-16 or a Western code page, and the encoding to write it back in."""
    note_read(path)
    with opened(path) as file:
        data = file.read(largest + 1)
    if len(data) > largest:
        raise InputError(f"is larger than {largest >> 20} MiB, the most that is read; split it")
    encoding = encoding_of(io.BytesIO(data))[0]
    with suppress(UnicodeDecodeError):
        if "\0" not in (text := data.decode(encoding)):
            return text, encoding
    raise InputError(NOT_TEXT)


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
        remedy = "make room" if error.errno in (errno.ENOSPC, errno.EDQUOT) else "close it in other programs"
        raise InputError(
            f"{path}: cannot be written ({error.strerror or error}); {remedy}, or write elsewhere"
        ) from None
    finally:
        with suppress(OSError):
            scratch.unlink()
