"""Curves as polylines that stay within a distance of them, and enclose the same area."""

import math
from collections.abc import Callable

import numpy as np

from coldbridge._base import limits
from coldbridge._base.arrays import Floats
from coldbridge._base.messages import Message
from coldbridge.geometry.meshing.curved import of_equal_area

WIDEST_STEP = math.radians(7.5)
"""No facet spans more of an arc, so that a bar of a few millimetres keeps its shape."""


def arc(radius: float, start: float, sweep: float, facet: float) -> Floats:
    """The corners of an arc round the origin."""
    angles = _arc_angles(radius, start, sweep, facet)
    return facets_at(lambda at: radius * np.c_[np.cos(at), np.sin(at)], angles, facet)


def _arc_angles(radius: float, start: float, sweep: float, facet: float) -> Floats:
    # Nor is a facet made so short that healing would take it for a fault.
    radius = max(radius, facet)
    step = min(max(WIDEST_STEP, 4.2 * facet / radius), math.sqrt(8 * facet / radius), math.pi / 3)
    limits.enforce("vertices", abs(sweep) / step, Message("cad.count_of_arc_facets"))
    return np.linspace(start, start + sweep, max(math.ceil(abs(sweep) / step - 1e-9), 1) + 1)


def bulged(corners: Floats, facet: float) -> Floats:
    """The points of a polyline whose rows are x, y and the bulge towards the next row."""
    if not corners[:-1, 2].any():
        return corners[:, :2]
    places = corners[:, 0] + 1j * corners[:, 1]
    parts = []
    for start, end, bulge in zip(places, places[1:], corners[:, 2], strict=False):
        if abs(bulge * (end - start)) < 1e-3 * facet:
            parts.append(np.array([start]))
            continue
        centre = (start + end) / 2 + 1j * (end - start) * (1 / bulge - bulge) / 4
        inner = arc(abs(start - centre), float(np.angle(start - centre)), 4 * math.atan(bulge), facet)[1:-1]
        parts.append(np.r_[start, centre + inner @ [1, 1j]])
    points = np.concatenate([*parts, places[-1:]])
    return np.asarray(np.c_[points.real, points.imag])


def halvings(radius: float, step: float, facet: float, widest: float) -> int:
    """Into how many parts `corners_along` would divide an arc of this angle."""
    parts = 1
    while True:
        sag, chord = radius * (1 - math.cos(step / parts / 2)), 2 * radius * math.sin(step / parts / 2)
        if not (sag > facet or (sag > chord * widest / 8 and chord > 5 * facet)):
            return parts
        parts *= 2
        if parts > 1000:
            limits.enforce("vertices", parts, Message("cad.count_of_curve_facets"))


def faceted(curve: Callable[[Floats], Floats], breaks: Floats, facet: float) -> Floats:
    """The points of any curve, given as a function of parameters, that is smooth between ``breaks``."""
    return facets_at(curve, corners_along(curve, breaks, facet), facet)


def facets_at(curve: Callable[[Floats], Floats], at: Floats, facet: float) -> Floats:
    """The polyline of a curve with a corner near each of these parameters."""
    return of_equal_area(curve(at), curve((at[:-1] + at[1:]) / 2), facet)


def corners_along(
    curve: Callable[[Floats], Floats], breaks: Floats, facet: float, widest: float = WIDEST_STEP
) -> Floats:
    """The parameters at which a curve needs a corner. No facet spans more of it than the angle ``widest``."""
    at = np.unique(breaks)
    for _ in range(24):
        samples = curve(np.r_[at, (at[:-1] + np.outer((0.25, 0.5, 0.75), np.diff(at))).ravel()])
        points = samples[: len(at)]
        chords = np.diff(points, axis=0)
        lengths = np.maximum(np.linalg.norm(chords, axis=1), 1e-300)
        offsets = samples[len(at) :].reshape(3, *chords.shape) - points[:-1]
        along = np.clip((offsets * chords).sum(axis=2) / lengths / lengths, 0, 1)
        away = np.linalg.norm(offsets - along[..., None] * chords, axis=2).max(axis=0)
        coarse = (away > facet) | ((away > lengths * widest / 8) & (lengths > 5 * facet))
        if not coarse.any():
            break
        at = np.sort(np.r_[at, (at[:-1] + at[1:])[coarse] / 2])
        limits.enforce("vertices", len(at), Message("cad.count_of_curve_facets"))
    return at
