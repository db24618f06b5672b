"""The layout of a 2D detail, with its cavities divided and, in a frame, the rules for its air applied."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from coldbridge._base.arrays import Bools, Floats
from coldbridge.constructions.materials import Cavity, Solid
from coldbridge.geometry.detail.detail import Detail
from coldbridge.geometry.meshing.layout import Layout, lay_out
from coldbridge.geometry.model.cavities.legs import leg_joints
from coldbridge.geometry.model.cavities.pieces import Piece
from coldbridge.geometry.model.frames.bearing import inward_of
from coldbridge.geometry.model.frames.corners import corner_surfaces
from coldbridge.geometry.model.frames.spaces import Space, spaces_of
from coldbridge.geometry.model.frames.throats import throats


def final_layout(detail: Detail) -> tuple[Detail, Layout]:
    """The detail with the air of its frame closed in, and a layout in which each face of a cavity is one piece."""
    layout = lay_out(detail)
    own, inward = _of_frame(detail, layout), inward_of(layout) if detail.frame else None
    closed = any(isinstance(region, Space) for region in detail.regions)
    if own.any() and not closed and (spaces := spaces_of(detail, layout, own, inward)):
        if opening := detail.opening:
            added = [space.fill for space in spaces if isinstance(space.fill, Solid)]
            opening = replace(opening, materials=list(dict.fromkeys([*opening.materials, *added])))
        detail = replace(detail, regions=[*detail.regions, *spaces], opening=opening)
        layout = lay_out(detail, origin=layout.origin)
        own = _of_frame(detail, layout)
    surfaces = [] if inward is None else corner_surfaces(layout, inward)
    dividers = _dividers(layout, own)
    if surfaces or len(dividers):
        whole = replace(detail, surfaces=[*detail.surfaces, *surfaces])
        layout = replace(lay_out(whole, dividers, origin=layout.origin), stray=layout.stray)
    return detail, layout


def _of_frame(detail: Detail, layout: Layout) -> Bools:
    """Which faces the rules for frames hold for."""
    solids = set(detail.opening.materials) if detail.opening else set()
    return np.array([detail.frame or fill in solids for fill in layout.fills])


def _dividers(layout: Layout, own: Bools) -> Floats:
    found = [np.empty((0, 2, 2))]
    for face, fill in enumerate(layout.fills):
        if not isinstance(fill, Cavity):
            continue
        if fill.cavity == "wall":
            found.append(leg_joints(layout.polygons[face], only_bent=fill.flow is not None))
        elif fill.cavity == "frame" and own[face] and not fill.slightly_ventilated:
            found.append(throats(layout.polygons[face], only_chambers=fill.flow is not None))
    return np.concatenate(found)


def with_origins(pieces: Sequence[Piece], detail: Detail, origin: Floats) -> tuple[Piece, ...]:
    """The pieces, with those marked that were air."""
    spaces = [region for region in detail.regions if isinstance(region, Space)]

    def marked(piece: Piece) -> Piece:
        holding = (space for space in spaces if shapely.intersects_xy(space.shape, *(piece.at + origin)))
        return next((replace(piece, origin=space.origin) for space in holding), piece)

    return tuple(map(marked, pieces))
