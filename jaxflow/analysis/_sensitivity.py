"""Exact derivatives of a design to everything that it was given."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import jax
import numpy as np
from jax import Array

from jaxflow._errors import InputError, look_up
from jaxflow.analysis._posed import Index, Posed, Tabulated, rate
from jaxflow.analysis._ranges import REACH, choice_ranges
from jaxflow.design import Result, Status
from jaxflow.design._batch import solve_batch
from jaxflow.design._problem import Problem
from jaxflow.design._tables import Block
from jaxflow.numerics._compile import tuned_jit
from jaxflow.units._display import Display, format_number

# An ordinary change in an input, for ranking; a share of an absolute temperature would be no such thing.
_SHARE, _KELVINS = 0.1, 5.0
_NEAR = 0.2  # of that: the change within which a new set of binding limits is worth a warning
_MOST_ROWS = 30


def usual_step(posed: Posed, label: str, value: Any) -> Any:
    return _KELVINS + 0 * value if posed.unit(label) == "K" else _SHARE * np.abs(value)


def step_words(posed: Posed, label: str, share: float = 1.0) -> str:
    return f"{share * _KELVINS:g} K" if posed.unit(label) == "K" else f"{100 * share * _SHARE:g} %"


@dataclass(frozen=True, repr=False)
class Sensitivity(Tabulated):
    """What `sensitivity` found, in SI. It prints as tables.

    `derivatives[output][input]` is exact, and `elasticities[output][input]` is the same in per cent per per cent (NaN
    for an output of zero). Inputs include the bounds of limits, such as "velocity.max". `shadow_prices` holds the
    derivative of the objective to each binding bound. `ranges[input]` is the interval in which the same options stay
    best, infinite where it goes beyond a factor of 100. `values` are the inputs and outputs themselves.
    """

    values: dict[str, Any]
    derivatives: dict[str, dict[str, Any]]
    elasticities: dict[str, dict[str, Any]]
    shadow_prices: dict[str, float]
    ranges: dict[str, tuple[float, float]]
    warnings: list[str]
    fixed: bool
    _posed: Posed = field(repr=False)
    _shown: tuple[str, ...] = ()

    def ranked(self, output: str | None = None) -> dict[str, float]:
        """The change in an output for 10 % more of each input (5 K for a temperature), to first order, largest first.

        The output is the objective unless named. Inputs with no effect, and lists, are left out.
        """
        slopes = self.derivatives[self._output(output)]
        effects = {
            x: float(d * usual_step(self._posed, x, self.values[x])) for x, d in slopes.items() if np.ndim(d) == 0
        }
        least = np.finfo(self._posed.problem.dtype).eps ** 0.6 * max(
            (abs(effect) for effect in effects.values() if effect == effect), default=0
        )
        return dict(
            sorted(
                ((x, e) for x, e in effects.items() if abs(e) > least), key=lambda pair: -float(f"{abs(pair[1]):.9g}")
            )
        )

    def _output(self, name: str | None) -> str:
        return look_up("output", name or (self._shown or list(self.derivatives))[0], {n: n for n in self.derivatives})

    def _showing(self, outputs: Sequence[str]) -> "Sensitivity":
        for name in (name for name in map(self._output, outputs) if np.ndim(self.values[name])):
            raise InputError(f"{name} has many values, so it has no table; its derivatives are in the JSON")
        return replace(self, _shown=tuple(map(self._output, outputs))) if outputs else self

    def _output_block(self, output: str, display: Display) -> Block:
        rows = [["input", "value", "", "elasticity", "derivative", ""]]
        from_zero = [x for x, d in self.derivatives[output].items() if np.ndim(d) == 0 and abs(d) > 0 == self.values[x]]
        ranked = list(self.ranked(output))
        for name in dict.fromkeys([*ranked[:_MOST_ROWS], *from_zero]):
            slope = display.change(output, self.derivatives[output][name]) / display.change(name, 1.0)
            per = (
                " per ".join(filter(None, [display.unit(output) or "1", display.unit(name)])).removeprefix("1").strip()
            )
            value, elasticity = format_number(display.number(name, self.values[name])), self.elasticities[output][name]
            rows.append(
                [
                    name,
                    value,
                    display.unit(name),
                    f"{elasticity:+.4f}".replace("+nan", ""),
                    format_number(slope, 4),
                    per,
                ]
            )
        how = (
            "with the design held fixed"
            if self.fixed
            else "re-optimised"
            if self._posed.problem.variables
            else "as chosen"
            if self._posed.picks
            else "as given"
        )
        title = f"{output} = {display.text(output, self.values[output])}, {how}"
        notes = ["No input has a known effect on it."] * (len(rows) == 1)
        notes += [f"and {len(ranked) - _MOST_ROWS:,} more, with less effect"] * (len(ranked) > _MOST_ROWS)
        return Block(title, rows * (len(rows) > 1), [1, 3, 4], 1, notes)

    def _price(self, label: str, display: Display) -> str:
        """A shadow price for a round step of the bound, in the direction that gains."""
        goal, problem = str(self._posed.goal()), self._posed.problem
        size = abs(display.change(label, usual_step(self._posed, label, self.values[label]))) or 1.0
        step = 10.0 ** math.floor(math.log10(size) + 1e-9)
        change = display.change(goal, self.shadow_prices[label]) * step / display.change(label, 1.0)
        way = "more" if (change > 0) == problem.maximize else "less"
        verb = "raises" if problem.maximize else "lowers"
        bound, gain = (
            f"{format_number(x, 4)} {display.unit(n)}".strip() for x, n in [(step, label), (abs(change), goal)]
        )
        return f"{label}: {bound} {way} {verb} {goal} by {gain}, to first order."

    def _range_block(self, display: Display) -> Block:
        rows = [["input", "from", "now", "to", ""]]
        tightest = sorted(
            self.ranges,
            key=lambda x: (
                min(abs(end - self.values[x]) for end in self.ranges[x])
                / (usual_step(self._posed, x, self.values[x]) or 1)
            ),
        )
        for name in tightest:
            ends = (self.ranges[name][0], self.values[name], self.ranges[name][1])
            cells = [format_number(display.number(name, end), 4) if math.isfinite(end) else "" for end in ends]
            rows += [[name, *cells, display.unit(name)]] * bool(cells[0] or cells[2])
        chosen = ", ".join(f"{name} = {label}" for name, label in self._posed.case.choices.items())
        note = f"One input at a time. An end that is blank, or an input not listed, lies beyond a factor of {REACH:g}."
        return Block(f"{chosen} stays best", rows, [1, 2, 3], 1, [note])

    def _blocks(self, display: Display) -> list[Block]:
        blocks = [self._output_block(output, display) for output in self._shown]
        if self.shadow_prices:
            blocks.append(Block("Shadow prices", notes=[self._price(label, display) for label in self.shadow_prices]))
        blocks += [self._range_block(display)] if self.ranges else []
        return [*blocks, Block(notes=[f"Warning: {text}" for text in self.warnings])]


@partial(tuned_jit, static_argnums=0)
def _held_slopes(problem: Problem, numbers: dict[str, Array], directions: dict[str, Any]) -> dict[str, Array]:
    def values(moving: dict[str, Array]) -> dict[str, Array]:
        rated = rate(problem, numbers | moving)
        return {"objective": rated.objective} | rated.values

    return jax.vmap(lambda way: jax.jvp(values, ({key: numbers[key] for key in way},), (way,))[1])(directions)


@partial(tuned_jit, static_argnums=0)
def _optimum_slopes(problem: Problem, numbers: dict[str, Array], directions: dict[str, Any]) -> tuple[Any, Result]:
    """A batch, each case with a direction of its own."""

    def values(moving: dict[str, Array]) -> tuple[dict[str, Array], Result]:
        result = solve_batch(problem, numbers | moving, {})
        return {"objective": result._outcome.objective} | result._outcome.values, result

    _, slopes, result = jax.jvp(values, ({key: numbers[key] for key in directions},), (directions,), has_aux=True)
    return slopes, result


def _reoptimised(posed: Posed, keys: Mapping[str, str], directions: dict[str, Any]) -> tuple[Any, list[str]]:
    """The slopes, and warnings from solving again a little to each side of every input; all in one batch."""
    count = len(next(iter(directions.values())))
    steps = {key: _NEAR * usual_step(posed, label, posed.numbers[key]) * directions[key] for label, key in keys.items()}
    rows = {key: posed.numbers[key] + np.concatenate([0 * step, step, -step]) for key, step in steps.items()}
    tangents = {key: np.concatenate([way, 0 * way, 0 * way]) for key, way in directions.items()}
    dtype = posed.problem.dtype
    slopes, batch = _optimum_slopes(
        posed.problem, posed.numbers | {k: x.astype(dtype) for k, x in rows.items()}, tangents
    )

    cases = list(batch.cases())
    owners = [label for label, key in keys.items() for _ in range(posed.numbers[key].size)]
    causes: dict[str, dict[str, None]] = {}
    for place, case in enumerate(cases[count:]):
        label, now = owners[place % count], cases[0].active_limits
        changes = [f"{name} binds" for name in case.active_limits if name not in now]
        changes += [f"{name} stops binding" for name in now if name not in case.active_limits]
        change = "no design meets the limits" if case.status == Status.INFEASIBLE else " and ".join(changes) * case.ok
        if change:
            causes.setdefault(change, {})[
                f"{step_words(posed, label, _NEAR)} {'more' if place < count else 'less'} {label}"
            ] = None
    warnings = [
        f"The set of binding limits is about to change: {change} with {', or '.join(list(cause)[:3])}. "
        "The derivatives hold only up to there."
        for change, cause in causes.items()
    ]
    return jax.tree.map(lambda x: x[:count], slopes), warnings


def _directions(posed: Posed, keys: Mapping[str, str]) -> tuple[dict[str, np.ndarray], dict[str, slice]]:
    """A row for each element of each input, which moves it alone; and each input's rows."""
    ends = np.cumsum([0, *(posed.numbers[key].size for key in keys.values())])
    rows = {label: slice(start, end) for label, start, end in zip(keys, ends, ends[1:], strict=False)}
    identity = np.eye(ends[-1], dtype=posed.problem.dtype)
    return {key: identity[:, rows[x]].reshape(-1, *posed.numbers[key].shape) for x, key in keys.items()}, rows


def sensitivity(result: Result, *, case: Index = (), fixed: bool = False, ranges: bool = True) -> Sensitivity:
    """Exact derivatives of every output of a solved design to every input, with shadow prices and ranges.

    Free inputs are re-optimised, unless the design is held `fixed`; a `Choice` is always held. `ranges` finds, for a
    design with choices, how far each input may move before another option wins, which takes about 20 solves an input.
    `case` picks one of a batch. Raises `InputError` if that case has no answer.
    """
    original = Posed.of(result, case).answered()
    posed = original.holding(variables=fixed)
    moved = {bound.key: np.zeros((), posed.problem.dtype) for bound in posed.problem.bounds if bound.function}
    posed = replace(posed, numbers=moved | posed.numbers)
    many = original.problem.many
    idle = {*(many.sets if many else original.picks), *(bound.key for bound in posed.problem.bounds if bound.by_id)}
    keys = {label: key for label, key in posed.labels().items() if key not in idle}
    keys = {label: key for label, key in keys.items() if np.all(np.isfinite(posed.numbers[key]))}
    if not keys:
        raise InputError("the model has no input that is a float, so there is nothing to vary")
    directions, rows = _directions(posed, keys)
    warnings: list[str] = []
    if posed.problem.variables:
        slopes, warnings = _reoptimised(posed, keys, directions)
    else:
        slopes = _held_slopes(posed.problem, posed.numbers, directions)

    slopes, goal = jax.device_get(slopes), original.goal()
    inputs = {label: posed.numbers[key][()] for label, key in keys.items()}
    # An input with IDs counts as so many inputs, such as "diameter.12", of each output that is a single number.
    entries = set()
    for label in inputs.keys() & original.case.ids.keys():
        for place, (key, value) in enumerate(zip(original.case.ids[label], inputs.pop(label), strict=True)):
            inputs[entry := f"{label}.{key}"], row = value, rows[label].start + place
            rows[entry] = slice(row, row + 1)
            entries.add(entry)
    values = inputs | original.case.values | {"objective": original.objective}
    outputs = [name for name in [*result.keys(), *["objective"] * (goal == "objective")] if name in slopes]
    derivatives: dict[str, dict[str, Any]] = {name: {} for name in outputs}
    elasticities: dict[str, dict[str, Any]] = {name: {} for name in outputs}
    for name in outputs:
        for label, value in inputs.items():
            if label in entries and np.ndim(values[name]):
                continue
            slope = (
                np.moveaxis(slopes[name][rows[label]], 0, -1).reshape(np.shape(values[name]) + np.shape(value)) + 0.0
            )
            size = np.reshape(values[name], np.shape(values[name]) + (1,) * np.ndim(value))
            with np.errstate(all="ignore"):
                ratio = np.where(size == 0, np.nan, slope * value / size) + 0.0
            derivatives[name][label], elasticities[name][label] = (x if x.ndim else float(x) for x in (slope, ratio))

    prices = {}
    if goal is not None and posed.problem.variables:
        binding = [label for label in keys if label.removeprefix("limit ") in original.case.active_limits]
        prices = {label: float(np.sum(slopes["objective"][rows[label]])) for label in binding}
        prices = {label: price for label, price in prices.items() if price}
    if lost := [name for name in outputs if np.isnan(slopes[name]).any() and not np.isnan(values[name]).any()]:
        warnings.append(f"There is no derivative of {', '.join(lost)}: the model has a jump or an infinite slope here.")
    if posed.problem.whole_numbers:
        warnings.append(f"{', '.join(posed.problem.whole_numbers)}: a Python int is not varied; make it a float.")

    intervals = {}
    if ranges and original.picks and not many and original.problem.combinations > 1 and goal is not None:
        single = {x: key for x, key in original.labels().items() if x in keys and original.numbers[key].ndim == 0}
        intervals = choice_ranges(original, single)
        close = [
            x
            for x, ends in intervals.items()
            if min(abs(e - inputs[x]) for e in ends) < _NEAR * usual_step(posed, x, inputs[x])
        ]
        if close:
            steps = ", or ".join(f"{step_words(posed, x, _NEAR)} in {x}" for x in close[:3])
            warnings.append(f"The choice is about to change: it does with less than {steps}.")
    limited = dict.fromkeys([*(bound.name for bound in posed.problem.bounds), *posed.headline(), *outputs])
    shown = [name for name in original.of_interest() if name in derivatives] or [n for n in limited if n in outputs][:2]
    return Sensitivity(values, derivatives, elasticities, prices, intervals, warnings, fixed, original, tuple(shown))
