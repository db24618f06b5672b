"""Guesses for ``inspect``: where to cut a model, and where the junctions of a building's section are."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge.formats.cad.content import Mark
from coldbridge.formats.cad.planar import grown, holes_of, parts_of, united
from coldbridge.formats.cad.planes import Plane
from coldbridge.formats.cad.readers.ifc.cutting import normals_of, segments_of
from coldbridge.formats.cad.readers.ifc.model import Shape
from coldbridge.formats.cad.units import Unit
from coldbridge.formats.text import UNITS

_STATIONS = 23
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
    """The distance from a plane of the parallel section that is most usual, among those that show much."""
    local = [plane.local(shape.triangles) for shape in shapes]
    spans = np.array([(own[..., 2].min(), own[..., 2].max()) for own in local])
    levels = spans.min() + np.ptp(spans) * (np.arange(_STATIONS) + 0.503) / _STATIONS
    looks = []
    for level in levels:
        cut = np.flatnonzero((spans[:, 0] < level) & (level < spans[:, 1]))
        lengths = [np.linalg.norm(np.diff(segments_of(local[k], level), axis=1), axis=2).sum() for k in cut]
        looks.append(tuple(sorted(round(float(length), 2) for length in lengths if length)))
    counts, most = Counter(looks), max(map(sum, looks))
    ranks = [
        (sum(look) > 0.6 * most, counts[look], len(look), -abs(index - _STATIONS // 2))
        for index, look in enumerate(looks)
    ]
    best = max(range(_STATIONS), key=ranks.__getitem__)
    return float(round(levels[best], 3) if np.ptp(spans) > 0.1 else levels[best])


def junctions_of(marks: Sequence[Mark], reach: float) -> list[Floats]:
    """Windows round the places where the elements of a building's shell meet. None if the section has no room."""
    slack = max(reach, 0.005)
    solid = united([grown(mark.shape, slack) for mark in marks])
    rooms = [hole for hole in holes_of(solid) if not grown(hole, -0.5).is_empty]
    if not rooms:
        return []
    shell = grown(united([shapely.Polygon(part.exterior) for part in parts_of(solid, 2)]).boundary, 0.7)
    corners = []
    for room in rooms:
        outline = grown(grown(grown(grown(room, 0.15), -0.15), -0.3), 0.3).simplify(0.05)
        corners += [corner for corner in shapely.points(shapely.get_coordinates(outline)) if shell.contains(corner)]
    # The corners of the rooms on both sides of a floor or a partition are one junction.
    groups = parts_of(united([grown(corner, 0.4) for corner in corners]), 2)
    windows = [np.round(np.reshape(grown(group, _FLANK - 0.4).bounds, (2, 2)), 2) for group in groups]
    return sorted(windows, key=lambda window: (-round(window[:, 1].mean()), window[0, 0]))
