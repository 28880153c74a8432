"""The head, power and efficiency of a pump, and the delivery of piston pumps and compressors."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.flow._energy import bernoulli_pressure_drop, pressure_head
from jaxflow.flow._line import hydrostatic_pressure, pumping_power
from jaxflow.numerics._arrays import floats, nan_unless


def pump_head_from_gauges(
    *,
    pressure_rise: ArrayLike,
    density: ArrayLike,
    inlet_velocity: ArrayLike,
    outlet_velocity: ArrayLike,
    rise: ArrayLike = 0.0,
) -> Array:
    """Head [m] of a pump on test, from the outlet gauge's reading less the inlet's [Pa].

        H = rise + Δp/(ρ g) + (V₂² - V₁²)/(2 g)

    A vacuum is a negative reading, and `rise` is the height of the outlet gauge above the inlet's.
    Valid if nothing is lost between the taps and the pump. NaN unless the density is positive.
    Source: Liu and Li, Principles of Environmental Engineering, example 2.22.

    >>> speeds = dict(inlet_velocity=2.0, outlet_velocity=4.0)
    >>> print(f"{pump_head_from_gauges(pressure_rise=2e5, density=1000.0, **speeds):.2f}")
    21.01
    """
    pressure, density, inlet, outlet, rise = floats(pressure_rise, density, inlet_velocity, outlet_velocity, rise)
    unseen = bernoulli_pressure_drop(density=density, inlet_velocity=inlet, outlet_velocity=outlet, rise=rise)
    return pressure_head(pressure=pressure + unseen, density=density)


def pump_power(
    *,
    flow: ArrayLike,
    head: ArrayLike,
    density: ArrayLike,
    efficiency: ArrayLike = 1.0,
    motor_efficiency: ArrayLike = 1.0,
) -> Array:
    """Power [W] for a flow [m³/s] and head [m]: hydraulic, or with the efficiencies that at the shaft or the motor.

        P = ρ g Q H/(η η_motor)

    Over the flow, it is the energy per volume pumped. At shut-off the efficiency is zero too, so fit the maker's
    power curve there. NaN for a negative flow or head, and unless each efficiency is above 0 and at most 1.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 2.81, 2.82 and 2.82a.

    >>> print(f"{pump_power(flow=0.015, head=26.3, density=1000.0, efficiency=0.63):.0f}")
    6141
    """
    flow, head, density, efficiency, motor = floats(flow, head, density, efficiency, motor_efficiency)
    pressure = hydrostatic_pressure(height=head, density=density)
    shaft = pumping_power(flow=flow, pressure_rise=pressure, efficiency=efficiency)
    return nan_unless((flow >= 0) & (head >= 0) & (motor > 0) & (motor <= 1), shaft / motor)


def pump_efficiency_from_power(*, flow: ArrayLike, head: ArrayLike, density: ArrayLike, power: ArrayLike) -> Array:
    """Efficiency of a pump from the power [W] at its shaft; or of pump and motor, from the power drawn.

        η = ρ g Q H/P

    NaN where `pump_power` is, and for readings that would put it above 1.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 2.82.

    >>> print(f"{pump_efficiency_from_power(flow=0.015, head=26.3, density=1000.0, power=6120.0):.3f}")
    0.632
    """
    flow, head, density, power = floats(flow, head, density, power)
    hydraulic = pump_power(flow=flow, head=head, density=density)
    return nan_unless(hydraulic <= power, hydraulic / power)


def piston_pump_flow(
    *,
    diameter: ArrayLike,
    stroke: ArrayLike,
    revolutions_per_second: ArrayLike,
    volumetric_efficiency: ArrayLike = 1.0,
    double_acting: bool = False,
    rod_diameter: ArrayLike = 0.0,
) -> Array:
    """Mean flow [m³/s] from one cylinder of a piston or metering pump, at so many revolutions a second.

        Q = η_v A L N;  double-acting, Q = η_v (2 A - A_rod) L N

    The head is whatever the line needs at this flow. With a crank the peak flow is π times the mean, or π/2 times
    if double-acting with a thin rod. NaN unless the rod is thinner than the piston, nothing is negative, and η_v ≤ 1.
    Source: the volume swept in each revolution.

    >>> pump = dict(diameter=0.1, stroke=0.2, volumetric_efficiency=0.9)
    >>> print(f"{piston_pump_flow(revolutions_per_second=1.0, **pump):.6f}")
    0.001414
    """
    bore, stroke, speed, efficiency, rod = floats(
        diameter, stroke, revolutions_per_second, volumetric_efficiency, rod_diameter
    )
    area = jnp.pi / 4 * jnp.where(double_acting, 2 * bore**2 - rod**2, bore**2)
    possible = (rod >= 0) & (bore > rod) & (stroke >= 0) & (speed >= 0) & (efficiency >= 0) & (efficiency <= 1)
    return nan_unless(possible, efficiency * area * stroke * speed)


def compressor_volumetric_efficiency(
    *, clearance: ArrayLike, pressure_ratio: ArrayLike, polytropic_exponent: ArrayLike
) -> Array:
    """The gas that a piston compressor draws in, at inlet conditions, as a share of the swept volume.

        η_v = 1 - c (r^(1/n) - 1)

    c is the clearance over the swept volume, r the ratio of absolute pressures, and n the polytropic exponent with
    which the trapped gas expands. Leakage and heating at the inlet lower it further.
    NaN for a negative clearance, for r or n below 1, and beyond r = (1 + 1/c)^n, where delivery stops.
    Source: the clearance gas expands to c r^(1/n) swept volumes before the inlet valve opens.

    >>> print(f"{compressor_volumetric_efficiency(clearance=0.05, pressure_ratio=4.0, polytropic_exponent=1.3):.3f}")
    0.905
    """
    clearance, ratio, polytropic_exponent = floats(clearance, pressure_ratio, polytropic_exponent)
    efficiency = 1 - clearance * jnp.expm1(jnp.log(ratio) / polytropic_exponent)
    return nan_unless((clearance >= 0) & (ratio >= 1) & (polytropic_exponent >= 1) & (efficiency >= 0), efficiency)
