"""The continuous temperature, whose energy bounds the conductance matrix from above."""

from functools import partial

import numpy as np

from coldbridge._base.arrays import Bools, Floats
from coldbridge.fem.box_product import box_product
from coldbridge.fem.field import Field
from coldbridge.fem.jumps import Rest, complete
from coldbridge.fem.problem import Problem
from coldbridge.fem.solvers.linear import SWEEPS, System, gather
from coldbridge.fem.solvers.networks import temperature_network
from coldbridge.fem.space import Space

_FACTORISED, _FACTORISED_PRISMS = 10_000, 120_000
"""For one load, the unknowns up to which a factorisation is quicker than iteration: among boxes and among prisms."""
_RESIDUAL = 3e-5
"""The heat that all nodes together may lack, as a share of what passes through the surfaces."""
_ENERGY = 1e-4
"""What iteration may leave of the error in L, as a share of the gap."""
_TEMPERATURE = 4e-6
"""The largest correction that a unit solution may still be due. Its error is up to ten times that."""


def system_of(problem: Problem, space: Space, storage: Floats | None = None, like: System | None = None) -> System:
    """For conduction with the surface resistances, and a conductance to zero that is spread over each cell."""
    network = partial(temperature_network, problem, space.degree, space.dofs, space.facet_dofs, storage)
    free = np.ones(space.size, dtype=bool)
    free[space.facet_dofs[problem.fixed]] = False
    # With storage, the system is solved dozens of times, and from no guess.
    loads = problem.loads.any(axis=0).sum() if storage is None else 400
    most = np.sqrt(loads) * (_FACTORISED if problem.mesh.boxes else _FACTORISED_PRISMS)
    product = partial(box_product, problem, space) if problem.mesh.boxes and storage is None else None
    return System(
        problem.mesh, partial(_matrices, problem, space, storage), space.dofs, free, network, most, like, product
    )


def _matrices(problem: Problem, space: Space, storage: Floats | None) -> Floats:
    matrices = space.stiffness(problem.conductivity)
    cell, face = (index[problem.films] for index in problem.mesh.behind)
    for index, trace in enumerate(space.shape.traces):
        matrices[cell[face == index]] += problem.conductance[face == index, None, None] * (trace.T @ trace)
    if storage is not None:
        matrices += storage[:, None, None] * (space.shape.values.T @ space.shape.values)
    return matrices


def prescribed(problem: Problem, space: Space, air: Floats) -> tuple[Floats, Bools]:
    """Nodal values that are ``air`` on fixed facets, its mean where they meet, and 0 elsewhere; and the free nodes."""
    values = np.zeros((space.size, air.shape[1]))
    held = np.zeros(values.shape, dtype=bool)
    nodes, side = space.facet_dofs[problem.fixed], problem.side[problem.fixed, None]
    held[nodes, side] = True
    values[nodes, side] = air[problem.fixed[:, None], side]
    count = held.sum(axis=1)
    return values / np.maximum(count, 1)[:, None], count == 0


def excess(problem: Problem, space: Space, values: Floats, air: Floats) -> Floats:
    """(sides, films, modes) by how much the surface is warmer than its air."""
    traces = space.traces(values, problem.films)
    traces[..., 0] -= air[problem.films].T
    return traces


def imbalance(problem: Problem, space: Space, values: Floats, air: Floats) -> Floats:
    """(nodes, sides) the heat that each node lacks. It is formed from differences, and so stays exact in metals."""
    mesh, tensor = problem.mesh, space.shape.gradients
    flows = mesh.slopes @ space.gradients(values) * (problem.conductivity * mesh.volumes)[:, None, None]
    local = flows.reshape(*flows.shape[:2], -1) @ tensor.reshape(-1, tensor.shape[2])
    cell, face = (index[problem.films] for index in mesh.behind)
    lost = excess(problem, space, values, air) * problem.conductance[:, None]
    films = (lost[:, :, None] @ space.shape.traces[face])[:, :, 0]
    return gather(space.dofs, local, space.size) + gather(space.dofs[cell], films, space.size)


def solve_temperature(
    problem: Problem, space: Space, system: System | None = None, guess: Floats | None = None, gap: float = 0
) -> Field:
    """The unit solutions, from the problem's `system_of`.

    Args:
        guess: Where iteration starts: the solutions of a like problem.
        gap: That which the mesh is expected to leave. Iteration from a guess ends once it would add little to it.
    """
    values, free = prescribed(problem, space, problem.loads)
    nodes, implied = np.arange(space.size), np.empty(space.size, dtype=np.int64)
    implied[space.dofs] = problem.implied[:, None]
    if guess is not None:
        values[free] = guess[free]
        values[nodes, implied] = 0
    if problem.loads.any():
        system = system or system_of(problem, space)
        for sweep in range(SWEEPS):
            residual = imbalance(problem, space, values, problem.loads)
            flows = _throughput(problem, space, values, residual, free)
            # Without a guess the surfaces pass far too much at first.
            enough = _RESIDUAL * (0.01 if guess is None and not sweep else 1) * flows
            judges = [partial(_close, flow, gap) for flow in flows] if guess is not None else []
            if judges and (system.iterating or not sweep):
                enough *= 1e-4  # In insulation a guess can be far off although hardly any heat is lacking.
            if (np.abs(residual[free]).sum(axis=0) <= enough).all():
                break
            if not (step := system.solve(residual, enough / 2, judges)).any():
                break
            values -= step
    values[nodes, implied] = 1 - values.sum(axis=1)
    if len(problem.fixed):
        values[~free] = prescribed(problem, space, problem.air)[0][~free]
    return Field(problem, space, values)


def _close(flow: float, gap: float, _: int, residual: Floats, correction: Floats) -> bool:
    """Whether L, every temperature and the heat balance are as good as solved."""
    return bool(
        residual @ correction <= _ENERGY * min(gap, 1e-3) * flow
        and np.abs(correction).max() <= _TEMPERATURE
        and abs(residual.sum()) <= _RESIDUAL / 10 * flow
    )


def _throughput(problem: Problem, space: Space, values: Floats, residual: Floats, free: Bools) -> Floats:
    through_films = np.abs(excess(problem, space, values, problem.loads)[..., 0]) @ problem.conductance
    return np.asarray(through_films + np.abs(residual[~free]).sum(axis=0))


def energy(field: Field) -> Floats:
    """(sides, sides) ∫λ∇θi·∇θj and its surface term."""
    problem = field.problem
    gradients, films = field.space.gradients(field.values), excess(problem, field.space, field.values, problem.air)
    rest = energy_of(complete(field, gradients, films))
    inside = products(gradients, problem.conductivity * problem.mesh.volumes)
    return inside + products(films, problem.conductance) + rest


def energy_of(rests: list[Rest]) -> Floats | float:
    """(sides, sides) what the polynomials do not hold, where fixed temperatures meet in a vertex."""
    return sum((products(rest.roots, np.ones(len(rest.cells))) for rest in rests), 0.0)


def products(coefficients: Floats, weights: Floats) -> Floats:
    """(columns, columns) the weighted sums of products of (columns, cells or facets, ...)."""
    scaled = (coefficients.T * np.sqrt(weights)[:, None]).T.reshape(len(coefficients), -1)
    return np.asarray(scaled @ scaled.T)


def surface_flows(field: Field) -> Floats:
    """(sides, sides) the heat that leaves air i in unit solution j, summed over its surfaces."""
    problem, space = field.problem, field.space
    lost = excess(problem, space, field.values, problem.air)[..., 0] * problem.conductance
    flows = -(lost @ problem.air[problem.films]).T
    if len(problem.fixed):
        flows += prescribed(problem, space, problem.air)[0].T @ imbalance(problem, space, field.values, problem.air)
    return np.asarray(flows)
