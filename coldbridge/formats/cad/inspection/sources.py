"""What the reader of a model or a PDF adds to an inventory, and to its starter file."""

import re
from dataclasses import replace

from coldbridge.catalog.materials import words
from coldbridge.formats.cad.content import Content, Drawing, Request
from coldbridge.formats.cad.inspection.inventory import Inventory
from coldbridge.formats.cad.planar import united
from coldbridge.formats.cad.units import ratio_of


def with_proposals(request: Request, content: Content, detail: int | None) -> Request:
    """The request with what the reader chose, and with the window of one of the junctions that it found."""
    if not isinstance(content, Drawing):
        return request
    request = replace(request, **content.proposed)
    if content.junctions and not request.window and (detail or 1) <= len(content.junctions):
        low, high = content.junctions[(detail or 1) - 1].tolist()
        return replace(request, window=(tuple(low), tuple(high)))
    return request


def add_stated(found: Inventory, drawing: Drawing, asked: Request, detail: int | None) -> Inventory:
    """The inventory with the drawing's junctions as its details, and with the materials that its model states."""
    found.proposed |= set(drawing.proposed)
    if found.request.window and not asked.window and "window" not in found.proposed:
        found.proposed.add("window")
        found.details, found.chosen = drawing.junctions, (detail or 1) - 1
    if found.request.scale:
        _ignore_outlines(found, drawing)
    tags = {mark.tag.name: mark.tag for mark in drawing.marks if mark.tag.conductivity or mark.tag.mixed}
    taken = {"inside", "outside", "ignore", "nothing", "cavity", "neighbour"}
    for item in found.fills:
        if tag := tags.get(item.name):
            name = "_".join(word for word in words(item.name) if re.fullmatch("[a-z0-9]+", word))[:40] or "material"
            while name in taken or name.startswith("unknown") or name in {other.kind for other in found.fills}:
                name = f"model_{name}"
            taken.add(name)
            item.stated = (name, tag.conductivity)
    return found


def _ignore_outlines(found: Inventory, drawing: Drawing) -> None:
    """On paper, the lines round coloured fills are no material of their own."""
    coloured = {mark.tag.name for mark in drawing.marks if mark.shape.area}
    filled = united([s for item in found.fills if item.name in coloured and item.kind != "ignore" for s in item.shapes])
    for item in found.fills:
        if item.name not in coloured and item.shapes and united(item.shapes).difference(filled).area < 0.02 * item.size:
            item.kind = "ignore"


def material_lines(found: Inventory) -> list[str]:
    """The lines of ``[materials]`` for what the model states. A mixture gets no guess, so the file does not solve."""
    return [
        f"{name} = {value:.6g}  # from the model"
        if value
        else f"# {name} = ?  # GIVE its conductivity: the model does not say where each of its materials lies"
        for name, value in (item.stated for item in found.fills if item.stated)
        if name not in {face.stated[0] for face in found.faces if face.stated}
    ]


def source_lines(found: Inventory) -> list[str]:
    """The lines of ``[cad]`` that say which part of the file is read, and how large."""
    request = found.request
    values = {
        "plane": request.plane and request.plane.as_toml(found.unit),
        "page": request.page,
        "scale": request.scale and f'"{ratio_of(request.scale)}"',
    }
    return [f"{key} = {value}" + "  # GUESS" * (key in found.proposed) for key, value in values.items() if value]
