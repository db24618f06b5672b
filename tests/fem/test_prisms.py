"""Grids of prisms whose plane has arcs, and so needles and caps."""

import numpy as np
import shapely
from fem.problems import extruded, steps, wall

import coldbridge as cb
from coldbridge.fem import flux, temperature
from coldbridge.fem.solvers import iterative, linear

BAR = shapely.box(0.04, 0.03, 0.1, 0.07).buffer(0.005, quad_segs=10)
REGIONS = [*extruded(wall([(1, 0.2), (0.04, 0.1)])[0]), (cb.Material("steel", 50), cb.Prism(BAR, 0, 0.1))]


def angles(grid):
    """In degrees, at each triangle's corners in the order of their numbers."""
    corners = grid.points[0][np.sort(grid.cells[0], axis=1)] @ [1, 1j]
    sides = [np.roll(corners, turn, axis=1) - corners for turn in (1, 2)]
    return np.abs(np.angle(sides[0] / sides[1], deg=True))


def test_refinement_leaves_no_cap_and_no_tip_of_a_needle_in_the_middle():
    first, second = (angles(each.space.mesh.grid) for each in steps(REGIONS, 2))
    assert first.max() > 165 and second.max() < 150
    assert second.min() < 3 and second[:, 1].min() > 10


def test_iteration_ends_soon_beside_arcs(monkeypatch):
    _, direct = steps(REGIONS, 2)
    for module in (temperature, flux):
        monkeypatch.setattr(module, "_FACTORISED_PRISMS", 0)
    monkeypatch.setattr(iterative, "_MOST_STEPS", 150)
    monkeypatch.setattr(linear.System, "_inverse", None)
    iterated = type(direct)(direct.task, direct.space, 1e-5)
    assert np.allclose(iterated.bracket.lower, direct.bracket.lower, rtol=1e-6, atol=0)
