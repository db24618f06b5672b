"""The continuous temperature, whose energy bounds the conductance matrix from above."""

import numpy as np

from coldbridge._base.arrays import Bools, Floats
from coldbridge.fem.field import Field
from coldbridge.fem.linear import gather, solver
from coldbridge.fem.problem import Problem
from coldbridge.fem.space import Space

SWEEPS = 4
"""The most passes of a solver over its own residual."""


def cell_matrices(problem: Problem, space: Space) -> Floats:
    """(cells, n, n) conduction, with the surface resistances."""
    matrices = space.stiffness(problem.conductivity)
    cell, face = (index[problem.films] for index in problem.mesh.behind)
    for index, trace in enumerate(space.shape.traces):
        matrices[cell[face == index]] += problem.conductance[face == index, None, None] * (trace.T @ trace)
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


def solve_temperature(problem: Problem, space: Space) -> Field:
    """The unit solutions."""
    values, free = prescribed(problem, space, problem.loads)
    if problem.loads.any():
        solve = solver(problem.mesh, cell_matrices(problem, space), space.dofs, free)
        for sweep in range(SWEEPS):
            residual = imbalance(problem, space, values, problem.loads)
            if (
                sweep
                and (
                    np.abs(residual[free]).sum(axis=0) <= 1e-6 * _throughput(problem, space, values, residual, free)
                ).all()
            ):
                break
            values -= solve(residual)
    implied = np.empty(space.size, dtype=np.int64)
    implied[space.dofs] = problem.implied[:, None]
    values[np.arange(space.size), implied] = 1 - values.sum(axis=1)
    if len(problem.fixed):
        values[~free] = prescribed(problem, space, problem.air)[0][~free]
    return Field(problem, space, values)


def _throughput(problem: Problem, space: Space, values: Floats, residual: Floats, free: Bools) -> Floats:
    through_films = np.abs(excess(problem, space, values, problem.loads)[..., 0]) @ problem.conductance
    return np.asarray(through_films + np.abs(residual[~free]).sum(axis=0))


def energy(field: Field) -> Floats:
    """(sides, sides) ∫λ∇θi·∇θj and its surface term."""
    problem = field.problem
    inside = products(field.space.gradients(field.values), problem.conductivity * problem.mesh.volumes)
    return inside + products(excess(problem, field.space, field.values, problem.air), problem.conductance)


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
