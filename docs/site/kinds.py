"""The reference of the kinds and the commands, from their declarations."""

import contextlib
import io
import re
from collections.abc import Iterable
from pathlib import Path

import typer
from markup import escaped, fenced, table, toctree

from jaxflow.cli._commands import app
from jaxflow.design import Model
from jaxflow.equipment._kinds import KINDS, template
from jaxflow.report._kinds import input_rows, output_rows, summary


def _rows(rows: Iterable[tuple[str, ...]]) -> list[list[str]]:
    return [[f"`{name}`", *map(escaped, rest)] for name, *rest in rows]


def _kind_page(name: str, kind: type[Model], equations: str) -> str:
    text = f"# {name}\n\n{escaped(summary(kind))} "
    text += f"See its [equations, assumptions and ranges](../../docs/{equations}). "
    text += f"In Python it is `jaxflow.equipment.{kind.__name__}`.\n\n## Inputs\n\n"
    text += "A design file takes any unit of the right dimension. Default prices are illustrative.\n"
    text += table(["input", "unit", "default", "meaning"], _rows(input_rows(kind)))
    if kind.exclusive:
        text += "Give at most one from each of these lines:\n\n"
        text += "".join(f"- {', '.join(f'`{x}`' for x in group)}\n" for group in kind.exclusive)
    text += "\n## Outputs\n" + table(["output", "unit", "meaning"], _rows(output_rows(kind)))
    if names := getattr(kind, "_names", {}):
        text += "## Names\n\n" + "".join(f"**{title}:** {escaped(', '.join(x))}\n\n" for title, x in names.items())
    return text + f"## Template\n\n`jaxflow new {name}` prints:\n" + fenced(template(name), "toml")


def kind_pages(root: Path) -> dict[str, str]:
    """Each links to the page that the table in docs/kinds.md gives for it."""
    links = dict(re.findall(r"\[`([\w-]+)`\]\((.+?)\)", (root / "docs" / "kinds.md").read_text("utf-8")))
    pages = {name: _kind_page(name, kind, links[name]) for name, kind in KINDS.items()}
    rows = ([f"[{name}]({name}.md)", escaped(summary(kind))] for name, kind in KINDS.items())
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
