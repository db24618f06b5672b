"""The voids that the solid of a 2D drawing encloses."""

from collections import defaultdict
from collections.abc import Sequence

import shapely

from coldbridge._base.errors import InputError
from coldbridge.constructions.materials import Solid
from coldbridge.formats.cad.content import NEIGHBOUR, Request
from coldbridge.formats.cad.planar import grown, holes_of, middle_of, parts_of, united
from coldbridge.formats.cad.selection import name_of
from coldbridge.formats.cad.units import Unit, listing, millimetres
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


def listed(areas: Sequence[Polygons], unit: Unit) -> str:
    """The sizes and places of areas, the largest first."""
    ordered = sorted(areas, key=lambda area: -round(area.area, 9))
    return listing(f"{millimetres(area.area, 2)} at {unit.place(middle_of(area))}" for area in ordered)


def fill_voids(
    voids: list[Polygons],
    drawn: Sequence[Region],
    faces: Sequence[Polygons],
    request: Request,
    unit: Unit,
    notes: list[str],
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
        count = f"{len(pieces)} enclosed void{' was' if len(pieces) == 1 else 's were'}"
        notes.append(f"{count} filled with {name_of(fill)}{': ' * bool(pieces)}{listed(pieces, unit)}.")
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


def left_open(voids: list[Polygons], regions: Sequence[Region], unit: Unit) -> list[str]:
    """Notes on what becomes of voids that get no fill: the air of the user's regions may reach into them."""
    fates: dict[str, list[Polygons]] = defaultdict(list)
    for void in voids:
        rest, found = void, []
        for region in reversed([region for region in regions if isinstance(region.fill, Environment)]):
            if rest.intersection(region.shape).area > 0.01 * void.area:
                rest = rest.difference(region.shape)
                found += [name_of(region.fill)] * (name_of(region.fill) not in found)
        if len(found) > 1:
            raise InputError(
                f"The enclosed void of {listed([void], unit)} would be filled by the air of {' and '.join(found)} at "
                'once. Give the key voids a cavity, a material or "nothing".'
            )
        fates[f"hold the air of {found[0]}" if found else "are empty, so no heat crosses them"].append(void)
    return [
        f"Enclosed voids {fate}: {listed(own, unit)}. If they are cavities, give the key voids."
        for fate, own in fates.items()
    ]
