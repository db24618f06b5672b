"""``[envelopes]``: the areas, lines and points of a building, with the values of the details that they name."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from coldbridge._base.errors import InputError
from coldbridge._base.files import about
from coldbridge._base.messages import Joined, Message
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.floors import Basement, GroundFloor
from coldbridge.constructions.heat_transfer import Area, Envelope, LinearBridge, PointBridge
from coldbridge.constructions.tapered import TaperedRoof
from coldbridge.formats.detail.envelopes.agreement import Counted, at_the_edge, compare, in_other_ground, miscounted
from coldbridge.formats.detail.envelopes.solved import DrawnFloor, SolvedDetail
from coldbridge.formats.detail.schema import Key, Scope, at
from coldbridge.formats.detail.sections.choice import number_or_named
from coldbridge.formats.detail.sections.u_values import EnvelopeTable, LineTable, PointTable
from coldbridge.formats.quantities import U_VALUE

Working = dict[str, Any]
Element = Construction | TaperedRoof | GroundFloor

_LONG, _LONG_WITHOUT_AREAS = 1000, 10_000
"""In m. A longer line may have been typed in millimetres."""
_DENSE = 5
"""In metres of one line for each m² of the envelope. Studs at centres of 300 mm all over it would give 3.3."""


@dataclass(frozen=True)
class _Bridge:
    """A line or a point of the file. ``file`` is that of its detail, if it has one."""

    kind: str
    keys: tuple[Key, ...]
    entry: LineTable | PointTable
    file: Path | None


class Schedule:
    """One envelope of a file. All that can be refused without solving its details is refused at once.

    ``space`` names the unheated space whose heat balance takes this envelope, if one does.
    """

    def __init__(
        self, name: str, table: EnvelopeTable, elements: Mapping[str, Element], scope: Scope, space: str | None = None
    ) -> None:
        self._name, self._system, self._scale, self._space = name, table.dimensions, scope.scale, space
        self._floors = [each for each in elements.values() if isinstance(each, GroundFloor)]
        self._areas: list[Area] = []
        self._counted: list[Counted] = []
        for index, area in enumerate(table.areas):
            with at("areas", index):
                source = number_or_named(area.u, elements, "construction", U_VALUE)
                if (u := source.U if isinstance(source, GroundFloor) else source) is None:
                    raise InputError(Message("schedule.floor_without_u", name=source.name))
                label = area.name or getattr(source, "name", "")
                self._areas.append(Area(u, area.area, dimensions=area.dimensions, name=label, b=area.b))
                self._counted.append(Counted(label, source, area.b))
                self._envelope_of(self._areas[-1:])  # So that a refusal gives this item's line.
        self._basement = self._heated_basement()
        self._bridges: list[_Bridge] = []
        for kind, key in (("line", "lines"), ("point", "points")):
            for index, entry in enumerate(getattr(table, key)):
                with at(key, index):
                    file = None if entry.detail is None else _existing(entry.detail, scope)
                self._bridges.append(_Bridge(kind, (key, index), entry, file))
        self.envelope({})
        for bridge, message in self._too_long():
            if bridge.file and self._areas:
                with at(*bridge.keys, "length"):
                    raise InputError(message)

    def _too_long(self) -> Iterator[tuple[_Bridge, Message]]:
        """The lines that the envelope cannot hold. A list of given values, or one without areas, may be only a part."""
        longest = max(_LONG, _DENSE * sum(area.area for area in self._areas)) if self._areas else _LONG_WITHOUT_AREAS
        for bridge in self._bridges:
            if isinstance(entry := bridge.entry, LineTable) and (length := entry.length * self._scale) > longest:
                name = entry.name or entry.detail or f"ψ = {entry.psi:g}"
                yield bridge, Message("schedule.too_long", name=name, length=length)

    def _heated_basement(self) -> str | None:
        """The name of one that the areas count. Its U is a mean over floor and walls, so its area must hold both."""
        found = None
        for index, counted in enumerate(self._counted):
            if isinstance(floor := counted.source, Basement) and floor.heated == 1:
                given = sum(a.area for a, c in zip(self._areas, self._counted, strict=True) if c.source is floor)
                walls, found = floor.depth * floor.perimeter, floor.name
                if abs(given - floor.area) < min(walls / 2, floor.area / 10):
                    with at("areas", index, "area"):
                        raise InputError(Message("schedule.basement_area", name=found, area=floor.area + walls))
        return found

    @property
    def elements(self) -> list[Element | float]:
        """What its areas take their U from."""
        return [area.source for area in self._counted]

    @property
    def named(self) -> dict[str, Path]:
        """The file of each detail, by its spelling in the items."""
        return {str(bridge.entry.detail): bridge.file for bridge in self._bridges if bridge.file}

    @property
    def details(self) -> dict[Path, tuple[Key, ...]]:
        """The files of its details, each with the keys of the first item that names it."""
        return {bridge.file: bridge.keys for bridge in self._bridges[::-1] if bridge.file}

    @property
    def files(self) -> list[Path]:
        """The files of its details, in the order of its items."""
        return [bridge.file for bridge in self._bridges if bridge.file]

    def _envelope_of(self, items: Iterable[Area | LinearBridge | PointBridge]) -> Envelope:
        return Envelope(list(items), dimensions=self._system, name=self._name)

    def envelope(self, solved: Mapping[Path, SolvedDetail]) -> Envelope:
        """With the values of the details. One that is not yet solved counts as 0."""
        items: list[Area | LinearBridge | PointBridge] = [*self._areas]
        for bridge in self._bridges:
            with at(*bridge.keys):
                items.append(self._item(bridge, solved.get(bridge.file) if bridge.file else None))
                self._envelope_of(items[-1:])
        return self._envelope_of(items)

    def _item(self, bridge: _Bridge, solved: SolvedDetail | None) -> LinearBridge | PointBridge:
        entry = bridge.entry
        item: LinearBridge | PointBridge
        if isinstance(entry, LineTable):
            item = LinearBridge(entry.psi, entry.length * self._scale, dimensions=entry.dimensions, name=entry.name)
        else:
            item = PointBridge(entry.chi, entry.count, dimensions=entry.dimensions, name=entry.name)
        if bridge.file is None:
            return item
        if solved and solved.without_basement_wall and self._basement is not None:
            solved = replace(solved, values=solved.without_basement_wall)
        value = solved.value(bridge.kind, self._system) if solved else 0.0
        name = entry.name or (solved.name if solved else bridge.file.stem)
        item = replace(item, name=name, dimensions=entry.dimensions or self._system)
        return replace(item, psi=value) if isinstance(item, LinearBridge) else replace(item, chi=value)

    def working(self, solved: Mapping[Path, SolvedDetail]) -> Working:
        """That of the envelope, with what the file and the details add to each bridge, and the verdict on them.

        Keys with an underscore serve the exports, and are no part of the JSON.
        """
        working = self.envelope(solved).to_dict()
        junctions: list[tuple[str, SolvedDetail]] = []
        for bridge, item in zip(self._bridges, working["items"][len(self._areas) :], strict=True):
            own = solved.get(bridge.file) if bridge.file else None
            item |= {key: getattr(bridge.entry, key) for key in ("detail", "code", "group")}
            item |= {"f_rsi": own and own.f_rsi, "failed": own and list(own.failed)}
            item |= {"_on_ground": own and own.on_ground, "_at_opening": own and own.at_opening}
            item["weights"] = own and dict(own.weights)
            junctions += [(item["name"], own)] if own else []
        factors = [(own.f_rsi, name) for name, own in junctions if own.f_rsi is not None]
        f_rsi, coldest = min(factors, key=lambda factor: factor[0], default=(None, None))
        warnings, notes = compare(self._counted, junctions)
        warnings = list(dict.fromkeys([*warnings, *self._doubts(junctions)]))
        return working | {
            "f_rsi": f_rsi,
            "coldest_junction": coldest,
            "sound": all(own.sound for _, own in junctions),
            "check": _check(junctions, miscounted(self._counted, junctions, warnings)),
            "warnings": warnings,
            "notes": list(dict.fromkeys([*notes, *self._notes(junctions)])),
        }

    def _doubts(self, junctions: list[tuple[str, SolvedDetail]]) -> Iterator[str]:
        counted = [each for each in self.elements if isinstance(each, GroundFloor)]
        yield from at_the_edge(counted or self._floors, junctions)
        yield from in_other_ground(counted, junctions)
        yield from (message for _, message in self._too_long())
        for area in self._counted:
            if isinstance(area.source, GroundFloor) and area.b != 1:
                yield Message("schedule.weighted_floor", name=area.name, b=area.b)
        if not any(own.on_ground for _, own in junctions):
            lost = (floor for floor in counted if floor.psi)
            yield from (Message("schedule.psi_left_out", name=f.name, H=f.psi * f.perimeter) for f in lost)
        for name, own in junctions:
            if own.without_basement_wall and self._basement is None:
                yield Message("schedule.basement_wall", junction=name)
            if own.weights and self._space is not None:
                yield Message("schedule.weighted_twice", junction=name, name=self._space)
        if self._space is not None:
            weighted = (area for area in self._counted if area.b != 1)
            yield from (Message("schedule.weighted_twice", junction=area.name, name=self._space) for area in weighted)

    def _notes(self, junctions: list[tuple[str, SolvedDetail]]) -> Iterator[str]:
        floors = (each for each in self.elements if isinstance(each, GroundFloor))
        yield from (Message("schedule.holds_ground", name=floor.name) for floor in floors)
        for name, own in junctions:
            if own.floor and own.kind == "line" and self._system == "external":
                yield _walls_start(name, own.floor)
            if own.without_basement_wall and self._basement is not None:
                yield Message("schedule.by_option_a", junction=name, name=self._basement)
            yield from (Message("schedule.of_junction", junction=name, note=note) for note in own.replaced)


def _existing(name: str, scope: Scope) -> Path:
    """The path of a detail, spelt the same wherever the same file is named."""
    with at("detail"):
        if not (file := scope.file(name)).is_file():
            raise InputError(about("file.no_file" if file.exists() else "file.missing", file))
    return next(source for source in scope.sources if source.is_file() and source.samefile(file))


def _walls_start(junction: str, floor: DrawnFloor) -> str:
    if floor.walls_from == "underside":
        return Message("schedule.walls_from_underside", junction=junction, drop=floor.drop)
    if floor.drop < 0:
        return Message("schedule.walls_above_ground", junction=junction, rise=-floor.drop)
    return Message("schedule.walls_from_ground", junction=junction, drop=floor.drop)


def _check(junctions: list[tuple[str, SolvedDetail]], disagreeing: list[str]) -> Working | None:
    if not (junctions or disagreeing):
        return None
    faults = [
        Message(
            "schedule.missed" if own.sound else "schedule.unsound",
            junction=name,
            checks=", ".join(own.failed),
            reasons=Joined(own.failed.values()),
        )
        for name, own in junctions
        if own.failed
    ]
    if disagreeing:
        faults.append(Message("schedule.miscounted", names=Joined(disagreeing, ", ")))
    return {
        "passed": not faults,
        "message": Joined(dict.fromkeys(faults)) or Message("schedule.passed"),
    }
