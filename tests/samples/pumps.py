import jax
import numpy as np

from jaxflow import flow
from jaxflow.equipment import PumpSystem
from jaxflow.flow import PumpCurve
from tests.function_check import sample

HEAD = PumpCurve(40.0, 30.0, -1000.0)
UNLIKE = PumpCurve(np.array([40.0, 33.0]), np.array([30.0, -20.0]), -1000.0)
FLOWS, HEADS = np.array([0.02, 0.05, 0.09, 0.13]), np.array([42.0, 40.5, 33.0, 24.0])
WATER = {"pressure": 1e5, "vapour_pressure": 7e3, "density": 992.0}
share = jax.jit(flow.parallel_pump_flows)


def read_curve(head, at):
    return head.scaled(flow=1.1, value=0.9)(at), head.slope(at), head.peak_flow, head.run_out_flow


def operate(head, static_head, coefficient):
    line = {"static_head": static_head, "branch": "from rest"}
    return (
        flow.pump_operating_flow(head, **line, system_coefficient=coefficient),
        flow.pump_operating_flow(head, **line, head_loss=lambda q: coefficient * q**2 + 5 * q),
    )


def crossover(shutoff, quadratic, static_head):
    return flow.series_parallel_crossover(PumpCurve(shutoff, 0.0, quadratic), static_head=static_head)


def rate(points, speed, diameter):
    pump = {"curve_flow": points[0], "curve_head": points[1], "curve_efficiency": points[2], "speed_ratio": speed}
    line = {"density": 998.0, "viscosity": 1e-3, "length": 500.0, "rise": 15.0, "diameter": diameter}
    return PumpSystem(**pump, **line, flow=0.07)()["annual_cost"]


SAMPLES = [
    sample(read_curve, HEAD, 0.1).of(PumpCurve),
    sample(flow.fit_pump_curve, flow=FLOWS, value=HEADS),
    sample(flow.interpolate_pump_curve, flow=0.04, flow_points=FLOWS, value_points=HEADS),
    sample(flow.pump_affinity, speed_ratio=0.9, trim_ratio=0.95),
    sample(flow.similar_pump_affinity, speed_ratio=0.9, size_ratio=1.5),
    sample(flow.scale_pump_curve, HEAD, speed_ratio=0.9, trim_ratio=0.95, pumps_in_series=2.0, pumps_in_parallel=3.0),
    sample(flow.series_pump_curve, UNLIKE),
    sample(flow.system_coefficient, diameter=0.14, length=180.0, friction_factor=0.02, loss_coefficient=3.0),
    sample(flow.system_head, flow=0.02, rise=15.0, density=998.0, pressure_rise=5e4, system_coefficient=5e3),
    sample(jax.jit(operate), HEAD, 15.0, 1500.0).of(flow.pump_operating_flow),
    sample(share, UNLIKE, static_head=15.0, system_coefficient=400.0).of(flow.parallel_pump_flows),
    sample(flow.pump_speed_ratio_from_head, HEAD, flow=0.09, head=24.0),
    sample(flow.throttle_loss_coefficient, excess_head=5.0, velocity=2.0),
    sample(crossover, 40.0, -1000.0, 20.0).of(flow.series_parallel_crossover),
    sample(flow.pump_head_from_gauges, pressure_rise=2e5, density=998.0, inlet_velocity=2.0, outlet_velocity=4.0),
    sample(flow.pump_power, flow=0.015, head=26.0, density=998.0, efficiency=0.6, motor_efficiency=0.9),
    sample(flow.pump_efficiency_from_power, flow=0.015, head=26.0, density=998.0, power=6e3),
    sample(
        flow.piston_pump_flow,
        diameter=0.1,
        stroke=0.2,
        revolutions_per_second=1.5,
        double_acting=True,
        rod_diameter=0.03,
    ),
    sample(flow.compressor_volumetric_efficiency, clearance=0.05, pressure_ratio=4.0, polytropic_exponent=1.3),
    sample(flow.atmospheric_pressure, 800.0),
    sample(flow.npsh_available, suction_lift=3.0, head_loss=0.8, velocity=1.0, **WATER),
    sample(flow.suction_lift_from_npsh, npsh_required=3.0, head_loss=0.8, npsh_margin=0.5, **WATER),
    sample(flow.cavitation_flow, PumpCurve(2.0, -5.0, 300.0), static_npsh=7.0, max_flow=0.2),
    sample(flow.suction_lift_from_vacuum, suction_vacuum=6.0, velocity=2.0, head_loss=0.8, npsh_margin=0.5),
    sample(flow.corrected_suction_vacuum, rated_vacuum=7.0, **WATER),
    sample(flow.npsh_from_suction_vacuum, rated_vacuum=7.0, velocity=2.0),
    sample(jax.jit(rate), np.array([FLOWS, HEADS, [0.35, 0.65, 0.8, 0.7]]), 0.95, 0.2).of(PumpSystem),
]
