"""P, N and F of every arrangement, against textbook forms in high precision and against ht."""

import functools
import itertools

import ht
import jax
import mpmath
import numpy as np
import pytest
from mpmath import exp, mpf
from numpy.testing import assert_allclose
from scipy.optimize import brentq, minimize_scalar
from scipy.special import ive

from jaxflow import heat


def counterflow(n, r):
    k = exp(-n * (1 - r))
    return (1 - k) / (1 - r * k)


def one_shell(n, r):
    s = mpmath.sqrt(1 + r * r)
    return 2 / (1 + r + s * mpmath.coth(n * s / 2))


def unmixed(n, r):
    total, terms, tails = 0, [exp(-n), exp(-n * r)], [1, 1]
    for k in range(1, 140):
        tails = [tails[0] - terms[0], tails[1] - terms[1]]
        terms = [terms[0] * n / k, terms[1] * n * r / k]
        total += tails[0] * tails[1]
    return total / (r * n)


def in_series(unit, count):
    def whole(n, r):
        p = unit(n / count, r)
        x = ((1 - r * p) / (1 - p)) ** count
        return (x - 1) / (x - r)

    return whole


EXACT = {
    ("counterflow", 1): counterflow,
    ("parallel", 1): lambda n, r: (1 - exp(-n * (1 + r))) / (1 + r),
    ("shell-and-tube", 1): one_shell,
    ("shell-and-tube", 2): in_series(one_shell, 2),
    ("crossflow-unmixed", 1): unmixed,
    ("crossflow-first-mixed", 1): lambda n, r: 1 - exp(-(1 - exp(-r * n)) / r),
    ("crossflow-second-mixed", 1): lambda n, r: (1 - exp(-r * (1 - exp(-n)))) / r,
    ("crossflow-both-mixed", 1): lambda n, r: 1 / (1 / (1 - exp(-n)) + r / (1 - exp(-r * n)) - 1 / n),
    ("first-stirred", 1): lambda n, r: 1 / (1 + r / (1 - exp(-r * n))),
    ("second-stirred", 1): lambda n, r: 1 / (r + 1 / (1 - exp(-n))),
    ("both-stirred", 1): lambda n, r: 1 / (1 + r + 1 / n),
}
WORKED = [(1.4, 0.6), (2.0, 1.0), (0.7, 2.5)]
MODERATE = WORKED + list(itertools.product([0, 1e-9, 0.24, 1.1], [0, 1e-9, 9e-4, 1.1e-3, 1 - 1e-9, 1, 1 + 1e-9, 3]))
POINTS = [*MODERATE, (30, 0), (30, 0.5), (50, 1), (20, 2), (2000, 0.2), (2000, 5)]
NTU, RATIO = np.array([*POINTS, (-1, 1), (1, -0.1)], float).T
FEW, USUAL, ALL = (slice(n) for n in (len(WORKED), len(MODERATE), len(POINTS) - 2))
every_arrangement = pytest.mark.parametrize(("arrangement", "shells"), EXACT)


def with_slopes(function, x, y):
    return jax.vmap(jax.value_and_grad(function, (0, 1)))(x, y)


@functools.cache
def exact(arrangement, shells):
    """P and its slopes in N and R, a hair beside each point so that no 0/0 arises."""
    function = EXACT[arrangement, shells]
    rows = []
    with mpmath.workdps(150):
        hair, step = mpf(10) ** -40, mpf(10) ** -25
        for ntu, ratio in POINTS[ALL]:
            n, r = ntu + hair, ratio + hair
            p = function(n, r)
            rows.append([p, (function(n + step, r) - p) / step, (function(n, r + step) - p) / step])
    return np.array(rows, float).T


@functools.cache
def computed(arrangement, shells):
    def forward(n, r):
        return heat.effectiveness(arrangement, ntu=n, capacity_ratio=r, shells=shells)

    def inverse(p, r):
        return heat.ntu_from_effectiveness(arrangement, effectiveness=p, capacity_ratio=r, shells=shells)

    @jax.jit
    def everything(n, r, p):
        greatest = heat.greatest_effectiveness(arrangement, capacity_ratio=r, shells=shells)
        wanted = jax.numpy.concatenate([p, greatest[FEW] * 1.001])
        ratios = jax.numpy.concatenate([r[USUAL], r[FEW]])
        return {"P": with_slopes(forward, n, r), "N": with_slopes(inverse, wanted, ratios), "greatest": greatest}

    return jax.device_get(everything(NTU, RATIO, np.where(NTU[USUAL] == 0, 0, exact(arrangement, shells)[0, USUAL])))


def test_every_arrangement_has_a_reference():
    assert {name for name, _ in EXACT} == set(heat.ARRANGEMENTS)


@every_arrangement
def test_effectiveness_and_its_slopes_are_exact_through_balanced_and_isothermal_streams(arrangement, shells):
    p, slopes = computed(arrangement, shells)["P"]
    expected = exact(arrangement, shells)
    assert_allclose(p[ALL], expected[0], rtol=1e-13, atol=1e-30)
    assert_allclose(np.array(slopes)[:, ALL], expected[1:], rtol=1e-10, atol=1e-12)


@every_arrangement
def test_transfer_units_and_their_slopes_invert_the_effectiveness(arrangement, shells):
    ntu, slopes = computed(arrangement, shells)["N"]
    _, in_ntu, in_ratio = exact(arrangement, shells)[:, USUAL]
    assert_allclose(ntu[USUAL], NTU[USUAL], rtol=1e-12)
    assert_allclose(np.array(slopes)[:, USUAL], [1 / in_ntu, -in_ratio / in_ntu], rtol=1e-9, atol=1e-12)


@every_arrangement
def test_impossible_exchanger_spoils_only_its_own_case(arrangement, shells):
    result = computed(arrangement, shells)
    p, (slope, _) = result["P"]
    assert np.isnan(p).tolist() == np.isnan(slope).tolist() == [False] * len(POINTS) + [True] * 2
    assert np.isnan(result["N"][0][len(MODERATE) :]).all()


@pytest.mark.parametrize(("arrangement", "shells"), [key for key in EXACT if key[0] != "crossflow-both-mixed"])
def test_greatest_effectiveness_is_that_of_endless_area(arrangement, shells):
    function = counterflow if arrangement == "crossflow-unmixed" else EXACT[arrangement, shells]
    with mpmath.workdps(80):
        expected = [float(function(mpf(10) ** 50, r + mpf(10) ** -20)) for r in RATIO[USUAL]]
    assert_allclose(computed(arrangement, shells)["greatest"][USUAL], expected, rtol=1e-13)


def test_crossflow_with_both_streams_mixed_passes_through_a_peak():
    def shortfall(ntu, ratio):
        return -ht.temperature_effectiveness_basic(ratio, ntu, "crossflow, mixed 1&2")

    peaks = [-minimize_scalar(shortfall, bounds=(0.5, 10), args=(ratio,)).fun for ratio in RATIO[FEW]]
    assert_allclose(computed("crossflow-both-mixed", 1)["greatest"][FEW], peaks, rtol=1e-10)
    assert peaks[1] == pytest.approx(0.5645, abs=5e-5)


@pytest.mark.parametrize(
    ("arrangement", "shells", "expected"),
    [
        ("counterflow", 1, [0.6523772, 0.66666667, 0.30234578]),
        ("parallel", 1, [0.55846343, 0.49084218, 0.26105898]),
        ("shell-and-tube", 1, [0.60012382, 0.55680967, 0.27945503]),
        ("shell-and-tube", 2, [0.63824772, 0.6326385, 0.29633899]),
        ("shell-and-tube", 6, [0.65076949, 0.66259166, 0.30167052]),
        ("crossflow-unmixed", 1, [0.6209217, 0.61424724, 0.2895037]),
        ("crossflow-first-mixed", 1, [0.61215485, 0.57880725, 0.28142876]),
        ("crossflow-second-mixed", 1, [0.60612074, 0.57880725, 0.28637224]),
        ("crossflow-second-mixed", 2, [0.63935488, 0.63809981, 0.29745118]),
        ("crossflow-both-mixed", 1, [0.59922399, 0.55156125, 0.27904365]),
        ("second-stirred", 1, [0.51885767, 0.46371056, 0.22289418]),
        ("both-stirred", 1, [0.43209877, 0.4, 0.20289855]),
    ],
)
def test_effectiveness_matches_reference_figures(arrangement, shells, expected):
    if (arrangement, shells) in EXACT:
        p = computed(arrangement, shells)["P"][0][FEW]
    else:
        p = jax.jit(lambda: heat.effectiveness(arrangement, ntu=NTU[FEW], capacity_ratio=RATIO[FEW], shells=shells))()
    assert_allclose(p, expected, rtol=1e-7)


@pytest.mark.parametrize(
    ("arrangement", "subtype"),
    [
        ("counterflow", "counterflow"),
        ("parallel", "parallel"),
        ("crossflow-unmixed", "crossflow"),
        ("crossflow-first-mixed", "crossflow, mixed 1"),
        ("crossflow-second-mixed", "crossflow, mixed 2"),
        ("crossflow-both-mixed", "crossflow, mixed 1&2"),
    ],
)
def test_single_passes_agree_with_ht(arrangement, subtype):
    expected = [ht.temperature_effectiveness_basic(r, n, subtype) for n, r in WORKED]
    assert_allclose(computed(arrangement, 1)["P"][0][FEW], expected, rtol=1e-10)


def test_one_shell_agrees_with_ht_and_serves_for_four_tube_passes():
    p = computed("shell-and-tube", 1)["P"][0][FEW]
    assert_allclose(p, [ht.temperature_effectiveness_TEMA_E(r, n, Ntp=2) for n, r in WORKED], rtol=1e-13)
    assert_allclose(p, [ht.temperature_effectiveness_TEMA_E(r, n, Ntp=4) for n, r in WORKED], rtol=0.01)


def test_balanced_counterflow_has_a_slope_in_the_capacity_ratio():
    p, (_, slope) = computed("counterflow", 1)["P"]
    assert [p[1], slope[1]] == pytest.approx([2 / 3, -2 / 9], rel=1e-14)


def test_balanced_unmixed_crossflow_follows_its_bessel_form_to_large_areas():
    ntu = np.array([1.0, 100.0, 3000.0])
    p = jax.jit(lambda n: heat.effectiveness("crossflow-unmixed", ntu=n, capacity_ratio=1.0))(ntu)
    assert_allclose(p, 1 - ive(0, 2 * ntu) - ive(1, 2 * ntu), rtol=1e-12)


def test_correction_factor_agrees_with_ht_and_is_one_in_its_limits():
    rows = [(4 / 7, 1, 1), (4 / 7, 1, 2), (0.25, 2, 1), (0.6, 0.8, 3), (0.3, 2.5, 6), (0, 0.7, 2), (0.9, 0, 2)]
    p, ratio, shells = np.array([*rows, (0.6, 1, 1), (0.3, 1, 0.5)]).T
    factor = jax.jit(functools.partial(heat.correction_factor, "shell-and-tube"))(
        effectiveness=p, capacity_ratio=ratio, shells=shells
    )
    peer = [ht.F_LMTD_Fakheri(Thi=1.0, Tho=1 - r * p, Tci=0.0, Tco=p, shells=n) for p, r, n in rows[2:5]]
    assert_allclose(factor[:3], [0.5348521, 0.9209375, 0.9420462], rtol=1e-7)
    assert_allclose(factor[2:], [*peer, 1, 1, np.nan, np.nan], rtol=1e-12)


def test_shells_required_just_reach_the_duty_or_the_floor_on_f():
    p, ratio = np.array([0.8, 0.3, 0.9, 0.9]), np.array([0.9, 3.0, 0.0, 1.2])

    @jax.jit
    def counts(**duty):
        return [heat.shells_required("shell-and-tube", **duty, min_correction_factor=f) for f in (None, 0.8)]

    bare, floored = jax.device_get(counts(effectiveness=p, capacity_ratio=ratio))
    for i in range(2):
        assert float(in_series(one_shell, bare[i])(1e3, ratio[i])) == pytest.approx(p[i], rel=1e-12)
        assert ht.F_LMTD_Fakheri(1.0, 1 - ratio[i] * p[i], 0.0, p[i], floored[i]) == pytest.approx(0.8, rel=1e-11)
    assert np.ceil([bare[2], floored[2]]).tolist() == [1, 1]
    assert np.isnan([bare[3], floored[3]]).all()


def test_floor_on_f_binds_for_balanced_unmixed_crossflow():
    def balanced(ntu):
        p = 1 - ive(0, 2 * ntu) - ive(1, 2 * ntu)
        return p / (1 - p)

    each = balanced(brentq(lambda ntu: balanced(ntu) / ntu - 0.8, 0.1, 10))
    count = jax.jit(functools.partial(heat.shells_required, "crossflow-unmixed"))(
        effectiveness=0.9, capacity_ratio=1.0, min_correction_factor=0.8
    )
    assert float(count) == pytest.approx(9 / each, rel=1e-9)


def test_coolant_flow_for_a_duty_exists_only_below_the_duty_of_an_endless_flow():
    ratio = jax.jit(functools.partial(heat.capacity_ratio_from_effectiveness, "shell-and-tube"))(
        effectiveness=np.array([0.60012382, 0.55680967, 0.27945503, 0.64]), ntu=np.array([*NTU[FEW], 1.0])
    )
    assert_allclose(ratio, [*RATIO[FEW], np.nan], rtol=1e-6)


def test_unknown_arrangement_is_refused_with_the_choices():
    with pytest.raises(ValueError, match="choose from counterflow, parallel"):
        heat.effectiveness("spiral", ntu=1.0, capacity_ratio=1.0)
