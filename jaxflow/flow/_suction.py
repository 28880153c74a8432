"""The suction side of a pump: net positive suction head (NPSH), and how high the pump may stand.

Pressures are absolute. A suction lift is the height of the pump's inlet above the liquid; negative if it is flooded.
"""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import ATMOSPHERE
from jaxflow.flow._energy import pressure_head
from jaxflow.flow._pump_curves import PumpCurve
from jaxflow.flow._pump_duty import HeadLoss, crossing, velocity_head
from jaxflow.numerics._arrays import floats, nan_unless

# An allowed suction vacuum is rated with water at 20 °C under 10 m of water, of which its vapour takes 0.24 m.
_RATED_HEAD_ABOVE_VAPOUR = 10 - 0.24
_RATED_DENSITY = 1000.0
LOWEST_ALTITUDE, HIGHEST_ALTITUDE = -5e3, 11e3


def atmospheric_pressure(altitude: ArrayLike) -> Array:
    """Pressure [Pa] of the standard atmosphere at an altitude [m].

        p = 101325 (1 - 2.25577e-5 z)^5.25588

    The weather moves it by a few per cent. NaN below -5 km and above 11 km.
    Source: the hydrostatic balance of air that cools by 6.5 K/km from 15 °C. It is within 0.05 m of water of
    Liu and Li, Principles of Environmental Engineering, table 2.11.

    >>> print(f"{atmospheric_pressure(1000.0):.0f}")
    89875
    """
    (altitude,) = floats(altitude)
    pressure = ATMOSPHERE * jnp.exp(5.25588 * jnp.log1p(-2.25577e-5 * altitude))
    return nan_unless((altitude >= LOWEST_ALTITUDE) & (altitude <= HIGHEST_ALTITUDE), pressure)


def npsh_available(
    *,
    pressure: ArrayLike,
    vapour_pressure: ArrayLike,
    density: ArrayLike,
    suction_lift: ArrayLike = 0.0,
    head_loss: ArrayLike = 0.0,
    velocity: ArrayLike = 0.0,
) -> Array:
    """Total head [m] at a pump's inlet above the vapour pressure, from the pressure [Pa] at any point upstream.

        NPSH = (p - p_v)/(ρ g) + V²/(2 g) - lift - H_loss

    From the surface in a vessel, give the lift and the head [m] lost on the way; from a gauge at the inlet, give the
    velocity there. A negative result means that the liquid boils before it arrives.
    NaN for a negative pressure or loss, and unless the density is positive.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 2.91 and 2.94.

    >>> water = dict(vapour_pressure=2339.0, density=998.2)
    >>> print(f"{npsh_available(pressure=101325.0, suction_lift=3.0, head_loss=0.8, **water):.2f}")
    6.31
    """
    pressure, vapour, density, lift, loss, velocity = floats(
        pressure, vapour_pressure, density, suction_lift, head_loss, velocity
    )
    head = pressure_head(pressure=pressure - vapour, density=density) + velocity_head(velocity) - lift - loss
    return nan_unless((pressure >= 0) & (vapour >= 0) & (loss >= 0), head)


def suction_lift_from_npsh(
    *,
    pressure: ArrayLike,
    vapour_pressure: ArrayLike,
    density: ArrayLike,
    npsh_required: ArrayLike,
    head_loss: ArrayLike,
    npsh_margin: ArrayLike,
) -> Array:
    """The highest [m] that a pump may stand above a surface at the given pressure [Pa].

        lift = (p - p_v)/(ρ g) - NPSH_required - H_loss - margin

    A margin of 0.5 to 1 m is usual. NaN for a negative NPSH or margin, and where `npsh_available` is.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 2.95.

    >>> water = dict(pressure=101325.0, vapour_pressure=2339.0, density=998.2)
    >>> print(f"{suction_lift_from_npsh(npsh_required=3.0, head_loss=0.8, npsh_margin=0.5, **water):.2f}")
    5.81
    """
    pressure, vapour, density, required, loss, npsh_margin = floats(
        pressure, vapour_pressure, density, npsh_required, head_loss, npsh_margin
    )
    level = npsh_available(pressure=pressure, vapour_pressure=vapour, density=density, head_loss=loss)
    return nan_unless((required >= 0) & (npsh_margin >= 0), level - required - npsh_margin)


def cavitation_flow(
    npsh_curve: PumpCurve,
    *,
    static_npsh: ArrayLike,
    max_flow: ArrayLike,
    system_coefficient: ArrayLike = 0.0,
    head_loss: HeadLoss | None = None,
) -> Array:
    """The greatest flow [m³/s] at which a pump has the NPSH [m] that it requires.

        NPSH_required(Q) = NPSH_static - K_system Q² - head_loss(Q),  solved for Q

    `static_npsh` is `npsh_available` with no loss, less any margin. The losses are those of the suction line, given
    as for `pump_operating_flow`. If the curve also rises towards low flow, this is the upper of its two roots.
    NaN if the NPSH suffices at no flow at all, or still does at `max_flow`, where the maker's curve ends.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 2.95.

    >>> suction = dict(static_npsh=7.0, system_coefficient=200.0)
    >>> print(f"{cavitation_flow(PumpCurve(2.0, 0.0, 300.0), max_flow=0.15, **suction):.3f}")
    0.100
    """
    static, largest, coefficient, constant, linear, quadratic = floats(
        static_npsh, max_flow, system_coefficient, *npsh_curve
    )
    surplus = PumpCurve(static - constant, -linear, -quadratic - coefficient)
    return nan_unless((coefficient >= 0) & (largest > 0), crossing(surplus, head_loss, largest, "stable"))


def suction_lift_from_vacuum(
    *, suction_vacuum: ArrayLike, velocity: ArrayLike, head_loss: ArrayLike, npsh_margin: ArrayLike
) -> Array:
    """The highest [m] that a pump may stand above an open tank, from the vacuum [m] allowed at its inlet.

        lift = H_s - V²/(2 g) - H_loss - margin

    V is the velocity at the inlet, and H_s the `corrected_suction_vacuum`. NaN for a negative loss or margin.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 2.92b.

    >>> print(f"{suction_lift_from_vacuum(suction_vacuum=6.0, velocity=2.0, head_loss=0.8, npsh_margin=0.5):.2f}")
    4.50
    """
    vacuum, velocity, loss, npsh_margin = floats(suction_vacuum, velocity, head_loss, npsh_margin)
    return nan_unless((loss >= 0) & (npsh_margin >= 0), vacuum - velocity_head(velocity) - loss - npsh_margin)


def corrected_suction_vacuum(
    *, rated_vacuum: ArrayLike, pressure: ArrayLike, vapour_pressure: ArrayLike, density: ArrayLike
) -> Array:
    """The vacuum allowed at a pump's inlet, in metres of the liquid, under the atmospheric pressure [Pa] of the site.

        H_s' = (H_s + (H_a - 10) - (H_v - 0.24)) 1000/ρ

    H_a and H_v are the two pressures in metres of water. The maker rates H_s at 10 m of water and 20 °C.
    NaN for a rating above 9.76 m, at which that water would boil, and where `npsh_available` is.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 2.93.

    >>> site = dict(pressure=91790.0, vapour_pressure=7377.0, density=992.2)
    >>> print(f"{corrected_suction_vacuum(rated_vacuum=7.0, **site):.2f}")
    5.89
    """
    rated, pressure, vapour, density = floats(rated_vacuum, pressure, vapour_pressure, density)
    reserve = npsh_from_suction_vacuum(rated_vacuum=rated, velocity=0.0) * (_RATED_DENSITY / density)
    return npsh_available(pressure=pressure, vapour_pressure=vapour, density=density) - reserve


def npsh_from_suction_vacuum(*, rated_vacuum: ArrayLike, velocity: ArrayLike) -> Array:
    """NPSH [m] that a pump requires, from the suction vacuum [m] that its maker allows and the velocity at its inlet.

        NPSH_required = 10 - 0.24 - H_s + V²/(2 g)

    NaN for a rating above 9.76 m, at which the water of the test would boil.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 2.90 and 2.94 at the rated conditions.

    >>> print(f"{npsh_from_suction_vacuum(rated_vacuum=7.0, velocity=2.0):.2f}")
    2.96
    """
    rated, velocity = floats(rated_vacuum, velocity)
    return nan_unless(rated <= _RATED_HEAD_ABOVE_VAPOUR, _RATED_HEAD_ABOVE_VAPOUR - rated + velocity_head(velocity))
