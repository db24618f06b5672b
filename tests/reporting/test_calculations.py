"""The report of U-values."""

import re
from pathlib import Path

import parts
import pytest
from click.testing import CliRunner
from parts import read_u_values

import coldbridge as cb
from coldbridge.plugin.cli import cli

EXAMPLE = Path(__file__).parents[2] / "examples" / "u-values.toml"


def test_a_file_in_polish(written):
    values = read_u_values(EXAMPLE)
    page, wall = written(values, language="pl"), values.results["constructions"]["wall"]
    first = page.text.partition("Rysunek 1.")[0]
    assert "Wszystkie wymagania są spełnione" in first
    assert f"({wall['U_c']:.4f}) ≤ 0,20 spełnione".replace(".", ",") in first
    assert page.markup.count("<h2") == 2 + sum(map(len, values.results.values()))
    assert 'class="quoted"' not in page.markup
    assert not re.search(r"\b(the|and|with|layer|before|surface|heat|from)\b", page.text)
    assert "tynk gipsowy" in page.text


def test_a_scripted_construction(written):
    wall = cb.Construction([(parts.PLASTER, 0.015), (parts.BRICK, 0.25), (parts.EPS, 0.15)])
    page = written(wall)
    assert f"U = 0.21 W/(m²K) ({parts.WALL_U:.4f})" in page.text
    assert "No limit was chosen" in page.text


@pytest.mark.parametrize("name", ["r.html", "r.pdf"])
def test_names_stay_text(written, hostile_names, name):
    names = [*hostile_names, "inner surface 2.5", "fasteners"]
    wall = cb.Construction([(cb.Material(each, 0.5), 0.02) for each in names], name=names[0])
    text = written(wall, name, "pl").text.replace(" ", "")
    assert [each for each in names if each.replace(" ", "") not in text] == []


def test_the_command_reports_a_missed_limit(tmp_path):
    file, out = tmp_path / "wall.toml", tmp_path / "wall.html"
    limit = '{ country = "PL", element = "wall" }'
    file.write_text(f'format = 1\n[materials]\nb = 0.77\n[constructions.w]\nlayers = [["b", 0.25]]\nlimit = {limit}\n')
    assert CliRunner().invoke(cli, ["u", str(file), "--strict", "--report", str(out)]).exit_code == 1
    assert "Limits that are not met: 1" in out.read_text("utf-8")
    refused = CliRunner().invoke(cli, ["u", str(file), "--report", str(out), "--language", "xx"])
    assert (refused.exit_code, refused.stdout) == (2, "")
