"""Standard tubes, lengths and shells of shell-and-tube exchangers, and the clearances that go with them."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from types import MappingProxyType

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import FOOT, INCH
from jaxflow._errors import look_up
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._interpolation import polyline


@dataclass(frozen=True)
class ExchangerTube:
    """A plain tube, in metres."""

    label: str
    outer_diameter: float
    gauge: int  # Birmingham wire gauge
    wall_thickness: float


_BWG_INCHES = {10: 0.134, 12: 0.109, 14: 0.083, 16: 0.065, 18: 0.049, 20: 0.035, 22: 0.028}
# Outside diameter in inches: the even gauges that TEMA lists, and the longest unsupported span in steel, in inches.
_TUBES = {
    "3/8": ((18, 20, 22), 35),
    "1/2": ((18, 20), 44),
    "5/8": ((16, 18, 20), 52),
    "3/4": ((12, 14, 16, 18, 20), 60),
    "7/8": ((14, 16, 18, 20), 69),
    "1": ((12, 14, 16, 18), 74),
    "1 1/4": ((10, 12, 14, 16), 88),
    "2": ((12, 14), 125),
}
_DIAMETERS = {size: round(float(sum(map(Fraction, size.split()))) * INCH, 10) for size in _TUBES}

EXCHANGER_TUBES: tuple[ExchangerTube, ...] = tuple(
    ExchangerTube(f"{size} in BWG {gauge}", _DIAMETERS[size], gauge, round(_BWG_INCHES[gauge] * INCH, 10))
    for size, (gauges, _) in _TUBES.items()
    for gauge in gauges
)
TUBE_LENGTHS: Mapping[str, float] = MappingProxyType({f"{n} ft": round(n * FOOT, 10) for n in (8, 10, 12, 16, 20)})
_SHELL_INCHES = (
    8,
    10,
    12,
    13.25,
    15.25,
    17.25,
    19.25,
    21.25,
    23.25,
    *range(25, 40, 2),
    42,
    45,
    *range(48, 97, 6),
    108,
    120,
)
SHELL_DIAMETERS: Mapping[str, float] = MappingProxyType({f"{n:g} in": round(n * INCH, 10) for n in _SHELL_INCHES})

# Shell bore less outer tube limit: a fixed part [m] and a share of the bore.
_HEADS = {
    "fixed tubesheet": (0.012, 0.005),
    "U-tube": (0.012, 0.005),
    "outside packed": (0.038, 0.0),
    "split ring": (0.045, 0.027),
    "pull-through": (0.086, 0.010),
}
HEADS = tuple(_HEADS)
_BAFFLE_EDGES = (0.457, 1.016, 1.397, 1.778, 2.159)
_BAFFLE_CLEARANCES = (3.2e-3, 4.8e-3, 6.4e-3, 7.9e-3, 9.5e-3, 11e-3)


def head_name(name: str) -> str:
    return look_up("rear head", name, {head: head for head in _HEADS} | {"fixed": "fixed tubesheet"})


def bundle_clearance(rear_head: str, *, shell_diameter: ArrayLike) -> Array:
    """Typical shell bore less outer tube limit [m] for a kind of rear head; the maker's figure comes first.

    "fixed tubesheet" and "U-tube" 12 mm + 0.5 %; "outside packed" 38 mm; "split ring" 50 to 80 mm and
    "pull-through" 88 to 100 mm, over bores of 0.2 to 1.3 m. NaN unless the bore is positive.
    Source: customary figures, not checked against a standard.

    >>> print(f"{bundle_clearance('fixed tubesheet', shell_diameter=0.6):.3f}")
    0.015
    """
    (shell,) = floats(shell_diameter)
    fixed, share = _HEADS[head_name(rear_head)]
    return nan_unless(shell > 0, fixed + share * shell)


def baffle_clearance(*, shell_diameter: ArrayLike) -> Array:
    """TEMA's diametral clearance [m] between baffle and shell: a step function of the bore, from 3.2 to 11 mm.

    NaN unless the bore is positive.
    Source: TEMA, as in ht 1.2.

    >>> print(f"{baffle_clearance(shell_diameter=0.6):.4f}")
    0.0048
    """
    (shell,) = floats(shell_diameter)
    clearance = _BAFFLE_CLEARANCES[0] + 0 * shell
    for edge, wider in zip(_BAFFLE_EDGES, _BAFFLE_CLEARANCES[1:], strict=True):
        clearance = jnp.where(shell >= edge, wider + 0 * shell, clearance)
    return nan_unless(shell > 0, clearance)


def tube_hole_clearance(*, tube_diameter: ArrayLike, unsupported_span: ArrayLike) -> Array:
    """TEMA's diametral clearance [m] of a tube in a baffle: 0.8 mm, or 0.4 mm for a slim tube on a long span.

    That is, up to 31.8 mm on over 0.914 m. NaN unless both are positive.
    Source: TEMA, as in ht 1.2.

    >>> print(f"{tube_hole_clearance(tube_diameter=0.019, unsupported_span=1.0):.4f}")
    0.0004
    """
    tube, span = floats(tube_diameter, unsupported_span)
    return nan_unless(
        (tube > 0) & (span > 0), jnp.where((tube <= 0.0318) & (span > 0.914), 0.4e-3, 0.8e-3) + 0 * tube * span
    )


def longest_tube_span(*, tube_diameter: ArrayLike) -> Array:
    """TEMA's longest unsupported span [m] of a steel tube. A tube in the baffle windows spans two spacings.

    Straight between the standard sizes, proportional to the diameter below 3/8 in, and flat above 2 in.
    It guards against sagging, not vibration. NaN unless the diameter is positive.
    Source: TEMA, as in ht 1.2.

    >>> print(f"{longest_tube_span(tube_diameter=0.01905):.3f}")
    1.524
    """
    (tube,) = floats(tube_diameter)
    diameters, spans = [0.0, *_DIAMETERS.values()], [0.0, *(span * INCH for _, span in _TUBES.values())]
    longest = polyline(jnp.minimum(tube, diameters[-1]), tuple(diameters), tuple(spans))
    return nan_unless(tube > 0, longest)
