import jax.numpy as jnp

import jaxflow as jf
from jaxflow import cli, io, report, units
from jaxflow.equipment import Pipe
from tests.design import models
from tests.function_check import sample

WATER = {"density": 998.2, "viscosity": 1e-3, "length": 200.0}


def rate(flow, diameter, pressure, elbows):
    return Pipe(**WATER, flow=flow, diameter=diameter, rise=5.0, pressure=pressure, fittings={"elbow": elbows})()


def size(flow, fastest):
    line = Pipe(**WATER, flow=flow, diameter=jf.Free(0.02, 0.5))
    best = jf.solve(line, minimize="annual_cost", limits={"velocity": jf.Limit(max=fastest)})
    return best["diameter"], best["annual_cost"]


def buy(flow):
    line = Pipe(**WATER, flow=flow, diameter=jf.Choice("steel schedule 40"))
    return jf.solve(line, minimize="annual_cost")["annual_cost"]


def can(radius, height, volume):
    return radius * (radius + height), [jnp.pi * radius**2 * height / volume - 1], []


def size_can(volume):
    model = models.Textbook(can, jf.Free(0.01, 1.0, shape=(2,)), (volume,))
    return jf.solve(model, minimize="f", limits=models.LIMITS, starts=2)["x"]


SAMPLES = [
    sample(rate, 0.01, 0.08, 5e5, 3.0).of(Pipe),
    sample(size, 0.01, 3.0).of(jf.solve),
    sample(buy, 0.01).of(jf.solve),
    sample(size_can, 1e-3).of(jf.solve),
    sample(units.from_si, 300.0, "degF"),
    sample(units.to_si, 2.0, "m"),
]
HOST_ONLY = {
    jf.input_field: "declares a field",
    jf.option_field: "declares a field",
    io.read_design: "reads a file",
    io.read_catalogue: "reads a file",
    io.read_pump_curve: "reads a file",
    **dict.fromkeys(
        [jf.sensitivity, jf.uncertainty, jf.sobol_indices, jf.sweep, jf.tradeoff, jf.fit],
        "reads a finished result or measurements, and steers compiled batches; tests/analysis lowers those for CUDA",
    ),
    **dict.fromkeys([getattr(report, name) for name in report.__all__], "draws or writes"),
    cli.main: "runs the command line",
}
