"""The first mesh of a 3D detail, as coarse as its geometry allows."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.errors import ColdbridgeError, InputError
from coldbridge._base.messages import Message
from coldbridge._base.simplices import find_rows
from coldbridge.geometry.detail.shapes import (
    FEWEST_SIDES,
    MOST_SIDES,
    CadSolid,
    Cylinder,
    Prism,
    Shape3D,
    Tetrahedra,
    as_prism,
    corners_of,
    local_origin,
    segments_of,
)
from coldbridge.geometry.meshing.extruded import grid_of, is_wasteful, prism_edges, prism_painter
from coldbridge.geometry.meshing.mesh import NOTHING_LEFT, TaggedMesh, solid_part
from coldbridge.geometry.meshing.slivers import thinnest
from coldbridge.geometry.meshing.unstructured import mesh_by_gmsh

_FREE_FOR_GRID = 2.5
"""Free tetrahedra may start from this many times the cells of a grid, since they need far less refinement."""
_THIN = 2e-5
"""With a free tetrahedron thinner than this the lower bound stalls. Arcs of very many corners leave such ones."""


def mesh_solids(shapes: Sequence[Shape3D], solid: Sequence[bool], imprints: Sequence[Floats] = ()) -> TaggedMesh:
    """Paint shapes in order, later over earlier, and mesh what is solid.

    A cell's region is the index of its shape. A facet's patch is that of the shape beyond it, or -1. A detail that is
    made of prisms along one direction gets a grid, unless that is wasteful; any other gets gmsh's tetrahedra.

    Args:
        solid: Whether each shape is. The others are air or erasers.
        imprints: Flat polygons (k, 3) whose outlines become edges of the mesh where they lie on its boundary.
    """
    if not any(solid):
        raise InputError(NOTHING_LEFT)
    parts = [shape for shape in shapes if isinstance(shape, Tetrahedra)]
    if parts:
        if len(parts) < len(shapes) or any(not np.array_equal(part.points, parts[0].points) for part in parts):
            raise InputError(Message("mesh.mixed_with_shapes"))
        return _from_parts(parts, solid)
    drawn = [shape for shape in shapes if not isinstance(shape, Tetrahedra)]
    origin = local_origin(corners_of(drawn[list(solid).index(True)]).min(axis=0))
    sheets = [np.asarray(imprint, dtype=float) - origin for imprint in imprints]
    bodies = [
        shape if isinstance(shape, CadSolid) else as_prism(shape, sides)
        for shape, sides in zip(drawn, _sides(drawn, solid), strict=True)
    ]
    prisms = [body for body in bodies if not isinstance(body, CadSolid)]
    mesh = _of_prisms(prisms, solid, sheets, origin) if len(prisms) == len(bodies) else None
    mesh = mesh or mesh_by_gmsh(bodies, solid, sheets, origin)
    return replace(mesh, points=mesh.points + origin)


def _of_prisms(
    prisms: Sequence[Prism], solid: Sequence[bool], sheets: list[Floats], origin: Floats
) -> TaggedMesh | None:
    """Their grid, or None if they fit none. A wasteful one gives way to free tetrahedra, if those are few and sound."""
    outlines = [np.stack([sheet, np.roll(sheet, 1, axis=0)], axis=1) for sheet in sheets]
    edges = np.vstack([*(prism_edges(prism) - origin for prism in prisms), *outlines])
    grid = grid_of(edges, prism_painter(prisms, origin), solid)
    if grid and is_wasteful(grid, edges):
        with suppress(ColdbridgeError):
            free = mesh_by_gmsh(prisms, solid, sheets, origin)
            if len(free.cells) < _FREE_FOR_GRID * len(grid.cells) and thinnest(free.points, free.cells) > _THIN:
                return free
    return grid


def _sides(shapes: Sequence[Shape3D], solid: Sequence[bool]) -> list[int]:
    """For each shape, if it is a cylinder.

    The corners of a wide hole would be colder than a round one is, so then each cylinder gets the sides that its radius
    needs. Those of like radius get as many, or a thin tube would break.
    """

    def needed(radius: float) -> int:
        return min(FEWEST_SIDES * round(segments_of(radius) / FEWEST_SIDES), MOST_SIDES)

    radii = [shape.radius if isinstance(shape, Cylinder) else 0.0 for shape in shapes]
    if all(filled or needed(radius) == FEWEST_SIDES for radius, filled in zip(radii, solid, strict=True)):
        return [FEWEST_SIDES] * len(shapes)
    falling = sorted(set(radii), reverse=True)
    sides = {radius: needed(radius) for radius in falling}
    for wider, radius in pairwise(falling):
        sides[radius] = sides[wider] if wider < 1.1 * radius else sides[radius]
    return [sides[radius] for radius in radii]


def _from_parts(parts: Sequence[Tetrahedra], solid: Sequence[bool]) -> TaggedMesh:
    """A user's own tetrahedra, with air as triangles or as tetrahedra."""

    def stacked(corners: int) -> tuple[Ints, Ints]:
        chosen = [index for index, part in enumerate(parts) if part.cells.shape[1] == corners]
        rows = np.vstack([np.empty((0, corners), dtype=np.int64), *(parts[index].cells for index in chosen)])
        return rows.astype(np.int64), np.repeat(chosen, [len(parts[index].cells) for index in chosen]).astype(np.int64)

    cells, owner = stacked(4)
    last = np.unique(find_rows(cells, cells))
    mesh, facets = solid_part(parts[0].points, cells[last], owner[last], solid)
    triangles, air = stacked(3)
    return replace(mesh, patch=np.maximum(mesh.patch, np.r_[air, -1][find_rows(facets, triangles)]))
