"""The parts that junctions are drawn from.

A wall stands along y with its inner face at x = 0, the room towards +x, and its layers towards −x.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.points import Point
from coldbridge.catalog.parameters import Options
from coldbridge.catalog.stack import Ply, Stack, stack_of
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.layers import AirLayer, MixedLayer
from coldbridge.constructions.materials import Material
from coldbridge.geometry.detail.detail import Detail, Region, Surface
from coldbridge.geometry.detail.fills import Environment, Fill
from coldbridge.geometry.detail.shapes import SNAP, Box, Prism
from coldbridge.standards.iso10211 import cut_distance

INSIDE = Environment("inside", "internal", 20)
OUTSIDE = Environment("outside", "external", -20)
AIR = 0.2
"""How far air is drawn beyond the solid, in metres. It has no effect on the result."""
Span = tuple[float, float]
_ELEMENTS = {
    "wall": "junction.the_wall",
    "other_wall": "junction.the_other_wall",
    "partition": "junction.the_partition",
    "slab": "junction.the_slab",
    "floor": "junction.the_floor",
    "roof": "junction.the_roof",
}


class Sketch:
    """A junction while it is being drawn. Later parts paint over earlier ones, and air lies behind them all.

    Attributes:
        reach: The largest d_min of the elements taken so far.
    """

    def __init__(self, name: str, options: Options) -> None:
        self.name = name
        self.inside = options.get("inside") or INSIDE
        self.outside = options.get("outside") or OUTSIDE
        if self.inside.kind != "internal" or self.outside.kind != "external":
            raise InputError(Message("junction.wrong_airs"))
        self.reach = 0.0
        self.regions: list[Region] = []
        self.surfaces: list[Surface] = []
        self.notes: list[str] = []
        self._bearing = options.get("bearing") or ()
        self._materials: set[Material] = set()

    def take(
        self, construction: Construction, name: str, *, floor: bool = False, joined: bool = True, flow: str = ""
    ) -> Stack:
        """The layers of the parameter ``name``. Notes say how it was read.

        Args:
            floor: Its layers run downwards, and the first leaf may be a screed.
            joined: The shape of the junction depends on which layer is its core.
            flow: The direction in which heat crosses it, if that is not horizontal.
        """
        stack = stack_of(construction, name, self._bearing, floor=floor)
        self.reach = max(self.reach, cut_distance(stack.thickness))
        self._materials |= {ply.material for ply in stack.plies}
        element = Message(_ELEMENTS[name])
        if joined and len(stack.plies) > 1:
            self.notes.append(
                Message(
                    "junction.bearing_layer", number=stack.core.number, element=element, name=stack.core.material.name
                )
            )
        if construction.thickness > stack.thickness + SNAP:
            self.notes.append(Message("junction.cladding_left_out", element=element))
        if any(isinstance(layer, MixedLayer) for layer in construction.layers):
            self.notes.append(Message("junction.mixed_layers_evened", element=element))
        if flow not in ("", construction.flow) and any(isinstance(layer, AirLayer) for layer in construction.layers):
            self.notes.append(Message("junction.other_flow", element=element, given=construction.flow, flow=flow))
        if construction.corrections:
            self.notes.append(Message("junction.corrections_left_out", element=element))
        return stack

    def paint(self, fill: Fill, shape: Any) -> None:
        """Add any shape."""
        self.regions.append(Region(fill, shape, behind=isinstance(fill, Environment)))

    def box(self, fill: Fill, *spans: Span) -> None:
        """Add a box, by its two ends along each axis. One of no size is left out."""
        if all(abs(a - b) > 2 * SNAP for a, b in spans):
            low, high = tuple(map(min, spans)), tuple(map(max, spans))
            self.paint(fill, shapely.box(*low, *high) if len(spans) == 2 else Box(low, high))

    def upright(self, plies: Iterable[Ply], *spans: Span) -> None:
        """Add layers of a wall, over these spans of the other axes."""
        for ply in plies:
            self.box(ply.material, (-ply.end, -ply.start), *spans)

    def level(self, plies: Iterable[Ply], x: Span, face: float, direction: float = -1) -> None:
        """Add layers of an element along x, whose inner face is at y = ``face``. By default they run downwards."""
        for ply in plies:
            self.box(ply.material, x, (face + direction * ply.start, face + direction * ply.end))

    def outer_face(self, stack: Stack, *points: Point) -> None:
        """Give the outside along these points the element's own surface resistance, if it has one."""
        if stack.r_se is not None:
            self.surfaces.append(Surface(self.outside, points, resistance=stack.r_se))

    def wall(self, stack: Stack, y: Span, *, left: float = 0.0, right: float = AIR) -> None:
        """Add a whole wall, with outside air past a part that projects by ``left``, and room air up to ``right``."""
        self.box(self.outside, (-stack.thickness - left - AIR, 0), y)
        self.box(self.inside, (0, right), y)
        self.upright(stack.plies, y)
        self.outer_face(stack, *((-stack.thickness, end) for end in y))

    def detail(self, **attributes: Any) -> Detail:
        """The finished detail. Its flanks lengthen by themselves if regions are painted near their cuts."""
        for material in self._bearing:
            if material not in self._materials:
                raise InputError(Message("junction.unknown_bearing", name=material.name))
        given: dict[str, Any] = {"name": self.name, "surfaces": self.surfaces, "notes": self.notes, "extend": True}
        return Detail(self.regions, **(given | attributes))


class Knee:
    """Two elements whose inner faces meet at an origin, and run from there in two directions, in degrees from +x.

    The room lies in the angle from the first direction anticlockwise to the second.
    """

    def __init__(self, first: float, second: float, origin: Point = (0, 0)) -> None:
        self.origin = origin
        turns = np.radians([first, second])
        self.along: Floats = np.c_[np.cos(turns), np.sin(turns)].round(15)
        self.outward = self.along[:, ::-1] * [[1, -1], [-1, 1]]
        self.reflex = (second - first) % 360 > 180

    def meet(self, first: float, second: float) -> Floats:
        """The point at these depths behind the two inner faces, from the origin."""
        return np.asarray(np.linalg.solve(self.outward, [first, second]), dtype=float)

    def strip(self, side: int, depths: Span, start: float, length: float) -> Any:
        """Part of one element, from the depth ``start`` behind the other's inner face to ``length`` from the origin."""
        near = [self.meet(*((start, depth) if side else (depth, start))) for depth in depths]
        far = [length * self.along[side] + depth * self.outward[side] for depth in depths]
        return shapely.Polygon(np.array([*near, *far[::-1]]) + self.origin)

    def join(self, sketch: Sketch, plies: Sequence[Sequence[Ply]], lengths: Span) -> None:
        """Add the layers of both, so that like zones join up. In the corner of a zone, the second element wins."""
        order = []
        for side, layers in enumerate(plies):
            for ply in layers:
                zone = [other for other in layers if other.zone == ply.zone]
                order.append(((ply.zone, (zone.index(ply) + 0.5) / len(zone)), side, ply))
        # Peel the layers off from the convex side: each runs across all that is left of the other element.
        sign = 1 if self.reflex else -1
        left = [0.0 if self.reflex or not layers else layers[-1].end for layers in plies]
        for _, side, ply in sorted(order, key=lambda entry: (sign * entry[0][0], sign * entry[0][1], -entry[1])):
            sketch.paint(ply.material, self.strip(side, (ply.start, ply.end), left[1 - side], lengths[side]))
            left[side] = ply.end if self.reflex else ply.start

    def draw(self, sketch: Sketch, first: Stack, second: Stack, *, clear: float = 0.0) -> float:
        """Add both elements with their air, and return the distance of the cuts from the origin.

        Args:
            clear: How far other parts of the junction reach from the origin along the elements.
        """
        stacks = (first, second)
        corners = [self.meet(a, b) for a in (0, first.thickness) for b in (0, second.thickness)]
        length = sketch.reach + math.ceil(max(clear, (np.array(corners) @ self.along.T).max()) * 1e3 - 1e-6) / 1e3
        for side, stack in enumerate(stacks):
            other = stacks[1 - side].thickness + (0 if self.reflex else AIR)
            sketch.paint(sketch.outside, self.strip(side, (stack.thickness, stack.thickness + AIR), other, length))
            cut = length * self.along[side] + stack.thickness * self.outward[side]
            sketch.outer_face(stack, tuple(corners[-1]), tuple(cut))
        for side in (0, 1):
            sketch.paint(sketch.inside, self.strip(side, (-AIR, 0), -AIR if self.reflex else 0, length))
        self.join(sketch, (first.plies, second.plies), (length, length))
        return length


def round_the_corner(section: Detail, name: str) -> Detail:
    """A vertical section along two walls that meet at right angles, with the room towards +x and +y."""
    far = max(float(shapely.bounds(region.shape)[2]) for region in section.regions)

    def band(start: float, end: float) -> Any:
        ring = shapely.box(start, start, far, far)
        return ring if end > far - SNAP else shapely.Polygon([*ell(start), *ell(end)[::-1]])

    def ell(x: float) -> list[Point]:
        return [(far, x), (x, x), (x, far)]

    regions, surfaces = [], []
    for region in section.regions:
        left, bottom, right, top = shapely.bounds(region.shape).tolist()
        regions.append(replace(region, shape=Prism(band(left, right), bottom, top)))
    for surface in section.surfaces:
        (left, bottom), (right, top) = np.sort(surface.line, axis=0).tolist()
        if top - bottom < SNAP:
            sheets = [[(*point, top) for point in band(left, right).exterior.coords[:-1]]]
        else:
            ends = zip(ell(left), ell(left)[1:], strict=False)
            sheets = [[(*a, bottom), (*b, bottom), (*b, top), (*a, top)] for a, b in ends]
        surfaces += [replace(surface, line=sheet) for sheet in sheets]
    return section.replace(regions=regions, surfaces=surfaces, name=name)
