"""``coldbridge.plot``."""

import sys
import warnings
from pathlib import Path
from typing import Any

from coldbridge._base.errors import ColdbridgeError, InputError
from coldbridge._base.files import PathLike, check_output, written_whole
from coldbridge._base.messages import FilePlace, Message
from coldbridge.analysis.result import Result, export_of
from coldbridge.geometry.detail.detail import Detail
from coldbridge.reporting.views.graphics import graphics


def plot(
    subject: Result | Detail | Any, *, condensation: bool = False, screenshot: PathLike | None = None, show: bool = True
) -> Any:
    """Show a result, or a detail before it is solved, in PyVista. Where no window can open, it warns and goes on.

    Args:
        subject: A result, a detail, or the PyVista grid of a result.
        condensation: Colour the second solution, whose surface resistances are those for surface temperatures.
        screenshot: Write the picture to this ``.png`` file, and open no window.
        show: False returns the ``pyvista.Plotter`` unopened, so that more can be added to it.

    Raises:
        ColdbridgeError: If a screenshot or a plotter is asked for, and this computer has no OpenGL.
    """
    import pyvista

    from coldbridge.reporting.views.detail_view import detail_view
    from coldbridge.reporting.views.result_view import result_view
    from coldbridge.reporting.views.saved import from_export, from_grid

    if not isinstance(subject, Result | Detail | pyvista.DataSet):
        raise InputError(Message("view.bad_subject", type=type(subject).__name__))
    if condensation and isinstance(subject, Detail):
        raise InputError(Message("view.not_solved"))
    detail = subject.detail if isinstance(subject, Result) else subject
    sources = detail.sources if isinstance(detail, Detail) else ()
    if screenshot is not None and check_output(screenshot, sources).suffix.lower() != ".png":
        raise InputError(Message("view.bad_screenshot_name", at=FilePlace(str(screenshot)), stem=Path(screenshot).stem))
    if not isinstance(subject, Detail):
        subject = from_export(export_of(subject)) if isinstance(subject, Result) else from_grid(subject)

    still = screenshot is not None
    if show and not still and (obstacle := _obstacle()):
        warnings.warn(Message("view.not_shown", cause=obstacle), stacklevel=2)
        return None
    if graphics() == "nothing":
        raise ColdbridgeError(Message("view.not_drawn", cause=Message("view.no_opengl")))
    if isinstance(subject, Detail):
        plotter = detail_view(subject, still=still).plotter
    else:
        plotter = result_view(subject, condensation=condensation, still=still).plotter
    if screenshot is not None:
        with written_whole(screenshot, sources) as draft:
            plotter.screenshot(draft)
    if not show:
        return plotter
    if still:
        plotter.close()
    else:
        plotter.show()
    return None


def _obstacle() -> str:
    """Why no view can be shown, if none can. A notebook needs no display, nor does PyVista's off-screen mode."""
    import pyvista

    if graphics() == "nothing":
        return Message("view.no_opengl")
    if graphics() == "window" or pyvista.OFF_SCREEN or pyvista.global_theme.notebook or "ipykernel" in sys.modules:
        return ""
    return Message("view.no_display")
