"""Models, choices, batches and results, as a user meets them."""

import dataclasses
import itertools
from typing import Any, ClassVar

import equinox as eqx
import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import jaxflow as jf
from jaxflow import Choice, Free, InputError, Limit, Status


class Stock(eqx.Module):
    """Ordering in lots: the best lot is the square root of 2 demand setup/holding."""

    lot: Any
    demand: Any = 100.0
    setup: Any = 8.0
    holding: Any = 1.0

    def __call__(self):
        return {
            "orders": self.demand / self.lot,
            "cost": self.setup * self.demand / self.lot + self.holding * self.lot / 2,
        }


class Nozzle(jf.Model):
    """Gives no number below a throat of 9.9 m."""

    throat: Any = jf.input_field("m", above=0)
    outputs: ClassVar = {"loss": jf.Output("delta_Pa")}
    reasons: ClassVar = {"unchoked": "a throat of {throat} chokes"}

    def __call__(self):
        return {"loss": 1e3 * (self.throat - 0.2 * jnp.sqrt(self.throat - 9.9)) + 0 * jnp.sqrt(9.95 - self.throat)}

    def margins(self, values):
        return {"unchoked": values["throat"] / 9.9 - 1, "fits": 1 - values["throat"] / 9.95}

    def warnings(self, values):
        return {"The loss of {loss} is high.": values["loss"] > 5e3}


class Plant(eqx.Module):
    nozzle: Nozzle
    stock: Stock

    def __call__(self):
        return {"cost": self.nozzle()["loss"] + self.stock()["cost"]}


def test_inputs_bounds_and_limits_broadcast_to_one_batch():
    demand, most = np.array([[100.0], [400.0]]), np.array([1.0, np.inf, 0.01])
    best = jf.solve(Stock(Free(1, 1000), demand), minimize="cost", limits={"orders": Limit(max=most)})
    assert_allclose(best["lot"], [[100, 40, np.nan], [400, 80, np.nan]], rtol=1e-12)
    assert best["setup"].shape == best.status.shape == (2, 3)
    assert str(best.status[0]) == "[optimal optimal infeasible]"
    assert best.status[0, 2] is Status.INFEASIBLE
    assert (best.status == "optimal").sum() == np.count_nonzero(best.status == Status.OPTIMAL) == 4
    assert best.case((0, 0)).active_limits == ["orders.max"]
    assert repr(best) == "Result(shape=(2, 3): 4 optimal, 2 infeasible)"


def test_a_batch_longer_than_a_chunk_keeps_its_order():
    demand = np.linspace(10, 1000, 70_001)
    assert_allclose(jf.solve(Stock(Free(1, 1000), demand), minimize="cost")["lot"], 4 * np.sqrt(demand), rtol=1e-12)


def test_results_pass_through_jit_and_vmap():
    @jax.jit
    @jax.vmap
    def run(setup):
        return jf.solve(Stock(Free(1, 1000), jnp.array([100.0, 400.0, 900.0]), setup), minimize="cost")

    best = run(jnp.array([2.0, 8.0]))
    assert_allclose(best["lot"], [[20, 40, 60], [40, 80, 120]], rtol=1e-12)
    assert_array_equal(best["setup"], [[2] * 3, [8] * 3])
    assert jax.jit(lambda status: status == Status.OPTIMAL)(best.status).all()


def test_new_numbers_do_not_compile_again():
    traces = []

    class Counted(Stock):
        def __call__(self):
            traces.append(None)
            return super().__call__()

    for demand, most in [(np.array([1.0, 2.0]), 3), (jnp.array([5.0, 6.0]), 4.5)]:
        jf.solve(Counted(Free(1, 10 * most), demand), minimize="cost", limits={"orders": Limit(max=most)})
    assert len(traces) == 1


def test_maximising_a_function_of_the_outputs():
    best = jf.solve(Stock(Free(1, 1000)), maximize=lambda values: 100 - values["cost"])
    assert_allclose([best["lot"], best.objective], [40, 60], rtol=1e-12)


def test_rating_and_inverse_problems_are_solved_not_optimal():
    assert jf.solve(Stock(50.0)).status == Status.SOLVED
    assert jf.solve(Stock(50.0), limits={"orders": Limit(max=1)}).message.startswith("As given, orders is 2 but")
    inverse = jf.solve(Stock(Free(1, 1000)), limits={"orders": {"equals": 8}})
    assert (inverse.status, inverse.message) == (Status.SOLVED, "")
    assert inverse["lot"] == pytest.approx(12.5, rel=1e-13)
    both = jf.solve(Stock(Free(1, 1000), Free(1, 1000)), limits={"orders": Limit(equals=2), "cost": Limit(equals=41)})
    assert both.status == Status.SOLVED
    assert_allclose([both["lot"], both["demand"]], [50, 100], rtol=1e-10)


def test_a_choice_is_optimised_not_rounded():
    best = jf.solve(Stock(Choice([10.0, 25.0, 60.0, 200.0], "ABCD")), minimize="cost")
    assert best.choices == {"lot": "C"}  # 25 is nearer to 40, but dearer
    beside = best.case().alternatives["lot"]
    assert [(option.label, option.values["cost"]) for option in beside] == [("B", 44.5), ("D", 104.0)]


def test_choices_and_whole_numbers_match_enumeration():
    lots, setups, holdings = range(1, 300), [8.0, 5.0, 2.0], [1.0, 1.5, 4.5]
    model = Stock(Choice(lots), setup=Choice(setups, sets={"holding": holdings}))
    best = jf.solve(model, minimize="cost", limits={"orders": Limit(max=2.3)})
    designs = [Stock(lot, 100, *pair) for lot, pair in itertools.product(lots, zip(setups, holdings, strict=True))]
    expected = min((design for design in designs if design()["orders"] <= 2.3), key=lambda design: design()["cost"])
    assert [best[name] for name in ("lot", "setup", "holding")] == [
        expected.lot,
        expected.setup,
        expected.holding,
    ]
    assert best.active_limits == ["orders.max"]


def test_free_inputs_are_optimised_for_each_option_and_gradients_hold_the_option():
    def cheapest(demand):
        setups = Choice([8.0, 5.0, 2.0], sets={"holding": [1.0, 1.5, 4.5]})
        return jf.solve(Stock(Free(1, 1000), demand, setups), minimize="cost")["cost"]

    assert_allclose(jax.value_and_grad(cheapest)(100.0), [1500**0.5, 1500**0.5 / 200], rtol=1e-10)


def test_margins_lead_the_search_out_of_a_region_with_no_numbers():
    best = jf.solve(Nozzle(throat=Free("1 cm", "100 m")), minimize="loss")
    assert best["throat"] == pytest.approx(9.91)
    assert best.warnings == ["The loss of 9.89 kPa is high."]
    choked = jf.solve(Nozzle(throat=Free("1 cm", "5 m")), minimize="loss")
    assert choked.status == Status.INFEASIBLE
    assert "a throat of 5 m chokes" in choked.message


def test_held_models_bring_their_margins_and_warnings():
    best = jf.solve(Plant(Nozzle(throat=Free(0.01, 100)), Stock(Free(1, 1000))), minimize="cost")
    assert_allclose([best["nozzle.throat"], best["stock.lot"]], [9.91, 40], rtol=1e-8)
    assert best.warnings == ["nozzle: The loss of 9.89 kPa is high."]


def test_coupled_models_are_checked_at_the_inputs_that_they_are_called_with():
    class Train(eqx.Module):
        first: Nozzle
        second: Nozzle
        scale: Any
        last: Any

        def __call__(self):
            changed = dataclasses.replace(self.second, throat=self.scale * self.second.throat)
            inner = jax.vmap(lambda throat: Nozzle(throat=throat)()["loss"])(jnp.array([9.92]))
            made = Nozzle(throat=self.last)
            return {"loss": self.first()["loss"] + changed()["loss"] + made()["loss"] + inner[0]}

    # As it is held, the second nozzle would choke.
    best = jf.solve(
        Train(Nozzle(throat=9.92), Nozzle(throat=2.0), np.array([4.96, 2.5, 4.96]), np.array([9.92, 9.92, 3]))
    )
    assert best.status.tolist() == [Status.SOLVED, Status.INFEASIBLE, Status.INFEASIBLE]
    assert "second: a throat of 5 m chokes" in best.message[1]
    assert "nozzle: a throat of 3 m chokes" in best.message[2]


def test_an_axis_can_belong_to_the_case():
    class Fit(jf.Model):
        data: Any = jf.input_field("", ndim=1)
        mean: Any = jf.input_field("")

        def __call__(self):
            return {"misfit": jnp.sum((self.data - self.mean) ** 2)}

    best = jf.solve(Fit(data=[[1, 2, 6], [0, 0, 3]], mean=Free(-9, 9)), minimize="misfit")
    assert_allclose(best["mean"], [3, 1], rtol=1e-12)


def test_unusable_numbers_fail_only_their_own_case():
    model = Stock(Free(np.array([1.0, 1.0, 500.0]), 100), np.array([100.0, np.nan, 100.0]))
    best = jf.solve(model, minimize="cost")
    assert best.status.tolist() == [Status.OPTIMAL, Status.INVALID, Status.INVALID]
    assert best.message == [
        "",
        "demand must be a number, but it is undefined.",
        "lot.min must be at most its max, but it is 500.",
    ]


def test_a_rating_with_no_number_is_not_solved():
    assert jf.solve(Stock(0.0, 0.0)).status == Status.INFEASIBLE


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: jf.solve(Stock(Free(1, 9)), minimize="cots"), "did you mean 'cost'"),
        (lambda: jf.solve(Stock(2.0), limits={"order": Limit(max=1)}), "did you mean 'orders'"),
        (lambda: jf.solve(Stock(2.0), limits={"orders": 3}), "which way"),
        (lambda: jf.solve(Stock(2.0), limits={"orders": Limit(min=3, max=1)}), r"min \(3\) is above max"),
        (lambda: jf.solve(Stock(Free(9, 1))), r"lot: min \(9\) is above max"),
        (lambda: jf.solve(Stock(Free(1, np.inf))), "must be finite"),
        (lambda: jf.solve(Stock(np.ones(2), np.ones(3))), r"demand \(3,\)"),
        (lambda: jf.solve(Stock(Choice([]))), "no option"),
        (lambda: jf.solve(Stock(Choice(range(4000)), Choice(range(4000)))), "16,000,000 combinations"),
        (lambda: jf.solve(Stock(2.0), minimize="cost", maximize="cost"), "not both"),
        (lambda: jf.solve(lambda: {}), "equinox module"),
        (lambda: Limit(max=1, equals=2), "or else equals"),
        (lambda: Nozzle(troat=1), "did you mean 'throat'"),
    ],
)
def test_faults_in_the_call_are_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()
