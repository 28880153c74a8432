"""Exchangers with more than two streams or one unit: trains, bayonets, losses, heat pipes and run-around loops."""

from typing import Any, NamedTuple

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.heat import _effectiveness
from jaxflow.heat._effectiveness import (
    folded_effectiveness,
    folded_mean,
    folded_unit,
    in_counterflow_series,
    ntu_from_effectiveness,
)
from jaxflow.heat._rating import effective_conductance
from jaxflow.numerics import bracketed_root
from jaxflow.numerics._arrays import floats, nan_unless

_SMALL_SQUARE = 1e-3  # below it, five terms of the even series here reach rounding error


class RatingWithLoss(NamedTuple):
    """The outlet temperatures [K], and the heat [W] that the inner stream and the surroundings gain."""

    outer_outlet_temperature: Array
    inner_outlet_temperature: Array
    duty: Array
    heat_loss: Array


def _against(arrangement: str) -> bool:
    if arrangement not in ("counterflow", "parallel"):
        raise ValueError(f"the arrangement here is 'counterflow' or 'parallel', not {arrangement!r}")
    return arrangement == "counterflow"


def _tanh_ratio(square: Array) -> Array:
    """tanh(y)/y from y², in which it is smooth."""
    small = square < _SMALL_SQUARE
    y, s = jnp.sqrt(jnp.where(small, 1, square)), jnp.where(small, square, 0)
    return jnp.where(small, 1 - s * (1 / 3 - s * (2 / 15 - s * (17 / 315 - s * 62 / 2835))), jnp.tanh(y) / y)


def series_effectiveness(arrangement: str, *, effectiveness: ArrayLike, capacity_ratio: ArrayLike) -> Array:
    """P of a train of units, alike or not, whose own P are along the last axis of `effectiveness`.

        "counterflow":   N_counterflow(P) = Σ N_counterflow(p)
        "parallel":      1 - (1 + R) P = Π (1 - (1 + R) p)

    The arrangement is that between the units; both streams are mixed there. Two crossflow passes are such a train.
    NaN unless R is not negative and every 0 ≤ p < min(1, 1/R). Source: the balances between the units.

    >>> print(f"{series_effectiveness('counterflow', effectiveness=jnp.array([0.5, 0.75]), capacity_ratio=1.0):.2f}")
    0.80
    """
    each, ratio = floats(effectiveness, capacity_ratio)
    ntu = ntu_from_effectiveness("counterflow", effectiveness=each, capacity_ratio=ratio[..., None]).sum(axis=-1)
    if _against(arrangement):
        return _effectiveness.effectiveness("counterflow", ntu=ntu, capacity_ratio=ratio)
    left = 1 - (1 + ratio[..., None]) * each
    return nan_unless(ntu >= 0, (1 - jnp.prod(left, axis=-1)) / (1 + ratio))


def unit_effectiveness(
    arrangement: str, *, effectiveness: ArrayLike, capacity_ratio: ArrayLike, units: ArrayLike
) -> Array:
    """The p of each of so many equal units that together reach P: the inverse of `series_effectiveness`.

        N(p) = N(P)/n,   with the N of the arrangement between the units

    An even number of units in parallel flow has a second root, beyond a temperature cross; this is the smaller.
    NaN for fewer than one unit, and unless P is below the `greatest_effectiveness` of the arrangement.

    >>> print(f"{unit_effectiveness('parallel', effectiveness=0.375, capacity_ratio=1.0, units=2):.2f}")
    0.25
    """
    _against(arrangement)
    whole, ratio, count = floats(effectiveness, capacity_ratio, units)
    ntu = ntu_from_effectiveness(arrangement, effectiveness=whole, capacity_ratio=ratio) / count
    return nan_unless(count >= 1, _effectiveness.effectiveness(arrangement, ntu=ntu, capacity_ratio=ratio))


def _bayonet_square(arrangement: str, ratio: Array, inner: Array, unity: Array | float = 1.0) -> Array:
    """S² where R = ratio/unity, times unity²."""
    square = (ratio + (-unity if _against(arrangement) else unity)) ** 2 + 4 * inner * unity**2
    return nan_unless((ratio >= 0) & (inner >= 0), square)


def bayonet_units(arrangement: str, conductance_ratio: Array) -> tuple[Any, Any]:
    """A bayonet with Z > 0, as the stream inside it sees it and as the one outside does."""
    return (
        folded_unit(lambda r: jnp.sqrt(_bayonet_square(arrangement, r, conductance_ratio))),
        folded_unit(lambda r: jnp.sqrt(_bayonet_square(arrangement, jnp.ones_like(r), conductance_ratio, r))),
    )


def bayonet_effectiveness(
    arrangement: str, *, ntu: ArrayLike, capacity_ratio: ArrayLike, conductance_ratio: ArrayLike
) -> Array:
    """P of the stream in a bayonet tube, which goes in through the inner tube or the annulus and back by the other.

        P = 2/(1 + R + S coth(N S/2)),   S = √((R ∓ 1)² + 4 Z)

    The outer fluid runs against the flow in the annulus ("counterflow", minus) or with it ("parallel", plus).
    N is on the outer tube, and `conductance_ratio` Z is the UA of the inner tube over that of the outer.
    NaN for a negative argument. Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 13.18 to 13.26.

    >>> print(f"{bayonet_effectiveness('counterflow', ntu=2.0, capacity_ratio=1.0, conductance_ratio=0.8):.4f}")
    0.5139
    """
    ntu, ratio, inner = floats(ntu, capacity_ratio, conductance_ratio)
    square = _bayonet_square(arrangement, ratio, inner)
    small = square < _SMALL_SQUARE  # S has no slope at zero, but P is even in it
    near = ntu / ((1 + ratio) * ntu / 2 + 1 / _tanh_ratio(square * ntu**2 / 4))
    far = folded_effectiveness(ntu, ratio, jnp.sqrt(jnp.where(small, 1, square)))
    return nan_unless(ntu >= 0, jnp.where(small, near, far))


def bayonet_ntu(
    arrangement: str, *, effectiveness: ArrayLike, capacity_ratio: ArrayLike, conductance_ratio: ArrayLike
) -> Array:
    """The N on the outer tube at which a bayonet reaches P: the inverse of `bayonet_effectiveness`.

        N = ln((Y + S)/(Y - S))/S,   Y = 2/P - 1 - R

    NaN unless 0 ≤ P < `bayonet_greatest_effectiveness`.

    >>> print(f"{bayonet_ntu('counterflow', effectiveness=0.5139, capacity_ratio=1.0, conductance_ratio=0.8):.2f}")
    2.00
    """
    p, ratio, inner = floats(effectiveness, capacity_ratio, conductance_ratio)
    square, middle = _bayonet_square(arrangement, ratio, inner), 1 - p * (1 + ratio) / 2
    spread = square * (p / (2 * middle)) ** 2
    small = spread < _SMALL_SQUARE
    s = jnp.where(small, spread, 0)
    near = middle / (1 + s * (1 / 3 + s * (1 / 5 + s * (1 / 7 + s / 9))))
    far = folded_mean(jnp.where(small, 0, p), ratio, jnp.sqrt(jnp.where(small, 1, square)))
    return nan_unless((p >= 0) & (middle > 0), p / jnp.where(small, near, far))


def bayonet_greatest_effectiveness(
    arrangement: str, *, capacity_ratio: ArrayLike, conductance_ratio: ArrayLike
) -> Array:
    """The P of an endless bayonet; see `bayonet_effectiveness`.

        P = 2/(1 + R + S)

    NaN for a negative argument.

    >>> print(f"{bayonet_greatest_effectiveness('parallel', capacity_ratio=0.0, conductance_ratio=2.0):.2f}")
    0.50
    """
    ratio, inner = floats(capacity_ratio, conductance_ratio)
    return 2 / (1 + ratio + jnp.sqrt(_bayonet_square(arrangement, ratio, inner)))


def rate_exchanger_with_loss(
    arrangement: str,
    *,
    conductance: ArrayLike,
    loss_conductance: ArrayLike,
    outer_capacity_rate: ArrayLike,
    inner_capacity_rate: ArrayLike,
    outer_inlet_temperature: ArrayLike,
    inner_inlet_temperature: ArrayLike,
    ambient_temperature: ArrayLike,
) -> RatingWithLoss:
    """Outlets of a double pipe, in "counterflow" or "parallel", whose outer stream also loses heat to the surroundings.

        C_o dT_o/dx = -UA (T_o - T_i) - UA_loss (T_o - T_a),   ±C_i dT_i/dx = UA (T_o - T_i)

    Solved exactly, in a form that does not overflow. Conductances and capacity rates are in W/K.
    NaN for a negative conductance, and unless the rest are positive and finite.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 13.55, integrated.

    >>> pipe = dict(conductance=2e3, loss_conductance=100.0, outer_capacity_rate=1e3, inner_capacity_rate=1e3)
    >>> given = dict(outer_inlet_temperature=400.0, inner_inlet_temperature=300.0, ambient_temperature=300.0)
    >>> print(f"{rate_exchanger_with_loss('counterflow', **pipe, **given).heat_loss:.0f}")
    6313
    """
    conductance, loss, outer_rate, inner_rate, outer, inner, ambient = floats(
        conductance, loss_conductance, outer_capacity_rate, inner_capacity_rate,
        outer_inlet_temperature, inner_inlet_temperature, ambient_temperature,
    )  # fmt: skip
    rates = (outer_rate > 0) & (inner_rate > 0) & (outer_rate + inner_rate < jnp.inf)
    possible = rates & (conductance >= 0) & (loss >= 0) & (outer > 0) & (inner > 0) & (ambient > 0)
    outer, inner, sign = outer - ambient, inner - ambient, -1 if _against(arrangement) else 1

    # The exponential of the 2 × 2 matrix is exp(mean) cosh δ (I + tanh(δ)/δ [[-half, a], [±b, half]]).
    a, b, leak = conductance / outer_rate, conductance / inner_rate, loss / outer_rate
    mean, half = -(a + leak + sign * b) / 2, (a + leak - sign * b) / 2
    square = mean**2 - sign * b * leak
    small, t = square < _SMALL_SQUARE, _tanh_ratio(square)
    s, delta = jnp.where(small, square, 0), jnp.sqrt(jnp.where(small, 1, square))
    shift = jnp.where(small, 0, delta)
    cosh = jnp.where(small, 1 + s * (1 / 2 + s * (1 / 24 + s * (1 / 720 + s / 40320))), (1 + jnp.exp(-2 * delta)) / 2)
    if sign < 0:
        outer_outlet = (jnp.exp(mean - shift) / cosh * outer + a * t * inner) / (1 + half * t)
        inner_outlet = (jnp.exp(-mean - shift) / cosh * inner + b * t * outer) / (1 + half * t)
    else:
        outer_outlet = jnp.exp(mean + shift) * cosh * ((1 - half * t) * outer + a * t * inner)
        inner_outlet = jnp.exp(mean + shift) * cosh * ((1 + half * t) * inner + b * t * outer)
    duty = inner_rate * (inner_outlet - inner)
    parts = (outer_outlet + ambient, inner_outlet + ambient, duty, outer_rate * (outer - outer_outlet) - duty)
    return RatingWithLoss(*(nan_unless(possible, part) for part in parts))


def run_around_conductance(
    hot_arrangement: str = "counterflow",
    cold_arrangement: str = "counterflow",
    *,
    hot_conductance: ArrayLike,
    cold_conductance: ArrayLike,
    hot_capacity_rate: ArrayLike,
    cold_capacity_rate: ArrayLike,
    loop_capacity_rate: ArrayLike,
) -> Array:
    """Duty per kelvin between the inlets [W/K] of two exchangers, of these UA, joined by a circulating stream.

        1/G = 1/G_hot + 1/G_cold - 1/C_loop

    Each G is that exchanger's `effective_conductance`. NaN unless every argument is positive.
    Source: the balances round the loop of Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., section 12.4.

    >>> coils = dict(hot_conductance=3e3, cold_conductance=5e3, hot_capacity_rate=1e3, cold_capacity_rate=1.7e3)
    >>> print(f"{run_around_conductance(**coils, loop_capacity_rate=1346.5):.1f}")
    738.7
    """
    hot_ua, cold_ua, hot, cold, loop = floats(
        hot_conductance, cold_conductance, hot_capacity_rate, cold_capacity_rate, loop_capacity_rate
    )
    taken = effective_conductance(hot_arrangement, conductance=hot_ua, hot_capacity_rate=hot, cold_capacity_rate=loop)
    given = effective_conductance(
        cold_arrangement, conductance=cold_ua, hot_capacity_rate=loop, cold_capacity_rate=cold
    )
    return nan_unless((hot_ua > 0) & (cold_ua > 0), 1 / (1 / taken + 1 / given - 1 / loop))


def best_loop_capacity_rate(
    *,
    hot_conductance: ArrayLike,
    cold_conductance: ArrayLike,
    hot_capacity_rate: ArrayLike,
    cold_capacity_rate: ArrayLike,
) -> Array:
    """The capacity rate [W/K] at which a run-around loop between two counterflow exchangers carries most heat.

        C_loop = (UA_hot + UA_cold)/(UA_hot/C_hot + UA_cold/C_cold)

    The pair then acts as one counterflow exchanger with the two UA in series. NaN unless every argument is positive.
    Source: the stationary point of `run_around_conductance`.

    >>> coils = dict(hot_conductance=3e3, cold_conductance=5e3, hot_capacity_rate=1e3, cold_capacity_rate=1.7e3)
    >>> print(f"{best_loop_capacity_rate(**coils):.1f}")
    1346.5
    """
    hot_ua, cold_ua, hot, cold = floats(hot_conductance, cold_conductance, hot_capacity_rate, cold_capacity_rate)
    possible = (hot_ua > 0) & (cold_ua > 0) & (hot > 0) & (cold > 0)
    return nan_unless(possible, (hot_ua + cold_ua) / (hot_ua / hot + cold_ua / cold))


def required_loop_capacity_rate(
    *,
    branch: str,
    effective_conductance: ArrayLike,
    hot_conductance: ArrayLike,
    cold_conductance: ArrayLike,
    hot_capacity_rate: ArrayLike,
    cold_capacity_rate: ArrayLike,
) -> Array:
    """The loop's capacity rate [W/K] for a `run_around_conductance`, with two counterflow exchangers.

    The `branch` is "low" or "high": below or above `best_loop_capacity_rate`. NaN if it has no root, as when
    more is asked than the best loop gives, or on the high branch less than an endless circulation gives.

    >>> coils = dict(hot_conductance=3e3, cold_conductance=5e3, hot_capacity_rate=1e3, cold_capacity_rate=1.7e3)
    >>> print(f"{required_loop_capacity_rate(branch='low', effective_conductance=300.0, **coils):.0f}")
    300
    """
    if branch not in ("low", "high"):
        raise ValueError(f"the branch is 'low' or 'high', not {branch!r}")
    wanted, hot_ua, cold_ua, hot, cold = floats(
        effective_conductance, hot_conductance, cold_conductance, hot_capacity_rate, cold_capacity_rate
    )
    coils = {
        "hot_conductance": hot_ua,
        "cold_conductance": cold_ua,
        "hot_capacity_rate": hot,
        "cold_capacity_rate": cold,
    }
    best = best_loop_capacity_rate(**coils)

    def excess(loop: Array, _: None) -> Array:
        return run_around_conductance("counterflow", "counterflow", **coils, loop_capacity_rate=loop) - wanted

    return bracketed_root(excess, wanted / 2 if branch == "low" else 1e9 * best, best)


def heat_pipe_conductance(
    *,
    hot_conductance: ArrayLike,
    cold_conductance: ArrayLike,
    hot_capacity_rate: ArrayLike,
    cold_capacity_rate: ArrayLike,
    rows: ArrayLike | None = None,
) -> Array:
    """Duty per kelvin between the inlets [W/K] of two streams in counterflow over `rows` of isothermal heat pipes.

    One row is a run-around loop with an endless circulation. Without `rows` there are many, which is counterflow with
    1/UA = 1/UA_hot + 1/UA_cold. The UA are those of all rows together. NaN unless every argument is positive and,
    given `rows`, there is at least one and a capacity rate is finite.
    Source: the balances on Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., section 12.4.

    >>> pipes = dict(hot_conductance=4e3, cold_conductance=4e3, hot_capacity_rate=1e3, cold_capacity_rate=1e3)
    >>> print(f"{heat_pipe_conductance(**pipes):.1f} {heat_pipe_conductance(**pipes, rows=4):.1f}")
    666.7 648.9
    """
    hot_ua, cold_ua, hot, cold, count = floats(
        hot_conductance, cold_conductance, hot_capacity_rate, cold_capacity_rate, 1 if rows is None else rows
    )
    if rows is None:
        series = nan_unless((hot_ua > 0) & (cold_ua > 0), 1 / (1 / hot_ua + 1 / cold_ua))
        return effective_conductance("counterflow", conductance=series, hot_capacity_rate=hot, cold_capacity_rate=cold)
    row = run_around_conductance(
        hot_conductance=hot_ua / count,
        cold_conductance=cold_ua / count,
        hot_capacity_rate=hot,
        cold_capacity_rate=cold,
        loop_capacity_rate=jnp.inf,
    )
    lesser, greater = jnp.where(hot > cold, cold, hot), jnp.where(hot > cold, hot, cold)
    return nan_unless(count >= 1, lesser * in_counterflow_series(row / lesser, lesser / greater, count))
