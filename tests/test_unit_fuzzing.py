"""No text makes the unit parser raise anything but InputError, or return anything but a finite number."""

import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from jaxflow import InputError
from jaxflow.units import from_si, to_si
from jaxflow.units._display import Display, Measure
from jaxflow.units._parse import parse_unit, split_quantity
from jaxflow.units._table import UNITS

PIECES = [
    *"0123456789 .,-+*/^()[]'\"%$€°²³⁻½×·_@#:eExgaΔ\n\0\xa0\ud800",
    "**",
    "10^",
    "1/2",
    "1e308",
    "^9",
    "^-9",
    "/0",
]
PIECES += ["delta_", " at ", " and ", " per ", "cu ", "sq ", "deg ", "Nm3/h", "scfm", "WC", "EUR", "furlong", "decibel"]
PIECE = st.sampled_from(PIECES) | st.sampled_from(sorted(UNITS)) | st.characters()
TEXT = st.lists(PIECE, max_size=9).map("".join)
WANTED = st.sampled_from([None, "", "m", "Pa", "delta_Pa", "K", "mol/s", "money/yr", "1/s", "m/m"])


def check(text, wanted):
    for quantity in (text, f"1 {text}", f"2{text}"):
        with suppress(InputError):
            assert math.isfinite(split_quantity(quantity)[0])
            assert math.isfinite(to_si(quantity, wanted))
    try:
        unit = parse_unit(text)
    except InputError:
        with pytest.raises(InputError):
            from_si(1.0, text)
        return
    assert 0 < unit.factor < math.inf
    assert from_si(unit.factor, text, difference=True) == 1
    # Whatever is accepted can be used to show results.
    display = Display({"p": Measure("Pa"), "drop": Measure("delta_Pa"), "v": Measure("m/s")}, {"p": text})
    assert all(display.unit(name) for name in ("drop", "v"))


@settings(max_examples=300)
@given(TEXT, WANTED)
def test_any_text_is_read_or_refused(text, wanted):
    check(text, wanted)


@pytest.mark.thorough
@settings(max_examples=4000)
@given(TEXT, WANTED)
def test_much_more_text(text, wanted):
    check(text, wanted)


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(sorted(UNITS)), st.sampled_from(" \t\xa0"))
def test_a_printed_number_is_read_exactly(number, name, space):
    assert split_quantity(f"{number!r}{space}{name}") == split_quantity(f" {number!r} {name} ") == (number, name)


@pytest.mark.parametrize(
    "unit",
    [
        "(" * 97 + "m",
        "(" * 100_000 + "m" + ")" * 100_000,
        "(" * 20 + "km" + ")^9" * 20,
        "(" * 19 + "mm" + ")^9" * 19,
        "m" + " " * 1_000_000 + "m",
        "." * 96 + "!",
        "m at 1 " * 13,
        "bar" + "g" * 90,
        "delta_" * 16,
        "\ufdfa" * 90,  # eighteen letters each, once normalised
        "m/0 m",
        "m/(m/)",
        "m^9^9^9",
        "m/⓵ m",
        "decibelwatt",
        "millidegree_Celsius",
        "Nm3/h at 1e-320 K and 1e308 bar",
        "deg (C)",
        "__import__('os').getcwd()",
        "m if 1 else s",
    ],
    ids=lambda unit: ascii(unit[:20]),
)
def test_hostile_units_are_refused(unit):
    with pytest.raises(InputError) as caught:
        to_si(f"1 {unit}")
    assert len(str(caught.value)) < 300
    with pytest.raises(InputError):
        from_si(1.0, unit)
