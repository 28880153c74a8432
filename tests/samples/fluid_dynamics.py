from jaxflow import flow
from tests.function_check import sample

WATER = {"density": 1000.0, "viscosity": 1e-3}
PITCHES = {"transverse_pitch_ratio": 1.5, "longitudinal_pitch_ratio": 1.3}
WIDE_PITCHES = {"transverse_pitch_ratio": 2.0, "longitudinal_pitch_ratio": 0.9}
SURFACE = {"length": 2.0, "width": 1.5, **WATER}
BATH = {"density": 900.0, "viscosity": 0.02, "surface_tension": 0.03, "angle": 1.0}
TUBE = {"liquid_superficial_velocity": 0.01, "diameter": 0.025, "gas_density": 1.2, "liquid_density": 1000.0}

SAMPLES = [
    sample(flow.round_jet, nozzle_velocity=20.0, nozzle_diameter=0.05, distance=1.5, radius=0.1, decay_constant=6.0),
    sample(flow.round_jet_throw, nozzle_velocity=20.0, nozzle_diameter=0.05, centre_velocity=2.0),
    sample(flow.rushton_decay_constant, 6e4),
    sample(flow.slot_jet, nozzle_velocity=20.0, gap=0.01, distance=1.0, offset=0.1),
    sample(flow.slot_jet_throw, nozzle_velocity=20.0, gap=0.01, centre_velocity=2.0),
    sample(flow.impeller_reynolds_number, revolutions_per_second=2.0, diameter=0.5, **WATER),
    sample(flow.impeller_power_number, reynolds=50.0, laminar_constant=70.0, turbulent_power_number=5.0),
    sample(flow.impeller_power, power_number=5.0, revolutions_per_second=2.0, diameter=0.5, density=1000.0),
    sample(flow.impeller_speed_from_power, power=1e3, power_number=5.0, diameter=0.5, density=1000.0),
    sample(flow.impeller_diameter_from_power, power=1e3, power_number=5.0, revolutions_per_second=2.0, density=1000.0),
    sample(flow.impeller_torque, power=1e3, revolutions_per_second=2.0),
    sample(flow.impeller_flow, pumping_number=0.72, revolutions_per_second=2.0, diameter=0.5),
    sample(flow.blend_time, blend_number=36.0, revolutions_per_second=2.0),
    sample(flow.tube_bank_gaps, staggered=True, rows=10.0, **WIDE_PITCHES),
    sample(flow.gaddis_gnielinski_bank_loss_coefficient, staggered=False, reynolds=5e2, viscosity_ratio=2.0, **PITCHES),
    sample(flow.jakob_bank_loss_coefficient, staggered=False, reynolds=1e4, **PITCHES),
    sample(flow.bergelin_bank_loss_coefficient, staggered=True, reynolds=10.0, viscosity_ratio=2.0, **WIDE_PITCHES),
    sample(
        flow.tube_bank_pressure_drop,
        staggered=True,
        superficial_velocity=0.02,
        diameter=0.025,
        rows=12.0,
        **WIDE_PITCHES,
        **WATER,
    ),
    sample(flow.shallow_bank_factor, 3.5),
    sample(flow.tube_bank_gas_temperature, staggered=True, wall_temperature=400.0, temperature_difference=-80.0),
    sample(flow.laminar_plate_layer, velocity=0.1, **SURFACE),
    sample(flow.turbulent_plate_layer, velocity=3.0, **SURFACE),
    sample(flow.axial_cylinder_drag, velocity=2.0, length=50.0, diameter=0.02, **WATER),
    sample(flow.laminar_sheet_layer, velocity=0.1, **SURFACE),
    sample(flow.turbulent_sheet_layer, velocity=3.0, transition_reynolds=5e5, **SURFACE),
    sample(flow.laminar_filament_layer, velocity=2.0, length=1.0, diameter=2e-4, density=1.2, viscosity=1.8e-5),
    sample(flow.vortex_shedding_frequency, velocity=10.0, diameter=0.05, strouhal=0.21),
    sample(flow.lock_in_velocities, natural_frequency=40.0, diameter=0.05, band=0.25),
    sample(flow.karman_force, velocity=10.0, area=0.1, density=1.2),
    sample(flow.dip_coating_thickness, velocity=0.01, **BATH),
    sample(flow.dip_coating_velocity, thickness=5e-5, **BATH),
    sample(flow.falling_film, film_loading=2.0, angle=1.0, **WATER),
    sample(flow.falling_film_local_velocity, distance=1e-4, thickness=3e-4, velocity=0.32),
    sample(flow.tube_flooding_margin, gas_superficial_velocity=2.0, flooding_constant=0.88, **TUBE),
    sample(flow.tube_flooding_velocity, **TUBE),
    sample(flow.pipe_dissipation, velocity=1.5, diameter=0.1, friction_factor=0.018),
    sample(flow.tank_dissipation, power=1250.0, volume=2.5, density=1000.0),
    sample(flow.kolmogorov_scales, dissipation=0.1, **WATER),
    sample(flow.eddy_velocity, dissipation=0.1, length=1e-3),
    sample(flow.eddy_stokes_number, relaxation_time=1e-3, dissipation=0.1, length=1e-3),
    sample(flow.pipe_eddies, diameter=0.1, reynolds=1e5),
    sample(flow.pipe_eddy_diffusivity, velocity=1.0, diameter=0.1, reynolds=1e5),
    sample(flow.turbulent_kinetic_energy, 0.1, 0.2, 0.3),
    sample(flow.mixing_length_viscosity, mixing_length=0.004, shear_rate=-12.5, density=1000.0),
    sample(flow.k_epsilon_viscosity, kinetic_energy=0.01, dissipation=0.03, density=1000.0),
]
