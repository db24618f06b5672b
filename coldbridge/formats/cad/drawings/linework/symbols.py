"""Symbols of lines: the zigzags and loops of insulation, the cross of timber, and break lines."""

from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from coldbridge._base.arrays import Bools
from coldbridge._base.simplices import components
from coldbridge.formats.cad.content import Mark
from coldbridge.formats.cad.drawings.linework.strokes import Chain, Complex, Strokes, as_xy, is_upright
from coldbridge.formats.cad.planar import pairs_of

_BENDS = 5
"""So many bends to either side in turn make a symbol, even if it touches nothing."""


def find_zigzags(strokes: Strokes) -> None:
    """Give insulation symbols their role. Of loose lines, one has been taken for hatching in two directions."""
    hatching = np.flatnonzero(strokes.role == "hatching")
    inner = shapely.linestrings(as_xy(strokes.middle[hatching, None] * 0.1 + strokes.ends[hatching] * 0.9))
    open_to = strokes.plain
    open_to[np.delete(hatching, shapely.STRtree(inner).query(inner, "crosses")[0])] = True
    for chain in strokes.chains:
        # A loop is an outline, unless a symbol makes it up with the line that it starts and ends on.
        looped = chain.closed and strokes.owner[chain.strokes[0]] == strokes.owner[chain.strokes[-1]]
        if len(chain.strokes) > 1 and not looped and open_to[chain.strokes].any():
            found = _bouncing(strokes, chain) | (False if chain.closed else _winding(chain.points))
            strokes.role[chain.strokes[found & open_to[chain.strokes]]] = "zigzag"
    _find_loops(strokes)
    # Where a symbol is cut by a part within it, single legs are left.
    legs = np.flatnonzero((strokes.role == "zigzag") & (strokes.length > 0.02) & ~is_upright(strokes.direction))
    lone = np.flatnonzero(strokes.plain & strokes.single & ~strokes.corner.any(axis=1))
    if len(legs):
        own, leg = pairs_of(strokes.lines[lone], strokes.lines[legs], "dwithin", 0.15)
        own, leg = lone[own], legs[leg]
        parallel = np.abs((strokes.direction[own] / strokes.direction[leg]).imag) < 0.05
        strokes.role[own[parallel & (strokes.length[own] < 1.05 * strokes.length[leg])]] = "zigzag"


def _find_loops(strokes: Strokes) -> None:
    """A row of like arcs that touch, with the lines between them. Each forks at its ends, so they make no chain."""
    arcs = [
        chain.strokes
        for chain in strokes.chains
        if not chain.closed
        and len(chain.strokes) > 5
        and strokes.plain[chain.strokes].all()
        and np.abs(turns := _turns(chain.points)).max() < 0.6
        and abs(turns.sum()) > 2.1
    ]
    if len(arcs) <= _BENDS:
        return
    lengths = np.array([strokes.length[arc].sum() for arc in arcs])
    nodes = [strokes.node[arc[[0, -1]]].max(axis=1) for arc in arcs]
    label = components(len(strokes.degree), *np.transpose(nodes))[np.array(nodes)[:, 0]]
    on = np.zeros(len(strokes.degree), dtype=bool)
    for row in np.flatnonzero(np.bincount(label) > 2):
        for index in np.flatnonzero((label == row) & (np.abs(lengths / np.median(lengths[label == row]) - 1) < 0.05)):
            strokes.role[arcs[index]], on[nodes[index]] = "zigzag", True
    strokes.role[strokes.single & ~strokes.areal & on[strokes.node].all(axis=1)] = "zigzag"
    # The first and the last arc run on into their legs.
    for chain in strokes.chains if on.any() else []:
        ends = strokes.node[chain.strokes[[0, -1]]]
        if on[ends[ends >= 0]].any() and len(chain.strokes) > 5 and np.abs(_turns(chain.points)).max() < 0.6:
            strokes.role[chain.strokes[strokes.plain[chain.strokes]]] = "zigzag"


def _turns(points: Complex) -> Complex:
    steps = np.diff(points)
    return np.angle(steps[1:] * steps[:-1].conj())


def _winding(points: Complex) -> Bools:
    """The strokes of a line where it swings from side to side. A profiled sheet has flats, or swings less."""
    steps, turns = np.diff(points), _turns(points)
    found = np.zeros(len(steps), dtype=bool)
    bent = np.flatnonzero(np.abs(turns) > 0.01)
    changes = np.flatnonzero(np.diff(np.sign(turns[bent]))) + 1
    if len(changes) + 1 < _BENDS:
        return found
    bends, good = np.split(bent, changes), []
    along = np.r_[0, np.abs(steps).cumsum()]
    for bend in bends:
        total, within = abs(turns[bend].sum()), np.abs(steps[bend[0] + 1 : bend[-1] + 1])
        if len(bend) == 1:
            stair = is_upright(steps[bend[0] : bend[0] + 2]).all() and np.abs(steps[bend[0] : bend[0] + 2]).max() > 0.06
            good.append(total > 1.3 and not stair and np.abs(steps[bend[0] : bend[0] + 2]).min() > 0.005)
        else:
            good.append(total > 1.9 and len(bend) > 3 and within.max() < 0.4 * within.sum() and within.sum() > 0.004)
    for run in np.split(np.arange(len(bends)), np.flatnonzero(np.diff(good)) + 1):
        if good[run[0]] and len(run) >= _BENDS:
            start, end = bends[run[0]][0], bends[run[-1]][-1] + 1
            swing = (along[end] - along[start + 1]) / (len(run) - 1)
            # A symbol ends in part of a swing, but a long leg is the outline that it runs into.
            start = 0 if along[start + 1] < 2 * swing else start + (abs(steps[start]) > 1.5 * swing)
            end = len(steps) - 1 if along[-1] - along[end] < 2 * swing else end - (abs(steps[end]) > 1.5 * swing)
            found[start : end + 1] = True
    return found


def _bouncing(strokes: Strokes, chain: Chain) -> Bools:
    """The strokes of a line that is thrown back by the outlines that it touches, however few its legs are."""
    steps, turns = np.diff(chain.points), _turns(chain.points)
    found = np.zeros(len(steps), dtype=bool)
    slanting = ~is_upright(steps) & (np.abs(steps) > 0.01)
    for index in np.flatnonzero((np.abs(turns) > 0.35) & (np.abs(turns) < 3.05) & slanting[1:] & slanting[:-1]):
        legs = steps[index : index + 2] / np.abs(steps[index : index + 2])
        others = strokes.at(chain.points[index + 1], max(strokes.near, 0.01 * np.abs(steps[index : index + 2]).min()))
        others = others[~np.isin(others, chain.strokes[index : index + 2]) & (strokes.role[others] != "hatching")]
        seen = legs / strokes.direction[others, None]
        askew = (np.abs(np.angle(seen**4)) > 0.2).all(axis=1) & (seen.imag.prod(axis=1) < 0)
        mirrored = np.abs(seen.imag.sum(axis=1)) < 0.05
        repeated = any(
            0 <= far < len(steps) and abs(np.angle(steps[far] / steps[own])) < 0.1
            for far, own in ((index - 1, index + 1), (index + 2, index))
        )
        found[index : index + 2] |= bool((askew & (mirrored | repeated)).any())
    return found


def find_crosses(strokes: Strokes) -> None:
    """Give a role to both diagonals of a rectangle, which mark a timber."""
    long = np.flatnonzero(strokes.plain & (strokes.length > 0.015) & ~strokes.free.any(axis=1))
    pairs = long[KDTree(as_xy(strokes.middle[long])).query_pairs(2 * strokes.near, output_type="ndarray")]
    for pair in pairs:
        first, second = strokes.ends[pair]
        crossed = np.ptp(strokes.length[pair]) < 4 * strokes.near and np.abs(first[0] - second).min() > 0.005
        if crossed and all(len(strokes.at((one + other) / 2, 2 * strokes.near)) for one in first for other in second):
            strokes.role[pair] = "cross"


def _with_legs(strokes: Strokes, chain: Chain) -> Chain:
    """What may be a Z, with the straight legs that are parted from it because a third line ends at its foot."""
    own, points = chain.strokes, chain.points
    chord = points[-1] - points[0]
    if not 3 <= len(own) <= 5 or abs(chord) < strokes.near:
        return chain
    for outward in (chord / abs(chord), -chord / abs(chord)):
        if abs((strokes.direction[own[-1]] / outward).imag) > 0.01:
            for leg in strokes.at(points[-1]):
                near, far = sorted((strokes.ends[leg] - points[-1]) / outward, key=abs)
                if abs(near) < strokes.near and abs(np.angle(far)) < 0.01:
                    own, points = np.r_[own, leg], np.r_[points, points[-1] + far * outward]
                    break
        own, points = own[::-1], points[::-1]
    return Chain(own, points, chain.closed)


def find_breaks(strokes: Strokes) -> list[tuple[str, Mark]]:
    """Give the Z of each break line a role, and return the straight lines that stand for them, with theirs.

    A break line with free ends is taken whole. Within an outline, only the Z is.
    """
    straight = []
    for chain in (_with_legs(strokes, each) for each in strokes.chains):
        if len(chain.strokes) < 5 or not strokes.plain[chain.strokes].all():
            continue
        steps, points = np.diff(chain.points), chain.points
        jogs = []
        for count in (3, 4):
            ahead = np.abs(np.angle(steps[count + 1 :] * steps[: -count - 1].conj())) < 0.01
            for start in np.flatnonzero(ahead & (np.abs(_turns(points)[: len(ahead)]) > 0.6)).tolist():
                seen = (points[start + 1 : start + count + 3] - points[start + 1]) * abs(steps[start]) / steps[start]
                up, down, width = seen.imag.max(), -seen.imag.min(), seen[-2].real
                square = np.abs(np.angle(np.diff(seen[:-1]) ** 4)) < 0.04
                if (
                    np.abs(seen[-2:].imag).max() < 2 * strokes.near
                    and min(up, down) > max(0.003, max(up, down) / 2)
                    and 0 < width < min(3 * (up + down), abs(steps[start]) + abs(steps[start + count + 1]))
                    and square.sum() < 2
                ):
                    jogs.append((start + 1, start + count + 1))
        if not jogs:
            continue
        whole = abs(points[-1] - points[0]) > 0.999 * (
            np.abs(steps).sum() - sum(np.abs(steps[a:b]).sum() - abs(points[b] - points[a]) for a, b in jogs)
        )
        for start, end in [(0, len(steps))] if whole else jogs:
            strokes.role[chain.strokes[start:end]] = "jog"
            mark = strokes.marks[strokes.owner[chain.strokes[start]]]
            straight.append(
                ("break" if whole else "", replace(mark, shape=shapely.LineString(as_xy(points[[start, end]]))))
            )
    return straight
