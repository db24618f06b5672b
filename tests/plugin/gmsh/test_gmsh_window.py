"""``coldbridge gmsh``, in a real window."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
from pytest import approx

import coldbridge as cb
from coldbridge.formats.detail.document import load
from coldbridge.plugin.gmsh import parameters

BALCONY = Path(__file__).parents[3] / "examples" / "balcony.toml"
# The command as it is, but that each time it waits for the user it writes down what the window holds.
WATCHED = """
import json, os, sys, gmsh
from coldbridge.plugin.cli import main

def wait(seconds, wait=gmsh.fltk.wait, file=sys.argv.pop()):
    if seconds:
        rows = [json.loads(gmsh.onelab.get(name)) for name in gmsh.onelab.getNames("Results/")]
        state = {row["label"].partition(",")[0]: row["values"][0] for row in rows}
        option = gmsh.view.option
        state["views"] = {option.getString(tag, "Name"): option.getNumber(tag, "Min") for tag in gmsh.view.getTags()}
        with open(file + ".new", "w") as stream:
            json.dump(state, stream)
        os.replace(file + ".new", file)
    wait(seconds)

gmsh.fltk.wait = wait
main()
"""
CONCRETE, CONCRETE_WITHOUT_VIEWS, SOLVE = ("180", "542"), ("180", "462"), ("450", "857")
"""Places on the screen."""
SURFACE = "coldbridge: rooms' surface temperature, °C"


def test_change_a_number_and_press_solve(display, tmp_path):
    file, state = tmp_path / "balcony.toml", tmp_path / "state.json"
    file.write_bytes(BALCONY.read_bytes())
    environment = {**os.environ, "DISPLAY": display, "HOME": str(tmp_path)}

    def user(*actions):
        subprocess.run(["xdotool", *actions], env=environment, check=True)

    def enter(place, text):
        user("mousemove", *place, "click", "1", "key", "ctrl+a", "type", "--", text)

    def shown(status):
        deadline = time.monotonic() + 90
        while window.poll() is None and time.monotonic() < deadline:
            if state.exists() and (found := json.loads(state.read_text()))["Status"].startswith(status):
                return found
            time.sleep(0.1)
        pytest.fail(f"The window never said {status}.")

    command = [sys.executable, "-c", WATCHED, "gmsh", file, "--tolerance", "0.01", state]
    with subprocess.Popen(command, env=environment) as window:
        try:
            first = shown("All checks passed")
            assert float(first["ψ external"].split()[0]) == approx(0.79848, abs=5e-3)  # independent solutions

            enter(CONCRETE, "0.5")
            user("key", "Return")
            assert shown("Changed")["ψ external"] == ""
            user("mousemove", *SOLVE, "click", "1")
            second = shown("All checks passed")
            file.with_name("light.toml").write_text(file.read_text().replace("concrete = 2.3", "concrete = 0.5"))
            expected = cb.solve(cb.read(file.with_name("light.toml")), tolerance=0.01)
            assert second["ψ external"].startswith(f"{expected.psi.external:.3f} [")
            assert second["f_Rsi"] == f"{expected.f_rsi:.3f}"
            assert second["views"][SURFACE] == approx(expected.environments["inside"].min_temperature, abs=0.01)
            assert second["views"][SURFACE] > first["views"][SURFACE] + 1 and second["f_Rsi"] > first["f_Rsi"]

            enter(CONCRETE, "-1")
            user("mousemove", *SOLVE, "click", "1")
            refused = shown("Not solved")
            assert refused["ψ external"] == "" and list(refused["views"]) == ["messages"]

            enter(CONCRETE_WITHOUT_VIEWS, "2.3")
            user("mousemove", *SOLVE, "click", "1")
            assert shown("All checks passed") == first

            user("mousemove", "900", "500", "key", "ctrl+q")
            assert window.wait(120) == 0
        finally:
            window.kill()
    assert file.read_bytes() == BALCONY.read_bytes()


@pytest.mark.skipif(sys.platform != "linux", reason="Only here can there be no display.")
def test_without_a_display_it_says_so():
    command = [sys.executable, "-m", "coldbridge", "gmsh", BALCONY]
    done = subprocess.run(command, env={**os.environ, "DISPLAY": ""}, capture_output=True, text=True)
    assert done.returncode == 2 and "needs a display" in done.stderr and "Traceback" not in done.stderr


def test_each_number_of_a_file_is_one_parameter(tmp_path, monkeypatch):
    (tmp_path / "a.toml").write_text(
        """format = 1
        name = "2024"
        extend = true
        materials = { "a/b" = 1, "a∕b" = "0,5", eps = "EPS 20" }
        constructions.wall.layers = [["eps", 150], { air = 30 }]
        regions = [{ fill = "eps", box = [[0, 1], [2, 3]] }]""",
        "utf-8",
    )
    found, left_out = parameters.parameters_of(load(tmp_path / "a.toml"))
    assert [(each.label, each.value) for each in found] == [
        *(("extend", True), ("a/b", 1), ("a∕b", 0.5), ("1 eps", 150), ("air", 30)),
        *(("x1", 0), ("y1", 1), ("x2", 2), ("y2", 3)),
    ]
    assert len({each.name for each in found}) == len(found) and left_out == 0
    monkeypatch.setattr(parameters, "MOST", 6)
    assert parameters.parameters_of(load(tmp_path / "a.toml"))[1] == 3
