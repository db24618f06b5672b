"""The command line, as a user runs it."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import meshio
import pytest
from click.testing import CliRunner
from pytest import approx

from coldbridge.plugin.cli import COMMANDS, cli

ROOT = Path(__file__).parents[3]


@pytest.fixture
def balcony(tmp_path):
    return Path(shutil.copy(ROOT / "examples" / "balcony.toml", tmp_path))


def run(*arguments):
    return CliRunner().invoke(cli, [str(argument) for argument in arguments], catch_exceptions=False)


def test_solve_prints_the_values_and_their_working(balcony):
    done = run("solve", balcony, "--strict")
    assert done.exit_code == 0 and done.stderr == ""
    for words in ("ψ external", "0.798", "f_Rsi", "0.783", "0.2128 × 1.6 m", "passed  cut_planes"):
        assert words in done.stdout  # 0.798 and 0.783 are from independent solutions


def test_files_are_written_though_the_reader_of_the_output_has_left(balcony, tmp_path):
    command = [sys.executable, "-m", "coldbridge", "solve", balcony, "--save", tmp_path / "field.vtu"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
    assert (tmp_path / "field.vtu").exists()


def test_json_is_all_that_a_process_prints(balcony):
    command = [sys.executable, "-m", "coldbridge", "solve", balcony, "--json", "--tolerance", "0,00001"]
    done = subprocess.run(command, capture_output=True, env={**os.environ, "PYTHONIOENCODING": "cp1252"}, check=True)
    result = json.loads(done.stdout)
    bounds = result["coupling"]["inside"]["outside"]
    assert bounds["upper"] - bounds["lower"] < 1e-5 * bounds["value"] and done.stderr == b""
    assert {"heat_flow", "min_temperature", "coldest_point", "f_rsi", "weights"} <= set(
        result["environments"]["inside"]
    )
    assert set(result["checks"]["mesh"]) == {"passed", "clause", "message"}


def test_verify_adds_its_check_to_one_file_and_to_several(balcony):
    assert json.loads(run("solve", balcony, "--verify", "--json").stdout)["checks"]["verify"]["passed"]
    other = shutil.copy(balcony, balcony.with_name("other.toml"))
    several = json.loads(run("solve", balcony, other, "--verify", "--json", "--workers", 1).stdout)
    assert [each["checks"]["verify"]["passed"] for each in several] == [True, True]


def test_a_failed_check_exits_with_1_only_when_strict(balcony):
    balcony.write_text(balcony.read_text("utf-8").replace("1700", "700"), "utf-8")
    assert run("solve", balcony).exit_code == 0
    strict = run("solve", balcony, "--strict")
    assert strict.exit_code == 1 and "FAILED  cut_planes" in strict.stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--tolerance", "fine"], "not a number"),
        (["--save", "field.png"], "field.vtu"),
        (["--save", "nowhere/field.vtu"], "does not exist"),
        (["--report", "report.docx"], "html"),
    ],
)
def test_bad_options_exit_with_2(balcony, arguments, words):
    done = run("solve", balcony, *arguments)
    assert done.exit_code == 2 and words in done.stderr and done.stdout == ""


def test_an_input_is_never_written_over(balcony):
    disguised = balcony.rename(balcony.with_suffix(".vtu"))
    before = disguised.read_bytes()
    assert run("solve", disguised, "--save", disguised).exit_code == 2
    assert disguised.read_bytes() == before


def test_names_cannot_steer_the_terminal(balcony):
    text = balcony.read_text("utf-8")
    balcony.write_text(text.replace('name = "', 'name = "[bold]\\u001b[2J'), "utf-8")
    assert "[bold] [2J" in run("solve", balcony).stdout
    balcony.write_text(text.replace('fill = "eps"', 'fill = "\\u001b[2J"'), "utf-8")
    assert "\x1b" not in run("solve", balcony).stderr


def test_save(balcony):
    field = balcony.with_name("pole temperatury.VTU")
    assert run("solve", balcony, "--save", field).exit_code == 0
    temperature = meshio.read(field, "vtu").point_data["temperature"]
    assert (temperature.min(), temperature.max()) == approx((-20, 20), abs=0.1)
    assert sorted(path.name for path in balcony.parent.iterdir()) == ["balcony.toml", field.name]


def test_validate():
    done = run("validate", "--json")
    rows = json.loads(done.stdout)["rows"]
    assert done.exit_code == 0 and {row["case"] for row in rows} == {f"Case {n}" for n in (1, 2, 3, 4)}
    assert all(abs(row["computed"] - row["reference"]) <= row["tolerance"] for row in rows)  # ISO 10211, Annex C


def test_the_published_schema_is_current():
    published = json.loads((ROOT / "docs" / "detail.schema.json").read_text("utf-8"))
    assert json.loads(run("schema").stdout) == published, "Run: coldbridge schema > docs/detail.schema.json"


def test_help_loads_nothing_heavy():
    script = (
        "import sys; from coldbridge.plugin.cli import cli; cli(['--help'], standalone_mode=False);"
        "sys.exit(bool({'gmsh', 'skfem', 'vtkmodules', 'scipy'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert all(command.name.encode() in done.stdout for command in COMMANDS)
