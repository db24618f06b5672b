"""A bare profile made a frame: with the calibration panel or its glazing, and the air on both sides."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.points import Point
from coldbridge.constructions.glazing import Glazing
from coldbridge.constructions.materials import Cavity, Material, Solid
from coldbridge.geometry.detail.detail import Detail, Region
from coldbridge.geometry.detail.fills import Environment
from coldbridge.geometry.detail.shapes import SNAP, Polygons, as_point
from coldbridge.geometry.meshing.layout import Layout, lay_out
from coldbridge.geometry.model.frames.infill import PANEL, VISIBLE, Strip
from coldbridge.geometry.model.frames.spaces import cavity_of
from coldbridge.geometry.model.frames.throats import THROAT

INSIDE, OUTSIDE = Environment("inside", "internal", 20), Environment("outside", "external", 0)
# All in metres.
_AIR, _FITS, _THICKEST = 0.02, 5e-4, 0.2


def glaze(
    profile: Detail,
    edge: Sequence[Point],
    glazing: Glazing | None = None,
    *,
    inside: Environment = INSIDE,
    outside: Environment = OUTSIDE,
) -> Detail:
    """A frame whose U_f can be solved, from the solids and cavities of a profile.

    The panel shows for 190 mm and paints over what lies in its way, such as gaskets that are drawn at rest. The frame
    ends adiabatically at its back, and where a region erases.

    Args:
        profile: A 2D detail. It needs no air.
        edge: The two corners of the panel's edge in the frame, in m: first the outer one, then that on the room's side.
        glazing: Stands in place of the calibration panel, and gives ψ_g as well.
    """
    if not isinstance(profile, Detail) or profile.dimension != 2:
        raise InputError(Message("frame.not_a_profile"))
    if (getattr(inside, "kind", ""), getattr(outside, "kind", "")) != ("internal", "external"):
        raise InputError(Message("junction.wrong_airs"))
    layout = lay_out(profile)
    faces = shapely.transform(np.array(layout.polygons), lambda points: points + layout.origin)
    solid = shapely.union_all(faces)
    strip = _strip(edge, solid, glazing)
    local = strip.local(solid)
    frame = strip.local(
        solid.difference(strip.between(0, local[:, 0].max() + 1, -10 * SNAP, strip.thickness + 10 * SNAP))
    )
    spacer = glazing.spacer.height + glazing.spacer.sealant_height if glazing and glazing.spacer else 0.0
    reach = max(max(frame[:, 0].max(initial=0), spacer) + VISIBLE, local[:, 0].max())
    infill = strip.between(0, reach)
    erased = shapely.union_all([region.shape for region in profile.regions if region.fill is None])
    outer, inner, rest = airs_round(shapely.union_all([solid, infill, erased]), strip, local[:, 0].min(), reach)
    cavity = _rebate(layout, faces, infill)
    shell = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(solid | infill))))
    rebate = [part for part in rest if part.dwithin(infill, SNAP) and shell.contains(part.point_on_surface())]
    regions = [Region(outside, outer), Region(inside, inner), *(Region(cavity, part) for part in rebate)]
    regions += _layers(strip, reach, glazing) if glazing else [Region(PANEL, infill)]
    covered = {
        fill.name: None
        for fill, face in zip(layout.fills, faces, strict=True)
        if isinstance(fill, Material) and face.intersection(infill).area > 1e-8
    }
    area, place = 1e6 * solid.intersection(infill).area, strip.ends.mean(axis=0)
    notes = [Message("frame.painted_over", at=place, area=area, names=", ".join(covered))] if covered else []
    return replace(
        profile, regions=[*profile.regions, *regions], frame=True, extend=True, notes=[*profile.notes, *notes]
    )


def _strip(edge: Sequence[Point], solid: Polygons, glazing: Glazing | None) -> Strip:
    """From the edge, away from the bulk of the frame."""
    if not hasattr(edge, "__len__") or len(edge) != 2:
        raise InputError(Message("frame.bad_edge"))
    ends = np.array([as_point(point, Message("frame.edge_corner"), (2,)) for point in edge])
    length = float(np.linalg.norm(ends[1] - ends[0]))
    if not THROAT < length < _THICKEST:
        raise InputError(Message("frame.implausible_edge", at=ends[0], millimetres=1000 * length))
    if glazing is not None:
        if not isinstance(glazing, Glazing):
            raise InputError(Message("glazing.bad_layers"))
        if abs(glazing.thickness - length) > _FITS:
            sizes = {"edge": 1000 * length, "glazing": 1000 * glazing.thickness}
            raise InputError(Message("glazing.does_not_fit", at=ends[0], **sizes))
        ends = ends.mean(axis=0) + (ends - ends.mean(axis=0)) * glazing.thickness / length
    strip = Strip(ends, (ends[1] - ends[0])[::-1] * [1, -1] / np.linalg.norm(ends[1] - ends[0]))
    far = float(np.abs(strip.local(solid)).max()) + 1
    beside = solid.difference(strip.between(-far, far))
    ahead, behind = (strip.local(beside)[:, 0] * sign for sign in (1, -1))
    return strip if ahead.max(initial=0) <= behind.max(initial=0) else Strip(ends, -strip.inward)


def airs_round(solid: Polygons, strip: Strip, back: float, reach: float) -> tuple[Polygons, Polygons, list[Polygons]]:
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
    half = strip.between(back - 1, reach + 1, low - 1, strip.thickness / 2)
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
