"""What files need for networks: limits listed by ID, a table of every node and link, and the sized EPANET file."""

from pathlib import Path
from typing import Any

import numpy as np

from jaxflow._errors import InputError, located
from jaxflow._files import replacing
from jaxflow._network.writing import sized_text
from jaxflow.analysis._posed import Posed
from jaxflow.design import Case, Result
from jaxflow.design._model import elements_of
from jaxflow.equipment import Network
from jaxflow.equipment._network_inputs import roughness_of
from jaxflow.io._columns import check_unit
from jaxflow.io._reading import read_table
from jaxflow.units._display import Display


def read_bounds(path: Path, unit: str) -> dict[str, float]:
    """A table of two columns, an ID and its bound."""
    with located(path):
        table, bounds = read_table(path), dict[str, float]()
        if len(table.columns) != 2:
            raise InputError("give two columns: the ID, and the limit with its unit")
        with located(f"column {table.columns[1].header!r}"):
            check_unit(table.columns[1], unit)
        for row in table.rows:
            with located(f"line {row.line}"):
                if row.fault or row.cells[0].strip() in bounds:
                    raise InputError(row.fault or "this ID is listed twice; keep one")
                bounds[row.cells[0].strip()] = table.quantity(row.cells[1], table.columns[1], unit)
    return bounds


def size_labels(network: Network, case: Case) -> list[str]:
    """For each pipe, the label of the size that was chosen for it, if any."""
    plan = network._plan
    return [case.choices.get(f"diameter.{plan.sizes[size][0]}", "") if size >= 0 else "" for size in plan.size_of_pipe]


def element_columns(network: Any, case: Case, display: Display) -> dict[str, Any]:
    """A row for each junction, source, pipe, pump and valve."""
    elements = network._elements()
    arrays = {name: x for name in case.ids if (x := elements_of(elements, name)) and x.word != "size"}
    rows = list(dict.fromkeys((x.word, key) for x in arrays.values() for key in x.ids))
    labels = dict(zip((("pipe", key) for key in network.ids("bore")), size_labels(network, case), strict=True))
    columns: dict[str, Any] = {"part": [word for word, _ in rows], "id": [key for _, key in rows]}
    columns |= {"diameter.choice": [labels.get(row, "") for row in rows]} if case.choices else {}
    for name, x in arrays.items():
        numbers = dict(zip(x.ids, display.number(name, case.values[name]).tolist(), strict=True))
        cells = [numbers[key] if word == x.word else np.nan for word, key in rows]
        columns[f"{name} [{display.unit(name)}]"] = np.array(cells)
    return columns | {"status": [str(case.status)] * len(rows)}


def write_inp(path: str | Path, result: Result, *, case: int | tuple[int, ...] = ()) -> None:
    """Write a solved network's EPANET file, with the sizes chosen and any roughness given, and nothing else changed.

    A pipe that is not built is closed. `case` picks one of a batch. Raises `InputError`.
    """
    posed = Posed.of(result, case).answered()
    network = posed.model()
    if not isinstance(network, Network):
        raise InputError(f"{path}: only a network can be written as an EPANET file")
    plan = network._plan
    roughness = np.asarray(roughness_of(network, plan, posed.problem.dtype) * network.roughness_multiplier, float)
    text = sized_text(plan, np.asarray(posed.case.values["bore"], float), roughness)
    with replacing(Path(path)) as scratch:
        scratch.write_bytes(text.encode(plan.layout.encoding))
