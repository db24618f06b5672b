import shutil
import subprocess

import parts
import pytest

import coldbridge as cb


@pytest.fixture(scope="session")
def balcony():
    return cb.solve(parts.balcony(name="Balcony"))


@pytest.fixture(scope="session")
def wall():
    return cb.solve(parts.plain())


@pytest.fixture(scope="session")
def block():
    """A 3D wall of two layers, 0.4 m by 0.5 m, with the room at x > 0."""
    layers = [(parts.OUTSIDE, -0.4), (parts.EPS, -0.3), (parts.CONCRETE, -0.2), (parts.INSIDE, 0)]
    regions = [(fill, cb.Box((start, 0, 0), (0.1, 0.4, 0.5))) for fill, start in layers]
    return cb.solve(cb.Detail(regions, symmetry=[{"y": 0}, {"y": 0.4}, {"z": 0}, {"z": 0.5}]), tolerance=0.1)


@pytest.fixture
def display():
    """The name of a screen of this test's own."""
    for tool in ("Xvfb", "xdotool"):
        if not shutil.which(tool):
            pytest.skip(f"A test in a real window needs {tool}.")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()
