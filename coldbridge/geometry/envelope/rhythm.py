"""The members of an element, such as studs, joists or cores, and the rhythm in which they repeat."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, groupby, pairwise

import numpy as np

from coldbridge.geometry.envelope.profile import Course, Slice

# All lengths are in metres.
WIDEST_BAY, WIDEST_BAY_OF_RAILS = 1.3, 2.5
"""Members farther apart are bridges of their own, unless they are as narrow as ``RAIL``."""
STUD, RAIL = 0.2, 0.12
"""The widest member that may be one of many."""
_MOST_MEMBERS = 8
"""In one bay."""
_FELT = 0.002
"""A member counts from this extra loss in W/(m·K), as its layers alone give it."""
_METAL = 10.0

Piece = tuple[float, float, float]
"""The stretch of a course from one distance to another, and the width that it takes in a bay."""


@dataclass(frozen=True, eq=False)
class Member:
    """What interrupts the clear field of an element.

    Attributes:
        before: The width of the clear field before it, which is 0 if a cut passes through it, and ``after`` behind it.
        extra: What its layers lose more or less than the clear field's, in W/(m·K), and ``centre`` where.
        lean: The offset at which its layers differ, which tells a stud in one leaf from one in the other.
    """

    slices: tuple[Slice, ...]
    before: float
    after: float
    extra: float
    centre: float
    lean: float

    @property
    def start(self) -> float:
        """The distance at which it begins."""
        return self.slices[0].start

    @property
    def end(self) -> float:
        """The distance at which it ends."""
        return self.slices[-1].end

    @property
    def width(self) -> float:
        """Along the course."""
        return self.end - self.start

    @property
    def felt(self) -> bool:
        """Whether it changes the element's loss enough to matter."""
        return self.extra > _FELT or any(m.conductivity > _METAL for each in self.slices for m in each.materials)

    @property
    def symmetric(self) -> bool:
        """Whether it is the same from both sides, as a channel is not. One on a plane of symmetry is."""
        pairs = zip(self.slices, self.slices[::-1], strict=True)
        return not self.before or all(
            a.kinds == b.kinds and abs(a.width - b.width) < 0.002 and abs(a.U - b.U) < 1e-3 * a.U for a, b in pairs
        )

    def is_like(self, other: "Member", *, strictly: bool = True) -> bool:
        """Whether two members are the same. Lesser ones that touch them change the width, but hardly the loss."""
        if not math.isclose(self.extra, other.extra, rel_tol=0.25, abs_tol=1e-6):
            return False
        return not strictly or (abs(self.width - other.width) < 0.002 and abs(self.lean - other.lean) < 0.02)


@dataclass(frozen=True, eq=False)
class Rhythm:
    """Members that repeat along a course.

    Attributes:
        pieces: One bay as stretches of the drawing, laid end to end from the distance ``first``.
        plane: A distance midway between members, across which no heat flows.
        halved: A plane through the middle of a member does as well.
        end: The distance to which the rhythm holds.
        offsets: Between which the element lies with its members, and ``spread`` how far these are from its faces.
        extra: What the members add to U, as their layers alone give it.
    """

    course: Course
    pitch: float
    pieces: tuple[Piece, ...]
    first: float
    plane: float
    halved: bool
    end: float
    offsets: tuple[float, float]
    spread: tuple[float, float]
    extra: float

    @property
    def head(self) -> float:
        """How far it is from the course's start to a plane of the rhythm. It is 0 if the course starts on one."""
        phase = self.plane % self.pitch
        planes = (0, self.pitch, *([self.pitch / 2] if self.halved else []))
        if min(abs(phase - each) for each in planes) < 0.002 and self.first < self.pitch:
            return 0.0
        # A strip with a member in it stands alone better than a narrow one without.
        beyond = self.first + (self.plane - self.first) % self.pitch
        return beyond if beyond < self.end else phase


def members_of(slices: Sequence[Slice], clear: Slice) -> list[Member]:
    """Those interruptions of the clear field, in unbroken slices, after which it goes on."""
    runs = [(is_clear, tuple(run)) for is_clear, run in groupby(slices, key=clear.continues)]
    widths = [run[-1].end - run[0].start for _, run in runs]
    members = []
    for index, (is_clear, run) in enumerate(runs[:-1]):
        if not is_clear:
            extras = np.array([abs(each.U - clear.mean(each.start, each.end)[0]) * each.width for each in run])
            weights = extras + 1e-9 * np.array([each.width for each in run])
            centre = float(np.average([each.middle for each in run], weights=weights))
            lean = float(np.average([_lean(each, clear) for each in run], weights=weights))
            before = widths[index - 1] if index else 0.0
            members.append(Member(run, before, widths[index + 1], float(extras.sum()), centre, lean))
    return members


def _lean(own: Slice, clear: Slice) -> float:
    ours, theirs = own.at(own.middle), clear.at(own.middle)
    marks = np.unique(np.r_[ours, theirs])
    middles = (marks[1:] + marks[:-1]) / 2
    kinds = [
        [(None, *s.kinds, None)[i] for i in np.searchsorted(at, middles)] for s, at in ((own, ours), (clear, theirs))
    ]
    differing = np.diff(marks) * [a != b for a, b in zip(*kinds, strict=True)]
    return float(np.average(middles, weights=differing + 1e-12) - theirs[0])


def rhythm_of(course: Course, clear: Slice, members: Sequence[Member], *, from_cut: bool = True) -> Rhythm | None:
    """The rhythm that the members show. ``from_cut`` asks that it hold from the start of the course."""
    whole = [member for member in members if member.before]
    greatest = max((member.extra for member in whole), default=0.0)
    main = [member for member in whole if member.extra > 0.15 * greatest]
    for chosen, strictly in ((whole, True), *([(main, False)] if len(main) < len(whole) else [])):
        found = [each for skipped in range(2 if from_cut else 4) for each in _runs(chosen[skipped:], strictly)]
        for run, count in sorted(found, key=lambda each: (-len(each[0]), each[1])):
            pitch = run[count].centre - run[0].centre
            lead = run[0].start <= min(1.5 * pitch, max(1.0, pitch))
            if _may_repeat(run, pitch) and (lead or not from_cut) and not _widens(run, count, chosen):
                margin = min(run[0].before / 2, run[count].before / 2, 0.005)
                piece = (run[0].start - margin, run[0].start - margin + pitch, pitch)
                return _rhythm(course, clear, members, run[:count], (piece,), piece[0], _held_to(run[-1], pitch))
    # A cut through one member shows its far side, which with the next member is a bay too.
    if len(members) > 1 and not members[0].before:
        part, member = members[:2]
        pitch = member.end - part.end
        alike = part.slices[-1].continues(member.slices[-1]) and part.width < member.width + 0.002
        if alike and _may_repeat([member], pitch) and member.after < member.before + 0.003:
            start = part.end + min(part.after / 2, member.after / 2, 0.005)
            pieces = ((start, start + pitch, pitch),)
            return _rhythm(course, clear, members, [member], pieces, start, _held_to(member, pitch))
    return None


def _runs(members: Sequence[Member], strictly: bool) -> list[tuple[Sequence[Member], int]]:
    """The first members, as far as they repeat; and how many of them a bay has."""
    runs = []
    for count in range(1, min(len(members), _MOST_MEMBERS + 1)):
        pitch, end = members[count].centre - members[0].centre, count
        for earlier, later in zip(members, members[count:], strict=False):
            miss = abs(later.centre - earlier.centre - pitch)
            if miss > max(0.003, 0.02 * pitch) or not later.is_like(earlier, strictly=strictly):
                break
            end += 1
        unlike = not any(a.is_like(b, strictly=strictly) for a, b in combinations(members[:count], 2))
        if end >= 2 * count or (end > count and unlike):
            runs.append((members[:end], count))
    return runs


def _may_repeat(members: Sequence[Member], pitch: float) -> bool:
    return pitch <= WIDEST_BAY or (pitch <= WIDEST_BAY_OF_RAILS and all(each.width <= RAIL for each in members))


def _widens(run: Sequence[Member], count: int, members: Sequence[Member]) -> bool:
    """Whether the one bay that a run shows is followed by a wider one. Either may then be off the rhythm."""
    pitch = run[count].centre - run[0].centre
    later = next((each for each in members if each.start > run[-1].end and each.is_like(run[-1])), None)
    return len(run) == count + 1 and later is not None and later.centre - run[-1].centre > 1.05 * pitch


def _held_to(last: Member, pitch: float) -> float:
    return last.end + min(last.after, pitch)


def rhythm_with(course: Course, clear: Slice, members: Sequence[Member], pitch: float) -> Rhythm | None:
    """The rhythm of a known pitch. A member at the very start is taken to be halved by a plane of symmetry."""
    whole = [member for member in members if member.before]
    own = [member for member in whole if member.end < whole[0].start + pitch - 0.002] if whole else members[:1]
    if not own or (room := pitch - own[-1].end + (own[0].start if whole else -own[0].end)) <= 0:
        return None
    high = own[-1].end + min(own[-1].after / 2, room / 3, 0.1)
    low = own[0].start - min(own[0].before / 2, room / 3, 0.1) if whole else -high
    drawn = ((low, high, high - low),) if whole else ((high, 0.0, high), (0.0, high, high))
    middle = own[-1].end + own[-1].after / 2
    padding = (middle, middle + own[-1].after / 10, pitch - (high - low))
    return _rhythm(course, clear, members, own, (*drawn, padding), low, _held_to(members[-1], pitch))


def _rhythm(
    course: Course,
    clear: Slice,
    members: Sequence[Member],
    own: Sequence[Member],
    pieces: tuple[Piece, ...],
    first: float,
    end: float,
) -> Rhythm:
    """``own`` are the members of one bay."""
    pitch = sum(width for _, _, width in pieces)
    spans = [(member.start if member.before else -member.end, member.end) for member in own]
    gaps = [(a[1], b[0]) for a, b in pairwise([*spans, (spans[0][0] + pitch, 0.0)])]
    low, high = max(gaps, key=lambda gap: round(gap[1] - gap[0], 3))
    slices = [clear, *(each for member in members if member.start < end for each in member.slices)]
    offsets = np.concatenate([each.at(s) for each in slices for s in (each.start, each.end)])
    extra = sum((1 if member.before else 2) * member.extra for member in own) / pitch
    extent = (float(offsets.min()), float(offsets.max()))
    spread = (extent[0] - float(clear.offsets[0]), extent[1] - float(clear.offsets[-1]))
    return Rhythm(
        course,
        round(pitch, 9),
        pieces,
        first,
        (low + high) / 2,
        len(own) == 1 and own[0].symmetric,
        end,
        extent,
        spread,
        extra,
    )


def lone_member(members: Sequence[Member]) -> Member | None:
    """The first member that looks like one of many, with clear field behind it."""
    return next((each for each in members if each.felt and each.width <= STUD and each.after >= STUD), None)
