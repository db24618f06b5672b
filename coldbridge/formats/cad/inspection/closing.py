"""The lines that a drawing lacks: across the open ends of its flanks, and across its small gaps."""

from collections.abc import Sequence

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.simplices import components
from coldbridge.formats.cad.content import Mark
from coldbridge.formats.cad.drawings import gaps
from coldbridge.formats.cad.drawings.faces import Faces
from coldbridge.formats.cad.drawings.linework.strokes import is_upright
from coldbridge.formats.cad.planar import grown, parts_of, united
from coldbridge.geometry.detail.shapes import Polygons

_MOUTH = 0.012
_WIDEST = 0.65
"""Two lines that are farther apart bound no layer, but a room."""


def small_gaps(found: Faces) -> list[Floats]:
    """Lines across the gaps but for which there would be more faces."""
    near = gaps.bridges(found.rest, found.faces)[:200] if found.rest else []
    if not near:
        return []
    edges = [*parts_of(shapely.boundary(found.faces), 1), *found.rest]
    faces = gaps.parted(shapely.Polygon(), edges, near)
    tree = shapely.STRtree([face.boundary for face in faces])
    beside = (tree.query(shapely.Point(gap.mean(axis=0)), "dwithin", 1e-7) for gap in near)
    return [
        gap
        for gap, own in zip(near, beside, strict=True)
        if len(own) and min(faces[index].area for index in own) > max(2 * gaps.width_of(gap) ** 2, 1e-4)
    ]


def mouths(air: Polygons, frame: Polygons) -> list[Floats]:
    """Lines across the slits through which alone the air reaches a large space, such as a floor's topping."""
    cores = parts_of(grown(air, -_MOUTH / 2), 2)
    inner = [core for core in cores if core.area > 0.004 and not frame.exterior.dwithin(core, _MOUTH)]
    if not inner:
        return []
    outer = grown(united([core for core in cores if frame.exterior.dwithin(core, _MOUTH)]), _MOUTH / 2 + 1e-6)
    behind = [part for part in parts_of(air.difference(outer), 2) if shapely.intersects(part, inner).any()]
    shared = parts_of(united(behind).boundary.intersection(grown(outer, 1e-7)), 1)
    lines = (
        shapely.get_coordinates(line)[[0, -1]]
        for line in parts_of(shapely.line_merge(shapely.MultiLineString(shared)), 1)
    )
    return [line for line in lines if 1e-4 < gaps.width_of(line) < 2 * _MOUTH]


def caps(found: Faces, inner: Sequence[Polygons], guides: Sequence[Mark]) -> list[Floats]:
    """A line across each set of parallel lines that end loose abreast, where the shortest of them ends.

    Args:
        inner: Closed faces. What ends in one is no flank.
        guides: Axes and the like, whose ends say nothing.
    """
    ends, ahead, lengths = gaps.loose_ends(found.rest, found.faces)
    points = shapely.points(ends)
    idle = shapely.intersects(united(inner), points)
    idle |= shapely.dwithin(shapely.GeometryCollection([mark.shape.boundary for mark in guides]), points, 1e-3)
    kept = ~idle & (lengths > 0.03)
    ends, ahead, lengths = ends[kept] @ [1, 1j], ahead[kept] @ [1, 1j], lengths[kept]
    if not 1 < len(ends) < 2000:
        return []
    seen = (ends[None] - ends[:, None]) / ahead[:, None]
    shorter = np.minimum(lengths[None], lengths[:, None])
    # A sloping flank may be cut upright.
    slack = 0.3 * shorter + 1.5 * np.abs(seen.imag) * ~is_upright(ahead)[:, None]
    abreast = ((ahead[None] / ahead[:, None]).real > 0.998) & (np.abs(seen.real) < slack)
    abreast &= (np.abs(seen.imag) < np.minimum(_WIDEST, 4 * shorter)) & (np.abs(seen.real) < 3 * shorter)
    label, lines = components(len(ends), *np.nonzero(abreast)), []
    for own in (np.flatnonzero(label == group) for group in np.flatnonzero(np.bincount(label) > 1)):
        direction = ahead[own[lengths[own].argmax()]]
        local = (ends[own] - ends[own[0]]) / direction
        back = local.real.min()
        # The line must cross each of them, and two that only overshoot an outline enclose nothing.
        if np.ptp(local.imag) > 0.011 and (local.real - lengths[own]).max() < back - 0.02:
            cap = ends[own[0]] + direction * (back + 1j * np.array([local.imag.min(), local.imag.max()]))
            lines.append(np.c_[cap.real, cap.imag])
    return lines


def slanting_cut(
    solid: Polygons, areas: Sequence[tuple[object, Polygons]], drawn: Sequence[Floats], needed: bool
) -> Floats | None:
    """The square end of a sloping flank: one drawn as a cut, or if ``needed`` the highest, which is no eaves."""
    ring = shapely.get_coordinates(max(parts_of(solid, 2), key=lambda part: part.area).simplify(5e-4).exterior)
    corners = ring[:-1] @ np.array([1, 1j])
    steps = np.roll(corners, -1) - corners
    before, after = np.roll(steps, 1), np.roll(steps, -1)
    square = (np.abs(np.angle(-before / after)) < 0.02) & (np.abs(np.angle((steps / after) ** 2 * -1)) < 0.04)
    flank = (np.minimum(abs(before), abs(after)) > abs(steps)) & (abs(steps) > 0.03) & ~is_upright(steps)
    found = []
    for index in np.flatnonzero(square & flank):
        edge = shapely.LineString(ring[index : index + 2])
        marked = any(shapely.LineString(line).dwithin(edge.centroid, 1e-3) for line in drawn)
        outermost = solid.convex_hull.exterior.dwithin(edge.centroid, 1e-3)
        if outermost and (marked or (needed and any(area.dwithin(edge.centroid, 1e-3) for _, area in areas))):
            found.append((marked, edge.centroid.y, int(index)))
    return ring[max(found)[2] : max(found)[2] + 2] if found else None


def carried_across(edge: Floats, solid: Polygons, window: Floats) -> tuple[Floats, Polygons]:
    """An edge of a solid as a line across a window, and what lies beyond that line."""
    step = (edge[1] - edge[0]) / np.linalg.norm(edge[1] - edge[0]) * np.ptp(window, axis=0).sum()
    line = shapely.LineString([edge[0] - step, edge[1] + step])
    sides = [line.buffer(sign * line.length, single_sided=True) for sign in (1, -1)]
    across = shapely.get_coordinates(line.intersection(shapely.box(*window.ravel()).buffer(0.01, join_style="mitre")))
    return across[[0, -1]], min(sides, key=lambda side: side.intersection(solid).area)
