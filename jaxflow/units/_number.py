"""The number that starts a quantity: a decimal, a power of ten, a fraction, or feet and inches."""

import math
import re
import unicodedata

from jaxflow._errors import InputError
from jaxflow.units._spelling import PUNCTUATION, SIGNS
from jaxflow.units._table import CURRENCIES

LONGEST = 100
_DIGITS = r"(?>\d+\.?\d*|\.\d+)"
_DECIMAL = rf"{_DIGITS}(?>(?:[eE][-+]?\d++)?)"
# Nearly every cell of a table is like this, so it is tried first.
_EVERYDAY = re.compile(
    rf'([-+]?{_DECIMAL}) *+((?!(?i:x|(?:e|in|to|f[eot]+)\W+\d|f[eot]+ [^ -~]))[a-zA-Z%°"].*|)', re.ASCII
)
_QUANTITY = re.compile(
    rf"(?P<early>[-+])?(?P<currency>[{SIGNS}]|US\$|(?:{'|'.join(CURRENCIES.split())})(?= ))? ?(?P<sign>[-+])?"
    r"(?:(?:(?P<whole>\d+)(?: ?- ?| |(?P<point>\.)))?(?P<top>\d+)/(?P<bottom>\d++)(?![.,]\d)"
    r"(?(point)(?= ?(?i:\"|''|in\b|inch)))"
    rf"|(?:(?P<mantissa>{_DIGITS}) ?[xX×*·] ?)?10 ?(?:\^|\*\*|(?(mantissa)(?=-)|(?!)))"
    r"(?P<bracket>\()?(?P<exponent>[-+]?\d++)(?![.,]\d)(?(bracket)\))"
    rf"|(?P<decimal>{_DECIMAL}))"
    r" ?(?P<unit>.*)",
    re.ASCII,
)
_INCHES = re.compile(r"(?:'|(?:ft|feet|foot)\.?(?=[- ]))[- ]*(\d[\d ./-]*(?:\"|''|in\.?|inch|inches))", re.IGNORECASE)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_FRACTIONS = str.maketrans({x: " " + unicodedata.normalize("NFKC", x).replace("⁄", "/") for x in "½¼¾⅛⅜⅝⅞⅓⅔"})
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．－＋", "0123456789.-+")
# What may follow a number and is no unit.
_FAULTS = {
    r"(?::|(?i:in) ) ?\d": "{} could be read either way round; write it as a fraction such as 1/200, or a decimal",
    r"(?:-|~|\.\.+|(?i:to) |±|\+/?-) ?[-+]?\.?\d": "{} is a range; give one number",
    r"[,.]\d|['_]\d{3}|\d(?! ?/)": "cannot read the number in {}; use a decimal point and no thousands separator",
    r"[*^+×]|[xX] ?\d": "cannot read the number in {}; sums are not worked out, so give one such as 1.5e3",
}
_FAULT = re.compile("|".join(f"({pattern})" for pattern in _FAULTS))
_USUAL_PARTS = (2, 3, 4, 8, 16, 32, 64)


def split_quantity(text: str) -> tuple[float, str]:
    """The number and the unit of text such as "50 m^3/h", "1-1/2 in", "1.5 × 10^3 kg/h" or "€120/m"."""
    if len(text) > LONGEST and len(text := text.strip()) > LONGEST:
        raise InputError(f"{text[:40]!r}... is too long for a number with a unit")
    if match := _EVERYDAY.fullmatch(text):
        number, unit = float(match[1]), match[2].rstrip()
    else:
        number, unit = _split_any(text)
    if not math.isfinite(number):
        raise InputError(f"{text!r} is not a finite number")
    return number, unit


def _split_any(text: str) -> tuple[float, str]:
    tidy = text
    if not text.isascii():
        tidy = text.translate(PUNCTUATION | _FRACTIONS | _FULL_WIDTH)
        tidy = re.sub(r"(?<=10)[⁻⁺]?[⁰¹²³⁴-⁹]++(?![CFK])", lambda power: f"^{power[0].translate(_SUPERSCRIPTS)}", tidy)
    match = _QUANTITY.fullmatch(" ".join(tidy.split()))
    if match is None or (match["early"] and match["sign"]):
        nominal = re.match(r"\s*(?:DN|NPS|NB) ?\d", text, re.IGNORECASE)
        why = "; a nominal size is not the bore, so give the bore or a size from a catalogue" if nominal else ""
        raise InputError(f"{text[:40]!r} is not a number with a unit{why}")
    unit = match["unit"]
    if fault := _FAULT.match(unit):
        raise InputError(list(_FAULTS.values())[(fault.lastindex or 1) - 1].format(repr(text)))
    if match["top"]:
        number = _fraction(text, match)
    else:
        number = float(match["decimal"] or f"{match['mantissa'] or 1}e{match['exponent']}")
    if inches := _INCHES.fullmatch(unit):
        rest, mark = _split_any(inches[1])
        if rest >= 12 or not number.is_integer() or mark[0] not in "\"'iI":
            raise InputError(f"cannot read {text!r} as feet and inches; write it like 5'-6\" or 5.5 ft")
        number, unit = number + rest / 12, "ft"
    currency = match["currency"] or ""
    gap = " " * (currency.isalpha() and unit[:1].isalpha())
    return -number if "-" in (match["early"], match["sign"]) else number, currency + gap + unit


def _fraction(text: str, match: re.Match[str]) -> float:
    """A bar also joins two values, as in 80/60 °C, and 11/2" is 1 1/2" that has lost its space."""
    top, bottom = int(match["top"]), int(match["bottom"])
    if match["unit"] or match["whole"]:
        clear = top == 1 or (top < bottom and bottom in _USUAL_PARTS and math.gcd(top, bottom) == 1)
    else:
        clear = top < max(bottom, 10)
    if not clear:
        raise InputError(f"{text!r} is ambiguous: a fraction, or two numbers; give one, such as 1.5 or 1-1/2")
    return int(match["whole"] or 0) + top / (bottom or math.nan)
