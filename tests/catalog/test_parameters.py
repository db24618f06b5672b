"""The arguments of junctions, in Python and in the file, and the gallery. Nothing is solved here."""

import runpy
from pathlib import Path

import pytest
import shapely
from catalog.junction_samples import BRICK, CONCRETE, EPS, PLASTER, SLAB, STEEL, WALL, WOOD, sample

import coldbridge as cb
from coldbridge import catalog
from coldbridge.catalog.parameters import LENGTHS, parameters_of
from coldbridge.elements import AirLayer, MixedLayer
from coldbridge.formats.detail.sections.junction import TYPES

ROOT = Path(__file__).parents[2]
FRAME = {"frame_u": 1.2}
UNDER = {"edge_insulation": (EPS, 0.1), "edge_position": "under-floor"}
DENSE = cb.Construction([MixedLayer(0.15, {WOOD: 0.2, EPS: 0.4})])


@pytest.mark.parametrize("name", catalog.__all__)
def test_every_parameter_refuses_nonsense_by_its_name(name):
    function = getattr(catalog, name)
    for key, parameter in parameters_of(function).items():
        assert parameter.description
        wrong = ["text", float("nan")] + [1500, 1e-7] * (parameter.kind in LENGTHS)
        wrong += {"length": [0, -1], "distance": [-1], "board": [(EPS, 0), (0.1, EPS)]}.get(parameter.kind, [])
        for value in wrong:
            with pytest.raises(cb.InputError, match=f'"{key}"'):
                function(**sample(name, 0) | {key: value})


@pytest.mark.parametrize(
    ("name", "given", "blamed"),
    [
        ("outer_corner", {"angle": 180}, "angle"),
        ("outer_corner", {"angel": 80}, 'Did you mean "angle'),
        ("outer_corner", {"bearing": [STEEL]}, "bearing"),
        ("outer_corner", {"wall": DENSE}, "wall.*1.5 times"),
        ("outer_corner", {"wall": cb.Construction([(BRICK, 0.2), AirLayer(0.03, openings=900), (BRICK, 0.1)])}, "wall"),
        ("partition", {"partition": SLAB, "embedment": 0.5}, "embedment"),
        ("intermediate_floor", {"slab": SLAB, "edge_insulation": (EPS, 0.3)}, "edge_insulation"),
        ("pillar", {"material": CONCRETE, "width": 0.3, "position": -0.5}, "position"),
        ("balcony", {}, "slab"),
        ("balcony", {"slab": SLAB, "break_position": 0.2}, "break_position"),
        ("balcony", {"slab": SLAB, "projection": 0.1, "thermal_break": (EPS, 0.3)}, "thermal_break"),
        ("eaves", {"roof": SLAB, "pitch": 85}, "pitch"),
        ("window_jamb", {"frame_u": 6}, "frame_u"),
        ("window_jamb", {**FRAME, "position": 0.4}, "position"),
        ("window_jamb", {**FRAME, "overlap": 0.12}, "overlap"),
        ("window_sill", {**FRAME, "wall": SLAB, "overlap": 0.02}, "overlap"),
        ("slab_on_ground", {"floor": SLAB, "floor_height": 0, "foundation_depth": 0.1}, "foundation_depth"),
        ("slab_on_ground", {"floor": SLAB, "edge_extent": 1}, "edge_extent"),
        ("slab_on_ground", {"floor": SLAB, **UNDER, "edge_extent": 4}, "edge_extent"),
        ("basement", {"floor": SLAB, "wall": cb.Construction([(EPS, 0.2)])}, "foundation"),
        ("stud", {"material": WOOD, "spacing": 0.05, "width": 0.06}, "width"),
        ("stud", {"material": WOOD, "spacing": 0.6, "width": 0.06, "layer": 4}, "layer"),
        ("fastener", {"material": STEEL, "diameter": 0.006, "embedment": 0.3}, "embedment"),
        ("steel_beam", {"material": STEEL, "flange": 0.1}, "flange"),
    ],
)
def test_what_cannot_be_built_is_refused_by_name(name, given, blamed):
    with pytest.raises(cb.InputError, match=f'"?{blamed}'):
        getattr(catalog, name)(**{"wall": WALL} | given)


def fill_at(detail, *point):
    solids = [region for region in detail.regions if isinstance(region.fill, cb.Material)]
    return [region.fill for region in solids if region.shape.contains(shapely.Point(point))][-1]


def test_layers_meet_as_they_are_built():
    lined = cb.Construction([(PLASTER, 0.015), (EPS, 0.1), (BRICK, 0.25)])
    floor = cb.Construction([(PLASTER, 0.08), (EPS, 0.03), (CONCRETE, 0.2)])
    storey = catalog.intermediate_floor(lined, floor)
    assert [fill_at(storey, x, y) for x, y in ((-0.05, 0.1), (-0.36, 0.1), (-0.05, 0.27))] == [CONCRETE, CONCRETE, EPS]
    assert fill_at(catalog.intermediate_floor(lined, floor, bearing=[PLASTER]), -0.01, 0.1) == PLASTER
    warm = cb.Construction([(CONCRETE, 0.2), (EPS, 0.2)])
    assert [fill_at(catalog.flat_roof(WALL, warm), -0.1, y) for y in (0.1, 0.3)] == [CONCRETE, EPS]
    assert [fill_at(catalog.parapet(WALL, warm), -0.1, y) for y in (0.1, 0.3)] == [CONCRETE, BRICK]
    assert fill_at(catalog.parapet(WALL, cb.Construction([(EPS, 0.2)])), -0.1, 0.1) == BRICK


@pytest.fixture
def edited(tmp_path):
    def read(old="", new=""):
        text = (ROOT / "examples" / "junction.toml").read_text(encoding="utf-8")
        (path := tmp_path / "j.toml").write_text(text.replace(old, new), encoding="utf-8")
        return cb.read(path)

    return read


def test_the_file_gives_what_python_gives(edited):
    made = catalog.balcony(WALL, SLAB, projection=1.5, thermal_break=(cb.Material("connector", 0.12), 0.08))
    for read in (edited(), edited('type = "balcony"', 'Type = "BALCONY"'), edited("1500", '"1500,0"')):
        assert [region.fill.name for region in read.regions] == [region.fill.name for region in made.regions]
        assert all(a.shape.equals_exact(b.shape, 1e-9) for a, b in zip(read.regions, made.regions, strict=True))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"balcony"', '"balkony"', 'line 19, junction.type: .*Did you mean "balcony"'),
        ("projection", "projektion", 'line 22, .*Did you mean "projection"'),
        ("= 1500", '= 1500\nbearing = "connector"', "line 23, junction.bearing: .*in no layer"),
        ("= 1500", "= -1500", "line 22, junction.projection: .*positive"),
        ('wall = "wall"', 'wall = "wal"', 'line 20, junction.wall: .*Did you mean "wall"'),
        ('wall = "wall"', "wall = 5", "line 20, junction.wall: .*name in quotes"),
        ('slab = "slab"', "", '"slab" is missing'),
        ('["connector", 80]', "80", "line 23, .*a material and a thickness"),
    ],
)
def test_the_file_is_refused_at_the_line(edited, old, new, message):
    with pytest.raises(cb.InputError, match=message):
        edited(old, new)


def test_the_gallery_is_current_and_its_examples_read():
    gallery = runpy.run_path(str(ROOT / "docs" / "make_gallery.py"))
    page = gallery["PAGE"].read_text(encoding="utf-8")
    assert gallery["SHARED"] in page
    for kind in TYPES:
        assert gallery["described"](kind) in page, "Run docs/make_gallery.py."
        assert gallery["example"](kind).regions
