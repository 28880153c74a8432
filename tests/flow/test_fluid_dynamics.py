"""Jets, impellers, tube banks, boundary layers, vortices, films and eddies."""

import math

import fluids
import jax
import mpmath
import numpy as np
import pytest
from ht.conv_tube_bank import dP_Zukauskas
from scipy.integrate import quad, solve_bvp

from jaxflow import flow
from tests.samples import fluid_dynamics, two_phase

G = 9.80665
WATER = {"density": 1000.0, "viscosity": 1e-3}
PLATE = {"velocity": 3.0, "length": 2.0, "width": 1.0, **WATER}
AIR_WATER = {"gas_density": 1.2, "liquid_density": 1000.0}


def close(value, expected, rel=1e-8):
    assert np.asarray(value) == pytest.approx(np.asarray(expected), rel=rel, abs=0)


def bank(staggered, a, b):
    return {"staggered": staggered, "transverse_pitch_ratio": a, "longitudinal_pitch_ratio": b}


def test_round_jet_decays_spreads_and_entrains():
    nozzle = {"nozzle_velocity": 20.0, "nozzle_diameter": 0.05}
    close(flow.round_jet(distance=1.5, radius=0.1, **nozzle), [4.13333333, 2.74487551, 9.6])
    close(flow.round_jet_throw(centre_velocity=4.13333333, **nozzle), 1.5)
    rushton = flow.rushton_decay_constant(20 * 0.05 / 1.5e-5)
    close(flow.round_jet(distance=1.5, decay_constant=rushton, **nozzle).centre_velocity, 4.21071196)


def test_jet_is_no_faster_and_no_smaller_than_at_its_nozzle():
    close(flow.round_jet(nozzle_velocity=20.0, nozzle_diameter=0.05, distance=0.05), [20, 20, 1])
    close(flow.slot_jet(nozzle_velocity=20.0, gap=0.05, distance=0.05), [20, 20, 1])


def test_slot_jet_keeps_its_momentum_and_carries_its_stated_flow():
    slot = {"nozzle_velocity": 20.0, "gap": 0.01}
    offsets = np.linspace(-1, 1, 101)
    jet = jax.device_get(jax.jit(flow.slot_jet)(distance=1.0, offset=offsets, **slot))
    close(np.trapezoid(jet.velocity**2, offsets), 20**2 * 0.01, rel=0.002)
    close(np.trapezoid(jet.velocity, offsets), 20 * 0.01 * jet.flow_ratio, rel=0.002)
    close(flow.slot_jet_throw(centre_velocity=float(jet.centre_velocity), **slot), 1.0)


def test_impeller_power_has_the_power_number_of_fluids_and_inverts():
    power = flow.impeller_power(power_number=1.3, revolutions_per_second=3.0, diameter=0.4, density=900.0)
    close(fluids.Power_number(P=float(power), L=0.4, N=3.0, rho=900.0), 1.3)
    given = {"power": power, "power_number": 1.3, "density": 900.0}
    close(flow.impeller_speed_from_power(diameter=0.4, **given), 3.0)
    close(flow.impeller_diameter_from_power(revolutions_per_second=3.0, **given), 0.4)


def test_stirred_tank_and_pipe_mixing_follow_perrys_definitions():
    """Eqs. 6-155 and 6-157 to 6-159, with a shaft at 10 rad/s."""
    speed = {"revolutions_per_second": 5 / math.pi}
    reynolds = fluids.Reynolds(V=0.4 * 5 / math.pi, D=0.4, rho=1000.0, mu=1e-3)
    close(flow.impeller_reynolds_number(diameter=0.4, **speed, **WATER), reynolds)
    close(flow.impeller_torque(power=800.0, **speed), 80)
    close(flow.impeller_flow(pumping_number=0.5, diameter=0.4, **speed), 0.16 / math.pi)
    close(flow.blend_time(blend_number=40.0, **speed), 8 * math.pi)
    close(flow.tank_dissipation(power=800.0, volume=2.0, density=800.0), 0.5)
    close(flow.pipe_eddy_diffusivity(velocity=2.0, diameter=0.1, reynolds=4.0**8), 7.5e-4)


def test_creeping_impeller_draws_power_by_viscosity_alone():
    shaft = {"revolutions_per_second": 0.01, "diameter": 0.1, "density": 1000.0}
    reynolds = flow.impeller_reynolds_number(viscosity=1e3, **shaft)
    number = flow.impeller_power_number(reynolds=reynolds, laminar_constant=70.0, turbulent_power_number=5.0)
    close(flow.impeller_power(power_number=number, **shaft), 70 * 1e3 * 0.01**2 * 0.1**3, rel=1e-5)


@pytest.mark.parametrize(
    ("staggered", "drop", "heads"), [(False, 68.6936128, 0.409319107), (True, 98.8578591, 0.648571689)]
)
def test_bank_losses_at_a_pitch_of_one_and_a_half(staggered, drop, heads):
    layout = bank(staggered, 1.5, 1.5)
    close(flow.jakob_bank_loss_coefficient(reynolds=1e4, **layout) * 10 * 1.2 * 6**2 / 2, drop)
    close(flow.gaddis_gnielinski_bank_loss_coefficient(reynolds=500.0, **layout), heads)
    stream = {"diameter": 0.02, "rows": 10.0, "density": 1.2, "viscosity": 1.2 * 6 * 0.02 / 500}
    found = flow.tube_bank_pressure_drop(superficial_velocity=-2.0, viscosity_ratio=0.5, **stream, **layout)
    close(found, -heads * 2**0.14 * 10 * 1.2 * 6**2 / 2)


@pytest.mark.parametrize(
    ("staggered", "a", "b"), [(False, 1.5, 1.5), (False, 2.0, 2.0), (True, 1.5, 1.299), (True, 2.0, 1.732)]
)
def test_turbulent_banks_are_near_zukauskas(staggered, a, b):
    chart = dP_Zukauskas(Re=1e4, n=1, ST=a, SL=b, D=1, rho=2, Vmax=1)
    close(flow.gaddis_gnielinski_bank_loss_coefficient(reynolds=1e4, **bank(staggered, a, b)), chart, rel=0.12)
    close(flow.jakob_bank_loss_coefficient(reynolds=1e4, **bank(staggered, a, b)), chart, rel=0.13)


@pytest.mark.parametrize("layout", [bank(False, 1.25, 1.25), bank(True, 1.25, 1.0825), bank(True, 1.768, 0.884)])
def test_laminar_banks_agree_on_the_layouts_that_bergelin_tested(layout):
    expected = flow.bergelin_bank_loss_coefficient(reynolds=5.0, **layout)
    close(flow.gaddis_gnielinski_bank_loss_coefficient(reynolds=5.0, **layout), expected, rel=0.15)


def test_cooling_a_laminar_bank_raises_its_loss():
    layout = {"reynolds": 16 / (9 / math.pi - 1), **bank(False, 1.5, 1.5)}
    close(flow.bergelin_bank_loss_coefficient(viscosity_ratio=0.25, **layout), 280 / 16 / 1.5**1.6 * 4**0.285)


def test_diagonal_gaps_govern_only_when_they_are_narrower():
    close(flow.tube_bank_gaps(rows=10, **bank(True, 2.4, 0.9)), [2.4, 9, 8.64 / math.pi - 1])
    close(flow.tube_bank_gaps(rows=10, **bank(True, 1.5, 1.5))[:2], [3, 10])
    close(flow.tube_bank_gaps(rows=10, **bank(False, 3.0, 1.1))[:2], [1.5, 10])


def test_bank_at_rest_has_the_laminar_slope():
    def drop(velocity):
        given = {"diameter": 0.02, "rows": 10.0, **bank(False, 2.0, 2.0), **WATER}
        return flow.tube_bank_pressure_drop(superficial_velocity=velocity, **given)

    laminar = 280 * math.pi * ((2**0.5 - 0.6) ** 2 + 0.75) / ((16 - math.pi) * 2**1.6)
    close(jax.jit(jax.value_and_grad(drop))(0.0), [0, laminar * 10 * 1e-3 * 2 / (2 * 0.02)])


def test_shallow_banks_and_gas_temperatures_follow_perry():
    close([flow.shallow_bank_factor(rows) for rows in (2, 3, 4, 10, 40)], [1.3, 1.15, 1.07, 1, 1])
    found = [
        flow.tube_bank_gas_temperature(staggered=staggered, wall_temperature=400.0, temperature_difference=difference)
        for staggered in (False, True)
        for difference in (100.0, -100.0)
    ]
    close(found, [490, 310, 475, 320])


def test_turbulent_plate_and_sheet():
    close(flow.turbulent_plate_layer(**PLATE), [0.0326288276, 53.6512163])
    close(flow.turbulent_sheet_layer(**PLATE)[1:], [44.4457544, 0.0666686316])


def test_sheet_that_has_only_just_turned_turbulent_has_the_laminar_drag():
    turning = flow.turbulent_sheet_layer(transition_reynolds=6e6 - 1e-3, **PLATE)
    close(turning.drag, flow.laminar_sheet_layer(**PLATE).drag)


@pytest.mark.parametrize("moving", [False, True], ids=["Blasius", "Sakiadis"])
def test_laminar_layers_solve_the_similarity_equation(moving):
    eta = np.linspace(0, 25, 200)
    solved = solve_bvp(
        lambda _, f: [f[1], f[2], -f[0] * f[2] / 2],
        lambda wall, far: [wall[0], wall[1] - moving, far[1] - (not moving)],
        eta,
        np.array([1 - np.exp(-eta), np.exp(-eta), -np.exp(-eta)] if moving else [eta, eta * 0 + 1, eta * 0]),
        tol=1e-6,
    )
    layer = (flow.laminar_sheet_layer if moving else flow.laminar_plate_layer)(**{**PLATE, "velocity": 0.005})
    close(layer.drag, 4 * abs(solved.y[2, 0]) * 2 * 1000 * 0.005**2 / 100, rel=1e-3)
    close(abs(solved.sol(float(layer.thickness) * 100 / 2)[1] - moving), 0.99, rel=2e-3)
    if moving:
        close(layer.entrained_flow, 2 * solved.y[0, -1] * 2 * 0.005 / 100, rel=1e-3)


def test_plate_thickness_is_near_that_of_the_integral_method():
    """Liu and Li, eqs. 2.5 and 2.6, print 4.64 and 0.376 for Perry's 5.0 and 0.37."""
    close(flow.laminar_plate_layer(**{**PLATE, "velocity": 0.005}).thickness, 4.64 * 2 / 100, rel=0.08)
    close(flow.turbulent_plate_layer(**PLATE).thickness, 0.376 * 2 / 6e6**0.2, rel=0.02)
    close(flow.laminar_plate_layer(**{**PLATE, "length": 0.0}), [0, 0])


def test_stout_cylinder_has_the_drag_of_its_unrolled_skin():
    skin = flow.turbulent_plate_layer(**{**PLATE, "length": 20.0, "width": math.pi * 10}).drag / 2
    close(flow.axial_cylinder_drag(velocity=3.0, length=20.0, diameter=10.0, **WATER), skin, rel=0.05)


def test_filament_drawn_through_air():
    layer = flow.laminar_filament_layer(velocity=2.0, length=1.0, diameter=2e-4, density=1.2, viscosity=1.8e-5)
    close(layer, [1e-4 * math.expm1(4.86765971), 5.36068572e-05, 0.000109030819])


@pytest.mark.parametrize("beta", [1e-6, 0.3, 19.5])
def test_filament_layer_matches_the_closed_forms_in_high_precision(beta):
    def displacement(b):
        return mpmath.expm1(2 * b) / (2 * b) - 1

    with mpmath.workdps(40):
        b = mpmath.mpf(beta)
        momentum = displacement(b) / b - 1
        area = mpmath.quad(lambda s: displacement(s) / s - 1, [0, b], method="gauss-legendre")
        expected = [float(x) for x in (mpmath.expm1(b), mpmath.pi * momentum, mpmath.pi * displacement(b))]
        length = float((b * momentum - area) / 2)
    close(flow.laminar_filament_layer(velocity=1.0, length=length, diameter=2.0, density=1.0, viscosity=1.0), expected)


def test_shedding_locks_in_within_a_fifth_of_the_natural_frequency():
    band = flow.lock_in_velocities(natural_frequency=30.0, diameter=0.02)
    close([flow.vortex_shedding_frequency(velocity=v, diameter=0.02) for v in band], [24, 30, 36])
    close(fluids.Strouhal(f=30.0, L=0.02, V=float(band.resonant)), 0.2)
    close(flow.karman_force(velocity=-3.0, area=0.5, density=1000.0), 1.7 * 0.5 * 4500)


def test_falling_film_in_both_regimes():
    film = flow.falling_film(film_loading=0.1, **WATER)
    close(film, [0.00031275207, 0.319742088, 400])
    close(flow.falling_film(film_loading=2.0, **WATER).thickness, 0.00119665104)
    close(flow.falling_film(film_loading=0.1, angle=math.pi / 6, **WATER).thickness, 0.00031275207 * 2 ** (1 / 3))
    close(flow.falling_film(film_loading=0.0, **WATER), [0, 0, 0])

    def local(x):
        return float(flow.falling_film_local_velocity(distance=x, thickness=film.thickness, velocity=film.velocity))

    close(1000 * quad(local, 0, float(film.thickness))[0], 0.1)


def test_dip_coating_and_its_inverse():
    bath = {"density": 900.0, "viscosity": 0.02, "surface_tension": 0.03}
    close(flow.dip_coating_thickness(velocity=0.01, **bath), 6.16486432e-05)
    close(flow.dip_coating_velocity(thickness=6.16486432e-05 * 2**0.5, angle=math.pi / 3, **bath), 0.01)


def test_tube_floods_on_the_wallis_line_and_wide_tubes_gain_nothing():
    scale = math.sqrt(G * 0.05 * 998.8)
    tube = {"liquid_superficial_velocity": 0.04 * scale / 1000**0.5, **AIR_WATER}
    velocity = 0.525**2 * scale / 1.2**0.5
    close([flow.tube_flooding_velocity(diameter=d, **tube) for d in (0.05, 0.2)], [velocity] * 2)
    close(flow.tube_flooding_margin(gas_superficial_velocity=4 * velocity, diameter=0.05, **tube), -0.525 / 0.725)


def test_eddies_in_a_smooth_pipe():
    dissipation = flow.pipe_dissipation(velocity=1.0, diameter=0.1, friction_factor=0.316 / 1e5**0.25)
    close(dissipation, 0.0888499294)
    smallest = flow.kolmogorov_scales(dissipation=dissipation, **WATER)
    close(smallest[:2], [5.79209569e-05, 0.0172649081])
    close(flow.pipe_eddies(diameter=0.1, reynolds=1e5), [0.00118568685, 5.03570165e-05])
    eddy = {"dissipation": dissipation, "length": smallest.length}
    close(flow.eddy_velocity(**eddy), 0.0172649081)
    close(flow.eddy_stokes_number(relaxation_time=smallest.time, **eddy), 1)


def test_closures_agree_in_the_logarithmic_layer():
    """There l = κ y, dv/dy = u*/(κ y), k = u*²/0.3 and ε = u*³/(κ y), and both give ρ κ u* y."""
    energy = flow.turbulent_kinetic_energy(*[0.05 / 0.45**0.5] * 3)
    close(flow.k_epsilon_viscosity(kinetic_energy=energy, dissipation=0.05**3 / 0.004, density=1000.0), 0.2)
    close(flow.mixing_length_viscosity(mixing_length=0.004, shear_rate=0.05 / 0.004, density=1000.0), 0.2)


CALLS = {s.function: s for s in fluid_dynamics.SAMPLES + two_phase.SAMPLES if s.function is s.subject}
SIGNED = {
    flow.slot_jet: {"offset"},
    flow.tube_bank_pressure_drop: {"superficial_velocity"},
    flow.vortex_shedding_frequency: {"velocity"},
    flow.karman_force: {"velocity"},
    flow.falling_film_local_velocity: {"velocity"},
    flow.pipe_dissipation: {"velocity"},
    flow.pipe_eddy_diffusivity: {"velocity"},
    flow.phase_velocities: {"gas_superficial_velocity", "liquid_superficial_velocity"},
    flow.lockhart_martinelli_pressure_gradient: {"mass_flow"},
    flow.martinelli_parameter: {"mass_flow"},
    flow.lockhart_martinelli_mass_flow: {"pressure_gradient"},
}


def all_nan(result):
    return all(np.isnan(leaf).all() for leaf in jax.tree.leaves(result) if leaf.dtype.kind == "f")


@pytest.mark.parametrize("call", CALLS.values(), ids=lambda call: call.function.__name__)
def test_a_negative_size_or_property_is_nan(call):
    for name, value in call.kwargs.items():
        if isinstance(value, float) and value > 0 and name not in SIGNED.get(call.function, ()):
            assert all_nan(call.function(*call.args, **{**call.kwargs, name: -value})), name
    for i, value in enumerate(call.args):
        assert all_nan(call.function(*call.args[:i], -value, *call.args[i + 1 :], **call.kwargs))


@pytest.mark.parametrize(
    ("function", "change"),
    [
        (flow.round_jet_throw, {"centre_velocity": 21.0}),
        (flow.tube_bank_gaps, {"transverse_pitch_ratio": 1.2, "longitudinal_pitch_ratio": 0.7}),
        (flow.tube_bank_gaps, {"longitudinal_pitch_ratio": 0.45}),
        (flow.tube_bank_gaps, {"rows": 1.0}),
        (flow.jakob_bank_loss_coefficient, {"longitudinal_pitch_ratio": 0.95}),
        (flow.tube_bank_pressure_drop, {"transverse_pitch_ratio": 9.0}),
        (flow.turbulent_plate_layer, {"velocity": 0.1}),
        (flow.turbulent_sheet_layer, {"velocity": 0.1}),
        (flow.laminar_filament_layer, {"diameter": 1e-12}),
        (flow.falling_film, {"angle": 0.0}),
        (flow.falling_film_local_velocity, {"distance": 4e-4}),
        (flow.tube_flooding_velocity, {"liquid_superficial_velocity": 0.3}),
        (flow.phase_velocities, {"liquid_holdup": 1.0}),
        (flow.horizontal_flow_pattern, {"gas_density": 1100.0}),
        (flow.lockhart_martinelli_pressure_gradient, {"quality": 1.1}),
        (flow.drain_submergence, {"gas_density": 1100.0}),
        (flow.omega_from_flash, {"flashed_density": 110.0}),
        (flow.omega_nozzle_flow, {"back_pressure": 1.1e6}),
    ],
    ids=lambda value: getattr(value, "__name__", None) or "-".join(value),
)
def test_an_impossible_combination_is_nan(function, change):
    assert all_nan(function(**{**CALLS[function].kwargs, **change}))
