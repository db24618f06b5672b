"""A window in a wall. The frame is a block with the frame's U_f, which ends adiabatically where the glazing begins."""

from dataclasses import dataclass
from typing import Literal, Unpack

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.catalog.parameters import Board, Distance, Length, Options, junction, like, only_with, within
from coldbridge.catalog.sketch import AIR, Sketch
from coldbridge.catalog.stack import Stack, Zone
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.materials import Material
from coldbridge.geometry.detail.detail import Detail, Surface
from coldbridge.geometry.detail.options import Flank
from coldbridge.standards import iso6946

_SURFACES = (iso6946.R_SI["horizontal"], iso6946.R_SE)
_VISIBLE = 0.005
"""How much of the frame must be left uncovered, in metres."""
_DRIP = 0.04
"""How far a sill projects from the wall, in metres."""


@dataclass(frozen=True)
class _Window:
    """The parameters that jamb, sill and lintel share."""

    frame_u: float
    frame_width: float
    frame_depth: float
    position: float | None
    overlap: float
    reveal: Material | None

    def start(self, wall: Stack) -> float:
        """The depth of the frame's inner face."""
        room = wall.thickness - within(
            "frame_depth", self.frame_depth, 0, wall.thickness, Message("junction.so_frame_fits")
        )
        if self.position is not None:
            return within("position", self.position, 0, room, Message("junction.so_frame_in_wall"))
        core, insulation = wall.core, wall.insulation or wall.core
        share = 0.5 if insulation is core else insulation.start > core.start
        return min(max(core.start + share * (core.thickness - self.frame_depth), 0), room)

    def draw(self, sketch: Sketch, wall: Stack, side: int, *, clear: float = 0) -> tuple[float, float]:
        """Add the wall, and the frame on one ``side`` of y = 0. Returns the frame's outer x, and its cover there."""
        within("frame_u", self.frame_u, 0.1, 5.8, Message("junction.so_block_possible"), " W/(m²K)")
        within("overlap", self.overlap, 0, self.frame_width - _VISIBLE, Message("junction.so_frame_visible"))
        only_with("overlap", self.overlap or None, reveal=self.reveal)
        start, opening = self.start(wall), (0, side * self.frame_width)
        end = start + self.frame_depth
        sketch.wall(wall, (-side * (clear + sketch.reach), 0))
        sketch.box(sketch.outside, (-wall.thickness - AIR, -end), opening)
        sketch.box(sketch.inside, (-start, AIR), opening)
        conductivity = self.frame_depth / (1 / self.frame_u - sum(_SURFACES))
        frame = Material("frame", conductivity, source=Message("junction.frame_source", u=self.frame_u))
        sketch.box(frame, (-end, -start), opening)
        outside = bool(self.overlap) and self._cover(sketch, wall, start, end, (0, side * self.overlap))
        if sketch.inside.resistance is None and sketch.inside.condensation_resistance is None:
            # ISO 13788 keeps its higher resistance for opaque surfaces, and gives windows the usual one.
            face = [(-start, 0 if outside else side * self.overlap), (-start, opening[1])]
            sketch.surfaces.append(Surface(sketch.inside, face, condensation_resistance=_SURFACES[0]))
        return -end, self.overlap if outside else 0

    def _cover(self, sketch: Sketch, wall: Stack, start: float, end: float, y: tuple[float, float]) -> bool:
        """Line the reveal on the side of the wall's insulation. Returns whether that is the outside."""
        main = wall.insulation
        material = self.reveal or (main.material if main else None)
        if material is None:
            raise InputError(Message("junction.overlap_without_insulation"))
        outside = main is None or main.end > end + 1e-9 or (main.start >= start - 1e-9 and end < wall.thickness - 1e-9)
        low, high = (end, wall.thickness) if outside else (0, start)
        if high - low < 1e-9:
            raise InputError(Message("junction.overlap_without_reveal"))
        sketch.box(material, (-high, -low), y)
        for ply in wall.plies:
            if main and ply.zone in (Zone.FINISH, Zone.COVER) and low < ply.end and ply.start < high:
                sketch.box(ply.material, (-min(ply.end, high), -max(ply.start, low)), y)
        return outside

    def detail(self, sketch: Sketch, wall: Stack, side: int, section: Literal["vertical", "plan"]) -> Detail:
        """The finished detail, in which wall and window are both measured to the edge of the opening."""
        sketch.notes.append(Message("junction.measured_to_frame"))
        # U_f holds for the usual surface resistances. With others, the block is subtracted as it is solved.
        given = (sketch.inside.resistance, sketch.outside.resistance)
        change = sum(own - usual for own, usual in zip(given, _SURFACES, strict=True) if own is not None)
        face, u = -self.start(wall), 1 / (1 / self.frame_u + change) if change else self.frame_u
        frame = Flank((face - self.frame_depth / 2, side * self.frame_width), U=u)
        return sketch.detail(section=section, flanks=[frame], reference=(face, 0))


@junction
def window_jamb(
    wall: Construction,
    *,
    frame_u: float,
    frame_width: Length = 0.12,
    frame_depth: Length = 0.08,
    position: Distance | None = None,
    overlap: Distance = 0,
    reveal: Material | None = None,
    **options: Unpack[Options],
) -> Detail:
    """The side of a window, in plan. The origin is on the wall's inner face, at the edge of the opening.

    Args:
        wall: The outer wall.
        frame_u: U_f of the frame, in W/(m²K).
        frame_width: From the edge of the opening to the glazing.
        frame_depth: Of the frame, across the wall.
        position: Of the frame's inner face, behind the wall's. By default the frame stands in the wall's core, flush
            with its insulated side, or in its middle if the wall has no other insulation.
        overlap: How far insulation covers the frame. It lines the reveal on the side of the wall's insulation.
        reveal: The material of that overlap. By default the wall's insulation.
    """
    sketch, window = (
        Sketch(Message("junction.window_jamb"), options),
        _Window(frame_u, frame_width, frame_depth, position, overlap, reveal),
    )
    stack = sketch.take(wall, "wall")
    window.draw(sketch, stack, +1)
    return window.detail(sketch, stack, +1, "plan")


@junction
@like(window_jamb)
def window_sill(
    wall: Construction,
    *,
    frame_u: float,
    frame_width: Length = 0.12,
    frame_depth: Length = 0.08,
    position: Distance | None = None,
    overlap: Distance = 0,
    reveal: Material | None = None,
    sill: Board | None = None,
    **options: Unpack[Options],
) -> Detail:
    """The bottom of a window. The origin is on the wall's inner face, at the edge of the opening.

    Args:
        sill: An outer sill. It lies on the wall or on the overlap, meets the frame, and projects by 40 mm.
    """
    sketch, window = (
        Sketch(Message("junction.window_sill"), options),
        _Window(frame_u, frame_width, frame_depth, position, overlap, reveal),
    )
    stack = sketch.take(wall, "wall")
    face, base = window.draw(sketch, stack, +1)
    if sill:
        within("sill", sill[1], 0, frame_width - base - _VISIBLE, Message("junction.so_frame_visible"))
        sketch.box(sill[0], (-stack.thickness - _DRIP, face), (base, base + sill[1]))
    return window.detail(sketch, stack, +1, "vertical")


@junction
@like(window_jamb)
def window_lintel(
    wall: Construction,
    *,
    frame_u: float,
    frame_width: Length = 0.12,
    frame_depth: Length = 0.08,
    position: Distance | None = None,
    overlap: Distance = 0,
    reveal: Material | None = None,
    lintel: Board | None = None,
    **options: Unpack[Options],
) -> Detail:
    """The top of a window. The origin is on the wall's inner face, at the edge of the opening.

    Args:
        lintel: A beam in place of the wall's core, with its height.
    """
    sketch = Sketch(Message("junction.window_lintel"), options)
    window, stack = _Window(frame_u, frame_width, frame_depth, position, overlap, reveal), sketch.take(wall, "wall")
    window.draw(sketch, stack, -1, clear=lintel[1] if lintel else 0)
    if lintel:
        sketch.box(lintel[0], (-stack.core.end, -stack.core.start), (0, lintel[1]))
    return window.detail(sketch, stack, -1, "vertical")
