"""Windows with no flank of wall beside them, and blocks that stand for windows. Lengths are exact."""

import pytest
from geometry.envelope.test_readings import errors, notes, solve
from parts import BRICK, CONCRETE, EPS, INSIDE, OUTSIDE, STEEL, WALL_U, refilled, wall
from pytest import approx
from shapely import box

import coldbridge as cb

U = 1.3
BLOCK = cb.Material("window", 0.07 / (1 / U - 0.17))
POST = cb.Material("post", 0.13)


def lengths(result, system="internal"):
    return sorted((round(term.U, 6), term.length[system]) for term in result.flanks)


def pier(*flanks, joint=0.0, **options):
    """0.5 m of wall between two windows. The lower one has a joint."""
    airs = [(OUTSIDE, box(-1, -0.7, -0.2, 1.2)), (INSIDE, box(-0.2, -0.7, 1, 1.2))]
    windows = [(EPS, box(-0.24, -0.1, -0.17, 0)), (BLOCK, box(-0.24, -0.7, -0.17, -joint))]
    windows += [(BLOCK, box(-0.24, 0.5, -0.17, 1.2))]
    flanks = [cb.Flank((-0.2, -0.7), U=U), cb.Flank((-0.2, 1.2), U=U), *flanks]
    return cb.Detail([*airs, *wall(0, 0.5), *windows], section="plan", flanks=flanks, **options)


@pytest.mark.parametrize("options", [{}, {"joint": 0.015, "reference": (0, 0)}])
def test_a_pier_between_two_windows_counts_as_wall(options):
    result = solve(pier(**options))
    assert lengths(result) == [(round(WALL_U, 6), 0.5), (U, 0.7), (U, 0.7)] and result.passed


def test_a_bare_column_between_two_windows_asks_for_the_u_of_the_wall():
    def bare(*flanks):
        return solve(pier(*flanks).paint(CONCRETE, box(-0.415, 0, 0, 0.5)))

    assert errors(bare()) == {"flank.short_element"}
    result = bare(cb.Flank((-0.2, 0.25), U=0.2))
    assert lengths(result) == [(0.2, 0.5), (U, 0.7), (U, 0.7)] and result.passed
    assert "flank.stretch_u_differs" in notes(result)


def test_an_unclear_wall_between_two_rooms_leaves_psi_to_the_outside():
    other = cb.Environment("neighbour", "internal", 20)
    airs = [(OUTSIDE, box(-1.2, -1.5, 0, 1.8)), (INSIDE, box(0, 0, 1.5, 1.8)), (other, box(-0.6, -1.5, 1.5, 0))]
    walls = [box(-0.3, 0, 0, 1.8), box(-0.9, -1.5, -0.6, 0.3), box(-0.9, 0, 0, 0.3)]
    result = solve(cb.Detail([*airs, *((EPS, each) for each in walls), (BRICK, box(0, 0, 1.5, 0.2))], section="plan"))
    assert result.psi.overall_internal == approx(result.L - 3.9 / (0.17 + 0.3 / 0.036)) and result.passed
    assert "flank.between_rooms" in notes(result)


def test_a_few_per_cent_of_a_long_block_are_felt_and_the_message_gives_the_conductivity():
    result = solve(refilled(pier(), BLOCK, cb.Material("window", 0.123)))
    assert errors(result) == {"flank.block_differs"}
    assert f"λ = {BLOCK.conductivity:.4g}" in result.checks["flanks"].message


@pytest.mark.parametrize(("plate", "asks"), [(0.003, False), (0.015, True)])
def test_the_plate_of_a_lintel_is_no_joint(plate, asks):
    result = solve(pier().paint(STEEL, box(-0.4, 0.5 - plate, -0.02, 0.5)))
    assert ("flank.opening_needs_reference" in errors(result)) == asks
    assert asks or lengths(result) == [(round(WALL_U, 6), 0.5), (U, 0.7), (U, 0.7)]


def test_the_windows_of_a_corner_end_at_their_post_if_the_user_says_so():
    airs = [(OUTSIDE, box(-0.4, -0.4, 0.8, 0.8)), (INSIDE, box(-0.03, -0.03, 0.8, 0.8))]
    solids = [(BLOCK, box(0, -0.085, 0.8, -0.015)), (BLOCK, box(-0.085, 0, -0.015, 0.8)), (POST, box(-0.1, -0.1, 0, 0))]
    flanks = [cb.Flank((0.8, -0.05), U=U), cb.Flank((-0.05, 0.8), U=U)]
    corner = cb.Detail([*airs, *solids], section="plan", flanks=flanks)
    undecided, result = solve(corner), solve(corner.replace(reference=(0, 0)))
    assert errors(undecided) == {"flank.corner_post"} and undecided.psi.external is None
    assert lengths(result) == lengths(result, "external") == [(U, 0.8)] * 2 and result.passed
    assert errors(solve(refilled(corner, BLOCK, cb.Material("window", 0.13)).replace(reference=(0, 0)))) == {
        "flank.block_differs"
    }


def test_thin_walls_of_given_u_are_measured_over_their_corner_column():
    layers = [(OUTSIDE, -0.3), (cb.Material("aerated concrete", 0.15), -0.2), (INSIDE, 0)]
    regions = [*((fill, box(at, at, 1.2, 1.2)) for fill, at in layers), (CONCRETE, box(-0.2, -0.2, 0, 0))]
    result = solve(cb.Detail(regions, section="plan", flanks=[cb.Flank(at, U=0.67) for at in ((1, -0.1), (-0.1, 1))]))
    assert lengths(result, "external") == [(0.67, 1.4)] * 2 and result.passed


def test_beside_a_pier_the_second_window_may_have_its_length():
    detail = pier(joint=0.015, reference=(0, 0)).paint(EPS, box(-0.24, 0.5, -0.17, 0.515))
    assert errors(solve(detail)) == {"flank.opening_needs_reference"}
    result = solve(detail.replace(flanks=[detail.flanks[0], cb.Flank((-0.2, 1.2), U=U, length=0.7)]))
    assert lengths(result) == [(round(WALL_U, 6), 0.5), (U, 0.7), (U, 0.7)] and result.passed


def test_a_block_behind_a_joint_must_have_its_given_u_too():
    detail = pier(joint=0.015, reference=(0, 0)).paint(cb.Material("other", 0.13), box(-0.24, -0.7, -0.17, -0.015))
    assert errors(solve(detail)) == {"flank.block_differs"}
