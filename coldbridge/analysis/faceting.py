"""Whether the facets of a curved face spoil the coldest point of a room, which tends to lie in one of their corners."""

from collections.abc import Iterator

import numpy as np

from coldbridge._base.messages import Message
from coldbridge.analysis.steady_state import SteadyState, of_kind
from coldbridge.geometry.meshing.surface_mesh import NEAR

FELT = 0.005
"""The error of f_Rsi that changes its second decimal."""
_SHARE = 0.7
"""Of the fall in temperature over the largest deviation, what the coldest point of a hollow sphere is off by."""


def rough_facets(steady: SteadyState) -> Iterator[Message]:
    """A fault for each room whose coldest point they may have moved by too much."""
    model, field = steady.model, steady.converged.surface
    mesh, facets, given = model.mesh, model.surface_mesh, field.problem.coefficients
    if mesh.deviation is None:
        return
    reach = np.linalg.norm(facets.corners - facets.centres[:, None], axis=2).max(axis=1) + NEAR
    for side in np.flatnonzero(of_kind(model, "internal")).tolist():
        at, weights = field.extremes(side, np.eye(given.sides)[side])[:2]
        away, resistance = at - facets.centres, given.resistance[mesh.patch]
        near = (np.linalg.norm(away, axis=1) < reach) & (np.abs((away * facets.normals).sum(axis=1)) < NEAR)
        near &= (given.side[mesh.patch] == side) & (resistance > 0)
        slopes = (1 - weights[side]) / (resistance * given.conductivity[mesh.region[facets.cell]])[near]
        if (error := _SHARE * float((slopes * mesh.deviation[near]).max(initial=0))) > FELT:
            yield Message("check.rough_facets", at=model.place(at), error=error, limit=FELT)
