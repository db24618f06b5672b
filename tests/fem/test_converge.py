"""When the refinement stops, and what it says then."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
import shapely
from fem.problems import AIR, COLD, ROOM, UNIT, WARM, box, checkerboard, extruded, holds, run, steps, wall

import coldbridge as cb
from coldbridge.fem import approximation
from coldbridge.fem.approximation import Approximation
from coldbridge.fem.solvers import linear
from coldbridge.fem.solvers.threads import side_by_side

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


def mesh_check(regions, **options):
    result = cb.solve(cb.Detail(regions, probes=options.pop("probes", {})), **options)
    return result, result.checks["mesh"]


def test_the_check_names_the_quantity_the_place_and_the_limit(monkeypatch):
    _, check = mesh_check(checkerboard(1e5)[0])
    quantity, limit = (check.message.fields[key] for key in ("quantity", "limit"))
    assert not check.passed and quantity.code == "mesh.unsettled_gap" and limit.code == "mesh.ended_digits"
    middle = np.mean(
        shapely.total_bounds([s for f, s in checkerboard(1e5)[0] if isinstance(f, cb.Material)]).reshape(2, 2), 0
    )
    assert check.message.at == pytest.approx(middle, abs=1e-6)

    monkeypatch.setenv("COLDBRIDGE_MAX_UNKNOWNS", "400")
    _, check = mesh_check(checkerboard(10)[0], tolerance=1e-6)
    assert "limit of 400 unknowns" in check.message and "COLDBRIDGE_MAX_UNKNOWNS" in check.message


def test_the_check_names_a_temperature_that_has_not_settled(monkeypatch):
    monkeypatch.setenv("COLDBRIDGE_MAX_UNKNOWNS", "200")
    _, check = mesh_check(COLUMN, probes={"near": (0.002, 0.995)})
    assert not check.passed and check.message.fields["quantity"].code == "mesh.unsettled_point"
    assert check.message.at == pytest.approx((0.002, 0.995), abs=1e-6)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("failing", ["temperature", "flux"])
def test_without_memory_the_last_mesh_gives_the_result(monkeypatch, dimension, failing):
    regions, exact = checkerboard(10)
    prepare = linear.System.prepare

    def limited(system):
        is_flux = system.dofs.shape[1] == {2: 9, 3: 24}[dimension]
        if len(system.free) > 1000 and is_flux == (failing == "flux"):
            raise MemoryError
        return prepare(system)

    monkeypatch.setattr(linear.System, "prepare", limited)
    result, check = mesh_check(regions if dimension == 2 else extruded(regions), tolerance=1e-6)
    assert not check.passed and check.message.fields["limit"].code == "mesh.ended_memory"
    assert result.L.lower <= exact <= result.L.upper


def test_the_solver_of_the_heat_flows_finds_the_surface_temperatures_too(monkeypatch):
    """Against a factorisation of their own system."""
    regions = [
        *extruded(wall([(1, 0.2), (0.04, 0.1)])[0]),
        (cb.Material("steel", 50), cb.Box((0.1, 0, 0), (0.3, 0.01, 0.1))),
    ]
    *_, last = steps(regions, 2, grid=False)
    task = replace(last.task, surface=replace(last.task.heat, resistance=2 * last.task.heat.resistance))
    alone = Approximation(task, last.space, 1e-3).surface.values
    monkeypatch.setitem(linear._BORROWED, 3, 0)
    monkeypatch.setattr(approximation, "_TWO_THREADS", range(10**6))
    solved = Approximation(task, last.space, 1e-3)
    monkeypatch.setattr(linear.System, "_inverse", None)
    assert solved.surface.values == pytest.approx(alone, abs=1e-5)
    assert np.abs(solved.field.values - alone).max() > 0.01


def test_free_tetrahedra_stay_long_along_an_edge():
    """The error of an extruded checkerboard does not vary along z, so halving cells that way is wasted."""
    regions, exact = checkerboard(10)
    *_, last = steps(extruded(regions), 6, grid=False)
    mesh = last.space.mesh
    sizes = np.ptp(mesh.points[mesh.cells], axis=1)
    assert holds(last.bracket, exact) and np.median(sizes[:, 2] / sizes[:, :2].max(axis=1)) > 1.5


def test_the_temperature_of_a_thin_part_that_carries_little_heat_settles():
    """Against our own pinned value, on which a grid of 184,000 unknowns and free tetrahedra agree."""
    room, air = cb.Environment("room", "internal", 20), cb.Environment("air", "external", -10)
    regions = [
        (room, cb.Box((0, -0.3, 0), (0.6, 0, 0.6))),
        (air, cb.Box((0, 0.3, 0), (0.6, 0.7, 0.6))),
        (cb.Material("concrete", 2.3), cb.Box((0, 0, 0), (0.6, 0.15, 0.6))),
        (cb.Material("wool", 0.035), cb.Box((0, 0.15, 0), (0.6, 0.3, 0.6))),
        (cb.Material("tie", 1.1), cb.Box((0.396, 0.088, 0.337), (0.399, 0.316, 0.357))),
        (cb.Material("aluminium", 160), cb.Box((0.231, 0.095, 0.132), (0.241, 0.216, 0.182))),
    ]
    assert cb.solve(cb.Detail(regions)).environments["air"].max_temperature == pytest.approx(-8.984, abs=0.002 * 30)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such cap.")
def test_under_a_cap_on_memory_no_second_thread_starts(monkeypatch):
    """OpenBLAS would wait for ever if that thread's buffer were refused."""
    import resource

    monkeypatch.setattr("resource.getrlimit", lambda _: (resource.RLIM_INFINITY,) * 2)
    assert len(set(side_by_side(threading.get_ident, threading.get_ident))) == 2
    monkeypatch.setattr("resource.getrlimit", lambda _: (2**40, 2**40))
    assert len(set(side_by_side(threading.get_ident, threading.get_ident))) == 1


def test_ripples_beside_a_metal_sheet_count_as_the_error_of_the_coldest_point():
    """The cover of a light tube. Against our own 2D solution at a far smaller tolerance."""
    room = cb.Environment("room", "internal", 1, resistance=0.25)
    regions = [(AIR, box(0, 0.5, 0.3, 0.6)), (cb.Material("foam", 0.04), box(0, 0, 0.3, 0.56))]
    regions += [(cb.Material("aluminium", 160), box(0.175, -0.1, 0.1765, 0.53)), (room, box(0, -0.1, 0.175, 0.53))]
    model, fine = run(regions, 1e-6)
    side = model.environments.index(room)
    true = fine.heat.extremes(side, np.eye(2)[side])[1][side]
    (coarse,) = steps(extruded(regions), 1)
    _, error, places = next(each for each in coarse.rippled() if each[0] // 2 == side)
    off = true - coarse.field.extremes(side, np.eye(2)[side])[1][side]
    assert 1e-3 < off < 2 * error < 20 * off and np.allclose(places[:, 1], 0.53)
