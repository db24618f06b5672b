"""A plane element that repeats, such as a hollow-core floor, and the planes between which its bays lie."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge.formats.cad.inspection.details import box_of
from coldbridge.formats.cad.planar import holes_of, parts_of, united
from coldbridge.geometry.detail.shapes import Polygons

Areas = Sequence[tuple[str | None, Polygons]]


def bays_of(areas: Areas, solid: Polygons) -> tuple[int, float, float] | None:
    """The axis along which a straight element repeats, and two planes with a whole number of bays between them."""
    bounds = box_of([solid])
    axis = int(np.ptp(bounds, axis=0).argmax())
    length, depth = np.ptp(bounds, axis=0)[[axis, 1 - axis]]
    if length < max(2 * depth, 0.3):
        return None
    by_kind = defaultdict(list)
    for kind, area in areas:
        by_kind[kind].append(area)
    merged = [united(own) for own in by_kind.values()]
    voids = holes_of(united(merged)) + by_kind.get("cavity", [])
    notches = parts_of(solid.convex_hull.difference(solid), 2)
    members = [part for part in [*parts_of([area for _, area in areas], 2), *voids, *notches] if part.area > 1e-5]
    centres = np.array([part.centroid.coords[0] for part in members])
    sizes = shapely.area(members)
    corners = shapely.get_coordinates(shapely.simplify(members, 1e-4))[:, axis]
    for first in np.argsort(-sizes)[:40]:
        like = (np.abs(sizes / sizes[first] - 1) < 0.01) & (
            np.abs(centres[:, 1 - axis] - centres[first, 1 - axis]) < 1e-3
        )
        along = np.unique(centres[like, axis].round(5))
        for every in (1, 2, 3):
            pitch = float(along[every] - along[0]) if len(along) > every else 0.0
            if pitch > 0.02 and _repeats(merged, corners, bounds, axis, pitch):
                planes = np.r_[centres[:, axis], (along[1:] + along[:-1]) / 2, along - pitch / 2, along + pitch / 2]
                if ends := _planes(merged, voids, bounds, axis, pitch, planes):
                    return None if _stands_out(solid, bounds, axis, pitch) else (axis, *ends)
    return None


def _band(bounds: Floats, axis: int, start: float, end: float) -> Polygons:
    corners = bounds + np.array([[-1.0], [1.0]])
    corners[:, axis] = start, end
    return shapely.box(*corners.ravel())


def _mismatch(shapes: Sequence[Polygons], band: Polygons, scale: Floats, shift: Floats) -> float:
    """The greatest share of any shape in a band that its moved copy does not match."""
    shares = []
    for shape in shapes:
        own, moved = shape.intersection(band), shapely.transform(shape, lambda p: p * scale + shift).intersection(band)
        shares.append(own.symmetric_difference(moved).area / (own.area + moved.area + 0.002 * band.area / 10))
    return float(max(shares))


def _edge(bounds: Floats, axis: int) -> float:
    """How much of either end may be shaped for a joint."""
    return min(0.05 * float(np.ptp(bounds[:, axis])), 0.06)


def _repeats(shapes: Sequence[Polygons], corners: Floats, bounds: Floats, axis: int, pitch: float) -> bool:
    """Whether something recurs after a pitch. Plain layers, as on both sides of a single column, match at any pitch."""
    start, end = bounds[0, axis] + _edge(bounds, axis) + pitch, bounds[1, axis] - _edge(bounds, axis)
    if not ((corners > start) & (corners < end)).any():
        return False
    band = _band(bounds, axis, start, end)
    return bool(end - start > pitch / 4 and _mismatch(shapes, band, np.ones(2), pitch * np.eye(2)[axis]) < 0.02)


def _stands_out(solid: Polygons, bounds: Floats, axis: int, pitch: float) -> bool:
    """Whether something that does not recur, such as a partition, stands out of the middle of less than two bays."""
    start, end = bounds[::-1, axis] + np.array([-1, 1]) * (pitch + _edge(bounds, axis))
    if start >= end:
        return False
    rest = box_of([solid.difference(_band(bounds, axis, start, end))])
    return bool(np.abs(rest - bounds)[:, 1 - axis].max() > 0.05)


def _planes(
    shapes: Sequence[Polygons], voids: Sequence[Polygons], bounds: Floats, axis: int, pitch: float, places: Floats
) -> tuple[float, float] | None:
    """Planes of symmetry if there are any, and best such as cut no void."""
    start, end = bounds[:, axis] + np.array([1, -1]) * _edge(bounds, axis)
    places = np.unique(places.round(5))
    places = places[(places >= start) & (places + pitch <= end)]
    ranked = []
    for place in places[places < start + pitch][:30].tolist():
        middle = place + pitch / 2
        band = _band(bounds, axis, place, place + pitch)
        skew = _mismatch(shapes, band, 1 - 2 * np.eye(2)[axis], 2 * middle * np.eye(2)[axis])
        cut = any(void.bounds[axis] < place < void.bounds[axis + 2] for void in voids)
        ranked.append((skew > 0.02, cut, round(skew, 3), place))
    if not ranked:
        return None
    first = min(ranked)[-1]
    return first, first + pitch * float((end - first) // pitch)
