"""Cavities that find their own direction: layers that slope and bend, flow downwards, gases and openings."""

import numpy as np
import pytest
import shapely
from parts import BRICK, EPS, INSIDE, OUTSIDE, PLASTER, WALL_U, corner, moved, plain
from pytest import approx
from shapely import box

import coldbridge as cb
from coldbridge.geometry.model.model import model_of
from coldbridge.standards import en673, iso6946, iso10077

BOARD, GLASS = cb.Material("board", 0.13), cb.Material("glass", 1.0)
GAP, CHAMBER = cb.Cavity("gap", "wall"), cb.Cavity("chamber", "frame")
BENT = box(-0.265, -0.265, 1.5, 1.5) - box(-0.215, -0.215, 2, 2)


def stacked(*layers, **options):
    """1 m of layers upwards from a room."""
    tops = np.cumsum([0, *(thickness for _, thickness in layers)])
    regions = [(fill, box(0, low, 1, low + size)) for (fill, size), low in zip(layers, tops, strict=False)]
    return cb.Detail([(INSIDE, box(0, -0.3, 1, 0)), (OUTSIDE, box(0, 0, 1, 0.8)), *regions], **options)


def codes(result):
    return {message.code for message in result.messages}


def sizes(detail):
    return sorted((round(piece.depth, 6), piece.flow) for piece in model_of(detail).cavities)


@pytest.mark.parametrize(
    ("angle", "flow", "given"),
    [(0, "up", None), (5, "up", None), (5, "up", "y"), (50, "up", None), (75, "horizontal", "x"), (160, "down", None),
     (180, "down", "y")],
)  # fmt: skip
def test_a_layer_keeps_its_resistance_at_any_slope(angle, flow, given):
    gap = cb.Cavity("gap", "wall", flow=given)
    result = cb.solve(moved(stacked((BOARD, 0.02), (gap, 0.025), (BOARD, 0.02)), angle=angle))
    total = iso6946.R_SI[flow] + 0.04 / 0.13 + iso6946.airspace_resistance(0.025, flow=flow) + 0.04  # ISO 6946
    assert approx(1 / total) == result.L and result.passed
    assert result.cavities[0].direction == approx((-np.sin(np.radians(angle)), np.cos(np.radians(angle))), abs=1e-5)


@pytest.mark.parametrize(("angle", "downward", "flow"), [(0, True, "down"), (180, False, "up")])
def test_a_given_sense_wins(angle, downward, flow):
    gap = cb.Cavity("gap", "wall", downward=downward)
    assert sizes(moved(stacked((BOARD, 0.02), (gap, 0.1), (BOARD, 0.02)), angle=angle)) == [(0.1, flow)]


@pytest.mark.parametrize("angle", [0, 33])
def test_a_layer_round_a_corner_is_two_legs(angle):
    result = cb.solve(moved(corner().paint(GAP, BENT), angle=angle))
    conductivity = 0.05 / iso6946.airspace_resistance(0.05)
    assert [(piece.origin, piece.conductivity) for piece in result.cavities] == [("divided", approx(conductivity))] * 2
    same = cb.solve(corner().paint(cb.Material("air", conductivity), BENT))
    assert result.psi.external == approx(same.psi.external, abs=1e-4) and result.passed


def test_each_leg_has_its_own_thickness_and_sense():
    under = corner().replace(section="vertical")
    assert sizes(under.paint(GAP, BENT - box(-0.24, -0.215, 0, 2))) == [(0.025, "horizontal"), (0.05, "down")]
    stepped = box(-0.265, 0, -0.24, 2) | box(-0.265, 1.2, -0.165, 2)
    assert sizes(plain().paint(GAP, stepped)) == [(0.025, "horizontal"), (0.1, "horizontal")]


def test_a_curved_layer_is_as_thick_as_it_is_anywhere():
    rings = [(OUTSIDE, 1.4), (BRICK, 1.25), (GAP, 1.15), (BRICK, 1.1), (INSIDE, 1.0)]
    regions = [(fill, shapely.Point(0, 0).buffer(radius) & box(0, 0, 2, 2)) for fill, radius in rings]
    assert sizes(cb.Detail(regions, section="plan")) == [(approx(0.05, rel=2e-3), "horizontal")]


def test_a_layer_is_crossed_even_where_heat_runs_along_it():
    party = plain().paint(BRICK, box(0, 0.9, 1, 1.1)).paint(GAP, box(-0.2, 0.975, 1, 1.025))
    assert sizes(party.replace(section="plan")) == [(0.05, "horizontal")]


@pytest.mark.parametrize("angle", [0, 90, 27])
def test_a_small_cavity_is_measured_along_the_heat(angle):
    detail = moved(plain(section="plan").paint(CHAMBER, box(-0.2, 1, -0.15, 1.006)), angle=angle)
    (piece,) = model_of(detail).cavities
    assert piece.material.conductivity == approx(iso10077.cavity_conductivity(0.05, 0.006))


def test_a_slanting_cavity_changes_smoothly_from_one_axis_to_the_other():
    slot = shapely.affinity.translate(box(-0.025, -0.003, 0.025, 0.003), 0.5, 0.1)
    turned = [shapely.affinity.rotate(slot, angle) for angle in range(0, 91, 6)]
    depths = [sizes(stacked((BOARD, 0.2)).paint(CHAMBER, shape))[0][0] for shape in turned]
    assert (depths[0], depths[-1]) == (0.006, 0.05) and 0 <= np.diff(depths).min() <= np.diff(depths).max() < 0.02


@pytest.mark.parametrize(("flow", "faults"), [("y", set()), ("x", {"cavity.flow_across"})])
def test_a_given_flow_is_held_against_the_real_one(flow, faults):
    cores = shapely.MultiPolygon([box(0.1 * n + 0.01, 0.02, 0.1 * n + 0.09, 0.04) for n in range(10)])
    result = cb.solve(stacked((BOARD, 0.06)).paint(cb.Cavity("core", "frame", flow=flow), cores))
    assert {code for code in codes(result) if code.startswith("cavity")} == faults
    assert result.cavities[0].depth == approx(0.02 if flow == "y" else 0.08)  # What is given is used.


def test_in_3d_as_in_2d():
    flat = corner().replace(section="vertical").paint(GAP, BENT - box(-0.24, -0.215, 0, 2))
    flat = flat.paint(CHAMBER, box(-0.1, 1, -0.05, 1.01))
    assert sizes(flat.extrude(1)) == sizes(flat)
    roof = moved(stacked((BOARD, 0.02), (GAP, 0.025), (BOARD, 0.02)), angle=200)
    assert sizes(roof.extrude(0.6)) == [(0.025, "down")]
    assert approx(0.6 * cb.solve(roof).L) == cb.solve(roof.extrude(0.6)).L


@pytest.mark.parametrize("flow", [None, "y"])
def test_a_bore_that_the_heat_runs_along_keeps_its_length(flow):
    layers = [(INSIDE, -0.1, 0), (BRICK, 0, 0.3), (OUTSIDE, 0.3, 0.4)]
    regions = [(fill, cb.Box((0, start, 0), (0.3, end, 0.3))) for fill, start, end in layers]
    bore = cb.Cavity("bore", "wall", flow=flow), cb.Cylinder((0.15, 0.05, 0.15), (0.15, 0.25, 0.15), 0.02)
    (piece,) = model_of(cb.Detail([*regions, bore])).cavities
    assert (piece.depth, piece.width) == approx((0.2, 0.02 * np.sqrt(np.pi)), rel=5e-3)  # exact: a square of its area


def test_a_layer_round_the_corner_of_a_room():
    layers = [(OUTSIDE, -0.4), (BRICK, -0.3), (GAP, -0.2), (BRICK, -0.15), (INSIDE, 0)]
    detail = cb.Detail([(fill, cb.Box((at, at, at), (1, 1, 1))) for fill, at in layers])
    assert sizes(detail) == [(0.05, "down"), (0.05, "horizontal"), (0.05, "horizontal")]


@pytest.mark.parametrize("openings", [300, 700, 1000])
def test_openings_give_the_total_resistance_of_iso_6946(openings):
    inner = [(PLASTER, 0.015), (EPS, 0.1)]
    gap = cb.Cavity("gap", "wall", openings=openings)
    result = cb.solve(stacked(*inner, (gap, 0.04), (BRICK, 0.1), section="plan"))
    layer = cb.elements.AirLayer(0.04, openings=openings, emissivities=(0.9, 0.9))
    assert approx(cb.Construction([*inner, layer, (BRICK, 0.1)]).U) == result.L
    assert result.cavities[0].slightly_ventilated == (openings > 500)


def test_openings_that_no_conductivity_stands_for():
    with pytest.raises(cb.InputError) as caught:
        model_of(stacked((EPS, 0.1), (cb.Cavity("gap", "wall", openings=1400), 0.04), (BOARD, 0.1)))
    assert caught.value.code == "cavity.too_ventilated"


def test_doubling_is_not_called_a_rule_of_iso_6946():
    gap = cb.Cavity("gap", "wall", slightly_ventilated=True)
    detail = plain().paint(gap, box(-0.265, 0, -0.215, 2))
    assert model_of(detail).cavities[0].material.source.code == "cavity.source_doubled"
    assert approx(2 / (1 / WALL_U - 0.05 / 0.77 + iso6946.airspace_resistance(0.05) / 2)) == cb.solve(detail).L


def test_gas_gaps_give_the_u_of_en_673():
    coated = {"gas": {"argon": 0.9}, "emissivities": (0.837, 0.03)}
    gas, pane = cb.Cavity("gas", "glazing", **coated), (GLASS, 0.004)
    result = cb.solve(stacked(pane, (gas, 0.018), pane, (gas, 0.024), pane, section="plan"))
    gaps = [en673.Gap(0.018, **coated), en673.Gap(0.024, **coated)]
    assert approx(en673.glazing_u([0.004] * 3, gaps), rel=2e-4) == result.L  # 0.13 against 1/7.7
    assert cb.Cavity("gas", "glazing").emissivities == (0.837, 0.837)


@pytest.mark.parametrize(
    ("rule", "options", "code"),
    [
        ("frame", {"openings": 600}, "cavity.needless_key"),
        ("wall", {"gas": "argon"}, "cavity.needless_key"),
        ("wall", {"openings": 1500}, "cavity.well_ventilated"),
        ("glazing", {"gas": {"argon": 90}}, "quantity.not_fraction"),
        ("glazing", {"gas": {"argon": 0.9, "krypton": 0.9}}, "glazing.shares_too_large"),
        ("glazing", {"gas": "neon"}, "value.unknown_word"),
    ],
)
def test_bad_cavities(rule, options, code):
    with pytest.raises(cb.InputError) as caught:
        cb.Cavity("gap", rule, **options)
    assert caught.value.code == code
