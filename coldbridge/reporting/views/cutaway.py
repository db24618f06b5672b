"""A 3D body with a cut plane that the mouse moves."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from coldbridge.reporting.figures.style import GREY
from coldbridge.reporting.views.body import Body, Pieces
from coldbridge.reporting.views.stage import Stage
from coldbridge.reporting.views.viewpoint import UP, Viewpoint

LIT = {"ambient": 0.78, "diffuse": 0.26, "specular": 0.0}
"""Light that shows the shape, and leaves colours near to those of the scale."""
_BACK = 2e-6
"""By how much, in m, the cut is set back, so that a face in its plane does not show through it."""
Layers = Mapping[str, Any]


def cutaway(
    stage: Stage,
    body: Body,
    view: Viewpoint,
    surface_mesh: Layers,
    cap: Callable[[Pieces], Layers],
    draw: Callable[[Layers], None],
) -> None:
    """Draw what the plane leaves of the meshes in ``surface_mesh``, with those that ``cap`` makes of its section."""

    def cut(normal: Sequence[float], origin: Sequence[float]) -> None:
        unit = np.array(normal) / np.linalg.norm(normal)
        point = np.array(origin) - _BACK * unit
        reaches = ((body.points - point) @ unit).max() > 2 * _BACK
        point = point if reaches else point + 1e3 * _BACK * unit
        layers = {
            name: mesh.clip(normal=unit, origin=point) if reaches and mesh.n_cells else mesh
            for name, mesh in surface_mesh.items()
        }
        layers |= {f"{name} of the cut": mesh for name, mesh in cap(body.section(point, unit)).items()}
        draw(layers)

    cut(view.normal.tolist(), view.origin.tolist())
    frame = body.frame
    shown = frame.copy()
    for axis in np.flatnonzero(np.abs(view.normal) > 0.999):
        shown[int(view.normal[axis] > 0), axis] = np.clip(view.origin[axis], *frame[:, axis])
    stage.look(shown if stage.still else frame, view.direction, UP, margin=1.06)
    stage.plotter.add_axes(viewport=(0, 0, 0.16, 0.16), color=GREY)
    if not stage.still:
        reach = np.array([np.minimum(frame[0], view.origin), np.maximum(frame[1], view.origin)])
        # The handle stands high up in the plane, where it covers no mark.
        aside = reach.mean(axis=0) + np.array([0, 0, 0.45]) * np.ptp(reach, axis=0) - view.origin
        handle = view.origin + aside - view.normal * (aside @ view.normal)
        widget = stage.plotter.add_plane_widget(
            cut,
            normal=view.normal,
            origin=handle if np.array_equal(handle, np.clip(handle, *reach)) else view.origin,
            bounds=reach.T.ravel(),
            factor=1.02,
            color=GREY,
            test_callback=False,
            outline_opacity=0.3,
        )
        widget.SetHandleSize(0.006)
        widget.UpdatePlacement()
        stage.write()
        stage.write("Drag the red frame to move the cut, and the arrow to turn it.", GREY)
