"""Impossible input gives a NaN value and a NaN gradient, and spoils no other case in its batch."""

import inspect

import jax
import jax.numpy as jnp
import numpy as np
import pytest

from tests.samples import ducts, fittings, friction, line_sizing

SAMPLES = [*friction.SAMPLES, *fittings.SAMPLES, *ducts.SAMPLES, *line_sizing.SAMPLES]
# Every other argument is impossible when its sign is reversed.
SIGNED = {
    "flow",
    "velocity",
    "inlet_velocity",
    "outlet_velocity",
    "rise",
    "pressure",
    "pressure_drop",
    "pressure_loss",
    "pressure_rise",
    "demand",
}
ALSO_IMPOSSIBLE = {
    "haaland_friction_factor": [{"reynolds": 5.0}, {"relative_roughness": 4.0}],
    "pavlov_friction_factor": [{"reynolds": 5.0}, {"relative_roughness": 4.0}],
    "churchill_friction_factor": [{"relative_roughness": 4.0}],
    "barenblatt_friction_factor": [{"reynolds": 0.5}],
    "fully_rough_friction_factor": [{"relative_roughness": 4.0}],
    "friction_factor_from_pressure_drop": [{"flow": 0.0}, {"flow": -0.002}, {"pressure_drop": 1e4}],
    "reynolds_from_friction_factor": [{"friction_factor": 0.019}],
    "relative_roughness_from_friction_factor": [{"friction_factor": 0.017}],
    "viscous_temperature_rise": [{"pressure_drop": -1.0}],
    "rennels_bend_loss_coefficient": [{"radius_ratio": 0.4}, {"angle": 90.0}],
    "miller_bend_loss_coefficient": [{"radius_ratio": 0.4}, {"reynolds_correction": 5.0}],
    "contraction_loss_coefficient": [{"area_ratio": 1.1}],
    "expansion_loss_coefficient": [{"area_ratio": 1.1}],
    "diffuser_loss_coefficient": [{"area_ratio": 1.1}, {"angle": 20.0}],
    "gibson_diffuser_loss_coefficient": [{"area_ratio": 1.1}, {"angle": 20.0}],
    "converging_cone_pressure_drop": [{"outlet_diameter": 0.03}, {"angle": 7.0}],
    "annulus_area": [{"inner_diameter": 0.06}],
    "annulus_hydraulic_diameter": [{"inner_diameter": 0.06}],
    "annulus_laminar_diameter": [{"inner_diameter": 0.06}],
    "diameter_from_velocity": [{"flow": -0.01}, {"velocity": 0.0}],
    "bernoulli_outlet_velocity": [{"pressure_drop": 1e3}],
    "flow_from_pressure_drop": [{"length": 0.0, "loss_coefficient": 0.0, "laminar_loss_coefficient": 0.0}],
    "diameter_from_pressure_drop": [
        {"flow": 0.0},
        {"flow": -0.01},
        {"pressure_drop": 1e4},
        {"pressure_drop": 0.0, "rise": 0.0},
    ],
    "length_from_pressure_drop": [{"flow": 0.0}, {"pressure_drop": 2e4}],
    "flow_from_pumping_power": [{"power": 0.0}, {"efficiency": 70.0}],
    "economic_diameter": [{"flow": -0.01}, {"efficiency": 65.0}, {"friction_exponent": 2.0}],
    "economic_velocity": [{"efficiency": 65.0}],
    "economic_series_diameters": [{"pressure_drop": -2e5}, {"flow": np.array([0.06, 0.0])}],
}


SLOW = ("parallel_split", "junction_balance")


@pytest.mark.parametrize(
    "sample",
    [pytest.param(x, marks=[pytest.mark.thorough] * (x.subject.__name__ in SLOW)) for x in SAMPLES],
    ids=lambda sample: sample.subject.__name__,
)
def test_impossible_input_is_nan_in_value_and_gradient(sample):
    good = inspect.signature(sample.function).bind(*sample.args, **sample.kwargs).arguments
    changes = [{name: -value} for name, value in good.items() if name not in SIGNED]
    changes = [{}, *changes, *ALSO_IMPOSSIBLE.get(sample.subject.__name__, [])]
    batch = {name: np.array([change.get(name, value) for change in changes]) for name, value in good.items()}

    def total(given):
        return sum(jnp.sum(leaf) for leaf in jax.tree.leaves(sample.function(**given)))

    values, slopes = jax.jit(jax.vmap(jax.value_and_grad(total)))(batch)
    slopes = np.column_stack(list(slopes.values()))
    assert np.isfinite(values[0])
    assert np.isfinite(slopes[0]).all()
    failed = np.isnan(values) & np.isnan(slopes).any(axis=1)
    assert [change for change, nan in zip(changes[1:], failed[1:], strict=True) if not nan] == []
