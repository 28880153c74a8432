"""How the cells of a table override a design file."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

from jaxflow._errors import InputError, located
from jaxflow.design import Free, Limit, Model
from jaxflow.design._model import Input, Option, declarations, defaults, read_field
from jaxflow.design._variables import SIDES
from jaxflow.equipment._kinds import KINDS
from jaxflow.io._cells import is_given
from jaxflow.io._columns import CATALOGUE, PRESET, Target
from jaxflow.io._design import Design, merge_limits, with_catalogue_file, with_named_file
from jaxflow.io._table import Row, Table
from jaxflow.units._convert import conversion

Overrides = dict[Target, Any]


def read_name(cell: str, target: Target, kind: type[Model]) -> Any:
    """A cell that is text. A fluid may be a file or take a while to fit, so it is looked up once for all its rows."""
    declared = declarations(kind).get(target.name)
    if isinstance(declared, Option) and not target.name.endswith(("fluid", "file")):
        return read_field(cell, declared)
    return cell.strip()


def read_row(table: Table, row: Row, targets: list[Target | None], kind: type[Model]) -> tuple[Overrides, str]:
    """The cells that can be read, and what is wrong with the others."""
    overrides: Overrides = {}
    faults = [row.fault] if row.fault else []
    for column, cell, target in zip(table.columns, row.cells, targets, strict=True):
        if target is None or not is_given(cell) or row.fault:
            continue
        try:
            is_text = target.unit is None
            overrides[target] = read_name(cell, target, kind) if is_text else table.quantity(cell, column, target.unit)
        except InputError as error:
            faults.append(f"{column.header}: {error}")
    return overrides, "; ".join(faults)


def fillers_for(design: Design, targets: list[Target | None]) -> Overrides:
    """For each column, the number that an empty cell stands for, if there is one.

    Filling these in lets rows share one compiled program however their empty cells fall.
    """
    kind = KINDS[design.kind]
    fillers: Overrides = {}
    columns = {target.name for target in targets if target}
    rivals = {name for group in kind.exclusive if len(columns.intersection(group)) > 1 for name in group}
    for target in targets:
        if target is None or target.unit is None or target.name in rivals:
            continue
        value = design.inputs.get(target.name)
        declared = declarations(kind).get(target.name)
        value = None if value is None else read_field(value, declarations(kind)[target.name])
        if target.part not in ("", *SIDES) and isinstance(declared, Input) and declared.shared:
            entries = value if isinstance(value, dict) else {"default": declared.absent if value is None else value}
            alone = not any(other and other.name == target.name and not other.part for other in targets)
            value = entries.get(target.part, entries.get("default", declared.absent)) if alone else None
        elif target.part:
            # A fixed value or an `equals` in the same row would change what an empty min or max means.
            plain = all(other.part in ("min", "max") for other in targets if other and other.name == target.name)
            ranged = value if isinstance(value, Free) else design.limits.get(target.name)
            value = getattr(ranged, target.part, None) if plain else None
        fillers |= {target: value} if isinstance(value, float) else {}
    return fillers


def default_fillers(design: Design, targets: list[Target | None]) -> Overrides:
    """The same for the inputs that the file leaves at a default."""
    kind, fillers = KINDS[design.kind], Overrides()
    rivals = {name for group in kind.exclusive for name in group}
    if design.scenarios or design.probability:  # these may take the place of a default, but not of a value given
        return fillers
    for target in filter(None, targets):
        default, alone = defaults(kind).get(target.name), [t.name for t in targets if t].count(target.name) == 1
        plain = target.unit is not None and not target.part and target.name not in {*design.inputs, *rivals}
        if plain and alone and isinstance(default, float | int | str):
            fillers[target] = float(read_field(default, declarations(kind)[target.name]))
    return fillers


def apply_columns(design: Design, columns: Overrides, folder: Path) -> tuple[Design, dict[str, Any], list[str]]:
    """The design and the inputs that a group of rows makes, and the units typed in any catalogue's prices."""
    kind = KINDS[design.kind]
    price_units: list[str] = []
    inputs = {target.name: value for target, value in columns.items() if not target.part and target.name != PRESET}
    for name, value in inputs.items():
        with located(name):
            inputs[name] = with_named_file(name, value, folder)
    limits: dict[str, dict[str, Any]] = defaultdict(dict)
    for target, value in sorted(columns.items(), key=lambda item: item[0].part in SIDES):
        name, declared = target.name, declarations(kind).get(target.name)
        current = inputs.get(name, design.inputs.get(name))
        current = read_field(current, declared) if current is not None and declared and target.part else None
        if target.part == CATALOGUE:
            if name not in inputs:  # a size in the same row is more specific
                with located(target.key):
                    inputs[name], _, price_units = with_catalogue_file(name, {CATALOGUE: value}, kind, folder)
        elif target.part in ("min", "max") and isinstance(current, Free):
            inputs[name] = replace(current, **{target.part: value})
        elif target.part in SIDES:
            limits[name][target.part] = value
        elif target.part:
            entries = current if isinstance(current, dict) else {} if current is None else {"default": current}
            inputs[name] = entries | {target.part: value}
    merged = merge_limits(design.limits, {name: Limit(**bounds) for name, bounds in limits.items()})
    return (
        replace(design, limits=merged, preset=columns.get(Target(PRESET), design.preset)),
        inputs,
        price_units,
    )


def typed_in(table: Table, targets: list[Target | None]) -> list[tuple[str, str]]:
    """The unit of each header, or else of the first cell under it that has one."""
    typed = []
    for column, target in zip(table.columns, targets, strict=True):
        if target is not None and target.unit is not None:
            in_cells = column.cell_units if not column.unit or "money" in target.unit else ()
            typed += [(target.name, unit) for unit in (column.unit, *in_cells) if unit and _suits(unit, target.unit)]
    return typed


def _suits(typed: str, unit: str) -> bool:
    try:
        conversion(typed, unit)
    except InputError:
        return False
    return True
