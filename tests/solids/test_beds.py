"""Particle shape, packed beds, porous media and fluidisation. The examples are Levenspiel's."""

import math
from itertools import pairwise

import fluids
import jax
import numpy as np
import pytest
from scipy.constants import R, g
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, minimize_scalar

from jaxflow import InputError, solids
from jaxflow.flow import PerfectGas, gas_density
from tests.samples.beds import SAMPLES, without

WATER = {"density": 1000.0, "viscosity": 1e-3}
PACKING = {"particle_diameter": 0.003, "sphericity": 0.8, "voidage": 0.4}
AIR_BED = PACKING | {"temperature": 300.0, "molar_mass": 0.029, "viscosity": 1.85e-5}


def peer_drop(velocity, size=0.0024, voidage=0.4, density=1000.0, viscosity=1e-3, length=2.0):
    return fluids.Ergun(dp=size, voidage=voidage, vs=velocity, rho=density, mu=viscosity, L=length)


def test_screen_size_and_sphericities_of_section_6_1():
    assert solids.tyler_screen_size(passing_mesh=150, retaining_mesh=200) == pytest.approx(8.9e-5)
    assert solids.box_sphericity(length=2.0, width=2.0, height=2.0) == pytest.approx(0.80599598)
    assert solids.cylinder_sphericity(diameter=1.0, length=5.0) == pytest.approx(0.69664494)


def test_rods_and_discs_have_the_sphericities_of_table_6_1():
    found = [solids.cylinder_sphericity(diameter=1.0, length=a) for a in (1.0, 5.0, 10.0, 1 / 3, 1 / 6, 0.1)]
    assert found == pytest.approx([0.87, 0.70, 0.58, 0.76, 0.60, 0.47], abs=0.006)


def test_a_ring_counts_its_inner_surface():
    expected = fluids.sphericity(
        fluids.A_hollow_cylinder(0.02, 0.025, 0.03), fluids.V_hollow_cylinder(0.02, 0.025, 0.03)
    )
    assert solids.cylinder_sphericity(diameter=0.025, inner_diameter=0.02, length=0.03) == pytest.approx(expected)


def test_a_sphere_never_rounds_to_a_sphericity_above_one():
    for d in np.geomspace(1e-5, 1, 25).tolist():
        assert 1 - 1e-14 < solids.particle_sphericity(volume=math.pi / 6 * d**3, surface_area=math.pi * d**2) <= 1


def test_each_tyler_screen_has_half_the_open_square_of_the_last():
    assert [a / b for a, b in pairwise(solids.TYLER_SCREENS.values())] == pytest.approx([2**0.5] * 15, rel=0.015)
    assert solids.TYLER_SCREENS[270] == 53e-6


def test_tables_answer_to_loose_names_and_refuse_what_they_lack():
    assert [solids.typical_sphericity(name) for name in ("Spheres", "raschig-rings", "sand")] == [1, 0.395, 0.75]
    with pytest.raises(InputError, match="did you mean 'wheat'"):
        solids.typical_sphericity("weat")
    with pytest.raises(InputError, match="325 mesh is listed; choose from 3, 4"):
        solids.tyler_screen_size(passing_mesh=200, retaining_mesh=325)
    with pytest.raises(InputError, match="the finer screen"):
        solids.tyler_screen_size(passing_mesh=200, retaining_mesh=150)


@pytest.mark.parametrize(("shape", "ergun_size"), [("even", 0.8), ("long", 1.0), ("flat", 0.64)])
def test_a_screen_size_gives_the_size_for_pressure_drop_by_shape(shape, ergun_size):
    assert 0.8 * solids.particle_diameter_from_screen(shape, screen_size=1.0, sphericity=0.8) == pytest.approx(
        ergun_size
    )


def test_the_surface_mean_is_the_sauter_diameter():
    sizes, masses = np.array([1e-3, 3e-3]), np.array([30.0, 70.0])
    counts = masses / sizes**3
    expected = counts @ sizes**3 / (counts @ sizes**2)
    assert solids.surface_mean_diameter(particle_diameters=sizes, mass_fractions=masses) == pytest.approx(expected)


def test_estimated_voidages_match_fluids():
    tube = {"diameter": 0.05, "particle_diameter": 0.008}
    assert solids.sphere_bed_voidage(**tube) == pytest.approx(fluids.voidage_Benyahia_Oneil_spherical(0.008, 0.05))
    assert solids.packed_bed_voidage(**tube, sphericity=0.7) == pytest.approx(
        fluids.voidage_Benyahia_Oneil(0.008, 0.05, 0.7)
    )


def test_a_weighed_bed_has_the_voidage_of_fluids():
    voidage, area = fluids.voidage_experimental(m=1200.0, rho=2500.0, D=1.0, H=1.0), math.pi / 4
    heap = {"area": area, "voidage": voidage, "particle_density": 2500.0}
    assert solids.voidage_from_bulk_density(bulk_density=1200 / area, particle_density=2500.0) == pytest.approx(voidage)
    assert solids.bed_solids_mass(length=1.0, **heap) == pytest.approx(1200)
    assert solids.bed_length_from_mass(solids_mass=1200.0, **heap) == pytest.approx(1)


def test_a_bed_of_cubes_has_their_surface():
    count = 0.6 / 0.01**3
    cubes = {"particle_diameter": solids.equal_volume_diameter(volume=1e-6), "sphericity": 0.80599598, "voidage": 0.4}
    assert solids.bed_specific_surface(**cubes) == pytest.approx(count * 6e-4)
    assert solids.bed_hydraulic_radius(**cubes) == pytest.approx(0.4 / (count * 6e-4))


def test_water_falls_through_spheres_as_in_example_6_1():
    bed = WATER | {"pressure_drop": 3000 * g, "particle_diameter": 0.01, "length": 1.0}
    assert solids.ergun_velocity(**bed, voidage=0.38) == pytest.approx(0.11934979)
    assert solids.ergun_velocity(**bed, voidage=0.42) == pytest.approx(0.14407729)
    assert solids.ergun_velocity(**bed, voidage=0.38, viscous_constant=0.0) == pytest.approx(0.121978, rel=1e-5)


@pytest.mark.parametrize("velocity", [1e-9, 0.01, -0.01, 30.0])
def test_ergun_and_each_inverse_match_fluids(velocity):
    drop = math.copysign(peer_drop(abs(velocity)), velocity)
    state = PACKING | WATER | {"superficial_velocity": velocity, "pressure_drop": drop, "length": 2.0}
    for name in ("pressure_drop", "superficial_velocity", "length", "particle_diameter", "voidage"):
        function = getattr(solids, f"ergun_{name.removeprefix('superficial_')}")
        assert function(**without(state, name)) == pytest.approx(state[name], rel=1e-11, abs=0)


def test_a_bed_at_rest_has_the_slope_of_creeping_flow():
    bed, liquid = PACKING | {"length": 2.0}, {"consistency": 1e-3, "flow_index": 1.0}

    def at_rest(x):
        return (
            solids.ergun_pressure_drop(superficial_velocity=x, **bed, **WATER),
            solids.power_law_bed_pressure_drop(superficial_velocity=x, **bed, **liquid),
            solids.ergun_velocity(pressure_drop=x, **bed, **WATER),
            solids.power_law_bed_velocity(pressure_drop=x, **bed, **liquid),
            solids.ergun_velocity(pressure_drop=x, **bed, **WATER, viscous_constant=0.0),  # infinite, and given as 0
            solids.ergun_gas_outlet_pressure(inlet_pressure=1e5, mass_flux=x, **AIR_BED, length=2.0),
            solids.ergun_gas_mass_flux(inlet_pressure=1e5 + x, outlet_pressure=1e5, **AIR_BED, length=2.0),
        )

    water = peer_drop(1e-12) / 1e-12
    air = water * 1.85e-2 * R * 300 / (1e5 * 0.029)
    assert jax.jit(jax.jacrev(at_rest))(0.0) == pytest.approx((water, water, 1 / water, 1 / water, 0, -air, 1 / air))
    assert solids.ergun_velocity(pressure_drop=0.0, **bed, **WATER, viscous_constant=0.0) == 0


def test_ergun_friction_factor_is_the_drop_made_dimensionless():
    expected = peer_drop(0.01) * 0.0024 * 0.4**3 / (1000 * 0.01**2 * 2 * 0.6)
    assert solids.ergun_friction_factor(reynolds=24.0, voidage=0.4) == pytest.approx(expected)


def test_leva_has_the_two_terms_of_ergun_as_limits():
    bed = PACKING | {"length": 2.0, "density": 1000.0}
    creeping = solids.leva_pressure_drop(superficial_velocity=1e-9, leva_factor=100 / 3e-6, exponent=1.0, **bed)
    fast = solids.leva_pressure_drop(superficial_velocity=1e6, leva_factor=0.875, exponent=2.0, **bed)
    assert (creeping, fast) == pytest.approx((peer_drop(1e-9) * 200 / 150, peer_drop(1e6)))


def test_a_loose_wall_zone_takes_more_than_its_share():
    core, wall = (brentq(lambda u, e=e: peer_drop(u, 0.005, e, length=1) - 1e4, 1e-6, 1) for e in (0.38, 0.48))
    bed = {"diameter": 0.1, "length": 1.0, "particle_diameter": 0.005, "core_voidage": 0.38, "wall_voidage": 0.48}
    area = math.pi / 4 * 0.1**2
    expected = 0.81 * area * core, 0.19 * area * wall, core, wall
    assert tuple(solids.wall_channelling(pressure_drop=1e4, **bed, **WATER)) == pytest.approx(expected)


@pytest.mark.parametrize(("alpha", "flux"), [(0.0, 1e-3), (0.0, 4.8), (1.0, 4.8), (6.25, 4.6)])
def test_a_gas_follows_the_local_ergun_equation_down_the_bed(alpha, flux):
    def slope(_, p):
        density = p[0] * 0.029 / (0.95 * R * 300)
        friction = peer_drop(flux / density, density=density, viscosity=1.85e-5, length=1)
        return [-friction / (1 - alpha * flux**2 / (density * p[0]))]

    outlet = float(solve_ivp(slope, (0, 3), [3e5], rtol=1e-13, method="DOP853").y[0, -1])
    state = AIR_BED | {"compressibility_factor": 0.95, "kinetic_energy_factor": alpha}
    state |= {"inlet_pressure": 3e5, "outlet_pressure": outlet, "mass_flux": flux, "length": 3.0}
    for name in ("outlet_pressure", "inlet_pressure", "mass_flux", "length"):
        assert getattr(solids, f"ergun_gas_{name}")(**without(state, name)) == pytest.approx(state[name], rel=1e-8)


def test_the_fits_recover_a_bed_and_weigh_noisy_readings_by_their_ratios():
    velocity = np.array([0.005, 0.02, 0.08])
    exact = np.array([peer_drop(u) for u in velocity])
    noisy = exact * [1.2, 0.9, 0.95]
    bed = without(PACKING, "sphericity") | WATER | {"length": 2.0, "superficial_velocity": velocity}

    def squares(phi):
        return np.sum(np.log([peer_drop(u, 0.003 * phi) for u in velocity] / noisy) ** 2)

    best = minimize_scalar(squares, bounds=(0.3, 1), options={"xatol": 1e-10}).x
    assert solids.fit_ergun_sphericity(pressure_drop=exact, **bed) == pytest.approx(0.8)
    assert solids.fit_ergun_sphericity(pressure_drop=noisy, **bed) == pytest.approx(best)
    assert tuple(solids.fit_ergun_constants(pressure_drop=2 * exact, sphericity=0.8, **bed)) == pytest.approx(
        (300, 3.5)
    )
    one_rate = bed | {"superficial_velocity": np.full(3, 0.01)}
    assert np.isnan(solids.fit_ergun_constants(pressure_drop=exact, sphericity=0.8, **one_rate)).all()
    with pytest.raises(ValueError, match="along the last axis"):
        solids.fit_ergun_constants(pressure_drop=1e3, **bed | {"superficial_velocity": 0.01})


def test_darcy_flow_is_the_creeping_limit_of_ergun():
    k = float(solids.bed_permeability(**PACKING))
    state = {"permeability": k, "length": 2.0, "viscosity": 1e-3}
    state |= {"superficial_velocity": 1e-10, "pressure_drop": peer_drop(1e-10)}
    functions = {
        "pressure_drop": solids.porous_pressure_drop,
        "superficial_velocity": solids.porous_velocity,
        "permeability": solids.permeability_from_pressure_drop,
    }
    for name, function in functions.items():
        assert function(**without(state, name)) / state[name] == pytest.approx(1)


def test_an_oriented_medium_turns_the_flow():
    tensor, gradient = np.array([[4e-12, 1e-12], [1e-12, 2e-12]]), np.array([-1e3, 0.0])
    found = solids.porous_velocity_vector(pressure_gradient=gradient, permeability=tensor, viscosity=1e-3)
    assert found.tolist() == pytest.approx([4e-6, 1e-6])
    assert np.isnan(
        solids.porous_velocity_vector(pressure_gradient=gradient, permeability=-tensor, viscosity=1e-3)
    ).all()
    with pytest.raises(ValueError, match="n by n"):
        solids.porous_velocity_vector(pressure_gradient=gradient, permeability=1e-12, viscosity=1e-3)


@pytest.mark.parametrize("n", [0.5, 1.0, 1.6])
def test_a_power_law_liquid_sees_a_bundle_of_capillaries(n):
    """Their radius is twice the hydraulic radius, and they are 25/12 as long as the bed."""
    radius = 2 * 0.4 * 0.0024 / (6 * 0.6)
    stress = 2.0 * ((3 * n + 1) / n * (1e-3 / 0.4) / radius) ** n
    drop, bed = 2 * stress / radius * 25 / 12, PACKING | {"consistency": 2.0, "flow_index": n}
    assert solids.power_law_bed_pressure_drop(superficial_velocity=-1e-3, length=1.0, **bed) == pytest.approx(-drop)
    assert solids.power_law_bed_velocity(pressure_drop=drop, length=1.0, **bed) == pytest.approx(1e-3)
    apparent_viscosity = drop / (peer_drop(1e-3, viscosity=1.0, density=1e-9, length=1))
    reynolds = solids.power_law_bed_reynolds_number(superficial_velocity=1e-3, density=1000.0, **bed)
    assert reynolds == pytest.approx(0.003 * 1e-3 * 1000 / apparent_viscosity)


def test_the_incinerator_of_example_7_1():
    assert solids.expanded_bed_length(length=0.56, voidage=0.36, expanded_voidage=0.44) == pytest.approx(0.64)
    density = float(gas_density(pressure=101325 + 8785.6083 / 2, temperature=1123.0, molar_mass=0.0289))
    assert density == pytest.approx(0.32721412)
    weight = {"particle_density": 2500.0, "density": density}
    drop = float(solids.fluidized_bed_pressure_drop(length=0.56, voidage=0.36, **weight))
    assert drop == pytest.approx(8785.6083)
    assert solids.fluidized_bed_length(pressure_drop=drop, voidage=0.44, **weight) == pytest.approx(0.64)

    sand = weight | {
        "viscosity": 4.5e-5,
        "particle_diameter": solids.tyler_screen_size(passing_mesh=28, retaining_mesh=35),
    }
    onset = sand | {"sphericity": 0.875, "voidage": 0.44}
    velocity = float(solids.minimum_fluidizing_velocity(**onset))
    assert velocity == pytest.approx(0.10625668)
    assert solids.minimum_fluidizing_velocity(**onset, inertial_constant=0.0) == pytest.approx(0.10700945)
    assert solids.chitester_fluidizing_velocity(**sand) == pytest.approx(0.11773253)

    air = PerfectGas(molar_mass=0.0289, heat_capacity_ratio=1.4)
    duty = {
        "superficial_velocity": 10 * velocity,
        "area": math.pi / 4 * 9,
        "bed_pressure_drop": drop,
        "efficiency": 0.7,
    }
    duty |= {"top_pressure": 101325.0, "bed_temperature": 1123.0, "suction_temperature": 293.0}
    blower = solids.fluidizing_blower(air, **duty, suction_pressure=101325.0)
    assert (blower.mass_flow / 0.0289, blower.power) == pytest.approx((88.573506, 25938.842))

    losses = {"distributor_drop_ratio": 0.3, "cyclone_drop_ratio": 0.1}
    let_down = solids.fluidizing_blower(air, **duty, **losses, suction_pressure=2e5)
    denser = (101325 + 1.1 * drop) / (101325 + drop)
    assert tuple(let_down) == pytest.approx((101325 + 1.4 * drop, float(blower.mass_flow) * denser, 0))


def test_coarse_solids_fluidise_by_inertia_and_light_ones_as_heavy_ones_do():
    expected = math.sqrt(0.0024 * 500 * g * 0.4**3 / 1750)
    for particle_density in (500.0, 1500.0):
        bed = PACKING | WATER | {"particle_density": particle_density, "viscous_constant": 0.0}
        assert solids.minimum_fluidizing_velocity(**bed) == pytest.approx(expected)


def test_chitester_keeps_its_digits_for_the_finest_powder():
    found = solids.chitester_fluidizing_velocity(particle_diameter=1e-8, particle_density=2000.0, **WATER)
    assert found == pytest.approx(0.0494 / (2 * 28.7) * 1e-16 * 1000 * g / 1e-3, rel=1e-12, abs=0)


def test_the_drop_levels_off_when_the_bed_lifts():
    bed = PACKING | WATER | {"particle_density": 2500.0, "length": 2.0}
    found = [solids.unrestrained_bed_pressure_drop(superficial_velocity=u, **bed) for u in (-0.1, 0.01, 0.05, 0.1)]
    assert found == pytest.approx([-peer_drop(0.1), peer_drop(0.01), 1800 * g, 1800 * g])
    velocity = np.array([-1, 0.05, 1, 5, np.nan])
    names = solids.bed_regime(superficial_velocity=velocity, minimum_fluidizing_velocity=0.1, terminal_velocity=-3.0)
    assert names.tolist() == ["fixed", "fixed", "fluidized", "carried over", ""]


@pytest.mark.thorough
@pytest.mark.parametrize(("dtype", "rel"), [(np.float64, 1e-9), (np.float32, 2e-3)])
def test_the_implicit_inverses_hold_over_wide_ranges(dtype, rel):
    rng = np.random.default_rng(0)
    size, speed, viscosity, share = 10 ** rng.uniform([-6, -8, -5, -3], [-1, 2, 2, -0.05], (2000, 4)).T
    voidage = rng.uniform(0.02, 0.98, 2000)
    bed = {"particle_diameter": size, "voidage": voidage, "length": 2.0}
    drop = peer_drop(speed, size, voidage, 1000.0, viscosity)
    liquid = bed | {"superficial_velocity": speed, "pressure_drop": drop, "density": 1000.0, "viscosity": viscosity}

    # A gas that keeps this share of its pressure, with the flux at which it leaves at half its speed of sound.
    per_pascal, inlet = 0.029 / (R * 300), 1e6
    outlet = share * inlet
    flux = outlet * per_pascal**0.5 / 2
    friction = per_pascal * (inlet**2 - outlet**2) / 2 + flux**2 * np.log(share)
    length = friction / peer_drop(flux, size, voidage, 1.0, 1.85e-5, 1.0)
    gas = AIR_BED | bed | {"sphericity": 1.0, "kinetic_energy_factor": 1.0, "length": length, "mass_flux": flux}
    gas |= {"inlet_pressure": inlet, "outlet_pressure": outlet}

    checks = [(liquid, "ergun", name) for name in ("voidage", "particle_diameter")]
    checks += [(gas, "ergun_gas", name) for name in ("inlet_pressure", "mass_flux", "length")]
    checks += [(gas, "ergun_gas", "outlet_pressure")] if dtype is np.float64 else []  # a small difference of squares
    for state, family, name in checks:
        given = {key: np.asarray(value, dtype) for key, value in without(state, name).items()}
        found = getattr(solids, f"{family}_{name}")(**given)
        assert found.dtype == dtype
        np.testing.assert_allclose(found, state[name], rtol=rel, err_msg=name)


SIGNED = {"superficial_velocity", "pressure_drop", "pressure_gradient"}
AT_MOST_ONE = {"voidage", "expanded_voidage", "sphericity", "efficiency"}


@pytest.mark.parametrize(
    "sample", [sample for sample in SAMPLES if sample.kwargs], ids=lambda sample: sample.subject.__name__
)
def test_a_negative_size_or_property_and_a_fraction_above_one_are_nan(sample):
    changes = [{name: -value} for name, value in sample.kwargs.items() if name not in SIGNED]
    changes += [{name: 1.2} for name in sample.kwargs if name in AT_MOST_ONE]
    for change in changes:
        assert np.isnan(sample.function(*sample.args, **sample.kwargs | change)).any(), change


@pytest.mark.parametrize(
    ("function", "change"),
    [
        (solids.particle_sphericity, {"surface_area": 4e-4}),
        (solids.cylinder_sphericity, {"inner_diameter": 0.011}),
        (solids.voidage_from_bulk_density, {"bulk_density": 2600.0}),
        (solids.packed_bed_voidage, {"sphericity": 0.14}),
        (solids.ergun_length, {"superficial_velocity": -0.01}),
        (solids.ergun_length, {"superficial_velocity": 0.0}),
        (solids.ergun_particle_diameter, {"pressure_drop": -1.0}),
        (solids.ergun_voidage, {"pressure_drop": -1.0}),
        (solids.ergun_voidage, {"pressure_drop": 0.0}),
        (solids.wall_channelling, {"diameter": 0.005}),
        (solids.ergun_gas_outlet_pressure, {"length": 30.0}),
        (solids.ergun_gas_outlet_pressure, {"kinetic_energy_factor": 5e4}),
        (solids.ergun_gas_outlet_pressure, {"mass_flux": 1e3, "length": 1e-9}),
        (solids.ergun_gas_inlet_pressure, {"outlet_pressure": 1e3}),
        (solids.ergun_gas_mass_flux, {"outlet_pressure": 1e3}),
        (solids.ergun_gas_mass_flux, {"outlet_pressure": 4e5}),
        (solids.ergun_gas_length, {"outlet_pressure": 1e3}),
        (solids.fluidized_bed_length, {"particle_density": 1000.0}),
    ],
    ids=lambda x: getattr(x, "__name__", None) or "-".join(x),
)
def test_what_cannot_happen_is_nan(function, change):
    (sample,) = (sample for sample in SAMPLES if sample.subject is function)
    assert np.isnan(function(**sample.kwargs | change)).all()
