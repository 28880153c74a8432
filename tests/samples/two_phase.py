from functools import partial

from jaxflow import flow
from tests.function_check import sample

DENSITIES = {"liquid_density": 1000.0, "gas_density": 1.2}
FLUIDS = {"liquid_viscosity": 1e-3, "gas_viscosity": 1.8e-5, **DENSITIES}
LINE = {"mass_flow": 1.0, "quality": 0.02, "diameter": 0.05}
VELOCITIES = {"gas_superficial_velocity": 5.0, "liquid_superficial_velocity": 0.6}
POINT = {"liquid_viscosity": 1e-3, "surface_tension": 0.07, **VELOCITIES, **DENSITIES}


def mixture(omega, saturation):
    return partial(flow.omega_density, omega=omega, saturation_pressure=saturation, density=800.0)


def critical_flux(omega, pressure):
    return flow.homogeneous_critical_mass_flux(mixture(omega, 1e6), pressure=pressure)


def nozzle_choked_at_bubble_point(omega, saturation, pressure):
    density = mixture(omega, saturation)
    return flow.homogeneous_nozzle_flow(density, pressure=pressure, back_pressure=1e5, bubble_pressure=saturation)


def choked_riser(omega, pressure, resistance, rise):
    density = mixture(omega, pressure)
    return flow.homogeneous_pipe_flow(density, pressure=pressure, back_pressure=1e5, resistance=resistance, rise=rise)


SAMPLES = [
    sample(flow.phase_velocities, liquid_holdup=0.25, **VELOCITIES),
    sample(flow.baker_coordinates, **POINT),
    sample(flow.horizontal_flow_pattern, **POINT),
    sample(flow.vertical_flow_pattern, diameter=0.1, **POINT),
    sample(flow.chisholm_pressure_gradient, liquid_gradient=100.0, gas_gradient=25.0, chisholm_constant=12.0),
    sample(flow.lockhart_martinelli_pressure_gradient, roughness=4.5e-5, **LINE, **FLUIDS),
    sample(flow.martinelli_parameter, **LINE, **FLUIDS),
    sample(flow.lockhart_martinelli_holdup, 1.7),
    sample(flow.lockhart_martinelli_mass_flow, pressure_gradient=20.0, quality=0.02, diameter=0.05, **FLUIDS),
    sample(flow.lockhart_martinelli_diameter, pressure_gradient=785.0, mass_flow=1.0, quality=0.02, **FLUIDS),
    sample(flow.condensing_pressure_gradient, quality_gradient=-0.001, **LINE, **FLUIDS),
    sample(
        flow.condensing_downflow_pressure_gradient,
        gas_density=0.6,
        friction_factor=0.05,
        quality_gradient=-0.001,
        gas_density_gradient=-0.01,
        **LINE,
    ),
    sample(flow.wallis_film_friction_factor, thickness=1e-4, diameter=0.02),
    sample(flow.drain_submergence, flow=0.01, diameter=0.1, **DENSITIES),
    sample(flow.self_venting_diameter, flow=0.01, froude=0.3, **DENSITIES),
    sample(critical_flux, 5.0, 8e5).of(flow.homogeneous_critical_mass_flux),
    sample(nozzle_choked_at_bubble_point, 15.0, 7e5, 1e6).of(flow.homogeneous_nozzle_flow),
    sample(choked_riser, 5.0, 1e6, 10.0, 5.0).of(flow.homogeneous_pipe_flow),
    sample(flow.short_path_mass_flux, frozen_mass_flux=4e4, equilibrium_mass_flux=8e3, length=0.025),
    sample(flow.omega_from_flash, density=100.0, flashed_density=60.0, pressure_ratio=0.9),
    sample(flow.omega_density, 9e5, omega=6.0, saturation_pressure=1e6, density=100.0),
    sample(flow.omega_critical_pressure_ratio, 5.0),
    sample(flow.omega_nozzle_flow, omega=5.0, pressure=1e6, density=100.0, back_pressure=1e5),
]
