"""A steady, stirred, continuous culture, with or without a settler that returns its cells."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar

import jax.numpy as jnp
from jax import Array

from jaxflow import reactors
from jaxflow._errors import InputError
from jaxflow.design import Model, Output, input_field
from jaxflow.design._model import inputs_possible
from jaxflow.equipment import _defaults, _economics, _vessels
from jaxflow.numerics._arrays import epsilon, floats, nan_unless
from jaxflow.reactors._chemostats import ratio_for_share, share_not_returned

_HOURLY = ("1/h", "1/h")
_DAYS = ("d", "d")
_PRODUCTIVITY = ("kg/(m^3*h)", "lb/(ft^3*h)")
_LEAST_SAFETY = 1.1
_THICKEST = 6.0  # kg/m³

_NEAR_WASHOUT = (
    "The washout_safety_factor is only {washout_safety_factor}, so a little more flow or slower growth loses the "
    "culture. Give it a min under [limits]."
)
_BISTABLE = (
    "The feed, at {feed_substrate}, inhibits growth so much that washout is stable too: the culture cannot start on "
    "full feed, nor recover from a large upset. Start it slowly, or keep the cells for longer."
)
_TOO_THICK = (
    "At {cells} of cells, the culture is thicker than a gravity settler can usually keep, and may lack oxygen. "
    "Give cells a max under [limits], to suit what returns them."
)
_STRONG_FEED = (
    "Even with no return, this feed grows more cells than cells.max. Raise that limit, dilute the feed, "
    "or allow a longer sludge age, in which more of them decay."
)
_BEST_EFFLUENT = (
    "Decay outruns growth at so little substrate: no sludge age leaves less than {least_substrate}. "
    "Raise the limit on substrate."
)


class Bioreactor(Model):
    """A chemostat or an activated-sludge tank: its effluent, cells, output and cost a year.

        max_growth_rate S/(half_saturation + S + S²/inhibition_constant) = 1/sludge_age + decay_rate

    The cells stay for the residence time unless `sludge_age`, or `recycle_ratio` and `thickening`, keep them longer.
    Valid for a sterile feed, one limiting substrate and enough oxygen. The settler is not sized or priced.
    The default prices are illustrative, not market data. `jaxflow kinds bioreactor` lists inputs and outputs.

    >>> cells = dict(max_growth_rate="0.18 /h", half_saturation="1 g/L", cell_yield=0.45)
    >>> fermenter = Bioreactor(**cells, flow="1.44 m^3/h", feed_substrate="30 g/L", volume="10 m^3")
    >>> print(f"{fermenter()['cells']:.1f}")
    11.7
    """

    flow: Any = input_field("m^3/s", "of fresh feed", above=0)
    feed_substrate: Any = input_field("kg/m^3", "the limiting substrate in the feed", above=0)
    volume: Any = input_field("m^3", "of liquid", default=None, above=0)
    dilution_rate: Any = input_field(
        "1/s", "flow over volume, in place of volume", default=None, above=0, shown=_HOURLY
    )
    sludge_age: Any = input_field(
        "s", "mean stay of the cells, if they are returned", default=None, above=0, shown=_DAYS
    )
    recycle_ratio: Any = input_field(
        "", "return flow over fresh feed, in place of sludge_age", default=None, at_least=0
    )
    thickening: Any = input_field("", "cells in the return over cells in the tank", default=None, above=1)
    max_growth_rate: Any = input_field("1/s", "of Monod's law", above=0, shown=_HOURLY)
    half_saturation: Any = input_field("kg/m^3", "the substrate at half of max_growth_rate", above=0)
    inhibition_constant: Any = input_field(
        "kg/m^3", "of Haldane's law, if the substrate inhibits", default=None, above=0
    )
    cell_yield: Any = input_field("", "cells grown per substrate used for growth", above=0)
    product_yield: Any = input_field("", "product made per substrate used for growth", default=None, at_least=0)
    decay_rate: Any = input_field("1/s", "share of the cells that decays", default=0.0, at_least=0, shown=_HOURLY)
    maintenance_uptake: Any = input_field(
        "1/s", "substrate per cells, besides growth", default=0.0, at_least=0, shown=_HOURLY
    )
    depth_ratio: Any = input_field("", "depth of liquid over diameter", default=1.2, above=0)
    fill: Any = input_field("", "share of the vessel that is liquid", default=0.8, above=0, at_most=1)
    mixing_power_per_volume: Any = input_field(
        "W/m^3", "drawn per volume, to mix and aerate", default="200 W/m^3", at_least=0
    )
    return_pressure_rise: Any = input_field(
        "delta_Pa", "rise in the return pump; 50 kPa unless given", default=None, at_least=0
    )
    pump_efficiency: Any = _economics.pump_efficiency()
    sludge_price: Any = input_field("money/kg", "to dispose of the cells that leave", default=0.0, at_least=0)
    vessel_cost: Any = _vessels.vessel_cost()
    reference_area: Any = _vessels.reference_area()
    cost_exponent: Any = _vessels.cost_exponent()
    electricity_price: Any = _economics.electricity_price()
    operating_hours: Any = _economics.operating_hours()
    interest_rate: Any = _economics.interest_rate()
    lifetime_years: Any = _economics.lifetime_years()
    maintenance_rate: Any = _economics.maintenance_rate()

    required: ClassVar = (("volume", "dilution_rate"),)
    exclusive: ClassVar = (*required, ("sludge_age", "recycle_ratio"))
    headline: ClassVar = ("volume", "sludge_age", "substrate", "cells", "washout_safety_factor", "annual_cost")
    outputs: ClassVar = {
        "volume": Output("m^3", "of liquid"),
        "dilution_rate": Output("1/s", "flow over volume", shown=_HOURLY),
        "residence_time": Output("s", "volume over flow", shown=("h", "h")),
        "sludge_age": Output("s", "mean stay of the cells", shown=_DAYS),
        "recycle_ratio": Output("", "return flow over fresh feed; only with thickening"),
        "substrate": Output("kg/m^3", "in the tank and the effluent"),
        "least_substrate": Output("kg/m^3", "left at an endless sludge age", optional=True),
        "conversion": Output("", "share of the substrate that is removed"),
        "cells": Output("kg/m^3", "in the tank"),
        "product": Output("kg/m^3", "in the tank and the effluent; only with product_yield"),
        "cell_output": Output("kg/s", "cells that leave, or waste sludge", shown=("kg/h", "lb/h")),
        "cell_productivity": Output("kg/(m^3*s)", "cell_output over volume", shown=_PRODUCTIVITY),
        "productivity": Output("kg/(m^3*s)", "of product, per volume; only with product_yield", shown=_PRODUCTIVITY),
        "washout_dilution_rate": Output("1/s", "the 1/sludge_age that loses the culture", shown=_HOURLY),
        "washout_safety_factor": Output("", "sludge_age over the least that keeps the culture"),
        "vessel_diameter": Output("m", "of the tank"),
        "vessel_height": Output("m", "of the tank, with its head space"),
        "shell_area": _vessels.SHELL_AREA,
        "power": Output("W", "drawn for mixing and by the return pump"),
        **_vessels.COST_OUTPUTS,
    }
    reasons: ClassVar = {
        "washout": "the culture washes out, since its cells leave faster than the {washout_dilution_rate} at which "
        "they can grow (raise the volume or the sludge age, or lower the flow)",
        "growth": "the cells decay, at {decay_rate}, faster than they can grow on this feed (check the constants)",
        "cells_leave": "a recycle_ratio of {recycle_ratio} at a thickening of {thickening} would return more cells "
        "than leave the tank (keep recycle_ratio below 1/(thickening - 1))",
        "cells_stay": "a sludge_age of {sludge_age} is less than the residence_time of {residence_time}, and cells "
        "cannot leave sooner than the liquid (raise sludge_age, or lower the volume)",
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.thickening is None:
            for name in ("recycle_ratio", "return_pressure_rise"):
                if getattr(self, name) is not None:
                    raise InputError(f"thickening is missing; {name} needs it")
        elif self.recycle_ratio is None and self.sludge_age is None:
            raise InputError("thickening belongs to a return of cells; give sludge_age or recycle_ratio too")
        else:
            _defaults.fill(self, {"return_pressure_rise": 5e4})

    def _growth(self) -> dict[str, Any]:
        inhibition = math.inf if self.inhibition_constant is None else self.inhibition_constant
        law = {"max_growth_rate": self.max_growth_rate, "half_saturation": self.half_saturation}
        return law | {"inhibition_constant": inhibition}

    def _dilution(self) -> Array:
        return floats(self.flow / self.volume if self.dilution_rate is None else self.dilution_rate)[0]

    def _washout(self) -> Array:
        return reactors.washout_dilution_rate(
            feed_substrate=self.feed_substrate, decay_rate=self.decay_rate, **self._growth()
        )

    def _retention(self, dilution: Array) -> tuple[Array, dict[str, Array]]:
        """The sludge age, and whichever of it and the recycle ratio was derived."""
        settler = {"dilution_rate": dilution, "thickening": self.thickening}
        if self.sludge_age is None:
            returned = self.recycle_ratio is not None
            age = reactors.cell_return_age(**settler, recycle_ratio=self.recycle_ratio) if returned else 1 / dilution
            return age, {"sludge_age": age}
        if self.thickening is None:
            return self.sludge_age, {}
        return self.sludge_age, {"recycle_ratio": ratio_for_share(1 / (dilution * self.sludge_age), self.thickening)}

    def _plant(self, volume: Array, ratio: Any, cell_output: Array) -> dict[str, Array]:
        size = reactors.vessel_size(working_volume=volume, depth_ratio=self.depth_ratio, fill=self.fill)
        area, power = _vessels.shell_area(size.diameter, size.height), self.mixing_power_per_volume * volume
        if ratio is not None:
            power += ratio * self.flow * self.return_pressure_rise / self.pump_efficiency
        capital = _vessels.shell_cost(self, area)
        costs = _economics.annual_costs(self, capital_cost=capital, power=power, price=self.electricity_price)
        disposal = _economics.annual_worth(self, rate=cell_output, price=self.sludge_price)
        costs |= {name: costs[name] + disposal for name in ("operating_cost", "annual_cost")}
        return {
            "vessel_diameter": size.diameter,
            "vessel_height": size.height,
            "shell_area": area,
            "power": power,
            **costs,
        }

    def __call__(self) -> dict[str, Array]:
        """The outputs, in SI. Inputs may be arrays; where one is out of its range, the outputs are NaN."""
        dilution, washout = self._dilution(), self._washout()
        volume, (age, derived) = self.flow / dilution, self._retention(dilution)
        # A settler changes nothing of the chemostat with the same age, except that it multiplies the cells.
        culture = reactors.chemostat(
            dilution_rate=1 / age,
            feed_substrate=self.feed_substrate,
            cell_yield=self.cell_yield,
            product_yield=0.0 if self.product_yield is None else self.product_yield,
            decay_rate=self.decay_rate,
            maintenance_uptake=self.maintenance_uptake,
            **self._growth(),
        )
        cell_output = self.flow * culture.cells
        outputs = {
            **({"volume": volume} if self.volume is None else {"dilution_rate": dilution}),
            "residence_time": 1 / dilution,
            **derived,
            "substrate": culture.substrate,
            "least_substrate": reactors.monod_substrate(self.decay_rate, **self._growth()),
            "conversion": 1 - culture.substrate / self.feed_substrate,
            "cells": culture.cells * dilution * age,
            "cell_output": cell_output,
            "cell_productivity": cell_output / volume,
        }
        if self.product_yield is not None:
            outputs |= {"product": culture.product, "productivity": dilution * culture.product}
        outputs |= {"washout_dilution_rate": washout, "washout_safety_factor": washout * age}
        outputs |= self._plant(volume, derived.get("recycle_ratio", self.recycle_ratio), cell_output)
        possible = inputs_possible(self) & (dilution * age >= 1 - epsilon(dilution) ** 0.5)
        return {name: nan_unless(possible, value) for name, value in outputs.items()}

    def margins(self, values: Mapping[str, Array]) -> dict[str, Array]:
        dilution, washout = self._dilution(), self._washout()
        clear = epsilon(washout) ** 0.4  # the culture is gone, or has no numbers, at the edge itself
        margins, removal = {"growth": washout / self.max_growth_rate}, dilution
        if self.recycle_ratio is not None:
            lost = share_not_returned(self.recycle_ratio, self.thickening)
            margins["cells_leave"], removal = jnp.arcsinh(lost) - clear, dilution * jnp.maximum(lost, clear)
        if self.sludge_age is not None:
            removal = 1 / floats(self.sludge_age)[0]
            margins["cells_stay"] = jnp.log(dilution / removal)
        grows = washout > 0
        return margins | {"washout": jnp.where(grows, jnp.log(jnp.where(grows, washout, 1) / removal) - clear, 1)}

    def warnings(self, values: Mapping[str, Array]) -> dict[str, Array]:
        safety = values["washout_safety_factor"]
        warnings = {_NEAR_WASHOUT: (safety > 1) & (safety < _LEAST_SAFETY - 1e-6)} | _economics.price_warnings(self)
        if self.sludge_age is not None or self.recycle_ratio is not None:
            returned = values["sludge_age"] > 1.001 * values["residence_time"]
            warnings[_TOO_THICK] = returned & (values["cells"] > 1.001 * _THICKEST)
        if self.inhibition_constant is not None:
            on_feed = reactors.monod_growth_rate(self.feed_substrate, **self._growth()) - self.decay_rate
            warnings[_BISTABLE] = (safety > 1) & (on_feed * values["sludge_age"] < 1)
        return warnings

    def _advice(self, values: Mapping[str, Array], limits: Mapping[str, Array]) -> dict[str, Array]:
        advice = {}
        if "substrate.max" in limits:
            advice[_BEST_EFFLUENT] = limits["substrate.max"] <= values["least_substrate"]
        if "cells.max" in limits:
            advice[_STRONG_FEED] = limits["cells.max"] < values["cell_output"] / self.flow
        return advice
