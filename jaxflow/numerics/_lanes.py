"""Batching with the batch axis last.

`vmap` puts the batch first, which leaves a CPU's vector units to work along axes of length 2 or 3. For code on small
vectors and matrices, running the cases side by side in the vector lanes is several times faster.
"""

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array, lax
from jax.custom_batching import custom_vmap
from jax.extend.core import Jaxpr, JaxprEqn, Var

from jaxflow.numerics._compile import stored
from jaxflow.numerics._trace import hoist

_ELEMENTWISE = frozenset({
    "abs", "add", "add_any", "and", "bitcast_convert_type", "convert_element_type", "div", "eq", "exp", "ge", "gt",
    "integer_pow", "is_finite", "le", "log", "lt", "max", "min", "mul", "ne", "neg", "not", "or", "pow", "rsqrt",
    "select_n", "shift_left", "shift_right_arithmetic", "shift_right_logical", "sign", "sqrt", "square",
    "stop_gradient", "sub",
})  # fmt: skip
_CALLS = {"jit": "jaxpr", "custom_jvp_call": "call_jaxpr"}
_REDUCTIONS = {
    "reduce_sum": lax.add,
    "reduce_max": lax.max,
    "reduce_min": lax.min,
    "reduce_and": lax.bitwise_and,
    "reduce_or": lax.bitwise_or,
}
_LONGEST_UNROLLED = 32
_FEWEST_LANES = 128  # below this, the longer compilation is not repaid
_VECTOR = 8
_STRAGGLERS = 4  # one lane in so many
_FEWEST_NARROWED = 512  # lanes
_SHORTEST_NARROWED = 100  # operations in the loop


class _Value(NamedTuple):
    array: Any
    batched: bool


def _spread(value: _Value, shape: Sequence[int], lanes: int) -> Array:
    """The value with this shape in each lane."""
    array = jnp.asarray(value.array)
    return jnp.broadcast_to(array if value.batched else array[..., None], (*shape, lanes))


def _unrolls(shape: Sequence[int], axes: Sequence[int]) -> bool:
    return 0 < math.prod(shape[axis] for axis in axes) <= _LONGEST_UNROLLED


def _slices(array: Array, axes: Sequence[int]) -> list[Array]:
    """The array at each position along `axes`. Sums written out over these fuse with their neighbours."""
    parts = [array]
    for axis in sorted(axes, reverse=True):
        parts = [lax.index_in_dim(part, i, axis, keepdims=False) for part in parts for i in range(array.shape[axis])]
    return parts


def _dot(a: Array, b: Array, a_axis: int, b_axis: int, shape: Sequence[int]) -> Array:
    left, right = (*range(a.ndim - 2), len(shape) - 1), range(a.ndim - 2, len(shape))
    pairs = zip(_slices(a, [a_axis]), _slices(b, [b_axis]), strict=True)
    terms = (lax.broadcast_in_dim(x, shape, left) * lax.broadcast_in_dim(y, shape, right) for x, y in pairs)
    return stored(functools.reduce(lax.add, terms))


def _loop(equation: JaxprEqn, inputs: list[_Value], wanted: Array) -> list[Array]:
    """A `while_loop` that runs until every wanted lane is done, and leaves those that are done alone.

    An innermost loop is short to compile, so it has a second, narrow form, to which the last few lanes move.
    """
    options = equation.params
    tests, steps = options["cond_nconsts"], options["cond_nconsts"] + options["body_nconsts"]
    avals, lanes = options["body_jaxpr"].out_avals, wanted.size

    def run(closed: Any, constants: list[_Value], carry: list[Array], going: Array) -> list[Array]:
        results = _evaluate(closed.jaxpr, closed.consts, [*constants, *(_Value(x, True) for x in carry)], going)
        pairs = zip(results, closed.out_avals, strict=True)
        return [_spread(x, out.shape, going.size).astype(out.dtype) for x, out in pairs]

    def until(left: int, constants: list[_Value], going: Array, carry: list[Array]) -> tuple[Array, list[Array]]:
        def advance(state: tuple[Array, list[Array]]) -> tuple[Array, list[Array]]:
            going, carry = state
            stepped = run(options["body_jaxpr"], constants[tests:], carry, going)
            carry = [jnp.where(going, new, old) for new, old in zip(stepped, carry, strict=True)]
            return going & run(options["cond_jaxpr"], constants[:tests], carry, going)[0], carry

        return lax.while_loop(lambda state: jnp.sum(state[0], dtype=jnp.int32) > left, advance, (going, carry))

    first = [_spread(x, aval.shape, lanes).astype(aval.dtype) for x, aval in zip(inputs[steps:], avals, strict=True)]
    going = wanted & run(options["cond_jaxpr"], inputs[:tests], first, wanted)[0]
    names = [inner.primitive.name for inner in options["body_jaxpr"].eqns]
    narrows = lanes >= _FEWEST_NARROWED and len(names) >= _SHORTEST_NARROWED and "while" not in names
    few = lanes // _STRAGGLERS // _VECTOR * _VECTOR * narrows
    going, carry = until(few, inputs[:steps], going, first)
    if not few:
        return carry
    (places,) = jnp.nonzero(going, size=few, fill_value=lanes)

    def narrow(array: Array) -> Array:
        return stored(jnp.take(array, places, axis=-1, mode="clip"))

    constants = [_Value(narrow(x.array), True) if x.batched else x for x in inputs[:steps]]
    _, rest = until(0, constants, places < lanes, list(map(narrow, carry)))
    return [whole.at[..., places].set(part, mode="drop") for whole, part in zip(carry, rest, strict=True)]


def _bind(equation: JaxprEqn, *arrays: Any) -> list[Any]:
    options = equation.primitive.get_bind_params(equation.params)
    results = equation.primitive.bind(*arrays, **options)
    return list(results) if equation.primitive.multiple_results else [results]


def _apply(equation: JaxprEqn, inputs: list[_Value], wanted: Array) -> list[Array]:
    """One operation on at least one batched value. Any that has no rule here is left to `vmap`."""
    name, options, lanes = equation.primitive.name, equation.params, wanted.size
    shapes = [getattr(source.aval, "shape", ()) for source in equation.invars]
    shape = getattr(equation.outvars[0].aval, "shape", ()) if equation.outvars else ()
    if name == "while":
        return _loop(equation, inputs, wanted)
    if name in _ELEMENTWISE and all(len(each) in (0, len(shape)) for each in shapes):
        return _bind(equation, *(_spread(x, shape, lanes) for x in inputs))
    if name == "broadcast_in_dim":
        return [lax.broadcast_in_dim(inputs[0].array, (*shape, lanes), (*options["broadcast_dimensions"], len(shape)))]
    if name == "reshape" and options["dimensions"] is None:
        return [inputs[0].array.reshape(*shape, lanes)]
    if name == "concatenate":
        parts = [_spread(*pair, lanes) for pair in zip(inputs, shapes, strict=True)]
        return [stored(lax.concatenate(parts, options["dimension"]))]
    if name in _REDUCTIONS and _unrolls(shapes[0], options["axes"]):
        return [stored(functools.reduce(_REDUCTIONS[name], _slices(inputs[0].array, options["axes"])))]
    if name == "dot_general":
        (left, right), (paired, _) = options["dimension_numbers"]
        if len(left) == 1 and not paired and _unrolls(shapes[0], left):
            a, b = (
                _spread(*pair, lanes).astype(jnp.result_type(equation.outvars[0].aval))
                for pair in zip(inputs, shapes, strict=True)
            )
            return [_dot(a, b, left[0], right[0], (*shape, lanes))]
    axes = [-1 if x.batched else None for x in inputs]
    return jax.vmap(functools.partial(_bind, equation), tuple(axes), -1)(*(x.array for x in inputs))


def _evaluate(jaxpr: Jaxpr, constants: Sequence[Any], inputs: Sequence[_Value], wanted: Array) -> list[_Value]:
    """The jaxpr in each lane. Loops do not wait for a lane that is not `wanted`, so its results mean nothing."""
    known = dict(zip([*jaxpr.constvars, *jaxpr.invars], [*(_Value(x, False) for x in constants), *inputs], strict=True))

    def read(source: Any) -> _Value:
        return known[source] if isinstance(source, Var) else _Value(source.val, False)

    for equation in jaxpr.eqns:
        values = list(map(read, equation.invars))
        if not any(value.batched for value in values):
            results = [_Value(x, False) for x in _bind(equation, *(value.array for value in values))]
        elif (called := equation.params.get(_CALLS.get(equation.primitive.name, ""))) is not None:
            results = _evaluate(called.jaxpr, called.consts, values, wanted)
        else:
            results = [_Value(x, True) for x in _apply(equation, values, wanted)]
        known.update(zip(equation.outvars, results, strict=True))
    return list(map(read, jaxpr.outvars))


def _in_lanes(jaxpr: Jaxpr, batched: Sequence[bool], lanes: int) -> Callable[..., list[Array]]:
    """The jaxpr on arguments with a last axis of `lanes`. An enclosing `vmap` adds its cases to those lanes."""

    @custom_vmap
    def run(*arrays: Array) -> list[Array]:
        if lanes < _FEWEST_LANES:
            axes = tuple(-1 if flag else None for flag in batched)
            return jax.vmap(functools.partial(jax.core.eval_jaxpr, jaxpr, []), axes, -1)(*arrays)
        results = _evaluate(jaxpr, [], list(map(_Value, arrays, batched)), jnp.ones(lanes, bool))
        return [
            _spread(x, getattr(out.aval, "shape", ()), lanes) for x, out in zip(results, jaxpr.outvars, strict=True)
        ]

    @run.def_vmap
    def widen(size: int, outer: list[bool], *arrays: Array) -> tuple[list[Array], list[bool]]:
        def merge(array: Array, inside: bool, outside: bool) -> Array:
            array = array if inside else array[..., None]
            array = jnp.moveaxis(array, 0, -2) if outside else array[..., None, :]
            return jnp.broadcast_to(array, (*array.shape[:-2], size, lanes)).reshape(*array.shape[:-2], size * lanes)

        flags = list(zip(arrays, batched, outer, strict=True))
        wide = _in_lanes(jaxpr, [i or o for _, i, o in flags], size * lanes)
        results = wide(*(merge(x, i, o) if i or o else x for x, i, o in flags))
        return [jnp.moveaxis(x.reshape(*x.shape[:-1], size, lanes), -2, 0) for x in results], [True] * len(results)

    return run


def map_in_lanes(function: Callable[[Array], Any], rows: Array) -> Any:
    """`jax.vmap(function)(rows)`, for a function that is never differentiated."""
    traced, constants = hoist(function, rows[0])
    jaxpr = traced.jaxpr.replace(constvars=[], invars=[*traced.jaxpr.constvars, *traced.jaxpr.invars])
    results = _in_lanes(jaxpr, [False] * len(constants) + [True], len(rows))(*constants, jnp.moveaxis(rows, 0, -1))
    return jax.tree.unflatten(traced.structure, [jnp.moveaxis(x, -1, 0) for x in results])
