"""A real frame in the catalog's jamb, sill and lintel."""

from dataclasses import replace

import pytest
import shapely
from catalog.junction_samples import WALL
from frames import ALUMINIUM, PANEL, WOOD, drawn, mm, timber
from parts import INSIDE, moved
from pytest import approx

import coldbridge as cb
from coldbridge.geometry.model.model import model_of

FOAM = cb.Material("foam", 0.04)
FRAME = """
format = 1
unit = "mm"
regions = [{ fill = "wood", polygon = [[0,0], [110,0], [110,23], [90,23], [90,51], [110,51], [110,80], [0,80]] }]
materials = { wood = 0.13 }
environments = { room = { kind = "internal", temperature = 20 }, out = { kind = "external", temperature = 0 } }
panel = { edge = [[95, 23], [95, 51]] }
"""
JAMB = """
format = 1
unit = "mm"
materials = { wood = 0.13, eps = 0.036, foam = 0.04 }
constructions.wall.layers = [["wood", 200], ["eps", 150]]
junction = { type = "window-jamb", wall = "wall", frame = "frame.toml", joint = ["foam", 10] }
"""


def window_of(detail):
    layout = model_of(detail).layout
    own = [p for p, fill in zip(layout.polygons, layout.fills, strict=True) if fill in detail.opening.materials]
    return shapely.union_all(own)


@pytest.mark.parametrize("turn", [{}, {"angle": 205, "mirror": True, "shift": (3, 1)}])
def test_the_frame_is_turned_into_the_opening(turn):
    detail = cb.catalog.window_jamb(WALL, frame=moved(timber(), **turn), position=0.1, joint=(FOAM, 0.01))
    assert window_of(detail).bounds == approx((-0.183, 0.01, -0.1, 0.31), abs=2e-6)  # exact
    panel = next(region.shape for region in detail.regions if region.fill == PANEL)
    assert panel.bounds == approx((-0.165, 0.105, -0.137, 0.31), abs=2e-6)
    assert sorted(round(p.material.conductivity, 3) for p in model_of(detail).cavities) == [0.13, 0.143, 0.205]


def test_a_real_frame_gives_about_the_psi_of_a_block_that_is_like_it():
    frame = cb.windows.glaze(cb.Detail(drawn((WOOD, "0 0 120 80"))), [(0.12, 0.028), (0.12, 0.052)])
    real = cb.solve(cb.catalog.window_jamb(WALL, frame=frame, overlap=0.03))
    block = cb.solve(cb.catalog.window_jamb(WALL, frame_u=1 / (0.17 + 0.08 / 0.13), overlap=0.03))
    assert real.psi.external == approx(block.psi.external, abs=0.003) and real.passed
    assert real.opening.L == approx(cb.solve(frame).L, rel=0.03)  # Alone, it has 0.20 in its corner.


def test_boards_meet_a_stepped_frame_and_a_flange_lies_on_the_wall():
    profile = cb.Detail(drawn((WOOD, "20 10 110 80, 0 0 20 15"), (None, "0 15 20 120")))
    frame = cb.windows.glaze(profile, [(0.11, 0.03), (0.11, 0.054)])
    for detail in (
        cb.catalog.window_sill(WALL, frame=frame, overlap=0.03, sill=(FOAM, 0.02)),
        cb.catalog.window_lintel(WALL, frame=frame, overlap=0.03),
    ):
        assert not shapely.union_all(model_of(detail).layout.polygons).interiors
        assert window_of(detail).area == approx(mm("20 10 110 80, 0 0 20 15, 110 30 300 54").area)
        assert cb.solve(detail, tolerance=0.01).checks["boundaries"].passed


@pytest.mark.parametrize(("flange", "wall"), [("0 0 110 3", "0 3 20 90"), ("0 77 110 80", "0 -10 20 77")])
def test_the_back_of_a_flange_sees_no_air_in_the_window_alone(flange, wall):
    profile = cb.Detail(drawn((WOOD, "20 0 110 80"), (ALUMINIUM, flange), (None, wall)))
    edge = [(0.11, 0.03), (0.11, 0.054)]
    frame = cb.windows.glaze(profile, edge, room=(0, 1), inside=replace(INSIDE, resistance=0.13))
    result = cb.solve(cb.catalog.window_jamb(WALL, frame=frame, joint=(FOAM, 0.01)))
    assert result.opening.L == approx(cb.solve(frame).L, rel=1e-3)  # by definition


def test_a_mullion_stands_in_no_wall():
    edge, second = ([(x, 0.03), (x, 0.054)] for x in (0.06, 0))
    mullion = cb.windows.glaze(cb.Detail(drawn((WOOD, "0 0 60 80"))), edge, second_edge=second)
    with pytest.raises(cb.InputError) as caught:
        cb.catalog.window_jamb(WALL, frame=mullion)
    assert caught.value.code == "frame.mullion_in_wall"


def test_a_frame_from_a_file(tmp_path):
    (tmp_path / "frame.toml").write_text(FRAME)
    (tmp_path / "jamb.toml").write_text(JAMB)
    detail = cb.read(tmp_path / "jamb.toml")
    assert {each.name for each in detail.opening.materials} == {"wood (window)", "frame air", "calibration panel"}
    assert tmp_path / "frame.toml" in detail.sources
    (tmp_path / "frame.toml").write_text(JAMB)
    with pytest.raises(cb.InputError) as caught:
        cb.read(tmp_path / "jamb.toml")
    assert caught.value.code == "junction.frame_in_frame"


@pytest.mark.parametrize(
    ("given", "code"),
    [
        ({}, "junction.no_frame"),
        ({"frame": timber(), "frame_u": 1}, "junction.block_and_frame"),
        ({"frame": timber().replace(frame=False)}, "junction.not_a_frame"),
        ({"frame_u": 1, "joint": (FOAM, 0.01)}, "junction.needless_parameter"),
    ],
)
def test_a_block_or_a_frame(given, code):
    with pytest.raises(cb.InputError) as caught:
        cb.catalog.window_jamb(WALL, **given)
    assert caught.value.code == code


@pytest.mark.parametrize("angle", [0, 37, 90, 180, 270])
@pytest.mark.parametrize("off", [-1e-9, 1e-9])
def test_drawn_glass_that_is_off_by_rounding_does_not_turn_the_panel_round(angle, off):
    glass = shapely.box(0.095, 0.023 + off, 0.3, 0.051 + off)
    wood = shapely.box(0, 0, 0.11, 0.08) - shapely.box(0.09, 0.023, 0.11, 0.051)
    profile = moved(cb.Detail([(cb.Material("glass", 1.0), glass), (WOOD, wood)]), angle=angle)
    points = shapely.MultiPoint([(0.095, 0.023), (0.095, 0.051), (0.25, 0.037)])
    *edge, beyond = shapely.get_coordinates(shapely.affinity.rotate(points, angle, origin=(0, 0))).tolist()
    panel = cb.windows.glaze(profile, edge).regions[-1]
    assert panel.fill.conductivity == PANEL.conductivity and panel.shape.contains(shapely.Point(beyond))
