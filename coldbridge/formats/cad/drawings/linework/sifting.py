"""The marks of a drawing, sorted into outlines and lines that only look like them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.messages import Joined, Message
from coldbridge.formats.cad.content import HEAL, Label, Mark
from coldbridge.formats.cad.drawings.linework.annotation import find_axes, find_dashes, find_pointers
from coldbridge.formats.cad.drawings.linework.hatching import find_hatching, find_stipple
from coldbridge.formats.cad.drawings.linework.strokes import Strokes
from coldbridge.formats.cad.drawings.linework.symbols import find_breaks, find_crosses, find_zigzags
from coldbridge.formats.cad.planar import middle_of
from coldbridge.formats.cad.units import Unit
from coldbridge.geometry.detail.shapes import Polygons

CLUTTER = ("leader", "dimension", "stipple")
"""The roles of marks that are left out even of a layer that has a fill."""
GUIDES = ("break", "axis", "extension", "hidden")
"""The roles of lines that may well run where two materials meet."""
PATTERNS = ("hatching", "zigzag", "cross", "honeycomb", "stipple")
"""The roles of lines that say what a face is made of."""
_WORDS = {
    **dict.fromkeys(("hatching", "cross", "honeycomb", "stipple"), "drawing.hatching"),
    **dict.fromkeys(("axis", "dashes"), "drawing.axes"),
    **dict.fromkeys(("break", "jog"), "drawing.break_lines"),
    "zigzag": "drawing.insulation_symbols",
    "hidden": "drawing.hidden_lines",
    "leader": "drawing.leaders",
    **dict.fromkeys(("dimension", "extension"), "drawing.dimensions"),
}


@dataclass
class Sifted:
    """Marks by what they are.

    Attributes:
        outlines: Areas, and the lines that bound faces.
        others: By their role.
        leaders: The points of each leader among them, from its tip.
        promoted: The outlines that look like axes or break lines, but may well part two materials.
    """

    outlines: list[Mark]
    others: dict[str, list[Mark]] = field(default_factory=dict)
    leaders: list[Floats] = field(default_factory=list)
    promoted: list[Mark] = field(default_factory=list)

    def of(self, roles: Iterable[str]) -> list[Mark]:
        """The marks with these roles."""
        return [mark for role in roles for mark in self.others.get(role, [])]

    def notes(self, window: Polygons | None, unit: Unit) -> list[Message]:
        """A note on the lines in a window that were not taken as outlines."""
        seen: dict[str, list[Mark]] = {}
        for role in _WORDS:
            if own := [mark for mark in self.of([role]) if window is None or window.intersects(mark.shape)]:
                seen.setdefault(_WORDS[role], []).extend(own)
        places = {code: middle_of(max(own, key=lambda mark: mark.shape.length).shape) for code, own in seen.items()}
        kinds = Joined(
            (
                Message("drawing.lines_at", at=at, kind=Message(code), count=len(seen[code]), place=unit.place(at))
                for code, at in places.items()
            ),
            "; ",
        )
        return [Message("drawing.no_outlines", at=kinds.at, kinds=kinds)] if seen else []


def sift(marks: Sequence[Mark], labels: Sequence[Label]) -> Sifted:
    """Tell outlines from the rest. In doubt a line is an outline: a face too many does no harm, one too few does."""
    once = {(mark.shape.normalize(), mark.tag.linetype, mark.shape.area and mark.tag): mark for mark in marks}
    if not once:
        return Sifted([])
    strokes = Strokes(list(once.values()), 2 * HEAL)
    if not len(strokes.role):
        return Sifted(list(marks))
    leaders = find_pointers(strokes, labels)
    straight = find_breaks(strokes)
    find_crosses(strokes)
    find_hatching(strokes)
    find_zigzags(strokes)
    find_dashes(strokes)
    find_stipple(strokes)
    find_axes(strokes)
    others = strokes.by_role()
    for role, mark in straight:
        others.setdefault(role, []).append(mark)
    # What is drawn on two layers is both layers' outline.
    plain, chosen = {mark.shape.normalize() for mark in others[""]}, set(once.values())
    twins = [mark for mark in marks if mark not in chosen and mark.shape.normalize() in plain]
    doubtful = others.pop("doubtful", [])
    sifted = Sifted(others.pop("") + twins + doubtful, others, leaders, doubtful)
    _promote(sifted, strokes.near)
    return sifted


def _tips(marks: Sequence[Mark]) -> Any:
    """The ends of the open lines among marks, and the index of the mark of each."""
    lines = np.array([None if mark.shape.area else mark.shape for mark in marks], dtype=object)
    return shapely.get_parts(shapely.boundary(lines), return_index=True)


def _promote(sifted: Sifted, near: float) -> None:
    """Make an outline of each axis, hidden or break line on which outlines or hatching end, and on nothing else."""
    while guides := sifted.of(GUIDES):
        rims = shapely.STRtree([m.shape.boundary if m.shape.area else m.shape for m in sifted.outlines])
        tree, votes = shapely.STRtree([mark.shape for mark in guides]), np.zeros(len(guides))
        shapes = [mark.shape.normalize() for mark in sifted.outlines]
        for marks, weight in ((sifted.outlines, 1.0), (sifted.of(["hatching"]), 0.5)):
            tips, owner = _tips(marks)
            tip, guide = tree.query(tips, "dwithin", near)
            which, rim = rims.query(tips[tip], "dwithin", near)
            held = [
                weight < 1 or shapes[own] != shapes[other] for own, other in zip(owner[tip[which]], rim, strict=True)
            ]
            np.add.at(votes, np.delete(guide, which[np.array(held, dtype=bool)]), weight)
        promoted = dict.fromkeys(guides[index] for index in np.flatnonzero(votes >= 1))
        if not promoted:
            return
        sifted.outlines += promoted
        sifted.promoted += promoted
        for role in GUIDES:
            sifted.others[role] = [mark for mark in sifted.of([role]) if mark not in promoted]


def tip_of(leader: Floats) -> tuple[float, ...]:
    """What a leader points at: just beyond its first point, which is often on the outline of the face."""
    step = leader[0] - leader[1]
    return tuple((leader[0] + 3 * HEAL * step / max(float(np.linalg.norm(step)), HEAL)).tolist())


def with_tips(labels: Sequence[Label], leaders: Sequence[Floats]) -> list[Label]:
    """The labels, each with the tips of the leaders that start at it."""
    found = list(labels)
    tree = shapely.STRtree([label.box for label in labels])
    for path in leaders if labels else []:
        tail = shapely.Point(path[-1])
        label = found[index := int(tree.nearest(tail))]
        if label.box.distance(tail) > label.height:  # The text may stand on the last leg.
            label = found[index := int(tree.nearest(shapely.LineString(path[-2:])))]
        if label.box.distance(shapely.LineString(path[-2:])) < 4 * label.height:
            found[index] = replace(label, tips=(*label.tips, tip_of(path)))
    return found
