"""The page that `--report` writes."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from jaxflow.analysis import Sensitivity
from jaxflow.analysis._posed import Tabulated
from jaxflow.design._model import declarations
from jaxflow.design._tables import Block
from jaxflow.design._variables import sides
from jaxflow.equipment._kinds import KINDS
from jaxflow.io._run import Run
from jaxflow.report._page import MOST_ROWS, analysis_figures, design_figures, figure, map_figures, write_page
from jaxflow.report._plots import draw_lines
from jaxflow.report._sources import sources
from jaxflow.report._terminal import batch_summary, one_case, priced
from jaxflow.units._display import Display


def _as_typed(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {_as_typed(entry)}" for key, entry in value.items())
    return ", ".join(map(_as_typed, value)) if isinstance(value, list | tuple) else str(value)


def _bound(display: Display, name: str, bound: Any) -> str:
    if isinstance(bound, Mapping):
        return ", ".join(f"{key}: {display.text(name, entry)}" for key, entry in bound.items())
    return "depends on the design" if callable(bound) else display.text(name, bound)


def _design_blocks(run: Run) -> list[Block]:
    design, display, defaults = run.design, run.display, run.defaults
    declared = declarations(KINDS[design.kind])
    rows = [["input", "value", "", ""]]
    rows += [[name, _as_typed(value), "", declared[name].doc] for name, value in design._typed["inputs"].items()]
    for name, value in defaults.items():
        rows.append(
            [name, value if isinstance(value, str) else display.text(name, value), "default", declared[name].doc]
        )
    columns = ", ".join(target.key for target in run.targets if target)
    notes = [f"Each case has its own {columns}, where the table gives them."] * bool(columns)
    blocks = [Block("Inputs", rows, heads=1, notes=notes + ["Default prices are illustrative."] * priced(run))]
    limits = [
        [
            f"{name}.{side}",
            _bound(display, name, bound),
            f"preset {design.preset}" * (getattr(design.limits.get(name), side, None) is None),
        ]
        for name, limit in design._all_limits().items()
        for side, bound in sides(limit).items()
    ]
    blocks.append(Block("Limits", limits, notes=["None but physical possibility."] * (not limits)))
    for section, title in (("scenarios", "Scenarios"), ("uncertainty", "Uncertain inputs")):
        entries = [[name, _as_typed(entry)] for name, entry in design._typed.get(section, {}).items()]
        blocks += [Block(title, entries)] if entries else []
    return blocks


def _curve(run: Run) -> list[str]:
    """A sweep's or a trade-off's plot."""
    if run.curve is None:
        return []
    names, labels = run.curve.names, run.curve.labels
    x, y = (np.concatenate(run.tally.whole[column]).reshape(len(labels), -1) for column in run.curve.columns)
    draw = partial(draw_lines, display=run.display, names=names, x=x, y=y, labels=labels)
    return [figure(draw, f"{names[1]} against {names[0]}")]


def write_run(path: Path, title: str, run: Run, analyses: Sequence[Tabulated] = ()) -> None:
    units, parts = run.display.typed, list[Block | str]()
    if run.table:
        parts += [*batch_summary(run, MOST_ROWS), *_curve(run)]
    elif run.case:
        parts += one_case(run, run.case, MOST_ROWS)
        tornado = not any(isinstance(analysis, Sensitivity) for analysis in analyses)
        parts += design_figures(run.result, units, tornado) if run.result is not None else []
        parts[1:1] = map_figures(run.result, units) if run.result is not None else []
    for analysis in analyses:
        parts += [*analysis._blocks(analysis._display(units)), *analysis_figures(analysis, units)]
    parts += _design_blocks(run)
    parts.append(sources(run.models))
    write_page(path, title, parts)
