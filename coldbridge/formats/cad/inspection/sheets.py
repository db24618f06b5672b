"""The inventory of a 2D drawing: its layers, and the details on its sheet."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from coldbridge._base.errors import InputError
from coldbridge._base.files import about
from coldbridge._base.messages import Message
from coldbridge.formats.cad.content import HEAL, Drawing, Mark, Request
from coldbridge.formats.cad.drawings.sorting import in_view
from coldbridge.formats.cad.inspection import extrusions
from coldbridge.formats.cad.inspection.details import box_of, details_of
from coldbridge.formats.cad.inspection.fills import choose_extruded, choose_fills, grouped, item_of
from coldbridge.formats.cad.inspection.inventory import Inventory, Item, kind_of, pattern_for
from coldbridge.formats.cad.planar import grown, narrow_gaps, thickness_of, united
from coldbridge.formats.cad.request import as_window
from coldbridge.formats.cad.selection import word_for
from coldbridge.formats.cad.units import UnitError, check_size, listing, millimetres
from coldbridge.geometry.detail.shapes import Polygons

_LARGE = 10_000
"""Of a sheet with more points, only the layers of the chosen detail are measured."""
_SLIT = 0.002


def of_drawing(path: Path, request: Request, drawing: Drawing, detail: int | None) -> Inventory:
    """The inventory of a drawing, with one of its details, counted from 1, chosen for the starter file."""
    if not drawing.marks:
        held = listing(Message("dxf.layer_holding", layer=tag.name, what=what) for tag, what in drawing.unreadable)
        raise InputError(about("drawing.only_unreadable" if held else "drawing.empty", path.name, held=held))
    if request.plane and drawing.part != "solid":
        raise InputError(about("drawing.plane_option_on_flat", path.name))
    if request.window and len(request.window[0]) != 2:
        raise InputError(about("drawing.window_option_not_2d", path.name))
    window = shapely.box(*request.window[0], *request.window[1]) if request.window else None
    shown = [mark for mark in drawing.marks if not mark.tag.hidden]
    if window is not None and not shapely.intersects(window, [mark.shape for mark in shown]).any():
        low, high = box_of([mark.shape for mark in drawing.marks])
        raise InputError(about("drawing.nothing_in_window_option", path.name, span=drawing.unit.span(low, high)))
    layers = grouped(drawing.marks, lambda mark: mark.tag.name)
    kinds = {name: kind_of(marks[0].tag) for name, marks in layers.items()}
    # A name such as "dimensions" says nothing if everything is on that layer.
    lengths = {name: shapely.length([m.shape for m in own if not m.tag.hidden] or None) for name, own in layers.items()}
    lengths = {name: float(np.nansum(own)) for name, own in lengths.items()}
    if sum(length for name, length in lengths.items() if kinds[name] != "ignore") < 0.05 * sum(lengths.values()):
        kinds[max(lengths, key=lengths.__getitem__)] = None
    drawn = [mark for mark in shown if kinds[mark.tag.name] != "ignore"] or drawing.marks
    details = details_of(drawn, drawing.labels) if window is None else [np.array(request.window)]
    check_size(max(float(np.ptp(box, axis=0).max()) for box in details), drawing.unit, path.name)
    if not 1 <= (detail or 1) <= len(details):
        raise InputError(about("drawing.no_such_detail", path.name, number=detail, count=len(details)))

    found = Inventory(path, request, drawing.unit, 2, drawing.part, [], list(drawing.notes), texts=drawing.texts)
    found.details, found.drawing = details, drawing
    frame, walls = _take_detail(found, shown, kinds, detail)
    seen = in_view(shown, frame, request.heal)
    large = len(seen) < len(shown) and shapely.get_num_coordinates([mark.shape for mark in shown]).sum() > _LARGE
    measured = grouped(seen, lambda mark: mark.tag.name) if large else layers
    found.notes += [Message("drawing.only_detail_measured")] if large else []
    for name, marks in layers.items():
        item = item_of(name, pattern_for(name), kinds[name], measured.get(name, []), drawing, request, None)
        item.lines = [mark.shape for mark in marks]
        item.low, item.high = box_of(item.lines)
        found.items.append(item)
    _add_remarks(found, layers, drawing)
    if walls:
        choose_extruded(found, seen, kinds, walls, drawing, frame)
    else:
        choose_fills(found, seen, kinds, drawing, frame)
        _check_masonry(found)
    _widen_heal(found)
    used = {item.name for item in found.fills if item.kind != "ignore"}
    for item in found.items:
        item.loose = [end for end in item.loose if item.name in used and shapely.intersects_xy(frame, *end)]
    for item in found.items:
        if item.loose:
            ends = listing(map(found.unit.place, item.loose))
            found.notes.append(
                Message("drawing.open_loop", at=item.loose[0], part=word_for("layer"), name=item.name, places=ends)
            )
    return found


def _take_detail(
    found: Inventory, shown: list[Mark], kinds: dict[str, str | None], detail: int | None
) -> tuple[Polygons, list[Mark]]:
    """The frame round the detail to take, and its hatches if it is a maker's profile.

    Unless the user picks one, it is the first that is not enlarged.
    """
    request, outlined = found.request, found.drawing is not None and found.drawing.outlines and found.part == "layer"
    tree = shapely.STRtree([mark.shape for mark in shown])

    def within(frame: Polygons) -> list[Mark]:
        marks = [shown[index] for index in np.sort(tree.query(frame, "intersects"))]
        return extrusions.hatched_walls(marks, kinds) if outlined else []

    for chosen in [detail - 1] if detail else [*range(len(found.details)), 0]:
        frame = grown(shapely.box(*found.details[chosen].ravel()), 0 if request.window else 10 * request.heal)
        walls = within(frame)
        if (times := extrusions.enlargement(walls, shown) if walls and not found.unit.given else 1.0) == 1:
            break
    found.chosen = chosen
    if times > 1:
        found.enlarged = times
        found.notes.append(Message("drawing.enlarged", times=times, unit=f"{1 / times:g} {found.unit.name}"))
    if walls and not request.window and (box := extrusions.largest_of(walls)) is not None:
        found.request, frame = replace(request, window=as_window(box.tolist())), shapely.box(*box.ravel())
        found.proposed.add("window")
        walls = within(frame)
    return frame, walls


def _thickest(found: Inventory) -> float:
    items = [item for item in found.fills + found.faces if item.kind not in ("ignore", "inside", "outside")]
    return max(thickness_of(shape) for item in items for shape in item.shapes)


def is_in_centimetres(found: Inventory) -> bool:
    """Whether a drawing was read in mm, and its walls and slabs are as thin as boards."""
    solids = [(item.kind, shape) for item in found.fills + found.faces for shape in item.shapes]
    heavy = [shape for kind, shape in solids if kind in ("brick", "concrete", "aerated_concrete")]
    if found.dimension != 2 or found.unit.name != "mm" or found.request.scale or len(solids) < 2 or not heavy:
        return False
    return bool(_thickest(found) < 0.04 and np.ptp(box_of(heavy), axis=0).max() < 0.5)


def _check_masonry(found: Inventory) -> None:
    """Refuse a declared "mm" for a drawing that is in cm."""
    if not found.unit.given and is_in_centimetres(found):
        thickness = millimetres(_thickest(found))
        fault = Message("drawing.implausibly_thin", unit="mm", file=found.path.name, thickness=thickness)
        error = UnitError(fault)
        error.fault, error.likely = fault, "cm"
        raise error


def _widen_heal(found: Inventory) -> None:
    """Close the slits between the parts of a building, each of which would insulate perfectly, or let air through."""
    areas = [shape for item in found.fills + found.faces if item.kind != "ignore" for shape in item.shapes]
    solid = united(areas + found.small_faces)
    if found.request.heal != HEAL or solid.is_empty or thickness_of(solid) < 0.02:
        return
    widths = [
        width
        for gap in narrow_gaps(solid, _SLIT) + narrow_gaps(solid, _SLIT / 4)
        if (width := thickness_of(gap)) > 0.9 * HEAL
    ]
    if widths:
        found.request = replace(found.request, heal=round(1.15 * max(widths) + HEAL / 2, 4))
        found.proposed.add("heal")
        found.notes.append(
            Message("drawing.heal_raised", width=millimetres(max(widths)), heal=millimetres(found.request.heal))
        )


def _add_remarks(found: Inventory, layers: dict[str, list[Mark]], drawing: Drawing) -> None:
    annotations: Counter[str] = Counter()
    for tag, count in drawing.annotations.items():
        annotations[tag.name] += count
    names = dict.fromkeys([*annotations, *(tag.name for tag, _ in drawing.unreadable)])
    found.items += [Item(name, pattern_for(name), "ignore") for name in names if name not in layers]
    for item in found.items:
        tags = {mark.tag for mark in layers.get(item.name, [])}
        holes = sum(len(shape.interiors) for shape in item.shapes)
        for count, word in ((len(item.shapes), "piece"), (holes, "hole"), (annotations[item.name], "annotation")):
            item.remarks += [f"{count} {word}{'s' * (count > 1)}"] if count else []
        item.remarks += ["lines only"] if item.lines and not item.shapes and not shapely.area(item.lines).any() else []
        for word in ("hatch", "colour"):
            if values := sorted({getattr(tag, word)[0] for tag in tags if getattr(tag, word)}):
                item.remarks.append(f"{word} {listing(values, ' ')}")
        item.remarks += ["off or frozen"] if tags and all(tag.hidden for tag in tags) else []
    found.notes += dict.fromkeys(
        Message("dxf.layer_holds", layer=tag.name, what=what) for tag, what in drawing.unreadable
    )
