"""Design files."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from jaxflow._errors import InputError, located, look_up, plain
from jaxflow._files import names_table, path_in
from jaxflow.design import Choice, Distribution, Free, Limit, Model, Result, Scenario
from jaxflow.design._continuous import Settings
from jaxflow.design._distributions import distribution_from
from jaxflow.design._model import (
    Input,
    check_exclusive,
    check_required,
    declarations,
    is_variable,
    measures,
    read_field,
    typed_units,
)
from jaxflow.design._problem import Problem
from jaxflow.design._scenarios import HOURS
from jaxflow.design._solve import pose_call, solve_posed
from jaxflow.design._variables import limit_from, sides, variable_from
from jaxflow.equipment._kinds import KINDS, kind_name
from jaxflow.io._catalogue import read_catalogue_file, read_options_file
from jaxflow.io._columns import numeric_names
from jaxflow.io._fluid import with_fluid_file
from jaxflow.io._networks import check_listed, flow_units, is_network, read_bounds, read_network_file
from jaxflow.io._pump_curve import PUMP_CURVE, takes_pump_curve, with_pump_curve
from jaxflow.io._toml import check_literals, read_toml, spelt
from jaxflow.units._convert import single_currency

_KEYS = ("kind", "minimize", "maximize", "inputs", "limits", "scenarios", "uncertainty")
_BRITISH = {"minimise": "minimize", "maximise": "maximize"}


@dataclass(frozen=True, kw_only=True)
class Design:
    """A design file. `inputs` are the arguments of the kind's model, and `units` those typed for each name.

    `limits` holds what the file writes out; `preset` names customary limits that fill in the rest. With a
    `probability`, the design is for its `uncertain` inputs. `starts` and
    `seed` are passed to `jaxflow.solve`.
    """

    kind: str
    inputs: Mapping[str, Any]
    limits: Mapping[str, Limit]
    preset: str | None
    minimize: str | None
    maximize: str | None
    units: Mapping[str, str]
    scenarios: Mapping[str, Scenario] = field(default_factory=dict)
    uncertain: Mapping[str, Distribution] = field(default_factory=dict)
    probability: Mapping[str, float] = field(default_factory=dict)
    _typed: Mapping[str, Any] = field(default_factory=dict, repr=False)
    starts: int | None = None
    seed: int = 0

    def _always_varied(self) -> list[str]:
        """The inputs that every scenario gives."""
        every = [scenario.inputs for scenario in self.scenarios.values()]
        return [name for name in every[0] if all(name in inputs for inputs in every)] if every else []

    def _all_limits(self) -> dict[str, Limit]:
        """The file's limits, with those of its preset."""
        return merge_limits(KINDS[self.kind].preset_limits(self.preset) if self.preset else {}, self.limits)

    def model(self, **inputs: Any) -> Model:
        """The model, with `inputs` in place of the file's."""
        kind = KINDS[self.kind]
        displaced = {name for group in kind.exclusive if inputs.keys() & group for name in group}
        given = {name: value for name, value in self.inputs.items() if name not in displaced} | inputs
        check_required(kind, given)
        return kind(**given)

    def _pose(self, model: Model) -> tuple[Problem, dict[str, Any], dict[str, Any]]:
        conditions = self.scenarios or None, self.uncertain if self.probability else None, self.probability or None
        settings = Settings(None, self.starts, None, self.seed)
        return pose_call(model, self.minimize, self.maximize, self._all_limits(), *conditions, settings)

    def solve(self, **inputs: Any) -> Result:
        """Solve the design, with `inputs` (arrays, for a batch) in place of the file's."""
        return solve_posed(*self._pose(self.model(**inputs)))


def merge_limits(limits: Mapping[str, Limit], overrides: Mapping[str, Limit]) -> dict[str, Limit]:
    """Override side by side. An `equals` displaces a min and a max, and the other way round."""
    merged = dict(limits)
    for name, limit in overrides.items():
        kept = sides(merged[name]) if name in merged and limit.equals is None else {}
        merged[name] = Limit(**{side: bound for side, bound in kept.items() if side != "equals"} | sides(limit))
    return merged


def with_catalogue_file(name: str, value: Any, kind: type[Model], folder: Path) -> tuple[Any, list[str], list[str]]:
    """An input with any catalogue file read in, the units typed for it, and those typed for its prices."""
    choice = variable_from(value, None) if isinstance(value, dict) and "catalogue" in map(plain, value) else None
    if not isinstance(choice, Choice):
        return value, typed_units(value), []
    if not isinstance(choice.values, str) or not names_table(choice.values):
        return choice, typed_units(choice), []
    path, is_bore = path_in(folder, choice.values), name in ("diameter", "suction_diameter")
    file = read_catalogue_file(path, none_allowed=is_network(kind)) if is_bore else read_options_file(path, name, kind)
    return choice._from(file.choice), [file.unit], file.price_units


def with_named_file(name: str, value: Any, folder: Path) -> Any:
    """The value of an input that is not a number, with any file that it names read in."""
    return (
        read_network_file(path_in(folder, value))
        if name == "file" and isinstance(value, str)
        else with_fluid_file(name, value, folder)
    )


def _as_typed(table: Any, kind: type[Model], folder: Path, *others: str) -> dict[str, Any]:
    """A table of inputs, properly spelt, and with a pump's points read in."""
    curve = [PUMP_CURVE] * takes_pump_curve(kind)
    return with_pump_curve(spelt(table, "input", [*declarations(kind), *curve, *others]), folder)


def _read_inputs(
    table: Mapping[str, Any], kind: type[Model], folder: Path, typed: list[tuple[str, str]]
) -> dict[str, Any]:
    inputs = dict(table)
    check_exclusive(kind, inputs)
    for name, value in inputs.items():
        declared = declarations(kind)[name]
        with located(name):
            if isinstance(declared, Input):
                check_literals(value, declared.unit or "", listed=declared.ndim == 1)
                inputs[name], units, price_units = with_catalogue_file(name, value, kind, folder)
                typed += [(name, unit) for unit in units] + [("the catalogue's price", u) for u in price_units]
            else:
                inputs[name] = with_named_file(name, value, folder)
            if not is_network(kind) or name != "diameter" or not isinstance(value, dict) or is_variable(value):
                read_field(inputs[name], declared)
            if is_network(kind):
                check_listed(name, value)
    return inputs


def _probabilities(table: Any) -> dict[str, float]:
    """Take them out of the table of limits: one for all, under "default", and any of single limits."""
    entries = {"default": table, **table} if isinstance(table, dict) else {}
    return {
        plain(name).replace(" ", "_"): x.pop("probability")
        for name, x in entries.items()
        if isinstance(x, dict) and "probability" in x
    }


def _read_scenario(table: Any, kind: type[Model], folder: Path, typed: list[tuple[str, str]]) -> Scenario:
    entries = _as_typed(table, kind, folder, "hours", "limits")
    with located("hours"):
        hours = read_field(entries.pop("hours", 0.0), HOURS)
    with located("limits"):
        limits, preset = _read_limits(entries.pop("limits", {}), kind, folder, typed)
    inputs: dict[str, Any] = {}
    for name, value in _read_inputs(entries, kind, folder, typed).items():
        if not isinstance(declarations(kind)[name], Input):
            raise InputError(f"{name} is a name, and only numbers can differ between scenarios")
        read = read_field(value, declarations(kind)[name])
        inputs |= {f"{name}.{key}": x for key, x in read.items()} if isinstance(read, dict) else {name: read}
    return Scenario(inputs, hours=hours, limits=merge_limits(kind.preset_limits(preset) if preset else {}, limits))


def _read_uncertainty(table: Any, kind: type[Model], typed: list[tuple[str, str]]) -> dict[str, Distribution]:
    uncertain = {}
    for name, entry in spelt(
        table, "numeric input", [n for n in numeric_names(kind) if n in declarations(kind)]
    ).items():
        declared = declarations(kind)[name]
        assert isinstance(declared, Input)
        with located(name):
            uncertain[name] = distribution = distribution_from(entry)
            for parameter, value in distribution._parameters().items():
                with located(parameter):
                    check_literals(value, distribution._declared(parameter, declared).unit or "")
            distribution._read(declared, None)
        typed += [(f"the distribution of {name}", unit) for unit in typed_units(distribution._parameters())]
    return uncertain


def _with_conditions(design: Design, table: Mapping[str, Any], folder: Path, typed: list[tuple[str, str]]) -> Design:
    kind, scenarios = KINDS[design.kind], {}
    if not isinstance(table.get("scenarios", {}), dict):
        raise InputError("scenarios must be tables, each under a line such as [scenarios.peak]")
    for name, entry in table.get("scenarios", {}).items():
        with located(f"[scenarios.{name}]"):
            scenarios[name] = _read_scenario(entry, kind, folder, typed)
    if scenarios and "operating_hours" in design.inputs:
        raise InputError("[inputs]: operating_hours is the sum of the scenarios' hours; leave it out")
    with located("[uncertainty]"):
        uncertain = _read_uncertainty(table.get("uncertainty", {}), kind, typed)
    if design.probability and not uncertain:
        raise InputError("[limits]: a probability needs uncertain inputs; list them under [uncertainty]")
    design = replace(design, scenarios=scenarios, uncertain=uncertain, units=first_units(typed))
    # An input that every scenario gives may be left out of [inputs], but the model needs some number for it.
    first = next(iter(scenarios.values())).inputs if scenarios else {}
    standing = {name: first[name] for name in design._always_varied() if name in declarations(kind)}
    return replace(
        design, inputs={n: x.max if isinstance(x, Free) else x for n, x in standing.items()} | dict(design.inputs)
    )


def _read_limits(
    table: Any, kind: type[Model], folder: Path, typed: list[tuple[str, str]]
) -> tuple[dict[str, Limit], str | None]:
    entries = spelt(table, "name", [*numeric_names(kind), "preset"])
    preset = entries.pop("preset", None)
    if preset is not None:
        with located("preset"):
            kind.preset_limits(str(preset))
    limits = {}
    for name, entry in entries.items():
        with located(name):
            limit, unit = limit_from(entry), measures(kind)[name].unit
            check_literals(entry, unit)
            files = {side: x for side, x in sides(limit).items() if names_table(x)}
            limit = replace(limit, **{side: read_bounds(path_in(folder, x), unit) for side, x in files.items()})
            limits[name] = limit._in_unit(unit)
        typed += [(name, unit) for unit in typed_units(entry)]
    return limits, preset


def first_units(typed: list[tuple[str, str]]) -> dict[str, str]:
    """The first unit typed for each name, and under "currency" the one currency among them all."""
    units = {name: unit for name, unit in reversed(typed) if unit}
    currency = single_currency(typed)
    return {name: units[name] for name, _ in typed if name in units and name.isidentifier()} | (
        {"currency": currency} if currency else {}
    )


def _parse(path: Path) -> dict[str, Any]:
    table = read_toml(path)
    for key in table:
        name = plain(key).replace(" ", "_")
        if name not in (*_KEYS, *_BRITISH) and any(name in declarations(kind) for kind in KINDS.values()):
            raise InputError(f"{key} is an input; move it below the line [inputs]")
    table = spelt(table, "key", [*_KEYS, *(x for x in _BRITISH if x in map(plain, table))])
    if any({british, american} <= table.keys() for british, american in _BRITISH.items()):
        raise InputError("the objective is given twice; keep one")
    return {_BRITISH.get(key, key): value for key, value in table.items()}


def read_design(path: str | os.PathLike[str]) -> Design:
    """Read and check a design file. Paths inside it count from its folder. Raises `InputError`."""
    path = Path(path)
    with located(path):
        table = _parse(path)
        if "kind" not in table:
            raise InputError('kind is missing; start the file with a line such as kind = "pipe"')
        name = kind_name(table["kind"])
        kind, goals = KINDS[name], {}
        for goal in table.keys() & {"minimize", "maximize"}:
            with located(goal):
                goals[goal] = look_up("name", table[goal], {name: name for name in numeric_names(kind)})
        if len(goals) > 1:
            raise InputError("give minimize or maximize, not both")
        typed: list[tuple[str, str]] = []
        with located("[inputs]"):
            written = _as_typed(table.get("inputs", {}), kind, path.parent)
            inputs = _read_inputs(written, kind, path.parent, typed)
        probability = _probabilities(table.get("limits"))
        with located("[limits]"):
            limits, preset = _read_limits(table.get("limits", {}), kind, path.parent, typed)
        typed += flow_units(inputs) if is_network(kind) else []
        design = Design(
            kind=name,
            inputs=inputs,
            limits=limits,
            preset=preset,
            minimize=goals.get("minimize"),
            maximize=goals.get("maximize"),
            units={},
            probability=probability,
            _typed=table | {"inputs": written},
        )
        return _with_conditions(design, table, path.parent, typed)
