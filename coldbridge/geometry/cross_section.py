"""A 3D model that is one bay of a junction: its cross-section, from which the lengths are read, and strips of it."""

from dataclasses import replace

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.points import AXES, Axis, Point
from coldbridge.geometry.detail.detail import Detail, Region, references, symmetry_planes
from coldbridge.geometry.detail.shapes import Prism, Tetrahedra, frame_along
from coldbridge.geometry.envelope.cuts import Cut
from coldbridge.geometry.envelope.sections import Section, section_at
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.geometry.model.model import Model, model_of


class CrossSection:
    """The end of a bay that shows least of its members, as a 2D model in the detail's own coordinates.

    Attributes:
        ends: Where the bay begins and ends along its axis.
    """

    def __init__(self, model: Model, axis: Axis) -> None:
        self.owner, self.axis, self.frame = model, axis, frame_along(np.eye(3)[AXES.index(axis)])
        sections = _end_sections(model, axis)
        self.ends = tuple(round(each.offset + float(self.frame[2] @ model.origin), 9) for each in sections)
        section, detail = min(sections, key=lambda each: each.conduction), model.detail
        shift, axes = self.frame[:2] @ model.origin, [str(name) for name in AXES if name != axis]
        self.model = model_of(
            Detail(
                [Region(fill, shapely.transform(part, lambda points: points + shift)) for fill, part in section.parts],
                surfaces=[boundary.along((edge + shift).tolist()) for edge, boundary in section.rim if boundary],
                symmetry=[{AXES[axes.index(name)]: at} for name, at in symmetry_planes(detail) if name != axis],
                reference={system: self.flatten(point) for system, point in references(detail).items()} or None,
                flanks=[replace(flank, at=self.flatten(flank.at)) for flank in detail.flanks],
                ground=detail.ground,
            )
        )

    @property
    def width(self) -> float:
        """Of the bay."""
        return round(self.ends[1] - self.ends[0], 9)

    def flatten(self, point: Point) -> Point:
        """A point of the detail in the cross-section."""
        return tuple((self.frame[:2] @ point).tolist())

    def lift(self, point: Floats) -> Floats:
        """A point of the 2D model in the 3D one, in the middle of the bay."""
        return np.asarray(
            (point + self.model.origin) @ self.frame[:2] + np.mean(self.ends) * self.frame[2] - self.owner.origin
        )

    def face_at(self, cut: Cut, sections: list[Section]) -> Section | None:
        """The face of the 3D model that a cut of the cross-section lies on."""
        point = self.lift(cut.middle)
        for section in sections:
            flat = shapely.Point(section.frame[:2] @ point)
            on_it = abs((point - section.middle) @ section.inward) < 10 * NEAR + cut.rough
            if on_it and any(part.distance(flat) < cut.thickness / 2 for _, part in section.parts):
                return section
        return None

    def strip(self, cut: Cut, low: float, high: float, spread: float) -> Model:
        """The 3D model of the element behind a cut between two distances. Members stand out by at most ``spread``."""
        detail = self.owner.detail
        if isinstance(detail.regions[0].shape, Tetrahedra):
            raise InputError(Message("repeats.mesh_needs_u", at=self.owner.place(self.lift(cut.middle))))
        corners = [(low, -spread), (high, -spread), (high, cut.thickness + spread), (low, cut.thickness + spread)]
        kept = shapely.Polygon(cut.course.points(np.array(corners)) + self.model.origin)
        whole = shapely.box(*shapely.total_bounds([region.shape for region in self.model.detail.regions]))
        eraser = Prism(whole.buffer(1, join_style="mitre") - kept, self.ends[0] - 1, self.ends[1] + 1, axis=self.axis)
        return model_of(Detail([*detail.regions, Region(None, eraser)], surfaces=detail.surfaces))


def _end_sections(model: Model, axis: Axis) -> list[Section]:
    along, sections = model.surface_mesh.corners[..., AXES.index(axis)], []
    for end in (along.min(), along.max()):
        facets = np.flatnonzero((np.abs(along - end) < NEAR).all(axis=1))
        if not len(facets) or model.mesh.patch[facets].any():
            raise InputError(Message("repeats.no_ends", axis=axis, end=end + model.origin[AXES.index(axis)]))
        sections.append(section_at(model, facets))
    return sections


def with_ends_declared(model: Model, axis: Axis) -> Model:
    """The model with both ends of its bay as planes of symmetry."""
    along = model.mesh.points[:, AXES.index(axis)] + model.origin[AXES.index(axis)]
    planes = [{str(axis): round(float(end), 9)} for end in (along.min(), along.max())]
    new = [plane for plane in planes if plane not in model.detail.symmetry]
    return replace(model, detail=replace(model.detail, symmetry=[*model.detail.symmetry, *new]))
