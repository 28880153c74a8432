"""Tables for open channels and sewers: Manning's n, bores, fillings, velocities and side slopes."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import INCH
from jaxflow._errors import look_up
from jaxflow.numerics._arrays import floats, nan_unless

_LIU = "Liu and Li, Principles of Environmental Engineering, Table 2.6"
_PERRY = "Perry's Chemical Engineers' Handbook, Table 6-2"

# Liu and Li, Tables 2.8 and 2.9, in m/s.
SELF_CLEANSING_VELOCITY = 0.6
FULL_BORE_SELF_CLEANSING_VELOCITY = 0.75
SEWER_VELOCITY = 5.0
METAL_SEWER_VELOCITY = 10.0
SILTING_VELOCITY = 0.4


@dataclass(frozen=True)
class Lining:
    """A surface's Manning's n [s/m^(1/3)] for design, and the least and greatest where the source gives them.

    Where the source gives no normal value, the design value is the greatest that it does give.
    """

    name: str
    manning_n: float
    least_manning_n: float | None
    greatest_manning_n: float | None
    source: str


_TABLE = (
    Lining("plastic pipe", 0.011, 0.009, 0.011, _LIU),
    Lining("glass-fibre pipe", 0.011, 0.009, 0.011, _LIU),
    Lining("asbestos-cement pipe", 0.012, None, None, _LIU),
    Lining("steel pipe", 0.012, None, None, _LIU),
    Lining("clay pipe", 0.013, None, None, f"{_LIU}; {_PERRY}"),
    Lining("cast-iron pipe", 0.013, None, None, _LIU),
    Lining("fair cast-iron pipe", 0.014, None, None, _PERRY),
    Lining("concrete pipe", 0.014, 0.013, 0.014, _LIU),
    Lining("rough concrete pipe", 0.015, None, None, f"{_PERRY}, its average for concrete pipe"),
    Lining("riveted steel pipe", 0.017, None, None, _PERRY),
    Lining("wood-stave pipe", 0.012, None, None, _PERRY),
    Lining("neat cement", 0.011, 0.010, 0.013, _LIU),
    Lining("cement mortar", 0.013, 0.011, 0.015, _LIU),
    Lining("finished concrete", 0.015, 0.013, 0.016, _LIU),
    Lining("unfinished concrete", 0.017, 0.014, 0.020, _LIU),
    Lining("shotcrete", 0.019, 0.016, 0.023, _LIU),
    Lining("mortared stone", 0.025, 0.017, 0.030, _LIU),
    Lining("dry stone", 0.032, 0.023, 0.035, _LIU),
    Lining("smooth asphalt", 0.013, 0.013, None, _LIU),
    Lining("planed wood", 0.012, 0.011, 0.015, f"{_LIU}; {_PERRY}"),
    Lining("painted steel", 0.013, 0.012, 0.017, _LIU),
    Lining("smooth metal flume", 0.013, None, None, _PERRY),
    Lining("corrugated metal flume", 0.028, None, None, _PERRY),
    Lining("clean straight earth", 0.022, 0.018, 0.025, _LIU),
    Lining("weedy straight earth", 0.027, 0.022, 0.033, _LIU),
    Lining("weedy winding earth", 0.030, 0.025, 0.033, _LIU),
    Lining("straight earth canal", 0.023, None, None, _PERRY),
    Lining("winding canal", 0.025, None, None, _PERRY),
    Lining("dredged earth", 0.028, None, None, _PERRY),
    Lining("smooth rock cut", 0.030, 0.025, 0.040, _LIU),
    Lining("jagged rock cut", 0.040, 0.035, 0.050, _LIU),
    Lining("dense weeds", 0.050, 0.050, None, _LIU),
    Lining("clean stream", 0.030, None, None, _PERRY),
    Lining("winding stream", 0.040, None, None, _PERRY),
    Lining("stony stream", 0.055, None, None, _PERRY),
    Lining("weedy stream", 0.070, None, None, _PERRY),
)
_ALIASES = {
    "plastic pipe": ("plastic", "PVC", "PVC pipe", "polyethylene", "PE", "HDPE"),
    "glass-fibre pipe": ("GRP", "FRP", "fibreglass", "fiberglass"),
    "clay pipe": ("vitrified clay", "vitrified sewer pipe"),
    "cast-iron pipe": ("cast iron",),
}

LININGS: Mapping[str, Lining] = MappingProxyType({lining.name: lining for lining in _TABLE})
_NAMES = dict(LININGS) | {alias: LININGS[name] for name, aliases in _ALIASES.items() for alias in aliases}

# The greatest velocity [m/s] at depths from 0.4 to 1 m. Liu and Li, Table 2.9.
SCOUR_VELOCITIES: Mapping[str, float] = MappingProxyType(
    {
        "coarse sand": 0.8,
        "lean silty clay": 0.8,
        "silty clay": 1.0,
        "clay": 1.2,
        "turf": 1.6,
        "dry stone": 2.0,
        "mortared stone": 3.0,
        "brick": 3.0,
        "limestone": 4.0,
        "sandstone": 4.0,
        "concrete": 4.0,
    }
)

# The steepest and the flattest customary bank, horizontal per vertical. Liu and Li, Table 2.4.
STABLE_SIDE_SLOPES: Mapping[str, tuple[float, float]] = MappingProxyType(
    {
        "brick or concrete paving": (0.75, 1.0),
        "silt": (3.0, 3.5),
        "loose sand": (2.0, 2.5),
        "dense sand": (1.5, 2.0),
        "clayey silt": (1.5, 2.0),
        "silty clay": (1.25, 1.5),
        "clay": (1.25, 1.5),
        "gravel": (1.25, 1.5),
        "semi-rock": (0.5, 1.0),
        "weathered rock": (0.25, 0.5),
        "rock": (0.1, 0.25),
    }
)


def _metric(*millimetres: int) -> Mapping[str, float]:
    return MappingProxyType({f"DN {size}": size / 1000 for size in millimetres})


# Customary series of nominal bores [m] by label. They follow no one standard, and the bore is taken as nominal.
SEWER_DIAMETERS: Mapping[str, Mapping[str, float]] = MappingProxyType(
    {
        "sewer DN": _metric(*range(150, 500, 50), *range(500, 1000, 100), *range(1000, 3001, 200)),
        "sewer DN 75": _metric(*range(150, 900, 75), *range(900, 1800, 150), *range(1800, 3001, 300)),
        "sewer inch": MappingProxyType(
            {f"{size} in": round(size * INCH, 10) for size in (6, 8, 10, *range(12, 36, 3), *range(36, 121, 6))}
        ),
    }
)


def lining_name(name: str) -> str:
    """The name under which `LININGS` lists a surface."""
    return look_up("lining", name, _NAMES).name


def lining_manning_n(name: str) -> float:
    """Manning's n [s/m^(1/3)] of one of `LININGS`. An unknown name raises InputError with a suggestion.

    Source: the `source` of the lining's entry.

    >>> lining_manning_n("finished concrete")
    0.015
    """
    return LININGS[lining_name(name)].manning_n


def sewer_filling_limit(diameter: ArrayLike) -> Array:
    """The greatest depth over bore to which a foul sewer of this bore [m] is designed.

    It is 0.55 below 350 mm, 0.65 below 500 mm, 0.70 below 1000 mm and 0.75 from there. Bores that the source does
    not list take the figure of the next smaller. Storm and combined sewers are designed full.
    NaN unless the bore is positive.
    Source: Liu and Li, Principles of Environmental Engineering, Table 2.5, which prints 0.705 for 0.70.

    >>> print(f"{sewer_filling_limit(0.4):.2f}")
    0.65
    """
    (diameter,) = floats(diameter)
    size = diameter * (1 + 1e-6)  # "350 mm" may convert to a rounding less
    limit = jnp.select([size < 0.35, size < 0.5, size < 1], [0.55, 0.65, 0.7], 0.75).astype(diameter.dtype)
    return nan_unless(diameter > 0, limit)


def scour_velocity(name: str, *, depth: ArrayLike) -> Array:
    """The greatest design velocity [m/s] over one of `SCOUR_VELOCITIES` at a depth [m] of water.

    The table's figure is multiplied by 0.85 below 0.4 m, by 1.25 above 1 m and by 1.4 from 2 m.
    NaN for a negative depth. An unknown name raises InputError with a suggestion.
    Source: Liu and Li, Principles of Environmental Engineering, Table 2.9.

    >>> print(f"{scour_velocity('clay', depth=1.5):.2f}")
    1.50
    """
    (depth,) = floats(depth)
    factor = jnp.select([depth < 0.4, depth <= 1, depth < 2], [0.85, 1.0, 1.25], 1.4).astype(depth.dtype)
    return nan_unless(depth >= 0, look_up("bed", name, SCOUR_VELOCITIES) * factor)
