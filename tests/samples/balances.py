import numpy as np

from jaxflow import flow
from tests.function_check import sample

AIR = flow.PerfectGas(molar_mass=0.028965, heat_capacity_ratio=1.4)
SHARES, DENSITIES = np.array([0.3, 0.7]), np.array([2650.0, 1000.0])
VISCOSITIES, MASSES = np.array([1e-5, 2e-5]), np.array([0.016, 0.044])
STREAM = {"inlet_velocity": 20.0, "outlet_velocity": 100.0, "rise": 10.0}
MERCURY = {"manometer_density": 13550.0, "density": 1000.0}
MACHINE = {"mass_flow": 0.5, "inlet_temperature": 300.0, "isentropic_efficiency": 0.75}
TURBINE = {"pressure_ratio": 0.25, "polytropic_exponent": 1.4, "isentropic_efficiency": 0.8, "heating": 3.0}
TESTED = {"inlet_temperature": 300.0, "heat_capacity_ratio": 1.4, "heating": -3.0}

SAMPLES = [
    sample(flow.mixture_density, densities=DENSITIES, volume_fractions=SHARES),
    sample(flow.mixture_density_by_mass, densities=DENSITIES, mass_fractions=SHARES),
    sample(flow.volume_fraction_from_density, mixture_density=1330.0, particle_density=2650.0, density=1000.0),
    sample(flow.mixture_molar_mass, molar_masses=MASSES, mole_fractions=SHARES),
    sample(flow.liquid_mixture_viscosity, viscosities=VISCOSITIES, mole_fractions=SHARES),
    sample(flow.gas_mixture_viscosity, viscosities=VISCOSITIES, mole_fractions=SHARES, molar_masses=MASSES),
    sample(flow.split_flows, feed=10.0, feed_concentration=0.1, rich_concentration=0.4, lean_concentration=0.01),
    sample(flow.steady_flow_energy, enthalpy_rise=5e4, **STREAM),
    sample(flow.steady_flow_enthalpy_rise, heat=-1e4, work=6e4, **STREAM),
    sample(
        flow.bend_force,
        flow=0.06,
        angle=1.0,
        inlet_diameter=0.2,
        outlet_diameter=0.15,
        inlet_pressure=6e5,
        outlet_pressure=5.9e5,
        density=1000.0,
    ),
    sample(flow.ejector_pressure_rise, primary_velocity=20.0, secondary_velocity=2.0, area_ratio=0.1, density=1000.0),
    sample(flow.density_change_pressure_drop, mass_flux=20.0, inlet_density=1.0, outlet_density=0.5),
    sample(flow.diameter_from_reynolds, reynolds=1e5, velocity=2.0, density=1000.0, viscosity=1e-3),
    sample(flow.layered_pressure_rise, descents=np.array([2.0, -0.1]), densities=DENSITIES),
    sample(flow.column_density, pressure_difference=24e3, height=2.0),
    sample(flow.gas_column_pressure, pressure=1e7, rise=-2000.0, temperature=320.0, molar_mass=0.016),
    sample(flow.hydrostatic_force, area=6.0, centroid_depth=1.5, density=1000.0, surface_overpressure=1e4),
    sample(flow.manometer_pressure_difference, reading=0.1, **MERCURY),
    sample(flow.manometer_reading, pressure_difference=1e4, **MERCURY),
    sample(flow.gas_heat_capacity, AIR),
    sample(flow.gas_heat_capacity_ratio, heat_capacity=1005.0, molar_mass=0.028965),
    sample(flow.hydraulic_turbine_power, flow=0.5, pressure_drop=4e5, efficiency=0.85),
    sample(flow.compressor_power, AIR, pressure_ratio=3.0, **MACHINE),
    sample(flow.pressure_ratio_from_work, AIR, work=2e5, inlet_temperature=300.0, stages=2.0),
    sample(flow.compressor_efficiency, outlet_temperature=450.0, pressure_ratio=3.0, **TESTED),
    sample(flow.expander_power, AIR, pressure_ratio=0.25, **MACHINE),
    sample(flow.expanded_gas_temperature, inlet_temperature=400.0, **TURBINE),
    sample(flow.expander_inlet_temperature, outlet_temperature=280.0, **TURBINE),
    sample(flow.expander_efficiency, outlet_temperature=220.0, pressure_ratio=0.25, **TESTED),
]
