"""Sweeps on a real Dask scheduler and two workers, each a process of its own on loopback."""

import csv
import json
import os
import subprocess
import sys
import time

import ezdxf
import pytest
from click.testing import CliRunner

import coldbridge as cb
from coldbridge.plugin.cli import cli

distributed = pytest.importorskip("distributed")

DRAWN = """\
format = 1
unit = "mm"
symmetry = [{ y = 0 }, { y = 1000 }]

[materials]
brick = 0.77

[environments]
inside = { kind = "internal", temperature = 20 }
outside = { kind = "external", temperature = -20 }

[cad]
file = "wall.dxf"
unit = "mm"
fills = { "BRICK" = "brick", "ROOM" = "inside", "AIR" = "outside" }
"""


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder, processes = tmp_path_factory.mktemp("cluster"), []
    card = folder / "scheduler.json"

    def start(role, *arguments):
        common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *common, *arguments]
        processes.append(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))

    try:
        start("scheduler", "--port", "0", "--scheduler-file", str(card))
        while not (card.exists() and card.read_text().strip().endswith("}")):
            assert processes[0].poll() is None
            time.sleep(0.05)
        address = json.loads(card.read_text())["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", str(folder))
        with distributed.Client(address, set_as_default=False) as connected:
            connected.wait_for_workers(2, timeout=120)
            yield connected
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_drawing_travels_with_the_sweep(client, tmp_path):
    drawing = ezdxf.new()
    for layer, left, right in (("AIR", -100, 0), ("BRICK", 0, 250), ("ROOM", 250, 350)):
        corners = [(left, 0), (right, 0), (right, 1000), (left, 1000)]
        drawing.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
    drawing.saveas(dxf := tmp_path / "wall.dxf")
    (file := tmp_path / "wall.toml").write_text(DRAWN)
    values = [0.2, 0.4, 0.8, 1.6]

    # Once the sweep has begun, the workers can no more see the drawing than those of another computer could.
    table = cb.sweep(file, {"materials.brick": values}, client=client, progress=lambda *_: dxf.unlink(missing_ok=True))
    assert table["coupling.inside.outside"] == pytest.approx([1 / (0.17 + 0.25 / value) for value in values])  # exact


def test_a_crash_costs_one_row_and_no_worker(client):
    def make(crash):
        wool = cb.Material("wool", 0.04)
        return os._exit(7) if crash else cb.catalog.stud(cb.Construction([(wool, 0.1)]), wool, spacing=1, width=0.1)

    assert cb.sweep(make, {"crash": [True, False]}, client=client)["status"] == ["crashed", "ok"]
    assert len(client.nthreads()) == 2


def test_the_command_takes_an_address(client, corner):
    out = corner.with_name("t.csv")
    arguments = ["sweep", str(corner), "--vary", "materials.eps=0.036", "--out", str(out)]
    assert CliRunner().invoke(cli, [*arguments, "--scheduler", client.scheduler.address]).exit_code == 0
    (row,) = csv.DictReader(out.read_text(encoding="utf-8").splitlines())
    assert float(row["psi.external.value"]) == pytest.approx(cb.solve(cb.read(corner)).psi.external)
