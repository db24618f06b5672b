"""Faces of a drawing, picked by points in them."""

from collections.abc import Sequence

import numpy as np
import shapely

from coldbridge._base.errors import InputError
from coldbridge.formats.cad.content import Mark, Request
from coldbridge.formats.cad.healing import is_thin
from coldbridge.formats.cad.loops import faces_of, free_ends, strip_of
from coldbridge.formats.cad.planar import Lines, enclosed_by, grown, lines_of, parts_of, paths_of
from coldbridge.formats.cad.selection import name_of
from coldbridge.formats.cad.snapping import FREE, PINNED, Moves, snap
from coldbridge.formats.cad.units import Unit, listing, millimetres
from coldbridge.geometry.fills import Fill, Solid
from coldbridge.geometry.shapes import SNAP, Polygons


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
    return [f for f in faces if window.contains(f.point_on_surface())], [r for r in rest if window.intersects(r)]


def pick(
    faces: Sequence[Polygons], rest: Sequence[Lines], request: Request, unit: Unit, notes: list[str]
) -> dict[int, Fill]:
    """The fill of each face that the request's points lie in, or that its lines cross."""
    tree = shapely.STRtree(faces)
    picked: dict[int, tuple[Fill, str]] = {}
    for fill, points in request.picks:
        if len(points[0]) != 2:
            raise InputError("The detail is 2D, so each of the points needs two coordinates.")
        what = f"{name_of(fill)} at {unit.place(points[0])}"
        if len(points) == 1:
            probe = shapely.Point(points[0])
            hit = tree.query(probe, "dwithin", SNAP).tolist()
            if len(hit) > 1:
                raise InputError(f"The point for {what} lies on a line. Move it into a face.")
        else:
            probe = shapely.LineString(points)
            hit = [
                i
                for i in tree.query(probe, "intersects")
                if probe.difference(faces[i].boundary).intersects(faces[i])
                and probe.intersection(faces[i]).length > SNAP
            ]
        if not hit:
            raise InputError(
                f"The point for {what} lies in no closed face. {_openings(rest, probe, unit)}"
                "Move the point, close the outline, raise heal, or cut open ends with a window."
            )
        for index in hit:
            if picked.setdefault(index, (fill, what))[0] != fill:
                inside = [line for line in rest if faces[index].intersects(line)]
                raise InputError(
                    f"The points for {picked[index][1]} and for {what} lie in the same face. "
                    f"{_openings(inside, probe, unit)}Move one, close the line between them, or raise heal."
                )
    solid = [faces[index] for index, (fill, _) in picked.items() if isinstance(fill, Solid)]
    if leaks := _near_misses(solid, rest, 50 * request.heal):
        notes.append(
            "Lines stop just short of closing a face that a point picked, so its fill runs on through the opening: "
            f"{listing(f'{millimetres(gap)} at {unit.place(end)}' for gap, end in leaks)}. If it should not, raise heal."
        )
    return {index: fill for index, (fill, _) in picked.items()}


def _openings(lines: Sequence[Lines], near: shapely.Geometry, unit: Unit) -> str:
    ends = free_ends(lines)
    nearest = ends[np.argsort(shapely.distance(shapely.points(ends), near))[:4]] if len(ends) else []
    return f"The nearest loose ends of lines are at {listing(map(unit.place, nearest))}. " if len(nearest) else ""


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
