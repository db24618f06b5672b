"""A flat tetrahedron between two pyramids on one square. Expected values are exact."""

import numpy as np
import pytest
from pytest import approx

from coldbridge._base.simplices import faces_of, find_rows, right_handed, signed_volumes, twins
from coldbridge.geometry.meshing.slivers import without_slivers


def pyramids(lift):
    """The lower pyramid, tagged 1, is parted along one diagonal. The upper one and the sliver are tagged 2."""
    points = np.array([[1, 0, 0], [0, 1, lift], [-1, 0, 0], [0, -1, lift], [0, 0, -1], [0, 0, 1]], dtype=float)
    cells = right_handed(points, np.array([[0, 2, 1, 4], [0, 2, 3, 4], [1, 3, 0, 5], [1, 3, 2, 5], [0, 1, 2, 3]]))
    return points, np.c_[cells, [1, 1, 2, 2, 2]], np.array([[0, 2, 1, 7], [0, 2, 3, 7]])


@pytest.mark.parametrize("lift", [0, 0.01])
def test_a_sliver_goes_and_the_face_beside_it_stays(lift):
    points, cells, triangles = without_slivers(*pyramids(lift))
    volumes = signed_volumes(points, cells[:, :4])
    assert len(cells) == 8 and volumes.min() > 0.16 and points[-1] == approx([0, 0, 0])
    assert np.bincount(cells[:, 4], volumes)[1:] == approx([2 / 3, 2 / 3])
    assert (twins(cells[:, :4]) < 0).sum() == 8
    assert triangles[:, 3].tolist() == [7] * 4 and find_rows(triangles[:, :3], faces_of(cells[:, :4])).min() >= 0


def test_a_tetrahedron_with_room_stays():
    assert len(without_slivers(*pyramids(0.3))[1]) == 5


def test_a_sliver_between_two_faces_stays():
    points, cells, triangles = pyramids(0.01)
    assert len(without_slivers(points, cells, np.vstack([triangles, [1, 3, 0, 8], [1, 3, 2, 8]]))[1]) == 5
