"""Any solids, cut against each other by OpenCASCADE and meshed by gmsh."""

import re
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from coldbridge._base import limits
from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.errors import ColdbridgeError, InputError
from coldbridge._base.locate import Locator
from coldbridge._base.messages import Message
from coldbridge._base.processes import call_apart
from coldbridge._base.simplices import find_rows, signed_volumes
from coldbridge.geometry.detail.shapes import CadSolid, Prism, frame_of
from coldbridge.geometry.meshing import curved
from coldbridge.geometry.meshing.extruded import grid_of
from coldbridge.geometry.meshing.mesh import NOTHING_LEFT, TaggedMesh, solid_part
from coldbridge.geometry.meshing.noding import REACH
from coldbridge.geometry.meshing.session import gmsh_model
from coldbridge.geometry.meshing.surface_mesh import surface_mesh_of

_ARC_SEGMENTS = 32
"""The straight pieces in a full circle of a CAD solid in a grid."""
_CURVED_SEGMENTS = 20
"""The same among free tetrahedra, which are then as short along a bar as they are round it."""
_CURVED_NODES, _FEWEST_SEGMENTS = 2500, 12
"""Where curved faces would need more nodes than this, circles get fewer pieces, down to that many."""
_SLENDER, _BESIDE = 30, 6
"""A face with more area than this many squared radii is a bar's. Cells beside it are that many radii long."""
_TRIES = 3
_FLAT = 1e-20
"""A cell with less volume than this share of its size cubed has none."""
_SECTORS = 4
"""The parts of a pointed cone's face."""

_ACROSS = 10
"""Cells along the diagonal of the solid. Bisection keeps the shapes that it starts from, so they must be fair."""
_STRETCH, _FINEST = 3, 1 / 12
"""Cells at a corner are this many times as long as its shortest edge, but no less than this share of the largest."""
_OPTIONS = {
    "Geometry.ToleranceBoolean": REACH,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromCurvature": _ARC_SEGMENTS,
}


def mesh_by_gmsh(
    bodies: Sequence[Prism | CadSolid], solid: Sequence[bool], imprints: Sequence[Floats], origin: Floats
) -> TaggedMesh:
    """The mesh of `mesh_solids`, from ``origin``, which the imprints are given from too.

    gmsh cannot be interrupted, so solids on which it may hang are meshed in a process of their own.
    """
    if not _are_intricate([body for body in bodies if isinstance(body, CadSolid)]):
        return _mesh(bodies, solid, imprints, origin)
    seconds = limits.limit("cad_seconds")
    try:
        answer: TaggedMesh | Exception = call_apart(seconds, _mesh_or_error, bodies, solid, imprints, origin)
    except subprocess.TimeoutExpired:
        raise ColdbridgeError(
            Message("mesh.too_slow", seconds=seconds, variable=limits.variable("cad_seconds"))
        ) from None
    except ChildProcessError as error:
        raise ColdbridgeError(Message("mesh.gmsh_failed", reason=str(error))) from None
    if isinstance(answer, Exception):
        raise answer
    return answer


def _are_intricate(bodies: Sequence[CadSolid]) -> bool:
    """Whether any face is other than a plane or a cylinder."""
    if not bodies:
        return False
    with gmsh_model() as gmsh:
        for body in bodies:
            _add(gmsh.model.occ, body, np.zeros(3))
        gmsh.model.occ.synchronize()
        return any(gmsh.model.getType(*face) not in ("Plane", "Cylinder") for face in gmsh.model.getEntities(2))


def _mesh_or_error(*arguments: Any) -> TaggedMesh | Exception:
    try:
        return _mesh(*arguments)
    except (ColdbridgeError, MemoryError) as error:
        return error


def _mesh(
    bodies: Sequence[Prism | CadSolid], solid: Sequence[bool], imprints: Sequence[Floats], origin: Floats
) -> TaggedMesh:
    with gmsh_model(_OPTIONS) as gmsh:
        owners = _fragments(gmsh, bodies, imprints, origin)
        kept, volumes = {tag: index for tag, index in owners.items() if solid[index]}, {}
        if any(isinstance(body, CadSolid) for body in bodies):
            volumes = curved.curved_volumes(gmsh, kept)
            grid = _as_grid(gmsh, owners, solid)
            if grid:
                return replace(grid, curved=volumes)
        if not kept:
            raise InputError(NOTHING_LEFT)
        beyond = _drop_air(gmsh, owners, kept)
        gmsh.option.setNumber("Mesh.MeshSizeMin", curved.least_size(gmsh) if volumes else 0)
        _set_sizes(gmsh)
        points, cells, owner = _tetrahedra(gmsh, kept, origin)
        points = curved.of_equal_volume(gmsh, points, cells, owner, volumes)
        triangles = [gmsh.model.mesh.getElementsByType(2, tag)[1].astype(np.int64).reshape(-1, 3) for tag in beyond]
    mesh, facets = solid_part(points, cells, owner, solid)
    air = np.repeat([*beyond.values(), -1], [*map(len, triangles), 1])
    mesh = replace(mesh, patch=air[find_rows(facets, np.vstack([facets[:0], *triangles]))], curved=volumes)
    _check_contact(mesh, origin)
    return mesh


def _fragments(
    gmsh: Any, bodies: Sequence[Prism | CadSolid], imprints: Sequence[Floats], origin: Floats
) -> dict[int, int]:
    """Build the geometry. Returns the index of the body that owns each volume."""
    occ = gmsh.model.occ
    volumes = [(index, tag) for index, body in enumerate(bodies) for tag in _add(occ, body, origin)]
    lines = [(1, tag) for imprint in imprints for tag in _outline(occ, imprint)]
    if any(isinstance(body, CadSolid) for body in bodies):
        lines += [(1, tag) for tag in _lines_from_tips(gmsh)]
    pieces = [[(3, tag)] for _, tag in volumes]
    if len(volumes) + len(lines) > 1:
        pieces = occ.fragment([piece[0] for piece in pieces], lines)[1]
    occ.synchronize()
    # An imprint counts only where it lies on a face.
    for _, tag in gmsh.model.getEntities(3):
        if gmsh.model.mesh.getEmbedded(3, tag):
            gmsh.model.mesh.removeEmbedded([(3, tag)], 1)
            gmsh.model.mesh.removeEmbedded([(3, tag)], 0)
    return {tag: index for (index, _), parts in zip(volumes, pieces, strict=False) for dim, tag in parts if dim == 3}


def _lines_from_tips(gmsh: Any) -> list[int]:
    """Draw lines that part each pointed cone into sectors. Round its tip gmsh would fold triangles onto each other."""
    model, lines = gmsh.model, []
    model.occ.synchronize()
    for _, face in model.getEntities(2):
        if model.getType(2, face) == "Plane":
            continue
        low, high = model.getParametrizationBounds(2, face)
        places = low + (high - low) * np.indices((_SECTORS + 1,) * 2).reshape(2, -1).T / _SECTORS
        net = np.reshape(model.getValue(2, face, places.ravel()), (_SECTORS + 1, _SECTORS + 1, 3))
        for rows in (net, net[::-1], net.swapaxes(0, 1), net.swapaxes(0, 1)[::-1]):
            rays = rows - rows[0, 0]
            straight = np.linalg.norm(np.cross(rays, rays[-1]), axis=2) < REACH * np.linalg.norm(rays[-1], axis=1)
            closed = np.abs(rays[:, 0] - rays[:, -1]).max() < REACH
            if np.abs(rays[0]).max() < REACH and closed and straight.all():
                tip = model.occ.addPoint(*rows[0, 0])
                lines += [model.occ.addLine(tip, model.occ.addPoint(*end)) for end in rows[-1, 1:-1]]
    return lines


def _drop_air(gmsh: Any, owners: dict[int, int], kept: dict[int, int]) -> dict[int, int]:
    """Remove the volumes that are not kept. Returns the body beyond each face that they shared with a kept one."""
    beyond = {}
    for _, face in gmsh.model.getEntities(2):
        volumes = gmsh.model.getAdjacencies(2, face)[0].tolist()
        if len(air := [tag for tag in volumes if tag not in kept]) == 1 and len(volumes) == 2:
            beyond[face] = owners[air[0]]
    gmsh.model.mesh.clear()
    gmsh.model.removeEntities([(3, tag) for tag in owners if tag not in kept], recursive=True)
    return beyond


def _set_sizes(gmsh: Any) -> None:
    boxes = np.array([gmsh.model.getBoundingBox(*volume) for volume in gmsh.model.getEntities(3)])
    largest = float(np.linalg.norm(boxes[:, 3:].max(axis=0) - boxes[:, :3].min(axis=0))) / _ACROSS
    gmsh.option.setNumber("Mesh.MeshSizeMax", largest)
    bends = curved.bends(gmsh)
    nodes = sum(area * (_CURVED_SEGMENTS / (2 * np.pi * radius)) ** 2 for area, radius in bends.values())
    segments = np.clip(_CURVED_SEGMENTS * np.sqrt(_CURVED_NODES / max(nodes, 1)), _FEWEST_SEGMENTS, _CURVED_SEGMENTS)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", round(segments))
    gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-3)
    corners: dict[float, list[int]] = {}
    for _, tag in gmsh.model.getEntities(0):
        lengths = [gmsh.model.occ.getMass(1, edge) for edge in gmsh.model.getAdjacencies(0, tag)[0]]
        steps = np.log2(max(_STRETCH * min(lengths, default=largest) / largest / _FINEST, 1))
        corners.setdefault(largest * _FINEST * 2 ** round(steps), []).append(tag)
    # Sizes grow with the distance from corners. A fan of slivers from a small face to a far point is hard to refine.
    field, sizes = gmsh.model.mesh.field, []
    for size, tags in corners.items():
        field.setNumbers(distance := field.add("Distance"), "PointsList", tags)
        sizes.append(field.add("MathEval"))
        field.setString(sizes[-1], "F", f"{size:.12f} + F{distance}")
    # Beside a thin bar gmsh wants nodes, and rejects each as too close for the size there, which takes minutes.
    for face, (area, radius) in bends.items():
        if nodes > _CURVED_NODES and area > _SLENDER * radius**2:
            field.setNumbers(distance := field.add("Distance"), "CurvesList", gmsh.model.getAdjacencies(2, face)[1])
            field.setNumber(distance, "Sampling", 50)
            sizes.append(field.add("MathEval"))
            field.setString(sizes[-1], "F", f"{_BESIDE * radius:.12f} + 2 * F{distance}")
    field.setNumbers(least := field.add("Min"), "FieldsList", sizes)
    field.setAsBackgroundMesh(least)


def _outline(occ: Any, corners: Floats) -> list[int]:
    corners = corners[np.linalg.norm(corners - np.roll(corners, 1, axis=0), axis=1) > REACH]
    points = [occ.addPoint(*corner) for corner in corners]
    return [occ.addLine(a, b) for a, b in zip(points, points[1:] + points[:1], strict=True)]


def _add(occ: Any, body: Prism | CadSolid, origin: Floats) -> list[int]:
    if isinstance(body, CadSolid):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "solid.brep"
            path.write_text(body.brep, encoding="ascii")
            added = occ.importShapes(str(path))
        if origin.any():
            occ.translate(added, *-origin)
    else:
        frame, added = frame_of(body), []
        for polygon in shapely.get_parts(shapely.orient_polygons(shapely.simplify(body.outline, 0))):
            rings = [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(polygon)]
            rings[1:] = [ring[::-1] for ring in rings[1:]]
            loops = [
                occ.addCurveLoop(_outline(occ, ring @ frame[:2] + (body.start * frame[2] - origin))) for ring in rings
            ]
            added += occ.extrude([(2, occ.addPlaneSurface(loops))], *(body.end - body.start) * frame[2])
    return [tag for dim, tag in added if dim == 3]


def _as_grid(gmsh: Any, owners: dict[int, int], solid: Sequence[bool]) -> TaggedMesh | None:
    """CAD solids are often boxes or prisms too."""
    if not all(_is_swept(gmsh, face) for _, face in gmsh.model.getEntities(2)):
        return None
    gmsh.model.mesh.generate(1)
    nodes, edges = curved.nodes_of(gmsh), []
    for _, tag in gmsh.model.getEntities(1):
        chain = nodes[gmsh.model.mesh.getElementsByType(1, tag)[1].reshape(-1, 2)]
        if not len(chain):
            continue
        chord = np.array([chain[0, 0], chain[-1, 1]])
        length = np.linalg.norm(chord[1] - chord[0])
        straight = (
            np.linalg.norm(np.cross(chain[:, 1] - chord[0], chord[1] - chord[0]), axis=1).max() < 0.1 * REACH * length
        )
        edges.append(chord[None] if straight else curved.chain_of_equal_area(gmsh, tag, chain, REACH))

    def paint(places: Floats) -> Ints:
        owner = np.full(len(places), -1)
        for tag, index in owners.items():
            low, high = np.reshape(gmsh.model.getBoundingBox(3, tag), (2, 3))
            for point in np.flatnonzero((owner < 0) & ((low < places) & (places < high)).all(axis=1)):
                if gmsh.model.isInside(3, tag, places[point]):
                    owner[point] = index
        return owner

    try:
        mesh = grid_of(np.vstack(edges), paint, solid)
    except InputError:
        return None
    if mesh is None:
        return None
    # A wall that is thinner than the bulge of its own arcs can be painted wrongly.
    exact = np.bincount(list(owners.values()), [gmsh.model.occ.getMass(3, tag) for tag in owners], len(solid))
    meshed = np.bincount(mesh.region, signed_volumes(mesh.points, mesh.cells), len(solid))
    return mesh if np.allclose(meshed, exact * solid, rtol=curved.VOLUME_ERROR, atol=0) else None


def _is_swept(gmsh: Any, face: int) -> bool:
    """Whether a face runs straight in some direction. Its edges cannot tell: a sphere's lie in one plane."""
    if gmsh.model.getType(2, face) in ("Plane", "Cylinder"):
        return True
    return bool(np.linalg.svd(curved.sampled_normals(gmsh, face), compute_uv=False)[2] < 1e-6)


def _tetrahedra(gmsh: Any, owners: dict[int, int], origin: Floats) -> tuple[Floats, Ints, Ints]:
    """gmsh fails by chance where cells are tiny, as at a tip, so it gets further tries with a higher floor to sizes."""
    for _ in range(_TRIES - 1):
        try:
            return _generated(gmsh, owners, origin)
        except ColdbridgeError:
            floor = gmsh.option.getNumber("Mesh.MeshSizeMin")
            if not floor:
                raise
            gmsh.model.mesh.clear()
            gmsh.option.setNumber("Mesh.MeshSizeMin", 2.5 * floor)
    return _generated(gmsh, owners, origin)


def _generated(gmsh: Any, owners: dict[int, int], origin: Floats) -> tuple[Floats, Ints, Ints]:
    try:
        gmsh.model.mesh.generate(3)
    except Exception as error:  # gmsh raises nothing more specific
        face = re.search(r"surface (\d+)", str(error))
        raise _failure(gmsh, (2, int(face[1])) if face else (3, min(owners)), origin) from error
    parts = [gmsh.model.mesh.getElementsByType(4, tag)[1].astype(np.int64).reshape(-1, 4) for tag in owners]
    points = curved.nodes_of(gmsh)
    for tag, cells in zip(owners, parts, strict=True):
        flat = np.abs(signed_volumes(points, cells)) <= _FLAT * np.ptp(points[cells], axis=1).max(axis=1) ** 3
        if not len(cells) or flat.any():
            raise _failure(gmsh, (3, tag), origin)
    return points, np.vstack(parts), np.repeat(list(owners.values()), [len(cells) for cells in parts])


def _failure(gmsh: Any, entity: tuple[int, int], origin: Floats) -> ColdbridgeError:
    place = np.array(gmsh.model.occ.getCenterOfMass(*entity)) + origin
    return ColdbridgeError(Message("mesh.solid_failed", at=place))


def _check_contact(mesh: TaggedMesh, origin: Floats) -> None:
    """Refuse solids that were drawn in contact and came out apart: the gap would insulate perfectly."""
    surface_mesh = surface_mesh_of(mesh)
    beyond = surface_mesh.centres + REACH * surface_mesh.normals
    hit = np.flatnonzero(Locator(mesh.points, mesh.cells, 1e-9).find(beyond)[0] >= 0)
    if len(hit):
        raise InputError(Message("mesh.solids_not_joined", at=beyond[hit[0]] + origin))
