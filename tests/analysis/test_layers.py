"""Layers of odd thickness, and quasi-homogeneous ones."""

import pytest
import shapely
from parts import BRICK, EPS, INSIDE, OUTSIDE

import coldbridge as cb

TIED = cb.Material("tied", 0.04, source="quasi-homogeneous")


def wall(insulation, inner, outer, height, *more):
    edges = [-1, 0, inner, inner + outer, 2]
    fills = zip((INSIDE, BRICK, insulation, OUTSIDE), edges, edges[1:], strict=False)
    return cb.Detail([*((fill, shapely.box(low, 0, high, height)) for fill, low, high in fills), *more])


@pytest.mark.parametrize("sizes", [(1 / 7, 1 / 30, 3), (0.25, 0.15, 10 / 3), (2 / 9, 1 / 700, 20 / 7)])
def test_the_bounds_of_a_plain_wall_hold_zero_whatever_its_measures(sizes):
    psi = cb.solve(wall(EPS, *sizes)).psi.external
    assert -1e-5 < psi.lower <= 0 <= psi.upper < 1e-5  # exact


def test_the_bounds_of_u_hold_over_an_odd_area():
    result = cb.solve(wall(EPS, 0.25, 0.15, 1 / 3).extrude(1 / 7))
    assert result.U.lower <= 1 / (0.17 + 0.25 / 0.77 + 0.15 / 0.036) <= result.U.upper  # exact
    assert result.chi.external.lower <= 0 <= result.chi.external.upper


def test_a_quasi_homogeneous_layer_may_lie_only_in_a_flank():
    assert cb.solve(wall(TIED, 0.25, 0.15, 3)).passed
    check = cb.solve(wall(EPS, 0.25, 0.15, 3, (TIED, shapely.box(0.1, 1.4, 0.3, 1.6)))).checks["simplifications"]
    assert not check.passed and check.message.code == "quasi_homogeneous.not_in_flank"
    assert 1.4 < check.message.at[1] < 1.6
