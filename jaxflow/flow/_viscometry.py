"""From the readings of a viscometer to stress and shear rate, and from those to the constants of a fluid."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.flow._ducts import laminar_pressure_drop
from jaxflow.flow._line import hydrostatic_pressure, pipe_velocity, reynolds_number
from jaxflow.flow._rheology import Casson, HerschelBulkley
from jaxflow.flow._wall import wall_shear_stress_from_pressure_drop
from jaxflow.numerics import bracketed_root
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._compile import tuned_jit

_LOWEST_INDEX, _HIGHEST_INDEX = 0.02, 4.0


class FlowCurve(NamedTuple):
    """Shear rates [1/s] and the stresses [Pa] that go with them."""

    shear_rate: Array
    shear_stress: Array


class CapillaryReading(NamedTuple):
    """A viscosity [Pa s], and the Reynolds number in the capillary at which it was measured."""

    viscosity: Array
    reynolds: Array


def _on_bob(rate: Array, torque: ArrayLike, radius: ArrayLike, length: ArrayLike, possible: Array) -> FlowCurve:
    torque, radius, length = floats(torque, radius, length)
    possible &= (rate >= 0) & (torque >= 0) & (radius > 0) & (length > 0)
    return FlowCurve(nan_unless(possible, rate), nan_unless(possible, torque / (2 * jnp.pi * radius**2 * length)))


def narrow_gap_viscometer(
    *, torque: ArrayLike, revolutions_per_second: ArrayLike, radius: ArrayLike, gap: ArrayLike, length: ArrayLike
) -> FlowCurve:
    """Shear rate and stress between a cup and a bob of the given radius [m], from the torque [N m].

        τ = torque/(2 π r² L),  γ̇ = 2 π r N/gap

    L is the effective length, found by the same equations with a Newtonian liquid. Valid for a gap far below the
    radius. NaN for a negative torque or speed, and unless the lengths are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 5.14 to 5.16.

    >>> point = narrow_gap_viscometer(torque=0.01, revolutions_per_second=1.0, radius=0.02, gap=0.001, length=0.05)
    >>> print(f"{point.shear_rate:.1f} {point.shear_stress:.1f}")
    125.7 79.6
    """
    speed, radius, gap = floats(revolutions_per_second, radius, gap)
    return _on_bob(2 * jnp.pi * radius * speed / gap, torque, radius, length, gap > 0)


def wide_gap_viscometer(
    *, torque: ArrayLike, revolutions_per_second: ArrayLike, radius: ArrayLike, length: ArrayLike, flow_index: ArrayLike
) -> FlowCurve:
    """Shear rate and stress on a cylinder that turns in a large vat, from the torque [N m].

        τ = torque/(2 π r² L),  γ̇ = 4 π N/n,  n = flow_index = d ln torque/d ln N

    For a power-law fluid n is constant: `fit_power_law` finds it from speeds and torques.
    NaN for a negative torque or speed, and unless the rest are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 5.17 and 5.18.

    >>> point = wide_gap_viscometer(torque=0.01, revolutions_per_second=1.0, radius=0.02, length=0.05, flow_index=0.5)
    >>> print(f"{point.shear_rate:.2f}")
    25.13
    """
    speed, flow_index = floats(revolutions_per_second, flow_index)
    return _on_bob(4 * jnp.pi * speed / flow_index, torque, radius, length, flow_index > 0)


def tube_viscometer(
    *, pressure_drop: ArrayLike, flow: ArrayLike, diameter: ArrayLike, length: ArrayLike, flow_index: ArrayLike
) -> FlowCurve:
    """Shear rate and stress at the wall of a tube, by Rabinowitsch and Mooney, from the frictional drop [Pa].

        τ = D Δp/(4 L),  γ̇ = (8 V/D) (3 n' + 1)/(4 n'),  n' = flow_index = d ln Δp/d ln Q

    Take static head and kinetic energy out of the drop first. Valid in laminar flow: check `metzner_reed`.
    NaN for a negative drop or flow, and unless the rest are positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, eqs. 6-63 and 6-64.

    >>> point = tube_viscometer(pressure_drop=2e4, flow=1e-5, diameter=0.01, length=1.0, flow_index=0.5)
    >>> print(f"{point.shear_rate:.1f} {point.shear_stress:.1f}")
    127.3 50.0
    """
    diameter, flow_index = floats(diameter, flow_index)
    rate = 8 * pipe_velocity(flow=flow, diameter=diameter) / diameter * (3 * flow_index + 1) / (4 * flow_index)
    stress = wall_shear_stress_from_pressure_drop(pressure_drop=pressure_drop, diameter=diameter, length=length)
    possible = (flow_index > 0) & (rate >= 0) & (stress >= 0)
    return FlowCurve(nan_unless(possible, rate), nan_unless(possible, stress))


def capillary_viscometer(
    *, time: ArrayLike, volume: ArrayLike, diameter: ArrayLike, density: ArrayLike, head_ratio: ArrayLike = 1.0
) -> CapillaryReading:
    """Viscosity of a Newtonian liquid from the time [s] in which a volume [m³] drains through an upright capillary.

        μ = (h/L) π ρ g D⁴ t/(128 volume)

    `head_ratio` is the mean driving head over the capillary's length. In one instrument μ/ρ is proportional to the
    time, so a known liquid calibrates it. Valid while Re D/L is far below 1, so that the entrance costs nothing.
    NaN unless all are positive.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 2.76b.

    >>> print("{:.3f} {:.2f}".format(*capillary_viscometer(time=140.0, volume=5e-6, diameter=2e-3, density=1230.0)))
    0.133 0.21
    """
    time, volume, diameter, density, head = floats(time, volume, diameter, density, head_ratio)
    flow = nan_unless((time > 0) & (volume > 0) & (head > 0), volume / time)
    per_viscosity = laminar_pressure_drop(flow=flow, diameter=diameter, length=1.0, viscosity=1.0)
    viscosity = hydrostatic_pressure(height=head, density=density) / per_viscosity
    velocity = pipe_velocity(flow=flow, diameter=diameter)
    reynolds = reynolds_number(velocity=velocity, diameter=diameter, density=density, viscosity=viscosity)
    return CapillaryReading(viscosity, reynolds)


def _readings(shear_rate: ArrayLike, shear_stress: ArrayLike, fewest: int) -> tuple[Array, Array]:
    """The readings, all NaN unless they are positive and hold enough different rates."""
    rate, stress = jnp.broadcast_arrays(*floats(shear_rate, shear_stress))
    if rate.ndim == 0 or rate.shape[-1] < fewest:
        raise ValueError(f"give at least {fewest} readings, along the last axis")
    least, most = rate.min(-1, keepdims=True), rate.max(-1, keepdims=True)
    varied = jnp.any((rate > least) & (rate < most), axis=-1, keepdims=True) if fewest > 2 else most > least
    possible = varied & jnp.all((rate > 0) & (stress > 0), axis=-1, keepdims=True)
    return nan_unless(possible, rate), nan_unless(possible, stress)


def _line(x: Array, y: Array, weight: Array, least: ArrayLike, most: ArrayLike) -> tuple[Array, Array]:
    """Intercept and slope by weighted least squares, with the intercept held within bounds."""

    def mean(values: Array) -> Array:
        return jnp.sum(weight * values, axis=-1) / jnp.sum(weight, axis=-1)

    centred = x - mean(x)[..., None]
    slope = mean(centred * y) / mean(centred**2)
    free = mean(y) - slope * mean(x)
    intercept = jnp.clip(free, least, most)
    return intercept, slope + (free - intercept) * mean(x) / mean(x**2)


@tuned_jit
def fit_power_law(*, shear_rate: ArrayLike, shear_stress: ArrayLike) -> HerschelBulkley:
    """The power-law fluid that best fits two or more readings along the last axis.

        ln τ = ln K + n ln γ̇,  by least squares

    NaN unless the readings are positive and the stress rises with the rate.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., section 5.2.

    >>> fluid = fit_power_law(shear_rate=jnp.array([1.0, 100.0]), shear_stress=jnp.array([2.0, 20.0]))
    >>> print(f"{fluid.consistency:.2f} {fluid.flow_index:.2f}")
    2.00 0.50
    """
    rate, stress = _readings(shear_rate, shear_stress, 2)
    log_k, n = _line(jnp.log(rate), jnp.log(stress), jnp.ones_like(rate), -jnp.inf, jnp.inf)
    k, n = nan_unless(n > 0, jnp.exp(log_k)), nan_unless(n > 0, n)
    return HerschelBulkley(consistency=k, flow_index=n, yield_stress=jnp.zeros_like(n))


@tuned_jit
def fit_bingham(*, shear_rate: ArrayLike, shear_stress: ArrayLike) -> HerschelBulkley:
    """The Bingham plastic that best fits two or more readings along the last axis.

        τ = τ₀ + η γ̇,  by least squares with τ₀ ≥ 0

    NaN unless the readings are positive and the stress rises with the rate.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., section 5.2.

    >>> fluid = fit_bingham(shear_rate=jnp.array([50.0, 100.0]), shear_stress=jnp.array([18.0, 22.0]))
    >>> print(f"{fluid.yield_stress:.1f} {fluid.consistency:.2f}")
    14.0 0.08
    """
    rate, stress = _readings(shear_rate, shear_stress, 2)
    tau0, k = _line(rate, stress, jnp.ones_like(rate), 0.0, jnp.inf)
    tau0, k = nan_unless(k > 0, tau0), nan_unless(k > 0, k)
    return HerschelBulkley(consistency=k, flow_index=jnp.ones_like(k), yield_stress=tau0)


@tuned_jit
def fit_casson(*, shear_rate: ArrayLike, shear_stress: ArrayLike) -> Casson:
    """The Casson fluid that best fits two or more readings along the last axis.

        √τ = √τ₀ + √μ √γ̇,  by least squares with √τ₀ ≥ 0

    NaN unless the readings are positive and the stress rises with the rate.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., section 5.2.

    >>> fluid = fit_casson(shear_rate=jnp.array([1.0, 4.0]), shear_stress=jnp.array([25.0, 49.0]))
    >>> print(f"{fluid.yield_stress:.1f} {fluid.viscosity:.1f}")
    9.0 4.0
    """
    rate, stress = _readings(shear_rate, shear_stress, 2)
    intercept, slope = _line(jnp.sqrt(rate), jnp.sqrt(stress), jnp.ones_like(rate), 0.0, jnp.inf)
    return Casson(viscosity=nan_unless(slope > 0, slope**2), yield_stress=nan_unless(slope > 0, intercept**2))


@tuned_jit
def fit_herschel_bulkley(*, shear_rate: ArrayLike, shear_stress: ArrayLike) -> HerschelBulkley:
    """The Herschel-Bulkley fluid that best fits readings at three or more rates along the last axis.

        τ = τ₀ + K γ̇ⁿ,  by least squares of the relative errors, with 0 ≤ τ₀ ≤ the least stress

    For each n the best τ₀ and K follow from a line, so only n is sought and no start is needed.
    NaN unless the readings are positive, the stress rises with the rate and the best n is between 0.02 and 4.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 5.10.

    >>> fluid = fit_herschel_bulkley(shear_rate=jnp.array([1.0, 4.0, 9.0]), shear_stress=jnp.array([7.0, 9.0, 11.0]))
    >>> print(f"{fluid.yield_stress:.2f} {fluid.consistency:.2f} {fluid.flow_index:.2f}")
    5.00 2.00 0.50
    """
    rate, stress = _readings(shear_rate, shear_stress, 3)
    centre = jnp.log(rate).mean(-1)
    log_rate, weight = jnp.log(rate) - centre[..., None], stress**-2

    def best(n: Array) -> tuple[Array, Array, Array]:
        x = jnp.exp(n[..., None] * log_rate)
        return x, *_line(x, stress, weight, 0.0, stress.min(-1))

    def slope_of_squares(n: Array, _: None) -> Array:
        x, tau0, k = best(n)
        # The errors are orthogonal to x, so any constant may be taken off ln γ̇; this one loses the fewest digits.
        lever = log_rate - jnp.average(log_rate, axis=-1, weights=weight * x**2, keepdims=True)
        return jnp.sum(weight * (tau0[..., None] + k[..., None] * x - stress) * x * lever, axis=-1)

    lowest = jnp.full_like(centre, _LOWEST_INDEX)
    n = bracketed_root(slope_of_squares, lowest, _HIGHEST_INDEX, start=jnp.full_like(centre, 0.6))
    _, tau0, k = best(n)
    k, n, tau0 = (nan_unless(k > 0, x) for x in (k * jnp.exp(-n * centre), n, tau0))
    return HerschelBulkley(consistency=k, flow_index=n, yield_stress=tau0)
