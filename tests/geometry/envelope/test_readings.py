"""Where two readings of an envelope are plausible, and the keys that decide them. Lengths are exact."""

import numpy as np
import pytest
import shapely
from geometry.envelope.plans import BOARD, FRAME, OSB, TIMBER, WOOL, Plan, Wall, u_of
from parts import (
    BRICK,
    CONCRETE,
    EPS,
    INSIDE,
    OUTSIDE,
    STEEL,
    WALL_U,
    allowance,
    balcony,
    corner,
    failed,
    moved,
    plain,
    refilled,
    wall,
)
from pytest import approx
from shapely import box

import coldbridge as cb
from coldbridge.analysis.kinds.solid import solid_subtraction
from coldbridge.geometry.build import build_geometry
from coldbridge.reporting.summary import summary

STUD = ((-0.019, 0.0125), (0.019, 0.0125), (0.019, 0.1525), (-0.019, 0.1525))
FRAMED = Wall(((BOARD, 0.0125), (WOOL, 0.14), (OSB, 0.012)), ((TIMBER, STUD),), 0.6)


def solve(detail):
    return cb.solve(detail, tolerance=1e-3)


def errors(result):
    return {message.code for message in result.messages if message.severity == "error"}


def notes(result):
    return {message.code for message in result.messages if message.severity == "note"}


def framed_corner(length, **options):
    """With studs at 0.6 m, 1.2 m and so on from the corner."""
    return Plan(FRAMED, ((90, 0),), (length, length), (0.6, 0.6), None, False).detail(**options)


@pytest.fixture(scope="module")
def framed():
    return solve(framed_corner(1.5))


def test_the_bounds_of_a_bay_enter_psi(framed):
    assert [(term.origin, term.bay) for term in framed.flanks] == [("bay", approx(0.6))] * 2
    assert all(term.loss.internal.upper > term.loss.internal.lower for term in framed.flanks)
    assert framed.psi.internal.upper - allowance(framed) == approx(
        framed.L.upper - sum(t.loss.internal.lower for t in framed.flanks)
    )


def test_the_odd_part_of_a_bay_is_a_term_of_its_own(framed):
    odd = solve(framed_corner(1.65))
    assert sorted(term.origin for term in odd.flanks) == ["bay", "bay", "part_of_bay", "part_of_bay"]
    assert odd.psi.internal == approx(framed.psi.internal, abs=1e-3) and odd.passed


def test_one_stud_is_many_or_none_as_the_user_says(framed):
    undecided = solve(framed_corner(0.8, extend=True))
    assert undecided.psi.internal is None and "flank.lone_member" in errors(undecided)

    def with_bay(bay):
        flanks = [cb.Flank(at, bay=bay) for at in ((-0.8, -0.1), (0.1, 0.8))]
        return solve(framed_corner(0.8, extend=True, flanks=flanks))

    many, none = with_bay(0.6), with_bay(0)
    assert many.psi.internal == approx(framed.psi.internal, abs=1e-3) and many.passed
    assert {term.origin for term in none.flanks} == {"layers"} and none.psi.internal > many.psi.internal + 0.02


def test_a_plane_of_symmetry_beside_one_stud_gives_its_bay(framed):
    result = solve(framed_corner(0.9, symmetry=[{"x": -0.9}, {"y": 0.9}]))
    assert result.psi.internal == approx(framed.psi.internal, abs=1e-3) and result.passed


def test_a_bay_that_fits_nothing_is_not_dropped():
    assert errors(solve(corner(flanks=[cb.Flank((1.5, -0.2), bay=0.6)]))) == {"flank.no_such_bay"}


def test_a_given_u_wins_over_a_bay_and_is_compared_with_it():
    result = solve(framed_corner(1.4, flanks=[cb.Flank((-1.4, -0.1), U=0.4)]))
    assert (0.4, 1.4) in [(term.U, term.length["internal"]) for term in result.flanks]
    assert "flank.given_u_differs" in notes(result)


def test_sensitivity_follows_the_bay(framed):
    less, more = (cb.solve(refilled(framed_corner(1.5), TIMBER, cb.Material("timber", each))) for each in (0.12, 0.14))
    slope = (more.psi.internal - less.psi.internal) / 0.02  # finite differences
    assert framed.sensitivity["timber"].psi["internal"] == approx(slope, abs=0.01)


@pytest.mark.parametrize("length", [1.2, 1.37])
def test_a_plane_element_has_the_u_of_its_bay_wherever_it_is_cut(length):
    result = solve(Plan(FRAMED, ((0, 0),), (0.9, length), (0.3, 0.3), None, False).detail())
    assert result.U == approx(u_of(FRAMED), abs=3e-4) and result.psi.internal == approx(0, abs=1e-3) and result.passed


def test_only_a_plane_element_has_a_u():
    assert solve(plain()).U == approx(WALL_U)  # exact
    pillar = cb.Detail([(OUTSIDE, box(-1, 0, 0, 3)), (INSIDE, box(0, 0, 1, 3)), *wall(0, 3)])
    assert [solve(each).U for each in (corner(), balcony(), pillar.paint(CONCRETE, box(-0.3, 1.4, 0, 1.6)))] == [
        None
    ] * 3


def with_pier(**options):
    airs = [(OUTSIDE, box(-1, 0, 0, 4.5)), (INSIDE, box(0, 0, 1, 4.5))]
    return cb.Detail([*airs, *wall(0, 4.5), (CONCRETE, box(-0.365, 1.5, -0.015, 3))], section="plan", **options)


def test_a_long_stretch_of_other_layers_is_an_element_or_bridge_as_the_user_says():
    undecided = solve(with_pier())
    assert undecided.psi.internal is None and errors(undecided) == {"flank.over_other_element"}
    at = next(message.at for message in undecided.messages if message.severity == "error")
    element, bridge = (solve(with_pier(flanks=[cb.Flank(at, **given)])) for given in ({}, {"length": 0}))
    pier = 1 / (0.17 + 0.015 / 0.4 + 0.35 / 2.3 + 0.05 / 0.036)
    assert element.psi.internal == approx(element.L - 3 * WALL_U - 1.5 * pier) and element.passed
    assert bridge.psi.internal == approx(bridge.L - 4.5 * WALL_U) and bridge.passed


def test_a_rounded_corner_is_not_measured_as_a_square_one():
    line = shapely.LineString([(4, 0), *shapely.Point(2, 2).buffer(2, 256).exterior.coords[256:513], (0, 4)])
    sides = [(INSIDE, -0.1), (OUTSIDE, 0.4), (BRICK, 0.3)]
    result = solve(cb.Detail([(fill, line.buffer(d, single_sided=True)) for fill, d in sides], section="plan"))
    assert result.psi.internal is None and "flanks" in failed(result)


def head(downstand=BRICK, **options):
    """A window under a flat roof, with 0.3 m of wall between."""
    airs = [(OUTSIDE, box(-0.7, -0.4, 1.4, 0.8)), (INSIDE, box(-0.2, -0.4, 1.4, 0))]
    solids = [(CONCRETE, box(-0.265, 0, 1.4, 0.2)), (EPS, box(-0.415, 0.2, 1.4, 0.4)), *wall(-0.3, 0)]
    solids += [(EPS, box(-0.415, 0, -0.265, 0.2)), (downstand, box(-0.4, -0.3, -0.015, 0) - box(-0.415, -1, -0.265, 1))]
    flanks = [cb.Flank((-0.2, -0.4), U=1.2), *options.pop("flanks", ())]
    return cb.Detail([*airs, *solids, (FRAME, box(-0.24, -0.4, -0.17, -0.3))], flanks=flanks, **options)


def test_a_block_that_ends_where_the_wall_begins_needs_no_reference():
    assert solve(head()).psi == solve(head(reference=(0, -0.3))).psi


def test_a_window_never_counts_beyond_its_edge():
    result = solve(head(reference=(0, 0)))
    assert result.psi.internal is None and "flank.reference_off_opening" in errors(result)


def test_a_downstand_that_is_all_lintel_asks_for_the_u_of_the_wall():
    def bare(*flanks):
        return head(reference=(0, -0.3), flanks=flanks).paint(CONCRETE, box(-0.415, -0.3, 0, 0))

    assert errors(solve(bare())) == {"flank.short_element"}
    result = solve(bare(cb.Flank((-0.2, -0.15), U=0.2)))
    assert (0.2, approx(0.3), approx(0.7)) in [(t.U, t.length["internal"], t.length["external"]) for t in result.flanks]


def test_the_measuring_line_leaves_out_a_floor():
    result = solve(balcony())
    lines = sorted(np.array(term.line["internal"]).round(9).tolist() for term in result.flanks)
    assert lines == [[[[0, -1.5], [0, 0]]], [[[0, 1.7], [0, 0.2]]]]
    assert {term.line["external"][0][1] for term in result.flanks} == {(-0.415, 0.1)}


def tapered(length, **options):
    top = [(0, 0.3), (length, 0.3 + length / 40)]
    airs = [(OUTSIDE, box(-0.6, -1.5, length, 1)), (INSIDE, box(0, -1.5, length, 0))]
    roof = [(EPS, shapely.Polygon([(-0.415, 0.2), (length, 0.2), *top[::-1], (-0.415, 0.3)]))]
    return cb.Detail([*airs, *wall(-1.5, 0.2), (CONCRETE, box(-0.265, 0, length, 0.2)), *roof], **options)


def test_a_taper_counts_with_its_mean_however_long_it_is_drawn():
    long, short, extended = solve(tapered(2.4)), solve(tapered(1.5)), solve(tapered(0.5, extend=True))
    low = 0.14 + 0.2 / 2.3 + 0.1 / 0.036
    mean = np.log(1 + 0.06 / 0.036 / low) / (0.06 / 0.036)  # ISO 6946, a rectangle
    assert [term.U for term in long.flanks if term.origin == "taper"] == approx([mean])
    assert [short.psi.internal, extended.psi.internal] == approx([long.psi.internal] * 2, abs=1e-3)
    assert long.passed and extended.passed


def test_a_cut_that_the_junction_still_reaches_fails():
    """A core of steel between two layers of insulation carries the bridge's heat far past d_min."""
    layers = [(OUTSIDE, -0.3), (EPS, -0.2), (cb.Material("steel", 50), -0.12), (EPS, -0.08), (INSIDE, 0)]
    regions = [(fill, box(start, 0, 0.1, 2.4)) for fill, start in layers]
    result = solve(cb.Detail([*regions, (CONCRETE, box(-0.08, 1.1, 0, 1.3))], section="plan"))
    assert errors(result) == {"flank.flow_at_cut"}


@pytest.mark.parametrize("angle", [0, 25])
def test_cladding_on_battens_is_no_element(angle):
    bare = Plan(FRAMED, ((90, 0),), (1.5, 1.5), (0.6, 0.6), None, False).detail()
    clad = bare.paint(TIMBER, box(-1.5, -0.21, 0.1, -0.19))
    for place in (-1.2, -0.6, 0):
        clad = clad.paint(TIMBER, box(place - 0.02, -0.19, place + 0.02, -0.1645))
    result = solve(moved(clad, angle=angle))
    assert result.psi.internal == approx(solve(bare).psi.internal, abs=3e-3) and result.passed


def test_an_opening_must_be_whole_and_cut():
    glazed = (
        head(reference=(0, -0.3)).paint(cb.Material("steel", 50), box(-0.22, -0.34, -0.19, -0.32)).replace(flanks=())
    )
    assert "opening.incomplete" in errors(solve(glazed.replace(opening=cb.Opening([FRAME]), extend=True)))
    with pytest.raises(cb.InputError, match="reaches no cut"):
        solve(glazed.replace(opening=cb.Opening([cb.Material("steel", 50)])))


def test_a_flank_with_one_stud_takes_the_bay_of_its_like(framed):
    result = solve(Plan(FRAMED, ((90, 0),), (1.5, 1.05), (0.6, 0.6), None, False).detail())
    assert result.psi.internal == approx(framed.psi.internal, abs=1e-3) and result.passed


SOLIDS = {
    "studs": lambda: framed_corner(1.5),
    "a step": lambda: Plan(
        Wall(((BRICK, 0.2), (EPS, 0.1))), ((90, 0.8), (-90, 0)), (1.4, 1.4), (0, 0), None, False
    ).detail(),
    "a taper": lambda: tapered(1.5),
    "a downstand": lambda: head(reference=(0, -0.3)),
}


@pytest.mark.parametrize("name", SOLIDS)
def test_sections_in_3d_are_read_alike(name):
    flat = SOLIDS[name]()
    result = cb.solve(flat.extrude(0.5), tolerance=0.03)
    assert list(vars(result.chi).values()) == approx([0] * 3, abs=3e-3) and result.passed  # exact
    planes = sum(term.loss.internal for term in result.flanks if term.kind == "plane")
    assert planes == approx(0.5 * sum(term.loss.internal for term in solve(flat).flanks), abs=1e-3)


def test_a_bolt_through_a_framed_wall_subtracts_the_u_of_its_bay():
    def bolted(length):
        wall = Plan(FRAMED, ((0, 0),), (length, length), (0.3, 0.3), None, False).detail().extrude(0.6)
        return solid_subtraction(
            build_geometry(wall.paint(STEEL, cb.Box((-0.01, -0.1645, 0.29), (0.01, 0, 0.31)))), 0.01
        )

    (term,) = bolted(1.2).terms
    assert (term.U, term.area["external"]) == approx((u_of(FRAMED), 1.44), abs=1e-4)
    assert [fault.code for fault in bolted(1.35).trouble] == ["flank.cut_off_rhythm"]


def test_a_block_must_have_the_u_that_it_is_given():
    long = head(reference=(0, -0.3)).replace(flanks=[cb.Flank((-0.2, -0.4), U=0.8)])
    assert errors(solve(long)) == {"flank.block_differs"}


@pytest.mark.parametrize("rise", [0.3, 0.5])
@pytest.mark.parametrize(("given", "loss"), [({"length": 0}, 0), ({"U": 0.3}, 0.3)])
def test_a_point_in_a_step_names_its_wall_and_not_the_ceiling_under_that(rise, given, loss):
    airs = [(OUTSIDE, box(-1.5, 0, 1.5, 1.3)), (INSIDE, box(-1.5, -0.4, 1.5, 0)), (INSIDE, box(0, 0, 1.5, rise))]
    shell = box(-1.5, 0, 0, 0.2) | box(-0.2, 0, 0, rise) | box(-0.2, rise, 1.5, rise + 0.2)
    cover = box(-1.5, 0.2, 0, 0.35) | box(-0.3, 0.2, 1.5, rise + 0.35) - box(0, 0, 1.5, rise)
    flanks = [cb.Flank((-0.1, rise - 0.08), **given)]
    result = solve(cb.Detail([*airs, (EPS, cover), (CONCRETE, shell)], flanks=flanks))
    roofs = 3 / (0.14 + 0.2 / 2.3 + 0.15 / 0.036)
    assert list(vars(result.psi).values()) == approx([result.L - roofs - loss * rise] * 3) and result.passed


def stepped_roof(**given):
    """The step is as high as the roof is thick, so that no line crosses it from air to air."""
    airs = [(OUTSIDE, box(-1.5, 0, 1.5, 1.3)), (INSIDE, box(-1.5, -0.4, 1.5, 0)), (INSIDE, box(0, 0, 1.5, 0.35))]
    cover = box(-1.5, 0.2, 0, 0.35) | box(-0.25, 0.2, 0, 0.7) | box(0, 0.55, 1.5, 0.7)
    shell = box(-1.5, 0, 0, 0.2) | box(-0.2, 0, 0, 0.55) | box(0, 0.35, 1.5, 0.55)
    return cb.Detail([*airs, (EPS, cover), (CONCRETE, shell)], flanks=[cb.Flank((-0.1, 0.3), **given)])


@pytest.mark.parametrize("reference", [None, (0, 0)])
@pytest.mark.parametrize("given", [{}, {"length": 0.35}])
def test_a_step_without_plain_layers_does_not_borrow_its_u_from_the_roof(given, reference):
    result = solve(stepped_roof(**given).replace(reference=reference))
    assert errors(result) == {"flank.step_unclear"} and result.psi.external is None
    assert (result.flanks[-1].U, result.flanks[-1].layers) == (None, ())


def test_such_a_step_counts_with_its_given_u_and_lists_no_layers():
    result = solve(stepped_roof(U=0.6))
    roofs = 3 / (0.14 + 0.2 / 2.3 + 0.15 / 0.036)
    assert result.psi.external == approx(result.L - roofs - 0.6 * 0.35) and result.passed
    assert (result.flanks[-1].U, result.flanks[-1].layers) == (0.6, ())


def test_a_fascia_within_the_depth_of_the_ceiling_gets_no_negative_length():
    loft = cb.Environment("loft", "unheated", 0)
    airs = [(OUTSIDE, box(-1, -1.5, 1.5, 1.2)), (INSIDE, box(0, -1.5, 1.5, 0)), (loft, box(-0.39, 0, 1.5, 0.26))]
    roof = shapely.Polygon([(-0.415, 0.26), (1.5, 1), (1.5, 1.03), (-0.415, 0.29)])
    under = shapely.Polygon([(-0.415, 0.26), (1.5, 0.26), (1.5, 1)])
    ceiling = shapely.Polygon([(-0.3, 0), (1.5, 0), (1.5, 0.4), (0.2, 0.4), (-0.3, 0.2)])
    solids = [*wall(-1.5, 0), (EPS, ceiling), (TIMBER, box(-0.415, 0, -0.39, 0.28) | roof)]
    result = solve(cb.Detail([*airs, (loft, under), *solids]))
    lengths = [each for pair in result.pairs for term in pair.flanks for each in term.length.values()]
    assert min(each for each in lengths if each is not None) == approx(1.5) and result.passed


def test_a_model_without_the_outside_points_to_its_pair():
    result = solve(refilled(corner(), OUTSIDE, cb.Environment("stair", "unheated", 8)))
    assert result.pairs[0].psi.internal > 0 and "by pairs of airs" in str(list(summary(result)))


def test_the_wedge_of_steep_eaves_is_bridge():
    """The wall runs on into a roof of 75°, whose insulation it cuts off over more than a metre."""
    up, out = (
        np.array([np.cos(np.radians(75)), np.sin(np.radians(75))]),
        np.array([-np.sin(np.radians(75)), np.cos(np.radians(75))]),
    )

    def band(inner, outer):
        return shapely.Polygon(
            [-2 * up + inner * out, 3 * up + inner * out, 3 * up + outer * out, -2 * up + outer * out]
        )

    within = box(-0.4, -2, 3, 4)
    roof, masonry = band(0, 0.4) & within, box(-0.4, -2, 0, 2) - band(0.39, 3)
    airs = [
        (OUTSIDE, box(-1, -2, 0, 1) | band(0, 1)),
        (INSIDE, (box(0, -2, 0.3, 0) | band(-0.3, 0)) & box(0, -2, 3, 4)),
    ]
    result = solve(cb.Detail([*airs, (EPS, roof), (BRICK, masonry)]))
    assert sorted(term.length["internal"] for term in result.flanks) == approx([2, 3]) and result.passed


@pytest.mark.parametrize("lining", [[], [(BOARD, 0.012)]])
def test_a_thin_light_roof_is_no_window(lining):
    heavy = cb.Construction([(BOARD, 0.015), (BRICK, 0.25), (EPS, 0.2)])
    thin = cb.Construction([(OSB, 0.015), (EPS, 0.05), *lining], flow="up")
    result = solve(cb.catalog.flat_roof(heavy, thin))
    assert sorted(term.U for term in result.flanks) == approx([heavy.U, thin.U]) and result.passed
    assert result.psi.external == approx(result.L - sum(term.U * term.length["external"] for term in result.flanks))


@pytest.mark.parametrize(("miss", "faults"), [(0.0002, {"boundary.sliver"}), (0, set())])
def test_a_sliver_of_the_wrong_air_is_named(miss, faults):
    loft = cb.Environment("loft", "unheated", 5)
    airs = [(OUTSIDE, box(0, 0, 1, 1.5)), (INSIDE, box(0, -1, 1, 0)), (loft, box(0, 0.2, 1, 1 - miss))]
    found = errors(solve(cb.Detail([*airs, (EPS, box(0, 0, 1, 0.2)), (OSB, box(0, 1, 1, 1.02))])))
    assert {code for code in found if code.startswith("boundary")} == faults
