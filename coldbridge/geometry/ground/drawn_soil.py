"""Soil that the user has drawn, held against the extents of ISO 10211, Table 5."""

from collections.abc import Iterator

import numpy as np

from coldbridge._base.arrays import Bools, Floats
from coldbridge._base.messages import Message
from coldbridge.geometry.ground.footprint import WIDEST_FLOOR
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR
from coldbridge.geometry.model.model import Model
from coldbridge.standards.iso10211 import ground_extents

_SOILS = (0.5, 4.0)
"""The conductivities that a soil can have, in W/(m·K)."""


def soil_faults(model: Model) -> Iterator[str]:
    """What is too small of a block with the building on one side of its top and the outside on the other."""
    facets, adiabatic = model.surface_mesh, model.mesh.patch == 0
    heights, up = facets.corners[..., -1], facets.normals[:, -1] > np.cos(ANGLE)
    bottom = (heights < heights.min() + NEAR).all(axis=1)
    conductivities = model.conductivities[model.mesh.region[facets.cell[bottom]]]
    plausible = bottom.any() and adiabatic[bottom].all() and _SOILS[0] <= conductivities.min() <= _SOILS[1]
    if model.detail.section == "plan" or not plausible or model.on_symmetry(facets.corners[bottom]):
        return
    found = []
    for axis in range(facets.corners.shape[2] - 1):
        for sign in (1.0, -1.0):
            along = sign * facets.corners[..., axis]
            floor = up & np.isin(model.kinds, ("internal", "unheated")) & (along.max(axis=1) > along.max() - NEAR)
            terrain = up & (model.kinds == "external") & (along.min(axis=1) < along.min() + NEAR)
            sides = _at(along, along.min()) | _at(along, along.max())
            cut_out = adiabatic[sides].all() and np.ptp(along[bottom]) > np.ptp(along) - NEAR
            if floor.any() and terrain.any() and cut_out:
                level, inner_level = heights[terrain].min(), heights[floor].min()
                inner = along[up & (model.kinds != "external") & ~adiabatic & _at(heights, inner_level)].min()
                outer = along[(model.kinds == "external") & (heights.min(axis=1) < level + NEAR)].max()
                found.append((along.max() - inner, outer - along.min(), level, inner_level, terrain))
    if not found or any(own[0] <= 0 for own in found):
        return
    width = 2 * min(own[0] for own in found)
    width = min(width, WIDEST_FLOOR) if len(found) == 1 else width
    for _, reach, level, inner_level, terrain in found:
        needed = ground_extents(width, wall_thickness=1, floor_depth=level - inner_level)
        if reach < needed[0] - 0.01 * width or level - heights.min() < needed[1] - 0.01 * width:
            yield Message(
                "ground.drawn_soil_too_small",
                at=model.place(facets.centres[np.argmax(terrain)]),
                reach=reach,
                depth=level - heights.min(),
                width=width,
                needed_reach=needed[0],
                needed_depth=needed[1],
            )


def _at(coordinates: Floats, place: float) -> Bools:
    """Which facets lie wholly at a place along an axis."""
    return np.asarray(np.abs(coordinates - place).max(axis=1) < NEAR)
