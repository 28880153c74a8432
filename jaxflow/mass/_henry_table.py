"""Henry's constants of gases in water."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from types import MappingProxyType

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow.mass._substances import Substances
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.numerics._compile import tuned_jit
from jaxflow.numerics._interpolation import monotone_cubic

_TEMPERATURES = (273.15, 283.15, 293.15, 303.15, 313.15, 323.15, 333.15, 353.15, 373.15)
_ROUNDING = 1e-4  # K by which a temperature may miss the end of a row


@dataclass(frozen=True)
class HenryGas:
    """A gas of `HENRY_GASES`: its molar mass [kg/mol], and p/x [Pa] in water at each of some temperatures [K]."""

    name: str
    molar_mass: float
    temperatures: tuple[float, ...]
    volatilities: tuple[float, ...]


def _gas(name: str, grams: float, megapascals: tuple[float, ...], first: int = 0) -> HenryGas:
    temperatures = _TEMPERATURES[first : first + len(megapascals)]
    return HenryGas(name, grams / 1e3, temperatures, tuple(value * 1e6 for value in megapascals))


_GASES = (
    _gas("hydrogen", 2.016, (5870, 6440, 6920, 7380, 7610, 7750, 7730, 7650, 7550)),
    _gas("nitrogen", 28.013, (5360, 6770, 8150, 9360, 10540, 11450, 12160, 12770, 12770)),
    _gas("air", 28.965, (4370, 5560, 6730, 7810, 8820, 9560, 10230, 10840, 10840)),
    _gas("carbon monoxide", 28.010, (3570, 4480, 5430, 6280, 7050, 7710, 8320, 8560, 8570)),
    _gas("oxygen", 31.999, (2580, 3310, 4060, 4810, 5420, 5960, 6370, 6960, 7100)),
    _gas("methane", 16.043, (2270, 3010, 3810, 4550, 5270, 5850, 6340, 6910, 7100)),
    _gas("nitric oxide", 30.006, (1710, 2210, 2680, 3140, 3570, 3950, 4240, 4540, 4600)),
    _gas("ethane", 30.069, (1280, 1920, 2670, 3470, 4290, 5070, 5720, 6700, 7010)),
    _gas("ethylene", 28.054, (560, 780, 1030, 1290)),
    _gas("nitrous oxide", 44.013, (142.9, 202.6, 262.4), first=1),
    _gas("carbon dioxide", 44.010, (73.8, 105.4, 143.9, 188.5, 236.1, 286.8, 345.5)),
    _gas("acetylene", 26.038, (73.0, 97.3, 122.6, 147.9)),
    _gas("hydrogen sulphide", 34.081, (27.2, 37.2, 48.9, 61.7, 75.5, 89.6, 104.4, 136.8, 150.0)),
    _gas("bromine", 159.808, (2.2, 3.7, 6.0, 9.2, 13.5, 19.4, 25.4, 40.9)),
    _gas("sulphur dioxide", 64.064, (1.7, 2.4, 3.5, 4.8, 6.5, 8.6, 11.0, 16.8)),
)
HENRY_GASES: Mapping[str, HenryGas] = MappingProxyType({gas.name: gas for gas in _GASES})
GAS_BY_NAME = Substances("gas with a listed Henry's constant", HENRY_GASES)


@partial(tuned_jit, static_argnums=0)
def _interpolated(gas: HenryGas, temperature: Array) -> Array:
    points = jnp.asarray([-1e3 / listed for listed in gas.temperatures], temperature.dtype)
    x = -1e3 / temperature
    x += jax.lax.stop_gradient(jnp.clip(x, points[0], points[-1]) - x)  # keeps the slope at the ends
    logarithm = monotone_cubic(x, points, jnp.log(jnp.asarray(gas.volatilities, x.dtype) / gas.volatilities[0]))
    known = (temperature >= gas.temperatures[0] - _ROUNDING) & (temperature <= gas.temperatures[-1] + _ROUNDING)
    return nan_unless(known, gas.volatilities[0] * jnp.exp(logarithm))


def henry_volatility_in_water(name: str, *, temperature: ArrayLike) -> Array:
    """Henry's constant as partial pressure over mole fraction, p/x [Pa], of one of `HENRY_GASES` in water at T [K].

    ln(p/x) follows a monotone cubic in 1/T, with a continuous slope. Valid for a dilute solution in pure water,
    at a few bar or less. NaN outside the gas's `temperatures`.
    Source: Liu and Li, Principles of Environmental Engineering, table 4.6, without its row for ammonia.
    It is within 11 % of IAPWS G7-04 or of ChemSep, except for bromine above 40 °C, which is up to 25 % lower.

    >>> print(f"{henry_volatility_in_water('O2', temperature=298.15):.3g}")
    4.44e+09
    """
    return _interpolated(GAS_BY_NAME[name], *floats(temperature))
