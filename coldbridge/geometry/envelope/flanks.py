"""Cuts of a 2D model that are not what they seem: through a stud, along half a partition, or at a missing frame."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from coldbridge.geometry.envelope.cuts import Crossed, Cut, Layers, layers_along, plane_of, resistance_of
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.geometry.model.model import Model
from coldbridge.standards.iso10211 import cut_distance

# All in metres.
_SEARCHED = 3.0
_WIDEST_FRAME = 0.3
_MOST_STRETCHES = 40


def behind_bridge(model: Model, cut: Cut) -> Cut | None:
    """If a cut passes through a bridge, the same cut with the layers and faces of the flank behind that.

    Such a cut's layers last a short way, and give way to layers that insulate better and last longer. A reference
    point says that the user knows the flanks, and turns the search off.
    """
    if not cut.separates or cut.length >= cut_distance(cut.thickness) or model.detail.reference:
        return None
    behind = _contiguous(layers_along(model, cut.middle, cut.inward), 0.0, 0.0)
    reach = min(behind[-1][2] if behind else 0.0, _SEARCHED)
    along = (cut.ends[1] - cut.ends[0]) / cut.thickness
    offsets = plane_of(model).points - cut.ends[0]
    beside = np.abs(offsets @ along - cut.thickness / 2) < cut.thickness / 2 + NEAR
    places = np.unique(np.round(np.clip([0.0, reach, *(offsets[beside] @ cut.inward)], 0.0, reach), 6))
    shares: dict[tuple[Layers, float], float] = defaultdict(float)
    for near, far in sorted(pairwise(places.tolist()), key=lambda span: span[0] - span[1])[:_MOST_STRETCHES]:
        start = cut.ends[0] + (near + far) / 2 * cut.inward - cut.thickness * along
        found = _contiguous(layers_along(model, start, along), cut.thickness, 2 * cut.thickness)
        if found and found[-1][2] - found[0][1] < 1.05 * cut.thickness:
            layers = tuple((material, round(leave - enter, 8)) for material, enter, leave in found)
            shares[layers, round(found[0][1] - cut.thickness, 8)] += far - near
    if not shares:
        return None
    (layers, first), share = max(shares.items(), key=lambda item: item[1])
    better = resistance_of(layers) > 1.001 * resistance_of(cut.layers)
    if not better or share < cut.length * (1 if cut.length < cut.thickness else 2):
        return None
    thickness = sum(thickness for _, thickness in layers)
    return replace(cut, layers=layers, ends=cut.ends[0] + np.outer([first, first + thickness], along))


def _contiguous(found: list[Crossed], low: float, high: float) -> list[Crossed]:
    """The first unbroken run of layers on a ray that reaches between two distances."""
    runs: list[list[Crossed]] = []
    for layer in found:
        if runs and layer[1] - runs[-1][-1][2] < NEAR:
            runs[-1].append(layer)
        else:
            runs.append([layer])
    return next((run for run in runs if run[0][1] < high + NEAR and run[-1][2] > low + NEAR), [])


def is_halved(cut: Cut, cuts: list[Cut]) -> bool:
    """Whether a cut ends a floor or a partition that a plane of symmetry halves along its length."""
    if cut.symmetric or not all(cut.square) or sum(face is None for face in cut.faces) != 1:
        return False
    corner = cut.ends[cut.faces.index(None)]
    beside = (other for other in cuts if other is not cut and np.abs(other.ends - corner).max(axis=1).min() < NEAR)
    return any(other.symmetric and other.thickness > cut.thickness for other in beside)


def frame_contacts(model: Model, cuts: list[Cut]) -> set[Cut]:
    """Narrow adiabatic faces in a reveal, between its two airs, where a window frame is left out.

    They count as meant only if the detail says where its flanks end.
    """
    if not cuts or not (model.detail.reference or any(flank.length for flank in model.detail.flanks)):
        return set()
    layout, contacts = plane_of(model), set()
    for first in (cut for cut in cuts if cut.faces[0] and not cut.sides):
        loop = [cut for cut in cuts if cut.loop == first.loop]
        chain = [first]
        while chain[-1].faces[1] is None and len(chain) < len(loop):
            chain.append(loop[(loop.index(chain[-1]) + 1) % len(loop)])
        before, after = first.faces[0], chain[-1].faces[1]
        edges = layout.points[layout.edges[[first.face_edges[0], chain[-1].face_edges[1]]]]
        directions = edges[:, 1] - edges[:, 0]
        # The two faces of a flank that is cut askew run in opposite directions.
        askew = directions[0] @ directions[1] < -0.5 * np.prod(np.linalg.norm(directions, axis=1))
        narrow = sum(cut.thickness for cut in chain) < _WIDEST_FRAME
        if before and after and before.environment != after.environment and narrow and not askew:
            contacts.update(chain)
    return contacts
