"""Lines in the plane made into a graph: nearly coincident points and edges snapped, and crossings made nodes."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree

from coldbridge._base import limits
from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.simplices import components
from coldbridge.geometry.detail.shapes import SNAP, Polygons

REACH = 1.01 * SNAP
"""A gap of exactly SNAP closes too, whatever the rounding."""
Sides = dict[tuple[int, int], tuple[int, int, int]]


def node(lines: Sequence[Polygons]) -> tuple[Floats, Ints]:
    """Points, and segments between them that meet only at their ends and pass no other point within reach."""
    points, segments = _snap(*_split(lines))
    for _ in range(20):
        pieces = shapely.linestrings(points[segments])
        _limit_crossings(pieces)
        crossed = shapely.union_all(pieces)
        before = len(points), len(segments)
        found, parts = _split(shapely.get_parts(crossed))
        # The known points come first, so that a crossing snaps to them and not they to it.
        points, segments = _snap(np.vstack([points, found]), parts + len(points))
        if (len(points), len(segments)) == before == (len(points), len(parts)):
            return points, segments
    raise InputError(Message("mesh.edges_too_close"))


def _limit_crossings(pieces: Polygons) -> None:
    """Count the crossings a few segments at a time, before they are made: their number can be the square of theirs."""
    if len(pieces) ** 2 / 2 > limits.limit("vertices"):
        tree, count = shapely.STRtree(pieces), 0
        for start in range(0, len(pieces), 200):
            count += tree.query(pieces[start : start + 200], "crosses").shape[1]
            limits.enforce("vertices", count / 2, Message("mesh.crossing_count"))


def _split(lines: Sequence[Polygons]) -> tuple[Floats, Ints]:
    points, line = shapely.get_coordinates(lines, return_index=True)
    first = np.flatnonzero(line[:-1] == line[1:])
    return points, np.c_[first, first + 1]


def _snap(points: Floats, segments: Ints) -> tuple[Floats, Ints]:
    """Merge near points into the first of them, then lead each segment through the points near it."""
    distinct, first, same = np.unique(points, axis=0, return_index=True, return_inverse=True)
    cluster = components(len(distinct), *KDTree(distinct).query_pairs(REACH, output_type="ndarray").T)
    leader = np.full(cluster.max() + 1, len(points))
    np.minimum.at(leader, cluster, first)
    points, segments = points[leader], _distinct(cluster[same.ravel()][segments])
    if not len(segments):
        raise InputError(Message("mesh.detail_too_small"))

    tree = shapely.STRtree(shapely.points(points))
    segment, point = tree.query(shapely.linestrings(points[segments]), "dwithin", REACH)
    start, end = points[segments[segment, 0]], points[segments[segment, 1]]
    along = np.einsum("ij,ij->i", points[point] - start, end - start) / ((end - start) ** 2).sum(axis=1)
    order = np.lexsort((along, segment))
    segment, point = segment[order], point[order]
    return points, _distinct(np.c_[point[:-1], point[1:]][segment[:-1] == segment[1:]])


def _distinct(segments: Ints) -> Ints:
    return np.unique(np.sort(segments[segments[:, 0] != segments[:, 1]], axis=1), axis=0)


def enclosed_faces(points: Floats, segments: Ints) -> tuple[Polygons, list[list[list[int]]]]:
    """The faces that segments enclose: as polygons, and as loops of point indices with the face on their left."""
    polygons = shapely.get_parts(shapely.polygonize(shapely.linestrings(points[segments])))
    polygons = shapely.orient_polygons(polygons)
    index = {point: number for number, point in enumerate(map(tuple, points.tolist()))}
    rings, owner = shapely.get_rings(polygons, return_index=True)
    loops: list[list[list[int]]] = [[] for _ in polygons]
    for ring, face in zip(rings, owner, strict=True):
        loops[face].append([index[tuple(point)] for point in shapely.get_coordinates(ring)[:-1].tolist()])
    return polygons, loops


def straighten(points: Floats, sides: Sides) -> Sides:
    """Drop the points at which a straight edge only goes on. ``sides`` labels each edge in both directions."""
    neighbours: dict[int, list[int]] = defaultdict(list)
    for a, b in sides:
        neighbours[a].append(b)

    def passes(point: int) -> bool:
        if len(neighbours[point]) != 2:
            return False
        before, after = neighbours[point]
        (ax, ay), (bx, by) = (points[[before, after]] - points[point]).tolist()
        straight = abs(ax * by - ay * bx) <= REACH * abs(complex(bx - ax, by - ay)) and ax * bx + ay * by < 0
        return straight and sides[before, point] == sides[point, after]

    idle = {point for point in neighbours if passes(point)}
    result: Sides = {}
    seen: set[tuple[int, int]] = set()
    # Chains that start at a corner come first; what is left after them are closed loops without one.
    for edge in sorted(sides, key=lambda edge: edge[0] in idle):
        if edge in seen:
            continue
        chain = list(edge)
        while chain[-1] in idle and chain[-1] != chain[0]:
            chain.append(next(point for point in neighbours[chain[-1]] if point != chain[-2]))
        seen.update(pairwise(chain), pairwise(chain[::-1]))
        ends = chain[0], chain[-1]
        if len(chain) > 2 and ends[0] != ends[1] and ends not in sides and ends not in result:
            straightened = shapely.simplify(shapely.LineString(points[chain]), REACH, preserve_topology=False)
            chain = list(ends) if shapely.get_num_coordinates(straightened) == 2 else chain
        for a, b in pairwise(chain):
            result[a, b], result[b, a] = sides[edge], sides[edge[::-1]]
    return result
