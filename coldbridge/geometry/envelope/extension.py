"""Flanks held against d_min, and made longer."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.geometry.detail.detail import Detail, Region, Surface
from coldbridge.geometry.detail.fills import Fill
from coldbridge.geometry.detail.shapes import Tetrahedra, prism_in
from coldbridge.geometry.envelope.bays import air_between_members, bays
from coldbridge.geometry.envelope.cuts import Cut
from coldbridge.geometry.envelope.flanks import find_cuts, is_halved
from coldbridge.geometry.envelope.panels import like_panels
from coldbridge.geometry.envelope.profile import plane_of
from coldbridge.geometry.envelope.sections import Section, find_sections, runs_through
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR
from coldbridge.geometry.model.model import Model, model_of
from coldbridge.standards.iso10211 import cut_distance

PANEL_WIDTH = 0.19
"""The visible width of the panel in a frame, by ISO 10077-2."""
_PANEL = Message("cut.at_panel")


@dataclass(frozen=True)
class Need:
    """The length that the flank behind a cut must have. ``waived`` says why it need not have d_min."""

    cut: Cut | Section
    needed: float
    waived: str = ""

    @property
    def length(self) -> float:
        """The length that it has. A panel's counts the corners in which the surface resistance is higher."""
        return self.cut.shape_length if isinstance(self.cut, Cut) and self.waived == _PANEL else self.cut.length

    @property
    def missing(self) -> float:
        """By how much the flank is too short."""
        return self.needed - self.length if self.length < self.needed - 10 * NEAR else 0.0


def needs_of(model: Model, cuts: list[Cut] | list[Section]) -> list[Need]:
    """What clause 7.2.3 asks of each flank."""
    plane = [cut for cut in cuts if isinstance(cut, Cut)]
    needs = []
    for cut in cuts:
        if isinstance(cut, Cut) and not cut.sides:
            halved = is_halved(cut, plane) and not model.detail.ground and not model.detail.frame
            needs += [Need(cut, cut_distance(2 * cut.thickness))] if halved else []
            continue
        if cut.symmetric:
            needs.append(Need(cut, 0.0, Message("cut.at_symmetry")))
        elif runs_through(cut, cuts):
            needs.append(Need(cut, 0.0, Message("cut.at_other_cut")))
        elif model.detail.frame:
            needs += [Need(cut, PANEL_WIDTH, _PANEL)] if cut in like_panels(model, plane) else []
        elif any(map(_is_block, [cut] if isinstance(cut, Cut) else cut.cuts if cut.plain else [])):
            needs.append(Need(cut, 0.0, Message("cut.at_block")))
        elif isinstance(cut, Cut) and cut.joinery and cut.joinery.marked:
            needs.append(Need(cut, PANEL_WIDTH, _PANEL))
        elif isinstance(cut, Cut) and any(_is_leaf_of(cut, other) for other in plane):
            continue
        elif isinstance(cut, Cut) or not model.detail.ground or _cuts_walls(cut):
            needs.append(Need(cut, cut_distance(cut.thickness)))
    return needs


def _is_block(cut: Cut) -> bool:
    return cut.given_u is not None and (len(cut.layers) == 1 or cut.joinery is not None)


def _is_leaf_of(cut: Cut, other: Cut) -> bool:
    """Whether a cut has the outside on both sides, and stands before an element that is cut on the same line."""
    along, across = other.course.local(cut.middle)
    before = abs(along) < 10 * NEAR and abs(across - other.thickness / 2) < other.thickness + 0.3
    return cut.ranks == (0, 0) and other.separates and bool(before and cut.inward @ other.inward > np.cos(ANGLE))


def _cuts_walls(section: Section) -> bool:
    """Whether a section of a model with a ground is one through its walls alone, and not through the soil."""
    return bool(section.inward[2] < -0.5)


def extended(model: Model) -> Model:
    """The model with each short flank lengthened to what it needs."""
    if model.layout:
        return _extended_in_plane(model)
    # Lengthening one flank widens the sections of its neighbours, so they are taken one at a time.
    for _ in range(len(sections := find_sections(model) or [])):
        need = next((need for need in needs_of(model, sections) if need.missing and need.cut.length), None)
        if need is None or not isinstance(need.cut, Section):
            break
        if need.cut.tapered:
            raise InputError(Message("cut.not_plain_in_3d", at=model.place(need.cut.middle)))
        for cut in (cut for section in sections for cut in section.cuts_on(need.cut)):
            if cut.in_member:
                raise InputError(Message("cut.would_stretch_bridge", at=model.place(need.cut.middle)))
            if cut.separates and (cut.rhythm or cut.doubt or (cut.clear and cut.clear.tapered)):
                raise InputError(Message("cut.not_plain_in_3d", at=model.place(need.cut.middle)))
        model = model_of(_noted(lengthen_section(model.detail, need.cut, need.missing), model, need.cut, need.missing))
        sections = find_sections(model) or []
    return model


def _extended_in_plane(model: Model) -> Model:
    cuts, detail = find_cuts(model), model.detail
    for need in needs_of(model, cuts):
        cut, distance = need.cut, need.missing
        if not distance or not isinstance(cut, Cut):
            continue
        if cut.in_member:
            raise InputError(Message("cut.would_stretch_bridge", at=model.place(cut.middle)))
        if cut.doubt:
            continue
        if cut.rhythm:
            # To a plane midway between two members.
            distance = (
                math.ceil((distance + cut.rhythm.plane) / cut.rhythm.pitch - 1e-9) * cut.rhythm.pitch - cut.rhythm.plane
            )
        if cut.clear and cut.clear.tapered:
            # A taper that thickens outwards needs more with each metre that it gets.
            growth = max(float(cut.clear.slopes[0] - cut.clear.slopes[-1]), 0.0)
            distance = max(distance, (3 * cut.thickness - cut.length) / (1 - 3 * growth))
        detail = _noted(lengthen_cut(model, detail, cut, distance), model, cut, distance)
        for leaf in (leaf for leaf in cuts if _is_leaf_of(leaf, cut) and not cut.holds(leaf.middle)):
            detail = lengthen_cut(model, detail, leaf, distance)
        if cut.given and cut.given_lengths:
            longer = replace(cut.given, length={system: each + distance for system, each in cut.given_lengths.items()})
            detail = replace(detail, flanks=[longer if flank is cut.given else flank for flank in detail.flanks])
    return model if detail is model.detail else model_of(detail)


def _noted(detail: Detail, model: Model, cut: Cut | Section, distance: float) -> Detail:
    note = Message("cut.lengthened", at=model.place(cut.middle), distance=distance)
    return replace(detail, notes=[*detail.notes, note])


def swept(model: Model, fill: Fill, line: Floats, shift: Floats, *, behind: bool = False) -> Region:
    """The region that a line of a 2D model covers when it is moved."""
    return Region(fill, shapely.Polygon(np.vstack([line, line[::-1] + shift]) + model.origin), behind=behind)


def lengthen_cut(model: Model, detail: Detail, cut: Cut, distance: float) -> Detail:
    """``detail`` with the element at a cut of its model carried on outwards, and the air beside it."""
    layout, clear = plane_of(model), cut.clear
    sloping = clear is not None and clear.steepest > ANGLE
    if clear and sloping and (cut.rhythm or np.diff(clear.at(-distance)).min() < 1e-3):
        raise InputError(Message("cut.taper_not_extensible", at=model.place(cut.middle)))
    surfaces: list[Surface] = []
    if clear and cut.rhythm:
        regions, surfaces = bays(model, cut.rhythm, -distance, 0.0)
        regions += air_between_members(model, cut.rhythm, clear, -distance, 0.0)
    elif clear and sloping:
        near, far = (cut.course.points(np.c_[np.full(len(clear.offsets), s), clear.at(s)]) for s in (0, -distance))
        outlines = (
            np.array([near[i], near[i + 1], far[i + 1], far[i]]) + model.origin for i in range(len(clear.faces))
        )
        regions = [Region(layout.fills[f], shapely.Polygon(o)) for f, o in zip(clear.faces, outlines, strict=True)]
    else:
        lines = ((layout.fills[layout.owner[e]], layout.points[layout.edges[e]]) for e in cut.edges)
        regions = [swept(model, fill, line, -distance * cut.inward) for fill, line in lines]
    for end, face in enumerate(cut.faces):
        if face:
            line = [model.place(cut.on_face(end, each)) for each in (0, -distance)]
            surfaces += [] if cut.rhythm else [face.along(line)]
            regions += _air_beside(model, cut, end, distance)
    return replace(detail, regions=[*detail.regions, *regions], surfaces=[*detail.surfaces, *surfaces])


def _air_beside(model: Model, cut: Cut, end: int, distance: float) -> Iterator[Region]:
    """The painted air at one end of a cut, carried on with the element."""
    corner, away = cut.ends[end], (cut.ends[end] - cut.ends[1 - end]) / cut.thickness
    start, face = corner + NEAR * (cut.inward + away), cut.faces[end]
    for environment, air in plane_of(model).air:
        ray = shapely.LineString([start, start + cut.thickness * away])
        beside = shapely.get_parts(air.intersection(ray)) if face and environment == face.environment else ()
        for width in (part.length for part in beside if part.dwithin(shapely.Point(start), NEAR)):
            if width > 10 * NEAR:
                line = np.array([corner, corner + round(width, 4) * away])
                yield swept(model, environment, line, -distance * cut.heading(end), behind=True)


def lengthen_section(detail: Detail, section: Section, distance: float) -> Detail:
    """``detail`` with the cross-section at a cut of its 3D model carried on outwards."""
    if isinstance(detail.regions[0].shape, Tetrahedra):
        raise InputError(Message("cut.mesh_not_extensible"))
    model, shift = section.owner, -distance * section.inward
    corner = section.frame @ model.origin
    start = section.offset + corner[2]
    cavities = {piece.material: piece.cavity for piece in model.cavities}
    regions = [
        Region(
            cavities.get(material, material),
            prism_in(
                section.frame,
                shapely.transform(part, lambda p: p + corner[:2]),
                start,
                start + shift @ section.frame[2],
            ),
        )
        for material, part in section.parts
    ]
    surfaces: list[Surface] = []
    for edge, boundary in section.rim:
        line = section.lift(edge) + model.origin
        surfaces += [boundary.along(np.vstack([line, line[::-1] + shift]).tolist())] if boundary else []
    return replace(detail, regions=[*detail.regions, *regions], surfaces=[*detail.surfaces, *surfaces])
