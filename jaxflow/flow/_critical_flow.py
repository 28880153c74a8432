"""Critical flow, specific energy and the hydraulic jump.

All hold where the pressure is hydrostatic, the velocity is uniform over the section, and the bed is nearly level.
They follow from the balances of energy and momentum.
"""

from functools import partial
from typing import Any, Literal

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import GRAVITY
from jaxflow.flow._channel_roots import is_second, root_from
from jaxflow.flow._sections import ChannelSection, together
from jaxflow.flow._uniform_flow import manning_slope
from jaxflow.numerics import bracketed_root, implicit_root
from jaxflow.numerics._arrays import epsilon, nan_unless
from jaxflow.numerics._compile import tuned_jit
from jaxflow.numerics._quadrature import gauss_rule

Regime = Literal["subcritical", "supercritical"]


def froude_squared(section: ChannelSection, flow: Array, depth: Array) -> Array:
    area = section._area(depth)
    return (flow / area) ** 2 * section._width(depth) / (GRAVITY * area)


def _runs(section: ChannelSection, flow: Array, depth: Array) -> Array:
    return section._holds(depth) & (depth > 0) & (flow >= 0)


def channel_wave_speed(section: ChannelSection, *, depth: ArrayLike) -> Array:
    """Speed [m/s] of a long, low wave relative to water of a given depth [m].

        c = √(g A/B)

    Infinite in a full pipe. NaN unless the depth is positive and the section holds it.
    Source: Perry's Chemical Engineers' Handbook, section 6, after eq. 6-56, for the rectangle.

    >>> from jaxflow.flow import TrapezoidalSection
    >>> print(f"{channel_wave_speed(TrapezoidalSection(bottom_width=2.0), depth=1.0):.3f}")
    3.132
    """
    section, (depth,) = together(section, depth)
    return nan_unless(depth > 0, jnp.sqrt(GRAVITY * section.area(depth) / section.surface_width(depth)))


def channel_froude_number(section: ChannelSection, *, flow: ArrayLike, depth: ArrayLike) -> Array:
    """Velocity over `channel_wave_speed`, for a flow [m³/s] at a depth [m]. Below 1 the flow is subcritical.

        Fr = (Q/A)/√(g A/B)

    Perry's Handbook gives the name to its square.
    NaN for a negative flow, and unless the depth is positive and the section holds it.

    >>> from jaxflow.flow import TrapezoidalSection
    >>> print(f"{channel_froude_number(TrapezoidalSection(bottom_width=4.5, side_slope=1.5), flow=10, depth=0.3):.3f}")
    4.101
    """
    section, (flow, depth) = together(section, flow, depth)
    return nan_unless(flow >= 0, flow / (section.area(depth) * channel_wave_speed(section, depth=depth)))


@tuned_jit
def critical_depth(section: ChannelSection, *, flow: ArrayLike) -> Array:
    """Depth [m] at which a flow [m³/s] has a Froude number of 1, and its least energy and momentum.

        A³/B = Q²/g,  solved for h;  in a rectangle h = (Q²/(g b²))^(1/3)

    There is always one, below the crown of a pipe. Its slope is infinite at zero flow.
    NaN for a negative flow or an impossible section.
    Source: Perry's Chemical Engineers' Handbook, section 6, after eq. 6-57, for the rectangle.

    >>> from jaxflow.flow import TrapezoidalSection
    >>> print(f"{critical_depth(TrapezoidalSection(bottom_width=4.5, side_slope=1.5), flow=10.0):.4f}")
    0.7303
    """
    section, (flow,) = together(section, flow)
    still, factor = jax.lax.stop_gradient((section, flow * GRAVITY**-0.5))
    root = jnp.where(factor == 0, 0, still._critical_depth(factor))
    root = nan_unless(still._possible() & (factor >= 0) & (factor < jnp.inf), root)
    return implicit_root(lambda h, _: froude_squared(section, flow, h) - 1, root, elementwise=True)


def critical_slope(section: ChannelSection, *, flow: ArrayLike, manning_n: ArrayLike) -> Array:
    """The bed slope on which a flow [m³/s] runs uniformly at its critical depth. A lesser one is called mild.

        S = (Q/K(h_c))²

    NaN unless the flow and n are positive.

    >>> from jaxflow.flow import TrapezoidalSection
    >>> print(f"{critical_slope(TrapezoidalSection(bottom_width=2.0), flow=3.0, manning_n=0.015):.5f}")
    0.00491
    """
    section, (flow, n) = together(section, flow, manning_n)
    return manning_slope(section, flow=flow, depth=critical_depth(section, flow=flow), manning_n=n)


def _energy(section: ChannelSection, flow: Array, depth: Array) -> Array:
    return depth + (flow / section._area(depth)) ** 2 * (0.5 / GRAVITY)


def specific_energy(section: ChannelSection, *, flow: ArrayLike, depth: ArrayLike) -> Array:
    """Head [m] above the bed of a flow [m³/s] at a depth [m].

        E = h + Q²/(2 g A²)

    NaN for a negative flow, and unless the depth is positive and the section holds it.
    Source: Perry's Chemical Engineers' Handbook, section 6, eq. 6-57.

    >>> from jaxflow.flow import TrapezoidalSection
    >>> print(f"{specific_energy(TrapezoidalSection(bottom_width=4.5, side_slope=1.5), flow=10.0, depth=0.3):.3f}")
    2.612
    """
    section, (flow, depth) = together(section, flow, depth)
    return nan_unless(_runs(section, flow, depth), _energy(section, flow, depth))


@partial(tuned_jit, static_argnames="regime")
def depth_from_specific_energy(
    section: ChannelSection, *, flow: ArrayLike, specific_energy: ArrayLike, regime: Regime
) -> Array:
    """The "subcritical" or the "supercritical" depth [m] at which a flow [m³/s] has a specific energy [m].

        h + Q²/(2 g A²) = E,  solved for h

    On a step, take its height from E; in a narrowing, pass the narrow section. The slope is infinite at the
    least energy. NaN below that, where the flow chokes; above the crown of a pipe; and unless Q is positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, eq. 6-57.

    >>> from jaxflow.flow import TrapezoidalSection
    >>> canal = TrapezoidalSection(bottom_width=4.5, side_slope=1.5)
    >>> print(f"{depth_from_specific_energy(canal, flow=10.0, specific_energy=2.612, regime='subcritical'):.3f}")
    2.601
    """
    section, (flow, energy) = together(section, flow, specific_energy)
    critical = critical_depth(section, flow=flow)
    if is_second("regime", regime, "subcritical", "supercritical"):
        # A/h is never twice what it is at a greater depth, so here the velocity head alone exceeds E.
        far = critical * flow / (2 * section._area(critical) * jnp.sqrt(2 * GRAVITY * energy))
    else:
        far = jnp.minimum(2 * energy, section._crown())

    def residual(depth: Array, args: Any) -> Array:
        return jnp.log(_energy(args[0], args[1], depth) / args[2])

    return nan_unless(flow > 0, root_from(residual, critical, far, (section, flow, energy)))


def momentum_function(section: ChannelSection, *, flow: ArrayLike, depth: ArrayLike) -> Array:
    """Momentum flux and pressure force [m³], per specific weight, of a flow [m³/s] at a depth [m].

        M = Q²/(g A) + I

    NaN for a negative flow, and unless the depth is positive and the section holds it.

    >>> from jaxflow.flow import TrapezoidalSection
    >>> print(f"{momentum_function(TrapezoidalSection(bottom_width=2.0), flow=3.0, depth=1.0):.3f}")
    1.459
    """
    section, (flow, depth) = together(section, flow, depth)
    momentum = flow * flow / (GRAVITY * section._area(depth)) + section._moment(depth)
    return nan_unless(_runs(section, flow, depth), momentum)


def _jump_residual(other: Array, args: Any) -> Array:
    """Zero where (M₂ - M₁)/(h₂ - h₁) is. That has no root at h₂ = h₁, and a simple one even at critical flow."""
    section, flow, depth = args
    rise, areas = other - depth, (section._area(depth), section._area(other))
    # Between close depths the differences cancel, so integrate instead; the crown is a singularity of the integrands.
    room = jnp.clip(section._crown() - depth, 20 * epsilon(rise) ** 0.4 * depth, depth)
    close = jnp.abs(rise) < 0.05 * room
    nodes, weights = gauss_rule(4, jnp.zeros_like(rise), jnp.ones_like(rise))
    between = jnp.where(close, depth + rise * nodes, depth / 2)
    moments = section._moment(other) - section._moment(depth)
    # The mean area over the mean width, between the two depths.
    top = jnp.where(close, jnp.sum(weights * section._area(between), axis=0), moments)
    bottom = jnp.where(close, jnp.sum(weights * section._width(between), axis=0), areas[1] - areas[0])
    return jnp.log(GRAVITY * (top / bottom) * (areas[0] / flow) * (areas[1] / flow))


@tuned_jit
def sequent_depth(section: ChannelSection, *, flow: ArrayLike, depth: ArrayLike) -> Array:
    """Depth [m] on the other side of a hydraulic jump: after it if `depth` is supercritical, or else before it.

        M(h₂) = M(h₁);  in a rectangle h₂ = h₁ (√(1 + 8 Fr₁²) - 1)/2

    Valid on a level bed of one section. NaN if the jump would fill a pipe, and unless the flow [m³/s] and depth
    are positive and the section holds the depth.

    >>> from jaxflow.flow import TrapezoidalSection
    >>> print(f"{sequent_depth(TrapezoidalSection(bottom_width=4.5, side_slope=1.5), flow=10.0, depth=0.3):.4f}")
    1.4237
    """
    section, (flow, depth) = together(section, flow, depth)
    momentum, area = momentum_function(section, flow=flow, depth=depth), section._area(depth)
    # At one end the momentum flux alone exceeds M, and at the other the pressure force does.
    lowest = depth * flow * flow / (2 * GRAVITY * momentum * area)
    highest = jnp.minimum(depth + momentum / area, section._crown())
    return nan_unless(flow > 0, bracketed_root(_jump_residual, lowest, highest, (section, flow, depth)))


def hydraulic_jump_head_loss(section: ChannelSection, *, flow: ArrayLike, depth: ArrayLike) -> Array:
    """Head [m] lost in the jump of a flow [m³/s] from a supercritical depth [m] to its `sequent_depth`.

        ΔE = E(h₁) - E(h₂);  in a rectangle (h₂ - h₁)³/(4 h₁ h₂)

    NaN for a subcritical depth, and where `sequent_depth` is.

    >>> from jaxflow.flow import TrapezoidalSection
    >>> canal = TrapezoidalSection(bottom_width=4.5, side_slope=1.5)
    >>> print(f"{hydraulic_jump_head_loss(canal, flow=10, depth=0.3):.3f}")
    1.131
    """
    section, (flow, depth) = together(section, flow, depth)
    loss = _energy(section, flow, depth) - _energy(section, flow, sequent_depth(section, flow=flow, depth=depth))
    return nan_unless(froude_squared(section, flow, depth) >= 1 - 64 * epsilon(depth), loss)
