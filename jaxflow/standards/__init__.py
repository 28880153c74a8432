"""Pipe sizes, wall roughness, fitting losses and customary limits, in SI.

Names match in any case, spacing and word order, and under their usual aliases.
"""

from jaxflow.standards._catalogues import PIPE_CATALOGUES, PipeCatalogue, PipeSize, pipe_catalogue
from jaxflow.standards._channels import (
    LININGS,
    SCOUR_VELOCITIES,
    SEWER_DIAMETERS,
    STABLE_SIDE_SLOPES,
    Lining,
    lining_manning_n,
    scour_velocity,
    sewer_filling_limit,
)
from jaxflow.standards._exchangers import (
    EXCHANGER_TUBES,
    SHELL_DIAMETERS,
    TUBE_LENGTHS,
    ExchangerTube,
    baffle_clearance,
    bundle_clearance,
    longest_tube_span,
    tube_hole_clearance,
)
from jaxflow.standards._fittings import FITTINGS, Fitting, fitting
from jaxflow.standards._loss_curves import (
    laminar_fitting_loss_coefficient,
    rotary_valve_loss_coefficient,
    valve_loss_coefficient,
)
from jaxflow.standards._materials import MATERIALS, Material, material_roughness
from jaxflow.standards._services import SERVICES, LimitCurve, ServiceLimits, service_limits
from jaxflow.standards._vacuum import VACUUM_DIAMETERS

__all__ = [
    "EXCHANGER_TUBES",
    "FITTINGS",
    "LININGS",
    "MATERIALS",
    "PIPE_CATALOGUES",
    "SCOUR_VELOCITIES",
    "SERVICES",
    "SEWER_DIAMETERS",
    "SHELL_DIAMETERS",
    "STABLE_SIDE_SLOPES",
    "TUBE_LENGTHS",
    "VACUUM_DIAMETERS",
    "ExchangerTube",
    "Fitting",
    "LimitCurve",
    "Lining",
    "Material",
    "PipeCatalogue",
    "PipeSize",
    "ServiceLimits",
    "baffle_clearance",
    "bundle_clearance",
    "fitting",
    "laminar_fitting_loss_coefficient",
    "lining_manning_n",
    "longest_tube_span",
    "material_roughness",
    "pipe_catalogue",
    "rotary_valve_loss_coefficient",
    "scour_velocity",
    "service_limits",
    "sewer_filling_limit",
    "tube_hole_clearance",
    "valve_loss_coefficient",
]
