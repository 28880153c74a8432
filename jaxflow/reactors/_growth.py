"""How fast cells grow and feed. Concentrations are in kg/m³, and specific rates in 1/s."""

import math
from typing import NamedTuple

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.reactors._rates import michaelis_menten_rate


class PeakGrowth(NamedTuple):
    """The substrate concentration at which inhibited cells grow fastest, and that growth rate [1/s]."""

    substrate: Array
    growth_rate: Array


def exponential_growth(*, time: ArrayLike, initial_cells: ArrayLike, growth_rate: ArrayLike) -> Array:
    """The cells, in the unit of the first, after a time [s] at a constant specific growth rate [1/s].

        X = X₀ exp(μ t)

    Valid while the substrate stays far above its half-saturation. NaN for a negative time or X₀.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 5.103b.

    >>> print(f"{exponential_growth(time=3600.0, initial_cells=0.1, growth_rate=5e-4):.3f}")
    0.605
    """
    t, x0, mu = floats(time, initial_cells, growth_rate)
    return nan_unless((t >= 0) & (x0 >= 0), x0 * jnp.exp(mu * t))


def generation_count(*, cells: ArrayLike, initial_cells: ArrayLike) -> Array:
    """How many times a culture has doubled. Times the `doubling_time`, it is the inverse of `exponential_growth`.

        n = log₂(X/X₀)

    NaN unless 0 < X₀ ≤ X.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 5.46.

    >>> print(f"{generation_count(cells=3.2, initial_cells=0.1):.1f}")
    5.0
    """
    x, x0 = floats(cells, initial_cells)
    return nan_unless((x0 > 0) & (x >= x0), jnp.log2(x / x0))


def doubling_time(growth_rate: ArrayLike) -> Array:
    """The time [s] of one generation at a specific growth rate [1/s].

        t = ln 2/μ

    NaN unless μ > 0.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 5.50 and 5.52.

    >>> print(f"{doubling_time(5e-4):.0f}")
    1386
    """
    (mu,) = floats(growth_rate)
    return nan_unless(mu > 0, math.log(2) / mu)


def monod_growth_rate(
    substrate: ArrayLike,
    *,
    max_growth_rate: ArrayLike,
    half_saturation: ArrayLike,
    inhibition_constant: ArrayLike = math.inf,
) -> Array:
    """The specific growth rate [1/s] on one limiting substrate: Monod's or, with an inhibition constant, Haldane's.

        μ = μ_max S/(K_S + S + S²/K_I)

    NaN for a negative S or μ_max, and unless K_S and K_I are positive.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 5.53 and 5.55.

    >>> print(f"{monod_growth_rate(0.3, max_growth_rate=2e-4, half_saturation=0.1):.1e}")
    1.5e-04
    """
    s, most, half, inhibition = floats(substrate, max_growth_rate, half_saturation, inhibition_constant)
    apparent = nan_unless((half > 0) & (inhibition > 0), half + s**2 / inhibition)
    return michaelis_menten_rate(s, max_rate=most, half_saturation=apparent)


def _slowing(inhibitor: Array, constant: Array) -> Array:
    return nan_unless((inhibitor >= 0) & (constant > 0), 1 + inhibitor / constant)


def noncompetitive_growth_rate(
    substrate: ArrayLike,
    *,
    inhibitor: ArrayLike,
    max_growth_rate: ArrayLike,
    half_saturation: ArrayLike,
    inhibition_constant: ArrayLike,
) -> Array:
    """The specific growth rate [1/s] when an inhibitor, a product or the substrate itself, lowers the greatest rate.

        μ = μ_max S/((K_S + S)(1 + I/K_I))

    NaN for a negative concentration or μ_max, and unless K_S and K_I are positive.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 5.54 and 5.57.

    >>> law = dict(max_growth_rate=4, half_saturation=1, inhibition_constant=5)
    >>> print(f"{noncompetitive_growth_rate(3, inhibitor=5, **law):.1f}")
    1.5
    """
    s, i, most, half, constant = floats(substrate, inhibitor, max_growth_rate, half_saturation, inhibition_constant)
    return michaelis_menten_rate(s, max_rate=most / _slowing(i, constant), half_saturation=half)


def competitive_growth_rate(
    substrate: ArrayLike,
    *,
    inhibitor: ArrayLike,
    max_growth_rate: ArrayLike,
    half_saturation: ArrayLike,
    inhibition_constant: ArrayLike,
) -> Array:
    """The specific growth rate [1/s] when an inhibitor competes with the substrate.

        μ = μ_max S/(K_S (1 + I/K_I) + S)

    With I = S this is Monod's law with other constants, so no data can then give K_I.
    NaN for a negative concentration or μ_max, and unless K_S and K_I are positive.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 5.56 and 5.58.

    >>> law = dict(max_growth_rate=4, half_saturation=1, inhibition_constant=5)
    >>> print(f"{competitive_growth_rate(3, inhibitor=5, **law):.1f}")
    2.4
    """
    s, i, most, half, constant = floats(substrate, inhibitor, max_growth_rate, half_saturation, inhibition_constant)
    return michaelis_menten_rate(s, max_rate=most, half_saturation=half * _slowing(i, constant))


def peak_growth(
    *, max_growth_rate: ArrayLike, half_saturation: ArrayLike, inhibition_constant: ArrayLike
) -> PeakGrowth:
    """The top of Haldane's law, `monod_growth_rate` with an inhibition constant.

        S = √(K_S K_I),  μ = μ_max/(1 + 2 √(K_S/K_I))

    Non-competitive inhibition by the substrate peaks at the same S. NaN unless every constant is positive.

    >>> peak = peak_growth(max_growth_rate=0.5, half_saturation=0.1, inhibition_constant=0.4)
    >>> print(f"{peak.substrate:.2f} {peak.growth_rate:.2f}")
    0.20 0.25
    """
    most, half, inhibition = floats(max_growth_rate, half_saturation, inhibition_constant)
    substrate = nan_unless((most > 0) & (half > 0) & (inhibition > 0), jnp.sqrt(half * inhibition))
    return PeakGrowth(substrate, most / (1 + 2 * half / substrate))


def monod_substrate(
    growth_rate: ArrayLike,
    *,
    max_growth_rate: ArrayLike,
    half_saturation: ArrayLike,
    inhibition_constant: ArrayLike = math.inf,
) -> Array:
    """The substrate concentration that gives a specific growth rate [1/s]; the inverse of `monod_growth_rate`.

        S = K_S μ/(μ_max - μ);  with inhibition, the lesser root of  (μ/K_I) S² + (μ - μ_max) S + μ K_S = 0

    That root is the stable state of a chemostat. NaN for a negative rate, and for one that the cells cannot reach.

    >>> print(f"{monod_substrate(1.5e-4, max_growth_rate=2e-4, half_saturation=0.1):.2f}")
    0.30
    """
    mu, most, half, inhibition = floats(growth_rate, max_growth_rate, half_saturation, inhibition_constant)
    odds = mu / (most - mu)
    substrate = 2 * half * odds / (1 + jnp.sqrt(1 - 4 * odds**2 * half / inhibition))
    return nan_unless((mu >= 0) & (mu < most) & (half > 0) & (inhibition > 0), substrate)


def inhibiting_substrate(
    growth_rate: ArrayLike, *, max_growth_rate: ArrayLike, half_saturation: ArrayLike, inhibition_constant: ArrayLike
) -> Array:
    """The greater of the two concentrations that give a growth rate [1/s] by Haldane's law; see `monod_substrate`.

        S = K_S K_I/(the lesser)

    It is the unstable state of a chemostat: a culture pushed above it starts to wash out.
    NaN unless the rate is positive and the cells can reach it.

    >>> print(f"{inhibiting_substrate(0.2, max_growth_rate=0.5, half_saturation=0.05, inhibition_constant=0.4):.4f}")
    0.5646
    """
    mu, most, half, inhibition = floats(growth_rate, max_growth_rate, half_saturation, inhibition_constant)
    lesser = monod_substrate(mu, max_growth_rate=most, half_saturation=half, inhibition_constant=inhibition)
    return nan_unless(mu > 0, half * inhibition / lesser)


def substrate_uptake_rate(
    *, growth_rate: ArrayLike, cell_yield: ArrayLike, maintenance_uptake: ArrayLike = 0.0
) -> Array:
    """The substrate used per mass of cells [kg/(kg s)], for growth [1/s] and for maintenance [kg/(kg s)].

        q = μ/Y + m

    Y is the true yield, of cells per substrate used for growth. NaN for a negative rate, and unless Y > 0.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 5.64.

    >>> print(f"{substrate_uptake_rate(growth_rate=1e-4, cell_yield=0.5, maintenance_uptake=5e-5):.1e}")
    2.5e-04
    """
    mu, y, m = floats(growth_rate, cell_yield, maintenance_uptake)
    return nan_unless((mu >= 0) & (y > 0) & (m >= 0), mu / y + m)


def apparent_cell_yield(*, growth_rate: ArrayLike, cell_yield: ArrayLike, maintenance_uptake: ArrayLike) -> Array:
    """The cells grown per substrate used, when some goes to maintenance; see `substrate_uptake_rate`.

        1/Y_apparent = 1/Y + m/μ

    NaN for a negative rate, if both rates are 0, and unless Y > 0.

    >>> print(f"{apparent_cell_yield(growth_rate=1e-4, cell_yield=0.5, maintenance_uptake=5e-5):.2f}")
    0.40
    """
    mu, y, m = floats(growth_rate, cell_yield, maintenance_uptake)
    return mu / substrate_uptake_rate(growth_rate=mu, cell_yield=y, maintenance_uptake=m)
