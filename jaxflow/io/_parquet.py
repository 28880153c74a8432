"""The rows of a Parquet file as text, a slice at a time. A float's text gives back the same float."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from jaxflow._errors import InputError
from jaxflow.io._delimited import CHANGED
from jaxflow.io._table import Rows, check_size

# Each slice decodes the whole of the row groups that it touches, so slices are long, and made text in pieces.
_CELLS_IN_A_SLICE, _CELLS_AT_ONCE = 500_000, 20_000


@contextmanager
def _explained() -> Iterator[None]:
    from polars import exceptions

    try:
        yield
    except (exceptions.PolarsError, exceptions.PanicException, OSError) as error:
        cause = str(error).partition("\n")[0][:80]
        raise InputError(f"is not a Parquet file that can be read ({cause}); write it again") from None


def _texts(series: Any) -> list[str]:
    import polars

    if series.dtype.is_nested() or series.dtype in (polars.Binary, polars.Duration, polars.Object):
        return ["" if value is None else str(value) for value in series.to_list()]
    return series.cast(polars.String).fill_null("").to_list()


class Parquet:
    """`typed` are the places of the columns that hold numbers rather than text."""

    def __init__(self, path: Path) -> None:
        import polars

        self._path = path
        with _explained():
            self._stamp = self._now()
            self._frame = polars.scan_parquet(path.absolute(), glob=False, hive_partitioning=False, low_memory=True)
            schema = self._frame.collect_schema()
            self._size = self._frame.select(polars.len()).collect().item()
        check_size(self._size, len(schema))
        self.headers = schema.names()
        self.typed = {place for place, dtype in enumerate(schema.dtypes()) if dtype.is_numeric()}

    def _now(self) -> tuple[int, ...]:
        status = self._path.stat()
        return status.st_size, status.st_mtime_ns, status.st_ino

    def runs(self) -> Iterator[Rows]:
        """Rows count from 1. One that is all nulls is an empty row."""
        import polars

        long, short = (cells // max(len(self.headers), 5) + 1 for cells in (_CELLS_IN_A_SLICE, _CELLS_AT_ONCE))
        for start in range(0, self._size if self.headers else 0, long):
            with _explained():
                if not self._path.exists() or self._now() != self._stamp:
                    raise InputError(CHANGED)
                frame = self._frame.slice(start, long).collect()
                filled = frame.select(polars.any_horizontal(polars.all().is_not_null())).to_series()
                lines, frame = filled.arg_true() + (start + 1), frame.filter(filled)
                for first in range(0, len(frame), short):
                    yield Rows(lines[first : first + short].to_list(), list(map(_texts, frame.slice(first, short))))
