"""Outlines among hatching, symbols and annotation, and the starters of such drawings. Expected values are exact."""

import json

import numpy as np
import pytest
from click.testing import CliRunner
from formats.cad import linework as draw
from formats.cad.linework import AREAS, LOWER, SLAB, UPPER, WOOL, line
from formats.cad.samples import BRICK, CONCRETE, EPS, INSIDE, OUTSIDE, STEEL, areas, box, faces, notes

import coldbridge as cb
from coldbridge.formats.cad.content import Request
from coldbridge.formats.cad.inspection.airs import guess_airs
from coldbridge.formats.cad.inspection.starter import starter_text
from coldbridge.formats.cad.inspection.taking import inventory_of
from coldbridge.formats.cad.readers import dxf_file
from coldbridge.plugin.cli import cli

WINDOW = [(-0.1, -0.8), (1.2, 1.0)]
AIRS = [(OUTSIDE, (-0.05, 0.0)), (INSIDE, (0.8, 0.6)), (INSIDE, (0.8, -0.5))]
POINTS = [(EPS, (0.071, 0.513)), (BRICK, (0.2, 0.613)), (BRICK, (0.2, -0.41)), (CONCRETE, (0.7, 0.093)), *AIRS]
PICKED = {"eps": AREAS["insulation"], "brick": AREAS["brick"], "concrete": AREAS["concrete"]}
CLUTTER = {
    "hatching": lambda s: [draw.hatch(s, UPPER, 30, 25), draw.hatch(s, LOWER, 120, 90)],
    "courses": lambda s: draw.hatch(s, UPPER, 0, 62.5),
    "cross-hatching": lambda s: [draw.hatch(s, SLAB, angle, 50) for angle in (45, 135)],
    "double lines": lambda s: draw.exploded(s, UPPER, "ANSI32", 8),
    "bond": lambda s: draw.exploded(s, UPPER, "BRICK", 10),
    "grid": lambda s: draw.exploded(s, UPPER, "NET", 12),
    "honeycomb": lambda s: draw.exploded(s, WOOL, "HONEY", 12),
    "zigzag of lines": lambda s: draw.zigzag(s, WOOL, 60, loose=True),
    "zigzag of three legs": lambda s: draw.zigzag(s, WOOL, 600, loose=False),
    "loops": lambda s: draw.loops(s, WOOL, loose=False),
    "loops of arcs": lambda s: draw.loops(s, WOOL, loose=True),
    "stipple": lambda s: draw.stipple(s, SLAB),
    "axis": lambda s: line(s, (260, -950), (260, 1150)),
    "centre line": lambda s: line(s, (140, 100), (1200, 100), linetype="CENTER"),
    "leader": lambda s: draw.leader(s, "wool", (70, 600), (600, 750)),
    "dimension": lambda s: draw.dimensions(s, [380, 900], 200, 500),
}


def starter(sheet):
    path = sheet.save()
    found = inventory_of(path, Request(), None, None, None)
    path.with_suffix(".toml").write_text(starter_text(found, guess_airs(found), path.parent), encoding="utf-8")
    return cb.read(path.with_suffix(".toml"))


@pytest.mark.parametrize("clutter", CLUTTER)
def test_one_point_fills_a_face_that_only_such_lines_part(sheet, clutter):
    draw.outlines(sheet)
    CLUTTER[clutter](sheet)
    detail = sheet.read({}, window=WINDOW, points=POINTS)
    assert areas(detail) == pytest.approx(PICKED)
    assert "not taken as outlines" in notes(detail)


@pytest.mark.parametrize("angle", [0, 35])
def test_layers_of_equal_thickness_are_no_hatching(sheet, angle):
    turn = np.exp(1j * np.radians(angle))

    def at(x, y):
        return ((x + 1j * y) * turn).real, ((x + 1j * y) * turn).imag

    sheet.lines("0", [at(*corner) for corner in box(0, 0, 1000, 250)])
    for y in range(50, 250, 50):
        line(sheet, at(0, y), at(1000, y))
    assert areas(sheet.read({}, points=[(EPS, at(0.5, 0.125))])) == pytest.approx({"eps": 50_000})


def test_a_profiled_sheet_is_no_insulation_symbol(sheet):
    sheet.lines("0", box(0, -100, 1200, 160))
    sheet.outline(
        "0", [(100 * k + x, 60 * (k % 2)) for k in range(12) for x in (20 * (k > 0), 100 - 20 * (k < 11))], close=False
    )
    assert areas(sheet.read({}, points=[(EPS, (0.5, -0.05))])) == pytest.approx({"eps": 1200 * 130})


def test_points_that_differ_make_an_outline_of_the_axis_between_them(sheet):
    draw.outlines(sheet)
    line(sheet, (800, -100), (800, 300), linetype="DASHDOT")
    line(sheet, (100, 150), (1250, 150), linetype="DASHDOT")
    detail = sheet.read({}, window=WINDOW, points=[*POINTS, (STEEL, (1.0, 0.093))])
    assert areas(detail) == pytest.approx({**PICKED, "concrete": 660 * 200, "steel": 400 * 200})
    assert "because the points ask for it" in notes(detail)


def test_stipple_and_leaders_on_the_layer_of_a_material_make_no_holes(sheet):
    sheet.outline("0", box(*SLAB))
    draw.stipple(sheet, SLAB)
    draw.leader(sheet, "slab", (700, 100), (800, -200), "open")
    assert areas(sheet.read({"0": CONCRETE})) == pytest.approx({"concrete": AREAS["concrete"]})


def with_gap(sheet):
    draw.outlines(sheet)
    sheet.space.delete_entity(next(e for e in sheet.space if (e.dxf.start.y, e.dxf.end.y) == (200, 200)))
    line(sheet, (140, 200), (600, 200))
    line(sheet, (615, 200), (1200, 200))
    draw.hatch(sheet, SLAB, 45, 40)
    return sheet


def test_a_leak_names_its_gap_and_a_line_closes_it(sheet):
    with pytest.raises(cb.InputError, match=r"15 mm wide, from \(600, 200\) mm to \(615, 200\) mm"):
        with_gap(sheet).read({}, window=WINDOW, points=POINTS)
    detail = sheet.read({}, window=WINDOW, points=POINTS, lines=[[(0.6, 0.2), (0.615, 0.2)]])
    assert areas(detail) == pytest.approx(PICKED)
    assert sum(areas(starter(sheet)).values()) == pytest.approx(sum(AREAS.values()))
    with pytest.raises(cb.InputError, match="two points or more"):
        sheet.read({}, lines=[(0.6, 0.2)])


def test_two_airs_name_the_slit_between_them(sheet):
    sheet.outline("brick", box(0, -800, 380, 300))
    sheet.outline("brick", box(0, 302.5, 380, 1000))
    with pytest.raises(cb.InputError, match=r"2\.5 mm wide, from \([\d.]+, 30(0|2\.5)\) mm"):
        sheet.read(window=WINDOW, points=AIRS)


def test_ends_that_miss_the_window_by_rounding_let_no_air_by(sheet):
    sheet.outline("brick", box(0, -800 + 5e-12, 380, 1000 - 5e-12))
    assert faces(sheet.read(window=WINDOW, points=AIRS)) == pytest.approx({"inside": 1800, "outside": 1800, None: 760})


@pytest.mark.parametrize("ends", ["closed", "open", "ragged", "dashed", "break"])
def test_the_starter_of_a_hatched_junction(sheet, ends):
    draw.outlines(sheet, ends)
    for clutter in ("hatching", "cross-hatching", "zigzag of lines"):
        CLUTTER[clutter](sheet)
    detail = starter(sheet)
    assert areas(detail) == pytest.approx(AREAS)
    assert faces(detail) == pytest.approx({"outside": 1800, "inside": 1600 + 2 * 820, None: 960})
    assert detail.extend


@pytest.mark.parametrize("head", ["solid", "open", "dot", "none", "entity"])
def test_a_text_names_the_face_that_it_points_into(sheet, head):
    draw.outlines(sheet)
    draw.leader(sheet, "EPS, λ = 0,031", (70, 600), (-200, 700), head)
    draw.leader(sheet, "Żelbet", (700, 100), (800, -200), head)
    found = areas(starter(sheet))
    assert found == pytest.approx(
        {"eps_0_031": PICKED["eps"], "concrete": PICKED["concrete"], "unknown": PICKED["brick"]}
    )


def test_the_starter_of_a_hollow_core_floor_takes_whole_bays(sheet):
    sheet.outline("concrete", [(0, 0), (1200, 0), (1180, 200), (20, 200)])
    for k in range(5):
        sheet.outline("concrete", box(150 + 200 * k, 50, 250 + 200 * k, 150))
    sheet.outline("eps", box(0, -100, 1200, 0))
    detail = starter(sheet)
    assert [plane["x"] for plane in detail.symmetry] == pytest.approx([0.1, 1.1])
    result = cb.solve(detail)
    assert result.U.value == pytest.approx(result.L.value / 1.0)


def test_the_starter_cuts_a_sloping_roof_square(sheet):
    slope = np.exp(0.6j)
    for depth in (0, 200):
        start, end = 1j * depth / slope.real, (1500 + 1j * depth) * slope
        line(sheet, (0, start.imag), (end.real, end.imag))
    line(sheet, (0, 200 / slope.real), (0, -1000))
    line(sheet, (300, 300 * slope.imag / slope.real), (300, -1000))
    assert faces(starter(sheet))[None] == pytest.approx(300 + 200, abs=0.05)


def test_the_starter_closes_slits_and_fills_a_cavity_between_leaves(sheet):
    for layer, corners in (
        ("brick", (-160, 0, -60, 1000)),
        ("eps", (0, 0, 100, 1000)),
        ("concrete", (100.6, 0, 300, 1000)),
    ):
        sheet.outline(layer, box(*corners))
    found = areas(starter(sheet))
    assert found["cavity"] == pytest.approx(60_000)
    assert sum(found.values()) == pytest.approx(460_000)


@pytest.mark.parametrize("closed", [False, True])
def test_inspect_draws_a_detail_file_even_if_it_cannot_be_solved(sheet, tmp_path, closed):
    starter(with_gap(sheet))
    path, picture = tmp_path / "drawing.toml", tmp_path / "a.png"
    rows = path.read_text("utf-8").splitlines()
    path.write_text("\n".join(row for row in rows if closed or "closes a gap" not in row), encoding="utf-8")
    outcome = CliRunner().invoke(
        cli, ["inspect", str(path), "--picture", str(picture), "--json"], catch_exceptions=False
    )
    error = json.loads(outcome.output)["error"]
    assert error is None if closed else "15 mm wide" in error["text"] and list(error) == ["code", "text", "at"]
    assert picture.read_bytes().startswith(b"\x89PNG")
    assert "is for CAD files" in CliRunner().invoke(cli, ["inspect", str(path), "--detail", "2"]).output


def test_an_mpolygon_lies_at_its_offset(sheet):
    polygon = sheet.space.add_mpolygon(dxfattribs={"layer": "brick", "offset_vector": (500, 200)})
    polygon.paths.add_polyline_path(box(0, 0, 100, 100))
    assert sheet.read().regions[0].shape.bounds == pytest.approx((0.5, 0.2, 0.6, 0.3))


def test_hatch_style_2_covers_islands_that_are_flagged_outermost(sheet):
    hatch = sheet.hatch("brick", box(0, 0, 300, 300))
    hatch.paths.add_polyline_path(box(100, 100, 200, 200), flags=16)
    hatch.dxf.hatch_style = 2
    assert areas(sheet.read()) == pytest.approx({"brick": 90_000})


def test_an_unbound_overlay_is_refused_by_name(sheet):
    sheet.wall().document.blocks.new("plan", dxfattribs={"flags": 8, "xref_path": "plan.dwg"})
    sheet.space.add_blockref("plan", (0, 0))
    with pytest.raises(cb.InputError, match=r'"plan".*Bind'):
        sheet.read()


def test_a_large_file_keeps_the_blocks_that_it_shows(sheet, monkeypatch):
    monkeypatch.setattr(dxf_file, "_LARGE", 0)
    for name, corners in (("Inner", WOOL), ("spare", SLAB)):
        sheet.document.blocks.new(name).add_lwpolyline(box(*corners), close=True)
    sheet.document.blocks.new("outer").add_blockref("INNER", (0, 0))
    sheet.space.add_blockref("outer", (0, 0), dxfattribs={"layer": "eps"})
    assert areas(sheet.read()) == pytest.approx({"eps": PICKED["eps"]})
    assert not len(dxf_file.open_dxf(sheet.path, []).blocks["spare"])
