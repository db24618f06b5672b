"""Loose lines into loops, holes, overlaps, points, windows and voids. Expected areas are exact."""

import math

import numpy as np
import pytest
from formats.cad.samples import BRICK, EPS, FILLS, INSIDE, OUTSIDE, STEEL, WALL_U, air, areas, box, faces, metres, notes

import coldbridge as cb

CAVITY = cb.Cavity("core", "wall", flow="x")
WINDOW = [(-0.1, 0.1), (0.5, 0.9)]
BOTH_AIRS = [(OUTSIDE, (-0.05, 0.5)), (INSIDE, (0.4, 0.5))]


@pytest.mark.parametrize("draw", ["outline", "lines"])
def test_a_loop_in_a_loop_is_a_hole_however_often_it_is_drawn(sheet, draw):
    for inset in (0, 0, 0.03, 50, 50.02, 100):
        getattr(sheet, draw)("brick", box(inset, inset, 300 - inset, 300 - inset))
    assert areas(sheet.read()) == pytest.approx({"brick": 90_000 - 40_000 + 10_000}, rel=1e-3)


@pytest.mark.parametrize("draw", ["outline", "lines"])
def test_loops_side_by_side_keep_what_they_surround(sheet, draw):
    for corners in ((0, 0, 300, 50), (0, 250, 300, 300), (0, 50, 50, 250), (250, 50, 300, 250)):
        getattr(sheet, draw)("brick", box(*corners))
    getattr(sheet, draw)("eps", box(50, 50, 250, 250))
    assert areas(sheet.read()) == pytest.approx({"brick": 50_000, "eps": 40_000})


def test_lines_that_overshoot_overlap_and_end_on_others(sheet):
    for line in ([(-3, 0), (200, 0)], [(100, 0.02), (304, 0)], [(300, -2), (300, 99.95)], [(302, 100), (-2, 100)]):
        sheet.lines("brick", line, close=False)
    sheet.lines("brick", [(0, 103), (0, 0.04)], close=False)
    sheet.lines("brick", [(150, 0), (150, 100)], close=False)
    sheet.lines("brick", [(100, 100), (100, 150), (200, 150), (200, 100)], close=False)
    assert areas(sheet.read()) == pytest.approx({"brick": 35_000}, rel=1e-3)


def test_loose_arcs_and_a_centre_line_through_a_hole(sheet):
    sheet.lines("steel", [(100, 0), (0, 0), (0, 100), (100, 100)], close=False)
    sheet.space.add_arc((100, 50), 50.02, -90, 90, dxfattribs={"layer": "steel"})
    sheet.space.add_circle((60, 50), 20, dxfattribs={"layer": "steel"})
    sheet.lines("steel", [(60, -20), (60, 120)], close=False)
    assert areas(sheet.read()) == pytest.approx({"steel": 10_000 + math.pi * (1250 - 400)}, rel=2e-3)


def test_an_insulation_symbol_is_no_loop(sheet):
    sheet.wall().outline("eps", [(10 + 80 * (k % 2), 10 + 20 * k) for k in range(49)], close=False)
    detail = sheet.read()
    assert areas(detail)["eps"] == pytest.approx(100_000)
    assert "insulation symbols (1)" in notes(detail)


@pytest.mark.parametrize(
    ("lines", "place"),
    [
        ([[(400, 0), (500, 0), (500, 80), (400, 80), (400, 2)]], r"\(400, 0\) mm; \(400, 2\) mm.*2 mm apart"),
        ([[(400, 0), (500, 0), (500, 80), (400, 80)]], r"\(400, 80\)"),
        ([[(400, 0), (400, 900)], [(450, 0), (450, 900)]], r"\(450, 900\)"),
        ([[(150, 50), (250, 50), (250, 150), (150, 150), (150, 51)]], r"\(150, 51\)"),
    ],
)
def test_a_loop_that_will_not_close_says_where(sheet, lines, place):
    sheet.wall()
    for line in lines:
        sheet.lines("brick", line, close=False)
    with pytest.raises(cb.InputError, match=rf'layer "brick" does not close.*{place}'):
        sheet.read()
    assert areas(sheet.read(ignore_open=True))["brick"] == pytest.approx(250_000)


def test_a_layer_with_area_and_no_fill_is_named(sheet):
    sheet.wall().outline("Stütze", box(150, 400, 250, 500))
    sheet.lines("notes", [(0, 0), (900, 900)], close=False)
    sheet.outline("pen 0.35", box(100, 0, 350, 1000))
    with pytest.raises(
        cb.InputError, match=r'layer "Stütze" \(10,000 mm², at \(200, 450\) mm\).*Did you mean "Stütze"'
    ):
        sheet.read({**FILLS, "Stutze": STEEL})
    said = notes(sheet.read({**FILLS, "Stütze": STEEL}))
    assert 'the layers "pen 0.35"' in said and "not taken as outlines: axes (1), as at (900, 900) mm" in said


def test_where_fills_overlap_the_smaller_wins_and_is_listed(sheet):
    sheet.outline("steel", box(50, 495, 200, 505))
    detail = sheet.wall().read()
    assert areas(detail) == pytest.approx({"eps": 99_500, "brick": 249_000, "steel": 1500})
    assert '"steel" over "brick", 1,000 mm² at (150, 500) mm' in notes(detail)


def test_a_window_picks_a_detail_and_cuts_it_adiabatically(sheet):
    sheet.wall().outline("other detail", box(2000, 0, 2500, 1000))
    sheet.lines("brick", [(3000, 0), (3100, 0), (3100, 100)], close=False)
    detail = sheet.read(window=WINDOW[::-1], regions=air(bottom=-500, top=1500, left=200, right=200))
    assert faces(detail) == pytest.approx({"inside": 800, "outside": 800, None: 700})
    assert cb.solve(detail).L.value == pytest.approx(0.8 * WALL_U)
    with pytest.raises(cb.InputError, match="Nothing lies in the window"):
        sheet.read(window=[(7, 7), (8, 8)])
    with pytest.raises(cb.InputError, match=r'"outside".*outside the window'):
        sheet.read(window=[(0, 0), (0.35, 1)], regions=air())


def test_a_window_closes_the_open_ends_of_a_flank(sheet):
    for layer, x in (("eps", 0), ("eps", 100), ("brick", 100), ("brick", 350)):
        sheet.lines(layer, [(x, 0), (x, 899.96 if x == 350 else 1000)], close=False)
    detail = sheet.read(window=WINDOW, points=BOTH_AIRS)
    assert areas(detail) == pytest.approx({"eps": 80_000, "brick": 200_000})
    assert faces(detail) == pytest.approx({"inside": 800, "outside": 800, None: 700})


def unnamed(sheet, gap=0.05):
    for x in (0, 100, 350):
        sheet.lines("0", [(x, 0), (x, 1000)], close=False)
    sheet.lines("0", [(-50, 500), (350 - gap, 500)], close=False)
    return sheet


def test_points_pick_faces(sheet):
    points = [(EPS, [(0.05, 0.2), (0.05, 0.8)]), (BRICK, (0.2, 0.2)), (STEEL, (0.2, 0.8)), *BOTH_AIRS]
    detail = unnamed(sheet).read({}, window=WINDOW, points=points)
    assert areas(detail) == pytest.approx({"eps": 80_000, "brick": 100_000, "steel": 100_000})
    assert faces(detail) == pytest.approx({"inside": 800, "outside": 800, None: 700})


@pytest.mark.parametrize(
    ("points", "window", "message"),
    [
        ([(BRICK, (0.2, 0.2)), (STEEL, (0.2, 0.8))], WINDOW, r"same face.*\(349, 500\)"),
        ([(BRICK, (0.2, 0.2))], None, "no closed face"),
        ([(BRICK, (0.1, 0.2))], WINDOW, "on a line"),
        ([(EPS, (0.05, 0.2)), *BOTH_AIRS], WINDOW, "Nothing parts the air"),
        ([(BRICK, (0.2, 0.2)), (INSIDE, (0.2, 0.3))], WINDOW, "in a solid"),
    ],
)
def test_points_that_cannot_be_meant(sheet, points, window, message):
    with pytest.raises(cb.InputError, match=message):
        unnamed(sheet, gap=1).read({}, window=window, points=points)


def test_a_fill_that_leaks_through_a_near_miss_is_noted(sheet):
    detail = unnamed(sheet, gap=1).read({}, window=WINDOW, points=[(BRICK, (0.2, 0.2))])
    assert "1 mm at (349, 500) mm" in notes(detail)


def test_air_from_layers_and_from_lines(sheet):
    sheet.wall().outline("room", box(300, 0, 600, 1000))
    sheet.lines("weather", [(-0.04, 0), (0.03, 600), (-0.02, 1000)], close=False)
    detail = sheet.read({**FILLS, "room": INSIDE, "weather": OUTSIDE})
    assert faces(detail) == pytest.approx({"inside": 1000, "outside": 1000, None: 700})
    assert areas(detail)["brick"] == pytest.approx(250_000)


def test_voids(sheet):
    sheet.wall().outline("brick", box(150, 50, 250, 250))
    sheet.outline("brick", box(150, 400, 250, 500))
    detail = sheet.read(voids=CAVITY, window=WINDOW, regions=air(left=200, right=200))
    assert areas(detail)["core"] == pytest.approx(15_000 + 10_000)
    assert "no heat crosses them: 20,000 mm² at (200, 150) mm" in notes(sheet.read(regions=air()))
    assert 'hold the air of "inside"' in notes(sheet.read(regions=air(right=100)))
    with pytest.raises(cb.InputError, match=r"at once.*voids"):
        sheet.read(regions=air(left=200, right=200))


def test_the_users_regions_paint_over_the_drawing(sheet):
    detail = sheet.wall().read(regions=[(STEEL, metres(0, 490, 350, 510)), (None, metres(0, 900, 350, 1000))])
    assert areas(detail) == pytest.approx({"eps": 88_000, "brick": 220_000, "steel": 7000})


@pytest.mark.parametrize("seed", range(8))
def test_random_scribbles_end_in_a_detail_or_in_our_own_error(sheet, seed):
    random = np.random.default_rng(seed)
    for _ in range(12):
        points = 100 * random.integers(0, 4, (random.integers(2, 6), 2)) + random.normal(0, 0.06, 2)
        draw = sheet.lines if random.random() < 0.5 else sheet.outline
        draw(random.choice(["brick", "eps"]), points.tolist(), close=bool(random.random() < 0.7))
    assert 0 < sum(areas(sheet.read(ignore_open=True)).values()) < 301**2


def test_an_arc_shorter_than_the_tolerance_is_no_loop(sheet):
    sheet.lines("steel", [(0, 0), (50, 0), (50, 50), (0, 50), (0, 0.27)], close=False)
    for k in range(3):
        sheet.space.add_open_spline(
            [(0, 0.09 * k), (0.3, 0.09 * k), (0, 0.09 * k + 0.09)], 2, dxfattribs={"layer": "steel"}
        )
    assert areas(sheet.read()) == pytest.approx({"steel": 2500}, rel=1e-3)


def test_symbols_take_the_fill_beside_them_and_a_line_passes_over_hatches(sheet):
    unnamed(sheet).space.add_circle((100, 300), 20)
    sheet.hatch("0", box(150, 600, 250, 610), pattern="ANSI32")
    points = [(EPS, [(0.05, 0.2), (0.05, 0.8)]), (BRICK, [(0.2, 0.2), (0.2, 0.8)])]
    detail = sheet.read({"hatch:ANSI32": STEEL}, window=WINDOW, points=points, voids="neighbour")
    assert areas(detail) == pytest.approx({"eps": 80_000, "brick": 199_000, "steel": 1000})


@pytest.mark.parametrize("pattern", ["grid", "zigzags", "closed zigzag", "R12 hatch"])
def test_a_pattern_within_an_outline_makes_no_holes(sheet, pattern):
    sheet.wall()
    left, right = ([(100 * ((k + turn) % 2), 100 * k) for k in range(11)] for turn in (0, 1))
    if pattern == "grid":
        for x, y in ((30, 300), (60, 600)):
            sheet.lines("eps", [(x, 0), (x, 1000)], close=False)
            sheet.lines("eps", [(0, y), (100, y)], close=False)
    elif pattern == "zigzags":
        sheet.outline("eps", left, close=False)
        sheet.outline("eps", right, close=False)
    elif pattern == "closed zigzag":
        sheet.outline("eps", [(10 + 0.8 * x, 100 + 0.8 * y) for x, y in left + right[::-1]])
    else:
        block = sheet.document.blocks.new_anonymous_block("X")
        block.add_lwpolyline([(20, 20), (60, 30), (40, 70)], close=True)
        sheet.space.add_blockref(block.name, (0, 0), dxfattribs={"layer": "eps"})
    detail = sheet.read()
    assert areas(detail)["eps"] == pytest.approx(100_000)
    assert "taken as hatching" in notes(detail)


def test_a_hole_of_loose_lines_with_centre_lines_stays_a_hole(sheet):
    sheet.wall().lines("brick", box(150, 400, 250, 500))
    sheet.lines("brick", [(100, 450), (350, 450)], close=False)
    sheet.lines("brick", [(200, 380), (200, 520)], close=False)
    assert areas(sheet.read(ignore_open=True))["brick"] == pytest.approx(240_000)
