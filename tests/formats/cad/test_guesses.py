"""The guesses of a starter file, for drawings whose right reading is known by construction."""

import tomllib
from itertools import pairwise

import numpy as np
import pytest
import shapely
from formats.cad import linework as draw
from formats.cad.samples import BRICK, areas, box, faces

import coldbridge as cb
from coldbridge.formats.cad.content import Label, Request
from coldbridge.formats.cad.inspection.airs import guess_airs
from coldbridge.formats.cad.inspection.clues import pointed
from coldbridge.formats.cad.inspection.profiles import guess_profile
from coldbridge.formats.cad.inspection.starter import starter_text
from coldbridge.formats.cad.inspection.taking import inventory_of
from coldbridge.formats.cad.inspection.trial import try_out


def started(sheet, detail=None):
    """The starter file, its table, and the codes of the notes of inspect."""
    found = inventory_of(sheet.save(), Request(), None, None, detail)
    airs = guess_profile(found) or guess_airs(found)
    try_out(found, airs)
    file, text = sheet.path.with_suffix(".toml"), starter_text(found, airs, sheet.path.parent)
    file.write_text(text, encoding="utf-8")
    return file, tomllib.loads(text), {note.code for note in found.notes}


@pytest.mark.parametrize("side", [1, -1])
def test_the_air_over_a_flat_roof_behind_a_parapet_is_outside(sheet, side):
    slab = [(-240, 0), (1400, 0), (1400, 200), (-40, 200), (-40, 900), (-240, 900)]
    parts = {"concrete": slab, "brick": box(-240, -1200, 0, 0), "eps": box(-400, -1200, -240, 900)}
    for layer, ring in {**parts, "pir": box(-40, 200, 1400, 400)}.items():
        sheet.outline(layer, [(side * x, y) for x, y in ring])
    assert faces(cb.read(started(sheet)[0]))["inside"] == pytest.approx(1400 + 1200)


def test_a_screed_on_thin_insulation_has_a_room_above_it(sheet):
    for layer, corners in (("eps", draw.WOOL), ("brick", draw.UPPER), ("brick", draw.LOWER), ("concrete", draw.SLAB)):
        sheet.outline(layer, box(*corners))
    sheet.outline("wool", box(380, 200, 1200, 240))
    sheet.outline("screed", box(380, 240, 1200, 300))
    assert faces(cb.read(started(sheet)[0]))["outside"] == pytest.approx(1800)


@pytest.mark.parametrize("angle", [0, 30, 127])
def test_a_corner_is_a_plan_however_it_is_turned(sheet, angle):
    for layer, inner, outer in (("brick", 0, -240), ("eps", -240, -400)):
        ring = [(1300, inner), (inner, inner), (inner, 1300), (outer, 1300), (outer, outer), (1300, outer)]
        points = np.array(ring) @ [1, 1j] * np.exp(1j * np.radians(angle)) + 7.5e6
        sheet.outline(layer, np.c_[points.real, points.imag].tolist())
    file, table, _ = started(sheet)
    assert table["section"] == "plan"
    assert faces(cb.read(file)) == pytest.approx({"inside": 2600, "outside": 3400, None: 800}, abs=0.1)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("mineral wool 0.032 W/mK", 0.032),
        ("Mineralwolle 16 cm WLG 035", 0.035),
        ("styropian EPS 100-038", 0.038),
        ("brick 0,77 W/(m·K)", 0.77),
        ("Thermoblock λ = 0,1", 0.1),
        ("steel λ = 50", 50),
        ("EPS λ = 35", None),
        ("EPS 160 mm U = 0.18 W/m²K", None),
        ("EPS strip ψ = 0.05 W/mK", None),
        ("EPS 1.035 m", None),
        ("brick type 035", None),
    ],
)
def test_a_text_states_a_conductivity(text, value):
    assert pointed([Label(text, shapely.box(0, 0, 1, 1), 1)])[0][0].conductivity == value


def test_faces_hatched_alike_share_the_stated_conductivity(sheet):
    draw.outlines(sheet)
    for corners in (draw.UPPER, draw.LOWER):
        draw.hatch(sheet, corners, 45, 40)
    draw.leader(sheet, "blockwork λ 0.51", (260, 600), (700, 700))
    file, table, _ = started(sheet)
    assert areas(cb.read(file))["brick_0_51"] == pytest.approx(draw.AREAS["brick"])
    assert "only the placeholder" in table["notes"][-1]


@pytest.mark.parametrize(
    ("layer", "texts", "name"),
    [
        ("0", ["Thermoblock λ = 0,1"], "material_0_1"),
        ("brick", ["brick λ = 0,1"], "brick_0_1"),
        ("0", ["λ = 0,1", "brick"], "brick_0_1"),
        ("0", ["brick", "λ = 0,1"], "brick_0_1"),
    ],
)
def test_a_stated_conductivity_wins_whatever_names_the_face(sheet, layer, texts, name):
    sheet.outline("eps", box(0, 0, 100, 1000))
    sheet.outline(layer, box(100, 0, 350, 1000))
    for index, text in enumerate(texts):
        draw.leader(sheet, text, (260, 300 + 300 * index), (700, 400 + 300 * index))
    file, table, _ = started(sheet)
    assert table["materials"][name] == 0.1 and len(table["notes"]) == 1
    assert cb.solve(cb.read(file)).U == pytest.approx(1 / (0.17 + 0.1 / 0.038 + 0.25 / 0.1))  # exact


def failures(file):
    return {each.code for each in cb.solve(cb.read(file), tolerance=0.05).messages if each.severity == "error"}


def test_a_placeholder_fails_a_check_until_it_is_given(sheet):
    sheet.outline("eps", box(0, 0, 100, 1000))
    sheet.outline("4711", box(100, 0, 350, 1000))
    file = started(sheet)[0]
    assert failures(file) == {"drawing.material_undecided"}
    file.write_text(file.read_text("utf-8").replace("= 1.0  # GUESS", "= 0.5  #"), "utf-8")
    assert failures(file) == set()


@pytest.mark.parametrize(("layer", "text"), [("foundation", None), ("concrete", "maaiveld")])
def test_a_foundation_in_the_air_fails_a_check_until_the_user_decides(sheet, layer, text):
    sheet.outline("brick", box(0, 0, 250, 1400))
    sheet.outline(layer, box(0, -600, 250, 0))
    sheet.outline("screed", box(250, -200, 1400, 0))
    if text:
        draw.leader(sheet, text, (-20, -200), (-500, -100))
    file, table, _ = started(sheet)
    written = file.read_text("utf-8")
    assert "drawing.ground_undecided" in failures(file)
    file.write_text(written.replace(table["notes"][1], "The floor is over a passage."), "utf-8")
    assert "drawing.ground_undecided" not in failures(file)
    file.write_text(f"{written}[ground]\nlevel = -200\n", "utf-8")
    assert table["notes"][1] not in cb.read(file).notes


@pytest.mark.parametrize("declared", [4, 0])
def test_masonry_as_thin_as_a_board_is_drawn_in_centimetres(sheet, declared):
    sheet.document.units = declared
    sheet.outline("eps", box(0, 0, 10, 100))
    sheet.outline("brick", box(10, 0, 35, 100))
    file, table, _ = started(sheet)
    assert table["cad"]["unit"] == "cm"
    assert areas(cb.read(file)) == pytest.approx({"eps": 100_000, "brick": 250_000})


def foot(sheet, taper=0):
    sheet.lines("0", [(0, 900), (0, 300), (taper, 0), (250 - taper, 0), (250, 300), (250, 900)])
    for corners in ((250, 400, 700, 680), (250, 680, 700, 700)):
        sheet.lines("0", box(*corners))


def test_a_footing_beyond_a_break_is_not_clipped_by_the_window(sheet):
    foot(sheet, 60)
    sheet.lines("0", box(60, -80, 190, -10))
    sheet.lines("0", box(-170, -140, 420, -80))
    file, _, codes = started(sheet)
    assert "drawing.parts_apart" in codes
    assert sum(areas(cb.read(file)).values()) == pytest.approx(250 * 900 - 60 * 300 + 450 * 300)


def test_a_sheet_on_the_ground_does_not_hide_the_cut_of_the_floor(sheet):
    foot(sheet)
    sheet.lines("0", box(250, 0, 645, 20))
    assert started(sheet)[1]["cad"]["window"][1][0] == 700


def test_a_starter_with_one_air_says_so(sheet):
    sheet.outline("brick", box(0, 0, 400, 200))
    sheet.outline("brick", box(450, 0, 850, 200))
    assert "drawing.starter_refused" in started(sheet)[2]


def test_a_point_that_the_window_leaves_out_is_named(sheet):
    with pytest.raises(cb.InputError, match="outside the window"):
        sheet.wall().read({}, window=[(-0.1, 0), (0.5, 0.5)], points=[(BRICK, (0.2, 0.8))])


def profile(sheet):
    """Two metal shells with two bars between them, and glazing between two gaskets, as blocks."""

    def part(name, layer, pattern, shape):
        block = sheet.document.blocks.new(name)
        hatch = block.add_hatch(dxfattribs={"layer": layer})
        hatch.set_solid_fill() if pattern == "SOLID" else hatch.set_pattern_fill(pattern)
        for ring in (shape.exterior, *shape.interiors):
            hatch.paths.add_polyline_path(ring.coords[:-1])
            block.add_lwpolyline(ring.coords[:-1], close=True, dxfattribs={"layer": "M-EDGE"})

    for name, y, lip in (("101", 0, 14), ("102", 50, 54)):
        shell = shapely.box(0, y, 30, y + 20) - shapely.box(2, y + 2, 28, y + 18)
        part(name, "M-A", "SOLID", shell | shapely.box(30, lip, 55, lip + 2))
    for name, x in (("201", 3), ("202", 25)):
        part(name, "M-B", "ANSI37", shapely.box(x, 20, x + 2, 50))
    for name, y in (("301", 16), ("302", 49)):
        part(name, "M-GASKET", "ANSI31", shapely.box(49, y, 55, y + 5))
    glass = sheet.document.blocks.new("GLASS28")
    for y in (21, 23, 25, 45, 47, 49):
        glass.add_line((40, y), (75, y), dxfattribs={"layer": "M-B"})
    glass.add_line((40, 21), (40, 49), dxfattribs={"layer": "M-C"})

    def place(x, across=1, up=1):
        for name in ("101", "102", "201", "202", "301", "302", "GLASS28"):
            sheet.space.add_blockref(name, (x, 0), {"xscale": across, "yscale": up})

    return place


EXTRUDED = {"M-A": "aluminium", "M-B": "polyamide", "M-GASKET": "rubber", "M-EDGE": "ignore", "block:GLASS28": "ignore"}


def test_a_makers_layers_are_named_by_their_place_in_one_of_two_jambs(sheet):
    place = profile(sheet)
    place(0)
    place(160, -1)
    file, table, codes = started(sheet)
    assert table["cad"]["fills"] == EXTRUDED
    assert table["frame"]
    assert not codes & {"drawing.open_loop", "drawing.enlarged"}
    assert areas(cb.read(file))["aluminium"] == pytest.approx(2 * (30 * 20 - 26 * 16 + 25 * 2))


def test_an_enlarged_profile_is_passed_over_or_noted(sheet):
    place = profile(sheet)
    place(0, 2, 2)
    for x in (600, 1200, 1800):
        place(x)
    assert started(sheet)[1]["cad"]["window"][0][0] == 600
    file, table, codes = started(sheet, 1)
    assert "drawing.enlarged" in codes
    assert "drawn enlarged" in table["notes"][1] and "at 2:1" in file.read_text("utf-8")


def test_a_topping_that_is_open_only_through_a_joint_is_no_air(sheet):
    for corners in ((0, -500, 250, 700), (252, 0, 600, 140), (609, 0, 1000, 140)):
        sheet.lines("0", box(*corners))
    draw.line(sheet, (250, 200), (1000, 200), (1000, 140))
    assert sum(areas(cb.read(started(sheet)[0])).values()) == pytest.approx(250 * 1200 + 750 * 200, rel=1e-4)


def test_a_single_column_in_a_wall_does_not_repeat(sheet):
    for layer, corners in (("brick", (-1100, 0, -150, 300)), ("brick", (150, 0, 1100, 300))):
        sheet.outline(layer, box(*corners))
    sheet.outline("concrete", box(-150, 0, 150, 300))
    sheet.outline("eps", box(-1100, -80, 1100, 0))
    assert "symmetry" not in started(sheet)[1]


def beams_and_blocks(sheet):
    """Beams at 600 mm, with a block between them that is nowhere plain."""
    blocks = [shapely.Polygon([(x + 30, 0), (x + 570, 0), (x + 300, 170)]) for x in (-300, 300, 900)]
    floor, filling = shapely.box(0, 0, 1200, 200), shapely.union_all(blocks)
    beams = shapely.box(270, 0, 330, 150) | shapely.box(870, 0, 930, 150)
    for layer, shape in (("eps", filling & floor), ("concrete", beams), ("screed", floor - filling - beams)):
        for part in shapely.get_parts(shape):
            sheet.outline(layer, part.exterior.coords[:-1])


def test_a_bay_from_rib_to_rib_has_a_u_and_no_psi(sheet):
    beams_and_blocks(sheet)
    file, table, _ = started(sheet)
    assert [plane["x"] for plane in table["symmetry"]] == [300, 900]
    result = cb.solve(cb.read(file))
    assert result.U.value == pytest.approx(result.L.value / 0.6)
    assert result.psi.internal is None and result.passed


def test_a_partition_on_a_floor_is_no_part_of_its_bays(sheet):
    beams_and_blocks(sheet)
    sheet.outline("brick", box(550, 200, 650, 350))
    assert "symmetry" not in started(sheet)[1]


def test_hatching_that_ends_at_the_foot_of_a_z_does_not_hide_the_break_line(sheet):
    for x in (0, 300):
        draw.line(sheet, (x, 0), (x, 1000))
    points = [(-40, 1000), (150, 1000), (160, 1030), (175, 970), (185, 1000), (340, 1000)]
    for ends in [*pairwise(points), ((0, 0), (300, 0))]:
        draw.line(sheet, *ends)
    for k in range(20):
        stroke = shapely.LineString([(-815, -50 * k), (385, 1200 - 50 * k)]) & shapely.box(0, 0, 300, 1000)
        draw.line(sheet, *stroke.coords)
    assert areas(cb.read(started(sheet)[0])) == pytest.approx({"brick": 300 * 1000})


def test_hatching_that_ends_where_a_leader_crosses_the_outline_does_not_hide_it(sheet):
    draw.outlines(sheet)
    draw.line(sheet, (800, 0), (1000, 200))
    draw.leader(sheet, "concrete", (700, 100), (1000, -200), "none")
    assert areas(cb.read(started(sheet)[0]))["concrete"] == pytest.approx(200 * (660 + 860) / 2)
