"""The constants of a rate law from laboratory readings, which lie along the last axis."""

from collections.abc import Sequence
from typing import NamedTuple

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import MOLAR_GAS_CONSTANT
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._compile import tuned_jit
from jaxflow.numerics._regression import linear_fit, nonlinear_fit
from jaxflow.reactors._integrated import damkohler_for, share_left
from jaxflow.reactors._rates import SaturationKinetics, michaelis_menten_rate


class ArrheniusFit(NamedTuple):
    """E [J/mol] and A; and the rate constant at the centre [K] of the readings, which is known far better than A."""

    activation_energy: Array
    pre_exponential_factor: Array
    reference_temperature: Array
    rate_constant: Array


class PowerLawFit(NamedTuple):
    """k [concentration^(1 - n)/s] and the order n; for several reactants, their orders along the last axis."""

    rate_constant: Array
    order: Array


class BatchFit(NamedTuple):
    """k [concentration^(1 - n)/s], n, the concentration at time 0, and the root mean square error in concentration."""

    rate_constant: Array
    order: Array
    initial_concentration: Array
    rms_error: Array


class MaintenanceFit(NamedTuple):
    """The true yield of cells on substrate, and the substrate used for maintenance [kg/(kg s)]."""

    cell_yield: Array
    maintenance_uptake: Array


def _readings(fewest: int, *columns: ArrayLike) -> list[Array]:
    arrays = jnp.broadcast_arrays(*floats(*columns))
    if arrays[0].ndim == 0 or arrays[0].shape[-1] < fewest:
        raise ValueError(f"give at least {fewest} readings, along the last axis")
    return list(arrays)


def _positive(x: Array) -> Array:
    return nan_unless(x > 0, x)


def _line(x: Array, y: Array) -> tuple[Array, ...]:
    """Intercept and slope."""
    return linear_fit([jnp.ones_like(x), x], y)


@tuned_jit
def fit_arrhenius(*, temperature: ArrayLike, rate_constant: ArrayLike) -> ArrheniusFit:
    """The Arrhenius law that best fits rate constants at two or more temperatures [K].

        ln k = ln A - E/(R T),  by least squares

    NaN unless the readings are positive and the temperatures differ.
    Source: Liu and Li, Principles of Environmental Engineering, example 5.2.

    >>> fit = fit_arrhenius(temperature=jnp.array([298.0, 338.0]), rate_constant=jnp.array([3.46e-5, 4.87e-3]))
    >>> print(f"{fit.activation_energy:.0f}")
    103574
    """
    t, k = map(_positive, _readings(2, temperature, rate_constant))
    centre = 1 / jnp.mean(1 / t, axis=-1)
    level, slope = _line(centre[..., None] / t, jnp.log(k))
    return ArrheniusFit(-slope * centre * MOLAR_GAS_CONSTANT, jnp.exp(level), centre, jnp.exp(level + slope))


@tuned_jit
def fit_half_lives(*, initial_concentration: ArrayLike, half_life: ArrayLike) -> PowerLawFit:
    """The power law that best fits the half-lives [s] from two or more starting concentrations.

        ln t = constant + (1 - n) ln c₀,  by least squares

    NaN unless the readings are positive and the concentrations differ.
    Source: Liu and Li, Principles of Environmental Engineering, section 5.1.3.1.

    >>> fit = fit_half_lives(initial_concentration=jnp.array([475.0, 166.0]), half_life=jnp.array([4.8, 12.9]))
    >>> print(f"{fit.order:.2f}")
    1.94
    """
    c0, t = map(_positive, _readings(2, initial_concentration, half_life))
    level, slope = _line(jnp.log(c0), jnp.log(t))
    return PowerLawFit(damkohler_for(jnp.log(jnp.full_like(slope, 2)), 1 - slope) * jnp.exp(-level), 1 - slope)


@tuned_jit
def fit_rate_orders(*, concentrations: Sequence[ArrayLike], rate: ArrayLike) -> PowerLawFit:
    """The power law that best fits measured rates. `concentrations` is a list, with an array for each reactant.

        ln r = ln k + a ln c_A + b ln c_B + …,  by least squares

    NaN unless the readings are positive and each concentration varies in its own way.
    Source: Liu and Li, Principles of Environmental Engineering, section 5.1.3.1.

    >>> a, b = jnp.array([1.0, 2.0, 1.0]), jnp.array([1.0, 1.0, 4.0])
    >>> print(fit_rate_orders(concentrations=[a, b], rate=jnp.array([3.0, 12.0, 6.0])).order)
    [2.  0.5]
    """
    r, *c = (jnp.log(_positive(x)) for x in _readings(len(concentrations) + 1, rate, *concentrations))
    level, *orders = linear_fit([jnp.ones_like(r), *c], r)
    return PowerLawFit(jnp.exp(level), jnp.stack(orders, axis=-1))


def _batch_fit(t: Array, c: Array, c0: Array, pace: Array, n: Array) -> BatchFit:
    """From `pace`, which is k c₀ⁿ⁻¹."""
    errors = c0[..., None] * share_left(pace[..., None] * t, n[..., None]) - c
    squares = jnp.mean(errors**2, axis=-1)
    error = jnp.where(squares == 0, 0, jnp.sqrt(jnp.where(squares == 0, 1, squares)))
    return BatchFit(pace * c0 ** (1 - n), n, c0, error)


@tuned_jit
def fit_integrated_line(*, time: ArrayLike, concentration: ArrayLike, order: ArrayLike) -> BatchFit:
    """The power law of a given order whose straight line best fits the concentrations of a batch at times [s].

        order 0: c;  order 1: ln c;  order n: c¹⁻ⁿ;  each against t, by least squares

    Give an array of orders to rank them by `error`. Where a line gives no falling concentration from time 0, its
    error is infinite and its constants NaN. All are NaN for a negative time or order, and unless every c is positive.
    The lines of higher orders lean on the smallest readings; `fit_nth_order` weighs all alike.
    Source: Liu and Li, Principles of Environmental Engineering, section 5.1.3.1.

    >>> run = {"time": jnp.array([0.0, 10.0, 30.0]), "concentration": jnp.array([100.0, 50.0, 25.0])}
    >>> print(fit_integrated_line(**run, order=jnp.arange(4)).rms_error.argmin())
    2
    """
    t, c, n = floats(time, concentration, order)
    t, c = _readings(2, nan_unless(t >= 0, t), _positive(c))
    top, n = jnp.max(c, axis=-1), nan_unless(n >= 0, n)
    level, slope = _line(t, damkohler_for(jnp.log(top[..., None] / c), n[..., None]))
    stretch = 1 + (n - 1) * level
    hopeless = (stretch <= 0) | (slope <= 0)
    level, slope, stretch = (jnp.where(hopeless, safe, x) for safe, x in ((0, level), (1, slope), (1, stretch)))
    k, n, c0, error = _batch_fit(t, c, top * share_left(level, n), slope / stretch, jnp.broadcast_to(n, level.shape))
    return BatchFit(nan_unless(~hopeless, k), n, nan_unless(~hopeless, c0), jnp.where(hopeless, jnp.inf, error))


@tuned_jit
def fit_nth_order(*, time: ArrayLike, concentration: ArrayLike, order: ArrayLike | None = None) -> BatchFit:
    """The k, c₀ and, unless given, the order of the `nth_order_concentration` nearest to a batch's readings.

    It is by least squares on the concentrations themselves, from the first-order line, and its derivatives are those
    of the optimum. Noise can take a fitted order near 0 below it.
    NaN for a negative time, concentration or given order, and unless the concentrations fall with time.
    Source: Liu and Li, Principles of Environmental Engineering, section 5.1.3.1, in place of its trial plots.

    >>> fit = fit_nth_order(time=jnp.array([0.0, 10.0, 30.0, 40.0]), concentration=jnp.array([100.0, 50.0, 25.0, 20.0]))
    >>> print(f"{fit.order:.3f} {fit.rate_constant:.4f}")
    2.000 0.0010
    """
    t, c, given = floats(time, concentration, 1.0 if order is None else order)
    t, c = _readings(3 if order is None else 2, nan_unless(t >= 0, t), nan_unless(c >= 0, c))

    def one(t: Array, c: Array, given: Array) -> tuple[Array, ...]:
        def constants(x: Array) -> tuple[Array, Array, Array]:
            return jnp.exp(x[0]), jnp.exp(x[1]), x[2] if order is None else given

        def errors(x: Array) -> Array:
            c0, pace, n = constants(x)
            return (c0 * share_left(pace * t, n) - c) / jnp.max(c)

        level, slope = _line(t, jnp.log(jnp.where(c == 0, jnp.min(jnp.where(c > 0, c, jnp.inf)) / 2, c)))
        # A low order must not start out exhausted, where the readings have no pull.
        pace = jnp.minimum(-slope, 0.9 / (jnp.maximum(1 - given, 1e-6) * jnp.max(t)))
        start = jnp.stack([level, jnp.log(pace), given][: 3 if order is None else 2])
        return tuple(_batch_fit(t, c, *constants(nonlinear_fit(errors, start))))

    return BatchFit(*jnp.vectorize(one, signature="(n),(n),()->(),(),(),()")(t, c, nan_unless(given >= 0, given)))


@tuned_jit
def fit_lineweaver_burk(*, concentration: ArrayLike, rate: ArrayLike) -> SaturationKinetics:
    """The Michaelis-Menten or Monod constants from the double-reciprocal line through two or more rates.

        1/r = 1/r_max + (K/r_max)/c,  by least squares

    The line leans on the smallest rates, so prefer `fit_michaelis_menten`.
    NaN unless the readings are positive, and so are the line's intercept and slope.
    Source: Liu and Li, Principles of Environmental Engineering, section 5.1.4.1.

    >>> law = fit_lineweaver_burk(concentration=jnp.array([1.0, 3.0]), rate=jnp.array([2.0, 3.0]))
    >>> print(f"{law.max_rate:.2f} {law.half_saturation:.2f}")
    4.00 1.00
    """
    c, r = map(_positive, _readings(2, concentration, rate))
    level, slope = _line(1 / c, 1 / r)
    most = nan_unless((level > 0) & (slope > 0), 1 / level)
    return SaturationKinetics(most, slope * most)


@tuned_jit
def fit_michaelis_menten(*, concentration: ArrayLike, rate: ArrayLike) -> SaturationKinetics:
    """The Michaelis-Menten or Monod constants that best fit two or more rates.

        r = r_max c/(K + c),  by least squares on the rates themselves

    The search starts from the greatest rate and the mean concentration, and its derivatives are those of the optimum.
    NaN for a negative reading, and if the readings do not settle both constants, as when they lie on a straight line.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 5.33.

    >>> law = fit_michaelis_menten(concentration=jnp.array([1.0, 3.0, 7.0]), rate=jnp.array([2.0, 3.0, 3.5]))
    >>> print(f"{law.max_rate:.2f} {law.half_saturation:.2f}")
    4.00 1.00
    """

    def one(c: Array, r: Array) -> tuple[Array, ...]:
        def errors(x: Array) -> Array:
            return (michaelis_menten_rate(c, max_rate=jnp.exp(x[0]), half_saturation=jnp.exp(x[1])) - r) / jnp.max(r)

        most, half = jnp.exp(nonlinear_fit(errors, jnp.log(jnp.stack([jnp.max(r), jnp.mean(c)]))))
        # A search that runs off towards first or zero order stops only when rounding hides its progress.
        bends = (half < 1e4 * jnp.max(c)) & (half > 1e-4 * jnp.min(jnp.where(c > 0, c, jnp.inf)))
        return nan_unless(bends, most), nan_unless(bends, half)

    c, r = _readings(2, concentration, rate)
    return SaturationKinetics(*jnp.vectorize(one, signature="(n),(n)->(),()")(c, nan_unless(r >= 0, r)))


@tuned_jit
def fit_maintenance(*, growth_rate: ArrayLike, uptake_rate: ArrayLike) -> MaintenanceFit:
    """The constants of `substrate_uptake_rate` that best fit uptakes [kg/(kg s)] at two or more growth rates [1/s].

        q = μ/Y + m,  by least squares

    Noise can take a small m below 0. NaN for a negative reading, and unless the uptake rises with the growth rate.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 5.64.

    >>> fit = fit_maintenance(growth_rate=jnp.array([1e-4, 2e-4]), uptake_rate=jnp.array([2.5e-4, 4.5e-4]))
    >>> print(f"{fit.cell_yield:.2f} {fit.maintenance_uptake:.1e}")
    0.50 5.0e-05
    """
    level, slope = _line(*(nan_unless(x >= 0, x) for x in _readings(2, growth_rate, uptake_rate)))
    return MaintenanceFit(nan_unless(slope > 0, 1 / slope), nan_unless(slope > 0, level))
