"""A window frame with its panel or its glazing, which has a U_f in place of a ψ."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.analysis.bounded import Bounded, combine, exactly
from coldbridge.analysis.kinds.junction import Coupling, Junction, OwnValues
from coldbridge.analysis.records import FrameValue, Room, Term
from coldbridge.analysis.steady_state import SteadyState, steady_state
from coldbridge.analysis.subtraction import Subtraction
from coldbridge.constructions.glazing import Window, installation_loss
from coldbridge.constructions.materials import Material
from coldbridge.geometry.build import Geometry
from coldbridge.geometry.detail.detail import Detail
from coldbridge.geometry.envelope.cuts import Cut
from coldbridge.geometry.envelope.panels import panels_of
from coldbridge.geometry.envelope.profile import plane_of
from coldbridge.geometry.meshing.layout import Layout
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR
from coldbridge.geometry.model.frames.bearing import airs_of, inward_of
from coldbridge.geometry.model.frames.corners import R_CORNER
from coldbridge.geometry.model.frames.infill import PANEL, VISIBLE, Infill
from coldbridge.geometry.model.frames.placeholders import placeholders
from coldbridge.geometry.model.model import model_of
from coldbridge.standards.iso10077 import window_parts

_BOX = 0.1
"""In m. A section without a panel that is this deep is a shutter box."""


@dataclass(frozen=True, eq=False)
class _Light:
    """A panel or glazing: its U and its visible width, and the U of the panel that U_f is found with."""

    infill: Infill
    U: float
    visible: float
    panel_U: float


class Frame(Junction):
    """A detail with ``frame = true``. One with glazing is solved a second time, with the calibration panel."""

    def __init__(self, geometry: Geometry, tolerance: float) -> None:
        super().__init__(geometry, tolerance)
        self.lights = [_light(geometry, cut) for cut in panels_of(self.model, geometry.cuts)]
        self.width = _width(geometry, self.lights)
        self.glazed = [light for light in self.lights if light.infill.glazed]
        self.with_panel: Bounded | None = None
        if window := self.model.detail.window:
            if len(self.lights) != 1:
                raise InputError(Message("window.not_an_outer_frame"))
            if not self.glazed and None in (window.U_g, window.psi_g):
                raise InputError(Message("window.no_glazing"))
            window_parts(window.width, window.height, self.width)

    @staticmethod
    def fits(detail: Detail) -> bool:
        return detail.frame

    def read_envelope(self) -> Subtraction:
        return Subtraction(absent=Message("frame.no_psi"))

    def coupling(self, steady: SteadyState) -> Coupling:
        if self.glazed:
            detail = self.model.detail
            for light in self.glazed:
                detail = light.infill.with_panel(detail)
            self.with_panel = steady_state(model_of(detail), self.tolerance).envelope()
        return super().coupling(steady)

    def boundary_faults(self) -> Iterable[str]:
        yield from placeholders(plane_of(self.model))
        if not self.width:
            yield Message("frame.no_panel")
        for light in self.lights[1:]:
            if light.infill.visible < VISIBLE - 10 * NEAR:
                place = self.model.place(light.infill.ends.mean(axis=0))
                yield Message("frame.second_panel_short", at=place, length=light.infill.visible, needed=VISIBLE)

    def remarks(self) -> Iterable[str]:
        yield from super().remarks()
        made = Counter(piece.origin for piece in self.model.cavities)
        if enclosed := [piece for piece in self.model.cavities if piece.origin == "enclosed"]:
            largest = max(enclosed, key=lambda piece: piece.depth * piece.width)
            yield Message("frame.voids_filled", at=self.model.place(largest.at), pieces=len(enclosed))
        if made.keys() - {"drawn", "enclosed"}:
            slits, grooves, pockets = made["slit"], made["groove"], made["pocket"]
            yield Message("frame.air_closed_in", divided=made["divided"], slits=slits, grooves=grooves, pockets=pockets)
        if any(each and each.usual and each.resistance == R_CORNER for each in self.model.boundaries):
            yield Message("frame.corners", resistance=R_CORNER)
        if self.glazed:
            yield Message("frame.glazing_replaced", at=self.model.place(self.glazed[0].infill.ends.mean(axis=0)))
        if self.width and not self.lights:
            yield Message("frame.whole_section", width=self.width)

    def own_values(
        self, steady: SteadyState, coupling: Coupling, terms: Sequence[Term], rooms: Mapping[str, Room]
    ) -> OwnValues:
        if coupling.finite is None:
            raise InputError(Message("frame.no_panel"))
        if not self.width:
            return OwnValues()
        whole, panelled = coupling.finite, self.with_panel or coupling.finite
        panels, visible = sum(each.panel_U * each.visible for each in self.lights), sum(x.visible for x in self.lights)
        u_f = combine((1 / self.width, panelled), (-1 / self.width, exactly(panels)))
        value = FrameValue(u_f, round(self.width, 9), panels / visible if visible else 0.0, round(visible, 9))
        if self.glazed:
            infills, edges = sum(each.U * each.visible for each in self.lights), len(self.glazed)
            psi = combine((1 / edges, whole), (-1 / edges, panelled), (1 / edges, exactly(panels - infills)))
            value = replace(value, panel_L=panelled, U_g=infills / visible, psi_g=psi, edges=edges)
        window = self.model.detail.window
        return OwnValues(frame=_with_window(value, window) if window else value)


def _light(geometry: Geometry, cut: Cut) -> _Light:
    infill = Infill(cut.ends, cut.inward, plane_of(geometry.model))
    u, length = cut.rough_u, cut.given_lengths.get("internal")
    panel = 1 / (sum(side.resistance for side in cut.sides) + cut.thickness / PANEL.conductivity)
    return _Light(infill, u, infill.visible if length is None else length, panel if infill.glazed else u)


def _width(geometry: Geometry, lights: Sequence[_Light]) -> float:
    """b_f: all that lies beyond the visible panels. Without any, the distance between two cuts, or else 0."""
    model = geometry.model
    if lights:
        width = float(np.ptp(model.mesh.points @ lights[0].infill.inward)) - sum(light.visible for light in lights)
        if width < NEAR:
            raise InputError(Message("frame.missing", at=model.place(lights[0].infill.ends.mean(axis=0))))
        return width
    if (inward := inward_of(plane_of(model))) is not None:
        sideways = [float(cut.inward @ (inward[::-1] * [1, -1])) for cut in geometry.cuts]
        if min(sideways, default=0) < -np.cos(ANGLE) and max(sideways) > np.cos(ANGLE):
            return _height(plane_of(model), inward)
    return 0.0


def _height(layout: Layout, inward: Floats) -> float:
    """The size of a section across the heat. That of a shutter box leaves out a curtain or an apron outside."""
    axes = np.array([inward[::-1] * [1, -1], inward]).T
    solids = [shape for fill, shape in zip(layout.fills, layout.polygons, strict=True) if isinstance(fill, Material)]
    points = shapely.get_coordinates(solids) @ axes
    if not solids or (depth := np.ptp(points[:, 1])) < _BOX:
        return float(np.ptp(layout.points @ axes[:, 0]))
    room = [air is not None and air.kind == "internal" for air in airs_of(layout)]
    ends = list(layout.points[layout.edges[room]].reshape(-1, 2) @ axes[:, 0])
    points = points[np.argsort(points[:, 0])]
    for own in (points, points[::-1]):
        spans = np.maximum.accumulate(own[:, 1]) - np.minimum.accumulate(own[:, 1])
        ends.append(own[np.argmax(spans > depth / 4), 0])
    return float(np.ptp(ends))


def _with_window(frame: FrameValue, window: Window) -> FrameValue:
    """U_w to ISO 10077-1."""
    glass, rim, edge = window_parts(window.width, window.height, frame.width)
    u_g = frame.U_g if window.U_g is None else window.U_g
    psi_g = frame.psi_g if window.psi_g is None else exactly(window.psi_g)
    if u_g is None or psi_g is None:
        raise InputError(Message("window.no_glazing"))
    area = glass + rim
    u_w = combine((glass / area, exactly(u_g)), (rim / area, frame.U_f), (edge / area, psi_g))
    installed = None if (loss := installation_loss(window)) is None else combine((1, u_w), (1 / area, exactly(loss)))
    return replace(frame, U_w=u_w, U_w_installed=installed)
