"""Facets that enclose as much as the curves and faces that they stand for.

Corners on a curve cut off the bulge between them, so a round bar would come out thin and conduct too little. Here the
corners move outward, by about two thirds of that bulge, until what the facets add makes up for what they cut off.
"""

from typing import Any

import numpy as np

from coldbridge._base.arrays import Bools, Floats, Ints
from coldbridge._base.simplices import signed_volumes, sums
from coldbridge.geometry.detail.shapes import SNAP

VOLUME_ERROR = 1e-3
"""By how much the volume of a meshed solid may differ from its own."""

_STRAIGHT = 1e-8
"""A bulge below this share of its chord is none."""
_GRAZING = 0.1
"""Where faces meet at a smaller squared sine, a corner moves less than both would have it: it would run far."""
_SQUEEZE = 0.3
"""The share of its volume that each cell keeps at least."""
_PASSES = 30
_PLAIN_FACES = ("Plane", "Cylinder", "Cone", "Sphere", "Torus")
_BENT_TETRAHEDRON = 11
"""gmsh's number for that of second order."""
_SLIVER = 1e-14
"""A cell with less volume than this share of its size cubed has none to keep, and holds no node back."""


def of_equal_area(points: Floats, middles: Floats, reach: float = np.inf, held: Bools | None = None) -> Floats:
    """A polyline with its corners on a curve, moved to enclose the same area as the curve does.

    Args:
        points: (n, d). The two ends stay, and so do the ends of straight pieces and those that are ``held``.
        middles: (n - 1, d) a point of the curve about halfway along each piece.
        reach: The farthest that a corner may move.
    """
    chords = np.diff(points, axis=0)
    lengths = np.maximum(np.linalg.norm(chords, axis=1, keepdims=True), 1e-150)
    along = np.sum((middles - points[:-1]) * chords, axis=1, keepdims=True) / lengths**2
    bulges = middles - points[:-1] - along * chords
    along = np.clip(along, 0.2, 0.8)
    bulges /= 4 * along * (1 - along)
    bent = np.linalg.norm(bulges, axis=1) > _STRAIGHT * lengths[:, 0]
    free = np.r_[False, bent[:-1] & bent[1:], False] & (True if held is None else ~held)
    # Each piece shares the area of its parabola among those of its ends that may move.
    shares = 2 / 3 * lengths * bulges / np.maximum(free[:-1].astype(int) + free[1:], 1)[:, None]
    shifts = np.zeros(points.shape)
    spans = np.maximum(np.sum((points[2:] - points[:-2]) ** 2, axis=1, keepdims=True), 1e-150)
    shifts[1:-1] = 2 * (shares[:-1] + shares[1:]) * (lengths[:-1] + lengths[1:]) / spans * free[1:-1, None]
    far = np.maximum(np.linalg.norm(shifts, axis=1, keepdims=True), 1e-150)
    return np.asarray(points + shifts * (np.minimum(far, reach) / far))


def chain_of_equal_area(gmsh: Any, curve: int, chain: Floats, reach: float) -> Floats:
    """The pieces (n, 2, 3) of a flat curve of a grid, moved as by `of_equal_area`.

    A corner stays if it lies over any vertex of the model, so that the curves of all levels keep to one outline.
    """
    points = np.vstack([chain[:, 0], chain[-1, 1]])
    middles = np.reshape(gmsh.model.getClosestPoint(1, curve, chain.mean(axis=1).ravel())[0], (-1, 3))
    plane = np.linalg.svd(points - points[0], full_matrices=False)[2][:2]
    vertices = gmsh.model.mesh.getNodes(0, -1)[1].reshape(-1, 3)
    held = np.linalg.norm((points[:, None] - vertices) @ plane.T, axis=2).min(axis=1) < reach
    points = of_equal_area(points, middles, held=held)
    return np.stack([points[:-1], points[1:]], axis=1)


def curved_volumes(gmsh: Any, owners: dict[int, int]) -> dict[int, float]:
    """The volume of each body that has a curved face. ``owners`` gives the body of each volume of the kernel."""
    faces = {tag: gmsh.model.getAdjacencies(3, tag)[1].tolist() for tag in owners}
    curved = {face for face in set().union(*faces.values()) if not _is_flat(gmsh, face)}
    found = {owners[tag]: 0.0 for tag in owners if curved.intersection(faces[tag])}
    for tag, body in owners.items():
        if body in found:
            found[body] += abs(gmsh.model.occ.getMass(3, tag))
    return found


def checked_volumes(gmsh: Any, owners: dict[int, int]) -> dict[int, float]:
    """As `curved_volumes`, once gmsh has its tetrahedra.

    The kernel integrates coarsely over splines: a round bar of them comes out 0.9 % too large. Where there are any, the
    tetrahedra are bent onto the true faces for a moment, and measured.
    """
    volumes, mesh = curved_volumes(gmsh, owners), gmsh.model.mesh
    if not volumes or all(gmsh.model.getType(2, face) in _PLAIN_FACES for face in _meshed_faces(gmsh)):
        return volumes
    gmsh.option.setNumber("Mesh.SecondOrderLinear", 0)
    mesh.setOrder(2)
    places, weights = mesh.getIntegrationPoints(_BENT_TETRAHEDRON, "Gauss3")
    bent = dict.fromkeys(volumes, 0.0)
    for tag in (tag for tag, body in owners.items() if body in volumes):
        bent[owners[tag]] += float(
            (mesh.getJacobians(_BENT_TETRAHEDRON, places, tag)[1].reshape(-1, len(weights)) @ weights).sum()
        )
    mesh.setOrder(1)
    return bent if any(abs(bent[body] / own - 1) > VOLUME_ERROR / 5 for body, own in volumes.items()) else volumes


def least_size(gmsh: Any) -> float:
    """A floor for sizes that follow the curvature, which has no end at the tip of a cone."""
    lengths = np.array([gmsh.model.occ.getMass(*edge) for edge in gmsh.model.getEntities(1)])
    return float(lengths[lengths > SNAP].min()) / 60


def sampled_normals(gmsh: Any, face: int) -> Floats:
    """(49, 3) normals from all over a face."""
    return np.reshape(gmsh.model.getNormal(face, _samples(gmsh, face)), (-1, 3))


def bends(gmsh: Any) -> dict[int, tuple[float, float]]:
    """The area of each curved face, and its usual radius in the direction in which it bends most."""
    found = {}
    for _, face in gmsh.model.getEntities(2):
        if not _is_flat(gmsh, face):
            curvature = np.median(np.abs(gmsh.model.getCurvature(2, face, _samples(gmsh, face))))
            if curvature > 0:
                found[face] = gmsh.model.occ.getMass(2, face), float(1 / curvature)
    return found


def _samples(gmsh: Any, face: int) -> Floats:
    low, high = gmsh.model.getParametrizationBounds(2, face)
    return np.ravel(low + (high - low) * (np.indices((7, 7)).reshape(2, -1).T + 0.4) / 7)


def _is_flat(gmsh: Any, face: int) -> bool:
    return gmsh.model.getType(2, face) == "Plane" or bool(np.ptp(sampled_normals(gmsh, face), axis=0).max() < 1e-7)


def of_equal_volume(gmsh: Any, points: Floats, cells: Ints, body: Ints, volumes: dict[int, float]) -> Floats:
    """The nodes of gmsh's mesh, by their tags, moved so that the cells of each body have its true volume.

    Each node of a curved face moves along the normal by what the triangles round it cut off, and keeps to every flat
    face that it lies on. Both sides of a curved sheet so move the same way. One factor for each face then takes up
    what remains, as far as the ``volumes`` are known. Where a cell would be crushed, its nodes move less.
    """
    if all(_is_flat(gmsh, face) for face in _meshed_faces(gmsh)):
        return points
    nodes, faces, shifts = _shifts(gmsh, points)
    start, exact = signed_volumes(points, cells), np.array(list(volumes.values()))
    roomy = np.abs(start) > _SLIVER * np.ptp(points[cells], axis=1).max(axis=1) ** 3
    near = np.isin(cells, nodes).any(axis=1) & roomy
    row = np.full(body.max() + 1, len(exact))
    row[np.array(list(volumes), dtype=np.int64)] = np.arange(len(exact))
    lacking = exact - sums(row[body], np.abs(start), len(exact) + 1)[:-1]
    cells, row, start = cells[near], row[body[near]], start[near]
    factors, leave = np.ones(faces.max() + 1), np.ones(len(points))

    def moved() -> Floats:
        scaled = shifts * (factors[faces] * leave[nodes])[:, None]
        return np.asarray(points + np.transpose([sums(nodes, part, len(points)) for part in scaled.T]))

    best = points
    for _ in range(_PASSES):
        trial = moved()
        kept = signed_volumes(trial, cells) / start
        if (kept < _SQUEEZE).any():
            leave[np.unique(cells[kept < _SQUEEZE])] *= 0.5
            continue
        errors = (lacking - sums(row, (kept - 1) * np.abs(start), len(exact) + 1)[:-1]) / exact
        best = trial
        if np.abs(errors).max(initial=0) < 1e-3 * VOLUME_ERROR:
            break
        growth = _growth(trial, cells, np.sign(start), row, len(exact) + 1, nodes, shifts * leave[nodes, None])
        slopes = np.array([sums(faces, own, len(factors)) for own in growth[:-1]]) / exact[:, None]
        # The least change of the factors that mends the errors. A body that they hardly touch has no say.
        inertia = 1e-2 * VOLUME_ERROR * np.sqrt(np.abs(slopes).max(axis=0) / 1e-2 + 1e-2)
        step = np.linalg.lstsq(np.vstack([slopes, np.diag(inertia)]), np.r_[errors, inertia * (1 - factors)])[0]
        step = np.clip(factors + step, 0, 2) - factors
        if np.abs(step).max() < 1e-4:
            break
        factors += step
    return best


def deviations(gmsh: Any) -> dict[int, float]:
    """For each curved face of gmsh's mesh, how far `of_equal_volume` takes its nodes off it, at most."""
    points, found = nodes_of(gmsh), {}
    for face in _meshed_faces(gmsh):
        if not _is_flat(gmsh, face):
            triangles = gmsh.model.mesh.getElementsByType(2, face)[1].astype(np.int64).reshape(-1, 3)
            found[face] = float(np.abs(_bulges(gmsh, face, points, triangles)[2]).max())
    return found


def restore_volume(gmsh: Any) -> None:
    """Move the nodes of gmsh's own tetrahedra as `of_equal_volume` does, whichever kernel has made the solids."""
    solids = [tag for _, tag in gmsh.model.getEntities(3)]
    volumes = checked_volumes(gmsh, {tag: tag for _, tag in gmsh.model.occ.getEntities(3) if tag in solids})
    parts = [gmsh.model.mesh.getElementsByType(4, tag)[1].astype(np.int64).reshape(-1, 4) for tag in solids]
    points = nodes_of(gmsh)
    moved = of_equal_volume(gmsh, points, np.vstack(parts), np.repeat(solids, list(map(len, parts))), volumes)
    for node in np.flatnonzero((moved != points).any(axis=1)):
        gmsh.model.mesh.setNode(node, moved[node], [])


def nodes_of(gmsh: Any) -> Floats:
    """The coordinates of the nodes, by their tags."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    points = np.zeros((int(tags.max()) + 1, 3))
    points[tags] = coordinates.reshape(-1, 3)
    return points


def _growth(points: Floats, cells: Ints, sign: Floats, row: Ints, rows: int, nodes: Ints, shifts: Floats) -> Floats:
    """(rows, shifts) the volume that the cells of each row gain by each shift of a node."""
    corners = points[cells]
    found = np.zeros((rows, len(points), 3))
    for corner, (a, b, c) in enumerate([(1, 3, 2), (0, 2, 3), (0, 3, 1), (0, 1, 2)]):
        slope = np.cross(corners[:, b] - corners[:, a], corners[:, c] - corners[:, a]) * sign[:, None] / 6
        np.add.at(found, (row, cells[:, corner]), slope)
    return np.asarray(np.einsum("rnx,nx->rn", found[:, nodes], shifts))


def _meshed_faces(gmsh: Any) -> list[int]:
    return [face for _, face in gmsh.model.getEntities(2) if len(gmsh.model.mesh.getElementTypes(2, face))]


def _shifts(gmsh: Any, points: Floats) -> tuple[Ints, Ints, Floats]:
    """For each node of each curved face: the node, the number of the face among those, and the shift."""
    flat, bent = np.zeros((len(points), 3, 3)), np.zeros((len(points), 3, 3))
    found: list[tuple[Ints, Ints, Floats]] = []
    for face in _meshed_faces(gmsh):
        triangles = gmsh.model.mesh.getElementsByType(2, face)[1].astype(np.int64).reshape(-1, 3)
        if _is_flat(gmsh, face):
            normal = sampled_normals(gmsh, face)[0]
            flat[np.unique(triangles)] += np.outer(normal, normal)
        else:
            nodes, normals, depths = _bulges(gmsh, face, points, triangles)
            bent[nodes] += normals[:, :, None] * normals[:, None]
            found.append((nodes, np.full(len(nodes), len(found)), normals * depths[:, None]))
    nodes, faces, wanted = (np.concatenate(column) for column in zip(*found, strict=True))
    # Least squares, among the directions that the flat faces leave open.
    sizes, axes = np.linalg.eigh(flat[nodes])
    within = (axes * (sizes < 1e-11)[:, None]) @ axes.transpose(0, 2, 1)
    sizes, axes = np.linalg.eigh(within @ bent[nodes] @ within)
    inverse = (axes / np.maximum(sizes, _GRAZING)[:, None]) @ axes.transpose(0, 2, 1)
    return nodes, faces, (within @ inverse @ within @ wanted[..., None])[..., 0]


def _bulges(gmsh: Any, face: int, points: Floats, triangles: Ints) -> tuple[Ints, Floats, Floats]:
    """A face's nodes, their normals, and how far along those the face lies from the triangles round each."""
    tags, _, places = gmsh.model.mesh.getNodes(2, face, includeBoundary=True)
    true = np.zeros(points.shape)
    true[tags] = np.nan_to_num(np.reshape(gmsh.model.getNormal(face, places), (-1, 3)))
    corners = points[triangles]
    sides = np.roll(corners, -1, axis=1) - corners
    own = np.cross(sides[:, 0], sides[:, 1])
    areas = np.maximum(np.linalg.norm(own, axis=1), 1e-150) / 2
    own /= 2 * areas[:, None]
    cosines = np.einsum("tcx,tx->tc", true[triangles], own)
    way = np.copysign(1, areas @ cosines.sum(axis=1))
    # At the tip of a cone, and at a pole, the kernel's normal means nothing.
    normals = np.where(way * cosines[..., None] > 0.5, way * true[triangles], own[:, None])
    # An edge bulges by an eighth of its length times the angle between its normals; a triangle by their mean.
    depths = np.einsum("tcx,tcx->t", np.roll(normals, -1, axis=1) - normals, sides) / 24
    nodes, local = np.unique(triangles.ravel(), return_inverse=True)
    weights = np.repeat(areas, 3)
    mean = np.transpose([sums(local, weights * part, len(nodes)) for part in normals.reshape(-1, 3).T])
    mean /= np.maximum(np.linalg.norm(mean, axis=1, keepdims=True), 1e-150)
    depth = sums(local, weights * np.repeat(depths, 3), len(nodes)) / sums(local, weights, len(nodes))
    return nodes, mean, depth
