"""Drawings in which the layers on a cut, or the first neighbour, would give a plausible wrong ψ."""

import math

import numpy as np
import pytest
import shapely
from parts import (
    BRICK,
    CONCRETE,
    EPS,
    INSIDE,
    OUTSIDE,
    UPSTAIRS,
    WALL_U,
    corner,
    failed,
    plain,
    refilled,
    slab_edge,
    wall,
)
from pytest import approx
from shapely import box

import coldbridge as cb
from coldbridge.analysis.kinds.solid import solid_subtraction
from coldbridge.geometry.build import build_geometry

SYSTEMS = ("internal", "overall_internal", "external")
WOOD = cb.Material("wood", 0.13)


def solve(detail):
    return cb.solve(detail, tolerance=2e-3)


def totals(result):
    return [sum(term.length[system] for term in result.flanks) for system in SYSTEMS]


def noted(result, words):
    return any(words in note for note in result.notes)


def storeys(*floors, high=7, end=1.5, air=1.5):
    airs = [(OUTSIDE, box(-1, 0, 0, high)), (INSIDE, box(0, 0, air, high))]
    return cb.Detail([*airs, *wall(0, high), *((CONCRETE, box(-0.265, at, end, at + 0.2)) for at in floors)])


@pytest.mark.parametrize("inner", [0, 0.1], ids=["flush", "projecting"])
def test_symmetry_through_studs_at_both_ends(inner):
    cell = plain(symmetry=[{"y": 0}, {"y": 2}])
    between = solve(cell.paint(WOOD, box(-0.415, 0.97, inner, 1.03)))
    through = solve(cell.paint(WOOD, box(-0.415, 0, inner, 0.03)).paint(WOOD, box(-0.415, 1.97, inner, 2)))
    assert [term.U for term in through.flanks] == approx([WALL_U] * 2)  # exact
    assert through.psi.external == approx(between.psi.external, abs=1e-3)
    assert through.passed and noted(through, "cuts through the bridge")


def test_a_stud_on_the_cut_is_not_stretched_or_taken_for_a_plane():
    studded = corner(leg=0.8).paint(WOOD, box(0.77, -0.415, 0.8, -0.265))
    with pytest.raises(cb.InputError, match="stud"):
        solve(studded.replace(extend=True))
    solid = build_geometry(studded.replace(symmetry=[{"x": 0.8}]).extrude(1))
    assert "cuts through a bridge" in solid_subtraction(solid, 1e-2).trouble[0]


def test_internal_lengths_count_the_wall_between_two_floors():
    assert totals(solve(storeys(1.9, 4.9))) == approx([6.6, 7, 7])  # exact


def test_internal_lengths_go_on_past_a_partition_to_the_corner():
    result = solve(corner(leg=3).paint(BRICK, box(1.2, 0, 1.3, 3)))
    assert totals(result) == approx([5.9, 6, 6.83])  # exact


def test_a_floor_that_ends_in_the_air_is_still_a_floor():
    result = solve(storeys(1.9, high=4, air=3))
    assert totals(result) == approx([3.8, 4, 4]) and noted(result, "ends in the air")  # exact
    assert totals(solve(storeys(1.9, high=4, end=0.3))) == approx([4, 4, 4])


def test_a_storey_between_two_half_floors_is_an_element():
    result = solve(storeys(-0.1, 2.9, high=3).paint(None, box(-2, 3, 2, 4)).paint(None, box(-2, -1, 2, 0)))
    assert totals(result) == approx([2.8, 3, 3])  # exact
    assert result.psi.external == approx(solve(storeys(1.9, high=4)).psi.external, abs=1e-3)


def test_a_step_between_the_flanks_is_wall_too():
    airs = [(OUTSIDE, box(-2, -2, 0, 2)), (INSIDE, box(0, -2, 1, 2)), (INSIDE, box(-0.5, 0, 0, 2))]
    result = solve(
        cb.Detail([*airs, (BRICK, box(-0.3, -2, 0, 0)), (BRICK, box(-0.8, -0.3, 0, 0)), (BRICK, box(-0.8, 0, -0.5, 2))])
    )
    assert totals(result) == approx([4.5] * 3) and noted(result, "reaches no cut")  # exact


def test_half_a_corner_on_its_mitre():
    turned = cb.Detail(
        [(r.fill, shapely.affinity.rotate(r.shape, 45, origin=(0, 0))) for r in corner().regions], section="plan"
    )
    half, whole = solve(turned.paint(None, box(-5, -5, 0, 5)).replace(symmetry=[{"x": 0}])), solve(corner())
    assert [2 * half.psi[system] for system in SYSTEMS] == approx([whole.psi[system] for system in SYSTEMS], abs=1e-3)
    assert half.passed


def test_a_frame_that_is_left_out():
    airs = [(OUTSIDE, box(-1, -1.5, -0.265, 0.5)), (INSIDE, box(-0.2, -1.5, 1, 0.5))]
    reveal = cb.Detail(
        [*airs, *wall(-1.5, 0), (EPS, box(-0.415, 0, -0.265, 0.03)), (None, box(-0.265, 0, -0.2, 0.5))], section="plan"
    )
    assert "reference point" in solve(reveal).checks["flanks"].message
    result = solve(reveal.replace(reference=(0, 0)))
    assert totals(result) == approx([1.5] * 3) and result.passed


def test_a_slanting_cut_typed_in_whole_millimetres():
    turn = math.radians(35)
    frame = np.array([[math.cos(turn), math.sin(turn)], [-math.sin(turn), math.cos(turn)]])

    def line(height):
        return np.round(np.array([[0, height], [2, height]]) @ frame, 3).tolist()

    layers = [
        (fill, shapely.Polygon([*line(low), *line(high)[::-1]]))
        for fill, low, high in ((WOOD, 0, 0.02), (EPS, 0.02, 0.3))
    ]
    result = solve(
        cb.Detail(layers, surfaces=[cb.Surface(INSIDE, line(0)), cb.Surface(OUTSIDE, line(0.3))], reference=(1, 0.7))
    )
    assert result.psi.external == approx(0, abs=1e-3) and result.passed  # exact but for rounding


def test_extend_lengthens_half_a_partition():
    half = storeys(1.9, high=4, end=0.4, air=0.4).paint(None, box(-2, 2, 2, 5))
    assert solve(half.replace(symmetry=[{"y": 2}], extend=True)).passed


def test_overrides_that_cannot_be_meant():
    with pytest.raises(cb.InputError, match="No flank lies at"):
        solve(storeys(1.9, high=4).replace(flanks=[cb.Flank((1, 2), U=1)]))
    assert failed(solve(corner(flanks=[cb.Flank((1.5, -0.2), length=0.0015)]))) == {"flanks"}


def test_cavities_that_no_rectangle_stands_for():
    along = plain().paint(cb.Cavity("gap", "wall", flow="y"), box(-0.265, 0, -0.215, 2))
    assert "along its length" in solve(along).checks["boundaries"].message
    bent = corner().paint(cb.Cavity("gap", "wall", flow="x"), box(-0.265, -0.265, 1.5, 1.5) - box(-0.215, -0.215, 2, 2))
    assert "along its length" in solve(bent).checks["boundaries"].message


def test_a_slab_with_the_conductivity_of_the_soil_stays_a_layer():
    bare = slab_edge().paint(CONCRETE, box(0, 0, 1.5, 0.1))
    same, nearly = (solve(refilled(bare, CONCRETE, cb.Material("concrete", value))) for value in (2.0, 2.001))
    assert same.psi.internal == approx(nearly.psi.internal, abs=2e-3)


def test_drawn_soil_and_cladding_change_nothing():
    soil = cb.Material("Soil", 2.0)
    drawn = (
        slab_edge(option="A").paint(soil, box(-30, -25, 3, 0), behind=True).paint(WOOD, box(-0.48, 0.3, -0.46, 1.75))
    )
    result = solve(drawn)
    assert (result.psi.internal, result.psi.external) == approx((0.30994, 0.17388), abs=2e-3)  # independent solutions
    with pytest.raises(cb.InputError, match="as its soil"):
        solve(refilled(drawn, soil, cb.Material("soil", 1.5)))


@pytest.mark.parametrize("shape", [box(-0.5, -1, 1.5, -0.8), box(1.47, 0, 1.5, 0.1)], ids=["footing", "batten"])
def test_only_plain_layers_are_carried_on(shape):
    with pytest.raises(cb.InputError, match="all-over layers"):
        solve(slab_edge().paint(CONCRETE, shape))


def test_room_air_under_the_floor_fails():
    assert "under the floor" in solve(slab_edge().paint(INSIDE, box(0, -0.5, 1.5, 0))).checks["boundaries"].message


def test_a_given_u_of_the_ground_floor():
    result = solve(slab_edge().replace(flanks=[cb.Flank((1.5, 0.2), U=0.2)]))
    assert result.psi.internal == approx(result.L - 1.5 * WALL_U - 0.8)  # formula 19


def test_each_pair_on_the_ground_subtracts_its_own_flanks():
    upper = slab_edge().paint(UPSTAIRS, box(0, 0.7, 1.5, 1.75)).paint(CONCRETE, box(0, 0.5, 1.5, 0.7))
    between = next(pair for pair in solve(upper).pairs if pair.between == ("inside", "upstairs"))
    assert between.psi.internal == approx(between.coupling - 4 / (0.27 + 0.2 / 2.3))


def test_airs_that_meet_have_no_psi_between_them():
    loft = cb.Environment("loft", "unheated", 0)
    result = solve(plain().paint(loft, box(-1, 1, -0.415, 2)).replace(reference=(0, 1)))
    assert [pair.psi.internal is None for pair in result.pairs] == [False, False, True]


def test_a_probe_that_just_misses_is_moved_onto_the_solid():
    result = solve(plain(probes={"corner": (4e-5, 2.00003)}))
    assert result.probes["corner"] == approx(20 - 0.13 * 40 * WALL_U) and noted(result, "by 0.05 mm")  # exact


def test_a_level_that_just_misses_the_floor_leaves_no_slit():
    result = solve(slab_edge(option="A", level=-4e-5))
    assert result.psi.internal == approx(0.30994, abs=2e-3) and result.passed  # independent solutions


def test_a_given_length_that_is_not_the_drawn_one_is_noted():
    drawn = solve(corner()).flanks[0]
    given = {"internal": drawn.length["internal"], "external": drawn.length["external"] - 0.1}
    result = solve(corner(flanks=[cb.Flank(drawn.at, length=given)]))
    (note,) = [each for each in result.messages if each.code.startswith("flank.given")]
    assert note.code == "flank.given_external_differs"
    assert f"is drawn {drawn.length['external']:.4g} m" in note.text
    assert result.passed
