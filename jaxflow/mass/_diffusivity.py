"""Measured diffusivities, and estimates for the rest.

The tables are 4.1 to 4.5 of Liu and Li, Principles of Environmental Engineering. docs/absorption.md says which of
their entries are left out, and why.
"""

from collections.abc import Mapping
from types import MappingProxyType

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow._constants import ATMOSPHERE
from jaxflow._errors import InputError, look_up
from jaxflow.mass._substances import Substances
from jaxflow.numerics._arrays import floats, nan_unless


def _in_si(unit: float, table: Mapping[str, float]) -> Mapping[str, float]:
    return MappingProxyType({name: float(f"{value * unit:.6g}") for name, value in table.items()})


DIFFUSIVITIES_IN_AIR = _in_si(
    1e-5,
    {
        "ammonia": 2.36,
        "oxygen": 2.06,
        "water": 2.56,
        "carbon disulphide": 1.07,
        "diethyl ether": 0.98,
        "methanol": 1.59,
        "ethanol": 1.19,
        "propanol": 1.00,
        "butanol": 0.90,
        "pentanol": 0.70,
        "hexanol": 0.59,
        "formic acid": 1.59,
        "acetic acid": 1.33,
        "propionic acid": 0.99,
    },
)
DIFFUSIVITIES_IN_WATER = _in_si(
    1e-9,
    {
        "oxygen": 1.80,
        "carbon dioxide": 1.50,
        "ammonia": 1.76,
        "chlorine": 1.22,
        "bromine": 1.20,
        "hydrogen": 5.13,
        "nitrogen": 1.64,
        "hydrogen chloride": 2.64,
        "hydrogen sulphide": 1.41,
        "sulphuric acid": 1.73,
        "nitric acid": 2.60,
        "acetic acid": 0.88,
        "methanol": 1.28,
        "ethanol": 1.00,
        "lactose": 0.43,
        "glucose": 0.60,
        "sodium chloride": 1.35,
        "acetone": 1.16,
    },
)
BOILING_MOLAR_VOLUMES = _in_si(
    1e-6,
    {
        "hydrogen": 14.3,
        "oxygen": 25.6,
        "nitrogen": 31.2,
        "air": 29.9,
        "carbon monoxide": 30.7,
        "carbon dioxide": 34.0,
        "sulphur dioxide": 44.8,
        "nitric oxide": 23.6,
        "nitrous oxide": 36.4,
        "ammonia": 25.8,
        "water": 18.9,
        "hydrogen sulphide": 32.9,
        "chlorine": 48.4,
        "bromine": 53.2,
        "iodine": 71.5,
    },
)
LE_BAS_VOLUMES = _in_si(
    1e-6,
    {
        "H": 3.7,
        "C": 14.8,
        "F": 8.7,
        "Cl at an end": 21.6,
        "Cl within a chain": 24.6,
        "Br": 27.0,
        "I": 37.0,
        "S": 25.6,
        "P": 27.0,
        "N": 15.6,
        "N in a primary amine": 10.5,
        "N in a secondary amine": 12.0,
        "O": 7.4,
        "O in a methyl ester": 9.1,
        "O in an ethyl ester or a methyl or ethyl ether": 9.9,
        "O in a higher ester or ether": 11.0,
        "O in an acid": 12.0,
        "O joined to N, S or P": 8.3,
        "benzene ring": -15.0,
        "naphthalene ring": -30.0,
    },
)
ASSOCIATION_FACTORS: Mapping[str, float] = MappingProxyType(
    {"water": 2.6, "methanol": 1.9, "ethanol": 1.5, "benzene": 1.0, "diethyl ether": 1.0}
)

_IN_AIR = Substances("vapour in air", DIFFUSIVITIES_IN_AIR)
_IN_WATER = Substances("solute in water", DIFFUSIVITIES_IN_WATER)
_VOLUMES = Substances("substance with a listed molar volume", BOILING_MOLAR_VOLUMES)


def diffusivity_in_air(name: str) -> float:
    """Measured diffusivity [m²/s] at 298 K and 1 atm of one of `DIFFUSIVITIES_IN_AIR`, by name or formula.

    `scaled_gas_diffusivity` carries it to another state.

    >>> diffusivity_in_air("NH3")
    2.36e-05
    """
    return _IN_AIR[name]


def diffusivity_in_water(name: str) -> float:
    """Measured diffusivity [m²/s] in dilute solution at 293 K of one of `DIFFUSIVITIES_IN_WATER`, by name or formula.

    >>> diffusivity_in_water("O2")
    1.8e-09
    """
    return _IN_WATER[name]


def boiling_molar_volume(name: str) -> float:
    """Volume [m³/mol] of the liquid at its normal boiling point, for one of `BOILING_MOLAR_VOLUMES`.

    >>> boiling_molar_volume("SO2")
    4.48e-05
    """
    return _VOLUMES[name]


def le_bas_molar_volume(counts: Mapping[str, int]) -> float:
    """Estimate of `boiling_molar_volume` [m³/mol] for a larger molecule, from how many it has of `LE_BAS_VOLUMES`.

    Source: Liu and Li, Principles of Environmental Engineering, table 4.4. The book omits Le Bas's corrections for
    rings; they are checked against the densities of benzene, toluene and naphthalene.

    >>> print(f"{le_bas_molar_volume({'C': 6, 'H': 6, 'benzene ring': 1}):.2e}")
    9.60e-05
    """
    volume = sum(count * look_up("atom or ring", part, LE_BAS_VOLUMES) for part, count in counts.items())
    if volume <= 0 or min(counts.values()) < 0:
        raise InputError("count every atom of the molecule, as in {'C': 2, 'H': 6, 'O': 1}; no count may be negative")
    return volume


def gilliland_diffusivity(
    *,
    temperature: ArrayLike,
    pressure: ArrayLike,
    solute_molar_mass: ArrayLike,
    carrier_molar_mass: ArrayLike,
    solute_molar_volume: ArrayLike,
    carrier_molar_volume: ArrayLike,
) -> Array:
    """Estimate of the diffusivity [m²/s] of one gas in another, from their `boiling_molar_volume` [m³/mol].

        D = 1.37875e-7 T^1.5 √(1/M_A + 1/M_B)/(P (v_A^⅓ + v_B^⅓)²),  P in Pa, M in kg/mol

    Valid at low pressure. It is 20 to 25 % low for oxygen and ammonia in air, so prefer a measured value.
    NaN unless every argument is positive.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 4.8, in SI.

    >>> so2 = dict(solute_molar_mass=0.064, solute_molar_volume=44.8e-6)
    >>> air = dict(carrier_molar_mass=0.029, carrier_molar_volume=29.9e-6)
    >>> print(f"{gilliland_diffusivity(temperature=298.0, pressure=101300.0, **so2, **air):.3e}")
    1.119e-05
    """
    t, p, m_a, m_b, v_a, v_b = floats(
        temperature, pressure, solute_molar_mass, carrier_molar_mass, solute_molar_volume, carrier_molar_volume
    )
    diffusivity = 1.37875e-7 * t * jnp.sqrt(t / m_a + t / m_b) / (p * (v_a ** (1 / 3) + v_b ** (1 / 3)) ** 2)
    return nan_unless((t > 0) & (p > 0) & (m_a > 0) & (m_b > 0) & (v_a > 0) & (v_b > 0), diffusivity)


def scaled_gas_diffusivity(
    *,
    reference_diffusivity: ArrayLike,
    temperature: ArrayLike,
    pressure: ArrayLike,
    reference_temperature: ArrayLike = 298.0,
    reference_pressure: ArrayLike = ATMOSPHERE,
    exponent: ArrayLike = 1.5,
) -> Array:
    """Diffusivity [m²/s] in a gas, from that at another state: by default the state of `diffusivity_in_air`.

        D = D₀ (P₀/P) (T/T₀)^exponent

    Valid at low pressure. An exponent of 1.75 is also common. NaN unless the rest are positive.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 4.9.

    >>> print(f"{scaled_gas_diffusivity(reference_diffusivity=2.56e-5, temperature=328.0, pressure=101325.0):.2e}")
    2.96e-05
    """
    known, t, p, t0, p0, n = floats(
        reference_diffusivity, temperature, pressure, reference_temperature, reference_pressure, exponent
    )
    return nan_unless((known > 0) & (t > 0) & (p > 0) & (t0 > 0) & (p0 > 0), known * (p0 / p) * (t / t0) ** n)


def wilke_chang_diffusivity(
    *,
    temperature: ArrayLike,
    viscosity: ArrayLike,
    solvent_molar_mass: ArrayLike,
    solute_molar_volume: ArrayLike,
    association_factor: ArrayLike,
) -> Array:
    """Estimate of the diffusivity [m²/s] in a liquid, from the solute's `boiling_molar_volume` [m³/mol].

        D = 5.878e-17 √(α M) T/(μ v^0.6),  M in kg/mol, μ in Pa s

    α is the solvent's entry in `ASSOCIATION_FACTORS`, or 1 if its molecules do not associate.
    Valid for a dilute solute that does not ionise. NaN unless every argument is positive.
    Source: Liu and Li, Principles of Environmental Engineering, eq. 4.10, in SI.

    >>> water = dict(temperature=293.0, viscosity=1.005e-3, solvent_molar_mass=0.018, association_factor=2.6)
    >>> print(f"{wilke_chang_diffusivity(**water, solute_molar_volume=25.6e-6):.2e}")
    2.11e-09
    """
    t, mu, mass, v, alpha = floats(temperature, viscosity, solvent_molar_mass, solute_molar_volume, association_factor)
    diffusivity = 5.878e-17 * jnp.sqrt(alpha * mass) * t / (mu * v**0.6)
    return nan_unless((t > 0) & (mu > 0) & (mass > 0) & (v > 0) & (alpha > 0), diffusivity)
