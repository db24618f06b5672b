"""Symmetric positive definite systems that are given cell by cell."""

from collections.abc import Callable
from typing import Any

import numpy as np

from coldbridge._base.arrays import Bools, Floats, Ints
from coldbridge._base.errors import ColdbridgeError
from coldbridge.fem.dissection import dissect
from coldbridge.fem.frontal import Frontal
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
    size = int(free.sum())
    if not size:
        return np.zeros_like
    numbers = np.where(free, np.cumsum(free) - 1, size)[dofs]
    inner = (
        _sparse(matrices, numbers, size)
        if mesh.dimension == 2 or size < 1500
        else _frontal(mesh, matrices, numbers, size)
    )

    def solve(loads: Floats) -> Floats:
        solution = np.zeros_like(loads)
        used = np.flatnonzero(loads[free].any(axis=0))
        if len(used):
            solution[np.ix_(free, used)] = inner(loads[np.ix_(free, used)])
        return solution

    return solve


def _sparse(matrices: Floats, dofs: Ints, size: int) -> Solver:
    from scipy.sparse.linalg import splu

    whole = assemble(matrices, dofs, size).T
    factor = splu(whole, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    return factor.solve


def _frontal(mesh: Mesh, matrices: Floats, dofs: Ints, size: int) -> Solver:
    frontal = Frontal(dissect(mesh), dofs, size)
    for shift in (0, 1e-14, 1e-12, 1e-9, 1e-6):
        if frontal.factor(matrices, shift):
            return frontal.solve
    raise ColdbridgeError("x")
