"""Countercurrent towers on any `EquilibriumCurve`.

Compositions are mole ratios, and `liquid_to_gas` is the ratio L/V of the solute-free molar flows.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.mass._curves import EquilibriumCurve, interface_liquid
from jaxflow.mass._two_film import GasAndLiquid
from jaxflow.numerics import bracketed_root
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._compile import tuned_jit
from jaxflow.numerics._implicit import linearize
from jaxflow.numerics._quadrature import gauss_rule

_SCAN_STEPS = 64
_NODES = 192
_NODE_REACH = 3.7  # the outermost nodes are then 1e-17 of the tower from its ends


class StageProfile(NamedTuple):
    """The ideal plates needed, and the mole ratios that leave each, from the top down along the last axis.

    Past the last plate needed, the profiles repeat its values.
    """

    stages: Array
    gas: Array
    liquid: Array


def _batched(curve: EquilibriumCurve, *values: ArrayLike) -> list[Array]:
    """The values with the type and shape of the whole batch, which the curve's own constants may widen."""
    arrays = floats(*values)
    probe = jax.eval_shape(curve.gas, arrays[0])
    shape, dtype = jnp.broadcast_shapes(probe.shape, *(x.shape for x in arrays)), jnp.result_type(probe, *arrays)
    return [jnp.broadcast_to(x, shape).astype(dtype) for x in arrays]


def _greatest(function: Callable[[Array], Array], lower: Array, upper: Array) -> Array:
    """The maximum between two ends: a scan, then the root of the slope beside its best point."""

    def along(t: Array) -> Array:
        return function(jnp.where(t < 0.5, lower + t * (upper - lower), upper - (1 - t) * (upper - lower)))

    def slope(t: Array) -> Array:
        return linearize(along, t, elementwise=True)[1]

    scan = jnp.linspace(0, 1, _SCAN_STEPS + 1, dtype=lower.dtype)
    best = scan[jnp.argmax(along(scan.reshape(-1, *[1] * lower.ndim)), axis=0)]
    left, right = ends = jnp.clip(jnp.stack([best - 1 / _SCAN_STEPS, best + 1 / _SCAN_STEPS]), 0, 1)
    rising, falling = slope(ends)
    turns = (rising > 0) & (falling < 0)
    return along(bracketed_root(lambda t, _: jnp.where(turns, slope(t), best - t), left, right))


@tuned_jit
def curved_minimum_liquid_to_gas(
    curve: EquilibriumCurve, *, gas_inlet: ArrayLike, gas_outlet: ArrayLike, liquid_inlet: ArrayLike
) -> Array:
    """The least L/V of an absorber, whether it pinches at the bottom or on a tangent part of the way up.

        (L/V)_min = the greatest (Y*(X) - Y_out)/(X - X_in), for Y*(X) from Y_out to Y_in

    NaN unless Y*(X_in) < Y_out ≤ Y_in and the curve covers all three.
    Source: Liu and Li, Principles of Environmental Engineering, fig. 4.16.

    >>> from jaxflow.mass import henry_curve
    >>> duty = dict(gas_inlet=0.05, gas_outlet=0.0025, liquid_inlet=0.0)
    >>> print(f"{curved_minimum_liquid_to_gas(henry_curve(0.2), **duty):.3f}")
    0.162
    """
    y_in, y_out, x_in = _batched(curve, gas_inlet, gas_outlet, liquid_inlet)
    ratio = _greatest(lambda x: (curve.gas(x) - y_out) / (x - x_in), *curve.liquid(jnp.stack([y_out, y_in])))
    return nan_unless((y_out > curve.gas(x_in)) & (y_out <= y_in), ratio)


@tuned_jit
def curved_minimum_gas_to_liquid(
    curve: EquilibriumCurve, *, liquid_inlet: ArrayLike, liquid_outlet: ArrayLike, gas_inlet: ArrayLike
) -> Array:
    """The least V/L of a stripper, whether it pinches at the top or on a tangent part of the way down.

        (V/L)_min = the greatest (X - X_out)/(Y*(X) - Y_in), for X from X_out to X_in

    NaN unless 0 ≤ Y_in < Y*(X_out), X_out ≤ X_in and the curve covers both liquids.
    Source: Liu and Li, Principles of Environmental Engineering, section 4.6.2.1.

    >>> from jaxflow.mass import henry_curve
    >>> duty = dict(liquid_inlet=0.05, liquid_outlet=0.0025, gas_inlet=0.0)
    >>> print(f"{curved_minimum_gas_to_liquid(henry_curve(5.0), **duty):.3f}")
    0.162
    """
    x_in, x_out, y_in = _batched(curve, liquid_inlet, liquid_outlet, gas_inlet)
    ratio = _greatest(lambda x: (x - x_out) / (curve.gas(x) - y_in), x_out, x_in)
    return nan_unless((y_in >= 0) & (y_in < curve.gas(x_out)) & (x_out <= x_in), ratio)


def _transfer_units(
    force: Callable[[Array, Array], Array], change: Array, y_in: Array, y_out: Array, x_in: Array, x_out: Array
) -> Array:
    """`change` times the mean of 1/force(Y, X) along the operating line.

    The nodes crowd geometrically towards both ends, where the force may nearly vanish.
    """
    reach = jnp.asarray(_NODE_REACH, change.dtype)
    nodes, weights = (x.reshape(-1, *[1] * change.ndim) for x in gauss_rule(_NODES, -reach, reach))
    nearer = jax.nn.sigmoid(-2 * jnp.abs(jnp.sinh(nodes)))  # the share of the tower from a node to the nearer end
    weights *= 2 * jnp.cosh(nodes) * nearer * (1 - nearer)

    def between(top: Array, bottom: Array) -> Array:
        return jnp.where(nodes < 0, top + nearer * (bottom - top), bottom - nearer * (bottom - top))

    forces = force(between(y_out, y_in), between(x_in, x_out))
    driven = jnp.all((forces != 0) & (jnp.sign(forces) * change >= 0), axis=0)
    balanced = jnp.sign(y_in - y_out) == jnp.sign(x_out - x_in)
    possible = driven & balanced & (y_in >= 0) & (y_out >= 0) & (x_in >= 0) & (x_out >= 0)
    return nan_unless(possible, change * jnp.sum(weights / forces, axis=0))


@tuned_jit
def curved_gas_transfer_units(
    curve: EquilibriumCurve,
    *,
    gas_inlet: ArrayLike,
    gas_outlet: ArrayLike,
    liquid_inlet: ArrayLike,
    liquid_outlet: ArrayLike,
) -> Array:
    """Overall gas-side transfer units N_OG of an absorber or a stripper with these four mole ratios at its ends.

        N_OG = ∫ dY/(Y - Y*), from Y_out to Y_in

    The quadrature is of fixed order. On a smooth curve its error is below 1e-8 down to 1.01 times the least flow.
    Within 0.01 % of a pinch on a tangent, to either side, it gives some hundreds of units or more and no accuracy.
    NaN if the operating line touches the curve, runs beyond it, or does not balance.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 4.65 to 4.68.

    >>> from jaxflow.mass import henry_curve
    >>> ends = dict(gas_inlet=0.05, gas_outlet=0.0025, liquid_inlet=0.0, liquid_outlet=0.2255)
    >>> print(f"{curved_gas_transfer_units(henry_curve(0.2), **ends):.2f}")
    9.68
    """
    ends = _batched(curve, gas_inlet, gas_outlet, liquid_inlet, liquid_outlet)
    return _transfer_units(lambda y, x: y - curve.gas(x), ends[0] - ends[1], *ends)


@tuned_jit
def curved_liquid_transfer_units(
    curve: EquilibriumCurve,
    *,
    gas_inlet: ArrayLike,
    gas_outlet: ArrayLike,
    liquid_inlet: ArrayLike,
    liquid_outlet: ArrayLike,
) -> Array:
    """Overall liquid-side transfer units N_OL, otherwise as `curved_gas_transfer_units`.

        N_OL = ∫ dX/(X* - X), from X_in to X_out

    >>> from jaxflow.mass import henry_curve
    >>> ends = dict(liquid_inlet=0.05, liquid_outlet=0.0025, gas_inlet=0.0, gas_outlet=0.2255)
    >>> print(f"{curved_liquid_transfer_units(henry_curve(5.0), **ends):.2f}")
    9.68
    """
    ends = _batched(curve, gas_inlet, gas_outlet, liquid_inlet, liquid_outlet)
    return _transfer_units(lambda y, x: curve.liquid(y) - x, ends[3] - ends[2], *ends)


@tuned_jit
def curved_film_transfer_units(
    curve: EquilibriumCurve,
    *,
    gas_inlet: ArrayLike,
    gas_outlet: ArrayLike,
    liquid_inlet: ArrayLike,
    liquid_outlet: ArrayLike,
    gas_coefficient: ArrayLike,
    liquid_coefficient: ArrayLike,
) -> GasAndLiquid:
    """Transfer units N_G and N_L of the two films, whose heights stay constant where overall ones do not.

        N_G = ∫ dY/(Y - Y_i),  N_L = ∫ dX/(X_i - X)

    The interface is that of `curved_two_film_interface`; only the ratio of k_X to k_Y matters.
    NaN where it or `curved_gas_transfer_units` is.
    Source: Liu and Li, Principles of Environmental Engineering, eqs. 4.75 and 4.76.

    >>> from jaxflow.mass import henry_curve
    >>> ends = dict(gas_inlet=0.02, gas_outlet=0.002, liquid_inlet=0.0, liquid_outlet=0.018)
    >>> units = curved_film_transfer_units(henry_curve(1.0), **ends, gas_coefficient=1.0, liquid_coefficient=3.0)
    >>> print(f"{units.gas:.1f} {units.liquid:.1f}")
    12.0 36.0
    """
    *ends, k_gas, k_liquid = _batched(
        curve, gas_inlet, gas_outlet, liquid_inlet, liquid_outlet, gas_coefficient, liquid_coefficient
    )
    ratio = nan_unless((k_gas > 0) & (k_liquid > 0), k_liquid / k_gas)
    changes = jnp.stack([(ends[0] - ends[1]) / ratio, ends[3] - ends[2]])
    direction = jnp.where(changes[1] < 0, -1, 1).astype(ratio.dtype)
    per_change = _transfer_units(lambda y, x: interface_liquid(curve, y, x, ratio) - x, direction, *ends)
    return GasAndLiquid(*(changes * direction * per_change))


@partial(tuned_jit, static_argnames="max_stages")
def step_stages(
    curve: EquilibriumCurve,
    *,
    gas_inlet: ArrayLike,
    gas_outlet: ArrayLike,
    liquid_inlet: ArrayLike,
    liquid_outlet: ArrayLike,
    max_stages: int = 50,
) -> StageProfile:
    """The ideal plates of an absorber or a stripper, stepped off from the top as on a McCabe-Thiele diagram.

        X_k = X*(Y_k),  Y_(k+1) = Y_out + (L/V) (X_k - X_in),  Y_1 = Y_out

    The last plate counts by the share of its step in X that is needed. So the count has a kink at each whole number,
    and only there does it equal Kremser's. NaN if `max_stages` do not reach the outlet, as at a pinch.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 4.83 and fig. 4.24.

    >>> from jaxflow.mass import henry_curve
    >>> ends = dict(gas_inlet=0.02, gas_outlet=0.002, liquid_inlet=0.0, liquid_outlet=0.009)
    >>> print(f"{step_stages(henry_curve(1.0), **ends).stages:.3f}")
    2.375
    """
    y_in, y_out, x_in, x_out = _batched(curve, gas_inlet, gas_outlet, liquid_inlet, liquid_outlet)

    def plate(above: tuple[Array, Array, Array], _: None) -> tuple[tuple[Array, Array, Array], tuple[Array, Array]]:
        gas, reached, count = above  # `reached` is the share of the liquid's whole change
        needed = reached < 1
        gas = jnp.where(needed, y_out + reached * (y_in - y_out), gas)
        liquid = curve.liquid(gas)
        following = (liquid - x_in) / (x_out - x_in)
        last = needed & (following >= 1)
        count += jnp.where(last, (1 - reached) / jnp.where(last, following - reached, 1), needed)
        return (gas, following, count), (gas, liquid)

    zero = jnp.zeros_like(y_out)
    (_, reached, count), profiles = jax.lax.scan(plate, (y_out, zero, zero), length=max_stages)
    balanced = jnp.sign(y_in - y_out) == jnp.sign(x_out - x_in)
    possible = (reached >= 1) & balanced & (y_in >= 0) & (x_in >= 0) & (x_out >= 0) & (x_out != x_in)
    return StageProfile(nan_unless(possible, count), *(jnp.moveaxis(nan_unless(possible, x), 0, -1) for x in profiles))


def _outlets(size: Callable[..., Array], curve: EquilibriumCurve, *given: ArrayLike) -> GasAndLiquid:
    """The outlets for which `size`, of the four ends, is that of the tower."""
    y_in, x_in, ratio, wanted = _batched(curve, *given)
    floor = nan_unless((ratio > 0) & (wanted > 0), curve.gas(x_in))

    def leaving(decay: Array) -> GasAndLiquid:
        return GasAndLiquid(floor + (y_in - floor) * jnp.exp(-decay), x_in - (y_in - floor) * jnp.expm1(-decay) / ratio)

    def excess(decay: Array, _: None) -> Array:
        gas, liquid = leaving(decay)
        needed = size(curve, gas_inlet=y_in, gas_outlet=gas, liquid_inlet=x_in, liquid_outlet=liquid)
        # Past a pinch no size will do, and the bracket must still have a sign there.
        finite = jnp.where(jnp.isnan(needed), 1, (needed - wanted) / (needed + wanted))
        return jnp.where(decay == 0, -1, finite)

    return leaving(bracketed_root(excess, jnp.zeros_like(y_in), 40.0, start=0.5))


@tuned_jit
def curved_packed_outlets(
    curve: EquilibriumCurve,
    *,
    gas_inlet: ArrayLike,
    liquid_inlet: ArrayLike,
    liquid_to_gas: ArrayLike,
    transfer_units: ArrayLike,
) -> GasAndLiquid:
    """The mole ratios that leave an absorber or stripper of N_OG units: the inverse of `curved_gas_transfer_units`.

    NaN unless L/V and N_OG are positive and the curve covers the liquid from end to end; and for inlets already in
    equilibrium, or a tower so tall that it is pinched to within rounding error.

    >>> from jaxflow.mass import henry_curve
    >>> tower = dict(liquid_to_gas=0.2106, transfer_units=9.681)
    >>> print(f"{curved_packed_outlets(henry_curve(0.2), gas_inlet=0.05, liquid_inlet=0.0, **tower).gas:.5f}")
    0.00250
    """
    return _outlets(curved_gas_transfer_units, curve, gas_inlet, liquid_inlet, liquid_to_gas, transfer_units)


@partial(tuned_jit, static_argnames="max_stages")
def curved_plate_outlets(
    curve: EquilibriumCurve,
    *,
    gas_inlet: ArrayLike,
    liquid_inlet: ArrayLike,
    liquid_to_gas: ArrayLike,
    stages: ArrayLike,
    max_stages: int = 50,
) -> GasAndLiquid:
    """The mole ratios that leave an absorber or stripper of so many ideal plates: the inverse of `step_stages`.

    NaN as for `curved_packed_outlets`, and unless `stages` is below `max_stages`.

    >>> from jaxflow.mass import henry_curve
    >>> tower = dict(liquid_to_gas=2.0, stages=2.375)
    >>> print(f"{curved_plate_outlets(henry_curve(1.0), gas_inlet=0.02, liquid_inlet=0.0, **tower).gas:.5f}")
    0.00200
    """

    def count(curve: EquilibriumCurve, **ends: Array) -> Array:
        return step_stages(curve, **ends, max_stages=max_stages).stages

    return _outlets(count, curve, gas_inlet, liquid_inlet, liquid_to_gas, stages)
