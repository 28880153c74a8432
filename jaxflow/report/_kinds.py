"""What `jaxflow kinds` prints."""

import inspect
from dataclasses import MISSING

from jaxflow.design import Model
from jaxflow.design._model import Input, declarations, defaults
from jaxflow.design._tables import aligned, paragraph
from jaxflow.equipment._kinds import KINDS, kind_name
from jaxflow.io._pump_curve import PUMP_CURVE, takes_pump_curve


def summary(kind: type[Model]) -> str:
    return (inspect.getdoc(kind) or "").partition("\n")[0]


def _unit(unit: str | None) -> str:
    return (unit or "-").removeprefix("delta_")


def list_kinds() -> str:
    lines = aligned([(name, summary(kind)) for name, kind in KINDS.items()])
    return "\n".join(
        [
            *lines,
            "",
            "jaxflow kinds KIND lists its inputs and outputs; jaxflow new KIND prints a design file.",
        ]
    )


def input_rows(kind: type[Model]) -> list[tuple[str, str, str, str]]:
    """The name, unit, default and meaning of each."""
    rows = []
    for name, declared in declarations(kind).items():
        default = defaults(kind)[name]
        required = default is MISSING or any(group[0] == name for group in kind.required)
        shown = "required" if required else "" if default is None else str(default).removesuffix(".0")
        rows.append((name, _unit(declared.unit) if isinstance(declared, Input) else "text", shown, declared.doc))
    curve = (PUMP_CURVE, "text", "", "in a design file: a table, in place of the lists of points")
    return rows + [curve] * takes_pump_curve(kind)


def output_rows(kind: type[Model]) -> list[tuple[str, str, str]]:
    """The name, unit and meaning of each."""
    return [(name, _unit(output.unit), output.doc) for name, output in kind.outputs.items()]


def describe_kind(name: str) -> str:
    kind = KINDS[kind_name(name)]
    inputs, outputs = (
        [("Input", "Unit", "Default", ""), *input_rows(kind)],
        [("Output", "Unit", ""), *output_rows(kind)],
    )
    lines = [f"{kind_name(name)}: {summary(kind)}", "", *aligned(inputs), "", *aligned(outputs), ""]
    lines += paragraph("A design file takes any unit of the right dimension. Default prices are illustrative.")
    for title, names in getattr(kind, "_names", {}).items():
        lines += ["", *paragraph(f"{title}: {', '.join(names)}")]
    return "\n".join(lines)
