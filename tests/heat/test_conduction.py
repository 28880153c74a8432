import math

import ht
import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx  # noqa: PT013
from scipy.constants import sigma
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.special import lambertw

from jaxflow import InputError, heat

FACES = {"inner_temperature": 773.15, "outer_temperature": 323.15}
TUBE = {"inner_diameter": 0.04, "outer_diameter": 0.045, "wall_conductivity": 50.0}
POOR_LAGGING = {"conductivity": 0.25, "outer_coefficient": 10.0}
series_conduction = jax.jit(heat.series_conduction)


def test_one_slab_and_its_profile():
    """Liu and Li, example 3.1."""
    flux = 450 / heat.plane_resistance(thickness=0.6, conductivity=0.6)
    halfway = heat.plane_resistance(thickness=0.3, conductivity=0.6)
    assert flux == approx(450)
    assert heat.layer_temperature(inner_temperature=773.15, heat_flow=flux, resistance=halfway) == approx(548.15)


def test_a_furnace_wall_of_three_layers():
    """Liu and Li, example 3.2."""
    layers = [heat.plane_resistance(thickness=x, conductivity=k) for x, k in [(0.3, 1.5), (0.2, 0.1), (0.3, 1.0)]]
    wall = series_conduction(np.array(layers), **FACES)
    assert wall.heat_flow == approx(180)
    assert_allclose(wall.temperatures, [773.15, 737.15, 377.15, 323.15], rtol=1e-14)
    assert_allclose(jax.jit(heat.resistance_shares)(np.array(layers)), [0.08, 0.8, 0.12], rtol=1e-14)


def test_a_lagged_pipe_between_known_faces():
    """Liu and Li, example 3.3, with a perfect contact between the layers."""
    layers = [
        heat.cylinder_resistance(inner_diameter=0.3, thickness=0.01, conductivity=1.5),
        heat.film_resistance(film_coefficient=math.inf),
        heat.cylinder_resistance(inner_diameter=0.32, thickness=0.02, conductivity=0.05),
    ]
    pipe = series_conduction(np.array(layers), inner_temperature=1173.15, outer_temperature=323.15)
    assert pipe.heat_flow == approx(2226.5134)
    assert_allclose(pipe.temperatures, [1173.15, 1157.9034, 1157.9034, 323.15], rtol=1e-7)


def test_lagging_whose_conductivity_rises_with_temperature():
    """Liu and Li, example 3.4, where k = 0.15 + 0.00015 T."""
    first = heat.cylinder_resistance(inner_diameter=0.32, thickness=0.025, conductivity=0.05)
    interface = heat.layer_temperature(inner_temperature=1173.15, heat_flow=1500.0, resistance=first)
    conductivity = heat.mean_conductivity(
        conductivity=0.15,
        temperature_coefficient=1e-3,
        reference_temperature=0.0,
        inner_temperature=interface,
        outer_temperature=303.15,
    )
    thickness = heat.thickness_from_heat_loss(
        "cylinder",
        heat_loss=1500.0,
        temperature_difference=interface - 303.15,
        conductivity=conductivity,
        inner_diameter=0.37,
    )
    assert_allclose([interface, thickness], [479.95696, 0.030928001], rtol=1e-7)


def test_layers_of_varying_conductivity_match_integration_in_either_direction():
    layers, slopes = np.array([0.2, 2.0, 0.3]), np.array([-8e-4, 6e-3, 0.0])
    inner, outer = np.array([900.0, 250.0, 400.0]), np.array([300.0, 800.0, 400.0])
    found = series_conduction(layers, inner_temperature=inner, outer_temperature=outer, temperature_coefficients=slopes)
    for start, end, flow, faces in zip(inner, outer, *jax.device_get(found), strict=True):
        expected = [start]
        for resistance, a in zip(layers, slopes, strict=True):
            path = solve_ivp(
                lambda _, t, q, a: -q / (1 + a * (t - 273.15)),
                (0, resistance),
                expected[-1:],
                args=(flow, a),
                rtol=1e-11,
            )
            expected.append(path.y[0, -1])
        assert_allclose([*faces, end], [*expected, expected[-1]], rtol=1e-7)


def test_thin_curved_layers_are_flat_and_thick_ones_match_ht():
    thin = {"inner_diameter": 1.0, "thickness": 1e-13, "conductivity": 2.0}
    flat = approx(1e-13 / 2 / math.pi, rel=1e-12, abs=0)
    assert (heat.cylinder_resistance(**thin), heat.sphere_resistance(**thin)) == (flat, flat)
    thick = {"inner_diameter": 0.1, "thickness": 0.2, "conductivity": 2.0}
    assert heat.cylinder_resistance(**thick, length=3.0) == approx(ht.R_cylinder(0.1, 0.5, 2, 3), rel=1e-14)
    assert heat.sphere_resistance(**thick) == approx((1 / 0.05 - 1 / 0.25) / (8 * math.pi), rel=1e-14)


def test_parallel_paths_may_be_open_or_shorted():
    paths = np.array([[3.0, 6.0], [3.0, np.inf], [6.0, 0.0], [3.0, 3.0], [3.0, -6.0]])
    values, slopes = jax.jit(jax.vmap(jax.value_and_grad(heat.parallel_resistance)))(paths)
    assert_allclose(values, [2, 3, 0, 1.5, np.nan], rtol=1e-14)
    assert_allclose(np.asarray(slopes)[:4], [[4 / 9, 1 / 9], [1, 0], [0, 1], [0.25, 0.25]], rtol=1e-14)


def test_water_heated_through_a_steel_tube():
    """Liu and Li, example 3.10."""
    overall = heat.overall_tube_coefficient(inner_coefficient=1e3, outer_coefficient=5e3, **TUBE)
    mean = heat.log_mean_temperature_difference(90.0, 25.0)
    assert_allclose([overall, mean, overall * math.pi * 0.045 * mean], [725.68816, 50.744229, 5205.939], rtol=1e-7)
    peer = ht.cylindrical_heat_transfer(Ti=400, To=300, hi=1e3, ho=5e3, Di=0.04, ts=[0.0025], ks=[50])
    assert overall == approx(peer["U_outer"], rel=1e-13)


def test_scale_counts_on_its_own_side_and_a_measured_coefficient_gives_back_the_film():
    tube = TUBE | {"inner_coefficient": 1e3, "outer_coefficient": 5e3, "inner_fouling": 2e-4, "outer_fouling": 1e-4}
    overall, parts = heat.overall_tube_coefficient(**tube), heat.tube_resistances(**tube)
    assert 1 / overall == approx(1 / 725.68816 + 1.125 * 2e-4 + 1e-4)
    film = heat.film_coefficient_from_overall(
        overall_coefficient=overall, other_resistance=sum(parts[1:]), area_ratio=1.125
    )
    assert film == approx(1e3, rel=1e-13)
    flat = heat.overall_plane_coefficient(
        inner_coefficient=1e3, outer_coefficient=5e3, wall_resistance=5e-4, inner_fouling=2e-4, outer_fouling=1e-4
    )
    assert flat == approx(500)


def test_an_infinite_film_coefficient_has_finite_slopes():
    slopes = jax.jit(jax.grad(lambda inputs: heat.overall_tube_coefficient(**inputs)))
    found = slopes(TUBE | {"inner_coefficient": math.inf, "outer_coefficient": 5e3})
    assert found["inner_coefficient"] == 0
    assert np.isfinite(list(found.values())).all()


@pytest.mark.parametrize(
    ("thickness", "loss", "surface"),
    [
        (0.0025, 390.79466, 546.93761),
        (0.005, 389.24485, 523.42361),
        (0.01, 379.93481, 484.20693),
        (0.015, 366.85505, 453.84812),
    ],
)
def test_a_small_pipe_with_poor_lagging(thickness, loss, surface):
    """Liu and Li, example 3.8."""
    layers = [
        0.0,
        heat.cylinder_resistance(inner_diameter=0.045, thickness=thickness, conductivity=0.25),
        heat.film_resistance(film_coefficient=10.0, area=math.pi * (0.045 + 2 * thickness)),
    ]
    flow, faces = jax.device_get(
        series_conduction(np.array(layers), inner_temperature=573.15, outer_temperature=298.15)
    )
    assert_allclose([flow, faces[2]], [loss, surface], rtol=1e-7)


def test_lagging_pays_only_beyond_its_break_even_thickness():
    assert heat.critical_insulation_diameter("cylinder", **POOR_LAGGING) == approx(0.05)
    assert heat.critical_insulation_diameter("sphere", **POOR_LAGGING) == approx(0.1)
    diameters = np.array([0.045, 0.005, 0.05, 0.2, -0.1])
    wire = -0.025 / lambertw(-10 * math.exp(-10)).real - 0.0025
    found = jax.jit(heat.break_even_thickness)(inner_diameter=diameters, **POOR_LAGGING)
    assert_allclose(found, [0.005384502, wire, 0, 0, np.nan], rtol=1e-7)


@pytest.mark.parametrize("shape", ["plane", "cylinder", "sphere"])
def test_thickness_is_recovered_from_the_loss_and_from_the_surface_temperature(shape):
    thickness, difference = np.array([0.03, 0.2, 0.2]), np.array([275.0, 275.0, -50.0])
    outer = 0.045 + 2 * thickness
    area, layer = {
        "plane": (1.0, thickness / 0.25),
        "cylinder": (np.pi * outer, np.log(outer / 0.045) / (0.5 * np.pi)),
        "sphere": (np.pi * outer**2, (1 / 0.045 - 1 / outer) / (0.5 * np.pi)),
    }[shape]
    loss = difference / (layer + 1 / (10 * area))

    @jax.jit
    def recover(loss):
        lagging = {"inner_diameter": 0.045, "conductivity": 0.25}
        by_loss = heat.thickness_from_heat_loss(
            shape, heat_loss=loss, temperature_difference=difference, outer_coefficient=10.0, **lagging
        )
        faces = {"inner_temperature": 300 + difference, "surface_temperature": 300 + loss / (10 * area)}
        return by_loss, heat.thickness_from_surface_temperature(shape, heat_flux=loss / area, **faces, **lagging)

    assert_allclose(recover(loss), [thickness] * 2, rtol=1e-11)
    assert np.isnan(recover(-loss)).all()
    assert np.isnan(recover(100 * loss)[0]).all()  # more than any thickness loses


def test_a_curved_shape_needs_its_diameter():
    with pytest.raises(InputError, match="a sphere needs its inner_diameter"):
        heat.thickness_from_heat_loss("sphere", heat_loss=1.0, temperature_difference=1.0, conductivity=1.0)


def test_surface_temperature_balances_two_sinks():
    def imbalance(t, inner, resistance):
        flux = 1.3 * abs(t - 290) ** (1 / 3) * (t - 290) + 0.9 * sigma * (t**4 - 250**4)
        return inner - t - resistance * flux

    inner, resistance = np.array([450.0, 290.0, 80.0, 2000.0, 450.0, 450.0]), np.array([2, 2, 0.5, 1e-3, 0, -1])
    found = jax.jit(heat.surface_temperature, static_argnames="film_coefficient")(
        inner_temperature=inner,
        resistance=resistance,
        fluid_temperature=290.0,
        film_coefficient=lambda t: 1.3 * jnp.abs(t - 290) ** (1 / 3),
        emissivity=0.9,
        surroundings_temperature=250.0,
    )
    expected = [brentq(imbalance, 1, 3e3, args=case) for case in zip(inner[:-1], resistance[:-1], strict=True)]
    assert_allclose(found, [*expected, np.nan], rtol=1e-10)


def test_the_wall_under_a_condensing_film_is_found_though_its_coefficient_is_singular():
    def film(wall):
        water = {"density": 958.0, "viscosity": 2.82e-4, "conductivity": 0.68, "latent_heat": 2.257e6}
        return heat.vertical_condensation_coefficient(temperature_difference=373 - wall, length=0.6, **water)

    def imbalance(wall):
        return (wall - 300) / 4e-4 - (373 - wall) * ht.Nusselt_laminar(373, wall, 0, 958, 0.68, 2.82e-4, 2.257e6, 0.6)

    wall = jax.jit(heat.surface_temperature, static_argnames="film_coefficient")(
        inner_temperature=300.0, resistance=4e-4, fluid_temperature=373.0, film_coefficient=film
    )
    assert wall == approx(brentq(imbalance, 300, 372), rel=1e-12)


@pytest.mark.parametrize("resistance", [0.01, 2.0, 1e9, math.inf])
def test_temperature_along_a_traced_line_matches_integration(resistance):
    path = solve_ivp(lambda _, t: (10 - (t - 283) / resistance) / 21e3, (0, 5e3), [363.0], rtol=1e-11, atol=1e-11)
    line = {"length": 5e3, "resistance": resistance, "mass_flow": 5.0, "heat_capacity": 4200.0, "heat_input": 10.0}
    outlet = heat.line_temperature(inlet_temperature=363.0, ambient_temperature=283.0, **line)
    assert outlet == approx(path.y[0, -1], rel=1e-9)


def test_conductivity_of_mixtures():
    fractions = np.array([[0.5, 0.5], [1, 0], [0.5, 0.4], [1.5, -0.5]])
    gases = {"conductivities": np.array([0.17, 0.02]), "molar_masses": np.array([1.0, 8.0])}
    gas = jax.jit(heat.gas_mixture_conductivity)(mole_fractions=fractions, **gases)
    assert_allclose(gas, [0.07, 0.17, np.nan, np.nan], rtol=1e-14)
    liquid = jax.jit(heat.liquid_mixture_conductivity)(
        conductivities=np.array([0.6, 0.2]), mass_fractions=fractions, factor=0.9
    )
    assert_allclose(liquid, [0.36, 0.54, np.nan, np.nan], rtol=1e-14)


def test_impossible_conduction_is_nan():
    films = {"inner_coefficient": 1e3, "outer_coefficient": 5e3}
    found = [
        heat.plane_resistance(thickness=-0.1, conductivity=1.0),
        heat.cylinder_resistance(inner_diameter=1.0, thickness=-0.1, conductivity=1.0),
        heat.sphere_resistance(inner_diameter=1.0, thickness=0.1, conductivity=0.0),
        heat.film_resistance(film_coefficient=-1.0),
        heat.mean_conductivity(conductivity=1.0, temperature_coefficient=-0.003, **FACES),
        heat.layer_temperature(inner_temperature=300.0, heat_flow=400.0, resistance=1.0),
        heat.layer_temperature(inner_temperature=300.0, heat_flow=100.0, resistance=1.0, temperature_coefficient=0.01),
        heat.overall_tube_coefficient(**films, **TUBE | {"inner_diameter": 0.05}),
        heat.overall_plane_coefficient(**films, inner_fouling=-1e-4),
        heat.film_coefficient_from_overall(overall_coefficient=800.0, other_resistance=2e-3),
        series_conduction(np.array([0.2, -0.1, 0.3]), **FACES).heat_flow,
    ]
    assert np.isnan(found).all()
