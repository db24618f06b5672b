"""Point bridges in a wall, in 3D. Each runs along x, and the origin is where its axis meets the wall's inner face."""

import math
from typing import Unpack

import shapely

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.catalog.parameters import Board, Distance, Length, Options, junction, like, within
from coldbridge.catalog.sketch import AIR, Sketch
from coldbridge.catalog.stack import Stack
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.materials import Material
from coldbridge.geometry.detail.detail import Detail
from coldbridge.geometry.detail.shapes import Cylinder, Prism


def _panel(
    sketch: Sketch, wall: Stack, size: float, spacing: float | None = None, *, left: float = 0, right: float = 0
) -> list[dict[str, float]]:
    """Add a square of wall round a bridge of this ``size``, and return its planes of symmetry."""
    half = size / 2 + sketch.reach
    if spacing is not None:
        half = within("spacing", spacing, 1.1 * size, math.inf, Message("junction.so_bridges_apart")) / 2
    span = (-half, half)
    sketch.box(sketch.outside, (-wall.thickness - left - AIR, 0), span, span)
    sketch.box(sketch.inside, (0, right + AIR), span, span)
    sketch.upright(wall.plies, span, span)
    sketch.outer_face(wall, *((-wall.thickness, y * half, z * half) for y, z in ((-1, -1), (1, -1), (1, 1), (-1, 1))))
    return [] if spacing is None else [{axis: end} for axis in "yz" for end in span]


@junction
def fastener(
    wall: Construction,
    material: Material,
    *,
    diameter: Length,
    embedment: Distance = 0.05,
    recess: Distance = 0,
    spacing: Length | None = None,
    **options: Unpack[Options],
) -> Detail:
    """A round pin or wall tie through the insulation, in 3D. Its axis meets the wall's inner face at the origin.

    It runs from the wall's core to the far face of the insulation, and on into a second leaf if there is one. Where
    the core is the only insulation, it crosses the whole wall.

    Args:
        wall: The outer wall.
        material: Of the pin.
        diameter: Of the pin.
        embedment: Its length in the core, and in a second leaf.
        recess: How far its head is sunk into the insulation.
        spacing: From one to the next, in a square grid. By default it stands alone.
    """
    sketch = Sketch(Message("junction.fastener"), options)
    stack = sketch.take(wall, "wall")
    core, main = stack.core, stack.insulation or stack.core
    if main is core:
        foot, head = (
            0.0,
            stack.thickness - within("recess", recess, 0, stack.thickness - 0.001, Message("junction.so_pin_left")),
        )
    else:
        within("embedment", embedment, 0, core.thickness, Message("junction.so_pin_in_core"))
        side, plies = (1, stack.outer) if main.start > core.start else (-1, stack.lining[::-1])
        last = [ply for ply in plies if ply.insulating][-1]
        face, head = (core.end, last.end) if side > 0 else (core.start, last.start)
        foot = face - side * embedment
        if leaf := next((ply for ply in plies[plies.index(last) :] if ply.leaf), None):
            within("recess", recess, 0, 0, Message("junction.so_tie_reaches"))
            within("embedment", embedment, 0, leaf.thickness, Message("junction.so_tie_in_leaf"))
            head = (leaf.start if side > 0 else leaf.end) + side * embedment
        head -= side * within("recess", recess, 0, abs(head - face) - 0.001, Message("junction.so_pin_projects"))
    symmetry = _panel(sketch, stack, 1.1 * diameter, spacing)
    sketch.paint(material, Cylinder((-foot, 0, 0), (-head, 0, 0), diameter / 2))
    return sketch.detail(symmetry=symmetry)


@junction
@like(fastener)
def facade_bracket(
    wall: Construction,
    material: Material,
    *,
    sheet_thickness: Length = 0.003,
    height: Length = 0.08,
    foot: Length = 0.06,
    projection: Distance = 0.04,
    pad: Board | None = None,
    spacing: Length | None = None,
    **options: Unpack[Options],
) -> Detail:
    """An angle on the wall's core that carries a cladding, in 3D. The origin is on the inner face, behind its foot.

    Args:
        wall: The outer wall. End it with a well ventilated air layer, as the cladding makes one.
        material: Of the bracket.
        sheet_thickness: Of the bracket.
        height: Of the bracket.
        foot: The width of the leg that lies on the core.
        projection: Of the other leg, beyond the wall's last solid layer.
        pad: An isolator under the foot.
    """
    sketch = Sketch(Message("junction.facade_bracket"), options)
    stack = sketch.take(wall, "wall")
    seat = stack.core.end + (pad[1] if pad else 0)
    if (tip := stack.thickness + projection) <= seat + sheet_thickness:
        raise InputError(Message("junction.bracket_too_short"))
    within("sheet_thickness", sheet_thickness, 0, foot, Message("junction.so_foot_wide"))
    symmetry = _panel(sketch, stack, max(foot, height), spacing, left=projection)
    y, z = (-foot / 2, foot / 2), (-height / 2, height / 2)
    if pad:
        sketch.box(pad[0], (-seat, -stack.core.end), y, z)
    sketch.box(material, (-seat - sheet_thickness, -seat), y, z)
    sketch.box(material, (-tip, -seat), (y[0], y[0] + sheet_thickness), z)
    if stack.r_se is not None and sketch.outside.resistance is None:
        sketch.notes.append(Message("junction.bracket_tip"))
    return sketch.detail(symmetry=symmetry)


@junction
def steel_beam(
    wall: Construction,
    material: Material,
    *,
    height: Length = 0.2,
    width: Length = 0.1,
    web: Length = 0.0056,
    flange: Length = 0.0085,
    projection: Length = 1.0,
    thermal_break: Board | None = None,
    **options: Unpack[Options],
) -> Detail:
    """An I-beam through a wall, in 3D. Its axis meets the wall's inner face at the origin.

    The wall's layers fill the space between its flanges. It reaches d_min into the room.

    Args:
        wall: The outer wall.
        material: Of the beam.
        height: Of the section.
        width: Of its flanges.
        web: The thickness of the web.
        flange: The thickness of each flange.
        projection: Of the beam, from the wall's outer face.
        thermal_break: A plate of the section's height and width, in the middle of the wall's main insulation.
    """
    sketch = Sketch(Message("junction.steel_beam"), options)
    stack = sketch.take(wall, "wall", joined=False)
    within("web", web, 0, 0.9 * width, Message("junction.so_web_thin"))
    within("flange", flange, 0, 0.45 * height, Message("junction.so_web_left"))
    _panel(sketch, stack, max(width, height), left=projection, right=sketch.reach)
    y, z = (-width / 2, width / 2), (-height / 2, height / 2)
    section = shapely.box(y[0], z[0], y[1], z[1])
    for side in (-1, 1):
        section -= shapely.box(side * web / 2, z[0] + flange, side * width, z[1] - flange)
    sketch.paint(material, Prism(section, -stack.thickness - projection, sketch.reach, axis="x"))
    if thermal_break:
        main, half = stack.insulation or stack.core, thermal_break[1] / 2
        middle = (main.start + main.end) / 2
        within(
            "thermal_break",
            2 * half,
            0,
            2 * min(middle, stack.thickness - middle),
            Message("junction.so_break_in_wall"),
        )
        sketch.box(thermal_break[0], (-middle - half, -middle + half), y, z)
    return sketch.detail()
