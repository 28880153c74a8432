"""Customary limits on velocity and pressure drop, by what a line is for.

These are figures from design guides, which differ among themselves. They are not a code.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from types import MappingProxyType
from typing import Literal

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import ATMOSPHERE, BAR, INCH
from jaxflow._errors import InputError, unknown
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._interpolation import band, polyline
from jaxflow.standards._names import Names

_VARIABLES = ("diameter", "pressure")


@dataclass(frozen=True)
class LimitCurve:
    """A limit that depends on the bore [m] or on the absolute pressure [Pa], as `variable` says.

    It runs straight between `values` at rising `points`, and is flat beyond them. If `stepped`, the points
    are the edges of bands, there is one value more than points, and an edge belongs to the band below it.
    NaN unless the argument is positive.

    >>> print(f"{LimitCurve('diameter', (0.05, 0.5), (0.6, 1.5))(0.2):.2f}")
    0.90
    """

    variable: Literal["diameter", "pressure"]
    points: tuple[float, ...]
    values: tuple[float, ...]
    stepped: bool = False

    def __post_init__(self) -> None:
        if self.variable not in _VARIABLES:
            raise unknown("curve variable", self.variable, _VARIABLES)
        if len(self.values) < 2 or len(self.values) != len(self.points) + self.stepped:
            raise InputError("a curve needs two values or more: one at each point, or one for each band")
        if not all(low < high for low, high in pairwise(self.points)):
            raise InputError(f"the points of a curve must rise, but they are {self.points}")

    def __call__(self, x: ArrayLike) -> Array:
        (x,) = floats(x)
        if self.stepped:
            # 0 x lets the NaN of an impossible argument reach the slope.
            value = jnp.asarray(self.values, x.dtype)[band(x, self.points)] + 0 * x
        else:
            value = polyline(jnp.clip(x, self.points[0], self.points[-1]), self.points, self.values)
        return nan_unless(x > 0, value)


@dataclass(frozen=True)
class ServiceLimits:
    """The customary limits of one service. Each is None, a number, or a `LimitCurve`."""

    name: str
    description: str
    min_velocity: float | LimitCurve | None = None  # m/s
    max_velocity: float | LimitCurve | None = None  # m/s
    max_pressure_gradient: float | LimitCurve | None = None  # Pa/m of friction; 1 bar/100 m is 1000
    max_momentum_flux: float | LimitCurve | None = None  # ρ V², Pa
    max_pressure_drop_ratio: float | LimitCurve | None = None  # of the absolute pressure at the inlet


def _by_bore(at_2_inches: float, at_20_inches: float) -> LimitCurve:
    return LimitCurve("diameter", (2 * INCH, 20 * INCH), (at_2_inches, at_20_inches))


def _by_pressure(*, edges_barg: tuple[float, ...], values: tuple[float, ...]) -> LimitCurve:
    return LimitCurve("pressure", tuple(ATMOSPHERE + BAR * edge for edge in edges_barg), values, stepped=True)


_TABLE = (
    ServiceLimits(
        "pump suction",
        "Subcooled liquid on its way to a pump. NPSH needs its own check.",
        max_velocity=_by_bore(0.9, 1.8),
        max_pressure_gradient=350.0,
    ),
    ServiceLimits(
        "pump suction boiling",
        "Liquid at its bubble point on its way to a pump. NPSH needs its own check.",
        max_velocity=_by_bore(0.6, 1.5),
        max_pressure_gradient=90.0,
    ),
    ServiceLimits(
        "pump discharge",
        "Pumped liquid in continuous service.",
        max_velocity=3.0,
        max_pressure_gradient=500.0,
    ),
    ServiceLimits(
        "gravity flow",
        "Liquid that fills the pipe and runs by gravity. A self-venting line must be larger.",
        max_velocity=1.2,
        max_pressure_gradient=25.0,
    ),
    ServiceLimits(
        "cooling water",
        "Cooling water headers and branches.",
        max_velocity=3.0,
        max_pressure_gradient=350.0,
    ),
    ServiceLimits("NORSOK liquid", "Liquid in carbon steel, after NORSOK P-001.", max_velocity=6.0),
    ServiceLimits(
        "gas",
        "Process gas. The gradient for 7 to 35 barg is kept at higher pressures, where it is cautious.",
        max_velocity=30.0,
        max_pressure_gradient=_by_pressure(edges_barg=(2, 7), values=(50.0, 100.0, 150.0)),
        max_momentum_flux=_by_pressure(edges_barg=(20, 50, 80), values=(6000.0, 7500.0, 10000.0, 15000.0)),
    ),
    ServiceLimits(
        "compressor suction",
        "Gas on its way to a compressor.",
        max_velocity=20.0,
        max_pressure_gradient=70.0,
    ),
    ServiceLimits(
        "compressor discharge",
        "Gas leaving a compressor.",
        max_velocity=30.0,
        max_pressure_gradient=120.0,
    ),
    ServiceLimits(
        "saturated steam",
        "Saturated steam. Some guides allow twice this velocity.",
        max_velocity=20.0,
        max_pressure_gradient=500.0,
        max_momentum_flux=15000.0,
    ),
    ServiceLimits(
        "superheated steam",
        "Superheated steam. Some guides allow twice this velocity.",
        max_velocity=30.0,
        max_pressure_gradient=500.0,
        max_momentum_flux=15000.0,
    ),
    ServiceLimits(
        "vacuum",
        "Gas or vapour below atmospheric pressure.",
        max_velocity=90.0,
        max_pressure_drop_ratio=0.1,
    ),
)
_ALIASES = {
    "pump suction": ("pump suction subcooled",),
    "pump suction boiling": ("pump suction bubble point", "pump suction saturated"),
    "pump discharge": ("pump delivery",),
    "gravity flow": ("gravity",),
    "gas": ("process gas", "vapour", "vapor"),
}

SERVICES: Mapping[str, ServiceLimits] = MappingProxyType({service.name: service for service in _TABLE})
_NAMES = Names("service", SERVICES, _ALIASES)


def service_limits(name: str) -> ServiceLimits:
    """The limits of one of `SERVICES`. An unknown name raises InputError with a suggestion.

    They are customary figures, not a code: your company's own come first. Where a guide gives a range for
    a maximum, this is its upper end. The lower end is an economic hint, so it is not made a minimum.
    Source: published line-sizing guides; docs/standards.md says which figures could be checked.

    >>> service_limits("pump discharge").max_velocity
    3.0
    """
    return _NAMES[name]
