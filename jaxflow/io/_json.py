"""Results as JSON. Values are in SI, and null where undefined."""

import json
import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from jaxflow.design import Alternative, Case
from jaxflow.io._findings import by_id, findings
from jaxflow.io._part import VALUE
from jaxflow.io._run import Run
from jaxflow.numerics._devices import local_devices, precision

_NO_VALUES = '"values": {}'


def _finite(value: Any) -> Any:
    """Plain Python, with None for a number that JSON cannot hold."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return _finite(value.tolist())
    return [_finite(item) for item in value] if isinstance(value, list | tuple) else value


def distinct(pairs: Iterable[tuple[str, Any]], taken: Iterable[str] = ()) -> dict[str, Any]:
    """The pairs as a dict; a header that is taken gets a mark."""
    columns: dict[str, Any] = {}
    reserved = set(taken)
    for header, value in pairs:
        while header in columns or header in reserved:
            header += " (input)"
        columns[header] = value
    return columns


def _alternative(option: Alternative) -> dict[str, Any]:
    names = ("label", "offset", "feasible", "broken_limits", "values")
    return {name: getattr(option, name) for name in names}


def _used() -> dict[str, Any]:
    return {"device": local_devices()[0].platform, "precision": precision()}


def _entry(kind: str, case: Case, defaults: dict[str, Any]) -> dict[str, Any]:
    return {
        "kind": kind,
        "status": str(case.status),
        "values": {name: by_id(case, name, x) for name, x in case.values.items()} if case.ids else case.values,
        "choices": case.choices,
        "active_limits": case.active_limits,
        "warnings": case.warnings,
        "message": case.message,
        "defaults": defaults,
        "alternatives": {name: list(map(_alternative, options)) for name, options in case.alternatives.items()},
    } | _used()


def case_text(kind: str, case: Case, defaults: dict[str, Any], copied: Iterable[tuple[str, str]]) -> str:
    """The object for one row of a table, with the header and cell of each column that passes through."""
    return json.dumps(_finite(_entry(kind, case, defaults)) | {"columns": distinct(copied)}, allow_nan=False)


def as_json(run: Run, analyses: Iterable[Any] = ()) -> Iterator[str]:
    """One object, or a list of them for a table, in pieces."""
    if run.table:
        # A row that could not be posed gets the names of the others, which are known only now.
        blank, before = f'"values": {json.dumps(dict.fromkeys(run.tally.names(VALUE)))}', "[\n"
        for part in run.parts:
            yield before + ",\n".join(part.frame["json"].str.replace(_NO_VALUES, blank, literal=True))
            before = ",\n"
        yield "\n]\n"
        return
    bare = {"kind": run.design.kind, "warnings": [], "defaults": run.defaults} | _used()
    whole = _entry(run.design.kind, run.case, run.defaults) if run.case else bare
    for found in map(findings, analyses):
        whole |= found | {"warnings": list(dict.fromkeys(whole["warnings"] + found["warnings"]))}
    yield json.dumps(_finite(whole), allow_nan=False) + "\n"
