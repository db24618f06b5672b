"""As much of a drawing as can be given its fills, for a picture of one that is refused."""

from collections import defaultdict
from contextlib import suppress

import shapely

from coldbridge._base.errors import InputError
from coldbridge.formats.cad.content import Drawing, Mark, Request
from coldbridge.formats.cad.drawings.faces import claimed_faces
from coldbridge.formats.cad.drawings.picking import claims_of
from coldbridge.formats.cad.drawings.sorting import in_view, joined_of, layer_marks, sifted_for
from coldbridge.formats.cad.planar import Lines, parts_of, united
from coldbridge.formats.cad.selection import IGNORE
from coldbridge.formats.cad.snapping import Moves
from coldbridge.geometry.detail.detail import Region
from coldbridge.geometry.detail.fills import Environment, Fill


def lines_in(drawing: Drawing, request: Request) -> list[Lines]:
    """What is drawn in and round the window, or everything if nothing is."""
    shown = [mark for mark in drawing.marks if not mark.tag.hidden]
    window = shapely.box(*request.window[0][:2], *request.window[1][:2]) if request.window else None
    return [mark.shape for mark in in_view(shown, window, request.heal) or shown]


def sketch(drawing: Drawing, request: Request) -> list[Region]:
    """The regions in the order of painting, unhealed. Of fills that dispute a face or a space, the first has it."""
    window = shapely.box(*request.window[0][:2], *request.window[1][:2]) if request.window else None
    chooser, used = request.chooser(), []
    groups: dict[Fill, list[Mark]] = defaultdict(list)
    for mark in in_view(drawing.marks, window, request.heal):
        choice = None
        with suppress(InputError):
            choice = chooser(mark.tag)
        if choice is None or choice.fill != IGNORE:
            used.append(mark)
        if choice is not None and choice.fill != IGNORE:
            groups[choice.fill].append(mark)
    sifted = sifted_for(used, drawing, window, request)
    regions = [
        Region(fill, area)
        for fill, marks in groups.items()
        if (own := layer_marks(marks, sifted, request))
        for area in joined_of(own, drawing, request.heal, Moves(), window).areas
    ]
    regions.sort(key=lambda region: (not isinstance(region.fill, Environment), -shapely.area(region.shape)))
    picks = [(fill, points) for fill, points in request.picks if len(points[0]) == 2][::-1]
    if solids := [(fill, points) for fill, points in picks if not isinstance(fill, Environment)]:
        found = claimed_faces(sifted, claims_of(picks, window), window, request.heal)
        regions += [Region(fill, found.faces[index]) for fill, points in solids for index in found.at(points)]
    if window is None:
        return regions
    spaces = parts_of(window.difference(united([region.shape for region in regions])), 2)
    regions += [
        Region(fill, space)
        for fill, points in picks
        for space in spaces
        if isinstance(fill, Environment) and space.intersects(shapely.MultiPoint(points))
    ]
    parts = ((region.fill, united(window.intersection(region.shape))) for region in regions)
    return [Region(fill, shape) for fill, shape in parts if not shape.is_empty]
