"""Random junctions in plan, each with the sum that a building counts for it. Lengths are in metres."""

import math
import random
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np
import shapely
from parts import INSIDE, OUTSIDE

import coldbridge as cb

BOARD, WOOL, OSB = cb.Material("board", 0.21), cb.Material("wool", 0.035), cb.Material("osb", 0.13)
TIMBER, STEEL, FRAME = cb.Material("timber", 0.13), cb.Material("steel", 50), cb.Material("frame", 0.11)
BLOCK, BRICK, EPS = cb.Material("block", 0.19), cb.Material("brick", 0.77), cb.Material("eps", 0.036)
CONCRETE, PLASTER = cb.Material("concrete", 2.3), cb.Material("plaster", 0.57)
FRAME_DEPTH, FRAME_WIDTH, FRAME_U = 0.07, 0.11, 1 / (0.17 + 0.07 / 0.11)


@dataclass(frozen=True)
class Wall:
    """Layers from the inside, and the outline of a member round its middle: along the wall, and into it."""

    layers: tuple
    member: tuple = ()
    pitch: float = 0.0

    @property
    def thickness(self):
        return sum(thickness for _, thickness in self.layers)

    def members(self, start, along, places):
        frame = np.array([along, [along[1], -along[0]]])
        for place in places:
            for fill, outline in self.member:
                yield fill, shapely.Polygon(start + (np.array(outline) + np.array([place, 0])) @ frame)


def _box(half, low, high):
    return ((-half, low), (half, low), (half, high), (-half, high))


def random_wall(rng):
    depth, pitch = rng.choice([0.09, 0.14, 0.2]), rng.choice([0.4, 0.6, 0.625])
    framed = ((BOARD, 0.0125), (WOOL, depth), (OSB, 0.012), *([(EPS, 0.06)] if rng.random() < 0.5 else []))
    end = 0.0125 + depth
    channel = ((-0.02, 0.0125), (0.02, 0.0125), (0.02, 0.014), (-0.0185, 0.014), (-0.0185, end - 0.0015))
    return rng.choice(
        [
            Wall(((PLASTER, 0.015), (BLOCK, 0.1), (WOOL, depth), (BRICK, 0.1025))),
            Wall(((PLASTER, 0.015), (CONCRETE, 0.18), (EPS, depth))),
            Wall(framed, ((TIMBER, _box(0.019, 0.0125, end)),), pitch),
            Wall(framed, ((TIMBER, _box(0.03, -0.05, end)),), pitch),
            Wall(framed, ((STEEL, (*channel, (0.02, end - 0.0015), (0.02, end), (-0.02, end))),), pitch),
        ]
    )


def _layers(wall, line):
    depths = np.cumsum([thickness for _, thickness in wall.layers])
    sides = [(INSIDE, 0.05), (OUTSIDE, -depths[-1] - 0.08)]
    sides += [(fill, -depth) for (fill, _), depth in zip(wall.layers[::-1], depths[::-1], strict=True)]
    return [(fill, line.buffer(depth, single_sided=True, join_style="mitre")) for fill, depth in sides]


@cache
def u_of(wall):
    """By ISO 6946, or from the L of one bay alone."""
    if not wall.member:
        return 1 / (0.17 + sum(thickness / fill.conductivity for fill, thickness in wall.layers))
    regions = _layers(wall, shapely.LineString([(0, 0), (wall.pitch, 0)]))
    regions += [(INSIDE, shapely.box(0, 0, wall.pitch, 0.1)), *wall.members(np.zeros(2), (1, 0), [wall.pitch / 2])]
    return cb.solve(cb.Detail(regions, section="plan")).L / wall.pitch


@dataclass(frozen=True)
class Plan:
    """A wall with the room on its left. It runs along x to the origin, and then takes its ``bends``.

    Attributes:
        bends: Each as the angle to the left in degrees, and the length behind it. That of the last is ``ends[1]``.
        ends: The lengths of the two flanks. With a ``window``, the second is that of the wall up to it.
        first: The distance of each flank's first member from its bend.
        partition: Where along x it begins, and its thickness.
    """

    wall: Wall
    bends: tuple
    ends: tuple
    first: tuple
    partition: tuple | None
    window: bool

    def moved(self, *distances):
        near, far = (end + distance for end, distance in zip(self.ends, distances, strict=True))
        return replace(self, ends=(near, self.ends[1] if self.window else far))

    @property
    def lengths(self):
        return [self.ends[0], *(length for _, length in self.bends[:-1]), self.ends[1]]

    @property
    def points(self):
        headings = np.radians(np.cumsum([0, *(angle for angle, _ in self.bends)]))
        steps = np.c_[np.cos(headings), np.sin(headings)].round(15) * np.array(self.lengths)[:, None]
        return np.cumsum([(-self.ends[0], 0), *steps], axis=0)

    def detail(self, **options):
        wall, points = self.wall, self.points
        line = shapely.LineString(points)
        regions = [(INSIDE, line.buffer(0.1, single_sided=True, join_style="mitre")), *_layers(wall, line)]
        for index, (start, end) in enumerate(pairwise(points) if wall.member else ()):
            length = math.dist(start, end)
            along, places = (end - start) / length, self.first[bool(index)] + wall.pitch * np.arange(12)
            room = length + (-0.3 if 0 < index < len(points) - 2 or (index and self.window) else 0.1)
            own = [place if index else length - place for place in places if place < room]
            band = shapely.LineString([start, end]).buffer(1, cap_style="flat")
            clipped = ((fill, shape & band) for fill, shape in wall.members(start, along, own))
            regions += [(fill, shape) for fill, shape in clipped if shape.area > 1e-9]
        if self.partition:
            start, thickness = self.partition
            regions += [(INSIDE, shapely.box(start - 0.05, 0, start + thickness + 0.05, 1.1))]
            regions += [(BRICK, shapely.box(start, -wall.layers[0][1], start + thickness, 1.1))]
        if self.window:
            along = (points[-1] - points[-2]) / self.ends[1]

            def box(low, high, width=FRAME_WIDTH):
                corners = np.array([(0, low), (width, low), (width, high), (0, high)])
                return shapely.Polygon(points[-1] + corners @ np.array([along, [along[1], -along[0]]]))

            back = 0.02 + FRAME_DEPTH
            regions += [
                (INSIDE, box(-0.1, 0.02)),
                (OUTSIDE, box(back, wall.thickness + 0.08)),
                (FRAME, box(0.02, back)),
            ]
            flank = cb.Flank(box(0.02, back).centroid.coords[0], U=FRAME_U)
            options |= {"reference": tuple(points[-1]), "flanks": [flank]}
        return cb.Detail(regions, section="plan", **options)

    @property
    def sums(self):
        """Σ U·l on internal, overall internal and external dimensions."""
        overall = sum(self.lengths)
        external = overall + sum(2 * self.wall.thickness * math.tan(math.radians(a) / 2) for a, _ in self.bends)
        lengths = (overall - (self.partition[1] if self.partition else 0), overall, external)
        return [u_of(self.wall) * length + self.window * FRAME_U * FRAME_WIDTH for length in lengths]


def random_plan(seed):
    """With each cut midway between two members, and at least d_min from the junction even when it is 0.3 m nearer."""
    rng = random.Random(seed)
    wall, turn = random_wall(rng), rng.choice([90, 90, -90, -90, 45, -30])
    step = round(rng.uniform(0.9, 2.0), 2) if abs(turn) < 90 else rng.choice([0.25, 0.45, 0.6, 1.0, 1.5])
    bends = rng.choice([((0, 0),), ((turn, 0),), ((turn, step), (-turn, 0)), ((turn, step), (-turn, 0))])
    window = rng.random() < 0.35
    # A partition stands in line with a step, or else where it keeps clear of the wall's other legs.
    partition = (-0.15, rng.choice([0.1, 0.15])) if turn < 0 or not bends[0][0] else None
    partition = partition if rng.random() < 0.6 or (not bends[0][0] and not window) else None
    first = tuple(round(rng.uniform(0.45, 0.6), 3) for _ in range(2))
    ends = [place + (math.ceil(1.3 / wall.pitch) + 0.5) * wall.pitch if wall.pitch else 2.0 for place in first]
    if window:
        ends[1] = rng.choice([0.55, 0.9]) + wall.thickness * (bends[-1][0] < 0)
    return Plan(wall, bends, tuple(ends), first, partition, window)
