"""The area that one layer draws: its hatches, its closed outlines, and its loose lines joined into loops."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import shapely

from coldbridge._base import limits
from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.messages import Message
from coldbridge._base.simplices import components
from coldbridge.formats.cad.content import Mark
from coldbridge.formats.cad.planar import (
    Lines,
    enclosed_by,
    grown,
    lines_of,
    middle_of,
    pairs_of,
    parts_of,
    paths_of,
    thickness_of,
    united,
)
from coldbridge.formats.cad.snapping import FREE, PINNED, Moves, snap
from coldbridge.geometry.detail.shapes import SNAP, Polygons

_FEW = 4
"""Centre lines divide a hole into so many faces, and meet the outline round it so often. A pattern does more."""
_COUNT = Message("drawing.count_of_loops")


@dataclass
class Linework:
    """What a layer's marks come to.

    Attributes:
        hatched: Areas that are drawn as such.
        outlined: Areas within loops.
        open: Lines that bound no area.
        remarks: The places at which something was inferred, by the code of its note.
        woven: Loops that are mere cells of a pattern of lines, and so no holes.
    """

    hatched: list[Polygons] = field(default_factory=list)
    outlined: list[Polygons] = field(default_factory=list)
    open: list[Lines] = field(default_factory=list)
    remarks: dict[str, list[Floats]] = field(default_factory=dict)
    woven: set[Polygons] = field(default_factory=set)

    @property
    def areas(self) -> list[Polygons]:
        """Both kinds."""
        return self.hatched + self.outlined

    def remark(self, code: str, place: Floats) -> None:
        """Record an inference."""
        self.remarks.setdefault(code, []).append(place)


def join(marks: Sequence[Mark], reach: float, moves: Moves, window: Polygons | None = None) -> Linework:
    """The areas of marks that belong together. A loop in a loop is a hole, and the window closes open ends."""
    # R12 has no hatches, and keeps the lines of a pattern in a nameless block.
    strokes = {m for m in marks if not m.shape.area and any(name[:2].upper() == "*X" for name in m.tag.block)}
    if not strokes:
        return _join(marks, reach, moves, window)
    joined = _join([mark for mark in marks if mark not in strokes], reach, moves, window)
    area = grown(united(joined.areas), 1.5 * reach)
    shapely.prepare(area)
    within = dict.fromkeys(mark for mark in marks if mark in strokes and area.covers(mark.shape))
    if len(within) < len(strokes):
        joined = _join([mark for mark in marks if mark not in within], reach, moves, window)
    if within:
        joined.remark("drawing.pattern_lines", middle_of(next(iter(within)).shape))
    return joined


def _join(marks: Sequence[Mark], reach: float, moves: Moves, window: Polygons | None) -> Linework:
    joined = Linework(hatched=parts_of([mark.shape for mark in marks], 2))
    closed = int(shapely.is_closed([mark.shape for mark in marks]).sum()) if marks else 0
    limits.enforce("regions", closed + len(joined.hatched), _COUNT)
    loops: list[Polygons] = []
    loose = _take_closed(paths_of(parts_of([mark.shape for mark in marks], 1)), reach, loops, joined)
    # Lines that meet exactly are joined first, so that a foil thinner than the reach keeps both its faces.
    for step in (SNAP, reach):
        loose = _chained(snap(loose, [FREE] * len(loose), step, moves))
        loose = _take_closed(loose, 0.0, loops, joined)
    faces, rest = faces_of(lines_of(loose))
    outlines = _outlines(faces, joined)
    joined.woven.update(_woven(outlines, faces, lines_of(loose), loops, reach))
    loops += outlines
    if rest:
        loops += _lean_to(rest, loops, joined, reach, moves, window)
    islands = [enclosed_by(ring) for ring in paths_of([h for h in joined.hatched if h.interiors])] if loops else []
    limits.enforce("regions", len(loops) + len(joined.hatched), _COUNT)
    joined.outlined = _not_hatched(_nested(loops + islands, reach, joined), joined.hatched, reach)
    # Along a loop and in a hatch, a further line says nothing new.
    rims = [*(loop.boundary for loop in loops), *joined.hatched] if rest or any(mark.width for mark in marks) else []
    edges = united(grown(np.array(rims, dtype=object), 1.5 * reach))
    joined.open = [line for line in _merged(shapely.difference(rest, edges)) if line.length > 3 * reach] if rest else []
    _take_wide(marks, edges, reach, joined)
    return joined


def faces_of(lines: Sequence[Lines]) -> tuple[list[Polygons], list[Lines]]:
    """The faces that lines enclose, and the lines that bound none."""
    if not len(lines):
        return [], []
    crossings = pairs_of(lines, lines, "crosses").shape[1] / 2
    limits.enforce("vertices", crossings, Message("drawing.count_of_crossings"))
    faces, bridges, dangles, invalid = shapely.polygonize_full(parts_of(shapely.union_all(lines), 1))
    return parts_of(faces, 2), parts_of([bridges, dangles, invalid], 1)


def clusters(shapes: Sequence[Lines], reach: float) -> list[list[int]]:
    """The indices of shapes that are within reach of each other, directly or through others."""
    if not len(shapes):
        return []
    label = components(len(shapes), *pairs_of(shapes, shapes, "dwithin", reach))
    order = np.argsort(label, kind="stable")
    return [part.tolist() for part in np.split(order, np.flatnonzero(np.diff(label[order])) + 1)]


def _merged(lines: Lines) -> list[Lines]:
    return parts_of(shapely.line_merge(shapely.MultiLineString(parts_of(lines, 1))), 1)


def _chained(paths: Sequence[Floats]) -> list[Floats]:
    """Paths joined end to end where just two meet, with each stretch that is drawn twice taken once."""
    steps = {tuple(sorted(pair)): None for path in paths for pair in pairwise(map(tuple, path.tolist()))}
    return paths_of(_merged(shapely.linestrings(list(steps)))) if steps else []


def _take_closed(paths: Sequence[Floats], reach: float, loops: list[Polygons], joined: Linework) -> list[Floats]:
    """Add the paths that end where they start to the loops, and return the others."""
    loose = []
    for path in paths:
        gap, size = np.linalg.norm(path[0] - path[-1]), np.ptp(path, axis=0).max()
        area = enclosed_by(path) if gap <= min(reach, size / 10) else shapely.Polygon()
        if thickness_of(area) <= SNAP:
            loose.append(path)
            continue
        if len(path) > 4 and thickness_of(area) > reach:  # An end that just misses the start is meant to be it.
            area = enclosed_by(np.vstack([path[:-1], path[:1]]))
        parts = sorted(parts_of(area, 2), key=lambda part: part.area)
        if len(parts) > 1 and thickness_of(parts[-2]) > max(reach, SNAP):
            joined.remark("drawing.self_crossing", middle_of(parts[-2]))
        joined.woven.update(parts if len(parts) > _FEW else [])
        loops += parts
    return loose


def _outlines(faces: Sequence[Polygons], joined: Linework) -> list[Polygons]:
    """The outer loop of each set of faces that adjoin."""
    loops = []
    for members in clusters([face.exterior for face in faces], 0.0):
        whole = united([shapely.Polygon(faces[index].exterior) for index in members])
        loops += parts_of(whole, 2)
        rim = whole.boundary
        shapely.prepare(rim)
        for face in (faces[index] for index in members if not rim.intersects(faces[index])):
            joined.remark("drawing.face_amid_lines", middle_of(face))
    return loops


def _woven(
    outlines: list[Polygons], faces: list[Polygons], lines: list[Lines], loops: list[Polygons], reach: float
) -> list[Polygons]:
    """The outlines that come from a web of lines with many faces, or from one that meets the other loops often."""
    if not outlines or not loops:
        return []
    webs = [shapely.MultiLineString([lines[index] for index in members]) for members in clusters(lines, 0.0)]
    tree, rims = shapely.STRtree(webs), united(grown(shapely.boundary(loops), 1.5 * reach))

    def owners(areas: list[Polygons]) -> Ints:
        corners = shapely.get_point(shapely.get_exterior_ring(areas), 0)
        return np.asarray(tree.query_nearest(corners, all_matches=False)[1])

    cells, own = np.bincount(owners(faces), minlength=len(webs)), owners(outlines).tolist()
    dense = {k for k in set(own) if cells[k] > _FEW or len(_merged(webs[k].intersection(rims))) > _FEW}
    return [outline for outline, web in zip(outlines, own, strict=True) if web in dense]


def _lean_to(
    rest: list[Lines], loops: list[Polygons], joined: Linework, reach: float, moves: Moves, window: Polygons | None
) -> list[Polygons]:
    """The further loops that open lines make with the layer's areas, or with the edge of the window."""
    areas = loops + joined.hatched
    near = [areas[index] for index in np.unique(shapely.STRtree(areas).query(rest, "dwithin", reach)[1])]
    caps = _caps(rest, near, window, reach) if window is not None else []
    if not near and not caps:
        return []
    fixed, free = paths_of(near) + caps, paths_of(rest)
    snapped = snap(fixed + free, [PINNED] * len(fixed) + [FREE] * len(free), reach, moves)
    own = shapely.MultiLineString(lines_of(snapped[len(fixed) :]))
    taken, edges = united(near), grown(shapely.boundary(united(near)), 2 * reach) if near else shapely.Polygon()
    own = grown(own.difference(edges), SNAP)
    found = []
    for face in faces_of(lines_of(snapped))[0]:
        new = not taken.intersects(face.point_on_surface()) and thickness_of(face) > reach
        if new and face.exterior.intersection(own).length > 3 * reach:
            found.append(shapely.Polygon(face.exterior))
            if any(face.intersection(cap).length > reach for cap in lines_of(caps)):
                joined.remark("drawing.closed_by_window", middle_of(face))
    return found


def _caps(lines: list[Lines], areas: list[Polygons], window: Polygons, reach: float) -> list[Floats]:
    """Stretches of the window's edge between the places where lines leave it, taken in pairs along each side."""
    outside = shapely.difference(shapely.MultiLineString(lines), grown(united(areas), reach))
    ends = shapely.get_coordinates(shapely.boundary(_merged(outside.intersection(window)) or shapely.Point()))
    caps = []
    for side, position in enumerate(window.bounds):
        on = ends[np.abs(ends[:, side % 2] - position) <= reach]
        on[:, side % 2] = position
        on = on[np.argsort(on[:, 1 - side % 2])]
        caps += [on] if len(on) % 2 else list(on.reshape(-1, 2, 2))
    return [cap for cap in caps if len(cap) > 1]


def _nested(loops: list[Polygons], reach: float, joined: Linework) -> list[Polygons]:
    """The areas of loops, of which those at an odd depth are holes. A loop that is drawn twice counts once."""
    loops = sorted(loops, key=lambda loop: -loop.area)
    roomy = grown(np.array(loops, dtype=object), 1.5 * reach)
    parent = np.full(len(loops), -1)
    outer, inner = pairs_of(roomy, loops, "covers")
    np.maximum.at(parent, inner[outer < inner], outer[outer < inner])
    solid, root = [True] * len(loops), list(range(len(loops)))
    holes: dict[int, list[Polygons]] = {}
    rims: dict[int, Polygons] = {}
    for index, above in enumerate(parent.tolist()):
        if above < 0:
            continue
        loop = loops[index]
        if above not in rims:
            rims[above] = grown(loops[above].boundary, 1.5 * reach)
            shapely.prepare(rims[above])
        shared = loop.exterior.intersection(rims[above]).length if rims[above].intersects(loop) else 0.0
        twin = roomy[index].covers(loops[above])
        if thickness_of(loop) < 2 * reach and loop.intersection(loops[above]).area < loop.area / 2:
            continue  # a foil that lies against the other loop, not in it
        if twin or (solid[above] and shared > 0.1 * loop.exterior.length):
            solid[index], root[index] = solid[above], root[above]
            if not twin:
                joined.remark("drawing.shared_edge", middle_of(loop))
        elif solid[above] and loop in joined.woven:
            root[index] = root[above]
            joined.remark("drawing.pattern_lines", middle_of(loop))
        elif solid[above]:
            solid[index] = False
            holes.setdefault(root[above], []).append(loop)
    kept = [index for index in range(len(loops)) if solid[index] and root[index] == index]
    return parts_of([loops[i].difference(united(holes[i])) if i in holes else loops[i] for i in kept], 2)


def _not_hatched(outlined: list[Polygons], hatched: list[Polygons], reach: float) -> list[Polygons]:
    """The outlined areas but those that hatches stand for, islands and all."""
    tree, kept = shapely.STRtree(hatched), []
    for area in outlined:
        over = [hatched[index] for index in tree.query(area, "intersects")]
        shells = united([shapely.Polygon(hatch.exterior) for hatch in over])
        if not (
            grown(shells, 1.5 * reach).covers(area) and united(over).intersection(area).area > reach * area.length / 10
        ):
            kept.append(area)
    return kept


def _take_wide(marks: Sequence[Mark], edges: Polygons, reach: float, joined: Linework) -> None:
    """Make a strip of each polyline with a width that bounds no area."""
    for mark in marks:
        if mark.width <= SNAP or shapely.get_dimensions(mark.shape) != 1:
            continue
        if mark.shape.difference(edges).length < mark.shape.length / 2:
            joined.remark("drawing.width_left_out", middle_of(mark.shape))
            continue
        joined.outlined += parts_of(strip_of(mark), 2)
        joined.open = _merged(shapely.difference(joined.open, grown(mark.shape, 2 * reach))) if joined.open else []
        joined.remark("drawing.strip", middle_of(mark.shape))


def strip_of(mark: Mark) -> Polygons:
    """The area of a polyline with a width."""
    return mark.shape.buffer(mark.width / 2, cap_style="flat", join_style="mitre")


def free_ends(lines: Sequence[Lines]) -> Floats:
    """The ends of lines at which no other of them ends."""
    ends = np.array([path[end] for path in paths_of(list(lines)) for end in (0, -1)]).reshape(-1, 2)
    places, counts = np.unique(ends, axis=0, return_counts=True)
    return np.asarray(places[counts == 1])


def unclosed(joined: Linework, reach: float, *, strict: bool) -> list[Floats]:
    """The ends of those open lines that seem meant as a loop, the narrowest opening first.

    Lines that nearly close always do. With ``strict``, so does whatever lies outside the layer's areas and is more
    than a lone straight line.
    """
    area = united(joined.areas)
    groups = [[joined.open[index] for index in members] for members in clusters(joined.open, SNAP)]
    shapes = [shapely.MultiLineString(lines) for lines in groups]
    outside = [strict and shape.difference(area).length > shape.length / 2 for shape in shapes]
    tree, ends = shapely.STRtree(shapes), []
    for index, (lines, shape) in enumerate(zip(groups, shapes, strict=True)):
        own = free_ends(lines)
        away = np.nan_to_num(shapely.distance(shapely.points(own), area.boundary), nan=np.inf)
        suspect = any(_nearly_closed(line, reach) for line in lines) or (strict and area.is_empty)
        if outside[index] and not suspect:
            suspect = thickness_of(shape.convex_hull) > 2 * reach
            suspect |= len(own) == 2 and 3 * reach < away.max() < shape.length / 20
            others = [
                shapes[other]
                for other in tree.query(shape, "dwithin", shape.length)
                if other != index and outside[other]
            ]
            suspect |= any(_abreast(shape, other) for other in others)
        if suspect:
            ends += list(own[away > 3 * reach]) or [middle_of(shape)]
    if len(ends) < 2:
        return ends
    points = shapely.points(ends)
    _, gaps = shapely.STRtree(points).query_nearest(points, exclusive=True, all_matches=False, return_distance=True)
    return [ends[index] for index in np.argsort(gaps, kind="stable")]


def _nearly_closed(line: Lines, reach: float) -> bool:
    path = shapely.get_coordinates(line)
    if len(path) < 4 or np.linalg.norm(path[0] - path[-1]) > 0.35 * line.length:
        return False
    parts = shapely.area(parts_of(enclosed_by(path), 2))
    return bool(len(parts) and parts.max() > max(0.9 * parts.sum(), reach * line.length))


def _abreast(first: Lines, second: Lines) -> bool:
    """Whether two straight lines run side by side, as the faces of a wall do."""
    if min(first.length, second.length) < max(first.length / 2, second.length / 2, 0.02):
        return False
    gap = first.distance(second)
    return bool(
        gap < first.length
        and first.hausdorff_distance(second) < gap + first.length / 2
        and abs(first.union(second).convex_hull.area / (gap * (first.length + second.length) / 2) - 1) < 0.1
    )
