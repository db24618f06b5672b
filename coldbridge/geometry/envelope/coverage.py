"""Whether an element's U is subtracted only over that element and the bridge."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np
import shapely

from coldbridge._base.messages import Message
from coldbridge.geometry.detail.options import Flank
from coldbridge.geometry.envelope.cuts import Cut
from coldbridge.geometry.envelope.joinery import JOINT
from coldbridge.geometry.envelope.profile import SLOPE, Slice, plane_of
from coldbridge.geometry.envelope.rhythm import members_of, rhythm_of
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.geometry.model.model import Model

LONGEST_BRIDGE = 1.05
"""In m. Strips of insulation beside a junction are up to 1 m wide, and belong to it."""
_FELT = 0.02
"""In W/(m·K)."""
_OFF = 0.25
"""A measuring line may leave the solid for this many metres."""


def overrun_faults(
    model: Model, cut: Cut, reach: float, limit: float, corner: float, bridges: Sequence[Flank]
) -> Iterator[str]:
    """What is wrong with counting the element behind a cut up to the distance ``reach``.

    The next element's own layers begin at ``limit``, and the two overlap from ``corner`` on. ``bridges`` are stretches
    that the detail declares to be such.
    """
    if cut.clear is None or "overall_internal" in cut.given_lengths:
        return
    if cut.joinery:
        yield from _over_frame(model, cut, reach)
    elif reach - cut.length > _OFF:
        declared = [cut.course.local(np.array(flank.at) - model.origin)[0] for flank in bridges]
        yield from _over_other_element(model, cut, cut.clear, reach, limit, corner, declared)
        yield from _off_the_solid(model, cut, reach)


def _over_frame(model: Model, cut: Cut, reach: float) -> Iterator[str]:
    """The U of glazing or of a panel does not hold for its frame. A door's leaf may count down over its threshold."""
    assert cut.joinery
    own = cut.given_u is None or (len(cut.layers) > 1 and math.isclose(cut.given_u, cut.U, rel_tol=0.05))
    leaf = model.detail.ground is not None and len(cut.layers) == 1
    if cut.joinery.framed and own and not leaf and min(reach, cut.joinery.edge) - cut.length > JOINT:
        yield Message("flank.unmarked_frame", at=model.place(cut.middle + cut.length * cut.inward))


def _over_other_element(
    model: Model, cut: Cut, clear: Slice, reach: float, limit: float, corner: float, declared: Sequence[float]
) -> Iterator[str]:
    beyond = [each for each in cut.slices if each.end > cut.length + NEAR and each.start < limit - NEAR]
    crossing = [each for each in beyond if each.ranks == clear.ranks]
    runs: list[list[Slice]] = []
    for is_clear, group in groupby(crossing, key=clear.continues):
        for index, each in enumerate(() if is_clear else group):
            runs[-1].append(each) if index and each.start - runs[-1][-1].end < NEAR else runs.append([each])
    for run in runs:
        # Where two elements meet at a flat angle, each runs into the other as a long wedge, which is no element.
        low, high = run[0].start, min(run[-1].end, limit)
        wedge = sum(max(min(each.end, high) - max(each.start, corner), 0) for each in run if each.steepest > SLOPE)
        felt = abs(sum((each.U - cut.rough_u) * each.width for each in run)) > _FELT
        if (
            high - low - wedge > LONGEST_BRIDGE
            and reach - low > _OFF
            and felt
            and not any(low <= each <= high for each in declared)
        ):
            widest = max(run, key=lambda each: each.width)
            at = model.place(cut.course.points(np.array([widest.middle, np.mean(widest.at(widest.middle)[[0, -1]])])))
            yield Message("flank.over_other_element", at=at, cut=model.show(cut.middle), length=high - low)
    if cut.rhythm is None and not (cut.given and (cut.given.bay == 0 or cut.given.U is not None)):
        members = [each for each in members_of([clear, *crossing], clear) if each.felt and each.start < reach]
        rhythm = rhythm_of(cut.course, clear, members, from_cut=False)
        if rhythm and rhythm.pitch >= _OFF and rhythm.end - rhythm.first > 2.1 * rhythm.pitch:
            at = model.place(cut.course.points(np.array([members[0].centre, cut.thickness / 2])))
            yield Message("flank.members_stop", at=at, cut=model.show(cut.middle), pitch=rhythm.pitch)


def _off_the_solid(model: Model, cut: Cut, reach: float) -> Iterator[str]:
    distances = np.linspace(cut.length, reach, 41)
    points = np.array([(cut.on_face(0, each) + cut.on_face(1, each)) / 2 for each in distances])
    near = shapely.STRtree(plane_of(model).polygons).query(shapely.points(points), "dwithin", cut.thickness / 2)[0]
    off = np.setdiff1d(np.arange(len(points)), near)
    if len(off) * (distances[1] - distances[0]) > _OFF:
        yield Message("flank.line_off_solid", at=model.place(points[off[len(off) // 2]]), cut=model.show(cut.middle))
