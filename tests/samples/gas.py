from operator import attrgetter

from jaxflow import flow
from jaxflow.equipment import GasLine, Vent
from tests.function_check import sample

GAS = flow.PerfectGas(molar_mass=0.029, heat_capacity_ratio=1.4, compressibility_factor=0.97)
AIR = {"molar_mass": 0.029, "heat_capacity_ratio": 1.4}
K = {"heat_capacity_ratio": 1.4}
STATE = {"pressure": 8e5, "temperature": 300.0}
INLET = {"inlet_pressure": 8e5, "inlet_temperature": 300.0}
LINE = INLET | {"process": "adiabatic"}
BACK = {"back_pressure": 5e5}
WALL = {"length": 20.0, "roughness": 45e-6, "viscosity": 1.8e-5}


def varying(function, name, value, field=None, **fixed):
    """A sample in one argument and one result, since differentiating a whole solve is slow to compile."""

    def call(x):
        result = function(GAS, **fixed, **{name: x})
        return result if field is None else attrgetter(field)(result)

    return sample(call, value).of(function)


def pipe_resistance(mass_flux, diameter):
    return flow.PipeResistance(diameter=diameter, **WALL)(mass_flux)


def gas_line(mass_flow):
    return GasLine(**AIR, **INLET, **WALL, diameter=0.05, mass_flow=mass_flow)()["annual_cost"]


def vent(diameter, pressure):
    return Vent(**AIR, temperature=300.0, diameter=diameter, pressure=pressure)()["mass_flow"]


SAMPLES = [
    sample(flow.compressed_gas_temperature, inlet_temperature=300.0, pressure_ratio=3.0, polytropic_exponent=1.4),
    sample(flow.polytropic_exponent, heat_capacity_ratio=1.4, polytropic_efficiency=0.8),
    sample(flow.gas_density, **STATE, molar_mass=0.029),
    sample(flow.actual_gas_flow, **STATE, molar_flow=10.0),
    sample(flow.gas_sound_speed, GAS, temperature=300.0),
    sample(flow.gas_state, GAS, **STATE, mass_flux=500.0),
    sample(flow.gas_mass_flux, GAS, **STATE, mach=0.3),
    sample(flow.isentropic_ratios, **K, mach=0.5),
    sample(flow.mach_from_pressure_ratio, **K, pressure_ratio=0.4),
    sample(flow.isentropic_area_ratio, **K, mach=2.0),
    sample(flow.mach_from_area_ratio, **K, area_ratio=2.0, branch="subsonic"),
    sample(flow.fanno_resistance, **K, mach=0.5),
    sample(flow.fanno_mach, **K, resistance=0.3, branch="supersonic"),
    sample(flow.fanno_ratios, **K, mach=0.5),
    sample(pipe_resistance, 500.0, 0.05).of(flow.PipeResistance),
    varying(flow.gas_line_flow, "back_pressure", 5e5, "mass_flux", **LINE, resistance=10.0),
    sample(flow.gas_line_outlet, GAS, **LINE, mass_flux=500.0, resistance=10.0),
    sample(
        flow.gas_line_upstream,
        GAS,
        **BACK,
        process="isothermal",
        mass_flux=500.0,
        outlet_temperature=300.0,
        resistance=10.0,
    ),
    sample(flow.gas_line_resistance, GAS, **LINE, **BACK, mass_flux=500.0),
    varying(flow.gas_line_diameter, "mass_flow", 1.0, **LINE, **BACK, **WALL),
    sample(
        flow.gas_pressure_gradient,
        GAS,
        **STATE,
        process="adiabatic",
        mass_flux=500.0,
        diameter=0.05,
        friction_factor=0.02,
    ),
    sample(flow.isothermal_mass_flux, inlet_pressure=8e5, **BACK, temperature=300.0, molar_mass=0.029, resistance=5.0),
    sample(flow.critical_mass_flux, GAS, **STATE),
    sample(flow.nozzle_flow, GAS, **STATE, **BACK),
    varying(flow.laval_nozzle_flow, "area_ratio", 2.0, "outlet.mach", **STATE, **BACK),
    varying(flow.vent_flow, "resistance", 5.0, "mass_flux", **STATE, back_pressure=1e5),
    sample(flow.vent_pressure, GAS, **BACK, temperature=300.0, mass_flux=500.0, resistance=5.0),
    varying(flow.vent_resistance, "mass_flux", 500.0, **STATE, **BACK),
    varying(flow.vent_diameter, "mass_flow", 1.0, **STATE, **BACK, **WALL),
    sample(
        flow.heat_pipe_vapour_limit,
        GAS,
        evaporator_pressure=8e5,
        evaporator_temperature=300.0,
        condenser_pressure=5e5,
        latent_heat=1e6,
        area=1e-4,
    ),
    sample(flow.choked_blowdown_ratio, time=5.0, time_constant=10.0, polytropic_exponent=1.4),
    varying(
        flow.blowdown_time,
        "pressure",
        8e5,
        vessel_process="adiabatic",
        volume=2.0,
        area=1e-4,
        temperature=300.0,
        final_pressure=1.2e5,
        back_pressure=1e5,
    ),
    sample(flow.isentropic_compression_work, GAS, inlet_temperature=300.0, pressure_ratio=9.0, stages=2.0),
    sample(flow.gas_valve_kv, GAS, **INLET, **BACK, mass_flow=1.0, choking_drop_ratio=0.7),
    sample(flow.orifice_expansibility, **K, diameter_ratio=0.5, pressure_ratio=0.9),
    sample(gas_line, 1.0).of(GasLine),
    sample(vent, 0.05, 8e5).of(Vent),
]
