"""Cultures as they change with time. Concentrations are in kg/m³, and specific rates in 1/s."""

from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.numerics import bracketed_root
from jaxflow.numerics._arrays import epsilon, floats, nan_unless
from jaxflow.numerics._compile import tuned_jit
from jaxflow.numerics._ode import integrate
from jaxflow.reactors._growth import substrate_uptake_rate
from jaxflow.reactors._ideal import compiled_whole
from jaxflow.reactors._integrated import log_fall
from jaxflow.reactors._networks import not_below_zero

_UNDERFLOW = 800.0  # exp(-800) is 0 in every float type


class Culture(NamedTuple):
    """The concentrations [kg/m³] of substrate, cells and product."""

    substrate: Array
    cells: Array
    product: Array


def _growth_time(fall: Array, s0: Array, x0: Array, half: Array, cell_yield: Array) -> Array:
    """μ_max t at which ln(S₀/S) has reached `fall`. NaN for impossible constants."""
    share = half * cell_yield / (x0 + cell_yield * s0)
    grown = jnp.log1p(-cell_yield * s0 / x0 * jnp.expm1(-fall))
    return nan_unless((s0 >= 0) & (x0 > 0) & (half > 0) & (cell_yield > 0), (1 + share) * grown + share * fall)


def monod_batch_time(
    *,
    substrate: ArrayLike,
    initial_substrate: ArrayLike,
    initial_cells: ArrayLike,
    max_growth_rate: ArrayLike,
    half_saturation: ArrayLike,
    cell_yield: ArrayLike,
) -> Array:
    """The time [s] in which a Monod culture, in a batch or in plug flow, brings its substrate down to a concentration.

        μ_max t = (1 + κ) ln(X/X₀) + κ ln(S₀/S),  X = X₀ + Y (S₀ - S),  κ = K_S Y/(X₀ + Y S₀)

    Valid with no lag, decay or maintenance. NaN unless every input is positive and S ≤ S₀.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 5.100 to 5.103a.

    >>> law = {"max_growth_rate": 2.6e-4, "half_saturation": 0.71, "cell_yield": 0.6}
    >>> print(f"{monod_batch_time(substrate=10.0, initial_substrate=50.0, initial_cells=0.1, **law):.0f}")
    21482
    """
    s, s0, x0, most, half, y = floats(
        substrate, initial_substrate, initial_cells, max_growth_rate, half_saturation, cell_yield
    )
    return nan_unless((s > 0) & (s <= s0) & (most > 0), _growth_time(log_fall(s0, s), s0, x0, half, y) / most)


@tuned_jit
def monod_batch(
    *,
    time: ArrayLike,
    initial_substrate: ArrayLike,
    initial_cells: ArrayLike,
    max_growth_rate: ArrayLike,
    half_saturation: ArrayLike,
    cell_yield: ArrayLike,
    product_yield: ArrayLike = 0.0,
) -> Culture:
    """A Monod culture after a time [s] in a batch or in plug flow; the inverse of `monod_batch_time`.

    The product is `product_yield` times the substrate used.
    NaN for a negative input, and unless X₀, K_S and the cell yield are positive.

    >>> law = {"max_growth_rate": 0.85 / 3600, "half_saturation": 0.0123, "cell_yield": 0.53}
    >>> print(f"{monod_batch(time=6 * 3600, initial_substrate=50.0, initial_cells=0.1, **law).cells:.2f}")
    16.38
    """
    t, s0, x0, most, half, y, made = floats(
        time, initial_substrate, initial_cells, max_growth_rate, half_saturation, cell_yield, product_yield
    )
    longest = _growth_time(jnp.full_like(t, _UNDERFLOW), s0, x0, half, y)
    elapsed = nan_unless((t >= 0) & (most >= 0) & (made >= 0), jnp.where(most * t > longest, longest, most * t))
    fall = bracketed_root(
        lambda fall, _: _growth_time(fall, s0, x0, half, y) - elapsed,
        jnp.zeros_like(elapsed),
        2 * _UNDERFLOW,
        start=elapsed * x0 / (y * (half + s0)),
    )
    used = -s0 * jnp.expm1(-fall)
    return Culture(s0 * jnp.exp(-fall), x0 + y * used, made * used)


@compiled_whole
def culture_dynamics(
    growth_rate: Callable[[Array, Array], Array],
    *,
    time: ArrayLike,
    initial_substrate: ArrayLike,
    initial_cells: ArrayLike,
    cell_yield: ArrayLike,
    initial_product: ArrayLike = 0.0,
    product_yield: ArrayLike = 0.0,
    maintenance_uptake: ArrayLike = 0.0,
    decay_rate: ArrayLike = 0.0,
    dilution_rate: ArrayLike = 0.0,
    feed_substrate: ArrayLike = 0.0,
) -> Culture:
    """A stirred culture after a time [s]: a batch or, with a dilution rate [1/s], one with a sterile feed.

        dX/dt = (μ - b - D) X,  dS/dt = D (S_in - S) - (μ/Y + m) X,  dP/dt = (Y_P/Y) μ X - D P

    `growth_rate(substrate, product)` gives μ [1/s] for one culture, and must be 0 without substrate. Derivatives reach
    whatever it closes over; batch those with `jax.vmap`. An array of times gives a history. Maintenance fades out
    as the substrate falls to 1e-8 (in float32, 3e-4) of the greater of S₀ and S_in, and growth by 1e-13 (2e-6).
    NaN for a negative input or growth rate, unless Y > 0, and if the integration fails.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 5.104 to 5.113, with decay added.

    >>> monod = lambda substrate, product: 0.85 / 3600 * substrate / (0.0123 + substrate)
    >>> culture = culture_dynamics(monod, time=6 * 3600, initial_substrate=50.0, initial_cells=0.1, cell_yield=0.53)
    >>> print(f"{culture.cells:.2f}")
    16.38
    """

    def one(*inputs: Array) -> tuple[Array, ...]:
        t, s0, x0, p0, y, made, m, decay, dilution, feed = inputs
        richest = jax.lax.stop_gradient(jnp.where(s0 + feed > 0, jnp.maximum(s0, feed), 1))
        trace, floor = epsilon(t) ** 0.5 * richest, epsilon(t) ** (1 / 3) * richest
        last = epsilon(t) ** 0.5 * floor

        def rates(state: Array) -> Array:
            # The cells are carried as ln(X/X₀), so that an inoculum counts however small it is.
            s, x, p = not_below_zero(state[0]), x0 * jnp.exp(state[1]), not_below_zero(state[2])
            # Growth that stops more abruptly than the steps can follow is made to fade in a straight line.
            mu = growth_rate(jnp.where(s < last, last, s), p) * jnp.where(s < last, s / last, 1)
            uptake = substrate_uptake_rate(growth_rate=mu, cell_yield=y, maintenance_uptake=-m * jnp.expm1(-s / trace))
            return jnp.stack(
                [dilution * (feed - s) - uptake * x, mu - decay - dilution, made / y * mu * x - dilution * p]
            )

        start = nan_unless(jnp.all(jnp.stack(inputs) >= 0), jnp.stack([s0, jnp.zeros_like(s0), p0]))
        s, grown, p = integrate(rates, start, t, scale=jnp.stack([floor, 1, floor]), nonnegative=(True, False, True))
        return not_below_zero(s), x0 * jnp.exp(grown), not_below_zero(p)

    start = initial_substrate, initial_cells, initial_product
    inputs = floats(
        time, *start, cell_yield, product_yield, maintenance_uptake, decay_rate, dilution_rate, feed_substrate
    )
    return Culture(*jnp.vectorize(one)(*inputs))
