"""Finding the triangle or tetrahedron that holds a point."""

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import subsets

_CHUNK = 2048
_FAN = 8


class Locator:
    """A tree of boxes round the cells of a mesh. A point counts as in a cell if it is within ``reach`` of it."""

    def __init__(self, points: Floats, cells: Ints, reach: float) -> None:
        from scipy.spatial import KDTree

        self._points, self._cells, self._reach = points, cells, reach
        corners = points[cells.T]
        self._order = KDTree(corners.mean(axis=0), leafsize=_FAN).indices
        self._boxes = [(corners.min(axis=0)[self._order] - reach, corners.max(axis=0)[self._order] + reach)]
        while len(self._boxes[0][0]) > 1:
            low, high = self._boxes[0]
            starts = np.arange(0, len(low), _FAN)
            self._boxes.insert(0, (np.minimum.reduceat(low, starts), np.maximum.reduceat(high, starts)))

    def find(self, points: Floats) -> tuple[Ints, Floats]:
        """For each point its cell or -1, and the barycentric coordinates of the nearest point of that cell."""
        points = np.asarray(points, dtype=float).reshape(-1, self._points.shape[1])
        found, shares = np.full(len(points), -1), np.zeros((len(points), self._cells.shape[1]))
        for start in range(0, len(points), _CHUNK):
            point, cell, share = self._nearest(points[start : start + _CHUNK])
            found[start + point], shares[start + point] = cell, share
        return found, shares

    def _nearest(self, points: Floats) -> tuple[Ints, Ints, Floats]:
        point, node = np.arange(len(points)), np.zeros(len(points), dtype=np.int64)
        for low, high in self._boxes:
            point, node = np.repeat(point, _FAN), (node[:, None] * _FAN + np.arange(_FAN)).ravel()
            point, node = point[node < len(low)], node[node < len(low)]
            inside = ((low[node] <= points[point]) & (points[point] <= high[node])).all(axis=1)
            point, node = point[inside], node[inside]
        cell = self._order[node]
        corners = self._points[self._cells[cell]] - points[point, None]
        shares, distance = _projection(corners), np.zeros(len(cell))
        held = shares.min(axis=1) >= 0
        keep = held | ~np.isin(point, point[held])
        point, cell, corners, shares, distance, held = (a[keep] for a in (point, cell, corners, shares, distance, held))
        if not held.all():
            shares[~held], distance[~held] = _nearest_on_faces(corners[~held])
        order = np.lexsort((distance, point))
        best = order[np.unique(point[order], return_index=True)[1]]
        best = best[distance[best] <= self._reach]
        return point[best], cell[best], shares[best]


def _projection(corners: Floats) -> Floats:
    """The barycentric coordinates of the origin's projection on each simplex."""
    sides = (corners[:, 1:] - corners[:, :1]).transpose(0, 2, 1)
    target = -corners[:, 0, :, None]
    if sides.shape[1] != sides.shape[2]:
        rotation, sides = np.linalg.qr(sides)
        target = rotation.transpose(0, 2, 1) @ target
    shares = np.linalg.solve(sides, target)[..., 0]
    return np.asarray(np.c_[1 - shares.sum(axis=1), shares])


def _nearest_on_faces(corners: Floats) -> tuple[Floats, Floats]:
    """The point of each simplex's boundary nearest to the origin, and its distance."""
    count = corners.shape[1]
    lengths = np.linalg.norm(corners, axis=2)
    shares, distance = np.eye(count)[lengths.argmin(axis=1)], lengths.min(axis=1)
    for part in (part for size in range(2, count) for part in subsets(count, size)):
        trial = np.zeros_like(shares)
        trial[:, part] = _projection(corners[:, part])
        away = np.linalg.norm(np.einsum("ci,cix->cx", trial, corners), axis=1)
        better = (trial.min(axis=1) >= 0) & (away < distance)
        shares[better], distance[better] = trial[better], away[better]
    return shares, distance
