"""Constructions, tapered roofs and envelopes. Expected values are exact unless a source is named."""

import json
import math
import pickle

import pytest
from pytest import approx

from coldbridge import Cavity, Construction, InputError, Material
from coldbridge import elements as el
from coldbridge.analysis.bounded import Bounded, BySystem

BRICK, EPS, STEEL = Material("brick", 0.77), Material("EPS", 0.036), Material("steel", 50)
TIMBER, WOOL = Material("timber", 0.13), Material("wool", 0.035)
WALL = [(BRICK, 0.25), (EPS, 0.15)]
R_WALL = 0.25 / 0.77 + 0.15 / 0.036
STUDS = el.MixedLayer(0.1, {TIMBER: 0.06, WOOL: 0.54})


def test_the_pitched_roof_of_the_polish_teaching_text():
    """Published with rounded steps; its lower limit takes λ = 0.042 for 0.0419."""
    rafters = el.MixedLayer(0.15, [(TIMBER, 0.08), (WOOL, 1.02)])
    lining = [(Material("board", 0.21), 0.0125), (Material("lining", 0.037), 0.04)]
    roof = Construction([*lining, rafters, el.AirLayer(0.03, openings=2000), (TIMBER, 0.025)], flow="up")
    working = roof.to_dict()
    assert [section["R_total"] for section in working["sections"]] == approx([2.494, 5.626], abs=5e-4)
    assert roof.R_upper == approx(5.155, abs=1e-3)
    assert roof.R_lower == approx(4.912 + 0.15 / (0.0461 / 1.1) - 0.15 / 0.042, abs=5e-4)
    assert (roof.U, working["error"]) == approx((0.199, 0.024), abs=1e-3)
    assert working["U_rounded"] == 0.20
    assert [layer["R"] for layer in working["layers"][3:]] == [None, None]


@pytest.mark.parametrize(
    ("options", "surfaces"),
    [
        ({}, 0.17),
        ({"flow": "Down"}, 0.21),
        ({"flow": "up", "outside": "unheated"}, 0.20),
        ({"outside": "solid"}, 0.13),
        ({"r_si": 0, "r_se": 0}, 0),
    ],
)
def test_surface_resistances(options, surfaces):
    wall = Construction(WALL, **options)
    assert (wall.R, wall.R_total, 1 / wall.U) == approx((R_WALL, R_WALL + surfaces, R_WALL + surfaces))
    assert wall.R_upper == wall.R_lower


@pytest.mark.parametrize(("openings", "share"), [(0, 0), (500, 0), (900, 0.4), (1500, 1), (9000, 1)])
def test_ventilation_of_an_air_layer(openings, share):
    wall = Construction([*WALL, el.AirLayer(0.02, openings=openings), (BRICK, 0.12)])
    assert wall.R_total == approx(0.13 + R_WALL + share * 0.13 + (1 - share) * (0.175 + 0.12 / 0.77 + 0.04))


def test_well_ventilated_air_may_be_thick_and_have_its_own_surface_resistance():
    assert Construction([*WALL, el.AirLayer(0.5, openings=2000, r_se=0.29)]).R_total == approx(0.42 + R_WALL)


def upper_limit(*sections):
    return 1 / sum(share / (0.17 + 0.1 / a.conductivity + 0.1 / b.conductivity) for share, a, b in sections)


def test_mixed_layers_line_up_in_whatever_order_their_parts_are_listed():
    wall = Construction([STUDS, el.MixedLayer(0.1, {WOOL: 0.57, TIMBER: 0.03})])
    assert wall.R_upper == approx(upper_limit((0.05, TIMBER, TIMBER), (0.05, TIMBER, WOOL), (0.9, WOOL, WOOL)))
    assert "line up" in wall.to_dict()["notes"][0]


@pytest.mark.parametrize(
    "battens", [el.MixedLayer(0.1, STUDS.parts, crossed=True), el.MixedLayer(0.1, {TIMBER: 0.04, WOOL: 0.36})]
)
def test_mixed_layers_cross(battens):
    expected = upper_limit((0.01, TIMBER, TIMBER), (0.18, TIMBER, WOOL), (0.81, WOOL, WOOL))
    assert Construction([STUDS, battens]).R_upper == approx(expected)


def test_air_within_a_mixed_layer():
    def resistance(fill):
        return Construction([el.MixedLayer(0.05, [(TIMBER, 0.05), (fill, 0.05)])]).to_dict()["layers"][0]["parts"][1][
            "R"
        ]

    assert resistance("air") == approx(0.18)
    assert resistance(Cavity("void", "wall", flow="x")) == approx(0.2275, abs=5e-5)  # our own pinned value


def test_corrections_add_up_and_a_solved_chi_is_a_plain_number():
    ratio = (0.15 / 0.036 / (R_WALL + 0.17)) ** 2
    wall = Construction(
        WALL,
        corrections=[
            el.AirVoids(1, layer="eps"),
            el.Fasteners(4, chi=Bounded(0.002, 0.0019, 0.0021)),
            el.Fasteners(5, layer=2, conductivity=17, diameter=0.004),
            el.Anchors(6, chi="other"),
            el.InvertedRoof(1.5, layer=[2]),
        ],
    )
    terms = [0.01 * ratio, 0.008, 0.8 * 17 * math.pi * 4e-6 * 5 / 0.15 * ratio, 0.048, 0.06 * ratio]
    assert [term["delta_U"] for term in json.loads(json.dumps(wall.to_dict()))["corrections"]] == approx(terms)
    assert wall.U_c == approx(1 / (R_WALL + 0.17) + sum(terms))
    assert pickle.loads(pickle.dumps(wall)) in {wall}


def test_air_voids_between_studs_take_the_resistances_without_bridges():
    wall = Construction([STUDS], corrections=[el.AirVoids(1, layer="wool")])
    assert wall.U_c - wall.U == approx(0.01 * (1 / (1 + 0.17 * 0.35)) ** 2)


@pytest.mark.parametrize(("count", "drop", "kept"), [(3, False, 0.006), (3, True, 0), (4, True, 0.008)])
def test_the_three_percent_rule(count, drop, kept):
    wall = Construction(WALL, corrections=[el.Fasteners(count, chi=0.002)], drop_small_corrections=drop)
    assert wall.U_c - wall.U == approx(kept)


def test_ties_across_an_empty_cavity_need_no_correction():
    ties = el.Fasteners(5, layer="air", conductivity=50, area=12e-6)
    wall = Construction([(BRICK, 0.1), el.AirLayer(0.05), (BRICK, 0.1)], corrections=[ties])
    assert wall.U_c == wall.U


def test_solid_layers_have_the_same_resistance():
    layers = [*WALL, el.membrane("PVC foil"), el.AirLayer(0.02), el.DeclaredLayer("block", 0.5, thickness=0.1)]
    wall = Construction(layers)
    assert len(wall.solid_layers()) == 4
    assert (Construction(wall.solid_layers()).U, wall.thickness) == approx((wall.U, 0.52))


@pytest.mark.parametrize("layer", [STUDS, el.AirLayer(0.02, openings=900), el.DeclaredLayer("loft", 0.2)])
def test_what_cannot_be_drawn_is_refused(layer):
    with pytest.raises(InputError, match="Layer 3"):
        Construction([*WALL, layer]).solid_layers()


PINS = el.Fasteners(4, layer="wool", conductivity=50, diameter=0.005)


@pytest.mark.parametrize(
    ("layers", "corrections", "message"),
    [
        ([(BRICK, 0.1), el.MixedLayer(0.1, {STEEL: 1e-6, WOOL: 0.6})], [], "Metal bridges.*ISO 10211"),
        ([(BRICK, 0.2), el.MixedLayer(0.1, {Material("rib", 9): 0.01, WOOL: 0.6})], [], "1.5.*ISO 10211"),
        ([*WALL, el.AirLayer(0.35), (BRICK, 0.1)], [], "over 0.3 m"),
        ([(BRICK, 0.1), el.AirLayer(0.02, openings=300), (EPS, 0.1)], [], "behind insulation"),
        ([el.AirLayer(0.02, openings=2000), *WALL], [], "inside out"),
        ([(STEEL, 0.001), (WOOL, 0.1), (STEEL, 0.001)], [PINS], "two metal sheets"),
        ([*WALL, el.AirLayer(0.02, openings=2000), (WOOL, 0.1)], [PINS], "beyond ventilated air"),
        (WALL, [PINS], 'No layer is called "wool"'),
        (WALL, [el.AirVoids(1, layer=0)], "from 1 to 2"),
        ([(BRICK, 250)], [], "Python takes metres"),
        ([("brick", 0.25)], [], "needs a Material"),
        ([], [], "at least one layer"),
    ],
)
def test_refusals(layers, corrections, message):
    with pytest.raises(InputError, match=message):
        Construction(layers, corrections=corrections)


def test_a_tapered_roof_cut_into_parts_has_the_u_of_the_whole():
    base = Construction(WALL, flow="up")
    whole = el.TaperedRoof(base, EPS, [el.Taper("rectangle", area=40, greatest=0.2)])
    parts = [
        el.Taper("thickest-at-apex", area=10, greatest=0.1),
        el.Taper("thinnest-at-apex", area=10, greatest=0.1),
        el.Taper("rectangle", area=20, least=0.1, greatest=0.2),
    ]
    assert whole.U_c == approx(math.log(1 + 0.2 / 0.036 / base.R_total) * 0.036 / 0.2)
    assert el.TaperedRoof(base, EPS, parts).U_c == approx(whole.U)


def test_the_three_percent_rule_of_a_tapered_roof_takes_the_tapered_u():
    base = Construction(WALL, flow="up", corrections=[el.Fasteners(3, chi=0.002)], drop_small_corrections=True)
    roof = el.TaperedRoof(base, EPS, [el.Taper("rectangle", area=40, greatest=0.2)])
    assert (base.U_c - base.U, roof.U_c - roof.U) == approx((0, 0.006))


def test_a_fastener_takes_the_chi_of_a_result_only_if_it_is_one_number():
    chi, other = Bounded(0.002, 0.001, 0.003), Bounded(0.004, 0.004, 0.004)
    assert el.Fasteners(4, chi=BySystem(chi, chi, chi)).chi == 0.002
    for given, message in ((BySystem(), "no χ"), (BySystem(chi, chi, other), "dimension system")):
        with pytest.raises(InputError, match=message):
            el.Fasteners(4, chi=given)


def test_an_envelope_takes_psi_in_its_own_system():
    psi = BySystem(internal=Bounded(0.1, 0.1, 0.1), external=Bounded(-0.05, -0.05, -0.05))
    items = [el.Area(0.2, 100), el.LinearBridge(psi, 10), el.PointBridge(0.03, 4)]
    assert [el.Envelope(items, dimensions=system).H_D for system in ("internal", "external")] == approx([21.12, 19.62])


@pytest.mark.parametrize(
    ("item", "message"),
    [
        (el.LinearBridge(0.1, 10, dimensions="internal"), "cannot be mixed"),
        (el.Area(0.2, 10, dimensions="overall_internal"), "cannot be mixed"),
        (el.LinearBridge(0.1, 10), "Give the dimensions"),
        (el.LinearBridge(BySystem(), 10), "finite number"),
    ],
)
def test_an_envelope_refuses_other_and_unknown_systems(item, message):
    with pytest.raises(InputError, match=message):
        el.Envelope([item], dimensions="external")


def test_an_unheated_space():
    space = el.UnheatedSpace(inner=30, outer=37, volume=100, air_changes=1)
    assert (space.b, space.H_U, space.temperature(inside=20, outside=-20)) == approx((0.7, 21, -8))


def test_r_of_mixed_layers_is_worked_out_again_without_the_surfaces():
    upper = 1 / (0.1 / (0.1 / 0.13 + 0.25 / 0.77) + 0.9 / (0.1 / 0.035 + 0.25 / 0.77))
    lower = 0.1 / (0.1 * 0.13 + 0.9 * 0.035) + 0.25 / 0.77
    for flow in ("up", "down"):
        assert Construction([STUDS, (BRICK, 0.25)], flow=flow).R == approx((upper + lower) / 2)


@pytest.mark.parametrize("conductivity", [0.075, 0.076, 0.13])
def test_steel_studs_are_refused_whatever_fills_the_space_between_them(conductivity):
    studs = el.MixedLayer(0.1, {STEEL: 0.001, Material("fill", conductivity): 0.599})
    with pytest.raises(InputError, match="solve it to ISO 10211"):
        Construction([(BRICK, 0.1), studs, (BRICK, 0.1)])


def test_steel_channels_in_a_service_void_are_allowed_where_the_limits_are_close():
    void = el.MixedLayer(0.025, {STEEL: 0.001, "air": 0.599})
    assert Construction([void, *WALL]).to_dict()["error"] < 0.02


def test_air_that_is_too_narrow_for_the_table_is_named():
    def codes(width):
        battens = el.MixedLayer(0.05, {TIMBER: 0.05, "air": width})
        return [note.code for note in Construction([battens, *WALL]).to_dict()["notes"]]

    assert (codes(0.35), codes(0.5)) == (["layer.narrow_air"], [])
