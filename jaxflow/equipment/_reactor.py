"""An isothermal reactor for one reactant: a batch vessel, plug flow, or stirred tanks in series."""

import functools
from collections.abc import Mapping
from typing import Any, ClassVar

import jax.numpy as jnp
import numpy as np
from jax import Array

from jaxflow import reactors
from jaxflow._errors import InputError, look_up
from jaxflow.design import Choice, Free, Model, Output, input_field, option_field
from jaxflow.design._model import inputs_possible
from jaxflow.equipment import _defaults, _economics, _vessels
from jaxflow.numerics._arrays import epsilon, floats, nan_unless
from jaxflow.reactors._cascades import equal_times, fall_through_equal_tanks, least_times, sized_backwards

_BATCH, _PLUG, _TANKS = "batch", "plug flow", "stirred tanks"
_EQUAL, _LEAST = "equal", "least total"
_MOST_TANKS = {_EQUAL: 20, _LEAST: 6}
_BY_MASS = ("inlet_concentration", "reference_concentration", "max_rate", "half_saturation", "product_price")
_ARRHENIUS = ("temperature", "reference_temperature", "activation_energy")
_FARTHEST_TEMPERATURE = 50.0
_HOURS = ("h", "h")
_MOLARITY = ("mol/L", "mol/L")
_ENERGY = ("kJ/mol", "Btu/lbmol")
_MASS_RATE = ("kg/(m^3*h)", "lb/(ft^3*h)")
_MOLAR_RATE = ("mol/(L*h)", "mol/(L*h)")

_EXTRAPOLATED = (
    "The Arrhenius law is extrapolated: the temperature of {temperature} is over 50 K from the reference_temperature "
    "of {reference_temperature}. Limit it to the range that was measured."
)
_USED_UP = "No reactant is left, so a smaller volume than {volume} may do as well; give conversion in its place."


def _reactor_type(name: str) -> str:
    return look_up("type of reactor", name, {way: way for way in (_BATCH, _PLUG, _TANKS)} | {"stirred tank": _TANKS})


def _split(name: str) -> str:
    return look_up("split", name, {way: way for way in _MOST_TANKS})


def _optional(unit: str, doc: str, **more: Any) -> Any:
    return input_field(unit, doc, default=None, **more)


class Reactor(Model):
    """The volume and cost of an ideal reactor for a `conversion`, or the conversion in a given `volume`.

        r = rate_constant c (c/reference_concentration)^(order - 1)   or   r = max_rate c/(half_saturation + c)

    So `rate_constant` is in 1/s at any order. Concentrations are all by mass, or all molar with names that start
    `molar_`. Valid for a liquid of constant density at one temperature, perfectly mixed or in plug flow.
    The default prices are illustrative, not market data. `jaxflow kinds reactor` lists inputs and outputs.

    >>> duty = dict(flow="7.875 m^3/h", inlet_concentration="2 g/L", rate_constant="0.231 /h", conversion=0.9)
    >>> print(f"{Reactor(**duty, reactor_type='plug flow')()['volume']:.1f}")
    78.5
    """

    reactor_type: str = option_field(_reactor_type, "batch, plug flow or stirred tanks", default=_TANKS)
    flow: Any = input_field("m^3/s", "of feed; for a batch, its mean over the running time", above=0)
    inlet_concentration: Any = _optional("kg/m^3", "of the reactant", above=0)
    molar_inlet_concentration: Any = _optional("mol/m^3", "the same, in moles", above=0, shown=_MOLARITY)
    conversion: Any = _optional("", "share of the reactant that is used", above=0, at_most=1)
    volume: Any = _optional("m^3", "of liquid in all vessels, in place of conversion", above=0)
    tanks: Any = _optional("", "stirred tanks in series; 1 unless given", at_least=1, at_most=_MOST_TANKS[_EQUAL])
    split: str | None = option_field(_split, "of the volume among tanks: equal unless least total", default=None)
    turnaround_time: Any = _optional("s", "to fill, empty and clean a batch vessel", at_least=0, shown=_HOURS)
    tube_diameter: Any = _optional("m", "for plug flow, to give tube_length; not priced", above=0, shown=("mm", "in"))
    rate_constant: Any = _optional("1/s", "rate over concentration, at reference_concentration", above=0)
    order: Any = _optional("", "of the power law; first order unless given", at_least=0)
    reference_concentration: Any = _optional("kg/m^3", "that rate_constant is for; needed with order", above=0)
    molar_reference_concentration: Any = _optional("mol/m^3", "the same, in moles", above=0, shown=_MOLARITY)
    max_rate: Any = _optional("kg/(m^3*s)", "of Michaelis-Menten, in place of rate_constant", above=0, shown=_MASS_RATE)
    molar_max_rate: Any = _optional("mol/(m^3*s)", "the same, in moles", above=0, shown=_MOLAR_RATE)
    half_saturation: Any = _optional("kg/m^3", "the Michaelis constant", above=0)
    molar_half_saturation: Any = _optional("mol/m^3", "the same, in moles", above=0, shown=_MOLARITY)
    temperature: Any = _optional("K", "in the reactor, if not that of the constants", above=0)
    reference_temperature: Any = _optional("K", "that the rate constants or max_rate are for", above=0)
    activation_energy: Any = _optional("J/mol", "of rate_constant or max_rate", shown=_ENERGY)
    second_rate_constant: Any = _optional("1/s", "of the product's own first-order reaction", at_least=0)
    second_activation_energy: Any = _optional("J/mol", "of second_rate_constant", shown=_ENERGY)
    product_price: Any = _optional("money/kg", "of the product made from a kilogram of reactant", at_least=0)
    molar_product_price: Any = _optional("money/mol", "the same, from a mole", at_least=0)
    depth_ratio: Any = input_field("", "depth of liquid over diameter", default=1.2, above=0)
    fill: Any = _optional(
        "", "share of a vessel that is liquid; 0.8 unless given, or 1 in plug flow", above=0, at_most=1
    )
    mixing_power_per_volume: Any = _optional(
        "W/m^3", "drawn per volume; 200 W/m^3 unless given, or 0 in plug flow", at_least=0
    )
    vessel_cost: Any = _vessels.vessel_cost()
    reference_area: Any = _vessels.reference_area()
    cost_exponent: Any = _vessels.cost_exponent()
    fixed_vessel_cost: Any = input_field("money", "added for each vessel, of any size", default=30000.0, at_least=0)
    electricity_price: Any = _economics.electricity_price()
    operating_hours: Any = _economics.operating_hours()
    interest_rate: Any = _economics.interest_rate()
    lifetime_years: Any = _economics.lifetime_years()
    maintenance_rate: Any = _economics.maintenance_rate()

    required: ClassVar = (
        ("inlet_concentration", "molar_inlet_concentration"),
        ("conversion", "volume"),
        ("rate_constant", "max_rate", "molar_max_rate"),
    )
    exclusive: ClassVar = required
    headline: ClassVar = ("tanks", "volume", "conversion", "product_yield", "annual_cost", "annual_profit")
    outputs: ClassVar = {
        "volume": Output("m^3", "of liquid in all vessels"),
        "conversion": Output("", "share of the reactant that is used"),
        "reaction_time": Output("s", "of one batch, or the residence time in all vessels", shown=_HOURS),
        "outlet_concentration": Output("kg/m^3", "of the reactant; only by mass"),
        "molar_outlet_concentration": Output("mol/m^3", "the same; only in moles", shown=_MOLARITY),
        "product_yield": Output("", "share of the reactant fed that leaves as product"),
        "selectivity": Output("", "product_yield over conversion; only with second_rate_constant"),
        "productivity": Output("kg/(m^3*s)", "reactant that leaves as product, per volume", shown=_MASS_RATE),
        "molar_productivity": Output("mol/(m^3*s)", "the same; only in moles", shown=_MOLAR_RATE),
        "tank_volume": Output("m^3", "of liquid in the largest tank; only for stirred tanks"),
        **{
            f"tank_{place}_volume": Output("m^3", "counted from the feed, or 0; only for the least total")
            for place in range(1, _MOST_TANKS[_LEAST] + 1)
        },
        "vessel_diameter": Output("m", "of the largest vessel"),
        "vessel_height": Output("m", "of the largest vessel, with its head space"),
        "tube_length": Output("m", "only with tube_diameter"),
        "shell_area": Output("m^2", "of the walls and heads of all vessels, each priced by its own"),
        "power": Output("W", "drawn for mixing"),
        **_vessels.COST_OUTPUTS,
        "annual_profit": Output("money/yr", "the product's worth less annual_cost; only with a product_price"),
    }
    reasons: ClassVar = {
        "reactant_left": "a conversion of {conversion} leaves no reactant to drive the reaction (keep it below 1)",
        "time_to_react": "the feed that comes during a turnaround_time of {turnaround_time} alone fills a volume of "
        "{volume}, so no time is left to react (raise the volume)",
    }

    def _given(self, *names: str) -> list[str]:
        return [name for name in names if getattr(self, name) is not None]

    def _refuse(self, names: tuple[str, ...], why: str) -> None:
        for name in self._given(*names):
            raise InputError(f"{name} {why}")

    def _need(self, names: tuple[str, ...], why: str) -> None:
        for name in names:
            if getattr(self, name) is None:
                raise InputError(f"{name} is missing; {why}")

    def _named(self, name: str) -> str:
        """An input or output that counts the reactant, in the way that the feed does."""
        return name if self.molar_inlet_concentration is None else f"molar_{name}"

    def _amount(self, name: str) -> Any:
        return getattr(self, self._named(name))

    def _check_kinetics(self) -> None:
        for name in self._given(*_BY_MASS, *(f"molar_{name}" for name in _BY_MASS)):
            if name != (right := self._named(name.removeprefix("molar_"))):
                raise InputError(f"{name} cannot go with {self._named('inlet_concentration')}; give {right} instead")
        reference, half = self._named("reference_concentration"), self._named("half_saturation")
        if self.rate_constant is None:
            self._need((half,), "Michaelis-Menten kinetics needs it")
            self._refuse(("order", reference, "second_rate_constant"), "goes with rate_constant; leave it out")
        else:
            self._refuse((half,), f"goes with {self._named('max_rate')}; give that in place of rate_constant")
        if self.order is None:
            self._refuse((reference,), "goes with order; give that too, or leave both out for first order")
        else:
            self._refuse(("second_rate_constant",), "follows a first-order step only; leave order out")
            self._need((reference,), "give the concentration at which rate_constant is the rate over the concentration")
        if self.second_rate_constant is None:
            self._refuse(("second_activation_energy",), "goes with second_rate_constant; give that too")
        if self._given(*_ARRHENIUS, "second_activation_energy"):
            second = () if self.second_rate_constant is None else ("second_activation_energy",)
            self._need((*_ARRHENIUS, *second), "the change of the rate with temperature needs it")

    def _check_layout(self) -> None:
        for way, names in {_TANKS: ("tanks", "split"), _BATCH: ("turnaround_time",), _PLUG: ("tube_diameter",)}.items():
            if self.reactor_type != way:
                self._refuse(names, f'goes with reactor_type = "{way}"; leave it out')
        if self.reactor_type == _BATCH:
            self._need(("turnaround_time",), "give the time to fill, empty and clean the vessel")
        if self.reactor_type != _TANKS:
            return
        _defaults.fill(self, {"tanks": 1.0, "split": _EQUAL})
        if self.split == _LEAST:
            self._refuse(("volume",), 'rates equal tanks only; give conversion with split = "least total"')
        counts, most = self.tanks.values if isinstance(self.tanks, Choice) else self.tanks, _MOST_TANKS[str(self.split)]
        known = isinstance(self.tanks, Choice | float) and isinstance(counts, float | np.ndarray)
        if isinstance(counts, Free) or (known and np.any(counts % 1)):
            raise InputError("tanks is a whole number; to choose it, write { min = 1, max = 4, integer = true }")
        if known and np.any(counts > most):
            raise InputError(f'split = "{self.split}" takes at most {most} tanks; give fewer, or make them equal')

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_kinetics()
        self._check_layout()
        full = self.reactor_type == _PLUG
        _defaults.fill(self, {"fill": 1.0 if full else 0.8, "mixing_power_per_volume": 0.0 if full else 200.0})

    def _warmed(self, constant: Any, activation_energy: Any) -> Any:
        if self.temperature is None:
            return constant
        temperatures = {"temperature": self.temperature, "reference_temperature": self.reference_temperature}
        return constant * reactors.arrhenius_ratio(**temperatures, activation_energy=activation_energy)

    def _law(self) -> dict[str, Any]:
        """The constants of the rate law, with the feed's concentration as the unit."""
        feed = self._amount("inlet_concentration")
        if self.rate_constant is None:
            most = self._warmed(self._amount("max_rate"), self.activation_energy)
            return {"max_rate": most / feed, "half_saturation": self._amount("half_saturation") / feed}
        k = self._warmed(self.rate_constant, self.activation_energy)
        if self.order is None:
            return {"rate_constant": k, "order": 1.0}
        relative = feed / self._amount("reference_concentration")
        return {
            "rate_constant": reactors.power_law_rate(relative, rate_constant=k, order=self.order - 1),
            "order": self.order,
        }

    def _rate(self, law: Mapping[str, Any]) -> Any:
        return functools.partial(reactors.power_law_rate if "order" in law else reactors.michaelis_menten_rate, **law)

    def _times(self, law: Mapping[str, Any], left: Array) -> Array:
        """The reaction time in each vessel, along a first axis from the last to the first, and then zeros."""
        if self.reactor_type != _TANKS:
            time = reactors.nth_order_time if "order" in law else reactors.michaelis_menten_time
            return time(concentration=left, initial_concentration=1.0, **law)[None]
        rule = least_times if self.split == _LEAST else equal_times
        return sized_backwards(self._rate(law), rule, 1.0, left, self.tanks, _MOST_TANKS[str(self.split)])[0]

    def _left(self, law: Mapping[str, Any], time: Array) -> Array:
        """The share of the reactant that is left after this time in all vessels."""
        if self.reactor_type != _TANKS:
            left = reactors.nth_order_concentration if "order" in law else reactors.michaelis_menten_concentration
            return left(time=time, initial_concentration=1.0, **law)
        fall, gone = fall_through_equal_tanks(self._rate(law), 1.0, time / self.tanks, self.tanks, _MOST_TANKS[_EQUAL])
        return jnp.where(gone, 0, jnp.exp(-fall))

    def _intermediate(self, law: Mapping[str, Any], time: Array) -> Array:
        second = self._warmed(self.second_rate_constant, self.second_activation_energy)
        steps = {"rate_constant": law["rate_constant"], "second_rate_constant": second}
        if self.reactor_type != _TANKS:
            return reactors.consecutive_concentrations(time=time, initial_concentration=1.0, **steps).product
        each = {"residence_time": time / self.tanks, "tanks": self.tanks}
        return reactors.consecutive_tank_concentrations(**each, inlet_concentration=1.0, **steps).product

    def _plant(self, volumes: Array, copies: Any) -> dict[str, Array]:
        """Sizes and costs of `copies` of each of the vessels along the first axis that has a volume."""
        built = volumes != 0
        size = reactors.vessel_size(
            working_volume=jnp.where(built, volumes, 1), depth_ratio=self.depth_ratio, fill=self.fill
        )
        area = _vessels.shell_area(size.diameter, size.height)
        each = _vessels.shell_cost(self, area) + self.fixed_vessel_cost
        capital, power = (
            copies * jnp.sum(built * each, axis=0),
            self.mixing_power_per_volume * copies * jnp.sum(volumes, axis=0),
        )
        return {
            "vessel_diameter": jnp.max(built * size.diameter, axis=0),
            "vessel_height": jnp.max(built * size.height, axis=0),
            "shell_area": copies * jnp.sum(built * area, axis=0),
            "power": power,
            **_economics.annual_costs(self, capital_cost=capital, power=power, price=self.electricity_price),
        }

    def __call__(self) -> dict[str, Array]:
        """The outputs, in SI. Inputs may be arrays; where one is out of its range, the outputs are NaN."""
        possible, law, feed = inputs_possible(self), self._law(), self._amount("inlet_concentration")
        idle = 0.0 if self.turnaround_time is None else self.turnaround_time
        copies = self.tanks if self.split == _EQUAL else 1.0
        if self.tanks is not None:
            possible &= (self.tanks % 1 == 0) & (self.tanks <= _MOST_TANKS[str(self.split)])
        if self.volume is None:
            conversion = jnp.broadcast_to(floats(self.conversion)[0], possible.shape)
            left = nan_unless(conversion < 1, 1 - conversion)
            times = self._times(law, left)
            time = jnp.sum(times, axis=0)
            volumes = reactors.batch_volume(
                flow=self.flow, time=times if self.split == _LEAST else times[:1], turnaround_time=idle
            )
            volume = copies * jnp.sum(volumes, axis=0)
            outputs = {"volume": volume}
        else:
            volume = jnp.broadcast_to(floats(self.volume)[0], possible.shape)
            time, volumes = volume / self.flow - idle, (volume / copies)[None]
            possible &= time > 0
            left = self._left(law, time)
            conversion = reactors.fractional_conversion(concentration=left, initial_concentration=1.0)
            outputs = {"conversion": conversion}

        made = conversion if self.second_rate_constant is None else self._intermediate(law, time)
        outputs |= {"reaction_time": time, self._named("outlet_concentration"): feed * left, "product_yield": made}
        if self.second_rate_constant is not None:
            outputs["selectivity"] = made / conversion
        outputs[self._named("productivity")] = self.flow * feed * made / volume
        if self.reactor_type == _TANKS:
            outputs["tank_volume"] = jnp.max(volumes, axis=0)
        if self.split == _LEAST:
            places = self.tanks - jnp.arange(len(volumes)).reshape(-1, *[1] * possible.ndim)
            outputs |= {
                f"tank_{n}_volume": jnp.sum((places == n) * volumes, axis=0) for n in range(1, len(volumes) + 1)
            }
        if self.tube_diameter is not None:
            tube = reactors.plug_flow_size(flow=self.flow, residence_time=time, diameter=self.tube_diameter)
            outputs["tube_length"] = tube.length
        outputs |= self._plant(volumes, copies)
        if (price := self._amount("product_price")) is not None:
            worth = _economics.annual_worth(self, rate=self.flow * feed * made, price=price)
            outputs["annual_profit"] = worth - outputs["annual_cost"]
        return {name: nan_unless(possible, value) for name, value in outputs.items()}

    def margins(self, values: Mapping[str, Array]) -> dict[str, Array]:
        if self.volume is None:
            left = 1 - floats(self.conversion)[0]
            return {"reactant_left": jnp.where(left > 0, left, -1)}
        if self.turnaround_time is None:
            return {}
        (idle,) = floats(self.flow * self.turnaround_time / self.volume)
        return {"time_to_react": (1 - idle) / (1 + idle) - epsilon(idle) ** 0.4}

    def warnings(self, values: Mapping[str, Array]) -> dict[str, Array]:
        warnings = _economics.price_warnings(self)
        if self.temperature is not None:
            warnings[_EXTRAPOLATED] = (
                jnp.abs(self.temperature - self.reference_temperature) > _FARTHEST_TEMPERATURE + 1e-3
            )
        if self.volume is not None:
            warnings[_USED_UP] = values[self._named("outlet_concentration")] == 0
        return warnings
