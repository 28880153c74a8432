"""The two cost benchmarks of Caputo, Pelagagge and Salini (2008), posed as a model of one's own.

The model has no limits but its bounds. Its tube-side correlation jumps at Re 2300 and 1e4, which makes several local
minima, so `solve` has to find the lowest from the bounds alone. The equations and bounds follow the literature on this
benchmark, not the paper itself. For a design to order, use the `shell-and-tube` kind.
"""

from typing import Any

import equinox as eqx
import jax
import jax.numpy as jnp

import jaxflow as jf
from jaxflow import costs, flow, heat
from jaxflow.numerics import bracketed_root


class Stream(eqx.Module):
    mass_flow: float
    inlet: float  # °C
    outlet: float
    density: float
    heat_capacity: float
    viscosity: float
    conductivity: float
    fouling: float

    def prandtl(self) -> jax.Array:
        return heat.prandtl_number(
            heat_capacity=self.heat_capacity, viscosity=self.viscosity, conductivity=self.conductivity
        )

    def reynolds(self, velocity: jax.Array, diameter: jax.Array) -> jax.Array:
        return flow.reynolds_number(
            velocity=velocity, diameter=diameter, density=self.density, viscosity=self.viscosity
        )


def tube_nusselt(reynolds: jax.Array, prandtl: jax.Array, shortness: jax.Array, friction: jax.Array) -> jax.Array:
    """The benchmark's three pieces, which do not join."""
    entry = reynolds * shortness
    laminar = 3.657 + 0.0677 * (entry * prandtl) ** 1.33 / (1 + 0.1 * prandtl * entry**0.3)
    between = (
        friction / 8 * (reynolds - 1000) * prandtl / (1 + 12.7 * jnp.sqrt(friction / 8) * (prandtl ** (2 / 3) - 1))
    )
    turbulent = heat.sieder_tate_nusselt(reynolds=reynolds, prandtl=prandtl)
    return jnp.where(reynolds < 2300, laminar, jnp.where(reynolds < 1e4, between * (1 + shortness**0.67), turbulent))


class Benchmark(eqx.Module):
    """A hot stream in the shell, with tubes just long enough for its duty. Money is in EUR."""

    hot: Stream
    cold: Stream
    triangular: float  # 1, or 0 for a square layout: a number, so that both problems solve as one batch
    passes: float
    return_loss: float
    shell_diameter: Any
    tube_diameter: Any
    baffle_spacing: Any
    tube_count: Any = None  # give these two to rate a published design as it was printed
    tube_length: Any = None

    def __call__(self) -> dict[str, jax.Array]:
        hot, cold, shell, tube = self.hot, self.cold, self.shell_diameter, self.tube_diameter
        bore, pitch, count = 0.8 * tube, 1.25 * tube, self.tube_count
        if count is None:
            bundle = {"bundle_diameter": shell, "tube_diameter": tube, "tube_passes": self.passes}
            count = jnp.where(
                self.triangular, *(heat.sinnott_tube_count(name, **bundle) for name in ("triangular", "square"))
            )
        tubes = {"density": cold.density, "inner_diameter": bore, "tube_passes": self.passes}
        speed = heat.tube_side_velocity(mass_flow=cold.mass_flow, tube_count=count, **tubes)
        reynolds = cold.reynolds(speed, bore)
        friction = (1.82 * jnp.log10(reynolds) - 1.64) ** -2

        equivalent = 4 * jnp.where(self.triangular, 0.86, 1) * pitch**2 / (jnp.pi * tube) - tube
        across = hot.mass_flow / (hot.density * shell * self.baffle_spacing * (1 - tube / pitch))
        shell_reynolds = hot.reynolds(across, equivalent)
        outside = 0.36 * hot.conductivity / equivalent * shell_reynolds**0.55 * hot.prandtl() ** (1 / 3)

        duty = hot.mass_flow * hot.heat_capacity * (hot.inlet - hot.outlet)
        mean = heat.mean_temperature_difference(
            "shell-and-tube",
            hot_inlet_temperature=hot.inlet + 273.15,
            hot_outlet_temperature=hot.outlet + 273.15,
            cold_inlet_temperature=cold.inlet + 273.15,
            cold_outlet_temperature=cold.outlet + 273.15,
        )

        def inside(length: jax.Array) -> jax.Array:
            return tube_nusselt(reynolds, cold.prandtl(), bore / length, friction) * cold.conductivity / bore

        def overall(length: jax.Array) -> jax.Array:
            return 1 / (1 / outside + hot.fouling + tube / bore * (cold.fouling + 1 / inside(length)))

        def share_of_duty(length: jax.Array) -> jax.Array:
            return overall(length) * jnp.pi * tube * length * count * mean / duty

        length = self.tube_length
        if length is None:
            length = jnp.exp(bracketed_root(lambda x, _: jnp.log(share_of_duty(jnp.exp(x))), -8.0, 14.0, start=1.0))
        area = heat.bundle_area(tube_diameter=tube, tube_length=length, tube_count=count)
        tube_drop = heat.tube_side_pressure_drop(
            friction_factor=friction,
            velocity=speed,
            tube_length=length,
            return_loss_coefficient=self.return_loss,
            **tubes,
        )
        heads = 1.44 * shell_reynolds**-0.15 * length / self.baffle_spacing * shell / equivalent
        shell_drop = heads * flow.dynamic_pressure(velocity=across, density=hot.density)
        power = (cold.mass_flow * tube_drop / cold.density + hot.mass_flow * shell_drop / hot.density) / 0.7
        running = costs.annual_energy_cost(power=power, price=0.12 / 3.6e6, operating_hours=7000)
        years = 1 / costs.capital_recovery_factor(interest_rate=0.1, lifetime_years=10)
        capital = costs.cost_curve("hall")(area)
        return {
            "total_cost": capital + years * running,
            "capital_cost": capital,
            "operating_cost": running,
            "area": area,
            "tube_coefficient": inside(length),
            "shell_coefficient": outside,
            "overall_coefficient": overall(length),
            "share_of_duty": share_of_duty(length),
            "tube_length": length,
            "tube_count": count,
            "tube_pressure_drop": tube_drop,
            "shell_pressure_drop": shell_drop,
        }


# For each: the shell's stream, the tubes' stream, whether triangular, passes, and velocity heads a pass.
PROBLEMS = {
    "methanol": (
        Stream(27.8, 95.0, 40.0, 750.0, 2840.0, 0.34e-3, 0.19, 0.00033),
        Stream(68.9, 25.0, 40.0, 995.0, 4200.0, 0.80e-3, 0.59, 0.0002),
        *(1.0, 2.0, 2.5),
    ),
    "kerosene": (
        Stream(5.52, 199.0, 93.3, 850.0, 2470.0, 0.40e-3, 0.13, 0.00061),
        Stream(18.8, 37.8, 76.7, 995.0, 2050.0, 3.58e-3, 0.13, 0.00061),
        *(0.0, 4.0, 4.0),
    ),
}


def main() -> None:
    both = jax.tree.map(lambda *values: jnp.array(values), *PROBLEMS.values())
    model = Benchmark(*both, jf.Free(0.1, 1.5), jf.Free(0.015, 0.051), jf.Free(0.05, 0.5))
    for name, case in zip(PROBLEMS, jf.solve(model, minimize="total_cost").cases(), strict=True):
        sizes = (f"{size} {case.values[size]:.4f} m" for size in (*case.free, "tube_length"))
        print(f"{name}: {case.status}, total cost {case.values['total_cost']:,.1f} EUR; {', '.join(sizes)}")


if __name__ == "__main__":
    main()
