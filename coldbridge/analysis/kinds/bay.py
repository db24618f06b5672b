"""One bay of a junction in 3D, which has a ψ for each metre: a balcony connector, a timber floor, a support angle."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.messages import Message, relocated
from coldbridge._base.points import Point
from coldbridge.analysis.bounded import combine, exactly
from coldbridge.analysis.kinds.ground import OnGround
from coldbridge.analysis.kinds.junction import Coupling, Junction, OwnValues
from coldbridge.analysis.kinds.solid import settling
from coldbridge.analysis.records import Bay, Room, Term, ThermalBreak
from coldbridge.analysis.settling import Settle
from coldbridge.analysis.steady_state import TOLERANCES, SteadyState, steady_state
from coldbridge.analysis.subtraction import Subtraction, divided, plane_subtraction
from coldbridge.analysis.thermal_break import thermal_break_of
from coldbridge.analysis.transmittance import Proof, Transmittance, Transmittances, solved
from coldbridge.geometry.build import Geometry
from coldbridge.geometry.cross_section import CrossSection
from coldbridge.geometry.detail.detail import Detail
from coldbridge.geometry.envelope.bays import held_below
from coldbridge.geometry.envelope.cuts import Cut
from coldbridge.geometry.envelope.flanks import PROJECTION, find_cuts
from coldbridge.geometry.envelope.lengths import Measured
from coldbridge.geometry.envelope.sections import Section


class RepeatingJunction(Junction):
    """A 3D detail with ``repeats``.

    Attributes:
        flat: The geometry of its cross-section.
    """

    def __init__(self, geometry: Geometry, tolerance: float) -> None:
        super().__init__(geometry, tolerance)
        assert self.model.detail.repeats
        self.section = CrossSection(self.model, self.model.detail.repeats)
        self.width, footprint = self.section.width, geometry.footprint
        if footprint:
            footprint = replace(footprint, walls=tuple(replace(wall, axis=0) for wall in footprint.walls))
        self.flat = Geometry(self.section.model, footprint, find_cuts(self.section.model), [])
        self._values = _InBays(self.section, geometry.sections or [], min(TOLERANCES[2], tolerance / 10))
        self._break: list[ThermalBreak | None] = []

    @staticmethod
    def fits(detail: Detail) -> bool:
        return detail.repeats is not None

    def read_envelope(self) -> Subtraction:
        if self.geometry.sections is None:
            return Subtraction(trouble=[Message("flank.no_cut_planes")])
        found = self._read_section()

        def lifted(messages: Sequence[str]) -> list[str]:
            return [relocated(each, lambda at: self._values.place(at - self.flat.model.origin)) for each in messages]

        return replace(found, trouble=lifted(found.trouble), remarks=lifted(found.remarks))

    def _read_section(self) -> Subtraction:
        return plane_subtraction(self.flat.cuts, self._values)

    def settling(self, subtraction: Subtraction) -> Settle | None:
        return settling(self.model, subtraction, self.width)

    def remarks(self) -> Iterable[str]:
        yield from super().remarks()
        yield Message("repeats.for_each_metre", axis=self.section.axis, width=self.width)

    def own_values(
        self, steady: SteadyState, coupling: Coupling, terms: Sequence[Term], rooms: Mapping[str, Room]
    ) -> OwnValues:
        each_metre = None if coupling.finite is None else divided(coupling.finite, self.width)
        if not self._break:
            self._break.append(thermal_break_of(self.section, each_metre) if each_metre is not None else None)
        own = super().own_values(steady, coupling, terms, rooms)
        return replace(own, repeats=Bay(self.section.axis, self.width, each_metre, self._break[0]))


class RepeatingOnGround(RepeatingJunction, OnGround):
    """One bay of a wall on the ground."""

    @staticmethod
    def fits(detail: Detail) -> bool:
        return bool(detail.repeats and detail.ground)

    def _read_section(self) -> Subtraction:
        if len(self.flat.footprint.walls if self.flat.footprint else ()) != 1 or self.section.axis == "z":
            return Subtraction(trouble=[Message("repeats.not_along_wall")])
        return self._read_ground(self.flat, self._values)


class _InBays(Transmittances):
    """The U of elements whose members may also repeat along the junction, unseen in its cross-section."""

    def __init__(self, section: CrossSection, faces: list[Section], tolerance: float) -> None:
        super().__init__(section.model, tolerance)
        self.section, self.faces = section, faces

    def place(self, point: Floats) -> Point:
        return self.section.owner.place(self.section.lift(point))

    def _ribbed(self, cut: Cut) -> Section | None:
        """The face of the 3D model at a cut, if it shows members."""
        face = self.section.face_at(cut, self.faces)
        return face if face and not face.is_constant_along(self.section.frame[2]) else None

    def repeats(self, cut: Cut) -> bool:
        return bool(cut.rhythm or self._ribbed(cut))

    def own(self, element: Measured) -> Transmittance:
        cut = element.cut
        if element.at_cut or cut.clear is None or not cut.clear.width:
            return super().own(element)
        # No face of the model shows this element, so a strip of its clear field tells what its members add.
        found, own = self._of_solid(cut, cut.clear.start, cut.clear.end), super().own(element)
        if found.U.lower - 1e-6 <= cut.clear.U <= found.U.upper + 1e-6:
            return own
        return replace(found, U=combine((1, own.U), (1, found.U), (-1, exactly(cut.clear.U))))

    def of_bay(self, cut: Cut) -> Transmittance:
        face, rhythm = self._ribbed(cut), cut.rhythm
        if face is None:
            return super().of_bay(cut)
        if rhythm is None:
            return solved(
                steady_state(face.model if cut.sides else held_below(face.model), self.tolerance),
                cut,
                self.section.width,
                "bay",
            )
        start = rhythm.plane % rhythm.pitch
        start = start if start + rhythm.pitch <= rhythm.end else rhythm.first
        return self._of_solid(cut, start, start + rhythm.pitch)

    def of_strip(self, cut: Cut, width: float) -> Transmittance:
        if self._ribbed(cut) is None:
            return super().of_strip(cut, width)
        return replace(self._of_solid(cut, 0, width), origin="part_of_bay", bay=width)

    def _of_solid(self, cut: Cut, low: float, high: float) -> Transmittance:
        steady = steady_state(self.section.strip(cut, low, high, PROJECTION / 2), 10 * self.tolerance)
        return replace(solved(steady, cut, self.section.width * (high - low), "bay"), bay=self.section.width)

    def proofs(self, element: Measured) -> Iterator[Proof]:
        for proof in super().proofs(element) if self._ribbed(element.cut) is None else ():
            yield replace(proof, points=np.array([self.section.lift(point) for point in proof.points]))
