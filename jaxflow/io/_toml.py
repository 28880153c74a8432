"""The text of a design file as people type and paste it, and the checks that its every part shares."""

import re
import sys
import tomllib
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

from jaxflow._errors import InputError, look_up, plain
from jaxflow._files import TABLE_SUFFIXES, read_text
from jaxflow.units._convert import missing_unit, unit_is_implied

_LARGEST, _DEEPEST = 4 << 20, 20
_SPACES = str.maketrans("\xa0\u2002\u2003\u2007\u2009\u202f\u3000", " " * 7, "\u200b\u200e\u200f\u2060\ufeff\xad")
_SUFFIXES = "|".join(map(re.escape, (*TABLE_SUFFIXES, ".inp")))
_PATH = re.compile(rf'(?<![\\"])"[^"\n]{{1,1000}}(?:{_SUFFIXES})(?: *#[^"\n]*)? *"', re.IGNORECASE)
_ESCAPED = re.compile(r"\\\\|\\u[0-9A-Fa-f]{4}")
_SLIPS = re.compile(
    r"""[“”„«"](?P<curly>[^"“”„«»\n]{0,1000}”?)[“”»](?=[ \t]*(?:[,}\]#=\n]|$))"""
    r"""|[“”„](?P<half>[^"“”\n]{0,1000})"|[‘’](?P<single>[^‘’\n]{0,1000})[‘’]"""
    r"""|"(?>(?:\\.|[^"\\\n]++)*)"?|'[^'\n]*+'?|#.*"""
    r"|(?P<truth>(?i:\b(?:true|false)\b))"
    r"|(?:^|(?<=[{,]))[ \t]*+(?P<words>[A-Za-z][\w-]*+(?: ++[\w-]++){1,8})(?= *=)",
    re.MULTILINE,
)
# Keys that are looked for as they stand, in tables whose other keys are the user's own.
_FIXED_KEYS = {"probability": "probability", "distribution": "distribution", "catalog": "catalogue"}


def _with_backslashes(match: re.Match[str]) -> str:
    r"""TOML would read the \t of "data\tubes.csv" as a tab."""
    return match[0].replace("\\", "\\\\") if "\\" in _ESCAPED.sub("", match[0]) else match[0]


def _mended(match: re.Match[str]) -> str:
    quoted = next((text for text in match.group("curly", "half", "single", "words") if text is not None), None)
    if quoted is not None:
        return _PATH.sub(_with_backslashes, f'"{quoted}"').replace("”", '\\"')
    return match[0].lower() if match["truth"] else match[0]


def _tidied(value: Any, depth: int = 0) -> Any:
    """Without padding, and with nothing that later steps would choke on."""
    if depth > _DEEPEST:
        raise InputError("has tables or lists nested too deeply; check the brackets")
    if isinstance(value, dict):
        table = {_FIXED_KEYS.get(plain(key), key.strip()): _tidied(x, depth + 1) for key, x in value.items()}
        if len(table) < len(value):
            raise InputError(f"a key is given twice among {', '.join(map(repr, value))[:200]}; keep one")
        return table
    if isinstance(value, list):
        return [_tidied(entry, depth + 1) for entry in value]
    if isinstance(value, int) and abs(value) > sys.float_info.max:
        raise InputError("has a whole number too large to calculate with")
    return value.strip() if isinstance(value, str) else value


def _explained(error: Exception, text: str) -> InputError:
    place = re.search(r"line (\d+)", str(error))
    line = text.split("\n")[int(place[1]) - 1].strip()[:80] if place else ""
    if re.search("overwrite|twice|Duplicate", str(error)):
        remedy = "Give each key and each section once"
    elif re.search(r'\d""', line):
        remedy = 'Write inches as "4 in"'
    elif "\\" in line:
        remedy = "Write a path with / between its folders"
    elif re.search(r"= *[-+]?\d+,\d", line):
        remedy = "A number takes a decimal point"
    else:
        remedy = 'A value with a unit goes in quotes: length = "200 m"'
    return InputError(f"is not valid TOML: {error}{f', in {line!r}' * bool(line)}. {remedy}")


def read_toml(path: Path) -> dict[str, Any]:
    """What is not valid as it stands gets its curly quotes, spaced keys and True or FALSE mended."""
    text = _PATH.sub(_with_backslashes, read_text(path, _LARGEST).translate(_SPACES))
    table = None
    with suppress(ValueError, RecursionError):
        table = tomllib.loads(text)
    try:
        table = tomllib.loads(_SLIPS.sub(_mended, text)) if table is None else table
    except (ValueError, RecursionError) as error:
        raise _explained(error, text) from None
    return _tidied(table)


def spelt(table: Any, what: str, known: Collection[str]) -> dict[str, Any]:
    """A table with each key in its proper spelling."""
    if not isinstance(table, dict):
        raise InputError("must be a table, with its name in square brackets on a line of its own")
    names, proper = {name: name for name in known}, {}
    for key, value in table.items():
        name = look_up(what, key, names)
        if name in proper:
            raise InputError(f"{name} is given twice")
        proper[name] = value
    return proper


def check_literals(value: Any, unit: str, listed: bool = False) -> None:
    """In a file a number with a dimension needs its unit, and only a catalogue or a `listed` input is a list."""
    if isinstance(value, dict):
        for key, entry in value.items():
            if key.lower() not in ("include", "exclude", "integer"):
                check_literals(entry, unit, listed=key.lower() == "catalogue")
    elif isinstance(value, list):
        if not listed:
            raise InputError(
                "a list is not a value; use --cases for several cases, or { catalogue = [...] } to pick one"
            )
        for entry in value:
            check_literals(entry, unit)
    elif isinstance(value, int | float) and not isinstance(value, bool):
        if value != value:
            raise InputError("nan is not a number")
        if not unit_is_implied(unit) and not (value == 0 and unit not in ("K", "Pa")):
            raise missing_unit(f"{value}", unit)
