"""Optional declarations for a model: units, ranges, margins and warnings."""

import dataclasses
import functools
import operator
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import MISSING, dataclass
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

import equinox as eqx
import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from jaxflow._errors import InputError, located, unknown
from jaxflow.design._calls import noting
from jaxflow.design._variables import Choice, Free, Limit, as_number, variable_from
from jaxflow.numerics._compile import stored
from jaxflow.units._convert import single_currency
from jaxflow.units._display import Measure
from jaxflow.units._parse import split_quantity

_KEY = "jaxflow"
_Found = TypeVar("_Found")


def _per_class(function: Callable[[type], _Found]) -> Callable[[type], _Found]:
    return functools.lru_cache(maxsize=256)(function)


@dataclass(frozen=True)
class Output:
    """The SI unit and meaning of one output. `shown` is the metric and the US unit to print it in, if unusual.

    An `optional` output may be NaN in a design that is otherwise sound.

    >>> Output("delta_Pa", "inlet less outlet pressure").unit
    'delta_Pa'
    """

    unit: str
    doc: str = ""
    _: dataclasses.KW_ONLY
    shown: tuple[str, str] | None = None
    optional: bool = False


@dataclass(frozen=True)
class Input:
    """What `input_field` declared."""

    unit: str | None = None
    doc: str = ""
    above: float | None = None
    at_least: float | None = None
    at_most: float | None = None
    shown: tuple[str, str] | None = None
    ndim: int = 0
    keys: Callable[[str], str] | None = None
    catalogue: Callable[[str], Choice] | None = None
    shared: bool = False  # with `keys`: one number may stand for all entries
    absent: float | None = None  # what an entry that is not listed stands for

    def allows(self, value: Any, *, as_bound: bool = False) -> Any:
        """Whether each element is in range. A bound of a free input may touch an open end."""
        allowed = value == value if self.unit is None and not as_bound else abs(value) < np.inf
        if self.above is not None:
            allowed &= value >= self.above if as_bound else value > self.above
        if self.at_least is not None:
            allowed &= value >= self.at_least
        if self.at_most is not None:
            allowed &= value <= self.at_most
        return allowed

    def requirement(self) -> str:
        """The range in words, to follow "must be"."""
        ends = {"above": self.above, "at least": self.at_least, "at most": self.at_most}
        unit = f" {self.unit}" if self.unit and self.unit != "1/yr" else ""
        words = [f"{word} {end:g}{unit if end else ''}" for word, end in ends.items() if end is not None]
        absolute = " absolute" if self.unit in ("Pa", "K") else ""
        return " and ".join(words) + absolute if words else "a finite number"


class Elements(NamedTuple):
    """What the values of an array belong to: a `word` such as "pipe", and their IDs.

    A limit on it `spares_zero` values. A single value that is the `extreme_of` such an array is quoted with its ID.
    """

    word: str
    ids: tuple[str, ...]
    spares_zero: bool = False
    extreme_of: str = ""


def elements_of(elements: Mapping[str, Elements], name: str) -> Elements | None:
    """Those of a value, or of a scenario's "peak.velocity"."""
    return elements.get(name) or elements.get(name.rpartition(".")[2])


@dataclass(frozen=True)
class Option:
    """What `option_field` declared."""

    canonical: Callable[[Any], Any]
    doc: str


def input_field(
    unit: str,
    doc: str = "",
    *,
    default: Any = MISSING,
    above: float | None = None,
    at_least: float | None = None,
    at_most: float | None = None,
    shown: tuple[str, str] | None = None,
    ndim: int = 0,
    keys: Callable[[str], str] | None = None,
    catalogue: Callable[[str], Choice] | None = None,
) -> Any:
    """Declare a numeric input of a `Model`: its SI unit ("" for none), meaning, default and range.

    A default of None makes it optional. The last `ndim` axes of an array belong to one case; the others
    are the batch. With `keys`, the input is a dict of such numbers and `keys` checks and spells each key.
    `catalogue` turns a name into a `Choice`. `shown` is as for `Output`.
    """
    declared = Input(unit, doc, above, at_least, at_most, shown, ndim, keys, catalogue)
    return eqx.field(default=default, kw_only=True, metadata={_KEY: declared})


def entries_field(unit: str, doc: str, *, default: Any = None, **declared: Any) -> Any:
    """Declare an input that is one number for all, or a table of them by name, where "default" is for the rest."""
    entry = Input(unit, doc, keys=str, shared=True, **declared)
    return eqx.field(default=default, kw_only=True, metadata={_KEY: entry})


def option_field(canonical: Callable[[Any], Any], doc: str = "", *, default: Any = MISSING) -> Any:
    """Declare an input of a `Model` that is a name, not a number. It is part of the compiled structure.

    `canonical` returns its proper spelling or the hashable thing that it names, or raises `InputError`.
    """
    return eqx.field(default=default, kw_only=True, static=True, metadata={_KEY: Option(canonical, doc)})


@_per_class
def declarations(kind: type) -> dict[str, Input | Option]:
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    return {field.name: field.metadata[_KEY] for field in fields if _KEY in field.metadata}


@_per_class
def defaults(kind: type) -> dict[str, Any]:
    """Each input's default as declared; `MISSING` for one that is required."""
    return {field.name: field.default for field in dataclasses.fields(kind) if field.init}


def measures(kind: type) -> dict[str, Measure]:
    """The units of a model's declared inputs and outputs."""
    declared = declarations(kind) | getattr(kind, "outputs", {}) if issubclass(kind, Model) else declarations(kind)
    return {
        n: Measure(d.unit, d.shown) for n, d in declared.items() if not isinstance(d, Option) and d.unit is not None
    }


def read_input(value: Any, declared: Input) -> Any:
    """One input as SI numbers. A single value out of range is refused; in an array it only fails its case."""
    if isinstance(value, Mapping):
        value = variable_from(value, declared.unit)
    if isinstance(value, Choice):
        if isinstance(value.values, str) and declared.catalogue:
            value = value._from(declared.catalogue(value.values))
        choice = value._in_unit(declared.unit)
        if isinstance(choice.values, np.ndarray) and not declared.allows(choice.values).all():
            raise InputError(f"every option must be {declared.requirement()}")
        return choice
    if isinstance(value, Free):
        free = value._in_unit(declared.unit)
        for side in ("min", "max"):
            bound = getattr(free, side)
            if isinstance(bound, float) and not declared.allows(bound, as_bound=True):
                raise InputError(f"{side} must be {declared.requirement()}")
        return free
    if declared.catalogue and isinstance(value, str) and value.strip()[:1].isalpha():
        raise InputError(
            f'{value!r} is not a number; for a standard size write {{ catalogue = "...", include = "{value}" }}'
        )
    number = as_number(value, declared.unit)
    if isinstance(number, float) and not declared.allows(number):
        raise InputError(f"must be {declared.requirement()}, not {value}")
    return number


def is_variable(table: Mapping[Any, Any]) -> bool:
    """Whether a table stands for a range or a catalogue, rather than for entries by name."""
    return any(str(key).lower() in ("min", "max", "catalogue") for key in table)


def read_field(value: Any, declared: Input | Option) -> Any:
    if isinstance(declared, Option):
        return declared.canonical(value)
    if declared.keys is None or (declared.shared and (not isinstance(value, Mapping) or is_variable(value))):
        return read_input(value, declared)
    if not isinstance(value, Mapping):
        raise InputError("give a table of names and numbers")
    entries = {}
    for key, entry in value.items():
        name = declared.keys(key)
        if name in entries:
            raise InputError(f"{name!r} is given twice, once as {key!r}")
        with located(key):
            entries[name] = read_input(entry, declared)
    return entries


def typed_units(value: Any) -> list[str]:
    """The units of any text inside an input or a limit."""
    if isinstance(value, Mapping):
        return typed_units([entry for key, entry in value.items() if key not in ("include", "exclude")])
    if isinstance(value, list | tuple):
        return [unit for entry in value for unit in typed_units(entry)]
    if isinstance(value, Free | Choice | Limit):
        return typed_units(jax.tree.leaves(value))
    try:
        return [split_quantity(value)[1]] if isinstance(value, str) else []
    except InputError:  # the name of a catalogue
        return []


class Model(eqx.Module):
    """Base for a model that declares its inputs, so that they take units and are checked.

    `solve` takes any equinox module whose `__call__(self)` returns a dict of outputs for one case; this class
    adds what is optional. The margins and warnings of the models that it holds or calls apply as well.

    Class attributes: `outputs` maps names to `Output`; `reasons` explains margins; `exclusive` lists groups of
    inputs that say the same thing, of which at most one may be given, and `required` groups of which one must
    be; `headline` names the values that sum up a design.

    >>> class Tank(Model):
    ...     diameter: float = input_field("m", above=0)
    ...     height: float = input_field("m", above=0, default="10 ft")
    ...
    ...     def __call__(self):
    ...         return {"volume": jnp.pi / 4 * self.diameter**2 * self.height}
    >>> print(f"{Tank(diameter='2 m')()['volume']:.3f}")
    9.576
    """

    outputs: ClassVar[Mapping[str, Output]] = {}
    reasons: ClassVar[Mapping[str, str]] = {}
    exclusive: ClassVar[tuple[tuple[str, ...], ...]] = ()
    required: ClassVar[tuple[tuple[str, ...], ...]] = ()
    headline: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "__call__" in vars(cls):
            cls.__call__ = noting(vars(cls)["__call__"])  # type: ignore[method-assign]

    def __new__(cls, *args: Any, **inputs: Any) -> Self:
        if cls.__dataclass_params__.init:  # type: ignore[attr-defined]
            for name in inputs.keys() - defaults(cls).keys():
                raise unknown("input", name, defaults(cls))
        return super().__new__(cls)

    def __post_init__(self) -> None:
        given = {name: getattr(self, name) for name in declarations(type(self))}
        present = [name for name in defaults(type(self)) if getattr(self, name, None) is not None]
        check_exclusive(type(self), present)
        check_required(type(self), present)
        for name, declared in declarations(type(self)).items():
            if given[name] is not None:
                with located(name):
                    setattr(self, name, read_field(given[name], declared))
        prices = (name for name, measure in measures(type(self)).items() if "money" in measure.unit)
        single_currency((name, unit) for name in prices for unit in typed_units(given.get(name)))

    def margins(self, values: Mapping[str, Array]) -> dict[str, Array]:
        """Dimensionless distances from the physically impossible, by name; `solve` keeps each at or above 0.

        They should stay finite where the outputs are NaN, so that they lead a search back. `reasons` may map
        a name to the sentence that explains its failure. `values` holds the numeric inputs and the outputs.
        """
        return {}

    @classmethod
    def preset_limits(cls, name: str) -> dict[str, Limit]:
        """A named set of customary limits, to pass to `solve`."""
        raise InputError(f"there is no preset {name!r}; {cls.__name__} has none")

    def warnings(self, values: Mapping[str, Array]) -> dict[str, Array]:
        """Sentences, each with whether it applies. `{name}` in a sentence is replaced by that value."""
        return {}

    def _elements(self) -> dict[str, Elements]:
        """For the inputs and outputs that hold a value for each of many things with IDs."""
        return {}

    def _advice(self, values: Mapping[str, Array], limits: Mapping[str, Array]) -> dict[str, Array]:
        """Sentences, as for `warnings`, that replace the general remedies if there is no design.

        `limits` holds the bounds by labels such as "duty.min".
        """
        return {}


def with_entries(model: Any, names: Iterable[str]) -> Any:
    """The model with an entry for each name such as "extra_demand.J5" that it lacks, at the value that this means."""
    for field, _, key in (name.partition(".") for name in names):
        declared, value = declarations(type(model)).get(field), getattr(model, field, None)
        if key and isinstance(declared, Input) and declared.shared:
            table = value if isinstance(value, Mapping) else {} if value is None else {"default": value}
            if (usual := table.get("default", declared.absent)) is not None:
                entries = {key: usual, **table}
                model = eqx.tree_at(operator.attrgetter(field), model, entries, is_leaf=lambda x: x is None)
    return model


def check_exclusive(kind: type[Model], names: Collection[str]) -> None:
    for group in kind.exclusive:
        if len(given := [name for name in group if name in names]) > 1:
            raise InputError(f"{' and '.join(given)} say the same thing; give only one of them")


def check_required(kind: type[Model], names: Collection[str]) -> None:
    alone = [(name,) for name in declarations(kind) if defaults(kind)[name] is MISSING]
    for first, *others in [*alone, *kind.required]:
        if not {first, *others} & set(names):
            raise InputError(f"{first} is missing; give it{''.join(f', or {other}' for other in others)}")


def inputs_possible(model: Model) -> Array:
    """Whether every declared input of a model is in its range, case by case."""
    checks = [
        jnp.all(declared.allows(leaf), axis=range(-declared.ndim, 0)) if declared.ndim else declared.allows(leaf)
        for name, declared in declarations(type(model)).items()
        if isinstance(declared, Input)
        for leaf in jax.tree.leaves(getattr(model, name), is_leaf=lambda x: isinstance(x, Free | Choice))
    ]
    return stored(functools.reduce(jnp.logical_and, checks, jnp.asarray(True)))
