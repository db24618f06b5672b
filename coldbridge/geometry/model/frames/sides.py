"""What a profile's shape and materials say of which side is the room."""

from collections.abc import Sequence

import numpy as np
import shapely

from coldbridge.geometry.detail.shapes import Polygons
from coldbridge.geometry.model.frames.infill import Strip
from coldbridge.geometry.model.frames.spaces import GROOVE

Part = tuple[float, Polygons]
"""A conductivity, and a solid that has it."""
TIMBER_OR_PVC = (0.1, 0.2)
_ALUMINIUM = 100
# All in metres.
_BEHIND, _MARKED, _FAR = 0.01, 0.005, 1.0


def by_cladding(strip: Strip, parts: Sequence[Part]) -> int:
    """1 if aluminium clads timber or PVC on the side of the strip's first end alone, -1 on the other alone, else 0."""
    metal = shapely.union_all([shape for value, shape in parts if value > _ALUMINIUM])
    core = shapely.union_all([shape for value, shape in parts if TIMBER_OR_PVC[0] <= value <= TIMBER_OR_PVC[1]])
    if not 0 < metal.area < core.area:
        return 0
    outer, inner = strip.local(metal)[:, 1], strip.local(core)[:, 1]
    return int(outer.min() < inner.min() - 1e-4) - int(outer.max() > inner.max() + 1e-4)


def by_rebate(strips: Sequence[Strip], parts: Sequence[Part]) -> int:
    """1 if the frame is markedly slimmer beside the first ends of its panels, -1 beside the second ones, else 0.

    Glass stands near the outer face of its sash, though a sash that opens inwards sets it far back in the whole frame.
    A rebate without its bead says nothing.
    """
    solid, proud = shapely.union_all([shape for _, shape in parts]), np.zeros(2)
    for strip in strips:
        for side, (face, sign) in enumerate(((0.0, -1), (strip.thickness, 1))):
            if not solid.intersection(strip.between(1e-4, _FAR, face + sign * 1e-4, face + sign * GROOVE)).area:
                return 0
            beside = solid.intersection(strip.between(-_BEHIND, _FAR, face, face + sign * _FAR))
            proud[side] += np.abs(strip.local(beside)[:, 1] - face).max() / len(strips)
    marked = np.ptp(proud) > _MARKED and proud.max() > 1.4 * proud.min()
    return int(np.sign(proud[1] - proud[0])) if marked else 0
