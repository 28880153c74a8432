"""Steady conduction through layers, and networks of thermal resistances."""

from typing import Any, NamedTuple

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import ICE_POINT
from jaxflow.numerics import bracketed_root
from jaxflow.numerics._arrays import floats, nan_unless


class SeriesConduction(NamedTuple):
    """Heat passing through n resistances in turn. The last axis of the two arrays runs from the inner end."""

    heat_flow: Array  # W, positive outwards
    temperatures: Array  # K, at the n + 1 faces


def plane_resistance(*, thickness: ArrayLike, conductivity: ArrayLike, area: ArrayLike = 1.0) -> Array:
    """Thermal resistance [K/W] of a flat layer; by default, of one square metre.

        R = x/(k A)

    NaN for a negative thickness, and unless the others are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., section 9.1.1.

    >>> print(f"{plane_resistance(thickness=0.2, conductivity=0.1):.1f}")
    2.0
    """
    thickness, conductivity, area = floats(thickness, conductivity, area)
    return nan_unless((thickness >= 0) & (conductivity > 0) & (area > 0), thickness / (conductivity * area))


def cylinder_resistance(
    *, inner_diameter: ArrayLike, thickness: ArrayLike, conductivity: ArrayLike, length: ArrayLike = 1.0
) -> Array:
    """Thermal resistance [K/W] of a tube wall or a layer of lagging; by default, of one metre.

        R = ln(1 + 2 x/d)/(2π k L)

    NaN for a negative thickness, and unless the others are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., section 9.1.3.

    >>> print(f"{cylinder_resistance(inner_diameter=0.1, thickness=0.05, conductivity=0.04):.3f}")
    2.758
    """
    diameter, thickness, conductivity, length = floats(inner_diameter, thickness, conductivity, length)
    possible = (diameter > 0) & (thickness >= 0) & (conductivity > 0) & (length > 0)
    return nan_unless(possible, jnp.log1p(2 * thickness / diameter) / (2 * jnp.pi * conductivity * length))


def sphere_resistance(*, inner_diameter: ArrayLike, thickness: ArrayLike, conductivity: ArrayLike) -> Array:
    """Thermal resistance [K/W] of a spherical shell.

        R = x/(π k d (d + 2 x))

    NaN for a negative thickness, and unless the others are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., section 9.1.4.

    >>> print(f"{sphere_resistance(inner_diameter=1.0, thickness=0.1, conductivity=0.04):.4f}")
    0.6631
    """
    diameter, thickness, conductivity = floats(inner_diameter, thickness, conductivity)
    resistance = thickness / (jnp.pi * conductivity * diameter * (diameter + 2 * thickness))
    return nan_unless((diameter > 0) & (thickness >= 0) & (conductivity > 0), resistance)


def film_resistance(*, film_coefficient: ArrayLike, area: ArrayLike = 1.0) -> Array:
    """Thermal resistance [K/W] of a film, or of a contact, with a coefficient [W/(m² K)].

        R = 1/(h A)

    An infinite coefficient gives 0, with zero slopes. NaN unless both are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 9.10.

    >>> print(f"{film_resistance(film_coefficient=10.0, area=2.0):.2f}")
    0.05
    """
    coefficient, area = floats(film_coefficient, area)
    return nan_unless((coefficient > 0) & (area > 0), (1 / coefficient) / area)


def parallel_resistance(resistances: ArrayLike) -> Array:
    """Resistance of paths side by side, which lie along the last axis. In series, resistances simply add.

        1/R = Σ 1/R_i

    A path may be infinite, or zero. NaN if one is negative.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 10.1 to 10.4.

    >>> print(f"{parallel_resistance(jnp.array([3.0, 6.0])):.1f}")
    2.0
    """
    (paths,) = floats(resistances)
    # Measured against the least, a short circuit has its value and slope.
    is_least = jnp.arange(paths.shape[-1]) == jnp.argmin(paths, axis=-1, keepdims=True)
    least = jnp.sum(jnp.where(is_least, paths, 0), axis=-1, keepdims=True)
    shares = jnp.where(is_least, 1, least / jnp.where(is_least | (paths == 0), 1, paths))
    return nan_unless(jnp.all(paths >= 0, axis=-1), least[..., 0] / jnp.sum(shares, axis=-1))


def resistance_shares(resistances: ArrayLike) -> Array:
    """The share of the whole temperature drop that each resistance in series takes, along the last axis.

        s_i = R_i/Σ R

    NaN if one is negative.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 3.10b.

    >>> print(resistance_shares(jnp.array([1.0, 3.0])))
    [0.25 0.75]
    """
    (layers,) = floats(resistances)
    return nan_unless(jnp.all(layers >= 0, axis=-1, keepdims=True), layers / jnp.sum(layers, axis=-1, keepdims=True))


def relative_conductivity(temperature: Array, coefficient: Array, reference: Array) -> Array:
    return 1 + coefficient * (temperature - reference)


def _far_face(near: Array, drop: Array, coefficient: Array, reference: Array, floor: ArrayLike) -> tuple[Array, Array]:
    """The far face's temperature, given the drop at the reference conductivity, and whether k stays above `floor`."""
    at_near = relative_conductivity(near, coefficient, reference)
    far_squared = at_near**2 - 2 * coefficient * drop
    total = jnp.maximum(at_near, floor) + jnp.sqrt(jnp.maximum(far_squared, floor**2))
    return near - 2 * drop / total, (at_near > floor) & (far_squared > floor**2)


def mean_conductivity(
    *,
    conductivity: ArrayLike,
    temperature_coefficient: ArrayLike,
    inner_temperature: ArrayLike,
    outer_temperature: ArrayLike,
    reference_temperature: ArrayLike = ICE_POINT,
) -> Array:
    """The conductivity [W/(m K)] that gives the exact heat flow through a layer of any shape whose k is linear in T.

        k = k₀ (1 + a (T - T₀)), at the mean temperature of the two faces

    NaN for a negative temperature, and unless k is positive at both faces and at T₀.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 3.4 and example 3.4.

    >>> faces = dict(inner_temperature=473.15, outer_temperature=273.15)
    >>> print(f"{mean_conductivity(conductivity=0.04, temperature_coefficient=0.004, **faces):.3f}")
    0.056
    """
    conductivity, coefficient, inner, outer, reference = floats(
        conductivity, temperature_coefficient, inner_temperature, outer_temperature, reference_temperature
    )
    at_inner, at_outer = (relative_conductivity(face, coefficient, reference) for face in (inner, outer))
    possible = (conductivity > 0) & (at_inner > 0) & (at_outer > 0) & (inner >= 0) & (outer >= 0)
    return nan_unless(possible, conductivity * (at_inner + at_outer) / 2)


def layer_temperature(
    *,
    inner_temperature: ArrayLike,
    heat_flow: ArrayLike,
    resistance: ArrayLike,
    temperature_coefficient: ArrayLike = 0.0,
    reference_temperature: ArrayLike = ICE_POINT,
) -> Array:
    """Temperature [K] inside a layer that passes a heat flow [W], at the depth whose resistance [K/W] is given.

        T = T₁ - 2 q R/(κ₁ + κ),   κ = 1 + a (T - T₀) = √(κ₁² - 2 a q R)

    R is taken with the conductivity at T₀; with a = 0 this is T₁ - q R.
    NaN for a negative resistance, and where the conductivity or the temperature would not be positive.
    Source: Liu and Li, Principles of Environmental Engineering, example 3.1, extended to its eq. 3.4.

    >>> print(f"{layer_temperature(inner_temperature=773.15, heat_flow=450.0, resistance=0.5):.2f}")
    548.15
    """
    inner, flow, resistance, coefficient, reference = floats(
        inner_temperature, heat_flow, resistance, temperature_coefficient, reference_temperature
    )
    temperature, conducts = _far_face(inner, flow * resistance, coefficient, reference, 0.0)
    return nan_unless(conducts & (resistance >= 0) & (inner > 0) & (temperature > 0), temperature)


def series_conduction(
    resistances: ArrayLike,
    *,
    inner_temperature: ArrayLike,
    outer_temperature: ArrayLike,
    temperature_coefficients: ArrayLike | None = None,
    reference_temperature: ArrayLike = ICE_POINT,
) -> SeriesConduction:
    """Heat flow [W] and face temperatures [K] of layers, films and contacts [K/W] in series along the last axis.

        q = (T_inner - T_outer)/Σ R,   T_j = T_inner - q (R₁ + … + R_j)

    With `temperature_coefficients` [1/K], one for each layer, conductivities are linear as in `mean_conductivity`,
    each R is that at the reference temperature, and q is solved for. NaN for a negative resistance or temperature,
    and unless every conductivity is positive at both end temperatures.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 3.8 to 3.18.

    >>> wall = series_conduction(jnp.array([0.2, 2.0, 0.3]), inner_temperature=773.15, outer_temperature=323.15)
    >>> print(f"{wall.heat_flow:.0f}", wall.temperatures)
    180 [773.15 737.15 377.15 323.15]
    """
    coefficients = 0.0 if temperature_coefficients is None else temperature_coefficients
    layers, slopes, inner, outer, reference = floats(
        resistances, coefficients, inner_temperature, outer_temperature, reference_temperature
    )
    layers, slopes = jnp.broadcast_arrays(layers, slopes)
    ends = [relative_conductivity(end[..., None], slopes, reference[..., None]) for end in (inner, outer)]
    floors = jnp.minimum(*ends) / 2  # reached only by a trial flow that is too great
    possible = jnp.all((layers >= 0) & (floors > 0), axis=-1) & (inner >= 0) & (outer >= 0)

    def faces(flow: Array) -> list[Array]:
        found = [inner + 0 * flow]
        for i in range(layers.shape[-1]):
            found.append(_far_face(found[-1], flow * layers[..., i], slopes[..., i], reference, floors[..., i])[0])
        return found

    def miss(flow: Array, _: Any) -> Array:
        return faces(flow)[-1] - outer

    if temperature_coefficients is None:
        flow = (inner - outer) / jnp.sum(layers, axis=-1)
    else:
        flow = bracketed_root(miss, 0.0, 2 * (inner - outer) / jnp.sum(layers / jnp.maximum(*ends), axis=-1))
    return SeriesConduction(nan_unless(possible, flow), nan_unless(possible[..., None], jnp.stack(faces(flow), -1)))
