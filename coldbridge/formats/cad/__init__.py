"""Details from drawings, CAD models and meshes. docs/cad.md has the rules."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

from coldbridge._base.errors import InputError
from coldbridge._base.files import PathLike
from coldbridge._base.messages import Message
from coldbridge.formats.cad.content import FACET, HEAL, NEIGHBOUR, Request
from coldbridge.formats.cad.request import (
    as_fill,
    as_fills,
    as_host,
    as_lines,
    as_page,
    as_picks,
    as_plane,
    as_regions,
    as_tolerance,
    as_up,
    as_window,
)
from coldbridge.formats.cad.selection import Assigned
from coldbridge.formats.cad.units import parse_scale, parse_unit
from coldbridge.geometry.detail.detail import Detail, Region, Surface
from coldbridge.geometry.detail.fills import Fill

__all__ = ["read"]


def read(
    source: PathLike | Mapping[str, Any],
    fills: Mapping[str, Assigned] | None = None,
    *,
    unit: str | None = None,
    regions: Iterable[Region | tuple[Fill, Any]] = (),
    surfaces: Iterable[Surface] = (),
    window: Sequence[Sequence[float]] | None = None,
    points: Iterable[tuple[Fill, Sequence[float] | Sequence[Sequence[float]]]] = (),
    lines: Iterable[Sequence[Sequence[float]]] = (),
    voids: Fill | Literal["neighbour"] = None,
    plane: Mapping[str, Any] | None = None,
    set_into: Mapping[str, Any] | None = None,
    page: int | None = None,
    scale: str | float | None = None,
    up: Literal["y", "z"] = "z",
    heal: float = HEAL,
    facet: float = FACET,
    ignore_open: bool = False,
    allow_scripts: bool = False,
) -> Detail:
    """The detail in a drawing, a CAD model or a mesh. Its ``notes`` list what was inferred or healed.

    All lengths and places in the arguments are in metres, whatever the unit of the source.

    Args:
        source: A file; or shapes of build123d or CadQuery, by name.
        fills: By pattern on the names of layers, solids or physical groups: a fill, or ``"ignore"``.
        unit: Of the source, such as ``"mm"``, if it has none or a wrong one.
        regions: Further regions, usually the air. Given here, they are fitted to the drawing and cut by the window.
        surfaces: Surface lines, which are fitted likewise.
        window: Two opposite corners. Only what lies between them is taken, and its edges are adiabatic cuts.
        points: Pairs of a fill and a point in the face or solid that gets it. A line picks every face that it crosses.
        lines: Further outlines of a drawing, each as its points. They close gaps and part faces.
        voids: Fills every enclosed void; usually a ``Cavity``. In 2D, ``"neighbour"`` gives each the fill beside it.
        plane: Takes a 2D section of a 3D model, as in ``{"y": 0.5}``. ``{"through": points}`` is the vertical
            plane through two points of the plan, or any plane through three in space.
        set_into: Builds a wall round a lone bracket or anchor. Its keys are ``construction``; ``face``, the end of the
            model that points to the room, such as ``"-y"``; ``depth``, of that end below the wall's outer surface;
            and the environments ``inside`` and ``outside``.
        page: Of a PDF, counted from 1.
        scale: Of a PDF, such as ``"1:10"``.
        up: The axis of a 3D model that points up. One with y up is turned so that z is.
        heal: Gaps and slivers narrower than this are closed.
        facet: How far the facets of a curve may lie from it.
        ignore_open: Leave out lines that close no loop, rather than refuse them.
        allow_scripts: Let a ``.geo`` script run. Such a script can run any program.

    Raises:
        InputError: With the place and the remedy.
    """
    from coldbridge.formats.cad.importing import assemble, import_file

    request = Request(
        fills=as_fills({} if fills is None else fills),
        unit=None if unit is None else parse_unit(unit),
        window=None if window is None else as_window(window),
        picks=as_picks(points),
        lines=as_lines(lines),
        voids=NEIGHBOUR if voids == NEIGHBOUR else as_fill(voids, Message("cad.fill_of_voids")) or False,
        plane=None if plane is None else as_plane(plane),
        host=None if set_into is None else as_host(set_into),
        page=None if page is None else as_page(page),
        scale=None if scale is None else parse_scale(scale),
        up=as_up(up),
        heal=as_tolerance(heal, Message("cad.heal")),
        facet=as_tolerance(facet, Message("cad.facet")),
        ignore_open=ignore_open,
        regions=as_regions(regions),
        surfaces=list(surfaces),
        allow_scripts=allow_scripts,
    )
    if not all(isinstance(surface, Surface) for surface in request.surfaces):
        raise InputError(Message("cad.bad_surfaces"))
    if isinstance(source, Mapping):
        from coldbridge.formats.cad.readers.shapes import shapes_content

        name = Message("cad.model")
        found = assemble(shapes_content(source, request, name), request, name)
        return Detail(found.regions, surfaces=found.surfaces, notes=found.notes)
    if not isinstance(source, str | os.PathLike):
        raise InputError(Message("cad.bad_source", type=type(source).__name__))
    path = Path(source)
    found = import_file(path, request)
    return Detail(found.regions, name=path.stem, surfaces=found.surfaces, notes=found.notes, sources=[path])
