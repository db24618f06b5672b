"""What a schedule needs of a solved detail. It is small, and can come from another process."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from coldbridge._base.bounded import Bounded
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message

if TYPE_CHECKING:
    from coldbridge.analysis.bounded import BySystem
    from coldbridge.analysis.records import Term
    from coldbridge.analysis.result import Result


@dataclass(frozen=True)
class SolvedDetail:
    """The values of one detail file.

    Attributes:
        kind: ``"line"`` if it has a ψ, and ``"point"`` if it has a χ.
        values: The effective ψ or χ. ``why_none`` is for a system that has none.
        failed: The message of each check that failed.
        elements: The opaque elements that it subtracts from the loss of heated rooms, each with its weight.
        at_opening: Whether it is the installation of a window or a door.
        holds_basement_wall: Whether its ψ has the whole loss of the wall below ground in it.
    """

    name: str
    sources: tuple[Path, ...]
    kind: str
    values: "BySystem"
    why_none: str
    f_rsi: float | None
    failed: Mapping[str, str]
    elements: tuple[tuple["Term", float], ...]
    on_ground: bool
    at_opening: bool
    holds_basement_wall: bool

    @property
    def sound(self) -> bool:
        """Whether its values may be used. A missed requirement does not make them wrong."""
        return set(self.failed) <= {"requirements"}

    def value(self, kind: str, system: str) -> Bounded:
        """Its ψ for a line or its χ for a point."""
        if kind != self.kind:
            raise InputError(Message("schedule.is_point" if kind == "line" else "schedule.is_line"))
        value: Bounded | None = getattr(self.values, system)
        if value is None:
            raise InputError(Message("schedule.no_value", system=system, reason=self.why_none))
        return value


def solved_detail(result: "Result") -> SolvedDetail:
    """Those of a result."""
    from coldbridge.analysis.bounded import BySystem

    detail, effective, ground = result.detail, result.effective, result.ground
    linear = result.dimension == 2 or result.repeats is not None
    weights = effective.weights if effective else {}
    terms = [(term, 1.0) for term in result.flanks]
    for pair in result.pairs:
        warm, cold = (result.environments[name].kind for name in pair.between)
        if (warm, cold) == ("internal", "unheated") and pair.between[1] in weights:
            terms += [(term, float(weights[pair.between[1]])) for term in pair.flanks]

    def is_opening(term: "Term") -> bool:
        given = any(flank.U is not None and math.isclose(flank.U, term.U or 0) for flank in detail.flanks)
        return term.kind == "opening" or (given and len(term.layers) == 1 and detail.reference is not None)

    return SolvedDetail(
        name=detail.name or next((Path(source).stem for source in detail.sources), ""),
        sources=tuple(detail.sources),
        kind="line" if linear else "point",
        values=(effective and (effective.psi if linear else effective.chi)) or BySystem(),
        why_none=result.checks["flanks"].message,
        f_rsi=result.f_rsi,
        failed={name: check.message for name, check in result.checks.items() if not check.passed},
        elements=tuple((term, weight) for term, weight in terms if term.U is not None and not is_opening(term)),
        on_ground=detail.ground is not None,
        at_opening=any(is_opening(term) for term, _ in terms),
        holds_basement_wall=ground is not None and (ground.floor, ground.option) == ("basement", "B"),
    )
