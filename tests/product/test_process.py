"""Solving many times, from threads and through Ctrl-C, and the promise of the public names."""

import _thread
import gc
import json
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import gmsh
import pytest
from parts import balcony, corner, plain

import coldbridge as cb
from coldbridge._base.files import written_whole


def test_threads_give_the_same_numbers_as_one():
    details = [balcony(), corner(), plain(), corner(leg=0.5, extend=True)] * 2
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda detail: cb.solve(detail).to_dict(), details))
    assert together == [cb.solve(detail).to_dict() for detail in details[:4]] * 2


def test_solving_again_keeps_no_objects():
    def objects_after(count):
        for step in range(count):
            cb.solve(corner(leg=1.5 + step / 100), tolerance=1e-2)
        gc.collect()
        return len(gc.get_objects())

    before = objects_after(3)
    assert objects_after(30) - before < 30
    assert not gmsh.isInitialized()


def test_ctrl_c_leaves_python_and_gmsh_usable(request):
    # A shell starts background jobs with the signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    expected = cb.solve(corner()).L
    steps = []

    def interrupt(step):
        steps.append(step)
        if len(steps) == 1:
            threading.Timer(0.01, _thread.interrupt_main).start()

    with pytest.raises(KeyboardInterrupt):
        cb.solve(balcony(), tolerance=1e-8, progress=interrupt)
    assert steps[-1].gap > 1e-8 and not gmsh.isInitialized()
    assert expected == cb.solve(corner()).L


@pytest.mark.skipif(sys.platform != "linux", reason="It reads the state of the process from glibc")
def test_the_host_process_is_left_as_it_was_and_can_print_in_any_code_page(tmp_path):
    command = [sys.executable, Path(__file__).with_name("host.py"), tmp_path]
    run = subprocess.run(command, env=os.environ | {"PYTHONIOENCODING": "ascii"}, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    shown, error, changed = run.stdout.splitlines()
    assert "external psi = 0." in shown and r"w\u0119ze\u0142" in shown and "W/(m K)" in error
    assert list(json.loads(changed).items()) == [
        (name, []) for name in ("solve", "CAD", "report", "notebook, in threads", "PyVista", "sweep")
    ]


def test_the_library_prints_nothing(capfd):
    cb.solve(corner())
    assert capfd.readouterr() == ("", "")


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "out.txt"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), written_whole(path) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


def test_a_missing_system_library_is_named():
    script = (
        "import sys, shapely, coldbridge as cb; sys.modules['gmsh'] = None\n"
        "try: cb.solve(cb.Detail([(cb.Material('a', 1), shapely.Point(0, 0).buffer(1))]))\n"
        "except cb.ColdbridgeError as error: print(error)"
    )
    assert b"libglu1-mesa" in subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout


def test_every_public_name_loads():
    for module in (cb, cb.catalog, cb.elements, cb.standards, cb.cad, cb.gmsh):
        assert all(getattr(module, name).__doc__ for name in module.__all__)
    assert not hasattr(cb, "slove") and cb.__version__
