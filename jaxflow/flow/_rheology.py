"""How stress depends on shear rate in a paste, a slurry or a polymer solution that has no memory."""

from dataclasses import dataclass

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.numerics._arrays import floats, nan_unless


@jax.tree_util.register_dataclass
@dataclass(frozen=True, kw_only=True)
class HerschelBulkley:
    """A fluid whose stress is τ = τ₀ + K γ̇ⁿ, and which does not shear below its yield stress τ₀ [Pa].

    With no yield stress it is a power-law fluid. With a flow index n of 1 it is a Bingham plastic, and the consistency
    K [Pa sⁿ] is its plastic viscosity. The fields broadcast and have derivatives.
    Every function of such a fluid is NaN unless K > 0, n > 0 and τ₀ ≥ 0.

    >>> HerschelBulkley(consistency=0.08, yield_stress=14.0).flow_index
    1.0
    """

    consistency: ArrayLike
    flow_index: ArrayLike = 1.0
    yield_stress: ArrayLike = 0.0


@jax.tree_util.register_dataclass
@dataclass(frozen=True, kw_only=True)
class Casson:
    """A fluid such as blood or chocolate, for which √τ = √τ₀ + √(μ γ̇). μ [Pa s] is its viscosity at high shear.

    >>> Casson(viscosity=2.0, yield_stress=10.0).viscosity
    2.0
    """

    viscosity: ArrayLike
    yield_stress: ArrayLike


def fluid_floats(fluid: HerschelBulkley, *values: ArrayLike) -> tuple[Array, ...]:
    """K, n, τ₀ and the values, as `floats`. The first three are NaN if any of them is impossible."""
    if isinstance(fluid, Casson):
        raise TypeError(
            "flow in a pipe needs a HerschelBulkley fluid, not a Casson one; give fit_herschel_bulkley the "
            "shear_stress of this fluid at the shear rates of the line"
        )
    k, n, tau0, *rest = floats(fluid.consistency, fluid.flow_index, fluid.yield_stress, *values)
    possible = (k > 0) & (n > 0) & (tau0 >= 0)
    return *(nan_unless(possible, x) for x in (k, n, tau0)), *rest


def positive_power(base: Array, exponent: Array) -> Array:
    """base^exponent, and 0 with no slope for a base that is not positive."""
    return jnp.where(base <= 0, 0, 1) * jnp.exp(exponent * jnp.log(jnp.where(base <= 0, 1, base)))


def _casson_roots(fluid: Casson, value: ArrayLike) -> tuple[Array, Array, Array]:
    viscosity, tau0, value = floats(fluid.viscosity, fluid.yield_stress, value)
    return nan_unless(viscosity > 0, viscosity), jnp.sqrt(tau0), jnp.sqrt(value)


def shear_stress(fluid: HerschelBulkley | Casson, *, shear_rate: ArrayLike) -> Array:
    """Stress [Pa] that shears a fluid at a rate [1/s]. At a rate of zero it is the yield stress.

        τ = τ₀ + K γ̇ⁿ,  or for a Casson fluid  √τ = √τ₀ + √(μ γ̇)

    Valid over the rates at which the constants were measured. NaN for a negative rate.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 5.2, 5.7 and 5.10, and section 5.2.

    >>> print(f"{shear_stress(HerschelBulkley(consistency=2.0, flow_index=0.5), shear_rate=100.0):.1f}")
    20.0
    """
    if isinstance(fluid, Casson):
        viscosity, root_yield, root_rate = _casson_roots(fluid, shear_rate)
        return (root_yield + jnp.sqrt(viscosity) * root_rate) ** 2
    k, n, tau0, rate = fluid_floats(fluid, shear_rate)
    return nan_unless(rate >= 0, tau0 + k * jnp.where((n == 1) & (rate == 0), rate, positive_power(rate, n)))


def shear_rate(fluid: HerschelBulkley | Casson, *, shear_stress: ArrayLike) -> Array:
    """Rate [1/s] at which a stress [Pa] shears a fluid. Up to the yield stress it is zero, and so is its slope.

        γ̇ = ((τ - τ₀)/K)^(1/n),  or for a Casson fluid  γ̇ = (√τ - √τ₀)²/μ

    NaN for a negative stress.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 5.2, 5.7 and 5.10, and section 5.2.

    >>> print(f"{shear_rate(HerschelBulkley(consistency=0.08, yield_stress=14.0), shear_stress=22.0):.1f}")
    100.0
    """
    if isinstance(fluid, Casson):
        viscosity, root_yield, root_stress = _casson_roots(fluid, shear_stress)
        return jnp.maximum(root_stress - root_yield, 0) ** 2 / viscosity
    k, n, tau0, stress = fluid_floats(fluid, shear_stress)
    return nan_unless(stress >= 0, positive_power((stress - tau0) / k, 1 / n))


def apparent_viscosity(fluid: HerschelBulkley | Casson, *, shear_rate: ArrayLike) -> Array:
    """Viscosity [Pa s] of the Newtonian fluid that has the same stress at this shear rate [1/s].

        μ = τ/γ̇

    NaN unless the rate is positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, eq. 6-1.

    >>> print(f"{apparent_viscosity(HerschelBulkley(consistency=2.0, flow_index=0.5), shear_rate=100.0):.1f}")
    0.2
    """
    (rate,) = floats(shear_rate)
    return nan_unless(rate > 0, shear_stress(fluid, shear_rate=rate) / rate)


def hedstrom_number(*, yield_stress: ArrayLike, viscosity: ArrayLike, diameter: ArrayLike, density: ArrayLike) -> Array:
    """Hedström number of a Bingham plastic in a pipe, with the plastic viscosity. Over Re it is the Bingham number.

        He = τ₀ D² ρ/η²,  Re = ρ V D/η,  Bm = He/Re = τ₀ D/(η V)

    NaN for a negative yield stress, and unless the rest are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 5.6.

    >>> print(f"{hedstrom_number(yield_stress=20.0, viscosity=0.02, diameter=0.1, density=2000.0):.0f}")
    1000000
    """
    tau0, viscosity, diameter, density = floats(yield_stress, viscosity, diameter, density)
    possible = (tau0 >= 0) & (viscosity > 0) & (diameter > 0) & (density > 0)
    return nan_unless(possible, tau0 * density * (diameter / viscosity) ** 2)


def yield_pressure_drop(*, yield_stress: ArrayLike, diameter: ArrayLike, length: ArrayLike) -> Array:
    """The least pressure drop [Pa] that moves a fluid with a yield stress [Pa] along a level pipe.

        Δp = 4 τ₀ L/D

    A fluid that stiffens at rest needs its yield stress after that rest. `wall_shear_stress_from_pressure_drop` and
    `plug_diameter` are the inverses. NaN for a negative stress or length, and unless the diameter is positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 5.3.

    >>> print(f"{yield_pressure_drop(yield_stress=20.0, diameter=0.1, length=100.0):.0f}")
    80000
    """
    tau0, diameter, length = floats(yield_stress, diameter, length)
    return nan_unless((tau0 >= 0) & (diameter > 0) & (length >= 0), 4 * tau0 * length / diameter)


def plug_diameter(*, yield_stress: ArrayLike, pressure_gradient: ArrayLike) -> Array:
    """Diameter [m] of the core that a frictional pressure gradient [Pa/m] does not shear. No narrower pipe flows.

        D = 4 τ₀/(Δp/L)

    A pipe drains by gravity if it is wider than this at a gradient of ρ g sin(slope).
    NaN for a negative yield stress, and unless the gradient is positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 5.5.

    >>> print(f"{plug_diameter(yield_stress=20.0, pressure_gradient=1000.0):.2f}")
    0.08
    """
    tau0, gradient = floats(yield_stress, pressure_gradient)
    return nan_unless((tau0 >= 0) & (gradient > 0), 4 * tau0 / gradient)
