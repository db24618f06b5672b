"""Sensitivity, cavities, frames and quasi-homogeneous layers."""

import dataclasses

import pytest
import shapely
from parts import BRICK, CONCRETE, EPS, INSIDE, OUTSIDE, STEEL, WALL_U, balcony, plain, refilled
from pytest import approx
from shapely import box

import coldbridge as cb
from coldbridge.standards import iso6946, iso10077, iso10211


@pytest.mark.parametrize("material", [EPS, BRICK, CONCRETE])
def test_sensitivity_equals_finite_differences(material):
    found = cb.solve(balcony()).sensitivity[material.name]
    step = 0.02 * material.conductivity
    less, more = (
        cb.solve(refilled(balcony(), material, dataclasses.replace(material, conductivity=value)), tolerance=2e-6)
        for value in (material.conductivity - step, material.conductivity + step)
    )
    assert found.coupling == approx((more.L - less.L) / (2 * step), rel=2e-3)
    for system in ("internal", "external"):
        assert found.psi[system] == approx((more.psi[system] - less.psi[system]) / (2 * step), rel=5e-3)


def test_each_piece_of_a_cavity_has_its_own_conductivity():
    chamber = cb.Cavity("chamber", "frame", flow="x")
    pieces = [
        box(-0.2, 0.9, -0.18, 0.93),
        box(-0.18, 0.93, -0.17, 0.934),
        shapely.Polygon([(-0.2, 1), (-0.16, 1), (-0.2, 1.02)]),
    ]
    result = cb.solve(plain().paint(chamber, shapely.MultiPolygon(pieces)))
    sizes = [
        (0.01, 0.004),
        (0.02, 0.03),
        (0.04 / 2**0.5, 0.02 / 2**0.5),
    ]  # exact; the first touches the second in a point
    found = sorted(result.cavities, key=lambda piece: piece.depth)
    assert [(piece.depth, piece.width) for piece in found] == [approx(size) for size in sizes]
    assert [piece.conductivity for piece in found] == approx([iso10077.cavity_conductivity(*size) for size in sizes])


def test_a_cavity_layer_has_the_resistance_of_iso_6946():
    result = cb.solve(plain().paint(cb.Cavity("gap", "wall", flow="x"), box(-0.265, 0, -0.215, 2)))
    resistance = iso6946.airspace_resistance(0.05, flow="horizontal")
    assert resistance == approx(0.18, abs=0.005)  # ISO 6946, table of air layers
    assert result.L == approx(2 / (1 / WALL_U - 0.05 / 0.77 + resistance))


def test_u_of_a_frame():
    panel, wood = cb.Material("panel", 0.035), cb.Material("wood", 0.13)
    regions = [(OUTSIDE, box(0, -0.1, 0.3, 0.03)), (INSIDE, box(0, 0.03, 0.3, 0.2))]
    regions += [(wood, box(0, 0, 0.11, 0.07)), (panel, box(0.095, 0.02, 0.3, 0.048))]
    corner = cb.Surface(INSIDE, [(0.11, 0.07), (0.11, 0.048), (0.132, 0.048)], resistance=0.2)
    result = cb.solve(cb.Detail(regions, surfaces=[corner], section="plan", frame=True))
    frame = result.frame
    assert (frame.width, frame.panel_width, frame.panel_U) == approx((0.11, 0.19, 1 / 0.97))  # exact
    assert frame.U_f == approx(iso10077.frame_u(result.L, panel_u=1 / 0.97, panel_width=0.19, frame_width=0.11))
    assert frame.U_f.lower < frame.U_f.upper and result.passed


@pytest.mark.parametrize(("bridge", "permitted"), [(cb.Material("wood", 0.13), True), (STEEL, False)])
def test_a_bridged_layer_becomes_a_layer(bridge, permitted):
    detail = plain(bridged_layer=EPS, symmetry=[{"y": 0}, {"y": 2}]).paint(bridge, box(-0.415, 0.95, -0.265, 1.05))
    result = cb.solve(detail)
    layer = result.equivalent_layer
    assert layer.U == approx(result.L / 2) and layer.permitted == permitted
    assert (
        approx(result.L) == cb.solve(refilled(plain(), EPS, cb.Material("mean", layer.conductivity))).L
    )  # by definition


def test_a_bridged_layer_must_be_on_the_cut():
    with pytest.raises(cb.InputError, match="not on the cut"):
        cb.solve(plain(bridged_layer=STEEL))


def test_mean_conductivity_and_table_6():
    ties = {"bridge_conductivity": 17, "fraction": 5e-5, "cross_section": 12.5e-6, "other_resistance": 0.4}
    mean = iso10211.mean_conductivity(0.036, 0.15, inner_layer=(0.77, 0.25), **ties)
    assert mean == approx(0.036 * (1 - 5e-5) + 17 * 5e-5)  # exact
    with pytest.raises(cb.InputError, match="on its inner side"):
        iso10211.mean_conductivity(0.036, 0.15, **ties)
    with pytest.raises(cb.InputError, match="30 mm²"):
        iso10211.mean_conductivity(0.036, 0.15, inner_resistance=0.6, **{**ties, "cross_section": 50e-6})
    joints = {"bridge_conductivity": 1.0, "fraction": 0.1, "width": 0.01}
    assert iso10211.mean_conductivity(0.6, 0.25, other_resistance=3, **joints) == approx(0.64)  # exact
    with pytest.raises(cb.InputError, match=r"R of 1\.5"):
        iso10211.mean_conductivity(0.6, 0.25, other_resistance=0.5, **joints)


def test_other_formulas():
    assert iso10211.building_coupling(planes=[(0.2, 10)], sections=[(0.7, 3)], corners=[1.5]) == approx(5.6)  # exact
    assert iso10211.ground_extents(8, wall_thickness=0.4, floor_depth=2.5, heat_flow=False) == approx((1.2, 3.5))
    assert iso10211.may_omit_layer(0.001, 0.2) and not iso10211.may_omit_layer(0.001, 50)
