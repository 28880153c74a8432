import fluids
import jax
import numpy as np
from numpy.testing import assert_allclose

from jaxflow import flow


def work(exponent, ratio, stages=1.0):
    """Per joule of p Q at the inlet."""
    gas = flow.PerfectGas(molar_mass=0.029, heat_capacity_ratio=exponent)
    per_mass = flow.isentropic_compression_work(gas, inlet_temperature=300.0, pressure_ratio=ratio, stages=stages)
    return per_mass / (8.31446261815324 * 300 / 0.029)


def test_air_blower():
    powers = 5e4 * jax.jit(work)(np.array([1.4, 1.0]), 1.6)
    stage = {
        "inlet_temperature": 293.15,
        "pressure_ratio": 1.6,
        "polytropic_exponent": 1.4,
        "isentropic_efficiency": 0.75,
    }
    assert_allclose([*powers, flow.compressed_gas_temperature(**stage)], [25151.129, 23500.181, 349.32564], rtol=1e-7)


def test_polytropic_stage_matches_fluids():
    exponent = flow.polytropic_exponent(heat_capacity_ratio=1.3, polytropic_efficiency=0.8)
    assert_allclose(exponent, fluids.polytropic_exponent(1.3, eta_p=0.8))
    expected = fluids.isentropic_T_rise_compression(300, 1, 3, 1.3, fluids.isentropic_efficiency(1, 3, 1.3, eta_p=0.8))
    assert_allclose(
        flow.compressed_gas_temperature(inlet_temperature=300.0, pressure_ratio=3.0, polytropic_exponent=exponent),
        expected,
    )


def test_equal_stage_ratios_need_the_least_work():
    first = np.linspace(2, 8, 61)
    apart, together = jax.jit(lambda x: (work(1.4, x) + work(1.4, 16 / x), work(1.4, 16.0, 2.0)))(first)
    assert_allclose([first[np.argmin(apart)], apart.min()], [4, together])
