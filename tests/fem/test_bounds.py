"""The bracket holds exact values, on every mesh and however badly the equations were solved."""

import itertools

import numpy as np
import pytest
import shapely
from fem.problems import AIR, COLD, ROOM, UNIT, WARM, box, checkerboard, extruded, half_open, holds, run, steps, wall

import coldbridge as cb
from coldbridge.fem import flux, temperature
from coldbridge.fem.drains import Drains
from coldbridge.fem.solvers import linear

EXACT = {"checkerboard": checkerboard(4), "sharp checkerboard": checkerboard(1000), "half open": half_open()}


@pytest.mark.parametrize("name", EXACT)
def test_every_triangle_mesh_holds_the_exact_value(name):
    regions, exact = EXACT[name]
    found = list(steps(regions, 4))
    assert all(holds(solved.bracket, exact) for solved in found)
    assert found[-1].gap < found[0].gap / 2


@pytest.mark.parametrize("kind", ["boxes", "prisms", "tetrahedra"])
def test_every_3d_mesh_holds_the_exact_value(kind):
    regions, exact = checkerboard(4)
    if kind == "prisms":
        regions.append((UNIT, shapely.Polygon([(1.2, 0.2), (1.8, 0.3), (1.5, 0.7)])))
    found = list(steps(extruded(regions), 3, grid=kind != "tetrahedra", share=0.15 if kind == "boxes" else 0.3))
    grid = found[-1].space.mesh.grid
    assert (len(grid.cells) if grid else 0) == {"boxes": 3, "prisms": 2, "tetrahedra": 0}[kind]
    assert all(holds(solved.bracket, exact) for solved in found)
    assert found[-1].gap < found[0].gap / 2
    assert found[-1].space.mesh.volumes.sum() == pytest.approx(4)


def test_the_gap_falls_with_the_cube_of_the_unknowns():
    """The best rate that cubic elements have in 2D, which takes grading to reach at a singular point."""
    found = list(steps(checkerboard(4)[0], 6, share=0.1))[2:]
    slope = np.polyfit(np.log([s.space.size for s in found]), np.log([s.gap for s in found]), 1)[0]
    assert slope < -2.7


@pytest.mark.parametrize("lift", [list, extruded])
def test_a_plain_wall_is_exact_whatever_its_layers(lift):
    regions, exact = wall([(400, 2e-5), (0.004, 0.03), (2.3, 1.0), (160, 0.001)])
    _, found = run(lift(regions), 1e-6)
    assert found.met and holds(found, exact) and len(found.steps) <= 3
    assert -found.upper[0, 1] == pytest.approx(exact, rel=1e-8)


def test_a_hole_that_touches_air_is_bracketed():
    """A ring has L = 2π / ln(R / r), which like polygons inside and outside approach."""
    disc = shapely.Point(0, 0).buffer
    _, found = run([(COLD, box(-3, -3, 3, 3)), (UNIT, disc(2, quad_segs=16)), (WARM, disc(1, quad_segs=16))], 1e-3)
    assert found.met
    assert -found.upper[0, 1] == pytest.approx(2 * np.pi / np.log(2), rel=1e-3)


def test_three_environments_lie_in_the_loewner_order():
    third = cb.Environment("third", "internal", 0.5, resistance=0.2)
    regions = [(AIR, box(-1, 0, 0, 2)), (ROOM, box(0, 0, 2, 1)), (third, box(0, 1, 2, 2))]
    regions += [(cb.Material("wall", 0.3), box(0, 0, 0.3, 2)), (UNIT, box(0.1, 0.9, 2, 1.1))]
    found = list(steps(regions, 4, share=0.1))
    for one in found:
        assert np.abs(one.bracket.lower.sum(axis=1)).max() < 1e-12
        for other in found:
            assert np.linalg.eigvalsh(one.bracket.upper - other.bracket.lower).min() > -1e-13


@pytest.mark.parametrize("start", [False, True])
@pytest.mark.parametrize("slant", [0, 0.01], ids=["boxes", "prisms"])
def test_iteration_agrees_with_factorisation(monkeypatch, slant, start):
    regions = extruded(wall([(1, 0.2), (0.04, 0.1)])[0])
    sheet = shapely.Polygon([(0.1, 0), (0.3, 0), (0.3, 0.002), (0.1, 0.002 + slant)])
    regions.append((cb.Material("steel", 50), cb.Prism(sheet, 0, 0.1)))
    coarser, direct = steps(regions, 2)
    for module, name in itertools.product((temperature, flux), ("_FACTORISED", "_FACTORISED_PRISMS")):
        monkeypatch.setattr(module, name, 0)
    monkeypatch.setattr(linear.System, "_inverse", None)
    iterated = type(direct)(direct.task, direct.space, 1e-5, coarser.field if start else None)
    assert direct.space.mesh.boxes == (not slant)
    assert iterated.bracket.upper == pytest.approx(direct.bracket.upper, rel=1e-8)
    assert iterated.bracket.lower == pytest.approx(direct.bracket.lower, rel=1e-6)
    assert iterated.field.values == pytest.approx(direct.field.values, abs=3e-5)


@pytest.mark.parametrize("lift", [list, extruded])
@pytest.mark.parametrize("factor", [0, 0.3, 1.6])
def test_the_bounds_hold_when_the_solver_is_wrong(monkeypatch, factor, lift):
    solve = linear.System.solve
    monkeypatch.setattr(linear.System, "solve", lambda *given: factor * solve(*given))
    regions, exact = checkerboard(4)
    assert all(holds(solved.bracket, exact) for solved in steps(lift(regions), 2))


@pytest.mark.parametrize("grid", [False, True])
@pytest.mark.parametrize("fixed", [False, True])
def test_draining_balances_any_flux(fixed, grid):
    """Random jumps are cancelled on every face but those through which heat may leave."""
    regions = extruded(checkerboard(50)[0] if fixed else wall([(1, 0.2), (0.04, 0.1)])[0])
    problem = list(steps(regions, 1, grid=grid))[-1].problem
    faces = flux.Faces(problem)
    sealed = faces.system.free.copy()
    sealed[faces.outer[problem.films]] = False
    jumps = np.random.default_rng(0).normal(size=len(sealed)) * sealed
    amounts = Drains(problem, faces.elements, faces.outer).amounts(jumps)
    net = np.bincount(faces.elements.dofs.ravel(), (amounts @ faces.elements.outflows.T).ravel())
    assert bool(len(problem.fixed)) == fixed and np.abs((net + jumps)[sealed]).max() < 1e-12
