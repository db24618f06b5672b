"""How far each quantity of a solution still is from its goal."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge.fem.approximation import EXACT, Approximation
from coldbridge.fem.space import Space
from coldbridge.fem.temperature import energy, solve_temperature

Settle = Callable[[Floats], tuple[float, float]]
Quantity = Literal["gap", "value", "bridge", "point", "coldest", "warmest", "flow"]

DOUBLING = 0.01
"""Clause C.2: the most by which the heat flow may change when the unknowns are doubled."""
SETTLED = {2: 3e-4, 3: 1e-3}
"""The error that a watched temperature may be estimated to have, as a share of the whole range."""
_USUAL_3D = 1e-2
"""At this tolerance, or a tighter one, the value in 3D is held to 0.1 %."""


@dataclass(frozen=True, eq=False)
class Doubt:
    """The quantity of some kind that is furthest from its goal.

    Attributes:
        factor: By which its error must still fall.
        places: (n, d) of the temperatures that have not settled, the worst first.
    """

    quantity: Quantity
    factor: float
    places: Floats


def of_flows(
    before: Approximation | None, now: Approximation, tolerance: float, settle: Settle | None, most: float = 1
) -> Doubt:
    """The gap, L and χ. At most the share ``most`` of a bracket is taken to be the error of its value."""
    old, dimension = before or now, now.space.mesh.dimension
    factors: dict[Quantity, float] = {"gap": now.gap / tolerance}
    if dimension == 3:
        errors = _remaining(old.upper - now.upper, old.width, now.width, most) / now.upper
        factors["value"] = errors.max(initial=0) / (max(tolerance, _USUAL_3D) / 10)
    if settle and not now.infinite.any():
        value, change = settle(now.bracket.upper)
        low, last, last_low = (settle(m)[0] for m in (now.bracket.lower, old.bracket.upper, old.bracket.lower))
        error = _remaining(np.array([last - value]), np.abs([last - last_low]), np.abs([value - low]), most)[0]
        factors["bridge"] = error / (change * max(tolerance / _USUAL_3D, 1))
    worst = max(factors, key=factors.__getitem__)
    return Doubt(worst, float(factors[worst]), np.empty((0, dimension)))


def _remaining(change: Floats, width_before: Floats, width: Floats, most: float) -> Floats:
    """The likely error of an upper value: the share of the bracket that it had in the last step's narrowing."""
    share = np.abs(change) / np.maximum(width_before - width, 1e-300)
    return np.asarray(np.clip(0.9 * share, 0.2, most) * width)


def allowed(dimension: int, tolerance: float) -> float:
    """The error that a probe may be estimated to have, as a share of the whole range."""
    return max(SETTLED[dimension], tolerance / 10)


def of_temperatures(before: Approximation, now: Approximation, tolerance: float) -> Doubt:
    """The probes, and the extremes of each environment's surfaces."""
    dimension, watched = now.space.mesh.dimension, now.watched
    # A temperature's error falls a little more slowly than the gap.
    rate = min(now.gap / before.gap, 0.4) ** 0.75 if min(before.gap, now.gap) > EXACT else 0.5
    errors = np.abs(watched.values - before.watched.values) * max(rate / (1 - rate), 0.2)
    errors = np.maximum(errors, now.unresolved(before))
    goals = allowed(dimension, tolerance) * watched.slack
    others = []
    for index, error, alike in now.rippled():
        errors[index] = max(errors[index], error)
        others += [alike] if error > goals[index] else []
    # No change proves nothing where the mesh has stayed the same.
    places, feared = now.feared
    factors = np.r_[errors / goals, feared / goals]
    order = np.argsort(-factors, kind="stable")
    extreme = order[0] % len(errors) - len(now.task.probes)
    quantity: Quantity = "point" if extreme < 0 else "warmest" if extreme % 2 else "coldest"
    unsettled = np.vstack([watched.places, places])[order[factors[order] > 1]]
    return Doubt(quantity, float(factors[order[0]]), np.vstack([unsettled, *others]))


def flow_of(matrix: Floats, now: Approximation) -> float:
    """The sum of the absolute heat flows."""
    return float(np.abs(matrix @ now.task.temperatures).sum())


def doubling(flows: Sequence[tuple[int, float]], now: Approximation) -> tuple[int, float | None]:
    """Clause C.2: the unknowns of the nearest solution with at most half as many, and the change of the flow.

    Args:
        flows: The unknowns and the flow of each step, up to this one.
    """
    unknowns, flow = flows[-1]
    found = [step for step in flows if 2 * step[0] <= unknowns][-1:]
    if now.infinite.any():
        return found[0][0] if found else 0, None
    if not found or abs(found[0][1] - flow) > DOUBLING * flow * (1 if now.space.mesh.dimension == 3 else 0.2):
        lower = Space(now.space.mesh, now.space.degree - 1)
        if 2 * lower.size <= unknowns:
            found.append((lower.size, flow_of(energy(solve_temperature(now.problem, lower)), now)))
    if not found:
        return 0, None
    fewer, coarse = max(found)
    return fewer, abs(coarse - flow) / flow if flow else 0.0
