"""The reference of every public name, from signatures and docstrings."""

import ast
import dataclasses
import enum
import functools
import importlib
import inspect
import pkgutil
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from types import ModuleType
from typing import Any

from markup import escaped, fenced, from_docstring, table, toctree

import jaxflow
from jaxflow.equipment._kinds import kind_of

# The pages of the large packages, by the private modules that they hold. Any other module is on the package's page.
_TOPICS = {
    "flow": {
        "Friction and lines": "line friction colebrook friction_formulas inverse measured_friction sizing economic "
        "junctions water_mains ducts coils wall velocity_profiles",
        "Fittings, meters and valves": "fittings area_changes meters orifice_plates control_valves screens manifolds "
        "wall_thickness surge",
        "Pastes": "rheology viscometry non_newtonian_laminar non_newtonian_turbulent non_newtonian_line",
        "Pumps and machines": "pumps pump_curves pump_duty suction machines",
        "Gas": "gas mach gas_friction gas_line vents blowdown gas_devices",
        "Vacuum": "rarefied conductance vacuum_system pump_down",
        "Open channels": "sections uniform_flow channel_sizing critical_flow profiles weirs",
        "Two phases": "flow_patterns two_phase drains omega flashing",
        "Balances and groups": "energy balances statics mixtures groups",
        "Fluid dynamics": "jets agitation tube_banks boundary_layers vortices films turbulence",
    },
    "heat": {
        "Conduction": "conduction overall surfaces lagging mixtures",
        "Convection": "groups tubes passages bodies natural condensation",
        "Radiation": "radiation view_factors",
        "Exchangers": "means effectiveness rating zones compound batch bundle kern bell_delaware",
        "Transient conduction": "quench unsteady half_space radiating_body",
        "Regenerators": "fronts regenerators contactors",
    },
    "solids": {
        "Particles and drops": "drag terminal terminal_inverse irregular boundaries hindered settlers unsteady drops",
        "Beds": "particle_shape bed_structure packed gas_beds bed_fits porous fluidization",
        "Slurries and conveying": "suspensions slurry conveying suspension_laws suspension_friction suspension_tube",
    },
}
# In the other packages a module is a step of the work, which means nothing to a reader.
_PHYSICS = ("flow", "solids", "heat", "mass", "reactors", "costs", "properties", "standards")
_LONGEST_VALUE = 40
_INTRODUCTION = """# Functions and classes

Every public name, by package. An argument with no type shown is a number or an array, in SI unless its description
says otherwise. Those after `*` must be given by keyword.
"""


def packages() -> list[ModuleType]:
    names = [x.name for x in pkgutil.iter_modules(jaxflow.__path__) if not x.name.startswith("_")]
    names.sort(key=lambda name: _PHYSICS.index(name) if name in _PHYSICS else len(_PHYSICS))
    return [jaxflow, *(importlib.import_module(f"jaxflow.{name}") for name in names)]


def own_names(package: ModuleType) -> list[str]:
    """Those that are described under this package, since the top one does not offer the same thing."""
    again = [x for x in package.__all__ if package is not jaxflow and getattr(jaxflow, x, None) is getattr(package, x)]
    return [name for name in package.__all__ if name not in again]


class _Shown(str):
    """Text that a signature prints without quotes."""

    __repr__ = str.__str__


def _annotation(annotation: Any) -> Any:
    if annotation is inspect.Parameter.empty:
        return annotation
    text = annotation if isinstance(annotation, str) else inspect.formatannotation(annotation)
    text = re.sub(r"\b(?:[a-z_]\w*\.)+(?=\w)", "", text)
    text = re.sub(r"Array(?:(?:, | \| )(?:ndarray|bool_?|number|int|float|complex)){3,}", "ArrayLike", text)
    return inspect.Parameter.empty if re.fullmatch(r"(Any|(Union\[)?ArrayLike.{0,11})", text) else _Shown(text)


def _default(value: Any) -> Any:
    if value is inspect.Parameter.empty:
        return value
    text = getattr(value, "__name__", None) or repr(value)
    return _Shown("..." if "<" in text or len(text) > _LONGEST_VALUE else text)


def _signature(member: Any) -> str:
    try:
        signature = inspect.signature(member.__init__ if dataclasses.is_dataclass(member) else member)
    except ValueError:  # an exception, which takes what Python's own take
        return ""
    parameters = [
        x.replace(annotation=_annotation(x.annotation), default=_default(x.default))
        for x in signature.parameters.values()
        if x.name != "self"
    ]
    if inspect.isclass(member) and any(x.name.startswith("_") for x in parameters):
        return ""  # only the package makes one
    returned = signature.empty if inspect.isclass(member) else _annotation(signature.return_annotation)
    return str(signature.replace(parameters=parameters, return_annotation=returned))


def _directive(sort: str, heading: str, body: str, ticks: int = 5) -> str:
    return fenced("\n" + body, f"{{py:{sort}}} {heading}", ticks)


def _described(member: Any) -> str:
    return from_docstring(inspect.cleandoc(member.__doc__ or ""))


def _members(kind: type) -> Iterator[str]:
    if issubclass(kind, enum.Enum):
        yield table(["member", "value"], ([f"`{x.name}`", str(x.value)] for x in kind))
    elif dataclasses.is_dataclass(kind) and not _signature(kind):
        names = [f"`{x.name}`" for x in dataclasses.fields(kind) if not x.name.startswith("_")]
        yield f"Attributes: {', '.join(names)}.\n\n" if names else ""
    bases = [base for base in reversed(kind.__mro__) if base.__module__.startswith("jaxflow")]
    for name, member in {name: x for base in bases for name, x in vars(base).items()}.items():
        if name.startswith("_") and name not in ("__call__", "__getitem__"):
            continue
        if isinstance(member, property | functools.cached_property):
            yield _directive("property", name, _described(member), 4)
        elif inspect.isroutine(method := getattr(kind, name)):
            yield _directive("method", name + _signature(method), _described(method), 4)


def _contents(value: Any) -> str:
    """The entries of a table, with their values if those are short."""
    if isinstance(value, Mapping):
        brief = all(len(repr(entry)) <= _LONGEST_VALUE for entry in value.values())
        return ", ".join(f"`{key}`" + f": {escaped(repr(entry))}" * brief for key, entry in value.items())
    names = (getattr(x, "name", None) or getattr(x, "label", x) for x in value)
    return ", ".join(f"`{x:.6g}`" if isinstance(x, float) else f"`{x}`" for x in names)


def _entry(package: ModuleType, name: str) -> str:
    member = getattr(package, name)
    if package.__name__ == "jaxflow.equipment":
        inputs = f"Its arguments are the inputs of the kind [`{kind_of(name)}`](../kinds/{kind_of(name)}.md)."
        return _directive("class", name, _described(member) + inputs)
    if inspect.isclass(member):
        signature = "" if issubclass(member, enum.Enum) else _signature(member)
        return _directive("class", name + signature, _described(member) + "".join(_members(member)))
    if callable(member):
        return _directive("function", name + _signature(member), _described(member))
    return _directive("data", name, f"A `{'dict' if isinstance(member, Mapping) else 'tuple'}` of {_contents(member)}.")


def _by_module(package: ModuleType) -> dict[str, list[str]]:
    """The names that a package imports from each of its modules, in the order in which that defines them."""
    groups = defaultdict(list)
    for node in ast.parse(inspect.getsource(package)).body:
        if isinstance(node, ast.ImportFrom):
            groups[node.module] += [x.asname or x.name for x in node.names if (x.asname or x.name) in package.__all__]
    for module, names in groups.items():
        source = inspect.getsource(importlib.import_module(module))
        order = re.findall(r"(?m)^(?:def |class )?(\w+)", source)
        names.sort(key=lambda name: order.index(name) if name in order else len(order))
    return groups


def _sections(package: ModuleType, groups: Mapping[str, list[str]]) -> str:
    text = fenced("", f"{{py:currentmodule}} {package.__name__}")
    for name, members in groups.items():
        text += f"## {name.rpartition('._')[2].replace('_', ' ').capitalize()}\n\n"
        text += _described(importlib.import_module(name)) + "".join(_entry(package, x) for x in members)
    return text


def _package_pages(package: ModuleType) -> dict[str, str]:
    name, short = package.__name__, package.__name__.rpartition(".")[2]
    text = f"# {name}\n" + fenced("", f"{{py:module}} {name}") + _described(package)
    if short not in _PHYSICS:
        if again := sorted(set(package.__all__) - set(own_names(package))):
            text += f"It also offers {', '.join(f'`jaxflow.{x}`' for x in again)}.\n\n"
        return {name: text + "".join(_entry(package, x) for x in own_names(package))}
    left, pages = _by_module(package), {}
    for title, modules in _TOPICS.get(short, {}).items():
        groups = {key: left.pop(key) for x in modules.split() if (key := f"{name}._{x}") in left}
        page = f"{name}-{re.sub('[^a-z]+', '-', title.lower())}"
        pages[page] = f"# {short}: {title.lower()}\n\nImport these from `{name}`.\n" + _sections(package, groups)
        text += f"- [{title}]({page}.md)\n"
    return {name: text + _sections(package, left) + (toctree(pages) if pages else ""), **pages}


def function_pages() -> dict[str, str]:
    pages = {name: text for package in packages() for name, text in _package_pages(package).items()}
    rows = ([f"[{x.__name__}]({x.__name__}.md)", escaped(x.__doc__.partition("\n")[0])] for x in packages())
    pages["index"] = _INTRODUCTION + table(["package", "holds"], rows) + toctree(x.__name__ for x in packages())
    return {f"reference/functions/{name}.md": text for name, text in pages.items()}
