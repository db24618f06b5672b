"""A bare profile made a frame: with the calibration panel or its glazing, and the air on both sides."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.points import Point
from coldbridge.constructions.glazing import Glazing
from coldbridge.constructions.materials import Cavity, Material, Solid
from coldbridge.geometry.detail.detail import Detail, Region
from coldbridge.geometry.detail.fills import Environment
from coldbridge.geometry.detail.shapes import SNAP, Polygons, as_point
from coldbridge.geometry.meshing.layout import Layout, lay_out
from coldbridge.geometry.meshing.surface_mesh import ANGLE
from coldbridge.geometry.model.frames.bearing import axes_of, sides_of
from coldbridge.geometry.model.frames.infill import PANEL, VISIBLE, Infill, Strip
from coldbridge.geometry.model.frames.seating import require_clear, room_side, stubs, towards, without_drawn_glass
from coldbridge.geometry.model.frames.spaces import GROOVE, cavity_of
from coldbridge.geometry.model.frames.throats import THROAT

INSIDE, OUTSIDE = Environment("inside", "internal", 20), Environment("outside", "external", 0)
# All in metres.
_AIR, _FITS, _THICKEST = 0.02, 5e-4, 0.2
_ROUNDED = 1e-4
"""How far from its place rounding may have put a corner of the edge."""


def glaze(
    profile: Detail,
    edge: Sequence[Point],
    glazing: Glazing | None = None,
    *,
    second_edge: Sequence[Point] | None = None,
    room: Point | None = None,
    inside: Environment = INSIDE,
    outside: Environment = OUTSIDE,
) -> Detail:
    """A frame whose U_f can be solved, from the solids and cavities of a profile.

    The panel shows for 190 mm and paints over what lies in its way, such as gaskets that are drawn at rest, but
    is refused if that is the frame itself. It stops short of an edge that lies deeper than ISO 10077-2 lets it reach.
    The frame ends adiabatically at its back, and where a region erases.

    Args:
        profile: A 2D detail. It needs no air.
        edge: The two corners of the panel's edge in the frame, in m: first the outer one, then that on the room's side.
        glazing: Stands in place of the calibration panel, and gives ψ_g as well.
        second_edge: Likewise that of the panel on the other side of a mullion, a transom or an interlock.
        room: Any point on the room's side of the panel. The corners may then come in either order, and the profile is
            not refused for seeming to face the other way.
    """
    if not isinstance(profile, Detail) or profile.dimension != 2:
        raise InputError(Message("frame.not_a_profile"))
    if (getattr(inside, "kind", ""), getattr(outside, "kind", "")) != ("internal", "external"):
        raise InputError(Message("junction.wrong_airs"))
    layout = lay_out(profile)
    faces = shapely.transform(np.array(layout.polygons), lambda points: points + layout.origin)
    solid = shapely.union_all(faces)
    parts = [(fill, face) for fill, face in zip(layout.fills, faces, strict=True) if isinstance(fill, Material)]
    materials = shapely.union_all([face for _, face in parts])
    edges = [_ends(each, glazing) for each in ([edge] if second_edge is None else [edge, second_edge])]
    edges = edges if room is None else towards(room, edges)
    strips = _strips([_squared(each, solid) for each in edges], solid, materials)
    strips = [_seated(strip, materials, rigid=glazing is not None) for strip in strips]
    reaches = _reaches(strips, solid, glazing)
    infills = [strip.between(0, reach) for strip, reach in zip(strips, reaches, strict=True)]
    filled = shapely.union_all([solid, *infills])
    erased = shapely.union_all([region.shape for region in profile.regions if region.fill is None])
    back = strips[0].local(filled)[:, 0].min()
    outer, inner, rest = airs_round(
        filled | to_the_back(erased, strips[0], back), strips[0], back, reaches[0], *strips[1:]
    )
    for strip, reach in zip(strips, reaches, strict=True):
        _require_held(strip, reach, materials, filled)
    own = reduce(without_drawn_glass, strips, parts)
    for infill in infills:
        require_clear(infill, own)
    regions, notes = [Region(outside, outer), Region(inside, inner)], list(profile.notes)
    if room is None:
        notes.append(room_side(strips, own))
    # Rounding must not open the rebate where the panel only just touches its gaskets.
    sealed = shapely.get_parts(filled.buffer(SNAP / 100, join_style="mitre"))
    shell = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(sealed)))
    for strip, infill in zip(strips, infills, strict=True):
        rebate = [part for part in rest if part.dwithin(infill, SNAP) and shell.contains(part.point_on_surface())]
        rebate += stubs(parts, strip)
        regions += [Region(_rebate(layout, faces, infill), part) for part in rebate]
    for strip, reach, infill in zip(strips, reaches, infills, strict=True):
        regions += _layers(strip, reach, glazing) if glazing else [Region(PANEL, infill)]
        covered = {fill.name: None for fill, face in parts if face.intersection(infill).area > 1e-8}
        area, place = 1e6 * solid.intersection(infill).area, strip.ends.mean(axis=0)
        notes += [Message("frame.painted_over", at=place, area=area, names=", ".join(covered))] if covered else []
    frame = replace(profile, regions=[*profile.regions, *regions], frame=True, extend=True, notes=notes)
    return frame if glazing else _shortened(frame, strips, reaches)


def _shortened(frame: Detail, strips: Sequence[Strip], reaches: Sequence[float]) -> Detail:
    """With panels that reach no deeper than the rule lets them, so that U_f is the same as with glazing."""
    layout, regions, notes = lay_out(frame), list(frame.regions), list(frame.notes)
    for strip, reach in zip(strips, reaches, strict=True):
        for air in Infill(strip.ends + reach * strip.inward - layout.origin, -strip.inward, layout).too_deep():
            regions.append(air)
            length = float(strip.local(air.shape)[:, 0].max())
            notes.append(Message("frame.panel_shortened", at=strip.ends.mean(axis=0), millimetres=1000 * length))
    return replace(frame, regions=regions, notes=notes)


def _ends(edge: Sequence[Point], glazing: Glazing | None) -> Floats:
    if not hasattr(edge, "__len__") or len(edge) != 2:
        raise InputError(Message("frame.bad_edge"))
    ends = np.array([as_point(point, Message("frame.edge_corner"), (2,)) for point in edge])
    length = float(np.linalg.norm(ends[1] - ends[0]))
    if not THROAT < length < _THICKEST:
        raise InputError(Message("frame.implausible_edge", at=ends[0], millimetres=1000 * length))
    if glazing is None:
        return ends
    if not isinstance(glazing, Glazing):
        raise InputError(Message("glazing.bad_layers"))
    if abs(glazing.thickness - length) > _FITS:
        sizes = {"edge": 1000 * length, "glazing": 1000 * glazing.thickness}
        raise InputError(Message("glazing.does_not_fit", at=ends[0], **sizes))
    return np.asarray(ends.mean(axis=0) + (ends - ends.mean(axis=0)) * glazing.thickness / length)


def _squared(ends: Floats, solid: Polygons) -> Floats:
    """An edge in a frame that is drawn at a slope, turned back by what the rounding of its corners has turned it."""
    step = ends[1] - ends[0]
    if np.abs(step).min() < SNAP:
        return ends
    length = float(np.linalg.norm(step))
    along = axes_of(solid, step / length, 4 * _ROUNDED / length)[0]
    return np.asarray(ends.mean(axis=0) + np.outer([-0.5, 0.5], length * along))


def _seated(strip: Strip, materials: Polygons, *, rigid: bool) -> Strip:
    """With its faces on those of flat gaskets that they miss by rounding. A ``rigid`` one keeps its thickness."""
    along = (strip.ends[1] - strip.ends[0]) / strip.thickness
    depths, across = np.moveaxis((sides_of(materials) - strip.ends[0]) @ np.array([strip.inward, along]).T, 2, 0)
    flat = across[(depths.max(axis=1) > 0) & (np.ptp(depths, axis=1) > _FITS) & (np.ptp(across, axis=1) < SNAP), 0]
    misses = [min(flat - face, key=abs, default=np.inf) for face in (0, strip.thickness)]
    shifts = [miss if abs(miss) < _ROUNDED else 0.0 for miss in ([min(misses, key=abs)] * 2 if rigid else misses)]
    return Strip(strip.ends + np.outer(shifts, along), strip.inward)


def _require_held(strip: Strip, reach: float, materials: Polygons, filled: Polygons) -> None:
    """Refuse a panel that stands off one side of its rebate, which would then be ventilated."""
    for face, sign in ((0.0, -1), (strip.thickness, 1)):
        beside = materials.intersection(strip.between(SNAP, reach, face, face + sign * GROOVE))
        slit = strip.between(0, reach, face + sign * THROAT, face + sign * (THROAT + 10 * SNAP))
        if beside.area and not filled.intersection(slit).area:
            gap = float(np.abs(strip.local(beside)[:, 1] - face).min())
            if gap > THROAT + 10 * SNAP:
                raise InputError(Message("frame.loose_panel", at=strip.ends[int(sign > 0)], millimetres=1000 * gap))


def _strips(lines: Sequence[Floats], solid: Polygons, materials: Polygons) -> list[Strip]:
    """From each edge, out of its rebate; or else away from the bulk of the frame. A second one runs the other way."""
    along = [(ends[1] - ends[0]) / np.linalg.norm(ends[1] - ends[0]) for ends in lines]
    if along[0] @ along[-1] < np.cos(ANGLE):
        raise InputError(Message("frame.edges_not_parallel", at=lines[-1][0]))
    strips = [Strip(ends, sign * along[0][::-1] * [1, -1]) for ends, sign in zip(lines, (1, -1), strict=False)]
    far = float(np.abs(strips[0].local(solid)).max()) + 1
    # A little wider, or rounding would leave slivers of drawn glass.
    bands = [strip.between(-far, far, -10 * SNAP, strip.thickness + 10 * SNAP) for strip in strips]
    beside = solid.difference(shapely.union_all(bands))
    depths = [strip.local(beside)[:, 0] for strip in strips]
    backwards = sum(each.max(initial=0) + each.min(initial=0) for each in depths) > 0
    first, middle = strips[0], (0.25 * strips[0].thickness, 0.75 * strips[0].thickness)
    met = first.local(materials.intersection(first.between(-far, far, *middle)))[:, 0]
    # The floor of the rebate lies clear of the edge, and on one side of it. Drawn glass would reach up to it.
    if len(met) and (met.min() > _FITS or met.max() < -_FITS):
        backwards = met.min() > 0
    if backwards:
        strips = [Strip(strip.ends, -strip.inward) for strip in strips]
    if len(strips) > 1 and strips[0].between(-SNAP, far).intersects(strips[1].between(-SNAP, far)):
        raise InputError(Message("frame.panels_meet", at=lines[1][0]))
    return strips


def _reaches(strips: Sequence[Strip], solid: Polygons, glazing: Glazing | None) -> list[float]:
    """How long each panel must be, to show for 190 mm and to cover what is drawn in its place."""
    ends = [strip.local(solid)[:, 0].max() for strip in strips]
    bands = [s.between(0, end + 1, -10 * SNAP, s.thickness + 10 * SNAP) for s, end in zip(strips, ends, strict=True)]
    frame = solid.difference(shapely.union_all(bands))
    spacer = glazing.spacer.height + glazing.spacer.sealant_height if glazing and glazing.spacer else 0.0
    return [max(s.local(frame)[:, 0].max(initial=spacer) + VISIBLE, end) for s, end in zip(strips, ends, strict=True)]


def to_the_back(wall: Polygons, strip: Strip, back: float) -> Polygons:
    """A wall that is carried on to the frame's back if it stops just short, or the room's air would creep round it."""
    last = wall.intersection(strip.between(back, back + THROAT, -1, 1))
    spans = [strip.local(part)[:, 1] for part in shapely.get_parts(last) if part.area]
    return shapely.union_all([wall, *(strip.between(back - SNAP, back + THROAT, s.min(), s.max()) for s in spans)])


def airs_round(
    solid: Polygons, strip: Strip, back: float, reach: float, second: Strip | None = None
) -> tuple[Polygons, Polygons, list[Polygons]]:
    """The spaces on the side of a strip's first end and of its second, between two depths; and those that are left."""
    across = strip.local(solid)[:, 1]
    low, high = across.min() - _AIR, across.max() + _AIR
    window = strip.between(back, reach, low, high)
    seeds = [strip.between(reach - _AIR, reach, at, at + _AIR / 2).centroid for at in (low, high - _AIR / 2)]
    # Rounding must not leave a way round the solid's ends.
    parts = list(shapely.get_parts(window.difference(solid.buffer(SNAP / 100, join_style="mitre"))))
    outer, inner = (next(part for part in parts if part.intersects(seed)) for seed in seeds)
    rest = [part for part in parts if part is not outer and part is not inner and part.area > SNAP * part.length]
    if outer is not inner:
        return outer, inner, rest
    # Slits will be closed, so the airs may meet in them.
    sealed = shapely.get_parts(window.difference(solid.buffer(THROAT / 2 + SNAP)))
    if any(part.intersects(seeds[0]) and part.intersects(seeds[1]) for part in sealed):
        raise InputError(Message("frame.not_closed", at=strip.ends.mean(axis=0)))
    start, end = (each.ends.mean(axis=0) for each in (strip, second or strip))
    down, far = (strip.ends[0] - strip.ends[1]) / strip.thickness, (reach - back + 1) * strip.inward
    half = shapely.Polygon([start + far + down, start + far, start, end, end - far, end - far + down])
    return outer.intersection(half), outer.difference(half), rest


def _rebate(layout: Layout, faces: Polygons, infill: Polygons) -> Cavity:
    """The cavity that the edge lies in, if it is drawn, so that both make one piece."""
    pairs = zip(layout.fills, faces, strict=True)
    touching = (f for f, face in pairs if isinstance(f, Cavity) and f.cavity == "frame" and face.intersects(infill))
    return next(touching, None) or cavity_of(layout, np.ones(len(faces), dtype=bool))


def _layers(strip: Strip, reach: float, glazing: Glazing) -> list[Region]:
    if (spacer := glazing.spacer) is None:
        raise InputError(Message("glazing.no_spacer"))
    source, top = Message("glazing.two_boxes"), spacer.sealant_height + spacer.height
    edge: list[tuple[Solid, float, float]] = [
        (Material("sealant", spacer.sealant_conductivity, source=source), 0.0, spacer.sealant_height),
        (Material("spacer", spacer.conductivity, source=source), spacer.sealant_height, top),
    ]
    regions, low = [], 0.0
    for fill, size in glazing.layers:
        parts = [*edge, (fill, top, reach)] if isinstance(fill, Cavity) else [(fill, 0.0, reach)]
        regions += [Region(own, strip.between(near, far, low, low + size)) for own, near, far in parts if far > near]
        low += size
    return regions
