"""Friction and holdup of gas and liquid that flow together in a pipe. `quality` is the gas's share of the mass flow."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.flow._friction import LAMINAR_POISEUILLE_NUMBER, LAMINAR_REYNOLDS, TURBULENT_REYNOLDS, poiseuille_number
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._compile import tuned_jit
from jaxflow.numerics._join import smooth_step
from jaxflow.numerics._logarithmic_root import root_between
from jaxflow.numerics._powers import power_from_zero

_SLACK = 0.1  # in a logarithm, so that a root which is one of its own bounds lies inside the bracket


class PhaseVelocities(NamedTuple):
    """True velocities [m/s] of gas and of liquid, and the first less the second."""

    gas: Array
    liquid: Array
    slip: Array


class _Mixture(NamedTuple):
    quality: Array
    liquid_density: Array
    gas_density: Array
    liquid_viscosity: Array
    gas_viscosity: Array
    roughness: Array | None

    def alone(self, mass_flow: Array, diameter: Array) -> tuple[Array, Array, Array]:
        """The gradients of liquid and gas alone, times D⁴ over the whole mass flow, and Chisholm's C."""
        liquid, turbulent_liquid = self._phase(
            1 - self.quality, self.liquid_density, self.liquid_viscosity, mass_flow, diameter
        )
        gas, turbulent_gas = self._phase(self.quality, self.gas_density, self.gas_viscosity, mass_flow, diameter)
        return liquid, gas, 5 + 5 * turbulent_liquid + 7 * turbulent_gas + 3 * turbulent_liquid * turbulent_gas

    def _phase(
        self, share: Array, density: Array, viscosity: Array, mass_flow: Array, diameter: Array
    ) -> tuple[Array, Array]:
        reynolds = 4 * share * jnp.abs(mass_flow) / (jnp.pi * diameter * viscosity)
        weight = smooth_step(reynolds, LAMINAR_REYNOLDS, TURBULENT_REYNOLDS)
        if self.roughness is None:
            turbulent = 0.184 * jnp.maximum(reynolds, LAMINAR_REYNOLDS) ** 0.8
            number = (1 - weight) * LAMINAR_POISEUILLE_NUMBER + weight * turbulent
        else:
            number = poiseuille_number(reynolds, self.roughness / diameter)
        return 2 / jnp.pi * number * share * viscosity / density, weight

    def resistance(self, mass_flow: Array, diameter: Array) -> Array:
        """The two-phase gradient times D⁴ over the mass flow. It is least in laminar flow, and rises with Re."""
        return _chisholm(*self.alone(mass_flow, diameter))

    def laminar_resistance(self) -> Array:
        rest = jnp.zeros_like(self.quality)
        return self._replace(roughness=None).resistance(rest, rest + 1)


def _mixture(
    first: ArrayLike, second: ArrayLike, *mixture: ArrayLike, roughness: ArrayLike | None
) -> tuple[Array, Array, _Mixture, Array]:
    """The two values as floats, the mixture, and whether that is possible."""
    first, second, wall, x, rho_l, rho_g, mu_l, mu_g = floats(
        first, second, 0.0 if roughness is None else roughness, *mixture
    )
    possible = (x >= 0) & (x <= 1) & (rho_l > 0) & (rho_g > 0) & (mu_l > 0) & (mu_g > 0) & (wall >= 0)
    return first, second, _Mixture(x, rho_l, rho_g, mu_l, mu_g, None if roughness is None else wall), possible


def _chisholm(liquid: Array, gas: Array, constant: Array) -> Array:
    return liquid + constant * power_from_zero(liquid * gas, 0.5, jnp.power) + gas


def phase_velocities(
    *, gas_superficial_velocity: ArrayLike, liquid_superficial_velocity: ArrayLike, liquid_holdup: ArrayLike
) -> PhaseVelocities:
    """The true velocities of two phases, from the share of the pipe's volume that holds liquid.

        v_L = V_L/R_L,   v_G = V_G/(1 - R_L)

    With slip, the holdup is not the liquid's share of the volume flow. NaN unless 0 < R_L < 1.
    Source: Perry's Chemical Engineers' Handbook, section 6, eqs. 6-135 and 6-136.

    >>> found = phase_velocities(gas_superficial_velocity=6.0, liquid_superficial_velocity=0.5, liquid_holdup=0.25)
    >>> print("{:.0f} {:.0f} {:.0f}".format(*found))
    8 2 6
    """
    gas, liquid, holdup = floats(gas_superficial_velocity, liquid_superficial_velocity, liquid_holdup)
    gas, liquid, possible = gas / (1 - holdup), liquid / holdup, (holdup > 0) & (holdup < 1)
    return PhaseVelocities(*(nan_unless(possible, value) for value in (gas, liquid, gas - liquid)))


def chisholm_pressure_gradient(
    *, liquid_gradient: ArrayLike, gas_gradient: ArrayLike, chisholm_constant: ArrayLike = 20.0
) -> Array:
    """Frictional gradient [Pa/m] of two phases, from the gradients of each flowing alone, by any law of friction.

        (dp/dz) = (dp/dz)_L + C √((dp/dz)_L (dp/dz)_G) + (dp/dz)_G

    C is 20 if both alone are turbulent, 12 if only the gas is, 10 if only the liquid is, and 5 if neither.
    Where a phase vanishes the middle term's infinite slope is left out. NaN if any is negative.
    Source: Perry's Chemical Engineers' Handbook, section 6, eqs. 6-131 to 6-134; Chisholm's other C as in fluids.

    >>> print(f"{chisholm_pressure_gradient(liquid_gradient=100.0, gas_gradient=25.0):.0f}")
    1125
    """
    liquid, gas, constant = floats(liquid_gradient, gas_gradient, chisholm_constant)
    return nan_unless((liquid >= 0) & (gas >= 0) & (constant >= 0), _chisholm(liquid, gas, constant))


def lockhart_martinelli_pressure_gradient(
    *,
    mass_flow: ArrayLike,
    quality: ArrayLike,
    diameter: ArrayLike,
    liquid_density: ArrayLike,
    gas_density: ArrayLike,
    liquid_viscosity: ArrayLike,
    gas_viscosity: ArrayLike,
    roughness: ArrayLike | None = None,
) -> Array:
    """Frictional gradient [Pa/m] of gas and liquid in a horizontal pipe, with the sign of their joint flow [kg/s].

    This is `chisholm_pressure_gradient`, with each phase's Darcy factor 64/Re or, as the method was fitted,
    0.184/Re^0.2. Given a `roughness` [m], it is `darcy_friction_factor` instead. Factor and C change smoothly between
    Re 2100 and 4000, so the gradient is continuous, rises with flow and falls with bore.
    Valid within 50 % up to a bore of 0.1 m, while the gas's density changes little; it is high for stratified, wavy and
    slug flow, and low for annular flow.
    NaN for a negative roughness, and unless 0 ≤ quality ≤ 1 and bore and properties are positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, eqs. 6-131 to 6-134; the factors as in fluids.

    >>> fluids = dict(liquid_density=1000.0, gas_density=1.2, liquid_viscosity=1e-3, gas_viscosity=1.8e-5)
    >>> print(f"{lockhart_martinelli_pressure_gradient(mass_flow=1.0, quality=0.02, diameter=0.05, **fluids):.0f}")
    785
    """
    flow, diameter, mixture, possible = _mixture(
        mass_flow, diameter, quality, liquid_density, gas_density, liquid_viscosity, gas_viscosity, roughness=roughness
    )
    return nan_unless(possible & (diameter > 0), mixture.resistance(flow, diameter) * flow * (1 / diameter) ** 4)


def martinelli_parameter(
    *,
    mass_flow: ArrayLike,
    quality: ArrayLike,
    diameter: ArrayLike,
    liquid_density: ArrayLike,
    gas_density: ArrayLike,
    liquid_viscosity: ArrayLike,
    gas_viscosity: ArrayLike,
    roughness: ArrayLike | None = None,
) -> Array:
    """Lockhart and Martinelli's X, with the friction factors of `lockhart_martinelli_pressure_gradient`.

        X = √((dp/dz)_L/(dp/dz)_G), each phase flowing alone

    Infinite with no gas, and NaN where that gradient is.
    Source: Perry's Chemical Engineers' Handbook, section 6, eq. 6-131.

    >>> fluids = dict(liquid_density=1000.0, gas_density=1.2, liquid_viscosity=1e-3, gas_viscosity=1.8e-5)
    >>> print(f"{martinelli_parameter(mass_flow=1.0, quality=0.02, diameter=0.05, **fluids):.3f}")
    1.719
    """
    flow, diameter, mixture, possible = _mixture(
        mass_flow, diameter, quality, liquid_density, gas_density, liquid_viscosity, gas_viscosity, roughness=roughness
    )
    liquid, gas, _ = mixture.alone(flow, diameter)
    return nan_unless(possible & (diameter > 0), power_from_zero(liquid / gas, 0.5, jnp.power))


def lockhart_martinelli_holdup(martinelli: ArrayLike) -> Array:
    """Share of a horizontal pipe's volume that holds liquid, from the `martinelli_parameter`.

        R_L = 1/(1 + 1/(0.28 X^0.71))

    It may be high for liquids more viscous than water, and low for bores above 25 mm. NaN for X < 0.
    Source: Butterworth's fit to Lockhart and Martinelli's curve; within 12 % of the fit in fluids for 0.1 < X < 10.

    >>> print(f"{lockhart_martinelli_holdup(1.0):.3f}")
    0.219
    """
    (x,) = floats(martinelli)
    full = x == jnp.inf
    ratio = 0.28 * power_from_zero(jnp.where(full, 1, x), 0.71, jnp.power)
    return nan_unless(x >= 0, jnp.where(full, 1, ratio / (1 + ratio)))


@tuned_jit
def lockhart_martinelli_mass_flow(
    *,
    pressure_gradient: ArrayLike,
    quality: ArrayLike,
    diameter: ArrayLike,
    liquid_density: ArrayLike,
    gas_density: ArrayLike,
    liquid_viscosity: ArrayLike,
    gas_viscosity: ArrayLike,
    roughness: ArrayLike | None = None,
) -> Array:
    """The one flow [kg/s] of both phases at which `lockhart_martinelli_pressure_gradient` is the given one [Pa/m].

    It has the sign of the gradient, and the laminar slope at zero. NaN where that function is.

    >>> fluids = dict(liquid_density=1000.0, gas_density=1.2, liquid_viscosity=1e-3, gas_viscosity=1.8e-5)
    >>> print(f"{lockhart_martinelli_mass_flow(pressure_gradient=785.0, quality=0.02, diameter=0.05, **fluids):.3f}")
    1.000
    """
    properties = liquid_density, gas_density, liquid_viscosity, gas_viscosity
    gradient, diameter, mixture, possible = _mixture(
        pressure_gradient, diameter, quality, *properties, roughness=roughness
    )
    least = mixture.laminar_resistance()
    laminar = nan_unless(possible & (diameter > 0), gradient * diameter**4 / least)

    def excess(x: Array) -> Array:
        return x + jnp.log(mixture.resistance(laminar * jnp.exp(x), diameter) / least)

    zero = jnp.zeros_like(laminar)
    return laminar * jnp.exp(root_between(excess, -excess(zero) - _SLACK, zero + _SLACK))


@tuned_jit
def lockhart_martinelli_diameter(
    *,
    pressure_gradient: ArrayLike,
    mass_flow: ArrayLike,
    quality: ArrayLike,
    liquid_density: ArrayLike,
    gas_density: ArrayLike,
    liquid_viscosity: ArrayLike,
    gas_viscosity: ArrayLike,
    roughness: ArrayLike | None = None,
) -> Array:
    """The one bore [m] at which `lockhart_martinelli_pressure_gradient` is the given one [Pa/m].

    NaN where that function is, and unless flow and gradient are both positive or both negative.

    >>> fluids = dict(liquid_density=1000.0, gas_density=1.2, liquid_viscosity=1e-3, gas_viscosity=1.8e-5)
    >>> print(f"{lockhart_martinelli_diameter(pressure_gradient=785.0, mass_flow=1.0, quality=0.02, **fluids):.4f}")
    0.0500
    """
    properties = liquid_density, gas_density, liquid_viscosity, gas_viscosity
    gradient, flow, mixture, possible = _mixture(
        pressure_gradient, mass_flow, quality, *properties, roughness=roughness
    )
    least = mixture.laminar_resistance()
    laminar = nan_unless(possible & (flow * gradient > 0), (least * flow / gradient) ** 0.25)

    def excess(x: Array) -> Array:
        return x - jnp.log(mixture.resistance(flow, laminar * jnp.exp(x)) / least) / 4

    zero = jnp.zeros_like(laminar)
    return laminar * jnp.exp(root_between(excess, zero - _SLACK, _SLACK - excess(zero)))


def condensing_pressure_gradient(
    *,
    mass_flow: ArrayLike,
    quality: ArrayLike,
    quality_gradient: ArrayLike,
    diameter: ArrayLike,
    liquid_density: ArrayLike,
    gas_density: ArrayLike,
    liquid_viscosity: ArrayLike,
    gas_viscosity: ArrayLike,
    roughness: ArrayLike | None = None,
) -> Array:
    """Fall of pressure [Pa/m] along a horizontal pipe in which vapour condenses as an annular film.

        -dp/dz = `lockhart_martinelli_pressure_gradient` + G² (1/ρ_G - 1/ρ_L) dx/dz

    `quality_gradient`, dx/dz [1/m], is negative in a condenser, where the slowing stream recovers pressure. Integrate
    along the pipe for the drop. NaN for a negative flow, and where the frictional gradient is.
    Source: Perry's Chemical Engineers' Handbook, section 6, before eq. 6-144.

    >>> fluids = dict(liquid_density=958.0, gas_density=0.6, liquid_viscosity=2.8e-4, gas_viscosity=1.2e-5)
    >>> tube = dict(mass_flow=0.01, quality=0.5, quality_gradient=-0.1, diameter=0.02)
    >>> print(f"{condensing_pressure_gradient(**tube, **fluids):.0f}")
    201
    """
    flow, change, diameter, rho_l, rho_g = floats(mass_flow, quality_gradient, diameter, liquid_density, gas_density)
    friction = lockhart_martinelli_pressure_gradient(
        mass_flow=flow,
        quality=quality,
        diameter=diameter,
        liquid_density=rho_l,
        gas_density=rho_g,
        liquid_viscosity=liquid_viscosity,
        gas_viscosity=gas_viscosity,
        roughness=roughness,
    )
    flux = 4 * flow / (jnp.pi * diameter**2)
    return nan_unless((flow >= 0) & ~jnp.isnan(friction), friction + flux**2 * (1 / rho_g - 1 / rho_l) * change)


def condensing_downflow_pressure_gradient(
    *,
    mass_flow: ArrayLike,
    quality: ArrayLike,
    diameter: ArrayLike,
    gas_density: ArrayLike,
    friction_factor: ArrayLike,
    quality_gradient: ArrayLike = 0.0,
    gas_density_gradient: ArrayLike = 0.0,
) -> Array:
    """Fall of pressure [Pa/m] down a vertical tube in which vapour condenses as a thin film, from the vapour alone.

        -dp/dz = f G_G²/(2 D ρ_G) + d(G_G²/ρ_G)/dz,   G_G = x G

    f is the Darcy factor of the vapour on the film, such as `wallis_film_friction_factor`. The gradients of quality
    [1/m] and density [kg/m⁴] are along the flow; Perry counts only the second. The vapour's weight is left out.
    NaN for a negative flow or factor, and unless 0 ≤ quality ≤ 1 and bore and density are positive.
    Source: Perry's Chemical Engineers' Handbook, section 6, eq. 6-144.

    >>> tube = dict(mass_flow=0.01, quality=0.5, diameter=0.02, gas_density=0.6)
    >>> print(f"{condensing_downflow_pressure_gradient(friction_factor=0.05, **tube):.0f}")
    528
    """
    flow, x, diameter, density, factor, change, compression = floats(
        mass_flow, quality, diameter, gas_density, friction_factor, quality_gradient, gas_density_gradient
    )
    flux = 4 * flow / (jnp.pi * diameter**2)
    gradient = flux**2 * x / density * (x * (factor / (2 * diameter) - compression / density) + 2 * change)
    return nan_unless((flow >= 0) & (x >= 0) & (x <= 1) & (diameter > 0) & (density > 0) & (factor >= 0), gradient)


def wallis_film_friction_factor(*, thickness: ArrayLike, diameter: ArrayLike) -> Array:
    """Darcy friction factor of turbulent gas on a wavy annular film of a given thickness [m].

        f = 0.02 (1 + 300 δ/D)

    Valid for thin films. NaN unless 0 ≤ δ < D/2.
    Source: Wallis, as in other public programs; not compared with Perry's chart for condensing downflow.

    >>> print(f"{wallis_film_friction_factor(thickness=1e-4, diameter=0.02):.3f}")
    0.050
    """
    thickness, diameter = floats(thickness, diameter)
    return nan_unless((thickness >= 0) & (2 * thickness < diameter), 0.02 * (1 + 300 * thickness / diameter))
