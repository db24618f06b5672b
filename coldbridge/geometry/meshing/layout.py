"""A 2D detail painted: polygons of one fill each, and what every edge of the solid faces."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.constructions.materials import Solid
from coldbridge.geometry.detail.detail import Detail, Surface, in_painting_order
from coldbridge.geometry.detail.fills import Environment, Fill
from coldbridge.geometry.detail.shapes import Polygons, local_origin
from coldbridge.geometry.meshing.noding import REACH, enclosed_faces, node, straighten

Facing = Surface | Environment | None
"""What lies beyond a boundary: a surface line, painted air, or nothing."""


@dataclass(frozen=True, eq=False)
class Layout:
    """An exact partition of the solid, in coordinates from ``origin``.

    Attributes:
        loops: For each face its loops of indices into ``points``, the outer one first, with the face on their left.
        fills: What each face is made of.
        edges: (k, 2) the boundary of the solid, which lies on their left.
        owner: The face of each edge.
        facing: What lies beyond each edge.
        air: Painted air, as pairs of an environment and a polygon.
        stray: Surface lines that lie on no boundary.
    """

    origin: Floats
    points: Floats
    loops: tuple[tuple[Ints, ...], ...]
    fills: tuple[Solid, ...]
    edges: Ints
    owner: Ints
    facing: tuple[Facing, ...]
    air: tuple[tuple[Environment, Polygons], ...]
    stray: tuple[Surface, ...]

    @cached_property
    def polygons(self) -> tuple[Polygons, ...]:
        """Each face as a shapely polygon."""
        return tuple(shapely.Polygon(self.points[a], [self.points[b] for b in rest]) for a, *rest in self.loops)

    @cached_property
    def half_edges(self) -> tuple[Ints, Ints, Ints]:
        """Each edge of each face, which lies on its left: its points, the face, and its row in ``edges`` or -1."""
        rows = {(a, b): row for row, (a, b) in enumerate(self.edges.tolist())}
        found = _half_edges([[loop.tolist() for loop in face] for face in self.loops])
        faces, pairs = zip(*found, strict=True)
        return np.array(pairs), np.array(faces), np.array([rows.get(pair, -1) for pair in pairs])


def lay_out(detail: Detail, dividers: Floats | None = None, *, origin: Floats | None = None) -> Layout:
    """Snap and paint the regions of a 2D detail. ``dividers`` (k, 2, 2), from ``origin``, part faces of one fill."""
    regions = in_painting_order(detail)
    corner = shapely.total_bounds([region.shape for region in regions if isinstance(region.fill, Solid)])[:2]
    origin = local_origin(corner) if origin is None else origin
    shapes = shapely.transform(np.array([region.shape for region in regions]), lambda points: points - origin)
    lines = np.array([shapely.LineString(np.array(s.line) - origin) for s in detail.surfaces], dtype=object)
    parting = shapely.linestrings(np.empty((0, 2, 2)) if dividers is None else dividers)
    points, segments = node([*shapely.get_rings(shapely.get_parts(shapes)), *lines, *parting])

    fills: list[Fill] = [*dict.fromkeys(region.fill for region in regions if region.fill), None]
    number = {fill: index for index, fill in enumerate(fills)}
    painted = np.array([number[region.fill] for region in regions] + [number[None]])
    polygons, loops = enclosed_faces(points, segments)
    face_fill = painted[_last_hit(_inner_points(polygons), shapes, 0.0)]
    left = {edge: int(face_fill[face]) for face, edge in _half_edges(loops)}
    is_solid = [isinstance(fill, Solid) for fill in fills]

    surface = _along(points, segments, lines)
    parted = {*map(tuple, segments[_along(points, segments, parting) >= 0].tolist())} if len(parting) else set()
    sides: dict[tuple[int, int], tuple[int, int, int]] = {}
    for (a, b), line in zip(segments.tolist(), surface.tolist(), strict=True):
        ours, theirs = left.get((a, b), number[None]), left.get((b, a), number[None])
        if (ours != theirs or (a, b) in parted) and (is_solid[ours] or is_solid[theirs]):
            line = line if is_solid[ours] != is_solid[theirs] else -1
            sides[a, b], sides[b, a] = (ours, theirs, line), (theirs, ours, line)
    if not sides:
        raise InputError(Message("mesh.nothing_left"))
    on_boundary = [edge for edge, (ours, theirs, _) in sides.items() if is_solid[ours] and not is_solid[theirs]]
    touched = shapely.STRtree(lines).query(shapely.points(points[on_boundary].mean(axis=1)), "dwithin", 2 * REACH)[1]

    sides = straighten(points, sides)
    _, merged = enclosed_faces(points, np.array([edge for edge in sides if edge[0] < edge[1]]))
    labelled = [(face, fills[sides[face[0][0], face[0][1]][0]]) for face in merged]
    solids = [(face, fill) for face, fill in labelled if isinstance(fill, Solid)]
    boundary = [(face, edge) for face, edge in _half_edges([f for f, _ in solids]) if not is_solid[sides[edge][1]]]
    used = np.unique(np.concatenate([loop for face, _ in solids for loop in face]))
    return Layout(
        origin=origin,
        points=points[used],
        loops=tuple(tuple(np.searchsorted(used, loop) for loop in face) for face, _ in solids),
        fills=tuple(fill for _, fill in solids),
        edges=np.searchsorted(used, [edge for _, edge in boundary]),
        owner=np.array([face for face, _ in boundary]),
        facing=tuple(_facing(detail, fills[sides[edge][1]], sides[edge][2]) for _, edge in boundary),
        air=tuple(
            (fill, shapely.union_all(polygons[face_fill == index]))
            for index, fill in enumerate(fills)
            if isinstance(fill, Environment) and (face_fill == index).any()
        ),
        stray=tuple(detail.surfaces[index] for index in np.setdiff1d(np.arange(len(lines)), touched)),
    )


def _facing(detail: Detail, beyond: Fill, line: int) -> Facing:
    if line >= 0:
        return detail.surfaces[line]
    return beyond if isinstance(beyond, Environment) else None


def _half_edges(faces: Sequence[Sequence[Sequence[int]]]) -> list[tuple[int, tuple[int, int]]]:
    return [
        (index, edge)
        for index, face in enumerate(faces)
        for loop in face
        for edge in zip(loop, [*loop[1:], loop[0]], strict=True)
    ]


def _inner_points(polygons: Polygons) -> Polygons:
    """A point in each polygon, far enough from its edges that snapping has not changed what lies there."""
    points = shapely.point_on_surface(polygons)
    for index in np.flatnonzero(shapely.distance(points, shapely.boundary(polygons)) < 10 * REACH):
        corners = shapely.get_parts(shapely.constrained_delaunay_triangles(polygons[index]))
        if len(corners):
            points[index] = corners[np.argmax(shapely.area(corners) / shapely.length(corners))].centroid
    return points


def _last_hit(points: Polygons, shapes: Polygons, reach: float) -> Ints:
    """For each point the last shape within reach of it, or -1."""
    last = np.full(len(points), -1)
    tree = shapely.STRtree(points)
    shape, point = tree.query(shapes, "dwithin", reach) if reach else tree.query(shapes, "intersects")
    np.maximum.at(last, point, shape)
    return last


def _along(points: Floats, segments: Ints, lines: Polygons) -> Ints:
    """For each segment the last surface line that it lies on, or -1."""
    return _last_hit(shapely.points(points[segments].mean(axis=1)), lines, REACH)
