"""Tetrahedra that are as flat as a sheet of paper, and their removal.

gmsh leaves a few where four nodes lie on one circle, as those of a facet do. They cost the flux its digits, and more
with each halving, until the bracket widens. The two edges that cross in one get a common node, which leaves no room for
it.
"""

import numpy as np

from coldbridge._base.arrays import Bools, Floats, Ints
from coldbridge._base.simplices import faces_of, signed_volumes
from coldbridge.geometry.meshing.surface_mesh import normals_of

_CROSSINGS = np.array([[0, 1, 2, 3], [0, 2, 1, 3], [0, 3, 1, 2]])
_THIN = 0.03
"""In a sliver, two edges pass each other within this share of its width."""
_MIDDLE = 0.45
"""They do so no farther from their middles than this share of their lengths."""
_ROUNDS = 3


def without_slivers(points: Floats, cells: Ints, triangles: Ints) -> tuple[Floats, Ints, Ints]:
    """The same solids with the same faces.

    Args:
        cells: (m, 5) the nodes of right-handed tetrahedra, then a tag that their parts inherit.
        triangles: (k, 4) the same for the triangles of all faces. No node leaves these.
    """
    for _ in range(_ROUNDS):
        count = len(points)
        for nodes in _slivers(points, cells[:, :4]):
            edges = nodes.reshape(2, 2)
            first, second = (_having(cells, edge) for edge in edges)
            own = first & second
            held = np.array([_having(triangles, edge).any() for edge in edges])
            if not own.any() or held.all():
                continue
            shares = _passing(points[nodes][None])[0][0, :, None]
            places = (1 - shares) * points[edges[:, 0]] + shares * points[edges[:, 1]]
            more, parts = np.vstack([points, places[held.argmax()]]), cells[~own]
            for edge in edges:
                parts = _split(parts, edge, len(points))
            new = parts[(parts[:, :4] == len(points)).any(axis=1), :4]
            old = cells[first | second, :4]
            if thinnest(more, new) > max(thinnest(points, old), 0):
                points, cells, triangles = more, parts, _split(triangles, edges[held.argmax()], len(points))
        if len(points) == count:
            break
    return points, cells, triangles


def _slivers(points: Floats, cells: Ints) -> Ints:
    """(slivers, 4) the ends of one crossing edge and then of the other."""
    nodes = cells[:, _CROSSINGS].reshape(-1, 4)
    shares, thickness = _passing(points[nodes])
    return nodes[(thickness < _THIN) & (np.abs(shares - 0.5) < _MIDDLE).all(axis=1)]


def _passing(ends: Floats) -> tuple[Floats, Floats]:
    """For pairs of edges (n, 4, 3): how far along each they come closest, and how close for the width of the pair."""
    first, second, between = ends[:, 1] - ends[:, 0], ends[:, 3] - ends[:, 2], ends[:, 2] - ends[:, 0]
    normal = np.cross(first, second)
    square = np.maximum(np.sum(normal**2, axis=1), 1e-150)
    shares = np.transpose([np.sum(np.cross(between, other) * normal, axis=1) / square for other in (second, first)])
    longest = np.linalg.norm([first, second], axis=2).max(axis=0)
    return shares, 2 * longest * np.abs(np.sum(between * normal, axis=1)) / square


def thinnest(points: Floats, cells: Ints) -> float:
    """The least height of any cell for its length, up to a constant. It is negative if one is turned over."""
    areas = np.linalg.norm(normals_of(points[faces_of(cells)]), axis=1).reshape(-1, 4).max(axis=1)
    lengths = np.linalg.norm(np.ptp(points[cells], axis=1), axis=1)
    return float(np.min(signed_volumes(points, cells) / np.maximum(areas * lengths, 1e-150), initial=np.inf))


def _having(rows: Ints, edge: Ints) -> Bools:
    """Whether each row, of nodes and a tag, has an edge."""
    found, likely = np.zeros(len(rows), dtype=bool), np.flatnonzero(rows == edge[0]) // rows.shape[1]
    found[likely] = (rows[likely, :-1, None] == edge).any(axis=1).all(axis=1)
    return found


def _split(rows: Ints, edge: Ints, node: int) -> Ints:
    having = _having(rows, edge)
    nodes, tags = rows[having, :-1], rows[having, -1]
    return np.vstack([rows[~having], *(np.c_[np.where(nodes == end, node, nodes), tags] for end in edge)])
