"""Loss coefficients of valves, bends and other fittings of one bore."""

import math

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import BAR, HOUR, INCH, PSI, US_GALLON
from jaxflow.flow._colebrook import colebrook
from jaxflow.flow._friction_formulas import fully_rough_friction_factor
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._elementary import power

_CLEAN_STEEL_ROUGHNESS = 45.7e-6
VALVE_TEST_DENSITY = 999.1  # water at 15 °C
_MILLER_REYNOLDS = 1e6

# The capacity of a valve of 1 m bore with K = 1, in m³/h at 1 bar and in US gal/min at 1 psi.
_UNIT_KV = HOUR * math.pi / 4 * math.sqrt(2 * BAR / VALVE_TEST_DENSITY)
_UNIT_CV = 60 / US_GALLON * math.pi / 4 * math.sqrt(2 * PSI / VALVE_TEST_DENSITY)


def crane_loss_coefficient(*, length_ratio: ArrayLike, diameter: ArrayLike) -> Array:
    """Loss coefficient of a fitting from its tabulated L/D and the bore [m], by Crane's method.

        K = f_T L/D

    f_T is the fully rough friction factor of clean commercial steel (ε = 45.7 µm), whatever the pipe is
    made of. Valid in turbulent flow; it understates laminar losses.
    NaN for a negative ratio, or unless the diameter exceeds ε/3.7.
    Source: Crane's method, checked against fluids; ε from Perry's Chemical Engineers' Handbook, table 6-1.

    >>> print(f"{crane_loss_coefficient(length_ratio=30.0, diameter=0.0525):.3f}")
    0.570
    """
    length_ratio, diameter = floats(length_ratio, diameter)
    friction_factor = fully_rough_friction_factor(_CLEAN_STEEL_ROUGHNESS / diameter)
    return nan_unless((length_ratio >= 0) & (diameter > 0), friction_factor * length_ratio)


def two_k_loss_coefficient(*, reynolds: ArrayLike, diameter: ArrayLike, k1: ArrayLike, k_infinity: ArrayLike) -> Array:
    """Loss coefficient of a fitting of the given bore [m] in any regime, by Hooper's two constants.

        K = K₁/Re + K∞ (1 + 1 inch/D)

    At Re = ∞ this is the `loss_coefficient` of `pipe_pressure_drop`, and K₁ its `laminar_loss_coefficient`.
    NaN unless Re and the diameter are positive, and for a negative constant.
    Source: Hooper's 2-K method, checked against fluids.

    >>> print(f"{two_k_loss_coefficient(reynolds=1e4, diameter=0.0508, k1=800.0, k_infinity=0.4):.3f}")
    0.680
    """
    reynolds, diameter, k1, k_infinity = floats(reynolds, diameter, k1, k_infinity)
    possible = (reynolds > 0) & (diameter > 0) & (k1 >= 0) & (k_infinity >= 0)
    return nan_unless(possible, k1 / reynolds + k_infinity * (1 + INCH / diameter))


def three_k_loss_coefficient(
    *, reynolds: ArrayLike, nominal_diameter: ArrayLike, k1: ArrayLike, ki: ArrayLike, kd: ArrayLike
) -> Array:
    """Loss coefficient of a fitting of the given nominal size [m] in any regime, by Darby's three constants.

        K = K₁/Re + Kᵢ (1 + K_d (1 inch/Dₙ)^0.3)

    NPS 2 is 0.0508 m; where the size is a continuous variable, the bore stands in for it.
    At Re = ∞ this is the `loss_coefficient` of `pipe_pressure_drop`, and K₁ its `laminar_loss_coefficient`.
    NaN unless Re and the size are positive, and for a negative constant.
    Source: Darby's 3-K method, checked against fluids.

    >>> elbow = dict(k1=800.0, ki=0.14, kd=4.0)
    >>> print(f"{three_k_loss_coefficient(reynolds=1e4, nominal_diameter=0.0508, **elbow):.3f}")
    0.675
    """
    reynolds, nominal_diameter, k1, ki, kd = floats(reynolds, nominal_diameter, k1, ki, kd)
    possible = (reynolds > 0) & (nominal_diameter > 0) & (k1 >= 0) & (ki >= 0) & (kd >= 0)
    return nan_unless(possible, k1 / reynolds + ki * (1 + kd * power(nominal_diameter * (1 / INCH), -0.3)))


def loss_coefficient_from_length(*, length: ArrayLike, diameter: ArrayLike, friction_factor: ArrayLike) -> Array:
    """Loss coefficient of a length [m] of straight pipe, or of a fitting quoted as an equivalent length.

        K = f L/D

    NaN for a negative length or friction factor, and unless the diameter is positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, text after eq. 6-90.

    >>> print(f"{loss_coefficient_from_length(length=1.5, diameter=0.05, friction_factor=0.02):.2f}")
    0.60
    """
    length, diameter, friction_factor = floats(length, diameter, friction_factor)
    possible = (length >= 0) & (diameter > 0) & (friction_factor >= 0)
    return nan_unless(possible, friction_factor * length / diameter)


def equivalent_length(*, loss_coefficient: ArrayLike, diameter: ArrayLike, friction_factor: ArrayLike) -> Array:
    """Length [m] of straight pipe that loses as much as a fitting.

        L = K D/f

    It holds only at the flow for which f was found.
    NaN for a negative coefficient, and unless the diameter and the friction factor are positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, text after eq. 6-90.

    >>> print(f"{equivalent_length(loss_coefficient=0.6, diameter=0.05, friction_factor=0.02):.2f}")
    1.50
    """
    loss_coefficient, diameter, friction_factor = floats(loss_coefficient, diameter, friction_factor)
    possible = (loss_coefficient >= 0) & (diameter > 0) & (friction_factor > 0)
    return nan_unless(possible, loss_coefficient * diameter / friction_factor)


def _capacity(loss_coefficient: Array, diameter: Array, unit: float) -> Array:
    possible = (loss_coefficient > 0) & (diameter > 0)
    return nan_unless(possible, unit * diameter**2 / jnp.sqrt(loss_coefficient))


def _valve_loss(capacity: Array, diameter: Array, unit: float) -> Array:
    return nan_unless((capacity > 0) & (diameter > 0), (unit * diameter**2 / capacity) ** 2)


def kv_from_loss_coefficient(*, loss_coefficient: ArrayLike, diameter: ArrayLike) -> Array:
    """Valve capacity Kv: the flow of water at 15 °C, in m³/h, that loses 1 bar. The bore is in metres.

        Kv = 40004 D²/√K

    Valid in turbulent flow without cavitation. NaN unless both arguments are positive.
    Source: the definition of Kv, checked against fluids.

    >>> print(f"{kv_from_loss_coefficient(loss_coefficient=4.0, diameter=0.05):.1f}")
    50.0
    """
    loss_coefficient, diameter = floats(loss_coefficient, diameter)
    return _capacity(loss_coefficient, diameter, _UNIT_KV)


def cv_from_loss_coefficient(*, loss_coefficient: ArrayLike, diameter: ArrayLike) -> Array:
    """Valve capacity Cv: the flow of water at 15 °C, in US gal/min, that loses 1 psi. The bore is in metres.

        Cv = 29.84 (D/1 inch)²/√K = 1.156 Kv

    Valid in turbulent flow without cavitation. NaN unless both arguments are positive.
    Source: the definition of Cv; Perry's Chemical Engineers' Handbook, section 6, eq. 6-96, has 29.9.

    >>> print(f"{cv_from_loss_coefficient(loss_coefficient=4.0, diameter=0.05):.1f}")
    57.8
    """
    loss_coefficient, diameter = floats(loss_coefficient, diameter)
    return _capacity(loss_coefficient, diameter, _UNIT_CV)


def loss_coefficient_from_kv(*, kv: ArrayLike, diameter: ArrayLike) -> Array:
    """Loss coefficient of a valve of capacity Kv [m³/h at 1 bar], on the velocity in the given bore [m].

        K = (40004 D²/Kv)²

    Valid in turbulent flow without cavitation. NaN unless both arguments are positive.
    Source: the definition of Kv, checked against fluids.

    >>> print(f"{loss_coefficient_from_kv(kv=50.0, diameter=0.05):.2f}")
    4.00
    """
    kv, diameter = floats(kv, diameter)
    return _valve_loss(kv, diameter, _UNIT_KV)


def loss_coefficient_from_cv(*, cv: ArrayLike, diameter: ArrayLike) -> Array:
    """Loss coefficient of a valve of capacity Cv [US gal/min at 1 psi], on the velocity in the bore [m].

        K = (29.84 (D/1 inch)²/Cv)²

    Valid in turbulent flow without cavitation. NaN unless both arguments are positive.
    Source: the definition of Cv; Perry's Chemical Engineers' Handbook, section 6, eq. 6-96, has 29.9.

    >>> print(f"{loss_coefficient_from_cv(cv=57.8, diameter=0.05):.2f}")
    4.00
    """
    cv, diameter = floats(cv, diameter)
    return _valve_loss(cv, diameter, _UNIT_CV)


def rennels_bend_loss_coefficient(*, angle: ArrayLike, radius_ratio: ArrayLike, friction_factor: ArrayLike) -> Array:
    """Loss coefficient of a smooth bend through an angle [rad], the friction along its arc included.

        K = f θ r/D + (0.10 + 2.4 f) s + 6.6 f (√s + s)/(r/D)^(4 θ/π),  s = sin(θ/2)

    `radius_ratio` is r/D, the radius of the centre line over the bore. Valid in turbulent flow.
    NaN unless 0 < θ ≤ π and r/D ≥ 0.5, and for a negative friction factor.
    Source: the correlation of Rennels and Hudson, checked against fluids.

    >>> elbow = dict(angle=jnp.pi / 2, radius_ratio=1.5)
    >>> print(f"{rennels_bend_loss_coefficient(friction_factor=0.02, **elbow):.3f}")
    0.243
    """
    angle, radius_ratio, friction_factor = floats(angle, radius_ratio, friction_factor)
    sine = jnp.sin(angle / 2)
    separation = 6.6 * (jnp.sqrt(sine) + sine) * power(radius_ratio, -4 / jnp.pi * angle)
    loss = 0.10 * sine + friction_factor * (angle * radius_ratio + 2.4 * sine + separation)
    return nan_unless((angle > 0) & (angle <= jnp.pi) & (radius_ratio >= 0.5) & (friction_factor >= 0), loss)


def miller_bend_loss_coefficient(
    *,
    base_loss_coefficient: ArrayLike,
    reynolds_correction: ArrayLike,
    radius_ratio: ArrayLike,
    reynolds: ArrayLike,
    relative_roughness: ArrayLike,
    outlet_correction: ArrayLike = 1.0,
) -> Array:
    """Loss coefficient of a bend from readings of Miller's charts, corrected for roughness.

        K = K* C_Re C_o f_rough/f_smooth

    The caller reads K*, C_Re and C_o; for r/D < 1, C_Re is the reading at r/D = 1. Where r/D < 0.7 and
    K* ≥ 0.4 it is replaced by K*/(K* + 0.2 (1 - C_Re)). The friction factors are `colebrook`'s, taken at
    no more than Re 1e6 if r/D ≥ 1. K jumps where these rules switch, so optimise the shape of a bend with
    `rennels_bend_loss_coefficient`. Valid in turbulent flow.
    NaN unless K* and both corrections are positive and r/D ≥ 0.5, and where `colebrook` is.
    Source: Perry's Chemical Engineers' Handbook, section 6, eqs. 6-97 to 6-99 and fig. 6-14.

    >>> chart = dict(base_loss_coefficient=0.24, reynolds_correction=1.24, radius_ratio=1.0)
    >>> print(f"{miller_bend_loss_coefficient(reynolds=1.05e5, relative_roughness=8.8e-4, **chart):.2f}")
    0.36
    """
    base, reading, radius_ratio, reynolds, relative_roughness, outlet = floats(
        base_loss_coefficient,
        reynolds_correction,
        radius_ratio,
        reynolds,
        relative_roughness,
        outlet_correction,
    )
    tight = (radius_ratio < 0.7) & (base >= 0.4)
    correction = jnp.where(tight, base, reading) / jnp.where(tight, base + 0.2 * (1 - reading), 1)
    reynolds = jnp.where((radius_ratio >= 1) & (reynolds > _MILLER_REYNOLDS), _MILLER_REYNOLDS, reynolds)
    roughness_correction = colebrook(reynolds, relative_roughness) / colebrook(reynolds, 0.0)
    possible = (base > 0) & (reading > 0) & (correction > 0) & (outlet > 0) & (radius_ratio >= 0.5)
    return nan_unless(possible, base * correction * outlet * roughness_correction)
