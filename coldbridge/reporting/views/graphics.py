"""What this computer can draw. VTK may end the process where OpenGL is missing, so another process tries it first."""

import subprocess
from functools import cache
from typing import Literal

from coldbridge._base.processes import run_python

_TRIAL = """
import pyvista
plotter = pyvista.Plotter(off_screen=True, notebook=False, window_size=(16, 16))
plotter.background_color = "red"
assert plotter.screenshot()[0, 0, 0] > 200
print(plotter.render_window.GetClassName())
"""


@cache
def graphics() -> Literal["window", "image", "nothing"]:
    """The most that VTK can make here."""
    try:
        kind = run_python(_TRIAL, 120, capture_output=True, check=True).stdout
    except (OSError, subprocess.SubprocessError):
        return "nothing"
    return "image" if b"EGL" in kind or b"OSOpenGL" in kind else "window"
