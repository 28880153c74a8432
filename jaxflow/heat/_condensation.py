"""Laminar film condensation of a pure vapour on a vertical surface. Properties are those of the liquid."""

from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import GRAVITY
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._elementary import power


def _drainage(density: Array, vapour_density: Array, viscosity: Array, conductivity: Array) -> Array:
    """k³ ρ (ρ - ρ_v) g/μ."""
    possible = (vapour_density >= 0) & (density > vapour_density) & (viscosity > 0) & (conductivity > 0)
    return nan_unless(possible, conductivity**3 * density * (density - vapour_density) * GRAVITY / viscosity)


def vertical_condensation_coefficient(
    *,
    temperature_difference: ArrayLike,
    length: ArrayLike,
    density: ArrayLike,
    viscosity: ArrayLike,
    conductivity: ArrayLike,
    latent_heat: ArrayLike,
    vapour_density: ArrayLike = 0.0,
) -> Array:
    """Mean film coefficient [W/(m² K)] on a vertical surface that is so far [K] below saturation, by Nusselt.

        h = (2√2/3) (k³ ρ (ρ - ρ_v) g λ/(μ L ΔT))^¼

    Valid for a laminar film, with 4 Γ/μ below 1800. Infinite at ΔT = 0, where the flux h ΔT tends to zero.
    NaN for a negative ΔT, and unless the rest are positive and 0 ≤ ρ_v < ρ.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 9.30, which needs L³ for its L².

    >>> water = dict(density=958.0, viscosity=2.82e-4, conductivity=0.68, latent_heat=2.257e6)
    >>> print(f"{vertical_condensation_coefficient(temperature_difference=8.0, length=0.6, **water):.0f}")
    7814
    """
    difference, length, density, viscosity, conductivity, latent_heat, vapour = floats(
        temperature_difference, length, density, viscosity, conductivity, latent_heat, vapour_density
    )
    group = _drainage(density, vapour, viscosity, conductivity) * latent_heat / length
    coefficient = 8**0.5 / 3 * power(group, 1 / 4) * power(difference, -1 / 4)
    return nan_unless((difference >= 0) & (length > 0) & (latent_heat > 0), coefficient)


def condensation_coefficient_from_loading(
    *,
    film_loading: ArrayLike,
    density: ArrayLike,
    viscosity: ArrayLike,
    conductivity: ArrayLike,
    vapour_density: ArrayLike = 0.0,
) -> Array:
    """Mean film coefficient [W/(m² K)] on a vertical surface, from the condensate per wetted width [kg/(m s)].

        h = 0.925 (k³ ρ (ρ - ρ_v) g/(μ Γ))^⅓,   Γ = m/(π d) on a tube

    Valid for a laminar film, with 4 Γ/μ below 1800. NaN unless all are positive and 0 ≤ ρ_v < ρ.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 9.30 and 9.31.

    >>> water = dict(density=958.0, viscosity=2.82e-4, conductivity=0.68)
    >>> print(f"{condensation_coefficient_from_loading(film_loading=0.016622, **water):.0f}")
    7818
    """
    film_loading, density, viscosity, conductivity, vapour = floats(
        film_loading, density, viscosity, conductivity, vapour_density
    )
    return nan_unless(
        film_loading > 0, 0.925 * power(_drainage(density, vapour, viscosity, conductivity) / film_loading, 1 / 3)
    )


def steam_condensation_coefficient(*, mass_flow: ArrayLike, diameter: ArrayLike) -> Array:
    """Film coefficient [W/(m² K)] of steam at one atmosphere on a vertical tube, from its condensate [kg/s].

        h = 2910 (d/m)^⅓

    Valid for a laminar film. NaN unless both are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 9.32, whose 0.97 disagrees with its eq. 9.30.

    >>> print(f"{steam_condensation_coefficient(mass_flow=0.003, diameter=0.025):.0f}")
    5900
    """
    mass_flow, diameter = floats(mass_flow, diameter)
    return nan_unless((mass_flow > 0) & (diameter > 0), 2910 * power(diameter / mass_flow, 1 / 3))
