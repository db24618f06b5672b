"""The boundary of a 2D model as a chain of stops: its cuts, and the elements between them that reach no cut."""

from collections.abc import Iterable, Iterator

import numpy as np

from coldbridge.geometry.envelope.cuts import Cut, cross
from coldbridge.geometry.meshing.surface_mesh import ANGLE

STEP = 0.05
"""Parallel elements whose faces are both offset by more than this, in m, have a step between them."""


class Chain:
    """Cuts in their order along the boundary. An element that reaches no cut is two of them, back to back."""

    def __init__(self, stops: Iterable[Cut]) -> None:
        self.stops = sorted(stops, key=lambda cut: (cut.loop, cut.place))

    def add(self, *stops: Cut) -> None:
        """Put more stops in their places."""
        self.stops = sorted([*self.stops, *stops], key=lambda cut: (cut.loop, cut.place))

    def walk(self, cut: Cut, end: int) -> Iterator[tuple[Cut, int]]:
        """The other stops along the boundary from one end of a cut, each with the end that is reached first."""
        loop = [other for other in self.stops if other.loop == cut.loop and other is not cut]
        start = sum(other.place < cut.place for other in loop)
        onward = loop[start:] + loop[:start]
        return ((other, 1 - end) for other in (onward if end else onward[::-1]))

    def is_half(self, cut: Cut, near: int) -> bool:
        """Whether a cut ends a partition or a balcony that is halved along its length by a second cut."""
        if cut.faces[1 - near] or not cut.faces[near] or not all(cut.square) or cut.contact:
            return False
        halving, start = next(self.walk(cut, 1 - near))
        if halving.faces[1 - start] is None:
            last, start = next(self.walk(halving, 1 - start))
            return halving.symmetric and last.faces[1 - start] is not None
        return halving.thickness > cut.thickness

    def neighbour(self, cut: Cut, end: int) -> tuple[Cut | None, list[Cut]]:
        """The next stop from one end of a cut that is no floor or partition, and those across its way before it."""
        passed: list[Cut] = []
        for other, near in self.walk(cut, end):
            if not (is_partition(other) or self.is_half(other, near)):
                return other, passed
            passed += [] if are_parallel(cut, other) else [other]
        return None, passed


def is_partition(cut: Cut) -> bool:
    """Whether a cut has the same kind of air on both sides."""
    return len(set(cut.ranks)) == 1


def is_element(cut: Cut) -> bool:
    """Whether a cut has warmer air on one side than on the other."""
    return len(set(cut.ranks)) == 2


def are_parallel(cut: Cut, other: Cut) -> bool:
    """Whether the elements behind two cuts run along the same direction."""
    return abs(cross(cut.inward, other.inward)) < ANGLE


def are_opposite(cut: Cut, other: Cut) -> bool:
    """Whether two cuts face each other."""
    return bool(cut.inward @ other.inward < -np.cos(ANGLE))


def offsets_of(cut: Cut, other: Cut) -> tuple[float, float]:
    """How far each face of an element lies across from that of one which faces it, midway between the two."""
    apart = float(cut.course.local(other.middle)[0])
    middle = (cut.length + apart - other.length) / 2
    first, second = (
        float(cut.course.across @ (other.on_face(1 - end, apart - middle) - cut.on_face(end, middle))) for end in (0, 1)
    )
    return first, second


def step_between(cut: Cut, other: Cut) -> float:
    """By how much two elements that face each other are offset. It is 0 if they are in line."""
    first, second = offsets_of(cut, other)
    step = min(abs(first), abs(second))
    return step if first * second > 0 and step > STEP else 0.0
