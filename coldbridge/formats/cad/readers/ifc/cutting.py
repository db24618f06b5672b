"""Where a plane cuts a closed surface of triangles."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from coldbridge._base.arrays import Floats
from coldbridge._base.simplices import components
from coldbridge.formats.cad.planar import united
from coldbridge.formats.cad.readers.windings import wound_by
from coldbridge.geometry.detail.shapes import SNAP, Polygons


def normals_of(triangles: Floats) -> tuple[Floats, Floats]:
    """The unit normal and the area of each triangle (m, 3, 3)."""
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    sizes = np.linalg.norm(normals, axis=1)
    return normals / sizes.clip(1e-300)[:, None], sizes / 2


def segments_of(triangles: Floats, level: float) -> Floats:
    """(k, 2, 2) where triangles cross a level of z. They run anticlockwise round a solid whose normals point out."""
    above = triangles[:, :, 2] > level
    crossing = above.any(axis=1) & ~above.all(axis=1)
    corners, above = triangles[crossing], above[crossing]
    following, next_above = np.roll(corners, -1, axis=1), np.roll(above, -1, axis=1)
    down, up = above & ~next_above, ~above & next_above
    ends = []
    for low, high in ((following[down], corners[down]), (corners[up], following[up])):
        share = (level - low[:, 2:]) / (high[:, 2:] - low[:, 2:])
        ends.append(low[:, :2] + share * (high[:, :2] - low[:, :2]))
    return np.stack(ends, axis=1)


def area_of(segments: Floats, reach: float) -> Polygons | None:
    """What segments enclose, or None if they leave a gap wider than ``reach``."""
    ends = segments.reshape(-1, 2)
    node = components(len(ends), *KDTree(ends).query_pairs(SNAP / 10, output_type="ndarray").T)
    if len(loose := np.flatnonzero(np.bincount(node)[node] % 2)):
        near = loose[KDTree(ends[loose]).query_pairs(reach, output_type="ndarray")]
        node = components(int(node.max()) + 1, *node[near].T)[node]
    if (np.bincount(node) % 2).any():
        return None
    pairs = node.reshape(-1, 2)
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    if not len(pairs):
        return shapely.Polygon()
    points = np.zeros((int(node.max()) + 1, 2))
    points[node] = ends
    # Solids that overlap count once if their faces are turned alike. Otherwise only the number of crossings tells.
    oriented = np.array_equal(np.sort(pairs[:, 0]), np.sort(pairs[:, 1]))
    return united(shapely.simplify(wound_by(points[pairs], even_odd=not oriented), SNAP / 10))


def band(area: Polygons, slope: Floats, start: float, end: float) -> Polygons:
    """The part of an area where ``slope @ (x, y, 1)`` lies between two values, which may be infinite."""
    corners = shapely.get_coordinates(area)
    values = corners @ slope[:2] + slope[2]
    if np.ptp(values) < SNAP:
        return area if start <= values.mean() < end else shapely.Polygon()
    steepness = float(np.linalg.norm(slope[:2]))
    across, size = slope[:2] / steepness, float(np.ptp(corners, axis=0).sum())
    near, far = np.clip((np.array([start, end]) - values[0]) / steepness, -size, size)
    rim = np.array([(near, -size), (far, -size), (far, size), (near, size)]) @ [across, (-across[1], across[0])]
    return united(area.intersection(shapely.Polygon(corners[0] + rim))) if far > near else shapely.Polygon()
