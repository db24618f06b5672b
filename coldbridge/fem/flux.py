"""The balanced heat flux, whose distance from the temperature's bounds the error (Prager and Synge).

In each element the flux is a polynomial without divergence. Temperatures on the faces, the only global unknowns, make
its normal component continuous. That needs no knowledge of holes or separate pieces, and is alike in 2D and 3D.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.simplices import sums
from coldbridge.fem.box_flux import BoxFlux
from coldbridge.fem.drains import Drains
from coldbridge.fem.field import Field
from coldbridge.fem.jumps import Rest, complete
from coldbridge.fem.problem import Problem
from coldbridge.fem.simplex_flux import SimplexFlux
from coldbridge.fem.solvers.iterative import Judge
from coldbridge.fem.solvers.linear import SWEEPS, System, gather
from coldbridge.fem.temperature import energy_of, excess, products

_FACTORISED, _FACTORISED_PRISMS = 50_000, 200_000
"""For each load, the unknowns up to which a factorisation is quicker than iteration: among boxes and among prisms."""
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
        rests: The energy of any higher modes.
        outflows: (sides, films, modes) the outward flux times the facet's area.
        leak: (sides,) at least the integral of the absolute jumps between cells and through adiabatic faces.
    """

    inside: Floats
    rests: list[Rest]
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
        outer: (facets, modes) the unknowns on the boundary.
        conductance: For each unknown, that to the air.
    """

    def __init__(self, problem: Problem, like: "Faces | None" = None) -> None:
        """``like`` is that of a problem which differs only in its surface resistances."""
        mesh, films = problem.mesh, problem.films
        # Round a jump the temperature has a rest too, which is not orthogonal to that of a box's flux.
        kind = BoxFlux if mesh.boxes and not len(problem.jumps) else SimplexFlux
        like = like if like and isinstance(like.elements, kind) else None
        self.elements: BoxFlux | SimplexFlux = like.elements if like else kind(problem)
        dofs, slots, owner = self.elements.dofs, self.elements.slots, mesh.behind[0][:, None] // kind.cells
        self.outer = dofs[owner, slots]
        free = np.ones(int(dofs.max()) + 1, dtype=bool)
        free[self.outer[problem.fixed]] = False
        self.conductance = sums(self.outer[films].ravel(), np.repeat(problem.conductance, slots.shape[1]), len(free))
        matrices = self.elements.matrices()
        matrices.reshape(len(dofs), -1)[:, :: dofs.shape[1] + 1] += self.conductance[dofs]
        network = partial(self.elements.network, problem, self.conductance)
        most = problem.loads.any(axis=0).sum() * (_FACTORISED if mesh.boxes else _FACTORISED_PRISMS)
        self.system: System = System(mesh, lambda: matrices, dofs, free, network, most, like.system if like else None)


def solve_flux(field: Field, leak: float, faces: Faces | None = None) -> Flux:
    """The balanced flux that has the least complementary energy, starting from a temperature.

    Args:
        leak: The heat that may leak between cells.
    """
    problem, mesh, sides = field.problem, field.mesh, field.problem.coefficients.sides
    faces = faces or Faces(problem)
    elements, outer, system = faces.elements, faces.outer, faces.system
    dofs, free, films, each, size = elements.dofs, system.free, problem.films, outer.shape[1], len(system.free)
    implied = problem.implied[:: elements.cells], np.arange(len(dofs))
    sealed = free.copy()
    sealed[outer[films]] = False

    amounts, lost = np.zeros((sides, len(dofs), elements.outflows.shape[1])), np.zeros((size, sides))
    if problem.loads.any():
        step, traces = np.zeros((size, sides)), elements.traces(field)
        traces[implied] = 0
        step.T[:, dofs] = traces
        step[~free] = 0
        step[outer[problem.fixed, 0]] = problem.loads[problem.fixed]
        lost[outer[films, 0]] = -faces.conductance[outer[films, :1]] * problem.loads[films]
        drains = Drains(problem, elements, outer) if system.iterating else None

        def harmless(residual: Floats) -> bool:
            jumps = np.zeros(size)
            jumps[free] = residual
            return bool(drains and drains.energy(jumps) <= _COST * leak)

        judges: list[Judge] = [lambda count, residual, _: count % 3 == 2 and harmless(residual)] * sides
        # The flux is corrected, not the face temperatures, whose last digit can drive more heat than may leak.
        for sweep in range(SWEEPS + 1):
            local = step.T[:, dofs]
            local[..., ::each] -= local[..., :1].copy()
            amounts -= elements.driven(local)
            lost += faces.conductance[:, None] * step
            net = gather(dofs, amounts @ elements.outflows.T, size)
            residual = (net - lost) * free[:, None]
            leaking = np.flatnonzero(np.abs(residual).sum(axis=0) > leak)
            if sweep == SWEEPS or all(harmless(residual[free, side]) for side in leaking):
                break
            step = system.solve(residual, np.full(sides, leak / 2), judges)
        if drains:
            for side in leaking:
                amounts[side] += drains.amounts(net[:, side] * sealed)
    amounts[implied] = -amounts.sum(axis=0)

    net = gather(dofs, amounts @ elements.outflows.T, size)
    along_spans, rests = elements.in_cells(amounts, field.space.degree)
    inside = mesh.spans.transpose(0, 2, 1) / mesh.volumes[:, None, None] @ along_spans
    outflows = elements.on_films(problem, net[outer[films]].transpose(2, 0, 1))
    return Flux(inside, rests, outflows, np.abs(net[sealed]).sum(axis=0))


def bracket(field: Field, upper: Floats, flux: Flux) -> Bracket:
    """The bounds from any continuous field with its energy and any flux, however roughly they were solved for."""
    problem, space = field.problem, field.space
    conductivity, volumes = problem.conductivity[:, None, None], problem.mesh.volumes[:, None, None]
    misfit, films = space.gradients(field.values), excess(problem, space, field.values, problem.air)
    rests = complete(field, misfit, films) + flux.rests
    misfit *= conductivity
    misfit[..., : flux.inside.shape[3]] += flux.inside
    misfit *= np.sqrt(volumes / conductivity)
    films[..., : flux.outflows.shape[2]] -= flux.outflows / problem.conductance[:, None]
    films *= np.sqrt(problem.conductance)[:, None]
    gap = products(misfit, np.ones(misfit.shape[1])) + products(films, np.ones(films.shape[1])) + energy_of(rests)

    # A leak r shifts the bound by 2∫r(θ − θh), and each exact unit solution lies between 0 and 1.
    linked = problem.touches[problem.touches.sum(axis=1) > 1].any(axis=0).astype(float)
    error = _LEBESGUE * np.abs(field.values - 0.5).max() + 0.5 + 4 * bool(len(problem.jumps))  # 1 for each corner.
    allowance = 2 * error * np.sqrt(linked.sum()) * np.linalg.norm(flux.leak)
    centring = np.diag(linked) - np.outer(linked, linked) / max(linked.sum(), 1)
    lower = upper * (1 - _ROUND_OFF) - gap - allowance * centring
    return Bracket(_laplacian(upper * (1 + _ROUND_OFF)), _laplacian(lower), misfit, films, rests)


def _laplacian(matrix: Floats) -> Floats:
    """The same matrix, with rows that add up to zero in spite of rounding."""
    coupling = (matrix + matrix.T) / 2
    np.fill_diagonal(coupling, 0)
    return np.asarray(coupling - np.diag(coupling.sum(axis=1)))
