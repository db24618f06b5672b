"""``[cad]``."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.formats.detail.measures import (
    Coordinates,
    Length,
)
from coldbridge.formats.detail.schema import Scope, Table, at, keyword, look_up
from coldbridge.formats.detail.sections.choice import NumberOrName, Whole
from coldbridge.formats.detail.sections.constructions import ConstructionTable, build_constructions
from coldbridge.geometry.detail.detail import Region, Surface

if TYPE_CHECKING:
    from coldbridge.formats.cad.content import Host, Request

Up = Literal["y", "z"]


class PickTable(Table):
    """A fill for the face or solid round a point. An environment fills all the empty space round it."""

    fill: str
    at: Coordinates | Annotated[list[Coordinates], Field(min_length=2)]
    """A point; or the points of a line, which picks every face that it crosses."""


class PlaneOfSection(Table):
    """A plane across one axis, or through points."""

    x: Length | None = None
    y: Length | None = None
    z: Length | None = None
    through: list[Coordinates] | None = None
    """Two points of the plan, for a vertical section from the first towards the second; or three points in space."""


class SetIntoTable(Table):
    """A wall round a lone bracket or anchor, with its air and its cuts."""

    construction: str
    """Its name in [constructions]."""
    face: str
    """The end of the model that points to the room: "-x", "+x", "-y", "+y", "-z" or "+z"."""
    depth: Length
    """Of that end, below the outer surface of the wall."""


class CadTable(Table):
    """Geometry from a drawing, a CAD model or a mesh."""

    file: str
    """Relative to the detail file: .dxf, .dwg, .pdf, .ifc, .step, .iges, .brep, .geo, or a mesh."""
    unit: str | None = None
    """Of that file, if it has none or a wrong one: m, cm, mm, in or ft, or a multiple such as "20 mm"."""
    fills: dict[str, str] = Field(default_factory=dict)
    """A material, an environment, "nothing" or "ignore" for each pattern on layers, solids or physical groups."""
    points: list[PickTable] = Field(default_factory=list)
    """Fills by place, for drawings whose layers name no material. They win over fills."""
    lines: list[Annotated[list[Coordinates], Field(min_length=2)]] | None = None
    """Further outlines of a drawing, each as its points. They close gaps and part faces."""
    window: Annotated[list[Coordinates], Field(min_length=2, max_length=2)] | None = None
    """Two opposite corners. Only what lies between them is taken, and its edges are adiabatic cuts."""
    voids: str | None = None
    """The fill of every enclosed void; usually a cavity. In 2D, "neighbour" gives each the fill beside it."""
    plane: PlaneOfSection | None = None
    """Takes a 2D section of a 3D model, as in { y = 500 }."""
    set_into: SetIntoTable | None = None
    page: Whole | None = None
    """Of a PDF, counted from 1."""
    scale: NumberOrName | None = None
    """Of a PDF, such as "1:10"."""
    up: Annotated[Up, keyword(Up)] = "z"
    """The axis of a 3D model that points up. One with y up is turned so that z is."""
    heal: Length | None = None
    """Gaps and slivers narrower than this are closed. By default 0.1 mm."""
    facet: Length | None = None
    """How far the facets of a curve may lie from it. By default 0.05 mm."""
    ignore_open: bool = False
    """Leave out lines that close no loop, rather than refuse them."""


def build_cad(
    table: CadTable,
    constructions: Mapping[str, ConstructionTable],
    scope: Scope,
    regions: list[Region],
    surfaces: list[Surface],
) -> tuple[list[Region], list[Surface]]:
    """The drawing's regions and surfaces, followed by the file's own, which are fitted to the drawing."""
    from coldbridge.formats.cad.importing import import_file

    host = _host(table.set_into, constructions, scope) if table.set_into else None
    with at("cad"):
        request = replace(request_of(table, scope, regions, surfaces), host=host)
        imported = import_file(scope.file(table.file), request)
    scope.notes += imported.notes
    return imported.regions, imported.surfaces


def _host(table: SetIntoTable, constructions: Mapping[str, ConstructionTable], scope: Scope) -> "Host":
    from coldbridge.formats.cad.request import as_host

    with at("cad", "set_into", "construction"):
        name = look_up(table.construction, {known: known for known in constructions}, "construction")
    given = {"construction": build_constructions({name: constructions[name]}, scope)[name], "face": table.face}
    with at("cad", "set_into"):
        airs = [[air for air in scope.environments.values() if air.kind == kind] for kind in ("internal", "external")]
        if any(len(own) != 1 for own in airs):
            raise InputError(Message("solid.host_airs"))
        return as_host({**given, "depth": table.depth * scope.scale, "inside": airs[0][0], "outside": airs[1][0]})


def request_of(table: CadTable, scope: Scope, regions: list[Region], surfaces: list[Surface]) -> "Request":
    """What the table asks of a reader."""
    from coldbridge.formats.cad import content, selection, units
    from coldbridge.formats.cad.request import as_lines, as_page, as_picks, as_plane, as_tolerance, as_window

    known = {**scope.materials, **scope.environments}
    assigned: dict[str, selection.Assigned] = {"nothing": None, **known, "ignore": selection.IGNORE}
    fills, picks = {}, []
    for pattern, name in table.fills.items():
        with at("fills", pattern):
            if name == "ignore" and name in known:
                raise InputError(Message("detail_file.ignore_reserved"))
            fills[pattern] = look_up(name, assigned, "fill")
    for index, point in enumerate(table.points):
        with at("points", index):
            picks += as_picks([(scope.fill(point.fill), _in_metres(point.at, scope.scale))])

    checks: dict[str, Callable[[Any], Any]] = {
        "unit": units.parse_unit,
        "window": lambda window: as_window(_in_metres(window, scope.scale)),
        "lines": lambda lines: as_lines(_in_metres(lines, scope.scale)),
        "voids": lambda name: look_up(name, {content.NEIGHBOUR: content.NEIGHBOUR, "nothing": None, **known}, "fill"),
        "plane": lambda plane: as_plane(
            {key: _in_metres(value, scope.scale) for key, value in plane if value is not None}
        ),
        "page": as_page,
        "scale": units.parse_scale,
        "heal": lambda heal: as_tolerance(heal * scope.scale, Message("detail_file.heal")),
        "facet": lambda facet: as_tolerance(facet * scope.scale, Message("detail_file.facet")),
    }
    given = {}
    for key, check in checks.items():
        if (value := getattr(table, key)) is not None:
            with at(key):
                given[key] = check(value)
    return content.Request(
        fills=fills,
        named=list(known.values()),
        picks=picks,
        up=table.up,
        ignore_open=table.ignore_open,
        regions=regions,
        surfaces=surfaces,
        allow_scripts=scope.allow_scripts,
        **given,
    )


def _in_metres(value: Any, scale: float) -> Any:
    return [_in_metres(item, scale) for item in value] if isinstance(value, list) else value * scale
