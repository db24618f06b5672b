"""The soil, the air above it and the rest of the floor, added to a drawn foot of a wall."""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.constructions.materials import Material
from coldbridge.geometry.detail.detail import Detail, Region
from coldbridge.geometry.detail.fills import Environment
from coldbridge.geometry.detail.options import Ground
from coldbridge.geometry.detail.shapes import SNAP, Box, Tetrahedra, corners_of
from coldbridge.geometry.envelope.bays import air_between_members, bays
from coldbridge.geometry.envelope.cuts import Cut
from coldbridge.geometry.envelope.extension import lengthen_section, swept
from coldbridge.geometry.envelope.flanks import find_cuts
from coldbridge.geometry.envelope.profile import plane_of
from coldbridge.geometry.envelope.sections import Section, find_sections, section_at
from coldbridge.geometry.ground.footprint import Footprint, Wall, footprint_of
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR
from coldbridge.geometry.model.model import Model, model_of

PLAIN_FLOOR = 0.25
"""The floor must be unchanged for this many metres where the drawing ends."""


def add_ground(drawn: Model, ground: Ground) -> tuple[Model, Footprint]:
    """The model with its ground, and where the parts lie."""
    if isinstance(drawn.detail.regions[0].shape, Tetrahedra):
        raise InputError(Message("ground.on_mesh"))
    # A level that just misses a face of a healed drawing would leave a slit between that face and the soil.
    heights = (
        drawn.surface_mesh.corners[np.abs(drawn.surface_mesh.normals[:, -1]) > np.cos(ANGLE), :, -1] + drawn.origin[-1]
    )
    misses = np.abs(heights.ravel() - ground.level)
    if SNAP < misses.min(initial=np.inf) < 10 * NEAR:
        ground = replace(ground, level=float(heights.flat[misses.argmin()]))
    drawn = _without_spare_soil(_with_one_soil(drawn, ground.soil), ground)
    footprint = footprint_of(drawn, ground)
    model, detail = drawn, drawn.detail
    for wall, end in zip(footprint.walls, footprint.floor_ends, strict=True):
        if wall.sign * (end - wall.drawn) > NEAR:
            detail = _carry_floor(model, wall, end, _floor_ends(model, wall, ground.soil))
            model = model_of(detail) if wall is not footprint.walls[-1] else model

    points = drawn.mesh.points + drawn.origin
    low, high = points.min(axis=0), points.max(axis=0)
    for wall, end in zip(footprint.walls, footprint.floor_ends, strict=True):
        low[wall.axis], high[wall.axis] = sorted((wall.outer - wall.sign * footprint.reach, end))

    def outside_of(places: list[float], bottom: float, top: float) -> list[Any]:
        """The boxes between two heights that lie outside a place on each wall's axis."""
        boxes = []
        for wall, place in zip(footprint.walls, places, strict=True):
            corners = np.array([[*low[:-1], bottom], [*high[:-1], top]])
            corners[int(wall.sign > 0), wall.axis] = place
            boxes += [_box(corners)] if top - bottom > NEAR else []
        return boxes

    under = min(footprint.floor, ground.level)
    soil = [_box(np.array([[*low[:-1], footprint.bottom], [*high[:-1], under]]))]
    soil += outside_of([wall.room for wall in footprint.walls], under, ground.level)
    air = outside_of([wall.room for wall in footprint.walls], ground.level, high[-1])
    air = air or outside_of([wall.outer for wall in footprint.walls], ground.level, ground.level + 1)
    # Soil wins over the air of rooms and the outside that lies behind the drawing, but not over a crawl space.
    backdrop = [r for r in detail.regions if r.behind and getattr(r.fill, "kind", "") in ("internal", "external")]
    regions = [
        *(Region(footprint.outside, box, behind=True) for box in air),
        *backdrop,
        *(Region(ground.soil, box, behind=True) for box in soil),
        *(region for region in detail.regions if not any(region is other for other in backdrop)),
        *_erasers(detail, footprint),
    ]
    widths = [abs(end - wall.inner) for wall, end in zip(footprint.walls, footprint.floor_ends, strict=True)]
    sizes = dict(zip(("width", "length"), widths, strict=False))
    code, depth = "ground.added" if len(widths) == 1 else "ground.added_at_corner", ground.level - footprint.bottom
    note = Message(code, at=None, soil=ground.soil.name, reach=footprint.reach, depth=depth, **sizes)
    return model_of(replace(detail, regions=regions, notes=[*detail.notes, note])), footprint


def _with_one_soil(model: Model, soil: Material) -> Model:
    """The model with the ground's soil in place of a drawn material of the same name."""
    alike = [other for other in model.materials if other != soil and other.name.casefold() == soil.name.casefold()]
    for other in alike:
        if other.conductivity != soil.conductivity:
            raise InputError(
                Message("ground.two_soils", name=other.name, drawn=other.conductivity, conductivity=soil.conductivity)
            )
    regions = [replace(region, fill=soil) if region.fill in alike else region for region in model.detail.regions]
    return model_of(replace(model.detail, regions=regions)) if alike else model


def _without_spare_soil(model: Model, ground: Ground) -> Model:
    """A 2D model less the soil that is drawn round the building and below the level. The ground sets its extents."""
    detail, mesh = model.detail, model.mesh
    in_soil = np.array([material == ground.soil for material in model.materials])[mesh.region]
    kept = mesh.points[np.r_[mesh.cells[~in_soil].ravel(), mesh.facets[model.kinds == "internal"].ravel()]]
    if not model.layout or not in_soil.any() or not len(kept):
        return model
    building = _box(np.array([kept.min(axis=0), kept.max(axis=0)]) + model.origin)
    soil = shapely.union_all([r.shape for r in detail.regions if r.fill == ground.soil])
    left, bottom, right, _ = soil.bounds
    spare = soil.intersection(shapely.box(left, min(bottom, ground.level), right, ground.level)).difference(building)
    if spare.area < NEAR**2:
        return model
    regions = [
        replace(region, shape=shapely.MultiPolygon(parts))
        for region in detail.regions
        if (
            parts := [
                part for part in shapely.get_parts(shapely.difference(region.shape, spare)) if part.area > NEAR**2
            ]
        )
    ]
    return model_of(replace(detail, regions=regions))


def _box(corners: Floats) -> Any:
    return shapely.box(*corners.ravel()) if corners.shape[1] == 2 else Box(tuple(corners[0]), tuple(corners[1]))


def _erasers(detail: Detail, footprint: Footprint) -> list[Region]:
    """What cuts off all that is drawn beyond the middle of the floor."""
    points = np.vstack([corners_of(region.shape) for region in detail.regions])
    erasers = []
    for wall, end in zip(footprint.walls, footprint.floor_ends, strict=True):
        if (wall.sign * (points[:, wall.axis] - end)).max() > NEAR:
            corners = np.array([points.min(axis=0) - 1, points.max(axis=0) + 1])
            corners[int(wall.sign < 0), wall.axis] = end
            erasers.append(Region(None, _box(corners)))
    return erasers


def _floor_ends(model: Model, wall: Wall, soil: Material) -> list[Cut]:
    """The cuts at the inner end of a 2D drawing. Refuses an end that shows more than layers and repeating members."""
    at, plain = wall.drawn - model.origin[wall.axis], min(PLAIN_FLOOR, abs(wall.drawn - wall.inner)) - 10 * NEAR
    cuts: list[Cut] | list[Section] = find_cuts(model) if model.layout else find_sections(model) or []
    found = []
    for cut in cuts:
        if abs(cut.middle[wall.axis] - at) > NEAR or abs(cut.inward[wall.axis]) < np.cos(ANGLE):
            continue
        if isinstance(cut, Cut):
            found.append(cut)
            if cut.doubt and not cut.in_member:
                raise InputError(cut.doubt)
            soils = [material == soil for material, _ in cut.layers[:: int(-wall.sign)]]
            fits = all(soils) or (all(cut.square) and any(cut.faces) and soils == sorted(soils))
            fits = fits and (all(soils) or bool(cut.rhythm) or cut.shape_length >= plain)
        else:
            fits = cut.length >= plain
        if not fits:
            raise InputError(Message("ground.floor_end_not_plain", at=model.place(cut.middle), length=PLAIN_FLOOR))
    return found


def _carry_floor(model: Model, wall: Wall, end: float, cuts: list[Cut]) -> Detail:
    """The detail with all that lies at the inner end of the drawing carried on to ``end``."""
    detail, distance = model.detail, abs(end - wall.drawn)
    at = wall.drawn - model.origin[wall.axis]
    if model.layout is None:
        facets = np.flatnonzero((np.abs(model.surface_mesh.corners[..., wall.axis] - at) < NEAR).all(axis=1))
        longer = lengthen_section(detail, section_at(model, facets), distance)
        return replace(longer, regions=[_stretched(region, wall, end) for region in longer.regions])
    layout, shift = plane_of(model), np.array([end - wall.drawn, 0.0])
    lines = layout.points[layout.edges]
    on_end = np.abs(lines[..., 0] - at) < NEAR
    regions, ribbed = [], []
    for cut in (cut for cut in cuts if cut.rhythm and cut.clear):
        assert cut.rhythm and cut.clear
        members, faces = bays(model, cut.rhythm, -distance, 0.0)
        regions += [*air_between_members(model, cut.rhythm, cut.clear, -distance, 0.0), *members]
        ribbed += faces
        on_end[[*cut.edges, *cut.face_edges]] = False
    for environment, air in layout.air:
        x = at - wall.sign * NEAR
        for part in shapely.get_parts(air.intersection(shapely.LineString([(x, air.bounds[1]), (x, air.bounds[3])]))):
            if part.length > NEAR:
                line = np.array([(at, part.bounds[1]), (at, part.bounds[3])])
                regions.append(swept(model, environment, line, shift, behind=True))
    regions += [
        swept(model, layout.fills[layout.owner[e]], lines[e], shift) for e in np.flatnonzero(on_end.all(axis=1))
    ]
    surfaces = [
        replace(beyond, line=[model.place(lines[e][on_end[e]][0] + move) for move in (0, shift)])
        for e in np.flatnonzero(on_end.sum(axis=1) == 1)
        if (beyond := layout.facing[e]) and not isinstance(beyond, Environment)
    ]
    return replace(detail, regions=[*detail.regions, *regions], surfaces=[*detail.surfaces, *surfaces, *ribbed])


def _stretched(region: Region, wall: Wall, end: float) -> Region:
    """A box of an unheated space's air that reaches the inner end of a 3D drawing, carried on with the floor."""
    if getattr(region.fill, "kind", "") != "unheated":
        return region
    points = corners_of(region.shape)
    if wall.sign * wall.drawn - (wall.sign * points[:, wall.axis]).max() > NEAR:
        return region
    if not isinstance(region.shape, Box):
        raise InputError(Message("ground.space_not_a_box"))
    corners = np.array([region.shape.low, region.shape.high])
    corners[int(wall.sign > 0), wall.axis] = end
    return replace(region, shape=_box(corners))
