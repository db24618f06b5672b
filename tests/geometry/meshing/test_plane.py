"""Triangles fill their polygons, before and after refinement."""

import numpy as np
import pytest
import shapely
from shapely import affinity

import coldbridge as cb
from coldbridge._base.simplices import faces_of, signed_volumes, twins
from coldbridge.fem.mesh.triangles import FREE, Triangles
from coldbridge.geometry.model.model import model_of


@pytest.mark.parametrize("seed", range(6))
def test_slivers_at_any_angle_are_filled_and_refined(seed):
    random = np.random.default_rng(seed)
    regions = [(cb.Material("base", 1), shapely.box(-1, -1, 1, 1))]
    for index in range(5):
        strip = shapely.box(-0.6, 0, 0.6, 10 ** random.uniform(-5, -0.7))
        strip = affinity.translate(affinity.rotate(strip, random.uniform(0, 180)), *random.uniform(-0.3, 0.3, 2))
        regions.append((cb.Material(f"strip {index}", 2) if index else None, strip))
    model = model_of(cb.Detail(regions))
    mesh, areas = model.mesh, np.bincount(model.face_material, shapely.area(model.layout.polygons))
    assert np.bincount(mesh.region, signed_volumes(mesh.points, mesh.cells)) == pytest.approx(areas)

    twin = twins(mesh.cells).reshape(-1, 3)
    walls = np.where((twin < 0) | (mesh.region[twin // 3] != mesh.region[:, None]), 0, FREE)
    plane = Triangles(mesh.points, mesh.cells.copy(), mesh.region, walls)
    plane.refine(10 ** random.uniform(-4, 1, len(mesh.points)), 1.1)
    sizes = signed_volumes(plane.points, plane.cells)
    assert len(sizes) > 2 * len(mesh.cells) and sizes.min() > 0
    assert np.bincount(plane.label, sizes) == pytest.approx(areas)
    outline = shapely.linestrings(plane.points[faces_of(plane.cells)[twins(plane.cells) < 0]])
    assert shapely.length(outline).sum() == pytest.approx(model.surface_mesh.sizes.sum())
