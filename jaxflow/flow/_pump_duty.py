"""Where centrifugal pumps run on a line, and how to move that point.

A line needs the head  static_head + system_coefficient Q² + head_loss(Q).  The last is optional: any function of the
flow that is zero at rest and rises, such as a `pipe_pressure_drop` turned into metres by `pressure_head`.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import GRAVITY
from jaxflow.flow._energy import pressure_head
from jaxflow.flow._line import pipe_velocity
from jaxflow.flow._pump_curves import PumpCurve, falling_root, rising_root
from jaxflow.numerics import bracketed_root
from jaxflow.numerics._arrays import epsilon, floats, nan_unless

HeadLoss = Callable[[Array], Array]
Branch = Literal["stable", "unstable", "from rest"]


class ParallelPumps(NamedTuple):
    """How pumps in parallel share a line."""

    flow: Array  # m³/s through each pump, along the last axis
    head: Array  # m, common to all


def velocity_head(velocity: Array) -> Array:
    return velocity**2 / (2 * GRAVITY)


def crossing(surplus: PumpCurve, head_loss: HeadLoss | None, largest: Array, branch: Branch) -> Array:
    """The flow, between zero and `largest`, at which `head_loss` uses up the `surplus` head."""
    if branch not in ("stable", "unstable", "from rest"):
        raise ValueError(f"branch must be 'stable', 'unstable' or 'from rest', not {branch!r}")
    at_rest, *_ = floats(*surplus)
    lossless = rising_root(surplus) if branch == "unstable" else falling_root(surplus)
    if head_loss is None:
        flow = nan_unless((lossless >= 0) & (lossless <= largest), lossless)
    else:

        def excess(flow: Array, _: None = None) -> Array:
            return surplus(flow) - head_loss(flow)

        lower, upper = jnp.zeros_like(largest), largest
        if branch != "from rest":  # two roots lie on either side of the greatest excess
            top = bracketed_root(lambda flow, _: jax.jvp(excess, (flow,), (jnp.ones_like(flow),))[1], lower, upper)
            parted = (at_rest <= 0) & (top > 0)
            lower, upper = (lower, top) if branch == "unstable" else (jnp.where(parted, top, lower), upper)
        flow = bracketed_root(excess, lower, upper, start=lossless)
    return nan_unless(at_rest > 0, flow) if branch == "from rest" else flow


def system_coefficient(
    *, diameter: ArrayLike, length: ArrayLike, friction_factor: ArrayLike, loss_coefficient: ArrayLike = 0.0
) -> Array:
    """The head that a pipe loses, over the square of its flow [s²/m⁵]. Those of pipes in series add.

        K_system = 8 (f L/D + K)/(π² g D⁴)

    f is Darcy's. It is constant only in fully rough flow; otherwise give the solvers a `head_loss`.
    NaN unless the diameter is positive and nothing else is negative.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 2.87.

    >>> print(f"{system_coefficient(diameter=0.14, length=180.0, friction_factor=0.02):.0f}")
    5533
    """
    diameter, length, friction, fittings = floats(diameter, length, friction_factor, loss_coefficient)
    heads = nan_unless((length >= 0) & (friction >= 0) & (fittings >= 0), friction * length / diameter + fittings)
    return heads * velocity_head(pipe_velocity(flow=1.0, diameter=diameter))


def system_head(
    *,
    flow: ArrayLike,
    rise: ArrayLike,
    density: ArrayLike,
    pressure_rise: ArrayLike = 0.0,
    system_coefficient: ArrayLike = 0.0,
) -> Array:
    """Head [m] that a line between two vessels needs for a flow [m³/s]. At zero flow it is the static head.

        H = rise + Δp/(ρ g) + K_system Q |Q|

    `rise` is from surface to surface, and `pressure_rise` [Pa] the pressure at delivery less that at the source.
    NaN for a negative coefficient, and unless the density is positive.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 2.88.

    >>> print(f"{system_head(flow=0.016, rise=15.0, density=1000.0, system_coefficient=5533.0):.2f}")
    16.42
    """
    flow, rise, density, pressure_rise, coefficient = floats(flow, rise, density, pressure_rise, system_coefficient)
    static = rise + pressure_head(pressure=pressure_rise, density=density)
    return nan_unless(coefficient >= 0, static + coefficient * flow * jnp.abs(flow))


def pump_operating_flow(
    head_curve: PumpCurve,
    *,
    static_head: ArrayLike,
    branch: Branch,
    system_coefficient: ArrayLike = 0.0,
    head_loss: HeadLoss | None = None,
) -> Array:
    """Flow [m³/s] at which a pump's head curve [m] meets the line's.

        H(Q) = H_static + K_system Q² + head_loss(Q),  solved for Q

    A drooping curve can meet the line twice, if the static head is above its shut-off head. The `branch` "stable" is
    the larger flow, where the line's curve is the steeper, and "unstable" the smaller; to tell the two apart,
    `head_loss` must be convex. "from rest" is the stable flow if the pump can start, its shut-off head being above
    the static head. NaN where that branch has no flow between zero and run-out, and for a negative coefficient.
    Source: Liu and Li, Principles of Environmental Engineering, fig. 2.52.

    >>> line = dict(static_head=15.0, system_coefficient=1500.0)
    >>> print(f"{pump_operating_flow(PumpCurve(40.0, 0.0, -1000.0), **line, branch='from rest'):.3f}")
    0.100
    """
    static, coefficient, constant, linear, quadratic = floats(static_head, system_coefficient, *head_curve)
    # Taking the static head off first keeps the small surplus near shut-off clear of rounding.
    surplus = PumpCurve(constant - static, linear, quadratic - coefficient)
    run_out = PumpCurve(constant, linear, quadratic).run_out_flow
    return nan_unless(coefficient >= 0, crossing(surplus, head_loss, run_out, branch))


def parallel_pump_flows(
    head_curves: PumpCurve,
    *,
    static_head: ArrayLike,
    system_coefficient: ArrayLike = 0.0,
    head_loss: HeadLoss | None = None,
) -> ParallelPumps:
    """The `flow` [m³/s] of each of several unlike pumps in parallel, and their common `head` [m].

        H = H_static + K_system Q² + head_loss(Q),  Q = Σ Qᵢ(H)

    The coefficients of the curves lie along the last axis. Each pump has a check valve, and runs only while the
    common head is below its shut-off head: that names the branch of a drooping curve. For like pumps, use
    `scale_pump_curve`. NaN if no pump can start, if one would pass its run-out, and if a drooping pump that cuts
    in would raise the head above its own shut-off head.
    Source: Liu and Li, Principles of Environmental Engineering, fig. 2.56, applied to each pump's own curve.

    >>> pumps = PumpCurve(jnp.array([40.0, 32.5, 25.0]), 0.0, -1000.0)
    >>> print(jax.jit(parallel_pump_flows)(pumps, static_head=21.0, system_coefficient=400.0).flow.round(3))
    [0.1  0.05 0.  ]
    """
    static, coefficient, *terms = floats(static_head, system_coefficient, *head_curves)
    shutoff, linear, quadratic = jnp.broadcast_arrays(*terms)
    pumps = PumpCurve(shutoff, linear, quadratic)

    def losses(flows: Array) -> Array:
        total = jnp.sum(flows, axis=-1)
        return coefficient * total**2 + (0 if head_loss is None else head_loss(total))

    def flows_below(depth: Array, running: Array) -> Array:
        """Those of the running pumps, each `depth` below its shut-off head. A straight line stands in for the rest."""
        curves = PumpCurve(jnp.maximum(depth, 0), jnp.where(running, linear, -1), jnp.where(running, quadratic, 0))
        return jnp.where(running, falling_root(curves), 0)

    def opens(level: Array) -> Array:
        depth = shutoff - level[..., None]
        return losses(flows_below(depth, depth > 0)) < level - static

    # Near its shut-off a pump's flow goes as the root of the head, so the unknown is the weakest running pump's flow.
    running = jax.vmap(opens, -1, -1)(shutoff)
    place = jnp.argmin(jnp.where(running, shutoff, jnp.inf), axis=-1, keepdims=True)
    weakest = place == jnp.arange(shutoff.shape[-1])
    level, *shape = (jnp.sum(jnp.where(weakest, term, 0), axis=-1) for term in pumps)
    change = PumpCurve(0.0, *shape)

    def flows(own: Array) -> Array:
        depth = (shutoff - level[..., None]) - change(own)[..., None]
        return jnp.where(weakest, own[..., None], flows_below(depth, running & ~weakest))

    run_out = pumps.run_out_flow
    lowest = jnp.max(jnp.where(running, pumps(run_out) + 16 * epsilon(level) * shutoff, 0), axis=-1)
    lower, upper = (falling_root(PumpCurve(depth, *shape)) for depth in (0.0, level - lowest))
    own = bracketed_root(lambda own, _: (level - static) + change(own) - losses(flows(own)), lower, upper)
    possible = (coefficient >= 0) & jnp.any(running, axis=-1) & jnp.all(run_out > 0, axis=-1) & ~jnp.isnan(own)
    return ParallelPumps(nan_unless(possible[..., None], flows(own)), nan_unless(possible, level + change(own)))


def pump_speed_ratio_from_head(head_curve: PumpCurve, *, flow: ArrayLike, head: ArrayLike) -> Array:
    """The ratio of speed, or of impeller diameter, that puts a head curve through a flow [m³/s] and head [m].

        s² H(Q/s) = head,  solved for s

    It is the root at which more speed gives more head. Valid where `pump_affinity` is. NaN for a negative flow or
    head, and if the point would lie beyond run-out.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 2.83 and fig. 2.54.

    >>> print(f"{pump_speed_ratio_from_head(PumpCurve(40.0, 0.0, -1000.0), flow=0.09, head=24.3):.3f}")
    0.900
    """
    flow, head, constant, linear, quadratic = floats(flow, head, *head_curve)
    speed = rising_root(PumpCurve(quadratic * flow**2 - head, linear * flow, constant))
    on_curve = (quadratic < 0) | (linear * speed + 2 * quadratic * flow < 0)
    return nan_unless((flow >= 0) & (head >= 0) & (constant > 0) & (speed > 0) & on_curve, speed)


def throttle_loss_coefficient(*, excess_head: ArrayLike, velocity: ArrayLike) -> Array:
    """Loss coefficient of the valve that holds a pump to a lower flow, at which the pipe has the given velocity [m/s].

        K = 2 g (H_pump - H_system)/V²

    `excess_head` [m] is the difference at that flow; `pump_power` of it is the power wasted.
    NaN unless the velocity is positive, and for a negative excess, which no valve can make up.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 2.86 and fig. 2.53.

    >>> print(f"{throttle_loss_coefficient(excess_head=5.0, velocity=2.0):.2f}")
    24.52
    """
    excess, velocity = floats(excess_head, velocity)
    return nan_unless((excess >= 0) & (velocity > 0), excess / velocity_head(velocity))


def series_parallel_crossover(head_curve: PumpCurve, *, static_head: ArrayLike) -> Array:
    """The system coefficient [s²/m⁵] below which two like pumps deliver more in parallel than in series.

        K_system = a (3/2 - 7 H_static/(4 H₀)),  for H = H₀ - a Q²

    It is negative, so that series always wins, once the static head exceeds 6 H₀/7.
    NaN for a curve of any other form; `fit_pump_curve` with `powers=(0, 2)` gives this one.
    Source: the two operating flows set equal; Liu and Li, Principles of Environmental Engineering, fig. 2.58.

    >>> print(f"{series_parallel_crossover(PumpCurve(40.0, 0.0, -1000.0), static_head=20.0):.0f}")
    625
    """
    static, constant, linear, quadratic = floats(static_head, *head_curve)
    return nan_unless((constant > 0) & (linear == 0) & (quadratic < 0), quadratic * (1.75 * static / constant - 1.5))
