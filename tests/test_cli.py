import re
import subprocess
import sys

import pytest

from jaxflow.equipment import Pipe
from tests.commands import STUDIES, edited, jaxflow

# From fluids and SciPy.
ECONOMIC = {
    "diameter": 0.1059855,
    "velocity": 1.574288,
    "reynolds": 166219.1,
    "friction_factor": 0.01878623,
    "pressure_drop": 166885.3,
    "power": 3311.216,
    "capital_cost": 25884.03,
    "operating_cost": 3178.767,
    "annual_cost": 6720.467,
}


def test_economic_diameter_as_json():
    run = jaxflow("solve", STUDIES / "pipe.toml", "--json")
    answer = run.json
    assert (run.code, run.err) == (0, "")
    assert {name: answer["values"][name] for name in ECONOMIC} == pytest.approx(ECONOMIC, rel=1e-6)
    assert answer["values"]["length"] == 200
    expected = {"kind": "pipe", "status": "optimal", "choices": {}, "active_limits": [], "warnings": [], "message": ""}
    assert expected.items() <= answer.items()
    assert answer["defaults"] == {"erosion_constant": 122, "pump_cost": 0}


def test_economic_diameter_in_the_units_typed():
    words = jaxflow("solve", STUDIES / "pipe.toml").words
    for phrase in ["diameter 105.99 mm", "power 3.3112 kW", "operating_cost 3,178.8 /yr", "Governing limit: none"]:
        assert phrase in words


def test_catalogue_size_with_its_neighbours():
    answer = jaxflow("solve", STUDIES / "pipe-catalogue.toml", "--json").json
    assert (answer["choices"], answer["active_limits"]) == ({"diameter": "NPS 5"}, ["velocity.max"])
    assert [answer["values"][name] for name in ("diameter", "annual_cost")] == pytest.approx(
        [0.1282, 7146.31], rel=1e-6
    )
    words = jaxflow("solve", STUDIES / "pipe-catalogue.toml").words
    assert "NPS 5 (DN 125, 141.3 x 6.55 mm)" in words
    assert re.search(
        r"next down NPS 4 .* 6,739.8 breaks velocity.max chosen .* next up NPS 6 .* 8,152.1 \+14.1 %", words
    )


def test_the_readme_shows_what_its_first_command_prints():
    shown = re.search(r"```\n( +diameter.*?)```", (STUDIES.parent / "README.md").read_text("utf-8"), re.DOTALL)[1]
    assert shown in jaxflow("solve", STUDIES / "pipe-catalogue.toml").out


def test_own_price_list_in_us_units():
    words = jaxflow("solve", STUDIES / "pipe-priced.toml").words
    for phrase in ["diameter 6.065 in 6 in", f"capital_cost {41 * 1500:,} USD", "psig", "ft/s"]:
        assert phrase in words


def test_flow_for_a_pressure_drop():
    answer = jaxflow("solve", STUDIES / "pipe-capacity.toml", "--json").json
    assert (answer["status"], answer["values"]["pressure_drop"]) == ("solved", pytest.approx(1.5e5, rel=1e-12))
    assert "prices are illustrative" in jaxflow("solve", STUDIES / "pipe-capacity.toml").words


def test_an_infeasible_design_says_why_and_shows_no_answer(tmp_path):
    design = edited(tmp_path, '"3 m/s"', '"0.1 ft/s"')
    run = jaxflow("solve", design)
    assert run.code == 1
    assert "diameter = 500 mm (its max), where velocity is 0.2321 ft/s but must be at most 0.1 ft/s" in run.words
    values = jaxflow("solve", design, "--json").json["values"]
    assert (values["diameter"], values["annual_cost"], values["length"]) == (None, None, 200)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("length =", "lenght =", "unknown input 'lenght'; did you mean 'length'?"),
        ('kind = "pipe"', 'kind = "pipes"', "did you mean 'pipe'?"),
        ('kind = "pipe"', "", "kind is missing"),
        ('"annual_cost"', '"anual cost"', "minimize: unknown name 'anual cost'; did you mean 'annual_cost'?"),
        ("[limits]", "[limts]", "did you mean 'limits'?"),
        ("[inputs]", "", "is an input; move it below the line [inputs]"),
        ("velocity = {", "velocty = {", "did you mean 'velocity'?"),
        ('{ max = "3 m/s" }', '{ mx = "3 m/s" }', "velocity: unknown key 'mx'; did you mean 'max'?"),
        ('{ max = "3 m/s" }', '"3 m/s"', "velocity: say which way the limit goes"),
        ('"3 m/s"', "3", "velocity: 3 has no unit"),
        ('"200 m"', "200", "length: 200 has no unit; add one such as m, mm, ft or in"),
        ('"200 m"', '"200 kg"', "length: 'kg' is the unit of a mass, but this is a length"),
        ('"200 m"', '"-200 m"', "length: must be at least 0, not -200 m"),
        ('"200 m"', "200 m", "is not valid TOML"),
        ('"200 m"', "true", "length: 'True' is not a number"),
        ('"200 m"', '["200 m", "300 m"]', "a list is not a value"),
        ('length = "200 m"', "", "length is missing"),
        ('"20 mm"', '"600 mm"', "diameter: min (600 mm) is above max (500 mm)"),
        ('min = "20 mm", ', "", "needs both min and max"),
        ('"0.12 /kWh"', "0.12", "electricity_price: 0.12 has no unit; add one such as /kWh"),
        ('/kWh"\npipe_cost = "120 /m"', 'EUR/kWh"\npipe_cost = "120 USD/m"', "give every price in one currency"),
        (
            '{ min = "20 mm", max = "500 mm" }',
            '{ catalogue = "steel shedule 40" }',
            "did you mean 'steel schedule 40'?",
        ),
        ('{ min = "20 mm", max = "500 mm" }', '{ catalogue = "absent.csv" }', "absent.csv: cannot be read"),
        ('roughness = "0.045 mm"', 'material = "comercial steel"', "did you mean 'commercial steel'?"),
        ('velocity = { max = "3 m/s" }', 'preset = "pump dischrage"', "did you mean 'pump discharge'?"),
        ('velocity = { max = "3 m/s" }', 'preset = "gas"', "depends on the pressure"),
        ('velocity = { max = "3 m/s" }', 'outlet_pressure = { min = "1 barg" }', "only if pressure is given"),
    ],
)
def test_a_faulty_file_gets_one_line_and_status_2(tmp_path, old, new, message):
    run = jaxflow("solve", edited(tmp_path, old, new), "--json")
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
    assert "line.toml: " in run.err
    assert message in run.err


def test_kinds_lists_every_input_and_output():
    assert "pipe" in jaxflow("kinds").out
    listed = {line.split()[0] for line in jaxflow("kinds", "pipe").out.splitlines() if line.strip()}
    assert listed >= Pipe.outputs.keys() | Pipe.__dataclass_fields__.keys() - {"_names"} - set(
        vars(Pipe.__base__)["__annotations__"]
    )
    assert "did you mean 'pipe'" in jaxflow("kinds", "pip").err


def test_the_package_runs_as_a_program():
    run = subprocess.run([sys.executable, "-m", "jaxflow", "solve", "absent.toml"], capture_output=True, text=True)
    assert (run.returncode, run.stdout) == (2, "")
    assert run.stderr.startswith("jaxflow: absent.toml: cannot be read")
