"""The outside air that passes through unheated spaces, as conductances beside those of the solid."""

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.geometry.build import Geometry
from coldbridge.geometry.ground.footprint import Footprint
from coldbridge.standards import iso13370


def air_flows(geometry: Geometry) -> Floats:
    """The ventilation of each environment in m³/s, or in 2D m³/s for each metre."""
    airs, footprint = geometry.model.environments, geometry.footprint
    flows = np.array([air.ventilation for air in airs])
    if footprint and footprint.ground.vent_area is not None:
        unheated = [index for index, air in enumerate(airs) if air.kind == "unheated"]
        if len(unheated) != 1 or flows.any():
            raise InputError(Message("ground.needless_vent_area"))
        ground = footprint.ground
        flows[unheated[0]] = _perimeter(geometry, footprint) * iso13370.underfloor_ventilation(
            vent_area=footprint.ground.vent_area, wind_speed=ground.wind_speed, wind_shielding=ground.wind_shielding
        )
    return flows


def _perimeter(geometry: Geometry, footprint: Footprint) -> float:
    if geometry.model.layout:
        return 1.0
    if len(footprint.walls) == 1:
        return float(np.ptp(geometry.model.mesh.points[:, 1 - footprint.walls[0].axis]))
    return sum(abs(end - wall.inner) for wall, end in zip(footprint.walls, footprint.floor_ends, strict=True))


def ventilation_matrix(geometry: Geometry) -> Floats:
    """What ventilation adds to the matrix K of the solid."""
    airs, flows = geometry.model.environments, air_flows(geometry)
    outside = [geometry.footprint.outside] if geometry.footprint else [air for air in airs if air.kind == "external"]
    unit, matrix = np.eye(len(airs)), np.zeros((len(airs), len(airs)))
    for index in np.flatnonzero(flows):
        if not outside or len({air.temperature for air in outside}) > 1:
            raise InputError(Message("environment.no_outside_air", name=airs[index].name))
        path = unit[index] - unit[airs.index(outside[0])]
        matrix += iso13370.AIR_HEAT_CAPACITY * flows[index] * np.outer(path, path)
    return matrix
