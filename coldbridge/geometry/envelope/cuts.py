"""The cuts of a 2D model: its straight adiabatic edges, with the layers on them and the flanks behind them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Joined, Message
from coldbridge.constructions.dimensions import System
from coldbridge.constructions.materials import Material
from coldbridge.geometry.detail.detail import RANK
from coldbridge.geometry.detail.options import Flank
from coldbridge.geometry.meshing.layout import Layout
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR
from coldbridge.geometry.model.boundaries import Boundary
from coldbridge.geometry.model.model import Model

Layers = tuple[tuple[Material, float], ...]
Crossed = tuple[Material, float, float]
"""A material on a ray, with the distances at which the ray enters and leaves it."""

ROUNDING = 1.5e-3
"""A slanting cut may be this far from straight and square, in m, as it is when it is typed in whole millimetres."""
TIP = 0.9
"""What projects this far into a room, in m, is a floor or a partition."""


def resistance_of(layers: Layers) -> float:
    """Σ d/λ."""
    return sum(thickness / material.conductivity for material, thickness in layers)


def cross(a: Floats, b: Floats) -> float:
    """The sine of the angle from one unit vector of the plane to another."""
    return float(a[0] * b[1] - a[1] * b[0])


@dataclass(frozen=True, eq=False)
class Cut:
    """A straight adiabatic stretch of the boundary. Index 0 is its start and 1 its end; the solid lies on its left.

    Attributes:
        ends: (2, 2) its two ends.
        edges: The layout's edges along it.
        layers: From its start to its end.
        faces: What the faces at its ends see; None where that is another cut.
        face_edges: The layout's edge of each of those faces.
        square: Whether each of those faces runs back at right angles.
        length: How far the cross-section stays as it is on the cut, with what its faces see.
        shape_length: How far its shape and materials alone do.
        loop: Cuts with the same number lie on one loop of the boundary, in the order of their ``place``.
    """

    ends: Floats
    edges: tuple[int, ...]
    layers: Layers
    faces: tuple[Boundary | None, Boundary | None]
    face_edges: tuple[int, int]
    square: tuple[bool, bool]
    length: float
    shape_length: float
    symmetric: bool
    loop: int
    place: int

    @property
    def thickness(self) -> float:
        """The distance between its ends."""
        return float(np.linalg.norm(self.ends[1] - self.ends[0]))

    @property
    def middle(self) -> Floats:
        """The point between its ends."""
        return np.asarray(self.ends.mean(axis=0))

    @property
    def inward(self) -> Floats:
        """The unit vector from the cut into the solid."""
        dx, dy = (self.ends[1] - self.ends[0]) / self.thickness
        return np.array([-dy, dx])

    @property
    def sides(self) -> tuple[Boundary, ...]:
        """Both faces, if this cuts a flank: an element with air on both sides, at right angles. Otherwise nothing."""
        first, second = self.faces
        return (first, second) if first and second and all(self.square) else ()

    @property
    def separates(self) -> bool:
        """Whether this cuts a flank between two different environments."""
        return len({side.environment for side in self.sides}) == 2

    @property
    def ranks(self) -> tuple[int, ...]:
        """How warm each of a flank's sides is meant to be."""
        return tuple(RANK[side.environment.kind] for side in self.sides)

    @property
    def warm(self) -> int:
        """Which end of a flank lies on its warmer side. Between equals the names decide."""
        keys = [(-rank, side.environment.name) for rank, side in zip(self.ranks, self.sides, strict=True)]
        return keys.index(min(keys))

    @property
    def U(self) -> float:
        """Of a flank, from its layers and the model's own surface resistances."""
        return 1 / (resistance_of(self.layers) + sum(side.resistance for side in self.sides))

    def holds(self, point: Floats) -> bool:
        """Whether a point lies in the flank."""
        offset, slack = point - self.ends[0], 100 * NEAR
        across, along = -cross(self.inward, offset), float(offset @ self.inward)
        return -slack <= across <= self.thickness + slack and -slack <= along <= self.length + slack


def plane_of(model: Model) -> Layout:
    """The layout of a model that is known to be 2D."""
    if model.layout is None:
        raise TypeError("A 3D model has no layout.")
    return model.layout


def find_cuts(model: Model) -> list[Cut]:
    """The cuts of a 2D model, loop by loop and in order along each loop."""
    outline = _Outline(model)
    return [outline.cut(loop, place) for loop, place, run in outline.runs() if not model.edge_boundary[run[0]]]


def find_tips(model: Model) -> list[Cut]:
    """The ends of floors and partitions that the room's air is drawn round, as if they were cuts."""
    outline, tips = _Outline(model), []
    for loop, place, run in outline.runs():
        air = model.boundaries[model.edge_boundary[run[0]]]
        depth = min(outline.sizes[each].sum() for each in outline.beside(loop, place))
        if air and air.environment.kind == "internal" and depth >= max(TIP, 1.5 * outline.sizes[run].sum()):
            tip = outline.cut(loop, place)
            tips += [tip] if {side.environment for side in tip.sides} == {air.environment} else []
    return tips


class _Outline:
    """The boundary of a 2D model as loops of straight runs of edges."""

    def __init__(self, model: Model) -> None:
        self.model, self.layout = model, plane_of(model)
        self.ends = self.layout.points[self.layout.edges]
        self.sizes = np.linalg.norm(self.ends[:, 1] - self.ends[:, 0], axis=1)
        self.directions = (self.ends[:, 1] - self.ends[:, 0]) / self.sizes[:, None]
        rings = [np.c_[loop, np.roll(loop, -1)] for face in self.layout.loops for loop in face]
        self.segments = self.layout.points[np.concatenate(rings)]
        self.loops = [self._straight(loop) for loop in _loops(self.layout, self.directions)]

    def runs(self) -> Iterator[tuple[int, int, list[int]]]:
        return ((loop, place, run) for loop, runs in enumerate(self.loops) for place, run in enumerate(runs))

    def beside(self, loop: int, place: int) -> tuple[list[int], list[int]]:
        runs = self.loops[loop]
        return runs[place - 1], runs[(place + 1) % len(runs)]

    def _straight(self, loop: list[int]) -> list[list[int]]:
        """A loop's edges, grouped into straight stretches of one boundary condition."""
        conditions = self.model.edge_boundary

        def goes_on(run: list[int], edge: int) -> bool:
            if conditions[run[0]] != conditions[edge]:
                return False
            cosine = self.directions[run[0]] @ self.directions[edge]
            if conditions[edge] or not 0.95 < cosine <= np.cos(ANGLE):
                return bool(cosine > np.cos(ANGLE))
            return self._kink([*run, edge]) < ROUNDING

        start = next((index for index, edge in enumerate(loop) if not goes_on([loop[index - 1]], edge)), 0)
        runs: list[list[int]] = []
        for edge in loop[start:] + loop[:start]:
            if runs and goes_on(runs[-1], edge):
                runs[-1].append(edge)
            else:
                runs.append([edge])
        return runs

    def _kink(self, run: list[int]) -> float:
        """How far a run's points lie off its chord."""
        start, end = self.ends[run[0], 0], self.ends[run[-1], 1]
        return float(
            np.abs((self.ends[run, 1] - start) @ ((end - start)[::-1] * [1, -1])).max() / math.dist(start, end)
        )

    def cut(self, loop: int, place: int) -> Cut:
        model, run, (before, after) = self.model, self.loops[loop][place], self.beside(loop, place)
        line = np.array([self.ends[run[0], 0], self.ends[run[-1], 1]])
        along = (line[1] - line[0]) / np.linalg.norm(line[1] - line[0])
        arriving, leaving = self.directions[before[-1]], self.directions[after[0]]
        if arriving @ leaving < -np.cos(ANGLE) and min(cross(arriving, along), cross(along, leaving)) > 0.99:
            across = (leaving - arriving)[::-1] * [1, -1] / np.linalg.norm(leaving - arriving)
            if NEAR < abs(cross(across, line[1] - line[0])) < ROUNDING:
                along, line[1] = across, line[0] + across * ((line[1] - line[0]) @ across)
        rough = float(np.abs((self.ends[run] - line[0]) @ [-along[1], along[0]]).max())
        unchanged = _unchanged(self.segments, line, along, rough)
        widths = dict(zip(run, self.sizes[run] * (self.directions[run] @ along), strict=True))
        fills = groupby(run, key=lambda edge: model.materials[model.face_material[self.layout.owner[edge]]])
        return Cut(
            ends=line,
            edges=tuple(run),
            layers=tuple((fill, round(float(sum(widths[edge] for edge in edges)), 8)) for fill, edges in fills),
            faces=(model.boundaries[model.edge_boundary[before[-1]]], model.boundaries[model.edge_boundary[after[0]]]),
            face_edges=(before[-1], after[0]),
            square=(cross(arriving, along) > np.cos(ANGLE), cross(along, leaving) > np.cos(ANGLE)),
            length=float(min(self.sizes[before].sum(), self.sizes[after].sum(), unchanged)),
            shape_length=unchanged,
            symmetric=model.on_symmetry(line),
            loop=loop,
            place=place,
        )


def _loops(layout: Layout, directions: Floats) -> list[list[int]]:
    """The boundary's edges in order. Where solids meet in a point, each keeps its own loop."""
    leaving = defaultdict(list)
    for edge, start in enumerate(layout.edges[:, 0].tolist()):
        leaving[start].append(edge)
    loops, left = [], set(range(len(layout.edges)))
    for first in range(len(layout.edges)):
        loop, edge = [], first
        while edge in left:
            left.remove(edge)
            loop.append(edge)
            onward, heading = leaving[layout.edges[edge, 1]], directions[edge]
            turns = [np.arctan2(cross(heading, directions[e]), heading @ directions[e]) for e in onward[1:] and onward]
            edge = onward[int(np.argmax(turns)) if turns else 0]
        if loop:
            loops.append(loop)
    return loops


def _unchanged(segments: Floats, line: Floats, along: Floats, rough: float) -> float:
    """The distance from a cut, which may be ``rough`` off its line, to the first edge that crosses its way."""
    width = float((line[1] - line[0]) @ along)
    across, back = (segments - line[0]) @ along, (segments - line[0]) @ [-along[1], along[0]]
    rise, spread = back[:, 1] - back[:, 0], across[:, 1] - across[:, 0]
    crossing = (
        (np.abs(spread) > ANGLE * np.abs(rise)) & (across.max(axis=1) > -NEAR) & (across.min(axis=1) < width + NEAR)
    )
    across, slope = across[crossing], rise[crossing] / spread[crossing]
    within = back[crossing, :1] + slope[:, None] * (np.clip(across, -NEAR, width + NEAR) - across[:, :1])
    behind = within[within.max(axis=1) > NEAR + rough]
    return max(float(behind.min(initial=np.inf)), 0.0)


def layers_along(model: Model, start: Floats, direction: Floats) -> list[Crossed]:
    """Each material that a ray of a 2D model crosses."""
    layout = plane_of(model)
    ray = shapely.LineString([start, start + 3 * direction * np.ptp(layout.points, axis=0).sum()])
    found = []
    for polygon, material in zip(layout.polygons, model.face_material, strict=True):
        for part in shapely.get_parts(polygon.intersection(ray)):
            if part.length > NEAR:
                distances = (shapely.get_coordinates(part) - start) @ direction
                found.append((model.materials[material], float(distances.min()), float(distances.max())))
    return sorted(found, key=lambda layer: layer[1])


class Overrides(dict[Cut, Flank]):
    """The user's override for each flank that has one."""

    def u(self, cut: Cut, own: float | None = None) -> float:
        """The U that is given, or else ``own``, or else that of the cut's layers."""
        given = self[cut].U if cut in self else None
        return given if given is not None else cut.U if own is None else own

    def has_u(self, cut: Cut) -> bool:
        """Whether a U is given."""
        return cut in self and self[cut].U is not None

    def lengths(self, cut: Cut) -> Mapping[System, float]:
        """The lengths that are given, by dimension system."""
        given = self[cut].length if cut in self else None
        return given if isinstance(given, Mapping) else {}


def overrides(model: Model, cuts: list[Cut]) -> Overrides:
    """Match each of the detail's overrides to its cut."""

    def is_flank(cut: Cut) -> bool:
        under_room = any(face and face.environment.kind == "internal" for face in cut.faces)
        return cut.separates or bool(model.detail.ground and under_room and not cut.sides)

    found = Overrides()
    for flank in model.detail.flanks:
        holding = [cut for cut in cuts if is_flank(cut) and cut.holds(np.array(flank.at) - model.origin)]
        if not holding:
            places = Joined((model.show(cut.middle) for cut in cuts if is_flank(cut)), "; ")
            raise InputError(Message("flank.none_there" if places else "flank.none_at_all", at=flank.at, places=places))
        cut = min(holding, key=lambda cut: float((np.array(flank.at) - model.origin - cut.middle) @ cut.inward))
        if cut in found:
            raise InputError(Message("flank.given_twice", at=flank.at))
        found[cut] = flank
    return found
