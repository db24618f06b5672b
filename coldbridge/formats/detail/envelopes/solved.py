"""What a schedule needs of a solved detail. It is small, and can come from another process."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from coldbridge._base.bounded import Bounded, combine
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.constructions.dimensions import SYSTEMS

if TYPE_CHECKING:
    from coldbridge.analysis.bounded import BySystem
    from coldbridge.analysis.records import Term
    from coldbridge.analysis.result import Result


@dataclass(frozen=True)
class DrawnFloor:
    """The ground floor of a detail.

    Attributes:
        suspended: Whether it lies over a void or an unheated basement.
        depth: Of a floor on the soil, below the ground outside, in m. It is 0 for one above that.
        soil: The conductivity of the soil.
        walls_from: Where its external ψ has the wall areas start: at the "ground" outside, or the floor's "underside".
        drop: How far that lies below the floor's top, in m.
    """

    suspended: bool
    depth: float
    soil: float
    walls_from: str
    drop: float


@dataclass(frozen=True)
class SolvedDetail:
    """The values of one detail file.

    Attributes:
        kind: ``"line"`` if it has a ψ, and ``"point"`` if it has a χ.
        values: The effective ψ or χ. ``why_none`` is for a system that has none.
        failed: The message of each check that failed.
        elements: The opaque elements that it subtracts from the loss of heated rooms, each with its weight.
        at_opening: Whether it is the installation of a window or a door.
        without_basement_wall: Its ψ by option A, if ``values`` have the whole loss of the wall below ground in them.
        edge_correction: Of a slab on the ground, the Δψ of edge insulation that it leaves to the floor's U, if known.
        weights: Of its unheated spaces, by name.
        replaced: The notes on what it has of its own in place of the common file's.
        floor: Its ground floor, if it subtracts one.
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
    without_basement_wall: "BySystem | None"
    edge_correction: float | None
    weights: Mapping[str, float]
    replaced: tuple[str, ...]
    floor: DrawnFloor | None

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

    detail, effective = result.detail, result.effective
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

    values = (effective and (effective.psi if linear else effective.chi)) or BySystem()
    return SolvedDetail(
        name=detail.name or next((Path(source).stem for source in detail.sources), ""),
        sources=tuple(detail.sources),
        kind="line" if linear else "point",
        values=values,
        why_none=result.checks["flanks"].message,
        f_rsi=result.f_rsi,
        failed={name: check.message for name, check in result.checks.items() if not check.passed},
        elements=tuple((term, weight) for term, weight in terms if term.U is not None and not is_opening(term)),
        on_ground=detail.ground is not None,
        at_opening=any(is_opening(term) for term, _ in terms),
        without_basement_wall=_by_option_a(result, values),
        edge_correction=_edge_correction(result),
        weights={name: float(b) for name, b in weights.items() if result.environments[name].kind == "unheated"},
        replaced=tuple(note for note in result.notes if getattr(note, "code", "").startswith("common.own_")),
        floor=_floor(result),
    )


def _floor(result: "Result") -> DrawnFloor | None:
    working, ground = result.ground, result.detail.ground
    if not (working and ground):
        return None
    depth = working.floor_height if working.floor == "basement" else 0.0
    walls_from, drop = "ground", -depth or working.floor_height
    if working.external_datum == "underside" and working.floor != "basement":
        layers = next((term.layers for term in result.flanks if term.kind == "floor"), ())
        walls_from, drop = "underside", sum(layer.thickness for layer in layers)
    return DrawnFloor(working.floor == "suspended", depth, ground.soil.conductivity, walls_from, drop)


def _by_option_a(result: "Result", effective: "BySystem") -> "BySystem | None":
    """With the paths through unheated spaces, as the effective ψ has them."""
    if not (result.ground and (direct := result.ground.psi_by_option_a)):
        return None
    if not (result.effective and result.effective.weights and result.psi):
        return direct
    sums = []
    for system in SYSTEMS:
        own, whole, part = direct[system], effective[system], result.psi[system]
        sums.append(None if own is None or whole is None or part is None else combine((1, own), (1, whole), (-1, part)))
    return type(direct)(*sums)


def _edge_correction(result: "Result") -> float | None:
    working, ground = result.ground, result.detail.ground
    if not (working and ground and working.floor == "slab"):
        return None
    if any(term.kind == "floor" and term.origin == "given" for term in result.flanks):
        return None
    return ground.edge_correction if working.option == "A" else None if ground.keep_foundation else 0.0
