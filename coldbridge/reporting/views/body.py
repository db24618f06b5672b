"""A solid with its fields, and the lines and faces that can be cut from it. Plain arrays, with no renderer."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from coldbridge._base.arrays import Bools, Floats, Ints
from coldbridge._base.simplices import face_corners, faces_of, number_rows, twins
from coldbridge.analysis.export import ADIABATIC, INTERIOR, in_space
from coldbridge.fem.lattice import parts_for, quadratic_shapes, shared, subdivision
from coldbridge.geometry.meshing.surface_mesh import normals_of
from coldbridge.reporting.figures.framing import box_round_junction
from coldbridge.reporting.figures.slices import CROSSED

_SAME = 1e-9
"""Points nearer than this, in m, are one."""
_SMOOTH = np.cos(np.radians(30))


@dataclass(frozen=True, eq=False)
class Body:
    """Linear or quadratic triangles or tetrahedra.

    Attributes:
        points: (n, 3), in 2D too.
        cells: Their corners first, then the middles of their edges in VTK's order.
        faces: For the face opposite each corner: the number of what it sees, ``ADIABATIC`` or ``INTERIOR``.
        values: Fields by point, on quadratic cells.
    """

    points: Floats
    cells: Ints
    material: Ints
    faces: Ints
    values: Mapping[str, Floats] = field(default_factory=dict)

    @property
    def dimension(self) -> int:
        """2 or 3."""
        return int(self.faces.shape[1]) - 1

    @cached_property
    def vertices(self) -> Ints:
        """The corners of each cell."""
        return self.cells[:, : self.dimension + 1]

    @cached_property
    def bounds(self) -> Floats:
        """(2, 3) the lowest and the highest coordinates."""
        return np.array([self.points.min(axis=0), self.points.max(axis=0)])

    def whole(self) -> "Pieces":
        """All cells."""
        count, corners = self.vertices.shape
        return Pieces(self, np.arange(count), np.broadcast_to(np.eye(corners), (count, corners, corners)))

    def facets(self, chosen: Bools) -> "Pieces":
        """Some faces of the cells, chosen by a mask like ``faces``, and turned to look out of their cells."""
        cell, face = np.nonzero(chosen)
        corners = self.dimension + 1
        pieces = Pieces(self, cell, np.eye(corners)[face_corners(corners)[face]])
        return pieces.facing(pieces.corners[:, 0] - self.points[self.vertices[cell, face]])

    def surface_mesh(self) -> "Pieces":
        """The whole boundary."""
        return self.facets(self.faces != INTERIOR)

    def section(self, origin: Floats, normal: Floats) -> "Pieces":
        """The cut with a plane, looking along its normal. Along a face it takes the cells that lie behind the plane."""
        height = ((self.points - origin) @ normal)[self.vertices]
        height[np.abs(height) < _SAME] = 0
        behind, corners = (height < 0).sum(axis=1), self.dimension + 1
        cells, shares = [], []
        for count in range(1, corners):
            cell = np.flatnonzero(behind == count)
            order = np.argsort(height[cell], axis=1)
            heights, unit = np.take_along_axis(height[cell], order, axis=1), np.eye(corners)[order]
            for first, second in (np.transpose(edges) for edges in CROSSED[corners, count]):
                along = (heights[:, first] / (heights[:, first] - heights[:, second]))[..., None]
                cells.append(cell)
                shares.append(unit[:, first] * (1 - along) + unit[:, second] * along)
        pieces = Pieces(self, np.concatenate(cells), np.concatenate(shares))
        return pieces.where(pieces.sizes > _SAME**self.dimension * 1e6).facing(normal)

    def gradients(self, name: str) -> Floats:
        """(cells, corners, 3) a field's gradient at the corners of each cell, between which it is linear."""
        corners, dimension = self.dimension + 1, self.dimension
        places = self.points[self.vertices][..., :dimension]
        # A central difference is exact for a quadratic.
        unit = np.eye(corners)
        step = unit[1:] - unit[0]
        slopes = (quadratic_shapes(unit[:, None] + step) - quadratic_shapes(unit[:, None] - step)) / 2
        along_edges = np.einsum("ken,cn->cek", slopes, self.values[name][self.cells])
        return in_space(np.linalg.solve(places[:, 1:] - places[:, :1], along_edges).transpose(0, 2, 1))

    @cached_property
    def frame(self) -> Floats:
        """(2, 3) a box round the junction."""
        airy = faces_of(self.vertices)[self.faces.ravel() > ADIABATIC]
        return box_round_junction(self.points, self.vertices, self.material, airy)


@dataclass(frozen=True, eq=False)
class Linear:
    """Lines, triangles or tetrahedra that share their points, with the body's fields, and its cell for each."""

    points: Floats
    cells: Ints
    values: dict[str, Floats]
    parent: Ints


@dataclass(frozen=True, eq=False)
class Pieces:
    """Lines, triangles or tetrahedra that each lie in one cell of a body.

    Attributes:
        shares: (pieces, corners, corners of a cell) the barycentric coordinates of their corners.
    """

    body: Body
    cell: Ints
    shares: Floats

    @cached_property
    def corners(self) -> Floats:
        """(pieces, corners, 3)."""
        return self._placed(self.shares)

    @cached_property
    def normals(self) -> Floats:
        """Of lines in 2D or triangles in 3D, as long as their sizes."""
        return in_space(normals_of(self.corners[..., : self.shares.shape[1]]))

    @property
    def sizes(self) -> Floats:
        """The lengths of lines in 2D, or the areas of triangles in 3D."""
        return np.asarray(np.linalg.norm(self.normals, axis=1))

    def _placed(self, shares: Floats) -> Floats:
        places = self.body.points[self.body.vertices[self.cell]]
        return np.asarray(places[:, :1] + shares @ (places - places[:, :1]))

    def where(self, chosen: Bools) -> "Pieces":
        """Some of them."""
        return Pieces(self.body, self.cell[chosen], self.shares[chosen])

    def facing(self, direction: Floats) -> "Pieces":
        """The same, each turned so that its normal points to the side of a direction."""
        wrong = (self.normals * direction).sum(axis=1) < 0
        return Pieces(self.body, self.cell, np.where(wrong[:, None, None], self.shares[:, ::-1], self.shares))

    def smooth(self, pieces: int = 150_000, most: int = 6) -> Linear:
        """Subdivided into about so many linear pieces, on which a quadratic field looks smooth."""
        corners = self.shares.shape[1]
        parts = parts_for(len(self.cell), corners - 1, pieces=pieces, most=most if self.body.values else 1)
        nodes, local = shared(subdivision(corners, parts))
        shares = nodes / parts @ self.shares
        points = self._placed(shares).reshape(-1, 3)
        numbers, count = number_rows(np.rint((points - self.body.bounds[0]) / _SAME + 1.25).astype(np.int64))
        source = np.empty(count, dtype=np.int64)
        source[numbers] = np.arange(len(points))
        cell, shapes = self.cell[source // len(nodes)], quadratic_shapes(shares.reshape(-1, shares.shape[2])[source])
        values = {name: (shapes * field[self.body.cells[cell]]).sum(axis=1) for name, field in self.body.values.items()}
        cells = numbers.reshape(-1, len(nodes))[:, local].reshape(-1, corners)
        return Linear(points[source], cells, values, np.repeat(self.cell, len(local)))

    def outline(self, label: Ints | None = None) -> Floats:
        """(lines, 2, 3) where these triangles end, bend, or change their label, which by default is the material."""
        flat = self.smooth(most=1)
        label = np.repeat(self.body.material[self.cell] if label is None else label, 3)
        normals = np.repeat(self.normals / self.sizes[:, None], 3, axis=0)
        twin = twins(flat.cells)
        differs = (label != label[twin]) | (np.abs((normals * normals[twin]).sum(axis=1)) < _SMOOTH)
        drawn = (twin < 0) | (differs & (twin > np.arange(len(twin))))
        return np.asarray(flat.points[faces_of(flat.cells)[drawn]])
