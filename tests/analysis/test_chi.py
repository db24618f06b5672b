"""χ of 3D details: the plane and linear flanks that are found, and their sizes."""

import pytest
import shapely
from parts import CONCRETE, EPS, INSIDE, OUTSIDE, STEEL, UPSTAIRS, allowance, balcony, corner, failed, meets, plain
from pytest import approx

import coldbridge as cb
from coldbridge.analysis.kinds.solid import solid_subtraction
from coldbridge.catalog import annex_c
from coldbridge.geometry.build import build_geometry

SYSTEMS = ("internal", "overall_internal", "external")


def subtraction(detail):
    """What χ would subtract, without the 3D solve."""
    return solid_subtraction(build_geometry(detail), 1e-2)


def areas(terms, system):
    return sorted(term.area[system] for term in terms if term.kind == "plane")


def runs(terms, system):
    return sorted(term.length[system] for term in terms if term.kind == "linear")


def three_faces(leg=1.5, **options):
    layers = [(OUTSIDE, 0.515), (EPS, 0.415), (CONCRETE, 0.265), (INSIDE, 0)]
    return cb.Detail([(fill, cb.Box((-at, -at, -leg), (leg, leg, at))) for fill, at in layers], **options)


def pinned(side, *pins):
    layers = [(INSIDE, -0.01, 0), (CONCRETE, 0, 0.265), (EPS, 0.265, 0.415), (OUTSIDE, 0.415, 0.425)]
    regions = [(fill, cb.Box((0, low, 0), (side, high, side))) for fill, low, high in layers]
    regions += [(STEEL, cb.Box((low, 0.205, low), (high, 0.415, high))) for low, high in pins]
    return cb.Detail(regions, symmetry=[{"x": 0}, {"x": side}, {"z": 0}, {"z": side}])


def test_corner_of_three_faces():
    result = cb.solve(three_faces())
    # Independent Q1 and finite-volume solutions, which bracket the exact value.
    assert meets(result.L, 2.13090969, 2.1318461)
    assert (result.chi.internal, result.chi.external) == approx((0.04620, 0.00601), abs=1e-3)
    assert result.f_rsi == approx(0.8572, abs=2e-3)
    assert areas(result.flanks, "external") == approx([1.915**2] * 3)
    assert runs(result.flanks, "internal") == approx([1.5] * 3)
    assert result.chi.internal.lower + allowance(result) == approx(
        result.L.lower - sum(t.loss.internal.upper for t in result.flanks)
    )
    assert result.passed and result.psi.internal is None


def test_a_quarter_of_a_fastener_gives_a_quarter_of_its_chi():
    result = cb.solve(pinned(0.25, (0, 0.003)))
    assert 4 * result.chi.internal == approx(0.0034356, abs=1e-4)  # independent solutions of the whole fastener
    assert areas(result.flanks, "internal") == approx([0.0625]) and len(result.flanks) == 1
    assert result.passed and "part that is drawn" in result.notes[0]


def test_a_whole_fastener_subtracts_one_plane():
    assert [term.area for term in subtraction(pinned(0.5, (0.247, 0.253))).terms] == [dict.fromkeys(SYSTEMS, 0.25)]


def test_cuts_through_bridges_on_both_sides_are_not_taken_for_flanks():
    found = subtraction(pinned(0.5, (0, 0.003), (0.497, 0.5)))
    assert not found.terms and "Cut between the bridges" in found.trouble[0]


@pytest.mark.parametrize("flat", [plain(), corner(), balcony(upper=UPSTAIRS)], ids=["plain", "corner", "balcony"])
def test_an_extruded_junction_has_no_chi(flat):
    result = cb.solve(flat.extrude(0.8))
    for pair, expected in zip(result.pairs, cb.solve(flat).pairs, strict=True):
        assert meets(pair.coupling, 0.8 * expected.coupling.lower, 0.8 * expected.coupling.upper)
        assert all(meets(pair.chi[system], 0, 0) for system in SYSTEMS)  # exact
    assert result.chi.external == approx(0, abs=1e-3) and result.passed


def test_three_environments():
    terms = subtraction(annex_c.corner().detail).terms
    lower = [term for term in terms if term.between == ("alpha", "outside")]
    floor = [term for term in terms if term.between == ("alpha", "beta")]
    # Exact, from the dimensions of ISO 10211's case 3.
    assert areas(lower, "internal") == approx([1, 1]) and areas(lower, "external") == approx([1.43, 1.43])
    assert runs(lower, "internal") == approx([1, 1, 1]) and runs(lower, "external") == approx([1.1, 1.3, 1.3])
    assert areas(floor, "internal") == approx([1])


def test_no_surface_is_colder_than_the_coldest_air():
    outside = cb.solve(annex_c.corner().detail).environments["outside"]
    assert outside.min_temperature >= 0 and min(outside.weights.values()) >= 0  # the maximum principle


def test_an_inner_corner_has_an_l_shaped_roof():
    layers = [(INSIDE, 0, 0), (CONCRETE, 0, 0.2), (OUTSIDE, 0.2, 0.3)]
    regions = [
        (fill, cb.Box((-2, -2, -1.5 if fill == INSIDE else low), (1.5, 1.5, high))) for fill, low, high in layers
    ]
    regions += [(CONCRETE, cb.Box((0, 0, -1.5), (1.5, 1.5, 0))), (OUTSIDE, cb.Box((0.2, 0.2, -1.5), (1.5, 1.5, 0.3)))]
    terms = subtraction(cb.Detail(regions)).terms
    assert areas(terms, "internal") == approx([2.25, 2.25, 3.5**2 - 1.5**2])  # exact, as are the next
    assert areas(terms, "external") == approx([1.3 * 1.7, 1.3 * 1.7, 3.5**2 - 1.3**2])
    assert runs(terms, "external") == approx([1.3, 1.3, 1.7])


def test_walls_at_an_obtuse_angle_under_a_roof():
    line = shapely.LineString([(-(2**0.5), 2**0.5), (0, 0), (2, 0)])
    room = shapely.Polygon([*line.coords, (2, 2 / (2**0.5 - 1))])
    walls = [room.union(line.buffer(-d, single_sided=True, join_style="mitre")) for d in (0.3, 0.2)]
    shapes = [(OUTSIDE, walls[0], 0.3), (CONCRETE, walls[1], 0.2), (INSIDE, room, 0)]
    terms = subtraction(cb.Detail([(fill, cb.Prism(outline, -1.5, top)) for fill, outline, top in shapes])).terms
    assert areas(terms, "internal") == approx([3, 3, room.area])  # exact
    assert areas(terms, "external")[-1] == approx(walls[1].area)


def test_a_beam_through_a_wall_and_a_given_u():
    beam = plain().extrude(2).paint(STEEL, cb.Box((-0.9, 0.95, 0.9), (1, 1.05, 1.1)))
    found = subtraction(beam.replace(flanks=[cb.Flank((-0.2, 0, 0), U=0.25)]))
    assert [(term.U, term.area["external"]) for term in found.terms] == [(0.25, approx(4))]


def test_a_balcony_that_ends_counts_up_to_its_end():
    detail = balcony().extrude(3).paint(OUTSIDE, cb.Box((-2, 1.3, 0), (-0.415, 3, 0.2)))
    terms = subtraction(detail.paint(EPS, cb.Box((-0.415, 1.3, 0), (-0.265, 3, 0.2)))).terms
    linear = sorted((term.psi.external, term.length["external"]) for term in terms if term.kind == "linear")
    assert [length for _, length in linear] == approx([1.7, 1.3]) and linear[1][0] == approx(0.7985, abs=1e-3)
    assert sum(areas(terms, "internal")) == approx(9)


def test_short_flanks_in_3d():
    result = cb.solve(three_faces(leg=0.5), tolerance=0.05)
    assert failed(result) == {"cut_planes"} and "0.5 m long and needs 1.245 m" in result.checks["cut_planes"].message
    assert areas(subtraction(three_faces(leg=0.5, extend=True)).terms, "internal") == approx([1.245**2] * 3)
