"""The openings through which two fills, or two airs, run into each other."""

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from coldbridge._base.arrays import Floats
from coldbridge._base.messages import Joined, Message
from coldbridge.formats.cad.drawings.loops import faces_of
from coldbridge.formats.cad.planar import Lines, parts_of, paths_of
from coldbridge.formats.cad.units import Unit, listing, millimetres
from coldbridge.geometry.detail.shapes import SNAP, Polygons

Gap = Floats
"""(2, 2) the points on either side."""


def width_of(gap: Gap) -> float:
    """How far its sides are apart."""
    return float(np.linalg.norm(gap[1] - gap[0]))


def named(gaps: Sequence[Gap], unit: Unit) -> Message:
    """Gaps with their widths and places."""
    return listing(
        Message(
            "drawing.gap",
            at=gap.mean(axis=0),
            width=millimetres(width_of(gap)),
            start=unit.place(gap[0]),
            end=unit.place(gap[1]),
        )
        for gap in gaps
    )


def leak(fault: Message, gaps: Sequence[Gap], unit: Unit, remedy: Message) -> Message:
    """A fault with the gaps that cause it, which give it its place."""
    if not gaps:
        return Joined([fault, remedy])
    places = named(gaps, unit)
    whole = Joined([fault, Message("drawing.leak_through", at=places.at, gaps=places), remedy])
    whole.at = places.at
    return whole


def loose_ends(rest: Sequence[Lines], faces: Sequence[Polygons]) -> tuple[Floats, Floats, Floats]:
    """The ends of lines at which nothing else is drawn, the direction in which each points, and the line's length."""
    paths = paths_of(shapely.line_merge(shapely.MultiLineString(list(rest))))
    ends = np.array([path[[end, inner]] for path in paths for end, inner in ((0, 1), (-1, -2))]).reshape(-1, 2, 2)
    lengths = np.repeat([np.linalg.norm(np.diff(path, axis=0), axis=1).sum() for path in paths], 2)
    _, place, count = np.unique(ends[:, 0], axis=0, return_inverse=True, return_counts=True)
    free = count[place.ravel()] == 1
    rims = shapely.STRtree([face.boundary for face in faces])
    free[rims.query(shapely.points(ends[:, 0]), "dwithin", SNAP)[0]] = False
    steps = ends[free, 0] - ends[free, 1]
    return ends[free, 0], steps / np.linalg.norm(steps, axis=1)[:, None], lengths[free]


def bridges(rest: Sequence[Lines], faces: Sequence[Polygons], widest: float | None = None) -> list[Gap]:
    """The short lines that loose ends seem to lack, the shortest first.

    Each end is led to one that faces it, or on to the line that it stops short of, or to an end round a corner.
    Without ``widest``, only misses count that are small beside the line.
    """
    ends, ahead, lengths = loose_ends(rest, faces)
    lines = np.array([*rest, *(face.boundary for face in faces)], dtype=object)
    tree, tips = shapely.STRtree(lines), shapely.STRtree(shapely.points(ends))
    found: dict[object, None] = {}
    for index, (end, direction, length) in enumerate(zip(ends, ahead, lengths, strict=True)):
        others = tips.query(shapely.Point(end), "dwithin", widest or 0.06)
        others = others[others != index]
        steps = ends[others] - end
        apart, both = np.linalg.norm(steps, axis=1), length + lengths[others]
        aside = np.abs(steps @ [direction[1], -direction[0]])
        facing = (steps @ direction > 0) & (aside < 0.002) & (ahead[others] @ direction < -0.95)
        facing &= apart < (widest or both / 4)
        corner = (ahead[others] @ direction < 0.7) & (apart < (widest or np.minimum(both / 20, 0.03)))
        # Lines that overshoot a corner have met already.
        corner &= (steps @ direction > -0.3 * apart) | (np.einsum("ij,ij->i", steps, ahead[others]) < 0.3 * apart)
        far = end + direction * (widest or min(length / 8, 0.03))
        ray = shapely.LineString([end + direction * 2 * SNAP, far])
        hits = shapely.get_coordinates(shapely.intersection(ray, lines[tree.query(ray, "intersects")]))
        choices = [own for own in (ends[others[facing]], hits, ends[others[corner]]) if len(own)]
        for own in choices if widest else choices[:1]:
            other = own[np.linalg.norm(own - end, axis=1).argmin()]
            found[tuple(sorted([tuple(end), tuple(other)]))] = None
    return sorted(map(np.array, found), key=width_of)


def parted(face: Polygons, inside: Sequence[Lines], gaps: Sequence[Gap]) -> list[Polygons]:
    """The faces that one falls into once gaps are closed."""
    # Each runs through both its points and a little beyond, for one may lie on a line only to within rounding.
    beyond = [gap + np.outer([-1, 1], gap[1] - gap[0]) * SNAP / width_of(gap) for gap in gaps]
    across = [shapely.LineString([far[0], *gap, far[1]]) for gap, far in zip(gaps, beyond, strict=True)]
    return faces_of([*parts_of(face.boundary, 1), *inside, *across])[0]


def between(face: Polygons, rest: Sequence[Lines], first: Floats, second: Floats, widest: float) -> list[Gap]:
    """The few gaps at loose ends whose closing would part two points of a face, or none."""
    inside = [line for line in rest if face.intersects(line)]
    gaps = bridges(inside, [face], widest)[:500]

    def parts(closed: Sequence[Gap]) -> bool:
        faces = parted(face, inside, closed)
        return not (shapely.intersects_xy(faces, *first) & shapely.intersects_xy(faces, *second)).any()

    if not gaps or not parts(gaps):
        return []
    needed: list[Gap] = []
    while len(needed) < 8 and not parts(needed):
        low, high = 0, len(gaps)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if parts(needed + gaps[:middle]) else (middle, high)
        needed, gaps = [*needed, gaps[low]], gaps[:low]
    return needed


def narrowest(space: Polygons, first: Floats, second: Floats) -> list[Gap]:
    """The narrowest place on the widest way from one point of a space to another, if it is narrower than both ends."""
    step = max(float(np.ptp(np.reshape(space.bounds, (2, 2)), axis=0).max()) / 100, space.length / 5000)
    space = shapely.segmentize(space, step)
    triangles = np.array(parts_of(shapely.constrained_delaunay_triangles(space), 2), dtype=object)
    start, end = shapely.STRtree(triangles).nearest(shapely.points([first, second]))
    points, corner = np.unique(
        shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3].reshape(-1, 2), axis=0, return_inverse=True
    )
    edges = np.sort(corner.reshape(-1, 3)[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2), axis=1)
    order = np.lexsort(edges.T)
    shared = np.flatnonzero((edges[order[1:]] == edges[order[:-1]]).all(axis=1))
    one, other = order[shared] // 3, order[shared + 1] // 3
    if start == end or not len(shared):
        return []
    # The corners on the two sides of a slit need not lie abreast, so each stands for the outline on either side of it.
    round_ = {
        tuple(ring[k]): ring[[k - 1 if k else -2, k, k + 1]] for ring in paths_of(space) for k in range(len(ring) - 1)
    }
    sides = shapely.linestrings([round_[tuple(point)] for point in points])[edges[order[shared]]]
    spans = shapely.get_coordinates(shapely.shortest_line(sides[:, 0], sides[:, 1])).reshape(-1, 2, 2)
    touching = (spans[:, 0] == spans[:, 1]).all(axis=1)
    spans[touching] = points[edges[order[shared]]][touching]
    widths = np.linalg.norm(spans[:, 1] - spans[:, 0], axis=1)
    graph = coo_array((1 / widths.clip(1e-12), (one, other)), shape=(len(triangles),) * 2)
    before = breadth_first_order(minimum_spanning_tree(graph), start, directed=False)[1]
    crossing = {frozenset(pair): index for index, pair in enumerate(zip(one.tolist(), other.tolist(), strict=True))}
    way = []
    while before[end] >= 0:
        way.append(crossing[frozenset((int(end), int(before[end])))])
        end = before[end]
    if not way or widths[way].min() > 0.95 * min(widths[way[0]], widths[way[-1]]):
        return []
    return [spans[way[int(widths[way].argmin())]]]
