"""Where a wall meets a roof. The inner faces meet at the origin, and the roof's core rests on the wall's."""

from typing import Unpack

import shapely

from coldbridge._base.messages import Message
from coldbridge.catalog.parameters import Board, Distance, Length, Options, junction, within
from coldbridge.catalog.sketch import AIR, Knee, Sketch, round_the_corner
from coldbridge.constructions.construction import Construction
from coldbridge.geometry.detail.detail import Detail

_FLAT = Knee(-90, 0)


@junction
def flat_roof(wall: Construction, roof: Construction, *, overhang: Distance = 0, **options: Unpack[Options]) -> Detail:
    """The edge of a flat roof. The inner faces meet at the origin.

    Args:
        wall: The outer wall.
        roof: The roof, from the ceiling up.
        overhang: How far the roof's core projects beyond the wall's outer face. With 0 it ends on the wall's core.
    """
    sketch = Sketch(Message("junction.flat_roof"), options)
    below, above = sketch.take(wall, "wall"), sketch.take(roof, "roof", flow="up")
    length = _FLAT.draw(sketch, below, above)
    if overhang:
        tip = -below.thickness - overhang
        sketch.box(sketch.outside, (tip - AIR, -below.thickness), (-length, above.thickness + AIR))
        sketch.level([above.core], (tip, -below.core.end), 0, +1)
    return sketch.detail()


@junction
def parapet(
    wall: Construction,
    roof: Construction,
    *,
    height: Length = 0.5,
    insulation: Board | None = None,
    thermal_break: Board | None = None,
    **options: Unpack[Options],
) -> Detail:
    """A flat roof with the wall's core and outer layers carried up past it. The inner faces meet at the origin.

    The parapet stands on the roof's core or, where that is of insulation, runs through it.

    Args:
        wall: The outer wall.
        roof: The roof, from the ceiling up.
        height: Of the parapet's core above the roof's surface.
        insulation: On the parapet's top, and on its side towards the roof.
        thermal_break: A course at the foot of the parapet's core, with its height.
    """
    sketch = Sketch(Message("junction.parapet"), options)
    below, above = sketch.take(wall, "wall"), sketch.take(roof, "roof", flow="up")
    core, top = below.core, above.thickness + height
    foot = above.core.start if above.core.insulating else above.core.end
    wrap = insulation[1] if insulation else 0
    length = _FLAT.draw(sketch, below, above, clear=wrap - core.start)
    sketch.box(sketch.outside, (-below.thickness - AIR, length), (above.thickness, top + wrap + AIR))
    sketch.upright([core], (foot, top))
    sketch.upright(below.outer, (above.core.start, top))
    sketch.outer_face(below, (-below.thickness, above.thickness), (-below.thickness, top + wrap))
    if thermal_break:
        within("thermal_break", thermal_break[1], 0, top - foot, Message("junction.so_break_in_parapet"))
        sketch.box(thermal_break[0], (-core.end, -core.start), (foot, foot + thermal_break[1]))
    if insulation:
        # It stands on the roof's insulation, and the roof's covering ends against it.
        base = max((ply.end for ply in above.outer if ply.insulating), default=above.thickness)
        sketch.box(insulation[0], (-core.start, wrap - core.start), (base, top))
        sketch.box(insulation[0], (-below.thickness, wrap - core.start), (top, top + wrap))
    return sketch.detail()


@junction
def eaves(
    wall: Construction,
    roof: Construction,
    *,
    pitch: float = 35,
    wall_plate: Board | None = None,
    **options: Unpack[Options],
) -> Detail:
    """The eaves of a roof that is insulated along its slope. The inner faces meet at the origin.

    Args:
        wall: The outer wall.
        roof: The roof, from the ceiling up.
        pitch: Of the roof, in degrees.
        wall_plate: A plate or ring beam as the top of the wall's core, with its height at the core's outer face.
    """
    sketch = Sketch(Message("junction.eaves"), options)
    below, above = sketch.take(wall, "wall"), sketch.take(roof, "roof", flow="up" if pitch < 60 else "")
    knee = Knee(-90, within("pitch", pitch, 0, 70, Message("junction.so_roof_pitched"), "°"))
    core = below.core
    outer, inner = knee.meet(core.end, above.core.start), knee.meet(core.start, above.core.start)
    base = outer[1] - wall_plate[1] if wall_plate else 0
    knee.draw(sketch, below, above, clear=-base)
    if wall_plate:
        sketch.paint(wall_plate[0], shapely.Polygon([(-core.end, base), (-core.start, base), inner, outer]))
    return sketch.detail()


@junction
def roof_corner(wall: Construction, roof: Construction, **options: Unpack[Options]) -> Detail:
    """The corner of two walls and a flat roof, in 3D. The three inner faces meet at the origin.

    Args:
        wall: Both outer walls.
        roof: The roof, from the ceiling up.
    """
    return round_the_corner(flat_roof(wall, roof, **options), Message("junction.roof_corner"))
