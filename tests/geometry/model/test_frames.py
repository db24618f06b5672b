"""Frames as a maker draws them: throats, slits, grooves, pockets and inner corners."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from frames import ALUMINIUM, CHAMBER, PANEL, PVC, WOOD, bare, drawn, mm, timber
from parts import BRICK, INSIDE, OUTSIDE, moved
from pytest import approx

import coldbridge as cb
from coldbridge.geometry.model.model import model_of

BLOCK, INFILL = mm("0 0 110 80"), (PANEL, "110 30 300 54")


def pieces(detail):
    """The origin and the area in mm² of each piece."""
    return sorted((piece.origin, round(1e6 * piece.depth * piece.width, 1)) for piece in model_of(detail).cavities)


def carved(text):
    return bare((WOOD, BLOCK - (mm(text) if isinstance(text, str) else text)), INFILL)


def lengths(detail):
    """How many mm of the room's side have each resistance."""
    model = model_of(detail)
    found = np.bincount(model.mesh.patch, model.surface_mesh.sizes)
    rooms = [
        (b, size) for b, size in zip(model.boundaries, found, strict=True) if b and b.environment.kind == "internal"
    ]
    return {b.resistance: round(1000 * sum(s for o, s in rooms if o.resistance == b.resistance), 2) for b, _ in rooms}


@pytest.mark.parametrize(
    "turn", [{}, {"angle": 90}, {"angle": 180, "mirror": True}, {"angle": 37, "shift": (4000, -700)}]
)
def test_case_d4_from_its_solids_alone(turn):
    result = cb.solve(moved(timber(), **turn).replace(frame=True))
    assert approx(0.3458, abs=1e-4) == result.L  # ISO 10077-2 has 0.346; finite volumes give 0.3458
    assert result.frame.U_f == approx(1.36, abs=0.005) and result.passed  # ISO 10077-2
    found = sorted((round(piece.conductivity, 3), piece.origin) for piece in result.cavities)
    assert found == [(0.13, "drawn"), (0.143, "groove"), (0.205, "drawn")]


@pytest.mark.parametrize(
    ("space", "expected"),
    [
        ("40 0 42 20", [("slit", 40)]),
        ("40 0 42.1 20", [("groove", 42)]),
        ("40 0 50 20", [("groove", 200)]),
        ("40 0 50.1 20", []),
        ("40 0 48 8", []),  # No deeper than it is wide.
        ("40 0 45 3, 30 3 60 20", [("groove", 525)]),
        ("40 0 41 1, 30 1 60 20", [("slit", 571)]),
        ("40 0 45 8, 45 6 50 8, 50 4 70 20", [("groove", 40), ("slit", 10), ("slit", 320)]),
        ("30 0 39 2, 33 2 36 7", [("groove", 15)]),  # The step before it is too shallow.
        ("20 0 25 10, 20 10 60 20, 55 0 60 10", [("groove", 500)]),  # Two mouths.
        ("40 60 45 80", [("groove", 100)]),  # From the room.
        ("0 10 8 70", [("pocket", 480)]),
        ("0 10 2 15, 2 5 20 30", [("pocket", 460)]),
        ("0 0 4 10, 0 10 8 70", [("groove", 520)]),  # The cut is the groove's other side.
        ("20 10 40 30, 29 30 31 31, 20 31 40 51", [("divided", 2), ("divided", 400), ("divided", 400)]),
        ("20 10 40 30, 29 30 31.1 31, 20 31 40 51", [("drawn", 802.1)]),
        ("20 10 40 30, 29 30 30 40, 20 40 40 60", [("divided", 10), ("divided", 400), ("divided", 400)]),
        ("20 10 40 30, 25 30 26 31", [("drawn", 401)]),  # A nick is no cavity.
    ],
)
@pytest.mark.parametrize("angle", [0, 113])
def test_what_air_becomes(space, expected, angle):
    assert pieces(moved(carved(space), angle=angle).replace(frame=True)) == expected  # exact


def test_round_lips_and_tapered_grooves():
    fins = shapely.MultiLineString([[(0.02, 0.03), (0.0288, 0.03)], [(0.0312, 0.03), (0.04, 0.03)]]).buffer(0.0005)
    first, second = pieces(carved(mm("20 10 40 50") - fins))
    assert first[0] == "divided" and first[1] == approx(second[1], abs=1)
    tapered = shapely.Polygon([(0.04, 0), (0.048, 0), (0.046, 0.012), (0.042, 0.012)])
    assert pieces(carved(tapered)) == [("groove", 72)]  # exact


def test_a_pocket_that_two_boxes_of_air_fill_is_a_cavity_too():
    regions = drawn((OUTSIDE, "0 -20 300 40"), (INSIDE, "0 40 300 120"), (WOOD, BLOCK - mm("0 10 8 70")), INFILL)
    result = cb.solve(cb.Detail(regions, frame=True))
    assert [piece.origin for piece in result.cavities] == ["pocket"] and result.passed


@pytest.mark.parametrize(("slot", "origins"), [(2, ["slit", "slit"]), (35, ["groove"]), (36, [])])
def test_the_slot_of_a_shutter_box(slot, origins):
    walls = mm("0 0 180 190") - mm(f"8 8 172 182, 20 0 {20 + slot} 8")
    assert [origin for origin, _ in pieces(bare((PVC, walls), width=180))] == origins


def test_a_shutter_box_needs_no_panel():
    walls = mm("0 0 180 190") - mm("8 8 172 182")
    regions = drawn((OUTSIDE, "0 -20 180 0"), (INSIDE, "0 190 180 220"), (PVC, walls))
    result = cb.solve(cb.Detail(regions, frame=True))
    assert result.frame.U_f == approx(result.L / 0.18) and result.passed  # by definition


def test_air_that_is_drawn_beyond_a_shutter_box_stays_air():
    walls = mm("0 0 180 190") - mm("8 8 172 182, 172 20 180 40")
    airs = [(OUTSIDE, "0 -20 210 45, 8 8 172 182"), (INSIDE, "0 190 210 220, 180 100 210 190")]
    result = cb.solve(cb.Detail(drawn(*airs, (PVC, walls)), frame=True))
    assert [piece.origin for piece in result.cavities] == ["groove"] and result.frame.width == approx(0.18)


@pytest.mark.parametrize("airs", [[], [(OUTSIDE, "0 -20 300 40"), (INSIDE, "0 40 300 120")]])
def test_a_chamber_that_is_left_empty_or_in_the_air(airs):
    filled = carved("20 20 60 60")
    regions = [*drawn(*airs), *((r.fill, r.shape) for r in filled.regions if r.fill != CHAMBER)]
    result = cb.solve(cb.Detail(regions, frame=True))
    assert [piece.origin for piece in result.cavities] == ["enclosed"] and result.passed
    assert approx(cb.solve(filled).L, rel=1e-3) == result.L


def test_a_round_corner_against_the_wall_holds_no_outside_air():
    airs = [(OUTSIDE, "-1000 -100 300 40"), (INSIDE, "-1000 40 300 200")]
    frame = BLOCK.buffer(-0.002).buffer(0.002) | mm("10 0 110 80")
    regions = drawn(*airs, (PVC, frame), INFILL, (BRICK, "-1000 -50 0 150, 0 -50 30 0"))
    detail = cb.Detail(regions, opening=cb.Opening([PVC, PANEL]))
    assert ("enclosed", 0.9) in pieces(detail)  # exact: 4 - π


def test_inner_corners():
    assert lengths(timber()) == {0.2: 17 + 17 + 37 + 30, 0.13: 9 + 84 + 160}  # ISO 10077-2, case D.4
    gentle = shapely.Polygon([(0.07, 0.08), (0.11, 0.08), (0.11, 0.054)])
    assert lengths(carved(gentle)).keys() == {0.13}
    steep = shapely.Polygon([(0.1, 0.08), (0.11, 0.08), (0.11, 0.054)])
    assert lengths(carved(steep))[0.2] == approx(np.hypot(10, 26) + 16, abs=0.01)  # exact


def test_what_the_user_gives_wins():
    own = replace(INSIDE, resistance=0.13)
    regions = [(own if region.fill == INSIDE else region.fill, region.shape) for region in timber().regions]
    assert lengths(cb.Detail(regions, frame=True)).keys() == {0.13}
    step = cb.Surface(INSIDE, [(0.11, 0.088), (0.11, 0.051)], resistance=0.25)
    assert lengths(timber(surfaces=[step])) == {0.25: 37, 0.2: 64, 0.13: 253}
    aired = cb.Surface(OUTSIDE, [(0.04, 0), (0.04, 0.02), (0.045, 0.02), (0.045, 0)])
    assert pieces(carved("40 0 45 20").replace(surfaces=[aired])) == []
    assert pieces(carved("0 10 8 70").paint(None, mm("0 10 8 70"))) == []
    assert pieces(carved("40 0 45 20").paint(CHAMBER, mm("40 0 45 20"))) == [("drawn", 100)]


@pytest.mark.parametrize(
    ("space", "count"), [("20 10 40 30, 29 30 30 40", 1), ("20 10 40 30, 29 30 30 40, 20 40 40 60", 3)]
)
def test_a_cavity_with_a_given_flow_is_parted_only_between_chambers(space, count):
    assert len(pieces(carved(space).paint(replace(CHAMBER, flow="y"), mm(space)))) == count


def test_the_rules_hold_only_for_frames():
    assert pieces(carved("40 0 45 20, 20 30 40 40, 29 40 30 41, 20 41 40 51").replace(frame=False)) == [("drawn", 401)]


def test_the_rules_hold_for_the_opening_of_a_junction():
    frame = BLOCK - mm("40 0 45 20, 20 30 40 40, 29 40 30 41, 20 41 40 51")
    wall = mm("-1000 -50 0 150") - mm("-100 -50 -95 0")
    airs = [(OUTSIDE, "-1000 -100 300 40"), (INSIDE, "-1000 40 300 200")]
    regions = drawn(*airs, (CHAMBER, "20 30 40 51"), (PVC, frame), INFILL, (BRICK, wall))
    detail = cb.Detail(regions, opening=cb.Opening([PVC, CHAMBER, PANEL]))
    assert pieces(detail) == [("divided", 1), ("divided", 200), ("divided", 200), ("groove", 100)]
    model = model_of(detail)
    assert {piece.cavity for piece in model.cavities} <= set(model.detail.opening.materials)
    assert pieces(model.detail) == pieces(detail)


@pytest.mark.parametrize("seed", range(6))
def test_any_profile_gives_the_same_however_it_is_turned(seed):
    random = np.random.default_rng(seed)
    corners = random.integers([0, -5], [100, 75], (14, 2)) + 0.5 * random.integers(0, 2, (14, 2))
    boxes = np.c_[corners, corners + random.choice([1, 1.5, 4, 7, 18, 30], (14, 2))] / 1000
    solid = BLOCK - (shapely.union_all(shapely.box(*boxes.T)) - mm("0 40 110 43, 107 25 110 60"))
    solid = max(shapely.get_parts(solid), key=lambda part: part.area)
    detail = bare((ALUMINIUM if seed % 2 else PVC, solid), INFILL)
    turned = moved(detail, angle=float(random.uniform(0, 360)), mirror=True).replace(frame=True)
    first, second = cb.solve(detail, tolerance=2e-3), cb.solve(turned, tolerance=2e-3)
    assert approx(first.L, rel=3e-3) == second.L and lengths(detail) == approx(lengths(turned), abs=0.2)
    assert first.passed and second.passed
