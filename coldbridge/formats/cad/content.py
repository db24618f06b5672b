"""What a reader is asked for, and the three kinds of content that it can return. All lengths are in metres."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Final, Literal

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.messages import Message
from coldbridge._base.points import Point
from coldbridge.constructions.construction import Construction
from coldbridge.formats.cad.planes import Plane
from coldbridge.formats.cad.selection import Assigned, Chooser, Tag
from coldbridge.formats.cad.units import Unit
from coldbridge.geometry.detail.detail import Region, Surface
from coldbridge.geometry.detail.fills import Environment, Fill
from coldbridge.geometry.detail.shapes import CadSolid, Prism

HEAL = 1e-4
FACET = 5e-5
NEIGHBOUR: Final = "neighbour"
"""In place of a fill for voids: each takes that of its neighbour."""
Picks = Sequence[tuple[Fill, Sequence[Point]]]
"""Fills, each with a point or with the points of a line."""


@dataclass(frozen=True)
class Host:
    """The wall that a model is set into.

    Attributes:
        axis: Across the wall.
        outward: 1 if the outside lies towards the high end of that axis, or else −1.
        depth: From the wall's outer surface to the model's inner end.
    """

    construction: Construction
    axis: int
    outward: int
    depth: float
    inside: Environment
    outside: Environment


@dataclass(frozen=True)
class Request:
    """The checked options of `coldbridge.cad.read`.

    Attributes:
        named: Fills that go to whatever has their name.
        lines: Further outlines of a drawing.
        voids: False leaves them as they are.
        page: Of a PDF, counted from 1.
        scale: Of a PDF: 10 for 1:10.
        pictured: Solids are wanted with triangles to draw, and none is refused for a gap.
    """

    fills: Mapping[str, Assigned] = field(default_factory=dict)
    named: Sequence[Fill] = ()
    unit: Unit | None = None
    window: tuple[Point, Point] | None = None
    picks: Picks = ()
    lines: Sequence[Sequence[Point]] = ()
    voids: Fill | Literal["neighbour", False] = False
    plane: Plane | None = None
    host: Host | None = None
    page: int | None = None
    scale: float | None = None
    up: Literal["y", "z"] = "z"
    heal: float = HEAL
    facet: float = FACET
    ignore_open: bool = False
    regions: Sequence[Region] = ()
    surfaces: Sequence[Surface] = ()
    allow_scripts: bool = False
    pictured: bool = False

    def chooser(self) -> Chooser:
        """A new chooser of these fills."""
        return Chooser(self.fills, self.named)


@dataclass(frozen=True)
class Mark:
    """A line or an area of a drawing: a shapely LineString, or a polygon. A polyline may have a width."""

    tag: Tag
    shape: Any
    width: float = 0.0


@dataclass(frozen=True)
class Label:
    """A text of a drawing: the polygon that it covers, the height of its letters, and what its leaders point at."""

    text: str
    box: Any
    height: float
    tips: tuple[Point, ...] = ()


@dataclass
class Drawing:
    """2D content.

    Attributes:
        part: What its tags name: "layer", "solid", "part" or "group".
        outlines: Closed lines enclose areas. In a mesh they do not: they are boundaries.
        texts: With their places, for the picture.
        labels: The same with their extents, if the reader knows them.
        annotations: How many texts, dimensions and the like each tag has.
        skipped: Of what the reader left out because it is ignored.
        unreadable: What may have an area and cannot be read, with the remedy.
        proposed: The fields of the request that the reader chose, for ``inspect``.
        junctions: Windows (2, 2) round the junctions in the section of a whole building.
    """

    marks: list[Mark]
    unit: Unit
    part: str = "layer"
    outlines: bool = True
    notes: list[Message] = field(default_factory=list)
    texts: list[tuple[str, Point]] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    annotations: Counter[Tag] = field(default_factory=Counter)
    skipped: set[Tag] = field(default_factory=set)
    unreadable: list[tuple[Tag, Message]] = field(default_factory=list)
    proposed: dict[str, Any] = field(default_factory=dict)
    junctions: list[Floats] = field(default_factory=list)


@dataclass(eq=False)
class Body:
    """A solid of a model.

    Attributes:
        shapes: Prisms that make it up, or else one CAD solid.
        centre: Of its mass.
        planes: (k, 4) the normal and the offset of each flat face.
        picked: The indices of the request's picks that lie in it.
        void: It is no part, but a space that parts enclose.
        triangles: (m, 3, 3) its surface, if that was asked for.
    """

    tag: Tag
    volume: float
    low: Floats
    high: Floats
    centre: Floats
    shapes: list[Prism | CadSolid]
    planes: Floats
    picked: list[int] = field(default_factory=list)
    void: bool = False
    triangles: Floats | None = None


@dataclass
class Assembly:
    """3D content from CAD.

    Attributes:
        ignored: The tags of the solids that were left out.
        overlaps: The indices of two bodies, the volume that they share, and its centre.
        sheets: The triangles (m, 3, 3) of faces that are in a physical group, which may name their air.
    """

    bodies: list[Body]
    unit: Unit
    notes: list[Message] = field(default_factory=list)
    ignored: list[Tag] = field(default_factory=list)
    overlaps: list[tuple[int, int, float, Point]] = field(default_factory=list)
    sheets: list[tuple[Tag, Floats]] = field(default_factory=list)


@dataclass
class Mesh:
    """3D content as tetrahedra (m, 4) and boundary triangles (k, 3), in blocks with one tag each."""

    points: Floats
    blocks: list[tuple[Tag, Ints]]
    unit: Unit
    notes: list[Message] = field(default_factory=list)


Content = Drawing | Assembly | Mesh


@dataclass
class Imported:
    """The regions and surfaces of a file, with the user's own after them, and what was inferred or changed."""

    regions: list[Region]
    surfaces: list[Surface]
    notes: list[Message]
