"""The faces of a drawing that a starter file picks by points, each with a guess."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from coldbridge._base.messages import Message
from coldbridge.formats.cad.content import Label, Mark
from coldbridge.formats.cad.drawings import gaps
from coldbridge.formats.cad.drawings.faces import all_faces, claimed_faces
from coldbridge.formats.cad.drawings.linework.sifting import Sifted
from coldbridge.formats.cad.drawings.loops import clusters
from coldbridge.formats.cad.inspection.closing import caps, mouths, small_gaps
from coldbridge.formats.cad.inspection.clues import Clue, clues_for, pointed
from coldbridge.formats.cad.inspection.details import box_of
from coldbridge.formats.cad.inspection.inventory import Inventory, Item
from coldbridge.formats.cad.inspection.words import NAMELESS
from coldbridge.formats.cad.planar import grown, thickness_of, united
from coldbridge.formats.cad.selection import Tag
from coldbridge.geometry.detail.shapes import Polygons

_MOST_FACES = 80


def pick_faces(found: Inventory, sifted: Sifted, labels: Sequence[Label], picking: list[Item], frame: Polygons) -> None:
    """The faces that no fill covers, and those of nameless fills on which the drawing has something to say."""
    reach = found.request.heal
    sifted = _closed(found, sifted, frame) if picking else sifted
    told = [(clue, point) for clue, point in pointed(labels) if clue.kind != NAMELESS]
    claims = [(clue.kind, [point]) for clue, point in told if frame.contains(shapely.Point(point))]
    every = claimed_faces(sifted, claims, frame, reach, patterns=False).faces
    faces = [face for face in every if not _is_open(face, found, frame)]
    fills = [item for item in found.fills if item.kind != "ignore"]
    named = united(
        [shape for item in fills if item.kind and not item.pattern.startswith("hatch:") for shape in item.shapes]
    )
    taken = united([shape for item in fills for shape in item.shapes])
    clues = clues_for(faces, sifted, labels) if faces else []
    covered = shapely.intersects([[named], [taken]], shapely.point_on_surface(faces)) if faces else [[], []]
    chosen = {
        face: clue
        for face, clue, fixed, filled in zip(faces, clues, *covered, strict=True)
        if (not fixed or _is_stated(clue))
        and not (clue and clue.kind in ("inside", "outside"))
        and ((bool(picking) and not filled) or (clue is not None and _overrules(clue, face, fills)))
    }
    faces = sorted(_attached(list(chosen), taken), key=lambda face: -round(face.area, 9))
    total = sum(face.area for face in faces)
    edges = [(item.kind, grown(shapely.GeometryCollection(item.lines), 2 * reach)) for item in picking if item.kind]
    for face in faces:
        clue = chosen[face]
        large = face.area > total / 1000 or face.length > 0.2 or (clue is not None and clue.reason != "a pebble")
        if not large or len(found.faces) == _MOST_FACES or grown(face, -2 * reach).is_empty:
            found.small_faces += [] if taken.intersects(face.point_on_surface()) else [face]
            continue
        share, kind = max(
            ((face.exterior.intersection(own).length / face.exterior.length, kind) for kind, own in edges),
            default=(0.0, None),
        )
        if kind and share > (0.9 if clue else 0.4) and not (clue and ("text" in clue.reason or clue.kind == "cavity")):
            clue = Clue(kind, "from the name of its layer")
        add_face(found, face, clue)
    _name_fills(found)
    # A layer that bounds none of the faces holds only symbols.
    body = grown(united([face.shapes[0] for face in found.faces]), reach)
    for item in picking if faces else []:
        if item.lines and not shapely.intersects(body, item.lines).any():
            found.fills.append(replace(item, kind="ignore"))
    if picking and not faces and not taken.is_empty:
        found.fills += [item if item.kind else replace(item, kind="ignore") for item in picking]
    elif picking and not faces:
        found.fills += picking
        found.notes.append(Message("drawing.no_faces"))
    for item in found.items:
        if faces and any(item.name == other.name for other in picking):
            item.loose, item.shapes = [], []
            item.remarks.append("filled by points")


def _name_fills(found: Inventory) -> None:
    """Give a nameless fill the kind of the faces that cover it, so that no idle placeholder is left."""
    for item in found.fills:
        if not item.kind and item.shapes:
            area = united(item.shapes)
            over = [face for face in found.faces if area.intersects(face.shapes[0].point_on_surface())]
            if len({(face.kind, face.stated) for face in over}) == 1 and sum(f.size for f in over) > 0.99 * area.area:
                item.kind, item.stated = over[0].kind, over[0].stated


def add_face(found: Inventory, face: Polygons, clue: Clue | None) -> None:
    """List a face that gets a point."""
    low, high = box_of([face])
    item = Item(f"face {len(found.faces) + 1}", "", clue.kind if clue else None, face.area, low, high, shapes=[face])
    if clue:
        item.remarks = [clue.reason]
        if clue.conductivity:
            item.stated = (f"{clue.kind}_{clue.conductivity:g}".replace(".", "_"), clue.conductivity)
    found.faces.append(item)


def _is_stated(clue: Clue | None) -> bool:
    """Whether a text on the face itself gives its conductivity."""
    return bool(clue and clue.conductivity and "text says" in clue.reason)


def _overrules(clue: Clue, face: Polygons, fills: Sequence[Item]) -> bool:
    """Whether a face needs a point although a fill covers it, or would make it a void."""
    over = [item for item in fills if any(shape.intersects(face.point_on_surface()) for shape in item.shapes)]
    if not over:
        return clue.kind != "cavity"
    if _is_stated(clue):
        return all(item.kind not in ("inside", "outside") for item in over)
    return all(item.kind != clue.kind and (not item.kind or "text says" in clue.reason) for item in over)


def _is_open(face: Polygons, found: Inventory, frame: Polygons) -> bool:
    """Whether a face is likely to be air. With the user's own window, only one that holds a corner of it is."""
    rim = shapely.MultiPoint(frame.exterior.coords) if found.request.window else frame.exterior
    return bool(face.dwithin(rim, found.request.heal))


def _closed(found: Inventory, sifted: Sifted, frame: Polygons) -> Sifted:
    """The outlines with their gaps and open ends closed. The inventory keeps the lines that this takes."""
    reach, unit = found.request.heal, found.unit

    def with_lines() -> Sifted:
        lines = [Mark(Tag(("lines",)), shapely.LineString(line)) for line in found.gaps + found.caps]
        return replace(sifted, outlines=sifted.outlines + lines)

    faces = all_faces(sifted.outlines, frame, reach)
    found.caps = caps(faces, [f for f in faces.faces if not _is_open(f, found, frame)], sifted.promoted)
    found.cuts += found.caps
    near = small_gaps(all_faces(with_lines().outlines, frame, reach) if found.caps else faces)
    found.gaps = [gap for gap in near if not frame.exterior.dwithin(shapely.LineString(gap), reach)]
    closed = all_faces(with_lines().outlines, frame, reach) if found.caps or found.gaps else faces
    wide = grown(frame, 0.05)
    drawn = [face for face in closed.faces if not _is_open(face, found, frame)]
    drawn += [grown(shapely.GeometryCollection(closed.rest), reach / 10)]
    found.gaps += mouths(wide.difference(united(drawn)), wide)
    if found.gaps:
        places = gaps.named(found.gaps, unit)
        found.notes.append(Message("drawing.gaps_closed", at=places.at, gaps=places))
    return with_lines()


def _attached(faces: list[Polygons], taken: Polygons) -> list[Polygons]:
    """The faces without the small ones that stand apart, or on one point: symbols, and what lies beyond a break."""
    shapes = np.array([*faces, *shapely.get_parts(taken)], dtype=object)
    if not faces:
        return []
    # Opening takes the corners off, so that faces hold together only along edges.
    rounded = shapely.buffer(shapely.buffer(shapes, -1e-3, quad_segs=1), 1e-3, quad_segs=1)
    thin = shapely.area(rounded) < 0.7 * shapely.area(shapes)
    groups = clusters(list(np.where(thin, shapes, rounded)), 3e-4)
    areas = [float(shapely.area(shapes[group]).sum()) for group in groups]
    sizes = [float(np.ptp(box_of(shapes[group]), axis=0).max()) for group in groups]
    main = shapely.GeometryCollection(list(shapes[groups[int(np.argmax(areas))]]))
    kept = {
        index
        for group, area, size in zip(groups, areas, sizes, strict=True)
        if area > max(areas) / 4
        or (size > 0.6 * max(sizes) and main.dwithin(shapes[group[0]], 0.15))
        or (thickness_of(shapes[group[0]]) and main.convex_hull.covers(shapes[group[0]]) and max(sizes) < 0.3)
        for index in group
    }
    return [face for index, face in enumerate(faces) if index in kept]
