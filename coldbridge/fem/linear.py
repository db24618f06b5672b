"""Symmetric positive definite systems that are given cell by cell."""

from collections.abc import Callable
from typing import Any

import numpy as np

from coldbridge._base.arrays import Bools, Floats, Ints
from coldbridge.fem.mesh import Mesh

Solver = Callable[[Floats], Floats]
"""From loads (unknowns, columns) to the solution, which is zero at fixed unknowns."""


def gather(dofs: Ints, local: Floats, size: int) -> Floats:
    """(size, columns) the sums of cells' contributions (columns, cells, n)."""
    sums = np.empty((size, len(local)))
    for column, part in enumerate(local):
        sums[:, column] = np.bincount(dofs.ravel(), part.ravel(), size)
    return sums


def assemble(matrices: Floats, dofs: Ints, size: int) -> Any:
    """The sparse sum of cells' matrices, without the unknowns numbered ``size``."""
    from scipy.sparse import csr_array

    count, flat = dofs.shape[1], dofs.ravel().astype(np.int32)
    starts = np.arange(len(flat) + 1, dtype=np.int32)
    rows = csr_array(
        (matrices.ravel(), np.repeat(flat.reshape(dofs.shape), count, axis=0).ravel(), starts * count),
        shape=(len(flat), size + 1),
    )
    summing = csr_array((np.ones(len(flat)), flat, starts), shape=(len(flat), size + 1)).T.tocsr()
    whole = summing @ rows
    whole.resize(size, size)
    return whole


def solver(mesh: Mesh, matrices: Floats, dofs: Ints, free: Bools) -> Solver:
    """A solver for the sum of ``matrices`` (cells, n, n) on the unknowns ``dofs`` (cells, n) that are ``free``."""
    from scipy.sparse.linalg import splu

    size = int(free.sum())
    if not size:
        return np.zeros_like
    numbers = np.where(free, np.cumsum(free) - 1, size)[dofs]
    factor = splu(
        assemble(matrices, numbers, size).T,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )

    def solve(loads: Floats) -> Floats:
        solution = np.zeros_like(loads)
        used = np.flatnonzero(loads[free].any(axis=0))
        if len(used):
            solution[np.ix_(free, used)] = factor.solve(loads[np.ix_(free, used)])
        return solution

    return solve
