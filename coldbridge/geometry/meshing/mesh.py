"""The mesh that geometry hands to the solver."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import faces_of, right_handed, twins, unpinch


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
    """

    points: Floats
    cells: Ints
    region: Ints
    facets: Ints
    patch: Ints
    grid: Any = None


def tagged(points: Floats, cells: Ints, region: Ints) -> tuple[TaggedMesh, Ints]:
    """A mesh of these cells with every patch -1, and its facets in the numbering of the points given."""
    cells = right_handed(points, cells)
    apart, renumbered = unpinch(points, cells)
    outer = twins(cells) < 0
    mesh = TaggedMesh(apart, renumbered, region, faces_of(renumbered)[outer], np.full(outer.sum(), -1))
    return mesh, faces_of(cells)[outer]
