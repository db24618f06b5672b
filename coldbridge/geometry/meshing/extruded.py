"""Grids for details whose edges all run along one direction or square to it.

Cells of a grid can be thin and long at no cost in accuracy, which thin sheets in large solids need.
"""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import shapely

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.errors import InputError
from coldbridge._base.simplices import faces_of, grid_mesh, line_cells, right_handed, twins
from coldbridge.geometry.detail.shapes import Prism, frame_along, frame_of
from coldbridge.geometry.meshing.mesh import NOTHING_LEFT, TaggedMesh
from coldbridge.geometry.meshing.noding import REACH, enclosed_faces, node
from coldbridge.geometry.meshing.plane import triangulate

Painter = Callable[[Floats], Ints]
"""The index of the shape that owns each point, or -1."""
Factor = tuple[Floats, Ints, Floats, Ints]
"""The points and cells of a line or plane, a point well inside each of its parts, and the part of each cell."""

_FEW_TETRAHEDRA = 15_000
_MOST_TETRAHEDRA = 150_000
_CROWDED = 6_000
"""From about this many tetrahedra in a grid of prisms, free ones solve plates and bolts sooner."""
_THROUGH = 0.7
"""An edge runs through a solid if it is this share of its length."""


def prism_edges(prism: Prism) -> Floats:
    """(edges, 2, 3) the edges of both ends, and those that join them."""
    flat, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(prism.outline)), return_index=True)
    pairs = np.flatnonzero(ring[1:] == ring[:-1])[:, None] + np.arange(2)
    start, end = (np.c_[flat, np.full(len(flat), level)] for level in (prism.start, prism.end))
    return np.asarray(np.vstack([start[pairs], end[pairs], np.stack([start, end], axis=1)]) @ frame_of(prism))


def prism_painter(prisms: Sequence[Prism], origin: Floats) -> Painter:
    """For points that are given from ``origin``."""

    def paint(points: Floats) -> Ints:
        owner = np.full(len(points), -1)
        for index, prism in enumerate(prisms):
            x, y, along = frame_of(prism) @ (points + origin).T
            left, bottom, right, top = prism.outline.bounds
            near = np.flatnonzero(
                (prism.start < along) & (along < prism.end) & (left < x) & (x < right) & (bottom < y) & (y < top)
            )
            owner[near[shapely.intersects_xy(prism.outline, x[near], y[near])]] = index
        return owner

    return paint


def grid_of(edges: Floats, paint: Painter, solid: Sequence[bool]) -> TaggedMesh | None:
    """A grid that has all ``edges`` (k, 2, 3) in it, or None if there is none of a reasonable size."""
    best: tuple[int, Floats, list[Factor]] | None = None
    for frame, factors in _candidates(edges):
        count = math.prod(len(factor[1]) for factor in factors) * (6 if len(factors) == 3 else 3)
        if best is None or count < best[0]:
            best = count, frame, factors
        if count <= _FEW_TETRAHEDRA:
            break
    if best is None or best[0] > _MOST_TETRAHEDRA:
        return None
    return _painted(best[1], best[2], paint, solid)


def is_wasteful(mesh: TaggedMesh, edges: Floats) -> bool:
    """Whether a grid of prisms repeats many outlines at levels where they part nothing, as those of bolts.

    That of a profile which runs through the solid is needed all along.
    """
    if mesh.grid is None or len(mesh.grid.cells) != 2 or len(mesh.cells) < _CROWDED:
        return False
    axis = mesh.grid.frame[2]
    lengths = np.abs((edges[:, 1] - edges[:, 0]) @ axis)
    return bool(np.median(lengths[lengths > REACH]) < _THROUGH * np.ptp(mesh.points @ axis))


def _candidates(edges: Floats) -> Iterator[tuple[Floats, list[Factor]]]:
    """Three lines if that is possible, then a plane and a line for each direction that is."""
    vectors = edges[:, 1] - edges[:, 0]

    def boxed(frame: Floats) -> bool:
        return bool(((np.abs(vectors @ frame.T) > REACH).sum(axis=1) <= 1).all())

    frame = np.eye(3)
    if not boxed(frame):
        first = vectors[np.linalg.norm(vectors, axis=1).argmax()]
        normals = np.cross(first, vectors)
        normal = normals[np.linalg.norm(normals, axis=1).argmax()]
        frame = np.array([first, np.cross(normal, first), normal])
        frame /= np.linalg.norm(frame, axis=1, keepdims=True)
    if boxed(frame):
        yield frame, [_line(coordinates) for coordinates in frame @ edges.reshape(-1, 3).T]
    for turned in map(frame_along, frame):
        local = edges @ turned.T
        across = np.linalg.norm(local[:, 1, :2] - local[:, 0, :2], axis=1) > REACH
        if (np.abs(local[across, 1, 2] - local[across, 0, 2]) <= REACH).all():
            yield turned, [_plane(local[across, :, :2]), _line(local[..., 2].ravel())]


def _line(coordinates: Floats) -> Factor:
    """Coordinates within reach of each other become the one that was given first."""
    distinct, first = np.unique(coordinates, return_index=True)
    starts = np.flatnonzero(np.diff(distinct, prepend=-np.inf) > REACH)
    points = coordinates[np.minimum.reduceat(first, starts), None]
    middles = (distinct[starts[1:]] + distinct[starts[1:] - 1]) / 2
    return points, line_cells(len(points)), middles[:, None], np.arange(len(middles))


def _plane(segments: Floats) -> Factor:
    points, noded = node(list(shapely.linestrings(segments)))
    cells, face = triangulate(points, enclosed_faces(points, noded)[1])
    triangles = shapely.polygons(points[cells])
    order = np.lexsort((-shapely.area(triangles) / shapely.length(triangles), face))
    roomiest = order[np.unique(face[order], return_index=True)[1]]
    return points, right_handed(points, cells), points[cells[roomiest]].mean(axis=1), face


def _painted(frame: Floats, factors: list[Factor], paint: Painter, solid: Sequence[bool]) -> TaggedMesh:
    points, cells, samples, parts = (list(column) for column in zip(*factors, strict=True))
    index = np.indices([len(sample) for sample in samples])
    places = np.hstack([sample[i.ravel()] for sample, i in zip(samples, index, strict=True)]) @ frame
    owner = paint(places).reshape(index.shape[1:])[np.ix_(*parts)]
    filled = np.array([*solid, False])[owner]
    if not filled.any():
        raise InputError(NOTHING_LEFT)
    if len(factors) == 2:
        needed = np.asarray(filled.any(axis=1))
        beside = twins(cells[0]).reshape(-1, 3)[needed]
        needed[beside[beside >= 0] // 3] = True
        cells[0], owner, filled = cells[0][needed], owner[needed], filled[needed]
    placed, tetrahedra, grid = grid_mesh(frame, points, cells, np.argwhere(filled))
    each = len(tetrahedra) // len(grid.blocks)
    outer = np.flatnonzero(twins(tetrahedra) < 0)
    facets = faces_of(tetrahedra)[outer]
    patch = np.full(len(facets), -1)
    for axis, (chosen, blocks, face) in enumerate(grid.sides(facets, outer // (4 * each))):
        corners = cells[axis].shape[1]
        twin = twins(cells[axis])[blocks[:, axis] * corners + face]
        blocks[:, axis] = twin // corners
        patch[chosen] = np.where(twin < 0, -1, owner[tuple(blocks.T)])
    return TaggedMesh(placed, tetrahedra, np.repeat(owner[filled], each), facets, patch, grid)
