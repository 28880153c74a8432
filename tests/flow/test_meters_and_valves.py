"""Meters and control valves, against worked examples and fluids."""

import math

import fluids
import jax
import numpy as np
import pytest
from fluids import flow_meter
from numpy.testing import assert_allclose

from jaxflow import InputError, flow

WATER = {"density": 998.0, "viscosity": 1e-3}
HOT_WATER = {"inlet_pressure": 680e3, "vapour_pressure": 70.1e3, "critical_pressure": 22120e3}


def agree(actual, expected, rtol=1e-6):
    assert_allclose(actual, expected, rtol=rtol)


def test_a_venturi_with_a_mercury_manometer():
    """Perry, example 3, with areas of 0.008 and 0.002 m²."""
    pipe, throat = math.sqrt(0.032 / math.pi), math.sqrt(0.008 / math.pi)
    venturi = {"diameter": pipe, "density": 1000.0, "discharge_coefficient": 1.0}
    difference = flow.manometer_pressure_difference(reading=0.1, manometer_density=13550.0, density=1000.0)
    agree(flow.restriction_flow(pressure_difference=difference, throat_diameter=throat, **venturi), 0.0102480576)
    agree(flow.restriction_pressure_difference(flow=0.0102480576, throat_diameter=throat, **venturi), difference)
    agree(flow.restriction_diameter(flow=0.0102480576, pressure_difference=difference, **venturi), throat)


def test_a_plain_orifice_matches_fluids_and_a_hole_in_a_tank_torricelli():
    hole = {"pressure_difference": 2e4, "throat_diameter": 0.06, "density": 998.0, "discharge_coefficient": 0.62}
    expected = flow_meter.flow_meter_discharge(D=0.1, Do=0.06, P1=1.2e5, P2=1e5, rho=998.0, C=0.62) / 998
    agree(flow.restriction_flow(diameter=0.1, **hole), expected)
    agree(flow.restriction_flow(diameter=math.inf, **hole), 0.62 * math.pi * 0.03**2 * math.sqrt(4e4 / 998))


def test_a_pitot_tube_reads_one_velocity_head():
    agree(flow.pitot_velocity(pressure_difference=0.6 * 15**2, density=1.2, coefficient=0.84), 0.84 * 15)


def test_viscosity_from_the_time_to_drain_a_bulb():
    """Liu and Li, example 2.19."""
    agree(flow.capillary_viscometer(time=140.0, volume=5e-6, diameter=0.002, density=1230.0), [0.13263059, 0.2108548])


@pytest.mark.parametrize(
    ("taps", "peer"),
    [
        pytest.param("corner", "corner", marks=pytest.mark.thorough),
        ("D and D/2", "D"),
        pytest.param("flange", "flange", marks=pytest.mark.thorough),
    ],
)
def test_orifice_plates_on_gas_match_fluids_over_the_whole_standard(taps, peer):
    random = np.random.default_rng(0)
    pipe, beta = np.geomspace(0.05, 1.0, 60), random.uniform(0.1, 0.75, 60)
    difference, hole = 1e6 * random.uniform(0.002, 0.25, 60), beta * pipe
    peers = {"rho": 11.0, "mu": 1.2e-5, "k": 1.3, "P1": 1e6, "meter_type": "ISO 5167 orifice", "taps": peer}
    expected = np.array(
        [
            fluids.differential_pressure_meter_solver(D=float(a), D2=float(b), P2=1e6 - float(c), **peers)
            for a, b, c in zip(pipe, hole, difference, strict=True)
        ]
    )
    line = {"taps": taps, "diameter": pipe, "density": 11.0, "viscosity": 1.2e-5}
    line |= {"inlet_pressure": 1e6, "heat_capacity_ratio": 1.3}
    agree(flow.orifice_mass_flow(pressure_difference=difference, orifice_diameter=hole, **line), expected, 1e-9)
    agree(flow.orifice_pressure_difference(mass_flow=expected, orifice_diameter=hole, **line), difference, 1e-9)
    agree(flow.orifice_diameter(mass_flow=expected, pressure_difference=difference, **line), hole, 1e-9)


@pytest.mark.parametrize(("pipe", "hole", "mass_flow"), [(0.052, 0.036, 0.25), (0.3, 0.05, 20.0)])
def test_flange_taps_on_liquid_match_fluids(pipe, hole, mass_flow):
    coefficient = flow_meter.C_Reader_Harris_Gallagher(pipe, hole, 998.0, 1e-3, mass_flow, taps="flange")
    difference = (1 - (hole / pipe) ** 4) * (mass_flow / (coefficient * math.pi / 4 * hole**2)) ** 2 / (2 * 998)
    line = {"taps": "flange", "diameter": pipe, **WATER}
    agree(flow.orifice_pressure_difference(mass_flow=mass_flow, orifice_diameter=hole, **line), difference, 1e-10)
    agree(flow.orifice_mass_flow(pressure_difference=difference, orifice_diameter=hole, **line), mass_flow, 1e-10)
    agree(flow.orifice_diameter(mass_flow=mass_flow, pressure_difference=difference, **line), hole, 1e-10)


def test_an_orifice_at_rest_reads_zero_and_never_passes_more_than_an_ideal_hole():
    line = {"taps": "flange", "diameter": 0.1, **WATER}
    assert flow.orifice_mass_flow(pressure_difference=0.0, orifice_diameter=0.05, **line) == 0
    assert flow.orifice_pressure_difference(mass_flow=0.0, orifice_diameter=0.05, **line) == 0
    line["viscosity"] = 2.0  # Re 10, where the equation gives C = 6
    assert math.isnan(flow.orifice_mass_flow(pressure_difference=10.0, orifice_diameter=0.05, **line))
    assert math.isnan(flow.orifice_pressure_difference(mass_flow=1.6, orifice_diameter=0.05, **line))
    assert math.isnan(flow.orifice_diameter(mass_flow=1.6, pressure_difference=10.0, **line))


@pytest.mark.thorough
@pytest.mark.parametrize("taps", ["corner", "flange", "D and D/2"])
def test_the_three_solves_agree_far_beyond_the_standard(taps):
    random = np.random.default_rng(1)
    pipe, viscosity, difference = (
        np.exp(random.uniform(*np.log(ends), 1500)) for ends in [(0.01, 3), (1e-5, 1), (1, 4.99e5)]
    )
    hole = pipe * random.uniform(0.01, 0.79, 1500)
    line = {"taps": taps, "diameter": pipe, "density": 10.0, "viscosity": viscosity}
    line |= {"inlet_pressure": 1e6, "heat_capacity_ratio": random.uniform(1, 1.67, 1500)}
    rate = np.asarray(flow.orifice_mass_flow(pressure_difference=difference, orifice_diameter=hole, **line))
    ideal_reynolds = (hole**2 / pipe) * np.sqrt(20 * difference) / viscosity
    assert np.isfinite(rate[ideal_reynolds > 2000]).all()
    agree(flow.orifice_pressure_difference(mass_flow=rate, orifice_diameter=hole, **line), difference + 0 * rate, 1e-9)
    agree(flow.orifice_diameter(mass_flow=rate, pressure_difference=difference, **line), hole + 0 * rate, 1e-9)


def test_corner_taps_match_fluids():
    expected = flow_meter.C_Reader_Harris_Gallagher(0.1, 0.07, 998.0, 1e-3, math.pi / 2, taps="corner")
    agree(
        flow.orifice_discharge_coefficient(taps="corner", reynolds=2e4, orifice_diameter=0.07, diameter=0.1), expected
    )


@pytest.mark.parametrize("beta", [0.1, 0.5, 0.75])
def test_permanent_loss_matches_fluids_and_the_short_forms(beta):
    share = flow.orifice_permanent_loss(pressure_difference=1.0, diameter_ratio=beta)
    agree(share, flow_meter.dP_orifice(D=1.0, Do=beta, P1=2.0, P2=1.0, C=0.6))
    assert_allclose([1 - beta**1.9, 1 - beta**2], share, atol=0.04)


@pytest.mark.parametrize(
    ("taps", "reynolds", "hole", "pipe", "ratio", "expected"),
    [
        ("corner", 1e6, 0.1, 0.2, 1.0, 1 / 3),
        ("corner", 1e6, 0.01, 0.06, 1.0, -0.2),
        ("corner", 1e6, 0.02, 0.04, 1.0, -0.2),
        ("corner", 1e6, 0.6, 1.2, 1.0, -0.2),
        ("corner", 1e6, 0.04, 0.5, 1.0, -0.2),
        ("corner", 1e6, 0.18, 0.2, 1.0, -0.2),
        ("corner", 1e6, 0.1, 0.2, 0.6, -0.2),
        ("corner", 0.8 * 16000 * 0.49, 0.35, 0.5, 1.0, -0.2),
        ("flange", 0.8 * 170 * 0.49 * 500, 0.35, 0.5, 1.0, -0.2),
    ],
)
def test_each_limit_of_the_standard_sets_the_margin(taps, reynolds, hole, pipe, ratio, expected):
    plate = {"taps": taps, "reynolds": reynolds, "orifice_diameter": hole, "diameter": pipe}
    agree(flow.orifice_range_margin(pressure_ratio=ratio, **plate), expected)


def test_a_meter_that_cannot_exist_is_nan_and_a_misdescribed_one_is_refused():
    line = {"taps": "flange", "diameter": 0.1, **WATER}
    assert math.isnan(flow.orifice_mass_flow(pressure_difference=1e4, orifice_diameter=0.11, **line))
    assert math.isnan(flow.orifice_mass_flow(pressure_difference=-1e4, orifice_diameter=0.05, **line))
    assert math.isnan(flow.orifice_diameter(mass_flow=100.0, pressure_difference=1e3, **line))
    gas = {"inlet_pressure": 2e5, "heat_capacity_ratio": 1.4, "density": 2.4, "viscosity": 1.8e-5}
    differences = flow.orifice_pressure_difference(mass_flow=np.array([0.5, 1.0]), orifice_diameter=0.05, **line | gas)
    assert np.isnan(differences).tolist() == [False, True]
    with pytest.raises(InputError, match="both inlet_pressure and heat_capacity_ratio"):
        flow.orifice_diameter(mass_flow=1.0, pressure_difference=1e3, inlet_pressure=5e5, **line)
    with pytest.raises(InputError, match="flange"):
        flow.orifice_diameter(mass_flow=1.0, pressure_difference=1e3, **line | {"taps": "flanges"})


@pytest.mark.parametrize(("recovery", "choked"), [(0.9, False), (0.6, True)])
def test_liquid_valves_match_fluids(recovery, choked):
    peer = fluids.size_control_valve_l(
        rho=965.4, Psat=70.1e3, Pc=22120e3, mu=3.1e-4, P1=680e3, P2=220e3, Q=0.1, FL=recovery, full_output=True
    )
    valve = {"recovery_factor": recovery, "density": 965.4, **HOT_WATER}
    # fluids takes the reference water as 999.103 kg/m³.
    agree(flow.liquid_valve_kv(flow=0.1, back_pressure=220e3, **valve), peer["Kv"], 1e-5)
    agree(flow.liquid_valve_flow(kv=peer["Kv"], back_pressure=220e3, **valve), 0.1, 1e-5)
    assert peer["choked"] == choked == (flow.valve_choking_pressure_drop(recovery_factor=recovery, **HOT_WATER) < 460e3)


def test_a_choked_valve_passes_no_more():
    valve = {"kv": 100.0, "recovery_factor": 0.6, "density": 999.1, **HOT_WATER}
    most, slope = jax.jit(jax.value_and_grad(lambda p: flow.liquid_valve_flow(back_pressure=p, **valve)))(2e5)
    assert slope == 0
    assert math.isnan(flow.liquid_valve_pressure_drop(flow=1.001 * float(most), **valve))
    agree(flow.liquid_valve_pressure_drop(flow=100 / 3600, **valve), 1e5)
    assert math.isnan(flow.liquid_valve_flow(back_pressure=7e5, **valve))
    assert math.isnan(flow.liquid_valve_flow(back_pressure=2e4, **valve | {"inlet_pressure": 6e4}))


def test_a_valve_sized_when_choked_takes_the_choking_drop():
    for recovery in np.linspace(0.5, 0.8, 12).tolist():
        valve = {"recovery_factor": recovery, **HOT_WATER}
        kv = flow.liquid_valve_kv(flow=0.1, back_pressure=1e5, density=965.4, **valve)
        drop = flow.liquid_valve_pressure_drop(flow=0.1, kv=kv, density=965.4, **valve)
        agree(drop, recovery**2 * (680e3 - 70.1e3 * fluids.control_valve.FF_critical_pressure_ratio_l(70.1e3, 22120e3)))


def test_the_gas_limit_is_flat_until_the_gas_is_dense():
    agree([flow.norsok_gas_velocity(density=rho) for rho in (1.0, 12.0, 100.0)], [60, 60, 175 / 10**0.86])
