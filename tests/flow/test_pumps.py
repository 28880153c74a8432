"""Worked examples, peers and impossible input for the pump functions."""

import fluids
import jax
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import PchipInterpolator

from jaxflow import costs, flow
from jaxflow.flow import PumpCurve

G = 9.80665
PUMP = PumpCurve(40.0, 0.0, -1000.0)

# Liu and Li, table 2.10: three flows [m³/h], heads [m], shaft powers [kW] and efficiencies [%] of nine sewage pumps.
CATALOGUE = np.array(
    [
        [[36, 60, 72], [11.6, 9.5, 8.5], [2.1, 2.5, 2.72], [54, 62, 61.5]],
        [[43, 90, 108], [34, 26, 24], [7.8, 11, 12.5], [51, 58, 56]],
        [[43, 90, 108], [48.5, 43, 39], [11.5, 17, 19.2], [49, 62, 60]],
        [[72, 100, 120], [12, 11, 10.5], [4, 4.7, 5.5], [59, 64, 62]],
        [[108, 160, 180], [27.5, 25.5, 24.5], [13.5, 18, 19.5], [60, 62, 61.5]],
        [[200, 300, 400], [16, 14, 12], [13.5, 17, 20], [65, 67, 65]],
        [[250, 350, 450], [30, 27, 23], [34, 42, 47], [60, 61, 60]],
        [[350, 500, 650], [15.5, 13, 9.5], [23, 29, 33], [64, 61, 51]],
        [[400, 550, 700], [27.5, 25, 21], [50, 59.5, 69], [60, 63, 58]],
    ]
)


def computed(function):
    """The result of a function of no arguments, compiled as one program."""
    return jax.device_get(jax.jit(function)())


def test_head_and_efficiency_from_a_pump_test():
    @computed
    def found():  # Liu and Li, example 2.22
        inlet, outlet = flow.pipe_velocity(flow=0.015, diameter=np.array([0.075, 0.05]))
        head = flow.pump_head_from_gauges(
            pressure_rise=210e3 + 18.9e3, density=1000.0, inlet_velocity=inlet, outlet_velocity=outlet, rise=0.6
        )
        duty = {"flow": 0.015, "head": head, "density": 1000.0}
        shaft = flow.pump_power(**duty, efficiency=0.63284422)
        drawn = flow.pump_power(**duty, efficiency=0.63284422, motor_efficiency=0.9)
        return head, flow.pump_efficiency_from_power(**duty, power=6120.0), shaft, drawn

    assert_allclose(found, [26.329118, 0.63284422, 6120, 6800], rtol=1e-7)


def test_system_curve_between_open_tanks():
    @computed
    def found():  # Liu and Li, example 2.23, whose printed 75 % contradicts its own flow, head and power
        k = flow.system_coefficient(diameter=0.14, length=180.0, friction_factor=0.02)
        heads = flow.system_head(flow=np.array([0.016, 0.032, 0.0228]), rise=15.0, density=1e3, system_coefficient=k)
        return k, *heads, flow.pump_efficiency_from_power(flow=0.0228, head=heads[2], density=1e3, power=7e3)

    assert_allclose(found, [5532.6333, 16.416354, 20.665417, 17.876084, 0.5709918], rtol=1e-7)


def test_highest_installation_for_warm_water_at_altitude():
    @computed
    def found():  # Liu and Li, example 2.24
        site, speed = {"pressure": 91790.244, "vapour_pressure": 7377.0, "density": 992.2}, np.sqrt(G)
        vacuum = flow.corrected_suction_vacuum(rated_vacuum=7.0, **site)
        return vacuum, flow.suction_lift_from_vacuum(
            suction_vacuum=vacuum, velocity=speed, head_loss=0.8, npsh_margin=0.0
        )

    assert_allclose(found, [5.8937264, 4.5937264], rtol=1e-7)


def test_vacuum_and_npsh_ratings_allow_the_same_lift():
    @computed
    def found():
        water, line = {"vapour_pressure": 240 * G, "density": 1000.0}, {"head_loss": 0.8, "npsh_margin": 0.5}
        required = flow.npsh_from_suction_vacuum(rated_vacuum=7.0, velocity=np.sqrt(G))
        lift = flow.suction_lift_from_npsh(pressure=1e4 * G, npsh_required=required, **water, **line)
        at_surface = flow.npsh_available(pressure=1e4 * G, suction_lift=lift, head_loss=0.8, **water)
        at_gauge = flow.npsh_available(pressure=3500 * G, velocity=np.sqrt(G), **water)
        by_vacuum = flow.suction_lift_from_vacuum(suction_vacuum=7.0, velocity=np.sqrt(G), **line)
        return required, lift, by_vacuum, at_surface, at_gauge

    assert_allclose(found, [3.26, 5.2, 5.2, 3.76, 3.76], rtol=1e-13)


def test_atmosphere_matches_the_table_and_fluids():
    heights = np.array([0, 500, 1000, 1500, 2000, 2500, -400, 10_900.0])
    found = computed(lambda: flow.atmospheric_pressure(heights))
    assert_allclose(found[:6] / (1000 * G), [10.33, 9.74, 9.16, 8.64, 8.15, 7.62], atol=0.05)
    geometric = heights / (1 - heights / 6_356_766)
    assert_allclose(found, [fluids.ATMOSPHERE_1976(z).P for z in geometric], rtol=3e-6)


def test_a_catalogue_pump_alone_paired_and_slowed():
    @computed
    def found():
        head = flow.fit_pump_curve(flow=CATALOGUE[6, 0] / 3600, value=CATALOGUE[6, 1])
        sets = flow.scale_pump_curve(head, pumps_in_parallel=np.array([1, 2, 1]), pumps_in_series=np.array([1, 1, 2]))
        flows = flow.pump_operating_flow(sets, static_head=15.0, system_coefficient=1200.0, branch="stable")
        return *flows, flow.pump_speed_ratio_from_head(head, flow=0.08, head=15 + 1200 * 0.08**2)

    assert_allclose(found, [0.099034845, 0.11535873, 0.14329289, 0.89993207], rtol=1e-7)


def test_catalogue_efficiencies_follow_from_head_and_power():
    flows, heads, powers, efficiencies = CATALOGUE.swapaxes(0, 1)
    found = computed(lambda: flow.pump_efficiency_from_power(flow=flows / 3600, head=heads, density=1, power=powers))
    assert_allclose(100 * found, efficiencies, atol=1.2)


@pytest.mark.parametrize("powers", [(0, 1, 2), (0, 2), (1, 2), (0, 1)])
def test_fits_match_numpy(powers):
    random = np.random.default_rng(1)
    flows, values = random.uniform(0.2, 1, (50, 6)) * np.logspace(-6, 2, 50)[:, None], random.uniform(1, 50, (50, 6))
    found = np.array(computed(lambda: flow.fit_pump_curve(flow=flows, value=values, powers=powers))).T
    expected = [np.polynomial.polynomial.polyfit(q, y, list(powers)) for q, y in zip(flows, values, strict=True)]
    assert_allclose(found[:, : powers[-1] + 1], expected, rtol=1e-9)


def test_interpolation_matches_scipy():
    random = np.random.default_rng(2)
    points, values = np.cumsum(random.uniform(0.1, 1, (200, 5)), axis=1), random.integers(0, 9, (200, 5)) * 1.0
    at = np.linspace(points[:, 0], points[:, -1], 21)
    found = computed(lambda: flow.interpolate_pump_curve(flow=at, flow_points=points, value_points=values))
    expected = [PchipInterpolator(q, y)(x) for q, y, x in zip(points, values, at.T, strict=True)]
    assert_allclose(found.T, expected, atol=1e-13)


def test_closed_forms():
    @computed
    def pairs():
        piston = {
            "diameter": 0.2,
            "stroke": 0.3,
            "revolutions_per_second": 2.0,
            "volumetric_efficiency": 0.9,
            "rod_diameter": 0.1,
        }
        cut = flow.scale_pump_curve(PumpCurve(40.0, 30.0, -1000.0), speed_ratio=0.9, trim_ratio=0.8)
        return [
            (flow.pump_affinity(speed_ratio=2.0, trim_ratio=0.75), (1.5, 2.25, 3.375)),
            (flow.similar_pump_affinity(speed_ratio=2.0, size_ratio=3.0), (54, 36, 1944)),
            (cut(0.072), 33 * 0.72**2),
            (flow.series_pump_curve(PumpCurve(np.array([40, 25]), np.array([1, 2]), -1e3)), (65, 3, -2000)),
            (PumpCurve(0.0, 16.0, -80.0).peak_flow, 0.1),
            (PumpCurve(40.0, -200.0, np.array([0.0, 160.0, 500.0])).run_out_flow, (0.2, 0.25, 0.2)),
            (flow.piston_pump_flow(**piston), 0.0054 * np.pi),
            (flow.piston_pump_flow(**piston, double_acting=True), 0.00945 * np.pi),
            (flow.throttle_loss_coefficient(excess_head=5.0, velocity=2.0), fluids.K_from_f(1, 5 * 2 * G / 4, 1)),
            (flow.compressor_volumetric_efficiency(clearance=0.1, pressure_ratio=8.0, polytropic_exponent=1.5), 0.7),
            (flow.pumping_power(flow=0.5, pressure_rise=60e3), 30e3),  # a fan, or a Roots blower
        ]

    for found, expected in pairs:
        assert_allclose(found, expected, rtol=1e-13)


def test_series_and_parallel_deliver_alike_at_the_crossover():
    @computed
    def found():
        static = np.array([0.0, 20.0, 34.0])
        k = flow.series_parallel_crossover(PUMP, static_head=static) * np.array([[0.9], [1], [1.1]])
        pairs = flow.scale_pump_curve(PUMP, pumps_in_parallel=2), flow.scale_pump_curve(PUMP, pumps_in_series=2)
        return [flow.pump_operating_flow(p, static_head=static, system_coefficient=k, branch="stable") for p in pairs]

    gain = found[0] / found[1] - 1
    assert (np.sign(gain.round(13)).T == [1, 0, -1]).all()


def test_with_no_static_head_a_drive_saves_as_the_cube_of_the_flow():
    flows, hours = np.array([0.1, 0.08, 0.05]), np.array([1000.0, 4000.0, 3000.0])

    @computed
    def yearly():
        efficiency, needed = PumpCurve(0.0, 16.0, -80.0), 3000 * flows**2
        speed = flow.pump_speed_ratio_from_head(PUMP, flow=flows, head=needed)
        slowed = flow.pump_power(flow=flows, head=needed, density=1e3, efficiency=efficiency(flows / speed))
        return costs.annual_energy_cost(power=slowed, price=0.1 / 3.6e6, operating_hours=hours).sum()

    assert yearly == pytest.approx(0.1 * (G * 0.1 * 30 / 0.8) * hours @ (flows / 0.1) ** 3, rel=1e-13)


def test_impossible_input_is_nan():
    @computed
    def found():
        water, three = {"pressure": 1e5, "vapour_pressure": 2e3, "density": 1e3}, np.array([0.0, 1.0, 2.0])
        duty = {"flow": 0.1, "head": 10.0, "density": 1e3}
        return [
            flow.fit_pump_curve(flow=np.array([[0.1, 0.3, 0.3], [-0.1, 0.1, 0.2]]), value=three).linear,
            flow.interpolate_pump_curve(flow=np.array([-0.1, 2.1]), flow_points=three, value_points=three),
            flow.interpolate_pump_curve(flow=0.5, flow_points=three[[0, 2, 1]], value_points=three),
            PumpCurve(np.array([40.0, -1.0]), 1.0, np.array([1.0, -1.0])).run_out_flow,
            PumpCurve(1.0, 1.0, 1.0).peak_flow,
            flow.pump_affinity(speed_ratio=-1.0, trim_ratio=-1.0).head,
            flow.scale_pump_curve(PUMP, pumps_in_parallel=0.5)(0.01),
            flow.system_coefficient(diameter=0.1, length=-1.0, friction_factor=0.02),
            flow.pump_operating_flow(PUMP, static_head=np.array([41.0, -1.0]), branch="stable"),
            flow.pump_operating_flow(PUMP, static_head=10.0, system_coefficient=-1.0, branch="stable"),
            flow.pump_speed_ratio_from_head(PumpCurve(40.0, -200.0, 500.0), flow=0.1, head=np.array([-1.0, 4.5])),
            flow.throttle_loss_coefficient(excess_head=-1.0, velocity=1.0),
            flow.series_parallel_crossover(PumpCurve(40.0, 1.0, -1e3), static_head=1.0),
            flow.pump_power(**duty, efficiency=np.array([0, 70, 0.7]), motor_efficiency=np.array([1, 1, 90])),
            flow.pump_efficiency_from_power(**duty, power=np.array([9e3, -9e3])),
            flow.piston_pump_flow(diameter=0.1, stroke=0.1, revolutions_per_second=1.0, rod_diameter=0.1),
            flow.compressor_volumetric_efficiency(
                clearance=0.1, pressure_ratio=np.array([0.9, 12]), polytropic_exponent=1.0
            ),
            flow.atmospheric_pressure(12e3),
            flow.npsh_available(**water | {"pressure": -2e4}),
            flow.suction_lift_from_npsh(**water, npsh_required=-1.0, head_loss=0.0, npsh_margin=0.0),
            flow.suction_lift_from_vacuum(suction_vacuum=5.0, velocity=1.0, head_loss=-1.0, npsh_margin=0.0),
            flow.corrected_suction_vacuum(rated_vacuum=9.9, **water),
        ]

    assert [place for place, values in enumerate(found) if not np.isnan(values).all()] == []


def test_a_wrong_option_is_named():
    with pytest.raises(ValueError, match="'stable', 'unstable' or 'from rest'"):
        flow.pump_operating_flow(PUMP, static_head=1.0, branch="upper")
    with pytest.raises(ValueError, match="some of 0, 1 and 2"):
        flow.fit_pump_curve(flow=1.0, value=1.0, powers=(0, 3))
