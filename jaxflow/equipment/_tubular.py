"""What exchangers built of tubes share: films, fouling and wall in series, wall temperatures, and pumping."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar, NamedTuple

import jax.numpy as jnp
from jax import Array

from jaxflow import costs, flow, heat, properties
from jaxflow._constants import DENSEST_GAS
from jaxflow.design import Output, input_field, option_field
from jaxflow.equipment import _economics, _exchange, _fluids, _phases, _pricing
from jaxflow.equipment._defaults import fill
from jaxflow.equipment._exchange import TwoStreams
from jaxflow.equipment._streams import SIDES, Stream, side_name
from jaxflow.heat._tubes import LAMINAR_TUBE_REYNOLDS, TURBULENT_TUBE_REYNOLDS
from jaxflow.numerics._substitution import by_substitution
from jaxflow.properties._solids import solid_name

SMALL = ("mm", "in")
_COEFFICIENT = "W/(m^2*K)"
_RESISTANCE = "m^2*K/W"
_CONSTANTS = ("density", "viscosity", "heat_capacity", "conductivity")
NAMES = {
    "Fluids": properties.FLUIDS,
    "Fouling services": properties.FOULING,
    "Tube materials, among other solids": properties.SOLIDS,
    "Cost curves": _pricing.AREA_CURVES,
}


class Bulk(NamedTuple):
    """A stream at its mean temperature."""

    mass_flow: Array
    density: Array
    viscosity: Array
    heat_capacity: Array
    conductivity: Array
    viscosity_ratio: Array  # to that at the wall


class Film(NamedTuple):
    film_coefficient: Array
    pressure_drop: Array
    velocity: Array
    reynolds: Array


def size_field(doc: str, **options: Any) -> Any:
    """An optional dimension."""
    usual: dict[str, Any] = {"default": None, "above": 0, "shown": SMALL}
    return input_field("m", doc, **usual | options)


def _constant(unit: str, side: str) -> Any:
    return input_field(unit, f"at the mean temperature, in place of {side}_fluid", default=None, above=0)


def _wall_viscosity() -> Any:
    return input_field("Pa*s", "at the wall; found for a named fluid", default=None, above=0)


def _fouling() -> Any:
    return input_field(_RESISTANCE, "resistance of the deposit; 0 unless given", default=None, at_least=0)


def _fouling_name(name: str) -> str:
    properties.fouling_resistance(name)
    return name


def _service(side: str) -> Any:
    return option_field(_fouling_name, f"a name for {side}_fouling, such as cooling water", default=None)


def side_outputs(outside: str) -> dict[str, Output]:
    """The outputs of the tubes, and of the space round them, which is called `outside`."""
    outputs = {
        "overall_coefficient": Output(_COEFFICIENT, "U, fouled, on the outside of the tubes"),
        "clean_coefficient": Output(_COEFFICIENT, "U with no fouling"),
        "wall_resistance": Output(_RESISTANCE, "each resistance is on the outside area, so that they add up to 1/U"),
    }
    for place in ("tube", outside):
        outputs |= {
            f"{place}_velocity": Output("m/s"),
            f"{place}_reynolds": Output(""),
            f"{place}_prandtl": Output(""),
            f"{place}_film_coefficient": Output(_COEFFICIENT, "on its own side's area"),
            f"{place}_film_resistance": Output(_RESISTANCE),
            f"{place}_fouling_resistance": Output(_RESISTANCE),
            f"{place}_wall_temperature": Output("K", "mean, of the surface that the fluid touches"),
            f"{place}_end_wall_temperature": Output("K", "the same where the stream leaves, as for counterflow"),
            f"{place}_pressure_drop": Output("delta_Pa"),
            f"{place}_density": Output("kg/m^3", "at the mean temperature"),
            f"{place}_viscosity": Output("Pa*s", "at the mean temperature"),
        }
    return outputs | {"power": Output("W", "drawn by both pumps")} | _pricing.OUTPUTS


class Tubular(TwoStreams):
    """Two streams of one phase each, either side of a tube wall. A kind supplies its geometry and its two films."""

    tube_side: str = option_field(side_name, "the stream inside the tubes: hot or cold", default="cold")
    hot_density: Any = _constant("kg/m^3", "hot")
    hot_viscosity: Any = _constant("Pa*s", "hot")
    hot_conductivity: Any = _constant("W/(m*K)", "hot")
    hot_wall_viscosity: Any = _wall_viscosity()
    hot_fouling: Any = _fouling()
    hot_fouling_service: str | None = _service("hot")
    cold_density: Any = _constant("kg/m^3", "cold")
    cold_viscosity: Any = _constant("Pa*s", "cold")
    cold_conductivity: Any = _constant("W/(m*K)", "cold")
    cold_wall_viscosity: Any = _wall_viscosity()
    cold_fouling: Any = _fouling()
    cold_fouling_service: str | None = _service("cold")
    tube_material: str | None = option_field(solid_name, "carbon steel unless given", default=None)
    wall_conductivity: Any = input_field("W/(m*K)", "in place of tube_material", default=None, above=0)
    pump_efficiency: Any = _economics.pump_efficiency()
    electricity_price: Any = _economics.electricity_price()

    required: ClassVar = (
        *((f"{side}_inlet_temperature",) for side in SIDES),
        *((f"{side}_fluid", f"{side}_{name}") for side in SIDES for name in _CONSTANTS),
    )
    exclusive: ClassVar = (
        *((f"{side}_fluid", f"{side}_{name}") for side in SIDES for name in (*_CONSTANTS, "wall_viscosity")),
        *((f"{side}_fouling", f"{side}_fouling_service") for side in SIDES),
        ("tube_material", "wall_conductivity"),
    )
    _outside: ClassVar[str]

    def _geometry(self) -> dict[str, Array]:
        """Outputs that need no stream; among them `area`, `tube_diameter` and `tube_bore`."""
        raise NotImplementedError

    def _inside_film(self, geometry: Mapping[str, Array], bulk: Bulk) -> Film:
        raise NotImplementedError

    def _outside_film(self, geometry: Mapping[str, Array], bulk: Bulk) -> Film:
        raise NotImplementedError

    def _arranged(self, function: Callable[[str, Any], Any]) -> Any:
        """`function(arrangement, shells)` for this exchanger."""
        return function("counterflow", 1)

    def _units(self) -> Any:
        return 1

    def _usual_curve(self) -> str:
        raise NotImplementedError

    def __post_init__(self) -> None:
        if self.wall_conductivity is None:
            self.tube_material = solid_name(self.tube_material or "carbon steel")
        for side in SIDES:
            fill(self, {} if getattr(self, f"{side}_fouling_service") else {f"{side}_fouling": 0.0})
        _pricing.choose_law(self, self._usual_curve(), self.tube_material)
        super().__post_init__()
        self._check_balance()

    def _places(self) -> dict[str, str]:
        """Where each stream flows."""
        return {side: "tube" if side == self.tube_side else self._outside for side in SIDES}

    def _bulk(self, stream: Stream, mass_flow: Array, outlet: Array, wall: Array) -> Bulk:
        fluid = stream.phase.fluid
        if fluid is None:
            given = [getattr(self, f"{stream.side}_{name}") for name in (*_CONSTANTS, "wall_viscosity")]
            return Bulk._make([mass_flow, *given[:-1], 1.0 if given[-1] is None else given[1] / given[-1]])
        mean = [stream.phase.at(name, (stream.inlet + outlet) / 2) for name in _CONSTANTS]
        # The wall correction is for liquids; a gas's viscosity hardly differs there, and the wrong way.
        ratio = mean[1] / stream.phase.at("viscosity", wall) if fluid.phase == "liquid" else 1.0
        return Bulk._make([mass_flow, *mean, ratio])

    def _deposit(self, side: str) -> Any:
        service = getattr(self, f"{side}_fouling_service")
        return properties.fouling_resistance(service) if service else getattr(self, f"{side}_fouling")

    def _films(self, geometry: Mapping[str, Array], bulks: Mapping[str, Bulk]) -> dict[str, Array]:
        """`bulks` are by place."""
        outside, sides = self._outside, {place: side for side, place in self._places().items()}
        films = {
            "tube": self._inside_film(geometry, bulks["tube"]),
            outside: self._outside_film(geometry, bulks[outside]),
        }
        metal = self.tube_material
        parts = heat.tube_resistances(
            inner_coefficient=films["tube"].film_coefficient,
            outer_coefficient=films[outside].film_coefficient,
            inner_diameter=geometry["tube_bore"],
            outer_diameter=geometry["tube_diameter"],
            wall_conductivity=properties.solid_conductivity(metal) if metal else self.wall_conductivity,
            inner_fouling=self._deposit(sides["tube"]),
            outer_fouling=self._deposit(sides[outside]),
        )
        names = ("tube_film", "tube_fouling", "wall", f"{outside}_fouling", f"{outside}_film")
        values = {f"{name}_resistance": part for name, part in zip(names, parts, strict=True)}
        clean = parts.wall + parts.inner_film + parts.outer_film
        values |= {"clean_coefficient": 1 / clean, "overall_coefficient": 1 / (clean + parts[1] + parts[3])}
        for place, bulk in bulks.items():
            values |= {f"{place}_{name}": x for name, x in (films[place]._asdict() | bulk._asdict()).items()}
            values[f"{place}_prandtl"] = prandtl(bulk)
        return values

    def _thermal(self, streams: tuple[Stream, Stream], geometry: Mapping[str, Array]) -> dict[str, Array]:
        """The balance and the films. Outlets and wall temperatures are implicit where properties depend on them."""
        duty, places = self._fixed_duty(streams), self._places().values()
        fixed = None if duty is None else [stream.after(duty) for stream in streams]
        flows = [part.mass_flow for part in fixed or streams]

        def advance(hot_wall: Array, cold_wall: Array, *outlets: Array) -> dict[str, Array]:
            outlets = outlets or tuple(passage.temperatures[-1] for passage in fixed or ())
            bulks = map(self._bulk, streams, flows, outlets, (hot_wall, cold_wall))
            values = self._films(geometry, dict(zip(places, bulks, strict=True)))
            if fixed:
                values |= _exchange.balance(jnp.asarray(duty), *fixed)
            else:
                conductance = values["overall_coefficient"] * geometry["area"]
                rating = self._arranged(lambda name, n: _exchange.rate(name, streams, outlets, conductance, n))
                values |= _exchange.balance(rating.duty, *map(Stream.ending, streams, [rating.duty] * 2, rating[1:]))
            hot, cold = ((stream.inlet + values[f"{stream.side}_outlet_temperature"]) / 2 for stream in streams)
            flux = (hot - cold) * values["overall_coefficient"]
            for stream, place, mean in zip(streams, places, (hot, cold), strict=True):
                values[f"{place}_wall_temperature"] = mean + stream.sign * flux * values[f"{place}_film_resistance"]
            return values

        unknowns = [f"{place}_wall_temperature" for place in places]
        unknowns += [] if fixed else [f"{side}_outlet_temperature" for side in SIDES]
        state = [stream.inlet for stream in streams] * (1 if fixed else 2)
        if any(stream.phase.fluid for stream in streams):
            state = list(by_substitution(lambda *state: tuple(map(advance(*state).__getitem__, unknowns)), *state))
        return advance(*state)

    def _mean_difference(self, values: Mapping[str, Array]) -> Array:
        return heat.mean_temperature_difference("counterflow", **_exchange.terminal_temperatures(values))

    def _evaluated(self) -> dict[str, Array]:
        geometry = self._geometry()
        values = geometry | self._thermal(self._streams(), geometry)
        duty, coefficient, area = values["duty"], values["overall_coefficient"], values["area"]
        if self._fixing_duty():
            mean = self._mean_difference(values)
            required = heat.exchanger_area(duty=duty, overall_coefficient=coefficient, mean_temperature_difference=mean)
            values |= _exchange.spare(area, required)
        else:
            mean = duty / (coefficient * area)
        for side, other in (SIDES, SIDES[::-1]):
            place, leaving = self._places()[side], values[f"{side}_outlet_temperature"]
            share = values[f"{place}_film_resistance"] * coefficient
            values[f"{place}_end_wall_temperature"] = leaving + share * (values[f"{other}_inlet_temperature"] - leaving)
        greatest = self._arranged(lambda name, shells: _exchange.greatest_effectiveness(name, values, shells))
        values |= _exchange.performance(self._streams(), values, mean, greatest)
        hot_pump, cold_pump = (
            flow.pumping_power(
                flow=values[f"{place}_mass_flow"] / values[f"{place}_density"],
                pressure_rise=values[f"{place}_pressure_drop"],
                efficiency=self.pump_efficiency,
            )
            for place in self._places().values()
        )
        values["power"] = hot_pump + cold_pump
        pumping = costs.annual_energy_cost(
            power=values["power"], price=self.electricity_price, operating_hours=self.operating_hours
        )
        return values | _pricing.annual_costs(self, values, self._units(), pumping)

    def margins(self, values: Mapping[str, Array]) -> dict[str, Array]:
        margins = super().margins(values)
        margins["open_bore"] = (
            0.999 - 2 * (values["tube_wall_thickness"] + values["roughness"]) / values["tube_diameter"]
        )
        for stream, place in zip(self._streams(), self._places().values(), strict=True):
            pressure, fluid = values.get(f"{stream.side}_pressure"), stream.phase.fluid
            if pressure is not None:
                outlet = values[f"{stream.side}_outlet_temperature"]
                least = _phases.least_pressure(fluid, outlet)
                margins[f"{stream.side}_outlet_pressure"] = 1 - (values[f"{place}_pressure_drop"] + least) / pressure
        return margins

    @property
    def reasons(self) -> Mapping[str, str]:  # type: ignore[override]
        reasons = {"open_bore": "a wall of {tube_wall_thickness} would fill a tube of {tube_diameter}"}
        for side, place in self._places().items():
            reasons[f"{side}_outlet_pressure"] = (
                f"the {side} stream would lose {{{place}_pressure_drop}} of its {{{side}_pressure}}, and so boil or "
                "run out of pressure (raise it)"
            )
        return {**super().reasons, **reasons}

    def warnings(self, values: Mapping[str, Array]) -> dict[str, Array]:
        warnings = super().warnings(values) | channel_warnings("tube", values)
        warnings |= _pricing.range_warnings(self, values["area"], self._units())
        for stream, place in zip(self._streams(), self._places().values(), strict=True):
            fluid, pressure, drop = stream.phase.fluid, stream.phase.pressure, values[f"{place}_pressure_drop"]
            warnings[
                f"The {stream.side} stream is a gas and loses {{{place}_pressure_drop}}, over a tenth of its pressure "
                "(1 atm unless given), so treating it as incompressible understates the drop."
            ] = (values[f"{place}_density"] < DENSEST_GAS) & (drop > pressure / 10)
            if fluid is not None:
                margins = _fluids.state_margins(fluid, values[f"{place}_end_wall_temperature"], pressure)
                change = "condense" if fluid.phase == "gas" else "boil" if stream.side == "cold" else "freeze"
                warnings[
                    f"The wall on the {place} side reaches {{{place}_end_wall_temperature}}, outside the range of "
                    f"the {stream.side} fluid: it may {change} there, which is not modelled."
                ] = jnp.min(jnp.stack(list(margins.values()))) < 0
        return warnings


def prandtl(bulk: Bulk) -> Array:
    return heat.prandtl_number(
        heat_capacity=bulk.heat_capacity, viscosity=bulk.viscosity, conductivity=bulk.conductivity
    )


def fraction_warnings(values: Mapping[str, Array], *counts: str) -> dict[str, Array]:
    remedy = "not a whole number; choose the sizes from catalogues to get a design to order."
    return {f"{name} is {{{name}}}, {remedy}": values[name] % 1 != 0 for name in counts}


def channel_warnings(place: str, values: Mapping[str, Array]) -> dict[str, Array]:
    """Where `tube_nusselt` is uncertain."""
    reynolds, prandtl = values[f"{place}_reynolds"], values[f"{place}_prandtl"]
    transitional = (
        f"The {place} flow is transitional: the Reynolds number is {{{place}_reynolds}}, between 2300 and 10,000, "
        "where the film coefficient is interpolated and uncertain."
    )
    extrapolated = (
        "Gnielinski's equation is extrapolated: it holds for Prandtl numbers of 0.5 to 2000 and Reynolds numbers "
        f"up to 5e6, and the {place} side has {{{place}_prandtl}} and {{{place}_reynolds}}."
    )
    used = reynolds > LAMINAR_TUBE_REYNOLDS
    return {
        transitional: used & (reynolds < TURBULENT_TUBE_REYNOLDS),
        extrapolated: used & ((prandtl < 0.5) | (prandtl > 2000) | (reynolds > 5e6)),
    }


def tube_film(
    bulk: Bulk, *, bore: Array, length: Any, count: Any, passes: Any, roughness: Any, return_loss: Any
) -> Film:
    """Inside `count` tubes, of which the stream goes through `passes` in turn and is mixed between them."""
    velocity = heat.tube_side_velocity(
        mass_flow=bulk.mass_flow, density=bulk.density, inner_diameter=bore, tube_count=count, tube_passes=passes
    )
    reynolds = flow.reynolds_number(velocity=velocity, diameter=bore, density=bulk.density, viscosity=bulk.viscosity)
    nusselt = heat.tube_nusselt(
        reynolds=reynolds,
        prandtl=prandtl(bulk),
        diameter_over_length=bore / length,
        viscosity_ratio=bulk.viscosity_ratio,
    )
    friction = flow.darcy_friction_factor(reynolds, roughness / bore)
    drop = heat.tube_side_pressure_drop(
        friction_factor=friction
        * heat.sieder_tate_friction_ratio(reynolds=reynolds, viscosity_ratio=bulk.viscosity_ratio),
        velocity=velocity,
        density=bulk.density,
        inner_diameter=bore,
        tube_length=length,
        tube_passes=passes,
        return_loss_coefficient=return_loss,
    )
    return Film(
        heat.film_coefficient(nusselt=nusselt, conductivity=bulk.conductivity, length=bore), drop, velocity, reynolds
    )
