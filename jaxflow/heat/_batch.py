"""Heating or cooling a stirred batch. Every method follows one exponential, at its own rate G/(W c)."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import ROOM_TEMPERATURE
from jaxflow.heat._means import log_mean_temperature_difference
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._removable import mean_decay


def _gain(temperature: Array, conductance: Array, medium: Array, loss: Array, ambient: Array, source: Array) -> Array:
    """The net heat [W] into the batch at a temperature."""
    possible = (temperature > 0) & (conductance >= 0) & (medium > 0) & (loss >= 0) & (ambient > 0)
    return nan_unless(possible, conductance * (medium - temperature) - loss * (temperature - ambient) + source)


def batch_temperature(
    *,
    time: ArrayLike,
    mass: ArrayLike,
    heat_capacity: ArrayLike,
    effective_conductance: ArrayLike,
    initial_temperature: ArrayLike,
    medium_temperature: ArrayLike,
    loss_conductance: ArrayLike = 0.0,
    ambient_temperature: ArrayLike = ROOM_TEMPERATURE,
    heat_source: ArrayLike = 0.0,
) -> Array:
    """Temperature [K] of a stirred batch after a time [s], as it tends exponentially to its steady state.

        W c dT/dt = G (T_medium - T) - G_loss (T - T_ambient) + S

    G [W/K] is the duty per kelvin between the batch and the inlet of the medium, from `effective_conductance`:

        condensing or boiling medium   G = UA
        coil                           "counterflow", with an infinite capacity rate for the batch
        well-mixed jacket              "both-stirred", likewise
        external exchanger             its arrangement, with the capacity rate of the circulation for the batch

    `rate_exchanger` with the same arguments gives the medium's outlet. S [W] is a stirrer or a reaction.
    Valid for constant coefficients, no change of phase in the batch, and little holdup outside it.
    NaN for a negative time or conductance, and unless the rest, S apart, are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 13.35 to 13.54.

    >>> vat = dict(mass=2000.0, heat_capacity=4000.0, initial_temperature=290.0, medium_temperature=370.0)
    >>> print(f"{batch_temperature(time=3600.0, effective_conductance=2500.0, **vat):.1f}")
    344.0
    """
    time, mass, capacity, initial, conductance, medium, loss, ambient, source = floats(
        time, mass, heat_capacity, initial_temperature,
        effective_conductance, medium_temperature, loss_conductance, ambient_temperature, heat_source,
    )  # fmt: skip
    per_watt = nan_unless((time >= 0) & (mass > 0) & (capacity > 0), time / (mass * capacity))
    gain = _gain(initial, conductance, medium, loss, ambient, source)
    final = initial + gain * per_watt * mean_decay((conductance + loss) * per_watt)
    return nan_unless(final > 0, final)


def batch_time(
    *,
    final_temperature: ArrayLike,
    mass: ArrayLike,
    heat_capacity: ArrayLike,
    effective_conductance: ArrayLike,
    initial_temperature: ArrayLike,
    medium_temperature: ArrayLike,
    loss_conductance: ArrayLike = 0.0,
    ambient_temperature: ArrayLike = ROOM_TEMPERATURE,
    heat_source: ArrayLike = 0.0,
) -> Array:
    """Time [s] for a stirred batch to reach a temperature: the inverse of `batch_temperature`.

        t = W c (T - T₀)/(log mean of the net heat flows at T₀ and T)

    NaN unless the final temperature lies from the initial one up to, but not at, the steady state.

    >>> vat = dict(mass=2000.0, heat_capacity=4000.0, initial_temperature=290.0, medium_temperature=370.0)
    >>> print(f"{batch_time(final_temperature=350.0, effective_conductance=2500.0, **vat):.0f}")
    4436
    """
    final, mass, capacity, initial, *terms = floats(
        final_temperature, mass, heat_capacity, initial_temperature,
        effective_conductance, medium_temperature, loss_conductance, ambient_temperature, heat_source,
    )  # fmt: skip
    first, last = _gain(initial, *terms), _gain(final, *terms)
    time = mass * capacity * (final - initial) / (first * log_mean_temperature_difference(1.0, last / first))
    return nan_unless((time >= 0) & (mass > 0) & (capacity > 0), time)


def batch_conductance(
    *,
    time: ArrayLike,
    mass: ArrayLike,
    heat_capacity: ArrayLike,
    initial_temperature: ArrayLike,
    final_temperature: ArrayLike,
    medium_temperature: ArrayLike,
) -> Array:
    """The effective conductance [W/K] that takes a batch to a temperature in a time [s], without losses.

        G = (W c/t) ln((T_medium - T₀)/(T_medium - T))

    `required_conductance` turns it into UA, and `required_capacity_rate` into a flow.
    NaN where `batch_time` is, and unless the time is positive.

    >>> vat = dict(mass=2000.0, heat_capacity=4000.0, initial_temperature=290.0, medium_temperature=370.0)
    >>> print(f"{batch_conductance(time=3600.0, final_temperature=350.0, **vat):.0f}")
    3081
    """
    time, mass, capacity, initial, final, medium = floats(
        time, mass, heat_capacity, initial_temperature, final_temperature, medium_temperature
    )
    at_unit_conductance = batch_time(
        final_temperature=final,
        mass=mass,
        heat_capacity=capacity,
        effective_conductance=1.0,
        initial_temperature=initial,
        medium_temperature=medium,
    )
    return nan_unless(time > 0, at_unit_conductance / time)


def batch_vapour_mass(
    *,
    mass: ArrayLike,
    heat_capacity: ArrayLike,
    initial_temperature: ArrayLike,
    final_temperature: ArrayLike,
    latent_heat: ArrayLike,
) -> Array:
    """Vapour [kg] condensed in heating a batch, or raised in cooling it, without losses.

        m = W c |T - T₀|/λ

    NaN unless every argument is positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 13.39, with its sign put right.

    >>> vat = dict(mass=2000.0, heat_capacity=4000.0, initial_temperature=290.0, final_temperature=350.0)
    >>> print(f"{batch_vapour_mass(**vat, latent_heat=2.2e6):.1f}")
    218.2
    """
    mass, capacity, initial, final, latent = floats(
        mass, heat_capacity, initial_temperature, final_temperature, latent_heat
    )
    possible = (mass > 0) & (capacity > 0) & (initial > 0) & (final > 0) & (latent > 0)
    return nan_unless(possible, mass * capacity * jnp.abs(final - initial) / latent)


def jacket_medium_with_loss(
    *,
    capacity_rate: ArrayLike,
    inlet_temperature: ArrayLike,
    loss_conductance: ArrayLike,
    ambient_temperature: ArrayLike,
) -> tuple[Array, Array]:
    """Capacity rate [W/K] and inlet temperature [K] that stand for the medium of a mixed jacket which loses heat.

        C' = C + G_loss,   T' = (C T + G_loss T_ambient)/C'

    NaN for a negative loss, and unless the rest are positive. Source: the balance on the jacket.

    >>> jacket = dict(capacity_rate=3e3, inlet_temperature=370.0, loss_conductance=200.0, ambient_temperature=290.0)
    >>> print("{:.0f} {:.0f}".format(*jacket_medium_with_loss(**jacket)))
    3200 365
    """
    rate, inlet, loss, ambient = floats(capacity_rate, inlet_temperature, loss_conductance, ambient_temperature)
    total = nan_unless((rate > 0) & (inlet > 0) & (loss >= 0) & (ambient > 0), rate + loss)
    return total, inlet - loss / total * (inlet - ambient)
