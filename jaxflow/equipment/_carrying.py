"""What the lines that carry solids share: the solids, and the ways in which they block a pipe."""

from collections.abc import Mapping
from typing import Any

import jax.numpy as jnp
from jax import Array

from jaxflow.design import Output, input_field
from jaxflow.equipment import _gases, _piping
from jaxflow.flow._friction import TURBULENT_REYNOLDS

_GRAINS_ACROSS = 3
_GRAIN = ("mm", "in")

TONNAGE = ("t/h", "lb/h")
OUTPUTS = {
    "transport_velocity": Output("m/s", "the least in a riser: twice the terminal velocity of the largest particle"),
    "energy_per_mass": Output("J/kg", "power per unit of solids carried", shown=("kWh/t", "kWh/short_ton")),
}


def solids_mass_flow() -> Any:
    return input_field("kg/s", "of dry solids", above=0, shown=TONNAGE)


def particle_diameter() -> Any:
    return input_field("m", "the median by mass", above=0, shown=_GRAIN)


def largest_particle_diameter() -> Any:
    return input_field("m", "the top size; the median unless given", default=None, above=0, shown=_GRAIN)


def particle_density() -> Any:
    return input_field("kg/m^3", "of the particles themselves, not in bulk", above=0)


def length() -> Any:
    return input_field("m", "of straight pipe, with the rise", above=0)


def largest(line: Any) -> Any:
    return line.particle_diameter if line.largest_particle_diameter is None else line.largest_particle_diameter


def margins(line: Any, values: Mapping[str, Array], *, velocity: Array, density: Array) -> dict[str, Array]:
    """`velocity` is the lowest in the line. For solids that float, that is the only cause to report."""
    sinking = _gases.strictly(jnp.log(line.particle_density / density))
    lifted = jnp.log(velocity / values["transport_velocity"])
    return _piping.margins(line) | {
        "solids_sink": sinking,
        "lifted": jnp.where((line.rise > 0) & (sinking > 0), lifted, 1.0),
        "turbulent": jnp.log(values["reynolds"] / TURBULENT_REYNOLDS),
        "particles_pass": jnp.log(line.diameter / (_GRAINS_ACROSS * largest(line))),
        "sizes_in_order": jnp.where(largest(line) >= line.particle_diameter, 1.0, -1.0),
        "rise_within_length": 1 - jnp.abs(line.rise) / line.length,
    }


def friction_warnings(line: Any, values: Mapping[str, Array]) -> dict[str, Array]:
    """A design on the margin of turbulence may fall short of it by rounding, which is no cause to warn."""
    return _piping.friction_warnings(line, {**values, "reynolds": jnp.maximum(values["reynolds"], TURBULENT_REYNOLDS)})


def reasons(line: Any, *, velocity: str, faster: str) -> dict[str, str]:
    """`velocity` names the lowest in the line, and `faster` says how to raise it."""
    top = "particle_diameter" if line.largest_particle_diameter is None else "largest_particle_diameter"
    return _piping.REASONS | {
        "solids_sink": "particles of {particle_density} do not sink in the fluid (give their own density, not that in "
        "bulk)",
        "lifted": f"the riser would choke: {{{velocity}}} is below the {{transport_velocity}} that lifts the largest "
        f"particles ({faster})",
        "turbulent": f"the Reynolds number is {{reynolds}}, and below 4000 no eddies hold the solids up ({faster})",
        "particles_pass": f"particles of {{{top}}} would jam a bore of {{diameter}} (use one at least three times "
        "their size)",
        "sizes_in_order": f"the largest particles, of {{{top}}}, are below the median of {{particle_diameter}}",
        "rise_within_length": "the rise of {rise} is more than the length of {length}, which must include it",
    }
