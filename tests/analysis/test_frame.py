"""U_f, ψ_g and U_w: from a drawn frame, and from a bare profile with its panel or glazing put in."""

import pytest
import shapely
from frames import ALUMINIUM, CHAMBER, EPDM, GLASS, PANEL, PVC, TIMBER, WOOD, bare, drawn, mm, timber
from parts import INSIDE, OUTSIDE, moved
from pytest import approx

import coldbridge as cb
from coldbridge.standards import iso10077
from coldbridge.windows import Glazing, Spacer, Window, glaze

EDGE = [(0.095, 0.023), (0.095, 0.051)]
PROFILE = cb.Detail(drawn(*TIMBER, (CHAMBER, "42 20 48 74")))
ARGON = cb.Cavity("argon", "glazing", gas={"argon": 0.9}, emissivities=(0.837, 0.03))
DOUBLE = Glazing([(GLASS, 0.004), (ARGON, 0.02), (GLASS, 0.004)], spacer=Spacer(0.14, 0.007))
FILE = """
format = 1
unit = "mm"
regions = [{ fill = "wood", polygon = [[0,0], [110,0], [110,23], [90,23], [90,51], [110,51], [110,80], [0,80]] }]
[materials]
wood = 0.13
glass = 1.0
argon = { cavity = "glazing", gas = { argon = 0.9 }, emissivities = [0.837, 0.03] }
[environments]
inside = { kind = "internal", temperature = 20 }
outside = { kind = "external", temperature = 0 }
[panel]
edge = [[95, 23], [95, 51]]
[glazing]
layers = [["glass", 4], ["argon", 20], ["glass", 4]]
spacer = { conductivity = 0.14, height = 7 }
[window]
width = 1230
height = 1480
psi_installation = { head = 0.01, jamb = 0.02, sill = 0.05 }
"""


def glazed(edge=95):
    """Case D.4 with panes of 4 mm, a fill of λ = 0.034, and a spacer of one box."""
    panes, spacer = f"{edge} 23 300 27, {edge} 47 300 51", cb.Material("spacer", 1.0 + 1e-9)
    fill = cb.Material("fill", 0.034)
    return bare(*TIMBER, (GLASS, panes), (spacer, f"{edge} 27 105 47"), (fill, "105 27 300 47"))


@pytest.fixture(scope="module")
def panelled():
    return cb.solve(timber())


@pytest.mark.parametrize("angle", [0, 121])
def test_a_panel_put_into_a_bare_profile(panelled, angle):
    edge = shapely.affinity.rotate(shapely.LineString(EDGE), angle, origin=(0, 0)).coords
    result = cb.solve(glaze(moved(PROFILE, angle=angle), list(edge)))
    assert result.frame.U_f == approx(panelled.frame.U_f, abs=1e-3) and result.passed
    assert (result.frame.width, result.frame.panel_width, result.frame.psi_g) == (approx(0.11), approx(0.19), None)


@pytest.mark.parametrize("glazing", [None, DOUBLE])
def test_an_edge_that_is_rounded_in_a_sloping_frame(panelled, glazing):
    edge = shapely.affinity.rotate(shapely.LineString([(0.0951, 0.023), (0.0951, 0.051)]), 40, origin=(0, 0))
    result = cb.solve(glaze(moved(PROFILE, angle=40), shapely.get_coordinates(edge).round(4).tolist(), glazing))
    assert result.frame.U_f == approx(panelled.frame.U_f, abs=3e-3) and result.passed
    assert result.frame.width == approx(0.11)


def test_a_wall_that_stops_just_short_of_the_back():
    flanged = [(ALUMINIUM, "0 0 110 3"), (WOOD, "20 3 110 80")]
    edge = [(0.11, 0.03), (0.11, 0.054)]
    flush, short = (cb.solve(glaze(cb.Detail(drawn(*flanged, (None, f"{x} 3 20 90"))), edge)) for x in (0, 1))
    assert short.frame.U_f == approx(flush.frame.U_f, abs=1e-3) and short.passed


@pytest.mark.parametrize("lip", ["110 0 128 23", "110 51 118 80", "110 0 114 10"])
def test_glazing_leaves_the_u_f_of_a_rebate_with_unequal_sides(lip):
    """Exact: the panel of the second model is the one that was given, 15 mm past the shorter side."""
    profile = cb.Detail(drawn((WOOD, f"0 0 90 80, 90 0 110 23, 90 51 110 80, {lip}")))
    alone, filled = (cb.solve(glaze(profile, EDGE, each, room=(0, 1))) for each in (None, DOUBLE))
    assert filled.frame.U_f == approx(alone.frame.U_f, abs=1e-3) and filled.passed


def test_a_panel_that_misses_its_gaskets_by_a_slit():
    result = cb.solve(glaze(PROFILE, [(0.095, 0.0235), (0.095, 0.0505)]))
    assert result.passed and result.frame.U_f == approx(1.36, abs=0.04)  # ISO 10077-2, case D.4, within its 3 %


@pytest.mark.parametrize("edge", [95, 91])
def test_drawn_glazing_gives_the_u_f_of_the_panel(panelled, edge):
    """Glass that reaches deeper than 15 mm changes ψ_g, and not U_f."""
    result = cb.solve(glazed(edge))
    frame = result.frame
    assert frame.U_f == approx(panelled.frame.U_f, abs=1e-3) and frame.panel_L == approx(panelled.L, abs=1e-4)
    assert frame.U_g == approx(1 / (0.17 + 0.008 + 0.02 / 0.034)) and result.passed  # exact
    sizes = {"frame_width": 0.11, "glazing_width": 0.19}
    assert frame.psi_g == approx(iso10077.glazing_psi(result.L, frame_u=frame.U_f, glazing_u=frame.U_g, **sizes))
    assert frame.psi_g.upper - frame.psi_g.lower == approx(sum(x.upper - x.lower for x in (result.L, frame.panel_L)))


def test_a_better_spacer_lowers_psi_g_alone(panelled):
    metal = Glazing(DOUBLE.layers, spacer=Spacer(3.0, 0.02))  # It shows above the frame.
    warm, cold = (cb.solve(glaze(PROFILE, EDGE, glazing)).frame for glazing in (DOUBLE, metal))
    assert (warm.U_f, cold.U_f) == approx((panelled.frame.U_f,) * 2, abs=2e-3) and cold.width == approx(0.11)
    assert warm.U_g == approx(DOUBLE.U, abs=3e-4) == approx(1.128, abs=1e-3)  # as in test_en673
    assert 0.02 < warm.psi_g < 0.04 and cold.psi_g > 0.08  # Data sheets have about 0.03 in timber.


def test_a_file_gives_the_sealant_its_height_and_conductivity(tmp_path):
    given = "height = 7, sealant_height = 5, sealant_conductivity = 0.35"
    (tmp_path / "window.toml").write_text(FILE.replace("height = 7", given))
    regions = cb.read(tmp_path / "window.toml").regions
    boxes = {r.fill.conductivity: r.shape.bounds[::2] for r in regions if isinstance(r.fill, cb.Material)}
    assert (*boxes[0.35], *boxes[0.14]) == approx((0.095, 0.1, 0.1, 0.107))  # exact


def test_a_file_gives_all_values_of_a_window(tmp_path):
    (tmp_path / "window.toml").write_text(FILE)
    result = cb.solve(cb.read(tmp_path / "window.toml"))
    frame, glass, whole = result.frame, 1.01 * 1.26, 1.23 * 1.48
    areas, edges = [(glass, frame.U_g), (whole - glass, frame.U_f)], [(2 * (1.01 + 1.26), frame.psi_g)]
    assert frame.U_w == approx(iso10077.window_u(areas=areas, edges=edges)) and result.passed
    assert frame.U_w_installed - frame.U_w == approx((1.23 * 0.06 + 2.96 * 0.02) / whole)  # exact
    assert 0 < frame.U_w.upper - frame.U_w.lower < 2e-3
    assert result.with_temperatures({"outside": -20}).frame == frame
    assert result.to_dict()["frame"]["psi_g"].keys() == {"value", "lower", "upper"}


def test_u_w_with_declared_glazing():
    frame = cb.solve(timber(window=Window(1, 1, U_g=0.7, psi_g=0.04))).frame
    assert frame.U_w == approx(0.78**2 * 0.7 + (1 - 0.78**2) * frame.U_f + 3.12 * 0.04)  # exact
    assert frame.U_w_installed is None


def test_a_mullion_has_two_panels():
    half = [(WOOD, mm("0 0 50 80") - mm("30 26 50 50")), (PANEL, "35 26 240 50")]
    halved = cb.solve(bare(*half, width=240)).frame
    both = [(WOOD, mm("190 0 290 80") - mm("190 26 210 50, 270 26 290 50")), (PANEL, "0 26 205 50, 275 26 480 50")]
    whole = cb.solve(bare(*both, width=480)).frame
    assert (whole.U_f, whole.width, whole.panel_width) == approx((halved.U_f, 0.1, 0.38), abs=1e-3)  # by symmetry


def test_a_bare_mullion_and_its_half():
    """The half has more of its frame before the edge than behind it."""
    whole = mm("-25 0 25 80") - mm("-25 26 -4 50, 4 26 25 50")
    edge, second = ([(x, 0.026), (x, 0.05)] for x in (0.01, -0.01))
    glass = Glazing([(GLASS, 0.004), (ARGON, 0.016), (GLASS, 0.004)], spacer=DOUBLE.spacer)
    both = cb.solve(glaze(cb.Detail([(WOOD, whole)]), edge, glass, second_edge=second))
    half = cb.solve(glaze(cb.Detail([(WOOD, whole & mm("0 0 25 80"))]), edge, glass))
    assert (both.frame.width, both.frame.edges, half.frame.width) == approx((0.05, 2, 0.025))
    assert (both.frame.U_f, both.frame.psi_g) == approx((half.frame.U_f, half.frame.psi_g), abs=2e-3)  # by symmetry
    assert both.passed and half.passed


def test_a_cavity_that_is_drawn_out_into_the_air():
    result = cb.solve(timber().paint(CHAMBER, mm("110 5 130 23")))
    assert "cavity.open" in {message.code for message in result.messages} and not result.passed


def test_a_box_without_a_panel_has_the_u_of_its_whole_section():
    result = cb.solve(bare((PVC, mm("0 0 180 190") - mm("8 8 172 182")), width=180))
    assert (result.frame.U_f, result.frame.panel_width) == (approx(result.L / 0.18), 0)
    assert "frame.whole_section" in {message.code for message in result.messages}


@pytest.mark.parametrize("angle", [0, 90, 200])
def test_the_curtain_adds_nothing_to_the_height_of_a_box(angle):
    airs = [(INSIDE, "-30 -30 80 220"), (OUTSIDE, "150 -30 280 220")]
    box = [(PVC, "0 0 250 220"), (OUTSIDE, "45 28 242 195, 190 0 215 28"), (ALUMINIUM, "198 -30 206 100")]
    result = cb.solve(moved(cb.Detail(drawn(*airs, *box), frame=True), angle=angle))
    assert result.frame.U_f == approx(result.L / 0.22)  # by definition


def test_a_note_says_where_the_room_is():
    (note,) = glaze(PROFILE, EDGE).notes
    assert (note.code, note.fields["direction"]) == ("frame.room_side", "+y")


def test_a_point_in_the_room_orders_the_corners(panelled, tmp_path):
    assert cb.solve(glaze(PROFILE, EDGE[::-1], room=(0, 1))).frame.U_f == approx(panelled.frame.U_f, abs=1e-3)
    path = tmp_path / "inside-out.toml"
    path.write_text(FILE.replace("[glazing]", "room = [200, -50]\n[glazing]"), "utf-8")
    assert all(r.shape.bounds[3] < 0.024 for r in cb.read(path).regions if r.fill.name == "inside")


def test_cladding_outweighs_the_shape_of_the_rebate():
    clad = cb.Detail(drawn(*TIMBER, (ALUMINIUM, "26 88 110 90")))
    assert glaze(clad, EDGE[::-1]).frame
    with pytest.raises(cb.InputError, match="Aluminium clads"):
        glaze(clad, EDGE)


@pytest.mark.parametrize(
    ("bead", "shape"), [(WOOD, "92 54 110 80"), (ALUMINIUM, "92 54 110 56"), (PVC, "92 54 110 60")]
)
def test_a_panel_may_take_the_place_of_gaskets_but_not_of_a_bead(bead, shape):
    frame = [(WOOD, "0 0 90 80, 90 0 110 20"), (EPDM, "100 20 110 25, 100 49 110 54"), (bead, shape)]
    profile = cb.Detail(drawn(*frame, (EPDM, "90 54 92 56")))
    assert "frame.painted_over" in {note.code for note in glaze(profile, EDGE).notes}
    with pytest.raises(cb.InputError, match=f'out of "{bead.name}"'):
        glaze(profile, [(0.095, 0.023), (0.095, 0.063)])


def test_a_panel_that_is_cut_askew_gives_no_u_f():
    askew = shapely.Polygon([(0.095, 0.023), (0.3, 0.023), (0.29, 0.051), (0.095, 0.051)])
    detail = timber().paint(None, mm("280 23 300 51") - askew)
    result = cb.solve(detail)
    assert not result.passed and result.L is not None


def test_the_frame_is_as_wide_as_its_wider_side():
    hood = (WOOD, "110 74 130 88")
    assert cb.solve(bare(*TIMBER, hood, (PANEL, "95 23 320 51"), width=320)).frame.width == approx(0.13)


def test_a_longer_panel_does_not_carry_the_corner_on(panelled):
    result = cb.solve(bare(*TIMBER, (PANEL, "95 23 125 51"), width=125, extend=True))
    assert approx(panelled.L, abs=1e-4) == result.L and result.passed


@pytest.mark.parametrize(
    ("wrong", "code"),
    [
        (lambda: glaze(PROFILE, [(95, 23), (95, 51)]), "frame.implausible_edge"),
        (lambda: glaze(PROFILE, [(0.095, 0.028), (0.095, 0.046)]), "frame.not_closed"),
        (lambda: glaze(PROFILE, [(0.095, 0.023), (0.095, 0.047)]), "frame.loose_panel"),
        (lambda: glaze(PROFILE, EDGE, second_edge=EDGE[::-1]), "frame.edges_not_parallel"),
        (lambda: glaze(PROFILE, EDGE[::-1]), "frame.seems_reversed"),
        (lambda: glaze(PROFILE, EDGE, room=(0.2, 0.03)), "frame.room_in_line"),
        (lambda: glaze(PROFILE, [(0.085, 0.023), (0.085, 0.051)]), "frame.cut_into"),
        (lambda: glaze(PROFILE, EDGE, second_edge=EDGE), "frame.panels_meet"),
        (lambda: glaze(PROFILE, [(0.095, 0.023), (0.095, 0.047)], DOUBLE), "glazing.does_not_fit"),
        (lambda: glaze(PROFILE, EDGE, Glazing(DOUBLE.layers)), "glazing.no_spacer"),
        (lambda: Glazing([(GLASS, 0.004), (EPDM, 0.016), (ARGON, 0.004)]), "glazing.bad_layers"),
        (lambda: Spacer(0.14, 7), "glazing.spacer_too_high"),
        (lambda: Window(1230, 1480), "window.too_large"),
        (lambda: Window(1, 1, psi_installation={"sill": 0.1}), "window.sides_missing"),
        (lambda: PROFILE.replace(window=Window(1, 1)), "window.no_frame"),
        (lambda: cb.solve(timber(window=Window(1, 1))), "window.no_glazing"),
        (lambda: cb.solve(timber(window=Window(0.2, 1, U_g=1, psi_g=0))), "window.too_small"),
    ],
)
def test_bad_input(wrong, code):
    with pytest.raises(cb.InputError) as caught:
        wrong()
    assert caught.value.code == code
