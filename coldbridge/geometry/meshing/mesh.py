"""The mesh that geometry hands to the solver."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.simplices import Grid, faces_of, find_rows, right_handed, signed_volumes, twins, unpinch

NOTHING_LEFT = Message("mesh.nothing_left")


@dataclass(frozen=True, eq=False)
class TaggedMesh:
    """A conforming mesh of the solid alone. Parts that meet only in a point or along a line share no vertex there.

    Attributes:
        points: (n, d) in metres.
        cells: (m, d + 1) triangles or tetrahedra, right-handed.
        region: (m,) the tag of each cell.
        facets: (k, d) all boundary facets.
        patch: (k,) the tag of each facet.
        grid: The structure of a mesh made of boxes or prisms, which lets the solver refine it along its axes.
        curved: The true volume of each region that has a curved face.
        deviation: For each facet, how far its corners may lie off the curved face that it stands for.
    """

    points: Floats
    cells: Ints
    region: Ints
    facets: Ints
    patch: Ints
    grid: Grid | None = None
    curved: Mapping[int, float] = field(default_factory=dict)
    deviation: Floats | None = None


def tagged(points: Floats, cells: Ints, region: Ints) -> tuple[TaggedMesh, Ints]:
    """A mesh of these cells with every patch -1, and its facets in the numbering of the points given."""
    cells = right_handed(points, cells)
    source, renumbered = unpinch(cells)
    outer = twins(cells) < 0
    mesh = TaggedMesh(points[source], renumbered, region, faces_of(renumbered)[outer], np.full(outer.sum(), -1))
    return mesh, faces_of(cells)[outer]


def solid_part(points: Floats, cells: Ints, owner: Ints, solid: Sequence[bool]) -> tuple[TaggedMesh, Ints]:
    """As `tagged`, for the tetrahedra whose owner is solid. A patch is the owner of the tetrahedron beyond it."""
    kept = np.array(solid, dtype=bool)[owner]
    if not kept.any():
        raise InputError(NOTHING_LEFT)
    flat = np.flatnonzero(kept & (signed_volumes(points, cells) == 0))
    if len(flat):
        raise InputError(Message("mesh.flat_cell", at=points[cells[flat[0], 0]]))
    mesh, facets = tagged(points, cells[kept], owner[kept])
    beyond = np.r_[np.repeat(owner[~kept], 4), -1][find_rows(facets, faces_of(cells[~kept]))]
    return replace(mesh, patch=beyond), facets
