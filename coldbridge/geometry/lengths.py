"""How long each flank of a 2D model is in each dimension system.

A length runs from the cut to where the flank's face meets that of its neighbour, which is found by following the
boundary through the air.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge.geometry.cuts import Cut, cross, overrides
from coldbridge.geometry.detail import references
from coldbridge.geometry.model import Model
from coldbridge.geometry.options import SYSTEMS, Flank, System
from coldbridge.geometry.skin import ANGLE

SAME_U = 1e-3
_GIVE = "Give a reference point where it ends, or its length"


@dataclass(frozen=True, eq=False)
class Measured:
    """A flank between two environments, with its U and its lengths. A length is None where it is ambiguous."""

    cut: Cut
    U: float
    length: Mapping[System, float | None]


@dataclass
class Ruler:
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
    given: dict[Cut, Flank] = field(init=False)
    used_reference: bool = field(init=False, default=False)

    def __post_init__(self) -> None:
        self.given = overrides(self.model, self.cuts)

    def u_of(self, cut: Cut) -> float:
        """The U that is subtracted for a flank."""
        given = self.given[cut].U if cut in self.given else None
        return cut.U if given is None else given

    def flanks(self) -> list[Measured]:
        """Every flank that has different environments on its two sides."""
        separating = [cut for cut in self.cuts if cut.separates]
        self.through.update(cut for cut in separating if self._is_bridge(cut))
        for cut in self.cuts:
            if cut in self.through:
                self.remarks[
                    f"The plane of symmetry at {self.model.show(cut.middle)} cuts through the bridge, so the value "
                    "is that of the part that is drawn."
                ] = None
        return [
            Measured(cut, self.u_of(cut), {s: self._length(cut, s) for s in SYSTEMS})
            for cut in separating
            if cut not in self.through
        ]

    def unexplained(self) -> list[Cut]:
        """Cuts behind which heat crosses an element that is no flank, so that nothing can be subtracted for it."""
        explained = set(self.through)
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
        loop = [other for other in self.cuts if other.loop == cut.loop]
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
        return _opposite(cut, other) and (other in self.through or (not other.sides and all(other.faces)))

    def _is_bridge(self, cut: Cut) -> bool:
        """Whether a plane of symmetry cuts through a stud or the like, in line with a longer flank of another U."""
        if not cut.symmetric or cut.length >= cut.thickness or cut in self.given or references(self.model.detail):
            return False
        other = next(self._walk(cut, cut.warm), (cut, 0))[0]
        in_line = other.sides and _opposite(cut, other) and other.length > cut.length
        different = not math.isclose(cut.U, other.U, rel_tol=SAME_U)
        return bool(in_line and different and cut.thickness > 0.9 * other.thickness)

    def _length(self, cut: Cut, system: System) -> float | None:
        given = self.given[cut].length if cut in self.given else None
        if isinstance(given, Mapping) and system in given:
            return given[system]
        ends = (0, 1) if cut.ranks[0] == cut.ranks[1] else (cut.warm,)
        lengths = [self._towards(cut, end, system) for end in ends]
        known = [length for length in lengths if length is not None]
        return round(sum(known) / len(known), 9) if len(known) == len(ends) else None

    def _towards(self, cut: Cut, end: int, system: System) -> float | None:
        """The length of a flank, found through the air at one of its ends."""
        passed = []
        halved = False
        for other, near in self._walk(cut, end):
            if self._ends_flank(cut, other) or (halved and _opposite(cut, other)):
                return _distance(cut, other.middle)
            halved = self._is_half(other, near)
            if not other.sides and not halved:
                break
            parallel = abs(cross(cut.inward, other.inward)) < ANGLE
            partition = halved or other.ranks[0] == other.ranks[1]
            if partition and (parallel or system != "internal"):
                passed += [] if parallel else [_meeting(cut, end, other, 0), _meeting(cut, end, other, 1)]
                continue
            if parallel:
                return self._in_line(cut, other, system, passed)
            outer = system == "external"
            face = 1 - near if outer and other.warm == near else near
            length = _meeting(cut, 1 - end if outer and cut.ranks[0] != cut.ranks[1] else end, other, face)
            if 0.5 * cut.length <= length <= np.ptp(self.model.mesh.points, axis=0).sum():
                return length
            break
        return self._to_reference(cut, system, "has no neighbour whose face meets its own")

    def _in_line(self, cut: Cut, other: Cut, system: System, passed: list[float]) -> float | None:
        offset = abs(cross(cut.inward, other.middle - cut.middle))
        if not _opposite(cut, other) or offset > cut.thickness + other.thickness:
            return self._to_reference(cut, system, "is parallel to its neighbour but not in line with it")
        if system in references(self.model.detail) or not math.isclose(
            self.u_of(cut), self.u_of(other), rel_tol=SAME_U
        ):
            return self._to_reference(cut, system, "is in line with a flank of another U")
        passed = passed or [cut.length, _distance(cut, other.middle) - other.length]
        return (min(passed) + max(passed)) / 2

    def _to_reference(self, cut: Cut, system: System, trouble: str) -> float | None:
        reference = references(self.model.detail).get(system)
        name = f"The flank cut at {self.model.show(cut.middle)}"
        if reference is None:
            self.reasons[f"{name} {trouble}. {_GIVE}."] = None
            return None
        self.used_reference = True
        length = _distance(cut, np.array(reference) - self.model.origin)
        if length < 0:
            self.reasons[f"{name} would end behind its cut. Move the reference point into the junction."] = None
            return None
        return length


def _opposite(cut: Cut, other: Cut) -> bool:
    return bool(cut.inward @ other.inward < -np.cos(ANGLE))


def _distance(cut: Cut, point: Floats) -> float:
    return float((point - cut.middle) @ cut.inward)


def _meeting(cut: Cut, end: int, other: Cut, face: int) -> float:
    """The distance along one face of a flank to the line of one face of another."""
    return cross(other.ends[face] - cut.ends[end], other.inward) / cross(cut.inward, other.inward)
