"""Every kind of shape is meshed with its exact volume, and faces the right air."""

import numpy as np
import pytest
import shapely
from scipy.spatial.transform import Rotation

from coldbridge import Box, ColdbridgeError, Cylinder, InputError, Prism
from coldbridge._base.simplices import components, signed_volumes, twins
from coldbridge.geometry.detail.shapes import CadSolid, Tetrahedra
from coldbridge.geometry.meshing import extruded, solid
from coldbridge.geometry.meshing.session import gmsh_model
from coldbridge.geometry.meshing.solid import mesh_solids

CUBE, ABOVE = Box((0, 0, 0), (1, 1, 1)), Box((-1, -1, 1), (2, 2, 2))
SLANTED = Cylinder((0.3, 0.3, 0.3), (0.5, 0.6, 0.7), 0.05)
TURNED = tuple(map(tuple, Rotation.from_rotvec([0.3, 0.5, 0.7]).as_matrix()))


def volumes(mesh):
    sizes = signed_volumes(mesh.points, mesh.cells)
    assert sizes.min() > 0 and (twins(mesh.cells) < 0).sum() == len(mesh.facets)
    return np.bincount(mesh.region, sizes)


def area(mesh, patch):
    corners = mesh.points[mesh.facets[mesh.patch == patch]]
    return np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1).sum() / 2


def pieces(mesh):
    return components(len(mesh.points), mesh.cells[:, :-1].ravel(), mesh.cells[:, 1:].ravel()).max() + 1


@pytest.mark.parametrize(
    ("shape", "volume", "factors"),
    [
        (Box((0.2, 0.2, 0.2), (0.4, 0.5, 0.6)), 0.024, 3),
        (Prism(shapely.box(0.1, 0.1, 0.9, 0.9) - shapely.box(0.2, 0.2, 0.8, 0.8), 0.2, 0.7, axis="x"), 0.14, 3),
        (Prism(shapely.Polygon([(0.1, 0.1), (0.9, 0.1), (0.5, 0.6)]), 0.2, 0.7, axis="y"), 0.1, 2),
        (Cylinder((0.5, 0.1, 0.5), (0.5, 0.9, 0.5), 0.003), 0.8 * np.pi * 0.003**2, 2),
        (SLANTED, np.sqrt(0.29) * np.pi * 0.05**2, 0),
    ],
)
def test_a_shape_is_painted_over_a_cube(shape, volume, factors):
    mesh = mesh_solids([CUBE, shape, ABOVE], [True, True, False])
    assert volumes(mesh) == pytest.approx([1 - volume, volume])
    assert (area(mesh, 2), area(mesh, -1)) == pytest.approx((1, 5))
    assert (len(mesh.grid.cells) if mesh.grid else 0) == factors


def test_a_prism_with_a_hole_keeps_it_among_free_tetrahedra():
    ring = Prism(shapely.box(2, 0, 3, 1) - shapely.box(2.2, 0.2, 2.8, 0.8), 0, 1, axis="x")
    assert volumes(mesh_solids([SLANTED, ring], [True, True]))[1] == pytest.approx(0.64)


def test_turned_boxes_far_away_still_get_a_grid():
    parts = [Prism(shapely.box(5e5, 0, 5e5 + 1, 2), low, low + 1, axis=TURNED) for low in (0, 1, 2)]
    mesh = mesh_solids(parts, [True, True, False])
    assert len(mesh.grid.cells) == 3 and mesh.points.max() > 1e5
    assert volumes(mesh) == pytest.approx([2, 2]) and area(mesh, 2) == pytest.approx(2)


@pytest.mark.parametrize("extra", [[], [Cylinder((0.5, 0.5, 0.1), (0.5, 0.5, 0.9), 0.1)], [SLANTED]])
@pytest.mark.parametrize(("gap", "count"), [(9e-7, 1), (-9e-7, 1), (2e-5, 2)])
def test_gaps_within_a_micrometre_close(extra, gap, count):
    shapes = [CUBE, Box((1 + gap, 0.2, 0.2), (2, 1, 0.8)), *extra]
    mesh = mesh_solids(shapes, [True] * len(shapes))
    assert pieces(mesh) == count
    assert area(mesh, -1) == pytest.approx(6 + 2.8 + (count - 1) * 0.96, abs=1e-3)


@pytest.mark.parametrize("extra", [[], [SLANTED]])
def test_solids_that_share_only_an_edge_are_apart(extra):
    shapes = [CUBE, Box((1, 1, 0), (2, 2, 1)), *extra]
    assert pieces(mesh_solids(shapes, [True] * len(shapes))) == 2


@pytest.mark.parametrize("extra", [[], [SLANTED]])
@pytest.mark.parametrize(
    "outline", [shapely.box(0.2, 0.3, 1.5, 0.7), shapely.Polygon([(0, 0), (0.7, 0.2), (0.3, 0.9)])]
)
def test_an_imprint_becomes_edges(extra, outline):
    corners = shapely.get_coordinates(shapely.force_3d(outline, 1), include_z=True)[:-1]
    mesh = mesh_solids([CUBE, *extra], [True] * (1 + len(extra)), [corners])
    top = shapely.polygons(mesh.points[mesh.facets[(mesh.points[mesh.facets, 2] > 1 - 1e-9).all(axis=1)], :2])
    covered = shapely.area(top[shapely.intersects(outline, shapely.centroid(top))]).sum()
    assert covered == pytest.approx((outline & shapely.box(0, 0, 1, 1)).area)


@pytest.mark.parametrize(
    ("add", "volume", "grid"),
    [
        (lambda occ: occ.addBox(0.4, 0.4, 0.4, 0.2, 0.2, 0.2), 0.008, True),
        (lambda occ: occ.addCylinder(0.5, 0.5, 0.1, 0, 0, 0.5, 0.1), 0.005 * np.pi, True),
        (lambda occ: occ.addSphere(0.5, 0.5, 0.5, 0.2), 0.032 * np.pi / 3, False),
    ],
)
def test_a_cad_solid(tmp_path, add, volume, grid):
    with gmsh_model() as gmsh:
        add(gmsh.model.occ)
        gmsh.model.occ.synchronize()
        gmsh.write(str(tmp_path / "part.brep"))
    part = CadSolid((tmp_path / "part.brep").read_text(), CUBE.low, CUBE.high)
    mesh = mesh_solids([CUBE, part, ABOVE], [True, True, False])
    assert volumes(mesh) == pytest.approx([1 - volume, volume], rel=1e-4)
    assert area(mesh, 2) == pytest.approx(1) and (mesh.grid is not None) == grid


def test_a_users_own_tetrahedra():
    own = mesh_solids([CUBE, ABOVE], [True, False])
    parts = [Tetrahedra(own.points, rows) for rows in (own.cells, own.cells[:2], own.facets[own.patch == 1])]
    mesh = mesh_solids(parts, [True, True, False])
    assert volumes(mesh) == pytest.approx([2 / 3, 1 / 3]) and area(mesh, 2) == pytest.approx(1)
    with pytest.raises(InputError, match="cannot be mixed"):
        mesh_solids([parts[0], CUBE], [True, True])


@pytest.mark.parametrize("shape", [Box((0.2, 0.2, 0.2), (0.4, 0.4, 0.4)), SLANTED])
def test_a_solid_that_is_all_erased_is_refused(shape):
    with pytest.raises(InputError, match="No solid is left"):
        mesh_solids([shape, CUBE], [True, False])


def bolts(start, end):
    return [Cylinder((x, 0.5, start), (x, 0.5, end), 0.05) for x in (0.3, 0.7)]


@pytest.mark.parametrize(("start", "end", "gridded"), [(0.4, 0.6, False), (0, 1, True)])
def test_a_crowded_grid_is_kept_only_for_what_runs_through(monkeypatch, start, end, gridded):
    monkeypatch.setattr(extruded, "_CROWDED", 100)
    monkeypatch.setattr(solid, "_FREE_FOR_GRID", np.inf)
    mesh = mesh_solids([CUBE, *bolts(start, end), ABOVE], [True] * 3 + [False])
    each = np.pi * 0.05**2 * (end - start)
    assert volumes(mesh) == pytest.approx([1 - 2 * each, each, each])
    assert (area(mesh, 3), bool(mesh.grid)) == (pytest.approx(1), gridded)


def test_a_crowded_grid_serves_if_gmsh_fails_or_its_cells_are_many_or_flat(monkeypatch):
    def failing(*_):
        raise ColdbridgeError("No mesh.")

    monkeypatch.setattr(extruded, "_CROWDED", 100)
    monkeypatch.setattr(solid, "_FREE_FOR_GRID", 0.1)
    assert mesh_solids([CUBE, *bolts(0.4, 0.6)], [True] * 3).grid
    monkeypatch.setattr(solid, "_FREE_FOR_GRID", np.inf)
    monkeypatch.setattr(solid, "_THIN", 1)
    assert mesh_solids([CUBE, *bolts(0.4, 0.6)], [True] * 3).grid
    monkeypatch.setattr(solid, "mesh_by_gmsh", failing)
    assert mesh_solids([CUBE, *bolts(0.4, 0.6)], [True] * 3).grid
