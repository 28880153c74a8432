"""How far one reaction has gone, and how much of it made the wanted product."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.numerics._arrays import epsilon, floats, nan_unless


def fractional_conversion(*, concentration: ArrayLike, initial_concentration: ArrayLike) -> Array:
    """The share of a reactant that has been used, at constant density.

        x = 1 - c/c₀

    NaN unless 0 ≤ c ≤ c₀ and c₀ > 0.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 5.6.

    >>> print(f"{fractional_conversion(concentration=25.0, initial_concentration=100.0):.2f}")
    0.75
    """
    c, c0 = floats(concentration, initial_concentration)
    return nan_unless((c >= 0) & (c <= c0) & (c0 > 0), (c0 - c) / c0)


def reaction_extent(*, concentration: ArrayLike, initial_concentration: ArrayLike, stoichiometry: ArrayLike) -> Array:
    """The extent of reaction per volume [mol/m³], from the concentrations [mol/m³] of any one species.

        ξ = (c - c₀)/ν,  with the coefficient ν negative for a reactant

    It is negative if the reaction has run backwards. NaN for a negative concentration or a coefficient of 0.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 5.4.

    >>> print(f"{reaction_extent(concentration=40.0, initial_concentration=100.0, stoichiometry=-2.0):.0f}")
    30
    """
    c, c0, stoichiometry = floats(concentration, initial_concentration, stoichiometry)
    return nan_unless((c >= 0) & (c0 >= 0) & (stoichiometry != 0), (c - c0) / stoichiometry)


def greatest_extent(*, initial_concentrations: ArrayLike, stoichiometry: ArrayLike) -> Array:
    """The extent [mol/m³] at which the limiting reactant runs out. Species lie along the last axis.

        ξ = the least c₀/(-ν) among those with ν < 0

    NaN for a negative concentration, and if nothing is a reactant.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 5.4.

    >>> feed, coefficients = jnp.array([100.0, 80.0, 0.0]), jnp.array([-2.0, -1.0, 1.0])
    >>> print(f"{greatest_extent(initial_concentrations=feed, stoichiometry=coefficients):.0f}")
    50
    """
    c0, stoichiometry = jnp.broadcast_arrays(*floats(initial_concentrations, stoichiometry))
    spared = stoichiometry >= 0
    least = jnp.min(jnp.where(spared, jnp.inf, c0 / jnp.where(spared, 1, -stoichiometry)), axis=-1)
    return nan_unless(jnp.all(c0 >= 0, axis=-1) & ~jnp.all(spared, axis=-1), least)


def concentrations_at_extent(
    *, extent: ArrayLike, initial_concentrations: ArrayLike, stoichiometry: ArrayLike
) -> Array:
    """The concentration [mol/m³] of every species, along the last axis, at an extent [mol/m³].

        c = c₀ + ν ξ

    All are NaN if any would be negative, or starts so.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 5.4 and 5.5.

    >>> feed, coefficients = jnp.array([100.0, 80.0, 0.0]), jnp.array([-2.0, -1.0, 1.0])
    >>> print(concentrations_at_extent(extent=30.0, initial_concentrations=feed, stoichiometry=coefficients))
    [40. 50. 30.]
    """
    extent, c0, stoichiometry = floats(extent, initial_concentrations, stoichiometry)
    c = c0 + stoichiometry * extent[..., None]
    possible = jnp.all((c0 >= 0) & (c >= -4 * epsilon(c) * c0), axis=-1, keepdims=True)  # the greatest extent rounds
    return nan_unless(possible, jnp.where(c < 0, 0, c))


def overall_selectivity(
    *, product_formed: ArrayLike, reactant_used: ArrayLike, reactant_per_product: ArrayLike = 1.0
) -> Array:
    """The share of the reactant used that became this product. Both amounts are in one unit.

        selectivity = reactant_per_product product_formed/reactant_used

    NaN unless some reactant was used and the share is between 0 and 1.
    Source: Liu and Li, Principles of Environmental Engineering, section 5.2.4.2.

    >>> print(f"{overall_selectivity(product_formed=30.0, reactant_used=80.0, reactant_per_product=2.0):.2f}")
    0.75
    """
    formed, used, ratio = floats(product_formed, reactant_used, reactant_per_product)
    share = ratio * formed / used
    return nan_unless((formed >= 0) & (used > 0) & (ratio > 0) & (share <= 1 + 4 * epsilon(share)), share)


def overall_yield(*, selectivity: ArrayLike, conversion: ArrayLike) -> Array:
    """The share of the reactant fed that became a product, in one pass.

        yield = selectivity × conversion

    NaN unless both are between 0 and 1.
    Source: Liu and Li, Principles of Environmental Engineering, section 5.2.4.2.

    >>> print(f"{overall_yield(selectivity=0.75, conversion=0.8):.2f}")
    0.60
    """
    share, x = floats(selectivity, conversion)
    return nan_unless((share >= 0) & (share <= 1 + 4 * epsilon(share)) & (x >= 0) & (x <= 1), share * x)
