"""The points of single DXF entities, in the coordinates of their block."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge.formats.cad.planar import enclosed_by, paths_of, united
from coldbridge.formats.cad.readers.curves import arc, bulged, faceted

_TEXT_BOX, _OUTER = 8, 1 | 16
"""Flags of a hatch's boundary path."""


@dataclass(frozen=True, eq=False)
class Trace:
    """An entity as paths of points (n, 3): one line, or the rings of an area."""

    paths: list[Floats]
    is_area: bool = False
    width: float = 0.0


def trace(entity: Any, facet: float) -> Trace | None:
    """An entity's lines or area, or None if it is of a kind that has neither."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return Trace([np.array([dxf.start.xyz, dxf.end.xyz])])
    if kind in ("ARC", "CIRCLE"):
        start, end = (dxf.start_angle, dxf.end_angle) if kind == "ARC" else (0.0, 360.0)
        return Trace([_placed(entity, _arc(dxf.center, abs(dxf.radius), start, end, facet), dxf.center.z)])
    if kind == "ELLIPSE":
        return Trace([_ellipse(entity.construction_tool(), facet)])
    if kind == "SPLINE":
        if len(entity.control_points):
            return Trace([_spline(entity.construction_tool(), facet)])
        tangents = [dxf.get("start_tangent"), dxf.get("end_tangent")]
        return Trace([_through(entity.fit_points, tangents, entity.closed, facet)])
    if kind == "LWPOLYLINE":
        rows = np.array(entity.get_points("xybse"), dtype=float).reshape(-1, 5)
        return _polyline(entity, rows, entity.closed, dxf.elevation, dxf.const_width, facet)
    if kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline):
        return _old_polyline(entity, facet)
    if kind == "POLYLINE":  # A mesh of faces, which is an area only if it lies flat.
        faces = [np.array([corner.xyz for corner in face.wcs_vertices()]) for face in entity.virtual_entities()]
        if not faces or not np.ptp(np.vstack(faces)[:, 2]) <= facet:
            return None
        rings = paths_of(united([enclosed_by(face[:, :2]) for face in faces]))
        return Trace([np.c_[ring, np.full(len(ring), faces[0][0, 2])] for ring in rings], is_area=True)
    if kind in ("SOLID", "TRACE", "3DFACE"):
        return Trace([np.array([corner.xyz for corner in entity.wcs_vertices()])], is_area=True)
    if kind in ("HATCH", "MPOLYGON"):
        offset = tuple(dxf.offset_vector)[:2] if kind == "MPOLYGON" else (0.0, 0.0)
        rings = _hatch_rings(entity, facet)
        return Trace([_placed(entity, ring + offset, dxf.elevation.z) for ring in rings], is_area=True)
    return None


def _placed(entity: Any, points: Floats, elevation: float) -> Floats:
    """Points of an entity's own plane, which is upside down in a mirrored one, in those of its block."""
    ocs = entity.ocs()
    return np.asarray(np.c_[points, np.full(len(points), elevation)] @ np.array([ocs.ux.xyz, ocs.uy.xyz, ocs.uz.xyz]))


def _arc(centre: Any, radius: float, start: float, end: float, facet: float) -> Floats:
    sweep = (end - start) % 360
    sweep = 360.0 if abs(end - start) > 180 and min(sweep, 360 - sweep) < 1e-9 else sweep
    points = arc(radius, math.radians(start), math.radians(sweep), facet) + np.array([centre.x, centre.y])
    return np.vstack([points[:-1], points[:1]]) if sweep == 360 else np.asarray(points)


def _ellipse(tool: Any, facet: float) -> Floats:
    centre, major, minor = (np.array(vector.xyz) for vector in (tool.center, tool.major_axis, tool.minor_axis))
    sweep = tool.param_span
    breaks = np.linspace(tool.start_param, tool.start_param + sweep, 5)
    return faceted(lambda t: centre + np.outer(np.cos(t), major) + np.outer(np.sin(t), minor), breaks, facet)


def _spline(tool: Any, facet: float) -> Floats:
    from scipy.interpolate import BSpline

    control, knots = np.array([point.xyz for point in tool.control_points]), np.array(tool.knots())
    weights = np.array(tool.weights() or np.ones(len(control)))[:, None]
    curve = BSpline(knots, np.c_[control * weights, weights], tool.degree)

    def at(parameters: Floats) -> Floats:
        values = curve(parameters)
        return np.asarray(values[:, :3] / values[:, 3:])

    return faceted(at, knots[tool.degree : len(knots) - tool.degree], facet)


def _through(fit_points: Any, tangents: list[Any], closed: bool, facet: float) -> Floats:
    """A spline that has only its fit points: the cubic through them by chord length, as CAD draws it."""
    from ezdxf.math import Vec3
    from scipy.interpolate import CubicSpline

    points = np.array([Vec3(point).xyz for point in fit_points]).reshape(-1, 3)
    points = np.vstack([points, points[: int(closed)]])
    along = np.r_[0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()][: len(points)]
    new = np.diff(along, prepend=-1) > 1e-6 * facet
    if new.sum() < 2:
        return points[:0]
    points, along = points[new], along[new]
    if closed:
        points[-1] = points[0]
    ends = [(1, Vec3(t).normalize().xyz) if t is not None and not Vec3(t).is_null else "natural" for t in tangents]
    return faceted(CubicSpline(along, points, bc_type="periodic" if closed else ends), along, facet)


def _polyline(entity: Any, rows: Floats, closed: bool, elevation: float, width: float, facet: float) -> Trace:
    """``rows`` hold x, y, the bulge and the two widths. One that tapers, as an arrow does, counts as a plain line."""
    if len(rows) < 2:
        return Trace([])
    rows = np.vstack([rows, rows[:1]]) if closed else rows
    widths = rows[:-1, 3:]
    width = width or (float(widths[0, 0]) if np.ptp(widths) == 0 else 0.0)
    return Trace([_placed(entity, bulged(rows[:, :3], facet), elevation)], width=width)


def _old_polyline(entity: Any, facet: float) -> Trace:
    corners = [v.dxf for v in entity.vertices if not v.dxf.flags & 16]  # 16 marks the frame of a fitted spline.
    if entity.is_3d_polyline:
        points = [corner.location.xyz for corner in corners + corners[: int(entity.is_closed)]]
        return Trace([np.array(points)] if len(points) > 1 else [])
    start, end = entity.dxf.default_start_width, entity.dxf.default_end_width
    rows = [(*c.location.vec2, c.bulge, c.get("start_width", start), c.get("end_width", end)) for c in corners]
    return _polyline(entity, np.array(rows), entity.is_closed, entity.dxf.elevation.z, 0.0, facet)


def _hatch_rings(hatch: Any, facet: float) -> list[Floats]:
    """The rings of a hatch, without the boxes that keep it off texts and the islands that its style hatches over."""
    rings, outer = [], []
    for path in hatch.paths:
        if path.path_type_flags & _TEXT_BOX:
            continue
        if hasattr(path, "edges"):
            own = _rings_of([_edge(edge, facet) for edge in path.edges], 4 * facet)
        else:
            corners = np.array(path.vertices, dtype=float).reshape(-1, 3)
            own = [bulged(np.vstack([corners, corners[:1]]), facet)] if len(corners) > 1 else []
        rings += own
        outer += [bool(path.path_type_flags & _OUTER)] * len(own)
    style = hatch.dxf.hatch_style if hatch.dxftype() == "HATCH" else 0
    if style not in (1, 2) or len(rings) < 2 or not all(np.isfinite(ring).all() for ring in rings):
        return rings
    areas = [enclosed_by(ring) for ring in rings]
    depth = np.bincount(shapely.STRtree(areas).query(areas, "contains_properly")[1], minlength=len(rings))
    # In style 1 a flagged ring within an island starts an area of its own. Style 2 has hatched all that already.
    return [
        ring
        for ring, flagged, own in zip(rings, outer, depth, strict=True)
        if own <= 2 - style or (flagged and style == 1)
    ]


def _edge(edge: Any, facet: float) -> Floats:
    """The points of a hatch's edge, in either direction. ezdxf has turned clockwise arcs round."""
    kind = edge.type.name
    if kind == "LINE":
        return np.array([tuple(edge.start)[:2], tuple(edge.end)[:2]], dtype=float)
    if kind == "ARC":
        whole = math.isclose(edge.start_angle, edge.end_angle, abs_tol=1e-9)
        points = _arc(edge.center, abs(edge.radius), edge.start_angle, edge.end_angle + 360 * whole, facet)
    elif kind == "SPLINE" and not len(edge.control_points):
        points = _through(edge.fit_points, [edge.start_tangent, edge.end_tangent], False, facet)[:, :2]
    else:
        points = (_ellipse if kind == "ELLIPSE" else _spline)(edge.construction_tool(), facet)[:, :2]
    return points if getattr(edge, "ccw", True) else points[::-1]


def _rings_of(edges: Sequence[Floats], reach: float) -> list[Floats]:
    """Edges that come reversed and in any order, chained by their nearest ends. A gap is bridged, as CAD does."""
    edges = [edge for edge in edges if len(edge) and np.ptp(edge, axis=0).any()]
    ends = np.array([edge[[0, -1]] for edge in edges]).reshape(-1, 2, 2)
    waiting, rings = dict.fromkeys(range(len(edges))), []
    while waiting:
        index = next(iter(waiting))
        chain = [edges[index]]
        del waiting[index]
        while waiting:
            tip, turned = chain[-1][-1], 0
            index += 1
            if index not in waiting or np.linalg.norm(ends[index, 0] - tip) > reach / 1000:
                others = np.array(list(waiting))
                gaps = np.linalg.norm(ends[others] - tip, axis=2)
                home = np.linalg.norm(chain[0][0] - tip)
                if gaps.min() > home and sum(map(len, chain)) > len(chain) + 1 and gaps.min() > reach:
                    break
                nearest, turned = divmod(int(gaps.argmin()), 2)
                index = int(others[nearest])
            chain.append(edges[index][::-1] if turned else edges[index])
            del waiting[index]
        for before, after in zip(chain[-1:] + chain, chain, strict=False):
            # Ends that just miss are one corner. Bridged, they would cross and leave a sliver.
            size = min(np.ptp(before, axis=0).max(), np.ptp(after, axis=0).max())
            if np.linalg.norm(before[-1] - after[0]) <= min(reach / 2, size / 2):
                after[0] = before[-1]
        points = np.vstack(chain)
        rings.append(points[np.linalg.norm(points - np.roll(points, 1, axis=0), axis=1) > reach / 1000])
    return rings
