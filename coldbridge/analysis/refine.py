"""The loop that solves and refines until the bounds are close and the temperatures have settled."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coldbridge._base import limits
from coldbridge._base.arrays import Bools, Floats
from coldbridge._base.simplices import components
from coldbridge.fem import Coefficients, Field, Mesh
from coldbridge.fem.adapt import Errors, refined, simplified
from coldbridge.fem.flux import Bracket, bracket, solve_flux
from coldbridge.fem.problem import Problem
from coldbridge.fem.space import Space
from coldbridge.fem.temperature import solve_temperature, surface_flows
from coldbridge.geometry.meshing.mesh import TaggedMesh

DOUBLING = 0.01
"""Clause C.2: the most by which the heat flow may change when the unknowns are doubled."""
SETTLED = {2: 3e-4, 3: 1e-3}
"""The most by which a watched temperature may have changed in the last step, as a share of the whole range."""
_MOST_STEPS = 40


@dataclass(frozen=True)
class Step:
    """One mesh.

    Attributes:
        unknowns: Those of the temperature.
        gap: The largest Δii/Kii, with Δ the difference of the bounds.
        flow: The sum of the absolute heat flows.
    """

    unknowns: int
    gap: float
    flow: float


@dataclass(frozen=True, eq=False)
class Converged:
    """The solution on the last mesh.

    Attributes:
        surface: With the resistances for surface temperatures. It is ``heat`` if there are no others.
        upper: With ``lower``, matrices with Kij = −Lij that hold the exact one between them in the Loewner order.
        infinite: The pairs whose fixed temperatures meet. The bounds then hold only for temperatures that are equal
            within each such pair, and so for the couplings of environments in no pair, and for the sum of those to a pair.
        met: Whether every criterion was. The bounds hold either way.
        doubling: The relative change of the flow since a mesh with ``coarse_unknowns``, at most half as many. None if
            there was none, or if the flow is infinite.
        balance: The sum of the flows through all surfaces over half the sum of their sizes. None if there is no flow.
    """

    heat: Field
    surface: Field
    upper: Floats
    lower: Floats
    infinite: Bools
    steps: list[Step]
    met: bool
    coarse_unknowns: int
    doubling: float | None
    balance: float | None


@dataclass(frozen=True, eq=False)
class _Task:
    heat: Coefficients
    surface: Coefficients | None
    temperatures: Floats
    probes: Floats


class _Solved:
    """All that is known on one mesh. The temperatures that are watched are found only when they are asked for."""

    def __init__(self, task: _Task, space: Space, flux_degree: int) -> None:
        self.task, self.space, self.flux_degree = task, space, flux_degree
        self.problem = Problem(space.mesh, task.heat)
        self.field = solve_temperature(self.problem, space)
        self.bracket: Bracket = bracket(self.field, solve_flux(self.problem, flux_degree))
        self.infinite = self.problem.meetings[1]
        group = components(task.heat.sides, *np.nonzero(self.infinite))
        self.groups = (group == np.arange(group.max() + 1)[:, None]).astype(float)
        self.upper, lower = (self.sums(matrix) for matrix in (self.bracket.upper, self.bracket.lower))
        linked = (self.problem.touches @ self.groups.T > 0).astype(int)
        self.active = (linked[linked.sum(axis=1) > 1].any(axis=0)) & (self.upper > 0)
        self.gaps = np.where(self.active, (self.upper - lower) / np.where(self.active, self.upper, 1), 0.0)
        flow = float(np.abs(self.bracket.upper @ task.temperatures).sum())
        self.step = Step(space.size, float(self.gaps.max()), flow)

    def sums(self, matrix: Floats) -> Floats:
        """The diagonal, with environments that meet taken as one."""
        return np.asarray((self.groups @ matrix @ self.groups.T).diagonal())

    @cached_property
    def surface(self) -> Field:
        if self.task.surface is None:
            return self.field
        return solve_temperature(Problem(self.space.mesh, self.task.surface), self.space)

    @cached_property
    def watched(self) -> tuple[Floats, Floats]:
        """The probes and each environment's extremes: their places, and temperatures as shares of the range."""
        task = self.task
        places, values = [task.probes], [self.field.at(task.probes)] if len(task.probes) else []
        for side in np.flatnonzero(self.problem.touches.any(axis=0)):
            cold, cold_weights, warm, warm_weights = self.surface.extremes(int(side), task.temperatures)
            places += [cold[None], warm[None]]
            values += [cold_weights[None], warm_weights[None]]
        return np.vstack(places), np.nan_to_num(
            np.vstack(values) @ task.temperatures / (np.ptp(task.temperatures) or 1)
        )

    def errors(self, energy_weight: float, unsettled: Floats) -> Errors:
        """Where the gap arises, and how much each cell spoils the temperatures at some places."""
        mesh, found, parts = self.space.mesh, self.bracket, []
        cell = mesh.behind[0][self.problem.films]

        def add(loads: Floats, weigh: Callable[[Floats], Floats]) -> None:
            inside, films = np.tensordot(loads, found.misfit, 1), np.tensordot(loads, found.film_misfit, 1)
            extra = np.bincount(cell, (films**2).sum(axis=(0, 2)), len(mesh.cells))
            weights = weigh(np.einsum("scxm,scxm->c", inside, inside) + extra + 1e-300)
            parts.append((inside * np.sqrt(weights)[:, None, None], extra * weights))

        if energy_weight and self.active.any():
            scale = np.sqrt(self.gaps[self.active] / self.upper[self.active])
            loads = (self.groups[self.active] * scale[:, None])[: 1 if len(scale) == 2 else None]
            add(loads, lambda errors: np.full(len(errors), energy_weight / errors.sum()))
        if len(unsettled):
            add(self.task.temperatures[None], lambda errors: self._nearness(errors, unsettled))
        if not parts:
            return _everywhere(mesh, self.flux_degree + 1)
        return Errors(
            mesh, np.vstack([part[0] for part in parts]), sum(part[1] for part in parts), self.flux_degree + 1
        )

    def _nearness(self, errors: Floats, places: Floats) -> Floats:
        """Weights that make each cell's error its likely effect on the temperature at the nearest place, 1 in all."""
        from scipy.spatial import KDTree

        mesh = self.space.mesh
        size = np.linalg.norm(mesh.spans, axis=2).max(axis=1)
        distance = np.maximum(KDTree(places).query(mesh.centres)[0], size / 2)
        effect = np.sqrt(errors * mesh.volumes / self.problem.conductivity) * size / distance**mesh.dimension
        return np.asarray(effect / effect.sum() / errors)


def _everywhere(mesh: Mesh, order: int) -> Errors:
    return Errors(mesh, np.zeros((1, len(mesh.cells), mesh.dimension, 1)), np.ones(len(mesh.cells)), order)


def converge(
    mesh: TaggedMesh,
    heat: Coefficients,
    surface: Coefficients | None,
    *,
    tolerance: float,
    temperatures: Floats,
    probes: Floats,
    settle: Callable[[Floats], tuple[float, float]] | None = None,
    progress: Callable[[Step], None] | None = None,
) -> Converged:
    """Solve on ever finer meshes.

    Args:
        surface: The coefficients for surface temperatures, if they differ.
        tolerance: The largest gap.
        temperatures: Of each environment.
        probes: (n, d) points whose temperature must settle. Those outside the solid are ignored.
        settle: From the upper matrix, a further quantity that must settle and the change that it is allowed.
        progress: Called after each step.
    """
    start = simplified(Mesh(mesh.points, mesh.cells, mesh.region, mesh.facets, mesh.patch, mesh.grid))
    dimension, most = start.dimension, limits.limit("unknowns")
    temperatures = np.asarray(temperatures, dtype=float)
    temperatures = temperatures - temperatures.min() if np.ptp(temperatures) else np.arange(float(heat.sides))[::-1]
    task = _Task(heat, surface, temperatures, np.asarray(probes, dtype=float).reshape(-1, dimension))
    space, flux_degree = Space(start, 3), 2 if dimension == 2 else 1
    steps: list[Step] = []
    before: _Solved | None = None
    while True:
        now = _Solved(task, space, flux_degree)
        steps.append(now.step)
        if progress:
            progress(now.step)
        coarse, doubling = _doubling(steps, now)
        excess, unsettled = now.step.gap / tolerance, np.empty((0, dimension))
        if before is not None:
            excess = max(excess, _value_excess(before, now, tolerance, settle))
        met = (
            before is not None
            and excess <= 1
            and (now.infinite.any() or (doubling is not None and doubling <= DOUBLING))
        )
        if before is not None and excess <= 1:
            unsettled = now.watched[0][np.abs(now.watched[1] - before.watched[1]) > SETTLED[dimension]]
            met = met and not len(unsettled)
        if met or _stalled(steps):
            break
        share = float(np.clip(0.6 / max(excess, 1e-9), 0.01 if dimension == 2 else 0.1, 0.3))
        errors = now.errors(float(now.step.gap > 1e-8) * (1 if excess > 1 else 0.3), unsettled)
        finer = _next(errors, share, space.degree, most)
        if finer is None:
            break
        before, space = now, finer
    flows = surface_flows(now.field) @ temperatures
    balance = float(2 * flows.sum() / np.abs(flows).sum()) if now.step.flow else None
    return Converged(
        now.field,
        now.surface,
        now.bracket.upper,
        now.bracket.lower,
        now.infinite,
        steps,
        bool(met),
        coarse,
        doubling,
        balance,
    )


def _value_excess(
    before: _Solved, now: _Solved, tolerance: float, settle: Callable[[Floats], tuple[float, float]] | None
) -> float:
    excess = 0.0
    if settle:
        (old, _), (new, allowed) = settle(before.bracket.upper), settle(now.bracket.upper)
        excess = abs(new - old) / allowed
    return excess


def _doubling(steps: list[Step], now: _Solved) -> tuple[int, float | None]:
    coarse = next((step for step in reversed(steps) if 2 * step.unknowns <= now.step.unknowns), None)
    if coarse is None or now.infinite.any():
        return coarse.unknowns if coarse else 0, None
    return coarse.unknowns, abs(coarse.flow - now.step.flow) / now.step.flow if now.step.flow else 0.0


def _stalled(steps: list[Step]) -> bool:
    return len(steps) >= _MOST_STEPS


def _next(errors: Errors, share: float, degree: int, most: int) -> Space | None:
    """The next mesh, less ambitious if that keeps it within the limit."""
    while share < 0.9:
        space = Space(refined(errors, share), degree)
        if len(space.mesh.cells) == len(errors.mesh.cells):
            return None
        if space.size <= most:
            return space
        share = math.sqrt(share)
    return None
