"""Gaps close, thin layers survive, and cuts stay cuts. Expected values are exact."""

import numpy as np
import pytest
import shapely
from formats.cad.samples import FILLS, INSIDE, OUTSIDE, WALL_U, air, areas, box, faces, metres, notes
from shapely import affinity

import coldbridge as cb

SEALED = {"inside": 1000, "outside": 1000, None: 700}


@pytest.mark.parametrize("gap", [0.002, 0.05, 0.099, -0.07])
def test_a_gap_between_layers_closes_and_is_listed(sheet, gap):
    sheet.outline("eps", box(0, 0, 100 - gap, 1000))
    sheet.hatch("brick", [(100, 0), (350, 0), (350, 1000), (100, 1000), (100, 400)])
    detail = sheet.read(regions=air())
    assert faces(detail) == pytest.approx(SEALED)
    assert cb.solve(detail).L.value == pytest.approx(WALL_U, rel=1e-6)
    assert f"{abs(gap)} mm at" in notes(detail)


def test_a_clean_drawing_is_left_alone(sheet):
    sheet.outline("eps", box(0.123, 0, 100.456, 1000))
    sheet.outline("brick", box(100.456, 0, 350, 1000))
    detail = sheet.read(regions=air(left=0.123))
    assert areas(detail)["eps"] == pytest.approx(100_333, rel=1e-12)
    assert "healed" not in notes(detail) and "moved" not in notes(detail)


def test_a_wider_gap_stays_and_is_noted_until_heal_is_raised(sheet):
    sheet.outline("eps", box(0, 0, 99.7, 1000))
    sheet.outline("brick", box(100, 0, 350, 1000))
    assert "left open, and no heat is conducted across them: 0.3 mm at (99.85, 500) mm" in notes(sheet.read())
    assert faces(sheet.read(regions=air(), heal=0.0005)) == pytest.approx(SEALED)


@pytest.mark.parametrize("behind", [True, False])
@pytest.mark.parametrize("miss", [0.07, -0.07])
def test_air_that_just_misses_the_faces_and_the_cuts(sheet, miss, behind):
    regions = air(left=100 if behind else -miss, right=350 + miss, bottom=-miss, top=1000 + miss, behind=behind)
    detail = sheet.wall().read(regions=regions)
    assert faces(detail) == pytest.approx(SEALED)
    assert areas(detail) == pytest.approx({"eps": 100_000, "brick": 250_000})


def test_a_window_just_beyond_the_ends_still_cuts(sheet):
    detail = sheet.wall().read(window=[(-0.1, -0.00006), (0.5, 1.00006)], regions=air(200, 200, -500, 1500))
    assert faces(detail) == pytest.approx(SEALED, abs=0.15)


@pytest.mark.parametrize("draw", ["outline", "lines", "hatch"])
@pytest.mark.parametrize("thickness", [0.01, 0.05, 0.1, 0.2])
@pytest.mark.parametrize("gap", [0, 0.04])
def test_a_foil_survives(sheet, draw, thickness, gap):
    right = 100 + thickness
    sheet.outline("eps", box(0, 0, 100 - gap, 1000))
    getattr(sheet, draw)("steel", box(100, 0, right, 1000))
    sheet.outline("brick", [(right + gap, 0), (350, 0), (350, 1000), (right + gap, 1000), (right + gap, 300)])
    detail = sheet.read(regions=air())
    assert areas(detail)["steel"] == pytest.approx(1000 * thickness)
    assert faces(detail) == pytest.approx(SEALED)


@pytest.mark.parametrize("behind", [True, False])
def test_a_foil_on_the_surface_keeps_its_air(sheet, behind):
    sheet.wall().outline("steel", box(350.03, 0, 350.08, 1000))
    detail = sheet.read(regions=air(right=350.15, behind=behind))
    assert areas(detail)["steel"] == pytest.approx(50)
    assert faces(detail) == pytest.approx(SEALED, abs=0.2)


def test_a_thin_fin_of_a_thick_part_survives(sheet):
    sheet.outline("steel", [(0, 0), (20, 0), (20, 10), (120, 10), (120, 10.05), (20, 10.05), (20, 20), (0, 20)])
    assert areas(sheet.read())["steel"] == pytest.approx(405)


def test_one_arc_faceted_in_two_ways_leaves_no_slivers(sheet):
    sheet.outline("brick", box(0, 0, 300, 300))
    sheet.space.add_circle((150, 150), 100, dxfattribs={"layer": "brick"})
    sheet.space.add_ellipse((150, 150), (60, 80), 1, dxfattribs={"layer": "eps"})
    detail = sheet.read()
    assert faces(detail) == pytest.approx({None: 1200})
    assert "overlap," not in notes(detail)


BALCONY = [
    ("eps", (0, 0, 100, 1000)),
    ("brick", (100, 0, 335, 1000)),
    ("steel", (335, 0, 350, 1000)),
    ("concrete", (-600, 1000, 1500, 1200)),
    ("eps", (0, 1200, 100, 2200)),
    ("brick", (100, 1200, 335, 2200)),
    ("steel", (335, 1200, 350, 2200)),
]


def sloppy(sheet, seed):
    """A balcony in shuffled, split, doubled and shaken lines, turned and far away. Returns its air."""
    random = np.random.default_rng(seed)
    angle, shift = random.choice([0, random.uniform(0, 360)]), random.choice([0, 1]) * random.uniform(-5e8, 5e8, 2)

    def placed(shape):
        return affinity.translate(affinity.rotate(shape, angle, origin=(0, 0)), *shift)

    def shaken(points):
        return (np.array(points) + random.uniform(-0.025, 0.025, np.shape(points))).tolist()

    for layer, corners in BALCONY:
        ring = np.array(placed(shapely.box(*corners)).exterior.coords)
        if random.random() < 0.3:
            (sheet.hatch if random.random() < 0.5 else sheet.outline)(layer, shaken(ring[:-1]))
            continue
        for side in random.permutation(4):
            start, end = ring[side : side + 2][:: random.choice([1, -1])]
            first, second = start + np.sort(random.uniform(0.1, 0.9, (2, 1)), axis=0) * (end - start)
            ways = [[(start, end)], [(start, end)] * 2, [(start, first), (first, end)], [(start, second), (first, end)]]
            for line in ways[random.integers(4)]:
                sheet.lines(layer, shaken(line), close=False)
    boxes = ((OUTSIDE, (-700, 0, 0, 2200)), (INSIDE, (350, 0, 1500, 2200)))
    return [
        cb.Region(fill, affinity.scale(placed(shapely.box(*corners)), 1e-3, 1e-3, origin=(0, 0)), behind=True)
        for fill, corners in boxes
    ]


def check_sloppy(sheet, seed):
    detail = sheet.read(FILLS, regions=sloppy(sheet, seed))
    assert areas(detail) == pytest.approx({"eps": 2e5, "brick": 47e4, "steel": 3e4, "concrete": 42e4}, abs=250)
    assert faces(detail) == pytest.approx({"inside": 4300, "outside": 3400, None: 900}, abs=0.5)
    return detail


@pytest.mark.parametrize("seed", range(25))
def test_sloppy_drawings_heal(sheet, seed):
    check_sloppy(sheet, seed)


def test_a_sloppy_drawing_gives_the_psi_of_the_scripted_detail(sheet):
    regions = [(FILLS[name], metres(*corners)) for name, corners in BALCONY]
    airs = [(OUTSIDE, metres(-700, 0, 0, 2200)), (INSIDE, metres(350, 0, 1500, 2200))]
    scripted = cb.solve(cb.Detail([*airs, *regions], section="plan"))
    drawn = cb.solve(check_sloppy(sheet, 110).replace(section="plan"))
    assert drawn.psi.external.value == pytest.approx(scripted.psi.external.value, abs=1e-3)


def test_a_short_crack_just_wider_than_the_tolerance_closes(sheet):
    sheet.outline("eps", box(0, 0, 100, 1000))
    sheet.outline("brick", [*box(100, 0, 350, 1000), (100, 505), (100.13, 505), (100.13, 500), (100, 500)])
    assert faces(sheet.read(regions=air())) == pytest.approx(SEALED)


@pytest.mark.parametrize("thickness", [0.05, 0.2])
def test_a_cut_through_a_foil_that_is_a_little_longer_is_straight(sheet, thickness):
    sheet.outline("eps", box(0, 0.05, 99.95, 999.95))
    sheet.outline("steel", box(100, 0, 100 + thickness, 1000))
    sheet.outline("brick", box(100.05 + thickness, 0.05, 350, 999.95))
    heights = {round(y, 9) for region in sheet.read().regions for _, y in shapely.get_coordinates(region.shape)}
    assert heights == {0, 1}


@pytest.mark.parametrize("miss", [0.02, 0.09])
def test_hatch_edges_that_cross_at_a_corner_leave_no_sliver(sheet, miss):
    path = sheet.space.add_hatch(dxfattribs={"layer": "brick"}).paths.add_edge_path()
    for edge in ([(0, 0), (250 + miss, 0)], [(250, -miss), (250, 1000)], [(0, 1000), (250, 1000)], [(0, 1000), (0, 0)]):
        path.add_line(*edge)
    detail = sheet.read()
    assert detail.regions[0].shape.geom_type == "Polygon"
    assert "kept as drawn" not in notes(detail)


def test_air_that_misses_an_inner_corner_both_ways(sheet):
    sheet.outline("brick", [(-250, -250), (1000, -250), (1000, -0.09), (-0.09, -0.09), (-0.09, 1000), (-250, 1000)])
    airs = [(OUTSIDE, metres(-300, -300, 1000, 1000)), (INSIDE, metres(0, 0, 1000, 1000))]
    detail = sheet.read(regions=[cb.Region(*pair, behind=True) for pair in airs])
    assert faces(detail) == pytest.approx({"inside": 2000.18, "outside": 2500, None: 499.82})
