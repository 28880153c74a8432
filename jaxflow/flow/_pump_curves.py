"""The curves of a centrifugal pump: fitting them, and moving them to another speed, impeller or number of pumps."""

from collections.abc import Sequence
from typing import NamedTuple

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._interpolation import monotone_cubic
from jaxflow.numerics._regression import linear_fit


class PumpCurve(NamedTuple):
    """Head, efficiency, power or NPSH as a parabola in the flow [m³/s]. The coefficients may be arrays.

        y = constant + linear Q + quadratic Q²

    A head curve with a positive `linear` term droops: it rises from its shut-off head before it falls.
    Calling it checks nothing, so keep to the flows that it was fitted over.

    >>> head = PumpCurve(40.0, 0.0, -1000.0)
    >>> print(f"{head(0.1):.1f} {head.run_out_flow:.2f}")
    30.0 0.20
    """

    constant: ArrayLike
    linear: ArrayLike
    quadratic: ArrayLike

    def __call__(self, flow: ArrayLike) -> Array:
        flow, constant, linear, quadratic = floats(flow, *self)
        return constant + flow * (linear + flow * quadratic)

    def slope(self, flow: ArrayLike) -> Array:
        """The change with flow, per m³/s."""
        flow, _, linear, quadratic = floats(flow, *self)
        return linear + 2 * quadratic * flow

    def scaled(self, *, flow: ArrayLike, value: ArrayLike) -> "PumpCurve":
        """The curve on which every point has `flow` times the flow and `value` times the value."""
        flow, value, constant, linear, quadratic = floats(flow, value, *self)
        return PumpCurve(value * constant, value * linear / flow, value * quadratic / flow**2)

    @property
    def peak_flow(self) -> Array:
        """The flow [m³/s] at the maximum, such as that of best efficiency. NaN if no forward flow has one."""
        _, linear, quadratic = floats(*self)
        return nan_unless((quadratic < 0) & (linear >= 0), -linear / (2 * quadratic))

    @property
    def run_out_flow(self) -> Array:
        """The flow [m³/s] at which a head curve ends: it reaches zero, or else stops falling.

        NaN unless the shut-off head is positive and the curve falls somewhere.
        """
        constant, linear, quadratic = floats(*self)
        levels_off = linear**2 < 4 * constant * quadratic
        zero = falling_root(PumpCurve(constant, linear, jnp.where(levels_off, 0, quadratic)))
        end = jnp.where(levels_off, -linear / (2 * jnp.where(levels_off, quadratic, 1)), zero)
        return nan_unless((constant > 0) & ((linear < 0) | (quadratic < 0)), end)


class AffinityRatios(NamedTuple):
    """The factors that carry each point of a pump's curves to the point of the same efficiency."""

    flow: Array
    head: Array
    power: Array


def falling_root(curve: PumpCurve) -> Array:
    """Where the parabola passes down through zero, by whichever form of the root does not cancel."""
    constant, linear, quadratic = floats(*curve)
    steepness = jnp.sqrt(linear**2 - 4 * constant * quadratic)
    rises_first = (linear > 0) | ((linear == 0) & (constant == 0))
    numerator = jnp.where(rises_first, linear + steepness, 2 * constant)
    return numerator / jnp.where(rises_first, -2 * quadratic, steepness - linear)


def rising_root(curve: PumpCurve) -> Array:
    return falling_root(PumpCurve(*(-term for term in floats(*curve))))


def fit_pump_curve(*, flow: ArrayLike, value: ArrayLike, powers: Sequence[int] = (0, 1, 2)) -> PumpCurve:
    """The least-squares curve through a maker's points, which lie along the last axis. Flows are in m³/s.

        least Σ (y(Qᵢ) - yᵢ)²

    `powers` are those of the flow to keep: (0, 2) gives a head that cannot droop, (1, 2) an efficiency that is
    zero at shut-off, and (0, 1) a straight line. Valid between the points.
    NaN for a negative flow, and where there are too few distinct flows to settle the terms.
    Source: linear least squares, by the modified Gram-Schmidt method.

    >>> head = fit_pump_curve(flow=jnp.array([0.0, 0.05, 0.1]), value=jnp.array([40.0, 37.5, 30.0]))
    >>> print(f"{head.constant:.1f} {head.quadratic:.1f}")
    40.0 -1000.0
    """
    if not powers or sorted(set(powers) & {0, 1, 2}) != sorted(powers):
        raise ValueError(f"powers must be some of 0, 1 and 2, each once, not {powers}")
    flow, value = jnp.broadcast_arrays(*floats(flow, value))
    fitted = dict(zip(powers, linear_fit([flow**power for power in powers], value), strict=True))
    possible = jnp.all(flow >= 0, axis=-1)
    return PumpCurve(*(nan_unless(possible, fitted.get(power, 0 * fitted[powers[0]])) for power in range(3)))


def interpolate_pump_curve(*, flow: ArrayLike, flow_points: ArrayLike, value_points: ArrayLike) -> Array:
    """The value at a flow [m³/s] on a curve through every one of three or more points, for one that no parabola fits.

    The points lie along the last axis. The pieces are cubics with a continuous slope, which at each inner point is a
    weighted harmonic mean of the two chords, so the curve never overshoots the points.
    NaN outside the points, and unless their flows rise.
    Source: the monotone piecewise cubic of SciPy's `PchipInterpolator`.

    >>> points = dict(flow_points=jnp.array([0.0, 0.05, 0.1]), value_points=jnp.array([40.0, 37.5, 30.0]))
    >>> print(f"{interpolate_pump_curve(flow=0.075, **points):.2f}")
    34.53
    """
    return monotone_cubic(*floats(flow, flow_points, value_points))


def pump_affinity(*, speed_ratio: ArrayLike = 1.0, trim_ratio: ArrayLike = 1.0) -> AffinityRatios:
    """The ratios of `flow`, `head` and `power` for one pump at another speed, or with its impeller cut down.

        Q ∝ N D,  H ∝ (N D)²,  P ∝ (N D)³

    They map the points of the curves; the operating point follows them only if there is no static head.
    Valid within about 20 % of the rated speed, and for small cuts in the same casing. For a larger or smaller pump
    of the same shape, use `similar_pump_affinity`. NaN unless both ratios are positive.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 2.83 and 2.84.

    >>> print(f"{pump_affinity(speed_ratio=0.9).power:.3f}")
    0.729
    """
    speed, trim = floats(speed_ratio, trim_ratio)
    tip_speed = nan_unless((speed > 0) & (trim > 0), speed * trim)
    return AffinityRatios(tip_speed, tip_speed**2, tip_speed**3)


def similar_pump_affinity(*, speed_ratio: ArrayLike = 1.0, size_ratio: ArrayLike = 1.0) -> AffinityRatios:
    """The ratios of `flow`, `head` and `power` for a pump or fan of the same shape, with every length scaled.

        Q ∝ N D³,  H ∝ N² D²,  P ∝ N³ D⁵

    Pressure rise and power are also proportional to the density. Valid while the Reynolds number is high enough
    to leave the efficiency unchanged. NaN unless both ratios are positive.
    Source: dimensional analysis; Q/(N D³) and g H/(N D)² are the same at similar points.

    >>> print(f"{similar_pump_affinity(size_ratio=2.0).power:.0f}")
    32
    """
    speed, size = floats(speed_ratio, size_ratio)
    flow, head, power = pump_affinity(speed_ratio=speed, trim_ratio=size)
    return AffinityRatios(flow * size**2, head, power * size**2)


def scale_pump_curve(
    head_curve: PumpCurve,
    *,
    speed_ratio: ArrayLike = 1.0,
    trim_ratio: ArrayLike = 1.0,
    pumps_in_series: ArrayLike = 1.0,
    pumps_in_parallel: ArrayLike = 1.0,
) -> PumpCurve:
    """The head curve [m] of like pumps at another speed or trim: `pumps_in_parallel` trains of `pumps_in_series`.

        H'(Q) = n_series s² H(Q/(s n_parallel)),  s = speed_ratio trim_ratio

    Valid where `pump_affinity` is. NaN where that is, and for fewer than one pump.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 2.83 and 2.84, and figs. 2.56 and 2.57.

    >>> print(f"{scale_pump_curve(PumpCurve(40.0, 0.0, -1000.0), pumps_in_parallel=2)(0.2):.1f}")
    30.0
    """
    speed, trim, series, parallel, *_ = floats(speed_ratio, trim_ratio, pumps_in_series, pumps_in_parallel, *head_curve)
    ratios = pump_affinity(speed_ratio=speed, trim_ratio=trim)
    return head_curve.scaled(
        flow=parallel * ratios.flow, value=nan_unless((series >= 1) & (parallel >= 1), series * ratios.head)
    )


def series_pump_curve(head_curves: PumpCurve) -> PumpCurve:
    """The head curve [m] of unlike pumps in series, whose coefficients lie along the last axis.

        H(Q) = Σ Hᵢ(Q)

    Valid up to the least of their run-out flows; beyond it that pump is an obstruction.
    Source: Liu and Li, Principles of Environmental Engineering, fig. 2.57.

    >>> print(f"{series_pump_curve(PumpCurve(jnp.array([40.0, 25.0]), 0.0, -1000.0))(0.1):.1f}")
    45.0
    """
    return PumpCurve(*(jnp.sum(term, axis=-1) for term in jnp.broadcast_arrays(*floats(*head_curves))))
