"""The thickness of one layer of lagging on a "plane", "cylinder" or "sphere", with a constant conductivity."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._errors import InputError, look_up
from jaxflow.numerics import bracketed_root
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._removable import mean_decay

_CURVED_DIRECTIONS = {"plane": 0, "cylinder": 1, "sphere": 2}


def _curvature(shape: str) -> int:
    return look_up("shape", shape, _CURVED_DIRECTIONS)


def _diameter(shape: str, inner_diameter: ArrayLike | None) -> ArrayLike:
    if inner_diameter is None and _curvature(shape):
        raise InputError(f"a {shape} needs its inner_diameter")
    return 1.0 if inner_diameter is None else inner_diameter


def critical_insulation_diameter(shape: str, *, conductivity: ArrayLike, outer_coefficient: ArrayLike) -> Array:
    """Outer diameter [m] of lagging at which the loss is greatest. Below it, more lagging loses more heat.

        d = 2 k/h on a "cylinder", 4 k/h on a "sphere"

    Valid for a constant outer coefficient [W/(m² K)]. NaN unless both are positive.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 3.33, extended to the sphere.

    >>> print(f"{critical_insulation_diameter('cylinder', conductivity=0.25, outer_coefficient=10.0):.3f}")
    0.050
    """
    conductivity, coefficient = floats(conductivity, outer_coefficient)
    return nan_unless((conductivity > 0) & (coefficient > 0), 2 * _curvature(shape) * conductivity / coefficient)


def break_even_thickness(*, inner_diameter: ArrayLike, conductivity: ArrayLike, outer_coefficient: ArrayLike) -> Array:
    """Thickness [m] of lagging beyond which a pipe loses less than it does bare; 0 if any thickness helps.

        ln(r_o/r_i)/k + 1/(h r_o) = 1/(h r_i)

    Valid for a constant outer coefficient [W/(m² K)]. NaN unless all three are positive.
    Source: Liu and Li, Principles of Environmental Engineering, example 3.8.

    >>> print(f"{break_even_thickness(inner_diameter=0.045, conductivity=0.25, outer_coefficient=10.0):.4f}")
    0.0054
    """
    diameter, conductivity, coefficient = floats(inner_diameter, conductivity, outer_coefficient)
    ratio = 2 * conductivity / (coefficient * diameter)
    harmful = jnp.where(ratio > 1, ratio, 2)
    # In u = ln(r_o/r_i), and divided by u to remove the root at no thickness.
    growth = bracketed_root(lambda u, b: b * mean_decay(u) - 1, 0.0, harmful + 1, harmful)
    thickness = jnp.where(ratio > 1, jnp.expm1(growth), 0) * diameter / 2
    return nan_unless((diameter > 0) & (conductivity > 0) & (coefficient > 0), thickness)


def thickness_from_heat_loss(
    shape: str,
    *,
    heat_loss: ArrayLike,
    temperature_difference: ArrayLike,
    conductivity: ArrayLike,
    inner_diameter: ArrayLike | None = None,
    outer_coefficient: ArrayLike = jnp.inf,
) -> Array:
    """Thickness [m] of lagging that passes a heat loss: W/m² of a "plane", W/m of a "cylinder" or W from a "sphere".

        ΔT/q = R_lagging + 1/(h A_outer)

    Without an outer coefficient [W/(m² K)], ΔT is between the two faces. Of two roots this is the one above the
    `critical_insulation_diameter`. NaN where no thickness loses so much, where a sphere cannot lose so little, and
    unless the loss has the sign of ΔT and the others are positive.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 3.32 and example 3.4.

    >>> lagging = dict(inner_diameter=0.1, conductivity=0.04, temperature_difference=150.0)
    >>> print(f"{thickness_from_heat_loss('cylinder', heat_loss=50.0, **lagging):.4f}")
    0.0563
    """
    loss, difference, conductivity, diameter, coefficient = floats(
        heat_loss, temperature_difference, conductivity, _diameter(shape, inner_diameter), outer_coefficient
    )
    needed, film, radius = conductivity * difference / loss, conductivity * (1 / coefficient), diameter / 2
    ratio = film / radius
    if _curvature(shape) == 0:
        thickness = needed - film
    elif _curvature(shape) == 1:
        total, peak = 2 * jnp.pi * needed, jnp.log(jnp.maximum(ratio, 1))
        thickness = radius * jnp.expm1(bracketed_root(lambda u, _: u + ratio * jnp.exp(-u) - total, peak, total + 1))
    else:
        spare = 1 - 4 * jnp.pi * radius * needed
        thickness = radius * ((1 + jnp.sqrt(1 - 4 * ratio * spare)) / (2 * spare) - 1)
    possible = (needed > 0) & (conductivity > 0) & (diameter > 0) & (coefficient > 0) & (thickness >= 0)
    return nan_unless(possible, thickness)


def thickness_from_surface_temperature(
    shape: str,
    *,
    surface_temperature: ArrayLike,
    inner_temperature: ArrayLike,
    heat_flux: ArrayLike,
    conductivity: ArrayLike,
    inner_diameter: ArrayLike | None = None,
) -> Array:
    """Thickness [m] of lagging that brings its surface to a temperature [K], at which it loses `heat_flux` [W/m²].

        k (T_inner - T_s)/q = x on a "plane",   r_o ln(r_o/r_i) on a "cylinder",   x r_o/r_i on a "sphere"

    `surface_heat_flux` gives q. NaN unless heat flows from hot to cold and the others are positive.
    Source: follows from Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., section 10.3.

    >>> wall = dict(inner_temperature=500.0, surface_temperature=320.0, conductivity=0.05)
    >>> print(f"{thickness_from_surface_temperature('plane', heat_flux=300.0, **wall):.3f}")
    0.030
    """
    surface, inner, flux, conductivity, diameter = floats(
        surface_temperature, inner_temperature, heat_flux, conductivity, _diameter(shape, inner_diameter)
    )
    flat, radius = conductivity * (inner - surface) / flux, diameter / 2
    ratio = flat / radius
    if _curvature(shape) == 0:
        thickness = flat
    elif _curvature(shape) == 1:
        thickness = radius * bracketed_root(lambda x, _: (1 + x) * jnp.log1p(x) - ratio, 0.0, 2 * ratio)
    else:
        thickness = 2 * flat / (1 + jnp.sqrt(1 + 4 * ratio))
    return nan_unless((flat >= 0) & (conductivity > 0) & (diameter > 0) & (surface > 0) & (inner > 0), thickness)
