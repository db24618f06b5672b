"""Whether the junctions subtract what the envelope counts. Where they do not, H_D is off by the difference."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from coldbridge._base.messages import Joined, Message
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.floors import Basement, GroundFloor, SlabOnGround, SuspendedFloor
from coldbridge.constructions.tapered import TaperedRoof
from coldbridge.formats.detail.envelopes.solved import DrawnFloor, SolvedDetail
from coldbridge.standards.iso6946 import round_u

if TYPE_CHECKING:
    from coldbridge.analysis.records import Term

SAME_U = 0.01
"""Two U that differ by less than this share are the same."""
NEAR_U = 0.05
"""Up to this share a difference may be one of method, as between a solved bay and ISO 6946, and fails no check."""
SAME_FLOOR = 0.05
"""Likewise the resistances of two floors, since ISO 13370 lets a concrete slab be left out."""
SAME_B = 0.02
"""Two factors b that differ by less than this are the same."""
SAME_EDGE = 0.01
"""Likewise two Δψ of edge insulation, in W/(m·K)."""
SAME_SOIL = 0.1
"""Two soils whose conductivities differ by less than this share are the same."""
SAME_DEPTH = 0.5
"""Likewise the depths of two floors below the ground, in m."""
_WRONG_SUM = {
    "schedule.other_floor",
    "schedule.floor_without_soil",
    "schedule.other_kind_of_floor",
    "schedule.other_soil",
    "schedule.other_edge",
    "schedule.weighted_floor",
    "schedule.weighted_twice",
}
"""The warnings that fail the check whatever their size."""


@dataclass(frozen=True)
class Counted:
    """An area of the envelope, and where its U comes from. A U ``within`` this share of its own is the same."""

    name: str
    source: Construction | TaperedRoof | GroundFloor | float
    b: float = 1.0
    within: float = SAME_U

    @property
    def materials(self) -> set[str]:
        """The names of a construction's layers that count."""
        built = self.source.base if isinstance(self.source, TaperedRoof) else self.source
        layers = built.to_dict()["layers"] if isinstance(built, Construction) else ()
        return _stems(part["name"] for layer in layers if layer["R"] for part in layer.get("parts", [layer]))

    @property
    def U(self) -> float:
        """Without corrections, which no junction draws."""
        return self.source if isinstance(self.source, float) else self.source.U or 0.0

    def agrees(self, u: float) -> bool:
        """Whether it counts this U. A number may have been rounded as ISO 6946 asks."""
        if isinstance(self.source, float):
            return math.isclose(self.U, u, rel_tol=self.within) or math.isclose(self.U, round_u(u))
        corrected = getattr(self.source, "U_c", self.U)
        return any(math.isclose(own, u, rel_tol=self.within) for own in (self.U, corrected))


def _stems(names: Iterable[str]) -> set[str]:
    """Names without the brackets that a drawn layer of air or of mixed materials gains."""
    return {name.partition(" (")[0].casefold() for name in names}


def compare(areas: Sequence[Counted], junctions: Iterable[tuple[str, SolvedDetail]]) -> tuple[list[str], list[str]]:
    """Warnings where a junction subtracts another U, and notes on the corrections that it leaves to the areas."""
    warnings: list[str] = []
    corrected: dict[str, Counted] = {}
    for name, solved in junctions if areas else ():
        for term, weight in solved.elements:
            assert term.U is not None
            if term.kind in ("floor", "basement_wall"):
                warnings += _on_ground(name, term, areas)
                continue
            alike = _alike(term, areas)
            numbers = [area for area in areas if isinstance(area.source, float)]
            meant = [*alike, *numbers] if alike else areas
            if found := [area for area in meant if _same_loss(area, term.U, weight)]:
                corrected |= {area.name: area for area in found[:1] if _leaves_corrections(area, term.U)}
            elif weighted := [area for area in meant if area.agrees(term.U)] or (alike if weight != 1 else []):
                warnings.append(_other_b(name, term.U, weight, weighted[0]))
            elif alike:
                area = min(alike, key=lambda area: abs(area.U - (term.U or 0)))
                counted = getattr(area.source, "U_c", area.U)
                warnings.append(Message("schedule.other_u", junction=name, u=term.U, name=area.name, counted=counted))
            else:
                warnings.append(_uncounted(name, term))
    notes: list[str] = [
        Message("schedule.corrections", name=name, u=area.U, corrected=getattr(area.source, "U_c", area.U))
        for name, area in corrected.items()
    ]
    return list(dict.fromkeys(warnings)), notes


def miscounted(
    areas: Sequence[Counted], junctions: Sequence[tuple[str, SolvedDetail]], warnings: Iterable[str]
) -> list[str]:
    """The junctions and areas by which H_D is wrong: those of grave ``warnings``, and those whose U or b is far off.

    A tapered roof has a mean U, and its junctions rightly subtract that of their own place.
    """
    tapered = {area.name for area in areas if isinstance(area.source, TaperedRoof)}
    far = compare([replace(area, within=NEAR_U) for area in areas], junctions)[0]
    faults = [each for each in warnings if isinstance(each, Message) and each.code in _WRONG_SUM]
    faults += [
        each
        for each in far
        if isinstance(each, Message) and not (each.code == "schedule.other_u" and each.fields["name"] in tapered)
    ]
    return list(dict.fromkeys(each.fields.get("junction") or each.fields["name"] for each in faults))


def _same_loss(area: Counted, u: float, weight: float) -> bool:
    """Whether b·U is the same. The area may have its b apart, or within its U."""
    return (area.agrees(u) and abs(area.b - weight) <= SAME_B) or (area.b == 1 and area.agrees(u * weight))


def _other_b(junction: str, u: float, weight: float, area: Counted) -> str:
    name, counted = area.name or f"U = {area.U:g}", area.b * area.U
    return Message(
        "schedule.other_b", junction=junction, weight=weight, u=u, loss=weight * u, name=name, b=area.b, counted=counted
    )


def _leaves_corrections(area: Counted, subtracted: float) -> bool:
    corrected = getattr(area.source, "U_c", area.U)
    return not any(math.isclose(corrected, u, rel_tol=SAME_U) for u in (area.U, subtracted))


def at_the_edge(floors: Sequence[GroundFloor], junctions: Iterable[tuple[str, SolvedDetail]]) -> Iterator[str]:
    """Warnings where the edge of a floor counts twice or not at all: its junction, or its edge insulation."""
    slabs = {floor.name: floor.to_dict().get("psi_edge", 0.0) for floor in floors if isinstance(floor, SlabOnGround)}
    for name, own in junctions:
        if own.on_ground and own.kind == "line":
            yield from (Message("schedule.psi_twice", junction=name, name=floor.name) for floor in floors if floor.psi)
        if slabs and (left := own.edge_correction) is not None:
            floor = min(slabs, key=lambda floor: abs(slabs[floor] - (left or 0)))
            if abs(slabs[floor] - left) > SAME_EDGE:
                yield Message("schedule.other_edge", junction=name, left=left, name=floor, counted=slabs[floor])


def in_other_ground(floors: Sequence[GroundFloor], junctions: Iterable[tuple[str, SolvedDetail]]) -> Iterator[str]:
    """Warnings where a junction is that of another kind of floor than any that is counted, or lies in another soil."""
    for name, own in junctions if floors else ():
        if (drawn := own.floor) is None:
            continue
        soils = {floor.name: floor.to_dict()["soil"] for floor in floors if _same_kind(drawn, floor)}
        if not soils:
            counted = Joined(dict.fromkeys(_kind(*_form(floor)) for floor in floors), "; ")
            kind = _kind(drawn.suspended, drawn.depth)
            yield Message("schedule.other_kind_of_floor", junction=name, kind=kind, counted=counted)
        elif not any(math.isclose(soil, drawn.soil, rel_tol=SAME_SOIL) for soil in soils.values()):
            floor, soil = next(iter(soils.items()))
            yield Message("schedule.other_soil", junction=name, soil=drawn.soil, name=floor, counted=soil)


def _form(floor: GroundFloor) -> tuple[bool, float]:
    """Whether it is suspended, and its depth, as a `DrawnFloor` has them."""
    if isinstance(floor, Basement):
        return (False, floor.depth) if floor.heated else (True, 0.0)
    return isinstance(floor, SuspendedFloor), 0.0


def _same_kind(drawn: DrawnFloor, floor: GroundFloor) -> bool:
    """Two basements may differ in depth: on a slope, the floor's is a mean."""
    suspended, depth = _form(floor)
    both_sunken = min(depth, drawn.depth) > SAME_DEPTH
    return suspended == drawn.suspended and (both_sunken or abs(depth - drawn.depth) <= SAME_DEPTH)


def _kind(suspended: bool, depth: float) -> str:
    if suspended:
        return Message("schedule.kind_suspended")
    return Message("schedule.kind_basement", depth=depth) if depth else Message("schedule.kind_slab")


def _uncounted(junction: str, term: "Term") -> str:
    layers = Joined((layer.material for layer in term.layers), ", ")
    return Message("schedule.uncounted_u", junction=junction, u=term.U, layers=layers)


def _alike(term: "Term", areas: Sequence[Counted]) -> list[Counted]:
    """The constructions whose materials come nearest to those of a term, if they share at least half."""
    own = _stems(layer.material for layer in term.layers)
    scores = [len(own & (other := area.materials)) / max(len(own | other), 1) for area in areas]
    return [area for area, score in zip(areas, scores, strict=True) if score >= max(0.5, *scores)]


def _on_ground(junction: str, term: "Term", areas: Sequence[Counted]) -> Iterator[str]:
    """The U of a floor depends on its size, and ψ hardly does. So it is the layers that must be the same."""
    assert term.U is not None
    resistance = sum(layer.thickness / layer.conductivity for layer in term.layers)
    floors = {area.name: area.source.to_dict() for area in areas if isinstance(area.source, GroundFloor)}
    counted = {}
    for name, floor in floors.items():
        if term.kind == "floor" and floor["type"] == "suspended":
            counted[name] = 1 / floor["U_f"] - sum(term.resistances or ())
        elif (own := floor.get("R_f" if term.kind == "floor" else "R_w")) is not None:
            counted[name] = own
    if counted and term.origin != "given":
        name = min(counted, key=lambda name: abs(counted[name] - resistance))
        if not math.isclose(counted[name], resistance, rel_tol=SAME_FLOOR, abs_tol=0.1):
            yield Message("schedule.other_floor", junction=junction, r=resistance, name=name, counted=counted[name])
    elif not any(area.agrees(term.U) for area in areas):
        own = _stems(layer.material for layer in term.layers)
        for area in (area for area in areas if term.kind == "floor" and area.materials == own):
            yield Message("schedule.floor_without_soil", junction=junction, u=term.U, name=area.name, counted=area.U)
