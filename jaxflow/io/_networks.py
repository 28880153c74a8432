"""What files need for networks: limits listed by ID, a table of every node and link, and the sized EPANET file.

The network's own modules are imported where they are used, so that the other kinds start without them.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from jaxflow._errors import InputError, located
from jaxflow._files import replacing
from jaxflow.analysis._posed import Posed
from jaxflow.design import Case, Model, Result
from jaxflow.design._model import elements_of, typed_units
from jaxflow.io._cells import is_given
from jaxflow.io._columns import check_unit
from jaxflow.io._reading import read_named_table
from jaxflow.io._toml import check_literals, spelt
from jaxflow.units._display import Display

if TYPE_CHECKING:
    from jaxflow.equipment import Network


def is_network(kind: type[Model]) -> bool:
    return kind.__name__ == "Network"


def read_network_file(path: Path) -> Any:
    from jaxflow._network.reading import read_layout

    return read_layout(path)


def check_listed(part: str, entries: Any) -> None:
    """The parts of a network, once they are known to be readable."""
    from jaxflow._network.listed import KEYS

    for entry in (spelt(entry, "key", KEYS[part]) for entry in (entries if part in KEYS else ())):
        for key, value in entry.items():
            with located(f"{part[:-1]} {entry['id']}: {key}"):
                check_literals(value, KEYS[part][key] or "", listed=True)


def flow_units(inputs: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Those that a network's flows were given in."""
    from jaxflow._network.listed import KEYS

    demands = [spelt(entry, "key", KEYS["junctions"]).get("demand") for entry in inputs.get("junctions", ())]
    return [("flow", unit) for unit in ([inputs["file"].unit.shown] if "file" in inputs else typed_units(demands))]


def read_bounds(path: Path, unit: str) -> dict[str, float]:
    """A table of two columns, an ID and its bound. An ID with no bound has none."""
    with located(path):
        table, bounds = read_named_table(path), dict[str, float]()
        if len(table.columns) != 2:
            raise InputError("give two columns: the ID, and the limit with its unit")
        with located(f"column {table.columns[1].header!r}"):
            check_unit(table.columns[1], unit)
        for row in table.rows:
            with located(f"line {row.line}"):
                if row.fault or row.cells[0].strip() in bounds:
                    raise InputError(row.fault or "this ID is listed twice; keep one")
                if is_given(row.cells[1]):
                    bounds[row.cells[0].strip()] = table.quantity(row.cells[1], table.columns[1], unit)
    return bounds


def size_labels(network: "Network", case: Case) -> list[str]:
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
    from jaxflow._network.writing import sized_text
    from jaxflow.equipment import Network
    from jaxflow.equipment._network_inputs import roughness_of

    posed = Posed.of(result, case).answered()
    network = posed.model()
    if not isinstance(network, Network):
        raise InputError(f"{path}: only a network can be written as an EPANET file")
    plan = network._plan
    roughness = np.asarray(roughness_of(network, plan, posed.problem.dtype) * network.roughness_multiplier, float)
    text = sized_text(plan, np.asarray(posed.case.values["bore"], float), roughness)
    with replacing(Path(path)) as scratch:
        scratch.write_bytes(text.encode(plan.layout.encoding))
