"""Everyday details as assessors draw them. The JSON beside each gives its values, with their working and source."""

import json
import re
from functools import reduce
from pathlib import Path

import pytest
from pytest import approx

import coldbridge as cb

CASES = sorted(Path(__file__).with_name("everyday").glob("*.toml"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_it_gives_what_an_assessor_would(case):
    expected = json.loads(case.with_suffix(".json").read_text("utf-8"))
    result = cb.solve(cb.read(case))
    found = result.to_dict()
    if expected.get("refusal") and not result.passed:
        assert result.psi.internal is None
        return

    def at(path):
        return reduce(dict.get, path.split("."), found)

    for path, (value, tolerance) in expected.get("values", {}).items():
        assert at(path) == approx(value, abs=tolerance), path
    assert {path: at(path) for path in expected.get("equal", {})} == expected.get("equal", {})
    assert None not in [at(path) for path in expected.get("present", ())]
    assert re.search(expected.get("says", ""), " ".join(message["text"] for message in found["messages"]))
