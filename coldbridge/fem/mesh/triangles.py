"""Refinement of triangles: split edges, flip to Delaunay, and keep angles away from 180°.

Needles stay, since thin layers need them and they cost no accuracy. Arrays of shape (cells, 3) speak of the edge
opposite each vertex.
"""

from dataclasses import dataclass

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import twins

FREE = -1
_ROUNDS = 200
_SCATTER = 2654435761
_TOO_LONG = 1.4
_NEAREST = 0.3
_NEXT, _LAST = [1, 2, 0], [2, 0, 1]
_BLUNT = -1.0
"""The cotangent of the widest angle that may face a wall, 135°."""
_CAP = -1.7
"""That of the widest angle in a prism, 150°. Networks miss what conducts across a wider one, and iteration stalls."""
_WALLS_FIRST = 1.15
"""A point on the diagonal of a thin layer would only make blunt cells: its faces count as this much longer."""


def finest(points: Floats) -> Floats:
    """The smallest cell that the digits of each point's coordinates allow."""
    return np.asarray(3e-15 * (np.abs(points[:, 0]) + np.abs(points[:, 1])) + 1e-40)


@dataclass(eq=False)
class Triangles:
    """A mesh while it is being refined. New points are appended.

    Attributes:
        cells: Anticlockwise.
        label: A tag that cells hand on. It changes only across walls.
        wall: The tag of each edge that must stay, as seen from that cell, or `FREE`.
        extruded: Whether the triangles are the ends of prisms.
    """

    points: Floats
    cells: Ints
    label: Ints
    wall: Ints
    extruded: bool = False

    def __post_init__(self) -> None:
        self._twin = twins(self.cells)

    def bends(self) -> Floats:
        """At each point the angle by which a wall turns, or a right angle where walls branch or change their tag."""
        cell, edge = np.nonzero(self.wall != FREE)
        twin = self._twin[3 * cell + edge]
        once = twin < 3 * cell + edge
        cell, edge = cell[once], edge[once]
        ends = np.r_[self.cells[cell, (edge + 1) % 3], self.cells[cell, (edge + 2) % 3]]
        away = self.points[np.roll(ends, len(cell))] - self.points[ends]
        away /= np.hypot(*away.T)[:, None]
        count = np.bincount(ends, minlength=len(self.points))
        chord = np.hypot(*(np.bincount(ends, part, len(self.points)) for part in away.T))
        # Along the outline, the tag arriving at a point and the tag leaving it may differ.
        signed = np.where(twin[once] < 0, self.wall[cell, edge], 0)
        change = np.bincount(ends, np.r_[signed, -signed], len(self.points))
        return np.where((count > 2) | (change != 0), np.pi / 2, 2 * np.arcsin(np.minimum(chord / 2, 1)))

    def refine(self, sizes: Floats, growth: float) -> None:
        """Split edges down to about the size at each point, which may be infinite and rises by ``growth`` per metre."""
        sizes = np.clip(sizes, finest(self.points), 1e3 * np.ptp(self.points))
        self._flip(np.arange(len(self.cells)))
        for _ in range(_ROUNDS):
            squares, areas, cotangents = self._shape(self.cells)
            lengths, walls = np.sqrt(squares), self.wall != FREE
            start, end = self.cells[:, _NEXT], self.cells[:, _LAST]
            first, second = sizes[start], sizes[end]
            first, second = np.minimum(first, second + growth * lengths), np.minimum(second, first + growth * lengths)
            urge = lengths / np.sqrt(first * second) * np.where(walls, _WALLS_FIRST, 1.0)
            share = np.clip(1 / (1 + np.sqrt(second / first)), _NEAREST, 1 - _NEAREST)
            share[np.abs(share - 0.5) < 0.05] = 0.5

            if self.extruded:
                beyond = self._beyond(np.flatnonzero(~walls & (cotangents < _CAP)), lengths)
                urge.flat[beyond], share.flat[beyond] = 1e100, 0.5

            # A wall that faces a blunt angle is split at the foot of that angle's altitude.
            blunt = walls & (cotangents < _BLUNT) & (areas[:, None] > finest(self.points)[self.cells] * lengths)
            before, after = cotangents[:, _NEXT][blunt], cotangents[:, _LAST][blunt]
            share[blunt], urge[blunt] = before / (before + after), 1e100
            edges = self._chosen(urge, np.where(blunt, 1e6, np.where(walls, _WALLS_FIRST, 1.0)) * lengths)
            if not len(edges):
                return
            share, first, second, lengths = (array.ravel()[edges] for array in (share, first, second, lengths))
            tail, tip = self.points[start.ravel()[edges]], self.points[end.ravel()[edges]]
            grown = np.minimum(first + growth * share * lengths, second + growth * (1 - share) * lengths)
            sizes = np.concatenate([sizes, grown])
            self._flip(self._split(edges, tail + share[:, None] * (tip - tail)))

    def _beyond(self, edges: Ints, lengths: Floats) -> Ints:
        """Where each way ends that leads from a free edge to ever longer ones: near the centre of an arc, for a cap."""
        for _ in range(_ROUNDS):
            cell = self._twin[edges] // 3
            longest = 3 * cell + lengths[cell].argmax(axis=1)
            onward = (self.wall.flat[edges] == FREE) & (lengths.flat[longest] > lengths.flat[edges])
            if not onward.any():
                break
            edges = np.where(onward, longest, edges)
        return edges

    def _chosen(self, urge: Floats, priority: Floats) -> Ints:
        """Edges that are too long, one from each pair of cells: flips will often do away with the others."""
        edges = np.flatnonzero(urge > _TOO_LONG)
        # Near ties are broken at random, or a row of like edges would be split one in each round.
        jitter = 1 + 1e-11 * (edges * _SCATTER % 2**32)
        edges = edges[np.argsort(priority.ravel()[edges] * jitter, kind="stable")]
        return self._independent(edges, np.arange(len(edges)))

    def _independent(self, edges: Ints, rank: Ints) -> Ints:
        """Those edges that have the highest rank in the cells on both sides."""
        twin = self._twin[edges]
        cells = np.array([edges, np.where(twin < 0, edges, twin)]) // 3
        claim = np.full(len(self.cells), -1)
        np.maximum.at(claim, cells.ravel(), np.concatenate([rank, rank]))
        return np.asarray(edges[(claim[cells] == rank).all(axis=0)])

    def _shape(self, cells: Ints) -> tuple[Floats, Floats, Floats]:
        """Squared edge lengths, areas, and the cotangent of each angle."""
        x, y = self.points[cells, 0], self.points[cells, 1]
        dx, dy = x[:, _LAST] - x[:, _NEXT], y[:, _LAST] - y[:, _NEXT]
        twice = np.maximum(dx[:, 0] * dy[:, 1] - dx[:, 1] * dy[:, 0], 1e-150)
        return dx**2 + dy**2, twice / 2, -(dx[:, _NEXT] * dx[:, _LAST] + dy[:, _NEXT] * dy[:, _LAST]) / twice[:, None]

    def _split(self, edges: Ints, points: Floats) -> Ints:
        """Put a point on each of some edges, no two of one cell. Returns the cells that changed."""
        count, new = len(self.cells), len(self.points) + np.arange(len(edges))
        twin = self._twin[edges]
        shared = np.flatnonzero(twin >= 0)
        edges, new = np.concatenate([edges, twin[shared]]), np.concatenate([new, new[shared]])
        cell, added = edges // 3, count + np.arange(len(edges))
        self.points = np.concatenate([self.points, points])
        self.cells, self.wall, self.label = (np.concatenate([a, a[cell]]) for a in (self.cells, self.wall, self.label))

        # The cell (a, b, c) becomes (a, b, new), and its copy (a, new, c).
        second, third = 3 * cell + (edges + 1) % 3, 3 * cell + (edges + 2) % 3
        copy = 3 * (added - cell)
        cells, wall = self.cells.reshape(-1), self.wall.reshape(-1)
        cells[third] = cells[second + copy] = new
        wall[second] = wall[third + copy] = FREE
        self._twin = np.concatenate([self._twin, np.full(3 * len(edges), -1)])
        self._move(second, second + copy)
        self._join(second, third + copy)
        ours, theirs = shared, np.arange(len(points), len(edges))
        self._join(edges[ours], (edges + copy)[theirs])
        self._join(edges[theirs], (edges + copy)[ours])
        return np.concatenate([cell, added])

    def _move(self, old: Ints, new: Ints) -> None:
        """Give edges other numbers, and tell their twins."""
        moved = np.arange(len(self._twin) + 1)
        moved[old], moved[-1] = new, -1
        there = moved[self._twin[old]]
        self._twin[new], self._twin[there[there >= 0]] = there, new[there >= 0]

    def _join(self, first: Ints, second: Ints) -> None:
        self._twin[first], self._twin[second] = second, first

    def _flip(self, active: Ints) -> None:
        """Flip free edges until they are Delaunay, starting from some cells."""
        twin, cells, wall = self._twin, self.cells.reshape(-1), self.wall.reshape(-1)
        for _ in range(_ROUNDS):
            edges = (3 * active[:, None] + np.arange(3))[self.wall[active] == FREE]
            both = np.array([edges, twin[edges]])
            apex = self.points[cells[both]]
            one, other = (self.points[cells[both - both % 3 + (both + turn) % 3]] - apex for turn in (1, 2))
            twice = np.maximum(one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0], 1e-150)
            near, far = (one[..., 0] * other[..., 0] + one[..., 1] * other[..., 1]) / twice
            both = both[:, near + far < -1e-4 * (1 + np.abs(near))]
            if not both.size:
                return
            edges, active = np.unique(both.min(axis=0)), np.unique(both // 3)
            edges = self._independent(edges, edges * _SCATTER % 2**32)

            # The cell (a, b, c) across from (d, c, b) becomes (a, b, d), and that one (d, c, a).
            both = np.array([edges, twin[edges]])
            second, third = (both - both % 3 + (both + turn) % 3 for turn in (1, 2))
            cells[third] = cells[both[::-1]]
            wall[both], wall[second] = wall[second[::-1]], FREE
            self._move(second[::-1].ravel(), both.ravel())
            self._join(*second)
