"""STEP, IGES and BREP. Expected values are exact."""

import math
import re

import numpy as np
import pytest
from formats.cad.models import boxes, volumes, write
from formats.cad.samples import BRICK, EPS, FILLS, INSIDE, OUTSIDE, STEEL, WALL_U, areas, notes

import coldbridge as cb
from coldbridge.geometry.detail.shapes import CadSolid

pytestmark = pytest.mark.usefixtures("same_process")
WALL = (0, 0, 0, 100, 1000, 1000), (100, 0, 0, 350, 1000, 1000)
VOLUMES = {"eps": 1e8, "brick": 2.5e8}
NUMBERED = {"solid 1": EPS, "solid 2": BRICK}


def air(miss=0.0):
    return [
        cb.Region(OUTSIDE, cb.Box((-0.1, -miss, 0), (-miss, 1, 1 + miss)), behind=True),
        cb.Region(INSIDE, cb.Box((0.2, -miss, 0), (0.5, 1, 1 + miss)), behind=True),
    ]


@pytest.fixture
def step(tmp_path):
    return lambda build, *names: write(tmp_path / "model.step", build, names or ("eps", "brick"))


def test_solids_by_any_part_of_their_names(step):
    path = step(boxes(*WALL), "Dämmung 1", "Wall")
    detail = cb.cad.read(path, {"detail": BRICK, "dämm*": EPS})
    assert volumes(detail) == pytest.approx(VOLUMES)
    assert all(isinstance(region.shape, cb.Box) for region in detail.regions)
    with pytest.raises(cb.InputError, match=r'solid "Wall" \(250,000,000 mm³, at \(225, 500, 500\) mm\)'):
        cb.cad.read(path, {"dämm*": EPS})
    assert volumes(cb.cad.read(path, {"dämm*": EPS}, points=[(BRICK, (0.2, 0.5, 0.5))])) == pytest.approx(VOLUMES)


def test_the_unit_of_the_file_and_its_override(step):
    path = step(boxes(*np.divide(WALL, 1000)))
    with pytest.raises(cb.InputError, match=r'implausible.*unit = "m"'):
        cb.cad.read(path, FILLS)
    assert volumes(cb.cad.read(path, FILLS, unit="m")) == pytest.approx(VOLUMES)
    path.write_text(path.read_text().replace(".MILLI.", "$"))
    assert volumes(cb.cad.read(path, FILLS)) == pytest.approx(VOLUMES)


@pytest.mark.parametrize("suffix", ["brep", "iges"])
def test_formats_without_names(tmp_path, suffix):
    path = write(tmp_path / f"model.{suffix}", boxes(*WALL))
    if suffix == "brep":
        with pytest.raises(cb.InputError, match="does not say its unit"):
            cb.cad.read(path, NUMBERED)
    assert volumes(cb.cad.read(path, NUMBERED, unit="mm" if suffix == "brep" else None)) == pytest.approx(VOLUMES)


@pytest.mark.parametrize("gap", [0.05, -0.05])
def test_parts_and_air_that_nearly_touch(step, gap):
    path = step(boxes((0, 0, 0, 100, 1000, 1000), (100 + gap, 0.03, 0, 350, 1000, 1000)))
    detail = cb.cad.read(path, FILLS, regions=air(miss=6e-5))
    assert cb.solve(detail).L.value == pytest.approx(WALL_U, rel=1e-4)
    assert "healed" in notes(detail)


def test_turned_parts_that_nearly_touch(step):
    def build(gmsh):
        boxes((0, 0, 0, 100, 1000, 1000), (100.05, 0, 0, 350, 1000, 900))(gmsh)
        gmsh.model.occ.rotate([(3, 1), (3, 2)], 0, 0, 0, 1, 2, 3, 0.7)

    assert sum(volumes(cb.cad.read(step(build), FILLS)).values()) == pytest.approx(1e8 + 250 * 9e5, rel=2e-5)


def test_a_foil_survives_and_a_wider_gap_is_noted(step):
    parts = (0, 0, 0, 99.97, 1000, 1000), (100, 0, 0, 100.05, 1000, 1000), (100.5, 0, 0, 350, 1000, 1000)
    detail = cb.cad.read(step(boxes(*parts), "eps", "steel", "brick"), FILLS)
    assert volumes(detail) == pytest.approx({"eps": 1e8, "steel": 5e4, "brick": 2.495e8})
    assert "left open, and no heat is conducted across them: 0.45 mm" in notes(detail)


def test_the_smaller_of_overlapping_parts_wins(step):
    detail = cb.cad.read(step(boxes((50, 0, 0, 200, 10, 10), *WALL), "steel", "eps", "brick"), FILLS)
    assert [region.fill for region in detail.regions] == [BRICK, EPS, STEEL]
    assert '"steel" over "brick", 10,000 mm³ at (150, 5, 5) mm' in notes(detail)


def drilled(gmsh, clearance=0.0, depth=100):
    occ = gmsh.model.occ
    occ.cut([(3, occ.addBox(0, 0, 0, 100, 200, 200))], [(3, occ.addCylinder(0, 100, 100, depth, 0, 0, 5 + clearance))])
    return occ.addCylinder(0, 100, 100, depth, 0, 0, 5)


@pytest.mark.parametrize(("clearance", "depth"), [(0, 100), (0, 60), (0.04, 100)])
def test_a_round_pin_fills_its_hole(step, clearance, depth):
    found = volumes(cb.cad.read(step(lambda gmsh: drilled(gmsh, clearance, depth), "eps", "steel"), FILLS))
    assert found["steel"] == pytest.approx(math.pi * 25 * depth, rel=1e-6)
    assert sum(found.values()) == pytest.approx(4e6, rel=1e-8)


def test_a_rounded_corner_has_no_more_facets_than_it_needs(step):
    """Six on each quarter stay within 0.05 mm of a radius of 5 mm."""

    def post(gmsh):
        gmsh.model.occ.extrude([(2, gmsh.model.occ.addRectangle(0, 0, 0, 90, 90, roundedRadius=5))], 0, 0, 100)

    (region,) = cb.cad.read(step(post, "steel"), FILLS).regions
    assert len(region.shape.outline.exterior.coords) - 1 == 4 * 7
    assert 1e6 * region.shape.outline.area == pytest.approx(90**2 - (4 - math.pi) * 5**2, rel=1e-5)


def dimpled(gmsh, x):
    occ = gmsh.model.occ
    occ.cut([(3, occ.addBox(x, 0, 0, 100, 200, 200))], [(3, occ.addSphere(x + 50, 100, 200, 20))])


def test_cad_solids_that_nearly_touch_are_bridged(step):
    detail = cb.cad.read(step(lambda gmsh: [dimpled(gmsh, 0), dimpled(gmsh, 100.05)]), FILLS)
    first, second = sorted((region.shape for region in detail.regions), key=lambda shape: shape.low)
    assert isinstance(first, CadSolid)
    assert first.high[0] == pytest.approx(second.low[0], abs=1e-7)
    assert "0.05 mm between" in notes(detail)


def test_a_curved_gap_is_refused(step):
    path = step(lambda gmsh: [dimpled(gmsh, 0), gmsh.model.occ.addSphere(50, 100, 200, 19.95)])
    with pytest.raises(cb.InputError, match=r"miss each other by 0\.05 mm"):
        cb.cad.read(path, FILLS)


def test_a_clipping_box_cuts_solids_and_air(step):
    path = step(boxes(*WALL, (5000, 0, 0, 5100, 100, 100)), "eps", "brick", "far away")
    detail = cb.cad.read(path, FILLS, window=[(-1, 0.25, 0.1), (1, 0.75, 0.5)], regions=air())
    assert cb.solve(detail).L.value == pytest.approx(0.2 * WALL_U, rel=1e-6)


@pytest.mark.parametrize(("plane", "steel"), [({"y": 0.1}, 1000), ({"x": 0.0}, math.pi * 25), ({"z": 0.2}, 0)])
def test_a_plane_section(step, plane, steel):
    found = areas(cb.cad.read(step(drilled, "eps", "steel"), FILLS, plane=plane))
    assert found.get("steel", 0) == pytest.approx(steel, rel=5e-3)
    assert sum(found.values()) == pytest.approx(40_000 if "x" in plane else 20_000)


def test_flat_faces_are_a_2d_detail(step):
    def build(gmsh):
        occ = gmsh.model.occ
        occ.addRectangle(0, 0, 0, 100, 1000)
        occ.cut([(2, occ.addRectangle(100, 0, 0, 250, 1000))], [(2, occ.addDisk(200, 500, 0, 50, 50))])
        occ.rotate(occ.getEntities(2), 0, 0, 0, 1, 0, 0, math.pi / 2)

    exact = {"eps": 1e5, "brick": 2.5e5 - math.pi * 2500}
    assert areas(cb.cad.read(step(build), FILLS)) == pytest.approx(exact, rel=1e-4)


def test_y_up_and_voids(step):
    def build(gmsh):
        boxes((0, 0, 0, 100, 1000, 500), (20, 100, 100, 80, 200, 400))(gmsh)
        gmsh.model.occ.cut([(3, 1)], [(3, 2)])

    detail = cb.cad.read(step(build, "brick"), FILLS, up="y", voids=cb.Cavity("core", "wall", flow="x"))
    assert volumes(detail) == pytest.approx({"brick": 5e7 - 1.8e6, "core": 1.8e6})
    assert detail.regions[0].shape.high == pytest.approx((0.08, -0.1, 0.2))


def test_shapes_of_other_libraries(tmp_path):
    class Shape:
        """What coldbridge needs of a CadQuery shape."""

        def __init__(self, corners):
            self.corners = corners

        def exportBrep(self, name):
            write(name, boxes(self.corners))

    detail = cb.cad.read({"eps": Shape(WALL[0]), "brick": [Shape(WALL[1])]}, FILLS, unit="mm")
    assert volumes(detail) == pytest.approx(VOLUMES)
    with pytest.raises(cb.InputError, match='"eps" is a float'):
        cb.cad.read({"eps": 1.0}, FILLS, unit="mm")


def test_round_faces_of_an_iges_file_are_sewn(tmp_path):
    found = volumes(cb.cad.read(write(tmp_path / "a.iges", drilled), {"solid 1": EPS, "solid 2": STEEL}))
    assert found == pytest.approx({"eps": 4e6 - math.pi * 2500, "steel": math.pi * 2500}, rel=1e-4)


def test_colours(step):
    path = step(boxes(*WALL))
    text = path.read_text()
    styles, context = "", re.search(r"#(\d+) = \( GEOMETRIC_REPRESENTATION_CONTEXT\(3", text)[1]
    for number, solid, rgb in zip(
        (9000, 9100), re.findall(r"#(\d+) = MANIFOLD", text), ("1.,0.,0.", "0.2,0.4,0.6"), strict=True
    ):
        chain = [
            f"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(#{{}}),#{context})",
            f"STYLED_ITEM('',(#{{}}),#{solid})",
            "PRESENTATION_STYLE_ASSIGNMENT((#{}))",
            "SURFACE_STYLE_USAGE(.BOTH.,#{})",
            "SURFACE_SIDE_STYLE('',(#{}))",
            "SURFACE_STYLE_FILL_AREA(#{})",
            "FILL_AREA_STYLE('',(#{}))",
            "FILL_AREA_STYLE_COLOUR('',#{})",
            f"COLOUR_RGB('',{rgb})",
        ]
        styles += "".join(f"#{k} = {link.format(k + 1)};\n" for k, link in enumerate(chain, number))
    path.write_text(text.replace("ENDSEC;\nEND-ISO", styles + "ENDSEC;\nEND-ISO"))
    assert volumes(cb.cad.read(path, {"colour:red": EPS, "colour:#336699": BRICK})) == pytest.approx(VOLUMES)


def test_a_bar_through_two_drilled_layers_of_an_iges_file(tmp_path):
    def build(gmsh):
        occ = gmsh.model.occ
        for y in (0, 100):
            occ.cut([(3, occ.addBox(0, y, 0, 600, 100, 600))], [(3, occ.addCylinder(300, 0, 300, 0, 300, 0, 20))])
        occ.addCylinder(300, 0, 300, 0, 300, 0, 20)

    detail = cb.cad.read(write(tmp_path / "a.iges", build), {**NUMBERED, "solid 3": STEEL})
    layer = 36e6 - math.pi * 4e4
    assert volumes(detail) == pytest.approx({"eps": layer, "brick": layer, "steel": math.pi * 12e4}, rel=1e-4)
    assert "overlap," not in notes(detail)
