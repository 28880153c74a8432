"""The shape and size of particles, reduced to the equal-volume diameter and the sphericity."""

from collections.abc import Mapping
from types import MappingProxyType

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._errors import InputError, look_up
from jaxflow.numerics._arrays import epsilon, floats, nan_unless
from jaxflow.standards._names import Names

# The lowest and highest of Levenspiel's table 6.1.
SPHERICITIES: Mapping[str, tuple[float, float]] = MappingProxyType(
    {
        "sphere": (1.0, 1.0),
        "cube": (0.81, 0.81),
        "sand": (0.75, 0.75),
        "old beach sand": (0.86, 0.86),
        "young river sand": (0.53, 0.53),
        "crushed solids": (0.5, 0.7),
        "granules": (0.7, 0.8),
        "wheat": (0.85, 0.85),
        "Raschig rings": (0.26, 0.53),
        "Berl saddles": (0.30, 0.37),
        "nickel saddles": (0.14, 0.14),
    }
)
_SHAPE_NAMES = Names(
    "particle shape",
    SPHERICITIES,
    {"sphere": ["spheres"], "cube": ["cubes"], "crushed solids": ["crushed"], "granules": ["granular particles"]},
)

# His table 6.2, which misprints 270 mesh as 325.
_MESHES = (3, 4, 6, 8, 10, 14, 20, 28, 35, 48, 65, 100, 150, 200, 270, 400)
_MICRONS = (6680, 4699, 3327, 2362, 1651, 1168, 833, 589, 417, 295, 208, 147, 104, 74, 53, 38)
TYLER_SCREENS: Mapping[int, float] = MappingProxyType({n: x / 1e6 for n, x in zip(_MESHES, _MICRONS, strict=True)})

_SPHERICITY_POWERS = {"even": 0, "long": -1, "flat": 1}


def equal_volume_diameter(*, volume: ArrayLike) -> Array:
    """Diameter [m] of the sphere with a particle's volume [m³]: what every function calls `particle_diameter`.

        d = (6 V/π)^⅓

    NaN unless the volume is positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 6.2.

    >>> print(f"{equal_volume_diameter(volume=1e-6):.5f}")
    0.01241
    """
    (volume,) = floats(volume)
    return nan_unless(volume > 0, jnp.cbrt(6 / jnp.pi * volume))


def particle_sphericity(*, volume: ArrayLike, surface_area: ArrayLike) -> Array:
    """The surface of the sphere with a particle's volume [m³], over the particle's own [m²].

        φ = π d²/S,  so that φ d = 6 V/S

    NaN unless the volume is positive and the surface is at least that of the sphere.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 6.1.

    >>> print(f"{particle_sphericity(volume=1.0, surface_area=6.0):.3f}")
    0.806
    """
    volume, surface_area = floats(volume, surface_area)
    phi = jnp.pi * equal_volume_diameter(volume=volume) ** 2 / surface_area
    rounding = jax.lax.stop_gradient(jnp.maximum(phi - 1, 0))  # a sphere must not come out above 1
    return nan_unless((surface_area > 0) & (rounding < 16 * epsilon(phi)), phi - rounding)


def cylinder_sphericity(*, diameter: ArrayLike, length: ArrayLike, inner_diameter: ArrayLike = 0.0) -> Array:
    """Sphericity of a rod or a disc or, with an inner diameter [m], of a ring.

        φ = (1.5 a)^⅔/(a + ½),  a = length/diameter,  if it is solid

    NaN unless the length is positive and 0 ≤ inner diameter < diameter.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 6.1 and table 6.1.

    >>> print(f"{cylinder_sphericity(diameter=0.003, length=0.015):.2f}")
    0.70
    """
    outer, length, inner = floats(diameter, length, inner_diameter)
    end = jnp.pi / 4 * (outer - inner) * (outer + inner)
    phi = particle_sphericity(volume=end * length, surface_area=2 * end + jnp.pi * (outer + inner) * length)
    return nan_unless((length > 0) & (inner >= 0) & (inner < outer), phi)


def box_sphericity(*, length: ArrayLike, width: ArrayLike, height: ArrayLike) -> Array:
    """Sphericity of a rectangular block with the given edges [m]. NaN unless they are positive.

        φ = π (6 a b c/π)^⅔/(2 (a b + b c + c a))

    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 6.1.

    >>> print(f"{box_sphericity(length=0.02, width=0.01, height=0.01):.3f}")
    0.768
    """
    a, b, c = floats(length, width, height)
    phi = particle_sphericity(volume=a * b * c, surface_area=2 * (a * b + b * c + c * a))
    return nan_unless((a > 0) & (b > 0) & (c > 0), phi)


def typical_sphericity(name: str) -> float:
    """Sphericity of one of `SPHERICITIES`: the middle of its range. Raises InputError if the name is unknown.

    The two named sands are the extremes of sand. For design, measure it: see `fit_ergun_sphericity`.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., table 6.1.

    >>> typical_sphericity("crushed solids")
    0.6
    """
    return round(sum(_SHAPE_NAMES[name]) / 2, 6)


def tyler_screen_size(*, passing_mesh: int, retaining_mesh: int) -> float:
    """Screen size [m] of the cut between two of `TYLER_SCREENS`: the mean of their apertures.

    Raises InputError for a mesh that is not listed, or unless the retaining screen is the finer.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., section 6.1.2 and table 6.2.

    >>> print(f"{tyler_screen_size(passing_mesh=150, retaining_mesh=200):.1e}")
    8.9e-05
    """
    for mesh in (passing_mesh, retaining_mesh):
        if mesh not in TYLER_SCREENS:
            raise InputError(f"no Tyler screen of {mesh!r} mesh is listed; choose from {', '.join(map(str, _MESHES))}")
    if passing_mesh >= retaining_mesh:
        raise InputError("retaining_mesh must be the finer screen, with the higher number")
    return (TYLER_SCREENS[passing_mesh] + TYLER_SCREENS[retaining_mesh]) / 2


def particle_diameter_from_screen(shape: str, *, screen_size: ArrayLike, sphericity: ArrayLike) -> Array:
    """Equal-volume diameter [m] of irregular particles of a screen size [m], for use in a pressure drop.

        "even", with no long or short axis:  d = d_screen
        "long", with one longer axis:        d = d_screen/φ
        "flat", with one shorter axis:       d = d_screen φ

    A rule of thumb for axes within a factor of 2; treat needles and flakes as cylinders and discs.
    NaN unless the size is positive and 0 < φ ≤ 1.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eqs. 6.4 to 6.6, whose d_p is φ d.

    >>> print(f"{particle_diameter_from_screen('long', screen_size=0.002, sphericity=0.8):.4f}")
    0.0025
    """
    power = look_up("shape", shape, _SPHERICITY_POWERS)
    size, phi = floats(screen_size, sphericity)
    return nan_unless((size > 0) & (phi > 0) & (phi <= 1), size * phi**power)


def surface_mean_diameter(*, particle_diameters: ArrayLike, mass_fractions: ArrayLike) -> Array:
    """The one diameter [m] with the surface of a mixture whose cuts lie along the last axis: its Sauter mean.

        1/d = Σ (x_i/d_i)/Σ x_i

    So the fractions may be masses or percentages. Valid for cuts of one density and sphericity.
    NaN unless the diameters are positive, no fraction is negative and some are positive.
    Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., eq. 6.7.

    >>> cuts = dict(particle_diameters=jnp.array([0.001, 0.003]), mass_fractions=jnp.array([0.5, 0.5]))
    >>> print(f"{surface_mean_diameter(**cuts):.4f}")
    0.0015
    """
    diameter, share = jnp.broadcast_arrays(*map(jnp.atleast_1d, floats(particle_diameters, mass_fractions)))
    possible = jnp.all((diameter > 0) & (share >= 0), axis=-1)
    return nan_unless(possible, share.sum(-1) / (share / diameter).sum(-1))
