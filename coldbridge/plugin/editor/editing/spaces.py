"""The air round typed regions: a click fills the empty space, and the air then follows the solid."""

from collections.abc import Iterable, Sequence

import shapely

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.formats.text import UNITS
from coldbridge.geometry.detail.shapes import Polygons
from coldbridge.plugin.editor.editing.filling import Points, airs_in, areas, hits, polygon
from coldbridge.plugin.editor.editing.outline import Data, marks_of, unit_of
from coldbridge.plugin.editor.editing.text import Text

_MARGIN = 0.2
"""How far air reaches beyond the solid, in metres."""


def fill_space(text: Text, faces: list[Polygons], fill: str, stroke: Points) -> None:
    """Fill what no typed region covers: a part of a junction, or the empty space round a point."""
    if hit := hits(faces, stroke):
        for index in sorted(hit):
            text.append(["regions"], {"fill": fill, **_shape_keys(faces[index])})
        return
    solid = shapely.union_all([*faces, _solid(text)])
    if solid.is_empty:
        raise InputError(Message("editor.draw_first"))
    (x, y), (left, bottom, right, top) = stroke[0], solid.bounds
    box = _box_round(solid, [x <= left, y <= bottom, x >= right, y >= top], text)
    others = [polygon(region["rings"]) for region in _regions(text) if region["fill"] != fill]
    spaces = areas(box.difference(shapely.union_all([solid, *others])))
    left, bottom, right, top = box.bounds
    if not (hit := hits(spaces, [[min(max(x, left), right), min(max(y, bottom), top)]])):
        raise InputError(Message("editor.no_face"))
    text.append(["regions"], {"fill": fill, **_shape_keys(spaces[min(hit)]), "behind": True})


def follow_solid(text: Text, before: Text) -> None:
    """After a change of the solid, fit to it each air that was as a click makes it. Other airs are the user's own."""
    if text.get("cad") is not None or text.get("junction") is not None:
        return
    old, new = _solid(before), _solid(text)
    if old.is_empty or new.is_empty or old.equals(new):
        return
    airs, fitted = airs_in(text), []
    for index, region in enumerate(_regions(text)):
        if not (region["behind"] and region["rings"] and region["fill"].casefold() in airs):
            continue
        air = polygon(region["rings"])
        beyond = [sign * (a - b) > 1e-6 for sign, a, b in zip((-1, -1, 1, 1), air.bounds, old.bounds, strict=True)]
        was, now = (_most_like(air, _box_round(solid, beyond, text).difference(solid)) for solid in (old, new))
        if was.symmetric_difference(air).area < 1e-6 * air.area and not now.is_empty:
            fitted.append((index, region["fill"], now))
    for index, fill, air in fitted:
        # Where the solid no longer parts two airs, neither may take the place of the other.
        if not any(other != fill and own.intersection(air).area > 0 for _, other, own in fitted):
            for key, value in {"box": None, "polygon": None, "holes": None, **_shape_keys(air)}.items():
                text.set(["regions", index, key], value)


def _regions(text: Text) -> list[Data]:
    return list(marks_of({"regions": text.get("regions")})["regions"])


def _solid(text: Text) -> Polygons:
    empty = {*airs_in(text), "nothing"}
    return shapely.union_all([polygon(own["rings"]) for own in _regions(text) if own["fill"].casefold() not in empty])


def _box_round(solid: Polygons, beyond: Sequence[bool], text: Text) -> Polygons:
    """It ends flush with the solid, which makes cuts there, but for the sides that it goes beyond."""
    margin = round(_MARGIN / UNITS[unit_of({"unit": text.get("unit")})], 1)
    sides = zip(solid.bounds, (-1, -1, 1, 1), beyond, strict=True)
    return shapely.box(*(side + sign * margin * further for side, sign, further in sides))


def _most_like(air: Polygons, space: Polygons) -> Polygons:
    """The part of a space that an air lies in, or else is nearest to."""
    parts = areas(space) or [shapely.Polygon()]
    return max(parts, key=lambda part: (part.intersection(air).area, -part.distance(air)))


def _shape_keys(shape: Polygons) -> Data:
    """The keys of a region that has this shape."""
    shape = shape.simplify(0)
    if shape.equals(shape.envelope):
        return {"box": _rounded([shape.bounds[:2], shape.bounds[2:]])}
    holes = [_rounded(ring.coords[:-1]) for ring in shape.interiors]
    return {"polygon": _rounded(shape.exterior.coords[:-1]), **({"holes": holes} if holes else {})}


def _rounded(points: Iterable[Sequence[float]]) -> list[list[float]]:
    return [[round(each, 7) for each in point] for point in points]
