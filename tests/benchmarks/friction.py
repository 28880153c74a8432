import jax
import jax.numpy as jnp
import numpy as np
from fluids.numba_vectorized import Clamond

from jaxflow.flow import colebrook
from jaxflow.numerics._elementary import log, power
from tests.benchmarks.timing import Comparison, Figure, medians, seconds

POINTS = 1_000_000


def colebrook_against_clamond():
    rng = np.random.default_rng(0)
    reynolds, roughness = (
        10 ** rng.uniform(np.log10(4000), 8, POINTS),
        10 ** rng.uniform(-6, np.log10(0.05), POINTS),
    )
    approximate = np.zeros(POINTS, bool)
    expected = Clamond(reynolds, roughness, approximate)
    for form, arguments in [("JAX", jax.device_put((reynolds, roughness))), ("NumPy", (reynolds, roughness))]:
        jax.clear_caches()
        first = seconds(lambda arguments=arguments: colebrook(*arguments))
        ours, theirs = medians(
            lambda arguments=arguments: colebrook(*arguments),
            lambda: Clamond(reynolds, roughness, approximate),
            15,
        )
        difference = np.max(np.abs(colebrook(*arguments) / expected - 1))
        work = f"`colebrook`, 10⁶ points as {form} arrays"
        yield Comparison(work, "`fluids.numba_vectorized.Clamond`", ours / POINTS, theirs / POINTS, first, difference)

    # Adding two arrays moves the same bytes, and so is as fast as anything that reads two and writes one can be.
    add, arguments = jax.jit(jnp.add), jax.device_put((reynolds, roughness))
    ours, floor = medians(lambda: colebrook(*arguments), lambda: add(*arguments), 15)
    found = f"{ours / floor:.1f}× the time of adding the two arrays, which moves {24 * POINTS / floor / 1e9:.0f} GB/s"
    yield Figure("`colebrook`, 10⁶ points, against the memory-bandwidth floor", found)


def elementary_functions_against_xla():
    x = jnp.asarray(10 ** np.random.default_rng(0).uniform(-6, -1, POINTS))
    pairs = {"log": (log, jnp.log), "power": (lambda x: power(x, 1.3), lambda x: jnp.power(x, 1.3))}
    for name, functions in pairs.items():
        own, xla = map(jax.jit, functions)
        first = seconds(lambda own=own: own(x))
        ours, theirs = medians(lambda own=own: own(x), lambda xla=xla: xla(x), 5)
        difference = np.max(np.abs(own(x) / xla(x) - 1))
        yield Comparison(
            f"internal `{name}`, 10⁶ points",
            f"`jnp.{name}`",
            ours / POINTS,
            theirs / POINTS,
            first,
            difference,
        )
