"""Gas-liquid flow: patterns, friction, holdup, drains and flashing. Impossible inputs are in test_fluid_dynamics.py."""

import math
from functools import partial

import fluids
import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

from jaxflow import flow
from jaxflow.flow import FlowPattern

G = 9.80665
DENSITIES = {"liquid_density": 1000.0, "gas_density": 1.2}
FLUIDS = {"liquid_viscosity": 1e-3, "gas_viscosity": 1.8e-5, **DENSITIES}
MAPPED = {"liquid_viscosity": 1e-3, "surface_tension": 0.073, **DENSITIES}
PEER = {"rhol": 1000.0, "rhog": 1.2, "mul": 1e-3, "mug": 1.8e-5, "D": 0.05}
AREA = math.pi * 0.05**2 / 4


def velocities(gas, liquid):
    return {"gas_superficial_velocity": gas, "liquid_superficial_velocity": liquid}


@pytest.mark.parametrize(
    ("gas", "liquid", "pattern", "mandhane", "taitel"),
    [
        (1.0, 0.01, FlowPattern.STRATIFIED, "stratified", "stratified smooth"),
        (15.0, 0.01, FlowPattern.WAVY, "wave", "stratified wavy"),
        (0.3, 1.0, FlowPattern.PLUG, "elongated bubble", "intermittent"),
        (4.0, 1.0, FlowPattern.SLUG, "slug", "intermittent"),
        (25.0, 0.1, FlowPattern.ANNULAR, "annular mist", "annular"),
        (40.0, 0.03, FlowPattern.ANNULAR, "annular mist", "annular"),  # which the bare fits would call slug
        (80.0, 1.0, FlowPattern.MIST, "annular mist", "annular"),
        (1.0, 8.0, FlowPattern.BUBBLE, "dispersed bubble", "bubbly"),
    ],
)
def test_horizontal_pattern_agrees_with_two_other_maps(gas, liquid, pattern, mandhane, taitel):
    found = flow.horizontal_flow_pattern(**velocities(gas, liquid), **MAPPED)
    assert found.pattern == pattern
    assert (found.slug_margin < 0) == (pattern == FlowPattern.SLUG)
    peer = {"m": AREA * (1.2 * gas + 1000 * liquid), "x": 1.2 * gas / (1.2 * gas + 1000 * liquid), **PEER}
    assert fluids.Mandhane_Gregory_Aziz_regime(sigma=0.073, **peer)[0] == mandhane
    assert fluids.Taitel_Dukler_regime(angle=0, **peer)[0] == taitel


def test_annular_flow_reaches_to_the_edge_of_bubble_flow():
    assert flow.horizontal_flow_pattern(**velocities(25.0, 3.0), **MAPPED).pattern == FlowPattern.ANNULAR


def test_a_trace_of_gas_in_fast_liquid_is_bubble_flow():
    assert flow.horizontal_flow_pattern(**velocities(5e-4, 3.5), **MAPPED).pattern == FlowPattern.BUBBLE


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("properties", "diameter", "margins"),
    [
        ((1.2, 1000.0, 1e-3, 0.073), 0.05, {"ANNULAR": 1.4, "MIST": 2.2, "BUBBLE": 0.5}),
        ((20.0, 700.0, 4e-4, 0.015), 0.1, {"BUBBLE": 1.7}),
        ((5.0, 900.0, 0.02, 0.03), 0.1, {"BUBBLE": 3.1}),
    ],
)
def test_other_maps_find_slugs_at_the_documented_margins_and_none_in_dry_gas(properties, diameter, margins):
    rhog, rhol, mul, sigma = properties
    gas, liquid = (v.ravel() for v in np.meshgrid(np.logspace(-1, 2, 121), np.logspace(-2, 1, 61)))
    given = {"gas_density": rhog, "liquid_density": rhol, "liquid_viscosity": mul, "surface_tension": sigma}
    found = jax.device_get(jax.jit(flow.horizontal_flow_pattern)(**velocities(gas, liquid), **given))
    peer = {"rhol": rhol, "rhog": rhog, "mul": mul, "mug": 1.8e-5, "D": diameter}
    flux = rhog * gas + rhol * liquid
    points = list(zip(flux * math.pi * diameter**2 / 4, rhog * gas / flux, strict=True))
    mandhane = np.array([fluids.Mandhane_Gregory_Aziz_regime(*p, sigma=sigma, **peer)[0] == "slug" for p in points])
    taitel = np.array([fluids.Taitel_Dukler_regime(*p, angle=0, **peer)[0] == "intermittent" for p in points])
    for name, margin in margins.items():
        disputed = mandhane & taitel & (found.pattern == FlowPattern[name])
        assert_allclose(found.slug_margin[disputed].max(), margin, atol=0.05)
    separated, _, _, slug, intermittent, plug = found.boundary_margins.T
    cut = (separated > 0) & (plug > 0) & (slug < 0) & (intermittent < 0) & (found.slug_margin > 0)
    assert cut.any()
    assert not (cut & (mandhane | taitel)).any()


def test_baker_coordinates_match_their_form_in_customary_units():
    """Bx = 531 (W_L/W_G) √(ρ_L ρ_G) μ^⅓/(ρ_L^⅔ σ) and By = 2.16 G/√(ρ_L ρ_G), in lb, ft, h, cP and dyn/cm."""
    oil = {"gas_density": 20.0, "liquid_density": 700.0, "liquid_viscosity": 4e-4, "surface_tension": 0.015}
    point = flow.baker_coordinates(**velocities(3.0, 0.5), **oil)
    liquid, root = 700 / 16.0185, math.sqrt(700 * 20) / 16.0185
    expected = 531 * 350 / 60 * root * 0.4 ** (1 / 3) / (liquid ** (2 / 3) * 15), 2.16 * 60 / root
    assert_allclose(point, expected, rtol=0.003)


@pytest.mark.parametrize(
    ("gas", "liquid", "diameter", "pattern"),
    [
        (0.05, 0.1, 0.1, FlowPattern.BUBBLE),
        (0.05, 0.1, 0.025, FlowPattern.SLUG),
        (0.5, 4.0, 0.025, FlowPattern.BUBBLE),
        (6.0, 4.0, 0.025, FlowPattern.SLUG),
        (1.0, 0.1, 0.1, FlowPattern.SLUG),
        (16.0, 0.1, 0.1, FlowPattern.ANNULAR),
        (-1.0, 0.1, 0.1, FlowPattern.UNDEFINED),
    ],
)
def test_vertical_patterns_of_air_and_water(gas, liquid, diameter, pattern):
    found = flow.vertical_flow_pattern(diameter=diameter, **velocities(gas, liquid), **MAPPED)
    assert found.pattern == pattern
    assert (found.slug_margin < 0) == (pattern == FlowPattern.SLUG)


@pytest.mark.parametrize(
    ("liquid", "pattern"), [(0.1, FlowPattern.ANNULAR), (1.0, FlowPattern.SLUG), (6.0, FlowPattern.BUBBLE)]
)
def test_dense_gas_forms_no_core_in_a_riser_full_of_liquid(liquid, pattern):
    """Steam at 70 bar lifts drops from 1.7 m/s."""
    boiler = {"gas_density": 36.5, "liquid_density": 740.0, "liquid_viscosity": 9e-5, "surface_tension": 0.0176}
    found = flow.vertical_flow_pattern(diameter=0.05, **velocities(2.0, liquid), **boiler)
    assert found.pattern == pattern
    assert (found.slug_margin < 0) == (pattern == FlowPattern.SLUG)


def test_vertical_boundaries_follow_from_their_force_balances():
    def margins(gas, liquid, diameter):
        return flow.vertical_flow_pattern(diameter=diameter, **velocities(gas, liquid), **MAPPED)

    buoyancy = G * 998.8
    # A drop at Weber number 30 hangs in the gas, with a drag coefficient of 0.44.
    lifting = brentq(lambda v: 0.44 * 1.2 * v**2 * 3 / 4 - buoyancy * 30 * 0.073 / (1.2 * v**2), 1, 100)
    assert abs(margins(lifting, 0.1, 0.1).annular_margin) < 0.01
    # Bubbles that rise at Harmathy's speed fill a quarter of the pipe, or outrun a Taylor bubble.
    rise = 1.53 * (0.073 * buoyancy / 1000**2) ** 0.25
    assert abs(margins(0.25 * (0.3 / 0.75 + rise), 0.3, 0.1).bubble_margin) < 0.01
    assert abs(margins(0.01, 0.3, (rise / 0.35) ** 2 / G).bubble_margin) < 0.01

    # Hinze's largest bubble is small enough to stay round.
    def oversize(v):
        dissipation = 2 * 0.046 * (v * 0.025 / 1e-6) ** -0.2 * v**3 / 0.025
        return 1.14 * (0.073 / 1000) ** 0.6 * dissipation**-0.4 - math.sqrt(0.4 * 0.073 / buoyancy)

    assert abs(margins(0.1, brentq(oversize, 0.1, 20) - 0.1, 0.025).bubble_margin) < 0.02


def test_air_and_water_in_a_level_pipe():
    line = {"mass_flow": 1.0, "quality": 0.02, "diameter": 0.05, **FLUIDS}
    martinelli = flow.martinelli_parameter(**line)
    found = martinelli, flow.lockhart_martinelli_pressure_gradient(**line), flow.lockhart_martinelli_holdup(martinelli)
    assert_allclose(found, [1.71885739, 784.972466, 0.291442755], rtol=1e-8)


@pytest.mark.parametrize(
    ("mass_flow", "quality"), [(1.0, 0.3), (0.05, 0.3), (1.0, 1e-4), (0.01, 0.01), (1.0, 0.0), (0.1, 1.0)]
)
def test_gradient_equals_that_of_fluids_in_every_regime_and_inverts(mass_flow, quality):
    expected = fluids.Lockhart_Martinelli(m=mass_flow, x=quality or 1e-40, **PEER)  # it divides by zero with no gas
    mixture = {"quality": quality, **FLUIDS}
    found = (
        flow.lockhart_martinelli_pressure_gradient(mass_flow=-mass_flow, diameter=0.05, **mixture),
        flow.lockhart_martinelli_mass_flow(pressure_gradient=-expected, diameter=0.05, **mixture),
        flow.lockhart_martinelli_diameter(pressure_gradient=expected, mass_flow=mass_flow, **mixture),
    )
    assert_allclose(found, [-expected, -mass_flow, 0.05], rtol=1e-12)


def test_parameter_of_two_turbulent_phases_is_that_of_fluids():
    expected = fluids.Lockhart_Martinelli_Xtt(x=0.3, rhol=1000.0, rhog=1.2, mul=1e-3, mug=1.8e-5)
    assert_allclose(flow.martinelli_parameter(mass_flow=1.0, quality=0.3, diameter=0.05, **FLUIDS), expected)


def test_rough_pipe_takes_each_phase_from_colebrook():
    alone = {
        f"{phase}_gradient": fluids.one_phase_dP(m=m, rho=rho, mu=mu, D=0.05, roughness=1e-4)
        for phase, m, rho, mu in [("liquid", 0.98, 1000.0, 1e-3), ("gas", 0.02, 1.2, 1.8e-5)]
    }
    found = flow.lockhart_martinelli_pressure_gradient(
        mass_flow=1.0, quality=0.02, diameter=0.05, roughness=1e-4, **FLUIDS
    )
    assert_allclose(found, flow.chisholm_pressure_gradient(**alone), rtol=1e-9)


def test_gradient_rises_through_both_transitions_from_the_laminar_slope():
    def gradient(mass_flow):
        return flow.lockhart_martinelli_pressure_gradient(mass_flow=mass_flow, quality=0.02, diameter=0.05, **FLUIDS)

    slopes = np.asarray(jax.jit(jax.vmap(jax.grad(gradient)))(np.linspace(0, 0.3, 601)))
    liquid, gas = 0.98 * 1e-3 / 1000, 0.02 * 1.8e-5 / 1.2
    assert_allclose(slopes[0], 128 / (math.pi * 0.05**4) * (liquid + 5 * math.sqrt(liquid * gas) + gas), rtol=1e-12)
    assert slopes.min() > 0.999 * slopes[0]
    assert flow.lockhart_martinelli_mass_flow(pressure_gradient=0.0, quality=0.02, diameter=0.05, **FLUIDS) == 0


@pytest.mark.thorough
@pytest.mark.parametrize("roughness", [None, 4.5e-5])
def test_inverses_hold_over_many_decades(roughness):
    random = np.random.default_rng(0)
    mass_flow, diameter = 10 ** random.uniform(-5, 3, 2000), 10 ** random.uniform(-2.5, 0, 2000)
    mixture = {"quality": random.uniform(size=2000) ** 4, "roughness": roughness, **FLUIDS}
    gradient = flow.lockhart_martinelli_pressure_gradient(mass_flow=mass_flow, diameter=diameter, **mixture)
    assert_allclose(
        flow.lockhart_martinelli_mass_flow(pressure_gradient=gradient, diameter=diameter, **mixture), mass_flow
    )
    assert_allclose(
        flow.lockhart_martinelli_diameter(pressure_gradient=gradient, mass_flow=mass_flow, **mixture), diameter
    )


@pytest.mark.parametrize("quality", [0.003, 0.03, 0.28])
def test_holdup_is_near_the_fit_in_fluids(quality):
    properties = {name: value for name, value in PEER.items() if name != "D"}
    martinelli = fluids.Lockhart_Martinelli_Xtt(x=quality, **properties)
    expected = 1 - fluids.Domanski_Didion(x=quality, **properties)
    assert_allclose(flow.lockhart_martinelli_holdup(martinelli), expected, rtol=0.12)


def test_one_phase_alone_fills_the_pipe():
    line = {"mass_flow": 1.0, "diameter": 0.05, **FLUIDS}
    holdups = [flow.lockhart_martinelli_holdup(flow.martinelli_parameter(quality=x, **line)) for x in (0.0, 1.0)]
    assert holdups == [1, 0]


def test_phases_do_not_slip_at_the_holdup_of_their_feed():
    assert_allclose(flow.phase_velocities(liquid_holdup=0.25, **velocities(3.0, 1.0)), [4, 4, 0])


def test_condensing_recovers_the_momentum_that_fluids_finds():
    def recovery(voidage, liquid_density):
        ends = {"xi": 0.5005, "xo": 0.4995, "alpha_i": voidage(0.5005), "alpha_o": voidage(0.4995)}
        return fluids.two_phase_dP_acceleration(m=0.1, D=0.05, rho_li=liquid_density, rho_gi=1.2, **ends)

    tube = {"mass_flow": 0.1, "quality": 0.5, "diameter": 0.05, "quality_gradient": -0.001}
    friction = fluids.Lockhart_Martinelli(m=0.1, x=0.5, **PEER)
    level = flow.condensing_pressure_gradient(**tube, **FLUIDS)
    assert_allclose(level - friction, recovery(lambda x: fluids.homogeneous(x, 1000.0, 1.2), 1000.0), rtol=1e-7)

    factor = flow.wallis_film_friction_factor(thickness=0.05 / 300, diameter=0.05)
    down = flow.condensing_downflow_pressure_gradient(
        gas_density=1.2, friction_factor=factor, gas_density_gradient=-0.01, **tube
    )
    head = (0.05 / AREA) ** 2 / 1.2
    assert_allclose(down, 2 * 0.01 * head / 0.05 + head * 0.01 / 1.2 + recovery(lambda _: 1 - 1e-9, 1e20), rtol=1e-7)


def test_drain_runs_full_or_vents_itself():
    depth = flow.drain_submergence(flow=0.01, diameter=0.1, **DENSITIES)
    assert_allclose([depth, 1.6 * (depth / 0.1) ** 2], [0.0896696069, 1.28650214], rtol=1e-8)
    assert_allclose(flow.self_venting_diameter(flow=0.01, **DENSITIES), 0.176693075, rtol=1e-8)


def nozzle_flux(volume, top, outlet, breaks=()):
    work = quad(volume, outlet, top, points=[p for p in breaks if outlet < p < top] or None, epsrel=1e-12)[0]
    return math.sqrt(2 * work) / volume(outlet)


def greatest(flux, lowest, highest):
    """The greatest flux over the outlet pressure, and that pressure."""
    found = minimize_scalar(lambda p: -flux(p), bounds=(lowest, highest), method="bounded", options={"xatol": 1e-4})
    return max((-found.fun, found.x), (flux(lowest), lowest))


def omega_volume(omega, saturation, density=100.0):
    return lambda p: (1 + omega * max(saturation / p - 1, 0)) / density


@pytest.mark.parametrize(("omega", "back"), [(1e-3, 0.0), (0.3, 1e5), (5.0, 9e5), (400.0, 1e5)])
def test_omega_nozzle_passes_the_greatest_flux_of_the_energy_balance(omega, back):
    expected = greatest(partial(nozzle_flux, omega_volume(omega, 1e6), 1e6), max(back, 1e3), 1e6)
    found = flow.omega_nozzle_flow(omega=omega, pressure=1e6, density=100.0, back_pressure=back)
    assert_allclose(found[:2], expected, rtol=1e-6)
    assert found.choked == (back < 9e5)


def test_omega_nozzle_chokes_where_it_is_sonic():
    found = flow.omega_nozzle_flow(omega=5.0, pressure=1e6, density=100.0, back_pressure=1e5)
    assert_allclose(found[:2], [3533.25703, 790060.291], rtol=1e-8)
    density = partial(flow.omega_density, omega=5.0, saturation_pressure=1e6, density=100.0)
    assert_allclose(flow.homogeneous_critical_mass_flux(density, pressure=790060.291), 3533.25703, rtol=1e-8)
    assert_allclose(flow.omega_from_flash(density=100.0, flashed_density=density(9e5)), 5)
    assert_allclose(flow.omega_critical_pressure_ratio(1.0), math.exp(-0.5))


def test_nozzle_chokes_in_the_mixture_or_at_the_bubble_point():
    rows = [(5.0, 1e6, 1e5), (400.0, 1e6, 0.0), (5.0, 9.7e5, 1e5), (5.0, 6e5, 1e5), (5.0, 6e5, 7e5), (5.0, 1e6, 9e5)]
    omega, saturation, back = np.array([*rows, (5.0, 1e6, 1e6), (5.0, 1e6, 1.1e6), (-1.0, 1e6, 1e5)]).T
    density = partial(flow.omega_density, omega=omega, saturation_pressure=saturation, density=100.0)
    found = flow.homogeneous_nozzle_flow(density, pressure=1e6, back_pressure=back, bubble_pressure=saturation)
    expected = [
        greatest(partial(nozzle_flux, omega_volume(w, s), 1e6, breaks=[s]), max(b, 1e3), 1e6) for w, s, b in rows
    ]
    assert_allclose(np.transpose(found[:2]), [*expected, (0, 1e6), [np.nan] * 2, [np.nan] * 2], rtol=1e-6)
    assert found.choked.tolist() == [True] * 4 + [False] * 5


def test_nozzle_takes_a_table_but_not_one_that_stops_short_of_choking():
    pressures = np.linspace(6e5, 1e6, 41)
    densities = 100 / (1 + 5 * (1e6 / pressures - 1))
    end = np.array([6e5, 9e5])
    found = flow.homogeneous_nozzle_flow(
        lambda p: jnp.interp(jnp.maximum(p, end), pressures, densities), pressure=1e6, back_pressure=1e5
    )
    assert_allclose(found.mass_flux, [3533.25703, np.nan], rtol=5e-4)


def marched_flux(omega, saturation, back, resistance, rise):
    """The flux for which the momentum balance, integrated in pressure, takes up the pipe's length."""
    volume = omega_volume(omega, saturation)

    def outlet(flux):
        return max(back, min(flux * math.sqrt(omega * saturation / 100), saturation))

    def length(flux):
        def per_pascal(p):
            slope = -omega * saturation / (100 * p**2) if p < saturation else 0
            return volume(p) * (1 + flux**2 * slope) / (G * rise + resistance * (flux * volume(p)) ** 2 / 2)

        split = max(saturation, outlet(flux))
        return quad(per_pascal, outlet(flux), split, epsrel=1e-10)[0] + quad(per_pascal, split, 1e6, epsrel=1e-10)[0]

    balanced = 100 * math.sqrt(max(-2 * G * rise / resistance, 0))
    flux = brentq(lambda flux: length(flux) - 1, balanced * 1.00001 + 1e-3, 1e5)
    return flux, outlet(flux)


def test_flashing_pipe_level_rising_and_falling():
    rows = [
        (5.0, 1e6, 1e5, 10.0, 30.0),
        (5.0, 1e6, 1e5, 10.0, -100.0),
        (5.0, 1e6, 8e5, 10.0, -100.0),
        (300.0, 1e6, 0.0, 200.0, 0.0),
        (5.0, 9e5, 1e5, 10.0, 5.0),
        (5.0, 5e5, 1e5, 2.0, 0.0),
        (5.0, 5e5, 7e5, 2.0, -20.0),
    ]
    # In a very long fall, friction balances weight at the inlet, and the flux is sonic at the outlet.
    balanced = 100 * math.sqrt(2 * G * 1e4 / 1e3)
    known = {
        (5.0, 1e6, 1e5, 10.0, 0.0): (1804.25567, 403443.823),
        (5.0, 1e6, 1e5, 1e3, -1e4): (balanced, balanced * math.sqrt(5e6 / 100)),
        (5.0, 1e6, 9.9e5, 10.0, 30.0): (np.nan, np.nan),  # too high to lift
        (5.0, 1e6, 1e5, 1.0, -200.0): (np.nan, np.nan),  # supersonic at the inlet
        (5.0, 1e6, 1.1e6, 10.0, 0.0): (np.nan, np.nan),
        (5.0, 1e6, 1e5, -1.0, 0.0): (np.nan, np.nan),
    }
    omega, saturation, back, resistance, rise = np.array([*rows, *known]).T
    density = partial(flow.omega_density, omega=omega, saturation_pressure=saturation, density=100.0)
    found = flow.homogeneous_pipe_flow(
        density, pressure=1e6, back_pressure=back, resistance=resistance, rise=rise, bubble_pressure=saturation
    )
    expected = np.array([*(marched_flux(*row) for row in rows), *known.values()])
    assert_allclose(np.transpose(found[:2]), expected, rtol=1e-6)
    assert found.choked.tolist() == (expected[:, 1] > back).tolist()


@pytest.mark.thorough
def test_flashing_pipe_has_true_slopes_in_every_regime():
    def flux(x):
        omega, saturation, pressure, back, resistance, rise = x
        density = partial(flow.omega_density, omega=omega, saturation_pressure=saturation, density=100.0)
        pipe = {"resistance": resistance, "rise": rise, "bubble_pressure": saturation}
        return jnp.stack(flow.homogeneous_pipe_flow(density, pressure=pressure, back_pressure=back, **pipe)[:2])

    rows = np.array(
        [
            (5.0, 9e5, 1e6, 1e5, 10.0, 0.0),
            (5.0, 9e5, 1e6, 8e5, 10.0, -50.0),
            (5.0, 5e5, 1e6, 1e5, 2.0, 5.0),
            (5.0, 5e5, 1e6, 7e5, 2.0, -20.0),
            (5.0, 1.1e6, 1e6, 1e5, 1e3, -1e4),
        ]
    )
    scale = np.maximum(np.abs(rows), 1)
    steps = 1e-5 * scale[:, :, None] * np.eye(6)
    values = jax.jit(jax.vmap(jax.vmap(flux)))
    differences = (values(rows[:, None] + steps) - values(rows[:, None] - steps)) / 2e-5
    slopes = jax.jit(jax.vmap(jax.jacrev(flux)))(rows).transpose(0, 2, 1) * scale[:, :, None]
    size = values(rows[:, None] + steps)
    assert_allclose(slopes / size, differences / size, atol=1e-6)


@pytest.mark.thorough
def test_nozzle_has_the_second_derivatives_of_the_closed_form():
    def general(x):
        density = partial(flow.omega_density, omega=x[0], saturation_pressure=1e6 * x[1], density=100.0)
        return jnp.stack(flow.homogeneous_nozzle_flow(density, pressure=1e6 * x[1], back_pressure=1e5)[:2])

    def closed(x):
        return jnp.stack(flow.omega_nozzle_flow(omega=x[0], pressure=1e6 * x[1], density=100.0, back_pressure=1e5)[:2])

    assert_allclose(*(jax.jit(jax.hessian(f))(np.array([5.0, 1.0])) for f in (general, closed)), rtol=1e-7, atol=1e-4)


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("solve", "heads"), [(flow.homogeneous_nozzle_flow, 1), (partial(flow.homogeneous_pipe_flow, resistance=10.0), 10)]
)
def test_slopes_follow_a_bubble_point_that_is_not_given(solve, heads):
    """Liquid that chokes at its bubble point has G² = 2 ρ (p - p_bubble)/N."""

    def found(x):
        density = partial(flow.omega_density, omega=20.0, saturation_pressure=1e5 * x[0], density=900.0)
        return jnp.stack(solve(density, pressure=1e5 * x[1], back_pressure=1e5)[:2])

    def expected(x):
        return jnp.stack([jnp.sqrt(2 * 900 * 1e5 * (x[1] - x[0]) / heads), 1e5 * x[0]])

    def slopes(function):
        return jax.jit(jax.jacfwd(lambda x: (jax.jacrev(function)(x),) * 2, has_aux=True))(np.array([5.0, 10.0]))

    for order, exact in zip(slopes(found), slopes(expected), strict=True):
        assert_allclose(order, exact, rtol=1e-7, atol=1e-5)


@pytest.mark.thorough
def test_perfect_gas_is_a_special_case():
    """Air from 10 bar and 300 K through 50 mm of pipe with f L/D = 10 chokes at 1.813625 kg/s if isothermal."""
    found = flow.homogeneous_pipe_flow(lambda p: p / (287.05 * 300), pressure=1e6, back_pressure=1e5, resistance=10.0)
    assert_allclose(found.mass_flux * AREA, 1.813625, rtol=1e-6)


def test_short_path_runs_from_frozen_to_equilibrium_flow():
    fluxes = {"frozen_mass_flux": 4e4, "equilibrium_mass_flux": 8e3}
    assert_allclose([flow.short_path_mass_flux(length=x, **fluxes) for x in (0.0, 0.05, 0.3)], [4e4, 2.4e4, 8e3])
