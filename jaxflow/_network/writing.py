"""A network's EPANET file with new diameters, and every other byte as it was, unless EPANET would reject it."""

import math
import re
import textwrap
from collections.abc import Iterable, Mapping

import numpy as np

from jaxflow._network.layout import THINNEST
from jaxflow._network.lines import FREE_TEXT, SPACE, WORD, Line, Sections, heading, split_lines
from jaxflow._network.plan import Plan

_DIAMETER, _ROUGHNESS, _LOSS = 4, 5, 6
_LONGEST_LINE = 1020  # bytes; EPANET takes the rest for a new line
_NODES, _LINKS = ("JUNCTIONS", "RESERVOIRS", "TANKS"), ("PIPES", "PUMPS", "VALVES")
_ABOUT_NODES = "DEMANDS", "EMITTERS", "QUALITY", "SOURCES", "MIXING", "COORDINATES"
_ABOUT_LINKS = "STATUS", "CONTROLS", "ENERGY", "REACTIONS", "LEAKAGE", "VERTICES", "REPORT"
_WORD_OR_ODD_SPACE = re.compile(rf"{WORD.pattern}|(?![ \t])[{SPACE}]")


def _edited(text: str, words: Mapping[int, str]) -> str:
    """A line with some words replaced or added, and its columns and comment kept."""
    for place in sorted(words):
        found = list(WORD.finditer(text.partition(";")[0]))
        if place < len(found):
            start, end = found[place].span()
            padding = len(text[end:]) - len(text[end:].lstrip(" "))
            spare = min(max(len(words[place]) - (end - start), 0), max(padding - 1, 0))
            text = text[:start] + words[place].ljust((end - start) * bool(padding)) + text[end + spare :]
        else:
            text = f"{text[: found[-1].end()]} {words[place]}{text[found[-1].end() :]}"
    return text


def _closing(line: Line) -> dict[int, str]:
    if line.starts(_LOSS, "CV", "OPEN", "CLOSED"):
        return {_LOSS: "Closed"}
    return {_LOSS: line.word(_LOSS) or "0", _LOSS + 1: "Closed"}


def _name(text: str) -> str:
    return f'"{text}"' if re.search(r"\s", text) else text


def _plain_word(match: re.Match[str]) -> str:
    """EPANET 2.2 miscounts a line after quotes, so those that are not needed go."""
    if match[1] and re.fullmatch(rf"[^\[{SPACE}]+", match[1]):
        return match[1].ljust(len(match[0]))
    return match[0] if match[1] is not None or match[2] else " "


def _plain_line(body: str, section: str, ending: str) -> str:
    """Without odd spaces or a short heading, and on several lines if it is too long."""
    data, mark, comment = body.partition(";")
    if heading(data):
        data = data if data.lstrip(" \t").upper().startswith(f"[{section}]") else f"[{section}]"
    elif section not in FREE_TEXT:
        data = _WORD_OR_ODD_SPACE.sub(_plain_word, data)
    if len((data + mark + comment).encode()) <= _LONGEST_LINE:
        return data + mark + comment
    parts = textwrap.wrap(data, 250) if section == "TITLE" else [re.sub(r"[ \t]{2,}", " ", data)]
    return ending.join([*parts, *(f";{part}" for part in textwrap.wrap(comment, 250))])


def _in_order(sections: Sections) -> bool:
    """Whether every node and link comes before the lines that name it, as EPANET needs."""

    def numbers(names: Iterable[str]) -> list[int]:
        return [line.number for name in names for line in sections[name]]

    pairs = (_NODES, _LINKS + _ABOUT_NODES + _ABOUT_LINKS), (_LINKS, _ABOUT_LINKS)
    return all(max(numbers(parts)) < min(numbers(users), default=math.inf) for parts, users in pairs)


def _for_epanet(text: str, *, reorder: bool) -> str:
    """The same network without what is forgiven here and not there."""
    lines: list[tuple[str, str]] = []
    section = ""
    for line in split_lines(text.rstrip("\x1a")):
        if section != "END":
            body = line.rstrip("\r\n")
            ending = "\n" if line.endswith("\r") else line[len(body) :] or "\n" * reorder
            section = heading(body) or section
            line = _plain_line(body, section, ending or "\n") + ending
        lines.append((section, line))
    if reorder:
        lines.sort(key=lambda pair: (pair[0] not in ("", "TITLE"), pair[0] not in _NODES, pair[0] not in _LINKS))
    return "".join(line for _, line in lines)


def sized_text(plan: Plan, bore: np.ndarray, roughness: np.ndarray) -> str:
    """With these bores for the sized pipes, and any roughness that differs.

    A pipe that is not built is closed, or left out if it was only offered as a parallel one.
    """
    layout = plan.layout
    lines, sections = split_lines(layout.text), Sections(layout.text)
    rows, unbuilt, added = list(sections["PIPES"]), set(), []
    for place, pipe in enumerate(layout.pipes):
        size, rough = bore[place] / layout.unit.bore, roughness[place] / layout.unit.roughness(layout.formula)
        words = {_DIAMETER: f"{size:.10g}", _ROUGHNESS: f"{rough:.10g}"}
        built = bore[place] >= THINNEST
        if plan.is_added(place):
            ends = (*map(_name, (pipe.id, pipe.start, pipe.end)), f"{pipe.length / layout.unit.length:.10g}")
            fittings = f"{pipe.loss_coefficient:.10g}", "CV" if pipe.check_valve else "Open"
            added += [" " + "\t".join((*ends, *words.values(), *fittings))] * bool(built)
            continue
        if np.isclose(roughness[place], pipe.roughness, rtol=1e-6, atol=0):
            del words[_ROUGHNESS]
        if plan.size_of_pipe[place] < 0 or not built:
            del words[_DIAMETER]
        if plan.size_of_pipe[place] >= 0 and not built:
            words |= _closing(rows[place]) | ({} if pipe.diameter else {_DIAMETER: "0.0001"})
            unbuilt.add(pipe.id)
        lines[rows[place].number - 1] = _edited(lines[rows[place].number - 1], words)
    for section, place in (("STATUS", 0), ("CONTROLS", 1)):  # either could open the pipe again
        for line in sections[section]:
            if line.word(place) in unbuilt:
                lines[line.number - 1] = _edited(lines[line.number - 1], {place + 1: "Closed"})
    ending = next(iter(re.findall(r"\r\n|\r|\n", layout.text)), "\n")
    last = lines[rows[-1].number - 1]
    if added:
        words_end = len(last.rstrip("\r\n\x1a"))
        lines[rows[-1].number - 1] = ending.join([last[:words_end], *added]) + last[words_end:]
    return _for_epanet("".join(lines), reorder=not _in_order(sections))
