"""Members in a floor on the ground, what stands on it, and soil that the user draws."""

import pytest
from geometry.ground.test_ground import CRAWL, basement, term
from parts import BRICK, CONCRETE, EPS, INSIDE, OUTSIDE, WALL_U, failed, moved, slab_edge, wall
from pytest import approx
from shapely import Polygon, box

import coldbridge as cb

TIMBER = cb.Material("timber", 0.13)


def solve(detail):
    return cb.solve(detail, tolerance=1e-3)


def clipped(detail, shape):
    return detail.replace(regions=[(region.fill, region.shape - shape) for region in detail.regions])


def with_battens(length, **ground):
    """The slab's insulation lies between battens, every 0.4 m."""
    detail = clipped(slab_edge(**ground), box(length, -1, 3, 3))
    for place in (place for place in (0.3, 0.7, 1.1) if place < length):
        detail = detail.paint(TIMBER, box(place, 0, min(place + 0.05, length), 0.1))
    return detail


@pytest.mark.parametrize("option", ["A", "B"])
def test_members_of_a_slab_are_carried_on_and_enter_its_u(option):
    bare, drawn = solve(slab_edge(option=option)), solve(with_battens(1.5, option=option))
    shorter = solve(moved(with_battens(1.12, option=option), mirror=True))
    assert term(drawn, "floor").U > 1.08 * term(bare, "floor").U and term(drawn, "floor").bay == approx(0.4)
    assert shorter.L == approx(drawn.L, abs=2e-3) and drawn.passed and shorter.passed
    smeared = solve(
        slab_edge(option=option).paint(cb.Material("between the limits of ISO 6946", 0.0465), box(0, 0, 1.5, 0.1))
    )
    assert drawn.psi.internal == approx(smeared.psi.internal, abs=0.005)


def test_one_batten_is_not_taken_for_a_plain_floor():
    with pytest.raises(cb.InputError, match="one of many"):
        solve(with_battens(0.68))


def test_joists_that_hang_into_the_space_below():
    regions = [(INSIDE, box(0, 0.7, 1.5, 2.2)), (CRAWL, box(0, 0, 1.5, 0.58)), *wall(-0.8, 2.2)]
    regions += [(EPS, box(0, 0.58, 1.5, 0.68)), (TIMBER, box(0, 0.68, 1.5, 0.7))]
    regions += [(TIMBER, box(place, 0.48, place + 0.05, 0.68)) for place in (0.2, 0.6, 1.0, 1.4)]
    result = solve(cb.Detail(regions, ground=cb.Ground(outside=OUTSIDE, vent_area=0.0015)))
    assert [each.kind for each in result.flanks] == ["plane", "floor"] and result.passed
    assert term(result, "plane").length == approx({"internal": 1.5, "overall_internal": 1.5, "external": 2.2})  # exact
    assert result.psi.internal == approx(0, abs=0.1)


def test_the_datum_moves_only_external_lengths():
    ground, underside = (solve(slab_edge(level=0.1, external_datum=datum)) for datum in ("ground", "underside"))
    assert underside.psi.internal == ground.psi.internal
    assert ground.psi.external - underside.psi.external == approx(0.1 * WALL_U)  # exact


def test_a_basement_by_option_b_has_option_a_beside_it():
    by_b, by_a = solve(basement()), solve(basement(option="A"))
    assert by_b.ground.psi_by_option_a == by_a.psi and by_a.ground.psi_by_option_a is None
    assert "ground.option_b_departs" in {message.code for message in by_b.messages}


def test_a_basement_wall_keeps_its_own_u_above_the_ground():
    upper = [(CONCRETE, box(-0.265, -2, -0.015, 0.2)), (CONCRETE, box(-0.265, 0.2, 1.5, 0.4))]
    result = solve(basement(*upper, option="A"))
    own = 1 / (1 / WALL_U - 0.25 / 0.77 + 0.25 / 2.3)
    found = sorted((each.length["internal"], each.U) for each in result.flanks if each.kind == "plane")
    assert found == [approx((0.2, own)), approx((1.6, WALL_U))]  # exact


def test_a_window_on_a_low_wall_ends_at_its_edge():
    opening = clipped(slab_edge(option="A"), box(-1, 0.65, 0, 2)).paint(INSIDE, box(-0.2, 0.65, 0, 1.75))
    detail = opening.paint(TIMBER, box(-0.27, 0.65, -0.2, 1.75))
    result = solve(detail.replace(reference=(0, 0.65), flanks=[cb.Flank((-0.23, 1.75), U=1.4)]))
    floor = term(solve(slab_edge(option="A")), "floor").U
    assert result.psi.internal == approx(result.L - 1.4 * 1.1 - 0.4 * WALL_U - 4 * floor) and result.passed  # exact
    assert result.psi.external == approx(result.psi.internal - 0.25 * WALL_U - 0.415 * floor)


def test_a_floor_with_no_outer_wall_is_shown_the_way():
    regions = [(INSIDE, box(-2, 0, 2, 1)), (CONCRETE, box(-2, -0.2, 2, 0)), (BRICK, box(-0.1, -0.6, 0.1, 1))]
    with pytest.raises(cb.InputError, match="party wall"):
        solve(cb.Detail(regions, ground=cb.Ground(outside=OUTSIDE)))


@pytest.mark.parametrize(("reach", "enough"), [(3, False), (7.5, True)])
def test_soil_that_is_drawn_is_held_against_table_5(reach, enough):
    soil = [(OUTSIDE, box(-0.415 - reach, 0, 0, 1.75)), (cb.Ground().soil, box(-0.415 - reach, -reach, 1.5, 0))]
    result = cb.solve(cb.Detail([*soil, *slab_edge().regions]), tolerance=0.02)
    assert ("cut_planes" not in failed(result)) == enough  # 2.5 × 3 m


def test_a_thin_plinth_over_a_basement_needs_no_reference():
    upper = [(CONCRETE, box(-0.365, -2, -0.015, 0.1)), (CONCRETE, box(-0.265, 0.1, 1.5, 0.3))]
    result = solve(basement(*upper, option="A"))
    assert term(result, "basement_wall").length["internal"] == approx(2) and result.passed  # exact


def codes(result):
    return {message.code for message in result.messages}


def over_a_space(*flanks, space=CRAWL):
    regions = [(INSIDE, box(0, 0.7, 1.5, 2.2)), (space, box(0, 0, 1.5, 0.6)), *wall(-0.8, 2.2)]
    return cb.Detail([*regions, (EPS, box(0, 0.6, 1.5, 0.7))], ground=cb.Ground(outside=OUTSIDE), flanks=flanks)


def test_the_u_given_to_a_suspended_floor_is_that_of_the_whole():
    result = solve(over_a_space(cb.Flank((1, 0.65), U=0.22)))
    assert result.psi.internal == approx(result.L - 1.5 * WALL_U - 4 * 0.22) and result.passed  # exact
    deck = solve(over_a_space(cb.Flank((1, 0.65), U=round(1 / (0.34 + 0.1 / 0.036), 2))))
    assert "ground.u_of_deck" in codes(deck) and not deck.passed


def test_a_temperature_under_the_floor_is_not_dropped_in_silence():
    assert "ground.temperature_not_in_psi" in codes(solve(over_a_space(space=cb.Environment("cellar", "unheated", 8))))


def test_a_wall_below_the_ground_takes_a_given_u():
    result = solve(basement(option="A").replace(flanks=[cb.Flank((-0.1, -1), U=0.17)]))
    assert term(result, "basement_wall").loss.internal == approx(0.17 * 2) and result.passed  # exact


def test_a_given_length_does_not_take_the_basement_wall_away():
    upper = [(CONCRETE, box(-0.265, -2, -0.015, 0.2)), (CONCRETE, box(-0.265, 0.2, 1.5, 0.4))]
    result = solve(basement(*upper, option="A").replace(flanks=[cb.Flank((-0.1, 0.1), length=0.2)]))
    assert "ground.length_of_buried_wall" in codes(result)


@pytest.mark.parametrize(("foot", "passes"), [(-0.1, True), (-0.45, False)])
def test_a_ventilated_cavity_may_begin_a_little_below_the_ground(foot, passes):
    leaf = slab_edge(option="A").paint(BRICK, box(-0.565, -0.5, -0.415, 1.75))
    assert solve(leaf.paint(OUTSIDE, box(-0.465, foot, -0.415, 1.75))).passed == passes


def test_a_wall_to_a_garage_is_shown_the_way():
    garage = slab_edge().paint(cb.Environment("garage", "unheated", 5), box(-2, 0, -0.415, 1.75))
    assert "ground.wall_to_unheated" in codes(solve(garage))


@pytest.mark.parametrize(
    ("width", "given", "code", "passes"),
    [
        (16, 0.14, "ground.u_of_wider_floor", False),
        (8, 0.14, "ground.given_u_differs", True),
        (8, 0.33, "ground.u_of_deck", False),  # 1/(0.17 + 0.1/0.036 + 0.15/2.3)
    ],
)
def test_the_u_given_to_a_slab_is_held_against_that_of_the_model(width, given, code, passes):
    result = solve(slab_edge(option="A", floor_width=width).replace(flanks=[cb.Flank((1.2, 0.05), U=given)]))
    assert code in codes(result) and result.passed == passes


def test_a_wide_floor_may_be_given_the_u_of_the_model():
    detail = slab_edge(option="A", floor_width=16)
    result = solve(detail.replace(flanks=[cb.Flank((1.2, 0.05), U=round(term(solve(detail), "floor").U, 3))]))
    assert "ground.given_u_differs" not in codes(result) and result.passed


def test_a_u_that_is_far_off_that_of_the_basement_wall_is_noted():
    assert "ground.given_u_differs" in codes(solve(basement(option="A").replace(flanks=[cb.Flank((-0.1, -1), U=0.1)])))


@pytest.mark.parametrize("mirror", [False, True])
@pytest.mark.parametrize(
    "outside",
    [
        box(-0.45, 0.19, -0.3, 0.24),
        box(-0.45, 0.19, -0.3, 0.25),
        Polygon([(-0.45, 0.19), (-0.3, 0.19), (-0.3, 0.25), (-0.45, 0.22)]),
        box(-0.75, 0, -0.415, 0.13),
    ],
    ids=["low sill", "flush sill", "sloping sill", "step"],
)
def test_a_threshold_is_as_thick_as_its_plinth(outside, mirror):
    regions = [(INSIDE, box(-0.2, 0.25, 1.5, 1.25)), *wall(-0.5, 0.22), (EPS, box(-0.3, 0.22, 0, 0.25))]
    regions += [(EPS, box(0, 0, 1.5, 0.1)), (CONCRETE, box(0, 0.1, 1.5, 0.25)), (CONCRETE, outside)]
    regions += [(TIMBER, box(-0.27, 0.25, -0.2, 1.25))]
    detail = cb.Detail(regions, ground=cb.Ground(outside=OUTSIDE, option="A"))
    door = cb.Flank((0.23 if mirror else -0.23, 1.25), U=1.41)
    result = solve(moved(detail, mirror=mirror).replace(reference=(0, 0.25), flanks=[door]))
    assert term(result, "floor").length["external"] == approx(4.415) and result.passed  # exact
