"""The inspect command, and the starter files that it writes. Expected values are exact."""

import json

import pytest
from click.testing import CliRunner
from formats.cad.models import boxes, write
from formats.cad.samples import Sheet, areas, box, faces
from formats.cad.test_meshes import wall

import coldbridge as cb
from coldbridge.formats.cad.inspection.words import guess_kind
from coldbridge.plugin.cli import cli
from coldbridge.reporting.figures import inventory as picture

pytestmark = pytest.mark.usefixtures("same_process")
STARTER_U = 1 / (0.13 + 0.25 / 0.77 + 0.1 / 0.038 + 0.04)


@pytest.fixture
def inspect(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    draw = picture.draw

    def run(path, *options, code=0, drawn=False):
        monkeypatch.setattr(picture, "draw", draw if drawn else lambda found, airs, path: path.touch())
        outcome = CliRunner().invoke(cli, ["inspect", str(path), *options], catch_exceptions=False)
        assert outcome.exit_code == code, outcome.output
        return outcome.output

    return run


def test_from_a_new_drawing_to_a_number_with_no_edit(sheet, inspect, tmp_path):
    sheet.outline("Dämmung $^$ [red]", box(250, 0, 350, 1500))
    sheet.lines("Mauerwerk", box(0, 0, 250, 1500))
    sheet.outline("Bemaßung", box(-200, 0, -100, 1500))
    text = inspect(sheet.save(), drawn=True)
    assert "375,000 mm²" in text
    assert "[red]" in text
    assert (tmp_path / "drawing.inspect.png").read_bytes().startswith(b"\x89PNG")
    detail = cb.read("drawing.starter.toml")
    assert "guesses" in detail.notes[0]
    assert cb.solve(detail).L.value == pytest.approx(1.5 * STARTER_U)
    assert next(r.shape.centroid.x for r in detail.regions if r.fill.name == "outside") > 0.35


def test_an_edited_starter_is_kept_and_no_input_is_overwritten(sheet, inspect, tmp_path):
    (tmp_path / "drawing.starter.toml").write_text("mine")
    assert "was kept" in inspect(sheet.wall().save())
    assert (tmp_path / "drawing.starter.toml").read_text() == "mine"
    assert "is an input" in inspect(sheet.path, "--starter", sheet.path, code=2)
    assert "4 or 6 numbers" in inspect(sheet.path, "--window", "1,2,3", code=2)


def test_a_sheet_whose_layers_name_nothing(tmp_path, inspect):
    sheet = Sheet(tmp_path, units=0)
    for x in (0, 2000, 4000):
        sheet.lines("0", box(x, 0, x + 350, 1000))
        sheet.lines("0", [(x + 100, -50), (x + 100, 1050)], close=False)
    sheet.outline("0", box(-500, -500, 5000, 1500))
    found = json.loads(inspect(sheet.save(), "--json", "--detail", "2"))
    assert (found["unit"], found["unit_is_guess"], len(found["details"])) == ("mm", True, 3)
    assert [face["area"] for face in found["faces"]] == pytest.approx([0.25, 0.1])
    detail = cb.read(found["starter"])
    assert areas(detail) == pytest.approx({"unknown": 350_000})
    assert faces(detail) == pytest.approx({"inside": 1000, "outside": 1000, None: 700})


def test_hatch_patterns_and_colours_tell_materials_apart(tmp_path, inspect):
    hatched, coloured = Sheet(tmp_path), Sheet(tmp_path)
    for corners, pattern, colour in (((0, 0, 100, 1000), "INSUL", 1), ((100, 0, 350, 1000), "AR-CONC", 2)):
        hatched.hatch("section", box(*corners), pattern=pattern)
        hatched.lines("section", box(*corners))
        coloured.lines("section", box(*corners), color=colour)
    for sheet, names in ((hatched, ("insulation", "concrete")), (coloured, ("unknown_colour_1", "unknown_colour_2"))):
        inspect(sheet.save(), "--starter", "a.toml")
        assert areas(cb.read("a.toml")) == pytest.approx(dict(zip(names, (100_000, 250_000), strict=True)))


def test_a_loop_that_does_not_close_is_listed(sheet, inspect):
    sheet.wall().lines("steel", [(400, 0), (500, 0), (500, 80), (400, 80), (400, 2)], close=False)
    assert 'layer "steel" does not close: lines end loose at (400, 0) mm; (400, 2) mm' in inspect(sheet.save())


def test_a_model_and_its_section(tmp_path, inspect):
    corners = (0, 0, 0, 100, 1000, 1500), (100, 0, 0, 350, 1000, 1500)
    path = write(tmp_path / "a.step", boxes(*corners), ["EPS board", "Brick"])
    assert "375,000,000 mm³" in inspect(path, drawn=True)
    assert cb.solve(cb.read("a.starter.toml")).L.value == pytest.approx(1.5 * STARTER_U, rel=1e-6)
    inspect(path, "--plane", "y=500", "--starter", "b.toml")
    assert areas(cb.read("b.toml")) == pytest.approx({"eps": 150_000, "brick": 375_000})


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_mesh(tmp_path, inspect, dimension):
    inspect(write(tmp_path / "a.msh", lambda gmsh: wall(gmsh, dimension)))
    assert cb.solve(cb.read("a.starter.toml")).L.value == pytest.approx(STARTER_U, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "kind"),
    [("Żelbet", "concrete"), ("A-ANNO-DIMS", "ignore"), ("Air_Inside", "inside"), ("Exterior wall", None), ("7", None)],
)
def test_guesses_from_names(name, kind):
    assert guess_kind(name) == kind


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('fills = { eps = "brik" }', r'line 7, cad.fills.eps: Unknown fill "brik". Did you mean "brick"'),
        ("window = [[0, 0], [0, 5]]", "line 7, cad.window: The window is empty"),
        ("heal = 100", "line 7, cad.heal: The healing tolerance is 100 mm"),
        ('unit = "yd"', "line 7, cad.unit"),
        ("plane = { y = 0 }", "flat already"),
        ('points = [{ fill = "brick", at = [1, 2, 3] }]', "two coordinates"),
        ("", r'No fill is given for the layer "eps"'),
    ],
)
def test_faults_in_the_cad_table(sheet, tmp_path, line, message):
    sheet.wall().save()
    (tmp_path / "a.toml").write_text(
        f'format = 1\nunit = "mm"\n[materials]\nbrick = 1\n[cad]\nfile = "drawing.dxf"\n{line}'
    )
    with pytest.raises(cb.InputError, match=message):
        cb.read(tmp_path / "a.toml")
