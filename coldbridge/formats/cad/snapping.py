"""Polylines that nearly meet, made to meet."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from coldbridge._base import limits
from coldbridge._base.arrays import Bools, Floats, Ints
from coldbridge._base.messages import Message
from coldbridge._base.simplices import components
from coldbridge.formats.cad.units import Unit, listing, millimetres
from coldbridge.geometry.detail.shapes import SNAP

FREE, FIRM, PINNED = 0, 1, 2
"""A path gives way to a firmer one, and a pinned one never moves."""
_ON = SNAP / 10


@dataclass
class Moves:
    """The places at which healing moved something, with the distance."""

    found: list[tuple[float, tuple[float, ...]]] = field(default_factory=list)

    def add(self, places: Floats, distances: Floats) -> None:
        """Record those that are more than rounding."""
        real = distances > SNAP
        self.found += zip(distances[real].tolist(), map(tuple, places[real].tolist()), strict=True)

    def note(self, code: str, reach: float, unit: Unit) -> list[Message]:
        """A note with the largest moves, or none."""
        if not self.found:
            return []
        largest = {tuple(np.round(place, 3)): (distance, place) for distance, place in sorted(self.found)}
        moves = sorted(largest.values(), reverse=True)
        places = listing(unit.size_at(place, distance) for distance, place in moves)
        count = Message("cad.places" if len(moves) > 1 else "cad.one_place", count=len(moves))
        return [Message(code, at=places.at, reach=millimetres(reach), count=count, places=places)]


def snap(
    paths: Sequence[Floats], firmness: Sequence[int], reach: float, moves: Moves, *, square: bool = False
) -> list[Floats]:
    """The paths, each point within reach of another point or of an edge now on it.

    With ``square``, edges within reach of the drawing's main directions take these exactly, so that a cut through
    several layers is one straight line.
    """
    if not len(paths):
        return []
    reach *= 1.0001
    owner = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
    drawn, index = np.unique(np.vstack(paths), axis=0, return_inverse=True)
    limits.enforce("vertices", len(drawn), Message("cad.count_of_vertices"))
    index, path_firmness = index.ravel(), np.asarray(firmness)
    firm = np.zeros(len(drawn), dtype=np.int64)
    np.maximum.at(firm, index, path_firmness[owner])

    points = _squared(drawn, _edges(index, owner)[0], firm, reach) if square else drawn.copy()
    leader = _leaders(points, _edges(index, owner)[0], firm, reach)
    index = leader[index]
    edges, at = _edges(index, owner)
    _project(points, edges, path_firmness[owner[at]], firm, reach)
    # A corner that misses another by the reach both ways comes within reach of it only now.
    used, again = np.unique(index), np.arange(len(points))
    again[used] = used[_leaders(points[used], np.searchsorted(used, edges), firm[used], reach)]
    leader, index = again[leader], again[index]
    moves.add(points[leader], np.linalg.norm(points[leader] - drawn, axis=1))
    for _ in range(3):
        count = len(index)
        index, owner = _led_through(points, index, owner, np.where(path_firmness == PINNED, _ON, reach), moves)
        if len(index) == count:
            break
    keep = np.r_[True, (index[1:] != index[:-1]) | (owner[1:] != owner[:-1])]
    return np.split(points[index[keep]], np.flatnonzero(np.diff(owner[keep])) + 1)


def _edges(index: Ints, owner: Ints) -> tuple[Ints, Ints]:
    """The two points of each edge, and where in ``index`` it starts."""
    at = np.flatnonzero((owner[:-1] == owner[1:]) & (index[:-1] != index[1:]))
    return np.c_[index[at], index[at + 1]], at


def _near(points: Floats, edges: Ints, reach: Any) -> tuple[Ints, Ints, Floats, Floats]:
    """Each edge with each point near it, how far along the edge that lies from 0 to 1, and how far to its left."""
    used = np.unique(edges)
    tree = shapely.STRtree(shapely.points(points[used]))
    edge, point = tree.query(shapely.linestrings(points[edges]), "dwithin", reach) if len(edges) else edges.T
    start, offset = points[edges[edge, 0]], points[used[point]] - points[edges[edge, 0]]
    step = points[edges[edge, 1]] - start
    length = np.maximum(np.linalg.norm(step, axis=1), 1e-100)
    aside = (step[:, 0] * offset[:, 1] - step[:, 1] * offset[:, 0]) / length
    return (
        edge,
        used[point],
        np.einsum("ij,ij->i", offset, step) / np.einsum("ij,ij->i", step, step).clip(1e-200),
        aside,
    )


def _leaders(points: Floats, edges: Ints, firm: Ints, reach: float) -> Ints:
    """For each point the one that it merges into. Merging does not chain: no point moves farther than the reach."""
    tree = KDTree(points)
    crowd = (tree.count_neighbors(tree, reach) - len(points)) / 20
    limits.enforce("vertices", crowd, Message("cad.count_of_crowded_vertices"))
    longest = np.zeros(len(points))
    np.maximum.at(longest, edges.ravel(), np.repeat(np.linalg.norm(np.diff(points[edges], axis=1)[:, 0], axis=1), 2))
    crowded = np.unique(tree.query_pairs(reach, output_type="ndarray"))
    leader, leads = np.arange(len(points)), set[int]()
    order = crowded[np.lexsort((-longest[crowded], -firm[crowded]))]
    around = tree.query_ball_point(points[order], np.where(firm[order] == PINNED, _ON, reach), return_sorted=False)
    for point, others in zip(order.tolist(), around, strict=True):
        near = [other for other in others if other in leads]
        if not near:
            leads.add(point)
        elif len(near) == 1:
            leader[point] = near[0]
        else:
            leader[point] = near[int(np.argmin(np.linalg.norm(points[near] - points[point], axis=1)))]
    return leader


def _project(points: Floats, edges: Ints, edge_firmness: Ints, firm: Ints, reach: float) -> None:
    """Move each point onto the nearest edge beside it, which thus stays straight."""
    edge, point, along, aside = _near(points, edges, reach)
    beside = (along > 0) & (along < 1) & (firm[point] < PINNED) & (firm[point] <= edge_firmness[edge])
    beside &= (edges[edge] != point[:, None]).all(axis=1)
    order = np.flatnonzero(beside)[np.argsort(np.abs(aside[beside]), kind="stable")]
    nearest = order[np.unique(point[order], return_index=True)[1]]
    nearest = nearest[np.abs(aside[nearest]) > 1e-12]
    start, end = points[edges[edge[nearest], 0]], points[edges[edge[nearest], 1]]
    points[point[nearest]] = start + along[nearest, None] * (end - start)


def _led_through(points: Floats, index: Ints, owner: Ints, reach: Floats, moves: Moves) -> tuple[Ints, Ints]:
    """Lead each edge through the points beside it. Of two abreast, as at the end of a foil, it takes the nearer."""
    edges, at = _edges(index, owner)
    edge, point, along, aside = _near(points, edges, reach[owner[at]])
    order = np.lexsort((along, edge))
    edge, point, along, aside = edge[order], point[order], along[order], aside[order]
    forward = np.diff(along) * np.linalg.norm(np.diff(points[edges], axis=1)[:, 0], axis=1)[edge[1:]]
    abreast = np.flatnonzero((edge[1:] == edge[:-1]) & (forward < np.abs(np.diff(aside))))
    new = (along > 0) & (along < 1) & (edges[edge] != point[:, None]).all(axis=1)
    new[abreast + (np.abs(aside[abreast + 1]) > np.abs(aside[abreast]))] = False
    moves.add(points[point[new]], np.abs(aside[new]))
    places = at[edge[new]] + 1
    return np.insert(index, places, point[new]), np.insert(owner, places, owner[places])


def _squared(points: Floats, edges: Ints, firm: Ints, reach: float) -> Floats:
    steps = np.diff(points[edges], axis=1)[:, 0] @ np.array([1, 1j])
    steps = steps[(firm[edges] < PINNED).any(axis=1)]
    turn = _main_direction(steps, reach)
    frame = np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])
    before = points @ frame
    after = np.column_stack([_aligned(before, edges, firm, reach, axis) for axis in (0, 1)])
    return np.asarray(np.where((after != before).any(axis=1)[:, None], after @ frame.T, points))


def _main_direction(steps: Any, reach: float) -> float:
    """The angle, within a quarter turn, along which most length is drawn. Zero if the axes serve as well."""
    if not len(steps):
        return 0.0
    longest = steps[np.argsort(-np.abs(steps))[:20]]
    best, most = 0.0, 0.0
    for turn in (0.0, *np.angle(longest**4) / 4):
        turned = steps * np.exp(-1j * turn)
        square = np.minimum(np.abs(turned.real), np.abs(turned.imag)) <= reach
        if (length := float(np.abs(steps[square]).sum())) > 1.2 * most:
            best, most = float(turn and np.angle((steps[square] ** 4 / np.abs(steps[square]) ** 2).sum()) / 4), length
    return best


def _aligned(points: Floats, edges: Ints, firm: Ints, reach: float, axis: int) -> Floats:
    """One coordinate of the points, made equal along each run of edges on which it hardly changes."""
    values = points[:, axis].copy()
    steps = np.abs(np.diff(points[edges], axis=1)[:, 0])
    square = (steps <= np.minimum(reach, 0.02 * steps[:, ::-1])) & (steps[:, ::-1] > 5 * reach)
    square &= ~_are_facets(points, edges, reach)[:, None]
    # The end of a foil is too short to have a direction, but belongs to the cut that it lies in.
    ends = np.isin(edges, edges[square[:, 1 - axis]]).all(axis=1)
    level = square[:, axis] | (ends & (steps[:, axis] <= np.minimum(reach, steps[:, 1 - axis])))
    edges, steps = edges[level], steps[level]
    edge, point, _, _ = _near(points, edges, reach)
    run = components(len(points), edges[edge, 0], point)
    low, high = np.full(len(points), np.inf), np.full(len(points), -np.inf)
    np.minimum.at(low, run, values)
    np.maximum.at(high, run, values)
    long = np.unique(run[edges[steps[:, 1 - axis] > 100 * reach, 0]])
    skew = set(run[edges[steps[:, axis] > _ON, 0]].tolist())
    order = np.argsort(run, kind="stable")
    starts = np.searchsorted(run[order], np.arange(len(points) + 1))
    # A shaky run joins others in line with it, so that a wall is as thick above a slab as below.
    lines: list[list[int]] = []
    for label in long[np.argsort(low[long])].tolist():
        joins = lines and high[[*lines[-1], label]].max() - low[lines[-1][0]] <= reach
        if joins and skew.intersection([*lines[-1], label]):
            lines[-1].append(label)
        else:
            lines.append([label])
    for line in lines:
        lowest, highest = low[line].min(), high[line].max()
        if not 1e-12 < highest - lowest <= 2 * reach:
            continue
        members = np.concatenate([order[starts[label] : starts[label + 1]] for label in line])
        firmest = values[members[firm[members] == firm[members].max()]]
        if firm[members].max() == PINNED:
            targets = np.unique(firmest)
        else:
            slack = min(4 * np.ptp(firmest), reach / 2) if skew.intersection(line) else 0.0
            least, most = (
                max(firmest.min() - slack, highest - reach),
                min(firmest.max() + slack, lowest + reach),
            )
            targets = np.array([_roundest(least, most)])
        members = members[firm[members] < PINNED]
        wanted = targets[np.abs(values[members, None] - targets).argmin(axis=1)]
        values[members] = np.where(np.abs(wanted - values[members]) <= reach * 1.0001, wanted, values[members])
    return values


def _are_facets(points: Floats, edges: Ints, reach: float) -> Bools:
    """Which edges belong to a curve: the next is about as long, and bends gently but by more than a shaky hand does."""
    steps = np.diff(points[edges], axis=1)[:, 0] @ np.array([1, 1j])
    steps[steps == 0] = _ON
    ratio = steps[1:] / steps[:-1]
    bend = np.abs(np.angle(ratio))
    curve = (edges[1:, 0] == edges[:-1, 1]) & (bend < 0.14) & (bend * np.abs(steps[1:]) > 2 * reach)
    curve &= np.abs(np.log(np.abs(ratio))) < 1
    return np.asarray(np.r_[curve, False] | np.r_[False, curve])[: len(edges)]


def _roundest(low: float, high: float) -> float:
    """The number with the fewest decimals in a range: what the draughtsman most likely meant."""
    rounded = (round((low + high) / 2, digits) for digits in range(3, 10))
    return float(next((value for value in rounded if low - 1e-12 <= value <= high + 1e-12), (low + high) / 2))
