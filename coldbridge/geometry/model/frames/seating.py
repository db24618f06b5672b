"""Whether a panel is given as its frame can hold it: the right way round, and clear of all but the gaskets."""

from collections.abc import Sequence

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Figures, Message
from coldbridge._base.points import Point
from coldbridge.constructions.materials import Material
from coldbridge.geometry.detail.shapes import SNAP, Polygons, as_point
from coldbridge.geometry.model.frames.infill import DEEPEST, GLASS, Strip
from coldbridge.geometry.model.frames.sides import TIMBER_OR_PVC, by_cladding, by_rebate

_GRAZED, _LIP = 6e-4, 2e-5
"""In m, how deep a panel may reach into the frame itself; and in m², the most that a gasket's lip has in its way."""
_INSULATION, _METAL = 0.09, 10
Parts = list[tuple[Material, Polygons]]


def towards(room: Point, edges: Sequence[Floats]) -> list[Floats]:
    """The edges, each with its second corner towards the room."""
    point, step = np.array(as_point(room, Message("frame.room_point"), (2,))), edges[0][1] - edges[0][0]
    beyond = (point - np.concatenate(edges)) @ step
    if beyond.min() < 0 < beyond.max():
        raise InputError(Message("frame.room_in_line", at=point))
    return [ends if (ends[1] - ends[0]) @ step * beyond.sum() > 0 else ends[::-1] for ends in edges]


def _direction(strip: Strip) -> Figures:
    """From its first end to its second: an axis, or a unit vector."""
    x, y = np.round((strip.ends[1] - strip.ends[0]) / strip.thickness, 2)
    return Figures(f"({x:g}, {y:g})" if x and y else ("+" if x + y > 0 else "−") + ("x" if x else "y"))


def _within(strip: Strip, face: Polygons, low: float, high: float) -> bool:
    depths, across = strip.local(face).T
    return bool(depths.min() > -DEEPEST and low - _GRAZED < across.min() and across.max() < high + _GRAZED)


def _drawn_panes(parts: Parts, strip: Strip) -> Floats:
    """(k, 2) the vertices of the panes or the panel that are drawn in a strip's place, in its coordinates."""
    in_line = [_within(strip, face, 0, strip.thickness) for _, face in parts]
    beside = shapely.union_all([face for (_, face), own in zip(parts, in_line, strict=True) if not own])
    front = strip.local(beside)[:, 0].max(initial=0)
    panes = [
        face
        for (fill, face), own in zip(parts, in_line, strict=True)
        if own and (GLASS[0] <= fill.conductivity <= GLASS[1] or strip.local(face)[:, 0].max() > front + DEEPEST)
    ]
    return strip.local(shapely.union_all(panes))


def without_drawn_glass(parts: Parts, strip: Strip) -> Parts:
    """All but the panes or the panel that are drawn in a strip's place, and what lies between their outer faces."""
    if not len(across := _drawn_panes(parts, strip)[:, 1]):
        return parts
    return [(fill, face) for fill, face in parts if not _within(strip, face, across.min(), across.max())]


def stubs(parts: Parts, strip: Strip) -> list[Polygons]:
    """The box round what a strip leaves of drawn glass that reaches deeper than its edge, if it leaves any."""
    depths, across = _drawn_panes(parts, strip).T
    if not len(depths) or depths.min() > -SNAP or depths.max() < 0:
        return []
    return [strip.between(depths.min(), 0, across.min(), across.max())]


def room_side(strips: Sequence[Strip], own: Parts) -> Message:
    """Where the order of the corners puts the room. It is refused if frames have their outside there."""
    parts = [(fill.conductivity, face) for fill, face in own]
    clad = by_cladding(strips[0], parts)
    place, direction = strips[0].ends[1], _direction(strips[0])
    if clad < 0:
        raise InputError(Message("frame.clad_in_room", at=place, direction=direction))
    if not clad and by_rebate(strips, parts) < 0:
        raise InputError(Message("frame.seems_reversed", at=place, direction=direction))
    return Message("frame.room_side", at=place, direction=direction)


def require_clear(infill: Polygons, own: Parts) -> None:
    """Refuse a panel that cuts into more than gaskets and foam: metal, the frame's main material, or a bead."""
    firm = [(fill, face) for fill, face in own if fill.conductivity > _INSULATION]
    areas = {fill: sum(face.area for other, face in firm if other == fill) for fill, _ in firm}
    core = infill.buffer(-_GRAZED, join_style="mitre")
    for fill, face in firm:
        rigid = fill.conductivity > _METAL or areas[fill] > max(areas.values()) / 2
        # Soft PVC and brushes conduct as timber and rigid PVC do.
        allowed = 1e-8 if rigid else _LIP if TIMBER_OR_PVC[0] <= fill.conductivity <= TIMBER_OR_PVC[1] else np.inf
        if (cut := face.intersection(core)).area > allowed:
            place, area = cut.point_on_surface().coords[0], 1e6 * face.intersection(infill).area
            raise InputError(Message("frame.cut_into", at=place, area=area, name=fill.name))
