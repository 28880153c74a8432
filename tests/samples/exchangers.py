import numpy as np

from jaxflow import heat
from tests.function_check import sample

RATES = {"hot_capacity_rate": 1000.0, "cold_capacity_rate": 1700.0}
COILS = {"hot_conductance": 3000.0, "cold_conductance": 5000.0, **RATES}
INLETS = {"hot_inlet_temperature": 400.0, "cold_inlet_temperature": 300.0}
OUTLETS = {"hot_outlet_temperature": 350.0, "cold_outlet_temperature": 340.0}
STREAM = {"heat_capacity": 4200.0, "latent_heat": 2e4}
BAYONET = {"capacity_ratio": 0.6, "conductance_ratio": 0.8}
VAT = {"mass": 2000.0, "heat_capacity": 4000.0, "initial_temperature": 290.0}
HEATING = {**VAT, "effective_conductance": 2500.0, "medium_temperature": 370.0}
LOSS = {"loss_conductance": 100.0, "ambient_temperature": 285.0}

SAMPLES = [
    sample(heat.log_mean_temperature_difference, 20.0, 20.0),
    sample(heat.effectiveness, "crossflow-unmixed", ntu=2.0, capacity_ratio=1.0),
    sample(heat.greatest_effectiveness, "shell-and-tube", capacity_ratio=1.0, shells=2.0),
    sample(heat.ntu_from_effectiveness, "crossflow-unmixed", effectiveness=0.5, capacity_ratio=0.6),
    sample(heat.correction_factor, "shell-and-tube", effectiveness=0.5, capacity_ratio=1.0),
    sample(heat.capacity_ratio_from_effectiveness, "counterflow", effectiveness=0.6, ntu=2.0),
    sample(heat.shells_required, "shell-and-tube", effectiveness=0.8, capacity_ratio=0.9, min_correction_factor=0.8),
    sample(heat.stream_duty, mass_flow=2.0, temperature_change=10.0, **STREAM),
    sample(heat.mass_flow_from_duty, duty=1e5, temperature_change=10.0, **STREAM),
    sample(heat.temperature_change_from_duty, duty=1e5, mass_flow=2.0, **STREAM),
    sample(heat.effective_conductance, "first-stirred", conductance=2e3, **RATES),
    sample(heat.required_conductance, "counterflow", effective_conductance=600.0, **RATES),
    sample(
        heat.required_capacity_rate,
        "parallel",
        "cold",
        effective_conductance=600.0,
        conductance=2e3,
        other_capacity_rate=1e3,
    ),
    sample(heat.rate_exchanger, "counterflow", conductance=2e3, **RATES, **INLETS),
    sample(heat.mean_temperature_difference, "shell-and-tube", **INLETS, **OUTLETS),
    sample(heat.exchanger_area, duty=1e5, overall_coefficient=500.0, mean_temperature_difference=20.0),
    sample(
        heat.linear_coefficient_area,
        duty=1e5,
        hot_end=50.0,
        cold_end=30.0,
        hot_end_coefficient=500.0,
        cold_end_coefficient=300.0,
    ),
    sample(heat.measured_overall_coefficient, duty=1e5, area=10.0, mean_temperature_difference=20.0),
    sample(heat.fit_overall_coefficient, duty=np.array([1e5, 1.1e5]), area=10.0, mean_temperature_difference=20.0),
    sample(heat.fouling_from_coefficients, clean_coefficient=1000.0, fouled_coefficient=800.0),
    sample(heat.series_effectiveness, "counterflow", effectiveness=np.array([0.3, 0.5]), capacity_ratio=1.0),
    sample(heat.unit_effectiveness, "parallel", effectiveness=0.4, capacity_ratio=1.0, units=2.0),
    sample(heat.bayonet_effectiveness, "counterflow", ntu=1.4, **BAYONET),
    sample(heat.bayonet_ntu, "parallel", effectiveness=0.4, **BAYONET),
    sample(heat.bayonet_greatest_effectiveness, "counterflow", **BAYONET),
    sample(
        heat.rate_exchanger_with_loss,
        "counterflow",
        conductance=2e3,
        outer_capacity_rate=1e3,
        inner_capacity_rate=1e3,
        outer_inlet_temperature=400.0,
        inner_inlet_temperature=300.0,
        **LOSS,
    ),
    sample(heat.run_around_conductance, loop_capacity_rate=1200.0, **COILS),
    sample(heat.best_loop_capacity_rate, **COILS),
    sample(heat.required_loop_capacity_rate, branch="high", effective_conductance=700.0, **COILS),
    sample(heat.heat_pipe_conductance, rows=4.0, **COILS),
    sample(heat.batch_temperature, time=3600.0, heat_source=2e3, **HEATING, **LOSS),
    sample(heat.batch_time, final_temperature=350.0, heat_source=2e3, **HEATING, **LOSS),
    sample(heat.batch_conductance, time=3600.0, final_temperature=350.0, medium_temperature=370.0, **VAT),
    sample(heat.batch_vapour_mass, final_temperature=350.0, latent_heat=2.2e6, **VAT),
    sample(heat.jacket_medium_with_loss, capacity_rate=3e3, inlet_temperature=370.0, **LOSS),
]
