"""What stands in a frame: its panel or its glazing, and the calibration panel that takes the place of glazing."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.messages import Message
from coldbridge.constructions.materials import Cavity, Material, Solid
from coldbridge.geometry.detail.detail import Detail, Region
from coldbridge.geometry.detail.shapes import Polygons
from coldbridge.geometry.meshing.layout import Layout
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.geometry.model.frames.spaces import cavity_of

PANEL = Material("calibration panel", 0.035, source=Message("frame.panel_source"))
# All in metres.
VISIBLE, DEEPEST, CLEAR = 0.19, 0.015, 0.005
"""How much of the panel shows, how far it reaches into the frame at most, and the least gap behind it."""
_ASKEW = 1.5e-3
"""How far from straight a cut may be."""
GLASS = (0.7, 1.3)


@dataclass(frozen=True, eq=False)
class Strip:
    """The band that runs from a line (2, 2) in the direction ``inward``. Depths count from that line."""

    ends: Floats
    inward: Floats

    @property
    def thickness(self) -> float:
        """The length of the line."""
        return float(np.linalg.norm(self.ends[1] - self.ends[0]))

    def between(self, near: float, far: float, low: float = 0.0, high: float | None = None) -> Polygons:
        """Its part between two depths; and across it from ``low`` to ``high``, which count from its first end."""
        along = (self.ends[1] - self.ends[0]) / self.thickness
        high = self.thickness if high is None else high
        corners = np.array([[near, low], [far, low], [far, high], [near, high]])
        return shapely.Polygon(self.ends[0] + corners @ [self.inward, along])

    def local(self, shape: Polygons) -> Floats:
        """(k, 2) the depth of each vertex, and how far across it lies."""
        along = (self.ends[1] - self.ends[0]) / self.thickness
        return np.asarray((shapely.get_coordinates(shape) - self.ends[0]) @ np.array([self.inward, along]).T)


@dataclass(frozen=True, eq=False)
class Infill(Strip):
    """What lies behind a cut through a frame's model, between the room and the outside."""

    layout: Layout

    @cached_property
    def _faces(self) -> list[int]:
        """Those on the cut, from its first end."""
        polygons = np.array(self.layout.polygons)
        for depth in (3 * NEAR, _ASKEW / 2):
            crossed = shapely.intersection(polygons, shapely.LineString(self.ends + depth * self.inward))
            if shapely.length(crossed).sum() > self.thickness - 2 * _ASKEW and shapely.length(crossed).any():
                break
        faces = np.flatnonzero(shapely.length(crossed) > 0).tolist()
        return sorted(faces, key=lambda face: self.local(crossed[face])[:, 1].min())

    @property
    def fills(self) -> set[Solid]:
        """What it is made of."""
        return {self.layout.fills[face] for face in self._faces}

    @property
    def insulates(self) -> bool:
        """Whether it is glazing, or nothing but insulation."""
        return self.glazed or all(isinstance(fill, Material) and fill.conductivity < 0.065 for fill in self.fills)

    @cached_property
    def glazed(self) -> bool:
        """Whether it is insulating glass: two panes with a gas, or with what insulates as one, between them."""
        first, *middle, last = [self.layout.fills[face] for face in self._faces] * (1 + (len(self._faces) == 1))
        if any(isinstance(fill, Cavity) and fill.gas for fill in middle):
            return True
        panes = all(isinstance(pane, Material) and GLASS[0] <= pane.conductivity <= GLASS[1] for pane in (first, last))
        return panes and any(isinstance(fill, Cavity) or fill.conductivity < 0.2 for fill in middle)

    @cached_property
    def visible(self) -> float:
        """How far it runs before the frame covers it, on the side where the frame is wider."""
        depths = [self._reach(self._faces[0])]
        for face, (fill, polygon) in enumerate(zip(self.layout.fills, self.layout.polygons, strict=True)):
            own, across = self.local(polygon).T
            off = np.abs(across - self.thickness / 2) - self.thickness / 2
            if isinstance(fill, Material) and (off > NEAR).any():
                depths += own[off > NEAR if face in self._faces else slice(None)].tolist()
            if not self.glazed:
                depths += own[(off < -NEAR) & (own > _ASKEW)].tolist()
        return float(min(depths))

    @property
    def is_panel(self) -> bool:
        """Whether it is a panel or glazing at all, and not the wall of a box or a slat that is cut along."""
        depth = np.ptp(self.local(shapely.multipoints(self.layout.points))[:, 1])
        return bool(self.visible > VISIBLE / 2 or (self.visible > 0.01 and CLEAR < self.thickness < 0.8 * depth))

    def _reach(self, face: int) -> float:
        return float(self.local(self.layout.polygons[face])[:, 0].max())

    def _lip(self, edge: float) -> float:
        """The depth from which the frame holds it on both sides. A side with no bead before ``edge`` is left out."""
        layout, lips = self.layout, [self.visible]
        solids = [face for fill, face in zip(layout.fills, layout.polygons, strict=True) if isinstance(fill, Material)]
        for low, high in ((-CLEAR, -NEAR), (self.thickness + NEAR, self.thickness + CLEAR)):
            beside = shapely.intersection(solids, self.between(self.visible, edge - NEAR, low, high))
            if depths := [float(self.local(part)[:, 0].min()) for part in beside if part.area]:
                lips.append(min(depths))
        return max(lips)

    def with_panel(self, detail: Detail) -> Detail:
        """The detail with the calibration panel in place of this glazing, and air where the panel must be shorter."""
        layout, panes = self.layout, [self._faces[0], self._faces[-1]]
        shapes = (self.between(0, min(map(self._reach, panes))), *(layout.polygons[pane] for pane in panes))
        regions = [Region(PANEL, self._placed(shape)) for shape in shapes]
        return replace(detail, regions=[*detail.regions, *regions, *self.too_deep()])

    def too_deep(self) -> list[Region]:
        """Air for the end that a calibration panel may not have, if it reaches too far into the frame."""
        layout = self.layout
        edge, longer = sorted(self._reach(self._faces[side]) for side in (0, -1))
        behind = self.between(edge + NEAR, edge + CLEAR, NEAR, self.thickness - NEAR)
        faces = [
            (fill, polygon.intersection(behind)) for fill, polygon in zip(layout.fills, layout.polygons, strict=True)
        ]
        solids = [self.local(part)[:, 0].min() for fill, part in faces if isinstance(fill, Material) and part.area]
        lip = self._lip(edge)
        end = min(edge, lip + DEEPEST, max(min(solids, default=np.inf) - CLEAR, lip + CLEAR))
        if longer - edge >= NEAR or edge - end <= 2 * NEAR:
            return []
        airs = {part.area: fill for fill, part in faces if isinstance(fill, Cavity) and part.area}
        air = airs[max(airs)] if airs else cavity_of(layout, np.ones(len(faces), dtype=bool))
        return [Region(air, self._placed(self.between(end, edge)))]

    def _placed(self, shape: Polygons) -> Polygons:
        return shapely.transform(shape, lambda points: points + self.layout.origin)
