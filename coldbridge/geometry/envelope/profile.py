"""The cross-sections of a 2D model along a straight course, slice by slice."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge.constructions.materials import Cavity, Material
from coldbridge.geometry.detail.detail import RANK
from coldbridge.geometry.meshing.layout import Layout
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR
from coldbridge.geometry.model.boundaries import Boundary
from coldbridge.geometry.model.model import Model

Layers = tuple[tuple[Material, float], ...]
SLOPE = 0.09
"""Layers that taper or lean by no more than this, 5°, still count as layers."""
SAME = 1e-3
"""Interfaces within this distance, in m, are the same."""
_BATTEN = 0.12
_MOST_SLICES = 5000
_GAUSS = np.polynomial.legendre.leggauss(24)


def plane_of(model: Model) -> Layout:
    """The layout of a model that is known to be 2D."""
    if model.layout is None:
        raise TypeError("A 3D model has no layout.")
    return model.layout


def resistance_of(layers: Layers) -> float:
    """Σ d/λ."""
    return sum(thickness / material.conductivity for material, thickness in layers)


def rank_of(side: Boundary | None) -> int:
    """How warm the air at a face is meant to be, or -1 if the face is adiabatic."""
    return RANK[side.environment.kind] if side else -1


@dataclass(frozen=True, eq=False)
class Course:
    """A straight way through a model. Places on it are a distance ``along`` it and an offset ``across`` it."""

    origin: Floats
    along: Floats
    across: Floats

    def local(self, points: Floats) -> Floats:
        """The distance and the offset of points."""
        return np.asarray((points - self.origin) @ np.array([self.along, self.across]).T)

    def points(self, local: Floats) -> Floats:
        """The points at distances and offsets."""
        return np.asarray(self.origin + np.asarray(local) @ np.array([self.along, self.across]))


@dataclass(frozen=True, eq=False)
class Slice:
    """A stretch of a course over which the same layers lie between the same two faces.

    Attributes:
        faces: The layout's face of each layer, in the order of rising offset.
        kinds: What tells layers apart: the cavity, or else the conductivity.
        offsets: Of both faces and of the interfaces between them at ``start``, and ``slopes`` how they change.
        sides: What the two faces see.
    """

    start: float
    end: float
    faces: tuple[int, ...]
    materials: tuple[Material, ...]
    kinds: tuple[Cavity | float, ...]
    offsets: Floats
    slopes: Floats
    sides: tuple[Boundary | None, Boundary | None]

    @property
    def width(self) -> float:
        """Along the course."""
        return self.end - self.start

    @property
    def middle(self) -> float:
        """The distance of its middle."""
        return (self.start + self.end) / 2

    @property
    def thickness(self) -> float:
        """At its middle."""
        return float(np.ptp(self.at(self.middle)))

    @property
    def ranks(self) -> tuple[int, int]:
        """How warm each side is meant to be."""
        return rank_of(self.sides[0]), rank_of(self.sides[1])

    @cached_property
    def steepest(self) -> float:
        """The greatest slope of a face, or of an interface between unlike layers."""
        return float(np.abs(self.slopes[self._marks]).max())

    @cached_property
    def tapered(self) -> bool:
        """Whether the thickness of a layer changes."""
        return bool(np.ptp(self.slopes[self._marks]) > ANGLE)

    @cached_property
    def U(self) -> float:
        """At its middle."""
        return 1 / (resistance_of(self.layers(self.middle)) + self.surfaces)

    @property
    def surfaces(self) -> float:
        """Both surface resistances."""
        return sum(side.resistance for side in self.sides if side)

    def at(self, distance: float) -> Floats:
        """The offsets at a distance, which may lie beyond the slice."""
        return np.asarray(self.offsets + (distance - self.start) * self.slopes)

    def layers(self, distance: float) -> Layers:
        """The layers at a distance."""
        pairs = zip(self.materials, np.diff(self.at(distance)).tolist(), strict=True)
        return tuple((m, round(sum(d for _, d in own), 10)) for m, own in groupby(pairs, key=lambda pair: pair[0]))

    def mean(self, low: float, high: float) -> tuple[float, Floats]:
        """The mean U between two distances, with the layers carried on; and ∂U/∂λ of each layer."""
        places = low + (high - low) * (_GAUSS[0] + 1) / 2
        thicknesses = np.maximum(np.diff(self.offsets + np.outer(places - self.start, self.slopes)), 0)
        conductivities = np.array([material.conductivity for material in self.materials])
        u = 1 / (thicknesses @ (1 / conductivities) + self.surfaces)
        return float(_GAUSS[1] @ u) / 2, (_GAUSS[1] * u**2) @ thicknesses / conductivities**2 / 2

    @cached_property
    def _marks(self) -> list[int]:
        return [0, *(index + 1 for index, (a, b) in enumerate(pairwise(self.kinds)) if a != b), len(self.kinds)]

    @cached_property
    def _sequence(self) -> tuple[object, ...]:
        first, second = ((side.environment, side.resistance) if side else None for side in self.sides)
        return first, *(self.kinds[mark] for mark in self._marks[:-1]), second

    def continues(self, other: "Slice") -> bool:
        """Whether two slices of one course have the same layers, between the same lines."""
        if self._sequence != other._sequence:
            return False
        long, short = (self, other) if self.width >= other.width else (other, self)
        misses = (long.at(s)[long._marks] - short.at(s)[short._marks] for s in (short.start, short.end))
        return all(np.abs(miss).max() < SAME for miss in misses)

    def is_built_like(self, other: "Slice", *, in_any_air: bool = False) -> bool:
        """Whether two slices of any courses have the same layers from the warm side to the cold."""
        orders = [slice(None, None, -1 if each.ranks[0] < each.ranks[1] else 1) for each in (self, other)]
        part = slice(1, -1) if in_any_air else slice(None)
        if self._sequence[orders[0]][part] != other._sequence[orders[1]][part]:
            return False
        ours, theirs = (np.diff(each.at(each.middle)[each._marks]) for each in (self, other))
        return (self.tapered and other.tapered) or bool(np.abs(ours[orders[0]] - theirs[orders[1]]).max() < SAME)


def profile(
    model: Model, course: Course, band: tuple[float, float], window: tuple[float, float], span: tuple[float, float]
) -> list[Slice]:
    """The slices of the solid that lies most within a ``band`` of offsets, over a ``span`` of distances.

    There is no slice where the band is empty, or where its solid reaches beyond the offsets of ``window``.
    """
    layout = plane_of(model)
    pairs, owner, edge = layout.half_edges
    ends = course.local(layout.points)[pairs]
    run = ends[:, 1, 0] - ends[:, 0, 0]
    # A face lies on the left of its edges. An interface is listed once, by the face that begins at it.
    begins = run * np.linalg.det([course.along, course.across]) > 0
    low, high = ends.min(axis=1), ends.max(axis=1)
    kept = (np.abs(run) > NEAR) & (begins | (edge >= 0))
    kept &= (high[:, 0] > span[0]) & (low[:, 0] < span[1]) & (high[:, 1] > window[0]) & (low[:, 1] < window[1])
    ends, begins, owner, edge = ends[kept], begins[kept], owner[kept], edge[kept]
    breaks = np.unique(np.clip(ends[..., 0], *span))
    breaks = breaks[np.diff(breaks, prepend=-np.inf) > NEAR][:_MOST_SLICES]
    first, last = (np.searchsorted((breaks[1:] + breaks[:-1]) / 2, each[kept, 0]) for each in (low, high))
    which = np.repeat(np.arange(len(ends)), last - first)
    index = np.arange(len(which)) - np.repeat(np.cumsum(last - first) - last, last - first)
    slopes = ((ends[:, 1, 1] - ends[:, 0, 1]) / run[kept])[which]
    offsets = ends[which, 0, 1] + slopes * (breaks[index] - ends[which, 0, 0])
    middles = offsets + slopes * (breaks[index + 1] - breaks[index]) / 2
    order = np.lexsort((middles, index))
    which, index, slopes, offsets, middles = which[order], index[order], slopes[order], offsets[order], middles[order]

    # An unbroken solid runs from an edge of the boundary at which a face begins to the next edge of the boundary.
    outer = np.flatnonzero(edge[which] >= 0)
    near, far = outer[:-1], outer[1:]
    overlap = np.minimum(middles[far], band[1]) - np.maximum(middles[near], band[0])
    whole = begins[which[near]] & ~begins[which[far]] & (index[near] == index[far]) & (overlap > NEAR)
    whole &= (middles[near] > window[0]) & (middles[far] < window[1])
    by_overlap = np.flatnonzero(whole)[np.argsort(-overlap[whole], kind="stable")]
    chosen = by_overlap[np.unique(index[near[by_overlap]], return_index=True)[1]]

    slices: list[Slice] = []
    for a, b in zip(near[chosen].tolist(), far[chosen].tolist(), strict=True):
        faces = tuple(owner[which[a:b]].tolist())
        materials = tuple(model.materials[model.face_material[face]] for face in faces)
        fills = (layout.fills[face] for face in faces)
        inner, outer_side = (model.boundaries[model.edge_boundary[edge[which[each]]]] for each in (a, b))
        found = Slice(
            start=float(breaks[index[a]]),
            end=float(breaks[index[a] + 1]),
            faces=faces,
            materials=materials,
            kinds=tuple(fill if isinstance(fill, Cavity) else fill.conductivity for fill in fills),
            offsets=offsets[a : b + 1],
            slopes=slopes[a : b + 1],
            sides=(inner, outer_side),
        )
        if slices and found.start - slices[-1].end < NEAR and found.continues(slices[-1]):
            wider = found if found.width > slices[-1].width else slices[-1]
            slices[-1] = replace(wider, start=slices[-1].start, end=found.end, offsets=wider.at(slices[-1].start))
        else:
            slices.append(found)
    return slices


def unbroken(slices: list[Slice]) -> list[Slice]:
    """The first slices, as far as they follow each other between the same kinds of air.

    A narrow one may reach through to other air on its cold side, as a batten does to its cladding.
    """
    for index, (before, each) in enumerate(pairwise(slices)):
        batten = (
            each.width <= _BATTEN and min(each.ranks) >= 0 and max(each.ranks) == max(slices[0].ranks) > min(each.ranks)
        )
        if each.start - before.end > NEAR or (each.ranks != slices[0].ranks and not batten):
            return slices[: index + 1]
    return slices
