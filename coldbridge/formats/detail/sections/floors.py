"""``[floors]``: floors on and in the ground."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.validation import one_of
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.floors import Basement, EdgeInsulation, GroundFloor, SlabOnGround, SuspendedFloor
from coldbridge.formats.detail.measures import (
    AirChanges,
    AirFlow,
    Area,
    Difference,
    Length,
    Psi,
    Resistance,
    Share,
    Speed,
    SurfaceResistance,
    Temperature,
    VentArea,
    Volume,
)
from coldbridge.formats.detail.schema import Number, Scope, Table, at, keyword
from coldbridge.formats.detail.sections.choice import (
    NumberOrName,
    arguments,
    chosen_by,
    number_or_named,
    number_or_word,
)
from coldbridge.formats.detail.sections.constructions import LimitEntry
from coldbridge.formats.quantities import CONDUCTIVITY, RESISTANCE, U_VALUE
from coldbridge.standards.iso13370 import SOILS, Orientation

_Air = Literal["outside", "inside"]


class SeasonsTable(Table):
    """Inside and outside temperatures as sine waves over the year, in °C and K."""

    outside_mean: Temperature
    outside_amplitude: Difference
    inside_mean: Temperature = 20
    inside_amplitude: Difference = 0
    coldest_month: Number = 1
    """1 is January."""
    heating_months: Number | None = None
    """The length of the heating season."""
    alpha: Number | None = None
    """Months by which the heat flow leads the inside temperature."""
    beta: Number | None = None
    """Months by which it lags the outside temperature."""


class _FloorTable(Table):
    area: Area
    """Always in m²."""
    perimeter: Length
    """Towards outside or an unheated space."""
    wall_thickness: Length
    """Of the whole outer wall."""
    soil: str = "sand"
    """A material, or "clay", "silt", "sand", "gravel" or "rock"."""
    psi: Psi = 0
    """Of the junction of wall and floor, in W/(m·K)."""
    climate: str | None = None
    """For monthly heat flows from monthly mean temperatures."""
    seasons: SeasonsTable | None = None
    """For monthly heat flows from sine waves."""


class EdgeTable(Table):
    """A strip of edge insulation, or a light foundation, by its material or its resistance."""

    orientation: Annotated[Orientation, keyword(Orientation)]
    extent: Length
    """The width of a horizontal strip, or the depth below ground of a vertical one."""
    thickness: Length
    material: str | None = None
    resistance: Resistance | None = None


class SlabTable(_FloorTable):
    """A slab on ground."""

    type: Annotated[Literal["slab"], keyword(Literal["slab"])]
    floor_resistance: NumberOrName
    """R_f, or a construction."""
    edge_insulation: list[EdgeTable] = []  # noqa: RUF012
    r_si: SurfaceResistance = 0.17
    limit: LimitEntry | None = None
    """The greatest U allowed."""


class SuspendedTable(_FloorTable):
    """A floor over a crawl space."""

    type: Annotated[Literal["suspended"], keyword(Literal["suspended"])]
    deck_u: NumberOrName
    """U of the floor itself, or a construction."""
    height: Length
    """Of the floor above the ground outside."""
    wall_u: NumberOrName
    """U of the wall over that height, or a construction."""
    vent_area: VentArea | None = None
    """Always in m² per metre of perimeter."""
    wind_speed: Speed | None = None
    """The mean at 10 m, in m/s."""
    wind_shielding: NumberOrName = "average"
    """f_w, or "sheltered", "average" or "exposed"."""
    ventilation: AirFlow | None = None
    """A known air flow in m³/s, in place of vent_area and wind_speed."""
    air_from: Annotated[_Air, keyword(_Air)] = "outside"
    """Where that air comes from."""
    ground_resistance: NumberOrName = 0
    """Of insulation lying on the ground, or a construction."""
    depth: Length = 0
    """Of the crawl space below the ground outside."""
    wall_resistance: NumberOrName | None = None
    """Of its wall below ground, where it is over 0.5 m deep."""
    limit: LimitEntry | None = None
    """The greatest U allowed."""


class BasementTable(_FloorTable):
    """A heated, unheated or partly heated basement."""

    type: Annotated[Literal["basement"], keyword(Literal["basement"])]
    depth: Length
    """Of its floor below the ground outside."""
    floor_resistance: NumberOrName
    """R_f of its floor, or a construction."""
    wall_resistance: NumberOrName
    """R_w of its wall below ground, or a construction."""
    heated: Share = 1
    """The heated share of its area in contact with the ground, from 0 to 1. Below 1 the other keys are needed."""
    deck_u: NumberOrName | None = None
    """U of the floor over it, or a construction."""
    height: Length | None = None
    """Of that floor above the ground outside."""
    wall_u: NumberOrName | None = None
    """U of the wall over that height, or a construction."""
    volume: Volume | None = None
    """Always in m³."""
    air_changes: AirChanges = 0.3
    """Per hour."""


_Form = SlabTable | SuspendedTable | BasementTable
_FORMS: dict[str, type[_Form]] = {"slab": SlabTable, "suspended": SuspendedTable, "basement": BasementTable}
_KINDS: dict[str, type[GroundFloor]] = {"slab": SlabOnGround, "suspended": SuspendedFloor, "basement": Basement}


def _read(value: Any) -> _Form:
    types = [given for key, given in value.items() if key.casefold() == "type"] if isinstance(value, dict) else []
    if not types:
        raise InputError(Message("floor.no_type"))
    return _FORMS[one_of(types[0], _FORMS, Message("quantity.type_of_floor"))].model_validate(value)


FloorEntry = Annotated[_Form, chosen_by(_read, _Form)]


def build_floor(name: str, table: FloorEntry, constructions: Mapping[str, Construction], scope: Scope) -> GroundFloor:
    """The floor that a table describes."""
    lengths = ("perimeter", "wall_thickness", "height", "depth")
    given = arguments(table, scope.scale, lengths=lengths, omit=("type", "climate", "seasons", "limit"))
    for key in given.keys() & {"floor_resistance", "wall_resistance", "ground_resistance", "deck_u", "wall_u"}:
        with at(key):
            quantity = U_VALUE if key.endswith("_u") else RESISTANCE
            given[key] = number_or_named(given[key], constructions, "construction", quantity)
    if "wind_shielding" in given:
        given["wind_shielding"] = number_or_word(given["wind_shielding"])
    if "soil" in given:
        with at("soil"):
            soils = {soil: soil for soil in SOILS} | scope.materials
            given["soil"] = number_or_named(table.soil, soils, "soil", CONDUCTIVITY)
    if isinstance(table, SlabTable):
        given["edge_insulation"] = [_edge(index, edge, scope) for index, edge in enumerate(table.edge_insulation)]
    return _KINDS[table.type](name=name, **given)


def _edge(index: int, table: EdgeTable, scope: Scope) -> EdgeInsulation:
    given = arguments(table, scope.scale, lengths=("extent", "thickness"))
    with at("edge_insulation", index):
        if table.material is not None:
            given["material"] = scope.material(table.material)
        return EdgeInsulation(**given)
