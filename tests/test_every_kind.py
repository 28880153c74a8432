"""What holds for the template of every kind. The checks share one test, and so the tracing of its solve."""

import jax
import pytest

from jaxflow.design._batch import solve_batch
from jaxflow.equipment._kinds import KINDS
from jaxflow.io import read_design
from tests.commands import jaxflow, write
from tests.function_check import assert_lowers_for_cuda


@pytest.mark.parametrize("kind", KINDS)
def test_a_new_file_optimises_in_both_precisions_and_lowers_for_cuda(tmp_path, kind):
    path = write(tmp_path / "new.toml", jaxflow("new", kind).out)
    design = read_design(path)
    goal = design.minimize or design.maximize
    double, single = (jaxflow("solve", path, "--json", "--precision", bits).json for bits in (64, 32))
    assert [(x["status"], x["precision"]) for x in (double, single)] == [("optimal", 64), ("optimal", 32)]
    assert double["warnings"] == []
    assert single["values"][goal] == pytest.approx(double["values"][goal], rel=1e-3)

    # The search for a network's sizes is steered from the host; what runs on the device is its hydraulics.
    problem, numbers, tables = design._pose(design.model(**{"diameter": 0.2} if kind == "network" else {}))

    def total(numbers):
        return sum(value.sum() for value in solve_batch(problem, numbers, tables)._outcome.values.values())

    assert_lowers_for_cuda(jax.jit(jax.value_and_grad(total)).trace(numbers))
