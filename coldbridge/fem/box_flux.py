"""The flux in a grid of boxes: one Raviart–Thomas field in each box, in place of six linear ones in its tetrahedra.

Each component is quadratic along its axis and bilinear across it. That takes a third of the unknowns, and lies closer
to the true flux. Face 2a of a box is at the start of its axis a, and face 2a + 1 at the end.
"""

import itertools
from dataclasses import dataclass
from functools import cache

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import face_corners, subsets
from coldbridge.fem.field import Field
from coldbridge.fem.jumps import Rest
from coldbridge.fem.mesh.boxes import CORNERS, PATHS, conductances
from coldbridge.fem.problem import Problem
from coldbridge.fem.reference import lagrange, modes, rule
from coldbridge.fem.solvers.networks import Network

_MODES = list(itertools.product((0, 1), repeat=3))
_PAIRS = subsets(3, 2)
_ACROSS = _PAIRS[::-1]
"""The two axes in the faces across each axis."""
_SLOPES = np.array([12**0.5, 60**0.5])
"""The derivative of each of Legendre's polynomials 1 and 2, as a multiple of the one before."""


def _legendre(x: Floats) -> Floats:
    """The first three, orthonormal between 0 and 1."""
    return np.array([np.ones_like(x), 3**0.5 * (2 * x - 1), 5**0.5 * (6 * x * (x - 1) + 1)])


def _fields(points: Floats) -> Floats:
    """(points, 3, 36) fields without divergence in the unit cube.

    Twelve run straight through it. The others turn from one axis to another, three for each trilinear mode.
    """
    table, values = _legendre(points.T), np.zeros((len(points), 3, 36))

    def component(mode: tuple[int, ...], axis: int, step: int) -> Floats:
        return np.asarray(np.prod([table[mode[k] + step * (k == axis), k] for k in range(3)], axis=0))

    straight = [(axis, mode) for axis in range(3) for mode in _MODES if not mode[axis]]
    for index, (axis, mode) in enumerate(straight):
        values[:, axis, index] = component(mode, axis, 0)
    for index, (mode, (first, second)) in enumerate(itertools.product(_MODES, _PAIRS), 12):
        values[:, first, index] = _SLOPES[mode[second]] * component(mode, first, 1)
        values[:, second, index] = -_SLOPES[mode[first]] * component(mode, second, 1)
    return values


@dataclass(frozen=True, eq=False)
class _Cube:
    """The fields on the unit cube.

    Attributes:
        outflows: (faces · 4, fields) their integrals against the bilinear modes of each face.
        side: (tetrahedra, 4) the face of the cube that each face of a tetrahedron lies in, or -1.
        halves: (tetrahedra, 4, modes of a triangle, 4) there, the modes of that face.
        traces: (tetrahedra · nodes, faces · 4) the modes of a temperature on each face.
        values: (fields, tetrahedra · 3 · modes) their share that a temperature's gradient can match, along the spans.
        rest: (fields, tetrahedra · 3 · n) what that leaves along the axes, in n orthonormal polynomials.
    """

    outflows: Floats
    side: Ints
    halves: Floats
    traces: Floats
    values: Floats
    rest: Floats


@cache
def _cube(degree: int) -> _Cube:
    """For temperatures of a degree."""
    shape, (flat, flat_weights), (points, weights) = lagrange(3, degree), rule(2), rule(3)
    outflows, side, halves = np.zeros((6, 4, 36)), np.full((6, 4), -1), np.zeros((6, 4, 6, 4))
    traces, values, rests = np.zeros((6, len(shape.nodes), 6, 4)), [], []
    for cell, (path, corners) in enumerate(zip(PATHS, CORNERS, strict=True)):
        for face, axis, end in ((0, path[0], 1), (3, path[2], 0)):
            places = np.c_[1 - flat.sum(axis=1), flat] @ corners[face_corners(4)[face]]
            first, second = _legendre(places.T[_ACROSS[axis]])[:2].transpose(1, 0, 2)
            tests = (first[:, None] * second).reshape(4, -1) * flat_weights
            side[cell, face], halves[cell, face] = 2 * axis + end, (tests @ modes(flat, 2)).T
            outflows[2 * axis + end] += (end - 0.5) * tests @ _fields(places)[:, axis]
            traces[cell, :, 2 * axis + end] = shape.traces[face, :6].T @ halves[cell, face] / 2
        fields, basis = _fields(points @ corners[1:]).T, modes(points, degree - 1)
        held = (fields * weights) @ basis
        values.append(np.linalg.inv(corners[1:]).T @ held / 6)
        left, sizes, _ = np.linalg.svd(((fields - held @ basis.T) * weights**0.5).transpose(1, 0, 2), False)
        rests.append((left * sizes[:, None])[..., sizes.max(axis=0) > 1e-9].transpose(1, 0, 2))
    inside, rest = (np.stack(parts, axis=1).reshape(36, -1) for parts in (values, rests))
    outflows[np.abs(outflows) < 1e-9] = 0
    return _Cube(outflows.reshape(24, 36), side, halves, traces.reshape(-1, 24), inside, rest)


class BoxFlux:
    """The elements on one mesh, with the attributes and methods of `SimplexFlux`."""

    cells = 6

    def __init__(self, problem: Problem) -> None:
        mesh, cube = problem.mesh, _cube(3)
        self.outflows = cube.outflows
        # Of the two triangles in a face, each neighbour names it by the same one.
        starts = [(PATHS.index((*across, axis)), 3) for axis, across in enumerate(_ACROSS)]
        ends = [(PATHS.index((axis, *across)), 0) for axis, across in enumerate(_ACROSS)]
        cell, face = np.stack([starts, ends], axis=1).reshape(6, 2).T
        faces = np.unique(mesh.faces.reshape(-1, 6, 4)[:, cell, face], return_inverse=True)[1]
        self.dofs: Ints = (4 * faces.reshape(-1, 1) + np.arange(4)).reshape(-1, 24)
        cell, face = mesh.behind
        self.slots: Ints = 4 * cube.side[cell % 6, face, None] + np.arange(4)
        self._along = along = conductances(mesh, problem.conductivity)
        # The three axes meet in each mode as resistors do in a star, which is the same as a triangle of them.
        stars = along @ _SLOPES[np.transpose(_MODES)] ** 2
        turning = along[:, _PAIRS].prod(axis=2)[:, None] / stars[..., None]
        self._weights = np.hstack([np.repeat(along, 4, axis=1), turning.reshape(-1, 24)])

    def matrices(self) -> Floats:
        """(boxes, n, n) the outflows that temperatures on the faces drive."""
        squares = (self.outflows[:, None] * self.outflows).reshape(-1, 36)
        return np.asarray((self._weights @ squares.T).reshape(-1, 24, 24))

    def driven(self, temperatures: Floats) -> Floats:
        """(sides, boxes, fields) the flux into each box, from temperatures (sides, boxes, n) on its faces."""
        return np.asarray(temperatures @ self.outflows * self._weights)

    def energies(self, amounts: Floats) -> Floats:
        """(boxes, k) ∫|q|²/λ of some fluxes (fields, k)."""
        line, weights = np.polynomial.legendre.leggauss(3)
        points = np.indices((3, 3, 3)).reshape(3, -1).T
        squares = np.tensordot((weights[points] / 2).prod(axis=1), (_fields((line[points] + 1) / 2) @ amounts) ** 2, 1)
        return np.asarray(1 / self._along @ squares)

    def traces(self, field: Field) -> Floats:
        """(sides, boxes, n) a temperature on the faces."""
        local = field.values.T[:, field.space.dofs.reshape(len(self.dofs), -1)]
        return np.asarray(local @ _cube(field.space.degree).traces)

    def in_cells(self, amounts: Floats, degree: int) -> tuple[Floats, list[Rest]]:
        """(sides, cells, d, modes) the flux along the spans, in the modes of a gradient, and the rest."""
        cube, count = _cube(degree), 6 * len(self.dofs)
        rest = (amounts @ cube.rest).reshape(*amounts.shape[:2], 6, 3, -1) / np.sqrt(6 * self._along)[:, None, :, None]
        inside = (amounts @ cube.values).reshape(len(amounts), count, 3, -1)
        return inside, [Rest(np.arange(count), rest.reshape(len(amounts), count, -1))]

    def on_films(self, problem: Problem, outflows: Floats) -> Floats:
        """(sides, films, modes) the outflows of each facet, from those (sides, films, 4) of the face that it halves."""
        cell, face = (index[problem.films] for index in problem.mesh.behind)
        return np.asarray(np.einsum("fmk,sfk->sfm", _cube(3).halves[cell % 6, face], outflows) / 2)

    def network(self, problem: Problem, grounding: Floats) -> Network:
        """Four nodes on each face, linked straight across the box and round each corner. The factors are fitted."""

        def node(axis: int, end: int, corner: tuple[int, ...]) -> int:
            return int(8 * axis + 4 * end + 2 * corner[_ACROSS[axis, 0]] + corner[_ACROSS[axis, 1]])

        links = [[node(a, 0, m), node(a, 1, m)] for a in range(3) for m in _MODES if m[a]]
        links += [[node(a, m[a], m), node(b, m[b], m)] for m in _MODES for a, b in _PAIRS]
        turning = 72 * np.tile(self._weights[:, 12:15], 8)
        conductance = np.hstack([self._weights[:, :12], turning]) / 4
        to_nodes = np.linalg.inv(np.kron(*[[[1, -1.18], [1, 1.18]]] * 2)).T.astype(float)
        return Network(self.dofs[:, links].reshape(-1, 2), conductance.ravel(), grounding / 4, to_nodes)
