"""ψ for each metre from one bay in 3D, and what the heated rooms lose by all paths."""

import pytest
from parts import CONCRETE, EPS, INSIDE, OUTSIDE, STEEL, balcony, corner, meets, plain, refilled, slab_edge, wall
from pytest import approx
from shapely import Polygon, box

import coldbridge as cb

SYSTEMS = ("internal", "overall_internal", "external")
TIMBER = cb.Material("timber", 0.13)


def codes(result):
    return {message.code for message in result.messages}


@pytest.mark.parametrize(("flat", "axis"), [(balcony(), "y"), (corner(), "z")], ids=["balcony", "corner"])
def test_a_bay_without_members_has_the_psi_of_its_section(flat, axis):
    result, expected = cb.solve(flat.extrude(0.4).replace(repeats=axis)), cb.solve(flat)
    assert all(meets(result.psi[s], expected.psi[s].lower, expected.psi[s].upper) for s in SYSTEMS)  # exact
    assert result.passed and result.repeats.width == 0.4 and result.repeats.thermal_break is None
    assert result.to_dict()["psi"]["external"]["value"] == result.psi.external and result.chi.external is None


def broken(fill=EPS):
    return balcony().paint(fill, box(-0.415, 0, -0.265, 0.2))


def connector(width, *bars):
    detail = broken().extrude(width)
    for low, high in bars:
        detail = detail.paint(STEEL, cb.Box((-0.6, low, 0.14), (-0.05, high, 0.15)))
    return detail


def test_a_thermal_break_gives_the_conductivity_of_a_plain_block():
    half = cb.solve(connector(0.1, (0, 0.005)).replace(repeats="y"))
    found = half.repeats.thermal_break
    assert (found.material, found.thickness, found.height) == ("eps", approx(0.15), approx(0.2)) and half.passed
    block = cb.solve(broken(cb.Material("block", found.conductivity.value)))
    assert block.psi.external == approx(half.psi.external, abs=5e-4)  # by definition
    # The bars and the insulation side by side, between planes of one temperature, conduct more.
    assert 0.036 < found.conductivity.lower < found.conductivity.upper < 0.036 + 50 * 0.005 * 0.01 / (0.1 * 0.2)


def test_a_model_that_looks_like_a_bay_is_told_the_key():
    assert "repeats.looks_like_bay" in codes(cb.solve(connector(0.1, (0, 0.005)), tolerance=0.1))
    assert "repeats.looks_like_bay" not in codes(cb.solve(balcony().extrude(0.4), tolerance=0.1))


def test_a_bay_must_end_in_cuts():
    with pytest.raises(cb.InputError, match="flat cut on both sides"):
        cb.solve(balcony().extrude(0.4).replace(repeats="x"))
    with pytest.raises(cb.InputError, match="2D"):
        balcony(repeats="y")


def test_studs_both_ways_leave_no_psi_in_a_plane_wall():
    detail = plain().paint(None, box(-2, 1.2, 2, 3))
    for place in (0.28, 0.88):
        detail = detail.paint(TIMBER, box(-0.415, place, -0.365, place + 0.04))
    bay = detail.extrude(0.3).paint(TIMBER, cb.Box((-0.365, 0, 0), (-0.265, 0.02, 1.2))).replace(repeats="y")
    result = cb.solve(bay)
    assert meets(result.psi.internal, 0, 0) and result.passed  # exact
    assert result.U == approx(result.L / 0.36) == approx(result.flanks[0].U, rel=5e-3)


def test_a_bay_on_the_ground():
    flat = slab_edge(option="A", floor_width=3)
    solid = flat.replace(ground=None).extrude(0.3).replace(ground=flat.ground, repeats="y")
    studded = solid.paint(TIMBER, cb.Box((-0.415, 0, 0.25), (-0.265, 0.02, 1.75)))
    expected, bare, result = cb.solve(flat), cb.solve(solid), cb.solve(studded)
    assert all(meets(bare.psi[s], expected.psi[s].lower, expected.psi[s].upper) for s in SYSTEMS)  # exact
    assert result.flanks[0].origin == "bay" and result.flanks[0].U > 1.1 * bare.flanks[0].U
    assert result.psi.internal == approx(bare.psi.internal, abs=0.01) and result.passed


def over_cellar(temperature):
    cellar = cb.Environment("cellar", "unheated", temperature)
    airs = [(OUTSIDE, box(-0.6, -1.7, 0, 1.7)), (INSIDE, box(0, 0, 1.5, 1.7)), (cellar, box(0, -1.7, 1.5, 0))]
    return cb.Detail([*airs, *wall(-1.7, 1.7), (CONCRETE, box(-0.265, -0.2, 1.5, 0)), (EPS, box(0, -0.3, 1.5, -0.2))])


@pytest.mark.parametrize("temperature", [0, None])
def test_the_effective_coupling_gives_the_room_s_whole_loss(temperature):
    result = cb.solve(over_cellar(temperature))
    assert 40 * result.effective.L == approx(result.environments["inside"].heat_flow)  # by definition
    weight, (cellar, outside, _) = result.effective.weights["cellar"], result.pairs
    assert result.effective.psi.external == approx(outside.psi.external + weight * cellar.psi.external)
    assert ("solve.balance_of_section" in codes(result)) == (temperature is None)
    tight = cb.solve(result.detail, tolerance=1e-7).effective.psi.external
    assert meets(result.effective.psi.external, tight.lower, tight.upper)


def test_a_third_temperature_gives_f_rsi_and_weights_anew():
    result = cb.solve(over_cellar(0))
    assert result.f_rsi == approx((result.environments["inside"].min_temperature + 20) / 40)  # by definition
    assert "solve.f_rsi_with_third" in codes(result)
    assert result.with_temperatures({"cellar": 10}).effective.weights == {"cellar": approx(0.25)}


def test_what_borders_no_room_may_be_cut_anyhow():
    result = cb.solve(over_cellar(0).paint(None, Polygon([(-1, -1.8), (2, -1.8), (2, -1.7), (0, -1.7), (-1, -1)])))
    assert result.effective.psi.external == approx(cb.solve(over_cellar(0)).effective.psi.external, abs=2e-3)
    assert result.passed and result.pairs[2].psi.external is None


@pytest.mark.parametrize(
    ("resistances", "limit", "passed"),
    [
        ((0.13, None), "PL", False),
        ((0.13, 0.25), "PL", True),
        ((0.13, 0.13), "PL", False),
        ((0.13, None), 0.7, False),
        ((0.13, 0.13), "UK", True),
    ],
)
def test_a_limit_on_f_rsi_needs_the_resistance_that_it_is_meant_for(resistances, limit, passed):
    room = cb.Environment("inside", "internal", 20, resistance=resistances[0], condensation_resistance=resistances[1])
    result = cb.solve(refilled(corner(requirements=[limit]), INSIDE, room), tolerance=0.01)
    assert (result.verdicts[0].passed, result.passed, "check.low_resistance" in codes(result)) == (
        passed,
        passed,
        not passed,
    )
