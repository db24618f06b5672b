"""What is read from a field, against exact values and against scikit-fem's own assembly."""

import numpy as np
import pytest
import skfem
from fem.problems import AIR, ROOM, UNIT, box, extruded, run, steps, wall
from scipy.linalg import solve_banded
from skfem.models import laplace

import coldbridge as cb
from coldbridge.fem import periodic

BRIDGED = [*wall([(1, 0.2), (0.04, 0.1)])[0], (cb.Material("rib", 2), box(0.2, 0.37, 0.3, 0.47))]
YEAR = 365 * 86400


@pytest.fixture(scope="module", params=[2, 3])
def field(request):
    return list(steps(BRIDGED if request.param == 2 else extruded(BRIDGED), 2))[-1].field


def test_scikit_fem_numbers_and_integrates_alike(field):
    stiffness = skfem.asm(laplace, field.basis)
    assert field.values.T @ stiffness @ field.values == pytest.approx(field.energies().sum(axis=0), rel=1e-7)
    assert field.at(field.basis.doflocs.T[::7]) == pytest.approx(field.values[::7], abs=1e-9)


def test_points_on_the_solid_are_found_and_others_are_not(field):
    points = np.array([(0, 0, 0), (-1.5e-6, 0.5, 1), (-1e-5, 0.5, 0.5), (9, 9, 9), (np.nan, 0, 0)])
    points = points[:, : field.mesh.dimension]
    assert (field.locate(points) >= 0).tolist() == [True, True, False, False, False]
    assert np.isnan(field.at(points)[2:]).all() and np.isnan(field.gradient(points)[2:]).all()


def test_the_gradient_is_that_of_the_values(field):
    point, step = field.mesh.centres[3], 1e-6 * np.eye(field.mesh.dimension)
    differences = (field.at(point + step) - field.at(point - step)) / 2e-6
    assert field.gradient(point[None])[0] == pytest.approx(differences, abs=1e-6)


def test_extremes_are_found_between_the_vertices(field):
    line = np.c_[np.zeros(2001), np.linspace(0, 1, 2001), np.full(2001, 0.5)][:, : field.mesh.dimension]
    coldest, weights, _, warmest = field.extremes(0, np.array([1.0, 0]))
    assert weights[0] <= field.at(line)[:, 0].min() + 1e-9 and warmest[0] >= field.at(line)[:, 0].max() - 1e-9
    assert coldest[:2] == pytest.approx([0, 0.42], abs=0.03)
    assert field.at(coldest[None])[0] == pytest.approx(weights)


def stepped(depth, conductivity, capacity, period, cells=300, count=720):
    """The amplitudes of the flows from both airs into a slab when the first swings, by Crank and Nicolson."""
    size, step = depth / cells, period / count
    links = np.full(cells + 1, conductivity / size)
    links[[0, -1]] = 1 / (np.array([0.13, 0.04]) + size / 2 / conductivity)
    bands = np.array([-links[:-1], links[:-1] + links[1:] + 2 * capacity * size / step, -links[1:]])
    values, amplitudes = np.zeros(cells), np.zeros(2, dtype=complex)
    for index in range(8 * count):
        phase = 2 * np.pi * (index + 0.5) / count
        loads = 2 * capacity * size / step * values
        loads[0] += links[0] * np.sin(phase)
        middle = solve_banded((1, 1), bands, loads)
        values = 2 * middle - values
        if index >= 7 * count:
            flows = links[[0, -1]] * [np.sin(phase) - middle[0], -middle[-1]]
            amplitudes += 2j * flows * np.exp(-1j * phase) / count
    return amplitudes


@pytest.mark.parametrize("lift", [list, extruded])
def test_periodic_flow_agrees_with_time_stepping(lift):
    found = run(lift(wall([(2, 10)])[0]))[1].heat
    matrix = periodic(found, found.problem.coefficients, np.array([2e6]), 2 * np.pi / YEAR)
    assert matrix[:, 0] == pytest.approx(stepped(10, 2, 2e6, YEAR), rel=2e-3)


def test_periodic_flow_into_deep_soil_is_that_of_a_half_space():
    """Exact: 1 / (R + 1 / √(iωρcλ)). The steady mesh is far too coarse for it."""
    found = run([(ROOM, box(0, 0, 1, 1)), (AIR, box(0, -61, 1, -60)), (UNIT, box(0, -60, 1, 0))])[1].heat
    omega = 2 * np.pi / YEAR
    matrix = periodic(found, found.problem.coefficients, np.array([2e6]), omega)
    assert matrix[0, 0] == pytest.approx(1 / (0.13 + 1 / np.sqrt(2e6j * omega)), rel=2e-4)
