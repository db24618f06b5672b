"""A model solved: its unit fields, and the coupling coefficients and air temperatures that follow from them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from coldbridge._base.arrays import Bools, Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.simplices import components
from coldbridge.analysis.bounded import Bounded
from coldbridge.analysis.records import Refinement
from coldbridge.analysis.refine import Converged, converge
from coldbridge.analysis.settling import Settle
from coldbridge.fem import Coefficients
from coldbridge.geometry.model.model import Model

TOLERANCES = {2: 2e-4, 3: 1e-2}
"""The default relative width of the bracket, by dimension."""
INFINITE = Bounded(math.inf, math.inf, math.inf)
Progress = Callable[[Refinement], None]


def of_kind(model: Model, kind: str) -> Floats:
    """1 for each environment of a kind, and 0 for the others."""
    return np.array([float(air.kind == kind) for air in model.environments])


def coefficients_of(model: Model, *, condensation: bool = False) -> Coefficients:
    """What the finite elements need, with the surface resistances for heat flows or for surface temperatures."""
    resistances = [
        (b.condensation_resistance if condensation else b.resistance) if b else 0.0 for b in model.boundaries
    ]
    return Coefficients(model.conductivities, model.sides, np.array(resistances), len(model.environments))


@dataclass(frozen=True, eq=False)
class SteadyState:
    """A model with its converged fields. Vectors and matrices go by the model's environments."""

    model: Model
    tolerance: float
    converged: Converged

    def holds_for(self, other: Model) -> bool:
        """Whether another model has the same mesh, conductivities and surfaces, and so the same conductances."""

        def problem(model: Model) -> list[np.ndarray]:
            mesh, given = model.mesh, coefficients_of(model)
            by_tag = given.conductivity[mesh.region], given.side[mesh.patch], given.resistance[mesh.patch]
            return [mesh.points, mesh.cells, mesh.facets, *by_tag]

        return all(map(np.array_equal, problem(self.model), problem(other)))

    def between(self, warm: Floats, cold: Floats) -> Bounded:
        """L from one group of environments to another, each given as ones and zeros."""
        upper, lower, infinite = self.converged.upper, self.converged.lower, self.converged.infinite
        if warm @ infinite @ cold:
            return INFINITE
        value = max(float(-warm @ upper @ cold), 0.0)
        if (warm + cold) @ infinite.any(axis=1):
            return Bounded(value, 0.0, math.inf)
        gap = upper - lower
        middle = float(-warm @ (upper + lower) @ cold) / 2
        spread = math.sqrt(max(float(warm @ gap @ warm), 0.0) * max(float(cold @ gap @ cold), 0.0)) / 2
        return Bounded(value, max(middle - spread, 0.0), middle + spread)

    def coupling(self, first: int, second: int) -> Bounded:
        """L between two environments."""
        unit = np.eye(len(self.model.environments))
        return self.between(unit[min(first, second)], unit[max(first, second)])

    def envelope(self) -> Bounded | None:
        """L from all heated rooms to the outside, if the model has both."""
        rooms, outside = of_kind(self.model, "internal"), of_kind(self.model, "external")
        return self.between(rooms, outside) if rooms.any() and outside.any() else None

    def slopes(self, warm: Floats, cold: Floats) -> dict[str, float]:
        """∂L/∂λ of each material, for L = −warm·K·cold."""
        slopes = -np.einsum("i,kij,j->k", warm, self.converged.heat.energies(), cold)
        return {material.name: float(slope) for material, slope in zip(self.model.materials, slopes, strict=True)}


def steady_state(
    model: Model,
    tolerance: float,
    *,
    surfaces: bool = False,
    settle: Settle | None = None,
    progress: Progress | None = None,
) -> SteadyState:
    """Refine and solve a model. ``surfaces`` adds the second solution, for surface temperatures, and the probes."""
    heat, second = coefficients_of(model), coefficients_of(model, condensation=True)
    given = [air.temperature for air in model.environments if air.temperature is not None] or [0.0]
    guess = sum(given) / len(given)
    probes = np.array(list(model.detail.probes.values()) if surfaces else []).reshape(-1, len(model.origin))
    converged = converge(
        model.mesh,
        heat,
        second if surfaces and not np.array_equal(heat.resistance, second.resistance) else None,
        tolerance=tolerance,
        temperatures=np.array([guess if air.temperature is None else air.temperature for air in model.environments]),
        probes=np.vstack([probes - model.origin, _edges_of_opening(model)]),
        settle=settle,
        watch=surfaces,
        progress=progress and (lambda step: progress(Refinement(step.unknowns, step.gap, step.flow))),
    )
    return SteadyState(model, tolerance, converged)


def _edges_of_opening(model: Model) -> Floats:
    """Where a window's inner surface meets the reveal. Each has a lowest temperature of its own, mostly there."""
    on_opening = np.array([bool(each and each.on_opening) for each in model.boundaries])[model.mesh.patch]
    pairs = model.surface_mesh.neighbours
    meeting = (on_opening[pairs].sum(axis=1) == 1) & (model.kinds[pairs] == "internal").all(axis=1)
    return np.asarray(model.surface_mesh.ridges[meeting, 0])


def balanced(matrix: np.ndarray, temperatures: Floats, free: Bools) -> np.ndarray:
    """``temperatures`` with those of the ``free`` environments set so that each of them loses no heat."""
    found = temperatures.astype(matrix.dtype)
    found[free] = np.linalg.solve(matrix[np.ix_(free, free)], -matrix[np.ix_(free, ~free)] @ found[~free])
    return found


def air_temperatures(model: Model, matrix: Floats, given: Sequence[float | None]) -> Floats:
    """The temperature of each environment: as given, or from its heat balance with the conductances ``matrix``."""
    free = np.array([temperature is None for temperature in given])
    group = components(len(given), *np.nonzero(np.abs(matrix) > 1e-12 * np.abs(matrix).max() + 1e-12))
    for index in np.flatnonzero(~np.isin(group, group[~free])):
        raise InputError(Message("environment.no_balance", name=model.environments[index].name))
    return np.asarray(balanced(matrix, np.array([temperature or 0.0 for temperature in given]), free), dtype=float)
