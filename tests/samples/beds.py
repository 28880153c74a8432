from functools import partial

import numpy as np

from jaxflow import solids
from jaxflow.equipment import FluidizedBed, PackedBed
from jaxflow.flow import PerfectGas
from tests.function_check import sample

PACKING = {"particle_diameter": 0.003, "sphericity": 0.8, "voidage": 0.4}
WATER = {"density": 1000.0, "viscosity": 1e-3}
RUN = {"superficial_velocity": 0.01, "pressure_drop": 4000.0, "length": 2.0}
ERGUN = PACKING | WATER | RUN
GAS = PACKING | {"temperature": 300.0, "molar_mass": 0.029, "viscosity": 1.85e-5, "kinetic_energy_factor": 6.0}
GAS |= {"inlet_pressure": 3e5, "outlet_pressure": 2e5, "mass_flux": 3.0, "length": 3.0}
DARCY = RUN | {"permeability": 1e-9, "viscosity": 1e-3}
SYRUP = PACKING | {"consistency": 2.0, "flow_index": 0.6}
SAND = {"particle_density": 2500.0, "density": 1000.0, "voidage": 0.4}
READINGS = {"superficial_velocity": np.array([0.005, 0.02, 0.08]), "pressure_drop": np.array([2e3, 1.1e4, 1.1e5])}
HEAP = {"area": 2.0, "voidage": 0.4, "particle_density": 2500.0}


def without(arguments, *names):
    return {name: value for name, value in arguments.items() if name not in names}


def packed(diameter, pressure):
    air = {"molar_mass": 0.029, "heat_capacity_ratio": 1.4, "viscosity": 1.85e-5, "temperature": 300.0}
    out = PackedBed(**air, **PACKING, mass_flow=2.0, volume=3.0, diameter=diameter, pressure=pressure)()
    return out["outlet_pressure"], out["annual_cost"]


def fluidized(diameter, flow):
    out = FluidizedBed(**SAND | WATER, particle_diameter=5e-4, solids_mass=500.0, diameter=diameter, flow=flow)()
    return out["carry_over_fraction"], out["annual_cost"]


SAMPLES = [
    sample(packed, 1.0, 3e5).of(PackedBed),
    sample(fluidized, 1.0, 0.01).of(FluidizedBed),
    sample(solids.equal_volume_diameter, volume=1e-6),
    sample(solids.particle_sphericity, volume=1e-6, surface_area=7e-4),
    sample(solids.cylinder_sphericity, diameter=0.01, length=0.02, inner_diameter=0.006),
    sample(solids.box_sphericity, length=0.03, width=0.02, height=0.01),
    sample(partial(solids.particle_diameter_from_screen, "long"), screen_size=0.002, sphericity=0.8).of(
        solids.particle_diameter_from_screen
    ),
    sample(
        solids.surface_mean_diameter, particle_diameters=np.array([1e-3, 3e-3]), mass_fractions=np.array([0.3, 0.7])
    ),
    sample(solids.voidage_from_bulk_density, bulk_density=1600.0, particle_density=2500.0),
    sample(solids.sphere_bed_voidage, diameter=0.1, particle_diameter=0.01),
    sample(solids.packed_bed_voidage, diameter=0.1, particle_diameter=0.01, sphericity=0.8),
    sample(solids.bed_specific_surface, **PACKING),
    sample(solids.bed_hydraulic_radius, **PACKING),
    sample(solids.interstitial_velocity, superficial_velocity=0.1, voidage=0.4),
    sample(solids.bed_solids_mass, length=0.5, **HEAP),
    sample(solids.bed_length_from_mass, solids_mass=1600.0, **HEAP),
    sample(solids.expanded_bed_length, length=0.56, voidage=0.36, expanded_voidage=0.44),
    sample(solids.ergun_pressure_drop, **without(ERGUN, "pressure_drop")),
    sample(solids.ergun_velocity, **without(ERGUN, "superficial_velocity")),
    sample(solids.ergun_length, **without(ERGUN, "length")),
    sample(solids.ergun_particle_diameter, **without(ERGUN, "particle_diameter")),
    sample(solids.ergun_voidage, **without(ERGUN, "voidage")),
    sample(solids.ergun_friction_factor, reynolds=30.0, voidage=0.4),
    sample(solids.leva_pressure_drop, **without(ERGUN, "pressure_drop", "viscosity"), leva_factor=3.0, exponent=1.6),
    sample(
        solids.wall_channelling,
        **without(ERGUN, "superficial_velocity", "voidage"),
        diameter=0.1,
        core_voidage=0.38,
        wall_voidage=0.48,
    ),
    sample(solids.ergun_gas_outlet_pressure, **without(GAS, "outlet_pressure")),
    sample(solids.ergun_gas_inlet_pressure, **without(GAS, "inlet_pressure")),
    sample(solids.ergun_gas_mass_flux, **without(GAS, "mass_flux")),
    sample(solids.ergun_gas_length, **without(GAS, "length")),
    sample(solids.fit_ergun_sphericity, **without(ERGUN, "sphericity") | READINGS),
    sample(solids.fit_ergun_constants, **ERGUN | READINGS),
    sample(solids.bed_permeability, **PACKING),
    sample(solids.porous_pressure_drop, **without(DARCY, "pressure_drop")),
    sample(solids.porous_velocity, **without(DARCY, "superficial_velocity")),
    sample(solids.permeability_from_pressure_drop, **without(DARCY, "permeability")),
    sample(
        solids.porous_velocity_vector,
        pressure_gradient=np.array([-1e3, 2e2]),
        permeability=np.array([[4e-12, 1e-12], [1e-12, 2e-12]]),
        viscosity=1e-3,
    ),
    sample(solids.power_law_bed_pressure_drop, **SYRUP, superficial_velocity=1e-3, length=1.0),
    sample(solids.power_law_bed_velocity, **SYRUP, pressure_drop=5e4, length=1.0),
    sample(solids.power_law_bed_reynolds_number, **SYRUP, superficial_velocity=1e-3, density=1000.0),
    sample(solids.fluidized_bed_pressure_drop, **SAND, length=0.5),
    sample(solids.fluidized_bed_length, **SAND, pressure_drop=5e3),
    sample(solids.minimum_fluidizing_velocity, **SAND | PACKING | WATER),
    sample(solids.chitester_fluidizing_velocity, **WATER, particle_diameter=1e-3, particle_density=2500.0),
    sample(solids.unrestrained_bed_pressure_drop, **SAND | without(ERGUN, "pressure_drop")),
    sample(
        solids.fluidizing_blower,
        PerfectGas(molar_mass=0.029, heat_capacity_ratio=1.4),
        superficial_velocity=1.0,
        area=7.0,
        bed_pressure_drop=9e3,
        top_pressure=1.1e5,
        bed_temperature=1100.0,
        suction_pressure=1e5,
        suction_temperature=293.0,
        efficiency=0.7,
        distributor_drop_ratio=0.3,
        cyclone_drop_ratio=0.1,
    ),
]
HOST_ONLY = {
    solids.typical_sphericity: "looks up a name",
    solids.tyler_screen_size: "looks up two screens",
    solids.bed_regime: "returns names",
}
