import fluids
import jax
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

import jaxflow as jf
from jaxflow import InputError, Status
from jaxflow.equipment import Channel
from jaxflow.standards import SEWER_DIAMETERS
from tests.commands import STUDIES, jaxflow, write
from tests.flow import channel_reference as ref

SEWER = {"shape": "circle", "diameter": 1.0, "slope": 0.001, "flow": 0.5}
FLUME = {"shape": "rectangle", "bottom_width": 2.0, "slope": 0.001, "flow": 1.0, "manning_n": 0.015}


def test_least_lining_is_the_best_section():
    values = jaxflow("solve", STUDIES / "channel.toml", "--json").json["values"]
    found = [values[name] for name in ("bottom_width", "depth", "wetted_perimeter", "velocity")]
    assert_allclose(found, [0.9365044, 1.546532, 6.512605, 1.58857], rtol=1e-6)


@pytest.mark.thorough
def test_the_cheapest_sewer_is_that_of_a_search_through_every_bore():
    def design(bore):
        """Cost rises with slope, so the best is the least that meets the filling, both velocities and the cover."""
        filling = 0.55 if bore < 0.35 else 0.65 if bore < 0.5 else 0.7 if bore < 1 else 0.75
        slopes = [0.001, (0.09 / ref.uniform(ref.circle(filling * bore, bore), 1, 0.014)) ** 2]
        depth = brentq(lambda h: ref.circle(h, bore)[0] - 0.02 / 0.6, 1e-6, bore, xtol=1e-15)
        slope = max(*slopes, (0.02 / ref.uniform(ref.circle(depth, bore), 1, 0.014)) ** 2)
        trench = (bore + 0.6) * (bore + 1.2 + (slope - 0.001) * 200)
        return 400 * (100 * (bore / 0.3) ** 1.3 + 40 * trench), bore, slope

    answer = jaxflow("solve", STUDIES / "sewer.toml", "--json").json
    found = [answer["values"][name] for name in ("capital_cost", "diameter", "slope")]
    assert_allclose(found, min(design(bore) for bore in SEWER_DIAMETERS["sewer DN"].values() if bore > 0.2), rtol=1e-8)
    assert (answer["choices"], answer["active_limits"]) == ({"diameter": "DN 400"}, ["filling.max"])


def test_a_sewer_notes_its_second_depth_and_says_the_most_that_it_can_carry():
    flows, slopes = np.array([0.5, 0.79, 0.82, 1e-6, 0.5, 0.5]), np.array([1, 1, 1, 1, 200, 3.9]) / 1000
    best = jf.solve(Channel(**SEWER | {"flow": flows, "slope": slopes}, manning_n=0.013))
    usual, two, surcharged, trickle, steep, wavy = best.cases(units={"flow": "m^3/s"})
    assert (usual.status, usual.warnings) == (Status.SOLVED, [])
    assert_allclose([two.values["depth"], two.values["second_depth"]], [0.8634738, 0.9899973], rtol=1e-7)
    assert "second depth of 0.99 m" in two.warnings[0]
    assert surcharged.status == Status.INFEASIBLE
    assert "at most 0.8156 m^3/s. It would run full" in surcharged.message
    assert np.isnan(surcharged.values["depth"])
    assert "Reynolds number below 4000" in trickle.warnings[0]
    assert "above 0.174" in steep.warnings[0]
    assert "nearly critical" in wavy.warnings[0]


def test_a_price_list_gives_each_bore_its_price_and_by_colebrook_its_n(tmp_path):
    rows = ["label,diameter [mm],price [/m],roughness [mm]", "A,300,50,1.5", "B,400,95,1.5", "C,500,80,1.5"]
    write(tmp_path / "pipes.csv", "\n".join(rows))
    text = """kind = "channel"
        minimize = "capital_cost"
        limits = { preset = "storm sewer" }
        [inputs]
        shape = "circle"
        flow = "100 L/s"
        slope = "0.4 %"
        length = "100 m"
        excavation_cost = 0
        diameter = { catalogue = "pipes.csv" }"""
    answer = jaxflow("solve", write(tmp_path / "sewer.toml", text), "--json").json
    assert (answer["choices"], answer["values"]["capital_cost"]) == ({"diameter": "C"}, pytest.approx(8000))
    speed = answer["values"]["full_bore_velocity"]
    assert fluids.Clamond(998.2e3 * speed * 0.5, 0.003) / 0.5 * speed**2 / (2 * ref.G) == pytest.approx(0.004)


def test_an_open_channel_is_priced_to_the_top_of_its_banks():
    priced = {"freeboard": 0.3, "length": 10, "land_cost": 2}
    out = jax.jit(Channel.__call__)(
        Channel(shape="triangle", side_slope=0.75, flow=1, slope=1e-3, lining="shotcrete", **priced)
    )
    assert ref.uniform(ref.trapezoid(float(out["depth"]), 0, 0.75), 0.001, 0.019) == pytest.approx(1)
    height = float(out["depth"]) + 0.3
    assert out["capital_cost"] == pytest.approx(10 * (15 * 0.75 * height**2 + 60 * 2.5 * height + 2 * 1.5 * height))


def test_a_sewer_flatter_than_the_ground_warns_that_it_loses_cover():
    sewer = Channel(**SEWER, manning_n=0.013, length=100, ground_slope=0.005)
    values = dict.fromkeys(("velocity", "hydraulic_radius", "froude", "slope", "manning_n", "flow_ratio"), 0.5)
    warnings = sewer.warnings(values | {"second_depth": 1.0, "outlet_cover": np.array([0.6, 1.0])})
    assert [flag.tolist() for words, flag in warnings.items() if "cover shrinks" in words] == [[True, False]]


def test_presets_and_catalogues_come_from_the_tables():
    velocity = Channel.preset_limits("Clay channel")["velocity"]
    assert (velocity.min, velocity.max({"depth": 1.5})) == (0.4, pytest.approx(1.5))
    assert Channel.preset_limits("metal foul sewer")["velocity"].max == 10
    assert "NPS 8" in Channel(**SEWER | {"diameter": jf.Choice("PVC SDR 26")}, lining="PVC").diameter.labels


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        (FLUME | {"shape": "egg"}, "shape: unknown shape 'egg'"),
        (FLUME | {"shape": "trapezoid"}, "side_slope is missing; a trapezoid needs bottom_width and side_slope"),
        (FLUME | {"side_slope": 1}, "side_slope does not apply to a rectangle"),
        (FLUME | {"bottom_width": "0 m"}, "a rectangle needs a bottom_width above 0"),
        (FLUME | {"slope": 0}, "slope: must be above 0"),
        (FLUME | {"slope": "1 deg"}, "slope: 'deg' is the unit of an angle"),
        (FLUME | {"shape": "trapezoid", "side_slope": jf.Free("30°", "60°")}, "side_slope: .* 1/tan 30° = 1.73"),
        (SEWER | {"manning_n": 0.013, "length": 9, "ground_slope": "0.1 rad"}, "ground_slope: .* an angle"),
        (FLUME | {"manning_n": 75}, "manning_n: must be above 0 and at most 0.5"),
        (FLUME | {"lining": "shotcrete"}, "manning_n and lining say the same thing"),
        (FLUME | {"lining_cost": 50}, "lining_cost is used only for the cost of a reach, so give length"),
        (SEWER, "manning_n is missing; give it, or lining, or roughness"),
        (SEWER | {"manning_n": 0.013, "freeboard": 0.1}, "freeboard does not apply to a circle"),
        (SEWER | {"manning_n": 0.013, "diameter": jf.Choice("sewer ND")}, "did you mean 'sewer DN'"),
    ],
)
def test_unusable_input_names_the_field_and_the_remedy(inputs, message):
    with pytest.raises(InputError, match=message):
        Channel(**inputs)
