import jax
import jax.numpy as jnp
import pytest

from jaxflow._errors import InputError
from jaxflow.standards import SERVICES, LimitCurve, service_limits

BAR_PER_KM = 1e5 / 1000


@pytest.mark.parametrize(
    ("name", "bar_per_km"),
    [
        ("pump suction", 3.5),
        ("pump suction boiling", 0.9),
        ("pump discharge", 5.0),
        ("gravity flow", 0.25),
        ("cooling water", 3.5),
        ("compressor suction", 0.7),
        ("compressor discharge", 1.2),
    ],
)
def test_gradients_are_the_guides_in_si(name, bar_per_km):
    assert service_limits(name).max_pressure_gradient == pytest.approx(bar_per_km * BAR_PER_KM)


def test_suction_velocity_rises_with_bore_and_is_flat_beyond():
    limit = service_limits("pump suction boiling").max_velocity
    values, slopes = jax.vmap(jax.value_and_grad(limit))(0.0254 * jnp.array([1.0, 11.0, 30.0]))
    assert limit.variable == "diameter"
    assert values.tolist() == pytest.approx([0.6, 1.05, 1.5])
    assert slopes.tolist() == pytest.approx([0, 0.9 / (18 * 0.0254), 0])


def test_gas_bands_are_gauge_pressures_read_from_absolute():
    gas = service_limits("gas")
    pressures = 101325 + 1e5 * jnp.array([-0.5, 1.9, 2.1, 7.1, 20.0, 20.1, 50.1, 80.1])
    assert gas.max_momentum_flux.variable == gas.max_pressure_gradient.variable == "pressure"
    assert gas.max_momentum_flux(pressures).tolist() == [6000] * 5 + [7500, 10000, 15000]
    assert gas.max_pressure_gradient(pressures).tolist() == [50, 50, 100] + [150] * 5


@pytest.mark.parametrize("stepped", [False, True])
def test_an_impossible_argument_spoils_only_its_own_case(stepped):
    curve = LimitCurve("pressure", (1.0, 2.0), (1.0, 2.0, 3.0)[: 2 + stepped], stepped)
    values, slopes = jax.vmap(jax.value_and_grad(curve))(jnp.array([1.5, 0.0, -1.0, jnp.nan]))
    assert jnp.isnan(values).tolist() == jnp.isnan(slopes).tolist() == [False, True, True, True]


def test_limits_can_be_static_arguments():
    evaluate = jax.jit(lambda limits, bore: limits.max_velocity(bore), static_argnums=0)
    assert evaluate(service_limits("pump suction"), 1) == pytest.approx(1.8)
    assert len(set(SERVICES.values())) == len(SERVICES)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("diametre", (1.0, 2.0), (1.0, 2.0)), "did you mean 'diameter'"),
        (("diameter", (1.0, 2.0), (1.0, 2.0, 3.0)), "one at each point"),
        (("diameter", (2.0, 1.0), (1.0, 2.0)), "must rise"),
    ],
)
def test_a_malformed_curve_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        LimitCurve(*arguments)
