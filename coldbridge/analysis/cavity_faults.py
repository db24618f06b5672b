"""Cavities for which no equivalent conductivity can stand, or whose given flow is not the real one."""

from collections.abc import Iterator

from coldbridge._base.messages import Message
from coldbridge.geometry.model.cavities.hollow import ROOM, SLENDER
from coldbridge.geometry.model.model import Model

_SLIGHT, _GRAVE = 0.003, 0.02
"""Changes of the couplings, as shares. Heat crosses some chambers of any frame sideways, to little effect."""


def cavity_faults(model: Model) -> Iterator[str]:
    """What the check of the boundaries says of the cavities."""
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
