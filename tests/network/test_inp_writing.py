"""A sized network is written back with nothing else changed."""

import codecs

import numpy as np
import pytest

from jaxflow._network.plan import plan_of
from jaxflow._network.reading import parse, read_layout
from jaxflow._network.writing import sized_text
from jaxflow.equipment import Network
from tests.network.epanet import steady
from tests.network.town import SMALL, saved

UNTIDY = (
    "[TITLE]\r\nCafé; 250\r\n[JUNCTIONS]\n A\t1\t2\r\n B 1 2\r\n[RESERVOIRS]\r\nR 50\r\n\r\n[PIPES]\r\n;ID 250\r\n"
    " 1\tR\tA\t250\t{}\t120\t;été 250\r\n 2  A  B  250.0  {}120.00  0  Open\r\n3 R B 250 2.5e2 120"
)


def written(layout, bores, sized=(), parallel=(), roughness=None):
    plan = plan_of(layout, sized, (), parallel)
    roughness = [pipe.roughness for pipe in plan.layout.pipes] if roughness is None else roughness
    return sized_text(plan, np.array(bores), np.array(roughness))


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (b"", "cp1252"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
    ],
)
def test_only_the_diameters_change(tmp_path, mark, encoding):
    (path := tmp_path / "untidy.inp").write_bytes(mark + UNTIDY.format("250", "250     ").encode(encoding))
    layout = read_layout(path)
    text = written(layout, [2.032, 3.87096, 0.25], sized=("1", "2"))
    assert text.encode(layout.encoding) == UNTIDY.format("80", "152.4   ").encode("utf-8" if mark else encoding)


@pytest.mark.parametrize("end", ["", "\n", "\x1a"])
def test_a_parallel_pipe_follows_the_last_line(end):
    text = UNTIDY.format("250", "250 ")
    new = written(parse(text + end), [1, 1, 1, 0, 0.254], parallel=("1", "2"))
    assert new == f"{text}\r\n 2_p\tA\tB\t250\t10\t120\t0\tOpen{end}".rstrip("\x1a")


def test_an_unbuilt_pipe_stays_closed_in_epanet(tmp_path):
    text = SMALL + "[PIPES]\n5 A C 90 0 100 CV\n6 T B 90 90 100 ;x\n[STATUS]\n6 Open\n[CONTROLS]\nLINK 6 1 AT TIME 0\n"
    new = written(parse(text), [0.25, 0.2, 0.15, 0.2, 0, 0], sized=("5", "6"))
    without, result = steady(saved(tmp_path, SMALL)), steady(saved(tmp_path, new))
    assert result.head == pytest.approx(without.head, abs=1e-5)
    assert parse(new).pipes[4].diameter > 0


@pytest.mark.thorough
def test_epanet_finds_our_heads_in_the_written_file(tmp_path):
    given = {"sized": ["2", "3"], "parallel": ["1", "4"], "diameter": [0.1, 0.0, 0.0, 0.15], "hazen_williams": 95}
    network = Network(file=saved(tmp_path, SMALL), **given)
    outputs = network()
    result = steady(saved(tmp_path, sized_text(network._plan, np.asarray(outputs["bore"]), np.full(6, 95.0))))
    assert [result.head[key] for key in network.ids("head")] == pytest.approx(outputs["head"].tolist(), abs=1e-4)
