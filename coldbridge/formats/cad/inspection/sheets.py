"""The inventory of a 2D drawing: its layers, the details on its sheet, and how a starter file picks its areas."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from coldbridge._base.errors import InputError
from coldbridge._base.files import about
from coldbridge._base.messages import Message
from coldbridge.formats.cad.content import HEAL, Drawing, Label, Mark, Request
from coldbridge.formats.cad.drawings.faces import all_faces
from coldbridge.formats.cad.drawings.linework.sifting import PATTERNS, Sifted, with_tips
from coldbridge.formats.cad.drawings.loops import unclosed
from coldbridge.formats.cad.drawings.sorting import in_view, joined_of, layer_marks, sifted_for, without_patterns
from coldbridge.formats.cad.inspection import extrusions
from coldbridge.formats.cad.inspection.clues import pointed
from coldbridge.formats.cad.inspection.details import box_of, details_of
from coldbridge.formats.cad.inspection.faces import pick_faces
from coldbridge.formats.cad.inspection.inventory import Inventory, Item, kind_of, pattern_for
from coldbridge.formats.cad.inspection.words import guess_kind, speaks_of_ground
from coldbridge.formats.cad.planar import grown, narrow_gaps, parts_of, thickness_of, united
from coldbridge.formats.cad.request import as_window
from coldbridge.formats.cad.selection import word_for
from coldbridge.formats.cad.snapping import Moves
from coldbridge.formats.cad.units import UnitError, check_size, listing, millimetres
from coldbridge.geometry.detail.shapes import Polygons

_BROKEN_LINE = re.compile("dash|hidden|cent|phantom|dot|divide|border|strich|verdeck|kresk|acad_iso", re.IGNORECASE)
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
    layers = _grouped(drawing.marks, lambda mark: mark.tag.name)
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
    measured = _grouped(seen, lambda mark: mark.tag.name) if large else layers
    found.notes += [Message("drawing.only_detail_measured")] if large else []
    for name, marks in layers.items():
        item = _item(name, pattern_for(name), kinds[name], measured.get(name, []), drawing, request, None)
        item.lines = [mark.shape for mark in marks]
        item.low, item.high = box_of(item.lines)
        found.items.append(item)
    _add_remarks(found, layers, drawing)
    if walls:
        _choose_extruded(found, seen, kinds, walls, drawing, frame)
    else:
        _choose(found, seen, kinds, drawing, frame)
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


def _choose_extruded(
    found: Inventory,
    marks: list[Mark],
    kinds: dict[str, str | None],
    walls: list[Mark],
    drawing: Drawing,
    frame: Polygons,
) -> None:
    """The fills of a maker's profile. Its hatches are its parts, and all that they enclose is a chamber."""
    request = found.request
    loose = sorted({b for mark in marks if not mark.shape.area for b in mark.tag.block if guess_kind(b) == "glass"})
    hatched = {block for mark in walls for block in mark.tag.block}
    glazing = [block for block in loose if block not in hatched]
    marks = [mark for mark in marks if not set(glazing).intersection(mark.tag.block)]
    for name, own in _grouped(marks, lambda mark: mark.tag.name).items():
        item = Item(name, pattern_for(name), "ignore")
        areal = any(mark.shape.area for mark in own)
        if kinds[name] != "ignore" and (areal or kinds[name] or not extrusions.is_outline(own, walls)):
            item = _item(name, item.pattern, kinds[name], own, drawing, request, frame)
            if not item.shapes or (item.loose and not areal):
                item = Item(name, item.pattern, "ignore")
        alone = {mark.tag.name for mark in walls} == {name}
        found.fills += (alone and _split(item, own, drawing, request, frame)) or [item]
    extrusions.name_parts(found.fills, walls)
    found.fills += [Item(f"block {block}", f"block:{pattern_for(block)}", "ignore") for block in glazing]
    found.fills += _ignored_around(found, drawing)
    found.lines = [mark.shape for mark in marks]
    for item in found.items:  # Those of the ignored glazing do no harm.
        item.loose = [end for fill in found.fills if fill.name == item.name for end in fill.loose]


def _ignored_around(found: Inventory, drawing: Drawing) -> list[Item]:
    """The window reaches beyond the detail, and may meet what lies round it."""
    taken = {item.name for item in found.fills}
    return [
        Item(item.name, item.pattern, "ignore")
        for item in found.items
        if item.name not in taken
        and item.kind == "ignore"
        and (item.lines or any(tag.name == item.name for tag, _ in drawing.unreadable))
    ]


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


def _grouped(marks: Sequence[Mark], key: Callable[[Mark], str]) -> dict[str, list[Mark]]:
    groups = defaultdict(list)
    for mark in marks:
        groups[key(mark)].append(mark)
    return dict(sorted(groups.items()))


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


def _item(
    name: str,
    pattern: str,
    kind: str | None,
    marks: list[Mark],
    drawing: Drawing,
    request: Request,
    window: Polygons | None,
    sifted: Sifted | None = None,
) -> Item:
    marks = layer_marks(marks, sifted, request) if sifted else marks
    if not marks:
        return Item(name, pattern, kind)
    joined = joined_of(marks, drawing, request.heal, Moves(), window)
    joined = without_patterns(joined, sifted, request.heal) if sifted else joined
    area = united(joined.areas) if window is None else united(united(joined.areas).intersection(window))
    lines = [mark.shape for mark in marks]
    low, high = box_of(lines)
    item = Item(name, pattern, kind, area.area, low, high, shapes=parts_of(area, 2), lines=lines)
    item.boundary = not drawing.outlines and area.is_empty
    if drawing.outlines and kind not in ("ignore", "inside", "outside"):
        item.loose = unclosed(joined, request.heal, strict=bool(kind or area.area))
    return item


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


def _choose(
    found: Inventory, marks: list[Mark], kinds: dict[str, str | None], drawing: Drawing, frame: Polygons
) -> None:
    """Decide for each layer whether the starter file fills it whole, by hatch, by colour, or by points."""
    request, every = found.request, marks
    outlined = [mark for mark in marks if kinds[mark.tag.name] not in ("ignore", "inside", "outside")]
    sifted = sifted_for(outlined, drawing, frame, request)
    broken = _broken_lines(marks, kinds) if drawing.outlines else set()
    # A layer of nothing but hatching or leaders needs no fill, and its name is a clue.
    drawn = {mark.tag.name for mark in sifted.outlines} | {mark.tag.name for mark in set(marks) - set(outlined)}
    layers = _grouped(
        [mark for mark in marks if mark.tag.name in drawn and not broken.intersection(mark.tag.linetype)],
        lambda mark: mark.tag.name,
    )
    items = {
        name: _item(name, pattern_for(name), kinds[name], own, drawing, request, frame, sifted)
        if kinds[name] != "ignore"
        else Item(name, pattern_for(name), "ignore")
        for name, own in layers.items()
    }
    own_outlines = _grouped(sifted.outlines, lambda mark: mark.tag.name)
    # The lines of a pattern enclose areas too, which are not the layer's.
    patterned = {
        name
        for name in {mark.tag.name for mark in sifted.of(PATTERNS)} & items.keys() & own_outlines.keys()
        if abs(_item(name, "", None, own_outlines[name], drawing, request, frame).size - items[name].size)
        > 1e-4 * items[name].size
    }
    named = united([shape for item in items.values() if item.kind not in (None, "ignore") for shape in item.shapes])
    picking, idlers = [], []
    for name, item in items.items():
        area = united(item.shapes)
        if item.kind is None and drawing.outlines and len(items) > 1:
            # A frame round it all; or outlines of what other layers hatch, or a few stray lines.
            if not named.is_empty and area.covers(grown(named, 10 * request.heal)):
                item.kind = "ignore"
            elif (
                area.difference(named).area <= 0.01 * area.area
                and not item.loose
                and not _inlaid(item, items, request.heal)
            ):
                idlers.append(item)
                continue
        if item.kind is None and drawing.outlines:
            if parts := _split(item, layers[name], drawing, request, frame):
                found.fills += parts
                continue
            lines = [mark for mark in own_outlines.get(name, []) if not mark.shape.area]
            if (
                item.loose
                or not item.shapes
                or name in patterned
                or len(all_faces(lines, None, request.heal).faces) > _loops(item)
            ):
                found.fills += _parts("hatch", layers[name], drawing, request, frame)
                picking.append(item)
                continue
        lacking = item.loose or name in patterned or (drawing.outlines and not item.shapes and name in own_outlines)
        (picking if lacking and item.kind not in ("ignore", "inside", "outside") else found.fills).append(item)
    # Where faces are picked, any line may be one of their sides.
    if picking or not any(item.shapes for item in found.fills):
        picking += idlers
        broken -= {name for mark in sifted.promoted for name in mark.tag.linetype}
        picking += [Item(name, pattern_for(name), None) for name in own_outlines if name not in items]
    else:
        found.fills += [replace(item, kind="ignore") for item in idlers]
    found.fills += [Item(f"{name} lines", f"linetype:{name}", "ignore") for name in sorted(broken)]
    found.fills += _ignored_around(found, drawing)
    ignored = {item.name for item in found.fills if item.kind == "ignore"}
    marks = [mark for mark in marks if mark.tag.name not in ignored and not broken.intersection(mark.tag.linetype)]
    if set(marks) != set(outlined):
        sifted = sifted_for(marks, drawing, frame, request)
    found.lines, found.patterns = [m.shape for m in sifted.outlines], [m.shape for m in sifted.of(PATTERNS)]
    found.cuts = [shapely.get_coordinates(mark.shape) for mark in sifted.promoted]
    found.notes += sifted.notes(frame, drawing.unit)
    labels = _labels(drawing, sifted, [mark for mark in every if mark.tag.name in ignored], frame, request)
    tags = {mark.tag for mark in marks if frame.intersects(mark.shape)}
    names = {name for tag in tags for name in (*tag.names, *tag.block, *tag.hatch)}
    found.grounded = any(map(speaks_of_ground, [*names, *(label.text for label in labels)]))
    stated = any(clue.conductivity for clue, _ in pointed(labels))
    nameless = any(item.shapes and (not item.kind or item.pattern.startswith("hatch:")) for item in found.fills)
    hatched = any(not item.kind and item.pattern.startswith("hatch:") for item in found.fills)
    if picking or (drawing.outlines and (found.patterns or hatched or stated or (nameless and labels))):
        pick_faces(found, sifted, labels, picking, frame)


def _broken_lines(marks: Sequence[Mark], kinds: dict[str, str | None]) -> set[str]:
    """The types of dashed and dotted lines, unless everything is drawn with them."""
    broken = {name for mark in marks for name in mark.tag.linetype if _BROKEN_LINE.search(name)}
    plain = [mark for mark in marks if not broken.intersection(mark.tag.linetype) or mark.shape.area]
    if all(kinds[mark.tag.name] == "ignore" for mark in plain):
        return set()
    return broken - {name for mark in plain for name in mark.tag.linetype}


def _labels(drawing: Drawing, sifted: Sifted, ignored: list[Mark], frame: Polygons, request: Request) -> list[Label]:
    """The texts that bear on a frame, with what they point at. Leaders often lie on a layer that is ignored."""
    labels = drawing.labels or [Label(text, shapely.Point(at), 0.03) for text, at in drawing.texts]
    leaders = sifted.leaders
    if labels and ignored:
        leaders = leaders + sifted_for(ignored, drawing, frame, request).leaders
    return [
        label
        for label in with_tips(labels, leaders)
        if frame.intersects(shapely.MultiPoint(label.tips) if label.tips else label.box)
    ]


def _loops(item: Item) -> int:
    return sum(1 + len(shape.interiors) for shape in item.shapes)


def _inlaid(item: Item, items: dict[str, Item], reach: float) -> bool:
    """Whether a layer's areas have outlines of their own, rather than those of other layers."""
    edges = united([grown(s.boundary, 2 * reach) for other in items.values() if other.kind for s in other.shapes])
    return any(not edges.covers(shape.boundary) for shape in item.shapes)


def _parts(word: str, marks: list[Mark], drawing: Drawing, request: Request, frame: Polygons) -> list[Item]:
    """The areas of each hatch pattern, or of each colour."""
    groups = _grouped([mark for mark in marks if getattr(mark.tag, word)], lambda mark: getattr(mark.tag, word)[0])
    parts = (
        _item(f"{word} {key}", f"{word}:{key}", guess_kind(key), own, drawing, request, frame)
        for key, own in groups.items()
    )
    return [part for part in parts if part.size]


def _split(item: Item, marks: list[Mark], drawing: Drawing, request: Request, frame: Polygons) -> list[Item]:
    """A layer as its hatch patterns or its colours, if these tell several materials apart and cover its area."""
    for word in ("hatch", "colour"):
        if len({getattr(mark.tag, word) for mark in marks} - {()}) > 1:
            parts = _parts(word, marks, drawing, request, frame)
            if len(parts) > 1 and sum(p.size for p in parts) >= 0.9 * item.size and not any(p.loose for p in parts):
                return parts
    return []
