"""When a bed fluidises, what it then weighs on the flow, and the blower that holds it up."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import GRAVITY
from jaxflow.flow._gas import PerfectGas, gas_density
from jaxflow.flow._gas_devices import isentropic_compression_work
from jaxflow.flow._groups import archimedes_number
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._compile import tuned_jit
from jaxflow.solids._packed import (
    INERTIAL_CONSTANT,
    VISCOUS_CONSTANT,
    ergun_pressure_drop,
    ergun_velocity,
    is_fraction,
)


class FluidizingBlower(NamedTuple):
    """Discharge pressure [Pa], mass flow [kg/s] and power drawn [W]."""

    discharge_pressure: Array
    mass_flow: Array
    power: Array


def fluidized_bed_pressure_drop(
    *, length: ArrayLike, voidage: ArrayLike, particle_density: ArrayLike, density: ArrayLike
) -> Array:
    """Frictional drop [Pa] over a fluidised bed: its buoyant weight on unit area, whatever the velocity.

        Δp = L (1 - ε) |ρ_p - ρ| g

    Give the depth [m] and the voidage of any one state: settled, at onset or expanded. Solids lighter than the fluid
    fluidise downwards. Gauges also see the fluid's static head. NaN unless L ≥ 0, 0 < ε < 1 and the densities are
    positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 7.2.

    >>> print(f"{fluidized_bed_pressure_drop(length=0.56, voidage=0.36, particle_density=2500.0, density=0.33):.0f}")
    8786
    """
    length, voidage, solid, fluid = floats(length, voidage, particle_density, density)
    possible = (length >= 0) & is_fraction(voidage) & (solid > 0) & (fluid > 0)
    return nan_unless(possible, length * (1 - voidage) * jnp.abs(solid - fluid) * GRAVITY)


def fluidized_bed_length(
    *, pressure_drop: ArrayLike, voidage: ArrayLike, particle_density: ArrayLike, density: ArrayLike
) -> Array:
    """Depth [m], at the given voidage, of the deepest bed that a frictional drop [Pa] can lift.

        L = Δp/((1 - ε) |ρ_p - ρ| g)

    NaN for a negative drop, and unless 0 < ε < 1 and the densities are positive and differ.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 7.2.

    >>> print(f"{fluidized_bed_length(pressure_drop=8786.0, voidage=0.36, particle_density=2500.0, density=0.33):.2f}")
    0.56
    """
    weight = fluidized_bed_pressure_drop(
        length=1.0, voidage=voidage, particle_density=particle_density, density=density
    )
    drop, weight = floats(pressure_drop, weight)
    return nan_unless((drop >= 0) & (weight > 0), drop / weight)


@tuned_jit
def minimum_fluidizing_velocity(
    *,
    particle_diameter: ArrayLike,
    particle_density: ArrayLike,
    voidage: ArrayLike,
    density: ArrayLike,
    viscosity: ArrayLike,
    sphericity: ArrayLike = 1.0,
    viscous_constant: ArrayLike = VISCOUS_CONSTANT,
    inertial_constant: ArrayLike = INERTIAL_CONSTANT,
) -> Array:
    """Superficial velocity [m/s] at which Ergun's friction carries the bed, whose voidage is then ε.

        (1.75/ε³) Re² + (150 (1 - ε)/ε³) Re = Ar,  with d_p = φ d in both Re and Ar

    d is the diameter of the sphere of equal volume. `inertial_constant=0` gives the limit for fine particles
    (Re < 20) and `viscous_constant=0` that for coarse ones (Re > 1000). Not valid for cohesive powders.
    Where ε or φ is not known, see `chitester_fluidizing_velocity`.
    NaN unless 0 < ε < 1, 0 < φ ≤ 1 and the rest are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 7.4 to 7.6.

    >>> sand = dict(particle_diameter=503e-6, sphericity=0.875, particle_density=2500.0, voidage=0.44)
    >>> print(f"{minimum_fluidizing_velocity(density=0.327, viscosity=4.5e-5, **sand):.3f}")
    0.106
    """
    bed = {"length": 1.0, "voidage": voidage, "density": density}
    return ergun_velocity(
        pressure_drop=fluidized_bed_pressure_drop(particle_density=particle_density, **bed),
        particle_diameter=particle_diameter,
        sphericity=sphericity,
        viscosity=viscosity,
        viscous_constant=viscous_constant,
        inertial_constant=inertial_constant,
        **bed,
    )


@tuned_jit
def chitester_fluidizing_velocity(
    *,
    particle_diameter: ArrayLike,
    particle_density: ArrayLike,
    density: ArrayLike,
    viscosity: ArrayLike,
    reynolds_constant: ArrayLike = 28.7,
    archimedes_constant: ArrayLike = 0.0494,
) -> Array:
    """Minimum fluidising velocity [m/s] of a bed whose voidage and sphericity are not known.

        Re = √(28.7² + 0.0494 Ar) - 28.7

    The constants have absorbed φ, so Re and Ar take the equal-volume or the screen diameter as it is.
    Wen and Yu's are 33.7 and 0.0408. NaN unless every argument is positive.
    Source: Chitester et al., in Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 7.7 and example 7.1.

    >>> sand = dict(particle_diameter=503e-6, particle_density=2500.0)
    >>> print(f"{chitester_fluidizing_velocity(density=0.327, viscosity=4.5e-5, **sand):.3f}")
    0.118
    """
    diameter, solid, density, viscosity, first, second = floats(
        particle_diameter, particle_density, density, viscosity, reynolds_constant, archimedes_constant
    )
    lift = second * archimedes_number(
        particle_diameter=diameter, particle_density=solid, density=density, viscosity=viscosity
    )
    reynolds = lift / (jnp.sqrt(first**2 + lift) + first)
    return nan_unless((solid > 0) & (first > 0) & (second > 0), reynolds * viscosity / (density * diameter))


@tuned_jit
def unrestrained_bed_pressure_drop(
    *,
    superficial_velocity: ArrayLike,
    particle_diameter: ArrayLike,
    particle_density: ArrayLike,
    voidage: ArrayLike,
    length: ArrayLike,
    density: ArrayLike,
    viscosity: ArrayLike,
    sphericity: ArrayLike = 1.0,
) -> Array:
    """Frictional drop [Pa] over a bed that is free to lift, at any velocity [m/s] short of carrying it away.

        Δp = min(`ergun_pressure_drop`, `fluidized_bed_pressure_drop`)

    A positive velocity opposes the buoyant weight; a negative one presses the bed on its support. The curve has a
    kink at `minimum_fluidizing_velocity` and is level beyond, so there the drop does not tell the velocity.
    NaN as for either function.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., Figs. 7.2 and 7.3.

    >>> sand = dict(particle_diameter=440e-6, particle_density=2500.0, voidage=0.44, length=0.64)
    >>> print(f"{unrestrained_bed_pressure_drop(superficial_velocity=1.0, density=0.33, viscosity=4.5e-5, **sand):.0f}")
    8786
    """
    bed = {"length": length, "voidage": voidage, "density": density}
    fixed = ergun_pressure_drop(
        superficial_velocity=superficial_velocity,
        particle_diameter=particle_diameter,
        sphericity=sphericity,
        viscosity=viscosity,
        **bed,
    )
    drop = jnp.minimum(fixed, fluidized_bed_pressure_drop(particle_density=particle_density, **bed))
    return nan_unless(drop == drop, drop)


def bed_regime(
    *, superficial_velocity: ArrayLike, minimum_fluidizing_velocity: ArrayLike, terminal_velocity: ArrayLike
) -> str | np.ndarray:
    """The state of a bed that is free to lift: "fixed", "fluidized" or "carried over"; an array of names for arrays.

    The solids are carried over above their terminal velocity, whatever its sign. The name is empty where a velocity
    is NaN. Not for `jit`.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., section 7.1.

    >>> bed_regime(superficial_velocity=1.06, minimum_fluidizing_velocity=0.106, terminal_velocity=3.6)
    'fluidized'
    """
    velocity, onset, terminal = np.broadcast_arrays(
        np.asarray(superficial_velocity), np.asarray(minimum_fluidizing_velocity), np.abs(terminal_velocity)
    )
    states = [np.isnan(velocity + onset + terminal), velocity <= onset, velocity <= terminal]
    names = np.select(states, ["", "fixed", "fluidized"], "carried over")
    return names if names.ndim else str(names)


@tuned_jit
def fluidizing_blower(
    gas: PerfectGas,
    *,
    superficial_velocity: ArrayLike,
    area: ArrayLike,
    bed_pressure_drop: ArrayLike,
    top_pressure: ArrayLike,
    bed_temperature: ArrayLike,
    suction_pressure: ArrayLike,
    suction_temperature: ArrayLike,
    efficiency: ArrayLike = 1.0,
    distributor_drop_ratio: ArrayLike = 0.0,
    cyclone_drop_ratio: ArrayLike = 0.0,
) -> FluidizingBlower:
    """The duty of the one-stage blower that gives a velocity [m/s] at the foot of a bed of the given area [m²].

        p_foot = p_top + (1 + r_cyclone) Δp,  ṁ = ρ(p_foot, T_bed) u A,  p_discharge = p_foot + r_distributor Δp

    The gas takes the bed's temperature [K] as it enters. `top_pressure` [Pa] is that beyond the cyclone, and the two
    ratios are drops over that of the bed. The power is ṁ/η times `isentropic_compression_work` from the suction state,
    and nothing if the supply is already above the discharge pressure.
    NaN for a negative velocity, drop or ratio, and unless 0 < η ≤ 1 and the rest are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 7.3a and example 7.1.

    >>> air = PerfectGas(molar_mass=0.0289, heat_capacity_ratio=1.4)
    >>> bed = dict(area=7.07, bed_pressure_drop=8786.0, top_pressure=101325.0, bed_temperature=1123.0)
    >>> blower = dict(suction_pressure=101325.0, suction_temperature=293.0, efficiency=0.7)
    >>> print(f"{fluidizing_blower(air, superficial_velocity=1.06, **bed, **blower).power / 1e3:.1f}")
    25.9
    """
    velocity, area, drop, top, suction, efficiency, distributor, cyclone = floats(
        superficial_velocity,
        area,
        bed_pressure_drop,
        top_pressure,
        suction_pressure,
        efficiency,
        distributor_drop_ratio,
        cyclone_drop_ratio,
    )
    foot = top + (1 + cyclone) * drop
    discharge = foot + distributor * drop
    density = gas_density(
        pressure=foot,
        temperature=bed_temperature,
        molar_mass=gas.molar_mass,
        compressibility_factor=gas.compressibility_factor,
    )
    mass_flow = density * velocity * area
    ratio = jnp.where(discharge < suction, 1, discharge / suction)
    power = mass_flow * isentropic_compression_work(gas, inlet_temperature=suction_temperature, pressure_ratio=ratio)
    possible = (velocity >= 0) & (area > 0) & (drop >= 0) & (top > 0) & (suction > 0) & (power == power)
    possible &= (efficiency > 0) & (efficiency <= 1) & (distributor >= 0) & (cyclone >= 0)
    return FluidizingBlower(*(nan_unless(possible, x) for x in (discharge, mass_flow, power / efficiency)))
