"""The higher surface resistance in the inner corners of a frame, where the room is partly hidden from view."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge.geometry.detail.detail import Detail, Surface
from coldbridge.geometry.meshing.layout import Layout
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.geometry.model.boundaries import Boundary
from coldbridge.geometry.model.frames.bearing import airs_of
from coldbridge.standards import iso13788

R_CORNER = 0.2
_WIDEST = 0.03
_SHORTEST = 1e-4
"""In m. A shorter stretch would only add a needless point to the mesh."""


def corner_surfaces(layout: Layout, inward: Floats) -> list[Surface]:
    """The face of each step, and what lies under a line at 45° from its top, for 30 mm at most.

    A resistance that the user has given, to the air or to a surface, stays.
    """
    airs, ends = airs_of(layout), layout.points[layout.edges]
    room = np.array([air is not None and air.kind == "internal" for air in airs])
    # Air in an enclosed void is a mistake, which the check knows by its being painted.
    shells = shapely.get_exterior_ring(shapely.get_parts(shapely.union_all(layout.polygons)))
    room &= shapely.dwithin(shapely.multilinestrings(shells), shapely.points(ends.mean(axis=1)), NEAR)
    local = ends @ np.array([[inward[1], -inward[0]], inward]).T
    tops, depth = np.unique(local[room].reshape(-1, 2), axis=0), float(np.ptp(local[..., 1])) + 2 * _WIDEST
    cone = np.array([[0, 0], [_WIDEST, -_WIDEST], [_WIDEST, -depth], [-_WIDEST, -depth], [-_WIDEST, -_WIDEST]])
    shade = shapely.union_all(shapely.polygons(tops[:, None] + cone))
    found = []
    for edge in np.flatnonzero(room):
        air, beyond = airs[edge], layout.facing[edge]
        if air is None or beyond is None or air.resistance is not None or beyond.resistance is not None:
            continue
        step = local[edge, 1] - local[edge, 0]
        length = float(np.linalg.norm(step))
        steep = -step[0] < length * (np.sqrt(0.5) + 1e-4)
        given = (beyond.condensation_resistance, air.condensation_resistance, iso13788.R_SI)
        for span in [(0.0, length)] if steep else _shaded(shade, local[edge], length):
            line = ends[edge, 0] + np.outer(span, ends[edge, 1] - ends[edge, 0]) / length + layout.origin
            surface = next(each for each in given if each is not None)
            found.append(Surface(air, line.tolist(), resistance=R_CORNER, condensation_resistance=surface))
    return found


def marked_usual(boundaries: Sequence[Boundary | None], detail: Detail) -> tuple[Boundary | None, ...]:
    """Those of a frame, with the ones marked that the user has not given. A longer panel must not carry a corner on."""
    given = {surface.resistance for surface in detail.surfaces}
    return tuple(
        replace(each, usual=each.environment.resistance is None and each.resistance not in given) if each else None
        for each in boundaries
    )


def _shaded(shade: shapely.Geometry, ends: Floats, length: float) -> list[tuple[float, float]]:
    """From where to where along an edge it lies in the shade."""
    spans = []
    for part in shapely.get_parts(shade.intersection(shapely.LineString(ends))):
        if part.length > min(_SHORTEST, length / 2):
            along = np.linalg.norm(shapely.get_coordinates(part) - ends[0], axis=1)
            low, high = float(along.min()), float(along.max())
            spans.append((0.0 if low < _SHORTEST else low, length if high > length - _SHORTEST else high))
    return spans
