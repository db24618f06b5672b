"""The window of a view: the picture, with a column of text on its left and a scale on its right."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pyvista
import shapely
from vtkmodules.vtkRenderingCore import vtkActor2D, vtkCoordinate, vtkPolyDataMapper2D

from coldbridge._base.arrays import Floats
from coldbridge._base.characters import plain
from coldbridge.reporting.figures.scale import colours, round_step
from coldbridge.reporting.figures.style import INK, width_of

HEIGHT, LEADER = 860, 90
"""Of the window, and of the line from a mark to its label, in pixels."""
_TEXT, _PICTURE, _SCALE = 300, 960, 110
"""The widths of the three parts, in pixels."""
_LINE = 21


def _literal(text: str) -> str:
    """Text in which VTK finds no formula, and no table."""
    return plain(text).replace("$", r"\$").replace("|", "¦")


def _in_world(place: Floats | tuple[float, float, float]) -> Any:
    anchor = vtkCoordinate()
    anchor.SetCoordinateSystemToWorld()
    anchor.SetValue(*place)
    return anchor


def _words(text: str, anchor: Any, pixels: tuple[float, float], size: int, colour: str, *, bold: bool = False) -> Any:
    """Lines of text, some pixels from an anchor. They are set in matplotlib's font, for VTK's own have no Greek."""
    actor = pyvista.Text("\n".join(map(_literal, text.split("\n"))))
    actor.prop.set_font_file(Path(matplotlib.get_data_path(), "fonts", "ttf", f"DejaVuSans{'-Bold' * bold}.ttf"))
    actor.prop.font_size, actor.prop.color, actor.prop.justification_vertical = size, colour, "center"
    actor.prop.SetLineSpacing(1.25)
    actor.GetPositionCoordinate().SetReferenceCoordinate(anchor)
    actor.GetPositionCoordinate().SetValue(*pixels)
    return actor


def _sides(away: Floats) -> tuple[int, int]:
    """To which side, right and up, a label lies of its point: −1, 0 or 1."""
    right, up = (int(np.sign(each) * (abs(each) > 0.4 * np.abs(away).max())) for each in away[:2])
    return right, up


class Stage:
    """A plotter whose active renderer is the picture.

    Args:
        still: The view is for a picture file: it opens no window, and has nothing to drag.
        bare: Leave out the text column, and set larger letters, for a figure on a page.

    Attributes:
        taken: What labels and overlaid lines cover in the first view, in pixels from the picture's middle.
    """

    def __init__(self, title: str, *, still: bool, bare: bool = False) -> None:
        self.still, self.bare, self.size = still, bare, 20 if bare else 14
        widths = [1, _PICTURE + 160, _SCALE + 30] if bare else [_TEXT, _PICTURE, _SCALE]
        self.plotter = pyvista.Plotter(
            shape=(1, 3),
            col_weights=widths,
            border=False,
            window_size=(sum(widths), HEIGHT),
            title=plain(title),
            off_screen=still or None,
            notebook=False if still else None,
        )
        self.plotter.set_background("white")
        self._text, self.picture, self._scale = self.plotter.renderers
        self._text.set_background("white" if bare else "#f3f4f6")
        self._text.interactive = self._scale.interactive = False
        self.plotter.subplot(0, 1)
        self.picture.enable_parallel_projection()
        self.aspect = widths[1] / HEIGHT
        self._down = 0
        self._dots: list[Any] = []
        self.taken = shapely.Polygon()
        self.write(title, bold=True)

    def write(
        self, text: str = "", colour: str = INK, *, bold: bool = False, key: tuple[str, str] | None = None
    ) -> None:
        """Add to the text column. ``key`` is a sign and its colour, to stand in front. Without text, leave a gap."""
        self._down += 0 if text else _LINE // 2
        for line in textwrap.wrap(plain(text), 28 if bold else 31 if key else 35, max_lines=3, placeholder=" …"):
            self._down += _LINE
            if self.bare or self._down > HEIGHT - _LINE:
                return
            if self._down > HEIGHT - 2 * _LINE:
                line, key, self._down = "…", None, HEIGHT - _LINE + 1
            if key and key[0]:
                self._put(key[0], 14, key[1], False)
            self._put(line, 38 if key else 14, colour, bold)
            key = key and ("", "")

    def _put(self, text: str, left: int, colour: str, bold: bool) -> None:
        corner = vtkCoordinate()
        corner.SetCoordinateSystemToNormalizedViewport()
        corner.SetValue(0, 1)
        self._text.AddActor(_words(text, corner, (left, -self._down), self.size, colour, bold=bold))

    def label(self, text: str, place: Floats, away: Floats, colour: str = INK, *, reach: float = 0) -> None:
        """Lines of text that lead off a place in a direction (right, up) on the screen, ``reach`` pixels from it."""
        actor = _words(text, _in_world(place), (reach * away[0], reach * away[1]), self.size + 1, colour)
        right, up = _sides(away)
        self.taken = self.taken.union(self.box_of(text, place, away, reach))
        actor.prop.justification_horizontal = ("center", "left", "right")[right]
        actor.prop.justification_vertical = ("center", "bottom", "top")[up]
        actor.prop.background_color, actor.prop.background_opacity = "white", 0.9
        self.picture.AddActor(actor)

    def on_screen(self, place: Floats) -> Floats:
        """Points in pixels from the picture's middle."""
        camera = self.picture.camera
        screen = screen_axes(np.subtract(camera.position, camera.focal_point), np.array(camera.up))
        return np.asarray((place - camera.focal_point) @ screen.T * HEIGHT / 2 / camera.parallel_scale)

    def box_of(self, text: str, place: Floats, away: Floats, reach: float) -> shapely.Polygon:
        """The pixels that such a `label` would cover."""
        lines, size = text.split("\n"), self.size + 1
        half = np.array([max(width_of(line or " ", size) for line in lines), 1.3 * size * len(lines)]) / 2
        middle = self.on_screen(place) + reach * away[:2] + half * _sides(away)
        return shapely.box(*(middle - half - 3), *(middle + half + 3))

    def overlay(self, segments: Sequence[Floats], colour: str) -> None:
        """Lines between points of the model, on a white ground and in front of all else."""
        if not segments:
            return
        self.taken = self.taken.union(shapely.multilinestrings(self.on_screen(np.array(segments))).buffer(3))
        for shade, width in (("white", 5.0), (colour, 2.5)):
            actor = self._flat(pyvista.line_segments_from_points(np.vstack(segments)), shade, width)
            actor.GetMapper().SetTransformCoordinate(_in_world((0, 0, 0)))
        for dot in self._dots:  # What is added last is drawn on top.
            self.picture.RemoveViewProp(dot)
            self.picture.AddViewProp(dot)

    def leader(self, text: str, place: Floats, away: Floats, reach: float, colour: str) -> None:
        """A label with a thin line, ``reach`` pixels long, to its place."""
        actor = self._flat(pyvista.lines_from_points([(0.0, 0.0, 0.0), (*(reach * away), 0.0)]), colour, 1.0)
        actor.GetPositionCoordinate().SetReferenceCoordinate(_in_world(place))
        self.taken = self.taken.union(shapely.LineString(self.on_screen(place) + np.outer([0, reach], away)).buffer(2))
        self.label(text, place, away, colour, reach=reach)

    def _flat(self, shape: Any, colour: str, width: float) -> Any:
        mapper, actor = vtkPolyDataMapper2D(), vtkActor2D()
        mapper.SetInputData(shape)
        actor.SetMapper(mapper)
        actor.GetProperty().SetColor(pyvista.Color(colour).float_rgb)
        actor.GetProperty().SetLineWidth(width)
        self.picture.AddActor(actor)
        return actor

    def callout(self, text: str, place: Floats, away: Floats, colour: str, *, ink: str = INK) -> None:
        """A dot with a line to its label. They stand in front of all else, and keep their size as the user zooms."""
        leader = pyvista.lines_from_points([(0.0, 0.0, 0.0), (*(LEADER * away), 0.0)])
        rim, dot = (pyvista.Circle(radius=share * self.size, resolution=32).triangulate() for share in (0.62, 0.42))
        for shape, shade in ((leader, ink), (rim, "white"), (dot, colour)):
            actor = self._flat(shape, shade, 1.5)
            actor.GetPositionCoordinate().SetReferenceCoordinate(_in_world(place))
            self._dots.append(actor)
        self.taken = self.taken.union(shapely.LineString(self.on_screen(place) + np.outer([0, LEADER], away)).buffer(8))
        self.label(text, place, away, ink, reach=LEADER)

    def lines(self, mesh: Any, name: str, colour: str = INK, width: float = 1.5, opacity: float = 1.0) -> None:
        """Draw lines, in place of those with the same name."""
        self.draw(mesh, name, color=colour, line_width=width, opacity=opacity, lighting=False)

    def draw(self, mesh: Any, name: str, **style: Any) -> Any:
        """Draw a mesh, in place of the one with the same name."""
        if not mesh.n_cells:
            self.picture.remove_actor(name, render=False)
            return None
        self.plotter.subplot(0, 1)
        actor = self.plotter.add_mesh(mesh, name=name, show_scalar_bar=False, reset_camera=False, render=False, **style)
        actor.mapper.SetResolveCoincidentTopologyToPolygonOffset()
        actor.mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(2, 2)
        return actor

    def temperatures(self, levels: Floats) -> Any:
        """Show a scale with these bands, and return its lookup table."""
        table = pyvista.LookupTable(values=colours(len(levels) - 1), scalar_range=(levels[0], levels[-1]))
        height, count = HEIGHT - 160, len(levels) - 1
        for index, colour in enumerate(colours(count)):
            low, high = 60 + height * index / count, 60 + height * (index + 1) / count
            band = pyvista.PolyData([(8.0, low, 0), (34, low, 0), (34, high, 0), (8, high, 0)], [4, 0, 1, 2, 3])
            actor = pyvista.Actor(pyvista.DataSetMapper(band))
            actor.prop.color, actor.prop.lighting = colour[:3].tolist(), False
            self._scale.AddActor(actor)
        decimals = max(0, -int(np.floor(np.log10(levels[1] - levels[0]) + 1e-9)))
        marks = [(f"{t:.{decimals}f}".replace("-", "−"), 42, 60 + height * i / count) for i, t in enumerate(levels)]
        for text, left, up in [*marks, ("θ, °C", 8, 95 + height)]:
            self._scale.AddActor(_words(text, _in_world((left, up, 0)), (0, 0), self.size, INK))
        middle = (_SCALE / 2, HEIGHT / 2)
        self._scale.enable_parallel_projection()
        self._scale.camera_position = [(*middle, 1), (*middle, 0), (0, 1, 0)]
        self._scale.camera.parallel_scale = HEIGHT / 2
        return table

    def look(self, box: Floats, direction: Floats, up: Floats, margin: float = 1.1) -> None:
        """Fit a box (2, 3) into the picture, seen from a direction."""
        right, top = screen_axes(direction, up)
        size, centre = np.ptp(box, axis=0), box.mean(axis=0)
        self.picture.camera_position = [centre + 3 * np.linalg.norm(size) * direction, centre, up]
        self.picture.camera.parallel_scale = margin * max(size @ np.abs(top), size @ np.abs(right) / self.aspect) / 2

    def look_flat(self, frame: Floats, margin: float = 1.2) -> None:
        """Fit a box of a 2D detail into the picture, with a bar for the lengths, and let the mouse pan and zoom."""
        self.look(frame, np.eye(3)[2], np.eye(3)[1], margin)
        self.plotter.enable_2d_style()
        half = self.picture.camera.parallel_scale
        length, tick = round_step(half / 5), half / 80
        start = frame.mean(axis=0) + np.array([-0.94 * half * self.aspect, -0.95 * half, tick])
        path = start + np.array([[0, tick, 0], [0, 0, 0], [length, 0, 0], [length, tick, 0]])
        self.lines(pyvista.lines_from_points(path), "behind the length", "white", 6)
        self.lines(pyvista.lines_from_points(path + np.array([0, 0, tick])), "length", width=2)
        text = f"{length:g} m" if length >= 0.1 else f"{1000 * length:g} mm"
        self.label(text, start + np.array([length / 2, 1.5 * tick, 0]), np.array([0, 1]))


def screen_axes(direction: Floats, up: Floats) -> Floats:
    """The unit vectors that point right and up on the screen, for a view from a direction."""
    right = np.cross(up, direction)
    right /= np.linalg.norm(right)
    return np.array([right, np.cross(direction / np.linalg.norm(direction), right)])
