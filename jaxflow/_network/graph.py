"""A spanning tree and a set of short loops, as index arrays. All sources count as one node, the ground."""

import heapq
from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from jaxflow._errors import InputError
from jaxflow._network.layout import THINNEST, Layout, Mode, Pipe, Pump, Valve
from jaxflow.numerics._devices import cached_by_precision

# How unwelcome a link is in the tree. A closed link is a huge resistance, which is harmless on one loop alone.
_PLAIN, _SWITCHED, _OPTIONAL, _SHUT = range(4)
_MOST_NAMED = 5
_SMALLEST_BLOCK = 32
_Neighbours = list[list[tuple[int, int, int]]]  # of each node: the next node, the link, and +1 if along it


@dataclass(frozen=True, eq=False)
class Loops:
    """The links that lie on loops, and where each adds to the loop equations.

    Entry k says that `core[link[k]]` lies on `loop[k]`, along it if `sign[k]` is 1. The loops are numbered so that
    their matrix is block tridiagonal; pair k adds that link's slope to place `pair_place[k]` of its lower blocks.
    """

    core: np.ndarray
    link: np.ndarray
    loop: np.ndarray
    sign: np.ndarray
    pair_link: np.ndarray
    pair_place: np.ndarray
    pair_sign: np.ndarray
    count: int
    blocks: int
    width: int


@dataclass(frozen=True, eq=False)
class Graph:
    """Nodes are the junctions and then the sources. `above[k]` is each junction's ancestor 2^k steps up the tree."""

    start: np.ndarray
    end: np.ndarray
    feeder: np.ndarray  # each junction's link to its parent
    downhill: np.ndarray  # 1 where that link runs from the parent, else -1
    above: np.ndarray
    forward: np.ndarray  # whether a link may carry flow that way, whatever its state
    backward: np.ndarray
    alone: np.ndarray  # whether it lies on its own loop and no other
    loops: Loops


def _directions(layout: Layout) -> tuple[np.ndarray, np.ndarray]:
    empty, full = ({source.id for source in layout.sources if getattr(source, state)} for state in ("empty", "full"))
    forward = [link.start not in empty and link.end not in full for link in layout.links]
    backward = [
        link.end not in empty
        and link.start not in full
        and not (isinstance(link, Pump) or (isinstance(link, Pipe) and link.check_valve))
        for link in layout.links
    ]
    return np.array(forward), np.array(backward)


def _rank(link: Pipe | Valve | Pump, *, both_ways: bool, controlled: bool, optional: bool | None) -> int:
    """`optional` is None for a pipe that keeps its bore."""
    unchanging = not controlled and not (isinstance(link, Pump) and link.pattern)
    placeholder = isinstance(link, Pipe) and optional is None and link.diameter < THINNEST
    if placeholder or (unchanging and link.state.mode == Mode.CLOSED):
        return _SHUT
    return _OPTIONAL if optional else _PLAIN if both_ways and unchanging and isinstance(link, Pipe) else _SWITCHED


def _tree(neighbours: _Neighbours, ranks: Sequence[int]) -> dict[int, tuple[int, int, int, int]]:
    """For each node that the ground reaches: its depth, parent, link and that link's direction."""
    ground = len(neighbours) - 1
    tree: dict[int, tuple[int, int, int, int]] = {}
    frontier = [(0, 0, ground, ground, -1, 0)]
    while frontier:
        _, depth, node, parent, link, way = heapq.heappop(frontier)
        if node not in tree:
            tree[node] = depth, parent, link, way
            for other, step, along in neighbours[node]:
                if other not in tree:
                    heapq.heappush(frontier, (ranks[step], depth + 1, other, node, step, along))
    return tree


def _path(neighbours: _Neighbours, start: int, end: int) -> list[tuple[int, int]]:
    """The links of a shortest path, each with +1 if it is walked forward."""
    came: dict[int, tuple[int, int, int]] = {start: (start, -1, 0)}
    queue = deque([start])
    while end not in came:
        node = queue.popleft()
        for other, link, along in neighbours[node]:
            if other not in came:
                came[other] = node, link, along
                queue.append(other)
    path = []
    while end != start:
        end, link, along = came[end]
        path.append((link, along))
    return path


def _banded_order(touching: Sequence[set[int]]) -> list[int]:
    """Cuthill and McKee's numbering, which keeps neighbours close together."""

    def sweep(first: int) -> list[int]:
        order, seen = [first], {first}
        for item in order:
            new = sorted(touching[item] - seen, key=lambda other: (len(touching[other]), other))
            order += new
            seen.update(new)
        return order

    order: dict[int, None] = {}
    for item in range(len(touching)):
        if item not in order:
            order |= dict.fromkeys(sweep(sweep(sweep(item)[-1])[-1]))
    return list(order)


def _index(cycles: Sequence[Sequence[tuple[int, int]]]) -> Loops:
    on_link = defaultdict(list)
    for loop, cycle in enumerate(cycles):
        for link, sign in cycle:
            on_link[link].append((loop, sign))
    touching = [{other for link, _ in cycle for other, _ in on_link[link]} for cycle in cycles]
    number = np.argsort(_banded_order(touching)).astype(int)
    core = sorted(on_link)
    entries = [(place, *entry) for place, link in enumerate(core) for entry in on_link[link]]
    link, loop, sign = np.array(entries, int).reshape(-1, 3).T
    pairs = [(p, a, b, s * t) for p, link in enumerate(core) for a, s in on_link[link] for b, t in on_link[link]]
    pair_link, row, column, pair_sign = np.array(pairs, int).reshape(-1, 4).T
    row, column = number[row], number[column]

    width = max(int(np.max(row - column, initial=0)), _SMALLEST_BLOCK)
    width = max(len(cycles), 1) if len(cycles) <= 2 * width else width
    blocks, lower = -(-len(cycles) // width), column // width <= row // width
    # A row holds the block before the diagonal, if there can be one, and then the diagonal block.
    place = row * width + column if blocks == 1 else 2 * width * row + column - (row // width - 1) * width
    paired = pair_link[lower], place[lower], pair_sign[lower]
    return Loops(np.array(core, int), link, number[loop], sign, *paired, len(cycles), blocks, width)


def _reached(starts: Iterable[int], neighbours: _Neighbours, passes: dict[int, np.ndarray]) -> set[int]:
    order = list(starts)
    seen = set(order)
    for node in order:
        new = {other for other, link, along in neighbours[node] if passes[along][link]} - seen
        order += new
        seen |= new
    return seen


def _refuse_stranded(names: Sequence[str], why: str) -> None:
    if names:
        listed = ", ".join(names[:_MOST_NAMED]) + f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
        raise InputError(f"{'junctions' if names[1:] else 'junction'} {listed}: there is no path to a source{why}")


def _check_supply(layout: Layout, neighbours: _Neighbours, passes: dict[int, np.ndarray]) -> None:
    junctions, ground = layout.junctions, len(layout.junctions)
    inflows = [node for node, junction in enumerate(junctions) if any(flow < 0 for flow, _ in junction.demands)]
    fed = _reached([ground, *inflows], neighbours, passes)
    joined = _reached([ground], neighbours, dict.fromkeys((1, -1), passes[1] | passes[-1]))
    dry = [j.id for n, j in enumerate(junctions) if any(q for q, _ in j.demands) and n not in fed & joined]
    _refuse_stranded(
        dry,
        " for its demand. Every way is closed, has a placeholder for a diameter, or lets water only out; "
        "open or turn a link, or give the pipes a diameter",
    )


@cached_by_precision
def graph_of(layout: Layout, sized: frozenset[int], optional: frozenset[int]) -> Graph:
    """`sized` pipes get their bores from elsewhere, and `optional` ones may get none. Refuses a stranded junction."""
    links, ground = layout.links, len(layout.junctions)
    number = {node.id: place for place, node in enumerate(layout.nodes)}
    start, end = (np.array([number[getattr(link, side)] for link in links]) for side in ("start", "end"))
    ends = list(zip(np.minimum(start, ground).tolist(), np.minimum(end, ground).tolist(), strict=True))
    forward, backward = _directions(layout)
    controlled = {control.link for control in layout.controls}
    ranks = [
        _rank(
            link,
            both_ways=forward[i] and backward[i],
            controlled=link.id in controlled,
            optional=i in optional if i in sized else None,
        )
        for i, link in enumerate(links)
    ]

    def join(neighbours: _Neighbours, chosen: Iterable[int]) -> _Neighbours:
        for link in chosen:
            neighbours[ends[link][0]].append((ends[link][1], link, 1))
            neighbours[ends[link][1]].append((ends[link][0], link, -1))
        return neighbours

    neighbours = join([[] for _ in range(ground + 1)], range(len(links)))
    tree = _tree(neighbours, ranks)
    _refuse_stranded([j.id for n, j in enumerate(layout.junctions) if n not in tree], "; connect it, or remove it")
    usable = np.array(ranks) < _SHUT
    reducing = [isinstance(x, Valve) and x.reduces and x.state.mode == Mode.ACTIVE for x in links]
    one_way = np.array([reduces and link.id not in controlled for reduces, link in zip(reducing, links, strict=True)])
    _check_supply(layout, neighbours, {1: usable & forward, -1: usable & backward & ~one_way})

    depth, parent, feeder, downhill = np.array([tree[node] for node in range(ground + 1)]).T
    chords = set(np.flatnonzero(usable).tolist()) - set(feeder.tolist())
    # Each loop is a chord and the shortest way back through the tree and earlier chords, so the loops are independent.
    known, cycles = join([[] for _ in range(ground + 1)], feeder[:ground].tolist()), []
    for chord in sorted(chords, key=lambda link: (ranks[link], depth[list(ends[link])].sum(), link)):
        cycles.append([(chord, 1), *_path(known, ends[chord][1], ends[chord][0])])
        join(known, [chord] * (ranks[chord] == _PLAIN))
    above = [parent]
    while np.any(above[-1] != ground):
        above.append(above[-1][above[-1]])
    alone = np.array([link in chords and rank > _PLAIN for link, rank in enumerate(ranks)])
    return Graph(
        start, end, feeder[:ground], downhill[:ground], np.array(above), forward, backward, alone, _index(cycles)
    )
