import re
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from jaxflow import InputError
from jaxflow.equipment import Pipe
from jaxflow.equipment._kinds import template
from jaxflow.io import read_catalogue, read_design
from tests.commands import STUDIES, edited, jaxflow, write

FREE = '{ min = "20 mm", max = "500 mm" }'


def test_a_design_file_solves_from_python_with_overrides():
    design = read_design(STUDIES / "pipe.toml")
    assert design.model(diameter=0.1, mass_flow=998.2 * np.pi / 400)()["velocity"] == pytest.approx(1)
    assert design.solve()["diameter"] == pytest.approx(0.1059855, rel=1e-6)


def test_written_limits_override_a_preset_side_by_side(tmp_path):
    design = edited(tmp_path, '{ max = "3 m/s" }', '{ max = "0.3 m/s" }\npreset = "gravity flow"')
    assert read_design(design).solve().active_limits == ["velocity.max"]


def test_whole_numbers_and_listed_values(tmp_path):
    design = edited(
        tmp_path,
        FREE,
        '{ catalogue = ["80 mm", "4 in", "150 mm"] }\nfittings = { elbow = { min = 2, max = 5, integer = true } }',
    )
    assert read_design(design).solve().choices == {"diameter": "4 in", "fittings.elbow 90": "2"}


def test_sizes_can_be_excluded(tmp_path):
    design = edited(tmp_path, '40" }', '40", exclude = ["nps 5"] }', "pipe-catalogue.toml")
    assert "NPS 5" not in read_design(design).model().diameter.labels


def test_one_standard_size_can_be_named(tmp_path):
    design = edited(tmp_path, '40" }', '40", include = "NPS 6" }', "pipe-catalogue.toml")
    assert read_design(design).model().diameter.values.tolist() == [0.15408]


def test_a_catalogue_may_name_its_materials(tmp_path):
    sizes = read_catalogue(write(tmp_path / "c.csv", "bore [mm],material,weight [kg/m]\n50,PVC,1\n80,cast iron,9\n"))
    assert_allclose(sizes.sets["roughness"], [5e-6, 259e-6])


def test_catalogue_is_sorted_and_bores_come_from_walls(tmp_path):
    sizes = read_catalogue(
        write(tmp_path / "c.csv", "DN;OD [mm];wall [mm];Price [EUR/ft]\n80;88,9;3,2;30,48\n50;60,3;2,9;3,048\n")
    )
    assert sizes.labels == ("DN 50", "DN 80")
    assert_allclose([sizes.values, sizes.sets["pipe_cost"]], [[0.0545, 0.0825], [10, 100]])


def test_listed_prices_displace_the_cost_law_and_say_so(tmp_path):
    write(tmp_path / "c.csv", "diameter [mm],price [/m]\n80,90\n100,300\n125,100\n")
    answer = jaxflow("solve", edited(tmp_path, FREE, '{ catalogue = "c.csv" }'), "--json").json
    assert answer["choices"] == {"diameter": "125 mm"}
    assert answer["values"]["capital_cost"] == pytest.approx(100 * 200)
    assert any("gives pipe_cost" in warning for warning in answer["warnings"])


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("label,price [/m]\na,1\n", "needs a column such as 'diameter"),
        ("diameter [mm],pirce [/m]\n50,1\n", "did you mean 'price'"),
        ("diameter [mm],EUR/m\n50,1\n", "call it 'price'"),
        ("diameter [mm],wall roughness [mm]\n50,1\n", "'roughness'"),
        ("diameter [mm],installed [EUR/m]\n50,1\n", "call it 'price'"),
        ("diameter [mm],price [/m]\n50,1\n80,\n", r"line 3: price \[/m\]: the cell is empty"),
        ("diameter\n50\n", "line 2: diameter: '50' has no unit"),
        ("diameter [mm]\n-50\n", "must not be negative"),
    ],
)
def test_a_faulty_catalogue_is_explained(tmp_path, table, message):
    with pytest.raises(InputError, match=r"c\.csv: .*" + message):
        read_catalogue(write(tmp_path / "c.csv", table))


def test_any_input_can_take_its_options_from_a_file(tmp_path):
    design = edited(tmp_path, 'length = "200 m"', 'length = { catalogue = "routes.csv" }')
    write(tmp_path / "routes.csv", "label,length [km],rise [m]\nround,1.2,3\nover,0.4,25\n")
    routes = read_design(design).model().length
    assert (routes.labels, routes.values.tolist(), routes.sets) == (("over", "round"), [400, 1200], {"rise": [25, 3]})
    write(tmp_path / "routes.csv", "label,length [km],rize [m]\nround,1.2,3\n")
    assert "'rize [m]' is not one; did you mean 'rise'?" in jaxflow("solve", design).err


TYPED = """kind = "pipe"
minimize = "annual_cost"
[inputs]
fluid = "water"
temperature = "20 °C"
mass_flow = "5 kg/s"
length = "200 m"
diameter = { catalogue = "data/new sizes.csv" }
fittings = { "elbow 90" = { min = 2, max = 3, integer = true } }
[limits]
velocity = { max = "3 m/s" }
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("designs")
    (folder / "data").mkdir()
    write(folder / "data" / "new sizes.csv", "diameter [mm]\n80\n100\n")
    return folder


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *(
            (TYPED.replace("\n", "\r\n"), x)
            for x in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp850", "mac_roman")
        ),
        (re.sub(r'"(.*?)"', r"“\1”", TYPED).replace("/new", "\\new"), "cp1252"),
        (re.sub(r'"(.*?)"', r"‘\1’", TYPED), "utf-8"),
        (TYPED.replace('"200 m"', '"200 m”  # “as built”'), "utf-8"),
        (TYPED.replace(" ", "\xa0").replace("[inputs]", "\u200b[inputs]"), "utf-8"),
        (re.sub(r'"(.*?)"', r'" \1 "', TYPED).replace("[limits]", "  [ limits ]\t"), "utf-8"),
        (re.sub(r'\w+ =|\[\w+|true|"(pipe|water|annual_cost|data.*)"', lambda x: x[0].upper(), TYPED), "utf-8"),
        (TYPED.replace("mass_flow", "Mass flow").replace('"elbow 90"', "elbow 90"), "utf-8"),
        (TYPED.replace("minimize", "Minimise").replace("catalogue", "catalog"), "utf-8"),
        (TYPED.replace("data/new", ".\\data\\new"), "utf-8"),
        (TYPED.replace("data/new", "data\\\\new"), "utf-8"),
    ],
    ids=lambda x: x if len(x) < 20 else "",
)
def test_other_ways_of_typing_give_the_same_design(folder, text, encoding):
    design = read_design(write(folder / "line.toml", text, encoding))
    model = design.model()
    assert (design.kind, design.minimize, design.limits["velocity"].max) == ("pipe", "annual_cost", 3)
    assert (model.temperature, model.mass_flow, model.length) == (293.15, 5, 200)
    assert (model.diameter.values.tolist(), model.fittings["elbow 90"].values.tolist()) == ([0.08, 0.1], [2, 3])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"200 m"', '"4""', """line 7.* in 'length = "4""'. Write inches as"""),
        ('"200 m"', "0,5", "decimal point"),
        ('"200 m"', "9" * 400, "too large"),
        ('"200 m"', "[" * 99 + "]" * 99, "nested too deeply"),
        ("[limits]", 'length = "1 m"\n[limits]', "each key and each section once"),
        ("[inputs]", 'minimise = "power"\n[inputs]', "objective is given twice"),
        ("data/new sizes", "C:\\Users\\me\\sizes", r"C:\\Users\\me\\sizes.csv"),
        ("sizes.csv", "sizes.csv\\u0000.csv", "cannot be read"),
    ],
    ids=lambda x: x[:12],
)
def test_what_cannot_be_mended_is_explained(folder, old, new, message):
    with pytest.raises(InputError, match=message):
        read_design(write(folder / "line.toml", TYPED.replace(old, new)))


VALUES = ["1", "-1", "nan", "inf", "true", '""', '"x.csv"', "[]", "[[1]]", "{}", "[{}]", "2024-01-01", '"1 m"', '"é"']
VALUES += [f"{{ {key} = {x} }}" for key in ("min", "catalogue", "max = 1, min", "probability", "id") for x in VALUES]
TEXTS = [TYPED, template("pump-system"), template("network")]


@settings(max_examples=120)
@given(st.sampled_from(TEXTS), st.integers(0, 999), st.sampled_from(VALUES) | st.text(max_size=8), st.booleans())
def test_any_edit_gives_a_design_or_a_message(folder, text, place, new, as_value):
    spans = [x.span() for x in re.finditer(r'(?<== )(\{[^{}]*\}|"[^"]*"|[\d.]+)' if as_value else r"\S+", text)]
    start, stop = spans[place % len(spans)]
    try:
        said = read_design(write(folder / "line.toml", text[:start] + new + text[stop:])).kind
    except InputError as error:
        said = str(error)
    assert said in ("pipe", "pump-system", "network") or said.startswith(f"{folder / 'line.toml'}: ")


def test_what_a_catalogue_leaves_out_is_logged(tmp_path, caplog):
    sizes = read_catalogue(write(tmp_path / "c.csv", "label,diameter [mm]\nA,80\nB,100\nPrices exclude tax,\n"))
    assert sizes.labels == ("A", "B")
    assert "c.csv: Line 4 is left out: 'Prices exclude tax'" in caplog.text


def test_a_size_that_became_a_date_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"c\.csv: line 2: NPS: '2-Jan' is a date"):
        read_catalogue(write(tmp_path / "c.csv", "NPS,diameter [mm]\n2-Jan,15.8\n1,26.6\n"))


def test_only_a_network_may_have_a_bore_of_zero(tmp_path):
    sizes = read_catalogue(write(tmp_path / "c.csv", "diameter [mm]\n0\n100\n"))
    with pytest.raises(InputError, match=r"diameter.*above 0"):
        Pipe(density=1000, viscosity=1e-3, flow=0.01, length=10, diameter=sizes)
    with pytest.raises(InputError, match="line 2: the bore must be above 0"):
        read_design(edited(tmp_path, FREE, '{ catalogue = "c.csv" }'))


@pytest.mark.thorough
def test_reading_a_pipe_loads_no_other_kind():
    code = f"import sys, jaxflow.io; jaxflow.io.read_design({str(STUDIES / 'pipe.toml')!r}); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "jaxflow.equipment._pipe" in loaded
    assert not {"jaxflow._network", "jaxflow.equipment._network", "jaxflow.equipment._pump_system"} & set(loaded)
