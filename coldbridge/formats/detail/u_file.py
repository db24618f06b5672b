"""What ``coldbridge u`` prints: all in a file that is worked out in closed form, and the sums of its envelopes."""

import copy
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from coldbridge._base.errors import InputError
from coldbridge._base.files import PathLike
from coldbridge._base.messages import Figures, Joined, Message
from coldbridge._base.validation import not_negative
from coldbridge.constructions.climate import Climate
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.floors import GroundFloor
from coldbridge.constructions.heat_transfer import Envelope, UnheatedSpace
from coldbridge.constructions.moisture import glaser, plane_f_rsi
from coldbridge.constructions.tapered import Taper, TaperedRoof
from coldbridge.formats.detail.document import load
from coldbridge.formats.detail.envelopes.schedule import Element, Schedule
from coldbridge.formats.detail.envelopes.solved import SolvedDetail
from coldbridge.formats.detail.schema import Scope, at, look_up
from coldbridge.formats.detail.sections import u_values as sections
from coldbridge.formats.detail.sections.choice import arguments, number_or_named
from coldbridge.formats.detail.sections.constructions import LimitEntry, build_constructions, build_limit
from coldbridge.formats.detail.sections.floors import FloorEntry, SeasonsTable, build_floor
from coldbridge.formats.quantities import CONDUCTANCE
from coldbridge.standards import iso6946, iso13370
from coldbridge.standards._checks import celsius
from coldbridge.standards.requirements import Limit

Working = dict[str, Any]
_VERDICTS = {
    ("U", True): "regulation.u_met",
    ("U", False): "regulation.u_exceeded",
    ("U_c", True): "regulation.u_c_met",
    ("U_c", False): "regulation.u_c_exceeded",
}


@dataclass(frozen=True)
class UValues:
    """The finished calculations of one file.

    Attributes:
        results: The working of each item, by its top-level table and its name. An item that is held against something
            has a ``check`` with ``passed`` and ``message``.
        notes: What reading the file inferred.
        sources: The files that were read. No output may be written over them.
        junctions: The details that its envelopes name, by their files.
        project: Its ``name``, ``author`` and ``date``, as far as they are given.
        named: The file of each detail, by its spelling in the envelopes.
    """

    name: str
    results: Mapping[str, Mapping[str, Working]]
    notes: tuple[str, ...]
    sources: tuple[Path, ...]
    junctions: Mapping[Path, SolvedDetail] = field(default_factory=dict)
    project: Mapping[str, str] = field(default_factory=dict)
    named: Mapping[str, Path] = field(default_factory=dict)

    @property
    def passed(self) -> bool:
        """Whether every check has passed."""
        checks = (item.get("check") for items in self.results.values() for item in items.values())
        return all(check["passed"] for check in checks if check)

    def to_dict(self) -> Working:
        """What ``--json`` prints, in SI units."""
        head = {"format": 1, "name": self.name, **({"project": dict(self.project)} if self.project else {})}
        results = copy.deepcopy(self.results)
        for envelope in results["envelopes"].values():
            envelope["items"] = [{key: item[key] for key in item if key[0] != "_"} for item in envelope["items"]]
        return {**head, **results, "notes": list(self.notes)}


class UFile:
    """A file of U-values, read as far as it can be before the details of its envelopes are solved.

    Attributes:
        details: The files of those details, each once.
        sources: The files that were read or named so far.
    """

    def __init__(self, path: PathLike) -> None:
        self._document = load(path)
        self._tables = self._document.validated()
        self._scope = self._document.scope(self._tables)
        with self._document.placing():
            self._reader = _Reader(self._tables, self._scope)
        schedules = self._reader.schedules.values()
        self.details = list(dict.fromkeys(file for schedule in schedules for file in schedule.files))
        self.sources = tuple(self._scope.sources)

    def unsolved_envelopes(self) -> dict[str, Working]:
        """The working of each envelope, in which the details count as 0."""
        return {name: schedule.working({}) for name, schedule in self._reader.schedules.items()}

    @contextmanager
    def naming(self, detail: Path) -> Iterator[None]:
        """Give the block's input errors the place of the first item that names a detail."""
        name, keys = next(
            (name, s.details[detail]) for name, s in self._reader.schedules.items() if detail in s.details
        )
        with self._document.placing(), at("envelopes", name, *keys):
            yield

    def values(self, solved: Mapping[Path, SolvedDetail]) -> UValues:
        """All calculations, given each of `details` solved."""
        junctions = {file: solved[file] for file in self.details}
        with self._document.placing():
            results = self._reader.results(junctions)
            if not any(results.values()):
                raise InputError(Message("detail_file.nothing_to_work_out", keys=", ".join(results)))
        sources = (*self.sources, *(source for each in junctions.values() for source in each.sources))
        project = {key: text for key, text in self._tables.project or () if text}
        named = {text: file for each in self._reader.schedules.values() for text, file in each.named.items()}
        return UValues(self._tables.name, results, tuple(self._scope.notes), sources, junctions, project, named)


def _each(section: str, entries: Mapping[str, Any], work: Callable[[str, Any], Any]) -> dict[str, Any]:
    done = {}
    for name, entry in entries.items():
        with at(section, name):
            done[name] = work(name, entry)
    return done


def _against(working: Working, key: str, entry: LimitEntry | Limit | None) -> Working:
    """The working with a check of its unrounded U against the limit, if there is one."""
    if entry is None:
        return working | {"check": None}
    limit, u = entry if isinstance(entry, Limit) else build_limit(entry), working[key]
    passed = u <= limit.value * (1 + 1e-12)
    cited = Joined([limit.name, limit.source], "; ")
    verdict = Message(_VERDICTS[key, passed], u=u, limit=limit.value, source=cited)
    rounded = Message("regulation.met_when_rounded") if not passed and iso6946.round_u(u) <= limit.value else ""
    message = Joined([verdict, rounded, limit.note])
    return working | {"check": {"passed": passed, "limit": limit.value, "source": limit.source, "message": message}}


class _Reader:
    """Works out the tables in the order in which they can refer to one another."""

    def __init__(self, tables: sections.UValueTables, scope: Scope) -> None:
        self.tables, self.scope = tables, scope
        self.constructions = scope.constructions | build_constructions(tables.constructions, scope)
        self.climates: dict[str, Climate] = _each("climates", tables.climates, _climate)
        self.roofs: dict[str, TaperedRoof] = _each("tapered_roofs", tables.tapered_roofs, self._roof)
        self.floors: dict[str, GroundFloor] = _each(
            "floors", tables.floors, lambda name, table: build_floor(name, table, self.constructions, scope)
        )
        elements: dict[str, Element] = {**self.floors, **self.constructions, **self.roofs}
        spaces = tables.unheated_spaces.items()
        sides = {str(side).casefold(): name for name, space in spaces for side in (space.inner, space.outer)}
        self.schedules: dict[str, Schedule] = _each(
            "envelopes",
            tables.envelopes,
            lambda name, table: Schedule(name, table, elements, scope, sides.get(name.casefold())),
        )
        limits = scope.limits | {name: table.limit for name, table in tables.constructions.items()}
        self.closed_form = {
            "constructions": _each(
                "constructions", self._shown(), lambda name, own: _against(own.to_dict(), "U_c", limits.get(name))
            ),
            "tapered_roofs": _each(
                "tapered_roofs",
                tables.tapered_roofs,
                lambda name, table: _against(self.roofs[name].to_dict(), "U_c", table.limit),
            ),
            "floors": _each("floors", tables.floors, self._floor),
        }
        self.moisture = {
            "surface_humidity": _each("surface_humidity", tables.surface_humidity, self._surface_humidity),
            "glaser": _each("glaser", tables.glaser, self._glaser),
        }

    def _shown(self) -> dict[str, Construction]:
        """The constructions to list. A building leaves out those of the common file that it neither uses nor judges."""
        if not self.schedules:
            return self.constructions
        used: list[object] = [each for schedule in self.schedules.values() for each in schedule.elements]
        used += [part for whole in (*self.floors.values(), *self.roofs.values()) for part in vars(whole).values()]
        names = [*self.tables.constructions, *self.scope.limits]
        names += [table.construction for table in self.tables.glaser.values()]
        names += [table.construction or "" for table in self.tables.surface_humidity.values()]
        kept = {name.casefold() for name in names} | {
            each.name.casefold() for each in used if isinstance(each, Construction)
        }
        return {name: each for name, each in self.constructions.items() if name.casefold() in kept}

    def results(self, solved: Mapping[Path, SolvedDetail]) -> dict[str, dict[str, Working]]:
        """The working of everything, by its table and its name."""
        envelopes = _each("envelopes", self.schedules, lambda _, schedule: schedule.envelope(solved))
        spaces = self.tables.unheated_spaces
        return {
            **self.closed_form,
            "envelopes": _each("envelopes", self.schedules, lambda _, schedule: schedule.working(solved)),
            "unheated_spaces": _each(
                "unheated_spaces", spaces, lambda name, table: self._unheated_space(name, table, envelopes)
            ),
            **self.moisture,
        }

    def _named(self, table: Any, key: str) -> Any:
        """The climate or the construction that a key names."""
        with at(key):
            if key == "climate":
                return look_up(table.climate, self.climates, "climate")
            return look_up(getattr(table, key), self.constructions, "construction")

    def _roof(self, name: str, table: sections.TaperedRoofTable) -> TaperedRoof:
        if name in self.constructions:
            raise InputError(Message("taper.name_taken", name=name))
        parts = []
        for index, part in enumerate(table.parts):
            with at("parts", index):
                parts.append(Taper(**arguments(part, self.scope.scale, lengths=("greatest", "least", "middle"))))
        with at("material"):
            material = self.scope.material(table.material)
        return TaperedRoof(self._named(table, "base"), material, parts, name=name)

    def _floor(self, name: str, table: FloorEntry) -> Working:
        floor = self.floors[name]
        working = floor.to_dict() | {"monthly_heat_flows": None}
        if table.climate is not None and table.seasons is not None:
            raise InputError(Message("floor.climate_and_seasons"))
        if table.climate is not None:
            climate = self._named(table, "climate")
            inside, outside = climate.inside_temperatures(), climate.outside_temperatures()
            working["monthly_heat_flows"] = list(floor.monthly_heat_flows(inside=inside, outside=outside))
        if table.seasons is not None:
            with at("seasons"):
                working |= _seasons(floor, table.seasons)
        return _against(working, "U", getattr(table, "limit", None))

    def _unheated_space(self, name: str, table: sections.UnheatedSpaceTable, envelopes: dict[str, Envelope]) -> Working:
        given = arguments(table, omit=("inside", "outside"))
        for key in ("inner", "outer"):
            with at(key):
                given[key] = number_or_named(given[key], envelopes, "envelope", CONDUCTANCE)
        space = UnheatedSpace(name=name, **given)
        temperature = None if table.outside is None else space.temperature(inside=table.inside, outside=table.outside)
        return space.to_dict() | {"inside": table.inside, "outside": table.outside, "temperature": temperature}

    def _surface_humidity(self, name: str, table: sections.SurfaceHumidityTable) -> Working:
        working = {"name": name} | self._named(table, "climate").surface_humidity(table.surface_humidity)
        if table.construction is None:
            return {**working, "f_rsi": None, "check": None}
        factor, least = plane_f_rsi(self._named(table, "construction")), working["f_rsi_min"]
        if factor > least:
            message = Message("moisture.f_rsi_met", f_rsi=factor, construction=table.construction, least=least)
        else:
            message = Message("moisture.f_rsi_missed", f_rsi=factor, construction=table.construction, least=least)
        return {**working, "f_rsi": factor, "check": {"passed": factor > least, "message": message}}

    def _glaser(self, name: str, table: sections.GlaserTable) -> Working:
        year = glaser(
            self._named(table, "construction"), self._named(table, "climate"), outside_offset=table.outside_offset
        )
        peak, unit = (
            (Figures(f"{year.peak * 1e3:.4g}"), "g/m²") if year.peak < 1 else (Figures(f"{year.peak:.2f}"), "kg/m²")
        )
        passed = year.dries_out
        if not year.condenses:
            message = Message("moisture.dry")
        elif not year.dries_out:
            message = Message("moisture.accumulates", peak=peak, unit=unit)
        else:
            message = Message("moisture.dries_out", peak=peak, unit=unit)
        if table.limit is not None:
            if not_negative(table.limit, Message("quantity.limit")) > 20:
                raise InputError(Message("moisture.limit_unit", limit=table.limit))
            if year.peak > table.limit:
                passed, message = False, Joined([message, Message("moisture.over_limit", grams=table.limit * 1e3)])
        return {"name": name, **year.to_dict(), "check": {"passed": passed, "message": message}}


def _climate(_: str, table: sections.ClimateTable) -> Climate:
    given = arguments(table)
    return Climate(**{key: x[0] if isinstance(x, list) and len(x) == 1 else x for key, x in given.items()})


def _seasons(floor: GroundFloor, table: SeasonsTable) -> Working:
    difference = celsius(table.inside_mean, Message("quantity.key", key="inside_mean")) - celsius(
        table.outside_mean, Message("quantity.key", key="outside_mean")
    )
    waves = floor.coefficients() | {"outside_amplitude": table.outside_amplitude}
    waves["inside_amplitude"] = table.inside_amplitude
    own = floor.to_dict()
    shifts = {key: own[key] if getattr(table, key) is None else getattr(table, key) for key in ("alpha", "beta")}
    flows = iso13370.sinusoidal_heat_flows(difference, coldest_month=table.coldest_month, **waves, **shifts)
    working = {
        "monthly_heat_flows": list(flows),
        "peak_heat_flow": iso13370.seasonal_heat_flow(difference, months=0, **waves | {"inside_amplitude": 0}),
    }
    if table.heating_months is not None:
        working["season_heat_flow"] = iso13370.seasonal_heat_flow(difference, months=table.heating_months, **waves)
    return working | shifts
