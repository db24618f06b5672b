"""The soil, the air above it and the rest of the floor, added to a drawn foot of a wall."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge.geometry.cuts import plane_of
from coldbridge.geometry.detail import Detail, Region
from coldbridge.geometry.extend import lengthen_section, swept
from coldbridge.geometry.fills import AXES, Environment
from coldbridge.geometry.model import Model, model_of
from coldbridge.geometry.options import Ground
from coldbridge.geometry.sections import section_at
from coldbridge.geometry.shapes import Box, Tetrahedra, corners_of
from coldbridge.geometry.skin import ANGLE, NEAR
from coldbridge.standards.iso10211 import ground_extents

WIDEST_FLOOR = 8.0
"""A ψ for B = 8 m holds for all larger floors (12.4.1)."""


@dataclass(frozen=True)
class Wall:
    """An outer wall across a horizontal axis. The room lies towards ``sign``; positions are along the axis.

    Attributes:
        inner: Its inner face at its top.
        outer: Its outer face there.
        room: The outermost place that the room's air reaches.
        drawn: Where the drawing of the floor ends.
    """

    axis: int
    sign: float
    inner: float
    outer: float
    room: float
    drawn: float

    @property
    def thickness(self) -> float:
        """w."""
        return abs(self.inner - self.outer)


@dataclass(frozen=True)
class Site:
    """A detail on the ground, in its own coordinates.

    Attributes:
        floor: The height of the floor's top.
        floor_ends: Where the floor ends behind each wall.
        reach: How far the soil goes outwards, and ``bottom`` the height at which it ends.
    """

    ground: Ground
    outside: Environment
    walls: tuple[Wall, ...]
    floor: float
    floor_ends: tuple[float, ...]
    reach: float
    bottom: float


def add_ground(drawn: Model, ground: Ground) -> tuple[Model, Site]:
    """The model with its ground, and where the parts lie."""
    if isinstance(drawn.detail.regions[0].shape, Tetrahedra):
        raise InputError("A 3D mesh cannot be given a ground. Put the soil in the mesh, and remove the ground.")
    site = _survey(drawn, ground)
    model, detail = drawn, drawn.detail
    for wall, end in zip(site.walls, site.floor_ends, strict=True):
        if wall.sign * (end - wall.drawn) > NEAR:
            detail = _carry_floor(model, wall, end)
            model = model_of(detail) if wall is not site.walls[-1] else model

    points = drawn.mesh.points + drawn.origin
    low, high = points.min(axis=0), points.max(axis=0)
    for wall, end in zip(site.walls, site.floor_ends, strict=True):
        low[wall.axis], high[wall.axis] = sorted((wall.outer - wall.sign * site.reach, end))

    def outside_of(places: list[float], bottom: float, top: float) -> list[Any]:
        """The boxes between two heights that lie outside a place on each wall's axis."""
        boxes = []
        for wall, place in zip(site.walls, places, strict=True):
            corners = np.array([[*low[:-1], bottom], [*high[:-1], top]])
            corners[int(wall.sign > 0), wall.axis] = place
            boxes += [_box(corners)] if top - bottom > NEAR else []
        return boxes

    under = min(site.floor, ground.level)
    soil = [_box(np.array([[*low[:-1], site.bottom], [*high[:-1], under]]))]
    soil += outside_of([wall.room for wall in site.walls], under, ground.level)
    air = outside_of([wall.room for wall in site.walls], ground.level, high[-1])
    # Soil wins over the air of rooms and the outside that lies behind the drawing, but not over a crawl space.
    backdrop = [r for r in detail.regions if r.behind and getattr(r.fill, "kind", "") in ("internal", "external")]
    regions = [
        *(Region(site.outside, box, behind=True) for box in air),
        *backdrop,
        *(Region(ground.soil, box, behind=True) for box in soil),
        *(region for region in detail.regions if not any(region is other for other in backdrop)),
        *_erasers(detail, site),
    ]
    widths = " by ".join(f"{abs(end - wall.inner):.4g}" for wall, end in zip(site.walls, site.floor_ends, strict=True))
    note = (
        f'The ground adds "{ground.soil.name}" to {site.reach:.4g} m outwards and {ground.level - site.bottom:.4g} m '
        f"down, and takes the layers at the floor's inner end to {widths} m from the wall."
    )
    return model_of(replace(detail, regions=regions, notes=[*detail.notes, note])), site


def _box(corners: Floats) -> Any:
    return shapely.box(*corners.ravel()) if corners.shape[1] == 2 else Box(tuple(corners[0]), tuple(corners[1]))


def _erasers(detail: Detail, site: Site) -> list[Region]:
    """What cuts off all that is drawn beyond the middle of the floor."""
    points = np.vstack([corners_of(region.shape) for region in detail.regions])
    erasers = []
    for wall, end in zip(site.walls, site.floor_ends, strict=True):
        if (wall.sign * (points[:, wall.axis] - end)).max() > NEAR:
            corners = np.array([points.min(axis=0) - 1, points.max(axis=0) + 1])
            corners[int(wall.sign < 0), wall.axis] = end
            erasers.append(Region(None, _box(corners)))
    return erasers


def _survey(model: Model, ground: Ground) -> Site:
    """Find the floor and the outer walls of the drawing, and size the soil."""
    external = [air for air in model.detail.environments if air.kind == "external"]
    if ground.outside is None and len(external) != 1:
        raise InputError("The ground needs the outside air. Give it an external environment as its outside.")
    corners, normals = model.skin.corners + model.origin, model.skin.normals
    room = model.kinds == "internal"
    floor = room & (normals[:, -1] > np.cos(ANGLE))
    if not floor.any():
        raise InputError(
            "The ground needs a level floor with a heated room above it. Draw the floor and the room's air."
        )
    walls, heights = [], []
    for axis in range(corners.shape[2] - 1):
        along = corners[..., axis]
        ends = [sign for sign in (1.0, -1.0) if (sign * along[floor]).max() > (sign * along).max() - NEAR]
        if len(ends) == 1:
            at_end = floor & ((ends[0] * along).max(axis=1) > (ends[0] * along).max() - NEAR)
            heights.append(float(corners[at_end, :, -1].min()))
            walls.append(
                _wall(corners, room & (ends[0] * normals[:, axis] > np.cos(ANGLE)), axis, ends[0], heights[-1])
            )
    if not walls:
        raise InputError(
            "The ground needs a floor that runs from an outer wall to the end of the drawing. "
            "Draw all the floor's layers, and the room's air, up to one straight cut."
        )
    if ground.floor_length is not None and len(walls) < 2:
        raise InputError("The ground's floor_length serves a 3D corner only. Give floor_width = 2A/P alone.")
    top = float(corners[..., -1].max())
    if not heights[0] - 30 < ground.level < top - NEAR:
        raise InputError(
            f"The ground's level is {ground.level:g} m, but the floor lies at {heights[0]:g} m and the wall ends at "
            f"{top:g} m. Give the level in the drawing's coordinates, and draw the wall to above it."
        )

    sides = [ground.floor_width, ground.floor_length or ground.floor_width][: len(walls)]
    if len(walls) == 1:
        sides = [min(ground.floor_width, WIDEST_FLOOR)]
    heat_flow, thickness = ground.purpose == "heat-flow", max(wall.thickness for wall in walls)
    reach, depth = ground_extents(
        min(sides), wall_thickness=thickness, floor_depth=ground.level - heights[0], heat_flow=heat_flow
    )
    widths = [
        side / 2 if heat_flow else max(3 * thickness, abs(wall.drawn - wall.inner))
        for wall, side in zip(walls, sides, strict=True)
    ]
    floor_ends = tuple(wall.inner + wall.sign * width for wall, width in zip(walls, widths, strict=True))
    bottom = min(ground.level - depth, float(corners[..., -1].min()) - NEAR)
    return Site(ground, ground.outside or external[0], tuple(walls), heights[0], floor_ends, reach, bottom)


def _wall(corners: Floats, facing: np.ndarray, axis: int, sign: float, floor: float) -> Wall:
    """The wall whose inner face is made of the facets ``facing``."""
    along, heights = sign * corners[..., axis], corners[..., -1]
    facing = facing & (heights.max(axis=1) > floor + NEAR)
    top = facing & (heights.max(axis=1) > heights.max() - NEAR)
    if not top.any():
        raise InputError(
            f"The ground needs an upright wall across {AXES[axis]} that ends in a level cut at the top of the drawing, "
            "with the room's air up to that cut."
        )
    inner, outer = along[top].min(), along[heights > heights.max() - NEAR].min()
    return Wall(axis, sign, *(float(sign * at) for at in (inner, outer, along[facing].min(), along.max())))


def _carry_floor(model: Model, wall: Wall, end: float) -> Detail:
    """The detail with all that lies at the inner end of the drawing carried on to ``end``."""
    detail, distance = model.detail, abs(end - wall.drawn)
    at = wall.drawn - model.origin[wall.axis]
    if model.layout is None:
        facets = np.flatnonzero((np.abs(model.skin.corners[..., wall.axis] - at) < NEAR).all(axis=1))
        longer = lengthen_section(detail, section_at(model, facets), distance)
        return replace(longer, regions=[_stretched(region, wall, end) for region in longer.regions])
    layout, shift = plane_of(model), np.array([end - wall.drawn, 0.0])
    lines = layout.points[layout.edges]
    on_end = np.abs(lines[..., 0] - at) < NEAR
    regions = []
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
    return replace(detail, regions=[*detail.regions, *regions], surfaces=[*detail.surfaces, *surfaces])


def _stretched(region: Region, wall: Wall, end: float) -> Region:
    """A box of an unheated space's air that reaches the inner end of a 3D drawing, carried on with the floor."""
    if getattr(region.fill, "kind", "") != "unheated":
        return region
    points = corners_of(region.shape)
    if wall.sign * wall.drawn - (wall.sign * points[:, wall.axis]).max() > NEAR:
        return region
    if not isinstance(region.shape, Box):
        raise InputError("The ground can carry an unheated space on only if it is a box. Draw its air as boxes.")
    corners = np.array([region.shape.low, region.shape.high])
    corners[int(wall.sign > 0), wall.axis] = end
    return replace(region, shape=_box(corners))
