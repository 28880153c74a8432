"""One free variable: scan its range, look closer round each dip, and finish by Newton steps inside a bracket."""

from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from jaxflow.design._program import (
    FEASIBLE,
    INFEASIBLE,
    UNDEFINED,
    Conditions,
    Found,
    Program,
    Rank,
    Rows,
    broken,
    clearly_broken,
    either,
    rank,
    stack,
    violations,
)
from jaxflow.design._space import Space
from jaxflow.numerics._arrays import epsilon, select
from jaxflow.numerics._compile import stored
from jaxflow.numerics._marks import Marks

_SCAN_POINTS = 16
_FINE_STEPS = 4  # to one step of the first scan
_FINE_REACH = 2 * _FINE_STEPS
_MAX_STEPS = 100


def _on_scalars(program: Program) -> Program:
    rows = program.rows
    return program._replace(rows=lambda u: rows(u[None]), space=Space(*(part[0] for part in program.space)))


def _worst(like: Array) -> Rank:
    return Rank(jnp.asarray(UNDEFINED, jnp.int32), jnp.full_like(like, jnp.inf))


def _slopes(function: Callable[[Array], Rows], u: Array) -> tuple[Rows, Rows]:
    return jax.jvp(function, (u,), (jnp.ones_like(u),))


def _curvatures(function: Callable[[Array], Rows], u: Array) -> tuple[Rows, Rows, Rows]:
    (value, slope), (_, curvature) = jax.jvp(lambda u: _slopes(function, u), (u,), (jnp.ones_like(u),))
    return value, slope, curvature


def _reaches(slope: Rows, unit: Array) -> list[Array]:
    return [jnp.abs(c) * unit for c in slope.constraints]


def _downhill(program: Program, value: Rows, slope: Rows, tier: Array) -> Array:
    """The sign of the direction in which the rank improves."""
    worst, worst_slope = jnp.zeros_like(value.objective), jnp.zeros_like(value.objective)
    for c, dc, equality, margin in zip(
        value.constraints, slope.constraints, program.equality, program.margin, strict=True
    ):
        sign = jnp.sign(c) if equality else 1
        leads = (sign * c > worst) & (margin | (tier == INFEASIBLE))
        worst, worst_slope = select(leads, (sign * c, sign * dc), (worst, worst_slope))
    return -jnp.sign(jnp.where(tier == FEASIBLE, slope.objective, worst_slope))


def _halley(value: Array, slope: Array, curvature: Array) -> Array:
    """Halley's step to a root, kept within a factor of two of Newton's."""
    newton = -value / slope
    correction = newton * curvature / slope / 2
    return newton / (1 + jnp.clip(jnp.where(correction == correction, correction, 0), -0.5, 1))


def _newton_step(program: Program, value: Rows, slope: Rows, curvature: Rows, third: Array) -> Array:
    """The step to the least objective that the constraints allow, by local models; NaN if they conflict.

    `third` estimates the objective's third derivative.
    """
    f1, f2 = slope.objective, curvature.objective
    step = jnp.where(f1 == 0, 0, jnp.where(f2 > 0, _halley(f1, f2, third), -jnp.sign(f1) * jnp.inf))
    least, most = jnp.full_like(step, -jnp.inf), jnp.full_like(step, jnp.inf)
    for c, c1, c2, equality in zip(
        value.constraints, slope.constraints, curvature.constraints, program.equality, strict=True
    ):
        to_boundary = _halley(c, c1, c2)
        least = jnp.where((c1 < 0) | (equality & (c1 > 0)), jnp.maximum(least, to_boundary), least)
        most = jnp.where((c1 > 0) | (equality & (c1 < 0)), jnp.minimum(most, to_boundary), most)
    # Two limits may meet at one point, and then rounding decides whether they cross.
    agree = least <= most + 64 * epsilon(step)
    return jnp.where(agree, jnp.clip(step, least, most), jnp.nan)


class _Bracket(NamedTuple):
    """A local best lies between `low` and `high`."""

    trial: Array
    best: Array
    rank: Rank
    low: Array
    high: Array
    last_step: Array
    step_before: Array
    last_curvature: Array
    done: Array


def _narrow(program: Program, bracket: _Bracket) -> _Bracket:
    u, space = bracket.trial, program.space
    unit, resolution = space.unit(u), space.resolution(u)
    value, slope, curvature = stored(_curvatures(program.rows, u))
    here = rank(program, value, _reaches(slope, unit))

    # Near a minimum, values differ by less than their rounding; there the slope decides.
    size = jnp.abs(value.objective) + (jnp.abs(slope.objective) + jnp.abs(curvature.objective) * unit) * unit
    noise = jnp.where((here.tier == FEASIBLE) & jnp.isfinite(size), epsilon(u) ** (2 / 3) * size, 0)
    worse = bracket.rank.beats(Rank(here.tier, here.key - noise))
    heading = jnp.where(worse, jnp.sign(bracket.best - u), _downhill(program, value, slope, here.tier))
    worse, heading = stored((worse, heading))
    low, high = jnp.where(heading > 0, u, bracket.low), jnp.where(heading < 0, u, bracket.high)
    best, best_rank = select(worse, (bracket.best, bracket.rank), (u, here))

    third = (curvature.objective - bracket.last_curvature) / bracket.last_step
    # A level point that does not curve upwards may be a summit or a shelf, so it says nothing of where to go.
    level = (slope.objective == 0) & ~(curvature.objective > 0) & (program.has_objective and not any(program.equality))
    lost = (here.tier == UNDEFINED) | (level & (here.tier == FEASIBLE))
    step = stored(jnp.where(lost, jnp.nan, _newton_step(program, value, slope, curvature, third)))
    arrived = (jnp.abs(step) <= resolution / 4) & ~(worse & (here.tier == FEASIBLE))
    useful = (u + step > low) & (u + step < high) & (2 * jnp.abs(step) <= jnp.abs(bracket.step_before))
    halfway = (best + jnp.where(high - best > best - low, high, low)) / 2
    trial = jnp.where(useful, u + step, halfway)
    collapsed = high - low <= jnp.maximum(1e-4 * resolution, 4 * epsilon(u) * jnp.abs(u))
    collapsed |= (heading == 0) & (here.key == bracket.rank.key) & (here.tier == bracket.rank.tier)  # a plateau

    landing = jnp.clip(u + step, space.lower, space.upper)
    arrived &= (landing == u + step) | (here.tier == FEASIBLE)
    landed = Rank(jnp.full_like(here.tier, FEASIBLE), value.objective + slope.objective * (landing - u))
    best, best_rank = select(arrived, (landing, landed), (best, best_rank))
    return _Bracket(
        trial,
        best,
        best_rank,
        low,
        high,
        trial - u,
        bracket.last_step,
        curvature.objective,
        arrived | collapsed,
    )


def _descend(program: Program, u: Array, low: Array, high: Array, max_steps: int) -> _Bracket:
    bracket = _Bracket(u, u, _worst(u), low, high, 2 * (high - low), 2 * (high - low), jnp.nan * u, ~(low <= high))
    return jax.lax.while_loop(
        lambda carry: ~carry[0].done & (carry[1] < max_steps),
        lambda carry: (_narrow(program, carry[0]), carry[1] + 1),
        (bracket, jnp.asarray(0, jnp.int32)),
    )[0]


def _certify(program: Program, u: Array, finished: Array) -> Found:
    """Prove that a local minimum lies within the resolution of `u`.

    A short way to each side there must be a bound, a broken constraint, or a rising objective. At a smooth
    point this is the KKT test with its second-order condition; it holds at a kink too.
    """
    space, eps = program.space, epsilon(u)
    unit, distance = space.unit(u), space.resolution(u)
    points = jnp.clip(u + distance * jnp.array([0, -1, 1], u.dtype), space.lower, space.upper)
    _, probes = jax.lax.scan(lambda _, point: (None, stored(_slopes(program.rows, point))), None, points)
    (value, slope), *sides = (jax.tree.map(lambda rows, i=i: rows[i], probes) for i in range(3))
    reaches = _reaches(slope, unit)
    here = rank(program, value, reaches)

    optimal, holding = jnp.asarray(True), [jnp.asarray(equality) for equality in program.equality]
    for outward, at_bound, (beside, beside_slope) in zip(
        (-1, 1), (u <= space.lower, u >= space.upper), sides, strict=True
    ):
        blocking = broken(program, beside, reaches)
        rising = outward * beside_slope.objective >= 0
        higher = beside.objective > value.objective + 64 * eps * jnp.abs(value.objective)
        explained = eps**0.5 * jnp.abs(value.objective) + 2 * distance * jnp.abs(slope.objective)
        lower = beside.objective < value.objective - explained
        optimal &= at_bound | either(blocking) | (rising & ~lower & jnp.isfinite(beside.objective)) | higher
        holding = [held | (blocks & ~rising) for held, blocks in zip(holding, blocking, strict=True)]

    triples = zip(violations(program, value.constraints), program.relative, reaches, strict=True)
    hopeless = finished & either(clearly_broken(*triple) for triple in triples)
    feasible = here.tier == FEASIBLE
    binding = stack(select(feasible, holding, broken(program, value, reaches)), bool)
    settled = jnp.where(feasible, optimal, hopeless)
    return Found(u[None], here, value.objective, settled, binding, jnp.zeros(0, u.dtype))


class _Best(NamedTuple):
    u: Array
    rank: Rank
    finished: Array


def _dips(program: Program, point: Callable[[Array], Array], count: int) -> Marks:
    """Which of `count` points are better than the one before and no worse than the one after."""

    def look(k: Array, carry: tuple[Rank, Marks]) -> tuple[Rank, Marks]:
        previous, falling = carry
        here = rank(program, stored(program.rows(stored(point(k)))))
        return here, falling.marking(k, here.beats(previous))

    first = (_worst(program.space.lower), Marks.none(count))
    return jax.lax.fori_loop(jnp.int32(0), jnp.int32(count), look, first)[1].ends_of_runs()


def _visit(marked: Marks, improve: Callable[[Array, Array, _Best], _Best], best: _Best) -> _Best:
    """Apply `improve(place, real, best)` at each marked place.

    Under `vmap` it also runs for the cases that have no place left; `real` lets those return at once.
    """

    def advance(carry: tuple[Marks, _Best]) -> tuple[Marks, _Best]:
        left, best = carry
        place = left.first()
        return left.marking(place, False), improve(place, left.any(), best)

    return jax.lax.while_loop(lambda carry: carry[0].any(), advance, (marked, best))[1]


def search(program: Program, start: Array | None, points: int | None, max_steps: int | None) -> Found:
    """The best of the local minima that a scan of `points`, and a finer one round each of its dips, reveal."""
    program = _on_scalars(program)
    space, count = program.space, max(points or _SCAN_POINTS, 3)
    last = _FINE_STEPS * (count - 1)
    spacing = (space.upper - space.lower) / last

    def grid(j: Array) -> Array:
        u = space.lower + j.astype(spacing.dtype) * spacing
        if start is not None:  # stretch the grid so that a point of the first scan falls on the start
            node = _FINE_STEPS * jnp.clip(jnp.round((start[0] - space.lower) / spacing / _FINE_STEPS), 1, count - 2)
            shift = jnp.where(space.side(start[0]) == 0, start[0] - space.lower - node * spacing, 0)
            u += jnp.nan_to_num(shift * jnp.minimum(j / node, (last - j) / (last - node)))
        return jnp.where(j >= last, space.upper, jnp.where(j <= 0, space.lower, u))

    def look_closer(k: Array, wanted: Array, best: _Best) -> _Best:
        size = 2 * _FINE_REACH + 1
        first = jnp.clip(_FINE_STEPS * k - _FINE_REACH, 0, max(last + 1 - size, 0))

        def finish(i: Array, real: Array, best: _Best) -> _Best:
            j = first + i
            high = jnp.where(real, grid(j + 1), -jnp.inf)
            bracket = _descend(program, grid(j), grid(j - 1), high, max_steps or _MAX_STEPS)
            u, ranked = select(bracket.rank.beats(best.rank), (bracket.best, bracket.rank), (best.u, best.rank))
            return _Best(u, ranked, best.finished & bracket.done)

        # A slope down to the window's edge belongs to another dip, unless the edge is a bound.
        dips = _dips(program, lambda i: grid(first + i), size).only_if(wanted)
        dips = dips.marking(0, dips.has(0) & (first == 0))
        return _visit(dips.marking(size - 1, dips.has(size - 1) & (first + size > last)), finish, best)

    dips = _dips(program, lambda k: grid(_FINE_STEPS * k), count)
    best = _visit(dips, look_closer, _Best(space.lower, _worst(space.lower), jnp.asarray(True)))
    return _certify(program, best.u, best.finished)


def polish(program: Program, u: Array, low: Array, high: Array) -> Found:
    """Finish from a point that another optimiser reached, going no further than `low` and `high`."""
    program = _on_scalars(program)
    space, low, high = program.space, low[0], high[0]
    bracket = _descend(program, u[0], low, high, _MAX_STEPS)
    best, near = bracket.best, space.resolution(bracket.best)
    best = jnp.where(bracket.high - space.lower < near / 1000, space.lower, best)
    best = jnp.where(space.upper - bracket.low < near / 1000, space.upper, best)
    fenced = ((best - low < near) & (low > space.lower)) | ((high - best < near) & (high < space.upper))
    return _certify(program, best, bracket.done & ~fenced)


def conditions(program: Program, found: Found) -> Conditions:
    """The equation that holds the optimum where it is, for the implicit function theorem.

    It is a bound, a constraint, a zero slope or, at a kink, the meeting of the objective's two branches.
    """
    scalars, at = _on_scalars(program), found.u[0]
    space, eps = scalars.space, epsilon(at)
    distance = space.resolution(at)
    points = jnp.clip(at + distance * jnp.array([-1, 1], at.dtype), space.lower, space.upper)
    values, slopes, curvatures = (r.objective for r in jax.vmap(lambda u: _curvatures(scalars.rows, u))(points))
    side = space.side(at)
    held = jnp.any(found.binding)
    inside = (side == 0) & ~held
    bend, rounding = jnp.abs(slopes[1] - slopes[0]), 64 * eps * jnp.max(jnp.abs(values))
    kink = inside & (bend > 10 * distance * jnp.sum(jnp.abs(curvatures)) + rounding / space.unit(at))
    jump = inside & (jnp.abs(values[1] - values[0]) > 10 * distance * jnp.sum(jnp.abs(slopes)) + rounding / eps**0.25)
    flat = inside & ~kink & jnp.all(curvatures == 0)
    weights = found.binding & (jnp.cumsum(found.binding) == 1)

    def residual(u: Array, rows: Callable[[Array], Rows], space: Space) -> Array:
        offset = jnp.where(kink, distance, 0)
        (left, slope), (right, _) = (_slopes(lambda v: rows(v[None]), u[0] + way * offset) for way in (-1, 1))
        constraint = sum(jnp.where(weight, c, 0) for weight, c in zip(weights, left.constraints, strict=True))
        bound = jnp.where(side < 0, space.lower[0], jnp.where(side > 0, space.upper[0], at))
        equation = jnp.where(kink, right.objective - left.objective, slope.objective)
        equation = jnp.where(held, constraint, jnp.where((side != 0) | flat, u[0] - bound, equation))
        return equation[None]

    # Where the optimum sits at a jump, nothing says how the jump moves.
    return Conditions(found.u, residual, ~jump)
