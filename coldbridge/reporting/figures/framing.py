"""Where to look: the box round the junction, and the planes that show most of a 3D model."""

from collections.abc import Sequence

import numpy as np
import shapely

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import faces_of, twins
from coldbridge.geometry.meshing.surface_mesh import NEAR, normals_of
from coldbridge.geometry.model.model import Model
from coldbridge.reporting.figures.slices import Plane, Slice, slice_of

_MARGIN = 1.5
"""How much of a long flank, or of the soil, a picture shows, in m."""


def extent_of(model: Model) -> Floats:
    """(2, d) the lower and upper corner of a model."""
    return np.array([model.mesh.points.min(axis=0), model.mesh.points.max(axis=0)])


def _core(slices: Sequence[Slice]) -> Floats:
    """The box round the corners, less those on cuts and those that only jut out, as the end of a balcony does.

    Along an axis on which no slice has one, it is the model's.
    """
    box = extent_of(slices[0].model)
    found: dict[int, list[float]] = {}
    for each in slices:
        corners = shapely.get_coordinates(list(each.parts.values()))
        if 0 in each.lines:
            corners = corners[~shapely.dwithin(each.lines[0], shapely.points(corners), NEAR)]
        if len(corners):
            discs = shapely.buffer(shapely.points(corners), 20 * NEAR, quad_segs=2)
            corners = corners[shapely.area(shapely.intersection(discs, each.solid)) > 0.45 * shapely.area(discs)]
        for axis, values in zip(each.axes, corners.T, strict=True):
            found.setdefault(axis, []).extend(values)
    for axis, along in found.items():
        box[:, axis] = (min(along), max(along)) if along else box[:, axis]
    return box


def box_round_junction(points: Floats, cells: Ints, material: Ints, airy: Ints) -> Floats:
    """The corners of a box that holds, along each axis, all that changes, with some of what then runs on.

    ``airy`` are the facets that see air.
    """
    twin, own = twins(cells), np.repeat(material, cells.shape[1])
    changes = np.vstack([airy, faces_of(cells)[(twin >= 0) & (own < own[twin])]])
    corners = points[changes][..., : cells.shape[1] - 1]
    normals, box = normals_of(corners), np.array([points.min(axis=0), points.max(axis=0)])
    across = np.abs(normals) > 0.1 * np.linalg.norm(normals, axis=1, keepdims=True)
    for axis in np.flatnonzero(across.any(axis=0)):
        places = corners[across[:, axis], :, axis]
        wanted = np.array([places.min() - _MARGIN, places.max() + _MARGIN])
        worth_it = (wanted - box[:, axis]) * [1, -1] > _MARGIN / 2
        box[worth_it, axis] = wanted[worth_it]
    return box


def junction_box(model: Model) -> Floats:
    """(2, d) the whole model, less the far parts of soil and of very long flanks."""
    mesh = model.mesh
    return box_round_junction(mesh.points, mesh.cells, mesh.region, mesh.facets[mesh.patch > 0])


def focus_box(slices: Sequence[Slice]) -> Floats:
    """A box round the place where the elements meet, for a picture at first sight."""
    core = _core(slices)
    wide = junction_box(slices[0].model)
    reach = min(0.17 * np.ptp(wide, axis=0).max(), 0.7)
    return np.asarray(np.clip(core + np.array([[-reach], [reach]]) * [1.6, 1, 1][: core.shape[1]], *wide))


def close_box(slices: Sequence[Slice]) -> Floats | None:
    """A tighter box, if the junction has fine parts that are too small to see in `junction_box`."""
    wide, core = junction_box(slices[0].model), _core(slices)
    size, reach = np.ptp(wide, axis=0).max(), max(0.2 * np.ptp(core, axis=0).max(), 0.02)
    box = np.clip(core + np.array([[-reach], [reach]]), *wide)
    pieces = shapely.get_parts([part for each in slices for part in each.parts.values()])
    fine = (2 * shapely.area(pieces) / shapely.length(pieces) < 0.012 * size) & (shapely.length(pieces) < 0.7 * size)
    return box if fine.any() and np.ptp(box, axis=0).max() < 0.6 * size else None


def junction_slices(model: Model) -> list[Slice]:
    """A 2D model; or across each axis of a 3D one, the section with the most materials and environments in it."""
    if model.layout:
        return [slice_of(model)]
    return [slice_of(model, _richest(model, axis)) for axis in range(3)]


def _richest(model: Model, axis: int) -> Plane:
    mesh, along = model.mesh, model.mesh.points[:, axis]
    airy = mesh.patch > 0
    groups = [(along[mesh.cells], mesh.region, 1.1), (along[mesh.facets[airy]], model.sides[mesh.patch[airy]], 1.0)]
    spans = [(values.min(axis=1), values.max(axis=1), label, weight) for values, label, weight in groups]
    ends, middles = [], []
    for low, high, label, _ in spans:
        for own in (label == each for each in np.unique(label)):
            ends += [low[own].min(), high[own].max()]
            middles.append(np.sort((low + high)[own])[own.sum() // 2] / 2)
    steps = np.unique(np.round(ends, 6))
    places = [*((steps[1:] + steps[:-1]) / 2)[np.argsort(np.diff(steps), kind="stable")][:60], *middles[:60]]

    def score(at: float) -> float:
        return sum(weight * len(np.unique(label[(low <= at) & (at < high)])) for low, high, label, weight in spans)

    return Plane(axis, float(max(places, key=score)))


def normals_near(corners: Floats, normals: Floats, point: Floats, reach: float = 10 * NEAR) -> Floats:
    """The distinct unit normals of facets where they are nearest to a point, or within reach of that."""
    outside = np.maximum(corners.min(axis=1) - point, point - corners.max(axis=1)).max(axis=1)
    distance = np.maximum(outside, np.abs(((corners[:, 0] - point) * normals).sum(axis=1)))
    near = normals[distance <= distance.min() + reach]
    return np.asarray(near[np.unique(np.round(near, 2) + 0.0, axis=0, return_index=True)[1]])


def facing_at(model: Model, point: Floats, side: int) -> Floats:
    """The sum of the distinct normals of an environment's faces that meet at a point."""
    own = model.sides[model.mesh.patch] == side
    return np.asarray(normals_near(model.surface_mesh.corners[own], model.surface_mesh.normals[own], point).sum(axis=0))


def slices_through(model: Model, point: Floats, side: int) -> list[Slice]:
    """The sections of a 3D model through a point of an environment's surface that show this environment."""
    facing, whole, found = facing_at(model, point, side), extent_of(model), []
    for axis in range(3):
        if np.abs(np.delete(facing, axis)).max() < 0.1:
            continue
        towards = facing[axis] if abs(facing[axis]) > 0.1 else whole[:, axis].mean() - point[axis]
        found.append(slice_of(model, Plane(axis, float(point[axis]), 1.0 if towards >= 0 else -1.0)))
    return [each for each in found if each.parts]
