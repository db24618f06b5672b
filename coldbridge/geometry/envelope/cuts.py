"""A cut of a 2D model: a straight adiabatic edge, with the layers on it and the element behind it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge.constructions.dimensions import System
from coldbridge.constructions.materials import Material
from coldbridge.geometry.detail.detail import RANK
from coldbridge.geometry.detail.options import Flank
from coldbridge.geometry.envelope.profile import Course, Layers, Slice, plane_of, resistance_of
from coldbridge.geometry.envelope.rhythm import Rhythm
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR
from coldbridge.geometry.model.boundaries import Boundary
from coldbridge.geometry.model.model import Model

Crossed = tuple[Material, float, float]
"""A material on a ray, with the distances at which the ray enters and leaves it."""


def cross(a: Floats, b: Floats) -> float:
    """The sine of the angle from one unit vector of the plane to another."""
    return float(a[0] * b[1] - a[1] * b[0])


@dataclass(frozen=True, eq=False)
class Joinery:
    """The window or door behind a cut.

    Attributes:
        faces: Its faces in the layout.
        edge: How far its own edge lies from the cut.
        marked: The detail's ``opening`` names it.
        framed: Other solids, a frame, lie between its layers and its edge.
        flush: The wall begins just where it ends, with neither a joint nor a rebate.
    """

    faces: frozenset[int]
    edge: float
    marked: bool = False
    framed: bool = False
    flush: bool = False


@dataclass(frozen=True, eq=False)
class Cut:
    """A straight adiabatic stretch of the boundary. Index 0 is its start and 1 its end; the solid lies on its left.

    Attributes:
        ends: (2, 2) its two ends.
        edges: The layout's edges along it.
        layers: From its start to its end. Those of the clear field, if it passes through a member.
        faces: What the faces at its ends see; None where that is another cut.
        face_edges: The layout's edge of each of those faces.
        square: Whether each of those faces runs back at right angles.
        leaning: Whether both do so but for the slope of a taper.
        rough: How far its points lie off its line.
        length: How far the element behind it stays as it is, with what its faces see, or keeps its rhythm or taper.
        shape_length: How far its shape and materials alone stay as they are.
        loop: Cuts with the same number lie on one loop of the boundary, in the order of their ``place``.
        given: What the detail says of the element behind it.
        slices: The profile behind it, and ``clear`` the slice that has the element's own layers.
        rhythm: Of that element's members. ``joinery`` is set if it is a window or a door.
        in_member: It passes through a member that shows no rhythm.
        contact: It is no cut, but the place of a frame that is left out.
        unread: It crosses a step that has no plain part. Its ``layers`` only fill its thickness, and give no U.
        doubt: Why the element cannot be read, with the key that would decide it.
    """

    ends: Floats
    edges: tuple[int, ...]
    layers: Layers
    faces: tuple[Boundary | None, Boundary | None]
    face_edges: tuple[int, int]
    square: tuple[bool, bool]
    leaning: bool
    rough: float
    length: float
    shape_length: float
    symmetric: bool
    loop: int
    place: float
    given: Flank | None = None
    slices: tuple[Slice, ...] = ()
    clear: Slice | None = None
    rhythm: Rhythm | None = None
    joinery: Joinery | None = None
    in_member: bool = False
    contact: bool = False
    unread: bool = False
    doubt: str = ""

    @cached_property
    def thickness(self) -> float:
        """The distance between its ends."""
        return float(np.linalg.norm(self.ends[1] - self.ends[0]))

    @cached_property
    def middle(self) -> Floats:
        """The point between its ends."""
        return np.asarray(self.ends.mean(axis=0))

    @cached_property
    def inward(self) -> Floats:
        """The unit vector from the cut into the solid."""
        dx, dy = (self.ends[1] - self.ends[0]) / self.thickness
        return np.array([-dy, dx])

    @cached_property
    def course(self) -> Course:
        """From its start into the solid, with offsets towards its end."""
        return Course(self.ends[0], self.inward, (self.ends[1] - self.ends[0]) / self.thickness)

    def heading(self, end: int) -> Floats:
        """How the face at one end moves with each metre from the cut."""
        slope = float(self.clear.slopes[-end]) if self.clear and self.clear.steepest > ANGLE else 0.0
        return np.asarray(self.inward + slope * self.course.across)

    def on_face(self, end: int, distance: float) -> Floats:
        """The point of the face at one end that lies at a distance from the cut."""
        return np.asarray(self.ends[end] + distance * self.heading(end))

    @property
    def sides(self) -> tuple[Boundary, ...]:
        """Both faces, if this cuts a flank: an element with air on both sides, at right angles. Otherwise nothing."""
        first, second = self.faces
        return (first, second) if first and second and all(self.square) and not self.contact else ()

    @property
    def separates(self) -> bool:
        """Whether this cuts an element between two different environments, which are not both the outside."""
        return len({side.environment for side in self.sides}) == 2 and any(self.ranks)

    @property
    def is_beyond_rooms(self) -> bool:
        """Whether it parts two airs of which neither is a room, as a roof over a loft does. It may be cut anyhow."""
        airs = {face.environment for face in self.faces if face}
        return len(airs) == 2 and all(air.kind != "internal" for air in airs)

    @property
    def ranks(self) -> tuple[int, ...]:
        """How warm each of a flank's sides is meant to be."""
        return tuple(RANK[side.environment.kind] for side in self.sides)

    @property
    def warm(self) -> int:
        """Which end of a flank lies on its warmer side. Between equals the names decide."""
        keys = [(-rank, side.environment.name) for rank, side in zip(self.ranks, self.sides, strict=True)]
        return keys.index(min(keys))

    @property
    def U(self) -> float:
        """Of a flank, from its layers and the model's own surface resistances."""
        return 1 / (resistance_of(self.layers) + sum(side.resistance for side in self.sides))

    @property
    def given_u(self) -> float | None:
        """The U that the detail gives its element."""
        return self.given.U if self.given else None

    @property
    def given_lengths(self) -> Mapping[System, float]:
        """The lengths that the detail gives its element, by dimension system."""
        return self.given.length if self.given and isinstance(self.given.length, Mapping) else {}

    @property
    def rough_u(self) -> float:
        """About the U that is subtracted, by which elements are compared before any is solved."""
        return self.U + (self.rhythm.extra if self.rhythm else 0.0) if self.given_u is None else self.given_u

    def holds(self, point: Floats, length: float | None = None) -> bool:
        """Whether a point lies in the element, within its ``length`` of the cut."""
        (along, across), slack = self.course.local(point), 100 * NEAR
        low, high = (self.course.local(self.on_face(end, along))[1] for end in (0, 1))
        if self.rhythm:
            low, high = low + self.rhythm.spread[0], high + self.rhythm.spread[1]
        reach = self.length if length is None else length
        return bool(low - slack <= across <= high + slack and -slack <= along <= reach + slack)


def layers_along(model: Model, start: Floats, direction: Floats) -> list[Crossed]:
    """Each material that a ray of a 2D model crosses."""
    layout = plane_of(model)
    ray = shapely.LineString([start, start + 3 * direction * np.ptp(layout.points, axis=0).sum()])
    found = []
    for polygon, material in zip(layout.polygons, model.face_material, strict=True):
        for part in shapely.get_parts(polygon.intersection(ray)):
            if part.length > NEAR:
                distances = (shapely.get_coordinates(part) - start) @ direction
                found.append((model.materials[material], float(distances.min()), float(distances.max())))
    return sorted(found, key=lambda layer: layer[1])
