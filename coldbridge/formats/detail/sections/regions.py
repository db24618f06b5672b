"""``[[regions]]`` and ``[[surfaces]]``."""

from typing import Annotated, Any

import shapely
from pydantic import Field

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.points import Axis
from coldbridge.formats.detail.measures import (
    Coordinates,
    Length,
    SurfaceResistance,
)
from coldbridge.formats.detail.schema import Scope, Table, at, keyword
from coldbridge.geometry.detail.detail import Region, Surface
from coldbridge.geometry.detail.shapes import Box, Cylinder, Prism, as_point, as_polygons

Pair = Annotated[list[Length], Field(min_length=2, max_length=2)]
Loop = Annotated[list[Pair], Field(min_length=3)]
Two = Annotated[list[Coordinates], Field(min_length=2, max_length=2)]


class RegionTable(Table):
    """A shape and what fills it: a box, a polygon, a prism (a polygon with an extent) or a cylinder."""

    fill: str
    """A material, an environment, or "nothing" to erase."""
    box: Two | None = None
    """Two opposite corners. Three coordinates make it 3D."""
    polygon: Loop | None = None
    holes: list[Loop] = Field(default_factory=list)
    extent: Pair | None = None
    """Makes the polygon a prism, from one position along the axis to another."""
    axis: Annotated[Axis, keyword(Axis)] | None = None
    """Of a prism. The polygon lies in (x, y) for "z", the default; in (x, z) for "y"; and in (y, z) for "x"."""
    cylinder: Two | None = None
    """The centres of its two ends."""
    radius: Length | None = None
    behind: bool = False
    """Fill only what all else leaves empty."""


class SurfaceTable(Table):
    """The boundary along a line faces an environment. It wins over painted air."""

    environment: str
    line: Annotated[list[Coordinates], Field(min_length=2)]
    """In 2D a polyline; in 3D the corners of a flat polygon."""
    resistance: SurfaceResistance | None = None
    condensation_resistance: SurfaceResistance | None = None


def build_region(table: RegionTable, scope: Scope) -> Region:
    """The region that a table describes."""
    with at("fill"):
        fill = scope.fill(table.fill)
    kinds = [kind for kind in ("box", "polygon", "cylinder") if getattr(table, kind)]
    if len(kinds) != 1:
        raise InputError(Message("detail_file.region_shape"))
    for key, needs in (("holes", "polygon"), ("extent", "polygon"), ("axis", "extent"), ("radius", "cylinder")):
        if getattr(table, key) not in (None, []) and not getattr(table, needs):
            raise InputError(Message("detail_file.key_needs_other", key=key, needs=needs))
    with at(kinds[0]):
        return Region(fill, _shape(table, scope), behind=table.behind)


def _shape(table: RegionTable, scope: Scope) -> Any:
    if table.cylinder:
        if table.radius is None:
            raise InputError(Message("detail_file.no_radius"))
        return Cylinder(scope.point(table.cylinder[0]), scope.point(table.cylinder[1]), table.radius * scope.scale)
    if table.box:
        first, second = (
            as_point(scope.point(c), Message("detail_file.box_corner"), (len(table.box[0]),)) for c in table.box
        )
        return Box(first, second) if len(first) == 3 else shapely.box(*first, *second)
    shell, *holes = ([scope.point(point) for point in loop] for loop in [table.polygon or [], *table.holes])
    polygon = as_polygons(shapely.Polygon(shell, holes), Message("detail_file.polygon"))
    if table.extent:
        start, end = scope.point(table.extent)
        return Prism(polygon, start, end, axis=table.axis or "z")
    return polygon


def build_surface(table: SurfaceTable, scope: Scope) -> Surface:
    """The surface that a table describes."""
    with at("environment"):
        environment = scope.environment(table.environment)
    return Surface(
        environment,
        [scope.point(point) for point in table.line],
        resistance=table.resistance,
        condensation_resistance=table.condensation_resistance,
    )
