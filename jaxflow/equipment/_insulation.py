"""One layer of insulation on a pipe or a flat wall in air."""

from collections.abc import Mapping
from typing import Any, ClassVar

import jax.numpy as jnp
from jax import Array

from jaxflow import costs, heat, properties
from jaxflow._constants import INCH
from jaxflow._errors import InputError, look_up
from jaxflow.design import Choice, Model, Output, input_field, option_field
from jaxflow.design._model import inputs_possible
from jaxflow.equipment import _economics
from jaxflow.flow import reynolds_number
from jaxflow.heat._conduction import relative_conductivity
from jaxflow.numerics._arrays import floats, nan_unless
from jaxflow.properties._solids import solid_name, surface_name

_SIZE = ("mm", "in")
_HEAT = ("W", "Btu/h")
_COEFFICIENT = ("W/(m^2*K)", "Btu/(h*ft^2*degF)")
_CONDUCTIVITY = ("W/(m*K)", "Btu/(h*ft*degF)")
_THICKNESSES = {
    "metric": {f"{n} mm": n / 1000 for n in (20, 25, 30, 40, 50, 60, 70, 80, 100, 120, 140, 160, 180, 200, 250, 300)},
    "inch": {f"{n / 2:g} in": n / 2 * INCH for n in (*range(1, 13), 14, 16, 18, 20, 24)},
}

_BELOW_CRITICAL = (
    "The outer diameter of {outer_diameter} is below the critical diameter of about {critical_diameter}, "
    "where more insulation can pass more heat."
)
_WORSE_THAN_BARE = "More heat passes with this insulation ({heat_loss}) than without it ({bare_heat_loss})."
_LISTED_CONDUCTIVITY = (
    "The conductivity of {conductivity} is a listed value, mostly for room temperature, and the insulation is far "
    "from that; give conductivity and temperature_coefficient from the maker's data."
)
_BEYOND_RAYLEIGH = "The Churchill-Chu equation is extrapolated: the Rayleigh number is {rayleigh}, above 1e12."
_BEYOND_REYNOLDS = "The correlation for wind is extrapolated: the Reynolds number is {reynolds}, above 1e7."
_SLENDER = (
    "The Churchill-Chu equation for a vertical plate understates convection from a pipe as slender as "
    "{outer_diameter} by {length}; it needs diameter/length above 35/Gr^(1/4)."
)
_BEYOND_AIR = (
    "At a process temperature of {process_temperature}, the air on the bare surface is beyond the range of its "
    "properties. They are held at the nearer end, so bare_heat_loss and the saving are rough."
)
_CONSTANT_CONDUCTIVITY = (
    "The conductivity of {conductivity} is for {reference_temperature}, and the insulation is far from that; "
    "give temperature_coefficient, or the conductivity and reference_temperature at the layer's mean temperature."
)
_ONLY_CLADDING = (
    "A thickness of {thickness} is next to none: the cladding alone, by its emissivity, does the work. "
    "Give thickness a min that can be bought, or a catalogue."
)


def _thickness_choice(name: str) -> Choice:
    sizes = {"none": 0.0} | look_up("catalogue of thicknesses", name, _THICKNESSES)
    return Choice(list(sizes.values()), sizes)


def _orientation(name: str) -> str:
    return look_up("orientation", name, {way: way for way in ("horizontal", "vertical")})


def _surface(name: str) -> str:
    properties.emissivity(name)  # refuses a surface that has none
    return surface_name(name)


class Insulation(Model):
    """Insulation on a hot or cold pipe or wall in air: its heat loss, surface temperature and cost a year.

        (process_temperature - surface_temperature)/resistance = (convection + radiation) at surface_temperature
        capital_cost = insulation_cost volume + cladding_cost outer area
        annual_cost = (capital recovery factor + maintenance_rate) capital_cost + heat_price heat_loss operating_hours

    Valid for dry insulation out of the sun. A thickness of 0 is the bare surface, with no cladding.
    The default prices are illustrative, not market data. `jaxflow kinds insulation` lists inputs and outputs.

    >>> pipe = dict(pipe_diameter="45 mm", process_temperature="300 degC", ambient_temperature="25 degC")
    >>> lagged = Insulation(**pipe, thickness="10 mm", conductivity=0.25, outer_coefficient=10)
    >>> print(f"{lagged()['heat_loss']:.1f}")
    379.9
    """

    pipe_diameter: Any = input_field("m", "outside diameter of the bare pipe", default=None, above=0, shown=_SIZE)
    wall_height: Any = input_field("m", "for a flat, upright wall in place of a pipe", default=None, above=0)
    length: Any = input_field("m", "of the pipe, or along the wall", default=1.0, above=0)
    orientation: str | None = option_field(_orientation, "of a pipe: horizontal unless vertical", default=None)
    process_temperature: Any = input_field("K", "of the metal under the insulation", above=0)
    ambient_temperature: Any = input_field("K", "of the air and the surroundings", default="20 degC", above=0)
    wind_speed: Any = input_field("m/s", "across the pipe or along the wall; or still air", default=None, at_least=0)
    thickness: Any = input_field("m", "0 is bare", at_least=0, shown=_SIZE, catalogue=_thickness_choice)
    conductivity: Any = input_field("W/(m*K)", "at reference_temperature", default=None, above=0, shown=_CONDUCTIVITY)
    material: str | None = option_field(solid_name, "in place of conductivity", default=None)
    temperature_coefficient: Any = input_field("1/K", "relative rise of conductivity per degree", default=0.0)
    reference_temperature: Any = input_field("K", "that conductivity is for", default="20 degC", at_least=0)
    emissivity: Any = input_field("", "of the cladding", default=None, at_least=0, at_most=1)
    surface: str | None = option_field(_surface, "in place of emissivity", default=None)
    bare_emissivity: Any = input_field("", "of the surface without insulation", default=0.8, at_least=0, at_most=1)
    outer_coefficient: Any = input_field(
        "W/(m^2*K)",
        "convection plus radiation, in place of emissivity and wind",
        default=None,
        above=0,
        shown=_COEFFICIENT,
    )
    heat_price: Any = _economics.heat_price()
    operating_hours: Any = _economics.operating_hours()
    insulation_cost: Any = input_field("money/m^3", "installed, per volume", default="600 /m^3", at_least=0)
    cladding_cost: Any = input_field("money/m^2", "installed, per outer area", default="40 /m^2", at_least=0)
    interest_rate: Any = _economics.interest_rate()
    lifetime_years: Any = _economics.lifetime_years()
    maintenance_rate: Any = _economics.maintenance_rate()

    required: ClassVar = (
        ("pipe_diameter", "wall_height"),
        ("conductivity", "material"),
        ("emissivity", "surface", "outer_coefficient"),
    )
    exclusive: ClassVar = (*required, ("wind_speed", "outer_coefficient"))
    _names: ClassVar = {
        "Catalogues": tuple(_THICKNESSES),
        "Materials that insulate": [name for name, solid in properties.SOLIDS.items() if solid.conductivity < 0.1],
        "Surfaces": [name for name, surface in properties.SURFACES.items() if surface.emissivity_range],
    }
    _over_scenarios: ClassVar = {"payback_years": "harmonic"}
    headline: ClassVar = ("thickness", "heat_loss", "surface_temperature", "annual_cost", "payback_years")
    outputs: ClassVar = {
        "heat_loss": Output("W", "or the gain, in cold service; never negative", shown=_HEAT),
        "heat_loss_per_length": Output("W/m", "heat_loss over length", shown=("W/m", "Btu/(h*ft)")),
        "heat_flux": Output("W/m^2", "heat_loss over the outer area", shown=("W/m^2", "Btu/(h*ft^2)")),
        "bare_heat_loss": Output("W", "without insulation", shown=_HEAT),
        "surface_temperature": Output("K", "of the cladding"),
        "mean_conductivity": Output("W/(m*K)", "across the layer", shown=_CONDUCTIVITY),
        "convection_coefficient": Output("W/(m^2*K)", "buoyancy and wind together", shown=_COEFFICIENT),
        "radiation_coefficient": Output("W/(m^2*K)", "on the same temperature difference", shown=_COEFFICIENT),
        "rayleigh": Output("", "of the air, on the outer diameter or the height"),
        "reynolds": Output("", "of the wind, on the outer diameter or the wall's length; only with wind_speed"),
        "outer_diameter": Output("m", "of the cladding; only for a pipe", shown=_SIZE),
        "critical_diameter": Output("m", "2 mean_conductivity/outer_coefficient; only for a pipe", shown=_SIZE),
        "capital_cost": Output("money", "insulation and cladding, installed"),
        "annual_capital_cost": Output("money/yr", "repayment and maintenance"),
        "operating_cost": Output("money/yr", "heat_loss at heat_price"),
        "annual_cost": Output("money/yr", "the sum of the last two"),
        "annual_saving": Output("money/yr", "bare_heat_loss at heat_price, less annual_cost"),
        "payback_years": Output("yr", "capital over the heat saved a year less maintenance; infinite if never"),
    }
    reasons: ClassVar = {
        "positive_conductivity": "a temperature_coefficient of {temperature_coefficient} takes the conductivity below "
        "zero between {process_temperature} and {ambient_temperature} (fit it over this range)",
    }

    def __post_init__(self) -> None:
        if self.wall_height is not None and self.orientation is not None:
            raise InputError("orientation is for a pipe, and a wall is upright; for a roof, give outer_coefficient")
        if self.wall_height is None and self.orientation is None:
            self.orientation = "horizontal"
        super().__post_init__()

    def _implied_inputs(self) -> dict[str, Any]:
        """The inputs that were given by name."""
        implied = {} if self.material is None else {"conductivity": properties.solid_conductivity(self.material)}
        return implied if self.surface is None else implied | {"emissivity": properties.emissivity(self.surface)}

    def _area(self, thickness: Any) -> Array:
        across = self.wall_height if self.pipe_diameter is None else jnp.pi * (self.pipe_diameter + 2 * thickness)
        return jnp.multiply(across, self.length)

    def _film_temperature(self, surface: Any) -> tuple[Array, Array]:
        """That of the air at a surface, and the nearest at which its properties are known."""
        film = heat.film_temperature(surface_temperature=surface, fluid_temperature=self.ambient_temperature)
        return film, jnp.clip(film, *properties.fluid("air").temperature_range())

    def _convection(self, surface: Array, thickness: Any) -> dict[str, Array]:
        air, (film, known) = properties.fluid("air"), self._film_temperature(surface)
        density, viscosity, conductivity = air.density(known), air.viscosity(known), air.conductivity(known)
        prandtl = heat.prandtl_number(
            heat_capacity=air.heat_capacity(known), viscosity=viscosity, conductivity=conductivity
        )
        if self.pipe_diameter is None:
            shape, height, reach, in_wind = "vertical", self.wall_height, self.length, heat.flat_plate_nusselt
        else:
            reach, in_wind = self.pipe_diameter + 2 * thickness, heat.churchill_bernstein_nusselt
            upright = self.orientation == "vertical"
            shape, height = ("vertical", self.length) if upright else ("horizontal cylinder", reach)
        grashof = heat.grashof_number(
            temperature_difference=surface - self.ambient_temperature,
            length=height,
            density=density,
            viscosity=viscosity,
            thermal_expansion=1 / film,
        )
        rayleigh = heat.rayleigh_number(grashof=grashof, prandtl=prandtl)
        nusselt = heat.churchill_natural_nusselt(shape, rayleigh=rayleigh, prandtl=prandtl)
        natural = heat.film_coefficient(nusselt=nusselt, conductivity=conductivity, length=height)
        if self.wind_speed is None:
            return {"convection_coefficient": natural, "rayleigh": rayleigh}
        reynolds = reynolds_number(velocity=self.wind_speed, diameter=reach, density=density, viscosity=viscosity)
        nusselt = in_wind(reynolds=reynolds, prandtl=prandtl)
        forced = heat.film_coefficient(nusselt=nusselt, conductivity=conductivity, length=reach)
        both = heat.mixed_convection_coefficient(natural_coefficient=natural, forced_coefficient=forced)
        return {"convection_coefficient": both, "rayleigh": rayleigh, "reynolds": reynolds}

    def _outside(self, surface: Array, thickness: Any, emissivity: Any) -> dict[str, Array]:
        if self.outer_coefficient is not None:
            return {"outer_coefficient": self.outer_coefficient}
        found = self._convection(surface, thickness)
        radiation = heat.radiation_coefficient(
            surface_temperature=surface, surroundings_temperature=self.ambient_temperature, emissivity=emissivity
        )
        convection = found.pop("convection_coefficient")
        parts = {"convection_coefficient": convection, "radiation_coefficient": radiation}
        return {"outer_coefficient": convection + radiation, **parts, **found}

    def _heat(self, conductivity: Any, cladding: Any) -> dict[str, Array]:
        process, ambient, thickness = floats(self.process_temperature, self.ambient_temperature, self.thickness)
        emissivity = None if cladding is None else jnp.where(thickness > 0, cladding, self.bare_emissivity)
        area = self._area(thickness)

        def mean_conductivity(surface: Array) -> Array:
            return heat.mean_conductivity(
                conductivity=conductivity,
                temperature_coefficient=self.temperature_coefficient,
                reference_temperature=self.reference_temperature,
                inner_temperature=process,
                outer_temperature=surface,
            )

        def resistance(surface: Array) -> Array:
            layer = {"thickness": thickness, "conductivity": mean_conductivity(surface)}
            if self.pipe_diameter is None:
                return heat.plane_resistance(**layer)
            return area * heat.cylinder_resistance(**layer, inner_diameter=self.pipe_diameter, length=self.length)

        # Air and surroundings are at one temperature, so that radiation is just part of the coefficient.
        surface = heat.surface_temperature(
            inner_temperature=process,
            resistance=resistance,
            fluid_temperature=ambient,
            film_coefficient=lambda surface: self._outside(surface, thickness, emissivity)["outer_coefficient"],
        )
        outside, bare = self._outside(surface, thickness, emissivity), self._outside(process, 0.0, self.bare_emissivity)
        flux = outside["outer_coefficient"] * jnp.abs(surface - ambient)
        outputs = {
            "heat_loss": flux * area,
            "heat_loss_per_length": flux * area / self.length,
            "heat_flux": flux,
            "bare_heat_loss": bare["outer_coefficient"] * jnp.abs(process - ambient) * self._area(0.0),
            "surface_temperature": surface,
            "mean_conductivity": mean_conductivity(surface),
            **outside,
        }
        if self.pipe_diameter is not None:
            outputs["outer_diameter"] = self.pipe_diameter + 2 * thickness
            outputs["critical_diameter"] = heat.critical_insulation_diameter(
                "cylinder", conductivity=outputs["mean_conductivity"], outer_coefficient=outside["outer_coefficient"]
            )
        return outputs

    def _costs(self, loss: Array, bare_loss: Array) -> dict[str, Array]:
        volume = self.thickness * self._area(self.thickness / 2)
        clad = jnp.where(self.thickness > 0, self._area(self.thickness), 0)
        capital = self.insulation_cost * volume + self.cladding_cost * clad
        outputs = _economics.annual_costs(self, capital_cost=capital, power=loss, price=self.heat_price)
        bare = costs.annual_energy_cost(power=bare_loss, price=self.heat_price, operating_hours=self.operating_hours)
        saved = bare - outputs["operating_cost"]
        income = saved - self.maintenance_rate * capital
        # The slope of a payback that never comes must not reach the other outputs.
        payback = costs.payback_years(capital_cost=capital, annual_saving=jnp.where(income > 0, income, 1))
        return outputs | {
            "annual_saving": saved - outputs["annual_capital_cost"],
            "payback_years": jnp.where((income <= 0) & (capital > 0), jnp.inf, payback),
        }

    def __call__(self) -> dict[str, Array]:
        """The outputs, in SI. Inputs may be arrays; where one is out of its range, the outputs are NaN."""
        possible, implied = inputs_possible(self), self._implied_inputs()
        outputs = self._heat(*(implied.get(name, getattr(self, name)) for name in ("conductivity", "emissivity")))
        outputs |= self._costs(outputs["heat_loss"], outputs["bare_heat_loss"]) | implied
        if self.outer_coefficient is not None:
            del outputs["outer_coefficient"]
        return {name: nan_unless(possible, value) for name, value in outputs.items()}

    def margins(self, values: Mapping[str, Array]) -> dict[str, Array]:
        ends = (
            relative_conductivity(end, self.temperature_coefficient, self.reference_temperature)
            for end in (self.process_temperature, self.ambient_temperature)
        )
        return {"positive_conductivity": jnp.minimum(*ends)}

    def warnings(self, values: Mapping[str, Array]) -> dict[str, Array]:
        lagged = values["thickness"] > 0
        warnings = {_WORSE_THAN_BARE: lagged & (values["heat_loss"] > values["bare_heat_loss"])}
        warnings |= _economics.price_warnings(self)
        if self.pipe_diameter is not None:
            warnings[_BELOW_CRITICAL] = values["outer_diameter"] < values["critical_diameter"]
        middle = (self.process_temperature + values["surface_temperature"]) / 2
        constant = lagged & (self.temperature_coefficient == 0)
        if self.material is None:
            warnings[_CONSTANT_CONDUCTIVITY] = constant & (jnp.abs(middle - self.reference_temperature) > 50)
        else:
            listed = properties.SOLIDS[self.material].temperature
            warnings[_LISTED_CONDUCTIVITY] = constant & (jnp.abs(middle - listed) > 30)
        if self.wind_speed is not None:
            warnings[_BEYOND_REYNOLDS] = values["reynolds"] > 1e7
        if self.outer_coefficient is None:
            warnings[_ONLY_CLADDING] = lagged & (values["thickness"] < 0.999e-3)
            warnings[_BEYOND_RAYLEIGH] = values["rayleigh"] > 1e12
            warnings[_BEYOND_AIR] = jnp.not_equal(*self._film_temperature(self.process_temperature))
            if self.orientation == "vertical":
                grashof = values["rayleigh"] / 0.71
                warnings[_SLENDER] = grashof * (values["outer_diameter"] / self.length) ** 4 < 35.0**4
        return warnings
