"""Which way a frame faces, however its drawing is turned."""

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge.geometry.detail.detail import Surface
from coldbridge.geometry.detail.fills import Environment
from coldbridge.geometry.detail.shapes import Polygons
from coldbridge.geometry.meshing.layout import Layout
from coldbridge.geometry.meshing.surface_mesh import ANGLE, normals_of


def airs_of(layout: Layout) -> list[Environment | None]:
    """The air that each edge faces."""
    return [beyond.environment if isinstance(beyond, Surface) else beyond for beyond in layout.facing]


def sides_of(shape: Polygons) -> Floats:
    """(k, 2, 2) the straight sides of some polygons."""
    points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(shape)), return_index=True)
    return np.asarray(np.stack([points[:-1], points[1:]], axis=1)[ring[:-1] == ring[1:]])


def axes_of(shape: Polygons, near: Floats, within: float) -> Floats:
    """(2, 2) the axes that most faces of a profile follow, of those at most an angle ``within`` from a direction.

    The first is the nearer to it. The direction stays as it is if half as many faces follow that.
    """
    steps = np.diff(sides_of(shape), axis=1)[:, 0] @ np.array([near, near[::-1] * [-1, 1]]).T
    turns = (np.arctan2(steps[:, 1], steps[:, 0]) + np.pi / 4) % (np.pi / 2) - np.pi / 4
    lengths = np.linalg.norm(steps, axis=1) * (np.abs(turns) <= within)
    longest = turns[np.argsort(-lengths, kind="stable")[:50]]
    weights = (np.abs(longest[:, None] - turns) < ANGLE) * lengths
    best = weights[weights.sum(axis=1).argmax()]
    turn = np.average(turns, weights=best) if best.sum() > 2 * lengths[np.abs(turns) < 1e-6].sum() else 0.0
    first = np.cos(turn) * near + np.sin(turn) * near[::-1] * [-1, 1]
    return np.array([first, first[::-1] * [-1, 1]])


def inward_of(layout: Layout) -> Floats | None:
    """The unit vector from the outside to the room. None unless the frame has both."""
    kinds = np.array([air.kind if air else "" for air in airs_of(layout)])
    normals = normals_of(layout.points[layout.edges])
    rough = normals[kinds == "internal"].sum(axis=0) - normals[kinds == "external"].sum(axis=0)
    if not ({"internal", "external"} <= set(kinds) and np.linalg.norm(rough) > 1e-6):
        return None
    rough /= np.linalg.norm(rough)
    # That is only roughly right where the two faces end askew. The panel's faces and the cuts are exactly so.
    lengths = np.linalg.norm(normals, axis=1)
    ways = np.where((kinds == "")[:, None], normals[:, ::-1] * [1, -1], normals) / lengths[:, None]
    ways *= np.where(ways @ rough < 0, -1, 1)[:, None]
    near = np.flatnonzero(ways @ rough > np.sqrt(0.5))
    if not len(near):
        return np.asarray(rough)
    longest = near[np.argsort(-lengths[near], kind="stable")[:50]]
    parallel = ways[longest] @ ways[near].T > np.cos(ANGLE)
    return np.asarray(ways[longest[np.argmax(parallel @ lengths[near])]])
