"""A network's junctions and links as tables, and as a map."""

from collections import deque
from typing import TYPE_CHECKING

import numpy as np

from jaxflow import equipment
from jaxflow._errors import InputError
from jaxflow.analysis._posed import Index, Posed
from jaxflow.design import Case, Result
from jaxflow.design._tables import Block
from jaxflow.io._networks import size_labels
from jaxflow.io._run import Run
from jaxflow.report._plots import Units, _label, _literal, _ready
from jaxflow.units._display import format_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from jaxflow._network.plan import Plan

# Each table's columns, and of those the ones to repeat for every scenario.
_TABLES = {
    "pipe": (("bore", "flow", "velocity", "head_loss"), ("velocity",)),
    "junction": (("demand", "head", "pressure_head"), ("pressure_head",)),
    "source": (("supply",), ("supply",)),
    "pump": (("pump_flow", "pump_head"), ("pump_flow", "pump_head")),
    "valve": (("valve_flow", "valve_head_loss"), ("valve_flow", "valve_head_loss")),
}
_MOST_LABELLED, _MOST_IN_LEGEND, _PIVOTS = 40, 12, 30


def network_tables(run: Run, case: Case, most: int) -> list[Block]:
    """A list that is cut short keeps the lowest pressures and the fastest pipes."""
    network, blocks = next(iter(run.models)), []
    assert isinstance(network, equipment.Network)
    for word, (plain, repeated) in _TABLES.items():
        if plain[0] not in case.ids:
            continue
        names = list(plain)
        if run.design.scenarios:
            names = ["bore"] * (word == "pipe") + [f"{s}.{name}" for name in repeated for s in run.design.scenarios]
        ids, notes = case.ids[plain[0]], []
        order = np.arange(len(ids))
        if len(ids) > most:
            worst = case.values[repeated[0]] * (1 if word == "junction" else -1)
            order = np.argsort(worst, kind="stable")[:most]
            which = f"{'least' if word == 'junction' else 'greatest'} {repeated[0]}"
            notes = [f"These are the {most} of {len(ids):,} with the {which}; --out FILE.csv lists all."]
        columns = [run.display.number(name, case.values[name]) for name in names]
        labels = size_labels(network, case) if word == "pipe" else [""] * len(ids)
        rows = [[word, "size" * any(labels), *names], ["", "", *map(run.display.unit, names)]]
        rows += [[ids[i], labels[i], *(format_number(round(x[i], 6)) for x in columns)] for i in order]
        blocks.append(Block(rows=rows, right=range(2, 2 + len(names)), heads=2, notes=notes))
    return blocks


def _node_ids(plan: "Plan") -> list[str]:
    return [junction.id for junction in plan.layout.junctions] + [source.id for source in plan.layout.sources]


def _sketched(plan: "Plan") -> np.ndarray:
    """Places for nodes that have none, whose distances are roughly the numbers of links between them."""
    graph, count = plan.graph, len(_node_ids(plan))
    neighbours: list[list[int]] = [[] for _ in range(count)]
    for start, end in zip(graph.start.tolist(), graph.end.tolist(), strict=True):
        neighbours[start].append(end)
        neighbours[end].append(start)
    hops, pivot = np.zeros((0, count)), 0
    for _ in range(min(_PIVOTS, count)):
        reached, queue = {pivot: 0}, deque([pivot])
        while queue:
            node = queue.popleft()
            new = {other: reached[node] + 1 for other in neighbours[node] if other not in reached}
            reached |= new
            queue.extend(new)
        far = max(reached.values()) + 2
        hops = np.vstack([hops, [reached.get(node, far) for node in range(count)]])
        pivot = int(np.argmax(hops.min(axis=0)))
    squares = hops**2 - np.mean(hops**2, axis=0)
    _, sizes, ways = np.linalg.svd(squares - squares.mean(axis=1, keepdims=True), full_matrices=False)
    places = (ways[:2] * np.sqrt(sizes[:2, None])).T
    return places + np.random.default_rng(0).normal(0, 0.1 * np.ptp(places) / hops.max(), places.shape)


def _paths(plan: "Plan") -> tuple[np.ndarray, list[np.ndarray]]:
    """The place of each node, and the line of each link."""
    layout, graph = plan.layout, plan.graph
    given = {name: (x, y) for name, x, y in layout.coordinates}
    nodes = _node_ids(plan)
    mapped = all(name in given for name in nodes)
    places = np.array([given[name] for name in nodes]) if mapped else _sketched(plan)
    bends: dict[str, list[tuple[float, float]]] = {}
    for name, x, y in layout.vertices if mapped else ():
        bends.setdefault(name, []).append((x, y))
    paths, seen = [], set()
    for link, start, end in zip(layout.links, graph.start, graph.end, strict=True):
        a, b, between = places[start], places[end], bends.get(link.id, [])
        if not between and frozenset((start, end)) in seen:  # bow it, or it would hide behind its twin
            between = [(a + b) / 2 + 0.12 * np.array([a[1] - b[1], b[0] - a[0]])]
        seen.add(frozenset((start, end)))
        paths.append(np.array([a, *between, b]))
    return places, paths


def plot_network(result: Result, *, case: Index = (), units: Units = None, axes: "Axes | None" = None) -> "Axes":
    """A map of a solved network, with pipes as wide as their bores and junctions coloured by their pressure head.

    With scenarios it shows each junction's least; with no answer, the nearest miss. Without coordinates for every node,
    the map is only a sketch. `units` maps names to the units to show, and `case` picks one of a batch.
    """
    from matplotlib.collections import LineCollection
    from matplotlib.lines import Line2D

    posed, display = Posed.of(result, case), result._display(units)
    network, values = posed.model(), posed.case.nearest or posed.case.values
    if not isinstance(network, equipment.Network):
        raise InputError(f"a map is of a network, not of a {type(network).__name__}")
    axes, plan, bore = _ready(axes), network._plan, np.nan_to_num(values["bore"])
    (places, paths), junctions = _paths(plan), len(plan.layout.junctions)
    crowding = np.clip(np.sqrt(60 / len(paths)), 0.25, 1)
    is_sized = (plan.size_of_pipe >= 0) | (not plan.sizes)
    widths = crowding * (0.6 + 6 * bore / (bore.max() or 1))
    for shown, colour in ((~is_sized, "#a9c5e0"), (is_sized, "0.2")):
        drawn = np.flatnonzero(shown & (bore > 0))
        axes.add_collection(LineCollection([paths[i] for i in drawn], linewidths=widths[drawn], colors=colour))
    axes.add_collection(LineCollection(paths[bore.size :], linewidths=2, colors="#d62728"))

    pressure = display.number("pressure_head", values["pressure_head"])
    x, y = places.T
    dots = axes.scatter(x[:junctions], y[:junctions], c=pressure, s=110 * crowding**2, cmap="viridis", zorder=3)
    axes.figure.colorbar(dots, ax=axes, label=_label(display, "pressure_head"), shrink=0.8)
    handles = [axes.scatter(x[junctions:], y[junctions:], marker="s", s=70, color="#1f77b4", zorder=4, label="source")]
    if np.isfinite(pressure).all():
        lowest = int(np.argmin(pressure))
        words = f"least: {display.text('pressure_head', values['pressure_head'][lowest], 4)}"
        ring: dict = {"s": 110 * crowding**2 + 120, "facecolors": "none", "edgecolors": "#d62728", "zorder": 5}
        handles.append(axes.scatter(x[lowest], y[lowest], **ring, label=_literal(words)))
    sizes, firsts = np.unique(np.where(is_sized, bore, 0), return_index=True)
    listed = firsts[sizes > 0][:: -(-len(sizes) // _MOST_IN_LEGEND)]
    keys = [(widths[i], "0.2", display.text("bore", bore[i], 4)) for i in listed]
    keys += [(2, "#a9c5e0", "not sized")] * bool(np.any(~is_sized)) + [(2, "#d62728", "pump or valve")] * bool(
        paths[bore.size :]
    )
    lines = [Line2D([], [], linewidth=width, color=colour, label=_literal(text)) for width, colour, text in keys]
    axes.legend(handles=[*lines, *handles], loc="center right", bbox_to_anchor=(0, 0.5), frameon=False, fontsize=8)

    if len(places) <= _MOST_LABELLED:
        for node, place in zip(_node_ids(plan), places, strict=True):
            axes.annotate(_literal(node), place, (6, 6), textcoords="offset points", fontsize=8, color="#1f4e79")
    axes.set_aspect("equal", "datalim")
    axes.set_axis_off()
    axes.set_title("" if posed.case.ok else "The nearest miss", fontsize=10)
    return axes
