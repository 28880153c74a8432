import math

import ht
import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx  # noqa: PT013

from jaxflow import InputError, heat

CONDENSATE = {"density": 958.0, "viscosity": 2.82e-4, "conductivity": 0.68}


def smooth_tube(reynolds, prandtl):
    return ht.turbulent_Gnielinski(reynolds, prandtl, (1.82 * math.log10(reynolds) - 1.64) ** -2)


@pytest.mark.parametrize(("reynolds", "prandtl"), [(1.2e4, 0.7), (3e5, 6.0), (4e6, 110.0)])
def test_forced_convection_matches_ht(reynolds, prandtl):
    flow, slow = {"reynolds": reynolds, "prandtl": prandtl}, reynolds / 2e4
    graetz = heat.graetz_number(reynolds=slow, prandtl=prandtl, diameter_over_length=0.5)
    pairs = [
        (heat.colburn_nusselt(**flow), ht.turbulent_Colburn(reynolds, prandtl)),
        (heat.sieder_tate_nusselt(**flow, viscosity_ratio=1.5), ht.turbulent_Sieder_Tate(reynolds, prandtl, 3, 2)),
        (heat.dittus_boelter_nusselt(**flow, heating=True), ht.turbulent_Dittus_Boelter(reynolds, prandtl, True)),
        (heat.dittus_boelter_nusselt(**flow, heating=False), ht.turbulent_Dittus_Boelter(reynolds, prandtl, False)),
        (heat.gnielinski_nusselt(**flow), smooth_tube(reynolds, prandtl)),
        (heat.hausen_laminar_nusselt(graetz=graetz), ht.laminar_entry_thermal_Hausen(slow, prandtl, 2, 1)),
        (
            heat.sieder_tate_laminar_nusselt(graetz=graetz, viscosity_ratio=1.5),
            ht.laminar_entry_Seider_Tate(slow, prandtl, 2, 1, 3, 2),
        ),
        (heat.developed_laminar_nusselt(), ht.laminar_T_const()),
        (heat.developed_laminar_nusselt(uniform_flux=True), ht.laminar_Q_const()),
        (heat.churchill_bernstein_nusselt(**flow), ht.Nu_cylinder_Churchill_Bernstein(reynolds, prandtl)),
        (heat.liquid_cylinder_nusselt(reynolds=slow, prandtl=prandtl), ht.Nu_cylinder_McAdams(slow, prandtl)),
    ]
    assert_allclose(*np.array(pairs).T, rtol=1e-13)


@pytest.mark.parametrize("reynolds", [10.0, 1e5, 1e7])
def test_a_plate_adds_the_squares_of_its_laminar_and_turbulent_laws(reynolds):
    laws = ht.Nu_horizontal_plate_laminar_Baehr(reynolds, 0.7), ht.Nu_horizontal_plate_turbulent_Kreith(reynolds, 0.7)
    assert heat.flat_plate_nusselt(reynolds=reynolds, prandtl=0.7) == approx(math.hypot(*laws), rel=1e-13)


@pytest.mark.parametrize(("grashof", "prandtl"), [(0.0, 0.7), (1e3, 0.02), (1e7, 0.7), (1e11, 7.0)])
def test_churchills_natural_convection_matches_ht(grashof, prandtl):
    peers = {
        "vertical": ht.Nu_vertical_plate_Churchill,
        "horizontal cylinder": ht.Nu_horizontal_cylinder_Churchill_Chu,
        "Sphere": ht.Nu_sphere_Churchill,
    }
    for surface, peer in peers.items():
        nusselt = heat.churchill_natural_nusselt(surface, rayleigh=grashof * prandtl, prandtl=prandtl)
        assert nusselt == approx(peer(prandtl, grashof), rel=1e-13)


def test_one_tube_law_equals_each_regimes_own_away_from_the_joins():
    def nusselt(reynolds, shortness):
        return heat.tube_nusselt(reynolds=reynolds, prandtl=5.0, diameter_over_length=shortness)

    assert nusselt(0.0, 0.01) == nusselt(2300.0, 0.0) == approx(3.66, rel=1e-14)
    assert nusselt(900.0, 0.01) == approx(ht.laminar_entry_thermal_Hausen(900, 5, 100, 1), rel=1e-13)
    assert nusselt(2300.0, 0.02) == approx(ht.laminar_entry_Seider_Tate(2300, 5, 50, 1), rel=1e-13)
    assert nusselt(1e4, 0.0) == approx(smooth_tube(1e4, 5), rel=1e-13)
    assert nusselt(1e6, 0.008) == approx(1.04 * smooth_tube(1e6, 5), rel=1e-13)
    assert nusselt(5e3, 0.02) == approx(37.734269 / 1.5**0.14, rel=0.15)  # Hausen's transitional law


def test_joined_laws_rise_with_no_jump_or_kink():
    def laws(log_x):
        x = jnp.exp(log_x)
        tubes = heat.tube_nusselt(
            reynolds=x[:, None],
            prandtl=np.array([0.7, 5, 5, 2e3]),
            diameter_over_length=np.array([1e-3, 0.01, 0.2, 0.1]),
        )
        others = [
            heat.gas_cylinder_nusselt(reynolds=x, prandtl=0.7),
            heat.gas_sphere_nusselt(reynolds=x, prandtl=0.7),
            heat.packed_bed_nusselt("gas", reynolds=x, prandtl=0.7),
            heat.packed_bed_nusselt("liquid", reynolds=x, prandtl=6.0),
            heat.agitated_vessel_nusselt("anchor", reynolds=x, prandtl=60.0),
            heat.tube_buoyancy_factor(grashof=x),
            *(
                heat.power_law_natural_nusselt(surface, rayleigh=x, source=source)
                for surface in ("vertical", "horizontal cylinder", "hot side up")
                for source in ("Levenspiel", "Liu-Li")
            ),
        ]
        return jnp.log(jnp.column_stack([tubes, *others]))

    log_x, step = np.linspace(0, 24, 48_001, retstep=True)
    values, slopes = jax.device_get(jax.jit(lambda u: jax.jvp(laws, (u,), (jnp.ones_like(u),)))(log_x))
    assert slopes.min() >= 0
    assert np.abs(np.diff(slopes, axis=0)).max() < 0.02
    assert_allclose(np.diff(values, axis=0) / step, (slopes[1:] + slopes[:-1]) / 2, atol=1e-4)


def test_tube_regimes_at_reference_points():
    wall = {"viscosity_ratio": 1.5}
    turbulent = heat.colburn_nusselt(reynolds=5e4, prandtl=5.0, **wall) * heat.tube_entrance_factor(0.02)
    found = [
        turbulent,
        turbulent * heat.coil_factor(diameter=0.05, coil_diameter=1.0),
        heat.hausen_transition_nusselt(reynolds=5e3, prandtl=5.0, diameter_over_length=0.02, **wall),
        heat.hausen_laminar_nusselt(graetz=500 * 5 * 0.02, **wall),
        heat.sieder_tate_laminar_nusselt(graetz=2000 * 5 * 0.02, **wall),
        heat.tube_buoyancy_factor(grashof=1e5),
        heat.annulus_inner_wall_nusselt(reynolds=3e4, prandtl=3.0, outer_diameter=1.6, inner_diameter=1.0),
        heat.rectangular_duct_nusselt(reynolds=3e4, prandtl=3.0),
    ]
    expected = [254.54392, 299.08911, 37.734269, 6.1649866, 11.512661, 1.4757273, 141.23782, 96.222991]
    assert_allclose(found, expected, rtol=1e-7)
    assert [heat.tube_transition_factor(2300.0), heat.tube_transition_factor(1e4)] == approx([0.467, 0.962], abs=5e-4)
    assert heat.tube_buoyancy_factor(grashof=100.0) == 1


def test_entry_lengths_of_a_liquid_metal_water_and_an_oil():
    lengths = [heat.thermal_entrance_length(reynolds=100.0, prandtl=p, diameter=1.0) for p in (0.01, 1.0, 100.0)]
    assert_allclose(lengths, [0.05, 5, 500], rtol=1e-14)


def test_hilperts_laws_give_levenspiels_column_for_air():
    edges = [1.0, 4.0001, 40.001, 4000.1, 40001.0, 250000.0]
    found = [heat.gas_cylinder_nusselt(reynolds=reynolds, prandtl=0.78) for reynolds in edges]
    assert_allclose(found, [0.89104495, 1.4007768, 3.4332618, 29.367435, 120.84496, 528.32749], rtol=1e-7)
    assert_allclose(found, [0.89, 1.4, 3.43, 29.5, 121, 528], rtol=5e-3)


def test_dimensional_shortcuts_at_reference_points():
    gas = {"mass_flux": 20.0, "diameter": 0.025, "heat_capacity": 1007.0}
    found = [
        heat.gas_tube_coefficient(**gas),
        heat.water_tube_coefficient(velocity=1.5, diameter=0.025, temperature=313.15),
        heat.air_cylinder_coefficient(**gas),
        heat.steam_condensation_coefficient(mass_flow=0.003, diameter=0.025),
    ]
    assert_allclose(found, [69.404355, 6560.3658, 106.29956, 5899.7359], rtol=1e-7)


def test_bodies_beds_and_a_stirred_vessel_at_reference_points():
    sand = {"particle_density": 2600.0, "conductivity": 0.026}
    found = [
        heat.liquid_cylinder_nusselt(reynolds=200.0, prandtl=6.0),
        heat.gas_sphere_nusselt(reynolds=200.0, prandtl=0.7),
        heat.ranz_marshall_nusselt(reynolds=200.0, prandtl=0.7),
        heat.gas_sphere_nusselt(reynolds=5e3, prandtl=0.7),
        heat.liquid_sphere_nusselt(reynolds=200.0, prandtl=6.0),
        heat.packed_bed_nusselt("gas", reynolds=30.0, prandtl=0.7),
        heat.packed_bed_nusselt("liquid", reynolds=4.0, prandtl=6.0),
        heat.agitated_vessel_nusselt("paddle", reynolds=2e4, prandtl=6.0, viscosity_ratio=1.5),
        heat.fine_fluidized_bed_coefficient(particle_diameter=3e-4, **sand),
        heat.coarse_fluidized_bed_coefficient(particle_diameter=2e-3, density=1.2, viscosity=1.8e-5, **sand),
    ]
    bodies = [15.671054, 9.5341153, 9.5341153, 58.85834, 19.962052]
    assert_allclose(found, [*bodies, 2.4600349, 2.671774, 524.83011, 250.12381, 149.09832], rtol=1e-7)


@pytest.mark.parametrize(
    ("agitator", "reynolds", "expected"),
    [
        ("pitched turbine", 125.0, 0.53 * 25 * 2**0.24),
        ("disk turbine", 1e3, 0.54 * 100 * 2**0.14),
        ("propeller", 1e3, 0.54 * 100 * 2**0.14),
        ("anchor", 100.0, 10 * 2**0.18),
        ("anchor", 1e3, 0.36 * 100 * 2**0.18),
        ("helical ribbon", 100.0, 0.633 * 10 * 2**0.18),
    ],
)
def test_each_agitator_has_its_own_law(agitator, reynolds, expected):
    nusselt = heat.agitated_vessel_nusselt(agitator, reynolds=reynolds, prandtl=8.0, viscosity_ratio=2.0)
    assert nusselt == approx(2 * expected, rel=1e-13)


def test_condensation_matches_ht_and_its_two_forms_agree():
    film = CONDENSATE | {"temperature_difference": 8.0, "length": 0.6, "latent_heat": 2.257e6}
    peer = ht.Nusselt_laminar(Tsat=373, Tw=365, rhog=30, rhol=958, kl=0.68, mul=2.82e-4, Hvap=2.257e6, L=0.6)
    assert heat.vertical_condensation_coefficient(**film, vapour_density=30.0) == approx(peer, rel=1e-13)
    coefficient = heat.vertical_condensation_coefficient(**film)
    assert coefficient == approx(7815.677, rel=5e-4)  # with 2√2/3 rounded to 0.943
    assert coefficient * 8 * 0.6 / 2.257e6 == approx(0.016621732, rel=5e-4)
    assert heat.condensation_coefficient_from_loading(film_loading=0.016621732, **CONDENSATE) == approx(
        7817.9474, rel=1e-7
    )


@pytest.mark.parametrize(
    ("source", "surface", "rayleigh", "expected"),
    [
        ("Levenspiel", "vertical", 1e3, 5.4142575),
        ("Levenspiel", "vertical", 1e6, 17.392527),
        ("Levenspiel", "vertical", 1e10, 280.07651),
        ("Levenspiel", "horizontal cylinder", 1e6, 16.760072),
        ("Levenspiel", "hot side up", 1e6, 17.076299),
        ("Levenspiel", "hot side up", 1e10, 301.62086),
        ("Levenspiel", "hot side down", 1e6, 8.5381497),
        ("Levenspiel", "hot side down", 1e9, ht.Nu_horizontal_plate_McAdams(1, 1e9, buoyancy=False)),
        ("Liu-Li", "vertical", 1e6, ht.Nu_vertical_cylinder_McAdams_Weiss_Saunders(1, 1e6)),
        ("Liu-Li", "hot side up", 1e9, ht.Nu_horizontal_plate_McAdams(1, 1e9)),
        ("Liu-Li", "hot side down", 1e10, 58.0),
    ],
)
def test_textbook_laws_of_natural_convection(source, surface, rayleigh, expected):
    assert heat.power_law_natural_nusselt(surface, rayleigh=rayleigh, source=source) == approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("surface", "laminar", "turbulent"),
    [("vertical", 1.4, 1.3), ("horizontal cylinder", 1.3, 1.2), ("hot side up", 1.3, 1.5)],
)
def test_shortcuts_for_still_air_ignore_the_sign_of_the_difference(surface, laminar, turbulent):
    assert heat.still_air_laminar_coefficient(surface, temperature_difference=-8.0, length=0.5) == approx(2 * laminar)
    assert heat.still_air_turbulent_coefficient(surface, temperature_difference=-8.0) == approx(2 * turbulent)


def test_a_flux_has_a_finite_slope_where_its_coefficient_does_not():
    assert jax.jit(jax.grad(lambda dt: dt * heat.still_water_coefficient(temperature_difference=dt)))(0.0) == 0


def test_slow_air_in_a_short_hot_tube():
    """Liu and Li, example 3.5."""
    prandtl = heat.prandtl_number(heat_capacity=1013.0, viscosity=1.86e-5, conductivity=0.02675)
    graetz = heat.graetz_number(reynolds=1252.6882, prandtl=prandtl, diameter_over_length=0.2)
    nusselt = heat.sieder_tate_laminar_nusselt(graetz=graetz, viscosity_ratio=1.86 / 2.41)
    forced = heat.film_coefficient(nusselt=nusselt, conductivity=0.02675, length=0.2)
    grashof = heat.grashof_number(
        temperature_difference=120.0, length=0.2, density=1.165, viscosity=1.86e-5, thermal_expansion=1 / 303.15
    )
    factor = heat.tube_buoyancy_factor(grashof=grashof, constant=0.8)
    assert_allclose(
        [grashof, forced, factor, forced * factor], [1.218317e8, 1.3456951, 6.7488727, 9.0819253], rtol=1e-6
    )


def test_water_heated_in_a_long_tube():
    """Liu and Li, example 3.6."""
    prandtl = heat.prandtl_number(heat_capacity=4174.0, viscosity=6.56e-4, conductivity=0.6338)
    nusselt = heat.dittus_boelter_nusselt(reynolds=30250.0, prandtl=prandtl, heating=True)
    coefficient = heat.film_coefficient(nusselt=nusselt, conductivity=0.6338, length=0.02)
    assert_allclose([prandtl, coefficient], [4.320202, 5028.4252], rtol=1e-7)
    assert heat.nusselt_number(film_coefficient=5028.4252, conductivity=0.6338, length=0.02) == approx(float(nusselt))
    diffusivity = heat.thermal_diffusivity(conductivity=0.6338, density=992.2, heat_capacity=4174.0)
    assert 6.56e-4 / 992.2 / diffusivity == approx(4.320202)


@pytest.mark.parametrize(
    ("surface", "length", "expected"),
    [("vertical", 8.0, [4.6142829, 33.486215]), ("horizontal cylinder", 0.033, [9.081868, 65.907834])],
)
def test_a_bare_steam_pipe_in_still_air(surface, length, expected):
    """Liu and Li, example 3.7."""
    film = heat.film_temperature(surface_temperature=368.15, fluid_temperature=298.15)
    grashof = heat.grashof_number(
        temperature_difference=70.0, length=length, density=1.06, viscosity=2.01e-5, thermal_expansion=1 / film
    )
    prandtl = heat.prandtl_number(heat_capacity=1017.0, viscosity=2.01e-5, conductivity=0.02896)
    rayleigh = heat.rayleigh_number(grashof=grashof, prandtl=prandtl)
    nusselt = heat.power_law_natural_nusselt(surface, rayleigh=rayleigh, source="Liu-Li")
    coefficient = heat.film_coefficient(nusselt=nusselt, conductivity=0.02896, length=length)
    assert_allclose([coefficient, coefficient * math.pi * 0.033 * 70], expected, rtol=1e-7)


def test_impossible_convection_is_nan():
    reversed_flow, no_fluid = {"reynolds": -1e4, "prandtl": 5.0}, {"reynolds": 1e4, "prandtl": 0.0}
    laws = [
        heat.colburn_nusselt,
        heat.sieder_tate_nusselt,
        heat.gnielinski_nusselt,
        heat.hausen_transition_nusselt,
        heat.rectangular_duct_nusselt,
        heat.churchill_bernstein_nusselt,
        heat.gas_cylinder_nusselt,
        heat.liquid_cylinder_nusselt,
        heat.flat_plate_nusselt,
        heat.gas_sphere_nusselt,
        heat.liquid_sphere_nusselt,
        lambda **flow: heat.dittus_boelter_nusselt(**flow, heating=True),
        lambda **flow: heat.tube_nusselt(**flow, diameter_over_length=0.0),
        lambda **flow: heat.packed_bed_nusselt("gas", **flow),
        lambda **flow: heat.agitated_vessel_nusselt("anchor", **flow),
    ]
    found = [law(**flow) for law in laws for flow in (reversed_flow, no_fluid)] + [
        heat.tube_nusselt(reynolds=500.0, prandtl=5.0, diameter_over_length=-0.01),
        heat.tube_nusselt(reynolds=500.0, prandtl=5.0, diameter_over_length=0.01, viscosity_ratio=0.0),
        heat.gnielinski_nusselt(reynolds=900.0, prandtl=5.0),
        heat.hausen_transition_nusselt(reynolds=1390.0, prandtl=5.0),
        heat.tube_transition_factor(1000.0),
        heat.coil_factor(diameter=0.1, coil_diameter=0.05),
        heat.annulus_inner_wall_nusselt(reynolds=3e4, prandtl=3.0, outer_diameter=0.05, inner_diameter=0.08),
        heat.water_tube_coefficient(velocity=1.5, diameter=0.025, temperature=40.0),
        heat.churchill_natural_nusselt("vertical", rayleigh=-1.0, prandtl=0.7),
        heat.power_law_natural_nusselt("vertical", rayleigh=-1.0),
        heat.mixed_convection_coefficient(natural_coefficient=5.0, forced_coefficient=-1.0),
        heat.vertical_condensation_coefficient(temperature_difference=-8.0, length=1.0, latent_heat=2e6, **CONDENSATE),
        heat.condensation_coefficient_from_loading(film_loading=0.02, vapour_density=1e3, **CONDENSATE),
    ]
    assert np.isnan(found).all()


def test_a_misspelt_name_gets_a_suggestion():
    with pytest.raises(InputError, match="did you mean 'horizontal cylinder'"):
        heat.churchill_natural_nusselt("horizontal cilinder", rayleigh=1e6, prandtl=0.7)
