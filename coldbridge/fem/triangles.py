"""Refinement of triangles: split edges, flip to Delaunay, and keep angles away from 180°.

Needles stay, since thin layers need them and they cost no accuracy. Arrays of shape (cells, 3) speak of the edge
opposite each vertex.
"""

from dataclasses import dataclass

import numpy as np

from coldbridge._base.arrays import Bools, Floats, Ints
from coldbridge._base.simplices import twins

FREE = -1
_NEXT, _LAST = [1, 2, 0], [2, 0, 1]
_BLUNT = -1.0
"""The cotangent of the widest angle that may face a wall, 135°."""
_TOWARDS_CORNER = 0.3


@dataclass(eq=False)
class Triangles:
    """A mesh while it is being refined. New points are appended.

    Attributes:
        cells: Anticlockwise.
        label: A tag that cells hand on. It changes only across walls.
        wall: The tag of each edge that must stay, as seen from that cell, or `FREE`.
        room: The area that each cell may have.
    """

    points: Floats
    cells: Ints
    label: Ints
    wall: Ints
    room: Floats

    def __post_init__(self) -> None:
        self._twin = twins(self.cells)
        self._shortest = 1e-11 * float(np.abs(self.points).max())

    def corners(self) -> Bools:
        """The points at which walls bend, branch or end."""
        cell, edge = np.nonzero(self.wall != FREE)
        twin = self._twin[3 * cell + edge]
        once = twin < 3 * cell + edge
        cell, edge = cell[once], edge[once]
        ends = np.r_[self.cells[cell, (edge + 1) % 3], self.cells[cell, (edge + 2) % 3]]
        away = self.points[np.roll(ends, len(cell))] - self.points[ends]
        away /= np.hypot(*away.T)[:, None]
        count = np.bincount(ends, minlength=len(self.points))
        bend = np.hypot(*(np.bincount(ends, part, len(self.points)) for part in away.T))
        # Along the outline, the tag arriving at a point and the tag leaving it may differ.
        signed = np.where(twin[once] < 0, self.wall[cell, edge], 0)
        change = np.bincount(ends, np.r_[signed, -signed], len(self.points))
        return np.asarray((count > 2) | (bend > 1e-3) | (change != 0))

    def refine(self, reach: Floats) -> None:
        """Split until no cell exceeds its room, and no edge at one of the first points is longer than its reach."""
        self._flip(np.arange(len(self.cells)))
        for _ in range(60):
            reach = np.r_[reach, np.full(len(self.points) - len(reach), np.inf)]
            share = self._wanted(reach)
            if np.isnan(share).all():
                return
            self._flip(self._split(share))

    def _shape(self, cells: Ints) -> tuple[Floats, Floats, Floats]:
        """Squared edge lengths, areas, and the cotangent of each angle."""
        x, y = self.points[cells, 0], self.points[cells, 1]
        dx, dy = x[:, _LAST] - x[:, _NEXT], y[:, _LAST] - y[:, _NEXT]
        twice = np.maximum(dx[:, 0] * dy[:, 1] - dx[:, 1] * dy[:, 0], 1e-100)
        return dx**2 + dy**2, twice / 2, -(dx[:, _NEXT] * dx[:, _LAST] + dy[:, _NEXT] * dy[:, _LAST]) / twice[:, None]

    def _wanted(self, reach: Floats) -> Floats:
        """For each edge the share of its length at which to split it, or NaN."""
        squares, areas, cotangents = self._shape(self.cells)
        walls, rows = self.wall != FREE, np.arange(len(areas))
        share = np.full(squares.shape, np.nan)

        # In a thin layer a point on the diagonal would only make blunt cells: split the layer's face instead.
        longest = (squares * np.where(walls, 1.3, 1.0)).argmax(axis=1)
        large = areas > self.room
        share[rows[large], longest[large]] = 0.5

        start, end = reach[self.cells[:, _NEXT]] ** 2 < squares, reach[self.cells[:, _LAST]] ** 2 < squares
        if (start | end).any():
            # Long edges first, so that the rings round a corner are round.
            widest = np.zeros(len(reach))
            np.maximum.at(widest, self.cells[:, _NEXT][start], squares[start])
            np.maximum.at(widest, self.cells[:, _LAST][end], squares[end])
            first, second = (4 * squares > widest[self.cells[:, ends]] for ends in (_NEXT, _LAST))
            start, end = start & first, end & second
            share[start], share[end], share[start & end] = _TOWARDS_CORNER, 1 - _TOWARDS_CORNER, 0.5

        share[squares < self._shortest**2] = np.nan
        cell, edge = np.nonzero(walls & (cotangents < _BLUNT) & (areas[:, None] ** 2 > self._shortest**2 * squares))
        before, after = cotangents[cell, (edge + 1) % 3], cotangents[cell, (edge + 2) % 3]
        flat = share.ravel()
        across = self._twin[3 * cell + edge]
        flat[across[across >= 0]] = np.nan
        share[cell, edge] = before / (before + after)
        return share

    def _split(self, share: Floats) -> Ints:
        """Put a point on the edges that ask for one. Returns the cells that changed."""
        flat, twin = share.ravel(), self._twin
        asking = np.flatnonzero(~np.isnan(flat))
        asking = asking[(twin[asking] < asking) | np.isnan(flat[twin[asking]])]
        start, end = (self.points[self.cells[:, ends].ravel()[asking]] for ends in (_NEXT, _LAST))
        middle = np.full(len(flat) + 1, -1)
        middle[twin[asking]] = middle[asking] = len(self.points) + np.arange(len(asking))
        self.points = np.vstack([self.points, start + flat[asking, None] * (end - start)])
        middle = middle[:-1].reshape(-1, 3)
        changed, count = np.flatnonzero((middle >= 0).any(axis=1)), len(self.cells)
        while len(cell := np.flatnonzero((middle >= 0).any(axis=1))):
            turn = ((self._shape(self.cells[cell])[0] * (middle[cell] >= 0)).argmax(axis=1)[:, None] + np.arange(3)) % 3
            halves = []
            new = middle[cell, turn[:, 0]]
            for moved in (1, 2):
                cells, wall, pending = (array[cell[:, None], turn] for array in (self.cells, self.wall, middle))
                cells[:, moved], wall[:, 3 - moved], pending[:, [0, 3 - moved]] = new, FREE, -1
                halves.append((cells, wall, pending))
            self.cells[cell], self.wall[cell], middle[cell] = halves[0]
            self.cells, self.wall, middle = map(np.vstack, zip((self.cells, self.wall, middle), halves[1], strict=True))
            self.label, self.room = (np.concatenate([array, array[cell]]) for array in (self.label, self.room))
        self._twin = twins(self.cells)
        return np.concatenate([changed, np.arange(count, len(self.cells))])

    def _flip(self, active: Ints) -> None:
        """Flip free edges until they are Delaunay, starting from some cells."""
        twin, cotangents = self._twin, self._shape(self.cells)[2]
        for _ in range(200):
            ours = (3 * active[:, None] + np.arange(3))[self.wall[active] == FREE]
            near, far = cotangents.ravel()[ours], cotangents.ravel()[twin[ours]]
            ours = ours[near + far < -1e-4 * (1 + np.abs(near))]
            if not len(ours):
                return
            ours = np.unique(np.minimum(ours, twin[ours]))
            pairs = np.c_[ours, twin[ours]]
            active = np.unique(pairs // 3)
            rank, claim = ours * 2654435761 % 2**32, np.full(len(self.cells), -1)
            np.maximum.at(claim, pairs // 3, rank[:, None])
            pairs = pairs[(claim[pairs // 3] == rank[:, None]).all(axis=1)]

            # The cell (a, b, c) across from (d, c, b) becomes (a, b, d), and that one (d, c, a).
            base = pairs - pairs % 3
            second, third = base + (pairs + 1) % 3, base + (pairs + 2) % 3
            cells, wall = self.cells.reshape(-1), self.wall.reshape(-1)
            cells[third] = cells[pairs[:, ::-1]]
            wall[pairs], wall[second] = wall[second[:, ::-1]], FREE
            moved = np.r_[np.arange(len(twin)), -1]
            moved[second[:, ::-1]] = pairs
            outer = np.r_[second.ravel(), third.ravel()]
            here, there = moved[outer], moved[twin[outer]]
            twin[here], twin[there[there >= 0]] = there, here[there >= 0]
            twin[second] = second[:, ::-1]
            cell = pairs // 3
            self.room[cell] = self.room[cell].min(axis=1, keepdims=True)
            cotangents[cell.ravel()] = self._shape(self.cells[cell.ravel()])[2]
