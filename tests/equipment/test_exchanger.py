import ht
import jax
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose

import jaxflow as jf
from jaxflow.equipment import Exchanger
from tests.commands import STUDIES, edited, jaxflow, write

HOT = {"hot_mass_flow": 4.0, "hot_heat_capacity": 4190.0, "hot_inlet_temperature": 363.15}
COLD = {"cold_mass_flow": 5.0, "cold_heat_capacity": 4180.0, "cold_inlet_temperature": 288.15}
PLAIN = HOT | COLD | {"overall_coefficient": 850.0}
VAPOUR = {
    "hot_mass_flow": 1.0,
    "hot_inlet_temperature": "150 degC",
    "hot_saturation_temperature": "100 degC",
    "hot_vapour_heat_capacity": 2000.0,
    "hot_latent_heat": 4e5,
    "cold_heat_capacity": 4000.0,
    "cold_inlet_temperature": "40 degC",
    "overall_coefficient": 500.0,
}


def outputs(model, *names):
    return jax.jit(lambda model: list(map(model().__getitem__, names)))(model)


def test_heat_recovery_study_matches_scipy_over_ht():
    run = jaxflow("solve", STUDIES / "exchanger.toml", "--json").json
    expected = {
        "area": 167.1758,
        "ntu": 8.478488,
        "effectiveness": 0.9565677,
        "duty": 1202406,
        "capital_cost": 157584.7,
        "hot_outlet_temperature": 291.4074,
        "cold_outlet_temperature": 345.6814,
        "annual_saving": 170822.7,
    }
    assert run["status"] == "optimal"
    assert {name: run["values"][name] for name in expected} == pytest.approx(expected, rel=1e-5)


def test_balanced_recovery_has_the_closed_form_optimum():
    """It sits on the 0/0 of counterflow. 1 W is worth 0.2 a year, and 1 m² costs 60."""
    streams = {
        f"{side}_{name}": x for side in ("hot", "cold") for name, x in [("mass_flow", 1.0), ("heat_capacity", 5e3)]
    }
    prices = {"exchanger_cost": 60.0, "reference_area": 1.0, "cost_exponent": 1.0, "heat_price": 0.2 / 8000 / 3600}
    terms = {"interest_rate": 0.0, "lifetime_years": 1.0, "maintenance_rate": 0.0}
    inlets = {"hot_inlet_temperature": 380.0, "cold_inlet_temperature": 300.0}
    model = Exchanger(**streams, **prices, **terms, **inlets, overall_coefficient=400.0, area=jf.Free(1, 2000))
    best = jf.solve(model, maximize="annual_saving")
    assert best["ntu"] == pytest.approx(np.sqrt(0.2 * 400 * 80 / 60) - 1, rel=1e-7)
    assert best["annual_saving"] == pytest.approx(65258.067, rel=1e-7)


@pytest.mark.parametrize(
    ("arrangement", "shells", "subtype"),
    [
        ("parallel", 1, "parallel"),
        ("shell-and-tube", 2, "S&T"),
        ("crossflow", 1, "crossflow"),
        ("crossflow-hot-mixed", 1, "crossflow, mixed Cmin"),
        ("crossflow-cold-mixed", 1, "crossflow, mixed Cmax"),
    ],
)
def test_area_for_a_duty_matches_ht(arrangement, shells, subtype):
    ntu = ht.NTU_from_effectiveness(6e5 / (16760 * 75), 16760 / 20900, subtype, n_shell_tube=shells)
    (area,) = outputs(Exchanger(**PLAIN, arrangement=arrangement, shells=shells, duty=6e5), "area")
    assert area == pytest.approx(ntu * 16760 / 850, rel=1e-7)


@pytest.mark.thorough
def test_in_parallel_flow_the_approach_is_between_the_outlets():
    approach, hot, cold = outputs(
        Exchanger(**PLAIN, arrangement="parallel", area=30.0, shells=np.array([1.0, 2.0])),
        *("approach", "hot_outlet_temperature", "cold_outlet_temperature"),
    )
    assert_allclose(approach[0], hot[0] - cold[0])
    # The unit at the cold end, from its inlets to its outlets.
    each = ht.temperature_effectiveness_basic(16760 / 20900, 850 * 15 / 16760, "parallel")
    assert_allclose(approach[1], (hot[1] - 288.15) / (1 - each) * np.exp(-850 * 15 * (1 / 16760 + 1 / 20900)))


def test_a_varying_heat_capacity_can_pinch_an_exchanger_inside():
    oil = {"cold_fluid": "Therminol 66", "cold_mass_flow": 1.0, "cold_pressure": 5e5, "overall_coefficient": 50.0}
    ends = {"cold_inlet_temperature": 293.15, "cold_outlet_temperature": 553.15, "hot_heat_capacity": 1050.0}
    gaps = np.array([10.0, 20.0])
    model = Exchanger(**oil, **ends, hot_inlet_temperature=553.15 + gaps, hot_outlet_temperature=293.15 + gaps)
    crossed, close = jf.solve(model).cases()
    cold = np.linspace(293.15, 553.15, 200)
    heat = PropsSI("H", "T", cold, "P", 5e5, "INCOMP::T66")
    hot = 313.15 + 260 * (heat - heat[0]) / (heat[-1] - heat[0])
    assert close.values["approach"] == pytest.approx(np.min(hot - cold), abs=0.3)
    assert "off by 5 % or more" in close.warnings[0]
    assert "the streams cross inside" in crossed.message


@pytest.mark.thorough
def test_steam_that_stays_dry_needs_no_liquid_and_warns_near_saturation():
    steam = {"hot_pressure": np.array([1e7, 101325.0]), "hot_outlet_temperature": np.array([673.15, 373.15])}
    water = {"cold_fluid": "water", "cold_mass_flow": 5.0, "cold_inlet_temperature": 288.15}
    model = Exchanger(
        hot_fluid="steam", **steam, hot_inlet_temperature=773.15, **water, duty=5e5, overall_coefficient=90
    )
    dry, doubtful = jf.solve(model).cases()
    drop = PropsSI("H", "T", 773.15, "P", 1e7, "water") - PropsSI("H", "T", 673.15, "P", 1e7, "water")
    assert (dry.values["hot_mass_flow"], dry.warnings) == (pytest.approx(5e5 / drop, rel=5e-3), [])
    assert "no latent heat is counted. For a saturated state give hot_outlet_quality" in doubtful.warnings[0]


def test_bayonet_is_rated_from_the_stream_inside_it():
    """Hurd's form, with the cold stream inside: once as the larger capacity rate, once as the smaller."""
    inside = np.array([5.0, 2.0]) * 4180
    ratio, ntu = inside / 16760, 850 * 30 / inside
    root = np.sqrt((ratio - 1) ** 2 + 4 * 0.8)
    bayonet = {"arrangement": "bayonet-counterflow", "bayonet_side": "cold", "bayonet_conductance_ratio": 0.8}
    (duty,) = outputs(Exchanger(**PLAIN | {"cold_mass_flow": inside / 4180}, **bayonet, area=30.0), "duty")
    assert_allclose(duty, inside * 75 * 2 / (1 + ratio + root / np.tanh(ntu * root / 2)))


@pytest.mark.thorough
def test_cooler_trades_area_against_water_and_only_warns_of_a_low_f():
    model = Exchanger(
        arrangement="shell-and-tube",
        hot_mass_flow=1.0,
        hot_heat_capacity=1e4,
        hot_inlet_temperature=390.0,
        hot_outlet_temperature=330.0,
        cold_heat_capacity=4184.0,
        cold_inlet_temperature=295.0,
        cold_outlet_temperature=jf.Free(296.0, 389.0),
        overall_coefficient=600.0,
        exchanger_cost=300.0,
        reference_area=1.0,
        cold_stream_price=np.array([800.0, 8000.0]) / 8000 / 3600,
        interest_rate=0.0,
        lifetime_years=1.0,
        maintenance_rate=0.0,
    )
    cheap, dear = jf.solve(model, minimize="annual_cost").cases()
    names = ("cold_outlet_temperature", "annual_cost", "area", "cold_mass_flow", "correction_factor")
    assert_allclose(
        [cheap.values[name] for name in names], [331.66914, 7429.586, 27.89713, 3.9107395, 0.78477712], 1e-6
    )
    assert cheap.warnings == []
    assert dear.status == jf.Status.OPTIMAL
    assert "below the customary 0.75" in dear.warnings[0]


def test_each_impossible_duty_has_its_own_reason_and_remedy(tmp_path):
    design = """kind = "exchanger"
        [inputs]
        arrangement = "shell-and-tube"
        cost_curve = "turton fixed tubesheet"
        overall_coefficient = "500 W/(m^2*K)"
        hot_fluid = "water"
        hot_pressure = "2 bar"
        hot_mass_flow = "1 kg/s"
        hot_inlet_temperature = "100 degC"
        cold_heat_capacity = "4.2 kJ/(kg*K)"
        cold_inlet_temperature = "30 degC"
    """
    rows = """hot_inlet_temperature [degC],hot_outlet_temperature [degC],cold_outlet_temperature [degC],shells
        100,60,70,1
        100,50,80,1
        100,50,80,2
        100,25,80,9
        100,110,80,1
        25,20,80,1
        130,60,50,1
        100,90,40,1
    """
    run = jaxflow("solve", write(tmp_path / "e.toml", design), "--cases", write(tmp_path / "e.csv", rows), "--json")
    low, beyond, two, crossed, warmed, swapped, boiling, small = run.json
    assert [case["status"] == "solved" for case in run.json] == [True, False, True, False, False, False, False, True]
    assert low["values"]["correction_factor"] == pytest.approx(0.5348521, rel=1e-6)
    assert "below the customary 0.75" in low["warnings"][0]
    assert "an effectiveness of 0.7143" in beyond["message"]
    assert "an effectiveness of 0.5858. Use more shells" in beyond["message"]
    assert two["values"]["correction_factor"] == pytest.approx(ht.F_LMTD_Fakheri(100, 50, 30, 80, 2))
    assert "No exchanger is enough" in crossed["message"]
    assert "would give up no heat" in warmed["message"]
    assert "swap the streams" in swapped["message"]
    assert "water at 130 degC (hot_inlet_temperature) would boil" in boiling["message"]
    assert "'turton fixed tubesheet' is extrapolated: its range is 10 to 1000 m^2" in small["warnings"][0]
    heat = PropsSI("H", "T", 373.15, "P", 2e5, "water") - PropsSI("H", "T", 333.15, "P", 2e5, "water")
    assert low["values"]["duty"] == pytest.approx(heat, rel=1e-3)


@pytest.mark.thorough
def test_a_limit_beyond_the_arrangement_is_not_blamed_on_the_range_of_area():
    model = Exchanger(**PLAIN, arrangement="shell-and-tube", area=jf.Free(1.0, np.array([2000.0, 2000.0, 5.0])))
    limits = {"hot_outlet_temperature": jf.Limit(max=np.array([325.0, 300.0, 325.0]))}
    enough, beyond, narrow = jf.solve(model, minimize="area", limits=limits).cases()
    ntu = ht.NTU_from_effectiveness(38.15 / 75, 16760 / 20900, "S&T", n_shell_tube=1)
    assert enough.values["area"] == pytest.approx(ntu * 16760 / 850, rel=1e-7)
    assert beyond.status == narrow.status == jf.Status.INFEASIBLE
    assert "Use more shells" in beyond.message
    assert "widen" not in beyond.message
    assert "widen the range of area" in narrow.message


def test_inner_pinch_is_infeasible_though_both_ends_are_clear():
    model = Exchanger(**VAPOUR, hot_outlet_quality=0.0, cold_outlet_temperature=np.array([393.15, 363.15]))
    pinched, clear = jf.solve(model).cases(units={"pinch_temperature": "degC"})
    assert pinched.status == jf.Status.INFEASIBLE
    assert "hot less cold is -4 K where the hot one is at 100 degC" in pinched.message
    # The water reaches 100 °C with 375 kW, and the superheat adds 100 kW.
    assert "pinch at a duty of 475 kW" in pinched.message
    assert clear.values["area"] == pytest.approx(200 / ht.LMTD(150, 100, 80, 90) + 800 / ht.LMTD(100, 100, 40, 80))


def test_rating_by_zones_undoes_sizing_and_stops_at_the_pinch():
    # To full condensation; to half; into the subcooled liquid; and with an endless area.
    areas = [
        200 / ht.LMTD(150, 100, 80, 90) + 800 / ht.LMTD(100, 100, 40, 80),
        200 / ht.LMTD(150, 100, 60, 70) + 400 / ht.LMTD(100, 100, 40, 60),
        200 / ht.LMTD(150, 100, 88, 98) + 800 / ht.LMTD(100, 100, 48, 88) + 160 / ht.LMTD(100, 80, 40, 48),
        1e5,
    ]
    model = Exchanger(**VAPOUR, hot_heat_capacity=4000.0, cold_mass_flow=2.5, area=np.array(areas))
    duty, quality = outputs(model, "duty", "hot_outlet_quality")
    assert_allclose(duty, [5e5, 3e5, 5.8e5, 7e5], rtol=1e-8)
    assert_allclose(quality, [0, 0.5, 0, 0], atol=1e-8)


def test_condenser_study_matches_zones_from_coolprop():
    def enthalpy(*state):
        return 0.5 * PropsSI("H", *state, "P", 2e5, "water")

    heats = -np.diff([enthalpy("T", 453.15), enthalpy("Q", 1), enthalpy("Q", 0), enthalpy("T", 363.15)])
    hot = [180, *[PropsSI("T", "Q", 0, "P", 2e5, "water") - 273.15] * 2, 90]
    cold = 85 - 45 * np.cumsum([0, *heats]) / heats.sum()
    means = [ht.LMTD(hot[i], hot[i + 1], cold[i + 1], cold[i]) for i in range(3)]
    values = jaxflow("solve", STUDIES / "exchanger-condenser.toml", "--json").json["values"]
    assert values["duty"] == pytest.approx(heats.sum(), rel=1e-3)
    assert values["area"] == pytest.approx(np.sum(heats / means / [80, 2000, 900]), rel=5e-3)


def test_heating_steam_flow_follows_the_duty_in_any_arrangement():
    steam = {"hot_fluid": "steam", "hot_pressure": "3 bar", "hot_inlet_quality": 1.0, "hot_outlet_quality": 0.0}
    model = Exchanger(**steam, **COLD, arrangement="shell-and-tube", overall_coefficient=2000.0, area=8.0)
    duty, flow = outputs(model, "duty", "hot_mass_flow")
    saturation, vapour, liquid = (
        PropsSI(name, "Q", q, "P", 3e5, "water") for name, q in [("T", 0), ("H", 1), ("H", 0)]
    )
    assert duty == pytest.approx(20900 * (saturation - 288.15) * -np.expm1(-16000 / 20900), rel=1e-4)
    assert flow == pytest.approx(float(duty) / (vapour - liquid), rel=1e-3)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            "overall_coefficient",
            'duty = "1 MW"\nhot_outlet_temperature = "40 degC"\noverall_coefficient',
            "fixed twice",
        ),
        ('hot_mass_flow = "4 kg/s"', "", "hot_mass_flow is missing"),
        ('hot_mass_flow = "4 kg/s"', 'hot_outlet_temperature = "40 degC"', "nothing fixes the duty"),
        ("area = {", "# {", "area is missing"),
        ('cold_heat_capacity = "4.18 kJ/(kg*K)"', "", "cold_heat_capacity is missing; give it, or cold_fluid"),
        ("cold_mass_flow", 'cold_fluid = "water"\ncold_mass_flow', "give only one"),
        ('"counterflow"', '"counter flo"', "did you mean 'counterflow'"),
        ('"counterflow"', '"bayonet-parallel"', "bayonet_side must be given"),
        ("exchanger_cost", 'cost_curve = "towler u-tube"\nexchanger_cost', "keep one"),
        ("exchanger_cost", 'hot_latent_heat = "2 MJ/kg"\nexchanger_cost', "hot_saturation_temperature is missing"),
    ],
)
def test_faulty_design_is_refused_with_a_remedy(tmp_path, old, new, words):
    run = jaxflow("solve", edited(tmp_path, old, new, "exchanger.toml"))
    assert (run.code, run.out) == (2, "")
    assert words in run.err


def test_a_cost_curve_in_dollars_does_not_mix_with_euros():
    priced = PLAIN | {"area": 50.0, "cost_curve": "towler u-tube", "heat_price": "0.02 EUR/kWh"}
    with pytest.raises(jf.InputError, match=r"is in USD.*exchange_rate"):
        Exchanger(**priced)
    (cost,) = outputs(Exchanger(**priced, exchange_rate=0.9), "capital_cost")
    assert cost == pytest.approx(0.9 * 3.5 * (28000 + 54 * 50**1.2) * 800 / 532.9)
