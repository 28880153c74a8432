"""Heads and flows against EPANET, and their derivatives against differences."""

import equinox as eqx
import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from jaxflow._network.graph import graph_of
from jaxflow._network.hydraulics import steady_state
from jaxflow._network.layout import FLOW_UNITS
from jaxflow._network.reading import parse
from jaxflow._network.schedule import moment_at
from jaxflow.equipment import Network
from tests.function_check import assert_lowers_for_cuda
from tests.network.epanet import EXAMPLES, steady
from tests.network.generated import grid
from tests.network.town import SMALL, TOWN, differences, saved

thorough = pytest.mark.thorough
TWIN_VALVES = SMALL.replace("V B D 100 PRV 30 0", "V B D 100 PRV 30 0\nW B D 100 PRV 30 0")


def heads_of(text):
    """The junctions' heads from factors on the demands, the diameters (some up, some down) and the roughness."""
    layout = parse(text)
    graph = graph_of(layout, frozenset(), frozenset())
    bore, roughness = np.array([(pipe.diameter, pipe.roughness) for pipe in layout.pipes]).T
    weights = np.cos(np.arange(bore.size))

    def heads(x):
        moment = moment_at(layout, jnp.zeros((), x.dtype))
        moment = moment._replace(demand=moment.demand * x[0])
        diameter = bore.astype(x.dtype) * x[1] ** weights.astype(x.dtype)
        state = steady_state(layout, graph, moment, diameter, roughness.astype(x.dtype) * x[2])
        return state.head[: len(layout.junctions)]

    return heads


def assert_like_epanet(path, head=1e-4):
    network = Network(file=path)
    assert np.all(np.less(differences(network, network(), steady(path)), (head, 1e-5)))


def test_every_feature_matches_epanet_round_the_clock(tmp_path):
    path, times = saved(tmp_path, TOWN), 3600 * np.array([0, 1, 3, 4, 5, 6, 7.5, 9, 15.5, 16, 30, 40])
    network = Network(file=path)
    outputs = jax.device_get(jax.vmap(lambda time: eqx.tree_at(lambda x: x.time, network, time)())(times))
    for place, time in enumerate(times):
        case = {name: values[place] for name, values in outputs.items()}
        assert np.all(np.less(differences(network, case, steady(path, time)), (1e-4, 1e-6))), time
    assert (outputs["valve_flow"][0] > 0).tolist() == [True, True, True, False, True, True, True]
    assert (outputs["pump_flow"][0] > 0).tolist() == [True, True, False, True, False, False]


def test_darcy_weisbach_matches_epanet_in_every_regime(tmp_path):
    reynolds = np.array([300, 1900, 2100, 2600, 3300, 3900, 4200, 1e5])
    demands = "".join(f"J{i} 0 {x * np.pi / 4 / 12 * 1.1e-5 * 1.3 * 448.831}\n" for i, x in enumerate(reynolds))
    pipes = "".join(f"P{i} R J{i} 3000 1 0.5 3\n" for i in range(reynolds.size))
    options = "[OPTIONS]\nHeadloss D-W\nViscosity 1.3\n"
    assert_like_epanet(saved(tmp_path, f"[JUNCTIONS]\n{demands}[RESERVOIRS]\nR 9e3\n[PIPES]\n{pipes}{options}"), 1e-6)


@thorough
@pytest.mark.parametrize(("place", "unit"), list(enumerate(FLOW_UNITS))[:10])
def test_each_flow_unit_matches_epanet(tmp_path, place, unit):
    units, (formula, roughness) = FLOW_UNITS[unit], [("H-W", 110), ("D-W", 0.3), ("C-M", 0.012)][place % 3]
    q, m, mm = 1e-3 / units.size, 1 / units.length, 1e-3 / units.bore
    setting = 45 if units.customary else 300
    text = (
        f"[JUNCTIONS]\nA 0 {30 * q}\nB 0 {40 * q}\nC 0 {9 * q}\n[RESERVOIRS]\nR {20 * m}\nS {70 * m}\n[PIPES]\n"
        f"1 A B {900 * m} {150 * mm} {roughness} 4\n2 S B {2000 * m} {150 * mm} {roughness}\n"
        f"[PUMPS]\nU R A HEAD K\nW R A POWER 9\n[CURVES]\nK {30 * q} {40 * m}\n"
        f"[VALVES]\nV A C {100 * mm} PRV {setting}\n"
        f"[OPTIONS]\nUnits {unit}\nHeadloss {formula}\nSpecific Gravity 0.9\nPressure {'psi' if m > 1 else 'kPa'}\n"
    )
    assert_like_epanet(saved(tmp_path, text))


@thorough
@pytest.mark.parametrize("name", ["Net1", "Net2", "Net3"])
def test_examples_match_epanet(name):
    assert_like_epanet(EXAMPLES / f"{name}.inp")


@thorough
@pytest.mark.parametrize("seed", range(3))
def test_networks_full_of_devices_always_settle(tmp_path, seed):
    text, random = grid(5, seed, formula=["H-W", "D-W", "C-M"][seed], devices=0.5), np.random.default_rng(seed)
    cases = np.vstack([[1, 1, 1], [0, 1, 1], random.uniform([0, 0.4, 0.8], [2, 2.5, 1.2], (100, 3))])
    heads = jax.jit(jax.vmap(heads_of(text)))(cases)
    assert np.isfinite(heads).all()
    assert_allclose(heads[0], list(steady(saved(tmp_path, text)).head.values())[:25], atol=1e-3)


def assert_derivatives(heads, points, *, second):
    """Reverse mode against differences; forward mode against it; and then forward over reverse."""

    def total(x):
        values = heads(x)
        return values @ np.cos(np.arange(values.size))

    def everything(x):
        along = jax.jvp(jax.value_and_grad(total) if second else lambda x: (total(x), x), (x,), (direction,))
        return along if second else ((along[0][0], jax.grad(total)(x)), along[1])

    direction, step = np.array([0.7, -0.4, 0.5]), 1e-4
    batch = np.asarray(points, float) + step * np.array([0, 1, -1])[:, None, None] * direction
    traced = jax.jit(jax.vmap(everything)).trace(batch.reshape(-1, 3))
    results = traced.lower().compile()(batch.reshape(-1, 3))
    (value, gradient), (slope, bend) = jax.tree.map(lambda x: np.reshape(x, (3, -1, *x.shape[1:])), results)
    assert np.isfinite([gradient, bend]).all()
    assert_allclose(gradient[0] @ direction, (value[1] - value[2]) / (2 * step), rtol=1e-4, atol=1e-5)
    assert_allclose(gradient[0] @ direction, slope[0], rtol=1e-6, atol=1e-7)
    if second:
        assert_allclose(bend[0], (gradient[1] - gradient[2]) / (2 * step), rtol=1e-3, atol=1e-4)
    assert_lowers_for_cuda(traced)


@pytest.mark.thorough
def test_derivatives_through_a_pump_and_a_reducing_valve():
    assert_derivatives(heads_of(SMALL), [[1, 1, 1], [0.05, 1, 1], [3, 0.8, 0.9]], second=True)


@thorough
@pytest.mark.parametrize("text", [TOWN, TWIN_VALVES], ids=["town", "twin valves"])
def test_derivatives_through_every_device(text):
    assert_derivatives(heads_of(text), [[1, 1, 1], [0.5, 1.2, 0.9]], second=True)


@thorough
def test_second_derivatives_in_reverse_mode_alone():
    heads = heads_of(SMALL)
    gradient = jax.grad(lambda x: jnp.sum(heads(x)))
    forward, reverse = jax.jit(lambda x: (jax.jacfwd(gradient)(x), jax.jacrev(gradient)(x)))(np.ones(3))
    assert_allclose(reverse, forward, rtol=1e-7, atol=1e-9)


@pytest.mark.parametrize("second", [False, pytest.param(True, marks=thorough)])
def test_a_banded_grid_has_the_right_derivatives(second):
    text = grid(10)
    assert graph_of(parse(text), frozenset(), frozenset()).loops.blocks > 2
    assert_derivatives(heads_of(text), [[1, 1, 1]], second=second)


@thorough
def test_a_banded_grid_matches_epanet(tmp_path):
    assert_like_epanet(saved(tmp_path, grid(12, devices=0.1)))


def test_still_water_is_level_and_has_finite_slopes():
    heads = heads_of(grid(3).replace("S 75", "S 90"))
    slopes, values = jax.jit(jax.jacrev(lambda x: (heads(x),) * 2, has_aux=True))(np.array([0.0, 1, 1]))
    assert_allclose(values, 90, atol=1e-9)
    assert_allclose(slopes[:, 1:], 0, atol=1e-9)
    assert np.all((slopes[:, 0] < 0) & (slopes[:, 0] > -0.1))


@pytest.mark.parametrize(
    "text",
    [SMALL, *(pytest.param(text, marks=thorough) for text in (TOWN, grid(10), grid(5, 3, devices=0.5)))],
    ids=["small", "town", "grid", "devices"],
)
def test_float32_is_within_a_centimetre(tmp_path, text):
    heads = jax.jit(heads_of(text))(np.ones(3, np.float32))
    assert heads.dtype == np.float32
    assert_allclose(heads, list(steady(saved(tmp_path, text)).head.values())[: heads.size], atol=0.01)


@thorough
def test_a_pump_lifts_no_more_than_the_first_point_of_its_curve():
    text = SMALL.replace("K 20 50", "K 15 44.5\nK 30 30").replace("V B D 100 PRV 30 0", "V B D 100 TCV 3 0")
    lift = jax.jit(jax.vmap(heads_of(text)))(np.linspace([0, 1, 1], [4, 1, 1], 41))[:, 0] - 20
    assert np.all(np.diff(lift) < 0)
    assert lift[0] == pytest.approx(45)  # the tank's, with the pump shut
    assert np.sum(np.abs(lift - 44.5) < 1e-3) > 2
    assert lift[-1] < 44
