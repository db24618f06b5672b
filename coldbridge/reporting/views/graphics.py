"""What this computer can draw. VTK may end the process where OpenGL is missing, so another process tries it first."""

import os
import subprocess
import sys
from functools import cache
from typing import Literal

_TRIAL = """
import pyvista
plotter = pyvista.Plotter(off_screen=True, notebook=False, window_size=(16, 16))
plotter.background_color = "red"
assert plotter.screenshot()[0, 0, 0] > 200
print(plotter.render_window.GetClassName())
"""
NO_OPENGL = "this computer has no working OpenGL. On Debian and Ubuntu, apt install libosmesa6 gives one."


def run_python(code: str, *arguments: str, seconds: float) -> bytes | None:
    """The output of code that runs in a process of its own with our imports, or None if it fails or hangs."""
    search = os.pathsep.join(filter(None, sys.path))
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-c", code, *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=seconds,
            env={**os.environ, "PYTHONPATH": search},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except (OSError, subprocess.TimeoutExpired):
        return None
    return done.stdout if done.returncode == 0 else None


@cache
def graphics() -> Literal["window", "image", "nothing"]:
    """The most that VTK can make here."""
    kind = run_python(_TRIAL, seconds=120)
    if kind is None:
        return "nothing"
    return "image" if b"EGL" in kind or b"OSOpenGL" in kind else "window"
