"""Control valves on liquid, by IEC 60534-2-1, for turbulent flow in a valve of the line's size."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import BAR, HOUR
from jaxflow.flow._fittings import VALVE_TEST_DENSITY
from jaxflow.numerics._arrays import epsilon, floats, nan_unless


def valve_choking_pressure_drop(
    *, inlet_pressure: ArrayLike, vapour_pressure: ArrayLike, critical_pressure: ArrayLike, recovery_factor: ArrayLike
) -> Array:
    """The drop [Pa] beyond which a valve passes no more liquid, because it boils at the narrowest point.

        Δp_choked = F_L² (p₁ - F_F p_v),  F_F = 0.96 - 0.28 √(p_v/p_c)

    Pressures are absolute, and `recovery_factor` is the maker's F_L. Cavitation and its damage start at a smaller
    drop. NaN unless 0 ≤ p_v ≤ p₁, p_v ≤ p_c and 0 < F_L ≤ 1.
    Source: the method of IEC 60534-2-1, checked against `size_control_valve_l` of fluids.

    >>> water = dict(vapour_pressure=70.1e3, critical_pressure=22.12e6)
    >>> print(f"{valve_choking_pressure_drop(inlet_pressure=680e3, recovery_factor=0.9, **water) / 1e3:.0f}")
    497
    """
    inlet, vapour, critical, recovery = floats(inlet_pressure, vapour_pressure, critical_pressure, recovery_factor)
    narrowest = 0.96 * vapour - 0.28 * critical * (vapour / critical) ** 1.5
    possible = (vapour >= 0) & (vapour <= inlet) & (vapour <= critical) & (recovery > 0) & (recovery <= 1)
    return nan_unless(possible, recovery**2 * (inlet - narrowest))


def _flow_per_kv(inlet: Array, back: Array, density: Array, vapour: Array, critical: Array, recovery: Array) -> Array:
    choking = valve_choking_pressure_drop(
        inlet_pressure=inlet, vapour_pressure=vapour, critical_pressure=critical, recovery_factor=recovery
    )
    bar = jnp.minimum(inlet - back, choking) / BAR
    return nan_unless(
        (back >= 0) & (back <= inlet) & (density > 0), jnp.sqrt(bar * VALVE_TEST_DENSITY / density) / HOUR
    )


def liquid_valve_kv(
    *,
    flow: ArrayLike,
    inlet_pressure: ArrayLike,
    back_pressure: ArrayLike,
    density: ArrayLike,
    vapour_pressure: ArrayLike,
    critical_pressure: ArrayLike,
    recovery_factor: ArrayLike,
) -> Array:
    """The Kv [m³/h of water at 1 bar] that a control valve needs to pass a flow [m³/s] of liquid. Cv is 1.156 Kv.

        Kv = Q √((ρ/999.1)/Δp),  Δp = min(p₁ - p₂, Δp_choked),  in m³/h and bar

    Viscous flow and reducers both call for more. NaN for a negative flow, unless 0 ≤ p₂ < p₁ and the density is
    positive, and where `valve_choking_pressure_drop` is.
    Source: the method of IEC 60534-2-1, checked against `size_control_valve_l` of fluids.

    >>> water = dict(density=965.4, vapour_pressure=70.1e3, critical_pressure=22.12e6)
    >>> ends = dict(inlet_pressure=680e3, back_pressure=220e3)
    >>> print(f"{liquid_valve_kv(flow=0.1, recovery_factor=0.9, **ends, **water):.0f}")
    165
    """
    flow, inlet, back, *rest = floats(
        flow, inlet_pressure, back_pressure, density, vapour_pressure, critical_pressure, recovery_factor
    )
    return nan_unless((flow >= 0) & (back < inlet), flow / _flow_per_kv(inlet, back, *rest))


def liquid_valve_flow(
    *,
    kv: ArrayLike,
    inlet_pressure: ArrayLike,
    back_pressure: ArrayLike,
    density: ArrayLike,
    vapour_pressure: ArrayLike,
    critical_pressure: ArrayLike,
    recovery_factor: ArrayLike,
) -> Array:
    """Flow [m³/s] of liquid through a valve whose Kv is known at its opening; inverts `liquid_valve_kv`.

        Q = Kv √(min(p₁ - p₂, Δp_choked)/(ρ/999.1)),  in m³/h and bar

    NaN for a negative Kv, unless 0 ≤ p₂ ≤ p₁ and the density is positive, and where `valve_choking_pressure_drop` is.
    Source: the method of IEC 60534-2-1, checked against `size_control_valve_l` of fluids.

    >>> water = dict(density=965.4, vapour_pressure=70.1e3, critical_pressure=22.12e6)
    >>> ends = dict(inlet_pressure=680e3, back_pressure=220e3)
    >>> print(f"{liquid_valve_flow(kv=165.0, recovery_factor=0.6, **ends, **water):.4f}")
    0.0693
    """
    kv, *rest = floats(kv, inlet_pressure, back_pressure, density, vapour_pressure, critical_pressure, recovery_factor)
    return nan_unless(kv >= 0, kv * _flow_per_kv(*rest))


def liquid_valve_pressure_drop(
    *,
    flow: ArrayLike,
    kv: ArrayLike,
    inlet_pressure: ArrayLike,
    density: ArrayLike,
    vapour_pressure: ArrayLike,
    critical_pressure: ArrayLike,
    recovery_factor: ArrayLike,
) -> Array:
    """Pressure drop [Pa] of a flow [m³/s] of liquid through a valve of known Kv; inverts `liquid_valve_flow`.

        Δp = (ρ/999.1) (Q/Kv)²,  in m³/h and bar

    NaN for a flow that is negative or more than the choked valve passes, unless Kv and density are positive, and where
    `valve_choking_pressure_drop` is.
    Source: the method of IEC 60534-2-1, checked against `size_control_valve_l` of fluids.

    >>> water = dict(density=965.4, vapour_pressure=70.1e3, critical_pressure=22.12e6)
    >>> valve = dict(kv=165.0, recovery_factor=0.9, inlet_pressure=680e3)
    >>> print(f"{liquid_valve_pressure_drop(flow=0.1, **valve, **water) / 1e3:.0f}")
    460
    """
    flow, kv, inlet, density, vapour, critical, recovery = floats(
        flow, kv, inlet_pressure, density, vapour_pressure, critical_pressure, recovery_factor
    )
    choking = valve_choking_pressure_drop(
        inlet_pressure=inlet, vapour_pressure=vapour, critical_pressure=critical, recovery_factor=recovery
    )
    drop = BAR * density / VALVE_TEST_DENSITY * (HOUR * flow / kv) ** 2
    passes = drop <= choking * (1 + 32 * epsilon(drop))  # the choked flow itself, however it was rounded
    return nan_unless((flow >= 0) & (kv > 0) & (density > 0) & passes, drop)
