"""What the heated rooms lose for each kelvin to the outside, by every path: through lofts, garages and cellars too."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.messages import Message
from coldbridge.analysis.bounded import Bounded, BySystem, combine
from coldbridge.analysis.records import Effective, Pair, Room
from coldbridge.analysis.steady_state import SteadyState
from coldbridge.constructions.dimensions import SYSTEMS


def effective_of(
    steady: SteadyState, ventilation: Floats, rooms: Mapping[str, Room], pairs: Sequence[Pair], direct: Effective
) -> Effective | None:
    """The ``direct`` path to the outside, with each other path weighted by its difference in temperature."""
    outside = min((room.temperature for room in rooms.values() if room.kind == "external"), default=0.0)
    errors = dict(zip(rooms, _balance_errors(steady, ventilation, rooms).tolist(), strict=True))
    paths: list[tuple[Bounded, Pair]] = []
    for pair in pairs:
        warm, cold = (rooms[name] for name in pair.between)
        beside = cold.kind == "unheated" or (cold.kind == "external" and cold.temperature != outside)
        if warm.kind != "internal" or not beside:
            continue
        if warm.temperature == outside or not np.isfinite(pair.coupling.upper):
            return None
        # The direct path has counted all of the outside in full.
        span = warm.temperature - outside
        weight = (warm.temperature - cold.temperature) / span - (cold.kind == "external")
        error = errors[pair.between[1]] / abs(span)
        paths.append((Bounded(weight, weight - error, weight + error), pair))
    if not paths:
        return direct

    def total(own: Bounded | None, others: Sequence[Bounded | None]) -> Bounded | None:
        known = [(1.0, _product(path[0], each)) for path, each in zip(paths, others, strict=True) if each is not None]
        return None if own is None or len(known) < len(paths) else combine((1.0, own), *known)

    def bridge(own: BySystem | None, others: Sequence[BySystem | None]) -> BySystem | None:
        if own is None:
            return None
        return BySystem(*(total(own[system], [(each or BySystem())[system] for each in others]) for system in SYSTEMS))

    coupling = total(direct.L, [pair.coupling for _, pair in paths])
    assert coupling is not None
    psi, chi = bridge(direct.psi, [p.psi for _, p in paths]), bridge(direct.chi, [p.chi for _, p in paths])
    weights = {pair.between[1]: weight + (rooms[pair.between[1]].kind == "external") for weight, pair in paths}
    return Effective(coupling, psi, chi, weights)


def _product(first: Bounded, second: Bounded) -> Bounded:
    ends = [a * b for a in (first.lower, first.upper) for b in (second.lower, second.upper)]
    return Bounded(first * second, min(ends), max(ends))


def _balance_errors(steady: SteadyState, ventilation: Floats, rooms: Mapping[str, Room]) -> Floats:
    """How far each temperature from a heat balance may be off, in K, for the bounds on the couplings."""
    free, count = np.array([room.from_balance for room in rooms.values()]), len(rooms)
    errors = np.zeros(count)
    if free.any() and not steady.converged.infinite.any():
        couplings = [
            [steady.coupling(i, j) if i != j else Bounded(0, 0, 0) for j in range(count)] for i in range(count)
        ]
        lower, upper = (np.array([[getattr(c, end) for c in row] for row in couplings]) for end in ("lower", "upper"))
        temperatures = np.array([room.temperature for room in rooms.values()])
        imbalance = ((upper - lower) * np.abs(temperatures[:, None] - temperatures)).sum(axis=1)
        # No balance within the bounds answers an imbalance more strongly than this one, and none leaves the range.
        weakest = (np.diag(lower.sum(axis=1)) - upper + ventilation)[np.ix_(free, free)]
        found = np.linalg.lstsq(weakest, imbalance[free])[0]
        errors[free] = np.where(found > 0, np.minimum(found, np.ptp(temperatures)), np.ptp(temperatures) * (found < 0))
    return errors


def remarks_on(effective: Effective | None, rooms: Mapping[str, Room], *, plane: bool) -> Iterator[str]:
    """What the reader must know of the weights."""
    for name, weight in effective.weights.items() if effective else ():
        yield Message("solve.effective", name=name, weight=weight)
        if rooms[name].from_balance:
            yield Message("solve.balance_of_section" if plane else "solve.balance_of_part", name=name)
