"""Gases that have no fit to CoolProp, from four temperatures at 1 atm. Expect errors of 5 to 15 %.

Source: Levenspiel, Engineering Flow and Heat Exchange, 3rd ed., appendix A.21.
"""

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jaxflow._constants import ATMOSPHERE, ICE_POINT, MOLAR_GAS_CONSTANT
from jaxflow.properties._fitting import LOWEST_PRESSURE
from jaxflow.properties._fluid import Fluid
from jaxflow.properties._tabulated import tabulated_fluid

_PRINTED_CELSIUS = (0, 100, 500, 1000)


class _Gas(NamedTuple):
    aliases: tuple[str, ...]
    molar_mass: float  # kg/mol
    highest_pressure: float  # Pa, to which it is taken as ideal
    heat_capacity: tuple[float, ...]  # J/(kg K)
    viscosity: tuple[float, ...]  # µPa s
    conductivity: tuple[float, ...]  # mW/(m K)


_GASES = {
    "carbon monoxide": _Gas(
        ("CO",), 0.02801, 10e5, (1038, 1043, 1130, 1231), (16.6, 20.7, 34.4, 48.7), (23.2, 30.1, 54.1, 80.6)
    ),
    # It condenses at 0 °C just above this pressure.
    "sulphur dioxide": _Gas(
        ("SO2", "sulfur dioxide"), 0.064064, 1.5e5,
        (607, 662, 808, 867), (12.1, 16.1, 31.3, 49.2), (8.4, 12.3, 30.7, 57.6),
    ),
    # The molar mass is that of the printed density, 1.295 kg/m³ at 0 °C. "gas" in a name is read as the phase.
    "flue gas": _Gas(
        ("flue",), 0.029026, 2e5, (1043, 1068, 1185, 1306), (15.8, 20.4, 34.8, 48.3), (22.8, 31.3, 65.6, 109.0)
    ),
}  # fmt: skip
PRINTED_GASES = {name: gas.aliases for name, gas in _GASES.items()}


@functools.cache
def printed_gas(name: str) -> Fluid:
    """An ideal gas whose other properties follow the cubic in logarithms through the printed rows."""
    gas = _GASES[name]
    printed, temperatures = ICE_POINT + np.array(_PRINTED_CELSIUS), ICE_POINT + np.arange(0, 1001, 50)

    def filled_in(values: Sequence[float]) -> np.ndarray:
        return np.exp(np.polynomial.Polynomial.fit(np.log(printed), np.log(values), 3)(np.log(temperatures)))

    return tabulated_fluid(
        name,
        temperature=temperatures,
        density=ATMOSPHERE * gas.molar_mass / (MOLAR_GAS_CONSTANT * temperatures),
        viscosity=1e-6 * filled_in(gas.viscosity),
        heat_capacity=filled_in(gas.heat_capacity),
        conductivity=1e-3 * filled_in(gas.conductivity),
        phase="gas",
        pressure_range=(LOWEST_PRESSURE, gas.highest_pressure),
        molar_mass=gas.molar_mass,
    )
