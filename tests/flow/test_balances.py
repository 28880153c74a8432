"""Balances, statics, mixtures and machines, against worked examples, first principles and peers."""

import math

import fluids
import jax
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose
from scipy.integrate import quad

from jaxflow import flow, heat
from jaxflow.units import to_si

GRAVITY, GAS_CONSTANT = 9.80665, 8.31446261815324
AIR = flow.PerfectGas(molar_mass=0.029, heat_capacity_ratio=1.4)
AIR_HEAT_CAPACITY = 3.5 * GAS_CONSTANT / 0.029


def agree(actual, expected, rtol=1e-6):
    assert_allclose(actual, expected, rtol=rtol)


def test_a_settler_and_a_centrifuge_with_a_recycle_conserve_solids():
    """Liu and Li, example 1.1: the whole plant first, then the centrifuge."""
    plant = flow.split_flows(
        feed=24.30555556, feed_concentration=0.24, rich_concentration=350.0, lean_concentration=0.015
    )
    unit = flow.split_flows(feed=1.0, feed_concentration=50.0, rich_concentration=350.0, lean_concentration=8.0)
    underflow = plant.rich / unit.rich
    agree([*plant, underflow, underflow * unit.lean], [0.01562567, 24.28993, 0.1272376, 0.11161193])


def test_a_loop_that_returns_at_one_temperature_heats_a_tank_as_a_batch():
    """Liu and Li, example 1.2. The conductance is the loop's capacity rate, so the properties cancel."""
    tank = {"mass": 120.0, "heat_capacity": 1.0, "effective_conductance": 8 / 3600}
    ends = {"initial_temperature": 283.15, "final_temperature": 306.15, "medium_temperature": 373.15}
    agree(heat.batch_time(**tank, **ends), 15936.321)


def test_an_atmosphere_in_old_units():
    """Liu and Li, example 1.3."""
    mercury = flow.hydrostatic_pressure(height=0.76, density=13600.0)
    agree([to_si("1.033 kgf/cm^2", "Pa"), flow.pressure_head(pressure=mercury, density=1000.0)], [101302.69, 10.336])


def test_a_model_flue_keeps_the_reynolds_number():
    """Liu and Li, example 2.1."""
    flue = flow.reynolds_number(velocity=2.0, diameter=1.5, density=1 / 673.15, viscosity=3.17e-5)
    agree(flow.diameter_from_reynolds(reynolds=flue, velocity=10.0, density=1 / 363.15, viscosity=1.994e-5), 0.10180318)


def test_the_weight_of_a_suspension_counts_what_flies_in_it():
    """Levenspiel, example 1.2."""
    mean = flow.column_density(pressure_difference=103316.0 - 102875.0, height=3.0)
    fraction = flow.volume_fraction_from_density(mixture_density=mean, particle_density=500.0, density=0.0)
    agree([fraction, fraction * 36 * 500 / 0.015], [0.029979657, 35975.588])


def test_a_hot_outlet_gives_away_a_compressors_efficiency():
    """Levenspiel, example 1.3, which rounds 3^(2/7) down and prints 0.72."""
    ideal = flow.compressed_gas_temperature(inlet_temperature=300.0, pressure_ratio=3.0, polytropic_exponent=1.4)
    readings = {"inlet_temperature": 300.0, "outlet_temperature": 450.0, "pressure_ratio": 3.0}
    agree([ideal, flow.compressor_efficiency(heat_capacity_ratio=1.4, **readings)], [410.62143, 0.73747621])


def test_an_ejector_turns_lost_momentum_into_pressure():
    """Perry, example 2: 20 and 18 kg/s enter a tube of 0.01 m² at 20 and 2 m/s, and leave at 3.8 m/s."""
    rise = flow.ejector_pressure_rise(primary_velocity=20.0, secondary_velocity=2.0, area_ratio=0.1, density=1000.0)
    agree([rise, rise], [29160.0, (20 * 20 + 18 * 2 - 38 * 3.8) / 0.01])


@pytest.mark.parametrize("angle", [0.0, 1.0, math.pi])
def test_a_bend_carries_the_opposite_of_the_force_on_the_fluid(angle):
    """Perry, example 1, in laminar flow and with gauge pressures of 3 and 2 bar."""
    first, second, mass_flow = math.pi * 0.1**2, math.pi * 0.05**2, 900 * 0.05
    inlet, outlet = 4 / 3 * 0.05 / first, 4 / 3 * 0.05 / second
    along = mass_flow * (outlet * math.cos(angle) - inlet) - 3e5 * first + 2e5 * second * math.cos(angle)
    across = (mass_flow * outlet + 2e5 * second) * math.sin(angle)
    ends = {"inlet_diameter": 0.2, "outlet_diameter": 0.1, "inlet_pressure": 401325.0, "outlet_pressure": 301325.0}
    agree(flow.bend_force(flow=0.05, angle=angle, density=900.0, momentum_factor=4 / 3, **ends), [-along, -across])


def test_the_first_law_counts_enthalpy_speed_and_height():
    stream = {"inlet_velocity": 10.0, "outlet_velocity": 30.0, "rise": 50.0, "inlet_kinetic_energy_factor": 2.0}
    mechanical = 450 - 100 + 50 * GRAVITY
    agree(flow.steady_flow_energy(enthalpy_rise=2000.0, **stream), 2000 + mechanical)
    agree(flow.steady_flow_enthalpy_rise(heat=-500.0, work=4000.0, **stream), 3500 - mechanical)


def test_a_fluid_that_expands_pays_for_its_momentum():
    agree(flow.density_change_pressure_drop(mass_flux=12.0, inlet_density=1.2, outlet_density=0.8), 12 * (15 - 10))


@pytest.mark.parametrize("gauge_fluid", [13550.0, 800.0])
def test_a_manometer_reads_the_path_through_its_legs(gauge_fluid):
    """Mercury hangs below the pipe, and oil stands above it."""
    down = 1 if gauge_fluid > 1000 else -1
    legs = flow.layered_pressure_rise(
        descents=[0.7 * down, -0.2 * down, -0.5 * down], densities=[1e3, gauge_fluid, 1e3]
    )
    fluids_in_it = {"manometer_density": gauge_fluid, "density": 1000.0}
    agree(flow.manometer_pressure_difference(reading=0.2, **fluids_in_it), -legs)
    agree(flow.manometer_reading(pressure_difference=abs(gauge_fluid - 1000) * GRAVITY * 0.2, **fluids_in_it), 0.2)


def test_the_stratosphere_is_an_isothermal_column():
    low, high = fluids.ATMOSPHERE_1976(12e3), fluids.ATMOSPHERE_1976(19e3)
    found = flow.gas_column_pressure(pressure=low.P, rise=high.H - low.H, temperature=216.65, molar_mass=0.0289644)
    agree(found, high.P, rtol=1e-4)


def test_the_load_on_a_round_gate_is_the_sum_over_its_strips():
    strips = quad(lambda y: (2e4 + 1000 * GRAVITY * (3 + y)) * 2 * math.sqrt(1 - y * y), -1, 1)[0]
    agree(flow.hydrostatic_force(area=math.pi, centroid_depth=3.0, density=1000.0, surface_overpressure=2e4), strips)


def test_a_mixture_weighs_what_its_parts_do():
    """Two litres of sand and six of water weigh 5.3 and 6 kg."""
    densities = [2650.0, 1000.0]
    agree(flow.mixture_density(densities=densities, volume_fractions=[0.25, 0.75]), 11.3 / 8e-3)
    agree(flow.mixture_density_by_mass(densities=densities, mass_fractions=[5.3 / 11.3, 6 / 11.3]), 11.3 / 8e-3)


def test_air_is_a_mixture_of_its_gases():
    gases, shares = ["Nitrogen", "Oxygen", "Argon"], [0.7812, 0.2096, 0.0092]
    masses, viscosities = ([PropsSI(key, "T", 300, "P", 1e5, gas) for gas in gases] for key in "MV")
    agree(flow.mixture_molar_mass(molar_masses=masses, mole_fractions=shares), PropsSI("M", "Air"), rtol=5e-4)
    mixed = flow.gas_mixture_viscosity(viscosities=viscosities, mole_fractions=shares, molar_masses=masses)
    agree(mixed, PropsSI("V", "T", 300, "P", 1e5, "Air"), rtol=3e-3)


def test_a_heavy_gas_counts_by_the_root_of_its_mass_and_liquids_by_their_logarithms():
    halves = {"viscosities": [1e-5, 9e-5], "mole_fractions": [0.5, 0.5]}
    agree(flow.gas_mixture_viscosity(molar_masses=[0.004, 0.036], **halves), 7e-5)
    agree(flow.liquid_mixture_viscosity(**halves), 3e-5)


def test_heat_capacities_of_a_diatomic_gas():
    agree(flow.gas_heat_capacity(AIR), AIR_HEAT_CAPACITY)
    agree(flow.gas_heat_capacity_ratio(heat_capacity=AIR_HEAT_CAPACITY, molar_mass=0.029), 1.4)


def test_compressor_power_matches_fluids_and_closes_the_first_law():
    duty = {"inlet_temperature": 300.0, "pressure_ratio": 4.0, "isentropic_efficiency": 0.7}
    power = flow.compressor_power(AIR, mass_flow=2.0, **duty)
    agree(power, 2 / 0.029 * fluids.isentropic_work_compression(T1=300.0, k=1.4, P1=1e5, P2=4e5, eta=0.7))
    outlet = flow.compressed_gas_temperature(polytropic_exponent=1.4, heating=-20.0, **duty)
    agree(outlet, 300 + power / 2 / AIR_HEAT_CAPACITY - 20)
    readings = {"inlet_temperature": 300.0, "outlet_temperature": outlet, "pressure_ratio": 4.0, "heating": -20.0}
    agree(flow.compressor_efficiency(heat_capacity_ratio=1.4, **readings), 0.7)


def test_work_gives_back_the_ratio_in_stages_and_in_the_isothermal_limit():
    work = 2 / 0.029 * fluids.isentropic_work_compression(T1=300.0, k=1.4, P1=1e5, P2=3e5, eta=1.0)
    agree(flow.pressure_ratio_from_work(AIR, work=work, inlet_temperature=300.0, stages=2.0), 9.0)

    def ratio(k):
        gas = flow.PerfectGas(molar_mass=0.029, heat_capacity_ratio=k)
        return flow.pressure_ratio_from_work(gas, work=2 * GAS_CONSTANT * 300 / 0.029, inlet_temperature=300.0)

    # ln r = x - (k - 1) x²/2 + ..., with x = 2
    agree(jax.jit(jax.value_and_grad(ratio))(1.0), [math.exp(2), -2 * math.exp(2)])


def test_a_turbine_gives_out_the_enthalpy_that_the_gas_loses():
    ideal = -fluids.isentropic_work_compression(T1=500.0, k=1.4, P1=5e5, P2=1e5, eta=1.0) / 0.029
    stage = {"pressure_ratio": 0.2, "isentropic_efficiency": 0.8}
    agree(flow.expander_power(AIR, mass_flow=3.0, inlet_temperature=500.0, **stage), 3 * 0.8 * ideal)
    outlet = 500 - 0.8 * ideal / AIR_HEAT_CAPACITY + 7
    agree(flow.expanded_gas_temperature(inlet_temperature=500.0, polytropic_exponent=1.4, heating=7.0, **stage), outlet)
    agree(
        flow.expander_inlet_temperature(outlet_temperature=outlet, polytropic_exponent=1.4, heating=7.0, **stage), 500.0
    )
    readings = {"inlet_temperature": 500.0, "outlet_temperature": outlet, "pressure_ratio": 0.2, "heating": 7.0}
    agree(flow.expander_efficiency(heat_capacity_ratio=1.4, **readings), 0.8)


@pytest.mark.parametrize(
    ("efficiency", "ratios"),
    [(flow.compressor_efficiency, [1.1, 2, 3, 5, 7]), (flow.expander_efficiency, [0.1, 0.2, 0.3, 0.5, 0.9])],
)
def test_an_ideal_machine_is_not_refused_for_its_rounding(efficiency, ratios):
    for ratio in ratios:
        readings = {"inlet_temperature": 300.0, "outlet_temperature": 300 * ratio ** (2 / 7)}
        agree(efficiency(pressure_ratio=float(ratio), heat_capacity_ratio=1.4, **readings), 1.0)


def test_pumped_storage_gives_back_the_product_of_the_efficiencies():
    spent = flow.pumping_power(flow=2.0, pressure_rise=1e6, efficiency=0.8)
    agree(flow.hydraulic_turbine_power(flow=2.0, pressure_drop=1e6, efficiency=0.9) / spent, 0.72)


def test_what_breaks_a_conservation_law_is_nan():
    tested = {"inlet_temperature": 300.0, "heat_capacity_ratio": 1.4}
    impossible = [
        *flow.split_flows(feed=1.0, feed_concentration=0.5, rich_concentration=0.4, lean_concentration=0.1),
        *flow.split_flows(feed=1.0, feed_concentration=0.4, rich_concentration=0.4, lean_concentration=0.4),
        flow.mixture_density(densities=[2650.0, 1000.0], volume_fractions=[25.0, 75.0]),
        flow.mixture_density(densities=[2650.0, 1000.0], volume_fractions=[1.2, -0.2]),
        flow.liquid_mixture_viscosity(viscosities=[0.0, 1.0], mole_fractions=[0.5, 0.5]),
        flow.volume_fraction_from_density(mixture_density=900.0, particle_density=2650.0, density=1000.0),
        flow.manometer_reading(pressure_difference=1.0, manometer_density=1000.0, density=1000.0),
        flow.compressor_efficiency(outlet_temperature=400.0, pressure_ratio=3.0, **tested),
        flow.compressor_efficiency(outlet_temperature=300.0, pressure_ratio=1.0, **tested),
        flow.expander_efficiency(outlet_temperature=150.0, pressure_ratio=0.25, **tested),
        flow.expander_power(AIR, mass_flow=1.0, inlet_temperature=300.0, pressure_ratio=4.0),
        flow.compressed_gas_temperature(
            inlet_temperature=300.0, pressure_ratio=2.0, polytropic_exponent=1.4, heating=-500.0
        ),
        flow.hydraulic_turbine_power(flow=1.0, pressure_drop=-1e5),
        flow.gas_heat_capacity_ratio(heat_capacity=200.0, molar_mass=0.029),
        flow.steady_flow_enthalpy_rise(heat=1.0, outlet_kinetic_energy_factor=0.5),
    ]
    assert [i for i, value in enumerate(impossible) if not math.isnan(value)] == []
