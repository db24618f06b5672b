"""The finished view of a result as a picture for a page, drawn in a process of its own."""

import contextlib
import subprocess
import tempfile
from pathlib import Path

from coldbridge._base.processes import run_python
from coldbridge.analysis.result import Result

_SECONDS = 300


def screenshot(result: Result) -> bytes | None:
    """A PNG with a scale and the coldest points, and no words of any language. None where nothing can be rendered."""
    with tempfile.TemporaryDirectory(prefix="coldbridge-") as folder:
        fields, picture = Path(folder, "fields.vtu"), Path(folder, "view.png")
        result.save(fields)
        code = f"from {__name__} import render; render({str(fields)!a}, {str(picture)!a})"
        with contextlib.suppress(OSError, subprocess.TimeoutExpired):
            run_python(code, _SECONDS, capture_output=True)
        return picture.read_bytes() if picture.exists() else None


def render(fields: str, picture: str) -> None:
    """What the other process does. It leaves no file if the picture is blank."""
    import pyvista

    from coldbridge._base.files import written_whole
    from coldbridge.reporting.views.result_view import result_view
    from coldbridge.reporting.views.saved import from_grid

    plotter = result_view(from_grid(pyvista.read(fields)), still=True, bare=True).plotter
    with written_whole(picture) as draft:
        if not plotter.screenshot(draft).std():
            raise RuntimeError("The renderer drew nothing.")
