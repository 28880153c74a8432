"""Effectiveness against transfer units, for every flow arrangement.

All is in terms of stream 1, which may be either: P = ΔT₁/(difference of the inlets), N = UA/C₁ and R = C₁/C₂.
No minimum or maximum of the capacity rates is taken, so nothing has a kink at R = 1.
"""

from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.heat._crossflow import UNMIXED_NTU_LIMIT, mean_at, mixed_mean, mixed_peak_ntu, unmixed_mean
from jaxflow.heat._means import log_mean_temperature_difference as log_mean
from jaxflow.numerics import bracketed_root
from jaxflow.numerics._arrays import epsilon, floats, nan_unless
from jaxflow.numerics._elementary import log
from jaxflow.numerics._removable import mean_decay


class _Unit(NamedTuple):
    """One exchanger of an arrangement."""

    effectiveness: Callable[[Array, Array], Array]  # P of N and R
    mean: Callable[[Array, Array], Array]  # P/N of P and R: the mean difference over that of the inlets
    greatest: Callable[[Array], Array]  # of R


def _rise(ntu: Array, rate: ArrayLike) -> Array:
    """(1 - exp(-rate N))/rate."""
    return ntu * mean_decay(ntu * rate)


def _counterflow(ntu: Array, ratio: Array) -> Array:
    # Both branches are the same analytic function; each is the form that cannot overflow on its side.
    rise = _rise(ntu, jnp.where(ratio > 1, ratio - 1, 1 - ratio))
    return rise / (1 + jnp.where(ratio > 1, 1, ratio) * rise)


def counterflow_mean(p: Array, ratio: Array) -> Array:
    """P/N in counterflow."""
    return log_mean(1 - p, 1 - ratio * p)


def _counterflow_greatest(ratio: Array) -> Array:
    return 1 / jnp.where(ratio > 1, ratio, 1)


def _parallel_greatest(ratio: Array) -> Array:
    return 1 / (1 + ratio)


def folded_effectiveness(ntu: Array, ratio: Array, root: Array) -> Array:
    """P = 2/(1 + R + S coth(N S/2)), for a stream that goes out and back: two tube passes, or a bayonet."""
    rise = _rise(ntu, root)
    return rise / (1 + (1 + ratio - root) * rise / 2)


def folded_mean(p: Array, ratio: Array, root: Array) -> Array:
    """P/N for `folded_effectiveness`."""
    return log_mean(1 - p * (1 + ratio - root) / 2, 1 - p * (1 + ratio + root) / 2)


def folded_unit(root: Callable[[Array], Array]) -> _Unit:
    """The arrangement whose S is this function of R."""
    return _Unit(
        lambda n, r: folded_effectiveness(n, r, root(r)),
        lambda p, r: folded_mean(p, r, root(r)),
        lambda r: 2 / (1 + r + root(r)),
    )


def _first_mixed_mean(p: Array, ratio: Array) -> Array:
    own = log_mean(1.0, 1 - p)
    return log_mean(own, own - ratio * p)


def _first_mixed_greatest(ratio: Array) -> Array:
    return 1 - jnp.exp(-1 / jnp.maximum(ratio, 1e-3))  # below that the exponential and its slopes are zero


def _second_mixed_mean(p: Array, ratio: Array) -> Array:
    other = log_mean(1.0, 1 - ratio * p)
    return log_mean(other, other - p)


def _both_mixed_greatest(ratio: Array) -> Array:
    ntu = mixed_peak_ntu(ratio)
    return ntu * mixed_mean(ntu, ratio)


_UNITS = {
    "counterflow": _Unit(_counterflow, counterflow_mean, _counterflow_greatest),
    "parallel": _Unit(lambda n, r: _rise(n, 1 + r), lambda p, r: log_mean(1.0, 1 - (1 + r) * p), _parallel_greatest),
    "shell-and-tube": folded_unit(lambda r: jnp.sqrt(1 + r * r)),
    "crossflow-unmixed": _Unit(
        lambda n, r: n * unmixed_mean(n, r),
        lambda p, r: mean_at(unmixed_mean, p, r, UNMIXED_NTU_LIMIT / jnp.maximum(r, 1)),
        _counterflow_greatest,
    ),
    "crossflow-first-mixed": _Unit(lambda n, r: _rise(_rise(n, r), 1), _first_mixed_mean, _first_mixed_greatest),
    "crossflow-second-mixed": _Unit(lambda n, r: _rise(_rise(n, 1), r), _second_mixed_mean, mean_decay),
    "crossflow-both-mixed": _Unit(
        lambda n, r: n * mixed_mean(n, r),
        lambda p, r: mean_at(mixed_mean, p, r, mixed_peak_ntu(jax.lax.stop_gradient(r))),
        _both_mixed_greatest,
    ),
    "first-stirred": _Unit(
        lambda n, r: _rise(n, r) / (1 + _rise(n, r)), lambda p, r: log_mean(1 - p, 1 - (1 + r) * p), _parallel_greatest
    ),
    "second-stirred": _Unit(
        lambda n, r: _rise(n, 1) / (1 + r * _rise(n, 1)),
        lambda p, r: log_mean(1 - r * p, 1 - (1 + r) * p),
        _parallel_greatest,
    ),
    "both-stirred": _Unit(
        lambda n, r: n / (1 + n * (1 + r)),
        lambda p, r: nan_unless((1 + r) * p < 1, 1 - (1 + r) * p),
        _parallel_greatest,
    ),
}

ARRANGEMENTS = tuple(_UNITS)


def _unit(arrangement: str | _Unit) -> _Unit:
    if isinstance(arrangement, _Unit):
        return arrangement
    if arrangement not in _UNITS:
        raise ValueError(f"unknown arrangement {arrangement!r}: choose from {', '.join(ARRANGEMENTS)}")
    return _UNITS[arrangement]


def in_counterflow_series(p: Array, ratio: Array, count: ArrayLike) -> Array:
    """P of `count` units of effectiveness p in overall counterflow. A count of 1/n undoes a count of n.

    The ratio z of a unit's end differences is raised to the power of the count.
    """
    if isinstance(count, int | float) and count == 1:
        return p
    lesser, greater = jnp.where(ratio > 1, 1, ratio), jnp.where(ratio > 1, ratio, 1)
    wide_end = 1 / (1 - lesser * p)
    z = (1 - greater * p) * wide_end
    # A pinched unit has z = 0 to rounding error. Lifting it by less than that keeps the logarithm and the slope.
    z += jax.lax.stop_gradient(jnp.where(jnp.abs(z) < 64 * epsilon(z), jnp.maximum(z, epsilon(z) / 8) - z, 0))
    decay, close = -log(z), z > 0.5
    whole = decay * count
    top = jnp.where(close, mean_decay(whole) * count, 1 - jnp.exp(-whole))
    rise = p * wide_end * top / jnp.where(close, mean_decay(decay), 1 - z)
    return rise / (1 + lesser * rise)


def _count(shells: ArrayLike, traced: Array) -> ArrayLike:
    """A plain 1 stays plain, so that one shell costs nothing extra."""
    return 1 if isinstance(shells, int | float) and shells == 1 else traced


def effectiveness(arrangement: str, *, ntu: ArrayLike, capacity_ratio: ArrayLike, shells: ArrayLike = 1) -> Array:
    """Temperature change of stream 1 over the difference of the inlets, P, from N = UA/C₁ and R = C₁/C₂.

        counterflow      P = (1 - K)/(1 - R K),   K = exp(-N (1 - R))
        parallel         P = (1 - exp(-N (1 + R)))/(1 + R)
        shell-and-tube   P = 2/(1 + R + S coth(N S/2)),   S = √(1 + R²)   (one shell pass, two tube passes)

    `ARRANGEMENTS` also names four single-pass crossflows, and three vessels in which one stream or both are stirred to
    their outlet temperature; "first" is stream 1. Two crossflow passes in overall counterflow are two `shells`.
    Stream 1 is either stream; if it has the smaller capacity rate, P is the usual effectiveness. R = 0 means that the
    other stream condenses or boils. `shells` equal units share the area, in overall counterflow.
    Valid for constant U and heat capacities. NaN for a negative N or R, or fewer than one shell.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., chapter 13; its charts as closed forms.

    >>> print(f"{effectiveness('counterflow', ntu=2.0, capacity_ratio=1.0):.4f}")
    0.6667
    """
    ntu, ratio, count = floats(ntu, capacity_ratio, shells)
    shells = _count(shells, count)
    single = _unit(arrangement).effectiveness(ntu / shells, ratio)
    return nan_unless((ntu >= 0) & (ratio >= 0) & (count >= 1), in_counterflow_series(single, ratio, shells))


def greatest_effectiveness(arrangement: str, *, capacity_ratio: ArrayLike, shells: ArrayLike = 1) -> Array:
    """The P of stream 1 that no area exceeds. Its excess over the P required is a finite margin of feasibility.

        counterflow: min(1, 1/R),   parallel: 1/(1 + R),   one shell: 2/(1 + R + √(1 + R²))

    It is the limit of infinite area, except in crossflow with both streams mixed, where P passes through a peak.
    NaN for a negative R or fewer than one shell. Source: the limits of `effectiveness`.

    >>> print(f"{greatest_effectiveness('shell-and-tube', capacity_ratio=1.0):.4f}")
    0.5858
    """
    ratio, count = floats(capacity_ratio, shells)
    limit = _unit(arrangement).greatest
    # Units that already reach the limit of counterflow gain nothing in series, and at R = 1 have no end differences.
    greatest = in_counterflow_series(
        limit(ratio), ratio, 1 if limit is _counterflow_greatest else _count(shells, count)
    )
    return nan_unless((ratio >= 0) & (count >= 1), greatest)


def _one_shell(
    arrangement: str, p: ArrayLike, ratio: ArrayLike, shells: ArrayLike
) -> tuple[Array, Array, Array, Array]:
    """P and P/N of each of the equal units that together reach `p`; and R and the count as arrays."""
    p, ratio, count = floats(p, ratio, shells)
    single = in_counterflow_series(p, ratio, 1 / _count(shells, count))
    possible = (p >= 0) & (p < 1) & (p * ratio < 1) & (ratio >= 0) & (count >= 1)
    return single, nan_unless(possible, _unit(arrangement).mean(single, ratio)), ratio, count


def relative_mean(arrangement: str, p: Array, ratio: Array, shells: ArrayLike) -> Array:
    """P/N of all shells together: the mean temperature difference over that of the inlets."""
    single, mean, ratio, count = _one_shell(arrangement, p, ratio, shells)
    if isinstance(_count(shells, count), int):
        return mean
    return mean / counterflow_mean(single, ratio) * counterflow_mean(p, ratio)


def ntu_from_effectiveness(
    arrangement: str, *, effectiveness: ArrayLike, capacity_ratio: ArrayLike, shells: ArrayLike = 1
) -> Array:
    """The N = UA/C₁, of all shells together, at which stream 1 reaches the effectiveness P.

        counterflow   N = ln((1 - R P)/(1 - P))/(1 - R)

    The inverse of `effectiveness`: in closed form, except for crossflow with neither or both streams mixed.
    With both mixed there may be two roots, and this is the smaller. NaN unless 0 ≤ P < `greatest_effectiveness`;
    with neither mixed, also beyond UA/C_min = 10,000.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., chapter 13.

    >>> print(f"{ntu_from_effectiveness('counterflow', effectiveness=0.75, capacity_ratio=1.0):.4f}")
    3.0000
    """
    single, mean, _, count = _one_shell(arrangement, effectiveness, capacity_ratio, shells)
    return count * single / mean


def correction_factor(
    arrangement: str, *, effectiveness: ArrayLike, capacity_ratio: ArrayLike, shells: ArrayLike = 1
) -> Array:
    """F, the true mean temperature difference over the log mean of counterflow, from P and R of either stream.

        q = U A F ΔT_lm,   F = N_counterflow(P, R)/N(P, R)

    F is 1 at P = 0, and falls steeply near `greatest_effectiveness`; designs customarily keep it above 0.75 or 0.8.
    NaN unless 0 ≤ P < `greatest_effectiveness`.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., section 13.2.

    >>> print(f"{correction_factor('shell-and-tube', effectiveness=4 / 7, capacity_ratio=1.0, shells=2):.7f}")
    0.9209375
    """
    single, mean, ratio, _ = _one_shell(arrangement, effectiveness, capacity_ratio, shells)
    return mean / counterflow_mean(single, ratio)


def capacity_ratio_from_effectiveness(
    arrangement: str, *, effectiveness: ArrayLike, ntu: ArrayLike, shells: ArrayLike = 1
) -> Array:
    """The R = C₁/C₂ at which stream 1 reaches the effectiveness P: it gives the flow of coolant that a duty needs.

    P falls as R grows, so there is one root, below 1/P. NaN unless 0 < P < what an endless flow gives at this N.
    Source: `effectiveness`, solved for R.

    >>> print(f"{capacity_ratio_from_effectiveness('counterflow', effectiveness=0.75, ntu=3.0):.4f}")
    1.0000
    """
    wanted, ntu, count = floats(effectiveness, ntu, shells)
    each, shells = _unit(arrangement).effectiveness, _count(shells, count)

    def excess(ratio: Array, _: None) -> Array:
        return in_counterflow_series(each(ntu / shells, ratio), ratio, shells) - wanted

    return nan_unless((wanted > 0) & (ntu > 0) & (count >= 1), bracketed_root(excess, 0.0, 2 / wanted))


def shells_required(
    arrangement: str,
    *,
    effectiveness: ArrayLike,
    capacity_ratio: ArrayLike,
    min_correction_factor: ArrayLike | None = None,
) -> Array:
    """How many equal shells in series reach the effectiveness P, as a real number: round it up.

        n = N_counterflow(P, R)/N_counterflow(p, R)

    p is the `greatest_effectiveness` of one shell or, given a floor on F, the effectiveness at which it has that F.
    NaN unless counterflow can reach P, and the floor is below 1. Source: the rule for shells in series, solved for n.

    >>> duty = dict(effectiveness=0.8, capacity_ratio=1.0)
    >>> print(f"{shells_required('shell-and-tube', **duty):.2f}")
    2.83
    >>> print(f"{shells_required('shell-and-tube', **duty, min_correction_factor=0.8):.2f}")
    3.98
    """
    p, ratio, floor = floats(
        effectiveness, capacity_ratio, 0.0 if min_correction_factor is None else min_correction_factor
    )
    unit = _unit(arrangement)
    single = unit.greatest(ratio) * (1 - 64 * epsilon(p))
    if min_correction_factor is not None:

        def surplus(q: Array) -> Array:
            factor = unit.mean(q, ratio) / counterflow_mean(q, ratio)
            return jnp.where(jnp.isnan(factor), -1, factor - floor)  # an implicit inverse gives out near the limit

        # F falls to zero only logarithmically, and at R = 0 not at all, so it may stay above the floor throughout.
        top = single * (1 - epsilon(p) ** 0.33)
        binds = surplus(top) < 0
        root = bracketed_root(lambda q, _: jnp.where(binds, surplus(q), q - top / 2), 0.0, top)
        single = jnp.where(binds, root, top)
    count = p / single * counterflow_mean(single, ratio) / counterflow_mean(p, ratio)
    return nan_unless((p >= 0) & (ratio >= 0) & (floor >= 0) & (floor < 1), count)
