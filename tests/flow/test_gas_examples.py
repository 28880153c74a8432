"""Compressible flow against worked examples, closed forms, SciPy and fluids."""

import math

import fluids
import jax
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

from jaxflow import flow
from jaxflow.units import to_si

R = 8.31446261815324


def gas(molar_mass, k=1.4):
    return flow.PerfectGas(molar_mass=molar_mass, heat_capacity_ratio=k)


AIR = gas(R / 287.05)


def test_isothermal_nitrogen_of_levenspiel_example_3_1():
    flux = 0.042 / (math.pi / 4 * 0.015**2)
    line = {"process": "isothermal", "mass_flux": flux, "inlet_pressure": 6e5, "inlet_temperature": 300.0}
    pipe = flow.PipeResistance(diameter=0.015, length=11.5, roughness=46e-6, viscosity=2e-5)
    assert flux == pytest.approx(237.67138)
    assert flow.gas_mass_flux(gas(0.028), mach=0.099921818, pressure=6e5, temperature=300.0) == pytest.approx(flux)
    fixed = flow.gas_line_outlet(gas(0.028), **line, resistance=4 * 0.00675 * 11.5 / 0.015)
    assert fixed.pressure == pytest.approx(504065.11)
    assert flow.gas_line_outlet(gas(0.028), **line, resistance=pipe).pressure == pytest.approx(503784.29)


def test_helium_orifice_of_levenspiel_example_3_2():
    mass_flow = 4 * math.pi / 4 * 0.1**2 * flow.gas_density(pressure=2e5, temperature=378.0, molar_mass=0.00403)
    flux = flow.critical_mass_flux(gas(0.00403, 1.66), pressure=1e6, temperature=253.0)
    assert_allclose(
        [mass_flow, flux, math.sqrt(4 / math.pi * mass_flow / flux)], [0.0080567322, 1003.8051, 0.0031967585]
    )


def test_pressures_along_the_tube_of_levenspiel_example_3_3():
    air, tank = gas(0.0289), {"pressure": 1e6, "temperature": 293.15}
    found = flow.vent_flow(air, **tank, back_pressure=101325.0, resistance=1.0)
    inlet = {"inlet_pressure": found.inlet.pressure, "inlet_temperature": found.inlet.temperature}
    shares = np.array([0, 0.5, 1])
    along = flow.gas_line_outlet(air, **inlet, process="adiabatic", mass_flux=found.mass_flux, resistance=shares)
    assert found.choked
    assert found.mass_flux / flow.critical_mass_flux(air, **tank) == pytest.approx(0.75558932)
    assert_allclose(along.pressure, [838082.73, 706768.63, 399164.08])
    assert found.mass_flux * 0.015 / 1.83e-5 == pytest.approx(1460269.9)


def test_sonic_air_as_levenspiel_quotes_it():
    assert flow.gas_sound_speed(gas(0.0289), temperature=293.15) == pytest.approx(343.61898)
    assert_allclose(flow.isentropic_ratios(mach=1.0, heat_capacity_ratio=1.4), [0.52828179, 0.83333333, 0.63393815])
    jet = flow.nozzle_flow(gas(0.0289), pressure=101325.0, temperature=293.15, back_pressure=0.0)
    assert_allclose([jet.mass_flux, jet.outlet.velocity], [238.90419, 313.67977])


def test_choked_and_subsonic_nozzle_of_perry_example_7():
    jet = flow.nozzle_flow(gas(0.029), pressure=np.array([7e5, 1.5e5]), temperature=293.0, back_pressure=101e3)
    assert jet.choked.tolist() == [True, False]
    assert_allclose(jet.mass_flux, [1653.7369, 337.43427])
    assert_allclose(jet.outlet.pressure, [369797.25, 101e3])
    assert_allclose(jet.outlet.temperature, [244.16667, 261.69204])
    assert_allclose(jet.outlet.velocity, [313.05835, 250.66547])
    assert_allclose(jet.outlet.mach, [1, 0.77342311])
    pressure = flow.vent_pressure(gas(0.029), mass_flux=jet.mass_flux, temperature=293.0, back_pressure=101e3)
    assert_allclose(pressure, [7e5, 1.5e5], rtol=1e-13)


def test_reservoir_of_perry_example_8():
    resistance = 4 * 0.0047 * 10 / 0.0525 + 2
    found = flow.vent_flow(gas(0.029), pressure=1101e3, temperature=293.15, back_pressure=101e3, resistance=resistance)
    critical = flow.critical_mass_flux(gas(0.029), pressure=1101e3, temperature=293.15)
    assert_allclose([resistance, critical, found.mass_flux / critical], [5.5809524, 2600.4263, 0.48290653])
    assert_allclose([found.mass_flux, found.mass_flux * math.pi / 4 * 0.0525**2], [1255.7629, 2.7184173])
    assert_allclose([found.outlet.pressure / 1101e3, found.outlet.temperature], [0.25511072, 244.29167])


def test_model_flue_of_liu_and_li_example_2_1():
    hot, cool = flow.gas_density(pressure=101325.0, temperature=np.array([673.15, 363.15]), molar_mass=0.029)
    assert 1.5 * 2 * hot / 3.17e-5 / (10 * cool / 1.994e-5) == pytest.approx(0.10180318)


def test_a_standard_flow_swells_with_temperature_and_shrinks_with_pressure():
    actual = flow.actual_gas_flow(molar_flow=to_si("3600 Nm^3/h"), pressure=4 * 101325.0, temperature=2 * 273.15)
    assert actual == pytest.approx(0.5, rel=1e-14)


def test_resistance_throttles_a_choked_vent_from_the_flow_of_the_bare_nozzle():
    def share(resistance):
        tank = {"pressure": 1e7, "temperature": 300.0}
        found = flow.vent_flow(AIR, **tank, back_pressure=1e5, resistance=resistance)
        return found.mass_flux / flow.critical_mass_flux(AIR, **tank)

    shares, slopes = jax.jit(lambda x: jax.jvp(share, (x,), (1 + 0 * x,)))(np.array([0, 1e-9, 0.5, 2, 10, 100, -1]))
    assert_allclose(shares, [1, 1, 0.839673, 0.652004, 0.391168, 0.142053, np.nan], atol=5e-7)
    assert_allclose(slopes[:2], -0.7, rtol=1e-3)  # the stagnation pressure falls by k Ma²/2 for each unit


def test_one_resistance_has_two_mach_numbers_and_the_caller_names_one():
    found = [flow.fanno_mach(resistance=0.3, heat_capacity_ratio=1.4, branch=b) for b in ("subsonic", "supersonic")]
    assert_allclose(found, [0.6591703, 1.983297], rtol=3e-7)
    with pytest.raises(ValueError, match="branch must be"):
        flow.fanno_mach(resistance=0.3, heat_capacity_ratio=1.4, branch="fast")


def test_tables_of_mach_number_match_closed_forms_down_to_k_of_one():
    @jax.jit
    def tables(k):
        at = {"mach": 2.0, "heat_capacity_ratio": k}
        ratio = flow.isentropic_ratios(**at).pressure
        back = flow.mach_from_pressure_ratio(pressure_ratio=ratio, heat_capacity_ratio=k)
        return ratio, back, flow.isentropic_area_ratio(**at), flow.fanno_resistance(**at), *flow.fanno_ratios(**at)

    air = [1.8**-3.5, 2, 1.6875, -3 / 5.6 + 6 / 7 * math.log(8 / 3), 6**-0.5, 2 / 3, 0.375**0.5]
    assert_allclose(tables(1.4), air, rtol=1e-14)
    assert_allclose(tables(1.0), [math.exp(-2), 2, math.exp(1.5) / 2, math.log(4) - 0.75, 0.5, 1, 0.5], rtol=1e-14)
    assert np.isnan(tables(0.9)).all()


@pytest.mark.parametrize(("process", "mass_flow"), [("adiabatic", 1.851615), ("isothermal", 1.813625)])
def test_a_choked_line_is_flagged_and_deaf_to_its_back_pressure(process, mass_flow):
    def rate(back):
        inlet = {"inlet_pressure": 10e5, "inlet_temperature": 300.0}
        found = flow.gas_line_flow(AIR, **inlet, process=process, back_pressure=back, resistance=10.0)
        return found.mass_flux * math.pi / 4 * 0.05**2, found.choked

    (flows, choked), slopes = jax.jit(jax.vmap(jax.value_and_grad(rate, has_aux=True)))(np.array([1e5, 5e5, 11e5]))
    assert flows[0] == pytest.approx(mass_flow, rel=3e-7)
    assert choked.tolist() == [True, False, False]
    assert slopes[0] == 0 > slopes[1]
    assert np.isnan([flows[2], slopes[2]]).all()


def test_a_line_at_rest_has_the_slope_of_poiseuille():
    pipe = flow.PipeResistance(diameter=0.01, length=10.0, roughness=0.0, viscosity=2e-5)
    line = {"process": "adiabatic", "inlet_pressure": 1e5, "inlet_temperature": 300.0, "resistance": pipe}
    slope = -32 * 2e-5 * 10 / 0.01**2 * 287.05 * 300 / 1e5
    outlet = jax.jit(jax.value_and_grad(lambda flux: flow.gas_line_outlet(AIR, **line, mass_flux=flux).pressure))
    flux = jax.jit(jax.value_and_grad(lambda back: flow.gas_line_flow(AIR, **line, back_pressure=back).mass_flux))
    assert_allclose([outlet(0.0), flux(1e5)], [(1e5, slope), (0, 1 / slope)], rtol=1e-12)


def test_isothermal_flux_matches_fluids_and_chokes_at_its_greatest():
    density = 1e6 / (287.05 * 300)

    def formula(outlet, alpha):
        return math.sqrt(density * (1e12 - outlet**2) / 1e6 / (10 + 2 * alpha * math.log(1e6 / outlet)))

    peer = fluids.isothermal_gas(density, 0.02, P1=1e6, P2=6e5, L=500.0, D=1.0) / (math.pi / 4)
    laminar = -minimize_scalar(lambda outlet: -formula(outlet, 2), bounds=(1e4, 1e6)).fun
    found = flow.isothermal_mass_flux(
        inlet_pressure=1e6,
        back_pressure=np.array([6e5, 1e5, 1e5, 2e6]),
        temperature=300.0,
        molar_mass=AIR.molar_mass,
        resistance=10.0,
        kinetic_energy_factor=np.array([1.0, 2, 0, 1]),
    )
    assert_allclose(found, [peer, laminar, formula(1e5, 0), np.nan], rtol=1e-12)


@pytest.mark.parametrize("process", ["adiabatic", "isothermal"])
def test_the_local_gradient_is_the_slope_of_the_pressure_along_the_line(process):
    @jax.jit
    def both(length):
        line = {"process": process, "mass_flux": 900.0}
        inlet = {"inlet_pressure": 1e6, "inlet_temperature": 300.0}
        state, slope = jax.jvp(
            lambda x: flow.gas_line_outlet(AIR, **line, **inlet, resistance=0.4 * x), (length,), (1.0,)
        )
        place = {"pressure": state.pressure, "temperature": state.temperature, "diameter": 0.05}
        return -slope.pressure, flow.gas_pressure_gradient(AIR, **line, **place, friction_factor=0.02)

    assert_allclose(*both(24.0), rtol=1e-12)


def test_a_laval_nozzle_chokes_early_and_swallows_its_shock():
    design, shock = 1e6 * 1.8**-3.5, 4.5  # at Mach 2
    back = np.array([0.99e6, 0.8e6, design * shock * (1 + 1e-12), 3e5, 1e4])
    jet = flow.laval_nozzle_flow(AIR, pressure=1e6, temperature=300.0, back_pressure=back, area_ratio=1.6875)
    assert jet.choked.tolist() == [False, True, True, True, True]
    assert jet.shock_inside.tolist() == [False, True, True, False, False]
    assert_allclose(jet.outlet.pressure, [*back[:3], design, design])
    assert_allclose(np.asarray(jet.outlet.mach)[[0, 2, 3]], [math.sqrt(5 * (0.99 ** (-2 / 7) - 1)), 3**-0.5, 2])
    assert_allclose(jet.throat_mass_flux[1:], 1e6 * math.sqrt(1.4 / (287.05 * 300)) / 1.2**3)
    impulse = np.asarray(jet.outlet.pressure) * (1 + 1.4 * np.asarray(jet.outlet.mach) ** 2)
    assert impulse[2] == pytest.approx(impulse[3])


@pytest.mark.parametrize(("process", "n"), [("isothermal", 1.0), ("adiabatic", 1.4)])
def test_blowdown_through_a_nozzle_matches_the_closed_form_and_adaptive_quadrature(process, n):
    def flux(pressure):
        ratio, temperature = max(1e5 / pressure, 1.2**-3.5), 300 * (pressure / 1e7) ** (1 - 1 / n)
        return pressure * math.sqrt(7 / (287.05 * temperature) * (ratio ** (2 / 1.4) - ratio ** (2.4 / 1.4)))

    density = 1e7 / (287.05 * 300)

    def exact(final):
        def slowness(pressure):
            return density * (pressure / 1e7) ** (1 / n) / (n * pressure * flux(pressure))

        return 1e4 * quad(slowness, final, 1e7, points=[max(final, 1e5 * 1.2**3.5)], epsrel=1e-10, limit=200)[0]

    vessel = {"volume": 1.0, "area": 1e-4, "pressure": 1e7, "temperature": 300.0, "back_pressure": 1e5}
    times = flow.blowdown_time(
        AIR, **vessel, vessel_process=process, final_pressure=np.array([1e6, 1.2e5, 1e5, 9e4, 2e7])
    )
    assert_allclose(times, [exact(1e6), exact(1.2e5), exact(1e5), np.nan, np.nan], rtol=1e-8)
    left = flow.choked_blowdown_ratio(time=times[0], time_constant=1e4 * density / flux(1e7), polytropic_exponent=n)
    assert left == pytest.approx(0.1, rel=1e-12)


@pytest.mark.thorough
def test_blowdown_through_a_pipe_matches_a_fine_sum_into_laminar_flow():
    bores, area = np.array([0.002, 0.005, 0.05]), 1e-4
    pipe = flow.PipeResistance(diameter=bores, length=20.0, roughness=1e-5, viscosity=2e-5)
    excess = np.geomspace(100, 2e6, 20_001)[:, None]
    pressure = 1e5 + excess
    temperature = 300 * (pressure / 2.1e6) ** (2 / 7)
    flux = flow.vent_flow(AIR, pressure=pressure, temperature=temperature, back_pressure=1e5, resistance=pipe).mass_flux
    expected = np.trapezoid(excess / (1.4 * 287.05 * temperature * np.asarray(flux) * area), np.log(excess), axis=0)
    vessel = {"volume": 1.0, "area": area, "pressure": 2.1e6, "temperature": 300.0, "back_pressure": 1e5}
    times = flow.blowdown_time(AIR, **vessel, vessel_process="adiabatic", final_pressure=100_100.0, resistance=pipe)
    assert_allclose(times, expected, rtol=1e-3)
    assert times[2] == pytest.approx(expected[2], rel=1e-6)


def test_a_heat_pipe_carries_the_latent_heat_of_the_critical_flow():
    ends = {"evaporator_pressure": 101325.0, "evaporator_temperature": 293.15, "condenser_pressure": 1e4}
    assert flow.heat_pipe_vapour_limit(gas(0.0289), **ends, latent_heat=2e6, area=1e-4) == pytest.approx(
        200 * 238.90419
    )


def test_compression_between_gauge_pressures_uses_their_absolute_ratio():
    ratio = to_si("5 barg") / to_si("1 barg")
    gases = gas(AIR.molar_mass, np.array([1.4, 1.4, 1.0]))
    work = jax.jit(flow.isentropic_compression_work)(
        gases, inlet_temperature=300.0, pressure_ratio=ratio, stages=np.array([1.0, 2, 1])
    )
    stage = fluids.isentropic_work_compression(300.0, 1.4, P1=1.0, P2=ratio**0.5, eta=1) / AIR.molar_mass
    assert work[0] == pytest.approx(110.62e3, abs=5)
    assert_allclose(work[1:], [2 * stage, 287.05 * 300 * math.log(ratio)], rtol=1e-9)


@pytest.mark.parametrize("back", [6e5, 1e5])
def test_gas_valve_matches_fluids(back):
    peer = fluids.size_control_valve_g(300.0, 44.0, 1.5e-5, 1.3, 1.0, 8e5, back, 1.0, xT=0.6)
    duty = {"inlet_pressure": 8e5, "inlet_temperature": 300.0, "back_pressure": back, "choking_drop_ratio": 0.6}
    # The standard gives the constants of its mass and volume forms to three figures.
    assert flow.gas_valve_kv(gas(0.044, 1.3), **duty, mass_flow=0.044 * to_si("1 Nm^3/s")) == pytest.approx(
        peer, rel=3e-3
    )


def test_orifice_expansibility_matches_fluids():
    ours = flow.orifice_expansibility(diameter_ratio=0.7, pressure_ratio=0.8, heat_capacity_ratio=1.3)
    assert ours == pytest.approx(fluids.orifice_expansibility(1.0, 0.7, 1e5, 8e4, 1.3), rel=1e-14)


def test_an_impossible_gas_or_state_has_no_flow():
    # Each row spoils one of molar mass, k, Z, temperature, pressure, back pressure and resistance; the last none.
    mass, k, z, temperature, pressure, back, resistance = (
        np.array([0.029, 1.4, 1, 300, 1e6, 1e5, 5]) * (1 - 2 * np.eye(8, 7))
    ).T
    spoilt = flow.PerfectGas(molar_mass=mass, heat_capacity_ratio=k, compressibility_factor=z)
    found = flow.vent_flow(
        spoilt, pressure=pressure, temperature=temperature, back_pressure=back, resistance=resistance
    )
    for value in (found.mass_flux, *found.inlet, *found.outlet):
        assert np.isnan(value).tolist() == [True] * 7 + [False]
