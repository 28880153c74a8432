"""Results as a table, in the units typed, a part at a time."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from jaxflow.design import Status
from jaxflow.design._model import declarations
from jaxflow.equipment._kinds import KINDS
from jaxflow.io._json import distinct
from jaxflow.io._part import BETWEEN_WARNINGS, CHOICE, COPIED, USED, VALUE
from jaxflow.io._run import Run
from jaxflow.numerics._devices import precision

if TYPE_CHECKING:
    from polars import DataFrame

# Twelve figures are beyond any model's accuracy, and let 420 come back as 420.
_FIGURES = {64: 12, 32: 7}
_POWERS = np.array([float(f"1e{power}") for power in range(309)])


def rounded(numbers: np.ndarray) -> np.ndarray:
    """To the figures that are written; NaN for what is not finite."""
    with np.errstate(all="ignore"):
        places = np.nan_to_num(_FIGURES[precision()] - 1 - np.floor(np.log10(np.abs(numbers))), posinf=0, neginf=0)
        scale = _POWERS[np.minimum(np.abs(places), 308).astype(int)]
        near = np.where(places >= 0, np.rint(numbers * scale) / scale, np.rint(numbers / scale) * scale)
    return np.where(np.isfinite(near), near, np.nan)


def _layout(run: Run) -> dict[str, tuple[str, str]]:
    """For each header, the column of a part that it shows, and the name of the quantity if it has a unit.

    The order is the table's own columns, the status, the choices, the outputs, the remarks, then the other inputs.
    """
    tally, kind = run.tally, KINDS[run.design.kind]

    def numeric(key: str, name: str, column: str) -> tuple[str, tuple[str, str]]:
        return f"{key} [{run.display.unit(name)}]".removesuffix(" []"), (column, name)

    echoed = {target.key for target in run.targets if target}
    names = [name for name in tally.names(VALUE) if name not in echoed]
    first = {*kind.headline, *tally.names(CHOICE), *tally.free, *(kind.outputs.keys() - run.design.inputs.keys())}
    leading = [name for name in names if name in first or name.partition(".")[0] not in declarations(kind)]
    results = dict(
        [
            ("status", ("status", "")),
            *((f"{name}.choice", (CHOICE + name, "")) for name in tally.names(CHOICE)),
            *(numeric(name, name, VALUE + name) for name in leading),
            *((name, (name, "")) for name in ("active_limits", "warnings", "message")),
            *(numeric(name, name, VALUE + name) for name in names if name not in leading),
            ("defaults", ("defaults", "")),
        ]
    )
    own = []
    for place, (column, target) in enumerate(zip(run.table.columns if run.table else [], run.targets, strict=True)):
        if target is None:
            own.append((column.header or f"column {place + 1}", (f"{COPIED}{place}", "")))
        elif target.unit is None:
            own.append((target.key, (f"{USED}{place}", "")))
        else:
            own.append(numeric(target.key, target.name, f"{USED}{place}"))
    return distinct(own, results) | results


def as_frames(run: Run) -> Iterator["DataFrame"]:
    """Each has every column of them all. A number that is undefined is null."""
    import polars

    layout, words = _layout(run), polars.Series([str(status) for status in Status])

    def shown(frame: "DataFrame", column: str, name: str) -> Any:
        is_text = run.tally.columns[column] == polars.String
        if column not in frame:
            return polars.repeat("" if is_text else None, len(frame), dtype=run.tally.columns[column], eager=True)
        if column == "status":
            return words.gather(frame[column])
        if column == "warnings":
            own = frame[column].str.replace_all(BETWEEN_WARNINGS, " ", literal=True)
            return (own + " " + " ".join(run.warnings)).str.strip_chars(" ") if run.warnings else own
        if is_text:
            return frame[column]
        numbers = frame[column].to_numpy()
        same = (numbers == numbers[0]).all()
        found = rounded(run.display.number(name, numbers[:1] if same else numbers))
        return polars.Series(np.broadcast_to(found, numbers.shape).copy(), nan_to_null=True)

    for part in run.parts:
        yield polars.DataFrame([shown(part.frame, *source).alias(header) for header, source in layout.items()])
