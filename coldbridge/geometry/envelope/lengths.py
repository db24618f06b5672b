"""The measuring line of a 2D model: how long each element is in each dimension system.

An element runs to where its face meets that of its neighbour, which is found by following the boundary through the
air. Internal lengths then leave out the floors and partitions on the way.
"""

import math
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
from coldbridge.geometry.envelope.chain import Chain, are_opposite, are_parallel, is_element, is_partition
from coldbridge.geometry.envelope.coverage import overrun_faults
from coldbridge.geometry.envelope.cuts import Cut, cross
from coldbridge.geometry.envelope.interior import SMALL_STEP, TELLING, Interior
from coldbridge.geometry.envelope.joinery import JOINT, meet_at_post
from coldbridge.geometry.envelope.outline import Outline
from coldbridge.geometry.envelope.profile import SLOPE
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.geometry.model.model import Model
from coldbridge.standards.iso10211 import cut_distance

SAME_U = 1e-3
SAME_LENGTH = 1e-3
NEGLIGIBLE = 0.01
"""Elements in line meet in the middle of the bridge if no other place in it could change ψ by more, in W/(m·K)."""
ASTRAY = 0.25
"""A reference point may lie this far, in m, within an element that it ends."""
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
        face = _measured_face(self.cut, self.cut.warm, system)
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
        self._used_reference = self._joints = False
        own = [cut for cut in cuts if cut.separates and cut not in self.through]
        for flank in (flank for flank in self._interior.unmatched if strict and flank is not taken):
            places = Joined((model.show(cut.middle) for cut in own), "; ")
            raise InputError(Message("flank.none_there" if places else "flank.none_at_all", at=flank.at, places=places))
        if model.detail.opening and not any(cut.joinery and cut.joinery.marked for cut in own):
            raise InputError(Message("opening.not_cut"))
        self.elements = [self._measure(cut) for cut in own]
        self.elements += [self._measure(*pair[::-1]) for pair in self._interior.elements]
        self._remark()
        if strict and model.detail.reference and not self._used_reference:
            at = next(iter(references(model.detail).values()))
            unused = Message("flank.reference_astray", at=at) if self._joints else Message("flank.reference_unused")
            (self.reasons if self._joints else self.remarks)[unused] = None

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
                limit = max(reach, _distance(half, other.middle) - other.length) if other and facing else reach
                faults += overrun_faults(self.model, half, reach, limit, self._interior.bridges)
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
            trial.reasons, trial.remarks = {}, {}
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
        found, passed = self._reach(cut, end, system)
        gaps = [_span(cut, end, partition) for partition in passed]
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

    def _reach(self, cut: Cut, end: int, system: System) -> tuple[float | Message, list[Cut]]:
        """How far an element runs with partitions counted in, or why that is unknown; and the partitions on the way."""
        passed: list[Cut] = []
        halved, own, place = False, _measured_face(cut, end, system), self.model.place(cut.middle)
        for other, near in self._chain.walk(cut, end):
            if other is self._twin.get(cut):
                break
            if self._ends_flank(cut, other) or (halved and are_opposite(cut, other)):
                return _to_plane(cut, own, other), passed
            halved = self._chain.is_half(other, near)
            if not other.sides and not halved:
                break
            parallel = are_parallel(cut, other) or abs(cross(cut.heading(end), other.heading(near))) < 1e-3
            if halved or is_partition(other):
                # Between two rooms, the flank's neighbour in line has a room on both sides too.
                if parallel and not halved and is_partition(cut) and are_opposite(cut, other):
                    return self._in_line(cut, end, other, system, passed), passed
                passed += [] if parallel else [other]
                continue
            if (cut.joinery or other.joinery) and not is_partition(cut):
                at_angle = not parallel and not (cut.joinery and other.joinery)
                window = cut if cut.joinery else other
                if not (at_angle and system in window.given_lengths and system not in references(self.model.detail)):
                    return self._at_opening(cut, other, system, parallel), passed
            if not parallel:
                length = _meeting(cut, own, other, 1 - near if system == "external" and other.warm == near else near)
                if meet_at_post(cut, other):
                    return self._at_post(cut, system), passed
                least = cut.length - cut.thickness - other.thickness if cut in self._twin else 0.5 * cut.length
                if min(least, 0.5 * cut.length) <= length <= np.ptp(self.model.mesh.points, axis=0).sum():
                    return length, passed
            if abs(cross(cut.inward, other.inward)) < SLOPE:
                return self._in_line(cut, end, other, system, passed), passed
            break
        if cut.joinery and cut.joinery.marked:
            return cut.joinery.edge, passed
        return self._to_reference(cut, system, Message("flank.no_neighbour", at=place)), passed

    def _at_opening(self, cut: Cut, other: Cut, system: System, parallel: bool) -> float | Message:
        """Where a window or door ends, or the element beside one. Never do their faces meet."""
        self._joints = True
        window = cut if cut.joinery else other
        joinery, place = window.joinery, self.model.place(window.middle)
        assert joinery
        reference = self._reference(window, system)
        others = (each for each in self.cuts if each.joinery and each is not window)
        if not self._is_at(window, reference) and any(self._is_at(w, self._reference(w, system)) for w in others):
            reference = None
        if window is cut and joinery.marked:
            return joinery.edge
        if window is other and parallel and system in other.given_lengths and not self._is_at(window, reference):
            return _distance(cut, other.on_face(0, other.given_lengths[system]))
        if reference is None or (parallel and joinery.marked and not self._is_at(window, reference)):
            if not parallel or not (joinery.marked or (joinery.flush and window.given_u is not None)):
                return Message("flank.opening_needs_reference", at=place)
            return _distance(cut, window.on_face(0, joinery.edge))
        if system not in window.given_lengths and not self._is_at(window, reference):
            self._used_reference = True
            return Message("flank.reference_off_opening", at=place, length=reference, edge=joinery.edge)
        if not parallel and window is other and not self._interior.bridges:
            # What lies between the element and the window is bridge, and must be no more than an upstand.
            point = window.on_face(window.warm, joinery.edge)
            inwards = (float(cut.course.local(point)[1]) - cut.thickness / 2) * (1 if cut.warm else -1)
            gap = abs(inwards) - cut.thickness / 2
            if gap > (SMALL_STEP if inwards > 0 else TELLING + SMALL_STEP):
                self._used_reference = True
                return Message("flank.unread_beside_opening", at=self.model.place(point), length=gap)
        return self._to_reference(cut, system, Message("flank.opening_needs_reference", at=place))

    def _at_post(self, cut: Cut, system: System) -> float | Message:
        """The windows of a corner may count up to their post, or over it."""
        return self._to_reference(cut, system, Message("flank.corner_post", at=self.model.place(cut.middle)))

    def _is_at(self, window: Cut, reference: float | None) -> bool:
        """Whether a reference at this distance lies at the edge of a window: in its frame, or in the joint round it."""
        edge = window.joinery.edge if window.joinery else window.length
        return reference is not None and min(window.length, edge) - ASTRAY <= reference <= edge + 2 * JOINT

    def _in_line(self, cut: Cut, end: int, other: Cut, system: System, passed: list[Cut]) -> float | Message:
        place, apart = self.model.place(cut.middle), _distance(cut, other.middle)
        offset = abs(cross(cut.inward, other.middle - cut.middle)) - SLOPE * apart * (not are_parallel(cut, other))
        stepped = any({cut, other} == {first, second} for first, second, _ in self._interior.steps)
        if cut.inward @ other.inward > 0 or (offset > cut.thickness + other.thickness and not stepped):
            return self._to_reference(cut, system, Message("flank.not_in_line", at=place))
        self._joints = self._joints or is_element(cut)
        bridge = sorted([cut.length, apart - other.length])
        same = math.isclose(cut.rough_u, other.rough_u, rel_tol=SAME_U)
        reference = self._reference(cut, system)
        if reference is not None and (
            bridge[0] - ASTRAY <= reference <= bridge[1] + ASTRAY or (same and not self._twin)
        ):
            self._used_reference = True
            return reference if reference >= 0 else Message("flank.ends_behind_cut", at=place)
        if system in other.given_lengths and other not in self._twin and not (system == "internal" and passed):
            return apart - other.given_lengths[system]
        places = [each for partition in passed for each in _span(cut, end, partition)] or bridge
        whole = cut.length + other.length > apart + NEAR and cut.clear and other.clear
        # On the ground, storeys always part in the middle of their floor.
        if (
            not (same or whole or (passed and self.model.detail.ground))
            and abs(cut.rough_u - other.rough_u) * np.ptp(places) / 2 > NEGLIGIBLE
        ):
            return Message("flank.other_u_in_line", at=place)
        return float(np.clip((min(places) + max(places)) / 2, 0, apart))

    def _reference(self, cut: Cut, system: System) -> float | None:
        point = references(self.model.detail).get(system)
        return None if point is None else _distance(cut, np.array(point) - self.model.origin)

    def _to_reference(self, cut: Cut, system: System, otherwise: Message) -> float | Message:
        if (length := self._reference(cut, system)) is None:
            return otherwise
        self._used_reference, place = True, self.model.place(cut.middle)
        if length < 0 and cut not in self._twin:
            return Message("flank.ends_behind_cut", at=place)
        if length < cut.length - ASTRAY and is_element(cut):
            return Message("flank.reference_within", at=place, length=length, unchanged=cut.length)
        return length

    def _ends_flank(self, cut: Cut, other: Cut) -> bool:
        """Whether ``other`` is an adiabatic face across the flank's way, at which it simply ends."""
        if other in self.through:
            return are_opposite(cut, other)
        if other.sides or not all(other.faces) or other.contact:
            return False
        if other.symmetric and cut.inward @ other.inward < -0.1 and not are_opposite(cut, other):  # a corner's mitre
            return (_to_plane(cut, 0, other) + _to_plane(cut, 1, other)) / 2 - cut.length < cut_distance(cut.thickness)
        return are_opposite(cut, other)

    def unexplained(self) -> list[Cut]:
        """Cuts behind which heat crosses an element that is no flank, so that nothing can be subtracted for it."""
        explained = set(self.through)
        for cut in (cut for cut in self._chain.stops if cut.sides and cut not in self._tips):
            for end in (cut.warm,) if cut in self._twin else (0, 1):
                for other, near in self._chain.walk(cut, end):
                    if self._chain.is_half(other, near):
                        explained.update((other, next(self._chain.walk(other, 1 - near))[0]))
                    elif self._ends_flank(cut, other):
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


def _measured_face(cut: Cut, end: int, system: System) -> int:
    return 1 - end if system == "external" and is_element(cut) else end


def _abuts(window: Cut, partition: Cut) -> bool:
    """Whether a window or door ends at the face of a floor or a partition."""
    return bool(window.joinery and abs(_span(window, window.warm, partition)[0] - window.joinery.edge) < JOINT)


def _distance(cut: Cut, point: Floats) -> float:
    return float((point - cut.middle) @ cut.inward)


def _to_plane(cut: Cut, face: int, other: Cut) -> float:
    """The distance along one face of an element to the line of another cut."""
    return float((other.middle - cut.ends[face]) @ other.inward / (cut.heading(face) @ other.inward))


def _meeting(cut: Cut, end: int, other: Cut, face: int) -> float:
    """The distance along one face of an element to the line of one face of another."""
    turn = cross(cut.heading(end), other.heading(face))
    return cross(other.ends[face] - cut.ends[end], other.heading(face)) / turn if turn else math.inf


def _span(cut: Cut, end: int, partition: Cut) -> tuple[float, float]:
    """Where along one face of an element a partition begins and ends."""
    near, far = sorted(_meeting(cut, end, partition, face) for face in (0, 1))
    return near, far
