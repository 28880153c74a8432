"""Timing that is fair on a machine whose speed drifts."""

import statistics
import time
from dataclasses import dataclass

import jax


@dataclass
class Comparison:
    work: str
    peer: str
    ours: float  # seconds an item
    theirs: float
    first_call: float  # seconds, compilation included
    difference: float  # the largest, relative


@dataclass
class Figure:
    """A measurement that is not a race between two functions."""

    work: str
    found: str


def duration(seconds):
    factor, unit = next(
        (f, u) for f, u in [(1, "s"), (1e3, "ms"), (1e6, "µs"), (1e9, "ns")] if seconds * f >= 1 or u == "ns"
    )
    return f"{seconds * factor:.3g} {unit}"


def seconds(function):
    start = time.perf_counter()
    jax.block_until_ready(function())
    return time.perf_counter() - start


def medians(ours, theirs, rounds):
    """Median times of two functions, which take turns. Each turn starts with a call that is not counted."""
    times = [[seconds(function) for _ in range(4)][1:] for _ in range(rounds) for function in (ours, theirs)]
    return [statistics.median(t for turn in times[side::2] for t in turn) for side in (0, 1)]
