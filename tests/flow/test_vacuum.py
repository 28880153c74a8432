from functools import partial

import jax
import jax.numpy as jnp
import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.interpolate import PchipInterpolator

from jaxflow import flow
from tests.flow.root_check import assert_derivatives, expansion, spread

GAS = {"temperature": 293.15, "molar_mass": 0.0289}
AIR = GAS | {"viscosity": 1.8e-5}
PIPE = {"diameter": 0.1, "length": 10.0}
SOUND = (8.31446261815324 * 293.15 / 0.0289) ** 0.5


def close(found, expected, rtol=1e-7):
    assert_allclose(np.array(found), expected, rtol=rtol)


def pipe_conductance(pressure, diameter, length, knudsen=False):
    y = pressure * diameter / (1.8e-5 * SOUND)
    molecular = (np.pi / 18) ** 0.5 * SOUND * diameter**3 / length * ((1 + y) / (1 + 1.235 * y) if knudsen else 1)
    return np.pi * diameter**4 * pressure / (128 * 1.8e-5 * length) + molecular


def line(diameter, length, knudsen=False):
    pipe = {"diameter": diameter, "length": length, "knudsen_correction": knudsen}
    return lambda pressure, _: flow.slip_conductance(mean_pressure=pressure, **pipe, **AIR)


def test_speeds_and_conductances_of_levenspiel_example_4_1():
    close([flow.pumping_speed(throughput=12.0, pressure=p) for p in (12.0, 6.0, 4.0)], [1, 2, 3])
    ends = [(12.0, 6.0), (6.0, 4.0), (12.0, 4.0)]
    found = [flow.conductance_from_throughput(throughput=12.0, inlet_pressure=a, outlet_pressure=b) for a, b in ends]
    close(found, [2, 6, 1.5])
    close(flow.series_conductance(2.0, 6.0, np.inf), 1.5)


def test_the_line_holds_back_the_pump_of_levenspiel_example_4_2():
    pipe = flow.molecular_conductance(**PIPE, **GAS)
    speed = flow.series_conductance(1 / flow.molecular_orifice_resistance(diameter=0.1, **GAS), pipe, 0.2)
    close([speed, 0.01 * speed / 0.2, speed / pipe], [0.011296636, 0.00056483178, 0.93110213])
    entrance = flow.molecular_equivalent_length(orifice_diameter=0.1, diameter=0.1)
    close(10 * pipe / flow.required_pump_speed(speed=speed, conductance=0.2) - entrance, 10)


def test_slip_flow_of_levenspiel_example_4_3():
    speed = jax.jit(lambda: flow.vessel_speed(line(**PIPE), pressure=10.0, pump_speed=0.2))()
    outlet = flow.vacuum_pipe_pressure(pressure=10.0, throughput=10 * speed, distance=10.0, diameter=0.1, **AIR)
    inlet = flow.vacuum_pipe_pressure(pressure=outlet, throughput=10 * speed, distance=-10.0, diameter=0.1, **AIR)
    viscous = flow.viscous_conductance(**PIPE, mean_pressure=(10 + outlet) / 2, viscosity=1.8e-5)
    share = viscous / line(**PIPE)((10 + outlet) / 2, None)
    close([speed, outlet, inlet, share], [0.068234479, 3.4117239, 10, 0.88285609])


def test_leak_of_levenspiel_example_4_4():
    run = {"volume": 10.0, "speed": 1.0, "time": 30.0, "initial_pressure": 100.0}
    final = 1 + 99 * np.exp(-3)
    leak = 1.0 * flow.ultimate_pressure_from_pump_down(**run, final_pressure=final)
    close([leak, flow.pumping_speed(throughput=leak, pressure=101325.0)], [1, 9.8692327e-06])
    close(flow.pump_down_pressure(**run, ultimate_pressure=1.0), final)
    ends = {"volume": 10.0, "initial_pressure": 100.0, "final_pressure": final, "ultimate_pressure": 1.0}
    close([flow.pump_down_time(**ends, speed=1.0), flow.pump_down_speed(**ends, time=30.0)], [30, 1])


def test_coefficients_for_air_and_water_vapour():
    unit, water = {"diameter": 1.0, "length": 1.0}, GAS | {"molar_mass": 0.018}
    close(flow.viscous_conductance(**unit, mean_pressure=1.0, viscosity=1.8e-5), 1363.5385)
    close([flow.molecular_conductance(**unit, **gas) for gas in (GAS, water)], [121.32542, 153.73207])
    close([1 / flow.molecular_orifice_resistance(diameter=1.0, **gas) for gas in (GAS, water)], [90.994065, 115.29905])
    close(flow.mean_free_path(pressure=1.0, **AIR), 0.0065515727)
    close(flow.knudsen_number(diameter=0.1, pressure=1.0, **AIR), 0.065515727)
    close(flow.pump_speed_factor(pump_speed=45.497033, diameter=1.0, **GAS), 0.5)


def test_equivalent_lengths():
    close(flow.molecular_equivalent_length(orifice_diameter=0.1, diameter=1.0, area_ratio=0.01), 132)
    close(flow.molecular_equivalent_length(orifice_diameter=1.0, diameter=1.0, area_ratio=0.25), 1)
    k = flow.viscous_entrance_loss_coefficient(area_ratio=0.25)
    close(flow.equivalent_length(loss_coefficient=k, diameter=1.0, friction_factor=64 / 800), 800 / 160 * (1.25 - 0.25))


def test_throughput_is_a_mass_flow():
    throughput = flow.throughput_from_mass_flow(mass_flow=1e-3, **GAS)
    close([throughput, flow.mass_flow_from_throughput(throughput=throughput, **GAS)], [1e-3 * SOUND**2, 1e-3])
    close(flow.reynolds_from_throughput(throughput=throughput, diameter=0.1, **AIR), 4e-3 / (np.pi * 0.1 * 1.8e-5))
    close(flow.backing_speed(speed=0.5, pressure=0.1, discharge_pressure=20.0), 0.0025)


def test_a_short_tube_lies_between_an_orifice_and_a_long_pipe():
    def transmission(x):
        return flow.short_tube_conductance(diameter=1.0, length=x, **GAS) / 90.994065

    close([transmission(0.0), transmission(1e9) * 1e9], [1, 4 / 3])
    close([transmission(x) for x in (0.25, 0.5, 0.75)], [1 / 1.25, 1 / 1.5, 1 / 1.75], rtol=0.014)


def test_an_annulus_follows_perrys_table_and_ends_with_it():
    ratio = np.array([0.0, 0.259, 0.5, 0.707, 0.866, 0.966, 0.97])
    found = jax.jit(flow.molecular_annulus_conductance)(outer_diameter=1.0, inner_diameter=ratio, length=1.0, **GAS)
    factors = np.array([1, 1.072, 1.154, 1.254, 1.430, 1.675, np.nan])
    close(found, 0.42 * factors * SOUND * (1 - ratio) ** 2 * (1 + ratio))


def test_the_slip_models_meet_their_limits():
    pressure = np.geomspace(1e-7, 1e7, 200)
    additive, knudsen = (np.array(jax.jit(line(**PIPE, knudsen=k))(pressure, None)) for k in (False, True))
    close(knudsen[[0, -1]], additive[[0, -1]], rtol=1e-6)
    assert 0.865 < (knudsen / additive).min() < 0.875
    assert np.diff(knudsen).min() < 0  # Knudsen's minimum
    perry = flow.molecular_conductance(**PIPE, **GAS, coefficient=np.pi / 8)
    close(flow.brown_slip_conductance(**PIPE, mean_pressure=1e-7, **AIR), perry, rtol=2e-3)
    close(flow.brown_slip_conductance(**PIPE, mean_pressure=1e7, **AIR), additive[-1], rtol=1e-6)


def test_leak_diameters_pass_their_leaks():
    air, outside = flow.PerfectGas(molar_mass=0.0289, heat_capacity_ratio=1.4), {"pressure": 1e5, "temperature": 293.15}
    leak = np.pi / 4 * 1e-8 * 1e5 * SOUND * (1.4 * (2 / 2.4) ** 6) ** 0.5
    close(flow.choked_orifice_throughput(air, diameter=1e-4, **outside), leak)
    wall = {"length": 0.01, "outside_pressure": 1e5}
    viscous = np.pi * 1e-16 * (1e10 - 1e8) / (256 * 1.8e-5 * 0.01)
    found = [
        flow.orifice_leak_diameter(air, leak=leak, outside_pressure=1e5, temperature=293.15),
        flow.viscous_leak_diameter(leak=viscous, **wall, inside_pressure=1e4, viscosity=1.8e-5),
        flow.molecular_leak_diameter(leak=121.32542e-12 * 1e7, **wall, **GAS),
    ]
    close(found, 1e-4)


def test_the_impossible_is_nan():
    run = {"volume": 1.0, "speed": 1.0, "initial_pressure": 10.0}
    found = [
        flow.mean_free_path(pressure=0.0, **AIR),
        flow.molecular_conductance(**PIPE, temperature=-293.0, molar_mass=-0.029),
        flow.series_conductance(2.0, -6.0),
        flow.conductance_from_throughput(throughput=1.0, inlet_pressure=1.0, outlet_pressure=2.0),
        flow.required_pump_speed(speed=2.0, conductance=1.5),
        flow.vacuum_pipe_pressure(pressure=10.0, throughput=0.81, distance=10.0, diameter=0.1, **AIR),
        flow.pump_down_time(**run, final_pressure=1.0, ultimate_pressure=1.0),
        flow.pump_down_time(**run, final_pressure=11.0),
        flow.ultimate_pressure_from_pump_down(**run, time=1.0, final_pressure=1.0),
    ]
    assert np.isnan(found).all()


def test_quadrature_matches_a_closed_form_up_to_the_ultimate_pressure():
    final = np.array([1e3, 10.0, 2.002, 2 + 1e-8, 1e5, 1.9, 2e5])
    run = {"volume": 3.0, "initial_pressure": 1e5, "leak": 0.08}
    found = jax.jit(partial(flow.variable_pump_down_time, lambda p: 0.02 * p, **run))(final_pressure=final)
    p = final[:5]
    close(found[:5], 3 / 0.08 * np.log((1e5 - 2) * (p + 2) / ((1e5 + 2) * (p - 2))), rtol=1e-6)
    assert np.isnan(found[5:]).all()


def test_pump_down_along_a_makers_curve_matches_scipy():
    points, speeds = np.array([0.1, 1.0, 10.0, 1e3, 1e5]), np.array([0.0, 0.01, 0.018, 0.02, 0.02])

    @jax.jit
    def times():
        def pump(p):
            return flow.interpolate_pump_speed(pressure=p, pressure_points=points, speed_points=speeds)

        def speed(p):
            return flow.vessel_speed(lambda *_: 1e12, pressure=p, pump_speed=pump)

        run = {"volume": 1.0, "initial_pressure": 1e5, "final_pressure": 0.5, "ultimate_pressure": 0.1}
        return flow.variable_pump_down_time(speed, **run), pump(jnp.array([0.0, 2e5]))

    curve = PchipInterpolator(np.log(points), speeds)
    time, ends = times()
    close(time, quad(lambda x: 1 / curve(x), np.log(0.5), np.log(1e5), points=np.log(points[1:-1]))[0], rtol=2e-5)
    close(ends, [0, np.nan])


@pytest.fixture
def systems():
    rng = np.random.default_rng(4)
    return [spread(rng, *ends) for ends in ((1e-7, 1e5), (1e-5, 10), (2e-3, 1), (0.01, 100))], rng


def test_vessel_speed_has_a_root_wherever_the_pump_can_draw(systems):
    arguments, rng = systems
    arguments.append(arguments[0] * (1 - spread(rng, 1e-9, 1)))
    arguments[4][:4], arguments[4][-100:] = 0.3 * arguments[0][:4], 1.01 * arguments[0][-100:]

    def residual(speed, pressure, pump, diameter, length, ultimate):
        span, across_pump = pressure - ultimate, speed * pressure / pump
        conductance = pipe_conductance(pressure - (span - across_pump) / 2, diameter, length, True)
        return (across_pump + speed * pressure / conductance) / span - 1

    found = expansion(
        lambda p, s, d, x, u: flow.vessel_speed(line(d, x, True), pressure=p, pump_speed=s, pump_ultimate_pressure=u),
        *arguments,
    )
    assert np.abs(residual(found[0], *arguments)[:-100]).max() < 1e-14
    assert np.isnan(found[:, -100:]).all()
    assert_derivatives(found, residual, arguments)


def test_vessel_pressure_has_a_root_for_every_throughput(systems):
    (outlet, _, diameter, length), rng = systems
    arguments = [outlet, spread(rng, 1e-12, 1e3), diameter, length]
    arguments[1][-100:] *= -1

    def residual(pressure, outlet, throughput, diameter, length):
        return (outlet + throughput / pipe_conductance((pressure + outlet) / 2, diameter, length, True)) / pressure - 1

    found = expansion(
        lambda p, q, d, x: flow.vessel_pressure(line(d, x, True), throughput=q, pump_pressure=p), *arguments
    )
    assert np.abs(residual(found[0], *arguments)[:-100]).max() < 1e-14
    assert np.isnan(found[:, -100:]).all()
    assert_derivatives(found, residual, arguments)


def test_ultimate_pressure_is_found_wherever_it_lies_between_the_ends(systems):
    (pressure, speed, knee, _), _ = systems
    pressure[:4] = 1e-2, 0.1, 1, 10
    arguments = [speed * pressure**2 / (pressure + knee), speed, knee]
    found = expansion(
        lambda q, s, k: flow.ultimate_pressure(lambda p: s * p / (p + k), leak=q, lower=1e-7, upper=1e4), *arguments
    )
    close(found[0], np.where(pressure < 1e4, pressure, np.nan), rtol=1e-14)
    assert_derivatives(found, lambda p, q, s, k: mpmath.log(s * p**2 / (p + k) / q), arguments)


def test_a_line_sized_for_a_speed_gives_that_speed_in_every_regime(systems):
    (pressure, pump, _, length), rng = systems
    speed = pump / (1 + spread(rng, 1e-6, 1e4))
    pressure, pump, length, speed = (x[:3000] for x in (pressure, pump, length, speed))
    speed[-100:] = 1.01 * pump[-100:]
    options = AIR | {"loss_coefficient": 2.5, "knudsen_correction": True}

    @jax.jit
    def size_and_rate(speed, pump, pressure, length):
        duty = {"speed": speed, "pump_speed": pump, "pressure": pressure}
        bore = flow.vacuum_line_diameter(**duty, length=length, **options)
        mean = pressure * (1 + speed / pump) / 2
        conductance = flow.vacuum_line_conductance(mean, speed * pressure, diameter=bore, length=length, **options)
        lengths = flow.vacuum_line_length(**duty, diameter=jnp.stack([bore, bore / 1e3]), **options)
        return flow.series_conductance(conductance, pump), lengths

    rated, (same, too_narrow) = jax.device_get(size_and_rate(speed, pump, pressure, length))
    close(rated, np.where(speed < pump, speed, np.nan), rtol=1e-12)
    close(same, np.where(speed < pump, length, np.nan), rtol=1e-6)
    assert np.isnan(too_narrow).all()
