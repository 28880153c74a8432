"""The notebooks run as they are, and show what is saved in them."""

import ast
import contextlib
import io
from pathlib import Path

import matplotlib.pyplot as plt
import nbclient
import nbformat
import pytest

FOLDER = Path(__file__).parents[1] / "notebooks"
each_notebook = pytest.mark.parametrize("path", sorted(FOLDER.glob("*.ipynb")), ids=lambda path: path.stem)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def saved(cell):
    """What the cell printed, the text of its value, and its number of plots."""
    printed = "".join(output.text for output in cell.outputs if output.output_type == "stream")
    value = "".join(output.data["text/plain"] for output in cell.outputs if output.output_type == "execute_result")
    return printed, value, sum("image/png" in output.get("data", {}) for output in cell.outputs)


def run(cell, names):
    """The same from running it here, which spares a kernel's imports and turns warnings into errors."""
    code, value = ast.parse(cell.source), None
    shows_value = isinstance(code.body[-1], ast.Expr) and not cell.source.endswith(";")
    last = code.body.pop() if shows_value else None
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(compile(code, cell.id, "exec"), names)
        if last:
            value = eval(compile(ast.Expression(last.value), cell.id, "eval"), names)
    plots = plt.get_fignums()
    for number in plots:
        plt.figure(number).canvas.draw()
        plt.close(number)
    return printed.getvalue(), "" if value is None else repr(value), len(plots)


@each_notebook
def test_notebook_shows_what_it_has_saved(path, monkeypatch):
    monkeypatch.chdir(FOLDER)
    plt.switch_backend("agg")
    plt.close("all")
    names = {"__name__": "__main__"}
    for cell in code_cells(nbformat.read(path, 4)):
        assert run(cell, names) == saved(cell), cell.source


@each_notebook
def test_notebook_is_saved_from_one_clean_run_with_its_plots(path):
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    cells = code_cells(notebook)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert not any(cell.metadata for cell in cells)  # Jupyter can keep timestamps there
    assert sum(saved(cell)[2] for cell in cells) > 0
    assert path.stat().st_size < 250_000


@each_notebook
@pytest.mark.thorough
def test_notebook_shows_the_same_in_a_kernel_at_the_root(path):
    fresh = nbclient.execute(nbformat.read(path, 4), cwd=FOLDER.parent, timeout=600)
    assert list(map(saved, code_cells(fresh))) == list(map(saved, code_cells(nbformat.read(path, 4))))
