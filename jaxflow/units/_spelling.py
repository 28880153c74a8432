"""The many ways to type a unit, reduced to the one that the grammar reads."""

import re
import unicodedata
from collections.abc import Callable

from jaxflow._errors import InputError
from jaxflow.units._table import CURRENCY_SIGNS

SIGNS = re.escape("".join(CURRENCY_SIGNS))
# What word processors and keyboards put in place of a minus, a foot or inch mark, a bar and a space.
PUNCTUATION = str.maketrans(
    dict.fromkeys("−–—‐‑‒", "-")
    | dict.fromkeys("′’‘´`", "'")
    | dict.fromkeys("″”“", '"')
    | dict.fromkeys("⁄∕", "/")
    | dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u200a\u202f\u3000\t\r\n", " ")
    | dict.fromkeys("\xad\u200b\u200e\u200f\u2060\ufeff", "")
)
_SYMBOLS = str.maketrans("⁻µμ·⋅∙•×º˚∘∆[]{}", "-uu....*°°°Δ()()")
_DOLLARS = {"US": "USD", "R": "BRL", "A": "AUD", "C": "CAD", "NZ": "NZD", "S": "SGD", "HK": "HKD"}
_COLUMNS = {"m": "m", "c": "cm", "i": "in", '"': "in", "f": "ft", "'": "ft"}
# A word is not part of a longer one, though it may touch a power.
_START, _END = r"(?<![^\W\d])", r"(?![^\W\d])"
_LENGTH = r"(?:(?:milli|centi|deci|kilo)?met(?:er|re)s?|mtrs?|[mcdk]?m|in|inch|inches|ft|foot|feet|yd|yards?)"
_HEIGHT = r"""mm|millimet(?:er|re)s?|cm|m|met(?:er|re)s?|in|inch|inches|"|ft|foot|feet|'"""
_LIQUID = r"h2[o0]|water(?: column| gauge)?|w\.? ?[cg]|ws|aq|c\.?[ae]|hg|mercury"
_CUBED = r"(?:\^|\*\*)?3(?!\d)"


def _column(match: re.Match[str]) -> str:
    """A height of water or mercury. "Water gauge" says that it counts from the atmosphere."""
    height, liquid = match["height"].lower(), re.sub(r"[ .]", "", match["liquid"].lower())
    unit = "mm" if height.startswith(("mm", "milli")) else _COLUMNS[height[0]]
    if liquid in ("hg", "mercury"):
        return f"{unit}Hg"
    return f"{unit}H2O" + "(g)" * (liquid in ("wg", "watergauge") and match.end() == len(match.string))


# In order, and in any case.
_REWRITES: dict[str, str | Callable[[re.Match[str]], str]] = {
    r"^(?:-+|1|\(-\)|dimensionless|unitless|fraction)$|^1 ?(?=/)|^-(?=[a-z])": "",
    r"''": '"',
    r"^u$": "um",
    r"\*\*": "^",
    r" of (?=water|h2[o0]|mercury|hg|head|liquid|fluid|refrigeration)": " ",  # or it would be read as °F
    r"^(?:p\.s\.i|g\.p\.m|c\.f\.m|s\.g)\b|^°(?= ?(?:api|b[eé]))": lambda match: re.sub(r"[.°]", "", match[0]),
    r"#(?= ?/)": "lb",
    rf"{_START}({'|'.join(_DOLLARS)}) ?\$": lambda match: _DOLLARS[match[1].upper()],
    rf"{_START}(kg|lb)[ .-]f(?= ?/ ?(?:[cm]m|in|sq))": r"\1f",
    r"^(?:microns?|um) (?:of )?hg$": "umHg",
    r"(?<=[/ ]1),(?=000)": "",
    rf"{_START}per cent{_END}": "%",
    rf"{_START}per{_END}": "/",
    r"(?<=/) ?[ay]$": "yr",
    r" ?(?<![a-z])p\. ?a\.?$|(?<=%) ?pa$": "/yr",
    r"^r(?=/min)": "rev",
    r"^b(?=/d)": "bbl",
    rf"(?:{_START}(?:deg(?:ree)?s?[ ._-]*|o ?)|° ?)([CFKR])(?:elsius|entigrade|ahrenheit|elvin|ankine)?{_END}": r"°\1",
    rf"° ?\u0421|{_START}(?:celsius|centigrade|C°(?![CFKR])){_END}": "°C",
    rf"{_START}(?:fahrenheit|F°(?![CFKR])){_END}": "°F",
    rf"{_START}rankine{_END}": "°R",
    rf"{_START}(?:cubic|cu)[ .-]*({_LENGTH}){_END}\.?": r"\g<1>3",
    rf"{_START}(?:square|sq)[ .-]*({_LENGTH}){_END}\.?": r"\g<1>2",
    rf"{_START}({_LENGTH})[ .](?:squared|sq){_END}": r"\g<1>2",
    rf"{_START}({_LENGTH})[ .](?:cubed|cu){_END}": r"\g<1>3",
    rf"{_START}(?P<height>{_HEIGHT})[ ._-]*(?P<open>\()?(?P<liquid>{_LIQUID}){_END}\.?(?(open)\))": _column,
    r"^(m|ft)\.? ?(?:head|liquid|fluid|\(?(?:lc|asl|amsl|aod)\)?)$": r"\1",
    rf"{_START}(?:u\.?s\.?[ -]?)(?=gal|gp[mhd]|mgd)": "",
    rf"{_START}(?:imp(?:erial)?|uk)[ .-]*(gal|gp[mhd]|mgd)(?:lon)?s?{_END}": r"i\1",
    r"(gal|gp[mhd]|mgd)(?:lon)?s? ?\(us\)": r"\1",
    rf"{_START}(gal|gp[mhd]|mgd)(?:lon)?s? ?\((?:uk|imp\.?)\)": r"i\1",
    r"^mgal(?=/d(?:ay)?$)": "MMgal",
    rf"{_START}metric ton(?:ne)?s?{_END}": "t",
    rf"{_START}(short|long) tons?{_END}": r"\1_ton",
    rf"{_START}tons? refrigeration{_END}": "TR",
    rf"{_START}mm (?=btu|kcal|scf)": "MM",
    rf"{_START}kg[ .-]?mol(?:es?)?{_END}(?!-\d|\^)": "kmol",
    rf"{_START}g[ .-]?mol(?:es?)?{_END}(?!-\d|\^)": "mol",
    rf"{_START}lb[ .-]?mol(?:es?)?{_END}(?!-\d|\^)": "lbmol",
    r"^mg(?=/l$)": "mg",
    # No one means megapascal seconds, unless they take care over the case.
    rf"^(?!(?-i:MPa))mpa[ .*-]?s(?:ec)?{_END}": "mPa s",
    r"^pounds?(?= ?/)": "lb",
    # A mass on a small area is a pressure, unless it passes in some time.
    r"^(\(?(?:kg|lb))s?(?= ?/ ?(?:[cm]m|in|inch)\^?2(?!\)?[ ./*-]*(?:s|sec|min|h|hr)\b))": r"\1f",
    r" ?/ ?": "/",
    rf"{_START}inch(?=\^?2)": "in",
    rf"{_START}met(?:er|re)s?(?={_CUBED})": "m",
    rf"{_START}(?:a|act\.? ?|actual )(?=(?:m|ft){_CUBED})": "",
    # Standard volumes. In any case, since nm3/h never means cubic nanometres.
    rf"^m{_CUBED} ?\(?([ns])\)?(?=/)|^m{_CUBED}(?=/\w+ ?\(([ns])\)$)": r"\1\2cm",
    r"(?<=cm)(/\w+) ?\([ns]\)$": r"\1",
    rf"^(?:normal |n[ .])(?=m{_CUBED})": "N",
    rf"^(?:standard|std)[ .]*(?:(m)|ft){_CUBED}": lambda match: "scm" if match[1] else "scf",
    rf"{_START}((?:k|m|mm)?[ns])m{_CUBED}": r"\1cm",
    r"(?<=[a-z\d.)])-(?=[a-z°(])| [x-] ": " ",
}
_BASIS = r"(?:wt|weight|mass|w/w|m/m|vol|volume|v/v|mol|mole|molar|w/v|[wv])"
_REFUSED = {
    rf"(?i){_START}{_BASIS}[ .-]*%|%[ .(]*(?:by )?{_BASIS}\.?\)?$|{_START}pp[mb][ (]*{_BASIS}\)?$": (
        "names a basis, which may not be this quantity's; convert to the basis that it asks for, and write % or ppm"
    ),
    rf"^(?:M[mM]|M+[mM]|[kK][mM]){_CUBED}|^M[NS](?i:m){_CUBED}|^Ms[mM]{_CUBED}": (
        "is ambiguous, since the prefix may be a thousand or a million cubic metres; write m^3, kSm^3 or MMSm^3"
    ),
    r"^MPa[ .*-]?s$|^M[Ll]/(?i:s|sec|min)$": "is ambiguous, since m is milli and M is mega; write mPa*s or mL",
    r"(?i)^(?:c|p|¢) ?/ ?(?:kwh|mwh|therm)|¢": "is in a part of a currency; give the price in whole units of it",
    rf"(?i)^(?:k|m|mm) ?(?:[{SIGNS}]|usd|eur|gbp)|^[{SIGNS}](?:k|m|mm){_END}": "has a prefix; give the amount in full",
    r"^#$": "is ambiguous: a pound, a pressure or a flange class; write lb or psig",
    r"(?i)^[x*]? ?10(?:00|\^|\*\*|-?\d)": "has a multiplier, which may apply either way; put it in the numbers",
}


def plain_signs(text: str) -> str:
    """With plain characters for superscripts, ℃, ㎥, curly quotes and the like, and single spaces."""
    text = re.sub("⁰(?=[CFK])", "°", text).translate(PUNCTUATION).translate(_SYMBOLS)
    return " ".join(unicodedata.normalize("NFKC", text).translate(PUNCTUATION).translate(_SYMBOLS).split())


def respell(text: str) -> str:
    """A unit in the table's words: "cu. ft. per min" is "ft3/min". Refuses phrases with more than one meaning."""
    spelt = plain_signs(text)
    for pattern, reason in _REFUSED.items():
        if re.search(pattern, spelt):
            raise InputError(f"the unit {text!r} {reason}")
    for pattern, replacement in _REWRITES.items():
        spelt = re.sub(pattern, replacement, spelt, flags=re.IGNORECASE)
    return spelt.rstrip(" .")
