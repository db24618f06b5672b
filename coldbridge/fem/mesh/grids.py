"""A mesh of boxes or prisms as tables of tags, so that each of its factors can be refined alone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from coldbridge._base.arrays import Bools, Floats, Ints
from coldbridge._base.simplices import Grid, faces_of, grid_mesh, line_cells, twins
from coldbridge.fem.mesh.mesh import Mesh
from coldbridge.fem.mesh.triangles import FREE, Triangles

_VOID = np.iinfo(np.int64).min


@dataclass(frozen=True, eq=False)
class Factor:
    """A new mesh of a line or plane, with the old cell that each cell is like, and the old face for each face."""

    points: Floats
    cells: Ints
    like: Ints
    faces: Ints


class Tables:
    """The tags of a mesh, by the cells of its grid's factors."""

    def __init__(self, mesh: Mesh, grid: Grid) -> None:
        self.grid = grid
        self.each = len(mesh.cells) // len(grid.blocks)
        self._origin = mesh.points[0] - grid.placed()[0]
        shape = [len(cells) for cells in grid.cells]
        self._region = np.full(shape, _VOID)
        self._region[tuple(grid.blocks.T)] = mesh.region[:: self.each]
        self._patches = [np.full([*shape, cells.shape[1]], _VOID) for cells in grid.cells]
        for table, (facets, blocks, face) in zip(
            self._patches, grid.sides(mesh.facets, mesh.behind[0] // self.each), strict=True
        ):
            table[(*blocks.T, face)] = mesh.patch[facets]

    def _kinds(self, axis: int) -> Ints:
        """A number for each cell of a factor, equal where all that lies across it is alike."""
        across = [self._region, *(table for other, table in enumerate(self._patches) if other != axis)]
        rows = np.hstack([np.moveaxis(table, axis, 0).reshape(table.shape[axis], -1) for table in across])
        seen: dict[bytes, int] = {}
        return np.array([seen.setdefault(row.tobytes(), index) for index, row in enumerate(rows)])

    def corners(self, axis: int) -> Bools:
        """The points of a line at which the cross-section changes, or ends."""
        kinds = self._kinds(axis)
        return np.asarray(np.r_[True, kinds[1:] != kinds[:-1], True])

    def cuts(self, axis: int, exposed: Ints) -> Bools:
        """The points of a line at which the solid begins or ends without any of the ``exposed`` patches."""
        others = tuple(other for other in range(self._region.ndim) if other != axis)
        filled = np.r_[False, (self._region != _VOID).any(axis=others), False]
        facing = np.asarray(np.isin(self._patches[axis], exposed).any(axis=others))
        return np.asarray(~(filled[1:] & filled[:-1]) & ~np.r_[facing[:, 1], False] & ~np.r_[False, facing[:, 0]])

    def line(self, axis: int, points: Floats) -> Factor:
        """A line with other points, which include its `corners`."""
        old = self.grid.points[axis][:, 0]
        # Face 0 of an interval is opposite its start.
        start, end = np.searchsorted(old, points[:-1], "right") - 1, np.searchsorted(old, points[1:]) - 1
        return Factor(points[:, None], line_cells(len(points)), start, np.c_[2 * end, 2 * start + 1])

    def triangles(self) -> Triangles:
        """The plane, which is the first factor, ready to be refined."""
        cells, kinds = self.grid.cells[0], self._kinds(0)
        twin = twins(cells)
        wall = np.where((twin < 0) | (kinds[twin // 3] != np.repeat(kinds, 3)), np.arange(len(twin)), FREE)
        rows = np.moveaxis(self._patches[0], 2, 1).reshape(len(twin), -1)
        seen: dict[bytes, int] = {}
        for face in np.flatnonzero(wall != FREE).tolist():
            wall[face] = seen.setdefault(rows[face].tobytes(), face)
        return Triangles(self.grid.points[0], cells.copy(), kinds, wall.reshape(-1, 3), extruded=True)

    def mesh(self, factors: Sequence[Factor]) -> Mesh:
        """The same solid, cut from new factors."""
        region = self._region[np.ix_(*(factor.like for factor in factors))]
        blocks = np.argwhere(region != _VOID)
        points, cells, grid = grid_mesh(
            self.grid.frame, [f.points for f in factors], [f.cells for f in factors], blocks
        )
        outer = np.flatnonzero(twins(cells) < 0)
        facets, patch = faces_of(cells)[outer], np.empty(len(outer), dtype=np.int64)
        for axis, (chosen, behind, face) in enumerate(grid.sides(facets, outer // (4 * self.each))):
            index = [factor.like[cell] for factor, cell in zip(factors, behind.T, strict=True)]
            index[axis], face = np.divmod(factors[axis].faces[behind[:, axis], face], factors[axis].cells.shape[1])
            patch[chosen] = self._patches[axis][(*index, face)]
        return Mesh(points + self._origin, cells, np.repeat(region[region != _VOID], self.each), facets, patch, grid)
