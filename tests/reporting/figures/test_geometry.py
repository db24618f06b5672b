"""Sections, framing and views against exact areas and lengths."""

import numpy as np
import parts
import pytest
import shapely

import coldbridge as cb
from coldbridge.geometry.build import build_geometry
from coldbridge.reporting.figures import axonometry, framing
from coldbridge.reporting.figures.dimensions import spread, stations_of
from coldbridge.reporting.figures.slices import Plane, segments_of, slice_of, subdivided


@pytest.fixture(scope="module")
def pinned():
    """A wall of 1 × 0.3 × 1 m. A pin of 10 × 10 mm crosses its insulation, and juts out by 0.2 m."""
    regions = [
        (parts.INSIDE, cb.Box((0, -0.1, 0), (1, 0, 1))),
        (parts.OUTSIDE, cb.Box((0, 0.3, 0), (1, 0.6, 1))),
        (parts.BRICK, cb.Box((0, 0, 0), (1, 0.2, 1))),
        (parts.EPS, cb.Box((0, 0.2, 0), (1, 0.3, 1))),
        (parts.STEEL, cb.Box((0.3, 0.2, 0.7), (0.31, 0.5, 0.71))),
    ]
    return build_geometry(cb.Detail(regions)).model


def areas(shown):
    return {shown.model.materials[index].name: part.area for index, part in shown.parts.items()}


def test_a_section_has_the_exact_areas(pinned):
    expected = {"brick": 0.2, "eps": 0.099, "steel": 0.003}
    assert areas(slice_of(pinned, Plane(0, 0.303))) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("side", "names"), [(1, {"eps", "steel"}), (-1, {"brick"})])
def test_a_section_in_an_interface_shows_the_side_asked_for(pinned, side, names):
    found = areas(slice_of(pinned, Plane(1, 0.2, side)))
    assert set(found) == names
    assert sum(found.values()) == pytest.approx(1, abs=1e-6)


def test_the_outline_has_the_solid_on_its_left(pinned):
    shown = slice_of(pinned, Plane(2, 0.705))
    start, end = np.concatenate([segments_of(lines) for lines in shown.lines.values()]).transpose(1, 0, 2)
    assert (start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]).sum() / 2 == pytest.approx(0.302)


def test_every_section_through_the_junction_finds_a_thin_pin(pinned):
    assert all("steel" in areas(shown) for shown in framing.junction_slices(pinned))


@pytest.mark.parametrize("eye", [(1, 1, 1), (-1, 1, -1), (1, -1, 1)])
def test_visible_faces_tile_the_silhouette(pinned, eye):
    view = axonometry.view_of(pinned, framing.extent_of(pinned), axonometry.slanted(np.array(eye)))
    silhouette = shapely.union_all(shapely.polygons(pinned.surface_mesh.corners @ view.frame[:2].T))
    assert sum(face.outline.area for face in view.faces) == pytest.approx(silhouette.area, rel=1e-4)
    assert any(pinned.materials[face.material].name == "steel" for face in view.faces) == (eye[1] > 0)


def test_a_box_cuts_a_view_open(pinned):
    box, eye = np.array([[0, 0, 0], [0.2, 0.5, 0.5]]), axonometry.slanted(np.ones(3))
    view = axonometry.view_of(pinned, box, eye)
    # Exact: the three faces of a block of 0.2 × 0.3 × 0.5 m, foreshortened.
    assert sum(face.outline.area for face in view.faces) == pytest.approx(eye @ [0.15, 0.10, 0.06], rel=1e-3)


def test_the_ground_is_framed_on_the_junction_and_dimensioned_in_full():
    slices = framing.junction_slices(build_geometry(parts.slab_edge()).model)
    box = framing.junction_box(slices[0].model)
    assert box == pytest.approx(np.array([[-1.915, -2.3], [1.5, 1.75]]))
    assert np.diff(stations_of(slices[0], box, 0, 9)) == pytest.approx([20, 0.15, 0.25, 0.015, 4], abs=1e-6)


def test_subdivided_triangles_share_their_points():
    square = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
    points, triangles, source = subdivided(square, np.array([[0, 1, 2], [2, 3, 0]]), about=32)
    assert (len(points), len(triangles), np.bincount(source).tolist()) == (25, 32, [16, 16])


def test_crowded_labels_move_apart_evenly():
    assert spread(np.array([5.0, 5.0, 20.0]), np.array([2.0, 2.0, 2.0]), 0, 30) == pytest.approx([4, 6, 20])
