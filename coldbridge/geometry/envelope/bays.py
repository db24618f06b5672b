"""The bays of a repeating element drawn again: as a model of their own, or to carry the element on."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge.geometry.detail.detail import Detail, Region, Surface
from coldbridge.geometry.detail.fills import Environment
from coldbridge.geometry.envelope.profile import Slice, plane_of
from coldbridge.geometry.envelope.rhythm import Piece, Rhythm
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.geometry.model.model import Model, model_of

_SOIL_BELOW = Environment("below", "external", 0, resistance=0)


def bays(
    model: Model, rhythm: Rhythm, low: float, high: float, *, as_solved: bool = False
) -> tuple[list[Region], list[Surface]]:
    """The element between two distances on its course, in the detail's coordinates.

    Its end at ``low`` is a cut. ``as_solved`` gives cavities the conductivities that they have in the model.
    """
    numbers = range(math.floor((low - rhythm.first) / rhythm.pitch), math.ceil((high - rhythm.first) / rhythm.pitch))
    placed = []
    for number in numbers:
        start = rhythm.first + number * rhythm.pitch
        for piece in rhythm.pieces:
            placed.append((piece, start))
            start += piece[2]
    return _drawn(model, rhythm, placed, (low, high), as_solved)


def bay_model(model: Model, rhythm: Rhythm, clear: Slice) -> Model:
    """One bay from plane to plane."""
    if clear.tapered:
        return strip_model(model, rhythm, rhythm.first, rhythm.first + rhythm.pitch)
    span = (rhythm.plane, rhythm.plane + rhythm.pitch)
    regions, surfaces = bays(model, rhythm, *span, as_solved=True)
    bay = model_of(Detail(regions, surfaces=surfaces))
    return held_below(bay) if None in clear.sides else bay


def held_below(model: Model) -> Model:
    """A bay of a floor on the ground, with a fixed temperature at the bottom of its soil."""
    low, high = model.mesh.points.min(axis=0) + model.origin, model.mesh.points.max(axis=0) + model.origin
    bottom = Surface(_SOIL_BELOW, [(low[0], low[1]), (high[0], low[1])])
    return model_of(replace(model.detail, surfaces=[*model.detail.surfaces, bottom], flanks=()))


def strip_model(model: Model, rhythm: Rhythm, low: float, high: float) -> Model:
    """The element between two distances, just as it is drawn there."""
    regions, surfaces = _drawn(model, rhythm, [((low, high, high - low), low)], (low, high), True)
    return model_of(Detail(regions, surfaces=surfaces))


def air_between_members(model: Model, rhythm: Rhythm, clear: Slice, low: float, high: float) -> Iterator[Region]:
    """The air on both sides of the clear field, as far as members project into it."""
    for side, spread, farthest in zip(clear.sides, rhythm.spread, rhythm.offsets, strict=True):
        if side and abs(spread) > NEAR:
            face = farthest - spread
            corners = rhythm.course.points(np.array([(low, face), (high, face), (high, farthest), (low, farthest)]))
            yield Region(side.environment, shapely.Polygon(corners + model.origin), behind=True)


def _drawn(
    model: Model, rhythm: Rhythm, placed: Sequence[tuple[Piece, float]], span: tuple[float, float], as_solved: bool
) -> tuple[list[Region], list[Surface]]:
    layout, course = plane_of(model), rhythm.course
    fills = [model.materials[index] for index in model.face_material] if as_solved else layout.fills
    polygons = shapely.transform(np.array(layout.polygons), course.local)
    airy = np.flatnonzero(model.edge_boundary)
    edges = shapely.linestrings(course.local(layout.points[layout.edges[airy]]))
    regions, surfaces = [], []
    for (source, other, width), start in placed:
        low, high = max(start, span[0]), min(start + width, span[1])
        if high - low < NEAR / 10:
            continue
        scale = width / (other - source)
        left, right = sorted(source + (each - start) / scale for each in (low, high))
        window = shapely.box(left, rhythm.offsets[0] - 10 * NEAR, right, rhythm.offsets[1] + 10 * NEAR)

        def moved(local: Floats, shift: float = start - source * scale, scale: float = scale) -> Floats:
            return np.asarray(course.points(local * [scale, 1] + [shift, 0]) + model.origin)

        for fill, clipped in zip(fills, shapely.intersection(polygons, window), strict=True):
            parts = [part for part in shapely.get_parts(clipped) if part.area > 1e-7 * part.length > 0]
            regions += [Region(fill, shapely.transform(part, moved)) for part in parts]
        # The side of a member is kept where it lies on the end of the window, unless that end is the cut.
        for edge, line in zip(airy, shapely.intersection(edges, window.buffer(1e-9, join_style="mitre")), strict=True):
            boundary, local = model.boundaries[model.edge_boundary[edge]], shapely.get_coordinates(line)
            if boundary and line.length > NEAR and (start + (local[:, 0] - source) * scale).max() > span[0] + NEAR:
                surfaces.append(boundary.along(moved(local).tolist()))
    return regions, surfaces
