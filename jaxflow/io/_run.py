"""What a command found: all that a report or a results file needs."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from jaxflow.design import Case, Choice, Model, Result, Status
from jaxflow.design._model import defaults, measures
from jaxflow.equipment._kinds import KINDS
from jaxflow.io._columns import Target
from jaxflow.io._design import Design
from jaxflow.io._part import Part
from jaxflow.io._table import Table
from jaxflow.io._tally import Tally
from jaxflow.units._display import Display


@dataclass(frozen=True)
class Curve:
    """How the cases of a sweep or a trade-off are plotted: x and y by name and column, and a line for each label."""

    names: tuple[str, str]
    columns: tuple[str, str]
    labels: list[str]


@dataclass(frozen=True)
class Run:
    """One `case` with its `result`, or the rows of a `table` as `parts` with their `tally`, or neither for a fit.

    `defaults` are those that some case relied on, `warnings` concern the table as a whole, and `models` has one of
    each structure.
    """

    design: Design
    display: Display
    defaults: dict[str, Any]
    models: Iterable[Model]
    case: Case | None = None
    result: Result | None = None
    table: Table | None = None
    targets: list[Target | None] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    parts: Iterable[Part] = ()
    tally: Tally = field(default_factory=Tally)
    curve: Curve | None = None

    def statuses(self) -> list[Status]:
        """Those that occur."""
        return [self.case.status] if self.case else [status for status, count in self.tally.counts.items() if count]


def display_for(design: Design, units: Mapping[str, str]) -> Display:
    return Display(measures(KINDS[design.kind]), units, units.get("currency", ""))


def _quotable(default: Any) -> float | str:
    if isinstance(default, Choice):
        return f"the best of {len(default.values)} standard options"
    return default if isinstance(default, float) else str(default)


def relied_on(
    design: Design, model: Model, given: Collection[str], standing: Mapping[str, float] | None = None
) -> tuple[dict[str, Any], list[str]]:
    """The defaults that a model relies on, and warnings about values that it does not use.

    `given` are the inputs that take the place of the file's, and `standing` the defaults of any others in the model.
    """
    given = {*design.inputs, *given, *["operating_hours"] * bool(design.scenarios)}
    listed = {other: name for name, x in vars(model).items() if isinstance(x, Choice) for other in x.sets}
    for group in model.exclusive:
        listed |= {name: listed[other] for other in group if other in listed for name in group}
    overridden = [
        f"The catalogue of {listed[name]} gives {name}, so the value typed for it is not used."
        for name in listed
        if name in given and name != "reference_diameter"
    ]
    held = vars(model) | dict(standing or {})
    relied = {name: held.get(name) for name in defaults(type(model)) if name not in given and name not in listed}
    return {name: _quotable(value) for name, value in relied.items() if value is not None}, overridden


def solve_design(design: Design) -> Run:
    model = design.model()
    relied, overridden = relied_on(design, model, ())
    result = design.solve()
    case = next(result.cases(units=design.units))
    case = replace(case, warnings=case.warnings + overridden)
    return Run(design, display_for(design, design.units), relied, [model], case, result)
