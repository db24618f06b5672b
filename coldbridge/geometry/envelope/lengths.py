"""How long each flank of a 2D model is in each dimension system.

A length runs from the cut to where the flank's face meets that of its neighbour, which is found by following the
boundary through the air. Internal lengths then leave out the floors and partitions on the way.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.messages import Message
from coldbridge.constructions.dimensions import SYSTEMS, System
from coldbridge.geometry.detail.detail import references
from coldbridge.geometry.envelope.cuts import Cut, Overrides, cross, find_tips, overrides
from coldbridge.geometry.envelope.flanks import behind_bridge, frame_contacts
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR
from coldbridge.geometry.model.model import Model
from coldbridge.standards.iso10211 import cut_distance

SAME_U = 1e-3
STEP = 0.05
"""Flanks whose faces are offset by more than this, in m, have a step between them."""


@dataclass(frozen=True, eq=False)
class Measured:
    """A flank between two environments, with its U and its lengths. A length is None where it is ambiguous."""

    cut: Cut
    U: float
    length: Mapping[System, float | None]


@dataclass
class Dimensioning:
    """Measures the flanks of one model.

    Attributes:
        through: Cuts that pass through the bridge itself, and so belong to no flank.
        reasons: Why lengths are missing, each with what to supply.
        remarks: Choices made that the user should know of.
    """

    model: Model
    cuts: list[Cut]
    through: set[Cut] = field(default_factory=set)
    reasons: dict[str, None] = field(default_factory=dict)
    remarks: dict[str, None] = field(default_factory=dict)
    given: Overrides = field(init=False)
    used_reference: bool = field(init=False, default=False)

    def __post_init__(self) -> None:
        self.given = overrides(self.model, self.cuts)
        self._drawn = set(self.cuts)
        self._contacts = frame_contacts(self.model, self.cuts)
        self.cuts = [self._as_flank(cut) for cut in self.cuts]
        self._tips = find_tips(self.model)
        self._stops = sorted([*self.cuts, *self._tips], key=lambda cut: (cut.loop, cut.place))

    def _as_flank(self, cut: Cut) -> Cut:
        """The cut, or for a plane of symmetry through a stud or the like, the flank behind that."""
        if not cut.symmetric or cut in self.given or not (flank := behind_bridge(self.model, cut)):
            return cut
        self.remarks[Message("flank.value_of_part", at=self.model.place(cut.middle))] = None
        return flank

    def flanks(self) -> list[Measured]:
        """Every flank that has different environments on its two sides."""
        separating = [cut for cut in self.cuts if cut.separates and cut not in self.through]
        for first, second in combinations(separating, 2):
            self._note_step(first, second)
        for contact in (cut for cut in self.cuts if cut in self._contacts):
            place = self.model.place(contact.middle)
            self.remarks[Message("flank.frame_left_out", at=place)] = None
        flanks = [Measured(cut, self.given.u(cut), {s: self._length(cut, s) for s in SYSTEMS}) for cut in separating]
        for flank in flanks:
            self._compare(flank)
        return flanks

    def _compare(self, flank: Measured) -> None:
        """Hold what is subtracted against the solid behind the cut."""
        cut, place = flank.cut, self.model.place(flank.cut.middle)
        extent = np.ptp(self.model.mesh.points @ cut.inward) + cut.thickness
        for length in self.given.lengths(cut).values():
            if length and not 0.4 * cut.length <= length <= extent:
                self.reasons[Message("flank.implausible_length", at=place, length=length)] = None
        length = flank.length["internal"] or 0.0
        if cut in self._drawn and length - cut.length > max(2 * cut.thickness, 0.1):
            self.remarks[Message("flank.layers_change", at=place, length=length, unchanged=cut.length)] = None

    def _note_step(self, first: Cut, second: Cut) -> None:
        if _opposite(first, second) and sorted(first.ranks) == sorted(second.ranks):
            offsets = [
                cross(first.inward, theirs - ours) for ours, theirs in zip(first.ends, second.ends[::-1], strict=True)
            ]
            if offsets[0] * offsets[1] > 0 and (step := min(map(abs, offsets))) > STEP:
                self.remarks[
                    Message(
                        "flank.step", at=self.model.place(first.middle), other=self.model.show(second.middle), step=step
                    )
                ] = None

    def unexplained(self) -> list[Cut]:
        """Cuts behind which heat crosses an element that is no flank, so that nothing can be subtracted for it."""
        explained = self.through | self._contacts
        for cut in self.cuts:
            for end in (0, 1):
                for other, near in self._walk(cut, end) if cut.sides else ():
                    if self._is_half(other, near):
                        explained.update((other, next(self._walk(other, 1 - near))[0]))
                    elif self._ends_flank(cut, other):
                        explained.add(other)
                    if not other.sides:
                        break
        return [cut for cut in self.cuts if not (cut.sides or cut in explained or self._is_stub(cut))]

    def _is_stub(self, cut: Cut) -> bool:
        """Whether a cut has the same air at both its ends, as the end of a projection has."""
        first, second = cut.faces
        return bool(first and second and first.environment == second.environment)

    def _walk(self, cut: Cut, end: int) -> Iterator[tuple[Cut, int]]:
        """The other cuts along the boundary from one end of a cut, each with the end that is reached first."""
        loop = [other for other in self._stops if other.loop == cut.loop]
        start, step = loop.index(cut), 1 if end else -1
        for count in range(1, len(loop)):
            yield loop[(start + step * count) % len(loop)], 1 - end

    def _is_half(self, cut: Cut, near: int) -> bool:
        """Whether a cut ends a partition or a balcony that is halved along its length by a second cut."""
        if cut.faces[1 - near] or not cut.faces[near] or not all(cut.square):
            return False
        halving, start = next(self._walk(cut, 1 - near))
        if halving.faces[1 - start] is None:
            last, start = next(self._walk(halving, 1 - start))
            return halving.symmetric and last.faces[1 - start] is not None
        return halving.thickness > cut.thickness

    def _ends_flank(self, cut: Cut, other: Cut) -> bool:
        """Whether ``other`` is an adiabatic face across the flank's way, at which it simply ends."""
        if other in self.through:
            return _opposite(cut, other)
        if other.sides or not all(other.faces) or other in self._contacts:
            return False
        if other.symmetric and cut.inward @ other.inward < -0.1:  # the mitre of a corner
            return _opposite(cut, other) or _to_plane(cut, cut.middle, other) - cut.length < cut_distance(cut.thickness)
        return _opposite(cut, other)

    def _length(self, cut: Cut, system: System) -> float | None:
        if system in (given := self.given.lengths(cut)):
            return given[system]
        ends = (0, 1) if cut.ranks[0] == cut.ranks[1] else (cut.warm,)
        lengths = [self._towards(cut, end, system) for end in ends]
        known = [length for length in lengths if length is not None]
        return round(sum(known) / len(known), 9) if len(known) == len(ends) else None

    def _towards(self, cut: Cut, end: int, system: System) -> float | None:
        """The length of a flank, found through the air at one of its ends."""
        found, passed = self._reach(cut, end, system)
        spans = [_span(cut, end, partition) for partition in passed]
        if system == "internal" and isinstance(found, str) and len(spans) == 1 and spans[0][0] > 0:
            length: float | None = spans[0][0]
        else:
            length = self._to_reference(cut, system, found) if isinstance(found, str) else found
        if length is None or system != "internal":
            return length
        for partition, (near, far) in zip(passed, spans, strict=True):
            place = self.model.place(partition.middle)
            if partition in self._tips and near < length + NEAR:
                self.remarks[Message("flank.tip_as_partition", at=place)] = None
            if partition.separates and far < length - NEAR:
                self.remarks[Message("flank.past_partition", at=place)] = None
        return length - sum(max(min(far, length) - max(near, 0.0), 0.0) for near, far in spans)

    def _reach(self, cut: Cut, end: int, system: System) -> tuple[float | str, list[Cut]]:
        """How far a flank runs with partitions counted in, or the code of why that is unknown; and those partitions."""
        passed: list[Cut] = []
        halved, outer = False, system == "external"
        own = 1 - end if outer and cut.ranks[0] != cut.ranks[1] else end
        for other, near in self._walk(cut, end):
            if self._ends_flank(cut, other) or (halved and _opposite(cut, other)):
                return _to_plane(cut, cut.ends[own], other), passed
            halved = self._is_half(other, near)
            if not other.sides and not halved:
                break
            parallel = abs(cross(cut.inward, other.inward)) < ANGLE
            if halved or other.ranks[0] == other.ranks[1]:
                # Between two rooms, the flank's neighbour in line has a room on both sides too.
                if parallel and not halved and cut.ranks[0] == cut.ranks[1] and _opposite(cut, other):
                    return self._in_line(cut, end, other, system, passed), passed
                passed += [] if parallel else [other]
                continue
            if parallel:
                return self._in_line(cut, end, other, system, passed), passed
            length = _meeting(cut, own, other, 1 - near if outer and other.warm == near else near)
            if 0.5 * cut.length <= length <= np.ptp(self.model.mesh.points, axis=0).sum():
                return length, passed
            break
        return "flank.no_neighbour", passed

    def _in_line(self, cut: Cut, end: int, other: Cut, system: System, passed: list[Cut]) -> float | str:
        offset = abs(cross(cut.inward, other.middle - cut.middle))
        if not _opposite(cut, other) or offset > cut.thickness + other.thickness:
            return "flank.not_in_line"
        same = math.isclose(self.given.u(cut), self.given.u(other), rel_tol=SAME_U)
        if system in references(self.model.detail) or not same:
            return "flank.other_u_in_line"
        places = [place for partition in passed for place in _span(cut, end, partition)]
        places = places or [cut.length, _distance(cut, other.middle) - other.length]
        return (min(places) + max(places)) / 2

    def _to_reference(self, cut: Cut, system: System, trouble: str) -> float | None:
        reference = references(self.model.detail).get(system)
        place = self.model.place(cut.middle)
        # The total does not need the length of a flank between two rooms.
        missing = self.remarks if cut.ranks[0] == cut.ranks[1] else self.reasons
        if reference is None:
            missing[Message(trouble, at=place)] = None
            return None
        self.used_reference = True
        length = _distance(cut, np.array(reference) - self.model.origin)
        if length < 0:
            missing[Message("flank.ends_behind_cut", at=place)] = None
            return None
        return length


def _opposite(cut: Cut, other: Cut) -> bool:
    return bool(cut.inward @ other.inward < -np.cos(ANGLE))


def _distance(cut: Cut, point: Floats) -> float:
    return float((point - cut.middle) @ cut.inward)


def _to_plane(cut: Cut, start: Floats, other: Cut) -> float:
    """The distance along a flank from a point on its cut to the line of another cut."""
    return float((other.middle - start) @ other.inward / (cut.inward @ other.inward))


def _meeting(cut: Cut, end: int, other: Cut, face: int) -> float:
    """The distance along one face of a flank to the line of one face of another."""
    return cross(other.ends[face] - cut.ends[end], other.inward) / cross(cut.inward, other.inward)


def _span(cut: Cut, end: int, partition: Cut) -> tuple[float, float]:
    """Where along one face of a flank a partition begins and ends."""
    near, far = sorted(_meeting(cut, end, partition, face) for face in (0, 1))
    return near, far
