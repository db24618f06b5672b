"""Guesses of where a detail is cut, and of which air lies on which side."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge.formats.cad.healing import snap_shapes
from coldbridge.formats.cad.inspection.inventory import Inventory, Item
from coldbridge.formats.cad.inspection.words import INSULATING, guess_kind
from coldbridge.formats.cad.planar import grown, parts_of, united
from coldbridge.formats.cad.snapping import FREE, Moves
from coldbridge.geometry.detail.shapes import Polygons

Side = tuple[int, int]
"""An axis, and 0 for its low end or 1 for its high end."""
Areas = Sequence[tuple[str | None, Polygons]]


@dataclass(frozen=True, eq=False)
class Airs:
    """A window (2, d), and the spaces in it with "inside" or "outside". In 3D they are prisms along ``axis``."""

    window: Floats
    spaces: list[tuple[str, Polygons]]
    axis: int = 2


def is_solid(item: Item) -> bool:
    """Whether the starter file gives it a material."""
    return item.kind not in ("ignore", "inside", "outside") and not item.boundary and bool(item.shapes)


def guess_airs(found: Inventory) -> Airs | None:
    """The guess for a file, or None if its own layers or groups give the air, or if it has no solid."""
    solids = [item for item in found.fills + found.faces if is_solid(item)]
    if not solids or {"inside", "outside"} <= {item.kind for item in found.fills}:
        return None
    if found.dimension == 3:
        return _in_space(solids)
    areas = [(item.kind, shape) for item in solids for shape in item.shapes] + [(None, f) for f in found.small_faces]
    if found.request.window:
        box = shapely.box(*np.ravel(found.request.window))
        areas = [(kind, area) for kind, area in areas if area.intersects(box)]
    words = [(kind, at) for text, at in found.texts if (kind := guess_kind(text)) in ("inside", "outside")]
    return _in_plane(areas, words, np.array(found.request.window) if found.request.window else None, found.request.heal)


def _in_plane(
    areas: Areas, words: Sequence[tuple[str | None, Sequence[float]]], given: Floats | None, reach: float
) -> Airs | None:
    healed = snap_shapes([area for _, area in areas], [FREE] * len(areas), [], reach, Moves(), square=True)
    shells = [shapely.Polygon(part.exterior) for part in parts_of(grown(united(grown(healed, reach)), -reach), 2)]
    # What stands apart and is small is a symbol, or lies beyond a break line.
    solid = united([shell for shell in shells if given is not None or shell.area > max(shapely.area(shells)) / 4])
    if solid.is_empty:
        return None
    bounds = np.reshape(solid.bounds, (2, 2))
    if given is not None:
        return Airs(given, _named(_spaces(solid, given, reach), {}, areas, words, solid, given))
    sides = [(axis, end) for axis in (0, 1) for end in (0, 1)]
    cuts = {side: at for side in sides if (at := _cut(solid, bounds, side, reach)) is not None}
    long = int(np.ptp(bounds, axis=0).argmax())
    ends = {(long, end): float(bounds[end, long]) for end in (0, 1)}
    for tried in (cuts if len(cuts) > 1 else ends, ends | cuts, ends):
        window = _window(bounds, tried)
        if len(spaces := _spaces(solid, window, reach)) > 1:
            break
    named = _named(spaces, tried, areas, words, solid, window)
    # The end of a balcony has outside air on both sides, and is no cut.
    outside = [space for kind, space in named if kind == "outside"]
    real = {}
    for side, at in tried.items():
        line = _line(window, side, at + (1 - 2 * side[1]) * 1e-3)
        if sum(map(line.intersects, outside)) < 2 or sum(line.intersects(area) for _, area in areas) > 1:
            real[side] = at
    if len(real) < len(tried) and len(spaces := _spaces(solid, _window(bounds, real), reach)) > 1:
        window = _window(bounds, real)
        named = [
            ("outside" if any(space.intersection(s).area for s in outside) else "inside", space) for space in spaces
        ]
    return Airs(window, named)


def _line(bounds: Floats, side: Side, at: float) -> shapely.LineString:
    ends = bounds + np.array([[-1.0], [1.0]])
    ends[:, side[0]] = at
    return shapely.LineString(ends)


def _cut(solid: Polygons, bounds: Floats, side: Side, reach: float) -> float | None:
    """Where a flank with parallel faces leaves on this side, if one does. A profiled end is cut off."""
    axis, end = side
    extent, inward = float(np.ptp(bounds[:, axis])), 1 - 2 * end

    def section(depth: float) -> Floats:
        line = solid.intersection(_line(bounds, side, bounds[end, axis] + inward * depth))
        return np.array([*line.bounds[1 - axis :: 2], line.length])

    depth = min(round(0.05 * extent, 3), 0.06)
    first, second = section(depth), section(2 * depth)
    if not first[2] < min(0.8 * extent, 1.5) or not np.allclose(first[:2], second[:2], rtol=0, atol=20 * reach):
        return None
    if first[2] < (first[1] - first[0]) / 2 or extent < 0.15:
        return None
    square = np.allclose(section(2 * reach), first, rtol=0, atol=20 * reach)
    return float(bounds[end, axis] + inward * depth * (not square))


def _window(bounds: Floats, cuts: dict[Side, float]) -> Floats:
    digits = 2 if np.ptp(bounds, axis=0).max() > 0.5 else 3
    window = np.round(bounds + np.array([[-10], [10]]) * 10.0**-digits, digits)
    for (axis, end), at in cuts.items():
        window[end, axis] = at
    return np.asarray(window)


def _spaces(solid: Polygons, window: Floats, reach: float) -> list[Polygons]:
    box = shapely.box(*window.ravel())
    spaces = parts_of(box.difference(grown(solid, 3 * reach)), 2)
    return [space for space in spaces if space.area > box.area / 200 and space.intersects(box.exterior)]


def _named(
    spaces: list[Polygons],
    cuts: dict[Side, float],
    areas: Areas,
    words: Sequence[tuple[str | None, Sequence[float]]],
    solid: Polygons,
    window: Floats,
) -> list[tuple[str, Polygons]]:
    """Texts say most. Then insulation tends to lie outside and plaster inside. Then outside is left or below."""
    middle, size = shapely.get_coordinates(solid.centroid)[0], np.ptp(window, axis=0)
    warmth = np.array([0.1 * float((shapely.get_coordinates(s.centroid)[0] - middle) / size @ [2, 1]) for s in spaces])
    for index, space in enumerate(spaces):
        warmth[index] += sum(10 if kind == "inside" else -10 for kind, at in words if shapely.intersects_xy(space, *at))
    insulation = united([area for kind, area in areas if kind in INSULATING])
    finish = united([area for kind, area in areas if kind in ("plaster", "plasterboard", "screed")])
    for side in [(axis, end) for axis in (0, 1) for end in (0, 1)]:
        line = _line(window, side, window[side[1], side[0]] + (1 - 2 * side[1]) * 1e-3)
        beside = [index for index, space in enumerate(spaces) if space.intersects(line)]
        for area, weight in ((insulation, 1.0), (finish, -0.5)):
            if len(beside) == 2 and (layer := area.intersection(line)).length:
                first, second = (layer.centroid.distance(spaces[index].intersection(line)) for index in beside)
                warmth[beside] += weight * (first - second) / (first + second) * np.array([1, -1])
    level = 0.0 if len(spaces) < 2 or warmth.min() < 0 < warmth.max() else warmth.mean()
    return [("inside" if own > level else "outside", space) for own, space in zip(warmth, spaces, strict=True)]


def _in_space(solids: list[Item]) -> Airs | None:
    """The 2D guess for the outline of the large solids, seen along the axis on which it is smallest."""
    largest = max(item.size for item in solids)
    large = [item for item in solids if item.size > largest / 20]

    def outline(item: Item, axis: int) -> Polygons:
        triangles = shapely.polygons(np.delete(np.vstack(item.shapes), axis, axis=2))
        return united(triangles[shapely.area(triangles) > 1e-12]).simplify(1e-6)

    views = [[(item.kind, outline(item, axis)) for item in large] for axis in range(3)]
    axis = int(np.argmin([united([area for _, area in view]).area for view in views]))
    flat = _in_plane(views[axis], [], None, 1e-4)
    if flat is None:
        return None
    corners = np.vstack([shape for item in solids for shape in item.shapes]).reshape(-1, 3)
    bounds = np.array([corners.min(axis=0), corners.max(axis=0)])
    # Where there is no cut, the air reaches round the small parts too. Behind them all, it may reach into the solid.
    solid = united([area for _, area in views[axis]])
    window, across = flat.window.copy(), np.delete(bounds, axis, axis=1)
    beyond = np.abs(window - np.reshape(solid.bounds, (2, 2))) > 1e-3
    beyond &= (window - np.reshape(solid.bounds, (2, 2))) * [[-1], [1]] > 0
    window = np.where(beyond, _window(across, {}), window)
    shells = united([shapely.Polygon(part.exterior) for part in parts_of(solid, 2)])
    wide = parts_of(shapely.box(*window.ravel()).difference(shells), 2)
    spaces = [
        (kind, w.simplify(1e-6)) for kind, space in flat.spaces for w in wide if w.intersects(space.point_on_surface())
    ]
    return Airs(np.insert(window, axis, bounds[:, axis], axis=1), spaces, axis)


def label_point(area: Polygons) -> Floats:
    """A point well inside a polygon."""
    radius = shapely.maximum_inscribed_circle(area)
    central = area.contains(area.centroid) and area.boundary.distance(area.centroid) > 0.8 * radius.length
    return np.asarray(shapely.get_coordinates(area.centroid if central else radius)[0])
