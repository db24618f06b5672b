"""The last mesh solved again with the forms alone, to hold the tuned assembly and solvers against."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from coldbridge._base.arrays import Bools, Floats
from coldbridge.fem.field import Field
from coldbridge.fem.solvers.threads import single_threaded
from coldbridge.fem.stated import Stated
from coldbridge.fem.temperature import system_of

_FACTORISED = {2: np.inf, 3: 8_000}
"""Up to so many unknowns SuperLU solves from nothing. Beyond, conjugate gradients start from the tuned field."""
_RESIDUAL = 1e-9
"""The norm of a residual that counts as none, as a share of the heat flow."""
_REDUCTION = 1e-3
"""What is left of any larger residual."""
_MOST_STEPS = 1000


@dataclass(frozen=True)
class Agreement:
    """How far the tuned solution lies from that of the forms.

    Attributes:
        coupling: The largest difference of a Kij, as a share of √(Kii Kjj).
        temperature: The largest at any node in any unit solution, and so a share of the range.
        solved: Whether the forms' own iteration came to its end.
    """

    coupling: float
    temperature: float
    solved: bool


@single_threaded()
def agreement(heat: Field, surface: Field, conductances: Floats) -> Agreement:
    """Solve again for a field with its matrix K, and for the field with the resistances for surface temperatures."""
    stated = Stated(heat.problem, heat.space.degree)
    conduction = stated.conduction()
    values, matrix, solved = _again(stated, conduction, heat, conductances)
    # An air that shares no solid with another passes only rounding.
    scale = np.sqrt(matrix.diagonal() + 1e-12 * heat.problem.conductance.sum() + 1e-12)
    coupling = np.abs((matrix - conductances) / np.outer(scale, scale)).max()
    temperature = np.abs(values - heat.values).max()
    if surface is not heat:
        values, _, also = _again(stated, conduction, surface, conductances)
        temperature, solved = np.maximum(temperature, np.abs(values - surface.values).max()), solved and also
    return Agreement(float(coupling), float(temperature), solved)


def _again(stated: Stated, conduction: Any, field: Field, conductances: Floats) -> tuple[Floats, Floats, bool]:
    """The unit solutions, their matrix K, and whether they were reached."""
    from scipy.sparse.linalg import splu

    films, loads = stated.surfaces(field.problem)
    values, fixed = stated.fixed(field.problem)
    free, links, film = ~fixed, _Links(conduction), sum(films[1:], films[0])
    matrix, solved = (conduction + film)[free][:, free], True

    def lacking() -> Floats:
        return np.asarray((loads - film @ values - links.flows(values))[free, :-1])

    if matrix.shape[0] > _FACTORISED[field.mesh.dimension]:
        values[free] = field.values[free]
        change, solved = _iterated(matrix, lacking(), _RESIDUAL * conductances.diagonal(), field, free)
        values[free, :-1] += change
    elif free.any() and len(films) > 1:
        factors = splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
        for _ in range(3):  # The later passes take out the rounding of the factors.
            values[free, :-1] += factors.solve(lacking())
    values[:, -1] = 1 - values[:, :-1].sum(axis=1)
    excess = (values - unit for unit in np.eye(len(films)))
    energy = links.energy(values) + sum(own.T @ (each @ own) for own, each in zip(excess, films, strict=True))
    return values, energy, solved


class _Links:
    """A matrix whose rows add up to zero, applied to differences: a product would lose its digits in a metal foil."""

    def __init__(self, matrix: Any) -> None:
        from scipy.sparse import triu

        upper = triu(matrix, 1)
        self._first, self._second, self._conductance = upper.row, upper.col, -upper.data

    def flows(self, values: Floats) -> Floats:
        """The matrix times each column."""
        heat = (self._conductance * (column[self._first] - column[self._second]) for column in values.T)
        size = len(values)
        return np.transpose([np.bincount(self._first, q, size) - np.bincount(self._second, q, size) for q in heat])

    def energy(self, values: Floats) -> Floats:
        """The matrix between each two columns."""
        steps = values[self._first] - values[self._second]
        return np.asarray((steps.T * self._conductance) @ steps)


def _iterated(matrix: Any, loads: Floats, enough: Floats, field: Field, free: Bools) -> tuple[Floats, bool]:
    """SciPy's conjugate gradients. The tuned solver only speeds them up: the residual of ``matrix`` says when to stop.

    That solver is a factorisation wherever multigrid would stall, as it does on the slivers among free tetrahedra.
    """
    from scipy.sparse.linalg import LinearOperator, cg

    @cache
    def tuned() -> Any:
        return replace(system_of(field.problem, field.space), free=free).prepare()

    guide = LinearOperator(matrix.shape, lambda residual: tuned()(residual), dtype=float)
    change, solved = np.zeros(loads.shape), True
    for side, load in enumerate(loads.T):
        change[:, side], left = cg(matrix, load, rtol=_REDUCTION, atol=enough[side], maxiter=_MOST_STEPS, M=guide)
        solved = solved and not left
    return change, solved
