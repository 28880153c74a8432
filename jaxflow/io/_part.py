"""The results of some rows of a table: what is solved, sent between hosts and saved at a time."""

import io
import json
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from jaxflow.design import Status

if TYPE_CHECKING:
    from polars import DataFrame

# The kinds of column. Each is followed by a name or, for the first two, by the place of the table's own column.
COPIED, USED, VALUE, CHOICE = "copied:", "used:", "value:", "choice:"
BETWEEN_WARNINGS = "\x1f"


@dataclass(frozen=True)
class Part:
    """A row of `frame` for each case, with its numbers in SI.

    Besides those of the kinds above, the columns are `line`, `status`, `message`, `active_limits`, `warnings`,
    `defaults` and, if that was asked for, `json`. `defaults` here are the values of those, `free` names the inputs that
    were free, and `files` holds the digests of the files that these rows named.
    """

    frame: "DataFrame"
    defaults: dict[str, Any]
    free: list[str]
    files: dict[str, str] = field(default_factory=dict)

    def to_bytes(self) -> bytes:
        """A line of JSON, and then the frame as an Arrow file."""
        buffer = io.BytesIO()
        self.frame.write_ipc(buffer, compression="lz4")
        notes = json.dumps({"defaults": self.defaults, "free": self.free, "files": self.files})
        return notes.encode() + b"\n" + buffer.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> "Part":
        import polars

        notes, _, frame = data.partition(b"\n")
        return cls(polars.read_ipc(io.BytesIO(frame)), **json.loads(notes))


class Draft:
    """A part that is filled in for some of its rows at a time. They are invalid until they get another status."""

    def __init__(self, lines: Any) -> None:
        self.size = len(lines)
        self.columns: dict[str, Any] = {"line": np.array(lines, np.int64)}
        self.columns["status"] = np.full(self.size, Status.INVALID, np.int8)
        self.columns |= {name: self._blank(object) for name in ("message", "active_limits", "warnings", "defaults")}
        self.defaults: dict[str, Any] = {}
        self.free: dict[str, None] = {}

    def _blank(self, dtype: Any) -> np.ndarray:
        return np.full(self.size, "" if dtype is object else np.nan, dtype)

    def put(self, name: str, rows: Any, values: Any) -> None:
        """Numbers or text, one for all the `rows` or one for each."""
        if name not in self.columns:
            self.columns[name] = self._blank(object if isinstance(values, str) or values.dtype == object else float)
        self.columns[name][rows] = values

    def finish(self) -> Part:
        import polars

        def series(name: str, column: Any) -> Any:
            if isinstance(column, np.ndarray) and column.dtype != object:
                return polars.Series(name, column)
            return polars.Series(name, column.tolist() if isinstance(column, np.ndarray) else column, polars.String)

        return Part(polars.DataFrame([series(*pair) for pair in self.columns.items()]), self.defaults, list(self.free))
