"""Where the walls and the floor of a drawing lie, and how far its soil must reach."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.points import AXES
from coldbridge.geometry.detail.detail import references
from coldbridge.geometry.detail.fills import Environment
from coldbridge.geometry.detail.options import Ground
from coldbridge.geometry.envelope.cuts import Crossed, layers_along
from coldbridge.geometry.envelope.joinery import looks_like_joinery
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR
from coldbridge.geometry.model.model import Model
from coldbridge.standards.iso10211 import ground_extents

WIDEST_FLOOR = 8.0
"""A ψ for B = 8 m holds for all larger floors (12.4.1)."""
LOWEST_WALL, _THICKEST = 0.05, 1.2
"""A door that ends less than this above the floor stands on it. Both in m."""
_PLINTH_DEPTHS = np.arange(60) * 0.01
_PLINTH_HITS = 5
"""A plinth's face is sought at these depths under the floor's top, in m, and must be the same at so many of them."""


@dataclass(frozen=True)
class Wall:
    """An outer wall across a horizontal axis. The room lies towards ``sign``; positions are along the axis.

    Attributes:
        inner: Its inner face at its top.
        outer: Its outer face there.
        room: The outermost place that the room's air reaches.
        drawn: Where the drawing of the floor ends.
        threshold: A door stands on the floor, or is left out. The faces are then those of the wall below it.
    """

    axis: int
    sign: float
    inner: float
    outer: float
    room: float
    drawn: float
    threshold: bool = False

    @property
    def thickness(self) -> float:
        """w."""
        return abs(self.inner - self.outer)


@dataclass(frozen=True)
class Footprint:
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


def footprint_of(model: Model, ground: Ground) -> Footprint:
    """Find the floor and the outer walls of the drawing, and size the soil."""
    external = [air for air in model.detail.environments if air.kind == "external"]
    if ground.outside is None and len(external) != 1:
        raise InputError(Message("ground.no_outside"))
    corners, normals = model.surface_mesh.corners + model.origin, model.surface_mesh.normals
    room = model.kinds == "internal"
    floor = room & (normals[:, -1] > np.cos(ANGLE))
    if not floor.any():
        raise InputError(Message("ground.no_floor"))
    walls, heights = [], []
    for axis in range(corners.shape[2] - 1):
        along = corners[..., axis]
        ends = [sign for sign in (1.0, -1.0) if (sign * along[floor]).max() > (sign * along).max() - NEAR]
        if len(ends) == 1:
            at_end = floor & ((ends[0] * along).max(axis=1) > (ends[0] * along).max() - NEAR)
            heights.append(float(corners[at_end, :, -1].min()))
            facing = room & (ends[0] * normals[:, axis] > np.cos(ANGLE))
            wall = _wall(corners, facing, axis, ends[0], heights[-1])
            wall = _under_opening(model, ground, wall, ends[0], heights[-1]) if model.layout else wall
            if wall is None:
                raise InputError(Message("ground.no_wall", axis=AXES[axis]))
            walls.append(wall)
    if not walls:
        raise InputError(
            Message("ground.floor_not_cut" if ends == [] or model.layout is None else "ground.no_outer_wall")
        )
    if ground.floor_length is not None and len(walls) < 2:
        raise InputError(Message("ground.needless_floor_length"))
    top = float(corners[..., -1].max())
    if not heights[0] - 30 < ground.level < top + (NEAR if walls[0].threshold else -NEAR):
        raise InputError(Message("ground.implausible_level", level=ground.level, floor=heights[0], top=top))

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
    bottom = min(ground.level - depth, float(corners[..., -1].min()))
    return Footprint(ground, ground.outside or external[0], tuple(walls), heights[0], floor_ends, reach, bottom)


def _wall(corners: Floats, facing: np.ndarray, axis: int, sign: float, floor: float) -> Wall | None:
    """The wall whose inner face is made of the facets ``facing``, if it reaches the top of the drawing."""
    along, heights = sign * corners[..., axis], corners[..., -1]
    facing = facing & (heights.max(axis=1) > floor + NEAR)
    top = facing & (heights.max(axis=1) > heights.max() - NEAR)
    if not top.any():
        return None
    inner = outer = along[top].min()
    # The wall ends at the first air behind it, so that a ventilated cladding is no part of it.
    cut = along[(heights > heights.max() - NEAR).all(axis=1)]
    for reaching in cut[np.argsort(-cut.max(axis=1))]:
        outer = min(outer, reaching.min()) if reaching.max() > outer - NEAR else outer
    inner, outer, room, drawn = (float(sign * at) for at in (inner, outer, along[facing].min(), along.max()))
    return Wall(axis, sign, inner, outer, room, drawn)


def _under_opening(model: Model, ground: Ground, wall: Wall | None, sign: float, floor: float) -> Wall | None:
    """If a window or door stands at the top of a 2D drawing, or nothing does, the wall beneath. Else ``wall``."""
    detail, corners = model.detail, model.surface_mesh.corners + model.origin
    drawn, outwards = sign * float((sign * corners[..., 0]).max()), np.array([-sign, 0.0])

    def crossed(height: float) -> list[Crossed]:
        found = layers_along(model, np.array([drawn, height]) - model.origin, outwards)
        return [each for each in found if each[0] != ground.soil]

    reference = references(detail).get("internal")
    if wall:
        near, far = sorted(abs(drawn - face) for face in (wall.inner, wall.outer))
        top = float(corners[..., 1].max())
        layers = tuple((m, b - a) for m, a, b in crossed(top - 10 * NEAR) if near - NEAR < a and b < far + NEAR)
        given = (f.U for f in detail.flanks if near - NEAR <= abs(drawn - f.at[0]) <= far + NEAR and f.at[1] > floor)
        marked = detail.opening and any(each.name == m.name for m, _ in layers for each in detail.opening.materials)
        if not (marked or (layers and looks_like_joinery(layers, next(given, None)))):
            return wall
    elif reference is None:
        return None
    on_floor = (model.kinds == "internal") & (np.abs(corners[..., 1] - floor) < NEAR).all(axis=1)
    room = sign * float((sign * corners[on_floor, :, 0]).min())
    threshold = reference is not None and abs(reference[1] - floor) < LOWEST_WALL
    inner = reference[0] if reference and threshold else room

    def outer_face(height: float) -> float:
        face = inner
        for _, enter, leave in crossed(height):
            if enter < abs(drawn - face) + NEAR < leave:
                face = drawn - sign * leave
        return face

    outer = outer_face(floor + (-10 * NEAR if threshold or not wall else LOWEST_WALL))
    if threshold:
        # A sill slopes or projects, and a step projects, so the plinth has the innermost of the upright faces.
        faces = Counter(round(outer_face(y), 9) for y in floor - 10 * NEAR - _PLINTH_DEPTHS if y > ground.level)
        upright = [face for face, hits in faces.items() if hits >= _PLINTH_HITS and abs(face - inner) > NEAR]
        outer = min(upright, key=lambda face: abs(face - inner), default=outer)
    if (external := references(detail).get("external")) and external != reference and threshold:
        outer = external[0]
    if not NEAR < sign * (inner - outer) < _THICKEST:
        return wall
    return Wall(0, sign, inner, outer, sign * min(sign * room, sign * (wall.room if wall else room)), drawn, threshold)
