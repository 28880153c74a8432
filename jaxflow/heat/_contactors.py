"""Heat exchange between a gas and a stream of solids that it touches, in fluidised beds or on a grate.

Gas and solids leave each bed at one temperature. The capacity ratio φ is the gas's capacity rate over the solids'.
"""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._errors import InputError
from jaxflow.heat._effectiveness import counterflow_mean, greatest_effectiveness, in_counterflow_series
from jaxflow.heat._means import log_mean_temperature_difference
from jaxflow.numerics import bracketed_root
from jaxflow.numerics._arrays import epsilon, floats, nan_unless
from jaxflow.numerics._compile import tuned_jit
from jaxflow.numerics._logarithmic_root import root_between
from jaxflow.numerics._removable import expm1_ratio, log1p_ratio, mean_decay
from jaxflow.solids._bed_structure import bed_specific_surface


class ContactorEfficiency(NamedTuple):
    """The change in temperature of each stream, over the difference of the inlets."""

    gas: Array
    solids: Array


class BedCount(NamedTuple):
    """The number of beds that just meets a duty, and the whole number to build."""

    beds: Array
    whole_beds: Array


def _counted(beds: Array) -> BedCount:
    """A count that is whole but for rounding error is not rounded up."""
    whole = jnp.ceil(beds * (1 - max(1e-7, 100 * epsilon(beds))))
    return BedCount(beds, jnp.maximum(whole, 1))


def _temperatures(shares: Array, gas: Array, solids: Array) -> Array:
    """From the shares of the way, along the last axis, from the solids' inlet temperature to the gas's."""
    return solids[..., None] + nan_unless((gas > 0) & (solids > 0), gas - solids)[..., None] * shares


def gas_approach_depth(
    *,
    mass_flux: ArrayLike,
    heat_capacity: ArrayLike,
    film_coefficient: ArrayLike,
    particle_diameter: ArrayLike,
    voidage: ArrayLike,
    approach_fraction: ArrayLike = 0.95,
) -> Array:
    """Depth [m] of well-mixed solids in which a gas in plug flow goes a share of the way to their temperature.

        L = -ln(1 - share) G c_g/(h a),   a = 6 (1 - ε)/d_p

    Gas that passes in bubbles needs more. NaN unless 0 ≤ share < 1, 0 < ε < 1, G ≥ 0 and the rest are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., section 14.1.

    >>> bed = dict(film_coefficient=300.0, particle_diameter=1e-3, voidage=0.5)
    >>> print(f"{gas_approach_depth(mass_flux=1.0, heat_capacity=1000.0, **bed):.4f}")
    0.0033
    """
    flux, capacity, film, diameter, voidage, approach_fraction = floats(
        mass_flux, heat_capacity, film_coefficient, particle_diameter, voidage, approach_fraction
    )
    possible = (flux >= 0) & (capacity > 0) & (film > 0) & (voidage > 0) & (voidage < 1)
    surface = bed_specific_surface(particle_diameter=diameter, voidage=voidage)
    depth = -jnp.log1p(-approach_fraction) * flux * capacity / (surface * film)
    return nan_unless(possible & (approach_fraction >= 0) & (approach_fraction < 1), depth)


def _wall(conductance: ArrayLike | None, temperature: ArrayLike | None) -> list[tuple[ArrayLike, ArrayLike]]:
    """The path to a cooled or heated surface, if there is one."""
    if conductance is None and temperature is None:
        return []
    if conductance is None or temperature is None:
        raise InputError("give both conductance and wall_temperature, or neither")
    return [(conductance, temperature)]


def _gain(temperature: ArrayLike, source: ArrayLike, *paths: tuple[ArrayLike, ArrayLike]) -> Array:
    """The net heat [W] into a bed from a source, and along paths that each have a W/K and a far temperature."""
    bed, gain = floats(temperature, source)
    for path in paths:
        rate, far = floats(*path)
        gain = gain + nan_unless((rate >= 0) & (far > 0), rate * (far - bed))
    return gain


def _balancing(temperature: ArrayLike, far: ArrayLike, gain: Array) -> Array:
    """The W/K of the path, to a far temperature, that takes a gain [W] out of a bed."""
    bed, far = floats(temperature, far)
    rate = gain / (bed - far)
    return nan_unless((bed > 0) & (far > 0) & (bed != far) & (rate >= 0), rate)


def mixed_bed_temperature(
    *,
    gas_capacity_rate: ArrayLike,
    gas_inlet_temperature: ArrayLike,
    solids_capacity_rate: ArrayLike,
    solids_inlet_temperature: ArrayLike,
    conductance: ArrayLike | None = None,
    wall_temperature: ArrayLike | None = None,
    heat_source: ArrayLike = 0.0,
) -> Array:
    """Steady temperature [K] of a fluidised or otherwise well-mixed bed, and of the gas and solids that leave it.

        T = (C_g T_g + C_s T_s + h A T_wall + S)/(C_g + C_s + h A)

    The capacity rates C and the `conductance` h A to a cooled or heated surface are in W/K, and the source S in W.
    NaN if one of the three is negative or all are zero, and unless every temperature is positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 14.1, with the surface and source added.

    >>> gas = dict(gas_capacity_rate=3e3, gas_inlet_temperature=300.0)
    >>> print(f"{mixed_bed_temperature(**gas, solids_capacity_rate=1e3, solids_inlet_temperature=1100.0):.0f}")
    500
    """
    paths = [(gas_capacity_rate, gas_inlet_temperature), (solids_capacity_rate, solids_inlet_temperature)]
    paths += _wall(conductance, wall_temperature)
    total = sum(floats(*(rate for rate, _ in paths)))
    temperature = _gain(0.0, heat_source, *paths) / total
    return nan_unless((total > 0) & (temperature > 0), temperature)


def mixed_bed_conductance(
    *,
    temperature: ArrayLike,
    gas_capacity_rate: ArrayLike,
    gas_inlet_temperature: ArrayLike,
    solids_capacity_rate: ArrayLike,
    solids_inlet_temperature: ArrayLike,
    wall_temperature: ArrayLike,
    heat_source: ArrayLike = 0.0,
) -> Array:
    """The h A [W/K] that holds a bed at a temperature: an inverse of `mixed_bed_temperature`. NaN if none does.

    >>> gas = dict(gas_capacity_rate=3e3, gas_inlet_temperature=300.0)
    >>> solids = dict(solids_capacity_rate=1e3, solids_inlet_temperature=1100.0)
    >>> print(f"{mixed_bed_conductance(temperature=400.0, wall_temperature=350.0, **gas, **solids):.0f}")
    8000
    """
    paths = (gas_capacity_rate, gas_inlet_temperature), (solids_capacity_rate, solids_inlet_temperature)
    return _balancing(temperature, wall_temperature, _gain(temperature, heat_source, *paths))


def mixed_bed_capacity_rate(
    *,
    temperature: ArrayLike,
    inlet_temperature: ArrayLike,
    other_capacity_rate: ArrayLike,
    other_inlet_temperature: ArrayLike,
    conductance: ArrayLike | None = None,
    wall_temperature: ArrayLike | None = None,
    heat_source: ArrayLike = 0.0,
) -> Array:
    """The capacity rate [W/K], of the gas or of the solids, that holds a bed at a temperature, given the other's.

    An inverse of `mixed_bed_temperature`. NaN if no flow at this inlet temperature does.

    >>> solids = dict(other_capacity_rate=1e3, other_inlet_temperature=1100.0)
    >>> print(f"{mixed_bed_capacity_rate(temperature=500.0, inlet_temperature=300.0, **solids):.0f}")
    3000
    """
    paths = (other_capacity_rate, other_inlet_temperature), *_wall(conductance, wall_temperature)
    return _balancing(temperature, inlet_temperature, _gain(temperature, heat_source, *paths))


def counterflow_beds_efficiency(*, capacity_ratio: ArrayLike, beds: ArrayLike) -> ContactorEfficiency:
    """Efficiencies of N well-mixed beds, through which gas and solids pass in opposite orders.

        η_gas = (1 - φ^N)/(1 - φ^(N+1)),   η_solids = φ η_gas,   φ = C_gas/C_solids

    N need not be whole. One bed gives 1/(1 + φ). An infinite N is a moving bed of fine solids, or a thick layer on a
    grate, with η_solids = min(1, φ). NaN for a negative φ, and unless N is positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 14.4 to 14.8.

    >>> print(f"{counterflow_beds_efficiency(capacity_ratio=1.0, beds=3).solids:.2f}")
    0.75
    """
    ratio, count = floats(capacity_ratio, beds)
    moving = jnp.isinf(count)
    staged = in_counterflow_series(1 / (1 + ratio), ratio, jnp.where(moving, 1, count))
    gas = jnp.where(moving, greatest_effectiveness("counterflow", capacity_ratio=ratio), staged)
    gas = nan_unless((ratio >= 0) & (count > 0), gas)
    return ContactorEfficiency(gas, ratio * gas)


def counterflow_beds_temperatures(
    *, capacity_ratio: ArrayLike, beds: int, gas_inlet_temperature: ArrayLike, solids_inlet_temperature: ArrayLike
) -> Array:
    """Temperatures [K] of beds in counterflow, along a new last axis, from the one that the solids enter.

        (T_j - T_solids)/(T_gas - T_solids) = (φ^(N-j+1) + … + φ^N)/(1 + φ + … + φ^N)

    The gas leaves at the first and the solids at the last. `beds` is a Python integer.
    NaN for a negative φ, and unless the temperatures are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 14.5.

    >>> inlets = dict(gas_inlet_temperature=300.0, solids_inlet_temperature=1100.0)
    >>> print(counterflow_beds_temperatures(capacity_ratio=1.0, beds=3, **inlets))
    [900. 700. 500.]
    """
    if beds < 1 or beds != int(beds):
        raise InputError(f"beds must be a whole number from 1, not {beds}")
    ratio, gas, solids = floats(capacity_ratio, gas_inlet_temperature, solids_inlet_temperature)
    rising, falling = jnp.where(ratio > 1, 1, ratio), 1 / jnp.where(ratio > 1, ratio, 1)  # so that no power overflows
    count = int(beds)
    sums = jnp.cumsum(jnp.stack([rising ** (count - n) * falling**n for n in range(count + 1)], axis=-1), axis=-1)
    return _temperatures(nan_unless(ratio[..., None] >= 0, sums[..., :-1] / sums[..., -1:]), gas, solids)


def counterflow_beds_required(*, solids_efficiency: ArrayLike, capacity_ratio: ArrayLike) -> BedCount:
    """The beds in counterflow that a duty needs: an inverse of `counterflow_beds_efficiency`.

        N = ln((1 - η_gas)/(1 - η_solids))/ln φ,   which is η/(1 - η) at φ = 1

    NaN unless 0 ≤ η_solids < min(1, φ).
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 14.6.

    >>> print("{:.2f} {:.0f}".format(*counterflow_beds_required(solids_efficiency=0.9, capacity_ratio=1.3)))
    4.28 5
    """
    solids, ratio = floats(solids_efficiency, capacity_ratio)
    gas = nan_unless(solids >= 0, solids / ratio)
    return _counted(gas * log_mean_temperature_difference(ratio, 1.0) / counterflow_mean(gas, ratio))


@tuned_jit
def _counterflow_ratio(solids: Array, count: Array) -> Array:
    def surplus(ratio: Array, _: None) -> Array:
        return counterflow_beds_efficiency(capacity_ratio=ratio, beds=count).solids - solids

    ratio = bracketed_root(surplus, solids / 2, 1 + 2 * solids / (1 - solids))
    return nan_unless((solids >= 0) & (solids < 1) & (count >= 1), ratio)


def counterflow_beds_capacity_ratio(*, solids_efficiency: ArrayLike, beds: ArrayLike) -> Array:
    """The C_gas/C_solids that a duty needs: an inverse of `counterflow_beds_efficiency`.

    NaN unless 0 ≤ η < 1 and there is at least one bed.

    >>> print(f"{counterflow_beds_capacity_ratio(solids_efficiency=0.75, beds=3):.2f}")
    1.00
    """
    return _counterflow_ratio(*floats(solids_efficiency, beds))


def crossflow_beds_efficiency(*, capacity_ratio: ArrayLike, beds: ArrayLike) -> ContactorEfficiency:
    """Efficiencies of N well-mixed beds that the solids pass in turn, each with an equal share of fresh gas.

        η_solids = 1 - (1 + φ/N)^-N,   η_gas = η_solids/φ,   φ = C_gas/C_solids on all the gas

    N need not be whole. An infinite N is a thin layer on a grate or belt, with η_solids = 1 - exp(-φ).
    NaN for a negative φ, and unless N is positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 14.12 and 14.15.

    >>> print(f"{crossflow_beds_efficiency(capacity_ratio=1.0, beds=jnp.inf).solids:.4f}")
    0.6321
    """
    ratio, count = floats(capacity_ratio, beds)
    staging = log1p_ratio(ratio / count)
    gas = nan_unless((ratio >= 0) & (count > 0), staging * mean_decay(ratio * staging))
    return ContactorEfficiency(gas, ratio * gas)


def crossflow_beds_temperatures(
    *, capacity_ratios: ArrayLike, gas_inlet_temperature: ArrayLike, solids_inlet_temperature: ArrayLike
) -> Array:
    """Temperatures [K] of beds in crossflow, from the φ_j = C_gas/C_solids of each along the last axis.

        (T_gas - T_j)/(T_gas - T_solids) = 1/((1 + φ₁) … (1 + φ_j))

    The solids leave at the last, and the mixed gas at the mean weighted by φ_j. An equal split does best.
    NaN for a negative φ, and unless the temperatures are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 14.9 to 14.11.

    >>> inlets = dict(gas_inlet_temperature=300.0, solids_inlet_temperature=1100.0)
    >>> print(crossflow_beds_temperatures(capacity_ratios=jnp.array([1.0, 3.0]), **inlets).round())
    [700. 400.]
    """
    ratios, gas, solids = floats(capacity_ratios, gas_inlet_temperature, solids_inlet_temperature)
    decay = jnp.cumsum(jnp.atleast_1d(nan_unless(ratios >= 0, jnp.log1p(ratios))), axis=-1)
    return _temperatures(-jnp.expm1(-decay), gas, solids)


@tuned_jit
def _crossflow_count(solids: Array, ratio: Array) -> BedCount:
    staging = -jnp.log1p(-solids) / ratio
    staging = nan_unless((solids > 0) & (ratio > 0) & (staging < 1), staging)
    # With w = φ/N, ln(1 + w)/w lies between 1/(1 + w/2) and 1/√(1 + w).
    least, most = jnp.log(1 / staging - 1), jnp.log(2 / staging**2)
    return _counted(ratio * jnp.exp(-root_between(lambda x: staging - log1p_ratio(jnp.exp(x)), least, most)))


def crossflow_beds_required(*, solids_efficiency: ArrayLike, capacity_ratio: ArrayLike) -> BedCount:
    """The beds in crossflow that a duty needs: an inverse of `crossflow_beds_efficiency`.

    NaN unless 0 < η_solids < 1 - exp(-φ), beyond which no number of beds is enough.

    >>> print("{:.2f} {:.0f}".format(*crossflow_beds_required(solids_efficiency=0.75, capacity_ratio=2.0)))
    2.00 2
    """
    return _crossflow_count(*floats(solids_efficiency, capacity_ratio))


def crossflow_beds_capacity_ratio(*, solids_efficiency: ArrayLike, beds: ArrayLike) -> Array:
    """The C_gas/C_solids, on all the gas, that a duty needs: an inverse of `crossflow_beds_efficiency`.

        φ = N ((1 - η)^(-1/N) - 1),   which is -ln(1 - η) for the infinite N of a thin layer

    NaN unless 0 ≤ η < 1 and N is positive.

    >>> print(f"{crossflow_beds_capacity_ratio(solids_efficiency=0.75, beds=2):.2f}")
    2.00
    """
    solids, count = floats(solids_efficiency, beds)
    decay = -jnp.log1p(-solids)
    return nan_unless((solids >= 0) & (solids < 1) & (count > 0), decay * expm1_ratio(decay / count))
