"""Each implicit equation of non-Newtonian flow on 100,000 seeded inputs. The last hundred of each have no root."""

from functools import partial

import jax
import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

from jaxflow import flow
from tests.flow.root_check import COUNT, assert_derivatives, expansion, spread

GOOD, BAD = slice(-100), slice(-100, None)


def fluid(k, n, tau0):
    return flow.HerschelBulkley(consistency=k, flow_index=n, yield_stress=tau0)


def assert_roots(found, residual, tolerance):
    assert np.abs(residual[GOOD]).max() < tolerance
    assert np.isfinite(found[:, GOOD]).all()
    assert np.isnan(found[:, BAD]).all()


def laminar_velocity(excess, k, n, tau0, diameter):
    s, m = excess / (excess + tau0), tau0 / (excess + tau0)
    bracket = s**2 / (1 + 3 * n) + 2 * s * m / (1 + 2 * n) + m**2 / (1 + n)
    return diameter / 2 * n * (excess / k) ** (1 / n) * s * bracket


def dodge_metzner(x, reynolds, n, roughness, log10=np.log10, constant=10**0.1):
    """The right side of the equation for x = 2/√f."""
    viscous = constant * 10 ** (0.1 * (n**-1.2 - 1)) * (reynolds * x ** (n - 2)) ** -(n**-0.75)
    return -4 * log10(roughness / 3.7 + viscous)


def test_laminar_wall_shear_stress_from_the_edge_of_yield_to_no_plug():
    rng = np.random.default_rng(1)
    k, n, excess, diameter = (spread(rng, *ends) for ends in ((1e-3, 1e3), (0.1, 4), (1e-3, 1e3), (1e-3, 3)))
    tau0 = excess * spread(rng, 1e-12, 1e12) * (rng.random(COUNT) > 0.1)
    tau0[:4] = excess[:4] * [0, 0.3, 10, 1e6]
    arguments = [k, n, tau0, laminar_velocity(excess, k, n, tau0, diameter), diameter]
    tau0[BAD] = -1
    found = expansion(
        lambda *x: flow.laminar_wall_shear_stress(fluid(*x[:3]), velocity=x[3], diameter=x[4]), *arguments
    )
    assert_roots(found, found[0] / (tau0 + excess) - 1, 1e-13)
    assert_derivatives(found, lambda s, k, n, t, v, d: mpmath.log(laminar_velocity(s - t, k, n, t, d) / v), arguments)


def test_dodge_metzner_from_creeping_flow_to_fully_rough():
    rng = np.random.default_rng(2)
    arguments = [spread(rng, 100, 1e12), spread(rng, 0.05, 1.99), spread(rng, 1e-9, 0.5) * (rng.random(COUNT) > 0.3)]
    arguments[1][-100:-50], arguments[2][-50:] = 2.0, 3.8
    found = expansion(
        lambda r, n, e: flow.dodge_metzner_friction_factor(reynolds=r, flow_index=n, relative_roughness=e), *arguments
    )
    x = 2 / found[0] ** 0.5
    assert_roots(found, dodge_metzner(x, *arguments) / x - 1, 2e-13)
    assert_derivatives(found, lambda f, *a: dodge_metzner(2 / f**0.5, *a, mpmath.log10) - 2 / f**0.5, arguments)


def test_hanks_transition_at_any_hedstrom_number():
    sheared = 1 / (1 + spread(np.random.default_rng(3), 1e-10, 1e4))
    hedstrom = 16800 * (1 - sheared) / sheared**3
    hedstrom[BAD] = -1

    def reynolds(s):
        return 700 * (3 + 2 * (1 - s) + (1 - s) ** 2) / s

    def residual(found, hedstrom):
        return found / reynolds(mpmath.findroot(lambda s: hedstrom / 16800 * s**3 + s - 1, (0, 1), "anderson")) - 1

    found = expansion(flow.hanks_transition_reynolds_number, hedstrom)
    assert_roots(found, found[0] / reynolds(sheared) - 1, 1e-14)
    assert_derivatives(found, residual, [hedstrom], np.flatnonzero((sheared > 0.3) & (sheared < 0.9))[:4])


def test_virk_asymptote_at_any_reynolds_number():
    reynolds = spread(np.random.default_rng(4), 100, 1e10)
    reynolds[BAD] = -1

    def residual(f, reynolds, log10=np.log10):
        return -19 * log10(50.73 / (reynolds * f**0.5 / 2)) * f**0.5 / 2 - 1

    found = expansion(flow.virk_friction_factor, reynolds)
    assert_roots(found, residual(found[0], reynolds), 1e-14)
    assert_derivatives(found, partial(residual, log10=mpmath.log10), [reynolds])


def test_wilson_thomas_bingham_is_its_root_or_the_laminar_factor():
    rng = np.random.default_rng(5)
    reynolds, hedstrom = spread(rng, 1e3, 1e8), spread(rng, 1e-2, 1e10)
    reynolds[:4], hedstrom[:4], hedstrom[BAD] = [1e4, 5e4, 1e5, 1e6], [1e4, 1e6, 1e7, 1e8], -1

    def residual(f, reynolds, hedstrom, log=np.log, steps=30):
        m, newtonian = 8 * hedstrom / (f * reynolds**2), 12
        for _ in range(steps):
            newtonian = -4 / log(10) * log(1.255 * newtonian / reynolds)
        return (newtonian + 1.77 * log((1 - m) ** 2 / (1 + m)) + m * (10 + 0.884 * m)) * f**0.5 / 2 - 1

    found = expansion(
        lambda r, h: flow.wilson_thomas_bingham_friction_factor(reynolds=r, hedstrom=h), reynolds, hedstrom
    )
    f = found[0]
    m = 8 * hedstrom / (f * reynolds**2)
    laminar = (f * reynolds * (1 - m) ** 2 * (3 + 2 * m + m**2) / 192 - 1) * (1 - m)
    turbulent = residual(f, reynolds, hedstrom) * (1 - m) / (1 + f**0.5)
    assert_roots(found, np.minimum(laminar, turbulent), 1e-13)
    assert_derivatives(found, partial(residual, log=mpmath.log, steps=45), [reynolds, hedstrom])


def loss(excess, k, n, tau0, diameter, roughness, fittings, lib=np):
    """The flow and the drop along 100 m at 1200 kg/m³, from the laminar wall stress's excess over the yield stress."""
    clip = np.clip if lib is np else lambda x, low, high: min(max(x, low), high)
    velocity = laminar_velocity(excess, k, n, tau0, diameter)
    laminar, head = tau0 + excess, 600 * velocity**2
    reynolds = 16 * head / laminar
    plain = clip(16 * head / (k * ((1 + 3 * n) / (4 * n) * 8 * velocity / diameter) ** n), 2100, np.inf)
    x = 10
    for _ in range(9):
        right = dodge_metzner(x, plain, n, roughness / diameter, lib.log10, 1.255)
        slope = 4 / lib.log(10) * (2 - n) / n**0.75 / x * (1 - roughness / diameter / 3.7 * 10 ** (right / 4))
        x = x + (right - x) / (1 + slope)
    ratio, w = head / x**2 / laminar, clip((reynolds - 2100) / 1900, 0, 1)
    t = clip((ratio - 0.9) / 0.2, 0, 1)
    wall = laminar * (1 + w**3 * (10 - 15 * w + 6 * w**2) * (0.1 * t**3 * (2 - t) + clip(ratio - 1.1, 0, np.inf)))
    return velocity * np.pi / 4 * diameter**2, 400 * wall / diameter + fittings * (head + 200 / 16 * laminar), reynolds


def of_line(function, unknown, first, second):
    def call(a, b, k, n, tau0, roughness, fittings):
        line = {"length": 100.0, "density": 1200.0, "roughness": roughness, "loss_coefficient": fittings}
        return function(fluid(k, n, tau0), **{first: a, second: b}, **line, laminar_loss_coefficient=200 * fittings)

    def residual(root, a, b, k, n, tau0, roughness, fittings):
        values = {unknown: root, first: a, second: b}
        rest = k, n, tau0, values["diameter"]
        velocity = values["flow"] / (np.pi / 4 * values["diameter"] ** 2)
        start = mpmath.log(k * (8 * velocity / values["diameter"]) ** n)
        excess = mpmath.findroot(lambda x: mpmath.log(laminar_velocity(mpmath.exp(x), *rest) / velocity), start)
        drop = loss(mpmath.exp(excess), *rest, roughness, fittings, mpmath)[1]
        return drop / (values["power"] / values["flow"] if "power" in values else values["pressure_drop"]) - 1

    return call, residual


@pytest.fixture(scope="module")
def lines():
    rng = np.random.default_rng(6)
    n, diameter, velocity, reynolds = (spread(rng, *ends) for ends in ((0.1, 1.9), (0.01, 2), (1e-9, 20), (1e-3, 1e7)))
    velocity[::2] = spread(rng, 0.1, 20)[::2]
    plug = spread(rng, 1e-6, 1e10) ** rng.random(COUNT) * (rng.random(COUNT) > 0.2)
    velocity[:3], reynolds[:3], plug[:3], n[:3] = 2.0, [50, 3000, 1e5], [100, 1, 0.1], [0.4, 0.7, 1.2]
    excess = 9600 * velocity**2 / reynolds / (1 + plug)
    k = (laminar_velocity(excess, 1, n, plug * excess, diameter) / velocity) ** n
    rest = [k, n, plug * excess, diameter * spread(rng, 1e-8, 0.05), spread(rng, 1e-3, 100)]
    volume_flow, drop, _ = loss(excess, *rest[:3], diameter, *rest[3:])
    known = {"flow": volume_flow, "pressure_drop": drop, "diameter": diameter, "power": volume_flow * drop}
    return known, rest, (1 + plug) * (1 + 1 / n)


@pytest.mark.parametrize(
    ("function", "unknown", "first", "second"),
    [
        (flow.non_newtonian_pressure_drop, "pressure_drop", "flow", "diameter"),
        (flow.non_newtonian_flow_from_pressure_drop, "flow", "pressure_drop", "diameter"),
        (flow.non_newtonian_flow_from_pumping_power, "flow", "power", "diameter"),
        (flow.non_newtonian_diameter_from_pressure_drop, "diameter", "pressure_drop", "flow"),
    ],
    ids=["drop", "flow", "power", "diameter"],
)
@pytest.mark.thorough
def test_a_line_in_every_regime_and_close_to_yield(lines, function, unknown, first, second):
    known, rest, conditioning = lines
    arguments = [known[first], known[second].copy(), *rest]
    arguments[1][BAD] *= -1
    call, residual = of_line(function, unknown, first, second)
    found = expansion(call, *arguments)
    # Close to yield the last digit of the drop moves the flow by this much more.
    scale = conditioning if (unknown, first) == ("flow", "pressure_drop") else 1
    error = (found[0] / known[unknown] - 1) / scale
    if unknown == "diameter":  # a strongly thickening fluid may have another bore with the same drop
        for case in np.flatnonzero((np.abs(error) > 1e-6) & (rest[1] > 4 / 3)):
            error[case] = residual(found[0, case], *(x[case] for x in arguments))
    assert_roots(found, error, 2e-13)
    assert_derivatives(found, residual, arguments, range(3))


def test_the_drop_is_odd_rises_with_flow_and_is_newtonian_where_the_fluid_is():
    forward = np.geomspace(1e-9, 3, 1000)
    flows = np.concatenate([-forward[::-1], [0], forward])
    n, tau0 = (x.reshape(-1, 1) for x in np.meshgrid([1, 0.05, 0.2, 0.5, 1.5, 1.9], [0, 0.1, 3, 100]))
    line = {"diameter": 0.1, "length": 50.0, "density": 1e3, "roughness": 1e-5}
    line |= {"loss_coefficient": 0.1, "laminar_loss_coefficient": 500.0}

    @jax.jit
    def with_slopes(flows):
        functions = (
            lambda q: flow.non_newtonian_pressure_drop(fluid(0.01, n, tau0), flow=q, **line),
            lambda q: flow.pipe_pressure_drop(flow=q, viscosity=0.01, **line),
        )
        return [jax.jvp(function, (flows,), (0 * flows + 1,)) for function in functions]

    (drop, slope), newtonian = jax.device_get(with_slopes(flows))
    assert_allclose([drop[0], slope[0]], newtonian, rtol=1e-12)
    assert_allclose(drop, -drop[:, ::-1], rtol=1e-15)
    assert (np.diff(drop) > 0).all()
    assert (slope[:, 1001:] > 0).all()
    assert np.diff(np.log(drop[:, 1001:])).max() < 6 * np.log(forward[1] / forward[0])


def test_nothing_flows_below_the_yield_stress_either_way():
    line = {"diameter": 0.1, "length": 10.0, "density": 1e3, "roughness": 0.0, "rise": 1.0}
    drops = 9806.65 + np.array([-9000.0, -7999.0, 0.0, 7999.0, 9000.0])
    found = flow.non_newtonian_flow_from_pressure_drop(fluid(1.0, 1.0, 20.0), pressure_drop=drops, **line)
    moving = laminar_velocity(2.5, 1, 1, 20, 0.1) * np.pi / 400
    assert_allclose(found, [-moving, 0, 0, 0, moving], rtol=1e-12)
