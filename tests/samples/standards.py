from jaxflow import standards
from tests.function_check import sample

SAMPLES = [
    sample(standards.valve_loss_coefficient, "gate valve", opening=0.6),
    sample(standards.rotary_valve_loss_coefficient, "butterfly valve", closing_angle=0.5),
    sample(standards.laminar_fitting_loss_coefficient, "elbow 90", reynolds=200.0),
    sample(standards.service_limits("pump suction").max_velocity, 0.2).of(standards.LimitCurve),
    sample(standards.service_limits("gas").max_momentum_flux, 3e6).of(standards.LimitCurve),
]

HOST_ONLY = {
    standards.pipe_catalogue: "looks up a table of sizes by name",
    standards.material_roughness: "looks up a constant by name",
    standards.fitting: "looks up a fitting's constants by name",
    standards.service_limits: "looks up a set of limits by name",
}
