"""A bundle of plain tubes: how many fit, and the flow inside them and round a single one."""

import math
from typing import NamedTuple

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._errors import look_up
from jaxflow.flow import annulus_hydraulic_diameter, dynamic_pressure, pipe_velocity
from jaxflow.flow._friction import LAMINAR_REYNOLDS, TURBULENT_REYNOLDS
from jaxflow.heat._tubes import tube_nusselt
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._elementary import power
from jaxflow.numerics._join import smooth_step

PASS_COUNTS = (1, 2, 4, 6, 8)


class Layout(NamedTuple):
    """A pattern of tubes. Lengths are in pitches, and the tuples follow `PASS_COUNTS`."""

    name: str
    cell_area: float  # to each tube
    row_pitch: float  # along the flow
    gap_pitch: float  # across it, to each narrowest gap
    lost_rows: tuple[float, ...]
    sinnott_factors: tuple[float, ...]
    sinnott_exponents: tuple[float, ...]


_HALF_ROOT3, _HALF_ROOT2 = math.sqrt(3) / 2, math.sqrt(2) / 2
_SINNOTT_TRIANGULAR = ((0.319, 0.249, 0.175, 0.0743, 0.0365), (2.142, 2.207, 2.285, 2.499, 2.675))
_SINNOTT_SQUARE = ((0.215, 0.156, 0.158, 0.0402, 0.0331), (2.207, 2.291, 2.263, 2.617, 2.643))
_TRIANGULAR = Layout("triangular", _HALF_ROOT3, _HALF_ROOT3, 1, (1.0, 1.8, 3.35, 4.2, 4.9), *_SINNOTT_TRIANGULAR)
_ROTATED = Layout("rotated square", 1, _HALF_ROOT2, _HALF_ROOT2, (0.8, 1.4, 1.9, 3.9, 4.4), *_SINNOTT_SQUARE)
_SQUARE = Layout("square", 1, 1, 1, (0.8, 1.6, 2.5, 3.4, 4.1), *_SINNOTT_SQUARE)
_LAYOUTS = {layout.name: layout for layout in (_TRIANGULAR, _ROTATED, _SQUARE)}
_LAYOUTS |= {"30": _TRIANGULAR, "45": _ROTATED, "90": _SQUARE}


def tube_layout(name: str) -> Layout:
    return look_up("tube layout", name, _LAYOUTS)


def _for_passes(passes: Array, figures: tuple[float, ...]) -> Array:
    """The figure for a number of passes; NaN for one that is not listed."""
    found = jnp.full_like(passes, jnp.nan)
    for count, figure in zip(PASS_COUNTS, figures, strict=True):
        found = jnp.where(passes == count, figure, found)
    return found


def unbounded_tube_count(layout: str, bundle: Array, tube: Array, pitch: Array, passes: Array) -> Array:
    """`bundle_tube_count` without its checks; negative where nothing fits, which tells a search how far off it is."""
    pattern, span = tube_layout(layout), (bundle - tube) / pitch
    return jnp.pi / 4 / pattern.cell_area * span * jnp.abs(span) - _for_passes(passes, pattern.lost_rows) * jnp.abs(
        span
    )


def bundle_tube_count(
    layout: str, *, bundle_diameter: ArrayLike, tube_diameter: ArrayLike, pitch: ArrayLike, tube_passes: ArrayLike = 1
) -> Array:
    """Tubes that fit inside an outer tube limit, as a smooth, cautious estimate; round it down.

        N = (π/4) x²/c - r x,   x = (D_b - d_o)/p

    `layout` is "triangular" (c = √3/2), "square" or "rotated square" (c = 1). The r rows lost to the rim and the
    pass partitions are set so that standard sizes never get more tubes than Phadke's exact count; large bundles
    get about 2 % fewer. NaN unless there are 1, 2, 4, 6 or 8 passes, the pitch exceeds the tube, and some tube fits.
    Source: the area of the circle of tube centres; r from Phadke's count as in ht 1.2.

    >>> sizes = dict(bundle_diameter=0.525, tube_diameter=0.0254, pitch=0.03175)
    >>> print(f"{bundle_tube_count('square', **sizes, tube_passes=4):.0f}")
    155
    """
    bundle, tube, pitch, tube_passes = floats(bundle_diameter, tube_diameter, pitch, tube_passes)
    count = unbounded_tube_count(layout, bundle, tube, pitch, tube_passes)
    return nan_unless((tube > 0) & (pitch > tube) & (count > 0), count)


def sinnott_tube_count(
    layout: str, *, bundle_diameter: ArrayLike, tube_diameter: ArrayLike, tube_passes: ArrayLike = 1
) -> Array:
    """Tubes in a bundle at a pitch of 1.25 diameters, by Sinnott's power law; not rounded.

        N = K₁ (D_b/d_o)^n₁

    Since n₁ > 2 it promises more tubes than fit in a bundle over about 50 tubes wide; prefer `bundle_tube_count`.
    NaN unless there are 1, 2, 4, 6 or 8 passes and the bundle is wider than the tube.
    Source: Sinnott's constants as used in the cost benchmark of Caputo and others; not checked against his book.

    >>> print(f"{sinnott_tube_count('triangular', bundle_diameter=0.83, tube_diameter=0.016, tube_passes=2):.0f}")
    1517
    """
    bundle, tube, tube_passes = floats(bundle_diameter, tube_diameter, tube_passes)
    pattern = tube_layout(layout)
    count = _for_passes(tube_passes, pattern.sinnott_factors) * power(
        bundle / tube, _for_passes(tube_passes, pattern.sinnott_exponents)
    )
    return nan_unless((tube > 0) & (bundle > tube), count)


def bundle_area(*, tube_diameter: ArrayLike, tube_length: ArrayLike, tube_count: ArrayLike) -> Array:
    """Surface [m²] of a bundle, on the diameter given.

        A = π d L N

    NaN for a negative argument.
    Source: Liu and Li, Principles of Environmental Engineering, section 3.5.

    >>> print(f"{bundle_area(tube_diameter=0.02, tube_length=4.83, tube_count=918):.1f}")
    278.6
    """
    diameter, length, count = floats(tube_diameter, tube_length, tube_count)
    return nan_unless((diameter >= 0) & (length >= 0) & (count >= 0), jnp.pi * diameter * length * count)


def tube_side_velocity(
    *,
    mass_flow: ArrayLike,
    density: ArrayLike,
    inner_diameter: ArrayLike,
    tube_count: ArrayLike,
    tube_passes: ArrayLike = 1,
) -> Array:
    """Mean velocity [m/s] in the tubes of a bundle.

        V = 4 ṁ n/(ρ π d_i² N)

    NaN unless density, bore, count and passes are positive.
    Source: Liu and Li, Principles of Environmental Engineering, section 3.5.

    >>> tubes = dict(inner_diameter=0.016, tube_count=918, tube_passes=2)
    >>> print(f"{tube_side_velocity(mass_flow=68.9, density=995.0, **tubes):.3f}")
    0.750
    """
    mass_flow, density, diameter, count, tube_passes = floats(
        mass_flow, density, inner_diameter, tube_count, tube_passes
    )
    velocity = pipe_velocity(flow=mass_flow * tube_passes / (density * count), diameter=diameter)
    return nan_unless((density > 0) & (count > 0) & (tube_passes > 0), velocity)


def tube_side_pressure_drop(
    *,
    friction_factor: ArrayLike,
    velocity: ArrayLike,
    density: ArrayLike,
    inner_diameter: ArrayLike,
    tube_length: ArrayLike,
    tube_passes: ArrayLike = 1,
    return_loss_coefficient: ArrayLike = 4.0,
) -> Array:
    """Pressure drop [Pa] through the tubes and heads, without the nozzles.

        Δp = n (f L/d_i + K) ρ V²/2

    f is Darcy's, already corrected for the wall's viscosity. Kern allows K = 4 a pass and Sinnott 2.5.
    NaN for a negative factor, length or coefficient, and unless bore and passes are positive.
    Source: Kern's method, checked against recomputed figures of his example 7.3.

    >>> tubes = dict(inner_diameter=0.016, tube_length=4.83, tube_passes=2, return_loss_coefficient=2.5)
    >>> print(f"{tube_side_pressure_drop(friction_factor=0.028, velocity=0.75, density=995.0, **tubes):.0f}")
    6130
    """
    f, velocity, density, diameter, length, tube_passes, k = floats(
        friction_factor, velocity, density, inner_diameter, tube_length, tube_passes, return_loss_coefficient
    )
    drop = tube_passes * (f * length / diameter + k) * dynamic_pressure(velocity=velocity, density=density)
    return nan_unless((f >= 0) & (length >= 0) & (k >= 0) & (diameter > 0) & (tube_passes > 0), drop)


def sieder_tate_friction_ratio(*, reynolds: ArrayLike, viscosity_ratio: ArrayLike) -> Array:
    """Friction in a heated or cooled tube over that at one temperature, from the viscosity of the bulk over the wall's.

        (μ/μ_wall)^-m,   m = 0.25 in laminar and 0.14 in turbulent flow

    The exponent changes smoothly between Re 2100 and 4000. For liquids. NaN unless Re ≥ 0 and the ratio is positive.
    Source: Sieder and Tate's correction, as in Kern's method.

    >>> print(f"{sieder_tate_friction_ratio(reynolds=1e4, viscosity_ratio=2.0):.4f}")
    0.9075
    """
    reynolds, ratio = floats(reynolds, viscosity_ratio)
    exponent = 0.25 - 0.11 * smooth_step(reynolds, LAMINAR_REYNOLDS, TURBULENT_REYNOLDS)
    return nan_unless((reynolds >= 0) & (ratio > 0), power(ratio, -exponent))


def commercial_tube_friction_factor(reynolds: ArrayLike) -> Array:
    """Darcy friction factor that Kern uses for clean commercial pipe in turbulent flow.

        f = 4 (0.0035 + 0.264 Re^-0.42)

    Valid above Re 2100. NaN unless Re is positive.
    Source: the fit in Kern's method, checked against recomputed figures of his example 7.3.

    >>> print(f"{commercial_tube_friction_factor(1e4):.4f}")
    0.0361
    """
    (reynolds,) = floats(reynolds)
    return nan_unless(reynolds > 0, 4 * (0.0035 + 0.264 * power(reynolds, -0.42)))


def annulus_heated_diameter(*, outer_diameter: ArrayLike, inner_diameter: ArrayLike) -> Array:
    """Kern's equivalent diameter [m] for heat transfer to the inner wall of an annulus.

        D_e = (D₂² - D₁²)/D₁

    Four times the area over the heated perimeter. Friction takes the hydraulic diameter instead.
    NaN unless 0 < D₁ < D₂.
    Source: Kern's method, checked against recomputed figures of his example 6.1.

    >>> print(f"{annulus_heated_diameter(outer_diameter=0.052578, inner_diameter=0.0420624):.5f}")
    0.02366
    """
    outer, inner = floats(outer_diameter, inner_diameter)
    return nan_unless((inner > 0) & (outer > inner), (outer - inner) * (outer + inner) / inner)


def annulus_nusselt(
    *,
    reynolds: ArrayLike,
    prandtl: ArrayLike,
    outer_diameter: ArrayLike,
    inner_diameter: ArrayLike,
    length: ArrayLike,
    viscosity_ratio: ArrayLike = 1.0,
) -> Array:
    """Mean Nusselt number at the inner wall of a double pipe, in any regime. Nu and Re are on D₂ - D₁.

        Nu = `tube_nusselt` × (D_h/D_e)^0.2

    In turbulent flow the factor equals Kern's use of `annulus_heated_diameter`; in laminar flow the result is
    cautious by a third or more. NaN where either function is, and unless the length is positive.

    >>> pipes = dict(outer_diameter=0.0526, inner_diameter=0.0422, length=36.0)
    >>> print(f"{annulus_nusselt(reynolds=26000.0, prandtl=5.1, **pipes):.0f}")
    140
    """
    reynolds, prandtl, outer, inner, length, ratio = floats(
        reynolds, prandtl, outer_diameter, inner_diameter, length, viscosity_ratio
    )
    gap = annulus_hydraulic_diameter(outer_diameter=outer, inner_diameter=inner)
    nusselt = tube_nusselt(reynolds=reynolds, prandtl=prandtl, diameter_over_length=gap / length, viscosity_ratio=ratio)
    heated = annulus_heated_diameter(outer_diameter=outer, inner_diameter=inner)
    return nan_unless(length > 0, nusselt * power(gap / heated, 0.2))
