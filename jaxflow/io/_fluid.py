"""A fluid's properties from a table on disk."""

import os
from pathlib import Path
from typing import Any

from jaxflow._errors import InputError, located, plain
from jaxflow._files import names_table, path_in, sheet_of
from jaxflow.io._cells import is_given
from jaxflow.io._columns import places_of
from jaxflow.io._reading import read_named_table
from jaxflow.io._table import Table
from jaxflow.properties import Fluid, tabulated_fluid
from jaxflow.properties._tabulated import COLUMNS
from jaxflow.units._convert import conversion

# None marks text. The last three hold for the whole table, so one cell of each is enough.
_UNITS = COLUMNS | {"kinematic_viscosity": "m^2/s", "phase": None, "pressure": "Pa", "molar_mass": "kg/mol"}
_CONSTANT = ("phase", "pressure", "molar_mass")
_HEADERS = {plain(name): name for name in _UNITS} | {
    "dynamic viscosity": "viscosity",
    "specific heat": "heat_capacity",
    "specific heat capacity": "heat_capacity",
    "cp": "heat_capacity",
    "thermal conductivity": "conductivity",
    "vapor pressure": "vapour_pressure",
}


def _places(table: Table) -> dict[str, int]:
    places = places_of(table.columns, _HEADERS, "a property")
    for column, unit in ((table.columns[place], _UNITS[name]) for name, place in places.items()):
        if column.unit and unit:
            with located(f"column {column.header!r}"):
                conversion(column.unit, unit)
    if "viscosity" in places:
        places.pop("kinematic_viscosity", None)
    for name, unit in (("temperature", "degC"), ("density", "kg/m^3"), ("viscosity", "cP")):
        if name not in places and f"kinematic_{name}" not in places:
            raise InputError(f"has no column of {name}; add one with a header such as '{name} [{unit}]'")
    return places


def _column(table: Table, name: str, place: int) -> Any:
    column, unit, values = table.columns[place], _UNITS[name], []
    for row in table.rows:
        with located(f"line {row.line}, {column.header}"):
            if row.fault:
                raise InputError(row.fault)
            if is_given(cell := row.cells[place].strip()):
                values.append(cell if unit is None else table.quantity(cell, column, unit))
            elif name not in _CONSTANT:
                raise InputError("is empty; fill it in, or remove the row or the column")
    if name not in _CONSTANT:
        return values
    if len(set(values)) != 1:
        raise InputError(f"{column.header}: give one value, which holds for the whole table")
    return values[0]


def read_fluid(path: str | os.PathLike[str]) -> Fluid:
    """A fluid from a table with a row for each temperature, named after the file or sheet. Raises `InputError`.

    The headers are the arguments of `jaxflow.properties.tabulated_fluid`, with units: `temperature [degC]`,
    `density [kg/m^3]`, `viscosity [cP]` or `kinematic_viscosity [cSt]`, and any of the others.
    """
    path = Path(path)
    with located(path):
        table = read_named_table(path)
        columns = {name: _column(table, name, place) for name, place in _places(table).items()}
        if kinematic := columns.pop("kinematic_viscosity", None):
            columns["viscosity"] = [nu * density for nu, density in zip(kinematic, columns["density"], strict=True)]
        file, sheet = sheet_of(path)
        return tabulated_fluid(sheet or file.stem, **columns)


def with_fluid_file(name: str, value: Any, folder: Path) -> Any:
    """The value of an input, with the table read in if the input is a fluid and names a file."""
    if name.endswith("fluid") and names_table(value):
        return read_fluid(path_in(folder, value))
    return value
