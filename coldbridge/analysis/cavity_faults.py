"""Cavities for which no equivalent conductivity can stand, or whose given flow is not the real one."""

from collections.abc import Iterator

import numpy as np
import shapely

from coldbridge._base.messages import Message
from coldbridge.constructions.materials import Cavity
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.geometry.model.cavities.hollow import ROOM, SLENDER
from coldbridge.geometry.model.frames.spaces import GROOVE, SLOT, Space
from coldbridge.geometry.model.model import Model

_SLIGHT, _GRAVE = 0.003, 0.02
"""Changes of the couplings, as shares. Heat crosses some chambers of any frame sideways, to little effect."""


def cavity_faults(model: Model) -> Iterator[str]:
    """What the check of the boundaries says of the cavities."""
    yield from _open_cavities(model)
    refused = set()
    for piece in model.cavities:
        name, place = piece.cavity.name, model.place(piece.at)
        if piece.extents.min() > ROOM:
            code = "cavity.too_large" if piece.depth > 0.7 * piece.extents[0] else "cavity.bent"
            yield Message(code, name=name, at=place, size=ROOM)
        elif piece.depth > max(ROOM, SLENDER * piece.width):
            yield Message("cavity.flow_along", name=name, at=place)
        else:
            continue
        refused.add(piece.cavity)
    for cavity in dict.fromkeys(piece.cavity for piece in model.cavities if piece.cavity not in refused):
        own = [piece for piece in model.cavities if piece.cavity == cavity]
        astray = [piece for piece in own if piece.astray is not None]
        effect = abs(sum(piece.astray or 0.0 for piece in astray))
        mostly = 2 * sum(piece.share for piece in astray) > sum(piece.share for piece in own)
        if effect > (_SLIGHT if mostly else _GRAVE):
            place = model.place(max(astray, key=lambda piece: abs(piece.astray or 0.0)).at)
            yield Message("cavity.flow_across", name=cavity.name, at=place, flow=cavity.flow, percent=100 * effect)


def _open_cavities(model: Model) -> Iterator[str]:
    """Cavities of a frame that lie open to the air so widely that ISO 10077-2 has them well ventilated."""
    layout, detail = model.layout, model.detail
    if layout is None or not (detail.frame or detail.opening):
        return
    aired = np.array([beyond is not None for beyond in layout.facing])
    made = [region.shape for region in detail.regions if isinstance(region, Space)]
    for fill in dict.fromkeys(layout.fills):
        if not isinstance(fill, Cavity) or fill.cavity != "frame":
            continue
        if detail.opening and fill not in detail.opening.materials:
            continue
        own = np.array([each == fill for each in layout.fills])[layout.owner]
        edges = shapely.multilinestrings(layout.points[layout.edges[aired & own]] + layout.origin)
        for mouth in shapely.get_parts(shapely.line_merge(edges)):
            width, middle = 2 * shapely.minimum_bounding_radius(mouth), mouth.interpolate(0.5, normalized=True)
            too_wide = width > (SLOT if fill.slightly_ventilated else GROOVE) + 10 * NEAR
            if too_wide and not shapely.dwithin(made, middle, NEAR).any():
                yield Message("cavity.open", name=fill.name, at=middle.coords[0], millimetres=1000 * width)
