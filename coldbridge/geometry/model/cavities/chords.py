"""The short lines across a polygon at which it narrows, and the cells into which they cut it."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge.geometry.detail.shapes import Polygons
from coldbridge.geometry.meshing.noding import REACH, enclosed_faces, node
from coldbridge.geometry.meshing.surface_mesh import NEAR

_TAPER = 0.5
"""sin 30°. A chord may be so far from square to the walls that it joins."""
_CORNERS_FIRST = 0.85
"""A chord between two corners goes before a slightly shorter one that crosses it, as in a tapered groove."""


class Outline:
    """The edges of a polygon, with it on their left. Edge i starts at point i."""

    def __init__(self, polygon: Polygons) -> None:
        self.polygon = shapely.orient_polygons(shapely.simplify(polygon, REACH))
        shapely.prepare(self.polygon)
        rings = [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(shapely.get_parts(self.polygon))]
        self.points = np.vstack(rings)
        self.steps = np.vstack([np.roll(ring, -1, axis=0) - ring for ring in rings])
        self.lengths = np.linalg.norm(self.steps, axis=1)
        self.leaving = self.steps / self.lengths[:, None]
        starts = np.cumsum([0, *map(len, rings)])
        self.before = np.concatenate([a + np.roll(np.arange(len(r)), 1) for a, r in zip(starts, rings, strict=False)])
        self.arriving = self.leaving[self.before]
        sines = self.arriving[:, 0] * self.leaving[:, 1] - self.arriving[:, 1] * self.leaving[:, 0]
        self.turns = np.arctan2(sines, (self.arriving * self.leaving).sum(axis=1))
        """At each point; negative where a wall juts into the polygon."""

    def holds(self, chords: Floats) -> np.ndarray:
        """Whether each line (k, 2, 2) runs within the polygon, and meets its walls only at its ends."""
        along = chords[:, 1] - chords[:, 0]
        inset = 0.5 * NEAR * along / np.linalg.norm(along, axis=1, keepdims=True)
        lines = shapely.linestrings(chords + np.stack([inset, -inset], axis=1))
        return np.asarray(shapely.contains_properly(self.polygon, lines))

    def _faces(self, point: np.ndarray, direction: Floats) -> np.ndarray:
        """Whether the walls at points fall away on both sides of a line that leaves them in a direction."""
        ahead, back = (direction * self.leaving[point]).sum(axis=1), -(direction * self.arriving[point]).sum(axis=1)
        return np.asarray(np.maximum(ahead, back) < _TAPER)

    def narrows(self, width: float) -> Floats:
        """(k, 2, 2) lines of at most this length from a jutting corner to the opposite wall. No two cross."""
        jutting = np.flatnonzero(self.turns < -1e-3)
        tree = shapely.STRtree(shapely.linestrings(np.stack([self.points, self.points + self.steps], axis=1)))
        corner, edge = tree.query(shapely.points(self.points[jutting]), "dwithin", width + NEAR)
        corner = jutting[corner]
        along = ((self.points[corner] - self.points[edge]) * self.leaving[edge]).sum(axis=1)
        square = (along > -NEAR) & (along < self.lengths[edge] + NEAR)
        along = np.where(along < NEAR, 0, np.where(along > self.lengths[edge] - NEAR, self.lengths[edge], along))
        feet = self.points[edge] + along[:, None] * self.leaving[edge]
        facing = self.turns[edge] < -1e-3
        start = np.r_[corner[square], corner[facing]]
        chords = np.stack([self.points[start], np.vstack([feet[square], self.points[edge[facing]]])], axis=1)
        lengths = np.linalg.norm(chords[:, 1] - chords[:, 0], axis=1)
        directions = (chords[:, 1] - chords[:, 0]) / np.maximum(lengths, NEAR)[:, None]
        good = (lengths > 2 * REACH) & (lengths <= width + NEAR) & self._faces(start, directions)
        count = int(square.sum())
        good[count:] &= self._faces(edge[facing], -directions[count:])
        order = np.argsort(
            np.round(lengths * np.where(np.arange(len(good)) < count, 1, _CORNERS_FIRST), 7), kind="stable"
        )
        chords = chords[order[good[order]]]
        return apart(chords[self.holds(chords)]) if len(chords) else chords


def apart(chords: Floats) -> Floats:
    """The chords that neither cross nor repeat an earlier one."""
    along = chords[:, 1] - chords[:, 0]
    lines = shapely.linestrings(chords + 0.02 * np.stack([along, -along], axis=1))
    tree, free, kept = shapely.STRtree(lines), np.ones(len(chords), dtype=bool), []
    for index in range(len(chords)):
        if free[index]:
            kept.append(index)
            free[tree.query(lines[index], "dwithin", 2 * REACH)] = False
    return chords[kept]


@dataclass(frozen=True, eq=False)
class Cells:
    """A polygon cut by chords.

    Attributes:
        links: For each chord the two cells that it parts, and its ends.
        walls: For each cell (k, 2, 2) its other edges.
    """

    polygons: list[Polygons]
    links: list[tuple[int, int, Floats]]
    walls: list[Floats]


def cells_of(polygon: Polygons, chords: Floats) -> Cells:
    """Cut a polygon."""
    points, segments = node([*shapely.get_rings(shapely.get_parts(polygon)), *shapely.linestrings(chords)])
    faces, loops = enclosed_faces(points, segments)
    within = np.flatnonzero(shapely.intersects(polygon, shapely.point_on_surface(faces)))
    left = {
        edge: cell
        for cell, face in enumerate(within)
        for loop in loops[face]
        for edge in zip(loop, [*loop[1:], loop[0]], strict=True)
    }
    links, walls = [], defaultdict(list)
    for (a, b), cell in left.items():
        if (b, a) not in left:
            walls[cell].append((a, b))
        elif a < b:
            links.append((cell, left[b, a], points[[a, b]]))
    own = [points[np.array(walls[cell], dtype=np.int64).reshape(-1, 2)] for cell in range(len(within))]
    return Cells(list(faces[within]), links, own)
