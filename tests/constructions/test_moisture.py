"""ISO 13788. The published examples are as quoted by the open program PURES 3."""

import math

import pytest
from pytest import approx

from coldbridge import Construction, InputError, Material
from coldbridge import elements as el
from coldbridge.standards import iso13788

ANNEX_B = [2.4, 2.8, 4.5, 6.7, 9.8, 12.6, 14.0, 13.7, 11.5, 9.0, 5.0, 3.5]
TSG = el.Climate(
    [-1, 1, 6, 10, 15, 18, 20, 19, 15, 10, 4, 1],
    outside_humidity=[x / 100 for x in (82, 77, 72, 71, 73, 72, 75, 76, 80, 82, 84, 85)],
    humidity_offset=0,
)
CONCRETE, WOOL = Material("concrete", 2.04, mu=60), Material("wool", 0.04, mu=1)
GLASS = Material("cellular glass", 0.05, mu=math.inf)


def test_saturation_and_dew_point():
    """Our own pinned values; the mould limit of 12.6 °C is that of DIN 4108-2."""
    pressures = [iso13788.saturation_pressure(t) for t in (-20, -10, 0, 10, 20)]
    assert pressures == approx([102.74, 259.33, 610.50, 1227.31, 2336.95], abs=5e-3)
    assert [iso13788.saturation_temperature(p) for p in pressures] == approx([-20, -10, 0, 10, 20])
    assert (iso13788.dew_point(20, 0.5), iso13788.minimum_surface_temperature(20, 0.5)) == approx(
        (9.27, 12.62), abs=5e-3
    )


def test_critical_humidity_is_the_inverse():
    assert iso13788.critical_humidity(iso13788.minimum_surface_temperature(20, 0.5), 20) == approx(0.5)
    assert iso13788.critical_humidity(iso13788.dew_point(20, 0.5), 20, surface_humidity=1) == approx(0.5)
    assert iso13788.critical_humidity(30, 20) == 1


@pytest.mark.parametrize(
    ("climate", "thousandths"),
    [
        (el.Climate(ANNEX_B, humidity_offset=0.05), [622, 620, 609, 591, 547, 547, 549, 548, 546, 561, 606, 616]),
        (el.Climate(ANNEX_B, inside_humidity=0.5), [581, 571, 524, 445, 277, 3, -229, -171, 132, 330, 508, 553]),
        (TSG, [557, 545, 495, 409, 380, 347, 312, 331, 380, 409, 520, 545]),
    ],
    ids=["ISO 13788 B.1", "ISO 13788 B.2", "TSG-1-004 table 8.3"],
)
def test_monthly_f_rsi_min(climate, thousandths):
    working = climate.surface_humidity()
    assert [round(1000 * month["f_rsi_min"]) for month in working["months"]] == thousandths
    assert (working["critical_month"], round(1000 * climate.f_rsi_limit().value)) == (1, thousandths[0])


def test_a_humidity_class():
    """Our own pinned values."""
    month = el.Climate(-1, outside_humidity=0.85, humidity_class=3).surface_humidity()["months"][0]
    assert (month["pressure"], month["f_rsi_min"]) == approx((1287.7, 0.720), rel=1e-3)


def test_a_warm_month_has_no_f_rsi_min():
    months = el.Climate([0] * 11 + [20], inside_humidity=0.5).surface_humidity()["months"]
    assert months[11]["f_rsi_min"] is None


def test_a_summer_too_damp_for_any_surface_is_pointed_out():
    working = el.Climate([0] * 6 + [19] + [0] * 5, outside_humidity=0.85, humidity_class=3).surface_humidity()
    assert (working["critical_month"], working["f_rsi_min"] > 1) == (7, True)
    assert working["notes"][0].startswith("In Jul the room air")


def test_glaser_wall_of_tsg_1_004_table_8_3():
    wall = Construction([(CONCRETE, 0.15), (Material("board", 0.041, mu=35), 0.15), (CONCRETE, 0.15)], r_si=0.25)
    year = el.glaser(wall, TSG)
    months = year.to_dict()["months"]
    assert round(el.plane_f_rsi(wall), 3) == 0.939
    assert [round(1000 * month["rate"]) for month in months[:6]] == [2, 7, 9, 4, -8, -21]
    assert (months[0]["month"], months[5]["stored"], year.dries_out) == (11, 0, True)
    assert year.to_dict()["planes"] == [{"place": "layer 2 (board), outer face", "peak": approx(0.0223, abs=5e-5)}]


def test_the_profile_of_the_worst_month():
    """Exact: the pressure falls in straight lines over s_d, and touches saturation where water condenses."""
    layers = [("lining", 0.02, 1), ("board", 0.18, 3), ("sheet", 0, 50)]
    wall = Construction([el.DeclaredLayer(name, r, sd=sd) for name, r, sd in layers])
    climate = el.Climate([5, 0, *[15] * 10], outside_humidity=0.8, inside_humidity=0.5)
    profile = el.glaser(wall, climate).to_dict()["profile"]
    temperatures = [20 - 20 * r / 0.37 for r in (0.13, 0.15, 0.33, 0.33)]
    inside, plane = 0.5 * iso13788.saturation_pressure(20), iso13788.saturation_pressure(temperatures[2])
    assert profile["month"] == 2
    assert [row["temperature"] for row in profile["planes"]] == approx(temperatures)
    assert [row["pressure"] for row in profile["planes"]] == approx([inside, (3 * inside + plane) / 4, plane, 488.4])


def test_glaser_flat_roof_of_iso_13788_c_2():
    layers = [("liner", 0.075, 0.12), ("check", 0, 1000), ("insulation", 3, 15), ("membrane", 0.05, 5000)]
    roof = Construction([el.DeclaredLayer(name, r, sd=sd) for name, r, sd in layers], flow="up")
    climate = el.Climate(
        [-1, 0, 4, 9, 14, 18, 19, 19, 15, 10, 5, 1],
        outside_humidity=[x / 100 for x in (85, 84, 78, 72, 68, 69, 73, 75, 79, 83, 88, 88)],
        humidity_offset=-0.05,
    )
    year = el.glaser(roof, climate)
    months = year.to_dict()["months"]
    published = [0.07, 0.13, 0.16, 0.13, 0.08, -0.05, -0.16, -0.25, -0.28]
    assert [1000 * month["rate"] for month in months[:9]] == approx(published, abs=6e-3)
    assert (months[7]["stored"] > 0, months[8]["stored"], year.peak) == (True, 0, approx(0.567e-3, abs=1e-6))
    assert el.glaser(roof, climate, outside_offset=-2).peak > year.peak


def test_water_that_condenses_all_year_does_not_dry():
    """Exact: one plane, before a tight layer."""
    wall = Construction([el.DeclaredLayer("board", 0.2, sd=2), el.DeclaredLayer("sheet", 0, sd=math.inf)])
    year = el.glaser(wall, el.Climate(0, outside_humidity=0.8, inside_humidity=0.5))
    drop = 0.5 * iso13788.saturation_pressure(20) - iso13788.saturation_pressure(20 * 0.04 / 0.37)
    assert (year.dries_out, year.peak) == (False, approx(2e-10 * drop / 2 * 365 * 86400))


def test_condensation_within_a_layer_is_found():
    year = el.glaser(Construction([(WOOL, 0.3)]), el.Climate(-10, outside_humidity=0.95, inside_humidity=0.7))
    assert year.condenses
    assert all("through" in plane["place"] for plane in year.to_dict()["planes"])


@pytest.mark.parametrize(
    "layers",
    [
        [(CONCRETE, 0.2), (WOOL, 0.2), el.AirLayer(0.03, openings=2000), (Material("cladding", 1), 0.01)],
        [(GLASS, 0.2), (WOOL, 0.05), (GLASS, 0.01)],
    ],
)
def test_dry_walls(layers):
    year = el.glaser(Construction(layers), TSG)
    assert (year.condenses, year.dries_out, year.peak) == (False, True, 0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: el.glaser(Construction([(Material("brick", 0.77), 0.2)]), TSG), "to have a mu"),
        (lambda: el.glaser(Construction([el.MixedLayer(0.1, {WOOL: 1, GLASS: 1})]), TSG), "mixed"),
        (lambda: el.glaser(Construction([(WOOL, 0.1), el.AirLayer(0.02, openings=900)]), TSG), "slightly"),
        (lambda: el.plane_f_rsi(Construction([(WOOL, 0.1), el.DeclaredLayer("loft", 0.2)])), "not fit"),
        (lambda: el.glaser(Construction([(WOOL, 0.1)], outside="solid"), TSG), "air on both sides"),
        (lambda: el.Climate(ANNEX_B, inside_humidity=50), "fraction"),
        (lambda: el.Climate(ANNEX_B[:11]), "12 values"),
        (lambda: el.Climate(ANNEX_B, humidity_class=3), "outside_humidity"),
        (lambda: el.Climate(ANNEX_B, inside_humidity=0.5, humidity_offset=0), "only one"),
        (lambda: el.Climate(30, outside_humidity=0.9, humidity_class=3), "can hold"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
