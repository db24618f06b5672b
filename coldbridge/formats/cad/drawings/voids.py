"""The voids that the solid of a 2D drawing encloses."""

from collections import defaultdict
from collections.abc import Sequence

import shapely

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Joined, Message
from coldbridge.constructions.materials import Solid
from coldbridge.formats.cad.content import NEIGHBOUR, Request
from coldbridge.formats.cad.planar import grown, holes_of, middle_of, parts_of, united
from coldbridge.formats.cad.selection import name_of
from coldbridge.formats.cad.units import Unit, listing
from coldbridge.geometry.detail.detail import Region, Surface
from coldbridge.geometry.detail.fills import Environment, Fill
from coldbridge.geometry.detail.shapes import SNAP, Polygons


def find_voids(
    solid: Polygons, regions: Sequence[Region], surfaces: Sequence[Surface], window: Polygons | None
) -> list[Polygons]:
    """The enclosed spaces in the window, but for those that regions or surface lines have given air, or erased."""
    claimed = united([region.shape for region in regions if not isinstance(region.fill, Solid)])
    lined = shapely.MultiLineString([surface.line for surface in surfaces if len(surface.line[0]) == 2]).buffer(SNAP)
    return [
        part
        for hole in holes_of(solid)
        if (window is None or hole.intersection(window).area > 0)
        and hole.intersection(claimed).area < 0.99 * hole.area
        and hole.boundary.intersection(lined).length < hole.length / 2
        for part in parts_of(hole.difference(claimed), 2)
    ]


def pockets(solid: Polygons, regions: Sequence[Region], voids: Sequence[Polygons], window: Polygons) -> list[Polygons]:
    """The small spaces that nothing fills and only the window closes, such as half a pebble at a cut."""
    rest = parts_of(window.difference(united([*(region.shape for region in regions), *voids])), 2)
    return [
        part
        for part in rest
        if SNAP**2 < part.area < 0.01 * solid.area
        and part.boundary.intersection(window.exterior).length < part.length / 2
    ]


def listed(areas: Sequence[Polygons], unit: Unit) -> Message:
    """The sizes and places of areas, the largest first."""
    ordered = sorted(areas, key=lambda area: -round(area.area, 9))
    return listing(unit.size_at(middle_of(area), area.area, 2) for area in ordered)


def fill_voids(
    voids: list[Polygons],
    drawn: Sequence[Region],
    faces: Sequence[Polygons],
    request: Request,
    unit: Unit,
    notes: list[Message],
) -> list[Region]:
    """The regions that fill voids as the request asks. ``faces`` are those into which lines divide them."""
    filled: dict[Fill, list[Polygons]] = defaultdict(list)
    if request.voids == NEIGHBOUR:
        for region in _as_neighbours(voids, drawn, faces, request.heal):
            filled[region.fill].append(region.shape)
    elif request.voids is not False:
        filled[request.voids] = voids
    for fill, areas in filled.items():
        pieces = parts_of(united(areas), 2)
        code = {0: "drawing.no_voids", 1: "drawing.void_filled"}.get(len(pieces), "drawing.voids_filled")
        places = listed(pieces, unit)
        notes.append(Message(code, at=places.at, count=len(pieces), fill=name_of(fill), places=places))
    return [Region(fill, area) for fill, areas in filled.items() for area in areas]


def _as_neighbours(
    voids: list[Polygons], drawn: Sequence[Region], faces: Sequence[Polygons], reach: float
) -> list[Region]:
    """Each face in the voids with the fill that it shares most of its edge with, from the rim inwards."""
    found, tree = [], shapely.STRtree(faces)
    for void in voids:
        within = [faces[index] for index in tree.query(void) if void.intersects(faces[index].point_on_surface())]
        waiting = dict.fromkeys(within or [void])
        rim = grown(void, 3 * reach)
        known: list[tuple[Fill, Polygons]] = [
            (region.fill, rim.intersection(region.shape))
            for region in drawn
            if region.fill and rim.intersects(region.shape)
        ]
        own: list[Region] = []
        shares: dict[Polygons, dict[Fill, float]] = {face: defaultdict(float) for face in waiting}
        while waiting and known:
            for fill, area in known:
                near = grown(area, reach)
                for face in (face for face in waiting if near.intersects(face)):
                    shares[face][fill] += face.boundary.intersection(near).length / face.length
            ranked = sorted((face for face in waiting if shares[face]), key=lambda face: -max(shares[face].values()))
            known = [(max(shares[f], key=shares[f].__getitem__), f) for f in ranked[: 1 + len(ranked) // 4]]
            for fill, face in known:
                own.append(Region(fill, face))
                del waiting[face]
        # The largest face's fill also takes the slivers that healing has left between the faces and the rest.
        rest = united(void.difference(united([region.shape for region in own])))
        if own and not rest.is_empty:
            largest = max(own, key=lambda region: shapely.area(region.shape))
            own += [Region(largest.fill, part) for part in parts_of(rest, 2) if part.area > SNAP**2]
        found += own
    return found


def left_open(voids: list[Polygons], regions: Sequence[Region], unit: Unit) -> list[Message]:
    """Notes on what becomes of voids that get no fill: the air of the user's regions may reach into them."""
    fates: dict[Message | None, list[Polygons]] = defaultdict(list)
    for void in voids:
        rest, found = void, []
        for region in reversed([region for region in regions if isinstance(region.fill, Environment)]):
            if rest.intersection(region.shape).area > 0.01 * void.area:
                rest = rest.difference(region.shape)
                found += [name_of(region.fill)] * (name_of(region.fill) not in found)
        if len(found) > 1:
            where, airs = listed([void], unit), Joined(found, Message("cad.and"))
            raise InputError(Message("drawing.void_of_several_airs", at=where.at, void=where, airs=airs))
        fates[found[0] if found else None].append(void)
    places = {air: listed(own, unit) for air, own in fates.items()}
    return [
        Message("drawing.voids_hold_air" if air else "drawing.voids_empty", at=own.at, air=air, places=own)
        for air, own in places.items()
    ]
