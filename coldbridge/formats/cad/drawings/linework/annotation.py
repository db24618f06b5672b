"""Annotation that is drawn as plain lines: leaders, dimensions and axes."""

import re
from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import components
from coldbridge.formats.cad.content import Label
from coldbridge.formats.cad.drawings.linework.strokes import Strokes, as_xy

_HEAD = 0.1
"""The longest arrowhead or tick: 5 mm on paper at 1:20."""
_AXIS = re.compile("cent|phantom|dot|divide|border|punkt|mitte|axis|achs|acad_iso(0[4-9]|1)", re.IGNORECASE)
_HIDDEN = re.compile("dash|hidden|strich|verdeck|kresk|acad_iso", re.IGNORECASE)


def find_pointers(strokes: Strokes, labels: Sequence[Label]) -> list[Floats]:
    """Give leaders and dimensions their roles, and return the points of each leader, from its tip."""
    heads = _arrowheads(strokes) + _dots(strokes)
    _dimensions(strokes, heads + _ticks(strokes))
    chain_of = {int(chain.strokes[end]): chain for chain in strokes.chains for end in (0, -1)}
    leaders = []
    for tip, head, shaft in heads:
        if strokes.role[shaft] == "dimension":
            continue
        own, points = np.array([shaft]), strokes.ends[shaft]
        if (chain := chain_of.get(shaft)) and len(chain.strokes) < 40 and strokes.free[chain.strokes].any():
            own, points = chain.strokes, chain.points
        elif len(head) > 6:
            continue  # A circle at the end of a line that leads nowhere may be a bar.
        points = points if abs(points[0] - tip) < abs(points[-1] - tip) else points[::-1]
        strokes.role[np.r_[head, own]] = "leader"
        leaders.append(as_xy(np.r_[tip, points[1:]]))
    return leaders + _bare_leaders(strokes, labels)


def _arrowheads(strokes: Strokes) -> list[tuple[complex, Ints, int]]:
    """The tip, the strokes and the shaft of each arrow."""
    short = np.flatnonzero((strokes.length < _HEAD) & (strokes.length > 5 * strokes.near) & (strokes.role == ""))
    points, away = strokes.ends[short].ravel(), (strokes.direction[short, None] * [1, -1]).ravel()
    length = np.repeat(strokes.length[short], 2)
    one, other = KDTree(as_xy(points)).query_pairs(strokes.near / 2, output_type="ndarray").T
    opening = np.abs(np.angle(away[one] / away[other]))
    barbs = (opening > 0.12) & (opening < 1.1) & (np.abs(length[one] - length[other]) < 0.05 * length[one])
    chain_of = {stroke: chain.strokes for chain in strokes.chains for stroke in chain.strokes.tolist()}
    found = []
    for first, second in zip(one[barbs], other[barbs], strict=True):
        tip = points[first]
        corners = tip + np.array([0, away[first] * length[first], away[second] * length[second]])
        back = corners[1:].mean() - tip
        own = np.concatenate([chain_of[int(short[barb // 2])] for barb in (first, second)])
        for shaft in np.concatenate([strokes.at(tip + share * back, 0.05 * abs(back)) for share in (1.2, -0.2)]):
            seen = (strokes.ends[shaft] - tip) / back
            aligned = np.abs(seen.imag).min() < 0.05 and abs((strokes.direction[shaft] * abs(back) / back).imag) < 0.05
            behind = -0.05 < seen.real.min() < 1.05 and seen.real.max() > 1.3
            # Where a dimension is short, its arrows stand outside it.
            outside = (
                strokes.single[shaft] and abs(corners[1] - corners[2]) / abs(back) < 0.7 and -0.05 < seen.real.max() < 4
            )
            if aligned and (behind or outside) and not strokes.areal[shaft]:
                head = strokes.tree.query(shapely.Polygon(as_xy(corners)).buffer(strokes.near), "covers")
                if (behind and shaft in own) or np.isin(own, head).all():  # Or else it is a corner of an outline.
                    found.append((complex(tip), head, int(shaft)))
                break
    return found


def _dots(strokes: Strokes) -> list[tuple[complex, Ints, int]]:
    """The same for lines that end in the centre of a small circle."""
    found = []
    for chain in strokes.chains:
        if chain.closed and len(chain.strokes) > 6 and strokes.length[chain.strokes].sum() < _HEAD:
            centre = np.average(strokes.middle[chain.strokes], weights=strokes.length[chain.strokes])
            radii = np.abs(chain.points - centre)
            if np.ptp(radii) < 0.05 * radii.max():
                for shaft in strokes.at(centre):
                    gaps = np.abs(strokes.ends[shaft] - centre)
                    if gaps.min() < strokes.near and gaps.max() > 4 * radii.max() and strokes.plain[shaft]:
                        found.append((complex(centre), chain.strokes, int(shaft)))
    return found


def _ticks(strokes: Strokes) -> list[tuple[complex, Ints, int]]:
    """The same for each line through the middle of a short slash."""
    slashes = np.flatnonzero(strokes.free.all(axis=1) & (strokes.length < _HEAD) & (strokes.role == ""))
    slash, line = strokes.tree.query(shapely.points(as_xy(strokes.middle[slashes])), "dwithin", strokes.near)
    slash = slashes[slash]
    askew = np.abs(np.angle((strokes.direction[slash] / strokes.direction[line]) ** 4)) > 1.5
    return [
        (complex(strokes.middle[own]), np.array([own]), int(shaft))
        for own, shaft in zip(slash[askew], line[askew], strict=True)
        if strokes.single[shaft]
    ]


def _dimensions(strokes: Strokes, heads: Sequence[tuple[complex, Ints, int]]) -> None:
    """Lines with a head at either end, and the lines across them that end free just beyond."""
    by_shaft: dict[int, list[tuple[complex, Ints]]] = {}
    for tip, head, shaft in heads:
        by_shaft.setdefault(shaft, []).append((tip, head))
    for shaft, own in by_shaft.items():
        tips = np.array([tip for tip, _ in own])
        beyond = np.abs(strokes.ends[shaft][:, None] - tips)
        # A text may part the line in two halves, with a head each.
        halved = len(own) == 1 and strokes.single[shaft] and strokes.free[shaft].any() and beyond.min() < _HEAD
        whole = len(set(beyond.argmin(axis=1))) == 2 and beyond.min(axis=1).max() < _HEAD
        across = [
            line
            for tip in (tips if halved or whole else [])
            for line in strokes.at(tip)
            if abs((strokes.direction[line] / strokes.direction[shaft]).real) < 0.02
            and strokes.single[line]
            and (strokes.free[line] & (np.abs(strokes.ends[line] - tip) < min(_HEAD, strokes.length[line] / 2))).any()
        ]
        if whole or (across and any(_in_line(strokes, shaft, other) for other in by_shaft if other != shaft)):
            strokes.role[across] = "extension"
            strokes.role[np.concatenate([[shaft], *(head for _, head in own)])] = "dimension"


def _in_line(strokes: Strokes, first: int, second: int) -> bool:
    return bool(np.abs(((strokes.ends[second] - strokes.middle[first]) / strokes.direction[first]).imag).max() < 1e-4)


def _bare_leaders(strokes: Strokes, labels: Sequence[Label]) -> list[Floats]:
    """Lines without a head that run from a text across an outline, and end free."""
    if not labels:
        return []
    tree, found, plain = shapely.STRtree([label.box.buffer(1.5 * label.height) for label in labels]), [], strokes.plain
    for chain in strokes.chains:
        own = chain.strokes
        if len(own) > 3 or strokes.free[own].sum() < 2 or not plain[own].all():
            continue
        for points, last in ((chain.points, own[-1]), (chain.points[::-1], own[0])):
            texts = tree.query(shapely.Point(as_xy(points[-1])), "intersects")
            if not any(re.search(r"[^\W\d]{2}", labels[index].text) for index in texts):
                continue
            crossed = strokes.tree.query(strokes.lines[own], "crosses")[1]
            stroke, side, met = strokes.contacts
            tip = 2 * stroke + side
            # Hatching may end on an outline just where the leader crosses that.
            held = np.isin(tip, tip[np.isin(met, crossed)])
            ended_on = np.isin(met, own) & plain[stroke] & ~np.isin(stroke, own) & ~held
            in_flank = len(own) == 1 and all(_has_partner(strokes, int(last), side, 0.02) for side in (0, 1))
            if plain[crossed].any() and not ended_on.any() and not in_flank:
                strokes.role[own] = "leader"
                found.append(as_xy(points))
                break
    return found


def _has_partner(strokes: Strokes, index: int, side: int, slack: float) -> bool:
    """Whether a parallel line ends free abreast of an end, as the lines of an open flank do."""
    others, sides = np.nonzero(strokes.free & strokes.plain[:, None])
    outward = strokes.direction[index] * (2 * side - 1)
    seen = (strokes.ends[others, sides] - strokes.ends[index, side]) / outward
    parallel = (strokes.direction[others] * (2 * sides - 1) / outward).real > 0.999
    beside = (np.abs(seen.imag) > strokes.near) & (np.abs(seen.imag) < 0.65) & (np.abs(seen.real) < slack)
    return bool((parallel & beside & (strokes.length[others] > 0.03)).any())


def find_axes(strokes: Strokes) -> None:
    """Give a role to lines of a broken type, and to straight ones that alone stick out at both ends."""
    types = [" ".join(mark.tag.linetype) for mark in strokes.marks]
    roles = {name: "axis" if _AXIS.search(name) else "hidden" if _HIDDEN.search(name) else "" for name in set(types)}
    typed, plain = np.array([roles[name] for name in types])[strokes.owner], strokes.plain
    if strokes.length[(typed == "") & (strokes.role == "")].sum() > 0.2 * strokes.length[strokes.role == ""].sum():
        strokes.role[plain] = typed[plain]
    found = {}
    for index in np.flatnonzero(
        strokes.plain & strokes.single & strokes.free.any(axis=1) & (strokes.length > 0.05)
    ).tolist():
        met = strokes.tree.query(strokes.lines[index], "dwithin", strokes.near)
        met = met[np.abs((strokes.direction[met] / strokes.direction[index]).imag) > 0.1]
        outlines = met[strokes.role[met] == ""]
        if len(outlines) > 1 and _sticks_out(strokes, index, outlines):
            # A line between two layers may be drawn too long as well. It crosses no pattern, and only their ends.
            patterned = np.isin(strokes.role[met], ["hatching", "zigzag"]).any()
            found[index] = "axis" if patterned or len(outlines) > 2 else "doubtful"
    strokes.role[list(found)] = list(found.values())


def _sticks_out(strokes: Strokes, index: int, crossed: Ints) -> bool:
    """Whether both ends of a line lie clear of all outlines, with no other end abreast."""
    outs = shapely.distance(shapely.points(as_xy(strokes.ends[index]))[:, None], strokes.lines[crossed]).min(axis=1)
    margin = min(0.015, 0.05 * strokes.length[index])
    # The line of a level runs on into the face of its floor.
    level = outs.max() > 0.05 and shapely.crosses(strokes.lines[index], strokes.lines[crossed]).sum() > 2
    for side, end in enumerate(strokes.ends[index]):
        if level and side != outs.argmax():
            continue
        near = np.setdiff1d(strokes.at(end, margin), [index, *crossed])
        blocked = (strokes.role[near] == "") & (strokes.length[near] > 0.03)
        if blocked.any() or _has_partner(strokes, index, side, 0.01 + outs[side] / 2):
            return False
    return bool((level or outs.min() > 5 * strokes.near) and outs.max() > margin)


def find_dashes(strokes: Strokes) -> None:
    """Give a role to a broken line that is drawn dash by dash."""
    dashes = np.flatnonzero(strokes.plain & strokes.single & strokes.free.any(axis=1) & (strokes.length < 0.3))
    tips = strokes.ends[dashes].ravel()
    if len(dashes) < 5:
        return
    gaps, near = KDTree(as_xy(tips)).query(as_xy(tips), 6)
    one, other = np.repeat(np.arange(len(tips)), 6), near.ravel()
    outward = (strokes.direction[dashes, None] * [-1, 1]).ravel()
    seen = (tips[other] - tips[one]) / outward[one]
    facing = (np.abs(seen.imag) < strokes.near) & (seen.real > strokes.near) & (gaps.ravel() < 0.05)
    facing &= (outward[other] / outward[one]).real < -0.9999
    label = components(len(dashes), one[facing] // 2, other[facing] // 2)
    strokes.role[dashes[np.bincount(label)[label] >= 5]] = "dashes"
