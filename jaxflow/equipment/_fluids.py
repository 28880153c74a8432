"""What every kind with a named fluid shares: the input, and the margins and sentences for a state out of range.

A kind evaluates properties at `nearest_valid`, returns `state_margins` among its margins, and explains them with
`state_reasons`. The margins are what keep the nearest valid state from passing for an answer.
"""

from typing import Any

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from jaxflow import properties
from jaxflow._constants import ATMOSPHERE, BAR, ICE_POINT
from jaxflow.design import option_field
from jaxflow.numerics._arrays import floats
from jaxflow.properties import Fluid
from jaxflow.properties._fluid import SLACK

# A state exactly on a limit meets its margin, `nearest_valid` has its kink beyond that, and NaN begins further still.
_MARGIN_SLACK = SLACK / 2
_CLIP_SLACK = 3 * SLACK / 4

_UNUSED_TEMPERATURE = "temperature is not used, since density and viscosity are given rather than a fluid."


def fluid_field(doc: str = "a fluid's name, such as water, or a CSV table of its properties") -> Any:
    """An optional `Fluid`, given by name. Files accept a CSV table too if the input's name ends in "fluid"."""
    return option_field(properties.fluid, doc, default=None)


def _clip(value: Array, low: ArrayLike, high: ArrayLike) -> Array:
    return jnp.clip(value, low * (1 - _CLIP_SLACK), high * (1 + _CLIP_SLACK))


def nearest_valid(fluid: Fluid, temperature: ArrayLike, pressure: ArrayLike) -> tuple[Array, Array]:
    """The temperature and pressure as they are, or else moved to the edge of the fluid's range and phase."""
    temperature, pressure = floats(temperature, pressure)
    pressure = _clip(pressure, *fluid.pressure_range)
    return _clip(temperature, *fluid._range(pressure)), pressure


def state_possible(fluid: Fluid, temperature: ArrayLike, pressure: ArrayLike) -> Array:
    """Whether the fluid's methods give numbers at this state. They do wherever `state_margins` are all met."""
    return fluid._holds(*floats(temperature, pressure))


def temperature_limit(fluid: Fluid, pressure: ArrayLike) -> Array:
    """The hottest that a liquid may be, or the coldest that a gas may be [K]. Finite at any pressure."""
    (pressure,) = floats(pressure)
    return 0 * pressure + fluid._range(pressure)[fluid.phase == "liquid"]


def state_margins(fluid: Fluid, temperature: ArrayLike, pressure: ArrayLike, prefix: str = "") -> dict[str, Array]:
    """Finite, dimensionless distances from each end of the range and from the change of phase.

    `prefix`, such as "hot_inlet_", starts each name. Where a margin is broken, `nearest_valid` has moved the state.
    """
    temperature, pressure = floats(temperature, pressure)
    (coldest, hottest), (lowest, highest) = fluid._temperatures, fluid.pressure_range
    margins = {
        "above_lowest_temperature": temperature / coldest - 1,
        "below_highest_temperature": 1 - temperature / hottest,
        "above_lowest_pressure": (pressure - lowest) / jnp.hypot(pressure - lowest, ATMOSPHERE) - _MARGIN_SLACK,
        "below_highest_pressure": 1 - pressure / highest,
    }
    if fluid._saturation is not None:
        # Beyond the range the line is not known either, and the margin of the range says so.
        saturated = fluid._saturation.nearest_temperature(pressure)
        if fluid.phase == "liquid":
            margins["below_boiling_point"] = 1 - jnp.minimum(temperature, hottest) / saturated
        else:
            margins["above_dew_point"] = jnp.maximum(temperature, coldest) / saturated - 1
    return {prefix + name: margin + _MARGIN_SLACK for name, margin in margins.items()}


def unused_temperature_warning(model: Any) -> dict[str, Array]:
    """For a model whose `temperature` serves only its `fluid`."""
    return {_UNUSED_TEMPERATURE: jnp.asarray(True)} if model.fluid is None and model.temperature is not None else {}


def _celsius(temperature: float) -> str:
    return f"{round(temperature - ICE_POINT, 1) + 0.0:g} °C"


def _pressure(pressure: float) -> str:
    return f"{pressure / BAR:.4g} bar" if pressure >= BAR else f"{pressure:.0f} Pa"


def state_reasons(
    prefix: str = "",
    temperature_name: str = "temperature",
    pressure_name: str | None = "pressure",
    *,
    fluid: Fluid | None = None,
    limit_name: str | None = None,
) -> dict[str, str]:
    """The sentence for each of `state_margins`. The names are those of the inputs or outputs to quote.

    `pressure_name` is None where no pressure was given and 1 atm stands in. With `fluid` the sentences name it and
    its range, so `reasons` must then be a property. `limit_name` is an output that holds `temperature_limit`.
    """
    name = fluid.name.replace("{", "(").replace("}", ")") if fluid else f"the {prefix.replace('_', ' ')}fluid"
    temperature = f"{{{temperature_name}}} ({temperature_name})".removesuffix(" (temperature)")
    pressure = f"{{{pressure_name}}}" if pressure_name else "1 atm"
    coldest, hottest = (f", {_celsius(end)}" for end in fluid._temperatures) if fluid else ("", "")
    lowest, highest = (f", {_pressure(end)}" for end in fluid.pressure_range) if fluid else ("", "")
    limit = f", which is {{{limit_name}}}" if limit_name else ""
    other = "or give its properties another way"
    cold = f"is below the lowest temperature at which it is known{coldest} (raise the temperature, {other})"
    if fluid and fluid._freezes:
        cold = f"would freeze, being below its freezing point{coldest} (raise the temperature or choose another fluid)"
    raised, lowered = (
        (f"raise {pressure_name}", f"lower {pressure_name}") if pressure_name else ("give the pressure",) * 2
    )
    reasons = {
        "above_lowest_temperature": f"{name} at {temperature} {cold}",
        "below_highest_temperature": f"{name} at {temperature} is above the highest temperature at which it is known"
        f"{hottest} (lower the temperature, {other})",
        "above_lowest_pressure": f"{name} at {pressure} is below the lowest pressure at which it is known{lowest} "
        f"({raised})",
        "below_highest_pressure": f"{name} at {pressure} is above the highest pressure at which it is known{highest} "
        f"({lowered}, {other})",
        "below_boiling_point": f"{name} at {temperature} would boil, being above its boiling point at {pressure}"
        f"{limit} ({raised}, or lower the temperature)",
        "above_dew_point": f"{name} at {temperature} would condense, being below its dew point at {pressure}"
        f"{limit} ({lowered}, or raise the temperature)",
    }
    return {prefix + margin: sentence for margin, sentence in reasons.items()}
