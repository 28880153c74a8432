"""Transition and turbulent friction of non-Newtonian fluids. The sources' Fanning factors are turned into Darcy's."""

import math

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.flow._colebrook import ROUGHNESS_DIVISOR, colebrook
from jaxflow.flow._friction import LAMINAR_REYNOLDS
from jaxflow.flow._non_newtonian_laminar import laminar_wall_shear_stress, profile_shape
from jaxflow.flow._rheology import HerschelBulkley
from jaxflow.numerics import bracketed_root
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._compile import tuned_jit
from jaxflow.numerics._logarithmic_root import root_near

_LN10 = math.log(10)


def _laminar_bingham(reynolds: Array, hedstrom: Array) -> Array:
    """Buckingham's f, in units that make density, bore and plastic viscosity 1."""
    stress = laminar_wall_shear_stress(
        HerschelBulkley(consistency=1.0, yield_stress=hedstrom), velocity=reynolds, diameter=1.0
    )
    return nan_unless(reynolds > 0, 8 * stress / reynolds / reynolds)


def power_law_friction(log_reynolds: Array, n: Array, relative_roughness: Array) -> Array:
    """`dodge_metzner_friction_factor`, solved for y = ln(1/√f_Fanning), in which it is convex."""
    rough, power = relative_roughness / ROUGHNESS_DIVISOR, n**-0.75
    offset = 0.1 * _LN10 * n**-1.2 - power * log_reynolds
    log_rough = jax.lax.stop_gradient(jnp.log(rough))

    def right_side(y: ArrayLike) -> Array:
        log_viscous = offset + power * (2 - n) * y
        scale = jax.lax.stop_gradient(jnp.maximum(log_viscous, log_rough))  # the viscous term alone could underflow
        both = rough * jnp.exp(jnp.minimum(-scale, 80)) + jnp.exp(log_viscous - scale)
        return -4 / _LN10 * (scale + jnp.log(both))

    y = root_near(lambda y: jnp.exp(y) - right_side(y), jnp.log(jnp.maximum(right_side(0.0), 1)))
    return nan_unless((n > 0) & (n < 2) & (rough >= 0) & (rough < 1), 4 * jnp.exp(-2 * y))


@tuned_jit
def dodge_metzner_friction_factor(
    *, reynolds: ArrayLike, flow_index: ArrayLike, relative_roughness: ArrayLike = 0.0
) -> Array:
    """Darcy friction factor of turbulent flow of a power-law fluid, at a `metzner_reed` Reynolds number.

        1/√F = -4 log₁₀(ε/(3.7 D) + 10^(0.1/n^1.2)/(Re F^(1 - n/2))^(1/n^0.75)),  F = f/4

    Without roughness this is 1/√F = (4/n^0.75) log₁₀(Re F^(1 - n/2)) - 0.4/n^1.2, fitted to smooth pipes for n from
    0.36 to 1. The roughness term is added as in Colebrook's equation, and is an estimate. With the local n' of
    `metzner_reed` it is a rough guide for a fluid with a yield stress.
    NaN unless Re is positive and finite, 0 < n < 2 and 0 ≤ ε/D < 3.7.
    Source: the equation behind Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., fig. 5.13.

    >>> print(f"{dodge_metzner_friction_factor(reynolds=21060.0, flow_index=0.2):.5f}")
    0.00790
    """
    reynolds, n, relative_roughness = floats(reynolds, flow_index, relative_roughness)
    friction = power_law_friction(jnp.log(reynolds), n, relative_roughness)
    return nan_unless((reynolds > 0) & (reynolds < jnp.inf), friction)


@tuned_jit
def hanks_transition_reynolds_number(hedstrom: ArrayLike) -> Array:
    """Reynolds number, on the plastic viscosity, at which laminar flow of a Bingham plastic ends.

        Re = 2100 (1 - 4 m/3 + m⁴/3)/(1 - m)³,  m/(1 - m)³ = He/16800

    NaN for a negative Hedström number.
    Source: Hanks's criterion of 1963, which Perry's Chemical Engineers' Handbook cites after eq. 6-68.

    >>> print(f"{hanks_transition_reynolds_number(1e6):.0f}")
    15289
    """
    (hedstrom,) = floats(hedstrom)
    h = hedstrom / (8 * LAMINAR_REYNOLDS)
    sheared = jnp.exp(root_near(lambda y: y + jnp.log1p(h * jnp.exp(2 * y)), -jnp.log1p(h) / 3))
    return nan_unless(hedstrom >= 0, LAMINAR_REYNOLDS * profile_shape(sheared, 1 - sheared, 1.0) / sheared)


@tuned_jit
def darby_friction_factor(*, reynolds: ArrayLike, hedstrom: ArrayLike) -> Array:
    """Darcy friction factor of a Bingham slurry in every regime, with Re on the plastic viscosity.

        f = (f_laminar^b + f_T^b)^(1/b),  b = 1.7 + 40000/Re
        f_T = 4 × 10^a Re^-0.193,  a = -1.47 (1 + 0.146 exp(-2.9e-5 He))

    For slurries with a large Hedström number only: as He vanishes it gives about half the Newtonian friction.
    NaN unless Re > 0 and He ≥ 0.
    Source: the correlation of Darby, Mun and Boger, 1992, as other programs quote it.

    >>> print(f"{darby_friction_factor(reynolds=1e4, hedstrom=1e6):.4f}")
    0.0990
    """
    reynolds, hedstrom = floats(reynolds, hedstrom)
    exponent = 1.7 + 40000 / reynolds
    laminar = jnp.log(_laminar_bingham(reynolds, hedstrom))
    turbulent = math.log(4) - 1.47 * _LN10 * (1 + 0.146 * jnp.exp(-2.9e-5 * hedstrom)) - 0.193 * jnp.log(reynolds)
    return jnp.exp(laminar + jnp.logaddexp(0, exponent * (turbulent - laminar)) / exponent)


@tuned_jit
def wilson_thomas_power_law_friction_factor(
    *, reynolds: ArrayLike, flow_index: ArrayLike, relative_roughness: ArrayLike = 0.0
) -> Array:
    """Darcy friction factor of turbulent flow of a power-law fluid, at a `metzner_reed` Reynolds number.

        2/√f = 2/√f_N + 8.2 (1 - n)/(1 + n) + 1.77 ln((1 + n)/2),  f_N by `colebrook` at Re (3 n + 1)/(4 n)

    At n = 0.2 it is half as large again as `dodge_metzner_friction_factor`, which shows how well either is known.
    NaN unless Re and n are positive and 0 ≤ ε/D < 3.7, and where the right side is not positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, eqs. 6-69 and 6-70.

    >>> print(f"{wilson_thomas_power_law_friction_factor(reynolds=21006.0, flow_index=0.2):.4f}")
    0.0122
    """
    reynolds, n, relative_roughness = floats(reynolds, flow_index, relative_roughness)
    newtonian = 2 / jnp.sqrt(colebrook(reynolds * (3 * n + 1) / (4 * n), relative_roughness))
    x = newtonian + 8.2 * (1 - n) / (1 + n) + 1.77 * jnp.log((1 + n) / 2)
    return nan_unless((n > 0) & (x > 0), 4 / x**2)


@tuned_jit
def wilson_thomas_bingham_friction_factor(
    *, reynolds: ArrayLike, hedstrom: ArrayLike, relative_roughness: ArrayLike = 0.0
) -> Array:
    """Darcy friction factor of turbulent flow of a Bingham plastic, with Re on the plastic viscosity.

        2/√f = 2/√f_N + 1.77 ln((1 - m)²/(1 + m)) + m (10 + 0.884 m),  m = 8 He/(f Re²),  f_N by `colebrook`

    Valid above `hanks_transition_reynolds_number`. Near it the laminar factor may be the larger, and is then returned.
    NaN unless Re > 0, He ≥ 0 and 0 ≤ ε/D < 3.7.
    Source: Perry's Chemical Engineers' Handbook, section 6, eq. 6-71.

    >>> print(f"{wilson_thomas_bingham_friction_factor(reynolds=5e4, hedstrom=1e6):.5f}")
    0.01869
    """
    reynolds, hedstrom, relative_roughness = floats(reynolds, hedstrom, relative_roughness)
    newtonian = 2 / jnp.sqrt(colebrook(reynolds, relative_roughness))
    plasticity = 2 * hedstrom / reynolds / reynolds

    def imbalance(x: Array, _: None) -> Array:
        m = plasticity * x**2
        return x - newtonian - 1.77 * (2 * jnp.log1p(-m) - jnp.log1p(m)) - m * (10 + 0.884 * m)

    # The terms in m add less than 3, and at this m they outweigh the Newtonian term.
    greatest_plug = -jnp.expm1(-(newtonian + 11) / 3.54)
    upper = jnp.minimum(newtonian + 3, jnp.sqrt(greatest_plug / plasticity))
    x = bracketed_root(imbalance, 0.0, upper, start=newtonian)
    return jnp.maximum(4 / x**2, _laminar_bingham(reynolds, hedstrom))


@tuned_jit
def virk_friction_factor(reynolds: ArrayLike) -> Array:
    """The lowest Darcy friction factor that a drag-reducing polymer can give in a smooth pipe.

        1/√F = -19 log₁₀(50.73/(Re √F)),  F = f/4

    Valid for 4000 < Re < 40000, where f is within 6 % of 2.32 Re^-0.58. NaN unless Re is positive and finite.
    Source: Perry's Chemical Engineers' Handbook, section 6, eqs. 6-72 and 6-73.

    >>> print(f"{virk_friction_factor(1e4):.4f}")
    0.0108
    """
    (reynolds,) = floats(reynolds)
    slope, reach = 19 / _LN10, jnp.log(reynolds / 50.73)
    y = root_near(lambda y: jnp.exp(y) + slope * (y - reach), jnp.log(jnp.maximum(slope * reach, 1)))
    return nan_unless((reynolds > 0) & (reynolds < jnp.inf), 4 * jnp.exp(-2 * y))
