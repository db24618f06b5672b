"""The elements of a 2D envelope that reach no cut: a step in a wall, a downstand, a storey between two floors."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from coldbridge._base.messages import Message
from coldbridge.geometry.detail.options import Flank
from coldbridge.geometry.envelope.chain import Chain, are_opposite, is_element, offsets_of, step_between
from coldbridge.geometry.envelope.cuts import Cut
from coldbridge.geometry.envelope.flanks import PROJECTION
from coldbridge.geometry.envelope.outline import Face
from coldbridge.geometry.envelope.profile import SAME, SLOPE, Course, Slice, profile, rank_of
from coldbridge.geometry.envelope.rhythm import Rhythm, lone_member, members_of, rhythm_of, rhythm_with
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR
from coldbridge.geometry.model.model import Model

# All in metres.
THICKEST = 1.6
SHORTEST = 0.05
TELLING = 0.6
"""A plain stretch of this length is an element, and no lintel, upstand or ring beam."""
SMALL_STEP = 0.15
"""A step up to this size belongs to the bridge, unless it is plainly the same wall folded."""
_POOR = 0.6
"""In W/(m²K). Up to this U, a short stretch is taken for a wall beside however good a roof or floor."""

Halves = tuple[Cut, Cut]
"""An element as two cuts back to back. The first looks back along the boundary, and the second onward."""


@dataclass(frozen=True, eq=False)
class _Stretch:
    """The slices behind faces that lie in one line. ``face`` has the longest of the most frequent kind, ``clear``."""

    face: Face
    clear: Slice
    span: tuple[float, float]
    plain: float
    others: tuple[Slice, ...]
    given: Flank | None


class Interior:
    """Finds these elements, and adds them to a chain.

    Attributes:
        elements: As pairs of cuts. One with a ``doubt`` has no U until the detail decides that.
        bridges: The detail's flanks that leave a stretch in the bridge, by a length of 0.
        unmatched: Those that name nothing.
        steps: Steps that are left in the bridge: the cuts of the two elements beside each, and its size.
    """

    def __init__(self, model: Model, chain: Chain, faces: Sequence[Face]) -> None:
        self.model, self.chain, self.faces = model, chain, faces
        self.elements: list[Halves] = []
        self.bridges: list[Flank] = []
        self.steps: list[tuple[Cut, Cut, float]] = []
        matched = {cut.given.at for cut in chain.stops if cut.given}
        self.unmatched = [flank for flank in model.detail.flanks if flank.at not in matched]
        self._cuts = [cut for cut in chain.stops if cut.sides]
        self._of_joinery = {face for cut in self._cuts if cut.joinery for face in cut.joinery.faces}
        if any(cut.separates or cut.contact or chain.is_half(cut, 0) for cut in chain.stops):
            for stretch in sorted(self._stretches(), key=lambda each: (each.given is None, -each.plain)):
                self._consider(stretch)
            for cut in [cut for cut in chain.stops if is_element(cut) and cut.warm == 1]:
                self._find_step(cut)

    def _stretches(self) -> Iterator[_Stretch]:
        lines: dict[object, list[list[tuple[Face, Slice]]]] = defaultdict(list)
        # On the ground, ISO 13370 counts the walls of a space under the floor.
        coldest = int(self.model.detail.ground is not None)
        for face in (face for face in self.faces if rank_of(face.boundary) > coldest and face.length > 0.02):
            ends = face.ends
            if any(cut.holds(ends[0]) and cut.holds(ends[1]) for cut in self._cuts) or self._is_floor(face):
                continue
            places = [cut.place for cut in self.chain.stops if cut.loop == face.loop]
            gap = sum(place < face.place for place in places) % max(len(places), 1)
            for each in profile(self.model, face.course, (0, SAME), (-SAME, THICKEST), (0, face.length)):
                crosses = 0 <= each.ranks[1] < each.ranks[0] and each.steepest <= SLOPE and each.width > 0.005
                middle = face.course.points(np.array([each.middle, each.thickness / 2]))
                known = self._of_joinery.intersection(each.faces) or any(cut.holds(middle) for cut in self._cuts)
                if crosses and not known:
                    airs = tuple(side and side.environment for side in each.sides)
                    near = lines[face.loop, gap, airs]
                    line = next((line for line in near if _in_one_line(line[0][0], face)), None)
                    near.append([(face, each)]) if line is None else line.append((face, each))
        for line in (line for near in lines.values() for line in near):
            yield from self._split(line)

    def _split(self, found: list[tuple[Face, Slice]]) -> Iterator[_Stretch]:
        """The slices of one line by their layers: each kind that the detail names, and else the most frequent."""
        kinds: list[list[tuple[Face, Slice]]] = []
        for face, each in sorted(found, key=lambda pair: -pair[1].width):
            same = next((kind for kind in kinds if kind[0][1].is_built_like(each)), None)
            kinds.append([(face, each)]) if same is None else same.append((face, each))
        known = [cut.clear for cut in self._cuts if cut.clear and is_element(cut) and not cut.joinery]

        def weight(kind: list[tuple[Face, Slice]]) -> float:
            # Layers that a flank has too are more likely the wall's than a lintel's.
            return sum(each.width for _, each in kind) * (4 if any(map(kind[0][1].is_built_like, known)) else 1)

        for rank, kind in enumerate(sorted(kinds, key=weight, reverse=True)):
            face, clear = kind[0]
            given = next((flank for flank in self.unmatched if any(self._holds(*pair, flank) for pair in kind)), None)
            given = None if given and self._is_lengthwise(face, clear) else given
            if given or not rank:
                places = [
                    face.course.local(f.course.points(np.array([(s.start, 0), (s.end, 0)])))[:, 0] for f, s in kind
                ]
                others = tuple(each for other in kinds if other is not kind for _, each in other)
                span, plain = (float(np.min(places)), float(np.max(places))), sum(each.width for _, each in kind)
                yield _Stretch(face, clear, span, plain + self._buried(face), others, given)

    def _is_lengthwise(self, face: Face, own: Slice) -> bool:
        """Whether a slice runs along the wall of a step or an upstand: it has warmer air on one side than the other."""
        beside: tuple[set[int], set[int]] = (set(), set())
        for other in self.faces:
            into = float(other.course.across @ face.course.along)
            along, across = face.course.local(other.ends).T
            near = 0 < (own.middle - along[0]) * into < own.thickness
            if abs(into) > np.cos(SLOPE) and near and np.ptp(across.clip(0, own.thickness)) > SHORTEST:
                beside[into > 0].add(rank_of(other.boundary))
        return all(beside) and beside[0].isdisjoint(beside[1])

    def _is_floor(self, face: Face) -> bool:
        """Whether a face is the top of the floor on the ground."""
        floors = (
            cut for cut in self._cuts if self.model.detail.ground and is_element(cut) and abs(cut.inward[1]) < ANGLE
        )
        return any(np.abs(face.ends[:, 1] - cut.ends[cut.warm, 1]).max() < NEAR for cut in floors)

    def _buried(self, face: Face) -> float:
        """How much of a face lies below the ground outside, where it has no slices. It is a basement's wall then."""
        ground = self.model.detail.ground
        heights = face.ends[:, 1] + self.model.origin[1]
        return max(min(ground.level, float(heights.max())) - float(heights.min()), 0.0) if ground else 0.0

    def _holds(self, face: Face, own: Slice, flank: Flank) -> bool:
        along, across = face.course.local(np.array(flank.at) - self.model.origin)
        return bool(own.start - SAME <= along <= own.end + SAME and -SAME <= across <= own.at(along)[-1] + SAME)

    def _consider(self, stretch: _Stretch) -> None:
        given = stretch.given if stretch.given in self.unmatched else None
        if given:
            self.unmatched.remove(given)
            if _is_bridge(given):
                self.bridges.append(given)
                return
        elif stretch.plain < SHORTEST:
            return
        halves = self._halves(stretch.face, stretch.clear, stretch.span)
        neighbours = [self.chain.neighbour(half, end) for end, half in enumerate(halves)]
        if given or self._is_element(stretch, halves, neighbours):
            rhythm, doubt = self._rhythm(stretch, halves[1], given)
            doubt = doubt or ("" if given else self._doubt(stretch, halves[1], [other for other, _ in neighbours]))
            self._add(halves, given=given, rhythm=rhythm, doubt=doubt)

    def _add(self, halves: Halves, *, given: Flank | None, rhythm: Rhythm | None, doubt: str) -> None:
        back, onward = (replace(half, given=given, rhythm=rhythm, doubt=doubt) for half in halves)
        self.elements.append((back, onward))
        self.chain.add(back, onward)

    def _is_element(self, stretch: _Stretch, halves: Halves, neighbours: list[tuple[Cut | None, list[Cut]]]) -> bool:
        clear, carries, reflex = stretch.clear, False, False
        for half, (other, passed) in zip(halves, neighbours, strict=True):
            if other is None or not (is_element(other) or other.contact):
                continue
            if other.joinery or other.contact:
                carries = True
            elif half.inward @ other.inward > -np.cos(SLOPE):
                # The neighbour comes from the cold side: the room's air bends round the corner.
                same = other.clear is not None and clear.is_built_like(other.clear)
                reflex = reflex or (bool(other.inward @ stretch.face.course.across < 0) and not same)
            elif not step_between(half, other):
                # In line with an element: a part of that or of the bridge, unless other air or a floor parts the two.
                parted = {side.environment for side in half.sides} != {side.environment for side in other.sides}
                alike = other.clear is not None and clear.is_built_like(other.clear, in_any_air=True)
                if stretch.plain < (SHORTEST if alike else TELLING / 2) if parted else alike or not passed:
                    return False
                if not parted and stretch.plain <= TELLING:
                    return False
            elif step_between(half, other) < clear.thickness and stretch.plain <= TELLING / 2:
                return False
        if carries:
            return not reflex or stretch.plain > TELLING
        return stretch.plain >= max(2 * SHORTEST, clear.thickness / 4)

    def _rhythm(self, stretch: _Stretch, half: Cut, given: Flank | None) -> tuple[Rhythm | None, str]:
        """The rhythm that is given, that of a flank with the same layers, or its own."""
        clear, course, bay = stretch.clear, stretch.face.course, given.bay if given else None
        alike = [cut for cut in self._cuts if cut.clear and cut.rhythm and clear.is_built_like(cut.clear)]
        if bay == 0 or (alike and bay is None):
            return None if bay == 0 else alike[0].rhythm, ""
        window = (-PROJECTION, clear.thickness + PROJECTION)
        members = members_of(profile(self.model, course, (0, clear.thickness), window, stretch.span), clear)
        if bay:
            rhythm = rhythm_with(course, clear, members, bay)
            return rhythm, "" if rhythm else Message("flank.no_such_bay", at=self.model.place(half.middle), bay=bay)
        rhythm, lone = rhythm_of(course, clear, members, from_cut=False), lone_member(members)
        plain = any(cut.clear and clear.is_built_like(cut.clear) for cut in self._cuts)
        if rhythm or plain or lone is None or max(lone.before, lone.after) >= 1 or (given and given.U is not None):
            return rhythm, ""
        at = self.model.place(course.points(np.array([lone.centre, clear.thickness / 2])))
        return None, Message("flank.lone_member", at=at, cut=self.model.show(half.middle))

    def _doubt(self, stretch: _Stretch, half: Cut, neighbours: list[Cut | None]) -> str:
        """A short stretch may be all lintel or slab edge, and then its own layers would hide the bridge."""
        opaque = [other for other in neighbours if other and is_element(other) and not other.joinery]
        if stretch.plain > TELLING or any(o.clear and stretch.clear.is_built_like(o.clear) for o in self._cuts):
            return ""
        poor = opaque and half.U > max(_POOR, 2.5 * max(other.rough_u for other in opaque))
        if not any(is_element(cut) and not cut.joinery for cut in self._cuts):
            # Between windows there is no wall to compare it with.
            poor = poor or half.U > max([_POOR, *(cut.rough_u for cut in self._cuts if cut.joinery)])
        mixed = any(each.width > 0.6 * stretch.plain and each.U < half.U / 1.2 for each in stretch.others)
        return Message("flank.short_element", at=self.model.place(half.middle), U=half.U) if poor or mixed else ""

    def _halves(self, face: Face, clear: Slice, span: tuple[float, float]) -> Halves:
        ends = face.course.points(np.c_[[clear.middle] * 2, clear.at(clear.middle)[[0, -1]]])
        halves = []
        for order, reach in ((-1, clear.middle - span[0]), (1, span[1] - clear.middle)):
            # A cut has its solid on its left, so the one that looks onward starts on the cold face.
            flipped = slice(None, None, -order)
            line = ends[flipped]
            course = Course(line[0], order * face.course.along, -order * face.course.across)
            own = _seen_from(clear, face.course, course, flipped)
            window = (-PROJECTION, clear.thickness + PROJECTION)
            halves.append(
                Cut(
                    ends=line,
                    edges=(),
                    layers=own.layers(0),
                    faces=own.sides,
                    face_edges=(-1, -1),
                    square=(True, True),
                    leaning=True,
                    rough=0.0,
                    length=reach,
                    shape_length=reach,
                    symmetric=False,
                    loop=face.loop,
                    place=face.place + np.clip(clear.middle / face.length, 0.01, 0.99) + order * 1e-9,
                    slices=tuple(profile(self.model, course, (0, clear.thickness), window, (0, np.inf))),
                    clear=own,
                )
            )
        return halves[0], halves[1]

    def _find_step(self, cut: Cut) -> None:
        """Put an element in the step between this one and the next, if there is one and it has no plain stretch."""
        other, _ = self.chain.neighbour(cut, 1)
        if other is None or not is_element(other) or cut.joinery or other.joinery or not are_opposite(cut, other):
            return
        if not (step := step_between(cut, other)) or cut.clear is None or other.clear is None:
            return
        warm, cold = self._faces_of_step(cut, other)
        thickness = cold and warm and float(warm.course.local(cold.course.origin)[1])
        given = next((flank for flank in [*self.bridges, *self.unmatched] if self._in_step(cut, other, flank)), None)
        folded = cut.clear.is_built_like(other.clear) and abs((thickness or 0) - cut.thickness) < 0.005
        declined = given is not None and _is_bridge(given)
        if warm and cold and thickness and not declined and (folded or given or step > SMALL_STEP):
            middle = float(warm.course.local((cut.ends[1] + other.ends[0]) / 2)[0])
            offsets = np.cumsum([0, *np.diff(cut.clear.at(0))[::-1]]) * thickness / cut.thickness
            layers = _seen_from(cut.clear, cut.course, cut.course, slice(None, None, -1))
            own = replace(layers, start=middle, end=middle, offsets=offsets, slopes=0 * offsets)
            halves = self._halves(warm, replace(own, sides=(warm.boundary, cold.boundary)), (middle, middle))
            known = folded or (given is not None and given.U is not None)
            doubt = "" if known else Message("flank.step_unclear", at=self.model.place(halves[0].middle), step=step)
            if folded or given or not self.model.detail.reference:
                self.unmatched = [flank for flank in self.unmatched if flank is not given]
                back, onward = (replace(half, unread=not folded) for half in halves)
                self._add((back, onward), given=given, rhythm=cut.rhythm if folded else None, doubt=doubt)
                return
        if declined:
            self.unmatched = [flank for flank in self.unmatched if flank is not given]
        self.steps.append((cut, other, 0.0 if declined or self.model.detail.reference else step))

    def _faces_of_step(self, cut: Cut, other: Cut) -> tuple[Face | None, Face | None]:
        """The warm face that leads from one element's to the other's, and the cold one behind it."""
        offsets, apart = offsets_of(cut, other), float(cut.course.local(other.middle)[0])
        into = cut.inward * np.sign(offsets[1])
        found: list[Face | None] = []
        for end, way in ((1, into), (0, -into)):
            level = end * cut.thickness + offsets[end] / 2
            fitting = []
            for face in self.faces:
                along, across = cut.course.local(face.ends).T
                between = cut.length - cut.thickness <= along[0] <= apart - other.length + other.thickness
                fits = face.course.across @ way > np.cos(ANGLE) and rank_of(face.boundary) == cut.ranks[end]
                fitting += [face] if fits and between and across.min() <= level <= across.max() else []
            found.append(max(fitting, key=lambda face: face.length, default=None))
        warm, cold = found
        return (warm, cold) if warm and cold and warm.course.local(cold.course.origin)[1] > SAME else (None, None)

    def _in_step(self, cut: Cut, other: Cut, flank: Flank) -> bool:
        along = float(cut.course.local(np.array(flank.at) - self.model.origin)[0])
        return cut.length - NEAR <= along <= float(cut.course.local(other.middle)[0]) - other.length + NEAR


def _is_bridge(flank: Flank) -> bool:
    return isinstance(flank.length, dict) and not any(flank.length.values())


def _in_one_line(face: Face, other: Face) -> bool:
    facing = face.course.along @ other.course.along > np.cos(ANGLE)
    return bool(facing and np.abs(face.course.local(other.ends)[:, 1]).max() < SAME)


def _seen_from(own: Slice, course: Course, other: Course, order: slice) -> Slice:
    """A slice on a course that runs with or against its own, with its layers in the given ``order``."""
    start, end = (
        other.local(course.points(np.c_[[s] * len(own.offsets), own.at(s)]))[order] for s in (own.start, own.end)
    )
    if start[0, 0] > end[0, 0]:
        start, end = end, start
    slopes = own.slopes[order] * (course.along @ other.along) * (course.across @ other.across)
    faces, materials, kinds = own.faces[order], own.materials[order], own.kinds[order]
    first, second = list(own.sides)[order]
    return Slice(float(start[0, 0]), float(end[0, 0]), faces, materials, kinds, start[:, 1], slopes, (first, second))
