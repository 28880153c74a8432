"""An exchanger in watts and kelvins: duties, outlets, areas and coefficients.

The "first" stream of an arrangement's name is here the hot one. A capacity rate is mass flow times heat capacity.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.heat._effectiveness import effectiveness, relative_mean
from jaxflow.heat._means import log_mean_temperature_difference
from jaxflow.numerics import bracketed_root
from jaxflow.numerics._arrays import floats, nan_unless

_MIRRORS = {"crossflow-first-mixed": "crossflow-second-mixed", "first-stirred": "second-stirred"}
_MIRRORS |= {second: first for first, second in _MIRRORS.items()}
STIRRED = {"first-stirred": (True, False), "second-stirred": (False, True), "both-stirred": (True, True)}


class Rating(NamedTuple):
    """The duty [W] and the outlet temperatures [K]."""

    duty: Array
    hot_outlet_temperature: Array
    cold_outlet_temperature: Array


def from_leading_stream(
    function: Callable[[Any, Array, Array], Array], arrangement: Any, hot: Array, cold: Array
) -> Array:
    """`function(arrangement, change, R)` with the stream whose temperature changes more as stream 1, so that R ≤ 1.

    `hot` and `cold` are the two changes, or anything in proportion to them. Either or both may be zero.
    `arrangement` is a name, or a pair of units: as the hot and as the cold stream sees it.
    """
    hot_leads = hot >= cold
    change, other = jnp.where(hot_leads, hot, cold), jnp.where(hot_leads, cold, hot)
    ratio = other / jnp.where(change == 0, 1, change)
    seen_hot, seen_cold = (arrangement, _MIRRORS.get(arrangement)) if isinstance(arrangement, str) else arrangement
    if seen_cold is None:
        return function(seen_hot, change, ratio)
    # The unused one may be beyond its own limit, and its NaN would reach the gradient.
    direct = function(seen_hot, jnp.where(hot_leads, change, 0), ratio)
    return jnp.where(hot_leads, direct, function(seen_cold, jnp.where(hot_leads, 0, change), ratio))


def stream_duty(
    *, mass_flow: ArrayLike, heat_capacity: ArrayLike, temperature_change: ArrayLike, latent_heat: ArrayLike = 0.0
) -> Array:
    """Heat [W] that a stream gives up or takes in, by a change of temperature [K] and of phase [J/kg].

        q = m (c_p ΔT + λ)

    Both changes are counted in the direction of the heat, and c_p is the mean over ΔT.
    NaN for a negative flow or latent heat, and unless the heat capacity is positive.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 3.35 to 3.37.

    >>> print(f"{stream_duty(mass_flow=2.0, heat_capacity=4200.0, temperature_change=10.0):.0f}")
    84000
    """
    flow, capacity, change, latent = floats(mass_flow, heat_capacity, temperature_change, latent_heat)
    return nan_unless((flow >= 0) & (capacity > 0) & (latent >= 0), flow * (capacity * change + latent))


def mass_flow_from_duty(
    *, duty: ArrayLike, heat_capacity: ArrayLike, temperature_change: ArrayLike, latent_heat: ArrayLike = 0.0
) -> Array:
    """The flow [kg/s] that carries a duty [W]: the inverse of `stream_duty`.

        m = q/(c_p ΔT + λ)

    NaN where that is negative or infinite, or `stream_duty` is NaN.

    >>> print(f"{mass_flow_from_duty(duty=84e3, heat_capacity=4200.0, temperature_change=10.0):.1f}")
    2.0
    """
    duty, capacity, change, latent = floats(duty, heat_capacity, temperature_change, latent_heat)
    flow = duty / stream_duty(mass_flow=1.0, heat_capacity=capacity, temperature_change=change, latent_heat=latent)
    return nan_unless((flow >= 0) & (flow < jnp.inf), flow)


def temperature_change_from_duty(
    *, duty: ArrayLike, mass_flow: ArrayLike, heat_capacity: ArrayLike, latent_heat: ArrayLike = 0.0
) -> Array:
    """The change of temperature [K] of a stream that carries a duty [W]: the other inverse of `stream_duty`.

        ΔT = (q/m - λ)/c_p

    NaN if the duty does not cover the latent heat, and unless the flow and the heat capacity are positive.

    >>> print(f"{temperature_change_from_duty(duty=84e3, mass_flow=2.0, heat_capacity=4200.0):.1f}")
    10.0
    """
    duty, flow, capacity, latent = floats(duty, mass_flow, heat_capacity, latent_heat)
    possible = (flow > 0) & (capacity > 0) & (latent >= 0) & (duty >= flow * latent)
    return nan_unless(possible, (duty / flow - latent) / capacity)


def _per_kelvin(arrangement: str, conductance: Array, per_hot: Array, per_cold: Array, shells: ArrayLike) -> Array:
    """`effective_conductance` from the reciprocals of the capacity rates."""

    def leading(name: str, inverse: Array, ratio: Array) -> Array:
        safe = jnp.where(inverse == 0, 1, inverse)
        reached = effectiveness(name, ntu=conductance * safe, capacity_ratio=ratio, shells=shells)
        return jnp.where(inverse == 0, conductance + 0 * reached, reached / safe)

    return from_leading_stream(leading, arrangement, per_hot, per_cold)


def effective_conductance(
    arrangement: str,
    *,
    conductance: ArrayLike,
    hot_capacity_rate: ArrayLike,
    cold_capacity_rate: ArrayLike,
    shells: ArrayLike = 1,
) -> Array:
    """Duty per kelvin between the inlets [W/K], of an exchanger whose UA is `conductance` [W/K].

        G = P C₁

    A capacity rate [W/K] is infinite for a stream that condenses or boils, or for a stirred batch; if both are, G = UA.
    NaN for a negative UA, and unless the capacity rates are positive. See `effectiveness` for the rest.

    >>> rates = dict(hot_capacity_rate=20e3, cold_capacity_rate=20e3)
    >>> print(f"{effective_conductance('counterflow', conductance=2500.0, **rates):.1f}")
    2222.2
    """
    conductance, hot, cold = floats(conductance, hot_capacity_rate, cold_capacity_rate)
    return nan_unless((hot > 0) & (cold > 0), _per_kelvin(arrangement, conductance, 1 / hot, 1 / cold, shells))


def required_conductance(
    arrangement: str,
    *,
    effective_conductance: ArrayLike,
    hot_capacity_rate: ArrayLike,
    cold_capacity_rate: ArrayLike,
    shells: ArrayLike = 1,
) -> Array:
    """The UA [W/K] that gives a duty per kelvin between the inlets: the inverse of `effective_conductance`.

        UA = N C₁

    NaN if the arrangement cannot reach that duty, and unless the capacity rates are positive.

    >>> rates = dict(hot_capacity_rate=20e3, cold_capacity_rate=20e3)
    >>> print(f"{required_conductance('counterflow', effective_conductance=200e3 / 90, **rates):.0f}")
    2500
    """
    wanted, hot, cold = floats(effective_conductance, hot_capacity_rate, cold_capacity_rate)
    mean = _relative_mean(arrangement, wanted * (1 / hot), wanted * (1 / cold), shells)
    return nan_unless((wanted >= 0) & (hot > 0) & (cold > 0), wanted / mean)


def required_capacity_rate(
    arrangement: str,
    stream: str,
    *,
    effective_conductance: ArrayLike,
    conductance: ArrayLike,
    other_capacity_rate: ArrayLike,
    shells: ArrayLike = 1,
) -> Array:
    """The capacity rate [W/K] of the "hot" or "cold" `stream` that gives a duty per kelvin between the inlets.

    The inverse of `effective_conductance` in a flow; the other rate may be infinite, as for a coil in a stirred batch.
    The duty rises with the flow, so there is one root. NaN unless the duty is positive and an endless flow gives more.

    >>> coil = dict(conductance=2500.0, other_capacity_rate=jnp.inf)
    >>> print(f"{required_capacity_rate('counterflow', 'hot', effective_conductance=1696.2, **coil):.0f}")
    3000
    """
    if stream not in ("hot", "cold"):
        raise ValueError(f"the stream is 'hot' or 'cold', not {stream!r}")
    wanted, conductance, other = floats(effective_conductance, conductance, other_capacity_rate)

    def excess(own_effectiveness: Array, _: None) -> Array:
        own = own_effectiveness / wanted
        per_hot, per_cold = (own, 1 / other) if stream == "hot" else (1 / other, own)
        return _per_kelvin(arrangement, conductance, per_hot, per_cold, shells) / wanted - 1

    reached = bracketed_root(excess, 0.0, jnp.full_like(wanted, 2))
    return nan_unless((wanted > 0) & (other > 0), wanted / reached)


def rate_exchanger(
    arrangement: str,
    *,
    conductance: ArrayLike,
    hot_capacity_rate: ArrayLike,
    cold_capacity_rate: ArrayLike,
    hot_inlet_temperature: ArrayLike,
    cold_inlet_temperature: ArrayLike,
    shells: ArrayLike = 1,
) -> Rating:
    """Duty and outlet temperatures of an exchanger whose UA is `conductance` [W/K].

        q = G (T_hot,in - T_cold,in) = C_hot (T_hot,in - T_hot,out) = C_cold (T_cold,out - T_cold,in)

    G is `effective_conductance`. The duty is negative if the "hot" inlet is the colder.
    NaN where G is, or unless the temperatures are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., example 13.1.

    >>> streams = dict(hot_capacity_rate=20e3, cold_capacity_rate=20e3)
    >>> inlets = dict(hot_inlet_temperature=363.15, cold_inlet_temperature=273.15)
    >>> print(f"{rate_exchanger('counterflow', conductance=2500.0, **streams, **inlets).duty:.0f}")
    200000
    """
    conductance, hot, cold, hot_inlet, cold_inlet = floats(
        conductance, hot_capacity_rate, cold_capacity_rate, hot_inlet_temperature, cold_inlet_temperature
    )
    per_kelvin = effective_conductance(
        arrangement, conductance=conductance, hot_capacity_rate=hot, cold_capacity_rate=cold, shells=shells
    )
    duty = nan_unless((hot_inlet > 0) & (cold_inlet > 0), per_kelvin * (hot_inlet - cold_inlet))
    return Rating(duty, hot_inlet - duty / hot, cold_inlet + duty / cold)


def _relative_mean(arrangement: str, hot: Array, cold: Array, shells: ArrayLike) -> Array:
    """P/N from the P of each stream."""
    mean = from_leading_stream(lambda name, p, ratio: relative_mean(name, p, ratio, shells), arrangement, hot, cold)
    # With neither stream changing R is 0/0, and the slope in the second is lost. It is that of a plain average.
    stirred = STIRRED.get(arrangement, (False, False))[1]
    return mean - jnp.where(hot == 0, jnp.where(cold == 0, cold, 0), 0) * (1 + stirred / shells) / 2


def mean_temperature_difference(
    arrangement: str,
    *,
    hot_inlet_temperature: ArrayLike,
    hot_outlet_temperature: ArrayLike,
    cold_inlet_temperature: ArrayLike,
    cold_outlet_temperature: ArrayLike,
    shells: ArrayLike = 1,
) -> Array:
    """True mean driving force [K] of an arrangement, from its four terminal temperatures.

        ΔT_m = F ΔT_lm = q/(U A)

    Over that of "counterflow" it is F. Either or both streams may keep a constant temperature.
    NaN if the hot stream warms or the cold one cools, or if no area gives these temperatures.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., section 13.2.

    >>> hot = dict(hot_inlet_temperature=400.0, hot_outlet_temperature=350.0)
    >>> cold = dict(cold_inlet_temperature=300.0, cold_outlet_temperature=340.0)
    >>> print(f"{mean_temperature_difference('shell-and-tube', **hot, **cold):.2f}")
    48.10
    """
    hot_inlet, hot_outlet, cold_inlet, cold_outlet = floats(
        hot_inlet_temperature, hot_outlet_temperature, cold_inlet_temperature, cold_outlet_temperature
    )
    span = nan_unless((hot_inlet > cold_inlet) & (cold_inlet > 0), hot_inlet - cold_inlet)
    return span * _relative_mean(
        arrangement, (hot_inlet - hot_outlet) / span, (cold_outlet - cold_inlet) / span, shells
    )


def exchanger_area(*, duty: ArrayLike, overall_coefficient: ArrayLike, mean_temperature_difference: ArrayLike) -> Array:
    """Area [m²] for a duty [W], with no allowance to spare.

        A = q/(U ΔT_m)

    NaN for a negative duty, and unless U and the mean difference are positive.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 3.50.

    >>> print(f"{exchanger_area(duty=1e5, overall_coefficient=500.0, mean_temperature_difference=20.0):.1f}")
    10.0
    """
    duty, coefficient, mean = floats(duty, overall_coefficient, mean_temperature_difference)
    return nan_unless((duty >= 0) & (coefficient > 0) & (mean > 0), duty / (coefficient * mean))


def linear_coefficient_area(
    *,
    duty: ArrayLike,
    hot_end: ArrayLike,
    cold_end: ArrayLike,
    hot_end_coefficient: ArrayLike,
    cold_end_coefficient: ArrayLike,
) -> Array:
    """Area [m²] when U is linear in temperature, from the temperature difference [K] and U at each end.

        A = q/(log mean of U₂ ΔT₁ and U₁ ΔT₂)

    Valid for counter or parallel flow. NaN for a negative duty, and unless the rest are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 13.16.

    >>> ends = dict(hot_end=60.0, cold_end=20.0, hot_end_coefficient=500.0, cold_end_coefficient=300.0)
    >>> print(f"{linear_coefficient_area(duty=1e5, **ends):.3f}")
    7.347
    """
    duty, first, second, first_u, second_u = floats(duty, hot_end, cold_end, hot_end_coefficient, cold_end_coefficient)
    flux = log_mean_temperature_difference(second_u * first, first_u * second)
    return nan_unless((duty >= 0) & (first > 0) & (second > 0), duty / flux)


def measured_overall_coefficient(*, duty: ArrayLike, area: ArrayLike, mean_temperature_difference: ArrayLike) -> Array:
    """U [W/(m² K)] from a measured duty [W].

        U = q/(A ΔT_m)

    NaN for a negative duty, and unless the area and the mean difference are positive.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 3.50.

    >>> print(f"{measured_overall_coefficient(duty=1e5, area=10.0, mean_temperature_difference=20.0):.0f}")
    500
    """
    duty, area, mean = floats(duty, area, mean_temperature_difference)
    return nan_unless((duty >= 0) & (area > 0) & (mean > 0), duty / (area * mean))


def fit_overall_coefficient(*, duty: ArrayLike, area: ArrayLike, mean_temperature_difference: ArrayLike) -> Array:
    """The one U [W/(m² K)] that fits several runs, along the last axis, by least squares in the duty [W].

        U = Σ q A ΔT_m/Σ (A ΔT_m)²

    NaN if any run has no `measured_overall_coefficient`.

    >>> runs = dict(duty=jnp.array([1.1e5, 1.9e5]), mean_temperature_difference=jnp.array([20.0, 40.0]))
    >>> print(f"{fit_overall_coefficient(area=10.0, **runs):.0f}")
    490
    """
    duty, area, mean = map(jnp.atleast_1d, jnp.broadcast_arrays(*floats(duty, area, mean_temperature_difference)))
    drive = nan_unless((duty >= 0) & (area > 0) & (mean > 0), area * mean)
    return jnp.sum(duty * drive, axis=-1) / jnp.sum(drive**2, axis=-1)


def fouling_from_coefficients(*, clean_coefficient: ArrayLike, fouled_coefficient: ArrayLike) -> Array:
    """Resistance [m² K/W] of the deposits on both sides together, from U before and after, on one area.

        R_f = 1/U_fouled - 1/U_clean

    It is negative if the exchanger does better than its clean figure. NaN unless both are positive.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 3.47.

    >>> print(f"{fouling_from_coefficients(clean_coefficient=1000.0, fouled_coefficient=800.0):.5f}")
    0.00025
    """
    clean, fouled = floats(clean_coefficient, fouled_coefficient)
    return nan_unless((clean > 0) & (fouled > 0), 1 / fouled - 1 / clean)
