"""The loop that solves and refines until the bounds are close and the values have settled."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from coldbridge._base import limits
from coldbridge._base.arrays import Bools, Floats
from coldbridge._base.messages import Message
from coldbridge.fem import Coefficients, Field, Mesh
from coldbridge.fem.adapt import Errors, refined, simplified
from coldbridge.fem.approximation import EXACT, Approximation, Task
from coldbridge.fem.solvers.linear import most_unknowns
from coldbridge.fem.solvers.threads import single_threaded
from coldbridge.fem.space import Space
from coldbridge.fem.temperature import energy, solve_temperature, surface_flows
from coldbridge.geometry.meshing.mesh import TaggedMesh

Settle = Callable[[Floats], tuple[float, float]]

DOUBLING = 0.01
"""Clause C.2: the most by which the heat flow may change when the unknowns are doubled."""
SETTLED = {2: 3e-4, 3: 1e-3}
"""The error that a watched temperature may be estimated to have, as a share of the whole range."""
_USUAL_3D = 1e-2
"""At this tolerance, or a tighter one, the value in 3D is held to 0.1 %."""
_AIM = {2: 0.5, 3: 0.6}
"""The share of the allowed error that the next mesh is made for."""
_BOLDEST = {2: 0.02, 3: 0.1}
"""The smallest share of the present error that the next mesh is made for."""
_GROWTH = {2: 12, 3: 4}
"""The most by which a large mesh grows in one step."""
_LIKELY = 0.4
"""The share of the bracket that usually lies between the value and the exact one, at most."""
_SLOW = 0.4
"""An error that falls with less than this power of the unknowns has a singularity that grading cannot reach."""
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
            within each such pair: for couplings of environments in no pair, and for their sum to a whole pair.
        met: Whether every criterion was. The bounds hold either way.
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
    met: bool
    coarse_unknowns: int
    doubling: float | None
    balance: float | None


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
    expected = 0.0
    steps: list[Step] = []
    histories: tuple[list[tuple[int, float]], ...] = [], []
    before: Approximation | None = None
    while True:
        now = Approximation(task, space, expected)
        if before and not now.gap < max(10 * before.gap, tolerance):
            now, met = before, False  # Rounding has taken over.
            break
        if before is None and now.gap < EXACT and not now.infinite.any():
            before = now  # No finer mesh could change it.
        steps.append(Step(space.size, now.gap, _flow(now.bracket.upper, task)))
        if progress:
            progress(steps[-1])
        excess, unsettled, restless = _excess(before, now, tolerance, settle), np.empty((0, dimension)), 0.0
        if watch and before and excess < 2:
            unsettled, restless = _doubts(before, now, tolerance)
        if met := bool(before and max(excess, restless) <= 1):
            coarse, doubling = _doubling(steps, now)
            if met := bool(now.infinite.any() or (doubling is not None and doubling <= DOUBLING)):
                break
        for history, value in zip(histories, (excess, restless), strict=True):
            history += [(space.size, value)] if value > 1 else []
        stuck = before and excess > 1 and now.gap > 0.9 * before.gap and now.stuck > 0.05
        if stuck or len(steps) >= _MOST_STEPS or _stalled(histories[restless > excess]):
            break
        # The first steps overrate the error of the value, which is safe for stopping and wasteful for planning.
        likely = max(_excess(before, now, tolerance, settle, _LIKELY), min(restless, 3), 1)
        share = float(np.clip(_AIM[dimension] / likely, _BOLDEST[dimension], 0.6))
        finer = _next(now.errors(min(max(excess / max(restless, 1), 0.15), 1), unsettled), share, space)
        if finer is None:
            break
        now.release()
        before, space, expected = now, finer, now.gap * share
    if not met:
        coarse, doubling = _doubling(steps, now)
    flows = surface_flows(now.field) @ temperatures
    balance = float(2 * flows.sum() / np.abs(flows).sum()) if steps[-1].flow and flows.any() else None
    upper, lower = now.bracket.upper, now.bracket.lower
    return Converged(now.field, now.surface, upper, lower, now.infinite, steps, met, coarse, doubling, balance)


def _first(mesh: TaggedMesh) -> Space:
    """Cubic elements, unless the geometry alone takes so many cells that there would be no room to refine."""
    start = simplified(Mesh(mesh.points, mesh.cells, mesh.region, mesh.facets, mesh.patch, mesh.grid))
    room = most_unknowns()
    space = Space(start, 3 if start.dimension == 2 or 5 * len(start.cells) < room / 8 else 2)
    if space.size > room:
        limits.enforce("unknowns", space.size, Message("mesh.unknown_count"))
    return space


def _flow(matrix: Floats, task: Task) -> float:
    return float(np.abs(matrix @ task.temperatures).sum())


def _remaining(change: Floats, width_before: Floats, width: Floats, most: float) -> Floats:
    """The likely error of an upper value: the share of the bracket that it had in the last step's narrowing."""
    share = np.abs(change) / np.maximum(width_before - width, 1e-300)
    return np.asarray(np.clip(0.9 * share, 0.2, most) * width)


def _excess(
    before: Approximation | None, now: Approximation, tolerance: float, settle: Settle | None, most: float = 1
) -> float:
    """The factor by which the heat flows' errors must still fall."""
    old, excess = before or now, now.gap / tolerance
    if now.space.mesh.dimension == 3:
        errors = _remaining(old.upper - now.upper, old.width, now.width, most) / now.upper
        excess = max(excess, errors.max(initial=0) / (max(tolerance, _USUAL_3D) / 10))
    if settle and not now.infinite.any():
        value, allowed = settle(now.bracket.upper)
        low, last, last_low = (settle(m)[0] for m in (now.bracket.lower, old.bracket.upper, old.bracket.lower))
        error = _remaining(np.array([last - value]), np.abs([last - last_low]), np.abs([value - low]), most)[0]
        excess = max(excess, error / (allowed * max(tolerance / _USUAL_3D, 1)))
    return float(excess)


def _doubts(before: Approximation, now: Approximation, tolerance: float) -> tuple[Floats, float]:
    """Where watched temperatures have not settled, and the factor by which their errors must still fall."""
    dimension, watched = now.space.mesh.dimension, now.watched
    # A temperature's error falls a little more slowly than the gap.
    rate = min(now.gap / before.gap, 0.4) ** 0.75 if min(before.gap, now.gap) > EXACT else 0.5
    errors = np.abs(watched.values - before.watched.values) * max(rate / (1 - rate), 0.2)
    allowed = max(SETTLED[dimension], tolerance / 10) * watched.slack
    # No change proves nothing where the mesh has stayed the same.
    places, feared = now.feared
    unsettled = np.vstack([watched.places[errors > allowed], places[feared > allowed]])
    return unsettled, float((np.maximum(errors, feared) / allowed).max())


def _doubling(steps: list[Step], now: Approximation) -> tuple[int, float | None]:
    """Clause C.2: the unknowns of the nearest solution with at most half as many, and the change of the flow."""
    last = steps[-1]
    found = [(step.unknowns, step.flow) for step in steps if 2 * step.unknowns <= last.unknowns][-1:]
    if now.infinite.any():
        return found[0][0] if found else 0, None
    if not found or abs(found[0][1] - last.flow) > DOUBLING * last.flow * (1 if now.space.mesh.dimension == 3 else 0.2):
        lower = Space(now.space.mesh, now.space.degree - 1)
        if 2 * lower.size <= last.unknowns:
            found.append((lower.size, _flow(energy(solve_temperature(now.problem, lower)), now.task)))
    if not found:
        return 0, None
    unknowns, flow = max(found)
    return unknowns, abs(flow - last.flow) / last.flow if last.flow else 0.0


def _stalled(history: list[tuple[int, float]]) -> bool:
    """Whether, over the last steps that trebled the unknowns, the pace is poor and the goal far beyond any limit."""
    unknowns, excess = history[-1] if history else (0, 0.0)
    earlier = [step for step in history[:-2] if 3 * step[0] <= unknowns]
    if not earlier or unknowns < 50_000:
        return False
    rate = math.log(earlier[-1][1] / excess) / math.log(unknowns / earlier[-1][0])
    room = 5 * most_unknowns() / unknowns
    return bool(rate < _SLOW and excess > room**rate)


def _next(errors: Errors, share: float, space: Space) -> Space | None:
    """The next space: bolder if it would hardly grow, more modest if it would grow too much or pass the limit."""
    most, best = float(limits.limit("unknowns")), None
    if space.mesh.dimension == 3:
        # Free tetrahedra need a factorisation, and beside quadratic elements the flux has four times their unknowns.
        cost = 4 if space.degree < 3 else 8 if space.mesh.grid is None else 1
        most = min(most, max(most / cost, 100_000))
    if most < 1.3 * space.size:
        return None
    cells = len(space.mesh.cells)
    least, largest = 1.0, min(most / space.size, max(_GROWTH[space.mesh.dimension], 40_000 / space.size))
    if space.mesh.grid and space.size > 5_000:
        # A few more planes can double a grid. Its error falls with about the square of its size.
        largest = min(largest, max(share**-0.7, 1.6))
        least = min(share**-0.45, largest / 1.2)
    elif space.mesh.dimension == 3 and not space.mesh.grid:
        # A step costs a whole solve, and one that changes little says little of what is left.
        least = min(1.25, largest / 1.2)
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
