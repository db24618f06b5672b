"""What a detail file would have solved, as far as it can be read."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from coldbridge._base.errors import InputError, message_of
from coldbridge._base.points import Point
from coldbridge.constructions.materials import Material
from coldbridge.formats.cad.content import Drawing, Request
from coldbridge.formats.cad.drawings.sketching import lines_in, sketch
from coldbridge.formats.cad.importing import read_content
from coldbridge.formats.detail.document import Document, load
from coldbridge.formats.detail.reader import build
from coldbridge.formats.detail.schema import Scope
from coldbridge.formats.detail.sections.cad import request_of
from coldbridge.formats.detail.sections.regions import build_region
from coldbridge.formats.detail.sections.top import DetailFile
from coldbridge.formats.text import UNITS
from coldbridge.geometry.build import build_geometry, check_contact
from coldbridge.geometry.detail.detail import Region, in_painting_order
from coldbridge.geometry.model.model import Model, model_of


@dataclass
class Preview:
    """A detail's model if it has one, and what its file says of its geometry.

    Attributes:
        unit: Of the file.
        fault: Why it cannot be solved, with the ``place`` in the detail that it concerns.
        regions: In the order of painting. They are drawn if there is no model.
        lines: Of its drawing, with the ``window`` and the ``points`` of its table ``[cad]``.
        solids: The file of its CAD model or mesh with its request, if that is all there is to draw.
    """

    path: Path
    unit: str
    model: Model | None = None
    fault: str | None = None
    place: Point | None = None
    notes: list[str] = field(default_factory=list)
    regions: list[Region] = field(default_factory=list)
    lines: list[Any] = field(default_factory=list)
    window: tuple[Point, Point] | None = None
    points: list[tuple[str, Point]] = field(default_factory=list)
    sources: list[Path] = field(default_factory=list)
    solids: tuple[Path, Request] | None = None


def preview_of(path: Path, *, allow_scripts: bool = False) -> Preview:
    """Read a detail file, and go on past its faults. One that leaves nothing to draw is raised."""
    document = load(path)
    tables = document.validated()
    found, failure = Preview(path, tables.unit), None
    try:
        detail = build(document, allow_scripts=allow_scripts)
        found.regions, found.notes = in_painting_order(detail), list(detail.notes)
        found.sources = list(map(Path, detail.sources))
        try:
            found.model = build_geometry(detail).model
        except InputError:
            with suppress(InputError):  # Without its ground and its extensions.
                found.model = model_of(detail)
            raise
        found.notes = list(found.model.detail.notes)
        check_contact(found.model)
    except InputError as error:
        found.fault, failure = message_of(error), error
        found.place = _place_of(error)
    if found.model is None or found.model.layout is not None:
        _add_given(found, document, tables, allow_scripts)
    if failure and not (found.model or found.regions or found.lines or found.solids):
        raise failure
    return found


def _place_of(error: BaseException | None) -> Point | None:
    """The point of an error, or of the one that it wraps with a place in the file."""
    if not isinstance(error, InputError):
        return None
    at = getattr(message_of(error), "at", None)
    return at if isinstance(at, tuple) else _place_of(error.__cause__)


def _add_given(found: Preview, document: Document, tables: DetailFile, allow_scripts: bool) -> None:
    """Add the drawing, and if the file was refused each region that can be read by itself."""
    scope = Scope(UNITS[tables.unit], document.path.parent, allow_scripts)
    with suppress(InputError):
        scope = document.scope(tables, allow_scripts=allow_scripts)
    names = [table.fill for table in tables.regions]
    if tables.cad:
        names += [
            *tables.cad.fills.values(),
            *(point.fill for point in tables.cad.points),
            tables.cad.voids or "ignore",
        ]
    for name in set(names) - {*scope.materials, *scope.environments, "nothing", "ignore", "neighbour", ""}:
        scope.materials[name] = Material(name, 1.0)  # Only its name is drawn.
    own, drawn = [], []
    for table in tables.regions:
        with suppress(InputError):
            own.append(build_region(table, scope))
    if tables.cad:
        with suppress(InputError):
            path, request = scope.file(tables.cad.file), request_of(tables.cad, scope, [], [])
            found.sources.append(path)
            content = read_content(path, replace(request, pictured=True))
            if isinstance(content, Drawing):
                found.lines, found.window = lines_in(content, request), request.window
                found.points = [(fill.name if fill else "nothing", points[0]) for fill, points in request.picks]
                drawn = [] if found.regions else sketch(content, request)
            else:
                found.solids = (path, request)
    if not found.regions:
        found.regions = [*(r for r in own if r.behind), *drawn, *(r for r in own if not r.behind)]
