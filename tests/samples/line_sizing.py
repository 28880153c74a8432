import numpy as np

from jaxflow import flow
from tests.function_check import sample

WATER = {"density": 998.0, "viscosity": 1e-3, "roughness": 4.5e-5}
LINE = {"loss_coefficient": 3.0, "laminar_loss_coefficient": 800.0, "rise": 2.0, **WATER}
PIPES = {"diameter": np.array([0.1, 0.05]), "length": np.array([200.0, 50.0]), **LINE}
SECTIONS = {"density": 998.0, "inlet_velocity": 1.0, "rise": 2.0, "pressure_loss": 5e3}
COSTS = {
    "annual_cost_per_length": 30.0,
    "reference_diameter": 0.1,
    "cost_exponent": 1.3,
    "annual_cost_per_watt": 0.72,
    "efficiency": 0.65,
    "friction_exponent": 0.2,
    "fitting_loss_fraction": 0.3,
}

SAMPLES = [
    sample(flow.erosional_velocity, density=900.0, erosion_constant=152.0),
    sample(flow.diameter_from_velocity, flow=0.01, velocity=2.0),
    sample(flow.flow_from_velocity, velocity=2.0, diameter=0.1),
    sample(flow.pumping_station_count, pressure_drop=190e5, pressure_rise=60e5),
    sample(flow.pressure_head, pressure=1e5, density=998.0),
    sample(flow.bernoulli_pressure_drop, outlet_velocity=3.0, outlet_kinetic_energy_factor=1.07, **SECTIONS),
    sample(flow.bernoulli_outlet_velocity, pressure_drop=1e5, inlet_kinetic_energy_factor=2.0, **SECTIONS),
    sample(flow.flow_from_pressure_drop, pressure_drop=1e5, diameter=0.08, length=100.0, **LINE),
    sample(flow.diameter_from_pressure_drop, pressure_drop=1e5, flow=0.01, length=100.0, **LINE),
    sample(flow.length_from_pressure_drop, pressure_drop=1e5, flow=0.01, diameter=0.08, **LINE),
    sample(
        flow.flow_from_pumping_power,
        power=2e3,
        efficiency=0.7,
        pressure_rise=5e4,
        diameter=0.08,
        length=100.0,
        **LINE,
    ),
    sample(flow.series_flow, pressure_drop=1e5, **PIPES),
    sample(flow.parallel_split, flow=0.02, **PIPES),
    sample(flow.junction_balance, pressure=np.array([3e5, 1e5]), demand=0.005, **PIPES),
    sample(flow.economic_diameter, flow=0.01, density=998.0, viscosity=1e-3, friction_coefficient=0.184, **COSTS),
    sample(flow.economic_velocity, diameter=0.08, density=998.0, friction_factor=0.02, **COSTS),
    sample(flow.economic_gas_velocity, density=2.0),
    sample(flow.economic_cost_ratio, diameter_ratio=0.8, cost_exponent=1.3, friction_exponent=0.2),
    sample(
        flow.economic_series_diameters,
        flow=np.array([0.06, 0.02]),
        length=np.array([400.0, 300.0]),
        friction_factor=0.02,
        pressure_drop=2e5,
        density=998.0,
        cost_exponent=1.3,
    ),
]
