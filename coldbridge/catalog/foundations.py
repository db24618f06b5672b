"""Where a wall meets a floor on, in or above the ground. The origin is on the wall's inner face, at ground level."""

import math
from dataclasses import replace
from typing import Literal, Unpack

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.catalog.parameters import Board, Distance, Length, Options, junction, like, only_with, within
from coldbridge.catalog.sketch import AIR, Knee, Sketch, round_the_corner
from coldbridge.catalog.stack import Zone
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.materials import Material
from coldbridge.geometry.detail.detail import Detail
from coldbridge.geometry.detail.fills import Environment
from coldbridge.geometry.detail.options import Ground
from coldbridge.geometry.ground.footprint import WIDEST_FLOOR

Edge = Literal["outside", "inside", "under-floor"]
UNDERFLOOR = Environment("underfloor", "unheated")
_VENT_AREA = 0.0015
"""In m² for each metre of perimeter."""


class _Footing:
    """A wall on a foundation, and a floor that ends against the wall's core."""

    def __init__(self, sketch: Sketch, wall: Construction, floor: Construction, ground: Ground | None) -> None:
        self.sketch, self.ground = sketch, ground or Ground()
        self.wall, self.floor = sketch.take(wall, "wall"), sketch.take(floor, "floor", floor=True, flow="down")
        if self.ground.level:
            raise InputError(Message("junction.ground_level"))
        leaves = [ply for ply in self.wall.outer if ply.leaf]
        self.inner, self.outer = -self.wall.core.start, -self.wall.core.end
        self.widest = -leaves[-1].end if leaves else self.outer

    def draw(
        self, top: float, bottom: float, foundation: Material | None, *, clear: float = 0, rise: float = 0
    ) -> float:
        """Add it all, from the floor's ``top`` and the foundation's ``bottom``. Returns x of the floor's cut.

        Args:
            clear: How far other parts reach in from the wall's inner face.
            rise: How far they reach above the floor.
        """
        sketch, wall, floor = self.sketch, self.wall, self.floor
        if foundation is None and not wall.core.leaf:
            raise InputError(Message("junction.no_foundation"))
        far, head = max(clear, 0) + sketch.reach, max(top + rise, 0) + sketch.reach
        seat, plinth = top - floor.core.start, min(top - floor.thickness, 0)
        sketch.box(sketch.outside, (-wall.thickness - AIR, self.outer), (0, head))
        sketch.box(sketch.inside, (0, far), (top, head))
        sketch.box(foundation or wall.core.material, (self.outer, self.inner), (bottom, seat))
        sketch.upright([wall.core], (seat, head))
        # Outer layers end at the ground or, in a basement, with the floor. An outer leaf stands on the foundation.
        foot = plinth if top < 0 else 0
        sketch.box(foundation or wall.core.material, (self.widest, self.outer), (bottom, foot))
        sketch.upright(wall.outer, (foot, head))
        sketch.outer_face(wall, (-wall.thickness, 0), (-wall.thickness, head))
        sketch.level(floor.zones(Zone.CORE, Zone.COVER), (self.inner, far), top)
        Knee(0, 90, origin=(0, top)).join(sketch, (floor.lining, wall.lining), (far, head - top))
        return far

    def insulate(self, board: Board, position: Edge, extent: float, underside: float) -> None:
        """Add edge insulation."""
        material, thickness = board
        if position == "outside":
            self.sketch.box(material, (self.outer - thickness, self.outer), (-extent, 0))
        elif position == "inside":
            within("edge_extent", extent, 0.001 - underside, math.inf, Message("junction.so_insulation_below_floor"))
            self.sketch.box(material, (self.inner, self.inner + thickness), (-extent, underside))
        else:
            self.sketch.box(material, (self.inner, self.inner + extent), (underside - thickness, underside))

    def interrupt(self, course: Board | None, top: float) -> None:
        """Add a thermal break as the first course of the wall's core."""
        if course:
            seat = top - self.floor.core.start
            self.sketch.box(course[0], (self.outer, self.inner), (seat, seat + course[1]))

    def rise(self, course: Board | None) -> float:
        """How far that course reaches above the floor."""
        return max(course[1] - self.floor.core.start, 0) if course else 0


@junction
def slab_on_ground(
    wall: Construction,
    floor: Construction,
    *,
    floor_height: Distance | None = None,
    foundation: Material | None = None,
    foundation_depth: Length = 0.8,
    edge_insulation: Board | None = None,
    edge_position: Edge | None = None,
    edge_extent: Length | None = None,
    thermal_break: Board | None = None,
    ground: Ground | None = None,
    **options: Unpack[Options],
) -> Detail:
    """A floor on the ground, against a foundation wall. The origin is on the wall's inner face, at ground level.

    Args:
        wall: The outer wall.
        floor: The floor, from the top down, without the soil.
        floor_height: Of the floor's top above the ground outside. By default its underside is at ground level.
        foundation: The material below the wall's core. By default that of the core.
        foundation_depth: Below the ground outside.
        edge_insulation: Insulation in the ground, along the floor's edge.
        edge_position: Of that: "outside" (the default) or "inside" the foundation, or "under-floor".
        edge_extent: Its depth below the ground outside, or its width under the floor. By default foundation_depth.
        thermal_break: The first course of the wall's core, with its height.
        ground: The soil, the floor's width and the option for ψ.
    """
    only_with("edge_insulation", edge_insulation, edge_position=edge_position, edge_extent=edge_extent)
    footing = _Footing(sketch := Sketch(Message("junction.slab_on_ground"), options), wall, floor, ground)
    top = footing.floor.thickness if floor_height is None else floor_height
    underside, extent, position = (
        top - footing.floor.thickness,
        edge_extent or foundation_depth,
        edge_position or "outside",
    )
    within("foundation_depth", foundation_depth, -underside, math.inf, Message("junction.so_foundation_reaches"))
    inward = {"outside": 0, "inside": edge_insulation[1], "under-floor": extent}[position] if edge_insulation else 0
    if position == "under-floor":
        half = min(footing.ground.floor_width, footing.ground.floor_length or math.inf, WIDEST_FLOOR) / 2
        within("edge_extent", extent, 0, half - 0.1, Message("junction.so_edge_only"))
    far = footing.draw(
        top, -foundation_depth, foundation, clear=footing.inner + inward, rise=footing.rise(thermal_break)
    )
    sketch.box(footing.ground.soil, (footing.inner, far), (0, max(underside, 0)))
    footing.interrupt(thermal_break, top)
    if edge_insulation:
        footing.insulate(edge_insulation, position, extent, underside)
    return sketch.detail(ground=footing.ground)


@junction
@like(slab_on_ground)
def basement(
    wall: Construction,
    floor: Construction,
    *,
    depth: Length = 2.0,
    foundation: Material | None = None,
    footing_height: Distance = 0.3,
    thermal_break: Board | None = None,
    ground: Ground | None = None,
    **options: Unpack[Options],
) -> Detail:
    """The wall and floor of a heated basement. The origin is on the wall's inner face, at ground level.

    Args:
        wall: The wall, below and above the ground.
        depth: Of the floor's top below the ground outside.
        footing_height: How far the foundation reaches below the floor's underside.
    """
    footing = _Footing(sketch := Sketch(Message("junction.basement"), options), wall, floor, ground)
    footing.draw(
        -depth, -depth - footing.floor.thickness - footing_height, foundation, rise=footing.rise(thermal_break)
    )
    footing.interrupt(thermal_break, -depth)
    return sketch.detail(ground=footing.ground)


@junction
@like(slab_on_ground)
def suspended_floor(
    wall: Construction,
    floor: Construction,
    *,
    void_height: Length = 0.4,
    foundation: Material | None = None,
    foundation_depth: Length = 0.8,
    thermal_break: Board | None = None,
    underfloor: Environment | None = None,
    ground: Ground | None = None,
    **options: Unpack[Options],
) -> Detail:
    """A floor over a ventilated void. The origin is on the wall's inner face, at ground level.

    Args:
        floor: The deck, from the top down. Its core rests on the foundation, unless it is of insulation.
        void_height: From the ground to the deck's underside.
        underfloor: The air of the void, an unheated space.
        ground: The soil, the floor's width and the ventilation. By default the vents are 0.0015 m² for each metre.
    """
    footing = _Footing(sketch := Sketch(Message("junction.suspended_floor"), options), wall, floor, ground)
    void, deck, top = underfloor or UNDERFLOOR, footing.floor.core, void_height + footing.floor.thickness
    if void.kind != "unheated":
        raise InputError(Message("junction.wrong_underfloor"))
    far = footing.draw(top, -foundation_depth, foundation, rise=footing.rise(thermal_break))
    sketch.box(void, (footing.inner, far), (0, void_height))
    if not deck.insulating:
        sketch.level([deck], (footing.outer, footing.inner), top)
    footing.interrupt(thermal_break, top)
    if footing.ground.vent_area is None and not void.ventilation:
        sketch.notes.append(Message("junction.vents_assumed", area=_VENT_AREA))
        return sketch.detail(ground=replace(footing.ground, vent_area=_VENT_AREA))
    return sketch.detail(ground=footing.ground)


@junction
@like(slab_on_ground)
def ground_corner(
    wall: Construction,
    floor: Construction,
    *,
    floor_height: Distance | None = None,
    foundation: Material | None = None,
    foundation_depth: Length = 0.8,
    edge_insulation: Board | None = None,
    edge_position: Edge | None = None,
    edge_extent: Length | None = None,
    thermal_break: Board | None = None,
    ground: Ground | None = None,
    **options: Unpack[Options],
) -> Detail:
    """The corner of two walls and a slab on ground, in 3D. The origin is on both inner faces, at ground level.

    Args:
        wall: Both outer walls.
        ground: The soil and the floor's sides.
    """
    section = slab_on_ground(
        wall,
        floor,
        floor_height=floor_height,
        foundation=foundation,
        foundation_depth=foundation_depth,
        edge_insulation=edge_insulation,
        edge_position=edge_position,
        edge_extent=edge_extent,
        thermal_break=thermal_break,
        ground=ground,
        **options,
    )
    return round_the_corner(section, Message("junction.ground_corner"))
