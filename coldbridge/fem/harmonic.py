"""Conduction under temperatures that vary as a sine."""

import numpy as np
from numpy.typing import NDArray

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import ColdbridgeError
from coldbridge._base.limits import limit, variable
from coldbridge._base.messages import Message
from coldbridge.fem.adapt import Errors, refined
from coldbridge.fem.field import Field
from coldbridge.fem.mesh.mesh import Coefficients
from coldbridge.fem.polynomials import powers
from coldbridge.fem.problem import Problem
from coldbridge.fem.solvers.linear import gather
from coldbridge.fem.solvers.threads import single_threaded
from coldbridge.fem.space import Space
from coldbridge.fem.temperature import excess, imbalance, prescribed, system_of

Complex = NDArray[np.complex128]

_SETTLED = {2: 2e-4, 3: 2e-3}


@single_threaded()
def periodic(field: Field, coefficients: Coefficients, capacity: Floats, omega: float) -> Complex:
    """(sides, sides) the heat flow that leaves air i when air j swings as exp(iωt) and the others stay at zero.

    The field's mesh is refined until that settles: within 0.02 % in 2D and 0.2 % in 3D, an estimate and no bound.

    Args:
        capacity: ρc by region, in J/(m³K).
        omega: 2π over the period in seconds.
    """
    mesh, before = field.mesh, None
    for _ in range(30):
        problem, space = Problem(mesh, coefficients), Space(mesh, field.space.degree)
        storage = omega * np.asarray(capacity, dtype=float)[mesh.region] * mesh.volumes
        values = _solve(problem, space, storage)
        matrix = _flows(problem, space, storage, values)
        own = np.abs(matrix.diagonal())
        if not storage.any():
            return matrix
        if before is not None:
            scale = np.maximum(np.abs(matrix), 0.01 * np.minimum.outer(own, own))
            meeting = problem.meetings[1].any(axis=1)
            if ((np.abs(matrix - before) <= _SETTLED[mesh.dimension] * scale) | np.outer(meeting, meeting)).all():
                return matrix
        if space.size > max(limit("unknowns"), field.space.size):
            break
        errors, before = _errors(problem, space, storage, values / np.sqrt(own + 1e-300)), matrix
        # A mesh that has hardly changed would pass for settled.
        for share in (0.2, 0.05, 0.01, 0.001):
            if len((mesh := refined(errors, share)).cells) > 1.2 * len(space.mesh.cells):
                break
    raise ColdbridgeError(Message("periodic.unsettled", unknowns=space.size, variable=variable("unknowns")))


def _solve(problem: Problem, space: Space, storage: Floats) -> Complex:
    """Conjugate gradients for (K + iM)θ = f. With K + M to precondition, each step gains a factor of 2.4 or more."""
    mass = space.shape.values.T @ space.shape.values
    start, free = prescribed(problem, space, problem.air)
    system = system_of(problem, space, storage)

    def apply(values: Complex, air: Floats) -> Complex:
        stored = [
            gather(space.dofs, v.T[:, space.dofs] @ mass * storage[:, None], space.size)
            for v in (values.real, values.imag)
        ]
        real = imbalance(problem, space, values.real, air) - stored[1]
        return np.asarray((real + 1j * (imbalance(problem, space, values.imag, 0 * air) + stored[0])) * free[:, None])

    values = start.astype(complex)
    residual = -apply(values, problem.air)
    direction, product = np.zeros_like(values), np.ones(values.shape[1], dtype=complex)
    enough = None
    for _ in range(500):
        loads = np.hstack([residual.real, residual.imag])
        parts = np.hsplit(system.solve(loads, 1e-4 * np.abs(loads).sum(axis=0)), 2)
        step = parts[0] + 1j * parts[1]
        size = np.abs((residual.conj() * step).sum(axis=0))
        enough = 1e-12 * size if enough is None else enough
        if not (going := size > enough).any():
            break
        product, last = np.where(going, (residual * step).sum(axis=0), 1), product
        direction = (step + product / last * direction) * going
        image = apply(direction, 0 * problem.air)
        length = product / np.where(going, (direction * image).sum(axis=0), 1)
        values += length * direction
        residual -= length * image
    return values


def _gradients(space: Space, values: Complex) -> Complex:
    return np.asarray(space.gradients(values.real) + 1j * space.gradients(values.imag))


def _flows(problem: Problem, space: Space, storage: Floats, values: Complex) -> Complex:
    """By the symmetric form, whose error is the square of the field's."""
    films = excess(problem, space, values.real, problem.air) + 1j * space.traces(values.imag, problem.films)
    terms = [
        (_gradients(space, values), problem.conductivity * problem.mesh.volumes),
        (values.T[:, space.dofs] @ space.shape.values.T, 1j * storage),
        (films, problem.conductance),
    ]
    flat = [(part.reshape(len(part), -1), np.repeat(weights, np.prod(part.shape[2:]))) for part, weights in terms]
    return np.asarray(sum((part * weights) @ part.T for part, weights in flat))


def _errors(problem: Problem, space: Space, storage: Floats, values: Complex) -> Errors:
    """The highest terms of the gradient, in cells that are not small against the depth of penetration."""
    mesh = problem.mesh
    gradients = _gradients(space, values)
    gradients[..., : len(powers(mesh.dimension, space.degree - 2))] = 0
    conduction = problem.conductivity * mesh.volumes
    depths = np.minimum((mesh.spans**2).sum(axis=2).max(axis=1) * storage / conduction, 1)
    gradients *= np.sqrt(conduction * (depths + 1e-3))[:, None, None]
    return Errors(problem, np.vstack([gradients.real, gradients.imag]), np.zeros(len(mesh.cells)), space.degree - 1)
