"""Absorption helped by a reaction in the liquid."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.mass._henry import equilibrium_concentration
from jaxflow.mass._two_film import overall_coefficients
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._powers import power_from_zero
from jaxflow.numerics._removable import mean_decay


class DissolvedGas(NamedTuple):
    """Concentrations [mol/m³] of a gas as molecules, as ions, and in all."""

    free: Array
    ionized: Array
    total: Array


def dissociating_solubility(
    *, partial_pressure: ArrayLike, henry_solubility: ArrayLike, dissociation_constant: ArrayLike
) -> DissolvedGas:
    """How much dissolves of a gas, such as SO₂, that ionises once. K₁ is in mol/m³: 1000 times its value in mol/L.

        c = H p + √(K₁ H p)

    H [mol/(m³ Pa)] is c/p of the free molecules. Valid in pure water with no buffer. NaN for a negative argument.
    At zero pressure the slope of the ionised part is really infinite, and is given as 0.
    Source: Liu and Li, Principles of Environmental Engineering, example 4.15.

    >>> so2 = dissociating_solubility(partial_pressure=5050.0, henry_solubility=0.0156, dissociation_constant=17.0)
    >>> print(f"{so2.free:.1f} {so2.total:.1f}")
    78.8 115.4
    """
    (constant,) = floats(dissociation_constant)
    free = equilibrium_concentration(partial_pressure=partial_pressure, henry_solubility=henry_solubility)
    free = nan_unless(constant >= 0, free)
    ionized = power_from_zero(constant * free, 0.5, jnp.power)
    return DissolvedGas(free, ionized, free + ionized)


def dissociating_partial_pressure(
    *, concentration: ArrayLike, henry_solubility: ArrayLike, dissociation_constant: ArrayLike
) -> Array:
    """Partial pressure [Pa] over a total concentration [mol/m³]: the inverse of `dissociating_solubility`.

        √(H p) = 2 c/(√K₁ + √(K₁ + 4 c))

    NaN for a negative concentration, and unless the constants are positive.

    >>> so2 = dict(henry_solubility=0.0156, dissociation_constant=17.0)
    >>> print(f"{dissociating_partial_pressure(concentration=115.376, **so2):.0f}")
    5050
    """
    c, solubility, constant = floats(concentration, henry_solubility, dissociation_constant)
    root = 2 * c / (jnp.sqrt(constant) + jnp.sqrt(constant + 4 * c))
    return nan_unless((c >= 0) & (solubility > 0) & (constant > 0), root**2 / solubility)


def hatta_number(*, rate_constant: ArrayLike, diffusivity: ArrayLike, liquid_coefficient: ArrayLike) -> Array:
    """Speed of a first-order reaction [1/s] in the liquid film, against that of diffusion through it [m/s].

        Ha = √(k₁ D)/k_L

    For a reagent in large excess, k₁ is k₂ times its concentration. Without reaction the slope is given as 0.
    NaN for a negative rate constant, and unless the rest are positive.

    >>> print(f"{hatta_number(rate_constant=20.0, diffusivity=1.8e-9, liquid_coefficient=1e-4):.3f}")
    1.897
    """
    rate, diffusivity, k = floats(rate_constant, diffusivity, liquid_coefficient)
    hatta = power_from_zero(rate * diffusivity, 0.5, jnp.power) / k
    return nan_unless((rate >= 0) & (diffusivity > 0) & (k > 0), hatta)


def first_order_enhancement(hatta: ArrayLike) -> Array:
    """The factor by which an irreversible first-order reaction raises the liquid film's coefficient.

        β = Ha/tanh Ha

    Valid with no free solute in the bulk, and while β is well below `instantaneous_enhancement`. NaN if Ha < 0.
    Source: Hatta's solution of D c'' = k₁ c in the film, checked against a numerical one.

    >>> print(f"{first_order_enhancement(2.0):.4f}")
    2.0746
    """
    (hatta,) = floats(hatta)
    return nan_unless(hatta >= 0, (1 + jnp.exp(-2 * hatta)) / (2 * mean_decay(2 * hatta)))


def _reagent_supply(concentration: ArrayLike, reagent: ArrayLike, solute: ArrayLike, moles: ArrayLike) -> Array:
    """The concentration of solute that would diffuse as fast as the reagent arrives to consume it."""
    c, reagent, solute, moles = floats(concentration, reagent, solute, moles)
    return nan_unless((c >= 0) & (reagent > 0) & (solute > 0) & (moles > 0), reagent / solute * c / moles)


def instantaneous_enhancement(
    *,
    interface_concentration: ArrayLike,
    reagent_concentration: ArrayLike,
    diffusivity: ArrayLike,
    reagent_diffusivity: ArrayLike,
    reagent_per_solute: ArrayLike = 1.0,
) -> Array:
    """The greatest enhancement: that of a reaction A + b B so fast that it waits on the diffusion of B.

        β = 1 + D_B c_B/(b D_A c_i)

    c_i [mol/m³] is the free solute at the interface. NaN for a negative c_B, and unless the rest are positive.
    Source: Hatta's film model, in which A and B diffuse to a plane where both vanish.

    >>> reagent = dict(reagent_concentration=100.0, reagent_diffusivity=3e-9, reagent_per_solute=2.0)
    >>> print(f"{instantaneous_enhancement(interface_concentration=10.0, diffusivity=1.5e-9, **reagent):.1f}")
    11.0
    """
    (surface,) = floats(interface_concentration)
    supply = _reagent_supply(reagent_concentration, reagent_diffusivity, diffusivity, reagent_per_solute)
    return nan_unless(surface > 0, 1 + supply / surface)


def instantaneous_reaction_flux(
    *,
    partial_pressure: ArrayLike,
    reagent_concentration: ArrayLike,
    gas_coefficient: ArrayLike,
    liquid_coefficient: ArrayLike,
    henry_solubility: ArrayLike,
    diffusivity: ArrayLike,
    reagent_diffusivity: ArrayLike,
    reagent_per_solute: ArrayLike = 1.0,
) -> Array:
    """Flux [mol/(m² s)] into a liquid where A + b B is instantaneous, from k_G [mol/(m² s Pa)] and k_L [m/s].

        N = min(k_G p, K_G (p + D_B c_B/(b D_A H)))

    Above c_B = b D_A k_G p/(D_B k_L) the reaction is at the interface, and only the gas film resists.
    NaN for a negative pressure or concentration, and unless the rest are positive.
    Source: `instantaneous_enhancement`, with the gas film in series.

    >>> films = dict(gas_coefficient=1e-6, liquid_coefficient=1e-5, henry_solubility=0.0156)
    >>> reagent = dict(reagent_concentration=1000.0, reagent_diffusivity=2e-9, diffusivity=2e-9)
    >>> print(f"{instantaneous_reaction_flux(partial_pressure=5000.0, **films, **reagent):.4f}")
    0.0050
    """
    p, k_gas, solubility = floats(partial_pressure, gas_coefficient, henry_solubility)
    supply = _reagent_supply(reagent_concentration, reagent_diffusivity, diffusivity, reagent_per_solute)
    both = overall_coefficients(
        gas_coefficient=k_gas, liquid_coefficient=liquid_coefficient, equilibrium_slope=1 / solubility
    )
    flux = both.gas * p + both.liquid * supply
    return nan_unless((p >= 0) & (flux >= 0), jnp.minimum(k_gas * p, flux))
