"""However an EPANET file was saved, it is the same network, and EPANET accepts it when it is written back."""

import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from jaxflow._errors import InputError
from jaxflow._network.graph import graph_of
from jaxflow._network.lines import MOST_LINES
from jaxflow._network.plan import plan_of
from jaxflow._network.reading import parse, read_layout
from jaxflow._network.writing import sized_text
from tests.network.epanet import steady
from tests.network.town import saved

FILE = Path(__file__).parents[2] / "optimize" / "town.inp"
TOWN = FILE.read_text(encoding="utf-8").replace("invented town", "invented town, Sainte-Hélène")
NEW = ("N1", "N2", "N3", "N4", "N5")
SECTIONS = re.split(r"(?m)^(?=\[)", TOWN)[1:-1]
KEYWORDS = r"\[\w+\]|Units|LPS|Headloss|H-W|Pattern|Timestep|HEAD|Open|LINK"

FORMS = {
    **{name: TOWN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-32", "cp1252")},
    "utf-16-be": f"\ufeff{TOWN}".encode("utf-16-be"),
    "two marks": f"\ufeff{TOWN}".encode("utf-8-sig"),
    "joined files": TOWN.replace("[PIPES]", "\ufeff[PIPES]"),
    "CRLF": TOWN.replace("\n", "\r\n"),
    "CR": TOWN.replace("\n", "\r"),
    "CRCRLF": TOWN.replace("\n", "\r\r\n"),
    "end of a DOS file": TOWN.replace("\n[END]\n", "\x1a"),
    "no end": TOWN.replace("[END]", "").rstrip(),
    "text after the end": TOWN + '[PIPES]\n 9 A K 1 900 140\n[notes] "by hand',
    "lower case": re.sub(KEYWORDS, lambda word: word[0].lower(), TOWN),
    "upper case": re.sub(KEYWORDS, lambda word: word[0].upper(), TOWN),
    "tabs": re.sub(" +", "\t", TOWN).replace("\n", "\t\t\n"),
    "hard spaces": TOWN.replace(" ", "\xa0"),
    "unseen spaces": TOWN.replace("\n ", "\n\u200b"),
    "page breaks": TOWN.replace("\n[", "\n\f["),
    "padded headings": TOWN.replace("[", "  [ ").replace("]", " ] "),
    "short headings": TOWN.replace("[PIPES]", "[Pipe]").replace("[OPTIONS]", "[OPTION"),
    "comments": ";first\n" + TOWN.replace("\n", ';[PIPES] "x\n'),
    "long comment": TOWN.replace("[PIPES]", "[PIPES]\n;" + "é note " * 300),
    "long title": TOWN.replace("[TITLE]", "[TITLE]\n" + 'a 12" main, "old ' * 90),
    "wide padding": TOWN.replace("\n N1 ", "\n N1" + " " * 2000),
    "quoted IDs": re.sub(r"(?<= )([A-K]|works|maker|day)(?=\s)", r'"\1"', TOWN),
    "sections reversed": "".join(reversed(SECTIONS)),
    "nodes last": TOWN.replace(SECTIONS[1], "").replace("[END]\n", SECTIONS[1]).rstrip(),
    "sections repeated": TOWN.replace(" N1  B", "[OPTIONS]\nUnits LPS\n[JUNCTIONS]\n[PIPES]\n N1  B"),
}


def meaning(layout):
    return {name: value for name, value in vars(layout).items() if name not in ("text", "encoding", "_key")}


def written(layout):
    """With every new pipe at 150 mm."""
    bores = [0.15 if pipe.id in NEW else pipe.diameter for pipe in layout.pipes]
    plan = plan_of(layout, tuple(pipe.id for pipe in layout.pipes if pipe.id in NEW), (), ())
    return sized_text(plan, np.array(bores), np.array([pipe.roughness for pipe in layout.pipes]))


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    return steady(saved(tmp_path_factory.mktemp("clean"), TOWN.replace("0.0001", "150")))


@pytest.mark.parametrize("form", FORMS)
def test_any_form_is_the_same_network_here_and_in_epanet(tmp_path, reference, form):
    data = FORMS[form]
    (path := tmp_path / "town.inp").write_bytes(data.encode() if isinstance(data, str) else data)
    layout = read_layout(path)
    assert meaning(layout) == meaning(parse(TOWN))
    result = steady(saved(tmp_path, written(layout), encoding=layout.encoding))
    assert result.head == pytest.approx(reference.head, abs=1e-6)


@pytest.mark.parametrize(
    ("note", "encoding"), [("Водопровод №1", "cp1251"), ("配水管、新設", "shift_jis"), ("管网", "gbk")]
)
def test_notes_in_any_code_page_come_back_byte_for_byte(tmp_path, note, encoding):
    text = TOWN.replace("Sainte-Hélène", note).replace("the new estate", note)
    layout = read_layout(saved(tmp_path, text, encoding=encoding))
    assert meaning(layout) == meaning(parse(TOWN))
    assert written(layout).encode(layout.encoding) == text.replace("0.0001", "150   ").encode(encoding)


def test_a_quoted_id_may_hold_a_space():
    layout = parse(TOWN.replace(" works ", ' "old works" '))
    assert layout.sources[0].id == layout.pumps[0].start == "old works"
    assert parse(written(layout)).pumps == layout.pumps


def test_files_beyond_the_limits_are_refused(tmp_path):
    with (path := tmp_path / "huge.inp").open("wb") as file:
        file.truncate((64 << 20) + 1)
    with pytest.raises(InputError, match=r"huge\.inp: .*64 MiB"):
        read_layout(path)
    with pytest.raises(InputError, match="more than 2,000,000 lines"):
        parse("\r" * (MOST_LINES + 1))


PARTS = re.split(r"(\s+)", TOWN)
ODD = [*'";[]\r\n\t\xa0\x1a\ufeff\f\x85-,:*', "", '""', "0", "1e29", "1e-320", "nan", "9" * 400, "²", "ß", "[END]"]
ODD += [f"\n[{name}]\n" for name in ("TANKS", "VALVES", "STATUS", "CONTROLS", "DEMANDS", "ENERGY", "TIMES", "TITLE")]
EDITS = st.lists(
    st.tuples(st.integers(0, len(PARTS) - 1), st.sampled_from(ODD) | st.sampled_from(PARTS) | st.text(max_size=3)),
    min_size=1,
    max_size=3,
)


def check_damaged(edits):
    parts = list(PARTS)
    for place, text in edits:
        parts[place] = text
    try:
        layout = parse("".join(parts))
        graph_of(layout, frozenset(), frozenset())
        text = written(layout)
    except InputError as error:
        message = str(error)
    else:
        message, again = "", parse(text)
        assert meaning(again) | {"pipes": ()} == meaning(layout) | {"pipes": ()}
        assert [x._replace(diameter=0) for x in again.pipes] == [x._replace(diameter=0) for x in layout.pipes]
    assert len(message) < 600


@settings(max_examples=150)
@given(EDITS)
def test_a_damaged_file_is_refused_or_survives_being_written(edits):
    check_damaged(edits)


@pytest.mark.thorough
@settings(max_examples=5000)
@given(EDITS)
def test_many_damaged_files(edits):
    check_damaged(edits)
