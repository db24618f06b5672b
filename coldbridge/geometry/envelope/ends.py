"""Where an element of a 2D model ends.

It runs to where its face meets that of its neighbour, which is found by following the boundary through the air. Where
the faces do not meet, it runs to the detail's reference.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.messages import Message
from coldbridge.constructions.dimensions import System
from coldbridge.geometry.detail.detail import references
from coldbridge.geometry.envelope.chain import Chain, are_opposite, are_parallel, is_element, is_partition
from coldbridge.geometry.envelope.cuts import Cut, cross
from coldbridge.geometry.envelope.interior import SMALL_STEP, TELLING, Interior
from coldbridge.geometry.envelope.joinery import JOINT, meet_at_post
from coldbridge.geometry.envelope.profile import SLOPE
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.geometry.model.model import Model
from coldbridge.standards.iso10211 import cut_distance

SAME_U = 1e-3
NEGLIGIBLE = 0.01
"""Elements in line meet in the middle of the bridge if no other place in it could change ψ by more, in W/(m·K)."""
ASTRAY = 0.25
"""A reference point may lie this far, in m, within an element that it ends."""


class Ends:
    """Finds the ends of the elements of one model.

    Attributes:
        used_reference: Whether the detail's reference has ended any so far.
        at_joint: Whether any has ended at an opening or in line with another, which is where a reference belongs.
    """

    def __init__(
        self,
        model: Model,
        cuts: Sequence[Cut],
        through: set[Cut],
        chain: Chain,
        interior: Interior,
        twin: Mapping[Cut, Cut],
    ) -> None:
        """``twin`` gives the other half of each element that reaches no cut."""
        self.model, self.cuts, self.through = model, cuts, through
        self._chain, self._interior, self._twin = chain, interior, twin
        self.used_reference = self.at_joint = False

    def reach(self, cut: Cut, end: int, system: System) -> tuple[float | Message, list[Cut]]:
        """How far an element runs with partitions counted in, or why that is unknown; and the partitions on the way."""
        passed: list[Cut] = []
        halved, own, place = False, measured_face(cut, end, system), self.model.place(cut.middle)
        for other, near in self._chain.walk(cut, end):
            if other is self._twin.get(cut):
                break
            if self.ends_flank(cut, other) or (halved and are_opposite(cut, other)):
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
        self.at_joint = True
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
            return distance_from(cut, other.on_face(0, other.given_lengths[system]))
        if reference is None or (parallel and joinery.marked and not self._is_at(window, reference)):
            if not parallel or not (joinery.marked or (joinery.flush and window.given_u is not None)):
                return Message("flank.opening_needs_reference", at=place)
            return distance_from(cut, window.on_face(0, joinery.edge))
        if system not in window.given_lengths and not self._is_at(window, reference):
            self.used_reference = True
            return Message("flank.reference_off_opening", at=place, length=reference, edge=joinery.edge)
        if not parallel and window is other and not self._interior.bridges:
            # What lies between the element and the window is bridge, and must be no more than an upstand.
            point = window.on_face(window.warm, joinery.edge)
            inwards = (float(cut.course.local(point)[1]) - cut.thickness / 2) * (1 if cut.warm else -1)
            gap = abs(inwards) - cut.thickness / 2
            if gap > (SMALL_STEP if inwards > 0 else TELLING + SMALL_STEP):
                self.used_reference = True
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
        place, apart = self.model.place(cut.middle), distance_from(cut, other.middle)
        offset = abs(cross(cut.inward, other.middle - cut.middle)) - SLOPE * apart * (not are_parallel(cut, other))
        stepped = any({cut, other} == {first, second} for first, second, _ in self._interior.steps)
        if cut.inward @ other.inward > 0 or (offset > cut.thickness + other.thickness and not stepped):
            return self._to_reference(cut, system, Message("flank.not_in_line", at=place))
        self.at_joint = self.at_joint or is_element(cut)
        bridge = sorted([cut.length, apart - other.length])
        same = math.isclose(cut.rough_u, other.rough_u, rel_tol=SAME_U)
        reference = self._reference(cut, system)
        if reference is not None and (
            bridge[0] - ASTRAY <= reference <= bridge[1] + ASTRAY or (same and not self._twin)
        ):
            self.used_reference = True
            return reference if reference >= 0 else Message("flank.ends_behind_cut", at=place)
        if system in other.given_lengths and other not in self._twin and not (system == "internal" and passed):
            return apart - other.given_lengths[system]
        places = [each for partition in passed for each in span_of(cut, end, partition)] or bridge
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
        return None if point is None else distance_from(cut, np.array(point) - self.model.origin)

    def _to_reference(self, cut: Cut, system: System, otherwise: Message) -> float | Message:
        if (length := self._reference(cut, system)) is None:
            return otherwise
        self.used_reference, place = True, self.model.place(cut.middle)
        if length < 0 and cut not in self._twin:
            return Message("flank.ends_behind_cut", at=place)
        if length < cut.length - ASTRAY and is_element(cut):
            return Message("flank.reference_within", at=place, length=length, unchanged=cut.length)
        return length

    def ends_flank(self, cut: Cut, other: Cut) -> bool:
        """Whether ``other`` is an adiabatic face across the flank's way, at which it simply ends."""
        if other in self.through:
            return are_opposite(cut, other)
        if other.sides or not all(other.faces) or other.contact:
            return False
        if other.symmetric and cut.inward @ other.inward < -0.1 and not are_opposite(cut, other):  # a corner's mitre
            return (_to_plane(cut, 0, other) + _to_plane(cut, 1, other)) / 2 - cut.length < cut_distance(cut.thickness)
        return are_opposite(cut, other)


def measured_face(cut: Cut, end: int, system: System) -> int:
    """The face along which an element is measured, for the air at one of its ends."""
    return 1 - end if system == "external" and is_element(cut) else end


def distance_from(cut: Cut, point: Floats) -> float:
    """How far a point lies behind a cut."""
    return float((point - cut.middle) @ cut.inward)


def _to_plane(cut: Cut, face: int, other: Cut) -> float:
    """The distance along one face of an element to the line of another cut."""
    return float((other.middle - cut.ends[face]) @ other.inward / (cut.heading(face) @ other.inward))


def _meeting(cut: Cut, end: int, other: Cut, face: int) -> float:
    """The distance along one face of an element to the line of one face of another."""
    turn = cross(cut.heading(end), other.heading(face))
    return cross(other.ends[face] - cut.ends[end], other.heading(face)) / turn if turn else math.inf


def corner_of(cut: Cut, other: Cut | None) -> float:
    """The distance from which an element lies between the faces of its neighbour, if they meet at an angle."""
    if other is None or not is_element(other) or abs(cross(cut.inward, other.inward)) < SLOPE:
        return math.inf
    return min(_meeting(cut, end, other, face) for end in (0, 1) for face in (0, 1))


def span_of(cut: Cut, end: int, partition: Cut) -> tuple[float, float]:
    """Where along one face of an element a partition begins and ends."""
    near, far = sorted(_meeting(cut, end, partition, face) for face in (0, 1))
    return near, far
