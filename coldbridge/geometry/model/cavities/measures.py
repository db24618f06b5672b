"""The direction in which heat crosses a piece of a cavity, and the rectangle that stands for it."""

from dataclasses import dataclass

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.points import AXES
from coldbridge.constructions.materials import Cavity
from coldbridge.geometry.model.cavities.hollow import ROOM, Hollow
from coldbridge.standards import iso10077

_SQUARE = 0.5
"""A piece has axes of its own if this share of its walls is square to them."""
_FOLLOWS = 0.75
"""cos² 30°. Heat that keeps so near to an axis of the piece is taken to follow it."""


@dataclass(frozen=True, eq=False)
class Measure:
    """``depth`` along ``direction`` by ``width``, for a piece with ``extents`` along it and across it."""

    direction: Floats
    extents: Floats
    depth: float
    width: float


def _boxed(hollow: Hollow, axes: Floats) -> Measure:
    """The rectangle with the piece's area and the proportions of its extents. Heat crosses along the first axis."""
    extents = hollow.extents(axes)
    across, *along = np.sort(extents[1:])
    # What a tube lacks of its box, seen along the heat, makes it narrower and no shallower.
    covered = hollow.coverage(axes) if along else 1.0
    depth, width = iso10077.equivalent_rectangle(hollow.volume / np.prod(along) / covered, extents[0], across)
    return Measure(axes[0], extents, depth, width * covered**0.5)


def _as_layer(normal: Floats, thickness: float, width: float) -> Measure:
    return Measure(normal, np.array([thickness, width]), thickness, width)


def _share(direction: Floats, spread: Floats) -> float:
    return float(direction @ spread @ direction / np.trace(spread))


def found_measure(hollow: Hollow, cavity: Cavity, spread: Floats | None) -> Measure:
    """Along the heat flow, whose mean gradients g add up to ``spread`` = Σ g gᵀ. Without any, the thinnest way."""
    best, own = hollow.axes[0]
    extents = hollow.extents(own)
    thinnest = hollow.axes_along(own[extents.argmin()])
    if (cavity.cavity != "frame" or extents.max() > ROOM) and (layer := hollow.layer):
        bent = hollow.fullness(own) < 0.5
        if spread is None or bent or cavity.gas or extents.max() > ROOM or _share(layer[0], spread) > 0.5:
            return _as_layer(*layer)
    if spread is None or cavity.gas:
        return _boxed(hollow, thinnest)
    if extents.min() <= ROOM < extents.max():
        short = own[extents <= ROOM]
        spread = short.T @ short @ spread @ short.T @ short + 1e-9 * np.trace(spread) * np.outer(*thinnest[[0, 0]])
    flow = np.linalg.eigh(spread)[1][:, -1]
    if best <= _SQUARE:
        return _boxed(hollow, hollow.axes_along(flow))
    sets = [axes for score, axes in hollow.axes if score > 0.95 * best]
    axes = max(sets, key=lambda axes: round(max(_share(axis, spread) for axis in axes), 6))
    first, second, *_ = sorted(axes, key=lambda axis: -_share(axis, spread))
    along = _boxed(hollow, hollow.axes_along(first))
    share = _share(first, spread) / (_share(first, spread) + _share(second, spread))
    if share >= _FOLLOWS:
        return along
    # A box along a slanting flow would make any slender piece a square. The depth goes from one axis to the other.
    other = _boxed(hollow, hollow.axes_along(second))
    weight = 0.5 + 0.5 * (share - 0.5) / (_FOLLOWS - 0.5)
    depth = weight * along.depth + (1 - weight) * other.depth
    area = weight * along.depth * along.width + (1 - weight) * other.depth * other.width
    return Measure(flow, along.extents, depth, area / depth)


def given_measure(hollow: Hollow, cavity: Cavity) -> Measure:
    """Along the cavity's own ``flow``. A layer that slopes or bends is measured across itself."""
    axes = np.roll(np.eye(hollow.corners.shape[1]), -AXES.index(cavity.flow or "x"), axis=0)
    upright = _boxed(hollow, axes)
    if hollow.fullness(axes) < 1 - 1e-6 and (layer := hollow.layer) and (cosine := abs(layer[0] @ axes[0])) > 0.5:
        straight = hollow.fullness(hollow.axes_along(layer[0])) > 0.9
        slopes = straight and cosine < np.cos(1e-4)
        if slopes or (cavity.cavity != "frame" and upright.depth > 1.1 * layer[1]):
            return _as_layer(*layer)
    return upright
