"""Rate laws, and how they change with temperature. Concentrations are in mol/m³ or in kg/m³ throughout."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import MOLAR_GAS_CONSTANT, ROOM_TEMPERATURE
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._compile import tuned_jit
from jaxflow.numerics._interpolation import monotone_cubic


class SaturationKinetics(NamedTuple):
    """The greatest rate, and the concentration at which the rate is half of it."""

    max_rate: Array
    half_saturation: Array


def power_law_rate(concentration: ArrayLike, *, rate_constant: ArrayLike, order: ArrayLike) -> Array:
    """The rate [concentration/s] at which a reactant is used. The unit of k is concentration^(1 - n)/s.

        r = k cⁿ

    For k c_Aᵃ c_Bᵇ, the result for B is the pseudo-order `rate_constant` for A.
    At c = 0 the rate is 0, at order 0 too, and below order 1 its infinite slope is given as 0.
    NaN for a negative concentration or constant, and at c = 0 for a negative order.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 5.7 and 5.14.

    >>> print(f"{power_law_rate(100.0, rate_constant=2e-4, order=1.5):.2f}")
    0.20
    """
    c, k, order = floats(concentration, rate_constant, order)
    raised = jnp.where(c == 0, jnp.where(order == 1, c, 0), jnp.exp(order * jnp.log(jnp.where(c == 0, 1, c))))
    return nan_unless((k >= 0) & ((c > 0) | ((c == 0) & (order >= 0))), k * raised)


def michaelis_menten_rate(concentration: ArrayLike, *, max_rate: ArrayLike, half_saturation: ArrayLike) -> Array:
    """The rate of an enzyme reaction, in the unit of `max_rate`.

        r = r_max c/(K + c)

    Valid once the enzyme's complex is steady. NaN for a negative concentration or rate, and unless K > 0.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 5.33.

    >>> print(f"{michaelis_menten_rate(1.5, max_rate=2.0, half_saturation=0.5):.2f}")
    1.50
    """
    c, most, half = floats(concentration, max_rate, half_saturation)
    return nan_unless((c >= 0) & (most >= 0) & (half > 0), most * c / (half + c))


def enzyme_kinetics(
    *,
    enzyme_concentration: ArrayLike,
    binding_constant: ArrayLike,
    release_constant: ArrayLike,
    turnover_number: ArrayLike,
) -> SaturationKinetics:
    """The Michaelis-Menten constants of E + S ⇌ ES → E + P, from those of its three steps.

        r_max = k₃ E₀,  K = (k₂ + k₃)/k₁

    k₁ [m³/(mol s)] binds, k₂ [1/s] releases the substrate and k₃ [1/s] turns it over.
    NaN if any input is negative, and unless k₁ and k₃ are positive.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 5.34 to 5.40.

    >>> law = enzyme_kinetics(enzyme_concentration=0.01, binding_constant=100, release_constant=40, turnover_number=10)
    >>> print(f"{law.max_rate:.2f} {law.half_saturation:.2f}")
    0.10 0.50
    """
    enzyme, k1, k2, k3 = floats(enzyme_concentration, binding_constant, release_constant, turnover_number)
    possible = (enzyme >= 0) & (k1 > 0) & (k2 >= 0) & (k3 > 0)
    return SaturationKinetics(nan_unless(possible, k3 * enzyme), nan_unless(possible, (k2 + k3) / k1))


@tuned_jit
def tabulated_rate(concentration: ArrayLike, *, concentration_points: ArrayLike, rate_points: ArrayLike) -> Array:
    """The rate between three or more measured ones along the last axis, by cubics that never overshoot them.

    It lets any reactor be sized with no rate law. NaN outside the table, and unless its concentrations rise.
    Source: Liu and Li, Principles of Environmental Engineering, section 5.2.3.4, where the curve is drawn.

    >>> table = {"concentration_points": jnp.array([1.0, 2.0, 4.0]), "rate_points": jnp.array([0.5, 1.0, 2.0])}
    >>> print(f"{tabulated_rate(3.0, **table):.2f}")
    1.50
    """
    c, points, rate_points = floats(concentration, concentration_points, rate_points)
    return nan_unless(jnp.all(points >= 0, axis=-1), monotone_cubic(c, points, rate_points))


def arrhenius_rate_constant(
    *, temperature: ArrayLike, activation_energy: ArrayLike, pre_exponential_factor: ArrayLike
) -> Array:
    """The rate constant at a temperature [K], in the unit of A, for an activation energy in J/mol.

        k = A exp(-E/(R T))

    NaN unless T > 0 and A ≥ 0.
    Source: Liu and Li, Principles of Environmental Engineering, section 5.1.3.5.

    >>> print(f"{arrhenius_rate_constant(temperature=300.0, activation_energy=5e4, pre_exponential_factor=1e6):.5f}")
    0.00197
    """
    t, energy, factor = floats(temperature, activation_energy, pre_exponential_factor)
    return nan_unless((t > 0) & (factor >= 0), factor * jnp.exp(-energy / (MOLAR_GAS_CONSTANT * t)))


def arrhenius_ratio(*, temperature: ArrayLike, reference_temperature: ArrayLike, activation_energy: ArrayLike) -> Array:
    """The rate constant at a temperature [K] over that at another, for an activation energy in J/mol.

        ln(k/k_ref) = (E/R)(1/T_ref - 1/T)

    Valid while E is constant. NaN unless both temperatures are positive. `fit_arrhenius` is the inverse for E.
    Source: Liu and Li, Principles of Environmental Engineering, section 5.1.3.5.

    >>> print(f"{arrhenius_ratio(temperature=310.0, reference_temperature=300.0, activation_energy=5e4):.3f}")
    1.909
    """
    t, reference, energy = floats(temperature, reference_temperature, activation_energy)
    exponent = energy / MOLAR_GAS_CONSTANT * (t - reference) / (t * reference)
    return nan_unless((t > 0) & (reference > 0), jnp.exp(exponent))


def arrhenius_temperature(*, ratio: ArrayLike, reference_temperature: ArrayLike, activation_energy: ArrayLike) -> Array:
    """The temperature [K] at which the rate constant is `ratio` times that at the reference; see `arrhenius_ratio`.

        1/T = 1/T_ref - (R/E) ln ratio

    NaN if no temperature gives the ratio.

    >>> print(f"{arrhenius_temperature(ratio=2.0, reference_temperature=300.0, activation_energy=5e4):.1f}")
    310.7
    """
    ratio, reference, energy = floats(ratio, reference_temperature, activation_energy)
    inverse = 1 / reference - MOLAR_GAS_CONSTANT / energy * jnp.log(ratio)
    return nan_unless((ratio > 0) & (reference > 0) & (energy != 0) & (inverse > 0), 1 / inverse)


def temperature_correction(
    *,
    temperature: ArrayLike,
    factor: ArrayLike,
    reference_temperature: ArrayLike = ROOM_TEMPERATURE,
    interval: ArrayLike = 1.0,
) -> Array:
    """The rate at a temperature [K] over that at the reference, if it rises by `factor` in each `interval` [K].

        r/r_ref = factor^((T - T_ref)/interval)

    For aerobic treatment the factor is 1.02 to 1.25 a degree, until the heat harms the cells. By van 't Hoff's rule
    a chemical reaction has 2 to 4 with `interval=10`. NaN unless every input is positive.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 5.45 and section 5.1.3.5.

    >>> print(f"{temperature_correction(temperature=283.15, factor=1.07):.3f}")
    0.508
    """
    t, factor, reference, interval = floats(temperature, factor, reference_temperature, interval)
    possible = (t > 0) & (factor > 0) & (reference > 0) & (interval > 0)
    return nan_unless(possible, jnp.exp((t - reference) / interval * jnp.log(factor)))
