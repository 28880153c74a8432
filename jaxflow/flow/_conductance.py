"""Conductances of pipes and orifices for a gas at low pressure, in m³/s. Molar masses are in kg/mol."""

import math
from functools import partial

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.flow._friction import LAMINAR_POISEUILLE_NUMBER, poiseuille_number
from jaxflow.flow._rarefied import isothermal_sound_speed, reynolds_from_throughput
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._compile import tuned_jit
from jaxflow.numerics._interpolation import monotone_cubic

_LONG_PIPE = math.sqrt(math.pi / 18)
_ORIFICE = math.sqrt(math.pi / 32)
END_LOSS_COEFFICIENT = 1.5  # a sharp entrance, and the velocity head of the outlet
_SAMPSON_DIAMETERS = 3 * math.pi / 16  # of pipe that resists creeping flow as a thin orifice does
_ANNULUS_RATIOS = (0.0, 0.259, 0.5, 0.707, 0.866, 0.966)
_ANNULUS_FACTORS = (1.0, 1.072, 1.154, 1.254, 1.430, 1.675)


def conductance_from_throughput(
    *, throughput: ArrayLike, inlet_pressure: ArrayLike, outlet_pressure: ArrayLike
) -> Array:
    """Conductance [m³/s] of whatever passes a throughput [Pa m³/s] between two pressures [Pa].

        C = Q/(p₁ - p₂)

    NaN for a negative pressure, or a flow towards the higher one.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 4.3.

    >>> print(conductance_from_throughput(throughput=12.0, inlet_pressure=12.0, outlet_pressure=6.0))
    2.0
    """
    throughput, inlet, outlet = floats(throughput, inlet_pressure, outlet_pressure)
    conductance = throughput / (inlet - outlet)
    return nan_unless((inlet >= 0) & (outlet >= 0) & (conductance >= 0), conductance)


def series_conductance(conductance: ArrayLike, *others: ArrayLike) -> Array:
    """Conductance [m³/s] of elements one after another. Side by side, conductances simply add.

        1/C = Σ 1/Cᵢ

    With a pump's speed among them, this is the speed at the vessel, and C/Cᵢ is each one's share of the resistance.
    An infinite conductance is harmless. NaN unless all are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 4.20 to 4.22.

    >>> print(f"{series_conductance(2.0, 6.0):.1f}")
    1.5
    """
    return jnp.reciprocal(sum(nan_unless(each > 0, 1 / each) for each in floats(conductance, *others)))


def viscous_conductance(
    *, diameter: ArrayLike, length: ArrayLike, mean_pressure: ArrayLike, viscosity: ArrayLike
) -> Array:
    """Conductance [m³/s] of a long pipe in laminar flow, at the mean [Pa] of its end pressures.

        C = π D⁴ p̄/(128 μ L)

    Valid for Kn < 0.01 and Re < 2100. NaN for a negative pressure, and unless the rest are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 4.5.

    >>> print(f"{viscous_conductance(diameter=0.1, length=10.0, mean_pressure=100.0, viscosity=1.8e-5):.3f}")
    1.364
    """
    diameter, length, pressure, viscosity = floats(diameter, length, mean_pressure, viscosity)
    possible = (diameter > 0) & (length > 0) & (pressure >= 0) & (viscosity > 0)
    return nan_unless(possible, jnp.pi / 128 * diameter**4 * pressure / (viscosity * length))


def molecular_conductance(
    *,
    diameter: ArrayLike,
    length: ArrayLike,
    temperature: ArrayLike,
    molar_mass: ArrayLike,
    coefficient: ArrayLike = _LONG_PIPE,
) -> Array:
    """Conductance [m³/s] of a long pipe in molecular flow.

        C = c √(R T/M) D³/L

    The coefficient c is Knudsen's √(π/18) unless given; Perry's Handbook has π/8, which is 6 % less.
    Valid for Kn > 1 and L/D ≥ 100; see `short_tube_conductance`. NaN unless every argument is positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 4.6; Perry's Handbook, eq. 6-81.

    >>> print(f"{molecular_conductance(diameter=0.1, length=10.0, temperature=293.15, molar_mass=0.0289):.5f}")
    0.01213
    """
    diameter, length, coefficient = floats(diameter, length, coefficient)
    conductance = coefficient * isothermal_sound_speed(temperature, molar_mass) * diameter**3 / length
    return nan_unless((diameter > 0) & (length > 0) & (coefficient > 0), conductance)


def molecular_orifice_resistance(
    *, diameter: ArrayLike, temperature: ArrayLike, molar_mass: ArrayLike, area_ratio: ArrayLike = 0.0
) -> Array:
    """Resistance [s/m³], the reciprocal of the conductance, of an orifice or an entrance in molecular flow.

        1/C = (1 - area ratio)/(√(π R T/(32 M)) D²)

    The ratio is of the opening to the pipe before it: 0 from a vessel, and 1 where nothing narrows.
    Valid for Kn > 1. NaN unless 0 ≤ ratio ≤ 1 and the rest are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 4.8.

    >>> print(f"{molecular_orifice_resistance(diameter=0.1, temperature=293.15, molar_mass=0.0289):.3f}")
    1.099
    """
    diameter, ratio = floats(diameter, area_ratio)
    resistance = (1 - ratio) / (_ORIFICE * isothermal_sound_speed(temperature, molar_mass) * diameter**2)
    return nan_unless((diameter > 0) & (ratio >= 0) & (ratio <= 1), resistance)


def molecular_equivalent_length(
    *, orifice_diameter: ArrayLike, diameter: ArrayLike, area_ratio: ArrayLike = 0.0
) -> Array:
    """Length [m] of pipe with the `molecular_orifice_resistance` of an opening d, whose `area_ratio` is as there.

        L = (4/3) (1 - area ratio) D³/d²

    For an orifice in the pipe the ratio is d²/D²; for the pipe's own entrance d = D. An open bend or valve
    counts as the length of its centre line. NaN unless 0 ≤ ratio ≤ 1 and both diameters are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 4.9 (whose left side is L/D) and 4.10.

    >>> print(f"{molecular_equivalent_length(orifice_diameter=0.01, diameter=0.1, area_ratio=0.01):.1f}")
    13.2
    """
    any_gas = {"temperature": 1.0, "molar_mass": 1.0}
    resistance = molecular_orifice_resistance(diameter=orifice_diameter, area_ratio=area_ratio, **any_gas)
    return resistance * molecular_conductance(diameter=diameter, length=1.0, **any_gas)


def short_tube_conductance(
    *, diameter: ArrayLike, length: ArrayLike, temperature: ArrayLike, molar_mass: ArrayLike
) -> Array:
    """Conductance [m³/s] in molecular flow of a tube of any length that leaves a vessel, entrance included.

        C = C_orifice (1 + 0.8 x)/(1 + 1.9 x + 0.6 x²),  x = L/D

    Below x = 0.75 the source has 1/(1 + x), which is within 1.4 % of this but would make a step.
    Valid for Kn > 1. NaN for a negative length, and unless the rest are positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, eqs. 6-84 and 6-85.

    >>> print(f"{short_tube_conductance(diameter=0.1, length=0.1, temperature=293.15, molar_mass=0.0289):.3f}")
    0.468
    """
    diameter, length = floats(diameter, length)
    x = length / diameter
    resistance = molecular_orifice_resistance(diameter=diameter, temperature=temperature, molar_mass=molar_mass)
    return nan_unless(length >= 0, (1 + 0.8 * x) / ((1 + x * (1.9 + 0.6 * x)) * resistance))


def molecular_annulus_conductance(
    *,
    outer_diameter: ArrayLike,
    inner_diameter: ArrayLike,
    length: ArrayLike,
    temperature: ArrayLike,
    molar_mass: ArrayLike,
) -> Array:
    """Conductance [m³/s] of a long concentric annulus in molecular flow.

        C = 0.42 K √(R T/M) (D₁ - D₂)² (D₁ + D₂)/L

    K rises from 1 to 1.675 with D₂/D₁, along a monotone cubic through the source's table.
    Valid for Kn > 1. NaN unless 0 ≤ D₂/D₁ ≤ 0.966, where the table ends, and the rest are positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, eq. 6-83 and table 6-3.

    >>> gap = dict(outer_diameter=0.1, inner_diameter=0.05, length=5.0)
    >>> print(f"{molecular_annulus_conductance(**gap, temperature=293.15, molar_mass=0.0289):.5f}")
    0.01056
    """
    outer, inner = floats(outer_diameter, inner_diameter)
    ratio = inner / outer
    ratios, factors = (jnp.asarray(column, ratio.dtype) for column in (_ANNULUS_RATIOS, _ANNULUS_FACTORS))
    factor = monotone_cubic(ratio, ratios, factors)
    open_pipe = molecular_conductance(
        diameter=outer, length=length, temperature=temperature, molar_mass=molar_mass, coefficient=0.42
    )
    return open_pipe * factor * (1 - ratio) ** 2 * (1 + ratio)


def viscous_entrance_loss_coefficient(*, area_ratio: ArrayLike = 0.0) -> Array:
    """Loss coefficient of a contraction in the viscous flow of a vacuum line, on the velocity in the smaller pipe.

        K = (1 - 0.8 A_small/A_large)/2

    In laminar flow its `equivalent_length` is K Re/64 diameters. Valid well below the speed of sound, and for a
    real step: it does not vanish with the step, as `contraction_loss_coefficient` does. NaN unless 0 ≤ ratio ≤ 1.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 4.11 and 4.12.

    >>> print(f"{viscous_entrance_loss_coefficient(area_ratio=0.25):.2f}")
    0.40
    """
    (ratio,) = floats(area_ratio)
    return nan_unless((ratio >= 0) & (ratio <= 1), (1 - 0.8 * ratio) / 2)


def _rarefaction(diameter: ArrayLike, pressure: ArrayLike, viscosity: ArrayLike, sound_speed: Array) -> Array:
    diameter, pressure, viscosity = floats(diameter, pressure, viscosity)
    return pressure * diameter / (viscosity * sound_speed)


def _knudsen_factor(rarefaction: Array) -> Array:
    return (1 + rarefaction) / (1 + 1.235 * rarefaction)


def slip_conductance(
    *,
    diameter: ArrayLike,
    length: ArrayLike,
    mean_pressure: ArrayLike,
    temperature: ArrayLike,
    molar_mass: ArrayLike,
    viscosity: ArrayLike,
    knudsen_correction: bool = False,
) -> Array:
    """Conductance [m³/s] of a long pipe in laminar, slip or molecular flow, at the mean [Pa] of its end pressures.

        C = C_viscous + Z C_molecular

    Z is 1, or with `knudsen_correction` (1 + y)/(1 + 1.235 y), where y = p̄ D/(μ √(R T/M)). The plain sum is too
    high in slip flow, and the correction takes up to 13 % off it. Valid for Re < 2100.
    NaN for a negative pressure, and unless the rest are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 4.7; Z is Knudsen's, of 1909.

    >>> air = dict(temperature=293.15, molar_mass=0.0289, viscosity=1.8e-5)
    >>> print(f"{slip_conductance(diameter=0.1, length=10.0, mean_pressure=1.0, **air):.5f}")
    0.02577
    """
    viscous = viscous_conductance(diameter=diameter, length=length, mean_pressure=mean_pressure, viscosity=viscosity)
    molecular = molecular_conductance(diameter=diameter, length=length, temperature=temperature, molar_mass=molar_mass)
    if knudsen_correction:
        sound_speed = isothermal_sound_speed(temperature, molar_mass)
        molecular *= _knudsen_factor(_rarefaction(diameter, mean_pressure, viscosity, sound_speed))
    return viscous + molecular


def brown_slip_conductance(
    *,
    diameter: ArrayLike,
    length: ArrayLike,
    mean_pressure: ArrayLike,
    temperature: ArrayLike,
    molar_mass: ArrayLike,
    viscosity: ArrayLike,
    diffuse_fraction: ArrayLike = 0.77,
) -> Array:
    """Conductance [m³/s] of a long pipe whose gas slips at the wall, which scatters a fraction f of the molecules.

        C = F C_viscous,  F = 1 + 2 √(2 π) (2/f - 1) X,  X = 2 μ √(R T/M)/(p̄ D)

    The source charts F; this is Maxwell's slip in its place. The default f, for glass and copper, meets the source's
    molecular pipe at large X; 0.90, for iron, is unchecked. Valid for 0.01 < Kn < 1.
    NaN unless 0 < f ≤ 1 and the rest are positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, eqs. 6-86 and 6-87.

    >>> air = dict(temperature=293.15, molar_mass=0.0289, viscosity=1.8e-5)
    >>> print(f"{brown_slip_conductance(diameter=0.1, length=10.0, mean_pressure=1.0, **air):.4f}")
    0.0251
    """
    (fraction,) = floats(diffuse_fraction)
    x = 2 / _rarefaction(diameter, mean_pressure, viscosity, isothermal_sound_speed(temperature, molar_mass))
    viscous = viscous_conductance(diameter=diameter, length=length, mean_pressure=mean_pressure, viscosity=viscosity)
    factor = 1 + 2 * math.sqrt(2 * math.pi) * (2 / fraction - 1) * x
    return nan_unless((fraction > 0) & (fraction <= 1), factor * viscous)


def _choking_factor(drop: Array, resistance: Array, loss_coefficient: Array) -> Array:
    """What choking leaves of a viscous conductance that would give (p₁ - p₂)/(p₁ + p₂) = `drop`.

    `resistance` is f L/D + K. Choked air has (p₁/G)² M/(R T) = `ratio` times that, by a fit within 0.5 % of
    `vent_flow`, and the drop at which the inlet pressure is high enough for this is 2 √(ratio drop) - 1.
    The larger drop holds. The corner is rounded over a band that ends before the outlet pressure reaches zero.
    """
    in_pipe = resistance - jnp.minimum(loss_coefficient, 1)  # the outlet's velocity head is part of choking
    excess = (2.133 - jnp.minimum(loss_coefficient, 1) + 0.584 * jnp.log1p(1.92 * in_pipe)) / resistance
    ratio = 1 + excess
    drop = jnp.maximum(drop, 0.01 / ratio)  # acts only below the band
    further, band = 2 * jnp.sqrt(ratio * drop) - 1 - drop, 0.7 * excess / ratio
    t = jnp.clip((1 + further / band) / 2, 0, 1)
    return drop / (drop + jnp.where(t < 1, band * t**3 * (2 - t), further))


@partial(tuned_jit, static_argnames="knudsen_correction")
def vacuum_line_conductance(
    mean_pressure: ArrayLike,
    throughput: ArrayLike,
    *,
    diameter: ArrayLike,
    length: ArrayLike,
    temperature: ArrayLike,
    molar_mass: ArrayLike,
    viscosity: ArrayLike,
    loss_coefficient: ArrayLike = END_LOSS_COEFFICIENT,
    knudsen_correction: bool = False,
) -> Array:
    """Conductance [m³/s] of a smooth line from a vessel, from choked or turbulent to molecular flow.

        C = (Y C_viscous(L₀) + Z C_short_tube) L₀/L',  L₀ = L + 3 π D/16,  L' = (f L + K D) Re/64 + 3 π D/16

    It is `slip_conductance` with the ends of the line, and with the `darcy_friction_factor` f of the throughput
    [Pa m³/s]. K acts on viscous flow only; the default is a sharp entrance and the velocity head of the outlet.
    Y is 1 until the flow nears choking, and then holds it at the choked `vent_flow` of air. Turbulent air stays
    within 6 % of that function. Choked argon passes up to 4 % more than this gives, and a heavy vapour 6 % less.
    The first two arguments are positional, so that `functools.partial` makes what `vessel_speed` takes.
    NaN for a negative pressure or K, and unless the line's and the gas's figures are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 3.13 (less its logarithm) and 4.7;
    3 π D/16 is Sampson's orifice, of 1891.

    >>> air = dict(temperature=293.15, molar_mass=0.0289, viscosity=1.8e-5)
    >>> print(f"{vacuum_line_conductance(1.0, 0.01, diameter=0.1, length=10.0, **air):.4f}")
    0.0255
    """
    pressure, throughput, diameter, length, k = floats(mean_pressure, throughput, diameter, length, loss_coefficient)
    gas = {"temperature": temperature, "molar_mass": molar_mass}
    reynolds = reynolds_from_throughput(throughput=throughput, diameter=diameter, viscosity=viscosity, **gas)
    friction = poiseuille_number(reynolds, jnp.zeros_like(reynolds))
    ends = _SAMPSON_DIAMETERS * diameter
    laminar_length = (friction * length + k * reynolds * diameter) / LAMINAR_POISEUILLE_NUMBER + ends
    viscous = viscous_conductance(diameter=diameter, length=laminar_length, mean_pressure=pressure, viscosity=viscosity)
    molecular = short_tube_conductance(diameter=diameter, length=length, **gas) * ((length + ends) / laminar_length)
    if knudsen_correction:
        molecular *= _knudsen_factor(_rarefaction(diameter, pressure, viscosity, isothermal_sound_speed(**gas)))
    # At no pressure, and at the floor of Re, the viscous term is nothing beside the molecular one.
    drop = jnp.abs(throughput) / (viscous + molecular) / jnp.where(pressure > 0, 2 * pressure, 1)
    resistance = LAMINAR_POISEUILLE_NUMBER * laminar_length / (jnp.maximum(reynolds, 1e-3) * diameter)
    return nan_unless((length > 0) & (k >= 0), _choking_factor(drop, resistance, k) * viscous + molecular)


def viscous_leak_diameter(
    *,
    leak: ArrayLike,
    length: ArrayLike,
    outside_pressure: ArrayLike,
    viscosity: ArrayLike,
    inside_pressure: ArrayLike = 0.0,
) -> Array:
    """Diameter [m] of the laminar capillary through a wall of thickness `length` that passes a leak [Pa m³/s].

        Q = π D⁴ (p_outside² - p_inside²)/(256 μ L)

    NaN for a negative leak, and unless 0 ≤ inside < outside pressure and the rest are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 4.15.

    >>> print(f"{viscous_leak_diameter(leak=1e-4, length=0.005, outside_pressure=1e5, viscosity=1.8e-5):.2e}")
    1.65e-05
    """
    leak, outside, inside = floats(leak, outside_pressure, inside_pressure)
    unit = viscous_conductance(diameter=1.0, length=length, mean_pressure=(outside + inside) / 2, viscosity=viscosity)
    return nan_unless((inside >= 0) & (outside > inside), jnp.sqrt(jnp.sqrt(leak / (unit * (outside - inside)))))


def molecular_leak_diameter(
    *, leak: ArrayLike, length: ArrayLike, outside_pressure: ArrayLike, temperature: ArrayLike, molar_mass: ArrayLike
) -> Array:
    """Diameter [m] of the capillary in molecular flow that passes a leak [Pa m³/s] into a vacuum.

        Q = √(π R T/(18 M)) D³ p_outside/L

    NaN for a negative leak, and unless the rest are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 4.14.

    >>> air = dict(outside_pressure=1e5, temperature=293.15, molar_mass=0.0289)
    >>> print(f"{molecular_leak_diameter(leak=1e-12, length=0.005, **air):.2e}")
    7.44e-08
    """
    leak, outside = floats(leak, outside_pressure)
    unit = molecular_conductance(diameter=1.0, length=length, temperature=temperature, molar_mass=molar_mass)
    return nan_unless((leak >= 0) & (outside > 0), jnp.cbrt(leak / (unit * outside)))
