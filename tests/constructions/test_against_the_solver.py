"""The closed-form rules and the solver share no arithmetic, so each is a check on the other."""

import itertools

import pytest
from pytest import approx
from shapely import box

import coldbridge as cb
from coldbridge import elements as el

BOARD, LINING = cb.Material("board", 0.21), cb.Material("lining", 0.037)
WOOL, TIMBER = cb.Material("wool", 0.035), cb.Material("timber", 0.13)
BRICK, STEEL = cb.Material("brick", 0.77), cb.Material("steel", 50)
INSIDE, OUTSIDE = cb.Environment("inside", "internal", 20), cb.Environment("outside", "external", 0)


def stacked(layers, width, *, outside=OUTSIDE, sign=1):
    """Regions for layers from y = 0 upwards, or with a negative sign downwards, and the air on both sides."""
    faces = list(itertools.accumulate([0.1, *(thickness for _, thickness in layers), 0.1], initial=-0.1))
    fills = [INSIDE, *(material for material, _ in layers), outside]
    return [
        (fill, box(0, sign * a, width, sign * b)) for fill, (a, b) in zip(fills, itertools.pairwise(faces), strict=True)
    ]


@pytest.mark.parametrize(
    ("flow", "section", "sign"), [("up", "vertical", 1), ("down", "vertical", -1), ("horizontal", "plan", 1)]
)
def test_plain_layers_agree_to_rounding_error(flow, section, sign):
    """Exact: the temperature is linear in each layer."""
    block = el.DeclaredLayer("block", 0.4, thickness=0.1)
    element = cb.Construction([(BOARD, 0.0125), block, (WOOL, 0.15), el.AirLayer(0.04), (STEEL, 0.001)], flow=flow)
    result = cb.solve(cb.Detail(stacked(element.solid_layers(), 1, sign=sign), section=section))
    coupling = result.coupling["inside"]["outside"]
    assert (coupling.lower, coupling.value, coupling.upper) == approx((element.U,) * 3, rel=1e-9)
    assert result.f_rsi == approx(el.plane_f_rsi(element), rel=1e-9)


def test_the_rafter_roof_lies_between_its_limits():
    """The roof of the Polish teaching text on ISO 6946. That the limits bound the exact solution is a theorem."""
    lining = [(BOARD, 0.0125), (LINING, 0.04)]
    rafters = el.MixedLayer(0.15, {TIMBER: 0.08, WOOL: 1.02})
    roof = cb.Construction([*lining, rafters, el.AirLayer(0.03, openings=2000), (TIMBER, 0.025)], flow="up")
    vented = cb.Environment("outside", "external", 0, resistance=roof.R_se)
    regions = [*stacked([*lining, (WOOL, 0.15)], 1.1, outside=vented), (TIMBER, box(0.51, 0.0525, 0.59, 0.2025))]
    coupling = cb.solve(cb.Detail(regions, symmetry=[{"x": 0}, {"x": 1.1}])).coupling["inside"]["outside"]
    assert roof.R_lower < 1.1 / coupling.upper <= 1.1 / coupling.lower < roof.R_upper
    assert roof.R_total == approx(1.1 / coupling, rel=roof.to_dict()["error"])


def test_a_solved_chi_feeds_the_fastener_correction():
    """Exact: with one recessed pin in each cell of a grid, U + n·χ is that cell's L over its area."""
    layers = [(BRICK, 0.1), (WOOL, 0.1)]
    depths = [(INSIDE, -0.1, 0), (BRICK, 0, 0.1), (WOOL, 0.1, 0.2), (OUTSIDE, 0.2, 0.3)]
    regions = [(fill, cb.Box((a, -0.25, -0.25), (b, 0.25, 0.25))) for fill, a, b in depths]
    regions.append((STEEL, cb.Box((0.05, -0.01, -0.01), (0.15, 0.01, 0.01))))
    cell = cb.Detail(regions, symmetry=[{axis: end} for axis in "yz" for end in (-0.25, 0.25)])
    result = cb.solve(cell, tolerance=0.2)
    assert isinstance(result.chi.external, cb.Bounded)
    for chi in (result.chi, result.chi.external):
        wall = cb.Construction(layers, corrections=[el.Fasteners(4, chi=chi)])
        assert wall.U_c == approx(4 * result.coupling["inside"]["outside"])
    # The steel can at most short-circuit the depth of wool that it reaches, over the whole cell.
    assert 0 < result.chi.external < 0.25 * (cb.Construction([(BRICK, 0.05), (WOOL, 0.05)]).U - wall.U)


def test_the_timber_frame_of_iso_10077_2_case_d4():
    """L_2D = 0.346 within 3 %, by the standard; 0.3458 by finite volumes on the geometry of COMSOL and SPHinXsys."""
    closed = cb.Cavity("closed", "frame", flow="y")
    rectangles = {
        TIMBER: "0 5 42 71, 42 5 63 20, 68 5 110 20, 68 20 90 23, 48 23 90 54, 48 54 110 74, 26 74 110 88",
        cb.Material("EPDM", 0.25): "26 71 42 74, 48 20 63 23, 95 20 110 23, 95 51 110 54",
        cb.Material("panel", 0.035): "95 23 300 51",
        closed: "42 20 48 74, 90 20 95 54",
        cb.Cavity("slit", "frame", flow="y", slightly_ventilated=True): "63 5 68 23",
    }
    regions = [(OUTSIDE, box(0, -0.01, 0.3, 0.035)), (INSIDE, box(0, 0.035, 0.3, 0.1))]
    for fill, text in rectangles.items():
        regions += [(fill, box(*(int(mm) / 1000 for mm in corners.split()))) for corners in text.split(",")]
    corners = [(0.009, 0.071), (0.026, 0.071), (0.026, 0.088)], [(0.11, 0.088), (0.11, 0.051), (0.14, 0.051)]
    surfaces = [cb.Surface(INSIDE, line, resistance=0.2) for line in corners]
    result = cb.solve(cb.Detail(regions, surfaces=surfaces, section="plan"))
    assert result.coupling["inside"]["outside"] == approx(0.3458, abs=3e-4)
