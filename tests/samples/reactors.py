import numpy as np

from jaxflow import reactors as r
from tests.function_check import sample

MIXTURE = {"initial_concentrations": np.array([100.0, 80.0, 5.0]), "stoichiometry": np.array([-2.0, -1.0, 1.0])}
POWER = {"initial_concentration": 50.0, "rate_constant": 2e-4, "order": 1.5}
PAIR = {"initial_concentration": 100.0, "other_concentration": 150.0, "rate_constant": 1e-5}
BOTH_WAYS = {"initial_concentration": 100.0, "rate_constant": 3e-3, "reverse_rate_constant": 1e-3}
ENZYME = {"max_rate": 1e-3, "half_saturation": 0.5}
WARMER = {"reference_temperature": 300.0, "activation_energy": 5e4}
STEPS = {"rate_constant": 2e-3, "second_rate_constant": 5e-4}
MONOD = {"max_growth_rate": 2e-4, "half_saturation": 0.1}
HALDANE = MONOD | {"inhibition_constant": 2.0}
UPTAKE = {"growth_rate": 1e-4, "cell_yield": 0.5, "maintenance_uptake": 5e-5}
INOCULUM = {"initial_substrate": 2.0, "initial_cells": 0.1, "cell_yield": 0.5}
# Whole numbers are not varied, and these fits compile sooner without slopes to the times.
RUN = {"time": np.array([2, 10, 30, 60]), "concentration": np.array([90.0, 52.0, 22.0, 14.0])}
RATES = {"concentration": np.array([0.2, 0.5, 2.0]), "rate": np.array([2.7e-4, 5.2e-4, 8.1e-4])}
NETWORK = {"stoichiometry": np.array([[-2, 1]])}


def with_rate(function, **inputs):
    """A function of a rate law, which closes over a constant that is varied too."""
    return sample(lambda k, **inputs: function(lambda c: k * c * c, **inputs), 1e-3, **inputs).of(function)


def with_two_rates(function, **inputs):
    def call(k, **inputs):
        return function(rate=lambda c: k * c * c, side_rate=lambda c: 0.02 * c, **inputs)

    return sample(call, 1e-3, **inputs).of(function)


def with_network(function, **inputs):
    return sample(lambda k, **inputs: function(lambda c: k * c[:1] ** 2, **NETWORK, **inputs), 1e-3, **inputs).of(
        function
    )


def culture(most, time):
    return r.culture_dynamics(lambda s, _: most * s / (0.5 + s), time=time, **INOCULUM, product_yield=0.1)


SAMPLES = [
    sample(r.fractional_conversion, concentration=25.0, initial_concentration=100.0),
    sample(r.reaction_extent, concentration=40.0, initial_concentration=100.0, stoichiometry=-2.0),
    sample(r.greatest_extent, **MIXTURE),
    sample(r.concentrations_at_extent, extent=30.0, **MIXTURE),
    sample(r.overall_selectivity, product_formed=30.0, reactant_used=80.0, reactant_per_product=2.0),
    sample(r.overall_yield, selectivity=0.75, conversion=0.8),
    sample(r.power_law_rate, 100.0, rate_constant=2e-4, order=1.5),
    sample(r.michaelis_menten_rate, 1.5, **ENZYME),
    sample(
        r.enzyme_kinetics, enzyme_concentration=0.01, binding_constant=90.0, release_constant=4.0, turnover_number=9.0
    ),
    sample(
        r.tabulated_rate, 3.0, concentration_points=np.array([1.0, 2.0, 4.0]), rate_points=np.array([0.5, 1.0, 2.6])
    ),
    sample(r.arrhenius_rate_constant, temperature=300.0, activation_energy=5e4, pre_exponential_factor=1e6),
    sample(r.arrhenius_ratio, temperature=310.0, **WARMER),
    sample(r.arrhenius_temperature, ratio=2.0, **WARMER),
    sample(r.temperature_correction, temperature=283.15, factor=1.07),
    sample(r.nth_order_concentration, time=1800.0, **POWER),
    sample(r.nth_order_time, concentration=10.0, **POWER),
    sample(r.half_life, **POWER),
    sample(r.bimolecular_concentration, time=2000.0, **PAIR),
    sample(r.bimolecular_time, concentration=20.0, **PAIR),
    sample(r.reversible_concentration, time=400.0, initial_product=20.0, **BOTH_WAYS),
    sample(r.reversible_time, concentration=50.0, initial_product=20.0, **BOTH_WAYS),
    sample(r.michaelis_menten_time, concentration=0.5, initial_concentration=5.0, **ENZYME),
    sample(r.michaelis_menten_concentration, time=5000.0, initial_concentration=5.0, **ENZYME),
    with_rate(r.batch_reaction_time, concentration=10.0, initial_concentration=100.0),
    with_rate(r.expanding_batch_time, conversion=0.5, initial_concentration=40.0, expansion=1.0),
    with_rate(r.batch_concentration, time=90.0, initial_concentration=100.0),
    with_rate(r.best_batch, initial_concentration=100.0, turnaround_time=30.0),
    with_rate(r.stirred_tank_time, concentration=10.0, inlet_concentration=100.0),
    with_rate(r.stirred_tank_outlet, residence_time=900.0, inlet_concentration=100.0),
    with_rate(r.cascade_outlets, residence_times=np.array([10.0, 30.0]), inlet_concentration=80.0),
    with_rate(r.equal_cascade, concentration=10.0, inlet_concentration=90.0, tanks=3),
    with_rate(r.smallest_cascade, concentration=10.0, inlet_concentration=90.0, tanks=3),
    with_rate(r.cascade_tank_count, concentration=10.0, inlet_concentration=90.0, residence_time=40.0, max_tanks=9),
    sample(r.tank_volume_efficiency, conversion=0.9, order=1.5),
    sample(r.cascade_volume_efficiency, conversion=0.9, tanks=4.0),
    sample(r.dispersion_outlet_fraction, damkohler=2.5, peclet=8.0),
    sample(r.dispersion_damkohler, outlet_fraction=0.1, peclet=8.0),
    sample(
        r.parallel_concentrations, time=50.0, initial_concentration=10.0, rate_constant=0.03, side_rate_constant=0.01
    ),
    sample(
        r.parallel_rate_ratio,
        concentrations=np.array([30.0, 10.0]),
        rate_constant=2.0,
        orders=np.array([1.0, 0.3]),
        side_rate_constant=1.0,
        side_orders=np.array([0.5, 1.8]),
    ),
    with_two_rates(r.plug_flow_selectivity, concentration=10.0, inlet_concentration=100.0),
    with_two_rates(r.cascade_selectivity, concentrations=np.array([40.0, 10.0]), inlet_concentration=100.0),
    sample(r.consecutive_concentrations, time=900.0, initial_concentration=100.0, **STEPS),
    sample(r.consecutive_tank_concentrations, residence_time=400.0, inlet_concentration=100.0, tanks=3, **STEPS),
    sample(r.best_consecutive_time, **STEPS),
    sample(r.best_consecutive_tank_time, **STEPS),
    sample(r.batch_volume, flow=0.002, time=7200.0, turnaround_time=1800.0),
    sample(
        r.batch_schedule,
        production=900.0,
        product_concentration=50.0,
        available_time=20.0,
        time=5.0,
        turnaround_time=1.0,
    ),
    sample(r.vessel_size, working_volume=8.0, depth_ratio=1.5, fill=0.8, freeboard=0.3),
    sample(r.plug_flow_size, flow=0.002, residence_time=600.0, diameter=0.1),
    with_network(r.network_concentrations, initial_concentrations=np.array([100.0, 5.0]), time=10.0),
    with_network(r.network_tank_outlet, inlet_concentrations=np.array([100.0, 5.0]), residence_time=10.0),
    sample(r.exponential_growth, time=3600.0, initial_cells=0.1, growth_rate=5e-4),
    sample(r.generation_count, cells=3.0, initial_cells=0.1),
    sample(r.doubling_time, 5e-4),
    sample(r.monod_growth_rate, 0.3, **HALDANE),
    sample(r.noncompetitive_growth_rate, 0.3, inhibitor=1.0, **HALDANE),
    sample(r.competitive_growth_rate, 0.3, inhibitor=1.0, **HALDANE),
    sample(r.peak_growth, **HALDANE),
    sample(r.monod_substrate, 1e-4, **HALDANE),
    sample(r.inhibiting_substrate, 1e-4, **HALDANE),
    sample(r.substrate_uptake_rate, **UPTAKE),
    sample(r.apparent_cell_yield, **UPTAKE),
    sample(r.monod_batch_time, substrate=0.5, **INOCULUM, **MONOD),
    sample(r.monod_batch, time=9000.0, product_yield=0.1, **INOCULUM, **MONOD),
    sample(culture, 2e-4, 9000.0).of(r.culture_dynamics),
    sample(r.washout_dilution_rate, feed_substrate=2.0, decay_rate=1e-6, **HALDANE),
    sample(
        r.chemostat, dilution_rate=1e-4, feed_substrate=2.0, cell_yield=0.5, product_yield=0.1, sludge_age=3e4, **MONOD
    ),
    sample(r.best_dilution_rate, feed_substrate=2.0, **MONOD),
    sample(r.required_sludge_age, substrate=0.05, decay_rate=1e-6, **HALDANE),
    sample(
        r.activated_sludge_volume,
        flow=0.05,
        substrate=0.01,
        feed_substrate=0.25,
        cells=3.0,
        sludge_age=6e5,
        cell_yield=0.5,
    ),
    sample(r.cell_return_age, dilution_rate=1e-4, recycle_ratio=0.5, thickening=2.2),
    sample(r.cell_return_ratio, dilution_rate=1e-4, sludge_age=25000.0, thickening=2.2),
    sample(r.fit_arrhenius, temperature=np.array([298.0, 318.0, 338.0]), rate_constant=np.array([1e-4, 2.2e-4, 4e-4])),
    sample(r.fit_half_lives, initial_concentration=np.array([4.75, 1.66]), half_life=np.array([4.8, 12.9])),
    sample(r.fit_rate_orders, concentrations=[RATES["concentration"]], rate=RATES["rate"]),
    sample(r.fit_integrated_line, **RUN, order=1.5),
    sample(r.fit_nth_order, **RUN),
    sample(r.fit_lineweaver_burk, **RATES),
    sample(r.fit_michaelis_menten, **RATES),
    sample(r.fit_maintenance, growth_rate=np.array([1e-4, 2e-4]), uptake_rate=np.array([2.5e-4, 4.5e-4])),
]
