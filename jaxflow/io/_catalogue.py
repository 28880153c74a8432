"""A user's own list of options: pipe sizes with prices, or the values of any other input."""

import os
import re
from dataclasses import dataclass, replace
from pathlib import Path

from jaxflow._errors import InputError, closest, located, plain
from jaxflow.design import Choice, Model
from jaxflow.design._model import measures
from jaxflow.io._cells import DATE, is_given
from jaxflow.io._columns import match_columns
from jaxflow.io._reading import read_named_table
from jaxflow.io._table import Column, Row, Table
from jaxflow.standards import material_roughness

# Each field of a catalogue: its unit, and the headers that it goes by.
_FIELDS = {
    "label": (None, ("label", "name", "size", "nps", "dn")),
    "diameter": ("m", ("diameter", "inner diameter", "inside diameter", "internal diameter", "bore")),
    "outer_diameter": ("m", ("outer diameter", "outside diameter", "od")),
    "wall_thickness": ("m", ("wall thickness", "wall")),
    "nominal_diameter": ("m", ("nominal diameter",)),
    "roughness": ("m", ("roughness",)),
    "material": (None, ("material",)),
    "price": ("money/m", ("price", "cost", "unit cost", "unit price", "pipe cost")),
}
_HEADERS = {header: field for field, (_, headers) in _FIELDS.items() for header in headers}


@dataclass(frozen=True)
class CatalogueFile:
    """The options, and the units typed for them and for their prices."""

    choice: Choice
    unit: str
    price_units: list[str]


def _resembles(column: Column) -> str | None:
    """The field that an unknown column seems to hold. Leaving it out would change the answer without a word."""
    words = plain(column.header)
    if "rough" in words:
        return "roughness"
    per_length = re.search(r"(/|per )(m|metre|meter|ft|foot)\b", words) and not re.search(r"\b(kg|lb|l|gal)\b", words)
    return "price" if per_length or "price" in words or "cost" in words else None


def _places(table: Table) -> dict[str, int]:
    places: dict[str, int] = {}
    for place, column in enumerate(table.columns):
        field = _HEADERS.get(plain(column.name))
        if field is None and (near := closest(column.name, _HEADERS, cutoff=0.8)):
            raise InputError(f"unknown column {column.header!r}; did you mean {near!r}?")
        if field is None and (meant := _resembles(column)):
            raise InputError(f"unknown column {column.header!r}; if it is the {meant}, call it {meant!r}")
        if field in places and field != "label":
            raise InputError(
                f"the columns {table.columns[places[field]].header!r} and {column.header!r} say the same thing"
            )
        if field is not None:
            places.setdefault(field, place)
    if "roughness" in places:
        places.pop("material", None)
    if "diameter" not in places and not {"outer_diameter", "wall_thickness"} <= places.keys():
        raise InputError(
            "needs a column such as 'diameter [mm]' for the bore, or 'outer_diameter' and 'wall_thickness'"
        )
    return places


def _size(table: Table, row: Row, places: dict[str, int], none_allowed: bool) -> dict[str, float]:
    if row.fault:
        raise InputError(row.fault)
    size = {}
    for field, place in places.items():
        if field != "label":
            with located(table.columns[place].header):
                if not is_given(row.cells[place]):
                    raise InputError("the cell is empty; fill it in or remove the row")
                if field == "material":
                    size[field] = material_roughness(row.cells[place])
                    continue
                size[field] = table.quantity(row.cells[place], table.columns[place], _FIELDS[field][0])
                if size[field] < 0:
                    raise InputError("must not be negative")
    if "material" in size:
        size["roughness"] = size.pop("material")
    if "diameter" not in size:
        size["diameter"] = size["outer_diameter"] - 2 * size["wall_thickness"]
    if size["diameter"] <= 0 and not (none_allowed and "diameter" in places):
        raise InputError("the bore must be above 0")
    return size


def _typed(table: Table, place: int) -> list[str]:
    return [table.columns[place].unit, *table.columns[place].cell_units]


def _label(row: Row, column: Column, place: int) -> str:
    cell = row.cells[place].strip()
    if DATE.fullmatch(cell):
        raise InputError(
            f"line {row.line}: {column.header}: {cell!r} is a date, which a spreadsheet makes of a size such as 1/2; "
            "type it again as text"
        )
    prefix = column.name.upper() if plain(column.name) in ("nps", "dn") and cell[:1].isdigit() else ""
    suffix = column.unit if cell[-1:].isdigit() else ""
    return " ".join(filter(None, [prefix, cell, suffix]))


def _labels(table: Table, rows: list[Row], named: int, main: int) -> list[str]:
    return [_label(row, table.columns[named], named) or _label(row, table.columns[main], main) for row in rows]


def read_catalogue_file(path: Path, *, none_allowed: bool) -> CatalogueFile:
    with located(path):
        table = read_named_table(path)
        places = _places(table)
        sizes = []
        for row in table.rows:
            with located(f"line {row.line}"):
                sizes.append((_size(table, row, places, none_allowed), row))
        sizes.sort(key=lambda size: size[0]["diameter"])
        main = places.get("diameter", places.get("outer_diameter", 0))
        labels = _labels(table, [row for _, row in sizes], places.get("label", main), main)
    columns = {field: [size[field] for size, _ in sizes] for field in sizes[0][0]}
    sets: dict[str, list[float]] = {
        field: columns[field] for field in ("nominal_diameter", "roughness") if field in columns
    }
    if "price" in columns:  # each size is its own reference, so the cost law returns the listed price
        sets |= {"pipe_cost": columns["price"], "reference_diameter": columns["diameter"]}
    choice = Choice(columns["diameter"], labels, notes=[""] * len(labels), sets=sets)
    prices = _typed(table, places["price"]) if "price" in places else []
    return CatalogueFile(choice, next(filter(None, _typed(table, main)), ""), list(filter(None, prices)))


def read_options_file(path: Path, name: str, kind: type[Model]) -> CatalogueFile:
    """Options for the input `name`. Columns named after other inputs give the values that go with each."""
    with located(path):
        table = read_named_table(path)
        undashed = [replace(column, first_dash=None) for column in table.columns]  # a dash is refused below
        targets, doubts = match_columns(undashed, kind, needed=False)
        numeric = {t.name: place for place, t in enumerate(targets) if t and t.unit is not None and not t.part}
        if doubts or any(t and place not in numeric.values() for place, t in enumerate(targets)):
            hint = f" {doubts[0].replace(' is copied to the results but not used', ' is not one')}" if doubts else ""
            raise InputError(f"besides a label, each column must be a numeric input.{hint}".removesuffix("."))
        if name not in numeric:
            raise InputError(f"needs a column headed '{name}', with its unit")
        columns: dict[str, list[float]] = {field: [] for field in numeric}
        for row in table.rows:
            for field, place in numeric.items():
                with located(f"line {row.line}: {table.columns[place].header}"):
                    if row.fault or not is_given(row.cells[place]):
                        raise InputError(row.fault or "the cell is empty; fill it in or remove the row")
                    columns[field].append(
                        table.quantity(row.cells[place], table.columns[place], measures(kind)[field].unit)
                    )
        main, named = numeric[name], next((place for place, t in enumerate(targets) if t is None), numeric[name])
        order = sorted(range(len(table.rows)), key=columns[name].__getitem__)
        labels = _labels(table, [table.rows[i] for i in order], named, main)
    sets = {field: [values[i] for i in order] for field, values in columns.items()}
    prices = [
        unit
        for field, place in numeric.items()
        if "money" in measures(kind)[field].unit
        for unit in _typed(table, place)
    ]
    choice = Choice(sets.pop(name), labels, notes=[""] * len(labels), sets=sets)
    return CatalogueFile(choice, next(filter(None, _typed(table, main)), ""), list(filter(None, prices)))


def read_catalogue(path: str | os.PathLike[str]) -> Choice:
    """The sizes in a table, in rising bore, as the `diameter` of a pipe.

    It needs a column `diameter [unit]` for the bore, or `outer_diameter` and `wall_thickness`, and may have
    `label`, `price [/m]`, `roughness` or `material`, and `nominal_diameter`. For a network, a bore of 0 stands for no
    pipe. Raises `InputError`.
    """
    return read_catalogue_file(Path(path), none_allowed=True).choice
