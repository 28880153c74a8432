"""Stirred tanks in series, and tubes with back-mixing: what lies between one tank and plug flow."""

from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.numerics import bracketed_root
from jaxflow.numerics._arrays import epsilon, floats, nan_unless
from jaxflow.numerics._compile import tuned_jit
from jaxflow.numerics._removable import expm1_ratio, log1p_ratio
from jaxflow.reactors._ideal import Rate, alike, compiled_whole, find_fall, stirred_tank_outlet, stirred_tank_time
from jaxflow.reactors._integrated import log_fall

# From a tank's concentration, and the rate and residence time in the next tank, to its own rate and residence time.
Rule = Callable[[Rate, Array, Array, Array], tuple[Array, Array]]


class Cascade(NamedTuple):
    """The residence time [s] and concentration of each tank along the last axis, from the first to the last."""

    residence_times: Array
    concentrations: Array


class TankCount(NamedTuple):
    """A number of tanks, as a real number that has a slope and rounded up."""

    tanks: Array
    whole_tanks: Array


def equal_times(rate: Rate, c: Array, next_rate: Array, next_time: Array) -> tuple[Array, Array]:
    return jnp.broadcast_to(rate(c), c.shape), next_time


def least_times(rate: Rate, c: Array, next_rate: Array, next_time: Array) -> tuple[Array, Array]:
    """The total has no slope in c when τ = (r/r_next - 1)/r'. Where the rate is flat, every split is as good."""
    own, slope = jax.jvp(lambda c: jnp.broadcast_to(rate(c), c.shape).astype(c.dtype), (c,), (jnp.ones_like(c),))
    time = jnp.where(slope == 0, next_time, (own / next_rate - 1) / jnp.where(slope == 0, 1, slope))
    return own, nan_unless(slope >= 0, time)


def _upstream(
    rate: Rate, rule: Rule, inlet: Array, outlet: Array, last_time: Array, tanks: ArrayLike, slots: int
) -> tuple[Array, tuple[Array, Array]]:
    """How far the feed is above the outlet, and the tanks' times and concentrations from the last to the first.

    Against the flow, each tank is explicit. `tanks` may be traced; slots beyond it get no time.
    """

    def step(carry: tuple[Array, Array, Array], place: Array) -> tuple[tuple[Array, Array, Array], tuple[Array, Array]]:
        rise, next_rate, next_time = carry
        # A trial that passes the feed must not overflow, nor leave a table.
        c = jnp.where((outlet + rise < inlet) & (place < tanks), outlet + rise, inlet)
        own, time = rule(rate, c, next_rate, next_time)
        time = jnp.where(place == 0, next_time, jnp.where(place < tanks, time, 0))
        return (rise + time * own, own, time), (time, c)

    zero = jnp.zeros_like(outlet)
    (rise, _, _), each = jax.lax.scan(step, (zero, zero + 1, zero + last_time), jnp.arange(slots))
    return rise, each


def sized_backwards(
    rate: Rate, rule: Rule, inlet: ArrayLike, outlet: ArrayLike, tanks: ArrayLike, slots: int
) -> tuple[Array, Array]:
    """The times and concentrations that join the two ends, along a new first axis from the last tank to the first."""
    c0, c, count = alike(rate, inlet, outlet, tanks)
    fall, alone = log_fall(c0, c), stirred_tank_time(rate, concentration=c, inlet_concentration=c0)

    def overshoot(time: Array, _: None) -> Array:
        return jnp.log1p(_upstream(rate, rule, c0, c, time, count, slots)[0] / c) - fall

    start = alone * jnp.expm1(fall / count) / jnp.expm1(fall)  # exact at first order
    last_time = bracketed_root(overshoot, jnp.zeros_like(c), 1.001 * alone, start=start)
    times, concentrations = _upstream(rate, rule, c0, c, last_time, count, slots)[1]
    possible = jnp.all(times >= 0, axis=0)
    return nan_unless(possible, times), nan_unless(possible, concentrations)


def fall_through_equal_tanks(
    rate: Rate, inlet: ArrayLike, time: ArrayLike, tanks: ArrayLike, slots: int
) -> tuple[Array, Array]:
    """ln(c₀/c) and whether the reactant runs out, by one root for all of the tanks. The rate must rise with c."""
    c0, each, count = alike(rate, inlet, time, tanks)

    def overshoot(fall: Array) -> Array:
        c = c0 * jnp.exp(-fall)
        return fall - jnp.log1p(_upstream(rate, equal_times, c0, c, each, count, slots)[0] / c)

    return find_fall(overshoot, c0)


def _cascade(rate: Rate, rule: Rule, inlet: ArrayLike, outlet: ArrayLike, tanks: int) -> Cascade:
    if not isinstance(tanks, int) or tanks < 1:
        raise ValueError("tanks sets the length of the result, so it must be a Python integer of at least 1")
    return Cascade(*(jnp.moveaxis(x[::-1], 0, -1) for x in sized_backwards(rate, rule, inlet, outlet, tanks, tanks)))


@compiled_whole
def cascade_outlets(
    rate: Rate, *, residence_times: ArrayLike, inlet_concentration: ArrayLike, rate_factors: ArrayLike = 1.0
) -> Array:
    """The concentration after each stirred tank of a series, whose residence times [s] lie along the last axis.

        cᵢ₋₁ - cᵢ = τᵢ fᵢ r(cᵢ)

    `rate_factors` multiply the rate tank by tank, as an `arrhenius_ratio` does for tanks at different temperatures.
    NaN for a negative factor, and as for `stirred_tank_outlet`.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 5.84 to 5.86.

    >>> print(cascade_outlets(lambda c: 0.1 * c, residence_times=jnp.array([10.0, 30.0]), inlet_concentration=80.0))
    [40. 10.]
    """
    times, factors, inlet = floats(residence_times, rate_factors, inlet_concentration)
    times = jnp.moveaxis(nan_unless((times >= 0) & (factors >= 0), times * factors), -1, 0)
    c0, _ = alike(rate, inlet, times[0])

    def step(c: Array, time: Array) -> tuple[Array, Array]:
        c = stirred_tank_outlet(rate, residence_time=time, inlet_concentration=c)
        return c, c

    return jnp.moveaxis(jax.lax.scan(step, c0, times)[1], 0, -1)


@compiled_whole
def equal_cascade(rate: Rate, *, concentration: ArrayLike, inlet_concentration: ArrayLike, tanks: int) -> Cascade:
    """The equal stirred tanks that bring a reactant down to a concentration.

        cᵢ₋₁ - cᵢ = τ r(cᵢ);  at first order  τ = ((c₀/c)^(1/N) - 1)/k

    NaN unless 0 < c ≤ c₀ and the rate is positive.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 5.84 to 5.86.

    >>> cascade = equal_cascade(lambda c: 0.1 * c, concentration=10.0, inlet_concentration=90.0, tanks=2)
    >>> print(cascade.residence_times, cascade.concentrations)
    [20. 20.] [30. 10.]
    """
    return _cascade(rate, equal_times, inlet_concentration, concentration, tanks)


@compiled_whole
def smallest_cascade(rate: Rate, *, concentration: ArrayLike, inlet_concentration: ArrayLike, tanks: int) -> Cascade:
    """The stirred tanks of least total volume that bring a reactant down to a concentration.

        Σ (cᵢ₋₁ - cᵢ)/r(cᵢ) is least where  τᵢ = (r(cᵢ)/r(cᵢ₊₁) - 1)/r'(cᵢ)

    They are equal at first order; above it they grow along the series, and below it they shrink. Valid for a rate
    that rises with the concentration. NaN unless 0 < c ≤ c₀ and the rate is positive, and if it falls in any tank.
    Source: derived from Liu and Li, Principles of Environmental Engineering, eq. 5.84.

    >>> cascade = smallest_cascade(lambda c: c / (1 + c), concentration=1.0, inlet_concentration=16.0, tanks=2)
    >>> print(cascade.residence_times, cascade.concentrations)
    [15.  6.] [4. 1.]
    """
    return _cascade(rate, least_times, inlet_concentration, concentration, tanks)


@compiled_whole
def cascade_tank_count(
    rate: Rate,
    *,
    concentration: ArrayLike,
    inlet_concentration: ArrayLike,
    residence_time: ArrayLike,
    max_tanks: int = 200,
) -> TankCount:
    """How many stirred tanks, each of this residence time [s], bring a reactant down to a concentration.

        N = ln(c₀/c)/ln(1 + k τ)  at first order

    For any rate, tanks are counted from the outlet, and the share of the first that is needed is taken in ln c.
    NaN unless 0 < c ≤ c₀ and the time and rate are positive, and if it takes more than `max_tanks`.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 5.86 and 5.87.

    >>> count = cascade_tank_count(lambda c: 0.1 * c, concentration=1.0, inlet_concentration=10.0, residence_time=10.0)
    >>> print(f"{count.tanks:.3f} {count.whole_tanks:.0f}")
    3.322 4
    """
    c0, c, tau = alike(rate, inlet_concentration, concentration, residence_time)

    def step(left: Array, _: None) -> tuple[Array, Array]:
        here = c0 * jnp.exp(-left)
        one = jnp.log1p(tau * rate(here) / here)
        one = jnp.where(left > 0, nan_unless(one > 0, one), 1)
        return jnp.where(left > one, left - one, 0), jnp.where(left > one, 1, left / one)

    left, shares = jax.lax.scan(step, log_fall(c0, c), length=max_tanks)
    count = nan_unless((left == 0) & (c > 0) & (c <= c0) & (tau > 0), jnp.sum(shares, axis=0))
    return TankCount(count, jnp.ceil(count * (1 - 100 * epsilon(count))))  # rounding must not buy a tank


@tuned_jit
def tank_volume_efficiency(*, conversion: ArrayLike, order: ArrayLike) -> Array:
    """The volume of plug flow over that of one stirred tank, for the same conversion by a power law.

        order 0: 1;  order 1: -(1 - x) ln(1 - x)/x;  order 2: 1 - x;  and likewise for any order

    NaN for a negative order, and unless 0 ≤ x < 1.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 5.88 to 5.91.

    >>> print(f"{tank_volume_efficiency(conversion=0.9, order=1.0):.4f}")
    0.2558
    """
    x, n = floats(conversion, order)
    efficiency = (1 - x) * log1p_ratio(-x) * expm1_ratio((n - 1) * jnp.log1p(-x))
    return nan_unless((x >= 0) & (x < 1) & (n >= 0), efficiency)


@tuned_jit
def cascade_volume_efficiency(*, conversion: ArrayLike, tanks: ArrayLike) -> Array:
    """The volume of plug flow over that of equal stirred tanks in series, for the same conversion at first order.

        efficiency = l/(N (exp(l/N) - 1)),  l = -ln(1 - x)

    For another rate, divide `batch_reaction_time` by the sum of the times of `equal_cascade`.
    NaN unless 0 ≤ x < 1 and N ≥ 1.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 5.92.

    >>> print(f"{cascade_volume_efficiency(conversion=0.9, tanks=4):.4f}")
    0.7396
    """
    x, tanks = floats(conversion, tanks)
    return nan_unless((x >= 0) & (x < 1) & (tanks >= 1), 1 / expm1_ratio(-jnp.log1p(-x) / tanks))


def _dispersed_fall(damkohler: Array, peclet: Array) -> Array:
    """ln(c₀/c), in a form that neither overflows in plug flow nor cancels in a tank."""
    a = jnp.sqrt(1 + 4 * damkohler / peclet)
    half = 2 * damkohler / (1 + a)
    return half + jnp.log1p(-(half**2) * jnp.expm1(-a * peclet) / (a * peclet**2))


def dispersion_outlet_fraction(*, damkohler: ArrayLike, peclet: ArrayLike) -> Array:
    """The share of a reactant that leaves a tube with axial dispersion and closed ends, at first order.

        c/c₀ = 4 a exp(Pe (1 - a)/2)/((1 + a)² - (1 - a)² exp(-a Pe)),  a = √(1 + 4 Da/Pe)

    Da = k L/u and Pe = u L/D_axial. It tends to a stirred tank at small Pe and to plug flow at large.
    NaN unless Da ≥ 0 and Pe > 0.
    Source: Wehner and Wilhelm's solution of Liu and Li, Principles of Environmental Engineering, eq. 5.66;
    checked against a numerical solution of that equation.

    >>> print(f"{dispersion_outlet_fraction(damkohler=2.5, peclet=8.0):.4f}")
    0.1299
    """
    damkohler, peclet = floats(damkohler, peclet)
    return nan_unless((damkohler >= 0) & (peclet > 0), jnp.exp(-_dispersed_fall(damkohler, peclet)))


@tuned_jit
def dispersion_damkohler(*, outlet_fraction: ArrayLike, peclet: ArrayLike) -> Array:
    """The k L/u that leaves this share of a reactant; the inverse of `dispersion_outlet_fraction`.

    NaN unless the share is above 0 and at most 1, and Pe > 0.

    >>> print(f"{dispersion_damkohler(outlet_fraction=0.1, peclet=8.0):.3f}")
    2.888
    """
    left, peclet = floats(outlet_fraction, peclet)
    fall = nan_unless((left > 0) & (left <= 1) & (peclet > 0), -jnp.log(left))
    return bracketed_root(lambda x, _: _dispersed_fall(x, peclet) - fall, fall / 2, 2 * jnp.expm1(fall), start=fall)
