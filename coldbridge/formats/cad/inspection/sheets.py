"""The inventory of a 2D drawing: its layers, the details on its sheet, and how a starter file picks its areas."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.files import about
from coldbridge._base.messages import Message
from coldbridge.formats.cad.content import Drawing, Mark, Request
from coldbridge.formats.cad.drawings.faces import all_faces
from coldbridge.formats.cad.drawings.loops import clusters, unclosed
from coldbridge.formats.cad.drawings.sorting import in_view, joined_of, sifted_for
from coldbridge.formats.cad.inspection.inventory import Inventory, Item, kind_of, pattern_for
from coldbridge.formats.cad.inspection.words import guess_kind
from coldbridge.formats.cad.planar import grown, parts_of, united
from coldbridge.formats.cad.selection import word_for
from coldbridge.formats.cad.snapping import Moves
from coldbridge.formats.cad.units import check_size, listing
from coldbridge.geometry.detail.shapes import Polygons

_BROKEN_LINE = re.compile("dash|hidden|cent|phantom|dot|divide|border|strich|verdeck|kresk|acad_iso", re.IGNORECASE)
_MOST_FACES = 40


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
        low, high = _box([mark.shape for mark in drawing.marks])
        raise InputError(about("drawing.nothing_in_window_option", path.name, span=drawing.unit.span(low, high)))
    layers = _grouped(drawing.marks, lambda mark: mark.tag.name)
    kinds = {name: kind_of(marks[0].tag) for name, marks in layers.items()}
    # A name such as "dimensions" says nothing if everything is on that layer.
    lengths = {name: sum(mark.shape.length for mark in marks if not mark.tag.hidden) for name, marks in layers.items()}
    if sum(length for name, length in lengths.items() if kinds[name] != "ignore") < 0.05 * sum(lengths.values()):
        kinds[max(lengths, key=lengths.__getitem__)] = None
    drawn = [mark for mark in shown if kinds[mark.tag.name] != "ignore"] or drawing.marks
    details = _details(drawn) if window is None else [np.array(request.window)]
    check_size(max(float(np.ptp(box, axis=0).max()) for box in details), drawing.unit, path.name)
    if not 1 <= (detail or 1) <= len(details):
        raise InputError(about("drawing.no_such_detail", path.name, number=detail, count=len(details)))

    items = [
        _item(name, pattern_for(name), kinds[name], marks, drawing, request, None) for name, marks in layers.items()
    ]
    found = Inventory(path, request, drawing.unit, 2, drawing.part, items, list(drawing.notes), texts=drawing.texts)
    _add_remarks(found, layers, drawing)
    found.details, found.chosen = details, (detail or 1) - 1
    frame = window or grown(shapely.box(*details[found.chosen].ravel()), 10 * request.heal)
    _choose(found, in_view(shown, frame, request.heal), kinds, drawing, frame)
    for item in found.items:
        if item.loose and not any(own.name == item.name and own.kind == "ignore" for own in found.fills):
            ends = listing(map(found.unit.place, item.loose))
            found.notes.append(
                Message("drawing.open_loop", at=item.loose[0], part=word_for("layer"), name=item.name, places=ends)
            )
    return found


def _grouped(marks: Sequence[Mark], key: Callable[[Mark], str]) -> dict[str, list[Mark]]:
    groups = defaultdict(list)
    for mark in marks:
        groups[key(mark)].append(mark)
    return dict(sorted(groups.items()))


def _box(shapes: Sequence[Polygons]) -> Floats:
    return np.reshape(shapely.total_bounds(shapes), (2, 2))


def _details(marks: Sequence[Mark]) -> list[Floats]:
    """The boxes of the separate drawings on a sheet, in reading order. A frame round several of them is none."""
    shapes = [mark.shape for mark in marks]
    size = float(np.ptp(_box(shapes), axis=0).max())
    groups = [[shapes[index] for index in group] for group in clusters(shapes, size / 2000)]
    boxes = [grown(shapely.GeometryCollection(group).envelope, size / 2000).envelope for group in groups]
    largest = int(np.argmax(shapely.area(boxes)))
    others = [box for index, box in enumerate(boxes) if index != largest]
    plain = sum(shapely.length(groups[largest])) < 3 * boxes[largest].length and not any(shapely.area(groups[largest]))
    if (
        others
        and plain
        and size > 3
        and boxes[largest].covers(united(others))
        and united(others).area < boxes[largest].area / 2
    ):
        del groups[largest], boxes[largest]
    while len(merged := clusters(boxes, min(size / 15, 0.15))) < len(boxes):
        groups = [[shape for index in members for shape in groups[index]] for members in merged]
        boxes = [united([boxes[index] for index in members]).envelope for members in merged]
    found = [_box(group) for group in groups]
    areas = [float(np.ptp(box, axis=0).prod()) for box in found]
    found = [box for box, area in zip(found, areas, strict=True) if area >= 0.05 * max(areas)]
    rows: list[list[Floats]] = []
    for box in sorted(found, key=lambda box: -box[1, 1]):
        if rows and box[:, 1].mean() > rows[-1][0][0, 1]:
            rows[-1].append(box)
        else:
            rows.append([box])
    return [box for row in rows for box in sorted(row, key=lambda box: box[0, 0])]


def _item(
    name: str,
    pattern: str,
    kind: str | None,
    marks: list[Mark],
    drawing: Drawing,
    request: Request,
    window: Polygons | None,
) -> Item:
    joined = joined_of(marks, drawing, request.heal, Moves(), window)
    area = united(joined.areas) if window is None else united(united(joined.areas).intersection(window))
    lines = [mark.shape for mark in marks]
    low, high = _box(lines)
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
        item.remarks += ["lines only"] if item.lines and not item.shapes else []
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
    request = found.request
    if drawing.outlines:
        broken = {name for mark in marks for name in mark.tag.linetype if _BROKEN_LINE.search(name)}
        plain = [mark for mark in marks if not broken.intersection(mark.tag.linetype) or mark.shape.area]
        if any(kinds[mark.tag.name] != "ignore" for mark in plain):
            broken -= {name for mark in plain for name in mark.tag.linetype}
            marks = [mark for mark in marks if not broken.intersection(mark.tag.linetype)]
            found.fills += [Item(f"{name} lines", f"linetype:{name}", "ignore") for name in sorted(broken)]
    layers = _grouped(marks, lambda mark: mark.tag.name)
    items = {
        name: _item(name, pattern_for(name), kinds[name], own, drawing, request, frame) for name, own in layers.items()
    }
    named = united([shape for item in items.values() if item.kind not in (None, "ignore") for shape in item.shapes])
    picking = []
    for name, item in items.items():
        area = united(item.shapes)
        # Outlines of what other layers hatch, a frame round it all, or a few stray lines.
        idle = area.difference(named).area <= 0.01 * area.area and not item.loose
        framing = not named.is_empty and area.covers(grown(named, 10 * request.heal))
        if (
            item.kind is None
            and drawing.outlines
            and ((idle and not _inlaid(item, items, request.heal)) or framing)
            and (len(items) > 1)
        ):
            item.kind = "ignore"
        if item.kind is None and drawing.outlines:
            if parts := _split(item, layers[name], drawing, request, frame):
                found.fills += parts
                continue
            lines = [mark for mark in layers[name] if not mark.shape.area]
            if item.loose or not item.shapes or len(all_faces(lines, None, request.heal).faces) > _loops(item):
                found.fills += _parts("hatch", layers[name], drawing, request, frame)
                picking.append(item)
                continue
        if item.loose and item.kind not in ("ignore", "inside", "outside"):
            picking.append(item)
        else:
            found.fills.append(item)
    found.fills += [
        Item(i.name, i.pattern, "ignore")
        for i in found.items
        if i.name not in items and i.kind == "ignore" and any(t.name == i.name for t, _ in drawing.unreadable)
    ]
    ignored = {item.name for item in found.fills if item.kind == "ignore"}
    marks = [mark for mark in marks if mark.tag.name not in ignored]
    found.lines = [mark.shape for mark in marks]
    if picking:
        _pick_faces(found, marks, picking, frame, drawing)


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


def _pick_faces(found: Inventory, marks: list[Mark], picking: list[Item], frame: Polygons, drawing: Drawing) -> None:
    """The larger closed faces that no filled layer covers."""
    reach = found.request.heal
    faces = all_faces(sifted_for(marks, drawing, frame, found.request).outlines, frame, reach).faces
    taken = united([shape for item in found.fills if item.kind != "ignore" for shape in item.shapes])
    rim = grown(frame.exterior, reach)
    # With the user's own window, a face may end on it. One that holds a corner of it is likely to be air.
    corners = shapely.MultiPoint(frame.exterior.coords) if found.request.window else rim
    faces = [face for face in faces if not face.intersects(corners) and not taken.intersects(face.point_on_surface())]
    faces.sort(key=lambda face: -round(face.area, 9))
    total = sum(face.area for face in faces)
    count = sum(face.area > total / 1000 and not grown(face, -2 * reach).is_empty for face in faces[:_MOST_FACES])
    edges = [(item.kind, grown(shapely.GeometryCollection(item.lines), 2 * reach)) for item in picking if item.kind]
    for number, face in enumerate(faces[:count], 1):
        shares = [(face.exterior.intersection(own).length / face.exterior.length, kind) for kind, own in edges]
        low, high = _box([face])
        share, kind = max(shares, default=(0.0, None))
        found.faces.append(
            Item(f"face {number}", "", kind if share > 0.4 else None, face.area, low, high, shapes=[face])
        )
    found.small_faces = faces[count:]
    if not faces:
        found.fills += picking
        found.notes.append(Message("drawing.no_faces"))
    for item in found.items:
        if any(item.name == other.name and not other.kind for other in picking) and faces:
            item.loose, item.shapes = [], []
            item.remarks.append("filled by points")
