"""From the solids of a CAD model to the regions of a 3D detail."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.constructions.materials import Solid
from coldbridge.formats.cad.content import NEIGHBOUR, Assembly, Body, Imported, Request
from coldbridge.formats.cad.planar import united
from coldbridge.formats.cad.selection import IGNORE, Chooser, fill_at, name_of, overlap_of
from coldbridge.formats.cad.snapping import Moves
from coldbridge.formats.cad.solids.hosting import with_host
from coldbridge.formats.cad.solids.levelling import levelled, planes_of, snapped
from coldbridge.formats.cad.units import Unit, listing, millimetres, names_of, note_on
from coldbridge.geometry.detail.detail import Region, Surface
from coldbridge.geometry.detail.fills import Environment, Fill
from coldbridge.geometry.detail.shapes import SNAP, Box, CadSolid, Cylinder, Prism, as_prism, corners_of, frame_of


def assemble_space(assembly: Assembly, request: Request, file: str) -> Imported:
    """Give the solids their fills, close the gaps among them, and fit the user's air to them."""
    for region in request.regions:
        if isinstance(region.shape, shapely.Geometry):
            raise InputError(Message("solid.region_not_3d", file=file, fill=name_of(region.fill)))
    unit, notes, reach = assembly.unit, list(assembly.notes), request.heal
    chooser = request.chooser()
    lined, idle = _sheets(assembly, chooser)
    fills = _fills(assembly, request, chooser, notes)
    notes += [Message("cad_mesh.idle_groups", names=names_of(idle))] if idle else []
    request = replace(request, surfaces=[*lined, *request.surfaces])
    if request.host:
        request = with_host(assembly, request, request.host, notes)
    order = sorted(
        range(len(fills)), key=lambda k: (not assembly.bodies[k].void, -float(f"{assembly.bodies[k].volume:.6g}"))
    )
    drawn = [
        Region(fills[k], shape, behind=isinstance(fills[k], Environment))
        for k in order
        for shape in assembly.bodies[k].shapes
    ]
    if not any(isinstance(region.fill, Solid) for region in drawn):
        raise InputError(Message("solid.no_material", file=file))
    own = [_cut(region, request, unit) for region in request.regions]
    regions = [*(r for r in own if r.behind), *drawn, *(r for r in own if not r.behind)]
    typed = [True] * sum(r.behind for r in own) + [False] * len(drawn) + [True] * sum(not r.behind for r in own)

    air = [k for k, r in enumerate(regions) if isinstance(r.fill, Environment) and isinstance(r.shape, Box | Prism)]
    free = [k for k, r in enumerate(regions) if not typed[k] and k not in air and isinstance(r.shape, Prism)]
    held = [
        as_prism(r.shape)
        for k, r in enumerate(regions)
        if typed[k] and k not in air and isinstance(r.shape, Box | Prism)
    ]
    held += [as_prism(Box(*request.window))] if request.window else []
    fixed = [
        np.empty((0, 4)),
        *(b.planes for b in assembly.bodies if isinstance(b.shapes[0], CadSolid)),
        *map(planes_of, held),
    ]
    # Thin parts come first, for the others give way to them.
    free.sort(key=lambda k: -k)
    for members, code in ((free, "cad.healed"), (air, "solid.air_moved")):
        moves = Moves()
        prisms = levelled([as_prism(regions[k].shape) for k in members], np.vstack(fixed), reach, moves)  # type: ignore[arg-type]
        prisms = snapped([*prisms, *held], [False] * len(prisms) + [True] * len(held), reach, moves)[: len(prisms)]
        for index, prism in zip(members, prisms, strict=True):
            regions[index] = replace(regions[index], shape=_plainest(prism))
        held, fixed = held + prisms, fixed + [planes_of(prism) for prism in prisms]
        notes += moves.note(code, reach, unit)
        if members is free:
            surfaces = [_on_planes(surface, np.vstack(fixed), reach, unit, notes) for surface in request.surfaces]
    notes += _overlaps(assembly, fills, order) + _open_gaps(regions, reach, unit)
    corners = np.vstack([corners_of(region.shape) for region in regions if isinstance(region.fill, Solid)])
    notes.insert(0, unit.summary(file, corners.min(axis=0), corners.max(axis=0)))
    return Imported(regions, surfaces, notes)


def _sheets(assembly: Assembly, chooser: Chooser) -> tuple[list[Surface], list[str]]:
    """The surfaces of the groups of faces that get an environment, and the names of those that get nothing."""
    surfaces, idle = [], []
    for tag, triangles in assembly.sheets:
        choice = chooser(tag)
        if choice and isinstance(choice.fill, Environment):
            surfaces += [Surface(choice.fill, corners) for corners in triangles.tolist()]
        elif not chooser.ignores(tag):
            idle.append(tag.name)
    return surfaces, idle


def _fills(assembly: Assembly, request: Request, chooser: Chooser, notes: list[Message]) -> list[Fill]:
    if request.voids == NEIGHBOUR:
        raise InputError(Message("solid.neighbour_in_3d"))
    unit = assembly.unit
    for tag in assembly.ignored:
        chooser(tag)
    picked: dict[Body, Fill] = {}
    for index, (fill, points) in enumerate(request.picks):
        holding = [body for body in assembly.bodies if index in body.picked]
        what = fill_at(fill, points[0], unit)
        if not holding:
            raise InputError(Message("solid.point_in_no_solid", at=what.at, point=what))
        if picked.setdefault(min(holding, key=lambda body: body.volume), fill) != fill:
            raise InputError(Message("solid.points_in_one_solid", at=what.at, point=what))
    fills: list[Fill] = []
    unfilled: dict[str, list[Body]] = defaultdict(list)
    for body in assembly.bodies:
        choice = None if body.void else chooser(body.tag)
        if body in picked:
            fills.append(picked[body])
        elif body.void and request.voids is not False:
            fills.append(request.voids)
        elif choice and choice.fill != IGNORE:
            fills.append(choice.fill)
        else:
            unfilled[body.tag.name].append(body)
    if unfilled:
        sizes = {
            name: Message(
                "cad.size_and_place",
                at=bodies[0].centre,
                size=millimetres(sum(body.volume for body in bodies), 3),
                place=unit.place(bodies[0].centre),
            )
            for name, bodies in unfilled.items()
        }
        raise chooser.unfilled("solid", sizes)
    notes += chooser.notes()
    if request.voids is not False:
        voids = listing(unit.size_at(body.centre, body.volume, 3) for body in assembly.bodies if body.void)
        code = "solid.voids_filled" if voids else "solid.no_voids"
        notes.append(Message(code, at=voids.at, fill=name_of(request.voids), places=voids))
    return fills


def _cut(region: Region, request: Request, unit: Unit) -> Region:
    """A region of the user's within the window. With the air cut too, its sides are adiabatic."""
    if not request.window:
        return region
    window, corners = np.array(request.window), corners_of(region.shape)
    if (corners >= window[0] - SNAP).all() and (corners <= window[1] + SNAP).all():
        return region
    where = fill_at(region.fill, corners.mean(axis=0), unit)
    prism = as_prism(region.shape) if isinstance(region.shape, Box | Prism | Cylinder) else None
    if prism is None or not isinstance(prism.axis, str):
        raise InputError(Message("solid.skew_region_beyond_window", at=where.at, region=where))
    low, high = window @ frame_of(prism).T
    outline = united(prism.outline.intersection(shapely.box(*low[:2], *high[:2])))
    start, end = max(prism.start, low[2]), min(prism.end, high[2])
    if outline.area <= SNAP * outline.length or end - start <= SNAP:
        raise InputError(Message("cad.region_outside_window", at=where.at, region=where))
    return replace(region, shape=_plainest(Prism(outline, start, end, axis=prism.axis)))


def _plainest(prism: Prism) -> Box | Prism:
    """A prism as a box, if it is one."""
    if not isinstance(prism.axis, str) or prism.outline.envelope.area - prism.outline.area > 1e-9 * prism.outline.area:
        return prism
    corners = corners_of(prism)
    return Box(tuple(corners.min(axis=0)), tuple(corners.max(axis=0)))


def _on_planes(surface: Surface, planes: Floats, reach: float, unit: Unit, notes: list[Message]) -> Surface:
    """A surface moved into the plane of the face that it just misses."""
    corners = np.array(surface.line)
    if corners.shape[1] != 3 or not len(planes):
        return surface
    away = corners @ planes[:, :3].T - planes[:, 3]
    nearest = int(np.abs(away).max(axis=0).argmin())
    if not SNAP < (gap := np.abs(away[:, nearest]).max()) <= reach:
        return surface
    notes.append(Message("solid.surface_moved", at=corners[0], place=unit.place(corners[0]), gap=millimetres(gap)))
    return replace(surface, line=(corners - np.outer(away[:, nearest], planes[nearest, :3])).tolist())


def _overlaps(assembly: Assembly, fills: list[Fill], order: list[int]) -> list[Message]:
    found = []
    for first, second, volume, centre in sorted(assembly.overlaps, key=lambda overlap: -overlap[2]):
        under, over = (fills[index] for index in sorted((first, second), key=order.index))
        if under != over and not isinstance(under, Environment) and not isinstance(over, Environment):
            found.append(overlap_of(over, under, assembly.unit.size_at(centre, volume, 3)))
    return note_on("solid.overlaps", found)


def _open_gaps(regions: list[Region], reach: float, unit: Unit) -> list[Message]:
    """A note on slits between boxes that are too wide to heal and too narrow to be meant."""
    boxes = [corners_of(region.shape) for region in regions if isinstance(region.shape, Box | Prism | CadSolid)]
    low, high = np.array([box.min(axis=0) for box in boxes]), np.array([box.max(axis=0) for box in boxes])
    solid = np.array([isinstance(r.fill, Solid) for r in regions if isinstance(r.shape, Box | Prism | CadSolid)])
    width, found = max(10 * reach, 1e-3), []
    for index in np.flatnonzero(solid):
        start, end = np.maximum(low, low[index]), np.minimum(high, high[index])
        shared = np.sort(end - start, axis=1)
        for other in np.flatnonzero((shared[:, 0] < -SNAP) & (shared[:, 0] > -width) & (shared[:, 1] > 10 * width)):
            middle = (start[other] + end[other]) / 2
            half = np.maximum(start[other] - end[other] - SNAP, 0) / 2
            if not ((low < middle + half) & (middle - half < high)).all(axis=1)[solid | ~solid[other]].any():
                found.append(unit.size_at(middle, -shared[other, 0]))
    return note_on("cad.open_gaps", found)
