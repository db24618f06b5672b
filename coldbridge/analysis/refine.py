"""The loop that solves and refines until the bounds are close and the values have settled."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from coldbridge._base import limits
from coldbridge._base.arrays import Bools, Floats
from coldbridge._base.messages import Message
from coldbridge.analysis import settling
from coldbridge.analysis.settling import DOUBLING, Doubt, Quantity, Settle
from coldbridge.fem import Coefficients, Field, Mesh
from coldbridge.fem.adapt import Errors, refined, simplified
from coldbridge.fem.approximation import EXACT, Approximation, Task
from coldbridge.fem.solvers.linear import most_unknowns
from coldbridge.fem.solvers.threads import single_threaded
from coldbridge.fem.space import Space
from coldbridge.fem.temperature import surface_flows
from coldbridge.geometry.meshing.mesh import TaggedMesh

Limit = Literal["unknowns", "memory", "digits", "pace"]

_AIM = {2: 0.5, 3: 0.6}
"""The share of the allowed error that the next mesh is made for."""
_BOLDEST = {2: 0.02, 3: 0.1}
"""The smallest share of the present error that the next mesh is made for."""
_LAST = 0.04
"""The same among boxes, if that should reach the goal."""
_GROWTH = {2: 12, 3: 4}
"""The most by which a large mesh grows in one step."""
_LIKELY = 0.4
"""The share of the bracket that usually lies between the value and the exact one, at most."""
_SLOW = 0.4
"""An error that falls with less than this power of the unknowns has a singularity that grading cannot reach."""
_FAR = 30
"""An error that must fall by this factor takes more than one step."""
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
class Shortfall:
    """Why refinement ended early.

    Attributes:
        quantity: That which is furthest from its goal, by ``factor``.
        place: Where it lies, or where most of its error arises.
        most: The unknowns that this kind of mesh may have.
    """

    limit: Limit
    quantity: Quantity
    factor: float
    place: Floats
    most: int


@dataclass(frozen=True, eq=False)
class Converged:
    """The solution on the last mesh.

    Attributes:
        surface: With the resistances for surface temperatures. It is ``heat`` if there are no others.
        upper: With ``lower``, matrices with Kij = −Lij that hold the exact one between them in the Loewner order.
        infinite: The pairs whose fixed temperatures meet. The bounds then hold only for temperatures that are equal
            within each such pair: for couplings of environments in no pair, and for their sum to a whole pair.
        shortfall: None if every criterion was met. The bounds hold either way.
        doubling: The relative change of the flow from a solution with ``coarse_unknowns``, at most half as many: on
            an earlier mesh, or of one order less on the last. None if there is none, or if the flow is infinite.
        balance: The sum of the flows through all surfaces over half the sum of their sizes. None if there is no flow.
    """

    heat: Field
    surface: Field
    upper: Floats
    lower: Floats
    infinite: Bools
    steps: list[Step]
    shortfall: Shortfall | None
    coarse_unknowns: int
    doubling: float | None
    balance: float | None

    @property
    def met(self) -> bool:
        """Whether every criterion was."""
        return self.shortfall is None


@single_threaded()
def converge(
    mesh: TaggedMesh,
    heat: Coefficients,
    surface: Coefficients | None,
    *,
    tolerance: float,
    temperatures: Floats,
    probes: Floats,
    settle: Settle | None = None,
    progress: Callable[[Step], None] | None = None,
    watch: bool = True,
) -> Converged:
    """Solve on ever finer meshes.

    Args:
        surface: The coefficients for surface temperatures, if they differ.
        tolerance: The largest gap. One above 0.01 loosens the other criteria too.
        temperatures: Of each environment.
        probes: (n, d) points whose temperature must settle. Those outside the solid are ignored.
        settle: From a conductance matrix, a further quantity and the change that more refinement may still bring.
        progress: Called after each step.
        watch: Whether the probes and the extreme surface temperatures must settle.
    """
    space = _first(mesh)
    dimension = space.mesh.dimension
    temperatures = np.asarray(temperatures, dtype=float)
    temperatures = temperatures - temperatures.min() if np.ptp(temperatures) else np.arange(float(heat.sides))[::-1]
    task = Task(heat, surface, temperatures, np.asarray(probes, dtype=float).reshape(-1, dimension))
    loop = _Loop(tolerance, settle, watch, progress)
    loop.accept(Approximation(task, space, 0.0))
    try:
        limit = loop.refine()
    except MemoryError:
        limit = "memory"
    # Outside the handler, since the traceback holds on to the memory of the step that failed.
    now, steps = loop.now, loop.steps
    if limit == "memory":
        now.release()
    coarse, doubling = loop.doubling or settling.doubling(loop.flows, now)
    flows = surface_flows(now.field) @ temperatures
    balance = float(2 * flows.sum() / np.abs(flows).sum()) if steps[-1].flow and flows.any() else None
    upper, lower, shortfall = now.bracket.upper, now.bracket.lower, loop.shortfall(limit) if limit else None
    return Converged(now.field, now.surface, upper, lower, now.infinite, steps, shortfall, coarse, doubling, balance)


class _Loop:
    """The last solution that is complete, and how far it is from the goals."""

    def __init__(
        self, tolerance: float, settle: Settle | None, watch: bool, progress: Callable[[Step], None] | None
    ) -> None:
        self._tolerance, self._settle, self._watch, self._progress = tolerance, settle, watch, progress
        self.steps: list[Step] = []
        self.flows: list[tuple[int, float]] = []

    def accept(self, now: Approximation, before: Approximation | None = None) -> None:
        """Judge a new solution. If memory runs out on the way, the old one stays."""
        if before is None and now.gap < EXACT and not now.infinite.any():
            before = now  # No finer mesh could change it.
        heat = settling.of_flows(before, now, self._tolerance, self._settle)
        temperatures = Doubt("point", 0.0, heat.places)
        if self._watch and before and heat.factor < 2:
            temperatures = settling.of_temperatures(before, now, self._tolerance)
        step = Step(now.space.size, now.gap, settling.flow_of(now.bracket.upper, now))
        flows = [*self.flows, (step.unknowns, step.flow)]
        settled = before and max(heat.factor, temperatures.factor) <= 1
        self.doubling = settling.doubling(flows, now) if settled else None
        self._before, self.now, self._heat, self._temperatures, self.flows = before, now, heat, temperatures, flows
        self.steps.append(step)
        if self._progress:
            self._progress(step)

    def refine(self) -> Limit | None:
        """Go on until all is met, or else say what ended it."""
        histories: tuple[list[tuple[int, float]], ...] = [], []
        while not self._met():
            before, now, excess, restless = self._before, self.now, self._heat.factor, self._temperatures.factor
            for history, value in zip(histories, (excess, restless), strict=True):
                history += [(now.space.size, value)] if value > 1 else []
            if before and excess > 1 and now.gap > 0.9 * before.gap and now.stuck > 0.05:
                return "digits"
            if len(self.steps) >= _MOST_STEPS or _stalled(histories[restless > excess]):
                return "pace"
            likely, share = self._plan()
            errors = now.errors(min(max(excess / max(restless, 1), 0.15), 1), self._temperatures.places)
            if (space := _next(errors, share, now.space, far=likely > _FAR)) is None:
                return "unknowns" if _most(now.space) < _GROWTH[now.space.mesh.dimension] * now.space.size else "digits"
            now.release()
            finer = Approximation(now.task, space, now.gap * share, now.field)
            if not finer.gap < max(10 * now.gap, self._tolerance):
                return "digits"  # Rounding has taken over.
            self.accept(finer, now)
        return None

    def _plan(self) -> tuple[float, float]:
        """The factor by which the error likely has to fall, and the share of it that the next mesh is made for."""
        before, now, dimension = self._before, self.now, self.now.space.mesh.dimension
        # The first steps overrate the error of the value, which is safe for stopping and wasteful for planning.
        likely = settling.of_flows(before, now, self._tolerance, self._settle, _LIKELY).factor
        likely = max(likely, min(self._temperatures.factor, 3), 1)
        share = min(_AIM[dimension] / likely, 0.6)
        if not (before and now.space.mesh.boxes and share > _LAST):
            return likely, max(share, _BOLDEST[dimension])
        if self._watch:  # Temperatures seldom settle while the gap is much wider than they may be off.
            share = min(share, 1.2 * settling.allowed(dimension, self._tolerance) / max(now.gap, EXACT))
        return likely, max(share, _LAST)

    def _met(self) -> bool:
        change = self.doubling and self.doubling[1]
        return bool(self.doubling and (self.now.infinite.any() or (change is not None and change <= DOUBLING)))

    def shortfall(self, limit: Limit) -> Shortfall:
        """What is furthest from its goal."""
        worst, space = max(self._heat, self._temperatures, key=lambda doubt: doubt.factor), self.now.space
        place = worst.places[0] if len(worst.places) else self.now.weakest
        return Shortfall(limit, worst.quantity if worst.factor > 1 else "flow", worst.factor, place, _most(space))


def _first(mesh: TaggedMesh) -> Space:
    """Cubic elements, unless the geometry alone takes so many cells that there would be no room to refine."""
    start = simplified(Mesh(mesh.points, mesh.cells, mesh.region, mesh.facets, mesh.patch, mesh.grid))
    room = most_unknowns()
    space = Space(start, 3 if start.dimension == 2 or 5 * len(start.cells) < room / 8 else 2)
    if space.size > room:
        limits.enforce("unknowns", space.size, Message("mesh.unknown_count"))
    return space


def _stalled(history: list[tuple[int, float]]) -> bool:
    """Whether, over the last steps that trebled the unknowns, the pace is poor and the goal far beyond any limit."""
    unknowns, excess = history[-1] if history else (0, 0.0)
    earlier = [step for step in history[:-2] if 3 * step[0] <= unknowns]
    if not earlier or unknowns < 50_000:
        return False
    rate = math.log(earlier[-1][1] / excess) / math.log(unknowns / earlier[-1][0])
    room = 5 * most_unknowns() / unknowns
    return bool(rate < _SLOW and excess > room**rate)


def _most(space: Space) -> int:
    """The unknowns that a space of this kind may have."""
    most = limits.limit("unknowns")
    # Free tetrahedra need a factorisation, and beside quadratic elements the flux has four times their unknowns.
    costly = space.mesh.dimension == 3 and (space.degree < 3 or space.mesh.grid is None)
    return min(most, max(most // 4, 100_000)) if costly else most


def _next(errors: Errors, share: float, space: Space, *, far: bool) -> Space | None:
    """The next space: bolder if it would hardly grow, more modest if it would grow too much or pass the limit."""
    most, best = _most(space), None
    if most < (2 if far and space.mesh.dimension == 3 else 1.3) * space.size:
        return None
    cells = len(space.mesh.cells)
    least, largest = 1.0, min(most / space.size, max(_GROWTH[space.mesh.dimension], 40_000 / space.size))
    if far and space.mesh.dimension == 3 and space.size > 10_000:
        # Even steps up to the limit. One that ended just short of it would be followed by another as costly.
        room = most / space.size
        largest = room ** (1 / math.ceil(math.log(room) / math.log(1.2 * _GROWTH[3])))
        least = largest / 1.25
    elif space.mesh.grid and space.size > 5_000:
        # A few more planes can double a grid. Its error falls with about the square of its size.
        largest = min(largest, max(share**-0.7, 1.6))
        least = min(share**-0.45, largest / 1.2)
    elif space.mesh.dimension == 3 and not space.mesh.grid and space.size < 50_000:
        # A step costs a whole solve, so on a modest mesh it had better be a large one.
        least = min(1.25, largest / 1.2)
    elif space.mesh.dimension == 3 and not space.mesh.grid:
        # Their factorisation grows much faster than they do.
        largest = min(largest, max(share**-0.5, 1.6))
    low, high = 0.0, 1.0
    for _ in range(7):
        mesh = refined(errors, share)
        if len(mesh.cells) > largest * cells or (trial := Space(mesh, space.degree)).size > most:
            low, over = share, mesh
        elif len(mesh.cells) > least * cells:
            return trial
        else:
            high, best = share, trial if len(mesh.cells) > 1.05 * cells else best
        share = math.sqrt(low * high) if low else share / 2
    if best is None and low and (trial := Space(over, space.degree)).size <= most:
        return trial
    return best
