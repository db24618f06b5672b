"""A first, coarse solution, which shows how heat crosses the cavities."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from coldbridge._base import limits
from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.errors import InputError
from coldbridge.geometry.detail.detail import RANK
from coldbridge.geometry.meshing.mesh import TaggedMesh
from coldbridge.geometry.model.boundaries import Boundary

_MOST_UNKNOWNS = 40_000
_NODES = {2: {3: 4.5, 2: 2.0}, 3: {3: 30.0, 2: 1.6}}
"""Nodes for each cell by dimension and degree. Cubic tetrahedra count for more, as they cost more."""
_STILL = 1e-7
"""A gradient below this, for each kelvin and metre, is rounding."""


@dataclass(frozen=True, eq=False)
class Crossing:
    """How heat crosses one piece. Each environment's unit solution counts alike, so no temperature bears on it.

    Attributes:
        spread: Σ g gᵀ of the mean gradients g. None if no heat crosses it.
        flow: The mean direction of the heat from the rooms to the outside, in any length.
        weight: The share by which the couplings grow for each W/(m·K) of its conductivity.
    """

    spread: Floats | None
    flow: Floats
    weight: float


def crossings(
    mesh: TaggedMesh, conductivities: Floats, boundaries: Sequence[Boundary | None], pieces: Sequence[Ints]
) -> list[Crossing]:
    """For each piece, given by its cells. The mesh's regions and patches index the conductivities and boundaries."""
    from coldbridge.fem import Coefficients, Mesh
    from coldbridge.fem.problem import Problem
    from coldbridge.fem.solvers.threads import single_threaded
    from coldbridge.fem.space import Space
    from coldbridge.fem.temperature import energy, solve_temperature

    dimension = mesh.points.shape[1]
    still = Crossing(None, np.zeros(dimension), 0.0)
    airs = list(dict.fromkeys(boundary.environment for boundary in boundaries if boundary))
    # A mesh over the limit is refused by the solver, and a solid that touches no air by the check of the contact.
    if len(airs) < 2 or len(mesh.points) > limits.limit("unknowns"):
        return [still] * len(pieces)
    sides = np.array([airs.index(b.environment) if b else -1 for b in boundaries])
    resistances = np.array([b.resistance if b else 0.0 for b in boundaries])
    cells = Mesh(mesh.points, mesh.cells, mesh.region, mesh.facets, mesh.patch, mesh.grid)
    degree = next((d for d, nodes in _NODES[dimension].items() if nodes * len(mesh.cells) < _MOST_UNKNOWNS), 1)
    problem = Problem(cells, Coefficients(conductivities, sides, resistances, len(airs)))
    try:
        with single_threaded():
            field = solve_temperature(problem, Space(cells, degree))
    except InputError:
        return [still] * len(pieces)
    gradients, total = field.space.gradients(field.values), float(np.trace(energy(field)))
    ranks = np.array([RANK[air.kind] for air in airs], dtype=float)
    found = []
    for piece in pieces:
        volumes, own = cells.volumes[piece], gradients[:, piece]
        means = np.einsum("scx,c->sx", own[..., 0], volumes) / volumes.sum()
        if np.abs(means).max() < _STILL:
            found.append(still)
            continue
        flow = -(ranks - ranks.min()) @ means
        weight = float(np.einsum("scxm,scxm,c->", own, own, volumes)) / total
        found.append(Crossing(means.T @ means, flow * (np.abs(flow).max() > _STILL), weight))
    return found
