"""A model seen in one plane: a 2D model itself, or a section through a 3D one."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import number_rows
from coldbridge.fem.lattice import parts_for, shared, subdivision
from coldbridge.geometry.detail.shapes import Polygons
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.geometry.model.model import Model

Lines = Any
"""A shapely LineString or MultiLineString."""

_ON_PLANE = 1e-8
CROSSED = {
    (3, 1): [[(0, 1), (0, 2)]],
    (3, 2): [[(0, 2), (1, 2)]],
    (4, 1): [[(0, 1), (0, 2), (0, 3)]],
    (4, 2): [[(0, 2), (0, 3), (1, 3)], [(0, 2), (1, 3), (1, 2)]],
    (4, 3): [[(0, 3), (1, 3), (2, 3)]],
}
"""By a cell's corners and how many, listed first, lie on one side of a plane: the cut's pieces, as crossed edges."""


@dataclass(frozen=True)
class Plane:
    """The plane across an axis. Where it lies in a face, it shows what is just beyond that towards ``side``."""

    axis: int
    at: float
    side: float = 1.0


@dataclass(frozen=True, eq=False)
class Slice:
    """What a plane shows.

    Attributes:
        plane: None for a 2D model.
        parts: The polygons of each of the model's materials, by index.
        lines: The outline under each of the model's boundaries, by index, with the solid on its left.
    """

    model: Model
    plane: Plane | None
    parts: Mapping[int, Polygons]
    lines: Mapping[int, Lines]

    @property
    def axes(self) -> list[int]:
        """The model's axes that run to the right and up."""
        return _axes(self.plane)

    @cached_property
    def solid(self) -> Polygons:
        """All parts together."""
        return shapely.union_all(list(self.parts.values()))

    @property
    def bounds(self) -> Floats:
        """(2, 2) its lower and upper corner."""
        return np.reshape(self.solid.bounds, (2, 2))

    def lift(self, points: Floats) -> Floats:
        """Points of the plane in the model."""
        if self.plane is None:
            return points
        return np.insert(points, self.plane.axis, self.plane.at + _ON_PLANE * self.plane.side, axis=-1)

    def holds(self, point: Floats) -> bool:
        """Whether a point of the model lies in the plane."""
        return self.plane is None or bool(abs(point[self.plane.axis] - self.plane.at) < NEAR)


def _axes(plane: Plane | None) -> list[int]:
    return [axis for axis in range(3) if axis != (plane.axis if plane else 2)]


def crossing(points: Floats, simplices: Ints, plane: Plane | None) -> tuple[Floats, Ints, Ints]:
    """Where a plane crosses tetrahedra or triangles: points, conforming triangles or lines, and the source of each."""
    if plane is None:
        return points, simplices, np.arange(len(simplices))
    ahead = plane.side * (points[:, plane.axis] - plane.at)
    ahead[np.abs(ahead) < _ON_PLANE] = 0
    count = (ahead[simplices] > 0).sum(axis=1)
    found, sources = [], []
    for number in range(1, simplices.shape[1]):
        source, pieces = np.flatnonzero(count == number), CROSSED[simplices.shape[1], number]
        ordered = np.take_along_axis(simplices[source], np.argsort(-ahead[simplices[source]], axis=1), axis=1)
        found += [ordered[:, piece] for piece in np.array(pieces)]
        sources += [source] * len(pieces)
    edges = np.concatenate(found)
    edges = np.where(ahead[edges[..., 1:]] == 0, edges[..., 1:], edges)
    ends, numbers = np.unique(edges.reshape(-1, 2), axis=0, return_inverse=True)
    pieces_of = numbers.reshape(edges.shape[:2])
    whole = (np.diff(np.sort(pieces_of, axis=1), axis=1) > 0).all(axis=1)
    first, second = ahead[ends].T
    share = np.divide(first, first - second, out=np.zeros(len(ends)), where=first != second)[:, None]
    placed = points[ends[:, 0]] + share * (points[ends[:, 1]] - points[ends[:, 0]])
    return placed[:, _axes(plane)], pieces_of[whole], np.concatenate(sources)[whole]


def merged(triangles: Floats) -> Polygons:
    """The area that triangles (n, 3, 2) cover, with no needless corner."""
    joined = shapely.union_all(shapely.polygons(triangles))
    return shapely.simplify(shapely.buffer(joined, 1e-8, join_style="mitre"), 1e-7)


def slice_of(model: Model, plane: Plane | None = None) -> Slice:
    """A 2D model, or a 3D one at a plane."""
    mesh = model.mesh
    points, triangles, cell = crossing(mesh.points, mesh.cells, plane)
    region = mesh.region[cell]
    parts = {int(index): merged(points[triangles[region == index]]) for index in np.unique(region)}
    points, segments, facet = crossing(mesh.points, mesh.facets, plane)
    ends, normals = points[segments], model.surface_mesh.normals[facet][:, _axes(plane)]
    backwards = ((ends[:, 1] - ends[:, 0])[:, ::-1] * [1, -1] * normals).sum(axis=1) < 0
    ends[backwards] = ends[backwards, ::-1]
    patch = mesh.patch[facet]
    return Slice(model, plane, parts, {int(index): _joined(ends[patch == index]) for index in np.unique(patch)})


def _joined(segments: Floats) -> Lines:
    return shapely.simplify(shapely.line_merge(shapely.multilinestrings(segments), directed=True), 1e-7)


def segments_of(lines: Lines) -> Floats:
    """(n, 2, 2) the straight pieces of lines."""
    points, line = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
    return np.asarray(np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]])


def subdivided(points: Floats, triangles: Ints, *, about: int) -> tuple[Floats, Ints, Ints]:
    """Each triangle cut into equal ones, ``about`` so many in all: points, triangles, and the source of each."""
    n = parts_for(len(triangles), 2, pieces=about, most=12)
    weights, small = shared(subdivision(3, n))
    # A new point is named by the old ones that it is a mean of, so that neighbours share it exactly.
    names = np.where(weights > 0, triangles[:, None] * (n + 1) + weights, 0)
    numbers, count = number_rows(np.sort(names, axis=2).reshape(-1, 3))
    numbers = numbers.reshape(len(triangles), -1)
    placed = np.empty((count, points.shape[1]))
    placed[numbers] = weights / n @ points[triangles]
    return placed, numbers[:, small].reshape(-1, 3), np.repeat(np.arange(len(triangles)), len(small))
