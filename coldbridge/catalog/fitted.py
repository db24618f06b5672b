"""A real frame, turned and moved into the opening of a wall."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import shapely

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.catalog.glazed import airs_round, to_the_back
from coldbridge.constructions.materials import Cavity, Solid
from coldbridge.geometry.build import build_geometry
from coldbridge.geometry.detail.detail import Detail
from coldbridge.geometry.detail.fills import Fill
from coldbridge.geometry.detail.shapes import Polygons
from coldbridge.geometry.envelope.panels import like_panels, panels_of
from coldbridge.geometry.envelope.profile import plane_of
from coldbridge.geometry.model.frames.infill import Infill, Strip
from coldbridge.geometry.model.frames.placeholders import placeholders


@dataclass(frozen=True, eq=False)
class Fitted:
    """A frame with its inner face at x = 0, the room towards +x, its back at y = 0, and its glazing towards +y.

    Attributes:
        parts: Its solids and cavities, with the air in its grooves and pockets closed in.
        recess: What its own detail erases beside it, for the wall to stand in.
        width: From its back to the glazing. ``reach`` is to the glazing's cut.
        back: From which x to which it lies against the wall.
        middle: The x of the middle of the glazing.
    """

    parts: list[tuple[Solid, Polygons]]
    outside: Polygons
    inside: Polygons
    recess: Polygons
    depth: float
    width: float
    reach: float
    back: tuple[float, float]
    middle: float

    def named_apart(self, taken: Iterable[Fill]) -> list[tuple[Solid, Polygons]]:
        """Its parts, with other names where the wall has a material of the same one."""
        names = {fill.name for fill in taken if fill}
        return [(replace(f, name=f"{f.name} (window)") if f.name in names else f, shape) for f, shape in self.parts]


def fitted(frame: Detail) -> Fitted:
    """From a detail whose U_f can be solved."""
    if not frame.frame:
        raise InputError(Message("junction.not_a_frame"))
    geometry = build_geometry(frame)
    layout = plane_of(geometry.model)
    if not (panels := panels_of(geometry.model, geometry.cuts)):
        raise InputError(Message("frame.no_panel"))
    if len(like_panels(geometry.model, panels)) > 1:
        raise InputError(Message("frame.mullion_in_wall"))
    if faults := placeholders(layout):
        raise InputError(faults[0])
    cut = panels[0]
    infill = Infill(cut.ends, cut.inward, layout)
    axes = np.array([(cut.ends[cut.warm] - cut.ends[1 - cut.warm]) / cut.thickness, -cut.inward])
    points = layout.points @ axes.T
    corner = np.array([points[:, 0].max(), points[:, 1].min()])
    depth, reach = np.ptp(points, axis=0).tolist()

    def placed(shape: Polygons) -> Polygons:
        return shapely.transform(shape, lambda own: np.round(own @ axes.T - corner, 9))

    # A flow that is given names an axis of the frame's own drawing.
    fills = [replace(fill, flow=None) if isinstance(fill, Cavity) else fill for fill in layout.fills]
    parts = list(zip(fills, map(placed, layout.polygons), strict=True))
    solid = shapely.union_all([shape for _, shape in parts])
    erased = [shapely.transform(r.shape, lambda p: p - layout.origin) for r in frame.regions if r.fill is None]
    faces = np.sort((cut.ends @ axes.T - corner)[:, 0])
    strip = Strip(np.c_[faces, [0, 0]], np.array([0.0, 1.0]))
    erased = to_the_back(placed(shapely.union_all(erased)), strip, 0)
    outside, inside, _ = airs_round(solid | erased, strip, 0, reach)
    recess = shapely.box(-depth, 0, 0, reach).intersection(erased).difference(solid)
    low, _, high, _ = (solid | recess).intersection(shapely.box(-depth, 0, 0, 0.001)).bounds
    return Fitted(
        parts, outside, inside, recess, depth, reach - infill.visible, reach, (low, high), float(faces.mean())
    )
