"""The ``layers`` of a construction."""

from typing import Annotated, Any

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Joined, Message
from coldbridge.catalog.materials import membrane
from coldbridge.constructions.layers import AirLayer, DeclaredLayer, Layer, MixedLayer, Part, SolidLayer
from coldbridge.formats.detail.measures import (
    AirChanges,
    Angle,
    Area,
    Difference,
    Length,
    Openings,
    Resistance,
    SurfaceResistance,
    Temperature,
    UValue,
    Volume,
)
from coldbridge.formats.detail.schema import Number, Scope, Table, at, look_up
from coldbridge.formats.detail.sections.choice import UnboundedMetres, arguments, by_key, chosen_by
from coldbridge.standards import iso6946


class SolidTable(Table):
    """One material. `["brick", 250]` says the same."""

    material: str
    thickness: Length

    def build(self, scope: Scope) -> Layer:
        return SolidLayer(scope.material(self.material), self.thickness * scope.scale)


class MixedTable(Table):
    """An inhomogeneous layer."""

    thickness: Length
    parts: dict[str, Length]
    """The width of each material, or of "air", within one spacing."""
    crossed: bool = False
    """The parts run across those of the other mixed layers."""

    def build(self, scope: Scope) -> Layer:
        fills: dict[str, Part] = {"air": "air", **scope.materials}
        with at("parts"):
            parts = [(look_up(name, fills, "material"), width * scope.scale) for name, width in self.parts.items()]
        return MixedLayer(self.thickness * scope.scale, parts, crossed=self.crossed)


class AirTable(Table):
    """An air layer."""

    air: Length
    """Its thickness."""
    name: str = "air"
    openings: Openings = 0
    """To the outside, always in mm² per metre of length, or per m² of a horizontal layer."""
    r_se: SurfaceResistance | None = None
    """Surface resistance towards this layer where it is ventilated. By default the tabulated R_si."""
    emissivities: tuple[Number, Number] | None = None
    """Of its two faces."""
    width: Length | None = None
    """Of a small or divided void."""
    pitch: Angle | None = None
    """Of a sloping layer, in degrees."""
    temperature: Temperature | None = None
    """The mean of its faces, in °C."""
    temperature_difference: Difference | None = None
    """Between its faces, in K."""

    def build(self, scope: Scope) -> Layer:
        return AirLayer(self.air * scope.scale, **arguments(self, scope.scale, lengths=("width",), omit=("air",)))


class DeclaredTable(Table):
    """A layer by its declared resistance, or a membrane by its sd."""

    name: str = ""
    resistance: Resistance = 0
    """In m²K/W."""
    thickness: Length = 0
    sd: UnboundedMetres | None = None
    """Equivalent air thickness for vapour, always in m."""

    def build(self, scope: Scope) -> Layer:
        name = self.name or (Message("layer.declared") if self.resistance else Message("layer.membrane"))
        return DeclaredLayer(name, self.resistance, thickness=self.thickness * scope.scale, sd=self.sd)


class MembraneTable(Table):
    """A foil, paper or paint from one's own tables or the catalog."""

    membrane: str

    def build(self, scope: Scope) -> Layer:
        return membrane(self.membrane, table=scope.table)


class RoofSpaceTable(Table):
    """A ventilated roof space, with its roof, over a flat insulated ceiling."""

    roof_space: str
    """One of "tiles", "sheets", "tiles-on-felt", "low-emissivity" and "boards-and-felt"."""

    def build(self, scope: Scope) -> Layer:
        return DeclaredLayer(
            Message("layer.roof_space", roof=self.roof_space), iso6946.roof_space_resistance(self.roof_space)
        )


class OuterPartTable(Table):
    """A part of the envelope between an unheated space and outside."""

    area: Area
    """In m²."""
    u: UValue = 2
    """In W/(m²K)."""


class SpaceTable(Table):
    """An unheated space with an uninsulated envelope."""

    inner_area: Area
    """Between the heated and the unheated space, in m²."""
    envelope: list[OuterPartTable]
    """All between the space and outside, except its ground floor."""
    volume: Volume
    """In m³."""
    air_changes: AirChanges = 3
    """Per hour."""


class UnheatedTable(Table):
    """An unheated space as the last layer."""

    unheated_space: SpaceTable

    def build(self, scope: Scope) -> Layer:
        envelope = [(part.area, part.u) for part in self.unheated_space.envelope]
        given = arguments(self.unheated_space, omit=("envelope",))
        return DeclaredLayer(
            Message("layer.unheated_space"), iso6946.unheated_space_resistance(envelope=envelope, **given)
        )


_Form = SolidTable | MixedTable | AirTable | DeclaredTable | MembraneTable | RoofSpaceTable | UnheatedTable
_FORMS: dict[str, type[Table]] = {
    "material": SolidTable,
    "parts": MixedTable,
    "air": AirTable,
    "resistance": DeclaredTable,
    "membrane": MembraneTable,
    "sd": DeclaredTable,
    "roof_space": RoofSpaceTable,
    "unheated_space": UnheatedTable,
}


def _read(value: Any) -> Table:
    if isinstance(value, dict):
        return by_key(value, _FORMS, Message("detail_file.layer"))
    if isinstance(value, list) and len(value) == 2 and isinstance(value[0], str):
        return SolidTable(material=value[0], thickness=value[1])
    parts = [Message("detail_file.not_layer")]
    if isinstance(value, list) and len(value) == 3 and all(isinstance(x, int) for x in value[1:]):
        parts.append(Message("detail_file.split_number", whole=value[1], decimals=value[2]))
    raise InputError(Joined(parts))


LayerEntry = Annotated[_Form, chosen_by(_read, tuple[str, Length] | _Form)]
