"""Worked examples, closed forms and impossible inputs of open channels and weirs."""

import fluids
import jax
import jax.numpy as jnp
import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

from jaxflow import InputError
from jaxflow import flow as fl
from jaxflow.flow import CircularSection, ParabolicSection, TrapezoidalSection
from tests.flow import channel_reference as ref

G = ref.G
CANAL = TrapezoidalSection(bottom_width=4.5, side_slope=1.5)
FLUME = TrapezoidalSection(bottom_width=2.0)


def evaluated(function, *arguments):
    """Compiled as one program."""
    return np.array(jax.jit(function)(*arguments))


def assert_pairs(pairs, rtol):
    found, expected = evaluated(lambda: jnp.array(pairs())).T
    assert_allclose(found, expected, rtol=rtol)


def geometry(section, depth):
    return [f(depth) for f in (section.area, section.wetted_perimeter, section.surface_width, section.first_moment)]


def test_worked_examples_of_liu_and_li():
    def pairs():
        canal, sewer = TrapezoidalSection(bottom_width=3.0, side_slope=1.5), CircularSection(0.8)
        radius = sewer.hydraulic_radius(0.564)
        chezy = fl.chezy_from_manning(manning_n=0.012, hydraulic_radius=radius)
        flow = fl.manning_flow(canal, depth=2.84, slope=1 / 6000, manning_n=0.01)
        return [
            (fl.manning_n_from_flow(TrapezoidalSection(bottom_width=1), flow=1, depth=0.5, slope=0.005), 0.014030776),
            (canal.area(2.84), 20.6184),
            (canal.wetted_perimeter(2.84), 13.239766),
            (flow, 35.762602),
            (flow / canal.area(2.84), 1.7344994),
            (sewer.area(0.564), 0.37875287),
            (sewer.wetted_perimeter(0.564), 1.5946003),
            (chezy, 65.579702),
            (fl.chezy_velocity(chezy_coefficient=chezy, hydraulic_radius=radius, slope=0.003), 1.7505806),
            (fl.manning_flow(sewer, depth=0.564, slope=0.003, manning_n=0.012), 0.66303743),
            (fl.sewer_diameter(flow=0.66303743, filling=0.705, slope=0.003, manning_n=0.012), 0.8),
            (fl.self_cleansing_slope(velocity=1.7505806, diameter=0.8, filling=0.705, manning_n=0.012), 0.003),
            (fl.normal_depth(CANAL, flow=10, slope=0.0006, manning_n=0.02), 1.3245815),
            (fl.bottom_width_from_flow(flow=8, depth=1.8, side_slope=1.5, slope=0.0002, manning_n=0.033), 6.1822286),
        ]

    assert_pairs(pairs, 1e-7)


def test_manning_chezy_and_darcy_agree_with_each_other_and_with_fluids():
    def pairs():
        chezy = fl.chezy_from_manning(manning_n=0.015, hydraulic_radius=FLUME.hydraulic_radius(0.8))
        speed = fl.manning_flow(FLUME, depth=0.8, slope=0.001, manning_n=0.015) / 1.6
        return [
            (speed, 1.22777955),
            (speed, fluids.V_Manning(1.6 / 3.6, 0.001, 0.015)),
            (chezy, fluids.n_Manning_to_C_Chezy(0.015, 1.6 / 3.6)),
            (fl.friction_factor_from_chezy(chezy), 4 * 0.00578265606),
            (fl.chezy_from_friction_factor(4 * 0.00578265606), chezy),
            (fl.manning_slope(FLUME, flow=1.6 * 1.22777955, depth=0.8, manning_n=0.015), 0.001),
        ]

    assert_pairs(pairs, 1e-8)


def test_a_circle_keeps_its_digits_from_nearly_empty_to_full():
    depths = 0.7 * np.array([1e-12, 1e-6, 0.01, 0.0999, 0.1001, 0.5, 0.9, 1 - 1e-12, 1])
    with mpmath.workdps(60):
        expected = np.array([ref.circle(mpmath.mpf(h), mpmath.mpf(0.7), mpmath) for h in depths], float)
    assert_allclose(evaluated(geometry, CircularSection(0.7), depths).T, expected, rtol=2e-14)


def test_unequal_banks_and_a_parabola_match_their_outlines():
    def outline(half_width, depth):
        """A, half of P beyond the bottom, and I of one side."""
        area = mpmath.quad(half_width, [0, depth])
        bank = mpmath.quad(lambda y: mpmath.sqrt(1 + mpmath.diff(half_width, y, h=y * 1e-8) ** 2), [0, depth])
        return np.array([area, bank, half_width(depth), mpmath.quad(lambda y: (depth - y) * half_width(y), [0, depth])])

    with mpmath.workdps(25):
        uneven = outline(lambda y: 1 + 0.5 * y, 1.2) + outline(lambda y: 1 + 3 * y, 1.2) + [0, 2, 0, 0]
        bowl = 2 * outline(lambda y: mpmath.sqrt(y / 0.5), 1.2)
    section = TrapezoidalSection(bottom_width=2.0, side_slope=0.5, other_side_slope=3.0)
    assert_allclose(evaluated(geometry, section, 1.2), uneven.astype(float), rtol=1e-12)
    assert_allclose(evaluated(geometry, ParabolicSection(0.5), 1.2), bowl.astype(float), rtol=1e-12)


def test_a_dry_channel_has_no_radius_or_flow_but_has_their_slopes():
    sections = [FLUME, TrapezoidalSection(side_slope=0.75), CircularSection(1.0), ParabolicSection(0.5)]

    def dry(depth):
        flows = [fl.manning_flow(s, depth=depth, slope=0.001, manning_n=0.013) for s in sections]
        return jnp.array([[s.hydraulic_radius(depth) for s in sections], flows])

    values, slopes = evaluated(lambda depth: (dry(depth), jax.jacrev(dry)(depth)), 0.0)
    assert not values.any()
    assert_allclose(slopes, [[1, 0.3, 2 / 3, 2 / 3], [0] * 4], rtol=1e-14)


def test_landmarks_of_the_part_full_circle():
    def pairs():
        def turning_point(ratio, near):
            return near - jax.grad(ratio)(near) / jax.grad(jax.grad(ratio))(near)

        sewer = {"diameter": 1.0, "slope": 1.0, "manning_n": 1.0}
        return [
            (turning_point(fl.part_full_flow_ratio, 0.93818), 0.93818122),
            (fl.part_full_flow_ratio(0.93818122), 1.0757061),
            (turning_point(fl.part_full_velocity_ratio, 0.8128), 0.81280313),
            (fl.part_full_velocity_ratio(0.81280313), 1.1400292),
            (fl.part_full_flow_ratio(0.81962945), 1),
            (fl.part_full_velocity_ratio(0.5), 1),
            (fl.sewer_full_bore_flow(**sewer), np.pi / 4 ** (5 / 3)),
            (fl.sewer_greatest_flow(**sewer), 1.0757061 * np.pi / 4 ** (5 / 3)),
        ]

    assert_pairs(pairs, 1e-7)


def test_a_sewer_has_two_depths_above_its_full_bore_flow_and_none_above_its_peak():
    sewers = CircularSection(np.array([0.6, 1, 1, 1, 1]))
    given = {"flow": np.array([0.285, 0.79, 0.82, 0, -1]), "slope": np.array([2, 1, 1, 1, 1]) / 1e3, "manning_n": 0.013}
    assert_allclose(fl.normal_depth(sewers, **given), [0.51512024, 0.8634738, np.nan, 0, np.nan], rtol=1e-7)
    assert_allclose(fl.normal_depth(sewers, **given, branch="upper"), [0.59517841, 0.9899973, *[np.nan] * 3], rtol=1e-7)
    with pytest.raises(InputError, match="unknown branch 'deep'; choose from 'lower', 'upper'"):
        fl.normal_depth(sewers, **given, branch="deep")


def test_best_and_nearly_best_trapezoids():
    reach = {"flow": 8.0, "slope": 8e-4, "manning_n": 0.015, "side_slope": np.array([1.0, 2.0])}

    def sizes():
        near = fl.best_trapezoid(**reach, area_ratio=np.array([1.01, 1.04]))
        deep = fl.best_trapezoid(**reach, area_ratio=np.array([1.01, 1.04]), branch="deep")
        return (
            fl.best_trapezoid(**reach),
            near,
            deep,
            fl.trapezoid_from_velocity(**reach, velocity=np.array([1.2, 1.6])),
        )

    best, near, deep, slow = found = evaluated(sizes)
    assert_allclose(best[0] / best[1], [0.82842712, 0.47213595], rtol=1e-7)
    assert_allclose(near[1] / best[1], [0.82267843, 0.68271893], rtol=1e-7)
    assert_allclose(near[0] / near[1], [1.7285933, 3.5159687], rtol=1e-7)
    shapes = ref.trapezoid(found[:, 1], found[:, 0], reach["side_slope"])
    # The second deep section would need a negative bottom, and no section with those banks reaches 1.6 m/s.
    assert_allclose(ref.uniform(shapes, 8e-4, 0.015), [[8, 8], [8, 8], [8, np.nan], [8, np.nan]], rtol=1e-13)
    assert deep[1, 0] > best[1, 0] > slow[1, 0]
    assert 8 / shapes[0][3, 0] == pytest.approx(1.2)


def test_supercritical_flow_in_a_trapezoid_and_both_depths_of_a_parabola():
    def pairs():
        fast, bowl = {"flow": 10.0, "depth": 0.3}, ParabolicSection(0.5)
        energy = fl.specific_energy(CANAL, **fast)
        return [
            (fl.critical_depth(CANAL, flow=10.0), 0.73027674),
            (fl.channel_froude_number(CANAL, **fast), 4.1005948),
            (energy, 2.6120457),
            (fl.depth_from_specific_energy(CANAL, flow=10.0, specific_energy=energy, regime="subcritical"), 2.6013731),
            (fl.sequent_depth(CANAL, **fast), 1.4236922),
            (fl.momentum_function(CANAL, **fast), ref.momentum(ref.trapezoid(0.3, 4.5, 1.5), 10)),
            (fl.hydraulic_jump_head_loss(CANAL, **fast), 1.1312235),
            (fl.normal_depth(bowl, flow=3.0, slope=0.001, manning_n=0.022), 1.2983989),
            (fl.critical_depth(bowl, flow=3.0), 0.78881726),
        ]

    assert_pairs(pairs, 1e-7)


def test_rectangles_and_triangles_follow_their_closed_forms():
    critical = (9 / (4 * G)) ** (1 / 3)
    after = 0.1 * (np.sqrt(1 + 8 * 7.5**2 / (G * 0.2)) - 1)

    def pairs():
        return [
            (fl.critical_depth(FLUME, flow=3.0), critical),
            (fl.critical_depth(TrapezoidalSection(side_slope=2.0), flow=3.0), (18 / (4 * G)) ** 0.2),
            (fl.specific_energy(FLUME, flow=3.0, depth=critical), 1.5 * critical),
            (fl.channel_wave_speed(FLUME, depth=0.5), np.sqrt(G / 2)),
            (
                fl.critical_slope(FLUME, flow=3.0, manning_n=0.015),
                G * 0.015**2 * critical * (1 + 1 / critical) ** (4 / 3),
            ),
            (fl.hydraulic_jump_head_loss(FLUME, flow=3.0, depth=0.2), (after - 0.2) ** 3 / (0.8 * after)),
        ]

    assert_pairs(pairs, 1e-13)


def test_weirs_and_their_inverses():
    def pairs():
        bazin, notch = 0.065788077, 8 / 15 * 0.58 * np.tan(0.4) * np.sqrt(2 * G) * 0.2**2.5
        sharp = 0.4 * 2 * np.sqrt(2 * G) / 8
        return [
            (fl.bazin_weir_flow(head=0.12, crest_length=0.8, crest_height=0.3), bazin),
            (fl.bazin_weir_length(flow=bazin, head=0.12, crest_height=0.3), 0.8),
            (fl.numachi_notch_flow(head=0.12, channel_width=0.8, crest_height=0.3), 0.006929515),
            (fl.rectangular_weir_flow(head=0.25, crest_length=2.0), sharp),
            (fl.rectangular_weir_head(flow=sharp, crest_length=2.0), 0.25),
            (fl.rectangular_weir_length(flow=sharp, head=0.25), 2),
            (fl.v_notch_flow(head=0.2), 1.4 * 0.2**2.5),
            (fl.v_notch_flow(head=0.2, angle=0.8, discharge_coefficient=0.58), notch),
            (fl.v_notch_head(flow=notch, angle=0.8, discharge_coefficient=0.58), 0.2),
            (fl.v_notch_angle(flow=notch, head=0.2, discharge_coefficient=0.58), 0.8),
            (fl.rectangular_weir_flow(head=-0.1, crest_length=2.0), 0),
            (jax.grad(lambda h: fl.v_notch_flow(head=h))(0.0), 0),
            (fl.bazin_weir_flow(head=0.0, crest_length=0.8, crest_height=0.3), 0),
            (fl.bazin_weir_head(flow=0.0, crest_length=0.8, crest_height=0.3), 0),
        ]

    assert_pairs(pairs, 1e-7)


def test_bazin_reads_a_little_above_rehbock():
    heads = np.array([0.05, 0.2])
    found = evaluated(lambda: fl.bazin_weir_flow(head=heads, crest_length=1.0, crest_height=0.6))
    rehbock = [fluids.Q_weir_rectangular_full_Rehbock(h1=head, h2=0.6, b=1.0) for head in heads]
    assert_allclose(found / rehbock, [1.09, 1.02], atol=0.005)


def test_impossible_input_gives_nan():
    def values():
        reach, pipe = {"slope": 1e-3, "manning_n": 0.013}, CircularSection(1.0)
        slopes, ns = jnp.array([0, -1e-3, 1e-3, 1e-3]), jnp.array([0.01, 0.01, 0, -0.01])
        shapes = TrapezoidalSection(bottom_width=jnp.array([0, -1, 2.0]), side_slope=jnp.array([0, 2, -0.1]))
        return jnp.hstack(
            [
                *geometry(shapes, 1.0),
                *geometry(pipe, jnp.array([-0.1, 1.01])),
                ParabolicSection(0.0).area(1.0),
                fl.normal_depth(CANAL, flow=1.0, slope=slopes, manning_n=ns),
                fl.normal_depth(CANAL, flow=1.0, branch="upper", **reach),
                fl.normal_depth(shapes, flow=1.0, **reach),
                jax.grad(lambda flow: fl.normal_depth(pipe, flow=flow, **reach))(0.82),
                fl.critical_depth(CANAL, flow=jnp.array([-1, jnp.inf, jnp.nan])),
                fl.manning_flow(CANAL, depth=1.0, slope=slopes[1:], manning_n=ns[1:]),
                fl.manning_slope(CANAL, flow=-1.0, depth=1.0, manning_n=0.013),
                fl.channel_froude_number(CANAL, flow=1.0, depth=0.0),
                fl.hydraulic_jump_head_loss(CANAL, flow=10.0, depth=1.0),
                fl.sewer_diameter(flow=1.0, filling=jnp.array([0, 1.1]), **reach),
                *fl.best_trapezoid(flow=1.0, side_slope=1.0, area_ratio=jnp.array([0.99, -2]), **reach),
                fl.rectangular_weir_head(flow=-1.0, crest_length=1.0),
                fl.rectangular_weir_flow(head=-1.0, crest_length=-1.0),
                fl.v_notch_flow(head=0.1, angle=90.0),
                fl.numachi_notch_flow(head=0.1, channel_width=0.0, crest_height=0.3),
            ]
        )

    assert np.flatnonzero(~np.isnan(evaluated(values))).tolist() == []
