"""The solids of a 3D detail, in metres with z up. A 2D detail uses shapely's polygons."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
import shapely

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message, show
from coldbridge._base.points import AXES, Axis, Point
from coldbridge._base.validation import finite, one_of, positive, settle

Polygons = Any
"""A shapely Polygon or MultiPolygon."""

SNAP = 1e-6
"""Points and edges nearer than this, in metres, are one."""
FARTHEST = 1e8
FEWEST_SIDES, MOST_SIDES = 16, 96
"""The straight pieces in a full circle."""
_BULGE = 4e-4
"""A large circle gets more sides, so that it bulges by about this beyond each, in m."""
_FRAMES = {"x": (1, 2, 0), "y": (0, 2, 1), "z": (0, 1, 2)}


def as_point(value: Any, what: str, dimensions: Sequence[int] = (2, 3)) -> Point:
    """``value`` as a tuple of finite coordinates."""
    if isinstance(value, str) or not hasattr(value, "__len__") or len(value) not in dimensions:
        if len(dimensions) > 1:
            raise InputError(Message("shape.not_a_point", what=what, value=value))
        raise InputError(Message("shape.wrong_dimension", what=what, count=dimensions[0], value=value))
    coordinate = Message("shape.coordinate", what=what)
    point = tuple(finite(c, coordinate) for c in value)
    if max(map(abs, point)) > FARTHEST:
        raise InputError(Message("shape.too_far", what=what, at=point))
    return point


def as_polygons(shape: Any, what: str) -> Polygons:
    """``shape`` as a flat, valid Polygon or MultiPolygon with an area."""
    if not isinstance(shape, shapely.Polygon | shapely.MultiPolygon):
        raise InputError(Message("shape.not_a_polygon", what=what, type=type(shape).__name__))
    flat = shapely.force_2d(shape)
    if not (np.abs(shapely.get_coordinates(flat)) <= FARTHEST).all():
        raise InputError(Message("shape.bad_coordinate", what=what))
    if flat.convex_hull.area == 0:
        raise InputError(Message("shape.no_area", what=what))
    if flat.is_valid:
        return flat
    # An outline that only touches itself, as a keyhole does, is unambiguous: both ways of filling it then agree.
    mended = shapely.make_valid(flat, method="structure", keep_collapsed=False)
    slack = SNAP * flat.length
    if mended.is_empty or max(abs(mended.area - a) for a in (flat.area, shapely.make_valid(flat).area)) > slack:
        reason, _, place = shapely.is_valid_reason(flat).rstrip("]").partition("[")
        code = "shape.crosses_itself" if "intersection" in reason else "shape.invalid_polygon"
        raise InputError(Message(code, at=map(float, place.split()[:2]), what=what, reason=reason.lower()))
    return mended


@dataclass(frozen=True)
class Prism:
    """A polygon swept from ``start`` to ``end`` along an axis.

    The outline's coordinates are (x, y) for the axis ``"z"``, (x, z) for ``"y"`` and (y, z) for ``"x"``. For any other
    direction, ``axis`` is three orthonormal vectors (u, v, w): the outline's point (a, b) at t lies at a·u + b·v + t·w.
    """

    outline: Polygons
    start: float
    end: float
    _: KW_ONLY
    axis: Axis | tuple[Point, ...] = "z"

    def __post_init__(self) -> None:
        start, end = sorted(as_point((self.start, self.end), Message("shape.prism_extent")))
        if end - start <= SNAP:
            raise InputError(Message("shape.flat_prism", start=start))
        settle(self, outline=as_polygons(self.outline, Message("shape.prism_outline")), start=start, end=end)
        if isinstance(self.axis, str):
            settle(self, axis=one_of(self.axis, AXES, Message("shape.prism_axis")))
            return
        settle(self, axis=tuple(as_point(vector, Message("shape.prism_direction"), (3,)) for vector in self.axis))
        if len(self.axis) != 3 or not np.allclose(frame_of(self) @ frame_of(self).T, np.eye(3), rtol=0, atol=1e-9):
            raise InputError(Message("shape.bad_prism_axis"))


@dataclass(frozen=True, kw_only=True)
class CadPrism(Prism):
    """A curved solid from CAD, or one of a stack that makes it up. With its arcs it is ``fullness`` times as large."""

    fullness: float


@dataclass(frozen=True)
class Box:
    """A box along the axes, between two opposite corners."""

    low: Point
    high: Point

    def __post_init__(self) -> None:
        corners = np.array([as_point(corner, Message("shape.box_corner"), (3,)) for corner in (self.low, self.high)])
        settle(self, low=tuple(corners.min(axis=0).tolist()), high=tuple(corners.max(axis=0).tolist()))
        if np.ptp(corners, axis=0).min() <= SNAP:
            raise InputError(Message("shape.flat_box", at=self.low, high=show(self.high)))


@dataclass(frozen=True)
class Cylinder:
    """A round bar between the centres of its two ends. It is solved as a prism of the same volume."""

    start: Point
    end: Point
    radius: float

    def __post_init__(self) -> None:
        settle(
            self,
            start=as_point(self.start, Message("shape.cylinder_start"), (3,)),
            end=as_point(self.end, Message("shape.cylinder_end"), (3,)),
            radius=positive(self.radius, Message("shape.cylinder_radius")),
        )
        if min(math.dist(self.start, self.end), self.radius) <= SNAP:
            raise InputError(Message("shape.flat_cylinder", at=self.start))


@dataclass(frozen=True)
class CadSolid:
    """One or more solids from CAD, as the text of an OpenCASCADE BREP file in metres, with their bounding box."""

    brep: str = field(repr=False)
    low: Point
    high: Point


@dataclass(frozen=True, eq=False)
class Tetrahedra:
    """Part of a user's own mesh. All such parts of a detail share one array of points, and mix with no other shape.

    Attributes:
        points: (n, 3) in metres.
        cells: (m, 4) indices of the tetrahedra, or (m, 3) of boundary triangles when the fill is an environment.
    """

    points: Floats = field(repr=False)
    cells: Ints = field(repr=False)


Shape3D = Box | Prism | Cylinder | CadSolid | Tetrahedra


def frame_of(prism: Prism) -> Floats:
    """The rows u, v, w of a prism's directions. They may be left-handed."""
    return np.eye(3)[list(_FRAMES[prism.axis])] if isinstance(prism.axis, str) else np.array(prism.axis, dtype=float)


def frame_along(direction: Floats) -> Floats:
    """Orthonormal rows u, v, w with w along ±``direction``. v points upwards, unless w is vertical: then u is x."""
    w = direction / np.linalg.norm(direction)
    nearest = int(np.argmax(np.abs(w)))
    if np.abs(np.delete(w, nearest)).max() < 1e-9:
        return np.eye(3)[list(_FRAMES[AXES[nearest]])]
    u = np.cross([0.0, 0.0, 1.0], w)
    u /= np.linalg.norm(u)
    return np.array([u, np.cross(w, u), w])


def prism_in(frame: Floats, outline: Polygons, start: float, end: float) -> Prism:
    """A prism in a frame, whose axis goes by its name if it has one."""
    named = [axis for axis in AXES if np.array_equal(frame, np.eye(3)[list(_FRAMES[axis])])]
    return Prism(outline, start, end, axis=named[0] if named else tuple(map(tuple, frame.tolist())))


def segments_of(radius: float) -> float:
    """The straight pieces in a full circle, if their number is no concern."""
    return max(math.pi * math.sqrt(radius / (2 * _BULGE)), FEWEST_SIDES)


def as_prism(shape: Box | Prism | Cylinder, sides: int = FEWEST_SIDES) -> Prism:
    """Any scripted solid as a prism. ``sides`` are those of a cylinder."""
    if isinstance(shape, Prism):
        return shape
    if isinstance(shape, Box):
        return Prism(shapely.box(*shape.low[:2], *shape.high[:2]), shape.low[2], shape.high[2])
    frame = frame_along(np.subtract(shape.end, shape.start))
    start, end = frame @ shape.start, frame @ shape.end
    step = 2 * np.pi / sides
    angles = step * (np.arange(sides) + 0.5)
    corners = start[:2] + shape.radius * np.sqrt(step / np.sin(step)) * np.c_[np.cos(angles), np.sin(angles)]
    return prism_in(frame, shapely.Polygon(corners), start[2], end[2])


def corners_of(shape: Any) -> Floats:
    """Points whose hull holds a shape of either dimension."""
    if isinstance(shape, shapely.Geometry):
        return np.asarray(shapely.get_coordinates(shape))
    if isinstance(shape, Tetrahedra):
        return shape.points[np.unique(shape.cells)]
    prism = as_prism(Box(shape.low, shape.high) if isinstance(shape, CadSolid) else shape)
    flat = shapely.get_coordinates(prism.outline)
    ends = np.vstack([np.c_[flat, np.full(len(flat), t)] for t in (prism.start, prism.end)])
    return np.asarray(ends @ frame_of(prism))


def local_origin(corner: Floats) -> Floats:
    """The point to calculate from, for a detail with this corner: zero, unless the detail lies far from it."""
    return np.where(np.abs(corner) > 100, np.round(corner), 0.0)
