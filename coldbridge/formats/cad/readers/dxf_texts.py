"""The texts and leaders of a DXF file, in the coordinates of their block."""

from typing import Any

import numpy as np

from coldbridge._base.arrays import Floats

_LETTER = 0.75
"""The usual width of a letter, in heights. Fonts are not looked up."""


def text_of(entity: Any) -> tuple[str, Floats] | None:
    """The words of a text, and (5, 3) the corners of the box round it, then a point one line above the first."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "MTEXT":
        text, height = entity.plain_text(), dxf.char_height
        lengths = [_LETTER * height * len(line) for line in text.split("\n")]
        wrap = dxf.get("width", 0) or np.inf
        width, rows = min(max(lengths), wrap), sum(max(np.ceil(0.8 * length / wrap), 1) for length in lengths)
        row, column = divmod(dxf.attachment_point - 1, 3)
        share, origin, angle = (column / 2, 1 - row / 2), dxf.insert, np.radians(entity.get_rotation())
        size = (width, height * (1.6 * rows - 0.6))
    elif kind in ("TEXT", "ATTRIB"):
        text, height, angle = entity.plain_text(), dxf.height, np.radians(dxf.rotation)
        aligned = (dxf.halign or dxf.valign) and dxf.halign not in (3, 5) and dxf.hasattr("align_point")
        share = ({1: 0.5, 2: 1.0, 4: 0.5}.get(dxf.halign, 0.0), {2: 0.5, 3: 1.0}.get(dxf.valign, 0.0))
        origin = entity.ocs().to_wcs(dxf.align_point if aligned else dxf.insert)
        share, size = share if aligned else (0.0, 0.0), (_LETTER * height * dxf.width * len(text), height)
    else:
        return None
    corners = (np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]) - share) * size
    corners[4, 1] += height
    turned = corners @ [1, 1j] * np.exp(1j * angle)
    return text, np.c_[turned.real, turned.imag, np.zeros(5)] + origin.xyz


def leaders_of(entity: Any) -> tuple[str, list[Floats]]:
    """The words that a leader holds itself, and the points of each of its lines, from the tip."""
    if entity.dxftype() == "LEADER":
        return "", [np.array([tuple(point) for point in entity.vertices], dtype=float)]
    if entity.dxftype() not in ("MULTILEADER", "MLEADER"):
        return "", []
    from ezdxf.tools.text import plain_mtext

    context = entity.context
    lines = [
        np.array([point.xyz for point in (*line.vertices, leader.last_leader_point)])
        for leader in context.leaders
        for line in leader.lines
    ]
    return str(plain_mtext(context.mtext.default_content)) if context.mtext else "", lines
