"""A mesh with its coefficients: the unit problems, one for each environment at 1 and the others at 0."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coldbridge._base.arrays import Bools, Floats, Ints
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.simplices import face_corners, number_rows
from coldbridge.fem.mesh.mesh import Coefficients, Mesh


@dataclass(frozen=True, eq=False)
class Problem:
    """What the temperature and the flux both need to know of the boundary."""

    mesh: Mesh
    coefficients: Coefficients

    @cached_property
    def conductivity(self) -> Floats:
        """By cell."""
        return np.asarray(self.coefficients.conductivity, dtype=float)[self.mesh.region]

    @cached_property
    def side(self) -> Ints:
        """By facet."""
        return np.asarray(self.coefficients.side, dtype=np.int64)[self.mesh.patch]

    @cached_property
    def resistance(self) -> Floats:
        """By facet."""
        return np.asarray(self.coefficients.resistance, dtype=float)[self.mesh.patch]

    @cached_property
    def films(self) -> Ints:
        """The facets with a surface resistance."""
        return np.flatnonzero((self.side >= 0) & (self.resistance > 0))

    @cached_property
    def conductance(self) -> Floats:
        """Area over resistance, for each of `films`."""
        return self.mesh.areas[self.films] / self.resistance[self.films]

    @cached_property
    def fixed(self) -> Ints:
        """The facets at the temperature of their air."""
        return np.flatnonzero((self.side >= 0) & (self.resistance == 0))

    @cached_property
    def air(self) -> Floats:
        """(facets, sides) the temperature beyond each facet in each unit problem."""
        return np.asarray(self.side[:, None] == np.arange(self.coefficients.sides), dtype=float)

    @cached_property
    def touches(self) -> Bools:
        """(pieces, sides) which environments each connected solid faces."""
        mesh, exposed = self.mesh, self.side >= 0
        touches = np.zeros((mesh.pieces.max() + 1, self.coefficients.sides), dtype=bool)
        touches[mesh.pieces[mesh.behind[0][exposed]], self.side[exposed]] = True
        if not touches[mesh.pieces].any(axis=1).all():
            raise InputError(Message("solve.isolated_solid"))
        return touches

    @cached_property
    def implied(self) -> Ints:
        """For each cell the last environment that its solid faces. The unit solutions add up to 1, which gives its."""
        return np.asarray(self.coefficients.sides - 1 - self.touches[:, ::-1].argmax(axis=1))[self.mesh.pieces]

    @cached_property
    def loads(self) -> Floats:
        """`air` without what is `implied`."""
        return np.asarray(self.air * (self.side != self.implied[self.mesh.behind[0]])[:, None])

    @cached_property
    def _held(self) -> Bools:
        """(vertices, sides) the fixed temperatures at each vertex."""
        held = np.zeros((len(self.mesh.points), self.coefficients.sides), dtype=bool)
        held[self.mesh.facets[self.fixed], self.side[self.fixed, None]] = True
        return held

    @cached_property
    def meetings(self) -> tuple[Ints, Bools]:
        """The vertices at which different fixed temperatures meet, and (sides, sides) the pairs whose L is infinite.

        In 3D those are the pairs that meet along an edge.
        """
        vertices = np.flatnonzero(self._held.sum(axis=1) > 1)
        held = self._held[vertices]
        if self.mesh.dimension == 3 and len(vertices):
            edges, count = number_rows(np.sort(self.mesh.facets[self.fixed], axis=1)[:, face_corners(3)].reshape(-1, 2))
            held = np.zeros((count, self.coefficients.sides), dtype=bool)
            held[edges.reshape(-1, 3), self.side[self.fixed, None]] = True
        return vertices, (held.T @ held) & ~np.eye(held.shape[1], dtype=bool)

    @cached_property
    def jumps(self) -> Ints:
        """The vertices at which fixed temperatures with a finite L meet."""
        vertices, infinite = self.meetings
        held = self._held[vertices]
        return np.asarray(vertices[((held @ ~(infinite | np.eye(len(infinite), dtype=bool))) & held).any(axis=1)])
