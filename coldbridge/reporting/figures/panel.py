"""A true-to-scale view on a page, whose labels keep clear of each other."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from coldbridge._base.arrays import Floats
from coldbridge._base.points import AXES
from coldbridge.geometry.detail.shapes import Polygons
from coldbridge.reporting.figures.scale import round_step
from coldbridge.reporting.figures.slices import Lines, Slice, segments_of
from coldbridge.reporting.figures.style import GREY, INK, SIZE, SMALL, WIDTH, axes_at, page, width_of
from coldbridge.reporting.languages import Language

Spot = tuple[Floats, float]
"""The middle of a label, and its angle in degrees."""
PAD = 17.0
"""The room for labels round what a panel shows."""
_ROUND = np.array([(math.cos(turn), math.sin(turn)) for turn in np.radians([45, 135, 315, 225, 0, 180, 90, 270])])


def path_of(polygons: Polygons) -> Path:
    """Polygons with their holes, for matplotlib."""
    faces = [part for part in shapely.get_parts(shapely.orient_polygons(polygons)) if part.area]
    rings = shapely.get_rings(np.array(faces, dtype=object))
    return Path.make_compound_path(*(Path(np.array(ring.coords), closed=True) for ring in rings))


class Panel:
    """Axes that show ``window``, with ``point`` metres to a point of paper."""

    def __init__(self, axes: Any, window: Floats, point: float) -> None:
        self.axes, self.window, self.point = axes, window, point
        self.frame = shapely.box(*window.ravel())
        self.solid = shapely.Polygon()
        self._room = self.frame.buffer(PAD * point, join_style="mitre")
        self._taken = shapely.Polygon()
        left, bottom, right, top = self._room.bounds
        axes.set(xlim=(left, right), ylim=(bottom, top))
        axes.set_axis_off()

    def widen(self, across: float, up: float) -> None:
        """Let labels stand so many points farther out, in the margins."""
        self._room = shapely.box(*(self._room.bounds + np.array([-across, -up, across, up]) * self.point))

    def fill(self, polygons: Polygons, colour: str, *, edge: str = INK, width: float = 0.35, zorder: float = 1) -> None:
        """Draw a part of the solid. Where the window cuts it off, it gets no outline."""
        shown = polygons.intersection(self.frame)
        if shown.area:
            self.solid = self.solid.union(shown)
            if colour != "none":
                self.axes.add_artist(PathPatch(path_of(shown), facecolor=colour, linewidth=0, zorder=zorder))
            self.stroke(polygons.boundary, edge, width, zorder=zorder + 2)

    def stroke(self, lines: Lines, colour: str, width: float, *, zorder: float = 4, **style: Any) -> None:
        """Draw lines, as far as they lie in the window."""
        shown = shapely.get_parts(self.within(lines))
        paths = [shapely.get_coordinates(line) for line in shown if line.length]
        self.axes.add_artist(LineCollection(paths, colors=colour, linewidths=width, zorder=zorder, **style))

    def within(self, lines: Lines) -> Lines:
        """The pieces of lines that lie in the window, in their own direction."""
        return shapely.clip_by_rect(lines, *(self.window + np.array([[-1e-6], [1e-6]])).ravel())

    def line(self, points: Any, colour: str = INK, width: float = 0.4, **style: Any) -> None:
        """Draw a line or markers, in the window or beyond it."""
        self.axes.plot(*np.transpose(points), color=colour, linewidth=width, clip_on=False, **{"zorder": 6} | style)

    def reserve(self, shape: Any, margin: float = 0.0) -> None:
        """Keep later labels off a shape, and off a margin in points round it."""
        self._taken = self._taken.union(shape.buffer(margin * self.point, quad_segs=2))

    def _outline(self, size: Floats, spot: Spot) -> Polygons:
        cos, sin = math.cos(math.radians(spot[1])), math.sin(math.radians(spot[1]))
        corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * size * self.point / 2
        return shapely.Polygon(spot[0] + corners @ [[cos, sin], [-sin, cos]])

    def label(
        self,
        text: str,
        spots: Iterable[Spot],
        *,
        anchor: Floats | None = None,
        over_solid: bool = False,
        optional: bool = False,
        **style: Any,
    ) -> bool:
        """Write at the first free spot, or else the least crowded; an ``optional`` label is then left out.

        A leader joins it to ``anchor``.
        """
        size = size_of(text, style.get("fontsize", SIZE), framed="bbox" in style)
        best: tuple[float, Spot] | None = None
        for spot in spots:
            box = self._outline(size, spot)
            cost = 20 * (box.intersection(self._taken).area + box.difference(self._room).area) / box.area
            cost += 0 if over_solid else box.intersection(self.solid).area / box.area
            if anchor is not None:
                leader = shapely.LineString([anchor, spot[0]])
                cost += max(leader.intersection(self._taken).length / self.point - 6, 0) / 10
            if best is None or cost < best[0] - 0.05:
                best = (cost, spot)
            if cost < 1e-6:
                break
        if best is None or (optional and best[0] > 0.05):
            return False
        (middle, angle), box = best[1], self._outline(size, best[1])
        self.axes.text(*middle, text, rotation=angle, ha="center", va="center", zorder=9, **style)
        self.reserve(box, 1.2)
        if anchor is not None and not box.contains(shapely.Point(anchor)):
            leader = shapely.LineString([anchor, middle]).difference(box.buffer(-1.5 * self.point))
            self.line(leader.coords, zorder=7)
            self.line([anchor], marker="o", markersize=1.2)
            self.reserve(leader, 0.6)
        return True

    def around(self, text: str, anchor: Floats, *, size: float = SIZE, gaps: Sequence[float] = ()) -> list[Spot]:
        """Spots at growing distances from a point."""
        half = size_of(text, size, framed=True) / 2
        return [
            (anchor + (np.sign(way.round(6)) * half + way * gap) * self.point, 0.0)
            for gap in gaps or (8, 16, 28, 44, 64)
            for way in _ROUND
        ]

    def beside(self, text: str, lines: Lines, *, size: float = SIZE, turn: bool = True, off: float = 0) -> list[Spot]:
        """Spots in the air beside the longest pieces of an outline: level ones first, then some along it."""
        segments = segments_of(self.within(lines))
        lengths = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1)
        half = size_of(text, size, framed=not turn) / 2
        level, along = [], []
        for index in np.argsort(-lengths, kind="stable")[: min(8, np.count_nonzero(lengths))]:
            (start, end), heading = segments[index], np.diff(segments[index], axis=0)[0] / lengths[index]
            normal = heading[::-1] * [1, -1] * self.point
            angle = 90 - (90 - math.degrees(math.atan2(heading[1], heading[0]))) % 180
            for share in (0.5, 0.3, 0.7, 0.15, 0.85):
                foot = start + share * (end - start) + off * normal
                level.append((foot + normal * (3 + half @ np.abs(heading[::-1])), 0.0))
                along.append((foot + normal * (3 + half[1]), angle))
        return [*level, *along] if turn else level

    def tag(self, text: str, spots: Iterable[Spot], *, colour: str = INK, **options: Any) -> bool:
        """A short label in a frame."""
        box = {"boxstyle": "round,pad=0.25,rounding_size=0.5", "fc": "white", "ec": colour, "lw": 0.5}
        return self.label(text, spots, fontsize=SMALL, color=colour, bbox=box, **options)

    def balloon(self, text: str, polygons: Polygons, *, optional: bool = False) -> None:
        """A tag in the widest place of some polygons, or beside them with a leader if they are too thin."""
        shown = [part for part in shapely.get_parts(polygons.intersection(self.frame)) if part.area]
        if not shown:
            return
        piece = max(shown, key=lambda part: part.area)
        circle = shapely.maximum_inscribed_circle(piece)
        inner = piece.buffer(-min(0.9 * circle.length, 14 * self.point))
        middle = np.array(circle.coords[0])
        near = shapely.get_coordinates(shapely.shortest_line(inner, piece.centroid))[:1]
        rim = shapely.line_interpolate_point(inner.boundary, np.arange(0.05, 1, 0.13), normalized=True)
        places = [*near, middle, *shapely.get_coordinates(rim)]
        fits = circle.length > 4.5 * self.point
        if not (fits and self.tag(text, [(at, 0.0) for at in places], over_solid=True, optional=True)):
            free = (at for at in places if not self._taken.dwithin(shapely.Point(at), 9 * self.point))
            anchor = next(free, middle)
            self.tag(
                text,
                self.around(text, anchor, size=SMALL, gaps=(5, 11, 20, 32)),
                anchor=anchor,
                optional=optional,
                over_solid=optional,
            )

    def coordinates(self, shown: Slice, words: Language, *, far_side: bool = False) -> None:
        """Scales of the detail's own coordinates, below and to the left or else above and to the right."""
        self.axes.set_axis_on()
        for name, spine in self.axes.spines.items():
            spine.set_visible((name in ("top", "right")) == far_side)
        for index, (dimensioning, axis) in enumerate(zip((self.axes.xaxis, self.axes.yaxis), shown.axes, strict=True)):
            origin = shown.model.origin[axis]
            low, high = self.window[:, index] + origin
            turned = bool(index and origin)
            room = 24 if index and not turned else 14 + width_of(f"{high:.3f}", SMALL)
            step = round_step(room * self.point)
            ticks = np.arange(np.ceil(low / step - 1e-6), np.floor(high / step + 1e-6) + 1) * step
            dimensioning.set_ticks(ticks - origin, [words.trimmed(tick, 6) for tick in ticks])
            side = (("bottom", "top"), ("left", "right"))[index][far_side]
            dimensioning.set_ticks_position(side)
            dimensioning.set_label_position(side)
            dimensioning.set_label_text(f"{AXES[axis]}, m", fontsize=SMALL, color=GREY)
            dimensioning.labelpad = 2
            for text in dimensioning.get_ticklabels() if turned else ():
                text.set(rotation=90, verticalalignment="center")

    def title(self, text: str, above: float = 4) -> None:
        """A heading over the panel."""
        self.axes.annotate(text, (0.5, 1), (0, above), "axes fraction", "offset points", ha="center", weight="bold")


def size_of(text: str, size: float, *, framed: bool) -> Floats:
    """The width and height of a label in points."""
    margin = 4.0 if framed else 1.5
    return np.array([width_of(text, size) + margin, 1.2 * size + margin])


@dataclass(frozen=True)
class Margins:
    """The room round each panel, in points."""

    left: float = 0
    bottom: float = 0
    right: float = 0
    top: float = 0


def sheet(
    windows: Sequence[Floats],
    margins: Sequence[Margins],
    *,
    height: float,
    right: float = 0,
    below: float = 0,
    least: float = 0,
) -> tuple[Figure, list[Panel]]:
    """A figure with a panel for each window, two to a row, and free room to the right of them and below.

    ``height`` is the most that a row may have, and ``least`` the least width of the figure.
    """
    columns = min(len(windows), 2)
    rooms = np.array([(m.left + m.right, m.bottom + m.top) for m in margins]) + 2 * PAD
    sizes = np.array([np.ptp(window, axis=0) for window in windows])
    points = (sizes / (np.array([(WIDTH - right) / columns, height]) - rooms)).max(axis=1)
    points[points > points.max() / 1.4] = points.max()
    boxes = sizes / points[:, None] + rooms
    across = max(boxes[:, 0].max(), (least - right) / columns)
    rows = [boxes[start : start + columns, 1].max() for start in range(0, len(boxes), columns)]
    figure, panels = page(columns * across + right, sum(rows) + below), []
    for index, (window, margin) in enumerate(zip(windows, margins, strict=True)):
        row, column = divmod(index, columns)
        left = column * across + (across - boxes[index, 0]) / 2 + margin.left
        bottom = below + sum(rows[row:]) - boxes[index, 1] + margin.bottom
        axes = axes_at(figure, left, bottom, *(boxes[index] - rooms[index] + 2 * PAD))
        panels.append(Panel(axes, window, float(points[index])))
    return figure, panels


def window_of(shown: Slice, box: Floats) -> Floats:
    """The part of a box of the model in which a slice has something to show."""
    seen = shown.solid.intersection(shapely.box(*box[:, shown.axes].ravel()))
    return np.reshape(seen.bounds, (2, 2)) if seen.area else shown.bounds


def name_plane(panel: Panel, shown: Slice, words: Language, above: float = 4) -> None:
    """Head the section of a 3D model with where it lies."""
    if plane := shown.plane:
        at = words.trimmed(plane.at + shown.model.origin[plane.axis], 4)
        panel.title(str(words("figure.section", axis=AXES[plane.axis], at=at)), above)
