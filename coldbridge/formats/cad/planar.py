"""Small operations on shapely geometries that the steps of a 2D import share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from coldbridge._base import limits
from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.messages import Message
from coldbridge.geometry.detail.shapes import SNAP, Polygons

Lines = Any
"""A shapely LineString, or several as one geometry."""


def parts_of(shapes: Any, dimension: int) -> list[Any]:
    """The single polygons, or the single lines, in geometries of any kind."""
    if isinstance(shapes, shapely.Polygon | shapely.LineString):
        return [shapes] if isinstance(shapes, shapely.Polygon) == (dimension == 2) and not shapes.is_empty else []
    parts = shapely.get_parts(shapely.get_parts(shapes if np.size(shapes) else np.empty(0, dtype=object)))
    return list(parts[(shapely.get_dimensions(parts) == dimension) & ~shapely.is_empty(parts)])


def pairs_of(shapes: Any, others: Any, predicate: str, reach: float | None = None) -> Ints:
    """(2, k) the indices of each shape and each other that it stands in a relation to, unless they are too many."""
    tree, found, count = shapely.STRtree(others), [np.empty((2, 0), dtype=np.int64)], 0
    for start in range(0, len(shapes), 100):
        found.append(tree.query(shapes[start : start + 100], predicate, reach) + np.array([[start], [0]]))
        count += found[-1].shape[1]
        limits.enforce("cad_entities", count / 2, Message("drawing.count_of_contacts"))
    return np.hstack(found)


def united(shapes: Any) -> Polygons:
    """The area of geometries as one, without their lines and points."""
    parts = parts_of(shapes, 2)
    return shapely.union_all(parts) if parts else shapely.Polygon()


def enclosed_by(ring: Floats) -> Polygons:
    """The area within a ring of points, which may touch or cross itself."""
    if len(ring) < 3 + bool((ring[:1] == ring[-1:]).all()):
        return shapely.Polygon()
    polygon = shapely.Polygon(ring)
    if polygon.is_valid:
        return polygon
    if len(ring) > 100:
        _check_crossings(ring)
    mended = shapely.make_valid(polygon, method="structure", keep_collapsed=False)
    return mended if isinstance(mended, shapely.Polygon | shapely.MultiPolygon) else united(mended)


def _check_crossings(ring: Floats) -> None:
    """Refuse a ring that crosses itself too often to be mended in good time."""
    starts, ends, most = ring, np.roll(ring, 1, axis=0), limits.limit("regions")
    # Only edges that overlap along both axes can cross, and those along one are quickly counted.
    low, high = np.sort(np.minimum(starts, ends), axis=0), np.maximum(starts, ends)
    overlaps = min(int(np.searchsorted(low[:, k], high[:, k], "right").sum()) for k in (0, 1))
    if overlaps - len(ring) * (len(ring) + 1) // 2 <= 5 * most:
        return
    edges = shapely.linestrings(np.stack([starts, ends], axis=1))
    tree, crossings, subject = shapely.STRtree(edges), 0.0, Message("drawing.count_of_self_crossings")
    for start in range(0, len(edges), 20):
        crossings += tree.query(edges[start : start + 20], "crosses").shape[1] / 2
        limits.enforce("regions", crossings, subject)


def paths_of(shapes: Any) -> list[Floats]:
    """The points of each ring and of each line."""
    lines = [*shapely.get_rings(np.array(parts_of(shapes, 2), dtype=object)), *parts_of(shapes, 1)]
    return [shapely.get_coordinates(line) for line in lines]


def lines_of(paths: Sequence[Floats]) -> list[Lines]:
    """The paths that still have a length, as lines."""
    return [shapely.linestrings(path) for path in paths if len(path) > 1]


def grown(shape: Any, distance: float) -> Polygons:
    """A shape offset outwards, or inwards, with its corners kept."""
    with np.errstate(all="ignore"):  # GEOS divides by zero at a spike, and copes.
        return shapely.buffer(shape, distance, join_style="mitre", cap_style="square")


def middle_of(shape: Any) -> Floats:
    """A point in a polygon, or on a line."""
    return np.asarray(shapely.get_coordinates(shapely.point_on_surface(shape))[0])


def label_point(area: Polygons) -> Floats:
    """A point well inside a polygon."""
    radius = shapely.maximum_inscribed_circle(area)
    central = area.contains(area.centroid) and area.boundary.distance(area.centroid) > 0.8 * radius.length
    return np.asarray(shapely.get_coordinates(area.centroid if central else radius)[0])


def thickness_of(shape: Polygons) -> float:
    """The mean thickness of a long polygon."""
    return float(2 * shape.area / shape.length) if shape.length else 0.0


def holes_of(shape: Polygons) -> list[Polygons]:
    """The spaces that an area encloses, also where its parts meet only in points."""
    faces = parts_of(shapely.polygonize(parts_of(shapely.union_all(lines_of(paths_of(shape))), 1)), 2)
    shapely.prepare(shape)
    return [face for face in faces if not shape.intersects(face.point_on_surface())]


def narrow_gaps(shape: Polygons, width: float) -> list[Polygons]:
    """The long slits in an area that are narrower than ``width``."""
    gaps = parts_of(shapely.difference(shapely.make_valid(grown(grown(shape, width / 2), -width / 2)), shape), 2)
    return [gap for gap in gaps if gap.length > 40 * width and SNAP / 2 < thickness_of(gap) <= width]
