"""The balanced heat flux, whose distance from the temperature's bounds the error (Prager and Synge).

In each cell the flux is a polynomial without divergence. Temperatures on the faces, the only global unknowns, make
its normal component continuous. That needs no knowledge of holes or separate pieces, and is alike in 2D and 3D.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge.fem.drains import Drains
from coldbridge.fem.field import Field
from coldbridge.fem.jumps import Rest, complete
from coldbridge.fem.problem import Problem
from coldbridge.fem.reference import solenoidal
from coldbridge.fem.solvers.linear import SWEEPS, System, gather
from coldbridge.fem.solvers.networks import flux_network
from coldbridge.fem.temperature import energy_of, excess, products

DEGREE = {2: 2, 3: 1}
"""Of the flux's polynomials."""
_FACTORISED = 50_000
"""For each load, the unknowns up to which a factorisation is quicker than iteration."""
_COST = 4
"""What a leak adds to the gap, for each unit of it. Draining it may add as much."""
_ROUND_OFF = 1e-10
"""The share of an energy that is allowed for the rounding of its sum of squares."""
_LEBESGUE = 3.1
"""No cubic on a triangle or tetrahedron exceeds its nodal values by a larger factor."""


@dataclass(frozen=True, eq=False)
class Flux:
    """The flux of each unit problem.

    Attributes:
        inside: (sides, cells, d, modes).
        outflows: (sides, films, modes) the outward flux times the facet's area.
        leak: (sides,) at least the integral of the absolute jumps between cells and through adiabatic faces.
    """

    inside: Floats
    outflows: Floats
    leak: Floats


@dataclass(frozen=True, eq=False)
class Bracket:
    """Two conductance matrices with the exact one between them, and where their difference arises.

    Attributes:
        misfit: (sides, cells, d, modes) (q + λ∇θ) / √λ, scaled so that its squares add up to its integral.
        film_misfit: (sides, films, modes) likewise for the surface term.
    """

    upper: Floats
    lower: Floats
    misfit: Floats
    film_misfit: Floats
    rests: list[Rest]


class Faces:
    """The system for the temperatures on the faces. It needs no temperature field, so it can be prepared meanwhile.

    Attributes:
        dofs: (cells, faces · modes) its unknowns. ``outer`` (facets, modes) are those on the boundary.
    """

    def __init__(self, problem: Problem, like: "Faces | None" = None) -> None:
        """``like`` is that of a problem which differs only in its surface resistances."""
        mesh, films, degree = problem.mesh, problem.films, DEGREE[problem.mesh.dimension]
        each = math.comb(degree + mesh.dimension - 1, degree)
        self.dofs = (mesh.faces[..., None] * each + np.arange(each)).reshape(len(mesh.cells), -1)
        cell, face = mesh.behind
        slots = face[:, None] * each + np.arange(each)
        self.outer = self.dofs[cell[:, None], slots]
        free = np.ones(int(self.dofs.max()) + 1, dtype=bool)
        free[self.outer[problem.fixed]] = False
        self.responses: Floats = like.responses if like else _responses(problem, degree)
        matrices = solenoidal(mesh.dimension, degree).outflows @ self.responses
        matrices[cell[films, None], slots[films], slots[films]] += problem.conductance[:, None]
        network = partial(flux_network, problem, self.dofs, self.outer[films])
        loads = problem.loads.any(axis=0).sum()
        self.system: System = System(
            mesh, matrices, self.dofs, free, network, _FACTORISED * loads, like.system if like else None
        )


def solve_flux(field: Field, leak: float, faces: Faces | None = None) -> Flux:
    """The balanced flux that has the least complementary energy, starting from a temperature.

    Args:
        leak: The heat that may leak between cells.
    """
    problem, mesh = field.problem, field.mesh
    sides, shape = problem.coefficients.sides, solenoidal(mesh.dimension, DEGREE[mesh.dimension])
    faces = faces or Faces(problem)
    dofs, outer, response, system = faces.dofs, faces.outer, faces.responses, faces.system
    free, films, each, size = system.free, problem.films, outer.shape[1], len(system.free)
    sealed = free.copy()
    sealed[outer[films]] = False

    amounts, lost = np.zeros((sides, len(dofs), shape.values.shape[2])), np.zeros((size, sides))
    if problem.loads.any():
        step, conductance = np.zeros((size, sides)), np.zeros((size, 1))
        traces = field.space.shape.traces[:, :each].reshape(dofs.shape[1], -1) @ field.values[field.space.dofs]
        traces[np.arange(len(dofs)), :, problem.implied] = 0
        step[dofs] = traces
        step[~free] = 0
        step[outer[problem.fixed, 0]] = problem.loads[problem.fixed]
        conductance[outer[films], 0] = problem.conductance[:, None]
        lost[outer[films, 0]] = -problem.conductance[:, None] * problem.loads[films]
        drains = Drains(problem) if system.iterating else None

        def harmless(residual: Floats) -> bool:
            jumps = np.zeros(size)
            jumps[free] = residual
            return bool(drains and drains.energy(jumps) <= _COST * leak)

        # The flux is corrected, not the face temperatures, whose last digit can drive more heat than may leak.
        for sweep in range(SWEEPS + 1):
            local = step[dofs]
            local[:, ::each] -= local[:, :1].copy()
            amounts -= (response @ local).transpose(2, 0, 1)
            lost += conductance * step
            net = gather(dofs, amounts @ shape.outflows.T, size)
            residual = (net - lost) * free[:, None]
            leaking = np.flatnonzero(np.abs(residual).sum(axis=0) > leak)
            if sweep == SWEEPS or all(harmless(residual[free, side]) for side in leaking):
                break
            step = system.solve(residual, np.full(sides, leak / 2), harmless)
        if drains:
            for side in leaking:
                amounts[side] += drains.amounts(net[:, side] * sealed)
    amounts[problem.implied, np.arange(len(dofs))] = -amounts.sum(axis=0)

    net = gather(dofs, amounts @ shape.outflows.T, size)
    reference = amounts @ shape.values.reshape(-1, amounts.shape[2]).T
    piola = mesh.spans.transpose(0, 2, 1) / mesh.volumes[:, None, None]
    inside = piola @ reference.reshape(sides, len(dofs), mesh.dimension, -1)
    return Flux(inside, net[outer[films]].transpose(2, 0, 1), np.abs(net[sealed]).sum(axis=0))


def _responses(problem: Problem, degree: int) -> Floats:
    """(cells, fields, face unknowns) the flux that each temperature on a cell's faces drives into it."""
    mesh = problem.mesh
    shape = solenoidal(mesh.dimension, degree)
    count = shape.values.shape[2]
    metric = (mesh.spans @ mesh.spans.transpose(0, 2, 1)).reshape(len(mesh.cells), -1)
    mass = (metric / (problem.conductivity * mesh.volumes)[:, None]) @ shape.mass
    mass[:, :: count + 1] *= 1 + 1e-14
    return np.asarray(np.linalg.solve(mass.reshape(-1, count, count), shape.outflows.T), dtype=float)


def bracket(field: Field, upper: Floats, flux: Flux) -> Bracket:
    """The bounds from any continuous field with its energy and any flux, however roughly they were solved for."""
    problem, space = field.problem, field.space
    conductivity, volumes = problem.conductivity[:, None, None], problem.mesh.volumes[:, None, None]
    misfit, films = space.gradients(field.values), excess(problem, space, field.values, problem.air)
    rests = complete(field, misfit, films)
    misfit *= conductivity
    misfit[..., : flux.inside.shape[3]] += flux.inside
    misfit *= np.sqrt(volumes / conductivity)
    films[..., : flux.outflows.shape[2]] -= flux.outflows / problem.conductance[:, None]
    films *= np.sqrt(problem.conductance)[:, None]
    gap = products(misfit, np.ones(misfit.shape[1])) + products(films, np.ones(films.shape[1])) + energy_of(rests)

    # A leak r shifts the bound by 2∫r(θ − θh), and each exact unit solution lies between 0 and 1.
    linked = problem.touches[problem.touches.sum(axis=1) > 1].any(axis=0).astype(float)
    error = _LEBESGUE * np.abs(field.values - 0.5).max() + 0.5 + 4 * bool(rests)  # A jump at each corner adds 1.
    allowance = 2 * error * np.sqrt(linked.sum()) * np.linalg.norm(flux.leak)
    centring = np.diag(linked) - np.outer(linked, linked) / max(linked.sum(), 1)
    lower = upper * (1 - _ROUND_OFF) - gap - allowance * centring
    return Bracket(_laplacian(upper * (1 + _ROUND_OFF)), _laplacian(lower), misfit, films, rests)


def _laplacian(matrix: Floats) -> Floats:
    """The same matrix, with rows that add up to zero in spite of rounding."""
    coupling = (matrix + matrix.T) / 2
    np.fill_diagonal(coupling, 0)
    return np.asarray(coupling - np.diag(coupling.sum(axis=1)))
