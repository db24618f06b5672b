"""The areas of the plane flanks of a 3D model, and the lengths of its linear ones, in each dimension system.

A plane flank shows as a 2D flank in every section that it reaches. Its outline follows those sections up to where the
flank ends in one of them, and from there the junction that the section shows, which runs straight into the model.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.simplices import signed_volumes
from coldbridge.constructions.dimensions import SYSTEMS, System
from coldbridge.geometry.detail.detail import references
from coldbridge.geometry.envelope.cuts import Cut, Overrides
from coldbridge.geometry.envelope.flanks import behind_bridge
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
    """A plane flank: one of its cuts, a point on that, its U and its areas."""

    cut: Cut
    at: Floats
    U: float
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
        self._home = {cut: section for section in self.sections for cut in section.cuts if cut.separates}
        self._partner = {cut: self._find_partner(cut) for cut in self._home}
        self._through = [section for section in self.sections if self._cuts_bridge(section)]
        self._given = self._overrides()
        self._ends: dict[Cut, Measured] = {}
        self._link: dict[Cut, Cut] = {}
        self._runs: dict[Cut, Sizes] = {}
        for section in self.sections:
            if section not in self._through:
                self._measure(section)
        for chain in self._chains():
            area = {system: self._area(chain, system) for system in SYSTEMS}
            self.planes.append(Plane(chain[0], self._corner(chain[0]), self._given.u(chain[0]), area))

    def _corner(self, cut: Cut) -> Floats:
        return self._home[cut].lift(cut.middle)

    def _find_partner(self, cut: Cut) -> Cut:
        """The same cut, as the neighbouring section shows it."""
        for other in self._home:
            if other is not cut and np.linalg.norm(self._corner(other) - self._corner(cut)) < 10 * NEAR:
                return other
        raise UnclearError(Message("flank.not_square", at=self.model.place(self._corner(cut))))

    def _opposite(self, section: Section) -> Section | None:
        """The section that faces this one from the other end of the same flanks."""
        beside = self._beside(section)
        for other in self.sections:
            if other.inward @ section.inward < -np.cos(ANGLE) and beside & self._beside(other):
                return other
        return None

    def _beside(self, section: Section) -> set[Section]:
        return {self._home[self._partner[cut]] for cut in section.cuts if cut.separates}

    def _cuts_bridge(self, section: Section) -> bool:
        """Whether a plane of symmetry halves the bridge itself, so that it shows no flank."""
        other = self._opposite(section)
        if other is None or not section.symmetric or references(self.model.detail):
            return False
        if section.length >= cut_distance(section.thickness):
            return False
        if section.conduction > 1.001 * other.conduction:
            self.remarks[Message("flank.chi_of_part", at=self.model.place(section.middle))] = None
            return True
        mesh = self.model.mesh
        conductivities = self.model.conductivities[mesh.region]
        mean = float(conductivities @ signed_volumes(mesh.points, mesh.cells)) / _ahead(section, other.middle)
        if section.conduction > max(1.001 * mean, 0.999 * other.conduction):
            raise UnclearError(Message("flank.both_cuts_through_bridge", at=self.model.place(section.middle)))
        return False

    def _overrides(self) -> Overrides:
        """The user's overrides, each on all cuts of its plane."""
        given = Overrides()
        for flank in self.model.detail.flanks:
            point = np.array(flank.at) - self.model.origin
            holding = [cut for cut, section in self._home.items() if cut.holds(section.frame[:2] @ point)]
            if not holding:
                raise InputError(Message("flank.no_plane_there", at=flank.at))
            first = min(holding, key=lambda cut: float(np.linalg.norm(self._corner(cut) - point)))
            across = np.diff(self._home[first].lift(first.ends), axis=0)[0] / first.thickness
            for cut in self._home:
                level = abs((self._corner(cut) - self._corner(first)) @ across) < 10 * NEAR
                if level and cut.layers in (first.layers, first.layers[::-1]):
                    given[cut] = flank
        return given

    def _measure(self, section: Section) -> None:
        own = [cut for cut in section.cuts if cut.separates]
        through = {cut for cut in own if self._home[self._partner[cut]] in self._through}
        for cut in (cut for cut in own if cut not in through):
            if self._home[self._partner[cut]].symmetric and behind_bridge(section.model, cut):
                raise UnclearError(Message("flank.cut_through_bridge", at=self.model.place(self._corner(cut))))
        if section.plain and not through:
            self._link.update(zip(own, own[::-1], strict=True))
            return
        halved = [other for other in self._through if other.inward @ section.inward > -np.cos(ANGLE)]
        through.update(
            cut for cut in section.cuts for other in halved if abs(_ahead(other, section.lift(cut.middle))) < 10 * NEAR
        )
        dimensioning = Dimensioning(section.model, section.cuts, through=through)
        dimensioning.given.update({cut: self._given[cut] for cut in own if cut in self._given})
        flanks = dimensioning.flanks()
        if dimensioning.unexplained() or not flanks:
            raise UnclearError(Message("flank.unknown_in_section", at=self.model.place(section.middle)))
        if dimensioning.reasons:
            self.reasons[Message("flank.faces_do_not_meet", at=self.model.place(section.middle))] = None
        self._ends.update({flank.cut: flank for flank in flanks})
        self._runs.update({flank.cut: dict.fromkeys(SYSTEMS) for flank in flanks})
        if not section.plain:
            self.lines.append(Line(section, flanks, {flank.cut: self._runs[flank.cut] for flank in flanks}))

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
