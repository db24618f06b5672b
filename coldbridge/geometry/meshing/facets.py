"""Facets for curved faces that are short where a face bends and long where it runs straight.

gmsh's triangles are as short along a bar as round it, and a bar then takes several times the cells that it needs. Here
each face gets a net of its own parameter lines, which on bars, bends, cones and fillets follow the curvature. The faces
are triangulated in coordinates in which the meshes of that net are unit squares. gmsh fills in the flat faces and the
solids.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.spatial import Delaunay, KDTree

from coldbridge._base.arrays import Bools, Floats, Ints
from coldbridge._base.simplices import components, faces_of, find_rows
from coldbridge.geometry.detail.shapes import FEWEST_SIDES, SNAP, segments_of
from coldbridge.geometry.meshing.curved import nodes_of
from coldbridge.geometry.meshing.surface_mesh import normals_of

Sizes = Callable[[Floats], Floats]
"""The longest edge that is wanted at each of some points (n, 3)."""

_ENOUGH_NODES = 1500
"""A large circle gets more than the fewest sides, but only until its face has this many nodes."""
_LONGEST = 15
"""No facet is longer than this many radii of its face."""
_ALONG, _ACROSS = 96, 9
"""The samples on a parameter line, and the lines sampled."""
_CLEAR = 0.55
"""Nodes within a face keep this share of a mesh away from its edges."""
_FACING = 0.5
"""The least cosine between a triangle's normal and the face's."""
_MOST_NODES = 20_000
_ROUNDS = 6


class UnfitError(Exception):
    """The parameter lines of some face make no good net."""


@dataclass(frozen=True, eq=False)
class _Net:
    """For each of a face's two parameters, some values and the number of meshes up to each."""

    values: list[Floats]
    counts: list[Floats]

    def places(self, parameters: Floats) -> Floats:
        return np.transpose([np.interp(*each) for each in zip(parameters.T, self.values, self.counts, strict=True)])

    def parameters(self, places: Floats) -> Floats:
        return np.transpose([np.interp(*each) for each in zip(places.T, self.counts, self.values, strict=True)])


@dataclass(frozen=True, eq=False)
class _Patch:
    """The triangles of a face. Their corners are the nodes on its curves and then its own, at the places ``inner``.

    Attributes:
        rim: For each node on a curve, that curve and its number along it.
        middles: The parameters of each triangle's middle.
        missing: As ``rim``, for the start of each piece of a curve that is no side of a triangle.
    """

    rim: Ints
    inner: Floats
    triangles: Ints
    middles: Floats
    missing: Ints


def lay_facets(gmsh: Any, faces: list[int], sizes: Sizes) -> None:
    """Mesh these faces and all curves of the model, which has no mesh yet."""
    model = gmsh.model
    if any(model.mesh.getEmbedded(2, face) for face in faces):
        raise UnfitError
    nets = {face: _net(model, face, sizes) for face in faces}
    sides = {face: _sides(model, face) for face in faces}
    curves = sorted({curve for own in sides.values() for curve, _ in own})
    stops = {curve: _stops(model, curve, nets, sides) for curve in curves}
    # Where a triangle crosses a curve, the curve gets another node, for all of its faces.
    for _ in range(_ROUNDS):
        patches = {face: _patch(model, face, nets[face], sides[face], stops) for face in faces}
        missing = np.unique(np.vstack([patch.missing for patch in patches.values()]), axis=0)
        if not len(missing):
            break
        for curve, piece in missing[::-1]:
            stops[curve] = np.insert(stops[curve], piece + 1, stops[curve][piece : piece + 2].mean())
    else:
        raise UnfitError
    model.mesh.generate(1)
    tags = {curve: _add_curve(model, curve, stops[curve]) for curve in curves}
    for face, patch in patches.items():
        inner = _add_nodes(model, 2, face, nets[face].parameters(patch.inner))
        triangles = np.r_[[tags[curve][index] for curve, index in patch.rim], inner][patch.triangles]
        whole = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)  # A tip is one node for a side of the net.
        _check_facing(model, face, nodes_of(gmsh)[triangles[whole]], patch.middles[whole])
        model.mesh.addElementsByType(face, 2, [], triangles[whole].ravel())


def _check_facing(model: Any, face: int, corners: Floats, middles: Floats) -> None:
    """No triangle may be folded over, or stand on edge."""
    own, true = normals_of(corners), np.reshape(model.getNormal(face, middles.ravel()), (-1, 3))
    facing = np.sum(own * true, axis=1)
    if not len(own) or not (facing * np.sign(facing.sum()) > _FACING * np.linalg.norm(own, axis=1)).all():
        raise UnfitError


def _net(model: Any, face: int, sizes: Sizes) -> _Net:
    """No mesh turns by more than a segment, nor bulges more than one does where the face bends most."""
    low, high = np.array(model.getParametrizationBounds(2, face))
    shares = np.stack(np.meshgrid(np.linspace(1e-6, 1 - 1e-6, _ALONG + 1), np.linspace(0.02, 0.98, _ACROSS)), axis=2)
    bent, by_angle, by_size = np.empty((3, 2, _ALONG))
    for axis in range(2):
        parameters = (low + (high - low) * np.roll(shares, axis, axis=2)).ravel()
        points = np.reshape(model.getValue(2, face, parameters), (_ACROSS, -1, 3))
        normals = np.reshape(model.getNormal(face, parameters), points.shape)
        radius = 1 / max(np.median(np.abs(model.getCurvature(2, face, parameters.reshape(-1, 2)[::7].ravel()))), 1e-9)
        lengths, angles = (np.linalg.norm(np.diff(each, axis=1), axis=2) for each in (points, normals))
        longest = np.minimum(sizes((points[:, 1:] + points[:, :-1]).reshape(-1, 3) / 2), _LONGEST * radius)
        bent[axis], by_angle[axis] = np.sqrt(lengths * angles / radius).max(axis=0), angles.max(axis=0)
        by_size[axis] = (lengths / longest.reshape(lengths.shape)).max(axis=0)
    least = np.maximum(by_size, np.maximum(by_angle, bent) * FEWEST_SIDES / (2 * np.pi))
    for segments in np.geomspace(segments_of(radius), FEWEST_SIDES, 30):
        meshes = np.maximum(least, bent * segments / (2 * np.pi))
        if meshes.sum(axis=1).prod() < _ENOUGH_NODES:
            break
    counts = [np.r_[0, np.cumsum(each)] * _whole(each.sum()) / each.sum() for each in meshes]
    if not counts[0][-1] * counts[1][-1] < _MOST_NODES:
        raise UnfitError
    return _Net(list(np.linspace(low, high, _ALONG + 1).T), counts)


def _whole(count: float) -> float:
    return float(np.maximum(np.ceil(count - 0.2), 1))


def _sides(model: Any, face: int) -> list[tuple[int, int]]:
    """The curves round a face, each with 1 or -1: a seam has two places in the net, and the face may reach either."""
    found = []
    for curve in sorted(set(model.getAdjacencies(2, face)[1].tolist())):
        middle = np.mean(model.getParametrizationBounds(1, curve), axis=0)
        places = {side: _on_face(model, curve, middle, face, side)[0] for side in (1, -1)}
        if np.array_equal(*places.values()):
            found.append((curve, 1))
        else:
            found += [(curve, side) for side, at in places.items() if model.isInside(2, face, at, parametric=True)]
    return found


def _on_face(model: Any, curve: int, stops: Floats, face: int, side: int) -> Floats:
    return np.reshape(model.reparametrizeOnSurface(1, curve, stops, face, side), (-1, 2))


def _vertices(model: Any, curve: int) -> tuple[int, int]:
    found = model.getBoundary([(1, curve)], combined=False, oriented=False)
    return found[0][1], found[-1][1]


def _is_point(model: Any, curve: int) -> bool:
    """Whether a curve is the tip of a cone or a pole."""
    return bool(model.occ.getMass(1, curve) < SNAP / 10)


def _stops(model: Any, curve: int, nets: dict[int, _Net], sides: dict[int, list[tuple[int, int]]]) -> Floats:
    """The parameters of a curve's nodes: at most a mesh apart on each of its faces."""
    low, high = np.ravel(model.getParametrizationBounds(1, curve))
    samples: Floats = np.linspace(low, high, _ALONG + 1)
    wanted = [
        np.abs(np.diff(nets[face].places(_on_face(model, curve, samples, face, side)), axis=0)).max(axis=1)
        for face, own in sides.items()
        for side in (1, -1)
        if (curve, side) in own
    ]
    least = 1
    if not _is_point(model, curve):
        tangents = np.reshape(model.getDerivative(1, curve, samples), (-1, 3))
        tangents /= np.maximum(np.linalg.norm(tangents, axis=1, keepdims=True), 1e-150)
        wanted.append(np.linalg.norm(np.diff(tangents, axis=0), axis=1) * 0.8 * FEWEST_SIDES / (2 * np.pi))
        least += wanted[-1].sum() > 1e-3  # Or an arc could fall onto its chord.
    count = np.r_[0, np.cumsum(np.max(wanted, axis=0))]
    return np.asarray(np.interp(np.linspace(0, count[-1], max(int(_whole(count[-1])), least) + 1), count, samples))


def _patch(model: Any, face: int, net: _Net, sides: list[tuple[int, int]], stops: dict[int, Floats]) -> _Patch:
    rim = np.array([(curve, index) for curve, _ in sides for index in range(len(stops[curve]))])
    places = net.places(np.vstack([_on_face(model, curve, stops[curve], face, side) for curve, side in sides]))
    starts = np.flatnonzero(rim[1:, 1] > 0)
    # The end of each curve is the end of another, up to the kernel's tolerance.
    ends, vertices = np.setxor1d(starts, starts + 1), np.ravel([_vertices(model, curve) for curve, _ in sides])
    pairs = KDTree(np.c_[places[ends], vertices]).query_pairs(0.1, output_type="ndarray")
    kept, merged = np.unique(components(len(rim), *ends[pairs].T), return_index=True, return_inverse=True)[1:]
    places, pieces = places[kept], merged[starts[:, None] + np.arange(2)]
    if (np.bincount(pieces.ravel()) % 2).any():
        raise UnfitError

    size = np.array([round(count[-1]) for count in net.counts])
    inner = np.indices(size - 1, dtype=np.float64).reshape(2, -1).T + 1
    along = places[pieces[:, :1]] + np.linspace(0, 1, 5)[:, None] * np.diff(places[pieces], axis=1)
    inner = inner[_within(inner, places[pieces]) & (KDTree(along.reshape(-1, 2)).query(inner)[0] > _CLEAR)]
    points = np.vstack([places, inner, size * np.array([[-1, -1], [2, -1], [2, 2], [-1, 2]])])
    # The shear makes all squares take the same diagonal.
    triangles = Delaunay(points @ [[1, 0.01], [0, 1]]).simplices.astype(np.int64)
    missing = rim[starts[find_rows(pieces, faces_of(triangles)) < 0]]
    triangles = triangles[_within(points[triangles].mean(axis=1), places[pieces])]
    return _Patch(rim[kept], inner, triangles, net.parameters(points[triangles].mean(axis=1)), missing)


def _within(points: Floats, pieces: Floats) -> Bools:
    """Whether the pieces (k, 2, 2) enclose each point."""
    crossings = np.zeros(len(points), dtype=bool)
    for (x, y), (next_x, next_y) in pieces:
        if y != next_y:
            beside = (y > points[:, 1]) != (next_y > points[:, 1])
            crossings ^= beside & (points[:, 0] < x + (points[:, 1] - y) * (next_x - x) / (next_y - y))
    return crossings


def _add_nodes(model: Any, dimension: int, entity: int, parameters: Floats) -> Ints:
    tags = int(model.mesh.getMaxNodeTag()) + 1 + np.arange(len(parameters))
    if len(tags):
        flat = parameters.ravel()
        model.mesh.addNodes(dimension, entity, tags, model.getValue(dimension, entity, flat), flat)
    return tags


def _add_curve(model: Any, curve: int, stops: Floats) -> Ints:
    """Replace the mesh of a curve. Returns the node at each stop."""
    first, last = (int(model.mesh.getNodes(0, vertex)[0][0]) for vertex in _vertices(model, curve))
    if _is_point(model, curve):
        return np.full(len(stops), first)
    model.mesh.clear([(1, curve)])
    tags = np.r_[first, _add_nodes(model, 1, curve, stops[1:-1]), last]
    model.mesh.addElementsByType(curve, 1, [], np.c_[tags[:-1], tags[1:]].ravel())
    return np.asarray(tags)
