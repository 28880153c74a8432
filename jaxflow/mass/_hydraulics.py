"""Flooding, wetting and pressure drop of a tower of random packing."""

import math
from collections.abc import Mapping
from types import MappingProxyType

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import FOOT, GRAVITY, HOUR, INCH, POUND
from jaxflow.flow._line import pipe_velocity
from jaxflow.numerics import bracketed_root
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._compile import tuned_jit
from jaxflow.numerics._powers import power_from_zero

FLOODING_CONSTANTS: Mapping[str, float] = MappingProxyType({"Raschig rings": 0.022, "Berl saddles": 0.26})
LEAST_WETTING_RATE = 5 / HOUR  # m/s

_LN10 = math.log(10)
_CENTIPOISE = 1e-3
_US_FLUX = POUND / (HOUR * FOOT**2)
_US_DENSITY = POUND / FOOT**3
_US_GRADIENT = 1e3 * GRAVITY * INCH / FOOT
# Where `_hindrance` is this, the flooding line carries the most liquid that it ever does.
_TURNING_POINT = 4.0


def _dry_velocity(*properties: ArrayLike) -> Array:
    """The flooding velocity with no liquid."""
    gas, liquid, viscosity, area, voidage, constant = floats(*properties)
    possible = (gas > 0) & (liquid > gas) & (viscosity > 0) & (area > 0) & (voidage > 0) & (voidage < 1)
    square = 10**constant * GRAVITY * voidage**3 / area * (liquid / gas) * (viscosity / _CENTIPOISE) ** -0.2
    return nan_unless(possible, jnp.sqrt(square))


def _hindrance(mass_ratio: ArrayLike, gas_density: ArrayLike, liquid_density: ArrayLike) -> Array:
    """The logarithm of the factor by which the liquid lowers the flooding velocity."""
    ratio, gas, liquid = floats(mass_ratio, gas_density, liquid_density)
    return nan_unless(ratio >= 0, 1.75 / 2 * _LN10 * power_from_zero(ratio, 0.25, jnp.power) * (gas / liquid) ** 0.125)


def past_turning_point(mass_ratio: ArrayLike, gas_density: ArrayLike, liquid_density: ArrayLike) -> Array:
    """Whether the flow ratio is so high that, by Bain and Hougen, less gas would flood the tower sooner."""
    return _hindrance(mass_ratio, gas_density, liquid_density) > _TURNING_POINT


def packing_flooding_velocity(
    *,
    liquid_to_gas_mass_ratio: ArrayLike,
    gas_density: ArrayLike,
    liquid_density: ArrayLike,
    liquid_viscosity: ArrayLike,
    specific_surface: ArrayLike,
    voidage: ArrayLike,
    flooding_constant: ArrayLike,
) -> Array:
    """Superficial gas velocity [m/s] that floods random packing at a ratio of mass flows, by Bain and Hougen.

        log₁₀(u² a ρ_G (μ_L/1 mPa s)^0.2/(g ε³ ρ_L)) = B - 1.75 (w_L/w_G)^¼ (ρ_G/ρ_L)^⅛

    a [1/m] is the dry area per volume; `FLOODING_CONSTANTS` has B. Towers run at 0.6 to 0.8 of this velocity.
    Beyond w_L/w_G of about 450 for air and water, the equation would have less gas flood the tower with less liquid.
    There the liquid's flux at flooding is held at its greatest instead; the velocity and its slope are continuous.
    With no liquid the slope in the ratio is really infinite, and is given as 0.
    NaN for a negative ratio, and unless 0 < ε < 1, ρ_G < ρ_L and the properties are positive.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 4.89, with mass flows for its molar ones.

    >>> fluids = dict(gas_density=1.2, liquid_density=998.0, liquid_viscosity=1e-3)
    >>> rings = dict(specific_surface=190.0, voidage=0.78, flooding_constant=0.022)
    >>> print(f"{packing_flooding_velocity(liquid_to_gas_mass_ratio=2.5, **fluids, **rings):.3f}")
    1.551
    """
    dry = _dry_velocity(gas_density, liquid_density, liquid_viscosity, specific_surface, voidage, flooding_constant)
    hindrance = _hindrance(liquid_to_gas_mass_ratio, gas_density, liquid_density)
    past = hindrance > _TURNING_POINT
    turning = jnp.where(past, hindrance, _TURNING_POINT) / _TURNING_POINT  # the fourth root of the ratio over its limit
    return dry * jnp.exp(-jnp.where(past, _TURNING_POINT, hindrance)) / turning**4


@tuned_jit
def packing_flooding_velocity_from_liquid_mass_flux(
    *,
    liquid_mass_flux: ArrayLike,
    gas_density: ArrayLike,
    liquid_density: ArrayLike,
    liquid_viscosity: ArrayLike,
    specific_surface: ArrayLike,
    voidage: ArrayLike,
    flooding_constant: ArrayLike,
) -> Array:
    """As `packing_flooding_velocity` [m/s], when the liquid stays at one flow per area [kg/(m² s)] as the gas rises.

    The equation then has two roots, and this is the greater; the other is an artefact, beyond w_L/w_G of about 450
    for air and water. NaN also where there is so much liquid that it has none.

    >>> fluids = dict(gas_density=1.2, liquid_density=998.0, liquid_viscosity=1e-3)
    >>> rings = dict(specific_surface=190.0, voidage=0.78, flooding_constant=0.022)
    >>> print(f"{packing_flooding_velocity_from_liquid_mass_flux(liquid_mass_flux=4.654, **fluids, **rings):.3f}")
    1.551
    """
    dry = _dry_velocity(gas_density, liquid_density, liquid_viscosity, specific_surface, voidage, flooding_constant)
    first = _hindrance(liquid_mass_flux / (gas_density * dry), gas_density, liquid_density)
    hindrance = bracketed_root(lambda x, _: x - first * jnp.exp(x / 4), 0.0, _TURNING_POINT, start=first)
    return dry * jnp.exp(-hindrance)


def wetting_margin(
    *, liquid_flow: ArrayLike, diameter: ArrayLike, min_wetting_rate: ArrayLike = LEAST_WETTING_RATE
) -> Array:
    """By what share a flow [m³/s] exceeds the least that wets a tower's packing; negative if it falls short.

        margin = (4 q/(π D²))/min_wetting_rate - 1

    The default, 5 m³/(m² h), is a rule of thumb. NaN for a negative flow, and unless the rest are positive.
    Source: Liu and Li, Principles of Environmental Engineering, section 4.5.3.

    >>> print(f"{wetting_margin(liquid_flow=0.0025, diameter=1.0):.2f}")
    1.29
    """
    flow, least = floats(liquid_flow, min_wetting_rate)
    return nan_unless((flow >= 0) & (least > 0), pipe_velocity(flow=flow, diameter=diameter) / least - 1)


def robbins_liquid_load(mass_flux: Array, density: Array, viscosity: Array, dry_packing_factor: Array) -> Array:
    """L_f of `robbins_pressure_drop`."""
    scale = jnp.sqrt(dry_packing_factor * FOOT / 20) / _US_FLUX
    return mass_flux * scale * (62.4 * _US_DENSITY / density) * (viscosity / _CENTIPOISE) ** 0.1


def robbins_pressure_drop(
    *,
    gas_mass_flux: ArrayLike,
    liquid_mass_flux: ArrayLike,
    gas_density: ArrayLike,
    liquid_density: ArrayLike,
    liquid_viscosity: ArrayLike,
    dry_packing_factor: ArrayLike,
    height: ArrayLike,
) -> Array:
    """Pressure drop [Pa] of gas through a height [m] of irrigated packing, from the flows per area [kg/(m² s)].

        Δp/Z = t + 0.4 (L_f/20000)^0.1 t⁴,  t = 7.4e-8 G_f² 10^(2.7e-5 L_f),  in inches of water per foot
        G_f = G √(0.075/ρ_G) √(F/20),  L_f = L (62.4/ρ_L) μ_L^0.1 √(F/20),  in pounds, feet, hours and centipoise

    The arguments are SI: Robbins's dry packing factor F is in 1/m, and tables list it in 1/ft.
    Valid up to 3 bar, for L_f up to 20000 and F from 15 to 200 per foot, and below `packing_flooding_velocity`:
    it still gives a number for a flooded bed. With no liquid the slope in its flux is really infinite, and is given
    as that of t alone. NaN for a negative flux or height, and unless the rest are positive.
    Source: Robbins (1991), as in fluids.

    >>> fluids = dict(gas_density=1.2, liquid_density=998.0, liquid_viscosity=1e-3)
    >>> bed = dict(dry_packing_factor=105.0, height=1.0)
    >>> print(f"{robbins_pressure_drop(gas_mass_flux=1.6, liquid_mass_flux=8.0, **fluids, **bed):.0f}")
    216
    """
    gas, liquid, rho_gas, rho_liquid, viscosity, factor, height = floats(
        gas_mass_flux, liquid_mass_flux, gas_density, liquid_density, liquid_viscosity, dry_packing_factor, height
    )
    gas_load = gas / _US_FLUX * jnp.sqrt(0.075 * _US_DENSITY / rho_gas * factor * FOOT / 20)
    liquid_load = robbins_liquid_load(liquid, rho_liquid, viscosity, factor)
    unloaded = 7.4e-8 * gas_load**2 * jnp.exp(2.7e-5 * _LN10 * liquid_load)
    gradient = unloaded + 0.4 * power_from_zero(liquid_load / 20000, 0.1, jnp.power) * unloaded**4
    known = (rho_gas > 0) & (rho_liquid > 0) & (viscosity > 0) & (factor > 0)
    return nan_unless(known & (gas >= 0) & (liquid >= 0) & (height >= 0), _US_GRADIENT * gradient * height)
