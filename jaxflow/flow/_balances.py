"""Balances of mass, momentum and total energy over a piece of equipment in steady flow."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import ATMOSPHERE
from jaxflow.flow._energy import bernoulli_pressure_drop
from jaxflow.flow._line import pipe_velocity
from jaxflow.numerics._arrays import floats, nan_unless


class SplitFlows(NamedTuple):
    """The two streams that leave a separator, in the unit of its feed."""

    rich: Array
    lean: Array


class BendForce(NamedTuple):
    """The force [N] on a bend, in its plane."""

    along: Array  # in the direction in which the fluid enters
    across: Array  # towards the side to which it turns; negative, since the bend is pushed outwards


def split_flows(
    *, feed: ArrayLike, feed_concentration: ArrayLike, rich_concentration: ArrayLike, lean_concentration: ArrayLike
) -> SplitFlows:
    """How a settler, a filter or an evaporator divides its feed, from the concentrations of one component.

        rich = F (c_F - c_lean)/(c_rich - c_lean),  lean = F (c_rich - c_F)/(c_rich - c_lean)

    Give a mass flow with mass fractions, a molar flow with mole fractions, or, at one density, a volume flow with
    amounts per volume. With a recycle, balance the whole plant first and then one unit.
    NaN for a negative feed, and unless 0 ≤ c_lean ≤ c_F ≤ c_rich and the two products differ.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 1.1 and example 1.1.

    >>> streams = split_flows(feed=10.0, feed_concentration=0.1, rich_concentration=0.4, lean_concentration=0.0)
    >>> print(f"{streams.rich:.1f} {streams.lean:.1f}")
    2.5 7.5
    """
    feed, mixed, rich, lean = floats(feed, feed_concentration, rich_concentration, lean_concentration)
    possible = (feed >= 0) & (lean >= 0) & (mixed >= lean) & (rich >= mixed) & (rich > lean)
    scale = nan_unless(possible, feed / (rich - lean))
    return SplitFlows(scale * (mixed - lean), scale * (rich - mixed))


def steady_flow_energy(
    *,
    enthalpy_rise: ArrayLike = 0.0,
    inlet_velocity: ArrayLike = 0.0,
    outlet_velocity: ArrayLike = 0.0,
    rise: ArrayLike = 0.0,
    inlet_kinetic_energy_factor: ArrayLike = 1.0,
    outlet_kinetic_energy_factor: ArrayLike = 1.0,
) -> Array:
    """Heat plus shaft work [J/kg] that a stream takes in between two sections, by the first law.

        q + w = Δh + (α₂ V₂² - α₁ V₁²)/2 + g rise

    Δh [J/kg] is c_p ΔT for a perfect gas. Friction does not appear: it only turns one form of energy into another.
    Valid for any fluid. NaN unless both factors α (see `kinetic_energy_factor`) are at least 1.
    Source: Perry's Chemical Engineers' Handbook, section 6, eq. 6-13.

    >>> print(f"{steady_flow_energy(enthalpy_rise=5e4, outlet_velocity=100.0, rise=10.0):.0f}")
    55098
    """
    enthalpy, inlet, outlet, rise, inlet_factor, outlet_factor = floats(
        enthalpy_rise, inlet_velocity, outlet_velocity, rise, inlet_kinetic_energy_factor, outlet_kinetic_energy_factor
    )
    mechanical = bernoulli_pressure_drop(
        density=1.0,
        inlet_velocity=inlet,
        outlet_velocity=outlet,
        rise=rise,
        inlet_kinetic_energy_factor=inlet_factor,
        outlet_kinetic_energy_factor=outlet_factor,
    )
    return nan_unless(mechanical == mechanical, enthalpy + mechanical)


def steady_flow_enthalpy_rise(
    *,
    heat: ArrayLike = 0.0,
    work: ArrayLike = 0.0,
    inlet_velocity: ArrayLike = 0.0,
    outlet_velocity: ArrayLike = 0.0,
    rise: ArrayLike = 0.0,
    inlet_kinetic_energy_factor: ArrayLike = 1.0,
    outlet_kinetic_energy_factor: ArrayLike = 1.0,
) -> Array:
    """Rise in enthalpy [J/kg] of a stream that takes in heat and shaft work [J/kg]; inverts `steady_flow_energy`.

        Δh = q + w - (α₂ V₂² - α₁ V₁²)/2 - g rise

    NaN unless both factors α are at least 1.
    Source: Perry's Chemical Engineers' Handbook, section 6, eq. 6-13.

    >>> print(f"{steady_flow_enthalpy_rise(outlet_velocity=300.0):.0f}")
    -45000
    """
    heat, work = floats(heat, work)
    return -steady_flow_energy(
        enthalpy_rise=-(heat + work),
        inlet_velocity=inlet_velocity,
        outlet_velocity=outlet_velocity,
        rise=rise,
        inlet_kinetic_energy_factor=inlet_kinetic_energy_factor,
        outlet_kinetic_energy_factor=outlet_kinetic_energy_factor,
    )


def bend_force(
    *,
    flow: ArrayLike,
    angle: ArrayLike,
    inlet_diameter: ArrayLike,
    outlet_diameter: ArrayLike,
    inlet_pressure: ArrayLike,
    outlet_pressure: ArrayLike,
    density: ArrayLike,
    ambient_pressure: ArrayLike = ATMOSPHERE,
    momentum_factor: ArrayLike = 1.0,
) -> BendForce:
    """The load that the joints and anchors of a bend, reducer or nozzle carry, as it turns a flow by an angle [rad].

        along = T₁ - T₂ cos θ,  across = -T₂ sin θ,  T = β ρ Q V + (p - p_ambient) A

    Pressures are absolute. β is 1 in turbulent flow and 4/3 in laminar flow. Weight is left out. Perry gives the
    opposite force, that on the fluid. NaN for a negative pressure, and unless 0 ≤ θ ≤ π, β ≥ 1 and the diameters
    and density are positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, eq. 6-11 and example 1.

    >>> ends = dict(inlet_diameter=0.2, outlet_diameter=0.2, inlet_pressure=601325.0, outlet_pressure=601325.0)
    >>> print("{:.0f} {:.0f}".format(*bend_force(flow=0.06, angle=jnp.pi / 2, density=1000.0, **ends)))
    15823 -15823
    """
    flow, angle, inlet_bore, outlet_bore, inlet, outlet, density, ambient, factor = floats(
        flow, angle, inlet_diameter, outlet_diameter, inlet_pressure, outlet_pressure,
        density, ambient_pressure, momentum_factor,
    )  # fmt: skip

    def thrust(diameter: Array, pressure: Array) -> Array:
        momentum = factor * density * flow * pipe_velocity(flow=flow, diameter=diameter)
        return momentum + (pressure - ambient) * (jnp.pi / 4) * diameter**2

    first, second = thrust(inlet_bore, inlet), thrust(outlet_bore, outlet)
    possible = (inlet >= 0) & (outlet >= 0) & (ambient >= 0) & (inlet_bore > 0) & (outlet_bore > 0)
    possible &= (angle >= 0) & (angle <= jnp.pi) & (density > 0) & (factor >= 1)
    return BendForce(
        nan_unless(possible, first - second * jnp.cos(angle)), nan_unless(possible, -second * jnp.sin(angle))
    )


def ejector_pressure_rise(
    *, primary_velocity: ArrayLike, secondary_velocity: ArrayLike, area_ratio: ArrayLike, density: ArrayLike
) -> Array:
    """Rise in pressure [Pa] along the tube in which a jet mixes with the slower stream around it.

        Δp = ρ a (1 - a) (V_primary - V_secondary)²

    The jet enters through the share a of the tube's area, and the other stream through the rest. This is the
    momentum that enters less that which leaves, over the area. Valid for one density and no friction at the wall.
    NaN for a negative velocity, and unless 0 ≤ a ≤ 1 and the density is positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, example 2, which prints the opposite sign.

    >>> streams = dict(primary_velocity=20.0, secondary_velocity=2.0, density=1000.0)
    >>> print(f"{ejector_pressure_rise(area_ratio=0.1, **streams):.0f}")
    29160
    """
    primary, secondary, share, density = floats(primary_velocity, secondary_velocity, area_ratio, density)
    possible = (primary >= 0) & (secondary >= 0) & (share >= 0) & (share <= 1) & (density > 0)
    return nan_unless(possible, density * share * (1 - share) * (primary - secondary) ** 2)


def density_change_pressure_drop(*, mass_flux: ArrayLike, inlet_density: ArrayLike, outlet_density: ArrayLike) -> Array:
    """Pressure [Pa] spent in speeding up a mass flux [kg/(m² s)] that expands along a pipe of one bore.

        Δp = G² (1/ρ₂ - 1/ρ₁)

    Add it to the frictional drop of a heated line; cooling gives pressure back.
    NaN unless both densities are positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, "Nonisothermal Flow".

    >>> print(f"{density_change_pressure_drop(mass_flux=20.0, inlet_density=1.0, outlet_density=0.5):.0f}")
    400
    """
    flux, inlet, outlet = floats(mass_flux, inlet_density, outlet_density)
    return nan_unless((inlet > 0) & (outlet > 0), flux**2 * (inlet - outlet) / (inlet * outlet))
