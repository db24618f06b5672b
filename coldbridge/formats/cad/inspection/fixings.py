"""The guess that a model is a lone bracket or anchor, and of the wall that it is set into."""

from dataclasses import dataclass

import numpy as np

from coldbridge.formats.cad.inspection.inventory import Inventory
from coldbridge.formats.cad.units import Unit

_OF_FIXINGS = (None, "steel", "stainless_steel", "aluminium", "pvc", "rubber", "polyamide")
_LONGEST, _WIDEST = 0.6, 0.4
_EMBEDDED, _PROJECTING = 0.05, 0.04


@dataclass(frozen=True)
class Fixing:
    """The end of a model that is its foot, how deep that lies in the wall, and the thickness of the insulation."""

    face: str
    depth: float
    insulation: float

    def lines(self, unit: Unit) -> list[str]:
        """The tables of a starter file."""
        layers = (("wall_core", 0.2), ("wall_insulation", self.insulation))
        return [
            "",
            "[cad.set_into]",
            'construction = "wall"',
            f'face = "{self.face}"  # GUESS: the end of the model that points to the room',
            f"depth = {unit.number(self.depth)}  # GUESS: of that end, below the outer surface of the wall",
            "",
            "[constructions.wall]  # GUESS: only an example, from the inside out",
            "layers = [",
            *(f'  {{ material = "{name}", thickness = {unit.number(thickness)} }},' for name, thickness in layers),
            "]",
        ]


WALL_MATERIALS = ["wall_core = 2.3  # GUESS: concrete", "wall_insulation = 0.035  # GUESS: mineral wool"]


def fixing_of(found: Inventory) -> Fixing | None:
    """The guess for a small, slender model with nothing of a wall in it. It runs through the wall along its length."""
    if found.dimension != 3 or found.part != "solid" or found.request.window or not found.fills:
        return None
    low, high = found.bounds
    size, axis = high - low, int((high - low).argmax())
    across = np.delete(size, axis)
    bulky = sum(item.size for item in found.fills) > 0.5 * size.prod() and across.max() > 0.25 * size[axis]
    largest = max(found.fills, key=lambda item: item.size)
    if size[axis] > _LONGEST or across.max() > _WIDEST or bulky or largest.kind not in _OF_FIXINGS:
        return None
    triangles = np.vstack([shape for item in found.fills for shape in item.shapes])
    areas = np.linalg.norm(np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]), axis=1)
    first, last = (areas @ (np.abs(triangles[..., axis] - end[axis]).max(axis=1) < 1e-3) for end in (low, high))
    length = float(size[axis])
    # An anchor is round and has its head outside. A bracket stands on its larger end.
    if np.ptp(across) < 0.03 * across.max() and across.max() < 0.6 * length and sum(i.size for i in found.fills) < 5e-5:
        return Fixing("-+"[bool(first > last)] + "xyz"[axis], length, round(max(length - _EMBEDDED, length / 2), 3))
    insulation = round(max(length - _PROJECTING, length / 2), 3)
    return Fixing("-+"[bool(first < last)] + "xyz"[axis], insulation, insulation)
