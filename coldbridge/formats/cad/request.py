"""The user's options, checked and made a request."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

import numpy as np

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.points import AXES, Point
from coldbridge._base.validation import finite, not_negative, one_of, positive
from coldbridge.constructions.construction import Construction
from coldbridge.formats.cad.content import Host
from coldbridge.formats.cad.planes import Plane
from coldbridge.formats.cad.selection import IGNORE, Assigned
from coldbridge.formats.cad.units import millimetres
from coldbridge.geometry.detail.detail import Region
from coldbridge.geometry.detail.fills import Environment, Fill
from coldbridge.geometry.detail.shapes import SNAP, as_point


def as_fills(fills: Mapping[str, Any]) -> dict[str, Assigned]:
    """Fills by pattern."""
    if not isinstance(fills, Mapping) or not all(isinstance(pattern, str) for pattern in fills):
        raise InputError(Message("cad.bad_fills"))
    return {
        pattern: IGNORE
        if isinstance(fill, str) and fill.casefold() == IGNORE
        else as_fill(fill, Message("cad.fill_of", pattern=pattern))
        for pattern, fill in fills.items()
    }


def as_fill(fill: Any, what: str) -> Fill:
    """A material, a cavity, an environment or None."""
    if not isinstance(fill, Fill):
        raise InputError(Message("cad.bad_fill", what=what, value=fill))
    return fill


def as_regions(regions: Iterable[Any]) -> list[Region]:
    """Regions, from regions or from pairs of a fill and a shape."""
    given = list(regions)
    if not all(isinstance(item, Region) or (isinstance(item, tuple | list) and len(item) == 2) for item in given):
        raise InputError(Message("cad.bad_region"))
    return [item if isinstance(item, Region) else Region(*item) for item in given]


def as_window(window: Sequence[Sequence[float]]) -> tuple[Point, Point]:
    """The low and the high corner, from any two opposite ones."""
    if not hasattr(window, "__len__") or len(window) != 2:
        raise InputError(Message("cad.bad_window", value=window))
    what = Message("cad.window_corner")
    first = as_point(window[0], what)
    corners = np.array([first, as_point(window[1], what, (len(first),))])
    if np.ptp(corners, axis=0).min() <= SNAP:
        raise InputError(Message("cad.flat_window"))
    return tuple(corners.min(axis=0).tolist()), tuple(corners.max(axis=0).tolist())


def as_picks(points: Iterable[tuple[Any, Any]]) -> list[tuple[Fill, Sequence[Point]]]:
    """Pairs of a fill and a point, or of a fill and the points of a line."""
    picks: list[tuple[Fill, Sequence[Point]]] = []
    what = Message("cad.point")
    for pair in points:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise InputError(Message("cad.bad_point", value=pair))
        is_line = hasattr(pair[1], "__len__") and len(pair[1]) and hasattr(pair[1][0], "__len__")
        places = [as_point(point, what, (2,)) for point in pair[1]] if is_line else [as_point(pair[1], what)]
        picks.append((as_fill(pair[0], Message("cad.fill_of_point")), places))
    return picks


def as_lines(lines: Iterable[Any]) -> list[Sequence[Point]]:
    """Lines, each of two points or more."""
    found: list[Sequence[Point]] = []
    for line in lines:
        if not hasattr(line, "__len__") or len(line) < 2 or not all(hasattr(point, "__len__") for point in line):
            raise InputError(Message("drawing.bad_line", value=line))
        found.append([as_point(point, Message("cad.point"), (2,)) for point in line])
        if np.ptp(found[-1], axis=0).max() <= SNAP:
            raise InputError(Message("drawing.bad_line", value=line))
    return found


def as_plane(plane: Mapping[str, Any]) -> Plane:
    """A plane from an axis with a position, or from ``through`` with points."""
    if not isinstance(plane, Mapping) or len(plane) != 1:
        raise InputError(Message("cad.bad_plane"))
    ((key, value),) = plane.items()
    key = one_of(key, (*AXES, "through"), Message("cad.plane_axis"))
    if key != "through":
        return Plane("xyz".index(key), finite(value, Message("cad.plane_position")))
    if not hasattr(value, "__len__") or len(value) not in (2, 3):
        raise InputError(Message("cad.bad_plane"))
    points = tuple(as_point(point, Message("cad.point"), (len(value),)) for point in value)
    if np.linalg.svd(np.subtract(points[1:], points[0]), compute_uv=False).min() <= 100 * SNAP:
        raise InputError(Message("cad.plane_not_spanned"))
    return Plane(through=points)


def as_host(given: Mapping[str, Any]) -> Host:
    """A wall, from its construction, the face and the depth of the model in it, and the air on its two sides."""
    kinds = {"construction": Construction, "face": str, "depth": object, "inside": Environment, "outside": Environment}
    if (
        not isinstance(given, Mapping)
        or given.keys() != kinds.keys()
        or not all(isinstance(given[k], kinds[k]) for k in kinds)
    ):
        raise InputError(Message("solid.bad_host"))
    faces = tuple(sign + axis for axis in "xyz" for sign in "-+")
    face = one_of(given["face"].replace("−", "-"), faces, Message("solid.host_face"))
    depth, outward = not_negative(given["depth"], Message("solid.host_depth")), 1 if face[0] == "-" else -1
    return Host(given["construction"], "xyz".index(face[1]), outward, depth, given["inside"], given["outside"])


def as_page(page: Any) -> int:
    """The number of a page."""
    number = positive(page, Message("cad.page"))
    if not number.is_integer():
        raise InputError(Message("cad.bad_page", value=page))
    return int(number)


def as_up(up: str) -> Literal["y", "z"]:
    """The model's axis that points up."""
    axes: tuple[Literal["y", "z"], ...] = ("y", "z")
    return one_of(up, axes, Message("cad.up"))


def as_tolerance(value: float, what: str) -> float:
    """A healing or faceting tolerance in metres."""
    if not SNAP * 0.999 <= positive(value, what) <= 0.02:
        raise InputError(Message("cad.bad_tolerance", what=what, value=millimetres(value)))
    return float(value)
