"""The DXF reader: the model space with its blocks expanded, as a drawing."""

import contextlib
import gc
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from coldbridge._base import limits
from coldbridge._base.arrays import Floats
from coldbridge._base.errors import ColdbridgeError, InputError, message_of
from coldbridge._base.files import about
from coldbridge._base.messages import Message
from coldbridge.formats.cad.content import Drawing, Label, Mark, Request
from coldbridge.formats.cad.drawings.linework.sifting import tip_of, with_tips
from coldbridge.formats.cad.planar import enclosed_by, parts_of, united
from coldbridge.formats.cad.readers.dxf_entities import Trace, trace
from coldbridge.formats.cad.readers.dxf_file import open_dxf
from coldbridge.formats.cad.readers.dxf_texts import leaders_of, text_of
from coldbridge.formats.cad.selection import Tag, colour_names
from coldbridge.formats.cad.units import Unit, names_of, unit_error, unit_of
from coldbridge.geometry.detail.shapes import FARTHEST, SNAP

_INSUNITS = {1: 0.0254, 2: 0.3048, 3: 1609.344, 4: 1e-3, 5: 1e-2, 6: 1.0, 7: 1e3, 9: 2.54e-5, 10: 0.9144, 13: 1e-6}
_INSUNITS |= {14: 0.1, 21: 0.3048}
_ANNOTATION = re.compile(
    "M?TEXT|RTEXT|ATTDEF|ATTRIB|.*DIMENSION|.*LEADER|TOLERANCE|POINT|[XR]AY|XLINE|VIEWPORT|IMAGE|WIPEOUT|.*UNDERLAY|"
    ".*REFERENCE|OLE2?FRAME|ACAD_TABLE|LIGHT|SHAPE|SEQEND|ARCALIGNEDTEXT|SECTIONOBJECT|GEOPOSITIONMARKER"
)
_EXPLODED = ("MLINE", "ACAD_PROXY_ENTITY")


@contextlib.contextmanager
def _without_collection() -> Iterator[None]:
    """Parsing makes millions of objects that all stay, and the collector would walk them again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@_without_collection()
def read_dxf(path: Path, request: Request) -> Drawing:
    """Every line and area that a DXF file shows."""
    notes: list[Message] = []
    document = open_dxf(path, notes)
    unit = request.unit or _declared_unit(document)
    try:
        space = _space(document, notes)
        _check_expansion(document, space, path.name)
        walk = _Walk(document, path.name, request.facet if unit else 1e9, request)
        scale = unit.metres if unit else 1.0
        walk.visit(space, _Context(np.diag([scale, scale, scale, 1.0])))
    except ColdbridgeError:
        raise
    except Exception as error:  # Damaged tables and blocks can raise anything in ezdxf.
        raise InputError(about("dxf.damaged", path.name, reason=str(error))) from error
    if unit is None:
        points = [path for _, found, _ in walk.found for path in found.paths] or [np.zeros((1, 3))]
        doubt = about("dxf.imperial_and_metric" if _header_unit(document) else "cad.no_unit", path.name)
        raise unit_error(doubt, float(np.ptp(np.vstack(points), axis=0)[:2].max()))
    notes += unit.overriding(_header_unit(document), path.name)
    if walk.hidden:
        notes.append(Message("dxf.hidden_entities", count=walk.hidden))
    return walk.drawing(unit, notes)


def _header_unit(document: Any) -> float | None:
    """The unit in the header. ezdxf makes one up for R12, which has none."""
    return (
        _INSUNITS.get(document.header.get("$INSUNITS", 0))
        if document.loaded_dxfversion not in (None, "AC1009")
        else None
    )


def _declared_unit(document: Any) -> Unit | None:
    metres = _header_unit(document)
    imperial = metres in (0.0254, 0.3048)
    return None if not metres or (imperial and document.header.get("$MEASUREMENT", 0) == 1) else unit_of(metres)


def _space(document: Any, notes: list[Message]) -> Any:
    """The model space, or else the one sheet of paper on which something is drawn."""
    drawn = [lay for lay in document.layouts if any(not _ANNOTATION.fullmatch(entity.dxftype()) for entity in lay)]
    if len(drawn) != 1 or drawn[0].is_modelspace:
        return document.modelspace()
    notes.append(Message("dxf.layout_read", layout=drawn[0].name))
    return drawn[0]


def _check_expansion(document: Any, space: Any, file: str) -> None:
    """Refuse blocks that nest too deep or expand to too much, before expanding them."""
    known: dict[str, tuple[int, int]] = {}

    def size(entities: Iterable[Any], within: tuple[str, ...]) -> tuple[int, int]:
        count = depth = 0
        for entity in entities:
            count += 1
            if entity.dxftype() != "INSERT" or (block := entity.block()) is None:
                continue
            if block.name in within:
                raise InputError(about("dxf.block_holds_itself", file, block=block.name))
            limits.enforce("block_depth", len(within) + 1, Message("dxf.depth_of_blocks", file=file))
            if block.name not in known:
                known[block.name] = size(block, (*within, block.name))
            inner, below = known[block.name]
            count, depth = count + max(entity.mcount, 1) * (inner + 1) - 1, max(depth, below + 1)
        return count, depth

    count, depth = size(space, ())
    limits.enforce("block_depth", depth, Message("dxf.depth_of_blocks", file=file))
    limits.enforce("cad_entities", min(count, 10**30), Message("dxf.count_of_entities", file=file))


def _unescaped(name: str) -> str:
    from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode

    return str(decode_mif_to_unicode(decode_dxf_unicode(name)) if "\\" in name else name).strip()


@dataclass(frozen=True, eq=False)
class _Context:
    """What the entities of a block take from its reference: the matrix that acts on row vectors, and so on."""

    matrix: Floats
    tag: Tag = field(default_factory=lambda: Tag(("0",), colour=("7", "#ffffff", "white", "black")))
    clips: tuple[Floats, ...] = ()

    def place(self, points: Floats) -> Floats:
        placed = points @ self.matrix[:3, :3] + self.matrix[3, :3]
        return np.where(np.abs(placed) < 1e-30, 0.0, placed)  # Dividing by such a step would overflow.


class _Walk:
    """Collects what the entities draw, in metres."""

    def __init__(self, document: Any, file: str, facet: float, request: Request) -> None:
        self.file, self.facet, self.request, self.chooser = file, facet, request, request.chooser()
        self.layers = {_unescaped(layer.dxf.name).casefold(): layer for layer in document.layers}
        self.names: dict[str, str] = {}
        self.found: list[tuple[Tag, Trace, tuple[Floats, ...]]] = []
        self.texts: list[tuple[str, Floats]] = []
        self.leaders: list[tuple[str, Floats]] = []
        self.annotations: Counter[Tag] = Counter()
        self.unreadable: list[tuple[Tag, Message]] = []
        self.traces: dict[tuple[Any, float], Trace | None] = {}
        self.tags: dict[tuple[Any, ...], Tag] = {}
        self.skipped: set[Tag] = set()
        self.points = self.hidden = 0
        self.counted = about("dxf.count_of_points", file)

    def visit(self, entities: Iterable[Any], context: _Context) -> None:
        stretch = float(np.linalg.norm(context.matrix[:3, :3], ord=2))
        for entity in entities:
            kind = entity.dxftype()
            tag = self._tag(entity, context.tag)
            if _ANNOTATION.fullmatch(kind):
                self._annotate(entity, tag, context)
            elif _property(entity, "invisible", 0) or (tag.name.casefold() == "defpoints" and kind != "INSERT"):
                self.hidden += 1
            elif kind == "INSERT":
                self._insert(entity, tag, context)
            elif kind in _EXPLODED and (parts := list(entity.virtual_entities())):
                self.visit(parts, replace(context, tag=tag))
            elif self.chooser.ignores(tag) and not self.request.pictured:
                self.skipped.add(tag)
            elif stretch:
                self._draw(entity, tag, context, stretch)

    def _draw(self, entity: Any, tag: Tag, context: _Context, stretch: float) -> None:
        key = (entity, float(f"{stretch:.9g}"))
        try:
            if key not in self.traces:
                with np.errstate(all="ignore"):
                    self.traces[key] = trace(entity, self.facet / stretch)
            found = self.traces[key]
            paths = [context.place(path) for path in found.paths if len(path) > 1] if found else []
            if not all((np.abs(path) < (FARTHEST, FARTHEST, np.inf)).all() for path in paths):
                raise ValueError(Message("dxf.bad_coordinate"))
        except ColdbridgeError:
            raise
        except Exception as error:  # ezdxf and scipy refuse a broken curve in many ways.
            handle, reason = entity.dxf.get("handle"), message_of(error)
            fault = Message("dxf.damaged_entity", type=entity.dxftype(), handle=handle, reason=reason)
            self.unreadable.append((tag, fault))
            return
        if found is None:
            self.unreadable.append((tag, Message("dxf.unknown_entity", type=entity.dxftype())))
        elif paths:
            self.points += sum(map(len, paths))
            limits.enforce("cad_entities", self.points / 10, self.counted)
            self.found.append((tag, Trace(paths, found.is_area, found.width * stretch), context.clips))

    def _insert(self, insert: Any, tag: Tag, context: _Context) -> None:
        from ezdxf.xclip import XClip

        name, block = _unescaped(insert.dxf.get("name", "")), insert.block()
        layer = self.layers.get(tag.name.casefold())
        # Freezing a reference's layer hides all of it; turning it off hides only what takes that layer.
        frozen = context.tag.hidden or bool(layer is not None and layer.is_frozen())
        inner = replace(
            tag, block=(*tag.block, name), hidden=frozen and self.chooser.ignores(replace(tag, hidden=True))
        )
        if block is None or ((block.block.is_xref or block.block.is_xref_overlay) and not len(block)):
            self.unreadable.append((replace(tag, block=inner.block), Message("dxf.missing_reference", name=name)))
            return
        for attribute in insert.attribs:
            self._read_text(attribute, tag, context)
        clip = XClip(insert)
        outline = (
            list(clip.get_block_clipping_path().vertices) if clip.has_clipping_path and clip.is_clipping_enabled else []
        )
        if len(outline) == 2:
            outline = shapely.box(*outline[0], *outline[1]).exterior.coords
        for side in ("row", "column"):  # ezdxf would step through all the copies that lie on one spot.
            if not insert.dxf.get(f"{side}_spacing"):
                insert.dxf.discard(f"{side}_count")
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            placed = _Context(np.array(list(copy.matrix44().rows())) @ context.matrix, inner, context.clips)
            if outline:
                placed = replace(placed, clips=(*placed.clips, placed.place(np.array([(*p, 0.0) for p in outline]))))
            self.visit(block, placed)

    def _annotate(self, entity: Any, tag: Tag, context: _Context) -> None:
        self.annotations[tag] += 1
        self._read_text(entity, tag, context)

    def _read_text(self, entity: Any, tag: Tag, context: _Context) -> None:
        if tag.hidden:
            return
        with contextlib.suppress(Exception):  # A damaged text is no geometry, and only a guess is lost with it.
            words, lines = leaders_of(entity)
            self.leaders += [(_unescaped(words), context.place(line)) for line in lines if len(line) > 1]
            if (text := text_of(entity)) and text[0].strip():
                self.texts.append((_unescaped(text[0]), context.place(text[1])))

    def _labels(self, axes: list[int]) -> list[Label]:
        texts, leaders = (
            [(text, points[:, axes]) for text, points in found if (np.abs(points) < FARTHEST).all()]
            for found in (self.texts, self.leaders)
        )
        labels = [
            Label(text, shapely.MultiPoint(box[:4]).convex_hull, float(np.linalg.norm(box[4] - box[0])))
            for text, box in texts
        ]
        own = [Label(text, shapely.Point(line[-1]), 0.0, (tip_of(line),)) for text, line in leaders if text]
        return with_tips(labels, [line for text, line in leaders if not text]) + own

    def _tag(self, entity: Any, outer: Tag) -> Tag:
        hatch = (entity.dxf.pattern_name,) if entity.dxftype() == "HATCH" else ()
        defaults = (("layer", "0"), ("color", 256), ("true_color", None), ("linetype", "BYLAYER"))
        key: tuple[Any, ...] = (*(_property(entity, *default) for default in defaults), hatch, outer)
        if key not in self.tags:
            self.tags[key] = self._resolved(*key)
        return self.tags[key]

    def _resolved(self, name: str, index: int, true: int | None, line: str, hatch: tuple[str], outer: Tag) -> Tag:
        """The properties as CAD shows them: layer 0 in a block, BYLAYER and BYBLOCK are looked up."""
        from ezdxf.colors import aci2rgb, int2rgb

        name = _unescaped(name)
        name = outer.name if name in ("0", "") else self.names.setdefault(name.casefold(), name)
        layer = self.layers.get(name.casefold())
        if true is None and index == 256:
            index, true = (abs(layer.dxf.color), layer.dxf.get("true_color")) if layer is not None else (7, None)
        if true is not None:
            colour = colour_names(int2rgb(true))
        elif 0 < index < 256:
            colour = (str(index), *colour_names(aci2rgb(index)), *["black"] * (index == 7))
        else:
            colour = outer.colour
        if line.upper() == "BYLAYER":
            line = layer.dxf.linetype if layer is not None else "Continuous"
        linetype = (outer.linetype or ("Continuous",)) if line.upper() == "BYBLOCK" else (_unescaped(line),)
        hidden = outer.hidden or bool(layer is not None and (layer.is_off() or layer.is_frozen()))
        return Tag((name,), "", colour, linetype, outer.block, hatch, hidden)

    def drawing(self, unit: Unit, notes: list[Message]) -> Drawing:
        """What was found, flattened."""
        axes = [0, 1]
        if self.found:
            spans = np.ptp(np.vstack([path for _, found, _ in self.found for path in found.paths]), axis=0)
            if spans[:2].min() <= self.request.heal and 1000 * max(spans[:2].min(), SNAP) < spans[2] < FARTHEST:
                axes = [int(spans[:2].argmax()), 2]
                notes.append(Message("dxf.upright", axis="xy"[axes[0]]))
            elif spans[2] > SNAP:
                raised = (tag.name for tag, found, _ in self.found if any(p[:, 2].any() for p in found.paths))
                notes.append(Message("dxf.z_dropped", names=names_of(raised)))
        marks = []
        for tag, found, clips in self.found:
            shape = _shape([path[:, axes] for path in found.paths], found.is_area)
            for clip in clips:
                shape = _clipped(shape, enclosed_by(clip[:, axes]))
            parts = [shape] if isinstance(shape, shapely.LineString) else parts_of(shape, 2 if found.is_area else 1)
            marks += [Mark(tag, part, found.width) for part in parts if part.length]
        labels = self._labels(axes)
        marks = list(dict.fromkeys(marks))  # What is drawn twice counts once.
        return Drawing(
            marks,
            unit,
            notes=notes,
            texts=[(label.text, label.box.centroid.coords[0]) for label in labels],
            labels=labels,
            annotations=self.annotations,
            skipped=self.skipped,
            unreadable=self.unreadable,
        )


def _property(entity: Any, name: str, default: Any) -> Any:
    """A common attribute, which the entities that ezdxf does not know keep apart."""
    if entity.dxf.is_supported(name):
        return entity.dxf.get(name, default)
    return entity.graphic_properties().get(name, default) if hasattr(entity, "graphic_properties") else default


def _shape(paths: list[Floats], is_area: bool) -> Any:
    if not is_area:
        return shapely.linestrings(paths[0])
    areas: list[Any] = []
    for ring in map(enclosed_by, paths):
        if not any(ring.bounds == other.bounds and ring.equals(other) for other in areas[-20:]):
            areas.append(ring)
    while len(areas) > 1:
        pairs = zip(areas[::2], areas[1::2], strict=False)
        areas = [first.symmetric_difference(second) for first, second in pairs] + areas[len(areas) // 2 * 2 :]
    return areas[0]


def _clipped(shape: Any, clip: Any) -> Any:
    """What a block's clipping boundary leaves. A loop stays closed."""
    if isinstance(shape, shapely.LineString) and shape.is_ring:
        return united(shapely.Polygon(shape.coords).intersection(clip)).boundary or shapely.LineString()
    return shape.intersection(clip)
