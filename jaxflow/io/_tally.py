"""What is kept in memory about a table of any length: counts, names, and its first rows of each sort."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from jaxflow.design import Case, Status
from jaxflow.io._part import BETWEEN_WARNINGS, CHOICE, COPIED, VALUE, Part


class Listed(NamedTuple):
    """A case with its line in the table, and its first cell that is only copied, which is usually its tag."""

    line: int
    tag: str
    case: Case


def _named(row: dict[str, Any], kind: str) -> dict[str, Any]:
    return {key.removeprefix(kind): value for key, value in row.items() if key.startswith(kind)}


def _listed(row: dict[str, Any]) -> Listed:
    case = Case(
        Status(row["status"]),
        _named(row, VALUE),
        row["message"],
        list(filter(None, row["active_limits"].split(", "))),
        list(filter(None, row["warnings"].split(BETWEEN_WARNINGS))),
        {name: label for name, label in _named(row, CHOICE).items() if label},
    )
    return Listed(row["line"], next(iter(_named(row, COPIED).values()), "").strip(), case)


@dataclass
class Tally:
    """Each list holds at most `most` cases. The `whole` columns, for a plot, are kept for every row."""

    most: int = 0
    whole: dict[str, list[np.ndarray]] = field(default_factory=dict)
    counts: Counter[Status] = field(default_factory=Counter)
    warnings: int = 0
    first: list[Listed] = field(default_factory=list)
    answered: list[Listed] = field(default_factory=list)
    failed: list[Listed] = field(default_factory=list)
    warned: list[Listed] = field(default_factory=list)
    columns: dict[str, Any] = field(default_factory=dict)  # the type of each, in the order met
    defaults: dict[str, Any] = field(default_factory=dict)
    free: dict[str, None] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)

    @property
    def rows(self) -> int:
        return self.counts.total()

    @property
    def failures(self) -> int:
        return sum(count for status, count in self.counts.items() if status > Status.SOLVED)

    def names(self, kind: str) -> list[str]:
        return list(_named(self.columns, kind))

    def add(self, part: Part) -> None:
        frame = part.frame
        status, warned = frame["status"].to_numpy(), frame["warnings"] != ""
        self.counts.update({Status(code): int(count) for code, count in enumerate(np.bincount(status))})
        self.warnings += int((frame["warnings"].str.count_matches(BETWEEN_WARNINGS) + warned).sum())
        self.columns |= frame.schema
        self.defaults |= part.defaults
        self.free |= dict.fromkeys(part.free)
        self.files |= part.files
        for name, pieces in self.whole.items():
            pieces.append(frame[name].to_numpy() if name in frame else np.full(len(frame), np.nan))
        ok = status <= Status.SOLVED
        for cases, wanted in (
            (self.first, status >= 0),
            (self.answered, ok),
            (self.failed, ~ok),
            (self.warned, warned),
        ):
            if len(cases) < self.most:
                cases += map(_listed, frame[np.flatnonzero(wanted)[: self.most - len(cases)]].iter_rows(named=True))
