"""What stands in a gas line: the work of its compressor, and the effect of expansion in a valve or an orifice."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import HOUR
from jaxflow.flow._gas import PerfectGas, gas_floats
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._removable import expm1_ratio

_KV_CONSTANT = 3.16  # for kg/h, kPa and kg/m³
_AIR_HEAT_CAPACITY_RATIO = 1.4


def isentropic_work(constant: Array, k: Array, temperature: Array, ratio: Array, stages: ArrayLike) -> Array:
    """The ideal work put into a gas; negative for an expansion."""
    return constant * temperature * jnp.log(ratio) * expm1_ratio((k - 1) / (k * stages) * jnp.log(ratio))


def isentropic_warming(ratio: Array, exponent: Array) -> Array:
    """T₂/T₁ - 1 along p/ρ^n = constant."""
    return jnp.expm1((exponent - 1) / exponent * jnp.log(ratio))


def isentropic_compression_work(
    gas: PerfectGas, *, inlet_temperature: ArrayLike, pressure_ratio: ArrayLike, stages: ArrayLike = 1.0
) -> Array:
    """Least work [J/kg] to raise a gas by a ratio of absolute pressures, in N equal stages that start at T [K].

        w = N k/(k - 1) (Z R T/M) (r^((k - 1)/(N k)) - 1)

    Give a polytropic exponent as k for polytropic work, or 1 for the isothermal (Z R T/M) ln r.
    NaN for a ratio or a number of stages below 1.
    Source: the integral of dp/ρ along p/ρ^k = constant; it agrees with `isentropic_work_compression` of fluids.

    >>> air = PerfectGas(molar_mass=0.028965, heat_capacity_ratio=1.4)
    >>> print(f"{isentropic_compression_work(air, inlet_temperature=300.0, pressure_ratio=3.0) / 1e3:.1f}")
    111.1
    """
    constant, k, inlet_temperature, ratio, stages = gas_floats(gas, inlet_temperature, pressure_ratio, stages)
    return nan_unless((ratio >= 1) & (stages >= 1), isentropic_work(constant, k, inlet_temperature, ratio, stages))


def compressed_gas_temperature(
    *,
    inlet_temperature: ArrayLike,
    pressure_ratio: ArrayLike,
    polytropic_exponent: ArrayLike,
    isentropic_efficiency: ArrayLike = 1.0,
    heating: ArrayLike = 0.0,
) -> Array:
    """Temperature [K] after one stage that takes in a perfect gas at `inlet_temperature`.

        T₂ = T₁ (1 + (r^((n - 1)/n) - 1)/η_s) + q/c_p

    The exponent n is the heat capacity ratio, with an isentropic efficiency; or `polytropic_exponent`, with none.
    `heating` [K] is q/c_p, the heat that enters each kilogram from outside; it is negative for a cooled casing.
    NaN unless both temperatures are positive, r ≥ 1, n ≥ 1 and 0 < η_s ≤ 1.
    Source: the first law along p/ρ^n = constant; it agrees with `isentropic_T_rise_compression` of fluids.

    >>> blower = dict(inlet_temperature=293.15, pressure_ratio=1.6, polytropic_exponent=1.4, isentropic_efficiency=0.75)
    >>> print(f"{compressed_gas_temperature(**blower):.1f}")
    349.3
    """
    inlet, ratio, n, efficiency, heating = floats(
        inlet_temperature, pressure_ratio, polytropic_exponent, isentropic_efficiency, heating
    )
    outlet = inlet * (1 + isentropic_warming(ratio, n) / efficiency) + heating
    possible = (inlet > 0) & (outlet > 0) & (ratio >= 1) & (n >= 1) & (efficiency > 0) & (efficiency <= 1)
    return nan_unless(possible, outlet)


def polytropic_exponent(*, heat_capacity_ratio: ArrayLike, polytropic_efficiency: ArrayLike) -> Array:
    """The n of the path p/ρ^n = constant that an uncooled compressor follows.

        (n - 1)/n = (k - 1)/(k η_p)

    The shaft work is `isentropic_compression_work` with this n, over η_p. NaN unless k ≥ 1 and 1 - 1/k < η_p ≤ 1.
    Source: the definition of η_p; it agrees with the function of this name in fluids.

    >>> print(f"{polytropic_exponent(heat_capacity_ratio=1.4, polytropic_efficiency=0.78):.4f}")
    1.5780
    """
    k, efficiency = floats(heat_capacity_ratio, polytropic_efficiency)
    share = (k - 1) / (k * efficiency)
    return nan_unless((k >= 1) & (efficiency > 0) & (efficiency <= 1) & (share < 1), 1 / (1 - share))


def gas_valve_kv(
    gas: PerfectGas,
    *,
    mass_flow: ArrayLike,
    inlet_pressure: ArrayLike,
    inlet_temperature: ArrayLike,
    back_pressure: ArrayLike,
    choking_drop_ratio: ArrayLike,
) -> Array:
    """The Kv [m³/h of water at 1 bar] that a control valve needs to pass a mass flow [kg/s] of gas [Pa, K].

        Kv = W/(3.16 Y √(x p₁ ρ₁)),  Y = 1 - x/(3 x_c),  x = min(1 - p₂/p₁, x_c),  x_c = x_T k/1.4,  in kg/h and kPa

    `choking_drop_ratio` is the maker's x_T. Valid for turbulent flow in a valve of the line's size.
    NaN for a negative flow, and unless 0 ≤ back pressure < inlet pressure and 0 < x_T ≤ 1.
    Source: the method of IEC 60534-2-1, checked against `size_control_valve_g` of fluids.

    >>> air = PerfectGas(molar_mass=0.028965, heat_capacity_ratio=1.4)
    >>> duty = dict(mass_flow=1.0, inlet_pressure=8e5, inlet_temperature=300.0, back_pressure=6e5)
    >>> print(f"{gas_valve_kv(air, choking_drop_ratio=0.72, **duty):.1f}")
    29.9
    """
    constant, k, temperature, flow, inlet, back, rated = gas_floats(
        gas, inlet_temperature, mass_flow, inlet_pressure, back_pressure, choking_drop_ratio
    )
    choking = rated * k / _AIR_HEAT_CAPACITY_RATIO
    drop = jnp.minimum((inlet - back) / inlet, choking)
    per_kv = _KV_CONSTANT * (1 - drop / (3 * choking)) * inlet * jnp.sqrt(drop / (1e3 * constant * temperature))
    return nan_unless((flow >= 0) & (back >= 0) & (back < inlet) & (rated > 0) & (rated <= 1), HOUR * flow / per_kv)


def orifice_expansibility(
    *, diameter_ratio: ArrayLike, pressure_ratio: ArrayLike, heat_capacity_ratio: ArrayLike
) -> Array:
    """The mass flow of a gas through an orifice plate, over that of a liquid with its upstream density.

        ε = 1 - (0.351 + 0.256 β⁴ + 0.93 β⁸) (1 - (p₂/p₁)^(1/k))

    β is the hole over the bore, and p₂/p₁ the downstream over the upstream tapping. Valid for p₂/p₁ ≥ 0.75 and
    0.1 ≤ β ≤ 0.75. NaN unless 0 < β < 1, 0 < p₂/p₁ ≤ 1 and k ≥ 1.
    Source: the equation of ISO 5167-2, checked against `orifice_expansibility` of fluids.

    >>> print(f"{orifice_expansibility(diameter_ratio=0.5, pressure_ratio=0.9, heat_capacity_ratio=1.4):.4f}")
    0.9731
    """
    beta, ratio, k = floats(diameter_ratio, pressure_ratio, heat_capacity_ratio)
    factor = 1 + (0.351 + 0.256 * beta**4 + 0.93 * beta**8) * jnp.expm1(jnp.log(ratio) / k)
    return nan_unless((beta > 0) & (beta < 1) & (ratio > 0) & (ratio <= 1) & (k >= 1), factor)
