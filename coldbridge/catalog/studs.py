"""A stud or rafter that repeats. The model is one spacing wide, and gives the element's U."""

from dataclasses import replace
from typing import Unpack

import shapely

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.catalog.parameters import Length, Options, junction, like, within
from coldbridge.catalog.sketch import AIR, Sketch
from coldbridge.catalog.stack import Ply, Stack
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.layers import MixedLayer
from coldbridge.constructions.materials import Material
from coldbridge.geometry.detail.detail import Detail


def _bridged(stack: Stack, layer: int | None) -> Ply:
    """The layer that the member crosses, of a material that no other layer has."""
    found = stack.insulation if layer is None else next((ply for ply in stack.plies if ply.number == layer), None)
    if found is None:
        numbers = ", ".join(str(ply.number) for ply in stack.plies)
        raise InputError(Message("junction.unknown_layer", numbers=numbers))
    if sum(ply.material == found.material for ply in stack.plies) > 1:
        return replace(found, material=replace(found.material, name=f"{found.material.name} (layer {found.number})"))
    return found


def _bay(
    sketch: Sketch,
    element: Construction,
    name: str,
    member: Material,
    spacing: float,
    width: float,
    sheet: float | None,
    layer: int | None,
) -> Detail:
    """One bay along x, with the inner face at y = 0 and the layers upwards."""
    stack = sketch.take(element, name, joined=False, flow="up" if name == "roof" else "")
    bridged, x = _bridged(stack, layer), (-spacing / 2, spacing / 2)
    if isinstance(element.layers[bridged.number - 1], MixedLayer):
        raise InputError(Message("junction.layer_has_members", number=bridged.number, name=name))
    within("width", width, 0, spacing - 0.001, Message("junction.so_members_apart"))
    sketch.box(sketch.inside, x, (-AIR / 2, 0))
    sketch.box(sketch.outside, x, (0, stack.thickness + AIR / 2))
    sketch.level([bridged if ply.number == bridged.number else ply for ply in stack.plies], x, 0, +1)
    sketch.outer_face(stack, *((end, stack.thickness) for end in x))
    shape = shapely.box(-width / 2, bridged.start, width / 2, bridged.end)
    if sheet is not None:
        within("sheet_thickness", sheet, 0, min(width, bridged.thickness / 2) * 0.9, Message("junction.so_channel"))
        shape -= shapely.box(sheet - width / 2, bridged.start + sheet, width, bridged.end - sheet)
    sketch.paint(member, shape)
    section = "vertical" if name == "roof" else "plan"
    return sketch.detail(section=section, symmetry=[{"x": end} for end in x], bridged_layer=bridged.material)


@junction
def stud(
    wall: Construction,
    material: Material,
    *,
    spacing: Length,
    width: Length,
    sheet_thickness: Length | None = None,
    layer: int | None = None,
    **options: Unpack[Options],
) -> Detail:
    """One bay of a framed wall, in plan. The origin is on the inner face, at the stud's middle.

    Args:
        wall: The layers between the studs.
        material: Of the member.
        spacing: From one member's middle to the next.
        width: Of the member, or of its flanges.
        sheet_thickness: Makes the member a channel of this sheet. Without it the member is solid.
        layer: The layer that it crosses, counted from 1 at the inside. By default the main insulation.
    """
    return _bay(
        Sketch(Message("junction.stud"), options), wall, "wall", material, spacing, width, sheet_thickness, layer
    )


@junction
@like(stud)
def rafter(
    roof: Construction,
    material: Material,
    *,
    spacing: Length,
    width: Length,
    sheet_thickness: Length | None = None,
    layer: int | None = None,
    **options: Unpack[Options],
) -> Detail:
    """One bay of a framed roof, with heat flowing up. The origin is on the ceiling, at the rafter's middle.

    Args:
        roof: The layers between the rafters, from the ceiling up.
    """
    if roof.flow == "down":
        raise InputError(Message("junction.downward_flow"))
    return _bay(
        Sketch(Message("junction.rafter"), options), roof, "roof", material, spacing, width, sheet_thickness, layer
    )
