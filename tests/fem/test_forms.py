"""scikit-fem's forms against the tuned assembly, `verify`, and `to_skfem`."""

from dataclasses import replace

import numpy as np
import pytest
import skfem
from fem.problems import AIR, COLD, ROOM, UNIT, WARM, box, extruded, wall
from pytest import approx

import coldbridge as cb
from coldbridge.analysis import checks
from coldbridge.analysis.result import analysis_of
from coldbridge.analysis.steady_state import coefficients_of
from coldbridge.fem import Mesh, stated, verify
from coldbridge.fem.problem import Problem
from coldbridge.fem.space import Space
from coldbridge.fem.stated import Stated
from coldbridge.fem.temperature import imbalance, prescribed, system_of
from coldbridge.geometry.model.model import model_of

INSIDE = cb.Environment("inside", "internal", 20)
SOLIDS = [(UNIT, box(0, 0, 1, 1)), (cb.Material("steel", 50), box(0, 0.4, 0.7, 0.5))]
MIXED = [(INSIDE, box(-1, 0, 0, 1)), (AIR, box(1, 0, 2, 0.5)), (COLD, box(1, 0.5, 2, 1)), *SOLIDS]
"""Two surface resistances and a fixed temperature, with another resistance for the surface temperatures."""


def detail_of(dimension):
    return cb.Detail(MIXED if dimension == 2 else extruded(MIXED))


@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize("dimension", [2, 3])
def test_the_tuned_assembly_gives_the_matrices_of_the_forms(dimension, degree, monkeypatch):
    monkeypatch.setattr(stated, "_CHUNK", 11)
    model = model_of(detail_of(dimension))
    first = model.mesh
    skewed = first.points + np.random.default_rng(0).uniform(-0.01, 0.01, first.points.shape)
    mesh = Mesh(skewed, first.cells, first.region, first.facets, first.patch)
    problem, space = Problem(mesh, coefficients_of(model)), Space(mesh, degree)
    forms = Stated(problem, degree)
    films, loads = forms.surfaces(problem)
    matrix = sum(films, forms.conduction()).toarray()

    tuned = np.zeros_like(matrix)
    cells = system_of(problem, space).build()
    np.add.at(tuned, (space.dofs[:, :, None], space.dofs[:, None]), cells)
    assert np.abs(tuned - matrix).max() < 1e-11 * matrix.max()
    values = np.random.default_rng(1).random(loads.shape)
    assert imbalance(problem, space, values, problem.air) == approx(matrix @ values - loads, abs=1e-10 * matrix.max())
    (held, fixed), (ours, free) = forms.fixed(problem), prescribed(problem, space, problem.air)
    assert fixed.any() and (fixed == ~free).all() and (held == ours).all()


@pytest.fixture(scope="module", params=[2, 3])
def result(request):
    return cb.solve(detail_of(request.param), tolerance=0.5, verify=True)


@pytest.fixture(params=["factorised", "iterated"])
def steady(request, result, monkeypatch):
    monkeypatch.setattr(verify, "_FACTORISED", dict.fromkeys((2, 3), np.inf if request.param == "factorised" else 0))
    return analysis_of(result).steady


def with_changes(steady, **changes):
    return replace(steady, converged=replace(steady.converged, **changes))


def test_a_right_solution_is_confirmed(result, steady):
    assert result.checks["verify"].passed and checks.verify(steady).passed


@pytest.mark.parametrize("which", ["heat", "surface"])
def test_a_spoiled_field_fails(steady, which):
    field = getattr(steady.converged, which)
    # A smooth error, which leaves the least residual, and which keeps the fixed temperatures and the sum of 1.
    bump = 5e-4 * np.outer(1 - field.basis.doflocs[0], [1, -1, 0])
    check = checks.verify(with_changes(steady, **{which: replace(field, values=field.values + bump)}))
    assert not check.passed and check.message.code == "check.forms_disagree"
    assert "temperatures by 0.0500 %" in check.message


def test_a_spoiled_coupling_fails(steady):
    check = checks.verify(with_changes(steady, upper=1.00003 * steady.converged.upper))
    assert not check.passed and "L differs by 0.0030 %" in check.message


def test_a_fault_in_the_tuned_assembly_fails(monkeypatch):
    # Only the tuned assembly takes the areas of facets from the mesh.
    areas = Mesh.areas.func
    monkeypatch.setattr(Mesh, "areas", property(lambda mesh: 1.001 * areas(mesh)))
    result = cb.solve(detail_of(2), tolerance=0.1, verify=True)
    assert not result.passed and result.checks["verify"].message.code == "check.forms_disagree"


def test_an_iteration_that_does_not_end_confirms_nothing(result, monkeypatch):
    for name, value in {"_FACTORISED": {2: 0, 3: 0}, "_MOST_STEPS": 1, "_RESIDUAL": 0, "_REDUCTION": 1e-30}.items():
        monkeypatch.setattr(verify, name, value)
    assert checks.verify(analysis_of(result).steady).message.code == "check.forms_unsolved"


def test_slivers_among_free_tetrahedra_do_not_stall_the_iteration(monkeypatch):
    wire = cb.Cylinder((0.02, 0.03, 0.02), (0.08, 0.06, 0.07), 0.001)
    airs = [(ROOM, cb.Box((-1, 0, 0), (0, 0.1, 0.1))), (AIR, cb.Box((0.1, 0, 0), (1, 0.1, 0.1)))]
    solids = [(cb.Material("wool", 0.04), cb.Box((0, 0, 0), (0.1, 0.1, 0.1))), (cb.Material("steel", 50), wire)]
    steady = analysis_of(cb.solve(cb.Detail([*airs, *solids]), tolerance=0.5)).steady
    for name, value in {"_FACTORISED": {3: 0}, "_MOST_STEPS": 5, "_RESIDUAL": 0}.items():
        monkeypatch.setattr(verify, name, value)
    assert steady.converged.heat.mesh.grid is None and checks.verify(steady).passed


@pytest.mark.parametrize(
    "regions",
    [
        wall([(0.03, 0.2), (400, 1e-5), (2, 0.2)])[0],
        [(WARM, box(-1, 0, 0, 1)), (COLD, box(0, 1, 1, 2)), *SOLIDS],
        [(ROOM, box(-1, 0, 0, 1)), (AIR, box(3, 0, 4, 1)), *SOLIDS, (UNIT, box(2, 0, 3, 1))],
    ],
    ids=["a foil", "fixed temperatures that meet", "solids apart"],
)
def test_hard_cases_are_confirmed(regions):
    assert cb.solve(cb.Detail(regions), verify=True).checks["verify"].passed


def test_the_check_is_only_there_when_asked_for():
    assert "verify" not in cb.solve(cb.Detail(wall([(1, 0.2)])[0])).checks


def test_the_problem_for_scikit_fem_gives_the_result_again(result):
    problem = result.with_temperatures({"cold": -5}).to_skfem()
    forms, films = problem.forms, problem.surface_basis
    matrix = forms.conduction.assemble(problem.basis, conductivity=problem.conductivity)
    matrix += forms.surface.assemble(films, resistance=problem.resistance)
    loads = forms.air.assemble(films, resistance=problem.resistance, temperature=problem.temperature)
    same, same_loads = problem.assemble()
    assert abs(matrix - same).max() < 1e-11 * matrix.max() and loads == approx(same_loads)
    assert problem.values[problem.fixed] == approx(-5)
    start = np.full(len(loads), -5.0)
    assert skfem.solve(*skfem.condense(matrix, loads, x=start, D=problem.fixed)) == approx(problem.values, abs=1e-4)
    # The sizes are exact.
    assert problem.basis.with_elements("steel").dx.sum() == approx(0.07)
    assert {name: problem.basis.boundary(name).dx.sum() for name in problem.mesh.boundaries} == approx(
        {"inside": 1, "air": 0.5, "cold": 0.5}
    )
