"""Diffusion, solubility and films. The examples are those of Liu and Li, Principles of Environmental Engineering."""

import math

import jax
import numpy as np
import pytest
from fluids.core import Schmidt, Sherwood
from scipy.constants import R
from scipy.integrate import solve_bvp
from scipy.optimize import brentq

from jaxflow import InputError, mass


def close(found, expected, rel=1e-7):
    assert np.array(found, float) == pytest.approx(np.array(expected), rel=rel, abs=0)


def test_counter_diffusing_gases_have_equal_and_opposite_fluxes():
    """Example 4.1."""
    path = {"diffusivity": 2.3e-5, "length": 0.2}
    path["molar_density"] = mass.gas_molar_density(pressure=101300.0, temperature=298.0)
    near, far = 50000 / 101300, 2500 / 101300
    close(mass.equimolar_flux(**path, near_fraction=near, far_fraction=far), 0.00220465684)
    close(mass.equimolar_flux(**path, near_fraction=1 - near, far_fraction=1 - far), -0.00220465684)


def test_falling_level_in_a_tube_gives_the_diffusivity():
    """Example 4.2."""
    y = 15740 / 101300
    tube = {"initial_depth": 0.125, "gas_molar_density": 101300 / (R * 328), "liquid_molar_density": 985.6 / 0.018}
    close(101300 / mass.drift_factor(y, 0.0), 93208.606)
    close(mass.stefan_tube_diffusivity(**tube, surface_fraction=y, final_depth=0.2, time=3.71e6), 2.86760136e-5)
    close(mass.stefan_tube_time(**tube, surface_fraction=y, final_depth=0.2, diffusivity=2.86760136e-5), 3.71e6)
    close(mass.stefan_tube_depth(**tube, surface_fraction=y, time=3.71e6, diffusivity=2.86760136e-5), 0.2)


def test_brine_of_ten_per_cent_by_mass_has_one_mole_of_salt_in_thirty():
    salt = {"solute_molar_mass": 0.05844, "solvent_molar_mass": 0.018015}
    close(mass.mole_fraction_from_mass_fraction(mass_fraction=0.1, **salt), 1.71116 / (1.71116 + 49.9584), 1e-5)


def test_drift_factor_is_smooth_at_equal_ends():
    value, slope = jax.jit(jax.value_and_grad(mass.drift_factor))(0.2, 0.2)
    close([value, slope], [1 / 0.8, 0.5 / 0.8**2], 1e-13)


def test_estimated_diffusivities():
    """Examples 4.3 and 4.4."""
    so2 = {"solute_molar_mass": 0.064, "solute_molar_volume": mass.boiling_molar_volume("SO2")}
    air = {"carrier_molar_mass": 0.029, "carrier_molar_volume": mass.boiling_molar_volume("air")}
    close(mass.gilliland_diffusivity(temperature=298.0, pressure=101300.0, **so2, **air), 1.11893955e-5, 1e-4)
    water = {"viscosity": 1.005e-3, "solvent_molar_mass": 0.018, "temperature": 293.0}
    water["association_factor"] = mass.ASSOCIATION_FACTORS["water"]
    close(mass.wilke_chang_diffusivity(**water, solute_molar_volume=25.6e-6), 2.10916273e-9, 5e-4)
    hot = mass.scaled_gas_diffusivity(reference_diffusivity=1e-5, temperature=4 * 298.0, pressure=2 * 101325.0)
    close(hot, 4e-5)


def test_le_bas_sum_is_near_the_measured_volume_of_boiling_aromatics():
    """CoolProp gives 96.0 and 118.3 cm³/mol for benzene and toluene."""
    found = [mass.le_bas_molar_volume({"C": c, "H": h, "benzene ring": 1}) for c, h in ((6, 6), (7, 8))]
    close(found, [96.0e-6, 118.3e-6], 2e-3)
    naphthalene = mass.le_bas_molar_volume({"C": 10, "H": 8, "naphthalene ring": 1})
    close(naphthalene, 148.8e-6, 0.01)  # Perry's density at 491 K, as listed by chemicals


@pytest.mark.parametrize(
    ("look_up", "message"),
    [
        (lambda: mass.diffusivity_in_air("hydrogen"), "unknown vapour in air"),
        (lambda: mass.diffusivity_in_water("oxigen"), "did you mean 'oxygen'"),
        (lambda: mass.henry_volatility_in_water("ammonia", temperature=293.15), "unknown gas"),
        (lambda: mass.le_bas_molar_volume({"Cl": 1}), "unknown atom"),
        (lambda: mass.le_bas_molar_volume({}), "count every atom"),
    ],
)
def test_what_the_tables_lack_is_refused(look_up, message):
    with pytest.raises(InputError, match=message):
        look_up()


# How far the table is from each source, and the source's MPa at each listed temperature.
# IAPWS G7-04, by the package iapws; air is from its nitrogen, oxygen and argon.
IAPWS = {
    "hydrogen": (0.05, [5687, 6329, 6869, 7293, 7594, 7775, 7842, 7684, 7227]),
    "nitrogen": (0.1, [5421, 6708, 7965, 9121, 10120, 10920, 11500, 12000, 11720]),
    "air": (0.07, [4368, 5459, 6542, 7557, 8453, 9194, 9755, 10320, 10200]),
    "carbon monoxide": (0.07, [3504, 4390, 5270, 6093, 6816, 7410, 7854, 8279, 8146]),
    "oxygen": (0.03, [2588, 3291, 4011, 4707, 5347, 5902, 6353, 6905, 7003]),
    "methane": (0.11, [2291, 2943, 3615, 4272, 4877, 5404, 5832, 6354, 6440]),
    "ethane": (0.03, [1263, 1874, 2595, 3386, 4191, 4954, 5626, 6552, 6838]),
    "carbon dioxide": (0.04, [76.04, 107.4, 144.9, 187.6, 234.2, 283.2, 332.8]),
    "hydrogen sulphide": (0.07, [28.09, 37.41, 48.15, 60.11, 73.04, 86.63, 100.6, 128.2, 153.6]),
}
# The ChemSep correlations, as listed by thermo.
CHEMSEP = {
    "nitric oxide": (0.06, [1675, 2138, 2611, 3067, 3482, 3834, 4110, 4405, 4372]),
    "ethylene": (0.03, [565.4, 793.7, 1052, 1324]),
    "nitrous oxide": (0.04, [146.1, 203.7, 271.4]),
    "acetylene": (0.03, [73.33, 97.56, 124.1, 151.6]),
    "bromine": (0.25, [2.112, 3.734, 6.24, 9.907, 15.02, 21.83, 30.56, 54.07]),
    "sulphur dioxide": (0.06, [1.61, 2.371, 3.377, 4.669, 6.286, 8.261, 10.62, 16.6]),
}


@pytest.mark.parametrize("gas", mass.HENRY_GASES)
def test_every_entry_of_the_henry_table_agrees_with_an_independent_one(gas):
    tolerance, megapascals = (IAPWS | CHEMSEP)[gas]
    close(np.array(mass.HENRY_GASES[gas].volatilities) / 1e6, megapascals, tolerance)


def test_henry_constant_passes_through_its_table_and_stops_at_the_ends():
    at = jax.jit(jax.vmap(jax.value_and_grad(lambda t: mass.henry_volatility_in_water("CO2", temperature=t))))
    values, slopes = np.array(at(np.array([273.15, 303.15, 273.15 + 60, 273.0, 334.0])))
    close(values[:3], [73.8e6, 188.5e6, 345.5e6], 1e-12)
    assert (slopes[:3] > 2e6).all()
    assert np.isnan([values[3:], slopes[3:]]).all()


def test_oxygen_dissolved_under_compressed_air():
    """Example 4.5, which reads 4.44e9 Pa at 25 °C."""
    close(mass.henry_volatility_in_water("O2", temperature=298.15), 4.44e9, 1e-3)
    water, p = {"solvent_density": 996.95, "solvent_molar_mass": 0.018}, 0.21 * 303000
    solubility = mass.henry_solubility_from_volatility(henry_volatility=4.44e9, **water)
    close(solubility, 1.24743493e-5)
    close(mass.equilibrium_slope_from_volatility(henry_volatility=4.44e9, pressure=303000.0), 14653.4653)
    close(0.032 * mass.equilibrium_concentration(partial_pressure=p, henry_solubility=solubility), 0.0253997712)
    close(mass.henry_solubility_from_measurement(concentration=0.0253997712 / 0.032, partial_pressure=p), solubility)
    close(mass.henry_solubility_from_partition(partition_coefficient=0.4, temperature=300.0), 1 / (120 * R))


def test_rich_gas_over_a_weak_solution_is_absorbed():
    """Example 4.6, at a total pressure of 1."""
    close(mass.equilibrium_partial_pressure(mole_fraction=0.01, henry_volatility=34.6), 0.346)
    close(mass.equilibrium_mole_fraction(partial_pressure=0.5, henry_volatility=34.6), 0.0144508671)
    close(mass.driving_forces(gas=0.5, liquid=0.01, equilibrium_slope=34.6), [0.154, 0.0044508671])


def test_closed_vessel_keeps_its_solute_and_ends_in_equilibrium():
    start = {"initial_partial_pressure": 1e5, "initial_concentration": 3.0, "temperature": 293.0}
    end = mass.closed_vessel_equilibrium(gas_volume=0.5, liquid_volume=2.0, henry_solubility=4e-4, **start)
    p = brentq(lambda p: 0.5 * (p - 1e5) / (R * 293) + 2 * (4e-4 * p - 3), 0, 1e5)
    close(end, [p, 4e-4 * p, p - 1e5])


def test_ammonia_crosses_two_films_from_liquid_to_gas():
    """Example 4.7."""
    films = {"gas_coefficient": 30.0, "liquid_coefficient": 50.0, "equilibrium_slope": 0.8}
    close(1 / mass.overall_coefficients(**films).gas, 0.0493333333)
    close(mass.two_film_interface(gas=0.02, liquid=0.05, **films), [-0.405405405, 0.0335135135, 0.0418918919])


def test_films_on_every_basis():
    """Example 4.8."""
    films = {"gas_coefficient": 5e-6, "liquid_coefficient": 1.5e-4, "equilibrium_slope": 1 / 0.73}
    level, pressure = {"gas": 0.04 * 202600, "liquid": 900.0}, 202600.0
    close(mass.two_film_interface(**level, **films), [0.0328553712, 1532.92576, 1119.03581])
    close(mass.driving_forces(**level, equilibrium_slope=1 / 0.73), [6871.12329, 5015.92])
    both = mass.overall_coefficients(**films)
    close(both, [4.78165939e-6, 6.55021834e-6, 0.956331878])

    water = {"solvent_density": 998.0, "solvent_molar_mass": 0.018}
    volatility = mass.henry_volatility_from_solubility(henry_solubility=0.73, **water)
    slope = mass.equilibrium_slope_from_volatility(henry_volatility=volatility, pressure=pressure)
    close(slope, 0.37488299)
    curve, y, x = mass.henry_curve(slope), mass.mole_ratio_from_fraction(0.04), 900 * 0.018 / 998
    gas = {"coefficient": both.gas, "pressure": pressure}
    liquid = {"coefficient": both.liquid, "molar_density": 998 / 0.018 + 900}
    close(mass.gas_mole_basis_coefficient(**gas, bulk_ratio=y, facing_ratio=curve.gas(x)), 0.924444634)
    close(mass.liquid_mole_basis_coefficient(**liquid, bulk_ratio=x, facing_ratio=curve.liquid(y)), 0.324422649)
    close(mass.gas_mole_basis_coefficient(**gas), 0.968764192)
    close(mass.liquid_mole_basis_coefficient(**liquid), 0.369068413)


def test_gas_film_of_a_wetted_wall():
    schmidt = mass.schmidt_number(viscosity=1.8e-5, density=1.2, diffusivity=2.2e-5)
    sherwood = mass.wetted_wall_sherwood(reynolds=1e4, schmidt=schmidt)
    k = mass.coefficient_from_sherwood(sherwood=sherwood, length=0.05, diffusivity=2.2e-5)
    close([sherwood, mass.pressure_basis_coefficient(coefficient=k, temperature=293.0)], [42.3485424, 7.64873013e-6])
    close(mass.sherwood_number(coefficient=k, length=0.05, diffusivity=2.2e-5, drift_factor=2.0), 42.3485424 / 2)
    close(schmidt, Schmidt(D=2.2e-5, mu=1.8e-5, rho=1.2))
    close(mass.sherwood_number(coefficient=0.02, length=0.05, diffusivity=2.2e-5), Sherwood(K=0.02, L=0.05, D=2.2e-5))


def test_film_coefficient_carries_the_flux_through_a_stagnant_layer():
    film = {"diffusivity": 2e-5, "drift_factor": mass.drift_factor(0.5, 0.1)}
    k = mass.coefficient_from_film_thickness(film_thickness=1e-3, **film)
    close(k * 0.4, 2e-5 / 1e-3 * math.log(0.9 / 0.5))
    close(mass.film_thickness_from_coefficient(coefficient=k, **film), 1e-3)


def test_ionisation_adds_to_the_solubility_of_sulphur_dioxide():
    """Example 4.15."""
    so2 = {"henry_solubility": 0.0156, "dissociation_constant": 17.0}
    dissolved = mass.dissociating_solubility(partial_pressure=5050.0, **so2)
    close([*dissolved, 0.064 * dissolved.total], [78.78, 36.5959014, 115.375901, 7.38405769])
    close(mass.dissociating_partial_pressure(concentration=115.375901, **so2), 5050)


def test_strong_alkali_leaves_only_the_gas_film():
    """Example 4.16."""
    water = {"solvent_density": 1000.0, "solvent_molar_mass": 0.018}
    slope = 1 / mass.henry_solubility_from_volatility(henry_volatility=3.55e6, **water)
    films = {"gas_coefficient": 1e-6, "liquid_coefficient": 8e-6, "equilibrium_slope": slope}
    close(mass.overall_coefficients(**films).gas, 1.11265647e-7)
    close(mass.two_film_interface(gas=5065.0, liquid=0.0, **films).flux, 0.000563560501)

    def flux(gas, liquid_coefficient, enhancement):
        changed = films | {"liquid_coefficient": liquid_coefficient}
        return mass.two_film_interface(gas=gas, liquid=0.0, **changed, enhancement=enhancement).flux

    value, slopes = jax.jit(jax.value_and_grad(flux, (0, 1, 2)))(5065.0, 8e-6, math.inf)
    close([value, *slopes], [0.005065, 1e-6, 0, 0])


def test_first_order_enhancement_matches_a_numerical_film():
    hatta = mass.hatta_number(rate_constant=20.0, diffusivity=1.8e-9, liquid_coefficient=1e-4)
    close([hatta, mass.first_order_enhancement(hatta)], [1.8973666, 1.98466933])
    mesh = np.linspace(0, 1, 50)
    film = solve_bvp(lambda _, c: [c[1], 3.6 * c[0]], lambda a, b: [a[0] - 1, b[0]], mesh, np.zeros((2, 50)), tol=1e-8)
    close(mass.first_order_enhancement(hatta), -film.y[1, 0])
    assert jax.jit(jax.value_and_grad(mass.first_order_enhancement))(0.0) == pytest.approx((1, 0), abs=1e-15)


def test_instantaneous_reaction_balances_the_films_until_the_gas_film_controls():
    reagent = {"diffusivity": 1.5e-9, "reagent_diffusivity": 3e-9, "reagent_per_solute": 2.0}
    films = {"partial_pressure": 5e3, "gas_coefficient": 1e-6, "liquid_coefficient": 1e-5, "henry_solubility": 0.0156}
    # The reaction plane, at a share z of the film, is where A and B arrive in the ratio of the reaction.
    c = brentq(lambda c: 1e-6 * (5e3 - c / 0.0156) - 1e-5 * c / (3e-9 * c / (3e-9 * c + 3e-9 * 100)), 1e-6, 78)
    flux = 1e-6 * (5e3 - c / 0.0156)
    close(mass.instantaneous_reaction_flux(reagent_concentration=100.0, **films, **reagent), flux)
    beta = mass.instantaneous_enhancement(interface_concentration=c, reagent_concentration=100.0, **reagent)
    close(beta, flux / (1e-5 * c))
    close(mass.instantaneous_reaction_flux(reagent_concentration=501.0, **films, **reagent), 5e-3)


def test_impossible_inputs_are_nan():
    tube = {"initial_depth": 0.1, "gas_molar_density": 40.0, "liquid_molar_density": 5.5e4, "time": 1e6}
    films = {"gas_coefficient": 1.0, "liquid_coefficient": 1.0, "equilibrium_slope": 1.0}
    found = [
        mass.mole_ratio_from_fraction(1.0),
        mass.mole_fraction_from_ratio(-0.1),
        mass.drift_factor(1.0, 0.0),
        mass.stefan_tube_diffusivity(**tube, final_depth=0.05, surface_fraction=0.1),
        mass.stefan_tube_diffusivity(**tube, final_depth=0.2, surface_fraction=0.1, mouth_fraction=0.2),
        mass.equilibrium_mole_fraction(partial_pressure=2e5, henry_volatility=1e5),
        mass.schmidt_number(viscosity=-1.0, density=-1.0, diffusivity=1.0),
        mass.overall_coefficients(**films, enhancement=0.5).gas,
        mass.two_film_interface(gas=-0.1, liquid=0.0, **films).liquid,
        mass.first_order_enhancement(-1.0),
        mass.dissociating_solubility(partial_pressure=-1.0, henry_solubility=1.0, dissociation_constant=-1.0).total,
    ]
    assert np.isnan(found).all()
