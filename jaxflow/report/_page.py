"""One self-contained, printable HTML page."""

import base64
import html
import io
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import jaxflow
from jaxflow import equipment
from jaxflow._errors import InputError
from jaxflow._files import check_place, replacing
from jaxflow.analysis import Fit, Sensitivity, SobolIndices, Uncertainty, sensitivity
from jaxflow.analysis._posed import Posed, Tabulated
from jaxflow.analysis._profile import sizes_of
from jaxflow.design import Result, Status
from jaxflow.design._tables import Block
from jaxflow.report import _plots
from jaxflow.report._network import plot_network
from jaxflow.report._sources import sources

MOST_ROWS = 5000
_STYLE = """
body { font: 14px/1.4 system-ui, sans-serif; color: #1b1b1b; max-width: 60em; margin: 2em auto; padding: 0 1em; }
h1 { font-size: 1.5em; overflow-wrap: anywhere; }
h3 { font-size: 1.1em; margin: 1.6em 0 0.4em; break-after: avoid; }
table { border-collapse: collapse; margin: 0.8em 0; font-variant-numeric: tabular-nums; }
th, td { padding: 0.15em 0.6em; vertical-align: top; }
th { font-size: 0.9em; }
thead { border-bottom: 1px solid #888; }
tbody tr:nth-child(even) { background: #f3f3f3; }
tr, img { break-inside: avoid; }
img { display: block; width: 100%; max-width: 52em; margin: 1.5em 0; }
p { overflow-wrap: anywhere; }
footer { margin-top: 3em; color: #555; font-size: 0.85em; }
@media print { body { margin: 0; max-width: none; font-size: 9pt; } }
"""
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def figure(draw: Callable[..., Any], description: str, height: float = 3.8) -> str:
    """What `draw(axes=...)` plots, as an image that carries its own data."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    buffer = io.BytesIO()
    with rc_context({"svg.hashsalt": "jaxflow"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a label in a script that the font lacks
        canvas = Figure(figsize=(8, height), layout="constrained")
        draw(axes=canvas.add_subplot())
        canvas.savefig(buffer, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Type", "Format"]))
    data = base64.b64encode(buffer.getvalue()).decode()
    return f'<img alt="{html.escape(description)}" src="data:image/svg+xml;base64,{data}">\n'


def design_figures(result: Result, units: Mapping[str, str] | None, tornado: bool) -> list[str]:
    """The plots of one design."""
    posed = Posed.of(result)
    if posed.case.status == Status.INVALID:
        return []
    figures = [figure(partial(_plots.plot_cost, result, units=units), "Cost against size")] if sizes_of(posed) else []
    return figures + (analysis_figures(sensitivity(result, ranges=False), units) if tornado and posed.case.ok else [])


def map_figures(result: Result, units: Mapping[str, str] | None) -> list[str]:
    """The map, if the design is a network's."""
    posed = Posed.of(result)
    if not (posed.case.ids and isinstance(posed.model(), equipment.Network)) or posed.case.status == Status.INVALID:
        return []
    return [figure(partial(plot_network, result, units=units), "Map of pipe sizes and pressures", 5.5)]


def analysis_figures(analysis: Tabulated, units: Mapping[str, str] | None) -> list[str]:
    if isinstance(analysis, Sensitivity):
        names = [name for name in analysis._shown[:2] if analysis.ranked(name)]
        return [figure(partial(_plots.plot_tornado, analysis, x, units=units), f"Tornado chart of {x}") for x in names]
    if isinstance(analysis, Uncertainty):
        names = list(analysis.samples)[:3]
        return [figure(partial(_plots.plot_distribution, analysis, x, units=units), f"Histogram of {x}") for x in names]
    if isinstance(analysis, SobolIndices):
        return [figure(partial(_plots.plot_sobol, analysis), "Sobol indices")] if analysis.total else []
    if isinstance(analysis, Fit) and analysis.status == Status.OPTIMAL:
        return [
            figure(partial(_plots.plot_residuals, analysis, x, units=units), f"Residuals of {x}")
            for x in analysis.residuals
        ]
    return []


def check_page(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report is a web page; end the name with .html")
    check_place(path)


def write_page(path: Path, title: str, parts: Iterable[Block | str]) -> None:
    """A `str` among the parts is HTML already."""
    body = "".join(part if isinstance(part, str) else part.html() for part in parts)
    page = (
        f'<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        f'<meta name="viewport" content="width=device-width, initial-scale=1">\n<link rel="icon" href="data:,">\n'
        f"<title>{html.escape(title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n<h1>{html.escape(title)}</h1>\n{body}"
        f"<footer>jaxflow {jaxflow.__version__}</footer>\n</body>\n</html>\n"
    )
    with replacing(path) as scratch:
        scratch.write_text(page, encoding="utf-8", errors="replace")


def _given(result: Result, units: Mapping[str, str] | None) -> Block:
    explainer = result._explainer(units)
    return Block(
        "Inputs and limits",
        [
            (key.removeprefix("limit "), explainer.text(key.removeprefix("limit "), x))
            for key, x in explainer.given.items()
        ],
    )


def write_report(
    path: str | os.PathLike[str], *results: Any, title: str = "Design report", units: Mapping[str, str] | None = None
) -> None:
    """Write one page that needs no network and prints well, for what `solve` and the analyses returned.

    One design gets its inputs, result, cost against size, a tornado chart, and the correlations with their sources.
    A batch gets a summary with its failed cases first. `units` maps names to the units to show. Raises `InputError`.
    """
    check_page(Path(path))
    parts: list[Block | str] = []
    for result in results:
        if isinstance(result, Tabulated):
            parts += [*result._blocks(result._display(units)), *analysis_figures(result, units)]
        elif not isinstance(result, Result):
            raise InputError(f"a report is of what solve or an analysis returned, not of a {type(result).__name__}")
        elif result.shape:
            parts.append(result._block(units, MOST_ROWS))
        else:
            figures = design_figures(result, units, not any(isinstance(other, Sensitivity) for other in results))
            parts += [
                result._block(units),
                *map_figures(result, units),
                *figures,
                _given(result, units),
                sources([Posed.of(result).model()]),
            ]
    write_page(Path(path), title, parts)
