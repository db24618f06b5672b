"""Which way a frame faces, however its drawing is turned."""

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge.geometry.detail.detail import Surface
from coldbridge.geometry.detail.fills import Environment
from coldbridge.geometry.meshing.layout import Layout
from coldbridge.geometry.meshing.surface_mesh import ANGLE, normals_of


def airs_of(layout: Layout) -> list[Environment | None]:
    """The air that each edge faces."""
    return [beyond.environment if isinstance(beyond, Surface) else beyond for beyond in layout.facing]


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
