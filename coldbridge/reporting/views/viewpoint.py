"""From where to look at a 3D body, and where to cut it, so that a point of its surface is seen."""

import itertools
from dataclasses import dataclass

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.reporting.figures.framing import normals_near
from coldbridge.reporting.views.body import Body, Pieces

UP = np.array([0.0, 0.0, 1.0])
_ANGLES = np.radians(list(itertools.product((35, 55, 125, 145, 215, 235, 305, 325), (24, -24, 50, -50))))
_DIRECTIONS = np.c_[np.c_[np.cos(_ANGLES[:, 0]), np.sin(_ANGLES[:, 0])] * np.cos(_ANGLES[:, 1:]), np.sin(_ANGLES[:, 1])]


@dataclass(frozen=True, eq=False)
class Viewpoint:
    """The direction towards the eye, and a plane. What lies on the side of its normal is cut away."""

    direction: Floats
    origin: Floats
    normal: Floats


def normals_at(surface: Pieces, point: Floats, reach: float = 10 * NEAR) -> Floats:
    """The distinct unit normals of a surface where it is nearest to a point, or within reach of that."""
    return normals_near(surface.corners, surface.normals / surface.sizes[:, None], point, reach)


def is_seen(surface_mesh: Pieces, point: Floats, facing: Floats, view: Viewpoint) -> bool:
    """Whether a point, whose surface faces this way, is neither cut away nor hidden."""
    start = point + 10 * NEAR * facing
    towards = surface_mesh.normals @ view.direction
    corners = surface_mesh.corners[towards < -1e-9 * surface_mesh.sizes] - start
    sides = [
        corners[:, 1] - corners[:, 0],
        corners[:, 2] - corners[:, 0],
        np.broadcast_to(-view.direction, corners[:, 0].shape),
    ]
    u, v, far = np.linalg.solve(np.stack(sides, axis=2), -corners[:, 0, :, None])[..., 0].T
    hits = start + far[(u >= 0) & (v >= 0) & (u + v <= 1) & (far > 0), None] * view.direction
    kept = (np.vstack([point, hits]) - view.origin) @ view.normal < 20 * NEAR
    return bool(kept[0] and not kept[1:].any())


def viewpoint(body: Body, surface: Pieces, point: Floats) -> Viewpoint:
    """Into the room. On a face or an edge the cut goes through the point; a corner shows best with nothing cut away."""
    normals, surface_mesh = normals_at(surface, point), body.surface_mesh()
    facing = normals.sum(axis=0)
    along = [axis for axis in (*np.eye(3), *np.cross(normals, UP)) if axis.any() and np.abs(normals @ axis).max() < 0.1]
    views = []
    if along:
        normal = along[0] / np.linalg.norm(along[0])
        reach = (body.points - point) @ normal
        normal = -normal if reach.max() > -1.01 * reach.min() else normal
        aside = _to_fastener(body, point, normal, float(np.ptp(body.frame, axis=0) @ np.abs(normal)) / 10)
        normal = -normal if aside < 0 else normal
        views += [
            Viewpoint(direction, point + abs(aside) * normal, normal)
            for direction in _ranked(facing + 1.3 * normal, normals, normal)
        ]
    inside = (surface.corners.min(axis=(0, 1)) + surface.corners.max(axis=(0, 1))) / 2
    for whole in (True, False):
        for direction, axis in itertools.product(_ranked(facing, normals), range(1 if whole else 3)):
            normal = np.sign(direction[axis]) * np.eye(3)[axis]
            origin = body.frame.mean(axis=0) if whole else inside.copy()
            origin[axis] = body.bounds[int(direction[axis] > 0), axis] if whole else origin[axis]
            views.append(Viewpoint(direction, origin, normal))
    return next((view for view in views if is_seen(surface_mesh, point, facing, view)), views[0])


def _to_fastener(body: Body, point: Floats, normal: Floats, reach: float) -> float:
    """How far along its normal a plane must move to meet a slim part within reach that it misses, or else 0.

    Before a fastener the surface is so evenly cold that its coldest point may lie some millimetres off the axis.
    """
    heights = ((body.points - point) @ normal)[body.vertices]
    near = (heights.min(axis=1) < reach) & (heights.max(axis=1) > -reach)
    parts = [heights[near & (body.material == material)] for material in np.unique(body.material[near])]
    slim = [(part.min(), part.max()) for part in parts if np.abs(part).max() < reach]
    if any(low < NEAR and high > -NEAR for low, high in slim):
        return 0.0
    return float(min(((low + high) / 2 for low, high in slim), key=abs, default=0.0))


def _ranked(wanted: Floats, *faces: Floats) -> Floats:
    """The usual slanted directions that show these faces, nearest to one first, and rather from above."""
    shown = (_DIRECTIONS @ np.vstack(faces).T > 0.1).all(axis=1)
    score = _DIRECTIONS @ wanted / max(float(np.linalg.norm(wanted)), 1e-9) + 0.1 * _DIRECTIONS[:, 2] + 10 * shown
    score -= 0.2 * (np.abs(_DIRECTIONS[:, 2]) > 0.6)
    return np.asarray(_DIRECTIONS[np.argsort(-score.round(6), kind="stable")[: np.clip(shown.sum(), 1, 4)]])
