"""One case at one design: its outputs, objective, constraints and warnings."""

import math
import operator
import re
import string
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from jaxflow._errors import InputError, unknown
from jaxflow.design._calls import watching
from jaxflow.design._model import Elements, Model, declarations, elements_of, measures
from jaxflow.design._parts import Part, parts_of
from jaxflow.design._problem import Bound, Problem
from jaxflow.design._program import Rows
from jaxflow.design._space import Space
from jaxflow.design._validity import Check
from jaxflow.numerics._arrays import epsilon
from jaxflow.units._display import Measure

PLACEHOLDER = re.compile(r"\{([^{}]+)\}")


@dataclass(frozen=True)
class Constraint:
    """One row of the program: a side of a limit on the value `name`, or a margin with the reason for it."""

    name: str
    side: str  # min, max, equals or margin
    reason: str = ""

    @property
    def label(self) -> str:
        return self.name if self.side == "margin" else f"{self.name}.{self.side}"


@jax.tree_util.register_static
@dataclass(eq=False)
class Discovered:
    """What only running the model reveals; filled in while it is traced."""

    constraints: list[Constraint] = field(default_factory=list)
    movable: list[bool] = field(default_factory=list)  # whether anything that is chosen affects each constraint
    warnings: list[str] = field(default_factory=list)
    advice: list[str] = field(default_factory=list)
    measures: dict[str, Measure] = field(default_factory=dict)
    outputs: list[str] = field(default_factory=list)
    optional: set[str] = field(default_factory=set)
    checks: list[Check] = field(default_factory=list)
    elements: dict[str, Elements] = field(default_factory=dict)

    def _identity(self) -> tuple[Any, ...]:
        parts: tuple[Any, ...] = (
            self.constraints,
            self.movable,
            self.warnings,
            self.advice,
            self.measures.items(),
            self.outputs,
            sorted(self.optional),
            self.checks,
            self.elements.items(),
        )
        return tuple(map(tuple, parts))

    # Results carry this as static data, and two results of one problem must have equal structure.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Discovered) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())


class Row(NamedTuple):
    excess: Array  # to be at most zero, or zero
    relative: Array  # whether that is a share of the bound
    measured: tuple[Array, Array]  # the value and the bound


class Point(NamedTuple):
    """A design at one operating point, or at several taken together."""

    values: dict[str, Array]  # every input and output
    rows: list[Row]
    flags: list[Array]
    quoted: dict[str, Array]
    objective: Array


class Evaluation(NamedTuple):
    rows: Rows
    space: Space
    relative: tuple[Array, ...]
    values: dict[str, Array]  # the chosen inputs and the outputs
    quoted: dict[str, Array]  # values of held models that their sentences mention
    measured: tuple[tuple[Array, Array], ...]  # each constraint's value and bound
    flags: tuple[Array, ...]  # whether each warning applies, and then each piece of advice


def join(problem: Problem, numbers: Mapping[str, Array], end: str) -> Array:
    """The min, max or start of every free variable, as one vector; NaN where there is none."""
    parts = [jnp.broadcast_to(numbers.get(f"{v.name}.{end}", jnp.nan), v.shape).ravel() for v in problem.variables]
    return jnp.concatenate(parts).astype(problem.dtype) if parts else jnp.zeros(0, problem.dtype)


def split(problem: Problem, vector: Array) -> dict[str, Array]:
    """A vector over the free variables, by name."""
    parts, start = {}, 0
    for variable in problem.variables:
        size = math.prod(variable.shape)
        parts[variable.name] = vector[start : start + size].reshape(variable.shape)
        start += size
    return parts


def _outputs(model: Any, dtype: Any) -> dict[str, Array]:
    outputs = model()
    if not isinstance(outputs, Mapping):
        raise InputError(f"{type(model).__name__}.__call__ must return a dict of named outputs")
    return {name: jnp.asarray(value).astype(dtype) for name, value in outputs.items()}


def _qualified(sentence: str, prefix: str, values: Mapping[str, Array], quoted: dict[str, Array]) -> str:
    """A model's sentence, with its placeholders under their full names, and those values kept."""
    pieces = [f"{prefix[:-1]}: "] if prefix else []
    for text, name, _, _ in string.Formatter().parse(sentence):
        if name is not None and name not in values:
            raise unknown(f"placeholder in {sentence!r}:", name, values)
        key = f"{prefix}{name}.used" if prefix else name  # a part may be called with other inputs than it holds
        pieces.append(text if name is None else f"{text}{{{key}}}")
        if name is not None and prefix:
            quoted[str(key)] = values[name]
    return "".join(pieces)


def retold(sentence: str, prefix: str, point: Point, quoted: dict[str, Array], lead: str) -> str:
    """A sentence about one operating point, with its values kept in `quoted` under names of their own."""

    def renamed(match: re.Match[str]) -> str:
        quoted[prefix + match[1]] = (point.values | point.quoted)[match[1]]
        return f"{{{prefix}{match[1]}}}"

    return lead + PLACEHOLDER.sub(renamed, sentence) if sentence else ""


def _look_up(what: str, name: str, values: Mapping[str, Array], problem: Problem) -> Array:
    if name not in values:
        model = problem.assemble(dict.fromkeys(problem.leaves))
        if name in measures(type(model)):
            doc = (declarations(type(model)) | dict(getattr(model, "outputs", {})))[name].doc
            raise InputError(f"{name} has no value with these inputs ({doc}), so it cannot be the {what}")
        raise unknown(what, name, values)
    return values[name]


def _row(side: str, value: Array, limit: Array) -> Row:
    """The constraint as a share of its bound, whether it is one, and value and bound."""
    sign = -1 if side == "min" else 1
    absent = (sign * limit == jnp.inf) & (side != "equals")
    relative = (limit != 0) & ~absent
    scale = jax.lax.stop_gradient(jnp.where(relative, jnp.abs(limit), 1))
    excess = jnp.where(absent, -1, sign * (value - jnp.where(absent, 0, limit)) * (1 / scale))
    return Row(excess, relative, (value, limit))


def _limit_rows(side: str, value: Array, limit: Array) -> list[Row]:
    """One for each element."""
    value, limit = jnp.broadcast_arrays(value, limit)
    pairs = zip(value.ravel(), limit.ravel(), strict=True) if value.ndim else [(value, limit)]
    return [_row(side, *pair) for pair in pairs]


def _rows_by_id(problem: Problem, side: str, value: Array, limit: Array, elements: Elements) -> list[Row]:
    """There may be thousands, so the worst stands for all, unless several free inputs need each as a smooth row."""
    if side == "equals":
        raise InputError(f"every {elements.word} cannot be held to one value; give a min and a max, or one by ID")
    if elements.spares_zero and side == "min":
        limit = jnp.where(value == 0, -jnp.inf, limit)
    row = _row(side, *jnp.broadcast_arrays(value, limit))
    # These values come from an iteration, and one may be regulated to exactly its limit.
    row = row._replace(excess=row.excess - epsilon(value) ** 0.7)
    if problem.every_element:
        return [row]
    places = range(value.size) if problem.dimensions > 1 else [jnp.argmax(row.excess)]
    return [jax.tree.map(operator.itemgetter(place), row) for place in places]


def objective_of(problem: Problem, values: Mapping[str, Array]) -> Array:
    if problem.objective is None:
        return jnp.zeros((), problem.dtype)
    if callable(problem.objective):
        objective = jnp.asarray(problem.objective(values), problem.dtype)
    else:
        objective = _look_up("objective", problem.objective, values, problem)
    if objective.ndim:
        raise InputError(f"the objective must be one number a case, but it has the shape {objective.shape}")
    return -objective if problem.maximize else objective


def limit_rows(
    problem: Problem,
    bounds: tuple[Bound, ...],
    numbers: Mapping[str, Array],
    values: dict[str, Array],
    found: Discovered,
) -> tuple[list[Row], dict[str, Array]]:
    """The rows of some limits, and their bounds by label. A number beside a bound's function moves it."""
    rows, limits = [], {}
    for bound in bounds:
        value = _look_up("subject of a limit", bound.name, values, problem)
        limit = numbers[bound.key] if bound.function is None else bound.function(values) + numbers.get(bound.key, 0)
        limits[bound.label] = limit
        pair, elements = (value, jnp.asarray(limit, problem.dtype)), elements_of(found.elements, bound.name)
        if elements and value.ndim:
            new = _rows_by_id(problem, bound.side, *pair, elements)
        else:
            new = _limit_rows(bound.side, *pair)
        rows += new
        found.constraints += [Constraint(bound.name, bound.side)] * len(new)
    return rows, limits


def operate(problem: Problem, numbers: Mapping[str, Array], inputs: dict[str, Array], found: Discovered) -> Point:
    """The model with these `inputs`, and its limits, margins and warnings. The objective is left as zero."""
    model = problem.assemble(inputs)
    with watching() as calls:
        outputs = _outputs(model, problem.dtype)
    found.outputs += outputs
    found.elements |= model._elements() if isinstance(model, Model) else {}
    values = {name: jnp.asarray(x, problem.dtype) for name, x in problem.whole_numbers.items()} | inputs | outputs
    rows, limits = limit_rows(problem, problem.bounds, numbers, values, found)

    flags: list[Array] = []
    quoted: dict[str, Array] = {}
    for whole in [Part("", model, outputs), *parts_of(model, calls)]:
        prefix, part, _ = whole
        found.measures |= {prefix + name: measure for name, measure in measures(type(part)).items()}
        if not isinstance(part, Model) or (type(part).margins, type(part).warnings) == (
            Model.margins,
            Model.warnings,
        ):
            continue
        own = whole.values(problem.dtype) if prefix else values
        for name, margin in part.margins(own).items():
            reason = _qualified(part.reasons[name], prefix, own, quoted) if name in part.reasons else ""
            zero = jnp.zeros((), problem.dtype)
            for row in _limit_rows("min", jnp.asarray(margin, problem.dtype), zero):
                rows.append(row)
                found.constraints.append(Constraint(prefix + name, "margin", reason))
        for sentence, applies in part.warnings(own).items():
            flags.append(jnp.any(applies))
            found.warnings.append(_qualified(sentence, prefix, own, quoted))
    if isinstance(model, Model):
        found.optional |= {name for name, output in model.outputs.items() if output.optional}
        for sentence, applies in model._advice(values, limits).items():
            flags.append(jnp.any(applies))
            found.advice.append(_qualified(sentence, "", values, quoted))
    return Point(values, rows, flags, quoted, jnp.zeros((), problem.dtype))


def evaluate(
    problem: Problem, numbers: Mapping[str, Array], picked: dict[str, Array], u: Array, found: Discovered
) -> Evaluation:
    """The case `numbers`, with the options `picked` and the free variables at `u`."""
    space = Space.between(join(problem, numbers, "min"), join(problem, numbers, "max"))
    chosen = picked | split(problem, space.decode(u))
    inputs = {fixed.name: numbers[fixed.name] for fixed in problem.fixed} | chosen
    if problem.conditions is None:
        point = operate(problem, numbers, inputs, found)
        point = point._replace(objective=objective_of(problem, point.values))
    else:
        point = problem.conditions.combine(problem, numbers, inputs, found)
        added = (x for x in problem.fixed if x.name not in problem.leaves and x.declared.unit is not None)
        found.measures |= {x.name: Measure(str(x.declared.unit), x.declared.shown) for x in added}
    constraints, relative, measured = zip(*point.rows, strict=True) if point.rows else ((), (), ())
    values = chosen | {name: point.values[name] for name in found.outputs}
    return Evaluation(
        Rows(point.objective, constraints), space, relative, values, point.quoted, measured, tuple(point.flags)
    )


@partial(jax.jit, static_argnums=0, inline=True)
def evaluate_once(
    problem: Problem, numbers: dict[str, Array], picked: dict[str, Array], u: Array
) -> tuple[Evaluation, Discovered]:
    """`evaluate`, with the model's Python run once for each problem."""
    found = Discovered()
    return evaluate(problem, numbers, picked, u, found), found
