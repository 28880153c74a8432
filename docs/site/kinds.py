"""The reference of the kinds and the commands, from their declarations."""

import contextlib
import io
import re
from dataclasses import MISSING
from pathlib import Path

import typer
from markup import escaped, fenced, table, toctree

from jaxflow.cli._commands import app
from jaxflow.design import Model
from jaxflow.design._model import Input, declarations, defaults
from jaxflow.equipment._kinds import KINDS, template
from jaxflow.report._kinds import _summary, _unit


def _inputs(kind: type[Model]) -> str:
    rows = []
    for name, declared in declarations(kind).items():
        default, meaning = defaults(kind)[name], declared.doc
        required = default is MISSING or any(group[0] == name for group in kind.required)
        shown = "required" if required else "" if default is None else str(default).removesuffix(".0")
        unit = _unit(declared.unit) if isinstance(declared, Input) else "text"
        rows.append([f"`{name}`", *map(escaped, (unit, shown, meaning))])
    return table(["input", "unit", "default", "meaning"], rows)


def _kind_page(name: str, kind: type[Model], equations: str) -> str:
    outputs = ([f"`{x}`", escaped(_unit(output.unit)), escaped(output.doc)] for x, output in kind.outputs.items())
    text = f"# {name}\n\n{escaped(_summary(kind))} "
    text += f"See its [equations, assumptions and ranges](../../docs/{equations}). "
    text += f"In Python it is `jaxflow.equipment.{kind.__name__}`.\n\n## Inputs\n\n"
    text += "A design file takes any unit of the right dimension. Default prices are illustrative.\n" + _inputs(kind)
    if kind.exclusive:
        text += "Give at most one from each of these lines:\n\n"
        text += "".join(f"- {', '.join(f'`{x}`' for x in group)}\n" for group in kind.exclusive)
    text += "\n## Outputs\n" + table(["output", "unit", "meaning"], outputs)
    if names := getattr(kind, "_names", {}):
        text += "## Names\n\n" + "".join(f"**{title}:** {escaped(', '.join(x))}\n\n" for title, x in names.items())
    return text + f"## Template\n\n`jaxflow new {name}` prints:\n" + fenced(template(name), "toml")


def kind_pages(root: Path) -> dict[str, str]:
    """Each links to the page that the table in docs/kinds.md gives for it."""
    links = dict(re.findall(r"\[`([\w-]+)`\]\((.+?)\)", (root / "docs" / "kinds.md").read_text("utf-8")))
    pages = {name: _kind_page(name, kind, links[name]) for name, kind in KINDS.items()}
    rows = ([f"[{name}]({name}.md)", escaped(_summary(kind))] for name, kind in KINDS.items())
    pages["index"] = "# Inputs and outputs of the kinds\n" + table(["kind", "is"], rows) + toctree(KINDS)
    return {f"reference/kinds/{name}.md": text for name, text in pages.items()}


def _help(*command: str) -> str:
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        app([*command, "--help"], prog_name="jaxflow", standalone_mode=False, terminal_width=96, max_content_width=96)
    return fenced(printed.getvalue())


def command_page() -> dict[str, str]:
    text = "# Commands\n" + _help()
    text += "".join(f"## jaxflow {name}\n" + _help(name) for name in typer.main.get_command(app).commands)
    return {"reference/commands.md": text}
