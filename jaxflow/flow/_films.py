"""Liquid films: withdrawn from a bath, falling down a wall, and flooded by rising gas."""

import math
from typing import NamedTuple

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import GRAVITY
from jaxflow.flow._groups import capillary_number
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._powers import power_from_zero

_VERTICAL = math.pi / 2
_SHARP_ENDS, _WIDEST_TUBE = 0.725, 0.05


class FallingFilm(NamedTuple):
    """Thickness [m], mean velocity [m/s] and Reynolds number 4 Γ/μ of a falling film."""

    thickness: Array
    velocity: Array
    reynolds: Array


def _meniscus(density: Array, surface_tension: Array, angle: Array) -> Array:
    """The coating's thickness at Ca = 1."""
    possible = (density > 0) & (surface_tension > 0) & (angle > 0) & (angle < math.pi)
    return nan_unless(possible, 0.944 * jnp.sqrt(surface_tension / (2 * density * GRAVITY)) / jnp.sin(angle / 2))


def dip_coating_thickness(
    *,
    velocity: ArrayLike,
    density: ArrayLike,
    viscosity: ArrayLike,
    surface_tension: ArrayLike,
    angle: ArrayLike = _VERTICAL,
) -> Array:
    """Thickness [m] of the film on a sheet drawn slowly from a bath, at an angle [rad] to the horizontal.

        h = 0.944 Ca^⅔ √(σ/(ρ g (1 - cos φ))),   Ca = μ V/σ

    Valid up to Ca of 0.01 to 0.03. NaN for a negative velocity, and unless 0 < φ < π and the rest are positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, eq. 6-197.

    >>> print(f"{dip_coating_thickness(velocity=0.01, density=900.0, viscosity=0.02, surface_tension=0.03):.3e}")
    6.165e-05
    """
    velocity, density, viscosity, tension, angle = floats(velocity, density, viscosity, surface_tension, angle)
    capillary = capillary_number(velocity=velocity, viscosity=viscosity, surface_tension=tension)
    return nan_unless(velocity >= 0, _meniscus(density, tension, angle) * power_from_zero(capillary, 2 / 3, jnp.power))


def dip_coating_velocity(
    *,
    thickness: ArrayLike,
    density: ArrayLike,
    viscosity: ArrayLike,
    surface_tension: ArrayLike,
    angle: ArrayLike = _VERTICAL,
) -> Array:
    """Velocity [m/s] at which `dip_coating_thickness` is the given one [m].

    NaN for a negative thickness, and unless 0 < φ < π and the rest are positive.

    >>> print(f"{dip_coating_velocity(thickness=5e-5, density=900.0, viscosity=0.02, surface_tension=0.03):.4f}")
    0.0073
    """
    thickness, density, viscosity, tension, angle = floats(thickness, density, viscosity, surface_tension, angle)
    capillary = (thickness / _meniscus(density, tension, angle)) ** 1.5
    return nan_unless((thickness >= 0) & (viscosity > 0), capillary * tension / viscosity)


def falling_film(
    *, film_loading: ArrayLike, density: ArrayLike, viscosity: ArrayLike, angle: ArrayLike = _VERTICAL
) -> FallingFilm:
    """A film with a mass flow per wetted width [kg/(m s)], on a wall at an angle [rad] to the horizontal.

        laminar:    δ³ = 3 Γ μ/(ρ² g sin θ)
        turbulent:  δ³ = 0.304³ Γ^1.75 μ^0.25/(ρ² g sin θ),   V = Γ/(ρ δ)

    The thicker of the two holds, so the regime changes at Re 2026 with a kink and no step. The turbulent one is good
    to 25 %. Valid with no drag from the gas, and for a film thin against the radius of a tube. Waves start at Re 25.
    Water wets a vertical wall only above 0.03 to 0.3 kg/(m s).
    NaN for a negative loading, and unless 0 < θ < π and the rest are positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, eqs. 6-198 to 6-200 and 6-202.

    >>> print("{:.3e} {:.3f} {:.0f}".format(*falling_film(film_loading=0.1, density=1000.0, viscosity=1e-3)))
    3.128e-04 0.320 400
    """
    film_loading, density, viscosity, angle = floats(film_loading, density, viscosity, angle)
    possible = (film_loading >= 0) & (density > 0) & (viscosity > 0) & (angle > 0) & (angle < math.pi)
    nu, rate = viscosity / density, film_loading / viscosity
    friction = jnp.maximum(3, 0.304**3 * power_from_zero(rate, 0.75, jnp.power))
    length = (friction * nu**2 / (GRAVITY * jnp.sin(angle))) ** (1 / 3)
    root = power_from_zero(rate, 1 / 3, jnp.power)
    return FallingFilm(*(nan_unless(possible, value) for value in (length * root, nu / length * root**2, 4 * rate)))


def falling_film_local_velocity(*, distance: ArrayLike, thickness: ArrayLike, velocity: ArrayLike) -> Array:
    """Velocity [m/s] at a distance [m] from the wall in a laminar `falling_film` of a thickness and a mean velocity.

        u = 1.5 V (2 x/δ - (x/δ)²)

    At the surface it is good to 7 % even with waves. NaN outside the film, and unless that has a thickness.
    Source: Perry's Chemical Engineers' Handbook, section 6, eq. 6-201.

    >>> print(f"{falling_film_local_velocity(distance=3e-4, thickness=3e-4, velocity=0.32):.2f}")
    0.48
    """
    distance, thickness, velocity = floats(distance, thickness, velocity)
    share = distance / thickness
    return nan_unless((thickness > 0) & (distance >= 0) & (distance <= thickness), 1.5 * velocity * share * (2 - share))


def _wallis_velocities(diameter: Array, gas_density: Array, liquid_density: Array) -> tuple[Array, Array]:
    """The superficial velocities of gas and of liquid at which j* = 1."""
    buoyancy = GRAVITY * jnp.minimum(diameter, _WIDEST_TUBE) * (liquid_density - gas_density)
    buoyancy = nan_unless((diameter > 0) & (gas_density > 0) & (liquid_density > gas_density), buoyancy)
    return jnp.sqrt(buoyancy / gas_density), jnp.sqrt(buoyancy / liquid_density)


def tube_flooding_margin(
    *,
    gas_superficial_velocity: ArrayLike,
    liquid_superficial_velocity: ArrayLike,
    diameter: ArrayLike,
    gas_density: ArrayLike,
    liquid_density: ArrayLike,
    flooding_constant: ArrayLike = _SHARP_ENDS,
) -> Array:
    """How far a film in a vertical tube is from being carried up by the gas: 1 at rest, and negative once flooded.

        1 - (√j_G + √j_L)/C,   j = V √(ρ/(g D (ρ_L - ρ_G))) for each phase

    C is 0.725 for sharp ends and 0.88 to 1 for smooth ones. A bore above 50 mm counts as 50 mm, as Perry advises.
    At that bore a C above 0.85 lets air rise faster than it needs to lift all of a little water, so keep below it.
    Valid for thin liquids. NaN for a negative velocity, and unless D and C are positive and ρ_L > ρ_G > 0.
    Source: Wallis; 0.725 as another public program quotes it. The C of smooth ends is unchecked.

    >>> tube = dict(diameter=0.025, gas_density=1.2, liquid_density=1000.0)
    >>> print(f"{tube_flooding_margin(gas_superficial_velocity=2.0, liquid_superficial_velocity=0.01, **tube):.3f}")
    0.288
    """
    gas, liquid, constant, *tube = floats(
        gas_superficial_velocity, liquid_superficial_velocity, flooding_constant, diameter, gas_density, liquid_density
    )
    gas_scale, liquid_scale = _wallis_velocities(*tube)
    load = power_from_zero(gas / gas_scale, 0.5, jnp.power) + power_from_zero(liquid / liquid_scale, 0.5, jnp.power)
    return nan_unless((gas >= 0) & (liquid >= 0) & (constant > 0), 1 - load / constant)


def tube_flooding_velocity(
    *,
    liquid_superficial_velocity: ArrayLike,
    diameter: ArrayLike,
    gas_density: ArrayLike,
    liquid_density: ArrayLike,
    flooding_constant: ArrayLike = _SHARP_ENDS,
) -> Array:
    """Superficial velocity [m/s] of rising gas at which `tube_flooding_margin` is zero.

        j_G = (C - √j_L)²

    NaN where the margin is, and where the liquid floods the tube by itself.

    >>> tube = dict(diameter=0.025, gas_density=1.2, liquid_density=1000.0)
    >>> print(f"{tube_flooding_velocity(liquid_superficial_velocity=0.01, **tube):.2f}")
    4.85
    """
    liquid, constant, *tube = floats(
        liquid_superficial_velocity, flooding_constant, diameter, gas_density, liquid_density
    )
    gas_scale, liquid_scale = _wallis_velocities(*tube)
    spare = constant - power_from_zero(liquid / liquid_scale, 0.5, jnp.power)
    return nan_unless((liquid >= 0) & (constant > 0) & (spare >= 0), gas_scale * spare**2)
