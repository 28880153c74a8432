"""Every example in the README and the docs runs, and the names that they list exist."""

import functools
import importlib
import re
import shutil

import pytest

from jaxflow.equipment._kinds import KINDS
from tests.commands import STUDIES
from tests.examples_in_docs import Page, blocks, commands

ROOT = STUDIES.parent
PAGES = {path.name: path.read_text("utf-8") for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
WITH_DESIGNS = [name for name, text in PAGES.items() if any(x.sort in ("toml", "csv", "sh") for x in blocks(text))]


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(STUDIES, tmp_path / STUDIES.name)
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("scratch")
@pytest.mark.parametrize("name", [name for name, text in PAGES.items() if any(blocks(text))])
def test_python_runs_and_designs_and_commands_can_be_posed(name):
    Page(name, PAGES[name], solving=False).run()


@pytest.mark.thorough
@pytest.mark.usefixtures("scratch")
@pytest.mark.parametrize("name", WITH_DESIGNS)
def test_designs_and_commands_have_answers(name):
    Page(name, PAGES[name], solving=True).run()


@pytest.mark.usefixtures("scratch")
@pytest.mark.parametrize(
    ("sort", "text", "words"),
    [
        ("pycon", ">>> 1 + 1\n3", "Expected"),
        ("python", "assert 1 > 2, 'it ran'", "it ran"),
        ("toml", 'lenght = "3 m"', "lenght"),
        ("toml", '[limits]\nvelocity = { max = "3 kg" }', "velocity"),
        ("csv", "tag,flow [kg]\nA,1", "flow"),
        ("sh", "jaxflow solve missing.toml", "missing.toml"),
        ("sh", "jaxflow solve optimize/pipe.toml --quickly", "--quickly"),
        ("sh", "make", "nothing runs"),
        ("julia", "1 + 1", "nothing runs"),
        ("", "jaxflow solve line.toml", "tag it"),
        ("text", ">>> 1 + 1", "tag it"),
    ],
)
def test_a_wrong_example_fails_and_so_does_one_that_nothing_runs(sort, text, words):
    with pytest.raises(AssertionError, match=words):
        Page("page.md", f"Text.\n\n```{sort}\n{text}\n```\n", solving=False).run()


def test_only_the_exempt_part_of_a_line_is_left_out():
    script = "python3 -m venv .venv && .venv/bin/pip install -e . && .venv/bin/jaxflow kinds  # all\nsrun jaxflow kinds"
    assert list(commands(script)) == ["jaxflow kinds"]


def test_every_kind_is_listed_with_a_page_that_has_equations():
    pages = dict(re.findall(r"\[`([\w-]+)`\]\(([\w-]+\.md)", PAGES["kinds.md"]))
    assert sorted(pages) == sorted(KINDS)
    for page in pages.values():
        assert any(x.sort in ("", "text") and " = " in x.text for x in blocks(PAGES[page])), page


def test_the_names_for_people_from_fluids_and_ht_exist():
    names = re.findall(r"`([a-z]+)\.([\w.]+)`", PAGES["from-fluids-and-ht.md"])
    assert {"fluids", "ht", "flow", "heat"} <= {package for package, _ in names}
    for package, name in names:
        if package in ("fluids", "ht"):
            functools.reduce(getattr, name.split("."), importlib.import_module(package))
        elif package not in ("np", "jax"):
            assert name in importlib.import_module("jaxflow" if package == "jaxflow" else f"jaxflow.{package}").__all__
