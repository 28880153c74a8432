"""What each column of a table of cases stands for."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass

from jaxflow._errors import InputError, closest, located, look_up, plain
from jaxflow.design import Model
from jaxflow.design._model import Input, declarations, measures
from jaxflow.design._variables import SIDES
from jaxflow.io._cells import is_unit
from jaxflow.io._headers import is_label
from jaxflow.io._table import Column
from jaxflow.units._convert import conversion, unit_is_implied

PRESET = "preset"
CATALOGUE = "catalogue"
_SPELLINGS = {"flowrate": "flow", "maximum": "max", "minimum": "min", "vapor": "vapour"}
# What line lists call some inputs, though not surely enough to be taken for them.
_SYMBOLS = {
    **dict.fromkeys(("k", "k_factor", "k_value", "sum_k"), "loss_coefficient"),
    **dict.fromkeys(("catalogue", "catalog", "schedule", "sch"), CATALOGUE),
    **dict.fromkeys(("size", "line_size", "pipe_size", "bore", "dia", "nps", "dn"), "diameter"),
    **dict.fromkeys(("sg", "specific_gravity", "rho"), "density"),
    **dict.fromkeys(("elevation", "elevation_change", "static_head", "lift"), "rise"),
    **dict.fromkeys(("q", "capacity"), "flow"),
    **dict.fromkeys(("visc", "mu"), "viscosity"),
    "temp": "temperature",
    "medium": "fluid",
}


@dataclass(frozen=True)
class Target:
    """The input or limit that a column overrides. `part` is a side, "catalogue", or a key such as a fitting."""

    name: str
    part: str = ""
    unit: str | None = None  # None if the cells are text

    @property
    def key(self) -> str:
        return f"{self.name}.{self.part}" if self.part else self.name


def numeric_names(kind: type[Model]) -> list[str]:
    """What a limit or an objective may name."""
    several = {
        name for name, x in declarations(kind).items() if isinstance(x, Input) and (x.ndim or (x.keys and not x.shared))
    }
    return [name for name in measures(kind) if name not in several]


def _targets(kind: type[Model]) -> dict[str, Target]:
    targets = [Target(PRESET)]
    for name, declared in declarations(kind).items():
        if not isinstance(declared, Input):
            targets.append(Target(name))
        elif declared.keys is None or declared.shared:
            targets.append(Target(name, unit=declared.unit))
            targets += [Target(name, CATALOGUE)] if declared.catalogue else []
    targets += [Target(name, side, measures(kind)[name].unit) for name in numeric_names(kind) for side in SIDES]
    return {target.key: target for target in targets}


def _words(name: str) -> str:
    return plain(re.sub(r"[.,:()]", " ", name))


def _letters(name: str) -> str:
    """The same for MassFlow, mass flow rate and mass_flow."""
    text = _words(name).replace(" ", "")
    for spelling, usual in _SPELLINGS.items():
        text = text.replace(spelling, usual)
    return re.sub("catalog(?!ue)", CATALOGUE, text)


def _match(column: Column, kind: type[Model], targets: dict[str, Target]) -> Target | None:
    letters = _letters(column.name)
    for target in targets.values():
        if letters in (_letters(target.key), _letters(f"{target.part} {target.name}")):
            return target
    head, _, key = column.name.partition(".")
    declared = declarations(kind).get(name := plain(head).replace(" ", "_"))
    if isinstance(declared, Input) and declared.keys:
        if not key:
            raise InputError(f"give each entry a column of its own, with a header such as '{name}.NAME'")
        return Target(name, declared.keys(key), declared.unit)
    if key and name in measures(kind):  # surely meant as a limit
        return look_up("column", column.name, targets)
    return None


def _meant(column: Column, kind: type[Model], targets: dict[str, Target]) -> str | None:
    """The header that a column which overrides nothing seems to stand for."""
    name, words = plain(column.name).replace(" ", "_"), _words(column.name).split()
    if name in kind.outputs:
        return f"{name}.max"
    for field, declared in declarations(kind).items():
        if isinstance(declared, Input) and declared.keys and not declared.shared:
            rest = " ".join(word for word in words if not closest(word, [field], cutoff=0.8))
            with suppress(InputError):
                return f"{field}.{declared.keys(rest)}"
    if symbol := _SYMBOLS.get("_".join(words)):
        return symbol if symbol in targets else next((key for key in targets if key.endswith(symbol)), None)
    inputs = [key for key, target in targets.items() if not target.part or "." in column.name]
    return closest(column.name, inputs, cutoff=0.75) or next((key for key in inputs if key in words), None)


def _doubt(column: Column, kind: type[Model], targets: dict[str, Target]) -> str:
    """Why a column that overrides nothing may have been meant to."""
    unused = f"The column {column.header!r} is copied to the results but not used"
    if meant := _meant(column, kind, targets):
        return f"{unused}; did you mean {meant!r}?"
    in_cells = bool(column.cell_units) and not is_label(column) and all(map(is_unit, column.cell_units))
    has_unit = ("[" in column.header and bool(column.unit)) or is_unit(column.unit) or in_cells
    return f"{unused}: it has a unit but matches no input or limit." if has_unit else ""


def match_columns(
    columns: list[Column], kind: type[Model], *, needed: bool = True
) -> tuple[list[Target | None], list[str]]:
    """Each column's target, or None if it passes through, and warnings about those that do."""
    targets, matched, warnings = _targets(kind), [], []
    for column in columns:
        with located(f"column {column.header!r}"):
            target = _match(column, kind, targets)
            if target is not None and getattr(declarations(kind).get(target.name), "ndim", False):
                raise InputError(f"{target.name} is a list, which only the design file can give; remove its column")
            if target is not None and target in matched:
                raise InputError(f"{target.key} already has a column; keep one")
            if target is not None and target.unit is not None:
                check_unit(column, target.unit)
        matched.append(target)
        if target is None and (doubt := _doubt(column, kind, targets)):
            warnings.append(doubt)
        if target is not None and target.unit is not None and column.first_dash:
            warnings.append(
                f"Line {column.first_dash}, {column.header}: a dash is read as an empty cell; write 0 if it means zero."
            )
    if needed and not any(matched):
        hint = f" {warnings[0]}" if warnings else ""
        raise InputError(f"no column names an input or a limit; the table needs headers such as 'flow [m^3/h]'.{hint}")
    return matched, warnings


def places_of(
    columns: list[Column], headers: Mapping[str, str], what: str, unlike: Collection[str] = ()
) -> dict[str, int]:
    """Where each field is, given the `headers` that it goes by.

    Other columns are left alone, unless they look like a misspelling and are not known to be `unlike` any.
    """
    places: dict[str, int] = {}
    for place, column in enumerate(columns):
        name = headers.get(plain(column.name))
        with located(f"column {column.header!r}"):
            if name is not None and places.setdefault(name, place) != place:
                raise InputError(f"says the same as {columns[places[name]].header!r}; keep one")
            near = name is None and plain(column.name) not in unlike and closest(column.name, headers, cutoff=0.78)
            if near:
                raise InputError(f"is not {what}; did you mean {near!r}?")
    return places


def check_unit(column: Column, unit: str) -> None:
    if column.unit:
        conversion(column.unit, unit)
    elif column.bare and not unit_is_implied(unit):
        raise InputError(f"has no unit; put it in the header, as in '{column.name} [{unit.removeprefix('delta_')}]'")
