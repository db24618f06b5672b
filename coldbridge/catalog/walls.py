"""Corners of walls, and what meets or crosses a wall: floors, partitions, pillars and balconies."""

from typing import Unpack

from coldbridge._base.messages import Message
from coldbridge.catalog.parameters import Board, Distance, Length, Offset, Options, junction, only_with, within
from coldbridge.catalog.sketch import AIR, Knee, Sketch, Span
from coldbridge.catalog.stack import Stack
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.materials import Material
from coldbridge.geometry.detail.detail import Detail


def _corner(sketch: Sketch, wall: Construction, other_wall: Construction | None, knee: Knee) -> Detail:
    stack = sketch.take(wall, "wall", joined=other_wall is not None)
    other = stack if other_wall is None else sketch.take(other_wall, "other_wall")
    knee.draw(sketch, other, stack)
    return sketch.detail(section="plan")


def _angle(angle: float) -> float:
    return within("angle", angle, 45, 160, Message("junction.so_corner"), "°")


@junction
def outer_corner(
    wall: Construction, other_wall: Construction | None = None, *, angle: float = 90, **options: Unpack[Options]
) -> Detail:
    """Two walls round the corner of a room, in plan. Their inner faces meet at the origin.

    Args:
        wall: The wall along y.
        other_wall: The second wall, if it differs.
        angle: Between the walls, on the side of the room, in degrees.
    """
    return _corner(Sketch(Message("junction.outer_corner"), options), wall, other_wall, Knee(90 - _angle(angle), 90))


@junction
def inner_corner(
    wall: Construction, other_wall: Construction | None = None, *, angle: float = 90, **options: Unpack[Options]
) -> Detail:
    """A re-entrant corner, with the room round it, in plan. The inner faces meet at the origin.

    Args:
        wall: The wall along y.
        other_wall: The second wall, if it differs.
        angle: Between the walls, on the outside, in degrees.
    """
    return _corner(Sketch(Message("junction.inner_corner"), options), wall, other_wall, Knee(90 + _angle(angle), 90))


def _tee(
    sketch: Sketch, wall: Stack, branch: Stack, embedment: float, *, projection: float = 0, clear: float = 0
) -> tuple[float, float]:
    """A wall, and an element from y = 0 up whose core runs into it. Returns that core's span of y."""
    y, far = (-sketch.reach, branch.thickness + sketch.reach), clear + sketch.reach
    sketch.wall(wall, y, left=projection, right=far)
    sketch.level(branch.plies, (0, far), branch.thickness)
    sketch.level([branch.core], (-embedment, 0), branch.thickness)
    return branch.thickness - branch.core.end, branch.thickness - branch.core.start


def _embedment(embedment: float | None, default: float, wall: Stack) -> float:
    given = default if embedment is None else embedment
    return within("embedment", given, 0, wall.thickness, Message("junction.so_element_in_wall"))


@junction
def intermediate_floor(
    wall: Construction,
    slab: Construction,
    *,
    embedment: Distance | None = None,
    edge_insulation: Board | None = None,
    **options: Unpack[Options],
) -> Detail:
    """A floor between two heated storeys. The origin is on the wall's inner face, at the floor's underside.

    Args:
        wall: The outer wall.
        slab: The floor, from the top down.
        embedment: How far the floor's core runs in from the wall's inner face. By default it ends, with its edge
            insulation, at the outer face of the wall's core.
        edge_insulation: A strip in front of the floor's edge.
    """
    sketch = Sketch(Message("junction.intermediate_floor"), options)
    outer, floor = sketch.take(wall, "wall"), sketch.take(slab, "slab", floor=True)
    strip = edge_insulation[1] if edge_insulation else 0
    room = outer.core.end if embedment is None else outer.thickness - _embedment(embedment, 0, outer)
    within("edge_insulation", strip, 0, room, Message("junction.so_strip_fits"))
    depth = _embedment(embedment, outer.core.end - strip, outer)
    y = _tee(sketch, outer, floor, depth)
    if edge_insulation:
        sketch.box(edge_insulation[0], (-depth - strip, -depth), y)
    return sketch.detail()


@junction
def partition(
    wall: Construction, partition: Construction, *, embedment: Distance | None = None, **options: Unpack[Options]
) -> Detail:
    """An inner wall that meets an outer one, in plan. The origin is where their faces meet.

    Args:
        wall: The outer wall.
        partition: The inner wall.
        embedment: How far the partition's core runs in from the wall's inner face. By default it crosses the lining
            and meets the wall's core. With 0 the lining runs through.
    """
    sketch = Sketch(Message("junction.partition"), options)
    outer, inner = sketch.take(wall, "wall"), sketch.take(partition, "partition")
    _tee(sketch, outer, inner, _embedment(embedment, outer.core.start, outer))
    return sketch.detail(section="plan")


@junction
def pillar(
    wall: Construction,
    material: Material,
    *,
    width: Length,
    depth: Length | None = None,
    position: Offset | None = None,
    **options: Unpack[Options],
) -> Detail:
    """A pillar in a wall, in plan. The origin is on the wall's inner face, at the pillar's middle.

    Args:
        wall: The outer wall.
        material: Of the pillar.
        width: Of the pillar, along the wall.
        depth: Of the pillar, across the wall. By default that of the wall's core.
        position: Of its inner face, behind the wall's; negative in the room. By default that of the wall's core.
    """
    sketch = Sketch(Message("junction.pillar"), options)
    outer = sketch.take(wall, "wall")
    depth = outer.core.thickness if depth is None else depth
    start = outer.core.start if position is None else position
    within("position", start, -depth, outer.thickness, Message("junction.so_pillar_touches"))
    half = width / 2 + sketch.reach
    sketch.wall(outer, (-half, half), left=max(start + depth - outer.thickness, 0), right=max(-start, 0) + AIR)
    sketch.box(material, (-start - depth, -start), (-width / 2, width / 2))
    return sketch.detail(section="plan")


@junction
def balcony(
    wall: Construction,
    slab: Construction,
    *,
    projection: Length = 1.5,
    thermal_break: Board | None = None,
    break_position: Distance | None = None,
    **options: Unpack[Options],
) -> Detail:
    """A floor whose core runs through the wall. The origin is on the wall's inner face, at the floor's underside.

    Args:
        wall: The outer wall.
        slab: The floor, from the top down.
        projection: Of the balcony, from the wall's outer face.
        thermal_break: A connector across the slab, with the equivalent conductivity that its maker declares.
        break_position: Of the connector's inner face, behind the wall's. By default it adjoins the wall's core on
            the side of the insulation, or ends at the core's outer face if the wall has no other.
    """
    only_with("thermal_break", thermal_break, break_position=break_position)
    sketch = Sketch(Message("junction.balcony"), options)
    draw_balcony(sketch, wall, slab, projection, thermal_break, break_position)
    return sketch.detail()


def draw_balcony(
    sketch: Sketch,
    wall: Construction,
    slab: Construction,
    projection: float,
    thermal_break: Board | None,
    break_position: float | None,
    anchorage: float = 0,
) -> tuple[Span, Span, float]:
    """Add a balcony, with room for bars that run on into the floor. Returns its break's x and y, and its tip's x."""
    outer, floor = sketch.take(wall, "wall"), sketch.take(slab, "slab", floor=True)
    tip, core, insulation = outer.thickness + projection, outer.core, outer.insulation or outer.core
    thickness = thermal_break[1] if thermal_break else 0
    beside = core.end if insulation.start > core.start else insulation.end - thickness
    start = beside if break_position is None else break_position
    name, value = ("thermal_break", thickness) if break_position is None else ("break_position", start)
    within(name, value, 0, tip - (start + thickness - value), Message("junction.so_break_in_balcony"))
    y = _tee(sketch, outer, floor, tip, projection=projection, clear=max(anchorage - start, 0))
    if thermal_break:
        sketch.box(thermal_break[0], (-start - thickness, -start), y)
    return (-start - thickness, -start), y, -tip
