"""The curves and flat faces of gmsh's current model as shapely geometries, and its solids as prisms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from coldbridge._base.arrays import Floats
from coldbridge.formats.cad.planar import enclosed_by, lines_of, middle_of, parts_of, paths_of, united
from coldbridge.formats.cad.readers.curves import WIDEST_STEP, corners_along, facets_at, halvings
from coldbridge.formats.cad.snapping import FREE, Moves, snap
from coldbridge.geometry.detail.shapes import SNAP, CadPrism, Polygons, Prism, frame_along, prism_in
from coldbridge.geometry.meshing.curved import VOLUME_ERROR

PARALLEL = 1e-7
"""The sine of an angle that counts as none."""
_WIDEST_IN_SOLIDS = math.radians(16)
"""The most of an arc that a facet of a solid spans. Narrower ones would make many cells, and flat ones."""


def curve_points(gmsh: Any, curve: int, facet: float) -> Floats:
    """(n, 3) the polyline of a curve."""
    return _corners(gmsh, curve, facet, WIDEST_STEP)[1]


def _corners(gmsh: Any, curve: int, facet: float, widest: float) -> tuple[Floats, Floats]:
    """Points on a curve, and where they move to in its polyline."""
    (start,), (end,) = gmsh.model.getParametrizationBounds(1, curve)

    def at(parameters: Floats) -> Floats:
        return np.reshape(gmsh.model.getValue(1, curve, parameters), (-1, 3))

    kind = gmsh.model.getType(1, curve)
    if kind == "Line":
        ends = at(np.array([start, end]))
        return ends, ends
    step = (end - start) / 3
    if kind == "Circle" and step > 1e-6:
        radius = math.dist(*at(np.array([start, start + step]))) / 2 / math.sin(step / 2)
        places = np.linspace(start, end, 3 * halvings(radius, step, facet, widest) + 1)
        return at(places), facets_at(at, places, facet)
    places = corners_along(at, np.linspace(start, end, 4), facet, widest)
    points = at(places)
    ends = points[[0, -1]]
    length = float(np.linalg.norm(ends[1] - ends[0]))
    straight = length and np.linalg.norm(np.cross(points - ends[0], ends[1] - ends[0]), axis=1).max() < 1e-9 * length**2
    return (ends, ends) if straight else (points, facets_at(at, places, facet))


def face_paths(gmsh: Any, face: int, facet: float) -> list[Floats]:
    """The polyline of each curve round a face."""
    return [curve_points(gmsh, curve, facet) for curve in _curves_round(gmsh, face)]


def _curves_round(gmsh: Any, face: int) -> list[int]:
    return list(dict.fromkeys(abs(tag) for _, tag in gmsh.model.getBoundary([(2, face)], False, False)))


def area_within(paths: Sequence[Floats]) -> Polygons:
    """The flat area whose boundary is these paths, (n, 2) each."""
    for reach in (SNAP, 10 * SNAP, 100 * SNAP):  # The curves of a sloppy export do not quite meet.
        lines = lines_of(snap(paths, [FREE] * len(paths), reach, Moves()))
        faces, _, loose, _ = shapely.polygonize_full(parts_of(shapely.union_all(lines), 1))
        if loose.is_empty:
            break
    parts = parts_of(faces, 2)
    if not parts:
        return shapely.Polygon()
    within = shapely.STRtree(shapely.point_on_surface(parts)).query(
        [shapely.Polygon(p.exterior) for p in parts], "contains"
    )[1]
    return united(
        [part for part, depth in zip(parts, np.bincount(within, minlength=len(parts)), strict=True) if depth % 2]
    )


def flat_frame(points: Floats, slack: float) -> Floats | None:
    """The rows u, v, w of the plane in which points lie, or None if they lie in none."""
    for axis in (2, 1, 0):
        if np.ptp(points[:, axis]) <= slack:
            return frame_along(np.eye(3)[axis])
    centred = points - points.mean(axis=0)
    normal = np.linalg.eigh(centred.T @ centred)[1][:, 0]
    return frame_along(normal) if np.ptp(centred @ normal) <= slack else None


@dataclass(frozen=True, eq=False)
class Face:
    """A face of a solid: points on its edges, their places in its polylines, and outward normals at samples of it."""

    tag: int
    paths: list[Floats]
    polylines: list[Floats]
    normals: Floats

    @cached_property
    def flat(self) -> bool:
        """Whether it lies in a plane."""
        return bool(np.abs(self.normals - self.normals[0]).max() < PARALLEL)

    def offset(self, direction: Floats) -> float:
        """Where along a direction it lies."""
        return float(np.vstack(self.paths).mean(axis=0) @ direction)

    def inner_point(self) -> Floats | None:
        """A point within a flat face."""
        frame = frame_along(self.normals[0])
        area = area_within([path @ frame[:2].T for path in self.paths])
        return None if area.is_empty else np.r_[middle_of(area), self.offset(frame[2])] @ frame


def faces_of_solid(gmsh: Any, solid: int, facet: float) -> list[Face]:
    """The faces of a solid. Their normals point either way."""
    faces, known = [], dict[int, tuple[Floats, Floats]]()
    for _, tag in gmsh.model.getBoundary([(3, solid)], False, False):
        low, high = gmsh.model.getParametrizationBounds(2, abs(tag))
        shares = [0.5] if gmsh.model.getType(2, abs(tag)) == "Plane" else [0.03, 0.21, 0.43, 0.62, 0.79, 0.97]
        grid = low + (high - low) * np.array([(u, v) for u in shares for v in shares])
        normals = np.reshape(gmsh.model.getNormal(abs(tag), np.ravel(grid)), (-1, 3))
        curves = _curves_round(gmsh, abs(tag))
        known |= {curve: _corners(gmsh, curve, facet, _WIDEST_IN_SOLIDS) for curve in curves if curve not in known}
        faces.append(Face(abs(tag), [known[c][0] for c in curves], [known[c][1] for c in curves], normals))
    return faces


def as_prisms(faces: Sequence[Face], volume: float, facet: float) -> list[Prism]:
    """A solid as a stack of prisms, if along some direction each face is either a cap or a side. Otherwise none."""
    normals = [face.normals[0] for face in faces if face.flat]
    directions = list({tuple(np.round(n, 6)): n for n in (normal * _sign(normal) for normal in normals)}.values())
    stacks: list[tuple[int, float, int, Floats, list[Face]]] = []
    every, firsts = np.vstack([face.normals for face in faces]), np.cumsum([0, *(len(f.normals) for f in faces[:-1])])
    for frame in map(frame_along, directions[:50]):
        leaning = np.maximum.reduceat(np.abs(every @ frame.T), firsts)
        caps = [face for face, own in zip(faces, leaning[:, :2].max(axis=1), strict=True) if own < PARALLEL]
        sides = (leaning[:, 2] < PARALLEL).sum()
        if len(caps) + sides == len(faces):
            levels = len({round(face.offset(frame[2]) / SNAP) for face in caps})
            stacks.append((levels, -round(abs(frame[2, 2]), 6), len(stacks), frame, caps))
    if not stacks:
        return []
    *_, frame, caps = min(stacks)
    caps.sort(key=lambda face: face.offset(frame[2]))
    prisms, section = [], shapely.Polygon()
    for face, following in pairwise(caps):
        cap = _outline(face, frame, facet)
        section = united(shapely.symmetric_difference(section, cap, grid_size=1e-10))
        start, end = face.offset(frame[2]), following.offset(frame[2])
        if end - start > SNAP:
            section = united([part for part in parts_of(section, 2) if part.area > SNAP * part.length])
            if not section.is_empty:
                prisms.append(prism_in(frame, section.simplify(1e-9), round(start, 10), round(end, 10)))
    found = sum(prism.outline.area * (prism.end - prism.start) for prism in prisms)
    flat = all(face.flat for face in faces)
    if abs(found - volume) > (1e-6 if flat else VOLUME_ERROR / 2) * volume:
        return []
    return prisms if flat else [CadPrism(**vars(prism), fullness=volume / found) for prism in prisms]


def _sign(normal: Floats) -> float:
    return float(np.sign(normal[np.flatnonzero(np.abs(normal) > 1e-3)[-1]]))


def _outline(face: Face, frame: Floats, facet: float) -> Polygons:
    """A flat face with its true area. Full circles are regular polygons, turned alike so that a bar fits its hole."""
    points = np.vstack(face.paths) @ frame[:2].T
    shifts, tree = np.vstack(face.polylines) @ frame[:2].T - points, KDTree(points)

    def moved(ring: Floats) -> Floats:
        regular = _regular(ring, facet)
        return ring + shifts[tree.query(ring)[1]] if regular is None else regular

    parts = []
    for part in parts_of(area_within([path @ frame[:2].T for path in face.paths]), 2):
        shell, *holes = (enclosed_by(moved(ring)) for ring in paths_of(part))
        parts.append(shell.difference(united(holes)))
    return united(parts)


def _regular(ring: Floats, facet: float) -> Floats | None:
    if len(ring) < 13:
        return None
    local = ring[:-1] - ring[0]
    centre = np.linalg.lstsq(np.c_[2 * local, np.ones(len(local))], (local**2).sum(axis=1))[0][:2]
    radii = np.linalg.norm(local - centre, axis=1)
    radius = round(float(radii.mean()), 9)
    sag = np.linalg.norm(np.diff(ring, axis=0), axis=1).max() ** 2 / 8 / radius
    if np.ptp(radii) > SNAP or sag > 1.1 * facet:
        return None
    sides = 4 * max(4, math.ceil(math.pi / 2 / math.sqrt(12 * facet / radius)))
    step = 2 * math.pi / sides
    angles = step * (np.arange(sides) + 0.5)
    middle = np.round(ring[0] + centre, 9)
    return np.asarray(middle + radius * math.sqrt(step / math.sin(step)) * np.c_[np.cos(angles), np.sin(angles)])
