"""A batch of known numbers, solved a block at a time on every core and device.

A block has the same size whatever the batch, so one compiled program serves any number of cases. It is small enough to
stay in the processor's cache, and its cases wait only for the slowest among themselves.
"""

import functools
import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.sharding import Mesh, PartitionSpec

from jaxflow.design._batch import as_given, batch_shape, solve_batch
from jaxflow.design._evaluate import Discovered, evaluate_once
from jaxflow.design._problem import Problem
from jaxflow.design._result import Result
from jaxflow.numerics._cache import compiled_once, remembered
from jaxflow.numerics._compile import era, options_for, untraced
from jaxflow.numerics._devices import in_parallel, local_devices, precision
from jaxflow.numerics._packing import Packing
from jaxflow.numerics._trace import operations

Numbers = dict[str, Any]
Shapes = tuple[tuple[str, tuple[int, ...], str], ...]

# For no, one and several free variables: the most searches side by side, and about how often each runs the model.
# The first are not powers of two, since arrays that far apart compete for the same lines of the cache.
_LANES = (16_400, 2064, 528)
_EVALUATIONS = (2, 60, 500)
_MOST_OPERATIONS = 1e8  # in a block; some milliseconds, which is the most that padding a short batch can waste
_WIDER_ON_ACCELERATORS = 64


class _Signature(NamedTuple):
    """What a compiled program depends on. `rows` differ between cases, and have the shapes of one case here."""

    problem: Problem
    rows: Shapes
    shared: Shapes
    tables: Shapes
    devices: tuple[Any, ...]
    precision: int


class _Program(NamedTuple):
    run: Any
    packing: Packing
    discovered: Discovered


def _shapes(numbers: Mapping[str, Any], skipped: int = 0) -> Shapes:
    return tuple((key, x.shape[skipped:], x.dtype.name) for key, x in sorted(numbers.items()))


def _examples(shapes: Shapes, *leading: int) -> Numbers:
    return {key: jax.ShapeDtypeStruct((*leading, *shape), dtype) for key, shape, dtype in shapes}


def _split(problem: Problem, numbers: Numbers, tables: Numbers) -> tuple[_Signature, Numbers, Numbers]:
    """The signature, the numbers that differ between cases with the cases along one axis, and the other numbers."""
    (shapes, batch), rows, shared = batch_shape(problem, numbers), {}, {}
    for key, x in numbers.items():
        x = np.asarray(x, jax.dtypes.canonicalize_dtype(x.dtype))
        if shapes[key]:
            own = x.shape[len(shapes[key]) :]
            rows[key] = np.broadcast_to(x, batch + own).reshape(math.prod(batch), *own)
        else:
            shared[key] = x
    devices = local_devices()[: None if rows else 1]
    return _Signature(problem, _shapes(rows, 1), _shapes(shared), _shapes(tables), devices, precision()), rows, shared


@functools.lru_cache(maxsize=256)
def _block_size(signature: _Signature) -> int:
    """How many cases one device takes at a time."""
    problem = signature.problem

    def model(numbers: Numbers, tables: Numbers, u: Array) -> Any:
        return evaluate_once(problem, numbers, {name: table[0] for name, table in tables.items()}, u)[0].rows

    def measure() -> int:
        numbers, u = _examples(signature.rows + signature.shared), jnp.zeros(problem.dimensions, problem.dtype)
        return operations(jax.make_jaxpr(model)(numbers, _examples(signature.tables), u).jaxpr)

    sort = min(problem.dimensions, 2)
    most = _LANES[sort] // (problem.conditions.points if problem.conditions else 1)
    evaluations = _EVALUATIONS[sort if problem.settings.optimizer is None else 2] * max(problem.dimensions // 3, 1)
    searches = min(most, int(_MOST_OPERATIONS / evaluations / max(remembered(("work", signature), measure), 1)))
    searches *= 1 if signature.devices[0].platform == "cpu" else _WIDER_ON_ACCELERATORS
    size = searches // (problem.combinations * problem.settings.width(problem.dimensions))
    return max(size - size % 16 * (size > 64), 1)


def _lower(signature: _Signature) -> tuple[Any, tuple[Packing, Discovered]]:
    problem, devices, found = signature.problem, signature.devices, []

    def block(rows: Numbers, shared: Numbers, tables: Numbers) -> list[Array]:
        result = solve_batch(problem, shared | rows, tables)
        found.append((Packing.of(result._outcome, len(result.shape)), result._discovered))
        return found[0][0].pack(result._outcome)

    mesh, whole = Mesh(np.array(devices), ("cases",)), PartitionSpec()
    if len(devices) > 1:
        specs: dict = {"in_specs": (PartitionSpec("cases"), whole, whole), "out_specs": PartitionSpec(None, "cases")}
        program = jax.jit(jax.shard_map(block, mesh=mesh, check_vma=False, **specs))
    else:
        program = jax.jit(block, in_shardings=jax.sharding.SingleDeviceSharding(devices[0]))
    size = _block_size(signature) * len(devices) if signature.rows else 0
    lowered = program.lower(_examples(signature.rows, size), _examples(signature.shared), _examples(signature.tables))
    return lowered, found[0]


@functools.lru_cache(maxsize=256)
def _program(signature: _Signature, _era: object) -> _Program:
    problem = signature.problem
    # With nothing free, a search is one evaluation, and only millions of them repay a slower compilation.
    searches = problem.combinations if problem.dimensions else problem.combinations // 1000
    options = options_for(searches, block=bool(signature.rows))
    run, (packing, discovered) = compiled_once(signature, lambda: _lower(signature), options, signature.devices)
    return _Program(run, packing, discovered)


def _on_the_host(numbers: Any) -> bool:
    """Whether the numbers can be read here, and nobody is looking inside the computation."""
    watched = jax.config.jax_disable_jit or jax.config.jax_debug_nans or jax.config.jax_debug_infs  # type: ignore[attr-defined]
    arrays = (x for x in jax.tree.leaves(numbers) if isinstance(x, Array))
    return untraced() and not watched and all(x.is_fully_addressable for x in arrays)


def cases_at_once(problem: Problem, numbers: Numbers, tables: Numbers) -> int:
    """How many cases of such a batch make one block on every device; 0 if each is searched for by itself."""
    if problem.many:
        return 0
    signature = _split(problem, numbers, tables)[0]
    return _block_size(signature) * len(signature.devices)


def solve_in_blocks(problem: Problem, numbers: Numbers, tables: Numbers) -> Result:
    """`solve_batch`, which takes over inside a transformation."""
    batch = batch_shape(problem, numbers)[1]
    count = math.prod(batch)
    if not count or not _on_the_host((numbers, tables)):
        return solve_batch(problem, numbers, tables)
    tables = {name: np.asarray(x, jax.dtypes.canonicalize_dtype(x.dtype)) for name, x in tables.items()}
    signature, rows, shared = _split(problem, numbers, tables)
    program = _program(signature, era())
    size = _block_size(signature) * len(signature.devices) if rows else 1
    packed = program.packing.empty(count)

    def solve(first: int) -> None:
        last = first + size
        taken = slice(first, last) if last <= count else np.arange(first, last).clip(max=count - 1)
        parts = program.run({key: x[taken] for key, x in rows.items()}, shared, tables)
        for whole, part in zip(packed, parts, strict=True):
            whole[:, first:last] = np.asarray(part)[:, : count - first]

    in_parallel(solve, range(0, count, size), signature.devices)
    # The caller may go on to change an array, and the result must not change with it.
    kept: Numbers = {key: x.copy() if isinstance(x, np.ndarray) else x for key, x in numbers.items()}
    return Result(program.packing.unpack(packed, batch), as_given(problem, kept), tables, problem, program.discovered)
