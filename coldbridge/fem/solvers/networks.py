"""Networks of resistors that conduct about as the cells do, however stretched these are.

Algebraic multigrid is reliable on such a network, and not on the matrix of higher-order elements itself. Each network
has the nodes of the real system, and links that run along the edges of the cells.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import subsets, sums
from coldbridge.fem.polynomials import corners, powers
from coldbridge.fem.problem import Problem
from coldbridge.fem.reference import lagrange, modes


@dataclass(frozen=True, eq=False)
class Network:
    """Conductances between unknowns, and from unknowns to a temperature of zero.

    Attributes:
        ends: (links, 2).
        to_nodes: (k, k) if the system's unknowns are not the nodes: turns each run of k loads into the nodes'.
    """

    ends: Ints
    conductance: Floats
    grounding: Floats
    to_nodes: Floats | None = None


def _lattice(dimension: int, degree: int) -> Ints:
    """The barycentric coordinates of a regular lattice, times its degree."""
    rest = powers(dimension, degree)
    return np.asarray(np.c_[degree - rest.sum(axis=1), rest])


def _edge_weights(problem: Problem, least: float) -> Floats:
    """(cells, edges) what linear elements conduct along each edge, kept between ``least`` and 2 bars of its length."""
    mesh = problem.mesh
    first, second = subsets(mesh.dimension + 1, 2).T
    slopes = mesh.corner_slopes()
    spans = np.concatenate([np.zeros_like(mesh.spans[:, :1]), mesh.spans], axis=1)
    bars = 1 / ((spans[:, first] - spans[:, second]) ** 2).sum(axis=2)
    linear = -(slopes[:, first] * slopes[:, second]).sum(axis=2)
    weights = np.clip(np.where(linear > 1e-6 * bars, linear, 0), least * bars, 2 * bars)
    return np.asarray(weights * (problem.conductivity * mesh.volumes)[:, None])


def _network(weights: Floats, dofs: Ints, links: Ints, shares: Floats) -> tuple[Ints, Floats]:
    """From links (edges, k, 2) in the reference cell and the share (edges, k) that each has of its edge's weight."""
    cell, edge = np.nonzero(weights)
    ends: Any = dofs.astype(np.int32)[cell[:, None, None], links[edge]]
    return ends.reshape(-1, 2), (weights[cell, edge, None] * shares[edge]).ravel()


@cache
def _temperature_links(dimension: int, degree: int) -> tuple[Ints, Floats]:
    number = {tuple(node): i for i, node in enumerate(np.rint(lagrange(dimension, degree).nodes * degree).tolist())}
    starts, steps = _lattice(dimension, degree - 1), np.eye(dimension + 1)
    links = [[[number[tuple(s + steps[end])] for end in edge] for s in starts] for edge in subsets(dimension + 1, 2)]
    # A link that lies inside the cell stands for more of it than one on its boundary.
    inner = np.array([(np.delete(starts, edge, axis=1) > 0).sum(axis=1) for edge in subsets(dimension + 1, 2)])
    shares = np.array([1.0, 3.0, 6.0])[inner]
    return np.array(links), degree**2 * shares / shares.sum(axis=1, keepdims=True)


def temperature_network(problem: Problem, degree: int, dofs: Ints, facet_dofs: Ints, storage: Floats | None) -> Network:
    """Linear elements on the lattice of the nodes. ``storage`` is a conductance to zero for each cell."""
    size, nodes = int(dofs.max()) + 1, facet_dofs[problem.films]
    grounding = sums(nodes.ravel(), np.repeat(problem.conductance / nodes.shape[1], nodes.shape[1]), size)
    if storage is not None:
        grounding = grounding + sums(dofs.ravel(), np.repeat(storage / dofs.shape[1], dofs.shape[1]), size)
    links, shares = _temperature_links(problem.mesh.dimension, degree)
    return Network(*_network(_edge_weights(problem, 0), dofs, links, shares), grounding)


def flux_network(problem: Problem, dofs: Ints, grounding: Floats) -> Network:
    """Pipes through each tetrahedron, between the three nodes that a linear temperature has on each face."""

    def node(face: int, vertex: int) -> int:
        return 3 * face + vertex - (vertex > face)

    # A flux along an edge crosses only the faces opposite its ends, and alike in both.
    edges = subsets(4, 2).tolist()
    along = [[[node(a, c), node(b, a if c == b else c)] for c in range(4) if c != a] for a, b in edges]
    weights = 3 * _edge_weights(problem, 1)
    first = _network(weights, dofs, np.array(along), np.ones((6, 3)))
    # One that enters along an edge may leave along the opposite edge.
    across = [[[node(*edges[k]), node(*edges[5 - k])]] for k in range(3)]
    least = np.minimum(weights[:, :3], weights[:, :2:-1])
    second = _network(least * (least > 4 * weights.min(axis=1, keepdims=True)), dofs, np.array(across), np.ones((3, 1)))
    # At these points a linear function equals its mean weighted by a barycentric coordinate, which drives each pipe.
    to_nodes = np.linalg.inv(modes((corners(2) + 1) / 4, 1)).T.astype(float)
    return Network(np.vstack([first[0], second[0]]), np.r_[first[1], second[1]], grounding, to_nodes)
