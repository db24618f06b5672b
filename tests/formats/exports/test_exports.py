"""The forms of other programs, from bridges that are given as numbers."""

import csv
import json

import openpyxl
import pytest
from click.testing import CliRunner

from coldbridge.plugin.cli import cli

NAME = '=HYPERLINK("x") żółć'
BRIDGES = f"""
lines = [
    {{ name = '{NAME}', psi = 0.1, length = 10, code = "e15", dimensions = "SYSTEM" }},
    {{ name = '{NAME}', psi = -0.05, length = 30, code = "E15", group = "perimeter", dimensions = "SYSTEM" }},
]
points = [{{ name = "pins", chi = 0.5, count = 6, group = 17 }}]
"""


@pytest.fixture
def export(tmp_path):
    def run(name, *options, system="internal", bridges=BRIDGES):
        text = f'format = 1\n[envelopes.e]\ndimensions = "SYSTEM"\n{bridges}'.replace("SYSTEM", system)
        (tmp_path / "e.toml").write_text(text, "utf-8")
        done = CliRunner().invoke(cli, ["u", str(tmp_path / "e.toml"), "--export", str(tmp_path / name), *options])
        assert (done.exit_code == 0) == (tmp_path / name).exists(), done.output
        return tmp_path / name if done.exit_code == 0 else done.stderr

    return run


def test_the_table_sums_to_h_tb_and_holds_no_formula(export):
    rows = list(csv.DictReader(export("t.csv").read_text("utf-8-sig").splitlines()))
    assert [row["name"] for row in rows] == [f"'{NAME}", f"'{NAME} (2)", "pins"]
    assert [(float(row["value"]), float(row["H"])) for row in rows] == [(0.1, 1), (-0.05, -1.5), (0.5, 3)]
    cell = openpyxl.load_workbook(export("t.xlsx")).active["C2"]
    assert (cell.value, cell.data_type) == (NAME, "s")


@pytest.mark.parametrize(("sheet", "columns"), [("PHPP 9", "LMPRX"), ("PHPP 10", "LMNPV")])
def test_phpp_has_each_value_in_the_column_of_its_version(export, sheet, columns):
    cells = openpyxl.load_workbook(export("p.xlsx", "--for", "PHPP", system="external"))[sheet]
    assert [[cells[f"{column}{row}"].value for column in columns] for row in (2, 3, 4)] == [
        [NAME, 15, 1, 10, 0.1],
        [f"{NAME} (2)", 16, 1, 30, -0.05],
        ["pins", 17, 6, 1, 0.5],
    ]
    assert cells["L2"].data_type == "s"


def test_the_core_of_hem_has_no_junction_type_and_the_wrapper_has(export):
    core, fhs = (
        json.loads(export(f"{to}.json", "--for", to).read_text())["ThermalBridging"] for to in ("hem", "hem-fhs")
    )
    assert core[NAME] == {"type": "ThermalBridgeLinear", "linear_thermal_transmittance": 0.1, "length": 10}
    assert core["pins"] == {"type": "ThermalBridgePoint", "heat_transfer_coeff": 3}
    assert fhs[NAME] == core[NAME] | {"junction_type": "E15"}
    assert [entry["heat_transfer_coeff"] for entry in fhs.values() if "length" not in entry] == [1.5, 1.5]
    assert (len(core), len(fhs)) == (3, 4)


def test_tbd_gets_the_mean_of_an_edge_and_only_a_complete_set_is_assigned(export):
    data = json.loads(export("t.json", "--for", "tbd").read_text())
    assert data["psis"] == [{"id": "e", "parapet": -0.5 / 40}]
    assert (data["khis"], "building" in data) == ([{"id": "pins", "point": 0.5}], False)
    codes = ("E2", "E3", "E4", "corner", "roof", "E18", "E5", "E23", "rimjoist")
    lines = ", ".join(f'{{ psi = 0.1, length = 1, code = "{code}", dimensions = "SYSTEM" }}' for code in codes)
    assert json.loads(export("u.json", "--for", "tbd", bridges=f"lines = [{lines}]").read_text())["building"] == {
        "psi": "e"
    }


SECOND = BRIDGES + '[envelopes.f]\ndimensions = "internal"\npoints = [{ chi = 1 }]'


def test_one_of_several_envelopes(export):
    data = json.loads(export("f.json", "--for", "hem", "--envelope", "f", bridges=SECOND).read_text())
    assert list(data["ThermalBridging"]) == ["point 1"]


@pytest.mark.parametrize(
    ("name", "receiver", "system", "bridges", "words"),
    [
        ("a.xlsx", "phpp", "internal", BRIDGES, "takes external dimensions"),
        ("a.xlsx", "phpp", "overall_internal", BRIDGES, "takes external dimensions"),
        ("a.json", "hem", "external", BRIDGES, "takes internal dimensions"),
        ("a.json", "hem-fhs", "external", BRIDGES, "takes internal dimensions"),
        ("a.xlsx", "phpp", "external", BRIDGES.replace("17", "18"), 'no group "18"'),
        ("a.json", "hem-fhs", "internal", BRIDGES.replace("e15", "E26"), "needs the SAP code"),
        ("a.json", "hem-fhs", "internal", BRIDGES.replace("0.5", "-0.5"), "only 0 to 2"),
        ("a.json", "hem-fhs", "internal", BRIDGES.replace("30", "30000"), "at most 10000 m"),
        ("a.json", "tbd", "internal", BRIDGES.replace("e15", "P1"), "type of edge"),
        ("a.json", "hem", "internal", SECOND, "--envelope"),
        ("a.csv", "hem", "internal", BRIDGES, "needs the extension .json"),
        ("a.csv", "table", "internal", "areas = [{ u = 1, area = 1 }]", "no thermal bridges"),
        ("a.json", "sap", "internal", BRIDGES, "hem-fhs"),
    ],
)
def test_refusals(export, name, receiver, system, bridges, words):
    assert words in export(name, "--for", receiver, system=system, bridges=bridges)
