"""Files of release 1.0.0 keep working. Those in ``release-1.0`` are its examples and its output: never make them anew.

The numbers are our own, pinned with that release. Its saved result is opened by the tests of the PyVista plugin.
"""

import csv
import shutil
from pathlib import Path

import pytest
from parts import read_u_values
from pytest import approx

import coldbridge as cb

RELEASED = Path(__file__).with_name("release-1.0")


@pytest.mark.parametrize(
    ("name", "lower", "upper", "f_rsi"),
    [("balcony", 0.79845, 0.79855, 0.783), ("ground-floor", 0.14675, 0.14683, 0.757)],
)
def test_a_detail_file_keeps_its_values(name, lower, upper, f_rsi):
    result = cb.solve(cb.read(RELEASED / f"{name}.toml"))
    assert result.passed and result.psi.external.lower <= upper and lower <= result.psi.external.upper
    assert result.f_rsi == approx(f_rsi, abs=1e-3)


def test_a_file_of_u_values_keeps_its_sum():
    house = read_u_values(RELEASED / "u-values.toml").to_dict()["envelopes"]["house"]
    assert house["H_D"] == approx(45.732725) and not [key for item in house["items"] for key in item if key[0] == "_"]


def test_a_sweep_is_solved_anew_beside_its_journal_and_keeps_its_columns(tmp_path):
    out = Path(shutil.copy(RELEASED / "table.csv", tmp_path))
    shutil.copy(RELEASED / "journal.sqlite", tmp_path / "table.csv.resume")

    def swept():
        return cb.sweep(RELEASED / "junction.toml", {"materials.eps": [0.031, 0.036]}, out=out, workers=1)

    assert (swept().reused, swept().reused) == (0, 2)
    then, now = (list(csv.DictReader(file.read_text("utf-8").splitlines())) for file in (RELEASED / "table.csv", out))
    for old, new in zip(then, now, strict=True):
        assert [column for column in new if column in old] == list(old)
        assert float(new["psi.external.value"]) == approx(float(old["psi.external.value"]), abs=1e-4)
