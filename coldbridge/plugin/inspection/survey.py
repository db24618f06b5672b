"""What a CAD file holds, with a guess for each part of it."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.simplices import faces_of, signed_volumes, twins
from coldbridge.formats.cad.content import Assembly, Content, Mesh, Request
from coldbridge.formats.cad.options import as_window
from coldbridge.formats.cad.readers import read_content
from coldbridge.formats.cad.selection import Tag
from coldbridge.formats.cad.units import Unit, UnitError, check_size, listing, parse_unit
from coldbridge.plugin.inspection.words import guess_kind


@dataclass
class Item:
    """A layer, a group, the solids of one name, or a face.

    Attributes:
        pattern: What selects it in fills.
        kind: What its name suggests, if anything.
        size: Its area or volume.
        shapes: Its polygons; in 3D one array (m, 3, 3) of triangles for each solid.
        lines: In 2D what is drawn on it.
        loose: The ends of loops that do not close.
        boundary: It is a group of a mesh's boundary.
    """

    name: str
    pattern: str
    kind: str | None
    size: float = 0.0
    low: Floats | None = None
    high: Floats | None = None
    remarks: list[str] = field(default_factory=list)
    shapes: list[Any] = field(default_factory=list)
    lines: list[Any] = field(default_factory=list)
    loose: list[Floats] = field(default_factory=list)
    boundary: bool = False


@dataclass
class Survey:
    """A file's content, as it is listed and drawn.

    Attributes:
        part: What its items are: "layer", "solid" and so on.
        unit_guessed: The file has no plausible unit, and the user gave none.
        fills: The items that the starter file gives a fill. A layer may be split into hatches or colours.
        faces: Those that the starter file picks by points.
        lines: What is drawn and not ignored.
        details: The boxes (2, 2) of the separate details on a sheet, and ``chosen`` the index of the starter file's.
    """

    path: Path
    request: Request
    unit: Unit
    dimension: int
    part: str
    items: list[Item]
    notes: list[str]
    unit_guessed: bool = False
    fills: list[Item] = field(default_factory=list)
    faces: list[Item] = field(default_factory=list)
    lines: list[Any] = field(default_factory=list)
    small_faces: list[Any] = field(default_factory=list)
    details: list[Floats] = field(default_factory=list)
    chosen: int = 0
    texts: list[tuple[str, tuple[float, ...]]] = field(default_factory=list)

    @property
    def bounds(self) -> Floats:
        """The low and the high corner of all that is drawn."""
        corners = np.array([c for item in self.items for c in (item.low, item.high) if c is not None])
        return np.array([corners.min(axis=0), corners.max(axis=0)])


def survey(
    path: Path, request: Request, window: Floats | None, plane: tuple[int, float] | None, detail: int | None
) -> Survey:
    """Survey a file. If its unit is missing or implausible, the likeliest one is taken and marked as a guess.

    The window and the plane are in the unit in which places are shown.
    """
    request = replace(request, pictured=True)
    try:
        return _survey(path, request, window, plane, detail)
    except UnitError as error:
        if request.unit:
            raise
        found = _survey(path, replace(request, unit=parse_unit(error.likely)), window, plane, detail)
        fault = str(error).partition(" If it is a whole")[0].partition(" Give the key")[0]
        found.notes = [
            f'{fault} "{error.likely}" is a guess; --unit sets another.',
            *(n for n in found.notes if "overrides" not in n),
        ]
        found.unit_guessed = True
        return found


def _survey(
    path: Path, request: Request, window: Floats | None, plane: tuple[int, float] | None, detail: int | None
) -> Survey:
    from coldbridge.plugin.inspection.sheets import survey_drawing

    content: Content = read_content(path, request)
    if window is not None or plane:
        scale = parse_unit(content.unit.shown).metres
        box = None if window is None else as_window((window * scale).tolist())
        request = replace(request, window=box, plane=plane and (plane[0], plane[1] * scale))
        content = read_content(path, request) if isinstance(content, Assembly) else content
    if isinstance(content, Assembly):
        return _of_assembly(path, request, content)
    if isinstance(content, Mesh):
        return _of_mesh(path, request, content)
    return survey_drawing(path, request, content, detail)


def pattern_for(name: str) -> str:
    """A pattern that matches a name."""
    return name.replace(":", "?")


def kind_of(tag: Tag) -> str | None:
    """The guess from the innermost name that suggests anything."""
    return next(filter(None, map(guess_kind, tag.names[::-1])), None)


def _of_assembly(path: Path, request: Request, assembly: Assembly) -> Survey:
    groups = defaultdict(list)
    colours: dict[str, set[tuple[str, ...]]] = defaultdict(set)
    for body in assembly.bodies:
        colours[body.tag.name if body.tag.names else ""].add(body.tag.colour)
    for body in assembly.bodies:
        name = body.tag.name if body.tag.names else ""
        by_colour = len(colours[name]) > 1 and body.tag.colour and len(colours) == 1
        alone = not name or (len(colours) == 1 and len(assembly.bodies) > 1)
        groups[f"colour:{body.tag.colour[0]}" if by_colour else body.tag.number if alone else pattern_for(name)].append(
            body
        )
    items = []
    for pattern, bodies in groups.items():
        tag = bodies[0].tag
        kinds = Counter("CAD solid" if not hasattr(body.shapes[0], "outline") else "prism" for body in bodies)
        remarks = [f"{count} {kind}{'s' * (count > 1)}" for kind, count in kinds.items()]
        remarks += [f"colour {tag.colour[0]}"] if tag.colour else []
        remarks += [f"in {'/'.join(tag.names[:-1])}"] if tag.names[:-1] else []
        kind = kind_of(tag)
        items.append(
            Item(
                tag.name if pattern == pattern_for(tag.name) else pattern,
                pattern,
                None if kind == "ignore" else kind,
                sum(body.volume for body in bodies),
                np.min([body.low for body in bodies], axis=0),
                np.max([body.high for body in bodies], axis=0),
                remarks,
                [body.triangles for body in bodies],
            )
        )
    notes = list(assembly.notes)
    if assembly.overlaps:
        pairs = (
            f'"{assembly.bodies[a].tag.name}" and "{assembly.bodies[b].tag.name}" at {assembly.unit.place(at)}'
            for a, b, _, at in assembly.overlaps
        )
        notes.append(f"Solids overlap, and the smaller will win: {listing(pairs)}.")
    return Survey(path, request, assembly.unit, 3, "solid", items, notes, fills=items)


def _of_mesh(path: Path, request: Request, mesh: Mesh) -> Survey:
    groups = defaultdict(list)
    for tag, cells in mesh.blocks:
        if tag.names or cells.shape[1] == 4:
            groups[tag.name, cells.shape[1], kind_of(tag)].append(cells)
    items = []
    for (name, corners, kind), blocks in groups.items():
        cells = np.vstack(blocks)
        item = Item(name, pattern_for(name), kind, boundary=corners == 3)
        item.low, item.high = mesh.points[cells].min(axis=(0, 1)), mesh.points[cells].max(axis=(0, 1))
        item.remarks = [f"{len(cells)} {'boundary triangles' if item.boundary else 'tetrahedra'}"]
        item.size = 0.0 if item.boundary else float(np.abs(signed_volumes(mesh.points, cells)).sum())
        item.shapes = [mesh.points[cells if item.boundary else faces_of(cells)[twins(cells) < 0]]]
        items.append(item)
    found = Survey(path, request, mesh.unit, 3, "group", items, list(mesh.notes), fills=items)
    check_size(float(np.ptp(found.bounds, axis=0).max()), mesh.unit, path.name)
    return found
