"""Gas-solid suspensions, against recomputed figures of NASA TN D-3603 and against SciPy."""

import math

import jax
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from jaxflow import InputError
from jaxflow import solids as s
from jaxflow.heat import dittus_boelter_nusselt

AIR = {"density": 1.2, "viscosity": 1.8e-5}
PIPE = {"flow": 20 * math.pi / 4 * 0.025**2, "diameter": 0.025}
TUBE = AIR | PIPE | {"conductivity": 0.026, "heat_capacity": 1005.0, "inlet_temperature": 300.0}
HEATED = TUBE | {"wall_temperature": 400.0, "loading": 4.0, "particle_heat_capacity": 804.0}


def heats(delta):
    return {"particle_heat_capacity": delta, "heat_capacity": 1.0}


def over_gas(law, reynolds=25e3, loading=1.0, delta=1.0):
    gas = {"reynolds": reynolds, "prandtl": 0.75}
    clean = dittus_boelter_nusselt(**gas, heating=law != "danziger")
    return float(s.suspension_nusselt(law=law, loading=loading, **gas, **heats(delta)) / clean)


def test_the_printed_ratios_follow_from_the_nusselt_numbers():
    """Equations 15, 17, 19 and 25 print 6.8, 3.7, 0.78 and 16.9, and 0.81 for the last at Re 25,000."""
    assert over_gas("farbar-morley") * 25e3**0.2 == pytest.approx(6.82929219, rel=1e-7)
    assert over_gas("danziger") * 25e3**0.14 == pytest.approx(3.71594988, rel=1e-7)
    assert over_gas("schluderberg", loading=0.0) == pytest.approx(0.775044547, rel=1e-7)
    assert over_gas("franklin", loading=0.0) * 25e3**0.3 == pytest.approx(16.8981158, rel=1e-7)
    ratio = s.suspension_heat_transfer_ratio(law="franklin", reynolds=25e3, loading=0.0, **heats(1.0))
    assert ratio == pytest.approx(0.810036712, rel=1e-4)


@pytest.mark.parametrize(
    ("law", "printed", "delta", "constant"),
    [("farbar-morley", 6.8, 1.15, 6.38549964), ("danziger", 3.7, 0.84, 4.00199043)],
)
def test_equations_38_and_39_absorb_the_specific_heat_of_the_catalyst(law, printed, delta, constant):
    shipped = s.SUSPENSION_LAWS[law]
    assert printed / delta**shipped.loading_exponent == pytest.approx(constant, rel=1e-7)
    assert shipped.coefficient == round(constant, 1)


def test_the_other_refits_are_the_printed_forms_in_the_groups_of_the_suspension():
    reynolds, prandtl = 2e4 * 6, 0.7 * (1 + 0.8 * 5) / 6
    expected = {
        "20": 0.0205 * 6**-0.4 * reynolds**0.8 * prandtl**0.4 * 0.9**0.8,
        "22": (reynolds * prandtl) ** 0.42,
        "23": 0.023 * 6**-0.7 * reynolds**0.8 * prandtl**0.4,
        "24": 0.015 * 6**-0.4 * reynolds**0.8 * prandtl**0.4,
    }
    given = {"reynolds": 2e4, "prandtl": 0.7, "loading": 5.0, "temperature_ratio": 0.9} | heats(0.8)
    assert {n: float(s.suspension_nusselt(law=f"franklin {n}", **given)) for n in expected} == pytest.approx(expected)


def test_properties_of_graphite_in_a_dense_gas():
    phases, dust = {"particle_density": 1682.0, "density": 10.0}, {"loading": 5.0} | heats(3.1)
    share = s.solids_fraction_from_loading(loading=5.0, **phases)
    assert share == pytest.approx(0.0288683603)
    assert s.loading_from_solids_fraction(solids_fraction=share, **phases) == pytest.approx(5.0)
    assert s.solids_mass_fraction(solids_fraction=share, **phases) == pytest.approx(5 / 6)
    assert s.solids_fraction_from_mass_fraction(mass_fraction=5 / 6, **phases) == pytest.approx(0.0288683603)
    assert s.suspension_density(solids_fraction=share, **phases) == pytest.approx(58.2678984)
    assert s.suspension_heat_capacity(**dust) == pytest.approx(2.75)
    assert s.suspension_conductivity(
        solids_fraction=share, particle_conductivity=7e3, conductivity=1.0
    ) == pytest.approx(1.05943554)
    assert s.suspension_conductivity(solids_fraction=share, particle_conductivity=2.0, conductivity=2.0) == 2
    assert s.happel_suspension_viscosity(solids_fraction=share, viscosity=1.0) == pytest.approx(1.15877598)
    assert s.suspension_isentropic_exponent(heat_capacity_ratio=5 / 3, **dust) * 0.6 == pytest.approx(0.614906832)
    assert s.suspension_sound_speed(sound_speed=1.0, heat_capacity_ratio=5 / 3, **dust) == pytest.approx(0.32013196)


def test_a_heavily_laden_gas_expands_isothermally():
    exponent = s.suspension_isentropic_exponent(loading=1e6, heat_capacity_ratio=5 / 3, **heats(1.0))
    assert exponent * 0.6 == pytest.approx(0.60000024, rel=1e-8)


@pytest.mark.parametrize(
    ("law", "expected"),
    [
        ("pfeffer", 1.8408149),
        ("pfeffer power", 1.95944824),
        ("Farbar Morley", 1.82184102),
        ("danziger", 2.06277706),
        ("schluderberg", 1.74687836),
        ("franklin", 1.93975004),
        ("gorbis", 1.75509493),
    ],
)
def test_five_times_its_mass_of_dust_nearly_doubles_a_gas_film(law, expected):
    given = {"law": law, "reynolds": 2e4, "particle_reynolds": 10.0} | heats(1.0)
    assert s.suspension_heat_transfer_ratio(loading=5.0, **given) == pytest.approx(expected)
    assert s.loading_from_heat_transfer_ratio(ratio=expected, **given) == pytest.approx(5.0)


def test_friction_ratios_of_equations_69_to_73():
    flow = {"reynolds": 25e3, "loading": 4.0}
    for law, expected in {"pfeffer": 1.62629534, "julian-dukler": 1.6206566}.items():
        assert s.suspension_friction_ratio(**flow, law=law) == pytest.approx(expected)
        assert s.loading_from_friction_ratio(ratio=expected, reynolds=25e3, law=law) == pytest.approx(4.0)
    linear, power = (
        {"heat_transfer_ratio": s.suspension_heat_transfer_ratio(**flow, **heats(2.0), law=law)} | heats(2.0)
        for law in ("pfeffer", "pfeffer power")
    )
    assert s.superposed_analogy_friction_ratio(**linear) == pytest.approx(1.62629534)
    assert s.superposed_analogy_friction_ratio(**power) == pytest.approx(1.6550657)
    assert s.homogeneous_analogy_friction_ratio(loading=4.0, **linear) == pytest.approx(1.25143927)
    assert s.homogeneous_analogy_friction_ratio(loading=4.0, **power) == pytest.approx(1.28340634)
    assert s.julian_dukler_friction_factor(**flow) == pytest.approx(4 * 0.00944415464)


@pytest.mark.parametrize(("reynolds", "loading"), [(4e3, 0.0), (1e4, 11.9), (1e5, 12.0), (1e6, 2.0), (4e3, 40.0)])
def test_eddy_viscosity_model_matches_adaptive_quadrature(reynolds, loading):
    karman = 0.36 * (1 + loading) ** 0.25 if loading < 12 else 0.11 * (1 + loading) ** 0.8

    def mean(radius):
        def integrand(y):
            t, length = 1 - y / radius, karman * y * (1 - math.exp(-(radius - 60) / 22 * y / radius))
            return 2 * t**3 / (1 + math.sqrt(1 + 4 * length**2 * t))

        return quad(integrand, 0, radius, points=[5, 30], limit=200)[0]

    radius = brentq(lambda r: 2 * r * mean(r) - reynolds, 60, reynolds)
    assert s.julian_dukler_friction_factor(reynolds=reynolds, loading=loading) == pytest.approx(8 / mean(radius) ** 2)


def test_eddy_viscosity_model_is_within_a_tenth_of_its_published_fit():
    for reynolds in (1e4, 3e4, 1e5):
        for loading in (0.0, 3.0, 10.0):
            fit = 0.184 * reynolds**-0.2 * (1 + loading) ** 0.3
            assert s.julian_dukler_friction_factor(reynolds=reynolds, loading=loading) == pytest.approx(fit, rel=0.1)


def test_laws_of_single_authors_are_four_times_their_fanning_forms():
    assert s.mehta_friction_factor(loading=3.0) == pytest.approx(4 * (0.004 + 0.004 * 2.1**0.3))
    coarse = s.mehta_friction_factor(loading=3.0, velocity_ratio=0.5, mixture_friction_factor=0.035, exponent=1.0)
    assert coarse == pytest.approx(4 * 0.00875 * 2.5)
    seeds = {"loading": 5.0, "diameter": 0.125, "particle_diameter": 4e-3, "particle_density": 1300.0}
    extra = 1e-6 * 0.032**0.1 * (1.2 * 25 * 0.125 / 1.8e-5) ** 0.4 * (625 / 9.80665 / 0.125) ** -0.5 * 1300 / 1.2 * 5
    found = s.dogin_lebedev_friction_factor(gas_friction_factor=0.016, coefficient=4e-6, velocity=25.0, **seeds, **AIR)
    assert found == pytest.approx(4 * (0.004 + extra))
    found = s.vogt_white_friction_ratio(coefficient=3.0, exponent=0.5, reynolds=2e4, density=1.2, **seeds)
    assert found == pytest.approx(1 + 3 * 31.25**2 * (1.2 * 5 / 1300 / 2e4) ** 0.5)
    assert s.suspension_size_factor(particle_diameter=5e-4) == pytest.approx(10**-0.065)


def test_heated_tube():
    tube = s.rate_suspension_tube(length=3.0, **HEATED)
    assert (tube.gas_film_coefficient, tube.film_coefficient, tube.pressure_drop) == pytest.approx(
        (85.9112937, 125.170275, 1037.21761)
    )
    capacity = 1.2 * PIPE["flow"] * 1005 * 4.2
    rise = -100 * math.expm1(-125.170275 * math.pi * 0.025 * 3 / capacity)
    assert (tube.outlet_temperature, tube.duty) == pytest.approx((300 + rise, capacity * rise))
    assert tube.power == pytest.approx(1037.21761 * PIPE["flow"])
    assert s.size_suspension_tube(outlet_temperature=300 + rise, **HEATED).length == pytest.approx(3.0)
    assert s.loading_from_heat_transfer_ratio(ratio=2.0, reynolds=1e5 / 3, **heats(0.8)) == pytest.approx(8.75328805)


def test_a_cooled_tube_takes_the_lower_power_of_the_prandtl_number():
    tube = s.size_suspension_tube(outlet_temperature=280.0, **HEATED | {"wall_temperature": 250.0})
    assert tube.gas_film_coefficient == pytest.approx(85.9112937 * (1005 * 1.8e-5 / 0.026) ** -0.1)
    assert tube.outlet_temperature == pytest.approx(280.0)
    assert tube.duty < 0


def test_flow_and_bore_come_back_from_the_pressure_drop():
    line = AIR | {"pressure_drop": 1037.21761, "length": 3.0, "loading": 4.0}
    assert s.suspension_flow_from_pressure_drop(diameter=0.025, **line) == pytest.approx(PIPE["flow"])
    assert s.suspension_diameter_from_pressure_drop(flow=PIPE["flow"], **line) == pytest.approx(0.025)
    assert np.isnan(s.suspension_flow_from_pressure_drop(diameter=0.025, **line | {"pressure_drop": -1.0}))


def test_dust_of_the_same_specific_heat_raises_heat_transfer_and_friction_alike():
    clean = s.rate_suspension_tube(length=3.0, **HEATED | {"loading": 0.0})
    dusty = s.rate_suspension_tube(length=3.0, **HEATED | {"particle_heat_capacity": 1005.0})
    assert clean.film_coefficient == pytest.approx(85.9112937)
    assert dusty.film_coefficient / clean.film_coefficient == pytest.approx(
        float(dusty.pressure_drop / clean.pressure_drop)
    )


def test_the_first_dust_has_the_linear_slope():
    slope = jax.jit(jax.grad(lambda x: s.suspension_friction_ratio(reynolds=1e4, loading=x)))(0.0)
    assert slope == pytest.approx(4 * 1e4**-0.32)


def test_fits_are_least_squares_in_logarithms():
    x = {"reynolds": np.array([1e4, 2e4, 9e4, 5e4]), "loading": np.array([2.0, 8.0, 4.0, 3.0])}
    ratio, (re, loading) = np.array([1.5, 2.4, 1.4, 1.4]), np.log(list(x.values()))
    law = s.fit_linear_suspension_law(ratio=ratio, **x)
    slope, level = np.polyfit(re, np.log(ratio - 1) - loading, 1)
    assert s.suspension_friction_ratio(reynolds=3e4, loading=5.0, law=law) == pytest.approx(
        1 + np.exp(level) * 3e4**slope * 5
    )
    law = s.fit_power_suspension_law(ratio=ratio, **x)
    c, m, n = np.linalg.lstsq(np.stack([np.ones(4), re, loading], 1), np.log(ratio))[0]
    assert s.suspension_friction_ratio(reynolds=3e4, loading=5.0, law=law) == pytest.approx(np.exp(c) * 3e4**m * 5**n)
    assert np.isnan(s.fit_linear_suspension_law(ratio=ratio - 0.45, **x).coefficient)


def test_impossible_suspensions_are_nan():
    values = [
        s.solids_fraction_from_loading(loading=-1.0, particle_density=2e3, density=1.0),
        s.suspension_density(solids_fraction=1.1, particle_density=2e3, density=1.0),
        s.suspension_heat_capacity(loading=1.0, **heats(-1.0)),
        s.suspension_friction_ratio(reynolds=1e4, loading=-0.5, law="julian-dukler"),
        s.suspension_friction_ratio(reynolds=0.0, loading=1.0),
        s.loading_from_friction_ratio(ratio=0.9, reynolds=1e4),
        s.loading_from_friction_ratio(ratio=0.9, reynolds=1e4, law="julian-dukler"),
        s.julian_dukler_friction_factor(reynolds=3e3, loading=1.0),
        *(s.size_suspension_tube(outlet_temperature=t, **HEATED).length for t in (290.0, 400.0, 410.0)),
    ]
    assert np.isnan(values).all()


def test_a_law_must_be_known_and_have_its_arguments():
    with pytest.raises(InputError, match="did you mean 'danziger'"):
        s.suspension_friction_ratio(reynolds=1e4, loading=1.0, law="danzinger")
    with pytest.raises(InputError, match="particle_reynolds is missing"):
        s.suspension_heat_transfer_ratio(reynolds=1e4, loading=1.0, law="gorbis", **heats(1.0))
