"""Fixed temperatures that meet only in a vertex, in 3D."""

import numpy as np
import pytest
from fem.problems import COLD, UNIT, WARM, run
from pytest import approx

import coldbridge as cb
from coldbridge.analysis.steady_state import coefficients_of
from coldbridge.fem import Mesh
from coldbridge.fem.approximation import Approximation, Task
from coldbridge.fem.flux import solve_flux
from coldbridge.fem.space import Space
from coldbridge.geometry.model.model import model_of


def quarter(air, x, y, **options):
    return cb.Surface(air, [(x, y, 1), (x + 0.5, y, 1), (x + 0.5, y + 0.5, 1), (x, y + 0.5, 1)], **options)


def cube(*more):
    """Two opposite quarters of its top are held."""
    surfaces = [quarter(WARM, 0, 0), quarter(COLD, 0.5, 0.5), *more]
    return cb.Detail([(UNIT, cb.Box((0, 0, 0), (1, 1, 1)))], surfaces=surfaces)


def test_l_is_finite_and_bounded():
    _, found = run(cube(), 0.05)
    assert found.met and not found.infinite.any()
    assert 0.57 < -found.lower[0, 1] < 0.5989 and 0.6012 < -found.upper[0, 1] < 0.62  # our own bounds on a finer mesh


@pytest.mark.parametrize("degree", [2, 3])
def test_the_completed_field_has_the_fixed_temperatures(degree):
    """Exact: only then is its energy, less its distance from the best balanced flux, the energy of that flux."""
    model = model_of(cube(quarter(COLD, 0.5, 0, resistance=0.1)))
    first = model.mesh
    space = Space(Mesh(first.points, first.cells, first.region, first.facets, first.patch), degree)
    solved = Approximation(Task(coefficients_of(model), None, np.arange(2.0), np.empty((0, 3))), space, 1e-9)
    flux, problem = solve_flux(solved.field, 1e-12), solved.problem
    inside = (flux.inside[0] ** 2).sum(axis=(1, 2)) @ space.mesh.volumes
    films = (flux.outflows[0] ** 2).sum(axis=1) @ (1 / problem.conductance)
    assert solved.bracket.lower[0, 0] == approx(inside + films, rel=1e-7)
    assert solved.bracket.upper[0, 0] > 0.858  # our own lower bound on a fine mesh
