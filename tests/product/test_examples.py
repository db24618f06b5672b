"""The scripted junction and the floors on the ground of examples/."""

import runpy
from pathlib import Path

from pytest import approx

import coldbridge as cb

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_scripted_junction():
    result = runpy.run_path(str(EXAMPLES / "scripted_junction.py"))["result"]
    assert result.psi.external == approx(0.79848, abs=5e-4) and result.passed  # independent solutions


def test_ground_floor():
    result = cb.solve(cb.read(EXAMPLES / "ground-floor.toml"))
    assert result.psi.internal == approx(0.28539, abs=5e-4) and result.passed  # independent solutions


def test_party_wall():
    result = cb.solve(cb.read(EXAMPLES / "party-wall.toml"))
    assert [term.U for term in result.flanks] == approx([0.128] * 2, abs=1e-4)  # the floor's U, as the file gives it
    assert result.psi.internal == approx(0.2012, abs=5e-4) and result.passed  # our own pinned value
