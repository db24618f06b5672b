"""The PDF reader: the paths of a page at a given scale, as a drawing. It runs in a process of its own."""

import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from coldbridge._base.errors import InputError
from coldbridge._base.files import about, read_bytes
from coldbridge._base.messages import Figures, Joined, Message
from coldbridge._base.simplices import components
from coldbridge.formats.cad.content import HEAL, Drawing, Label, Mark, Request
from coldbridge.formats.cad.planar import grown, pairs_of, parts_of, paths_of, thickness_of, united
from coldbridge.formats.cad.readers.pdf.paths import POINT, Colour, Page, Paint
from coldbridge.formats.cad.readers.pdf.scales import Texts, agree, measured_scale, stated_scales
from coldbridge.formats.cad.selection import Tag, colour_names
from coldbridge.formats.cad.units import Unit, millimetres, ratio_of

_BORDER = Tag(("border",))
_WHITE = (255, 255, 255)
_PATTERN = (191, 191, 191)
"""The colour that PDFium gives for a fill with a pattern."""
_LETTER = 0.004
"""On the paper, no letter and no arrowhead is larger."""
_SEAM = 1e-6
"""On the paper, the triangles of one fill miss each other by less."""


def read_pdf(path: Path, request: Request) -> Drawing:
    """The fills of a page by their colours, and its lines by their colours and pens."""
    import pypdfium2

    data, file = read_bytes(path, "cad_bytes"), path.name
    if b"%PDF-" not in data[:1024]:
        raise InputError(about("pdf.not_pdf", file))
    if b"%%EOF" not in data[-4096:]:
        raise InputError(about("cad.truncated", file, mark="%%EOF"))
    if request.unit:
        raise InputError(about("pdf.unit", file))
    if any(float(size) != 1 for size in re.findall(rb"/UserUnit\s+(\d+\.?\d*)", data)):
        raise InputError(about("pdf.user_unit", file))
    document = pypdfium2.PdfDocument(data)
    number = _number(document, request, file)
    # Without a scale yet, curves are faceted as for the smallest usual one.
    page = Page(document[number - 1], file, request.facet / (request.scale or 20))
    _check_drawn(page, file, number)
    texts = page.texts()
    notes: list[Message] = []
    scale = _scale(page, texts, request, file, notes)
    strokes = [stroke for stroke in page.strokes if stroke.colour != _WHITE]
    paints = _visible(_told_apart(page, texts), request)
    border = _border(page, strokes, [shape for _, shape in paints if shape.area > _LETTER**2])
    paints += [(_BORDER if k in border else _line_tag(stroke), stroke.shape) for k, stroke in enumerate(strokes)]
    marks = [Mark(tag, shapely.transform(shape, lambda points: points * scale)) for tag, shape in paints]
    notes.insert(0, about("pdf.read", file, page=number, pages=len(document), scale=Figures(ratio_of(scale))))
    notes += [Message("pdf.pictures_left_out", count=len(page.pictures))] * bool(page.pictures)
    drawing = Drawing(list(dict.fromkeys(marks)), Unit("mm", 1e-3, given=True), notes=notes)
    boxes = ((text, box * scale) for text, box in texts)
    drawing.labels = [Label(text, shapely.box(*box.ravel()), float(np.ptp(box, axis=0).min())) for text, box in boxes]
    step = _grid(page) * scale
    if step > HEAL / 2:
        notes.append(Message("pdf.coarse", step=millimetres(step)))
    if request.pictured:
        drawing.texts = [(text, tuple((box.mean(axis=0) * scale).tolist())) for text, box in texts]
        chosen = {"page": number if len(document) > 1 else None, "scale": scale}
        drawing.proposed = {key: value for key, value in chosen.items() if not getattr(request, key)}
        if request.heal == HEAL and 1.5 * step > HEAL:
            drawing.proposed["heal"] = round(1.5 * step, 5)
    return drawing


def _number(document: Any, request: Request, file: str) -> int:
    """The page that is asked for. For ``inspect`` it is otherwise the one with the most paths."""
    import pypdfium2.raw

    if request.page and request.page > len(document):
        raise InputError(about("pdf.no_such_page", file, page=request.page, pages=len(document)))
    if request.page or len(document) == 1:
        return request.page or 1
    if not request.pictured:
        raise InputError(about("pdf.no_page", file, pages=len(document)))
    paths = [pypdfium2.raw.FPDF_PAGEOBJ_PATH]
    return 1 + int(np.argmax([sum(1 for _ in document[k].get_objects(paths)) for k in range(min(len(document), 50))]))


def _check_drawn(page: Page, file: str, number: int) -> None:
    """Refuse a scan. It may have a frame, a stamp or recognised text over it, but few paths lie on its picture."""
    pictures = united(page.pictures)
    drawn = [paint.shape for paint in page.fills + page.strokes if paint.colour != _WHITE]
    if pictures.area > 0.02 * page.paper.area:
        beside = shapely.get_num_coordinates([shape for shape in drawn if not shape.envelope.covers(pictures)]).sum()
        if beside < (60 if pictures.area > 0.4 * page.paper.area else 1):
            raise InputError(about("pdf.scanned", file, page=number))
    if not drawn:
        raise InputError(about("pdf.no_paths", file, page=number))


def _scale(page: Page, texts: Texts, request: Request, file: str, notes: list[Message]) -> float:
    """The given scale. For ``inspect`` it is otherwise the one that the page states, if nothing contradicts that."""
    stated, measured = stated_scales(texts), measured_scale(texts, [stroke.shape for stroke in page.strokes])
    fitting = [scale for scale in stated if not measured or agree(scale, measured)]
    hints = [Message("pdf.states", scales=Figures(", ".join(map(ratio_of, stated))))] if stated else []
    hints += [Message("pdf.measures", scale=Figures(ratio_of(measured)))] if measured else []
    if request.scale:
        if not agree(request.scale, measured) if measured else stated and request.scale not in stated:
            notes.append(Joined([Message("pdf.other_scale", scale=Figures(ratio_of(request.scale))), *hints]))
        return request.scale
    if not request.pictured or len(fitting) != 1:
        raise InputError(Joined([about("pdf.no_scale", file), *hints]))
    notes.append(Message("pdf.scale_guessed", scale=Figures(ratio_of(fitting[0]))))
    return fitting[0]


def _grid(page: Page) -> float:
    """The step on the paper to which a plotter's driver has rounded the coordinates, or 0."""
    step = float(np.quantile(page.grids, 0.1))
    return step if len(page.grids) >= 10 and step < 0.3 * POINT else 0.0


def _tag(paint: Paint, word: str, *rest: str) -> Tag:
    colour = colour_names(paint.colour)
    name = " ".join(filter(None, (paint.layer, word, colour[0], *rest)))
    return Tag((paint.layer, name) if paint.layer else (name,), colour=colour)


def _line_tag(stroke: Paint) -> Tag:
    tag = _tag(stroke, "line", f"{stroke.pen * 1000:.2f}")
    return replace(tag, linetype=("DASHED" if stroke.dashed else "Continuous",))


def _told_apart(page: Page, texts: Texts) -> list[tuple[Tag | None, Paint]]:
    """The fills with their tags. White has none, and erases. A pattern on no coloured ground is only an outline."""
    runs: list[list[Paint]] = []
    for paint in page.fills:
        if runs and (runs[-1][0].colour, runs[-1][0].layer, runs[-1][0].opaque) == (
            paint.colour,
            paint.layer,
            paint.opaque,
        ):
            runs[-1].append(paint)
        else:
            runs.append([paint])
    words = shapely.STRtree([shapely.box(*box.ravel()) for _, box in texts])
    shown, found = _Picture(page), list[tuple[Tag | None, Paint]]()
    for run in runs:
        plain = []
        for paint in run:
            ground = shown.ground_of(paint) if paint.colour == _PATTERN else paint.colour
            if ground not in (paint.colour, _WHITE):
                found.append((_tag(replace(paint, colour=ground), "pattern"), paint))
            elif ground != paint.colour:
                rings = (replace(paint, shape=shapely.linestrings(ring)) for ring in paths_of(paint.shape))
                found += [(Tag(("patterns",)), ring) for ring in rings]
            else:
                plain.append(paint.shape)
        for part in parts_of(united(grown(united(grown(plain, _SEAM)), -_SEAM)) if len(plain) > 1 else plain, 2):
            paint = replace(run[0], shape=part)
            if paint.colour == _WHITE:
                lettered = united(words.geometries[words.query(part, "intersects")]).intersection(part).area
                found += [(None, paint)] * (lettered < 0.15 * part.area)  # The ground of a text hides nothing real.
            elif max(paint.colour) < 60 and np.ptp(np.reshape(part.bounds, (2, 2)), axis=0).max() < _LETTER:
                found.append((replace(_tag(paint, "symbols"), colour=()), replace(paint, opaque=False)))
            else:
                found.append((_tag(paint, "fill"), paint))
    return found


class _Picture:
    """The page as pixels, made when first needed."""

    def __init__(self, page: Page) -> None:
        self.page, self.pixel = page, max(page.paper.bounds[2:]) / 3000
        self.pixels: Any = None

    def ground_of(self, paint: Paint) -> Colour:
        """The commonest colour in which a fill shows. One that is too small to tell keeps its own."""
        inner = paint.shape.buffer(-self.pixel)
        if inner.is_empty:
            return paint.colour
        if self.pixels is None:
            self.pixels = (
                self.page.page.render(scale=POINT / self.pixel, rev_byteorder=True).to_numpy()[::-1, :, :3].copy()
            )
        low, high = np.reshape(inner.bounds, (2, 2))
        points = np.random.default_rng(0).uniform(low, high, (2000, 2))
        points = points[shapely.contains_xy(inner, *points.T)]
        columns, rows = np.clip((points / self.pixel).astype(int), 0, np.array(self.pixels.shape[1::-1]) - 1).T
        colours, counts = np.unique(self.pixels[rows, columns], axis=0, return_counts=True)
        if not len(points) or counts[(colours == paint.colour).all(axis=1)].sum() > 0.1 * len(points):
            return paint.colour
        red, green, blue = colours[counts.argmax()].tolist()
        return (red, green, blue) if counts.max() > 0.3 * len(points) else _WHITE


def _border(page: Page, strokes: list[Paint], areas: list[Any]) -> set[int]:
    """The lines of the sheet's frame, and of the title block that is joined to it."""
    size, shapes = np.array(page.paper.bounds[2:]), np.array([stroke.shape for stroke in strokes], dtype=object)
    steps = [np.abs(np.diff(shapely.get_coordinates(shape), axis=0)) for shape in shapes]
    square = np.flatnonzero([own.min(axis=1).max() < 1e-5 for own in steps])
    within = shapely.box(*0.12 * size, *0.88 * size)
    long = {int(k) for k in square if (steps[k] > 0.75 * size).any() and not within.intersects(shapes[k])}
    if not long or (np.ptp(shapely.total_bounds(shapes[list(long)]).reshape(2, 2), axis=0) < 0.75 * size).any():
        return set()
    free = square[~shapely.intersects(shapes[square], united(areas))]
    near = pairs_of(shapes[free], shapes[free], "dwithin", 1e-4)
    group = components(len(free), *near)
    framed = group[np.isin(free, list(long))]
    return long | set(free[np.isin(group, framed)].tolist())


def _visible(fills: list[tuple[Tag | None, Paint]], request: Request) -> list[tuple[Tag, Any]]:
    """What later fills leave of each. One that is ignored hides nothing."""
    chooser, shapes = request.chooser(), np.array([paint.shape for _, paint in fills], dtype=object)
    hiding = [paint.opaque and paint.shape.area > 0 and not (tag and chooser.ignores(tag)) for tag, paint in fills]
    over = defaultdict(list)
    for under, later in pairs_of(shapes, shapes, "intersects").T:
        if later > under and hiding[later] and shapes[under].area and fills[later][0] != fills[under][0]:
            over[under].append(shapes[later])
    found = []
    for index, (tag, paint) in enumerate(fills):
        if tag and index in over:
            rest = parts_of(paint.shape.difference(united(over[index])), 2)
            found += [(tag, part) for part in rest if thickness_of(part) > _SEAM]
        elif tag:
            found.append((tag, paint.shape))
    return found
