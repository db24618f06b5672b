"""The shape of one piece of a cavity, in 2D and 3D alike: its own axes, and its thickness where it is a layer."""

from functools import cached_property

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import faces_of, signed_volumes, twins
from coldbridge.geometry.meshing.mesh import TaggedMesh
from coldbridge.geometry.meshing.surface_mesh import ANGLE, SurfaceMesh, surface_mesh_of

ROOM = 0.5
"""Air that is larger than this every way, in m, is a room; and heat is never taken to cross a longer stretch of it."""
SLENDER = 10
"""A layer is this many times as wide as it is thick (ISO 6946, Annex D)."""
_TRIED = 12


class Hollow:
    """Some connected cells of a mesh."""

    def __init__(self, points: Floats, cells: Ints) -> None:
        self._points, self._cells = points, cells
        self.corners = points[np.unique(cells)]
        self.volumes = np.abs(signed_volumes(points, cells))
        self.volume = float(self.volumes.sum())
        self.centres = points[cells].mean(axis=1)

    @cached_property
    def walls(self) -> SurfaceMesh:
        """Its boundary, which needs no tags."""
        facets = faces_of(self._cells)[twins(self._cells) < 0]
        return surface_mesh_of(TaggedMesh(self._points, self._cells, self._cells[:, 0], facets, facets[:, 0]))

    def extents(self, axes: Floats) -> Floats:
        """Its size along each row."""
        return np.asarray(np.ptp(self.corners @ axes.T, axis=0))

    def fullness(self, axes: Floats) -> float:
        """The share that it fills of its box along these axes."""
        return self.volume / float(np.prod(self.extents(axes)))

    def coverage(self, axes: Floats) -> float:
        """The share of that box which it hides, seen along the first axis. Parts behind each other count twice."""
        shadow = self.walls.sizes @ np.abs(self.walls.normals @ axes[0]) / 2
        return min(float(shadow / np.prod(self.extents(axes[1:]))), 1.0)

    @cached_property
    def normals(self) -> tuple[Floats, Floats]:
        """The main directions that its walls face, either way, and the share of the walls that faces each."""
        normals, left = self.walls.normals, self.walls.sizes / self.walls.sizes.sum()
        found: list[tuple[Floats, float]] = []
        while left.any() and len(found) < 4 * _TRIED:
            normal = normals[left.argmax()]
            parallel = np.abs(normals @ normal) > np.cos(ANGLE)
            found.append((normal, left[parallel].sum()))
            left = left * ~parallel
        found.sort(key=lambda each: -each[1])
        return np.array([normal for normal, _ in found]), np.array([share for _, share in found])

    @cached_property
    def axes(self) -> list[tuple[float, Floats]]:
        """Sets of axes, each with the share of the walls that is square to them, the best first."""
        normals, shares = self.normals
        sets = [self.axes_along(normal) for normal in normals[:_TRIED]]
        scores = [float(shares[np.abs(normals @ axes.T).max(axis=1) > np.cos(ANGLE)].sum()) for axes in sets]
        return sorted(zip(scores, sets, strict=True), key=lambda each: -round(each[0], 6))

    def axes_along(self, direction: Floats) -> Floats:
        """Orthonormal rows that begin with a direction, and otherwise follow its walls."""
        if len(direction) == 2:
            return np.array([direction, [-direction[1], direction[0]]])
        others = np.vstack([self.normals[0], np.eye(3)])
        cosines = np.abs(others @ direction)
        square = np.flatnonzero(cosines[:-3] < ANGLE)
        second = others[square[0] if len(square) else np.flatnonzero(cosines < 0.8)[0]]
        second = second - direction * (second @ direction)
        second /= np.linalg.norm(second)
        return np.array([direction, second, np.cross(direction, second)])

    @cached_property
    def reaches(self) -> Floats:
        """For each wall, how far away the opposite one is."""
        return self.walls.cast(np.arange(len(self.walls.sizes)), -float(np.ptp(self.corners, axis=0).sum()))[1]

    @cached_property
    def layer(self) -> tuple[Floats, float, float] | None:
        """The normal, the thickness and the width, if it is a layer: flat, bent or curved."""
        sizes, longest = self.walls.sizes, float(np.linalg.norm(np.ptp(self.corners, axis=0)))
        if longest < SLENDER * self.volume / sizes.sum():
            return None
        order = np.argsort(self.reaches, kind="stable")
        thickness = float(self.reaches[order[np.searchsorted(np.cumsum(sizes[order]), sizes.sum() / 2)]])
        if not np.isfinite(thickness):
            return None
        normal = self.walls.normals[np.argmax(sizes * (np.abs(self.reaches - thickness) < 0.05 * thickness))]
        extents, area = self.extents(self.axes_along(normal)), self.volume / thickness
        width = area if len(normal) == 2 else min(float(extents[1:].max()), area / float(extents[1:].max()))
        return (normal, thickness, width) if width > SLENDER * thickness else None
