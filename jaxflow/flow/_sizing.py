"""Rules that set the size of a line."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.numerics._arrays import floats, nan_unless


def erosional_velocity(*, density: ArrayLike, erosion_constant: ArrayLike = 122.0) -> Array:
    """Velocity [m/s] above which a line is customarily taken to erode.

        V = C/√ρ

    C is in SI, √Pa: 122 for continuous and 152 for intermittent service, which are 100 and 125 in feet and
    pounds. For two phases give the density of the mixture. An empirical limit for fluids free of solids.
    NaN unless the density and the constant are positive.
    Source: the API RP 14E equation, checked against fluids.

    >>> print(f"{erosional_velocity(density=1000.0):.3f}")
    3.858
    """
    density, erosion_constant = floats(density, erosion_constant)
    return nan_unless((density > 0) & (erosion_constant > 0), erosion_constant / jnp.sqrt(density))


def diameter_from_velocity(*, flow: ArrayLike, velocity: ArrayLike) -> Array:
    """Bore [m] in which a flow [m³/s] has the given mean velocity [m/s].

        D = √(4 Q/(π V))

    NaN unless flow and velocity have the same sign and neither is zero.
    Source: Perry's Chemical Engineers' Handbook, section 6, eq. 6-9.

    >>> print(f"{diameter_from_velocity(flow=0.01, velocity=2.0):.4f}")
    0.0798
    """
    flow, velocity = floats(flow, velocity)
    return nan_unless(jnp.sign(flow) * jnp.sign(velocity) > 0, jnp.sqrt((4 / jnp.pi) * flow / velocity))


def flow_from_velocity(*, velocity: ArrayLike, diameter: ArrayLike) -> Array:
    """Flow [m³/s] in a round pipe, with the sign of the mean velocity [m/s].

        Q = π D² V/4

    NaN unless the diameter is positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, eq. 6-9.

    >>> print(f"{flow_from_velocity(velocity=2.0, diameter=0.1):.5f}")
    0.01571
    """
    velocity, diameter = floats(velocity, diameter)
    return nan_unless(diameter > 0, (jnp.pi / 4) * diameter**2 * velocity)


def pumping_station_count(*, pressure_drop: ArrayLike, pressure_rise: ArrayLike) -> Array:
    """Stations, each adding `pressure_rise` [Pa], that make up the pressure drop [Pa] of a long line.

        n = max(Δp, 0)/Δp_station

    The count is not rounded, so that it has a gradient; build the next whole number. A line that runs by
    itself needs none. The pressure at a summit on the way is not checked.
    NaN unless the rise is positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 2.3, applied between stations.

    >>> count = pumping_station_count(pressure_drop=190e5, pressure_rise=60e5)
    >>> print(f"{count:.2f} {jnp.ceil(count):.0f}")
    3.17 4
    """
    pressure_drop, pressure_rise = floats(pressure_drop, pressure_rise)
    return nan_unless(pressure_rise > 0, jnp.maximum(pressure_drop, 0) / pressure_rise)


def norsok_gas_velocity(*, density: ArrayLike) -> Array:
    """The velocity [m/s] that keeps noise and vibration down in a gas line whose pressure drop does not matter.

        V = min(175/ρ^0.43, 60),  in SI

    NaN unless the density is positive.
    Source: the limit of NORSOK P-001, as an open-source program quotes it; not checked against the standard.

    >>> print(f"{norsok_gas_velocity(density=50.0):.1f}")
    32.5
    """
    (density,) = floats(density)
    return nan_unless(density > 0, jnp.minimum(175 * density**-0.43, 60))


def diameter_from_reynolds(
    *, reynolds: ArrayLike, velocity: ArrayLike, density: ArrayLike, viscosity: ArrayLike
) -> Array:
    """Bore [m] in which a speed [m/s] has the given Reynolds number: that of a model which is similar to its original.

        D = Re μ/(ρ V)

    NaN unless all are positive.
    Source: Liu and Li, Principles of Environmental Engineering, example 2.1.

    >>> print(f"{diameter_from_reynolds(reynolds=1e5, velocity=2.0, density=1000.0, viscosity=1e-3):.3f}")
    0.050
    """
    reynolds, velocity, density, viscosity = floats(reynolds, velocity, density, viscosity)
    possible = (reynolds > 0) & (velocity > 0) & (density > 0) & (viscosity > 0)
    return nan_unless(possible, reynolds * viscosity / (density * velocity))
