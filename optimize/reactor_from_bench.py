"""From the readings of a bench tank to the volume of three tanks in a plant, with its standard error.

The fitted constants are correlated, so their whole covariance goes through the gradient of the volume.
"""

from pathlib import Path

import jax
import numpy as np

import jaxflow as jf
from jaxflow.equipment import Reactor

readings = Path(__file__).with_name("reactor-readings.csv")
litres_an_hour, celsius, outlet = np.loadtxt(readings, delimiter=",", skiprows=1, usecols=(1, 2, 3), unpack=True)
common = {"inlet_concentration": "20 g/L", "reference_concentration": "10 g/L", "reference_temperature": "45 degC"}

bench = Reactor(
    **common,
    volume="2 L",
    flow=litres_an_hour / 3.6e6,
    temperature=celsius + 273.15,
    rate_constant=jf.Free("0.01 /h", "100 /h"),
    order=jf.Free(0.1, 3),
    activation_energy=jf.Free("5 kJ/mol", "200 kJ/mol"),
)
fit = jf.fit(bench, {"outlet_concentration": outlet}, relative=True)
print(fit)


def plant_volume(constants: dict[str, float]) -> jax.Array:
    return Reactor(**common, **constants, tanks=3, flow="5 m^3/h", temperature="55 degC", conversion=0.9)()["volume"]


volume, slopes = jax.jit(jax.value_and_grad(plant_volume))(fit.values)
effects = {name: slopes[name] * error for name, error in fit.standard_errors.items()}
variance = sum(effects[a] * fit.correlation[a][b] * effects[b] for a in effects for b in effects)
print(f"volume = {volume:.2f} m^3, with a standard error of {variance**0.5:.2f} m^3")
