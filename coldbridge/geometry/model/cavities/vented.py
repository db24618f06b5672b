"""A slightly ventilated air layer by ISO 6946, 6.9.3, which weighs the totals of the element with and without it."""

from collections.abc import Sequence

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.geometry.meshing.mesh import TaggedMesh
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.geometry.model.boundaries import Boundary
from coldbridge.geometry.model.cavities.rules import Airspace
from coldbridge.standards import iso6946

_RAYS = 15


def vented_conductivity(
    space: Airspace,
    closed: float,
    mesh: TaggedMesh,
    conductivities: Floats,
    boundaries: Sequence[Boundary | None],
    origin: Floats,
) -> float:
    """The λ that gives the element the total resistance of the standard, from that of the unventilated layer."""
    cavity, depth, place = space.cavity, space.measure.depth, space.at + origin
    share = iso6946.ventilated_share(cavity.openings or 0.0)
    outside = [each.resistance for each in boundaries if each and each.environment.kind == "external"]
    if not share or not outside:  # The ground, which is added later, may bring the outside.
        return closed
    # Rays start all over the layer, and the middle one counts: ties, battens and returns are not its cladding.
    volumes = np.cumsum(space.hollow.volumes)
    starts = space.hollow.centres[np.searchsorted(volumes, volumes[-1] * (np.arange(_RAYS) + 0.5) / _RAYS)]
    behind = float(np.median([_beyond(mesh, conductivities, start, space.direction) for start in starts]))
    resistance = depth / closed
    resistance -= share * (resistance + behind + min(outside) - iso6946.R_SI[space.flow])
    if resistance < 0.01 * depth / closed:
        raise InputError(Message("cavity.too_ventilated", name=cavity.name, at=place, resistance=behind))
    return depth / resistance


def _beyond(mesh: TaggedMesh, conductivities: Floats, start: Floats, direction: Floats) -> float:
    """Σ d/λ along a ray, from where it leaves the material that it starts in to where it leaves the solid."""
    corners = mesh.points[mesh.cells]
    inverse = np.linalg.inv((corners[:, 1:] - corners[:, :1]).transpose(0, 2, 1))
    # Off the round coordinates, so that the ray runs along no face.
    shares = (inverse @ (start + NEAR * np.sqrt([2, 3, 5])[: len(start)] - corners[:, 0])[..., None])[..., 0]
    shares, rates = np.c_[shares, 1 - shares.sum(axis=1)], inverse @ direction
    rates = np.c_[rates, -rates.sum(axis=1)]
    rates[np.abs(rates) < 1e-12] = 1e-12
    enter = np.where(rates > 0, -shares / rates, 0).max(axis=1).clip(0)
    leave = np.where(rates < 0, -shares / rates, np.inf).min(axis=1)
    crossed = np.flatnonzero(leave > enter)
    crossed = crossed[np.argsort(enter[crossed])]
    crossed = crossed[np.cumsum(enter[crossed] > np.r_[0, leave[crossed][:-1]] + NEAR) == 0]
    region = mesh.region[crossed]
    return float(((leave - enter)[crossed] / conductivities[region])[region != region[:1]].sum())
