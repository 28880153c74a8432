"""The parts of a run as they are finished, in a file that is only ever added to.

The file is `_MAGIC` and then records, each its length and CRC-32 (`_LENGTH_AND_SUM`) and its bytes. The first record is
JSON that says which run this is, and each other one is a `Part`. A damaged record, and all after it, is void.
"""

import json
import os
import struct
import sys
import tempfile
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from jaxflow._errors import InputError
from jaxflow.io._part import Part

_NAME = b"jaxflow checkpoint "
_MAGIC = _NAME + b"1\n"
_LENGTH_AND_SUM = struct.Struct("<QI")
_SECONDS_BETWEEN_SYNCS = 5.0


def beside(out: Path) -> Path:
    """Where the checkpoint of a results file is."""
    return out.with_name(f"{out.name}.partial")


class Checkpoint:
    """Iterating over it reads the parts from the start. If the run fails, it is `kept` as long as it holds one."""

    def __init__(self, file: IO[bytes], name: object) -> None:
        self._file, self._name, self._synced = file, name, time.monotonic()
        self.kept = True
        self._end = 0  # of the last whole record that was read or written

    def _records(self) -> Iterator[bytes]:
        size, place = self._file.seek(0, os.SEEK_END), len(_MAGIC)
        while place + _LENGTH_AND_SUM.size <= size:
            self._file.seek(place)
            length, checksum = _LENGTH_AND_SUM.unpack(self._file.read(_LENGTH_AND_SUM.size))
            place += _LENGTH_AND_SUM.size + length
            if not length or place > size or zlib.crc32(record := self._file.read(length)) != checksum:
                return
            self._end = max(self._end, place)
            yield record

    def __iter__(self) -> Iterator[Part]:
        records = self._records()
        next(records, None)
        return map(Part.from_bytes, records)

    def heading(self) -> dict[str, Any] | None:
        """What it was started with; None if it is empty."""
        self._file.seek(0)
        start = self._file.read(len(_MAGIC))
        if not _MAGIC.startswith(start):
            maker = "a later version of jaxflow" if start.startswith(_NAME) else "another program"
            raise InputError(f"{self._name}: was written by {maker}; move it, or choose another name for the results")
        return next(map(json.loads, self._records()), None)

    def _write(self, data: bytes) -> None:
        try:
            self._file.seek(self._end)
            self._file.truncate()
            rest = memoryview(data)
            while rest:
                rest = rest[self._file.write(rest) :]
            if time.monotonic() - self._synced > _SECONDS_BETWEEN_SYNCS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            raise InputError(
                f"{self._name}: cannot be written ({error.strerror}); make room, or write elsewhere"
            ) from None
        self._end += len(data)

    def add(self, record: bytes) -> None:
        """Put a part's bytes after those that were read or added."""
        self._write(_LENGTH_AND_SUM.pack(len(record), zlib.crc32(record)) + record)

    def start(self, heading: dict[str, Any]) -> None:
        """Drop all that it holds."""
        self._end = 0
        self._write(_MAGIC)
        self.add(json.dumps(heading).encode())


def _lock(file: IO[bytes], path: Path) -> None:
    """The lock goes with the process, however that ends. Some network file systems have none."""
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(0)
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        raise InputError(f"{path}: another run is writing these results; wait for it, or choose another name") from None
    except OSError:
        pass


@contextmanager
def checkpoint_for(out: Path | None) -> Iterator[Checkpoint]:
    """That of a results file, which goes once all is done or if it holds no part; or with none, a temporary one."""
    path = beside(out) if out else None
    try:
        file = open(path, "a+b", 0) if path else tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
    except OSError as error:
        raise InputError(
            f"{out or 'a temporary file'}: cannot be written ({error.strerror}); write elsewhere"
        ) from None
    keep = True
    try:
        with file:
            if path:
                _lock(file, path)
            checkpoint = Checkpoint(file, path or f"a temporary file in {tempfile.gettempdir()}")
            checkpoint.heading()
            try:
                yield checkpoint
                keep = False
            finally:
                keep = keep and checkpoint.kept and next(iter(checkpoint), None) is not None
    finally:
        if path and not keep:
            with suppress(OSError):
                path.unlink()
