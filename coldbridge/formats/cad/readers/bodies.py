"""The solids in the kernel as bodies: cut to the window, recognised as prisms, and checked for overlaps and gaps."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.formats.cad.content import Assembly, Body, Request
from coldbridge.formats.cad.planar import middle_of, parts_of, thickness_of
from coldbridge.formats.cad.readers.topology import PARALLEL, Face, as_prisms, faces_of_solid
from coldbridge.formats.cad.selection import Tag
from coldbridge.formats.cad.units import Unit, check_size, millimetres, note_on
from coldbridge.geometry.detail.shapes import SNAP, CadSolid, Prism, frame_of

Entity = tuple[int, int]
VOID = Tag((Message("solid.void"),))
_SLACK = 1e-7
"""What the kernel adds to each side of a bounding box."""


@dataclass(frozen=True)
class Part:
    """An entity of the kernel, and its tag."""

    entity: Entity
    tag: Tag


@dataclass(eq=False)
class _Solid:
    entity: Entity
    tag: Tag
    faces: list[Face]
    prisms: list[Prism]
    low: Floats
    high: Floats

    @property
    def curved(self) -> bool:
        return not all(face.flat for face in self.faces)


def bounds_of(gmsh: Any, entities: Sequence[Entity]) -> tuple[Floats, Floats]:
    """The corners of a box round entities."""
    boxes = np.array([gmsh.model.occ.getBoundingBox(*entity) for entity in entities])
    return boxes[:, :3].min(axis=0) + _SLACK, boxes[:, 3:].max(axis=0) - _SLACK


def assembly_of(
    gmsh: Any, parts: list[Part], unit: Unit, request: Request, notes: list[Message], file: str
) -> Assembly:
    """The solids that are not ignored."""
    chooser = request.chooser()
    ignored = [part.tag for part in parts if chooser.ignores(part.tag)]
    parts = [part for part in parts if not chooser.ignores(part.tag)]
    if not parts:
        raise InputError(Message("solid.all_ignored", file=file))
    whole = bounds_of(gmsh, [part.entity for part in parts])
    if request.window:
        parts = _clipped(gmsh, parts, request, unit, whole, file)
    low, high = bounds_of(gmsh, [part.entity for part in parts])
    check_size(float((high - low).max()), unit, file)
    if request.voids is not False:
        parts += _voids(gmsh, parts, request)
    gmsh.model.occ.synchronize()
    solids = [_solid(gmsh, part, request.facet, unit) for part in parts]
    pairs = _neighbours(solids, request.heal)
    _keep_curves_alike(solids, pairs)
    assembly = Assembly([], unit, notes, ignored)
    for first, second in pairs:
        assembly.overlaps += [
            (first, second, *shared) for shared in _shared(gmsh, solids[first], solids[second], request.heal)
        ]
    picked = [[k for k, (_, points) in enumerate(request.picks) if _holds(gmsh, solid, points)] for solid in solids]
    if not request.pictured:
        _close_gaps(gmsh, solids, pairs, request, unit, notes)
    assembly.bodies = [_body(gmsh, solid, own) for solid, own in zip(solids, picked, strict=True)]
    if request.pictured:
        for body, triangles in zip(assembly.bodies, _triangles(gmsh, solids), strict=True):
            body.triangles = triangles
    return assembly


def _clipped(
    gmsh: Any, parts: list[Part], request: Request, unit: Unit, whole: tuple[Floats, Floats], file: str
) -> list[Part]:
    occ, (start, end) = gmsh.model.occ, np.array(request.window)
    if len(start) != 3:
        raise InputError(Message("solid.window_not_3d", file=file))
    box, kept = (3, occ.addBox(*start, *(end - start))), []
    for part in parts:
        low, high = bounds_of(gmsh, [part.entity])
        if (low >= start - SNAP).all() and (high <= end + SNAP).all():
            kept.append(part)
        elif (np.minimum(high, end) - np.maximum(low, start) > np.minimum(request.heal, (high - low) / 2)).all():
            kept += [Part(piece, part.tag) for piece in occ.intersect([part.entity], [box], -1, False, False)[0]]
    if not kept:
        raise InputError(Message("solid.nothing_in_window", file=file, span=unit.span(*whole)))
    return kept


def _voids(gmsh: Any, parts: list[Part], request: Request) -> list[Part]:
    """The spaces that are closed all round, or open only where the window cuts them along one axis."""
    occ, entities = gmsh.model.occ, [part.entity for part in parts]
    low, high = bounds_of(gmsh, entities)
    cut = np.abs(np.array(request.window) - [low, high]) <= request.heal if request.window else np.zeros((2, 3), bool)
    voids = []
    for piece in occ.cut([(3, occ.addBox(*low, *(high - low)))], entities, -1, True, False)[0]:
        start, end = bounds_of(gmsh, [piece])
        opens = np.abs(np.array([start, end]) - [low, high]) <= request.heal
        if not (opens & ~cut).any() and opens.any(axis=0).sum() <= 1 and (end - start).min() > request.heal:
            voids.append(Part(piece, VOID))
    return voids


def _solid(gmsh: Any, part: Part, facet: float, unit: Unit) -> _Solid:
    low, high = bounds_of(gmsh, [part.entity])
    volume = gmsh.model.occ.getMass(*part.entity)
    if not abs(volume) > SNAP**3:
        raise InputError(Message("solid.no_volume", at=low, name=part.tag.name, place=unit.place(low)))
    faces = faces_of_solid(gmsh, part.entity[1], facet)
    if all(face.flat for face in faces):  # The kernel's box is loose round spline faces, flat or not.
        points = np.vstack([path for face in faces for path in face.paths])
        low, high = points.min(axis=0), points.max(axis=0)
    return _Solid(part.entity, part.tag, faces, as_prisms(faces, abs(volume), facet), low, high)


def _neighbours(solids: list[_Solid], reach: float) -> list[tuple[int, int]]:
    low, high = np.array([solid.low for solid in solids]), np.array([solid.high for solid in solids])
    near = (((low <= high[k] + reach) & (high >= low[k] - reach)).all(axis=1) for k in range(len(solids)))
    return [(first, int(second)) for first, row in enumerate(near) for second in np.flatnonzero(row) if first < second]


def _keep_curves_alike(solids: list[_Solid], pairs: list[tuple[int, int]]) -> None:
    """A faceted bar would leave gaps in a truly round hole, so curved neighbours are prisms all, or none."""
    curved = [(solids[a], solids[b]) for a, b in pairs if solids[a].curved and solids[b].curved]
    while mixed := [pair for pair in curved if bool(pair[0].prisms) != bool(pair[1].prisms)]:
        for first, second in mixed:
            first.prisms = second.prisms = []


def _shared(gmsh: Any, first: _Solid, second: _Solid, reach: float) -> list[tuple[float, tuple[float, ...]]]:
    """The volume that two solids share, with its centre, unless it is a sliver."""
    if (np.minimum(first.high, second.high) - np.maximum(first.low, second.low)).min() <= reach:
        return []
    if _run_alike(first, second):  # The kernel can fail where two faces that were sewn lie on one cylinder.
        shares = [share for one in first.prisms for other in second.prisms for share in _common(one, other, reach)]
        return [(sum(volume for volume, _ in shares), max(shares)[1])] if shares else []
    occ = gmsh.model.occ
    pieces = [p for p in occ.intersect(occ.copy([first.entity]), occ.copy([second.entity]))[0] if p[0] == 3]
    volumes = [occ.getMass(*piece) for piece in pieces]
    found = [(sum(volumes), tuple(occ.getCenterOfMass(*pieces[int(np.argmax(volumes))])))] if pieces else []
    occ.remove(pieces, True)
    return [shared for shared in found if shared[0] > reach**3]


def _run_alike(first: _Solid, second: _Solid) -> bool:
    """Whether both are prisms along one axis."""
    frames = [frame_of(solid.prisms[0]) for solid in (first, second) if solid.prisms]
    return len(frames) == 2 and bool(np.allclose(frames[0], frames[1], rtol=0, atol=PARALLEL))


def _common(first: Prism, second: Prism, reach: float) -> list[tuple[float, tuple[float, ...]]]:
    """The volume and a point of each piece that two prisms along one axis share, but for slivers."""
    start, end = max(first.start, second.start), min(first.end, second.end)
    return [
        (part.area * (end - start), tuple((np.r_[middle_of(part), (start + end) / 2] @ frame_of(first)).tolist()))
        for part in parts_of(first.outline.intersection(second.outline), 2)
        if min(end - start, thickness_of(part)) > min(reach, *(thickness_of(p.outline) / 2 for p in (first, second)))
    ]


def _holds(gmsh: Any, solid: _Solid, points: Sequence[Sequence[float]]) -> bool:
    if len(points) != 1 or len(points[0]) != 3:
        raise InputError(Message("solid.points_not_3d"))
    return bool(gmsh.model.isInside(*solid.entity, list(points[0])))


def _close_gaps(
    gmsh: Any, solids: list[_Solid], pairs: list[tuple[int, int]], request: Request, unit: Unit, notes: list[Message]
) -> None:
    """Bridge the gaps between flat faces of CAD solids. Refuse other gaps, unless moving a prism will close them."""
    occ, bridged = gmsh.model.occ, []
    fillers: dict[int, list[Entity]] = {}
    for pair in pairs:
        small, large = sorted(pair, key=lambda index: occ.getMass(*solids[index].entity))
        if _alike(solids[small], solids[large]):
            continue
        done: set[tuple[float, ...]] = set()
        for own, other in ((small, large), (large, small)):
            for face, start, step in _gaps(gmsh, solids[own], solids[other], request.heal):
                gap, place = float(np.linalg.norm(step)), unit.place(start)
                first, second = solids[own].tag.name, solids[other].tag.name
                opposite = [
                    f
                    for f in solids[other].faces
                    if f.flat and np.linalg.norm(np.cross(f.normals[0], step / gap)) < 1e-5
                ]
                if not (face.flat and opposite and np.linalg.norm(np.cross(face.normals[0], step / gap)) < 1e-5):
                    raise InputError(
                        Message(
                            "solid.curved_gap", at=start, first=first, second=second, gap=millimetres(gap), place=place
                        )
                    )
                middle = tuple(round(float(c), 6) for c in (*np.abs(step / gap), abs((start + step / 2) @ step / gap)))
                if not (solids[own].prisms or solids[other].prisms) and (own == small or middle not in done):
                    done.add(middle)
                    fillers.setdefault(own, []).extend(
                        e for e in occ.extrude(occ.copy([(2, face.tag)]), *step) if e[0] == 3
                    )
                    bridged.append(
                        Message(
                            "solid.gap_between", at=start, gap=millimetres(gap), first=first, second=second, place=place
                        )
                    )
    for index, extra in fillers.items():
        solids[index].entity = occ.fuse([solids[index].entity], extra)[0][0]
    occ.synchronize()
    for index in fillers:
        solids[index].faces = faces_of_solid(gmsh, solids[index].entity[1], request.facet)
        solids[index].low, solids[index].high = bounds_of(gmsh, [solids[index].entity])
    notes += note_on("solid.gaps_filled", bridged)


def _alike(first: _Solid, second: _Solid) -> bool:
    """Whether healing the prisms will close every gap: they run the same way, or all their faces are square."""
    if not (first.prisms and second.prisms):
        return False
    normals = np.vstack([face.normals for face in first.faces + second.faces]) @ frame_of(first.prisms[0]).T
    return _run_alike(first, second) or bool((np.sort(np.abs(normals))[:, 1] < PARALLEL).all())


def _gaps(gmsh: Any, own: _Solid, other: _Solid, reach: float) -> list[tuple[Face, Floats, Floats]]:
    """Each face of a solid whose middle just misses another solid, with that point and the step to the other."""
    occ, found = gmsh.model.occ, []
    for face in own.faces:
        start = _point_on(gmsh, face)
        if (start < other.low - reach).any() or (start > other.high + reach).any():
            continue
        point = occ.addPoint(*start)
        distance, *ends = occ.getDistance(0, point, *other.entity)
        occ.remove([(0, point)])
        step = np.array(ends[3:]) - start
        if 2 * SNAP < distance <= reach and not gmsh.model.isInside(*own.entity, (start + step / 2).tolist()):
            found.append((face, start, step))
    return found


def _point_on(gmsh: Any, face: Face) -> Floats:
    """A point well within a face's edges."""
    if face.flat and (inner := face.inner_point()) is not None:
        return inner
    low, high = gmsh.model.getParametrizationBounds(2, face.tag)
    shares = (0.47, 0.29, 0.71, 0.11, 0.89)
    grid = [low + (high - low) * np.array([u, v]) for u in shares for v in shares]
    points = np.reshape(gmsh.model.getValue(2, face.tag, np.ravel(grid)), (-1, 3))
    return np.asarray(next((p for p in points if gmsh.model.isInside(2, face.tag, p.tolist())), face.paths[0][0]))


def brep_of(gmsh: Any, entity: Entity) -> str:
    """One solid of the kernel as text."""
    gmsh.option.setNumber("Geometry.OCCExportOnlyVisible", 1)
    gmsh.model.setVisibility(gmsh.model.getEntities(), 0)
    gmsh.model.setVisibility([entity], 1, True)
    gmsh.write("solid.brep")
    gmsh.model.setVisibility(gmsh.model.getEntities(), 1)
    return Path("solid.brep").read_text("ascii")


def _body(gmsh: Any, solid: _Solid, picked: list[int]) -> Body:
    planes = [(*face.normals[0], face.offset(face.normals[0])) for face in solid.faces if face.flat]
    volume, centre = abs(gmsh.model.occ.getMass(*solid.entity)), np.array(gmsh.model.occ.getCenterOfMass(*solid.entity))
    shapes: list[Prism | CadSolid] = [*solid.prisms]
    if not shapes:
        shapes = [CadSolid(brep_of(gmsh, solid.entity), tuple(solid.low.tolist()), tuple(solid.high.tolist()))]
    return Body(
        solid.tag, volume, solid.low, solid.high, centre, shapes, np.reshape(planes, (-1, 4)), picked, solid.tag == VOID
    )


def _triangles(gmsh: Any, solids: list[_Solid]) -> list[Floats]:
    """Each solid's surface as the kernel would show it. A mesh of well-shaped triangles takes minutes for the same."""
    gmsh.option.setNumber("Mesh.StlAngularDeflection", 0.6)
    gmsh.option.setNumber("Mesh.StlLinearDeflection", 0.05)
    gmsh.option.setNumber("General.AbortOnError", 0)
    gmsh.model.mesh.importStl()
    numbers, coordinates, _ = gmsh.model.mesh.getNodes()
    points = np.zeros((int(numbers.max(initial=0)) + 1, 3))
    points[numbers] = np.reshape(coordinates, (-1, 3))
    nodes = [np.concatenate([gmsh.model.mesh.getElementsByType(2, f.tag)[1] for f in solid.faces]) for solid in solids]
    return [points[own.astype(np.int64).reshape(-1, 3)] for own in nodes]
