"""Conjugate gradients with multigrid on a network, for systems too large to factorise. The cost grows linearly."""

from collections.abc import Callable
from functools import partial

import numpy as np

from coldbridge._base.arrays import Bools, Floats
from coldbridge.fem.solvers.networks import Network

Operator = Callable[[Floats], Floats]
Judge = Callable[[int, Floats, Floats], bool]
"""From the number of steps, the residual and the preconditioner's correction for it: whether that is close enough."""

_MOST_STEPS = 300


def multigrid(network: Network, free: Bools) -> Operator:
    """One cycle for the network, on its free nodes."""
    import pyamg
    from scipy.sparse import csr_array, diags_array
    from scipy.sparse.linalg import splu

    first, second = network.ends.T
    links = csr_array((network.conductance, (first, second)), shape=(len(free), len(free)))
    links = links + links.T
    matrix = (diags_array(links.sum(axis=1) * (1 + 1e-15) + network.grounding) - links).tocsr()
    if not free.all():
        matrix = matrix[free][:, free]
    del links
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    levels = pyamg.ruge_stuben_solver(
        matrix,
        strength=("classical", {"theta": 0.12}),
        interpolation="direct",
        max_coarse=500,
    ).levels
    # Forward before and backward after, which keeps the cycle symmetric. From zero, the first leaves only the share
    # of the upper triangle as its residual.
    rests = [-level.A for level in levels[:-1]]
    for rest in rests:
        rest.data *= rest.indices > np.repeat(np.arange(rest.shape[0], dtype=np.int32), np.diff(rest.indptr))
        rest.eliminate_zeros()
    coarsest = splu(levels[-1].A.tocsc())

    def cycle(loads: Floats, depth: int = 0) -> Floats:
        if depth == len(rests):
            return np.asarray(coarsest.solve(loads))
        level, values, count = levels[depth], np.zeros(len(loads)), len(loads)
        sweep = partial(pyamg.amg_core.gauss_seidel, level.A.indptr, level.A.indices, level.A.data, values, loads)
        sweep(0, count, 1)
        values += level.P @ cycle(level.R @ (rests[depth] @ values), depth + 1)
        sweep(count - 1, -1, -1)
        return values

    if (turn := network.to_nodes) is None:
        return cycle
    return lambda loads: (cycle((loads.reshape(-1, len(turn)) @ turn.T).ravel()).reshape(-1, len(turn)) @ turn).ravel()


def conjugate_gradients(
    apply: Operator, precondition: Operator, loads: Floats, enough: float, harmless: Judge | None = None
) -> tuple[Floats, bool]:
    """The solution, and whether the sizes of its residual have come to add up to ``enough``, or it is ``harmless``."""
    values, residual, direction, product = np.zeros_like(loads), loads.copy(), np.zeros_like(loads), 1.0
    enough = max(enough, 1e-10 * np.abs(loads).sum())
    for count in range(_MOST_STEPS):
        step = precondition(residual)
        if harmless and harmless(count, residual, step):
            return values, True
        product, last = float(residual @ step), product
        direction = step + product / last * direction
        image = apply(direction)
        curvature = float(direction @ image)
        if not (curvature > 0 and product > 0):
            break
        values += product / curvature * direction
        residual -= product / curvature * image
        if np.abs(residual).sum() <= enough:
            return values, True
    return values, False
