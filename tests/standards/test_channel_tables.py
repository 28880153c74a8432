import jax
import numpy as np
import pytest
from numpy.testing import assert_allclose

from jaxflow import InputError, standards


def test_linings_are_found_by_name_or_alias():
    names = ["Finished_Concrete", "vitrified clay", "PVC", "cast iron", "weedy stream"]
    assert [standards.lining_manning_n(name) for name in names] == [0.015, 0.013, 0.011, 0.013, 0.07]
    with pytest.raises(InputError, match="did you mean 'shotcrete'"):
        standards.lining_manning_n("shotcreet")


def test_tables_are_in_order():
    assert all(
        (x.least_manning_n or 0) <= x.manning_n <= (x.greatest_manning_n or 1) for x in standards.LININGS.values()
    )
    assert all(steepest < flattest for steepest, flattest in standards.STABLE_SIDE_SLOPES.values())
    assert all((np.diff(list(bores.values())) > 0).all() for bores in standards.SEWER_DIAMETERS.values())
    assert standards.SEWER_DIAMETERS["sewer inch"]["12 in"] == 0.3048


def test_filling_limit_steps_up_at_the_listed_bores():
    bores = np.array([0.2, 0.3048, 0.35, 0.45, 0.5, 0.9, 1.0, 3.0, 0.0])
    expected = [0.55, 0.55, 0.65, 0.65, 0.7, 0.7, 0.75, 0.75, np.nan]
    assert_allclose(jax.jit(standards.sewer_filling_limit)(bores), expected)


def test_deeper_water_may_run_faster_over_turf():
    found = jax.jit(lambda depth: standards.scour_velocity("turf", depth=depth))(np.array([0.3, 0.4, 1, 1.5, 2, -1]))
    assert_allclose(found, [1.36, 1.6, 1.6, 2.0, 2.24, np.nan])
