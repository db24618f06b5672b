"""The formulas of ISO 6946, and of ISO 10077-2, 10456 and 13789."""

import math
import re

import pytest
from pytest import approx
from scipy.integrate import dblquad

from coldbridge import InputError
from coldbridge.standards import iso6946, iso10077, iso10456, iso13370, iso13788, iso13789, requirements

THICKNESSES = (0.005, 0.007, 0.010, 0.015, 0.025, 0.050, 0.100, 0.300)


def test_surface_resistances_round_to_the_tables_of_the_standard():
    assert [round(iso6946.internal_surface_resistance(flow), 2) for flow in iso6946.FLOWS] == [0.10, 0.13, 0.17]
    outside = [round(iso6946.external_surface_resistance(speed), 2) for speed in (1, 2, 3, 4, 5, 7, 10)]
    assert outside == [0.08, 0.06, 0.05, 0.04, 0.03, 0.03, 0.02]
    assert iso6946.projecting_surface_resistance(0.13, projected_area=1, area=2) == approx(0.065)  # exact


@pytest.mark.parametrize("flow", iso6946.FLOWS)
def test_the_airspace_formula_rounds_to_the_air_layer_table(flow):
    for thickness in THICKNESSES:
        tabulated = iso6946.air_layer_resistance(thickness, flow=flow)
        assert round(iso6946.airspace_resistance(thickness, flow=flow), 2) == approx(tabulated)


def test_the_table_is_interpolated():
    assert iso6946.air_layer_resistance(0.020) == approx(0.175)  # exact
    assert iso6946.air_layer_resistance(0.0025) == approx(0.055)


def test_low_emissivity_cavities_of_br_443():
    found = [iso6946.airspace_resistance(d, emissivities=(0.9, 0.2)) for d in (0.005, 0.010, 0.025)]
    assert [round(r, 2) for r in found] == [0.17, 0.29, 0.44]


def test_voids_and_large_temperature_differences():
    """Our own pinned values."""
    assert iso6946.airspace_resistance(0.05, width=0.05) == approx(0.2275, abs=5e-5)
    assert iso6946.airspace_resistance(0.05, temperature_difference=15) == approx(0.1663, abs=5e-5)
    assert iso6946.airspace_resistance(0.1, flow="down", temperature_difference=15) == approx(0.2163, abs=5e-5)


def test_a_wide_void_is_a_layer_and_a_pitch_runs_from_roof_to_wall():
    assert iso6946.airspace_resistance(0.05, width=1e6) == approx(iso6946.airspace_resistance(0.05))
    assert iso6946.airspace_resistance(0.05, flow="up", pitch=90) == approx(iso6946.airspace_resistance(0.05))
    assert iso6946.airspace_resistance(0.05, flow="up", pitch=0) == approx(iso6946.airspace_resistance(0.05, flow="up"))


@pytest.mark.parametrize("greatest", [1e-7, 1e-3, 3, 300])
@pytest.mark.parametrize(
    ("shape", "share"),
    [("thickest-at-apex", 0), ("thinnest-at-apex", 1), *(("triangle", x) for x in (0, 1e-9, 0.5, 1 - 1e-12, 1))],
)
def test_tapered_triangles_are_the_integral_of_u(shape, share, greatest):
    middle = share * greatest
    exact = 2 * dblquad(lambda y, x: 1 / (4 + greatest * x + middle * y), 0, 1, 0, lambda x: 1 - x)[0]
    given = middle if shape == "triangle" else None
    assert iso6946.tapered_u(shape, base=4, greatest=greatest, middle=given) == approx(exact, rel=1e-8)


def test_tapered_rectangle():
    assert iso6946.tapered_u("rectangle", base=4, greatest=3) == approx(math.log(1.75) / 3)  # exact


def test_tapers_at_pinned_values():
    """Our own pinned values."""
    middles = (None, None, None, 1.5)
    found = [iso6946.tapered_u(s, base=4, greatest=3, middle=m) for s, m in zip(iso6946.TAPERS, middles, strict=True)]
    assert found == approx([0.1865, 0.2038, 0.1692, 0.1841], abs=5e-5)


def test_a_recessed_fastener_in_both_editions():
    """Our own pinned values."""
    given = {"conductivity": 50, "area": math.pi * 0.002**2, "thickness": 0.2, "resistance": 0.2 / 0.035, "total": 6}
    assert iso6946.fastener_correction(5, length=0.15, **given) == approx(0.0064, abs=5e-5)
    assert iso6946.fastener_correction(5, length=0.15, edition=2007, **given) == approx(0.0048, abs=5e-5)
    assert iso6946.fastener_correction(5, **given) == iso6946.fastener_correction(5, edition=2007, **given)
    assert iso6946.fastener_correction(5, **given | {"conductivity": 0.9}) == 0


def test_the_other_corrections_and_spaces():
    """Exact."""
    assert iso6946.air_void_correction(2, resistance=3, total=4) == approx(0.04 * 9 / 16)
    assert iso6946.inverted_roof_correction(2, resistance=3, total=4) == approx(0.08 * 9 / 16)
    assert iso6946.anchor_correction(10, chi=iso6946.anchor_chi("galvanised")) == approx(0.04)
    assert iso6946.anchor_correction(9.9, chi=iso6946.anchor_chi("galvanised")) == 0
    assert iso6946.anchor_correction(6, chi=iso6946.anchor_chi("other")) == approx(0.048)
    assert iso6946.unheated_space_resistance(15, envelope=[(40, 2)], volume=50) == approx(15 / 129.5)
    assert [iso6946.round_u(u) for u in (0.1985, 0.145, 0.0949, 1.25)] == [0.2, 0.15, 0.095, 1.3]


def test_the_cavities_of_iso_10077_2_case_d4():
    """As in the benchmark models of COMSOL and SPHinXsys."""
    assert iso10077.cavity_conductivity(0.054, 0.006) == approx(0.2050, abs=5e-5)
    assert iso10077.cavity_conductivity(0.034, 0.095 - 0.090) == approx(0.1304, abs=5e-5)
    assert iso10077.cavity_conductivity(0.018, 0.005, slightly_ventilated=True) == approx(0.1428, abs=5e-5)
    assert iso10077.frame_u(0.3458, panel_u=1.031, panel_width=0.19, frame_width=0.11) == approx(1.36, abs=5e-3)


def test_narrow_and_irregular_cavities():
    """Exact."""
    radiation = 2.11 * (1 + math.hypot(1, 10) - 10)
    assert iso10077.cavity_conductivity(0.04, 0.004) == approx(0.025 + 0.04 * radiation)
    assert iso10077.equivalent_rectangle(2e-4, 0.04, 0.02) == approx((0.02, 0.01))
    assert iso10077.glazing_psi(0.5, frame_u=1, frame_width=0.1, glazing_u=1.5, glazing_width=0.2) == approx(0.1)


def test_design_conductivity():
    warm = iso10456.design_conductivity(0.040, temperature_coefficient=0.0056, temperature_change=40)
    assert warm == approx(0.050, abs=5e-4)  # Balex Metal's value for mineral wool at 50 °C
    damp = iso10456.design_conductivity(0.035, moisture_coefficient=4, moisture_change=0.02)
    assert damp == approx(0.035 * math.exp(0.08))


def test_an_unheated_space():
    """Exact."""
    assert iso13789.adjustment_factor(30, 70) == approx(0.7)
    assert iso13789.unheated_temperature(30, 70, inside=20, outside=-20) == approx(-8)
    assert iso13789.unheated_temperature(30, 70, inside=20, outside=-20, gains=100) == approx(-7)


@pytest.mark.parametrize(
    ("element", "year", "temperature", "value"),
    [("wall", 2014, 20, 0.25), ("roof", 2019, 16, 0.18), ("roof", 2026, 20, 0.15), ("wall", 2021, 8, 0.45)],
)
def test_polish_limits_of_warunki_techniczne(element, year, temperature, value):
    assert requirements.u_limit(element, country="pl", year=year, temperature=temperature).value == value


@pytest.mark.parametrize("module", [iso6946, iso10077, iso10456, iso13370, iso13788, iso13789])
def test_every_formula_cites_its_edition_and_clause(module):
    formulas = [getattr(module, name) for name in module.__all__ if name.islower() and "anchor" not in name]
    assert [f.__name__ for f in formulas if not re.search(r"\(ISO [\d-]+:20\d\d, \w", f.__doc__)] == []


def test_named_limits():
    assert requirements.f_rsi_limit("pl").value == 0.72
    assert requirements.psi_limit("Passive-House").value == 0.01
    assert all(limit.source for limit in (*requirements.F_RSI_LIMITS.values(), *requirements.PSI_LIMITS.values()))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: iso6946.air_layer_resistance(0.31), "over 0.3 m"),
        (lambda: iso6946.airspace_resistance(0.31), "over 0.3 m"),
        (lambda: iso6946.airspace_resistance(0.02, emissivities=(90, 90)), "fraction"),
        (lambda: iso6946.airspace_resistance(0.02, temperature=283), "°C"),
        (lambda: iso6946.ventilated_share(0.0015), "mm²"),
        (lambda: iso6946.combine_limits(3.1, 2), "ISO 10211"),
        (lambda: iso10456.design_conductivity(0.035, moisture_coefficient=4, moisture_change=2), "percentages"),
        (lambda: requirements.u_limit("wall", country="PL", year=2014, temperature=10), "no source"),
        (lambda: requirements.u_limit("wall", country="PL", year=2010), "no source"),
        (lambda: requirements.f_rsi_limit("AT"), "cannot be"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
