"""Absorbers and strippers. The examples are those of Liu and Li, Principles of Environmental Engineering."""

import math

import jax
import mpmath
import numpy as np
import pytest
from fluids.packed_tower import Robbins, Stichlmair_flood
from scipy.integrate import quad, simpson, solve_ivp
from scipy.optimize import brentq, minimize_scalar

from jaxflow import flow, mass


def close(found, expected, rel=1e-7):
    assert np.array(found, float) == pytest.approx(np.array(expected), rel=rel, abs=0)


def henry(slope):
    return lambda x: slope * x / (1 + (1 - slope) * x)


def ends(gas_inlet, gas_outlet, liquid_inlet, liquid_outlet):
    return {k: float(v) for k, v in locals().items()}


@pytest.mark.parametrize(
    ("tower", "ratio", "expected"),
    [
        (mass.pinched_outlets, 0.5, [0.116161616, 0.277777778, 0.535353535]),
        (mass.pinched_outlets, 1.8, [0.00909090909, 0.143939394, 0.963636364]),
        (mass.cocurrent_outlets, 0.5, [0.163961039, 0.182178932, 0.344155844]),
    ],
    ids=["example 4.9a", "example 4.9b", "example 4.9c"],
)
def test_endless_tower_stops_at_equilibrium(tower, ratio, expected):
    out = tower(gas_inlet=0.25, liquid_inlet=0.0101010101, equilibrium_slope=0.9, liquid_to_gas=ratio)
    close([*out, mass.solute_recovery(inlet=0.25, outlet=out.gas)], expected)


@pytest.mark.parametrize("liquid", [0.01, 0.5], ids=["absorbing", "stripping"])
def test_cocurrent_tower_matches_integration(liquid):
    streams = {"gas_inlet": 0.25, "liquid_inlet": liquid, "equilibrium_slope": 0.9, "liquid_to_gas": 0.5}
    run = solve_ivp(lambda _, s: np.array([-1, 2]) * (s[0] - 0.9 * s[1]), (0, 0.7), [0.25, liquid], rtol=1e-11, atol=0)
    close(mass.cocurrent_outlets(**streams, transfer_units=0.7), run.y[:, -1])
    close(mass.cocurrent_transfer_units(**streams, gas_outlet=run.y[0, -1].item()), 0.7)


def test_packed_absorber_is_sized_alike_by_every_route():
    """Example 4.10, whose closing sentence has 1.15 m for 1.19 m."""
    y = 0.2 / 0.05 * 0.0224
    gas = mass.solute_free_gas_flow(flow=2000 / 3600, pressure=8.31446261815 / 0.0224, temperature=1.0, mole_fraction=y)
    y_in, x_out = mass.mole_ratio_from_fraction(y), mass.mole_ratio_from_fraction(0.75 * y / 0.8)
    four = ends(y_in, 0.02 * y_in, 0, x_out)
    ratio, diameter = mass.operating_line_slope(**four), flow.diameter_from_velocity(flow=2000 / 3600, velocity=0.5)
    each = mass.transfer_unit_height(molar_flow=gas, volumetric_coefficient=200 * 0.138888889, diameter=diameter)
    duty = {"gas_inlet": y_in, "gas_outlet": 0.02 * y_in, "liquid_inlet": 0.0, "equilibrium_slope": 0.8}
    units = mass.absorber_transfer_units(**duty, liquid_to_gas=ratio)
    height = mass.packed_height(transfer_units=units, transfer_unit_height=each)
    close([ratio * gas, diameter, each, units, height], [23.7481481, 1.18941608, 0.731571429, 10.6273777, 7.77468592])
    forces = {"top_driving_force": 0.02 * y_in, "bottom_driving_force": y_in - 0.8 * x_out}
    close(mass.log_mean_transfer_units(change=0.98 * y_in, **forces), 10.6273777)
    close(mass.curved_gas_transfer_units(mass.henry_curve(0.8), **four), 10.4764916)
    close(mass.packed_absorber_liquid_to_gas(**duty, transfer_units=10.6273777), ratio)
    close(mass.packing_contact_area(specific_surface=200.0, diameter=diameter, height=height), 7.77468592 * 2000 / 9)
    bed = mass.measured_packing(height=height, transfer_units=units, molar_flow=gas, diameter=diameter)
    close(bed, [0.731571429, 200 * 0.138888889])
    top = {"known_gas": 0.02 * y_in, "known_liquid": 0.0, "liquid_to_gas": ratio}
    close([mass.operating_line_gas(liquid=x_out, **top), mass.operating_line_liquid(gas=y_in, **top)], [y_in, x_out])


def test_operating_line_reaches_a_clean_stream_despite_rounding():
    for ratio in np.linspace(0.3, 9, 30).tolist():
        bottom = {"known_gas": 0.02, "known_liquid": 0.019 / ratio, "liquid_to_gas": ratio}
        assert 0 <= float(mass.operating_line_liquid(gas=0.001, **bottom)) < 1e-16
    assert np.isnan(mass.operating_line_liquid(gas=0.000999999, **bottom))


def test_transfer_units_from_a_table_of_equilibrium():
    """Example 4.11, whose 8.27 is Simpson's rule on six panels: 21 % high."""
    liquid = np.array([0.004016, 0.023317, 0.042618, 0.061919, 0.08122, 0.100521, 0.119822])
    gas = np.array([0.0005, 0.002856, 0.005136, 0.007342, 0.009479, 0.011549, 0.013556])
    four = ends(0.03 / 0.97, 0.03 * 0.03 / 0.97, 0.004 / 0.996, 0.107 / 0.893)
    table = mass.tabulated_curve(liquid_points=liquid, gas_points=gas)
    close(mass.curved_gas_transfer_units(table, **four), 6.82498242, 1e-6)
    close(mass.curved_gas_transfer_units(mass.henry_curve(0.125), **four), 6.82656832)
    line = np.linspace(0.03 * 0.03 / 0.97, 0.03 / 0.97, 7)
    close(simpson(1 / (line - table.gas(liquid)), x=line), 8.2685689, 1e-4)
    assert np.isnan(mass.curved_gas_transfer_units(table, **four | {"liquid_outlet": 0.13}))


def test_plate_absorber_for_sulphur_dioxide():
    """Example 4.12, which measures the extra water from the least flow and not from the working one."""
    gas, y = 21.0745851, 0.15 / 0.85
    streams = {"gas_inlet": y, "liquid_inlet": 0.0, "equilibrium_slope": 33.0}
    least = mass.minimum_liquid_to_gas(**streams, gas_outlet=0.05 * y)
    plates = mass.absorber_stages(**streams, gas_outlet=0.05 * y, liquid_to_gas=2 * least)
    more = mass.plate_absorber_liquid_to_gas(**streams, gas_outlet=0.025 * y, stages=plates)
    found = [gas * least, plates, more / 33, gas * more, gas * (more - 2 * least)]
    close(found, [660.688244, 3.5873976, 2.42232349, 1684.63227, 363.255779])
    line = mass.curve_from_function(lambda x: 33 * x, lower=0.0, upper=0.01)
    stepped = mass.step_stages(line, **ends(y, 0.05 * y, 0, y / 66))
    close(stepped.stages, 3.50882053)
    close(np.array(stepped.gas)[:5], 0.05 * y * np.cumsum([1, 1.9, 1.9**2, 1.9**3, 0]))


def test_height_for_the_same_recovery_at_doubled_flows():
    """Example 4.13."""
    duty = {"gas_inlet": 0.25, "gas_outlet": 0.0025, "liquid_inlet": 0.0, "equilibrium_slope": 0.8}
    ratio = 15.4320988 / 8.62068966
    units = mass.absorber_transfer_units(**duty, liquid_to_gas=ratio)
    each = mass.measured_packing(height=5.0, transfer_units=units, molar_flow=1.0, diameter=1.0).transfer_unit_height
    close([units, each], [7.26990096, 0.687767278])
    close(mass.absorber_transfer_units(**duty, liquid_to_gas=ratio / 2), 23.0079749)
    for gas, liquid, height in (2.0, 1.0, 19.4817921), (1.0, 2.0, 3.85721978):
        change = {"gas_flux_ratio": gas, "liquid_flux_ratio": liquid, "gas_exponent": 0.7, "liquid_exponent": 0.0}
        scaled = mass.scaled_gas_transfer_unit_height(reference_height=each, **change)
        close(scaled * mass.absorber_transfer_units(**duty, liquid_to_gas=ratio * liquid / gas), height)


def test_more_stripping_gas_cleans_the_off_gas_of_a_loop():
    """Example 4.14, which holds the stripper's N_OG, and so N_OL/S."""
    gas, solvent, sweep, y, lean, swept = 550.0, 83.3333333, 138.888889, 1 / 99, 1 / 999, 3 / 97
    rich = mass.operating_line_liquid(gas=swept, known_gas=0.0, known_liquid=lean, liquid_to_gas=solvent / sweep)
    off = mass.operating_line_gas(liquid=lean, known_gas=y, known_liquid=rich, liquid_to_gas=solvent / gas)
    absorber = mass.absorber_transfer_units(
        gas_inlet=y, gas_outlet=off, liquid_inlet=lean, equilibrium_slope=0.12, liquid_to_gas=solvent / gas
    )
    stripper = mass.stripper_transfer_units(
        liquid_inlet=rich, liquid_outlet=lean, gas_inlet=0.0, equilibrium_slope=0.9, gas_to_liquid=sweep / solvent
    )
    found = [mass.mole_fraction_from_ratio(off), rich, absorber, stripper / 1.5, 15 / stripper]
    close(found, [0.00228571429, 0.0525473928, 2.68586366, 5.79898766, 1.72443892])

    loop = {"gas_molar_flow": gas, "solvent_molar_flow": solvent, "gas_inlet": y, "absorber_transfer_units": absorber}
    loop |= {"absorber_slope": 0.12, "stripper_slope": 0.9}
    same = mass.absorber_stripper_loop(**loop, stripping_gas_molar_flow=sweep, stripper_transfer_units=stripper)
    close(same, [sweep * swept, off, swept, lean, rich])
    new = mass.absorber_stripper_loop(
        **loop, stripping_gas_molar_flow=1.6 * sweep, stripper_transfer_units=1.6 * stripper
    )
    close([mass.mole_fraction_from_ratio(new.gas_outlet), new.lean_solvent], [0.00219298836, 9.06854374e-6], 1e-6)


def test_loop_with_impure_stripping_gas_satisfies_both_towers():
    loop = mass.absorber_stripper_loop(
        gas_molar_flow=5.0,
        solvent_molar_flow=2.0,
        stripping_gas_molar_flow=1.0,
        gas_inlet=0.02,
        stripping_gas_inlet=0.004,
        absorber_slope=0.3,
        stripper_slope=3.0,
        absorber_transfer_units=4.0,
        stripper_transfer_units=3.0,
    )
    _, off, swept, lean, rich = map(float, loop)
    close(quad(lambda y: 1 / (y - 0.3 * (lean + (y - off) * 2.5)), off, 0.02)[0], 4)
    close(quad(lambda x: 1 / (x - (0.004 + (x - lean) * 2) / 3), lean, rich)[0], 3)
    close([5 * (0.02 - off), 2 * (rich - lean), swept - 0.004], [loop.transfer] * 3)


def test_impure_solvent_sets_a_floor_under_kremser():
    streams = {"gas_inlet": 0.02, "liquid_inlet": 0.001, "equilibrium_slope": 2.0, "liquid_to_gas": 2.8}
    out = mass.plate_tower_outlets(**streams, stages=5.0)
    close(out, [0.003102682, 0.001 + (0.02 - 0.003102682) / 2.8], 2e-7)
    close(mass.absorber_stages(**streams, gas_outlet=out.gas), 5)
    assert np.isnan(mass.absorber_stages(**streams, gas_outlet=0.0019))


def test_parallel_lines_have_the_right_values_and_slopes():
    streams = {"gas_inlet": 0.02, "liquid_inlet": 0.0, "equilibrium_slope": 1.5}

    def at(factor):
        tower = streams | {"liquid_to_gas": 1.5 * factor}
        return (
            mass.absorber_transfer_units(**tower, gas_outlet=0.002),
            mass.absorber_stages(**tower, gas_outlet=0.002),
            mass.packed_absorber_outlets(**tower, transfer_units=9.0).gas,
            mass.plate_tower_outlets(**tower, stages=9.0).gas,
            mass.equivalent_plate_height(transfer_unit_height=0.6, absorption_factor=factor),
        )

    values, slopes = jax.jit(lambda factor: jax.jvp(at, (factor,), (1.0,)))(1.0)
    close(values, [9, 9, 0.002, 0.002, 0.6], 1e-13)
    close(slopes, [-40.5, -45, -0.0081, -0.009, 0.3], 1e-13)


@pytest.mark.parametrize(("factor", "units"), [(0.5, 2000.0), (0.999999, 9.0), (1.03, 8.0), (50.0, 60.0), (3.0, 1e-9)])
def test_rating_matches_high_precision_however_tall_or_short(factor, units):
    with mpmath.workdps(50):
        s = 1 / mpmath.mpf(factor)
        left = (1 - s) / (mpmath.exp(units * (1 - s)) - s)
        expected = [float(left), float((1 - left) * s)]
    tower = {"equilibrium_slope": 1.0, "transfer_units": units}
    close(mass.packed_absorber_outlets(gas_inlet=1.0, liquid_inlet=0.0, liquid_to_gas=factor, **tower), expected, 1e-12)
    out = mass.packed_stripper_outlets(gas_inlet=0.0, liquid_inlet=1.0, gas_to_liquid=factor, **tower)
    close(out[::-1], expected, 1e-12)


def test_solvent_that_destroys_the_solute_needs_only_the_logarithm():
    duty = {"gas_inlet": 0.02, "gas_outlet": 0.0002, "liquid_inlet": 0.0, "equilibrium_slope": 0.0}
    close(mass.absorber_transfer_units(**duty, liquid_to_gas=1.0), math.log(100))


def test_stripper_at_half_as_much_again_as_the_least_gas():
    streams = {"liquid_inlet": 0.004, "gas_inlet": 0.0, "equilibrium_slope": 2.5}
    duty = streams | {"liquid_outlet": 0.0002}
    close(mass.minimum_gas_to_liquid(**duty), 0.38)
    close(mass.stripper_transfer_units(**duty, gas_to_liquid=0.57), 6.36093171)
    close(mass.stripper_stages(**duty, gas_to_liquid=0.57), 5.35649623)
    close(mass.packed_stripper_gas_to_liquid(**duty, transfer_units=6.36093171), 0.57)
    close(mass.plate_stripper_gas_to_liquid(**duty, stages=5.35649623), 0.57)
    close(mass.plate_tower_outlets(**streams, liquid_to_gas=1 / 0.57, stages=5.35649623), [0.0038 / 0.57, 0.0002])
    close(mass.stages_from_transfer_units(transfer_units=6.36093171, absorption_factor=1.425), 5.35649623)
    close(mass.transfer_units_from_stages(stages=5.35649623, absorption_factor=1 / 1.425), 6.36093171 / 1.425)


def test_key_solute_fixes_the_recovery_of_the_others():
    key = {"gas_inlet": 0.01, "gas_outlet": 0.001, "liquid_inlet": 0.0, "equilibrium_slope": 2.0}
    ratio = 1.4 * mass.minimum_liquid_to_gas(**key)
    plates = mass.absorber_stages(**key, liquid_to_gas=ratio)
    solutes = {"gas_inlet": 0.01, "liquid_inlet": 0.0, "equilibrium_slope": np.array([6.0, 2.0, 0.5])}
    out = jax.jit(mass.plate_tower_outlets)(**solutes, liquid_to_gas=ratio, stages=plates)
    close([plates, *1 - np.array(out.gas) / 0.01], [4.54248759, 0.415226338, 0.9, 0.999483317])


def test_concave_curve_pinches_on_a_tangent():
    duty, curve = {"gas_inlet": 0.05, "gas_outlet": 0.0025, "liquid_inlet": 0.0}, mass.henry_curve(0.2)
    close([mass.curved_minimum_liquid_to_gas(curve, **duty), 0.0475 / curve.liquid(0.05)], [0.162, 0.152], 1e-12)
    close(mass.curved_gas_transfer_units(curve, **duty, liquid_outlet=0.0475 / (1.3 * 0.162)), 9.68114072)
    assert np.isnan(mass.curved_gas_transfer_units(curve, **duty, liquid_outlet=0.0475 / 0.16))
    assert np.isnan(mass.step_stages(curve, **duty, liquid_outlet=0.0475 / 0.16).stages)
    close(mass.curved_minimum_liquid_to_gas(curve, **duty | {"gas_outlet": 1e-8}), (0.2**0.5 - 0.8e-8**0.5) ** 2, 1e-11)
    close(mass.curved_minimum_liquid_to_gas(mass.henry_curve(2.0), **duty), 0.0475 / henry(0.5)(0.05), 1e-12)


def test_convex_curve_pinches_a_stripper_on_a_tangent():
    chord = minimize_scalar(
        lambda x: (0.003 - x) / (henry(5)(x) - 0.002), bounds=(0.003, 0.05), options={"xatol": 1e-9}
    )
    duty = {"liquid_inlet": 0.05, "liquid_outlet": 0.003, "gas_inlet": 0.002}
    close(mass.curved_minimum_gas_to_liquid(mass.henry_curve(5.0), **duty), -chord.fun, 1e-10)


@pytest.mark.parametrize(
    ("slope", "outlet", "ratio"),
    [(0.2, 0.0025, 1.01 * 0.162), (2.0, 0.0025, 1.0001 * 1.9475), (2.0, 1e-9, 3.0)],
    ids=["near a tangent", "near the rich end's pinch", "very lean"],
)
def test_quadrature_holds_near_a_pinch(slope, outlet, ratio):
    cuts = np.geomspace(outlet, 0.05, 12).tolist()
    exact = quad(lambda y: 1 / (y - henry(slope)((y - outlet) / ratio)), outlet, 0.05, points=cuts, limit=400)[0]
    four = ends(0.05, outlet, 0, (0.05 - outlet) / ratio)
    close(mass.curved_gas_transfer_units(mass.henry_curve(slope), **four), exact, 1e-8)


@pytest.mark.parametrize("four", [(0.1, 0.01, 0.001, 0.031), (0.002, 0.08, 0.06, 0.008)], ids=["absorbs", "strips"])
def test_curved_tower_matches_scipy_in_both_directions(four):
    (y_in, y_out, x_in, x_out), curve, star = four, mass.henry_curve(2.0), henry(2)
    ratio, films = (y_in - y_out) / (x_out - x_in), {"gas_coefficient": 30.0, "liquid_coefficient": 50.0}

    def gas(x):
        return y_out + ratio * (x - x_in)

    def surface(x):
        return brentq(lambda i: 30 * (gas(x) - star(i)) - 50 * (i - x), 0, 0.5, xtol=1e-15)

    forces = (
        lambda x: (gas(x) - star(x)) / ratio,
        lambda x: henry(0.5)(gas(x)) - x,
        lambda x: (gas(x) - star(surface(x))) / ratio,
        lambda x: surface(x) - x,
    )
    overall, *rest = (quad(lambda x, force=force: 1 / force(x), x_in, x_out)[0] for force in forces)
    found = [mass.curved_liquid_transfer_units(curve, **ends(*four))]
    close([*found, *mass.curved_film_transfer_units(curve, **ends(*four), **films)], rest)
    top = surface(x_in)
    close(mass.curved_two_film_interface(curve, gas=y_out, liquid=x_in, **films), [50 * (top - x_in), star(top), top])
    inlets = {"gas_inlet": y_in, "liquid_inlet": x_in, "liquid_to_gas": ratio}
    close(mass.curved_packed_outlets(curve, **inlets, transfer_units=overall), [y_out, x_out])

    leaving, liquid = map(float, mass.curved_plate_outlets(curve, **inlets, stages=3.0))
    y = leaving
    for _ in range(3):
        x = henry(0.5)(y)
        y = leaving + ratio * (x - x_in)
    close([y, x], [y_in, liquid])


def test_phases_in_equilibrium_pass_nothing():
    films = {"gas_coefficient": 30.0, "liquid_coefficient": 50.0}
    for gas in np.linspace(0, 0.3, 13).tolist():
        level = mass.curved_two_film_interface(mass.henry_curve(2.0), gas=gas, liquid=henry(0.5)(gas), **films)
        assert level.flux == pytest.approx(0, abs=1e-14)


def test_film_heights_add_as_their_resistances_do():
    overall = mass.overall_coefficients(gas_coefficient=30.0, liquid_coefficient=50.0, equilibrium_slope=0.8)
    gas, liquid = 10.0, 12.0
    films = {"gas_film_height": gas / 30, "liquid_film_height": liquid / 50, "absorption_factor": liquid / (0.8 * gas)}
    close(mass.overall_transfer_unit_heights(**films), [gas / overall.gas, liquid / overall.liquid])


FLUIDS = {"gas_density": 1.2, "liquid_density": 998.0, "liquid_viscosity": 1e-3}
RINGS = {"specific_surface": 190.0, "voidage": 0.78, "flooding_constant": mass.FLOODING_CONSTANTS["Raschig rings"]}


def test_tower_at_seven_tenths_of_flooding_is_well_wetted():
    flooding = mass.packing_flooding_velocity(liquid_to_gas_mass_ratio=2.5, **FLUIDS, **RINGS)
    diameter = flow.diameter_from_velocity(flow=1 / 1.2, velocity=0.7 * flooding)
    load = (1 + mass.wetting_margin(liquid_flow=2.5 / 998, diameter=diameter)) * 5 / 3600
    close([flooding, diameter, load], [1.55135954, 0.988460196, 0.00326438381])


def test_flooding_at_a_given_liquid_flux_takes_the_faster_root():
    def at(flux):
        return mass.packing_flooding_velocity_from_liquid_mass_flux(liquid_mass_flux=flux, **FLUIDS, **RINGS)

    for ratio in 0.0, 2.5, 400.0:
        velocity = float(mass.packing_flooding_velocity(liquid_to_gas_mass_ratio=ratio, **FLUIDS, **RINGS))
        close(at(ratio * 1.2 * velocity), velocity, 1e-11)
    assert np.isnan([at(60.0), at(-1.0)]).all()


def test_less_gas_never_floods_a_tower_with_less_liquid():
    def published(log_ratio):
        capacity = 10 ** (0.022 - 1.75 * math.exp(log_ratio / 4) * (1.2 / 998) ** 0.125)
        return math.exp(log_ratio) * math.sqrt(capacity * 9.80665 * 0.78**3 * 998 / (190 * 1.2))

    most = -minimize_scalar(lambda x: -published(x), bounds=(0, 10)).fun
    for ratio in 460.0, 1300.0, 4e4:
        close(ratio * mass.packing_flooding_velocity(liquid_to_gas_mass_ratio=ratio, **FLUIDS, **RINGS), most)


@pytest.mark.parametrize("ratio", [0.5, 2.0, 10.0])
def test_flooding_of_berl_saddles_is_near_that_of_stichlmair(ratio):
    saddles = {"specific_surface": 260.0, "voidage": 0.68}
    constant = mass.FLOODING_CONSTANTS["Berl saddles"]
    u = float(
        mass.packing_flooding_velocity(liquid_to_gas_mass_ratio=ratio, **FLUIDS, **saddles, flooding_constant=constant)
    )
    bed = {"specific_area": 260.0, "voidage": 0.68, "C1": 32, "C2": 7, "C3": 1}
    peer = Stichlmair_flood(Vl=ratio * u * 1.2 / 998, rhog=1.2, rhol=998.0, mug=1.8e-5, **bed)
    close(u, peer, 0.25)


def test_irrigated_pressure_drop_matches_fluids():
    bed = {"dry_packing_factor": 104.986877, "height": 1.0}
    close(mass.robbins_pressure_drop(gas_mass_flux=1.6, liquid_mass_flux=8.0, **FLUIDS, **bed), 215.960508, 1e-6)
    oil = {"gas_density": 2.5, "liquid_density": 850.0, "liquid_viscosity": 6e-3}
    for gas, liquid in (3.0, 12.0), (1.0, 0.0), (0.0, 5.0):
        found = mass.robbins_pressure_drop(gas_mass_flux=gas, liquid_mass_flux=liquid, **oil, **bed)
        close(found, Robbins(L=liquid, G=gas, rhol=850.0, rhog=2.5, mul=6e-3, Fpd=32.0), 1e-6)


def test_impossible_duties_are_nan():
    duty = {"gas_inlet": 0.02, "gas_outlet": 0.001, "liquid_inlet": 0.0, "equilibrium_slope": 2.0}
    inlets = {"gas_inlet": 0.02, "liquid_inlet": 0.0, "equilibrium_slope": 2.0, "liquid_to_gas": 3.0}
    found = [
        mass.minimum_liquid_to_gas(**duty | {"liquid_inlet": 0.001}),
        mass.absorber_transfer_units(**duty, liquid_to_gas=1.89),
        mass.absorber_transfer_units(**duty | {"gas_outlet": 0.03}, liquid_to_gas=3.0),
        mass.absorber_transfer_units(**duty, liquid_to_gas=-3.0),
        mass.packed_absorber_liquid_to_gas(**duty, transfer_units=math.log(20) - 0.01),
        mass.plate_absorber_liquid_to_gas(**duty, stages=-2.0),
        mass.minimum_gas_to_liquid(liquid_inlet=0.01, liquid_outlet=0.001, gas_inlet=0.003, equilibrium_slope=2.0),
        *mass.packed_absorber_outlets(**inlets, transfer_units=-1.0),
        *mass.plate_tower_outlets(**inlets | {"liquid_inlet": -0.001}, stages=3.0),
        mass.cocurrent_transfer_units(**inlets, gas_outlet=0.007),
        mass.log_mean_transfer_units(change=0.01, top_driving_force=0.001, bottom_driving_force=-0.001),
        mass.log_mean_transfer_units(change=0.01, top_driving_force=-0.001, bottom_driving_force=-0.002),
        mass.operating_line_slope(**ends(0.02, 0.001, 0.01, 0.0)),
        mass.curved_gas_transfer_units(mass.henry_curve(2.0), **ends(0.02, 0.01, 0.002, 0.001)),
        mass.curved_minimum_liquid_to_gas(mass.henry_curve(2.0), gas_inlet=0.02, gas_outlet=0.001, liquid_inlet=0.001),
        mass.henry_curve(0.2).liquid(0.3),
        mass.packing_flooding_velocity(liquid_to_gas_mass_ratio=1.0, **FLUIDS, **RINGS | {"voidage": 1.2}),
    ]
    assert np.isnan(found).all()


@pytest.mark.thorough
def test_every_curved_function_takes_a_batch_of_tables():
    """The tables are of straight lines, for which the answers are known."""
    slopes, x = np.array([1.0, 2.0]), np.linspace(0, 0.05, 4)
    curve = mass.tabulated_curve(liquid_points=x, gas_points=slopes[:, None] * x)
    inlets, four = {"gas_inlet": 0.02, "liquid_inlet": 0.0002, "liquid_to_gas": 3.0}, ends(0.02, 0.002, 0.0002, 0.0062)
    duty = {"gas_inlet": 0.02, "gas_outlet": 0.002, "liquid_inlet": 0.0002}
    units = mass.absorber_transfer_units(**duty, equilibrium_slope=slopes, liquid_to_gas=3.0)
    close(
        mass.curved_minimum_liquid_to_gas(curve, **duty), mass.minimum_liquid_to_gas(**duty, equilibrium_slope=slopes)
    )
    close(mass.curved_liquid_transfer_units(curve, **four), units * slopes / 3)
    films = mass.curved_film_transfer_units(curve, **four, gas_coefficient=1.0, liquid_coefficient=4.0)
    close(films.gas, units * (1 + slopes / 4))
    close(mass.curved_packed_outlets(curve, **inlets, transfer_units=units).gas, [0.002, 0.002])
    kremser = mass.plate_tower_outlets(**inlets, equilibrium_slope=slopes, stages=4.0)
    close(mass.curved_plate_outlets(curve, **inlets, stages=4.0), kremser)


@pytest.mark.thorough
def test_tangent_pinch_has_the_second_derivative_of_its_closed_form():
    def least(outlet):
        duty = {"gas_inlet": 0.05, "gas_outlet": outlet, "liquid_inlet": 0.0}
        return mass.curved_minimum_liquid_to_gas(mass.henry_curve(0.2), **duty)

    close(jax.jit(jax.grad(jax.grad(least)))(0.0025), 0.2 * 0.0025**-1.5)
