"""Several details at once: ``u`` with an envelope, and ``solve`` with several files."""

import json
import re
import shutil
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from coldbridge.plugin.cli import cli

HOUSE = Path(__file__).parents[3] / "examples" / "house"
SHORT = """format = 1
name = "<b>Short</b>"
common = "common.toml"
section = "plan"
environments = { in = { kind = "internal", temperature = 20 }, out = { kind = "external", temperature = 0 } }
regions = [
    { fill = "out", box = [[-0.4, -0.4], [0.5, 0.5]] },
    { fill = "brick", box = [[-0.25, -0.25], [0.5, 0.5]] },
    { fill = "in", box = [[0, 0], [0.5, 0.5]] },
]
"""


@pytest.fixture(autouse=True)
def house(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(HOUSE, tmp_path / "house"))
    Path("short.toml").write_text(SHORT)


def run(*arguments, workers=1):
    return CliRunner().invoke(cli, [*arguments, "--tolerance", "1e-2", "--workers", str(workers)])


def building(*details):
    lines = ", ".join(f'{{ detail = "{detail}.toml", length = 10 }}' for detail in details)
    project = 'project = { name = "<i>Lipowa</i> 12", author = "A. Nowak", date = 2026-03-02 }'
    Path("b.toml").write_text(f'format = 1\n{project}\n[envelopes.e]\ndimensions = "external"\nlines = [{lines}]')
    return "b.toml"


def test_workers_give_what_single_solves_do_and_a_bad_file_stops_no_other():
    done = run("solve", "junctions/corner.toml", "common.toml", "short.toml", "--json", workers=2)
    corner, bad, short = json.loads(done.stdout)
    assert corner.pop("file") == str(Path("junctions/corner.toml"))
    alone = json.loads(run("solve", "junctions/corner.toml", "--json").stdout)
    assert corner["psi"]["external"] == pytest.approx(alone["psi"]["external"])
    assert (bad["error"]["code"], short["passed"], done.exit_code) == ("detail_file.nothing_drawn", False, 2)
    assert bad["error"]["at"] == {"file": "common.toml", "key": None, "line": None}


def test_a_row_for_each_file():
    done = run("solve", "junctions/corner.toml", "short.toml", "--strict")
    assert re.search(r"Outer corner +0\.09\d +0\.09\d +-0\.06\d .* 0\.91\d +passed", done.stdout)  # Our own values.
    assert ("FAILED  short.toml, cut_planes" in done.stdout, done.exit_code) == (True, 1)


def test_a_failed_detail_is_never_summed_or_handed_on_in_silence():
    file = building("junctions/corner", "short")
    done = run("u", file, "--strict", "--export", "t.csv")
    assert done.exit_code == 1
    assert done.stdout.count("W/K, NOT TO BE USED") == 2
    assert 'FAILED: "<b>Short</b>" is in the sum' in done.stdout
    assert "FAILED: cut_planes" in Path("t.csv").read_text("utf-8")
    refused = run("u", file, "--export", "p.xlsx", "--for", "phpp")
    assert (refused.exit_code, "<b>Short</b>" in refused.stderr, Path("p.xlsx").exists()) == (2, True, False)


def test_an_error_in_a_detail_has_both_places():
    Path("short.toml").write_text(SHORT.replace('"brick"', '"brik"'))
    done = run("u", building("junctions/corner", "short"))
    assert (done.exit_code, done.stdout) == (2, "")
    assert "b.toml, line 5, envelopes.e.lines[2]: short.toml, line 6, regions[2].fill" in done.stderr


def test_two_details_of_one_name_are_told_apart():
    shutil.copy("junctions/corner.toml", "junctions/other.toml")
    assert "junctions/other.toml" in run("u", building("junctions/corner", "junctions/other")).stdout


def test_phpp_takes_windows_apart():
    done = run("u", building("junctions/corner", "junctions/jamb"), "--export", "p.xlsx", "--for", "phpp", "--json")
    book, items = openpyxl.load_workbook("p.xlsx"), json.loads(done.stdout)["envelopes"]["e"]["items"]
    assert [cell.value for cell in book["PHPP 10"]["L"]] == ["Description", "Outer corner"]
    assert book["PHPP 10"]["X2"].value == pytest.approx(items[0]["f_rsi"], abs=1e-6)
    assert [cell.value for cell in book["Windows"][2]][:3] == [
        "Window jamb",
        10,
        pytest.approx(items[1]["value"], 1e-5),
    ]


def test_one_report_has_the_schedule_and_then_each_junction_once():
    done = run("u", building("short", "junctions/../short"), "--report", "r.html", "--language", "pl")
    page = Path("r.html").read_text("utf-8")
    front, annex = page.split('<h1 class="annex"')
    assert done.exit_code == 0
    for text in (
        "&lt;i&gt;Lipowa&lt;/i&gt; 12",
        "A. Nowak",
        "2026-03-02",
        "NIE UŻYWAĆ",
        "Nie należy używać",
        "common.toml",
    ):
        assert text in front
    assert front.count(">A1<") == 3
    assert ("&lt;b&gt;Short" in annex, "<b>Short" in page, 'class="quoted"' in page) == (True, False, False)
    assert len(anchors := re.findall(r' id="([^"]*)"', page)) == len(set(anchors))
    assert page.count('<div class="signatures">') == 1
