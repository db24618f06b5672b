"""The boundary of a 2D model as loops of straight runs: its faces in the air, and its cuts as they are drawn."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge.geometry.envelope.cuts import Cut, cross
from coldbridge.geometry.envelope.profile import SLOPE, Course, plane_of
from coldbridge.geometry.meshing.layout import Layout
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR
from coldbridge.geometry.model.boundaries import Boundary
from coldbridge.geometry.model.model import Model

ROUNDING = 1.5e-3
"""A slanting cut may be this far from straight and square, in m, as it is when it is typed in whole millimetres."""
TIP = 0.9
"""What projects this far into a room, in m, is a floor or a partition."""
_FACET = math.radians(35)
"""The most by which one facet of an arc turns from the last."""


@dataclass(frozen=True, eq=False)
class Face:
    """A straight run of the boundary in one air. Its course runs along it, with offsets into the solid."""

    course: Course
    length: float
    boundary: Boundary
    loop: int
    place: int

    @property
    def ends(self) -> Floats:
        """Its first and its last point."""
        return self.course.points(np.array([(0, 0), (self.length, 0)]))


class Outline:
    """The boundary of a 2D model as loops of straight runs of edges."""

    def __init__(self, model: Model) -> None:
        self.model, self.layout = model, plane_of(model)
        self.ends = self.layout.points[self.layout.edges]
        self.sizes = np.linalg.norm(self.ends[:, 1] - self.ends[:, 0], axis=1)
        self.directions = (self.ends[:, 1] - self.ends[:, 0]) / self.sizes[:, None]
        self.segments = self.layout.points[self.layout.half_edges[0]]
        self.loops = [self._straight(loop) for loop in _loops(self.layout, self.directions)]

    def cuts(self) -> list[Cut]:
        """The adiabatic runs, loop by loop and in order along each loop."""
        return [self._cut(loop, place) for loop, place, run in self._runs() if not self.model.edge_boundary[run[0]]]

    def tips(self) -> list[Cut]:
        """The ends of floors and partitions that the room's air is drawn round, as if they were cuts."""
        tips = []
        for loop, place, run in self._runs():
            air = self.model.boundaries[self.model.edge_boundary[run[0]]]
            depth = min(self.sizes[each].sum() for each in self._beside(loop, place))
            if air and air.environment.kind == "internal" and depth >= max(TIP, 1.5 * self.sizes[run].sum()):
                tip = self._cut(loop, place)
                tips += [tip] if {side.environment for side in tip.sides} == {air.environment} else []
        return tips

    def faces(self) -> list[Face]:
        """The runs that see air."""
        faces = []
        for loop, place, run in self._runs():
            if boundary := self.model.boundaries[self.model.edge_boundary[run[0]]]:
                start, end = self.ends[run[0], 0], self.ends[run[-1], 1]
                along = (end - start) / math.dist(start, end)
                course = Course(start, along, along[::-1] * [-1, 1])
                faces.append(Face(course, math.dist(start, end), boundary, loop, place))
        return faces

    def is_curved(self, cut: Cut) -> bool:
        """Whether a face leaves a cut as the facets of an arc do: in like pieces, with a slight turn after each."""
        runs = self.loops[cut.loop]
        for way in (-1, 1):
            pieces = [runs[(int(cut.place) + way * step) % len(runs)] for step in (1, 2, 3)]
            edges, sizes = [piece[0] for piece in pieces], [self.sizes[piece].sum() for piece in pieces]
            slight = (self.directions[edges[1:]] * self.directions[edges[:-1]]).sum(axis=1).min() > math.cos(_FACET)
            if slight and self.model.edge_boundary[edges].all() and sizes[0] < 3 * max(sizes[1:]):
                return True
        return False

    def _runs(self) -> Iterator[tuple[int, int, list[int]]]:
        return ((loop, place, run) for loop, runs in enumerate(self.loops) for place, run in enumerate(runs))

    def _beside(self, loop: int, place: int) -> tuple[list[int], list[int]]:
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

    def _cut(self, loop: int, place: int) -> Cut:
        model, run, (before, after) = self.model, self.loops[loop][place], self._beside(loop, place)
        line = np.array([self.ends[run[0], 0], self.ends[run[-1], 1]])
        along = (line[1] - line[0]) / np.linalg.norm(line[1] - line[0])
        arriving, leaving = self.directions[before[-1]], self.directions[after[0]]
        if arriving @ leaving < -np.cos(ANGLE) and min(cross(arriving, along), cross(along, leaving)) > 0.99:
            across = (leaving - arriving)[::-1] * [1, -1] / np.linalg.norm(leaving - arriving)
            # A cut that is square to one face is drawn as it is meant, and the other face has a slight fall.
            askew = min(abs(face @ (line[1] - line[0])) for face in (arriving, leaving)) > NEAR
            if askew and NEAR < abs(cross(across, line[1] - line[0])) < ROUNDING:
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
            leaning=min(cross(arriving, along), cross(along, leaving)) > math.cos(SLOPE),
            rough=rough,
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
    distance = float(behind.min(initial=np.inf))
    return distance if distance > NEAR else 0.0
