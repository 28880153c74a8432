"""Capital and energy as costs per year, so that they can be added."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import HOUR
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._removable import mean_decay

_HOURS_IN_LEAP_YEAR = 366 * 24


def capital_recovery_factor(*, interest_rate: ArrayLike, lifetime_years: ArrayLike) -> Array:
    """The share of a sum [1/year] that, paid at the end of every year, repays it with interest.

        CRF = i/(1 - (1 + i)^-n)

    The rate is a fraction per year: 0.08 for 8 %. At zero interest the value is 1/n and the slopes are exact.
    NaN unless the rate is above -1 and the lifetime is positive and finite.
    Source: the sum of the n discounted payments, a geometric series.

    >>> print(f"{capital_recovery_factor(interest_rate=0.08, lifetime_years=15):.5f}")
    0.11683
    """
    rate, years = floats(interest_rate, lifetime_years)
    growth = jnp.log1p(rate)
    factor = mean_decay(-growth) / (years * mean_decay(years * growth))
    return nan_unless((rate > -1) & (years > 0), factor)


def annual_capital_cost(
    *,
    capital_cost: ArrayLike,
    interest_rate: ArrayLike,
    lifetime_years: ArrayLike,
    maintenance_rate: ArrayLike = 0.0,
) -> Array:
    """Cost per year of owning equipment: repayment with interest, and upkeep.

        A = (CRF + m) C

    CRF is `capital_recovery_factor` and m the share of the capital cost spent on maintenance each year.
    Tax and salvage value are left out. NaN for a negative cost or maintenance rate, or where CRF is.

    >>> terms = dict(interest_rate=0.08, lifetime_years=15, maintenance_rate=0.02)
    >>> print(f"{annual_capital_cost(capital_cost=10000.0, **terms):.1f}")
    1368.3
    """
    capital, rate, years, maintenance = floats(capital_cost, interest_rate, lifetime_years, maintenance_rate)
    recovery = capital_recovery_factor(interest_rate=rate, lifetime_years=years)
    return nan_unless((capital >= 0) & (maintenance >= 0), (recovery + maintenance) * capital)


def annual_energy_cost(*, power: ArrayLike, price: ArrayLike, operating_hours: ArrayLike) -> Array:
    """Cost per year of drawing a power [W] at a price per joule for so many hours a year.

        A = 3600 P c t

    A price per kWh is 3.6e6 times the price per joule.
    NaN for a negative power or price, or for hours that do not fit in a year (0 to 8784).

    >>> print(f"{annual_energy_cost(power=1000.0, price=0.12 / 3.6e6, operating_hours=8000):.0f}")
    960
    """
    power, price, hours = floats(power, price, operating_hours)
    possible = (power >= 0) & (price >= 0) & (hours >= 0) & (hours <= _HOURS_IN_LEAP_YEAR)
    return nan_unless(possible, power * (price * hours * HOUR))
