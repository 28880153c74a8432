"""Pieces of Markdown."""

import re
from collections.abc import Iterable, Sequence


def escaped(text: str) -> str:
    """Plain text, in which only `code` is markup: a star is a product, and an underscore a subscript."""
    pieces = re.split(r"(`[^`]*`)", text)
    return "".join(x if place % 2 else re.sub(r"([\\*_<\[{&~])", r"\\\1", x) for place, x in enumerate(pieces))


def fenced(text: str, language: str = "text", ticks: int = 3) -> str:
    return f"\n{'`' * ticks}{language}\n{text.rstrip()}\n{'`' * ticks}\n\n"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (" | ".join(cell.replace("|", r"\|") for cell in row) for row in [header, ["---"] * len(header), *rows])
    return "\n" + "".join(f"| {line} |\n" for line in lines) + "\n"


def toctree(pages: Iterable[str], caption: str = "") -> str:
    """Entries in the side bar."""
    return fenced("\n".join([":hidden:", *[f":caption: {caption}"] * bool(caption), "", *pages]), "{toctree}")


def from_docstring(docstring: str) -> str:
    """Indented equations and doctests keep their layout, and the source starts a paragraph."""
    parts = []
    for block in re.split(r"\n\s*\n", docstring):
        if block.startswith(">>>"):
            parts.append(fenced(block, "pycon"))
        elif block.startswith("    "):
            parts.append(fenced(re.sub(r"(?m)^    ", "", block)))
        else:
            prose = re.sub(r"(?m)^(?=[>+#=])", r"\\", escaped(block))
            parts.append(re.sub(r"\s(?=Sources?: )", "\n\n", prose) + "\n\n")
    return "".join(parts)
