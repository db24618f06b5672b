"""Sketches that say where things apply: the boundary conditions, the flanks, the cavities and the cuts."""

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.figure import Figure

from coldbridge._base.arrays import Floats
from coldbridge.analysis.records import Term
from coldbridge.geometry.ground.footprint import Footprint
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.reporting.figures import axonometry, dimensions, style
from coldbridge.reporting.figures.drawing import CUT, Scene
from coldbridge.reporting.figures.framing import extent_of
from coldbridge.reporting.figures.keys import boundary_keys, paler
from coldbridge.reporting.figures.panel import Margins, Panel, name_plane, sheet, window_of
from coldbridge.reporting.figures.slices import Slice


def _plain(shown: Slice, window: Floats, height: float, margins: Margins | None = None) -> tuple[Figure, Panel]:
    figure, (panel,) = sheet([window], [margins or Margins()], height=height)
    _grey(panel, shown)
    return figure, panel


def _grey(panel: Panel, shown: Slice) -> None:
    for part in shown.parts.values():
        panel.fill(part, style.PALE, edge=style.GREY, width=0.25)
    if 0 in shown.lines:
        panel.stroke(shown.lines[0], style.INK, 0.9, linestyles=CUT)


@style.styled()
def boundaries(scene: Scene) -> Figure:
    """Each boundary condition in its colour, with its letter. A 3D model is seen from two opposite sides."""
    model, keys = scene.model, boundary_keys(scene.model)
    if model.layout:
        shown = scene.slices[0]
        figure, panel = _plain(shown, window_of(shown, scene.box), 220)
        for index, (letter, colour) in keys.items():
            panel.stroke(shown.lines[index], colour, 2.0, capstyle="butt")
            lines = sorted(shapely.get_parts(panel.within(shown.lines[index])), key=lambda line: -line.length)
            for line in lines[:4]:
                spots = panel.beside(letter, line, size=style.SMALL, turn=False)
                panel.tag(letter, spots, colour=colour, optional=line is not lines[0])
        scene.name_airs(panel, shown)
        return figure
    eye = scene.view.frame[2]
    views = [scene.view, axonometry.view_of(model, scene.box, eye * [-1, -1, 1])]
    if set(keys) - {face.boundary for view in views for face in view.faces}:
        views += [axonometry.view_of(model, scene.box, eye * turn) for turn in ([1, 1, -1], [-1, -1, -1])]
    figure, panels = sheet([view.window for view in views], [axonometry.MARGINS] * len(views), height=220)
    for panel, view in zip(panels, views, strict=True):
        colours = [keys[f.boundary][1] if f.boundary in keys else "#ffffff" for f in view.faces]
        axonometry.paint(panel, view, [paler(colour, 0.4) for colour in colours])
        for index, (letter, _) in keys.items():
            panel.balloon(letter, shapely.union_all([face.outline for face in view.faces if face.boundary == index]))
    return figure


@style.styled()
def overview(scene: Scene, footprint: Footprint | None) -> Figure:
    """The whole model with its cuts and its overall size, and a frame round what the other figures show."""
    slices = [each for each in scene.slices if each.plane is None or each.plane.axis < 2]
    origin = scene.model.origin
    margin = Margins(dimensions.ROOM, dimensions.ROOM, 0, 14 if slices[0].plane else 4)
    figure, panels = sheet([each.bounds for each in slices], [margin] * len(slices), height=190)
    for panel, shown in zip(panels, slices, strict=True):
        _grey(panel, shown)
        panel.line(shapely.box(*scene.box[:, shown.axes].ravel()).exterior.coords, style.WARM, 0.7)
        walls = [wall for wall in footprint.walls if wall.axis == shown.axes[0]] if footprint else []
        across = [face - origin[wall.axis] for wall in walls for face in (wall.inner, wall.outer)]
        dimensions.dimension(
            panel, shown, scene.words, inner=(across, [footprint.ground.level - origin[-1]] if footprint else [])
        )
        name_plane(panel, shown, scene.words)
    return figure


def is_cropped(scene: Scene) -> bool:
    """Whether the figures of a scene leave a part of its model out."""
    return bool(np.abs(scene.box - extent_of(scene.model)).max() > NEAR)


def _arrow(panel: Panel, part: shapely.Geometry, direction: Floats) -> None:
    """An arrow through the roomiest place of a part, if it can be seen there."""
    centre, rim = shapely.get_coordinates(shapely.maximum_inscribed_circle(part))
    half = min(0.9 * float(np.linalg.norm(rim - centre)), 12 * panel.point) * direction
    if np.linalg.norm(half) > 2.5 * panel.point:
        tip, barb = centre + half, 2.2 * panel.point * np.array([direction, direction[::-1] * [0.6, -0.6]])
        panel.line([centre - half, tip], style.WARM, 0.6)
        panel.line([tip - barb[0] + barb[1], tip, tip - barb[0] - barb[1]], style.WARM, 0.6)


@style.styled()
def cavities(scene: Scene) -> Figure:
    """The pieces of the cavities of a 2D model, with their numbers and directions where there is room."""
    shown, pieces = scene.slices[0], scene.model.cavities
    first = len(scene.model.materials) - len(pieces)
    parts = [shown.parts[first + index] for index in range(len(pieces))]
    airs = [part for part, piece in zip(parts, pieces, strict=True) if not piece.cavity.gas]
    box = np.reshape(shapely.total_bounds(airs or parts), (2, 2))
    figure, panel = _plain(shown, window_of(shown, box + np.array([[-0.1], [0.1]]) * np.ptp(box, axis=0).max()), 280)
    for part, piece in zip(parts, pieces, strict=True):
        colour = style.CAVITIES[1] if piece.origin in ("drawn", "divided") else style.CLOSED_IN
        vented = piece.cavity.slightly_ventilated or (piece.cavity.openings or 0) > 500
        panel.fill(part, style.VENTILATED if vented else colour, edge=style.GREY, width=0.25, zorder=1.5)
    panel.solid = shapely.union_all(parts)
    for index in np.argsort(-shapely.area(parts)):
        panel.balloon(str(index + 1), parts[index], optional=len(parts) > 20)
        _arrow(panel, parts[index], pieces[index].direction)
    return figure


@style.styled()
def flanks(scene: Scene, terms: Sequence[Term]) -> Figure:
    """The terms of a 3D model by their numbers."""
    figure, (panel,) = sheet([scene.view.window], [axonometry.MARGINS], height=240)
    axonometry.paint(panel, scene.view, ["#ffffff" if f.boundary < 1 else "#d5d9df" for f in scene.view.faces])
    for number, term in enumerate(terms, 1):
        at = scene.view.frame[:2] @ (term.at - scene.model.origin)
        panel.tag(f"F{number}", panel.around(f"F{number}", at, size=style.SMALL), anchor=at)
    return figure
