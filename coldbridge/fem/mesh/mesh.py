"""What the solver is given: a tagged mesh, and what its tags stand for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.locate import Locator
from coldbridge._base.simplices import Grid, components, face_corners, number_rows, signed_volumes

REACH = 2e-6
"""A point this near to the solid, in m, is on it."""


@dataclass(frozen=True, eq=False)
class Coefficients:
    """The materials and boundary conditions.

    Attributes:
        conductivity: By region.
        side: By patch, the index of the environment, or -1 if it is adiabatic.
        resistance: By patch. 0 fixes the temperature.
        sides: The number of environments.
    """

    conductivity: Floats
    side: Ints
    resistance: Floats
    sides: int


@dataclass(frozen=True, eq=False)
class Mesh:
    """Conforming triangles or tetrahedra with a region each, and all boundary facets with a patch each."""

    points: Floats
    cells: Ints
    region: Ints
    facets: Ints
    patch: Ints
    grid: Grid | None = None

    @property
    def dimension(self) -> int:
        """2 or 3."""
        return int(self.points.shape[1])

    @property
    def boxes(self) -> bool:
        """Whether each six cells in a row fill a box."""
        return self.grid is not None and len(self.grid.cells) == 3

    @cached_property
    def ordered(self) -> Ints:
        """The cells with rising vertex numbers, so that neighbours see what they share alike. All below uses these."""
        return np.sort(self.cells, axis=1).astype(np.int64)

    @cached_property
    def spans(self) -> Floats:
        """(cells, d, d) the edges from each cell's first vertex, as rows."""
        return np.asarray(self.points[self.ordered[:, 1:]] - self.points[self.ordered[:, :1]])

    @cached_property
    def slopes(self) -> Floats:
        """(cells, d, d) the gradients of the reference coordinates, as rows."""
        spans = self.spans
        if self.dimension == 2:
            normals = spans[:, ::-1, ::-1] * [[1, -1], [-1, 1]]
        else:
            normals = np.cross(spans[:, [1, 2, 0]], spans[:, [2, 0, 1]])
        return np.asarray(normals / (normals[:, 0] * spans[:, 0]).sum(axis=1)[:, None, None])

    def corner_slopes(self, cells: Ints | slice = slice(None)) -> Floats:
        """(cells, d + 1, d) the gradients of the barycentric coordinates."""
        slopes = self.slopes[cells]
        return np.concatenate([-slopes.sum(axis=1, keepdims=True), slopes], axis=1)

    @cached_property
    def volumes(self) -> Floats:
        """The area or volume of each cell."""
        return np.abs(signed_volumes(self.points, self.ordered))

    @cached_property
    def centres(self) -> Floats:
        """The centroid of each cell."""
        return np.asarray(self.points[self.ordered.T].mean(axis=0))

    @cached_property
    def _numbered(self) -> tuple[Ints, Ints]:
        corners = self.dimension + 1
        faces = self.ordered[:, face_corners(corners)].reshape(-1, self.dimension)
        numbers, count = number_rows(np.vstack([faces, np.sort(self.facets, axis=1)]))
        slot = np.empty(count, dtype=np.int64)
        slot[numbers[: len(faces)]] = np.arange(len(faces))
        return numbers[: len(faces)].reshape(-1, corners), slot[numbers[len(faces) :]]

    @property
    def faces(self) -> Ints:
        """(cells, d + 1) the number of the face opposite each vertex, counted in lexical order."""
        return self._numbered[0]

    @cached_property
    def behind(self) -> tuple[Ints, Ints]:
        """For each facet its cell, and which face of the cell it is."""
        return np.divmod(self._numbered[1], self.dimension + 1)

    @cached_property
    def areas(self) -> Floats:
        """The length or area of each facet."""
        sides = self.points[self.facets[:, 1:]] - self.points[self.facets[:, :1]]
        normals = sides[:, 0] if self.dimension == 2 else np.cross(sides[:, 0], sides[:, 1]) / 2
        return np.asarray(np.linalg.norm(normals, axis=1))

    @cached_property
    def pieces(self) -> Ints:
        """For each cell the number of the connected solid that it is part of."""
        cells = self.ordered
        return components(len(self.points), cells[:, :-1].ravel(), cells[:, 1:].ravel())[cells[:, 0]]

    @cached_property
    def locator(self) -> Locator:
        """Finds points in `ordered`."""
        return Locator(self.points, self.ordered, REACH)
