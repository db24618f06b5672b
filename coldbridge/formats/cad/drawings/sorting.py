"""The marks of a drawing sorted by their fills: areas, surface lines, and messages about all that is left over."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import compress

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Joined, Message
from coldbridge.formats.cad.content import Drawing, Mark, Request
from coldbridge.formats.cad.drawings.faces import claimed_faces
from coldbridge.formats.cad.drawings.linework.sifting import CLUTTER, PATTERNS, Sifted, sift
from coldbridge.formats.cad.drawings.loops import Linework, clusters, free_ends, join, unclosed
from coldbridge.formats.cad.drawings.picking import check_within, claims_of, pick
from coldbridge.formats.cad.planar import Lines, grown, middle_of, parts_of, thickness_of, united
from coldbridge.formats.cad.selection import IGNORE, Choice, Chooser, Tag, word_for
from coldbridge.formats.cad.snapping import Moves
from coldbridge.formats.cad.units import check_size, listing, millimetres, names_of, unit_error
from coldbridge.geometry.detail.detail import Surface
from coldbridge.geometry.detail.fills import Environment, Fill
from coldbridge.geometry.detail.shapes import SNAP, Polygons


@dataclass(frozen=True)
class Piece:
    """An area with its fill, and whether a hatch draws it or a point picked it."""

    fill: Fill
    shape: Polygons
    hatched: bool = False
    picked: bool = False

    @property
    def is_air(self) -> bool:
        """Whether an environment fills it."""
        return isinstance(self.fill, Environment)


@dataclass
class Layers:
    """What a drawing holds for a request. ``unpicked`` are the closed faces in which no point lies."""

    pieces: list[Piece] = field(default_factory=list)
    surfaces: list[Surface] = field(default_factory=list)
    unpicked: list[Polygons] = field(default_factory=list)
    patterns: list[Lines] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)


def in_view(marks: Sequence[Mark], window: Polygons | None, reach: float) -> list[Mark]:
    """The marks that bear on a window: those that lie in it, or are part of something round it or across it."""
    if window is None or not marks:
        return list(marks)
    shapes, frame = np.array([mark.shape for mark in marks], dtype=object), grown(window, reach).envelope
    # What only encloses the window, as the frame of a sheet does, meets nothing that is far from it.
    size = float(np.ptp(np.reshape(window.bounds, (2, 2)), axis=0).max())
    near = np.flatnonzero(shapely.intersects(shapely.envelope(shapes), grown(window, max(size, 0.3))))
    groups = [near[group] for group in clusters(list(shapes[near]), reach)]
    seen = [group for group in groups if frame.intersects(shapely.box(*shapely.total_bounds(shapes[group])).envelope)]
    return [marks[member] for member in sorted(member for group in seen for member in group)]


def sifted_for(marks: Sequence[Mark], drawing: Drawing, window: Polygons | None, request: Request) -> Sifted:
    """The outlines that bear on a window, with the request's own lines. What lies round it shows patterns too."""
    own = [Mark(Tag(("lines",)), shapely.LineString(points)) for points in request.lines]
    if not drawing.outlines or all(mark.shape.area for mark in marks):
        return Sifted([*marks, *own])
    if window is not None:
        around = shapely.intersects([mark.shape for mark in marks], grown(window, 0.3))
        marks = list(dict.fromkeys([*in_view(marks, window, request.heal), *compress(marks, around)]))
    sifted = sift(marks, drawing.labels)
    sifted.outlines += own
    return sifted


def layer_marks(marks: Sequence[Mark], sifted: Sifted, request: Request) -> list[Mark]:
    """The marks of a layer that a fill gets: without what would make false holes, and with the lines that close it."""
    clutter = {mark.shape.normalize() for mark in sifted.of(CLUTTER)}
    kept = [mark for mark in marks if mark.shape.normalize() not in clutter] if clutter else list(marks)
    if request.lines and kept:
        ends = shapely.multipoints(free_ends(parts_of([mark.shape for mark in kept], 1)))
        lines = (shapely.LineString(points) for points in request.lines)
        kept += [Mark(kept[0].tag, line) for line in lines if line.boundary.dwithin(ends, request.heal)]
    return kept


def without_patterns(joined: Linework, sifted: Sifted, reach: float) -> Linework:
    """The same without the open lines that are known to be no outlines, and so no loops that fail to close."""
    lines = [mark.shape for mark in sifted.of(sifted.others)]
    if joined.open and lines:
        tree = shapely.STRtree(lines)
        probes = shapely.line_interpolate_point(np.array(joined.open)[:, None], [0.1, 0.37, 0.63, 0.9], normalized=True)
        known = np.zeros(probes.size, dtype=bool)
        known[tree.query(probes.ravel(), "dwithin", 2 * reach)[0]] = True
        joined.open = list(compress(joined.open, np.ravel(~known.reshape(probes.shape).all(axis=1))))
    return joined


def read_layers(drawing: Drawing, request: Request, window: Polygons | None, moves: Moves, file: str) -> Layers:
    """Choose the fills of a drawing's marks, join their loops and pick the faces."""
    chooser, layers, unit = request.chooser(), Layers(), drawing.unit
    for tag in sorted(drawing.skipped, key=repr):
        chooser(tag)
    for tag, what in drawing.unreadable:
        if not chooser.ignores(tag):
            raise InputError(Message("dxf.unreadable_layer", layer=tag.name, file=file, what=what))
    used = [mark for mark in drawing.marks if not chooser.ignores(mark.tag)]
    filled = [] if request.picks else [mark for mark in used if chooser(mark.tag)]
    _check_extents(filled if filled and window is None else used, drawing, window, file)
    airs = {mark for mark in used if isinstance(getattr(chooser(mark.tag), "fill", None), Environment)}
    sifted = sifted_for([mark for mark in used if mark not in airs], drawing, window, request)
    used = in_view(used, window, request.heal)
    sifted.outlines += [mark for mark in used if mark in airs]
    outlined = {mark.tag.name for mark in sifted.outlines}
    groups: dict[Choice | str, list[Mark]] = defaultdict(list)
    for mark in used:
        groups[chooser(mark.tag) or mark.tag.name].append(mark)

    unfilled: dict[str, list[Mark]] = {}
    for choice, marks in groups.items():
        if isinstance(choice, str):
            if choice in outlined and (own := layer_marks(marks, sifted, request)):
                unfilled[choice] = own
        elif choice.fill != IGNORE and (own := layer_marks(marks, sifted, request)):
            joined = without_patterns(joined_of(own, drawing, request.heal, moves, window), sifted, request.heal)
            _add(layers, choice.label, choice.fill, joined, drawing, request, window)
    layers.notes += sifted.notes(window, unit)
    layers.patterns = [mark.shape for mark in sifted.of(PATTERNS)]
    if any(not isinstance(fill, Environment) for fill, _ in request.picks):
        check_within(request.picks, window, unit)
        found = claimed_faces(sifted, claims_of(request.picks, window), window, request.heal)
        faces = found.faces
        moves.found += found.moves.found
        filled_area = united([piece.shape for piece in layers.pieces if not piece.is_air])
        picked = pick(found, request.picks, filled_area, unit, layers.notes)
        layers.pieces += [Piece(fill, faces[index], picked=True) for index, fill in picked.items()]
        rim = shapely.LineString() if window is None else window.exterior
        layers.unpicked = [f for index, f in enumerate(faces) if index not in picked and not f.intersects(rim)]
    _check_unfilled(unfilled, layers, sifted, chooser, drawing, request, window)
    thinnest = min((thickness_of(piece.shape) for piece in layers.pieces if not piece.is_air), default=0.0)
    if thinnest > 1 and not unit.given:
        size = np.ptp(np.reshape(shapely.total_bounds([mark.shape for mark in used]), (2, 2)), axis=0).max()
        fault = Message("drawing.implausibly_thick", unit=unit.name, file=file, thickness=thinnest)
        raise unit_error(fault, size / unit.metres)
    layers.notes = chooser.notes() + layers.notes
    return layers


def joined_of(marks: Sequence[Mark], drawing: Drawing, reach: float, moves: Moves, window: Polygons | None) -> Linework:
    """What marks of one layer come to within a window."""
    shapes = [mark.shape for mark in marks]
    if drawing.outlines:
        joined = join(marks, reach, moves, window)
    else:
        joined = Linework(hatched=parts_of(shapes, 2), open=parts_of(shapes, 1))
    if window is not None:
        joined.open = parts_of([line.intersection(window) for line in joined.open], 1)
        joined.remarks = {
            code: seen
            for code, places in joined.remarks.items()
            if (seen := [place for place in places if shapely.intersects_xy(window, *place)])
        }
    return joined


def _check_extents(marks: list[Mark], drawing: Drawing, window: Polygons | None, file: str) -> None:
    if not marks:
        raise InputError(Message("drawing.all_ignored", file=file))
    shapes = np.array([mark.shape for mark in marks], dtype=object)
    if window is None:  # A stray line far from the drawing says nothing of its unit.
        straight = np.flatnonzero(shapely.get_num_points(shapes) == 2)
        bounds = shapely.bounds(shapes[straight])
        outermost = np.unique(straight[np.argsort(bounds * [1, 1, -1, -1], axis=0)[:10]])
        near = shapely.STRtree(shapes).query(shapes[outermost], "dwithin", 0.01)[0]
        lone = outermost[np.bincount(near, minlength=len(outermost)) == 1]
        shapes = np.delete(shapes, lone) if len(lone) < len(shapes) / 4 else shapes
    low, high = np.reshape(shapely.total_bounds(shapes), (2, 2))
    size = float((high - low).max())
    if window is not None:
        if not shapely.intersects(window, shapes).any():
            span = drawing.unit.span(low, high)
            raise InputError(Message("drawing.nothing_in_window", unit=drawing.unit.name, file=file, span=span))
        size = min(size, float(np.ptp(np.reshape(window.bounds, (2, 2)), axis=0).max()))
    check_size(size, drawing.unit, file)


def _add(
    layers: Layers,
    label: str,
    fill: Fill,
    joined: Linework,
    drawing: Drawing,
    request: Request,
    window: Polygons | None,
) -> None:
    unit, part = drawing.unit, word_for(drawing.part)

    def message(code: str, points: Sequence[Floats]) -> Message:
        return Message(code, at=points[0], part=part, name=label, places=listing(map(unit.place, points)))

    layers.pieces += [Piece(fill, area, hatched=True) for area in joined.hatched]
    layers.pieces += [Piece(fill, area) for area in joined.outlined]
    layers.notes += [message(code, points) for code, points in joined.remarks.items()]
    lined = isinstance(fill, Environment)
    if lined:
        layers.surfaces += [Surface(fill, line) for line in joined.open if isinstance(fill, Environment)]
    if not joined.open or (lined and not drawing.outlines):
        return
    middles = [middle_of(line) for line in joined.open]
    if lined:
        layers.notes.append(message("drawing.surface_lines", middles))
        return
    ends = [] if request.ignore_open or not drawing.outlines else unclosed(joined, request.heal, strict=True)
    if ends:
        gaps = [millimetres(float(np.linalg.norm(ends[0] - second))) for second in ends[1:2]]
        apart = (Message("drawing.ends_apart", gap=gap) for gap in gaps)
        remedy = Message("drawing.close_the_loop", heal=millimetres(request.heal))
        raise InputError(Joined([message("drawing.open_loop", ends), *apart, remedy]))
    layers.notes.append(message("drawing.idle_lines", middles))


def _check_unfilled(
    groups: dict[str, list[Mark]],
    layers: Layers,
    sifted: Sifted,
    chooser: Chooser,
    drawing: Drawing,
    request: Request,
    window: Polygons | None,
) -> None:
    """Refuse a layer that has an area and no fill, unless it only retraces the others or bounds picked faces."""
    if not groups:
        return
    unit, reach = drawing.unit, request.heal
    filled = grown(united([piece.shape for piece in layers.pieces]), 2 * reach)
    edges = united([grown(piece.shape.boundary, 2 * reach) for piece in layers.pieces])
    picked = grown(united([piece.shape for piece in layers.pieces if piece.picked]), -SNAP)
    sizes, idle = {}, []
    for name, marks in groups.items():
        shapes = [mark.shape for mark in marks]
        lines = [shape.boundary if shape.area else shape for shape in shapes]
        if not picked.is_empty and drawing.part == "layer":
            if window is not None and not shapely.intersects(window, shapes).any():
                continue  # It only lies round the window, as the frame of a sheet does.
            along = shapely.length(shapely.intersection(lines, grown(picked, 2 * reach)))
            if along.sum() > 20 * reach:
                continue
        joined = without_patterns(joined_of(marks, drawing, reach, Moves(), window), sifted, reach)
        area = united(joined.areas) if window is None else united(united(joined.areas).intersection(window))
        area = united(area.difference(grown(picked, 2 * reach)))
        ends = unclosed(joined, reach, strict=False) if drawing.outlines else []
        seen = lines if window is None else shapely.intersection(lines, window)
        if thickness_of(area) > SNAP and not (
            filled.covers(area) and shapely.is_empty(shapely.difference(seen, edges)).all()
        ):
            middle = middle_of(max(parts_of(area, 2), key=lambda part: part.area))
            sizes[name] = Message(
                "cad.size_and_place", at=middle, size=millimetres(area.area, 2), place=unit.place(middle)
            )
        elif ends and not request.ignore_open:
            sizes[name] = Message("drawing.loop_open_at", at=ends[0], place=unit.place(ends[0]))
        elif joined.open or area.area:
            idle.append(name)
    if sizes:
        raise chooser.unfilled(drawing.part, sizes)
    if idle:
        layers.notes.append(
            Message("drawing.idle_parts", part=word_for(drawing.part, several=True), names=names_of(idle))
        )
