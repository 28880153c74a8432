import numpy as np

from jaxflow import heat
from tests.function_check import sample

FLOW = {"reynolds": 3e4, "prandtl": 3.0}
TUBE = {
    "inner_coefficient": 1e3,
    "outer_coefficient": 5e3,
    "inner_diameter": 0.04,
    "outer_diameter": 0.045,
    "wall_conductivity": 50.0,
    "inner_fouling": 2e-4,
    "outer_fouling": 1e-4,
}
AIR = {"density": 1.2, "viscosity": 1.8e-5}
CONDENSATE = {"density": 958.0, "viscosity": 2.8e-4, "conductivity": 0.68, "vapour_density": 0.6}
LAYER = {"thickness": 0.05, "conductivity": 0.04}
FACES = {"inner_temperature": 700.0, "outer_temperature": 300.0}
RADIATING = {"surface_temperature": 400.0, "surroundings_temperature": 300.0, "emissivity": 0.9}
RECTANGLE = {"width": 0.7, "height": 1.9, "distance": 1.1}
DUCT = {"wall_temperature": 400.0, "film_coefficient": 100.0, "emissivity": 0.8}
LAGGING = {"conductivity": 0.25, "outer_coefficient": 10.0}
RESISTANCES = np.array([0.2, 2.0])

CONVECTION = [
    sample(heat.prandtl_number, heat_capacity=4174.0, viscosity=6.6e-4, conductivity=0.63),
    sample(heat.film_coefficient, nusselt=100.0, conductivity=0.6, length=0.02),
    sample(heat.nusselt_number, film_coefficient=3e3, conductivity=0.6, length=0.02),
    sample(heat.graetz_number, reynolds=500.0, prandtl=5.0, diameter_over_length=0.02),
    sample(heat.grashof_number, temperature_difference=-20.0, length=0.2, thermal_expansion=3e-3, **AIR),
    sample(heat.rayleigh_number, grashof=1e6, prandtl=0.7),
    sample(heat.thermal_diffusivity, conductivity=0.6, density=1e3, heat_capacity=4e3),
    sample(heat.film_temperature, surface_temperature=350.0, fluid_temperature=290.0),
    sample(heat.tube_nusselt, reynolds=2700.0, prandtl=5.0, diameter_over_length=0.01, viscosity_ratio=1.5),
    sample(heat.sieder_tate_nusselt, **FLOW, viscosity_ratio=1.5),
    sample(heat.gnielinski_nusselt, **FLOW, diameter_over_length=0.01),
    sample(heat.dittus_boelter_nusselt, **FLOW, heating=True),
    sample(heat.colburn_nusselt, **FLOW),
    sample(heat.tube_entrance_factor, 0.02),
    sample(heat.coil_factor, diameter=0.025, coil_diameter=0.5),
    sample(heat.tube_transition_factor, 5e3),
    sample(heat.hausen_transition_nusselt, reynolds=5e3, prandtl=5.0),
    sample(heat.hausen_laminar_nusselt, graetz=50.0),
    sample(heat.sieder_tate_laminar_nusselt, graetz=500.0),
    sample(heat.thermal_entrance_length, reynolds=100.0, prandtl=5.0, diameter=0.02),
    sample(lambda scale: scale * heat.developed_laminar_nusselt(), 1.0).of(heat.developed_laminar_nusselt),
    sample(heat.tube_buoyancy_factor, grashof=1e3),
    sample(heat.rectangular_duct_nusselt, **FLOW),
    sample(heat.annulus_inner_wall_nusselt, **FLOW, outer_diameter=0.08, inner_diameter=0.05),
    sample(heat.gas_tube_coefficient, mass_flux=20.0, diameter=0.025, heat_capacity=1007.0),
    sample(heat.water_tube_coefficient, velocity=1.5, diameter=0.025, temperature=313.0),
    sample(heat.agitated_vessel_nusselt, "anchor", reynolds=320.0, prandtl=60.0),
    sample(heat.churchill_bernstein_nusselt, **FLOW),
    sample(heat.gas_cylinder_nusselt, reynolds=3600.0, prandtl=0.7),
    sample(heat.air_cylinder_coefficient, mass_flux=20.0, diameter=0.025, heat_capacity=1007.0),
    sample(heat.liquid_cylinder_nusselt, reynolds=200.0, prandtl=6.0),
    sample(heat.flat_plate_nusselt, **FLOW),
    sample(heat.ranz_marshall_nusselt, reynolds=100.0, prandtl=0.7),
    sample(heat.gas_sphere_nusselt, reynolds=325.0, prandtl=0.7),
    sample(heat.liquid_sphere_nusselt, reynolds=200.0, prandtl=6.0),
    sample(heat.packed_bed_nusselt, "gas", reynolds=105.0, prandtl=0.7),
    sample(heat.fine_fluidized_bed_coefficient, particle_diameter=3e-4, particle_density=2600.0, conductivity=0.026),
    sample(
        heat.coarse_fluidized_bed_coefficient, particle_diameter=2e-3, particle_density=2600.0, conductivity=0.03, **AIR
    ),
    sample(
        heat.vertical_condensation_coefficient, temperature_difference=8.0, length=0.6, latent_heat=2e6, **CONDENSATE
    ),
    sample(heat.condensation_coefficient_from_loading, film_loading=0.02, **CONDENSATE),
    sample(heat.steam_condensation_coefficient, mass_flow=0.003, diameter=0.025),
    sample(heat.churchill_natural_nusselt, "sphere", rayleigh=1e6, prandtl=0.7),
    sample(heat.power_law_natural_nusselt, "hot side up", rayleigh=3e7),
    sample(heat.still_air_laminar_coefficient, "vertical", temperature_difference=-16.0, length=0.3),
    sample(heat.still_air_turbulent_coefficient, "vertical", temperature_difference=27.0),
    sample(heat.still_water_coefficient, temperature_difference=8.0),
    sample(heat.mixed_convection_coefficient, natural_coefficient=5.0, forced_coefficient=10.0),
]
CONDUCTION = [
    sample(heat.tube_resistances, **TUBE),
    sample(heat.overall_tube_coefficient, **TUBE),
    sample(heat.overall_plane_coefficient, inner_coefficient=1e3, outer_coefficient=5e3, wall_resistance=5e-5),
    sample(heat.film_coefficient_from_overall, overall_coefficient=800.0, other_resistance=2.5e-4, area_ratio=1.1),
    sample(heat.plane_resistance, **LAYER, area=2.0),
    sample(heat.cylinder_resistance, **LAYER, inner_diameter=0.1, length=2.0),
    sample(heat.sphere_resistance, **LAYER, inner_diameter=1.0),
    sample(heat.film_resistance, film_coefficient=10.0, area=2.0),
    sample(heat.parallel_resistance, RESISTANCES),
    sample(heat.resistance_shares, RESISTANCES),
    sample(heat.mean_conductivity, conductivity=0.04, temperature_coefficient=0.004, **FACES),
    sample(
        heat.layer_temperature, inner_temperature=773.0, heat_flow=450.0, resistance=0.5, temperature_coefficient=2e-3
    ),
    sample(heat.series_conduction, RESISTANCES, **FACES, temperature_coefficients=np.array([-5e-4, 3e-3])),
    sample(heat.liquid_mixture_conductivity, conductivities=RESISTANCES, mass_fractions=np.array([0.3, 0.7])),
    sample(
        heat.gas_mixture_conductivity,
        conductivities=np.array([0.17, 0.024]),
        mole_fractions=np.array([0.3, 0.7]),
        molar_masses=np.array([0.002, 0.028]),
    ),
    sample(heat.critical_insulation_diameter, "sphere", **LAGGING),
    sample(heat.break_even_thickness, inner_diameter=0.03, **LAGGING),
    sample(
        heat.thickness_from_heat_loss,
        "cylinder",
        heat_loss=300.0,
        temperature_difference=275.0,
        inner_diameter=0.045,
        **LAGGING,
    ),
    sample(
        heat.thickness_from_surface_temperature,
        "cylinder",
        surface_temperature=320.0,
        inner_temperature=500.0,
        heat_flux=300.0,
        conductivity=0.05,
        inner_diameter=0.1,
    ),
]
RADIATION = [
    sample(heat.emitted_flux, temperature=1e3, emissivity=0.8),
    sample(heat.radiation_coefficient, **RADIATING),
    sample(heat.radiation_flux, **RADIATING, absorptivity=0.7),
    sample(
        heat.nongrey_radiation_flux,
        temperature=700.0,
        emissivity=0.8,
        absorptivity=0.7,
        other_temperature=300.0,
        other_emissivity=0.6,
        other_absorptivity=0.5,
    ),
    sample(heat.grey_exchange_factor, emissivity=0.8, other_emissivity=0.6, area_ratio=0.5, view_factor=0.7),
    sample(heat.shielded_exchange_factor, exchange_factor=0.6, shield_emissivity=0.05, shield_count=2.0),
    sample(heat.shield_temperature, hot_temperature=700.0, cold_temperature=300.0),
    sample(heat.irradiance_from_sphere, temperature=5772.0, diameter=1.4e9, distance=1.5e11),
    sample(heat.radiative_equilibrium_temperature, irradiance=1361.0, absorptivity=0.7, emissivity=0.9, area_ratio=0.3),
    sample(heat.parallel_rectangles_view_factor, **RECTANGLE),
    sample(heat.perpendicular_rectangles_view_factor, width=0.7, other_width=1.9, edge_length=1.1),
    sample(heat.parallel_element_view_factor, **RECTANGLE),
    sample(heat.perpendicular_element_view_factor, **RECTANGLE),
    sample(heat.spherical_element_view_factor, **RECTANGLE),
    sample(heat.reciprocal_view_factor, view_factor=0.5, area_ratio=0.25),
    sample(heat.reradiating_view_factor, view_factor=0.2, area_ratio=0.7),
    sample(heat.surface_heat_flux, **RADIATING, fluid_temperature=290.0, film_coefficient=5.0),
    sample(
        heat.surface_temperature,
        inner_temperature=450.0,
        resistance=0.2,
        fluid_temperature=290.0,
        film_coefficient=5.0,
        emissivity=0.9,
    ),
    sample(heat.gas_temperature_from_probe, probe_temperature=500.0, **DUCT),
    sample(heat.probe_temperature, gas_temperature=520.0, **DUCT),
    sample(
        heat.line_temperature,
        inlet_temperature=363.0,
        ambient_temperature=283.0,
        length=5e3,
        resistance=2.0,
        mass_flow=5.0,
        heat_capacity=4200.0,
        heat_input=3.0,
    ),
]
SAMPLES = [*CONVECTION, *CONDUCTION, *RADIATION]
