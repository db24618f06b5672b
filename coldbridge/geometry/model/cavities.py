"""The material of each cell, with air cavities given an equivalent conductivity piece by piece."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.points import AXES
from coldbridge._base.simplices import components, signed_volumes, twins
from coldbridge.constructions.materials import Cavity, Material
from coldbridge.geometry.detail.fills import Fill
from coldbridge.geometry.meshing.mesh import TaggedMesh
from coldbridge.standards import iso6946, iso10077


@dataclass(frozen=True, eq=False)
class Piece:
    """A connected piece of a cavity: a point in it, its extents, and the rectangle and material that stand for it."""

    cavity: Cavity
    at: Floats
    extents: Floats
    depth: float
    width: float
    material: Material


def assign_materials(
    mesh: TaggedMesh, fills: Sequence[Fill], *, plan: bool
) -> tuple[tuple[Material, ...], Ints, tuple[Piece, ...]]:
    """The distinct materials, each with a name of its own; the index among them of each cell; the cavities' pieces.

    ``fills`` holds the fill of each of the mesh's regions.
    """
    present = dict.fromkeys(fills[region] for region in np.unique(mesh.region))
    materials = [fill for fill in present if isinstance(fill, Material)]
    cavities = [fill for fill in present if isinstance(fill, Cavity)]
    number: dict[Fill, int] = {fill: index for index, fill in enumerate(materials)}
    number.update({fill: -1 - index for index, fill in enumerate(cavities)})
    material = np.array([number.get(fill, 0) for fill in fills])[mesh.region]

    pieces: list[Piece] = []
    if cavities:
        corners = mesh.cells.shape[1]
        twin = twins(mesh.cells)
        first, second = np.flatnonzero(twin >= 0) // corners, twin[twin >= 0] // corners
        same = material[first] == material[second]
        piece = components(len(material), first[same], second[same])
        volumes = np.abs(signed_volumes(mesh.points, mesh.cells))
        for label in np.unique(piece[material < 0]):
            cells = np.flatnonzero(piece == label)
            cavity = cavities[-1 - material[cells[0]]]
            name = f"{cavity.name} {len(pieces) + 1}"
            pieces.append(_piece(cavity, name, mesh.points[mesh.cells[cells]], volumes[cells], plan))
            material[cells] = len(materials)
            materials.append(pieces[-1].material)
    return _named_apart(materials), material, tuple(pieces)


def _piece(cavity: Cavity, name: str, cells: Floats, volumes: Floats, plan: bool) -> Piece:
    extents = np.ptp(cells, axis=(0, 1))
    axis = AXES.index(cavity.flow)
    if axis >= len(extents):
        raise InputError(Message("cavity.flow_out_of_plane", name=cavity.name))
    across, *along = np.sort(np.delete(extents, axis))
    depth, width = iso10077.equivalent_rectangle(volumes.sum() / np.prod(along), extents[axis], across)
    if cavity.cavity == "frame":
        conductivity = iso10077.cavity_conductivity(
            depth, width, slightly_ventilated=cavity.slightly_ventilated, emissivities=cavity.emissivities
        )
    else:
        flow = "horizontal" if plan or axis != len(extents) - 1 else "down" if cavity.downward else "up"
        layer = width > 10 * depth and depth <= 0.3
        resistance = iso6946.airspace_resistance(
            depth, flow=flow, width=None if layer else width, emissivities=cavity.emissivities
        )
        conductivity = (2 if cavity.slightly_ventilated else 1) * depth / resistance
    source = Message("cavity.source", standard="10077-2" if cavity.cavity == "frame" else "6946")
    material = Material(name, conductivity, density=1.23, specific_heat=1008, source=source)
    return Piece(cavity, cells[np.argmax(volumes)].mean(axis=0), extents, depth, width, material)


def _named_apart(materials: list[Material]) -> tuple[Material, ...]:
    named: dict[str, Material] = {}
    for material in materials:
        name, count = material.name, 1
        while name in named:
            count += 1
            name = f"{material.name} ({count})"
        named[name] = material if count == 1 else replace(material, name=name)
    return tuple(named.values())
