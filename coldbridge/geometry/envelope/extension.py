"""Flanks held against d_min, and made longer."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.geometry.detail.detail import Detail, Region, Surface
from coldbridge.geometry.detail.fills import Fill
from coldbridge.geometry.detail.shapes import Tetrahedra, prism_in
from coldbridge.geometry.envelope.cuts import Cut, Overrides, find_cuts, overrides, plane_of
from coldbridge.geometry.envelope.flanks import behind_bridge, is_halved
from coldbridge.geometry.envelope.sections import Section, find_sections, runs_through
from coldbridge.geometry.meshing.surface_mesh import NEAR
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


def panel_of(cuts: list[Cut]) -> Cut | None:
    """The flank of a window frame's model that is its panel: the longest."""
    return max((cut for cut in cuts if len(set(cut.ranks)) == 2), key=lambda cut: cut.length, default=None)


def needs_of(model: Model, cuts: list[Cut] | list[Section]) -> list[Need]:
    """What clause 7.2.3 asks of each flank."""
    plane = [cut for cut in cuts if isinstance(cut, Cut)]
    given = overrides(model, plane) if model.layout else Overrides()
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
            needs += [Need(cut, PANEL_WIDTH, _PANEL)] if cut is panel_of(plane) else []
        elif isinstance(cut, Cut) and given.has_u(cut) and len(cut.layers) == 1:
            needs.append(Need(cut, 0.0, Message("cut.at_block")))
        elif isinstance(cut, Cut) or not model.detail.ground or _cuts_walls(cut):
            needs.append(Need(cut, cut_distance(cut.thickness)))
    return needs


def _cuts_walls(section: Section) -> bool:
    """Whether a section of a model with a ground is one through its walls alone, and not through the soil."""
    return bool(section.inward[2] < -0.5)


def extended(model: Model) -> Model:
    """The model with each short flank lengthened to what it needs."""
    if model.layout:
        cuts = find_cuts(model)
        short = [(n.cut, n.missing) for n in needs_of(model, cuts) if n.missing and isinstance(n.cut, Cut)]
        detail = model.detail
        for cut, distance in short:
            _refuse_bridge(model, cut, cut.middle, model)
            detail = _noted(lengthen_cut(model, detail, cut, distance), model, cut, distance)
        longer = {flank.at: dict(short).get(cut, 0.0) for cut, flank in overrides(model, cuts).items()}
        flanks = [
            replace(flank, length={system: length + longer[flank.at] for system, length in flank.length.items()})
            if isinstance(flank.length, Mapping)
            else flank
            for flank in detail.flanks
        ]
        return model_of(replace(detail, flanks=flanks)) if short else model
    # Lengthening one flank widens the sections of its neighbours, so they are taken one at a time.
    for _ in range(len(sections := find_sections(model) or [])):
        need = next((need for need in needs_of(model, sections) if need.missing and need.cut.length), None)
        if need is None or not isinstance(need.cut, Section):
            break
        for section in sections:
            for cut in section.cuts if section is not need.cut else ():
                if abs((section.lift(cut.middle) - need.cut.middle) @ need.cut.inward) < 10 * NEAR:
                    _refuse_bridge(section.model, cut, need.cut.middle, model)
        model = model_of(_noted(lengthen_section(model.detail, need.cut, need.missing), model, need.cut, need.missing))
        sections = find_sections(model) or []
    return model


def _refuse_bridge(flat: Model, cut: Cut, place: Floats, model: Model) -> None:
    if cut.length < cut.thickness and behind_bridge(flat, cut):
        raise InputError(Message("cut.would_stretch_bridge", at=model.place(place)))


def _noted(detail: Detail, model: Model, cut: Cut | Section, distance: float) -> Detail:
    note = Message("cut.lengthened", at=model.place(cut.middle), distance=distance)
    return replace(detail, notes=[*detail.notes, note])


def swept(model: Model, fill: Fill, line: Floats, shift: Floats, *, behind: bool = False) -> Region:
    """The region that a line of a 2D model covers when it is moved."""
    return Region(fill, shapely.Polygon(np.vstack([line, line[::-1] + shift]) + model.origin), behind=behind)


def lengthen_cut(model: Model, detail: Detail, cut: Cut, distance: float) -> Detail:
    """``detail`` with the layers on a cut of its model carried on outwards, and the air beside them."""
    layout, shift = plane_of(model), -distance * cut.inward
    regions = [swept(model, layout.fills[layout.owner[e]], layout.points[layout.edges[e]], shift) for e in cut.edges]
    surfaces = []
    for end, face in enumerate(cut.faces):
        if face is None:
            continue
        corner, away = cut.ends[end], (cut.ends[end] - cut.ends[1 - end]) / cut.thickness
        surfaces.append(face.along([model.place(corner), model.place(corner + shift)]))
        start = corner + NEAR * (cut.inward + away)
        for air in (air for environment, air in layout.air if environment == face.environment):
            beside = shapely.get_parts(air.intersection(shapely.LineString([start, start + cut.thickness * away])))
            for width in (part.length for part in beside if part.dwithin(shapely.Point(start), NEAR)):
                if width > 10 * NEAR:
                    line = np.array([corner, corner + round(width, 4) * away])
                    regions.append(swept(model, face.environment, line, shift, behind=True))
    return replace(detail, regions=[*detail.regions, *regions], surfaces=[*detail.surfaces, *surfaces])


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
