"""Which flanks are windows or doors, and where each of them ends."""

import math
from collections.abc import Sequence
from itertools import takewhile

import numpy as np
import shapely

from coldbridge._base.messages import Message
from coldbridge.geometry.detail.detail import Detail, Region
from coldbridge.geometry.detail.options import LOWEST_U
from coldbridge.geometry.envelope.chain import is_element
from coldbridge.geometry.envelope.cuts import Cut, Joinery
from coldbridge.geometry.envelope.profile import Layers, Slice, plane_of, profile, resistance_of
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.geometry.model.model import Model, model_of

# Lengths are in metres.
THIN, DEEPEST_FRAME, DEEPEST_BLOCK = 0.125, 0.2, 0.3
"""The thickest glazing or door leaf, the deepest frame, and the deepest block that stands for one with a given U."""
JOINT, _PLATE = 0.03, 0.0051
_PANE, _LIGHT = 0.013, 0.35
"""Anything thicker than a pane conducts no better than this, in W/(m·K), if it is a window. Masonry does."""
_THICKER, _BETTER = 1.25, 0.6
"""A wall has over this many times the thickness of a window in it, or under this share of its U."""
_INSULATION = 0.065
"""In W/(m·K)."""
_LONGEST_STUB = 0.99
"""A wall or a roof is drawn for 1 m or more, and a window seldom is."""
_NARROWEST_WALL = 0.149
"""Anything narrower between two thin elements is a post or a joint."""


def looks_like_joinery(layers: Layers, given_u: float | None) -> bool:
    """Whether layers between a room and colder air could be those of a window or a door."""
    thickness, resistance = sum(each for _, each in layers), resistance_of(layers)
    light = thickness <= _PANE or thickness <= _LIGHT * resistance
    if given_u is None:
        return thickness <= THIN and light and 1 / (resistance + 0.17) >= LOWEST_U
    block = len(layers) == 1 and thickness <= (DEEPEST_BLOCK if light else DEEPEST_FRAME)
    return given_u >= LOWEST_U and (thickness <= THIN or block)


def joinery_of(model: Model, cut: Cut, cuts: Sequence[Cut]) -> Joinery | None:
    """The window or door behind a cut: one that the detail marks, or else a thin, poor element in a better one."""
    layout, marked = plane_of(model), model.detail.opening.materials if model.detail.opening else ()
    if not cut.separates:
        return None
    if on_cut := [face for face in layout.owner[list(cut.edges)].tolist() if layout.fills[face] in marked]:
        named = [face for face, fill in enumerate(layout.fills) if fill in marked]
        parts = shapely.get_parts(shapely.union_all([layout.polygons[face] for face in named]))
        whole = shapely.union_all([part for part in parts if any(part.intersects(layout.polygons[f]) for f in on_cut)])
        faces = frozenset(face for face in named if whole.contains(layout.polygons[face].point_on_surface()))
        return Joinery(faces, _edge(model, cut, faces), marked=True)
    if max(cut.ranks) < 2 or min(cut.ranks) > (cut.given_u is not None) or not cut.clear or model.detail.frame:
        return None
    heavier = (
        other.separates and (other.thickness > _THICKER * cut.thickness or other.rough_u < _BETTER * cut.rough_u)
        for other in cuts
    )
    if not looks_like_joinery(cut.layers, cut.given_u) or _is_built_up(model, cut, cut.clear):
        return None
    if not (model.detail.ground or any(heavier) or _ends_at_wall(model, cut, cuts)):
        return None

    reach = cut.clear.end + DEEPEST_BLOCK
    walls = [other.clear for other in cuts if other is not cut and other.clear]

    def is_own(each: Slice) -> bool:
        thin = each.thickness <= max(THIN, cut.thickness + NEAR)
        poor = each.thickness <= DEEPEST_FRAME and each.U >= LOWEST_U
        return (thin or poor) and each.start < reach and not any(map(each.is_built_like, walls))

    own = [cut.slices[0], *takewhile(is_own, cut.slices[1:])]
    # The boards of a thin wall run on, and are none of the frame's.
    framing = {face for each in own[1:] for face in each.faces if _edge(model, cut, frozenset([face])) < reach}
    own = [own[0], *takewhile(lambda each: set(each.faces) <= {*framing, *own[0].faces}, own[1:])]
    faces = frozenset(face for each in own for face in each.faces)
    edge = _edge(model, cut, faces)
    framed = any(set(each.materials) - set(cut.clear.materials) for each in own[1:])
    flush = len(own) == 1 and abs(edge - own[0].end) < 0.002 and not _has_joint(cut, edge)
    return Joinery(faces, edge, framed=framed, flush=flush)


def _is_built_up(model: Model, cut: Cut, clear: Slice) -> bool:
    """Whether thin layers are those of a wall or a roof, where the detail says nothing of them.

    A door, a panel or glazing has a skin on both sides, and its layers end together.
    """
    if len(cut.layers) < 2 or cut.given or model.detail.reference is not None:
        return False
    bare = any(isinstance(kind, float) and kind < _INSULATION for kind in (clear.kinds[0], clear.kinds[-1]))
    ends = [_edge(model, cut, frozenset([face])) for face in clear.faces]
    joined = len(set(clear.faces)) < len(clear.faces)  # as a door's skins are by its frame
    return bare or (not joined and np.ptp(ends) > THIN and min(ends) > _LONGEST_STUB)


def _ends_at_wall(model: Model, cut: Cut, cuts: Sequence[Cut]) -> bool:
    """Whether the element behind a cut ends at a wall that reaches no cut, as a pier between two windows is.

    Beside a given U, a wall that is merely thick will do, and so will the insulated edge of a floor.
    """
    own, given = cut.slices[0], cut.given_u is not None
    # Round a corner, the slices run lengthwise through the next flank.
    of_flanks = {*own.faces, *(face for each in cuts if each.clear and is_element(each) for face in each.clear.faces)}

    def is_wall(each: Slice) -> bool:
        if set(each.faces) & of_flanks or each.thickness <= _THICKER * cut.thickness:
            return False
        insulating = resistance_of(tuple(pair for pair in each.layers(each.middle) if pair[0].conductivity <= _LIGHT))
        better = 1 / (insulating + 0.17) < _BETTER * cut.rough_u
        crosses = each.ranks == own.ranks
        return (better and (crosses or given)) or (crosses and given and each.thickness > DEEPEST_FRAME)

    beyond = profile(model, cut.course, (0, cut.thickness), (-np.inf, np.inf), (own.end, np.inf))
    return sum(each.width for each in beyond if is_wall(each)) > _NARROWEST_WALL


def _edge(model: Model, cut: Cut, faces: frozenset[int]) -> float:
    layout = plane_of(model)
    return round(max(float(cut.course.local(layout.points[layout.loops[face][0]])[:, 0].max()) for face in faces), 9)


def _has_joint(cut: Cut, edge: float) -> bool:
    """Whether a thin layer lies between a window's edge and the wall. A lintel's steel plate is too thin to tell."""
    beyond = [each for each in cut.slices if each.start > edge - 0.002]
    thin = takewhile(lambda each: each.width < JOINT, beyond if beyond and beyond[0].start < edge + 0.002 else [])
    return sum(each.width for each in thin) > _PLATE


def is_window_block(cut: Cut) -> bool:
    """Whether an element is one thin, light block of given U, as a window is drawn, even with no wall beside it."""
    block = is_element(cut) and len(cut.layers) == 1 and (cut.given_u or 0.0) >= LOWEST_U
    return block and looks_like_joinery(cut.layers, None)


def meet_at_post(cut: Cut, other: Cut) -> bool:
    """Whether two elements are such blocks, each with an edge of its own."""
    apart = cut.clear and other.clear and cut.clear.faces != other.clear.faces
    return bool(apart and is_window_block(cut) and is_window_block(other))


def left_out(model: Model, cut: Cut) -> str:
    """Names a solid on the cut of a marked opening, or enclosed by it, that the opening does not list."""
    layout, faces = plane_of(model), cut.joinery.faces if cut.joinery else frozenset()
    parts = shapely.get_parts(shapely.union_all([layout.polygons[face] for face in faces]))
    filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(parts)))
    on_cut = layout.owner[list(cut.edges)]
    for face, polygon in enumerate(layout.polygons):
        if face not in faces and (face in on_cut or filled.contains(polygon.point_on_surface())):
            at = model.place(shapely.get_coordinates(polygon.point_on_surface())[0])
            return Message("opening.incomplete", at=at, name=layout.fills[face].name)
    return ""


def joinery_model(model: Model, cut: Cut) -> Model:
    """The opening behind a cut alone. What linings covered sees the air, and what lay against the wall is adiabatic."""
    layout, faces = plane_of(model), cut.joinery.faces if cut.joinery else frozenset()
    whole = shapely.union_all([layout.polygons[face] for face in faces])
    pairs, owner, edge = layout.half_edges
    beyond = {(b, a): face for (a, b), face in zip(pairs.tolist(), owner.tolist(), strict=True)}
    depth = cut.course.local(shapely.get_coordinates(whole))[:, 1]
    middles, surfaces = np.array([depth.min() + depth.max(), cut.thickness]) / 2, []
    for (a, b), face, row in zip(pairs.tolist(), owner.tolist(), edge.tolist(), strict=True):
        if face not in faces or beyond.get((a, b)) in faces:
            continue
        line, boundary = layout.points[[a, b]], model.boundaries[model.edge_boundary[row]] if row >= 0 else None
        outwards = (line[1] - line[0])[::-1] * [1, -1] @ cut.course.across / math.dist(*line)
        # The back of a flange lies against the wall, though it faces the air of the other side.
        on_its_side = (outwards * (cut.course.local(line.mean(axis=0))[1] - middles) > 0).any()
        if boundary is None and abs(outwards) > 0.5 and on_its_side:
            ray = line.mean(axis=0) + np.outer([NEAR, DEEPEST_BLOCK], np.sign(outwards) * cut.course.across)
            boundary = None if whole.intersects(shapely.LineString(ray)) else cut.faces[int(outwards > 0)]
        surfaces += [boundary.along(line.tolist())] if boundary else []
    regions = [Region(model.materials[model.face_material[face]], layout.polygons[face]) for face in sorted(faces)]
    return model_of(Detail(regions, surfaces=surfaces))
