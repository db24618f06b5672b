"""What lies behind each cut of a 2D model: plain layers, a taper, repeating members, a window, or nothing at all."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.geometry.detail.detail import references
from coldbridge.geometry.envelope.cuts import Cut
from coldbridge.geometry.envelope.joinery import JOINT, joinery_of, left_out
from coldbridge.geometry.envelope.outline import Outline
from coldbridge.geometry.envelope.profile import SLOPE, Slice, plane_of, profile, unbroken
from coldbridge.geometry.envelope.rhythm import (
    STUD,
    WIDEST_BAY,
    Member,
    Rhythm,
    lone_member,
    members_of,
    rhythm_of,
    rhythm_with,
)
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR
from coldbridge.geometry.model.model import Model
from coldbridge.standards.iso10211 import cut_distance

# All in metres.
PROJECTION = 0.6
"""How far a member may stand out from its element."""
_WIDEST_FRAME = 0.3
_USUAL_BAY = 0.85
"""Up to this spacing, a plane of symmetry beside one stud shows that it repeats. A single member with more
clear field behind it belongs to the bridge."""
_CLEAR = 1.0
"""A flank that is plain for this far from its cut is plain."""


def find_cuts(model: Model) -> list[Cut]:
    """The cuts of a 2D model with the elements behind them, loop by loop and in order along each loop."""
    drawn = Outline(model).cuts()
    profiled = drawn if model.detail.frame else [_with_profile(model, cut) for cut in drawn]
    cuts = [_read(model, cut, drawn) for cut in profiled]
    for flank in model.detail.flanks:
        point = np.array(flank.at) - model.origin
        holding = [i for i, cut in enumerate(cuts) if _may_be_given(model, cut) and _is_named(cut, point)]
        if holding:
            index = min(holding, key=lambda index: float(cuts[index].course.local(point)[0]))
            if cuts[index].given:
                raise InputError(Message("flank.given_twice", at=flank.at))
            cuts[index] = _read(model, replace(profiled[index], given=flank), drawn)
    cuts = [_as_the_others(model, cut, own, cuts, drawn) for cut, own in zip(cuts, profiled, strict=True)]
    contacts = _frame_contacts(model, cuts)
    cuts = [replace(cut, contact=True) if cut in contacts else cut for cut in cuts]
    return [_as_joinery(model, cut, cuts) for cut in cuts]


def _as_the_others(model: Model, cut: Cut, profiled: Cut, cuts: Sequence[Cut], drawn: Sequence[Cut]) -> Cut:
    """A flank that shows a single member has the bay of the other flanks with its layers, if they agree on one."""
    if not cut.doubt or cut.clear is None or (cut.given and cut.given.bay is not None):
        return cut
    alike = [other.rhythm for other in cuts if other.rhythm and other.clear and other.clear.is_built_like(cut.clear)]
    if not alike or np.ptp([each.pitch for each in alike]) > 0.002:
        return cut
    found = _read(model, replace(profiled, given=cut.given), drawn, alike[0].pitch)
    return found if found.rhythm and math.isclose(found.rhythm.extra, alike[0].extra, rel_tol=0.05) else cut


def _is_floor(model: Model, cut: Cut) -> bool:
    """Whether a cut ends a floor that lies on the ground."""
    under_room = any(face and face.environment.kind == "internal" for face in cut.faces)
    return bool(model.detail.ground and under_room and not cut.sides and abs(cut.inward[1]) < ANGLE)


def _may_be_given(model: Model, cut: Cut) -> bool:
    return cut.separates or _is_floor(model, cut)


def _is_named(cut: Cut, point: Floats) -> bool:
    """Whether a point lies in the element behind a cut, also where that goes on past a member."""
    slices, along = unbroken(list(cut.slices)), cut.course.local(point)[0]
    own = [each for each in slices if cut.clear and each.continues(cut.clear)]
    there = any(each.start <= along <= each.end for each in slices if each in own or each.width <= STUD)
    return cut.holds(point) or bool(own and there and cut.holds(point, own[-1].end))


def _with_profile(model: Model, cut: Cut) -> Cut:
    if not (cut.leaning and all(cut.faces)) and not (all(cut.square) and _is_floor(model, cut)):
        return cut
    window = (-PROJECTION, cut.thickness + PROJECTION)
    slices = profile(model, cut.course, (0, cut.thickness), window, (cut.rough, np.inf))
    return replace(cut, slices=tuple(slices)) if slices and slices[0].start < cut.rough + 10 * NEAR else cut


def _read(model: Model, cut: Cut, cuts: Sequence[Cut], bay: float | None = None) -> Cut:
    slices = unbroken(list(cut.slices))
    if not slices:
        return cut
    fields = _clear_fields(slices)
    bay = cut.given.bay if cut.given and bay is None else bay
    for clear in fields if bay != 0 else ():
        rhythm = rhythm_of(cut.course, clear, members_of(slices, clear))
        if rhythm and _starts_in(cut, slices, clear, rhythm) and (bay is None or abs(rhythm.pitch - bay) < 0.02 * bay):
            return _with_element(cut, clear, rhythm)
    clear = _behind_member(model, cut, slices, fields) or slices[0]
    if clear.steepest > SLOPE:
        return cut
    members = members_of(slices, clear) if fields else []
    cut = replace(cut, in_member=clear is not slices[0])
    if bay:
        rhythm = rhythm_with(cut.course, clear, members if cut.symmetric else members[cut.in_member :], bay)
        doubt = "" if rhythm else Message("flank.no_such_bay", at=model.place(cut.middle), bay=bay)
        return replace(_with_element(cut, clear, rhythm), doubt=doubt)
    if bay == 0 or not members or _is_whole_model(cut, cuts, slices, clear, members):
        return _with_element(cut, clear, None)
    return _with_lone_member(model, cut, clear, members)


def _starts_in(cut: Cut, slices: Sequence[Slice], clear: Slice, rhythm: Rhythm) -> bool:
    """Whether a cut passes through a repeating element: through what recurs in it, or through a narrow joint."""
    first = slices[0]
    if first.continues(clear) or any(first.continues(each) for each in slices[1:] if each.start < rhythm.end):
        return True
    joint = next(each.start for each in slices if each.continues(clear)) <= STUD and cut.given_u is None
    return joint and bool(np.abs(first.at(0)[[0, -1]] - clear.at(0)[[0, -1]]).max() < JOINT)


def _clear_fields(slices: Sequence[Slice]) -> list[Slice]:
    """The layers that might be the element's own, with the most frequent near the cut first."""
    kinds: list[list[Slice]] = []
    for each in (each for each in slices if each.start < WIDEST_BAY and each.steepest <= SLOPE and each.width > 0.005):
        same = next((kind for kind in kinds if kind[0].continues(each)), None)
        kinds.append([each]) if same is None else same.append(each)
    kinds.sort(key=lambda kind: -sum(min(each.end, WIDEST_BAY) - each.start for each in kind))
    return [max(kind, key=lambda each: each.width) for kind in kinds if kind[0].start < _USUAL_BAY][:3]


def _behind_member(model: Model, cut: Cut, slices: Sequence[Slice], fields: Sequence[Slice]) -> Slice | None:
    """If a cut passes through a member, the clear field: layers that last longer, and mostly insulate better.

    A U for the cut's layers, or a reference point where they end, says that they are an element.
    """
    first = slices[0]
    if not fields or fields[0].continues(first) or first.width >= cut_distance(cut.thickness):
        return None
    clear = next(each for each in slices if each.continues(fields[0]))
    ends = (cut.course.local(np.array(point) - model.origin)[0] for point in references(model.detail).values())
    if any(end < clear.start + JOINT for end in ends) or (cut.given_u is not None and first.width > STUD):
        return None
    better = clear.U < first.U / 1.001 or first.steepest > SLOPE or clear.start <= STUD / 2
    lasting = fields[0].width >= clear.start * (1 if clear.start < cut.thickness else 2)
    return fields[0] if better and lasting and clear.thickness < 1.05 * cut.thickness else None


def _is_whole_model(
    cut: Cut, cuts: Sequence[Cut], slices: Sequence[Slice], clear: Slice, members: Sequence[Member]
) -> bool:
    """Whether the model is one straight element, in which a single member is the bridge that is asked for."""
    facing = [other for other in cuts if other.loop == cut.loop and other.inward @ cut.inward < -np.cos(ANGLE)]
    if not any(abs(cut.course.local(other.middle)[0] - slices[-1].end) < 0.002 for other in facing):
        return False
    last = max(each.end for each in slices if each.continues(clear))
    return sum(bool(member.before) for member in members) <= 1 and slices[-1].end - last <= STUD


def _with_lone_member(model: Model, cut: Cut, clear: Slice, members: Sequence[Member]) -> Cut:
    """A flank of a junction with members that show no rhythm: they may repeat all the same, or belong to the bridge."""
    lone = lone_member(members)
    if lone is None or lone.start >= _CLEAR or not (cut.separates or _is_floor(model, cut)):
        return _with_element(cut, clear, None)
    if cut.symmetric and lone.before and lone is members[0]:
        if lone.after > 2 * lone.before + 0.05:
            return _with_element(cut, clear, None)
        if 2 * lone.centre <= _USUAL_BAY and not clear.tapered:
            return _with_element(cut, clear, rhythm_with(cut.course, clear, [lone], 2 * lone.centre))
    if lone.after > (_USUAL_BAY if lone.before else WIDEST_BAY) or (
        cut.given_u is not None and not model.detail.extend
    ):
        return _with_element(cut, clear, None)
    at = model.place(cut.course.points(np.array([lone.centre, cut.thickness / 2])))
    return replace(
        _with_element(cut, clear, None), doubt=Message("flank.lone_member", at=at, cut=model.show(cut.middle))
    )


def _with_element(cut: Cut, clear: Slice, rhythm: Rhythm | None) -> Cut:
    """The cut with the layers and the faces of the element's clear field."""
    on_cut = clear.continues(cut.slices[0])
    if on_cut and rhythm is None and clear.steepest <= ANGLE:
        return replace(cut, clear=clear)
    length = rhythm.end if rhythm else cut.slices[0].end
    cut = replace(cut, clear=clear, rhythm=rhythm, length=length, square=(True, True), in_member=not (on_cut or rhythm))
    if on_cut:
        return cut
    # Offsets go on counting from the cut's start, wherever that now lies.
    start = float(clear.at(0)[0])
    slices = tuple(replace(each, offsets=each.offsets - start) for each in cut.slices)
    ends = cut.course.points(np.c_[(0, 0), clear.at(0)[[0, -1]]])
    clear = replace(clear, offsets=clear.offsets - start)
    return replace(cut, ends=ends, layers=clear.layers(0), faces=clear.sides, slices=slices, clear=clear)


def _as_joinery(model: Model, cut: Cut, cuts: Sequence[Cut]) -> Cut:
    joinery = joinery_of(model, cut, cuts)
    if joinery is None:
        return cut
    cut = replace(cut, joinery=joinery)
    return replace(cut, doubt=left_out(model, cut) if joinery.marked else "")


def is_halved(cut: Cut, cuts: list[Cut]) -> bool:
    """Whether a cut ends a floor or a partition that a plane of symmetry halves along its length."""
    if cut.symmetric or not all(cut.square) or sum(face is None for face in cut.faces) != 1:
        return False
    corner = cut.ends[cut.faces.index(None)]
    beside = (other for other in cuts if other is not cut and np.abs(other.ends - corner).max(axis=1).min() < NEAR)
    return any(other.symmetric and other.thickness > cut.thickness for other in beside)


def _frame_contacts(model: Model, cuts: list[Cut]) -> set[Cut]:
    """Narrow adiabatic faces between the two airs of a reveal, an upstand or a threshold, where a frame is left out.

    They count as meant only if the detail says where its flanks end.
    """
    if not cuts or not (model.detail.reference or any(flank.length for flank in model.detail.flanks)):
        return set()
    layout, contacts = plane_of(model), set()
    points = [np.array(point) - model.origin for point in references(model.detail).values()]
    for first in (cut for cut in cuts if cut.faces[0] and not (cut.sides and (cut.symmetric or cut.given))):
        loop = [cut for cut in cuts if cut.loop == first.loop]
        chain = [first]
        while chain[-1].faces[1] is None and len(chain) < len(loop):
            chain.append(loop[(loop.index(chain[-1]) + 1) % len(loop)])
        before, after = first.faces[0], chain[-1].faces[1]
        edges = layout.points[layout.edges[[first.face_edges[0], chain[-1].face_edges[1]]]]
        directions = edges[:, 1] - edges[:, 0]
        # The two faces of a flank run in opposite directions, however it is cut. So do those of an upstand, but that
        # has the reference point at its end.
        flank = directions[0] @ directions[1] < -0.5 * np.prod(np.linalg.norm(directions, axis=1))
        ended = any(abs(s) < JOINT and abs(t) < 2 * _WIDEST_FRAME for s, t in map(first.course.local, points))
        narrow = sum(cut.thickness for cut in chain) < _WIDEST_FRAME
        if before and after and before.environment != after.environment and narrow and (ended or not flank):
            contacts.update(chain)
    return contacts
