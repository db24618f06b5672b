"""Each way of drawing an area. Expected areas are exact; curves may lose what their facets cut off."""

import math

import pytest
import shapely
from ezdxf.math import rational_bspline_from_arc
from ezdxf.xclip import XClip
from formats.cad.samples import BRICK, EPS, FILLS, STEEL, Sheet, areas, box, notes

import coldbridge as cb

ON_BRICK = {"layer": "brick"}
MIRRORED = {"layer": "brick", "extrusion": (0, 0, -1)}


def bounds(detail):
    return pytest.approx(tuple(1000 * shapely.total_bounds([region.shape for region in detail.regions])), abs=0.06)


def test_polylines_close_by_flag_by_points_or_nearly(sheet):
    sheet.outline("brick", box(0, 0, 100, 100))
    sheet.outline("eps", [*box(100, 0, 200, 100), (100, 0)], close=False)
    sheet.outline("steel", [*box(200, 0, 300, 100)[::-1], (200.03, 100.02)], close=False)
    sheet.space.add_polyline2d(box(300, 0, 400, 100), close=True, dxfattribs={"layer": "concrete"})
    assert areas(sheet.read()) == pytest.approx(dict.fromkeys(FILLS, 10_000), rel=1e-6)


@pytest.mark.parametrize("bulge", [1, -1, 0.3, 2.5])
def test_bulge(sheet, bulge):
    sheet.outline("brick", [(0, 0, bulge), (100, 0, 0)])
    angle = 4 * math.atan(abs(bulge))
    radius = 50 / math.sin(angle / 2)
    detail = sheet.read()
    assert areas(detail)["brick"] == pytest.approx(radius**2 * (angle - math.sin(angle)) / 2, rel=5e-3)
    assert detail.regions[0].shape.centroid.y * bulge < 0


@pytest.mark.parametrize("facet", [0.5, 0.05, 0.005])
def test_arcs_are_faceted_to_the_tolerance(sheet, facet):
    sheet.space.add_circle((0, 0), 1000, dxfattribs=ON_BRICK)
    ring = sheet.read(facet=facet / 1000).regions[0].shape.exterior
    within, beyond = 1 - ring.distance(shapely.Point(0, 0)), ring.hausdorff_distance(shapely.Point(0, 0)) - 1
    assert 0.9 * facet < 1000 * max(within, beyond) < 1.02 * facet
    assert shapely.Polygon(ring).area == pytest.approx(math.pi, rel=1e-6)


def test_ellipse_and_splines(sheet):
    sheet.space.add_ellipse((0, 0), (60, 80), 0.5, dxfattribs=ON_BRICK)
    sheet.space.add_spline(dxfattribs={"layer": "eps"}).apply_construction_tool(
        rational_bspline_from_arc((300, 0), 50, 0, 180)
    )
    sheet.lines("eps", [(250, 0), (350, 0)], close=False)
    sheet.space.add_open_spline([(500, 0), (550, 100), (600, 0)], 2, dxfattribs={"layer": "steel"})
    sheet.space.add_spline([(500, 0), (550, 0), (600, 0)], dxfattribs={"layer": "steel"})
    exact = {"brick": math.pi * 5000, "eps": math.pi * 1250, "steel": 100 * 50 * 2 / 3}
    assert areas(sheet.read()) == pytest.approx(exact, rel=2e-3)


def test_mirrored_entities_lie_where_cad_shows_them(sheet):
    sheet.outline("brick", [(100, 0, 0), (200, 0, 1), (200, 100, 0), (100, 100, 0)], extrusion=(0, 0, -1))
    assert bounds(sheet.read()) == (-250, 0, -100, 100)


def test_hatch_edges_reversed_and_out_of_order(sheet):
    path = sheet.space.add_hatch(dxfattribs=MIRRORED).paths.add_edge_path()
    path.add_line((0, 0), (100, 0))
    path.add_line((0, 100), (100, 100))
    path.add_arc((100, 50), 50, 270, 90, ccw=False)
    path.add_ellipse((0, 50), (0, 50), 0.5, 0, 180)
    detail = sheet.read()
    assert areas(detail)["brick"] == pytest.approx(10_000 + math.pi * (1250 + 625), rel=1e-3)
    assert bounds(detail) == (-150, 0, 25, 100)


@pytest.mark.parametrize(("style", "area"), [(0, 90_000 - 40_000 + 10_000), (1, 50_000), (2, 90_000)])
def test_hatch_islands_follow_the_style(sheet, style, area):
    hatch = sheet.hatch("brick", box(0, 0, 300, 300))
    hatch.dxf.hatch_style = style
    hatch.paths.add_polyline_path(box(50, 50, 250, 250), flags=0)
    hatch.paths.add_polyline_path(box(100, 100, 200, 200), flags=0)
    hatch.paths.add_polyline_path(box(10, 10, 30, 20), flags=8)  # Keeps the pattern off a text.
    assert areas(sheet.read()) == pytest.approx({"brick": area})


def test_an_outline_under_its_hatch_counts_once_and_leaves_its_island(sheet):
    sheet.hatch("brick", box(0, 0, 300, 300), box(100, 100, 200, 200))
    sheet.outline("brick", box(0, 0, 300, 300))
    sheet.lines("brick", box(0, 0.02, 300, 300))
    sheet.outline("brick", box(140, 140, 160, 160))
    assert areas(sheet.read()) == pytest.approx({"brick": 80_400})


def test_solids_and_wide_polylines(sheet):
    sheet.space.add_solid([(0, 0), (100, 0), (0, 100), (100, 100)], dxfattribs=ON_BRICK)
    sheet.outline("steel", [(0, 101), (101, 101), (101, 0)], close=False, const_width=2)
    sheet.outline("eps", box(200, 0, 300, 100), const_width=3)
    detail = sheet.read()
    assert areas(detail) == pytest.approx({"brick": 10_000, "steel": 404, "eps": 10_000})
    assert "strip of that width" in notes(detail)


def test_nested_mirrored_and_scaled_blocks_inherit_layer_0(sheet):
    inner = sheet.document.blocks.new("inner", base_point=(10, 0))
    inner.add_lwpolyline([(10, 0, 0), (110, 0, 1), (110, 100, 0), (10, 100, 0)], "xyb", close=True)
    inner.add_circle((60, 50), 10, dxfattribs={"layer": "steel"})
    sheet.document.blocks.new("outer").add_blockref("inner", (0, 0), dxfattribs={"xscale": -2})
    sheet.space.add_blockref("outer", (1000, 0), dxfattribs={"layer": "brick", "rotation": 90, "yscale": 3})
    detail = sheet.read()
    exact = {"brick": 6 * (10_000 + math.pi * 1150), "steel": 6 * math.pi * 100}
    assert areas(detail) == pytest.approx(exact, rel=3e-3)
    assert bounds(detail) == (700, -300, 1000, 0)


def test_arrays_of_blocks_and_clipped_blocks(sheet):
    sheet.document.blocks.new("unit").add_lwpolyline(box(0, 0, 100, 50), close=True)
    sheet.space.add_blockref("unit", (0, 0), dxfattribs=ON_BRICK).grid((3, 2), (50, 100))
    clipped = sheet.space.add_blockref("unit", (500, 0), dxfattribs={"layer": "eps", "xscale": 2})
    XClip(clipped).set_block_clipping_path([(-10, -10), (30, 80)])
    assert areas(sheet.read()) == pytest.approx({"brick": 30_000, "eps": 3000})


def test_stray_z_and_an_upright_drawing(sheet, tmp_path):
    sheet.lines("brick", [(0, 0, 0), (100, 0, 30), (100, 100, -7), (0, 100, 0)])
    detail = sheet.read()
    assert areas(detail) == pytest.approx({"brick": 10_000})
    assert "z values were dropped" in notes(detail)
    upright = Sheet(tmp_path)
    upright.lines("brick", [(0, 5, 0), (100, 5, 0), (100, 5, 300), (0, 5, 300)])
    assert bounds(upright.read()) == (0, 0, 100, 300)


def test_fills_by_colour_hatch_line_type_and_block(sheet):
    sheet.document.layers.add("walls", color=3)
    sheet.outline("walls", box(0, 0, 100, 100))
    sheet.outline("walls", box(100, 0, 200, 100), color=1)
    sheet.outline("walls", box(200, 0, 300, 100), true_color=0x123456)
    sheet.hatch("walls", box(300, 0, 350, 100), pattern="ANSI32")
    sheet.outline("walls", box(10, 10, 20, 20), linetype="DASHED")
    sheet.outline("dims", box(0, 0, 500, 500), color=1)
    sheet.document.blocks.new("north").add_circle((0, 0), 10)
    sheet.space.add_blockref("north", (50, 50), dxfattribs={"layer": "walls"})
    fills = {"colour:3": BRICK, "Color:red": EPS, "colour:#123456": EPS, "hatch:ansi32": STEEL}
    fills |= {"linetype:dash*": "ignore", "block:north": "ignore", "dims": "ignore"}
    assert areas(sheet.read(fills)) == pytest.approx({"brick": 10_000, "eps": 20_000, "steel": 5000})


def test_the_most_specific_pattern_wins_and_a_tie_is_refused(sheet):
    sheet.outline("A-WALL", box(0, 0, 100, 100))
    sheet.outline("A-WALL-INSUL [new]", box(100, 0, 150, 100))
    sheet.outline("frame", box(-50, -50, 500, 500))
    fills = {"*": "ignore", "a-wall*": BRICK, "A-WALL-INSUL [n??]": EPS, "roof*": STEEL}
    detail = sheet.read(fills)
    assert areas(detail) == pytest.approx({"brick": 10_000, "eps": 5000})
    assert 'Nothing matches "roof*"' in notes(detail)
    with pytest.raises(cb.InputError, match="neither is more specific"):
        sheet.read({"*WALL*": BRICK, "*INSU*": EPS, "frame": "ignore"})


def test_frozen_layers_are_left_out_unless_named(sheet):
    sheet.wall().document.layers.add("old steel").freeze()
    sheet.outline("old steel", box(0, 0, 350, 10))
    detail = sheet.read({**FILLS, "*steel": STEEL})
    assert "steel" not in areas(detail)
    assert '"old steel"' in notes(detail)
    assert areas(sheet.read({**FILLS, "old steel": STEEL}))["steel"] == pytest.approx(3500)


def test_what_cannot_be_read_is_named(sheet):
    sheet.wall().space.add_region(dxfattribs={"layer": "profile"}).sab = b"ACIS"
    sheet.space.add_blockref("absent", (0, 0), dxfattribs={"layer": "xref"})
    with pytest.raises(cb.InputError, match=r'layer "profile".*REGION.*Explode'):
        sheet.read()
    with pytest.raises(cb.InputError, match=r'layer "xref".*"absent".*Bind'):
        sheet.read({**FILLS, "profile": "ignore"})
    assert len(areas(sheet.read({**FILLS, "profile": "ignore", "xref": "ignore"}))) == 2


@pytest.mark.parametrize("kind", ["closed spline", "hatch edge"])
def test_splines_that_have_only_fit_points(sheet, kind):
    points = [(50 * math.cos(k * math.pi / 12), 50 * math.sin(k * math.pi / 12)) for k in range(24)]
    sheet.space.add_spline(dxfattribs={"layer": "steel"})
    if kind == "closed spline":
        sheet.space.add_spline(points, dxfattribs={"layer": "steel"}).closed = True
    else:
        path = sheet.space.add_hatch(dxfattribs={"layer": "steel"}).paths.add_edge_path()
        path.add_spline(fit_points=[*points, points[0]])
    assert areas(sheet.read()) == pytest.approx({"steel": math.pi * 2500}, rel=3e-3)


@pytest.mark.parametrize("z", [1e7, 1e20])
def test_a_stray_z_however_large_does_not_stand_the_drawing_up(sheet, z):
    sheet.outline("eps", box(0, 0, 100, 1000), elevation=z)
    sheet.outline("brick", box(100, 0, 350, 1000))
    assert areas(sheet.read()) == pytest.approx({"eps": 100_000, "brick": 250_000})


def test_a_polyface_mesh_is_an_area_if_it_is_flat(sheet):
    mesh = sheet.space.add_polyface(dxfattribs={"layer": "eps"})
    mesh.append_faces([[(0, 0, 0), (100, 0, 0), (100, 50, 0)], [(0, 0, 0), (100, 50, 0), (0, 50, 0)]])
    assert areas(sheet.read()) == pytest.approx({"eps": 5000})
    mesh.append_face([(0, 0, 0), (100, 0, 0), (0, 0, 30)])
    with pytest.raises(cb.InputError, match="POLYLINE object, which cannot be read"):
        sheet.read()


def test_a_stray_line_far_away_is_no_sign_of_a_wrong_unit(sheet):
    sheet.lines("eps", box(0, 0, 100, 1000))
    sheet.lines("eps", [(1e6, 1e6), (1e6 + 5, 1e6)], close=False)
    detail = sheet.read()
    assert areas(detail) == pytest.approx({"eps": 100_000})
    assert "enclose nothing were left out: (100000" in notes(detail)
