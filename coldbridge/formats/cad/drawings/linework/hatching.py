"""Hatching that is drawn as loose lines: parallel strokes at a regular pitch, honeycombs, and stipple."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from coldbridge._base.arrays import Bools, Floats, Ints
from coldbridge._base.simplices import components
from coldbridge.formats.cad.drawings.linework.strokes import Strokes, as_xy, is_upright
from coldbridge.formats.cad.planar import pairs_of

_PARALLEL = np.radians(0.4)
_NEIGHBOURS = 14
_LADDER = 7
"""Layers and studs, too, are parallel and end square. So many such lines at one pitch are hatching all the same."""
_SPECK = 0.03


def find_hatching(strokes: Strokes) -> None:
    """Give hatching its role."""
    # R12 has no hatches, and keeps the lines of a pattern in a nameless block.
    kept = np.array([any(name[:2].upper() == "*X" for name in mark.tag.block) for mark in strokes.marks])
    strokes.role[kept[strokes.owner] & strokes.plain] = "hatching"
    lone = np.flatnonzero(strokes.plain & strokes.single & ~strokes.corner.any(axis=1))
    slanting = _slanting(strokes)
    angle = (np.angle(strokes.direction[lone]) + 0.1234) % np.pi  # No usual angle lies where the half turn closes.
    order = np.argsort(angle)
    groups = np.split(lone[order], np.flatnonzero(np.diff(angle[order]) > _PARALLEL) + 1)
    for group in (group for group in groups if len(group) > 2):
        strokes.role[group[_hatched(strokes, group, slanting[group])]] = "hatching"
    # Hatching stops at outlines, so parallel lines that it crosses are the other half of a grid.
    rungs = np.flatnonzero((strokes.role == "hatching") & is_upright(strokes.direction))
    inner = shapely.linestrings(as_xy(strokes.middle[rungs, None] * 0.02 + strokes.ends[rungs] * 0.98))
    crossed = np.bincount(pairs_of(strokes.lines[lone], inner, "crosses")[0], minlength=len(lone))[order] > 3
    for group in (group[np.isin(group, lone[order][crossed])] for group in groups if crossed.any()):
        if len(group) > 2:
            strokes.role[group] = "hatching"
    _honeycombs(strokes)
    # The joints of a bond stand between its courses.
    stroke, side, other = strokes.contacts
    on = np.zeros((2, *strokes.tips.shape), dtype=bool)
    on[(strokes.role[other] == "hatching").astype(int), stroke, side] = True
    strokes.role[strokes.plain & strokes.single & (on[1] & ~on[0]).any(axis=1) & (strokes.length < 0.15)] = "hatching"


def _slanting(strokes: Strokes) -> Floats:
    """The share of each stroke's ends that meet nothing at a right angle alone. It is 0 along x and y."""
    stroke, side, other = strokes.contacts
    askew = np.abs(np.angle((strokes.direction[stroke] / strokes.direction[other]) ** 4)) > 0.5
    ends = strokes.free.copy()
    ends[stroke[askew], side[askew]] = True
    return np.asarray(ends.mean(axis=1) * ~is_upright(strokes.direction))


def _hatched(strokes: Strokes, group: Ints, slanting: Floats) -> Bools:
    """Which of some parallel strokes are hatching."""
    along = strokes.direction[group[strokes.length[group].argmax()]]
    middle, length = (strokes.middle[group] - strokes.middle[group[0]]) / along, strokes.length[group]
    near = KDTree(as_xy(middle)).query(as_xy(middle), min(_NEIGHBOURS, len(group)))[1]
    step = middle[near] - middle[:, None]
    shift, reach = np.abs(step.real), (length[near] + length[:, None]) / 2
    offset = np.where(
        (shift < 0.95 * reach + np.abs(step.imag) * (slanting[:, None] > 0)) & (np.abs(step.imag) > strokes.near),
        step.imag,
        np.nan,
    )
    # A stroke has a pitch if it lies midway between two others.
    above, below = offset[:, :, None], offset[:, None, :]
    pitches = np.where((above > 0) & (np.abs(above + below) < 0.02 * above + strokes.near / 2), above, np.inf)
    best = (pitches + 1e-3 * (shift[:, :, None] + shift[:, None, :])).reshape(len(group), -1).argmin(axis=1)
    rows = np.arange(len(group))
    pitch = pitches.reshape(len(group), -1)[rows, best]
    beside = np.c_[near[rows, best // near.shape[1]], near[rows, best % near.shape[1]]]
    regular = np.flatnonzero(np.isfinite(pitch))
    first, second = np.repeat(regular, 2), beside[regular].ravel()
    alike = np.abs(pitch[second] - pitch[first]) < 0.05 * pitch[first]
    run = components(len(group), first[alike], second[alike])
    between = (
        (np.abs(offset) < 0.9 * pitch[:, None]) & (shift < reach / 2) & (length[near] > 0.7 * length[:, None])
    ).any(axis=1)

    found, longest = np.zeros(len(group), dtype=bool), 0.0
    regular = regular[np.argsort(run[regular], kind="stable")]
    for inner in np.split(regular, np.flatnonzero(np.diff(run[regular])) + 1) if len(regular) else []:
        members, own = np.union1d(inner, beside[inner]), float(np.median(pitch[inner]))
        width, usual = float(np.ptp(middle[members].imag)), float(np.median(length[members]))
        count = round(width / own) + 1
        if usual > 2.5 * width and count < 12:
            continue
        if slanting[members].mean() > 0.6:
            found[members] = True
            longest = max(longest, float(length[members].max()), own)
        elif count >= _LADDER and own <= 0.15 and between[inner].mean() < 0.5:
            for index in members:
                # An outline can fall in step with the rungs. It is longer, or has nothing beyond it.
                last = index not in inner
                if (length[members] * 1.02 >= length[index]).sum() > 3:
                    outward = 1j * along * own * np.sign(middle[index].imag - middle[inner].imag.mean())
                    found[index] |= not last or _has_rim(strokes, int(group[index]), outward)
    # In a corner or a small face too few strokes are left to show a pitch.
    return np.asarray(found | ((slanting > 0.4) & (length <= 1.05 * longest)))


def _has_rim(strokes: Strokes, index: int, step: complex) -> bool:
    """Whether a parallel line follows a stroke within a step, or the lines that it ends on soon end free."""
    sides = strokes.contacts[2, strokes.contacts[0] == index]
    beyond = ((strokes.ends[sides] - strokes.middle[index]) * abs(step) / step).real
    if (strokes.free[sides] & (beyond > strokes.near) & (beyond < abs(step) + 0.1)).sum() > 1:
        return True
    probe = shapely.LineString(as_xy(strokes.middle[index] + step * np.array([0.02, 1.02])))
    others = strokes.tree.query(probe, "intersects")
    return bool((np.abs((strokes.direction[others] / strokes.direction[index]).imag) < 0.01).any())


def _honeycombs(strokes: Strokes) -> None:
    """Short strokes that meet in threes, a third of a turn apart."""
    stroke, side = np.nonzero((strokes.plain & strokes.single & (strokes.length < 0.05))[:, None] & strokes.tips)
    node, away = strokes.node[stroke, side], strokes.direction[stroke] * (1 - 2 * side)
    total = np.zeros(len(strokes.degree), dtype=complex)
    np.add.at(total, node, away)
    forks = (np.bincount(node, minlength=len(total)) == 3) & (strokes.degree == 3) & (np.abs(total) < 0.05)
    if forks.sum() >= 8:
        strokes.role[stroke[forks[node]]] = "honeycomb"


def find_stipple(strokes: Strokes) -> None:
    """Give a role to scattered dots, dashes and small triangles, as concrete and sand have them."""
    plain, small = (strokes.role == "") & ~strokes.wide, np.zeros(len(strokes.role), dtype=bool)
    for chain in strokes.chains:
        own = chain.strokes
        if strokes.length[own].sum() < 3 * _SPECK and plain[own].all():
            dot = chain.closed and len(own) > 4 and strokes.length[own].sum() < 0.008
            short = len(own) <= 3 and strokes.length[own].max() < _SPECK
            small[own] = dot or (short and (chain.closed or strokes.free[own].any()))
    specks = np.flatnonzero(small)
    if len(specks) < 8:
        return
    one, other = strokes.tree.query(strokes.lines[specks], "dwithin", strokes.near)
    label = components(len(small), specks[one[small[other]]], other[small[other]])
    # What joins outlines is one itself, and so is a large web of short lines.
    held = np.unique(np.c_[label[specks[one]], other][~small[other] & plain[other]], axis=0)[:, 0]
    total = np.bincount(label, strokes.length)
    specks = specks[(np.bincount(held, minlength=len(total)) < 2)[label[specks]] & (total < 8 * _SPECK)[label[specks]]]
    labels, first = np.unique(label[specks], return_index=True)
    if len(labels) < 6:
        return
    places = as_xy(strokes.middle[specks[first]])
    fourth = KDTree(places).query(places, 5)[0][:, -1]
    strokes.role[specks[np.isin(label[specks], labels[fourth < 0.3])]] = "stipple"
