"""Any solids, cut against each other by OpenCASCADE and meshed by gmsh."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.errors import ColdbridgeError, InputError
from coldbridge._base.locate import Locator
from coldbridge._base.messages import Message
from coldbridge._base.simplices import find_rows, signed_volumes
from coldbridge.geometry.detail.shapes import FEWEST_SIDES, MOST_SIDES, CadSolid, Prism, frame_of, segments_of
from coldbridge.geometry.meshing import curved
from coldbridge.geometry.meshing.apart import in_time
from coldbridge.geometry.meshing.extruded import grid_of, is_wasteful
from coldbridge.geometry.meshing.facets import Sizes, UnfitError, lay_facets
from coldbridge.geometry.meshing.mesh import NOTHING_LEFT, TaggedMesh, solid_part
from coldbridge.geometry.meshing.noding import REACH
from coldbridge.geometry.meshing.session import gmsh_errors, gmsh_model, import_brep
from coldbridge.geometry.meshing.slivers import without_slivers
from coldbridge.geometry.meshing.surface_mesh import surface_mesh_of

_Cells = tuple[Floats, Ints, Ints, dict[int, float]]
"""Nodes; tetrahedra and triangles, with the kernel's volume or face in a last column; the curved bodies' volumes."""

_ARC_SEGMENTS = 32
"""The straight pieces in a small circle of a CAD solid in a grid."""
_CURVED_SEGMENTS = 20
"""The same among free tetrahedra, where gmsh lays the facets."""
_CURVED_NODES, _FEWEST_SEGMENTS = 2500, 12
"""Where curved faces would need more nodes than this, circles get fewer pieces, down to that many."""
_SLENDER, _BESIDE = 30, 6
"""A face with more area than this many squared radii is a bar's. Cells beside it are that many radii long."""
_TRIES = 3
_FEW_CORNERS = 200
"""Prisms with no more corners in all their outlines are meshed in less time than it takes to start a process."""
_FLAT = 1e-20
"""A cell with less volume than this share of its size cubed has none."""
_SECTORS = 4
"""The parts of a pointed cone's face."""

_ACROSS = 10
"""Cells along the diagonal of the solid. Bisection keeps the shapes that it starts from, so they must be fair."""
_STRETCH, _FINEST = 3, 1 / 12
"""Cells at a corner are this many times as long as its shortest edge, but no less than this share of the largest."""
_ROUND_END = 2
"""Cells at the corner of a curved face are this many of its radii long."""
_OPTIONS = {
    "Geometry.ToleranceBoolean": REACH,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromCurvature": _ARC_SEGMENTS,
}


def mesh_by_gmsh(
    bodies: Sequence[Prism | CadSolid], solid: Sequence[bool], imprints: Sequence[Floats], origin: Floats
) -> TaggedMesh:
    """The mesh of `mesh_solids`, from ``origin``, which the imprints are given from too.

    gmsh cannot be interrupted, so all but a few plain prisms are meshed in a process of their own.
    """
    if _are_simple(bodies):
        return _mesh(bodies, solid, imprints, origin)
    return in_time(_mesh, bodies, solid, imprints, origin)


def _are_simple(bodies: Sequence[Prism | CadSolid]) -> bool:
    prisms = [body for body in bodies if isinstance(body, Prism)]
    return len(prisms) == len(bodies) and sum(shapely.count_coordinates(p.outline) for p in prisms) <= _FEW_CORNERS


def _mesh(
    bodies: Sequence[Prism | CadSolid], solid: Sequence[bool], imprints: Sequence[Floats], origin: Floats
) -> TaggedMesh:
    with gmsh_model(_OPTIONS) as gmsh:
        owners = _fragments(gmsh, bodies, imprints, origin)
        kept = {tag: index for tag, index in owners.items() if solid[index]}
        if any(isinstance(body, CadSolid) for body in bodies) and (grid := _as_grid(gmsh, owners, solid)):
            return replace(grid, curved=curved.curved_volumes(gmsh, kept))
        if not kept:
            raise InputError(NOTHING_LEFT)
        beyond = _drop_air(gmsh, owners, kept)
        points, cells, triangles, volumes = _tetrahedra(gmsh, kept, origin)
        off = curved.deviations(gmsh) if volumes else {}
    mesh, facets = solid_part(points, cells[:, :4], np.array([kept[tag] for tag in cells[:, 4]]), solid)
    air = np.array([beyond.get(face, -1) for face in triangles[:, 3]] + [-1])
    deviation, rows = (
        np.array([off.get(face, 0) for face in triangles[:, 3]] + [0]),
        find_rows(facets, triangles[:, :3]),
    )
    mesh = replace(mesh, patch=air[rows], curved=volumes, deviation=deviation[rows] if volumes else None)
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


def _set_sizes(gmsh: Any, bends: dict[int, tuple[float, float]]) -> Sizes:
    """Let sizes grow away from corners. A fan of slivers from a small face to a far point is hard to refine."""
    boxes = np.array([gmsh.model.getBoundingBox(*volume) for volume in gmsh.model.getEntities(3)])
    largest = float(np.linalg.norm(boxes[:, 3:].max(axis=0) - boxes[:, :3].min(axis=0))) / _ACROSS
    gmsh.option.setNumber("Mesh.MeshSizeMax", largest)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", FEWEST_SIDES)
    gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-3)
    corners: dict[float, list[int]] = {}
    for _, tag in gmsh.model.getEntities(0):
        edges = gmsh.model.getAdjacencies(0, tag)[0]
        lengths = [gmsh.model.occ.getMass(1, edge) for edge in edges]
        steps = np.log2(max(_STRETCH * min(lengths, default=largest) / largest / _FINEST, 1))
        size = largest * _FINEST * 2 ** round(steps)
        faces = {face for edge in edges for face in gmsh.model.getAdjacencies(1, edge)[0]}
        for face in faces.intersection(bends):
            size = min(size, 2 ** (round(2 * np.log2(_ROUND_END * bends[face][1])) / 2))
        corners.setdefault(size, []).append(tag)
    for size, tags in corners.items():
        _limit_sizes(gmsh, "PointsList", tags, size, 1)
    trees = {size: KDTree([gmsh.model.getValue(0, tag, []) for tag in tags]) for size, tags in corners.items()}
    return lambda points: np.min([size + tree.query(points)[0] for size, tree in trees.items()], 0, initial=largest)


def _limit_sizes(gmsh: Any, kind: str, tags: Sequence[int], size: float, growth: float) -> None:
    """Add a limit that grows with the distance from some points or curves."""
    field = gmsh.model.mesh.field
    field.setNumbers(distance := field.add("Distance"), kind, tags)
    field.setNumber(distance, "Sampling", 50)
    field.setString(field.add("MathEval"), "F", f"{size:.12f} + {growth} * F{distance}")
    limits = [tag for tag in field.list() if field.getType(tag) == "MathEval"]
    field.setNumbers(least := field.add("Min"), "FieldsList", limits)
    field.setAsBackgroundMesh(least)


def _follow_curvature(gmsh: Any, bends: dict[int, tuple[float, float]]) -> None:
    """Sizes for gmsh's own facets, which are as short along a bar as they are round it."""
    nodes = sum(area * (_CURVED_SEGMENTS / (2 * np.pi * radius)) ** 2 for area, radius in bends.values())
    segments = np.clip(_CURVED_SEGMENTS * np.sqrt(_CURVED_NODES / max(nodes, 1)), _FEWEST_SEGMENTS, _CURVED_SEGMENTS)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", round(segments))
    # Beside a thin bar gmsh wants nodes, and rejects each as too close for the size there, which takes minutes.
    for face, (area, radius) in bends.items():
        if nodes > _CURVED_NODES and area > _SLENDER * radius**2:
            _limit_sizes(gmsh, "CurvesList", gmsh.model.getAdjacencies(2, face)[1], _BESIDE * radius, 2)


def _outline(occ: Any, corners: Floats) -> list[int]:
    corners = corners[np.linalg.norm(corners - np.roll(corners, 1, axis=0), axis=1) > REACH]
    points = [occ.addPoint(*corner) for corner in corners]
    return [occ.addLine(a, b) for a, b in zip(points, points[1:] + points[:1], strict=True)]


def _add(occ: Any, body: Prism | CadSolid, origin: Floats) -> list[int]:
    if isinstance(body, CadSolid):
        added = import_brep(occ, body.brep)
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
    # All circles get the same number, so that concentric ones keep their distance.
    largest = max((radius for _, radius in curved.bends(gmsh).values()), default=0)
    segments = np.clip(4 * round(segments_of(largest) / 4), _ARC_SEGMENTS, MOST_SIDES)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", segments)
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
    if mesh is None or is_wasteful(mesh, np.vstack(edges)):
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


def _tetrahedra(gmsh: Any, owners: dict[int, int], origin: Floats) -> _Cells:
    """Mesh the volumes that have ``owners``.

    Where our own facets fail, gmsh lays them. It fails by chance where cells are tiny, as at a tip, so it gets further
    tries with a higher floor to sizes.
    """
    bends, generate = curved.bends(gmsh), partial(_generated, gmsh, owners, origin)
    sizes = _set_sizes(gmsh, bends)
    if not bends:
        return generate()
    gmsh.option.setNumber("Mesh.MeshSizeMin", floor := curved.least_size(gmsh))
    with suppress(UnfitError, ColdbridgeError), gmsh_errors():
        lay_facets(gmsh, list(bends), sizes)
        gmsh.option.setNumber("Mesh.MeshOnlyEmpty", 1)
        gmsh.model.mesh.generate(2)
        return generate()
    gmsh.option.setNumber("Mesh.MeshOnlyEmpty", 0)
    _follow_curvature(gmsh, bends)
    for _ in range(_TRIES - 1):
        gmsh.model.mesh.clear()
        with suppress(ColdbridgeError):
            return generate()
        gmsh.option.setNumber("Mesh.MeshSizeMin", floor := 2.5 * floor)
    gmsh.model.mesh.clear()
    return generate()


def _generated(gmsh: Any, owners: dict[int, int], origin: Floats) -> _Cells:
    try:
        gmsh.model.mesh.generate(3)
    except Exception as error:  # gmsh raises nothing more specific
        face = re.search(r"surface (\d+)", str(error))
        raise _failure(gmsh, (2, int(face[1])) if face else (3, min(owners)), origin) from error
    volumes = curved.checked_volumes(gmsh, owners)
    cells, triangles = _elements(gmsh, 3, owners), _elements(gmsh, 2, (tag for _, tag in gmsh.model.getEntities(2)))
    for tag in np.setdiff1d(list(owners), cells[:, 4]):
        raise _failure(gmsh, (3, tag), origin)
    body = np.array([owners[tag] for tag in cells[:, 4]])
    points = curved.of_equal_volume(gmsh, curved.nodes_of(gmsh), cells[:, :4], body, volumes)
    points, cells, triangles = without_slivers(points, cells, triangles)
    sizes = np.ptp(points[cells[:, :4]], axis=1).max(axis=1)
    for tag in cells[signed_volumes(points, cells[:, :4]) <= _FLAT * sizes**3, 4]:
        raise _failure(gmsh, (3, tag), origin)
    return points, cells, triangles, volumes


def _elements(gmsh: Any, dimension: int, entities: Iterable[int]) -> Ints:
    """The nodes of each triangle or tetrahedron, and its entity."""
    rows = {tag: gmsh.model.mesh.getElementsByType(2 * dimension - 2, tag)[1] for tag in entities}
    nodes = np.concatenate(list(rows.values())).astype(np.int64).reshape(-1, dimension + 1)
    return np.column_stack([nodes, np.repeat(list(rows), [len(own) // (dimension + 1) for own in rows.values()])])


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
