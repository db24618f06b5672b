"""What an action does to the text, and what the page is given to draw. Expected values are exact."""

import numpy as np
import pytest
import shapely

import coldbridge as cb
from coldbridge.plugin.editor.board import Board
from coldbridge.plugin.editor.editing import actions, starts
from coldbridge.plugin.editor.editing.outline import basis_of, number_in, parsed
from coldbridge.plugin.editor.language import words_of
from coldbridge.plugin.editor.worker.field import field_of

DRAWING = 'unit = "mm"\n\n[environments]\n\n[cad]\nfile = "a.dxf"\nwindow = [[0, 0], [10, 10]]\n'


def done(text, *steps):
    """The text after some actions, and the codes of the notices of the last. A drawing is one face."""
    for action in steps:
        board = Board()
        board.put("basis", {"of": basis_of(parsed(text))})
        board.put("faces", [[[[0, 0], [10, 0], [10, 10], [0, 10]]]] if "[cad]" in text else [])
        text, notices = actions.applied(text, action, board, 0)
    return text, [notice.code for notice in notices]


def change(*keys, to):
    return {"do": "change", "changes": [{"keys": list(keys), "value": to}]}


def fill(name, *at):
    return {"do": "fill", "fill": name, "stroke": [at]}


@pytest.fixture
def wall():
    text = starts.start(None, {}) + '\n[[regions]]\nfill = "brick"\nbox = [[0, 0], [1000, 250]]\n'
    return done(text, fill("inside", 500, 900), fill("outside", 500, -50))[0]


@pytest.mark.parametrize(("length", "bottom"), [(1000, 100), (1500, -400), (800, 0)])
def test_clicked_air_follows_the_solid(wall, length, bottom):
    text, _ = done(wall, change("regions", 0, "box", to=[[0, bottom], [length, 250]]))
    airs = [region["box"] for region in parsed(text)["regions"][1:]]
    assert airs == [[[0, 250], [length, 450]], [[0, bottom - 200], [length, bottom]]]


def test_air_that_the_user_shaped_stays(wall):
    own = [[0, -70], [1000, 100]]
    text, _ = done(wall, change("regions", 2, "box", to=own), change("regions", 0, "box", to=[[0, 50], [1000, 250]]))
    assert parsed(text)["regions"][2]["box"] == own


def test_a_given_length_goes_when_its_cut_may_move():
    text = (
        DRAWING
        + "\n[[flanks]]\nat = [1, 1]\nlength = 9\n\n[[flanks]]\nat = [2, 2]\nU = 0.2\nlength = { external = 8 }\n"
    )
    assert parsed(done(text, change("name", to="a"))[0])["flanks"] == parsed(text)["flanks"]
    moved, notices = done(text, {"do": "window", "corners": [[0, 0], [20, 10]]})
    assert (parsed(moved)["flanks"], notices) == ([{"at": [2, 2], "U": 0.2}], ["editor.lengths_dropped"])


@pytest.mark.parametrize(
    ("corners", "places"), [([[0, 0], [8, 10]], [[8, 2]]), ([[0, 0], [20, 9]], [[10, 2]]), ([[30, 0], [40, 10]], [])]
)
def test_a_given_u_goes_along_with_its_cut(corners, places):
    text, _ = done(DRAWING + "\n[[flanks]]\nat = [10, 2]\nU = 0.2\n", {"do": "window", "corners": corners})
    assert [flank["at"] for flank in parsed(text).get("flanks", [])] == places


def test_a_given_u_does_not_outlive_its_layers_unsaid():
    flank = "\n[[flanks]]\nat = [1, 1]\nU = 0.2\n"
    junction = starts.start("balcony", words_of("en")) + flank
    for edit in (change("materials", "EPS", to=0.031), change("constructions", "wall", "layers", 2, to=["EPS", 200])):
        text, notices = done(junction, edit)
        assert (parsed(text).get("flanks", []), notices) == ([], ["editor.u_dropped"])
    assert done(junction, change("materials", "cork", to=0.05))[1] == []
    drawing = done(DRAWING, change("materials", "a", to=1))[0] + flank + "\n[[flanks]]\nat = [2, 2]\nU = 1.1\n"
    for edit in (change("materials", "a", to=2), change("cad", "fills", "WALL", to="a")):
        text, notices = done(drawing, edit)
        assert (parsed(text)["flanks"], notices) == ([{"at": [2, 2], "U": 1.1}], ["editor.u_dropped", "editor.u_kept"])


def test_a_field_takes_a_unit_of_its_kind():
    typed = {"W/(m·K)": "0,036 W/mK", "mm": "40 cm", "°C": "68 °F", "W/(m²·K)": "0.2 W/m2K", "°": "30 deg"}
    assert [number_in(text, unit) for unit, text in typed.items()] == pytest.approx([0.036, 400, 20, 0.2, 30])
    for text in ("1,500", "thick", "20 °C"):
        with pytest.raises(cb.InputError, match=text):
            number_in(text, "mm")


@pytest.mark.parametrize(
    ("first", "second", "notices"),
    [("inside", "outside", ["editor.air_replaced"]), ("brick", "eps", ["editor.fill_replaced"]), ("eps", "eps", [])],
)
def test_a_fill_that_replaces_another_says_so(first, second, notices):
    assert done(DRAWING, fill(first, 2, 2), fill(second, 8, 8))[1] == notices


@pytest.mark.parametrize("order", [1, -1])
def test_the_ground_brings_the_outside_air(order):
    text, notices = done(DRAWING, *[fill("outside", 5, 5), change("ground", "level", to=3)][::order])
    assert (parsed(text)["cad"]["points"], notices) == ([], ["editor.ground_brings_air"])
    assert parsed(text)["environments"]["outside"]["kind"] == "external"


def test_an_inline_table_stays_tidy():
    text, _ = done(DRAWING, change("cad", "fills", "A", to="a"), change("cad", "fills", "B", to="b"))
    assert 'fills = { A = "a", B = "b" }\n' in text


def test_another_junction_keeps_the_wall(tmp_path):
    words = words_of("en")
    edits = change("constructions", "wall", "layers", 2, to=["EPS", 200]), change("materials", "EPS", to=0.031)
    text = starts.start("basement", words)
    for kind in ("parapet", "slab-on-ground", "stud"):
        (tmp_path / "a.toml").write_text(text := starts.start(kind, words, done(text, *edits)[0]))
        data = parsed(text)
        assert (data["constructions"]["wall"]["layers"][2], data["materials"]["EPS"]) == (["EPS", 200], 0.031)
        assert "ground" not in data
        assert cb.read(tmp_path / "a.toml").name == words[f"junction.{kind}"]


def test_isotherms_lie_where_their_temperature_is():
    inside, outside = cb.Environment("inside", "internal", 20), cb.Environment("outside", "external", -20)
    boxes = [(outside, -0.4), (cb.Material("brick", 0.77), -0.25), (inside, 0)]
    result = cb.solve(cb.Detail([(own, shapely.box(at, at, 1.2, 1.2)) for own, at in boxes]))
    field = field_of(result, 1.0)
    middle = len(field["levels"]) // 2
    line = shapely.LineString(field["isotherms"][middle][0])
    found = [result.temperature(line.interpolate(at, normalized=True).coords[0]) for at in np.linspace(0.05, 0.95, 19)]
    assert found == pytest.approx([field["levels"][middle]] * 19, abs=0.05)


def test_a_guess_comes_in_the_unit_of_the_file():
    starter = 'unit = "cm"\n[cad]\nheal = 0.2\nlines = [[[0, 0], [0, 1]]]\npoints = [{ fill = "a", at = [0.4, 0.5] }]\n'
    cad = parsed(actions.guessed(actions.guessed(DRAWING, starter), starter))["cad"]
    assert (cad["heal"], cad["lines"], cad["points"]) == (2, [[[0, 0], [0, 10]]], [{"fill": "a", "at": [4, 5]}])
    assert cad["window"] == [[0, 0], [10, 10]]
