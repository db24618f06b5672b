"""Geometry for the page: lists of points in the file's unit."""

from typing import Any

import numpy as np
import shapely

from coldbridge.formats.cad.planar import parts_of

Path = list[list[float]]


def placed(points: Any, scale: float) -> Any:
    """Points in metres as the file would give them, to a tenth of a micrometre or better."""
    return (np.round(np.asarray(points, dtype=float) / scale, 7 + int(np.floor(np.log10(scale)))) + 0.0).tolist()


def areas_of(shapes: Any, scale: float, origin: Any = 0.0) -> list[list[Path]]:
    """The rings of each polygon, the outer one first."""
    return [
        [placed(shapely.get_coordinates(ring)[:-1] + origin, scale) for ring in shapely.get_rings(part)]
        for part in parts_of(shapes, 2)
    ]


def paths_of(shapes: Any, scale: float, origin: Any = 0.0) -> list[Path]:
    """The points of each line."""
    return [placed(shapely.get_coordinates(part) + origin, scale) for part in parts_of(shapes, 1)]
