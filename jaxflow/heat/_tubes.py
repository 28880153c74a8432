"""Forced convection inside a round tube. Nu and Re are on the bore, with properties at the mean bulk temperature."""

import math

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.heat._groups import graetz_number
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._elementary import log, power
from jaxflow.numerics._join import smooth_step
from jaxflow.numerics._powers import power_from_zero

LAMINAR_TUBE_REYNOLDS = 2300.0
TURBULENT_TUBE_REYNOLDS = 1e4
_DEVELOPED_NUSSELT = 3.66
_LOWER_BEND = (LAMINAR_TUBE_REYNOLDS, 2900.0)
_UPPER_BEND = (8000.0, TURBULENT_TUBE_REYNOLDS)


def wall_correction(viscosity_ratio: Array, exponent: float = 0.14) -> Array:
    """Sieder and Tate's factor, from the viscosity in the bulk over that at the wall."""
    return nan_unless(viscosity_ratio > 0, power(viscosity_ratio, exponent))


def colburn_group(reynolds: Array, prandtl: Array, exponent: float = 0.8) -> Array:
    """Re^exponent Pr^⅓."""
    return nan_unless((reynolds >= 0) & (prandtl > 0), power_from_zero(reynolds, exponent) * power(prandtl, 1 / 3))


def _short_tube_factor(shortness: Array, exponent: float) -> Array:
    return nan_unless(shortness >= 0, 1 + power_from_zero(shortness, exponent))


def _hausen(graetz: Array, cube_root: Array) -> Array:
    return _DEVELOPED_NUSSELT + 0.0668 * graetz / (1 + 0.04 * cube_root**2)


def _leveque(cube_root: Array) -> Array:
    return 1.86 * cube_root


def _bend(x: Array, start: float, end: float) -> Array:
    """The integral of `smooth_step`: 0 up to `start`, and from `end` the distance past their middle."""
    t = jnp.maximum((jnp.where(x < end, x, end) - start) * (1 / (end - start)), 0)
    return jnp.where(x < end, (end - start) * t**4 * (2.5 + t * (t - 3)), x - (start + end) / 2)


def sieder_tate_nusselt(*, reynolds: ArrayLike, prandtl: ArrayLike, viscosity_ratio: ArrayLike = 1.0) -> Array:
    """Nusselt number of turbulent flow in a long tube, by Sieder and Tate.

        Nu = 0.027 Re^0.8 Pr^⅓ (μ/μ_wall)^0.14

    `surface_temperature` finds the wall's temperature; as a short cut, the last factor is 1.05 for a liquid being
    heated and 0.95 for one being cooled.
    Valid for Re > 1e4, Pr from 0.7 to 16,700 and L/d > 60. NaN unless Re ≥ 0 and the others are positive.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 3.29.

    >>> print(f"{sieder_tate_nusselt(reynolds=1e5, prandtl=1.2):.1f}")
    286.9
    """
    reynolds, prandtl, ratio = floats(reynolds, prandtl, viscosity_ratio)
    return 0.027 * colburn_group(reynolds, prandtl) * wall_correction(ratio)


def gnielinski_nusselt(*, reynolds: ArrayLike, prandtl: ArrayLike, diameter_over_length: ArrayLike = 0.0) -> Array:
    """Mean Nusselt number of turbulent flow in a smooth tube, by Gnielinski.

        Nu = (f/8)(Re - 1000) Pr (1 + (d/L)^⅔)/(1 + 12.7 √(f/8) (Pr^⅔ - 1)),   f = (1.82 log₁₀ Re - 1.64)⁻²

    Valid for Re from 2300 to 5e6 and Pr from 0.5 to 2000. NaN unless Re > 1000, d/L ≥ 0, and Pr and Nu are positive.
    At d/L = 0 the slope in d/L is given as 0.
    Source: Gnielinski's equation with Filonenko's friction factor, checked against ht.

    >>> print(f"{gnielinski_nusselt(reynolds=1e5, prandtl=1.2):.1f}")
    247.6
    """
    reynolds, prandtl, shortness = floats(reynolds, prandtl, diameter_over_length)
    root = math.sqrt(8) * (1.82 / math.log(10) * log(reynolds) - 1.64)  # √(8/f)
    below = root * (root + 12.7 * (power(prandtl, 2 / 3) - 1))
    nusselt = (reynolds - 1000) * prandtl * _short_tube_factor(shortness, 2 / 3) * (1 / below)
    return nan_unless((reynolds > 1000) & (prandtl > 0) & (below > 0), nusselt)


def tube_nusselt(
    *, reynolds: ArrayLike, prandtl: ArrayLike, diameter_over_length: ArrayLike, viscosity_ratio: ArrayLike = 1.0
) -> Array:
    """Mean Nusselt number in a smooth tube in any regime. It rises with Re, and has two continuous derivatives.

        Nu = ((1 - w) Nu_laminar + w Nu_turbulent) (μ/μ_wall)^0.14

    Up to Re 2300 it is `hausen_laminar_nusselt`, giving way to `sieder_tate_laminar_nusselt` between Gz 50 and 200.
    From Re 1e4 it is `gnielinski_nusselt`. Between them, where any value is uncertain, it follows a straight
    line in Re with rounded ends. Valid for a wall at one temperature, Re up to 5e6 and Pr from 0.5 to 2000.
    NaN for a negative Re or d/L, and unless Pr and the viscosity ratio are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 9.19 and 9.21; Gnielinski's equation.

    >>> print(tube_nusselt(reynolds=jnp.array([500.0, 5000.0, 5e4]), prandtl=5.0, diameter_over_length=0.01).round(1))
    [  4.9  30.4 298.1]
    """
    reynolds, prandtl, shortness, ratio = floats(reynolds, prandtl, diameter_over_length, viscosity_ratio)
    lower, upper = sum(_LOWER_BEND) / 2, sum(_UPPER_BEND) / 2
    capped = jnp.where(reynolds > TURBULENT_TUBE_REYNOLDS, TURBULENT_TUBE_REYNOLDS, reynolds)
    past_lower, past_upper = _bend(capped, *_LOWER_BEND), _bend(reynolds, *_UPPER_BEND)
    weight = jnp.where(reynolds < TURBULENT_TUBE_REYNOLDS, (past_lower - past_upper) * (1 / (upper - lower)), 1)

    graetz = graetz_number(reynolds=capped - past_lower, prandtl=prandtl, diameter_over_length=shortness)
    cube_root, developing = power_from_zero(graetz, 1 / 3), smooth_step(graetz, 50.0, 200.0)
    laminar = (1 - developing) * _hausen(graetz, cube_root) + developing * _leveque(cube_root)
    turbulent = gnielinski_nusselt(reynolds=upper + past_upper, prandtl=prandtl, diameter_over_length=shortness)
    return ((1 - weight) * laminar + weight * turbulent) * wall_correction(ratio)


def dittus_boelter_nusselt(*, reynolds: ArrayLike, prandtl: ArrayLike, heating: ArrayLike) -> Array:
    """Nusselt number of turbulent flow in a long tube, by Dittus and Boelter.

        Nu = 0.023 Re^0.8 Pr^n,   n = 0.4 if the fluid is being heated, 0.3 if cooled

    Valid for Re > 1e4, Pr from 0.7 to 120, L/d > 60 and a viscosity under 2 mPa s. NaN unless Re ≥ 0 and Pr > 0.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 3.27.

    >>> print(f"{dittus_boelter_nusselt(reynolds=30250.0, prandtl=4.32, heating=True):.1f}")
    158.7
    """
    reynolds, prandtl = floats(reynolds, prandtl)
    nusselt = 0.023 * power_from_zero(reynolds, 0.8) * power(prandtl, jnp.where(heating, 0.4, 0.3))
    return nan_unless((reynolds >= 0) & (prandtl > 0), nusselt)


def colburn_nusselt(*, reynolds: ArrayLike, prandtl: ArrayLike, viscosity_ratio: ArrayLike = 1.0) -> Array:
    """Nusselt number of turbulent flow in a long tube, by Colburn, with the correction for wall viscosity.

        Nu = 0.023 Re^0.8 Pr^⅓ (μ/μ_wall)^0.14

    Multiply by `tube_entrance_factor` for a short tube and by `coil_factor` for a coiled one.
    Valid for Re > 1e4 and Pr from 0.7 to 700. NaN unless Re ≥ 0 and the others are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 9.11.

    >>> print(f"{colburn_nusselt(reynolds=1e5, prandtl=1.2):.1f}")
    244.4
    """
    reynolds, prandtl, ratio = floats(reynolds, prandtl, viscosity_ratio)
    return 0.023 * colburn_group(reynolds, prandtl) * wall_correction(ratio)


def tube_entrance_factor(diameter_over_length: ArrayLike) -> Array:
    """Factor on the turbulent Nusselt number of a long tube, for the mean over a short one.

        1 + (d/L)^0.7

    It is still 1.06 at L/d = 60, where it is customarily dropped. NaN for a negative ratio; at 0 the slope is
    given as 0.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 3.28.

    >>> print(f"{tube_entrance_factor(1 / 60):.3f}")
    1.057
    """
    (shortness,) = floats(diameter_over_length)
    return _short_tube_factor(shortness, 0.7)


def coil_factor(*, diameter: ArrayLike, coil_diameter: ArrayLike) -> Array:
    """Factor on the turbulent Nusselt number of a straight tube, for one wound into a coil.

        1 + 3.5 d/d_coil

    NaN unless the bore is positive and less than the diameter of the coil.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 9.11.

    >>> print(f"{coil_factor(diameter=0.025, coil_diameter=0.5):.3f}")
    1.175
    """
    diameter, coil_diameter = floats(diameter, coil_diameter)
    return nan_unless((diameter > 0) & (coil_diameter > diameter), 1 + 3.5 * diameter / coil_diameter)


def tube_transition_factor(reynolds: ArrayLike) -> Array:
    """Factor on the Nusselt number of Dittus and Boelter in transitional flow.

        1 - 6e5/Re^1.8

    Valid for Re from 2300 to 1e4, and meets neither neighbour; optimise with `tube_nusselt`. NaN unless positive.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 3.30.

    >>> print(f"{tube_transition_factor(2300.0):.3f}")
    0.467
    """
    factor = 1 - 6e5 * power(reynolds, -1.8)
    return nan_unless(factor > 0, factor)


def hausen_transition_nusselt(
    *, reynolds: ArrayLike, prandtl: ArrayLike, diameter_over_length: ArrayLike = 0.0, viscosity_ratio: ArrayLike = 1.0
) -> Array:
    """Mean Nusselt number of transitional flow in a tube, by Hausen.

        Nu = 0.116 (Re^⅔ - 125) Pr^⅓ (1 + (d/L)^⅔) (μ/μ_wall)^0.14

    Valid for Re from 2100 to 1e4, and meets neither neighbour; optimise with `tube_nusselt`.
    NaN below Re 1398, where it turns negative, for a negative d/L, and unless the others are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 9.18.

    >>> print(f"{hausen_transition_nusselt(reynolds=5000.0, prandtl=5.0):.1f}")
    33.2
    """
    reynolds, prandtl, shortness, ratio = floats(reynolds, prandtl, diameter_over_length, viscosity_ratio)
    long_tube = 0.116 * (power(reynolds, 2 / 3) - 125) * power(prandtl, 1 / 3)
    return nan_unless(long_tube > 0, long_tube * _short_tube_factor(shortness, 2 / 3) * wall_correction(ratio))


def hausen_laminar_nusselt(*, graetz: ArrayLike, viscosity_ratio: ArrayLike = 1.0) -> Array:
    """Mean Nusselt number of laminar flow in a tube whose wall is at one temperature, by Hausen.

        Nu = (3.66 + 0.0668 Gz/(1 + 0.04 Gz^⅔)) (μ/μ_wall)^0.14

    Valid for Re < 2100 and Gz < 100. NaN unless Gz ≥ 0 and the viscosity ratio is positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 9.19, whose constants are for π/4 of this Gz.

    >>> print(f"{hausen_laminar_nusselt(graetz=100.0):.2f}")
    7.25
    """
    graetz, ratio = floats(graetz, viscosity_ratio)
    return nan_unless(graetz >= 0, _hausen(graetz, power_from_zero(graetz, 1 / 3)) * wall_correction(ratio))


def sieder_tate_laminar_nusselt(*, graetz: ArrayLike, viscosity_ratio: ArrayLike = 1.0) -> Array:
    """Mean Nusselt number of developing laminar flow in a tube, by Sieder and Tate.

        Nu = 1.86 Gz^⅓ (μ/μ_wall)^0.14

    Valid for Re < 2300, Pr > 0.6 and Gz > 10, and best above 100. NaN unless Gz ≥ 0 and the ratio is positive.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 3.25c.

    >>> print(f"{sieder_tate_laminar_nusselt(graetz=1000.0):.1f}")
    18.6
    """
    graetz, ratio = floats(graetz, viscosity_ratio)
    return nan_unless(graetz >= 0, _leveque(power_from_zero(graetz, 1 / 3)) * wall_correction(ratio))


def developed_laminar_nusselt(*, uniform_flux: ArrayLike = False) -> Array:
    """Nusselt number of laminar flow in a round tube, beyond both entry lengths.

        Nu = 3.66 for a wall at one temperature, 48/11 for a uniform flux

    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 9.22 and 9.23.

    >>> print(f"{developed_laminar_nusselt(uniform_flux=True):.2f}")
    4.36
    """
    return jnp.where(uniform_flux, 48 / 11, _DEVELOPED_NUSSELT)


def thermal_entrance_length(*, reynolds: ArrayLike, prandtl: ArrayLike, diameter: ArrayLike) -> Array:
    """Length [m] in which the temperature profile of laminar flow develops. With Pr = 1, that of the velocity.

        x = 0.05 Re Pr d

    NaN unless Re ≥ 0 and the others are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., section 9.2.5.

    >>> print(f"{thermal_entrance_length(reynolds=100.0, prandtl=100.0, diameter=0.02):.0f}")
    10
    """
    reynolds, prandtl, diameter = floats(reynolds, prandtl, diameter)
    return nan_unless((reynolds >= 0) & (prandtl > 0) & (diameter > 0), 0.05 * reynolds * prandtl * diameter)


def tube_buoyancy_factor(*, grashof: ArrayLike, constant: ArrayLike = 0.87) -> Array:
    """Factor on the laminar Nusselt number of a tube for the natural convection inside it. Gr is on the bore.

        c (1 + 0.015 Gr^⅓), or 1 if that is greater

    The corner is rounded where the expression is between 0.98 and 1.02. Levenspiel has c = 0.87 from Gr 1000;
    Liu and Li have 0.8 from 25,000. Neither gives an upper limit; distrust a factor of several.
    NaN unless Gr ≥ 0 and c > 0.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 9.52; Liu and Li, eq. 3.26.

    >>> print(f"{tube_buoyancy_factor(grashof=1e5):.3f}")
    1.476
    """
    grashof, constant = floats(grashof, constant)
    factor = constant * (1 + 0.015 * power_from_zero(grashof, 1 / 3))
    return nan_unless((grashof >= 0) & (constant > 0), 1 + _bend(factor, 0.98, 1.02))
