"""The area that closed paths enclose, by how often they wind round each face."""

from collections.abc import Sequence

import numpy as np
import shapely

from coldbridge._base import limits
from coldbridge._base.arrays import Floats
from coldbridge._base.messages import Message
from coldbridge.formats.cad.planar import middle_of, parts_of, united
from coldbridge.geometry.detail.shapes import Polygons


def filled_by(rings: Sequence[Floats], *, even_odd: bool) -> Polygons:
    """The area within rings of points, each of which is closed if it is not."""
    rings = [ring for ring in rings if len(ring) > 2]
    if len(rings) == 1 and (polygon := shapely.Polygon(np.vstack([rings[0], rings[0][:1]]))).is_valid:
        return polygon
    segments = [np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) for ring in rings]
    return wound_by(np.vstack(segments), even_odd=even_odd) if rings else shapely.Polygon()


def wound_by(segments: Floats, *, even_odd: bool) -> Polygons:
    """The faces that segments (k, 2, 2) go round: an odd number of times, or else at all."""
    faces = parts_of(shapely.polygonize(parts_of(shapely.union_all(shapely.linestrings(segments)), 1)), 2)
    limits.enforce("regions", len(faces), Message("drawing.count_of_self_crossings"))
    windings = (_winding(segments, middle_of(face)) for face in faces)
    return united([face for face, turns in zip(faces, windings, strict=True) if (turns % 2 if even_odd else turns)])


def _winding(segments: Floats, point: Floats) -> int:
    start, end = segments[:, 0] - point, segments[:, 1] - point
    left = start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0] > 0
    rising, falling = (start[:, 1] <= 0) & (end[:, 1] > 0), (start[:, 1] > 0) & (end[:, 1] <= 0)
    return int((rising & left).sum() - (falling & ~left).sum())
