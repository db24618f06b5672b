"""Text editors accept what the reader accepts. That the published schema is current is tested with the command."""

import json
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

ROOT = Path(__file__).parents[3]
SCHEMA = Draft202012Validator(json.loads((ROOT / "docs" / "detail.schema.json").read_text("utf-8")))
WITH_UNITS = """
format = 1
materials.eps = "36 mW/(m·K)"
materials.foil = { conductivity = "0,2", density = "2 lb/ft³", mu = "inf" }
materials.gap = { cavity = "glazing", gas = { argon = "90 %" } }
environments.inside = { kind = "internal", temperature = "70 °F" }
regions = [{ fill = "eps", box = [[0, "½ in"], ["8 ft 6 in", "25 cm"]] }]
constructions.wall = { layers = [["eps", "6 in"]], r_si = "0.13 m2K/W", limit = "0.2 W/m2K" }
junction = { type = "balcony", wall = "wall", slab = "wall", projection = "1.5 m", thermal_break = ["eps", "8 cm"] }
window = { width = "4 ft", height = "5 ft", psi_installation = "0.04 W/mK" }
"""


def faults(text):
    data = json.loads(json.dumps(tomllib.loads(text), default=str))
    return [error.json_path for error in SCHEMA.iter_errors(data)]


@pytest.mark.parametrize("file", sorted((ROOT / "examples").rglob("*.toml")), ids=lambda file: file.name)
def test_the_examples_are_valid(file):
    assert faults(file.read_text("utf-8")) == []


def test_a_number_may_have_its_unit_but_is_no_word():
    assert faults(WITH_UNITS) == []
    assert faults(WITH_UNITS.replace("70 °F", "warm")) == ["$.environments.inside.temperature"]


def test_no_key_takes_a_bare_number_alone():
    def bare(node):
        if isinstance(node, list):
            return {"type": "string"} not in node and any(map(bare, node))
        return isinstance(node, dict) and (node.get("type") == "number" or any(map(bare, node.values())))

    assert [
        name for name, table in {"": SCHEMA.schema["properties"], **SCHEMA.schema["$defs"]}.items() if bare(table)
    ] == []
