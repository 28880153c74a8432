"""The studies and the notebooks run as they are."""

import re
import runpy

import nbclient
import nbformat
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


def test_hand_written_optax_loop_finds_the_economic_diameter(capsys):
    runpy.run_path(str(STUDIES / "pipe_with_optax.py"))
    assert re.findall(r"[\d.]+ mm", capsys.readouterr().out) == ["105.986 mm"] * 2


@named((ROOT / "notebooks").glob("*.ipynb"))
def test_notebook_prints_what_it_has_saved(path):
    def shown(notebook):
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        text = "".join(output.text for output in outputs if output.get("name") == "stdout")
        return text, sum("image/png" in output.get("data", {}) for output in outputs)

    saved = shown(nbformat.read(path, 4))
    assert saved[1] > 0
    assert shown(nbclient.execute(nbformat.read(path, 4), timeout=600)) == saved
