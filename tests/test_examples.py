"""The studies run as they are."""

import re
import runpy

import pytest

from tests.commands import STUDIES, jaxflow

ROOT = STUDIES.parent


def named(paths):
    return pytest.mark.parametrize("path", sorted(paths), ids=lambda path: path.name)


# Solving a study again in another process would compile it again.
TESTS = "".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_*.py"))


@named(path for path in STUDIES.glob("*.toml") if f'STUDIES / "{path.name}"' not in TESTS)
@pytest.mark.thorough
def test_design_study_has_an_answer(path):
    assert jaxflow("solve", path).code == 0


@pytest.mark.thorough
def test_hand_written_optax_loop_finds_the_economic_diameter(capsys):
    runpy.run_path(str(STUDIES / "pipe_with_optax.py"))
    assert re.findall(r"[\d.]+ mm", capsys.readouterr().out) == ["105.986 mm"] * 2
