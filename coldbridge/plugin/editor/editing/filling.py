"""Fills by pointing: the faces of a drawing, typed regions, and the empty space round them."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import shapely

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.formats.text import UNITS
from coldbridge.geometry.detail.shapes import Polygons
from coldbridge.plugin.editor.editing.outline import Data, lowered
from coldbridge.plugin.editor.editing.text import Text

Points = Sequence[Sequence[float]]
AIRS = {
    "inside": {"kind": "internal", "temperature": 20},
    "outside": {"kind": "external", "temperature": -20},
    "unheated": {"kind": "unheated"},
}
"""The environments that the page offers. Each enters the file when it is used, for an unused one is an error."""


def polygon(rings: Sequence[Points]) -> Polygons:
    """The area within the first ring and outside the others."""
    return shapely.make_valid(shapely.Polygon(rings[0], rings[1:])) if rings else shapely.Polygon()


def _probe(points: Points) -> Any:
    return shapely.LineString(points) if len(points) > 1 else shapely.Point(*points)


def inner_point(face: Polygons, stroke: Any = None) -> list[float]:
    """A point with few digits that is well within a face: where the stroke meets it, unless that is at its edge."""
    circle = shapely.maximum_inscribed_circle(face)
    point = shapely.Point(circle.coords[0])
    if stroke is not None and not (met := face.intersection(stroke)).is_empty:
        own = met.interpolate(0.5, normalized=True) if met.geom_type.endswith("LineString") else met.point_on_surface()
        point = own if own.distance(face.boundary) > circle.length / 5 else point
    digits = math.ceil(-math.log10(max(point.distance(face.boundary), 1e-9) / 4))
    return [float(round(each, digits)) for each in point.coords[0]]


def _hits(shapes: Sequence[Polygons], points: Points) -> set[int]:
    return set(shapely.STRtree(shapes).query(_probe(points), "intersects").tolist()) if points else set()


def fill_faces(text: Text, marks: Data, faces: list[Polygons], fill: str | None, stroke: Points, keep: bool) -> None:
    """Put a point into each face under a stroke, in place of those that are there unless these are to be kept."""
    hit = _hits(faces, stroke)
    if not hit:
        raise InputError(Message("editor.no_face" if marks["window"] else "editor.no_window"))
    hit = hit if len(stroke) > 1 else {min(hit)}
    for index, pick in reversed(list(enumerate(marks["picks"]))):
        if not keep and (own := _hits(faces, pick["at"])) & hit:
            text.set(["cad", "points", index], None)
            for face in sorted(own - hit):
                text.append(["cad", "points"], {"fill": pick["fill"], "at": inner_point(faces[face])})
    for face in sorted(hit) if fill else ():
        at = list(stroke[0]) if keep and len(stroke) == 1 else inner_point(faces[face], _probe(stroke))
        text.append(["cad", "points"], {"fill": fill, "at": at})


def move_window(text: Text, marks: Data, faces: list[Polygons], corners: Points) -> None:
    """Set the window. A point that it leaves out moves into what remains of its face, or goes."""
    window = shapely.MultiPoint(corners).envelope
    text.set(["cad", "window"], [window.bounds[:2], window.bounds[2:]])
    for index, pick in reversed(list(enumerate(marks["picks"]))):
        if len(pick["at"]) == 1 and not window.contains(_probe(pick["at"])):
            left = [part for k in _hits(faces, pick["at"]) for part in _areas(faces[k].intersection(window))]
            if left:
                text.set(["cad", "points", index, "at"], inner_point(max(left, key=shapely.area)))
            else:
                text.set(["cad", "points", index], None)
        elif pick["at"] and not window.intersects(_probe(pick["at"])):
            text.set(["cad", "points", index], None)


def _areas(shape: Any) -> list[Polygons]:
    return [part for part in shapely.get_parts(shape) if part.area > 0]


def regions_under(marks: Data, stroke: Points) -> list[int]:
    """The typed regions that show under a stroke."""
    found, rest = [], _probe(stroke)
    for index, region in sorted(enumerate(marks["regions"]), key=lambda each: (each[1]["behind"], -each[0])):
        if (shape := polygon(region["rings"])).intersects(rest):
            found.append(index)
            rest = rest.difference(shape)
    return found


def fill_space(text: Text, marks: Data, faces: list[Polygons], fill: str, stroke: Points, unit: str) -> None:
    """Fill what no typed region covers: a part of a junction, or the empty space round a point."""
    if hit := _hits(faces, stroke):
        for index in sorted(hit):
            text.append(["regions"], {"fill": fill, **shape_keys(faces[index])})
        return
    airs = {*AIRS, "nothing", *lowered(text.get("environments"))} - set(lowered(text.get("materials")))
    typed = [(polygon(region["rings"]), region["fill"].casefold() in airs) for region in marks["regions"]]
    solid = shapely.union_all([*faces, *(shape for shape, is_air in typed if not is_air)])
    if solid.is_empty:
        raise InputError(Message("editor.draw_first"))
    # The space ends flush with the solid, which makes cuts there, but for the sides beyond which the point lies.
    box, point = list(solid.bounds), list(stroke[0])
    margin = round(0.2 / UNITS[unit], 1)
    for axis in (0, 1):
        if point[axis] <= box[axis]:
            box[axis], point[axis] = box[axis] - margin, box[axis] - margin / 2
        elif point[axis] >= box[axis + 2]:
            box[axis + 2], point[axis] = box[axis + 2] + margin, box[axis + 2] + margin / 2
    others = [shape for (shape, _), region in zip(typed, marks["regions"], strict=True) if region["fill"] != fill]
    spaces = _areas(shapely.box(*box).difference(shapely.union_all([solid, *others])))
    if not (hit := _hits(spaces, [point])):
        raise InputError(Message("editor.no_face"))
    text.append(["regions"], {"fill": fill, **shape_keys(spaces[min(hit)]), "behind": True})


def shape_keys(shape: Polygons) -> Data:
    """The keys of a region that has this shape."""
    shape = shape.simplify(0)
    if shape.equals(shape.envelope):
        return {"box": _rounded([shape.bounds[:2], shape.bounds[2:]])}
    holes = [_rounded(ring.coords[:-1]) for ring in shape.interiors]
    return {"polygon": _rounded(shape.exterior.coords[:-1]), **({"holes": holes} if holes else {})}


def _rounded(points: Iterable[Sequence[float]]) -> list[list[float]]:
    return [[round(each, 7) for each in point] for point in points]


def _fills_in(text: Text) -> set[str]:
    """The names that anything is filled with."""
    entries = [*(text.get("regions") or []), *(text.get("cad", "points") or []), *(text.get("surfaces") or [])]
    names = [lowered(entry).get(key) for entry in entries for key in ("fill", "environment")]
    names += [*lowered(text.get("cad", "fills")).values(), text.get("cad", "voids"), text.get("ground", "outside")]
    return {name.casefold() for name in names if isinstance(name, str)}


def settle_airs(text: Text, before: Text) -> None:
    """Declare the airs that an edit begins to use, and remove those that it leaves unused if nothing is lost by it."""
    used, was_used = _fills_in(text), _fills_in(before)
    for name, table in AIRS.items():
        if name in used and text.get("environments", name) is None and text.get("materials", name) is None:
            text.set(["environments", name], table)
        elif name in was_used - used and text.get("environments", name) == table and not text.get("junction"):
            text.set(["environments", name], None)
