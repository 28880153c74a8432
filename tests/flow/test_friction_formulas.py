import math

import fluids
import jax
import jax.numpy as jnp
import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

from jaxflow import flow

REYNOLDS, ROUGHNESS = (
    grid.ravel() for grid in np.meshgrid(np.geomspace(4e3, 1e8, 15), [0, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.05])
)
COLEBROOK = np.array([fluids.friction.Clamond(*point) for point in zip(REYNOLDS, ROUGHNESS, strict=True)])


def peer(function, *arrays):
    return np.array([function(*map(float, point)) for point in zip(*arrays, strict=True)])


def test_haaland_and_blasius_match_fluids():
    assert_allclose(
        flow.haaland_friction_factor(REYNOLDS, ROUGHNESS),
        peer(fluids.Haaland, REYNOLDS, ROUGHNESS),
        rtol=1e-13,
    )
    assert_allclose(flow.blasius_friction_factor(REYNOLDS), peer(fluids.Blasius, REYNOLDS), rtol=1e-13)


def test_explicit_fits_keep_their_stated_distance_from_colebrook():
    assert_allclose(flow.haaland_friction_factor(REYNOLDS, ROUGHNESS), COLEBROOK, rtol=0.015)
    assert_allclose(flow.pavlov_friction_factor(REYNOLDS, ROUGHNESS), COLEBROOK, rtol=0.03)
    smooth = np.geomspace(1e4, 1e7, 10)
    assert_allclose(flow.barenblatt_friction_factor(smooth), peer(fluids.Colebrook, smooth, 0 * smooth), rtol=0.03)


def test_pavlov_stands_in_for_churchill_1973():
    expected = peer(fluids.Churchill_1973, REYNOLDS, ROUGHNESS)
    assert_allclose(flow.pavlov_friction_factor(REYNOLDS, ROUGHNESS), expected, rtol=0.01)


@pytest.mark.parametrize("reynolds", [4e3, 1e5, 1e8])
def test_prandtl_solves_its_own_equation(reynolds):
    root = mpmath.findroot(lambda x: x - 2 * mpmath.log10(reynolds / x) + 0.8, 7)
    value = float(flow.prandtl_friction_factor(reynolds))
    assert value == pytest.approx(float(root**-2), rel=1e-13)
    assert value == pytest.approx(fluids.Prandtl_von_Karman_Nikuradse(reynolds), rel=3e-4)


@pytest.mark.parametrize("reynolds", [1e4, 1e7])
def test_barenblatt_is_the_mean_of_its_velocity_profile(reynolds):
    value = float(flow.barenblatt_friction_factor(reynolds))
    mean, log = math.sqrt(8 / value), math.log(reynolds)
    radius = reynolds / (2 * mean)  # in wall units, like the mean velocity
    integral = mpmath.quad(lambda y: 2 * (1 - y) * (radius * y) ** (1.5 / log), [0, 1])
    assert mean == pytest.approx((log / math.sqrt(3) + 2.5) * float(integral), rel=1e-12)


@pytest.mark.parametrize(("dtype", "tolerance"), [(np.float64, 1e-13), (np.float32, 1e-5)])
def test_churchill_matches_fluids_from_creeping_flow_up(dtype, tolerance):
    reynolds = np.append(np.geomspace(1e-6, 1e9, 120), 7.0).astype(dtype)
    evaluate = jax.jit(jax.vmap(jax.value_and_grad(flow.churchill_friction_factor)))
    for roughness in (0 * reynolds, 0 * reynolds + dtype(0.01)):
        values, slopes = evaluate(reynolds, roughness)
        assert values.dtype == dtype
        assert_allclose(values, peer(fluids.Churchill_1977, reynolds, roughness), rtol=tolerance)
        laminar = reynolds < 500
        assert_allclose(slopes[laminar], -64 / reynolds[laminar] ** 2, rtol=10 * tolerance)
        assert np.isfinite(slopes).all()


def test_churchill_has_the_right_curvature_in_the_transition():
    def exact(reynolds):
        a = (2.457 * mpmath.log((7 / reynolds) ** 0.9 + 0.27e-3)) ** 16
        return 8 * ((8 / reynolds) ** 12 + (a + (37530 / reynolds) ** 16) ** -1.5) ** (mpmath.mpf(1) / 12)

    curvature = jax.jit(jax.hessian(flow.churchill_friction_factor))(2600.0, 1e-3)
    assert_allclose(curvature, float(mpmath.diff(exact, 2600, 2)), rtol=1e-10)


def test_levenspiel_examples_3_1_and_3_3_friction_factors():
    assert_allclose(flow.fanning_from_darcy(flow.colebrook(1.8e5, 0.003)), 0.0067283975, rtol=1e-7)
    assert_allclose(flow.pavlov_friction_factor(1.8e5, 0.003), flow.darcy_from_fanning(0.0067703771), rtol=1e-7)
    assert_allclose(flow.fanning_from_darcy(flow.fully_rough_friction_factor(1e-4)), 0.0029949493, rtol=1e-7)


def test_colebrook_is_close_to_its_plateau_at_the_onset():
    roughness = np.geomspace(1e-6, 0.05, 12)
    plateau = flow.fully_rough_friction_factor(roughness)
    assert_allclose(plateau, peer(fluids.von_Karman, roughness), rtol=1e-13)
    excess = peer(fluids.friction.Clamond, flow.fully_rough_reynolds_number(roughness), roughness) / plateau - 1
    assert (np.diff(excess) > 0).all()
    assert [round(100 * float(end)) for end in (excess[0], excess[-1])] == [2, 7]


def test_a_smooth_pipe_is_never_fully_rough():
    assert flow.fully_rough_friction_factor(0.0) == 0
    assert flow.fully_rough_reynolds_number(0.0) == jnp.inf


def test_colebrook_inverts_for_reynolds_and_for_roughness():
    reynolds = flow.reynolds_from_friction_factor(friction_factor=COLEBROOK, relative_roughness=ROUGHNESS)
    assert_allclose(reynolds, REYNOLDS, rtol=1e-8)
    roughness = flow.relative_roughness_from_friction_factor(friction_factor=COLEBROOK, reynolds=REYNOLDS)
    assert_allclose(roughness, ROUGHNESS, rtol=1e-10, atol=1e-15)
    assert (roughness >= 0).all()


def test_a_measured_drop_gives_the_friction_factor_in_either_direction():
    velocity = np.array([2.0, -2.0])
    drop = (0.02 * 100 / 0.05 + 3) * 500 * velocity * 2 + 9806.65 * 4
    pipe = {"diameter": 0.05, "length": 100.0, "density": 1000.0, "loss_coefficient": 3.0, "rise": 4.0}
    found = flow.friction_factor_from_pressure_drop(pressure_drop=drop, flow=velocity * math.pi * 0.025**2, **pipe)
    assert_allclose(found, 0.02, rtol=1e-13)


def test_laminar_wall_stress_is_viscosity_times_shear_rate():
    velocity, diameter, viscosity = -0.5, 0.02, 0.1
    friction_factor = flow.laminar_friction_factor(1000 * 0.5 * diameter / viscosity)
    drop = 32 * viscosity * velocity * 3 / diameter**2
    stresses = [
        flow.wall_shear_stress(friction_factor=friction_factor, velocity=velocity, density=1000.0),
        flow.wall_shear_stress_from_pressure_drop(pressure_drop=drop, diameter=diameter, length=3.0),
    ]
    assert_allclose(stresses, viscosity * 8 * velocity / diameter, rtol=1e-13)


def test_cooling_raises_friction_and_heating_lowers_it():
    factors = flow.wall_viscosity_friction_ratio(
        reynolds=np.array([[500.0], [1e5]]), viscosity=0.1, wall_viscosity=np.array([0.2, 0.1, 0.05])
    )
    assert_allclose(factors, [[2**0.23, 1, 2**-0.38], [2**0.11, 1, 2**-0.17]], rtol=1e-13)


def test_profile_quantities_take_the_value_of_each_regime():
    reynolds = np.array([0.0, 2100.0, 4000.0, np.inf])
    assert_allclose(flow.entrance_length(reynolds=reynolds, diameter=0.5), [0.315, 57.88, 20, 20], rtol=1e-13)
    assert_allclose(flow.kinetic_energy_factor(reynolds), [2, 2, 1, 1], rtol=1e-13)
