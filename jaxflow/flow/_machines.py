"""Power and efficiency of compressors, expanders and water turbines. A pressure ratio is outlet over inlet."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.flow._gas import PerfectGas, gas_floats
from jaxflow.flow._gas_devices import isentropic_compression_work, isentropic_warming, isentropic_work
from jaxflow.numerics._arrays import epsilon, floats, nan_unless
from jaxflow.numerics._removable import log1p_ratio


def _is_efficiency(value: Array) -> Array:
    return (value > 0) & (value <= 1)


def _at_most_ideal(measured: Array) -> Array:
    """The temperatures of an ideal machine may give a rounding error more than 1."""
    return measured <= 1 + epsilon(measured) ** 0.6


def hydraulic_turbine_power(*, flow: ArrayLike, pressure_drop: ArrayLike, efficiency: ArrayLike = 1.0) -> Array:
    """Power [W] that a turbine recovers from a flow [m³/s] of liquid.

        P = η Q Δp

    Δp [Pa] is the drop in total pressure across the machine: ρ g times the net head.
    NaN for a negative flow or drop, and unless 0 < η ≤ 1.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 1.19.

    >>> print(f"{hydraulic_turbine_power(flow=0.5, pressure_drop=4e5, efficiency=0.85):.0f}")
    170000
    """
    flow, drop, efficiency = floats(flow, pressure_drop, efficiency)
    return nan_unless((flow >= 0) & (drop >= 0) & _is_efficiency(efficiency), efficiency * flow * drop)


def compressor_power(
    gas: PerfectGas,
    *,
    mass_flow: ArrayLike,
    inlet_temperature: ArrayLike,
    pressure_ratio: ArrayLike,
    isentropic_efficiency: ArrayLike = 1.0,
    stages: ArrayLike = 1.0,
) -> Array:
    """Power [W] at the shaft of a blower or compressor whose equal stages each take in gas at `inlet_temperature` [K].

        P = ṁ w/η_s

    w is `isentropic_compression_work`. Typical η_s are 0.55 to 0.75 for a turbo blower, 0.6 to 0.8 for a Roots
    blower, and 0.8 to 0.9 for an axial or a two-stage piston machine.
    NaN where that work is, for a negative flow, and unless 0 < η_s ≤ 1.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 1.12 and 1.14.

    >>> air = PerfectGas(molar_mass=0.028965, heat_capacity_ratio=1.4)
    >>> duty = dict(mass_flow=0.5, inlet_temperature=300.0, pressure_ratio=3.0, isentropic_efficiency=0.75)
    >>> print(f"{compressor_power(air, **duty) / 1e3:.1f}")
    74.1
    """
    flow, inlet_temperature, ratio, efficiency = floats(
        mass_flow, inlet_temperature, pressure_ratio, isentropic_efficiency
    )
    work = isentropic_compression_work(gas, inlet_temperature=inlet_temperature, pressure_ratio=ratio, stages=stages)
    return nan_unless((flow >= 0) & _is_efficiency(efficiency), flow * work / efficiency)


def pressure_ratio_from_work(
    gas: PerfectGas, *, work: ArrayLike, inlet_temperature: ArrayLike, stages: ArrayLike = 1.0
) -> Array:
    """The ratio of absolute pressures that an ideal work [J/kg] reaches; inverts `isentropic_compression_work`.

        r = (1 + w (k - 1) M/(N k Z R T))^(N k/(k - 1))

    For a real machine give the shaft work times η_s. NaN for negative work, or fewer stages than one.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 1.11.

    >>> air = PerfectGas(molar_mass=0.028965, heat_capacity_ratio=1.4)
    >>> print(f"{pressure_ratio_from_work(air, work=111.1e3, inlet_temperature=300.0):.2f}")
    3.00
    """
    constant, k, inlet_temperature, work, stages = gas_floats(gas, inlet_temperature, work, stages)
    isothermal = work / (constant * inlet_temperature)
    ratio = jnp.exp(isothermal * log1p_ratio(isothermal * (k - 1) / (k * stages)))
    return nan_unless((work >= 0) & (stages >= 1), ratio)


def compressor_efficiency(
    *,
    inlet_temperature: ArrayLike,
    outlet_temperature: ArrayLike,
    pressure_ratio: ArrayLike,
    heat_capacity_ratio: ArrayLike,
    heating: ArrayLike = 0.0,
) -> Array:
    """Isentropic efficiency of one stage, from the temperatures [K] measured at its ends.

        η_s = T₁ (r^((k - 1)/k) - 1)/(T₂ - T₁ - q/c_p)

    `heating` [K] is q/c_p, the heat that enters each kilogram from outside; it is negative for a cooled casing.
    NaN unless the temperatures are positive, r > 1, k > 1 and the readings give 0 < η_s ≤ 1.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 1.15.

    >>> readings = dict(inlet_temperature=300.0, outlet_temperature=450.0, pressure_ratio=3.0)
    >>> print(f"{compressor_efficiency(heat_capacity_ratio=1.4, **readings):.3f}")
    0.737
    """
    inlet, outlet, ratio, k, heating = floats(
        inlet_temperature, outlet_temperature, pressure_ratio, heat_capacity_ratio, heating
    )
    efficiency = inlet * isentropic_warming(ratio, k) / (outlet - inlet - heating)
    possible = (inlet > 0) & (outlet > 0) & (ratio > 1) & (k > 1)
    return nan_unless(possible & (efficiency > 0) & _at_most_ideal(efficiency), efficiency)


def expander_power(
    gas: PerfectGas,
    *,
    mass_flow: ArrayLike,
    inlet_temperature: ArrayLike,
    pressure_ratio: ArrayLike,
    isentropic_efficiency: ArrayLike = 1.0,
) -> Array:
    """Power [W] from a turbine in which a gas expands from `inlet_temperature` [K].

        P = η_s ṁ k/(k - 1) (Z R T/M) (1 - r^((k - 1)/k))

    Valid while nothing condenses. NaN for a negative flow, and unless 0 < r ≤ 1 and 0 < η_s ≤ 1.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 1.12 and 1.16.

    >>> air = PerfectGas(molar_mass=0.028965, heat_capacity_ratio=1.4)
    >>> duty = dict(mass_flow=2.0, inlet_temperature=400.0, pressure_ratio=0.25, isentropic_efficiency=0.8)
    >>> print(f"{expander_power(air, **duty) / 1e3:.0f}")
    210
    """
    constant, k, inlet_temperature, flow, ratio, efficiency = gas_floats(
        gas, inlet_temperature, mass_flow, pressure_ratio, isentropic_efficiency
    )
    power = -efficiency * flow * isentropic_work(constant, k, inlet_temperature, ratio, 1.0)
    return nan_unless((flow >= 0) & (ratio > 0) & (ratio <= 1) & _is_efficiency(efficiency), power)


def _expansion_factor(ratio: Array, exponent: Array, efficiency: Array) -> Array:
    """T₂/T₁ with no heat from outside."""
    possible = (ratio > 0) & (ratio <= 1) & (exponent >= 1) & (efficiency >= 0) & (efficiency <= 1)
    return nan_unless(possible, 1 + efficiency * isentropic_warming(ratio, exponent))


def expanded_gas_temperature(
    *,
    inlet_temperature: ArrayLike,
    pressure_ratio: ArrayLike,
    polytropic_exponent: ArrayLike,
    isentropic_efficiency: ArrayLike = 1.0,
    heating: ArrayLike = 0.0,
) -> Array:
    """Temperature [K] after a turbine that takes in a perfect gas at `inlet_temperature`.

        T₂ = T₁ (1 - η_s (1 - r^((n - 1)/n))) + q/c_p

    The exponent n is the heat capacity ratio, and `heating` [K] is q/c_p, as for `compressor_efficiency`.
    NaN unless both temperatures are positive, 0 < r ≤ 1, n ≥ 1 and 0 ≤ η_s ≤ 1.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 1.13 and 1.17.

    >>> turbine = dict(pressure_ratio=0.25, polytropic_exponent=1.4, isentropic_efficiency=0.8)
    >>> print(f"{expanded_gas_temperature(inlet_temperature=400.0, **turbine):.1f}")
    295.3
    """
    inlet, ratio, n, efficiency, heating = floats(
        inlet_temperature, pressure_ratio, polytropic_exponent, isentropic_efficiency, heating
    )
    outlet = inlet * _expansion_factor(ratio, n, efficiency) + heating
    return nan_unless((inlet > 0) & (outlet > 0), outlet)


def expander_inlet_temperature(
    *,
    outlet_temperature: ArrayLike,
    pressure_ratio: ArrayLike,
    polytropic_exponent: ArrayLike,
    isentropic_efficiency: ArrayLike = 1.0,
    heating: ArrayLike = 0.0,
) -> Array:
    """Temperature [K] to which a gas must be preheated to leave a turbine at `outlet_temperature`.

        T₁ = (T₂ - q/c_p)/(1 - η_s (1 - r^((n - 1)/n)))

    It inverts `expanded_gas_temperature`, and is NaN where that is.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 1.13 and 1.17.

    >>> turbine = dict(pressure_ratio=0.25, polytropic_exponent=1.4, isentropic_efficiency=0.8)
    >>> print(f"{expander_inlet_temperature(outlet_temperature=278.15, **turbine):.1f}")
    376.7
    """
    outlet, ratio, n, efficiency, heating = floats(
        outlet_temperature, pressure_ratio, polytropic_exponent, isentropic_efficiency, heating
    )
    inlet = (outlet - heating) / _expansion_factor(ratio, n, efficiency)
    return nan_unless((inlet > 0) & (outlet > 0), inlet)


def expander_efficiency(
    *,
    inlet_temperature: ArrayLike,
    outlet_temperature: ArrayLike,
    pressure_ratio: ArrayLike,
    heat_capacity_ratio: ArrayLike,
    heating: ArrayLike = 0.0,
) -> Array:
    """Isentropic efficiency of a gas turbine, from the temperatures [K] measured at its ends.

        η_s = (T₂ - T₁ - q/c_p)/(T₁ (r^((k - 1)/k) - 1))

    `heating` [K] is q/c_p, as for `compressor_efficiency`. A throttle has an efficiency of zero.
    NaN unless the temperatures are positive, 0 < r < 1, k > 1 and the readings give 0 ≤ η_s ≤ 1.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 1.17.

    >>> readings = dict(inlet_temperature=400.0, outlet_temperature=295.3, pressure_ratio=0.25)
    >>> print(f"{expander_efficiency(heat_capacity_ratio=1.4, **readings):.2f}")
    0.80
    """
    inlet, outlet, ratio, k, heating = floats(
        inlet_temperature, outlet_temperature, pressure_ratio, heat_capacity_ratio, heating
    )
    efficiency = (outlet - inlet - heating) / (inlet * isentropic_warming(ratio, k))
    possible = (inlet > 0) & (outlet > 0) & (ratio > 0) & (ratio < 1) & (k > 1)
    return nan_unless(possible & (efficiency >= 0) & _at_most_ideal(efficiency), efficiency)
