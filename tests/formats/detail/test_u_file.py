"""``coldbridge u`` and ``coldbridge materials``. The file must give what Python gives for the same input."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from pytest import approx

from coldbridge import Construction, Material
from coldbridge import elements as el
from coldbridge.plugin.cli import cli
from coldbridge.standards import iso6946, iso13370

EXAMPLE = Path(__file__).parents[3] / "examples" / "u-values.toml"
HEAD = 'format = 1\nunit = "mm"\n[materials]\nbrick = "0,77"\neps = "EPS 30"\n'
WALL = '[constructions.w]\nlayers = [["brick", 250], ["eps", 150]]\n'
BRICK, EPS = Material("brick", 0.77), Material("eps", 0.036)
LAYERS = [(BRICK, 0.25), (EPS, 0.15)]
FLOOR = "[floors.f]\narea = 80\nperimeter = 40000\nwall_thickness = 300\n"
SLAB = FLOOR + 'type = "slab"\nfloor_resistance = 1\n'


@pytest.fixture
def run(tmp_path):
    def invoke(text, *flags):
        file = tmp_path / "u.toml"
        file.write_text(HEAD + text, encoding="utf-8")
        return CliRunner().invoke(cli, ["u", str(file), *flags], catch_exceptions=False)

    return invoke


@pytest.fixture
def worked(run):
    def both_ways(text):
        assert (printed := run(text)).exit_code == 0, printed.output
        return json.loads(run(text, "--json").stdout)

    return both_ways


def test_the_example_prints_its_working_and_loads_no_mesher():
    heavy = "{'gmsh', 'skfem', 'vtkmodules', 'pyvista', 'scipy', 'matplotlib'}"
    code = f"""
import sys
from coldbridge.plugin.cli import cli
sys.stdout.reconfigure(encoding="utf-8")
cli(["u", sys.argv[1], "--strict"], standalone_mode=False)
assert not {heavy} & sys.modules.keys(), {heavy} & sys.modules.keys()
"""
    done = subprocess.run([sys.executable, "-c", code, EXAMPLE], capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr
    for text in ("R_upper = 5.156, R_lower = 4.920", "U = 0.20 W/(m²K)", "left out", "H_pe", "H_D =", "f_Rsi,min ="):
        assert text in done.stdout
    assert "FAILED" not in done.stdout
    assert "corrections of the base" not in done.stdout
    assert " \n" not in done.stdout


@pytest.mark.parametrize(
    ("text", "layer"),
    [
        ('{ material = "Brick", thickness = "12,5" }', (BRICK, 0.0125)),
        ("{ resistance = 0.5 }", el.DeclaredLayer("", 0.5)),
        ("{ sd = inf }", el.DeclaredLayer("", 0)),
        ('{ membrane = "PVC foil" }', el.DeclaredLayer("", 0)),
        ("{ AIR = 20, openings = 900 }", el.AirLayer(0.02, openings=900)),
        ("{ air = 50, width = 50, emissivities = [0.9, 0.2] }", el.AirLayer(0.05, width=0.05, emissivities=(0.9, 0.2))),
        ("{ thickness = 25, parts = { brick = 50, air = 550 } }", el.MixedLayer(0.025, {BRICK: 0.05, "air": 0.55})),
        ('{ roof_space = "tiles" }', el.DeclaredLayer("", 0.06)),
        (
            "{ unheated_space = { inner_area = 15, volume = 50, envelope = [{ area = 40 }] } }",
            el.DeclaredLayer("", 15 / 129.5),
        ),
    ],
)
def test_kinds_of_layer(worked, text, layer):
    found = worked(WALL.replace("150]", f"150], {text}") + 'flow = "up"')["constructions"]["w"]
    assert found["U"] == approx(Construction([*LAYERS, layer], flow="up").U)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ('flow = "UP"\noutside = "unheated"', {"flow": "up", "outside": "unheated"}),
        ('r_si = "0,25"\nr_se = { wind_speed = 1 }', {"r_si": 0.25, "r_se": iso6946.external_surface_resistance(1)}),
        ("r_si = { emissivity = 0.1 }", {"r_si": iso6946.internal_surface_resistance(emissivity=0.1)}),
        ("air_voids = { level = 2, layer = 2 }", {"corrections": [el.AirVoids(2, layer=2)]}),
        ('anchors = { count = 6, chi = "0,008" }', {"corrections": [el.Anchors(6, chi="other")]}),
        ('inverted_roof = { rainfall = 2, layer = ["eps"] }', {"corrections": [el.InvertedRoof(2, layer=2)]}),
        (
            'fasteners = [{ count = 5, layer = "eps", conductivity = 50, diameter = 4, length = 100, edition = 2007 }]',
            {"corrections": [el.Fasteners(5, layer=2, conductivity=50, diameter=0.004, length=0.1, edition=2007)]},
        ),
    ],
)
def test_options_of_a_construction(worked, text, options):
    assert worked(WALL + text)["constructions"]["w"]["U_c"] == approx(Construction(LAYERS, **options).U_c)


def test_a_declared_conductivity_is_converted(worked):
    damp = "wool = { conductivity = 0.035, design = { moisture_coefficient = 4, moisture_change = 0.02 } }\n"
    layer = worked(damp + WALL.replace("eps", "wool"))["constructions"]["w"]["layers"][1]
    assert layer["conductivity"] == approx(0.0379, abs=5e-5)  # our own pinned value
    assert "declared 0.035" in layer["source"]


def test_floors(worked):
    common = {"area": 80, "perimeter": 40, "wall_thickness": 0.3, "deck_u": 2, "height": 0.3}
    common["wall_u"] = Construction(LAYERS)
    text = WALL + FLOOR + 'deck_u = "2,0"\nheight = 300\nwall_u = "w"\n'
    found = worked(text + 'type = "Suspended"\nsoil = "clay"\nvent_area = 0.003\nwind_speed = 5')["floors"]["f"]
    assert found["U"] == approx(el.SuspendedFloor(soil="clay", vent_area=0.003, wind_speed=5, **common).U)
    text += 'type = "basement"\nheated = 0.5\ndepth = 2000\nfloor_resistance = 1\nwall_resistance = 2\nvolume = 180\n'
    found = worked(text + "seasons = { outside_mean = 9, outside_amplitude = 10, heating_months = 7 }")["floors"]["f"]
    cellar = el.Basement(heated=0.5, depth=2, floor_resistance=1, wall_resistance=2, volume=180, **common)
    flows = iso13370.sinusoidal_heat_flows(11, outside_amplitude=10, **cellar.coefficients())
    assert (found["U"], found["monthly_heat_flows"]) == (None, approx(flows))
    assert found["season_heat_flow"] < found["peak_heat_flow"] == approx(max(flows))


def test_an_unheated_space_between_envelopes(worked):
    text = '[envelopes.e]\ndimensions = "internal"\nareas = [{ u = 1, area = 29 }]\n'
    text += 'lines = [{ psi = 0.1, length = 10000, dimensions = "Internal" }]\n'
    text += '[unheated_spaces.s]\ninner = "e"\nouter = 37\nvolume = 100\nair_changes = 1\noutside = -20'
    assert worked(text)["unheated_spaces"]["s"]["temperature"] == approx(-8)  # exact


def test_a_limit_is_held_against_the_unrounded_value(run):
    text = WALL.replace("150", "160") + 'limit = { country = "pl", element = "wall" }'
    assert "FAILED: U_c = 0.2025 exceeds 0.2 W/(m²K)" in run(text).stdout
    assert "Rounded to two figures" in run(text).stdout
    assert (run(text).exit_code, run(text, "--strict").exit_code) == (0, 1)
    assert run(WALL + "limit = 0.25", "--strict").exit_code == 0


def test_condensate_is_held_against_a_limit(worked):
    text = '[constructions.w]\nlayers = [["eps", 100], { sd = 3 }]\n[climates.c]\n'
    text += "outside = [-1, 1, 6, 10, 15, 18, 20, 19, 15, 10, 4, 1]\noutside_humidity = 0.8\nhumidity_offset = 0\n"
    text += '[glaser.g]\nconstruction = "w"\nclimate = "c"\n'
    assert [worked(text + x)["glaser"]["g"]["check"]["passed"] for x in ("", "limit = 0.01")] == [True, False]


def test_the_roof_of_the_polish_teaching_text_fails_the_limit_of_2017(run):
    """Published: U = 0.199, shown as 0.20, against 0.18."""
    text = "board = 0.21\nlining = 0.037\nwool = 0.035\ntimber = 0.13\n[constructions.roof]\nflow = 'up'\nr_se = 0.1\n"
    text += 'layers = [["board", 12.5], ["lining", 40], { thickness = 150, parts = { timber = 80, wool = 1020 } }]\n'
    printed = run(text + 'limit = { country = "PL", element = "roof", year = 2017 }').stdout
    assert "U = 0.20 W/(m²K)" in printed
    assert "FAILED: U_c = 0.1985 exceeds 0.18 " in printed


def test_insulation_in_the_wrong_unit_gets_a_note(worked):
    assert "Check the unit" in worked(WALL.replace("150", "0.15"))["constructions"]["w"]["notes"][0]


def test_names_stay_text(run):
    printed = run('"[bold]x\\u001b[2J" = 1\n[constructions."[red]w"]\nlayers = [["[bold]x\\u001b[2J", 100]]').stdout
    assert "[red]w" in printed
    assert "[bold]x [2J" in printed


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "nothing to work out"),
        ('x = "plasterboard"\n' + WALL, 'line 6, materials.x: "plasterboard" is ambiguous'),
        ('x = "1,500"\n' + WALL, "line 6, materials.x"),
        ("x = true\n" + WALL, "line 6, materials.x"),
        ("x = nan\n" + WALL, "line 6, materials.x"),
        ("x = { conductivty = 1 }\n" + WALL, 'Did you mean "conductivity"'),
        (WALL.replace('"brick"', '"brik"'), 'line 7, constructions.w.layers[1]: Unknown material "brik"'),
        (WALL.replace("250", "12,5"), "If 12,5 is one number"),
        (WALL.replace("250", "-250"), "must be positive"),
        (WALL.replace('["eps", 150]', "{ air = 20, opening = 900 }"), 'Did you mean "openings"'),
        (WALL.replace('["eps", 150]', "{ air = 400 }"), "over 0.3 m"),
        (WALL.replace('["brick", 250]', '{ roof_space = "tiles" }'), "must be the last layer"),
        (WALL.replace('["eps", 150]', '{ roof_space = "tiles" }'), 'flow = "up"'),
        (WALL.replace('["eps", 150]', '{ roof_space = "tiles" }') + 'outside = "unheated"', "reaches the outside air"),
        (WALL + "fasteners = { count = 4, layer = 2, conductivity = 50, diameter = 0.004 }", "its unit"),
        (FLOOR.replace("300", "0.3") + 'type = "slab"\nfloor_resistance = 1', "wall thickness is 0.0003 m"),
        (FLOOR + 'type = "basement"\nfloor_resistance = 1\nwall_resistance = 1\ndepth = 2.5', "its unit"),
        (WALL + "fasteners = { count = 4 }", "line 8, constructions.w.fasteners: Fasteners need"),
        (WALL + 'limit = { country = "PL", element = "wal" }', 'Did you mean "wall"'),
        (WALL + f'limit = {{ country = "PL", element = "wall", year = {10**400} }}', "limit.year"),
        (SLAB + "seasons = { outside_mean = 281, outside_amplitude = 10 }", "in °C"),
        (SLAB + "seasons = { outside_mean = 8, outside_amplitude = 10, beta = 30 }", "in months"),
        ("[unheated_spaces.s]\ninner = 5\nouter = 50\nvolume = 5e10\nair_changes = 1", "in m³"),
        (FLOOR, "with a type"),
        (FLOOR + 'type = "slab"', '"floor_resistance" is missing'),
        (FLOOR + 'type = "slab"\nfloor_resistance = "w"', 'floors.f.floor_resistance: Unknown construction "w"'),
        (FLOOR.replace("40000", "40") + 'type = "slab"\nfloor_resistance = 1', "Check the units"),
        (
            '[envelopes.e]\ndimensions = "external"\nlines = [{ psi = 0.1, length = 900, dimensions = "internal" }]',
            "line 8, envelopes.e.lines[1]: The envelope is in external dimensions",
        ),
    ],
)
def test_bad_input_gets_one_message(run, text, message):
    done = run(text, "--json")
    assert (done.exit_code, done.stdout, done.stderr.count("Error")) == (2, "", 1)
    assert message in done.stderr


def test_the_materials_command():
    def materials(*arguments):
        return CliRunner().invoke(cli, ["materials", *arguments], catch_exceptions=False).stdout

    assert [row["conductivity"] for row in json.loads(materials("STYROPIAN", "20", "--json"))["materials"]] == [0.04]
    assert "Infinity" not in materials("--json")
    assert "wełna szklana, płyty" in materials("welna", "szklana")
    assert "1500" in materials("aluminium", "foil")
    assert "Nothing" in materials("cheese")
