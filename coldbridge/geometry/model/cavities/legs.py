"""An air layer that bends, branches or changes its thickness, parted into legs that each have one direction."""

import numpy as np
import shapely

from coldbridge._base.arrays import Floats, Ints
from coldbridge.geometry.detail.shapes import Polygons
from coldbridge.geometry.meshing.mesh import TaggedMesh
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR
from coldbridge.geometry.model.cavities.chords import Outline, apart
from coldbridge.geometry.model.cavities.hollow import SLENDER, Hollow

_BEND = np.radians(15)
_LONG = 3
"""A leg is at least this many times as long as it is thick."""
_LEAST = 0.02
"""In 3D, the share of the walls that makes a leg."""


def leg_joints(polygon: Polygons, *, only_bent: bool) -> Floats:
    """(k, 2, 2) the lines that part the legs of a 2D layer. ``only_bent`` leaves one whole that half fills its box."""
    none = np.empty((0, 2, 2))
    if polygon.length**2 < 4 * (SLENDER + 2) * polygon.area:
        return none
    if only_bent and polygon.area > 0.5 * shapely.oriented_envelope(polygon).area:
        return none
    outline, joints = Outline(polygon), []
    for corner in np.flatnonzero(outline.turns < -_BEND):
        point, ends = outline.points[corner], []
        for edge, back in ((corner, 1), (outline.before[corner], -1)):
            # Just beside the corner the leg has its own thickness, whatever lies at the corner itself.
            normal = outline.leaving[edge][::-1] * [-1, 1]
            thickness = _reach(outline, point + 10 * NEAR * back * outline.leaving[edge], normal)
            if outline.lengths[edge] >= _LONG * thickness:
                ends.append(point + min(_reach(outline, point, normal), 2 * thickness) * normal)
        lengths = [float(np.linalg.norm(end - point)) for end in ends]
        if len(ends) == 2:
            # A mitre, if the outer corner lies opposite.
            offsets = outline.points - point
            between = (offsets @ outline.leaving[corner] < -NEAR) & (offsets @ outline.arriving[corner] > NEAR)
            near = np.linalg.norm(offsets, axis=1) < 1.5 * np.linalg.norm(lengths)
            if len(outer := np.flatnonzero(between & near & (outline.turns > _BEND))) == 1:
                ends, lengths = [outline.points[outer[0]], *ends], [0.0, *lengths]
        tried = [np.array([point, ends[index]]) for index in np.argsort(lengths, kind="stable")]
        joints += [joint for joint in tried if outline.holds(joint[None])[0]][:1]
    return apart(np.array(joints)) if joints else none


def _reach(outline: Outline, start: Floats, direction: Floats) -> float:
    """How far a ray runs to the next wall that it leaves the polygon by."""
    closing = outline.leaving[:, 1] * direction[0] - outline.leaving[:, 0] * direction[1]
    facing = closing > ANGLE
    offsets, leaving = outline.points[facing] - start, outline.leaving[facing]
    distances = (leaving[:, 1] * offsets[:, 0] - leaving[:, 0] * offsets[:, 1]) / closing[facing]
    along = ((distances[:, None] * direction - offsets) * leaving).sum(axis=1)
    hit = (distances > NEAR) & (along > -NEAR) & (along < outline.lengths[facing] + NEAR)
    return float(distances[hit].min(initial=np.inf))


def legs_of(mesh: TaggedMesh, cells: Ints) -> Ints:
    """For each of these connected tetrahedra, the number of its leg."""
    hollow, whole = Hollow(mesh.points, mesh.cells[cells]), np.zeros(len(cells), dtype=np.int64)
    if hollow.fullness(hollow.axes[0][1]) > 0.5 or not hollow.layer:
        return whole
    walls = hollow.walls
    slabs: list[tuple[float, Floats, float, float]] = []
    left = walls.sizes / walls.sizes.sum() * (hollow.reaches < _LONG * hollow.layer[1])
    while left.max() > 0 and len(slabs) < 50:
        wall = left.argmax()
        normal, thickness = walls.normals[wall], hollow.reaches[wall]
        middle = walls.centres[wall] @ normal - thickness / 2
        faces = np.abs(np.abs(walls.centres @ normal - middle) - thickness / 2) < 10 * NEAR
        faces &= np.abs(walls.normals @ normal) > np.cos(ANGLE)
        slabs.append((left[faces].sum(), normal, middle, thickness))
        left = left * ~faces
    slabs = [slab for slab in slabs if slab[0] > _LEAST]
    if len(slabs) < 2:
        return whole
    # The tetrahedra of one block of a grid stay together.
    each = len(mesh.cells) // len(mesh.grid.blocks) if mesh.grid else 1
    corners = mesh.points[mesh.cells[cells]].reshape(len(cells) // each, -1, 3)
    beyond = [(np.abs(corners @ n - middle) - size / 2).clip(NEAR).mean(axis=1) for _, n, middle, size in slabs]
    return np.repeat(np.argmin(beyond, axis=0), each)
