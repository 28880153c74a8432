import numpy as np

from jaxflow import flow, heat, standards
from tests.function_check import sample

TUBES = {"inner_diameter": 0.016, "density": 995.0, "tube_passes": 2}
PIPES = {"outer_diameter": 0.0526, "inner_diameter": 0.0422}
OIL = {"mass_flow": 36.3, "density": 849.0, "viscosity": 0.0646, "heat_capacity": 2094.0, "conductivity": 0.14}
SIZES = {"shell_diameter": 0.336, "tube_diameter": 0.019, "pitch": 0.025, "baffle_spacing": 0.279}
BAFFLED = SIZES | {
    "bundle_diameter": 0.321,
    "tube_count": 102.0,
    "baffle_count": 14.0,
    "inlet_spacing": 0.318,
    "outlet_spacing": 0.318,
    "baffle_cut": 0.0867 / 0.336,
    "baffle_clearance": 0.002946,
    "tube_hole_clearance": 0.000794,
    "sealing_strip_pairs": 1.0,
    "pass_lane_width": 0.038,
}
SHELL = heat.BaffledShell(
    *(0.019, 0.025, 14.0, 0.279, 0.318, 0.318, 0.033, 0.013, 0.03, 0.0095, 1e-3, 2e-3, 0.65, 9.2, 3.2, 0.4)
)

SAMPLES = [
    sample(heat.bundle_tube_count, "square", bundle_diameter=0.525, tube_diameter=0.0254, pitch=0.032, tube_passes=4),
    sample(heat.sinnott_tube_count, "triangular", bundle_diameter=0.83, tube_diameter=0.016, tube_passes=2),
    sample(heat.bundle_area, tube_diameter=0.02, tube_length=4.8, tube_count=900.0),
    sample(heat.tube_side_velocity, mass_flow=60.0, tube_count=900.0, **TUBES),
    sample(heat.tube_side_pressure_drop, friction_factor=0.03, velocity=1.0, tube_length=4.8, **TUBES),
    sample(heat.sieder_tate_friction_ratio, reynolds=3000.0, viscosity_ratio=2.0),
    sample(heat.commercial_tube_friction_factor, 1e4),
    sample(heat.annulus_heated_diameter, **PIPES),
    sample(heat.annulus_nusselt, reynolds=2e4, prandtl=5.0, length=30.0, viscosity_ratio=1.2, **PIPES),
    sample(flow.annulus_friction_factor, reynolds=3000.0, roughness=4.5e-5, **PIPES),
    sample(heat.kern_equivalent_diameter, "square", tube_diameter=0.0254, pitch=0.032),
    sample(heat.kern_shell_side, "square", **OIL, **SIZES, tube_length=4.0, viscosity_ratio=0.8),
    sample(heat.baffled_shell, "45", **BAFFLED),
    sample(heat.ideal_bank_factors, "square", reynolds=1100.0, pitch_ratio=1.25),
    sample(heat.bell_delaware_corrections, SHELL, reynolds=90.0),
    sample(heat.bell_delaware_shell_side, "45", SHELL, **OIL, viscosity_ratio=0.8),
    sample(
        lambda duty, **curves: heat.exchanger_zones(
            "counterflow", hot_duties=duty, cold_duties=duty.sum()[None], **curves
        ),
        np.array([1e5, 4e5]),
        hot_temperatures=np.array([423.15, 374.15, 373.15]),
        cold_temperatures=np.array([313.15, 363.15]),
        overall_coefficient=800.0,
    ).of(heat.exchanger_zones),
    sample(standards.bundle_clearance, "split ring", shell_diameter=0.6),
    sample(standards.baffle_clearance, shell_diameter=0.6),
    sample(standards.tube_hole_clearance, tube_diameter=0.019, unsupported_span=1.0),
    sample(standards.longest_tube_span, tube_diameter=0.02),
]
