"""How a starter file picks the areas of a drawing: by layer, by hatch, by colour, or by points."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

import shapely

from coldbridge.formats.cad.content import Drawing, Label, Mark, Request
from coldbridge.formats.cad.drawings.faces import all_faces
from coldbridge.formats.cad.drawings.linework.sifting import PATTERNS, Sifted, with_tips
from coldbridge.formats.cad.drawings.loops import unclosed
from coldbridge.formats.cad.drawings.sorting import joined_of, layer_marks, sifted_for, without_patterns
from coldbridge.formats.cad.inspection import extrusions
from coldbridge.formats.cad.inspection.clues import pointed
from coldbridge.formats.cad.inspection.details import box_of
from coldbridge.formats.cad.inspection.faces import pick_faces
from coldbridge.formats.cad.inspection.inventory import Inventory, Item, pattern_for
from coldbridge.formats.cad.inspection.words import guess_kind, speaks_of_ground
from coldbridge.formats.cad.planar import grown, parts_of, united
from coldbridge.formats.cad.snapping import Moves
from coldbridge.geometry.detail.shapes import Polygons

_BROKEN_LINE = re.compile("dash|hidden|cent|phantom|dot|divide|border|strich|verdeck|kresk|acad_iso", re.IGNORECASE)


def choose_fills(
    found: Inventory, marks: list[Mark], kinds: dict[str, str | None], drawing: Drawing, frame: Polygons
) -> None:
    """Decide for each layer whether the starter file fills it whole, by hatch, by colour, or by points."""
    request, every = found.request, marks
    outlined = [mark for mark in marks if kinds[mark.tag.name] not in ("ignore", "inside", "outside")]
    sifted = sifted_for(outlined, drawing, frame, request)
    broken = _broken_lines(marks, kinds) if drawing.outlines else set()
    # A layer of nothing but hatching or leaders needs no fill, and its name is a clue.
    drawn = {mark.tag.name for mark in sifted.outlines} | {mark.tag.name for mark in set(marks) - set(outlined)}
    layers = grouped(
        [mark for mark in marks if mark.tag.name in drawn and not broken.intersection(mark.tag.linetype)],
        lambda mark: mark.tag.name,
    )
    items = {
        name: item_of(name, pattern_for(name), kinds[name], own, drawing, request, frame, sifted)
        if kinds[name] != "ignore"
        else Item(name, pattern_for(name), "ignore")
        for name, own in layers.items()
    }
    own_outlines = grouped(sifted.outlines, lambda mark: mark.tag.name)
    # The lines of a pattern enclose areas too, which are not the layer's.
    patterned = {
        name
        for name in {mark.tag.name for mark in sifted.of(PATTERNS)} & items.keys() & own_outlines.keys()
        if abs(item_of(name, "", None, own_outlines[name], drawing, request, frame).size - items[name].size)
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


def choose_extruded(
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
    for name, own in grouped(marks, lambda mark: mark.tag.name).items():
        item = Item(name, pattern_for(name), "ignore")
        areal = any(mark.shape.area for mark in own)
        if kinds[name] != "ignore" and (areal or kinds[name] or not extrusions.is_outline(own, walls)):
            item = item_of(name, item.pattern, kinds[name], own, drawing, request, frame)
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


def item_of(
    name: str,
    pattern: str,
    kind: str | None,
    marks: list[Mark],
    drawing: Drawing,
    request: Request,
    window: Polygons | None,
    sifted: Sifted | None = None,
) -> Item:
    """Some marks as one item, with the areas that they enclose within the window."""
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


def grouped(marks: Sequence[Mark], key: Callable[[Mark], str]) -> dict[str, list[Mark]]:
    """The marks by a key, in the order of the keys."""
    groups = defaultdict(list)
    for mark in marks:
        groups[key(mark)].append(mark)
    return dict(sorted(groups.items()))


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
    groups = grouped([mark for mark in marks if getattr(mark.tag, word)], lambda mark: getattr(mark.tag, word)[0])
    parts = (
        item_of(f"{word} {key}", f"{word}:{key}", guess_kind(key), own, drawing, request, frame)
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
