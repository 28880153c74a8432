"""One case's values: as a plain list, or as the data sheet of a tubular exchanger."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from jaxflow.design import Case
from jaxflow.design._tables import Block
from jaxflow.equipment._kinds import KINDS
from jaxflow.io._run import Run
from jaxflow.units._display import format_number

_OF_STREAM = ("fluid", "mass_flow", "inlet_temperature", "outlet_temperature", "pressure")


def cells(run: Run, names: Iterable[str], values: Mapping[str, Any]) -> list[str]:
    """Each value in its display unit; empty where there is none."""
    numbers = ((name, values.get(name)) for name in names)
    return ["" if x is None or x != x else format_number(run.display.number(name, x)) for name, x in numbers]


def listing(run: Run, case: Case, names: Iterable[str], words: Mapping[str, str] | None = None) -> list[list[str]]:
    """A row for each name that has a value, or is among the `words`."""
    rows = []
    for name in names:
        if words and name in words:
            rows.append([name, "", "", words[name]])
        elif name in case.values and case.values[name] == case.values[name]:
            (cell,), label = cells(run, [name], case.values), case.choices.get(name, "")
            label = label * (label != cell) + (f" ({case.notes[name]})" if case.notes.get(name) else "")
            rows.append([name, cell, run.display.unit(name), label])
    return rows


def data_sheet(run: Run, case: Case, shown: list[str]) -> list[Block]:
    """The two streams side by side, then the construction, the performance and the costs."""
    kind = KINDS[run.design.kind]
    model: Any = run.design.model()
    words = {name: str(x) for name, x in vars(model).items() if name not in case.values and x is not None}
    side_of = {place: side for side, place in model._places().items()}
    places = ("tube", model._outside)
    pairs = {name: [f"{side_of[place]}_{name}" for place in places] for name in _OF_STREAM}
    stems = (name.removeprefix(f"{places[1]}_") for name in kind.outputs if name.startswith(f"{places[1]}_"))
    pairs |= {stem: [f"{place}_{stem}" for place in places] for stem in stems}

    rows = [["", *(f"{place} side ({side_of[place]})" for place in places), ""]]
    for stem, names in pairs.items():
        units = [run.display.unit(name) for name in names]
        texts = [words.get(name, cell) for name, cell in zip(names, cells(run, names, case.values), strict=True)]
        if units[0] != units[1]:
            texts, units = [f"{text} {unit}" * bool(text) for text, unit in zip(texts, units, strict=True)], [""]
        rows += [[stem, *texts, units[0]]] * any(texts)
    used = {*model._sheet, *(name for names in pairs.values() for name in names)}
    rest = [name for name in shown if name not in used]
    money = [name for name in rest if "money" in run.display.measures[name].unit]
    return [
        Block("Streams", rows, [1, 2], 1),
        Block("Construction", listing(run, case, model._sheet, words), [1]),
        Block("Performance", listing(run, case, [name for name in rest if name not in money]), [1]),
        Block("Costs", listing(run, case, money), [1]),
    ]


def scenario_sheet(run: Run, case: Case, shown: list[str]) -> list[Block]:
    """The design and its costs, and then the scenarios side by side."""
    scenarios, display = run.design.scenarios, run.display
    own = [name for name in shown if name.partition(".")[0] not in scenarios]
    money = [name for name in own if name in display.measures and "money" in display.measures[name].unit]
    yearly = [name for name in own if name in (*case.free, *case.choices, "operating_hours", *money)]
    varied = dict.fromkeys(name for scenario in scenarios.values() for name in scenario.inputs)
    rows = [["", *scenarios, ""]]
    for name in dict.fromkeys(["hours", *varied, *(name for name in own if name not in yearly)]):
        values: dict[str, Any] = {
            f"{s}.{name}": case.values.get(f"{s}.{name}", case.values.get(name)) for s in scenarios
        }
        if all(np.ndim(x) == 0 for x in values.values()):
            rows.append([name, *cells(run, values, values), "h/yr" if name == "hours" else display.unit(name)])
    return [
        Block(rows=listing(run, case, yearly), right=[1]),
        Block("Scenarios", rows, range(1, 1 + len(scenarios)), 1),
    ]
