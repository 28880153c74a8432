"""Steady continuous cultures with a sterile feed. Concentrations are in kg/m³, and specific rates in 1/s."""

import math

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.numerics._arrays import epsilon, floats, nan_unless
from jaxflow.numerics._compile import tuned_jit
from jaxflow.reactors._cultures import Culture
from jaxflow.reactors._growth import monod_growth_rate, monod_substrate, peak_growth, substrate_uptake_rate


@tuned_jit
def washout_dilution_rate(
    *,
    feed_substrate: ArrayLike,
    max_growth_rate: ArrayLike,
    half_saturation: ArrayLike,
    inhibition_constant: ArrayLike = math.inf,
    decay_rate: ArrayLike = 0.0,
) -> Array:
    """The dilution rate [1/s], or 1/sludge age, at and above which no culture can last.

        D = μ(S_in) - b,  or the peak of μ less b if the feed is strong enough to inhibit

    It is negative if the cells decay faster than they can grow. NaN for a negative input, as `monod_growth_rate` is.
    Source: Liu and Li, Principles of Environmental Engineering, section 5.3.2, with inhibition and decay added.

    >>> print(f"{washout_dilution_rate(feed_substrate=30.0, max_growth_rate=5e-5, half_saturation=1.0):.3e}")
    4.839e-05
    """
    feed, most, half, inhibition, decay = floats(
        feed_substrate, max_growth_rate, half_saturation, inhibition_constant, decay_rate
    )
    strong = feed**2 / inhibition > half
    peak = peak_growth(max_growth_rate=1.0, half_saturation=half, inhibition_constant=jnp.where(strong, inhibition, 1))
    best = jnp.where(strong, peak.substrate, feed)
    fastest = monod_growth_rate(best, max_growth_rate=most, half_saturation=half, inhibition_constant=inhibition)
    return nan_unless((feed >= 0) & (decay >= 0), fastest - decay)


@tuned_jit
def chemostat(
    *,
    dilution_rate: ArrayLike,
    feed_substrate: ArrayLike,
    max_growth_rate: ArrayLike,
    half_saturation: ArrayLike,
    cell_yield: ArrayLike,
    product_yield: ArrayLike = 0.0,
    inhibition_constant: ArrayLike = math.inf,
    decay_rate: ArrayLike = 0.0,
    maintenance_uptake: ArrayLike = 0.0,
    sludge_age: ArrayLike | None = None,
) -> Culture:
    """The steady culture in a stirred tank at a dilution rate [1/s], which is the fresh feed over the volume.

        μ(S) = 1/θ + b,  X = D (S_in - S)/(μ/Y + m),  P = (Y_P/Y) μ X/D

    The sludge age θ [s] is the mean stay of the cells: 1/D unless a settler returns them, as in activated sludge;
    see `cell_return_age`. V X/θ of cells leave each second. With inhibition this is the stable state.
    From the `washout_dilution_rate` on, S = S_in and X = 0, with no slope.
    NaN for a negative input, unless D, K_S, K_I and Y are positive, and if θ < 1/D.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 5.115 to 5.120. The sludge age is Lawrence and
    McCarty's, checked against the balances integrated to a steady state.

    >>> law = {"max_growth_rate": 5e-5, "half_saturation": 1.0, "cell_yield": 0.45}
    >>> culture = chemostat(dilution_rate=4e-5, feed_substrate=30.0, **law)
    >>> print(f"{culture.substrate:.1f} {culture.cells:.1f}")
    4.0 11.7
    """
    d, feed, most, half, y, made, inhibition, decay, m, age = floats(
        dilution_rate,
        feed_substrate,
        max_growth_rate,
        half_saturation,
        cell_yield,
        product_yield,
        inhibition_constant,
        decay_rate,
        maintenance_uptake,
        1.0 if sludge_age is None else sludge_age,
    )
    removal = d if sludge_age is None else 1 / age
    law = {"max_growth_rate": most, "half_saturation": half, "inhibition_constant": inhibition}
    washout = washout_dilution_rate(feed_substrate=feed, decay_rate=decay, **law)
    alive, mu = removal < washout, removal + decay
    # Beyond washout there is no root, and its NaN would spoil the slopes.
    s = monod_substrate(jnp.where(alive, mu, 0), **law | {"max_growth_rate": jnp.where(alive, most, 1)})
    possible = (removal > 0) & (removal <= d * (1 + 8 * epsilon(d))) & (made >= 0) & ~jnp.isnan(washout) & (y > 0)
    s = nan_unless(possible & (m >= 0), jnp.where(alive, s, feed))
    x = d * (feed - s) / substrate_uptake_rate(growth_rate=mu, cell_yield=y, maintenance_uptake=m)
    return Culture(s, x, made / y * mu * x / d)


def best_dilution_rate(*, feed_substrate: ArrayLike, max_growth_rate: ArrayLike, half_saturation: ArrayLike) -> Array:
    """The dilution rate [1/s] at which a Monod chemostat makes most cells, or product, for its volume.

        D = μ_max (1 - √(K_S/(K_S + S_in)))

    It is close to washout when the feed is far above K_S. Valid with no decay, maintenance, inhibition or cell return.
    NaN unless every input is positive.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 5.121.

    >>> print(f"{best_dilution_rate(feed_substrate=30.0, max_growth_rate=5e-5, half_saturation=1.0):.3e}")
    4.102e-05
    """
    feed, most, half = floats(feed_substrate, max_growth_rate, half_saturation)
    return nan_unless((feed > 0) & (most > 0) & (half > 0), -most * jnp.expm1(-jnp.log1p(feed / half) / 2))


def required_sludge_age(
    *,
    substrate: ArrayLike,
    max_growth_rate: ArrayLike,
    half_saturation: ArrayLike,
    inhibition_constant: ArrayLike = math.inf,
    decay_rate: ArrayLike = 0.0,
) -> Array:
    """The sludge age [s] at which a `chemostat` leaves this much substrate.

        θ = 1/(μ(S) - b)

    With no cell return it is the residence time, so the volume is the flow times it.
    NaN for a target so low that decay outruns growth, and for one beyond the peak of μ, which is not stable.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 5.118, with decay added.

    >>> print(f"{required_sludge_age(substrate=4.0, max_growth_rate=5e-5, half_saturation=1.0):.0f}")
    25000
    """
    s, most, half, inhibition, decay = floats(
        substrate, max_growth_rate, half_saturation, inhibition_constant, decay_rate
    )
    net = monod_growth_rate(s, max_growth_rate=most, half_saturation=half, inhibition_constant=inhibition) - decay
    return nan_unless((net > 0) & (decay >= 0) & (s**2 / inhibition <= half), 1 / net)


def activated_sludge_volume(
    *,
    flow: ArrayLike,
    substrate: ArrayLike,
    feed_substrate: ArrayLike,
    cells: ArrayLike,
    sludge_age: ArrayLike,
    cell_yield: ArrayLike,
    decay_rate: ArrayLike = 0.0,
) -> Array:
    """The volume [m³] of a `chemostat` with cell return that holds a chosen concentration of cells.

        V = flow θ Y (S_in - S)/(X (1 + b θ))

    `substrate` is what this sludge age [s] leaves. NaN for a negative input, unless S < S_in and X, θ and Y are
    positive, and if the tank would hold more cells than X with no return at all.
    Source: Lawrence and McCarty, checked against the balances integrated to a steady state.

    >>> plant = {"flow": 0.05, "feed_substrate": 0.25, "substrate": 0.01, "cell_yield": 0.5}
    >>> print(f"{activated_sludge_volume(**plant, cells=3.0, sludge_age=6e5):.0f}")
    1200
    """
    flow, s, feed, x, age, y, decay = floats(flow, substrate, feed_substrate, cells, sludge_age, cell_yield, decay_rate)
    grown = y * (feed - s) / (1 + decay * age)
    possible = (flow >= 0) & (s >= 0) & (s < feed) & (age > 0) & (y > 0) & (decay >= 0)
    return nan_unless(possible & (grown <= x * (1 + 8 * epsilon(x))), flow * age * grown / x)


def share_not_returned(recycle_ratio: ArrayLike, thickening: ArrayLike) -> Array:
    """The cells that leave for good, over those that would with no settler."""
    ratio, thickening = floats(recycle_ratio, thickening)
    return 1 - ratio * (thickening - 1)


def ratio_for_share(lost: ArrayLike, thickening: ArrayLike) -> Array:
    """The inverse of `share_not_returned`."""
    lost, thickening = floats(lost, thickening)
    return (1 - lost) / (thickening - 1)


def cell_return_age(*, dilution_rate: ArrayLike, recycle_ratio: ArrayLike, thickening: ArrayLike) -> Array:
    """The sludge age [s] of a `chemostat` whose settler returns `recycle_ratio` times the fresh feed.

        θ = 1/(D (1 + α - α C)),  C = thickening = cells in the return over cells in the tank

    NaN unless D > 0, α ≥ 0 and C ≥ 1, and if the return would hold every cell that leaves the tank, or more.
    Source: Herbert, checked against the balances integrated to a steady state.

    >>> print(f"{cell_return_age(dilution_rate=1e-4, recycle_ratio=0.5, thickening=2.2):.0f}")
    25000
    """
    d, ratio, thickening = floats(dilution_rate, recycle_ratio, thickening)
    lost = share_not_returned(ratio, thickening)
    return nan_unless((d > 0) & (ratio >= 0) & (thickening >= 1) & (lost > 0), 1 / (d * lost))


def cell_return_ratio(*, dilution_rate: ArrayLike, sludge_age: ArrayLike, thickening: ArrayLike) -> Array:
    """The return flow over the fresh feed that gives a sludge age [s]; the inverse of `cell_return_age`.

        α = (1 - 1/(D θ))/(C - 1)

    NaN unless D > 0, θ ≥ 1/D and C > 1.

    >>> print(f"{cell_return_ratio(dilution_rate=1e-4, sludge_age=25000.0, thickening=2.2):.2f}")
    0.50
    """
    d, age, thickening = floats(dilution_rate, sludge_age, thickening)
    possible = (d > 0) & (d * age >= 1 - 8 * epsilon(d)) & (thickening > 1)
    return nan_unless(possible, ratio_for_share(1 / (d * age), thickening))
