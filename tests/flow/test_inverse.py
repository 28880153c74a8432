import math

import fluids
import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from jaxflow import flow

WATER = {"density": 1000.0, "viscosity": 1e-3}
INVERSES = {
    "flow": flow.flow_from_pressure_drop,
    "diameter": flow.diameter_from_pressure_drop,
    "length": flow.length_from_pressure_drop,
}


def random_lines(shape, seed=0):
    """Creeping to fully rough flow of either sign, a third of it near the transition."""
    random = np.random.default_rng(seed)

    def decades(low, high, share=1.0):
        return np.exp(random.uniform(math.log(low), math.log(high), shape)) * (random.random(shape) < share)

    diameter, density, viscosity = decades(1e-4, 5), decades(0.1, 1e4), decades(1e-5, 100)
    reynolds = np.where(random.random(shape) < 1 / 3, decades(1500, 5000), decades(1e-4, 1e8))
    return {
        "flow": random.choice([-1, 1], shape) * reynolds * math.pi * diameter * viscosity / (4 * density),
        "diameter": diameter,
        "length": diameter * decades(1, 1e6),
        "density": density,
        "viscosity": viscosity,
        "roughness": diameter * decades(1e-7, 0.1, share=0.8),
        "loss_coefficient": decades(0.01, 1e3, share=0.7),
        "laminar_loss_coefficient": decades(1, 1e4, share=0.5),
    }


def without(line, *names):
    return {name: value for name, value in line.items() if name not in names}


@pytest.mark.parametrize("unknown", INVERSES)
def test_round_trip_in_every_regime(unknown):
    line = random_lines(5000)
    loss = jax.jit(flow.pipe_pressure_drop)(**line)
    line["rise"] = np.random.default_rng(1).uniform(-3, 3, 5000) * loss / (9.80665 * line["density"])
    drop = jax.jit(flow.pipe_pressure_drop)(**line)
    found = INVERSES[unknown](pressure_drop=drop, **without(line, unknown))
    # A length is a small difference where the fittings take nearly all of the drop.
    assert_allclose(found, line[unknown], rtol=1e-9 if unknown == "length" else 1e-13)


@pytest.mark.parametrize("unknown", ["flow", "diameter"])
def test_round_trip_in_single_precision(unknown):
    line = {name: value.astype(np.float32) for name, value in random_lines(5000).items()}
    drop = jax.jit(flow.pipe_pressure_drop)(**line)
    found = INVERSES[unknown](pressure_drop=drop, **without(line, unknown))
    assert found.dtype == np.float32
    assert_allclose(found, line[unknown], rtol=1e-5)


@pytest.mark.parametrize("unknown", ["flow", "diameter"])
def test_first_and_second_derivatives_are_those_of_an_inverse_function(unknown):
    def derivatives(function, x):
        def with_slope(x):
            return jax.jvp(function, (x,), (jnp.ones_like(x),))

        (value, slope), (_, curvature) = jax.jvp(with_slope, (x,), (jnp.ones_like(x),))
        return value, slope, curvature

    @jax.jit
    def errors(x, rest):
        drop, slope, curvature = derivatives(lambda x: flow.pipe_pressure_drop(**{unknown: x}, **rest), x)
        _, first, second = derivatives(lambda drop: INVERSES[unknown](pressure_drop=drop, **rest), drop)
        return first * slope - 1, (second + curvature / slope**3) * drop**2 / x

    line = random_lines(300)
    assert_allclose(errors(line[unknown], without(line, unknown)), 0, atol=1e-10)


def test_flow_passes_through_zero_with_the_laminar_slope():
    def rate(drop):
        pipe = {"diameter": 0.05, "length": 100.0, "roughness": 45e-6, "loss_coefficient": 5.0}
        return flow.flow_from_pressure_drop(pressure_drop=drop, **pipe, **WATER)

    drops = np.array([0.0, 1e-30, -1e-30])
    rates, slopes = jax.jit(jax.vmap(jax.value_and_grad(rate)))(drops)
    conductance = math.pi * 0.05**4 / (128 * 1e-3 * 100)
    assert_allclose(rates, conductance * drops, rtol=1e-13)
    assert_allclose(slopes, conductance, rtol=1e-13)


def test_a_drop_between_the_laminar_and_turbulent_laws_has_one_transitional_flow():
    drops = np.linspace(500, 3500, 301)
    rates = flow.flow_from_pressure_drop(pressure_drop=drops, diameter=0.01, length=10.0, roughness=0.0, **WATER)
    assert (np.diff(rates) > 0).all()
    assert 2100 < 4e6 * rates[drops == 850].item() / (math.pi * 0.01) < 4000


def test_pump_power_round_trip_uphill_and_downhill():
    line = random_lines(5000)
    line["flow"] = np.abs(line["flow"])
    loss = np.asarray(jax.jit(flow.pipe_pressure_drop)(**line))
    static = loss * (np.geomspace(1e-4, 1e6, 5000) - 1)
    power = line["flow"] * (loss + static) / 0.7
    ends = {"pressure_rise": static / 2, "rise": static / (2 * 9.80665 * line["density"])}
    found = flow.flow_from_pumping_power(power=power, efficiency=0.7, **ends, **without(line, "flow"))
    assert_allclose(found, line["flow"], rtol=1e-13)


def random_groups():
    """Groups of three unlike pipes, each group with one fluid and one flow."""
    lines = random_lines((500, 3), seed=2)
    fluid = {name: lines[name][:, 0] for name in WATER}
    pipes = without(lines, "flow", *WATER)

    @jax.jit
    def drops(rates):
        return flow.pipe_pressure_drop(flow=rates, **pipes, **{name: x[:, None] for name, x in fluid.items()})

    return lines["flow"][:, 0], {**pipes, **fluid}, drops


def test_series_round_trip():
    rate, group, drops = random_groups()
    assert_allclose(flow.series_flow(pressure_drop=drops(rate[:, None]).sum(axis=-1), **group), rate, rtol=1e-13)


def test_series_counts_a_shared_scalar_once_for_each_pipe():
    pipe = {"pressure_drop": 1e5, "diameter": 0.05, "roughness": 0.0, "length": 30.0, **WATER}
    found = flow.series_flow(rise=np.array([5.0, -2.0]), **pipe)
    velocity = float(found) / (math.pi * 0.025**2)
    loss = fluids.Colebrook(velocity * 5e4, 0.0) * 60 / 0.05 * 500 * velocity**2
    assert_allclose(loss + 3 * 9806.65, 1e5, rtol=1e-12)


def test_parallel_pipes_share_the_drop_and_add_up_to_the_flow():
    rate, group, drops = random_groups()
    rate[0] = 0
    split = flow.parallel_split(flow=rate, **group)
    assert_allclose(split.flow.sum(axis=-1), rate, rtol=1e-12)
    assert_allclose(drops(split.flow), np.repeat(split.pressure_drop[:, None], 3, axis=1), rtol=1e-12)


@pytest.mark.thorough
def test_junction_recovers_the_state_that_its_end_pressures_were_built_from():
    rate, group, drops = random_groups()
    random = np.random.default_rng(3)
    scale = np.abs(drops(rate[:, None])).min(axis=-1, keepdims=True)
    shared = {name: group[name][:, None] for name in WATER}
    losses = scale * random.uniform(-1, 1, (500, 3)) * (random.random((500, 3)) < 0.8)  # some stand still
    rates = np.asarray(flow.flow_from_pressure_drop(pressure_drop=losses, **{**group, **shared}))
    state = flow.junction_balance(pressure=2 * scale + losses, demand=rates.sum(axis=-1), **group)
    assert_allclose(state.pressure, 2 * scale[:, 0], rtol=1e-12)
    assert_allclose((drops(state.flow) - losses) / scale, 0, atol=1e-12)


@pytest.mark.thorough
def test_junction_derivatives_at_rest_and_with_fixed_friction():
    diameter, heads = np.array([0.1, 0.05]), np.array([20.0, 35.0])
    # The first case is laminar and at rest; the second has fittings only.
    pipes = {"length": np.array([[100.0], [0.0]]), "loss_coefficient": np.outer([0, 1], heads)}

    def pressure(demand):
        given = {"pressure": 2e5, "diameter": diameter, "roughness": 0.0, **pipes, **WATER}
        return flow.junction_balance(demand=demand, **given).pressure.sum()

    slopes, curvatures = jax.jit(lambda x: jax.jvp(jax.grad(pressure), (x,), (jnp.ones(2),)))(np.array([0, 0.02]))
    linear = 128 * 1e-3 * 100 / (math.pi * np.sum(diameter**4))
    quadratic = 500 / np.sum(math.pi / 4 * diameter**2 / np.sqrt(heads)) ** 2
    assert_allclose(slopes, [-linear, -2 * quadratic * 0.02], rtol=1e-11)
    assert_allclose(curvatures, [0, -2 * quadratic], rtol=1e-11, atol=1e-3)
