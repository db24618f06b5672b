"""Sections of IFC models. Expected places and areas are exact."""

import zipfile

import pytest
import shapely
from formats.cad.buildings import Building
from formats.cad.starters import started

import coldbridge as cb
from coldbridge.formats.cad.content import Request
from coldbridge.formats.cad.importing import read_content
from coldbridge.formats.cad.request import as_plane

pytestmark = pytest.mark.usefixtures("same_process")
WALL = [("brick", 0.24), ("wool", 0.1), ("render", 0.02)]


def section(file, **plane):
    return read_content(file, Request(plane=as_plane(plane)))


def parts(drawing):
    names = {mark.tag.name for mark in drawing.marks}
    return {name: shapely.union_all([m.shape for m in drawing.marks if m.tag.name == name]) for name in names}


def spans(drawing, axis=0):
    return {name: pytest.approx(area.bounds[axis::2], abs=1e-6) for name, area in parts(drawing).items()}


def codes(drawing):
    return {note.code for note in drawing.notes}


@pytest.mark.parametrize(("schema", "metres"), [("IFC2X3", 1e-3), ("IFC4", 1.0), ("IFC4X3", 1e-3)])
@pytest.mark.parametrize(("sense", "offset"), [("POSITIVE", 0.0), ("NEGATIVE", 0.18), ("POSITIVE", -0.18)])
def test_a_wall_far_away_and_turned_is_split_into_its_layers(tmp_path, schema, metres, sense, offset):
    model = Building(tmp_path, schema, metres, turn=31, origin=(512_000, 5_400_000, 0))
    faces = [offset + depth * (1 if sense == "POSITIVE" else -1) for depth in (0, 0.24, 0.34, 0.36)]
    box = model.box((0, min(faces), 0), (4, max(faces), 3))
    model.element("IfcWall", [box], model.layers(WALL, sense=sense, offset=offset))
    found = section(model.save(), through=[model.world(2, 0), model.world(2, 10)])
    assert spans(found) == {name: tuple(sorted(faces[k : k + 2])) for k, (name, _) in enumerate(WALL)}
    assert "ifc.order_unsure" not in codes(found)


@pytest.mark.parametrize("mapped", [False, True])
def test_the_layers_of_a_slab_start_at_the_profile_that_it_is_extruded_from(tmp_path, mapped):
    model = Building(tmp_path, metres=1e-3)
    box = model.box((0, -2, 0), (2, 0, 0.36), model.frame((0, 0, 0.36), z=(0, 0, -1)))
    model.element("IfcSlab", [box], model.layers(WALL, "AXIS3"), mapped=mapped)
    assert spans(section(model.save(), y=1), 1) == {"brick": (0.12, 0.36), "wool": (0.02, 0.12), "render": (0, 0.02)}


def test_the_layers_of_a_pitched_roof_keep_their_thickness(tmp_path):
    model = Building(tmp_path)
    box = model.box((0, 0, 0), (3, 2, 0.36), model.frame(z=(-0.6, 0, 0.8), x=(0.8, 0, 0.6)))
    model.element("IfcSlab", [box], model.layers(WALL, "AXIS3"))
    found = parts(section(model.save(), y=1))
    assert {name: area.area for name, area in found.items()} == pytest.approx({n: 3 * d for n, d in WALL})
    assert found["brick"].distance(shapely.Point(0, 0)) < 1e-6


def test_an_opening_and_a_recess_are_cut_out_and_move_no_layer(tmp_path):
    model = Building(tmp_path)
    wall = model.element("IfcWall", [model.box((0, 0, 0), (4, 0.36, 3))], model.layers(WALL))
    model.opening(wall, (1, -1, 1), (3, 1, 2))
    model.opening(wall, (-1, -1, 2.5), (5, 0.1, 4))
    found = parts(section(model.save(), x=2))
    assert (found["brick"].area, found["wool"].area) == pytest.approx((0.48 - 0.05, 0.2))
    assert parts(section(model.path, z=1.5))["wool"].area == pytest.approx(0.2)


def test_a_layer_without_a_material_is_air_and_a_set_without_a_usage_is_doubted(tmp_path):
    model = Building(tmp_path)
    model.element("IfcWall", [model.box((0, 0, 0), (4, 0.3, 3))], model.layers([("brick", 0.25), (None, 0.05)], None))
    found = section(model.save(), x=2)
    assert spans(found) == {"brick": (0, 0.25), "air": (0.25, 0.3)}
    assert "ifc.order_unsure" in codes(found)


@pytest.mark.parametrize("by", ["aspect", "style"])
def test_constituents_go_to_the_items_that_name_them(tmp_path, by):
    model = Building(tmp_path)
    file, items = model.file, [model.box((0, 0, 0), (4, 0.2, 3)), model.box((0, 0.2, 0), (4, 0.3, 3))]
    members = [file.createIfcMaterialConstituent(f"{n} layer", None, model.material(n)) for n in ("wool", "brick")]
    wall = model.element("IfcWall", items, file.createIfcMaterialConstituentSet("set", None, members))
    for item, name in zip(items, ("brick", "wool"), strict=True):
        if by == "aspect":
            file.createIfcShapeAspect([model.body([item])], f"{name} layer", None, True, wall.Representation)
        else:
            shading = file.createIfcSurfaceStyleShading(file.createIfcColourRgb(None, 0.5, 0.5, 0.5))
            file.createIfcStyledItem(item, [file.createIfcSurfaceStyle(name, "BOTH", [shading])])
    assert spans(section(model.save(), x=2)) == {"brick": (0, 0.2), "wool": (0.2, 0.3)}


def test_layers_that_do_not_fit_their_body_get_no_guess(tmp_path):
    model = Building(tmp_path)
    model.element("IfcWall", [model.box((0, 0, 0), (4, 0.5, 3))], model.layers(WALL))
    assert "ifc.mixed" in codes(section(model.save(), x=2))
    with pytest.raises(cb.InputError, match="brick_wool_render"):
        cb.read(started(model.path))


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
def test_conductivities_come_from_the_model_unless_a_fill_is_given(tmp_path, schema):
    model = Building(tmp_path, schema, 1e-3)
    model.element("IfcWall", [model.box((0, 0, 0), (4, 0.36, 3))], model.layers(WALL))
    for name, value in (("brick", 0.61), ("wool", 0.033), ("render", 0.9)):
        model.material(name, value)
    detail = cb.cad.read(model.save(), {"render": cb.Material("lime", 0.8)}, plane={"x": 2})
    assert {r.fill.name: r.fill.conductivity for r in detail.regions} == {"brick": 0.61, "wool": 0.033, "lime": 0.8}
    result = cb.solve(cb.read(started(model.path)))
    assert result.L.value == pytest.approx(3 / (0.17 + 0.24 / 0.61 + 0.1 / 0.033 + 0.02 / 0.9), rel=1e-4)


def test_the_starter_of_a_whole_turned_house_takes_one_of_its_junctions(tmp_path):
    file = Building(tmp_path, metres=1e-3, turn=-17, origin=(431_000, 5_100_000, 120)).house()
    result = cb.solve(cb.read(started(file, "--detail", "3")))
    # The floor ends behind unbroken insulation, so it adds next to nothing on external dimensions.
    assert 0 <= result.psi.external.value < 0.005


def test_a_gap_between_layers_is_a_cavity_and_no_insulator(tmp_path):
    model = Building(tmp_path)
    for start, end in ((0, 0.2), (0.25, 0.35)):
        model.element("IfcWall", [model.box((0, start, 0), (4, end, 2))], model.material("brick", 0.7))
    result = cb.solve(cb.read(started(model.save())))
    # An unventilated air layer of 50 mm has 0.18 m²K/W, by ISO 6946.
    assert result.L.value == pytest.approx(2 / (0.17 + 0.3 / 0.7 + 0.18), rel=0.01)


def test_overlapping_items_count_once_and_what_is_not_cut_is_named(tmp_path):
    model = Building(tmp_path)
    model.element("IfcWall", [model.box((0, 0, 0), (4, 0.2, 3)), model.box((0, 0.1, 0), (4, 0.3, 3))], "brick")
    model.element("IfcMember", [model.box((2.2, 0, 0), (2.26, 0.2, 3))], "pine", Name="stud")
    model.element("IfcFurnishingElement", [model.box((0, 1, 0), (4, 2, 1))], "oak")
    found = section(model.save(), x=2)
    assert {name: area.area for name, area in parts(found).items()} == pytest.approx({"brick": 0.9})
    assert {"ifc.beside_the_plane", "ifc.fittings_left_out"} <= codes(found)


def test_a_zipped_model_is_read_and_held_to_the_limit_on_size(tmp_path, monkeypatch):
    with zipfile.ZipFile(file := tmp_path / "a.ifczip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(Building(tmp_path).house(), "a.ifc")
    assert set(parts(section(file, x=2))) == {"Concrete", "EPS"}
    monkeypatch.setenv("COLDBRIDGE_MAX_CAD_BYTES", str(file.stat().st_size + 1))
    with pytest.raises(cb.InputError, match="COLDBRIDGE_MAX_CAD_BYTES"):
        section(file, x=2)


@pytest.mark.parametrize(
    ("change", "options", "code"),
    [
        (lambda text: text, {}, "ifc.no_plane"),
        (lambda text: text, {"plane": {"x": 50}}, "solid.plane_misses"),
        (lambda text: text, {"plane": {"x": 2}, "window": [(50, 50), (51, 51)]}, "ifc.window_misses"),
        (lambda text: text, {"plane": {"through": [(1, 1), (1, 1)]}}, "cad.plane_not_spanned"),
        (lambda text: text[:2000], {}, "cad.truncated"),
        (lambda text: "hello", {}, "ifc.not_ifc"),
    ],
)
def test_bad_input(tmp_path, change, options, code):
    file = Building(tmp_path).house()
    file.write_text(change(file.read_text()))
    with pytest.raises(cb.InputError) as caught:
        cb.cad.read(file, **options)
    assert caught.value.code == code


@pytest.mark.parametrize(("depth", "copies", "variable"), [(33, 1, "BLOCK_DEPTH"), (9, 10, "CAD_ENTITIES")])
def test_mapped_items_are_counted_before_they_are_built(tmp_path, depth, copies, variable):
    model = Building(tmp_path)
    model.element("IfcWall", [model.box((0, 0, 0), (2, 0.3, 3))], model.material("brick"), mapped=True)
    (item,) = model.file.by_type("IfcMappedItem")
    for _ in range(depth):
        inner = [model.file.createIfcMappedItem(item.MappingSource, item.MappingTarget) for _ in range(copies)]
        body = model.body(inner, "MappedRepresentation")
        item.MappingSource = model.file.createIfcRepresentationMap(model.frame(), body)
    with pytest.raises(cb.InputError, match=variable):
        section(model.save(), x=1)
