import numpy as np

from jaxflow import flow
from tests.function_check import sample

PASTE = flow.HerschelBulkley(consistency=0.1, flow_index=0.6, yield_stress=2.0)
LINE = {"length": 50.0, "density": 1200.0, "roughness": 5e-5}
BOB = {"torque": 0.01, "revolutions_per_second": 2.0, "radius": 0.02, "length": 0.05}
READINGS = {"shear_rate": np.array([1.0, 10.0, 50.0, 300.0]), "shear_stress": np.array([7.0, 11.5, 19.0, 40.0])}


def of_line(function, name, value, **fixed):
    """Only one argument varies, to spare compilation. The tests of the roots differentiate in all of them."""
    return sample(lambda x: function(PASTE, **{name: x}, **fixed, **LINE), value).of(function)


SAMPLES = [
    sample(flow.shear_stress, PASTE, shear_rate=30.0),
    sample(flow.shear_rate, PASTE, shear_stress=5.0),
    sample(flow.apparent_viscosity, flow.Casson(viscosity=2.0, yield_stress=10.0), shear_rate=30.0),
    sample(flow.hedstrom_number, yield_stress=20.0, viscosity=0.02, diameter=0.1, density=2000.0),
    sample(flow.yield_pressure_drop, yield_stress=20.0, diameter=0.1, length=10.0),
    sample(flow.plug_diameter, yield_stress=20.0, pressure_gradient=1e3),
    sample(flow.laminar_mean_velocity, PASTE, wall_shear_stress=5.0, diameter=0.1),
    sample(flow.laminar_wall_shear_stress, PASTE, velocity=0.5, diameter=0.1),
    sample(flow.laminar_local_velocity, PASTE, wall_shear_stress=5.0, diameter=0.1, radius=0.03),
    sample(flow.metzner_reed, PASTE, velocity=0.5, diameter=0.1, density=1200.0),
    sample(flow.dodge_metzner_friction_factor, reynolds=2e4, flow_index=0.5, relative_roughness=1e-4),
    sample(flow.hanks_transition_reynolds_number, 1e5),
    sample(flow.darby_friction_factor, reynolds=2e4, hedstrom=1e5),
    sample(flow.wilson_thomas_power_law_friction_factor, reynolds=2e4, flow_index=0.5),
    sample(flow.wilson_thomas_bingham_friction_factor, reynolds=5e4, hedstrom=1e6),
    sample(flow.virk_friction_factor, 1e4),
    sample(flow.non_newtonian_friction_factor, PASTE, velocity=1.2, diameter=0.1, density=1200.0, roughness=5e-5),
    of_line(flow.non_newtonian_pressure_drop, "flow", 0.02, diameter=0.1),
    of_line(flow.non_newtonian_flow_from_pressure_drop, "pressure_drop", 4e4, diameter=0.1),
    of_line(flow.non_newtonian_flow_from_pumping_power, "power", 800.0, diameter=0.1),
    of_line(flow.non_newtonian_diameter_from_pressure_drop, "pressure_drop", 4e4, flow=0.02),
    sample(flow.narrow_gap_viscometer, **BOB, gap=1e-3),
    sample(flow.wide_gap_viscometer, **BOB, flow_index=0.5),
    sample(flow.tube_viscometer, pressure_drop=2e4, flow=1e-5, diameter=0.01, length=1.0, flow_index=0.5),
    sample(flow.fit_power_law, **READINGS),
    sample(flow.fit_bingham, **READINGS),
    sample(flow.fit_casson, **READINGS),
    sample(flow.fit_herschel_bulkley, **READINGS),
]
