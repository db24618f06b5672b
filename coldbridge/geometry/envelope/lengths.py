"""The measuring line of a 2D model: how long each element is in each dimension system.

Each runs to its ends, unless its length is given. Internal lengths leave out the floors and partitions on the way.
"""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Joined, Message
from coldbridge.constructions.dimensions import SYSTEMS, System
from coldbridge.geometry.detail.detail import references
from coldbridge.geometry.detail.options import Flank
from coldbridge.geometry.envelope.chain import Chain, are_opposite, is_element, is_partition
from coldbridge.geometry.envelope.coverage import overrun_faults
from coldbridge.geometry.envelope.cuts import Cut
from coldbridge.geometry.envelope.ends import Ends, corner_of, distance_from, measured_face, span_of
from coldbridge.geometry.envelope.interior import SMALL_STEP, Interior
from coldbridge.geometry.envelope.joinery import JOINT
from coldbridge.geometry.envelope.outline import Outline
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.geometry.model.model import Model

SAME_LENGTH = 1e-3
_DIFFERS: dict[System, str] = {
    "internal": "flank.given_internal_differs",
    "overall_internal": "flank.given_overall_internal_differs",
    "external": "flank.given_external_differs",
}

Spans = tuple[tuple[float, float], ...]
"""Stretches of an element, as distances from its cut."""


@dataclass(frozen=True, eq=False)
class Measured:
    """An element between two environments.

    Attributes:
        cut: Its own, or one across its middle if it reaches none.
        spans: What counts of it in each system. None where that is ambiguous.
        at_cut: Whether it reaches a cut.
    """

    cut: Cut
    spans: Mapping[System, Spans | None]
    at_cut: bool = True

    @property
    def length(self) -> dict[System, float | None]:
        """In each system."""
        return {s: None if own is None else round(sum(b - a for a, b in own), 9) for s, own in self.spans.items()}

    def line(self, system: System) -> list[Floats]:
        """The ends (2, 2) of each stretch of its measuring line."""
        face = measured_face(self.cut, self.cut.warm, system)
        return [np.array([self.cut.on_face(face, each) for each in span]) for span in self.spans[system] or ()]


class Dimensioning:
    """Reads the envelope of one model.

    Attributes:
        through: Cuts that pass through the bridge itself, and so belong to no flank.
        elements: Every one that has different environments on its two sides.
        reasons: Why lengths are missing, each with what to supply.
        remarks: Choices made that the user should know of.
    """

    def __init__(
        self,
        model: Model,
        cuts: Sequence[Cut],
        through: Sequence[Cut] = (),
        *,
        strict: bool = True,
        taken: Flank | None = None,
    ) -> None:
        """Unless it is ``strict``, the detail's flanks and reference may be meant for another section.

        The flank that is ``taken`` names something that the caller measures.
        """
        self.model, self.cuts, self.through = model, cuts, set(through)
        self.reasons: dict[str, None] = {}
        self.remarks: dict[str, None] = {}
        outline = Outline(model)
        self._tips = outline.tips()
        self._chain = Chain([*cuts, *self._tips])
        self._interior = Interior(model, self._chain, outline.faces())
        self._twin = {half: other for pair in self._interior.elements for half, other in (pair, pair[::-1])}
        self._ends = Ends(model, cuts, self.through, self._chain, self._interior, self._twin)
        own = [cut for cut in cuts if cut.separates and cut not in self.through]
        for flank in (flank for flank in self._interior.unmatched if strict and flank is not taken):
            places = Joined((model.show(cut.middle) for cut in own), "; ")
            raise InputError(Message("flank.none_there" if places else "flank.none_at_all", at=flank.at, places=places))
        if model.detail.opening and not any(cut.joinery and cut.joinery.marked for cut in own):
            raise InputError(Message("opening.not_cut"))
        self.elements = [self._measure(cut) for cut in own]
        self.elements += [self._measure(*pair[::-1]) for pair in self._interior.elements]
        self._remark()
        if strict and model.detail.reference and not self._ends.used_reference:
            at = next(iter(references(model.detail).values()))
            unused = (
                Message("flank.reference_astray", at=at) if self._ends.at_joint else Message("flank.reference_unused")
            )
            (self.reasons if self._ends.at_joint else self.remarks)[unused] = None

    def _fault(self, cut: Cut, fault: str) -> None:
        # The loss from the heated rooms needs no element between two of them, nor one round an unheated space.
        if max(cut.ranks) < 2:
            self.remarks[Message("flank.beyond_rooms", at=self.model.place(cut.middle))] = None
        elif is_element(cut):
            self.reasons[fault] = None
        else:
            self.remarks[Message("flank.between_rooms", at=self.model.place(cut.middle))] = None

    def _remark(self) -> None:
        for cut in self.cuts:
            if cut.contact:
                self.remarks[Message("flank.frame_left_out", at=self.model.place(cut.middle))] = None
            if cut.in_member and cut.symmetric and cut not in self.through and not cut.doubt:
                self.remarks[Message("flank.value_of_part", at=self.model.place(cut.middle))] = None
        for first, second, step in self._interior.steps:
            if step <= SMALL_STEP:
                other = self.model.show(second.middle)
                self.remarks[Message("flank.step", at=self.model.place(first.middle), other=other)] = None

    def _measure(self, cut: Cut, back: Cut | None = None) -> Measured:
        """``back`` is the other half of an element that reaches no cut."""
        spans = {system: self._spans(cut, back, system) for system in SYSTEMS}
        place, faults = self.model.place(cut.middle), [cut.doubt] if cut.doubt else []
        extent = np.ptp(self.model.mesh.points @ cut.inward) + cut.thickness
        for length in cut.given_lengths.values():
            if length and not 0.4 * cut.length <= length <= extent:
                self.reasons[Message("flank.implausible_length", at=place, length=length)] = None
        if (overall := spans["overall_internal"]) and is_element(cut):
            for half, reach in [(cut, overall[-1][1]), *([(back, -overall[0][0])] if back else [])]:
                other, _ = self._chain.neighbour(half, half.warm)
                facing = other and is_element(other) and not other.joinery and are_opposite(half, other)
                limit = max(reach, distance_from(half, other.middle) - other.length) if other and facing else reach
                faults += overrun_faults(self.model, half, reach, limit, corner_of(half, other), self._interior.bridges)
        faults += [
            Message("flank.step_without_faces", at=place, other=self.model.show(other.middle), step=step)
            for first, other, step in self._interior.steps
            if first in (cut, back) and step > SMALL_STEP
        ]
        if not faults and any(sum(b - a for a, b in own or ()) < -NEAR for own in spans.values()):
            faults.append(Message("flank.ends_cross", at=place))
        for fault in faults:
            self._fault(cut, fault)
        found = Measured(cut, dict.fromkeys(SYSTEMS) if faults else spans, back is None)
        length = found.length["internal"] or 0.0
        if max(cut.ranks) < 2:
            return found
        self._compare_given(cut, back)
        if back and not faults:
            self.remarks[Message("flank.between_bends", at=place)] = None
        elif not cut.in_member and not cut.joinery and length - cut.length > max(2 * cut.thickness, 0.1):
            self.remarks[Message("flank.layers_change", at=place, length=length, unchanged=cut.length)] = None
        return found

    def _compare_given(self, cut: Cut, back: Cut | None) -> None:
        """Remark on a given length that is not the drawn one. Why the drawing gives none does not matter here."""
        for system, given in cut.given_lengths.items():
            trial = copy(self)
            trial.reasons, trial.remarks, trial._ends = {}, {}, copy(self._ends)
            spans = trial._drawn_spans(cut, back, system)
            if given and spans and abs((drawn := sum(b - a for a, b in spans)) - given) > SAME_LENGTH:
                at = self.model.place(cut.middle)
                self.remarks[Message(_DIFFERS[system], at=at, given=given, drawn=drawn)] = None

    def _spans(self, cut: Cut, back: Cut | None, system: System) -> Spans | None:
        if system in cut.given_lengths:
            start = -cut.given_lengths[system] / 2 if back else 0.0
            return ((start, start + cut.given_lengths[system]),)
        return self._drawn_spans(cut, back, system)

    def _drawn_spans(self, cut: Cut, back: Cut | None, system: System) -> Spans | None:
        if is_partition(cut):
            sides = [self._towards(cut, end, system) for end in (0, 1)]
            lengths = [sum(b - a for a, b in side) for side in sides if side is not None]
            return ((0.0, sum(lengths) / 2),) if len(lengths) == 2 else None
        onward, behind = (self._towards(half, half.warm, system) if half else () for half in (cut, back))
        if onward is None or behind is None:
            return None
        if behind and onward:
            return (*((-b, -a) for a, b in behind[:0:-1]), (-behind[0][1], onward[0][1]), *onward[1:])
        return (*((-b, -a) for a, b in behind[::-1]), *onward)

    def _towards(self, cut: Cut, end: int, system: System) -> Spans | None:
        """What counts of an element, found through the air at one of its ends."""
        found, passed = self._ends.reach(cut, end, system)
        gaps = [span_of(cut, end, partition) for partition in passed]
        if isinstance(found, Message):
            other, _ = self._chain.neighbour(cut, end)
            window = next((each for each in (cut, other) if each and each.joinery), None)
            if system != "internal" or len(gaps) != 1 or gaps[0][0] <= 0 or (window and not _abuts(window, passed[0])):
                self._fault(cut, found)
                return None
            found = gaps[0][0]
        spans, start = [], 0.0
        for partition, (near, far) in sorted(zip(passed, gaps, strict=True), key=lambda pair: pair[1]):
            if system != "internal" or near > found + NEAR or far < start:
                continue
            place = self.model.place(partition.middle)
            if partition in self._tips:
                self.remarks[Message("flank.tip_as_partition", at=place)] = None
            if partition.separates and far < found - NEAR:
                self.remarks[Message("flank.past_partition", at=place)] = None
            spans.append((start, max(min(near, found), start)))
            start = far
        return (*spans, *([(start, found)] if start < found or not spans else []))

    def unexplained(self) -> list[Cut]:
        """Cuts behind which heat crosses an element that is no flank, so that nothing can be subtracted for it."""
        explained = set(self.through)
        for cut in (cut for cut in self._chain.stops if cut.sides and cut not in self._tips):
            for end in (cut.warm,) if cut in self._twin else (0, 1):
                for other, near in self._chain.walk(cut, end):
                    if self._chain.is_half(other, near):
                        explained.update((other, next(self._chain.walk(other, 1 - near))[0]))
                    elif self._ends.ends_flank(cut, other):
                        explained.add(other)
                    if not other.sides:
                        break
        return [
            cut
            for cut in self.cuts
            if not (cut.sides or cut.contact or cut in explained or _is_stub(cut) or cut.is_beyond_rooms)
        ]


def _is_stub(cut: Cut) -> bool:
    """Whether a cut has the same air at both its ends, as the end of a projection has."""
    first, second = cut.faces
    return bool(first and second and first.environment == second.environment)


def _abuts(window: Cut, partition: Cut) -> bool:
    """Whether a window or door ends at the face of a floor or a partition."""
    return bool(window.joinery and abs(span_of(window, window.warm, partition)[0] - window.joinery.edge) < JOINT)
