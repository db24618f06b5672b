"""The schema of a whole detail file."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, PrivateAttr

from coldbridge._base.points import Axis
from coldbridge.formats.detail.measures import (
    AirFlowOfDetail,
    Coordinates,
    Doubt,
    Length,
    SurfaceResistance,
    Temperature,
)
from coldbridge.formats.detail.schema import Table, keyword, to_number
from coldbridge.formats.detail.sections.cad import CadTable
from coldbridge.formats.detail.sections.ground_and_flanks import (
    FlankTable,
    GroundTable,
    OpeningTable,
    QuasiHomogeneousTable,
    Reference,
    SimplificationTable,
)
from coldbridge.formats.detail.sections.junction import JunctionTable
from coldbridge.formats.detail.sections.regions import RegionTable, SurfaceTable
from coldbridge.formats.detail.sections.u_values import UValueTables
from coldbridge.formats.detail.sections.windows import GlazingTable, PanelTable, WindowTable
from coldbridge.geometry.detail.fills import Kind

FORMAT = 1
Unit = Literal["m", "cm", "mm", "in", "ft"]
Section = Literal["vertical", "plan"]


class EnvironmentTable(Table):
    """Air at one temperature."""

    kind: Annotated[Kind, keyword(Kind)]
    temperature: Temperature | None = None
    """In °C. An unheated space without one takes it from its heat balance."""
    resistance: SurfaceResistance | None = None
    """Surface resistance in m²K/W, in place of the standards'. 0 fixes the surface temperature."""
    condensation_resistance: SurfaceResistance | None = None
    """Surface resistance for surface temperatures, where that differs."""
    ventilation: AirFlowOfDetail = 0.0
    """Outside air through an unheated space in m³/s; in 2D, for each metre."""


class PlaneTable(Table):
    """A plane across an axis."""

    x: Length | None = None
    y: Length | None = None
    z: Length | None = None


class DetailFile(UValueTables):
    """A coldbridge detail file."""

    format: Annotated[Literal[1], BeforeValidator(to_number)]
    """The version of the file format."""
    name: str = ""
    unit: Annotated[Unit, keyword(Unit)] = "m"
    """Of every length in the file."""
    section: Annotated[Section, keyword(Section)] | None = None
    """In 2D: "vertical" (the default, y is up) or "plan" (all flow is horizontal)."""
    extend: bool = False
    """Lengthen flanks that are shorter than ISO 10211 asks."""
    extrude: Length | None = None
    """Make the 2D regions 3D over this length. Regions with three coordinates are then painted on top."""
    symmetry: list[PlaneTable] = Field(default_factory=list)
    """Cuts that are planes of symmetry."""
    reference: Reference | None = None
    """Where flanks end whose faces do not meet: a point for all dimension systems, or a table by system."""
    repeats: Annotated[Axis, keyword(Axis)] | None = None
    """A 3D model is one bay, or half of one, of a junction that runs along this axis. It asks for ψ for each metre."""
    frame: bool = False
    """The detail is a window frame with a panel or glazing, and its U_f is wanted."""
    bridged_layer: str | None = None
    """The material of a layer with a repeating bridge, whose equivalent conductivity is wanted."""
    requirements: list[float | str] = Field(default_factory=list)
    """Limits to hold the result against: names of national ones, or a number as the lowest f_Rsi."""
    notes: list[str] = Field(default_factory=list)
    """Remarks that the result and the report repeat."""
    environments: dict[str, EnvironmentTable] = Field(default_factory=dict)
    regions: list[RegionTable] = Field(default_factory=list)
    """Later regions paint over earlier ones, and over a drawing or a junction."""
    surfaces: list[SurfaceTable] = Field(default_factory=list)
    probes: dict[str, Coordinates] = Field(default_factory=dict)
    """Named points whose temperature is wanted."""
    flanks: list[FlankTable] = Field(default_factory=list)
    simplifications: list[SimplificationTable] = Field(default_factory=list)
    quasi_homogeneous: dict[str, QuasiHomogeneousTable] = Field(default_factory=dict)
    """Materials that stand for a layer with small repeating bridges."""
    opening: OpeningTable | None = None
    ground: GroundTable | None = None
    panel: PanelTable | None = None
    glazing: GlazingTable | None = None
    window: WindowTable | None = None
    cad: CadTable | None = None
    junction: JunctionTable | None = None
    _doubts: list[Doubt] = PrivateAttr(default_factory=list)
