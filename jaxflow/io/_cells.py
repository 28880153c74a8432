"""What the text of one cell is: a number in some country's spelling, a stand-in for nothing, or neither."""

import re

from jaxflow._errors import InputError
from jaxflow.units._parse import parse_unit

# Besides a point or a comma, these part thousands, and never mark decimals.
GAPS = " '’\xa0\u202f\u2009"
DASH = re.compile(r"\s*[-–—−]{1,3}\s*")
_NOTHING = re.compile(rf"\s*|{DASH.pattern}|\s*n[./]?a\.?\s*", re.IGNORECASE)
_LEAD = r"[-+−–]?[$€£¥₹]? ?[-+−–]?"
_FIGURES = re.compile(rf"(?P<lead>{_LEAD})(?P<figures>[.,]?\d(?:[.,]?\d|[{GAPS}](?=\d{{3}}(?!/?\d)))*)", re.ASCII)
_SPELLINGS = {
    mark: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}(?P<gap>[{other}{GAPS}])(?:\d{{3}}(?P=gap))*\d{{3}}{lakhs})(?:[{mark}]\d+)?", re.ASCII
    )
    for mark, other, lakhs in ((".", ",", r"|[1-9]\d?(?:,\d\d)+,\d{3}"), (",", ".", ""))
}
_AFTER_FIGURES = re.compile(
    r"\.?(?:[eE][-+]?\d+)?|(?:[eE][-+]?\d+|(?:[- ]\d+)?/\d+)?\s*(?:[^\W\d_]|[°%‰\"'″”/$€£]|1/)\S{0,20}(?: \S{1,8}){0,2}"
    r"|(?:[- ]\d+)?/\d+| ?\S*/\S+ ?(?:at |@).*"
)
_MONTHS = "jan|feb|m[aä]r|mrz|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz]"
DATE = re.compile(
    rf"\d{{4}}-\d\d-\d\d(?:[ T].*)?|\d\d?([./-])\d\d?\1(?:\d\d|\d{{4}})|\d\d?(?:-|\. ?)(?:{_MONTHS})(?:-\d+)?"
    rf"|(?:{_MONTHS})[- ]\d\d",
    re.IGNORECASE,
)
_LONGEST_NUMBER = 100


def is_given(cell: str) -> bool:
    """An empty cell, a dash and n/a all say nothing."""
    return not _NOTHING.fullmatch(cell)


def is_unit(text: str) -> bool:
    try:
        parse_unit(text)
    except InputError:
        return False
    return bool(text)


def parts(cell: str) -> tuple[str, str, str] | None:
    """What comes before the figures of a number, the figures with their marks, and what follows."""
    text = cell.strip()
    match = _FIGURES.match(text) if len(text) <= _LONGEST_NUMBER else None
    return (match["lead"], match["figures"], text[match.end() :]) if match else None


def is_value(cell: str) -> bool:
    """Whether it looks like a number, with or without a unit."""
    found = parts(cell)
    return bool(found and _AFTER_FIGURES.fullmatch(found[2]) and possible_marks(cell))


def possible_marks(cell: str) -> str:
    """Each decimal mark with which the cell starts with a well-formed number: both for 12 and for 1,200."""
    if (found := parts(cell)) is None:
        return ""
    _, figures, rest = found
    if re.match(r"[eE][-+]?\d", rest):  # 1,200E+03 has no thousands
        return "".join(mark for mark in ".," if re.fullmatch(rf"\d*(?:[{mark}]\d+)?", figures))
    return "".join(mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(figures))


def with_point(cell: str, decimal: str, grouping: str) -> str:
    """The cell with a decimal point and no thousands separator.

    A mark that could be either, as in 1,200, is taken for decimals if it is `decimal`, and for thousands if it is
    `grouping`.
    """
    marks, found = possible_marks(cell), parts(cell)
    if not marks or found is None:
        return cell.strip()
    lead, figures, rest = found
    if len(marks) > 1 and (seen := next((mark for mark in marks if mark in figures), "")):
        if seen not in (decimal, grouping):
            raise InputError(
                f"in {cell.strip()!r} the {seen!r} may mark thousands or decimals, and no other cell settles it; "
                f"write {figures.replace(seen, '')} or {figures}0"
            )
        marks = seen if seen == decimal else marks.replace(seen, "")
    return lead.replace("–", "-") + re.sub(rf"[^\d{marks[0]}]", "", figures).replace(",", ".") + rest


def check_not_spoilt(cell: str) -> None:
    """Refuse what a spreadsheet leaves where a number was meant."""
    text = cell.strip()
    if DATE.fullmatch(text):
        raise InputError(
            f"{text!r} is a date, which a spreadsheet makes of a size such as 1/2; type it again as 0.5, or as text"
        )
    if re.fullmatch(r"#[A-Z/0]+[!?]?|#{3,}|Err:\d+", text):
        raise InputError(f"{text!r} is a spreadsheet's error; mend the cell and save the file again")
    if text.startswith("="):
        raise InputError(f"{text[:40]!r} is a formula with no stored value; open the file in a spreadsheet and save it")
