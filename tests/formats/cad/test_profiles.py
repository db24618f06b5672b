"""A window profile in a drawing: recognised, and given a starter file that finds its U_f."""

import re

import numpy as np
import pytest
import shapely
from click.testing import CliRunner
from frames import mm
from pytest import approx

import coldbridge as cb
from coldbridge.formats.cad.inspection.words import guess_kind
from coldbridge.plugin.cli import cli
from coldbridge.reporting.figures import inventory as picture

pytestmark = pytest.mark.usefixtures("same_process")
SHELLS = mm("0 0 60 20, 0 44 60 70") - mm("2 2 58 18, 2 46 58 68")
BARS = mm("5 20 7 44, 38 20 40 44")
PROFILE = {"aluminium": SHELLS, "polyamide": BARS, "EPDM": mm("50 20 60 22, 50 42 60 44")}
LIPS = ((0.02, 0.023), (0.044, 0.041))
SLOPING = np.array([[np.cos(0.7), np.sin(0.7)], [-np.sin(0.7), np.cos(0.7)]])


@pytest.fixture
def starter(sheet, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(picture, "draw", lambda found, airs, path: path.touch())

    def run(layers, turn=((1, 0), (0, 1))):
        for layer, shape in layers.items():
            for ring in shapely.get_rings(shapely.get_parts(shape)):
                sheet.outline(layer, (1000 * shapely.get_coordinates(ring)[:-1] @ turn).tolist())
        assert CliRunner().invoke(cli, ["inspect", str(sheet.save())], catch_exceptions=False).exit_code == 0
        return tmp_path / "drawing.starter.toml"

    return run


def edge_in(path):
    line = re.search(r"^edge = (.*?)  # GUESS", path.read_text("utf-8"), re.M)[1]
    return np.array(re.findall(r"-?[\d.]+", line), dtype=float).reshape(2, 2)


@pytest.mark.parametrize("turn", [((1, 0), (0, 1)), ((0, 1), (1, 0)), ((-1, 0), (0, -1)), SLOPING])
def test_the_panel_stands_between_the_gaskets(starter, turn):
    path = starter(PROFILE, turn)
    assert edge_in(path) == approx(np.array([[45, 22], [45, 42]]) @ turn, abs=0.005)
    result = cb.solve(cb.read(path))
    assert result.frame.width == approx(0.06) and result.passed
    assert result.frame.U_f == approx(2.680, abs=0.002)  # our own pinned value


def test_the_tips_of_lips_are_pressed(starter):
    lips = shapely.MultiPolygon([shapely.Polygon([(0.05, y), (0.06, y), (0.057, tip)]) for y, tip in LIPS])
    assert edge_in(starter(PROFILE | {"EPDM": lips}))[:, 1] == approx([22.5, 41.5])


def test_a_mullion_gets_two_panels(starter):
    half = {layer: shape - mm("-1 0 10 70") for layer, shape in PROFILE.items()}
    whole = {k: s | shapely.transform(s, lambda p: np.round(p * [-1, 1] + [0.02, 0], 9)) for k, s in half.items()}
    path = starter(whole)
    result = cb.solve(cb.read(path))
    assert "second_edge" in path.read_text("utf-8") and result.passed
    assert (result.frame.width, result.frame.panel_width) == approx((0.1, 0.38))


@pytest.mark.parametrize("turn", [np.eye(2), SLOPING])
def test_a_frame_with_a_flange_and_no_bead(starter, turn):
    shells = (SHELLS | mm("-20 0 0 2")) - mm("42 44 60 70") | mm("40 44 42 70")
    path = starter({"aluminium": shells, "polyamide": BARS, "EPDM": mm("50 20 60 22")}, turn)
    assert edge_in(path) == approx(np.array([[47, 22], [47, 46]]) @ turn, abs=0.005)
    result = cb.solve(cb.read(path))
    assert result.frame.width == approx(0.08, abs=1e-5) and result.passed
    assert result.frame.U_f == approx(2.150, abs=0.002)  # our own pinned value
    assert {"pocket", "groove"} <= {piece.origin for piece in result.cavities}


def test_the_room_is_at_the_bead_of_a_sash_that_is_set_back(starter):
    sash = mm("0 0 60 70, 60 24 110 88") - mm("90 34 110 66")
    assert edge_in(starter({"Pine": sash, "EPDM": mm("100 34 110 37, 100 61 110 66")}))[:, 1] == approx([37, 61])


@pytest.mark.parametrize("turn", [np.eye(2), np.diag([1, -1]), SLOPING])
def test_the_room_is_at_a_bead_that_is_a_part_of_its_own(starter, turn):
    """The glazing stands nearer the bead, and too little so for the rebate to tell."""
    shells = mm("0 -8 60 20, 0 44 42 70") - mm("2 -6 58 18, 2 46 40 68")
    bead = mm("42 68 60 70, 58 46 60 68, 50 44 60 46")
    path = starter(
        PROFILE | {"aluminium": shells, "aluminium bead": bead, "EPDM": mm("50 20 60 23, 50 42 60 44")}, turn
    )
    assert (edge_in(path) @ turn.T)[:, 1] == approx([23, 42], abs=0.01)


def test_a_placeholder_in_a_frame_fails_a_check(starter):
    path = starter({"aluminium": SHELLS, "4711": BARS, "EPDM": PROFILE["EPDM"]})
    result = cb.solve(cb.read(path))
    assert [each.code for each in result.messages if each.severity == "error"] == ["frame.placeholder"]
    with pytest.raises(cb.InputError, match="placeholder"):
        cb.catalog.window_jamb(cb.Construction([(cb.Material("brick", 0.77), 0.3)]), frame=cb.read(path))
    path.write_text(path.read_text("utf-8").replace("= 1.0  # GUESS", "= 0.3  #"), "utf-8")
    assert cb.solve(cb.read(path)).passed


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("polyamide", "PA66 GF25, PA 6.6, pa6-gf30, Clip PA, Dämmsteg, Isolator, insulating bar"),
        ("desiccant", "desiccant, Trockenmittel, molecular sieve"),
        ("polysulphide", "polysulphide sealant, Polysulfid"),
        ("brush_seal", "brush seal, Bürstendichtung, uszczelka szczotkowa"),
        ("pvc", "Isolator PVC, PVC glazing bead"),
        ("rubber", "glazing gasket, glass seal EPDM"),
        ("silicone", "silicone sealant"),
        ("glass", "Isolierglas, insulating glass, glazing"),
        ("hardwood", "hardwood, Meranti"),
        ("acetal", "POM clip"),
        ("stainless_steel", "brushed stainless steel"),
        (None, "glazing bead, pom. 12, 600 Pa"),
    ],
)
def test_the_names_that_makers_give_their_layers(kind, names):
    assert {guess_kind(name) for name in names.split(", ")} == {kind}


@pytest.mark.parametrize(("start", "turn"), [(45, np.eye(2)), (41, np.eye(2)), (41, SLOPING)])
def test_drawn_panes_give_way_to_the_panel_of_the_rule(starter, start, turn):
    path = starter(PROFILE | {"glass": mm(f"{start} 22 100 26, {start} 38 100 42")}, turn)
    assert edge_in(path) == approx(np.array([[start, 22], [start, 42]]) @ turn, abs=0.005)
    result = cb.solve(cb.read(path))
    assert result.frame.panel_U == approx(1 / (0.17 + 0.02 / 0.035), rel=1e-6 if turn[0, 0] == 1 else 1e-3)  # exact
    assert result.frame.U_f == approx(2.680, abs=0.002) and result.passed  # as pinned for the bare profile
    assert ("frame.panel_shortened" in {each.code for each in result.messages}) == (start < 45)


def test_no_stub_of_drawn_glass_stays_behind_the_edge(starter):
    path = starter(PROFILE | {"glass": mm("41 22 100 26, 41 38 100 42")})
    path.write_text(path.read_text("utf-8").replace("[[41, 22], [41, 42]]", "[[45, 22], [45, 42]]"), "utf-8")
    assert edge_in(path)[0, 0] == 45
    assert cb.solve(cb.read(path)).frame.U_f == approx(2.680, abs=0.002)  # as pinned for the bare profile


@pytest.mark.parametrize(
    "layers",
    [
        {"steel": mm("0 0 100 10, 45 10 55 190, 0 190 100 200")},
        PROFILE | {"brick": mm("-100 0 0 70")},
    ],
)
def test_what_is_no_profile(starter, layers):
    assert not cb.read(starter(layers)).frame
