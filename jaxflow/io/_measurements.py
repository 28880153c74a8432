"""A table of measurements, and a design file's free inputs fitted to it."""

from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from jaxflow._errors import InputError, located, plain
from jaxflow.analysis import Fit, fit
from jaxflow.design import Free
from jaxflow.design._model import declarations, measures, read_field
from jaxflow.equipment._kinds import KINDS
from jaxflow.io._columns import Target, check_unit, match_columns
from jaxflow.io._design import Design, first_units
from jaxflow.io._overrides import apply_columns, fillers_for, read_row, typed_in
from jaxflow.io._run import Run, display_for, relied_on
from jaxflow.io._table import Column, Table

_PLACES = ("junction", "node", "pipe", "link", "pump", "valve", "source", "id", "at")


def _measured_columns(table: Table, design: Design) -> dict[int, Target]:
    """The columns named after an output. One that is an input too is a measurement unless the design file gives it."""
    kind = KINDS[design.kind]
    found: dict[int, Target] = {}
    for place, column in enumerate(table.columns):
        name = plain(column.name).replace(" ", "_")
        if name in kind.outputs and name not in design.inputs:
            with located(f"column {column.header!r}"):
                if Target(name, unit=measures(kind)[name].unit) in found.values():
                    raise InputError(f"{name} already has a column; keep one")
                check_unit(column, measures(kind)[name].unit)
            found[place] = Target(name, unit=measures(kind)[name].unit)
    if not found:
        example = next(name for name in kind.headline if name in kind.outputs and name not in declarations(kind))
        example = getattr(kind, "_measured", example)
        raise InputError(f"no column holds a measured output; head one with its name and unit, such as {example!r}")
    return found


def _id_columns(table: Table, design: Design) -> list[int]:
    """Those that say where in a network a row was measured."""
    return [i for i, column in enumerate(table.columns) if design.kind == "network" and plain(column.name) in _PLACES]


def _targets(table: Table, design: Design, measured: dict[int, Target]) -> tuple[list[Target | None], list[str]]:
    kind = KINDS[design.kind]
    blanked = [
        Column("", "", "") if place in (*measured, *_id_columns(table, design)) else column
        for place, column in enumerate(table.columns)
    ]
    targets, warnings = match_columns(blanked, kind, needed=False)
    for target, column in zip(targets, table.columns, strict=True):
        given = design.inputs.get(target.name) if target else None
        free = target and given is not None and isinstance(read_field(given, declarations(kind)[target.name]), Free)
        if target and (free or target.part in ("min", "max", "equals") or target.name == "preset"):
            raise InputError(
                f"column {column.header!r}: a fit takes no limits, and no values of what it is to find; remove it"
            )
    return [measured.get(place, target) for place, target in enumerate(targets)], warnings


def fit_design(design: Design, table: Table, path: Path, *, relative: bool) -> tuple[Run, Fit]:
    """The fit, and a run with no cases that describes the design."""
    with located(path):
        measured = _measured_columns(table, design)
        targets, warnings = _targets(table, design, measured)
        inputs = [target for target in targets if target and target not in measured.values()]
        units = first_units(typed_in(table, targets) + list(design.units.items()))
        fillers = fillers_for(design, list(inputs)) | dict.fromkeys(measured.values(), np.nan)
        rows, tags, at, located_by = [], [], [], _id_columns(table, design)
        for row in table.rows:
            cells, fault = read_row(table, row, targets, KINDS[design.kind])
            empty = [target.key for target in inputs if target not in fillers | cells]
            if fault or empty:
                warnings.append(f"Line {row.line} is left out: {fault or f'it has no {empty[0]}'}.")
                continue
            rows.append(fillers | cells)
            tag = next((cell.strip() for cell, target in zip(row.cells, targets, strict=True) if target is None), "")
            at.append(next(filter(None, (row.cells[place].strip() for place in located_by)), ""))
            tags.append(tag[:30] or f"line {row.line}")
        if not rows:
            raise InputError(f"no row can be used. {warnings[-1]}")
        columns: dict[Target, Any] = {}
        for target in inputs:
            values = [row[target] for row in rows]
            if target.unit is None and any(value != values[0] for value in values):
                raise InputError(f"{target.key} differs between rows, which a fit cannot follow; fit each by itself")
            columns[target] = values[0] if target.unit is None else np.array(values)
        variant, changes, _ = apply_columns(design, columns, path.parent)
    data = {target.name: np.array([row[target] for row in rows]) for target in measured.values()}
    model = variant.model(**changes)
    with located(path) if design.kind == "network" else nullcontext():
        found = fit(model, data, relative=relative, tags=tags, at=at if located_by else None)
    run = Run(design, display_for(design, units), relied_on(design, model, changes)[0], [model])
    return run, replace(found, warnings=[*found.warnings, *warnings, *table.warnings])
