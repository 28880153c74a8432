import jax
import numpy as np

from jaxflow import flow
from jaxflow.equipment import VacuumLine
from tests.function_check import sample

GAS = {"temperature": 293.0, "molar_mass": 0.029}
AIR = GAS | {"viscosity": 1.8e-5}
PERFECT = flow.PerfectGas(molar_mass=0.029, heat_capacity_ratio=1.4)
PIPE = {"diameter": 0.1, "length": 10.0}
RUN = {"volume": 2.0, "initial_pressure": 1e3}
DUTY = {"speed": 0.05, "pump_speed": 0.2, "pressure": 10.0}


def speed(slope, pressure, pump_speed):
    return flow.vessel_speed(lambda p, _: slope * p, pressure=pressure, pump_speed=pump_speed)


def pressure(slope, throughput):
    return flow.vessel_pressure(lambda p, _: slope * p, throughput=throughput, pump_pressure=2.0)


def ultimate(slope, leak):
    return flow.ultimate_pressure(lambda p: slope * p, leak=leak, lower=1e-3, upper=1e3)


def time(slope, volume, final):
    run = {"volume": volume, "initial_pressure": 1e3, "final_pressure": final, "leak": 0.1}
    return flow.variable_pump_down_time(lambda p: slope * p, **run)


@jax.jit
def rate(diameter):
    line = VacuumLine(**AIR, volume=1.0, final_pressure=5.0, leak=0.01, pump_speed=0.03, length=5.0, diameter=diameter)
    return line()["ultimate_pressure"]


SAMPLES = [
    sample(flow.mean_free_path, pressure=2.0, **AIR),
    sample(flow.knudsen_number, pressure=2.0, diameter=0.1, **AIR),
    sample(flow.throughput_from_mass_flow, mass_flow=1e-3, **GAS),
    sample(flow.mass_flow_from_throughput, throughput=2.0, **GAS),
    sample(flow.reynolds_from_throughput, throughput=2.0, diameter=0.1, **AIR),
    sample(flow.pumping_speed, throughput=2.0, pressure=3.0),
    sample(flow.choked_orifice_throughput, PERFECT, diameter=1e-3, pressure=1e5, temperature=293.0),
    sample(flow.orifice_leak_diameter, PERFECT, leak=0.1, outside_pressure=1e5, temperature=293.0),
    sample(flow.conductance_from_throughput, throughput=2.0, inlet_pressure=5.0, outlet_pressure=1.0),
    sample(flow.series_conductance, 2.0, 6.0),
    sample(flow.viscous_conductance, **PIPE, mean_pressure=5.0, viscosity=1.8e-5),
    sample(flow.molecular_conductance, **PIPE, **GAS),
    sample(flow.molecular_orifice_resistance, diameter=0.1, area_ratio=0.3, **GAS),
    sample(flow.molecular_equivalent_length, orifice_diameter=0.05, diameter=0.1, area_ratio=0.25),
    sample(flow.short_tube_conductance, **PIPE, **GAS),
    sample(flow.molecular_annulus_conductance, outer_diameter=0.1, inner_diameter=0.06, length=5.0, **GAS),
    sample(flow.viscous_entrance_loss_coefficient, area_ratio=0.3),
    sample(flow.slip_conductance, **PIPE, mean_pressure=1.0, **AIR, knudsen_correction=True),
    sample(flow.brown_slip_conductance, **PIPE, mean_pressure=1.0, **AIR),
    sample(flow.vacuum_line_conductance, 1e3, 400.0, **PIPE, **AIR),
    sample(flow.viscous_leak_diameter, leak=1e-4, length=0.005, outside_pressure=1e5, viscosity=1.8e-5),
    sample(flow.molecular_leak_diameter, leak=1e-6, length=0.005, outside_pressure=1e3, **GAS),
    sample(flow.vacuum_pipe_pressure, pressure=10.0, throughput=0.5, distance=10.0, diameter=0.1, **AIR),
    sample(flow.pump_speed_factor, pump_speed=0.4, diameter=0.1, **GAS),
    sample(flow.required_pump_speed, speed=1.0, conductance=1.5),
    sample(flow.backing_speed, speed=0.5, pressure=0.1, discharge_pressure=20.0),
    sample(
        flow.interpolate_pump_speed,
        pressure=3.0,
        pressure_points=np.array([0.1, 1.0, 10.0]),
        speed_points=np.array([0.002, 0.012, 0.02]),
    ),
    sample(speed, 0.02, 10.0, 0.2).of(flow.vessel_speed),
    sample(pressure, 0.02, 0.5).of(flow.vessel_pressure),
    sample(ultimate, 0.02, 0.5).of(flow.ultimate_pressure),
    sample(flow.vacuum_line_length, **DUTY, diameter=0.1, **AIR),
    sample(flow.vacuum_line_diameter, **DUTY, length=10.0, **AIR),
    sample(flow.pump_down_time, **RUN, speed=0.01, final_pressure=10.0, ultimate_pressure=2.0),
    sample(flow.pump_down_speed, **RUN, time=600.0, final_pressure=10.0, ultimate_pressure=2.0),
    sample(flow.pump_down_pressure, **RUN, speed=0.01, time=600.0, ultimate_pressure=2.0),
    sample(flow.ultimate_pressure_from_pump_down, **RUN, speed=0.01, time=1200.0, final_pressure=10.0),
    sample(time, 0.02, 2.0, 5.0).of(flow.variable_pump_down_time),
    sample(rate, 0.05).of(VacuumLine),
]
