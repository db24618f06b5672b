"""Which cuts of a window frame's model pass through a panel or glazing."""

from collections.abc import Sequence

from coldbridge.geometry.envelope.chain import are_opposite, is_element
from coldbridge.geometry.envelope.cuts import Cut
from coldbridge.geometry.envelope.profile import plane_of
from coldbridge.geometry.model.frames.infill import VISIBLE, Infill
from coldbridge.geometry.model.model import Model


def panels_of(model: Model, cuts: Sequence[Cut]) -> list[Cut]:
    """That of the panel and, in a mullion, the one opposite. A shutter box has none.

    The back of a frame is cut too, and may stay plain for longer than a stub of the panel does. But it insulates less.
    """
    infills = {cut: Infill(cut.ends, cut.inward, plane_of(model)) for cut in cuts if is_element(cut)}
    found = [cut for cut, infill in infills.items() if infill.is_panel or "internal" in cut.given_lengths]
    if not found:
        return []
    first = max(found, key=lambda cut: (cut.length > VISIBLE / 2, infills[cut].insulates, cut.length))
    opposite = [
        cut
        for cut in found
        if are_opposite(cut, first) and (infills[cut].insulates or infills[cut].fills == infills[first].fills)
    ]
    return [first, *sorted(opposite, key=lambda cut: -cut.length)[:1]]


def like_panels(model: Model, cuts: Sequence[Cut]) -> list[Cut]:
    """Those that may be lengthened. A second one of other materials may as well be a back that insulates."""
    panels = panels_of(model, cuts)
    fills = [Infill(cut.ends, cut.inward, plane_of(model)).fills for cut in panels]
    return [cut for cut, own in zip(panels, fills, strict=True) if own == fills[0]]
