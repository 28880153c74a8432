"""A maker's points as inputs: their checks, the curves through them, and the warnings about those curves."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from jaxflow._errors import InputError, located
from jaxflow.design import Choice, Free
from jaxflow.design._model import Input, declarations
from jaxflow.flow import PumpCurve, fit_pump_curve, pump_affinity, pump_operating_flow, scale_pump_curve
from jaxflow.numerics._arrays import epsilon, floats, nan_unless, select

_LISTS = ("curve_flow", "curve_head", "curve_efficiency", "curve_npsh_flow", "curve_npsh")

_POOR_HEAD = (
    "A parabola fits curve_head poorly: it misses a point by {head_fit_error}, over 2 % of the highest head. "
    "Check the points, or keep only those around the duty."
)
_POOR_EFFICIENCY = (
    "A parabola fits curve_efficiency poorly: it misses a point by {efficiency_fit_error}, over two percentage points. "
    "Check the points, or keep only those around the duty."
)
_POOR_NPSH = (
    "A parabola fits curve_npsh poorly: it misses a point by {npsh_fit_error}, over 5 % of the highest. "
    "Check the points, or keep only those around the duty."
)
_BEYOND_POINTS = (
    "The pump's curves are extrapolated: it runs at {equivalent_flow} on the maker's curve, outside curve_flow, "
    "{curve_flow}."
)
_BEYOND_NPSH = "The NPSH required is extrapolated: the pump runs outside the flows of curve_npsh."
_FAR_FROM_BEST = (
    "The pump runs at {best_efficiency_ratio} times its flow of best efficiency, outside 0.7 to 1.2, "
    "where it wears faster."
)
_NO_PEAK = "The efficiency has no peak between the points, so the best of them stands for best_efficiency_flow."
_RISING = "The pump runs where its head rises with flow, so it may surge, or share the flow unevenly in parallel."
_UNKNOWN_SHUTOFF = (
    "The points do not start at zero flow, so the shut-off head is unknown and {shutoff_head} is a guess; "
    "check that the pump can start against the static head of {static_head}."
)
_SPEED = "The affinity laws are extrapolated: speed_ratio is {speed_ratio}, outside 0.8 to 1.2."
_TRIM = "The law for a trimmed impeller is extrapolated: trim_ratio is {trim_ratio}, outside 0.8 to 1."
_THIN_MARGIN = "The NPSH margin is only {npsh_margin}; 0.5 to 1 m is the usual least."
_NPSH_UNCHECKED = "Cavitation is not checked; give curve_npsh and suction_lift."


def check_points(model: Any) -> None:
    """Refuse lists that cannot be a pump's. In a batch of pumps, a bad one only fails its own case."""
    if model.curve_npsh is None and model.curve_npsh_flow is not None:
        raise InputError("curve_npsh is missing; give the NPSH required at each of curve_npsh_flow")
    for name in _LISTS:
        points, declared = getattr(model, name), declarations(type(model))[name]
        if points is None or not isinstance(declared, Input):
            continue
        flows = "curve_npsh_flow" if "npsh" in name and model.curve_npsh_flow is not None else "curve_flow"
        with located(name):
            if isinstance(points, Free | Choice) or np.ndim(points) == 0 or points.shape[-1] < 3:
                raise InputError("give a list of three or more points from the maker's curve")
            if points.shape[-1] != (count := getattr(model, flows).shape[-1]):
                other = ", or give curve_npsh_flow" * (name == "curve_npsh" and flows == "curve_flow")
                raise InputError(f"has {points.shape[-1]} points but {flows} has {count}; give one for each{other}")
            if not isinstance(points, np.ndarray) or points.ndim > 1:
                continue
            if not declared.allows(points).all():
                hint = '; write 0.72 or "72 %"' * (name == "curve_efficiency")
                raise InputError(f"every point must be {declared.requirement()}{hint}")
            if name == flows and not (np.diff(points) > 0).all():
                raise InputError("the flows must rise from each point to the next")
            if name == "curve_head" and points[-1] >= points[:-1].max():
                raise InputError("the head must fall towards the last point; list it in the order of curve_flow")


def _worst_miss(curve: PumpCurve, flows: Array, points: Array) -> Array:
    """Zero, with no slope, if the curve passes through the points."""
    miss = jnp.max(jnp.abs(PumpCurve(*(term[..., None] for term in floats(*curve)))(flows) - points), axis=-1)
    return jnp.where(miss < 1000 * epsilon(miss) * jnp.max(points, axis=-1), 0, miss)


class HeadCurve(NamedTuple):
    """A parabola that is level below `level_flow`, where it would droop with no point to say so."""

    parabola: PumpCurve
    level_flow: Array

    def __call__(self, flow: Any) -> Array:
        return self.parabola(jnp.where(flow < self.level_flow, self.level_flow, flow))

    @property
    def shutoff_head(self) -> Array:
        return self.parabola(self.level_flow)

    @property
    def run_out_flow(self) -> Array:
        beyond = PumpCurve(self.shutoff_head, self.parabola.slope(self.level_flow), self.parabola.quadratic)
        return self.level_flow + beyond.run_out_flow

    def operating_flow(self, static_head: Array, head_loss: Callable[[Array], Any]) -> Array:
        """The curve is the parabola lifted to its shut-off head, less a loss that grows until `level_flow`."""
        lifted = self.parabola._replace(constant=self.shutoff_head)
        climb = self.parabola._replace(constant=0.0)

        def loss(flow: Array) -> Array:
            return head_loss(flow) + climb(jnp.where(flow < self.level_flow, flow, self.level_flow))

        flow = pump_operating_flow(lifted, static_head=static_head, head_loss=loss, branch="from rest")
        return nan_unless(flow <= self.run_out_flow, flow)


def _level_flow(head: PumpCurve, first: Array) -> Array:
    """The peak of a drooping parabola, or the first point if that comes before it; or else zero."""
    droops = (first > 0) & (head.slope(0.0) > 0) & jnp.less(head.quadratic, 0)
    peak = select(droops, head, PumpCurve(0.0, 1.0, -1.0)).peak_flow
    return jnp.where(droops, jnp.minimum(first, peak), 0)


class Curves(NamedTuple):
    """One pump at the speed and impeller of the maker's points."""

    head: HeadCurve
    efficiency: PumpCurve
    npsh: PumpCurve | None
    first_moving_flow: Array
    best_flow: Array
    has_peak: Array
    errors: dict[str, Array]

    @classmethod
    def of(cls, model: Any) -> "Curves":
        flows, heads, efficiencies = floats(model.curve_flow, model.curve_head, model.curve_efficiency)
        first, last = jnp.min(flows, axis=-1), jnp.max(flows, axis=-1)
        head = fit_pump_curve(flow=flows, value=heads)
        fits = (fit_pump_curve(flow=flows, value=efficiencies, powers=powers) for powers in ((1, 2), (0, 1, 2)))
        efficiency = select(first == 0, *fits)
        errors = {
            "head_fit_error": _worst_miss(head, flows, heads),
            "efficiency_fit_error": _worst_miss(efficiency, flows, efficiencies),
        }
        npsh = None
        if model.curve_npsh is not None:
            at, required = floats(_npsh_flows(model), model.curve_npsh)
            npsh = fit_pump_curve(flow=at, value=required)
            errors["npsh_fit_error"] = _worst_miss(npsh, at, required)
        has_peak = (efficiency.slope(first) > 0) & (efficiency.slope(last) < 0)
        moving = jnp.min(jnp.where(flows > 0, flows, jnp.inf), axis=-1)
        peak = select(has_peak, efficiency, PumpCurve(0.0, 1.0, -1.0)).peak_flow
        best = jnp.where(has_peak, peak, jnp.where(efficiency(moving) > efficiency(last), moving, last))
        return cls(HeadCurve(head, _level_flow(head, first)), efficiency, npsh, moving, best, has_peak, errors)

    def head_of_all(self, model: Any) -> HeadCurve:
        """That of all the model's pumps, at their speed and trim."""
        ratios = {"speed_ratio": model.speed_ratio, "trim_ratio": model.trim_ratio}
        counts = {"pumps_in_series": model.pumps_in_series, "pumps_in_parallel": model.pumps_in_parallel}
        level = self.head.level_flow * pump_affinity(**ratios).flow * model.pumps_in_parallel
        return HeadCurve(scale_pump_curve(self.head.parabola, **ratios, **counts), level)

    def efficiency_at(self, flow: Array) -> Array:
        """Below the points, a second parabola carries the curve smoothly down to zero at shut-off."""
        join = self.first_moving_flow
        value, tangent = self.efficiency(join), self.efficiency.slope(join) * join
        low = PumpCurve(0.0, 2 * value - tangent, tangent - value)
        return jnp.where(flow < join, low(flow / join), self.efficiency(flow))


def _npsh_flows(model: Any) -> Any:
    return model.curve_flow if model.curve_npsh_flow is None else model.curve_npsh_flow


def npsh_required(model: Any, curve: PumpCurve, flow: Array) -> Array:
    """Below the points it is no less than at the first. Trimming leaves the impeller's eye, and so this, as it was."""
    scaled = scale_pump_curve(curve, speed_ratio=model.speed_ratio, pumps_in_parallel=model.pumps_in_parallel)
    first = jnp.min(_npsh_flows(model), axis=-1) * model.speed_ratio * model.pumps_in_parallel
    return jnp.where(flow < first, jnp.maximum(scaled(flow), scaled(first)), scaled(flow))


def _outside(flow: Array, points: Array) -> Array:
    return (flow < jnp.min(points) * (1 - 1e-6)) | (flow > jnp.max(points) * (1 + 1e-6))


def curve_warnings(model: Any, values: Mapping[str, Array]) -> dict[str, Array]:
    curves, flow, ratio = Curves.of(model), values["equivalent_flow"], values["best_efficiency_ratio"]
    first, (parabola, level) = jnp.min(model.curve_flow), curves.head
    in_doubt = (level > 0.01 * first) | (values["static_head"] > 0.9 * values["shutoff_head"])
    warnings = {
        _POOR_HEAD: values["head_fit_error"] > 0.02 * jnp.max(model.curve_head),
        _POOR_EFFICIENCY: values["efficiency_fit_error"] > 0.02,
        _BEYOND_POINTS: _outside(flow, model.curve_flow),
        _FAR_FROM_BEST: (ratio < 0.7 - 1e-6) | (ratio > 1.2 + 1e-6),
        _NO_PEAK: ~curves.has_peak,
        _RISING: (parabola.slope(flow) > 0) & (flow > level),
        _UNKNOWN_SHUTOFF: (first > 0) & in_doubt,
        _SPEED: jnp.abs(model.speed_ratio - 1) > 0.2 + 1e-6,
        _TRIM: jnp.abs(model.trim_ratio - 0.9) > 0.1 + 1e-6,
    }
    if model.curve_npsh is None:
        return warnings | {_NPSH_UNCHECKED: jnp.asarray(True)}
    return warnings | {
        _POOR_NPSH: values["npsh_fit_error"] > 0.05 * jnp.max(model.curve_npsh),
        _BEYOND_NPSH: _outside(flow * model.trim_ratio, _npsh_flows(model)),
        _THIN_MARGIN: values["npsh_margin"] < 0.5 - 1e-6,
    }
