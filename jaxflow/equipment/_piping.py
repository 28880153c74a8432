"""What every kind with a line shares: its inputs, wall, fittings, cost, warnings and customary limits."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import jax.numpy as jnp
from jax import Array

from jaxflow import costs, flow, standards
from jaxflow._errors import InputError, located, look_up
from jaxflow.design import Choice, Limit, input_field, option_field
from jaxflow.flow._friction import LAMINAR_REYNOLDS, TURBULENT_REYNOLDS
from jaxflow.standards._materials import material_name

BORE = ("mm", "in")
NAMES = {"Catalogues": standards.PIPE_CATALOGUES, "Materials": standards.MATERIALS, "Fittings": standards.FITTINGS}
REASONS = {"open_bore": "the roughness of {roughness} would fill the bore"}

_TRANSITIONAL = (
    "The flow is transitional: the Reynolds number is {reynolds}, between 2100 and 4000, "
    "where the friction factor is interpolated and uncertain."
)
_BEYOND_REYNOLDS = "The Colebrook equation is extrapolated: the Reynolds number is {reynolds}, above 1e8."
_BEYOND_ROUGHNESS = (
    "The Colebrook equation is extrapolated: the relative roughness, {roughness} in a bore of {diameter}, "
    "is above 0.05."
)

# A fitting with no figure for the method asked for takes the next that it has.
_METHODS = {
    "3-K": ("three_k", "two_k", "length_ratio", "loss_coefficient"),
    "2-K": ("two_k", "three_k", "length_ratio", "loss_coefficient"),
    "Crane": ("length_ratio", "loss_coefficient", "three_k", "two_k"),
    "constant": ("loss_coefficient", "length_ratio", "three_k", "two_k"),
}


def fitting_method_name(name: str) -> str:
    return look_up("fitting method", {"3k": "3-K", "2k": "2-K"}.get(str(name).lower(), name), {m: m for m in _METHODS})


def fitting_name(name: str) -> str:
    return standards.fitting(name).name


def size_choice(name: str) -> Choice:
    """The bores of a standard catalogue."""
    if name.lower().endswith(".csv"):
        raise InputError(f"to use the file {name!r} from Python, pass jaxflow.io.read_catalogue({name!r})")
    sizes = standards.pipe_catalogue(name).sizes
    return Choice(
        [size.inner_diameter for size in sizes],
        [size.label for size in sizes],
        notes=[size.description for size in sizes],
        sets={"nominal_diameter": [size.nominal_diameter for size in sizes]},
    )


def catalogue_material(diameter: Any) -> str | None:
    """What the catalogue is made of, if the input `diameter` names one."""
    name = diameter.get("catalogue") if isinstance(diameter, Mapping) else getattr(diameter, "values", None)
    return standards.pipe_catalogue(name).material if isinstance(name, str) else None


def _method_for(name: str, method: str) -> str:
    return next(m for m in _METHODS[method] if getattr(standards.fitting(name), m) is not None)


def turbulent_only(fittings: Mapping[str, Any], method: str) -> list[str]:
    """The fittings whose loss has no laminar term."""
    return [name for name in fittings if _method_for(name, method) in ("length_ratio", "loss_coefficient")]


def fitting_losses(fittings: Mapping[str, Any], method: str, diameter: Array, nominal: Array) -> tuple[Any, Any]:
    """The sums of K at high Reynolds number, and of the laminar terms K₁."""
    turbulent, laminar = 0.0, 0.0
    for name, count in fittings.items():
        used = _method_for(name, method)
        figures = getattr(standards.fitting(name), used)
        k1 = figures[0] if isinstance(figures, tuple) else 0.0
        if used == "three_k":
            k = flow.three_k_loss_coefficient(
                reynolds=jnp.inf, nominal_diameter=nominal, k1=k1, ki=figures[1], kd=figures[2]
            )
        elif used == "two_k":
            k = flow.two_k_loss_coefficient(reynolds=jnp.inf, diameter=diameter, k1=k1, k_infinity=figures[1])
        elif used == "length_ratio":
            k = flow.crane_loss_coefficient(length_ratio=figures, diameter=diameter)
        else:
            k = figures
        turbulent, laminar = turbulent + count * k, laminar + count * k1
    return turbulent, laminar


def diameter(doc: str = "inside diameter") -> Any:
    return input_field("m", doc, above=0, shown=BORE, catalogue=size_choice)


def nominal_diameter() -> Any:
    doc = "for 3-K fittings; from the catalogue, or else the bore"
    return input_field("m", doc, default=None, above=0, shown=BORE)


def roughness() -> Any:
    return input_field("m", "absolute roughness of the wall", default=None, at_least=0, shown=BORE)


def material() -> Any:
    doc = "in place of roughness; that of the catalogue, or else commercial steel"
    return option_field(material_name, doc, default=None)


def loss_coefficient() -> Any:
    return input_field("", "sum of K, besides the named fittings", default=0.0, at_least=0)


def fittings() -> Any:
    return input_field("", "how many of each, by name", default=None, at_least=0, keys=fitting_name)


def fitting_method() -> Any:
    return option_field(fitting_method_name, "3-K unless given; or 2-K, Crane, constant", default=None)


def pipe_cost() -> Any:
    return input_field("money/m", "installed, at reference_diameter", default="120 /m", at_least=0)


def reference_diameter() -> Any:
    return input_field("m", "the bore that pipe_cost is for", default="100 mm", above=0, shown=BORE)


def cost_exponent() -> Any:
    return input_field("", "how pipe cost grows with bore", default=1.3, at_least=0)


def fill_defaults(line: Any) -> None:
    """For `__post_init__`: the material and the fitting method of a model with the inputs above, if left out."""
    if line.roughness is None and line.material is None:
        with located("diameter"):
            line.material = catalogue_material(line.diameter) or "commercial steel"
    if getattr(line, "fittings", None) and line.fitting_method is None:
        line.fitting_method = "3-K"


def wall_roughness(line: Any) -> Any:
    """The roughness as given, or that of the material. A kind returns it as an output if it was not given."""
    return standards.material_roughness(str(line.material)) if line.roughness is None else line.roughness


def loss_coefficients(line: Any) -> tuple[Any, Any]:
    """`loss_coefficient` plus K of the named fittings at high Reynolds number, and the sum of their laminar terms."""
    nominal = line.diameter if line.nominal_diameter is None else line.nominal_diameter
    turbulent, laminar = fitting_losses(line.fittings or {}, str(line.fitting_method), line.diameter, nominal)
    return line.loss_coefficient + turbulent, laminar


def installed_cost(line: Any) -> Array:
    """What the `length` of pipe costs."""
    return line.length * costs.scaled_cost(
        reference_cost=line.pipe_cost,
        size=line.diameter,
        reference_size=line.reference_diameter,
        cost_exponent=line.cost_exponent,
    )


def margins(line: Any) -> dict[str, Array]:
    """The margin that `REASONS` explains."""
    return {"open_bore": 1 - 2 * wall_roughness(line) / line.diameter}


def friction_warnings(line: Any, values: Mapping[str, Array]) -> dict[str, Array]:
    """Where the friction factor or the fittings are out of range. `values` holds reynolds, roughness and diameter."""
    reynolds = values["reynolds"]
    warnings = {
        _TRANSITIONAL: (reynolds > LAMINAR_REYNOLDS) & (reynolds < TURBULENT_REYNOLDS),
        _BEYOND_REYNOLDS: reynolds > 1e8,
        _BEYOND_ROUGHNESS: (values["roughness"] > 0.05 * values["diameter"]) & (reynolds > LAMINAR_REYNOLDS),
    }
    fittings = getattr(line, "fittings", None)  # a conveying line has bends instead
    if fittings and (constant := turbulent_only(fittings, str(line.fitting_method))):
        sentence = f"The losses of {', '.join(constant)} are turbulent values, too low at a Reynolds number of "
        warnings[sentence + "{reynolds}, below 2100."] = (reynolds > 0) & (reynolds < LAMINAR_REYNOLDS)
    return warnings


@dataclass(frozen=True)
class _CurveBound:
    """A bound read off a curve. Being comparable, it does not make `solve` compile again."""

    service: str
    curve: standards.LimitCurve
    variable: str

    def __call__(self, values: Mapping[str, Array]) -> Array:
        if self.variable not in values:
            raise InputError(f"the preset {self.service!r} depends on the {self.variable}; add that input")
        return self.curve(values[self.variable])


def service_preset(name: str, **renamed: str) -> dict[str, Limit]:
    """The limits of a service. `renamed` gives the kind's own names for the velocity, the pressure and so on."""
    service = standards.service_limits(name)
    limits = {}
    for output in ("velocity", "pressure_gradient", "momentum_flux", "pressure_drop_ratio"):
        ends = {side: getattr(service, f"{side}_{output}", None) for side in ("min", "max")}
        bounds = {
            side: _CurveBound(service.name, end, renamed.get(end.variable, end.variable))
            if isinstance(end, standards.LimitCurve)
            else end
            for side, end in ends.items()
            if end is not None
        }
        if bounds:
            limits[renamed.get(output, output)] = Limit(**bounds)
    return limits
