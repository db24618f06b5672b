"""The first mesh of a 2D detail: a triangulation of its own vertices."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.errors import ColdbridgeError
from coldbridge._base.messages import Message
from coldbridge._base.simplices import faces_of, find_rows, signed_volumes, twins
from coldbridge.geometry.meshing.mesh import TaggedMesh, tagged
from coldbridge.geometry.meshing.session import gmsh_model

Face = Sequence[Sequence[int]]
"""Loops of point indices, the outer one first."""

_INITIAL_MESH_ONLY = 3


def mesh_plane(points: Floats, faces: Sequence[Face], edges: Ints) -> TaggedMesh:
    """Mesh an exactly noded partition. A cell's region is its face's index, a facet's patch its index in ``edges``."""
    points = np.asarray(points, dtype=float)
    mesh, facets = tagged(points, *triangulate(points, faces))
    patch = find_rows(facets, np.asarray(edges, dtype=np.int64).reshape(-1, 2))
    if (patch < 0).any():
        raise _failure(points[facets[patch.argmin(), 0]])
    return replace(mesh, patch=patch)


def triangulate(points: Floats, faces: Sequence[Face]) -> tuple[Ints, Ints]:
    """Triangles on the given points alone, and the face of each."""
    if (halves := _halved(points, faces)) is not None:
        return halves, np.arange(len(halves)) // 2
    parts = []
    for face, cells in zip(faces, _by_gmsh(points, faces), strict=True):
        # gmsh jiggles the points, and so loses its way among slivers. GEOS does not.
        if not _fills(points, face, cells):
            cells = _by_geos(points, face)
            if not _fills(points, face, cells):
                raise _failure(points[face[0][0]])
        parts.append(cells)
    return np.vstack(parts), np.repeat(np.arange(len(parts)), [len(part) for part in parts])


def _halved(points: Floats, faces: Sequence[Face]) -> Ints | None:
    """Two triangles for each face, if all are rectangles. Plain layers, as the cuts of 3D details show them, are."""
    if any(len(face) != 1 or len(face[0]) != 4 for face in faces):
        return None
    corners = np.array([face[0] for face in faces], dtype=np.int64)
    sides = points[corners] - points[np.roll(corners, 1, axis=1)]
    square = (sides * np.roll(sides, 1, axis=1)).sum(axis=2) == 0
    return corners[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3) if square.all() and sides.any(axis=2).all() else None


def _failure(place: Floats) -> ColdbridgeError:
    return ColdbridgeError(Message("mesh.region_failed", at=place))


def _segments(loop: Sequence[int]) -> list[tuple[int, int]]:
    ring = [int(point) for point in loop]
    return list(zip(ring, ring[1:] + ring[:1], strict=True))


def _by_gmsh(points: Floats, faces: Sequence[Face]) -> list[Ints]:
    """gmsh's triangles for each face: none where it failed."""
    try:
        with gmsh_model(
            {"Mesh.Algorithm": _INITIAL_MESH_ONLY, "Mesh.Smoothing": 0, "Geometry.AutoCoherence": 0}
        ) as gmsh:
            geo = gmsh.model.geo
            used = sorted({int(point) for face in faces for loop in face for point in loop})
            for point in used:
                geo.addPoint(*points[point], 0, tag=point + 1)
            lines: dict[tuple[int, int], int] = {}
            for a, b in (segment for face in faces for loop in face for segment in _segments(loop)):
                if (a, b) not in lines:
                    lines[a, b] = geo.addLine(a + 1, b + 1)
                    lines[b, a] = -lines[a, b]
                    geo.mesh.setTransfiniteCurve(lines[a, b], 2)
            surfaces = [
                geo.addPlaneSurface([geo.addCurveLoop([lines[s] for s in _segments(loop)]) for loop in face])
                for face in faces
            ]
            geo.synchronize()
            mesh = gmsh.model.mesh
            mesh.generate(2)
            source = np.full(int(mesh.getMaxNodeTag()) + 1, -1)
            source[mesh.getNodes(0)[0].astype(np.int64)] = used
            return [source[mesh.getElementsByType(2, s)[1].astype(np.int64)].reshape(-1, 3) for s in surfaces]
    except ColdbridgeError as error:
        if type(error.__cause__) is not Exception:
            raise
        return [np.empty((0, 3), dtype=np.int64)] * len(faces)


def _by_geos(points: Floats, face: Face) -> Ints:
    polygon = shapely.Polygon(points[list(face[0])], [points[list(loop)] for loop in face[1:]])
    try:
        corners = shapely.get_coordinates(shapely.constrained_delaunay_triangles(polygon)).reshape(-1, 4, 2)[:, :3]
    except shapely.errors.GEOSException as error:
        raise _failure(points[face[0][0]]) from error
    index = {tuple(points[point]): point for loop in face for point in loop}
    return np.array([index[tuple(corner)] for corner in corners.reshape(-1, 2)], dtype=np.int64).reshape(-1, 3)


def _fills(points: Floats, face: Face, cells: Ints) -> bool:
    """Whether the triangles have the face's outline and cover it once, and none is flat."""
    if not len(cells) or cells.min() < 0:
        return False
    loops = [np.array(_segments(loop)) for loop in face]
    outline = np.vstack(loops)
    outer = faces_of(cells)[twins(cells) < 0]
    if len(outer) != len(outline) or (find_rows(outer, outline) < 0).any():
        return False
    enclosed = [abs(signed_volumes(points, np.c_[np.full(len(loop), loop[0, 0]), loop]).sum()) for loop in loops]
    areas = np.abs(signed_volumes(points, cells))
    return bool(areas.min() > 0 and abs(areas.sum() - enclosed[0] + sum(enclosed[1:])) <= 1e-9 * enclosed[0])
