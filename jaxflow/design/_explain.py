"""One case of a result, in plain numbers and sentences."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import jax
import numpy as np

from jaxflow.design._case import Outcome
from jaxflow.design._evaluate import PLACEHOLDER, Discovered
from jaxflow.design._model import elements_of
from jaxflow.design._problem import Catalogue, Problem
from jaxflow.design._status import Status
from jaxflow.units._display import Display, format_number

Index = tuple[int, ...]
_RELATIONS = {"min": "at least", "max": "at most", "equals": "exactly"}
_BEST_FOUND = (
    "This is the best found, not a proven global optimum: changing any one size for another is no better, or breaks a "
    "limit."
)
_ENDS = {-1: "min", 1: "max"}


@dataclass(frozen=True)
class Alternative:
    """The option just before or after the chosen one. `values` are in SI, even if it breaks a limit."""

    label: str
    note: str
    offset: int
    feasible: bool
    broken_limits: list[str]
    values: dict[str, Any]


@dataclass(frozen=True)
class Case:
    """One case of a `Result`.

    `active_limits` are those that decide the design, or for an infeasible case those that cannot be met, named
    like "velocity.max". `nearest` holds the values where the search ended if there is no answer.
    `choices` and `notes` label and describe each `Choice`, and `alternatives` are its neighbours.
    `free` names the inputs that were `Free`. `ids` go with the values of arrays such as a network's `head`.
    """

    status: Status
    values: dict[str, Any]
    message: str = ""
    active_limits: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    choices: dict[str, str] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)
    alternatives: dict[str, list[Alternative]] = field(default_factory=dict)
    nearest: dict[str, Any] = field(default_factory=dict)
    free: tuple[str, ...] = ()
    ids: dict[str, tuple[str, ...]] = field(default_factory=dict)

    @property
    def ok(self) -> bool:
        """Whether there is an answer."""
        return self.status <= Status.SOLVED


def _plain(value: Any) -> Any:
    return value.item() if value.ndim == 0 else value


def _unique(items: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(items))


class Explainer:
    """Reads cases out of a result's arrays, which it copies to the host once."""

    def __init__(
        self,
        problem: Problem,
        discovered: Discovered,
        outcome: Outcome,
        given: Mapping[str, Any],
        names: list[str],
        display: Display,
    ) -> None:
        self.problem, self.discovered, self.names, self.display = problem, discovered, names, display
        self.outcome: Any = jax.device_get(outcome)
        batch = outcome.status.shape
        self.given = {key: np.broadcast_to(x, batch + x.shape[len(batch) :]) for key, x in given.items()}
        self.reached = self.outcome.quoted | self.given | self.outcome.values
        arrays = (name for name in names if self.reached[name].ndim > len(batch))
        self.ids = {name: x.ids for name in arrays if (x := elements_of(discovered.elements, name))}

    def text(self, name: str, value: Any, digits: int = 5) -> str:
        if np.ndim(value):
            numbers = [format_number(x, digits) for x in np.ravel(self.display.number(name, value))]
            return f"[{', '.join(numbers[:6])}{', ...' * (len(numbers) > 6)}] {self.display.unit(name)}".strip()
        return self.display.text(name, float(value), digits)

    def where(self, name: str, value: float, index: Index) -> str:
        """Words such as " at junction 13", if the value is one of an array with IDs."""
        elements = elements_of(self.discovered.elements, name)
        if elements is None or value != value:
            return ""
        lead, dot, own = name.rpartition(".")
        array = self.reached.get(lead + dot + (elements.extreme_of or own))
        place = None if array is None or not np.ndim(array[index]) else np.argmin(np.abs(array[index] - value))
        return "" if place is None else f" at {elements.word} {elements.ids[place]}"

    def case(self, index: Index) -> Case:
        case = self._case(index)
        return replace(case, ids=self.ids) if self.ids else case

    def _case(self, index: Index) -> Case:
        status = Status(int(self.outcome.status[index]))
        values = nearest = {name: _plain(self.reached[name][index]) for name in self.names}
        message, active, warnings = self.words(index)
        if status > Status.SOLVED:
            values = nearest | {name: nearest[name] * math.nan for name in self.outcome.values}
            return Case(status, values, message, active, nearest={} if status == Status.INVALID else nearest)
        if many := self.problem.many:
            picked = zip(many.names, self.outcome.picks[many.name][index], strict=True)
            return Case(
                status, values, message, active, warnings, {f"{many.name}.{n}": many.labels[i] for n, i in picked}
            )
        picks = self._picks(index)
        return Case(
            status,
            values,
            message,
            active,
            warnings,
            {c.name: self.label(c, pick, values[c.name]) for c, pick in picks.items()},
            {c.name: c.notes[pick] for c, pick in picks.items() if c.notes},
            {c.name: self._alternatives(index, c, pick) for c, pick in picks.items()},
            free=tuple(self.outcome.sides),
        )

    def _picks(self, index: Index) -> dict[Catalogue, int]:
        return {c: int(self.outcome.picks[c.name][index]) for c in self.problem.catalogues if not c.names}

    def words(self, index: Index) -> tuple[str, list[str], list[str]]:
        """A case's message, active limits and warnings."""
        status = Status(int(self.outcome.status[index]))
        if status == Status.INVALID:
            check = self.discovered.checks[self.outcome.failed_check[index]]
            found = self.text(check.name, self.given[check.key][index])
            return f"{check.key} must be {check.requirement}, but it is {found}.", [], []
        if status == Status.NOT_CONVERGED:
            return self._why_unproven(index), [], []
        active = _unique(self.discovered.constraints[row].label for row in self._binding(index, status))
        if status == Status.INFEASIBLE:
            return self._why_infeasible(index), active, []
        bounds = self._bounds_reached(index) if status == Status.OPTIMAL else []
        active = _unique(active + [f"{name}.{end}" for name, end in bounds])
        return self._remark(status), active, self._warnings(index, bounds)

    def _binding(self, index: Index, status: Status) -> list[int]:
        """The constraints that decide the case. Of those that are broken, only the ones that are the cause."""
        rows = np.flatnonzero(self.outcome.binding[index]).tolist()
        if status != Status.INFEASIBLE:
            return rows
        if any(np.isnan(value[index]) for value, _ in self.outcome.measured):
            rows = [row for row in rows if self.discovered.constraints[row].side == "margin"] or rows
        return [row for row in rows if not self.discovered.movable[row]] or rows

    def _remark(self, status: Status) -> str:
        problem = self.problem
        if problem.objective is not None and problem.many:
            return _BEST_FOUND
        if problem.objective is not None:
            return "Nothing is free to choose, so the design was rated as given." if status == Status.SOLVED else ""
        equations = sum(constraint.side == "equals" for constraint in self.discovered.constraints)
        if problem.dimensions > equations or (problem.combinations > 1 and equations <= problem.dimensions):
            return "Other designs may meet the limits too; give an objective to choose among them."
        return ""

    def label(self, catalogue: Catalogue, pick: int, value: float) -> str:
        return catalogue.labels[pick] if catalogue.labels else self.text(catalogue.name, value, 8)

    def _bounds_reached(self, index: Index) -> list[tuple[str, str]]:
        return [
            (name, end)
            for name, sides in self.outcome.sides.items()
            for side, end in _ENDS.items()
            if np.any(sides[index] == side)
        ]

    def _fill(self, sentence: str, index: Index) -> str:
        def quoted(name: str) -> str:
            value = self.reached[name][index]
            return self.text(name, value, 4) + ("" if np.ndim(value) else self.where(name, value, index))

        return PLACEHOLDER.sub(lambda match: quoted(match[1]), sentence)

    def _applying(self, sentences: list[str], flags: tuple[Any, ...], index: Index) -> list[str]:
        return [self._fill(sentence, index) for sentence, flag in zip(sentences, flags, strict=False) if flag[index]]

    def _warnings(self, index: Index, bounds: list[tuple[str, str]]) -> list[str]:
        warnings = self._applying(self.discovered.warnings, self.outcome.flags, index)
        for name, end in bounds:
            if self.given[f"{name}.min"][index] != self.given[f"{name}.max"][index]:
                bound = self.text(name, self.given[f"{name}.{end}"][index])
                warnings.append(f"{name} is at its {end} of {bound}; a wider range may hold a better design.")
        for catalogue, pick in self._picks(index).items():
            at_end = pick in (0, catalogue.size - 1) and catalogue.size > 1
            if at_end and catalogue.notes and self.problem.objective is not None:
                place = "first" if pick == 0 else "last"
                warnings.append(
                    f"{catalogue.name} is the {place} size in its catalogue; a better one may lie beyond it."
                )
        if self.outcome.unproven_options[index]:
            warnings.append("The search did not converge for some other options; one of them may be better.")
        if missing := self._undefined(index):
            warnings.append(f"The model gives no number for {missing}.")
        return warnings

    @cached_property
    def missing(self) -> dict[str, np.ndarray]:
        """For each output that should be a number and somewhere is not, the cases in which it is not."""
        outputs = (name for name in self.discovered.outputs if name not in self.discovered.optional)
        absent = {name: np.isnan(self.reached[name]) for name in outputs}
        batch_axes = self.outcome.status.ndim
        return {name: x.any(axis=tuple(range(batch_axes, x.ndim))) for name, x in absent.items() if x.any()}

    def _undefined(self, index: Index) -> str:
        return ", ".join(name for name, cases in self.missing.items() if cases[index])

    def _alternatives(self, index: Index, catalogue: Catalogue, pick: int) -> list[Alternative]:
        beside, found = self.outcome.neighbours[catalogue.name], []
        for place, offset in enumerate((-1, 1)):
            if 0 <= pick + offset < catalogue.size:
                values = {name: _plain(x[index][place]) for name, x in beside.values.items()}
                broken = _unique(
                    self.discovered.constraints[row].label for row in np.flatnonzero(beside.broken[index][place])
                )
                label = self.label(catalogue, pick + offset, values[catalogue.name])
                note = catalogue.notes[pick + offset] if catalogue.notes else ""
                found.append(Alternative(label, note, offset, bool(beside.feasible[index][place]), broken, values))
        return found

    def _position(self, index: Index) -> str:
        """The chosen inputs where the search ended."""
        if many := self.problem.many:
            largest = np.sum(self.outcome.picks[many.name][index] == many.size - 1)
            return f"a design with {largest} of its {len(many.names)} sizes at the largest"
        ends = dict(self._bounds_reached(index))
        parts = [
            f"{c.name} = {self.label(c, int(self.outcome.picks[c.name][index]), self.reached[c.name][index])}"
            for c in self.problem.catalogues
        ]
        for variable in self.problem.variables:
            at_end = f" (its {ends[variable.name]})" if variable.name in ends and not variable.shape else ""
            parts.append(f"{variable.name} = {self.text(variable.name, self.reached[variable.name][index])}{at_end}")
        return ", ".join(parts)

    def _miss(self, row: int, index: Index) -> str:
        constraint = self.discovered.constraints[row]
        value, bound = (part[index] for part in self.outcome.measured[row])
        if constraint.side == "margin":
            return (
                self._fill(constraint.reason, index)
                or f"the margin {constraint.name} is {format_number(value)}, below 0"
            )
        digits = next(
            (n for n in range(4, 15) if self.text(constraint.name, value, n) != self.text(constraint.name, bound, n)),
            4,
        )
        found, wanted = (self.text(constraint.name, x, digits) for x in (value, bound))
        found += self.where(constraint.name, value, index)
        return f"{constraint.name} is {found} but must be {_RELATIONS[constraint.side]} {wanted}"

    def _just_met(self, index: Index) -> list[str]:
        """The limits on which a search ended; a margin may have been broken only to meet them."""
        return _unique(
            constraint.label
            for constraint, (value, bound) in zip(self.discovered.constraints, self.outcome.measured, strict=True)
            if constraint.side != "margin" and math.isclose(value[index], bound[index], rel_tol=1e-4)
        )

    def _why_infeasible(self, index: Index) -> str:
        rows = self._binding(index, Status.INFEASIBLE)
        position = self._position(index)
        if not rows:
            missing = self._undefined(index) or "the objective"
            return f"The model gives no number for {missing}; check that the inputs are physically possible."
        misses = "; ".join(_unique(self._miss(row, index) for row in rows)[:5])
        limits = _unique(
            self.discovered.constraints[row].label for row in rows if self.discovered.constraints[row].side != "margin"
        )
        own_flags = self.outcome.flags[len(self.discovered.warnings) :]
        advice = "".join(f" {sentence}" for sentence in self._applying(self.discovered.advice, own_flags, index))
        if not position or not self.discovered.movable[rows[0]]:
            lead = "Whatever is chosen" if position else "As given"
            return f"{lead}, {misses}." + (advice or " Change the design or relax the limit." * bool(limits))
        limits = limits or self._just_met(index)
        remedies = [f"relax {' or '.join(limits)}"] * bool(limits)
        remedies += [f"widen the range of {name}" for name in dict(self._bounds_reached(index))]
        if catalogues := ", ".join(catalogue.name for catalogue in self.problem.catalogues):
            remedies.append(f"offer other options for {catalogues}")
        lead = f"No design meets {' and '.join(limits)}" if limits else "No design is physically possible"
        lead = lead.replace("No design", "No design that was found") if self.problem.many else lead
        remedy = advice or f" To get one, {', or '.join(remedies)}." * bool(remedies)
        return f"{lead}. The nearest miss is {position}, where {misses}.{remedy}"

    def _why_unproven(self, index: Index) -> str:
        missing = self._undefined(index)
        if missing:
            return (
                f"The search found no design for which the model gives a number for {missing}; "
                "check the inputs, narrow the bounds or give a start."
            )
        remedy = (
            "a higher max_steps or another learning rate"
            if self.problem.settings.optimizer
            else "more starts or narrower bounds"
        )
        return (
            f"The search stopped at {self._position(index)} without proof that this is the answer. Try {remedy}; "
            "if the model has a kink there, or stops giving numbers, state that edge as a limit."
        )
