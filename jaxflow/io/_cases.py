"""A design file solved for the rows of a table, some rows at a time."""

import functools
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import jax
import numpy as np

from jaxflow._errors import InputError
from jaxflow.design import Case, Model, Result, Status
from jaxflow.design._answers import Answers
from jaxflow.design._blocks import cases_at_once
from jaxflow.design._model import check_required
from jaxflow.design._solve import solve_posed
from jaxflow.design._variables import SIDES
from jaxflow.equipment._kinds import KINDS
from jaxflow.io._columns import Target, match_columns
from jaxflow.io._design import Design, first_units
from jaxflow.io._groups import Cells, groups, read_cells, sorted_by
from jaxflow.io._json import case_text
from jaxflow.io._overrides import Overrides, apply_columns, default_fillers, fillers_for, typed_in
from jaxflow.io._part import BETWEEN_WARNINGS, CHOICE, COPIED, USED, VALUE, Draft, Part
from jaxflow.io._results import rounded
from jaxflow.io._run import display_for, relied_on
from jaxflow.io._table import Rows, Table
from jaxflow.units._display import Display

# Rows enough to outweigh the work of starting on them, yet few enough to be saved every few seconds.
_USUAL_ROWS = 32_768
_FEWEST_BLOCKS, _MOST_BLOCKS = 2, 64
_ROWS_SAMPLED = 1000


def _sentence(text: str) -> str:
    return text if text.endswith("?") else f"{text}."


def _joined(lists: np.ndarray, join: Callable[[list[str]], str]) -> np.ndarray:
    """Most of the lists are the same few objects."""
    texts = {place: join(words) for place, words in dict(zip(map(id, lists), lists, strict=True)).items()}
    return np.array(list(map(texts.__getitem__, map(id, lists))), object)


def put_values(draft: Draft, rows: np.ndarray, answers: Answers, display: Display) -> None:
    """Enter one answer for all the rows, or one for each."""
    draft.put("status", rows, answers.status)
    draft.put("message", rows, answers.message)
    draft.put("active_limits", rows, _joined(answers.active_limits, ", ".join))
    draft.put("warnings", rows, _joined(answers.warnings, BETWEEN_WARNINGS.join))
    draft.free |= dict.fromkeys(answers.free)
    for name, labels in answers.choices.items():
        draft.put(CHOICE + name, rows, labels)
    for name, values in answers.values.items():
        if name in answers.ids:
            continue
        if values.ndim > 1:
            lists = rounded(display.number(name, values.astype(float))).tolist()
            values = np.array(["; ".join(map(str, numbers)) for numbers in lists], object)
        draft.put(VALUE + name, rows, values)


def put_defaults(draft: Draft, rows: np.ndarray, relied: dict[str, Any], overridden: list[str]) -> None:
    draft.put("defaults", rows, ", ".join(relied))
    draft.defaults |= relied
    if overridden:
        more = BETWEEN_WARNINGS.join(overridden)
        texts = [f"{own}{BETWEEN_WARNINGS}{more}" if own else more for own in draft.columns["warnings"][rows]]
        draft.put("warnings", rows, np.array(texts, object))


@dataclass(frozen=True)
class Cases:
    """A table matched to a design. Paths in its cells count from `folder`. With `json`, each row gets that text too."""

    design: Design
    table: Table
    folder: Path
    targets: list[Target | None]
    warnings: list[str]
    units: dict[str, str]
    json: bool

    @classmethod
    def of(cls, design: Design, table: Table, folder: Path, *, json: bool) -> "Cases":
        kind = KINDS[design.kind]
        targets, doubts = match_columns(table.columns, kind)
        check_required(kind, design.inputs.keys() | {target.name for target in targets if target})
        units = first_units(typed_in(table, targets) + list(design.units.items()))
        return cls(design, table, folder, targets, [*table.warnings, *doubts], units, json)

    @functools.cached_property
    def display(self) -> Display:
        return display_for(self.design, self.units)

    @functools.cached_property
    def _defaults(self) -> Overrides:
        return default_fillers(self.design, self.targets)

    def _groups(self, rows: Rows) -> tuple[Cells, Iterator[tuple[np.ndarray, Overrides]]]:
        cells = read_cells(self.table, rows, self.targets, KINDS[self.design.kind])
        return cells, groups(cells, fillers_for(self.design, self.targets) | self._defaults)

    def _model(self, overrides: Overrides) -> tuple[Design, Model, set[str]]:
        """The design that a group of rows makes, its model, and the inputs that they give."""
        variant, inputs, price_units = apply_columns(self.design, overrides, self.folder)
        first_units([*self.units.items(), *(("the catalogue's price", unit) for unit in price_units)])
        return variant, variant.model(**inputs), set(inputs)

    def models(self) -> Iterator[Model]:
        """One of each structure. This reads the table again."""
        seen = set()
        for rows in self.table.runs(_USUAL_ROWS, 0):
            for _, overrides in self._groups(rows)[1]:
                with suppress(InputError):
                    model = self._model(overrides)[1]
                    if jax.tree.structure(model) not in seen:
                        seen.add(jax.tree.structure(model))
                        yield model

    def rows_at_a_time(self) -> int:
        """A whole number of the blocks in which the first usable rows are solved."""
        for _, overrides in self._groups(next(self.table.runs(_ROWS_SAMPLED, 0)))[1]:
            with suppress(InputError):
                variant, model, _ = self._model(overrides)
                block = cases_at_once(*variant._pose(model))
                return block * min(max(_USUAL_ROWS // block, _FEWEST_BLOCKS), _MOST_BLOCKS) if block else 1
        return _ROWS_SAMPLED

    def _put_json(self, draft: Draft, places: Sequence[int], cases: Sequence[Case], relied: dict[str, Any]) -> None:
        own = zip(self.table.columns, self.targets, strict=True)
        copied = [(x.header, draft.columns[f"{COPIED}{i}"]) for i, (x, target) in enumerate(own) if target is None]
        for place, case in zip(places, cases, strict=True):
            case = replace(case, warnings=case.warnings + self.warnings)
            draft.put("json", place, case_text(self.design.kind, case, relied, [(h, x[place]) for h, x in copied]))

    def _refuse(self, draft: Draft, places: Any, fault: str) -> None:
        draft.put("message", places, _sentence(fault))
        if self.json:
            self._put_json(draft, places, [Case(Status.INVALID, {}, _sentence(fault))] * len(places), {})

    def _solve(self, overrides: Overrides) -> tuple[Result, Model, set[str]]:
        variant, model, given = self._model(overrides)
        problem, numbers, tables = variant._pose(model)
        for name in given.intersection(getattr(problem.conditions, "unused", ())):
            raise InputError(
                f"{name} would not be used, since the scenarios or its distribution take the place of its value"
            )
        return solve_posed(problem, numbers, tables), model, given

    def _put_group(self, draft: Draft, cells: Cells, members: np.ndarray, overrides: Overrides) -> None:
        result, model, given = self._solve(overrides)
        put_values(draft, members, result._answers(self.units), self.display)
        explainer = result._explainer(self.units) if self.json else None
        empty = {target: np.isnan(cells.numbers[target]) for target in self._defaults}
        for places in sorted_by(list(empty.values()), members):
            standing = {target.name: x for target, x in self._defaults.items() if empty[target][places[0]]}
            relied, overridden = relied_on(self.design, model, given - standing.keys(), standing)
            put_defaults(draft, places, relied, overridden)
            if explainer:  # rows with no numbers of their own are all one case
                cases = (explainer.case((i,) * len(result.shape)) for i in np.searchsorted(members, places))
                cases = (replace(case, warnings=case.warnings + overridden) for case in cases)
                self._put_json(draft, places.tolist(), list(cases), relied)

    def _limit_kept(self, target: Target, cells: Cells) -> np.ndarray:
        """The design file's bound, in the rows that it applies to."""
        bound = getattr(self.design.limits.get(target.name), target.part, None) if target.part in SIDES else None
        kept = np.full(cells.size, bound if isinstance(bound, float) else np.nan)
        kept[list(cells.faults)] = np.nan
        for other, numbers in cells.numbers.items():
            if other.name == target.name and other.part in SIDES and "equals" in {other.part} ^ {target.part}:
                kept[~np.isnan(numbers)] = np.nan
        return kept

    def _put_used(self, draft: Draft, cells: Cells) -> None:
        """For each column that overrides something, what the row was solved with."""
        for place, target in enumerate(self.targets):
            if target in cells.names:
                named, places = cells.names[target]
                draft.put(f"{USED}{place}", ..., np.array(["", *map(str, named[1:])], object)[places])
            elif target:
                used = draft.columns.get(VALUE + target.key, self._limit_kept(target, cells))
                draft.put(f"{USED}{place}", ..., np.where(np.isnan(cells.numbers[target]), used, cells.numbers[target]))

    def solve(self, rows: Rows) -> Part:
        """Rows of one structure go together as a batch, and come back in the order read."""
        draft, (cells, grouped) = Draft(rows.lines), self._groups(rows)
        draft.columns |= {f"{COPIED}{i}": rows.cells[i] for i, target in enumerate(self.targets) if target is None}
        for place, fault in cells.faults.items():
            self._refuse(draft, [place], fault)
        for members, overrides in grouped:
            try:
                self._put_group(draft, cells, members, overrides)
            except InputError as error:
                self._refuse(draft, members.tolist(), str(error))
        self._put_used(draft, cells)
        return draft.finish()
