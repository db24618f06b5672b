"""A balcony on a load-bearing thermal break, as one bay in 3D."""

import math
from collections.abc import Iterator
from typing import Unpack

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.catalog.parameters import Board, Distance, Length, Options, junction, like, within
from coldbridge.catalog.sketch import Sketch, Span
from coldbridge.catalog.walls import balcony, draw_balcony
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.materials import Material
from coldbridge.geometry.detail.detail import Detail
from coldbridge.geometry.detail.shapes import Box

_USUAL = Message("junction.usual_connector")
BODY = Material("connector insulation", 0.031, source=_USUAL)
STEEL = Material("connector stainless steel", 15, source=_USUAL)
BEARING = Material("connector bearing", 1.0, source=_USUAL)
_SEAT, _STUB = 0.02, 0.05
"""In metres: the concrete under a compression member, and how far a compression bar runs into it."""
_SIDE = math.sqrt(math.pi) / 2
"""The side of the square with the area of a circle, over its diameter."""


@junction
@like(balcony)
def balcony_connector(
    wall: Construction,
    slab: Construction,
    *,
    projection: Length = 1.5,
    thermal_break: Board | None = None,
    break_position: Distance | None = None,
    tension_material: Material | None = None,
    tension_diameter: Length = 0.008,
    tension_count: float | None = None,
    tension_spacing: Length | None = None,
    shear_material: Material | None = None,
    shear_diameter: Length = 0.006,
    shear_count: float | None = None,
    shear_spacing: Length | None = None,
    shear_angle: float = 35,
    compression_material: Material | None = None,
    compression_diameter: Length | None = None,
    compression_width: Length | None = None,
    compression_height: Length | None = None,
    compression_count: float | None = None,
    compression_spacing: Length | None = None,
    cover: Length = 0.03,
    anchorage: Length = 0.4,
    **options: Unpack[Options],
) -> Detail:
    """A balcony on a connector with its bars and bearings, in 3D. It gives ψ for each metre, and the connector's λ_eq.

    The origin is on the wall's inner face, at the floor's underside, and the model is half a bay along y. Each bar
    is drawn as a square of the same area. A shear bar is drawn straight, at mid-height. Within the insulating body its
    λ is multiplied by the cosine of its angle, so that it conducts as the slanted bar does: for bars of 8 mm at 35°, ψ
    is 0.0397 either way. The bay holds at most two of the most closely spaced members. Other members are drawn in the
    nearest number that fits the bay, and keep their area per metre.

    Args:
        thermal_break: The insulating body alone, without its members. By default 120 mm with λ = 0.031.
        tension_material: By default stainless steel with λ = 15.
        tension_diameter: Of the bars at the top.
        tension_count: For each metre. By default 8.
        tension_spacing: In place of their number.
        shear_material: By default stainless steel with λ = 15.
        shear_diameter: Of the slanted bars.
        shear_count: For each metre. By default 4; 0 leaves them out.
        shear_spacing: In place of their number.
        shear_angle: Of their slope across the body, in degrees.
        compression_material: By default fine concrete with λ = 1.0 for bearings, and stainless steel for bars.
        compression_diameter: Makes them bars, which run 50 mm into the concrete. By default they are bearings.
        compression_width: Of a bearing. By default 40 mm.
        compression_height: Of a bearing. By default 40 mm.
        compression_count: For each metre. By default 4.
        compression_spacing: In place of their number.
        cover: Of the concrete over the tension bars.
        anchorage: How far tension and shear bars run into the concrete on each side.
    """
    sketch, body = Sketch(Message("junction.balcony_connector"), options), thermal_break or (BODY, 0.12)
    (left, right), (bottom, top), tip = draw_balcony(sketch, wall, slab, projection, body, break_position, anchorage)
    within("anchorage", anchorage, 0, left - tip - _SEAT, Message("junction.so_bars_in_balcony"))
    within("shear_angle", shear_angle, 0, 60, Message("junction.so_shear_bar"), "°")
    counts = {
        "tension": _count("tension", tension_count, tension_spacing, 8),
        "shear": _count("shear", shear_count, shear_spacing, 4),
        "compression": _count("compression", compression_count, compression_spacing, 4),
    }
    if compression_diameter is None:
        size, stub, made_of = (compression_width or 0.04, compression_height or 0.04), 0.0, BEARING
    elif compression_width or compression_height:
        raise InputError(Message("junction.bar_or_bearing"))
    else:
        size, stub, made_of = (_SIDE * compression_diameter,) * 2, min(_STUB, anchorage), STEEL
    tension, shear = _SIDE * tension_diameter, _SIDE * shear_diameter
    seat, upper = bottom + _SEAT, top - cover - tension_diameter / 2
    middle = (seat + size[1] + upper) / 2
    most = top - seat - size[1] - 2 * tension_diameter - 2 * shear_diameter
    within("cover", cover, 0, most, Message("junction.so_members_in_slab"))
    present = [count for count in counts.values() if count] or [4.0]
    bay = min(1 / min(present), 2 / max(present))

    def members(kind: str, x: Span, level: float, width: float, height: float) -> Iterator[Box]:
        for y in _places(kind, counts[kind], bay, width):
            yield Box((x[0], y[0], level - height / 2), (x[1], y[1], level + height / 2))

    anchored, steel = (left - anchorage, right + anchorage), shear_material or STEEL
    conductivity = steel.conductivity * math.cos(math.radians(shear_angle))
    slanted = Material(f"{steel.name} × cos {shear_angle:g}°", conductivity, source=Message("junction.slanted_bar"))
    parts = [
        (tension_material or STEEL, members("tension", anchored, upper, tension, tension)),
        (steel, members("shear", anchored, middle, shear, shear)),
        (slanted, members("shear", (left, right), middle, shear, shear)),
        (
            compression_material or made_of,
            members("compression", (left - stub, right + stub), seat + size[1] / 2, *size),
        ),
    ]
    sketch.notes += _notes(counts, bay, shear_angle)
    detail = sketch.detail().extrude(bay / 2).replace(repeats="y")
    for material, boxes in parts:
        for box in boxes:
            detail = detail.paint(material, box)
    return detail


def _count(kind: str, count: float | None, spacing: float | None, usual: float) -> float:
    """Members for each metre."""
    if count is not None and spacing is not None:
        raise InputError(Message("junction.count_or_spacing", name=f"{kind}_count", other=f"{kind}_spacing"))
    if spacing is not None:
        return 1 / within(f"{kind}_spacing", spacing, 0.025, 2, Message("junction.so_connector"))
    if count is None or count == 0:
        return usual if count is None else 0.0
    return within(f"{kind}_count", count, 0.5, 40, Message("junction.so_connector"), "")


def _in_bay(count: float, bay: float) -> int:
    return max(round(count * bay), 1) if count else 0


def _places(kind: str, count: float, bay: float, width: float) -> Iterator[Span]:
    """The sides of evenly spaced members in the first half of a bay. One in its middle is halved."""
    if count * width > 0.9:
        raise InputError(Message("junction.members_touch", name=f"{kind}_count", count=count, width=width))
    number = _in_bay(count, bay)
    for index in range(math.ceil(number / 2)):
        middle, half = (index + 0.5) * bay / number, width * count * bay / number / 2
        yield middle - half, min(middle + half, bay / 2)


def _notes(counts: dict[str, float], bay: float, angle: float) -> Iterator[str]:
    yield Message("junction.square_bars")
    if counts["shear"] and angle:
        yield Message("junction.straight_shear_bars", angle=angle, share=math.cos(math.radians(angle)))
    for kind, count in counts.items():
        if not math.isclose(drawn := _in_bay(count, bay) / bay, count, rel_tol=1e-6):
            yield Message("junction.members_evened", name=f"{kind}_count", count=count, drawn=drawn)
