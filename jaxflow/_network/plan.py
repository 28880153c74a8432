"""Which pipes are to be sized, which of them share a size, and which may be added."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from jaxflow._errors import InputError, closest, located
from jaxflow._network.graph import Graph, graph_of
from jaxflow._network.layout import Layout, Mode, State
from jaxflow._network.listed import LONGEST_ID, identifier
from jaxflow.numerics._devices import cached_by_precision

Names = tuple[str, ...]
Groups = tuple[tuple[str, Names], ...]
DEFAULT, PARALLEL = "default", "parallel"


def read_names(names: Any) -> Names:
    """One name, or a list of them."""
    listed = names if isinstance(names, list | tuple | range | np.ndarray) else [names]
    return tuple(name if isinstance(name, str) else identifier(name) for name in listed)


def read_groups(groups: Any) -> Groups:
    if not isinstance(groups, Mapping | tuple):
        raise InputError('give each group a name and its pipes, as in { trunk = ["1", "2"] }')
    return tuple((str(name), read_names(pipes)) for name, pipes in dict(groups).items())


def missing(what: str, name: str, known: Iterable[str]) -> InputError:
    hint = f"did you mean {match!r}?" if (match := closest(name, known, cutoff=0.75)) else "check its ID"
    return InputError(f"there is no {what} {name[:40]!r}; {hint}")


@dataclass(frozen=True)
class Plan:
    """`layout` includes the parallel pipes, last. Each of the `sizes` has a name and the places of its pipes."""

    layout: Layout
    groups: Groups
    sizes: tuple[tuple[str, tuple[int, ...]], ...] = ()
    added: int = 0
    may_vanish: bool = False  # whether any size may be zero, and not only that of a parallel pipe

    @functools.cached_property
    def _places(self) -> dict[str, int]:
        return {pipe.id: place for place, pipe in enumerate(self.layout.pipes)}

    def select(self, name: str, *, groups: bool = True) -> list[int]:
        """The pipes that a name stands for: an ID, a group, a tag, "first..last" in the order listed, or "all"."""
        places, pipes = self._places, self.layout.pipes
        first, dots, last = name.partition("..")
        if name in places:
            return [places[name]]
        if groups and name in dict(self.groups):
            return sorted({place for part in dict(self.groups)[name] for place in self.select(part, groups=False)})
        if dots and first in places and last in places and places[first] <= places[last]:
            return list(range(places[first], places[last] + 1))
        if chosen := [place for place, pipe in enumerate(pipes) if name in (pipe.tag or "all", "all")]:
            return chosen
        raise missing("pipe, group or tag", name, [*places, *dict(self.groups), *(pipe.tag for pipe in pipes)])

    def owners(self, names: Sequence[str]) -> np.ndarray:
        """For each pipe, which of the names covers it, or -1. Its own ID beats a set, and a set beats "default"."""
        owner = np.full(len(self.layout.pipes), -1)
        for number, name in sorted(enumerate(names), key=lambda pair: pair[1] in self._places):
            places = self.select(name) if name != DEFAULT else []
            if name not in self._places and (shared := [place for place in places if owner[place] >= 0]):
                pipe, other = self.layout.pipes[shared[0]].id, names[owner[shared[0]]]
                raise InputError(f"pipe {pipe} is in both {other} and {name}; keep it in one")
            owner[places] = number
        return np.where(owner < 0, names.index(DEFAULT), owner) if DEFAULT in names else owner

    @functools.cached_property
    def size_of_pipe(self) -> np.ndarray:
        """Which of the sizes each pipe takes, or -1."""
        size = np.full(len(self.layout.pipes), -1)
        for number, (_, places) in enumerate(self.sizes):
            size[list(places)] = number
        return size

    def is_added(self, place: int) -> bool:
        return place >= len(self.layout.pipes) - self.added

    @property
    def graph(self) -> Graph:
        sized = frozenset(np.flatnonzero(self.size_of_pipe >= 0).tolist())
        return graph_of(self.layout, sized, frozenset(p for p in sized if self.may_vanish or self.is_added(p)))


def _with_parallel(plan: Plan, parallel: Names) -> Plan:
    layout, added = plan.layout, []
    taken = {link.id for link in layout.links}
    for place in sorted({place for name in parallel for place in plan.select(name)}):
        old, count = layout.pipes[place], 0
        while (name := f"{old.id[: LONGEST_ID - 6]}_p{count or ''}") in taken:
            count += 1
        taken.add(name)
        added.append(old._replace(id=name, state=State(Mode.OPEN), diameter=0.0, tag=PARALLEL))
    return Plan(replace(layout, pipes=(*layout.pipes, *added)), plan.groups, added=len(added)) if added else plan


@cached_by_precision
def plan_of(layout: Layout, sized: Names, groups: Groups, parallel: Names) -> Plan:
    with located("parallel"):
        plan = _with_parallel(Plan(layout, groups), parallel)
    pipes = plan.layout.pipes
    with located("sized"):
        chosen = [place for name in sized for place in plan.select(name)]
    chosen += range(len(pipes) - plan.added, len(pipes))
    group_of: dict[int, str] = {}
    for name, _ in groups:
        with located("groups"):
            if name in plan._places or name == DEFAULT:
                raise InputError(f"{name} is also the name of a pipe, or of the default; rename the group")
            members = set(plan.select(name)).intersection(chosen)
            for place in members & group_of.keys():
                raise InputError(f"pipe {pipes[place].id} is in both {group_of[place]} and {name}; keep it in one")
        group_of |= dict.fromkeys(members, name)
    sizes: dict[str, list[int]] = {}
    for place in dict.fromkeys(chosen):
        sizes.setdefault(group_of.get(place, pipes[place].id), []).append(place)
    return replace(plan, sizes=tuple((name, tuple(places)) for name, places in sizes.items()))
