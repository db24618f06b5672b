"""The separate details on a sheet."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.simplices import components
from coldbridge.formats.cad.content import Label, Mark
from coldbridge.formats.cad.drawings.loops import clusters
from coldbridge.formats.cad.planar import pairs_of


def box_of(shapes: Any) -> Floats:
    """The low and the high corner."""
    return np.reshape(shapely.total_bounds(shapes), (2, 2))


def details_of(marks: Sequence[Mark], labels: Sequence[Label]) -> list[Floats]:
    """The boxes of the separate drawings, in reading order. A frame round some of them is none."""
    shapes = np.array([mark.shape for mark in marks], dtype=object)
    size = float(np.ptp(box_of(shapes), axis=0).max())
    bounds = shapely.bounds(shapes)
    small = (bounds[:, 2:] - bounds[:, :2]).max(axis=1) < size / 50
    rough = np.where(small, shapely.box(*bounds.T), shapes)
    groups = [np.array(group) for group in clusters(list(rough), size / 2000)]
    boxes = np.array([box_of(shapes[group]) for group in groups])
    points = np.array([shapely.get_num_coordinates(shapes[group]).sum() for group in groups])
    texts = shapely.STRtree([label.box for label in labels])
    kept = [
        not _is_frame(shapes[group], box, boxes, points, size, texts) for group, box in zip(groups, boxes, strict=True)
    ]
    boxes, points = boxes[kept], points[kept]
    while True:
        # The parts of one detail lie the closer together, the smaller it is.
        areas, sizes = shapely.box(*boxes.reshape(-1, 4).T), np.ptp(boxes, axis=1).max(axis=1)
        one, other = pairs_of(areas, areas, "dwithin", min(size / 15, 0.15))
        near = shapely.distance(areas[one], areas[other]) <= np.maximum(sizes[one], sizes[other]) / 4 + size / 2000
        label = components(len(boxes), one[near], other[near])
        if label.max() + 1 == len(boxes):
            break
        corners = np.tile([[np.inf], [-np.inf]], (label.max() + 1, 1, 2))
        np.minimum.at(corners[:, 0], label, boxes[:, 0])
        np.maximum.at(corners[:, 1], label, boxes[:, 1])
        boxes, points = corners, np.bincount(label, points)
    areas = np.ptp(boxes, axis=1).prod(axis=1)
    rich = (points > 0.1 * points.max()) & (points > 500) & (np.ptp(boxes, axis=1).min(axis=1) > 0.04)
    rows: list[list[Floats]] = []
    for box in sorted(boxes[(areas >= 0.05 * areas.max()) | rich], key=lambda box: -box[1, 1]):
        if rows and box[:, 1].mean() > rows[-1][0][0, 1]:
            rows[-1].append(box)
        else:
            rows.append([box])
    return [box for row in rows for box in sorted(row, key=lambda box: box[0, 0])]


def _is_frame(shapes: Any, box: Floats, boxes: Floats, points: Any, size: float, texts: Any) -> bool:
    """Whether a few plain lines go round other drawings, with room to spare."""
    sides = np.ptp(box, axis=0)
    if sides.min() < size / 40 or shapely.area(shapes).any() or shapely.length(shapes).sum() > 8 * sides.sum():
        return False
    within = ((boxes[:, 0] > box[0]) & (boxes[:, 1] < box[1])).all(axis=1)
    if not within.any() or np.ptp(boxes[within], axis=1).prod(axis=1).sum() > sides.prod() / 2:
        return False
    frame = shapely.box(*box.ravel())
    lines = shapely.GeometryCollection(list(shapes))
    if frame.exterior.difference(lines.buffer(size / 1000)).length > 0.05 * frame.length:
        return False
    captioned = len(texts.query(frame, "contains")) and points[within].max() > 20 and sides.max() < 3 * sides.min()
    return bool(captioned or (sides.max() > 3 and sides.min() > 1))
