"""What a PDF page paints, in the order of painting. Lengths are metres on the paper, from its lower left corner."""

import ctypes
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from coldbridge._base import limits
from coldbridge._base.arrays import Floats
from coldbridge._base.files import about
from coldbridge._base.messages import Message
from coldbridge.formats.cad.planar import parts_of, united
from coldbridge.formats.cad.readers.curves import faceted
from coldbridge.formats.cad.readers.windings import filled_by
from coldbridge.geometry.detail.shapes import Polygons

POINT = 0.0254 / 72
Colour = tuple[int, int, int]
_CURVE, _MOVE = 1, 2
_EVEN_ODD = 1


@dataclass(frozen=True, eq=False)
class Paint:
    """A filled area, or a stroked line with the width of its pen."""

    shape: Any
    colour: Colour
    layer: str
    opaque: bool = True
    pen: float = 0.0
    dashed: bool = False


class Page:
    """A page as it is shown: turned, cropped, with its forms expanded and everything clipped.

    Attributes:
        pictures: The areas of its raster images.
        grids: For each path, the step in which its coordinates are written, or 0 if that is fine.
    """

    def __init__(self, page: Any, file: str, facet: float) -> None:
        import pypdfium2.raw

        self.page, self.file, self.facet, self.raw = page, file, facet, pypdfium2.raw
        left, bottom, right, top = page.get_bbox()
        turns = {
            0: [[1, 0], [0, 1], [-left, -bottom]],
            90: [[0, -1], [1, 0], [-bottom, right]],
            180: [[-1, 0], [0, -1], [right, top]],
            270: [[0, 1], [-1, 0], [top, -left]],
        }
        self.matrix = np.c_[np.array(turns[page.get_rotation()]) * POINT, [0, 0, 1]]
        self.paper = shapely.box(*self.box_of((left, bottom, right, top), self.matrix).ravel())
        self.fills: list[Paint] = []
        self.strokes: list[Paint] = []
        self.pictures: list[Polygons] = []
        self.grids: list[float] = []
        self.objects = self.points = 0
        self.clips: dict[tuple[bytes, ...], Polygons] = {}
        for index in range(self.raw.FPDFPage_CountObjects(page)):
            self._visit(self.raw.FPDFPage_GetObject(page, index), self.matrix, self.paper, "", 0)

    @staticmethod
    def box_of(box: Any, matrix: Floats) -> Floats:
        """The low and the high corner of a box of four numbers, once it is placed."""
        corners = _placed(np.reshape(box, (2, 2)), matrix)
        return np.array([corners.min(axis=0), corners.max(axis=0)])

    def texts(self) -> list[tuple[str, Floats]]:
        """Each run of text, with its box."""
        text = self.page.get_textpage()
        boxes = [text.get_rect(index) for index in range(min(text.count_rects(), 20_000))]
        runs: list[tuple[float, float, float, float]] = []
        for left, bottom, right, top in boxes:
            # A change of font, as for a Greek letter, starts a new box in the middle of a line.
            if runs and (height := runs[-1][3] - runs[-1][1]) and -0.2 < (left - runs[-1][2]) / height < 0.7:
                start, low, _, high = runs[-1]
                if min(top, high) - max(bottom, low) > 0.5 * min(height, top - bottom):
                    runs[-1] = (start, min(low, bottom), right, max(high, top))
                    continue
            runs.append((left, bottom, right, top))
        found = [(text.get_text_bounded(*box).strip(), self.box_of(box, self.matrix)) for box in runs]
        return [(words, box) for words, box in found if words]

    def _visit(self, thing: Any, outer: Floats, clip: Polygons, layer: str, depth: int) -> None:
        raw, kind = self.raw, self.raw.FPDFPageObj_GetType(thing)
        self.objects += 1
        if not self.objects % 100:
            limits.enforce("cad_entities", self.objects, Message("dxf.count_of_entities", file=self.file))
        if kind not in (raw.FPDF_PAGEOBJ_PATH, raw.FPDF_PAGEOBJ_FORM, raw.FPDF_PAGEOBJ_IMAGE):
            return
        own = raw.FS_MATRIX()
        raw.FPDFPageObj_GetMatrix(thing, own)
        matrix = np.array([[own.a, own.b, 0], [own.c, own.d, 0], [own.e, own.f, 1]]) @ outer
        clip, layer = self._clip(thing, outer, clip), self._layer(thing) or layer
        if kind == raw.FPDF_PAGEOBJ_IMAGE:
            self.pictures.append(shapely.box(*self.box_of((0, 0, 1, 1), matrix).ravel()).intersection(clip))
        elif kind == raw.FPDF_PAGEOBJ_FORM:
            limits.enforce("block_depth", depth + 1, Message("dxf.depth_of_blocks", file=self.file))
            for index in range(raw.FPDFFormObj_CountObjects(thing)):
                self._visit(raw.FPDFFormObj_GetObject(thing, index), matrix, clip, layer, depth + 1)
        else:
            self._paint(thing, matrix, clip, layer)

    def _paint(self, path: Any, matrix: Floats, clip: Polygons, layer: str) -> None:
        raw, rule, stroked = self.raw, ctypes.c_int(), ctypes.c_int()
        raw.FPDFPath_GetDrawMode(path, rule, stroked)
        rows = self._rows([raw.FPDFPath_GetPathSegment(path, k) for k in range(raw.FPDFPath_CountSegments(path))])
        lines, stretch = self._lines(rows, matrix), abs(float(np.linalg.det(matrix[:2, :2]))) ** 0.5
        whole = [
            step
            for step in (1, 0.1, 0.01)
            if np.abs(rows[:, :2] / step - np.round(rows[:, :2] / step)).max(initial=0) < 0.02
        ]
        self.grids.append(whole[0] * stretch if whole else 0.0)
        *fill, alpha = self._colour(raw.FPDFPageObj_GetFillColor, path)
        if filled := bool(rule.value and alpha):
            area = _clipped(filled_by(lines, even_odd=rule.value == _EVEN_ODD), clip)
            self.fills += [Paint(part, (fill[0], fill[1], fill[2]), layer, alpha == 255) for part in parts_of(area, 2)]
        *pen, alpha = self._colour(raw.FPDFPageObj_GetStrokeColor, path)
        # A stroke in the colour of its own fill only hides the seams between the triangles of a hatch.
        if stroked.value and alpha and not (filled and pen == fill and not area.is_empty):
            width = ctypes.c_float()
            raw.FPDFPageObj_GetStrokeWidth(path, width)
            dashed = raw.FPDFPageObj_GetDashCount(path) > 0
            for line in map(shapely.linestrings, lines):
                shown = [line] if clip.covers(line) else parts_of(shapely.line_merge(line.intersection(clip)), 1)
                self.strokes += [
                    Paint(part, (pen[0], pen[1], pen[2]), layer, pen=width.value * stretch, dashed=dashed)
                    for part in shown
                    if part.length
                ]

    @staticmethod
    def _colour(getter: Any, thing: Any) -> list[int]:
        parts = [ctypes.c_uint(255) for _ in range(4)]
        getter(thing, *parts)
        return [part.value for part in parts]

    def _rows(self, segments: list[Any]) -> Floats:
        """x, y, the kind, and whether it closes its path, for each segment."""
        raw, x, y, rows = self.raw, ctypes.c_float(), ctypes.c_float(), []
        self.points += len(segments)
        if self.points > 10_000:
            limits.enforce("cad_entities", self.points / 10, about("dxf.count_of_points", self.file))
        for segment in segments:
            raw.FPDFPathSegment_GetPoint(segment, x, y)
            rows.append((x.value, y.value, raw.FPDFPathSegment_GetType(segment), raw.FPDFPathSegment_GetClose(segment)))
        return np.array(rows, dtype=float).reshape(-1, 4)

    def _lines(self, rows: Floats, matrix: Floats) -> list[Floats]:
        """The points of each subpath."""
        points, index = _placed(rows[:, :2], matrix), 0
        lines: list[list[Floats]] = []
        while index < len(rows):
            kind = rows[index, 2]
            if kind == _MOVE or not lines:
                lines.append([points[index]])
            elif kind == _CURVE and index + 2 < len(rows):
                lines[-1] += list(_bezier(np.array([lines[-1][-1], *points[index : index + 3]]), self.facet)[1:])
                index += 2
            else:
                lines[-1].append(points[index])
            if rows[index, 3]:
                start = lines[-1][0]
                lines[-1] += [start] * bool((lines[-1][-1] != start).any())
                lines.append([start])
            index += 1
        return [np.array(line) for line in lines if len(line) > 1]

    def _clip(self, thing: Any, outer: Floats, clip: Polygons) -> Polygons:
        """What is left of an area by an object's clipping paths, which are in the coordinates of its form."""
        raw, own = self.raw, self.raw.FPDFPageObj_GetClipPath(thing)
        for index in range(raw.FPDFClipPath_CountPaths(own) if own else 0):
            count = raw.FPDFClipPath_CountPathSegments(own, index)
            # Every line of a hatch has the same path, and PDFium keeps that once.
            first = ctypes.cast(raw.FPDFClipPath_GetPathSegment(own, index, 0), ctypes.c_void_p).value or 0
            key = (first.to_bytes(8), outer.tobytes(), id(clip).to_bytes(8))
            if key not in self.clips:
                rows = self._rows([raw.FPDFClipPath_GetPathSegment(own, index, k) for k in range(count)])
                self.clips[key] = united(clip.intersection(filled_by(self._lines(rows, outer), even_odd=True)))
                shapely.prepare(self.clips[key])
            clip = self.clips[key]
        return clip

    def _layer(self, thing: Any) -> str:
        """The name of the optional content that an object belongs to, which CAD makes of a layer."""
        raw = self.raw
        for index in range(raw.FPDFPageObj_CountMarks(thing)):
            mark, names = raw.FPDFPageObj_GetMark(thing, index), []
            for getter, key in (
                (raw.FPDFPageObjMark_GetName, ()),
                (raw.FPDFPageObjMark_GetParamStringValue, (b"Name",)),
            ):
                buffer, size = (ctypes.c_ushort * 512)(), ctypes.c_ulong()
                getter(mark, *key, buffer, ctypes.sizeof(buffer), size)
                names.append(bytes(buffer)[: size.value].decode("utf-16-le", "replace").strip("\0"))
            if names[0] == "OC" and names[1]:
                return names[1]
        return ""


def _placed(points: Floats, matrix: Floats) -> Floats:
    return np.asarray(points @ matrix[:2, :2] + matrix[2, :2])


def _clipped(area: Polygons, clip: Polygons) -> Polygons:
    return area if clip.covers(area) else united(area.intersection(clip))


def _bezier(controls: Floats, facet: float) -> Floats:
    def at(t: Floats) -> Floats:
        return np.asarray(np.c_[(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3] @ controls)

    return faceted(at, np.array([0.0, 1.0]), facet)
