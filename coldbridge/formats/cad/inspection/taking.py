"""Taking the inventory of a CAD file."""

from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.messages import Message
from coldbridge._base.simplices import faces_of, signed_volumes, twins
from coldbridge.formats.cad.content import Assembly, Content, Drawing, Mesh, Request
from coldbridge.formats.cad.importing import read_content
from coldbridge.formats.cad.inspection.inventory import Inventory, Item, kind_of, pattern_for
from coldbridge.formats.cad.inspection.sheets import is_in_centimetres, of_drawing
from coldbridge.formats.cad.inspection.sources import add_stated, with_proposals
from coldbridge.formats.cad.planes import Plane
from coldbridge.formats.cad.request import as_window
from coldbridge.formats.cad.solids.air_gaps import with_air_gaps
from coldbridge.formats.cad.units import UnitError, check_size, note_on, parse_unit


def inventory_of(
    path: Path, request: Request, window: Floats | None, plane: Plane | None, detail: int | None
) -> Inventory:
    """What a file holds. If its unit is missing or implausible, the likeliest one is taken and marked as a guess.

    The window and the plane are in the unit in which places are shown.
    """
    request = replace(request, pictured=True)
    try:
        return _taken(path, request, window, plane, detail)
    except UnitError as error:
        if request.unit:
            raise
        found = _taken(path, replace(request, unit=parse_unit(error.likely)), window, plane, detail)
        if is_in_centimetres(found):
            error.likely = "cm"
            found = _taken(path, replace(request, unit=parse_unit("cm")), window, plane, detail)
        guess = Message("cad.unit_guessed", at=error.fault.at, fault=error.fault, unit=error.likely)
        found.notes = [guess, *(note for note in found.notes if note.code != "cad.unit_overridden")]
        found.unit_guessed = True
        return found


def _taken(path: Path, request: Request, window: Floats | None, plane: Plane | None, detail: int | None) -> Inventory:
    content: Content = read_content(path, request)
    if window is not None or plane:
        scale = parse_unit(content.unit.shown).metres
        box = None if window is None else as_window((window * scale).tolist())
        request = replace(request, window=box, plane=plane and plane.scaled(scale))
        content = read_content(path, request) if isinstance(content, Assembly) or _is_cut(content) else content
    if isinstance(content, Assembly):
        return _of_assembly(path, request, content)
    if isinstance(content, Mesh):
        return _of_mesh(path, request, content)
    chosen = with_proposals(request, content, detail)
    own = detail if chosen.window == request.window else None
    return add_stated(of_drawing(path, chosen, with_air_gaps(content, chosen), own), content, request, detail)


def _is_cut(content: Content) -> bool:
    """Whether it is the section that the reader of a model has proposed."""
    return isinstance(content, Drawing) and "plane" in content.proposed


def _of_assembly(path: Path, request: Request, assembly: Assembly) -> Inventory:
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
    for name in dict.fromkeys(tag.name for tag, _ in assembly.sheets):
        tags, sheets = zip(*(sheet for sheet in assembly.sheets if sheet[0].name == name), strict=True)
        triangles = np.vstack(sheets)
        low, high = triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))
        items.append(Item(name, pattern_for(name), kind_of(tags[0]), 0.0, low, high, shapes=[triangles], boundary=True))
    names, place = [body.tag.name for body in assembly.bodies], assembly.unit.place
    pairs = (
        Message("solid.pair_at", at=at, first=names[a], second=names[b], place=place(at))
        for a, b, _, at in assembly.overlaps
    )
    notes = assembly.notes + note_on("solid.will_overlap", pairs)
    return Inventory(path, request, assembly.unit, 3, "solid", items, notes, fills=items)


def _of_mesh(path: Path, request: Request, mesh: Mesh) -> Inventory:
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
    found = Inventory(path, request, mesh.unit, 3, "group", items, list(mesh.notes), fills=items)
    check_size(float(np.ptp(found.bounds, axis=0).max()), mesh.unit, path.name)
    return found
