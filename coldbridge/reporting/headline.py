"""Which values of a result lead, in the terminal and in the report."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from coldbridge._base.messages import parts_of
from coldbridge.analysis.bounded import Bounded, BySystem, combine
from coldbridge.analysis.records import Effective, Pair, Term
from coldbridge.analysis.result import Result
from coldbridge.constructions.dimensions import SYSTEMS
from coldbridge.reporting.measuring import weight_of


@dataclass(frozen=True)
class Bridge:
    """ψ or χ: its symbol, its unit, its values by the direct path, and the effective ones if other paths count."""

    symbol: str
    unit: str
    direct: BySystem
    effective: BySystem | None

    @property
    def exists(self) -> bool:
        """Whether it has a value in any system."""
        return any(self.direct[system] is not None for system in SYSTEMS)


def bridge_of(result: Result) -> Bridge:
    """That of a result."""
    effective = weighted(result)
    both = (effective.psi or effective.chi or BySystem()) if effective else None
    if result.dimension == 2 or result.repeats:
        return Bridge("ψ", "W/(m·K)", result.psi, both)
    return Bridge("χ", "W/K", result.chi, both)


def weighted(result: Result) -> Effective | None:
    """The effective values, if they differ from the plain ones."""
    return result.effective if result.effective and result.effective.weights else None


def paths_of(result: Result) -> list[tuple[float, Pair]]:
    """Each pair that the effective values are the sum of, with its weight; those to the outside first."""
    data = result.to_dict()
    paths = [(weight, pair) for pair in result.pairs if (weight := weight_of(data, pair.between)) is not None]
    return sorted(paths, key=lambda path: path[0] != 1)


def shows_layer_u(result: Result) -> bool:
    """Whether the U of the equivalent layer says more than ``U`` does."""
    layer = result.equivalent_layer
    return layer is not None and (result.U is None or not math.isclose(layer.U, result.U, rel_tol=1e-6))


def bounded_u(term: Term) -> Bounded | None:
    """The U of a term with its bounds."""
    for system in SYSTEMS:
        size, loss = (term.length or term.area or {}).get(system), term.loss[system]
        if size and loss is not None and term.U is not None:
            return combine((1 / size, loss))
    return None


def unfit_limits(result: Result) -> Iterator[str]:
    """Why f_Rsi cannot be held against its limits."""
    check = result.checks.get("requirements")
    for part in parts_of(check.message) if check else ():
        if getattr(part, "code", "") == "check.low_resistance":
            yield part
