"""Guesses for ``inspect``: where to cut a model, and where the junctions of a building's section are."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.points import Point
from coldbridge.formats.cad.content import Mark
from coldbridge.formats.cad.planar import grown, holes_of, parts_of, united
from coldbridge.formats.cad.planes import Plane
from coldbridge.formats.cad.readers.ifc.cutting import normals_of, segments_of
from coldbridge.formats.cad.readers.ifc.model import Shape
from coldbridge.formats.cad.units import Unit
from coldbridge.formats.text import UNITS
from coldbridge.geometry.detail.shapes import Polygons

_STATIONS = 23
_SLACK = 0.005
"""By how much the parts of a model may miss each other."""
_ROOF = re.compile(r"roof|dach|\bdak|toit", re.IGNORECASE)
_FAR = 1000.0
"""Beyond this many metres from the origin, a section gets an origin of its own."""
_FLANK = 1.1
"""How far a window reaches from its junction: the metre of ISO 10211, and room for a finish."""


def proposed_plane(shapes: Sequence[Shape], unit: Unit) -> Plane:
    """Across the direction in which the model changes least, where its section is the most usual one."""
    triangles = np.vstack([shape.triangles for shape in shapes])
    normal = _run_of(triangles)
    points = triangles.reshape(-1, 3)
    low, high = points.min(axis=0), points.max(axis=0)
    axis = int(np.abs(normal).argmax())
    square = np.abs(np.delete(normal, axis)).max() * (high - low).max() < 1e-5
    if square and (axis == 2 or np.abs([low[:2], high[:2]]).max() < _FAR):
        plane = Plane(axis, _rounded(_station(shapes, Plane(axis)), unit))
        if np.abs([low[:2], high[:2]]).max() < _FAR:
            return plane
        corner = np.r_[np.floor(low[:2]), plane.at]
        return Plane(through=_points(corner + np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0]]), unit))
    along = np.array([-normal[1], normal[0]])
    along *= np.sign(along[np.abs(along).argmax()])
    start = low[:2] + along * ((points[:, :2] - low[:2]) @ along).min()
    trial = Plane(through=(tuple(start), tuple(start + along)))
    start = start + trial.frame[2, :2] * _station(shapes, trial)
    return Plane(through=_points(np.array([start, start + along * max(np.ptp(points[:, :2] @ along), 1)]), unit))


def _rounded(length: float, unit: Unit) -> float:
    """A length as the starter file will give it."""
    return float(unit.number(length)) * UNITS[unit.shown]


def _points(points: Floats, unit: Unit) -> tuple[tuple[float, ...], ...]:
    return tuple(tuple(_rounded(c, unit) for c in point) for point in points)


def _run_of(triangles: Floats) -> Floats:
    """The level direction, or else the vertical, towards which the least area faces."""
    normals, areas = normals_of(triangles)
    leaning = np.hypot(normals[:, 0], normals[:, 1]) > 0.01
    angles = np.arctan2(normals[leaning, 1], normals[leaning, 0]) % (np.pi / 2)
    _, group = np.unique(np.round(angles, 3), return_inverse=True)
    candidates = []
    for index in np.argsort(-np.bincount(group, areas[leaning]))[:8]:
        angle = angles[group == index][areas[leaning][group == index].argmax()]
        candidates += [np.array([np.cos(a), np.sin(a), 0.0]) for a in (angle + np.pi / 2, angle)]
    candidates.append(np.array([0.0, 0.0, 1.0]))
    # A plan is taken only if it is clearly better, as for a corner of walls. Of a lone wall either would do.
    facing = [areas @ np.abs(normals @ own) * (1.5 if own[2] else 1) for own in candidates]
    return candidates[int(np.argmin(np.round(facing, 6)))]


def _station(shapes: Sequence[Shape], plane: Plane) -> float:
    """The distance from a plane of the most usual parallel section, among those that show much and cut squarely."""
    local = [plane.local(shape.triangles) for shape in shapes]
    spans = np.array([(own[..., 2].min(), own[..., 2].max()) for own in local])
    levels = spans.min() + np.ptp(spans) * (np.arange(_STATIONS) + 0.503) / _STATIONS
    levels = np.round(levels, 3) if np.ptp(spans) > 0.1 else levels
    slanted = [own[np.abs(normals_of(own)[0][:, 2]) > 0.05] for own in local]
    looks, slants = [], []
    for level in levels:
        cut = np.flatnonzero((spans[:, 0] < level) & (level < spans[:, 1]))
        looks.append(tuple(sorted(round(length, 2) for k in cut if (length := _length(local[k], level)))))
        slants.append(round(sum(_length(slanted[k], level) for k in cut), 1))
    counts, most = Counter(looks), max(map(sum, looks))
    ranks = [
        (sum(look) > 0.6 * most, -slants[index], counts[look], len(look), -abs(index - _STATIONS // 2))
        for index, look in enumerate(looks)
    ]
    return float(levels[max(range(_STATIONS), key=ranks.__getitem__)])


def _length(triangles: Floats, level: float) -> float:
    return float(np.linalg.norm(np.diff(segments_of(triangles, level), axis=1), axis=2).sum())


def windows_of(marks: Sequence[Mark], plane: Plane) -> tuple[list[Floats], list[tuple[str, Point]]]:
    """The windows of a section's junctions, and the words "inside" and "outside" where that is plain."""
    solid = united([grown(mark.shape, _SLACK) for mark in marks])
    if rooms := [hole for hole in holes_of(solid) if not grown(hole, -0.5).is_empty]:
        shell = united([shapely.Polygon(part.exterior) for part in parts_of(solid, 2)])
        return _junctions(rooms, shell), [*words_in("inside", united(rooms), -0.2), *words_in("outside", shell, 0.1)]
    roofed = not plane.is_level and any("IfcRoof" in m.tag.block or _ROOF.search(" ".join(m.tag.names)) for m in marks)
    bounds = np.reshape(shapely.total_bounds([mark.shape for mark in marks]), (2, 2))
    sides = [(end, axis) for end in (0, 1) for axis in (0, 1) if not (roofed and end and axis)]
    cuts = {side: at for side in sides if (at := _cut(marks, bounds, *side)) is not None}
    window = np.round(bounds + np.array([[-0.1], [0.1]]), 2)
    for side, at in cuts.items():
        window[side] = at
    sky: list[tuple[str, Point]] = [("outside", (float(bounds[:, 0].mean()), float(bounds[1, 1]) + 0.05))]
    return [window] * (len(cuts) > 1), sky if roofed else []


def words_in(word: str, area: Polygons, offset: float) -> list[tuple[str, Point]]:
    """A word all along the outline of an area, a little way within it or beyond it."""
    points = shapely.get_coordinates(shapely.segmentize(grown(area, offset).simplify(0.05), 1.0))
    return [(word, tuple(point)) for point in points.tolist()]


def _cut(marks: Sequence[Mark], bounds: Floats, end: int, axis: int) -> float | None:
    """Where the shortest of the layers ends, if a flank ends squarely on this side of a model."""
    shapes, inward = [mark.shape for mark in marks], 1 - 2 * end
    solid, widths = united(shapes), []
    for depth in (3 * _SLACK, 0.1):
        line = bounds.copy()
        line[:, axis] = bounds[end, axis] + inward * depth
        widths.append(solid.intersection(shapely.LineString(line)).length)
    if not 0.02 < widths[0] < min(0.8 * np.ptp(bounds[:, axis]), 1.5) or abs(widths[1] / widths[0] - 1) > 0.1:
        return None
    depths = inward * (shapely.bounds(shapes)[:, 2 * end + axis] - bounds[end, axis])
    return float(bounds[end, axis] + inward * depths[depths < 3 * _SLACK].max())


def _junctions(rooms: Sequence[Polygons], shell: Polygons) -> list[Floats]:
    """Windows round the corners that rooms have on the outside of a building, in reading order."""
    corners, rim = [], grown(shell.boundary, 1.0)
    for room in rooms:
        outline = grown(grown(grown(room, 0.15), -0.45), 0.3).simplify(0.05)
        corners += [corner for corner in shapely.points(shapely.get_coordinates(outline)) if rim.contains(corner)]
    # The corners of the rooms on both sides of a floor or a partition are one junction.
    groups = parts_of(united([grown(corner, 0.4) for corner in corners]), 2)
    windows: list[Floats] = [np.array(grown(group, _FLANK - 0.4).bounds).reshape(2, 2).round(2) for group in groups]
    return sorted(windows, key=lambda window: (-round(window[:, 1].mean()), window[0, 0]))
