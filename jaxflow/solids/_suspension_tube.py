"""A smooth tube through which a gas carries fine particles in developed turbulent flow. `flow` is that of the gas."""

from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.flow._line import dynamic_pressure, pipe_velocity, pumping_power, reynolds_number
from jaxflow.heat._groups import prandtl_number
from jaxflow.heat._surfaces import line_temperature
from jaxflow.heat._tubes import dittus_boelter_nusselt
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._compile import tuned_jit
from jaxflow.numerics._logarithmic_root import root_near
from jaxflow.solids._suspension_laws import (
    SuspensionLaw,
    named_law,
    suspension_friction_ratio,
    suspension_heat_transfer_ratio,
)
from jaxflow.solids._suspensions import suspension_heat_capacity


class SuspensionTube(NamedTuple):
    """A tube with its wall at one temperature. The duty is the heat that the suspension gains."""

    length: Array  # m
    outlet_temperature: Array  # K
    duty: Array  # W
    film_coefficient: Array  # W/(m² K)
    gas_film_coefficient: Array  # W/(m² K), without the particles
    pressure_drop: Array  # Pa, by friction
    power: Array  # W, given to the gas to overcome it


def suspension_pressure_drop(
    *,
    flow: ArrayLike,
    diameter: ArrayLike,
    length: ArrayLike,
    loading: ArrayLike,
    density: ArrayLike,
    viscosity: ArrayLike,
    law: str | SuspensionLaw = "pfeffer",
) -> Array:
    """Frictional pressure drop [Pa] of a gas flow [m³/s] that carries `loading` times its mass of particles.

        Δp = ratio f_gas (L/D) ρ V²/2,  f_gas = 0.184 Re^-0.2

    The ratio is `suspension_friction_ratio`; for a rough pipe, multiply `pipe_pressure_drop` by that instead.
    Valid for Re from 1e4 to 1e5, above saltation; acceleration and weight are extra.
    NaN for a negative length or loading, and unless the rest are positive.
    Source: Pfeffer, Rossetti and Lieblein, NASA TN D-3603, eqs. 31, 45 and 74.

    >>> air = dict(density=1.2, viscosity=1.8e-5)
    >>> print(f"{suspension_pressure_drop(flow=0.01, diameter=0.025, length=3.0, loading=4.0, **air):.0f}")
    1070
    """
    flow, diameter, length, loading, density, viscosity = floats(flow, diameter, length, loading, density, viscosity)
    velocity = pipe_velocity(flow=flow, diameter=diameter)
    reynolds = reynolds_number(velocity=velocity, diameter=diameter, density=density, viscosity=viscosity)
    factor = 0.184 * reynolds**-0.2 * suspension_friction_ratio(reynolds=reynolds, loading=loading, law=law)
    drop = factor * length / diameter * dynamic_pressure(velocity=velocity, density=density)
    return nan_unless((flow > 0) & (length >= 0), drop)


def _log_root(drop_at: Callable[[Array], Array], drop: Array) -> Array:
    """The x at which a sum of rising powers of e^x equals `drop`. Its logarithm is convex, so any start will do."""
    start = jnp.zeros_like(jax.eval_shape(lambda: drop_at(jnp.zeros_like(drop)) / drop))
    return root_near(lambda x: jnp.log(drop_at(x) / drop), start)


@tuned_jit
def _flow(law: SuspensionLaw, drop: Array, line: dict[str, Array]) -> Array:
    typical = 10 * line["diameter"] ** 2
    return typical * jnp.exp(
        _log_root(lambda x: suspension_pressure_drop(flow=typical * jnp.exp(x), law=law, **line), drop)
    )


@tuned_jit
def _diameter(law: SuspensionLaw, drop: Array, line: dict[str, Array]) -> Array:
    typical = jnp.sqrt(line["flow"] / 10)
    return typical * jnp.exp(
        -_log_root(lambda x: suspension_pressure_drop(diameter=typical * jnp.exp(-x), law=law, **line), drop)
    )


def _named(**values: ArrayLike) -> dict[str, Array]:
    return dict(zip(values, floats(*values.values()), strict=True))


def suspension_flow_from_pressure_drop(
    *,
    pressure_drop: ArrayLike,
    diameter: ArrayLike,
    length: ArrayLike,
    loading: ArrayLike,
    density: ArrayLike,
    viscosity: ArrayLike,
    law: str | SuspensionLaw = "pfeffer",
) -> Array:
    """The gas flow [m³/s] for which `suspension_pressure_drop` has the given value [Pa], at a fixed loading.

    NaN for a negative loading, and unless the rest are positive.
    Source: the inverse of NASA TN D-3603, eq. 74.

    >>> tube = dict(diameter=0.025, length=3.0, loading=4.0, density=1.2, viscosity=1.8e-5)
    >>> print(f"{suspension_flow_from_pressure_drop(pressure_drop=1070.0, **tube):.4f}")
    0.0100
    """
    line = _named(
        drop=pressure_drop, diameter=diameter, length=length, loading=loading, density=density, viscosity=viscosity
    )
    return _flow(named_law(law), line.pop("drop"), line)


def suspension_diameter_from_pressure_drop(
    *,
    pressure_drop: ArrayLike,
    flow: ArrayLike,
    length: ArrayLike,
    loading: ArrayLike,
    density: ArrayLike,
    viscosity: ArrayLike,
    law: str | SuspensionLaw = "pfeffer",
) -> Array:
    """The bore [m] for which `suspension_pressure_drop` has the given value [Pa].

    NaN for a negative loading, and unless the rest are positive.
    Source: the inverse of NASA TN D-3603, eq. 74.

    >>> tube = dict(flow=0.01, length=3.0, loading=4.0, density=1.2, viscosity=1.8e-5)
    >>> print(f"{suspension_diameter_from_pressure_drop(pressure_drop=1070.0, **tube):.4f}")
    0.0250
    """
    line = _named(drop=pressure_drop, flow=flow, length=length, loading=loading, density=density, viscosity=viscosity)
    return _diameter(named_law(law), line.pop("drop"), line)


def rate_suspension_tube(
    *,
    length: ArrayLike,
    flow: ArrayLike,
    diameter: ArrayLike,
    loading: ArrayLike,
    inlet_temperature: ArrayLike,
    wall_temperature: ArrayLike,
    density: ArrayLike,
    viscosity: ArrayLike,
    conductivity: ArrayLike,
    heat_capacity: ArrayLike,
    particle_heat_capacity: ArrayLike,
    heat_law: str | SuspensionLaw = "pfeffer",
    friction_law: str | SuspensionLaw = "pfeffer",
) -> SuspensionTube:
    """Heat transfer and friction of a suspension in a tube of given length. Properties are the gas's, at the mean.

        T_out = T_wall + (T_in - T_wall) exp(-h π D L/(ρ Q c_p (1 + δ η)))

    h is Dittus and Boelter's for the gas times `suspension_heat_transfer_ratio`, and the pressure drop is
    `suspension_pressure_drop`. Valid in their ranges, for bores of 6 to 125 mm.
    NaN for a negative length or loading, and unless the rest are positive.
    Source: NASA TN D-3603, eqs. 11, 12, 75 and 76, and a heat balance.

    >>> air = dict(density=1.2, viscosity=1.8e-5, conductivity=0.026, heat_capacity=1005.0, inlet_temperature=300.0)
    >>> tube = dict(flow=0.01, diameter=0.025, loading=4.0, particle_heat_capacity=804.0, wall_temperature=400.0)
    >>> print(f"{rate_suspension_tube(length=3.0, **air, **tube).outlet_temperature:.1f}")
    344.6
    """
    length, flow, diameter, loading, inlet, wall, density, viscosity, conductivity, gas, solid = floats(
        length,
        flow,
        diameter,
        loading,
        inlet_temperature,
        wall_temperature,
        density,
        viscosity,
        conductivity,
        heat_capacity,
        particle_heat_capacity,
    )
    fluid = {"density": density, "viscosity": viscosity}
    heats = {"particle_heat_capacity": solid, "heat_capacity": gas}
    reynolds = reynolds_number(velocity=pipe_velocity(flow=flow, diameter=diameter), diameter=diameter, **fluid)
    prandtl = prandtl_number(heat_capacity=gas, viscosity=viscosity, conductivity=conductivity)
    clean = dittus_boelter_nusselt(reynolds=reynolds, prandtl=prandtl, heating=wall >= inlet) * conductivity / diameter
    film = clean * suspension_heat_transfer_ratio(reynolds=reynolds, loading=loading, law=heat_law, **heats)
    mass_flow, capacity = flow * density * (1 + loading), suspension_heat_capacity(loading=loading, **heats)
    outlet = line_temperature(
        inlet_temperature=inlet,
        ambient_temperature=wall,
        length=length,
        resistance=1 / (film * jnp.pi * diameter),
        mass_flow=mass_flow,
        heat_capacity=capacity,
    )
    drop = suspension_pressure_drop(
        flow=flow, diameter=diameter, length=length, loading=loading, law=friction_law, **fluid
    )
    power = pumping_power(flow=flow, pressure_rise=drop)
    results = length, outlet, mass_flow * capacity * (outlet - inlet), film, clean, drop, power
    return SuspensionTube(*(nan_unless((outlet > 0) & (drop >= 0), x) for x in results))


def size_suspension_tube(
    *,
    outlet_temperature: ArrayLike,
    flow: ArrayLike,
    diameter: ArrayLike,
    loading: ArrayLike,
    inlet_temperature: ArrayLike,
    wall_temperature: ArrayLike,
    density: ArrayLike,
    viscosity: ArrayLike,
    conductivity: ArrayLike,
    heat_capacity: ArrayLike,
    particle_heat_capacity: ArrayLike,
    heat_law: str | SuspensionLaw = "pfeffer",
    friction_law: str | SuspensionLaw = "pfeffer",
) -> SuspensionTube:
    """The tube for which `rate_suspension_tube` gives this outlet temperature [K].

        L = ρ Q c_p (1 + δ η) ln((T_wall - T_in)/(T_wall - T_out))/(h π D)

    NaN too unless the outlet lies from the inlet's temperature up to the wall's, which it never reaches.
    Source: NASA TN D-3603, eqs. 75 and 76, and a heat balance.

    >>> air = dict(density=1.2, viscosity=1.8e-5, conductivity=0.026, heat_capacity=1005.0, inlet_temperature=300.0)
    >>> tube = dict(flow=0.01, diameter=0.025, loading=4.0, particle_heat_capacity=804.0, wall_temperature=400.0)
    >>> print(f"{size_suspension_tube(outlet_temperature=344.6, **air, **tube).length:.2f}")
    3.00
    """
    tube = _named(
        outlet=outlet_temperature,
        flow=flow,
        diameter=diameter,
        loading=loading,
        inlet_temperature=inlet_temperature,
        wall_temperature=wall_temperature,
        density=density,
        viscosity=viscosity,
        conductivity=conductivity,
        heat_capacity=heat_capacity,
        particle_heat_capacity=particle_heat_capacity,
    )
    outlet, inlet, wall = tube.pop("outlet"), tube["inlet_temperature"], tube["wall_temperature"]
    film = rate_suspension_tube(length=0.0, heat_law=heat_law, friction_law=friction_law, **tube).film_coefficient
    capacity = tube["heat_capacity"] + tube["loading"] * tube["particle_heat_capacity"]
    units = jnp.log1p((outlet - inlet) / (wall - outlet))
    length = units * tube["flow"] * tube["density"] * capacity / (film * jnp.pi * tube["diameter"])
    length = nan_unless(jnp.isfinite(units), length)
    return rate_suspension_tube(length=length, heat_law=heat_law, friction_law=friction_law, **tube)
