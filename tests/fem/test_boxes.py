"""What a grid of boxes does in its own way agrees with what its tetrahedra would do."""

from dataclasses import replace

import numpy as np
import pytest
from fem.problems import AIR, COLD, ROOM, UNIT, steps
from pytest import approx
from scipy.spatial.transform import Rotation

import coldbridge as cb
from coldbridge.fem import temperature
from coldbridge.fem.approximation import Approximation
from coldbridge.fem.box_product import box_product
from coldbridge.fem.field import Field
from coldbridge.fem.flux import solve_flux
from coldbridge.fem.space import Space
from coldbridge.fem.temperature import imbalance
from coldbridge.fem.transfer import carried


def stud(outside=AIR):
    """A thin plate through part of a wall, and out into the room."""
    return [
        (ROOM, cb.Box((-1, 0, 0), (0, 1, 0.7))),
        (outside, cb.Box((0.2, 0, 0), (1, 1, 0.7))),
        (UNIT, cb.Box((0, 0, 0), (0.2, 1, 0.7))),
        (cb.Material("metal", 160), cb.Box((-0.1, 0.3, 0), (0.15, 0.301, 0.2))),
    ]


@pytest.mark.parametrize("degree", [2, 3])
@pytest.mark.parametrize("outside", [AIR, COLD])
def test_the_lower_bound_is_the_energy_of_the_flux(outside, degree):
    """Exact (Prager and Synge), but only if the flux is balanced in every tetrahedron and across every face."""
    *_, cubic = steps(stud(outside), 2)
    solved = Approximation(cubic.task, Space(cubic.space.mesh, degree), 1e-9)
    flux, problem = solve_flux(solved.field, 1e-12), solved.problem
    inside = (flux.inside[0] ** 2).sum(axis=(1, 2)) @ (problem.mesh.volumes / problem.conductivity)
    films = (flux.outflows[0] ** 2).sum(axis=1) @ (1 / problem.conductance)
    assert solved.bracket.lower[0, 0] == approx(inside + (flux.rests[0].roots[0] ** 2).sum() + films, rel=1e-8)
    assert solved.bracket.lower == approx(cubic.bracket.lower, rel=1e-8)


def test_the_bracket_is_closer_than_that_of_the_tetrahedra_however_the_grid_is_turned():
    *_, solved = steps(stud(), 2)
    mesh = solved.space.mesh
    turned = replace(mesh, points=Rotation.from_rotvec([0.3, -1, 2]).apply(mesh.points))
    again, free = (Approximation(solved.task, Space(each, 3), 1e-9) for each in (turned, replace(mesh, grid=None)))
    assert again.bracket.lower == approx(solved.bracket.lower, rel=1e-8)
    assert free.upper == approx(solved.upper, rel=1e-8) and solved.gap < free.gap


@pytest.mark.parametrize("degree", [2, 3])
def test_the_product_is_that_of_the_cells(degree):
    (solved,) = steps(stud(), 1)
    problem, space = solved.problem, Space(solved.space.mesh, degree)
    values = np.random.default_rng(0).normal(size=(space.size, 1))
    expected = imbalance(problem, space, values, np.zeros((len(problem.air), 1)))[:, 0]
    assert box_product(problem, space)(values[:, 0]) == approx(expected, abs=1e-11 * np.abs(expected).max())


def test_a_cubic_is_carried_to_another_grid_exactly():
    def cubic(space):
        places = np.empty((space.size, 3))
        places[space.dofs] = space.shape.nodes @ space.mesh.points[space.mesh.ordered]
        x, y, z = places.T
        return np.c_[x * y * z + y**3, x**2 * z - 1]

    coarse, fine = steps(stud(), 2)
    field = Field(coarse.problem, coarse.space, cubic(coarse.space))
    assert carried(field, fine.space) == approx(cubic(fine.space), abs=1e-9)


def test_the_outer_surface_beside_a_bracket_is_no_colder_than_the_plain_wall():
    """Exact: far from the bracket the surface is Rse · U of the range above the air, and nowhere is it colder."""
    steel = cb.Material("steel", 50)
    detail = cb.Detail(
        [
            (cb.Environment("inside", "internal", 20), cb.Box((0, -0.1, 0), (2.2, 0, 2.2))),
            (cb.Environment("outside", "external", -5), cb.Box((0, 0.28, 0), (2.2, 1, 2.2))),
            (cb.Material("concrete", 2.3), cb.Box((0, 0, 0), (2.2, 0.19, 2.2))),
            (cb.Material("wool", 0.035), cb.Box((0, 0.19, 0), (2.2, 0.28, 2.2))),
            (steel, cb.Box((1.1, 0.19, 1), (1.16, 0.192, 1.13))),
            (steel, cb.Box((1.1, 0.19, 1), (1.102, 0.32, 1.13))),
        ]
    )
    plain = -5 + 25 * 0.04 / (0.25 + 0.19 / 2.3 + 0.09 / 0.035 + 0.04)
    assert cb.solve(detail).environments["outside"].min_temperature == approx(plain, abs=25 * 5e-3)


@pytest.mark.parametrize("factorised", [0, 1e9])
def test_a_guess_that_is_off_only_where_hardly_any_heat_flows_is_corrected(monkeypatch, factorised):
    vacuum = cb.Material("vacuum", 1e-3), cb.Box((0.1, 0.5, 0.3), (0.11, 0.51, 0.31))
    (solved,) = steps([*stud(), vacuum], 1)
    problem, space, guess = solved.problem, solved.space, solved.field.values.copy()
    inner = np.setdiff1d(space.dofs, space.dofs[problem.conductivity > 1e-3])
    guess[inner] += [0.01, -0.01]
    monkeypatch.setattr(temperature, "_FACTORISED", factorised)
    found = temperature.solve_temperature(problem, space, guess=guess, gap=1)
    assert len(inner) and found.values == approx(solved.field.values, abs=3e-5)
