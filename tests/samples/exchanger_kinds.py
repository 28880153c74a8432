from jaxflow.equipment import DoublePipe, Exchanger, ShellAndTube
from tests.function_check import sample

OIL = {"hot_density": 850.0, "hot_viscosity": 2e-3, "hot_heat_capacity": 2100.0, "hot_conductivity": 0.13}
WATER = {"cold_density": 995.0, "cold_viscosity": 8e-4, "cold_heat_capacity": 4180.0, "cold_conductivity": 0.61}
INLETS = {"hot_inlet_temperature": 393.0, "cold_inlet_temperature": 298.0}


def recovery(area, flow):
    streams = {"hot_heat_capacity": 2100.0, "cold_heat_capacity": 4180.0, "hot_mass_flow": 2.0, "cold_mass_flow": flow}
    outputs = Exchanger(**streams, **INLETS, overall_coefficient=800.0, area=area)()
    return outputs["duty"], outputs["annual_saving"]


def shell(flow, length):
    sizes = {"shell_diameter": 0.387, "tube_diameter": 0.019, "tube_passes": 2, "baffle_count": 20}
    flows = {"hot_mass_flow": flow, "cold_mass_flow": 20.0}
    outputs = ShellAndTube(**OIL, **WATER, **INLETS, **flows, **sizes, tube_length=length, duty=6e5)()
    return outputs["spare_area"], outputs["annual_cost"]


def hairpins(flow, length):
    sizes = {"outer_pipe_inner_diameter": 0.0525, "tube_diameter": 0.042, "tube_wall_thickness": 0.0036, "branches": 1}
    flows = {"hot_mass_flow": flow, "cold_mass_flow": 1.5}
    outputs = DoublePipe(**OIL, **WATER, **INLETS, **flows, **sizes, leg_length=length, hairpins=3)()
    return outputs["duty"], outputs["annual_cost"]


SAMPLES = [
    sample(recovery, 6.0, 3.0).of(Exchanger),
    sample(shell, 10.0, 3.6).of(ShellAndTube),
    sample(hairpins, 1.0, 6.0).of(DoublePipe),
]
