"""The cells of any mesh as content: polygons and lines if it is flat, and tetrahedra if it is not."""

from collections.abc import Sequence

import numpy as np
import shapely

from coldbridge._base import limits
from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.simplices import number_rows, right_handed, signed_volumes
from coldbridge.formats.cad.content import Drawing, Mark, Mesh, Request
from coldbridge.formats.cad.planar import parts_of, united
from coldbridge.formats.cad.readers.topology import flat_frame
from coldbridge.formats.cad.selection import Tag
from coldbridge.formats.cad.units import Unit, unit_error

CORNERS = {"line": 2, "triangle": 3, "quad": 4, "tetra": 4, "pyramid": 5, "wedge": 6, "hexahedron": 8}
_FACES = {
    "pyramid": ((0, 1, 2, 3), (0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)),
    "wedge": ((0, 1, 2), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)),
    "hexahedron": ((0, 1, 2, 3), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)),
}
Block = tuple[Tag, str, Ints]
"""A tag, a key of CORNERS, and the points of the cells, their corners first."""


def needed_unit(request: Request, points: Floats, file: str) -> Unit:
    """The user's unit, for a file that has none."""
    if request.unit is None:
        raise unit_error(Message("cad.no_unit", file=file), float(np.ptp(points, axis=0).max()))
    return request.unit


def content_of(points: Floats, blocks: Sequence[Block], request: Request, file: str) -> Drawing | Mesh:
    """A mesh in its file's unit as content."""
    blocks = [block for block in blocks if len(block[2])]
    if not any(kind != "line" for _, kind, _ in blocks):
        raise InputError(Message("cad_mesh.no_cells", file=file))
    if any(cells.min() < 0 or cells.max() >= len(points) for *_, cells in blocks) or not np.isfinite(points).all():
        raise InputError(Message("cad_mesh.bad_points", file=file))
    limits.enforce(
        "cad_entities", sum(len(cells) for *_, cells in blocks), Message("cad_mesh.count_of_cells", file=file)
    )
    points = np.c_[points, np.zeros((len(points), 3 - points.shape[1]))]
    used = np.unique(np.concatenate([cells.ravel() for *_, cells in blocks]))
    unit = needed_unit(request, points[used], file)
    points = points * unit.metres
    notes = []
    if any(cells.shape[1] > CORNERS[kind] for _, kind, cells in blocks):
        notes.append(Message("cad_mesh.higher_order"))
    if any(kind in ("tetra", *_FACES) for _, kind, _ in blocks):
        points = points[:, [0, 2, 1]] * [1, -1, 1] if request.up == "y" else points
        same = _coincident(points, used)
        if count := int((same != np.arange(len(points))).sum()):
            notes.append(Message("cad_mesh.nodes_merged", count=count))
        split = [(tag, _simplices(kind, same[c[:, : CORNERS[kind]]])) for tag, kind, c in blocks if kind != "line"]
        return Mesh(points, split, unit, notes)
    frame = flat_frame(points[used], request.heal)
    if frame is None:
        raise InputError(Message("cad_mesh.only_surfaces", file=file))
    flat = points @ frame[:2].T
    marks = [Mark(tag, s) for tag, kind, c in blocks for s in _shapes(flat, _simplices(kind, c[:, : CORNERS[kind]]))]
    return Drawing(marks, unit, "group", outlines=False, notes=notes)


def _coincident(points: Floats, used: Ints) -> Ints:
    """For each point the first at the same place."""
    from scipy.spatial import KDTree

    same = np.arange(len(points))
    pairs = used[KDTree(points[used]).query_pairs(1e-8, output_type="ndarray")]
    np.minimum.at(same, pairs.max(axis=1), pairs.min(axis=1))
    return same


def _simplices(kind: str, cells: Ints) -> Ints:
    """Cells split at their lowest-numbered point, so that neighbours split a face between them alike."""
    if kind == "quad":
        turned = np.take_along_axis(cells, (cells.argmin(axis=1)[:, None] + np.arange(4)) % 4, axis=1)
        cells = np.vstack([turned[:, :3], turned[:, [0, 2, 3]]])
    elif kind in _FACES:
        apex, cones = cells.min(axis=1), []
        for face in _FACES[kind]:
            corners = cells[:, face]
            away = (corners != apex[:, None]).all(axis=1)
            corners = corners[away]
            turned = np.take_along_axis(
                corners, (corners.argmin(axis=1)[:, None] + np.arange(len(face))) % len(face), 1
            )
            cones += [np.c_[apex[away], turned[:, [0, k, k + 1]]] for k in range(1, len(face) - 1)]
        cells = np.vstack(cones)
    return np.asarray(cells[(np.diff(np.sort(cells, axis=1), axis=1) > 0).all(axis=1)])


def _shapes(points: Floats, cells: Ints) -> list[shapely.Geometry]:
    """The polylines that segments make up, or the polygons that triangles cover."""
    if cells.shape[1] == 2:
        lines = shapely.line_merge(shapely.multilinestrings(points[cells]))
        return parts_of(shapely.simplify(lines, 1e-10), 1)
    cells = right_handed(points, cells[signed_volumes(points, cells) != 0])
    edges = cells[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)
    number, _ = number_rows(np.sort(edges, axis=1))
    rim = edges[np.bincount(number)[number] == 1]
    if not len(rim):
        return []
    faces = parts_of(shapely.polygonize(parts_of(shapely.union_all(shapely.linestrings(points[rim])), 1)), 2)
    covered = shapely.STRtree(shapely.polygons(points[cells])).query(shapely.point_on_surface(faces), "intersects")[0]
    return parts_of(united([faces[index] for index in np.unique(covered)]).simplify(1e-10), 2)
