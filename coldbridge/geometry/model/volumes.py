"""What facets have made of the volumes of curved CAD solids."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.simplices import signed_volumes, sums
from coldbridge.geometry.detail.detail import Region
from coldbridge.geometry.detail.shapes import CadPrism, CadSolid
from coldbridge.geometry.meshing.curved import VOLUME_ERROR
from coldbridge.geometry.meshing.mesh import TaggedMesh


@dataclass(frozen=True, eq=False)
class CurvedVolume:
    """All that the model holds of one material.

    Attributes:
        true: Its volume with curved faces, and ``meshed`` that of its cells.
        error: The share by which the worst of its solids is too large in the mesh. That solid has a cell at ``at``.
    """

    name: str
    true: float
    meshed: float
    error: float
    at: Floats


def volumes_of(regions: Sequence[Region], mesh: TaggedMesh) -> tuple[CurvedVolume, ...]:
    """Of each material with curved CAD solids, and of any other that their facets have changed by too much."""
    meshed = sums(mesh.region, signed_volumes(mesh.points, mesh.cells), len(regions))
    true = np.array([mesh.curved.get(index, volume) for index, volume in enumerate(meshed)])
    true *= [region.shape.fullness if isinstance(region.shape, CadPrism) else 1 for region in regions]
    errors = np.divide(meshed - true, true, out=np.zeros(len(true)), where=true > 0)
    names = [region.fill.name if region.fill and meshed[index] else None for index, region in enumerate(regions)]
    curved = [
        isinstance(region.shape, CadPrism)
        or (isinstance(region.shape, CadSolid) and index in mesh.curved)
        or abs(errors[index]) > VOLUME_ERROR
        for index, region in enumerate(regions)
    ]
    found = []
    for name in dict.fromkeys(name for name, listed in zip(names, curved, strict=True) if listed and name is not None):
        own = np.flatnonzero([each == name for each in names])
        worst = own[np.abs(errors[own]).argmax()]
        at = mesh.points[mesh.cells[np.argmax(mesh.region == worst)]].mean(axis=0)
        found.append(CurvedVolume(name, float(true[own].sum()), float(meshed[own].sum()), float(errors[worst]), at))
    return tuple(found)
