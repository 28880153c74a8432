import jax
import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.optimize import least_squares

from jaxflow import flow
from jaxflow.flow import Casson, HerschelBulkley
from jaxflow.properties import TYPICAL_RHEOLOGY

PASTE = HerschelBulkley(consistency=2.0, flow_index=0.6, yield_stress=20.0)
CLAY = HerschelBulkley(consistency=0.02, yield_stress=20.0)
COAL = HerschelBulkley(consistency=0.58, flow_index=0.2)


def close(found, expected, rtol=1e-7):
    assert_allclose(np.array(found), expected, rtol=rtol)


def test_head_for_the_bingham_plastic_of_levenspiel_example_5_1():
    pipe = {"diameter": 0.1, "density": 2000.0}
    close(flow.hedstrom_number(yield_stress=20.0, viscosity=0.02, **pipe), 1e6)
    close(flow.reynolds_number(velocity=1.0, viscosity=0.02, **pipe), 1e4)
    close(flow.non_newtonian_friction_factor(CLAY, velocity=1.0, roughness=0.0, **pipe) / 4, 0.024747996)
    line = pipe | {"flow": np.pi / 400, "length": 19.6, "roughness": 0.0}
    drops = [flow.non_newtonian_pressure_drop(CLAY, **line, loss_coefficient=k) for k in (0.0, 1.0)]
    close(np.array(drops) / (2000 * 9.80665), [0.98924857, 1.0402344])


def test_power_for_the_coal_slurry_of_levenspiel_example_5_2():
    density, velocity = 1 / (0.5 / 1500 + 0.5 / 1000), 1.697530864
    reynolds = flow.metzner_reed(COAL, velocity=velocity, diameter=0.45, density=density).reynolds
    friction = flow.dodge_metzner_friction_factor(reynolds=reynolds, flow_index=0.2)
    volume_flow, loss = velocity * np.pi / 4 * 0.45**2, friction * 440e3 / 0.45 * velocity**2 / 2
    power = flow.pumping_power(flow=volume_flow, pressure_rise=density * loss, efficiency=0.7)
    cost = power * 8.333333333e-09 / (density * volume_flow / 2)
    close([reynolds, friction / 4, loss, power, cost], [21005.526, 0.0019755974, 11132.788, 5152520.7, 0.00026506639])
    close(density * volume_flow, 323.97674)
    line = {"flow": volume_flow, "length": 440e3, "roughness": 0.0, "loss_coefficient": 0.0}
    close(flow.non_newtonian_pressure_drop(COAL, diameter=0.45, density=density, **line), density * loss, rtol=6e-4)
    close(flow.wilson_thomas_power_law_friction_factor(reynolds=reynolds, flow_index=0.2) / 4, 0.00304, rtol=2e-3)


@pytest.mark.parametrize(
    ("fluid", "stress"), [(PASTE, 20 + 2 * 4**0.6), (Casson(viscosity=4.0, yield_stress=25.0), 81.0)]
)
def test_flow_curves_run_both_ways_and_stop_below_yield(fluid, stress):
    close(
        [flow.shear_stress(fluid, shear_rate=rate) for rate in (4.0, 0.0, -1.0)], [stress, fluid.yield_stress, np.nan]
    )
    close([flow.shear_rate(fluid, shear_stress=x) for x in (stress, 10.0, -1.0)], [4, 0, np.nan])
    close(flow.apparent_viscosity(fluid, shear_rate=4.0), stress / 4)
    assert jax.jit(jax.grad(lambda x: flow.shear_rate(fluid, shear_stress=x)))(10.0) == 0


def test_laminar_flow_is_the_integral_of_the_flow_curve():
    def local(radius):
        return quad(lambda r: ((1000 * r - 20) / 2) ** (1 / 0.6), max(radius, 0.02), 0.05, epsabs=1e-12)[0]

    profile = jax.jit(lambda r: flow.laminar_local_velocity(PASTE, wall_shear_stress=50.0, diameter=0.1, radius=r))
    close([profile(r) for r in (0.0, 0.01, 0.03, 0.06)], [local(0), local(0.01), local(0.03), np.nan])
    mean = quad(lambda r: 2 * r * local(r), 0, 0.05, points=[0.02])[0] / 0.05**2
    found = [flow.laminar_mean_velocity(PASTE, wall_shear_stress=x, diameter=0.1) for x in (50.0, -50.0, 20.0, 5.0)]
    close(found, [mean, -mean, 0, 0])
    close(mean, 0.733656, rtol=1e-6)
    close(flow.yield_pressure_drop(yield_stress=20.0, diameter=0.1, length=1.0), 800)
    close(flow.plug_diameter(yield_stress=20.0, pressure_gradient=2000.0), 0.04)


def test_the_local_power_law_of_a_bingham_plastic_is_the_slope_of_buckinghams_equation():
    bracket = 1 - 4 * 0.4 / 3 + 0.4**4 / 3
    found = flow.metzner_reed(CLAY, velocity=0.1 * 50 / 0.16 * bracket, diameter=0.1, density=2000.0)
    index = float(
        1
        / mpmath.diff(
            lambda x: x + mpmath.log(1 - 80 / (3 * mpmath.e**x) + (20 / mpmath.e**x) ** 4 / 3), mpmath.log(50)
        )
    )
    close(index, 0.487685, rtol=1e-6)
    close(found[1:], [index, 50 ** (1 - index) * (0.02 / bracket) ** index])


def test_published_points_of_the_turbulent_correlations():
    close(
        [flow.hanks_transition_reynolds_number(x) for x in (0.0, 1e4, 1e6, -1.0)],
        [2100, 3328.77, 15289.1, np.nan],
        rtol=4e-6,
    )
    close(flow.wilson_thomas_bingham_friction_factor(reynolds=5e4, hedstrom=1e6) / 4, 0.00467157, rtol=2e-6)
    close(flow.dodge_metzner_friction_factor(reynolds=21060.0, flow_index=0.2) / 4, 0.001974, rtol=3e-4)
    close([flow.virk_friction_factor(x) / 4 for x in (4e3, 4e4)], 0.58 * np.array([4e3, 4e4]) ** -0.58, rtol=0.06)
    turbulent = 10 ** (-1.47 * (1 + 0.146 * np.exp(-2.9e-5 * 1e6))) * 1e4**-0.193
    expected = [(0.024747996**5.7 + turbulent**5.7) ** (1 / 5.7), 16e3]
    close([flow.darby_friction_factor(reynolds=r, hedstrom=h) / 4 for r, h in ((1e4, 1e6), (1e-3, 0.0))], expected)


def test_three_viscometers_measure_one_power_law_fluid():
    # K = 2 and n = 0.5. In a vat the stress falls as 1/r², so the bob turns at n γ̇/2 radians a second.
    bob = {"torque": 20 * 2 * np.pi * 0.02**2 * 0.05, "radius": 0.02, "length": 0.05}
    tube = {"pressure_drop": 8000.0, "flow": np.pi * 0.005**3 * 100 / 5, "diameter": 0.01, "length": 1.0}
    found = [
        flow.narrow_gap_viscometer(**bob, gap=1e-4, revolutions_per_second=100 * 1e-4 / (2 * np.pi * 0.02)),
        flow.wide_gap_viscometer(**bob, flow_index=0.5, revolutions_per_second=25 / (2 * np.pi)),
        flow.tube_viscometer(**tube, flow_index=0.5),
    ]
    close(found, [[100, 20]] * 3)


def test_fits_match_numpy_and_scipy():
    rate = np.geomspace(1, 500, 8)
    noise = 1 + 0.03 * np.random.default_rng(5).standard_normal(8)
    stress = np.array([(5 + 2 * rate**0.6) * noise, 2 * rate**1.3 - 1, 9 - rate / 100])
    readings = {"shear_rate": rate, "shear_stress": stress}
    power, bingham, casson = (fit(**readings) for fit in (flow.fit_power_law, flow.fit_bingham, flow.fit_casson))
    power, bingham, casson, general = jax.device_get((power, bingham, casson, flow.fit_herschel_bulkley(**readings)))
    close([power.flow_index[0], np.log(power.consistency[0])], np.polyfit(np.log(rate), np.log(stress[0]), 1))
    close([bingham.consistency[0], bingham.yield_stress[0]], np.polyfit(rate, stress[0], 1))
    close([bingham.consistency[1], bingham.yield_stress[1]], [rate @ stress[1] / (rate @ rate), 0])
    close([casson.viscosity[0], casson.yield_stress[0]], np.polyfit(rate**0.5, stress[0] ** 0.5, 1) ** 2)
    for row in range(2):
        best = least_squares(
            lambda x, row=row: (x[2] + x[0] * rate ** x[1]) / stress[row] - 1,
            [1, 1, 0.5],
            bounds=([0, 0, 0], [99, 4, stress[row].min()]),
            **dict.fromkeys(("xtol", "ftol", "gtol"), 1e-15),
        )
        assert_allclose([x[row] for x in jax.tree.leaves(general)], best.x, rtol=1e-6, atol=1e-9)
    assert np.isnan([power.consistency[2], bingham.consistency[2], casson.viscosity[2], general.consistency[2]]).all()


def test_typical_fluids_have_their_tabulated_stress():
    names = ("mayonnaise", "tomato juice, 30 % solids")
    found = [flow.shear_stress(HerschelBulkley(**TYPICAL_RHEOLOGY[name]), shear_rate=32.0) for name in names]
    close(found, [85 + 0.63 * 32, 18.7 * 4])
