"""The cost of one size of equipment from the cost of another."""

from jax import Array
from jax.typing import ArrayLike

from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._elementary import power


def scaled_cost(
    *, reference_cost: ArrayLike, size: ArrayLike, reference_size: ArrayLike, cost_exponent: ArrayLike
) -> Array:
    """Cost at `size`, by a power law through one known cost. Both sizes are in the same unit.

        C = C_ref (S/S_ref)^n

    The law is a fit: take the exponent from prices that span the sizes of interest.
    NaN unless both sizes are positive and the reference cost is not negative.

    >>> print(f"{scaled_cost(reference_cost=120.0, size=0.2, reference_size=0.1, cost_exponent=1.3):.2f}")
    295.47
    """
    cost, size, reference_size, cost_exponent = floats(reference_cost, size, reference_size, cost_exponent)
    possible = (cost >= 0) & (size > 0) & (reference_size > 0)
    return nan_unless(possible, cost * power(size * (1 / reference_size), cost_exponent))
