"""Where a cavity of a frame is cut in two: at a throat of 2 mm or less."""

import math
from collections import defaultdict

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge.geometry.detail.shapes import Polygons
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.geometry.model.cavities.chords import Outline, cells_of

THROAT = 0.002
_SMALL = 0.003
"""A part that is no longer than this, in m, is the throat itself or a nick, and no cavity."""
_SHORT = 4e-4


def throats(polygon: Polygons, *, only_chambers: bool) -> Floats:
    """(k, 2, 2) the lines that part a cavity into its chambers and the narrow channels between them.

    ``only_chambers`` leaves one whole that has a single chamber, whatever slots lead off it.
    """
    if only_chambers:
        cores = shapely.get_parts(polygon.buffer(-THROAT / 2 - NEAR))
        if (shapely.area(cores) > (_SMALL - THROAT) ** 2).sum() < 2:
            return np.empty((0, 2, 2))
    outline = Outline(polygon)
    chords = outline.narrows(THROAT)
    if not len(chords):
        return chords
    cells = cells_of(outline.polygon, chords)
    corners = [shapely.get_coordinates(cell.convex_hull) for cell in cells.polygons]
    areas: list[float] = shapely.area(cells.polygons).tolist()
    narrow: list[bool] = shapely.is_empty(shapely.buffer(cells.polygons, -THROAT / 2 - NEAR)).tolist()
    group = list(range(len(corners)))

    def root(cell: int) -> int:
        while group[cell] != cell:
            cell = group[cell]
        return cell

    def is_small(cell: int) -> bool:
        return narrow[cell] and float(shapely.minimum_bounding_radius(shapely.multipoints(corners[cell]))) <= _SMALL / 2

    def is_channel(first: int, second: int) -> bool:
        both = shapely.multipoints(np.vstack([corners[first], corners[second]]))
        return narrow[first] and narrow[second] and areas[first] + areas[second] > 0.6 * float(both.convex_hull.area)

    # A throat with parallel sides between two chambers belongs to neither.
    ends: dict[int, list[tuple[int, float]]] = defaultdict(list)
    for first, second, chord in cells.links:
        ends[first].append((second, math.dist(*chord)))
        ends[second].append((first, math.dist(*chord)))
    even = {
        cell
        for cell, own in ends.items()
        if len(own) == 2
        and abs(own[0][1] - own[1][1]) < NEAR
        and areas[cell] > own[0][1] * _SHORT
        and not any(narrow[other] for other, _ in own)
    }
    # The widest chords go first, so that the narrowest of a throat stays.
    links = sorted(cells.links, key=lambda link: -round(math.dist(*link[2]), 7))
    for joins in (lambda first, second: is_small(first) or is_small(second), is_channel):
        for first, second, _ in links:
            first, second = root(first), root(second)
            if first != second and not {first, second} & even and joins(first, second):
                group[second], areas[first] = first, areas[first] + areas[second]
                corners[first] = np.vstack([corners[first], corners[second]])
                narrow[first] = narrow[first] and narrow[second]
    return np.array([ends for first, second, ends in links if root(first) != root(second)]).reshape(-1, 2, 2)
