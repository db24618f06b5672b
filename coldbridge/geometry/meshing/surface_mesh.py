"""The boundary of a mesh as geometry, in 2D and 3D alike: normals, neighbours, flat faces and rays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import components, faces_of, find_rows, row_keys
from coldbridge.geometry.meshing.mesh import TaggedMesh

ANGLE = 3.5e-3
"""Directions within this angle, 0.2°, count as parallel or square."""
NEAR = 1e-5
"""Positions within this distance, in m, count as the same when a snapped model is measured."""


def normals_of(corners: Floats) -> Floats:
    """A normal of each segment (k, 2, 2) or triangle (k, 3, 3), as long as its length or area."""
    sides = corners[:, 1:] - corners[:, :1]
    if corners.shape[1] == 2:
        return np.asarray(sides[:, 0, ::-1] * [1, -1])
    return np.asarray(np.cross(sides[:, 0], sides[:, 1]) / 2)


def outward_normals(corners: Floats, behind: Floats) -> Floats:
    """The unit normal of each facet that points away from a point behind it."""
    normals = normals_of(corners)
    sign = np.where((normals * (behind - corners[:, 0])).sum(axis=1) > 0, -1, 1)
    return np.asarray(normals * (sign / np.linalg.norm(normals, axis=1))[:, None])


@dataclass(frozen=True, eq=False)
class SurfaceMesh:
    """The boundary facets of a mesh.

    Attributes:
        corners: (k, d, d) the vertices of each.
        normals: (k, d) of unit length, pointing out of the solid.
        sizes: Their lengths or areas.
        cell: The cell behind each.
        neighbours: (p, 2) pairs of facets that meet, at ``ridges`` (p, d − 1, d).
    """

    corners: Floats
    normals: Floats
    sizes: Floats
    cell: Ints
    neighbours: Ints
    ridges: Floats

    @cached_property
    def centres(self) -> Floats:
        """The middle of each facet."""
        return np.asarray(self.corners.mean(axis=1))

    @cached_property
    def cosines(self) -> Floats:
        """Of the angle between the normals of each pair of neighbours."""
        return np.asarray(np.prod(self.normals[self.neighbours], axis=1).sum(axis=1))

    def flats(self, label: Ints) -> Ints:
        """A number for each facet, shared by connected facets in one plane with the same label."""
        first, second = self.neighbours.T
        joined = (label[first] == label[second]) & (self.cosines > np.cos(ANGLE))
        return components(len(label), first[joined], second[joined])

    def largest(self, group: Ints) -> Ints:
        """The largest facet of each group, for groups numbered from 0."""
        order = np.lexsort((-self.sizes, group))
        return order[np.unique(group[order], return_index=True)[1]]

    def cast(self, facets: Ints, reach: float) -> tuple[Ints, Floats]:
        """The first facet, or -1, that a ray from each facet's middle meets, and how far away it is.

        Rays run outwards for a positive ``reach``, and into the solid for a negative one.
        """
        starts, directions = self.centres[facets], np.sign(reach) * self.normals[facets]
        ends = starts + abs(reach) * directions
        tree = shapely.STRtree(shapely.box(*self.corners.min(axis=1).T[:2], *self.corners.max(axis=1).T[:2]))
        low, high = np.minimum(starts, ends).T[:2] - NEAR, np.maximum(starts, ends).T[:2] + NEAR
        ray, target = tree.query(shapely.box(*low, *high))
        opposed = (self.normals[target] * self.normals[facets[ray]]).sum(axis=1) < -ANGLE
        ray, target = ray[opposed], target[opposed]
        corners, normals = self.corners[target], self.normals[target]
        distance = ((corners[:, 0] - starts[ray]) * normals).sum(axis=1) / (directions[ray] * normals).sum(axis=1)
        sides = corners[:, 1:] - corners[:, :1]
        offset = starts[ray] + distance[:, None] * directions[ray] - corners[:, 0]
        frame = np.concatenate([sides, normals[:, None]], axis=1).transpose(0, 2, 1)
        shares = np.linalg.solve(frame, offset[..., None])[:, :-1, 0]
        hit = (distance > 0) & (distance <= abs(reach)) & (shares > -1e-9).all(axis=1) & (shares.sum(axis=1) < 1 + 1e-9)
        order = np.flatnonzero(hit)[np.argsort(-distance[hit], kind="stable")]
        found, far = np.full(len(facets), -1), np.full(len(facets), np.inf)
        found[ray[order]], far[ray[order]] = target[order], distance[order]
        return found, far


def surface_mesh_of(mesh: TaggedMesh) -> SurfaceMesh:
    """The boundary of a mesh."""
    dimension = mesh.points.shape[1]
    corners = mesh.points[mesh.facets]
    sizes = np.linalg.norm(normals_of(corners), axis=1)
    face = find_rows(mesh.facets, faces_of(mesh.cells))
    normals = outward_normals(corners, mesh.points[mesh.cells.ravel()[face]])
    ridges = np.sort(faces_of(mesh.facets), axis=1)
    keys = row_keys(ridges)
    order = np.argsort(keys, kind="stable")
    pair = np.flatnonzero(keys[order[1:]] == keys[order[:-1]])
    neighbours = np.c_[order[pair], order[pair + 1]] // dimension
    return SurfaceMesh(corners, normals, sizes, face // (dimension + 1), neighbours, mesh.points[ridges[order[pair]]])
