"""Prisms that nearly touch, made to touch: parallel flat faces within reach of each other move into one plane."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from coldbridge._base.arrays import Floats
from coldbridge._base.simplices import components
from coldbridge.formats.cad.healing import firmness_of, snap_shapes
from coldbridge.formats.cad.planar import enclosed_by, parts_of, paths_of, united
from coldbridge.formats.cad.snapping import PINNED, Moves
from coldbridge.geometry.detail.shapes import SNAP, Prism, frame_of

_SAME = 1e-6
"""Normals that differ by less are one."""


def planes_of(prism: Prism) -> Floats:
    """(k, 4) the normal and the offset of each face: the two caps, then the sides ring by ring."""
    frame = frame_of(prism)
    rows = [np.r_[frame[2], prism.start][None], np.r_[frame[2], prism.end][None]]
    for ring in paths_of(prism.outline):
        steps = np.diff(ring, axis=0)
        normals = np.c_[steps[:, 1], -steps[:, 0]] / np.linalg.norm(steps, axis=1)[:, None]
        rows.append(np.c_[normals @ frame[:2], np.einsum("ij,ij->i", normals, ring[:-1])])
    return np.vstack(rows)


def levelled(prisms: Sequence[Prism], fixed: Floats, reach: float, moves: Moves) -> list[Prism]:
    """The prisms, fitted to the fixed planes (k, 4) and to each other. A later one gives way to an earlier one.

    No prism loses a thickness of its own, however thin.
    """
    if not prisms:
        return []
    prisms = [replace(prism, outline=shapely.remove_repeated_points(prism.outline, 1e-9)) for prism in prisms]
    own = [planes_of(prism) for prism in prisms]
    planes = np.vstack([fixed, *own])
    owner = np.repeat(np.arange(-1, len(own)), [len(fixed), *map(len, own)])
    shifts = _shifts(planes, owner, reach * 1.0001)
    return [_moved(prism, own[index], shifts[owner == index], moves) for index, prism in enumerate(prisms)]


def _shifts(planes: Floats, owner: np.ndarray, reach: float) -> Floats:
    """How far each plane moves along its normal."""
    sign = np.sign(planes[:, :3] @ np.array([0.3141, 0.5772, 0.7541]))
    normals, which = np.unique(np.round(planes[:, :3] * sign[:, None], 9), axis=0, return_inverse=True)
    direction = components(len(normals), *KDTree(normals).query_pairs(_SAME, output_type="ndarray").T)[which.ravel()]
    offsets, shifts = planes[:, 3] * sign, np.zeros(len(planes))
    order = np.lexsort((offsets, direction))
    breaks = (np.diff(direction[order]) != 0) | (np.diff(offsets[order]) > reach)
    for run in np.split(order, np.flatnonzero(breaks) + 1):
        if np.ptp(offsets[run]) < 1e-12:
            continue
        thin = {k for k in set(owner[run].tolist()) if np.ptp(offsets[run[owner[run] == k]]) > SNAP}
        targets = [offsets[plane] for plane in run if owner[plane] < 0]
        for plane in sorted(run, key=lambda plane: (owner[plane] not in thin, plane)):
            steps = np.array(targets) - offsets[plane]
            nearest = steps[np.abs(steps).argmin()] if targets else np.inf
            if owner[plane] >= 0 and abs(nearest) <= (SNAP / 2 if owner[plane] in thin else reach):
                shifts[plane] = nearest
            else:
                targets.append(offsets[plane])
        _seat_foils(run, thin - {-1}, owner, offsets, shifts)
    return np.asarray(shifts * sign)


def _seat_foils(run: np.ndarray, thin: set[int], owner: np.ndarray, offsets: Floats, shifts: Floats) -> None:
    """Move a lone foil, whole, against the fixed plane that it just misses."""
    fixed = offsets[run[owner[run] < 0]]
    if len(thin) == 1 and len(fixed):
        steps = (fixed[:, None] - offsets[run[owner[run] == next(iter(thin))]]).ravel()
        if np.abs(steps).min() > SNAP:
            on_fixed = np.abs((offsets + shifts)[run, None] - fixed).min(axis=1) < SNAP
            shifts[run[~on_fixed]] += steps[np.abs(steps).argmin()]


def _moved(prism: Prism, planes: Floats, shifts: Floats, moves: Moves) -> Prism:
    if not shifts.any():
        return prism
    frame, start, end = frame_of(prism), prism.start + shifts[0], prism.end + shifts[1]
    centre = shapely.get_coordinates(prism.outline.point_on_surface())[0]
    moves.add(np.array([np.r_[centre, start], np.r_[centre, end]]) @ frame, np.abs(shifts[:2]))
    first, parts = 2, []
    for part in parts_of(prism.outline, 2):
        areas = []
        for ring in paths_of(part):
            sides = slice(first, first := first + len(ring) - 1)
            normals, shift = planes[sides, :3] @ frame[:2].T, shifts[sides]
            # Each corner goes to where its two sides now meet.
            pairs, wanted = np.stack([np.roll(normals, 1, axis=0), normals], axis=1), np.c_[np.roll(shift, 1), shift]
            corners = ring[:-1] + np.einsum("ijk,ik->ij", np.linalg.pinv(pairs, rcond=0.02), wanted)
            middles = (corners + np.roll(corners, -1, axis=0)) / 2
            moves.add(np.c_[middles, np.full(len(shift), (start + end) / 2)] @ frame, np.abs(shift))
            areas.append(enclosed_by(np.round(corners, 12)))
        parts.append(areas[0].difference(united(areas[1:])))
    return replace(prism, outline=united(parts), start=round(start, 12), end=round(end, 12))


def snapped(prisms: Sequence[Prism], pinned: Sequence[bool], reach: float, moves: Moves) -> list[Prism]:
    """The prisms, with the outlines of those that run alike healed as a drawing is: a pin then fills its hole."""
    result = list(prisms)
    groups: dict[tuple[float, ...], list[int]] = {}
    for index, prism in enumerate(prisms):
        groups.setdefault(tuple(np.round(frame_of(prism), 7).ravel() + 0.0), []).append(index)
    for members in groups.values():
        flat, outlines = Moves(), [prisms[index].outline for index in members]
        firmness = [PINNED if pinned[index] else firmness_of(prisms[index].outline, reach) for index in members]
        for index, outline in zip(members, snap_shapes(outlines, firmness, [], reach, flat), strict=True):
            if (
                not outline.is_empty
                and not pinned[index]
                and outline.symmetric_difference(prisms[index].outline).area > SNAP**2
            ):
                result[index] = replace(prisms[index], outline=outline.simplify(1e-9))
        for distance, place in flat.found:
            prism = prisms[members[int(shapely.distance(shapely.Point(place), shapely.boundary(outlines)).argmin())]]
            moves.add(np.r_[place, (prism.start + prism.end) / 2][None] @ frame_of(prism), np.array([distance]))
    return result
