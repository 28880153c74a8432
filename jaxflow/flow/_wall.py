"""What the wall does to the flow: stress, the growth of the velocity profile, and heat."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.flow._friction import LAMINAR_REYNOLDS, TURBULENT_REYNOLDS
from jaxflow.flow._line import dynamic_pressure
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._elementary import power
from jaxflow.numerics._join import smooth_step


def _by_regime(reynolds: Array, laminar: Array | float, turbulent: Array | float) -> Array:
    """Each value in its own regime, joined with the weight that `darcy_friction_factor` uses."""
    weight = smooth_step(reynolds, LAMINAR_REYNOLDS, TURBULENT_REYNOLDS)
    return (1 - weight) * laminar + weight * turbulent


def wall_shear_stress(*, friction_factor: ArrayLike, velocity: ArrayLike, density: ArrayLike) -> Array:
    """Stress [Pa] of the fluid on the wall, with the sign of the mean velocity [m/s].

        τ = f ρ V |V|/8

    At rest f is infinite: use `wall_shear_stress_from_pressure_drop` for a flow that may stop.
    NaN for a negative friction factor, and unless the density is positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, eq. 6-34.

    >>> print(f"{wall_shear_stress(friction_factor=0.02, velocity=2.0, density=1000.0):.1f}")
    10.0
    """
    friction_factor, velocity, density = floats(friction_factor, velocity, density)
    stress = friction_factor / 4 * dynamic_pressure(velocity=velocity, density=density)
    return nan_unless(friction_factor >= 0, stress)


def wall_shear_stress_from_pressure_drop(*, pressure_drop: ArrayLike, diameter: ArrayLike, length: ArrayLike) -> Array:
    """Stress [Pa] on the wall that balances the frictional pressure drop [Pa] of a straight pipe.

        τ = D Δp/(4 L)

    Valid for any fluid in developed flow; with a hydraulic diameter it is the mean around the perimeter.
    NaN unless diameter and length are positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, eqs. 6-32 and 6-34.

    >>> print(f"{wall_shear_stress_from_pressure_drop(pressure_drop=8e4, diameter=0.05, length=100.0):.1f}")
    10.0
    """
    pressure_drop, diameter, length = floats(pressure_drop, diameter, length)
    return nan_unless((diameter > 0) & (length > 0), diameter * pressure_drop / (4 * length))


def wall_viscosity_friction_ratio(*, reynolds: ArrayLike, viscosity: ArrayLike, wall_viscosity: ArrayLike) -> Array:
    """Factor on the friction factor of a heated or cooled liquid, which was found at the bulk viscosity.

        f/f_bulk = (μ_wall/μ)^p

    In laminar flow p is 0.23 for cooling (μ_wall > μ) and 0.38 for heating; in turbulent flow 0.11 and 0.17.
    The two are joined smoothly between Re 2100 and 4000; the slope jumps at equal viscosities.
    Not for gases, nor above `fully_rough_reynolds_number`, where viscosity has no effect.
    NaN for Re < 0, and unless both viscosities are positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, "Nonisothermal Flow".

    >>> print(f"{wall_viscosity_friction_ratio(reynolds=500.0, viscosity=0.1, wall_viscosity=0.2):.3f}")
    1.173
    """
    reynolds, viscosity, wall_viscosity = floats(reynolds, viscosity, wall_viscosity)
    cooling = wall_viscosity > viscosity
    exponent = jnp.where(cooling, _by_regime(reynolds, 0.23, 0.11), _by_regime(reynolds, 0.38, 0.17))
    possible = (reynolds >= 0) & (viscosity > 0) & (wall_viscosity > 0)
    return nan_unless(possible, power(wall_viscosity / viscosity, exponent))


def viscous_temperature_rise(*, pressure_drop: ArrayLike, density: ArrayLike, heat_capacity: ArrayLike) -> Array:
    """Warming [K] of a liquid of specific heat capacity [J/(kg K)] by its frictional pressure drop [Pa].

        ΔT = Δp/(ρ c_p)

    This is the mean for an insulated line and a liquid that does not expand. Above about 1.4 MPa the change
    in viscosity matters. NaN for a negative drop, and unless density and heat capacity are positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, "Nonisothermal Flow".

    >>> print(f"{viscous_temperature_rise(pressure_drop=1e7, density=850.0, heat_capacity=2000.0):.2f}")
    5.88
    """
    pressure_drop, density, heat_capacity = floats(pressure_drop, density, heat_capacity)
    possible = (pressure_drop >= 0) & (density > 0) & (heat_capacity > 0)
    return nan_unless(possible, pressure_drop / (density * heat_capacity))


def entrance_length(*, reynolds: ArrayLike, diameter: ArrayLike) -> Array:
    """Distance [m] in which a uniform inlet velocity develops into the profile of a long pipe.

        laminar:    L/D = 0.370 exp(-0.148 Re) + 0.0550 Re + 0.260
        turbulent:  L/D = 40

    The laminar length brings the speed on the axis within 1 % of its final value; the turbulent one is rough.
    They are joined smoothly between Re 2100 and 4000. NaN for Re < 0, and unless the diameter is positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, eqs. 6-46 and 6-47.

    >>> print(f"{entrance_length(reynolds=1000.0, diameter=0.02):.3f}")
    1.105
    """
    reynolds, diameter = floats(reynolds, diameter)
    capped = jnp.minimum(reynolds, TURBULENT_REYNOLDS)  # an infinite length would spoil the unused term
    laminar = 0.370 * jnp.exp(-0.148 * capped) + 0.0550 * capped + 0.260
    return nan_unless((reynolds >= 0) & (diameter > 0), diameter * _by_regime(reynolds, laminar, 40.0))


def kinetic_energy_factor(reynolds: ArrayLike) -> Array:
    """Kinetic energy that developed flow in a round pipe carries, over that of a flat profile.

        α = ⟨v³⟩/V³ = 2 in laminar flow, 1 in turbulent flow

    The turbulent value is the customary one; real profiles carry a few per cent more. The two are joined
    smoothly between Re 2100 and 4000. NaN for Re < 0.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 2.12, whose α is the reciprocal.

    >>> print(kinetic_energy_factor(jnp.array([1000.0, 1e5])))
    [2. 1.]
    """
    (reynolds,) = floats(reynolds)
    return nan_unless(reynolds >= 0, _by_regime(reynolds, 2.0, 1.0))
