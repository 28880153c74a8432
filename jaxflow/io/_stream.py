"""A table of any length, solved in order into a checkpoint, by one process or by several."""

import dataclasses
import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from jaxflow._errors import InputError
from jaxflow._files import digest_of, recording_reads
from jaxflow.io._cases import Cases
from jaxflow.io._checkpoint import Checkpoint
from jaxflow.io._hosts import Hosts
from jaxflow.io._part import Part
from jaxflow.io._tally import Tally

_AHEAD = 2  # how many parts a process may send before the first of them is taken


def identity_of(cases: Cases, sources: Iterable[Path], settings: Mapping[str, Any]) -> dict[str, Any]:
    """All that the results depend on, but for the files that cells name. `sources` are those read so far."""
    files = [[path.name, digest_of(path)] for path in dict.fromkeys(sources)]
    return json.loads(json.dumps({"files": files, "settings": settings, "json": cases.json}))


def _difference(identity: Mapping[str, Any], other: Mapping[str, Any]) -> str:
    """What is not the same in two runs, if anything."""
    digests = [digest for _, digest in other["files"]]
    changed = [name for place, (name, digest) in enumerate(identity["files"]) if digests[place : place + 1] != [digest]]
    ours, theirs = identity["settings"], other["settings"]
    changed += [name for name in {**ours, **theirs} if ours.get(name) != theirs.get(name)]
    changed += ["--json"] * (identity["json"] and not other["json"])
    return next(iter(changed), "the input" * (len(identity["files"]) != len(digests)))


def _solved(cases: Cases, heading: Mapping[str, Any], first: int, hosts: Hosts | None) -> Iterator[Part | None]:
    """Each part from the row `first` on, made as when the run began; None for one that falls to another process."""
    cases = dataclasses.replace(cases, json=heading["identity"]["json"])
    for place, rows in enumerate(cases.table.runs(heading["rows_at_a_time"], first)):
        if hosts and place % hosts.count != hosts.index:
            yield None
            continue
        with recording_reads() as named:
            part = cases.solve(rows)
        yield dataclasses.replace(
            part, files={os.path.relpath(path, cases.folder): digest_of(path) for path in dict.fromkeys(named)}
        )


def take_up(cases: Cases, checkpoint: Checkpoint, tally: Tally, identity: Mapping[str, Any]) -> dict[str, Any] | None:
    """Count what an earlier run of the same input left, and return its heading; None if it left nothing."""
    if (heading := checkpoint.heading()) is None:
        return None
    for name in (name for name, digest in identity["files"] if not digest):
        raise InputError(f"--resume: {name} is a pipe, so it cannot be checked for changes; save it as a file first")
    changed = _difference(identity, heading["identity"])
    for part in () if changed else checkpoint:
        tally.add(part)
    changed = changed or next((name for name, x in tally.files.items() if digest_of(cases.folder / name) != x), "")
    if changed:
        raise InputError(
            f"--resume: {changed} has changed since this run began; put it back, or leave out --resume to start again"
        )
    return heading


def lead(
    cases: Cases,
    checkpoint: Checkpoint,
    tally: Tally,
    heading: Mapping[str, Any],
    hosts: Hosts | None,
    advance: Callable[[int], None],
) -> None:
    """Solve or collect the rows that the tally does not have yet. `advance` is told how many it has."""
    first = tally.rows
    if hosts:
        hosts.send("plan", json.dumps({**heading, "first": first}).encode())
        for process in range(1, hosts.count):
            hosts.receive(f"ready/{process}", process)
    for place, part in enumerate(_solved(cases, heading, first, hosts)):
        if part is None:
            assert hosts
            part = Part.from_bytes(record := hosts.receive(f"part/{place}", place % hosts.count, once=True))
            hosts.send(f"taken/{place}", b"yes")
        else:
            record = part.to_bytes()
        for name in (name for name, digest in part.files.items() if tally.files.get(name, digest) != digest):
            raise InputError(f"{name}: changed during this run, or differs between hosts; put it back, or start again")
        checkpoint.add(record)
        tally.add(part)
        advance(tally.rows)


def follow(cases: Cases, identity: Mapping[str, Any], hosts: Hosts) -> int:
    """Solve this process's share for the one that leads, and return the exit status that it ends with."""
    plan = json.loads(hosts.receive("plan", 0))
    if changed := _difference(identity, plan["identity"]):
        raise InputError(
            f"{changed} is not the same as for process 0; give every process one command and the same files, "
            "or pass --processes 1 to let each work alone"
        )
    hosts.send(f"ready/{hosts.index}", b"yes")
    for place, part in enumerate(_solved(cases, plan, plan["first"], hosts)):
        if part is not None:
            if (earlier := place - _AHEAD * hosts.count) >= 0:
                hosts.receive(f"taken/{earlier}", 0, once=True)
            hosts.send(f"part/{place}", part.to_bytes())
    return int(hosts.receive("end", 0))
