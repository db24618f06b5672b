"""The gaps that an architect leaves between the parts of a building model, which are unventilated air."""

from dataclasses import replace

import shapely

from coldbridge.formats.cad.content import Drawing, Mark, Request
from coldbridge.formats.cad.planar import grown, parts_of, thickness_of, united
from coldbridge.formats.cad.selection import Tag
from coldbridge.geometry.detail.fills import Environment
from coldbridge.geometry.detail.shapes import Polygons

GAP = Tag(("cavity", "air gaps"), built=True)
_THROAT = 0.01
"""Air does not pass a narrower opening freely, by ISO 10077-2."""
_WIDEST = 0.3
"""No air layer is wider, by ISO 6946."""


def with_air_gaps(drawing: Drawing, request: Request) -> Drawing:
    """The section of a building model with its gaps as a part of their own. Left empty, they would insulate perfectly.

    They are the spaces that are open only at the window's edge, as an air layer is, or only through a narrow throat.
    """
    if not request.window or len(request.window[0]) != 2 or not any(mark.tag.built for mark in drawing.marks):
        return drawing
    chooser, window, reach = request.chooser(), shapely.box(*request.window[0], *request.window[1]), request.heal
    shown = [m.shape for m in drawing.marks if window.intersects(m.shape) and not chooser.ignores(m.tag)]
    solid = united([grown(united(grown(shown, reach)), -reach), *shown])
    empty = window.difference(solid)
    typed = [shapely.MultiPoint(points) for fill, points in request.picks if isinstance(fill, Environment)]
    wide = parts_of(grown(grown(empty, -_THROAT / 2), _THROAT / 2), 2)
    airs = [s for s in wide if not _is_layer(s, window, reach) or shapely.intersects(s, typed).any()]
    gaps = [
        gap
        for gap in parts_of(empty.difference(united(airs)), 2)
        if thickness_of(gap) > reach and gap.exterior.intersection(grown(solid, reach)).length > 0.6 * gap.length
    ]
    return replace(drawing, marks=[*drawing.marks, *(Mark(GAP, gap.simplify(reach / 100)) for gap in gaps)])


def _is_layer(space: Polygons, window: Polygons, reach: float) -> bool:
    """Whether a space is narrow, and solid bounds it on both of its long sides."""
    width = 2 * shapely.maximum_inscribed_circle(space).length
    mouth = space.exterior.intersection(grown(window.exterior, reach)).length
    return bool(width <= _WIDEST and mouth < 0.25 * space.exterior.length)
