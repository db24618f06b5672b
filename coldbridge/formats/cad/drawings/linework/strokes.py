"""The marks of a drawing as straight strokes, with how they meet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from coldbridge._base.arrays import Bools, Floats, Ints
from coldbridge._base.simplices import components
from coldbridge.formats.cad.content import Mark
from coldbridge.formats.cad.planar import pairs_of, parts_of

Complex = Any
"""Points or directions as complex numbers."""


def as_xy(points: Complex) -> Floats:
    """Complex numbers as coordinates, in a new last axis."""
    return np.stack([np.real(points), np.imag(points)], axis=-1)


def is_upright(directions: Complex) -> Bools:
    """Which directions run along x or y."""
    return np.asarray(np.abs(np.angle(directions**4)) < 0.04)


@dataclass(frozen=True, eq=False)
class Chain:
    """Strokes that follow each other where no third one ends. ``points`` has one more than ``strokes``."""

    strokes: Ints
    points: Complex
    closed: bool


class Strokes:
    """Each straight piece of each mark. What is found to be no outline gets a ``role``.

    Attributes:
        ends: (n, 2) of each stroke.
        owner: The index of its mark.
        tips: (n, 2) which of its ends are ends of the mark.
        free: (n, 2) those at which nothing else is drawn.
        corner: (n, 2) those at which just one other mark ends, and none passes.
        contacts: (3, k) a stroke, which of its tips, and a stroke of another mark that it touches.
    """

    def __init__(self, marks: Sequence[Mark], near: float) -> None:
        self.marks, self.near = marks, near
        shapes = np.array([mark.shape for mark in marks], dtype=object)
        areal = shapely.get_dimensions(shapes) == 2
        shapes[areal] = shapely.boundary(shapes[areal])
        paths, mark_of = shapely.get_parts(shapes, return_index=True)
        xy, path_of = shapely.get_coordinates(paths, return_index=True)
        points = xy @ np.array([1, 1j])
        at = np.flatnonzero((path_of[1:] == path_of[:-1]) & (points[1:] != points[:-1]))
        self.ends, self.path = np.c_[points[at], points[at + 1]], path_of[at]
        self.owner = mark_of[self.path]
        self.areal = areal[self.owner]
        self.wide = np.array([mark.width > 0 for mark in marks], dtype=bool)[self.owner]
        self.length = np.abs(self.ends[:, 1] - self.ends[:, 0])
        self.direction = (self.ends[:, 1] - self.ends[:, 0]) / self.length
        self.middle = self.ends.mean(axis=1)
        self.lines = shapely.linestrings(as_xy(self.ends))
        self.tree = shapely.STRtree(self.lines)
        self.role = np.full(len(at), "", dtype="U10")
        self.tips = np.c_[np.diff(self.path, prepend=-1) != 0, np.diff(self.path, append=-1) != 0]
        self.single = self.tips.all(axis=1)
        self._meet()

    def _meet(self) -> None:
        stroke, side = np.nonzero(self.tips)
        xy = as_xy(self.ends[stroke, side])
        tip, other = pairs_of(shapely.points(xy), self.lines, "dwithin", self.near)
        foreign = self.path[other] != self.path[stroke[tip]]
        tip, other = tip[foreign], other[foreign]
        self.contacts = np.array([stroke[tip], side[tip], other])
        node = components(len(xy), *KDTree(xy).query_pairs(self.near, output_type="ndarray").T)
        self.node = np.full(self.tips.shape, -1)
        self.node[stroke, side] = node
        self.degree = np.bincount(node)
        # The tips come in pairs, in the order of the paths.
        nodes = node.reshape(-1, 2)[np.searchsorted(self.path[stroke[::2]], self.path[other])]
        passed = np.bincount(tip[(nodes != node[tip, None]).all(axis=1)], minlength=len(xy)) > 0
        self.free, self.corner = np.zeros_like(self.tips), np.zeros_like(self.tips)
        self.free[stroke, side] = (self.degree[node] == 1) & ~passed
        self.corner[stroke, side] = (self.degree[node] == 2) & ~passed

    @property
    def plain(self) -> Bools:
        """Which strokes are lines without a role or a width."""
        return np.asarray((self.role == "") & ~self.areal & ~self.wide)

    def at(self, point: complex, reach: float | None = None) -> Ints:
        """The strokes that pass a point."""
        return np.asarray(self.tree.query(shapely.Point(point.real, point.imag), "dwithin", reach or self.near))

    @cached_property
    def chains(self) -> list[Chain]:
        """Each stroke lies in one."""
        first, last = np.flatnonzero(self.tips[:, 0]).tolist(), np.flatnonzero(self.tips[:, 1]).tolist()
        nodes = np.c_[self.node[first, 0], self.node[last, 1]].tolist()
        meeting: dict[int, list[tuple[int, int]]] = {}
        for path, pair in enumerate(nodes):
            for side, node in enumerate(pair):
                meeting.setdefault(node, []).append((path, side))
        starts = [end for ends in meeting.values() if len(ends) != 2 for end in ends]
        chains, seen = [], set()
        for path, side in starts + [(path, 0) for path in range(len(nodes))]:
            strokes, points, start = [], [], nodes[path][side]
            while path not in seen:
                seen.add(path)
                own = np.arange(first[path], last[path] + 1)[:: 1 - 2 * side]
                strokes.append(own)
                points.append(self.ends[own, side])
                tail, node = self.ends[own[-1:], 1 - side], nodes[path][1 - side]
                if len(meeting[node]) == 2:
                    path, side = next(end for end in meeting[node] if end != (path, 1 - side))
            if strokes:
                chains.append(Chain(np.concatenate(strokes), np.concatenate([*points, tail]), node == start))
        return chains

    def by_role(self) -> dict[str, list[Mark]]:
        """The marks, or their parts, by role. The outlines have none."""
        found: dict[str, list[Mark]] = {"": []}
        starts = np.searchsorted(self.owner, np.arange(len(self.marks) + 1)).tolist()
        roles = self.role.tolist()
        for mark, start, end in zip(self.marks, starts, starts[1:], strict=False):
            own = dict.fromkeys(roles[start:end])
            if len(own) == 1 or (own and self.areal[start]):
                found.setdefault("" if "" in own else roles[start], []).append(mark)
                continue
            for role in own:
                lines = shapely.line_merge(
                    shapely.multilinestrings(self.lines[start:end][self.role[start:end] == role])
                )
                found.setdefault(role, []).extend(replace(mark, shape=line) for line in parts_of(lines, 1))
        return found
