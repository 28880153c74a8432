"""The public API reads as one library: one name and one unit for a quantity, and nothing public by accident."""

import dataclasses
import importlib
import inspect
import pkgutil
import re
import typing
from collections import defaultdict
from pathlib import Path

import pytest

import jaxflow
from jaxflow import Model
from jaxflow.design._model import declarations
from jaxflow.equipment._kinds import KINDS

PHYSICS = ("properties", "standards", "flow", "solids", "heat", "mass", "reactors", "costs", "equipment")
PACKAGES = (*PHYSICS, "numerics", "units", "design", "analysis", "io", "report", "cli")

# The name in use, and a pattern for those that it is used in place of.
VOCABULARY = {
    "flow": "flow_?rate|volume(tric)?_flow|discharge",
    "mass_flow": "(.*_)?mass_(flow_?)?rate",
    "mass_flux": "(.*_)?(mass_velocity|gas_flux|liquid_flux)",
    "diameter": "(.*_)?(inside|outside|internal|external)_diameter|.*_bores?|dia",
    "rise": "elevation_change|height_difference",
    "aspect_ratio": "slenderness",
    "volume": "bed_volume",
    "pressure_drop": "(.*_)?(delta_p|dp|head_drop)",
    "pressure_drop_ratio": "drop_fraction",
    "density": "rho",
    "viscosity": "(dynamic|absolute|plastic)_viscosity|mu",
    "conductivity": "(.*_)?thermal_conductivity",
    "heat_capacity": "(.*_)?specific_heat.*|cp",
    "heat_capacity_ratio": "gamma|adiabatic_index",
    "latent_heat": "(heat|enthalpy)_of_vapou?ri[sz]ation",
    "molar_mass": "(.*_)?molecular_(weight|mass)",
    "voidage": "(.*_)?(void_fraction|porosity)",
    "film_coefficient": "(.*_)?heat_transfer_coefficient|htc",
    "duty": "heat_(rate|duty|load)",
    "inlet_temperature, outlet_pressure, ...": ".*_(in|out)|(temperature|pressure)_(inlet|outlet)|(entry|exit)_.*",
    "revolutions_per_second": "rpm|rotation(al)?_speed",
    "tube_passes": "passes",
    "cost_exponent": "scal(e|ing)_exponent",
    "a count: tube_count, stages, ...": "(n|num|number_of)_.*",
    "min_ or max_, for a bound that the caller sets": "(maximum|most)_.*|.*_(min|max)",
    "insulation": "(.*_)?lagging.*",
    "British spelling, with -ize": ".*(vapor(?![ai])|center|fiber|gray|catalog(?!ue)|ised|ising|isation).*",
}
# A group is `reynolds` as a value; only the function that finds it is `reynolds_number`.
GROUP = re.compile(r"(.*_)?(reynolds|prandtl|nusselt|mach|froude|knudsen|biot|fourier|peclet|schmidt|weber)_number")

MEMBERS = {
    f"{package}.{name}": getattr(module, name)
    for package in PHYSICS
    for module in [importlib.import_module(f"jaxflow.{package}")]
    for name in module.__all__
}


def parts(member):
    """The arguments of a function; or the fields, inputs, outputs and methods' arguments of a class."""
    if not inspect.isclass(member):
        return list(inspect.signature(member).parameters) if callable(member) else []
    fields = [field.name for field in dataclasses.fields(member)] if dataclasses.is_dataclass(member) else []
    if issubclass(member, Model):
        return [*fields, *member.outputs]
    methods = [f for name, f in inspect.getmembers(member, inspect.isfunction) if not name.startswith("_")]
    return [*fields, *getattr(member, "_fields", ()), *(name for method in methods for name in parts(method))]


VALUES = [(owner, name) for owner, member in MEMBERS.items() for name in parts(member) if not name.startswith("_")]


@pytest.mark.parametrize("right", VOCABULARY)
def test_a_quantity_has_one_name(right):
    names = [*VALUES, *(tuple(owner.lower().split(".")) for owner in MEMBERS)]
    assert [(owner, name) for owner, name in names if re.fullmatch(VOCABULARY[right], name)] == []


def test_a_dimensionless_group_is_passed_by_its_bare_name():
    assert [(owner, name) for owner, name in VALUES if GROUP.fullmatch(name)] == []


def test_a_name_has_one_unit_in_every_kind():
    units = defaultdict(set)
    for kind in KINDS.values():
        for name, declared in [*declarations(kind).items(), *kind.outputs.items()]:
            units[name].add(getattr(declared, "unit", "a name or a table"))
    # A network's tanks are the parts that EPANET calls so; a reactor's are a count.
    assert {name for name, found in units.items() if len(found) > 1} == {"tanks"}


def test_a_price_is_per_amount_used_or_made():
    declared = [(name, d.unit) for kind in KINDS.values() for name, d in declarations(kind).items() if "_price" in name]
    assert {unit for _, unit in declared} == {"money/J", "money/kg", "money/mol", "money/m^3"}


def test_numbers_that_could_be_swapped_are_keyword_only():
    swappable = set()
    for member in filter(inspect.isroutine, map(inspect.unwrap, MEMBERS.values())):
        positional = [p for p in inspect.signature(member).parameters.values() if p.kind == p.POSITIONAL_OR_KEYWORD]
        if len(numbers := tuple(p.name for p in positional if "Array" in str(p.annotation))) > 1:
            swappable.add(numbers)
    symmetric = {("hot_end", "cold_end"), ("near_fraction", "far_fraction"), ("x", "y", "z")}
    callback = {("mean_pressure", "throughput")}  # as `vessel_speed` calls a conductance
    assert swappable == {("reynolds", "relative_roughness")} | symmetric | callback


def test_a_name_belongs_to_one_package():
    names = [owner.partition(".")[2] for owner in MEMBERS]
    assert sorted(name for name in set(names) if names.count(name) > 1) == []


def test_what_a_function_returns_can_be_imported():
    def classes(annotation):
        return [annotation, *(inner for argument in typing.get_args(annotation) for inner in classes(argument))]

    functions = filter(inspect.isroutine, map(inspect.unwrap, MEMBERS.values()))
    returned = {c for f in functions for c in classes(inspect.signature(f).return_annotation) if inspect.isclass(c)}
    own = {c for c in returned if c.__module__.startswith("jaxflow")}
    assert own - set(filter(inspect.isclass, MEMBERS.values())) == set()


def test_a_kind_shows_only_its_inputs_and_what_every_model_has():
    extra = {
        (name, attribute)
        for name, kind in KINDS.items()
        for attribute in set(dir(kind)) - set(dir(Model)) - set(declarations(kind))
        if not attribute.startswith("_")
    }
    assert extra == {("network", "ids")}


def test_every_module_is_private_but_the_packages():
    modules = pkgutil.walk_packages(jaxflow.__path__, "jaxflow.")
    assert {module.name for module in modules if "._" not in module.name} == {f"jaxflow.{name}" for name in PACKAGES}


def test_no_pattern_has_a_possessive_group():
    """Early releases of Python 3.11 match these wrongly. An atomic group does the same job."""
    sources = Path(jaxflow.__file__).parent.rglob("*.py")
    assert [path.name for path in sources if re.search(r"\)[*+?]\+", path.read_text("utf-8"))] == []
