"""Some rows of a table, read into numbers and sorted into groups that each make one batch."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jaxflow._errors import InputError
from jaxflow.design import Model
from jaxflow.design._answers import alike
from jaxflow.io._cells import is_given
from jaxflow.io._columns import Target
from jaxflow.io._overrides import Overrides, read_name
from jaxflow.io._table import Rows, Table


class Names(NamedTuple):
    """A column of text: what it names, and for each row the place of that in the list. The first, None, is for none."""

    named: list
    places: np.ndarray


@dataclass(frozen=True)
class Cells:
    """What the cells of some rows say. A number is NaN where there is none, and `faults` are by row."""

    size: int
    numbers: dict[Target, np.ndarray]
    names: dict[Target, Names]
    faults: dict[int, str]


def _read_names(cells: Sequence[str], target: Target, kind: type[Model]) -> tuple[Names, dict[int, str]]:
    named, places, faults = {None: 0}, dict.fromkeys(cells, 0), {}
    for cell in filter(is_given, places):
        try:
            places[cell] = named.setdefault(read_name(cell, target, kind), len(named))
        except InputError as error:
            faults[cell] = str(error)
    names = Names(list(named), np.array([places[cell] for cell in cells]))
    return names, {row: faults[cell] for row, cell in enumerate(cells) if cell in faults} if faults else {}


def read_cells(table: Table, rows: Rows, targets: list[Target | None], kind: type[Model]) -> Cells:
    numbers, names, faults = {}, {}, defaultdict(list)
    for column, cells, target in zip(table.columns, rows.cells, targets, strict=True):
        if target is None:
            continue
        if rows.faults:  # the cells of such a row may be under the wrong headers
            cells = ["" if row in rows.faults else cell for row, cell in enumerate(cells)]
        if target.unit is None:
            names[target], found = _read_names(cells, target, kind)
        else:
            numbers[target], found = table.quantities(cells, column, target.unit)
        for row, fault in found.items():
            faults[row].append(f"{column.header}: {fault}")
    return Cells(len(rows.lines), numbers, names, {row: "; ".join(x) for row, x in faults.items()} | rows.faults)


def sorted_by(traits: list[np.ndarray], rows: np.ndarray) -> list[np.ndarray]:
    """The rows, in sets that agree in every trait, in the order of their first members."""
    if not traits or not rows.size:
        return [rows] * bool(rows.size)
    which = alike([trait[rows] for trait in traits])[1]
    return np.split(rows[np.argsort(which, kind="stable")], np.cumsum(np.bincount(which))[:-1])


def groups(cells: Cells, fillers: Overrides) -> Iterator[tuple[np.ndarray, Overrides]]:
    """The rows that name the same things and give the same inputs, and what they override."""
    usable = np.ones(cells.size, bool)
    usable[list(cells.faults)] = False
    traits = [np.isnan(x) for target, x in cells.numbers.items() if target not in fillers]
    for rows in sorted_by(traits + [names.places for names in cells.names.values()], np.flatnonzero(usable)):
        overrides = {target: named[places[rows[0]]] for target, (named, places) in cells.names.items()}
        for target, numbers in cells.numbers.items():
            if target in fillers or not np.isnan(numbers[rows[0]]):
                overrides[target] = np.where(np.isnan(numbers[rows]), fillers.get(target, np.nan), numbers[rows])
        yield rows, {target: value for target, value in overrides.items() if value is not None}
