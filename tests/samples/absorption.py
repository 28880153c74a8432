import jax
import numpy as np

from jaxflow import mass
from jaxflow.equipment import Absorber
from tests.function_check import sample

PATH = {"diffusivity": 2e-5, "length": 0.1, "molar_density": 40.0, "near_fraction": 0.5, "far_fraction": 0.1}
TUBE = {"initial_depth": 0.1, "gas_molar_density": 40.0, "liquid_molar_density": 5.5e4, "surface_fraction": 0.1}
STATE = {"temperature": 298.0, "pressure": 1e5}
WATER = {"solvent_density": 997.0, "solvent_molar_mass": 0.018}
FILMS = {"gas_coefficient": 30.0, "liquid_coefficient": 50.0}
SO2 = {"henry_solubility": 0.0156, "dissociation_constant": 17.0}
REAGENT = {"reagent_concentration": 100.0, "reagent_diffusivity": 3e-9, "diffusivity": 1.5e-9}
LINE = {"known_gas": 0.001, "known_liquid": 0.0002, "liquid_to_gas": 2.0}
RICH_GAS = {"gas_inlet": 0.02, "liquid_inlet": 0.0002}
RICH_LIQUID = {"gas_inlet": 0.0002, "liquid_inlet": 0.02}
ENDS = RICH_GAS | {"gas_outlet": 0.002, "liquid_outlet": 0.006}
ABSORBER = RICH_GAS | {"equilibrium_slope": 2.0}
STRIPPER = RICH_LIQUID | {"equilibrium_slope": 0.5}
CHANGE = {"gas_flux_ratio": 2.0, "liquid_flux_ratio": 1.5, "gas_exponent": 0.7, "liquid_exponent": 0.2}
FLUIDS = {"gas_density": 1.2, "liquid_density": 998.0, "liquid_viscosity": 1.2e-3}
RINGS = {"specific_surface": 190.0, "voidage": 0.78, "flooding_constant": 0.022}
CURVE = mass.henry_curve(2.0)


def henry(slope, liquid):
    return mass.henry_curve(slope).gas(liquid)


def table(gas_points, gas):
    return mass.tabulated_curve(liquid_points=np.float32([0.0, 0.125, 0.25]), gas_points=gas_points).liquid(gas)


@jax.jit
def parabola(bend, gas):
    return mass.curve_from_function(lambda x: x + bend * x**2, lower=0.0, upper=0.2).liquid(gas)


@jax.jit
def tower(liquid_flow, diameter):
    streams = {"gas_flow": 1.0, "gas_inlet_fraction": 0.01, "temperature": 293.0, "equilibrium_slope": 2.0}
    liquid = {"liquid_density": 998.0, "liquid_viscosity": 1e-3, "liquid_molar_mass": 0.018}
    bed = RINGS | {"dry_packing_factor": 490.0, "overall_gas_coefficient": 5e-4, "recovery": 0.95}
    return Absorber(**streams, **liquid, **bed, liquid_flow=liquid_flow, diameter=diameter)()["annual_cost"]


SAMPLES = [
    sample(mass.mole_ratio_from_fraction, 0.2),
    sample(mass.mole_fraction_from_ratio, 0.2),
    sample(mass.mole_fraction_from_mass_fraction, mass_fraction=0.5, solute_molar_mass=0.05, solvent_molar_mass=0.018),
    sample(mass.gas_molar_density, **STATE),
    sample(mass.solute_free_gas_flow, flow=2.0, mole_fraction=0.1, **STATE),
    sample(mass.solute_recovery, inlet=0.2, outlet=0.01),
    sample(mass.operating_line_gas, liquid=0.01, **LINE),
    sample(mass.operating_line_liquid, gas=0.01, **LINE),
    sample(mass.operating_line_slope, **ENDS),
    sample(mass.equimolar_flux, **PATH),
    sample(mass.drift_factor, 0.2, 0.2),
    sample(mass.stagnant_film_flux, **PATH),
    sample(mass.stefan_tube_diffusivity, **TUBE, final_depth=0.12, time=1e6),
    sample(mass.stefan_tube_time, **TUBE, final_depth=0.12, diffusivity=3e-5),
    sample(mass.stefan_tube_depth, **TUBE, time=1e6, diffusivity=3e-5),
    sample(
        mass.gilliland_diffusivity,
        **STATE,
        solute_molar_mass=0.064,
        carrier_molar_mass=0.029,
        solute_molar_volume=4.5e-5,
        carrier_molar_volume=3e-5,
    ),
    sample(mass.scaled_gas_diffusivity, reference_diffusivity=2e-5, temperature=330.0, pressure=2e5, exponent=1.75),
    sample(
        mass.wilke_chang_diffusivity,
        temperature=293.0,
        viscosity=1e-3,
        solvent_molar_mass=0.018,
        solute_molar_volume=2.6e-5,
        association_factor=2.6,
    ),
    sample(mass.henry_volatility_in_water, "oxygen", temperature=298.15),
    sample(mass.henry_solubility_from_volatility, henry_volatility=4e9, **WATER),
    sample(mass.henry_volatility_from_solubility, henry_solubility=1e-5, **WATER),
    sample(mass.henry_solubility_from_measurement, concentration=0.3, partial_pressure=2e4),
    sample(mass.henry_solubility_from_partition, partition_coefficient=0.4, temperature=298.0),
    sample(mass.equilibrium_slope_from_volatility, henry_volatility=3.5e6, pressure=1e5),
    sample(mass.equilibrium_partial_pressure, mole_fraction=0.001, henry_volatility=3.5e6),
    sample(mass.equilibrium_mole_fraction, partial_pressure=3e3, henry_volatility=3.5e6),
    sample(mass.equilibrium_concentration, partial_pressure=3e3, henry_solubility=0.0156),
    sample(
        mass.closed_vessel_equilibrium,
        gas_volume=1.0,
        liquid_volume=2.0,
        initial_partial_pressure=1e5,
        initial_concentration=3.0,
        henry_solubility=4e-4,
        temperature=293.0,
    ),
    sample(mass.schmidt_number, viscosity=1.8e-5, density=1.2, diffusivity=2e-5),
    sample(mass.sherwood_number, coefficient=0.02, length=0.05, diffusivity=2e-5, drift_factor=1.1),
    sample(mass.coefficient_from_sherwood, sherwood=50.0, length=0.05, diffusivity=2e-5),
    sample(mass.coefficient_from_film_thickness, film_thickness=2e-5, diffusivity=2e-9),
    sample(mass.film_thickness_from_coefficient, coefficient=1e-4, diffusivity=2e-9),
    sample(mass.wetted_wall_sherwood, reynolds=1e4, schmidt=0.7),
    sample(mass.pressure_basis_coefficient, coefficient=0.02, temperature=293.0),
    sample(mass.gas_mole_basis_coefficient, coefficient=5e-6, pressure=2e5, bulk_ratio=0.2, facing_ratio=0.1),
    sample(mass.liquid_mole_basis_coefficient, coefficient=1e-4, molar_density=5.5e4, bulk_ratio=0.1),
    sample(mass.driving_forces, gas=0.5, liquid=0.01, equilibrium_slope=34.6),
    sample(mass.overall_coefficients, **FILMS, equilibrium_slope=0.8, enhancement=2.0),
    sample(mass.two_film_interface, gas=0.02, liquid=0.05, **FILMS, equilibrium_slope=0.8),
    sample(mass.dissociating_solubility, partial_pressure=5e3, **SO2),
    sample(mass.dissociating_partial_pressure, concentration=100.0, **SO2),
    sample(mass.hatta_number, rate_constant=20.0, diffusivity=2e-9, liquid_coefficient=1e-4),
    sample(mass.first_order_enhancement, 2.0),
    sample(mass.instantaneous_enhancement, interface_concentration=10.0, **REAGENT),
    sample(
        mass.instantaneous_reaction_flux,
        partial_pressure=5e3,
        gas_coefficient=1e-6,
        liquid_coefficient=1e-5,
        henry_solubility=0.0156,
        **REAGENT,
    ),
    sample(mass.minimum_liquid_to_gas, **ABSORBER, gas_outlet=0.002),
    sample(mass.absorber_transfer_units, **ABSORBER, gas_outlet=0.002, liquid_to_gas=2.0),
    sample(mass.absorber_stages, **ABSORBER, gas_outlet=0.002, liquid_to_gas=3.0),
    sample(mass.packed_absorber_outlets, **ABSORBER, liquid_to_gas=2.0, transfer_units=5.0),
    sample(mass.packed_absorber_liquid_to_gas, **ABSORBER, gas_outlet=0.002, transfer_units=5.0),
    sample(mass.plate_absorber_liquid_to_gas, **ABSORBER, gas_outlet=0.002, stages=5.0),
    sample(mass.minimum_gas_to_liquid, **STRIPPER, liquid_outlet=0.002),
    sample(mass.stripper_transfer_units, **STRIPPER, liquid_outlet=0.002, gas_to_liquid=3.0),
    sample(mass.stripper_stages, **STRIPPER, liquid_outlet=0.002, gas_to_liquid=2.0),
    sample(mass.packed_stripper_outlets, **STRIPPER, gas_to_liquid=1.5, transfer_units=5.0),
    sample(mass.packed_stripper_gas_to_liquid, **STRIPPER, liquid_outlet=0.002, transfer_units=5.0),
    sample(mass.plate_stripper_gas_to_liquid, **STRIPPER, liquid_outlet=0.002, stages=5.0),
    sample(mass.plate_tower_outlets, **ABSORBER, liquid_to_gas=3.0, stages=5.0),
    sample(mass.pinched_outlets, **ABSORBER, liquid_to_gas=1.5),
    sample(mass.cocurrent_outlets, **ABSORBER, liquid_to_gas=3.0, transfer_units=1.5),
    sample(mass.cocurrent_transfer_units, **ABSORBER, gas_outlet=0.012, liquid_to_gas=3.0),
    sample(
        mass.absorber_stripper_loop,
        gas_molar_flow=550.0,
        solvent_molar_flow=83.0,
        stripping_gas_molar_flow=139.0,
        gas_inlet=0.01,
        absorber_slope=0.12,
        stripper_slope=0.9,
        absorber_transfer_units=2.7,
        stripper_transfer_units=8.7,
    ),
    sample(mass.log_mean_transfer_units, change=0.02, top_driving_force=0.002, bottom_driving_force=0.002),
    sample(mass.transfer_unit_height, molar_flow=20.0, volumetric_coefficient=30.0, diameter=1.2),
    sample(mass.overall_transfer_unit_heights, gas_film_height=0.4, liquid_film_height=0.3, absorption_factor=1.5),
    sample(mass.packed_height, transfer_units=10.0, transfer_unit_height=0.7),
    sample(mass.packing_contact_area, specific_surface=200.0, diameter=1.2, height=5.0),
    sample(mass.measured_packing, height=7.0, transfer_units=10.0, molar_flow=20.0, diameter=1.2),
    sample(mass.scaled_volumetric_coefficient, reference_coefficient=10.0, **CHANGE),
    sample(mass.scaled_gas_transfer_unit_height, reference_height=0.7, **CHANGE),
    sample(mass.stages_from_transfer_units, transfer_units=6.0, absorption_factor=1.0),
    sample(mass.transfer_units_from_stages, stages=5.0, absorption_factor=1.5),
    sample(mass.equivalent_plate_height, transfer_unit_height=0.6, absorption_factor=0.8),
    sample(mass.real_plates, stages=3.6, efficiency=0.3, spacing=0.5),
    sample(henry, 0.2, 0.1).of(mass.henry_curve),
    sample(table, np.array([0.01, 0.2, 0.6]), 0.3).of(mass.tabulated_curve),
    sample(parabola, 10.0, 0.2).of(mass.curve_from_function),
    sample(mass.curved_two_film_interface, CURVE, gas=0.1, liquid=0.02, **FILMS),
    sample(mass.curved_minimum_liquid_to_gas, mass.henry_curve(0.2), **RICH_GAS, gas_outlet=0.0002),
    sample(mass.curved_minimum_gas_to_liquid, CURVE, **RICH_LIQUID, liquid_outlet=0.002),
    sample(mass.curved_gas_transfer_units, CURVE, **ENDS),
    sample(mass.curved_liquid_transfer_units, CURVE, **ENDS),
    sample(mass.curved_film_transfer_units, CURVE, **ENDS, **FILMS),
    sample(mass.step_stages, CURVE, **ENDS, max_stages=6),
    sample(mass.curved_packed_outlets, CURVE, **RICH_GAS, liquid_to_gas=3.0, transfer_units=4.0),
    sample(mass.curved_plate_outlets, CURVE, **RICH_GAS, liquid_to_gas=3.0, stages=3.5),
    sample(mass.packing_flooding_velocity, liquid_to_gas_mass_ratio=2.5, **FLUIDS, **RINGS),
    sample(mass.packing_flooding_velocity_from_liquid_mass_flux, liquid_mass_flux=5.0, **FLUIDS, **RINGS),
    sample(mass.wetting_margin, liquid_flow=0.0025, diameter=1.1),
    sample(
        mass.robbins_pressure_drop,
        gas_mass_flux=1.6,
        liquid_mass_flux=8.0,
        **FLUIDS,
        dry_packing_factor=105.0,
        height=2.0,
    ),
    sample(tower, 0.0025, 1.1).of(Absorber),
]
HOST_ONLY = dict.fromkeys(
    (mass.diffusivity_in_air, mass.diffusivity_in_water, mass.boiling_molar_volume, mass.le_bas_molar_volume),
    "looks names up in a table",
)
