"""The top-level tables that ``coldbridge u`` works from."""

import datetime
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.constructions.dimensions import System, as_system
from coldbridge.formats.detail.measures import (
    AirChanges,
    Area,
    Chi,
    Difference,
    Length,
    MassPerArea,
    Power,
    Psi,
    Share,
    Temperature,
    Volume,
)
from coldbridge.formats.detail.schema import Number, Table, keyword
from coldbridge.formats.detail.sections.choice import MonthlyShare, MonthlyTemperature, Names, NumberOrName, Whole
from coldbridge.formats.detail.sections.constructions import ConstructionTable, LimitEntry
from coldbridge.formats.detail.sections.floors import FloorEntry
from coldbridge.formats.detail.sections.materials import MaterialEntry
from coldbridge.standards.iso6946 import Taper

_System = Annotated[System, BeforeValidator(as_system)]


def _as_text(value: Any) -> Any:
    if isinstance(value, datetime.date) or type(value) is int:
        return str(value)
    return value.strip() if isinstance(value, str) else value


_Label = Annotated[str, BeforeValidator(_as_text, json_schema_input_type=str | int)]


class TaperTable(Table):
    """A part of a tapered roof."""

    shape: Annotated[Taper, keyword(Taper)]
    area: Area
    """Always in m²."""
    greatest: Length
    """The greatest thickness of the tapered layer in this part."""
    least: Length = 0
    """Its least thickness."""
    middle: Length | None = None
    """Its thickness at the third vertex of a "triangle"."""


class TaperedRoofTable(Table):
    """A roof with a tapered layer, by ISO 6946."""

    base: str
    """The construction without the tapered layer."""
    material: str
    """Of the tapered layer."""
    parts: list[TaperTable]
    limit: LimitEntry | None = None
    """The greatest U_c allowed."""


class _Item(Table):
    name: str = ""
    dimensions: _System | None = None
    """The system in which it was measured."""


class AreaTable(_Item):
    """A plane element."""

    u: NumberOrName
    """Its U, or a construction, tapered roof or floor."""
    area: Area
    """Always in m²."""
    b: Share = 1
    """Towards an unheated space: the share of the whole temperature difference that lies across it."""


class _Bridge(_Item):
    detail: str | None = None
    """In place of the number: a detail file to solve, relative to this file."""
    code: _Label | None = None
    """The kind of junction. Exports read a SAP code such as "E5", or a type of edge of TBD."""
    group: _Label | None = None
    """The export for PHPP reads 15 or "ambient", 16 or "perimeter", and 17 or "floor-slab"."""

    def _one_source(self, key: str) -> Self:
        if (getattr(self, key) is None) == (self.detail is None):
            raise InputError(Message("schedule.no_source" if self.detail is None else "schedule.two_sources", key=key))
        return self


class LineTable(_Bridge):
    """A linear thermal bridge."""

    psi: Psi | None = None
    length: Length

    @model_validator(mode="after")
    def _checked(self) -> Self:
        return self._one_source("psi")


class PointTable(_Bridge):
    """Point thermal bridges."""

    chi: Chi | None = None
    count: Number = 1

    @model_validator(mode="after")
    def _checked(self) -> Self:
        return self._one_source("chi")


class EnvelopeTable(Table):
    """H_D = ΣU·A + Σψ·l + Σχ."""

    dimensions: _System
    """The system of all its areas, lengths, ψ and χ."""
    areas: list[AreaTable] = Field(default_factory=list)
    lines: list[LineTable] = Field(default_factory=list)
    points: list[PointTable] = Field(default_factory=list)


class UnheatedSpaceTable(Table):
    """The temperature and the factor b of an unheated space, by ISO 13789."""

    inner: NumberOrName
    """Transmission from the heated space in W/K, or an envelope."""
    outer: NumberOrName
    """Transmission to outside in W/K, or an envelope."""
    volume: Volume
    """Always in m³."""
    air_changes: AirChanges
    """With outside air, per hour."""
    inner_air_changes: AirChanges = 0
    """With the heated space, per hour."""
    gains: Power = 0
    """In W."""
    inside: Temperature = 20
    """Temperature of the heated space, in °C."""
    outside: Temperature | None = None
    """Outside temperature, in °C. With it, the temperature of the space is worked out."""


class ClimateTable(Table):
    """Monthly means from January on, in °C and as fractions. One number stands for every month."""

    outside: MonthlyTemperature
    outside_humidity: MonthlyShare | None = None
    inside: MonthlyTemperature | None = None
    """By default 20 °C, or that of the continental model."""
    inside_humidity: MonthlyShare | None = None
    humidity_class: Whole | None = None
    """1 to 5, in place of inside_humidity."""
    humidity_offset: Share | None = None
    """Chooses the continental model of indoor air: 0 for normal occupancy, 0.05 for high."""


class SurfaceHumidityTable(Table):
    """The monthly f_Rsi,min, by ISO 13788."""

    climate: str
    surface_humidity: Share = 0.8
    """The critical one: 0.8 against mould, 0.6 against corrosion, 1 against condensation."""
    construction: str | None = None
    """A plane element to hold against it."""


class GlaserTable(Table):
    """Interstitial condensation, by ISO 13788."""

    construction: str
    climate: str
    outside_offset: Difference = 0
    """Added to the outside temperature, in K: -2 for a roof."""
    limit: MassPerArea | None = None
    """The most condensate allowed, in kg/m²."""


class ProjectTable(Table):
    """What the report of `coldbridge u` says of the project."""

    name: str = ""
    author: str = ""
    date: _Label = ""
    """A date, or any text. By default the day on which the report is written."""


class UValueTables(Table):
    """The part of a detail file that needs no drawing."""

    common: str | None = None
    """A file whose materials and constructions this one takes, relative to this file."""
    project: ProjectTable | None = None
    materials: dict[str, MaterialEntry] = Field(default_factory=dict)
    """By name: a conductivity, a name from the catalog, or a table."""
    material_tables: Names = Field(default_factory=list)
    """Tables of one's own materials, in CSV or xlsx, relative to this file."""
    constructions: dict[str, ConstructionTable] = Field(default_factory=dict)
    floors: dict[str, FloorEntry] = Field(default_factory=dict)
    tapered_roofs: dict[str, TaperedRoofTable] = Field(default_factory=dict)
    envelopes: dict[str, EnvelopeTable] = Field(default_factory=dict)
    unheated_spaces: dict[str, UnheatedSpaceTable] = Field(default_factory=dict)
    climates: dict[str, ClimateTable] = Field(default_factory=dict)
    surface_humidity: dict[str, SurfaceHumidityTable] = Field(default_factory=dict)
    glaser: dict[str, GlaserTable] = Field(default_factory=dict)
