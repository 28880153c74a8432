import math

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

import jaxflow as jf
from jaxflow import Free, InputError, Limit, Status
from jaxflow.equipment import Bioreactor
from tests.commands import STUDIES, jaxflow, write
from tests.peers import CHARGE

DAY = 86400
SEWAGE = {"flow": 0.05, "feed_substrate": 0.25, "max_growth_rate": 3 / DAY, "half_saturation": 0.06, "cell_yield": 0.6}


def test_greatest_productivity_and_each_way_to_lose_the_culture(tmp_path):
    table = "max_growth_rate [1/h],half_saturation [kg/m^3],decay_rate [1/h]\n,,0\n,0.001,0\n0.0005,,0\n,,0.2\n"
    cases = write(tmp_path / "cases.csv", table)
    best, keen, slow, dying = jaxflow("solve", STUDIES / "bioreactor.toml", "--cases", cases, "--json").json
    found = [best["values"][name] for name in ("dilution_rate", "cells", "substrate", "product")]
    assert found == approx([4.10197349e-5, 11.444506, 4.56776436, 2.54322356], rel=1e-6)
    assert keen["values"]["dilution_rate"] == approx(5e-5 * 30 / 30.001 / 1.1)
    assert [row["status"] for row in (best, keen, slow, dying)] == ["optimal"] * 2 + ["infeasible"] * 2
    assert best["warnings"] == keen["warnings"] == []
    assert "washes out" in slow["message"]
    assert "the cells decay" in dying["message"]


@pytest.mark.thorough
def test_cheapest_activated_sludge_from_wide_bounds():
    """Where sludge is dear, it pays to let it decay for as long as is allowed."""

    def plant(days):
        s = 0.06 * (1 + 0.06 * days) / (days * 2.94 - 1)
        waste = 0.05 * 0.6 * (0.25 - s) / (1 + 0.06 * days)
        volume = waste * days * DAY / 3.5
        area = (1.5 * math.pi + 2.168) * (4 * volume / (1.2 * math.pi)) ** (2 / 3)
        pump = (1 - volume / (0.05 * days * DAY)) / 2 * 0.05 * 5e4 / 0.7
        running = (20 * volume + pump) * 0.96 + 3.0 * waste * 3600 * 8000
        return CHARGE * 120000 * (area / 30) ** 0.85 + running

    sizes = {
        "volume": Free(1e-2, 1e7),
        "sludge_age": Free(10.0, 1e3 * DAY),
        "thickening": 3.0,
        "mixing_power_per_volume": 20.0,
    }
    model = Bioreactor(**SEWAGE, **sizes, decay_rate=0.06 / DAY, sludge_price=[0.0, 3.0, 0.0])
    limits = {"substrate": Limit(max=[0.005, 0.005, 0.001]), "cells": Limit(max=3.5)}
    best = jf.solve(model, minimize="annual_cost", limits=limits)
    assert best.status.tolist() == [Status.OPTIMAL, Status.OPTIMAL, Status.INFEASIBLE]
    assert best["sludge_age"][0] / DAY == approx(1 / (3 * 5 / 65 - 0.06))
    assert best["annual_cost"][1] == approx(min(map(plant, np.geomspace(5.86, 1e3))))
    assert "no sludge age leaves less than" in best.message[2]


@pytest.mark.thorough
def test_feed_too_strong_for_the_settler_is_infeasible_and_a_thick_culture_warns():
    """With no return at all, 25 kg/m³ of feed leaves 0.6 × 25/(1 + 0.06 × 40) = 4.4 kg/m³ of cells at the least."""
    sizes = {"volume": Free(1e-3, 1e7), "sludge_age": Free(0.2 * DAY, 40 * DAY), "thickening": 3.0}
    feeds = {"feed_substrate": [19.0, 20.0, 25.0, 300.0, 0.25]}
    limits = {"substrate": Limit(max=0.005), "cells": Limit(max=[3.5, 3.5, 3.5, 3.5, 50.0])}
    model = Bioreactor(**SEWAGE | feeds, **sizes, decay_rate=0.06 / DAY)
    best = jf.solve(model, minimize="annual_cost", limits=limits)
    assert best.status.tolist() == [Status.OPTIMAL, *[Status.INFEASIBLE] * 3, Status.OPTIMAL]
    assert best["recycle_ratio"][0] == approx(0, abs=1e-9)
    assert "Even with no return" in best.message[2]
    assert best.warnings[0] == []
    assert "thicker than a gravity settler" in best.warnings[4][0]


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"recycle_ratio": 0.5}, "thickening is missing"),
        ({"thickening": 2.0}, "give sludge_age or recycle_ratio"),
        ({"sludge_age": 1e5, "recycle_ratio": 0.5, "thickening": 2.0}, "only one"),
    ],
)
def test_contradictory_inputs_are_refused(inputs, message):
    with pytest.raises(InputError, match=message):
        Bioreactor(**SEWAGE, volume=100.0, **inputs)


@pytest.mark.thorough
def test_return_of_cells_and_of_more_than_there_are():
    law = {"max_growth_rate": "0.4 /h", "half_saturation": 0.1, "cell_yield": 0.5}
    model = Bioreactor(
        **law, flow=1e-3, feed_substrate=2.0, dilution_rate="0.6 /h", thickening=2.2, recycle_ratio=[0.5, 0.9, 0.1]
    )
    rated = jf.solve(model)
    assert rated.status.tolist() == [Status.SOLVED, Status.INFEASIBLE, Status.INFEASIBLE]
    assert (rated["substrate"][0], rated["cells"][0]) == approx((0.15, 2.3125))
    assert "more cells than leave" in rated.message[1]
    assert "washes out" in rated.message[2]


@pytest.mark.thorough
def test_least_volume_by_recycle_ratio_from_beyond_its_pole():
    model = Bioreactor(**SEWAGE, volume=Free(1.0, 1e6), recycle_ratio=Free(0.0, 5.0), thickening=3.0)
    best = jf.solve(model, minimize="volume", limits={"substrate": Limit(max=0.005), "cells": Limit(max=3.5)})
    assert best.status == Status.OPTIMAL
    assert best["volume"] == approx(0.05 * DAY * 0.6 * 0.245 / (3 * 5 / 65) / 3.5)


@pytest.mark.thorough
def test_cells_cannot_leave_before_the_liquid_and_an_inhibiting_feed_warns():
    rated = jf.solve(Bioreactor(**SEWAGE, volume=0.1 * DAY, sludge_age=[DAY, 2 * DAY], inhibition_constant=0.04))
    assert rated.status.tolist() == [Status.INFEASIBLE, Status.SOLVED]
    assert "cannot leave sooner" in rated.message[0]
    assert "washout is stable too" in rated.warnings[1][0]
