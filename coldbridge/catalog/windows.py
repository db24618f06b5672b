"""A window in a wall: a real frame, or a block with the frame's U_f that ends adiabatically at the glazing."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal, Unpack

import numpy as np
import shapely

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.catalog.fitted import Fitted, fitted
from coldbridge.catalog.parameters import Board, Distance, Length, Options, junction, like, only_with, within
from coldbridge.catalog.sketch import AIR, Sketch, Span
from coldbridge.catalog.stack import Stack, Zone
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.materials import Cavity, Material, Solid
from coldbridge.geometry.detail.detail import Detail, Surface
from coldbridge.geometry.detail.options import Flank, Opening
from coldbridge.geometry.detail.shapes import SNAP, Polygons
from coldbridge.standards import iso6946

_SURFACES = (iso6946.R_SI["horizontal"], iso6946.R_SE)
_WIDTH, _DEPTH = 0.12, 0.08
_VISIBLE = 0.005
"""How much of the frame must be left uncovered, in metres."""
_DRIP = 0.04
"""How far a sill projects from the wall, in metres."""


@dataclass(frozen=True)
class _Window(ABC):
    """The parameters that jamb, sill and lintel share. ``frame_width`` counts from the edge of the opening."""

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

    def draw(self, sketch: Sketch, wall: Stack, side: int, *, clear: float = 0) -> float:
        """Add the wall, and the frame on one ``side`` of y = 0. Returns how far the frame is covered outside."""
        within("overlap", self.overlap, 0, self.frame_width - _VISIBLE, Message("junction.so_frame_visible"))
        only_with("overlap", self.overlap or None, reveal=self.reveal)
        start = self.start(wall)
        sketch.wall(wall, (-side * (clear + sketch.reach), 0))
        self._stand(sketch, wall, side)
        end, covered = start + self.frame_depth, (0, side * self.overlap)
        outside = bool(self.overlap) and self._cover(sketch, wall, start, end, covered)
        if self.overlap:
            self.meet(sketch, wall, side, self._lining(wall), covered, outside=outside)
        self._face(sketch, wall, side, 0 if outside else self.overlap)
        return self.overlap if outside else 0

    @abstractmethod
    def _stand(self, sketch: Sketch, wall: Stack, side: int) -> None:
        """Add the frame and the air beside it."""

    def _face(self, sketch: Sketch, wall: Stack, side: int, covered: float) -> None:
        """Add the surfaces of the frame's inner face."""
        return

    def meet(self, sketch: Sketch, wall: Stack, side: int, fill: Material, y: Span, *, outside: bool) -> None:
        """Carry a board on from the frame's outermost or innermost plane to its face."""
        return

    @abstractmethod
    def detail(self, sketch: Sketch, wall: Stack, side: int, section: Literal["vertical", "plan"]) -> Detail:
        """The finished detail, in which wall and window are both measured to the edge of the opening."""

    def _lining(self, wall: Stack) -> Material:
        material = self.reveal or (wall.insulation.material if wall.insulation else None)
        if material is None:
            raise InputError(Message("junction.overlap_without_insulation"))
        return material

    def _cover(self, sketch: Sketch, wall: Stack, start: float, end: float, y: tuple[float, float]) -> bool:
        """Line the reveal on the side of the wall's insulation. Returns whether that is the outside."""
        main, material = wall.insulation, self._lining(wall)
        outside = main is None or main.end > end + 1e-9 or (main.start >= start - 1e-9 and end < wall.thickness - 1e-9)
        low, high = (end, wall.thickness) if outside else (0, start)
        if high - low < 1e-9:
            raise InputError(Message("junction.overlap_without_reveal"))
        sketch.box(material, (-high, -low), y)
        for ply in wall.plies:
            if main and ply.zone in (Zone.FINISH, Zone.COVER) and low < ply.end and ply.start < high:
                sketch.box(ply.material, (-min(ply.end, high), -max(ply.start, low)), y)
        return outside


@dataclass(frozen=True)
class _Block(_Window):
    frame_u: float

    def _stand(self, sketch: Sketch, wall: Stack, side: int) -> None:
        start, opening = self.start(wall), (0, side * self.frame_width)
        end = start + self.frame_depth
        sketch.box(sketch.outside, (-wall.thickness - AIR, -end), opening)
        sketch.box(sketch.inside, (-start, AIR), opening)
        conductivity = self.frame_depth / (1 / self.frame_u - sum(_SURFACES))
        frame = Material("frame", conductivity, source=Message("junction.frame_source", u=self.frame_u))
        sketch.box(frame, (-end, -start), opening)

    def _face(self, sketch: Sketch, wall: Stack, side: int, covered: float) -> None:
        if sketch.inside.resistance is None and sketch.inside.condensation_resistance is None:
            # ISO 13788 keeps its higher resistance for opaque surfaces, and gives windows the usual one.
            face = [(-self.start(wall), side * y) for y in (covered, self.frame_width)]
            sketch.surfaces.append(Surface(sketch.inside, face, condensation_resistance=_SURFACES[0]))

    def detail(self, sketch: Sketch, wall: Stack, side: int, section: Literal["vertical", "plan"]) -> Detail:
        sketch.notes.append(Message("junction.measured_to_frame"))
        # U_f holds for the usual surface resistances. With others, the block is subtracted as it is solved.
        given = (sketch.inside.resistance, sketch.outside.resistance)
        change = sum(own - usual for own, usual in zip(given, _SURFACES, strict=True) if own is not None)
        face, u = -self.start(wall), 1 / (1 / self.frame_u + change) if change else self.frame_u
        frame = Flank((face - self.frame_depth / 2, side * self.frame_width), U=u)
        return sketch.detail(section=section, flanks=[frame], reference=(face, 0))


@dataclass(frozen=True)
class _Real(_Window):
    frame: Fitted
    joint: Board | None

    @property
    def _gap(self) -> float:
        return self.joint[1] if self.joint else 0.0

    def _placed(self, shape: Polygons, wall: Stack, side: int) -> Polygons:
        return shapely.transform(shape, lambda points: np.add(points, (-self.start(wall), self._gap)) * (1, side))

    def _stand(self, sketch: Sketch, wall: Stack, side: int) -> None:
        start, frame, opening = self.start(wall), self.frame, (0, side * (self._gap + self.frame.reach))
        sketch.box(sketch.outside, (-wall.thickness - AIR, frame.middle - start), opening)
        sketch.box(sketch.inside, (frame.middle - start, AIR), opening)
        sketch.paint(sketch.outside, self._placed(frame.outside, wall, side))
        sketch.paint(sketch.inside, self._placed(frame.inside, wall, side))
        filler = self.joint[0] if self.joint else wall.core.material
        sketch.box(filler, (frame.back[0] - start, frame.back[1] - start), (0, side * self._gap))
        self._add(sketch, filler, self._placed(frame.recess, wall, side))

    @staticmethod
    def _add(sketch: Sketch, fill: Solid, shape: Polygons) -> None:
        for part in shapely.get_parts(shape):
            if part.area > SNAP * part.length:
                sketch.paint(fill, part)

    def meet(self, sketch: Sketch, wall: Stack, side: int, fill: Material, y: Span, *, outside: bool) -> None:
        air = self._placed(self.frame.outside if outside else self.frame.inside, wall, side)
        start = self.start(wall)
        self._add(sketch, fill, air.intersection(shapely.box(-start - self.frame_depth, min(y), -start, max(y))))

    def detail(self, sketch: Sketch, wall: Stack, side: int, section: Literal["vertical", "plan"]) -> Detail:
        parts = self.frame.named_apart(region.fill for region in sketch.regions)
        for fill, shape in parts:
            sketch.paint(fill, self._placed(shape, wall, side))
        # Round corners of the frame leave air between it and what it lies against.
        solid = shapely.union_all([region.shape for region in sketch.regions if isinstance(region.fill, Solid)])
        for part in shapely.get_parts(solid):
            for ring in part.interiors:
                self._add(sketch, Cavity("air at the frame", "frame"), shapely.Polygon(ring))
        sketch.notes.append(Message("junction.measured_to_real_frame"))
        opening = Opening(list(dict.fromkeys(fill for fill, _ in parts)))
        return sketch.detail(section=section, opening=opening, reference=(-self.start(wall), side * self._gap))


def _window(
    frame_u: float | None,
    width: float,
    depth: float,
    frame: Detail | None,
    joint: Board | None,
    *place: *tuple[float | None, float, Material | None],
) -> _Window:
    """``place`` is the position, the overlap and the reveal."""
    if frame is None:
        if frame_u is None:
            raise InputError(Message("junction.no_frame"))
        only_with("frame", frame, joint=joint)
        within("frame_u", frame_u, 0.1, 5.8, Message("junction.so_block_possible"), " W/(m²K)")
        return _Block(width, depth, *place, frame_u)
    if (frame_u, width, depth) != (None, _WIDTH, _DEPTH):
        raise InputError(Message("junction.block_and_frame"))
    real = fitted(frame)
    return _Real(real.width + (joint[1] if joint else 0), real.depth, *place, real, joint)


@junction
def window_jamb(
    wall: Construction,
    *,
    frame_u: float | None = None,
    frame_width: Length = _WIDTH,
    frame_depth: Length = _DEPTH,
    frame: Detail | None = None,
    joint: Board | None = None,
    position: Distance | None = None,
    overlap: Distance = 0,
    reveal: Material | None = None,
    **options: Unpack[Options],
) -> Detail:
    """The side of a window, in plan. The origin is on the wall's inner face, at the edge of the opening.

    Args:
        wall: The outer wall.
        frame_u: U_f of the frame, in W/(m²K). A block then stands for the frame.
        frame_width: From the edge of the opening to the glazing.
        frame_depth: Of the frame, across the wall.
        frame: A real frame in place of that block: a detail with its panel or glazing, as for U_f. In a file, the
            name of its file. It is subtracted whole.
        joint: What fills the joint between a real frame and the wall, with its width.
        position: Of the frame's inner face, behind the wall's. By default the frame stands in the wall's core, flush
            with its insulated side, or in its middle if the wall has no other insulation.
        overlap: How far insulation covers the frame. It lines the reveal on the side of the wall's insulation.
        reveal: The material of that overlap. By default the wall's insulation.
    """
    sketch, window = (
        Sketch(Message("junction.window_jamb"), options),
        _window(frame_u, frame_width, frame_depth, frame, joint, position, overlap, reveal),
    )
    stack = sketch.take(wall, "wall")
    window.draw(sketch, stack, +1)
    return window.detail(sketch, stack, +1, "plan")


@junction
@like(window_jamb)
def window_sill(
    wall: Construction,
    *,
    frame_u: float | None = None,
    frame_width: Length = _WIDTH,
    frame_depth: Length = _DEPTH,
    frame: Detail | None = None,
    joint: Board | None = None,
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
        _window(frame_u, frame_width, frame_depth, frame, joint, position, overlap, reveal),
    )
    stack = sketch.take(wall, "wall")
    base, face = window.draw(sketch, stack, +1), -window.start(stack) - window.frame_depth
    if sill:
        within("sill", sill[1], 0, window.frame_width - base - _VISIBLE, Message("junction.so_frame_visible"))
        sketch.box(sill[0], (-stack.thickness - _DRIP, face), (base, base + sill[1]))
        window.meet(sketch, stack, +1, sill[0], (base, base + sill[1]), outside=True)
    return window.detail(sketch, stack, +1, "vertical")


@junction
@like(window_jamb)
def window_lintel(
    wall: Construction,
    *,
    frame_u: float | None = None,
    frame_width: Length = _WIDTH,
    frame_depth: Length = _DEPTH,
    frame: Detail | None = None,
    joint: Board | None = None,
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
    window, stack = (
        _window(frame_u, frame_width, frame_depth, frame, joint, position, overlap, reveal),
        sketch.take(wall, "wall"),
    )
    window.draw(sketch, stack, -1, clear=lintel[1] if lintel else 0)
    if lintel:
        sketch.box(lintel[0], (-stack.core.end, -stack.core.start), (0, lintel[1]))
    return window.detail(sketch, stack, -1, "vertical")
