"""Closing the gaps among the areas of a drawing, and between them and the air."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge.formats.cad.planar import (
    enclosed_by,
    grown,
    holes_of,
    middle_of,
    narrow_gaps,
    parts_of,
    paths_of,
    thickness_of,
    united,
)
from coldbridge.formats.cad.snapping import FIRM, FREE, PINNED, Moves, snap
from coldbridge.geometry.detail.shapes import SNAP, Polygons


def is_thin(area: Polygons, reach: float) -> bool:
    """Whether snapping would harm an area: it is a foil, or has a long part that is one."""
    core = grown(area, -0.75 * reach)
    if core.is_empty:
        return thickness_of(area) > 2 * SNAP and area.length > 6 * reach
    if area.length - core.length < 200 * reach:
        return False
    fins = parts_of(area.difference(shapely.make_valid(grown(core, reach))), 2)
    # A wedge, too, ends thin, but fills only half of the strip of its greatest width.
    return any(
        fin.length > 200 * reach and thickness_of(fin) > max(2 * SNAP, 1.5 * _inradius(fin, reach)) for fin in fins
    )


def _inradius(area: Polygons, reach: float) -> float:
    radii = reach * np.geomspace(1, 0.01, 33)
    return float(next((radius for radius in radii if not grown(area, -radius).is_empty), 0.0))


def firmness_of(area: Polygons, reach: float) -> int:
    """Thick areas give way to thin ones, whose thickness matters more."""
    return PINNED if is_thin(area, reach) else FIRM if thickness_of(area) < 30 * reach else FREE


def snap_shapes(
    shapes: Sequence[Any], firmness: Sequence[int], fixed: Any, reach: float, moves: Moves, *, square: bool = False
) -> list[Any]:
    """Polygons and lines, snapped to each other and to ``fixed``. A polygon that collapses comes back empty."""
    paths = [paths_of(shape) for shape in shapes]
    anchors = paths_of(fixed)
    ranks = [rank for rank, own in zip(firmness, paths, strict=True) for _ in own] + [PINNED] * len(anchors)
    snapped = iter(snap([path for own in paths for path in own] + anchors, ranks, reach, moves, square=square))
    result = []
    for shape in shapes:
        if shapely.get_dimensions(shape) == 1:
            result.append(shapely.LineString(path if len(path := next(snapped)) > 1 else None))
            continue
        parts = []
        for part in parts_of(shape, 2):
            shell, *holes = (enclosed_by(next(snapped)) for _ in range(1 + len(part.interiors)))
            parts.append(shell.difference(united(holes)) if holes else shell)
        result.append(parts[0] if len(parts) == 1 else united(parts))
    return result


def patches(areas: Sequence[Polygons], reach: float, moves: Moves) -> list[tuple[int, Polygons]]:
    """The slivers that snapping has left among areas, each with the index of the thickest area beside it."""
    whole = united(areas)
    # Snapping itself can widen a stretch of a crack a little.
    narrow = [hole for hole in holes_of(whole) if grown(hole, -reach).is_empty]
    slivers = [hole for hole in narrow if thickness_of(hole) <= reach or hole.length < 200 * reach]
    tree, found = shapely.STRtree(areas), []
    for sliver in parts_of(united(slivers + narrow_gaps(whole, reach)), 2):
        beside = tree.query(sliver, "dwithin", SNAP)
        found.append((int(max(beside, key=lambda index: thickness_of(areas[index]))), sliver))
        places: Floats = middle_of(sliver)[None]
        moves.add(places, np.array([thickness_of(sliver)]))
    return found


def flush(shape: Polygons, window: Polygons | None, reach: float) -> Polygons:
    """An area with its points exactly on the edges of the window that they nearly lie on. Air finds any slit."""
    if window is None:
        return shape

    def onto(points: Floats) -> Floats:
        for corner in np.reshape(window.bounds, (2, 2)):
            points = np.where(np.abs(points - corner) <= reach, corner, points)
        return points

    moved = shapely.transform(shape, onto)
    moved = moved if moved.is_valid else united(shapely.make_valid(moved))
    return shape if moved.is_empty else moved
