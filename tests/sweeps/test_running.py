"""Sweeps in real processes. Expected values are exact, or those of a plain solve of the same detail."""

import csv
import os
import runpy
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path

import pytest
from click.testing import CliRunner

import coldbridge as cb
from coldbridge.plugin.cli import cli


def plain_wall(thickness, conductivity=0.04):
    """L is exactly 1/(0.17 + d/λ)."""
    insulation = cb.Material("insulation", conductivity)
    return cb.catalog.stud(cb.Construction([(insulation, thickness)]), insulation, spacing=1, width=0.1)


@pytest.fixture(autouse=True)
def _sent_by_value():
    """Workers cannot import this module."""
    import cloudpickle

    cloudpickle.register_pickle_by_value(sys.modules[__name__])


def test_failures_become_rows_and_only_unchanged_rows_are_reused(tmp_path):
    def make(thickness):
        print("A function may print.")
        if thickness == 0.2:
            os._exit(3)
        return plain_wall(thickness) if thickness != 0.3 else 1 / 0

    out, seen = tmp_path / "t.csv", []
    variants = {"thickness": [0.1, -1, 0.2, 0.3, 0.4]}
    table = cb.sweep(make, variants, out=out, workers=2, progress=lambda *counts: seen.append(counts))
    assert table["status"] == ["ok", "failed", "crashed", "failed", "ok"]
    for reason, words in zip(table["reason"], ["", "positive", "exit code 3", "ZeroDivisionError", ""], strict=True):
        assert words in reason
    exact = [1 / (0.17 + 0.1 / 0.04), None, None, None, 1 / (0.17 + 0.4 / 0.04)]
    assert table["coupling.inside.outside"] == pytest.approx(exact)
    assert seen == [(done, 5) for done in range(6)]

    again = cb.sweep(
        lambda thickness: plain_wall(thickness, 0.05 if thickness == 0.4 else 0.04), variants, out=out, workers=1
    )
    assert again.reused == 1
    exact[2:] = 1 / (0.17 + 0.2 / 0.04), 1 / (0.17 + 0.3 / 0.04), 1 / (0.17 + 0.4 / 0.05)
    assert again["coupling.inside.outside"] == pytest.approx(exact)


def test_a_worker_starts_no_workers_and_is_stopped_if_it_hangs():
    def make(hang):
        return time.sleep(600) if hang else cb.sweep(make, {"hang": [False]})

    nested, hung = cb.sweep(make, {"hang": [False, True]}, timeout=2, workers=1)
    assert (nested["status"], "start another" in nested["reason"]) == ("failed", True)
    assert (hung["status"], "timeout" in hung["reason"]) == ("crashed", True)


def kept(out):
    if Path(f"{out}.resume").exists():
        with suppress(sqlite3.OperationalError), closing(sqlite3.connect(f"{out}.resume")) as database:
            return database.execute("SELECT count(*) FROM solved").fetchone()[0]
    return 0


def test_the_same_command_resumes_after_a_kill_and_after_ctrl_c(corner):
    out, key = corner.with_name("t.csv"), "constructions.wall.layers.eps"
    arguments = ["sweep", str(corner), "--vary", f"{key}=10:200:10", "--out", str(out), "--workers", "1"]
    arguments += ["--tolerance", "0.01"]
    # As in a terminal. Tests that run as a background job inherit an ignored Ctrl-C.
    command = "import runpy, signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
    command += "runpy.run_module('coldbridge', run_name='__main__', alter_sys=True)"
    for stop in [None, signal.SIGINT][: 1 if os.name == "nt" else 2]:
        before = kept(out)
        with subprocess.Popen([sys.executable, "-c", command, *arguments], stderr=subprocess.PIPE) as process:
            while kept(out) == before and process.poll() is None:
                time.sleep(0.02)
            process.send_signal(stop) if stop else process.kill()
            errors = process.communicate()[1].decode()
        assert "Traceback" not in errors
        assert not stop or (process.returncode, "resumes" in errors) == (130, True)
        assert not out.exists()
    finished = kept(out)
    assert 0 < finished < 20
    assert f"20 variants: 20 ok. {finished} from an earlier run." in CliRunner().invoke(cli, arguments).output
    rows = list(csv.DictReader(out.read_text(encoding="utf-8").splitlines()))
    assert [int(row[key]) for row in rows] == list(range(10, 201, 10))
    assert float(rows[14]["psi.external.value"]) == pytest.approx(
        cb.solve(cb.read(corner), tolerance=0.01).psi.external
    )

    corner.write_text(corner.read_text().replace("0.77", "0.5"))
    changed = cb.sweep(corner, {key: [150]}, out=out, tolerance=0.01)
    assert changed.reused == 0
    assert changed[0]["psi.external.value"] == pytest.approx(cb.solve(cb.read(corner), tolerance=0.01).psi.external)


def test_find_gives_the_exact_thickness():
    found = cb.find(plain_wall, "thickness", (0.05, 0.4), "coupling.inside.outside", 0.2)
    assert found.value == pytest.approx((1 / 0.2 - 0.17) * 0.04, abs=5e-5)
    assert pytest.approx(0.2, rel=1e-3) == found.result.equivalent_layer.U
    # f_Rsi = 1 − 0.25/(0.29 + d/λ)
    assert cb.find(plain_wall, "thickness", (0.01, 0.2), "f_rsi", 0.9).value == pytest.approx(2.21 * 0.04, abs=5e-5)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda d: plain_wall(d / 100), "does not reach 0.2 .* at 0.1, "),
        (lambda d: plain_wall(0.1 + abs(d - 0.3)), "more than once"),
        (lambda d: plain_wall(0.1 if d < 0.25 else 0.3), "jumps over 0.2 at d = 0.25"),
        (lambda d: plain_wall(d - 0.1), "With d = 0.1: .* positive"),
    ],
)
def test_find_never_guesses(make, message):
    with pytest.raises(cb.InputError, match=message):
        cb.find(make, "d", (0.1, 0.5), "equivalent_layer.U", 0.2)


def test_find_on_the_command_line(corner):
    arguments = ["sweep", str(corner), "--vary", "materials.eps=0.02:0.2", "--find", "psi.internal=0.2"]
    words = CliRunner().invoke(cli, [*arguments, "--tolerance", "0.005"]).output.split()
    corner.write_text(corner.read_text().replace("0.036", words[2]))
    assert cb.solve(cb.read(corner), tolerance=0.005).psi.internal == pytest.approx(0.2, abs=5e-4)


def test_the_example():
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "sweep.py"))
    assert example["table"][1]["psi.external.value"] == pytest.approx(0.79848, abs=5e-4)  # independent solutions
    assert example["found"].reached == pytest.approx(0.85, abs=1e-4)
