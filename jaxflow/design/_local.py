"""A program's values and derivatives at one point, as arrays."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from jaxflow.design._program import Program, Rows, stack
from jaxflow.design._space import Space
from jaxflow.numerics._arrays import epsilon
from jaxflow.numerics._compile import stored


class Local(NamedTuple):
    objective: Array
    constraints: Array
    gradient: Array
    jacobian: Array
    hessian: Array  # of the Lagrangian

    def rows(self) -> Rows:
        return Rows(self.objective, tuple(self.constraints))

    def defined(self) -> Array:
        return jnp.all(jnp.array([jnp.all(jnp.isfinite(part)) for part in self[:4]]))


def as_vector(rows: Rows) -> Array:
    """The objective, then the constraints."""
    return stack([rows.objective, *rows.constraints], rows.objective.dtype)


def expand(program: Program, u: Array, multipliers: Array) -> Local:
    def slope_and_values(u: Array) -> tuple[tuple[Array, Array], Array]:
        values, pull_back = jax.vjp(lambda u: as_vector(program.rows(u)), u)
        return (pull_back(jnp.append(jnp.ones(1, u.dtype), multipliers))[0], values), values

    (hessian, slopes), values = jax.jacfwd(slope_and_values, has_aux=True)(u)
    return stored(Local(values[0], values[1:], slopes[0], slopes[1:], (hessian + hessian.T) / 2))


def excess(program: Program, constraints: Array) -> Array:
    """By how much each constraint is broken; zero where it is met."""
    return jnp.where(np.array(program.equality, bool), jnp.abs(constraints), jnp.maximum(constraints, 0))


def cannot_be_met(space: Space, u: Array, local: Local, multipliers: Array, share: float) -> Array:
    """Farkas's test: no move within the bounds mends even `share` of a weighted sum of the linearised constraints.

    That sum must also be at its least, so that a gentle slope is not taken for the end of the road.
    """
    slope = multipliers @ local.jacobian
    room = jnp.where(slope > 0, u - space.lower, space.upper - u)
    opposed = jnp.abs(multipliers) @ jnp.abs(local.jacobian) + jnp.maximum(jnp.diag(local.hessian), 0) * space.unit(u)
    least = jnp.all((room <= 0) | (jnp.abs(slope) <= opposed / 10))
    return least & (jnp.abs(slope) @ room < share * (multipliers @ local.constraints))


def row_norms(matrix: Array) -> Array:
    """The length of each row, or 1 for a row of zeros."""
    norms = jnp.linalg.norm(matrix, axis=1)
    return jnp.where(norms > 0, norms, 1)


def equilibrate(local: Local, multipliers: Array, reach: Array) -> Array:
    """A length for each variable that makes the Hessian of order 1, whatever the units of the model.

    Where there is no curvature, the slopes over the distance `reach` stand in for it.
    """
    steepness = jnp.abs(local.jacobian)
    nominal = jnp.max(jnp.abs(local.gradient)) / row_norms(local.jacobian) / 100
    slopes = jnp.abs(local.gradient) + (jnp.abs(multipliers) + nominal) @ steepness
    curvature = jnp.abs(jnp.diag(local.hessian)) + slopes / reach
    # A variable may enter only through cross terms.
    floor = epsilon(curvature) * jnp.max(curvature)
    curvature += jnp.max(
        local.hessian**2 / jnp.maximum(jnp.maximum(curvature, floor), jnp.abs(local.hessian)),
        axis=1,
        where=local.hessian != 0,
        initial=0,
    )
    curvature = jnp.maximum(curvature, floor)
    return jnp.where(curvature > 0, 1 / jnp.sqrt(curvature), 1)
