"""Forced convection in ducts that are not round and in stirred vessels, and shortcuts for tubes."""

from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import ICE_POINT
from jaxflow._errors import look_up
from jaxflow.heat._tubes import colburn_group, colburn_nusselt, wall_correction
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._elementary import power
from jaxflow.numerics._powers import joined, power_from_zero

# The constant and the exponents of Re and of the viscosity ratio.
_AGITATORS = {
    "paddle": (0.36, 2 / 3, 0.21),
    "pitched turbine": (0.53, 2 / 3, 0.24),
    "disk turbine": (0.54, 2 / 3, 0.14),
    "propeller": (0.54, 2 / 3, 0.14),
    "anchor": (0.36, 2 / 3, 0.18),
    "helical ribbon": (0.633, 1 / 2, 0.18),
}


def rectangular_duct_nusselt(
    *, reynolds: ArrayLike, prandtl: ArrayLike, viscosity_ratio: ArrayLike = 1.0, shape_factor: ArrayLike = 0.76
) -> Array:
    """Nusselt number of turbulent flow in a long rectangular duct. Nu and Re are on the hydraulic diameter.

        Nu = shape_factor × `colburn_nusselt`

    Most texts take the factor as 1. Valid, and NaN, as `colburn_nusselt`; NaN too unless the factor is positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 9.14 and 9.15.

    >>> print(f"{rectangular_duct_nusselt(reynolds=3e4, prandtl=3.0):.1f}")
    96.2
    """
    reynolds, prandtl, ratio, factor = floats(reynolds, prandtl, viscosity_ratio, shape_factor)
    return nan_unless(factor > 0, factor * colburn_nusselt(reynolds=reynolds, prandtl=prandtl, viscosity_ratio=ratio))


def annulus_inner_wall_nusselt(
    *, reynolds: ArrayLike, prandtl: ArrayLike, outer_diameter: ArrayLike, inner_diameter: ArrayLike
) -> Array:
    """Nusselt number at the inner wall of an annulus in turbulent flow. Nu and Re are on d_o - d_i.

        Nu = 0.02 Re^0.8 Pr^⅓ (d_o/d_i)^0.53

    At the outer wall use `colburn_nusselt`. NaN unless Re ≥ 0, Pr > 0 and 0 < d_i < d_o.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 9.16 and 9.17.

    >>> print(f"{annulus_inner_wall_nusselt(reynolds=3e4, prandtl=3.0, outer_diameter=0.08, inner_diameter=0.05):.1f}")
    141.2
    """
    reynolds, prandtl, outer, inner = floats(reynolds, prandtl, outer_diameter, inner_diameter)
    nusselt = 0.02 * colburn_group(reynolds, prandtl) * power(outer / inner, 0.53)
    return nan_unless((inner > 0) & (outer > inner), nusselt)


def gas_tube_coefficient(*, mass_flux: ArrayLike, diameter: ArrayLike, heat_capacity: ArrayLike) -> Array:
    """Rough film coefficient [W/(m² K)] of a common gas in turbulent flow in a tube, from its mass flux [kg/(m² s)].

        h = 0.0030 c_p G^0.8/d^0.2

    Within 25 %. NaN unless G ≥ 0 and the others are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 9.12, whose 0.0018 disagrees with its eq. 9.11.

    >>> print(f"{gas_tube_coefficient(mass_flux=20.0, diameter=0.025, heat_capacity=1007.0):.1f}")
    69.4
    """
    flux, diameter, heat_capacity = floats(mass_flux, diameter, heat_capacity)
    coefficient = 0.003 * heat_capacity * power_from_zero(flux, 0.8) * power(diameter, -0.2)
    return nan_unless((flux >= 0) & (diameter > 0) & (heat_capacity > 0), coefficient)


def water_tube_coefficient(*, velocity: ArrayLike, diameter: ArrayLike, temperature: ArrayLike) -> Array:
    """Rough film coefficient [W/(m² K)] of water at a temperature [K] in turbulent flow in a tube.

        h = 21 (t + 68) V^0.8/d^0.2,   t in °C

    Valid from 5 to 90 °C. NaN below 0 °C, for a negative speed, and unless the bore is positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 9.13, whose 91 disagrees with its eq. 9.11.

    >>> print(f"{water_tube_coefficient(velocity=1.5, diameter=0.025, temperature=313.15):.0f}")
    6560
    """
    velocity, diameter, temperature = floats(velocity, diameter, temperature)
    coefficient = 21 * (temperature - ICE_POINT + 68) * power_from_zero(velocity, 0.8) * power(diameter, -0.2)
    return nan_unless((velocity >= 0) & (diameter > 0) & (temperature >= ICE_POINT), coefficient)


def agitated_vessel_nusselt(
    agitator: str, *, reynolds: ArrayLike, prandtl: ArrayLike, viscosity_ratio: ArrayLike = 1.0
) -> Array:
    """Nusselt number, on the vessel's diameter, between a stirred liquid and its jacketed wall.

        Nu = a Re^b Pr^⅓ (μ/μ_wall)^m,   Re = ρ N D²/μ with the impeller's diameter D and N in turns a second

    The agitators and their ranges of Re: "paddle" 300 to 3e5, "pitched turbine" 80 to 200, "disk turbine" 40 to 3e5,
    "propeller" near 2000, "helical ribbon" 8 to 1e5, and "anchor" 10 to 4e4, whose two laws join smoothly at 300.
    NaN unless Re ≥ 0 and the others are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 9.33 and table 9.3.

    >>> print(f"{agitated_vessel_nusselt('paddle', reynolds=2e4, prandtl=6.0, viscosity_ratio=1.5):.1f}")
    524.8
    """
    agitator = look_up("agitator", agitator, {name: name for name in _AGITATORS})
    constant, exponent, wall_exponent = _AGITATORS[agitator]
    reynolds, prandtl, ratio = floats(reynolds, prandtl, viscosity_ratio)
    nusselt = constant * colburn_group(reynolds, prandtl, exponent)
    if agitator == "anchor":
        nusselt = joined(reynolds, [colburn_group(reynolds, prandtl, 1 / 2), nusselt], [300.0], 1.5)
    return nusselt * wall_correction(ratio, wall_exponent)
