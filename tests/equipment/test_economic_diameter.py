from typing import Any

import equinox as eqx
import jax
import jax.numpy as jnp
import numpy as np
import optax
import pytest
from numpy.testing import assert_allclose

import jaxflow as jf
from jaxflow import Choice, Free, Limit, Status, flow
from jaxflow.equipment import Pipe
from tests import peers

WORKED = peers.LINE | {"viscosity": 1.002e-3, "flow": 50 / 3600, "diameter": Free(0.02, 0.5)}
# The illustrative prices at which the model gives the velocities that Perry's Handbook calls economic.
CLASSIC = {
    "electricity_price": 2.5e-8,
    "pump_efficiency": 0.65,
    "pipe_cost": 150.0,
    "interest_rate": 0.0,
    "lifetime_years": 5,
    "maintenance_rate": 0.0,
    "density": 998.0,
    "viscosity": 1e-3,
    "roughness": 4.57e-5,
}


def size(fastest=3.0, optimizer=None, **changes):
    limits = {"velocity": Limit(max=fastest)}
    return jf.solve(Pipe(**WORKED | changes), minimize="annual_cost", limits=limits, optimizer=optimizer)


@pytest.mark.thorough
def test_elasticities_of_the_optimum():
    def logs(x):
        best = size(flow=jnp.exp(x[0]), electricity_price=jnp.exp(x[1]))
        return jnp.log(jnp.stack([best["diameter"], best["annual_cost"]]))

    found = jax.jit(jax.jacrev(logs))(np.log([50 / 3600, 0.12 / 3.6e6]))
    assert_allclose(found, [[0.46685, 0.15992], [0.73943, 0.47300]], atol=1e-5)


def test_optima_match_scipy_over_fluids():
    grid = np.meshgrid(np.geomspace(1e-4, 5, 15), np.geomspace(2e-4, 5, 12), [0.8, 1.6, 50.0])
    flows, viscosities, fastest = (axis.ravel() for axis in grid)
    best = size(fastest, flow=flows, viscosity=viscosities, diameter=Free(0.005, 3.0))
    assert (best.status == Status.OPTIMAL).all()
    expected = np.array(
        [peers.economic_diameter(*case, 0.005, 3, 1e-10) for case in zip(flows, viscosities, fastest, strict=True)]
    )
    # The peer's friction factor jumps at Re 2040, which makes a false optimum there.
    reynolds = np.stack([best["reynolds"], best["reynolds"] * best["diameter"] / expected])
    clear = ((reynolds < 2030) | (reynolds > 4000)).all(axis=0)
    binding = np.array([bool(active) for active in best.active_limits])
    assert min((clear & binding).sum(), (clear & ~binding).sum()) > 100
    assert_allclose(best["diameter"][clear], expected[clear], rtol=1e-6)


@pytest.mark.thorough
def test_no_diameter_is_cheaper_across_the_transition():
    viscosities = np.geomspace(0.02, 0.12, 60)
    for roughness in (0.0, 3e-3):
        best = size(99, viscosity=viscosities, roughness=roughness, diameter=Free(0.005, 3.0))
        scan = Pipe(
            **WORKED
            | {
                "viscosity": viscosities,
                "roughness": roughness,
                "diameter": np.geomspace(0.05, 0.3, 4000)[:, None],
            }
        )
        assert (best["annual_cost"] <= scan()["annual_cost"].min(axis=0) * (1 + 1e-14)).all()


@pytest.mark.parametrize("optimizer", [optax.adam(0.05), optax.lbfgs()], ids=["adam", "lbfgs"])
@pytest.mark.thorough
def test_optax_optimisers_reach_the_same_optimum(optimizer):
    best = size(np.array([3.0, 1.2, 1e-3]), optimizer, diameter=Free(0.005, 3.0))
    assert best.status.tolist() == [Status.OPTIMAL, Status.OPTIMAL, Status.INFEASIBLE]
    assert_allclose(best["diameter"][:2], [0.1059855, (4 * 50 / 3600 / (np.pi * 1.2)) ** 0.5], rtol=1e-6)


@pytest.mark.thorough
def test_a_downhill_line_is_sized_to_need_no_pump():
    def bore(rise):
        best = size(99, rise=rise)
        return best["diameter"], (best["pressure_drop"], best.status)

    def exact(rise):
        line = {
            name: WORKED[name] for name in ("flow", "length", "density", "viscosity", "roughness", "loss_coefficient")
        }
        return flow.diameter_from_pressure_drop(pressure_drop=0.0, rise=rise, **line)

    (diameter, (drop, status)), slope = jax.value_and_grad(bore, has_aux=True)(-20.0)
    assert status == Status.OPTIMAL
    assert abs(drop) < 1e-3
    assert_allclose([diameter, slope], jax.value_and_grad(exact)(-20.0), rtol=1e-6)


@pytest.mark.thorough
def test_line_with_fittings_lift_and_a_priced_pump():
    line = CLASSIC | {"flow": 0.04, "length": 500, "loss_coefficient": 12, "rise": 20, "pump_cost": 0.8}
    best = jf.solve(Pipe(**line, diameter=Free(0.02, 1)), minimize="annual_cost")
    assert_allclose([best["diameter"], best["annual_cost"]], [0.158072164, 45111.1856], rtol=1e-7)
    pipe_charge = 500 * 30 * (float(best["diameter"]) / 0.1) ** 1.3
    assert_allclose([best["velocity"], pipe_charge], [2.03825874, 27202.1529], rtol=1e-6)
    bought = jf.solve(Pipe(**line, diameter=Choice("steel schedule 40")), minimize="annual_cost")
    assert bought.choices == {"diameter": "NPS 6"}
    assert bought["annual_cost"] == pytest.approx(45185.3213, rel=1e-8)


def test_a_cap_on_pressure_drop_binds():
    line = Pipe(**CLASSIC, flow=0.01, length=100, diameter=Free(0.02, 1))
    best = jf.solve(line, minimize="annual_cost", limits={"pressure_drop": Limit(max=np.array([2e4, np.inf]))})
    assert_allclose(best["diameter"], [0.0953928645, 0.0790180197], rtol=1e-7)
    assert best["annual_cost"][0] == pytest.approx(3043.1155, rel=1e-7)


class OwnLine(eqx.Module):
    """A user's own model at the classic prices, with any friction law."""

    friction: Any = eqx.field(static=True)
    flow: Any
    density: Any
    viscosity: Any
    price: Any = 2.5e-8
    diameter: Any = eqx.field(default_factory=lambda: Free(0.01, 1.0))

    def __call__(self):
        velocity = 4 * self.flow / (jnp.pi * self.diameter**2)
        f = self.friction(self.density * velocity * self.diameter / self.viscosity, 4.57e-5 / self.diameter)
        power = self.flow * f * 100 / self.diameter * self.density * velocity**2 / 2 / 0.65
        return {"cost": 0.2 * 150 * (self.diameter / 0.1) ** 1.3 * 100 + self.price * 2.88e7 * power}


@pytest.mark.parametrize(
    "optimizer",
    [None, optax.adam(0.05), optax.lbfgs()],
    ids=["newton", "adam", "lbfgs"],
)
@pytest.mark.thorough
def test_water_two_gases_and_a_transitional_oil_with_churchill_friction(optimizer):
    fluids = np.array([[0.01, 998, 1e-3], [1, 0.2, 1.8e-5], [0.3, 20, 1.8e-5], [0.01, 900, 0.05]])
    best = jf.solve(OwnLine(flow.churchill_friction_factor, *fluids.T), minimize="cost", optimizer=optimizer)
    assert_allclose(best["diameter"], [0.0791070518, 0.183107456, 0.205380047, 0.0897453816], rtol=1e-7)
    assert_allclose(best["cost"], [2782.27129, 8339.20593, 9578.72374, 3112.79242], rtol=1e-8)
    bore = np.asarray(best["diameter"])
    assert_allclose(4 * fluids[:, 0] / (np.pi * bore**2), [2.03460318, 37.9750242, 9.05555089, 1.58083267], rtol=1e-6)
    assert_allclose(3000 * (bore / 0.1) ** 1.3, [2212.08094, 6586.26337, 7646.22332, 2606.37557], rtol=1e-6)


@pytest.mark.parametrize(
    ("friction", "fluid", "expected"),
    [
        (lambda re, _: 0.184 * re**-0.2, (0.01, 998.0, 1e-3), (0.0763901019, 2.8 / 6.1, 1 / 6.1)),
        (lambda re, _: 64 / re, (0.005, 900.0, 0.8), (0.09855533, 2 / 5.3, 1 / 5.3)),
        (
            lambda *point: flow.churchill_friction_factor(*point),
            (0.01, 998.0, 1e-3),
            (0.0791070518, 0.457986244, 0.156581316),
        ),
    ],
    ids=["power law", "laminar", "churchill"],
)
def test_diameter_and_its_response_to_flow_and_price(friction, fluid, expected):
    def log_diameter(x):
        return jnp.log(
            jf.solve(OwnLine(friction, jnp.exp(x[0]), *fluid[1:], jnp.exp(x[1])), minimize="cost")["diameter"]
        )

    value, slopes = jax.jit(jax.value_and_grad(log_diameter))(np.log([fluid[0], 2.5e-8]))
    assert_allclose([np.exp(value), *slopes], expected, rtol=1e-5)


def test_a_hard_switch_of_regime_makes_two_minima_and_the_lower_is_found():
    def switched(reynolds, roughness):
        return jnp.where(reynolds < 2100, 64 / reynolds, flow.colebrook(reynolds, roughness))

    viscosities = np.linspace(0.045, 0.07, 26)
    best = jf.solve(OwnLine(switched, 0.01, 900.0, viscosities), minimize="cost")
    scan = OwnLine(switched, 0.01, 900.0, viscosities, diameter=np.geomspace(0.05, 0.2, 5000)[:, None])()["cost"]
    assert (best["cost"] <= scan.min(axis=0) * (1 + 1e-9)).all()


@pytest.mark.thorough
def test_two_lines_in_series_share_one_pressure_drop():
    class Main(eqx.Module):
        first: Pipe
        second: Pipe

        def __call__(self):
            return {name: self.first()[name] + self.second()[name] for name in ("capital_cost", "pressure_drop")}

    oil = {"density": 900, "viscosity": 2.0, "length": 100, "diameter": Free("20 mm", "1 m")}
    main = Main(Pipe(**oil, flow=0.02), Pipe(**oil, flow=0.005))
    best = jf.solve(main, minimize="capital_cost", limits={"pressure_drop": Limit(max="2 bar")})
    # In laminar flow Lagrange's rule makes each bore proportional to its flow to the power 1/(4 + 1.3).
    assert best["first.diameter"] / best["second.diameter"] == pytest.approx(4 ** (1 / 5.3), rel=1e-8)
    assert best["pressure_drop"] == pytest.approx(2e5, rel=1e-10)


@pytest.mark.thorough
def test_float32_reaches_the_same_design():
    flows = np.geomspace(1e-4, 5, 200)
    single = size(2.0, flow=flows.astype(np.float32), diameter=Free(0.005, 3.0))
    assert single["diameter"].dtype == np.float32
    assert_allclose(single["diameter"], size(2.0, flow=flows, diameter=Free(0.005, 3.0))["diameter"], rtol=1e-4)
