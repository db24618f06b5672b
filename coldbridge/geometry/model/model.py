"""A detail made concrete: its first mesh, with a material for each cell and a condition for each boundary facet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from coldbridge._base.arrays import Bools, Floats, Ints
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Figures, Message, show
from coldbridge._base.points import AXES, Point
from coldbridge.constructions.materials import Material, Solid
from coldbridge.geometry.detail.detail import Detail, Surface, in_painting_order, symmetry_planes
from coldbridge.geometry.detail.fills import Environment, Fill
from coldbridge.geometry.detail.shapes import frame_along, local_origin
from coldbridge.geometry.meshing.layout import Facing, Layout
from coldbridge.geometry.meshing.mesh import TaggedMesh
from coldbridge.geometry.meshing.plane import mesh_plane
from coldbridge.geometry.meshing.solid import mesh_solids
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR, SurfaceMesh, surface_mesh_of
from coldbridge.geometry.model.boundaries import Boundary, assign_boundaries
from coldbridge.geometry.model.cavities.pieces import Piece, assign_materials
from coldbridge.geometry.model.drawing import final_layout, with_origins
from coldbridge.geometry.model.frames.corners import marked_usual
from coldbridge.geometry.model.volumes import CurvedVolume, volumes_of


@dataclass(frozen=True, eq=False)
class Model:
    """All coordinates in it are from ``origin``, which is not zero for a detail far from the origin.

    Attributes:
        detail: As it is solved: with the ground added, the flanks extended, and the air in a frame closed in.
        mesh: Its regions index ``materials``, and its patches ``boundaries``, of which the first is None: adiabatic.
        painted: Whether each facet has its air from a region, rather than from a surface.
        stray: Surfaces that lie on no boundary.
        layout: In 2D the polygons, with ``face_material`` and ``edge_boundary`` the indices for its faces and edges.
        volumes: Of the materials with curved CAD solids.
    """

    detail: Detail
    origin: Floats
    mesh: TaggedMesh
    surface_mesh: SurfaceMesh
    materials: tuple[Material, ...]
    boundaries: tuple[Boundary | None, ...]
    painted: Bools
    cavities: tuple[Piece, ...]
    stray: tuple[Surface, ...]
    layout: Layout | None
    face_material: Ints
    edge_boundary: Ints
    volumes: tuple[CurvedVolume, ...] = ()

    @cached_property
    def environments(self) -> tuple[Environment, ...]:
        """Those of the detail that touch the solid."""
        touching = {boundary.environment for boundary in self.boundaries if boundary}
        return tuple(air for air in self.detail.environments if air in touching)

    @cached_property
    def conductivities(self) -> Floats:
        """λ of each of ``materials``."""
        return np.array([material.conductivity for material in self.materials])

    @cached_property
    def sides(self) -> Ints:
        """For each of ``boundaries`` the index of its environment, or -1."""
        return np.array([self.environments.index(b.environment) if b else -1 for b in self.boundaries])

    @cached_property
    def kinds(self) -> np.ndarray:
        """For each facet the kind of its environment, or "" if it is adiabatic."""
        return np.array([b.environment.kind if b else "" for b in self.boundaries])[self.mesh.patch]

    def place(self, point: Floats) -> Point:
        """A point in the detail's own coordinates."""
        return tuple((np.round(point + self.origin, 9) + 0.0).tolist())

    def show(self, point: Floats) -> Figures:
        """A point, as messages give it."""
        return show(point + self.origin)

    def on_symmetry(self, points: Floats) -> bool:
        """Whether the points all lie on one declared plane of symmetry."""
        placed = points.reshape(-1, len(self.origin)) + self.origin
        planes = symmetry_planes(self.detail)
        return any(np.abs(placed[:, AXES.index(axis)] - at).max() < 10 * NEAR for axis, at in planes)


def model_of(detail: Detail) -> Model:
    """The model of a detail as it is drawn."""
    fills: Sequence[Fill]
    facings: Sequence[Facing]
    volumes: tuple[CurvedVolume, ...] = ()
    if detail.dimension == 2:
        detail, layout = final_layout(detail)
        origin, fills, facings, stray = layout.origin, layout.fills, layout.facing, layout.stray
        mesh = mesh_plane(layout.points, [[loop.tolist() for loop in face] for face in layout.loops], layout.edges)
        surface_mesh, facing = surface_mesh_of(mesh), mesh.patch
    else:
        layout, regions = None, in_painting_order(detail)
        fills = [region.fill for region in regions]
        sheets = [np.array(surface.line) for surface in detail.surfaces]
        mesh = mesh_solids([region.shape for region in regions], [isinstance(f, Solid) for f in fills], sheets)
        origin = local_origin(mesh.points.min(axis=0))
        mesh = replace(mesh, points=mesh.points - origin)
        volumes = volumes_of(regions, mesh)
        surface_mesh = surface_mesh_of(mesh)
        facings = [None, *(fill if isinstance(fill, Environment) else None for fill in fills), *detail.surfaces]
        facing, stray = mesh.patch + 1, ()
        for index, sheet in enumerate(sheets):
            covered = _covered(surface_mesh, sheet - origin, origin)
            facing[covered] = 1 + len(fills) + index
            stray += () if covered.any() else (detail.surfaces[index],)

    # A frame is calculated upright, however it is drawn.
    plan = detail.section == "plan" or detail.frame
    of_opening = np.array([fill in (detail.opening.materials if detail.opening else ()) for fill in fills])
    on_opening = of_opening[mesh.region[surface_mesh.cell]]
    boundaries, boundary = assign_boundaries(surface_mesh, facings, facing, on_opening, plan=plan)
    boundaries = marked_usual(boundaries, detail) if detail.frame else boundaries
    materials, material, pieces = assign_materials(replace(mesh, patch=boundary), fills, boundaries, origin, plan=plan)
    face_material, edge_boundary = np.zeros(len(fills), dtype=np.int64), np.zeros(len(facings), dtype=np.int64)
    face_material[mesh.region], edge_boundary[facing] = material, boundary
    painted = np.array([isinstance(beyond, Environment) for beyond in facings])[facing]
    mesh = replace(mesh, region=material, patch=boundary, curved={})
    return Model(
        detail,
        origin,
        mesh,
        surface_mesh,
        materials,
        boundaries,
        painted,
        with_origins(pieces, detail, origin),
        stray,
        layout,
        face_material,
        edge_boundary,
        volumes,
    )


def _covered(surface_mesh: SurfaceMesh, sheet: Floats, origin: Floats) -> Bools:
    """Which facets lie within a flat polygon."""
    _, spread, directions = np.linalg.svd(sheet - sheet.mean(axis=0))
    if spread[1] < NEAR or spread[2] > NEAR:
        raise InputError(Message("boundary.surface_not_flat", at=sheet[0] + origin))
    frame = frame_along(directions[2])
    outline, centres = sheet @ frame.T, surface_mesh.centres @ frame.T
    level = (np.abs(centres[:, 2] - outline[0, 2]) < NEAR) & (np.abs(surface_mesh.normals @ frame[2]) > np.cos(ANGLE))
    return np.asarray(level & shapely.intersects_xy(shapely.Polygon(outline[:, :2]), centres[:, 0], centres[:, 1]))
