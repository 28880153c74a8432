import os
import subprocess
import sys

import jax
import jax.numpy as jnp
import numpy as np
import pytest

import jaxflow as jf
from jaxflow.design import _blocks
from jaxflow.design._continuous import Settings
from jaxflow.design._problem import pose
from jaxflow.equipment import Pipe
from jaxflow.numerics import _cache, _fingerprint
from jaxflow.numerics._devices import local_devices
from jaxflow.numerics._fingerprint import fingerprint

LINE = {"density": 1000.0, "viscosity": 1e-3, "flow": 0.01, "length": 100.0, "diameter": 0.1}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.delenv("JAXFLOW_CACHE_DIR")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return tmp_path / "jaxflow"


def files(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def doubling(lowerings):
    def lower():
        lowerings.append(None)
        return jax.jit(lambda x: 2 * x).lower(1.0), "found"

    run, found = _cache.compiled_once("doubling", lower, (), local_devices())
    assert (run(4.0), found) == (8, "found")
    return len(lowerings)


def test_a_later_solve_neither_traces_nor_compiles(folder, monkeypatch):
    _blocks._program.cache_clear()
    first = jf.solve(Pipe(**LINE)).case()
    _blocks._program.cache_clear()
    monkeypatch.setattr(_blocks, "_lower", None)
    assert jf.solve(Pipe(**LINE)).case() == first
    assert jf.solve(Pipe(**LINE | {"flow": 0.02})).case().values["velocity"] == pytest.approx(8 / np.pi)


def test_a_damaged_entry_is_replaced(folder):
    lowerings = []
    assert [doubling(lowerings), doubling(lowerings)] == [1, 1]
    (entry,) = files(folder)
    entry.write_bytes(entry.read_bytes()[:-9])
    assert [doubling(lowerings), doubling(lowerings)] == [2, 2]


@pytest.mark.parametrize("fault", ["a file", "open to others", "off"])
def test_an_unusable_folder_is_no_error(folder, monkeypatch, fault):
    if fault == "a file":
        folder.write_text("")
    elif fault == "off":
        monkeypatch.setenv("JAXFLOW_CACHE_DIR", "off")
    else:
        _cache._folder().chmod(0o777)
    lowerings = []
    assert [doubling(lowerings), doubling(lowerings)] == [1, 2]


def test_a_full_cache_drops_what_was_used_longest_ago(folder, monkeypatch):
    for age, key in enumerate("abc"):
        _cache.remembered(key, lambda: 1)
        os.utime(_cache._path(key), (1e9 - age, 1e9 - age))
    _cache.remembered("c", None)
    monkeypatch.setattr(_cache, "_MOST_BYTES", 3 * _cache._path("a").stat().st_size)
    _cache.remembered("d", lambda: 1)
    assert [_cache._path(key).exists() for key in "abcd"] == [True, False, True, True]


def test_a_fingerprint_changes_with_the_structure_and_never_covers_a_users_code():
    class Coated(Pipe):
        pass

    def name(kind=Pipe, objective="power", limits=None, **inputs):
        return fingerprint(pose(kind(**LINE | inputs), objective, False, limits or {}, Settings(None, None, None))[0])

    presets = (Pipe.preset_limits(service) for service in ("pump suction", "pump discharge"))
    names = [name(), name(material="pvc"), name(objective="velocity"), *(name(limits=limits) for limits in presets)]
    names += [name(density=None, viscosity=None, fluid=fluid, temperature=300.0) for fluid in ("water", "air")]
    with jax.default_matmul_precision("bfloat16"):
        names.append(name())
    assert len(set(names) - {None}) == len(names)
    assert name(flow=5.0) == names[0]
    assert name(Coated) is name(objective=lambda values: values["power"]) is None


def test_nothing_is_kept_once_the_source_is_newer_than_the_process(monkeypatch):
    assert fingerprint(1) is not None
    monkeypatch.setattr(_fingerprint, "_IMPORTED", 0.0)
    assert fingerprint(1) is None


def test_a_program_that_calls_lapack_loads_in_a_new_process(folder):
    matrix = np.diag([2.0, 4.0])
    _cache.compiled_once("inverse", lambda: (jax.jit(jnp.linalg.inv).lower(matrix), None), (), local_devices())
    code = (
        "import jax, numpy; from jaxflow.numerics._cache import compiled_once; "
        "print(compiled_once('inverse', None, (), tuple(jax.devices()))[0](numpy.diag([2.0, 4.0])).diagonal())"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[0.5  0.25]\n"
