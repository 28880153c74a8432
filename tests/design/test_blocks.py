import contextlib
from typing import Any

import equinox as eqx
import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose

import jaxflow as jf
from jaxflow.design._blocks import cases_at_once
from jaxflow.design._continuous import Settings
from jaxflow.design._problem import pose
from jaxflow.numerics._devices import in_parallel, local_devices


class Lot(eqx.Module):
    """The economic order quantity is the square root of the demand."""

    size: Any
    demand: Any

    def __call__(self):
        return {"cost": self.size + self.demand / self.size, "pair": jnp.stack([self.size, self.demand])}


def order(demand, most=50.0):
    return jf.solve(Lot(jf.Free(1.0, 100.0), demand), minimize="cost", limits={"size": jf.Limit(max=most)})


@contextlib.contextmanager
def compilations():
    events = []

    def listen(event, *_, **__):
        events.extend([event] * ("backend_compile" in event))

    jax.monitoring.register_event_duration_secs_listener(listen)
    yield events
    jax.monitoring.unregister_event_duration_listener(listen)


def test_one_program_serves_any_number_and_arrangement_of_cases():
    order(np.array([4.0, 9.0]))
    for shape in [(1,), (2064,), (2065,), (3, 1700), (7, 1, 2)]:
        demand = np.linspace(2, 4000, np.prod(shape)).reshape(shape)
        with compilations() as compiled:
            best = order(demand)
        assert (compiled, best.shape) == ([], shape)
        assert_allclose(best._outcome.values["pair"], np.stack([np.minimum(demand**0.5, 50), demand], -1), rtol=1e-7)


def test_the_words_of_a_batch_are_those_of_its_cases():
    best = order(np.array([4.0, 3000.0, np.nan, 0.5, 2600.0, 0.2, 9.0, 4.0, 4.0]), np.array([50.0] * 7 + [0.5, 0.7]))
    cases = list(best.cases())
    assert {str(case.status) for case in cases} == {"optimal", "invalid", "infeasible"}
    for name in ("message", "warnings", "active_limits"):
        assert getattr(best, name) == [getattr(case, name) for case in cases]


def test_a_result_does_not_change_with_the_array_that_was_passed():
    demand = np.array([4.0, 9.0])
    best = order(demand)
    demand[:] = 0
    assert best["demand"].tolist() == [4, 9]


def test_a_model_is_traced_again_when_jax_would_trace_it_again():
    class Watching(Lot):
        def __call__(self):
            return {"strict": float(jax.config.jax_default_matmul_precision == "highest")}

    assert jf.solve(Watching(1.0, 1.0))["strict"] == 0
    with jax.default_matmul_precision("highest"):
        assert jf.solve(Watching(1.0, 1.0))["strict"] == 1


def test_a_costly_model_gets_small_blocks():
    class Costly(Lot):
        def __call__(self):
            return {"cost": jnp.sum(jnp.sin(self.size * self.demand * jnp.arange(1e6)))}

    def block(kind):
        return cases_at_once(*pose(kind(jf.Free(1.0, 9.0), np.ones(3)), "cost", False, {}, Settings(None, None, None)))

    assert block(Costly) == 1
    assert block(Lot) > 1000


def test_an_error_in_any_thread_reaches_the_caller_and_ends_the_work():
    done = []

    def work(item):
        if item == 3:
            raise ZeroDivisionError
        done.append(item)

    with pytest.raises(ZeroDivisionError):
        in_parallel(work, range(10_000_000), local_devices())
    assert len(done) < 9_999_999
