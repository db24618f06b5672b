"""Where the walls and the floor of a drawing lie, and how far its soil must reach."""

from dataclasses import dataclass

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.points import AXES
from coldbridge.geometry.detail.fills import Environment
from coldbridge.geometry.detail.options import Ground
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR
from coldbridge.geometry.model.model import Model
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


def takeoff(model: Model, ground: Ground) -> Footprint:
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
            walls.append(
                _wall(corners, room & (ends[0] * normals[:, axis] > np.cos(ANGLE)), axis, ends[0], heights[-1])
            )
    if not walls:
        raise InputError(Message("ground.floor_not_cut"))
    if ground.floor_length is not None and len(walls) < 2:
        raise InputError(Message("ground.needless_floor_length"))
    top = float(corners[..., -1].max())
    if not heights[0] - 30 < ground.level < top - NEAR:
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


def _wall(corners: Floats, facing: np.ndarray, axis: int, sign: float, floor: float) -> Wall:
    """The wall whose inner face is made of the facets ``facing``."""
    along, heights = sign * corners[..., axis], corners[..., -1]
    facing = facing & (heights.max(axis=1) > floor + NEAR)
    top = facing & (heights.max(axis=1) > heights.max() - NEAR)
    if not top.any():
        raise InputError(Message("ground.no_wall", axis=AXES[axis]))
    inner = outer = along[top].min()
    # The wall ends at the first air behind it, so that a ventilated cladding is no part of it.
    cut = along[(heights > heights.max() - NEAR).all(axis=1)]
    for reaching in cut[np.argsort(-cut.max(axis=1))]:
        outer = min(outer, reaching.min()) if reaching.max() > outer - NEAR else outer
    return Wall(axis, sign, *(float(sign * at) for at in (inner, outer, along[facing].min(), along.max())))
