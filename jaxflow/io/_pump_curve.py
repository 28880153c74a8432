"""A pump maker's points from a table."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from jaxflow._errors import InputError, located, plain
from jaxflow._files import names_table, path_in
from jaxflow.design._model import Model, declarations
from jaxflow.io._cells import is_given
from jaxflow.io._columns import check_unit, places_of
from jaxflow.io._reading import read_named_table
from jaxflow.io._table import Row, Table
from jaxflow.units import to_si

PUMP_CURVE = "pump_curve"
_FLOW, _HEAD, _EFFICIENCY, _NPSH, _NPSH_FLOW = (
    f"curve_{x}" for x in ("flow", "head", "efficiency", "npsh", "npsh_flow")
)
_UNITS = {_FLOW: "m^3/s", _HEAD: "m", _EFFICIENCY: "", _NPSH: "m", _NPSH_FLOW: "m^3/s"}
_NAMES = {
    _FLOW: ("flow", "flow rate", "flowrate", "volume flow", "capacity", "q"),
    _HEAD: ("head", "total head", "differential head", "pump head", "total dynamic head", "tdh", "h"),
    _EFFICIENCY: ("efficiency", "pump efficiency", "eff", "eff.", "eta", "η"),
    _NPSH: ("npsh", "npsh required", "required npsh", "npsh req", "npshr", "npsh r", "npsh3"),
}
_HEADERS = {header: name for name, headers in _NAMES.items() for header in (*headers, plain(name))}


def takes_pump_curve(kind: type[Model]) -> bool:
    return _HEAD in declarations(kind)


def _places(table: Table) -> dict[str, int]:
    places = places_of(table.columns, _HEADERS, "part of a pump's curve", ("npsha", "npsh a", "npsh available"))
    for name, place in places.items():
        with located(f"column {table.columns[place].header!r}"):
            check_unit(table.columns[place], _UNITS[name])
    for name, unit in ((_FLOW, "m^3/h"), (_HEAD, "m")):
        if name not in places:
            word = _NAMES[name][0]
            raise InputError(f"has no column of {word}; add one with a header such as '{word} [{unit}]'")
    return places


def _point(table: Table, row: Row, places: dict[str, int]) -> dict[str, str]:
    point = {}
    for name, place in places.items():
        column, cell = table.columns[place], row.cells[place]
        with located(f"line {row.line}, {column.header}"):
            if row.fault:
                raise InputError(row.fault)
            if is_given(cell):
                point[name] = "{} {}".format(*column.read(cell)).replace(".0 ", " ").strip()
                number = to_si(point[name], _UNITS[name])
                if number < 0:
                    raise InputError("must not be negative")
                if name == _EFFICIENCY and number > 1:
                    raise InputError("is over 1; if these are percentages, head the column 'efficiency [%]'")
            elif name == _EFFICIENCY and to_si(point[_FLOW]) == 0:  # makers leave it out at shut-off
                point[name] = "0"
            elif name != _NPSH:
                raise InputError("is empty; fill it in, or remove the row")
    return point


def _typed_points(path: Path) -> dict[str, list[str]]:
    """The lists as a design file would have them, in rising flow."""
    with located(path):
        table = read_named_table(path)
        found = _places(table)
        filled = [name for name, i in found.items() if any(is_given(row.cells[i]) for row in table.rows)]
        places = {name: found[name] for name in _NAMES if name in (_FLOW, _HEAD, *filled)}
        points = sorted((_point(table, row, places) for row in table.rows), key=lambda point: to_si(point[_FLOW]))
    lists = {name: [point[name] for point in points if name in point] for name in places}
    if 0 < len(lists.get(_NPSH, ())) < len(points):
        lists[_NPSH_FLOW] = [point[_FLOW] for point in points if _NPSH in point]
    return lists


def with_pump_curve(inputs: dict[str, Any], folder: Path) -> dict[str, Any]:
    """A design file's inputs, with the lists of any `pump_curve` in its place."""
    if PUMP_CURVE not in inputs:
        return inputs
    with located(PUMP_CURVE):
        if not names_table(inputs[PUMP_CURVE]):
            raise InputError('give the name of a table, such as "curve.csv"')
        lists = _typed_points(path_in(folder, inputs[PUMP_CURVE]))
        for name in (*lists, *[_NPSH_FLOW] * (_NPSH in lists)):
            if name in inputs:
                raise InputError(f"the table takes the place of {name}; remove one of the two")
    return {name: value for name, value in inputs.items() if name != PUMP_CURVE} | lists


def read_pump_curve(path: str | os.PathLike[str]) -> dict[str, np.ndarray]:
    """A maker's points from a table, in SI and in rising flow, as keyword arguments of `PumpSystem`.

    It needs the columns `flow` and `head`, with units, and may have `efficiency` and `NPSH required`. The NPSH may be
    empty at some flows, and the efficiency at zero flow. Raises `InputError`.
    """
    return {
        name: np.array([to_si(x, _UNITS[name]) for x in points]) for name, points in _typed_points(Path(path)).items()
    }
