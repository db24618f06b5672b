"""The numbers on the manual's page of worked junctions are those that its files give, to the digits shown."""

import dataclasses
import math
import re
from functools import cache
from pathlib import Path

import pytest
from pytest import approx

import coldbridge as cb
from coldbridge.reporting.measuring import elements_of, leading

ROOT = Path(__file__).parents[2]
SECTIONS = {
    re.search(r"\]\(\.\./examples/(.*?)\)", text)[1]: text
    for text in (ROOT / "docs" / "worked-junctions.md").read_text("utf-8").split("\n## ")[1:]
}


@cache
def solved(file):
    return cb.solve(cb.read(ROOT / "examples" / file))


def shown(text):
    """What rounds to this number, with 0.00005 for the width of the bounds."""
    return approx(float(text.replace("−", "-")), abs=0.5 * 10 ** -len(text.partition(".")[2]) + 5e-5)


@pytest.mark.parametrize("file", SECTIONS)
def test_the_sums(file):
    result, text = solved(file), SECTIONS[file]
    assert result.passed
    assert result.f_rsi == approx(float(re.search(r"f_Rsi = (0\.\d+)", text)[1]), abs=1e-3)

    coupling, psi = leading(result.to_dict())
    elements = [each for each in elements_of(result.to_dict()) if each.weight]
    rows = {name: row for name, *row in re.findall(r"^\| ([a-z ]+) \| (.*) \| (.*) \|$", text, re.MULTILINE)}
    for system in ("internal", "overall_internal", "external"):
        written, value = rows.get(system.replace("_", " "), rows["internal"])
        first, *terms = (term.split(" × ") for term in written.split(" − "))
        assert coupling == shown(*first) and psi[system]["value"] == shown(value)
        for factors, element in zip(terms, elements, strict=True):
            *weight, u, length = factors
            assert element.weight == approx(math.prod(map(float, weight)))
            assert (element.term["U"], element.term["length"][system]) == (shown(u), shown(length))
        by_hand = float(*first) - sum(math.prod(map(float, factors)) for factors in terms)
        assert by_hand == approx(psi[system]["value"], abs=1e-3)


def test_the_paths_beside_the_loft():
    direct, indirect = re.search(r"L2D is (\S+) \+ 0.9 × (\S+),", SECTIONS["worked/gable.toml"]).groups()
    coupling = solved("worked/gable.toml").coupling["inside"]
    assert (float(coupling["outside"]), float(coupling["loft"])) == (shown(direct), shown(indirect))


def test_the_ground_floor_by_option_a():
    numbers = re.search(r"That is (\S+), and gives ψ = (\S+) on internal and (\S+) on", SECTIONS["ground-floor.toml"])
    detail = cb.read(ROOT / "examples" / "ground-floor.toml")
    result = cb.solve(detail.replace(ground=dataclasses.replace(detail.ground, option="A")))
    assert [float(each) for each in (result.flanks[-1].U, result.psi.internal, result.psi.external)] == [
        shown(each) for each in numbers.groups()
    ]
