"""New points along one axis of a grid, spread so that every interval has about the same error."""

import math
from itertools import pairwise

import numpy as np

from coldbridge._base.arrays import Bools, Floats

_GRADING = 0.12
"""The distance of each point from a singular one, as a share of the next point's."""
_COARSEST = 0.75
"""The fewest new intervals that an old one counts for."""
_SINGULAR = 4 / 3
"""The error beside a re-entrant right angle goes with this power of the interval."""
_THINNEST = 1e-6
"""As a share of the whole line. Cells that are more stretched lose too many digits."""


def respaced(points: Floats, kept: Bools, singular: Bools, errors: Floats, order: int) -> Floats:
    """Points that grade geometrically towards the ``singular`` ones.

    Args:
        kept: The points that must stay, the first and last among them.
        errors: Of each interval, in units of what it may be.
        order: Where the solution is smooth, the error falls with twice this power of the interval.
    """
    new, thinnest = [points[kept]], _THINNEST * (points[-1] - points[0])
    # Until an interval is as short as the feature beyond its singular end, its error hardly falls.
    features = np.r_[np.inf, np.diff(points[kept]), np.inf]
    for index, (start, end) in enumerate(pairwise(np.flatnonzero(kept))):
        beyond = np.where(singular[[start, end]], features[[index, index + 2]], np.nan)
        new.append(_between(points[start : end + 1], errors[start:end], beyond, order, thinnest))
    return np.unique(np.concatenate(new))


def _between(points: Floats, errors: Floats, beyond: Floats, order: int, thinnest: float) -> Floats:
    """The inner points of a stretch. ``beyond`` is the width of the next stretch at each end that is singular."""
    ends, halved = ~np.isnan(beyond), len(errors) == 1 and not np.isnan(beyond).any()
    if halved:
        points, errors = np.linspace(points[0], points[1], 3), np.repeat(errors / 2, 2)
    widths, errors = np.diff(points), np.maximum(errors, 1e-9)
    parts = np.clip(errors ** (1 / (2 * order + 1)), _COARSEST, 3)
    for end in np.flatnonzero(ends) * -1:
        layers = math.log(errors[end]) / _SINGULAR
        if layers > 0:
            layers += 0.5 * math.log(max(widths[end] / beyond[end] / 2, 1))
        layers = min(layers, math.log(max(widths[end] / thinnest, 1))) / -math.log(_GRADING)
        parts[end] = np.clip(1 + layers, _COARSEST, 5) - (0.6 if halved else 0)
    reached = np.r_[0, np.cumsum(parts)]
    # An interval costs a whole layer of cells, so the count is rounded down more often than up.
    wanted = np.linspace(0, reached[-1], max(int(reached[-1] + 0.3), 1) + 1)[1:-1]
    interval = np.searchsorted(reached, wanted) - 1
    share = (wanted - reached[interval]) / parts[interval]

    # Within an interval, sizes go on growing as they do between its neighbours.
    growth = (np.gradient(np.log(widths)) if len(widths) > 1 else np.zeros(1))[interval] + 1e-6
    place = np.expm1(growth * share) / np.expm1(growth)
    for end in np.flatnonzero(ends):
        here, count = interval == end * (len(widths) - 1), parts[-end]
        steps = np.abs(end - share[here]) * count
        place[here] = np.abs(end - _graded(steps) / _graded(count))
    return np.asarray(points[interval] + place * widths[interval])


def _graded(steps: Floats) -> Floats:
    """The distance from a singular point after some intervals, in units of the first."""
    return np.asarray(np.minimum(steps, 1) * _GRADING ** -np.maximum(steps - 1, 0))
