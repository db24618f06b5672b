"""Fills by pointing: the faces of a drawing, typed regions, and the empty space round them."""

import math
from collections.abc import Sequence
from typing import Any

import shapely

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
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


def hits(shapes: Sequence[Polygons], points: Points) -> set[int]:
    return set(shapely.STRtree(shapes).query(_probe(points), "intersects").tolist()) if points else set()


def fill_faces(
    text: Text, marks: Data, faces: list[Polygons], fill: str | None, stroke: Points, keep: bool
) -> set[str]:
    """Put a point into each face under a stroke, in place of those there unless these are kept. Returns their fills."""
    hit, replaced = hits(faces, stroke), set()
    if not hit:
        raise InputError(Message("editor.no_face" if marks["window"] else "editor.no_window"))
    hit = hit if len(stroke) > 1 else {min(hit)}
    for index, pick in reversed(list(enumerate(marks["picks"]))):
        if not keep and (own := hits(faces, pick["at"])) & hit:
            text.set(["cad", "points", index], None)
            replaced.add(pick["fill"])
            for face in sorted(own - hit):
                text.append(["cad", "points"], {"fill": pick["fill"], "at": inner_point(faces[face])})
    for face in sorted(hit) if fill else ():
        at = list(stroke[0]) if keep and len(stroke) == 1 else inner_point(faces[face], _probe(stroke))
        text.append(["cad", "points"], {"fill": fill, "at": at})
    return replaced


def move_window(text: Text, marks: Data, faces: list[Polygons], corners: Points) -> None:
    """Set the window. A point that it leaves out moves into what remains of its face, or goes."""
    window = shapely.MultiPoint(corners).envelope
    text.set(["cad", "window"], [window.bounds[:2], window.bounds[2:]])
    for index, pick in reversed(list(enumerate(marks["picks"]))):
        if len(pick["at"]) == 1 and not window.contains(_probe(pick["at"])):
            left = [part for k in hits(faces, pick["at"]) for part in areas(faces[k].intersection(window))]
            if left:
                text.set(["cad", "points", index, "at"], inner_point(max(left, key=shapely.area)))
            else:
                text.set(["cad", "points", index], None)
        elif pick["at"] and not window.intersects(_probe(pick["at"])):
            text.set(["cad", "points", index], None)


def areas(shape: Any) -> list[Polygons]:
    return [part for part in shapely.get_parts(shape) if part.area > 0]


def regions_under(marks: Data, stroke: Points) -> list[int]:
    """The typed regions that show under a stroke."""
    found, rest = [], _probe(stroke)
    for index, region in sorted(enumerate(marks["regions"]), key=lambda each: (each[1]["behind"], -each[0])):
        if (shape := polygon(region["rings"])).intersects(rest):
            found.append(index)
            rest = rest.difference(shape)
    return found


def airs_in(text: Text) -> set[str]:
    """The names that stand for air, in lower case."""
    return {*AIRS, *lowered(text.get("environments"))} - set(lowered(text.get("materials")))


def _ground_air(text: Text) -> str | None:
    """The name of the outside air that the ground brings, if there is a ground."""
    if text.get("ground") is None or text.get("junction") is not None:
        return None
    own = [name for name, air in lowered(text.get("environments")).items() if lowered(air).get("kind") == "external"]
    return str(text.get("ground", "outside") or next(iter(own), "outside")).casefold()


def leave_outside_to_ground(text: Text, before: Text) -> list[str]:
    """Remove the points of the outside air that an edit brings together with a ground: they would flood the soil."""
    air, points = _ground_air(text), text.get("cad", "points") or []
    known = (before.get("cad", "points") or []) if _ground_air(before) else []
    idle = [k for k, own in enumerate(points) if str(lowered(own).get("fill")).casefold() == air and own not in known]
    for index in reversed(idle):
        text.set(["cad", "points", index], None)
    return [Message("editor.ground_brings_air")] * bool(idle)


def _fills_in(text: Text) -> set[str]:
    """The names that anything is filled with."""
    entries = [*(text.get("regions") or []), *(text.get("cad", "points") or []), *(text.get("surfaces") or [])]
    names = [lowered(entry).get(key) for entry in entries for key in ("fill", "environment")]
    names += [*lowered(text.get("cad", "fills")).values(), text.get("cad", "voids"), _ground_air(text)]
    return {name.casefold() for name in names if isinstance(name, str)}


def settle_airs(text: Text, before: Text) -> None:
    """Declare the airs that an edit begins to use, and remove those that it leaves unused if nothing is lost by it."""
    used, was_used = _fills_in(text), _fills_in(before)
    for name, table in AIRS.items():
        if name in used and text.get("environments", name) is None and text.get("materials", name) is None:
            text.set(["environments", name], table)
        elif name in was_used - used and text.get("environments", name) == table and not text.get("junction"):
            text.set(["environments", name], None)
