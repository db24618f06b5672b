"""Guesses of where the flanks of a detail leave the drawing."""

from collections.abc import Sequence

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge.formats.cad.inspection.bays import Areas
from coldbridge.formats.cad.planar import parts_of, united
from coldbridge.geometry.detail.shapes import Polygons

Side = tuple[int, int]
"""An axis, and 0 for its low end or 1 for its high end."""
SIDES = [(axis, end) for axis in (0, 1) for end in (0, 1)]


def line_along(bounds: Floats, side: Side, at: float) -> shapely.LineString:
    """The line that is parallel to a side, and reaches beyond the bounds."""
    ends = bounds + np.array([[-1.0], [1.0]])
    ends[:, side[0]] = at
    return shapely.LineString(ends)


def drawn_cut(solid: Polygons, bounds: Floats, side: Side, drawn: Sequence[Floats]) -> float | None:
    """The innermost of the break lines and open ends that lie along a side, and bound the solid."""
    axis, end = side
    places = []
    for line in drawn:
        size, at = np.ptp(line, axis=0), line[:, axis].min() if end else line[:, axis].max()
        beyond = solid.intersection(line_along(bounds, side, at + (2 * end - 1) * 0.002))
        near = abs(at - bounds[end, axis]) < min(0.2 * np.ptp(bounds[:, axis]), 0.15)
        if near and size[axis] < 0.1 * size[1 - axis]:
            on = solid.intersection(line_along(bounds, side, at - (2 * end - 1) * 0.002))
            within = on.intersection(shapely.LineString(line).buffer(0.003 + size[axis])).length
            if within > 0.5 * on.length > 0.01 and beyond.length < on.length - 0.5 * within:
                places.append(float(at))
    return (min if end else max)(places, default=None)


def cut_on(
    solid: Polygons, areas: Areas, bounds: Floats, side: Side, reach: float, drawn: Sequence[Floats]
) -> float | None:
    """Where a flank with parallel faces leaves on this side, if one does. A profiled end is cut off."""
    if (at := drawn_cut(solid, bounds, side, drawn)) is not None:
        return at
    axis, end = side
    extent, inward = float(np.ptp(bounds[:, axis])), 1 - 2 * end

    def line(depth: float) -> shapely.LineString:
        return line_along(bounds, side, bounds[end, axis] + inward * depth)

    def section(depth: float) -> Floats:
        within = solid.intersection(line(depth))
        # A thin part far beside the flank, such as a sheet on the ground, has no say.
        span = within.bounds[3 - axis] - within.bounds[1 - axis]
        within = next((run for run in parts_of(within, 1) if 0.8 * within.length < run.length < span / 2), within)
        return np.array([*within.bounds[1 - axis :: 2], within.length])

    step = min(round(0.05 * extent, 3), 0.06)
    for depth in (step, 2 * step, 3 * step):
        first = section(depth)
        if np.allclose(first[:2], section(depth + step)[:2], rtol=0, atol=20 * reach):
            break
    else:
        return None
    if first[2] < (first[1] - first[0]) / 2 or extent < 0.15 or first[2] > 1.5:
        return None
    # The layers of a flank run away from its cut. Those behind a face run along it.
    crossed = [(a.intersection(line(depth)).length, a.bounds[axis + 2] - a.bounds[axis]) for _, a in areas]
    crossed = [(width, length) for width, length in crossed if width]
    away = sum(width for width, length in crossed if length > width) / max(sum(width for width, _ in crossed), reach)
    narrow = first[2] < 0.6 * np.ptp(bounds[:, 1 - axis]) and depth == step
    if not (away > 0.6 and len(crossed) > 1) and not (first[2] < 0.8 * extent and (narrow or away > 0.5)):
        return None
    square = np.allclose(section(2 * reach), first, rtol=0, atol=20 * reach)
    return float(bounds[end, axis] + inward * depth * (not square))


def window_round(bounds: Floats, cuts: dict[Side, float]) -> Floats:
    """A window with its edges on the cuts, and with room for air on the other sides."""
    digits = 2 if np.ptp(bounds, axis=0).max() > 0.5 else 3
    window = np.round(bounds + np.array([[-10], [10]]) * 10.0**-digits, digits)
    for (axis, end), at in cuts.items():
        window[end, axis] = at
    return np.asarray(window)


def is_corner(areas: Areas, window: Floats, cuts: Sequence[Side]) -> bool:
    """Whether the only two flanks lie at right angles and have the same masonry, of which no roof or floor is built."""
    if sorted(axis for axis, _ in cuts) != [0, 1]:
        return False
    masonry = united([area for kind, area in areas if kind == "brick"])
    first, second = (
        masonry.intersection(line_along(window, side, window[side[1], side[0]] + (1 - 2 * side[1]) * 1e-3)).length
        for side in cuts
    )
    return bool(first > 0.08 and abs(first - second) < 0.002)
