"""Several environments, temperatures, and what a result offers."""

import json
import pickle

import numpy as np
import pytest
from parts import BRICK, INSIDE, OUTSIDE, UPSTAIRS, WALL_U, balcony, meets, plain, refilled
from pytest import approx
from shapely import box

import coldbridge as cb
from coldbridge.standards import iso13370, iso13788


@pytest.fixture(scope="module")
def two_rooms():
    return cb.solve(balcony(upper=UPSTAIRS, probes={"slab": (0, 0.1)}))


def test_pairs_add_up_to_the_total(two_rooms):
    outward = [pair for pair in two_rooms.pairs if pair.between[1] == "outside"]
    for system in ("internal", "overall_internal", "external"):
        assert sum(pair.psi[system] for pair in outward) == approx(two_rooms.psi[system], abs=1e-9)
    assert meets(two_rooms.L, 1.47931042, 1.47959072)  # independent solutions of the balcony with one room
    between = next(pair for pair in two_rooms.pairs if pair.between == ("inside", "upstairs"))
    assert between.flanks[0].U == approx(1 / (0.10 + 0.2 / 2.3 + 0.17))
    assert between.flanks[0] not in two_rooms.flanks


def test_every_coupling_holds_a_tighter_one(two_rooms):
    tight = cb.solve(two_rooms.detail, tolerance=1e-6)
    for wide, narrow in zip(two_rooms.pairs, tight.pairs, strict=True):
        assert meets(wide.coupling, narrow.coupling.lower, narrow.coupling.upper)
    assert two_rooms.coupling["inside"]["upstairs"] == two_rooms.coupling["upstairs"]["inside"]


def test_new_temperatures_equal_a_new_solve(two_rooms):
    changed = two_rooms.with_temperatures({"upstairs": 8, "outside": -5})
    detail = refilled(two_rooms.detail, UPSTAIRS, cb.Environment("upstairs", "internal", 8))
    solved = cb.solve(refilled(detail, OUTSIDE, cb.Environment("outside", "external", -5)))
    for name, room in solved.environments.items():
        assert changed.environments[name].heat_flow == approx(room.heat_flow, rel=1e-3)
        assert changed.environments[name].min_temperature == approx(room.min_temperature, abs=0.02)
        assert sum(room.weights.values()) == approx(1)
    assert changed.probes["slab"] == approx(solved.probes["slab"], abs=0.02)
    assert two_rooms.f_rsi is not None and changed.f_rsi is None and "weights" in changed.checks["f_rsi"].message
    with pytest.raises(cb.InputError, match='Did you mean "upstairs"'):
        two_rooms.with_temperatures({"upstair": 1})


def garage(ventilation):
    air = cb.Environment("garage", "unheated", ventilation=ventilation)
    fills = [(INSIDE, 0, 1), (BRICK, 1, 1.2), (air, 1.2, 3), (BRICK, 3, 3.1), (OUTSIDE, 3.1, 4)]
    return cb.Detail([(fill, box(left, 0, right, 2)) for fill, left, right in fills])


@pytest.mark.parametrize("ventilation", [0, 0.004])
def test_an_unheated_space_finds_its_temperature(ventilation):
    result = cb.solve(garage(ventilation))
    inner, outer = 2 / (0.26 + 0.2 / 0.77), 2 / (0.17 + 0.1 / 0.77) + iso13370.AIR_HEAT_CAPACITY * ventilation
    room = result.environments["garage"]
    assert room.from_balance and room.temperature == approx(20 - 40 * outer / (inner + outer))  # exact
    assert result.environments["inside"].heat_flow == approx(inner * (20 - room.temperature))
    assert result.with_temperatures({"garage": 5}).environments["inside"].heat_flow == approx(inner * 15)
    assert [pair.psi.internal for pair in result.pairs] == approx([0, 0, 0], abs=1e-8)


def test_a_loft_floor_has_upward_flow_on_both_faces():
    loft = cb.Environment("loft", "unheated", 0)
    result = cb.solve(cb.Detail([(INSIDE, box(0, -1, 2, 0)), (BRICK, box(0, 0, 2, 0.2)), (loft, box(0, 0.2, 2, 1))]))
    assert result.pairs[0].flanks[0].resistances == (0.10, 0.10)
    assert result.L is None


def test_an_unheated_space_alone_has_no_temperature():
    with pytest.raises(cb.InputError, match="Give it a temperature"):
        cb.solve(cb.Detail([(cb.Environment("loft", "unheated"), box(0, 0, 1, 2)), (BRICK, box(0, 0, 1, 1))]))


def test_fields_of_a_plain_wall():
    result = cb.solve(plain(probes={"face": (0, 2)}))
    flux = 40 * WALL_U  # exact, as is all below
    assert result.probes["face"] == approx(20 - 0.13 * flux)
    assert result.temperature([(0, 1), (-0.415, 0)]) == approx([20 - 0.13 * flux, -20 + 0.04 * flux])
    assert result.heat_flux((-0.3, 0.7)) == approx([-flux, 0], abs=1e-6)
    room = result.environments["inside"]
    assert result.temperature((0, 1), condensation=True) == approx(room.min_temperature)
    pressure = iso13788.saturation_pressure
    assert room.mould_humidity * pressure(20) == approx(0.8 * pressure(room.min_temperature))
    assert result.basis.probes(np.array([[-0.01], [1.0]])) @ result.values == approx([result.temperature((-0.01, 1))])
    assert result.mesh.p.shape[0] == 2
    with pytest.raises(cb.InputError, match="outside the solid"):
        result.temperature((3, 3))


def test_equal_temperatures_still_give_f_rsi():
    result = cb.solve(refilled(balcony(), OUTSIDE, cb.Environment("outside", "external", 20)))
    assert result.f_rsi == approx(0.78342, abs=2e-3)  # independent solutions
    assert result.environments["inside"].heat_flow == 0


def test_bounded_is_a_float_that_prints_its_bounds():
    value = cb.Bounded(0.12342, 0.12301, 0.12399)
    assert str(value) == "0.1234 [0.1230, 0.1240]"
    assert type(value * 2) is float and f"{value:.2f}" == "0.12"
    assert pickle.loads(pickle.dumps(value)).upper == 0.12399


def test_a_result_is_plain_json_and_survives_pickling(two_rooms):
    data = json.loads(json.dumps(two_rooms.to_dict(), allow_nan=False))
    assert data["psi"]["external"] == {key: getattr(two_rooms.psi.external, key) for key in ("value", "lower", "upper")}
    assert "chi" not in data and data["format"] == 1
    assert pickle.loads(pickle.dumps(two_rooms)).with_temperatures({}).to_dict() == two_rooms.to_dict()
