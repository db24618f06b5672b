"""The areas of the plane flanks of a 3D model, and the lengths of its linear ones, in each dimension system.

A plane flank shows as a 2D flank in every section that it reaches. Its outline follows those sections up to where the
flank ends in one of them, and from there the junction that the section shows, which runs straight into the model.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message, relocated
from coldbridge._base.simplices import signed_volumes
from coldbridge.constructions.dimensions import SYSTEMS, System
from coldbridge.geometry.detail.detail import references
from coldbridge.geometry.envelope.cuts import Cut
from coldbridge.geometry.envelope.lengths import Dimensioning, Measured
from coldbridge.geometry.envelope.sections import Section
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR
from coldbridge.geometry.model.model import Model
from coldbridge.standards.iso10211 import cut_distance

Sizes = dict[System, float | None]


class UnclearError(Exception):
    """The flanks of the model cannot be told. The text says why, and what to supply."""


@dataclass(frozen=True, eq=False)
class Plane:
    """A plane flank: the element as the section that tells most of it shows it, a point on a cut, and its areas."""

    section: Section
    element: Measured
    at: Floats
    area: Sizes


@dataclass(frozen=True, eq=False)
class Line:
    """A linear flank: its section, the flanks in that, and how far the junction runs beside each of them."""

    section: Section
    flanks: list[Measured]
    runs: dict[Cut, Sizes]


@dataclass
class Takeoff:
    """Finds the plane and linear flanks behind the sections of a model. Making one may raise `UnclearError`."""

    model: Model
    sections: list[Section]
    planes: list[Plane] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    reasons: dict[str, None] = field(default_factory=dict)
    remarks: dict[str, None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.sections = [s for s in self.sections if len({b.environment for _, b in s.rim if b}) > 1]
        self._cuts = self._with_overrides()
        self._home = {cut: section for section, cuts in self._cuts.items() for cut in cuts if cut.separates}
        self._partner = {cut: other for cut in self._home if (other := self._find_partner(cut))}
        self._through = [section for section in self.sections if self._cuts_bridge(section)]
        for section in self.sections:
            self._check_square(section)
        self._ends: dict[Cut, Measured] = {}
        self._link: dict[Cut, Cut] = {}
        self._runs: dict[Cut, Sizes] = {}
        for section in self.sections:
            if section not in self._through:
                self._measure(section)
        for chain in self._chains():
            area = {system: self._area(chain, system) for system in SYSTEMS}
            cut = max(chain, key=lambda cut: (bool(cut.rhythm), bool(cut.clear and cut.clear.tapered)))
            element = self._ends.get(cut) or Measured(cut, dict.fromkeys(SYSTEMS))
            self.planes.append(Plane(self._home[cut], element, self._corner(chain[0]), area))
        for line in self.lines:
            self._add_inner_planes(line)

    def _add_inner_planes(self, line: Line) -> None:
        """An element that reaches no cut of a section runs as far as the junction does."""
        inner, other = [each for each in line.flanks if not each.at_cut], self._opposite(line.section)
        if not inner:
            return
        twin = next((each for each in self.lines if each.section is other), None)
        if other not in self._through and (twin is None or len(twin.flanks) != len(line.flanks)):
            raise UnclearError(Message("flank.junctions_do_not_meet", at=self.model.place(line.section.middle)))
        for element in inner:
            sizes = {s: (element.length[s], self._run(line.section, s)) for s in SYSTEMS}
            area = {s: None if length is None else round(length * run, 9) for s, (length, run) in sizes.items()}
            self.planes.append(Plane(line.section, element, line.section.lift(element.cut.middle), area))

    def _corner(self, cut: Cut) -> Floats:
        return self._home[cut].lift(cut.middle)

    def _find_partner(self, cut: Cut) -> Cut | None:
        """The same cut, as the neighbouring section shows it."""
        for other in self._home:
            if other is not cut and np.linalg.norm(self._corner(other) - self._corner(cut)) < 10 * NEAR:
                return other
        return None

    def _check_square(self, section: Section) -> None:
        """Each cut must show in two sections, but for the crown of a dome that is the bridge."""
        halves = section in self._through
        if section.curved and not section.square and not halves:
            raise self._unknown(section)
        for drawn, cut in zip(section.cuts, self._cuts[section], strict=True):
            if cut.separates and cut not in self._partner and not (halves and drawn in section.curved):
                for other in self.sections:
                    if other.curved and (other is section or set(other.curved) & set(other.cuts_on(section))):
                        raise self._unknown(other)
                raise UnclearError(Message("flank.not_square", at=self.model.place(self._corner(cut))))

    def _unknown(self, section: Section) -> UnclearError:
        reason = Message("flank.because_curved") if section.curved else Message("flank.because_no_flank")
        if section.is_ring:
            reason = Message("flank.because_ring")
        return UnclearError(Message("flank.unknown_in_section", at=self.model.place(section.middle), reason=reason))

    def _opposite(self, section: Section) -> Section | None:
        """The section that faces this one from the other end of the same flanks."""
        beside = self._beside(section)
        for other in self.sections:
            if other.inward @ section.inward < -np.cos(ANGLE) and beside & self._beside(other):
                return other
        return None

    def _beside(self, section: Section) -> set[Section]:
        return {self._home[self._partner[cut]] for cut in self._cuts[section] if cut in self._partner}

    def _cuts_bridge(self, section: Section) -> bool:
        """Whether a plane of symmetry halves the bridge itself, so that it shows no flank."""
        other = self._opposite(section)
        if other is None or not section.symmetric or references(self.model.detail):
            return False
        if section.length >= cut_distance(section.thickness):
            return False
        if section.conduction > 1.001 * other.conduction or (other.plain and self._changes_at_once(section)):
            self.remarks[Message("flank.chi_of_part", at=self.model.place(section.middle))] = None
            return True
        mesh = self.model.mesh
        conductivities = self.model.conductivities[mesh.region]
        mean = float(conductivities @ signed_volumes(mesh.points, mesh.cells)) / _ahead(section, other.middle)
        if section.conduction > max(1.001 * mean, 0.999 * other.conduction):
            raise UnclearError(Message("flank.both_cuts_through_bridge", at=self.model.place(section.middle)))
        return False

    def _changes_at_once(self, section: Section) -> bool:
        """Whether a section shows a junction whose faces lean away from it, though no flank beside it tapers."""
        if section.square or section.plain:
            return False
        beside = (cut for other in self.sections for cut in other.cuts_on(section) if cut not in other.curved)
        return not any(cut.clear and cut.clear.steepest > ANGLE for cut in beside)

    def _with_overrides(self) -> dict[Section, list[Cut]]:
        """The cuts of each section, with each of the detail's flanks on all cuts of its plane."""
        cuts = {section: list(section.cuts) for section in self.sections}
        corners = {cut: each.lift(cut.middle) for each in self.sections for cut in each.cuts if cut.separates}
        for flank in self.model.detail.flanks:
            point = np.array(flank.at) - self.model.origin
            holding = [
                (cut, each)
                for each in cuts
                for cut in each.cuts
                if cut in corners and cut.given and np.allclose(cut.given.at, each.frame[:2] @ point)
            ]
            if not holding:
                inner = (
                    each
                    for each in cuts
                    if any(
                        not e.at_cut and e.cut.given for e in Dimensioning(each.model, each.cuts, strict=False).elements
                    )
                )
                if next(inner, None) is None:
                    raise InputError(Message("flank.no_plane_there", at=flank.at))
                continue
            first, home = min(holding, key=lambda pair: float(np.linalg.norm(corners[pair[0]] - point)))
            across = np.diff(home.lift(first.ends), axis=0)[0] / first.thickness
            for section, own in cuts.items():
                for index, cut in enumerate(section.cuts):
                    level = cut in corners and abs((corners[cut] - corners[first]) @ across) < 10 * NEAR
                    if level and cut.layers in (first.layers, first.layers[::-1]):
                        own[index] = replace(cut, given=first.given)
        return cuts

    def _measure(self, section: Section) -> None:
        cuts = self._cuts[section]
        own = [cut for cut in cuts if cut.separates]
        through = [cut for cut in own if self._home[self._partner[cut]] in self._through]
        for cut in (cut for cut in own if cut not in through):
            place, beside = self.model.place(self._corner(cut)), self._home[self._partner[cut]]
            in_member = cut.clear is not None and not cut.clear.continues(cut.slices[0])
            if in_member and (cut.in_member or not beside.plain):
                raise UnclearError(Message("flank.cut_through_bridge", at=place))
            if cut.rhythm and cut.rhythm.head and cut.given_u is None:
                raise UnclearError(Message("flank.cut_off_rhythm", at=place, bay=cut.rhythm.pitch))
        if section.plain and not through:
            self._link.update(zip(own, own[::-1], strict=True))
            return
        halved = [other for other in self._through if other.inward @ section.inward > -np.cos(ANGLE)]
        through += [cut for cut in cuts for other in halved if abs(_ahead(other, section.lift(cut.middle))) < 10 * NEAR]
        dimensioning = Dimensioning(section.model, cuts, through, strict=False)
        flanks = dimensioning.elements
        if dimensioning.unexplained() or not flanks:
            raise self._unknown(section)
        if dimensioning.reasons:
            lifted = (relocated(each, lambda at: self.model.place(section.lift(at))) for each in dimensioning.reasons)
            self.reasons.update(dict.fromkeys(lifted))
        cut_off = [flank for flank in flanks if flank.at_cut]
        self._ends.update({flank.cut: flank for flank in cut_off})
        self._runs.update({flank.cut: dict.fromkeys(SYSTEMS) for flank in cut_off})
        if not section.plain:
            self.lines.append(Line(section, flanks, {flank.cut: self._runs[flank.cut] for flank in cut_off}))

    def _chains(self) -> Iterator[list[Cut]]:
        """The cuts round each plane flank, in order. A chain starts and ends at a junction, or is a loop."""
        seen: set[Cut] = set()
        for start in [*self._ends, *self._link]:
            if start in seen:
                continue
            chain = [start, self._partner[start]]
            while chain[-1] in self._link and self._link[chain[-1]] is not start:
                chain += [self._link[chain[-1]], self._partner[self._link[chain[-1]]]]
            seen.update(chain)
            yield chain

    def _area(self, chain: list[Cut], system: System) -> float | None:
        outline = [self._corner(cut) for cut in chain[::2]]
        if chain[0] in self._ends:
            closing = self._closing(chain[-1], chain[0], system)
            if closing is None:
                return None
            outline += closing
        points = np.array(outline) - outline[0]
        return round(float(np.linalg.norm(np.cross(points, np.roll(points, -1, axis=0)).sum(axis=0))) / 2, 9)

    def _closing(self, last: Cut, first: Cut, system: System) -> list[Floats] | None:
        """The outline of a plane flank along its junctions, from the section of one cut to that of another."""
        sections, starts = [self._home[last], self._home[first]], []
        for cut, section in zip((last, first), sections, strict=True):
            length = self._ends[cut].length[system]
            if length is None:
                return None
            starts.append(section.lift(cut.middle + length * cut.inward))
        if abs(sections[0].inward @ sections[1].inward) < np.cos(ANGLE):
            directions = np.c_[sections[0].inward, -sections[1].inward]
            runs = np.linalg.lstsq(directions, starts[1] - starts[0])[0].tolist()
        else:
            runs = [self._run(section, system) for section in sections]
        if min(runs) < -NEAR:
            raise UnclearError(Message("flank.junctions_do_not_meet", at=self.model.place(self._corner(first))))
        self._runs[last][system], self._runs[first][system] = (round(run, 9) for run in runs)
        ends = [start + run * section.inward for start, run, section in zip(starts, runs, sections, strict=True)]
        return [starts[0], ends[0], ends[1], starts[1]]

    def _run(self, section: Section, system: System) -> float:
        """How far a junction runs that no other crosses: to where it gives way to that of the opposite section."""
        other = self._opposite(section)
        if other and other in self._through:
            return _ahead(section, other.middle)
        if system in references(self.model.detail):
            return _ahead(section, np.array(references(self.model.detail)[system]) - self.model.origin)
        if other is None:
            return -1.0
        reach = _ahead(section, other.middle) - other.length
        if reach - section.length > NEAR and not np.isclose(section.conduction, other.conduction, rtol=1e-3):
            self.remarks[Message("flank.junctions_in_line")] = None
        return (section.length + reach) / 2


def _ahead(section: Section, point: Floats) -> float:
    return float((point - section.middle) @ section.inward)
