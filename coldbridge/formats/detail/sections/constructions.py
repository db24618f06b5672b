"""``[constructions]``."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.validation import positive
from coldbridge.constructions.construction import Beyond, Construction
from coldbridge.constructions.corrections import AirVoids, Anchors, Correction, Fasteners, InvertedRoof
from coldbridge.formats.detail.measures import (
    SURFACE_RESISTANCE,
    Area,
    Chi,
    Conductivity,
    Length,
    PerArea,
    Rainfall,
    Speed,
    Temperature,
    measured,
)
from coldbridge.formats.detail.schema import Finite, Number, Scope, Table, at, keyword
from coldbridge.formats.detail.sections.choice import (
    NumberOrName,
    NumbersOrNames,
    Whole,
    arguments,
    chosen_by,
    number_or_word,
)
from coldbridge.formats.detail.sections.construction_layers import LayerEntry, RoofSpaceTable, UnheatedTable
from coldbridge.formats.quantities import CONDUCTANCE, U_VALUE, Quantity
from coldbridge.standards import iso6946
from coldbridge.standards.iso6946 import Flow
from coldbridge.standards.requirements import Limit, u_limit


class InnerSurfaceTable(Table):
    """A surface resistance from radiation and convection."""

    emissivity: Number = 0.9
    temperature: Temperature | None = None
    """The mean of the surface and its surroundings, in °C. By default 20 inside and 10 outside."""


class OuterSurfaceTable(InnerSurfaceTable):
    """A surface resistance from radiation and wind."""

    wind_speed: Speed = 4
    """At the surface, in m/s."""


class LimitTable(Table):
    """The greatest U_c that a regulation allows."""

    country: Annotated[Literal["PL"], keyword(Literal["PL"])]
    element: str
    """Such as "wall", "roof" or "ground-floor"."""
    year: Whole = 2021
    temperature: Temperature = 20
    """Of the room, in °C."""


class _Plain(Table):
    value: Number


def _number_or(form: type[Table], quantity: Quantity, key: str) -> Any:
    def read(value: Any) -> Any:
        if isinstance(value, dict):
            return form.model_validate(value)
        return _Plain(value=measured(value, quantity, key)).value

    return chosen_by(read, Finite | form)


LimitEntry = Annotated[float | LimitTable, _number_or(LimitTable, U_VALUE, "")]


def build_limit(entry: LimitEntry) -> Limit:
    """The limit on U_c, given as a number or by a regulation."""
    with at("limit"):
        if isinstance(entry, LimitTable):
            return u_limit(**arguments(entry))
        return Limit(Message("regulation.own_limit"), positive(entry, Message("quantity.limit")))


class AirVoidsTable(Table):
    """The correction for gaps in the insulation."""

    level: Whole
    """0: none of note. 1: gaps through the insulation. 2: air circulates through them."""
    layer: NumbersOrNames
    """The insulation: by name, by number from 1 at the inside, or a list of these."""


class FastenersTable(Table):
    """The correction for fasteners: by their chi, or else from layer, conductivity and diameter or area."""

    count: PerArea
    """Per m²."""
    chi: Chi | None = None
    """In W/K."""
    layer: NumbersOrNames | None = None
    """The insulation that they cross."""
    conductivity: Conductivity | None = None
    diameter: Length | None = None
    area: Area | None = None
    """Cross-section of one, always in m²."""
    length: Length | None = None
    """Within the insulation, if recessed or slanted."""
    edition: Whole = 2017
    """Of the approximate formula: 2017 or 2007."""


class AnchorsTable(Table):
    """The correction for the anchors of an external insulation system (ETICS)."""

    count: PerArea
    """Per m²."""
    chi: NumberOrName
    """In W/K, or the default for "plastic", "stainless", "air-gap", "galvanised" or "other"."""


class InvertedRoofTable(Table):
    """The correction for rain under the insulation of an inverted roof."""

    rainfall: Rainfall
    """The mean of the heating season, in mm per day."""
    layer: NumbersOrNames
    """The insulation above the membrane."""
    fx: Number = 0.04


def _one_or_more(value: Any) -> list[FastenersTable]:
    return [FastenersTable.model_validate(one) for one in (value if isinstance(value, list) else [value])]


class ConstructionTable(Table):
    """A plane element, by ISO 6946."""

    layers: list[LayerEntry]
    """From the inside out."""
    flow: Annotated[Flow, keyword(Flow)] = "horizontal"
    """The direction of heat flow."""
    outside: Annotated[Beyond, keyword(Beyond)] = "external"
    """What the last layer faces."""
    r_si: Annotated[float | InnerSurfaceTable, _number_or(InnerSurfaceTable, SURFACE_RESISTANCE, "r_si")] | None = None
    """Replaces the tabulated internal surface resistance."""
    r_se: Annotated[float | OuterSurfaceTable, _number_or(OuterSurfaceTable, SURFACE_RESISTANCE, "r_se")] | None = None
    """Replaces the tabulated surface resistance of the far side."""
    air_voids: AirVoidsTable | None = None
    fasteners: Annotated[list[FastenersTable], chosen_by(_one_or_more, FastenersTable | list[FastenersTable])] = []  # noqa: RUF012
    anchors: AnchorsTable | None = None
    inverted_roof: InvertedRoofTable | None = None
    drop_small_corrections: bool = False
    """Leave the corrections out where together they are under 3 % of U."""
    limit: LimitEntry | None = None
    """The greatest U_c allowed."""


def build_constructions(entries: Mapping[str, ConstructionTable], scope: Scope) -> dict[str, Construction]:
    """The constructions by name. ``scope.materials`` must be filled."""
    geometry = {}
    for name, table in entries.items():
        with at("constructions", name):
            geometry[name] = _build(name, table, scope)
    return geometry


def _build(name: str, table: ConstructionTable, scope: Scope) -> Construction:
    layers = []
    for index, entry in enumerate(table.layers):
        with at("layers", index):
            if isinstance(entry, RoofSpaceTable | UnheatedTable):
                _check_space(table, index)
            layers.append(entry.build(scope))
    r_si, r_se = table.r_si, table.r_se
    if isinstance(r_si, InnerSurfaceTable):
        with at("r_si"):
            r_si = iso6946.internal_surface_resistance(table.flow, **arguments(r_si))
    if isinstance(r_se, OuterSurfaceTable):
        with at("r_se"):
            if table.outside != "external":
                raise InputError(Message("construction.wind_indoors"))
            r_se = iso6946.external_surface_resistance(**arguments(r_se))
    return Construction(
        layers,
        flow=table.flow,
        name=name,
        outside=table.outside,
        r_si=r_si,
        r_se=r_se,
        corrections=_corrections(table, scope),
        drop_small_corrections=table.drop_small_corrections,
    )


def _check_space(table: ConstructionTable, index: int) -> None:
    if index < len(table.layers) - 1:
        raise InputError(Message("construction.space_not_last"))
    if table.outside != "external":
        raise InputError(Message("construction.space_with_outside"))
    if isinstance(table.layers[index], RoofSpaceTable) and table.flow == "horizontal":
        raise InputError(Message("construction.roof_space_flow"))


def _corrections(table: ConstructionTable, scope: Scope) -> list[Correction]:
    corrections = []
    for key, kind, entries in (
        ("air_voids", AirVoids, [table.air_voids]),
        ("fasteners", Fasteners, table.fasteners),
        ("anchors", Anchors, [table.anchors]),
        ("inverted_roof", InvertedRoof, [table.inverted_roof]),
    ):
        for entry in filter(None, entries):
            given = arguments(entry, scope.scale, lengths=("diameter", "length"))
            with at(key):
                if "layer" in given:
                    given["layer"] = [int(x) if isinstance(x, float) and x.is_integer() else x for x in given["layer"]]
                if "chi" in given:
                    given["chi"] = number_or_word(given["chi"], CONDUCTANCE)
                corrections.append(kind(**given))
    return corrections
