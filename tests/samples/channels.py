from jaxflow import flow, standards
from jaxflow.equipment import Channel
from tests.function_check import sample

CANAL = flow.TrapezoidalSection(bottom_width=4.5, side_slope=1.5)
SEWER = flow.CircularSection(0.8)
BOWL = flow.ParabolicSection(0.5)
REACH = {"slope": 0.0006, "manning_n": 0.02}


def rate(discharge, width, slope):
    out = Channel(shape="rectangle", flow=discharge, bottom_width=width, slope=slope, lining="shotcrete", length=100)()
    return out["velocity"], out["capital_cost"]


SAMPLES = [
    sample(flow.chezy_velocity, chezy_coefficient=60.0, hydraulic_radius=0.25, slope=0.0016),
    sample(flow.chezy_from_manning, manning_n=0.012, hydraulic_radius=0.24),
    sample(flow.chezy_from_friction_factor, 0.02),
    sample(flow.friction_factor_from_chezy, 60.0),
    sample(flow.channel_conveyance, BOWL, depth=0.8, manning_n=0.015),
    sample(flow.manning_flow, CANAL, depth=1.2, **REACH),
    sample(flow.manning_slope, CANAL, flow=10.0, depth=1.2, manning_n=0.02),
    sample(flow.manning_n_from_flow, CANAL, flow=10.0, depth=1.2, slope=0.0006),
    sample(flow.normal_depth, CANAL, flow=10.0, **REACH),
    sample(flow.bottom_width_from_flow, flow=10.0, depth=1.2, side_slope=1.5, **REACH),
    sample(flow.side_slope_from_flow, flow=10.0, depth=1.2, bottom_width=4.5, **REACH),
    sample(flow.part_full_flow_ratio, 0.05),
    sample(flow.part_full_velocity_ratio, 0.6),
    sample(flow.sewer_full_bore_flow, diameter=0.8, **REACH),
    sample(flow.sewer_greatest_flow, diameter=0.8, **REACH),
    sample(flow.sewer_diameter, flow=0.2, filling=0.7, **REACH),
    sample(flow.self_cleansing_slope, velocity=0.6, diameter=0.2, filling=0.5, manning_n=0.013),
    sample(flow.best_trapezoid, flow=8.0, side_slope=1.5, area_ratio=1.04, **REACH),
    sample(flow.trapezoid_from_velocity, flow=8.0, velocity=0.9, side_slope=1.5, **REACH),
    sample(flow.channel_wave_speed, BOWL, depth=0.5),
    sample(flow.channel_froude_number, CANAL, flow=10.0, depth=0.3),
    sample(flow.critical_depth, SEWER, flow=0.5),
    sample(flow.critical_slope, CANAL, flow=3.0, manning_n=0.02),
    sample(flow.specific_energy, CANAL, flow=10.0, depth=0.3),
    sample(flow.depth_from_specific_energy, BOWL, flow=3.0, specific_energy=2.0, regime="supercritical"),
    sample(flow.momentum_function, SEWER, flow=0.5, depth=0.3),
    sample(flow.sequent_depth, CANAL, flow=10.0, depth=0.3),
    sample(flow.hydraulic_jump_head_loss, CANAL, flow=10.0, depth=0.3),
    sample(flow.depth_gradient, CANAL, flow=10.0, depth=2.5, widening=0.01, **REACH),
    sample(flow.profile_length, CANAL, flow=10.0, start_depth=2.5, end_depth=1.5, **REACH),
    sample(flow.profile_depth, CANAL, flow=10.0, control_depth=2.5, distance=1e3, regime="subcritical", **REACH),
    sample(flow.rectangular_weir_flow, head=0.25, crest_length=2.0),
    sample(flow.rectangular_weir_head, flow=0.4, crest_length=2.0),
    sample(flow.rectangular_weir_length, flow=0.4, head=0.25),
    sample(flow.bazin_weir_flow, head=0.12, crest_length=0.8, crest_height=0.3),
    sample(flow.bazin_weir_head, flow=0.06, crest_length=0.8, crest_height=0.3),
    sample(flow.bazin_weir_length, flow=0.06, head=0.12, crest_height=0.3),
    sample(flow.v_notch_flow, head=0.2, angle=1.0),
    sample(flow.v_notch_head, flow=0.02, angle=1.0),
    sample(flow.v_notch_angle, flow=0.02, head=0.2),
    sample(flow.numachi_notch_flow, head=0.12, channel_width=0.8, crest_height=0.3),
    sample(flow.numachi_notch_head, flow=0.007, channel_width=0.8, crest_height=0.3),
    sample(standards.sewer_filling_limit, 0.4),
    sample(standards.scour_velocity, "clay", depth=1.5),
    sample(rate, 0.2, 0.6, 0.003).of(Channel),
]

HOST_ONLY = {
    flow.profile_class: "returns names",
    standards.lining_manning_n: "looks up a constant by name",
}
