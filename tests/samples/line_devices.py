import numpy as np

from jaxflow import flow
from tests.function_check import sample

WATER = {"density": 1000.0, "viscosity": 1e-3}
COIL = {"diameter": 0.02, "coil_diameter": 0.5}
VENTURI = {"diameter": 0.1, "density": 1000.0, "discharge_coefficient": 0.98}
PLATE = {"taps": "flange", "diameter": 0.06}
GAS = {"density": 5.0, "viscosity": 1.8e-5, "inlet_pressure": 4e5, "heat_capacity_ratio": 1.4}
VALVE = {"inlet_pressure": 6.8e5, "vapour_pressure": 7e4, "critical_pressure": 2.2e7, "recovery_factor": 0.8}
STEEL = {"outer_diameter": 0.1683, "allowable_stress": 138e6}
HAMMER = {"velocity_change": 2.0, "wave_speed": 1365.0, "density": 1000.0}
HEADER = {"velocity": 2.0, "length": 0.7, "diameter": 0.078, "friction_factor": 0.024, "density": 1000.0}

SAMPLES = [
    sample(flow.slit_local_velocity, velocity=0.2, gap=0.004, offset=0.001),
    sample(flow.friction_velocity, wall_shear_stress=10.0, density=1000.0),
    sample(flow.wall_law_velocity, distance=2.8e-4, friction_velocity=0.1, **WATER),
    sample(flow.rough_wall_law_velocity, distance=0.05, friction_velocity=0.1, roughness=1e-3),
    sample(flow.viscous_sublayer_thickness, reynolds=1e5, diameter=0.1),
    sample(flow.laminar_residence_fraction, time=50.0, residence_time=60.0),
    sample(flow.coil_residence_fraction, time=50.0, residence_time=60.0),
    sample(flow.turbulent_dispersion_coefficient, reynolds=1e5, **WATER),
    sample(flow.coil_transition_reynolds_number, **COIL),
    sample(flow.coil_friction_factor, reynolds=8000.0, **COIL),
    sample(flow.coil_pressure_drop, flow=5e-4, length=30.0, **COIL, **WATER),
    sample(flow.screen_loss_coefficient, open_fraction=0.5, reynolds=100.0),
    sample(flow.screen_open_fraction, loss_coefficient=10.0, reynolds=100.0),
    sample(flow.screen_pressure_drop, velocity=0.1, open_fraction=0.5, aperture=1e-3, angle=0.3, **WATER),
    sample(flow.perforated_plate_loss_coefficient, open_fraction=0.4),
    sample(flow.perforated_plate_open_fraction, loss_coefficient=10.0),
    sample(flow.smoothed_peak_ratio, inlet_peak_ratio=2.0, loss_coefficient=10.0),
    sample(flow.smoothing_loss_coefficient, inlet_peak_ratio=2.0, outlet_peak_ratio=1.1),
    sample(flow.pitot_velocity, pressure_difference=240.0, density=1.2, coefficient=0.84),
    sample(flow.restriction_flow, pressure_difference=2e4, throat_diameter=0.05, **VENTURI),
    sample(flow.restriction_pressure_difference, flow=0.01, throat_diameter=0.05, **VENTURI),
    sample(flow.restriction_diameter, flow=0.01, pressure_difference=2e4, **VENTURI),
    sample(flow.orifice_discharge_coefficient, reynolds=1e5, orifice_diameter=0.03, **PLATE),
    sample(flow.orifice_mass_flow, pressure_difference=2e4, orifice_diameter=0.03, **PLATE, **WATER),
    sample(flow.orifice_pressure_difference, mass_flow=0.2, orifice_diameter=0.03, **PLATE, **GAS),
    sample(flow.orifice_diameter, mass_flow=3.0, pressure_difference=2e4, **PLATE, **WATER),
    sample(flow.orifice_permanent_loss, pressure_difference=2e4, diameter_ratio=0.5),
    sample(flow.orifice_range_margin, reynolds=4000.0, orifice_diameter=0.03, **PLATE),
    sample(flow.capillary_viscometer, time=140.0, volume=5e-6, diameter=2e-3, density=1230.0),
    sample(flow.valve_choking_pressure_drop, **VALVE),
    sample(flow.liquid_valve_kv, flow=0.1, back_pressure=2.2e5, density=965.0, **VALVE),
    sample(flow.liquid_valve_flow, kv=165.0, back_pressure=4e5, density=965.0, **VALVE),
    sample(flow.liquid_valve_pressure_drop, flow=0.05, kv=165.0, density=965.0, **VALVE),
    sample(flow.norsok_gas_velocity, density=50.0),
    sample(flow.hoop_stress, pressure_difference=5e6, outer_diameter=0.1143, wall_thickness=6e-3),
    sample(flow.pressure_design_thickness, pressure_difference=5e6, quality_factor=0.85, **STEEL),
    sample(flow.nominal_wall_thickness, design_thickness=3e-3, corrosion_allowance=1.5e-3),
    sample(flow.pipe_pressure_rating, wall_thickness=7.11e-3, corrosion_allowance=3e-3, **STEEL),
    sample(flow.sdr_pressure_rating, dimension_ratio=11.0, minimum_required_strength=10e6),
    sample(flow.sdr_from_pressure, pressure_difference=1e6, minimum_required_strength=10e6),
    sample(
        flow.pressure_wave_speed,
        bulk_modulus=2.2e9,
        density=1000.0,
        elastic_modulus=207e9,
        diameter=0.1,
        wall_thickness=6e-3,
        thick_wall=True,
    ),
    sample(flow.joukowsky_surge, **HAMMER),
    sample(flow.valve_closure_surge, closure_time=10.0, length=1000.0, **HAMMER),
    sample(flow.valve_closure_time, surge=4e5, length=1000.0, **HAMMER),
    sample(
        flow.cavitation_velocity, pressure=2e5, vapour_pressure=2339.0, critical_cavitation_number=2.5, density=998.0
    ),
    sample(flow.discharge_manifold_pressure_drop, **HEADER),
    sample(flow.return_manifold_pressure_drop, **HEADER),
    sample(flow.manifold_maldistribution, header_pressure_drop=-2e3, hole_pressure_drop=2e4),
    sample(flow.manifold_hole_pressure_drop, header_pressure_drop=-2e3, maldistribution=0.05),
    sample(flow.manifold_area_ratio, momentum_recovery=0.5),
    sample(
        flow.distributor_flows,
        flow=0.01,
        hole_diameter=np.array([0.035, 0.04, 0.045]),
        spacing=0.5,
        diameter=0.08,
        roughness=46e-6,
        **WATER,
    ),
    sample(flow.slot_discharge_angle, area_ratio=1.0),
]
