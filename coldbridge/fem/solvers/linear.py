"""Symmetric positive definite systems that are given cell by cell, and the choice of a solver for each."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from coldbridge._base import limits
from coldbridge._base.arrays import Bools, Floats, Ints
from coldbridge._base.errors import ColdbridgeError
from coldbridge._base.messages import Message
from coldbridge._base.simplices import sums
from coldbridge.fem.mesh.mesh import Mesh
from coldbridge.fem.solvers.dissection import dissect
from coldbridge.fem.solvers.frontal import Frontal
from coldbridge.fem.solvers.iterative import conjugate_gradients, multigrid
from coldbridge.fem.solvers.networks import Network

SWEEPS = 4
"""The most passes of a solver over its own residual."""
_SPARSE = {2: 50_000, 3: 1_500}
"""Up to this many unknowns SuperLU is quickest."""
_ENTRIES = 200
"""The numbers that a factorisation may hold, for each unknown that the limit allows."""


def most_unknowns() -> int:
    """What memory is taken to hold. A lowered limit only ends the refinement early."""
    return max(limits.limit("unknowns"), limits.DEFAULTS["unknowns"])


def gather(dofs: Ints, local: Floats, size: int) -> Floats:
    """(size, columns) the sums of cells' contributions (columns, cells, n)."""
    return np.column_stack([sums(dofs.ravel(), part.ravel(), size) for part in local])


@dataclass(eq=False)
class System:
    """The sum of ``matrices`` (cells, n, n) on those of the unknowns ``dofs`` (cells, n) that are ``free``.

    Attributes:
        network: Builds a like network, for iteration in 3D.
        factorised: The number of unknowns up to which a factorisation is quicker than iteration.
    """

    mesh: Mesh
    matrices: Floats
    dofs: Ints
    free: Bools
    network: Callable[[], Network]
    factorised: float

    def __post_init__(self) -> None:
        self._size = int(self.free.sum())
        self._numbers = np.where(self.free, np.cumsum(self.free) - 1, self._size)[self.dofs]
        # The networks suit boxes best, and the slivers among free tetrahedra least.
        grid = self.mesh.grid
        most = math.inf if grid is None else self.factorised * (1 if len(grid.cells) == 3 else 4)
        self._iterating = self.mesh.dimension == 3 and (self._size > most or not self._fits)

    def solve(self, loads: Floats, enough: Floats) -> Floats:
        """(unknowns, columns), zero where not free. Iteration ends once a residual's sizes add up to ``enough``."""
        solution = np.zeros_like(loads)
        for column in np.flatnonzero(np.abs(loads[self.free]).sum(axis=0) > enough):
            load = loads[self.free, column]
            if self._iterating:
                solution[self.free, column], done = conjugate_gradients(self._apply, self._cycle, load, enough[column])
                self._iterating = done or not self._fits
            if not self._iterating:
                solution[self.free, column] = self._inverse(load)
        return solution

    def _apply(self, values: Floats) -> Floats:
        local = np.einsum("cij,cj->ci", self.matrices, np.append(values, 0)[self._numbers])
        return sums(self._numbers.ravel(), local.ravel(), self._size + 1)[:-1]

    @cached_property
    def _cycle(self) -> Callable[[Floats], Floats]:
        return multigrid(self.network(), self.free)

    @cached_property
    def _frontal(self) -> Frontal:
        return Frontal(dissect(self.mesh), self._numbers, self._size)

    @property
    def _fits(self) -> bool:
        return self._size < 100_000 or self._frontal.entries < _ENTRIES * most_unknowns()

    @cached_property
    def _inverse(self) -> Callable[[Floats], Floats]:
        from scipy.sparse.linalg import splu

        if self._size <= _SPARSE[self.mesh.dimension]:
            options = {"SymmetricMode": True}
            try:
                factors = splu(self._assembled().T, "MMD_AT_PLUS_A", 0, relax=1, panel_size=4, options=options)
                return lambda loads: np.asarray(factors.solve(loads))
            except RuntimeError:
                pass  # Rounding has made a pivot zero, which a shift cures.
        for shift in (0, 1e-14, 1e-12, 1e-9, 1e-6, 1e-3):
            if self._frontal.factor(self.matrices, shift):
                return self._frontal.solve
        raise ColdbridgeError(Message("solve.singular"))

    def _assembled(self) -> Any:
        from scipy.sparse import csr_array

        numbers, count = self._numbers.astype(np.int32), self._numbers.shape[1]
        starts, shape = np.arange(numbers.size + 1, dtype=np.int32), (numbers.size, self._size + 1)
        rows = csr_array(
            (self.matrices.ravel(), np.repeat(numbers, count, axis=0).ravel(), starts * count), shape=shape
        )
        whole = csr_array((np.ones(numbers.size), numbers.ravel(), starts), shape=shape).T.tocsr() @ rows
        whole.resize(self._size, self._size)
        return whole
