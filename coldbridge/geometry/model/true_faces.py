"""The curved faces of a 3D detail as they are drawn, which its facets only come close to."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge.constructions.materials import Solid
from coldbridge.geometry.detail.detail import Region
from coldbridge.geometry.detail.shapes import CadSolid, Cylinder
from coldbridge.geometry.meshing.apart import in_time
from coldbridge.geometry.meshing.curved import bends
from coldbridge.geometry.meshing.session import gmsh_model, import_brep

BULGE = 0.04
"""No facet lies farther off its face than this share of the radius."""


def only_facets_miss(regions: Sequence[Region], point: Floats, nearest: Floats, slack: float) -> bool:
    """Whether a point lies on a drawn curved face, or just under it, and the mesh's ``nearest`` one on its facets.

    The faces of air count too, since air shapes the solid that it is painted over.
    """
    curved = [(r.shape, isinstance(r.fill, Solid)) for r in regions if isinstance(r.shape, CadSolid | Cylinder)]
    if any(isinstance(shape, CadSolid) for shape, _ in curved):
        return in_time(_is_at_any, curved, point, nearest, slack)
    return _is_at_any(curved, point, nearest, slack)


def _is_at_any(
    shapes: Sequence[tuple[CadSolid | Cylinder, bool]], point: Floats, nearest: Floats, slack: float
) -> bool:
    for shape, solid in shapes:
        with gmsh_model() as gmsh:
            _add(gmsh, shape)
            if _is_at_face(gmsh, point, nearest, slack, solid=solid):
                return True
    return False


def _add(gmsh: Any, shape: CadSolid | Cylinder) -> None:
    if isinstance(shape, Cylinder):
        gmsh.model.occ.addCylinder(*shape.start, *np.subtract(shape.end, shape.start), shape.radius)
    else:
        import_brep(gmsh.model.occ, shape.brep)
    gmsh.model.occ.synchronize()


def _is_at_face(gmsh: Any, point: Floats, nearest: Floats, slack: float, *, solid: bool) -> bool:
    model, miss = gmsh.model, math.dist(point, nearest)
    within = solid and any(model.isInside(3, tag, point) for _, tag in model.getEntities(3))
    ends = [model.occ.addPoint(*each) for each in (point, nearest)]
    for face, (_, radius) in bends(gmsh).items():
        if miss > BULGE * radius + slack:
            continue
        (depth, *first), (_, *second) = (model.occ.getDistance(0, end, 2, face) for end in ends)
        # The way to the facets leads across the face. One along it leads to where the face was cut off.
        across = math.dist(first[3:], second[3:]) < miss / 2 + slack
        if across and 0 <= depth <= (BULGE * radius - miss if within else 0) + slack:
            return True
    return False
