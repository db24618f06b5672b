"""``[ground]``, ``[[flanks]]``, ``[opening]``, ``reference``, ``[[simplifications]]`` and ``[quasi_homogeneous]``."""

from typing import Annotated, Any, Literal

from pydantic import Discriminator, Tag

from coldbridge._base.messages import Message
from coldbridge.constructions.materials import Material
from coldbridge.formats.detail.measures import (
    Coordinates,
    CrossSection,
    Difference,
    Length,
    Psi,
    Resistance,
    Share,
    Speed,
    Temperature,
    UValue,
    VentArea,
)
from coldbridge.formats.detail.schema import Number, Scope, Table, at, keyword, look_up
from coldbridge.geometry.detail.options import Flank, Ground, Opening, Simplification
from coldbridge.standards import iso10211

Option = Literal["A", "B"]
Purpose = Literal["heat-flow", "surface-temperatures"]
Datum = Literal["ground", "underside"]
_ONE_OR_TABLE = Discriminator(lambda value: "<table>" if isinstance(value, dict | Table) else "<one>")


class LengthsTable(Table):
    """A length for each dimension system."""

    internal: Length | None = None
    overall_internal: Length | None = None
    external: Length | None = None


class PointsTable(Table):
    """A point for each dimension system."""

    internal: Coordinates | None = None
    overall_internal: Coordinates | None = None
    external: Coordinates | None = None


Lengths = Annotated[Annotated[Length, Tag("<one>")] | Annotated[LengthsTable, Tag("<table>")], _ONE_OR_TABLE]
Reference = Annotated[Annotated[Coordinates, Tag("<one>")] | Annotated[PointsTable, Tag("<table>")], _ONE_OR_TABLE]


def in_metres(given: Any, scope: Scope) -> Any:
    """A length or a point, or a table of them by dimension system, in metres."""
    if isinstance(given, Table):
        return {key: in_metres(value, scope) for key, value in given.model_dump(exclude_none=True).items()}
    if isinstance(given, list):
        return scope.point(given)
    return None if given is None else given * scope.scale


class FlankTable(Table):
    """Names an element of the envelope, and overrides what is subtracted for it."""

    at: Coordinates
    """A point in the element, or on its cut."""
    U: UValue | None = None
    """In W/(m²K), in place of that of its layers."""
    length: Lengths | None = None
    """One for all dimension systems, or a table by system. With 0, what reaches no cut stays in the bridge."""
    bay: Length | None = None
    """The spacing of its studs or joists. With 0 it has none, and any member in it belongs to the bridge."""


def build_flank(table: FlankTable, scope: Scope) -> Flank:
    """The override that a table describes."""
    return Flank(
        scope.point(table.at), U=table.U, length=in_metres(table.length, scope), bay=in_metres(table.bay, scope)
    )


class OpeningTable(Table):
    """The window or door of a junction, which is solved alone and subtracted whole."""

    materials: list[str]
    """Those of its frame, cavities and glazing. The joint round it belongs to the bridge."""


def build_opening(table: OpeningTable, scope: Scope) -> Opening:
    """The opening that a table describes."""
    with at("materials"):
        return Opening([look_up(name, scope.materials, "material") for name in table.materials])


class GroundTable(Table):
    """Adds soil below the level and outside air above it, and carries the floor on, to the extents of ISO 10211."""

    soil: str | None = None
    """A material. By default the one called "soil", or else sand or gravel with λ = 2.0."""
    outside: str | None = None
    """The environment above the ground, if the file has more than one external one."""
    level: Length | None = None
    """Height of the ground outside; by default 0."""
    floor_width: Length | None = None
    """In 2D the characteristic dimension B; in 3D the floor's side along x. By default 8 m."""
    floor_length: Length | None = None
    """In 3D the floor's side along y, if it differs."""
    option: Annotated[Option, keyword(Option)] | None = None
    """Option "A" subtracts the floor's U of ISO 13370; "B", the default, a second model without the wall."""
    purpose: Annotated[Purpose, keyword(Purpose)] | None = None
    """The purpose "surface-temperatures" takes the small extents that serve f_Rsi alone."""
    keep_foundation: bool | None = None
    """Option B by the letter: the second model keeps the foundation."""
    edge_correction: Psi | None = None
    """Option A: the edge insulation's Δψ of ISO 13370, to be included in the floor's U."""
    vent_area: VentArea | None = None
    """Suspended floor: openings in m² for each metre of perimeter, whatever the file's unit."""
    wind_speed: Speed | None = None
    """Suspended floor: mean wind speed at 10 m; by default 5 m/s."""
    wind_shielding: Number | None = None
    """Suspended floor: 0.02 sheltered, 0.05 average (the default), 0.10 exposed."""
    annual_mean: Temperature | None = None
    """Outside temperature over the year. With amplitude, it asks for periodic heat flow."""
    amplitude: Difference | None = None
    coldest_month: int | None = None
    external_datum: Annotated[Datum, keyword(Datum)] | None = None
    """Where the wall's external length ends: at the "ground", the default, or at the floor's "underside"."""


def build_ground(table: GroundTable, scope: Scope, base: Ground | None) -> Ground:
    """The ground that a table describes. What it leaves out is as in ``base``, the ground of a junction."""
    given = table.model_dump(exclude_none=True)
    for key in given.keys() & {"level", "floor_width", "floor_length"}:
        given[key] *= scope.scale
    if table.soil is not None:
        with at("soil"):
            given["soil"] = scope.material(table.soil)
    elif "soil" in scope.materials and (base is None or base.soil == Ground().soil):
        given["soil"] = scope.material("soil")
    external = [air for air in scope.environments.values() if air.kind == "external"]
    if table.outside is not None:
        with at("outside"):
            given["outside"] = scope.environment(table.outside)
    elif len(external) == 1:
        given["outside"] = external[0]
    return Ground(**{**(vars(base) if base else {}), **given})


class SimplificationTable(Table):
    """A surface or an interface that the model has moved, to be held against clause 7.3.2."""

    material: str
    """The material that gains or loses at a surface; at an interface, the one that gains."""
    distance: Length
    into: str | None = None
    """At an interface, the material that loses."""


def build_simplification(table: SimplificationTable, scope: Scope) -> Simplification:
    """The simplification that a table describes."""
    into = None if table.into is None else scope.material(table.into)
    return Simplification(scope.material(table.material), table.distance * scope.scale, into=into)


class QuasiHomogeneousTable(Table):
    """A layer with small repeating bridges, as one material by formula 4. Refused outside Table 6."""

    layer: str
    """The material of the layer."""
    thickness: Length
    bridge: str
    """The material of the bridges."""
    fraction: Share
    """The bridges' share of the layer's area."""
    width: Length | None = None
    """Of a linear bridge."""
    cross_section: CrossSection | None = None
    """Of a point bridge, in the square of the file's unit."""
    other_resistance: Resistance
    """Of the element's other layers, in m²K/W."""
    inner_resistance: Resistance = 0.0
    """Between the layer and the inner surface, in m²K/W."""
    inner_layer: str | None = None
    """Of the layers on the inner side, the material of the one with the largest λ × d."""
    inner_thickness: Length | None = None


def build_quasi_homogeneous(name: str, table: QuasiHomogeneousTable, scope: Scope) -> Material:
    """The material that stands for the layer."""
    inner = None
    if table.inner_layer is not None and table.inner_thickness is not None:
        inner = scope.material(table.inner_layer).conductivity, table.inner_thickness * scope.scale
    conductivity = iso10211.mean_conductivity(
        scope.material(table.layer).conductivity,
        table.thickness * scope.scale,
        bridge_conductivity=scope.material(table.bridge).conductivity,
        fraction=table.fraction,
        other_resistance=table.other_resistance,
        width=in_metres(table.width, scope),
        cross_section=None if table.cross_section is None else table.cross_section * scope.scale**2,
        inner_resistance=table.inner_resistance,
        inner_layer=inner,
    )
    source = Message("source.quasi_homogeneous", layer=table.layer, bridge=table.bridge)
    scope.notes.append(
        Message(
            "quasi_homogeneous.conductivity",
            name=name,
            layer=table.layer,
            bridge=table.bridge,
            conductivity=conductivity,
        )
    )
    return Material(name, conductivity, source=source)
