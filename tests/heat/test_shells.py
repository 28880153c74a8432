"""Tube bundles and the shell side, against worked examples and ht."""

import re
import runpy

import ht
import jax
import numpy as np
import pytest
from numpy.testing import assert_allclose

from jaxflow import flow, heat, standards
from tests.commands import STUDIES
from tests.samples.bundles import BAFFLED, OIL

LAYOUTS = {"triangular": 30, "rotated square": 45, "square": 90}


@jax.jit
def kerosene_cooler():
    """Kern's example 7.3."""
    oil = {
        "mass_flow": 5.51871,
        "density": 730.0,
        "viscosity": 4e-4,
        "heat_capacity": 2470.21,
        "conductivity": 0.132401,
    }
    sizes = {"shell_diameter": 0.53975, "tube_diameter": 0.0254, "pitch": 0.03175, "baffle_spacing": 0.127}
    shell = heat.kern_shell_side("square", **oil, **sizes, tube_length=4.8768, viscosity_ratio=0.4 / 0.56)
    tubes = {"density": 830.0, "inner_diameter": 0.020574, "tube_passes": 4}
    speed = heat.tube_side_velocity(mass_flow=18.7737, tube_count=158, **tubes)
    reynolds = flow.reynolds_number(velocity=speed, diameter=0.020574, density=830.0, viscosity=0.0036)
    friction = heat.commercial_tube_friction_factor(reynolds) * heat.sieder_tate_friction_ratio(
        reynolds=reynolds, viscosity_ratio=2.4
    )
    inside = heat.sieder_tate_nusselt(reynolds=reynolds, prandtl=2051.53 * 0.0036 / 0.133267, viscosity_ratio=2.4)
    inside *= 0.133267 / 0.020574
    return [
        shell.crossflow_area,
        heat.kern_equivalent_diameter("square", tube_diameter=0.0254, pitch=0.03175),
        shell.reynolds,
        shell.film_coefficient,
        shell.pressure_drop,
        reynolds,
        inside,
        heat.tube_side_pressure_drop(friction_factor=friction, velocity=speed, tube_length=4.8768, **tubes),
        1 / (1 / shell.film_coefficient + 0.0254 / 0.020574 / inside),
        heat.bundle_area(tube_diameter=0.0254, tube_length=4.8768, tube_count=158),
    ]


def test_kerns_kerosene_cooler():
    shell = [0.01370965, 0.0251316944, 25291.4067, 933.50521, 24866.7106]
    assert_allclose(kerosene_cooler(), [*shell, 8170.3688, 1016.27163, 58961.5825, 437.439118, 61.4859123], rtol=1e-4)


def test_kerns_benzene_heater():
    """His example 6.1."""
    ring = {"outer_diameter": 0.052578, "inner_diameter": 0.0420624}
    heated = heat.annulus_heated_diameter(**ring)
    reynolds = 0.796746 / flow.annulus_area(**ring) * heated / 0.00041
    outside = heat.sieder_tate_nusselt(reynolds=reynolds, prandtl=1842.19 * 0.00041 / 0.147112) * 0.147112 / heated
    pipe = {"reynolds": 4 * 1.2373 / (np.pi * 0.035052 * 5e-4), "prandtl": 1779.39 * 5e-4 / 0.157497}
    inside = heat.sieder_tate_nusselt(**pipe) * 0.157497 / 0.035052
    clean = 1 / (1 / outside + 1.2 / inside)
    mean = heat.log_mean_temperature_difference(344.261 - 322.039, 310.928 - 299.817)
    area = 1.2373 * 1779.39 * (322.039 - 299.817) / mean * (1 / clean + 0.00035222)
    expected = [58823.6684, 1894.35062, 1983.99875, 882.827223, 4.53222883]
    assert_allclose([reynolds, outside, inside, clean, area], expected, rtol=1e-4)
    # In turbulent flow the annulus scales Gnielinski's equation as the heated diameter scales Sieder and Tate's.
    hydraulic = {"reynolds": reynolds * 0.0105156 / heated, "prandtl": 1842.19 * 0.00041 / 0.147112}
    gnielinski = ht.turbulent_Gnielinski(*hydraulic.values(), (1.82 * np.log10(hydraulic["reynolds"]) - 1.64) ** -2)
    scale = 1894.35062 * 0.0105156 / 0.147112 / ht.turbulent_Sieder_Tate(*hydraulic.values())
    assert_allclose(heat.annulus_nusselt(**hydraulic, length=1e12, **ring), scale * gnielinski, rtol=1e-4)


def test_shah_and_sekulics_oil_cooler():
    """Their examples 8.3 and 9.4."""

    @jax.jit
    def figures():
        shell = heat.baffled_shell("rotated square", **BAFFLED)
        side = heat.bell_delaware_shell_side("rotated square", shell, **OIL)
        areas = [
            shell.crossflow_area,
            shell.window_area,
            shell.bypass_area,
            shell.shell_leak_area,
            shell.tube_leak_area,
        ]
        factors = heat.bell_delaware_corrections(shell, reynolds=side.reynolds)
        return [*areas, shell.crossflow_tube_fraction, side.reynolds, *factors, *side[:2]]

    areas = [0.0327831135, 0.0130750013, 0.009486, 0.00102743823, 0.00203674681]
    factors = [1.01856906, 0.868493309, 0.865716509, 0.98873589, 1, 0.651366755, 0.652577461, 1.5803335]
    assert_allclose(figures(), [*areas, 0.650790361, 325.669817, *factors, 730.935879, 105938.169], rtol=1e-4)


@pytest.mark.parametrize("reynolds", [15.0, 60.0, 5000.0])
def test_bell_delaware_corrections_match_ht(reynolds):
    shell = jax.tree.map(float, heat.baffled_shell("rotated square", **BAFFLED))
    laminar, rows = reynolds < 100, 15 * (shell.crossflow_rows + shell.window_rows)
    expected = [
        ht.baffle_correction_Bell(shell.crossflow_tube_fraction, method="HEDH"),
        ht.baffle_leakage_Bell(shell.shell_leak_area, shell.tube_leak_area, shell.crossflow_area, method="HEDH"),
        ht.bundle_bypassing_Bell(shell.bypass_area / shell.crossflow_area, 1, shell.crossflow_rows, laminar, "HEDH"),
        ht.unequal_baffle_spacing_Bell(14, 0.279, 0.318, 0.318, laminar),
        ht.laminar_correction_Bell(reynolds, rows),
    ]
    assert_allclose(heat.bell_delaware_corrections(shell, reynolds=reynolds)[:5], expected, rtol=1e-9)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_ideal_bank_has_no_step_and_its_film_coefficient_rises_with_flow(layout):
    reynolds = np.geomspace(1, 1e5, 2000)
    j, f = jax.jit(lambda x: heat.ideal_bank_factors(layout, reynolds=x, pitch_ratio=1.25))(reynolds)
    assert np.abs(np.diff(np.log([j, f]))).max() < 0.01  # a plain step would be up to 0.05
    assert (np.diff(j * reynolds) > 0).all()
    assert (np.diff(f * reynolds**2) > 0).all()


def test_kern_pressure_drop_follows_his_chart():
    flows = np.array([0.2, 1.0, 5.0, 20.0])
    water = {"density": 995.0, "viscosity": 8e-4, "heat_capacity": 4180.0, "conductivity": 0.6}
    sizes = {"shell_diameter": 0.584, "tube_diameter": 0.019, "pitch": 0.0254, "baffle_spacing": 0.1524}
    ours = jax.jit(lambda m: heat.kern_shell_side("square", mass_flow=m, **water, **sizes, tube_length=23 * 0.1524))
    chart = [ht.dP_Kern(m, 995.0, 8e-4, 0.584, 0.1524, 0.0254, 0.019, 22) for m in flows[1:]]
    assert_allclose(ours(flows[1:]).pressure_drop, chart, rtol=0.1)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_standard_bundles_hold_the_tubes_promised(layout):
    shells, tubes, ratios, passes = np.meshgrid(
        list(standards.SHELL_DIAMETERS.values())[:22], [0.015875, 0.01905, 0.0254], [1.25, 1.33], [1, 2, 4, 6, 8]
    )
    bundles = shells - standards.bundle_clearance("fixed tubesheet", shell_diameter=shells)
    ours = jax.jit(
        lambda: heat.bundle_tube_count(
            layout, bundle_diameter=bundles, tube_diameter=tubes, pitch=ratios * tubes, tube_passes=passes
        )
    )
    ours = np.floor(np.nan_to_num(ours()) / passes) * passes
    exact = np.vectorize(ht.Ntubes_Phadkeb)(bundles, tubes, ratios * tubes, passes, LAYOUTS[layout])
    assert (ours <= exact).all()
    assert (ours > 0.88 * exact)[exact > 1000].all()


def test_standard_clearances_and_spans_match_ht():
    shells = np.array(list(standards.SHELL_DIAMETERS.values()))
    expected = [ht.hx.shell_clearance(DShell=shell) for shell in shells]
    assert_allclose(standards.baffle_clearance(shell_diameter=shells), expected)
    tubes = np.array(sorted({tube.outer_diameter for tube in standards.EXCHANGER_TUBES}))
    assert_allclose(
        standards.longest_tube_span(tube_diameter=tubes), [ht.L_unsupported_max(d * 1.01) for d in tubes], rtol=1e-3
    )
    for span in (0.5, 1.2):
        holes = [ht.hx.D_baffle_holes(d, span) - d for d in tubes]
        assert_allclose(standards.tube_hole_clearance(tube_diameter=tubes, unsupported_span=span), holes)


def test_laminar_annulus_tends_to_a_slit_and_turbulent_one_to_a_pipe():
    ring = {"outer_diameter": 0.1, "inner_diameter": 0.0999, "roughness": 0.0}
    found = flow.annulus_friction_factor(reynolds=np.array([100.0, 1e5]), **ring)
    assert_allclose(found, [0.96, 0.0179898], rtol=1e-5)


def test_impossible_bundles_are_nan():
    assert np.isnan(
        heat.bundle_tube_count("square", bundle_diameter=0.5, tube_diameter=0.02, pitch=0.025, tube_passes=3)
    )
    assert np.isnan(heat.bundle_tube_count("square", bundle_diameter=0.03, tube_diameter=0.02, pitch=0.025))
    assert np.isnan(heat.baffled_shell("square", **BAFFLED | {"tube_count": 2000.0})).all()


def test_zones_add_up_and_find_the_inner_pinch():
    hot = {"hot_duties": np.array([1e5, 4e5, 0.0]), "hot_temperatures": np.array([423.15, 373.15, 373.15, 373.15])}
    cold = {"cold_duties": np.array([5e5]), "cold_temperatures": np.array([[313.15, 363.15], [313.15, 393.15]])}

    def zones(arrangement):
        return jax.jit(
            lambda: heat.exchanger_zones(
                arrangement, **hot, **cold, overall_coefficient=np.array([[50.0], [900.0], [1.0]])
            )
        )()

    def area(first, second):
        return 1e5 / (50 * ht.LMTD(*first)) + 4e5 / (900 * ht.LMTD(*second))

    against, along, stirred = map(zones, ("counterflow", "parallel", "second-stirred"))
    assert_allclose(against.area, [area((150, 100, 80, 90), (100, 100, 40, 80)), np.nan])
    assert_allclose(against.approach, [20, -4])
    assert_allclose(against.pinch_temperature, 373.15)
    assert_allclose(along.area[0], area((150, 100, 40, 50, False), (100, 100, 50, 90, False)))
    assert_allclose(stirred.area[0], 1e5 / (50 * ht.LMTD(150, 100, 90, 90)) + 4e5 / (900 * 10))


@pytest.fixture(scope="module")
def benchmark():
    return runpy.run_path(str(STUDIES / "shell_and_tube_benchmark.py"))


@pytest.mark.thorough
def test_cost_benchmark_reaches_both_true_optima_from_its_bounds(benchmark, capsys):
    benchmark["main"]()
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].startswith("methanol: optimal, total cost 53,995.6 EUR")
    assert lines[1].startswith("kerosene: optimal, total cost 27,282.6 EUR")
    sizes = [[float(size) for size in re.findall(r"([\d.]+) m", line)] for line in lines]
    assert_allclose(sizes, [[0.5, 0.8321821, 0.015, 3.058246], [0.1407275, 0.62351, 0.0195047, 3.511833]], rtol=1e-3)


def test_cost_benchmark_rates_the_published_designs(benchmark):
    rate = jax.jit(lambda model: model())
    printed = {  # shell, tube, spacing, count and length; then cost, share of the duty, and both drops
        ("methanol", 0.894, 0.02, 0.356, 918.0, 4.83): (64452.9546, 1.1066286, 6166.0917, 35848.6598),
        ("methanol", 0.83, 0.016, 0.5, 1567.0, 3.379): (55858.4598, 1.03294504, 4972.98606, 13114.4172),
        ("kerosene", 0.539, 0.025, 0.127, 158.0, 4.88): (27798.6738, 0.852489203, 55556.6759, 25252.5864),
        ("kerosene", 0.63, 0.02, 0.12, 391.0, 2.153): (20724.0375, 0.618221928, 17382.9369, 14823.871),
    }
    details = [  # the three coefficients, the area and the two costs
        (3883.38304, 1825.7191, 689.838967, 278.592667, 51506.8265, 2106.92272),
        (3783.26882, 1744.41634, 674.008983, 266.150351, 49735.0182, 996.561926),
        (949.62694, 974.437274, 269.176127, 60.55734, 18849.4264, 1456.44881),
        (589.157151, 1020.09889, 223.49005, 52.893299, 17592.4511, 509.65126),
    ]
    resized = {  # cost, count, length and area
        ("methanol", 0.83, 0.016, 0.5): (54553.7829, 1517.44128, 3.35897116, 256.20525),
        ("kerosene", 0.63, 0.02, 0.12): (27374.4541, 388.448877, 3.5099632, 85.667541),
    }
    for cases, names in [
        (printed, ("total_cost", "share_of_duty", "tube_pressure_drop", "shell_pressure_drop")),
        (
            dict(zip(printed, details, strict=True)),
            ("tube_coefficient", "shell_coefficient", "overall_coefficient", "area", "capital_cost", "operating_cost"),
        ),
        (resized, ("total_cost", "tube_count", "tube_length", "area")),
    ]:
        for (problem, *sizes), expected in cases.items():
            outputs = rate(benchmark["Benchmark"](*benchmark["PROBLEMS"][problem], *sizes))
            assert_allclose([outputs[name] for name in names], expected, rtol=1e-4)
