"""All that is known on one mesh: the fields, the bounds, and where the errors lie."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product

import numpy as np

from coldbridge._base.arrays import Bools, Floats
from coldbridge._base.simplices import components, sums
from coldbridge.fem import nearby
from coldbridge.fem.adapt import Errors
from coldbridge.fem.field import Field
from coldbridge.fem.flux import Bracket, Faces, bracket, solve_flux
from coldbridge.fem.mesh.mesh import Coefficients
from coldbridge.fem.mesh.triangles import finest
from coldbridge.fem.polynomials import powers
from coldbridge.fem.problem import Problem
from coldbridge.fem.reference import modes
from coldbridge.fem.simplex_flux import DEGREE
from coldbridge.fem.solvers.linear import System
from coldbridge.fem.solvers.threads import side_by_side
from coldbridge.fem.space import Space
from coldbridge.fem.temperature import energy, solve_temperature, system_of
from coldbridge.fem.transfer import carried

EXACT = 1e-8
"""A gap below this is rounding."""
_TWO_THREADS = range(3_000, 60_000)
"""The numbers of tetrahedra for which a second thread pays, and for which two solvers at once take little memory."""
_LESSENED = 0.85
"""The share of a local misfit that a step leaves, at most, where it has refined the mesh."""
_IN_CELL, _ON_FACET = {2: 0.05, 3: 0.005}, {2: 1.0, 3: 0.02}
"""The share of the misfit, in kelvin, by which a temperature may be off. In 3D most of it is the flux's own error."""


@dataclass(frozen=True, eq=False)
class Task:
    """What stays the same from mesh to mesh.

    Attributes:
        surface: The coefficients for the extreme surface temperatures, if they differ from ``heat``.
        temperatures: Of each environment.
    """

    heat: Coefficients
    surface: Coefficients | None
    temperatures: Floats
    probes: Floats

    @property
    def scaled(self) -> Floats:
        """The temperatures, scaled to a range of 1."""
        return np.asarray(self.temperatures / (np.ptp(self.temperatures) or 1))


@dataclass(frozen=True, eq=False)
class Watched:
    """The probes, then each environment's coldest and warmest point.

    Attributes:
        values: Their temperatures, as shares of the range.
        slack: How much less each matters than a probe or the coldest point of a room.
    """

    places: Floats
    values: Floats
    slack: Floats


class Approximation:
    """The solution in one space.

    Attributes:
        groups: (groups, sides) environments whose fixed temperatures meet count as one, if they exchange any heat.
        upper: The diagonal of the upper matrix, by group. ``width`` is that of its difference from the lower.
    """

    def __init__(self, task: Task, space: Space, expected: float, coarser: Field | None = None) -> None:
        """Iteration starts from a ``coarser`` solution, and goes far enough for a gap that is ``expected``."""
        self.task, self.space, self._order = task, space, DEGREE[space.mesh.dimension] + 1
        self.problem = problem = Problem(space.mesh, task.heat)
        self._system: System | None = None
        self._faces: Faces | None = None
        self._expected = expected
        if space.mesh.dimension == 3 and len(space.mesh.cells) in _TWO_THREADS and problem.loads.any():
            self.field, self._faces = side_by_side(partial(self._solve, coarser, keep=True), self._prepared_faces)
        else:
            self.field = self._solve(coarser, keep=False)
        self.infinite = problem.meetings[1]
        group = components(task.heat.sides, *np.nonzero(self.infinite))
        groups = (group == np.arange(group.max() + 1)[:, None]).astype(float)
        touches = problem.touches @ groups.T > 0
        self.groups = groups[touches[touches.sum(axis=1) > 1].any(axis=0)]
        upper = energy(self.field)
        weakest = (self.groups @ upper @ self.groups.T).diagonal().min(initial=upper.max())
        self._leak = 3e-3 * max(expected, EXACT) * weakest
        self.bracket = bracket(self.field, upper, solve_flux(self.field, self._leak, self._faces))
        self.upper = np.maximum((self.groups @ self.bracket.upper @ self.groups.T).diagonal(), 1e-300)
        self.width = self.upper - (self.groups @ self.bracket.lower @ self.groups.T).diagonal()
        self.gap = float((self.width / self.upper).max(initial=0))

    def _solve(self, coarser: Field | None, *, keep: bool) -> Field:
        system = system_of(self.problem, self.space)
        guess = carried(coarser, self.space) if coarser and system.iterating else None
        self._system = system if keep else None
        return solve_temperature(self.problem, self.space, system, guess, self._expected)

    def _prepared_faces(self) -> Faces:
        faces = Faces(self.problem)
        faces.system.prepare()
        return faces

    def release(self) -> None:
        """Give up the solvers, which take most of the memory. Among free tetrahedra they first find `surface`."""
        if self._system and self.space.mesh.grid is None:
            _ = self.surface
        self._system = self._faces = None

    @cached_property
    def surface(self) -> Field:
        """The solution for surface temperatures."""
        if self.task.surface is None:
            return self.field
        problem = Problem(self.space.mesh, self.task.surface)
        system = system_of(problem, self.space, like=self._system)
        return solve_temperature(problem, self.space, system, self.field.values, gap=1)

    @cached_property
    def watched(self) -> Watched:
        """The temperatures that must settle."""
        task = self.task
        places, values = [task.probes], [self.field.at(task.probes)] if len(task.probes) else []
        slack = [1.0] * len(task.probes)
        for side in np.flatnonzero(self.problem.touches.any(axis=0)):
            cold, cold_weights, warm, warm_weights = self.surface.extremes(int(side), task.temperatures)
            places += [cold[None], warm[None]]
            values += [cold_weights[None], warm_weights[None]]
            slack += [5.0, 2.0] if task.temperatures[side] == task.temperatures.min() else [1.0, 5.0]
        shares = np.vstack(values) @ task.temperatures / (np.ptp(task.temperatures) or 1)
        return Watched(np.vstack(places), np.nan_to_num(shares), np.array(slack))

    @cached_property
    def _surface_bracket(self) -> Bracket:
        """Only its misfits are of use."""
        if self.task.surface is None:
            return self.bracket
        faces = Faces(self.surface.problem, self._faces)
        return bracket(self.surface, self.bracket.upper, solve_flux(self.surface, 100 * self._leak, faces))

    @cached_property
    def _misfits(self) -> tuple[Errors, Errors]:
        """At the task's temperatures, scaled to a range of 1: of the field, and of that for surface temperatures."""
        loads = self.task.scaled[None]
        heat = self._errors(loads, self.bracket, self.problem)
        if self.task.surface is None:
            return heat, heat
        return heat, self._errors(loads, self._surface_bracket, self.surface.problem)

    @cached_property
    def feared(self) -> tuple[Floats, Floats]:
        """For each watched temperature a place, and an error that may hide there although nothing has changed."""
        probes, (places, errors) = self.task.probes, self._hidden_extremes()
        if not len(probes):
            return places, errors
        mesh, cell = self.space.mesh, self.space.mesh.locator.find(probes)[0]
        rises = ((mesh.spans[cell] @ self._misfits[0].inside[0, cell]) ** 2).sum(axis=2).max(axis=1)
        rises = _IN_CELL[mesh.dimension] * np.sqrt(rises / (self.problem.conductivity * mesh.volumes)[cell])
        hopeless = (cell < 0) | np.isin(mesh.ordered[cell], self.problem.meetings[0]).any(axis=1)
        return np.vstack([probes, places]), np.r_[np.where(hopeless, 0, rises), errors]

    def unresolved(self, before: "Approximation") -> Floats:
        """For each watched extreme in 3D, the misfit round it, if the last step has hardly lessened that.

        A thin part that carries little heat is passed over by the refinement, and its temperature then stays wrong.
        """
        found, loads = np.zeros(len(self.watched.places)), self.task.scaled
        if self.space.mesh.dimension == 3:
            now, old = (each._errors(loads[None], each.bracket, each.problem) for each in (self, before))
            films = np.tensordot(loads, self._surface_bracket.film_misfit, 1)
            for index, place in list(enumerate(self.watched.places))[len(self.task.probes) :]:
                if (misfit := nearby.in_cells(now, place)) > _LESSENED * nearby.in_cells(old, place):
                    found[index] = min(misfit, nearby.on_films(self.surface.problem, films, place))
        return found

    def rippled(self) -> Iterator[tuple[int, float, Floats]]:
        """In 3D, for each watched extreme on a bridge: its number, what ripples may do to it, and where."""
        sides, scaled = np.flatnonzero(self.problem.touches.any(axis=0)).tolist(), self.task.scaled
        for index, (side, sign) in enumerate(product(sides, (1, -1)), len(self.task.probes)):
            if self.space.mesh.dimension == 3 and sign * scaled[side] > (sign * scaled).min():
                yield index, *nearby.by_ripples(self.surface, side, sign * scaled, self.watched.places[index])

    def _hidden_extremes(self) -> tuple[Floats, Floats]:
        """An extreme may lie on any facet that comes as near to it as the facet's flux and temperature disagree."""
        mesh, problem, count = self.space.mesh, self.surface.problem, len(self.task.probes)
        films, scaled = problem.films, self.task.scaled
        misfit = np.sqrt(
            (np.tensordot(scaled, self._surface_bracket.film_misfit, 1) ** 2).sum(axis=1) / problem.conductance
        )
        # On a small facet or a good conductor, a wrong flux moves the temperature little.
        cell = mesh.behind[0][films]
        size = np.minimum(mesh.areas[films] ** (1 / (mesh.dimension - 1)), 10 * mesh.volumes[cell] / mesh.areas[films])
        misfit *= _ON_FACET[mesh.dimension] * np.minimum(
            2 * size / (problem.conductivity[cell] * problem.resistance[films]), 1
        )
        lattice = modes(powers(mesh.dimension - 1, 6) / 6, self.space.degree)
        traces = self.space.traces(self.surface.values @ scaled[:, None], films)[0]
        sampled = traces @ lattice.T
        places, values = self.watched.places[count:].copy(), self.watched.values[count:]
        errors = np.zeros(len(values))
        for index, (side, sign) in enumerate(product(np.flatnonzero(problem.touches.any(axis=0)), (1, -1))):
            own = np.flatnonzero(problem.side[films] == side)
            beyond = misfit[own] - (sign * (sampled[own] - values[index])).min(axis=1)
            beyond -= self.surface.ripples(traces[own], int(side), sign * scaled)
            if beyond.max(initial=0) > 0:
                errors[index] = min(beyond.max(), sign * values[index] - (sign * scaled).min())
                places[index] = mesh.points[mesh.facets[films[own[beyond.argmax()]]]].mean(axis=0)
        return places, errors

    def _errors(self, loads: Floats, found: Bracket, problem: Problem) -> Errors:
        mesh = self.space.mesh
        inside, films = (np.tensordot(loads, part, 1) for part in (found.misfit, found.film_misfit))
        extra = sums(mesh.behind[0][problem.films], (films**2).sum(axis=(0, 2)), len(mesh.cells))
        for rest in found.rests:
            extra = extra + sums(rest.cells, (np.tensordot(loads, rest.roots, 1) ** 2).sum(axis=(0, 2)), len(extra))
        return Errors(problem, inside, extra, self._order)

    @cached_property
    def _gaps(self) -> Errors:
        """Where the gap arises, the widest group's most of all."""
        loads = self.groups * (np.sqrt(np.abs(self.width)) / self.upper)[:, None]
        return self._errors(loads[:1] if len(loads) == 2 else loads, self.bracket, self.problem)

    @cached_property
    def _divisible(self) -> Bools:
        mesh = self.space.mesh
        if mesh.dimension == 3:
            return np.ones(len(mesh.cells), dtype=bool)
        return np.asarray(np.abs(mesh.spans).max(axis=(1, 2)) > 30 * finest(mesh.centres))

    @property
    def weakest(self) -> Floats:
        """The middle of the cell that adds most to the gap."""
        return np.asarray(self.space.mesh.centres[self._gaps.by_cell.argmax()])

    @property
    def stuck(self) -> float:
        """The share of the gap in cells that are as small as floating point allows."""
        if self._divisible.all() or self.gap < EXACT:
            return 0.0
        return float(self._gaps.by_cell[~self._divisible].sum() / self._gaps.by_cell.sum())

    def errors(self, weight: float, unsettled: Floats) -> Errors:
        """Where the gap arises, scaled to ``weight``, and what spoils the temperature at some places, scaled to 1."""
        mesh, parts = self.space.mesh, []
        if self.gap > EXACT:
            parts.append((self._gaps, weight * self._divisible / self._gaps.by_cell.sum()))
        for errors in dict.fromkeys(self._misfits[0 if len(self.task.probes) else 1 :] if len(unsettled) else ()):
            if errors.by_cell.sum() > EXACT * self.bracket.upper.max():
                parts.append((errors, self._nearness(errors.by_cell + 1e-200, unsettled)))
        if not parts:
            return Errors(
                self.problem, np.zeros((1, len(mesh.cells), mesh.dimension, 1)), np.ones(len(mesh.cells)), self._order
            )
        inside = np.vstack([errors.inside * np.sqrt(weights)[:, None, None] for errors, weights in parts])
        extra = np.sum([errors.extra * weights for errors, weights in parts], axis=0)
        return Errors(self.problem, inside, extra, self._order, coarsen=not len(unsettled))

    def _nearness(self, errors: Floats, places: Floats) -> Floats:
        """Weights that make each cell's error its likely effect on the temperature at the nearest place."""
        from scipy.spatial import KDTree

        mesh = self.space.mesh
        size = np.linalg.norm(mesh.spans, axis=2).max(axis=1)
        distance = np.maximum(KDTree(places).query(mesh.centres)[0], size / 2)
        effect = np.sqrt(errors * mesh.volumes / self.problem.conductivity) * size / distance**mesh.dimension
        return np.asarray(effect * self._divisible / effect.sum() / errors)
