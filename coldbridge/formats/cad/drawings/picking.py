"""Faces of a drawing, picked by points in them."""

import numpy as np
import shapely

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Joined, Message
from coldbridge.constructions.materials import Solid
from coldbridge.formats.cad.content import Picks, Request
from coldbridge.formats.cad.drawings import gaps
from coldbridge.formats.cad.drawings.faces import SLIP, Claim, Faces
from coldbridge.formats.cad.drawings.loops import faces_of
from coldbridge.formats.cad.healing import snap_shapes
from coldbridge.formats.cad.planar import holes_of, middle_of, parts_of
from coldbridge.formats.cad.selection import fill_at, name_of
from coldbridge.formats.cad.snapping import FREE, Moves
from coldbridge.formats.cad.units import Unit, listing, note_on
from coldbridge.geometry.detail.detail import Region
from coldbridge.geometry.detail.fills import Environment, Fill
from coldbridge.geometry.detail.shapes import Polygons


def claims_of(picks: Picks, window: Polygons | None) -> list[Claim]:
    """The picks that cannot share a face unless they agree. All air counts as one, for it floods across lines."""
    return [
        (fill if isinstance(fill, Solid) else None, points)
        for fill, points in picks
        if not isinstance(fill, Environment)
        or (len(points) == 1 and window is not None and shapely.contains_xy(window, *points[0]))
    ]


def check_within(picks: Picks, window: Polygons | None, unit: Unit) -> None:
    """Refuse a material's point that the window leaves out."""
    for fill, points in picks if window is not None else []:
        if not isinstance(fill, Environment) and len(points) == 1 and not shapely.intersects_xy(window, *points[0]):
            what = fill_at(fill, points[0], unit)
            raise InputError(Message("drawing.point_outside_window", at=what.at, point=what))


def pick(found: Faces, picks: Picks, taken: Polygons, unit: Unit, notes: list[Message]) -> dict[int, Fill]:
    """The fill of each face that points lie in, or that lines cross. A line passes over what is ``taken``."""
    faces = found.faces
    picked: dict[int, Claim] = {}
    for fill, points in picks:
        if isinstance(fill, Environment):
            continue
        what, hit = fill_at(fill, points[0], unit), found.at(points)
        if len(points) == 1 and len(hit) > 1:
            raise InputError(Message("drawing.point_on_line", at=what.at, point=what))
        if not hit:
            raise InputError(_in_no_face(found, what, np.array(points[0]), unit))
        for index in hit:
            if len(points) > 1 and taken.intersects(faces[index].point_on_surface()):
                continue
            if picked.setdefault(index, (fill, points))[0] != fill:
                first = fill_at(picked[index][0], picked[index][1][0], unit)
                fault = Message("drawing.points_in_one_face", at=what.at, first=first, second=what)
                through = _gaps(found, index, picked[index], (fill, points))
                raise InputError(gaps.leak(fault, through, unit, Message("drawing.part_the_face")))
    solid = {index: claim for index, claim in picked.items() if isinstance(claim[0], Solid)}
    for air in (claim for claim in picks if isinstance(claim[0], Environment) and len(claim[1]) == 1):
        for index in solid.keys() & found.at(air[1]):
            if through := _gaps(found, index, solid[index], air):
                fault = Message("drawing.fill_in_air", fill=name_of(solid[index][0]), air=name_of(air[0]))
                raise InputError(gaps.leak(fault, through, unit, Message("drawing.close_the_gap")))
    leaks = [gap for index in solid for gap in openings(found, index)]
    notes += note_on("drawing.leaking_face", (unit.size_at(gap[0], gaps.width_of(gap)) for gap in leaks))
    notes += note_on(
        "drawing.lines_restored",
        (Message("drawing.line_at", at=(at := middle_of(m.shape)), place=unit.place(at)) for m in found.restored),
    )
    return {index: fill for index, (fill, _) in picked.items()}


def openings(found: Faces, index: int) -> list[gaps.Gap]:
    """The small gaps but for which a face would be several."""
    face = found.faces[index]
    inside = [line for line in found.rest if face.intersects(line)]
    near = gaps.bridges(inside, [face]) if inside else []
    parts = (
        [part for part in gaps.parted(face, inside, near) if face.intersects(part.point_on_surface())] if near else []
    )
    return [
        gap
        for gap in near
        if sum(
            part.area > 2 * gaps.width_of(gap) ** 2 and part.boundary.dwithin(shapely.Point(gap.mean(axis=0)), 1e-7)
            for part in parts
        )
        > 1
    ]


def _gaps(found: Faces, index: int, first: Claim, second: Claim) -> list[gaps.Gap]:
    face, places = found.faces[index], [found.within(index, points) for _, points in (first, second)]
    return gaps.between(face, found.rest, places[0], places[1], SLIP) or gaps.between(
        face, found.rest, places[0], places[1], 5 * SLIP
    )


def _in_no_face(found: Faces, what: Message, point: gaps.Gap, unit: Unit) -> Message:
    fault = Message("drawing.point_in_no_face", at=what.at, point=what)
    remedy = Message("drawing.close_the_face")
    low, high = np.reshape(shapely.total_bounds([*found.faces, *found.rest, shapely.Point(point)]), (2, 2))
    beyond = shapely.box(*(low - 1), *(high + 1)).difference(shapely.union_all(found.faces))
    if through := gaps.between(beyond, found.rest, point, low - 0.5, SLIP):
        return gaps.leak(fault, through, unit, remedy)
    ends = gaps.loose_ends(found.rest, found.faces)[0]
    nearest = ends[np.argsort(np.linalg.norm(ends - point, axis=1))[:4]]
    places = listing(map(unit.place, nearest))
    return Joined(
        [fault, Message("drawing.nearest_loose_ends", at=nearest[0], places=places) if places else "", remedy]
    )


def flooded(solid: Polygons, window: Polygons | None, request: Request, unit: Unit) -> list[Region]:
    """The air of environments with points: each fills the empty space round it, up to solids, lines and the window."""
    airs = [(fill, points) for fill, points in request.picks if isinstance(fill, Environment)]
    if not airs:
        return []
    spaces = holes_of(solid) if window is None else parts_of(window.difference(solid), 2)
    if request.lines:
        lines = [shapely.LineString(points) for points in request.lines]
        lines = snap_shapes(lines, [FREE] * len(lines), [solid], request.heal, Moves())
        parts = faces_of([*parts_of(shapely.boundary(spaces), 1), *parts_of(lines, 1)])[0]
        empty = shapely.union_all(spaces)
        spaces = [part for part in parts if empty.intersects(part.point_on_surface())]
    filled: dict[int, tuple[Fill, Message]] = {}
    starts: dict[int, gaps.Gap] = {}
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
            here = middle_of(probe.intersection(spaces[index]))
            starts.setdefault(index, here)
            if filled.setdefault(index, (fill, what))[0] != fill:
                fault = Message("drawing.airs_meet", at=what.at, first=filled[index][1], second=what)
                through = gaps.narrowest(spaces[index], starts[index], here)
                raise InputError(gaps.leak(fault, through, unit, Message("drawing.part_the_airs")))
    return [Region(fill, spaces[index]) for index, (fill, _) in filled.items()]
