"""What stands on a floor on the ground, measured down to the floor as any other envelope is."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from coldbridge._base.messages import Message
from coldbridge.geometry.detail.options import Flank
from coldbridge.geometry.envelope.chain import is_element
from coldbridge.geometry.envelope.cuts import Cut
from coldbridge.geometry.envelope.lengths import Dimensioning, Measured, Spans
from coldbridge.geometry.ground.footing import Footing
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR

_KEPT = ("flank.between_bends", "flank.frame_left_out", "flank.step", "flank.value_of_part")
"""The remarks that mean the same on the ground."""
_THICKEST = 0.8
"""Of a wall below the ground, in m."""


class Walls:
    """The elements above the floor.

    Attributes:
        elements: Each whole, and ``floor`` as its neighbour's faces measure it.
        buried: The detail's flank that gives the U of the wall below the ground.
    """

    def __init__(self, footing: Footing, cuts: list[Cut]) -> None:
        self.footing, own = footing, footing.deck or footing.foot
        # A floor is an element whose outer face is the datum, which may lie in its top.
        heights, faces = (
            [footing.floor, min(footing.datum, footing.floor - 1e-10)],
            [footing.room, footing.above_ground],
        )
        order = slice(None, None, 1 if own.ends[0, 1] > own.ends[1, 1] else -1)
        first, second = faces[order]
        ends = np.c_[[footing.end] * 2, heights[order]]
        floor = replace(own, ends=ends, faces=(first, second), square=(True, True), clear=None, rhythm=None, doubt="")
        floor = replace(floor, length=abs(footing.end - footing.inner))
        # A length that is given for a wall in several parts is that of its top part.
        parted, wall = footing.sunken or len(footing.storeys) > 1, footing.wall
        swapped = {own: floor}
        if wall and wall.given and parted and not wall.joinery:
            swapped[wall] = replace(wall, given=replace(wall.given, length=None))
        self._given = {swapped[wall]: wall.given_lengths} if wall in swapped and wall else {}
        self.buried = _of_buried_wall(footing)
        envelope = Dimensioning(footing.model, [swapped.get(cut, cut) for cut in cuts], taken=self.buried)
        self.floor = next(each for each in envelope.elements if each.cut is floor)
        self.elements = [each for each in envelope.elements if is_element(each.cut) and each is not self.floor]
        self.reasons = list(envelope.reasons)
        if footing.sunken and any(each.cut.given_lengths and not each.at_cut for each in self.elements):
            counted = sum(part.length["overall_internal"] or 0.0 for _, part, buried in self.parts() if buried)
            if not self.reasons and abs(counted - (footing.level - footing.floor)) > 10 * NEAR:
                self.reasons.append(Message("ground.length_of_buried_wall", depth=footing.level - footing.floor))
        codes = {remark: getattr(remark, "code", "") for remark in envelope.remarks}
        self.remarks = [remark for remark, code in codes.items() if code in _KEPT]
        self.ignores_reference = "flank.reference_unused" in codes.values()

    def parts(self) -> Iterator[tuple[str, Measured, bool]]:
        """Each element by storeys, with its room, and whether that part lies below the ground outside."""
        footing = self.footing
        for element in self.elements:
            cut = element.cut
            if not any(element.spans.values()) or cut.joinery or abs(cut.inward[0]) > ANGLE:
                yield cut.sides[cut.warm].environment.name, element, False
                continue
            level = footing.level if footing.sunken else -np.inf
            bounds = [-np.inf, *(storey.overall[1] for storey in footing.storeys[:-1]), np.inf]
            for storey, low, high in zip(footing.storeys, bounds, bounds[1:], strict=False):
                for buried, span in enumerate([(max(low, level), high), (low, min(high, level))]):
                    spans = {system: own and _within(cut, own, *span) for system, own in element.spans.items()}
                    if storey is footing.storeys[-1] and not buried:
                        spans |= {system: ((0.0, length),) for system, length in self._given.get(cut, {}).items()}
                    if any(spans.values()):
                        yield storey.room, replace(element, spans=spans), bool(buried)


def _of_buried_wall(footing: Footing) -> Flank | None:
    """A flank with a U alone, and a point in the wall below the ground, if that wall is subtracted."""
    model, outwards = footing.model, np.sign(footing.far - footing.end)
    if footing.footprint.ground.option == "B" and not footing.deck and footing.foot.given_u is None:
        return None
    for flank in model.detail.flanks:
        x, y = np.array(flank.at) - model.origin
        within = footing.floor < y < footing.level and -NEAR < (x - footing.inner) * outwards < _THICKEST
        if within and flank.U is not None and flank.length is None:
            return flank
    return None


def _within(cut: Cut, spans: Spans, low: float, high: float) -> Spans:
    """What lies between two heights of the stretches of an upright element."""
    if high <= low:
        return ()
    near, far = sorted((height - cut.middle[1]) / cut.inward[1] for height in (low, high))
    clipped = ((max(start, near), min(end, far)) for start, end in spans)
    return tuple((float(start), float(end)) for start, end in clipped if end - start > NEAR)
