"""ψ of 2D junctions: what is found, measured and subtracted."""

import math

import pytest
import shapely
from parts import (
    BRICK,
    CONCRETE,
    EPS,
    INSIDE,
    OUTSIDE,
    STEEL,
    WALL_U,
    balcony,
    corner,
    failed,
    meets,
    moved,
    plain,
    wall,
)
from pytest import approx
from shapely import box

import coldbridge as cb

SYSTEMS = ("internal", "overall_internal", "external")


def lengths(result, system):
    return sorted(term.length[system] for term in result.flanks)


def test_a_plain_wall_has_no_psi():
    result = cb.solve(plain())
    assert result.L == approx(2 * WALL_U, rel=1e-9)  # exact
    assert [result.psi[system] for system in SYSTEMS] == approx([0, 0, 0], abs=1e-8)
    assert result.f_rsi == approx(1 - 0.25 / (1 / WALL_U + 0.12), abs=1e-8)  # exact
    assert [layer.material for layer in result.flanks[0].layers] == ["plaster", "brick", "eps"]
    assert result.passed


def test_balcony():
    result = cb.solve(balcony())
    # Independent Q1 and finite-volume solutions, which bracket the exact value.
    assert meets(result.L, 1.47931042, 1.47959072)
    assert [result.psi[system] for system in SYSTEMS] == approx([0.84104, 0.79848, 0.79848], abs=5e-4)
    assert result.f_rsi == approx(0.78342, abs=1e-3)
    assert lengths(result, "internal") == approx([1.5, 1.5])
    assert lengths(result, "external") == approx([1.6, 1.6])
    assert result.environments["inside"].coldest_point in ((0, 0), (0, 0.2))
    assert result.passed


@pytest.mark.parametrize("move", [{}, {"angle": 31.7, "shift": (5e5, 6e6)}, {"angle": -120, "mirror": True}])
def test_corner_anywhere(move):
    result = cb.solve(moved(corner(), **move))
    assert result.psi.internal == approx(0.10736, abs=1e-4)  # our own pinned value
    assert result.psi.internal - result.psi.external == approx(2 * 0.415 * WALL_U)  # exact
    assert result.passed


def test_corner_with_fixed_faces():
    airs = [cb.Environment(air.name, air.kind, air.temperature, resistance=0) for air in (OUTSIDE, INSIDE)]
    fills = [(airs[0], -0.1), (cb.Material("a", 1), 0), (airs[1], 0.3)]
    result = cb.solve(cb.Detail([(fill, box(at, at, 2.1, 2.1)) for fill, at in fills]))
    exact = 1 - 2 * math.log(2) / math.pi  # by conformal mapping
    assert meets(result.psi.internal, exact, exact)


@pytest.mark.parametrize("degrees", [60, 135, 225, 270])
def test_corner_at_any_angle(degrees):
    turn = math.radians(degrees)
    inner = shapely.LineString([(2 * math.cos(turn), 2 * math.sin(turn)), (0, 0), (2, 0)])
    sides = [(INSIDE, 0.1), (OUTSIDE, -0.4), (BRICK, -0.3)]
    regions = [(fill, inner.buffer(d, single_sided=True, join_style="mitre")) for fill, d in sides]
    result = cb.solve(cb.Detail(regions, section="plan"))
    assert lengths(result, "internal") == approx([2, 2])  # exact, as is the next
    assert lengths(result, "external") == approx([2 + 0.3 / math.tan(turn / 2)] * 2)
    assert (result.psi.internal > 0) == (degrees < 180)
    assert result.passed


def test_floor_and_ceiling_take_their_own_resistances():
    roof = cb.solve(moved(plain(), angle=-90))
    floor = cb.solve(moved(plain(), angle=90))
    steep = cb.solve(moved(plain(), angle=-25))
    assert [r.flanks[0].resistances for r in (roof, floor, steep)] == [(0.10, 0.04), (0.17, 0.04), (0.13, 0.04)]


def window(**options):
    frame = cb.Material("frame", 0.1)
    airs = [(OUTSIDE, box(-1, -1.5, -0.2, 1.1)), (INSIDE, box(-0.2, -1.5, 1, 1.1))]
    return cb.Detail([*airs, *wall(-1.5, 0), (frame, box(-0.26, 0, -0.18, 1.1))], section="plan", **options)


def test_a_window_needs_a_reference():
    result = cb.solve(window())
    assert result.psi.internal is None and result.L is not None
    assert failed(result) == {"flanks"}
    assert "reference point" in result.checks["flanks"].message


def test_a_reference_ends_the_flanks():
    result = cb.solve(window(reference={"internal": (0, 0), "external": (0, 0.02)}))
    assert lengths(result, "internal") == approx([1.1, 1.5])
    assert lengths(result, "external") == approx([1.08, 1.52])
    assert result.psi.overall_internal == result.psi.internal and result.passed
    assert result.psi.internal == approx(result.L - 1.5 * WALL_U - 1.1 / 0.97)


def test_overrides():
    flanks = [cb.Flank((-0.2, 1.1), U=1.2, length=1.0), cb.Flank((-0.2, -1), length=1.6)]
    result = cb.solve(window(flanks=flanks))
    assert result.psi.external == approx(result.L - 1.2 - 1.6 * WALL_U)
    assert sorted(term.origin for term in result.flanks) == ["given", "layers"]
    with pytest.raises(cb.InputError, match="No flank lies at"):
        cb.solve(window(flanks=[cb.Flank((5, 5), U=1)]))


def test_half_a_stud_gives_half_its_psi():
    whole = plain(symmetry=[{"y": 0}, {"y": 2}]).paint(STEEL, box(-0.415, 0.99, -0.265, 1.01))
    half = whole.paint(None, box(-2, 1, 2, 3)).replace(symmetry=[{"y": 0}, {"y": 1}])
    results = cb.solve(whole), cb.solve(half)
    assert meets(results[0].psi.external, 2 * results[1].psi.external.lower, 2 * results[1].psi.external.upper)
    assert all(result.passed for result in results)
    assert "part that is drawn" in results[1].notes[0]


def test_half_a_partition_gives_half_its_psi():
    whole = balcony(reach=0.265, section="plan")
    half = whole.paint(None, box(-3, 0.1, 3, 3)).replace(symmetry=[{"y": 0.1}])
    both, one = cb.solve(whole), cb.solve(half)
    assert [2 * one.psi[system] for system in SYSTEMS] == approx([both.psi[system] for system in SYSTEMS], abs=3e-4)
    assert one.passed


def test_an_oblique_cut_gives_no_psi():
    result = cb.solve(corner().paint(None, shapely.Polygon([(1.5, 0.5), (1.2, -0.6), (2, -0.6)])))
    assert result.psi.external is None
    assert {"cut_planes", "flanks"} <= failed(result)


def test_short_flanks_are_named():
    message = cb.solve(corner(leg=0.4)).checks["cut_planes"].message
    assert "(0.4, -0.2075) m is 0.4 m long and needs 1.245 m" in message
    assert cb.solve(corner(leg=0.4, symmetry=[{"x": 0.4}, {"y": 0.4}])).passed


@pytest.mark.parametrize("angle", [0, 37])
def test_extend_equals_drawing_it_longer(angle):
    extended, drawn = cb.solve(moved(corner(leg=0.4, extend=True), angle=angle)), cb.solve(corner(leg=1.245))
    assert meets(extended.L, drawn.L.lower, drawn.L.upper)
    assert extended.passed and len(extended.notes) == 2


def test_extend_lengthens_a_floor_too():
    short = balcony(extend=True).paint(None, box(0.3, -2, 2, 2)).paint(None, box(-3, 0.6, 2, 2))
    result = cb.solve(short)
    assert result.passed
    assert result.psi.external == approx(0.79848, abs=1e-3)  # independent solutions of the whole balcony


def test_surface_lines_serve_as_air():
    lines = [cb.Surface(INSIDE, [(0, 0), (0, 2)], resistance=0.2), cb.Surface(OUTSIDE, [(-0.415, 0), (-0.415, 2)])]
    result = cb.solve(cb.Detail(wall(0, 2), surfaces=lines))
    assert result.L == approx(2 / (1 / WALL_U + 0.07), rel=1e-9)  # exact
    assert result.f_rsi == approx(1 - 0.2 * result.L / 2, rel=1e-8)


def test_near_misses_are_snapped():
    regions = [(OUTSIDE, box(-1, 0, -0.2000004, 2)), (INSIDE, box(7e-7, 0, 1, 2))]
    regions += [(EPS, box(-0.2, 0, -0.1000009, 2)), (CONCRETE, box(-0.1, 3e-7, 0, 2))]
    result = cb.solve(cb.Detail(regions))
    assert result.L == approx(2 / (0.17 + 0.1 / 0.036 + 0.1 / 2.3), rel=1e-4)  # exact
    assert result.passed
