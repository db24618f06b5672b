"""The places of failed checks, under the numbers that the figures and the table of checks share."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.points import Point
from coldbridge.analysis.result import Result
from coldbridge.reporting.figures.panel import Panel

FAULT = "#d0021b"
_BEYOND = 8.0
"""How far outside its window a panel still shows a place, in points."""


def numbered(places: Iterable[object]) -> dict[Point, str]:
    """A label for each distinct point among the places. The "!" tells it from the number of a material."""
    points = dict.fromkeys(tuple(place) for place in places if isinstance(place, tuple | list))
    return {point: f"!{number}" for number, point in enumerate(points, 1)}


def faults_of(result: Result) -> dict[Point, str]:
    """The points that a result's failed checks name, in the detail's own coordinates, with their labels."""
    return numbered(message.at for message in result.messages if message.severity == "error")


def mark_faults(panel: Panel, places: Mapping[str, Floats]) -> None:
    """A ring round each place, with its label. One beyond the panel gets an arrowhead on the edge instead."""
    anchors = {}
    for label, place in places.items():
        edge = np.clip(place, *panel.window)
        if math.dist(place, edge) <= _BEYOND * panel.point:
            anchors[label] = place
            ring: dict[str, Any] = {"marker": "o", "markersize": 9, "markerfacecolor": "none", "zorder": 8}
            panel.line([place], "white", markeredgewidth=3.0, **ring)
            panel.line([place], FAULT, markeredgewidth=1.5, **ring)
        else:
            anchors[label], (right, up) = edge, (place - edge) / math.dist(place, edge)
            head = np.array([(1, 0), (-1, 0.7), (-0.5, 0), (-1, -0.7), (1, 0)]) @ [[right, up], [-up, right]]
            panel.line([edge], FAULT, marker=head, markersize=11, markeredgecolor="white", zorder=8)
        panel.reserve(shapely.Point(anchors[label]), 5.5)
    box = {"boxstyle": "round,pad=0.3,rounding_size=0.6", "fc": FAULT, "ec": "white", "lw": 0.6}
    for label, anchor in anchors.items():
        spots = panel.around(f" {label} ", anchor, gaps=(8, 16, 28, 44))
        panel.label(label, spots, anchor=anchor, over_solid=True, color="white", weight="bold", bbox=box)
