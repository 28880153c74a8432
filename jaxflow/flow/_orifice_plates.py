"""Square-edged orifice plates, by the equations of ISO 5167-2. Reynolds numbers are those of the pipe."""

from functools import partial
from typing import NamedTuple

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import INCH
from jaxflow._errors import InputError, look_up
from jaxflow.flow._gas_devices import orifice_expansibility
from jaxflow.flow._line import pipe_velocity, reynolds_number
from jaxflow.flow._meters import restriction_flow, restriction_pressure_difference
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._compile import tuned_jit
from jaxflow.numerics._logarithmic_root import root_near

_LEAST_PRESSURE_RATIO = 0.5  # below this, the equation's flow can fall as the difference rises
_NARROWEST_HOLE, _WIDEST_HOLE = 1e-3, 0.9
_ANY_REYNOLDS = 1e6


class _Taps(NamedTuple):
    upstream: float  # distance from the plate, in bores
    downstream: float
    offset: float  # m, added to both


_TAPS = {"corner": _Taps(0.0, 0.0, 0.0), "flange": _Taps(0.0, 0.0, INCH), "D and D/2": _Taps(1.0, 0.47, 0.0)}
_compiled = partial(tuned_jit, static_argnames="taps")


def _gas(pressure: ArrayLike | None, exponent: ArrayLike | None) -> tuple[ArrayLike, ...]:
    """The upstream pressure and isentropic exponent of a gas; nothing for a liquid."""
    if pressure is None and exponent is None:
        return ()
    if pressure is None or exponent is None:
        raise InputError("give both inlet_pressure and heat_capacity_ratio for a gas, and neither for a liquid")
    return pressure, exponent


def _expansibility(beta: Array, difference: Array, gas: list[Array]) -> Array | float:
    if not gas:
        return 1.0
    ratio = 1 - difference / gas[0]
    factor = orifice_expansibility(diameter_ratio=beta, pressure_ratio=ratio, heat_capacity_ratio=gas[1])
    return nan_unless(ratio >= _LEAST_PRESSURE_RATIO, factor)


def _reynolds(mass_flow: Array, diameter: Array, density: Array, viscosity: Array) -> Array:
    velocity = pipe_velocity(flow=mass_flow / density, diameter=diameter)
    reynolds = reynolds_number(velocity=velocity, diameter=diameter, density=density, viscosity=viscosity)
    return nan_unless(mass_flow >= 0, jnp.where(reynolds == 0, _ANY_REYNOLDS, reynolds))  # at rest C does not matter


def _coefficient(taps: str, reynolds: Array, beta: Array, diameter: Array) -> Array:
    """Reader-Harris and Gallagher's equation, unchecked so that a search may pass through any value."""
    places = look_up("taps", taps, _TAPS)
    slow = 1e6 / reynolds
    upstream = places.upstream + places.offset / diameter
    m = 2 * (places.downstream + places.offset / diameter) / (1 - beta)
    a = (0.019 * beta * slow) ** 0.8
    corner = 0.5961 + 0.0261 * beta**2 - 0.216 * beta**8
    viscous = 0.000521 * (beta * slow) ** 0.7 + (0.0188 + 0.0063 * a) * beta**3.5 * slow**0.3
    before = (0.043 + 0.080 * jnp.exp(-10 * upstream) - 0.123 * jnp.exp(-7 * upstream)) * (1 - 0.11 * a)
    # At corner taps M is zero, where the second derivative of M^1.1 is not finite.
    after = 0.031 * (m - 0.8 * m**1.1) * beta**1.3 if any(places) else 0.0
    small_pipe = 0.011 * (0.75 - beta) * jnp.maximum(2.8 - diameter / INCH, 0)
    return corner + viscous + before * beta**4 / (1 - beta**4) - after + small_pipe


def _is_possible(coefficient: Array) -> Array:
    """The equation grows without limit as Re falls, but no sharp hole passes more than an ideal one."""
    return (coefficient > 0) & (coefficient <= 1)


@_compiled
def orifice_discharge_coefficient(
    *, taps: str, reynolds: ArrayLike, orifice_diameter: ArrayLike, diameter: ArrayLike
) -> Array:
    """Discharge coefficient of a plate with "corner", "flange" or "D and D/2" taps, by Reader-Harris and Gallagher.

        C = 0.5961 + 0.0261 β² - 0.216 β⁸ + 0.000521 (10⁶ β/Re)^0.7 + (0.0188 + 0.0063 A) β^3.5 (10⁶/Re)^0.3
            + (0.043 + 0.080 exp(-10 L₁) - 0.123 exp(-7 L₁)) (1 - 0.11 A) β⁴/(1 - β⁴) - 0.031 (M - 0.8 M^1.1) β^1.3
            + 0.011 (0.75 - β) max(2.8 - D/1 inch, 0);   A = (19000 β/Re)^0.8,  M = 2 L₂/(1 - β)

    L₁ and L₂ are the distances of the taps over D. Valid where `orifice_range_margin` is not negative; far below
    Re 5000 it is much too high. NaN unless 0 < d < D and Re is positive, and where it would exceed 1.
    Source: the equation of ISO 5167-2, checked against `C_Reader_Harris_Gallagher` of fluids.

    >>> print(f"{orifice_discharge_coefficient(taps='flange', reynolds=1e5, orifice_diameter=0.05, diameter=0.1):.4f}")
    0.6062
    """
    reynolds, hole, diameter = floats(reynolds, orifice_diameter, diameter)
    coefficient = _coefficient(taps, reynolds, hole / diameter, diameter)
    return nan_unless((reynolds > 0) & (hole > 0) & (diameter > hole) & _is_possible(coefficient), coefficient)


@_compiled
def orifice_mass_flow(
    *,
    taps: str,
    pressure_difference: ArrayLike,
    orifice_diameter: ArrayLike,
    diameter: ArrayLike,
    density: ArrayLike,
    viscosity: ArrayLike,
    inlet_pressure: ArrayLike | None = None,
    heat_capacity_ratio: ArrayLike | None = None,
) -> Array:
    """Mass flow [kg/s] through an orifice plate, from the difference [Pa] between its taps.

        ṁ = C ε (π d²/4) √(2 ρ₁ Δp/(1 - β⁴)),  solved with C at the flow's own Re

    C is `orifice_discharge_coefficient`. For a gas give the density and absolute pressure at the upstream tap and
    the isentropic exponent, and ε is `orifice_expansibility`; for a liquid leave the last two out. Check the result
    with `orifice_range_margin`. NaN for a negative difference, where C is, and if a gas loses over half its pressure.
    Source: the method of ISO 5167-2, checked against `differential_pressure_meter_solver` of fluids.

    >>> plate = dict(taps="flange", orifice_diameter=0.05, diameter=0.1)
    >>> print(f"{orifice_mass_flow(pressure_difference=25e3, density=998.0, viscosity=1e-3, **plate):.3f}")
    8.681
    """
    difference, hole, diameter, density, viscosity, *gas = floats(
        pressure_difference, orifice_diameter, diameter, density, viscosity, *_gas(inlet_pressure, heat_capacity_ratio)
    )
    ideal = density * restriction_flow(
        pressure_difference=difference,
        throat_diameter=hole,
        diameter=diameter,
        density=density,
        discharge_coefficient=_expansibility(hole / diameter, difference, gas),
    )
    reynolds = _reynolds(ideal, diameter, density, viscosity)
    beta = hole / diameter

    def excess(log_c: Array) -> Array:
        return log_c - jnp.log(_coefficient(taps, jnp.exp(log_c) * reynolds, beta, diameter))

    coefficient = jnp.exp(root_near(excess, jnp.full_like(reynolds, -0.5)))
    return nan_unless(_is_possible(coefficient), ideal * coefficient)


@_compiled
def orifice_pressure_difference(
    *,
    taps: str,
    mass_flow: ArrayLike,
    orifice_diameter: ArrayLike,
    diameter: ArrayLike,
    density: ArrayLike,
    viscosity: ArrayLike,
    inlet_pressure: ArrayLike | None = None,
    heat_capacity_ratio: ArrayLike | None = None,
) -> Array:
    """Difference [Pa] between the taps of an orifice plate at a mass flow [kg/s]; inverts `orifice_mass_flow`.

        Δp ε(Δp)² = (1 - β⁴) (4 ṁ/(C π d²))²/(2 ρ₁)

    Beyond β = 0.8 a gas may have two solutions, and this is the smaller. NaN where that function is.
    Source: the method of ISO 5167-2, checked against `differential_pressure_meter_solver` of fluids.

    >>> plate = dict(taps="flange", orifice_diameter=0.05, diameter=0.1)
    >>> print(f"{orifice_pressure_difference(mass_flow=8.681, density=998.0, viscosity=1e-3, **plate) / 1e3:.1f}")
    25.0
    """
    mass_flow, hole, diameter, density, viscosity, *gas = floats(
        mass_flow, orifice_diameter, diameter, density, viscosity, *_gas(inlet_pressure, heat_capacity_ratio)
    )
    reynolds = _reynolds(mass_flow, diameter, density, viscosity)
    coefficient = orifice_discharge_coefficient(taps=taps, reynolds=reynolds, orifice_diameter=hole, diameter=diameter)
    as_liquid = restriction_pressure_difference(
        flow=mass_flow / density,
        throat_diameter=hole,
        diameter=diameter,
        density=density,
        discharge_coefficient=coefficient,
    )
    if not gas:
        return as_liquid
    beta = hole / diameter

    def excess(log_ratio: Array) -> Array:
        return log_ratio + 2 * jnp.log(_expansibility(beta, as_liquid * jnp.exp(log_ratio), gas))

    return as_liquid * jnp.exp(root_near(excess, jnp.zeros_like(as_liquid)))


@_compiled
def orifice_diameter(
    *,
    taps: str,
    mass_flow: ArrayLike,
    pressure_difference: ArrayLike,
    diameter: ArrayLike,
    density: ArrayLike,
    viscosity: ArrayLike,
    inlet_pressure: ArrayLike | None = None,
    heat_capacity_ratio: ArrayLike | None = None,
) -> Array:
    """The hole [m] at which a mass flow [kg/s] makes a difference [Pa] between the taps; inverts `orifice_mass_flow`.

        C(β) ε(β) β²/√(1 - β⁴) = 4 ṁ/(π D² √(2 ρ₁ Δp)),  solved for β = d/D

    It is the bore at the flowing temperature. NaN where that function is, and unless 0.001 < β < 0.9.
    Source: the method of ISO 5167-2, checked against `differential_pressure_meter_solver` of fluids.

    >>> line = dict(taps="flange", diameter=0.1, density=998.0, viscosity=1e-3)
    >>> print(f"{orifice_diameter(mass_flow=8.681, pressure_difference=25e3, **line):.4f}")
    0.0500
    """
    mass_flow, difference, diameter, density, viscosity, *gas = floats(
        mass_flow, pressure_difference, diameter, density, viscosity, *_gas(inlet_pressure, heat_capacity_ratio)
    )
    reynolds = _reynolds(mass_flow, diameter, density, viscosity)
    as_pipe = restriction_pressure_difference(
        flow=mass_flow / density, throat_diameter=diameter, diameter=jnp.inf, density=density, discharge_coefficient=1.0
    )
    wanted = jnp.log(as_pipe / difference) / 2

    def diameter_ratio(opening: Array) -> Array:
        """β from ln(β²/√(1 - β⁴)), in which the equation is nearly straight."""
        return (1 + jnp.exp(-2 * opening)) ** -0.25

    def excess(opening: Array) -> Array:
        beta = jnp.minimum(diameter_ratio(opening), _WIDEST_HOLE)
        factor = _coefficient(taps, reynolds, beta, diameter) * _expansibility(beta, difference, gas)
        return opening + jnp.log(factor) - wanted

    opening = root_near(excess, wanted + 0.5)
    beta = diameter_ratio(opening)
    coefficient = jnp.exp(wanted - opening) / _expansibility(beta, difference, gas)
    return nan_unless((beta > _NARROWEST_HOLE) & (beta < _WIDEST_HOLE) & _is_possible(coefficient), beta * diameter)


def orifice_permanent_loss(
    *, pressure_difference: ArrayLike, diameter_ratio: ArrayLike, discharge_coefficient: ArrayLike = 0.6
) -> Array:
    """The part [Pa] of the difference between an orifice's taps that is still lost six bores downstream.

        loss = Δp (s - C β²)/(s + C β²),  s = √(1 - β⁴ (1 - C²))

    Up to β = 0.75 it is within 4 % of Δp of the short forms (1 - β^1.9) Δp and (1 - β²) Δp.
    NaN for a negative difference, and unless 0 ≤ β < 1 and C is positive.
    Source: the equation of ISO 5167-2, checked against `dP_orifice` of fluids.

    >>> print(f"{orifice_permanent_loss(pressure_difference=25e3, diameter_ratio=0.5):.0f}")
    18362
    """
    difference, beta, c = floats(pressure_difference, diameter_ratio, discharge_coefficient)
    root = jnp.sqrt(1 - beta**4 * (1 - c**2))
    possible = (difference >= 0) & (beta >= 0) & (beta < 1) & (c > 0)
    return nan_unless(possible, difference * (root - c * beta**2) / (root + c * beta**2))


@_compiled
def orifice_range_margin(
    *, taps: str, reynolds: ArrayLike, orifice_diameter: ArrayLike, diameter: ArrayLike, pressure_ratio: ArrayLike = 1.0
) -> Array:
    """The relative distance to the nearest limit of the standard: negative outside, so a design can be held to it.

        d ≥ 12.5 mm,  50 mm ≤ D ≤ 1 m,  0.1 ≤ β ≤ 0.75,  p₂/p₁ ≥ 0.75 for a gas,
        Re ≥ 5000,  and Re ≥ 170000 β² D/1 m for flange taps or 16000 β² for the others

    The straight lengths of pipe, its roughness and the plate's finish are not checked.
    NaN for a negative Re or pressure ratio, and unless both diameters are positive.
    Source: the limits of ISO 5167-2, as quoted by fluids.

    >>> print(f"{orifice_range_margin(taps='corner', reynolds=4000.0, orifice_diameter=0.05, diameter=0.1):.2f}")
    -0.20
    """
    flanged = look_up("taps", taps, _TAPS) == _TAPS["flange"]
    reynolds, hole, diameter, ratio = floats(reynolds, orifice_diameter, diameter, pressure_ratio)
    beta = hole / diameter
    least_reynolds = jnp.maximum(5000, beta**2 * (170000 * diameter if flanged else 16000))
    above = hole / 0.0125, diameter / 0.05, beta / 0.1, ratio / 0.75, reynolds / least_reynolds
    margins = jnp.broadcast_arrays(*(x - 1 for x in above), 1 - diameter, 1 - beta / 0.75)
    possible = (reynolds >= 0) & (hole > 0) & (diameter > 0) & (ratio >= 0)
    return nan_unless(possible, jnp.min(jnp.stack(margins), axis=0))
