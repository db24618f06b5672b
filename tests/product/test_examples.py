"""The scripted junction and the floors on the ground of examples/."""

import io
import runpy
from contextlib import redirect_stdout
from pathlib import Path

import pytest
from pytest import approx

import coldbridge as cb

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_scripted_junction():
    result = runpy.run_path(str(EXAMPLES / "scripted_junction.py"))["result"]
    assert result.psi.external == approx(0.79848, abs=5e-4) and result.passed  # independent solutions


@pytest.mark.parametrize("script", sorted(EXAMPLES.glob("*.py")), ids=lambda script: script.name)
def test_what_an_example_prints_itself_is_in_every_code_page(script):
    assert all(line.isascii() for line in script.read_text("utf-8").splitlines() if "print(" in line)


def test_an_example_prints_its_notes_in_a_windows_code_page():
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), "cp437", write_through=True)) as output:
        runpy.run_path(str(EXAMPLES / "from_dxf.py"))
    assert b"psi = 0." in output.buffer.getvalue()


def test_heating_pipe():
    found = runpy.run_path(str(EXAMPLES / "heating_pipe.py"))
    # Exact: the pipe conducts as the screed does, so its heat parts as the resistances above and below its centre do.
    up, down = 0.1 + 0.05 / 1.4, 0.015 / 1.4 + 0.08 / 0.036 + 0.2 / 2.3 + 0.17
    to_cellar = (8 * up + 0.15 * 15) / (up + down)
    assert (found["to_room"], found["to_cellar"]) == approx((8 - to_cellar, to_cellar), rel=1e-9)


def test_ground_floor():
    result = cb.solve(cb.read(EXAMPLES / "ground-floor.toml"))
    assert result.psi.internal == approx(0.28539, abs=5e-4) and result.passed  # independent solutions


def test_party_wall():
    result = cb.solve(cb.read(EXAMPLES / "party-wall.toml"))
    assert [term.U for term in result.flanks] == approx([0.128] * 2, abs=1e-4)  # the floor's U, as the file gives it
    assert result.psi.internal == approx(0.2012, abs=5e-4) and result.passed  # our own pinned value
