"""Calibrating a model's free inputs to measurements."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from jaxflow._errors import InputError, located, unknown
from jaxflow.analysis._least_squares import Solution, inverse_normal_matrix, least_squares
from jaxflow.analysis._posed import Tabulated
from jaxflow.design import Status
from jaxflow.design._batch import batch_shape
from jaxflow.design._continuous import Settings
from jaxflow.design._evaluate import PLACEHOLDER, Discovered, evaluate, join
from jaxflow.design._model import Model, measures
from jaxflow.design._problem import Problem, pose
from jaxflow.design._space import Space
from jaxflow.design._tables import Block
from jaxflow.design._validity import checks
from jaxflow.design._variables import as_number
from jaxflow.numerics._compile import tuned_jit
from jaxflow.units._display import Display, Measure, format_number

_INSEPARABLE = 0.99  # the correlation beyond which the data hardly tell two inputs apart
_REWEIGHTINGS = 3
_MOST_ROWS = 40


@dataclass(frozen=True, repr=False)
class Fit(Tabulated):
    """What `fit` found, in SI. It prints as tables.

    `values` and `standard_errors` are by free input; an error is infinite where the data do not determine the value.
    `correlation[a][b]` is that of two estimates. `predicted` and `residuals` (measured less predicted) are by measured
    output, with a number for each row, NaN where it was left out. `status` is optimal or not_converged.
    """

    status: Status
    values: dict[str, float]
    standard_errors: dict[str, float]
    correlation: dict[str, dict[str, float]]
    measured: dict[str, np.ndarray]
    predicted: dict[str, np.ndarray]
    residuals: dict[str, np.ndarray]
    degrees_of_freedom: int
    warnings: list[str]
    message: str
    _measures: dict[str, Measure] = field(repr=False)
    _tags: tuple[str, ...] = ()

    def _display(self, units: Mapping[str, str] | None = None) -> Display:
        return Display(self._measures, units or {}, (units or {}).get("currency", ""))

    def _blocks(self, display: Display) -> list[Block]:
        if self.status != Status.OPTIMAL:
            return [Block(f"Fit: {self.status}", notes=[self.message])]
        rows = [["", "value", "standard error", ""]]
        for name, value in self.values.items():
            error = format_number(display.change(name, self.standard_errors[name]), 2)
            rows.append([name, format_number(display.number(name, value)), error, display.unit(name)])
        blocks = [Block(f"Fit: {self.status}, with {self.degrees_of_freedom} degrees of freedom", rows, [1, 2], 1)]
        for name, residuals in self.residuals.items():
            rows = [["row", "measured", "predicted", "residual"]]
            for place in np.sort(np.argsort(-np.abs(residuals), kind="stable")[:_MOST_ROWS]):
                pair = (format_number(display.number(name, x[name][place])) for x in (self.measured, self.predicted))
                cells = [*pair, format_number(display.change(name, residuals[place]), 3)]
                rows.append([self._tags[place], *(cell.replace("undefined", "") for cell in cells)])
            rms = format_number(display.change(name, np.sqrt(np.nanmean(residuals**2))), 3)
            title = f"{name}{f' [{display.unit(name)}]' * bool(display.unit(name))}: root mean square residual {rms}"
            notes = [f"These are the {_MOST_ROWS} largest of {residuals.size:,}."] * (residuals.size > _MOST_ROWS)
            blocks.append(Block(title, rows, [1, 2, 3], 1, notes))
        return [*blocks, Block(notes=[f"Warning: {text}" for text in self.warnings])]


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class _Outcome:
    solution: Solution
    x: Array
    stretch: Array  # dx/du
    sides: Array
    predicted: dict[str, Array]
    usable: Array
    faults: tuple[Array, ...]  # for each margin, and then each warning, the rows that it concerns
    found: Discovered = field(metadata={"static": True})


@partial(tuned_jit, static_argnums=0, size=lambda *_: 1)
def _calibrate(
    problem: Problem,
    shared: dict[str, Array],
    rows: dict[str, Any],
    measured: dict[str, Array],
    weights: dict[str, Array],
    places: dict[str, Any],
) -> _Outcome:
    low, high = join(problem, shared, "min"), join(problem, shared, "max")
    space, count = Space.between(low, high), jnp.arange(next(iter(measured.values())).size)

    def valid(row: dict[str, Array], _: Array) -> Array:
        return jnp.all(jnp.stack([passed for _, passed in checks(problem, shared | row)]))

    usable = jax.vmap(valid)(rows, count)

    def rated(u: Array, found: Discovered) -> tuple[dict[str, Array], tuple[Array, ...]]:
        def one(row: dict[str, Array], number: Array) -> tuple[dict[str, Array], tuple[Array, ...]]:
            there = evaluate(problem, shared | row, {}, u, found)
            for name in measured.keys() - set(found.outputs):
                raise unknown("output to compare with", name, found.outputs)
            faults = (*(excess > 1e-9 for excess in there.rows.constraints), *there.flags[: len(found.warnings)])
            values = there.values | {name: there.values[name][at[number]] for name, at in places.items()}
            return {name: values[name] for name in measured}, faults

        return jax.vmap(one)(rows, count)

    def residuals(u: Array) -> Array:
        predicted = rated(u, Discovered())[0]
        return jnp.concatenate(
            [
                jnp.where(usable & (weights[n] > 0), (predicted[n] - measured[n]) * weights[n], 0)
                for n in sorted(measured)
            ]
        )

    solution, found = least_squares(residuals, space, space.encode(join(problem, shared, "start"))), Discovered()
    predicted, faults = rated(solution.u, found)
    x, stretch = jax.jvp(space.decode, (solution.u,), (jnp.ones_like(solution.u),))
    return _Outcome(solution, x, stretch, space.side(solution.u), predicted, usable, faults, found)


def _weights(measured: Mapping[str, np.ndarray], errors: Mapping[str, Any], relative: bool) -> dict[str, np.ndarray]:
    """One over the expected error of each measurement, up to a common factor; 0 where there is none."""
    weights = {}
    for name, values in measured.items():
        known = np.isfinite(values)
        if not known.any():
            raise InputError(f"{name} has no measured value")
        usual = np.sqrt(np.mean(values[known] ** 2)) or 1.0
        error = np.broadcast_to(errors[name] if name in errors else np.abs(values) if relative else usual, values.shape)
        if not np.all(error[known] > 0):
            raise InputError(
                f"{name}: every expected error must be above 0, and a relative one needs a value that is not 0"
            )
        weights[name] = np.where(known, 1 / np.where(known, error, 1), 0)
    return weights


def _by_scatter(weights: Mapping[str, np.ndarray], residuals: np.ndarray) -> dict[str, np.ndarray]:
    """Weights that give each output's residuals the same scatter, since nothing else says how exact each is."""
    parts = dict(zip(sorted(weights), np.split(residuals, len(weights)), strict=True))
    scatter = {name: np.sqrt(np.sum(part**2) / np.count_nonzero(weights[name])) for name, part in parts.items()}
    least = 1e-4 * max(scatter.values())  # an output that is met exactly must not blot out the others
    return {name: x / max(scatter[name], least) if 0 < least < np.inf else x for name, x in weights.items()}


def _doubts(
    names: list[str], outcome: _Outcome, errors: np.ndarray, unseen: np.ndarray, correlation: np.ndarray
) -> list[str]:
    warnings = []
    for i, j in itertools.combinations(range(len(names)), 2):
        if abs(correlation[i, j]) > _INSEPARABLE:
            warnings.append(
                f"The data cannot tell {names[i]} from {names[j]} (correlation {correlation[i, j]:+.4f}): one makes "
                "up for the other. Fix one of them, or measure over a wider range of conditions."
            )
    for i, name in enumerate(names):
        if not np.any(outcome.solution.jacobian[:, i]):
            warnings.append(f"{name} has no effect on what was measured, so its value means nothing.")
        elif unseen[i, i] > 1e-6 or errors[i] > abs(outcome.x[i]) / 2:
            warnings.append(f"{name} is poorly determined: its standard error is over half its value.")
        if outcome.sides[i]:
            end = "max" if outcome.sides[i] > 0 else "min"
            warnings.append(
                f"{name} is at its {end}, so its error is not reliable; widen its range, or question the model."
            )
    return warnings


def _wild(residuals: np.ndarray, jacobian: np.ndarray, inverse: np.ndarray, freedom: int) -> int | None:
    """The place of a residual that the others could hardly have produced; about one clean fit in a hundred has one."""
    leverage = np.sum(jacobian @ inverse * jacobian, axis=1)
    gains = residuals**2 / np.maximum(1 - leverage, 1e-6)  # by how much leaving each out would lower the squares
    if freedom < 4 or gains.max() < np.finfo(gains.dtype).eps ** 0.75:
        return None
    others = (residuals @ residuals - gains.max()) / (freedom - 1)
    return int(np.argmax(gains)) if gains.max() > 2 * np.log(1000 * gains.size) * (1 + 8 / freedom) * others else None


def _remarks(outcome: _Outcome, tags: tuple[str, ...]) -> list[str]:
    """On the rows: those left out, and those for which the model has something to say."""

    def rows(marked: Any) -> str:
        listed = [tags[place] for place in np.flatnonzero(marked)]
        return ", ".join(listed[:5]) + f" and {len(listed) - 5} more" * (len(listed) > 5)

    found = outcome.found
    remarks = [f"Left out, since an input is outside its range: {rows(~outcome.usable)}."] * (not outcome.usable.all())
    sentences = [f"{c.reason or f'the margin {c.name} is broken'}." for c in found.constraints] + found.warnings
    for sentence, marked in zip(sentences, outcome.faults, strict=True):
        if np.any(marked & outcome.usable):
            remarks.append(f"In {rows(marked & outcome.usable)}: {PLACEHOLDER.sub('…', sentence)}")
    return list(dict.fromkeys(remarks))


def _places(model: Any, data: Mapping[str, np.ndarray], at: Any) -> dict[str, np.ndarray]:
    """For each measured output with IDs, which of its values each row is."""
    known = model._elements() if isinstance(model, Model) else {}
    places = {}
    for name, elements in ((name, known[name]) for name in data if name in known and not known[name].extreme_of):
        if at is None or np.shape(at) != data[name].shape:
            raise InputError(
                f"{name} has a value for each {elements.word}; give each row the ID of its {elements.word}"
            )
        number = {key: place for place, key in enumerate(elements.ids)}
        for key in (str(key) for key, value in zip(at, data[name], strict=True) if value == value):
            if key not in number:
                raise unknown(elements.word, key, number)
        places[name] = np.array([number.get(str(key), 0) for key in at])
    return places


def fit(
    model: Any,
    measured: Mapping[str, Any],
    *,
    errors: Mapping[str, Any] | None = None,
    relative: bool = False,
    tags: Any = None,
    at: Any = None,
) -> Fit:
    """Find the `Free` inputs of a model that best reproduce measured outputs, by least squares within their bounds.

    Arrays in the model hold a value for each row of `measured`, where NaN is a missing measurement. Rows count
    equally, unless their `errors` are `relative` or given by name; several outputs are weighted by their own scatter.
    Only the ratios of those matter: standard errors come from the scatter of the residuals, as in SciPy's `curve_fit`.
    For an output with IDs, such as a network's `pressure_head`, `at` lists where each row was measured.
    `tags` name the rows in what is printed. Raises `InputError` for a fault in the call.
    """
    problem, numbers, _ = pose(model, None, False, {}, Settings(None, None, None))
    if problem.catalogues:
        raise InputError(
            f"{problem.catalogues[0].name} is a choice among options; for a fit, give the value that was installed"
        )
    if not problem.variables or not measured:
        raise InputError("a fit needs an input with a range (a min and a max), and an output that was measured")
    units = {name: measure.unit for name, measure in measures(type(model)).items()}
    data, spreads = {}, {}
    for name in (errors or {}).keys() - measured.keys():
        raise unknown("measured output", name, measured)
    for name in measured.keys() - errors.keys() if errors else ():
        raise InputError(f"errors has none for {name}; give them for every measured output, or for none")
    for name, values in measured.items():
        with located(name):
            data[name] = np.atleast_1d(as_number(values, units.get(name)))
            if errors and name in errors:
                unit = f"delta_{units[name]}" if units.get(name) in ("K", "Pa") else units.get(name)
                spreads[name] = as_number(errors[name], unit)
    shapes, batch = batch_shape(problem, numbers)
    (count, *others) = {x.size for x in data.values()}
    if others or any(x.ndim != 1 for x in data.values()) or batch not in ((), (1,), (count,)):
        raise InputError("each measured output, and each array in the model, must have one value a row")
    if any(shapes[f"{v.name}.{end}"] for v in problem.variables for end in ("min", "max")):
        raise InputError("a fitted input has one value for all rows, so its bounds must be single numbers")
    rows = {key: np.broadcast_to(x, (count, *x.shape[1:])) for key, x in numbers.items() if shapes[key]}
    shared = {key: x for key, x in numbers.items() if not shapes[key]}
    weights = _weights(data, spreads, relative)
    for _ in range(_REWEIGHTINGS if len(data) > 1 and not spreads else 1):
        used = weights
        arrays = ({name: np.nan_to_num(x).astype(problem.dtype) for name, x in part.items()} for part in (data, used))
        readings, shares = arrays
        outcome = jax.device_get(_calibrate(problem, shared, rows, readings, shares, _places(model, data, at)))
        weights = _by_scatter(used, np.asarray(outcome.solution.residuals))
    tags = at if tags is None else tags
    labels = tuple(f"row {place + 1}" for place in range(count)) if tags is None else tuple(map(str, tags))
    return _assessed(problem, outcome, data, used, labels)


def _assessed(
    problem: Problem,
    outcome: _Outcome,
    data: dict[str, np.ndarray],
    weights: Mapping[str, np.ndarray],
    tags: tuple[str, ...],
) -> Fit:
    names = [v.name + (str(list(index)) if index else "") for v in problem.variables for index in np.ndindex(v.shape)]
    solution, used = outcome.solution, sum(np.count_nonzero(outcome.usable & (w > 0)) for w in weights.values())
    freedom, squares = int(used) - len(names), float(solution.residuals @ solution.residuals)
    if freedom < 0:
        raise InputError(f"{used} usable measurements cannot fix {len(names)} free inputs; measure more, or fix some")
    predicted = {name: np.where(outcome.usable, outcome.predicted[name], np.nan) for name in data}
    blank = dict.fromkeys(names, np.nan)
    result = Fit(
        Status.NOT_CONVERGED, blank, blank, {}, data, predicted, {n: x - predicted[n] for n, x in data.items()},
        freedom, _remarks(outcome, tags), "", outcome.found.measures, tags,
    )  # fmt: skip
    if not np.isfinite(squares):
        lost = np.any([np.isnan(predicted[name]) & outcome.usable & (weights[name] > 0) for name in data], axis=0)
        row = tags[int(np.argmax(lost))]
        message = f"No values within the bounds give a number for every row; check {row}, or the bounds."
        return replace(result, message=" ".join([message, *result.warnings]))
    if not solution.done:
        return replace(result, message="The search did not settle; narrow the bounds, or give a start.")

    jacobian = np.asarray(solution.jacobian / outcome.stretch)
    inverse, unseen = inverse_normal_matrix(jacobian)
    hidden = np.diag(unseen) > 1e-6
    errors = np.where(hidden, np.inf, np.sqrt(np.diag(inverse) * (squares / freedom if freedom else np.nan)))
    pattern = np.where(hidden[:, None] | hidden, unseen, inverse)
    sizes = np.sqrt(np.maximum(np.diag(pattern), np.finfo(float).tiny))
    correlation = pattern / sizes / sizes[:, None]
    warnings = _doubts(names, outcome, errors, unseen, correlation)
    warnings += ["There are only as many measurements as free inputs, so no error can be estimated."] * (not freedom)
    if (wild := _wild(np.asarray(solution.residuals), jacobian, inverse, freedom)) is not None:
        warnings.append(f"The residual of {tags[wild % len(tags)]} is far larger than the others; check it.")
    return replace(
        result,
        status=Status.OPTIMAL,
        values=dict(zip(names, outcome.x.tolist(), strict=True)),
        standard_errors=dict(zip(names, errors.tolist(), strict=True)),
        correlation={a: dict(zip(names, row, strict=True)) for a, row in zip(names, correlation.tolist(), strict=True)},
        warnings=warnings + result.warnings,
    )
