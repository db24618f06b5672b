"""Where the layers of a wall, a slab or a roof lie in its body."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge.formats.cad.readers.ifc.cutting import normals_of
from coldbridge.formats.cad.readers.ifc.model import Model, Shape, body_of

_FIT = 1e-3
"""How far the thickness of a body may be from that of its layers."""


@dataclass(frozen=True, eq=False)
class Stack:
    """Layers side by side.

    Attributes:
        direction: From the first layer to the last.
        faces: Along it, where each layer starts, and where the last ends.
        certain: The model says on which side the first layer lies.
    """

    direction: Floats
    faces: Floats
    certain: bool


def layers_of(assigned: Any) -> list[Any]:
    """The layers of a set that have a thickness."""
    layers = getattr(getattr(assigned, "ForLayerSet", assigned), "MaterialLayers", None) or ()
    return [layer for layer in layers if layer.LayerThickness]


def stack_of(model: Model, shape: Shape, assigned: Any) -> Stack | None:
    """The layers in a body without its openings, or None if it is not as thick as they are in any direction."""
    thicknesses = np.array([layer.LayerThickness for layer in layers_of(assigned)]) * model.metres
    total, points = float(thicknesses.sum()), shape.triangles.reshape(-1, 3)
    used = assigned.is_a("IfcMaterialLayerSetUsage")
    usual = 1 if shape.element.is_a("IfcWall") else 2
    axis = int(assigned.LayerSetDirection[-1]) - 1 if used else usual
    sense = -1 if used and assigned.DirectionSense == "NEGATIVE" else 1
    offset = assigned.OffsetFromReferenceLine * model.metres if used else 0.0
    frames = [*(_base_of(model, shape) if axis == 2 else []), shape.placement]
    normals, areas = normals_of(shape.triangles)
    directions = [*(frame[:3, axis] for frame in frames), *normals[np.argsort(-areas)[:20]]]
    normal = next((d for d in directions if abs(np.ptp(points @ d) - total) <= _FIT), None)
    if normal is None:
        return None

    def stack(direction: Floats, certain: bool) -> Stack:
        along = points @ direction
        return Stack(direction, along.min() + np.r_[0, thicknesses.cumsum()] * np.ptp(along) / total, certain)

    # The first layer starts at the offset from the reference plane. Exporters that get the sense wrong keep to that.
    readings = []
    for frame in frames:
        if abs(normal @ frame[:3, axis]) > 1 - 1e-6:
            along = (points - frame[:3, 3]) @ frame[:3, axis]
            for sign, start in ((1, along.min()), (-1, along.max())):
                if abs(start - offset) <= _FIT:
                    readings.append((sign == sense, sign * frame[:3, axis]))
    if readings:
        fits, direction = max(readings, key=lambda reading: reading[0])
        return stack(direction, used and fits)
    leaning = float(normal @ frames[0][:3, axis])
    return stack(normal * sense * (-1 if leaning < 0 else 1), used and abs(leaning) > 0.1)


def _base_of(model: Model, shape: Shape) -> list[Floats]:
    """The frame of the profile from which a slab is extruded, which is its reference plane."""
    from ifcopenshell.util import placement

    item, matrix = body_of(shape.element).Items[0], np.eye(4)
    for _ in range(1000):
        if item.is_a("IfcBooleanResult"):
            item = item.FirstOperand
        elif item.is_a("IfcMappedItem"):
            matrix = matrix @ placement.get_mappeditem_transformation(item)
            item = item.MappingSource.MappedRepresentation.Items[0]
        else:
            break
    if not item.is_a("IfcExtrudedAreaSolid") or item.Position is None:
        return []
    matrix = matrix @ placement.get_axis2placement(item.Position)
    matrix[:3, :3] /= np.linalg.norm(matrix[:3, :3], axis=0)
    matrix[:3, 3] *= model.metres
    return [shape.placement @ matrix]
