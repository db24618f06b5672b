"""A 3D model in parallel projection, with hidden faces removed exactly, so that it stays a vector graphic."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgb

from coldbridge._base.arrays import Floats
from coldbridge._base.points import AXES
from coldbridge.geometry.detail.shapes import Polygons
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.geometry.model.model import Model
from coldbridge.reporting.figures.framing import extent_of
from coldbridge.reporting.figures.panel import PAD, Margins, Panel, path_of
from coldbridge.reporting.figures.slices import Plane, merged, slice_of
from coldbridge.reporting.figures.style import GREY, INK, SMALL

MARGINS = Margins(left=8, bottom=8)
"""The room that a view needs for its axes."""
_EYE = np.array([0.70, 0.56, 0.44])


@dataclass(frozen=True, eq=False)
class Face:
    """A flat piece of the surface, on paper.

    Attributes:
        boundary: Its index in the model, or -1 where the box cuts the model open.
        plane: Its normal, followed by its distance from the origin along that.
    """

    material: int
    boundary: int
    plane: Floats
    outline: Polygons


@dataclass(frozen=True, eq=False)
class View:
    """What the eye sees. The rows of ``frame`` run to the right, up, and towards the eye."""

    model: Model
    frame: Floats
    faces: list[Face]

    @property
    def window(self) -> Floats:
        """(2, 2) the corners of the picture."""
        return np.reshape(shapely.total_bounds([face.outline for face in self.faces]), (2, 2))


def most_faces(model: Model, box: Floats, side: int = 0) -> Floats:
    """The mean normal of an environment's surfaces within a box."""
    surface_mesh = model.surface_mesh
    near = (
        (surface_mesh.corners.max(axis=1) >= box[0] - NEAR) & (surface_mesh.corners.min(axis=1) <= box[1] + NEAR)
    ).all(axis=1)
    own = near & (model.sides[model.mesh.patch] == side)
    return np.asarray(surface_mesh.sizes[own] @ surface_mesh.normals[own] / max(surface_mesh.sizes[own].sum(), NEAR**2))


def slanted(facing: Floats) -> Floats:
    """The direction of the eye in the octant of a vector; from above and in front where that leaves it open."""
    clear = np.abs(facing) > 0.02 * np.abs(facing).max()
    eye = _EYE * np.where(clear, np.sign(facing), [1, -1, 1]) * np.where(clear | (not clear.any()), 1, 0.6)
    return np.asarray(eye / np.linalg.norm(eye))


def view_of(model: Model, box: Floats, eye: Floats) -> View:
    """The part of a model within a box, seen from a direction."""
    right = np.cross([0, 0, 1], eye) / np.hypot(*eye[:2])
    frame = np.array([right, np.cross(eye, right), eye])
    surface_mesh, mesh = model.surface_mesh, model.mesh
    material = mesh.region[surface_mesh.cell]
    flat = surface_mesh.flats(material * len(model.boundaries) + mesh.patch)
    order = np.argsort(flat, kind="stable")
    faces = []
    for facets in np.split(order, np.flatnonzero(np.diff(flat[order])) + 1):
        first = facets[np.argmax(surface_mesh.sizes[facets])]
        if surface_mesh.normals[first] @ eye > 1e-3:
            plane = np.r_[surface_mesh.normals[first], surface_mesh.normals[first] @ surface_mesh.centres[first]]
            outline = merged(surface_mesh.corners[facets] @ frame[:2].T)
            faces.append(Face(int(material[first]), int(mesh.patch[first]), plane, outline))
    faces = [_cropped(face, frame, box) for face in [*faces, *_caps(model, box, frame)]]
    return View(model, frame, _visible([face for face in faces if face.outline.area], frame))


def _caps(model: Model, box: Floats, frame: Floats) -> list[Face]:
    """The faces that the near sides of the box cut."""
    faces = []
    for axis, sign in enumerate(np.sign(frame[2])):
        at = box[int(sign > 0), axis]
        if abs(at - extent_of(model)[int(sign > 0), axis]) > NEAR:
            cut = slice_of(model, Plane(axis, at, -sign))
            for material, part in cut.parts.items():
                outline = shapely.transform(part, lambda points, cut=cut: cut.lift(points) @ frame[:2].T)
                faces.append(Face(material, -1, sign * np.r_[np.eye(3)[axis], at], shapely.make_valid(outline)))
    return faces


def lifted(face: Face, frame: Floats, points: Floats) -> Floats:
    """The points of a face's plane that lie behind points on paper."""
    flat = points @ frame[:2]
    depth = (face.plane[3] - flat @ face.plane[:3]) / (frame[2] @ face.plane[:3])
    return np.asarray(flat + depth[:, None] * frame[2])


def _cropped(face: Face, frame: Floats, box: Floats) -> Face:
    corners = shapely.get_coordinates(face.outline.envelope)[:-1]
    for axis, end in np.ndindex(3, 2):
        beyond = (lifted(face, frame, corners)[:, axis] - box[end, axis]) * (2 * end - 1) - NEAR
        kept = []
        for a, b, p, q in zip(beyond, np.roll(beyond, -1), corners, np.roll(corners, -1, axis=0), strict=True):
            kept += [p] * int(a <= 0) + ([p + (q - p) * a / (a - b)] if a * b < 0 else [])
        corners = np.reshape(kept, (-1, 2))
    inside = _areas(face.outline.intersection(shapely.MultiPoint(corners).convex_hull))
    return replace(face, outline=inside)


def _areas(shape: Polygons) -> Polygons:
    return shapely.MultiPolygon([part for part in shapely.get_parts(shape) if part.area > 0])


def _visible(faces: list[Face], frame: Floats) -> list[Face]:
    """Faces never cross, so one point of each overlap tells which of two is in front there."""
    outlines = np.array([face.outline for face in faces], dtype=object)
    first, second = shapely.STRtree(outlines).query(shapely.buffer(outlines, -NEAR), "intersects")
    hidden: dict[int, list[Polygons]] = {}
    for a, b in zip(first[first != second], second[first != second], strict=True):
        for overlap in _areas(outlines[a].intersection(outlines[b])).geoms:
            inner = shapely.get_coordinates(overlap.point_on_surface())
            if (lifted(faces[b], frame, inner) - lifted(faces[a], frame, inner))[0] @ frame[2] > 1e-6:
                hidden.setdefault(a, []).append(overlap.buffer(1e-6, join_style="mitre"))
    seen = [
        replace(face, outline=_areas(face.outline.difference(shapely.union_all(hidden[index]))))
        if index in hidden
        else face
        for index, face in enumerate(faces)
    ]
    return [face for face in seen if face.outline.area > 0]


def paint(panel: Panel, view: View, colours: Sequence[str | None], *, unlit: Container[Face] = ()) -> None:
    """Draw the faces, lit from above the eye's left shoulder, and the axes. None gives a face its outline alone."""
    light = np.array([-0.45, 0.65, 0.61]) @ view.frame
    paths = [path_of(face.outline) for face in view.faces]
    shades = [
        (*np.array(to_rgb(colour)) * (1 if face in unlit else 0.8 + 0.2 * max(face.plane[:3] @ light, 0)), 1)
        if colour
        else (0, 0, 0, 0)
        for face, colour in zip(view.faces, colours, strict=True)
    ]
    # The narrow facets of a curved face would be all outline.
    width = [0.35 if face.outline.area > 2 * panel.point * face.outline.length else 0.12 for face in view.faces]
    panel.axes.add_artist(PathCollection(paths, facecolors=shades, edgecolors=INK, linewidths=width, zorder=3))
    panel.solid = shapely.union_all([face.outline for face in view.faces])
    start = panel.window[0] + (4 - PAD / 2) * panel.point
    for name, way in zip(AXES, view.frame[:2].T * panel.point, strict=True):
        panel.line([start, start + 10 * way], GREY, 0.6)
        panel.axes.text(*(start + 15 * way), name, fontsize=SMALL, color=GREY, ha="center", va="center")
    panel.reserve(shapely.Point(start), 16)
