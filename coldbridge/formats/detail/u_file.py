"""Everything in a detail file that is worked out in closed form: what ``coldbridge u`` prints."""

import copy
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from coldbridge._base.errors import InputError
from coldbridge._base.files import PathLike
from coldbridge._base.messages import Figures, Joined, Message
from coldbridge._base.validation import not_negative
from coldbridge.constructions.climate import Climate
from coldbridge.constructions.floors import GroundFloor
from coldbridge.constructions.heat_transfer import Area, Envelope, LinearBridge, PointBridge, UnheatedSpace
from coldbridge.constructions.moisture import glaser, plane_f_rsi
from coldbridge.constructions.tapered import Taper, TaperedRoof
from coldbridge.formats.detail.document import load
from coldbridge.formats.detail.schema import Scope, at, look_up
from coldbridge.formats.detail.sections import u_values as sections
from coldbridge.formats.detail.sections.choice import arguments, number_or_named
from coldbridge.formats.detail.sections.constructions import LimitEntry, build_constructions, build_limit
from coldbridge.formats.detail.sections.floors import FloorEntry, SeasonsTable, build_floor
from coldbridge.standards import iso6946, iso13370
from coldbridge.standards._checks import celsius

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
    """

    name: str
    results: Mapping[str, Mapping[str, Working]]
    notes: tuple[str, ...]
    sources: tuple[Path, ...]

    @property
    def passed(self) -> bool:
        """Whether every check has passed."""
        checks = (item.get("check") for items in self.results.values() for item in items.values())
        return all(check["passed"] for check in checks if check)

    def to_dict(self) -> Working:
        """What ``--json`` prints, in SI units."""
        return {"format": 1, "name": self.name, **copy.deepcopy(self.results), "notes": list(self.notes)}


def read_u_values(path: PathLike) -> UValues:
    """Work out the constructions, floors, envelopes and moisture tables of a detail file."""
    document = load(path)
    tables = document.validated()
    scope = document.scope(tables)
    with document.placing():
        results = _Reader(tables, scope).results
        if not any(results.values()):
            raise InputError(Message("detail_file.nothing_to_work_out", keys=", ".join(results)))
    return UValues(tables.name, results, tuple(scope.notes), tuple(scope.sources))


def _each(section: str, entries: Mapping[str, Any], work: Callable[[str, Any], Any]) -> dict[str, Any]:
    done = {}
    for name, entry in entries.items():
        with at(section, name):
            done[name] = work(name, entry)
    return done


def _against(working: Working, key: str, entry: LimitEntry | None) -> Working:
    """The working with a check of its unrounded U against the limit, if there is one."""
    if entry is None:
        return working | {"check": None}
    limit, u = build_limit(entry), working[key]
    passed = u <= limit.value * (1 + 1e-12)
    cited = Joined([limit.name, limit.source], "; ")
    verdict = Message(_VERDICTS[key, passed], u=u, limit=limit.value, source=cited)
    rounded = Message("regulation.met_when_rounded") if not passed and iso6946.round_u(u) <= limit.value else ""
    message = Joined([verdict, rounded, limit.note])
    return working | {"check": {"passed": passed, "limit": limit.value, "source": limit.source, "message": message}}


class _Reader:
    """Works out the tables in the order in which they can refer to one another."""

    def __init__(self, tables: sections.UValueTables, scope: Scope) -> None:
        self.scope = scope
        self.constructions = build_constructions(tables.constructions, scope)
        self.climates: dict[str, Climate] = _each("climates", tables.climates, _climate)
        self.roofs: dict[str, TaperedRoof] = _each("tapered_roofs", tables.tapered_roofs, self._roof)
        self.envelopes: dict[str, Envelope] = _each("envelopes", tables.envelopes, self._envelope)
        steps: dict[str, Callable[[str, Any], Working]] = {
            "constructions": lambda name, table: _against(self.constructions[name].to_dict(), "U_c", table.limit),
            "tapered_roofs": lambda name, table: _against(self.roofs[name].to_dict(), "U_c", table.limit),
            "floors": self._floor,
            "envelopes": lambda name, _: self.envelopes[name].to_dict(),
            "unheated_spaces": self._unheated_space,
            "surface_humidity": self._surface_humidity,
            "glaser": self._glaser,
        }
        self.results = {key: _each(key, getattr(tables, key), work) for key, work in steps.items()}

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

    def _envelope(self, name: str, table: sections.EnvelopeTable) -> Envelope:
        items = []
        for key, kind in (("areas", Area), ("lines", LinearBridge), ("points", PointBridge)):
            for index, entry in enumerate(getattr(table, key)):
                with at(key, index):
                    given = arguments(entry, self.scope.scale, lengths=("length",))
                    if "u" in given:
                        given["u"] = number_or_named(given["u"], self.constructions | self.roofs, "construction")
                    items.append(item := kind(**given))
                    Envelope([item], dimensions=table.dimensions)  # So that a refusal gives this item's line.
        return Envelope(items, dimensions=table.dimensions, name=name)

    def _floor(self, name: str, table: FloorEntry) -> Working:
        floor = build_floor(name, table, self.constructions, self.scope)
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

    def _unheated_space(self, name: str, table: sections.UnheatedSpaceTable) -> Working:
        given = arguments(table, omit=("inside", "outside"))
        for key in ("inner", "outer"):
            with at(key):
                given[key] = number_or_named(given[key], self.envelopes, "envelope")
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
