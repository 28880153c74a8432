"""The flow, bore or length of a line from its pressure drop. Each inverts `pipe_pressure_drop` exactly."""

from collections.abc import Callable
from typing import NamedTuple

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.flow._colebrook import ROUGHNESS_DIVISOR
from jaxflow.flow._friction import LAMINAR_POISEUILLE_NUMBER
from jaxflow.flow._line import hydrostatic_pressure, pipe_pressure_drop
from jaxflow.numerics import bracketed_root
from jaxflow.numerics._arrays import epsilon, floats, nan_unless
from jaxflow.numerics._compile import tuned_jit
from jaxflow.numerics._elementary import log, power

_TYPICAL_FRICTION_FACTOR = 0.02


class Resistance(NamedTuple):
    """Coefficients of simple laws that bracket a solve and start it.

    Since f ≥ 64/Re, the loss is at least (wall + fitting) Q + inertia Q². Turbulent flow loses about
    (inertia + typical_wall) Q².
    """

    wall: Array
    fitting: Array
    inertia: Array
    typical_wall: Array

    def largest_flow(self, loss: Array) -> Array:
        """A flow that loses at least `loss`, which is not negative."""
        return jnp.fmin(loss / (self.wall + self.fitting), jnp.sqrt(loss / self.inertia))


class Line(NamedTuple):
    """The arguments of `pipe_pressure_drop` that friction depends on."""

    diameter: Array
    length: Array
    density: Array
    viscosity: Array
    roughness: Array
    loss_coefficient: Array
    laminar_loss_coefficient: Array

    def loss(self, flow: ArrayLike) -> Array:
        return pipe_pressure_drop(flow=flow, **self._asdict())

    def resistance(self) -> Resistance:
        per_area = 4 / (jnp.pi * self.diameter**2)
        viscous, inertial = self.viscosity * per_area / (2 * self.diameter), self.density * per_area**2 / 2
        bores = self.length / self.diameter
        return Resistance(
            wall=viscous * LAMINAR_POISEUILLE_NUMBER * bores,
            fitting=viscous * self.laminar_loss_coefficient,
            inertia=inertial * self.loss_coefficient,
            typical_wall=inertial * _TYPICAL_FRICTION_FACTOR * bores,
        )


def flow_for_loss(loss_at: Callable[[Array], Array], loss: Array, resistance: Resistance) -> Array:
    """The flow at which `loss_at`, an odd and rising function, equals `loss`."""
    size, sign = jnp.abs(loss), jnp.sign(loss)
    largest = resistance.largest_flow(size)
    start = jnp.fmin(largest, jnp.sqrt(size / (resistance.inertia + resistance.typical_wall)))
    # The bound is the root itself in laminar flow, so doubling it keeps the sign change safe from rounding.
    return bracketed_root(lambda flow, _: loss_at(flow) - loss, 0.0, 2 * sign * largest, start=sign * start)


@tuned_jit
def flow_from_pressure_drop(
    *,
    pressure_drop: ArrayLike,
    diameter: ArrayLike,
    length: ArrayLike,
    density: ArrayLike,
    viscosity: ArrayLike,
    roughness: ArrayLike,
    loss_coefficient: ArrayLike = 0.0,
    laminar_loss_coefficient: ArrayLike = 0.0,
    rise: ArrayLike = 0.0,
) -> Array:
    """Flow [m³/s] at which `pipe_pressure_drop` equals the given inlet less outlet pressure [Pa].

        Δp = (f L/D + K + K₁/Re) ρ V |V|/2 + ρ g rise,  solved for Q

    Every drop has exactly one flow, in any regime. It is negative if the drop cannot lift the fluid, and
    passes through zero with the laminar slope. To hold f fixed, give zero length and add f L/D to K;
    the slope at zero flow is then infinite.
    NaN for a line with no resistance, and where `pipe_pressure_drop` is.
    Source: Perry's Chemical Engineers' Handbook, section 6, eqs. 6-32, 6-89 and 6-90.

    >>> line = dict(diameter=0.05, length=100.0, roughness=45e-6, density=1000.0, viscosity=1e-3)
    >>> print(f"{flow_from_pressure_drop(pressure_drop=24570.0, **line):.5f}")
    0.00200
    """
    pressure_drop, rise, *pipe = floats(
        pressure_drop,
        rise,
        diameter,
        length,
        density,
        viscosity,
        roughness,
        loss_coefficient,
        laminar_loss_coefficient,
    )
    line = Line(*pipe)
    loss = pressure_drop - hydrostatic_pressure(height=rise, density=line.density)
    return flow_for_loss(line.loss, loss, line.resistance())


@tuned_jit
def diameter_from_pressure_drop(
    *,
    pressure_drop: ArrayLike,
    flow: ArrayLike,
    length: ArrayLike,
    density: ArrayLike,
    viscosity: ArrayLike,
    roughness: ArrayLike,
    loss_coefficient: ArrayLike = 0.0,
    laminar_loss_coefficient: ArrayLike = 0.0,
    rise: ArrayLike = 0.0,
) -> Array:
    """Bore [m] at which `pipe_pressure_drop` equals the given inlet less outlet pressure [Pa].

        Δp = (f L/D + K + K₁/Re) ρ V |V|/2 + ρ g rise,  solved for D

    Any larger bore loses less, in any regime. The roughness [m] and the coefficients are held fixed.
    NaN at zero flow, unless Δp - ρ g rise has the sign of the flow, for a line with no resistance, and
    where `pipe_pressure_drop` is.
    Source: Perry's Chemical Engineers' Handbook, section 6, eqs. 6-32, 6-89 and 6-90.

    >>> line = dict(flow=0.002, length=100.0, roughness=45e-6, density=1000.0, viscosity=1e-3)
    >>> print(f"{diameter_from_pressure_drop(pressure_drop=24570.0, **line):.4f}")
    0.0500
    """
    pressure_drop, flow, rise, *pipe = floats(
        pressure_drop,
        flow,
        rise,
        1.0,
        length,
        density,
        viscosity,
        roughness,
        loss_coefficient,
        laminar_loss_coefficient,
    )
    line = Line(*pipe)
    loss = pressure_drop - hydrostatic_pressure(height=rise, density=line.density)

    def excess(diameter: Array, _: None = None) -> Array:
        return log(line._replace(diameter=diameter).loss(flow) / loss)

    # Each term of the loss at a bore of 1 m falls as a power of the bore, and none can exceed the whole.
    unit, conductance = line.resistance(), flow / loss
    smallest = jnp.maximum(
        power((unit.wall + unit.inertia * jnp.abs(flow)) * conductance, 1 / 4),
        power(unit.fitting * conductance, 1 / 3),
    )
    lower = jnp.maximum(smallest / 2, line.roughness * ((1 + epsilon(loss) ** 0.5) / ROUGHNESS_DIVISOR))
    upper = 2 * lower * jnp.exp(excess(lower) / 3)  # no term falls more slowly than 1/D³
    start = jnp.maximum(smallest, power(unit.typical_wall * jnp.abs(flow) * conductance, 1 / 5))
    return bracketed_root(excess, lower, upper, start=start)


@tuned_jit
def length_from_pressure_drop(
    *,
    pressure_drop: ArrayLike,
    flow: ArrayLike,
    diameter: ArrayLike,
    density: ArrayLike,
    viscosity: ArrayLike,
    roughness: ArrayLike,
    loss_coefficient: ArrayLike = 0.0,
    laminar_loss_coefficient: ArrayLike = 0.0,
    rise: ArrayLike = 0.0,
) -> Array:
    """Length [m] at which `pipe_pressure_drop` equals the given inlet less outlet pressure [Pa].

        L = (D/f) ((Δp - ρ g rise)/(ρ V |V|/2) - K - K₁/Re)

    Valid in any regime. NaN at zero flow, if rise and fittings alone take more than the drop, and where
    `pipe_pressure_drop` is.
    Source: Perry's Chemical Engineers' Handbook, section 6, eqs. 6-32, 6-89 and 6-90.

    >>> line = dict(flow=0.002, diameter=0.05, roughness=45e-6, density=1000.0, viscosity=1e-3)
    >>> print(f"{length_from_pressure_drop(pressure_drop=24570.0, **line):.1f}")
    100.0
    """
    pressure_drop, flow = floats(pressure_drop, flow)
    pipe = {
        "flow": flow,
        "diameter": diameter,
        "density": density,
        "viscosity": viscosity,
        "roughness": roughness,
    }
    fixed = pipe_pressure_drop(
        length=0.0,
        loss_coefficient=loss_coefficient,
        laminar_loss_coefficient=laminar_loss_coefficient,
        rise=rise,
        **pipe,
    )
    length = (pressure_drop - fixed) / pipe_pressure_drop(length=1.0, **pipe)
    return nan_unless((flow != 0) & (length >= 0), length)


@tuned_jit
def flow_from_pumping_power(
    *,
    power: ArrayLike,
    diameter: ArrayLike,
    length: ArrayLike,
    density: ArrayLike,
    viscosity: ArrayLike,
    roughness: ArrayLike,
    loss_coefficient: ArrayLike = 0.0,
    laminar_loss_coefficient: ArrayLike = 0.0,
    rise: ArrayLike = 0.0,
    pressure_rise: ArrayLike = 0.0,
    efficiency: ArrayLike = 1.0,
) -> Array:
    """Forward flow [m³/s] that a pump drawing the given power [W] drives through a line.

        η P = Q (Δp(Q) + pressure_rise),  solved for Q

    Δp is `pipe_pressure_drop`, and `pressure_rise` [Pa] is the pressure at delivery less that at the source.
    There is exactly one such flow, downhill too. The efficiency is taken as constant: no pump curve enters.
    NaN unless the power is positive and 0 < η ≤ 1, and where `pipe_pressure_drop` is.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 2.34b and 2.35.

    >>> line = dict(diameter=0.05, length=100.0, roughness=45e-6, density=1000.0, viscosity=1e-3)
    >>> print(f"{flow_from_pumping_power(power=70.2, efficiency=0.7, **line):.5f}")
    0.00200
    """
    power, efficiency, pressure_rise, rise, *pipe = floats(
        power,
        efficiency,
        pressure_rise,
        rise,
        diameter,
        length,
        density,
        viscosity,
        roughness,
        loss_coefficient,
        laminar_loss_coefficient,
    )
    line = Line(*pipe)
    work = nan_unless((power > 0) & (efficiency > 0) & (efficiency <= 1), efficiency * power)
    static = pressure_rise + hydrostatic_pressure(height=rise, density=line.density)

    # Beyond `level` friction alone absorbs the work; beyond `downhill` it outweighs any help from the ends.
    resistance = line.resistance()
    level = jnp.minimum(jnp.sqrt(work / (resistance.wall + resistance.fitting)), jnp.cbrt(work / resistance.inertia))
    downhill = resistance.largest_flow(jnp.maximum(-static, 0))
    largest = jnp.where(static > 0, jnp.minimum(level, work / static), level + downhill)
    start = jnp.minimum(largest, jnp.cbrt(work / (resistance.inertia + resistance.typical_wall)))
    return bracketed_root(lambda flow, _: flow * (line.loss(flow) + static) - work, 0.0, 2 * largest, start=start)
