"""Faces of a drawing, picked by points in them."""

from collections.abc import Sequence

import numpy as np
import shapely

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Joined, Message
from coldbridge.constructions.materials import Solid
from coldbridge.formats.cad.content import Mark, Picks
from coldbridge.formats.cad.drawings.loops import faces_of, free_ends, strip_of
from coldbridge.formats.cad.healing import is_thin
from coldbridge.formats.cad.planar import Lines, enclosed_by, grown, holes_of, lines_of, parts_of, paths_of
from coldbridge.formats.cad.selection import fill_at
from coldbridge.formats.cad.snapping import FREE, PINNED, Moves, snap
from coldbridge.formats.cad.units import Unit, listing, note_on
from coldbridge.geometry.detail.detail import Region
from coldbridge.geometry.detail.fills import Environment, Fill
from coldbridge.geometry.detail.shapes import SNAP, Polygons


def all_faces(
    marks: Sequence[Mark], window: Polygons | None, reach: float, moves: Moves
) -> tuple[list[Polygons], list[Lines]]:
    """The faces into which all marks together divide the window, and the lines that bound none."""
    paths = paths_of([strip_of(m) if m.width > SNAP and not m.shape.is_closed else m.shape for m in marks])
    firmness = [PINNED if (p[0] == p[-1]).all() and is_thin(enclosed_by(p), reach) else FREE for p in paths]
    if window is not None:
        margin = grown(window, 100 * reach)
        cut = [paths_of(line if margin.covers(line) else line.intersection(margin)) for line in lines_of(paths)]
        firmness = [rank for rank, parts in zip(firmness, cut, strict=True) for _ in parts] + [PINNED]
        paths = [part for parts in cut for part in parts] + paths_of(window)
    faces, rest = faces_of(lines_of(snap(paths, firmness, reach, moves, square=True)))
    if window is None:
        return faces, rest
    return [f for f in faces if window.contains(f.point_on_surface())], [r for r in rest if window.contains(r.centroid)]


def pick(
    faces: Sequence[Polygons],
    rest: Sequence[Lines],
    picks: Picks,
    taken: Polygons,
    reach: float,
    unit: Unit,
    notes: list[Message],
) -> dict[int, Fill]:
    """The fill of each face that points lie in, or that lines cross. A line passes over what is ``taken``."""
    tree = shapely.STRtree(faces)
    picked: dict[int, tuple[Fill, Message]] = {}
    for fill, points in picks:
        what = fill_at(fill, points[0], unit)
        if len(points) == 1:
            probe = shapely.Point(points[0])
            hit = tree.query(probe, "dwithin", SNAP).tolist()
            if len(hit) > 1:
                raise InputError(Message("drawing.point_on_line", at=what.at, point=what))
        else:
            probe = shapely.LineString(points)
            hit = [
                i
                for i in tree.query(probe, "intersects")
                if probe.difference(faces[i].boundary).intersects(faces[i])
                and probe.intersection(faces[i]).length > SNAP
            ]
        if not hit:
            fault = Message("drawing.point_in_no_face", at=what.at, point=what)
            remedy = Message("drawing.close_the_face")
            raise InputError(Joined([fault, _openings(rest, faces, probe, unit), remedy]))
        for index in hit:
            if len(points) > 1 and taken.intersects(faces[index].point_on_surface()):
                continue
            if picked.setdefault(index, (fill, what))[0] != fill:
                inside = [line for line in rest if faces[index].intersects(line)]
                fault = Message("drawing.points_in_one_face", at=what.at, first=picked[index][1], second=what)
                remedy = Message("drawing.part_the_face")
                raise InputError(Joined([fault, _openings(inside, faces, probe, unit), remedy]))
    solid = [faces[index] for index, (fill, _) in picked.items() if isinstance(fill, Solid)]
    leaks = _near_misses(solid, rest, 50 * reach)
    notes += note_on("drawing.leaking_face", (unit.size_at(end, gap) for gap, end in leaks))
    return {index: fill for index, (fill, _) in picked.items()}


def flooded(solid: Polygons, window: Polygons | None, picks: Picks, unit: Unit) -> list[Region]:
    """The air of environments with points: each fills the whole empty space round it, up to solids and the window."""
    airs = [(fill, points) for fill, points in picks if isinstance(fill, Environment)]
    if not airs:
        return []
    spaces = holes_of(solid) if window is None else parts_of(window.difference(solid), 2)
    filled: dict[int, tuple[Fill, Message]] = {}
    for fill, points in airs:
        what = fill_at(fill, points[0], unit)
        probe = shapely.LineString(points) if len(points) > 1 else shapely.Point(points[0])
        hit = [index for index, space in enumerate(spaces) if space.intersects(probe)]
        if not hit:
            outside = "drawing.air_unbounded" if window is None else "drawing.air_outside_window"
            raise InputError(
                Message("drawing.air_in_solid" if solid.intersects(probe) else outside, at=what.at, point=what)
            )
        for index in hit:
            if filled.setdefault(index, (fill, what))[0] != fill:
                raise InputError(Message("drawing.airs_meet", at=what.at, first=filled[index][1], second=what))
    return [Region(fill, spaces[index]) for index, (fill, _) in filled.items()]


def _openings(lines: Sequence[Lines], faces: Sequence[Polygons], near: shapely.Geometry, unit: Unit) -> str:
    ends = free_ends(lines)
    ends = np.delete(ends, shapely.STRtree(shapely.boundary(faces)).query(shapely.points(ends), "dwithin", SNAP)[0], 0)
    nearest = ends[np.argsort(shapely.distance(shapely.points(ends), near))[:4]]
    places = listing(map(unit.place, nearest))
    return Message("drawing.nearest_loose_ends", at=nearest[0], places=places) if len(nearest) else ""


def _near_misses(faces: Sequence[Polygons], rest: Sequence[Lines], width: float) -> list[tuple[float, Sequence[float]]]:
    """The loose ends within faces that stop less than ``width`` short of another line, after running much farther."""
    found = []
    for face in faces:
        inside = parts_of(shapely.line_merge(shapely.MultiLineString([r for r in rest if face.covers(r)])), 1)
        for end in free_ends(inside):
            point = shapely.Point(end)
            own = min(inside, key=point.distance)
            tips = shapely.get_parts(own.boundary)
            gaps = shapely.distance(point, [face.boundary, *tips, *(line for line in inside if line is not own)])
            gap = gaps[gaps > SNAP].min(initial=np.inf)
            if gap < min(width, own.length / 20) and gaps[0] > SNAP:
                found.append((float(gap), tuple(end)))
    return sorted(found)
