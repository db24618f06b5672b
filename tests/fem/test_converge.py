"""When the refinement stops, and what it says then."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from fem.problems import AIR, COLD, ROOM, UNIT, WARM, box, checkerboard, extruded, holds, run, wall

import coldbridge as cb

COLUMN = [(COLD, box(-1, -1, 2, 1)), (WARM, box(0, 1, 1, 2)), (UNIT, box(0, 0, 1, 1))]


def test_the_tolerance_and_clause_c2_are_met():
    regions, exact = checkerboard(30)
    _, found = run(regions, 2e-4)
    assert found.met and holds(found, exact) and found.steps[-1].gap <= 2e-4
    assert 2 * found.coarse_unknowns <= found.steps[-1].unknowns and found.doubling <= 0.01
    assert abs(found.balance) < 1e-6


def test_the_value_in_3d_is_within_a_thousandth():
    regions, exact = checkerboard(4)
    _, found = run(extruded(regions), 1e-2)
    assert found.met and holds(found, exact)
    assert -found.upper[0, 1] == pytest.approx(exact, rel=1e-3)


def test_a_further_quantity_settles():
    regions, exact = checkerboard(4)
    _, found = run(regions, 1e-2, settle=lambda matrix: (-matrix[0, 1] - 2, 1e-6))
    assert found.met and -found.upper[0, 1] == pytest.approx(exact, abs=1e-6)


def test_the_limit_stops_it_with_honest_bounds(monkeypatch):
    monkeypatch.setenv("COLDBRIDGE_MAX_UNKNOWNS", "400")
    regions, exact = checkerboard(10)
    _, found = run(regions, 1e-6)
    assert not found.met and holds(found, exact) and found.steps[-1].unknowns <= 400


def test_a_point_contact_beyond_floating_point_stops_early():
    regions, exact = checkerboard(1e5)
    _, found = run(regions, 2e-4)
    assert not found.met and holds(found, exact) and found.steps[-1].unknowns < 60_000


@pytest.mark.parametrize("dimension", [2, 3])
def test_probes_settle_where_fixed_temperatures_meet(dimension):
    """Against the Fourier series of a square with one warm side."""
    places = np.array([(0.5, 0.5, 0.5), (0.1, 0.9, 0.2), (0.7, 0.8, 1)])[:, :dimension]
    model, found = run(COLUMN if dimension == 2 else extruded(COLUMN), probes=places)
    k = np.pi * np.arange(1, 200, 2)[:, None]
    exact = (4 / k * np.sin(k * places[:, 0]) * np.sinh(k * places[:, 1]) / np.sinh(k)).sum(axis=0)
    assert found.met and found.infinite[0, 1] and found.doubling is None
    assert found.heat.at(places)[:, model.environments.index(WARM)] == pytest.approx(
        exact, abs=3e-4 if dimension == 2 else 1e-3
    )


def test_one_environment_and_separate_solids_exchange_nothing():
    for regions in (
        [(ROOM, box(-1, 0, 0, 1)), (UNIT, box(0, 0, 1, 1))],
        [(ROOM, box(-1, 0, 0, 1)), (UNIT, box(0, 0, 1, 1)), (UNIT, box(1, 1, 2, 2)), (AIR, box(2, 1, 3, 2))],
    ):
        _, found = run(regions)
        assert found.met and not found.upper.any() and not found.lower.any() and found.balance is None
        assert found.heat.at([(0.5, 0.5)])[0, 0] == pytest.approx(1)


def test_a_contact_along_an_edge_conducts_nothing():
    regions = [(ROOM, box(-1, 0, 0, 1)), (UNIT, box(0, 0, 1, 1)), (UNIT, box(1, 1, 2, 2)), (AIR, box(2, 1, 3, 2))]
    assert not run(extruded(regions))[1].upper.any()


def test_threads_give_the_same_digits():
    regions = [*wall([(1, 0.2), (0.04, 0.1)])[0], (cb.Material("steel", 50), box(0.1, 0.4, 0.3, 0.41))]
    with ThreadPoolExecutor(3) as pool:
        first, *others = pool.map(lambda _: run(regions)[1], range(3))
    assert all(np.array_equal(first.lower, other.lower) for other in others)


def test_an_extreme_in_a_narrow_layer_beside_a_corner_is_found():
    """Where plaster meets a screed. Against our own solution at a far smaller tolerance."""
    regions = [(AIR, box(-1, -1, 2, 1)), (cb.Material("brick", 0.77), box(-0.3, -0.5, 2, 1)), (ROOM, box(0, 0, 2, 1))]
    regions += [(cb.Material("wool", 0.04), box(-0.015, -0.2, 2, -0.05))]
    regions += [
        (cb.Material("plaster", 0.4), box(-0.015, 0, 0, 1)),
        (cb.Material("screed", 1.4), box(-0.015, -0.05, 2, 0)),
    ]
    (model, usual), (_, fine) = run(regions, 2e-4), run(regions, 1e-7)
    side = model.environments.index(ROOM)
    coldest = [found.heat.extremes(side, np.eye(2)[side])[1] for found in (usual, fine)]
    assert coldest[0] == pytest.approx(coldest[1], abs=3e-4)
