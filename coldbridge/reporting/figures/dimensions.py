"""Chains of dimensions below and to the left of a drawing."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from scipy.optimize import isotonic_regression

from coldbridge._base.arrays import Floats
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.reporting.figures.panel import PAD, Panel
from coldbridge.reporting.figures.slices import Slice, segments_of
from coldbridge.reporting.figures.style import GREY, INK, SMALL, width_of
from coldbridge.reporting.languages import Language

ROOM = 36.0
"""What the chains need beside a panel, in points."""
_CHAIN, _TOTAL = 15.0, 31.0


def spread(wanted: Floats, widths: Floats, low: float, high: float) -> Floats:
    """The middles nearest to those wanted, in rising order, at which labels of these widths do not overlap."""
    offsets = np.cumsum(widths) - widths / 2
    starts = isotonic_regression(wanted - offsets).x
    return np.asarray(np.clip(starts, low, max(low, high - widths.sum())) + offsets)


def stations_of(shown: Slice, window: Floats, axis: int, most: int, crowded: float = 0) -> Floats:
    """The ends of a slice along an axis, and between them the places of its longest edges across that axis.

    A slanted drawing has no such edges, and gives its corners. Of too many, those nearer than ``crowded`` are one.
    """
    edges = segments_of(shapely.get_parts(shapely.boundary(list(shown.parts.values()))))
    square = edges[np.abs(edges[:, 0, axis] - edges[:, 1, axis]) < NEAR]
    if not len(square):
        square = edges[:, [0, 0]] + np.array([[0], [NEAR]]) * np.eye(2)[1 - axis]
    across = np.clip(square[..., 1 - axis], *window[:, 1 - axis])
    places, index = np.unique(np.round(square[:, 0, axis], 5), return_inverse=True)
    weights = np.bincount(index, np.ptp(across, axis=1), len(places))
    inner = (places > window[0, axis] + 2 * NEAR) & (places < window[1, axis] - 2 * NEAR) & (weights > 0)
    chosen: list[float] = []
    for place in places[inner][np.argsort(-weights[inner], kind="stable")]:
        if len(chosen) < most and (inner.sum() <= most or all(abs(place - other) > crowded for other in chosen)):
            chosen.append(place)
    return np.sort(np.r_[shown.bounds[:, axis], chosen])


def dimension(panel: Panel, shown: Slice, words: Language, *, inner: Sequence[Sequence[float]] | None = None) -> None:
    """Draw the chains and the overall sizes, in mm. One that runs on past the window ends in an arrow.

    ``inner`` gives the places between the ends along each axis, if they are not to be the drawing's edges.
    """
    for axis in range(2):
        room = int(np.ptp(panel.window[:, axis]) / panel.point / 18)
        stations = stations_of(shown, panel.window, axis, room if inner is None else 0, 7 * panel.point)
        stations = stations if inner is None else np.sort(np.r_[stations, inner[axis]])
        _chain(panel, axis, stations, _CHAIN, words)
        if len(stations) > 2:
            _chain(panel, axis, stations[[0, -1]], _TOTAL, words)


def _chain(panel: Panel, axis: int, stations: Floats, offset: float, words: Language) -> None:
    point, (low, high) = panel.point, panel.window[:, axis]
    base = panel.window[0, 1 - axis] - (PAD + offset) * point

    def at(along: float, towards: float = 0.0) -> Floats:
        return np.array([along, base + towards * point])[:: 1 - 2 * axis]

    shown = np.clip(stations, low, high)
    panel.line([at(shown[0]), at(shown[-1])])
    for station, place in zip(stations, shown, strict=True):
        if abs(station - place) > NEAR:
            arrow = (("<", ">"), ("v", "^"))[axis][bool(station > place)]
            panel.line([at(place)], marker=arrow, markersize=3, markeredgewidth=0)
            continue
        panel.line([at(place, -2.5), at(place, 2.5)])
        panel.line([at(place - 1.6 * point, -1.6), at(place + 1.6 * point, 1.6)], width=0.8)
        if offset == _CHAIN:
            witness = [at(place, offset - 2), at(place, offset + PAD - 3)]
            panel.line(witness, GREY, 0.25, zorder=0.5)
            panel.reserve(shapely.LineString(witness), 0.8)
    texts = [words.trimmed(1000 * (end - start), 1) for start, end in pairwise(stations)]
    widths = np.array([width_of(text, SMALL) + 5 for text in texts]) * point
    middles = (shown[1:] + shown[:-1]) / 2
    places = spread(middles, widths, low - PAD * point, high + PAD * point)
    for text, middle, place, width, size in zip(texts, middles, places, widths, np.diff(shown), strict=True):
        moved = abs(place - middle) > max((size - width) / 2, 0) + 1.5 * point
        if moved:
            panel.line([at(middle), at(place, 4.5)], GREY, 0.3)
        lifted = at(place, 5.5 if offset == _CHAIN else 2.5)
        turned = {"rotation": 90, "ha": "left", "va": "center"} if axis else {"ha": "center", "va": "baseline"}
        panel.axes.text(*lifted, text, fontsize=SMALL, color=INK, **turned)
